"""Formulas for every value of a symbolic altitude, against the definition at many values."""

import operator
from itertools import pairwise, product

import pytest
from definition import direct_counts, listed_walks
from sage.all import (
    CC,
    QQ,
    RR,
    SR,
    ZZ,
    ComplexField,
    PolynomialRing,
    QuadraticField,
    dumps,
    latex,
    loads,
    var,
)

from sage_lattice import StepSet, Walks, step_sets

k, z, n = var("k z n")
U, D, H = (1, 1), (1, -1), (1, 0)
SCHROEDER = {U: 1, D: 2, (2, 0): 3}
FIELD = ComplexField(2000)
POINT = QQ(1) / 10**12

BOUNDS = {
    "end": {"end": k, "floor": 0},
    "end from 2": {"start": 2, "end": k - 1, "floor": 0},
    "start": {"start": k, "end": 1, "floor": 0},
    "meanders": {"start": k, "floor": 0},
    "free": {"end": k},
    "free down": {"start": 1, "end": -k},
    "below": {"end": k, "ceiling": 1},
    "start below": {"start": k, "ceiling": 0},
    "floor": {"end": 1, "floor": k},
    "ceiling": {"ceiling": k},
    "strip": {"end": 0, "floor": 0, "ceiling": k},
    "open strip": {"start": 1, "floor": -k, "ceiling": 2},
}
STEPS = [{-1: 2, 0: 1, 1: 3}, {-1: 1, 2: 2}, {-2: 1, 2: 3}, SCHROEDER, {1: 1, 2: 1}]


def values(result, count=6):
    """Some values of k from the first on, in the direction in which the result holds."""
    step = -1 if "k <=" in str(result) else 1
    return [result.valid_from + step * i for i in range(count)]


def at(bounds, value):
    return {name: int(SR(h).subs(k=value)) for name, h in bounds.items()}


def roots_at_point(formula):
    """The small roots are the least in size, and the large ones the greatest."""
    found, used = {z: FIELD(POINT)}, {}
    for name, coefficients in formula.kernels().items():
        polynomial = PolynomialRing(FIELD, "x")([QQ(c.subs(z=POINT)) for c in coefficients])
        roots = sorted(polynomial.roots(multiplicities=False), key=abs)
        key = str(name)[0], str(coefficients)
        used[key] = used.get(key, -1) + 1
        found[name] = roots[used[key] if key[0] == "u" else -1 - used[key]]
    return found


def check_series(families, counts, size=9, count=6):
    """At z = 1/10^12 the digits of a series are its terms."""
    formula, recurrence = families.root_expression(), families.recurrence()
    results, roots = [formula, recurrence], roots_at_point(formula)
    if all(len(c) <= 3 for c in formula.kernels().values()):
        results.append(families.generating_function())
    for value in values(formula, count):
        expected = sum(c * POINT**i for i, c in enumerate(counts(value, size)))
        found = [result(value) for result in results] + [SR(results[0]).subs(k=value)]
        for expression in found:
            assert abs(FIELD(expression.subs(roots)) - expected) < POINT ** (size - 1) / 2
    assert str(formula) and latex(recurrence)


def some(rows, columns, share):
    """One pair in every few, with each row and each column."""
    pairs = product(enumerate(rows), enumerate(columns))
    return [(row, column) for (i, row), (j, column) in pairs if (i + j) % share == 0]


@pytest.mark.parametrize(("steps", "bounds"), some(STEPS, BOUNDS.values(), 5), ids=str)
def test_series_of_plain_steps(steps, bounds):
    families = StepSet(steps).walks(**bounds)
    check_series(families, lambda value, size: direct_counts(steps, size, **at(bounds, value)), 12)


@pytest.mark.parametrize("name", ["end", "start", "floor", "strip"])
@pytest.mark.parametrize("steps", [[-2, -1, 1, 2], [-2, 0, 1]], ids=str)
def test_series_of_wide_steps(steps, name):
    bounds = BOUNDS[name]
    families = StepSet(steps).walks(**bounds)
    check_series(families, lambda value, size: direct_counts(steps, size, **at(bounds, value)), 12)


