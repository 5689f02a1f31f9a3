"""Claims about models whose couplings are functions of parameters."""

import json
import subprocess
import sys

import pytest
import sympy

import exact_ladder as el
from exact_ladder import limits

LADDER = "J=t^2/(2U), Jp=u^2/(2U), K=3t^2 u/(2U^2), m=1/3, t>0, U>0"
PLATEAU = "-t^2/(6U) - u^2/(6U) - 3t^2 u/(2U^2)"
CIRCLE = "J1=cos(theta), J2=sin(theta), free"
# The ANNNI chain in zero field has the energies -J1 - J2, J1 - J2 and J2.
ROOT = "J1=x, J2=-sqrt(1+x^2)/3, free"
IN_HALF_ANGLES = "-cos(theta) - 2 sin(theta/2) cos(theta/2)"  # the ferromagnet's, on CIRCLE
DIMERS = r"H = \sum_i (\sqrt{a^2+b^2} s_i s_{i+1} - h s_i)"


def on_ladder(**claim):
    return {"model": "triangular-ladder", "at": LADDER, **claim}


@pytest.mark.parametrize(
    "claim",
    [
        on_ladder(energy=PLATEAU, kind="periodic", state="(++-++-)^(L/3)", region="u>0"),
        on_ladder(energy="-J/3 - u^2/(6U) - K"),
        on_ladder(energy=r"E = -\frac{N}{6U}\left(t^2 + u^2 + \frac{9t^2u}{U}\right)"),
        on_ladder(boundary="U + 6u = 0"),
        on_ladder(boundary="Jp + K = 0"),
        {"at": ROOT, "energy": "sqrt(1+x^2)/3 - sqrt(x^2)", "region": "x>1 or x<-1"},
        {"at": ROOT, "energy": "-sqrt(x^2+1)/3", "region": "5x^2 < 4"},
        {"at": ROOT, "phases": "sqrt(1+x^2)/3 - |x|; -sqrt(1+x^2)/3"},
        {"at": ROOT, "boundary": "x = 2/sqrt(5)"},
        {"at": ROOT, "frequencies": "+++ = 1", "region": "x > 1"},
        {"at": CIRCLE, "energy": "-sqrt(2) sin(theta + pi/4)", "region": "|theta| < atan(1/2)"},
        {"at": CIRCLE, "energy": "2 sin(theta/2) cos(theta/2)"},
        {"at": CIRCLE, "energy": IN_HALF_ANGLES, "region": "theta > 6"},
        {"at": CIRCLE, "energy": IN_HALF_ANGLES, "boundary": "theta = pi/2"},
        {"at": CIRCLE, "energy": IN_HALF_ANGLES, "boundary": "theta = -atan(1/2)"},
        {"at": CIRCLE, "boundary": "sin(theta/2) = sqrt(2)/2"},
        {"at": CIRCLE, "boundary": "tan(theta) = 1/2"},
        {"at": "J1=1, J2=x^3+x, free", "boundary": "2x^3 + 2x + 1 = 0"},
        {"at": "J1=2+cos(x), J2=sin(2x)-1, free", "boundary": "J1 + 2 J2 = 0"},
        {"at": "J2=J1*x, x>0, J1<0, -1/3<m<1/3", "energy": "(1-2|m|)J1 - (1-4|m|)J1 x"},
        {"at": "J1=t^2/U, J2=t, t=2, U=4, free", "energy": "-t^2/U - t"},
        {"at": "J1=1, J2=-sqrt(2), free", "energy": "-2/sqrt(2)"},
        {"model": DIMERS, "at": "free", "energy": "-sqrt(a^2+b^2)", "region": "h^2 < 4a^2"},
        {"at": "J1=x^2, J2=-x^2/4", "critical": "0; ±1"},
    ],
    ids=str,
)
def test_true_claims(judge, claim):
    verdict = judge(**claim)
    assert (verdict.verdict, verdict.reason) == ("confirmed", "")


@pytest.mark.parametrize(
    ("at", "energy", "region"),
    [
        (ROOT, "-sqrt(1+x**2)/3 - x", None),
        (ROOT, "sqrt(1+x**2)/2 - x", None),
        (ROOT, "sqrt(2+x**2)/3 - x", None),
        (ROOT, "-sqrt(1+x**2)/3 + sqrt(x**2) - x", None),  # right in half of the region
        (ROOT, "-sqrt(1+x**2)/3", "x**2 < 0.8001"),
        (ROOT, "sqrt(1+x**2)/3 - sqrt(x**2)", "x > 1/2"),
        (CIRCLE, "-cos(2*theta) - sin(theta)", None),
        (CIRCLE, "sin(theta)", "pi + atan(499/1000) < theta < 3*pi/2"),
    ],
)
def test_a_refutation_agrees_with_direct_evaluation(judge, at, energy, region):
    verdict = judge(at=at, energy=energy, **({"region": region} if region else {}))
    assert verdict.verdict == "refuted"
    example = verdict.counterexample

    def value(formula):
        return float(sympy.sympify(formula).subs(example.at))

    j1, j2 = (value(part.split("=")[1]) for part in at.split(", ")[:2])
    assert float(example.energy) == pytest.approx(min(-j1 - j2, j1 - j2, j2), abs=1e-12)
    assert float(example.claimed) == pytest.approx(value(energy), abs=1e-12)
    assert abs(float(example.energy - example.claimed)) > 1e-9


