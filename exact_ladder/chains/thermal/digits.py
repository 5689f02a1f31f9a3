"""A number as far as it is known, and its digits."""

from __future__ import annotations

from dataclasses import dataclass
from typing import NamedTuple

from flint import arb, ctx

DIGITS = 12
ESTIMATED_DIGITS = 10
_DOWN, _NEAREST, _UP = -1, 0, 1  # the directions of rounding
_PLAIN_EXPONENTS = range(-5, 10)  # beyond them a number is written as 1.5e-7


class Enclosure(NamedTuple):
    """Two exact numbers between which a value lies. Unlike a ball, it may have an infinite end."""

    low: arb
    high: arb

    @staticmethod
    def of(value: arb) -> Enclosure:
        if not value.is_finite():
            return Enclosure(arb.neg_inf(), arb.pos_inf())
        return Enclosure(value.lower(), value.upper())

    def inverse(self) -> Enclosure:
        """That of 1/x, for an x that is not negative."""
        low = (1 / self.high).lower() if self.high > 0 else arb.pos_inf()
        return Enclosure(low, (1 / self.low).upper() if self.low > 0 else arb.pos_inf())


@dataclass(frozen=True)
class Quantity:
    """A result in decimal digits, all of which are right unless it `is_estimate`.

    Attributes:
        digits: The number, rounded. "0" and "inf" are exact, and "0e-40" is zero to 40 places.
            It is None if not one digit is known.
        bounds: Two numbers between which it lies, if it has fewer digits than were wanted.
    """

    digits: str | None
    bounds: tuple[str, str] | None = None
    is_estimate: bool = False

    @property
    def lacks_digits(self) -> bool:
        return self.bounds is not None

    def __float__(self) -> float:
        return float(self.digits or "nan")

    def __str__(self) -> str:
        return self.digits or "unknown"

    def __format__(self, spec: str) -> str:
        return format(float(self), spec) if spec else str(self)


def quantity(value: Enclosure, is_estimate: bool = False) -> Quantity:
    """The most digits, up to the usual number, to which both ends of an enclosure round.

    >>> quantity(Enclosure.of(arb(2).sqrt())).digits, quantity(Enclosure.of(arb(0, 3e-41))).digits
    ('1.41421356237', '0e-40')
    >>> quantity(Enclosure(arb(1250), arb.pos_inf()))
    Quantity(digits=None, bounds=('1.25e3', 'inf'), is_estimate=False)
    """
    low, high = value
    wanted = ESTIMATED_DIGITS if is_estimate else DIGITS
    if low.is_zero() and high.is_zero():
        return Quantity("0", None, is_estimate)
    if low == high == arb.pos_inf():
        return Quantity("inf", None, is_estimate)
    bounds = (_outward(low, _DOWN), _outward(high, _UP))
    if not (low.is_finite() and high.is_finite()):
        return Quantity(None, bounds, is_estimate)
    if low > 0 or high < 0:
        for count in range(wanted, 0, -1):
            rounded = _rounded(low, count, _NEAREST)
            if rounded == _rounded(high, count, _NEAREST):
                has_enough = count >= wanted - 2  # the last digit or two may be at a tie
                return Quantity(_written(*rounded), None if has_enough else bounds, is_estimate)
    # Not even the first digit is known. It may still be small enough to round to 0 at some place.
    exponent = _exponent(2 * max(abs(low), abs(high)).upper()) + 1
    is_nearly_zero = exponent < -1
    return Quantity(f"0e{exponent}" if is_nearly_zero else None, bounds, is_estimate)


def _exponent_bits(number: arb) -> int:
    """The length of a number's binary exponent: a logarithm needs so many bits more."""
    return int(number.mid().man_exp()[1].bit_length())


def _exponent(number: arb) -> int:
    """The power of ten of a number's first digit, or one less if it is next to a power of ten."""
    with ctx.workprec(128 + _exponent_bits(number)):
        return int((abs(number).log() / arb(10).log()).lower().floor().fmpz())


def _rounded(number: arb, count: int, direction: int) -> tuple[int, int]:
    """An exact number as n·10^e, where n has `count` digits.

    >>> _rounded(arb(2).sqrt().mid(), 3, _UP), _rounded(arb(9996), 3, _NEAREST)
    ((142, -2), (100, 2))
    """
    with ctx.workprec(256 + _exponent_bits(number)):
        last_place = _exponent(number) - count + 1
        for exponent in (last_place, last_place + 1):  # the second, if n has a digit too many
            scaled = number / arb(10) ** exponent if exponent > 0 else number * arb(10) ** -exponent
            if direction == _UP:
                whole = scaled.upper().ceil()
            elif direction == _DOWN:
                whole = scaled.lower().floor()
            else:
                whole = (scaled + 0.5).mid().floor()
            if abs(whole) < 10**count:
                break
        return int(whole.fmpz()), exponent


def _outward(number: arb, direction: int) -> str:
    """One end of an enclosure as text, rounded away from the value so that it stays a bound."""
    if not number.is_finite():
        return "inf" if direction == _UP else "-inf"
    if number.is_zero():
        return "0"
    whole, exponent = _rounded(number, DIGITS + 4, direction)
    while whole % 10 == 0:
        whole, exponent = whole // 10, exponent + 1
    return _written(whole, exponent)


def _written(whole: int, exponent: int) -> str:
    """n·10^e, with just the digits of n.

    >>> _written(-150, -4), _written(150, -9), _written(15, 1), _written(150, 0)
    ('-0.0150', '1.50e-7', '1.5e2', '150')
    """
    sign = "-" if whole < 0 else ""
    digits = str(abs(whole))
    first_place = exponent + len(digits) - 1
    if first_place not in _PLAIN_EXPONENTS or exponent > 0:
        mantissa = f"{digits[0]}.{digits[1:]}".removesuffix(".")
        return f"{sign}{mantissa}e{first_place}"
    if exponent == 0:
        return sign + digits
    places = -exponent
    digits = digits.rjust(places + 1, "0")
    return f"{sign}{digits[:-places]}.{digits[-places:]}"
