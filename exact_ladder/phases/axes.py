"""Reads a figure's options: which couplings it shows (`axes`), and what range of each (`frame`)."""

from __future__ import annotations

import re
from collections.abc import Iterator, Mapping, Sequence
from contextlib import suppress

from exact_ladder.errors import ExactLadderError, ParameterError, notify, shorten, unknown
from exact_ladder.exact.affine import Span
from exact_ladder.models.model import Model
from exact_ladder.phases.conditions import resolve
from exact_ladder.phases.posing import pose
from exact_ladder.phases.problem import Problem
from exact_ladder.reading.arithmetic import KnownNames
from exact_ladder.reading.conditions import Assignments, split_conditions
from exact_ladder.reading.names import find, read_name
from exact_ladder.reading.values import read_number

NO_DIAGRAM = (
    "so there is no phase diagram to draw; leave one out of --at, or draw another --figure, "
    "such as the staircase to a .pdf"
)

Axes = str | Sequence[str] | None
"""The horizontal and then the vertical axis, as "K,Jp" or ["K", "Jp"]."""

Frame = str | Mapping[str, Sequence[object]] | None
"""The ranges of some axes, as "K=-3:3, Jp=0..1" or {"K": (-3, 3)}."""

ENERGY_NAMES = ("epsilon", "E")  # what a frame may call the energy, in a figure of curves


def open_names(problem: Problem) -> Sequence[str]:
    """What the energy still depends on: the open parameters, or else the open couplings."""
    if problem.parameters and problem.is_in_parameters:
        return [symbol.name for symbol in problem.parameters.parameters]
    return problem.open_couplings


def read_axes(problem: Problem, axes: Axes) -> tuple[str, ...]:
    """The one or two axes of a phase diagram, in the model's spelling.

    Each is an open coupling or, beside one, the symbolic density. By default the last open coupling
    is horizontal, and the one before it is vertical.
    """
    if not problem.open_couplings:
        raise ParameterError(f"no coupling is open, {NO_DIAGRAM}")
    if axes is None:
        return tuple(reversed(problem.open_couplings[-2:]))
    names = tuple(_axis_key(problem.model, typed) for typed in typed_axes(axes))
    allowed = list(problem.open_couplings)
    if problem.axis is not None and problem.is_symbolic:
        allowed.append(problem.axis)
    are_allowed = all(name in allowed for name in names)
    are_distinct = len(set(names)) == len(names)
    if are_allowed and are_distinct and len(names) in (1, 2) and names != (problem.axis,):
        return names
    message = f"the axes must be two of the open couplings {', '.join(problem.open_couplings)}"
    if problem.model.densities:
        message += ", or one with a density that is not fixed or free, or with its field"
    raise ParameterError(message)


def typed_axes(axes: Axes) -> Sequence[str]:
    """The name of each axis as it was typed."""
    if isinstance(axes, str):
        return re.split(r"[,;]", axes)
    return axes or ()


def _axis_key(model: Model, typed: str) -> str:
    """The coupling, density or product of couplings that is typed: "J*kappa" for "kappa J".

    A sum of several products comes back as "J + K". That is no key, so the caller refuses it.
    """
    try:
        return resolve(model, read_name(typed))
    except ExactLadderError:
        with suppress(ExactLadderError):
            formula = KnownNames(model.couplings).read(typed)
            return " + ".join(formula.by_products(model.couplings))
        raise  # it is no formula either, and the complaint about the name is the more helpful


def pose_for_axes(
    model: Model, at: Assignments, free: bool, over: str | None, axes: Axes
) -> Problem:
    """The problem that a figure with these axes needs. The other arguments are those of `pose`.

    A density among the axes is kept symbolic. A field (h or mu) that is not yet a coupling of the
    model is added to the Hamiltonian.
    """
    names = []
    for typed in typed_axes(axes):
        with suppress(ExactLadderError):  # a product, or a mistake that `read_axes` will report
            names.append(read_name(typed))
    density = _density_among(model, names)
    if density is not None and not free:
        return pose(model, at, free, over or density)
    fields = [
        name for name in names if name in field_names(model) and not find(name, model.couplings)
    ]
    if fields and model.densities:
        return _in_field(model, at, over, fields[0])
    return pose(model, at, free, over)


