"""Error bounds, estimates and inequalities, beside exact counts."""

import pytest
from definition import direct_counts
from hypothesis import assume, given, settings
from hypothesis import strategies as st
from sage.all import (
    QQ,
    RBF,
    SR,
    ZZ,
    ComplexBallField,
    QuadraticField,
    RealBallField,
    dumps,
    loads,
    pi,
)
from strategies import POSITIVE, bounds, build, extended, simple_steps

from sage_lattice import AlgebraicSeries, StepSet
from sage_lattice.series.methods.bounds import BoundMethods

z, F = QQ["z, F"].gens()
BASKETBALL = StepSet([-2, -1, 1, 2])
SIMPLE = st.builds(lambda steps, ends: {"steps": steps, **ends}, simple_steps(POSITIVE), bounds())


def summed(orders, bits):
    """The sum of the orders of an expansion, as a function of the length."""
    balls = ComplexBallField(bits)
    waves = [
        (
            constant.ball(bits) / balls(order.power - order.power.ceil() + 1).gamma(),
            base.ball(bits) * balls(2 * turn).exppii(),
            order.power,
        )
        for order in orders
        for base, turn, constant in order.waves
    ]
    return lambda n: balls.sum(c * b ** ZZ(n) * balls(n) ** power for c, b, power in waves).real()


def check_bound(series, terms, start, residue, size):
    """Check each count below ``size``, and that half the constant, or a third, would not do."""
    constant = series.error_bound(terms, start, residue)
    period = 1 if residue is None else series.period()
    lengths = range(start + ((residue or 0) - start) % period, size, period)
    orders, error, _ = series.asymptotics(terms, residue, prec=53).parts
    counts = series.counts(size)
    slowest = error.rate if error else orders[-1].rate if orders else None
    spread = float((orders[0].rate.ball(64) / slowest.ball(64)).real().log(2)) if orders else 0
    bits = 128 + int(size * spread)
    main = summed(series.asymptotics(terms, residue, prec=bits).parts.orders, bits)
    errors = {n: abs(RealBallField(bits)(counts[n]) - main(n)) for n in lengths}
    if error is None:
        assert constant == 0 and all(each.contains_zero() for each in errors.values())
        return
    rate = RBF(error.rate.ball(64).real())
    ratios = [RBF(errors[n]) / rate**n / RBF(n) ** error.power for n in lengths]
    assert all(ratio < constant for ratio in ratios)
    # The error may come near its bound only in the limit, where it is the next order.
    following = summed(series.asymptotics(terms + 1, residue, prec=128).parts.orders[terms:], 256)
    rate, far = error.rate.ball(256).real(), [n + period * 10**20 for n in lengths[:60]]
    ratios += [RBF(abs(following(n)) / rate ** ZZ(n)) / RBF(n) ** error.power for n in far]
    assert any(ratio > constant / 2 for ratio in ratios)


def check_estimates(series, lengths):
    counts = series.counts(max(lengths) + 1)
    for n in lengths:
        ball = series.estimate(n)
        assert ball.overlaps(RealBallField(200)(counts[n])), n
        assert ball.accuracy() >= 50 if counts[n] else ball.is_zero()


@settings(max_examples=11)
@given(SIMPLE, st.integers(1, 3), st.integers(5, 40), st.none() | st.integers(0, 4))
def test_every_count_is_inside_its_bound_and_its_ball(case, terms, start, residue):
    family = build(case)
    assume(any(family.counts(30)[20:]))
    check_bound(family, terms, start, residue, 2000)
    check_estimates(family, range(2000))


@settings(max_examples=10)
@given(extended(POSITIVE, longest=2), st.integers(1, 2))
def test_bounds_with_patterns_and_catastrophes(case, terms):
    family = build(case)
    assume(any(family.counts(20)[10:]) and family.predicted_degree() <= 4)
    check_bound(family, terms, 12, None, 400)
    check_estimates(family, range(0, 1200, 7))


@pytest.mark.parametrize(
    "make",
    [
        lambda: StepSet({-1: 51, 0: 1, 1: 49}).meanders(),  # a pole next to the branch point
        lambda: StepSet({-1: 49, 1: 51}).meanders(),
        lambda: StepSet({-1: 21, 0: 1, 1: 19}).meanders().avoiding([0, 0]),
        lambda: StepSet([-2, 1, 3]).walks(end=-9),
        lambda: StepSet([-2, 3]).meanders().section(5, 2),  # has no equation within reach
        lambda: BASKETBALL.excursions(ceiling=5).section(3, 1),
        lambda: AlgebraicSeries((1 - 3 * z) ** 2 * F**2 - (1 - 4 * z**2), [1]),
        lambda: AlgebraicSeries((1 - 2 * z + 5 * z**2) * F**2 - 1, [1]),  # no root of unity
        lambda: AlgebraicSeries((1 + 9 * z) * F**3 - 1, [1]),
        lambda: AlgebraicSeries((1 - z - z**2 - z**3) * F - z**9),
    ],
)
@pytest.mark.filterwarnings("ignore:a pole lies")
def test_kinds_of_singularities(make):
    series = make()
    check_bound(series, 1, 10, None, 300)
    check_estimates(series, range(0, 700, 13))


