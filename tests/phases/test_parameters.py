"""Diagrams in parameters, against brute force over periodic words."""

import json
import math
import pickle
import random
import re
import subprocess
import sys
from itertools import product

import numpy as np
import pytest
import sympy
from hypothesis import assume, given, settings, strategies as st

import exact_ladder as el
from exact_ladder import limits

CHAIN = "A*s[i]*s[i+1] + B*s[i]*s[i+2] + C*s[i]"
HOPPINGS = "J=t^2/(2U), Jp=u^2/(2U), K=3t^2 u/(2U^2), t>0, U>0"
MATH = {name: getattr(math, name) for name in ("sqrt", "cos", "sin", "atan", "acos", "asin", "pi")}
MATH["Abs"] = abs
CLOSE = 1e-9

# A simple cycle of this chain's graph has at most four sites, so these words hold every phase.
WORDS = [np.array(word) for length in range(1, 5) for word in product((1, -1), repeat=length)]
CORRELATIONS = np.unique(
    [[np.mean(s * np.roll(s, 1)), np.mean(s * np.roll(s, 2)), np.mean(s)] for s in WORDS], axis=0
)


def value(formula, point):
    if "CRootOf" in formula:  # its polynomial is in x, whatever the parameters are called
        formula = re.sub(r"CRootOf\(.*?, \d+\)", lambda root: str(sympy.N(root[0], 17)), formula)
    return eval(formula, MATH, dict(point))  # our own JSON, which promises to be Python


def solved(model, at, **options):
    return json.loads(el.solve(model, at, **options).to_json())


def labels(model, at, **options):
    return [phase.label for phase in el.solve(model, at, **options).diagrams[0].phases]


def formulas(atoms):
    term = st.tuples(st.sampled_from(["1", "-1", "2", "-1/2", "3"]), st.sampled_from(atoms))
    sums = st.lists(term, min_size=1, max_size=2)
    return sums.map(lambda terms: " + ".join(f"({number})*{atom}" for number, atom in terms))


SPACES = [
    ["1", "x", "x**2", "x**3", "1/(1 + x**2)", "1/x", "sqrt(1 + x**2)", "abs(x - 1)", "abs(x)"],
    ["1", "cos(x)", "sin(x)", "cos(2*x)", "sin(x)**2", "cos(x/2)"],
    ["1", "x", "y", "x*y", "x**2", "y**2/x", "abs(x)", "sqrt(x**2 + y**2)"],
    ["1", "y", "y*cos(x)", "sin(x)", "y**2"],
]
parametrizations = st.sampled_from(SPACES).flatmap(lambda atoms: st.tuples(*[formulas(atoms)] * 3))


