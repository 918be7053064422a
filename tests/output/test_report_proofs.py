"""What a report displays is true of its own model, and its words state what the formulas need."""

import ast
import re
from itertools import combinations_with_replacement
from math import prod, sqrt

import pytest
from definition import direct_counts
from hypothesis import example, given, settings
from hypothesis import strategies as st
from sage.all import AA, CDF, GF, QQ, SR, ZZ, QuadraticField, Zmod, matrix

from sage_lattice import AlgebraicSeries, Recurrence, StepSet, Walks
from sage_lattice.output.reports.formats import Text
from sage_lattice.output.theorems import equations, kernel_method, sums
from sage_lattice.output.theorems.setting import Setting
from sage_lattice.output.theorems.subject import Subject

z, F = QQ["z, F"].gens()
Z, U = 0.004, 0.6


def value(text, names):
    """The number that a displayed text stands for."""
    text = re.sub(r"(\w+) = ([^.,]+)\.\.([^)]+)\)", r"\1=(\2, \3))", text)
    text = re.sub(r"([uv])_(\w)'\(z\)", r"d\1(\2)", text)
    text = re.sub(r"\b([uvhgG])_(\(.*?\)|\w+)", r"\1_(\2)", text).replace("^", "**")

    def evaluate(node, scope):
        if isinstance(node, ast.Call) and node.keywords:
            (limits,) = node.keywords
            low, high = evaluate(limits.value, scope)
            terms = (evaluate(node.args[0], scope | {limits.arg: i}) for i in range(low, high + 1))
            return {"sum": sum, "product": prod}[node.func.id](terms)
        for field, child in ast.iter_fields(node):
            if field in ("left", "right", "operand") and "=" in ast.unparse(child):
                number = ast.Constant(complex(evaluate(child, scope)))
                node = type(node)(**dict(ast.iter_fields(node)) | {field: number})
        return eval(compile(ast.fix_missing_locations(ast.Expression(node)), "", "eval"), scope)

    return evaluate(ast.parse(text, mode="eval").body, names)


def notation(law, start):
    """The roots by numerical algebra, and the series of the walks by their definition."""

    def kernel(z, u):
        return 1 - sum(int(w) * z**x * u**y for (x, y), w in law.terms.items())

    def roots(z):
        u = CDF["u"].gen()
        cleared = u**law.c - sum(w * z**x * u ** (y + law.c) for (x, y), w in law.terms.items())
        return sorted(map(complex, cleared.roots(multiplicities=False)), key=abs)

    def slope(z, u):
        return -sum(y * int(w) * z**x * u ** (y - 1) for (x, y), w in law.terms.items())

    def homogeneous(values):
        return lambda m: sum(map(prod, combinations_with_replacement(values, m)))

    def series(first):
        total, layer = {first: 1}, {first: 1}
        for _ in range(12):
            layer, before = {}, layer
            for k, weight in before.items():
                for (x, y), w in law.terms.items():
                    if k + y >= 0:
                        layer[k + y] = layer.get(k + y, 0) + weight * int(w) * Z**x
            total = {k: total.get(k, 0) + layer.get(k, 0) for k in {*total, *layer}}
        return total

    small, large, walks = roots(Z)[: law.c], roots(Z)[law.c :], series(start)
    return {
        "z": Z,
        "u": U,
        "K": kernel,
        "K_u": slope,
        "u_": lambda i: small[i - 1],
        "v_": lambda i: large[i - 1],
        "du": lambda i: 1 / (Z * slope(Z, small[i - 1])),
        "dv": lambda i: 1 / (Z * slope(Z, large[i - 1])),
        "h_": homogeneous(small),
        "g_": homogeneous([1 / v for v in large]),
        "E": lambda z: series(0)[0],
        "G_": lambda k: lambda z: walks.get(k, 0),
        "G": lambda z, u: sum(weight * u**k for k, weight in walks.items()),
    }


STEPS = st.tuples(st.integers(1, 2), st.integers(-4, 5))
LEVELS = st.none() | st.integers(-1, 3)


