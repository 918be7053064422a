"""Expansions of means and variances, arithmetic on expansions, and the form of their constants."""

import operator

import pytest
from sage.all import (
    AA,
    QQ,
    RBF,
    RR,
    SR,
    ZZ,
    RealBallField,
    dumps,
    latex,
    loads,
    matrix,
    pi,
    polygen,
    sqrt,
)

from sage_lattice import AlgebraicSeries, StepSet, step_sets
from sage_lattice.algebraic.numbers.constant import Constant
from sage_lattice.algebraic.numbers.embedded_fields import EmbeddedField
from sage_lattice.algebraic.numbers.simplification import simplified

DYCK, MOTZKIN = StepSet([-1, 1]), StepSet([-1, 0, 1])
BALLS = RealBallField(200)


def assert_follows(expansion, exact, lengths):
    """The error over the O-term is steady in each class; a wrong term would make it grow."""
    error = expansion.parts.error

    def scaled(n):
        difference = BALLS(exact(n)) - expansion(n, prec=200)
        return RR(difference / error.rate.ball(200).real() ** n / BALLS(n) ** error.power)

    pairs = [(scaled(near), scaled(far)) for near, far in lengths]
    size = max(abs(near) for near, _ in pairs)
    assert all(abs(far - near) < size / 2 for near, far in pairs), pairs


@pytest.mark.parametrize(
    "family, statistic, modulus",
    [
        (step_sets.DispersedDyck(), "H", 2),
        (DYCK.meanders(), "final_altitude", 2),
        (StepSet({-2: 3, 1: 1}).meanders(1), "final_altitude", 3),
        (StepSet({-1: 5, 1: 1}).meanders().avoiding("UUU"), "peaks", 2),
        (StepSet({-1: 2, 1: 3}).meanders(ceiling=3), "area", 2),
    ],
    ids=str,
)
def test_moments_where_the_counts_oscillate(family, statistic, modulus):
    lengths = [(120 + r, 480 + r) for r in range(modulus)]
    for name in ("mean", "variance"):
        exact, expand = getattr(family, name), getattr(family, f"{name}_asymptotics")
        expansion = expand(statistic, 3)
        if expansion.parts.error.rate == Constant.of(1):
            assert_follows(expansion, lambda n, exact=exact: exact(statistic, n), lengths)
        else:
            assert all(abs(RR(expansion(n) - exact(statistic, n))) < 1e-9 for _, n in lengths)
        assert loads(dumps(expansion)) == expansion
        assert repr(loads(dumps(expansion))) == repr(expansion)
        one_class = expand(statistic, 3, 1, modulus)
        assert " mod " not in repr(one_class)
        assert abs(RR(one_class(481, prec=53) / expansion(481, prec=53)) - 1) < 1e-4


def test_classes_that_agree_are_one():
    dispersed, n = step_sets.DispersedDyck(), SR.var("n")
    for residue in (None, 0):
        assert repr(dispersed.mean_asymptotics("H", 1, residue)) == "sqrt(pi*n/2) + O(1)"
    variance = DYCK.meanders().variance_asymptotics("final_altitude", 1)
    assert (variance(n) - (4 - pi) * n / 2).expand().is_trivial_zero()
    mean = dispersed.mean_asymptotics("H", 3)
    assert [line[-15:] for line in repr(mean).split("\n")] == ["for n = 0 mod 2", "for n = 1 mod 2"]
    assert r"\pmod{2}" in latex(mean)
    # Sage's own terms, with their (-1)^n, say the same.
    assert abs(RR((mean.exact_part()(n).subs(n=101) - mean(101)).n().abs())) < 1e-12


def test_a_class_without_walks_has_no_mean():
    with pytest.raises(ValueError, match="no long walks in this class"):
        DYCK.excursions().mean_asymptotics("area", 1, 1)
    assert DYCK.excursions().mean_asymptotics("area", 2, period=1) == (
        DYCK.excursions().mean_asymptotics("area", 2)
    )


