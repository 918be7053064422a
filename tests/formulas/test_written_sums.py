"""A closed form holds as it is printed, and so do its translations."""

import re
from fractions import Fraction
from itertools import accumulate, pairwise
from math import ceil, comb, factorial, floor, prod

import pytest
from definition import listed_walks
from hypothesis import given, settings
from hypothesis import strategies as st
from oeis_sample import SAMPLE
from sage.all import (
    AA,
    GF,
    QQ,
    RR,
    SR,
    NumberField,
    QuadraticField,
    dumps,
    latex,
    loads,
    matrix,
    pari,
    var,
)
from strategies import SIGNED

from sage_lattice import AlgebraicSeries, Recurrence, StepSet, pretty
from sage_lattice.algebraic.relations.coefficient_rings import CoefficientRing
from sage_lattice.formulas.derivations import decompositions
from sage_lattice.formulas.derivations.equation_sums import equation_candidates
from sage_lattice.formulas.derivations.hermite import hermite_candidates
from sage_lattice.formulas.derivations.term_sums import term_sum
from sage_lattice.formulas.sums.affine import variable
from sage_lattice.formulas.sums.evaluation import Evaluator
from sage_lattice.output.oeis.formulas import closed_form as entry_line

DYCK, MOTZKIN = StepSet([-1, 1]), StepSet([-1, 0, 1])
z, F = QQ["z, F"].gens()
SOURCES = [
    DYCK.excursions().with_catastrophes(),
    DYCK.meanders(start=2),
    DYCK.excursions(ceiling=3),
    StepSet({-1: 2, 0: 3, 1: 2}).positive_walks(),
    MOTZKIN.excursions().avoiding([1, -1]),
    StepSet([-2, 3]).meanders(),
    StepSet([-2, -1, 1, 2]).meanders(),
    StepSet([-3, -1, 2]).meanders(start=4, end=0),
    StepSet([-2, 3]).positive_walks(start=3, end=0),
    StepSet([(1, 1), (1, -1), (2, 0)]).meanders(),
    AlgebraicSeries(F**2 - 1 - z, [1]),
    StepSet({(1, 1): -1, (2, -1): 1}).walks(end=1),
    StepSet([-1, 2]).excursions().with_catastrophes(),
    StepSet(U=1, D=-1, L=-1).excursions().avoiding("UL", "LU"),
    StepSet("z*u/(1 - z*u) + z/(u - z)").bridges(),
    StepSet([-1, 2]).meanders(end=1).avoiding("UU"),
    MOTZKIN.excursions().avoiding("U<odd>D"),
    StepSet({-1: 1, 1: 2}).meanders(start=2, ceiling=4),
    StepSet({-2: -1, 3: 1}).meanders(start=2),
]


class Zero:
    """A factor that vanishes by a stated convention, whatever the rest of its product is."""

    def __mul__(self, other):
        return self

    def __add__(self, other):
        return other

    def __sub__(self, other):
        return -other

    def __neg__(self):
        return self

    __rmul__ = __truediv__ = __mul__
    __radd__ = __rsub__ = __add__


