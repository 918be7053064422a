"""Sections, arithmetic and equality, against counts by the definition."""

import inspect
import operator

import pytest
import strategies
from definition import direct_counts
from hypothesis import assume, example, given, settings
from hypothesis import strategies as st
from sage.all import (
    GF,
    QQ,
    RR,
    SR,
    ZZ,
    PowerSeriesRing,
    Zmod,
    binomial,
    dumps,
    loads,
    matrix,
    sage_eval,
    sqrt,
)
from sage.misc import sage_unittest

import sage_lattice
from sage_lattice import AlgebraicSeries, Series, StepSet, Walks

z = ZZ["z"].gen()
DYCK = StepSet([-1, 1]).excursions()
MOTZKIN = StepSet([-1, 0, 1]).excursions()
CATALAN = DYCK.section(2)


@st.composite
def cases(draw, weights=strategies.SIGNED):
    """A family of small degree, and a function that counts it by the definition."""
    steps, bounds = draw(strategies.simple_steps(weights, reach=2)), draw(strategies.bounds())
    family = strategies.build({"steps": steps, **bounds})
    assume(family.predicted_degree() <= 4)
    return family, lambda size: direct_counts(steps, size, **bounds)


def vanishes(polynomial, terms):
    series = PowerSeriesRing(QQ, "z")(terms, len(terms))
    return polynomial and not polynomial(series.parent().gen(), series).truncate(len(terms))


@settings(max_examples=25)
@given(cases(), st.integers(1, 6), st.integers(0, 7))
def test_sections_of_random_families(case, stride, first):
    family, counted = case
    section, terms = family.section(stride, first), counted(first + 16 * stride)[first::stride]
    assert section.counts(16) == terms == [section[n] for n in range(16)]
    assert section.recurrence().counts(16) == terms
    assert section.recurrence().order() <= family.recurrence().order()
    if section.predicted_degree() <= 16:
        assert vanishes(section.minimal_polynomial(), terms)
    if family.predicted_degree() <= 2 and family.ceiling() is None:
        assert section.closed_form().values(6) == terms[:6]


@settings(max_examples=8)
@given(cases(strategies.POSITIVE), st.integers(2, 4), st.integers(0, 5))
@example((DYCK.with_catastrophes(), None), 3, 2)
@example((StepSet({-1: 1, 1: 2}).meanders(), None), 3, 1)
def test_asymptotics_of_random_sections(case, stride, first):
    section = case[0].section(stride, first)
    expansion = section.asymptotics(6, prec=200)
    for n in (200, 201, 202):
        size = section.growth_rate() ** n
        assert abs(expansion(n) - section.count(n)) * 10**5 <= size


OPERATIONS = [operator.add, operator.sub, operator.mul, lambda f, g, *w: f / (1 + z * g)]


@settings(max_examples=15)
@given(cases(), cases(), st.sampled_from(range(4)), st.integers(-2, 3), st.booleans())
def test_arithmetic_on_random_families(one, two, choice, exponent, derived):
    def formula(f, g):
        value = (2 - z * OPERATIONS[choice](f, g)) ** exponent + f
        return value.derivative() if derived else value

    assume(one[0].predicted_degree() * two[0].predicted_degree() <= 8)
    ring = PowerSeriesRing(QQ, "z")
    terms = formula(ring(one[1](31), 31), ring(two[1](31), 31)).padded_list(30)
    series = formula(one[0], two[0])
    assert series.counts(30) == terms
    assert vanishes(series.minimal_polynomial(), terms)
    assert series.degree() <= series.predicted_degree()


def test_least_orders():
    assert CATALAN.recurrence().coefficients() == [QQ["n"]("-4*n - 2"), QQ["n"]("n + 2")]
    assert StepSet([-2, 3]).excursions().section(5).recurrence().order() == 3
    # The whole sequence needs the order 2.
    assert StepSet([-1, 1]).meanders().section(4, 1).recurrence().order() == 1


def test_a_wide_section_needs_no_equation():
    family = StepSet([-5, 6]).excursions()
    section = family.section(11)
    assert section.growth_rate() == family.growth_rate() ** 11
    assert abs(section.asymptotics(4, prec=53)(12) / family.count(132) - 1) * 10**5 < 1
    assert family.section(11, 3).asymptotics(prec=53) == 0


