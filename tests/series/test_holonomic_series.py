"""Recurrences and differential equations as series, against terms that are found by definition."""

import random

import pytest
from sage.all import QQ, SR, ZZ, QuadraticField, RealBallField, dumps, factorial, loads, pari, prod

from sage_lattice import AlgebraicSeries, DifferentialEquation, Recurrence, Series, StepSet
from sage_lattice.support.levels import Level

n, z = QQ["n"].gen(), QQ["z"].gen()
SIZE = 30
MOTZKIN = "(n+2)*a(n) = (2*n+1)*a(n-1) + (3*n-3)*a(n-2)"


def solved(rows, draw, size):
    """Terms by the definition, and how many of them the recurrence leaves open."""
    order = len(rows) - 1
    terms, needed = [QQ(draw()) for _ in range(order)], order
    for k in range(size):
        rest = sum(p(k) * terms[k + i] for i, p in enumerate(rows[:-1]))
        if not rows[-1](k):
            terms, needed = [QQ(0)] * len(terms) if rest else terms, k + order + 1
        terms.append(-rest / rows[-1](k) if rows[-1](k) else QQ(draw()))
    return terms, needed


def random_recurrence(rng, order):
    def polynomial():
        linear = (
            rng.choice([1, 1, 2, 3]) * n + rng.randint(-4, 4) for _ in range(rng.randrange(3))
        )
        return rng.choice([-2, -1, 1, 3]) * prod(linear, n**0) * rng.choice([1, 1, 1, n**2 + 2])

    rows = [0 * n] * rng.choice([0, 0, 2]) + [polynomial() for _ in range(order + 1)]
    terms, needed = solved(rows, lambda: rng.randint(1, 5), 4 * SIZE)
    return Recurrence(rows, terms[:needed]), terms


@pytest.mark.parametrize("seed", range(12))
def test_operations_keep_a_recurrence_and_a_differential_equation(seed):
    rng = random.Random(seed)
    (f, a), (g, b) = (random_recurrence(rng, order) for order in (1 + seed % 2, 1))
    A, B = (QQ[["z"]](terms[: SIZE + 5], SIZE + 5) for terms in (a, b))
    cases = [
        (f, A),
        (f - g, A - B),
        (f + 1 - z**3, A + 1 - z**3),
        ((z - 2 * z**2) * f, (z - 2 * z**2) * A),
        (z * f / (z - z**2), A * QQ[["z"]]([1] * SIZE, SIZE)),
        (0 * f, 0 * A),
        (f.derivative(), A.derivative()),
        (f.section(3, 2), a[2::3]),
        (g * AlgebraicSeries("sqrt(1 - 4*z)"), B * QQ[["z"]](1 - 4 * z).sqrt(prec=SIZE + 5)),
    ]
    for series, expected in cases:
        expected = [expected[k] for k in range(SIZE)]
        assert series.counts(SIZE) == series.recurrence().counts(SIZE) == expected
        assert series.count(SIZE - 1) == expected[-1]
    for homogeneous in (True, False):
        equation = f.differential_equation(homogeneous)
        typed = DifferentialEquation(*equation._arguments())
        assert typed.counts(SIZE) == typed.recurrence().counts(SIZE) == a[:SIZE]
        assert typed.differential_equation().counts(SIZE) == a[:SIZE] and typed - f == 0
        assert typed.count(50) == a[50]
    assert f + g - f == g and f + z**40 != f


@pytest.mark.parametrize("seed", range(30))
def test_order_one_has_a_formula_and_asymptotics(seed):
    series, terms = random_recurrence(random.Random(seed), 1)
    form = series.closed_form()
    assert form.values(16) == terms[:16] and repr(form) and form._latex_()
    program = pari("my(a); " + form.export("pari", 2))
    assert [program(k + 2) for k in range(16)] == terms[:16]
    expansion, exact = series.asymptotics(5), RealBallField(200)(series.count(3000))
    assert abs(expansion(3000, 200) - exact) <= abs(exact) / 10**11
    assert repr(expansion) and repr(series.asymptotics(2, prec=30))


@pytest.mark.parametrize(
    ("text", "first", "expected"),
    [
        (MOTZKIN, [1, 1], [1, 1, 2, 4, 9, 21]),
        ("u(k+1) = (4*k+2)/(k+2)*u(k)", [1], [1, 1, 2, 5, 14, 42]),
        ("a(n) = 2*a(n-1) + n^2", [0], [0, 1, 6, 21, 58, 141]),
        ("a(n) - 1 = n*a(n-1)", [1], [1, 2, 5, 16, 65, 326]),
        ("a(n) = n*a(n-1) for n >= 3", [7, 5, 1], [7, 5, 1, 3, 12, 60]),
        ("a(n+2) = (n+1)*a(n+1)", [4, 1], [4, 1, 1, 2, 6, 24]),
        ("(n-2)*a(n) = n - 2", [1, 1, 9], [1, 1, 9, 1, 1, 1]),
    ],
)
def test_a_text_holds_where_no_index_is_negative(text, first, expected):
    assert Recurrence(text, first).counts(6) == expected


