"""The sum of a series at a point, and stopping problems."""

from itertools import product

import matcher
import pytest
from hypothesis import given, settings
from hypothesis import strategies as st
from random_models import cases
from sage.all import AA, GF, QQ, Infinity, pi, sqrt

from sage_lattice import AlgebraicSeries, Recurrence, StepSet

z, F = QQ["z, F"].gens()
COIN = StepSet(H=1, T=-1).normalised().walks()


def series(equation, *first):
    return AlgebraicSeries(equation, list(first))


@pytest.mark.parametrize(
    ("f", "x", "expected"),
    [
        (series(1 + z * F**2 - F, 1), "1/4", 2),
        (series(1 + z * F**2 - F, 1), "-1/4", 2 * sqrt(2) - 2),
        (series(1 + z * F**2 - F, 1), "1/5", (5 - sqrt(5)) / 2),
        (series(1 + z * F**2 - F, 1), "1/3", Infinity),
        (series(1 + z * F**3 - F, 1), "4/27", QQ("3/2")),
        (series(F**2 - (1 - z), 1), 1, 0),
        (series(F**2 - (1 - z), 1), 2, -Infinity),
        (series(F**2 - (1 - z) ** 3, 1), 2, Infinity),
        (series((1 - z) * F**2 - 1, 1), 1, Infinity),
        (series((1 - z) * F**2 - 1, -1), 1, -Infinity),
        (series((1 - z) * F**2 - 1, 1), -1, 1 / sqrt(2)),  # it converges, but not absolutely
        (series((F - 1) ** 2 - (1 - 2 * z) ** 2 * (1 - z), 2), "1/2", 1),  # two roots cross
        (series((1 - z**2) * F - z, 0), -1, -Infinity),
        (series((1 - z) ** 2 * (1 + z) * F - 1, 1), 1, Infinity),
        (series(F - 1 - z**3, 1), -5, -124),
        (series(F, 0), 7, 0),
        (StepSet({-1: 2, 1: 1}).meanders(), "1/3", 3),  # a pole of the other root
        (StepSet([-1, 1]).meanders(), "1/2", Infinity),
        (StepSet({-1: 2, 1: 1}).meanders(), 1, Infinity),
        (StepSet({-1: 2, 1: 1}).excursions(), 1 / sqrt(8), 2),
        (
            StepSet({-1: sqrt(2), 1: 1}).excursions(),
            "1/4",
            4 * sqrt(2) * (1 - sqrt(1 - sqrt(2) / 4)),
        ),
        (Recurrence("a(n) = a(n-1) + a(n-2)", [0, 1]), "1/2", 2),
    ],
)
def test_known_sums(f, x, expected):
    value = f.value(QQ(x) if isinstance(x, str) else x)
    assert value == (expected if expected in (Infinity, -Infinity) else AA(expected))


@pytest.mark.parametrize(
    ("f", "x", "words"),
    [
        (series((1 + z) * F - 1, 1), 1, "diverges"),
        (series((1 + z) ** 3 * F**2 - 1, 1), 1, "diverges"),
        (series((1 + z + z**2) * F - 1, 1), 1, "diverges"),
        (series(1 + z * F**2 - F, 1), -1, "diverges"),
        (COIN, 0.5, "exact real"),
        (COIN, pi, "exact real"),
        (COIN, Infinity, "exact real"),
        (StepSet("1/u + t*u").walks(), 1, "no positive parameters"),
        (StepSet("(-1 - t)/u + t*u").walks().matching("U*D.*"), 1, "diverges"),
        (COIN, "1", "exact real"),
        (StepSet([-1, 1], GF(5)).excursions(), 1, "real algebraic"),
        (StepSet("1/u + t*u").excursions(), 1, "rational series"),
        (StepSet({1: pi}).walks(), 1, "give pi"),
        (StepSet([-1, 1]).excursions().total("height"), 1, "no equation"),
    ],
)
def test_refusals(f, x, words):
    with pytest.raises(ValueError, match=words):
        f.value(x)


@pytest.mark.parametrize("steps", [[-2, -1, 1, 2], [-1, 0, 2], {-1: 3, 2: -1}])
def test_sums_agree_with_partial_sums(steps):
    assert StepSet(steps).meanders().verify("value")
    assert StepSet(steps).positive_walks(end=1).verify("value")


def test_penney_odds_follow_conway():
    def overlap(a, b):
        return sum(2**k for k in range(1, 4) if a[-k:] == b[:k])

    for a, b in product(["HHH", "HTH", "HHT"], ["THH", "TTH"]):
        win = COIN.until(a, b).matching(f".*{a}").value(1)
        assert win * (overlap(a, a) - overlap(a, b)) == (1 - win) * (overlap(b, b) - overlap(b, a))
        assert COIN.until(a).derivative().value(1) == overlap(a, a)


def test_symbolic_probabilities():
    p = QQ["p"].gen()
    coin = StepSet({1: p, -1: 1 - p}).walks()
    ruin = coin.until("<2>", "<-1>")
    assert (ruin.value(1), coin.value(1), coin.value(QQ("1/2"))) == (1, Infinity, 2)
    assert ruin.matching(".*U").value(1) == p**2 / (1 - p + p**2)
    assert "assumed" in ruin.proof("value")
    assert coin.matching("U*D.*").value(1) == Infinity


def test_until_reads_names_and_lists():
    S = StepSet(A=1, B=1, D=-1).walks()
    assert S.until("peaks").counts(6) == S.until("AD", ["B", "D"]).counts(6)
    T = StepSet([-1, 1, 2]).walks()
    assert T.until([2, -1], "valleys").counts(6) == T.until("U_2D|DU").counts(6)


@settings(max_examples=15)
@given(cases(most=1), st.data())
def test_until_stops_at_the_first_occurrence(case, data):
    patterns = [data.draw(case.patterns()) for _ in range(2)]

    def stops(walk):
        return set().union(*(matcher.occurrences(p, walk) for p in patterns)) == {len(walk[0])}

    expected = [sum(w for walk, w in case.walks(n).items() if stops(walk)) for n in range(5)]
    assert case.family().until(*map(matcher.text, patterns)).counts(5) == expected


def test_the_value_at_zero_needs_no_equation():
    assert Recurrence("a(n+1) = (n+1)*a(n)", [3]).value(0) == 3
