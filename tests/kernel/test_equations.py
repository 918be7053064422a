"""Minimal polynomials against direct counts, published equations and a second elimination."""

import pytest
from definition import direct_counts
from hypothesis import assume, given, settings
from hypothesis import strategies as st
from sage.all import AA, GF, QQ, RR, NumberField, PowerSeriesRing, Zmod, matrix, polygen, sqrt, var
from strategies import bounds, build, extended, simple_steps

from sage_lattice import StepSet, infinite_step_set


def assert_minimal(family, counts):
    polynomial = family.minimal_polynomial()
    assert polynomial.parent().variable_names() == ("z", "F")
    ring = PowerSeriesRing(polynomial.base_ring(), "z")
    assert polynomial(ring.gen(), ring(counts, len(counts))) == 0
    assert 1 <= polynomial.degrees()[1] <= family.predicted_degree()
    if polynomial.base_ring() is QQ:
        assert [power for _, power in polynomial.factor()] == [1]


@settings(max_examples=100)
@given(simple_steps(), bounds(), st.sampled_from([QQ, QQ, QQ, GF(2), GF(3), GF(101)]))
def test_plain_families(steps, limits, ring):
    family = build({"steps": steps, **limits}, ring)
    assume(family.predicted_degree() <= 10)
    assert_minimal(family, direct_counts(steps, 60, **limits))


@settings(max_examples=100)
@given(extended())
def test_extensions(case):
    family = build(case)
    assume(family.predicted_degree() <= 6)
    assert_minimal(family, family.counts(80))
    assert family.verify("minimal_polynomial")


@pytest.mark.parametrize(
    "family",
    [
        StepSet("1/u^2 + 1/(1 - u)").excursions(),
        StepSet("1/u + 1/(1 - u - u^2)").reversed().meanders(start=2),
        StepSet("1/u + 1/(1 - u)").bridges(),
        StepSet("1/u + 1/(1 - u)").reversed().bridges().avoiding([1, 1]),
        StepSet("1/u + 1/(1 - u)").excursions().avoiding([0, -1]),
        StepSet("1/u + 1/(1 - u)").meanders(ceiling=4),
        StepSet("1/u + 1/(2 - u)").meanders().with_catastrophes(),
        StepSet("1/u + 1/(2 - u)").walks(),
    ],
)
def test_infinite_sets(family):
    assert_minimal(family, family.counts(60))


@pytest.mark.parametrize(
    "steps, degree",
    [
        ([-2, -1, 1, 2], 4),
        (range(-3, 4), 8),
        (range(-4, 5), 16),
        ([-2, 3], 10),
        ([-2, 5], 21),
        ([-3, -1, 2, 4], 35),
        (range(-5, 6), 32),
    ],
)
def test_degrees(steps, degree):
    for end in (0, None):
        family = StepSet(steps).meanders(end=end)
        assert family.minimal_polynomial().degrees()[1] == degree
        assert_minimal(family, direct_counts(steps, 70, end=end, floor=0))


def test_duchon_equation():
    polynomial = StepSet([-2, 3]).excursions().minimal_polynomial()
    z, F = polynomial.parent().gens()
    assert polynomial == z**10 * F**10 + z**5 * (F**7 - F**6 + 2 * F**5) - F + 1


def test_five_free_weights():
    steps = dict(zip(range(-2, 3), QQ["a, b, c, d, e"].gens(), strict=True))
    for limits in ({"end": 0, "floor": 0}, {"floor": 0}, {"end": 1, "floor": 0}, {"end": 0}):
        family = StepSet(steps).walks(**limits)
        assert family.minimal_polynomial().degrees()[1] == 6
        assert_minimal(family, direct_counts(steps, 8, **limits))


@pytest.mark.parametrize(
    "weight",
    [
        NumberField(polygen(QQ) ** 2 + 3, "r").gen(),
        GF(4, "g").gen(),
        GF(2**61 - 1)(7),
        1 / (1 + QQ["t"].gen()),
        GF(5)["t"].gen(),
    ],
)
def test_other_fields(weight):
    steps = {-2: 1, -1: weight, 2: weight + 1}
    for limits in ({"floor": 0, "start": 1}, {"floor": 0, "ceiling": 4}, {"end": 1}):
        assert_minimal(StepSet(steps).walks(**limits), direct_counts(steps, 12, **limits))


@pytest.mark.parametrize("weight", [var("a"), sqrt(2), AA(3).sqrt()])
def test_weights_stay_in_their_ring(weight):
    polynomial = StepSet({-1: weight, 1: 1}).excursions().minimal_polynomial()
    z, F = polynomial.parent().gens()
    assert polynomial == polynomial.constant_coefficient() * (1 - F + weight * z**2 * F**2)


@pytest.mark.parametrize("ring, cause", [(RR, "exact"), (Zmod(12), "integral domain")])
def test_rings_without_equations(ring, cause):
    with pytest.raises(ValueError, match=cause):
        StepSet([-1, 1], ring).excursions().minimal_polynomial()


def test_the_limit_can_be_raised():
    family = StepSet([-2, 3]).excursions()
    with pytest.raises(ValueError, match="max_degree=10"):
        family.minimal_polynomial(max_degree=9)
    assert family.minimal_polynomial(max_degree=10).degrees()[1] == 10


def vanishes(family, counts):
    series = PowerSeriesRing(QQ, "z")(counts, len(counts))
    return not family.minimal_polynomial()(series.parent().gen(), series)


def test_a_kernel_that_is_a_square():
    steps = {(1, -1): 2, (1, 1): 2, (2, -2): -1, (2, 0): -2, (2, 2): -1}
    assert vanishes(StepSet(steps).walks(end=1), direct_counts(steps, 30, end=1))


def test_a_fraction_whose_sides_both_vanish_at_one():
    steps = infinite_step_set({-1: 1, 0: -1, 1: 1, 2: -1}, [1, -1], QQ, True)
    assert vanishes(steps.meanders(), direct_counts([-1, 1], 30, floor=0))


@pytest.mark.parametrize("start, end", [(0, 0), (1, None)])
def test_a_matrix_kernel_with_two_invariant_factors(start, end):
    down = matrix([[2, 1, 2], [2, 3, 4], [3, 3, 7]])  # the eigenvalue 1 has two eigenvectors
    steps = {1: down**0, -1: down}
    counts = [(down**0 * c)[0, 1] for c in direct_counts(steps, 40, start, end, floor=0)]
    assert vanishes(StepSet(steps).walks(start, end, floor=0).entry(0, 1), counts)


def test_distant_comparisons_with_zones_that_do_not_meet():
    family = StepSet([-1, 0, 1]).excursions().avoiding("/<h>U+<odd>D+<h>/", "H<even>")
    assert vanishes(family, [len(family.list(n)) for n in range(11)])
