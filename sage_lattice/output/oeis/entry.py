r"""
The text of an OEIS entry

The fields and their spelling are those of the OEIS style sheet [OEIS]_. A formula that does not
apply, or that is predicted to be slow or long, is left out, as it would be in a report.
"""

from __future__ import annotations

import re
from collections.abc import Callable, Iterator
from contextlib import suppress
from dataclasses import replace
from functools import partial
from itertools import chain, islice
from typing import Any, TypeVar

from sage.rings.integer_ring import ZZ
from sage.rings.polynomial.polynomial_ring_constructor import PolynomialRing

from sage_lattice.algebraic.pretty import equation, pretty
from sage_lattice.algebraic.printing.names import free_name, names_in
from sage_lattice.output.descriptions import (
    Described,
    SeriesDescription,
    SpelledStatistic,
    WalkSum,
    describe,
)
from sage_lattice.output.english import in_english
from sage_lattice.output.forecast import Forecast
from sage_lattice.output.integer_terms import has_no_walks, integer, is_triangle, rows
from sage_lattice.output.notation import enumerated, first_terms, step_polynomial
from sage_lattice.output.oeis import formulas, programs
from sage_lattice.output.theorems.riordan import described_pair
from sage_lattice.output.wording import (
    bounds,
    constraints,
    index_text,
    on_catastrophes,
    statistic_in_words,
    statistic_name,
    total_of,
)
from sage_lattice.support.arguments import as_integer
from sage_lattice.support.deadline import NO_RESULT, isolated, within
from sage_lattice.support.limits import REPORT_SECONDS

T = TypeVar("T")

#: The data fill about so many characters, and have at least so many terms.
_DATA_LENGTH, _LEAST_TERMS = 260, 4

#: The largest number of characters of a formula or a program.
_LINE_LENGTH = 1200

#: The largest predicted degree of an equation that may fit in a line.
_DEGREE = 20

#: The largest absolute value of an offset.
_MAX_OFFSET = 1000

#: The terms, and the rows, that are searched for the second offset.
_SEARCHED_TERMS, _SEARCHED_ROWS = 10000, 200

_EXAMPLE_ROWS = 7
_TRIANGLES = {"tabl": "Triangle", "tabf": "Irregular triangle"}
_SERIES_PARTS = ("generating_function", "minimal_polynomial")
_SEQUENCE_PARTS = ("recurrence", "closed_form", "asymptotics")


def oeis_entry(source: Described, offset: int = 0, statistic: Any = None) -> str:
    r"""
    Return the entry of a family or a series. The arguments are those of :meth:`Series.oeis_entry`.

    EXAMPLES::

        sage: from sage_lattice import StepSet
        sage: from sage_lattice.output.oeis.entry import oeis_entry
        sage: oeis_entry(StepSet([-1, 1]).meanders()).splitlines()[4][:24]
        '1, 1, 2, 3, 6, 10, 20, 3'
    """
    offset = as_integer(offset, "the offset")
    if abs(offset) > _MAX_OFFSET:
        raise ValueError(
            f"the offset must be between -{_MAX_OFFSET} and {_MAX_OFFSET}, not {offset}"
        )
    has_rows = is_triangle(source, statistic)
    if statistic is not None and (family := describe(source).family):
        statistic = family.read_statistic(statistic)
    return isolated(partial(_entry, source, offset, statistic, has_rows))


def _entry(
    source: Described, offset: int, statistic: SpelledStatistic | None, has_rows: bool
) -> str:
    key = statistic.key if statistic else None
    table = _filled(rows(source, key) if has_rows else _terms(source, offset))
    data = list(chain.from_iterable(table))
    is_regular = all(len(row) == i + 1 for i, row in enumerate(table))
    shape = ("tabl" if is_regular else "tabf") * has_rows
    series = source if key is None else _attempt(partial(_marked, describe(source), key))
    lines, code = ([], []) if series is None else _results(series, offset, has_rows)
    if has_rows and not offset:
        lines += _attempt(partial(_riordan_array, source, key, series)) or []
    first_large, doubts = _second_offset(source, key, has_rows, data)
    example = [f"  {', '.join(map(str, row))};" for row in table[:_EXAMPLE_ROWS]]
    fields = {
        "NAME": [_name(source, offset, statistic, shape)],
        "DATA": [", ".join(map(str, data))],
        "OFFSET": [f"{offset},{first_large}"],
        "COMMENTS": doubts,
        "FORMULA": lines,
        "EXAMPLE": ["Triangle begins:", *example, "  ..."] * has_rows,
        "PROG": [f"(PARI) {min(code, key=len)}"] if code else [],
        "KEYWORD": [("sign" if min(data) < 0 else "nonn") + f",{shape}" * has_rows],
    }
    return "\n\n".join("\n".join([name, *body]) for name, body in fields.items() if body)


