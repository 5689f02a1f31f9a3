"""Thermodynamics against textbooks, sums over small rings, and the ground states."""

import json
import math
from decimal import Decimal, localcontext
from fractions import Fraction
from itertools import product

import mpmath
import numpy as np
import pytest
from hypothesis import assume, given, settings, strategies as st
from random_models import specs

import exact_ladder as el
from exact_ladder import limits
from exact_ladder.chains.thermal.grids import read_temperatures

pytestmark = pytest.mark.filterwarnings("ignore::exact_ladder.Notice")
ISING = r"H = -J\sum_i s_i s_{i+1} - h\sum_i s_i"
LADDER = "J=1, Jp=1/4, K=1/2"
SCALARS = ("free_energy", "energy", "entropy", "specific_heat", "susceptibility")


def one(model, at, temperature, **options):
    (point,) = el.thermal(model, at, temperature=temperature, **options).points
    return point


def assert_digits(quantity, exact):
    """It has ten digits at least, and is the exact value rounded to them."""
    digits = quantity.digits.partition("e")[0].replace(".", "").lstrip("-0")
    assert len(digits) >= 10
    with mpmath.workdps(30):
        printed = mpmath.mpf(quantity.digits)
        assert mpmath.nstr(printed, len(digits)) == mpmath.nstr(+exact, len(digits))