def printed_value(text, length):
    """Evaluate the printed text, and fail on any case that it has not explained."""

    text = re.sub(r"\n +", " ", text)

    def on_integers(function):
        def extended(*entries):
            if all(Fraction(entry).denominator == 1 for entry in entries):
                return function(*map(int, entries))
            assert "fractional entry" in text
            return Zero()

        return extended

    @on_integers
    def binomial(top, bottom):
        if top >= 0:
            return Fraction(comb(top, bottom) if bottom >= 0 else 0)
        if f"negative {'lower' if bottom < 0 else 'upper'} entry" not in text:
            return Fraction(10**40)  # this shows, unless another factor is 0
        return Fraction((-1) ** bottom * comb(bottom - top - 1, bottom) if bottom >= 0 else 0)

    @on_integers
    def multinomial(*parts):
        if min(parts) >= 0:
            return Fraction(factorial(sum(parts)), prod(map(factorial, parts)))
        if "denominator vanishes" in text:
            return Zero()
        return Fraction(0 if "multinomial with a negative entry" in text else 10**40)

    def term(function, *arguments):
        return Fraction(0) + function(*arguments)

    def total(function, low, high):
        return sum(term(function, Fraction(k)) for k in range(int(low), int(high) + 1)) or Zero()

    def compiled(parameters, right):
        code = re.sub(r"(?<!\w)\d+", r"Q(\g<0>)", right).replace("^", "**")
        while (start := code.rfind("sum(")) >= 0:
            limits = re.compile(r", (\w+) = (.*?)\.\.").search(code, start)
            body, rest = code[start + 4 : limits.start()], code[limits.end() :]
            code = f"{code[:start]}total(lambda {limits[1]}: {body}, {limits[2]}, {rest}"
        return eval(f"lambda {parameters}: {code}", names)

    names = {"Q": Fraction, "binomial": binomial, "multinomial": multinomial, "total": total}
    names |= {"factorial": lambda x: Fraction(factorial(int(x)))}
    if "for any x" in text:
        names["binomial"] = lambda x, k: prod(
            ((x - i) / (i + 1) for i in range(int(k))), start=Fraction(1)
        )
    names |= {"floor": lambda x: Fraction(floor(x)), "ceil": lambda x: Fraction(ceil(x))}
    rows = re.findall(
        r"^(\w+)\((.*?)\) = (.*?)(?: for \w >= (\d+)| (?:unless|for all) .*)?$", text, re.M
    )
    for name, parameters, right, _ in rows:
        if "sqrt" in right or "I" in right:
            names[name] = lambda m, right=right: Fraction(str(QQ(SR(right)(m=QQ(m)).expand())))
        elif name != "a" and parameters[0] != "0":
            names[name] = compiled(parameters, right)
        elif name != "a":
            special, general = compiled("m" + parameters[1:], right), names[name]
            names[name] = lambda m, *rest, f=special, g=general: (g if m else f)(m, *rest)
    for name, left, right, least in rows:
        for n in range(int(least or 0), length + 1 if name == "a" and "n" in left else 0):
            if compiled("n", left)(n) == length and right != "0":
                return term(compiled("n", right), Fraction(n))
    return next((Fraction(row[2]) for row in rows if row[:2] == ("a", str(length))), 0)


def in_pari(program):
    """The function that the program defines last; no name stays defined in this process."""
    names = re.findall(r"^\(?(\w+)\(.*?\) = ", program, re.M) + re.findall(
        r"(\w+) = varlower", program
    )
    return pari(f"my({', '.join(names)}); {program}")


def check(source, size):
    form, counts = source.closed_form(), source.counts(size)
    assert [QQ(printed_value(str(form), n)) for n in range(size)] == counts
    program = in_pari(form.export("pari", offset=2))
    assert [program(n + 2) for n in range(size)] == counts


@pytest.mark.parametrize("source", SOURCES, ids=range(len(SOURCES)))
def test_formulas_hold_as_printed_and_in_pari(source):
    check(source, 8)


@settings(max_examples=10)
@given(
    st.dictionaries(st.integers(-3, 3), st.sampled_from([1, 1, 2, -1]), min_size=2, max_size=3),
    st.integers(0, 3),
    st.none() | st.integers(0, 3),
)
def test_random_formulas_hold_as_printed(weights, start, end):
    check(StepSet(weights).meanders(start=start, end=end), 7)


small = st.lists(st.integers(-2, 2), max_size=3)


@settings(max_examples=5)
@given(small, small, small, st.integers(1, 2), st.integers(0, 2))
def test_every_route_from_a_quadratic_equation(a, b, c, stride, shift):
    a, b, c = (QQ["z"](row)(z**stride) for row in (a, b, c))
    equation = (1 + z * c) - (1 + z**stride * b) * F + z**stride * a * F**2
    series = AlgebraicSeries(equation, [1]) * QQ["z"].gen() ** shift
    counts = series.counts(8)
    assert series.closed_form().values(8) == counts
    branch = series.branch()
    for node, first, _ in equation_candidates(branch.equation, branch.terms):
        if node.depth <= 3:
            assert [Evaluator()(node, {"n": n}) for n in range(first, 8)] == counts[first:]


