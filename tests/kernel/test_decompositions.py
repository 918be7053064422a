"""Systems from first returns, iterated from 0, against walks counted by the definition."""

import operator

import matcher
import pytest
import random_models
import strategies
from definition import listed_walks
from hypothesis import given, settings
from hypothesis import strategies as st
from sage.all import AA, GF, QQ, SR, PowerSeriesRing, Zmod, dumps, latex, loads, matrix, var

from sage_lattice import AlgebraicSeries, StepSet, step_sets

D, M = StepSet([-1, 1]).excursions(), StepSet([-1, 0, 1]).excursions()
z, F, A = var("z, F, A")


def iterated(system, size, ring=QQ):
    """The first terms by iteration from 0, in Sage's power series."""
    series = PowerSeriesRing(ring, "z", default_prec=size)

    def value(part):
        if part.operator() is None or not part.variables():
            return values[part] if part in values else series(ring(part))
        if part.operator() is operator.pow:
            return value(part.operands()[0]) ** int(part.operands()[1])
        return part.operator()(*map(value, part.operands()))

    values = dict.fromkeys(system.descriptions(), series.zero()) | {z: series.gen()}
    for _ in range((size + 1) * len(system) + 2):
        before = [f.list() for f in values.values()]
        values |= {e.lhs(): value(e.rhs()).add_bigoh(size) for e in system.equations()}
        if before == [f.list() for f in values.values()]:
            return values[F].padded_list(size)
    raise AssertionError("the iteration does not converge")


def both_systems_give(series, terms, ring=QQ):
    system = series.decomposition()
    assert str(system.equations()[0].lhs()) == "F"
    assert all(system.descriptions().values()) and all(system.unreduced().descriptions().values())
    assert iterated(system, len(terms), ring) == terms
    assert iterated(system.unreduced(), len(terms), ring) == terms


@pytest.mark.parametrize(
    ("series", "sides"),
    [
        (D, [1 + z**2 * F**2]),
        (D.section(2), [1 + z * F**2]),
        (M, [1 + z * F + z**2 * F**2]),
        (StepSet([(1, 1), (1, -1), (2, 0)]).excursions(), [1 + z**2 * F + z**2 * F**2]),
        (M.avoiding("UD"), [1 + z * F + z**2 * (F - 1) * F]),
        (M.avoiding("U<odd>D"), [1 + z * F + z**2 * (A - 1) * F, 1 + z * A + z**2 * F * A]),
        (D.avoiding("hills"), [1 + z**2 * (A - 1) * F, 1 + z**2 * A**2]),
        (StepSet([-1, 0, 1]).meanders(0, 3), [z**3 * A**4, 1 + z * A + z**2 * A**2]),
        (StepSet([-1, 1]).excursions(3), [(1 - 2 * z**2) / (1 - 3 * z**2 + z**4)]),
    ],
)
def test_the_equations_of_the_textbooks(series, sides):
    found = [equation.rhs() for equation in series.decomposition().equations()]
    assert [(a - b).numerator().expand() for a, b in zip(found, sides, strict=True)] == [0] * len(
        sides
    )


@settings(max_examples=60)
@given(strategies.extended())
def test_any_ends_bounds_long_steps_and_catastrophes(case):
    terms = [sum(weight for *_, weight in listed_walks(length=n, **case)) for n in range(6)]
    both_systems_give(strategies.build(case), terms)


@given(random_models.cases(most=1))
def test_patterns_with_altitudes(case):
    both_systems_give(case.family(), [sum(case.walks(n).values()) for n in range(6)])


@settings(max_examples=30)
@given(random_models.cases(most=0), st.sampled_from([0, 1, 2]), st.integers(1, 2), st.data())
def test_totals(case, kind, power, data):
    pattern = data.draw(case.patterns())
    statistic = ["area", "final_altitude", matcher.text(pattern)][kind]

    def value(walk):
        return [sum(walk[1]), walk[1][-1], len(matcher.occurrences(pattern, walk))][kind]

    terms = [sum(w * value(walk) ** power for walk, w in case.walks(n).items()) for n in range(6)]
    both_systems_give(case.family().total(statistic, power), terms)


@settings(max_examples=15)
@given(random_models.cases(most=0), st.integers(2, 3), st.integers(0, 1))
def test_sections(case, stride, first):
    terms = [sum(case.walks(first + stride * n).values()) for n in range(3)]
    both_systems_give(case.family().section(stride, first), terms)


def test_each_unknown_counts_what_its_words_say():
    steps = StepSet({-2: 3, -1: 1, 1: 2})
    system = steps.meanders().decomposition().unreduced()
    falls = steps.meanders(0, 0).counts(7), steps.meanders(0, 1).counts(7)
    meant = {
        "the excursions": falls[0],
        "the walks that first go below their start, by 1, at their last step": [
            0,
            *(a + 3 * b for a, b in zip(*falls, strict=True)),
        ][:7],
    }
    assert list(system.descriptions().values())[1:] in (list(meant), list(meant)[::-1])
    for unknown, words in list(system.descriptions().items())[1:]:
        series = AlgebraicSeries(system.equations(), variable="z", unknown=str(unknown))
        assert series.counts(7) == meant[words]


