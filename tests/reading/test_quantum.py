"""Spellings of quantum terms: each is read as a plainer one is, or marked, or refused."""

import json
import warnings

import pytest
import sympy

import exact_ladder as el
from exact_ladder.errors import ExactLadderError, Notice

pytestmark = pytest.mark.filterwarnings("ignore::exact_ladder.errors.Notice")

TO_ISING = r"K(S^z_{k,1}+S^z_{k,2})(\mu_k+\mu_{k+1})"
DIMER = r"J\vec S_{k,1}\cdot\vec S_{k,2}"
MORIYA = r"D(S^x_{k,1}S^y_{k,2}-S^y_{k,1}S^x_{k,2})"
CROSS = r"(\vec S_{k,1}\times\vec S_{k,2})"
TRIANGLE = r"\sum_{j=1}^3 J\vec S_{k,j}\cdot\vec S_{k,j+1}"
LADDERS = r"\sum_{j=1}^3 J(S^+_{k,j}S^-_{k,j+1}+h.c.)"


def model(terms, clause="", spin="1/2"):
    return el.Model(rf"H=\sum_k[{terms} + {TO_ISING}]{clause}", spin=spin)


@pytest.mark.parametrize(
    ("spelling", "plainer"),
    [
        (
            r"J\hat S_{k,1}\cdot\hat S_{k,2}+Q(\hat S_{k,1}+\hat S_{k,2})^2",
            DIMER + r"+Q(\vec S_{k,1}+\vec S_{k,2})^2",
        ),
        (DIMER + "+Q S_{k,1}S_{k,2}", DIMER + r"+Q\vec S_{k,1}\cdot\vec S_{k,2}"),
        (DIMER + r"+\sum_{\alpha=x,y,z}J S^\alpha_{k,1}S_{k,2,\alpha}", "2" + DIMER),
        (r"J(\hat{\vec S}_{k,1},\hat{\vec S}_{k,2})", DIMER),
        (r"\frac J2(\mathbf S_{k,1},\mathbf S_{k,2})", r"\frac12 " + DIMER),
        (f"D{CROSS}_z", MORIYA),
        (r"D[\hat S_{k,1}\times\hat S_{k,2}]_z", MORIYA),
        (rf"D\hat{{z}}\cdot{CROSS}", MORIYA),
        (rf"D\hat{{\mathbf z}}\cdot{CROSS}", MORIYA),
        (rf"D{CROSS}\cdot\vec e_z", MORIYA),
        (r"z\cdot\vec S_{k,1}\cdot\vec S_{k,2}", DIMER.replace("J", "z")),
        (r"\vec B\cdot\vec S_{k,1}", "B_x S^x_{k,1}+B_y S^y_{k,1}+B_z S^z_{k,1}"),
    ],
)
def test_two_spellings_have_one_energy(spelling, plainer):
    assert model(spelling).terms.energy == model(plainer).terms.energy


@pytest.mark.parametrize(
    ("terms", "advice"),
    [
        (r"\frac J2(e^{i\phi}S^+_{k,1}S^-_{k,2}+h.c.)", "complex phase"),
        (r"J\mathrm{e}^{-\mathrm{i}\phi}\mu_k", "complex phase"),
        (r"e^{a}\mu_k", "powers of e"),
        (r"e^{\beta J}\mu_k", "powers of e"),
        (r"\frac{iD}{2}(S^+_{k,1}S^-_{k,2}-S^-_{k,1}S^+_{k,2})", "x and y components"),
        (r"\frac{\mathrm{i}D}{2}(S^+_{k,1}S^-_{k,2}-S^-_{k,1}S^+_{k,2})", "x and y components"),
        (DIMER + r"-h S_{k,1}", "is a vector"),
        (rf"D{CROSS}_\Delta", "x, y or z"),
    ],
)
@pytest.mark.parametrize("index", "ki")
def test_a_refusal_says_what_to_write(terms, advice, index):
    formula = rf"H=\sum_k[{terms} + {TO_ISING}]".replace("k", index)
    with pytest.raises(ExactLadderError, match=advice):
        el.Model(formula, spin="1/2")


def test_a_spin_on_a_bond_is_not_called_a_coupling():
    with pytest.raises(ExactLadderError, match="term by term"):
        el.Model(r"H=J\sum_{<ij>} S^x_{ij,1}S^x_{ij,2}", spin="1/2", lattice="square")


