import json
from functools import partial

import pytest
from hypothesis import given
from random_models import specs

import exact_ladder as el


@pytest.fixture
def judge(judge):
    return partial(judge, model="triangular-ladder")


@pytest.mark.parametrize(
    "claim",
    [
        {"at": "m = ⅓", "energy": "−J/3 − J′/3 − K", "state": "●○●"},
        {"at": "1/3", "energy": r"\varepsilon = -\tfrac{1}{3}\left(J + J^{\prime}\right) - K\,,"},
        {"at": r"$0 \leqslant m \leq \frac{1}{3}$", "energy": "-mJ - mJ' - K"},
        {"at": "1/3 > m > 0", "energy": "−(1−2m)J + (1−4m)J′ − 3mK", "kind": "Aperiodic"},
        {"at": "m>=0", "energy": "(2m-1)J + J' + mK"},
        {"energy": "J + J' + mK"},
        {"energy": "J + J' + (1 - |1 - m|)K"},
        {"energy": "J + J' + (|m + 2| - 2)K"},
        {
            "at": "m=0",
            "state": r"(\circ\circ)^{\otimes L/4} \otimes (\bullet\circ\bullet)^{\otimes L/2}",
        },
        {"at": "m=0", "frequencies": "u_7 = u_8 = v_7 = v_8 = 1/2", "kind": "periodic"},
        {"at": "m=0", "frequencies": "a:+-+ = 1, b:-+- = 1"},
        {"at": "m=0", "energy": "-J + J'", "state": r"L \overline{(+)} + L (-)"},
        {"model": "rydberg", "at": "rho=1/2", "state": r"L/2 (1) + L/2 \overline{(0)}"},
        {"at": "0<m<1/3", "boundary": "(1 - 3m)J = 2(1 - 3m)J'"},
        {"at": "m=0, J=1", "boundary": "J' = 1/2"},
        {"at": "m=0, J=2, Jp=1, K=0", "energy": "-1", "state": "++--", "kind": "periodic"},
        {"critical": "0; ±1/3; ±1"},
        {"critical": "0; ±1/3; ±1", "energy": "(2|m| - 1)J + J' + mK"},
        {"at": "J=1, Jp=0, K=0", "critical": [-1, 0, 1]},
        {"at": "m=1", "identity": "u1 = v1 = x3 = 1"},
        {"at": "m=1/5", "identity": "u1 - u2 + (u5 + u8 - u6 - u7)/2 = 0.2"},
        {"model": "annni", "at": "free", "phases": "-J_1 - J_2, J₁ - J₂, J_{2}"},
        {"model": "wigner-6", "at": "1/7<rho<1/6", "energy": r"7\rho - 1"},
    ],
    ids=str,
)
def test_true_claims(judge, claim):
    verdict = judge(**claim)
    assert (verdict.verdict, verdict.reason) == ("confirmed", "")


@pytest.mark.parametrize(
    ("claim", "reason"),
    [
        ({"at": "m=1/3", "energy": "-J/3 - J'/3 + K"}, "no configuration has this energy"),
        (
            {"at": "m=1/3", "energy": "-J/3 - J'/3 + K"},
            "has -J/3 - J'/3 - K; the claim differs by 2K",
        ),
        ({"at": "m=0", "energy": "0"}, "realisable but never lowest"),
        ({"at": "m=0", "energy": "J/3 - J'/3"}, "lowest only on a boundary"),
        ({"at": "m=0", "energy": "-J + J' + 1"}, "no configuration has this energy"),
        ({"model": "wigner-6", "at": "rho=1/2", "energy": "20"}, "realisable but never lowest"),
        ({"model": "wigner-6", "at": "rho=1/2", "energy": "90"}, "no configuration has"),
        ({"model": "wigner-6", "at": "rho=1/2", "energy": "1"}, "nothing reaches the claimed 1"),
        ({"at": "0<m<1/2", "energy": "-m*(J + J') - K"}, "does hold for 0 < m <= 1/3"),
        ({"at": "0<m<1/3", "energy": "J + J' + mK + (m - 1/6)^2 K"}, "at m = 1/9"),
        (
            {"at": "0<=m<1/3", "energy": "mJ - (1-2m)J' + mK", "kind": "aperiodic"},
            "hold for 0 < m < 1/3",
        ),
        (
            {"at": "0<m<1/2", "state": "(--)^((1-3m)L/4) (+-+)^((1+m)L/2)"},
            "exponent of (--) is negative",
        ),
        ({"at": "m=0", "phases": ["-J + J'", "-J'", "J + J'", "K"]}, "missing phase: -K"),
        ({"at": "m=1", "phases": ["J + J' + K", "K"]}, "not a phase: K"),
        (
            {"at": "m=0", "energy": "K", "state": "(++-)^(2L/3)"},
            "-J/3 - J'/3 - K and a density m of 1/3",
        ),
        ({"at": "m=0", "state": "(+-)^(L/2)"}, "add up to L/2 cells"),
        ({"at": "m=0", "frequencies": "u7=u8=v5=v6=1/2"}, "balance v1 + v7 = u1 + u8"),
        ({"at": "m=-1/5", "state": r"4L/5 \overline{(+)} + 6L/5 (-)"}, "depends on the order"),
        ({"at": "m=0", "frequencies": "u3=1"}, "start on b add up to 0"),
        ({"model": "rydberg", "at": "rho=1/2", "state": "1100"}, "forbid"),
        ({"at": "m=0", "boundary": "K = 0"}, "share no wall"),
        ({"at": "m=0", "boundary": "J = J"}, "no two phases meet"),
        ({"at": "m=0", "boundary": "J = 1"}, "no two phases meet"),
        (
            {"critical": ["-1", "0", "1/3", "1/2", "1"]},
            "missing critical value: -1/3; not a critical value: 1/2",
        ),
        ({"critical": "0; ±1", "energy": "(2|m| - 1)J + J' + mK"}, "values: -1/3 and 1/3"),
        ({"identity": "x1 = u1 + u2"}, "differ by -1 in the state (-+)^L"),
        ({"at": "m=0", "identity": "u1 = u2"}, "the sides differ"),
        ({"at": "0<m<2", "energy": "J + J' + mK"}, "only for -1 <= m <= 1"),
        ({"at": "0<m<2", "energy": "J + J' + (1 - |1 - m|)K"}, "only for -1 <= m <= 1"),
        ({"energy": "J + J' + (1 + |1 - m|)K"}, "no configuration has this energy"),
    ],
    ids=str,
)
def test_a_refutation_teaches(judge, claim, reason):
    verdict = judge(**claim)
    assert verdict.verdict == "refuted"
    assert reason in verdict.reason


