"""Single far counts and unrolled lists, against the routes that use no equation."""

import pytest
from definition import direct_counts
from hypothesis import assume, given, settings
from hypothesis import strategies as st
from sage.all import (
    GF,
    QQ,
    RBF,
    RR,
    SR,
    ZZ,
    QuadraticField,
    Zmod,
    binomial,
    catalan_number,
    fibonacci,
    polygen,
)
from strategies import bounds, build, extended, simple_steps

from sage_lattice import AlgebraicSeries, StepSet
from sage_lattice.algebraic.holonomic.far_terms import term_by_splitting
from sage_lattice.algebraic.relations.coefficient_rings import CoefficientRing
from sage_lattice.kernel.counts.direct import POWERS
from sage_lattice.kernel.counts.direct import direct_counts as counts_without_equation
from sage_lattice.kernel.counts.transfer_matrix import count_by_powering
from sage_lattice.kernel.elimination.symmetric_split import halves
from sage_lattice.kernel.routes import counting
from sage_lattice.kernel.routes.far_counts import RESIDUES
from sage_lattice.kernel.routes.series_counts import RECURRENCE

BASKETBALL = [-2, -1, 1, 2]


def reference(family, size):
    """Counts by the general routes, on a copy of the model with an empty cache."""
    return counts_without_equation(family._model.map_weights(family.base_ring()), size)


def unrolled_counts(model, size):
    return counting.counts(model, size, RECURRENCE)


def fresh_count(family, n):
    family._model.cache.pop("counts", None)
    return family.count(n)


@settings(max_examples=30)
@given(
    st.lists(st.lists(st.integers(-5, 5), max_size=3), min_size=1, max_size=3),
    st.lists(st.integers(1, 5), min_size=1, max_size=3),
    st.integers(0, 400),
)
def test_binary_splitting_agrees_with_the_loop(others, lead, index):
    recurrence = [ZZ["x"](p) for p in [*others, lead]]
    terms = [QQ(k + 1) / 3 for k in range(len(others))]
    found = term_by_splitting(CoefficientRing(QQ), recurrence, terms, 0, index)
    for n in range(index):
        terms.append(
            -sum(p(n) * terms[n + i] for i, p in enumerate(recurrence[:-1])) / recurrence[-1](n)
        )
    assert found == terms[index]


@settings(max_examples=25)
@given(simple_steps(st.sampled_from([1, 1, 2, -1, QQ(1) / 2]), reach=2), bounds())
def test_far_counts_of_random_families(steps, limits):
    family = build({"steps": steps, **limits})
    n = 1300 if limits["start"] % 2 else 901
    value = fresh_count(family, n)
    assert value == reference(family, n + 1)[n] and value.parent() is family.base_ring()


@settings(max_examples=30)
@given(extended(), st.sampled_from([ZZ, Zmod(12), GF(3)]), st.integers(1, 150))
def test_rational_counts_by_powering(case, ring, n):
    case = {**case, "floor": 0 if case["positive"] else -1, "ceiling": 3}
    family = build(case, ring)
    assume(not family._model.is_empty)
    expected = reference(family, 401)
    assert count_by_powering(family._model.normalised(), n) == expected[n]
    assert fresh_count(family, 400) == expected[400]


def test_basketball_by_the_sum_of_proposition_3_5():
    n = ZZ(3001)
    terms = (
        (-1) ** (k - 1) * binomial(2 * k - 2, k - 1) * binomial(2 * n, n - k)
        for k in range(1, n + 1)
    )
    assert StepSet(BASKETBALL).positive_walks(end=1).count(n) == sum(terms) / n


@settings(max_examples=15)
@given(
    st.lists(st.integers(-1, 2), min_size=3, max_size=3), st.integers(1, 2), bounds(strips=False)
)
def test_the_halves_add_up(inner, longest, limits):
    steps = {(1, -2): 1, (1, -1): inner[0], (1, 0): inner[1], (1, 1): inner[2], (longest, 2): 1}
    model = build({"steps": steps, **limits}, QQ)._model
    assume(not model.is_empty)
    parts = halves(model.normalised())
    expected = direct_counts(steps, 61, **limits)[60]
    assert sum(part.far_term(60 + shift) for part, shift in parts) == 2 * expected


def test_a_far_count_agrees_with_the_unrolled_list():
    family = StepSet(BASKETBALL).meanders()
    assert fresh_count(family, 12001) == unrolled_counts(family._model, 12002)[-1]


def test_far_counts_with_closed_forms():
    dyck = StepSet([-1, 1])
    assert dyck.excursions().count(10**5) == catalan_number(50000)
    assert dyck.excursions().count(10**5 + 1) == 0
    assert dyck.meanders(ceiling=3).count(10**5) == fibonacci(10**5 + 1)
    assert dyck.meanders(ceiling=1).count(10**30) == 1
    assert StepSet([0, 1]).walks(end=2).count(10**20) == binomial(10**20, 2)
    assert dyck.walks().count(10**5) == 2**10**5
    assert StepSet([-7, 9]).walks(end=32).count(16000) == binomial(16000, 7002)
    coin = StepSet({-1: QQ(1) / 2, 1: QQ(1) / 2})
    assert coin.meanders().count(30000) == binomial(30000, 15000) / 2**30000


