"""Reads a claim's energies, region and boundary as functions of the open parameters.

A formula may use parameters, defined names, couplings and densities alike. All that the scope
defines or fixes is put in. `claims.statement_reader` reads the claim's other statements.
"""

from __future__ import annotations

from collections.abc import Mapping, Sequence
from dataclasses import replace
from fractions import Fraction

import sympy
from sympy import Expr, Symbol

from exact_ladder.claims.conditions import region_alternatives
from exact_ladder.claims.lists import as_text, list_items
from exact_ladder.claims.parameters import angles
from exact_ladder.claims.parameters.data import ClaimedFunction, ClaimedRegion, ClaimInParameters
from exact_ladder.claims.parameters.roots import values_of_roots
from exact_ladder.claims.scope import Scope
from exact_ladder.claims.statement_reader import as_formula_text, split_energy
from exact_ladder.clusters.data import as_given
from exact_ladder.errors import ClaimError, located, notify, shorten
from exact_ladder.exact.affine import Affine
from exact_ladder.exact.numbers import to_sympy
from exact_ladder.exact.real.field import FunctionField
from exact_ladder.models.model import Model
from exact_ladder.phases.parameters.angles import bare_angle
from exact_ladder.phases.parameters.data import Parametrization
from exact_ladder.phases.parameters.reading import read_parametrization
from exact_ladder.reading.brackets import split
from exact_ladder.reading.conditions import Relation, read_relations
from exact_ladder.reading.expressions import ExpressionReader
from exact_ladder.reading.names import find
from exact_ladder.reading.papers.kinds import ROOT_IN_DIGITS
from exact_ladder.reading.papers.ledger import RootDefinition
from exact_ladder.reading.papers.vocabulary import SIZES, name_runs, names_in
from exact_ladder.reading.tokens import written
from exact_ladder.reading.typesetting import tokenize

IN_PARAMETERS = ("energy", "region", "phases", "boundary")
"""The keys of the statements that are read here."""


