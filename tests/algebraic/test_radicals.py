"""Radicals and function fields, against direct counts and the paper's Section 3."""

import pytest
from definition import direct_counts
from hypothesis import assume, given
from hypothesis import strategies as st
from sage.all import AA, GF, QQ, SR, ComplexField, NumberField, polygen, sqrt

from sage_lattice import AlgebraicSeries, StepSet

z, F, a, b = SR.var("z, F, a, b")
C = ComplexField(2000)
BASKETBALL = StepSet([-2, -1, 1, 2])


def value(expression, point):
    return expression.subs({z: C(point)}).n(C.prec())


def assert_has_terms(expression, terms):
    """The expression and the partial sum differ by less than the last term's power of z."""
    point = QQ((1, 2**80))
    partial = sum(C(term) * point**n for n, term in enumerate(terms))
    assert abs(value(expression, point) - partial) < point ** (len(terms) - 1)


def test_the_radicals_of_the_paper():
    """[BKKKKNW2019], Section 3.1."""
    printed = {
        1: -SR(1) / 2 + sqrt((2 - 3 * z - 2 * sqrt(1 - 4 * z)) / z) / 2,
        2: (3 - sqrt(1 - 4 * z) - sqrt(2 + 12 * z + 2 * sqrt(1 - 4 * z))) / (4 * z),
    }
    for end, expression in printed.items():
        assert (
            BASKETBALL.positive_walks(end=end).generating_function().is_trivially_equal(expression)
        )
    root = sqrt(4 * z + 9 * z**2)
    u1 = -((z - root) / z + sqrt((4 - 6 * z - 2 * root) / z)) / 4
    u2 = -((z + root) / z - sqrt((4 - 6 * z + 2 * root) / z)) / 4
    for ours, theirs in zip(BASKETBALL.small_roots_in_radicals(), (u1, u2), strict=True):
        assert abs(value(ours - theirs, QQ((1, 5)))) < 1e-200


@pytest.mark.parametrize(("start", "end"), [(0, 0), (0, None), (3, None), (2, 4), (6, 3)])
def test_basketball_needs_two_square_roots_on_its_whole_interval(start, end):
    expression = BASKETBALL.meanders(start, end).generating_function()
    assert len(str(expression)) < 250 and "1/3" not in str(expression)
    terms = direct_counts([-2, -1, 1, 2], 150, start, end, floor=0)
    for point in (QQ((1, 50)), QQ((1, 8)), QQ((1, 5))):
        assert abs(value(expression, point) - QQ["z"](terms)(point)) < 1e-10


@given(
    st.sampled_from([(1, 1), (1, 2), (2, 1), (2, 2), (1, 3), (3, 1)]),
    st.lists(st.integers(-2, 3), min_size=5, max_size=5),
    st.integers(0, 2),
    st.none() | st.integers(0, 2),
    st.sampled_from([0, 0, None]),
)
def test_every_kernel_of_degree_at_most_4_is_solved(reach, weights, start, end, floor):
    steps = dict(zip(range(-reach[0], reach[1] + 1), weights, strict=False))
    assume(any(steps.values()))
    family = StepSet(steps).walks(start, end, floor)
    assert_has_terms(family.generating_function(), direct_counts(steps, 14, start, end, floor))


@given(
    st.dictionaries(st.tuples(st.integers(0, 2), st.integers(0, 4)), st.integers(-3, 3), min_size=2)
)
def test_every_equation_of_degree_at_most_4_is_solved(terms):
    terms = {**terms, (0, 0): 0, (0, 1): 1, (1, 0): 1}
    series = AlgebraicSeries(QQ["z, F"](terms), [0])
    assert_has_terms(series.generating_function(), series.counts(10))
    assert series.verify("algebraic_function")


@pytest.mark.parametrize("steps", [range(-3, 4), [-3, -1, 1, 3]], ids=str)
def test_symmetric_steps_of_degree_8(steps):
    expression = StepSet(steps).excursions().generating_function()
    assert_has_terms(expression, direct_counts(list(steps), 14, end=0, floor=0))


@pytest.mark.parametrize("steps", [[-3, -1, 0, 1], {-3: 1, 0: 3, 1: 2}], ids=str)
def test_ferrari_stays_on_its_branch_where_the_resolvent_has_the_root_0(steps):
    S = StepSet(steps)
    point = QQ((3, 5)) / S.polynomial()(1)
    partial = QQ["z"](direct_counts(steps, 60, floor=0))(point)
    assert abs(value(S.meanders().generating_function(), point) - partial) < 1e-10


def test_a_tower_of_square_roots_is_found_again():
    tower = sqrt(7 + sqrt(2 + 2 * sqrt(2 - sqrt(1 - 4 * z))))
    series = AlgebraicSeries((((F**2 - 7) ** 2 - 2) ** 2 / 4 - 2) ** 2 - 1 + 4 * z, [3])
    assert series.degree() == 16
    assert abs(value(series.generating_function() - tower, QQ((1, 10)))) < 1e-200


def test_a_sum_of_three_square_roots_needs_no_other_radical():
    x, y, *roots = QQ["z, F, p, q, r"].gens()
    equation = y - sum(roots)
    for k, root in enumerate(roots):
        equation = equation.resultant(root**2 - 4**k - (k + 2) * x, root)
    expression = AlgebraicSeries(QQ["z, F"](equation), [-1]).generating_function()
    expected = sqrt(1 + 2 * z) + sqrt(4 + 3 * z) - sqrt(16 + 4 * z)
    assert abs(value(expression - expected, QQ((1, 10)))) < 1e-200
    assert "(1/3)" not in str(expression)