@settings(max_examples=6)
@given(small, small, st.sampled_from([4, -1, 12]), st.integers(0, 3), st.integers(0, 3))
def test_powers_of_a_square_root_need_no_sum(a, b, rate, order, shift):
    x = QQ["z"].gen()
    root = AlgebraicSeries(F**2 - 1 + rate * z, [1])
    series = (QQ["z"](a) + (1 + x * QQ["z"](b)) * root) / (1 - rate * x) ** order
    series = (series - QQ["z"](series.counts(shift))) / x**shift
    assert series.closed_form().nested_sums() == 0
    check(series, 8)


def test_periodic_patterns_get_a_formula_on_their_lengths():
    form = DYCK.excursions().avoiding("UUU").closed_form()
    assert str(form).startswith("a(2*n) = ") and form.nested_sums() == 1 and not form.conventions()


def test_weights_that_do_not_commute_are_refused():
    steps = StepSet({1: matrix([[1, 1], [0, 1]]), -1: matrix([[0, 1], [1, 0]])})
    methods = [steps.kernel, steps.kernel_function_field, steps.small_roots_in_radicals]
    for method in (steps.excursions().closed_form, steps.small_root_field, *methods):
        with pytest.raises(ValueError, match="do not commute"):
            method()


def test_central_binomials_need_no_convention():
    assert str(DYCK.meanders().closed_form()) == "a(n) = binomial(n, floor(n/2))"
    assert pretty(MOTZKIN.meanders().closed_form()).spelled("oeis") == (
        "a(n) = Sum_{k=0..n} binomial(n,k)*binomial(k,floor(k/2))"
    )
    for steps in ([-1, 2], [-2, 3], [-2, -1, 1, 2]):
        assert not StepSet(steps).meanders().closed_form().conventions()


@pytest.mark.parametrize("source", SOURCES, ids=range(len(SOURCES)))
def test_symbolic_expressions(source):
    expression = SR(source.closed_form())
    assert [expression.subs(n=n) for n in range(5)] == source.counts(5)


def test_symbolic_sums_are_never_summed_by_maxima():
    strip = StepSet({2: 1, -3: QQ((1, 2)), 1: 1}).walks(end=2, floor=0, ceiling=4)
    expression = loads(dumps(SR(strip.closed_form()))).unhold()
    assert [expression.subs(n=n).unhold() for n in range(5)] == strip.counts(5)
    assert r"\sum_{k_{1}=0}" in latex(expression)
    marked = SR(StepSet("1/u + t + u").excursions().closed_form())
    assert marked.derivative(var("t")).subs(n=4).subs(t=1) == 16


def test_translations_of_other_weights():
    family = StepSet("k/u + a + n*u").excursions()
    with pytest.raises(ValueError, match="a weight is named n"):
        SR(family.closed_form())
    m = var("m")
    assert (
        (family.closed_form().symbolic(m).subs(m=4) - SR(family.count(4)))
        .expand()
        .is_trivial_zero()
    )
    assert in_pari(family.closed_form().to_pari())(4) == pari(
        str(family.count(4)).replace("n", "wn")
    )
    for root in (AA(2).sqrt(), QuadraticField(2).gen(), SR(2).sqrt()):
        form = StepSet({-1: root, 0: 1, 1: 1}).excursions().closed_form()
        assert (SR(form).subs(n=4) - 5 - 6 * SR(2).sqrt()).expand().is_trivial_zero()
        assert (in_pari(form.to_pari())(4) - 5) ** 2 == 72
    modular = StepSet([-1, 0, 1], GF(3)).excursions().closed_form()
    assert "reduced modulo 3" in modular.to_pari()
    with pytest.raises(ValueError, match="no values in"):
        SR(modular)