def test_a_section_that_loses_the_dominant_singularity():
    series = AlgebraicSeries("1/sqrt(1 - 9*z^2) + z/(1 - 4*z^2)")
    assert series.section(4, 1).growth_rate() == 16
    assert series.section(4, 1).asymptotics()(5) == 16**5


def test_a_lost_singularity_gives_no_false_growth_rate():
    far = (StepSet([-1, 2]).excursions() + 1 / (1 - z)).section(21, 1)
    assert far.counts(3) == [1, 1, 1] and far.asymptotics(1).error_part()
    with pytest.raises(ValueError, match="refused"):
        far.growth_rate()


def test_sections_with_other_weights():
    for steps in ("a/u + b + c*u", {-1: sqrt(2), 0: 1, 1: 1}, {-1: GF(7)(3), 0: 1, 1: 1}):
        section = StepSet(steps).excursions().section(2, 3)
        assert section.verify("minimal_polynomial") and section.degree() == 4
    with pytest.raises(NotImplementedError, match="characteristic"):
        StepSet([-1, 0, 1], GF(3)).excursions().section(2).minimal_polynomial()


def test_the_common_field_is_found():
    steps = StepSet({-2: 1, 1: 2, 3: 1})
    series = steps.excursions() * steps.meanders() - steps.bridges()
    assert series.predicted_degree() == series.degree() == 10
    assert series.verify("minimal_polynomial")


def test_a_conjugate_is_not_taken_for_the_series():
    one, other = (AlgebraicSeries("F^3 - F = z", [c]) for c in (1, -1))
    assert one != other and (one - other).degree() == 6
    root, negative = (AlgebraicSeries("F^6 = 1 + z", [c]) for c in (1, -1))
    assert (root + negative).predicted_degree() == 6 and root + negative == 0


def test_equality_is_exact_and_hashes_agree():
    forms = [CATALAN, 1 + z * CATALAN**2, 1 / (1 - z * CATALAN), SR(1) * CATALAN / 2 * 2]
    forms += [AlgebraicSeries("F = 1 + z*F^2"), CATALAN + SR.var("a") - SR.var("a")]
    assert all(form == CATALAN for form in forms) and len(set(forms)) == 1
    assert CATALAN + z**500 != CATALAN and not CATALAN == "Catalan"  # noqa: SIM201
    assert StepSet([-1, 1], GF(2)).excursions().section(2) != CATALAN
    assert StepSet([-1, 1]).walks().section(1) == 1 / (1 - 2 * z)
    modular = StepSet([-1, 1], Zmod(4)).walks().section(1)
    assert modular != 1
    with pytest.raises(ValueError, match="integral domain"):  # true, but nothing proves it
        operator.eq(modular, 1 + 2 * z)


def test_families_stay_sets():
    same = StepSet([-2, 2]).excursions()
    assert same != DYCK and same - DYCK == 0 and same == DYCK.section(1) and DYCK.section(1) == same
    assert DYCK[1] == DYCK([1, -1]) and DYCK.graded_component(2) is not same.graded_component(2)


@pytest.mark.parametrize(
    "variable", [z, QQ["z, F"].gen(), SR.var("z"), QQ[["z"]].gen(), QQ["z"]["t"]("z"), z**2 / z]
)
def test_z_from_any_ring(variable):
    assert (CATALAN - 1) / variable == CATALAN**2 and variable * CATALAN**2 + 1 == CATALAN


def test_quotients():
    assert (CATALAN / (2 + z)).base_ring() is QQ and (CATALAN / (1 + z)).base_ring() is ZZ
    assert (MOTZKIN - 1) * (1 / z) == MOTZKIN + z * MOTZKIN**2
    assert (z**40 * CATALAN) / (z**40 * CATALAN**2) == CATALAN**-1
    with pytest.raises(ValueError, match="pole of order 2"):
        CATALAN / z**2
    with pytest.raises(ZeroDivisionError, match="zero series"):
        1 / (CATALAN - 1 - z * CATALAN**2)
    with pytest.raises(ZeroDivisionError, match="no unit"):
        StepSet([-1, 1], Zmod(4)).walks() / 2
    for operand in ("z", None, sqrt(1 - SR.var("z")), QQ[["z"]].gen().O(3)):
        with pytest.raises(TypeError, match="rational function of z"):
            CATALAN + operand


