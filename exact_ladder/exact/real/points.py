"""A real root in closed form, as a number or as the angle of which it is the half-angle tangent."""

from __future__ import annotations

from fractions import Fraction
from math import comb

import sympy
from flint import arb, ctx, fmpq_poly
from sympy import Expr

from exact_ladder.exact.algebraic import ends
from exact_ladder.exact.real.balls import ball_around
from exact_ladder.exact.real.sweep import RealRoot

_PRECISION = 256  # bits with which one of a few candidates is picked, at the least
_LARGEST_DIVISOR_OF_PI = 24


def as_number(root: RealRoot) -> Expr:
    """A fraction, a formula with square roots if the polynomial is quadratic in x or x², or else
    sympy's name for the root.

    >>> as_number(RealRoot((-1, -1, 1), 1)), as_number(RealRoot((-1, -1, 0, 1), 0))
    (1/2 + sqrt(5)/2, CRootOf(x**3 - x - 1, 0))
    """
    polynomial = root.polynomial
    if len(polynomial) == 2:
        return sympy.Rational(-polynomial[0], polynomial[1])
    if len(polynomial) == 3:
        return _quadratic_roots(*polynomial)[root.position]
    if len(polynomial) == 5 and polynomial[1] == polynomial[3] == 0:
        return _biquadratic_roots(*polynomial[::2])[root.position]
    return sympy.CRootOf(sympy.Poly(polynomial[::-1], sympy.Symbol("x")), root.position)


def _quadratic_roots(constant: int, linear: int, leading: int) -> list[Expr]:
    """The two real roots, in rising order."""
    middle = sympy.Rational(-linear, 2 * leading)
    half_width = sympy.sqrt(linear**2 - 4 * leading * constant) / (2 * abs(leading))
    return [middle - half_width, middle + half_width]


def _biquadratic_roots(constant: int, quadratic: int, leading: int) -> list[Expr]:
    """The real roots in rising order, of an irreducible quadratic in x² that has some.

    The greater value of x² is then positive. The product of the two is constant/leading, which
    gives the sign of the lesser. sympy cannot be asked for it: it gives up once many digits cancel.
    """
    lesser, greater = _quadratic_roots(constant, quadratic, leading)
    outer = sympy.sqrt(greater)
    if constant * leading < 0:
        return [-outer, outer]
    inner = sympy.sqrt(lesser)
    return [-outer, -inner, inner, outer]


def as_angle(tangent: RealRoot) -> Expr:
    """The angle between -π and π whose half has this tangent τ, in the simplest form that fits.

    Each form is tested exactly, by a remainder on division by the polynomial of τ.

    >>> as_angle(RealRoot((-3, 0, 1), 1)), as_angle(RealRoot((-1, 4, 1), 0))
    (2*pi/3, -pi + atan(1/2))
    """
    modulus = fmpq_poly(list(tangent.polynomial))
    # The larger the coefficients, the closer two of the candidates below can be.
    size = max(abs(coefficient).bit_length() for coefficient in tangent.polynomial)
    with ctx.workprec(_PRECISION + 4 * size):
        angle = 2 * tangent.ball().atan()
        for divisor in range(1, _LARGEST_DIVISOR_OF_PI + 1):
            # The argument of (1 + iτ)^(2n) is n times the angle. So that power is real just if
            # the angle is a multiple of π/n.
            if (_imaginary_part_of_power(2 * divisor) % modulus).is_zero():
                multiple = round(ends(angle * divisor / arb.pi())[0])
                return sympy.pi * multiple / divisor

        tau = fmpq_poly([0, 1])
        cosine, sine, unit = 1 - tau**2, 2 * tau, 1 + tau**2  # each times 1 + τ²
        forms = [  # an inverse function, and its argument as a ratio of polynomials in τ
            (sympy.atan, sine, cosine),
            (sympy.acos, cosine, unit),
            (sympy.asin, sine, unit),
            (_arc_of_squared_cosine, cosine**2, unit**2),
        ]
        for inverse, top, bottom in forms:
            value = _rational_value(top, bottom, modulus)
            if value is None:
                continue
            # The angle is one of these, and they lie further apart than a ball is wide.
            principal = inverse(sympy.Rational(value.numerator, value.denominator))
            for turn in (0, sympy.pi, -sympy.pi):
                for candidate in (turn + principal, turn - principal):
                    if ball_around(candidate).overlaps(angle):
                        return candidate
    return 2 * sympy.atan(as_number(tangent), evaluate=False)


def _arc_of_squared_cosine(square: Expr) -> Expr:
    """The acute angle with this cos². The transitions of tilted dipoles are of this kind."""
    return sympy.acos(sympy.sqrt(square))


def _imaginary_part_of_power(exponent: int) -> fmpq_poly:
    """The imaginary part of (1 + iτ)^exponent, by the binomial theorem."""
    signs = [0, 1, 0, -1]  # the imaginary part of i^k
    return fmpq_poly([comb(exponent, k) * signs[k % 4] for k in range(exponent + 1)])


def _rational_value(top: fmpq_poly, bottom: fmpq_poly, modulus: fmpq_poly) -> Fraction | None:
    """The value of top/bottom at a root of the irreducible `modulus`, if that is rational."""
    top, bottom = top % modulus, bottom % modulus
    if bottom.is_zero():
        return None
    ratio, remainder = divmod(top, bottom)
    if ratio.degree() > 0 or not remainder.is_zero():
        return None
    return Fraction(int(ratio[0].p), int(ratio[0].q))
