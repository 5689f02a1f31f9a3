"""Ising-Heisenberg models whose answers are published, or short to derive by hand."""

import json
from fractions import Fraction

import numpy as np
import pytest
import sympy

import exact_ladder as el

J, K, h = sympy.symbols("J K h")
DIMER = r"\vec S_{k,1}\cdot\vec S_{k,2}"
TO_ISING = r"K(S^z_{k,1}+S^z_{k,2})(\mu_k+\mu_{k+1})"
DISTORTED = (
    rf"H = \sum_k [J {DIMER} + K(S^z_{{k,1}}\mu_k + S^z_{{k,2}}\mu_{{k+1}})"
    r" + L(S^z_{k,2}\mu_k + S^z_{k,1}\mu_{k+1})]"
)


def open_cluster(size):
    """A Heisenberg chain of `size` spins, with an Ising spin at each end, in a field."""
    bonds = "+".join(rf"\vec S_{{k,{n}}}\cdot\vec S_{{k,{n + 1}}}" for n in range(1, size))
    ends = rf"\mu_k S^z_{{k,1}} + S^z_{{k,{size}}}\mu_{{k+1}}"
    return rf"H = \sum_k [J({bonds}) + K({ends}) - h\mu_k - h\sum_{{n=1}}^{size} S^z_{{k,n}}]"


def plateaus(solution):
    """Those below saturation and not negative, as fractions of it."""
    saturation = solution.plateaus[-1].density
    return [p.density / saturation for p in solution.plateaus[:-1] if p.density >= 0]


def test_the_diamond_chain_has_a_monomer_dimer_and_a_ferrimagnetic_phase():
    (diagram,) = el.solve("heisenberg-diamond", "J>0, K>0, h>0", per="cell").diagrams
    assert {phase.label: sympy.expand(phase.energy) for phase in diagram.phases} == {
        "+[s]": -3 * J / 4 - h / 2,
        "-[t+]": J / 4 - K - h / 2,
        "+[t+]": J / 4 + K - 3 * h / 2,
    }


@pytest.mark.parametrize(
    ("model", "at", "spin", "published"),
    [
        (DISTORTED, "J=1, K=1, L=1/4", "1/2", "0 1/3"),  # arXiv:2406.18737
        ("orthogonal-dimers", "J=1, K=4/5, h=0", None, "0 1/4 1/2"),  # arXiv:1607.08457
        (rf"H = \sum_k [J {DIMER} + {TO_ISING}]", "J=3, K=2", "1", "0 1/3 2/3"),  # arXiv:1406.0999
    ],
)
def test_published_plateaus(model, at, spin, published):
    found = plateaus(el.solve(model, at, spin=spin, over="m"))
    assert found == [Fraction(text) for text in published.split()]


def test_singlets_leave_the_ising_spins_free():
    (phase,) = el.solve("heisenberg-diamond", "J=3, K=1, h=0").diagrams[0].phases
    assert phase.entropy.exact == sympy.log(2) / 3
    ring = el.ring("heisenberg-diamond", 5, "J=3, K=1, h=0")
    assert (ring.energy, ring.count) == (Fraction(-45, 4), 2**5)


def test_a_spin_in_a_transverse_field_tilts():
    formula = (
        r"H = -\sum_i [\tau^z_i(\sigma^z_i+\sigma^z_{i+1}) + \tau^x_i + h(\sigma^z_i+\tau^z_i)]"
    )
    (phase,) = el.solve(formula, "h>0", values="1,-1").diagrams[0].phases
    assert phase.energy.subs(h, 1) == -(1 + sympy.sqrt(10)) / 2
    assert sympy.simplify(phase.means["m"].subs(h, 1) - (1 + 3 / sympy.sqrt(10)) / 2) == 0