def test_matrices_keep_their_order():
    up, down, level = (
        matrix(ZZ, 2, entries) for entries in ([1, 1, 0, 1], [1, 0, 2, 1], [0, 1, 1, 3])
    )
    f, g = StepSet({1: up, -1: down, 0: level}).excursions(), StepSet({1: down, 0: up}).walks()
    a, b = f.counts(40), g.counts(40)
    assert (f * g).counts(40) == [sum(a[k] * b[n - k] for k in range(n + 1)) for n in range(40)]
    assert ((f * g) / g).counts(40) == a


def test_terms_need_no_equation():
    series = (StepSet({-1: RR(0.5), 1: 1}).excursions() ** 2).section(2)
    assert series.counts(3) == [1, 1, 1.25] and "Nothing is proved" in (2 * series).proof("counts")
    with pytest.raises(ValueError, match="inexact"):
        series.recurrence()
    assert (StepSet([-9, 10]).meanders() * 2).counts(3) == [2, 2, 4]


@pytest.mark.parametrize(
    "series", [CATALAN.section(3, 1), QQ("-1/2") - z * MOTZKIN.derivative() / CATALAN**2], ids=str
)
def test_saving_and_rebuilding(series):
    names = {**vars(sage_lattice), "ZZ": ZZ, "QQ": QQ}
    assert loads(dumps(series)) == series == sage_eval(series.construction_code(), names)
    assert loads(dumps(series.recurrence())).verify()
    sage_unittest.TestSuite(series).run(raise_on_failure=True)


def test_each_method_is_written_once():
    for name, method in inspect.getmembers(Series, inspect.isfunction):
        if not name.startswith("_"):
            for kind in (Walks, AlgebraicSeries, type(CATALAN), type(-CATALAN)):
                assert inspect.unwrap(getattr(kind, name)) is inspect.unwrap(method), name


def test_released_positions_of_arguments():
    series = AlgebraicSeries("F = 1 + z^2*F^2")
    assert series.singular_expansion(2, 1).singularity() == QQ("-1/2")
    assert series.asymptotics(1, 1, None, 4) == 0 == DYCK.asymptotics(1, 3, period=4)
    assert DYCK.singular_expansion(2, index=1) == series.singular_expansion(2, 1)


def test_the_closed_form_of_a_sum_with_a_rational_top():
    form = (AlgebraicSeries("F = (1 - z)^(1/3)") + AlgebraicSeries("F = 1/(1 - z)")).closed_form()
    assert all(form(n) == 1 + (-1) ** n * binomial(QQ((1, 3)), n) for n in range(8))


def test_the_closed_form_of_a_sum_of_a_high_degree():
    f, g = (AlgebraicSeries(f"F = 1 + z*F^{k}", [1]) for k in (4, 5))
    form = (f + g).closed_form()
    assert form(9) == binomial(36, 9) / 28 + binomial(45, 9) / 37 and form.nested_sums() == 0


def test_a_reciprocal_of_a_high_degree():
    excursions = StepSet([-2, -1, 2, 3]).excursions()
    sequences = 1 / (1 - QQ["z"].gen() * excursions)
    terms = QQ["z"]([1, *(-c for c in direct_counts([-2, -1, 2, 3], 40, end=0, floor=0))])
    assert vanishes(sequences.minimal_polynomial(), terms.inverse_series_trunc(40).padded_list(40))


def test_a_riordan_array_whose_branches_part_late():
    array = AlgebraicSeries("F = (1 + z^30*sqrt(1 - 4*z))/(1 - u*z)").riordan_array()
    assert array.g.counts(33) == [1, *[0] * 29, 1, -2, -2] and array.f.counts(3) == [0, 1, 0]


def test_inexact_weights_are_named_in_the_proof_of_a_closed_form():
    assert "values are rounded" in StepSet({1: 0.5, -1: 0.25}).excursions().proof("closed_form")


def test_weights_with_no_sum_pass_the_check_of_counts():
    family = StepSet("1/u + 1/(1 - u)").meanders()
    family._test_counts()
    with pytest.raises(ValueError, match="not summable"):
        family.counts(2)


def test_a_listed_sum_has_an_exact_field():
    halves = StepSet([-1, 1]).excursions().total(lambda walk: walk.area() / 2)
    assert loads(dumps(halves.exact_domain())).field is QQ
