"""Lattices from structure files, against the named ones and against ASE's neighbour lists."""

import warnings
from collections import Counter

import numpy as np
import pytest
from ase import Atoms
from ase.build import bulk, graphene, make_supercell
from ase.io import write
from ase.neighborlist import neighbor_list

import exact_ladder as el
from exact_ladder.export.notation.hamiltonians import hamiltonian
from exact_ladder.export.notation.style import Style
from exact_ladder.models.comparison import difference
from exact_ladder.models.files import model_file

pytestmark = pytest.mark.filterwarnings("ignore::DeprecationWarning")

BONDS = r"H = J\sum_{<ij>} s_i s_j"
TWO_SHELLS = BONDS + r" + K\sum_{<<ij>>} s_i s_j"


def cif(group, lengths, angles, *rows):
    tags = [f"length_{x}" for x in "abc"] + [f"angle_{x}" for x in ("alpha", "beta", "gamma")]
    lines = ["data_test", f"_symmetry_space_group_name_H-M '{group}'"]
    lines += [f"_cell_{tag} {value}" for tag, value in zip(tags, [*lengths, *angles])]
    columns = ["label", "fract_x", "fract_y", "fract_z", "occupancy"]
    return "\n".join([*lines, "loop_", *(f"_atom_site_{x}" for x in columns), *rows]) + "\n"


SPINEL_ROWS = ["Fe1 .125 .125 .125 1", "Fe2 .5 .5 .5 1", "O1 .255 .255 .255 1"]
SPINEL = cif("F d -3 m :2", [8.4] * 3, [90] * 3, *SPINEL_ROWS)


def saved(folder, name, contents):
    path = folder / name
    if isinstance(contents, str):
        path.write_text(contents)
    else:
        write(path, contents, format=None if path.suffix else "vasp")
    return path


def counts(model):
    return [sorted({count for _, count in shell.neighbours}) for shell in model.shells]


@pytest.mark.parametrize("name", ["cell.cif", "my-structure", "cell.xyz"])
def test_a_skewed_turned_and_rounded_supercell(tmp_path, name):
    atoms = make_supercell(bulk("NiO", "rocksalt", a=4.17), [[2, 1, 0], [0, 2, 3], [1, 0, 2]])
    atoms.rotate(37, (1, 2, 3), rotate_cell=True)
    atoms.set_scaled_positions(atoms.get_scaled_positions().round(4))
    with warnings.catch_warnings(action="ignore"):
        model = el.load(TWO_SHELLS, lattice=str(saved(tmp_path, name, atoms)), atoms="ni")
    assert (len(model.sites), counts(model)) == (1, [[12], [6]])
    assert model.shells[1].distances == ("4.17",)


@pytest.mark.parametrize("third", ["0.333 0.667", "0.3333 0.6667", "0.33333 0.66666"])
def test_close_shells_stay_apart(tmp_path, third):
    text = cif("P 63/m m c", [3.2093, 3.2093, 5.2103], [90, 90, 120], f"Mg {third} .25 1")
    with pytest.warns(el.Notice, match="shells 1 and 2 nearly coincide"):
        model = el.load(TWO_SHELLS, lattice=saved(tmp_path, "Mg.cif", text))
    assert (len(model.sites), counts(model)) == (2, [[6], [6]])
    assert all(shell.shortest == shell.longest for shell in map(model.geometry.shell, range(1, 6)))


def test_an_ideal_ratio_joins_them(tmp_path):
    path = saved(tmp_path, "POSCAR", bulk("Co", "hcp", a=2.5, covera=(8 / 3) ** 0.5))
    assert counts(el.load(TWO_SHELLS, lattice=path)) == [[12], [6]]


def test_an_old_poscar(tmp_path):
    text = "Cs Cl\n4.1\n1 0 0\n0 1 0\n0 0 1\n1 1\nDirect\n0 0 0\n.5 .5 .5\n"
    with pytest.warns(el.Notice, match="title"):
        assert counts(el.load(BONDS, lattice=saved(tmp_path, "old", text), atoms="Cs")) == [[6]]


def test_labels(tmp_path):
    path = saved(tmp_path, "spinel.cif", SPINEL)
    assert counts(el.load(TWO_SHELLS, lattice=path, atoms="Fe1")) == [[4], [12]]
    assert counts(el.load(TWO_SHELLS, lattice=path, atoms="Fe2")) == [[6], [12]]
    both = el.load(BONDS, lattice=path, atoms="Fe1, Fe2")
    assert (len(both.sites), counts(both)) == (6, [[0, 6]])


def test_a_setting_that_is_not_the_standard_one(tmp_path):
    standard = cif("P n m a", [5.7, 7.6, 5.3], [90] * 3, "La .05 .25 .99 1")
    turned = cif("P b n m", [5.3, 5.7, 7.6], [90] * 3, "La .99 .05 .25 1")
    with warnings.catch_warnings(action="ignore"):
        first = el.load(TWO_SHELLS, lattice=saved(tmp_path, "a.cif", standard))
        second = el.load(TWO_SHELLS, lattice=saved(tmp_path, "b.cif", turned))
    assert first.shells == second.shells


def test_a_triclinic_crystal_has_the_bonds_that_ase_finds(tmp_path):
    places = np.random.default_rng(1).random((3, 3))
    atoms = Atoms("Cu3", scaled_positions=places, cell=[4, 5, 6, 80, 100, 70], pbc=True)
    geometry = el.load(BONDS, lattice=saved(tmp_path, "a.xyz", atoms)).geometry
    expected = sorted(Counter(neighbor_list("d", atoms, 6).round(4)).items())[:5]
    for number, (distance, count) in enumerate(expected, 1):
        shell = geometry.shell(number)
        assert float(shell.shortest) ** 0.5 == pytest.approx(distance, abs=1e-4)
        assert len(shell.pairs) == count