def lowest_by_diagonalising(size, exchange, ising, field):
    """The energy per site of `open_cluster`: its Ising spins are uniform or they alternate."""
    pauli = [np.array(x) for x in ([[0, 1], [1, 0]], [[0, -1j], [1j, 0]], [[1, 0], [0, -1]])]
    spins = [
        [np.kron(np.kron(np.eye(2**n), x / 2), np.eye(2 ** (size - n - 1))) for x in pauli]
        for n in range(size)
    ]
    inner = sum(exchange * a @ b for n in range(size - 1) for a, b in zip(*spins[n : n + 2]))
    inner = inner - field * sum(spin[2] for spin in spins)
    energies = []
    for left, right in ((0.5, 0.5), (-0.5, -0.5), (0.5, -0.5)):
        matrix = inner + ising * (left * spins[0][2] + right * spins[-1][2])
        energies.append(np.linalg.eigvalsh(matrix)[0] - field * (left + right) / 2)
    return min(energies) / (size + 1)


@pytest.mark.parametrize(("size", "at"), [(3, "J>0"), (4, "J>0, K>0, h>0")])
def test_no_phase_with_higher_roots_is_missing(size, at):
    """z3 does not end on either of these."""
    result = json.loads(el.solve(open_cluster(size), at, spin="1/2").to_json())
    (diagram,) = result["diagrams"]
    assert result["roots"] and not result["unsettled"]
    assert all(boundary["settled"] for boundary in diagram["boundaries"])
    roots = {
        name: sympy.lambdify([J, K], sympy.Poly(text, sympy.Symbol(name)).all_coeffs())
        for name, text in result["roots"].items()
    }
    formulas = [sympy.sympify(phase["formula"]) for phase in diagram["phases"]]
    energies = sympy.lambdify([J, K, h, *sympy.symbols(list(roots))], formulas)
    for point in np.random.default_rng(0).uniform(0, 3, (300, 3)):
        values = [np.roots(root(*point[:2])).real.min() for root in roots.values()]
        assert min(energies(*point, *values)) == pytest.approx(
            lowest_by_diagonalising(size, *point)
        )


def test_the_least_eigenvalue_is_concave_so_no_phase_stays_unsettled():
    formula = r"H = \sum_i [J S^z_i(\mu_i+\mu_{i+1}) + D (S^z_i)^2 - G S^x_i - h(S^z_i+\mu_i)]"
    (diagram,) = el.solve(formula, "J>0, G>0, h>0", spin="S=1,mu=1/2").diagrams
    assert (len(diagram.phases), len(diagram.unsettled)) == (2, 0)


@pytest.mark.parametrize(
    "dimer",
    [
        r"\mathbf{S}_{k,1}\cdot\mathbf{S}_{k,2}",
        r"\hat{\boldsymbol S}_{1,k}\cdot\hat{\boldsymbol S}_{2,k}",
        r"\sum_{\alpha=x,y,z} S^\alpha_{k,1} S^\alpha_{k,2}",
        r"S^x_{k,1}S^x_{k,2} + S^y_{k,1}S^y_{k,2} + S^z_{k,1}S^z_{k,2}",
        r"\frac12(S^+_{k,1}S^-_{k,2} + \mathrm{h.c.}) + S^z_{k,1}S^z_{k,2}",
        r"\frac12(\vec S_{k,1} + \vec S_{k,2})^2 - \frac34",
        rf"\frac38 - 2({DIMER})^2",
        rf"{DIMER} + S^+_{{k,1}}S^-_{{k,1}} - S^-_{{k,1}}S^+_{{k,1}} - 2S^z_{{k,1}}",
    ],
)
def test_spellings_of_a_heisenberg_bond(dimer):
    formula = rf"H = \sum_k [J({dimer}) + {TO_ISING}]"
    energy = el.solve(formula, "J>0, K>0", spin="1/2", free=True).energy
    assert set(energy.args) == {-J / 4, J / 12 - K / 3}


@pytest.mark.parametrize(
    ("formula", "options", "reason"),
    [
        (r"J\sigma^z_k\sigma^z_{k+1} + G\sigma^x_k", "--values=1,-1", "does not commute with"),
        (r"J\vec S_k\cdot\vec S_{k+1}", "--spin=1/2", "never ends"),
        (rf"J{DIMER} + K S^z_{{k,1}}S^z_{{k+1,1}}", "--spin=1/2", "does not commute with"),
        (rf"J S^+_{{k,1}}S^-_{{k,2}} + {TO_ISING}", "--spin=1/2", "not Hermitian"),
        (rf"J{DIMER} + {TO_ISING}", "--free", "--spin"),
        (r"G S^x_k + K S^z_k \mu_k", "--spin=1/2 --at=m=0", "do not conserve"),
        (rf"J{DIMER} + {TO_ISING}", "--spin=20", "1,681 states, and the limit is 1,024"),
    ],
)
def test_what_cannot_be_solved_is_refused(command, formula, options, reason):
    status, _, err = command("solve", rf"H = \sum_k [{formula}]", *options.split())
    assert status == 2 and reason in " ".join(err.split())


