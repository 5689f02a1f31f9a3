"""A model together with what is fixed, what stays symbolic and what is released."""

from __future__ import annotations

from collections.abc import Mapping, Sequence
from dataclasses import dataclass, field, replace
from fractions import Fraction
from functools import cached_property
from itertools import chain

from exact_ladder.errors import ParameterError, notify, unknown
from exact_ladder.exact.affine import Affine, Span
from exact_ladder.models.model import FIXED, Model
from exact_ladder.reading.names import find, read_name
from exact_ladder.reading.values import Assignments, read_assignments

DATE_NUMBERS = range(36_000, 60_000)  # how spreadsheets count the days of this century


@dataclass(frozen=True)
class Problem:
    """`axis` is the density along which diagrams are taken: the symbolic one, or a fixed one."""

    model: Model
    fixed: Mapping[str, Fraction] = field(hash=False)
    axis: str | None

    @cached_property
    def open_couplings(self) -> tuple[str, ...]:
        return tuple(name for name in self.model.couplings if name not in self.fixed)

    @cached_property
    def fixed_couplings(self) -> dict[str, Fraction]:
        return {name: self.fixed[name] for name in self.model.couplings if name in self.fixed}

    @cached_property
    def keys(self) -> tuple[str, ...]:
        """What an energy has coefficients of: the open couplings, then any fixed part."""
        has_fixed_part = FIXED in self.model.terms.energy or self.fixed_couplings
        return self.open_couplings + (FIXED,) * bool(has_fixed_part)

    @property
    def upward(self) -> int | None:
        """The fixed part's place among the keys: of a hull, only the lower side along it counts."""
        return self.keys.index(FIXED) if FIXED in self.keys else None

    @cached_property
    def held(self) -> tuple[str, ...]:
        """The densities that are not released, the axis first."""
        others = (name for name in self.model.densities if name in self.fixed and name != self.axis)
        return () if self.axis is None else (self.axis, *others)

    @property
    def released(self) -> tuple[str, ...]:
        return tuple(name for name in self.model.densities if name not in self.held)

    @property
    def is_symbolic(self) -> bool:
        return self.axis is not None and self.axis not in self.fixed

    def target(self, span: Span) -> tuple[Affine, ...]:
        """The values of the held densities while the axis runs through `span`."""
        axis = Affine(slope=Fraction(1)).on(span)
        return tuple(axis if n == self.axis else Affine(self.fixed[n]) for n in self.held)

    def with_couplings_open(self) -> Problem:
        kept = {name: v for name, v in self.fixed.items() if name not in self.model.couplings}
        return replace(self, fixed=kept)


def resolve(model: Model, name: str) -> str:
    """The coupling or density that `name` stands for."""
    known = model.couplings + model.densities
    found = find(name, known, any_case=model.densities)
    if found is None:
        raise ParameterError(unknown("coupling or density", name, known))
    return found


def read_fixed(model: Model, *given: Assignments) -> dict[str, Fraction]:
    """All the `given` values, under the model's names and in its order."""
    fixed: dict[str, Fraction] = {}
    for typed, value in chain.from_iterable(map(read_assignments, given)):
        name = resolve(model, typed)
        if fixed.setdefault(name, value) != value:
            raise ParameterError(f"{name} is given twice, as {fixed[name]} and as {value}")
    return {name: fixed[name] for name in model.couplings + model.densities if name in fixed}


def pose(model: Model, at: Assignments, free: bool = False, over: str | None = None) -> Problem:
    """The problem that the options `at`, `free` and `over` describe."""
    fixed = read_fixed(model, at)
    unfixed = [name for name in model.densities if name not in fixed]
    if over is not None:
        axis = find(read_name(over), model.densities, any_case=model.densities)
        if axis is None:
            raise ParameterError(unknown("density", over, model.densities))
        if free or axis in fixed:
            state = "released by --free" if free else "fixed"
            raise ParameterError(f"{axis} cannot be both symbolic (--over) and {state}")
        return Problem(model, fixed, axis)
    if free or not unfixed:
        return Problem(model, fixed, next((n for n in model.densities if n in fixed), None))
    if len(unfixed) > 1:
        raise ParameterError(
            f"the densities {', '.join(unfixed)} are all unfixed; keep one symbolic with --over "
            f"{unfixed[0]}, fix some with --at, or release them with --free"
        )
    return Problem(model, fixed, unfixed[0])


def require_in_range(name: str, value: Fraction, critical: Sequence[Fraction]) -> None:
    """Refuse a density that no configuration has, and point out one that looks rounded."""
    low, high = critical[0], critical[-1]
    if not low <= value <= high:
        raise ParameterError(
            f"{name} = {value} is out of range: configurations have {low} <= {name} <= {high}"
            + ". A spreadsheet may have turned a fraction into a date's number"
            * (value in DATE_NUMBERS)
        )
    places, near = _decimals(value), min(critical, key=lambda m: abs(m - value))
    if places and places >= 2 and _decimals(near) is None and abs(near - value) * 10**places < 1:
        notify(
            f"{name} is exactly {value}, which is near the critical value {near}; "
            f"write {name}={near} if you mean that"
        )


def _decimals(value: Fraction) -> int | None:
    """How many decimal places write `value` exactly, if a few do."""
    return next((k for k in range(20) if 10**k % value.denominator == 0), None)
