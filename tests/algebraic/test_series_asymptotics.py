"""Singularity analysis of algebraic series, against exact counts and published formulas."""

import pytest
import strategies
from hypothesis import HealthCheck, assume, given, settings
from hypothesis import strategies as st
from sage.all import (
    AA,
    CBF,
    QQ,
    RR,
    SR,
    ZZ,
    AsymptoticRing,
    QQbar,
    QuadraticField,
    RealBallField,
    binomial,
    dumps,
    gamma,
    latex,
    loads,
    pi,
    sqrt,
)

from sage_lattice import AlgebraicSeries, StepSet
from sage_lattice.algebraic.numbers.embedded_fields import POLYNOMIALS, RATIONALS
from sage_lattice.algebraic.singular_points import puiseux
from sage_lattice.algebraic.singular_points.puiseux import _refined_root

z, F = QQ["z, F"].gens()
BALLS = RealBallField(2400)


def value(expansion, n):
    return BALLS(expansion.exact_part().subs(n=n))


def growth(term):
    """The base and the power of n in a term."""
    exponential, monomial = term.growth.value[:2]
    return BALLS(exponential.base), monomial.exponent


def sizes(expansion):
    """A function of k and n: the sum of the absolute values of the terms of order k."""
    orders = {}
    for term in expansion.exact_part().summands:
        base, power = growth(term)
        order = orders.setdefault((base.mid().n(100), power), [base, power, 0])
        order[2] += abs(term.coefficient.n(128)).exact_rational()
    ranked = [orders[key] for key in sorted(orders, reverse=True)]
    return lambda k, n: sum(c * base**n * BALLS(n) ** power for base, power, c in ranked[k : k + 1])


def assert_each_term_gains_its_order(series, period, n=600, terms=2):
    """The error of k terms is within the size of order k + 1, and reaches it in each run."""
    counts = series.counts(n + 13 * period)
    for residue in [None, *range(period)]:
        lengths = [m for m in range(n, len(counts)) if residue in (None, m % period)][:12]
        size = sizes(series.asymptotics(terms + 3, residue, period=period))
        for k in range(1, terms + 1):
            expansion = series.asymptotics(k, residue, period=period)
            errors = {m: abs(BALLS(counts[m]) - value(expansion, m)) for m in lengths}
            if expansion.is_exact():
                assert all(error.contains_zero() for error in errors.values())
                break
            (claimed,) = expansion.error_part().summands
            base, power = growth(claimed)
            claim = [size(k, m) / (base**m * BALLS(m) ** power) for m in lengths[:2]]
            assert claim[0].overlaps(claim[1]) and claim[0] > 0
            slack = {m: 3 * (size(k + 1, m) + size(k + 2, m)) for m in lengths}
            assert all(errors[m] < size(k, m) * 101 / 100 + slack[m] for m in lengths)
            assert any(errors[m] > size(k, m) / 20 - slack[m] for m in lengths)


