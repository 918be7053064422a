"""A report's own system, resultants, expansions and bounds are true as they stand on the page."""

import re

import pytest
from definition import direct_counts
from sage.all import CC, QQ, SR, ZZ, QuadraticField, binomial, gamma, polygen
from sage.repl.preparse import preparse

from sage_lattice import AlgebraicSeries, StepSet
from sage_lattice.algebraic.printing.page_fitting import LINE
from sage_lattice.output.forecast import Forecast
from sage_lattice.output.reports import report
from sage_lattice.output.reports.listing import folded_code
from sage_lattice.output.theorems import asymptotics, elimination, systems
from sage_lattice.output.theorems.subject import Options, Subject

D, M = StepSet([-1, 1]).excursions(), StepSet([-1, 0, 1]).excursions()
BASKETBALL = StepSet([-2, -1, 1, 2]).positive_walks(end=1)


def displays(blocks):
    return [block[0] for block in blocks if not isinstance(block, str)]


def solved(display, size):
    """The power series that solve the lines of a display."""
    ring = QQ["t"].fraction_field()[["z"]]
    sides = dict(line.replace("^", "**").split(" = ") for line in display.splitlines())
    values = dict.fromkeys(sides, ring.zero()) | {"z": ring.gen(), "t": ring.base().gen()}
    for _ in range(3 * size):
        values |= {x: ring(eval(side, dict(values))).add_bigoh(size) for x, side in sides.items()}
    return values


@pytest.mark.parametrize(
    "family",
    [
        M.avoiding("U<odd>D"),
        D.with_catastrophes(),
        M.total("area"),
        M.marking("UD", polygen(ZZ, "t")),
        BASKETBALL,
        StepSet([-1, 1]).bridges().avoiding("UUD").marking("D<0>", 3).section(2),
        StepSet([-2, 1]).meanders().section(2, 1),
        StepSet([-1, 0, 1]).excursions(ceiling=2),
    ],
    ids=str,
)
def test_the_displayed_systems_and_resultants_hold(family):
    made = family.report(parts=["minimal_polynomial"], seconds=None)
    method, equation = made["kernel_method"], made["minimal_polynomial"]
    shown = displays([*method.blocks, *method.argument, *equation.argument])
    found = [solved(text, 8) for text in shown if text.startswith("F = ")]
    assert found and all(values["F"].padded_list(8) == family.counts(8) for values in found)
    for text in (text for text in shown if text.startswith("p_")):
        assert not eval(text.split(" = ")[1].replace("^", "**"), dict(found[0]))
    assert "this leaves" in equation.proof and made.code().endswith(".certificate()")
    assert "was run for this report, and printed proved" in equation.proof


def test_a_certificate_that_fails_is_not_called_a_proof(monkeypatch):
    monkeypatch.setattr(report, "run_in_gp", lambda script: "not proved\n")
    proof = M.avoiding("HUH").report(parts=["minimal_polynomial"])["minimal_polynomial"].proof
    assert "Warning" in proof and "proof is the certificate" not in proof


@pytest.mark.parametrize(("up", "points"), [(0, 2), (3, 3)], ids=["no drift", "a pole"])
def test_named_weights_show_each_singularity(up, points):
    t = polygen(ZZ, "t")
    family = StepSet({-1: t, 1: (1 + up) * t}).meanders()
    part = family.report(parts=["asymptotics"], seconds=None)["asymptotics"]
    local = [text.split(" = ")[1] for text in displays(part.argument) if text.startswith("F(z)")]
    power = QQ(str(family.asymptotics(3, residue=0).parts[1].power))
    assert len(local) == points and local[-1].endswith(f"^({-power - 1}))")
    total = 0
    for text in local:
        base = re.search(r"\(1 [-+] [^()]*z\)", text)[0]
        terms = SR(re.sub(r" \+ O\(.*", "", text).replace(base, "x")).coefficients(SR("x"))
        slope = SR(base)(z=1, t=1) - 1
        total += sum((c * binomial(QQ(a), 201) * slope**201).n(900) for c, a in terms)
    count = StepSet({-1: 1, 1: 1 + up}).meanders().count(201)
    assert abs(count - total) < 100 * (4 if up else 2) ** 201 * 201**power