@pytest.mark.parametrize(
    "steps",
    [
        {-1: a, 0: b, 1: 1},
        {-2: a, -1: b, 1: b, 2: a},
        {-1: a, 2: b},
        {-1: a, 3: b},
        {-2: a, 1: b, 2: 1},
    ],
    ids=str,
)
def test_symbolic_weights_of_either_sign(steps):
    expression = StepSet(steps).meanders().generating_function()
    for values in ({a: 2, b: 3}, {a: -2, b: 5}, {a: 3, b: -1}):
        numbers = {step: QQ(SR(weight).subs(values)) for step, weight in steps.items()}
        assert_has_terms(expression.subs(values), direct_counts(numbers, 10, floor=0))


def test_algebraic_weights():
    steps = {-2: 1, -1: AA(2).sqrt(), 1: AA(2).sqrt(), 2: 1}
    family = StepSet(steps).excursions()
    assert_has_terms(family.generating_function(), direct_counts(steps, 8, end=0, floor=0))
    assert family.verify("generating_function")


def test_no_radicals_is_a_clear_error():
    with pytest.raises(NotImplementedError, match="degree 10"):
        StepSet([-2, 3]).excursions().generating_function()
    with pytest.raises(ValueError, match="characteristic 5"):
        StepSet([-1, 1], GF(5)).excursions().generating_function()
    weight = NumberField(polygen(QQ) ** 3 - 2, "w").gen()
    with pytest.raises(ValueError, match="embedding"):
        StepSet({-1: 1, 1: weight}).excursions().generating_function()


@pytest.mark.parametrize(
    "steps",
    [
        [-1, 0, 1],
        [-2, 1],
        [-3, 1],
        {-2: 4, -1: 1, 1: 3},
        {-2: 2, -1: 1, 1: 1, 2: 2},
        [-3, -1, 1, 3],
    ],
    ids=str,
)
def test_roots_in_radicals_follow_the_puiseux_series(steps):
    S, point = StepSet(steps), QQ((1, 2**60))
    pairs = [
        *zip(S.small_roots_in_radicals(), S.small_roots(3), strict=True),
        *zip(S.large_roots_in_radicals(), S.large_roots(3), strict=True),
    ]
    for expression, series in pairs:
        terms = zip(series.coefficients(), series.exponents(), strict=True)
        assert (
            abs(value(expression, point) - sum(C(c) * C(point) ** k for c, k in terms)) < point**2
        )


def test_the_identities_of_section_3_hold_in_the_field_of_the_roots():
    field, (u1, u2) = BASKETBALL.small_root_field()
    x = field.rational_function_field().gen()
    series = {
        BASKETBALL.positive_walks(end=1): u1 + u2,
        BASKETBALL.positive_walks(end=2): u1**2 + u1 * u2 + u2**2,
        BASKETBALL.excursions(): -u1 * u2 / x,
        BASKETBALL.bridges(): x * (u1.derivative() / u1 + u2.derivative() / u2),
    }
    for family, element in series.items():
        assert family.minimal_polynomial()(field(x), element) == 0


@pytest.mark.parametrize(
    "steps",
    [[-2, 1], [-3, 1], {-2: a, 1: 1}, "u^-2 + 1/(1 - u)", StepSet([-2, -1, 1], GF(5))],
    ids=str,
)
def test_both_roots_solve_the_kernel(steps):
    S = StepSet(steps)
    field, (u1, u2) = S.small_root_field()
    x, kernel = field(field.rational_function_field().gen()), S.kernel_polynomial()
    for root in (u1, u2):
        terms = kernel.monomial_coefficients().items()
        assert sum(field.constant_base_field()(c) * x**i * root**j for (i, j), c in terms) == 0
    assert u1 != u2


@pytest.mark.parametrize("ring", [QQ, GF(4, "g"), GF(2**61 - 1), AA, QQ["a"]], ids=str)
def test_the_function_field_is_a_field(ring):
    series = BASKETBALL.change_ring(ring).excursions().algebraic_series()
    f = series.algebraic_function()
    assert f.parent().degree() == 4 and f * ~(1 + f) + ~(1 + f) == 1
    assert series.verify("algebraic_function")


def test_kernel_curves_of_other_kinds():
    assert StepSet([(1, 2), (1, -2), (2, 1), (2, -1)]).kernel_function_field().degree() == 4
    assert StepSet([0, 1]).kernel_function_field().degree() == 1
    assert StepSet([1, 2]).small_roots_in_radicals() == []
    with pytest.raises(ValueError, match="2 irreducible factors"):
        StepSet({(2, 2): 1}).kernel_function_field()
    with pytest.raises(ValueError, match="divides the step 2"):
        StepSet([-2, 1], GF(2)).small_root_field()
    with pytest.raises(NotImplementedError, match="length 1"):
        StepSet([(1, 1), (2, -1)]).small_roots_in_radicals()


@pytest.mark.parametrize(
    ("equation", "first"),
    [
        (F**4 + 6 * z * F**2 + F - 3 * z**2, 0),
        (F**4 + F**2 + z**9 * F - 2, 1),
        ((1 + z) ** QQ((1, 4)) + sqrt(1 + z) == F, 2),
        ((1 + z) ** QQ((1, 3)) + sqrt(1 + z) == F, 2),
        (sqrt(1 - z) * (1 + sqrt(1 + z)) == F, 2),
    ],
    ids=["pure resolvent", "roots that nearly cancel", "fourth root", "sixth root", "product"],
)
def test_degenerate_radicals(equation, first):
    series = AlgebraicSeries(equation, [first])
    assert_has_terms(series.generating_function(), series.counts(16))
