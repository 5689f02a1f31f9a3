"""Where a lattice's sites stand: their distances, and their shells of neighbours.

Coordinates are sums of square roots, so distances are compared exactly. Floats only choose how
large a box of cells to look through.
"""

from __future__ import annotations

from collections import defaultdict
from collections.abc import Iterator, Mapping, Sequence
from dataclasses import dataclass, field
from fractions import Fraction
from functools import cached_property
from itertools import count, product

from exact_ladder import limits
from exact_ladder.crystals.sites import Site
from exact_ladder.errors import LimitError
from exact_ladder.exact.surds import Surd

Pair = tuple[Site, Site]

# Decimals cannot spell √3/2. Where they are used, lengths this close are taken to be equal.
TOLERANCE = Fraction(1, 1000)
_GROWTH = 1.3  # of the radius that is searched, which about doubles the volume
_SAFELY_INSIDE = 0.99  # of that radius: far more than both TOLERANCE and a float's error


def sublattice_names(count: int) -> list[str]:
    """a, b, ..., h for a cell's sites. Later letters are indices, so more sites are a1, a2, ..."""
    if count == 1:
        return [""]
    if count <= 8:
        return list("abcdefgh"[:count])
    return [f"a{number}" for number in range(1, count + 1)]


@dataclass(frozen=True)
class Embedding:
    """Exact distances, where a lattice's `edges` and `basis` are only good enough to draw it.

    `metric` has the scalar products of the edges, and `places` the sites' coordinates in units of
    those. Both may have further directions in which nothing repeats, as a buckled plane needs.
    """

    metric: tuple[tuple[Surd, ...], ...]
    places: tuple[tuple[Surd, ...], ...]

    @staticmethod
    def of_edges(
        edges: Sequence[Sequence[Surd]], places: tuple[tuple[Surd, ...], ...]
    ) -> Embedding:
        return Embedding(tuple(tuple(_dot(a, b) for b in edges) for a in edges), places)

    def squared_distance(self, first: Site, second: Site) -> Surd:
        steps = [b - a for a, b in zip(self.places[first.number], self.places[second.number])]
        for axis, (start, end) in enumerate(zip(first.cell, second.cell)):
            steps[axis] += Surd.number(end - start)
        return _dot(steps, [_dot(row, steps) for row in self.metric])


def _dot(first: Sequence[Surd], second: Sequence[Surd]) -> Surd:
    return sum((a * b for a, b in zip(first, second)), Surd())


@dataclass(frozen=True)
class Shell:
    """All pairs at one distance that begin in the first cell. Each pair is there in both orders.

    `shortest` and `longest` are squared distances, and differ only on a rounded lattice or in a
    shell that is listed.
    """

    shortest: Surd
    longest: Surd
    pairs: Sequence[Pair]


