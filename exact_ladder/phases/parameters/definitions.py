"""The equations among the typed relations, each as the definition of one name.

An equation with one name on its left defines that name, which may be a coupling or a parameter.
Any other is solved for a name in which it is linear, as g*mu_B*B = 1/4 is for g.
"""

from __future__ import annotations

from collections.abc import Iterable, Sequence
from contextlib import suppress

import sympy
from sympy import Expr

from exact_ladder.errors import (
    Contradiction,
    ExactLadderError,
    ParameterError,
    located,
    notify,
    unknown,
)
from exact_ladder.models.model import Model
from exact_ladder.reading.conditions import Relation
from exact_ladder.reading.expressions import ExpressionReader
from exact_ladder.reading.names import find, read_name


def single_name(side: object) -> str | None:
    """The name that is all of one side of a relation; None if that side is anything else."""
    with suppress(ExactLadderError):
        return read_name(side)
    return None


def read_definitions(
    model: Model, relations: Sequence[Relation], names: Sequence[str], as_typed: ExpressionReader
) -> dict[str, str]:
    """The formula that defines each name. Equations such as J + K = 1 are solved last."""
    texts: dict[str, str] = {}
    implicit = []
    for equation in relations:
        if equation.sign != "=":
            continue
        typed_name = single_name(equation.left)
        name = find(typed_name, names) if typed_name else None
        text = str(equation.right).strip()
        if typed_name and name is None and not find(typed_name, model.constants):
            _refuse_likely_typing_error(typed_name, names, as_typed)
        if name is None:
            implicit.append(equation)
        elif name in texts and as_typed.read(texts[name]) != as_typed.read(text):
            raise ParameterError(f"{name} is given twice, as {texts[name]} and as {text}")
        else:
            texts[name] = text
    for equation in implicit:
        with located(str(equation)):
            difference = as_typed.read(str(equation.left)) - as_typed.read(str(equation.right))
            if difference != 0:  # a constant of the model may be said again
                others = [relation for relation in relations if relation is not equation]
                undefined = [name for name in names if name not in texts]
                product = _fixed_product(model, equation, others, undefined, as_typed)
                texts |= product or _solved(difference, undefined, as_typed)
    return texts


def _fixed_product(
    model: Model,
    equation: Relation,
    others: Sequence[Relation],
    undefined: Sequence[str],
    as_typed: ExpressionReader,
) -> dict[str, str]:
    """The definitions that g*mu_B*B = 1/4 comes to; none unless a product stands on the left.

    Factors that only ever stand together are one coupling. The first of them takes its value, and
    the others are 1. Any other factor, such as the J of J*kappa = 1 beside a term in J, divides.
    """
    left, right = as_typed.read(str(equation.left)), as_typed.read(str(equation.right))
    if not left.is_Mul or not all(x.is_Symbol or x.is_Rational for x in left.args):
        return {}
    factors = [name for name in model.couplings if as_typed.symbols[name] in left.args]
    if len(factors) < 2:
        return {}
    elsewhere = set(right.free_symbols)
    for relation in others:
        for side in (relation.left, relation.right):
            elsewhere |= as_typed.read(str(side)).free_symbols
    keys = [set(key.split("*")) for key in model.terms.energy]
    together = []
    for name in factors:
        is_in_product_only = all(key >= set(factors) for key in keys if name in key)
        if is_in_product_only and name in undefined and as_typed.symbols[name] not in elsewhere:
            together.append(name)
    if not together:
        return {}
    divisor = left / sympy.Mul(*(as_typed.symbols[name] for name in together))
    if right == 0 and divisor.free_symbols:  # which factor vanishes is not said
        return {}
    first, *units = together
    if units:
        notify(f"only the product {left} matters, so {' = '.join(units)} = 1 is taken")
    return {first: str(right / divisor), **dict.fromkeys(units, "1")}


def _refuse_likely_typing_error(
    typed_name: str, names: Sequence[str], as_typed: ExpressionReader
) -> None:
    """Refuse tt = 3, which would be read as t·t = 3. A run such as Jt may be a true product."""
    factors = as_typed.names_in_run(typed_name)
    if len(set(factors)) < len(factors):
        raise ParameterError(unknown("coupling or parameter", typed_name, names))


def _solved(difference: Expr, names: Iterable[str], as_typed: ExpressionReader) -> dict[str, str]:
    """difference = 0 as the definition of the first of `names` that has a constant coefficient."""
    if not difference.free_symbols:
        raise Contradiction("it contradicts the other values")
    for name in names:
        symbol = as_typed.symbols[name]
        slope = difference.diff(symbol)
        if slope.is_Rational and slope != 0:
            return {name: str(sympy.expand(symbol - difference / slope))}
    raise ParameterError(
        "an equation must define one name that has no definition yet. For a ratio write t = U/10, "
        "and for a circle write t = cos(theta), u = sin(theta)"
    )