@settings(max_examples=40, derandomize=True, deadline=None)
@given(st.dictionaries(STEPS, st.integers(1, 2), max_size=3), LEVELS, LEVELS, st.integers(0, 3))
@example({(1, -2): 1, (1, 2): 1}, 3, 2, 0)
@example({(1, -4): 1, (1, 5): 2}, 3, 3, 0)
@example({(1, -4): 1, (1, 5): 2}, 0, None, 1)
@example({(1, -2): 1}, 0, 0, 1)
def test_each_display_of_the_kernel_method_holds(steps, start, end, kind):
    step_set, start = StepSet({(1, -1): 1, (1, 1): 1} | steps), max(start or 0, 0)
    barriers = [{"floor": 0}, {"floor": 0, "positive": True}, {"ceiling": 4}, {}][kind]
    family = Walks(step_set, start, end, **barriers)
    subject = Subject(family)
    setting, theorem = Setting(subject), kernel_method.theorem(subject)
    if not setting.has_roots:
        return
    names = notation(setting.law, setting.model.start)
    names["F"] = lambda z: sum(int(a) * z**n for n, a in enumerate(family.counts(14)))
    displays = [block[0] for block in theorem.statement + theorem.proof() if block[0][1:]]
    identities = [text for text in displays if text[0] in "FGK" and "r_k" not in text]
    assert identities
    for left, right in (text.split(" = ", 1) for text in identities):
        assert value(right, names) == pytest.approx(value(left, names), rel=1e-7, abs=1e-11)


@pytest.mark.parametrize("steps", [[-1, 0, 1], [-2, -1, 1, 2]])
def test_the_proof_of_a_recurrence_is_an_identity(steps):
    family = StepSet(steps).excursions()
    stated = equations.recurrence(Subject(family)).proof()[1][0].rpartition(" = ")[2]
    z, series = SR.symbol("z"), family.generating_function()
    total = 0
    for i, factor in enumerate(family.recurrence().coefficients()):
        image = series / z**i
        for coefficient in factor.list():
            total, image = total + coefficient * image, z * image.derivative(z)
    assert abs((total - SR(stated)).subs(z=QQ((1, 10))).n(200)) < 1e-40


def words(family, *parts):
    return " ".join(family.report(parts=parts, seconds=None).text().split())


def test_named_weights_keep_one_name_for_the_sequence_and_state_their_sign():
    text = words(StepSet("a/u+b+c*u").excursions(), "recurrence", "closed_form", "asymptotics")
    assert "Let f(n) be" in text and "(n + 4)*f(n + 2)" in text and not re.search(r"\ba\(", text)
    assert "Assume that a, b, c > 0" in text
    assert "1 - p > 0" in words(StepSet("p/u + (1-p)*u").bridges(), "asymptotics")


def test_a_closed_form_states_the_convention_that_it_needs():
    family = AlgebraicSeries(z + z**2 * F + F**2 + z * F**3 - F, [0])
    conventions, text = family.closed_form().conventions(), words(family, "closed_form")
    assert conventions and all(convention in text for convention in conventions)


def test_a_periodic_family_is_reported_by_its_section():
    made = StepSet([-1, 1]).meanders(end=1).report(parts=["counts", "recurrence"], seconds=None)
    assert "a(n) = w(2*n + 1)" in made and "period 2" in made and "1, 2, 5, 14, 42" in made
    data = made.to_dict()
    assert data["counts"][:4] == ["0", "1", "0", "2"] and data["recurrence"]["order"] == 2
    section = data["section"]
    assert (section["stride"], section["first"], section["recurrence"]["order"]) == (2, 1, 1)
    assert made.statement("recurrence").startswith("Here a(n) belongs to the length 2*n + 1.")
    assert "section" not in StepSet([-1, 1]).meanders().report(parts=["counts"]).to_dict()


