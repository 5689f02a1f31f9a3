import json
import pickle
import subprocess
import sys
from dataclasses import replace
from fractions import Fraction

import pytest
import sympy

import exact_ladder as el
from exact_ladder.lattices.bounds import solving
from exact_ladder.lattices.search import beam

J, J1, J2 = sympy.symbols("J J1 J2")
PAIRS = r"H = J\sum_{<ij>} s_i s_j"
TWO = r"H = J1\sum_{<ij>} s_i s_j + J2\sum_{<<ij>>} s_i s_j"
pytestmark = pytest.mark.filterwarnings("ignore::exact_ladder.Notice")


@pytest.mark.parametrize(
    ("lattice", "neighbours"),
    [
        ("square", [4, 4, 4, 8]),
        ("triangular", [6, 6, 6, 12]),
        ("honeycomb", [3, 6, 3, 6]),
        ("kagome", [4, 4, 6, 8]),
        ("cubic", [6, 12, 8, 6]),
        ("bcc", [8, 6, 12, 24]),
        ("fcc", [12, 6, 24, 12]),
    ],
)
def test_shells_have_their_coordination_numbers(lattice, neighbours):
    model = el.load(r"\sum_{n=1}^4 J_n \sum_{<ij>_n} s_i s_j", lattice=lattice)
    bonds = [len(part.terms) for part in model.terms.energy.values()]
    assert [2 * n // len(model.sites) for n in bonds] == neighbours
    assert any("shell 3 holds inequivalent" in note for note in model.assumptions) == (
        lattice == "kagome"
    )


@pytest.mark.parametrize(
    ("lattice", "energy", "kind"),
    [
        ("square", -2, "periodic"),
        ("honeycomb", Fraction(-3, 2), "periodic"),
        ("triangular", -1, "aperiodic"),  # every triangle has one bad bond, in many ways
        ("kagome", Fraction(-2, 3), "aperiodic"),
        ("bcc", -4, "periodic"),
    ],
)
def test_antiferromagnets(lattice, energy, kind):
    solution = el.solve(PAIRS, "J=1", free=True, lattice=lattice)
    assert solution.proved and solution.energy == energy
    assert solution.diagrams[0].phases[0].kind in ({kind} if kind == "periodic" else {kind, None})


def test_the_plateau_of_the_triangular_antiferromagnet():
    solution = el.solve(PAIRS, "J=1", lattice="triangular")
    assert solution.plateaus[2] == (Fraction(1, 3), 0, 6)
    (phase,) = solution.at(m="1/3").phases
    assert (phase.label, phase.kind, phase.proved) == ("√3×√3(++-)", "periodic", True)
    assert [d.phases[0].kind for d in solution.diagrams[3:6:2]] == ["aperiodic"] * 2
    assert pickle.loads(pickle.dumps(solution)).to_json() == solution.to_json()


def test_hard_squares_and_a_rule_that_no_small_cell_keeps():
    rules = ["n[i,j]*n[i+1,j]", "n[i,j]*n[i,j+1]"]
    assert el.solve(el.Model("V*n[i,j]", forbid=rules), over="rho").critical == (0, Fraction(1, 2))
    with pytest.raises(el.LimitError, match="not ruled out"):
        el.solve(el.Model("V*n[i,j]", forbid=rules), "rho=1/2", max_period=1)
    counting = ["(s[i+1,j] - s[i,j] - 1)*(s[i+1,j] - s[i,j] + 6)", "s[i,j+1] - s[i,j]"]
    solution = el.solve(el.Model("J*s[i,j]^2", {"s": range(7)}, forbid=counting))
    assert solution.proved and solution.energy == 13 * J
    with pytest.raises(el.LimitError, match="--max-period"):
        el.solve(solution.model, max_period=6)


def test_the_sat_solver_finds_what_the_beam_would(monkeypatch):
    expected = el.solve("triangular-lattice", "J=1, Jp=1, K=1/2").to_json()
    monkeypatch.setattr(beam, "can_guide", lambda program: False)
    found = json.loads(el.solve("triangular-lattice", "J=1, Jp=1, K=1/2").to_json())
    assert found["proved"] and found["plateaus"] == json.loads(expected)["plateaus"]


def test_a_false_proposal_makes_a_gap_and_no_proof(monkeypatch):
    honest = solving.propose

    def boastful(program, direction):
        proposal = honest(program, direction)
        return replace(
            proposal,
            estimate=proposal.estimate + 9,
            corrections=0 * proposal.corrections,
            support=[],
        )

    monkeypatch.setattr(solving, "propose", boastful)
    solution = el.solve(PAIRS, "J=1", lattice="triangular", max_windows=4, max_period=2)
    assert not solution.proved and all(gap.lower < gap.upper for gap in solution.gaps)


def test_gaps_are_said_in_every_format(command, compiled):
    words = ["solve", PAIRS, "--lattice", "triangular", "--at", "J=1", "--max-period", 2]
    status, out, err = command(*words)
    assert status == 0 and "Not all is proved" in out and "not every phase is proved" in err
    assert "not proved" in command(*words, "--format", "csv").out
    assert "ε(m) ≤" in command(*words, "--only", "energies").out
    assert "proved=F" in command(*words, "--format", "xyz").out
    assert compiled(command(*words, "--standalone").out) == []
    gap = json.loads(command(*words, "--format", "json").out)["gaps"][-1]
    # The true least energy in this field is that of the √3×√3 state.
    assert Fraction(gap["lower"]) == -1 - abs(Fraction(gap["field"])) / 3 < Fraction(gap["upper"])


def test_verdicts_in_and_beside_a_gap(command, write):
    table = write("t.csv", "m,energy\n1/3,-J\n1/3,3J\n1/3,J\n1/3,-2J\n")
    words = ["verify", table, "--model", PAIRS, "--lattice", "triangular", "--format", "json"]
    status, out, _ = command(*words, "--max-period", 2)
    verdicts = [claim["verdict"] for claim in json.loads(out)["claims"]]
    assert (status, verdicts) == (1, ["undecided", "confirmed", "refuted", "refuted"])
    claims = json.loads(command(*words).out)["claims"]
    assert claims[0]["verdict"] == "confirmed" and claims[3]["counterexample"]["tilings"]
    write("t.csv", "m,energy\n1/3,-J\n")
    assert command(*words, "--max-period", 2).status == 3


@pytest.mark.parametrize("ending", ["csv", "tex"])
def test_an_export_is_confirmed(command, tmp_path, ending):
    only = ["--only", "regions"] if ending == "tex" else []
    command("solve", "square-lattice", *only, "-o", path := tmp_path / f"a.{ending}")
    report = el.verify(path, "square-lattice")
    assert report.confirmed and len(report.claims) > 10


def test_pictures(command, compiled, tmp_path):
    out = command("solve", PAIRS, "--lattice", "square", "--at", "J=1,m=0").out
    assert "● ○ ● ○" in out and "√2×√2(+-)" in out
    assert compiled(el.tikz("square-lattice", "m=1/5", standalone=True)) == []
    assert (
        compiled(el.tikz("fcc-alloy", "J1=1,J2=-1,m=1/2", figure="states", standalone=True)) == []
    )
    shaded = el.tikz(TWO, "J1=1", free=True, lattice="triangular", max_period=1)
    assert "[crossed]" in shaded and "not proved" in shaded
    assert command("plot", "kagome-lattice", "--figure", "states", "-o", tmp_path / "a.png")[0] == 0


def test_the_cell_of_cu3au_as_xyz():
    count, header, *atoms = el.solve("fcc-alloy", "J1=1, J2=-1, m=-1/2").to_xyz().splitlines()
    edges = sympy.Matrix(3, 3, list(map(float, header.split('"')[1].split())))
    assert (count, edges.det()) == ("4", pytest.approx(8))
    assert sorted(atom.split()[0] for atom in atoms) == ["Au", "Cu", "Cu", "Cu"]


def test_a_tube_is_the_chain_that_is_written_by_hand():
    rung = "J*(a[i]*b[i] + b[i]*a[i] + a[i]*a[i+1] + b[i]*b[i+1] + a[i+1]*b[i] + b[i+1]*a[i])"
    by_hand = el.solve(el.Model(rung, {"a": [1, -1], "b": [1, -1]}, {"m": "a[i] + b[i]"}))
    assert el.solve(PAIRS, lattice="triangular", tube=2).energy == by_hand.energy


@pytest.mark.parametrize(
    ("words", "message"),
    [
        (["ring", "square-lattice", "--cells", 4], "--tube"),
        (["chain", "square-lattice", "--cells", 4], "--tube"),
        (["polytope", "square-lattice"], "--tube"),
        (["solve", "square-lattice", "--entropy"], "--tube"),
        (["solve", "fcc-alloy", "--tube", 2], "only a plane"),
        (["solve", PAIRS, "--lattice", "sqare"], 'did you mean "square"'),
        (["solve", r"K\sum_\triangle s_i s_j s_k", "--lattice", "square"], "no triangles"),
        (["solve", r"J\sum_i s_i s_{i+1}", "--lattice", "square"], "names no site"),
        (["solve", r"J\sum_{<ij>} s_i t_j", "--lattice", "square"], "ambiguous"),
        (["solve", "J*s[i,j]*s[i+1]"], "indices"),
        (["solve", "J*s[i]*s[i+1]", "--lattice", "fcc"], "lattice"),
        (["solve", "annni", "--format", "xyz"], "a chain's states come as"),
    ],
    ids=str,
)
def test_what_has_no_meaning_is_refused(command, words, message):
    status, out, err = command(*words)
    assert (status, out) == (2, "") and message in err


def test_a_chain_loads_neither_solver():
    code = "import exact_ladder as el, sys; el.solve().to_text(); el.verify(); print(*sys.modules)"
    loaded = subprocess.run([sys.executable, "-c", code], capture_output=True, text=True).stdout
    assert "numpy" in loaded and "highspy" not in loaded and "pysat" not in loaded


def test_an_elongated_window_proves_what_the_balls_cannot(tmp_path):
    formula = r"\sum_{n=1}^3 J_n \sum_{<ij>_n} s_i s_j + h\sum_i s_i"
    options = {"lattice": "triangular", "max_period": 12}
    point = "J_1=16,J_2=8,J_3=3,h=63"
    assert not el.solve(formula, point, max_windows=2**13, **options).proved
    solution = el.solve(formula, point, **options)
    (path := tmp_path / "proof.json").write_text(solution.certificate())
    assert solution.proved and solution.energy == -24 and el.check(path).complete


def test_a_cell_may_have_many_sites_that_have_only_one_value():
    """Eight cells have 64 sites, more than an array can have axes for."""
    frozen = "bcdefgk"
    formula = "J*a[i,j]*(a[i+1,j] + a[i,j+1])*" + "*".join(f"{name}[i,j]" for name in frozen)
    model = el.Model(formula, {"a": [1, -1]} | {name: [1] for name in frozen})
    solution = el.solve(model, "J=1", free=True, max_period=64)
    assert solution.proved and solution.energy == Fraction(-2, 8)
