"""The limit laws of the height and the area; distribution functions, digits, proof and verify."""

import pytest
from sage.all import (
    QQ,
    SR,
    RealBallField,
    RealField,
    dumps,
    gamma,
    latex,
    loads,
    numerical_integral,
    pi,
    polygen,
)

from sage_lattice import StepSet, step_sets
from sage_lattice.kernel.limit_theorems import plain_steps, verification

DYCK = StepSet([-1, 1])
LEVEL, DOWN = StepSet({-2: 1, 0: 1, 1: 2}), StepSet({-4: 3, 2: 1})


@pytest.mark.parametrize(
    "family, height, area",
    [
        (StepSet({-2: 3, 2: 1}).walks(2, 0, floor=-1), "theta", "Airy area"),
        (StepSet({-1: 5, 1: 1}).meanders(), "theta", "Airy area"),
        (LEVEL.positive_walks(), "doubled Kolmogorov", "meander area"),
        (StepSet({-1: 3, 1: 1}).bridges(), "Rayleigh", "Gaussian"),
        (DYCK.walks(), "half-normal", "Gaussian"),
        (StepSet({-1: 1, 2: 3}).meanders(1), "Gaussian", "Gaussian"),
        (LEVEL.walks(ceiling=1), "discrete", "meander area"),
    ],
    ids=str,
)
def test_regimes(family, height, area):
    for statistic, name in [("height", height), ("area", area)]:
        law = family.limit_law(statistic)
        assert law.name() == name and law.verify()
        assert loads(dumps(law)) == law and "?" not in latex(law) and "Brownian" in law.proof()


