"""A weight may have the name of any letter that a result brings in."""

import re
from collections import Counter

import pytest
from sage.all import QQ, SR, QuadraticField, RealBallField, erf, exp, factorial, matrix, pari, sqrt
from sage.version import banner, version

from sage_lattice import AlgebraicSeries, StepSet, lagrange_series, pretty
from sage_lattice.algebraic.pretty import formula
from sage_lattice.kernel.limit_theorems import brownian_functions

RINGS = pytest.mark.parametrize("weight", [SR.var, lambda name: QQ[name].gen()], ids=["SR", "QQ[]"])


def motzkin(w):
    return StepSet({-1: w, 0: 1, 1: w})


def cubic(w):
    return StepSet({-2: w, -1: w, 1: w}).excursions()


def report(family, *parts):
    """The displays of a report, without its prose."""
    blocks = (b for part in family.report(parts=parts) for b in (*part.blocks, *part.argument))
    return [block[0] for block in blocks if not isinstance(block, str)]


#: Each result, with the letters that it brings in or uses on the way.
RESULTS = {
    "bivariate series": ("u z", lambda w: motzkin(w).meanders().bivariate_series(3)),
    "polynomial": ("u", lambda w: motzkin(w).polynomial()),
    "kernel": ("u z", lambda w: (motzkin(w).kernel(), motzkin(w).kernel_factors(2))),
    "operator": ("Sn", lambda w: motzkin(w).excursions().recurrence().operator()),
    "inversion": ("z", lambda w: lagrange_series([1, w], 3)),
    "expansion": ("c1", lambda w: cubic(w).asymptotics(1)),
    "singular expansion": ("c1 c2", lambda w: cubic(w).singular_expansion(2)),
    "recurrence": ("a", lambda w: motzkin(w).excursions().recurrence()),
    "closed form": ("a k n t x", lambda w: motzkin(w).excursions().closed_form()),
    "nested sums": ("m k1", lambda w: StepSet({-2: 1, -1: w, 1: 1, 2: 1}).meanders().closed_form()),
    "symbolic sum": ("k", lambda w: motzkin(w).excursions().closed_form().symbolic()),
    "program": ("a k", lambda w: motzkin(w).excursions().closed_form().export("maple")),
    "export": ("a", lambda w: motzkin(w).excursions().export("maple")),
    "roots": ("r w", lambda w: StepSet({-3: w, 1: 1}).small_roots(1)),
    "scheme": ("x", lambda w: motzkin(w).excursions().lagrangean_scheme()),
    "diagonal": ("t u", lambda w: motzkin(w).excursions().diagonal()),
    "law": ("X x", lambda w: motzkin(w).excursions().limit_law("returns")),
    "report": (
        "u v G K P k",
        lambda w: report(StepSet({-2: w, 1: 1}).meanders(), "minimal_polynomial"),
    ),
    "report on a pattern": (
        "u K M",
        lambda w: report(motzkin(w).meanders().avoiding("UD"), "minimal_polynomial"),
    ),
}


def shape(result):
    """How often each name occurs: two names that meet would be counted as one."""
    return sorted(Counter(re.findall(r"[A-Za-z]\w*", str(result))).values())


@RINGS
@pytest.mark.parametrize("name", RESULTS)
def test_a_result_has_the_same_shape_whatever_its_weight_is_named(name, weight):
    letters, result = RESULTS[name]
    expected = shape(result(weight("ww")))
    for letter in letters.split():
        assert shape(found := result(weight(letter))) == expected, (letter, found)


@RINGS
def test_a_report_keeps_its_letters_apart_from_a_weight_u_n_or_z(weight):
    assert report(motzkin(weight("u")).meanders())[0] == "P(xi) = u/xi + 1 + xi*u"
    assert report(StepSet({-2: weight("n"), 1: 1}).excursions())[1].startswith("a(xi) = w(3*xi)")
    long_steps = StepSet({(1, -1): weight("z"), (2, 1): 1}).meanders()
    assert re.fullmatch(
        r"P\(xi, u\) = (z\*xi|xi\*z)/u \+ (u\*xi\^2|xi\^2\*u)", report(long_steps)[0]
    )