def test_constants_of_moments_are_simplest():
    mean = StepSet([-2, 1]).meanders().mean_asymptotics("final_altitude", 1, 0)
    assert repr(mean) == "15/2 + O(1/n)" and mean(3) == QQ((15, 2))
    family = StepSet([-4, 1]).meanders()
    mean = family.mean_asymptotics("final_altitude", 2, 3)
    assert repr(mean).startswith("338/51*(")
    assert_follows(mean, lambda n: family.mean("final_altitude", n), [(303, 603)])
    variance = StepSet([-1, 2, 3]).excursions().variance_asymptotics("/U^2/", 1)
    (constant,) = variance.constants().values()
    assert constant.minpoly().degree() == 3 and abs(constant - 0.0296062) < 1e-7
    total = StepSet([-2, 1]).meanders().total("final_altitude")
    assert not total.asymptotics(1, 1).constants()


def test_named_constants_beside_pi():
    variance = StepSet([-1, 2, 3]).excursions().variance_asymptotics("area", 1)
    assert repr(variance).startswith("(c1 - pi*c2)*n^3 + O(") and "root_of" not in repr(variance)
    assert loads(dumps(variance)) == variance != 2 * variance
    c1, c2 = (BALLS(c) for c in variance.constants().values())
    assert abs(variance(10).n(150) - ((c1 - BALLS.pi() * c2) * 1000).mid()) < 1e-40


def test_sums_of_conjugates():
    x = polygen(QQ)
    fields = EmbeddedField.all((x**5 - x) ** 2 - 7)
    assert fields[0].modulus.is_irreducible()
    for chosen in ([K for K in fields if K.ball(x**5 - x, 53).real() > 0], fields[:2], fields):
        total = Constant.sum(Constant.of(x**5 + 2 * x**4, K) for K in chosen)
        assert simplified(total).ball(300).overlaps(total.ball(300))
        if len(chosen) == 5:
            assert simplified(total).minimal_polynomial() == (x - 8) ** 2 - 175


def test_knuths_constants():
    """Banderier and Wallner give the polynomials; see A322632 and A322633."""
    S, x = StepSet([-2, 5]), polygen(QQ)
    top, bottom = (S.meanders(*ends).section(7, 5) for ends in [(4, 1), (3, 0)])
    ratio = top.asymptotics(2) / bottom.asymptotics(2)
    assert repr(ratio).startswith("c1 - c2/n + O(1/n^2)\n")
    c1, c2 = ratio.constants().values()
    assert 23 * c1.minpoly() == 23 * x**5 - 41 * x**4 + 10 * x**3 - 6 * x**2 - x - 1
    assert abs(c2 - 0.158668226972023) < 1e-14
    assert ratio(100).overlaps(RBF(c1 - c2 / 100))
    assert abs(ratio(100).n(digits=50) - BALLS(c1 - c2 / 100).mid()) < 1e-48
    assert loads(dumps(ratio)) == ratio and repr(loads(dumps(ratio))) == repr(ratio)
    assert_follows(ratio, lambda n: top.count(n) / bottom.count(n), [(30, 120)])
    for scaled in (
        2 * ratio,
        ZZ(2) * ratio,
        ratio + ratio,
        ZZ(2) / (1 / ratio),
        -(ratio / QQ(-0.5)),
    ):
        assert scaled.constants()["c1"].minpoly() == (2 * AA(c1)).minpoly()


@pytest.mark.parametrize("operation", [operator.add, operator.sub, operator.mul, operator.truediv])
@pytest.mark.parametrize(
    "one, other, prec",
    [
        (DYCK.meanders(), DYCK.meanders(2), None),
        (StepSet([-2, -1, 1]).excursions(), StepSet([-2, -1, 1]).bridges(), None),
        (StepSet([-2, 1]).excursions(), StepSet([-2, 1]).meanders(), None),
        (MOTZKIN.meanders(), MOTZKIN.excursions(), 150),
        (StepSet({-1: 1, 0: 1, 1: 2}).meanders(), StepSet({-1: 1, 0: 1, 1: 2}).meanders(1), None),
    ],
    ids=["oscillating", "cubic", "periodic", "balls", "pole"],
)
def test_arithmetic_follows_the_counts(operation, one, other, prec):
    result = operation(one.asymptotics(3, prec=prec), other.asymptotics(3, prec=prec))
    lengths = [(450 + r, 1800 + r) for r in range(one.period())]
    assert_follows(result, lambda n: operation(one.count(n), other.count(n)), lengths)
    assert repr(loads(dumps(result))) == repr(result)


