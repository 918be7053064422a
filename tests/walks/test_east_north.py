"""East/North paths against all the words with the right letters."""

from fractions import Fraction
from itertools import accumulate, combinations

from hypothesis import given, settings
from hypothesis import strategies as st

from sage_lattice import EastNorthPaths

RATIONALS = st.builds(Fraction, st.integers(0, 7), st.integers(1, 4))


@settings(max_examples=150)
@given(st.integers(0, 6), st.integers(0, 4), RATIONALS, RATIONALS, st.booleans(), st.booleans())
def test_against_filtered_words(east, north, slope, intercept, lowered, strict):
    intercept -= lowered
    expected = []
    for places in combinations(range(east + north), north):
        word = "".join("EN"[i in places] for i in range(east + north))
        room = [
            slope * word[:i].count("E") + intercept - word[:i].count("N")
            for i in range(len(word) + 1)
        ]
        if min(room) >= 0 and not (strict and 0 in room[1:]):
            expected.append(word)
    paths = EastNorthPaths((east, north), slope, intercept, strict)
    assert paths.list() == expected and paths.cardinality() == len(expected)
    assert all(word in paths for word in expected)


def all_paths(steps, x, y):
    if (x, y) == (0, 0):
        yield ()
    for i, j in steps:
        if i <= x and j <= y:
            yield from ((*path, (i, j)) for path in all_paths(steps, x - i, y - j))


VECTORS = st.tuples(st.integers(0, 3), st.integers(0, 2)).filter(any)


@settings(max_examples=100)
@given(
    st.sets(VECTORS, max_size=3),
    st.integers(0, 6),
    st.integers(0, 4),
    RATIONALS,
    RATIONALS,
    st.booleans(),
)
def test_other_steps(steps, x, y, slope, intercept, strict):
    steps |= {(1, 1), (1, 0)}
    expected = set()
    for path in all_paths(steps, x, y):
        room = list(accumulate((slope * i - j for i, j in path), initial=intercept))
        if min(room) >= 0 and not (strict and 0 in room[1:]):
            expected.add(path)
    paths = EastNorthPaths((x, y), slope, intercept, strict, steps)
    assert set(paths) == expected and paths.cardinality() == len(expected)
    assert all(paths.unrank(paths.rank(path)) == path for path in list(expected)[:3])


def test_paths_with_no_line():
    paths = EastNorthPaths((2, 2), slope=None)
    assert repr(paths) == "East/North paths to (2, 2)"
    assert "NNEE" in paths and "EEE" not in paths and 3 not in paths
