"""Figures in parameters, against direct evaluation of the energies of all short periodic states."""

import math
import subprocess
import sys
from itertools import product

import numpy as np
import pytest
from matplotlib import pyplot
from matplotlib.path import Path

import exact_ladder as el
from exact_ladder import limits
from exact_ladder.export.figures.sheet import placed
from exact_ladder.phases.curved.panels import curved_plane

WORDS = [word for period in range(1, 7) for word in product((1, -1), repeat=period)]


@pytest.fixture(autouse=True)
def close_figures():
    pyplot.switch_backend("agg")
    yield
    pyplot.close("all")


def energy(word, first, second):
    """The ANNNI chain's energy per site in a periodic state."""
    spins = np.array(word)
    return -np.mean(spins * (first * np.roll(spins, 1) + second * np.roll(spins, 2)))


def is_lowest(phase, first, second):
    word = [1 if sign == "+" else -1 for sign in phase.label.split(" & ")[0]]
    least = min(energy(other, first, second) for other in WORDS)
    return energy(word, first, second) <= least + 1e-18 + 1e-12 * abs(least)


def plane_of(at, frame=None, model="annni"):
    return curved_plane(el.solve(model, at, free=True).diagrams[0].data, None, frame)


def regions_at(plane, point):
    def is_within(corners):
        return Path(np.array(corners, float)).contains_point(point)

    return [x for x in plane.regions if is_within(x.corners) and not any(map(is_within, x.holes))]


def labels_of(plane):
    return {each.phase.label for each in (*plane.regions, *plane.marks)}


def texts_of(figure):
    return [text.get_text() for ax in figure.axes for text in ax.texts]


PLANES = [
    (
        "J1=x^2+y^2-1, J2=x*y-1/4, x^2+y^2<4",
        lambda x, y: x * x + y * y < 4 and (x * x + y * y - 1, x * y - 0.25),
    ),
    (
        "J1=x^2+y^2-1, J2=-1/4, x^2+y^2>1/9",
        lambda x, y: x * x + y * y > 1 / 9 and (x * x + y * y - 1, -0.25),
    ),
    ("J1=1/x, J2=-sqrt(y)", lambda x, y: (1 / x, -math.sqrt(y))),
    ("J1=x+cos(y), J2=x sin(2y)", lambda x, y: (x + math.cos(y), x * math.sin(2 * y))),
]


@pytest.mark.parametrize(("at", "couplings"), PLANES)
def test_each_point_is_painted_with_its_lowest_phase_or_is_blank(at, couplings):
    plane = plane_of(at)
    assert labels_of(plane) == {"+", "+-", "++--"}
    low, high = np.array(plane.frame, float).T
    for point in np.random.default_rng(1).uniform(low, high, (25, 2)):
        values = couplings(*point)
        found = regions_at(plane, point)
        assert len(found) == bool(values)
        assert all(is_lowest(region.phase, *values) for region in found)


def test_each_curve_obeys_its_equation_and_a_pole_has_none():
    plane = plane_of("J1=1/x, J2=-y", frame="x=-2:2, y=-2:2")
    x, y = plane.problem.parameters.parameters
    assert {curve.equation is None for curve in plane.curves} == {True, False}
    for curve in plane.curves:
        left, right = curve.equation.sides if curve.equation else (x, 0)
        for point in curve.points:
            assert abs((left - right).subs(dict(zip((x, y), point)))) < 1e-4


def test_an_island_is_marked_where_it_is_lowest_and_only_if_the_frame_has_it():
    at = "J1=(x-1)^2+(y-1/3)^2-1/10^8, J2=0"
    (mark,) = plane_of(at).marks
    assert mark.phase.label == "+-"
    assert math.dist(mark.point, (1, 1 / 3)) < 1.1e-4
    assert labels_of(plane_of(at, frame="x=1.0001:2, y=0:1")) == {"+"}
    assert labels_of(plane_of(at, frame="x=1.00009:2, y=0:1")) == {"+", "+-"}


def test_a_thin_band_within_one_phase_is_marked_and_drawn():
    plane = plane_of("J1=(x^2-y)(x^2-y+1/10000), J2=0", frame="x=1:2, y=0:5")
    (mark,) = plane.marks
    x, y = map(float, mark.point)
    assert 1 <= x <= 2 and abs(y - x * x) < 2e-4
    assert len({curve.equation for curve in plane.curves}) == 2


@pytest.mark.parametrize(
    ("at", "frame", "place"),
    [
        ("J1=(x-1)(x-1.0001), J2=0", "x=0:3", 1.00005),
        ("J1=0.99999999-cos(x-pi/2), J2=0", "x=2pi:4pi", 2.5 * math.pi),
    ],
)
def test_a_short_interval_is_marked(at, frame, place):
    (mark,) = plane_of(at, frame).marks
    assert float(mark.point[0]) == pytest.approx(place, abs=1e-5)


def test_one_angle_gives_a_circle_with_exact_angles():
    plane = plane_of("J1=cos(theta), J2=sin(theta)")
    assert plane.is_circle and not regions_at(plane, (0.02, 0.02))
    for angle in np.arange(0.1, 6.2, 0.3):
        cosine, sine = math.cos(angle), math.sin(angle)
        (region,) = regions_at(plane, (0.5 + cosine / 4, 0.5 + sine / 4))
        assert is_lowest(region.phase, cosine, sine)
    texts = {label.picture.marks[0].text for label in placed(plane, 210, 210).inside}
    assert {r"$\pi/2$", r"$2\pi - \arctan(1/2)$"} <= {text.replace(" /", "/") for text in texts}


