"""The infinite chain as a `System`: its states are the walks on the de Bruijn graph.

`phases/` asks for the lowest state in one direction after another, until it has the correlation
polytope (the hull). The chain then keeps the edges that are tight on each facet. The ground states
on any face are the walks on the edges that are tight on all its facets.
"""

from __future__ import annotations

from collections.abc import Sequence
from fractions import Fraction
from functools import partial

from exact_ladder import limits
from exact_ladder.chains.states.grounds import ChainGround, TightWindows
from exact_ladder.chains.symmetry import find_mirror, hull_symmetries
from exact_ladder.chains.windows.digraphs import is_strongly_connected
from exact_ladder.chains.windows.graph import DeBruijnGraph, de_bruijn_graph
from exact_ladder.chains.windows.oracles import ListedCycles, MeanCycleOracle, edges_in
from exact_ladder.clusters.data import ReducedModel
from exact_ladder.crystals.periodic import PeriodicState
from exact_ladder.errors import ParameterError, notify, unknown
from exact_ladder.exact.affine import Span
from exact_ladder.exact.numbers import Vector
from exact_ladder.models.model import Model
from exact_ladder.phases.problem import Problem
from exact_ladder.phases.system import Bounds, InfiniteSystem, Mirror
from exact_ladder.polyhedra.incidence import members
from exact_ladder.polyhedra.oracle_hull import Face, Hull
from exact_ladder.polyhedra.symmetric_hull import Symmetry

METHODS = ("auto", "vertices", "oracle")
# With more windows, or more independent cycles, listing all cycles costs more than asking for some.
_FEW_WINDOWS = 64
_FEW_INDEPENDENT_CYCLES = 10


def connected_graph(model: Model, max_windows: int = limits.WINDOWS) -> DeBruijnGraph:
    """The model's de Bruijn graph, with a notice to the user if it is not strongly connected."""
    graph = de_bruijn_graph(model, max_windows)
    if model.terms.forbid and not is_strongly_connected(
        graph.source, graph.target, len(graph.nodes)
    ):
        notify(
            'the rules in "forbid" keep some patterns from ever sharing a ring; a state of several '
            "stands for separate chains, and is a lower bound for a ring"
        )
    return graph


def _has_few_cycles(graph: DeBruijnGraph) -> bool:
    """Whether the graph is so small that listing all its cycles is the quicker route."""
    independent_cycles = len(graph) - len(graph.nodes) + 1  # if the graph is connected
    return len(graph) <= _FEW_WINDOWS and independent_cycles <= _FEW_INDEPENDENT_CYCLES


class Chain(InfiniteSystem):
    """An infinite chain. Its lowest cycle always meets its lower bound, so no facet has a gap.

    `method` chooses the oracle: "vertices" lists all cycles, "oracle" solves a minimum mean cycle
    problem for each direction, and "auto" decides by the size of the graph.

    Attributes:
        graph: The windows that states may use: all allowed ones, or those of one face of a hull.
    """

    def __init__(self, problem: Problem, graph: DeBruijnGraph, method: str = "auto") -> None:
        if method not in METHODS:
            raise ParameterError(unknown("method", str(method), METHODS))
        super().__init__(problem)
        self.graph = graph
        self._lists_cycles = method == "vertices" or (method == "auto" and _has_few_cycles(graph))
        self._oracle: ListedCycles | MeanCycleOracle | None = None  # only while the hull is grown
        self._tight_edges: list[int] = []  # for each facet of the settled hull, a set as bits
        self._windows_by_face: dict[int, TightWindows] = {}

    def posed(self, problem: Problem) -> Chain:
        """A chain for another problem of the same model, whose clusters may have other levels."""
        if isinstance(problem.model, ReducedModel) and problem.model != self.problem.model:
            return Chain(problem, de_bruijn_graph(problem.model, limits.WINDOWS))
        return Chain(problem, self.graph)

    def lowest(self, direction: Vector, value: Fraction | None) -> Vector | None:
        """The point of the cycle that is lowest in `direction`; None if none is below `value`."""
        if self._oracle is None:
            oracle_class = ListedCycles if self._lists_cycles else MeanCycleOracle
            self._oracle = oracle_class(self.graph, self.graph.coordinates(self.problem))
        return self._oracle(direction, value)

    def symmetries(self) -> list[Symmetry]:
        """The symmetries of the model's terms, if the graph has every window.

        Forbidden patterns, or the windows of one face, may have less symmetry than the terms.
        """
        if len(self.graph) < self.graph.numbering.count:
            return []
        return hull_symmetries(self.problem)

    def settle(self, hull: Hull) -> bool:
        """Keep each facet's tight edges, and free the oracle's memory. The hull is always final."""
        assert self._oracle is not None
        self._tight_edges = [self._oracle.tight_edges(facet) for facet in hull.facets]
        self._oracle = None
        return True

    def tight_windows(self, face: Face) -> TightWindows:
        """The windows that a face's ground states are made of: those tight on all its facets."""
        if face.bits not in self._windows_by_face:
            graph = self.graph
            tight_on_all = (1 << len(graph)) - 1
            for facet in members(face.bits):
                tight_on_all &= self._tight_edges[facet]
            edges = graph.without_dead_ends(edges_in(tight_on_all, len(graph)))
            self._windows_by_face[face.bits] = TightWindows(graph.subgraph(edges))
        return self._windows_by_face[face.bits]

    def ground(self, face: Face, span: Span) -> ChainGround:
        """The ground states on a face while the axis is in `span`. They are found on first use."""
        return ChainGround(self.problem, span, partial(self.tight_windows, face))

    def label(self, vertex: Face) -> str:
        """The name of a vertex of the hull: one period of its `state`, such as "++-"."""
        return self.problem.model.alphabet.label(self.state(vertex).configuration)

    def within(self, face: Face) -> Chain:
        """The chain that may use only a face's tight windows, with all couplings open."""
        return Chain(self.problem.with_couplings_open(), self.tight_windows(face).graph)

    def state(self, vertex: Face) -> PeriodicState:
        """The shortest of the periodic states that a vertex's components list."""
        first_component = self.tight_windows(vertex).components[0]
        return first_component.cycles[0].state

    def bounds(self, rows: Sequence[Vector]) -> list[Bounds]:
        """The node potentials that prove each of the hull's inequalities in `rows`."""
        from exact_ladder.chains.duals import ChainDuals  # only a certificate needs `proofs/`

        return [ChainDuals(self.problem, self.graph).bounds(rows)]

    def mirror(self) -> Mirror | None:
        """The spin flip that maps one half of the phase diagrams onto the other, if any."""
        return find_mirror(self.problem, self.graph)
