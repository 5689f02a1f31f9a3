"""Claimed boundaries in parameters: roots, moduli, angles and single branches."""

import pytest

import exact_ladder as el

CIRCLE = "J1=cos(theta), J2=sin(theta), free"


@pytest.mark.parametrize(
    ("at", "boundary"),
    [
        ("J1=x, J2=0, free", "sqrt(x - 1) = 2"),  # x = 5, and the transition is at 0
        ("J1=x, J2=0, free", "x*(1 + sqrt(x - 1)) = 0"),
        ("J1=x, J2=y^2, free", "sqrt(x - 1) = y"),
        (CIRCLE, "sqrt(sin(theta) - 9/10) = 1/10"),
        ("J1=x - 1, J2=0, free", "sqrt(-x)^2 = -1"),  # in these three, the root cancels
        ("J1=x - sqrt(2), J2=0, free", "x^2 + sqrt(1 - x) = 2 + sqrt(1 - x)"),
        ("J1=x - y, J2=0, free", "(x - y)*sqrt(-1 - x^2)^2 = 0"),
    ],
)
def test_an_equality_with_no_real_value_at_a_transition_is_not_its_boundary(judge, at, boundary):
    assert judge(at=at, boundary=boundary).verdict == "refuted"


@pytest.mark.parametrize(
    ("boundary", "verdict"),
    [
        ("|x - 1| = x - 1", "refuted"),
        ("|x - 3| + |x + 3| = 6", "refuted"),
        ("sqrt(x^2) = x", "refuted"),
        ("|x - 1| = 0", "confirmed"),
        ("sqrt(x)^2 = 1", "confirmed"),
    ],
)
def test_an_equality_that_holds_throughout_a_region_is_no_boundary(judge, boundary, verdict):
    assert judge(at="J1=x - 1, J2=0, free", boundary=boundary).verdict == verdict


@pytest.mark.parametrize("angle", ["31pi/60", "1.5707963", "pi/2 + 1/10^12"])
def test_an_angle_near_a_transition_is_refuted(judge, angle):
    assert judge(at=CIRCLE, boundary=f"theta = {angle}").verdict == "refuted"


POLAR = "J1=r*cos(theta), J2=r*sin(theta), r>0, free"
CONE = "J1=sqrt(x^2 + y^2) - 2x, J2=0, free"


@pytest.mark.parametrize(
    ("at", "boundary", "verdict"),
    [
        (POLAR, "theta = pi + atan(1/2)", "confirmed"),
        (POLAR, "theta = atan(1/2)", "refuted"),  # on the same line, but inside the ferromagnet
        (POLAR, "theta = pi/2", "confirmed"),
        (POLAR, "theta = 3pi/2", "refuted"),
        ("J1=r*cos(theta), J2=0, r>0, free", "theta = pi/2", "confirmed"),
        ("J1=r*cos(theta), J2=0, r>0, 0<theta<pi, free", "theta = 3pi/2", "refuted"),
        ("J1=x^2 - y, J2=0, free", "x = -sqrt(y)", "confirmed"),
        ("J1=x^2 - y, J2=0, free", "x = sqrt(-y)", "refuted"),  # real on it at the origin alone
        ("J1=x - y, J2=0, free", "sqrt(x - y) = 0", "confirmed"),
        (CONE, "y = sqrt(3) x", "confirmed"),
        (CONE, "y/x = -sqrt(3)", "confirmed"),
        (CONE, "y = 1.7320508 x", "refuted"),  # it meets the boundary at the origin alone
        (CONE, "y = sqrt(3) x + sqrt(-x)^2 + x", "refuted"),
        ("J1=|x| - y, J2=0, free", "x = y", "confirmed"),
        ("J1=|x| - y, J2=0, free", "x = 2y", "refuted"),
        ("J1=x - y, J2=0, free", "|x| = y", "refuted"),
        ("J1=x^2 - 2y^2, J2=0, free", "x = sqrt(2) y", "confirmed"),
        ("J1=x^2 - 2y^2, J2=0, x>0, y>0, free", "x = -sqrt(2) y", "refuted"),
    ],
)
def test_one_branch_of_a_boundary(judge, at, boundary, verdict):
    assert judge(at=at, boundary=boundary).verdict == verdict


@pytest.mark.parametrize(
    ("at", "boundary", "verdict"),
    [
        ("J1=x^3+4x-8", "x^3+4x=8", "confirmed"),  # sympy names this root as twice another
        ("J1=x^3+4x-8", "x^3+x=1", "refuted"),
        ("J1=x-sin(2)", "x=2 sin(1) cos(1)", "undecided"),
    ],
)
def test_claimed_transitions(write, at, boundary, verdict):
    path = write("claim.csv", f"label,boundary\na,{boundary}\n")
    assert el.verify(path, "annni", f"free, J2=0, {at}").claims[0].verdict == verdict


@pytest.mark.parametrize(
    ("coupling", "verdict"),
    [("x - 1", "refuted"), ("x^2 - 1", "confirmed"), ("|x| - 1", "confirmed")],
)
def test_a_modulus_claims_a_transition_for_each_sign(judge, coupling, verdict):
    assert judge(at=f"J1={coupling}, J2=0, free", boundary="|x| = 1").verdict == verdict