def test_a_quotient_is_silent_where_its_divisor_vanishes():
    ratio = DYCK.excursions().asymptotics(1) / DYCK.bridges().asymptotics(1)
    assert repr(ratio).endswith("for n = 0 mod 2") and ratio(10) == QQ((1, 5))
    for each in (ratio, 2 * ratio):
        with pytest.raises(ValueError, match="says nothing"):
            each(11)


def test_a_quotient_is_an_element_of_the_ring_with_exact_values():
    top, bottom = (F.section(2).asymptotics(2) for F in (DYCK.excursions(), DYCK.bridges()))
    ratio, n = top / bottom, top.parent().gen()
    assert ratio.parent() is top.parent()
    assert ratio(100) == ratio.exact_part().subs(n=100) == QQ((99, 10000))
    assert abs(ratio(10.5) - (1 / 10.5 - 1 / 10.5**2)) < 1e-15
    assert ratio.has_same_summands(1 / n - n**-2 + (n**-3).O())
    assert (ratio * n).log().has_same_summands(-1 / n + (n**-2).O())
    assert (top**-1 * bottom).truncate(1).has_same_summands(n + (n**0).O())
    assert (2 * top)(10) == 2326528 * sqrt(10) / 125 / sqrt(pi)


def test_a_class_in_which_the_branch_points_cancel():
    family = DYCK.walks().having(".<0>$", 0)
    assert repr(family.asymptotics(1, 1)) == "2^n" and family.error_bound(1, 10, 1) == 0
    assert family.error_bound(1, 10, 0) > 0
    series = AlgebraicSeries(family.minimal_polynomial(), family.counts(4))
    with pytest.raises(ValueError, match="a larger max_degree"):
        series.error_bound(1, 10, 1, max_degree=3, period=2)
    assert series.error_bound(1, 10, 1, max_degree=4, period=2) == 0
    z, F = QQ["z, F"].gens()
    # 1/sqrt(1 - 16 z^2) + z/sqrt(1 - 4 z^2): the odd terms are the central binomials.
    a, b = 1 - 16 * z**2, 1 - 4 * z**2
    series = AlgebraicSeries((a * b * F**2 - b - z**2 * a) ** 2 - 4 * z**2 * a * b, [1, 1])
    expansion = series.asymptotics(1, 1, period=2)
    bound = series.error_bound(1, 5, 1, period=2)
    errors = [
        abs(series.count(n) - expansion(n)) * RBF(n**3).sqrt() / 2**n for n in range(5, 99, 2)
    ]
    assert bound / 2 < max(map(RR, errors)) < bound
    late = AlgebraicSeries((1 - 4 * z**2) * (F - z**7) ** 2 - 1, [1])
    with pytest.raises(ValueError, match="pass valid_from=8"):
        late.error_bound(1, 1, 1, period=2)


def test_the_calls_that_refusals_recommend_run():
    steps = StepSet({-1: matrix([[1, 1], [0, 1]]), 1: matrix([[1, 0], [1, 1]])})
    with pytest.raises(NotImplementedError, match=r"excursions\(\).entry\(0, 0\).growth_rate"):
        steps.structural_constants()
    assert steps.excursions().entry(0, 0).growth_rate() > 2
    with pytest.raises(ValueError, match="pass max_degree=") as refusal:
        StepSet([-7, -2, 5]).excursions().mean_asymptotics("area")
    assert "prec" not in str(refusal.value)
    family = StepSet([-1, 0, 3]).excursions()
    with pytest.raises(ValueError, match="pass max_degree=4"):
        family.mean_asymptotics("area", 1, max_degree=3)
    assert family.mean_asymptotics("area", 1, max_degree=4).parts.orders[0].power == QQ((3, 2))