def listed(steps, bounds, **constraints):
    def counts(value, size):
        walks = (listed_walks(steps, i, **at(bounds, value), **constraints) for i in range(size))
        return [sum(weight for *_, weight in each) for each in walks]

    return counts


PATTERNS = [({-1: 1, 0: 2, 1: 1}, [U, D], 0), ([-1, 1], [U, U, D], 3), ([-1, 2], [D, D, D], 2)]
PLACES = ["end", "meanders", "below", "floor", "strip", "open strip"]


@pytest.mark.parametrize(("marked", "name"), some(PATTERNS, PLACES, 3), ids=str)
def test_series_with_a_pattern(marked, name):
    steps, word, weight = marked
    families = StepSet(steps).walks(**BOUNDS[name]).marking(word, weight)
    check_series(families, listed(steps, BOUNDS[name], patterns=[(word, weight)]), 7, 4)


@pytest.mark.parametrize("name", ["end", "meanders", "strip"])
def test_series_with_catastrophes(name):
    families = StepSet([-1, 1]).walks(**BOUNDS[name]).with_catastrophes(2)
    check_series(families, listed([-1, 1], BOUNDS[name], catastrophes=(2, 2)), 8, 5)


MOTZKIN, DYCK = StepSet([-1, 0, 1]), StepSet([-1, 1])
EXTENDED = [
    MOTZKIN.meanders(end=k).avoiding("U<odd>D"),
    DYCK.excursions(ceiling=k).avoiding("<odd>UD", "<2>UD"),
    MOTZKIN.meanders(k, 0).avoiding("<3>H"),
    MOTZKIN.walks(end=k).avoiding("<..0>H"),
    DYCK.meanders(end=k).having("peaks", 2),
    DYCK.excursions(ceiling=k).having("peaks", 1),
    DYCK.meanders(ceiling=k).marking("final_altitude", -1),
    DYCK.meanders(k, 0).with_runs("D", "1..2"),
    DYCK.positive_walks(k, 0),
    DYCK.meanders(end=k).avoiding("UUUU"),
    DYCK.meanders(k, 0).avoiding("DDDD"),
    MOTZKIN.meanders(k).marking("final_altitude", 2),
    DYCK.walks(k, ceiling=0).marking("final_altitude", 2).avoiding("UUU"),
    DYCK.positive_walks(end=k).avoiding("UUU"),
    DYCK.meanders(k).marking({"UU": 1, "D<0>": -1}, 2).marking("final_altitude", -1),
    DYCK.meanders(end=k).having({"UD": 1, "DD": 2}, 2),
    step_sets.AirPockets(k),
    step_sets.Deutsch().excursions(ceiling=k),
    step_sets.SkewDyck(k),
    step_sets.Reflecting([-1, 1], end=k),
]


@pytest.mark.parametrize("families", EXTENDED, ids=str)
def test_series_of_other_extensions(families):
    check_series(families, lambda value, size: families(value).counts(size), 14, 6)


@pytest.mark.parametrize("sign", [1, -1])
def test_a_long_step_that_is_open_only_near_the_start(sign):
    bound, pattern = ("floor", "<1..>U_(1,7)") if sign > 0 else ("ceiling", "<..-1>D_(1,-7)")
    families = StepSet([-1, 1, 7 * sign]).walks(end=k, **{bound: 0}).avoiding(pattern)

    def counts(value, size):
        rows = [{0: 1}]
        while len(rows) < size:
            row = rows[-1]
            rows.append({h: row.get(h - 1, 0) + row.get(h + 1, 0) for h in range(7 * size)})
            rows[-1][7] += row.get(0, 0)
        return [row.get(sign * value, 0) for row in rows]

    assert families.recurrence().valid_from == 7 * sign
    check_series(families, counts, 12, 3)


WIDE = {-3: 1, 1: 2, 2: 1}
BASKETBALL = [-2, -1, 1, 2]


