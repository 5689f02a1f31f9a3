"""Finds the variables whose size can be set to 1, as that of a unit of energy can.

Give each generator a weight w, and multiply it by λ^w. If all terms of each polynomial have the
same weight, and so do those of each generator's equation, this changes no sign. So if some strict
inequalities have a solution, they have one in which a variable of nonzero weight is 1 or -1.
"""

from __future__ import annotations

from collections.abc import Sequence

from flint import fmpq_mpoly

from exact_ladder.exact.matrices import null_space
from exact_ladder.exact.numbers import unit_vector
from exact_ladder.exact.real.field import FunctionField
from exact_ladder.exact.real.generators import CONSTANT, COSINE, SINE, VARIABLE


def scalable_variables(field: FunctionField, polynomials: Sequence[fmpq_mpoly]) -> list[int]:
    """The generators of which any one can be the unit. Those that must be positive come first."""
    size = len(field.generators)
    used = field.generators_of(polynomials)
    equations = [field.equation(number).top for number in field.algebraic if number in used]
    # Each row is a linear form in the weights that must be 0. The first is there to give the size.
    rows = {(0,) * size}
    for polynomial in (*equations, *polynomials):
        monomials = polynomial.monoms()
        for powers in monomials[1:]:  # each term has the weight of the first
            rows.add(tuple(int(a - b) for a, b in zip(powers, monomials[0])))
    for number, generator in enumerate(field.generators):
        if generator.kind in (COSINE, SINE, CONSTANT):  # these cannot be scaled
            rows.add(unit_vector(size, number))

    weightings = null_space(sorted(rows))
    variables = [number for number in used if field.generators[number].kind == VARIABLE]
    scalable = [number for number in variables if any(weights[number] for weights in weightings)]
    return sorted(scalable, key=lambda number: field.ring.gen(number) not in polynomials)