def test_check_repeats_the_reduction(write):
    at = "J>0, K>0, L>0"
    path = write("proof.json", el.solve(DISTORTED, at, spin="1/2", free=True).certificate())
    assert json.loads(el.check(path, DISTORTED, spin="1/2").to_json())["reduction_checked"]
    assert not json.loads(el.check(path).to_json())["reduction_checked"]
    assert not el.check(path, DISTORTED.replace("[J", "[2J"), spin="1/2").valid
    assert not el.check(path, DISTORTED + r"+ J\sum_k\mu_k", spin="1/2").valid


def test_degenerate_levels_are_found_although_the_matrix_vanishes_at_one_point():
    formula = r"H = \sum_i ((41 J - 1601) S^x_{i,1} + (43 K - 1607) S^z_{i,1}) S^x_{i,2}"
    (phase,) = el.solve(formula, spin=1).diagrams[0].phases
    assert phase.energy.subs({J: 0, K: 0}) == -sympy.sqrt(1601**2 + 1607**2) / 2


@pytest.mark.parametrize("at", ["J=-1, D=sqrt(3)", "J=-t, D=sqrt(3)t, t>0, t<2"])
def test_a_ket_is_not_zero_where_its_level_crosses_another(at):
    """At D = -√3 J, a triangle's spin wave (1, ω, ω²) is as low as the uniform state."""
    hamiltonian = (
        r"H = \sum_k [\sum_{j=1}^3 (J \vec S_{k,j}\cdot\vec S_{k,j+1} + 4 S^z_{k,j} S^z_{k,j+1}"
        r" + D(\vec S_{k,j}\times\vec S_{k,j+1})_z + S^z_{k,j}(\mu_k + \mu_{k+1} - h))],"
        r" \vec S_{k,4}=\vec S_{k,1}"
    )
    solution = el.solve(el.Model(hamiltonian, spin="1/2"), at=at)
    assert "(0)/0" not in str(solution)
    (cluster,) = json.loads(solution.to_json())["clusters"]
    doublets = [level for level in cluster["levels"] if level["total_spin"] == "1/2"]
    assert len(doublets) == 2
    omega = np.exp(2j * np.pi / 3)
    for level in doublets:
        amplitudes = [
            sympy.sympify(f"{term['real']} + I*({term['imaginary']})") for term in level["ket"]
        ]
        ket = np.array([complex(amplitude.subs("t", 1)) for amplitude in amplitudes])
        assert np.allclose(ket / ket[0], [1, omega, omega**2])


def test_a_ket_that_is_zero_for_half_the_parameters_has_a_second_formula():
    """For t > 0 there is no transverse field, so the level is ↓ wherever its formula gives 0."""
    hamiltonian = r"H = \sum_k [G S^x_k + S^z_k(\mu_k + \mu_{k+1} - h)]"
    report = str(el.solve(hamiltonian, "G=t-abs(t)", spin="1/2"))
    assert "or where that is 0," in " ".join(report.split())
    assert "where that is 0" not in " ".join(str(el.solve(hamiltonian, spin="1/2")).split())


def test_a_square_root_that_is_rational_is_not_listed_as_a_fixed_coupling():
    """The splitting √(J² + D²) is 2 here."""
    twist = r"D(\vec S_{k,1}\times\vec S_{k,2})_z"
    hamiltonian = rf"H = \sum_k [J {DIMER} + {twist} + {TO_ISING}]"
    report = str(el.solve(hamiltonian, "J=1, D=sqrt(3), K=1", spin="1/2", free=True))
    assert "Fixed: J = 1, K = 1." in " ".join(report.split())
