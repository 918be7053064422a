"""Each line of an OEIS entry, run in PARI, agrees with its data; and the data are the counts."""

import re

import pytest
from sage.all import GF, QQ, SR, ZZ, pari, sqrt

from sage_lattice import AlgebraicSeries, StepSet

z, F = QQ["z, F"].gens()
D, M = StepSet([-1, 1]).excursions(), StepSet([-1, 0, 1]).excursions()


def fields(text):
    return {name: body for name, *body in (field.split("\n") for field in text.split("\n\n"))}


def program(entry):
    """The program as a closure, which leaves PARI's global names alone."""
    return pari(re.sub(r"^\(PARI\) \w+\(n\) =", "(n) ->", entry["PROG"][0]))


def in_pari(text):
    """A sum sign reaches to the next sign or closing bracket of its own level."""
    while match := re.search(r"Sum_\{(\w+)=(.*?)\.\.(.*?)\} ", text):
        end, depth = match.end(), 0
        while end < len(text) and (depth or not re.match(r"\)| [+-] ", text[end:])):
            depth += (text[end] in "({") - (text[end] in ")}")
            end += 1
        head, body = "sum({}={}, {}, ".format(*match.groups()), text[match.end() : end]
        text = f"{text[: match.start()]}{head}{body}){text[end:]}"
    return text.replace("ceiling", "ceil")


def check_series(lines, terms, offset):
    """Return the number of lines on the generating function; each must expand to ``terms``."""
    known = pari.Ser(terms, "x") * pari("x") ** offset
    for line in (found := [line for line in lines if line.startswith("G.f.")]):
        line = re.sub(r"A\(x(,y)?\)", "A", line[:-1])
        if match := re.fullmatch(r"G.f. A satisfies (.*) = 0, with A = (.*)", line):
            assert pari(f"(A) -> {match[1]}")(known) == 0 and pari(match[2]) == known
        else:
            expanded = pari(f"(x) -> {line[6:]}")(pari(f"x + O(x^{len(terms) + 12})"))
            assert expanded == known and expanded.serprec("x") >= known.serprec("x")
    return len(found)


SEQUENCES = {
    "basketball": (lambda: StepSet([-2, -1, 1, 2]).positive_walks(end=1), 1, 5),
    "periodic": (lambda: StepSet({-1: 2, 1: 1}).meanders(end=1), 3, 5),
    "pole": (lambda: StepSet({-1: 1, 0: 1, 1: 2}).meanders(), -2, 4),
    "area": (lambda: D.total("area").section(2, 2), 1, 4),
    "catastrophes": (lambda: D.with_catastrophes(), 2, 4),
    "strip": (lambda: StepSet([-1, 0, 1]).excursions(ceiling=1), 5, 4),
    "signs": (lambda: AlgebraicSeries(1 - z * F**3 - F, [1]), 1, 4),
}


@pytest.mark.parametrize("name", SEQUENCES)
def test_every_line_agrees_with_the_data(name):
    make, offset, least = SEQUENCES[name]
    source = make()
    entry = fields(source.oeis_entry(offset))
    data = list(map(ZZ, entry["DATA"][0].split(", ")))
    assert data == source.counts(len(data)) and 200 < len(entry["DATA"][0]) <= 260
    first_large = next(i for i, term in enumerate(data, 1) if abs(term) > 1)
    assert entry["OFFSET"] == [f"{offset},{first_large}"]
    assert entry["KEYWORD"] == ["sign" if name == "signs" else "nonn"]
    terms = dict(enumerate(source.counts(300), offset))
    assert list(map(program(entry), list(terms)[: len(data)])) == data
    a = pari(f"(n) -> {list(terms.values())[:40]}[n - ({offset}) + 1]")
    checked = check_series(entry["FORMULA"], data, offset)
    for line in entry["FORMULA"]:
        if match := re.fullmatch(r"(?:D-f.*nce )?(.*) = 0 for n >= (-?\d+), with (.*)\.", line):
            residual = pari(f"(a, n) -> {match[1]}")
            assert not any(residual(a, n) for n in range(int(match[2]), offset + 40))
            assert all(pari(f"(a) -> {v.replace('=', '==')}")(a) for v in match[3].split(", "))
        elif match := re.fullmatch(
            r"a\(n\) ~ (.*?)(?: for (even|odd) n)?(?:, where (.*))?\.", line
        ):
            n = next(n for n in (290, 291) if n % 2 == (match[2] == "odd"))
            constants = (match[3] or "").replace("...", "").replace("..", "").replace(" and", ",")
            estimate = pari(f"my({constants}{constants and ','} n = {n}); 1.0*{match[1]}")
            assert abs(estimate / terms[n] - 1) < 0.08
        elif match := re.match(
            r"(a\([^)]*\)) = (.*?)(?: for n >= (-?\d+))?(?:;|\.$|\. [A-Z])", line
        ):
            named = re.findall(r"; (\w+)\(m\) = (.*?)(?=;|\.$|\. [A-Z])", line)
            local = "".join(f"my({f} = (m) -> {in_pari(body)}); " for f, body in named)
            difference = pari(f"(a, n) -> {local}{match[1]} - ({in_pari(match[2])})")
            assert not any(difference(a, n) for n in range(int(match[3] or 0), 14))
        else:
            assert line.startswith("G.f.")
            continue
        checked += 1
    assert checked >= least