@pytest.mark.parametrize("buckling", [0, 0.3])
def test_a_plane(tmp_path, buckling):
    atoms = graphene(vacuum=5)
    atoms.positions[0, 2] += buckling
    atoms = atoms.repeat((3, 2, 1))
    atoms.rotate(90, "x", rotate_cell=True)
    formula = TWO_SHELLS + r" + L_6\sum_h\prod_{i\in h}s_i"
    model = el.load(formula, lattice=saved(tmp_path, "plane.xyz", atoms))
    assert (model.dimension, len(model.sites), counts(model)) == (2, 2, [[3], [6]])
    assert float(model.shells[0].distances[0]) == pytest.approx(np.hypot(1.4203, buckling), 1e-4)


def test_a_ladder(tmp_path):
    rung = Atoms("Cu2", [(0, 0, 0), (2, 0, 0)], cell=[0, 0, 3], pbc=[False, False, True])
    model = el.load(TWO_SHELLS, lattice=saved(tmp_path, "ladder.xyz", rung.repeat((1, 1, 3))))
    plain = "J*a[i]*b[i] + K*(a[i]*a[i+1] + b[i]*b[i+1])"
    ladder = el.Model(plain, {"a": [1, -1], "b": [1, -1]}, {"m": "a[i] + b[i]"})
    assert difference(model, ladder) is None
    written = f"H = {hamiltonian(Style(model))}"
    assert difference(el.load(written, lattice=tmp_path / "ladder.xyz"), ladder) is None
    assert el.ring(model, 4, at="J=1,K=1", free=True).count == 2


def test_a_partly_occupied_site(tmp_path):
    text = cif("F m -3 m", [3.7] * 3, [90] * 3, "Cu 0 0 0 .75", "Au 0 0 0 .25")
    with pytest.warns(el.Notice, match="partly occupied"):
        model = el.load(BONDS, lattice=saved(tmp_path, "alloy.cif", text), atoms=["Cu", "Au"])
    assert counts(model) == [[12]]


def test_what_is_saved_needs_no_structure_file(tmp_path):
    path = saved(tmp_path, "spinel.cif", SPINEL)
    keys = f"hamiltonian = '{BONDS}'\nlattice = 'spinel.cif'\natoms = ['Fe1']\n"
    model = el.load(saved(tmp_path, "model.toml", keys))
    path.unlink()
    assert difference(el.load(saved(tmp_path, "saved.toml", model_file(model))), model) is None
    proof = saved(tmp_path, "proof.json", el.solve(model, "J=1", free=True).certificate())
    assert el.check(proof, model).valid


@pytest.mark.parametrize(
    ("name", "text", "atoms", "message"),
    [
        ("a.cif", SPINEL, None, "several elements.*--atoms Fe"),
        ("a.cif", SPINEL, "Fe3", 'unknown element or label "Fe3"'),
        ("a.cif", SPINEL.replace(" :2", ""), "Fe", "two origins"),
        ("a.cif", SPINEL.replace("F d", "Q d"), "Fe", "is not known"),
        ("a.cif", SPINEL.replace("8.4", "wide"), "Fe", "cannot be read as CIF"),
        ("a.cif", SPINEL * 2, "Fe", "2 structures"),
        ("a.cif", "", None, "no atoms"),
        ("a.xyz", "1\n\nCu 0 0 0\n", None, "no periodic cell"),
        ("POSCAR", "title\n1\n1 0 0\n", None, "cannot be read as POSCAR"),
        ("notes.txt", "Dear all", None, "no CIF, POSCAR or extended XYZ"),
    ],
    ids=range(10),
)
def test_refusals(tmp_path, name, text, atoms, message):
    with pytest.raises(el.ExactLadderError, match=message):
        el.load(BONDS, lattice=saved(tmp_path, name, text), atoms=atoms)


def test_a_cell_that_is_too_large(tmp_path):
    atoms = bulk("Cu").repeat(6)
    atoms.rattle(0.1)
    with pytest.raises(el.LimitError, match="216 sites"):
        el.load(BONDS, lattice=saved(tmp_path, "POSCAR", atoms))


def test_atoms_need_a_file():
    with pytest.raises(el.ModelError, match="structure file"):
        el.load(BONDS, lattice="fcc", atoms="Ni")


def spin_lengths(model):
    return sorted(max(values) for values in model.alphabet.values)


@pytest.mark.parametrize("spin", ["Fe1=1,Fe2=2", "Fe=2,Fe1=1", "s=1,Fe2=2"])
def test_spins_are_given_by_a_files_labels(tmp_path, spin):
    model = el.load(TWO_SHELLS, lattice=saved(tmp_path, "a.cif", SPINEL), atoms="Fe", spin=spin)
    assert spin_lengths(model) == [1, 1, 2, 2, 2, 2]  # two tetrahedral sites, and four octahedral


def test_elements_on_one_sublattice_have_no_spins_of_their_own(tmp_path):
    alloy = cif("P m -3 m", [3.7] * 3, [90] * 3, "Au 0 0 0 1", "Cu 0 .5 .5 1")
    with pytest.raises(el.ModelError, match='unknown site "Cu"'):
        el.load(BONDS, lattice=saved(tmp_path, "a.cif", alloy), atoms="Cu,Au", spin="Cu=1,Au=2")


def test_atoms_that_no_bond_reaches_get_a_notice(tmp_path):
    with pytest.warns(el.Notice, match="are in no term"):
        el.load(BONDS, lattice=saved(tmp_path, "a.cif", SPINEL), atoms="Fe")