@pytest.mark.parametrize(
    ("coupling", "field", "temperature"),
    [("1", "1/10", "1/2"), ("1", "0", "1/20"), ("1", "0", "1/1000"), ("-1", "2", "1/1000"),
     ("-1", "1/3", "1/200"), ("1", "1e-30", "1/40"), ("1", "1", "1e6")],
)  # fmt: skip
def test_every_digit_of_the_ising_chain(coupling, field, temperature):
    point = one(ISING, {"J": coupling, "h": field}, temperature, correlations=3)
    with mpmath.workdps(8000 if Fraction(temperature) < 0.01 else 300):
        j, h, t = map(mpmath.mpmathify, (coupling, field, temperature))

        def eigenvalue(t, h, sign=1):
            root = mpmath.sqrt(mpmath.sinh(h / t) ** 2 + mpmath.exp(-4 * j / t))
            return mpmath.exp(j / t) * (mpmath.cosh(h / t) + sign * root)

        def f(t, h):
            return -t * mpmath.log(eigenvalue(t, h))

        step = mpmath.mpf(10) ** (-mpmath.mp.dps // 4)
        ratio = eigenvalue(t, h, -1) / eigenvalue(t, h)
        m = (f(t, h - step) - f(t, h + step)) / (2 * step)
        assert_digits(point.free_energy, f(t, h))
        assert_digits(point.entropy, (f(t - step, h) - f(t + step, h)) / (2 * step))
        curvature = (f(t - step, h) - 2 * f(t, h) + f(t + step, h)) / step**2
        assert_digits(point.specific_heat, -t * curvature)
        curvature = (f(t, h - step) - 2 * f(t, h) + f(t, h + step)) / step**2
        assert_digits(point.susceptibility, -curvature)
        assert_digits(point.correlation_length, -1 / mpmath.log(abs(ratio)))
        assert_digits(point.correlations["s"][3], m**2 + (1 - m**2) * ratio**3)


def test_a_leap_reaches_the_slowest_of_several_slow_decays():
    """Three colours have λ₁ = exp(βJ) - 1 twice, and a ferromagnet beside them is slower still."""
    formula = "-delta(q[i], q[i+1]) - s[i]*s[i+1]"
    model = el.Model(formula, {"q": [1, 2, 3], "s": [1, -1]})
    with mpmath.workdps(1000):
        exact = -1 / mpmath.log(mpmath.tanh(500))
        assert_digits(one(model, None, "1/500").correlation_length, exact)


def test_a_state_of_period_three_has_complex_eigenvalues():
    """The weight 1 for a step up modulo 3, and w = exp(-β) otherwise, has |λ₁| = 1 - w."""
    model = el.Model("1 - delta(mod(q[i] + 1, 3), q[i+1])", {"q": [0, 1, 2]})
    for beta in (1, 700):
        with mpmath.workdps(500):
            w = mpmath.exp(-beta)
            exact = 1 / mpmath.log((1 + 2 * w) / (1 - w))
            assert_digits(one(model, None, Fraction(1, beta)).correlation_length, exact)


def plain_free_energy(spec, couplings, temperature, field=0.0):
    """By a dense matrix between runs of whole cells, filled from the energies of rings."""
    size, cells = len(spec.cell), max(1, spec.cells_in_a_term - 1)
    runs = list(product(*spec.cell * cells))
    _, density = spec.densities[0]
    matrix = np.zeros((len(runs), len(runs)))
    for (row, before), new in product(enumerate(runs), product(*spec.cell)):
        word = before + new

        def value(term, word=word):
            return float(term.value(word, -size * min(p // size for p in term.positions)))

        if not any(map(value, spec.forbid)):
            energy = sum(float(couplings.get(key, 1)) * value(term) for key, term in spec.energy)
            energy -= field * sum(map(value, density))
            matrix[row, runs.index(word[size:])] += np.exp(-energy / temperature)
    return -temperature * np.log(max(abs(np.linalg.eigvals(matrix)))) / size


def small_model(spec, data):
    assume(np.prod([len(values) for values in spec.cell]) ** (spec.cells_in_a_term - 1) <= 16)
    model = spec.model
    return model, {name: Fraction(data.draw(st.integers(-3, 3)), 2) for name in model.couplings}


@settings(max_examples=40)
@given(specs(), st.data())
def test_random_chains_agree_with_a_plain_transfer_matrix(spec, data):
    model, couplings = small_model(spec, data)
    assume(spec.densities)
    point = one(model, couplings, 3)
    step = 1e-3
    here, colder, warmer = (plain_free_energy(spec, couplings, 3 + k * step) for k in (0, -1, 1))
    assert float(point.free_energy) == pytest.approx(here, abs=1e-6)
    assume(point.susceptibility.digits)  # else two families of states are equally likely
    assert float(point.entropy) == pytest.approx((colder - warmer) / (2 * step), abs=1e-4)
    heat = -3 * (colder - 2 * here + warmer) / step**2
    assert float(point.specific_heat) == pytest.approx(heat, abs=1e-4, rel=1e-3)
    down, up = (plain_free_energy(spec, couplings, 3, k * step) for k in (-1, 1))
    slope = -(down - 2 * here + up) / step**2
    assert float(point.susceptibility) == pytest.approx(slope, abs=1e-4, rel=1e-2)


@settings(max_examples=25)
@given(specs(), st.data())
def test_at_low_temperature_the_ground_state_and_its_entropy_are_met(spec, data):
    model, couplings = small_model(spec, data)
    phase, *others = el.solve(model, couplings, free=True).diagrams[0].phases
    assume(not others)
    point = one(model, couplings, "1/1000")
    assert float(point.energy) == pytest.approx(float(phase.energy), abs=1e-9)
    assert float(point.entropy) == pytest.approx(float(phase.entropy), abs=1e-9)


@pytest.mark.parametrize("m", ["1/5", "1/3", "2/3", "-1/2"])
def test_so_they_are_with_the_density_held(m):
    (phase,) = el.solve("triangular-ladder", f"{LADDER}, m={m}").diagrams[0].phases
    point = one("triangular-ladder", f"{LADDER}, m={m}", "1/150")
    assert float(point.energy) == pytest.approx(float(phase.energy), abs=1e-9)
    assert float(point.entropy) == pytest.approx(float(phase.entropy), abs=1e-9)


def test_a_held_density_is_the_legendre_transform_of_its_field():
    held = [one("triangular-ladder", f"{LADDER}, m=1/5", t) for t in ("0.499", "0.5", "0.501")]
    free = one("triangular-ladder", f"{LADDER}, h={held[1].field}", "1/2")
    assert float(free.densities["m"]) == pytest.approx(1 / 5, abs=1e-10)
    work = float(held[1].field) / 5
    assert float(held[1].free_energy) == pytest.approx(float(free.free_energy) + work, abs=1e-10)
    rise = (float(held[2].energy) - float(held[0].energy)) / 0.002
    assert float(held[1].specific_heat) == pytest.approx(rise, rel=1e-4)


def test_two_held_densities_of_free_spins_have_the_entropy_of_mixing():
    model = el.Model("S[i]^2", {"S": [1, 0, -1]}, {"m": "S[i]", "q": "S[i]^2"})
    shares = np.array([0.35, 0.5, 0.15])
    point = one(model, "m=1/5, q=1/2", 1)
    assert float(point.entropy) == pytest.approx(-shares @ np.log(shares), abs=1e-11)


def test_a_spin_in_a_transverse_field_has_van_vlecks_susceptibility():
    formula = r"H = -\sum_i (G\sigma^x_i + h\sigma^z_i)"
    point = one(formula, "G=2, h=0", "1/2", values="1,-1")
    assert float(point.free_energy) == pytest.approx(-np.log(2 * np.cosh(4)) / 2, abs=1e-11)
    assert float(point.susceptibility) == pytest.approx(np.tanh(4) / 2, abs=1e-11)


def test_a_complex_cluster_has_its_levels():
    """A Dzyaloshinskii-Moriya term D turns the gap J above the singlet into √(J² + D²)."""
    formula = r"H = \sum_i [3\vec S_{i,1}\cdot\vec S_{i,2} + 4(\vec S_{i,1}\times\vec S_{i,2})^z]"
    levels = np.array([3 / 4, 3 / 4, -3 / 4 + 5 / 2, -3 / 4 - 5 / 2])
    point = one(formula, None, 2, spin="1/2", per="cell")
    assert float(point.free_energy) == pytest.approx(-2 * np.log(np.exp(-levels / 2).sum()))


def kaufman(width, temperature):
    """The free energy per site of the Ising cylinder."""
    coupling = 1 / temperature
    angles = np.pi * (2 * np.arange(width) + 1) / width
    gammas = np.arccosh(np.cosh(2 * coupling) / np.tanh(2 * coupling) - np.cos(angles))
    return -temperature * (np.log(2 * np.sinh(2 * coupling)) + gammas.mean()) / 2


@pytest.mark.parametrize("width", [5, 9])
def test_a_cylinder_in_balls_and_in_floats(width):
    formula = r"H = -\sum_{<ij>} s_i s_j"
    for temperature in (0.02, 1, 2.27):
        point = one(formula, None, temperature, lattice="square", tube=width)
        assert float(point.free_energy) == pytest.approx(kaufman(width, temperature), abs=1e-10)
        assert not point.free_energy.is_estimate and point.entropy.is_estimate == (width == 9)


@pytest.mark.parametrize("more", ["", ", m=1/5"])
@pytest.mark.parametrize("temperature", ["1/8", "2"])
def test_floats_agree_with_balls(monkeypatch, more, temperature):
    formula = r"H = \sum_i (s_i s_{i+1} + s_i s_{i+3}/3 - s_i s_{i+1} s_{i+4}/5)"
    exact = one(formula, "h=1/2" + more, temperature, correlations=4)
    monkeypatch.setattr(limits, "THERMAL_BALL_STATES", 8)
    rough = one(formula, "h=1/2" + more, temperature, correlations=4)
    is_too_long = float(exact.correlation_length) > 1e9
    assert (rough.correlation_length.digits is None) == is_too_long
    for name in SCALARS if is_too_long else (*SCALARS, "correlation_length"):
        assert float(getattr(rough, name)) == pytest.approx(float(getattr(exact, name)), 1e-7, 1e-9)
    assert float(rough.correlations["s"][4]) == pytest.approx(float(exact.correlations["s"][4]))
    assert rough.energy.is_estimate and not exact.energy.is_estimate


def test_rules_that_make_the_graph_periodic_or_part_it():
    keys = {"sites": {"s": [1, -1]}, "densities": {"m": "s[i]"}}
    alternating = one(el.Model("s[i]*s[i+1]", forbid=["s[i]*s[i+1] + 1"], **keys), None, 1)
    assert (float(alternating.free_energy), alternating.correlation_length.digits) == (-1, "inf")
    uniform = el.Model("s[i]/5", forbid=["s[i]*s[i+1] - 1"], **keys)
    point = one(uniform, None, "1/2")
    assert (float(point.densities["m"]), float(point.correlation_length)) == (-1, 1.25)
    with pytest.raises(el.LimitError, match="keep states apart"):
        one(uniform, "m=1/2", 1)


def test_past_the_limit_on_precision_no_false_digit_is_printed():
    (point,) = json.loads(el.thermal(ISING, "J=1, h=0", temperature="1e-12").to_json())["points"]
    assert point["energy"] == point["free_energy"] == "-1.00000000000"
    assert point["entropy"].startswith("0e-") and point["correlation_length"] is None


@pytest.mark.parametrize(
    ("words", "reason"),
    [
        ("square-lattice --temperature 1", "--tube"),
        ("annni --at J1=1,J2=1 --temperature 1,0", "above 0"),
        ("annni --at J1=1,J2=1,m=2 --temperature 1", "out of range"),
        ("annni --at J1=1,J2=1,m=1 --temperature 1", "no finite field"),
        ("annni --at J1=1 --temperature 1", "needs a value for J2"),
        ("annni --at J1=1,J2=1 --temperature 1:2", "first:last:count"),
        ("annni --at J1=1,J2=1 --temperature 1:2:1e9", "more than 100,000"),
        ("s[i]*s[i+20] --temperature 1", "the limit is 1,048,576"),
    ],
)
def test_bad_input_is_refused(command, words, reason):
    status, _, err = command("thermal", *words.split())
    assert status == 2 and reason in err


def test_the_report_fits_a_column(compiled):
    result = el.thermal(at=f"{LADDER}, m=1/3", temperature="1/200, 1/2", correlations=1)
    page = r"\documentclass[twocolumn]{article}\usepackage{amsmath,amssymb}\begin{document}"
    assert compiled(f"{page}\n{result.to_latex()}\\end{{document}}") == []


def test_a_periodic_family_that_is_barely_beaten_leaves_a_finite_correlation_length():
    values = (1, 2, 3, 4)
    apart = [(x, y) for x in values for y in values if (x > 2) != (y > 2) or x == y > 2]
    rules = [f"delta(s[i],{x})*delta(s[i+1],{y})" for x, y in apart]
    point = one(el.Model("delta(s[i],2)", {"s": values}, {}, rules), None, "1/200")
    assert float(point.correlation_length) == pytest.approx(math.exp(200))  # λ = 1 + exp(-200)


@pytest.mark.parametrize(
    ("formula", "temperature"),
    [
        ("s[i]*s[i+1] + s[i]*s[i+4]/10 - s[i]/3", "1/10"),
        ("-s[i]*s[i+1] - s[i]*s[i+4]/10 - s[i]/10^9", "1/6"),
        ("-s[i]*s[i+1] - s[i]*s[i+4]/10 - s[i]/10^9", "1/4"),
    ],
)
def test_an_estimate_has_no_more_digits_than_its_residuals_allow(monkeypatch, formula, temperature):
    model = el.Model(formula, {"s": [1, -1]}, {"m": "s[i]"})
    exact = one(model, None, temperature)
    monkeypatch.setattr(limits, "THERMAL_BALL_STATES", 8)
    rough = one(model, None, temperature)
    pairs = [(rough.susceptibility, exact.susceptibility), (rough.energy, exact.energy)]
    for estimate, right in [*pairs, (rough.densities["m"], exact.densities["m"])]:
        last_place = Decimal(10) ** Decimal(estimate.digits).as_tuple().exponent
        assert abs(Decimal(estimate.digits) - Decimal(right.digits)) <= last_place


def test_exponents_of_any_length_and_ranges_beyond_floats():
    point = one(el.Model("n[i]", {"n": [0, 1]}, {"rho": "n[i]"}), None, "1e-39")
    with localcontext(prec=80):
        logarithm = -(Decimal(10) ** 39) / Decimal(10).ln()
        exponent = math.floor(logarithm)
        assert point.densities["rho"].digits == f"{10 ** (logarithm - exponent):.11f}e{exponent}"
    assert read_temperatures("1e-400:1:3", True).values[1] == Fraction(1, 10**200)


def test_json_gives_a_typed_fraction_back():
    written = json.loads(el.thermal(ISING, "J=1, h=0", temperature="20/100, 0.5").to_json())
    assert [point["temperature"] for point in written["points"]] == ["20/100", "1/2"]


def test_a_weight_with_no_known_digit_gives_no_wrong_digit():
    """At the first precision, J/T is not known to within 10²⁰. The free energy is -J - h."""
    point = one(ISING, "J=1/3, h=1", "1e-100")
    assert point.free_energy.digits in (None, "-1.33333333333")


def test_a_wide_ball_round_the_field_raises_the_precision():
    """A Heisenberg triangle between Ising spins, whose m = 0 lies on a plateau."""
    pairs = ("ab", "bc", "ac")
    triangle = " + ".join(f"{p}^{x}[i]*{q}^{x}[i]" for p, q in pairs for x in "xyz")
    model = (
        f"J*({triangle}) + K*((a[i] + b[i] + c[i])*u[i] + a[i]*u[i+1])"
        " - u[i]*(a^x[i]*b^x[i] + a^y[i]*b^y[i])"
    )
    at = "J=1, K=1/2, m=0"
    point = one(model, at, "0.0005", spin="1/2")
    assert float(point.energy) == pytest.approx(float(el.solve(model, at, spin="1/2").energy))


def test_a_report_with_two_held_densities_says_what_the_susceptibility_keeps_fixed(write):
    """χ is dm/dh at a fixed field on q. A 3×3 transfer matrix in floats gives 0.1947318718."""
    path = write(
        "quadrupole.toml",
        'hamiltonian = "J*s[i]*s[i+1] + K*s[i]^2*s[i+1]^2"\n'
        '[sites]\ns = [1, 0, -1]\n[densities]\nm = "s[i]"\nq = "s[i]^2"\n',
    )
    result = el.thermal(el.load(path), at="J=1, K=-1/2, m=1/5, q=1/2", temperature=1)
    report = " ".join(str(result).split())
    assert "0.1947318718" in report
    assert "leave out the fields that hold them" in report
    assert "with the other fields fixed and not their densities" in report
