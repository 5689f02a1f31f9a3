"""Real roots in closed form, against the balls in which FLINT isolates them."""

import pytest
import sympy
from flint import ctx, fmpz_poly

import exact_ladder as el
from exact_ladder.exact.real.balls import ball_around
from exact_ladder.exact.real.points import as_number
from exact_ladder.exact.real.sweep import isolated_roots


@pytest.mark.parametrize("size", [4, -4, 2 * 10**20 + 2, 2 * 10**60 + 2, -2 * 10**60 - 2])
@pytest.mark.parametrize("constant", [2, -2])
@pytest.mark.parametrize("sign", [1, -1])
def test_each_root_of_a_quadratic_in_the_square(size, constant, sign):
    polynomial = (sign * constant, 0, -sign * size, 0, sign)
    assert len(fmpz_poly(list(polynomial)).factor()[1]) == 1
    for cut in isolated_roots([polynomial]):
        with ctx.workprec(1000):
            formula = ball_around(as_number(cut.root))
            assert formula.is_finite() and formula.overlaps(cut.root.ball())


def test_a_boundary_in_which_many_digits_cancel():
    """The coupling changes its sign at about x = -√2·10³⁰ and x = -10⁻³⁰."""
    at = "J = x^4 - (2*10^60 + 2)*x^2 + 2, x < 0"
    (diagram,) = el.solve(r"H = J\sum_i s_i s_{i+1}", at, free=True).diagrams
    places = [float(sympy.N(each.equation.rhs, maxn=1000)) for each in diagram.boundaries]
    assert sorted(places) == pytest.approx([-(2**0.5) * 1e30, -1e-30], rel=1e-9, abs=0)