def test_a_text_refuses_values_that_do_not_fit():
    with pytest.raises(ValueError, match="do not satisfy"):
        Recurrence("a(n) = a(n-1) + 1", [0, 2])
    with pytest.raises(ValueError, match="needs 2 initial values"):
        Recurrence(MOTZKIN, [1])


def test_equality_is_proved_across_the_levels():
    family, typed = StepSet([-1, 0, 1]).excursions(), Recurrence(MOTZKIN, [1, 1])
    assert isinstance(typed, Series) and hash(typed) == hash(family.algebraic_series())
    assert typed == family == typed == family.algebraic_series() and typed != family + z**30
    assert typed == 1 + z * typed + z**2 * typed**2
    exponential = DifferentialEquation([-1, 1], [1])
    assert exponential.derivative() == exponential == loads(dumps(exponential))
    assert exponential * DifferentialEquation([1, 1], [1]) == 1


def test_constant_coefficients_give_a_rational_series():
    series = Recurrence("a(n) = a(n-1) + a(n-2) + 1 for n >= 3", [5, 0, 1])
    assert series.lack(Level.ALGEBRAIC) is None and series.branch().degree() == 1
    assert all(map(series.verify, ["minimal_polynomial", "closed_form", "asymptotics", "counts"]))
    assert DifferentialEquation([-1, 1 - z], [1]) == 1 / (1 - z)


def test_a_derived_equation_has_the_methods_of_its_series():
    family = StepSet([-1, 1]).excursions()
    for equation in (family.recurrence(), loads(dumps(family.differential_equation()))):
        assert equation.minimal_polynomial() == family.minimal_polynomial()
        assert equation.section(2).asymptotics() == family.section(2).asymptotics()
        assert equation.closed_form()(10) == 42 and equation.verify("minimal_polynomial")


def test_weights():
    t = SR.var("t")
    rising = Recurrence("a(n) = (n + t - 1)*a(n-1)", [1])
    assert rising.closed_form().verify() and (rising + t * rising.section(2)).verify("recurrence")
    with pytest.raises(ValueError, match="give t numerical values"):
        rising.asymptotics()
    root = QuadraticField(2, "r").gen()
    series = Recurrence([-root * (root.parent()["n"].gen() + root), 1], [1])
    assert series.closed_form().verify() and series.verify("asymptotics")


def test_each_refusal_names_what_the_series_lacks():
    typed, factorials = Recurrence(MOTZKIN, [1, 1]), Recurrence("a(n) = n*a(n-1)", [1])
    for call in (typed.closed_form, typed.asymptotics, (typed + 1).growth_rate):
        with pytest.raises(ValueError, match="has the order 2"):
            call()
    for call in (typed.generating_function, factorials.error_bound, factorials.plot_asymptotics):
        with pytest.raises(ValueError, match="known by a linear equation"):
            call()
    with pytest.raises(ValueError, match="quotient of holonomic"):
        (1 / factorials + typed).recurrence()
    double = Recurrence("a(n) = n*a(n-2)", [1, 1])
    with pytest.raises(ValueError, match=r"section\(2\)"):
        double.asymptotics()
    assert double.closed_form().values(12) == double.counts(12)
    assert double.section(2).closed_form()(5) == 2**5 * factorial(5) == double(10)
    heights = StepSet([-1, 1]).excursions().total("height")
    assert "height" in (heights + typed).lack(Level.HOLONOMIC) and not heights.lack(Level.TERMS)


def test_results_are_saved_and_rebuilt():
    series = Recurrence("(n+1)*a(n) = (3*n-1)*a(n-1)", [ZZ(2)])
    for result in (series.closed_form(), series.asymptotics(), series.section(2)):
        assert loads(dumps(result)) == result
    names = {"Recurrence": Recurrence, "DifferentialEquation": DifferentialEquation, "QQ": QQ}
    for each in (series, DifferentialEquation([0, 1 - z], [0], 1)):
        assert eval(each.construction_code(), names | {"ZZ": ZZ}).counts(9) == each.counts(9)
        assert each.verify("count") and each.verify("counts")


def test_a_long_sum_fits_on_the_stack():
    total = sum([Recurrence(MOTZKIN, [1, 1])] * 199)
    assert total.counts(3) == [199, 199, 398] and total.count(20) == 199 * 50852019


def test_a_large_parameter_is_not_multiplied_out():
    series = Recurrence("a(n) = (n + 10^9)*a(n-1)", [1])
    assert series.closed_form().verify() and "gamma(1000000001)" in repr(series.asymptotics(1))


def test_the_asymptotics_of_a_section_of_a_recurrence():
    odd = Recurrence("(n+1)*a(n+1) = (3*n+1)*a(n)", [1]).section(2, 1)
    exact = prod(QQ((3 * k + 1, k + 1)) for k in range(601))
    assert abs(odd.asymptotics(3)(300).mid() / exact - 1) < 1e-7
