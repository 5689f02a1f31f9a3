"""Diagrams and their parts. `data` has the same in Fractions, and is internal."""

from __future__ import annotations

from collections.abc import Iterator
from dataclasses import dataclass, field, replace
from functools import cached_property
from typing import TYPE_CHECKING

from exact_ladder.api.base import Result
from exact_ladder.exact.affine import Span
from exact_ladder.export import symbolic
from exact_ladder.export.formats import Page
from exact_ladder.export.json import phases as json
from exact_ladder.export.json.text import Json
from exact_ladder.export.layout.document import Paragraph, ReportBlock, ReportOptions
from exact_ladder.export.notation import entropies
from exact_ladder.export.notation.style import Style
from exact_ladder.export.reports import grounds
from exact_ladder.export.reports.equations import diagram_displays
from exact_ladder.export.reports.phases import diagram_blocks, equation, has_details, phase_blocks
from exact_ladder.phases.results import BoundaryData, DiagramData, PhaseData

if TYPE_CHECKING:
    from sympy import Basic, Expr, Rational

    from exact_ladder.phases.entropy import EntropyData


@dataclass(frozen=True, repr=False)
class Entropy(Result):
    """An entropy in natural logarithms, per site or, with `per="cell"`, per cell."""

    data: EntropyData

    def __repr__(self) -> str:
        return f"<Entropy {self.value or self.note}>"

    def __float__(self) -> float:
        if self.value is None:
            raise TypeError(f"this entropy has no single value: {self.note}")
        return float(self.value)

    @property
    def value(self) -> str | None:
        """Digits that are right as far as printed; None if there are none, and `note` says why."""
        return self.data.value

    @property
    def note(self) -> str:
        return self.data.note

    @property
    def bounds(self) -> tuple[str, str] | None:
        """Certified decimals below and above it, where there is no closed form."""
        return self.data.bounds

    @property
    def exact(self) -> Expr | None:
        """The closed form, if one is known."""
        return symbolic.entropy(self.data)

    @property
    def minimal_polynomial(self) -> Expr | None:
        """The minimal polynomial of exp(entropy), in x; None at a constrained density."""
        return symbolic.polynomial(self.data.growth) if self.data.growth else None

    def _page(self) -> Page:
        return Page(
            None,
            self.data.variable,
            lambda style, _: [Paragraph(entropies.entropy(style, self.data))],
        )

    def _json(self) -> Json:
        return json.entropy(self.data)


def _wrapped(entropy: EntropyData | None) -> Entropy | None:
    return Entropy(entropy) if entropy else None


@dataclass(frozen=True, repr=False)
class Phase(Result):
    """The ground states throughout one region of the couplings."""

    data: PhaseData

    def __repr__(self) -> str:
        return f"<Phase {self.label}>"

    @property
    def label(self) -> str:
        return self.data.label

    @property
    def energy(self) -> Expr:
        """The energy per site or, with `per="cell"`, per cell."""
        if self.data.in_parameters:
            return symbolic.plain(self.data.in_parameters.energy)
        problem = self.data.problem
        return symbolic.linear(zip(problem.keys, self.data.energy), problem.axis)

    @property
    def witness(self) -> dict[str, Expr] | None:
        """With parameters, values of them at which this phase is lowest."""
        return dict(self.data.in_parameters.witness) if self.data.in_parameters else None

    @property
    def region(self) -> Basic:
        """Where in the couplings this phase is lowest, or where in the parameters."""
        import sympy

        if self.data.in_parameters:
            alternatives = self.data.in_parameters.region
            return sympy.Or(*(sympy.And(*map(symbolic.holds, each)) for each in alternatives))
        keys = self.data.problem.keys
        return sympy.And(*(symbolic.linear(zip(keys, wall)) <= 0 for wall in self.data.walls))

    @property
    def kind(self) -> str | None:
        """periodic, phase-separated or aperiodic: on most of the range, if it changes within."""
        return self.data.kind

    @property
    def proved(self) -> bool:
        """Whether it is known to be lowest in all of its region."""
        return self.data.ground.is_proved

    @property
    def tilings(self) -> tuple[Json, ...]:
        """On a lattice, the domains of a state, as JSON has them."""
        if self.data.problem.model.dimension == 1:
            return ()
        from exact_ladder.export.json.lattices import tilings

        return tuple(tilings(json.Writer(self.data.problem).exact, self.data.ground))

    @property
    def entropy_at_least(self) -> tuple[Json, ...]:
        """On a lattice, the proved lower bounds on the entropy, as JSON has them."""
        if self.data.problem.model.dimension == 1:
            return ()
        from exact_ladder.export.json.lattices import entropy_bounds

        return tuple(entropy_bounds(self.data.problem, self.data.ground))

    @property
    def states(self) -> tuple[str, ...]:
        """The states as text, with amounts in the density and in L, the number of cells."""
        problem = self.data.problem
        return grounds.state_texts(Style(problem.model, problem.axis), self.data.ground)

    @property
    def frequencies(self) -> tuple[dict[str, Expr], ...]:
        """The window frequencies of each example state, by name."""
        problem = self.data.problem
        examples = grounds.frequencies(problem.model, self.data.ground)
        return tuple(symbolic.values(named, problem.axis) for named in examples)

    @property
    def densities(self) -> dict[str, tuple[Span, ...]]:
        """With every density released, the values that single domains of this phase have."""
        return self.data.ground.densities

    @property
    def means(self) -> dict[str, Expr]:
        """The mean of each density that quantum clusters do not conserve, if its field is open."""
        from exact_ladder.phases.parameters.means import means

        return {name: symbolic.plain(mean) for name, mean in means(self.data).items()}

    @property
    def entropy(self) -> Entropy | None:
        """The residual entropy. None for a finite system, which has a `count`."""
        return _wrapped(self.data.ground.entropy)

    @property
    def count(self) -> int | None:
        """How many configurations of a finite system are in this phase."""
        return self.data.ground.count

    @property
    def members(self) -> tuple[Phase, ...]:
        """With couplings fixed, the phases of the general diagram that are lowest here."""
        return tuple(map(Phase, self.data.members))

    def _page(self) -> Page:
        problem = self.data.problem
        return Page(
            problem.model,
            problem.axis,
            lambda style, options: phase_blocks(style, self.data, options),
        )

    def _json(self) -> Json:
        problem = self.data.problem
        return {"per": problem.model.per, **json.Writer(problem).phase(self.data)}


