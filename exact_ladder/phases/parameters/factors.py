"""Whether one polynomial divides another, and how often."""

from __future__ import annotations

from flint import fmpq_mpoly


def divides(factor: fmpq_mpoly, polynomial: fmpq_mpoly) -> bool:
    """If it does, the polynomial is zero wherever the factor is."""
    _, remainder = divmod(polynomial, factor)
    return bool(remainder.is_zero())


def divided_out(factor: fmpq_mpoly, polynomial: fmpq_mpoly) -> tuple[fmpq_mpoly, int]:
    """The rest and the greatest k in polynomial = factor^k · rest. The factor is no constant.

    >>> from flint import fmpq_mpoly_ctx
    >>> x, y = fmpq_mpoly_ctx.get(("x", "y")).gens()
    >>> divided_out(x - 1, (x - 1) ** 2 * y)
    (y, 2)
    """
    power = 0
    while not polynomial.is_zero() and divides(factor, polynomial):
        polynomial = polynomial / factor
        power += 1
    return polynomial, power
