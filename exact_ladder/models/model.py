"""A spin model: its unit cell, its energy and what can be held fixed.

A `Model` is frozen, so that problems can be keyed by it. Its constructor takes what users type,
and leaves the reading of each key to the other modules of this package.
"""

from __future__ import annotations

from collections.abc import Collection, Iterable, Mapping, Sequence
from copy import copy
from dataclasses import dataclass, field, replace
from fractions import Fraction
from functools import cached_property
from typing import Self, TypeVar

from exact_ladder.crystals.geometry import Geometry
from exact_ladder.crystals.named import cartesian_lattice
from exact_ladder.crystals.neighbour_sums import NeighbourSum, ShellSummary, summaries
from exact_ladder.crystals.sites import Site
from exact_ladder.errors import ModelError
from exact_ladder.exact.polynomial import FIXED, Atom, Polynomial, index_text
from exact_ladder.models import inference, keys, places
from exact_ladder.models.hamiltonians import HamiltonianOptions, read_hamiltonian
from exact_ladder.models.keys import at_key
from exact_ladder.models.plain_hamiltonians import Hamiltonian
from exact_ladder.models.plain_text import spin_text
from exact_ladder.models.spins import spin_conventions, transverse_components
from exact_ladder.models.terms import Terms, read_terms, read_window_names, window_length
from exact_ladder.models.words import Alphabet, Window
from exact_ladder.reading.conditions import Relation
from exact_ladder.reading.text import PathLike

_Value = TypeVar("_Value")


