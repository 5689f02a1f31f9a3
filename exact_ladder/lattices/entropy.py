"""The lower bound on a phase's entropy that independent free moves prove.

A packing of moves gives many ground states with one set of mean densities, which need not be the
held ones. It is then one domain among the tilings of the face, and the lever rule gives its share
of the sites. The bound is that share of its entropy. So it is greatest at the packing's own
density, and falls linearly from there.

A *held* density is one that is fixed, and not left to a field. The walls between large domains cost
nothing per site. The rules allow walls if each site has a value that satisfies them all, whatever
the other sites are, as an empty site does. Otherwise the caller gives no tilings to mix with.
"""

from __future__ import annotations

from collections.abc import Sequence
from decimal import ROUND_FLOOR, Context, Decimal
from fractions import Fraction
from itertools import combinations, pairwise
from math import log
from typing import NamedTuple

from exact_ladder.exact.affine import ONE, Affine, Span, combination

_DIGITS = Decimal("0.000001")


class EntropyBound(NamedTuple):
    """While the density is in `span`, the entropy per site is at least `weight` ln `options`."""

    span: Span
    weight: Affine
    options: int

    def digits(self, sites: int = 1) -> str | None:
        """The bound for that many sites, rounded down; None if it varies with the density."""
        if self.weight.slope:
            return None
        weight = self.weight(self.span.low) * sites
        downward = Context(prec=30, rounding=ROUND_FLOOR)
        # A logarithm is always rounded to the nearest, so the number before it is surely lower.
        logarithm = downward.next_minus(downward.ln(self.options))
        value = downward.divide(downward.multiply(logarithm, weight.numerator), weight.denominator)
        return str(value.quantize(_DIGITS, ROUND_FLOOR))


class DisorderedDomain(NamedTuple):
    """States with these held `densities`, and the entropy `weight` ln `options` per site."""

    densities: Sequence[Fraction]
    weight: Fraction
    options: int


def best_bounds(
    domains: Sequence[DisorderedDomain],
    tilings: Sequence[Sequence[Fraction]],
    target: Sequence[Affine],
    span: Span,
) -> list[EntropyBound]:
    """The bounds from the one of `domains` that gives most in the middle of `span`.

    It is mixed with `tilings`, given by their held densities, to reach the densities `target`.
    Floats choose the domain, but any choice gives true bounds.
    """

    def in_the_middle(bounds: list[EntropyBound]) -> float:
        middle = span.middle
        near = [each for each in bounds if each.span.low <= middle <= each.span.high]
        return max((each.weight(middle) * log(each.options) for each in near), default=0)

    candidates = [_bounds_from(domain, tilings, target, span) for domain in domains]
    return max(candidates, key=in_the_middle, default=[])


def _bounds_from(
    domain: DisorderedDomain,
    tilings: Sequence[Sequence[Fraction]],
    target: Sequence[Affine],
    span: Span,
) -> list[EntropyBound]:
    """The best bounds from one domain, on ranges that do not overlap, by rising density.

    The lever rule is solved for the domain with each small set of tilings. Where no share is
    negative, the domain's share times its entropy is a bound. The best mixture is a vertex of a
    linear program, so it needs no more tilings than there are held densities.
    """
    bounds: set[EntropyBound] = set()
    for size in range(len(target) + 1):
        for others in combinations(tilings, size):
            vectors = [[ONE, *densities] for densities in (domain.densities, *others)]
            solved = combination(vectors, [Affine(ONE), *target], span)
            if solved is None:
                continue
            shares, part = solved
            domain_share = shares[0]
            is_mere_point_of_range = part.is_point and not span.is_point
            if domain_share and not is_mere_point_of_range:
                bounds.add(EntropyBound(part, domain_share * domain.weight, domain.options))
    if span.is_point and bounds:
        return [max(bounds, key=lambda bound: bound.weight(span.low))]
    return _upper_envelope(list(bounds))


def _upper_envelope(bounds: Sequence[EntropyBound]) -> list[EntropyBound]:
    """The greatest of some bounds at each density. All must have the same number of options."""
    breaks = {end for bound in bounds for end in bound.span}
    for first, second in combinations({bound.weight for bound in bounds}, 2):
        difference = first - second
        if difference.slope:
            breaks.add(-difference.constant / difference.slope)
    envelope: list[EntropyBound] = []
    for low, high in pairwise(sorted(breaks)):
        part = Span(low, high)
        covering = [bound for bound in bounds if bound.span.covers(part)]
        if not covering:
            continue
        best = max(covering, key=lambda bound: bound.weight(part.middle))
        if envelope and envelope[-1].weight == best.weight and envelope[-1].span.high == low:
            previous = envelope.pop()
            part = Span(previous.span.low, high)
        envelope.append(best._replace(span=part))
    return envelope