def _terms(source: Described, offset: int) -> Iterator[list[Any]]:
    """Each term as a row of its own."""
    known = 0
    while True:
        terms = source.counts(known + known // 2 + 8)
        yield from ([integer(terms[i], f"index {i + offset}")] for i in range(known, len(terms)))
        known = len(terms)


def _filled(table: Iterator[list[Any]]) -> list[list[Any]]:
    """The whole rows that fit in the data."""
    kept: list[list[Any]] = []
    length = -2
    for row in table:
        length += sum(len(str(term)) + 2 for term in row)
        if length > _DATA_LENGTH and len(kept) >= _LEAST_TERMS:
            break
        kept.append(row)
    return kept


def _second_offset(
    source: Described, statistic: Any, has_rows: bool, data: list[Any]
) -> tuple[int, list[str]]:
    """The place of the first term above 1 in size, or 1 if there is none; and any doubt of that."""

    def search() -> tuple[int, int]:
        """The place or 0, and the number of terms that were seen, or 0 if no others can differ."""
        table = islice(rows(source, statistic), _SEARCHED_ROWS) if has_rows else _terms(source, 0)
        seen = bytearray()
        for term in islice(chain.from_iterable(table), _SEARCHED_TERMS + 2 * span):
            if abs(term) > 1:
                return len(seen) + 1, 0
            seen.append(term + 1)
            if span and len(seen) % span == 0 and seen.find(seen[-span:]) < len(seen) - span:
                return 0, 0
        return 0, len(seen)

    if place := next((i for i, term in enumerate(data, 1) if abs(term) > 1), 0):
        return place, []
    if source.base_ring().characteristic() == 2 or has_no_walks(source):
        return 1, []
    span = 0 if has_rows else _attempt(partial(_memory, source)) or 0
    place, size = _attempt(search) or (0, len(data))
    doubt = f"The second offset rests on the first {size} terms, which are all -1, 0 or 1."
    return place or 1, [doubt] * bool(size)


def _memory(series: Described) -> int:
    """For a rational series, a number of consecutive terms that always fix the next; otherwise 0."""
    if Forecast(series).degree > _DEGREE or series.branch().degree() > 1:
        return 0
    return int(series.minimal_polynomial().degrees()[0]) + 1


def _attempt(work: Callable[[], T]) -> T | None:
    with suppress(*NO_RESULT):
        return within(REPORT_SECONDS, work)
    return None


def _marked(made: SeriesDescription, statistic: Any) -> Described | None:
    """The series in which a variable marks the statistic, if that counts a pattern."""
    if made.family is None or statistic in ("area", "height", "final_altitude", "range"):
        return None
    if isinstance(statistic, dict) or callable(statistic):
        return None
    y = PolynomialRing(ZZ, "y").gen()
    marked = made.family.marking(".<0>" if statistic == "returns" else statistic, y)
    return marked.section(made.stride, made.first) if describe(marked).parameters else None


def _riordan_array(source: Described, statistic: Any, series: Any) -> list[str]:
    made = describe(source)
    if statistic == "final_altitude" and made.family:
        series = made.family.marking(statistic, "y").section(made.stride, made.first)
    if series is None:
        return []
    kind, lines = described_pair(series.riordan_array(_DEGREE), ["g", "f"], "x")
    pair = ", ".join(line.spelled("oeis") for line in lines)
    line = f"T(n,k) = [x^n] g(x)*f(x)^k, the {kind} (g(x), f(x)), where {pair}."
    return [line] * (len(line) <= _LINE_LENGTH)


def _results(series: Described, offset: int, has_rows: bool) -> tuple[list[str], list[str]]:
    """The formula lines, and the programs that go with them."""
    forecast, found = Forecast(series), dict[str, list[str] | None]()

    def written(name: str) -> list[str]:
        if name == "minimal_polynomial" and forecast.degree > _DEGREE:
            raise ValueError("the equation would be too long")
        forecast.check(name, {key: "" for key, lines in found.items() if lines is None})
        return list(getattr(formulas, name)(series, offset))

    # Modulo an integer the terms are residues, and an identity between them is a congruence.
    if not series.base_ring().characteristic():
        for name in _SERIES_PARTS[::-1] + _SEQUENCE_PARTS * (not has_rows):
            found[name] = _attempt(partial(written, name))
    routes = [programs.from_steps]
    routes += [programs.from_equation] * (found.get("minimal_polynomial") is not None)
    routes += [programs.from_recurrence] * bool(found.get("recurrence"))
    code = [_attempt(partial(route, series, offset)) for route in routes]
    lines = chain.from_iterable(found.get(name) or [] for name in _SERIES_PARTS + _SEQUENCE_PARTS)
    return [line for line in lines if len(line) <= _LINE_LENGTH], list(filter(None, code))


def _name(source: Described, offset: int, statistic: SpelledStatistic | None, shape: str) -> str:
    made = describe(source)
    length = made.stride, made.first - made.stride * offset
    index = index_text(*length)
    names = dict.fromkeys(made.parameters, "y")  # as in the formulas
    remarks: list[str] = []
    if not isinstance(walks := made.whole.meaning, WalkSum):
        power = index if index == "n" else f"({index})"
        meaning = f"the coefficient of z^{power} in {_defined(made.whole, names)}"
    else:
        meaning, remarks = _walks(walks, length, statistic or walks.statistic, names)
    if statistic and made.family:
        meaning += ", and" * bool(re.search(" with |,", meaning))
        meaning += f" whose {statistic_in_words(made.family, statistic)} is k"
        floor = made.family.model.floor
        is_signed = statistic.key != "height" if floor is None else floor < 0
        is_free = isinstance(statistic.key, dict) or callable(statistic.key)
        if is_free or (is_signed and statistic.pattern is None and statistic.key != "range"):
            remarks.append("A row starts at its least k if that is negative.")
    elif shape:
        meaning = f"the coefficient of y^k in {meaning}"
    if modulus := source.base_ring().characteristic():
        meaning += f", modulo {modulus}"
    if shape:
        meaning = f"{_TRIANGLES[shape]} read by rows: T(n,k) is {meaning}"
    meaning = meaning.removeprefix("the ")
    return " ".join([f"{meaning[0].upper()}{meaning[1:]}.", *remarks])


def _defined(about: SeriesDescription, names: dict[str, str]) -> str:
    """A series that counts no walks, by its equation if that is short, and otherwise by its source."""

    series = about.series

    def by_equation() -> str:
        branch = series.branch(None if about.is_given else _DEGREE)
        stated = equation(series.minimal_polynomial(series.predicted_degree()), rename=names)
        start = pretty(first_terms(series.counts(max(len(branch.prefix), 3))), rename=names)
        return f"the series F = {start.spelled('oeis')} with {stated.spelled('oeis')}"

    renamed = "".join(f", with y for its weight {name}" for name in names if name != "y")
    return _attempt(by_equation) or f"the series {series.construction_code()}{renamed}"


def _walks(
    made: WalkSum,
    length: tuple[int, int],
    statistic: SpelledStatistic | None,
    names: dict[str, str],
) -> tuple[str, list[str]]:
    """What a term is, and the sentences on the constraints that have no English."""

    def written(value: Any) -> str:
        return value if isinstance(value, str) else pretty(value, rename=names).spelled("oeis")

    family, law = made.family, made.family.steps
    name, conditions, left, is_counted = in_english(family, written)
    size = f"length {index_text(*length)}"
    is_even = name and re.search("Dyck paths$|Schroeder paths", name) and not family.model.landings
    if is_even and not (length[0] % 2 or length[1] % 2):
        size = f"semilength {index_text(length[0] // 2, length[1] // 2)}"
    if name:
        walks = f"{name} of {size}{conditions}"
    else:
        steps = f"steps {family.steps_text}"
        if family.is_weighted and not is_counted:
            # The weight is renamed, so our letters only have to avoid it until then.
            letters = [free_name(letter, {*names, *names_in(law.ring)}) for letter in "zu"]
            ours = {new: old for new, old in zip(letters, "zu", strict=True) if old in names}
            polynomial = pretty(step_polynomial(law, letters), rename=names | ours)
            steps = f"the step polynomial {polynomial.spelled('oeis')}"
        clauses = enumerated(bounds(family.model)).replace("`", "")
        walks = f"walks of {size} with {steps} that {clauses}{conditions and ','}{conditions.lstrip(',')}"
    if left:
        is_alone = [clause.call[0] for clause in left] == ["with_catastrophes"]
        walks += ", with catastrophes" if is_alone else ", under the conditions that follow"
    remarks = on_catastrophes(family, statistic)
    if statistic and statistic_name(family, statistic):
        statistic = None
    if left or statistic or not name:
        remarks[:0] = constraints(replace(family, clauses=left), statistic, written)
    if made.statistic is None:
        return f"the {'number of' if is_counted else 'total weight of the'} {walks}", remarks
    total = total_of(statistic_in_words(family, made.statistic), made.power, is_counted)
    return f"the {total} {walks}", remarks