@pytest.mark.parametrize(("stride", "first"), [(2, 0), (2, 1), (3, 4), (10, 3)])
def test_sections_of_a_closed_form(stride, first):
    for family in (DYCK.positive_walks(), StepSet([-2, 3]).positive_walks(start=1, end=0)):
        section = family.closed_form().section_formula(None, stride, first)
        counts = family.counts(first + 4 * stride)[first::stride]
        assert [QQ(printed_value(str(section), n)) for n in range(4)] == counts


D, M, X = DYCK.excursions(), MOTZKIN.excursions(), QQ["z"].gen()
KNUTH, POWERS = StepSet([-2, 5]), Recurrence([-2, 1], [1])
SCHROEDER_BRIDGES = AlgebraicSeries((1 - 6 * z + z**2) * F**2 - 1, [1])

CUBE_ROOTS = Recurrence("n*a(n) = (3*n-5)*a(n-3)", [1, 0, 0])


def with_binomials(p, q):
    """The central binomials times the sequence with u(n + 2) = p u(n + 1) + q u(n), from 0 and 1."""
    right = f"({2 * p})*(n+1)*(2*n+3)*a(n+1) + ({4 * q})*(2*n+1)*(2*n+3)*a(n)"
    return Recurrence(f"(n+1)*(n+2)*a(n+2) = {right}", [0, 2])


#: Series with the number of sums that their formula may have.
SHORT = [
    (StepSet([2, -1]).excursions().total("peaks").section(3), 0),
    (KNUTH.meanders(4, 1).section(7, 5) + KNUTH.meanders(3, 0).section(7, 5), 0),
    (StepSet([3, -1]).excursions().total("^UD*UD+").section(4), 0),
    (StepSet([2, -1]).excursions().total("peaks"), 0),
    (MOTZKIN.meanders().having("peaks", "odd"), 1),
    (AlgebraicSeries((1 - z - z**2) ** 2 * (1 - 2 * z) * F - z**7, [0]), 0),
    (AlgebraicSeries((1 + z + 2 * z**2) * (1 + z**2) * F - 1, [1]), 0),
    (AlgebraicSeries((1 - z) * (1 - z**3) * F - 1, [1]), 0),
    (AlgebraicSeries((1 - 9 * z) * F**3 - 1, [1]), 0),
    (Recurrence("a(n) = n*a(n-2)", [1, 1]) + POWERS, 0),
    (Recurrence("n*(2*n-1)*a(n) = 6*(6*n-1)*(6*n-5)*a(n-1)", [1]) + POWERS, 0),
    (M.avoiding("<1..>H").total("H/"), 0),
    (M.avoiding("<1..>H").total("H/").section(3, 2), 0),
    (DYCK.meanders(3), 0),
    (M.total("area"), 1),
    (M.avoiding("<0>UD"), 2),
    (M.avoiding("UD").total("UH+D"), 2),
    (DYCK.bridges().having("<1>DU", "even"), 1),
    (MOTZKIN.excursions(ceiling=7), 1),
    (StepSet([-1, 3]).excursions().total("area"), 1),
    (StepSet([-1, 2]).excursions().avoiding("<0>UDD").section(3), 2),
    ((M - 1) / X + D * (2 - X), 1),
    (StepSet([-2, 1, 3]).excursions() - 3 * X * StepSet([-2, -1, 3]).excursions() + X**2, 5),
    (AlgebraicSeries((1 - 4 * z**2) * (1 - 3 * z) ** 2 * F**2 - 1, [1]), 1),
    (with_binomials(1, 1), 0),
    (with_binomials(-1, -1), 0),
    (with_binomials(2, -3).section(2, 1) + POWERS, 0),
    (Recurrence("a(n) = n*a(n-1) + n*(n-1)*a(n-2) + n*(n-1)*(n-2)*a(n-3)", [1, 1, 4]), 2),
    ((DYCK.bridges().section(2) + 1 / ((1 - X**5) * (1 - X**7))).algebraic_series(), 0),
    ((DYCK.meanders() + 1 / (1 - X**3 - X**6)).algebraic_series(), 0),
    (Recurrence([1] * 29, [1] + [0] * 27), 0),
    (StepSet([-1, 3]).walks(end=1).total("area"), 0),
    (StepSet([-2, 5]).bridges().total("UDD"), 0),
    (Recurrence("(n-1)*a(n) = (4*n+2)*a(n-2)", [1, 0]) + CUBE_ROOTS, 0),
    (Recurrence("(2*n-1)*a(n) = (n-2)*(n-7)*a(n-2)", [1, 1]) + CUBE_ROOTS, 0),
    (DYCK.meanders(25), 0),
    (Recurrence("(n+1)*a(n) = (4*n-2)*a(n-1)", [1]), 0),
    ((DYCK.bridges() + MOTZKIN.bridges() - SCHROEDER_BRIDGES).algebraic_series(), 1),
]


