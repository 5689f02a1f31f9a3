# ruff: noqa: E501
import json
import re
import tracemalloc

import pytest
from hypothesis import assume, given, settings, strategies as st
from printed_models import printed
from random_models import specs

import exact_ladder as el
from exact_ladder.models.comparison import difference

pytestmark = pytest.mark.filterwarnings("ignore::exact_ladder.Notice")


def coefficients(model, sites):
    """Each coupling's mean on a few fixed rings, by evaluating its terms one by one."""
    values, count = dict(zip(model.sites, model.alphabet.values)), len(model.sites)

    def mean(part, seed, cells):
        def value(position):
            site = model.sites[position % count]
            mixed = (position // count % cells + 3) ** 3 * (seed + sites.index(site) + 2) % 11
            return values[site][mixed % len(values[site])]

        return sum(part.evaluate(lambda k, c=c: value(k + c * count)) for c in range(cells))

    means = [[mean(part, seed, 7) for seed in range(9)] for part in model.terms.energy.values()]
    return sorted(row for row in means if any(row))


# fmt: off
SAME = [
    (r"H = -J_1 \sum_{i=1}^{N} \sigma_i \sigma_{i+1} - h \sum_i \sigma_i", {}, "-J*s[i]*s[i+1] - h*s[i]"),
    (r"\mathcal{H}=J\sum_{n}s_ns_{n+1}+K\sum_{n}s_ns_{n+1}s_{n+2}.", {}, "J*s[i]*s[i+1] + K*s[i]*s[i+1]*s[i+2]"),
    (r"Js_is_{i+1}", {}, "J*s[i]*s[i+1]"),
    ("H = J Σᵢ σᵢσᵢ₊₁ + J′ ∑_i σ_i σ_{i+2}", {}, "J*s[i]*s[i+1] + K*s[i]*s[i+2]"),
    ("E = -J ∑<i,j> s_i s_j - h Σ s_i   (2)", {}, "-J*s[i]*s[i+1] - h*s[i]"),
    ("H = -Jp * sum_i(s_i * s_{i+1}) - mu * sum_i s_i", {}, "-J*s[i]*s[i+1] - h*s[i]"),
    (r"H = -J\sum_{j}\prod_{l=0}^{2} s_{j+l}", {}, "-J*s[i]*s[i+1]*s[i+2]"),
    (r"H = \sum_{\substack{i,j\\ i<j}} V s_i s_j/|i-j|", {"range": 2}, "V*s[i]*(s[i+1] + s[i+2]/2)"),
    (r"H = \sum_j J[1+\delta(-1)^j] s_j s_{j+1}", {}, "J*(a[i]*b[i] + b[i]*a[i+1]) + K*(a[i]*b[i] - b[i]*a[i+1])"),
    (r"H = U\sum_i s_{i\downarrow}s_{i\uparrow} - h\sum_{i\sigma} s_{i\sigma}", {}, "U*a[i]*b[i] - h*(a[i] + b[i])"),
    (r"H = \sum_x J s(x) s(x+1)", {}, "J*s[i]*s[i+1]"),
    (r"H = J\sum_i \sigma_z^{(i)}\sigma_z^{(i+1)}", {}, "J*s[i]*s[i+1]"),
    (r"-\beta H = K \sum s_i s_{i+1}", {}, "-K*s[i]*s[i+1]"),
    (r"H = A\sum_{\rm nn} s_i s_j + B\sum_{<<ij>>} s_i s_j + C\sum_{\langle ij\rangle_3} s_is_j", {},
     "A*s[i]*s[i+1] + B*s[i]*s[i+2] + C*s[i]*s[i+3]"),
    (r"H = \sum_{n=1}^{2} J_n\sum_{\langle i,j\rangle_n} s_i s_j", {}, "A*s[i]*s[i+1] + B*s[i]*s[i+2]"),
    (r"H = \sum_{i<j} \frac{V}{|i-j|^2} s_i s_j", {"range": 3}, "V*s[i]*(s[i+1] + s[i+2]/4 + s[i+3]/9)"),
    (r"H = \sum_{i\neq j} V s_i s_j/r_{ij}^3", {"range": 2}, "V*s[i]*(2*s[i+1] + s[i+2]/4)"),
    (r"H = \sum_{i=1}^{N-1}\sum_{j=i+1}^N J|i-j|^{-\alpha} s_i s_j", {"range": 2, "at": "alpha=3"}, "J*s[i]*(s[i+1] + s[i+2]/8)"),
    (r"H = \sum_{r=1}^\infty \frac{V}{r} \sum_i s_i s_{i+r}", {"range": 2}, "V*s[i]*(s[i+1] + s[i+2]/2)"),
    (r"H = \sum_{0<|i-j|\le 2} J_{|i-j|} s_i s_j", {}, "2*A*s[i]*s[i+1] + 2*B*s[i]*s[i+2]"),
    (r"H = \sum_{i<j} V_{ij} s_i s_j, \quad V_{ij} = C_6/|i-j|^6", {"range": 2}, "V*s[i]*(s[i+1] + s[i+2]/64)"),
    (r"H = \frac12\sum_{i}\sum_{j\in nn(i)} J s_i s_j", {}, "J*s[i]*s[i+1]"),
    (r"H = H_0 + H_1 \\ H_0 = J\sum_i s_i s_{i+1} \\ H_1 = -h\sum_i s_i", {}, "J*s[i]*s[i+1] - h*s[i]"),
    (r"H = V\sum_i (s_i+1)(s_{i+1}+1)/4 + E_0", {}, "V*(s[i] + 1)*(s[i+1] + 1)/4"),
    (r"H = J/2 \sum_i s_i s_{i+1}, \qquad s_i=\pm1, s_{N+1} = s_1", {}, "J*s[i]*s[i+1]/2"),
    (r"\newcommand{\s}[1]{\sigma_{#1}} H = J\sum_i \s{i}\s{i+1}", {}, "J*s[i]*s[i+1]"),
    ("```\nH = J \\sum_i s_i s_{i+1}\n```", {}, "J*s[i]*s[i+1]"),
    (r"H = \sum_{i,\alpha} J S_{i,\alpha}S_{i+1,\alpha} + K\sum_i S_{i,1}S_{i,2}", {},
     "J*(a[i]*a[i+1] + b[i]*b[i+1]) + K*a[i]*b[i]"),
    (r"H = J\sum_j (S_{1j}S_{1j+1} + S_{2j}S_{2j+1})", {}, "J*(a[i]*a[i+1] + b[i]*b[i+1])"),
    (r"H = \sum_i H_i, \quad H_i = J(\mu_i+\mu_{i+1})S_i", {}, "J*(a[i] + a[i+1])*b[i]"),
    (r"H = \sum_i [J_1 s_{2i-1}s_{2i} + J_2 s_{2i}s_{2i+1}] - h\sum_i s_i", {},
     "A*b[i]*a[i+1] + B*a[i]*b[i] - h*(a[i] + b[i])"),
    (r"H = J\sum_{i\ \text{odd}} s_i s_{i+1} - h\sum_i (-1)^i s_i", {}, "J*b[i]*a[i+1] - h*(a[i] - b[i])"),
]
REFUSED = [
    (r"H = \sum_i \sigma^z_i\sigma^z_{i+1} - \Gamma\sum_i\sigma^x_i", "quantum"),
    (r"H = \sum_i (S^+_i S^-_{i+1})", "quantum"),
    (r"H = -t\sum_i c^\dagger_i c_{i+1}", "quantum"),
    (r"H = \sum_i (Z_i Z_{i+1} + g X_i)", "quantum"),
    (r"H = \Omega\sum_i |r\rangle\langle g|_i", "projector"),
    (r"H = J\sum_{<ij>} \mathbf{S}_i \cdot \mathbf{S}_j", "vector"),
    (r"H = J\sum_i \vec S_i \cdot \vec S_{i+1}", "vector"),
    (r"H = -J\sum_{<ij>}\cos(\theta_i-\theta_j)", "XY"),
    (r"H = -\sum_i J_i s_i s_{i+1}", "cannot vary from site to site"),
    (r"H = \sum_i s_i s_{i+1} - \sum_i h_i s_i", "--values h="),
    (r"H = \sum_{<ij>} J_{ij} s_i s_j", "cannot vary from site to site"),
    (r"H = \sum_i i\, s_i", "cannot vary from site to site"),
    (r"H = \sum_{i<j} V n_i n_j/|i-j|^6", "--range"),
    (r"H = J\sum_{i,j} s_i s_j", "each pair once.*twice"),
    (r"H = J(\sum_i s_i)^2", "infinite range"),
    (r"H = \sum_i s_i + \sqrt{2}\sum_i s_i s_{i+1}", "not a rational number"),
    (r"H = 2\pi\sum_i n_i n_{i+1}", "irrational"),
    (r"H = \sum_i V n_i n_{i+k}", r"nothing sums over k.*sum_\{k=1\}"),
    (r"H = J\sum_i s_i s_{i+1} - h s_i", "nothing sums over i"),
    (r"H = J\sum_i s_i s_j", "nothing sums over j"),
    (r"H = J\sum_{i=1}^{10} s_i s_{i+1}", "write N"),
    (r"H = J\sum_{i=1}^{N-1} s_i s_{i+1} + J s_N s_1", "outside the sums|single site"),
    (r"H = J\sum_i s_i s_{i+1} - NJ/4", "outside the sums"),
    (r"H = J\sum_i s_i s_i+1", r"s_\{i\+1\}"),
    (r"H = J\sum_i (a_i b_i + b_i a_i+1)", r"a_\{i\+1\}"),
    (r"H = 1/2 J\sum_i s_i", "ambiguous"),
    (r"H = J\sum_{<ij>} \sigma_i S_j", "ambiguous"),
    (r"H = J\sum_i S_i^1 S_i^2", "a leg or a power"),
    (r"H = J\sum_i s_i - \\ - K\sum_i s_i s_{i+1}", "ambiguous"),
    (r"H = J\sum_{i\in A} s_i", "no plaquettes or sublattices"),
    (r"H = J\sum_i s_i + \cdots", "write the terms out"),
    (r"H = J\sum_i s_i, K = 2", "does not use"),
    (r"H = J\sum_{i\neq 3} s_i", "singles out"),
    (r"H = J\sum_{i<2j} s_i s_j", "--range|singles out"),
    (r"Z = \sum_i s_i", "expected H or E"),
]
# fmt: on


@pytest.mark.parametrize(("formula", "options", "plain"), SAME)
def test_a_printed_formula_is_its_plain_twin(formula, options, plain):
    model = el.load(formula, **options)
    twin = el.Model(plain, {site: [1, -1] for site in ("ab" if "a[" in plain else "s")})
    assert coefficients(model, model.sites) == coefficients(twin, twin.sites)


@pytest.mark.parametrize(("formula", "says"), REFUSED)
def test_what_cannot_be_solved_is_refused_in_the_users_terms(command, formula, says):
    status, out, err = command("solve", formula)
    assert (status, out) == (2, "") and re.search(says, err, re.DOTALL)


@pytest.mark.parametrize(
    ("hamiltonian", "says"),
    [
        ("J s_i s_i+1", r"s_\{i\+1\}"),
        ("J s_i s_i + 1", r"s_\{i\+1\}"),
        ("s_i s_j - h s_i", r"s_j|i and j"),
        ("J*s[i]*s_j", "nothing sums over j"),
        ("Js_is_j", "i and j"),
    ],
)
def test_misreadings_with_declared_sites(hamiltonian, says):
    with pytest.raises(el.ExpressionError, match=says):
        el.Model(hamiltonian, {"s": [1, -1]})


@pytest.mark.filterwarnings("default")
def test_a_stored_model_with_pi_opens_with_a_notice():
    with pytest.warns(el.Notice, match="pi is read as a coupling"):
        assert el.Model("2π*50*n[i]*n[i+1]", {"n": [0, 1]}).couplings == ("pi",)


@pytest.mark.parametrize(
    "plain",
    ["Jab*s_i*s_{i+1}", "Jab s_i (s_{i+1}+1) - Jab s_i", "Jab (s_i+1) s_{i+1} - Jab s_{i+1}"],
)
def test_the_plain_form_keeps_its_meaning(plain):
    assert el.Model(plain, {"s": [1, -1]}) == el.Model("Jab*s[i]*s[i+1]", {"s": [1, -1]})


@pytest.mark.parametrize(
    ("options", "values"),
    [
        ([], {"S": "1 -1", "n": "1 0"}),
        (["--values", "-1,0,1"], {"S": "1 0 -1", "n": "1 0 -1"}),
        (["--spin", "S=3/2"], {"S": "3/2 1/2 -1/2 -3/2", "n": "1 0"}),
        (["--values", "n=0..2", "--spin", "1/2"], {"S": "1/2 -1/2", "n": "2 1 0"}),
        (["--values", "S=0,±1,n=1,2"], {"S": "1 0 -1", "n": "2 1"}),
    ],
)
def test_values_of_the_sites(command, options, values):
    out = command("solve", r"-J\sum_iS_in_i", "--free", "--format", "json", *options).out
    assert {k: " ".join(v) for k, v in json.loads(out)["understood"]["sites"].items()} == values


def test_the_density_is_free_only_beside_a_field():
    chain = r"H = J\sum_i n_i n_{i+1}"
    assert el.solve(chain).critical == (0, el.solve(chain).critical[1], 1)
    in_field = chain + r" - \mu\sum_i n_i"
    assert el.solve(in_field).critical == () and len(el.solve(in_field).diagrams[0].phases) == 3
    assert len(el.solve(in_field, over="rho").critical) == 3
    assert "assumed:  n takes 1, 0" in str(el.solve(chain))


def test_the_cell_is_ordered_for_the_shortest_window():
    model = el.load(r"H = J\sum_i (S_{i,1}S_{i,2} + S_{i,1}S_{i+1,2})")
    assert (model.sites, model.window) == (("S_2", "S_1"), 2)


def test_a_formula_is_saved_as_a_model_file(command, tmp_path):
    formula = r"H = \sum_{i<j} V n_i n_j/|i-j|^a - \mu'\sum_i n_i, \quad n_i n_{i+1} = 0"
    path = tmp_path / "saved.toml"
    assert command("models", formula, "--range", 3, "--at", "a=2", "-o", path).status == 0
    saved, direct = (el.solve(source, "a=2", range=3) for source in (path, formula))
    assert json.loads(saved.to_json())["diagrams"] == json.loads(direct.to_json())["diagrams"]
    assert "# Assumed: n takes 1, 0" in path.read_text() and len(saved.model.terms.forbid) == 1


def test_a_tex_file_with_words_round_the_formula(command, write):
    text = "We study, for $J>0$,\n\\begin{equation}\n H = J\\sum_i s_i s_{i+1}\n\\end{equation}\n"
    status, _, err = command("solve", write("a.tex", text))
    assert status == 0 and "only the formula on line 2" in err
    assert "lines 2, 6" in command("solve", write("a.tex", text * 2)).err
    assert "a.tex, line 3" in command("solve", write("a.tex", text.replace("_i s_i", "_i s_k"))).err


@pytest.mark.parametrize(
    "formula",
    [
        r"\sum_i\sum_{k=1}^{99999999} s_i s_{i+k}",
        r"\sum_i" + "".join(rf"\sum_{{{k}=1}}^{{900}}" for k in "klmp") + "s_i",
        r"\sum_i\sum_{k=1}^{9000}\sum_{l=k+1}^{k} s_i s_{i+l}"
        + r"+ \sum_i\sum_{k=1}^{9000} s_i s_{i+k}",
        r"\sum_i" * 5000 + "s_i",
        r"\sum_i " + "{" * 5000 + "s_i" + "}" * 5000,
        r"\sum_i " + r"\frac{" * 500 + "s_i" + "}{2}" * 500,
        r"\sum_i (s_i)" + "^2" * 5000,
        r"\def\a{\a\a} \sum_i \a s_i",
        r"\sum_i s_{9999i} + \sum_i s_i",
        r"\sum_i\sum_{k=1}^{200} J_k s_i",
    ],
    ids=lambda formula: formula[:30],
)
def test_sums_past_a_limit_are_refused_in_little_memory(formula):
    tracemalloc.start()
    with pytest.raises(el.LimitError):
        el.load(formula)
    peak = tracemalloc.get_traced_memory()[1]
    tracemalloc.stop()
    assert peak < 50 * 2**20


@settings(max_examples=200)
@given(specs(), st.data())
def test_a_random_model_in_a_random_style_reads_back(spec, data):
    formula, names = data.draw(printed(spec))
    size = len(spec.cell)
    used = {
        k % size
        for _, t in spec.energy
        for k in (t.positions[:: len(t.positions) - 1] if t.is_delta else t.positions)
    }
    model = el.load(formula, values={names[k]: list(spec.cell[k]) for k in used})
    assert coefficients(model, names) == coefficients(spec.model, "abc"), formula


def shown_hamiltonians(result):
    for text in (result.to_text(), result.to_text(ascii=True)):
        yield text.split("Model\n-----\n\n")[1].split("\n\n")[0]
    yield re.search(r"\$\\displaystyle (.*)\$", result.to_latex())[1]
    yield re.search(r"\$\$(H = .*)\$\$", result._repr_markdown_())[1]


@given(specs())
def test_what_we_print_reads_back_as_the_same_model(spec):
    model = spec.model
    assume(any(part.positions for part in model.terms.energy.values()))
    for shown in shown_hamiltonians(el.solve(model, free=True)):
        again = el.load(shown)
        assert coefficients(again, "abc") == coefficients(model, "abc"), shown
        assert dict(zip(again.sites, again.alphabet.values)) == dict(
            zip("abc", model.alphabet.values)
        )
        assert len(again.terms.forbid) == len(model.terms.forbid)


@pytest.mark.parametrize(
    "model",
    [
        *map(el.load, el.catalog()),
        el.Model(
            "Ji*h[i]*h[i+1] + h1*t1[i]*h[i] + t_j*t1[i]^10 + delta*(t1[i] - h[i]) + hop_x_y'*h[i]"
            " + g*mu_B*B*s_x'[i]/7^20 + Sigma*s_x'[i]*h[i] + E1*delta(t1[i], 1/2)",
            {"h": [1, -1], "t1": ["3/2", "1/2"], "s_x'": [0, 1]},
        ),
    ],
    ids=lambda model: model.name[:12],
)
def test_catalog_and_odd_names_read_back(model):
    if model.relations:  # its couplings are defined, so they cannot be given values
        model = model.replaced(relations=())
    at = dict.fromkeys(model.couplings, -1)
    report = el.solve(model, at) if model.dimension > 1 else el.ring(model, 1, at, free=True)
    lattice = model.geometry.name if model.neighbour_sums else None
    for shown in shown_hamiltonians(report):
        again = el.load(shown, lattice=lattice)
        assert model.dimension == 1 or difference(again, model) is None
        names = {re.sub("_", "", site): site for site in again.sites}
        order = [names[re.sub("_", "", site)] for site in model.sites]
        assert coefficients(again, order) == coefficients(model, model.sites), shown
        assert [c.replace("_", "") for c in again.couplings] == [
            c.replace("_", "") for c in model.couplings
        ]


PIECES = [
    *"+-*/^_()[]{}|<>,=' \n012ijksJ",
    r"\sum",
    r"\frac",
    r"\delta",
    "_{i+1}",
    r"\\",
    r"\in",
    "...",
]


def test_a_damaged_formula_is_read_or_refused_and_often_read():
    outcomes = []
    edits = st.tuples(st.sampled_from(range(97)), st.integers(0, 2), st.sampled_from(["", *PIECES]))

    @settings(max_examples=600)
    @given(st.sampled_from(SAME), st.lists(edits, min_size=1, max_size=2))
    def read(case, changes):
        formula, options, _ = case
        for place, removed, added in changes:
            at = place % len(formula)
            formula = formula[:at] + added + formula[at + removed :]
        try:
            outcomes.append(bool(el.Model(formula, range=options.get("range")).sites))
        except el.ExactLadderError as error:
            outcomes.append(not str(error))

    read()
    assert 0.15 < sum(outcomes) / len(outcomes) < 0.85
