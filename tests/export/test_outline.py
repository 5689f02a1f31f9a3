"""A report on a screen leads with the answer, and one for a paper with the model."""

import pytest

FIXED = "J=1,Jp=1/4,K=1/2"


@pytest.mark.parametrize(
    ("words", "answer"),
    [
        (["solve"], "5 critical values"),
        (["solve", "--at", "m=1/3"], "-J/3 - J'/3 - K"),
        (["solve", "--at", FIXED], "-1/2 < h < 4"),
        (["solve", "--at", f"{FIXED},m=1/5"], "energy per site is -17/20"),
        (["solve", "square-lattice", "--free"], "Néel"),
        (["ring", "--cells", 20, "--at", "J=-1,Jp=-1,K=0,m=0"], "-68"),
        (["chain", "--cells", 3, "--at", "m=0"], "energy ε"),
        (["thermal", "--at", f"{FIXED},m=1/5", "--temperature", 1], "-1.16351900178"),
        (["thermal", "annni"], "f = -T ln(λ)"),
        (["polytope"], "73 vertices"),
        (["verify"], "56 confirmed."),
    ],
    ids=str,
)
def test_the_answer_comes_before_the_model(command, words, answer):
    before, after = command(*words).out.split("\nModel\n-----\n")
    assert answer in before and "H = " not in before
    assert after.lstrip().startswith("H = ")


def test_a_paper_defines_the_hamiltonian_first(command):
    latex = command("solve", "--at", "m=1/3", "--format", "latex").out
    assert latex.index("H = ") < latex.index("The ground-state energy")


def test_a_false_row_is_shown_before_the_true_ones(command, write):
    table = write("a.csv", "label,m,energy\ngood,0,-J+J'\nbad,0,-J\n")
    out = command("verify", table, "--model", "triangular-ladder").out
    assert out.index("REFUTED  bad") < out.index("H = ") < out.index("confirmed  good")


def test_a_value_that_is_only_a_bound_says_so_at_the_top(command):
    model = [r"H = J\sum_{<ij>} s_i s_j", "--lattice", "triangular", "--max-period", 2]
    out = command("solve", *model, "--at", "J=1,m=1/3").out
    before, _ = out.split("\nModel\n")
    # Stripes have -1 and the ferromagnet 3, so 2/3 of one and 1/3 of the other have 1/3.
    assert "Not all is proved" in before and "energy per site is at most 1/3" in before


def test_exported_equations_name_their_phases(command):
    latex = command("solve", "--at", "m=1/3", "--only", "energies", "--format", "latex").out
    assert latex.endswith(
        "\\endgroup\n% Phase 1 is -|+, 2 is +-|+, 3 is ++-, 4 is +--|+, 5 is ++--|+\n"
    )


def test_peaks_come_before_the_table(command):
    out = command("thermal", "--at", FIXED, "--temperature", "0.1:2:5").out
    assert out.index("peak of") < out.index("0.575")


def test_a_range_is_set_apart_from_its_energy(command):
    out = command("solve", "--at", FIXED, "--only", "energies").out
    assert "ε(m) = -3/4 - 3m/2 for -1 ≤ m ≤ 0" in out


def test_a_confirmed_row_shows_the_usual_name_of_its_phase(command, write):
    table = write("a.csv", "label,energy\nNeel,-2J2\n")  # which is the energy of the stripes
    out = command("verify", table, "--model", "square-lattice", "--free").out
    assert "Neel: the energy of stripe [2×1(+-)]" in out


def test_a_product_that_is_broken_has_a_cross(command, compiled):
    latex = command("thermal", "heisenberg-diamond", "--standalone").out
    assert "\\notag \\\\*\n  &\\quad {}\\times (2\\cosh" in latex and "break \\relax" not in latex
    assert compiled(latex) == []