@pytest.mark.parametrize("steps", [*STEPS[1:], WIDE, [-1, 1]], ids=str)
def test_sums(steps):
    positive = [{"end": k}, {"start": k}, {"start": k, "end": 0}, {"start": 2, "end": k}]
    for bounds in [*BOUNDS.values(), *({**each, "floor": 0, "positive": 1} for each in positive)]:
        if steps is WIDE and bounds == BOUNDS["open strip"]:
            continue  # its recurrence has too many terms
        families = Walks(StepSet(steps), **bounds)
        formula = families.closed_form()
        for value in values(formula, 3):
            assert [formula(i, value) for i in range(6)] == direct_counts(
                steps, 6, **at(bounds, value)
            )


TRIDIAGONAL = [{-2: 1, 0: 1, 2: 3}, SCHROEDER, {U: 1, (2, -1): 2}, {(2, 1): 1, D: 1, (3, 0): 2}]
STRIPS = [
    BOUNDS["open strip"],
    {"start": 1, "end": 3, "floor": -k, "ceiling": 4},
    {"end": 0, "floor": 0, "ceiling": k, "positive": 1},
    {"floor": 0, "ceiling": k + 1, "positive": 1},
]


@pytest.mark.parametrize(("steps", "bounds"), some(TRIDIAGONAL, STRIPS, 2), ids=str)
def test_tridiagonal_strips(steps, bounds):
    families = Walks(StepSet(steps), **bounds)
    formula, leading = families.closed_form(), families.asymptotics()
    assert "reflection" in formula.proof()
    for value in values(formula, 4):
        assert [formula(i, value) for i in range(9)] == direct_counts(steps, 9, **at(bounds, value))
    for value in values(leading, 2):
        counts = direct_counts(steps, 153, **at(bounds, value))[150:]
        for i, count in enumerate(counts, 150):
            assert abs(CC(leading(value).subs(n=i).n(80)) - count) <= sum(counts) / 1000


@pytest.mark.parametrize(
    "families",
    [
        DYCK.excursions(k).marking("peaks", "t"),
        DYCK.meanders(ceiling=k).with_catastrophes(2),
        MOTZKIN.excursions(k).avoiding("U<odd>D"),
        step_sets.Deutsch().excursions(k),
        step_sets.Deutsch().meanders(end=k),
    ],
    ids=str,
)
def test_sums_of_extensions(families):
    formula = families.closed_form()
    for value in values(formula, 4):
        assert [formula(i, value) for i in range(9)] == families(value).counts(9)


@pytest.mark.parametrize("name", ["end from 2", "start", "free down", "floor"])
def test_asymptotics_with_named_weights(name):
    named = StepSet("a/u + b + u").walks(**BOUNDS[name]).asymptotics()
    numeric = StepSet({-1: 4, 0: 3, 1: 1}).walks(**BOUNDS[name]).asymptotics()
    assert "positive weights" in str(named)
    for value in values(numeric, 3):
        assert abs(CC((named(value).subs(a=4, b=3) / numeric(value)).subs(n=9)) - 1) < 1e-12


@pytest.mark.parametrize(
    ("name", "statistic", "value"),
    [
        ("end", "area", lambda word, heights: sum(heights)),
        ("floor", "peaks", lambda word, heights: list(pairwise(word)).count((U, D))),
        ("meanders", [1, 1], lambda word, heights: list(pairwise(word)).count((U, U))),
        ("start", "area", lambda word, heights: sum(heights)),
        ("start below", "final_altitude", lambda word, heights: heights[-1]),
        ("meanders", {"U": 2}, lambda word, heights: 2 * word.count(U)),
        ("strip", {"returns": 2}, lambda word, heights: 2 * heights[1:].count(0)),
    ],
)
def test_totals(name, statistic, value):
    def counts(level, size):
        walks = (listed_walks([-1, 1], i, **at(BOUNDS[name], level)) for i in range(size))
        return [sum(value(word, heights) for word, heights, _ in each) for each in walks]

    totals = DYCK.walks(**BOUNDS[name]).total(statistic)
    check_series(totals, counts, 9, 4)
    assert loads(dumps(totals)) == totals != DYCK.walks(**BOUNDS[name])