@pytest.mark.parametrize(
    ("claim", "reason"),
    [
        ({"at": "J1=x, J2=x^2, free", "energy": "x^2"}, "++--, a phase that these parameters can"),
        ({"at": "J1=J2*x, J2>0, free", "energy": "J2"}, "a phase that these parameters cannot"),
        ({"at": ROOT, "energy": "sqrt(x)^2 - x - sqrt(1+x^2)/3"}, "has no real value"),
        ({"at": "J2=J1*x, 0<m<1", "energy": "-J1 - J2 + (m-1/2)(m-1/6)"}, "no phase has this"),
        ({"at": ROOT, "phases": "sqrt(1+x^2)/3 - x; -sqrt(1+x^2)/3"}, "missing phase"),
        ({"at": ROOT, "boundary": "x = 0"}, "no two phases meet"),
        ({"at": CIRCLE, "boundary": "theta = 3pi/2"}, "no two phases meet"),
        ({"at": CIRCLE, "energy": "sin(theta)", "state": "+-"}, "not what is claimed"),
        (on_ladder(energy=PLATEAU, kind="aperiodic"), "is periodic, not aperiodic"),
        (on_ladder(boundary="u(U + 5u) = 0"), "no two phases meet"),
        (on_ladder(state="+-"), "not what is claimed"),
    ],
    ids=str,
)
def test_false_claims(judge, claim, reason):
    verdict = judge(**claim)
    assert verdict.verdict == "refuted"
    assert reason in verdict.reason


@pytest.mark.parametrize(
    ("claim", "reason"),
    [
        ({"at": CIRCLE, "energy": "theta"}, "is an angle"),
        ({"at": ROOT, "energy": "cos(x)"}, "is no angle"),
        ({"at": ROOT, "energy": "exp(x)"}, "cannot be decided"),
        ({"at": ROOT, "energy": "x m"}, "m is free"),
        ({"at": ROOT, "energy": "y"}, '"y"'),
        ({"at": "J2=J1*x", "energy": "sqrt(m+1)"}, "polynomial in m"),
        ({"at": CIRCLE, "energy": "1/(cos(theta)^2 + sin(theta)^2 - 1)"}, "division by zero"),
        ({"at": ROOT, "energy": "J2", "region": "x^2<0"}, "no parameters"),
        ({"at": ROOT, "energy": "J2", "region": "x>0, x<1/2 or x<0"}, '"or"'),
    ],
    ids=str,
)
def test_unreadable_claims(judge, claim, reason):
    verdict = judge(**claim)
    assert verdict.verdict == "unreadable"
    assert reason in verdict.reason


@pytest.mark.parametrize(
    "claim",
    [
        {"energy": IN_HALF_ANGLES, "region": "theta > 5"},  # it begins at 2π - atan(1/2) = 5.82
        {"energy": IN_HALF_ANGLES, "boundary": "theta = pi/3"},
        {"boundary": "sin(theta/2) = 1/2"},
    ],
)
def test_false_claims_in_half_angles(judge, claim):
    assert judge(at=CIRCLE, **claim).verdict == "refuted"


@pytest.mark.parametrize(
    ("restriction", "claim", "verdict"),
    [
        ("", {"energy": "-2 sin(theta/2)"}, "confirmed"),
        ("", {"energy": "-2 sin(theta/2)", "region": "cos(theta) < 0"}, "confirmed"),
        ("", {"energy": "-2 sin(theta/2)", "region": "-pi < theta < pi"}, "refuted"),
        ("", {"energy": "2 sin(theta/2)"}, "refuted"),
        (", theta < 0", {"energy": "2 sin(theta/2)"}, "confirmed"),
        (", theta < pi", {"energy": "-2 sin(theta/2)"}, "refuted"),
        (", 0 < theta < 3pi", {"energy": "-2 sin(theta/2)"}, "refuted"),
    ],
)
def test_an_energy_in_half_angles_is_judged_in_the_reported_turn(
    judge, restriction, claim, verdict
):
    at = "J1=sqrt(2 - 2cos(theta)), J2=0, free" + restriction
    assert judge(at=at, **claim).verdict == verdict


def test_what_z3_cannot_settle_is_undecided(judge, monkeypatch):
    monkeypatch.setattr(limits, "INEQUALITY_STEPS", 1)
    assert judge(at="J1=y, J2=y^2, free", energy="-sqrt(y^2) - y^2").verdict == "undecided"


def test_a_models_own_linear_relations_count(judge):
    model = el.Model(
        "J*s[i]*s[i+1] + K*s[i]*s[i+2]", definitions={"K": "J/4"}, restrictions=["J>0"]
    )
    assert judge(model, at="free", energy="-3J/4").verdict == "confirmed"
    assert judge(model, at="free", energy="J + K").verdict == "refuted"