def test_each_series_and_polynomial_has_one_name():
    named = StepSet(U=1, D=-1, H=(3, 0)).excursions().report(parts=["recurrence"])
    assert "Q(" not in str(named) and "altitudes from" not in str(named)
    area = StepSet([-1, 2]).excursions().total("area").report(parts=["closed_form"])
    assert "V(" not in area["closed_form"].proof and "a(n) = [t^" in area["closed_form"].proof


@pytest.mark.parametrize(("module", "limit"), [(systems, "_LENGTH"), (elimination, "_ORDER")])
def test_a_proof_that_does_not_fit_says_so_and_rests_on_the_certificate(monkeypatch, module, limit):
    monkeypatch.setattr(module, limit, 1)
    made = M.avoiding("U<odd>D").report(parts=["minimal_polynomial"], terms=len(limit))
    proof = made["minimal_polynomial"].proof
    assert "does not prove" in proof and "Its proof is the certificate" in proof


@pytest.mark.parametrize(
    ("family", "points"), [(BASKETBALL, 1), (D.with_catastrophes(), 3)], ids=str
)
def test_the_singular_expansions_reach_the_theorem(family, points):
    part = family.report(parts=["asymptotics"], seconds=None)["asymptotics"]
    local = [text for text in displays(part.argument) if text.startswith("F(z)")]
    power = QQ(str(family.asymptotics(3).parts[1].power))
    assert len(local) == points and local[-1].endswith(f"^({-power - 1}))")
    assert ("catastrophes" in part.proof) == (points > 1) and "rho ~" not in part.proof
    # Transferred by hand, the branch points on the page leave an error of the stated order.
    n, total = 600, 0
    for text in local:
        right = text.split(" = ")[1]
        if "mu1" in right:
            names = family.asymptotics(3).constants()
            total += (names["c1"] * names["mu1"] ** n).n(1000)
            continue
        base = re.search(r"O\(\((.*?)\)", right)[1]
        terms = SR(re.sub(r" \+ O\(.*", "", right).replace(f"({base})", "x")).coefficients(SR("x"))
        for c, a in (term for term in terms if term[1] not in ZZ):
            weight = (gamma(n - a) / gamma(-a) / gamma(n + 1)).n(1000)
            total += c.n(1000) * weight * (1 - SR(base)(z=1)) ** n
    rate = 4 if points == 1 else 2
    assert abs(family.count(n) - total) < 1000 * rate**n * n**power


@pytest.mark.parametrize("up", [1, 3], ids=["branch point", "pole"])
def test_a_family_with_no_equation_in_reach_has_its_expansions_on_the_page(up):
    steps = StepSet({-1: 1, 0: 1, 1: up})
    family = (steps.meanders() if up > 1 else steps.excursions()).avoiding("/U^4/", "/D^5/")
    part = (report := family.report(parts=["asymptotics"], seconds=None))["asymptotics"]
    assert "Perron" in part.proof and family._known_branch() is None
    assert r"\det(1 - M(z, u))" in report.latex()
    n, total = 300, 0
    for text in (text for text in displays(part.argument) if text.startswith("F(z)")):
        for c, rate, a in re.findall(r"(-? ?[\d.]+)\*\(1 - ([\d.]+)\*z\)\^\((.*?)\)", text):
            total += CC(c.replace(" ", "")) * binomial(QQ(a), n) * CC(rate) ** n
    assert abs(total / family.count(n) - 1) < 1e-4


def test_a_low_max_degree_keeps_the_exact_constants():
    made = M.avoiding("UD").report(parts=["asymptotics"], max_degree=1, seconds=None)
    assert "sqrt(5)" in str(made) and "prec=53" not in str(made)


def test_a_slow_certificate_is_named_and_not_claimed(monkeypatch):
    monkeypatch.setattr(Forecast, "has_quick_certificate", lambda self: False)
    made = M.avoiding("DHU").report(parts=["minimal_polynomial"])
    assert made.code().endswith("\n# certificate = W.certificate()")
    assert "certificate" not in made["minimal_polynomial"].proof


def test_an_error_bound_gives_its_radius_and_threshold():
    proof = M.report(parts=["asymptotics"], seconds=None)["error_bound"].proof
    assert 1 / 3 < float(re.search(r"radius about ([\d.]+\d)", proof)[1]) < 1
    assert re.search(r"for all n >= \d+\.", proof) and "cut" in proof


