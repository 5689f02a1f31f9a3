"""Energies and entropies per cell, against sums by hand and against the model on one site."""

import csv
import io
import json
import math
import re
from fractions import Fraction

import pytest
import sympy
from matplotlib import pyplot

import exact_ladder as el

PAIRS = r"H = A\sum_i p_i p_{i+1} + B\sum_i p_i q_i"
ASHKIN_TELLER = r"H = -\sum_{<ij>} [A(p_i p_j + q_i q_j) + B p_i p_j q_i q_j]"
A, B = sympy.symbols("A B")
PER_CELL = {A + B, A - B, -A + B, -A - B}


def copies(hamiltonian, number, **keys):
    """Chains that do not interact. One cell of them has `number` times what one site has."""
    names = "pqr"[:number]
    return el.Model(
        " + ".join(hamiltonian.replace("s[", f"{name}[") for name in names),
        {name: [1, -1] for name in names},
        {"m": " + ".join(f"{name}[i]" for name in names)},
        **keys,
    )


def test_python_results_are_per_cell():
    solution = el.solve(PAIRS, free=True, per="cell")
    (diagram,) = solution.diagrams
    assert {phase.energy for phase in diagram.phases} == PER_CELL
    assert solution.energy.subs({A: 2, B: -3}) == -5
    assert solution.at(A=2, B=-3).energy == -5
    assert {member.energy for member in solution.at(A=2, B=0).phases[0].members} <= PER_CELL
    assert {json.loads(part.to_json())["per"] for part in (diagram, diagram.phases[0])} == {"cell"}


@pytest.mark.parametrize(
    "words",
    [
        [],
        ["--format", "latex"],
        ["--format", "csv"],
        ["--only", "energies"],
        ["--only", "regions", "--format", "latex"],
    ],
    ids=str,
)
def test_every_format_is_per_cell_and_says_so(command, words):
    status, out, _ = command("solve", PAIRS, "--free", "--per", "cell", *words)
    assert status == 0 and "per cell" in out
    assert "-A - B" in out and not re.search(r"A/2|\\frac\{A\}", out)


@pytest.mark.parametrize(("per", "size"), [("site", "1/2"), ("cell", "1")])
def test_json_names_its_unit(command, per, size):
    document = json.loads(command("solve", PAIRS, "--free", "--per", per, "--format", "json").out)
    energies = [phase["energy"] for phase in document["diagrams"][0]["phases"]]
    signs = (size, f"-{size}")
    assert document["per"] == per
    assert {(e["A"], e["B"]) for e in energies} == {(a, b) for a in signs for b in signs}
    assert not re.search("per (lattice site|cell)", " ".join(document["understood"]["assumptions"]))


@pytest.mark.parametrize(
    "words",
    [
        ["solve", PAIRS],
        ["solve", PAIRS, "--only", "energies"],
        ["solve", PAIRS, "--format", "latex"],
        ["solve", ASHKIN_TELLER, "--lattice", "square", "--free"],
        ["solve", ASHKIN_TELLER, "--lattice", "honeycomb", "--at", "A=1,B=1", "--free"],
        ["solve", ASHKIN_TELLER, "--lattice", "square", "--tube", "2", "--at", "A=1,B=1", "--free"],
        ["ring", PAIRS, "--cells", "4", "--at", "A=1,B=1"],
        ["polytope", PAIRS],
    ],
    ids=lambda words: " ".join([words[0], *words[2:]]),
)
def test_variables_that_share_a_site_are_pointed_out(command, words):
    printed = re.sub(r"\\allowbreak ?|[{}]", "", command(*words).out)
    assert "--per cell" in " ".join(printed.split())


@pytest.mark.parametrize(
    "words",
    [
        ["annni"],
        ["triangular-ladder"],
        ["kagome-lattice", "--free"],
        ["square-lattice", "--tube", "2", "--free"],
        [r"H = J\sum_{<ij>} s_i s_j", "--lattice", "dice", "--tube", "2", "--at", "J=1", "--free"],
    ],
    ids=str,
)
def test_sites_with_places_of_their_own_need_no_remark(command, words):
    status, out, err = command("solve", *words)
    assert status == 0 and "--per" not in out + err


@pytest.mark.parametrize("number", [2, 3])
def test_copies_of_a_chain_add_their_energies_and_keep_its_fields(number):
    solution = el.solve(copies("J*s[i]*s[i+1]", number), "J=1", per="cell")
    assert solution.plateaus == ((-1, None, -2), (0, -2, 2), (1, 2, None))
    assert solution.at(m="1/4").energy == number * sympy.Rational(-1, 2)  # 2|m| - 1 for each
    assert f"ε - {number}hm" in solution.to_text().replace("h m", "hm")
    ax = el.plot_energy(solution)
    assert ax.lines[0].get_xydata().tolist() == [[-1, number], [0, -number], [1, number]]
    assert "per cell" in ax.get_ylabel()
    pyplot.close(ax.figure)


@pytest.mark.parametrize("number", [2, 3])
def test_copies_of_a_chain_add_their_entropies(number):
    """At h = 2J no two neighbours are down, so each chain's states grow by the golden ratio."""
    model, golden = copies("J*s[i]*s[i+1] - h*s[i]", number), (1 + sympy.sqrt(5)) / 2
    entropy = el.solve(model, "J=1, h=2", free=True, per="cell").at().phases[0].entropy
    assert float(entropy) == pytest.approx(number * math.log(golden), abs=1e-12)
    assert float(entropy.exact) == pytest.approx(number * math.log(golden), abs=1e-12)
    x = sympy.Symbol("x")
    assert entropy.minimal_polynomial == sympy.minimal_polynomial(golden**number, x)


