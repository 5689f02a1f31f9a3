"""How the definitions and restrictions of parameters are read, and which are refused."""

import json

import pytest
import sympy

import exact_ladder as el


def test_an_angle_that_looks_like_degrees_gets_a_notice():
    with pytest.warns(el.Notice, match="write 30° for degrees"):
        el.solve("annni", "J1=1, J2=-cos(x), x=30", free=True)
    assert el.solve("annni", "J1=1, J2=cos(x), x=60°", free=True).energy == sympy.Rational(-3, 2)


@pytest.mark.parametrize(
    ("at", "message"),
    [
        ("J1=x, x=J2^2, J2=2*J1", "go in a circle"),
        ("J1=x^2/0", "division by zero"),
        ("J1=1/(cos(x)^2 + sin(x)^2 - 1)", "division by zero"),
        ("J1=x^2/y, y=0", "division by zero"),
        ("J1=x*sqrt(-2)", "root of a negative number"),
        ("J1=sqrt(-1 - x^2)", "a root is of a negative number"),
        ("J1=x^2, x>1, x<0", "no open region"),
        ("J1=exp(x)", "may have whole powers"),
        ("J1=x*cos(x)", "both in and outside a cosine"),
        ("J1=x^2, xx=3", 'did you mean "x"'),
        ("J1=x^2, y>0", 'unknown coupling, parameter or density "y"'),
        ("J1=m^2", "m is a density"),
        ("J1=Jcos(theta)", "write J*cos(...)"),
        ("J1=cot(x)", '"cot" is not known'),
        ("J1=x^65", "degree over 64"),
    ],
)
def test_bad_definitions_are_refused_with_their_cause(command, at, message):
    status, _, err = command("solve", "annni", "--at", at)
    assert status == 2 and message in err


def test_cosines_need_no_brackets_where_a_paper_has_none():
    solution = el.solve("annni", r"J1=\cos 2\theta, J2=\sin\theta\cos\phi", free=True)
    printed = json.loads(solution.to_json())
    assert printed["definitions"] == {"J1": "cos(2*theta)", "J2": "cos(phi)*sin(theta)"}
    with pytest.raises(el.ExactLadderError, match="where does the argument end"):
        el.solve("annni", r"J1=\cos 2\theta/3")


def test_a_definition_means_the_same_wherever_it_stands(write):
    linear = r"H = J\sum_i s_i s_{i+1} + K\sum_i s_i s_{i+2}"
    inline = r"H = \cos\theta\sum_i s_i s_{i+1} + \sin\theta\sum_i s_i s_{i+2}"
    keys = '[definitions]\nJ = "cos(theta)"\nK = "sin(theta)"\n'
    solutions = [
        el.solve(linear, "J=cos(theta), K=sin(theta)", free=True),
        el.solve(linear, {"J": sympy.cos(sympy.Symbol("theta")), "K": "sin(theta)"}, free=True),
        el.solve(linear + r", J = \cos\theta, K = \sin\theta", free=True),
        el.solve(inline, free=True),
        el.solve(write("angle.toml", f"hamiltonian = '{linear}'\n{keys}"), free=True),
    ]
    c, s = sympy.cos(sympy.Symbol("theta")), sympy.sin(sympy.Symbol("theta"))
    for solution in solutions:
        assert {phase.energy for phase in solution.diagrams[0].phases} == {c + s, s - c, -s}
