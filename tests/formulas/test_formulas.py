"""Lagrange inversion, m-nomials, Lagrangean schemes, diagonals and expressions in the roots."""

from fractions import Fraction

import pytest
from definition import direct_counts
from hypothesis import given
from hypothesis import strategies as st
from sage.all import (
    GF,
    QQ,
    SR,
    ZZ,
    ComplexField,
    LaurentPolynomialRing,
    LaurentSeriesRing,
    LazyLaurentSeriesRing,
    LazyPowerSeriesRing,
    Zmod,
    binomial,
    dumps,
    exp,
    factorial,
    loads,
    sqrt,
)
from strategies import SIGNED, bounds, build, simple_steps

from sage_lattice import AlgebraicSeries, StepSet
from sage_lattice.algebraic.power_series.diagonals import diagonal_coefficients
from sage_lattice.formulas.lagrange import (
    lagrange_coefficient,
    lagrange_composition,
    lagrange_series,
)
from sage_lattice.formulas.mnomials import (
    mnomial,
    mock_mnomial,
    symmetric_root_power,
    symmetric_walk_sum,
)

SERIES = st.builds(
    lambda head, rest: [head, *rest], SIGNED, st.lists(st.integers(-3, 3), max_size=4)
)


def by_iteration(phi, ring, prec):
    """The solution of F = z phi(F), one term at a time."""
    z = ring[["z"]].gen()
    solution = z.parent().zero().add_bigoh(1)
    for _ in range(prec):
        solution = z * sum(ring(c) * solution**i for i, c in enumerate(phi))
    return solution.add_bigoh(prec)


@given(SERIES, SERIES, st.sampled_from([ZZ, QQ, GF(5), Zmod(35), ZZ["a"]]))
def test_inversion_over_any_ring(phi, outer, ring):
    solution = by_iteration(phi, ring, 8)
    expected = sum(ring(c) * solution**i for i, c in enumerate(outer)) + 0 * solution
    phi, outer = list(map(ring, phi)), list(map(ring, outer))
    assert [lagrange_coefficient(phi, n, outer) for n in range(8)] == [
        expected[n] for n in range(8)
    ]
    assert lagrange_series(phi, 8, outer).padded_list(8) == [expected[n] for n in range(8)]


@given(SERIES, SERIES, st.integers(-3, 9))
def test_inversion_with_a_laurent_series(phi, outer, valuation):
    x = QQ["x"].gen()
    solution = by_iteration(phi, QQ, 14).laurent_series()
    expected = sum(c * solution ** (i + valuation) for i, c in enumerate(outer))
    H = x.parent()(outer) * x**valuation
    series = lagrange_series(phi, 6, H)
    assert series.prec() == 6 and series == expected
    assert all(lagrange_coefficient(phi, n, H) == expected[n] for n in range(-4, 6))


@given(SERIES, SERIES)
def test_composition(phi, psi):
    x = QQ["x"].gen()
    expected = by_iteration(psi, QQ, 7)(by_iteration(phi, QQ, 7))
    for n in range(1, 7):
        terms = (
            (x.parent()(psi) ** k)[k - 1] * (x.parent()(phi) ** n)[n - k] for k in range(1, n + 1)
        )
        assert lagrange_composition(phi, psi, n) == expected[n] == sum(terms) / n


def test_every_form_of_a_series():
    x = SR.var("x")
    rings = [QQ["t"], QQ[["t"]], LaurentSeriesRing(QQ, "t"), LazyPowerSeriesRing(QQ, "t")]
    for t in [x, LazyLaurentSeriesRing(QQ, "t").gen(), *(ring.gen() for ring in rings)]:
        assert lagrange_coefficient(1 / (1 - t), 6) == 42
    for t in (x, LaurentPolynomialRing(QQ, "t").gen(), LazyLaurentSeriesRing(QQ, "t").gen()):
        assert lagrange_coefficient(1 + t**2, 5, 1 / t) == -2
    assert lagrange_coefficient(exp(x), 7) == ZZ(7) ** 6 / factorial(7)
    assert lagrange_coefficient(sqrt(1 + x), 4) == binomial(2, 3) / 4
    assert lagrange_coefficient(sqrt(2) + x**2, 3) == 2
    assert lagrange_coefficient(exp(1 + x), 3) == 3 * exp(3) / 2
    assert lagrange_coefficient(x / (exp(x) - 1), 4) == QQ((-1, 4))
    assert [lagrange_coefficient(3, n) for n in range(3)] == [0, 3, 0]


@pytest.mark.parametrize(
    "phi, error",
    [
        ("1 + x", TypeError),
        (SR.var("x") + SR.var("y") + 1, TypeError),
        (QQ["x, y"].gen() + 1, TypeError),
        ([0, 1], ValueError),
        (QQ[["t"]]([1, 1], 2), ValueError),
        (1 / SR.var("x"), ValueError),
        (SR.var("x").log(), ValueError),
        (1 + SR.var("x") ** -(10**12), ValueError),
        (1 / (SR.var("x").sin() ** 2 + SR.var("x").cos() ** 2 - 1), ValueError),
    ],
    ids=str,
)
def test_bad_series(phi, error):
    with pytest.raises(error, match="phi"):
        lagrange_coefficient(phi, 5)