@pytest.mark.parametrize(
    "make",
    [
        lambda: StepSet([-5, 1, 6]).walks(start=1, end=-2),
        lambda: StepSet([-5, -1, 6]).positive_walks(start=2, end=0),
        lambda: StepSet([-10, 2, 12]).walks(start=1, ceiling=4).section(2, 1),
        lambda: StepSet([-5, 0, 6]).positive_walks(),
        lambda: StepSet([-2, 0, 3]).meanders(ceiling=7),
    ],
)
def test_a_family_with_no_short_equation_has_a_program(make):
    from sage_lattice.output.oeis.programs import from_steps

    a = program({"PROG": [f"(PARI) {from_steps(make(), 2)}"]})
    assert [a(n + 2) for n in range(12)] == make().counts(12)


@pytest.mark.parametrize(
    ("source", "statistic", "stride", "keyword"),
    [
        (D.section(2), "peaks", 2, "tabl"),
        (M, "returns", 1, "tabl"),
        (M.marking("UD", ZZ["t"].gen()), None, 1, "tabf"),
    ],
    ids=str,
)
def test_a_triangle_is_read_by_rows(source, statistic, stride, keyword):
    entry = fields(source.oeis_entry(1, statistic))
    family = D if stride == 2 else M
    tables = [family.distribution(statistic or "UD", stride * n) for n in range(7)]
    rows = [[table.get(k, 0) for k in range(max(table) + 1)] for table in tables]
    flat = [term for row in rows for term in row]
    assert entry["DATA"][0].startswith(", ".join(map(str, flat)))
    assert entry["KEYWORD"] == [f"nonn,{keyword}"] and "read by rows: T(n,k)" in entry["NAME"][0]
    assert [list(program(entry)(n + 1)) for n in range(7)] == rows
    assert check_series(entry["FORMULA"], [pari.Polrev(row, "y") for row in rows], 1) == 2
    lines = source.b_file(len(flat), offset=1, statistic=statistic).splitlines()
    assert lines == [f"{i} {term}" for i, term in enumerate(flat, 1)]


def test_a_row_starts_at_its_least_value():
    text = StepSet([-1, 1]).walks().b_file(9, statistic="final_altitude")
    assert text.split()[1::2] == ["1", "1", "0", "1", "1", "0", "2", "0", "1"]


def test_residues_get_no_identities():
    entry = fields(StepSet([-1, 0, 1], GF(3)).excursions().oeis_entry())
    assert "FORMULA" not in entry and entry["NAME"][0].endswith("modulo 3.")


@pytest.mark.parametrize(
    ("steps", "cause"),
    [
        ({-1: SR(1.0), 0: 1, 1: 1}, "inexact"),
        ({-1: 1.0, 0: 1, 1: 1, 70: sqrt(2)}, "inexact"),
        ("1/u + u/2", "index 2 is 1/2"),
        ("a/u + b*u", "depend on a, b"),
        ("1/u + u/t", "polynomial in t"),
    ],
)
def test_what_is_no_integer_is_refused(steps, cause):
    family = StepSet(steps).excursions()
    for call in (family.oeis_entry, lambda: family.b_file(60)):
        with pytest.raises(ValueError, match=cause):
            call()


def test_a_b_file_warns_of_long_terms(recwarn):
    walks = StepSet({0: 10**111}).walks()
    walks.b_file(10)
    assert not recwarn
    with pytest.warns(UserWarning, match="index 10 is longer; pass N=10"):
        assert walks.b_file(12).count("\n") == 12


def test_an_entry_has_no_line_that_would_mislead():
    quartic = fields(AlgebraicSeries(1 + z * F**4 - F, [1]).oeis_entry())["FORMULA"]
    assert not any(line.startswith("G.f.:") for line in quartic)
    alternating = AlgebraicSeries((1 + z + 7 * z**3 - z**4) * F - 1, [1]).oeis_entry()
    assert "a(n) ~" not in alternating and "1, -1, 1, -8, 16" in alternating