@dataclass(frozen=True)
class Geometry:
    """`edges` are the cell's vectors, and `basis` has its sites' places in units of those.

    A lattice `is_rounded` if some of these numbers were given as decimals.

    Attributes:
        embedding: What gives the distances, if the edges and the basis do not.
        listed_shells: The pairs of the first shells, where distance does not give them. The pairs
            that are left follow by distance.
        has_layers: Whether sites at one height z form a layer.
        layer_thickness: How far the heights in one layer of a structure file may differ.
        labels: For each sublattice of a structure file, the labels and elements that name it.
        notes: What a report must say of the lattice.
        file_tolerance: For a structure file, the share by which equal lengths may differ.
    """

    edges: tuple[tuple[Surd, ...], ...]
    basis: Mapping[str, tuple[Fraction, ...]]
    name: str = ""
    is_rounded: bool = False
    embedding: Embedding | None = None
    listed_shells: tuple[tuple[Pair, ...], ...] = ()
    has_layers: bool = False
    labels: tuple[tuple[str, ...], ...] = ()
    notes: tuple[str, ...] = ()
    file_tolerance: Fraction | None = None
    layer_thickness: float = 0.0
    _shells: list[Shell] = field(default_factory=list, init=False, compare=False, repr=False)
    _distances: dict[Pair, Surd] = field(
        default_factory=dict, init=False, compare=False, repr=False
    )

    @property
    def is_from_file(self) -> bool:
        return self.file_tolerance is not None

    @property
    def dimension(self) -> int:
        return len(self.edges)

    @cached_property
    def vectors(self) -> list[list[float]]:
        """The edges in floats, for drawing."""
        return [list(map(float, edge)) for edge in self.edges]

    @property
    def is_cartesian(self) -> bool:
        """Whether it is the square or the cubic lattice, with its edges along the axes."""
        length = self.edges[0][0]
        for j, k in product(range(self.dimension), repeat=2):
            if self.edges[j][k] != (length if j == k else Surd()):
                return False
        return length > Surd() and len(self.basis) == 1

    @property
    def first_cell(self) -> list[Site]:
        return [Site((0,) * self.dimension, number) for number in range(len(self.basis))]

    def place(self, site: Site) -> list[Fraction]:
        """The coordinates of a site, in units of the edges."""
        within = list(self.basis.values())[site.number]
        return [whole + part for whole, part in zip(site.cell, within)]

    def cartesian(self, steps: Sequence[Fraction | int]) -> tuple[Surd, ...]:
        """The x, y and z of a vector that is given in units of the edges."""
        return tuple(
            sum((entry.scaled(step) for entry, step in zip(column, steps)), Surd())
            for column in zip(*self.edges)
        )

    def squared_distance(self, first: Site, second: Site) -> Surd:
        pair = _from_first_cell(first, second)
        if pair not in self._distances:
            self._distances[pair] = self._measured(*pair)
        return self._distances[pair]

    def _measured(self, first: Site, second: Site) -> Surd:
        if self.embedding:
            return self.embedding.squared_distance(first, second)
        vector = self.cartesian([b - a for a, b in zip(self.place(first), self.place(second))])
        return _dot(vector, vector)

    def are_level(self, first: Site, second: Site) -> bool:
        """Whether two sites of a solid, or of a buckled plane, are in one layer."""
        if self.dimension == 3:
            rise = self.cartesian(self.place(second))[2] - self.cartesian(self.place(first))[2]
            squared_rise = rise * rise
        else:
            assert self.embedding
            rise = self.embedding.places[second.number][2] - self.embedding.places[first.number][2]
            squared_rise = rise * rise * self.embedding.metric[2][2]
        if self.layer_thickness:  # any other layer is ten times as far, so floats can tell
            return float(squared_rise) < (2 * self.layer_thickness) ** 2
        if not (self.is_rounded or self.is_from_file):
            return not squared_rise
        return squared_rise <= self.shell(1).shortest.scaled(TOLERANCE**2)

    def shell(self, number: int) -> Shell:
        """The nearest neighbours for 1, the next-nearest for 2, and so on.

        The listed shells come first. The others are looked for in a sphere, which starts at about
        the sites' spacing and grows until it holds enough of them.
        """
        if len(self._shells) >= number:
            return self._shells[number - 1]
        listed = []
        for pairs in self.listed_shells:
            squares = [self.squared_distance(*pair) for pair in pairs]
            listed.append(Shell(min(squares), max(squares), pairs))
        radius = min(max(map(abs, vector)) for vector in self.vectors)
        radius /= len(self.basis) ** (1 / self.dimension)
        while len(self._shells) < number:
            radius *= _GROWTH
            # The sphere may cut through a shell, so only those well inside it are kept.
            inside = Surd.number(Fraction(radius * _SAFELY_INSIDE) ** 2)
            found = [shell for shell in self._shells_within(radius) if shell.longest < inside]
            self._shells[:] = listed + found
        return self._shells[number - 1]

    def _shells_within(self, radius: float) -> list[Shell]:
        """The pairs in a sphere that are not listed, grouped by distance, the nearest first."""
        by_distance: defaultdict[Surd, list[Pair]] = defaultdict(list)
        for pair in self._pairs_within(radius):
            if not any(pair in listed for listed in self.listed_shells):
                by_distance[self.squared_distance(*pair)].append(pair)
        by_distance.pop(Surd(), None)  # a site is no neighbour of itself
        groups: list[list[Surd]] = []  # of squared distances that count as equal
        for square in sorted(by_distance):
            if not groups or not self.are_equal(groups[-1][0], square):
                groups.append([])
            groups[-1].append(square)
        shells = []
        for squares in groups:
            pairs = [pair for square in squares for pair in by_distance[square]]
            pairs.sort(key=lambda pair: (pair[0].number, pair[1].number, pair[1].cell))
            shells.append(Shell(squares[0], squares[-1], pairs))
        return shells

    def _pairs_within(self, radius: float) -> Iterator[Pair]:
        """The pairs from the first cell that floats find closer than `radius`.

        An embedding's further directions are left out, which can only bring more pairs.
        """
        import numpy as np

        places = np.array(list(self.basis.values()), float)
        # A sphere of radius 1 reaches this many cells along each edge.
        cells_per_length = np.linalg.norm(np.linalg.inv(self.vectors), axis=0)
        reach = np.ceil(radius * cells_per_length + np.ptp(places, axis=0)).astype(int)
        box = np.array(list(product(*(range(-n, n + 1) for n in reach))))
        for first, number in product(self.first_cell, range(len(places))):
            steps = (box + places[number] - places[first.number]) @ self.vectors
            for cell in box[np.linalg.norm(steps, axis=1) < radius].tolist():
                yield first, Site(tuple(cell), number)

    def are_equal(self, square: Surd, other: Surd) -> bool:
        """Whether two squared lengths are equal, or on a rounded lattice nearly so."""
        tolerance = TOLERANCE if self.is_rounded else self.file_tolerance
        if not tolerance:
            return square == other
        return max(square, other) <= min(square, other).scaled((1 + tolerance) ** 2)

    def shell_number(self, first: Site, second: Site) -> int:
        """Which neighbours two sites are. It is 0 if they stand in one place."""
        square = self.squared_distance(first, second)
        if not square:
            return 0
        for number, pairs in enumerate(self.listed_shells, 1):
            if _from_first_cell(first, second) in pairs:
                return number
        by_distance = count(len(self.listed_shells) + 1)
        return next(number for number in by_distance if square <= self.shell(number).longest)

    def neighbours(self, site: Site, shell: int = 1) -> list[Site]:
        bonds = self.shell(shell).pairs
        return [end.moved(site.cell) for start, end in bonds if start.number == site.number]

    def squared_ratio(self, first: Site, second: Site) -> Fraction | None:
        """The squared distance in units of the nearest neighbours', if that is rational.

        Where rounding has blurred the shell, it is the whole number that lies within the blur.
        """
        if self.listed_shells:
            return self.squared_distance(first, second).ratio(self.shell(1).shortest)
        number = self.shell_number(first, second)
        if not number:
            return Fraction(0)
        shell, unit = self.shell(number), self.shell(1)
        whole = round(float(shell.shortest) / float(unit.shortest))
        is_blurred = shell.shortest != shell.longest or unit.shortest != unit.longest
        if is_blurred and self.are_equal(shell.shortest, unit.shortest.scaled(whole)):
            return Fraction(whole)
        return shell.shortest.ratio(unit.shortest)

    def within(self, centre: Site, reach: int) -> Iterator[Site]:
        """The sites that are at most `reach` times as far away as nearest neighbours are."""
        yield centre
        furthest = self.shell(1).shortest.scaled(reach**2)
        for number in count(1):
            shell = self.shell(number)
            if shell.shortest > furthest and not self.are_equal(shell.shortest, furthest):
                return
            require_few_shells(number)
            for start, end in shell.pairs:
                is_too_far = self.listed_shells and self.squared_distance(start, end) > furthest
                if start.number == centre.number and not is_too_far:
                    yield end.moved(centre.cell)

    def pointing(self, triangle: Sequence[Site]) -> str | None:
        """Whether a triangle in the plane points "up" or "down", if it has a level side.

        It points up if its middle corner is as far below the top as its lowest corner is.
        """
        if self.dimension != 2:
            return None
        low, middle, high = sorted(self.cartesian(self.place(site))[1] for site in triangle)
        squared_height = (high - low) * (high - low)
        if self.are_equal((high - middle) * (high - middle), squared_height):
            return "up"
        if self.are_equal((middle - low) * (middle - low), squared_height):
            return "down"
        return None

    def pairs(self, shell: int) -> list[tuple[Site, ...]]:
        """Each pair of a shell, once per cell: the copy whose lesser site is in the first cell."""
        require_few_shells(shell)
        return sorted(pair for pair in self.shell(shell).pairs if pair[0] < pair[1])

    def has_unlike_pairs(self, shell: int) -> bool:
        """Whether some pairs of a shell have other surroundings than the rest.

        The third neighbours of the kagome lattice do: some lie along bonds, some across hexagons.
        """
        kinds = set()
        for first, second in self.pairs(shell):
            surroundings = set()
            for site in self.neighbours(first) + self.neighbours(second):
                to_ends = self.shell_number(site, first), self.shell_number(site, second)
                surroundings.add(frozenset(to_ends))
            kinds.add(frozenset(surroundings))
        return len(kinds) > 1


def _from_first_cell(first: Site, second: Site) -> Pair:
    """The same pair, translated so that it begins in the first cell."""
    back = [-step for step in first.cell]
    return first.moved(back), second.moved(back)


def require_few_shells(number: int) -> None:
    if number > limits.SHELLS:
        raise LimitError(f"a neighbour sum goes past shell number {limits.SHELLS}")