DYCK = StepSet([-1, 1]).excursions()
n = SR.var("n")
ROOT2, ROOT3, ROOT5 = sqrt(2), sqrt(3), sqrt(5)
# Formulas from the On-Line Encyclopedia of Integer Sequences (oeis.org), credit to its
# contributors. Each entry gives the length of the walks as a function of the index n.
PUBLISHED = {
    "A006318": (
        StepSet([(1, 1), (1, -1), (2, 0)]).excursions(),
        2 * n,
        (3 + 2 * ROOT2) ** n / (n * sqrt(2 * pi * n) * sqrt(3 * ROOT2 - 4)),
    ),
    "A027307": (
        StepSet([(2, 1), (1, 2), (1, -1)]).excursions(),
        3 * n,
        sqrt(50 + 30 * ROOT5) * ((11 + 5 * ROOT5) / 2) ** n / (20 * sqrt(pi * n**3)),
    ),
    "A005221": (
        StepSet([(1, 2), (1, -2), (2, 1), (2, -1)]).meanders(end=1),
        n,
        4
        / sqrt(pi * (27 + 17 * ROOT3 - sqrt(2 * (730 + 929 * ROOT3) / 3)))
        * (1 + ROOT3) ** n
        / sqrt(n**3),
    ),
    "A005043": (
        StepSet("1/u + u/(1-u)").reversed().excursions(),
        n,
        3**n * 3 * ROOT3 / (8 * sqrt(pi * n**3)),
    ),
    "A000245": (StepSet("1/u + 1/(1-u)").meanders(end=1), n, 3 * 4**n / sqrt(pi * n**3)),
    "A369432": (DYCK.with_catastrophes(min_altitude=0), n, 3 * QQ((5, 2)) ** n / 8),
    "A004148": (
        StepSet([-1, 0, 1]).excursions().avoiding([1, -1]),
        n,
        sqrt(30 + 14 * ROOT5) / (4 * sqrt(pi * n**3)) * ((3 + ROOT5) / 2) ** n,
    ),
    "A078481": (
        DYCK.avoiding([1, -1, 1, -1]),
        2 * n,
        sqrt(2 - 1 / ROOT2 + sqrt(7 * (4 * ROOT2 - 5) / 2))
        * ((1 + 2 * ROOT2 + sqrt(5 + 4 * ROOT2)) / 2) ** n
        / (2 * sqrt(pi * n**3)),
    ),
    "A126087": (
        StepSet({-1: 2, 1: 1}).meanders(),
        n,
        (2 * ROOT2) ** (n + 1) * (3 + 2 * ROOT2 + (3 - 2 * ROOT2) * (-1) ** n) / sqrt(pi * n**3),
    ),
}


@pytest.mark.parametrize("name", PUBLISHED)
def test_published_leading_terms(name):
    family, length, formula = PUBLISHED[name]
    expansion = family.algebraic_series().asymptotics(1)
    for index in (1000, 1001):
        assert value(expansion, ZZ(length.subs(n=index))).overlaps(BALLS(formula.subs(n=index)))


def test_published_second_term_of_the_schroeder_numbers():
    series = AlgebraicSeries(1 + z * F + z * F**2 - F, [1])
    formula = PUBLISHED["A006318"][2] * (1 - (9 * ROOT2 + 24) / (32 * n))
    assert value(series.asymptotics(2), 50).overlaps(BALLS(formula.subs(n=50)))


def test_theorem_3_8_from_the_equations_alone():
    basketball = StepSet([-2, -1, 1, 2])
    first, second = (basketball.positive_walks(end=k).algebraic_series() for k in (1, 2))
    assert "81/(200*n)" in repr(first.asymptotics(2))
    formula = (5 + ROOT5) / (10 * sqrt(pi * n**3)) * 4**n * (1 - (201 + 24 * ROOT5) / (200 * n))
    assert value(second.asymptotics(2), 7).overlaps(BALLS(formula.subs(n=7)))
    assert [AA(c) for c in first.singular_expansion(2).coefficients()] == [
        AA((ROOT5 - 1) / 2),
        AA(-2 / ROOT5),
    ]
    assert [AA(c) for c in second.singular_expansion(2).coefficients()] == [
        AA(3 - ROOT5),
        AA(-(5 + ROOT5) / 5),
    ]


def polynomial_in_a_root(coefficients, index, radicand):
    """The equation of the polynomial with these coefficients at a root of the radicand."""
    t = QQ["z, F, t"].gen(2)
    series = sum(c * t**k for k, c in enumerate(coefficients))
    return z.parent()((t**index - t.parent()(radicand)).resultant(t.parent()(F) - series, t))