def test_the_square_of_the_area_from_every_start():
    def counts(level, size):
        walks = (listed_walks([-1, 0], i, level, None, 0) for i in range(size))
        return [sum(sum(heights) ** 2 for _, heights, _ in each) for each in walks]

    totals = StepSet([-1, 0]).meanders(k).total("area", 2)
    check_series(totals, counts, 8, 7)
    assert "multiplicity" in totals.report(["recurrence"], seconds=None)


@pytest.mark.parametrize(
    ("steps", "name", "pattern", "is_match"),
    [
        ([-1, 2], "floor", "<0>U", lambda step, y: step[1] > 0 and y == 0),
        ({-1: 2, 1: 1}, "ceiling", "<..-1>D", lambda step, y: step == D and y <= -1),
        ({U: 1, (2, -1): 1}, "floor", "<2..>U", lambda step, y: step == U and y >= 2),
    ],
)
def test_a_lone_barrier_and_a_pattern_that_names_an_altitude(steps, name, pattern, is_match):
    def counts(level, size):
        walks = (listed_walks(steps, i, **at(BOUNDS[name], level)) for i in range(size))
        return [sum(w * 3 ** sum(map(is_match, *walk)) for *walk, w in each) for each in walks]

    families = StepSet(steps).walks(**BOUNDS[name]).marking(pattern, 3)
    check_series(families, counts, 9, 4)
    assert "small root" in str(families.recurrence())
    assert "detours" in families.report(["recurrence"], seconds=None)


@pytest.mark.parametrize("name", ["meanders", "start below", "ceiling"])
def test_wide_steps_with_a_marked_final_altitude_stay_short(name):
    def counts(level, size):
        walks = (listed_walks(BASKETBALL, i, **at(BOUNDS[name], level)) for i in range(size))
        return [sum(QQ(2) ** heights[-1] for _, heights, _ in each) for each in walks]

    families = StepSet(BASKETBALL).walks(**BOUNDS[name]).marking("final_altitude", 2)
    check_series(families, counts, 5, 5)
    assert len(str(families.root_expression())) < 400


def test_a_report_on_totals_states_the_recurrence_that_it_uses():
    totals = DYCK.meanders(k, 0).total("peaks", 2)
    report = totals.report(["generating_function"], seconds=None)
    assert "sum of the square of the" in report and "A(k + 3) = " in report
    assert totals.construction_code().endswith(".total('peaks', 2)")


def test_the_first_series_complete_a_recurrence():
    recurrence = DYCK.meanders(end=k).avoiding("UUUUUU").recurrence()
    assert recurrence.valid_from == 2 and "A(0) = u1/z\nA(1) = (u1 - z)/z^2" in str(recurrence)


@pytest.mark.parametrize(
    "families",
    [
        DYCK.meanders(end=k),
        DYCK.meanders(k),
        DYCK.walks(end=0, floor=-k),
        StepSet([-2, 2]).meanders(end=k),
        StepSet({-1: 1, 1: 3}).meanders(k),
        StepSet({-1: 3, 0: 1, 1: 1}).meanders(k),
        MOTZKIN.meanders(end=k).avoiding("UD"),
        DYCK.meanders(end=k).with_catastrophes(),
        DYCK.meanders(1, 2, k),
        StepSet({-1: 1, 1: QuadraticField(5).gen()}).meanders(k),
        StepSet({U: 1, (2, 1): -4, D: 1}).meanders(end=k),
        StepSet({-1: 1, 1: 3}).walks(1, None, -k, 2),
        StepSet({-1: 2, 0: 1, 1: 3}).walks(0, 2, -k, 3),
    ],
    ids=str,
)
def test_asymptotics(families):
    formula = families.asymptotics()
    for value in values(formula, 3):
        counts = families(value).counts(602)
        leading = [
            CC(formula(value).subs(n=i).n(80) / (sum(counts[600:]) or 1)) for i in (600, 601)
        ]
        for i, term in zip((600, 601), leading, strict=True):
            assert abs(term - counts[i] / (sum(counts[600:]) or 1)) < 0.05
    assert "o(1)" in str(formula) and latex(formula)