def test_the_errors_of_short_expansions_hold_from_the_first_length():
    """A deep bound is so small that an exact count hides a wrong one; a shallow one is not."""
    for family in (
        BASKETBALL.positive_walks(),
        StepSet([-3, 2]).walks(start=4, end=1, floor=0),
        StepSet({-1: 9, 1: 10}).meanders(),
        StepSet([-1, 0, 1]).bridges().avoiding([1, -1]),
    ):
        for n, count in list(enumerate(family.counts(120)))[1:]:
            short = family._certified().approximation(2, 128, n)
            assert not abs(short.value(n, 128) - count) > short.error(n)


def test_wide_steps_need_no_equation():
    rises = [-7, -2, 3, 11]
    family = StepSet(rises).excursions()
    assert family.predicted_degree() > 10**4
    check_bound(family, 2, 20, None, 100)
    assert family.estimate(90).contains_exact(ZZ(direct_counts(rises, 91, 0, 0, 0)[90]))


def test_algebraic_weights():
    family = StepSet({-1: QuadraticField(2).gen(), 0: 1, 1: 3}).excursions()
    check_bound(family, 2, 5, None, 60)
    check_estimates(family, [0, 7, 300])


def test_estimates_at_any_length_and_precision():
    catalan, n = AlgebraicSeries(1 + z * F**2 - F, [1]), ZZ(10) ** 100
    for length, prec in ((n, 53), (n, 1000), (ZZ(10**5), 300)):
        ball, x = catalan.estimate(length, prec), RealBallField(3000)(length)
        assert ball.accuracy() >= prec - 3 and ball.parent().precision() == prec
        assert ball.overlaps((2 * x + 1).gamma() / (x + 1).gamma() / (x + 2).gamma())
    assert StepSet([-2, 3]).excursions().estimate(n + 1).is_zero()
    assert AlgebraicSeries((1 - 4 * z**2) * (1 - z) * F - (2 - z - 4 * z**2)).estimate(n + 1) == 1
    # The odd terms are those of 1/(1 - z), behind the branch points of sqrt(1 - 4z^2).
    hidden = AlgebraicSeries(((1 - z) * F - 1) ** 2 - (1 - z) ** 2 * (1 - 4 * z**2), [2])
    assert hidden.estimate(n + 1).accuracy() > 50 and 1 in hidden.estimate(n + 1)
    assert AlgebraicSeries(F - z**3).estimate(n).is_zero()


def test_a_bound_from_a_far_length_is_the_next_constant():
    constant = BASKETBALL.excursions().error_bound(2, valid_from=10**40)
    assert 0.58452053677622 < constant < 0.6  # the third term, as ore_algebra gives it


def test_calling_an_expansion():
    expansion = StepSet([-1, 1]).bridges().asymptotics(1)
    assert expansion(100).overlaps(RBF(2**100 / (50 * pi).sqrt())) and expansion(101).is_zero()
    assert expansion(10**100, prec=200).accuracy() > 190
    assert expansion(SR.var("m")).variables() == (SR.var("m"),)
    with pytest.raises(ValueError, match="positive lengths"):
        expansion(0)


MARGINS = {
    "is_log_convex": lambda a, n: a[n] * a[n + 2] - a[n + 1] ** 2,
    "is_log_concave": lambda a, n: a[n + 1] ** 2 - a[n] * a[n + 2],
    "is_increasing": lambda a, n: a[n + 1] - a[n],
}


@settings(max_examples=25)
@given(SIMPLE, st.sampled_from(sorted(MARGINS)), st.booleans())
def test_verdicts_agree_with_the_counts(case, name, strict):
    family = build(case)
    drift = sum(y * weight for (_, y), weight in case["steps"].items())
    assume(case["end"] is not None or not 0 < abs(drift) < 3)  # a small one takes seconds
    verdict, counts = getattr(family, name)(strict), family.counts(402)
    failed = [n for n in range(400) if MARGINS[name](counts, n) < strict]
    assert bool(verdict) == (not failed)
    if failed:
        assert verdict.counterexample == failed[0] + (name != "is_increasing")
    if verdict.eventually:
        assert verdict.valid_from == max(failed, default=-1) + 1
    elif verdict.eventually is False:
        assert failed[-1] > 350