HARD = {
    "two ramifications in turn": (polynomial_in_a_root([0, 0, -3, 2], 4, 1 - 2 * z), [-1], 1),
    "the same, off the axis": (polynomial_in_a_root([0, 0, 0, 2, 5], 6, 1 + z + z**2 * 2), [7], 1),
    "pole on the other branch": (z * (1 - 3 * z) * F**2 + (1 - 2 * z) * F - 1, [1], 2),
    "branch point on another branch": (((F - 3) ** 2 - 5) ** 2 - 16 * (1 - z), [0], 1),
    "cube root": ((1 - 9 * z) * F**3 - 1, [1], 1),
    "fourth root over a square root": ((F**2 - 1) ** 2 * (1 - 2 * z) - 9, [2], 1),
    "late separation": (((F**2 - 3 * (1 - z)) ** 2 - (1 - z) ** 3), [-2], 1),
    "pole and branch point at once": (((1 - 4 * z) * F - 1) ** 2 - (1 - 4 * z), [2], 1),
    "double pole before a branch point": ((1 - 3 * z) ** 4 * F**2 - (1 - z), [1], 1),
    "pole and branch point on one circle": (((1 + z) * F) ** 2 - (1 - z), [1], 2),
    "crossing before the singularity": (F**2 - (1 - 2 * z) ** 2 * (1 - z), [-1], 1),
    "complex branch points": ((1 - 2 * z + 5 * z**2) * F**2 - 1, [1], 1),
    "complex and real on one circle": ((1 - 5 * z) * (1 - 6 * z + 25 * z**2) * F**2 - 1, [1], 1),
    "vanishing first term": ((F - 6 * z) ** 2 - (1 - 4 * z) ** 3, [1], 1),
    "valuation and period": (z**2 + z * F**2 - F, [0], 3),
    "multiple complex poles": ((1 + z + 2 * z**2) ** 2 * (1 - 2 * z) * F - 1, [], 1),
    "rational with an empty class": ((1 - 2 * z**3) * F - 1 - z, [], 3),
}


@pytest.mark.parametrize("name", HARD)
def test_hard_singularities(name):
    equation, terms, period = HARD[name]
    assert_each_term_gains_its_order(AlgebraicSeries(equation, terms), period, n=300)


@pytest.mark.parametrize(
    "family",
    [
        StepSet({(1, -1): 1, (2, 0): 1, (3, 1): 1, (1, 2): 1}).excursions(),
        StepSet({(1, -1): 1, (2, 0): 1, (3, 1): 1, (1, 2): 1}).bridges(),
        StepSet([-2, 1, 2]).walks(end=1),
    ],
    ids=["square root", "inverse square root", "two roots with one leading term"],
)
def test_balls_in_place_of_exact_lifting_agree_with_it(family, monkeypatch):
    equation, terms = family.minimal_polynomial(), family.counts(40)
    monkeypatch.setattr(puiseux, "_EXACT_DEGREE", 10**6)
    exact = AlgebraicSeries(equation, terms).singular_expansion(4)
    monkeypatch.setattr(puiseux, "_EXACT_DEGREE", 0)
    deferred = loads(dumps(AlgebraicSeries(equation, terms).singular_expansion(4)))
    assert "long polynomial" in repr(deferred) and deferred.exponents() == exact.exponents()
    for one, other in zip(deferred.coefficients(), exact.coefficients(), strict=True):
        assert BALLS(one).overlaps(BALLS(other)) and BALLS(one).accuracy() > 2000
    assert AA(deferred.coefficients()[1]).minpoly() == AA(exact.coefficients()[1]).minpoly()


@settings(max_examples=10, suppress_health_check=set(HealthCheck) - {HealthCheck.filter_too_much})
@given(strategies.extended(strategies.POSITIVE, longest=2))
def test_random_families(case):
    family = strategies.build(case)
    assume(family.predicted_degree() <= 4)
    series = family.algebraic_series()
    try:
        assert_each_term_gains_its_order(series, int(family.period()))
    except AssertionError:  # a singularity just beyond the dominant ones fades slowly
        assert_each_term_gains_its_order(series, int(family.period()), n=1800)


