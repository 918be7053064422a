"""Each English phrase is true of the walks that it names, as read by a count that knows no pattern."""

import re
from itertools import groupby, product

import pytest

from sage_lattice import StepSet, step_sets
from sage_lattice.output.english import counted_noun
from sage_lattice.output.reports.opening import title

D, M = StepSet([-1, 1]).excursions(), StepSet([-1, 0, 1]).excursions()
FAMILIES = {"Motzkin paths": M, "grand Dyck paths": StepSet([-1, 1]).bridges()}
RISES = {"up": 1, "down": -1, "level": 0}
HEIGHTS = {
    r"height (\d)": lambda h, a: h == a,
    r"height (\d) or more": lambda h, a: h >= a,
    r"height (\d) or less": lambda h, a: h <= a,
    r"an odd height": lambda h: h % 2,
    r"an even height": lambda h: not h % 2,
    r"a height congruent to (\d) modulo (\d)": lambda h, a, m: h % m == a,
    r"a height from (\d) to (\d)": lambda h, a, b: a <= h <= b,
    r"a height other than (\d)": lambda h, a: h != a,
}
LENGTHS = {
    r"": lambda k: True,
    r" of length (\d)": lambda k, a: k == a,
    r" of length (\d) or more": lambda k, a: k >= a,
    r" of odd length": lambda k: k % 2,
    r" of even length": lambda k: not k % 2,
    r" of length (\d) modulo (\d)": lambda k, a, m: k % m == a,
}


def holds(table, words, value):
    ((test, match),) = [(t, m) for key, t in table.items() if (m := re.fullmatch(key, words))]
    return test(value, *map(int, match.groups()))


def number(noun, walk):
    """How many of the things that a singular noun names a walk has."""
    heights = [sum(walk[:i]) for i in range(len(walk) + 1)]
    word = "".join("DHU"[step + 1] for step in walk)
    noun, *place = re.split(r" (starting at|ending at|at) ", noun)
    words = {"peak": "UD", "valley": "DU", "hump": "UH*D", "step": ".", "hill": "UD"}
    words |= {f"{name} step": "DHU"[rise + 1] for name, rise in RISES.items()}
    if noun == "step in the initial ascent":
        return len(word) - len(word.lstrip("U"))
    if noun == "pair of equal consecutive steps":
        return sum(a == b for a, b in zip(walk, walk[1:], strict=False))
    if noun == "crossing of the axis":
        return sum(a * b < 0 for a, b in zip(heights, heights[2:], strict=False))
    if run := re.fullmatch("(ascent|descent|maximal run of level steps)(.*)", noun):
        spans, start = [], 0
        for step, group in groupby(walk):
            size = len(list(group))
            if step == {"a": 1, "d": -1, "m": 0}[noun[0]] and holds(LENGTHS, run[2], size):
                spans.append((start, start + size))
            start += size
    else:
        shape = words.get(noun, noun.removeprefix("occurrence of "))
        if noun == "pyramid":
            shape = "|".join("U" * k + "D" * k for k in range(1, 6))
        spans = [match.span(1) for match in re.finditer(f"(?=({shape}))", word)]
    place = ["at", "height 1"] if noun == "hill" else place
    if not place:
        return len(spans)
    points = {"starting at": lambda i, j: i, "ending at": lambda i, j: j, "at": lambda i, j: i + 1}
    return sum(bool(holds(HEIGHTS, place[1], heights[points[place[0]](*s)])) for s in spans)


def walks(name, length):
    steps = (-1, 0, 1) if "Motzkin" in name else (-1, 1)
    for walk in product(steps, repeat=length):
        if not sum(walk) and ("grand" in name or all(sum(walk[:i]) >= 0 for i in range(length))):
            yield walk


PATTERNS = [
    *[
        "UD",
        "DU",
        "U<odd>D",
        "U<even>D",
        "D<2..>U",
        "D<..1>U",
        "U<1..2>D",
        "U<!1>D",
        "<0>UD",
        "hills",
        "UUU",
        "UDU",
        "<0>UU",
        "UDD<1..>",
    ],
    *[
        "/U/",
        "/U+/",
        "U/",
        "/D",
        "/U^2/",
        "/(UU)+/",
        "/D(DD)*/",
        "/U{2,}/",
        "/(DDD)+/",
        "<0>U+D+<0>",
        "^U+",
        "D<0>",
        "<1>U",
        ".<0>",
    ],
    "U<2 mod 3>D",
]
OWN = {
    "Motzkin paths": [
        "<0>UH*D",
        "UH*D",
        "<1..>H",
        "<odd>H",
        "H<0>",
        "/HH/",
        "UU|HH|DD",
        "/(DD)+<0>",
    ],
    "grand Dyck paths": ["U<0>U|D<0>D", "UU|DD"],
}


@pytest.mark.parametrize("name", FAMILIES)
def test_each_noun_counts_what_its_pattern_counts(name):
    family, every = FAMILIES[name], list(walks(name, 8))
    about = family._description_().family
    for pattern in PATTERNS + OWN[name]:
        noun = counted_noun(about, about.read_statistic(pattern))
        numbers = [number(noun.singular, walk) for walk in every]
        expected = {k: numbers.count(k) for k in set(numbers)}
        assert family.distribution(pattern, 8) == expected, (pattern, noun)