def test_a_claim_overrides_one_value_and_keeps_the_other_definitions(write):
    table = write("a.csv", "t,energy\n-1,-t^2 + t\n2,-6\n")
    assert el.verify(table, "annni", "J1=t, J2=t^2, t=3, free").confirmed


def test_a_word_in_a_couplings_column_is_no_parameter(write):
    table = write("a.csv", "J1,energy\nnegative,-J1 - J2\nsqrt(2),-J1 - J2\n-2J2,J2\n")
    verdicts = [claim.verdict for claim in el.verify(table, "annni", "free").claims]
    assert verdicts == ["unreadable", "confirmed", "confirmed"]


def test_tables_displays_and_sentences(write):
    paper = r"""
    The exchange is \[ J_1 = a\cos\theta. \]
    The ferromagnet has $E/N = -a\cos\theta - t\sin\theta$ for $\cos\theta > 0$.
    We find E/N = t sin(theta) at m free.
    \begin{tabular}{ll}
      Phase & Energy \\
      AF & $a\cos\theta - t\sin\theta$ \\
      wrong & $a\cos^2\theta - t\sin\theta$ \\
    \end{tabular}
    \[ E = N t \sin\theta \quad \text{if } \sin\theta < 0 \]
    """
    report = el.verify(
        write("a.tex", paper), "annni", "J1=a cos(theta), J2=t sin(theta), t>0, free"
    )
    assert [claim.verdict == "confirmed" for claim in report.claims] == [*[True] * 4, False, False]
    assert {claim.verdict for claim in report.claims} == {"confirmed", "refuted"}
    example = json.loads(report.to_json())["claims"][-1]["counterexample"]
    assert list(example) == ["at", "state", "energy", "claimed"]
    assert sympy.sin(sympy.sympify(example["at"]["theta"])).evalf() < 0
    assert "beats" in report.to_latex() or "nothing reaches" in report.to_latex()


@pytest.mark.parametrize(
    ("model", "at"),
    [
        ("triangular-ladder", LADDER),
        ("triangular-ladder", "J=cos(x), Jp=sin(x), K=1/3+sin(x)/2, m=0"),
        ("annni", "J1=x+|x|, J2=y, m=0"),
        ("annni", "J1=e^2/r, J2=-q/r^2, r>0, m=0"),
        (DIMERS, "m=1/2"),
    ],
)
@pytest.mark.filterwarnings("error")
def test_exports_read_back(write, model, at):
    solution = el.solve(model, at)
    parts = ["energies", "regions", "boundaries", "states"][: 2 if model == DIMERS else 4]
    latex = "\n".join(solution.to_latex(only=part) for part in parts)
    for path in (write("a.csv", solution.to_csv()), write("a.tex", latex)):
        report = el.verify(path, model)
        assert [claim.reason for claim in report.claims if claim.reason] == []
        assert {line.reason for line in report.skipped} <= {"markup"}


def test_the_regions_of_an_angle_with_a_range_read_back(write):
    table = el.solve("annni", "J1=1-3cos(x)^2, J2=-1/3, 0<x<pi/2", free=True).to_csv()
    assert el.verify(write("phases.csv", table), "annni").confirmed


def test_a_root_in_digits_is_unreadable(write):
    solution = el.solve("annni", "J1=1, J2=x^3+x, m=0")
    latex = solution.to_latex(only="regions") + solution.to_latex(only="boundaries")
    for path, count in ((write("a.csv", solution.to_csv()), 2), (write("a.tex", latex), 3)):
        reasons = [claim.reason for claim in el.verify(path, "annni").claims]
        assert ["given in digits" in reason for reason in reasons] == [True] * count


def test_a_table_with_the_other_sign_of_h(write):
    table = write("a.csv", "energy\nx - sqrt(1+x^2)/3\nsqrt(1+x^2)/3\n")
    assert "opposite sign of H" in el.verify(table, "annni", ROOT).convention


def test_a_lattice(judge):
    model = el.load(r"H = t^2\sum_{<ij>} s_i s_j - \sqrt{x}\sum_i s_i", lattice="square")
    assert judge(model, at="free", energy="2t^2 - sqrt(x)").verdict == "confirmed"
    assert judge(model, at="free", energy="2t^2 + sqrt(x)").verdict == "refuted"


def test_certificate(write):
    report = el.verify(write("a.csv", "at,energy\nfree,-sqrt(a^2+b^2)\n"), DIMERS)
    assert el.check(write("proof.json", report.certificate()))


def test_a_linear_model_loads_neither_sympy_nor_z3():
    code = "import sys, exact_ladder as el; el.verify(); print({'sympy', 'z3'} & {*sys.modules})"
    assert subprocess.check_output([sys.executable, "-c", code], text=True) == "set()\n"


def test_a_root_of_the_density_is_not_read_even_if_it_cancels(judge):
    claim = judge(at="J1=x^2, J2=0, 0<m<1", energy="-x^2 + sqrt(9/10 - m)^2 + m - 9/10")
    assert claim.verdict == "unreadable" and "polynomial in m" in claim.reason