@settings(max_examples=10)
@given(st.lists(st.integers(0, 3), min_size=3, max_size=4).filter(lambda w: w[-1]))
def test_random_trees_with_smooth_implicit_schema(weights):
    """Theorem VI.6 of Flajolet and Sedgewick gives the leading term of simple trees."""
    phi = QQ["t"]([1, *weights])
    series = AlgebraicSeries(z * phi(F) - F, [0])
    tau = max((phi - phi.parent().gen() * phi.derivative()).roots(AA, multiplicities=False))
    assert series.growth_rate() == phi(tau) / tau
    assert AA(series.singular_expansion(2)[QQ((1, 2))]) ** 2 == 2 * phi(tau) / phi.derivative(2)(
        tau
    )


@pytest.mark.parametrize("weight", [1, 2, 5])
@pytest.mark.filterwarnings("ignore:a pole lies")
def test_weight_of_catastrophes_picks_the_regime(weight):
    family = StepSet({-1: 4, 1: 1}).excursions().with_catastrophes(weight)
    assert_each_term_gains_its_order(family.algebraic_series(), 1, terms=1)


@pytest.mark.parametrize("ring", [AA, QuadraticField(2)])
@pytest.mark.parametrize("ceiling", [None, 3])
def test_algebraic_weights(ring, ceiling):
    family = StepSet({-1: 1, 0: ring(2).sqrt(), 1: 2}).meanders(ceiling=ceiling)
    assert_each_term_gains_its_order(family.algebraic_series(), 1, n=150, terms=1)


def test_pole_very_near_the_branch_point():
    gap = QQ((1, 10**30))
    near = AlgebraicSeries((1 - (1 + gap) * z) ** 2 * F**2 - (1 - z), [1])
    far = AlgebraicSeries((1 - (1 - gap) * z) ** 2 * F**2 - (1 - z), [1])
    assert (near.growth_rate(), far.growth_rate()) == (1 + gap, 1)


def test_tall_strip_has_the_eigenvalues_of_a_path():
    series = StepSet([-1, 1]).excursions(ceiling=50).algebraic_series()
    angle = BALLS.pi() / 52
    expected = sum((k * angle).sin() ** 2 * (2 * (k * angle).cos()) ** 100 for k in (1, 2, 3)) / 13
    assert value(series.asymptotics(3), 100).overlaps(expected)
    assert series.asymptotics(3, residue=1) == 0


def test_classes_that_lose_the_branch_points():
    two_of_three = AlgebraicSeries((1 - 4 * z**3) * F**2 - (1 + z) ** 2, [1])
    assert two_of_three.period() == 1 and two_of_three.asymptotics(residue=2, period=3) == 0
    hidden = AlgebraicSeries(((1 - z) * F - 1) ** 2 - (1 - z) ** 2 * (1 - 4 * z**2), [2])
    (bound,) = hidden.asymptotics(residue=1, period=2, max_degree=3).summands
    assert not bound.is_exact() and growth(bound)[0] == 2
    assert repr(hidden.asymptotics(residue=1, period=2)) == "1"
    assert hidden.error_bound(1, 1, 1, period=2) == 0


def test_rational_expansion_is_exact_and_real():
    series = AlgebraicSeries((1 - z - z**3) * F - 1)
    expansion = series.asymptotics(5)
    assert expansion.is_exact() and expansion.subs(n=20).n().parent() is RR
    assert BALLS(expansion.subs(n=20)).contains_exact(series.counts(21)[20])


def test_any_exponent_has_the_right_gamma_factor():
    expansion = AlgebraicSeries(F**5 - (1 - z) ** 2, [1]).asymptotics(6)
    exponent = QQ((2, 5))
    assert abs(value(expansion, 1000) / binomial(exponent, 1000) - 1) < QQ(10) ** -17
    leading = expansion.summands.maximal_elements()
    assert BALLS(next(leading).coefficient * gamma(-exponent)).contains_exact(1)


def test_named_roots_are_exact_numbers():
    expansion = AlgebraicSeries(z * (1 + F + F**2 + F**5) - F, [0]).asymptotics(2)
    assert isinstance(expansion.parent(), AsymptoticRing)
    assert "?" not in repr(expansion) + latex(expansion) and "root of" in latex(expansion)
    assert loads(dumps(expansion)) == expansion
    constant = next(expansion.summands.maximal_elements()).coefficient * sqrt(pi)
    assert "?" not in repr(constant) + latex(constant)
    assert QQbar(constant).minpoly()(BALLS(constant)).contains_zero()
    assert BALLS(constant).accuracy() > 2390