@pytest.mark.parametrize(
    ("family", "words", "test"),
    [
        (
            M.avoiding("U<odd>D"),
            "no peak at an odd height",
            lambda n: not n("peak at an odd height"),
        ),
        (M.avoiding([1, 1, 1]), "no three consecutive up steps", lambda n: not n("UUU")),
        (M.avoiding("UD|DU"), "no peak and no valley", lambda n: not n("peak") + n("valley")),
        (M.having("UD", 2), "exactly 2 peaks", lambda n: n("peak") == 2),
        (M.having("UD", "..0"), "no peak", lambda n: not n("peak")),
        (M.having("DU", "1.."), "at least 1 valley", lambda n: n("valley") >= 1),
        (M.having("H", "..2"), "at most 2 level steps", lambda n: n("level step") <= 2),
        (M.having("/U+/", "odd"), "an odd number of ascents", lambda n: n("ascent") % 2),
        (D.matching("UUD.*"), "the first peak at height 2", lambda n: n("^UUD")),
        (D.matching(".*/(DD)+"), "a final descent of even length", lambda n: n("U(DD)+$")),
        (
            M.avoiding("DU").having("H", 2),
            "exactly 2 level steps and no valley",
            lambda n: n("level step") == 2 and not n("valley"),
        ),
        (M.matching("UH.*"), "the prefix UH", lambda n: n("^UH")),
    ],
    ids=lambda value: value if isinstance(value, str) else "",
)
def test_a_title_names_the_walks_of_its_family(family, words, test):
    name, _, rest = title(family).partition(" with ")
    assert rest == words
    kept = [walk for walk in walks(name, 8) if test(lambda noun, walk=walk: number(noun, walk))]
    assert family.count(8) == len(kept)


@pytest.mark.parametrize(
    ("family", "text"),
    [
        (StepSet([-1, 1]).bridges().avoiding("/(DD)+<0>"), "/(DD)+<0>"),
        (StepSet("z*u/(1-z*u) + z/u").excursions().avoiding("/U^2/"), "/U^2/"),
        (StepSet([-1, 2]).excursions().avoiding("<0>U+D+<0>"), "<0>U+D+<0>"),
        (StepSet([-1, 0, 1]).bridges().having("U<0>U|D<0>D", 1), "U<0>U|D<0>D"),
        (StepSet([-1, 1, 2]).excursions().avoiding([1, -1]), "[1, -1]"),
        (D.with_catastrophes().avoiding("U<2>D"), "U<2>D"),
        (D.avoiding("/UUU(UU)*/"), "/UUU(UU)*/"),
        (StepSet(U=1, D=-1, H=(2, 0)).excursions().avoiding("/HH/"), "/HH/"),
        (StepSet([-2, -1, 1]).excursions().avoiding("UDU"), "'UDU'"),
        (StepSet(U=-1, D=1).excursions().avoiding("UUD"), "{U=-1, D=1}, avoiding 'UUD'"),
    ],
    ids=str,
)
def test_a_pattern_keeps_its_text_where_the_usual_words_would_be_false(family, text):
    assert text in title(family)


def test_totals_with_no_classical_name():
    plain, weighted = StepSet([-1, 2]).excursions(), StepSet({-1: 2, 1: 1}).excursions()
    assert title(plain.total("area")) == "Total area of all excursions with steps {-1, 2}"
    assert title(plain.avoiding("hills").total("DU")).endswith("{-1, 2}, with no hill")
    assert title(weighted.total("UD")).startswith("Weighted total number of peaks in all")


def test_a_peak_beside_catastrophes_is_explained():
    peaks = D.with_catastrophes().total("peaks")
    assert peaks.count(3) == 0  # the one walk is UUC
    for text in (str(peaks.report(parts=[])), peaks.oeis_entry()):
        assert "A catastrophe does not count as a down step." in " ".join(text.split())


def test_catastrophes_are_counted_by_their_name():
    total = D.with_catastrophes().total("C")
    assert title(total).startswith("Total number of catastrophes in all Dyck paths")
    assert total.counts(5) == [0, 0, 0, 1, 1]  # UUC and UUUC


def test_classical_names():
    skew = StepSet(U=1, D=-1, L=-1).excursions()
    assert title(skew.avoiding("UL", "LU")) == "Skew Dyck paths"
    assert "Dyck" not in title(skew.avoiding("UL"))
    assert title(step_sets.Deutsch().excursions().avoiding("DD")) == "Dyck paths with air pockets"
    assert "Dyck" not in title(StepSet({-1: 2, 1: 1}).excursions().avoiding("UD"))
    assert title(D.total("D<0>U")) == "Total number of valleys at height 0 in all Dyck paths"


@pytest.mark.parametrize(
    ("series", "name"),
    [
        (M.avoiding("U<odd>D"), "Motzkin paths of length n with no peak at an odd height."),
        (D.avoiding("hills").section(2), "Dyck paths of semilength n with no hill."),
        (
            M.marking("<0>H", 2),
            "Motzkin paths of length n, where each level step at height 0 comes in 2 colors.",
        ),
    ],
    ids=["peak", "hill", "colors"],
)
def test_the_name_of_an_entry(series, name):
    assert series.oeis_entry().splitlines()[1] == f"Number of {name}"