def test_a_weight_named_zero_is_not_printed_as_0():
    made = StepSet("ZERO/u + u").bridges().report(parts=["counts", "closed_form"], seconds=None)
    assert "P(u) = ZERO/u + u" in made and "6*ZERO^2" in made and "[u^0]" in made


def test_a_report_avoids_the_generator_of_a_number_field():
    assert report(motzkin(QuadraticField(2, "u").gen()).meanders())[0].startswith("P(xi) = u/xi")


@RINGS
def test_the_density_with_a_weight_x(weight):
    x, y = SR.var("x, y")
    law = motzkin(weight("x")).meanders().limit_law("final_altitude")
    rate = (2 * x + 1) / (4 * x)
    for point in {x: 3, y: 2}, {x: QQ((1, 5)), y: 1}:
        assert (law.density() - 2 * rate * y * exp(-rate * y**2)).subs(point).is_trivial_zero()
        assert (law.cdf() - 1 + exp(-rate * y**2)).subs(point).is_trivial_zero()


@pytest.mark.parametrize("family", ["walks", "bridges", "meanders", "excursions"])
@pytest.mark.parametrize("statistic", ["final_altitude", "returns", "height", "area", "U"])
def test_every_law_takes_a_variable_that_is_no_weight(family, statistic):
    def law(a, b):
        return getattr(StepSet({-1: a, 0: b, 1: a}), family)().limit_law(statistic)

    numerical = law(2, 3)
    is_discrete = numerical.name() == "discrete"
    a, b = SR.var("u, v" if is_discrete else "x, y")
    for method in ["generating_function"] if is_discrete else ["density", "cdf"]:
        value = getattr(law(a, b), method)().subs({a: 2, b: 3, SR.var("t"): QQ((1, 2))})
        assert abs((value - getattr(numerical, method)(QQ((1, 2)))).n()) < 1e-12


@RINGS
def test_the_returns_with_a_weight_u(weight):
    u, v = SR.var("u, v")
    function = motzkin(weight("u")).excursions().limit_law("returns").generating_function()
    assert (function - v * u**2 / (v * u + v - 2 * u - 1) ** 2).normalize() == 0


def test_a_named_centre_shows_its_sign():
    assert str(StepSet([-2, -1, 1]).excursions().limit_law("peaks")).startswith("(X_n - c1*n)")
    text = str(StepSet([-1, 1, 2]).excursions().limit_law("U"))
    assert "X_n - c1*n" in text and "c1 ~ 0." in text


def test_the_constants_of_a_law_avoid_the_weights():
    assert str(cubic(SR.var("c1")).limit_law("U")).startswith("(X_n - c2*n)")


def test_a_report_credits_the_package_the_paper_and_the_sage_that_ran():
    made = StepSet([-1, 1]).meanders().report(parts=["counts"])
    assert f"on {banner.split()[0]} {version}," in " ".join(made.text().split())
    for key in "sage_lattice", "BKKKKNW2019":
        assert rf"\cite{{{key}}}" in made.latex() and rf"\bibitem{{{key}}}" in made.latex()


def test_the_laws_of_the_returns_credit_their_source():
    for family in StepSet([-1, 1]).bridges(), StepSet([-1, 1]).excursions():
        assert "arXiv:1805.09065" in family.limit_law("returns").proof()


def test_an_entry_calls_its_weight_y_throughout():
    expected = motzkin(SR.var("y")).excursions().oeis_entry()
    assert "coefficient of y^k" in expected and "y/u + 1 + " in expected
    for weight in SR.var("k"), QQ["x"].gen(), SR.var("u"), QQ["n"].gen():
        entry = motzkin(weight).excursions().oeis_entry()
        assert shape(entry) == shape(expected) and "y^k" in entry and "y/u + 1 + " in entry


def test_entries_of_a_marking_and_of_a_series_call_their_weight_y():
    k = QQ["k"].gen()
    marked = StepSet([-1, 1]).excursions().marking("UD", k).section(2)
    for series in marked, AlgebraicSeries("F = 1 + k*z*F^2", [1]):
        name = series.oeis_entry().splitlines()[1]
        assert len(re.findall(r"\bk\b", name)) == 2 and len(re.findall(r"\by\b", name)) > 1