@pytest.mark.parametrize("source, sums", SHORT, ids=range(len(SHORT)))
def test_short_formulas_hold_in_every_form(source, sums):
    form, size = source.closed_form(), 9 if sums > 2 else 16
    assert form.nested_sums() <= sums
    assert form.values(2 * size) == source.counts(2 * size)
    check(source, size)
    if sums <= 2:
        assert [QQ(SR(form).subs(n=n)) for n in range(5)] == source.counts(5)


@settings(max_examples=15)
@given(
    st.lists(st.integers(-3, 3), min_size=1, max_size=4),
    st.lists(st.integers(-2, 2), max_size=3),
    st.lists(st.integers(-2, 2), min_size=1, max_size=3).filter(any),
    st.integers(0, 2),
)
def test_hermite_reduction(radicand, poles, numerator, power):
    delta, below, above = (X.parent()(c) for c in ([1, *radicand], [1, *poles], numerator))
    below *= delta**power
    series = QQ[["z"]](above / below, 20) / QQ[["z"]](delta, 20).sqrt() + 1 / (1 - X)
    series = series.power_series()
    rows = [(1 - X) ** 2 * below**2 * delta, -2 * (1 - X) * below**2 * delta]
    rows.append(below**2 * delta - above**2 * (1 - X) ** 2)
    if not delta.is_square():
        [(expression, first, _)] = hermite_candidates(rows[::-1], series.padded_list)
        values = [Evaluator()(expression, {"n": n}) for n in range(first, 20)]
        assert values == series.padded_list(20)[first:]


@settings(max_examples=10)
@given(st.lists(st.tuples(st.integers(1, 3), st.integers(0, 3), SIGNED), min_size=1, max_size=2))
def test_sums_of_terms_are_found_from_a_bare_recurrence(parts):
    total = POWERS + sum(
        w * StepSet([-1, d]).meanders(0, e).section(d + 1, -e * d % (d + 1)) for d, e, w in parts
    )
    recurrence = total._recurrence_of_operator(36)
    length, (expression, first, _) = term_sum(
        CoefficientRing(QQ), recurrence.coefficients_over(total.exact_domain()), total.counts
    )
    assert length == variable("n") and expression.depth == 0
    assert [Evaluator()(expression, {"n": n}) for n in range(first, 25)] == total.counts(25)[first:]


@pytest.mark.parametrize("index", [0, 4, 5, 11, 15, 17])
def test_the_line_of_an_entry_is_read_back(index):
    source = SHORT[index][0]
    [line] = entry_line(source, 1)
    assert source.check_claim(line, 1).status == "proved"


def test_formulas_with_named_weights_are_added_up():
    a = QQ["a"].gen()
    series = StepSet({-1: a, 1: 1}).excursions() + a * M
    assert series.closed_form().nested_sums() == 1 and series.closed_form().verify()
    assert SR(series.closed_form()).subs(n=4).expand() == series.count(4)


def test_a_named_sequence_keeps_its_argument_apart_from_a_weight():
    form = (QQ["m"].gen() * DYCK.meanders(ceiling=3)).closed_form()
    assert str(form).endswith("Fib(m0) = (((1 + sqrt(5))/2)^m0 - ((1 - sqrt(5))/2)^m0)/sqrt(5)")


def test_a_divisor_without_integer_zeros_needs_no_convention():
    assert not AlgebraicSeries(F**2 - (1 - 4 * z) ** 3, [1]).closed_form().conventions()


