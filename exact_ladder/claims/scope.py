"""Where a claim is made: the `at` of a claim."""

from __future__ import annotations

import re
from collections.abc import Iterable
from dataclasses import dataclass
from fractions import Fraction

from exact_ladder.errors import ClaimError, shorten
from exact_ladder.exact.affine import NOWHERE, Span, pieces
from exact_ladder.models.model import Model
from exact_ladder.reading.names import read_name
from exact_ladder.reading.values import read_number, split_conditions
from exact_ladder.solver.problem import Problem, pose, read_fixed, resolve

_SPELLINGS = {r"\\leq?(slant)?|<=|=<": "≤", r"\\geq?(slant)?|>=": "≥", r"\\lt": "<", r"\\gt": ">"}


@dataclass(frozen=True)
class Scope:
    """A problem whose axis is symbolic, and the part of the axis that is meant.

    Each end is a value and whether it belongs, or None for as far as configurations go.
    """

    problem: Problem
    low: tuple[Fraction, bool] | None = None
    high: tuple[Fraction, bool] | None = None

    @property
    def point(self) -> Fraction | None:
        return self.low[0] if self.low and self.low == self.high else None

    @property
    def values(self) -> dict[str, Fraction]:
        """Everything that has one value here."""
        axis = self.problem.axis
        return {
            **self.problem.fixed,
            **({axis: self.point} if axis and self.point is not None else {}),
        }

    def holds(self, m: Fraction) -> bool:
        above = not self.low or self.low[0] < m or self.low == (m, True)
        return above and (not self.high or m < self.high[0] or self.high == (m, True))

    def cells(self, critical: Iterable[Fraction]) -> list[Span]:
        """The points and open intervals that make up the scope, cut at the `critical` values."""
        if self.problem.axis is None:
            return [NOWHERE]
        ends = [end[0] for end in (self.low, self.high) if end]
        return [cell for cell in pieces(sorted({*critical, *ends})) if self.holds(cell.middle)]


def read_scope(model: Model, text: str) -> Scope:
    """The scope of text such as "m=1/3", "0<m<1/3, K=0" or "free". None means every density."""
    text = re.sub(r"\$|\\[,;! ]", "", text)
    for pattern, sign in _SPELLINGS.items():
        text = re.sub(f"(?:{pattern})(?![a-z]{{2}})", sign, text)
    free, assigned = False, []
    ends: dict[tuple[str, bool], tuple[Fraction, bool]] = {}  # by density, and whether the lower
    for part in split_conditions(text):
        if re.fullmatch(r"(\S+[\s=]+)?free(\s+\S+)?", part, re.IGNORECASE):
            free = True
        elif re.search("[<>≤≥]", part):
            for key, end in _read_range(model, part):
                if ends.setdefault(key, end) != end:
                    raise ClaimError(f"{key[0]} has two bounds on one side")
        else:
            bare = "=" not in part and len(model.densities) == 1
            assigned.append(f"{model.densities[0]}={part}" if bare else part)
    fixed, ranged = read_fixed(model, assigned), sorted({name for name, _ in ends})
    if len(ranged) > 1:
        raise ClaimError(f"only one density can have a range, not {' and '.join(ranged)}")
    if ranged:
        low, high = ends.get((ranged[0], True)), ends.get((ranged[0], False))
        if low and high and (low[0] > high[0] or (low[0] == high[0] and not (low[1] and high[1]))):
            raise ClaimError(f'"{shorten(text)}" holds for no {ranged[0]}')
        return Scope(pose(model, fixed, over=ranged[0]), low, high)
    problem = pose(model, fixed, free or any(name in fixed for name in model.densities))
    if problem.axis is None or problem.is_symbolic:
        return Scope(problem)
    end = (fixed.pop(problem.axis), True)
    return Scope(Problem(model, fixed, problem.axis), end, end)


def _read_range(model: Model, text: str) -> list[tuple[tuple[str, bool], tuple[Fraction, bool]]]:
    parts = re.split("([<>≤≥])", text)
    named = [
        k for k in range(0, len(parts), 2) if not re.search(r"^\s*[-+(.\d¼-¾⅐-⅞]|frac", parts[k])
    ]
    if len(named) != 1 or len(parts) > 5 or (len(parts) == 5 and named != [2]):
        raise ClaimError(f'"{shorten(text)}" is not a range such as 0<m<1/3 or m>=0')
    at = named[0]
    name = resolve(model, read_name(parts[at]))
    if name not in model.densities:
        raise ClaimError(f"only a density can have a range, and {name} is a coupling")
    sides = [(k, parts[(k + at) // 2]) for k in (at - 2, at + 2) if 0 <= k < len(parts)]
    return [
        ((name, (k < at) == (sign in "<≤")), (read_number(parts[k]), sign in "≤≥"))
        for k, sign in sides
    ]