@pytest.mark.parametrize(
    ("series", "offset"),
    [
        ("z^90/(1-2*z)", "0,92"),
        ("1/(1-z) + z^300", "0,301"),
        ("1/(1-z^2) + 1/(1-z^101) - 1", "0,203"),
        ("1/(1+z+z^2)", "0,1"),
        ("z^100*sqrt(1-4*z)", "0,102"),
    ],
)
def test_the_second_offset_looks_beyond_the_data(series, offset):
    entry = AlgebraicSeries(series).oeis_entry()
    assert f"OFFSET\n{offset}\n" in entry and "COMMENTS" not in entry


def test_an_entry_takes_every_spelling_of_a_statistic():
    dyck = StepSet([-1, 1]).excursions().section(2)
    assert dyck.oeis_entry(0, "Area") == dyck.oeis_entry(0, "area")


def test_a_report_on_marked_heights_has_their_terms():
    marked = StepSet([-1, 1]).excursions().marking("height", "t")
    assert "t^2 + t" in marked.report(parts=["counts"])


def test_the_second_offset_of_a_triangle():
    assert "OFFSET\n0,92\n" in AlgebraicSeries("F = z^90*(1 + 2*t)").oeis_entry()
    assert "rests on the first 10000 terms" in AlgebraicSeries("F = 1 + t*z*F").oeis_entry()


def test_rows_without_walks_need_no_distribution(monkeypatch):
    family = StepSet({-1: -1, 1: 1}).excursions()
    monkeypatch.setattr(type(family), "distribution", None)
    entry = family.section(2, 1).oeis_entry(0, "area")
    assert "DATA\n0, 0, 0" in entry and "OFFSET\n0,1\n\nEXAMPLE" in entry


def test_maple_gets_no_sign_after_an_operator():
    text = (
        StepSet({-1: QuadraticField(QQ(2) / 10**20).gen(), 0: 1, 1: 1}).excursions().export("maple")
    )
    assert "*10^(-10)" in text and not re.search(r"[*^/] *-", text)


def test_a_multinomial_in_each_system():
    from sage_lattice.formulas.sums.affine import Affine
    from sage_lattice.formulas.sums.printing import SumWriter

    written = pretty(SumWriter(None, {})._multinomial([Affine() + k for k in (2, 3, 4)]))
    assert written.spelled("maple") == "combinat:-multinomial(9, 2, 3, 4)"
    assert written.spelled("mathematica") == "Multinomial[2, 3, 4]"
    assert pari(formula("1/{}", written).spelled("pari")) == QQ(2 * 6 * 24) / factorial(9)


def test_pari_reads_functions_matrices_and_congruences():
    for value in erf(SR(1)), SR(2).arctan(), SR(2).arcsinh():
        assert abs(float(pari(pretty(value).spelled("pari"))) - float(value)) < 1e-12
    for rows in [[1, 2], [3, 4]], [[1, 2]], [[1], [2]]:
        assert pari(pretty(matrix(rows)).spelled("pari")) == pari(matrix(rows))
    assert [pari(formula(f"congruent({n}, 4, 3)").spelled("pari")) for n in (7, 8)] == [1, 0]


def test_mathematica_and_maple_get_their_own_forms():
    series = pretty(QQ[["z"]]([1, 1], 2))
    assert series.spelled("mathematica") == "1 + z + O[z]^2"
    derivative = formula("diff(F, 4)(z)")
    assert derivative.spelled("mathematica") == "Derivative[4][F][z]"
    assert derivative.spelled("maple") == "(D@@4)(F)(z)"


@pytest.mark.parametrize("j", [1, 2, 40, 700])
def test_the_zeros_of_airy_s_function_are_enclosed(j):
    for bits in 64, 200, 1400:
        zero = brownian_functions._airy_zero(j, bits)
        ends = [RealBallField(2 * bits)(end) for end in zero.add_error(zero.rad()).endpoints()]
        low, high = (brownian_functions._airy(end)[0] for end in ends)
        assert low * high < 0 and zero.accuracy() >= bits


def test_the_far_tail_of_the_area():
    """Against two terms of the expansion at infinity."""
    x, density = 12, StepSet([-1, 1]).excursions().limit_law("area").density
    leading = 72 * sqrt(6 / SR.pi()) * x**2 * exp(-6 * x**2)
    assert abs((density(x) / leading).n() - 1 + QQ(1) / (9 * x**2)) < 1e-6