@settings(max_examples=settings.default.max_examples * 2 // 3)
@given(parametrizations, st.randoms(use_true_random=False))
def test_random_parametrizations_agree_with_brute_force(texts, generator):
    result = solved(CHAIN, dict(zip("ABC", texts)))
    (diagram,) = result["diagrams"]
    phases = diagram["phases"]
    assert result["unsettled"] == []

    def energies(point):
        return np.sort(CORRELATIONS @ [value(text, point) for text in texts])

    for phase in phases:
        if "witness" in phase:
            point = {"x": 0.7, "y": 0.7} | {x: value(v, {}) for x, v in phase["witness"].items()}
            own = value(phase["formula"], point)
            assert own == pytest.approx(energies(point)[0], abs=CLOSE)
            others = [value(other["formula"], point) for other in phases if other is not phase]
            assert phase["degenerate"] or all(own < other for other in others)

    spread = random.Random(generator.random())
    for _ in range(100):
        point = {"x": spread.uniform(0, 2 * math.pi), "y": spread.gauss(0, 2)}
        if "cos" not in str(texts) and "sin" not in str(texts):
            point["x"] = spread.gauss(0, 2)
        least, second, *_ = energies(point)
        listed = [value(phase["formula"], point) for phase in phases]
        assert min(listed) == pytest.approx(least, rel=CLOSE, abs=CLOSE)
        for phase, energy in zip(phases, listed):
            if "conditions" in phase and not phase["degenerate"] and second - least > CLOSE:
                inside = any(all(value(x, point) for x in each) for each in phase["conditions"])
                assert inside == (energy - least < CLOSE)


@settings(max_examples=settings.default.max_examples // 3)
@given(st.sampled_from(SPACES[:2]).flatmap(lambda atoms: st.tuples(*[formulas(atoms)] * 3)))
def test_the_roots_of_one_parameter_agree_with_z3(texts):
    """A positive factor moves no boundary, but makes the line a plane, which z3 must decide."""
    scaled = ", ".join(f"{name}=g*({text})" for name, text in zip("ABC", texts))
    line, plane = el.solve(CHAIN, dict(zip("ABC", texts))), el.solve(CHAIN, f"{scaled}, g>0")
    assume(line.diagrams[0].sequence)
    on_line, on_plane = ({each.label for each in x.diagrams[0].phases} for x in (line, plane))
    assert on_line == on_plane


@pytest.mark.parametrize(
    "at",
    [
        "A=x*y, B=x^2 - y, C=1",
        "A=y*cos(x), B=sin(x), C=y^2",
        "A=sqrt(x^2 + y^2) - 1, B=x, C=y/2",
        "A=x/y, B=|x| - y, C=y",
    ],
)
def test_the_cells_of_a_plane_agree_with_z3(monkeypatch, at):
    def outline():
        (diagram,) = el.solve(CHAIN, at).diagrams
        return [x.label for x in diagram.phases], [x.between for x in diagram.boundaries]

    monkeypatch.setattr(limits, "CURVES_DEGREE", 0)
    by_z3 = outline()
    monkeypatch.setattr(limits, "CURVES_DEGREE", 150)
    monkeypatch.setattr("exact_ladder.exact.real.nlsat.BRIEF", (1,))
    assert outline() == by_z3


@pytest.mark.parametrize(
    ("formula", "at", "expected"),
    [
        ("J^2*s[i]*s[i+1]", "", ["+-"]),
        ("-|J|*s[i]*s[i+1]", "", ["+"]),
        ("s[i]*s[i+1]/K", "K<0", ["+"]),
        ("J*s[i]*s[i+1] + J*kappa*s[i]*s[i+2]", "0<kappa<1/2", ["+", "+-"]),
        ("J*s[i]*s[i+1] + K*s[i]*s[i+2] + J*K*s[i]", "J>6, K>J^2", ["-"]),
    ],
)
def test_a_hamiltonian_need_not_be_linear_in_its_couplings(formula, at, expected):
    assert labels(formula, at, free=True) == expected


def test_the_phases_of_an_angle_are_in_order_with_exact_transitions():
    (diagram,) = solved("annni", "J1=cos(x), J2=sin(x)", free=True)["diagrams"]
    names = [diagram["phases"][stretch["phases"][0]]["label"] for stretch in diagram["sequence"]]
    ends = [value(stretch["to"], {}) for stretch in diagram["sequence"]]
    assert names == ["+", "+-", "++--", "+"]
    half = math.atan(1 / 2)  # the multiphase points, J2 = -|J1|/2
    assert ends == pytest.approx([math.pi / 2, math.pi + half, 2 * math.pi - half, 2 * math.pi])


@pytest.mark.parametrize(
    ("at", "expected"),
    [
        ("J1=1, J2=(x-1/3)^2 - 1/2 - 1/10^30", ["+", "++--"]),  # 2e-15 wide
        ("J1=y, J2=y*((x-1/3)^2 - 1/2 - 1/10^30), y>0", ["+", "++--"]),
        ("J1=1, J2=(x^2-3)^2 - 1/2", ["+"]),  # only touched
        ("J1=y, J2=y*((x^2-3)^2 - 1/2), y>0", ["+"]),
        ("J1=cos(x), J2=sin(x), 0<x<pi", ["+", "+-"]),
        ("J1=1, J2=-x, x^2<1/4", ["+"]),
        ("J1=sqrt(2), J2=-0.7071", ["+"]),
        ("J1=sqrt(2), J2=-0.7072", ["++--"]),
        ("J1=x*y, J2=-|x*y|/2", ["+", "+-", "++--"]),  # on one multiphase line or the other
        ("J1=x + |x|, J2=y^2", ["+", "+-"]),  # +- only where J1 = 0
        ("J1=(x+3)*(1 + sqrt(1 + x + |x|)) + x + |x|, J2=0", ["+", "+-"]),  # 2(x + 3) for x < 0
        ("J1=(x+3)*(1 - x + sqrt((1-x)^2 + x + |x|)) + x + |x|, J2=0", ["+", "+-"]),
        ("J1=cos(x), J2=0, 95°<x<180°", ["+-"]),
        ("J1=sqrt(2)*sqrt(3 + 2*sqrt(2)), J2=-(2 + sqrt(2))/2", ["+", "++--"]),
    ],
)
def test_just_the_phases_that_fill_an_open_set_are_listed(at, expected):
    assert labels("annni", at, free=True) == expected


@pytest.mark.parametrize(
    ("first", "second"),
    [
        ("1/(1 + sqrt(2))", "sqrt(2) - 1"),
        ("y*sin(x)/(1 + cos(x))", "y*(1 - cos(x))/sin(x)"),
        ("y/(1 + sqrt(1 + 1/x^2))", "y*x^2*(sqrt(1 + 1/x^2) - 1)"),
    ],
)
def test_two_spellings_of_one_function_are_tied(first, second):
    spelled_alike = labels("annni", f"J1={second}, J2=-({second})/2", free=True)
    assert labels("annni", f"J1={first}, J2=-({second})/2", free=True) == spelled_alike


def test_a_tie_behind_a_denominator_leaves_a_cluster_model_its_phases():
    """The dimers turn from singlets to triplets at |h| = J, beside an ANNNI chain with G = K/2."""
    dimers = r"J \vec A_i\cdot\vec B_i - h (A^z_i + B^z_i)"
    model = rf"H = \sum_i [{dimers} + K \mu_i\mu_{{i+1}} + G \mu_i\mu_{{i+2}}]"
    at = "J=1, K=1/(1 + sqrt(2)), G=(sqrt(2) - 1)/2"
    (diagram,) = solved(model, at, free=True, spin="1/2")["diagrams"]
    assert [stretch["to"] for stretch in diagram["sequence"]] == ["-1", "1", None]
    singlets = diagram["phases"][diagram["sequence"][1]["phases"][0]]
    per_cell = -3 / 4 - (math.sqrt(2) - 1) / 8
    assert value(singlets["formula"], {}) == pytest.approx(per_cell / 3)


@pytest.mark.parametrize("first", ["y*(sqrt(1+x) - 1)", "y*(2x + |x|)"])
def test_unlike_factors_that_vanish_together_make_a_boundary(first):
    (diagram,) = el.solve("annni", f"J1={first}, J2=-x, y>0", free=True).diagrams
    assert len(diagram.phases) == 3 and len({each.between for each in diagram.boundaries}) == 3


def test_a_transition_very_near_pi_is_on_the_right_side():
    (diagram,) = solved("annni", "J1=sin(x) - 1/10^90, J2=0", free=True)["diagrams"]
    assert sympy.N(sympy.sympify(diagram["sequence"][1]["to"]) - sympy.pi) < 0


def test_the_report_names_what_is_not_reached_and_what_that_rests_on(command):
    out = " ".join(command("solve", "--at", f"{HOPPINGS}, m=1/3").out.split())
    assert "These parameters cannot reach the phase -|+." in out
    assert "rests on the solver z3" in out
    assert "t, U, u are real parameters" in out


def test_past_the_limit_on_effort_a_candidate_is_unsettled_and_not_absent(monkeypatch):
    monkeypatch.setattr(limits, "INEQUALITY_STEPS", 1)
    solution = el.solve("triangular-ladder", f"{HOPPINGS}, m=1/3")
    (diagram,) = solution.diagrams
    assert [phase.label for phase in diagram.unsettled] == ["-|+"] and diagram.unreached == ()
    assert "UNSETTLED" in solution.to_text()
    assert json.loads(solution.to_json())["unsettled"]


def test_a_root_restricts_the_parameters_and_the_report_says_so(command):
    out = command("solve", "annni", "--free", "--at", "J1=1, J2=x*sqrt(1 - x^2)").out
    assert "so that each root is real" in " ".join(out.split())
    assert labels("annni", "J1=1, J2=x*sqrt(1 - x^2)", free=True) == ["+"]  # J2 >= -1/2 there


@pytest.mark.parametrize(
    "solve",
    [
        lambda at: el.ring("annni", 6, f"m=1/3, {at}"),
        lambda at: el.chain("annni", 7, at, free=True),
        lambda at: el.solve("square-lattice", f"m=1/2, {at}"),
    ],
    ids=["ring", "chain", "lattice"],
)
def test_a_circle_round_the_origin_meets_every_phase_of_the_couplings(solve):
    c, s = sympy.cos(sympy.Symbol("x")), sympy.sin(sympy.Symbol("x"))
    linear = [phase.energy.subs({"J1": c, "J2": s}) for phase in solve("").diagrams[0].phases]
    curved = [phase.energy for phase in solve("J1=cos(x), J2=sin(x)").diagrams[0].phases]
    assert len(linear) > 2 and list(map(sympy.expand, curved)) == linear


@pytest.mark.parametrize("sign", [1, -1])
def test_irrational_couplings_have_the_plateaus_of_rational_ones_nearby(sign):
    exact = el.solve("triangular-ladder", f"J={sign}*sqrt(2), Jp=cos(1), K=1/5")
    near = el.solve("triangular-ladder", f"J={sign * 2**0.5}, Jp={math.cos(1)}, K=1/5")
    assert [step.density for step in exact.plateaus] == [step.density for step in near.plateaus]
    jumps = [value(step["to"], {}) for step in json.loads(exact.to_json())["plateaus"][:-1]]
    assert jumps == pytest.approx([float(step.high) for step in near.plateaus[:-1]])
    assert "has these plateaus" in exact.to_text()


def test_a_solution_can_be_narrowed_and_pickled():
    solution = pickle.loads(pickle.dumps(el.solve("triangular-ladder", HOPPINGS)))
    (phase,) = solution.at(m="1/3", t=1, u=1, U=10).phases
    assert phase.energy == el.solve("triangular-ladder", "J=.05, Jp=.05, K=.015, m=1/3").energy


def test_latex_compiles_and_csv_has_the_formulas(compiled):
    solution = el.solve("falicov-kimball-ladder", "m=1/3")
    angle = el.solve("annni", "J1=cos(theta)/sqrt(2), J2=|sin(theta)| - 1/2", free=True)
    for result in (solution, angle):
        assert compiled(result.to_latex(standalone=True)) == []
        assert compiled(result.to_latex(standalone=True, only="energies")) == []
    assert "cos(phi)" in solution.to_csv()


def test_a_linear_model_loads_nothing_for_parameters():
    script = (
        "import sys, exact_ladder as el; el.solve('annni', 'J2=J1/2, J1>0').to_json();"
        "assert not {'z3', 'sympy', 'exact_ladder.exact.real'} & set(sys.modules)"
    )
    subprocess.run([sys.executable, "-c", script], check=True)