@pytest.mark.parametrize(
    ("steps", "bounds"),
    [([-1, 1], {"start": -1, "end": 0}), ([-2, 2], {"start": 0, "end": 1})],
    ids=str,
)
def test_strips_with_no_walks(steps, bounds):
    families = StepSet(steps).walks(**bounds, floor=0, ceiling=k)
    assert not any(direct_counts(steps, 6, **bounds, floor=0, ceiling=4))
    assert [families.closed_form()(i, 4) for i in range(6)] == [0] * 6
    assert families.asymptotics()(4) == 0


def test_asymptotics_take_no_root_of_a_negative_number():
    def radicands(part):
        if part.operator() is operator.pow and part.operands()[1] in QQ:
            yield from [part.operands()[0]] * (part.operands()[1] not in ZZ)
        for operand in part.operands():
            yield from radicands(operand)

    leading = StepSet({U: 2, (2, -1): 1}).walks(end=k).marking("DU", 3).asymptotics()
    found = list(radicands(leading(1).subs(n=1)))
    assert found and all(RR(x) > 0 for x in found)


def test_named_weights():
    families = StepSet("a/u + u").meanders(end=k).marking("peaks", "t")
    formula, numeric = families.generating_function(), StepSet({-1: 2, 1: 1}).meanders(end=k)
    other = numeric.marking("peaks", 3).generating_function()
    assert abs((formula(3).subs(a=2, t=3) - other(3)).subs(z=QQ(1) / 50).n(100)) < 1e-25
    plain = StepSet("a/u + u").meanders(end=k)
    assert plain.closed_form()(7, 3) == plain(3).count(7)


def test_riordan_arrays():
    for steps in ([-2, 1], SCHROEDER):
        marked = StepSet(steps).meanders().marking("final_altitude", "u")
        for g, f in (marked.riordan_array(), StepSet(steps).meanders(end=k).riordan_array()):
            for column in (0, 1, 3):
                assert (g * f**column).counts(9) == direct_counts(steps, 9, end=column, floor=0)
    entry = MOTZKIN.meanders().oeis_entry(statistic="final_altitude")
    assert "the Riordan array (g(x), f(x))" in entry
    cubic = StepSet([-2, 1]).meanders().marking("final_altitude", "u")
    assert "g(z)^3" in cubic.report(parts=["minimal_polynomial"], seconds=None)
    assert "Riordan" not in DYCK.excursions().section(2).oeis_entry(statistic="peaks")
    wide = StepSet([-1, 2]).meanders
    for triangle in (wide(end=k), wide().marking("final_altitude", "u")):
        with pytest.raises(ValueError, match="no Riordan array"):
            triangle.riordan_array()


def test_a_riordan_array_with_further_weights():
    steps = StepSet("1/u^2 + b + a*u")
    g, f = steps.meanders().marking("final_altitude", "t").riordan_array(weight="t")
    for column in (0, 2):
        terms = [SR(c).subs(a=2, b=3) for c in (g * f**column).counts(7)]
        assert terms == direct_counts({-2: 1, 0: 3, 1: 2}, 7, end=column, floor=0)


def test_a_triangle_that_only_starts_as_a_riordan_array():
    late = DYCK.meanders().avoiding("<12>D").marking("final_altitude", "u")
    with pytest.raises(ValueError, match="not linear"):
        late.riordan_array()


def test_the_bivariate_series_has_radicals():
    series = MOTZKIN.meanders().marking("final_altitude", "u").generating_function()
    columns = MOTZKIN.meanders(end=k).generating_function()
    total = sum(columns(i).subs(z=QQ(1) / 100).n(100) * 2**i for i in range(20))
    assert abs(series.subs(z=QQ(1) / 100, u=2).n(100) - total) < 1e-20


@pytest.mark.parametrize(
    "bounds",
    [
        {"start": 2},
        {"start": 1, "floor": -1},
        {"start": -1, "ceiling": 1},
        {"end": 2, "ceiling": 3},
        {"start": 1, "floor": 1, "positive": 1},
        {"start": 3, "floor": 1, "positive": 1},
    ],
    ids=str,
)
def test_the_bivariate_series_in_the_roots(bounds):
    steps = {-2: 1, 1: 2, 2: 3}
    series = Walks(StepSet(steps), **bounds).marking("final_altitude", "u").root_expression()
    roots = roots_at_point(StepSet(steps).meanders(end=k).root_expression())
    walks = ((i, *walk) for i in range(5) for walk in listed_walks(steps, i, **bounds))
    expected = sum(weight * QQ(2) ** heights[-1] * POINT**i for i, _, heights, weight in walks)
    assert abs(FIELD(series.subs(u=2).subs(roots)) - expected) < POINT**4 / 2