def test_a_changed_definition_or_offset_is_not_taken_for_our_formula():
    source = M.total("UH*D")
    [line] = entry_line(source, 1)
    assert source.check_claim(line.replace("2*j,j", "3*j,j"), 1).status == "refuted"
    assert source.check_claim(line, 0).status == "refuted"


def test_a_late_section_keeps_the_formula_of_the_whole():
    assert D.total("area").section(2, 10**4).closed_form().nested_sums() == 0


def test_most_sequences_of_the_sample_need_at_most_two_sums():
    """The whole sample takes too long, so every fourth stands for it."""
    part = list(SAMPLE.values())[::4]
    short = [s for s in part if s.closed_form().nested_sums() <= 2]
    assert 5 * len(short) >= 3 * len(part)
    for source in short:
        check(source, 8)


def test_a_large_shift_is_not_multiplied_out():
    form = Recurrence("a(n) = (n + 50)*a(n-1)", [1]).closed_form()
    assert len(str(form)) < 60 and form(2) == 51 * 52


def test_similar_terms_are_united():
    assert str(SHORT[2][0].closed_form()).count("binomial") == 1


def test_binomials_times_fibonacci_numbers():
    assert str(with_binomials(1, 1).closed_form()).startswith("a(n) = binomial(2*n, n)*Fib(n)\n")
    assert "Fibonacci" in with_binomials(1, 1).proof("closed_form")


@pytest.mark.parametrize(
    "family",
    [
        lambda a, b: StepSet({-1: a, 1: b}).excursions().total("area"),
        lambda a, b: StepSet({-1: a, 2: b}).excursions().total("peaks").section(3),
        lambda a, b: StepSet({-1: a, 0: b, 1: 1}).excursions(ceiling=1),
        lambda a, b: StepSet({-2: a, 3: b}).walks(end=1).total("peaks"),
        lambda a, b: Recurrence([a**2, a, 1], [1, b]),
        lambda a, b: Recurrence([-a, 1], [1]).derivative() + Recurrence([-b, 1], [1]),
    ],
    ids=range(6),
)
def test_terms_with_named_weights_hold_as_printed(family):
    form = family(*QQ["p, q"].gens()).closed_form()
    assert form.nested_sums() == 0 and form.verify()
    text = re.sub(r"\bq\b", "(5)", re.sub(r"\bp\b", "(3)", str(form)))
    assert [QQ(printed_value(text, n)) for n in range(11)] == family(QQ(3), QQ(5)).counts(11)


@pytest.mark.parametrize("weight", [AA(2).sqrt(), QuadraticField(2).gen(), SR(2).sqrt() * var("t")])
def test_terms_with_algebraic_weights(weight):
    source = StepSet({-1: weight, 1: 1}).excursions().total("area")
    form = source.closed_form()
    assert form.nested_sums() == 0 and form.verify() and "theta" not in str(form)
    assert (SR(form).subs(n=6) - 29 * SR(weight) ** 3).expand() == 0


def test_no_recurrence_is_proved_in_vain(monkeypatch):
    """The second family starts like 5^n."""
    for family in (StepSet({-3: 1, 4: 11}).excursions(), StepSet({-1: 2, 2: 3}).meanders(50)):
        monkeypatch.setattr(type(family), "_searched_recurrence", None)
        assert family.closed_form().nested_sums()


@pytest.mark.parametrize(
    "weights, end, sums",
    [({-2: 1, -1: 1, 1: 1, 2: 1}, 0, 1), ({-2: 3, 0: -1, 1: 2}, 3, 1), ({-6: 1, 8: 2}, 3, 0)],
)
@pytest.mark.parametrize("name, power", [("peaks", 1), ("peaks", 2), ("area", 1)])
def test_totals_with_no_barrier_are_made_of_free_walks(weights, end, sums, name, power):
    def value(steps):
        rises = [y for _, y in steps]
        if name == "area":
            return sum(accumulate(rises, initial=1))
        return sum(a > 0 > b for a, b in pairwise(rises))

    source = StepSet(weights).walks(start=1, end=end).total(name, power)
    walks = (listed_walks(weights, n, start=1, end=end) for n in range(6))
    totals = [sum(w * value(steps) ** power for steps, _, w in each) for each in walks]
    assert source.closed_form().nested_sums() == sums and source.closed_form().values(6) == totals
    check(source, 12)