def test_a_later_class_of_a_periodic_family_with_a_pattern():
    family = StepSet({-1: 5, 2: 1}).meanders().avoiding("UUU")
    mean = family.mean_asymptotics("UU", 2, 1)
    assert not mean.constants() and "real_part" not in repr(mean)
    assert_follows(mean, lambda n: family.mean("UU", n), [(151, 451)])


def test_the_classes_of_a_mean_lie_in_the_class_that_was_asked_for():
    strip = StepSet([-5, 1]).meanders(0, None, 5)
    mean = strip.mean_asymptotics("final_altitude", 1, residue=0, period=2)
    assert [mean(n) for n in (60, 62, 64)] == [
        strip.mean("final_altitude", n) for n in (60, 62, 64)
    ]
    assert "mod 6" in repr(mean) and "mod 3" not in repr(mean)
    with pytest.raises(ValueError, match="says nothing"):
        mean(63)


def test_arithmetic_keeps_to_the_class_of_an_operand():
    excursions, meanders = DYCK.excursions(), DYCK.meanders()
    even = excursions.asymptotics(2, 0)
    exact = QQ((excursions.count(1000), meanders.count(1000)))
    for top in (even, loads(dumps(even)), 2 * even / 2):
        quotient = top / meanders.asymptotics(2)
        assert "mod 2" not in repr(quotient) and abs(quotient(1000, 53) / exact - 1) < QQ(1e-4)
    peaks, altitude = excursions.mean_asymptotics("peaks", 2), meanders.mean_asymptotics("area", 3)
    assert "1 mod 2" not in repr(peaks / altitude)
    assert even(11) > 0 and (meanders.asymptotics(1, 1) / meanders.asymptotics(1, 0))(5) == 1


def test_substitution_refuses_a_class_of_which_nothing_is_said():
    quotient = DYCK.excursions().asymptotics(2) / DYCK.bridges().asymptotics(2)
    with pytest.raises(ValueError, match="says nothing"):
        quotient.exact_part().subs(n=11)


@pytest.mark.parametrize("steps", [[-1, 0, 1], [-2, 1]])
def test_a_number_on_the_left_of_an_expansion_in_balls(steps):
    family = StepSet(steps).meanders()
    expansion, count = family.asymptotics(2, prec=80), family.count(900)
    third = QQ((1, 3))
    results = [1 / expansion, 2 * expansion, 1 - expansion, third * expansion, third / expansion]
    for result, exact in zip(
        results, [1 / count, 2 * count, 1 - count, count / 3, third / count], strict=True
    ):
        assert abs(loads(dumps(result))(900) / exact - 1) < QQ(1e-2)


@pytest.mark.parametrize(
    "ends, statistic", [({"end": 0}, "area"), ({"end": 0, "floor": 0}, {"D": 1, "returns": 2})]
)
def test_linear_means_of_which_the_perron_root_says_nothing(ends, statistic):
    family = StepSet([-2, -1, 1, 2]).walks(**ends).avoiding([1, 2, -1])
    mean = family.mean_asymptotics(statistic, 1)
    slope = SR(mean.exact_part().subs(n=1)).n()
    assert abs(slope - (family.mean(statistic, 201) - family.mean(statistic, 200))) < 5e-4


def test_the_mean_of_a_final_altitude_that_stays_near_the_floor():
    family = StepSet({-2: 4, -1: 1, 1: 1, 2: 1}).meanders().avoiding([1, 2, -1])
    limit = SR(family.mean_asymptotics("final_altitude", 1).exact_part()).n()
    a, b, c = (family.mean("final_altitude", n) for n in (100, 200, 400))
    assert abs(limit - (a - 6 * b + 8 * c) / 3) < 1e-2  # Richardson's extrapolation