def test_the_error_bound_of_a_report_holds_as_printed():
    family = StepSet([-1, 0, 1]).excursions()
    made = family.report(parts=["asymptotics"], seconds=None)
    expansion = SR(re.sub(r" \+ O\(.*?\)", "", made["asymptotics"].blocks[1][0].split(" = ")[1]))
    bound = SR(made["error_bound"].blocks[1][0].split(" <= ")[1])
    errors = [abs(family.count(n) - expansion(n=n)).n(300) / bound(n=n).n() for n in (20, 21, 90)]
    assert 1 / 3 < max(errors) <= 1


def test_an_error_bound_names_its_constant_as_the_expansion_does():
    series = AlgebraicSeries((1 - z - z**3) * F - 1, [1])
    made = series.report(orders=1, parts=["asymptotics"], seconds=None)
    bound, legend = made["error_bound"].blocks[1][0].splitlines()
    assert "abs(mu2)^n" in bound and legend.startswith("where mu2 ~ -0.2327")
    assert legend.removeprefix("where") in made.statement("asymptotics")


def test_a_weight_is_never_confused_with_the_length():
    made = StepSet("n/u + 1 + u").excursions().report(parts=["counts", "asymptotics"])
    assert "named n" in made.omitted()["asymptotics"] and "a(n)" not in made


def test_unreadable_radicals_are_left_out_with_the_reason():
    made = StepSet([-1, 2]).excursions().report(parts=["generating_function"], seconds=None)
    assert "Cardano" in made.omitted()["generating_function"] and "Cardano" in made.latex()
    assert "generating_function()" not in made.latex()


@pytest.mark.parametrize(
    ("family", "phrase"),
    [
        (StepSet([-1, 0, 1]).bridges(), "Any step may follow any other"),
        (StepSet([-1, 0, 1]).meanders(start=2), "Reflecting a walk"),
        (StepSet([-1, 2]).excursions().total("^UD*UD+"), "solves the proved recurrence"),
        (StepSet([-1, 2]).excursions().total("area"), "phi(t) = (1 + t)^3"),
        (StepSet([-3, 1, 2]).excursions(), "power sums"),
        (StepSet([(1, 1), (2, -1), (1, 0)]).bridges(), "[z^n*u^0] P(z, u)^m"),
        (StepSet([-1, 1]).positive_walks(), "After its first step"),
        (StepSet([-1, 1]).excursions().total("peaks"), "sqrt(1 - 4*z)"),
        (AlgebraicSeries(1 + z * F**3 - F, [1]), "phi(t) = (1 + t)^3"),
        (AlgebraicSeries(1 + z * F**3 + z**2 * F**2 + z**3 * F**4 - F, [1]), "plane trees"),
        (StepSet([-2, -1, 1, 2]).excursions(), "phi(t) = (1 - t + t^2)^2/(1 - t)^2"),
        (StepSet([-1, 0, 1]).excursions(ceiling=1), "F(z) = (1 - z)/(1 - 2*z)"),
        (StepSet([-1, 0, 1]).excursions().avoiding("HH"), "Catalan numbers"),
        (StepSet([-1, 1]).excursions().avoiding("UUU"), "F(z) = V(z^2)"),
        (StepSet([-1, 0, 1], GF(5)).excursions(), "Lagrange"),
        (StepSet([0, 1, 2]).positive_walks(), "built from the factors of the kernel"),
        (StepSet({-1: 10**220, 0: 1, 1: 1}).excursions(ceiling=1), "the series is rational."),
    ],
    ids=repr,
)
def test_the_proof_of_a_closed_form_follows_its_derivation(family, phrase):
    proof = sums.closed_form(Subject(family)).proof()
    assert phrase in " ".join(Text(proof).written(proof).split())


def test_constraints_are_stated_and_stay_text():
    made = StepSet([-1, 0, 1]).excursions().avoiding("<0>UH*D|^[UH]D$").report(parts=["counts"])
    assert "The pattern <0>UH*D|^[UH]D$ does not occur." in " ".join(made.text().split())
    assert "<0>" not in made.html() and r"\texttt{<0>UH*D|\char94{}[UH]D\char36{}}" in made.latex()