@dataclass(frozen=True, repr=False)
class Boundary(Result):
    """Where two phases meet."""

    data: BoundaryData

    def __repr__(self) -> str:
        return f"<Boundary between {self.between[0]} and {self.between[1]}>"

    @property
    def between(self) -> tuple[int, int]:
        """The two phases' places in the diagram."""
        return self.data.between

    @property
    def equation(self) -> Basic:
        """The boundary as an equation with integer coefficients, or as one in the parameters."""
        import sympy

        if self.data.equation:
            return symbolic.holds(self.data.equation)
        return sympy.Eq(symbolic.linear(zip(self.data.problem.keys, self.data.normal)), 0)

    @property
    def entropy(self) -> Entropy | None:
        """The residual entropy of all states that are lowest on the boundary."""
        return _wrapped(self.data.ground.entropy)

    def _page(self) -> Page:
        problem = self.data.problem
        return Page(
            problem.model, problem.axis, lambda style, _: [Paragraph(equation(style, self.data))]
        )

    def _json(self) -> Json:
        return json.Writer(self.data.problem).boundary(self.data)


@dataclass(frozen=True, repr=False)
class Diagram(Result):
    """The phases at one value of the density, on an open interval of it, or with it free."""

    data: DiagramData
    shows_entropy: bool = field(default=False, compare=False)

    def __repr__(self) -> str:
        return f"<Diagram of {len(self.phases)} phases>"

    @cached_property
    def phases(self) -> tuple[Phase, ...]:
        return tuple(map(Phase, self.data.phases))

    @cached_property
    def boundaries(self) -> tuple[Boundary, ...]:
        return tuple(map(Boundary, self.data.boundaries))

    @property
    def unreached(self) -> tuple[Phase, ...]:
        """With parameters, the phases of the couplings that do not occur."""
        return tuple(map(Phase, self.data.unreached))

    @property
    def unsettled(self) -> tuple[Phase, ...]:
        """With parameters, the phases of the couplings that were neither found nor ruled out."""
        return tuple(map(Phase, self.data.unsettled))

    @property
    def sequence(self) -> tuple[tuple[Expr, Expr, tuple[Phase, ...]], ...]:
        """With one parameter open: the two ends of each interval, in order, and its phases."""
        import sympy

        stretches = []
        for low, high, numbers in self.data.sequence:
            ends = (-sympy.oo if low is None else low, sympy.oo if high is None else high)
            stretches.append((*ends, tuple(self.phases[number] for number in numbers)))
        return tuple(stretches)

    @property
    def interval(self) -> tuple[Rational, Rational] | None:
        """The density's ends, equal at a single value; None if it is free."""
        return symbolic.interval(self.data.span, self.data.problem.axis)

    @property
    def energy(self) -> Expr:
        """The ground-state energy: the least of the phases' energies."""
        import sympy

        energies = list(dict.fromkeys(phase.energy for phase in self.phases))
        return sympy.Min(*energies, evaluate=False) if len(energies) != 1 else energies[0]

    def _page(self) -> Page:
        def blocks(style: Style, options: ReportOptions) -> Iterator[ReportBlock]:
            options = replace(options, entropy=self.shows_entropy)
            return diagram_blocks(style, self.data, options, has_details(options, [self.data]))

        return Page(self.data.problem.model, self.data.problem.axis, blocks)

    def _part(self, name: str) -> Page:
        def blocks(style: Style, options: ReportOptions) -> Iterator[ReportBlock]:
            options = replace(options, entropy=self.shows_entropy)
            return diagram_displays(style, [self.data], name, options)

        return self._page()._replace(blocks=blocks)

    def _json(self) -> Json:
        problem = self.data.problem
        writer = json.Writer(problem, self.shows_entropy)
        return {"per": problem.model.per, **writer.diagram(self.data)}