@pytest.mark.parametrize(
    "series",
    [
        StepSet("1/u + 1/(1 - u)").excursions(),
        StepSet("1/u + u/(1 - 2*u^2)").meanders(1, 2).avoiding("UD"),
        StepSet("1/u + 1/(1 - u)").reversed().meanders().with_catastrophes(1, 2),
        StepSet("1/u + 1/(1 - u)").bridges().total("area"),
        StepSet("1/u + u/(1 - u)").excursions(4).total("UD"),
        StepSet("z*u/(1 - z*u) + z/(u - z)").excursions().section(2),
        StepSet({-1: matrix([[0, 1], [1, 1]]), 1: matrix([[1, 0], [3, 2]])}).meanders().entry(0, 1),
        StepSet([-1, 1]).meanders(0, 3).section(2, 1),
        StepSet([-1, 3]).walks(floor=-1, ceiling=3).total("area"),
        StepSet([-1, 0, 1]).meanders().section(2),
        step_sets.DispersedDyck(),
        StepSet([-1, 1]).meanders(0, -1),
    ],
    ids=str,
)
def test_infinite_sets_and_other_models(series):
    both_systems_give(series, series.counts(8))


@pytest.mark.parametrize(
    "weight", ["a", "A + B", "1/a", SR("t"), SR(2).sqrt(), AA(2).sqrt(), SR.pi(), GF(7)(3)], ids=str
)
def test_other_weights(weight):
    family = StepSet([-1, 0, 2]).meanders().marking("UD", weight)
    assert family.verify("decomposition")
    assert (
        not {"A", "B"} & set(map(str, family.decomposition().descriptions())) or weight != "A + B"
    )


@pytest.mark.parametrize("series", [M.avoiding("U^50"), StepSet([-1, 1]).excursions(200)], ids=str)
def test_many_states_and_high_strips(series):
    assert str(series.decomposition()).startswith("F = ") and series.verify("decomposition")


def test_pieces_with_one_series_share_a_phrase():
    system = StepSet([-1, 1]).meanders().avoiding("UDU").decomposition().unreduced()
    assert system.descriptions()[F] == (
        "the whole family. The same series counts the walks from any one of the states [], [U] "
        "that never go below their start, and are accepted by the automaton"
    )


def test_a_section_with_named_weights():
    assert StepSet("p_1/u + alpha*u").excursions().section(2).verify("decomposition")


def test_residues_are_lifted():
    system = StepSet({-1: 5, 1: 1}, Zmod(6)).excursions().decomposition()
    assert "modulo 6" in str(system) and iterated(system, 5) == [1, 0, 5, 0, 50]


@pytest.mark.parametrize(
    ("series", "cause"),
    [
        (D.marking("U", lambda x, y: y), "depends on the point"),
        (D.total("height"), "height"),
        (D + M, "only a family"),
        (M.section(2, 3), r"section\(2, 1\)"),
        (StepSet({-1: 0.5, 1: 0.5}).excursions(), "exact"),
        (StepSet({-1: GF(9).gen(), 1: 1}).excursions(), "integers or names"),
        (StepSet([-1, 1]).meanders(0, 5000), "2000 kinds"),
        (StepSet([-9, -1, 1, 9]).bridges(), "10000 terms"),
    ],
)
def test_refusals(series, cause):
    with pytest.raises(ValueError, match=cause):
        series.decomposition()


def test_a_decomposition_is_typeset_and_stored():
    system = D.avoiding("UDU", "hills").decomposition()
    assert loads(dumps(system)) == system and loads(dumps(system)).unreduced() == system.unreduced()
    assert r"\text{" in latex(system) and "z^{2}" in latex(system)


def test_descriptions_of_the_other_section_of_a_total():
    family = StepSet([-1, 0, 1]).meanders().with_catastrophes()
    system = family.total("UD").section(2, 1).decomposition().unreduced()
    [even] = [
        x
        for x, words in system.descriptions().items()
        if words == "the total over the whole family, of length 2n"
    ]
    values = dict.fromkeys(system.descriptions(), QQ["z"](0))
    ring = QQ[("z", *map(str, values))]
    sides = {e.lhs(): ring(e.rhs()) for e in system.equations()}
    for _ in range(12):
        point = QQ["z"].gen(), *values.values()
        values = {x: QQ["z"](sides[x](*point)).truncate(4) for x in values}
    assert values[even].padded_list(4) == family.total("UD").counts(8)[::2]


def test_sentences_for_catastrophes_and_unbounded_steps():
    area = D.with_catastrophes().total("area")
    both_systems_give(area, area.counts(9))
    assert "(without the point at which it lands)" in str(area.decomposition())
    system = StepSet("1/u + 1/(1 - u)").excursions().avoiding([-1, -1]).decomposition()
    assert "named by a shortest word" in str(system) and "with mid-step states" in str(system)
    assert len({system, loads(dumps(system))}) == 1
    assert M.total("height", 0).decomposition() == M.decomposition()
