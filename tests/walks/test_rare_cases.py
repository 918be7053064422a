"""Degenerate models and uncommon requests, against the walks themselves or known values."""

import pytest
import sage.all
from sage.all import QQ, SR, ZZ, Automaton, Infinity, LaurentPolynomialRing, Zmod, fibonacci

import sage_lattice
from sage_lattice import Recurrence, StepSet
from sage_lattice.kernel.routes.far_counts import FAR_FRACTION

DYCK, MOTZKIN = StepSet([-1, 1]), StepSet([-1, 0, 1])


def even_number_of(step):
    moves = [(q, (q + (y == step)) % 2, y) for q in (0, 1) for y in (-1, 0, 1)]
    return Automaton(moves, initial_states=[0], final_states=[0])


def test_two_automata_both_apply():
    family = MOTZKIN.meanders().accepted_by(even_number_of(0)).accepted_by(even_number_of(1))
    walks = [map(list, MOTZKIN.meanders().list(n)) for n in range(7)]
    even = [sum(w.count(0) % 2 == w.count(1) % 2 == 0 for w in each) for each in walks]
    assert family.counts(7) == even


def test_the_fraction_of_a_strip_modulo_a_composite():
    model = StepSet([-1, 1], Zmod(1000)).meanders(ceiling=3)._model
    assert FAR_FRACTION(model, 500) == fibonacci(501) % 1000


def test_finitely_many_walks_on_unbounded_steps_are_not_called_infinite():
    family = StepSet("1/u + 1/(1 - u)").meanders().having("final_altitude", "1,2")
    with pytest.raises(ValueError, match="^the steps are unbounded on one side.*give an end"):
        family.counts(3)


def test_steps_of_every_length():
    steps = StepSet("z*u + z/u + z^2/(1 - z)")
    assert steps.excursions().cardinality() == Infinity
    assert {step for step, _ in zip(steps, range(4), strict=False)} == {
        (1, 1),
        (1, -1),
        (2, 0),
        (3, 0),
    }


def test_the_kernel_of_infinitely_many_steps():
    kernel = StepSet("1/u + 1/(1 - u)").kernel()
    assert kernel(QQ(1) / 5, 3) == 1 - (QQ(1) / 3 - QQ(1) / 2) / 5


def test_walks_are_ordered_as_they_are_listed():
    first, second = DYCK.excursions().list(4)
    assert first <= first <= second and second > first and second >= second >= first


def test_returns_of_walks_that_cannot_return():
    assert DYCK.walks(2, floor=1).distribution("returns", 4) == {0: 10}


def test_long_samples_draw_the_letters_of_one_vector():
    word = StepSet(U=1, V=1, D=-1).excursions().random_element(600).word()
    assert word.count("U") + word.count("V") == 300 and {"U", "V"} < set(word)


def test_ruin_at_once():
    fair = DYCK.normalised()
    assert [fair.ruin_probability(start, 4) for start in (0, 4)] == [1, 0]
    assert fair.landing_law(-2) == {-2: 1}


def test_symbolic_ruin_with_steps_of_one_sign():
    p = SR.var("p")
    assert (StepSet({-1: p, 0: 1 - p}).ruin_time(3) - 3 / p).is_zero()


@pytest.mark.parametrize(
    "family",
    [
        StepSet([]).meanders(),
        StepSet([-2, 1, 3]).positive_walks(end=0),
        StepSet([1, 2]).positive_walks(2, 7),
        DYCK.excursions().section(2, 1),
        Recurrence("n*a(n) = (n + 3)*a(n - 1) for n >= 3", [1, 4, 3]),
    ],
    ids=range(5),
)
def test_closed_forms_of_degenerate_series(family):
    form, counts = family.closed_form(), family.counts(7)
    assert form.values(7) == counts
    assert [SR(form).subs(n=n).simplify() for n in range(4)] == counts[:4]


def test_operands_in_other_rings():
    series, z = MOTZKIN.excursions(), ZZ["z"].gen()
    t, w = ZZ["t, z"].gens()
    assert (series - 1) * ~LaurentPolynomialRing(QQ, "z").gen() == (series - 1) / z
    assert (series * (1 + t * w)).counts(3) == [1, 1 + t, 2 + t]


def test_equations_that_are_derived_from_each_other():
    family = MOTZKIN.excursions()
    equation = family.differential_equation()
    assert equation.recurrence() == family.recurrence() == equation
    assert equation.differential_equation(False).counts(9) == family.counts(9)
    assert eval(equation.construction_code(), vars(sage.all) | vars(sage_lattice)).counts(
        9
    ) == family.counts(9)
    factorials = Recurrence("a(n) = n*a(n - 1)", [1])
    assert factorials == factorials.differential_equation()
    assert len({factorials, factorials.differential_equation()}) == 1
    assert factorials != (factorials + ZZ["z"].gen() ** 12).differential_equation()


def test_the_asymptotics_of_a_section_pass_their_check():
    section = MOTZKIN.excursions().section(3, 1)
    assert section.verify("asymptotics") and "3*n + 1" in section.proof("asymptotics")


def test_limit_laws_of_statistics_that_are_not_random():
    falling = StepSet([-2]).walks(start=5)
    for statistic, value in (("final_altitude", -9), ("height", 5), ([-2, -2], 6)):
        assert falling.distribution(statistic, 7) == {value: 1}
        law = falling.limit_law(statistic)
        assert law.asymptotic_mean().subs(n=7) == value and law.variance() == 0
        assert list(law.probabilities(3).values()) == [1]