@pytest.mark.parametrize(
    ("claim", "reason"),
    [
        ({"label": "nothing", "at": "m=0"}, "the claim is empty"),
        ({"at": "m=0", "energy": "K", "knid": "periodic"}, 'did you mean "kind"'),
        ({"at": "m=0", "energy": ""}, "expected a number"),
        ({"at": "m=0", "phases": []}, "it is empty"),
        ({"at": "m=0", "kind": "periodic"}, "names no phase"),
        ({"at": "m=0", "energy": "1/2J"}, "ambiguous"),
        ({"at": "m=0", "energy": "Q"}, 'unknown name "Q"'),
        ({"at": "m=0", "energy": "JK"}, "not linear"),
        ({"at": "free", "energy": "mK"}, "m is free here"),
        ({"at": "1/3<m<0", "energy": "K"}, "holds for no m"),
        ({"at": "m=45294", "energy": "K"}, "spreadsheet"),
        ({"at": "m=0", "frequencies": "u9=1"}, 'unknown window "u9"'),
        ({"at": "m=0", "state": "(+0)^L"}, "not a value of that site"),
        ({"identity": "u1"}, "expected an equality"),
    ],
    ids=str,
)
def test_what_cannot_be_judged_is_never_confirmed(judge, claim, reason):
    verdict = judge(**claim)
    assert verdict.verdict == "unreadable"
    assert reason in verdict.reason


@pytest.mark.parametrize(
    ("energies", "words"),
    [
        (["J - J'", "J'", "-K"], "opposite sign of H"),
        (["-2J + 2J'", "-2J'", "2K"], "per cell"),
        (["2J - 2J'", "2J'"], "opposite sign of H, and energies per cell"),
        (["-2J + 2J'", "-2J'", "2K", "2J + 3J'"], "Nearly every energy is 2 times"),
        (["-J + J'", "J'"], None),
        (["K", "-K"], None),
    ],
)
def test_a_whole_table_in_another_convention(write, energies, words):
    path = write("a.csv", "m,energy\n" + "".join(f"0,{energy}\n" for energy in energies))
    convention = el.verify(path, "triangular-ladder").convention
    assert convention is None if words is None else words in convention


@pytest.mark.filterwarnings("ignore::exact_ladder.Notice")
@given(specs(densities=(1,)))
def test_what_the_solver_prints_is_confirmed(write, spec):
    lines = []
    for diagram in json.loads(el.solve(spec.model).to_json())["diagrams"]:
        for phase in diagram["phases"]:
            example = phase["states"][0]["examples"][0]
            low, high = example["from"], example["to"]
            energy = " + ".join(f"({value})*{key}" for key, value in phase["energy"].items())
            frequencies = ", ".join(f"{name}={x}" for name, x in example["frequencies"].items())
            at = f"m={low}" if low == high else f"{low}<m<{high}"
            lines.append(f"{at}\t{energy}\t{example['state']}\t{frequencies}")
    report = el.verify(
        write("a.tsv", "at\tenergy\tstate\tfrequencies\n" + "\n".join(lines)), spec.model
    )
    assert [claim.reason for claim in report.claims if claim.verdict != "confirmed"] == []
