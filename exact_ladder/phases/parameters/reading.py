"""Reads definitions and restrictions, such as "J=t^2/(2U), m=1/3, U>0", into a Parametrization.

An equation defines a name (see `definitions`), and an inequality restricts the parameters. The
names that are left without a definition are the open parameters.
"""

from __future__ import annotations

import re
from collections.abc import Mapping, Sequence

import sympy
from sympy import Expr, Symbol

from exact_ladder.errors import Contradiction, ParameterError, located, unknown
from exact_ladder.exact.numbers import to_sympy
from exact_ladder.exact.real.balls import sign_of
from exact_ladder.models.model import Model
from exact_ladder.phases.parameters.angles import find_angles
from exact_ladder.phases.parameters.data import ParameterRelation, Parametrization
from exact_ladder.phases.parameters.definitions import read_definitions, single_name
from exact_ladder.reading.conditions import Relation
from exact_ladder.reading.expressions import ExpressionReader, letter_runs, new_names
from exact_ladder.reading.names import find, hidden_function, is_name
from exact_ladder.reading.values import read_number, refuse_spreadsheet_damage

_DEGREES = re.compile(r"(\d[\d.]*)\s*(?:°|\^\s*\{\s*\\circ\s*\}|\^\s*\\circ|deg(?:rees?)?\b)")
_STRICT = {"<": "<", "≤": "<", ">": ">", "≥": ">"}  # a phase is an open set, so ≤ is as good as <


def density_of(model: Model, relation: Relation) -> str | None:
    """The density that a relation fixes, as m=1/3 does; None if it is about anything else."""
    name = single_name(relation.left)
    if relation.sign != "=" or name is None or find(name, model.couplings):
        return None
    return find(name, model.densities, any_case=model.densities)


def read_parametrization(model: Model, typed: Sequence[Relation]) -> Parametrization:
    """The couplings and the domain that some relations give. Those that fix a density are skipped.

    >>> from exact_ladder import load
    >>> from exact_ladder.reading.conditions import read_relations
    >>> found = read_parametrization(load("annni"), read_relations("J2=J1*x^2, x>0"))
    >>> found.parameters, found.couplings, found.positive
    ((J1, x), {'J1': J1, 'J2': J1*x**2}, (x,))
    """
    relations = [_as_text(relation) for relation in typed if not density_of(model, relation)]
    names = _all_names(model, relations)
    inequalities = [relation for relation in relations if relation.sign != "="]
    positive_names = {_positive_name(relation, names) for relation in inequalities}
    symbols = {name: _symbol(name, name in positive_names) for name in names}
    symbols |= {name: to_sympy(value) for name, value in model.constants.items()}

    # Read once with no definition put in, to report each as it was typed, and then with all.
    as_typed = ExpressionReader(symbols, {})
    texts = read_definitions(model, relations, names, as_typed)
    reader = ExpressionReader({n: value for n, value in symbols.items() if n not in texts}, texts)
    couplings = {name: reader.value_of(name) for name in model.couplings}
    _require_used(names, model, texts, as_typed)

    restrictions, differences = [], []
    for relation in inequalities:
        with located(str(relation)):
            sign = _STRICT[relation.sign]
            sides = [str(relation.left), str(relation.right)]
            restrictions.append(ParameterRelation(tuple(map(as_typed.read, sides)), sign))
            lesser, greater = map(reader.read, sides if sign == "<" else sides[::-1])
            if _has_parameters_or_holds(greater - lesser, relation):
                differences.append(greater - lesser)

    parameters = tuple(symbols[name] for name in names if name not in texts)
    functions = [*couplings.values(), *reader.radicands, *reader.divisors]
    angles, positive = find_angles(parameters, functions, differences)
    return Parametrization(
        typed=tuple(typed),
        parameters=parameters,
        angles=angles,
        couplings=couplings,
        definitions={name: as_typed.read(text) for name, text in texts.items()},
        restrictions=tuple(restrictions),
        positive=tuple(dict.fromkeys([*positive, *reader.radicands])),
        not_zero=tuple(dict.fromkeys(reader.divisors)),
        real_if=tuple(
            ParameterRelation((x, sympy.S.Zero), ">") for x in dict.fromkeys(reader.radicands)
        ),
        new_names=tuple(name for name in names if name not in _all_names(model, model.relations)),
    )


def _as_text(relation: Relation) -> Relation:
    """The relation with both sides as text, and in radians. Python's numbers are read exactly."""
    sides = []
    for side in (relation.left, relation.right):
        if isinstance(side, Expr):
            side = str(side)
        elif not isinstance(side, str):
            side = str(read_number(side))
        refuse_spreadsheet_damage(side)
        sides.append(_DEGREES.sub(r"(\1*pi/180)", side))
    return Relation(sides[0], relation.sign, sides[1])


def _symbol(name: str, is_positive: bool) -> Symbol:
    """A real symbol. If it is known to be positive, sympy writes t for √(t²), and not |t|."""
    return Symbol(name, positive=True) if is_positive else Symbol(name, real=True)


def _positive_name(inequality: Relation, names: Sequence[str]) -> str | None:
    """The t of t > 0 or of 0 < t."""
    sides = [str(inequality.left).strip(), str(inequality.right).strip()]
    lesser, greater = sides if _STRICT[inequality.sign] == "<" else sides[::-1]
    name = single_name(greater)
    return find(name, names) if name and lesser == "0" else None


def _all_names(model: Model, relations: Sequence[Relation]) -> list[str]:
    """The model's couplings, and then the new names in the order in which they first stand."""
    runs = []
    for relation in relations:
        with located(str(relation)):
            runs += letter_runs(str(relation.left)) + letter_runs(str(relation.right))
    new = new_names(runs, [*model.couplings, *model.constants])
    for name in new:
        if name in model.densities:
            raise ParameterError(
                f"{name} is a density, and no parameter can depend on one or have its name. Give "
                f"{name} one value, as in {name}=1/3, or none to see all its values"
            )
        if hidden_function(name):
            raise ParameterError(hidden_function(name))
        if not is_name(name) or name == "L":
            raise ParameterError(f'"{name}" cannot name a parameter')
    return [*model.couplings, *new]


def _require_used(
    names: Sequence[str], model: Model, texts: Mapping[str, str], as_typed: ExpressionReader
) -> None:
    """Refuse a new name on which no coupling depends. It is most likely a typing error."""
    used = list(model.couplings)
    for name in used:  # the list grows, by the names in each one's definition
        if name in texts:
            with located(name):
                runs = letter_runs(texts[name])
            for run in runs:
                used += [factor for factor in as_typed.names_in_run(run) if factor not in used]
    for name in names:
        if name not in used:
            known = [*(other for other in used if other in names), *model.densities]
            raise ParameterError(unknown("coupling, parameter or density", name, known))


def _has_parameters_or_holds(difference: Expr, inequality: Relation) -> bool:
    """Whether "difference > 0" restricts anything. One about numbers alone must be true."""
    if difference.free_symbols:
        return True
    sign = sign_of(difference)
    if sign == -1 or (not sign and inequality.sign in "<>"):
        raise Contradiction("it contradicts the other values")
    return False