def test_a_bare_spin_beside_its_z_component_is_marked():
    assumptions = model(r"J\hat S_{k,1}\hat S_{k,2}").assumptions
    assert "S with no component is S^z, and no vector" in assumptions


def test_a_sum_that_steps_past_its_end_names_the_closing_clause():
    with pytest.warns(Notice, match=r"\\vec S_\{k,4\}=\\vec S_\{k,1\}"):
        model(TRIANGLE)


@pytest.mark.parametrize("terms", [TRIANGLE, LADDERS])
@pytest.mark.parametrize(
    "clause",
    [
        r"\vec S_{k,4}=\vec S_{k,1}",
        "S_{k,4}=S_{k,1}",
        r"\hat S_{i,4}\equiv\hat S_{i,1}",
        r"S^\alpha_{k,4}=S^\alpha_{k,1}",
    ],
)
def test_a_clause_closes_a_ring_in_every_component(terms, clause):
    with warnings.catch_warnings():
        warnings.filterwarnings("error", ".*past the end")
        assert sorted(model(terms, f", {clause}").sites) == ["S_1", "S_2", "S_3", "mu"]


def test_a_spin_with_no_index_is_its_length():
    found = model(DIMER + r"+D[(S^z_{k,1})^2-\frac13 S(S+1)]", spin="S=1,mu=1/2")
    plainer = model(DIMER + r"+D[(S^z_{k,1})^2-\frac23]", spin="S=1,mu=1/2")
    assert found.terms.energy == plainer.terms.energy
    assert "S with no index is the spin's length, 1" in found.assumptions


def test_a_product_of_couplings_can_be_fixed():
    field = r"(S^z_{k,1}+S^z_{k,2}+\mu_k)"
    product = el.ring(model(rf"{DIMER}-g\mu_B B{field}"), 2, "J=2,K=1,g*mu_B*B=1/4", free=True)
    single = el.ring(model(f"{DIMER}-h{field}"), 2, "J=2,K=1,h=1/4", free=True)
    assert (product.energy, product.count) == (single.energy, single.count)


@pytest.mark.parametrize("free", [True, False])
def test_a_ring_with_irrational_levels_has_a_total_energy(free):
    """Each dimer has -J/4 - √(J² + D²)/2, whatever the three Ising spins are."""
    ring = el.ring(model(f"{DIMER}+{MORIYA}"), 3, "J=2,K=1,D=1", free=free)
    assert (ring.energy, ring.count) == (-3 * (1 + sympy.sqrt(5)) / 2, 8)
    written = json.loads(ring.to_json())
    assert (sympy.sympify(written["energy"]), written["count"]) == (ring.energy, "8")
    assert written["diagrams"]
    assert "Total energy" in str(ring)


SCALAR = r"(\vec S_{k,1}\cdot\vec S_{k,2})"
DEFINED = r", (\vec S_a\cdot\vec S_b)_{%s} = %s S^x_aS^x_b + %s S^z_aS^z_b"


@pytest.mark.parametrize(
    ("term", "definition", "factors"),
    [
        (SCALAR + r"_{J_1,\Delta_1}", (r"J,\Delta", "J", r"\Delta"), ("J_1", r"\Delta_1")),
        (SCALAR + r"_{\Delta,J}", (r"J,\Delta", "J", r"\Delta"), (r"\Delta", "J")),
        (r"\vec S_{k,1}(A,B)\vec S_{k,2}", (r"J,\Delta", "J", r"\Delta"), ("A", "B")),
        (SCALAR + "_{3}", (r"\Delta", r"\Delta", r"\Delta^2"), ("3", "9")),
        (SCALAR + "_{3}", (r"\Delta", r"\Delta", r"\Delta^{2}"), ("3", "9")),
    ],
)
def test_a_defined_product_takes_each_parameter_of_its_subscript(term, definition, factors):
    by_terms = "{} S^x_{{k,1}}S^x_{{k,2}} + {} S^z_{{k,1}}S^z_{{k,2}}".format(*factors)
    assert model(term, DEFINED % definition).terms.energy == model(by_terms).terms.energy


@pytest.mark.parametrize(
    ("label", "definition"),
    [("XY", ("XXZ", "J", "D")), ("2", ("n", "n", "D_n")), ("J_1", ("J,D", "J", "D"))],
)
def test_a_subscript_that_its_definition_does_not_cover_is_refused(label, definition):
    with pytest.raises(ExactLadderError, match="a definition of its own"):
        model(f"{SCALAR}_{{{label}}}", DEFINED % definition)


TOTAL = r", \vec T_k=\vec S_{k,1}+\vec S_{k,2}"