def field_names(model: Model) -> tuple[str, str]:
    """What an axis may call the field, or chemical potential, that is conjugate to a density."""
    return model.field_name, "mu"


def _density_among(model: Model, names: Sequence[str]) -> str | None:
    """The density that one of `names` stands for, if one does. Two densities are refused."""
    densities = []
    for name in names:
        density = find(name, model.densities)
        if density:
            densities.append(density)
    if len(set(densities)) > 1:
        raise ParameterError(
            f"only one density can be an axis, and these are two: {densities[0]} and "
            f"{densities[1]}. Draw against one, and fix the other with --at"
        )
    return densities[0] if densities else None


def _in_field(model: Model, at: Assignments, over: str | None, field: str) -> Problem:
    """The problem with -`field` times a density added to the energy, and unfixed ones released.

    That density is the one that `over` names, or else the first that is not fixed.
    """
    fixed = pose(model, at, free=True).fixed
    unfixed = [name for name in model.densities if name not in fixed]
    candidates = unfixed or model.densities
    density: str | None
    if model.is_quantum and unfixed and over is None:  # it may be one that cannot be held
        density = unfixed[0]
    else:  # posing it as the symbolic density settles its spelling, and refuses it if it is fixed
        density = pose(model, at, over=over or candidates[0]).axis
    assert density is not None
    if over is None and len(unfixed) > 1:
        notify(f"{field} is taken as the field of {density}; choose the density with --over")
    return pose(model.in_field(field, density), at, free=True)


def read_frame(problem: Problem, frame: Frame, axes: Sequence[str]) -> dict[str, Span]:
    """The range of each axis that `frame` names. It may name only the given `axes`, each once."""
    spans = {}
    for typed, span in _typed_ranges(frame):
        name = _axis_key(problem.model, typed)
        if name not in axes:
            raise ParameterError(f"the frame names {name}, but the axes are {' and '.join(axes)}")
        if name in spans:
            raise ParameterError(f"the frame gives {name} twice")
        spans[name] = span
    return spans


def typed_ends(frame: Frame) -> Iterator[tuple[str, Sequence[object]]]:
    """Each name of a frame with the two ends of its range, all as they were typed."""
    entries: list[tuple[str, Sequence[object]]] = []
    if isinstance(frame, str):
        for part in split_conditions(frame):
            name, _, both_ends = part.partition("=")
            entries.append((name, re.split(r":|\.\.", both_ends)))
    elif frame is not None:
        entries += frame.items()
    for name, ends in entries:
        if len(ends) != 2:
            raise ParameterError(f'the frame of "{shorten(name)}" needs two ends, as in K=-3:3')
        yield name, ends


def _typed_ranges(frame: Frame) -> Iterator[tuple[str, Span]]:
    """Each name of a frame as it was typed, with its range."""
    for name, ends in typed_ends(frame):
        low, high = map(read_number, ends)
        if low >= high:
            raise ParameterError(f'the frame of "{shorten(name)}" must run upwards, as in K=-3:3')
        yield name, Span(low, high)


def require_valid(problem: Problem, axes: Axes, frame: Frame) -> None:
    """Refuse axes or a frame that no figure of this model could have."""
    model = problem.model
    typed_names = list(typed_axes(axes))
    if axes is not None and len(typed_names) not in (1, 2):
        raise ParameterError("a figure has one axis or two, as in --axes K,Jp")
    typed_names += [typed for typed, _ in _typed_ranges(frame)]
    known = [*model.couplings, *model.terms.energy, *model.densities]
    for typed in typed_names:
        with suppress(ExactLadderError):
            if read_name(typed) in (*field_names(model), *ENERGY_NAMES):
                continue
        if _axis_key(model, typed) not in known:
            raise ParameterError(unknown("axis", typed, dict.fromkeys(known)))
