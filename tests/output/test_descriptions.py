"""What a series tells the output layer, and the output of series with no algebraic equation."""

from math import factorial

import pytest
from sage.all import pari

from sage_lattice import Recurrence, StepSet
from sage_lattice.output.descriptions import describe
from sage_lattice.output.wording import constraints
from sage_lattice.walks.patterns.syntax import parse_pattern

MOTZKIN = StepSet([-1, 0, 1]).excursions()
APERY = "(n+1)^2*a(n+1) = (11*n^2+11*n+3)*a(n) + n^2*a(n-1)"


def test_a_section_of_a_total_keeps_its_trees():
    about = describe(MOTZKIN.avoiding("U<odd>D").total("UH*D", 2).section(2).section(3, 1))
    assert (about.stride, about.first, about.whole.meaning.power) == (6, 2, 2)
    [clause] = about.family.clauses
    assert clause.call[0] == "avoiding"
    assert clause.pattern.tree == parse_pattern("U<odd>D", about.family.steps)
    assert about.statistic.pattern.signs == {"U", "H", "D", "*"}
    assert about.family_model is None


@pytest.mark.parametrize(
    ("pattern", "meaning", "is_told"),
    [
        ("^UU", "the first point", True),
        ("U^{2}", "the first point", False),
        ("U[^D]", "the first point", False),
        ("U.D", "any step", True),
        ("<1..3>H", "any step", False),
        ("U_{1}D", "a rise by k", True),
        ("peaks", "an up step", False),
    ],
)
def test_only_the_signs_of_a_pattern_are_explained(pattern, meaning, is_told):
    sentences = constraints(describe(MOTZKIN.avoiding(pattern)).family, None, str)
    assert any(meaning in sentence for sentence in sentences) is is_told


def test_the_report_of_a_recurrence_has_the_parts_that_apply():
    report = Recurrence(APERY, [1, 3]).report(seconds=None)
    assert report.to_dict()["counts"][:5] == ["1", "3", "19", "147", "1251"]
    assert {"minimal_polynomial", "generating_function"} <= set(report.omitted())
    assert not {"recurrence", "differential_equation"} & set(report.omitted())
    assert not any("it failed" in reason for reason in report.omitted().values())


def test_the_program_in_the_entry_of_a_recurrence_gives_its_terms():
    entry = Recurrence("a(n) = n*a(n-1)", [1]).oeis_entry()
    program = pari("n -> " + entry.partition("(PARI) a(n) = ")[2].splitlines()[0])
    assert [program(n) for n in range(8)] == [factorial(n) for n in range(8)]