@pytest.mark.parametrize("weight", [SR("b"), SR(3).sqrt(), SR.pi()])
def test_partial_fractions_with_a_symbolic_pole(weight):
    family = StepSet({-1: 1, 0: weight, 1: 1}).excursions(ceiling=1)
    made = family.report(parts=["closed_form"], seconds=None)
    formula = SR(displays(made["closed_form"].blocks)[1].split(" = ")[1])
    assert all((formula(n=n) - family.count(n)).expand().is_zero() for n in range(6))


@pytest.mark.parametrize(
    "equation", ["(1 - z - z^2)^2*(1 - 2*z)*F = 1 + z^7", "(1 - z)^3*(1 - z - z^3)*F = 1"]
)
def test_a_rational_series_has_partial_fractions(equation):
    series = AlgebraicSeries(equation, [1])
    made = series.report(seconds=None)
    assert "Differential equation" not in made and "cut" not in made["error_bound"].proof
    assert "F'(z)" in made.statement("differential_equation") and not made.omitted()
    assert made.to_dict()["differential_equation"]["order"] == 1
    assert made.to_dict()["closed_form"]["text"] == repr(series.closed_form())
    assert "Differential equation" in series.report(parts=["differential_equation"])
    fractions, formula, term = displays(made["closed_form"].blocks)
    assert (SR(fractions.split(" = ")[1]) - series.generating_function()).is_zero()
    words = " ".join(made.statement("closed_form").split())
    rates = QQ["r"](re.search("roots r of (.*?), of", words)[1]).roots(CC, multiplicities=False)
    first = int(re.search(r"n >= (\d+)", words)[1])
    for n in range(first, first + 6):
        value = SR(formula.split(" = ")[1].replace("s_1(n)", "0"))(n=n)
        value += sum(SR(term)(n=n, r=r) for r in rates)
        assert abs(CC(value) - series.count(n)) < 1e-6


def test_folded_lines_mean_the_same():
    family = StepSet({-1: 10**70, 1: QQ((-1, 3))}).excursions().avoiding("U<1 mod 3>D|" * 7 + "UUU")
    code = folded_code(f"from sage_lattice import *\nW = {family.construction_code()}")
    assert all(len(row) <= LINE + 2 and row[-1] != "-" for row in code.splitlines())
    scope = {}
    exec("from sage.all import *\n" + preparse(code), scope)
    assert scope["W"] == family and "'" not in code


def test_partial_fractions_with_an_algebraic_multiple_of_a_name():
    steps = {-1: SR("sqrt(2)*b"), 0: 1, 1: 1}
    made = StepSet(steps).excursions(ceiling=2).report(parts=["closed_form"], seconds=None)
    _, formula, term = displays(made["closed_form"].blocks)
    words = " ".join(made.statement("closed_form").split())
    rates = CC["r"](SR(re.search("roots r of (.*?), of", words)[1])(b=3).polynomial(CC))
    for n, count in enumerate(direct_counts(steps, 7, end=0, floor=0, ceiling=2)):
        value = SR(formula.split(" = ")[1].replace("s_1(n)", "0"))
        value += sum(SR(term)(r=r) for r, _ in rates.roots())
        assert abs(CC((value - count)(b=3, n=n))) < 1e-9


def test_a_rational_series_over_an_abstract_number_field_has_its_sum():
    weight = QuadraticField(2, "x", embedding=False).gen()
    made = StepSet({-1: weight, 1: 1}).walks().report(parts=["closed_form"], seconds=None)
    assert "a(n) = (1 + x)^n" in made.statement("closed_form")


def test_each_residue_class_has_its_own_constant():
    family = StepSet([-5, -1, 1]).meanders()
    blocks = asymptotics.asymptotics(Subject(family, options=Options(orders=1))).statement
    named = [dict(re.findall(r"(c\d) ~ ([\d.]+)", text)) for text in displays(blocks)]
    assert [list(each) for each in named] == [["c1"], ["c2"]]
    for residue, each in enumerate(named):
        constant = family.asymptotics(1, residue).constants()["c1"]
        assert float(*each.values()) == pytest.approx(float(constant))