def test_degenerate_phases_share_a_region():
    plane = plane_of("J1=(x+abs(x))y, J2=1", frame="x=-1:1")
    (region,) = regions_at(plane, (-0.5, 0.1))
    assert {phase.label for phase in (region.phase, *region.degenerate)} == {"+", "+-"}


def test_unsettled_phases_are_in_the_key(monkeypatch):
    monkeypatch.setattr(limits, "INEQUALITY_STEPS", 1)
    monkeypatch.setattr(limits, "CURVES_DEGREE", 0)
    figure = el.plot("annni", "J1=(x-7)^2+(y-1/7)^2-1/10^8, J2=0", free=True)
    assert "unsettled:" in texts_of(figure)


def test_irrational_couplings_give_the_energy_and_the_staircase():
    first, second = -math.sqrt(2), -math.cos(0.9)
    curve, staircase = el.plot("annni", "J1=-sqrt(2), J2=-cos(0.9)").axes
    densities, energies = curve.lines[0].get_data()
    for m, drawn in zip(densities, energies):
        words = [word for word in WORDS if abs(np.mean(word) - m) < 1e-9]
        assert drawn == pytest.approx(min(energy(word, first, second) for word in words))
    for (low, m), (high, _) in staircase.collections[0].get_segments():
        field = (low + high) / 2
        best = min(WORDS, key=lambda word: energy(word, first, second) - field * np.mean(word))
        assert low < high and np.mean(best) == pytest.approx(m)


@pytest.mark.parametrize(("axes", "names"), [("x,m", ["$x$", "$m$"]), ("h,x", ["$h$", "$x$"])])
def test_a_parameter_against_the_density_or_its_field(axes, names):
    (ax,) = el.plot("annni", "J1=-1, J2=x^3", axes=axes).axes
    assert [ax.get_xlabel(), ax.get_ylabel()] == names
    assert "x^3" in "".join(texts_of(ax.figure)) or "x^{3}" in "".join(texts_of(ax.figure))


def test_tikz_and_one_diagram_are_in_the_parameters():
    at = "J1=x^2-1, J2=y"
    assert "% The coordinates are (x, y)." in el.tikz("annni", at, free=True)
    ax = el.plot_diagram(el.solve("annni", at, free=True).diagrams[0], frame={"y": (-1, "pi")})
    assert (ax.get_xlabel(), ax.get_ylim()) == ("$x$", (-1, math.pi))


def test_a_state_is_drawn_whatever_the_definitions():
    with pytest.warns(el.Notice, match="J1"):
        figure = el.plot("annni", "J1=x^2, m=0", state="(+)^(L(1+m)/2) (-)^(L(1-m)/2)")
    assert len(figure.axes) == 1


@pytest.mark.parametrize(
    ("at", "options", "message"),
    [
        ("J1=x*y, J2=z", {}, "fix z with --at"),
        ("J1=x^2, J2=y", {"axes": "J1,J2"}, "J1 is not an open parameter"),
        ("J1=x^2, J2=y", {"frame": "x=pi:3"}, "must run upwards"),
        ("J1=x^2, J2=y", {"frame": "z=0:1"}, "the axes are x and y"),
        ("J1=1, J2=x^2, x>1", {"frame": "x=0:1/2", "free": True}, "exclude all of this frame"),
        ("J1=x^2, J2=1", {"figure": "energy"}, "give x with --at"),
        ("J1=sqrt(2), J2=1", {"figure": "diagram"}, "no parameter is open"),
    ],
)
def test_refusals(at, options, message):
    with pytest.raises(el.ParameterError, match=message):
        el.plot("annni", at, **options)


def test_a_linear_figure_loads_nothing_for_parameters():
    code = "import sys, exact_ladder as el; el.tikz('annni', free=True); print(*sys.modules)"
    loaded = subprocess.run(
        [sys.executable, "-c", code], capture_output=True, text=True, check=True
    )
    assert "exact_ladder.export.figures.tikz" in loaded.stdout
    assert not any(word in loaded.stdout for word in ("sympy", "z3", "curved", "rooms"))


@pytest.mark.parametrize(
    ("coupling", "label"),
    [
        ("x^3 - 4x - 8", r"$x \approx 2.64944$, $x^{3} - 4x - 8 = 0$"),
        ("sin(x)^3 - 4sin(x)(1+cos(x))^2 - 8(1+cos(x))^3", r"\tau^{3} - 4\tau - 8 = 0"),
        ("sin(x)^3 - 4sin(x)(1+cos(x))^2 + 8(1+cos(x))^3", r"\tau^{3} - 4\tau + 8 = 0"),
    ],
)
@pytest.mark.filterwarnings("ignore::exact_ladder.Notice")
def test_a_transition_is_a_root_of_the_polynomial_beside_it(coupling, label):
    """sympy writes each of these roots as twice that of another polynomial.

    With τ = tan(x/2) = sin x/(1 + cos x), the last two are (1 + cos x)³ times a cubic in τ.
    """
    assert label in el.tikz("J*s[i]*s[i+1]", f"J={coupling}", free=True)