@given(st.fractions(-4, 6, max_denominator=4), st.integers(1, 4))
def test_mnomials_are_coefficients(top, m):
    top = Fraction(top)
    exponent = QQ((top.numerator, top.denominator))
    for function, size, steps in [
        (mnomial, m, [1] * m),
        (mock_mnomial, 2 * m, [1] * m + [0] + [1] * m),
    ]:
        series = (QQ[["u"]](steps, 12).log() * exponent).exp(12)
        assert [function(top, k, size) for k in range(-1, 12)] == [0, *series.padded_list(12)]
        assert function(SR(exponent), 5, size) == series[5]


@pytest.mark.parametrize("zero_step", [True, False])
@pytest.mark.parametrize("h", [1, 2, 3, 4])
def test_symmetric_steps(h, zero_step):
    steps = [y for y in range(-h, h + 1) if y or zero_step]
    root = symmetric_root_power(h, 1, 12, zero_step)
    assert root**h == root.parent().gen() ** h * sum(root ** (y + h) for y in steps)
    assert root**3 == symmetric_root_power(h, 3, 12, zero_step)
    for end in (1, 2, 5, None):
        expected = direct_counts(steps, 5, end=end, positive=True)
        assert [symmetric_walk_sum(h, n, end, zero_step) for n in range(5)] == expected


@given(SERIES, SERIES, st.integers(0, 3))
def test_a_planted_scheme_is_found(above, below, valuation):
    z, F = QQ["z, F"].gens()
    x = QQ["x"].gen()
    phi = x.parent()(above) / x.parent()(below)
    y = z ** (1 - valuation) * F
    terms = [0] * valuation + lagrange_series(phi, 3).padded_list(3)[1:]
    series = AlgebraicSeries((y - z * phi(y)).numerator(), terms)
    scheme = series.lagrangean_scheme()
    assert (scheme.exponent(), scheme.phi(), scheme.H()) == (1 - valuation, phi, x)
    assert loads(dumps(scheme)) == scheme and series.verify("lagrangean_scheme")
    weighted = [(n + 1 - valuation) * count for n, count in enumerate(series.counts(7))]
    assert diagonal_coefficients(scheme.diagonal(), 7) == weighted


def test_a_huge_expression_is_refused():
    for family in (StepSet([-1, 1]).meanders(10**9), StepSet([-9, 9, 1]).meanders(60, 60)):
        with pytest.raises(ValueError, match="refused"):
            family.root_expression()


def test_no_scheme():
    z, F = QQ["z, F"].gens()
    assert not AlgebraicSeries(F, [0]).has_lagrangean_scheme()
    with pytest.raises(ValueError, match="no Lagrangean scheme"):
        StepSet([-2, -1, 1, 2]).positive_walks(end=2).lagrangean_scheme()


@pytest.mark.parametrize("weight", [2, GF(3)(2), QQ["t"].gen(), QQ["x"].gen()], ids=str)
def test_diagonals_of_families(weight):
    steps = {-1: 1, 0: weight, 2: 1}
    for start, end in [(0, 0), (0, 2), (1, None)]:
        family = StepSet(steps).meanders(start, end)
        assert diagonal_coefficients(family.diagonal(), 6) == direct_counts(steps, 6, start, end, 0)
    assert StepSet(steps).excursions().verify("lagrangean_scheme")


@given(
    simple_steps()
    | st.dictionaries(
        st.tuples(st.integers(1, 2), st.integers(-2, 2)), st.integers(1, 3), min_size=1, max_size=4
    ),
    bounds(strips=False),
    st.sampled_from(["factors", "free walks"]),
)
def test_expressions_in_the_roots(steps, limits, form):
    """At z = 10^-6, twelve terms fix the value to 55 digits."""
    field = ComplexField(1500)
    z, u = field(10) ** -6, field["u"].gen()
    c = max(0, -min(y for _, y in steps))
    kernel = u**c - sum(weight * z**x * u ** (y + c) for (x, y), weight in steps.items())
    roots = sorted(kernel.roots(multiplicities=False), key=abs) if kernel.degree() else []
    values = {f"u{i + 1}" if i < c else f"v{i + 1 - c}": root for i, root in enumerate(roots)}
    expression = build({"steps": steps, **limits}).root_expression(form)
    value = field(expression.subs({SR.var(name): v for name, v in {**values, "z": z}.items()}))
    series = sum(count * z**n for n, count in enumerate(direct_counts(steps, 12, **limits)))
    assert abs(value - series) < field(10).real() ** -55