def test_a_lucas_sequence_over_a_field_with_no_embedding_is_printed():
    form = Recurrence([-NumberField(X**3 - 2, "r").gen(), -1, 1], [1, 1]).closed_form()
    text = str(form).replace("4*r", "12")
    assert [printed_value(text, n) for n in range(6)] == [1, 1, 4, 7, 19, 40]


def test_conjugate_weights_split_no_classes():
    form = Recurrence([-1, -QuadraticField(2, "r").gen(), 1], [0, 1]).closed_form()
    assert str(form).startswith("a(n) = U(n)\n")


def test_a_weight_may_have_a_pole_where_a_guess_would_look():
    t = QQ["t"].gen()
    assert StepSet({-1: 1 / (t - 101), 0: 1, 1: 1}).excursions().closed_form().verify(5)


def test_an_entry_shifts_the_binomials_of_a_recurrence():
    source = Recurrence("n*a(n) = (4*n-2)*a(n-1)", [1])
    assert entry_line(source, 1) == ["a(n) = binomial(2*n-2,n-1) for n >= 1."]


def test_equal_factorials_are_one_power():
    assert str(Recurrence("a(n) = n^2*a(n-1)", [1]).closed_form()) == "a(n) = factorial(n)^2"


def test_a_section_collects_the_terms_that_become_alike():
    family = StepSet({-1: 1, 1: 1, (3, 0): 2}).excursions()
    odd = family.total({"<h>U+D+<h>": 1, "UD": -1}).section(2, 1)
    assert "+ 1/4" not in str(odd.closed_form())
    assert odd.closed_form().values(8) == odd.counts(8)


def test_a_sum_with_its_own_value_at_0_is_translated(monkeypatch):
    """Only far starts are written with such sums, unless no expansion is allowed."""
    monkeypatch.setattr(decompositions, "MAX_EXPANDED_TERMS", 0)
    source = StepSet({-2: 7, 5: 3}).positive_walks(9, 0)
    assert "S0(0, i)" in str(source.closed_form())
    check(source, 9)
    assert [SR(source.closed_form()).subs(n=n) for n in (1, 8)] == source.counts(9)[1::7]


def test_a_program_names_its_inexact_weights():
    program = StepSet({-1: RR(0.5), 0: 1, 1: 1}).excursions().closed_form().to_pari()
    assert "w1 stands for the weight 0.5" in program


def test_positive_walks_that_cannot_come_down():
    assert StepSet([0, 1]).positive_walks(0, 0).closed_form().values(4) == [1, 1, 0, 0]


@pytest.mark.parametrize(
    "source",
    [
        DYCK.bridges().total("peaks"),
        StepSet([-1, 2]).bridges().total("returns"),
        StepSet([-1, 2]).bridges().marking("UD", 2).total("U"),
    ],
)
def test_totals_with_no_barrier_that_go_by_their_equation(source):
    assert source.closed_form().values(10) == source.counts(10)
    assert len({source.closed_form(), loads(dumps(source.closed_form()))}) == 1


def test_a_product_that_starts_late_as_an_expression():
    form = Recurrence("a(n) = (n^2+1)*a(n-1) for n >= 3", [7, 1, 2]).closed_form()
    assert [form.symbolic(n) for n in range(5)] == [7, 1, 2, 20, 340]
    assert [SR(form).subs(n=n).unhold() for n in range(5)] == [7, 1, 2, 20, 340]


def test_products_that_end_or_decay_have_no_singularity():
    ending = Recurrence("n*a(n) = (5 - n)*a(n-1)", [1])
    for source in (ending, Recurrence("n*a(n) = a(n-1)", [1])):
        assert (source.growth_rate(), source.dominant_singularities()) == (0, [])
    assert "One term is zero" in ending.proof("asymptotics")