@pytest.mark.parametrize(
    ("terms", "clause"),
    [
        (r"J T^+_kT^-_k + Q(T^z_k)^2", TOTAL),
        (r"J T_k^2 + Q(T^z_k)^2", TOTAL),
        (r"J\vec T_k^2", ", T^z_k=S^z_{k,1}+S^z_{k,2}"),
        (r"Q T_k^2 + G T^z_k", ", T_k=S_{k,1}+S_{k,2}"),
        (TRIANGLE, ", S^z_{k,4}=S^z_{k,1}"),
    ],
)
def test_a_spin_that_is_defined_in_part_is_no_further_site(terms, clause):
    with pytest.raises(ExactLadderError, match="one more site"):
        model(terms, clause)


def test_a_component_may_be_defined_by_others_of_its_spin():
    found = model("G S^x_{k,1}", ", S^x_{k,1}=(S^+_{k,1}+S^-_{k,1})/2")
    assert found.terms.energy == model("G (S^+_{k,1}+S^-_{k,1})/2").terms.energy


@pytest.mark.parametrize(
    "terms",
    [
        "J(S^X_{k,1}S^X_{k,2}+S^Y_{k,1}S^Y_{k,2})",
        r"J\vec S^\perp_{k,1}\cdot\vec S^\perp_{k,2}",
        r"J\vec S^T_{k,1}\vec S_{k,2}",
        "J(X_{k,1}X_{k,2}+Y_{k,1}Y_{k,2})",
    ],
)
def test_a_site_that_looks_like_a_component_has_a_notice(terms):
    with pytest.warns(Notice, match="of (its|their) own"):
        model(terms)


@pytest.mark.parametrize(
    ("terms", "advice"),
    [("E(S_{k,1}^{+2}+S_{k,1}^{-2})", "ambiguous"), (f"J{SCALAR}^z", "only a vector")],
)
def test_a_component_is_neither_dropped_nor_taken_for_a_power(terms, advice):
    with pytest.raises(ExactLadderError, match=advice):
        model(terms)


@pytest.mark.parametrize(
    ("sums", "times"),
    [
        (r"\sum_{a<b}^4", 1),
        (r"\sum_{a>b}^4", 1),
        (r"\sum_{a<b\le 4}", 1),
        (r"\sum_{a<b=1}^4", 1),
        (r"\sum_{b=1}^4\sum_{a<b}", 1),
        (r"\sum_{a\neq b}^4", 2),
        (r"\sum_{a\neq b=1}^4", 2),
        (r"\sum_{a=1}^4\sum_{b\neq a}", 2),
    ],
)
@pytest.mark.parametrize("beside", ["", "+G S^z_{k,5}"])
def test_a_sum_over_the_pairs_of_a_cluster_has_every_bond(sums, times, beside):
    """The other terms name only some of the four spins, and may name a fifth."""
    if beside and sums.endswith(r"{b\neq a}"):
        beside = "+G S^z_{k,3}"  # with no limit of its own, b would reach the fifth spin too
    pairs = [(a, b) for a in range(1, 5) for b in range(a + 1, 5)]
    bonds = "+".join(rf"{times}J\vec S_{{k,{a}}}\cdot\vec S_{{k,{b}}}" for a, b in pairs)
    found = model(rf"J{sums}\vec S_{{k,a}}\cdot\vec S_{{k,b}}{beside}")
    by_terms = el.Model(model(bonds + beside).hamiltonian, found.source["sites"])
    assert found.terms.energy == by_terms.terms.energy


@pytest.mark.parametrize("elsewhere", [r"\sum_{c=1}^3", r"\sum_{c=1,2,3}"])
def test_a_leg_with_no_limits_has_the_values_that_other_sums_give_it(elsewhere):
    field = rf"+h{elsewhere}S^z_{{k,c}}"
    found = model(r"J\sum_{a<b}\vec S_{k,a}\cdot\vec S_{k,b}" + field)
    plainer = model(r"J\sum_{1\le a<b\le 3}\vec S_{k,a}\cdot\vec S_{k,b}" + field)
    assert found.terms.energy == plainer.terms.energy


def test_a_limit_over_two_legs_is_that_of_both():
    found = model(r"J\sum_{a,b}^3\vec S_{k,a}\cdot\vec S_{k,b}")
    plainer = model(r"J(\vec S_{k,1}+\vec S_{k,2}+\vec S_{k,3})^2")
    assert found.terms.energy == plainer.terms.energy