def test_a_series_with_fractions():
    z, F = QQ["z, F"].gens()
    assert AlgebraicSeries(F**3 - 1 - z, [1]).count(5000) == binomial(QQ(1) / 3, 5000)


@pytest.mark.parametrize("ring", [GF(2), GF(3), GF(9, "g"), GF(30011), GF(2**61 - 1), Zmod(12)])
@pytest.mark.parametrize("end", [0, None])
def test_modular_weights(ring, end):
    family = StepSet({-2: ring.gen(), -1: 1, 0: 1, 1: -1}, ring).meanders(end=end)
    n = 20000 if ring.cardinality() > 100 else 3100
    expected = reference(family, n + 1)
    assert [fresh_count(family, k) for k in (n - 1, n)] == expected[-2:]


def test_very_far_counts_modulo_a_prime():
    family, n = StepSet([-1, 1], GF(5)).meanders(), 2 * (5**30 + 2 * 5**7 + 1)
    assert family.count(n) == 2 * 6 * 2  # by Lucas's theorem


@pytest.mark.parametrize(
    "weight", [polygen(ZZ, "t"), 1 / polygen(QQ, "t"), QuadraticField(5).gen()]
)
@pytest.mark.parametrize("ceiling", [None, 2])
def test_symbolic_and_algebraic_weights(weight, ceiling):
    steps = {-1: weight, 0: 1, 1: 1}
    family = StepSet(steps).excursions(ceiling)
    expected = direct_counts(steps, 71, end=0, floor=0, ceiling=ceiling)
    assert fresh_count(family, 70) == expected[70]
    assert unrolled_counts(family._model, 71) == expected


def test_the_symbolic_ring():
    q = SR.var("q")
    assert (StepSet({-1: q, 1: 1}).excursions().count(400) - catalan_number(200) * q**200).is_zero()


def test_inexact_weights():
    for ceiling in None, 4:
        exact = StepSet({-1: QQ(1) / 4, 1: QQ(3) / 4}).meanders(ceiling=ceiling).count(300)
        assert exact in StepSet({-1: RBF(0.25), 1: RBF(0.75)}).meanders(ceiling=ceiling).count(300)
    assert StepSet({-1: RR(0.5), 1: RR(0.5)}).walks().count(10**15) == 1


@pytest.mark.parametrize(
    "family",
    [
        StepSet(BASKETBALL).excursions(),
        StepSet(BASKETBALL).meanders(ceiling=5),
        StepSet(BASKETBALL).walks(),
        StepSet(BASKETBALL).bridges(),
        StepSet([-7, 9]).meanders(),
        StepSet(BASKETBALL, RR).excursions(),
        StepSet(BASKETBALL, GF(2**61 - 1)).excursions(),
        StepSet(BASKETBALL, Zmod(12)).excursions(),
        StepSet("a/u + b + u").excursions(),
        StepSet("a/u + b + u").excursions(2),
        StepSet({-1: QQ(1) / 2, 1: QQ(1) / 2}).meanders(ceiling=1),
    ],
    ids=range(11),
)
@pytest.mark.parametrize("n", [10**12, 10**400], ids=["large", "huge"])
def test_hopeless_lengths_are_refused(family, n):
    with pytest.raises(ValueError, match="smaller one"):
        family.count(n)


@pytest.mark.parametrize(
    ("steps", "start", "end", "size"),
    [
        (BASKETBALL, 0, None, 1300),
        ([-2, 3], 1, 0, 2500),
        ({-1: QQ(1) / 2, 0: 3, 2: QQ(-1) / 3}, 1, 1, 1900),
        ({(1, -1): 1, (1, 1): 1, (2, 0): 1}, 0, 0, 2100),
    ],
)
def test_unrolled_lists(steps, start, end, size):
    family = StepSet(steps).meanders(start, end)
    family._model.cache.pop("counts", None)
    values = unrolled_counts(family._model, size)
    assert values == reference(family, size)
    assert {value.parent() for value in values} == {family.base_ring()}


def test_a_far_residue_off_the_period_is_zero():
    family = StepSet([-2, 3]).change_ring(GF(1000003)).excursions()
    assert [RESIDUES(family._model, n) for n in (60, 61)] == family.counts(62)[60:]


def test_powers_of_over_a_hundred_unequal_steps():
    steps = {y: 1 + y**2 % 7 + (y > 0) for y in range(-60, 61)}
    model = StepSet(steps).bridges()._model
    assert counting.counts(model, 5, POWERS) == direct_counts(steps, 5, end=0)


def test_the_proof_for_a_family_with_no_walk():
    family = StepSet([-2, 2]).walks(end=1)
    assert family.counts(6) == [0] * 6 and "every count is 0" in family.proof("count")