def test_pickles_and_reports():
    families = MOTZKIN.meanders(end=k)
    for name in ("recurrence", "root_expression", "closed_form", "asymptotics", "riordan_array"):
        result = getattr(families, name)()
        assert loads(dumps(result)) == result
    report = families.avoiding("UD").report(seconds=None)
    assert list(report.omitted()) == ["closed_form"]
    assert "for k >= 0" in report and r"\begin{proof}" in report.latex() and report.html()
    assert loads(dumps(report)) == report


@pytest.mark.parametrize(
    ("call", "words"),
    [
        (lambda: DYCK.meanders(end=2 * k), "a sign and a shift"),
        (lambda: DYCK.meanders(end=k + QQ(1) / 2), "a sign and a shift"),
        (lambda: DYCK.meanders().riordan_array(), "needs a named weight"),
        (lambda: DYCK.meanders(1).marking("final_altitude", "t").riordan_array(), "first row"),
        (lambda: DYCK.meanders(end=k).avoiding("D<h>U.*D<h>U").recurrence(), "any distance"),
        (lambda: DYCK.meanders(end=k).avoiding("UUD").closed_form(), "needs plain steps"),
        (lambda: StepSet([-2, 1]).meanders(k).asymptotics(), "one quadratic kernel"),
        (lambda: StepSet([1]).meanders(end=k).asymptotics(), "is a polynomial"),
        (lambda: StepSet([-6, -1, 1, 6]).excursions(k).recurrence(), "above the limit of 150"),
        (lambda: DYCK.meanders(end=n), "cannot be named n"),
        (lambda: DYCK.meanders(end=k).marking("UD", "k"), "cannot be named k"),
        (lambda: DYCK.meanders(end=k, length=4), "leave out the length"),
        (lambda: DYCK.meanders(end=k)(j=3), "one value of k"),
        (lambda: DYCK.meanders(end=k).recurrence()(-1), "holds for k >= 0"),
        (lambda: DYCK.meanders(end=k, ceiling=4).recurrence(), "finitely many values"),
        (lambda: DYCK.excursions(k).marking("area", "q").recurrence(), "changes with the ceiling"),
        (lambda: DYCK.walks(ceiling=k).avoiding("<0>UD").asymptotics(), "poles of these series"),
        (lambda: DYCK.excursions(k).avoiding("UUU").asymptotics(), "poles of these series"),
        (lambda: DYCK.meanders(k).total({"area": 2}).recurrence(), "changes with the start"),
        (lambda: DYCK.excursions(k).total("height").recurrence(), "changes with the ceiling"),
        (lambda: DYCK.excursions(k).marking("height", 2).recurrence(), "changes with the ceiling"),
        (lambda: DYCK.excursions(k).total("peaks").avoiding("UU"), "total\\(...\\) last"),
        (lambda: StepSet("a/u + u").meanders(k).asymptotics(), "no free end"),
        (lambda: StepSet("n/u + u").meanders(end=k).asymptotics(), "cannot be named n"),
        (lambda: StepSet("n/u + u").meanders(end=k).closed_form(), "cannot be named n"),
        (lambda: StepSet("a/u + u").meanders().marking("UD", "t").riordan_array(), "say which"),
        (lambda: StepSet([U, D, (3, 0)]).excursions(k).asymptotics(), "equation of degree 3"),
        (lambda: StepSet(BASKETBALL).meanders(ceiling=k).closed_form(), "above the limit of 12"),
        (lambda: StepSet([-1, 2]).meanders(end=k).generating_function(), "degree 3"),
    ],
)
def test_refusals(call, words):
    with pytest.raises((ValueError, TypeError, NotImplementedError), match=words):
        call()
