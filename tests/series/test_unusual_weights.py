"""Radicals, function fields, roots and reports over the rarer rings of weights."""

import pytest
from definition import direct_counts
from sage.all import (
    AA,
    GF,
    QQ,
    SR,
    ZZ,
    E,
    FunctionField,
    GaussianIntegers,
    InfinitePolynomialRing,
    NumberField,
    Qp,
    QQbar,
    dumps,
    loads,
    polygen,
    sage_eval,
    sqrt,
)

from sage_lattice import StepSet, diagonal_coefficients

CUBE_ROOT = NumberField(polygen(QQ) ** 3 - 2, "w", embedding=AA(2) ** QQ((1, 3))).gen()
QUINTIC = (polygen(QQ) ** 5 - polygen(QQ) - 1).roots(AA, False)[0]


@pytest.mark.parametrize(
    "steps",
    [
        {-1: AA(2).sqrt(), 2: 1},
        {-1: CUBE_ROOT, 0: 1, 1: CUBE_ROOT + 1},
        {-1: QUINTIC, 1: 1},
        {-1: E(7), 1: 1},
    ],
    ids=["real", "embedded", "no radicals", "cyclotomic"],
)
def test_radicals_with_algebraic_weights(steps):
    expression, point = StepSet(steps).walks(end=1).generating_function(), QQ((1, 1000))
    terms = direct_counts({y: QQbar(w).n(300) for y, w in steps.items()}, 24, end=1)
    total = sum(term * point**n for n, term in enumerate(terms))
    assert abs(expression.subs(z=point).n(300) - total) < 1e-50


def test_radicals_with_polynomials_over_the_symbolic_ring():
    t, s, z = SR["t"].gen(), *SR.var("s, z")
    expression = StepSet({-1: t + s, 1: t * sqrt(2)}).excursions().generating_function()
    value = expression.subs(t=2, s=1).subs({z: QQ((1, 10))}).n()
    assert abs(1 + 6 * sqrt(2).n() * value**2 / 100 - value) < 1e-12
    assert 1 < value < 2


def test_function_field_with_a_surd_and_a_parameter():
    family = StepSet({-1: sqrt(2), 1: SR.var("s")}).meanders()
    assert family.algebraic_function().parent().degree() == 2
    assert family.algebraic_series().verify("algebraic_function")


def test_roots_with_cyclotomic_weights():
    roots = StepSet({-2: E(5), 1: 1}).small_roots(2)
    assert [root[QQ((1, 2))] ** 2 for root in roots] == [QQbar(E(5))] * 2


def test_orders_and_p_adic_fields():
    family = StepSet({-1: GaussianIntegers().gen(1), 1: 1}).excursions()
    assert (family.count(6), family.closed_form()(4)) == (-5 * family.count(2), -2)
    assert "StepSet" in str(family.report())
    steps = StepSet({-2: 2, 1: 1}, Qp(5))
    assert "StepSet" in str(steps.excursions().report())
    with pytest.raises(NotImplementedError, match="kernel_factors"):
        StepSet([-3, 1], Qp(5)).small_roots(2)


def test_infinitely_many_variables_and_localisations():
    p = InfinitePolynomialRing(QQ, "p").gen()
    family = StepSet({-1: p[3] + 1, 0: p[0], 1: 1}).excursions()
    assert family.count(3) == family.counts(4)[3] == p[0] ** 3 + 3 * p[0] * (p[3] + 1)
    half = ZZ.localization(2)(QQ((1, 2)))
    assert StepSet({-1: half, 1: 1}).excursions().counts(5) == [1, 0, half, 0, half]


def test_a_step_set_prints_without_exact_work_in_a_large_field():
    roots = sum(AA(p).sqrt() for p in (2, 3, 5, 7, 11, 13, 17, 19))
    chance = StepSet({41: QQ((3, 5)), -43: QQ((2, 5))}).ruin_probability(10)
    for weight in (roots, chance):
        assert repr(weight) in repr(StepSet({-1: weight, 1: 1}).excursions())
    assert "{-1: 1 + sqrt(2), 1: 1}" in repr(StepSet({-1: AA(2).sqrt() + 1, 1: 1}))


@pytest.mark.parametrize("field", [GF(4, "w"), GF(9, "w"), GF(5), CUBE_ROOT.parent()], ids=str)
def test_a_printed_lagrangean_scheme_has_the_weights_of_its_steps(field):
    w, c = field.gen(), polygen(field, "c")
    scheme = StepSet({1: w / c, 0: 1, -1: 1 / (c + 1)}).excursions().lagrangean_scheme()
    x = polygen(c.parent().fraction_field())
    printed = sage_eval(str(scheme).split(" = ")[-1], {"w": w, "c": c, "x": x})
    assert printed == 1 + x + w / (c * (c + 1)) * x**2
    assert scheme in {loads(dumps(scheme))}


@pytest.mark.parametrize("divisor", ["s", "t^2", "t + 1", "t + s"])
def test_fractions_of_polynomials_over_the_symbolic_ring(divisor):
    t = SR["t"].gen()
    weight = t / sage_eval(divisor, {"t": t, "s": SR.var("s")})
    family = StepSet({-1: weight, 1: 1}).excursions()
    expected = [1, 0, weight, 0, 2 * weight**2]
    assert family.algebraic_series().counts(5) == family.recurrence().counts(5) == expected
    assert family.generating_series(5).list() == family.counts(5) == expected
    assert family.closed_form()(4) == expected[4]


def test_the_variable_of_a_function_field_is_a_weight():
    family = StepSet({-1: FunctionField(QQ, "z").gen(), 1: 1}).excursions()
    with pytest.raises(ValueError, match="cannot be named z"):
        family.generating_series(5)


def test_diagonals_over_a_named_weight_and_a_field_that_is_not_prime():
    w, c = GF(9, "w").gen(), polygen(GF(9, "w"), "c")
    steps = {-1: 1, 0: c**2 + w, 1: 1 / (c + w)}
    diagonal = StepSet(steps).walks(end=1).diagonal()
    assert diagonal_coefficients(diagonal, 6) == direct_counts(steps, 6, end=1)
    steps = {-1: 1, 0: c, 1: w * c / (c + 1)}
    saved = loads(dumps(StepSet(steps).meanders(end=1).diagonal()))
    assert diagonal_coefficients(saved, 6) == direct_counts(steps, 6, end=1, floor=0)
    scheme = StepSet(steps).excursions().lagrangean_scheme()
    terms = direct_counts(steps, 6, end=0, floor=0)
    assert diagonal_coefficients(scheme.diagonal(), 6) == [(n + 1) * a for n, a in enumerate(terms)]
