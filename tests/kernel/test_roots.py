"""The roots solve the kernel equation, and their O-terms are honest."""

import pytest
from definition import direct_counts
from hypothesis import given, settings
from hypothesis import strategies as st
from sage.all import (
    AA,
    CBF,
    GF,
    QQ,
    RBF,
    RR,
    SR,
    ZZ,
    NumberField,
    QQbar,
    QuadraticField,
    Zmod,
    polygen,
    prod,
    var,
)
from strategies import simple_steps

from sage_lattice import StepSet


def terms(series):
    return dict(zip(series.exponents(), series.coefficients(), strict=True))


def residual(steps, root, embed=None):
    ring = root.parent()
    embed = embed or ring.base_ring()
    polynomial = steps.kernel_polynomial().monomial_coefficients()
    return sum(ring(embed(c)) * ring.gen() ** i * root**j for (i, j), c in polynomial.items())


def assert_roots(steps, numbers):
    for method, number in zip((steps.small_roots, steps.large_roots), numbers, strict=True):
        roots, longer = method(3), method(6)
        assert len(roots) == number
        for root, better in zip(roots, longer, strict=True):
            assert root.prec() == 3 and better.prec() == 6
            assert terms(root) == {k: c for k, c in terms(better).items() if k < 3}
            error = residual(steps, better)
            assert not terms(error) and error.prec() >= 2


@settings(max_examples=25)
@given(simple_steps(), st.sampled_from([ZZ, QQ]))
def test_random_steps(weights, ring):
    steps, rises = StepSet(weights, ring), [y for _, y in weights]
    assert_roots(steps, (max(0, -min(rises)), max(0, *rises)))
    if roots := steps.small_roots(7):
        lowest = weights[1, min(rises)]
        excursions = (-1) ** (len(roots) + 1) * prod(roots) / roots[0].parent().gen() / lowest
        expected = direct_counts(weights, 6, end=0, floor=0)
        assert [terms(excursions).get(n, 0) for n in range(6)] == expected
        assert lowest < 0 or QQbar(roots[0].coefficients()[0]) == AA(lowest).nth_root(len(roots))


@pytest.mark.parametrize(
    "steps, numbers",
    [
        (StepSet({-3: 2, 1: 1, 2: 3}, GF(5)), (3, 2)),
        (StepSet({-3: QQ["a"].gen(), 2: 1}), (3, 2)),
        (StepSet("a/u^2 + b + c*u"), (2, 1)),
        (StepSet("w/u^3 + r*u^2"), (3, 2)),
        (StepSet({-2: AA(2).sqrt(), 3: 1}), (2, 3)),
        (StepSet({-2: 1, 1: QuadraticField(5, "s").gen()}), (2, 1)),
        (StepSet({-3: NumberField(polygen(QQ) ** 2 - 2, "s").gen(), 1: 1}), (3, 1)),
        (StepSet([(1, 2), (1, -2), (2, 1), (2, -1)]), (2, 2)),
        (StepSet({(3, -3): 2, (1, -1): 1, (2, 1): 1}), (3, 1)),
        (StepSet({(1, -1): 2, (2, -2): -1, (1, 1): 1}), (2, 1)),
        (StepSet("1/u^2 + 1/(1 - u - u^2)"), (2, 2)),
    ],
)
def test_rings_and_shapes(steps, numbers):
    assert_roots(steps, numbers)


def test_one_root_needs_no_field():
    (root,) = StepSet({-1: 2, 1: 5}, Zmod(12)).small_roots(8)
    expected = direct_counts([-1, 1], 7, end=0, floor=0)
    assert terms(root) == {
        n + 1: v for n, e in enumerate(expected) if (v := 2 * e * 10 ** (n // 2) % 12)
    }


def test_symbolic_weights():
    a = var("a")
    root = StepSet({-3: a, 1: 1}).small_roots(2)[0]
    assert root.base_ring() is SR
    assert terms(root) == {QQ(1) / 3: a ** (QQ(1) / 3), QQ(5) / 3: a ** (QQ(2) / 3) / 3}


@pytest.mark.parametrize("ring", [RR, RBF, CBF])
@pytest.mark.parametrize("weights", [{-1: 3, 2: 2}, {-3: 2, -1: 1, 2: -3}])
def test_inexact_weights(ring, weights):
    for method in (StepSet.small_roots, StepSet.large_roots):
        pairs = zip(method(StepSet(weights, ring), 2), method(StepSet(weights), 2), strict=True)
        for rounded, exact in pairs:
            for exponent, value in terms(exact).items():
                assert abs(complex(terms(rounded)[exponent]) - complex(QQbar(value))) < 1e-10


def test_wild_roots_are_refused():
    with pytest.raises(ValueError, match="characteristic 2 divides"):
        StepSet([-2, 1], GF(2)).small_roots(3)


@given(simple_steps(), st.sampled_from([ZZ, GF(2), Zmod(12)]))
def test_factors(weights, ring):
    steps = StepSet(weights, ring)
    small, large = steps.kernel_factors(8)
    z, u = small.base_ring().gen(), small.parent().gen()
    assert not any(c.list() for c in small * large - steps.kernel_polynomial()(z, u))
    for point, end in ((0, 0), (1, None)):
        assert (~large(point)).padded_list(8) == direct_counts(weights, 8, end=end, floor=0)


def test_the_field_of_one_small_root():
    field, [root] = StepSet([-1, 0, 1]).small_root_field()
    assert root == field.rational_function_field().gen() * (1 + root + root**2)


def test_roots_of_long_steps_that_start_beyond_the_precision():
    steps = StepSet("z*u + z/u + z^9/u^2")
    assert str(steps.small_roots(3)) == "[z + O(z^3), O(z^3)]"
    assert steps.small_roots(9)[1].valuation() == 8
    with pytest.raises(NotImplementedError, match="need algebraic numbers as weights"):
        StepSet("t*z*u + z^2/u").small_roots(3)