class ParameterReader:
    """Reads the statements of one claim, whose scope has parameters.

    It knows the names of the model as the user gave it, and the `roots` that the file defines. The
    names that a reduction gave to its own roots mean nothing here.
    """

    def __init__(
        self, scope: Scope, decimal_commas: bool, roots: Sequence[RootDefinition] = ()
    ) -> None:
        problem = scope.problem
        assert problem.parameters
        self._problem = problem
        self._model = as_given(problem.model)
        self._roots = roots
        self._decimal_commas = decimal_commas
        self._parametrization = problem.parameters  # its angles' periods grow as the claim needs
        self._model_angles = problem.parameters.angles
        self._values = {name: Symbol(name, real=True) for name in self._model.densities}
        numbers = dict(self._model.constants)
        numbers |= {name: x for name, x in scope.values.items() if name in self._model.densities}
        self._values |= {name: to_sympy(value) for name, value in numbers.items()}
        self._values |= values_of_names(problem.parameters, problem.model)
        self._sizes = {name: Symbol(name, positive=True) for name in SIZES}
        for name in self._values:
            self._sizes.pop(name, None)
        self._moduli: list[Affine] = []

    def claim(self, entries: Mapping[str, object]) -> ClaimInParameters | None:
        """Read those of the `entries` that are IN_PARAMETERS; None if there are none."""
        if not any(key in entries for key in IN_PARAMETERS):
            return None
        claim = ClaimInParameters(self._parametrization)
        for key in ("region", "boundary"):
            if ROOT_IN_DIGITS.search(str(entries.get(key, ""))):
                raise ClaimError(
                    f"{key}: a root that is given in digits cannot be judged exactly; write the "
                    "condition on its polynomial, as in x^3 + x < 1"
                )
        self._define_roots(" ; ".join(str(entries.get(key, "")) for key in IN_PARAMETERS))
        if "energy" in entries:
            with located("energy"):
                claim = replace(claim, energy=self._energy(entries["energy"]))
        if "phases" in entries:
            with located("phases"):
                energies = map(self._energy, list_items(entries["phases"]))
                claim = replace(claim, phases=tuple(energies))
        if "boundary" in entries:
            with located("boundary"):
                claim = self._with_boundary(claim, entries["boundary"])
        if "region" in entries:
            with located("region"):
                regions = map(self._region, region_alternatives(as_text(entries["region"])))
                claim = replace(claim, regions=tuple(regions))
        return replace(claim, parametrization=self._parametrization, moduli=tuple(self._moduli))

    def _define_roots(self, text: str) -> None:
        """Give its value to each of the file's roots that stands in the text."""
        known = [*self._values, *self._sizes, *(root.name for root in self._roots)]
        used = set[str]()
        for run in name_runs(tokenize(text)):
            used |= names_in(tokenize(run), known) or set()
        definitions = [root for root in self._roots if root.name in used]
        self._values |= values_of_roots(definitions, self._values, self._parametrization)

    def _energy(self, entry: object) -> ClaimedFunction:
        """The energy in the reported unit, whether it is typed as -t, E/N = -t or E = -Nt."""
        text = as_text(entry)
        left, right = split_energy(text, self._model)
        reader = ExpressionReader(self._values | self._sizes, {})
        energy, *further_sides = map(reader.read, self._sides(right))
        if further_sides and not left:
            raise ClaimError('expected one formula, with at most an "E =" or an "E/N =" before it')
        for side in further_sides:
            if sympy.simplify(energy - side) != 0:
                raise ClaimError(
                    "its sides are not seen to be equal for all parameters; make each a claim"
                )
        if left and left.over:
            energy *= reader.read(left.over)
        function = self._function(self._in_reported_unit(energy, text), reader)
        self._require_no_bare_angle(function.value)
        return function

    def _in_reported_unit(self, energy: Expr, text: str) -> Expr:
        """A total energy, in N sites or L cells, per site or per cell as the model says.

        One with neither N nor L is in that unit already. With energies per cell, N counts cells.
        """
        sizes = set(self._sizes.values())
        if not energy.free_symbols & sizes:
            return energy
        cells_per_unit = sympy.Rational(self._model.sites_per_unit, len(self._model.sites))
        per_unit = sympy.S.Zero
        for name, size in self._sizes.items():
            per_unit += energy.diff(size) * (1 if name == "N" else cells_per_unit)
        if per_unit.free_symbols & sizes:
            raise ClaimError("a total energy must be proportional to N, the number of sites")
        if energy.xreplace(dict.fromkeys(sizes, sympy.S.Zero)) != 0:
            notify(f'in "{shorten(text, 40)}", terms that do not grow with N are neglected')
        return per_unit

    def _with_boundary(self, claim: ClaimInParameters, entry: object) -> ClaimInParameters:
        """The claim with an equality, as its left side less its right."""
        sides = self._sides(entry)
        if len(sides) != 2:
            raise ClaimError('expected one equality, such as "U = 6t"')
        reader = ExpressionReader(self._values, {})
        boundary = self._function(reader.read(sides[0]) - reader.read(sides[1]), reader)
        symbol = bare_angle(boundary.value, self._parametrization.angles)
        if symbol is not None:
            value = angles.zero_of(boundary.value, symbol)
            angle = self._model_angles[symbol]
            function = angles.zero_only_at(symbol, angle, value)
            boundary = ClaimedFunction(function, angle_value=(symbol, value))
        on_left = name_runs(tokenize(sides[0]))
        is_defined = len(on_left) == 1 and find(on_left[0], self._parametrization.definitions)
        return replace(claim, boundary=boundary, may_be_definition=bool(is_defined))

    def _region(self, text: str) -> ClaimedRegion:
        """Relations that must all hold. The bounds on one angle make one arc together."""
        positive, zero = [], []
        bounds: dict[Symbol, list[Expr]] = {}
        for relation in read_relations(text):
            reader = ExpressionReader(self._values, {})
            difference = reader.read(str(relation.left)) - reader.read(str(relation.right))
            if relation.sign in "<≤":
                difference = -difference
            difference = self._function(difference, reader).value
            if any(symbol.name in self._model.densities for symbol in difference.free_symbols):
                raise ClaimError(f'"{relation}" has both a density and parameters')
            symbol = bare_angle(difference, self._parametrization.angles)
            if relation.sign == "=":
                self._require_no_bare_angle(difference)
                zero.append(difference)
            elif symbol is None:
                positive.append(difference)
            else:
                bounds.setdefault(symbol, []).append(difference)
        for symbol, own in bounds.items():
            period = self._parametrization.angles[symbol].period
            positive.append(angles.positive_on_arc(symbol, self._model_angles[symbol], own, period))
        assert self._problem.parameters
        turns = angles.reported_turns(self._problem.parameters, self._parametrization)
        positive += [turn for symbol, turn in turns.items() if symbol not in bounds]
        return ClaimedRegion(tuple(positive), tuple(zero))

    def _sides(self, entry: object) -> list[str]:
        """The texts between an entry's equals signs."""
        text = as_formula_text(entry, self._decimal_commas)
        tokens = tuple(token for token in tokenize(text) if token.kind not in ("$", "$$"))
        return [written(side) for side in split(tokens, "=", keep_empty=True)]

    def _function(self, value: Expr, reader: ExpressionReader) -> ClaimedFunction:
        """A formula that `reader` has read, with its radicands and divisors, which are checked.

        Moduli of the axis are noted, and the angles' periods lengthened if the formula needs that.
        """
        if value.has(sympy.I, sympy.zoo, sympy.nan):
            raise ClaimError("it has no real value")
        for symbol in value.free_symbols:
            if symbol.name in self._model.densities and symbol.name not in self._problem.held:
                raise ClaimError(f"{symbol} is free here, so it has no value; fix it in `at`")
        self._note_moduli_of_axis(value)
        sizes = set(self._sizes.values())
        radicands = [x for x in dict.fromkeys(reader.radicands) if not x.free_symbols & sizes]
        divisors = [x for x in dict.fromkeys(reader.divisors) if not x.free_symbols & sizes]
        for radicand in radicands:
            # A root can cancel, as in √(1 - 2m)², and so hide that it is not real at every m.
            if not radicand.is_nonnegative:
                self._note_moduli_of_axis(sympy.sqrt(radicand))
        for part in (value, *radicands, *divisors):
            self._lengthen_periods(part)
        for part in (*radicands, *divisors):
            self._require_no_bare_angle(part)
        for divisor in divisors:
            self._require_not_zero(divisor)
        return ClaimedFunction(value, tuple(radicands), tuple(divisors))

    def _require_not_zero(self, divisor: Expr) -> None:
        """Refuse a divisor such as cos²θ + sin²θ - 1, which sympy does not see to be 0."""
        periods = self._parametrization.periods
        field = FunctionField(sorted(divisor.free_symbols, key=str), periods, [divisor])
        if field.quotient(divisor).top.is_zero():
            raise ClaimError(f"division by zero: {divisor} is 0 for all parameters")

    def _note_moduli_of_axis(self, value: Expr) -> None:
        """Note each |a + bm|. But for those, the formula must be a polynomial in the axis m."""
        axis = Symbol(self._problem.axis or "", real=True)
        moduli = [x for x in value.atoms(sympy.Abs) if x.free_symbols == {axis}]
        for modulus in moduli:
            (argument,) = modulus.args
            constant, slope = argument.subs(axis, 0), argument.diff(axis)
            if not (constant.is_Rational and slope.is_Rational):
                raise ClaimError(f"bars round {axis} may hold only a linear function of it")
            self._moduli.append(Affine(Fraction(str(constant)), Fraction(str(slope))))
        if not value.xreplace({x: x.args[0] for x in moduli}).is_polynomial(axis):
            raise ClaimError(f"it must be a polynomial in {axis}; or give {axis} one value in `at`")

    def _lengthen_periods(self, function: Expr) -> None:
        """Make each of the function's cosines and sines one of whole multiples of the angles θ/L.

        The parametrization is read anew, with a restriction that always holds and has that angle.
        """
        for call in sorted(function.atoms(sympy.cos, sympy.sin), key=str):
            for symbol in sorted(call.free_symbols, key=str):
                divisor = call.args[0].coeff(symbol).q
                angle = self._parametrization.angles.get(symbol)
                if angle is None:
                    raise ClaimError(
                        f"{symbol} is no angle of the couplings, so its cosine and sine cannot be "
                        "decided exactly"
                    )
                if angle.period % divisor:
                    always = Relation(f"cos({symbol}/{divisor})", "<", "2")
                    typed = [*self._parametrization.typed, always]
                    longer = read_parametrization(self._model, typed)
                    with_roots = {**self._parametrization.couplings, **longer.couplings}
                    self._parametrization = replace(longer, couplings=with_roots)

    def _require_no_bare_angle(self, function: Expr) -> None:
        symbol = bare_angle(function, self._parametrization.angles)
        if symbol is not None:
            raise angles.refuse_bare_angle(symbol)


def values_of_names(parametrization: Parametrization, model: Model) -> dict[str, Expr]:
    """Each parameter, defined name and coupling, as a function of the open parameters.

    The couplings that stand for the roots of clusters are left out, as no user has named them.
    """
    values = {symbol.name: symbol for symbol in parametrization.parameters}
    values |= {name: parametrization.couplings[name] for name in as_given(model).couplings}

    def value_of(name: str) -> Expr:
        if name not in values:
            formula = parametrization.definitions[name]
            symbols: Sequence[Symbol] = formula.free_symbols
            values[name] = evaluated(formula, {x.name: value_of(x.name) for x in symbols})
        return values[name]

    for name in parametrization.definitions:
        value_of(name)
    return values


def evaluated(formula: Expr, values: Mapping[str, Expr]) -> Expr:
    """A formula with values put in for its names. cos(2 atan(1/3)) is written as 4/5."""
    result = formula.xreplace({x: values[x.name] for x in formula.free_symbols if x.name in values})
    if result.has(sympy.atan, sympy.acos, sympy.asin):
        return sympy.expand_trig(result)
    return result
