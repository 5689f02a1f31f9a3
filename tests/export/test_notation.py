"""Formulas mean what they should: sympy reads them, or they are compared with ones by hand."""

import random
from fractions import Fraction

import pytest
import sympy
from sympy.parsing.sympy_parser import parse_expr

import exact_ladder as el
from exact_ladder.exact.affine import Affine
from exact_ladder.exact.polynomial import FIXED
from exact_ladder.export.notation.escapes import escape_text
from exact_ladder.export.notation.explicit import ExplicitStyle
from exact_ladder.export.notation.exponentials import Exponentials
from exact_ladder.export.notation.latex import LatexStyle
from exact_ladder.export.notation.style import Style
from exact_ladder.models.model import Model

V, K, L, m = sympy.symbols("V K L m")  # not J, since Python reads 2J as imaginary


def read(formula):
    """A formula in sympy, which takes letters side by side for a product."""
    return parse_expr(formula, {"V": V, "K": K, "L": L, "m": m}, transformations="all")


def random_fraction(chance):
    return Fraction(chance.randint(-4, 4), chance.randint(1, 4))


def test_affine_functions_keep_their_value_however_they_are_factored():
    chance = random.Random(0)
    style = Style(None, "m")
    for _ in range(40):
        function = Affine(random_fraction(chance), random_fraction(chance))
        value = sympy.Rational(function.constant) + sympy.Rational(function.slope) * m
        written = {
            style.affine(function): value,
            ExplicitStyle(None, "m").affine(function): value,
            style.amount(function): value * L,
            style.linear_form([("V", function), (FIXED, function)]): value * V + value,
        }
        for formula, meant in written.items():
            assert sympy.expand(read(formula) - meant) == 0, formula


def test_an_inequality_keeps_its_meaning_when_its_terms_are_moved():
    chance = random.Random(0)
    for _ in range(40):
        a, b, c = (chance.randint(-3, 3) for _ in range(3))
        written = Style(None).relation([("V", a), ("K", b), (FIXED, c)], "<")
        smaller, larger = written.split("<") if "<" in written else written.split(">")[::-1]
        assert read(smaller) - read(larger) == a * V + b * K + c


@pytest.mark.parametrize(
    ("factors", "written"),
    [
        (["J", "y"], "Jy"),
        (["J", "x"], "J x"),  # Jx is a coupling
        (["2", "J1"], "2J1"),
        (["2", "E1"], "2 E1"),  # 2E1 is twenty
        (["(1 - m)", "J"], "(1 - m)J"),
        (["(1 - m)", "ln(2)"], "(1 - m) ln(2)"),
    ],
)
def test_a_product_has_a_space_where_it_could_be_misread(factors, written):
    model = Model("Jx*s[i]*s[i+1]", {"s": [1, -1]})
    assert Style(model).product(factors) == written


def test_latex_sets_a_tall_logarithm_beside_its_weight():
    style = LatexStyle(None, "m")
    terms = style.logarithm_terms(Affine(Fraction(1, 2)), style.ratio("1", "m"))
    assert style.sum_of_terms(terms) == r"\frac{1}{2}\ln \frac{1}{m}"


@pytest.mark.parametrize(
    ("text", "source"),
    [("a-b", "a-b"), ("a--b", "a{-}{-}b"), ("½", "1$/$2"), ("中", "{[}U+4E2D{]}"), ("a\tb", "a b")],
)
def test_text_is_escaped(text, source):
    assert escape_text(text) == source


@pytest.mark.filterwarnings("ignore::exact_ladder.Notice")
def test_latex_has_powers_of_ten_and_no_e():
    problem = ("J*s[i]*s[i+1]", "J=x^2 - 2/10^14")
    report = el.solve(*problem, free=True).to_latex()
    assert r"($1.41421356237\times 10^{-7}$)" in report and "e-7" not in report
    figure = el.tikz(*problem, free=True, frame="x=-2/10^7:2/10^7")
    assert r"{$2\times 10^{-7}$}" in figure and "e-0" not in figure


def test_the_unknown_of_a_polynomial_stays_out_of_a_denominator():
    trimer = (
        r"H = \sum_i [J(\vec S_{i,1}\cdot\vec S_{i,2} + \vec S_{i,2}\cdot\vec S_{i,3})"
        r" + \sigma_i S^z_{i,1} + S^z_{i,3}\sigma_{i+1}]"
    )
    solution = el.solve(trimer, "J=1/U, U>0", free=True, spin="1/2")
    assert "R1^3 + (1/U)R1^2 - " in solution.to_text()
    assert r"R_{1}^{3} + \frac{1}{U} R_{1}^{2} - " in solution.to_latex()
    assert "R1**3 + 1/U*R1**2 - " in solution.to_json()
    x, T = sympy.symbols("x T")
    assert Exponentials(Style(None), T).polynomial(x, [V, -V / K, K]) == "K x^2 - (V/K)x + V"