def test_the_singularities_of_symbolic_and_of_free_walks():
    a = SR.var("a")
    first, second = StepSet({-1: a**2, 1: 1}).excursions().dominant_singularities()
    assert (first**2 - 1 / (4 * a**2)).is_zero() and (first + second).is_zero()
    assert MOTZKIN.walks().singular_expansion(2).exponents() == [-1]


def test_a_function_of_the_point_may_forbid_walks():
    family = StepSet([1, 2]).meanders(ceiling=3).marking("U", lambda x, y: y != 2)
    assert [list(walk) for walk in family.list()] == [[], [1], [1, 2]]
    assert family.cardinality() == 3 and [2] not in family


@pytest.mark.parametrize(
    "built",
    [
        StepSet("1/u + 1/(1 - u)", Zmod(4)),
        StepSet("z/u + z*u/(1 - z*u - u)", Zmod(5)).reversed(),
        StepSet({-1: QQ["z"].gen(), 1: 1}),
        sage_lattice.Walks(DYCK, 0, None, 0, 3, True),
    ],
    ids=range(4),
)
def test_code_for_what_has_no_short_form(built):
    assert eval(built.construction_code(), vars(sage.all) | vars(sage_lattice)) == built


def test_the_kernel_of_steps_of_every_length():
    z, u = QQ(1) / 5, QQ(3)
    assert StepSet("z*u + z^2/(1 - z)").kernel()(z, u) == 1 - z * u - z**2 / (1 - z)


def test_the_height_of_one_rising_step():
    assert str(StepSet([2]).walks(start=1).limit_law("height")) == "X_n - 2*n = 1"


def test_a_dict_with_the_weight_zero_and_a_range_of_counts():
    family = DYCK.excursions()
    avoiding = family.avoiding("UUU", "DUD").counts(13)
    assert family.marking({"UUU": 1, "DUD": 2}, 0).counts(13) == avoiding
    assert family.having("peaks", range(1, 3)).count(8) == 1 + 6  # Narayana numbers


def test_symbolic_weights_where_the_walks_are_listed_or_summed_by_value():
    a, root = SR.var("a"), SR(2).sqrt()
    walks = StepSet({-1: a + 1, 1: a - 1}).bridges().filter(lambda _: True)
    assert str(walks.distribution("final_altitude", 2)) == "{0: 2*a^2 - 2}"
    ranges = DYCK.walks().marking("range", root)
    assert ranges.count(2) == 2 * root + 2 * 2 and ranges.exact_domain().field.degree() == 2


def test_distant_comparisons_with_no_walks_or_inexact_weights():
    pattern = "/<h>U+D+<h>/"
    empty = StepSet([-2, 2]).meanders(end=1).avoiding(pattern)
    assert empty and str(empty.minimal_polynomial()) == "F"
    rounded = StepSet({-1: 1.0, 1: 0.5}).excursions().avoiding(pattern)
    assert not rounded.is_finite()
    assert abs(rounded.count(60) * 2**30 / DYCK.excursions().avoiding(pattern).count(60) - 1) < 1e-9


@pytest.mark.parametrize(
    "series, words",
    [
        (DYCK.meanders(end=1, ceiling=0), "the series is 0"),
        (DYCK.excursions(ceiling=2), "finite linear system"),
        (DYCK.excursions().avoiding("/<h>U+D+<h>/"), "level by level"),
        (DYCK.excursions().total("area"), "powers of the statistic"),
    ],
    ids=range(4),
)
def test_the_proof_of_an_equation_names_its_route(series, words):
    assert words in series.proof("minimal_polynomial")


def test_a_small_matrix_kernel_leaves_its_singularities_to_the_equation():
    family = StepSet([-2, 1]).excursions().avoiding([1, -2, 1, -2])
    points, (before, after) = family.dominant_singularities(), family.counts(601)[597::3]
    ratio = before / after * (199 / 200) ** 1.5
    assert len(points) == 3 and all(abs(point.n() ** 3 - ratio) < 1e-4 for point in points)
    assert "discriminant" in family.proof("asymptotics")


def test_latex_for_every_value_of_an_end():
    assert DYCK._latex_() in DYCK.meanders(end=SR.var("k"))._latex_()


UNBOUNDED, FALLING = StepSet("1/u + 1/(1 - u/2)"), MOTZKIN.excursions().with_catastrophes()


@pytest.mark.parametrize(
    "call, cause",
    [
        (lambda: UNBOUNDED.excursions()("UD"), "U stands for several steps; write U_2"),
        (lambda: StepSet([-1, 1, 2]).excursions()("UD"), "write U_1 or U_2"),
        (lambda: FALLING([1, "catastrophe"]), "no catastrophe from the altitude 1"),
        (lambda: FALLING.total({"<h>(UD+|H)C": "h"}), "at any distance from the end"),
        (lambda: UNBOUNDED.meanders().marking("U", lambda x, y: y).count(2), "on the point needs"),
        (lambda: UNBOUNDED.meanders().having("final_altitude", "odd").is_finite(), "not decided"),
        (lambda: StepSet([-1, 1], Zmod(2)).walks().marking("UD", Zmod(3)(2)), "no common ring"),
        (lambda: StepSet({-2: SR.var("a"), 1: 1}).meanders().avoiding("DD").growth_rate(), "real"),
    ],
    ids=range(8),
)
def test_refusals_name_their_cause(call, cause):
    with pytest.raises((ValueError, TypeError, NotImplementedError), match=cause):
        call()
