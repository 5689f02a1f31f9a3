"""Decides the kind of the ground states on a face of the hull, or leaves it open."""

from __future__ import annotations

from collections.abc import Sequence
from functools import lru_cache, reduce
from operator import and_, mul

from exact_ladder.crystals.periodic import PeriodicState
from exact_ladder.lattices.kinds.forcing import are_forced
from exact_ladder.lattices.kinds.free_moves import FreeMoves
from exact_ladder.lattices.kinds.packing import MovePacking
from exact_ladder.lattices.settled import SettledHull
from exact_ladder.lattices.tilings import canonical, point_of, spin_reversed, transformed
from exact_ladder.lattices.work import SharedWork
from exact_ladder.phases.system import APERIODIC, PERIODIC, SEPARATED
from exact_ladder.polyhedra.cone import dot
from exact_ladder.polyhedra.oracle_hull import Face

_canonical = lru_cache(maxsize=1024)(canonical)  # the same small tilings are met on many faces


class FaceKinds:
    """The kinds on the faces of one hull. Faces share tilings, so what is found out is kept."""

    def __init__(self, settled: SettledHull, shared: SharedWork) -> None:
        self._settled = settled
        self._shared = shared
        self._terms = shared.terms
        self._free_moves = FreeMoves(settled, shared)
        self._kinds: dict[int, str | None] = {}
        self._orbits: dict[PeriodicState, set[PeriodicState]] = {}

    def kind(self, face: Face) -> str | None:
        """One of `phases.system.KINDS`; None if the face is not proved or the tests fail."""
        if not self._settled.is_proved(face):
            return None
        face = self._representative(face)
        if face.bits not in self._kinds:
            self._kinds[face.bits] = self._decide(face)
        return self._kinds[face.bits]

    def packings(self, face: Face) -> list[MovePacking]:
        """Ways to make free moves independently on a face. Only an aperiodic one has any."""
        if self.kind(face) != APERIODIC:
            return []
        representative = self._representative(face)
        found = self._free_moves.packings(representative)
        if representative.bits == face.bits:
            return found
        signs = self._terms.reversal_signs
        assert signs
        mirrored = []
        for packing in found:
            coordinates = tuple(map(mul, signs, packing.coordinates))
            mirrored.append(packing._replace(coordinates=coordinates))
        return mirrored

    def _representative(self, face: Face) -> Face:
        """The face or its mirror image, whichever has the greater vertices. Both have one kind.

        The mirror image is that under spin reversal. It serves only if it is a proved face too.
        """
        signs = self._terms.reversal_signs
        if not signs:
            return face
        points = sorted(corner.point for corner in self._settled.corners(face))
        mirrored = sorted(tuple(map(mul, (1, *signs), point)) for point in points)
        if mirrored <= points:
            return face
        vertices = self._settled.vertices
        facet_bits = [bits for bits in vertices if vertices[bits].point in mirrored]
        if len(facet_bits) < len(points):  # some mirrored point is no vertex of this hull
            return face
        # The least face that holds those vertices lies on the facets that they all lie on.
        image = Face(face.hull, reduce(and_, facet_bits))
        is_image = len(self._settled.corners(image)) == len(points)
        return image if is_image and self._settled.is_proved(image) else face

    def _decide(self, face: Face) -> str | None:
        """Applies the tests to a proved face, the cheaper ones first."""
        if self._free_moves.has_small_move(face):
            return APERIODIC
        tilings = [corner.tiling for corner in self._settled.corners(face)]
        # A vertex's ground states are among the face's, so the test must succeed there first.
        vertices = [each for each in self._settled.vertex_faces(face) if each.bits != face.bits]
        are_vertices_periodic = all(self.kind(vertex) == PERIODIC for vertex in vertices)
        if are_vertices_periodic and self._are_only_ground_states(tilings, face):
            return PERIODIC if len(tilings) == 1 else SEPARATED
        return APERIODIC if self._free_moves.has_large_move(face) else None

    def _are_only_ground_states(self, tilings: Sequence[PeriodicState], face: Face) -> bool:
        """Whether every state that is tight in the face's proofs is an image of one of `tilings`.

        Images under spin reversal count too, if they lie on the face.
        """
        images: set[PeriodicState] = set()
        for tiling in tilings:
            images |= self._orbit(tiling)
            reversal = spin_reversed(tiling, self._terms.value_counts)
            if _canonical(reversal) not in images and self._is_on(face, reversal):
                images |= self._orbit(reversal)

        # Another small tiling on the face settles the question without the costly test.
        small = list(self._shared.pool.lowest_small(face.normal))
        are_on_face = bool(small) and self._is_on(face, small[0])
        if are_on_face and any(_canonical(tiling) not in images for tiling in small):
            return False
        proofs = [self._settled.proofs[row] for row in face.rows]
        return are_forced(images, proofs, self._terms, self._shared.space)

    def _is_on(self, face: Face, tiling: PeriodicState) -> bool:
        """Whether a tiling keeps the rules, and its point lies on every facet through the face."""
        point = point_of(tiling, self._terms)
        return point is not None and all(dot(row, point) == 0 for row in face.rows)

    def _orbit(self, tiling: PeriodicState) -> set[PeriodicState]:
        """The tiling's images under the space group, each in its canonical form."""
        if tiling not in self._orbits:
            images = {transformed(tiling, operation) for operation in self._shared.group}
            self._orbits[tiling] = set(map(_canonical, images))
        return self._orbits[tiling]