@pytest.mark.parametrize("statistic", ["height", "area"])
@pytest.mark.parametrize("kind", ["excursions", "meanders"])
def test_the_exact_distribution_is_near(kind, statistic):
    family, n = getattr(StepSet([-2, 2]), kind)(), 50
    law, weights = family.limit_law(statistic), family.distribution(statistic, n)
    # Measuring from just below the floor takes away most of the error at this length.
    shift, unit = (4, (n + 1.5) ** 0.5) if statistic == "height" else (2 * n + 2, (n + 1.5) ** 1.5)
    mass, values = sum(weights.values()), sorted(weights)
    for value in values[:: len(values) // 8]:
        exact = sum(w for v, w in weights.items() if v <= value) / mass
        assert abs(law.cdf((value + shift) / unit) - exact) < 0.04


LAWS = [
    (LEVEL.excursions(), "height"),
    (LEVEL.meanders(), "height"),
    (DYCK.walks(end=0, ceiling=0), "area"),
    (DYCK.meanders(), "area"),
    (LEVEL.bridges(), "area"),
    (LEVEL.walks(), "returns"),
    (LEVEL.bridges(), "returns"),
    (LEVEL.walks(ceiling=0), "final_altitude"),
    (LEVEL.meanders(), [-2]),
    (LEVEL.meanders(), [1]),
]


@pytest.mark.parametrize("family, statistic", LAWS, ids=str)
def test_density_moments_and_cdf_agree(family, statistic):
    law, x = family.limit_law(statistic), SR.var("x")
    middle, spread = float(law.mean()), float(law.variance()) ** 0.5
    low = max(middle - 7 * spread, float(law.support()[0]))
    high = min(middle + 7 * spread, float(law.support()[1]))

    def integral(f, end):
        return numerical_integral(f, low, end, algorithm="qng")[0]

    assert abs(integral(x**3 * law.density(), high) - law.moment(3)) < 1e-3
    assert abs(integral(law.density(), middle) - law.cdf(QQ(middle)).n()) < 1e-6
    assert (law.cdf(-SR("oo")), law.cdf(SR("oo"))) == (0, 1)


def test_published_values():
    reals = RealField(200)
    assert DYCK.excursions().limit_law("height").moment(2) == pi**2 / 6
    assert str(DYCK.meanders().limit_law("height").moment(2)) == "1/3*pi^2"
    # Kolmogorov's 5 % point, and the moments of Takács.
    assert abs(DYCK.meanders().limit_law("height").cdf(2 * 1.3581) - 0.95) < 1e-5
    assert DYCK.excursions().limit_law("area").moment(4) == QQ((221, 1008))
    assert DYCK.meanders().limit_law("area").moment(4) == QQ((5345, 3696))
    for x in (QQ((1, 5)), QQ(1), QQ(3)):
        terms = (
            (1 - 4 * k**2 * x**2) * RealField(900)(-2 * k**2 * x**2).exp() for k in range(-99, 99)
        )
        cdf = DYCK.excursions().limit_law("height").cdf(x)
        assert abs(cdf.n(200) / reals(sum(terms)) - 1) < 1e-55
        assert RealBallField(200)(cdf).accuracy() > 180


def test_digits_far_in_the_tails():
    law = StepSet([-2, -1, 1, 2]).excursions().limit_law("returns")
    wide = StepSet([-3, -1, 2]).excursions().limit_law("returns")
    rayleigh = DYCK.bridges().limit_law("returns")
    numbers = [law.probability(60), wide.probability(40), rayleigh.cdf(QQ((1, 10**20)))]
    numbers += [DYCK.walks().limit_law("final_altitude").cdf(-12), law.mean()]
    numbers += [DYCK.walks(end=0, ceiling=0).limit_law("area").cdf(-3)]
    for number in numbers:
        value = number.n(200) if "tail" in str(number) else RealBallField(2000)(number).mid()
        assert value > 0 and number.parent() is SR
        assert abs(number.n() / value - 1) < 1e-13 and abs(float(number) / value - 1) < 1e-13


def test_discrete_cdf():
    for law in (DOWN.excursions().limit_law("returns"), DOWN.meanders().limit_law([-4], 1)):
        masses = law.probabilities(150)
        for x in (-1, QQ((-1, 3)), 0, 2):
            assert abs(law.cdf(x) - sum(p for v, p in masses.items() if v <= x)).n() < 1e-9


def test_symbolic_weights_and_balls():
    law = StepSet("a/u + b + c*u").excursions().limit_law("area")
    numeric = StepSet({-1: 2, 0: 3, 1: 5}).excursions()
    assert abs(law.mean()(a=2, b=3, c=5) - numeric.limit_law("area").mean()).n() < 1e-12
    assert law.verify() and "assumed" in law.proof()
    ball = RealBallField(60)(numeric.limit_law("height", prec=60).cdf(1))
    assert ball.overlaps(RealBallField(60)(numeric.limit_law("height").cdf(1)))
    assert ball.rad() < 1e-12


def test_the_plot_has_the_scale_of_the_area():
    bars, curve = DYCK.excursions().limit_law("area").plot(60)
    assert max(curve.ydata) == pytest.approx(max(bars.ydata), rel=0.1)


@pytest.mark.parametrize("statistic", ["height", "area", "returns", [1, 1]], ids=str)
def test_verify_notices_a_wrong_parameter(statistic, monkeypatch):
    family = StepSet({-1: 1, 0: 1, 1: 2}).bridges()
    values = plain_steps.PlainTheorems._of_the_steps

    def wrong(*arguments):
        *others, variance = values(*arguments)
        return [*others, variance * QQ((26, 25))]

    monkeypatch.setattr(plain_steps.PlainTheorems, "_of_the_steps", wrong)
    with pytest.raises(ArithmeticError, match="but the law has"):
        family.limit_law(statistic).verify()


def test_verify_admits_when_it_cannot_tell(monkeypatch):
    monkeypatch.setattr(verification, "_BUDGET", 10**7)
    with pytest.raises(ValueError, match="neither confirm nor refute"):
        StepSet({-1: 1001, 0: 1, 1: 1000}).meanders().limit_law("final_altitude").verify()


def test_a_family_proves_and_verifies_its_laws():
    assert DYCK.excursions().verify("limit_law")
    assert DYCK.excursions().proof("limit_law").count("The weights are positive") == 5


@pytest.mark.parametrize(
    "family, pattern, name",
    [
        (StepSet([-2, -1, 1, 2]).excursions(), "peaks", "Gaussian"),
        (StepSet({-2: 3, 0: 1, 2: 1}).walks(ceiling=0, end=0), "UH*D", "Gaussian"),
        (LEVEL.meanders(), "descents", "Rayleigh plus Gaussian"),
        (StepSet([-1, 0, 1]).meanders(), "[UD]H", "Gaussian"),
        (StepSet([-1, 2]).walks(), "/U(UU)*/", "Gaussian"),
        (StepSet("a/u + b + c*u").bridges(), "H/", "Gaussian"),
    ],
    ids=str,
)
def test_patterns_as_text(family, pattern, name):
    law = family.limit_law(pattern)
    assert law.name() == name and law.verify() and loads(dumps(law)) == law and law.proof()


def test_text_that_says_what_a_list_says():
    named, plain = StepSet(U=1, D=-1).excursions(), DYCK.excursions()
    for text, same in [("UD", [1, -1]), ("ascents", [1, -1]), ("U", [1]), (".<0>", "returns")]:
        assert named.limit_law(text) == plain.limit_law(text) == plain.limit_law(same)
    assert StepSet(U=1, D=-1, L=-1).bridges().limit_law("[DL]U").centre() == QQ((1, 4))


@pytest.mark.parametrize(
    "steps, pattern, name",
    [
        (DYCK, "hills", "discrete"),
        (DYCK, "^(..)*U", "Gaussian"),
        (DYCK, "^U+", "discrete"),
        (DYCK, "U.", "discrete"),
        (StepSet(U=1, D=-1, L=-1), "UL", "Gaussian"),
    ],
    ids=str,
)
def test_patterns_beyond_independent_steps(steps, pattern, name):
    law = steps.excursions().limit_law(pattern)
    assert law.name() == name and law.verify()


@pytest.mark.parametrize("end, is_bridge", [(0, True), (None, False)], ids=["bridge", "motion"])
def test_reflected_areas_against_the_equation_of_feynman_and_kac(end, is_bridge):
    # The Laplace transform in time of the k-th moment, from x, is p + q e^(-x). At the rate 1/2 it
    # solves f'' - f = -2 k x g and f'(0) = 0, where g is that of the moment before.
    law = step_sets.DispersedDyck(end).limit_law("area")
    x = polygen(QQ)
    p, q, shift = (0 * x, x**0, QQ((1, 2))) if is_bridge else (x**0, 0 * x, QQ(1))
    for k in range(1, 13):
        p = sum((2 * k * x * p).derivative(x, 2 * j) for j in range(k + 1))
        q = sum((k * x * q).derivative(x, j) / 2**j for j in range(2 * k)).integral()
        q += p[1] + q[1]
        power = QQ((3 * k, 2))
        expected = (p[0] + q[0]) * gamma(shift) / (gamma(power + shift) * 2**power)
        assert RealBallField(200)(law.moment(k)).overlaps(RealBallField(200)(expected))


def test_reflected_heights_against_the_time_to_leave_an_interval():
    # That time has the Laplace transform 1/cosh(h) at the rate 1/2.
    law, h = step_sets.DispersedDyck(None).limit_law("height"), SR.symbol("h")
    for k in range(1, 8):
        integral = numerical_integral(k * h ** (k - 1) / h.cosh(), 0, 80)[0]
        expected = integral / (2 ** (k / 2) * gamma(k / 2 + 1))
        assert float(law.moment(k)) == pytest.approx(float(expected))


def test_the_law_of_the_area_far_out_and_around_zero():
    cdf, balls = DYCK.excursions().limit_law("area").cdf(SR.var("x")), RealBallField(53)
    assert cdf.subs(x=100).n() == 1 and cdf.subs(x=balls(-1)) == 0
    assert balls(cdf.subs(x=balls(0).add_error(1))).contains_exact(balls(cdf.subs(x=1)))