@dataclass(frozen=True, init=False)
class Model:
    r"""A chain, ladder or lattice. The arguments are the keys of a model file; see docs/models.md.

    A ladder is a chain with several sites in its cell.

    Attributes:
        name, description: Text for the reports.
        hamiltonian: The energy of one cell, in the plain form.
        couplings, densities, sites: Their names, in the order in which results list them.
        window: On a chain, the number of consecutive sites that holds any one term or rule.
            On a lattice it is 0.
        assumptions: What was inferred and not given, in words.
        free: The densities that are released unless the user asks for them.
        constants: The names that were replaced by numbers, with their values.
        relations: The model's own definitions of couplings, and its restrictions. They count as
            if --at gave them.
        alphabet: The values of each site, and how they are spelled.
        terms: The energy, the densities and the rules as polynomials.
        window_names: The names that the model gives to windows, in its order.
        layout: Where each site stands, in units of the cell. On a chain it has x and y.
        has_lattice_places: Whether each site is one of a named lattice, or an atom of a file.
        dimension: 1 for a chain or a ladder, 2 for a plane and 3 for a solid.
        geometry: The lattice of a plane or a solid; None on a chain.
        neighbour_sums: The bonds and plaquettes of that lattice that the formula summed over.
        shells: The distance and the number of neighbours of each shell among those.
        source: Keys from which the same energy, densities and rules can be built again, with
            nothing left to infer. They hold only strings, lists and dicts.
        per: Whether energies and entropies are reported per "site" or per "cell".

    >>> model = Model("J*s[i]*s[i+1] - h*s[i]", sites={"s": [1, -1]}, densities={"m": "s[i]"})
    >>> model.couplings, model.densities, model.sites, model.window
    (('J', 'h'), ('m',), ('s',), 2)
    >>> Model(r"H = \sum_{i<j} V n_i n_j / (j-i)^2", range=2).hamiltonian
    'V*n[i]*n[i+1]/1^2 + V*n[i]*n[i+2]/2^2'
    """

    name: str
    description: str = field(repr=False)
    hamiltonian: str = field(compare=False)
    couplings: tuple[str, ...] = field(repr=False)
    densities: tuple[str, ...] = field(repr=False)
    sites: tuple[str, ...] = field(repr=False)
    window: int = field(repr=False)
    assumptions: tuple[str, ...] = field(repr=False, compare=False)
    free: tuple[str, ...] = field(repr=False)
    constants: Mapping[str, Fraction] = field(repr=False, hash=False)
    relations: tuple[Relation, ...] = field(repr=False)
    alphabet: Alphabet = field(repr=False)
    terms: Terms = field(repr=False, hash=False)
    window_names: Mapping[Window, str] = field(repr=False, hash=False)
    layout: tuple[places.Position, ...] = field(repr=False)
    has_lattice_places: bool = field(repr=False, compare=False)
    dimension: int = field(repr=False)
    geometry: Geometry | None = field(repr=False, compare=False)
    neighbour_sums: tuple[NeighbourSum, ...] = field(repr=False, compare=False)
    shells: tuple[ShellSummary, ...] = field(repr=False, compare=False)
    source: Mapping[str, object] = field(repr=False, compare=False)
    per: str = field(repr=False, compare=False)

    def __init__(
        self,
        hamiltonian: str,
        sites: Mapping[str, Collection[object]] | None = None,
        densities: Mapping[str, str] | None = None,
        forbid: Sequence[str] = (),
        *,
        name: str = "",
        description: str = "",
        windows: Mapping[str, Mapping[str, str]] | None = None,
        auxiliary: Mapping[str, str] | None = None,
        layout: Mapping[str, Sequence[object]] | None = None,
        values: object = None,
        spin: object = None,
        range: object = None,
        free: Sequence[str] | None = None,
        constants: Mapping[str, object] | None = None,
        lattice: PathLike | None = None,
        atoms: str | Sequence[str] | None = None,
        vectors: Sequence[Sequence[object]] | None = None,
        definitions: Mapping[str, object] | None = None,
        restrictions: Sequence[str] = (),
    ) -> None:
        geometry = places.read_geometry(lattice, vectors, layout, atoms)
        options = HamiltonianOptions(
            declared_cell=keys.read_sites(sites),
            given_values=inference.read_options(values, spin),
            reach=keys.read_range(range),
            fixed=keys.read_constants(constants),
            geometry=geometry,
        )
        with at_key("hamiltonian"):
            parsed = read_hamiltonian(keys.read_formula(hamiltonian), options)
            conventions = spin_conventions(parsed.energy, parsed.cell)
        assumptions = (*(geometry.notes if geometry else ()), *parsed.assumptions, *conventions)
        self._set_hamiltonian(replace(parsed, assumptions=assumptions))
        self._set(shells=summaries(geometry, parsed.neighbour_sums) if geometry else ())
        if parsed.supercell:
            geometry = parsed.supercell
            self._set(neighbour_sums=())
            layout = None  # it was in units of the smaller cell, and the supercell has its own
        if sites is None and densities is None:
            densities, free = self._assume_density(parsed, free)

        rules = [*keys.read_forbid(forbid), *parsed.forbid]
        terms = read_terms(parsed, densities, rules, auxiliary)
        self._set(terms=terms, densities=tuple(terms.densities))
        self._set_places(geometry, layout)
        if self.dimension > 1:
            keys.refuse_on_lattice(windows=windows, auxiliary=auxiliary)
        stated = parsed.definitions | keys.read_definitions(definitions)
        inequalities = keys.read_restrictions(restrictions)
        equations = [
            Relation(key, "=", text) for key, text in (parsed.coefficients | stated).items()
        ]
        source = self._explicit_keys(str(name), parsed, rules, densities or {})
        if stated:
            source["definitions"] = stated
        if inequalities:
            source["restrictions"] = [f"{left}{sign}{right}" for left, sign, right in inequalities]
        self._set(
            relations=(*equations, *inequalities),
            name=str(name).strip(),
            description=str(description).strip(),
            free=keys.read_free(free, self.densities),
            window_names=read_window_names(windows, self.sites, self.alphabet, self.window),
            source=source,
            per="site",
        )

    def _set(self, **fields: object) -> None:
        """Assign fields although the class is frozen. Only a model that is being made may."""
        for key, value in fields.items():
            object.__setattr__(self, key, value)

    def _set_hamiltonian(self, parsed: Hamiltonian) -> None:
        """Set the fields that follow from the Hamiltonian and its cell alone."""
        self._set(
            hamiltonian=" ".join(parsed.text.split()),
            couplings=parsed.couplings,
            constants=parsed.constants,
            assumptions=parsed.assumptions,
            sites=tuple(parsed.cell),
            neighbour_sums=parsed.neighbour_sums,
            alphabet=Alphabet(tuple(parsed.cell.values())),
        )

    def _assume_density(
        self, parsed: Hamiltonian, free: Sequence[str] | None
    ) -> tuple[dict[str, str], Sequence[str] | None]:
        """The keys `densities` and `free` for a bare formula. They are noted as an assumption.

        At a fixed density a field only adds a constant to the energy. So whoever writes a field
        means the density to be free, unless `free` says otherwise.
        """
        names = [*parsed.couplings, *parsed.constants]
        name, formula = inference.infer_density(parsed.cell, names, parsed.dimension)
        assumption = f"the density {name} is the mean of the sites"
        if free is None and inference.has_field(parsed.energy):
            free = [name]
            assumption += "; H has a field, so it is free unless --at or solve --over holds it"
        self._set(assumptions=(*self.assumptions, assumption))
        return {name: formula}, free

    def _set_places(self, geometry: Geometry | None, layout: object) -> None:
        """Set where the sites stand, and the `window`, once `terms` and `sites` are set."""
        with at_key("hamiltonian"):
            dimension = places.dimension_of(self.terms.formulas, geometry)
        window = window_length(self.terms) if dimension == 1 else 0
        positions = places.read_layout(layout, self.sites, dimension, geometry)
        lattice_places = geometry.basis if geometry and geometry.name else ()
        self._set(has_lattice_places=len(lattice_places) == len(self.sites))
        if dimension > 1 and geometry is None:  # s[i,j] with no lattice named is on the square one
            geometry = cartesian_lattice(dimension)
        if dimension == 1:  # a structure file's chain is from here on like any other
            geometry = None
        self._set(dimension=dimension, window=window, layout=positions, geometry=geometry)

    def _explicit_keys(
        self, name: str, parsed: Hamiltonian, rules: list[object], densities: Mapping[str, str]
    ) -> dict[str, object]:
        """The value of `source`. Numbers become strings, which TOML and JSON keep exact."""
        source: dict[str, object] = {
            "name": name,
            "hamiltonian": parsed.text,
            "forbid": rules,
            "sites": {site: _strings(values) for site, values in parsed.cell.items()},
            "densities": {str(key): text for key, text in densities.items()},
        }
        if self.constants:
            source["constants"] = {key: str(value) for key, value in self.constants.items()}
        if self.geometry:
            source["vectors"] = [_strings(edge) for edge in self.geometry.edges]
            source["layout"] = dict(zip(self.sites, map(_strings, self.layout)))
        return source

    def replaced(self, **fields: object) -> Self:
        """A copy with other values in some fields. Nothing is checked, and nothing read again."""
        changed = copy(self)
        changed._set(**fields)
        return changed

    @property
    def sites_per_unit(self) -> int:
        """What an energy or an entropy per site is multiplied by, to be given as `per` says."""
        return len(self.sites) if self.per == "cell" else 1

    @cached_property
    def quantum_sites(self) -> frozenset[str]:
        """The sites that have a component other than z."""
        return frozenset(transverse_components(self.terms.energy))

    @property
    def is_quantum(self) -> bool:
        """Whether it has quantum sites. No System takes such a model before it is reduced."""
        return bool(self.quantum_sites)

    def require_classical(self, what: str, reason: str) -> None:
        """Refuse a quantum model. `what` names the feature that needs a classical one."""
        if self.is_quantum:
            raise ModelError(f"{what} is for classical models: {reason}")

    def require_chain(self, what: str) -> None:
        """Refuse a plane or a solid. `what` names the feature that needs a chain."""
        if self.dimension == 1:
            return
        if self.dimension == 2:
            hint = "roll the plane into one with --tube W"
        else:
            hint = "a solid has its ground states from `solve`, and --tube rolls up only a plane"
        raise ModelError(f"{what} is for chains and ladders; {hint}")

    @property
    def field_name(self) -> str:
        """A name for the field that couples to a density: h, with primes if the model has an h."""
        name = "h"
        while name in (*self.couplings, *self.densities, *self.sites, *self.constants):
            name += "'"
        return name

    def in_field(self, name: str, density: str) -> Model:
        """The model with one more coupling, `name`, and the term -`name` times `density`.

        Only `terms` and `couplings` change. `hamiltonian` and `source` stay those of this model.
        """
        energy = dict(self.terms.energy)
        energy[name] = self.terms.densities[density].scaled(-1)
        if FIXED in energy:
            energy[FIXED] = energy.pop(FIXED)  # it must stay the last key
        terms = replace(self.terms, energy=energy)
        return self.replaced(terms=terms, couplings=(*self.couplings, name))

    def site(self, atom: Atom) -> Site:
        """The cell, and the number in that cell, of a site in one of the model's polynomials."""
        along, number = divmod(atom.position, len(self.sites))
        return Site((along, *atom.across), number)

    def atom(self, site: Site) -> Atom:
        """A site as a factor of the model's polynomials. This undoes `site`."""
        along, *across = site.cell
        position = along * len(self.sites) + site.number
        return Atom("site", self.sites[site.number], position, None, tuple(across))

    def site_text(self, atom: Atom) -> str:
        """A site of one of the model's polynomials, in the plain form."""
        site = self.site(atom)
        return spin_text(self.sites[site.number], index_text(site.cell), atom.operator)

    def translated(self, polynomial: Polynomial, cells: Sequence[int]) -> Polynomial:
        """One of the model's polynomials with each site moved by some cells."""

        def image(atom: Atom) -> Atom:
            return self.atom(self.site(atom).moved(cells))._replace(operator=atom.operator)

        return polynomial.moved(image)

    @cached_property
    def mark_heights(self) -> tuple[Fraction, ...]:
        """How far each site's mark is raised when a word is drawn, so that legs can be told apart.

        This is the y of `layout`, scaled to run from -1/2 to 1/2. On a single leg it is 0.
        """
        heights = [position[1] for position in self.layout]
        middle = (min(heights) + max(heights)) / 2
        spread = max(heights) - min(heights)
        return tuple((height - middle) / (spread or 1) for height in heights)

    def window_name(self, window: Window) -> str:
        """The name that the model gives a window or, failing that, a spelling such as b:+-+."""
        known = self._known_window_names
        if window not in known:
            site = f"{self.sites[window.start]}:" if len(self.sites) > 1 else ""
            known[window] = site + self.alphabet.spell(window.word, window.start)
        return known[window]

    @cached_property
    def _known_window_names(self) -> dict[Window, str]:
        """The cache of `window_name`, since a report names the same windows many times."""
        return dict(self.window_names)

    def ordered(self, windows: Iterable[Window]) -> list[Window]:
        """The named windows in the model's order, then the others by first site and by word."""
        if not self.window_names:
            return sorted(windows)
        place = {window: k for k, window in enumerate(self.window_names)}
        return sorted(windows, key=lambda window: (place.get(window, len(place)), window))

    def named(self, values: Mapping[Window, _Value]) -> list[tuple[str, _Value]]:
        """Each window's name with its value, in the order of `ordered`."""
        return [(self.window_name(window), values[window]) for window in self.ordered(values)]


def _strings(numbers: Iterable[object]) -> list[str]:
    return [str(number) for number in numbers]
