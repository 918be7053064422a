"""A series gives the same terms by every route that its costs may pick, however it was given."""

import pytest
from definition import direct_counts
from sage.all import GF, QQ, ZZ, QuadraticField, binomial, catalan_number, polygen

from sage_lattice import AlgebraicSeries, StepSet
from sage_lattice.algebraic.power_series.branch import Branch
from sage_lattice.algebraic.power_series.term_costs import TermCosts

z, F = QQ["z, F"].gens()


@pytest.mark.parametrize("pays", [False, True])
@pytest.mark.parametrize(
    ("steps", "limits"),
    [
        ({-2: 1, -1: 1, 1: 1, 2: 1}, {"end": 0}),
        ({-2: 1, 1: 1}, {"end": 2}),
        ({-1: QQ(1) / 2, 0: -3, 2: 1}, {}),
        ({-1: polygen(QQ, "a"), 0: 1, 1: 1}, {}),
        ({-1: QuadraticField(2, "r").gen(), 1: 1}, {}),
        ({-1: 1, 1: 2}, {"ceiling": 3}),
        ({-1: 1, 1: 1}, {"ceiling": 0}),
    ],
    ids=range(7),
)
def test_both_sides_of_each_choice(steps, limits, pays, monkeypatch):
    family = StepSet(steps).walks(floor=0, **limits)
    equation, expected = family.minimal_polynomial(), direct_counts(steps, 30, floor=0, **limits)
    for choice in ("unrolling_pays", "skipping_pays"):
        monkeypatch.setattr(TermCosts, choice, pays)
    listed, single = (Branch(equation, expected[:12]) for _ in range(2))
    assert listed.counts(30) == expected and listed.counts(3) == expected[:3]
    assert {term.parent() for term in listed.counts(30)} == {listed.ring}
    assert [single.count(n) for n in range(30)] == expected
    assert listed.has_linear_equation == pays


def test_a_long_list_comes_from_the_recurrence_and_a_short_one_does_not():
    branch = Branch(z * F**2 - F + 1, [1])
    assert branch.counts(50)[-1] == catalan_number(49) and not branch.has_linear_equation
    assert branch.counts(10**4)[-1] == catalan_number(9999) and branch.has_linear_equation


def test_a_long_list_stays_in_its_ring():
    with pytest.raises(ValueError, match="do not all lie in"):
        AlgebraicSeries(F**2 - 1 - z, [1], base_ring=ZZ).counts(10**4)


def test_no_recurrence_is_used_in_positive_characteristic():
    branch = Branch((F**2 * (1 - 4 * z) - 1).change_ring(GF(1009)), [1])
    assert branch.counts(5000)[-1] == branch.count(4999) == binomial(9998, 4999)


def test_far_terms_modulo_a_prime_where_branches_meet():
    series = AlgebraicSeries("F = z*sqrt(1 + z)", base_ring=GF(3))
    for n in (3**8 + 1, 3**9 + 2, 3**9 + 3**8 + 1, 20000):
        assert series.count(n) == GF(3)(binomial(QQ((1, 2)), n - 1))