@pytest.mark.parametrize(
    "make",
    [
        lambda: StepSet([-1, 1]).excursions().total("area"),
        lambda: StepSet([-1, 1]).excursions().total("height"),
        lambda: StepSet({-1: 2, 1: 3}, Zmod(6)).meanders(),
        lambda: 1 / (1 - ZZ["z"].gen() * StepSet([-1, 1]).excursions()),
        lambda: StepSet(U=1, D=-1, L=-1).excursions().avoiding("UL", "LU"),
        lambda: StepSet("z*u/(1-z*u) + z/(u-z)").excursions(),
        lambda: StepSet([-1, 1]).excursions().marking("D", lambda x, y: y + 1),
        lambda: StepSet({-1: matrix([[1, 1], [0, 1]]), 1: matrix([[0, 1], [1, 0]])}).excursions(),
    ],
)
def test_every_kind_of_series_has_a_report_without_the_names_of_methods(make):
    made = make().report(parts=["counts", "minimal_polynomial"], seconds=None)
    assert made["counts"].blocks and "it failed" not in made
    assert not re.search(r"\w\(\)|max_degree", made.latex().partition("To reproduce")[0])
    assert bool(made.omitted()) != bool(made["minimal_polynomial"].argument)


def test_arithmetic_is_written_with_its_brackets():
    D, M = (StepSet(steps).excursions() for steps in ([-1, 1], [-1, 0, 1]))
    assert "= (H_1*H_2 + H_1)'/(2 - H_2')" in words((D * M + D).derivative() / (2 - M.derivative()))


def test_an_interrupt_in_a_part_stops_the_report(monkeypatch):
    def interrupted(*arguments):
        raise KeyboardInterrupt

    monkeypatch.setattr(kernel_method, "theorem", interrupted)
    with pytest.raises(KeyboardInterrupt):
        StepSet([-1, 0, 1]).excursions().report(parts=["recurrence"])


@pytest.mark.parametrize(
    ("whole", "stride", "letter"),
    [
        (StepSet([-1, 1]).excursions().with_catastrophes(), 1, "F"),
        (StepSet([-1, 0, 1]).excursions().avoiding("HH"), 2, "W"),
        (StepSet([-1, 0, 1], GF(5)).excursions(ceiling=0), 2, "W"),
    ],
    ids=["its own equation", "the whole series", "rational"],
)
def test_the_proof_for_a_section_names_the_series_that_it_expands(whole, stride, letter):
    section = whole.section(stride, 1)
    part = section.report(parts=["closed_form"], seconds=None)["closed_form"]
    left, right = part.argument[1][0].split(" = ")
    assert left == f"{letter}(z)" and ("at the length" in part.proof) == (letter == "W")
    names = {"z": Z, "sqrt": sqrt, "C": lambda t: 2 / (1 + sqrt(1 - 4 * t))}
    counts = (section if letter == "F" else whole).counts(12)
    assert value(right, names) == pytest.approx(sum(int(a) * Z**n for n, a in enumerate(counts)))


def test_a_numbered_weight_leaves_the_letters_of_the_results():
    text = words(StepSet("z1/u + n1 + F1*u").excursions(), "recurrence")
    assert "F(z) = u_1/(z1*z)" in text and "For all n >= 0" in text and "xi" not in text


def test_a_weight_named_z_is_not_the_variable_of_the_series():
    text = words(StepSet({-1: ZZ["z"].gen(), 1: 1}).excursions(), "recurrence")
    assert "E(xi) = u_1/(xi*z)" in text and "u_1(xi) =" not in text


@pytest.mark.parametrize(
    ("weight", "steps", "phrase"),
    [
        (SR(2).sqrt(), [0, 1], "linear in C at a rational function"),
        (AA(2).sqrt(), [2], "with rational functions phi and R"),
        (GF(4, "x").gen(), [0, 1], "with a polynomial on the right"),
        (SR.pi(), [0, 1], "C(pi*z^2/(1 - z)^2)"),
        (QuadraticField(2, "x").gen(), [0, 1], "C(z^2*x/(1 - z)^2)"),
    ],
    ids=str,
)
def test_the_proof_of_a_closed_form_shows_only_the_given_weights(weight, steps, phrase):
    series = StepSet({-1: weight} | dict.fromkeys(steps, 1)).excursions().algebraic_series()
    blocks = sums.closed_form(Subject(series)).proof()
    proof = " ".join(Text(blocks).written(blocks).split())
    assert phrase in proof and not re.search("theta|w1", proof)