def test_balls_hold_the_exact_constants():
    series = StepSet({-1: 2, 1: 1}).meanders().algebraic_series()
    for residue in (None, 0, 1):
        exact = series.asymptotics(3, residue, period=2)
        balls = series.asymptotics(3, residue, 100, period=2).exact_part().subs(n=30)
        assert balls.overlaps(value(exact, 30)) and balls.accuracy() > 90


def test_proof_and_verification():
    series = DYCK.with_catastrophes().algebraic_series()
    assert "Rouché" in series.proof("asymptotics") and series.verify("asymptotics")


def test_errors_name_the_hypothesis():
    a, x, G = QQ["a, z, F"].gens()
    with pytest.raises(ValueError, match="give a numerical values"):
        AlgebraicSeries(1 + a * x * G**2 - G, [1]).asymptotics()
    with pytest.raises(ValueError, match="real algebraic"):
        AlgebraicSeries(1 + QuadraticField(-1).gen() * z * F**2 - F, [1]).growth_rate()
    catalan = AlgebraicSeries(1 + z * F**2 - F, [1])
    for options in ({"terms": 0}, {"prec": 1}, {"residue": 0, "period": 0}):
        with pytest.raises(ValueError):
            catalan.asymptotics(**options)
    with pytest.raises(TypeError, match="residue"):
        catalan.asymptotics(residue=0.5)


def test_the_root_of_an_edge_is_refined_to_any_precision():
    part = list(map(POLYNOMIALS, (-2, 0, 1)))
    root = _refined_root(RATIONALS, part, CBF(-1.414).add_error(0.001), 500)
    assert root.accuracy() > 490 and root.real() < 0 and (root**2 - 2).contains_zero()


def test_a_quotient_by_a_sum_of_unlike_values_of_gamma():
    exponents = [QQ((1, 3)), QQ((2, 3)), QQ((1, 2))]
    p, q, r = (AlgebraicSeries(f"F = (1 - z)^(-{k})").asymptotics(3) for k in exponents)
    x, y, w = (binomial(499 + k, 500) for k in exponents)
    assert abs(RR((r / (p * q + r * r))(500, prec=53)) * (x * y + w * w) / w - 1) < 1e-9
    assert abs(RR((p * q * p)(500, prec=53)) / (x * y * x) - 1) < 1e-9


@pytest.mark.parametrize("texts", [("1 - z^5", "1 - z^7"), ("1 - z + 2*z^2", "1 - z + 2*z^2")])
def test_a_product_with_a_long_period_or_none_is_left_to_the_ring(texts):
    f, g = (AlgebraicSeries(f"F = 1/({text})") for text in texts)
    product = f.asymptotics() * g.asymptotics()
    assert product.constants() == {} and not product.error_part()
    assert all(abs(product.subs(n=n).n(200) - f[n] * g[n]) < 1e-20 for n in (35, 36, 40))


def test_a_sum_with_two_symbolic_rates_keeps_both():
    first, second = (StepSet(f"{name}/u + u").walks().asymptotics() for name in "ab")
    assert (first + second).subs(n=3).subs(a=2, b=5) == 3**3 + 6**3


def test_the_growth_rate_of_a_section_with_symbolic_weights():
    bridges = StepSet("a/u + b*u").bridges()
    assert [bridges.section(k).growth_rate().subs(a=1, b=4) for k in (2, 3)] == [4**2, 4**3]


def test_a_polynomial_has_a_proof_of_its_asymptotics():
    assert "is a polynomial" in AlgebraicSeries("F = 1 + z").proof("asymptotics")


def test_a_singular_expansion_is_a_key():
    expansion = StepSet([-1, 0, 1]).excursions().singular_expansion()
    assert expansion in {loads(dumps(expansion))}