def test_an_entropy_without_a_closed_form_has_its_bounds_per_cell():
    """Two chains with no two neighbours down, and a quarter of all sites down."""
    model = copies("J*s[i]*s[i+1]", 2)
    entropy = el.solve(model, "J=1, m=1/2", per="cell").at().phases[0].entropy
    each = 3 / 4 * math.log(3 / 4) - 1 / 4 * math.log(1 / 4) - 1 / 2 * math.log(1 / 2)
    low, high = map(float, entropy.bounds)
    assert low - 1e-14 <= 2 * each <= high + 1e-14 and high - low < 1e-6


def test_a_ring_keeps_its_totals(command):
    words = ["ring", PAIRS, "--cells", "3", "--free", "--per", "cell"]
    fixed = json.loads(command(*words, "--at", "A=1,B=1", "--format", "json").out)
    assert (fixed["energy"], fixed["mean_energy"], fixed["per"]) == ("-4", "-4/3", "cell")
    assert re.search(r"Energy per cell +-4/3", command(*words, "--at", "A=1,B=1").out)
    (diagram,) = el.ring(PAIRS, 3, free=True, per="cell").diagrams
    assert {phase.energy for phase in diagram.phases} == {A + B, A - B, -A / 3 + B, -A / 3 - B}


@pytest.mark.filterwarnings("ignore::exact_ladder.Notice")
def test_the_bounds_of_a_gap_are_per_cell():
    """Two antiferromagnets on one square lattice. A period of one cell misses their Néel state."""
    formula = r"H = \sum_{<ij>} (p_i p_j + q_i q_j)"
    (gap,) = el.solve(formula, free=True, lattice="square", max_period=2, per="cell").gaps
    assert (gap.lower, gap.upper) == (-4, 4)


@pytest.mark.parametrize(("per", "zeeman"), [("site", "-h m"), ("cell", "-2 h m")])
@pytest.mark.filterwarnings("ignore::exact_ladder.Notice")
def test_a_checked_gap_has_the_field_once_for_each_site(per, zeeman, write):
    formula = r"H = \sum_{<ij>} (p_i p_j + q_i q_j)"
    file = write("a.json", el.solve(formula, lattice="square", max_period=2).certificate())
    report = " ".join(el.check(file, per=per).to_text().split())
    assert f"the least energy per {per}, with {zeeman} added" in report


@pytest.mark.parametrize("at", ["A=1, B=1", None])
def test_a_certificate_stays_per_site(at):
    assert el.solve(PAIRS, at, per="cell").certificate() == el.solve(PAIRS, at).certificate()


def test_a_spreadsheet_per_cell_reads_back(write):
    table = write("a.csv", el.solve(PAIRS, free=True, per="cell").to_csv())
    assert el.verify(table, PAIRS).confirmed


@pytest.mark.parametrize(("per", "heading", "sites"), [("site", "", 1), ("cell", " per cell", 2)])
def test_a_spreadsheet_has_entropies(command, per, heading, sites):
    """L/3 blocks ++-- mix with 2L/3 single +, in 2L sites."""
    out = command("solve", "--at", "m=1/3", "--entropy", "--format", "csv", "--per", per).out
    rows = list(csv.DictReader(io.StringIO(out)))
    mixing = sites * (math.log(3) / 3 + 2 * math.log(Fraction(3, 2)) / 3) / 2
    assert [float(row[f"entropy{heading}"]) for row in rows] == pytest.approx([0, 0, 0, 0, mixing])
    assert float(sympy.sympify(rows[-1][f"exact entropy{heading}"])) == pytest.approx(mixing)


@pytest.mark.parametrize("part", ["energies", "regions", "states"])
def test_a_part_has_the_entropies_of_its_phases(part):
    solution = el.solve(entropy=True)
    for result in (solution, solution.at(m="1/3")):
        assert "S_5 = ln(3)/2 - ln(2)/3 = 0.318257084147" in result.to_text(only=part)


def test_boundaries_alone_have_the_entropies_on_them():
    """The multiphase point of the ANNNI chain has the logarithm of the golden ratio."""
    text = el.solve("annni", free=True, entropy=True).to_text(only="boundaries")
    assert f"ln((1 + sqrt(5))/2) = {math.log((1 + math.sqrt(5)) / 2):.12f}" in text


@pytest.mark.parametrize("part", ["energies", "boundaries"])
@pytest.mark.parametrize("at", [None, "J=2, Jp=1, K=0"])
def test_entropies_as_equations_compile(compiled, part, at):
    solution = el.solve(at=at, entropy=True, per="cell")
    assert compiled(solution.to_latex(only=part, standalone=True)) == []


@pytest.mark.parametrize("at", ["m=1/3", "J=1,Jp=1/4,K=1/2", "m=1/3,J=t^2,Jp=1,K=t"])
@pytest.mark.parametrize("part", ["energies", "regions"])
def test_energies_exported_per_cell_say_so_and_read_back(write, at, part):
    latex = el.solve("triangular-ladder", at, per="cell").to_latex(only=part)
    assert "/L &=" in latex or "/L =" in latex
    assert el.verify(write("a.tex", latex), "triangular-ladder").confirmed


def test_an_energy_per_cell_is_not_divided_by_a_coupling_called_l():
    model = r"H = K\sum_i p_i p_{i+1} + L\sum_i p_i q_i"
    assert "/L" not in el.solve(model, free=True, per="cell").to_latex(only="energies")


def test_a_refutation_names_its_unit(command, write):
    table = write("a.csv", "m,Energy per cell\n1/3,-2J/3 - 2J'/3 + 2K\n")
    out = " ".join(command("verify", table, "--model", "triangular-ladder").out.split())
    assert "nearest phase has -J/3 - J'/3 - K" in out
    assert "These reasons give energies per site" in out