def test_known_verdicts():
    catalan = AlgebraicSeries(1 + z * F**2 - F, [1])
    assert catalan.is_log_convex(strict=True) and catalan.is_increasing()
    assert StepSet([-1, 0, 1]).excursions().is_log_convex().valid_from == 0
    concave = catalan.is_log_concave()
    assert (concave.counterexample, concave.eventually) == (1, False)
    assert loads(dumps(concave)) == concave
    geometric = AlgebraicSeries((1 - 2 * z) * F - 1)
    assert geometric.is_log_convex() and geometric.is_log_concave()
    assert not geometric.is_log_convex(strict=True)


def test_a_late_counterexample_is_found():
    # The terms (n + 1)(999/1000)^n rise up to n = 999.
    verdict = AlgebraicSeries((1000 - 999 * z) ** 2 * F - 10**6).is_increasing()
    assert (verdict.counterexample, verdict.eventually) == (999, False)


def test_an_expansion_that_cannot_decide_says_so():
    # The differences are 2 + 2 cos(n t), whose least value no leading term bounds away from 0.
    denominator = (1 - z) ** 2 * (5 - 6 * z + 5 * z**2)
    numerator = 2 * (5 - 6 * z + 5 * z**2) + (1 - z) * (10 - 6 * z)
    with pytest.raises(ValueError, match="does not decide"):
        AlgebraicSeries(denominator * F - numerator).is_increasing()


def test_bad_arguments():
    family = BASKETBALL.excursions()
    for call, message in (
        (lambda: family.estimate(-1), "non-negative"),
        (lambda: family.estimate(5, prec=1), "precision"),
        (lambda: family.error_bound(0), "number of terms"),
        (lambda: StepSet("a/u + u").excursions().estimate(5), "substitute numbers"),
        (lambda: AlgebraicSeries((1 - z) * F - z**5).error_bound(), "valid_from=5"),
    ):
        with pytest.raises(ValueError, match=message):
            call()


def test_verify_sees_a_wrong_bound_and_a_wrong_ball(monkeypatch):
    family = StepSet([-1, 0, 1]).excursions()
    assert family.verify("error_bound") and family.verify("estimate")
    constant, estimate = family.error_bound(2, 20), family.estimate
    monkeypatch.setattr(BoundMethods, "error_bound", lambda *arguments: constant / 3)
    monkeypatch.setattr(BoundMethods, "estimate", lambda _, n: estimate(n) * (1 + (n > 99)))
    for what in ("error_bound", "estimate"):
        with pytest.raises(ArithmeticError):
            family.verify(what)


def test_leading_waves_make_an_inequality_fail_for_ever():
    z, F = QQ["z, F"].gens()
    # The rise of -10^6 (9/10)^n hides the waves of ((3 + 4i)/5)^n at first.
    series = AlgebraicSeries(
        (1 - 9 * z / 10) * (1 - 6 * z / 5 + z**2) * F
        + 10**6 * (1 - 6 * z / 5 + z**2)
        - (1 - 9 * z / 10)
    )
    verdict, counts = series.is_increasing(), series.counts(200)
    assert verdict.eventually is False
    assert verdict.counterexample == next(n for n in range(199) if counts[n] > counts[n + 1]) > 100


def test_an_estimate_in_a_class_where_the_branch_points_cancel():
    z, F = QQ["z, F"].gens()
    series = AlgebraicSeries(((1 - z) * F - 1) ** 2 - (1 - z) ** 2 * (1 - 4 * z**2), [2])
    assert series.estimate(10**7 + 1).accuracy() > 50 and series.estimate(10**7 + 1).contains_exact(
        1
    )


def test_poles_that_differ_by_a_root_of_unity_at_an_irrational_angle():
    z, F = QQ["z, F"].gens()
    series = AlgebraicSeries((1 - z + 2 * z**2) * (1 + z + 2 * z**2) * F - 1 - z)
    expansion = series.asymptotics(prec=100)
    assert all(expansion(n).contains_exact(series.count(n)) for n in range(40, 44))
    assert all(series.estimate(n).contains_exact(series.count(n)) for n in (5000, 5001))


def test_estimates_that_the_first_call_does_not_prepare():
    long_period = StepSet([-8, 9]).excursions()
    nearly_periodic = StepSet({-1: 1000, 0: 1, 1: 1000}).excursions()
    for F, n in ((long_period, 17 * 40), (long_period, 17 * 300), (nearly_periodic, 5001)):
        assert F.estimate(n).contains_exact(F.count(n)) and F.estimate(n).accuracy() > 50


def test_a_cut_that_is_too_short_for_a_rounded_rate():
    F, n = StepSet({-1: 10**7, 0: 1, 1: 10**7}).excursions(), 10**14
    assert F.estimate(n).accuracy() > 50
    assert F.estimate(n).overlaps(F.asymptotics(6, prec=100)(n))


def test_an_inequality_that_holds_only_past_the_lengths_within_reach():
    # The differences are (n + 2) - 10^7.
    verdict = AlgebraicSeries("F = 1/(1 - z)^3 - 10^7/(1 - z)^2").is_increasing()
    assert str(verdict).endswith("fails first at n = 0, and holds for all large n")