@pytest.mark.parametrize("weights", [{-1: 2, 0: 1, 1: 3}, {-1: 1, 1: 1}], ids=str)
def test_the_reflection_principle_holds_as_printed(weights):
    family = StepSet(weights).meanders(start=4, end=6)
    proof = sums.closed_form(Subject(family)).proof()
    assert ("constant factor" in proof[0]) == (weights[-1] != weights[1])
    right = re.sub(r"\[u\^(\d+)\] P\(u\)\^n", r"free(\1)", proof[1][0].removeprefix("a(n) = "))
    for n in (10, 14):
        names = {"free": lambda rise, n=n: direct_counts(weights, n + 1, end=rise)[n]}
        assert value(right, names) == pytest.approx(direct_counts(weights, n + 1, 4, 6, 0)[n])


@pytest.mark.parametrize("end", [0, 3, None])
def test_positive_walks_with_no_down_step_have_their_series(end):
    weights = {0: 2, 1: 1, 2: 3}
    family, (z, u) = StepSet(weights).positive_walks(end=end), SR.var("z, u")
    stated = kernel_method.theorem(Subject(family)).statement[-1][0]
    kernel = 1 - z * sum(w * u**y for y, w in weights.items())
    text = stated.removeprefix("F(z) = ").replace("[u^3] 1/K(z, u)", "third")
    third = (1 / kernel).derivative(u, 3)(u=0) / 6
    found = eval(text, {"z": z, "K": lambda _, at: kernel(u=at), "third": third})
    counts = direct_counts(weights, 14, end=end, positive=True)
    assert float(found(z=Z)) == pytest.approx(sum(a * Z**n for n, a in enumerate(counts)))


@pytest.mark.parametrize(
    ("series", "part", "phrase"),
    [
        (StepSet({-1: 2, 1: 3}, Zmod(6)).walks(end=2), "recurrence", "W(z) = [u^2] 1/K(z, u)"),
        (
            StepSet([-4, 2]).walks(1, -3, ceiling=4),
            "recurrence",
            "units of 2. This changes no count, and gives the walks from 1 to 3",
        ),
        (StepSet([-1, 3]).meanders(end=8), "minimal_polynomial", "W(z) = F(z^4) gives"),
        (StepSet([-1, 3]).meanders(end=10), "minimal_polynomial", "W(z) = z^2*F(z^4) gives"),
        (StepSet({-1: 2, 1: 3}).walks(), "asymptotics", "a(n) = P(1)^n with P(1) = 5."),
        (StepSet([-2, -1, 1]).excursions(), "asymptotics", "rho = 1/P(tau) = 1/mu1"),
        (StepSet([-1, 1]).meanders(), "asymptotics", "z = -1/2, F(z) = 1 - "),
        (Recurrence("a(n) = n*a(n-1)", [1]), "closed_form", "a(n) = factorial(n)"),
        (Recurrence("a(n) = n*a(n-1)", [1]), "asymptotics", "exp(-n)*sqrt(2*pi*n)*(1 + 1/(12*n)"),
        (Recurrence("a(n) = 2*a(n-1)", [10**80]), "recurrence", f"with a(0) = {10**80} Proof"),
        (Recurrence("a(n) = 2*a(n-1)", [1]), "minimal_polynomial", "has constant coefficients"),
        (2 * StepSet({-1: 0.5, 1: 1}).excursions(), "counts", "2.00000000000000, 0"),
    ],
    ids=range(12),
)
def test_the_rarer_sentences_of_a_report(series, part, phrase):
    assert phrase in words(series, part)
