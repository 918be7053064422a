r"""
The model of a report and its first terms, in words
"""

from __future__ import annotations

import json
from typing import Any

from sage_lattice.algebraic.pretty import Formula, equation, formula, pretty
from sage_lattice.kernel.models.steps import StepLaw
from sage_lattice.output.descriptions import (
    ArithmeticOn,
    Described,
    GivenEquation,
    GivenLinearEquation,
    SeriesDescription,
    WalkSum,
    describe,
)
from sage_lattice.output.english import in_english
from sage_lattice.output.exact import exact_text
from sage_lattice.output.markup import Block, quoted
from sage_lattice.output.notation import enumerated, first_terms, step_polynomial
from sage_lattice.output.reports.document import Part
from sage_lattice.output.theorems.subject import Subject, Theorem
from sage_lattice.output.wording import (
    bounds,
    constraints,
    index_text,
    on_catastrophes,
    statistic_in_words,
    total_of,
)
from sage_lattice.support.weights import is_inexact

#: The default number of terms, and the numbers of their characters that are kept and printed.
_TERMS, _TERMS_LENGTH, _PRINTED_LENGTH = 12, 600, 160


def title(source: Described) -> str:
    r"""
    Return a family or a series in words.

    EXAMPLES::

        sage: from sage_lattice import StepSet
        sage: from sage_lattice.output.reports.opening import title
        sage: title(StepSet([-1, 2]).bridges().algebraic_series())
        'An algebraic series of degree 3'
    """
    about = describe(source)
    if isinstance(walks := about.whole.meaning, WalkSum) and (words := _in_words(walks, about)):
        return words[0].upper() + words[1:]
    if isinstance(about.meaning, GivenLinearEquation):
        return f"The solution of a linear {about.meaning.kind.replace('_', ' ')}"
    if about.is_given:
        return f"An algebraic series of degree {source.branch().degree()}"
    return repr(source)


def _in_words(walks: WalkSum, about: SeriesDescription) -> str | None:
    """The title of a family with constraints or of a total; a plain family prints as English."""
    family, statistic = walks.family, walks.statistic
    if not family.clauses and statistic is None:
        return None
    name, conditions, left, is_counted = in_english(family, lambda weight: pretty(weight).text())
    if name is None:
        name, rest = repr(about.whole.series), "".join(f", {c.phrase}" for c in family.clauses)
        if statistic is not None:  # a total prints as "Total of ... over the" and its family
            name = name.partition(" over the ")[2]
        if not name or not name.endswith(rest):
            return None
        name, conditions = name.removesuffix(rest), conditions and f",{conditions.lstrip(',')}"
    if (about.stride, about.first) != (1, 0):
        length = index_text(about.stride, about.first).replace("*", "")
        name += f" of length {length}"
    words = name + conditions + "".join(f", {clause.phrase}" for clause in left)
    words = words.replace("paths, with catastrophes", "paths with catastrophes")
    if statistic is None:
        return words
    return f"{total_of(statistic_in_words(family, statistic), walks.power, is_counted)} {words}"


def model_part(subject: Subject) -> Part:
    r"""
    Return the part that defines `a(n)` and `F(z)`.

    EXAMPLES::

        sage: from sage_lattice import StepSet
        sage: from sage_lattice.output.reports.opening import model_part
        sage: from sage_lattice.output.theorems.subject import Subject
        sage: model_part(Subject(StepSet([-1, 2]).bridges())).title
        'Model'
    """
    meaning = subject.about.whole.meaning
    blocks, values = _family(subject, meaning) if isinstance(meaning, WalkSum) else _series(subject)
    values = {"ring": str(subject.series.base_ring()), **values}
    section = None
    if subject.is_section:
        blocks += _section(subject)
        note = subject.say("Here `a[n]` belongs to the length `$length`.", length=subject.length)
        section = {"stride": subject.stride, "first": subject.first, "note": note}
    place = json.dumps(section if subject.is_periodic else None)
    return Part("model", "Model", tuple(blocks), values=json.dumps(values), section_values=place)


def _section(subject: Subject) -> list[Block]:
    stride, first, is_periodic = subject.stride, subject.first, subject.is_periodic
    sentence = "The results below are about the section"
    if is_periodic:
        sentence = (
            f"The walks have the period `{stride}`: `w[n] = 0` unless "
            f"`congruent(n, {first}, {stride})`. The results below are therefore about the section"
        )
    whole = f", W(z) = {['', 'z*', f'z^{first}*'][min(first, 2)]}F(z^{stride})" * is_periodic
    section = f"a[n] = w[$length], F(z) = sum(a[n]*z^n, n, 0, oo){whole}"
    return [subject.say(sentence), subject.show(section, length=subject.length)]


def _defined(subject: Subject) -> tuple[str, str]:
    """The terms before a section is taken, and their series."""
    term = "w[n]" if subject.is_section else "a[n]"
    return term, f"{subject.whole}(z) = sum({term}*z^n, n, 0, oo)"


def _series(subject: Subject) -> tuple[list[Block], dict[str, Any]]:
    whole, letter = subject.about.whole.series, subject.whole
    if isinstance(meaning := subject.about.whole.meaning, GivenLinearEquation):
        return _solution(subject, meaning), {}
    if not isinstance(meaning, GivenEquation):
        return _arithmetic(subject), {}
    terms = meaning.initial_terms
    stated = equation(whole.minimal_polynomial(), rename={"F": subject.notation.letters(letter)[0]})
    blocks: list[Block] = [
        subject.say(f"Let `{_defined(subject)[1]}` be the only power series solution of"),
        subject.show("$stated", "", "given", stated=stated),
        subject.say(f"with `{letter}(z) = $start`.", start=first_terms(terms)),
    ]
    subject.labels.add("given")
    return blocks, {"initial_terms": list(map(exact_text, terms))}


def _solution(subject: Subject, given: GivenLinearEquation) -> list[Block]:
    term, series = _defined(subject)
    unknown = "it is the solution `F`"
    if given.kind == "recurrence":
        unknown = f"`{term}` is the solution `a`"
    opening = f"Let `{series}`, where" + f" {unknown} of" * subject.is_section
    return [subject.say(opening), subject.show("$stated", ".", "given", stated=given.linear)]


def _arithmetic(subject: Subject) -> list[Block]:
    leaves: list[Any] = []

    def written(operand: Any) -> Formula:
        if not hasattr(operand, "_description_"):
            return pretty(operand)
        if not isinstance(meaning := describe(operand).meaning, ArithmeticOn):
            if not any(operand is leaf for leaf in leaves):
                leaves.append(operand)
            number = next(i for i, leaf in enumerate(leaves, 1) if leaf is operand)
            return subject.notation.formula(f"H[{number}]")
        operation, operands = meaning
        if operation != "derivative":
            return formula(f"{{}} {operation} {{}}", *map(written, operands))
        return formula("diff({}, 1)", written(operands[0]))

    def meaning(number: int, leaf: Any) -> str:
        if not isinstance(given := describe(leaf).meaning, GivenEquation):
            return subject.say(f"`H[{number}]` is the series of ") + quoted(repr(leaf))
        stated, start = equation(leaf.minimal_polynomial()), first_terms(given.initial_terms)
        sentence = f"`H[{number}] = $start` is the solution `F` of `$stated`"
        return subject.say(sentence, stated=stated, start=start)

    value = written(subject.about.whole.series)
    return [
        "Let",
        subject.show(f"{_defined(subject)[1]} = $value", ",", value=value),
        f"where {enumerated([meaning(*pair) for pair in enumerate(leaves, 1)])}.",
    ]


def _family(subject: Subject, walks: WalkSum) -> tuple[list[Block], dict[str, Any]]:
    family, law = walks.family, walks.family.steps
    levels = {bound: getattr(family.model, bound) for bound in ("start", "end", "floor", "ceiling")}
    values: dict[str, Any] = {k: None if y is None else str(y) for k, y in levels.items()}
    values["polynomial"] = exact_text(family.polynomial()) if law.is_commutative else None
    if law.is_finite:
        values["steps"] = [[x, y, exact_text(weight)] for (x, y), weight in law.terms.items()]
    left = "P(z, u)" if law.has_long_steps else "P(u)"
    sentences = [
        subject.say(f"The walks {enumerated(bounds(family.model))}."),
        *constraints(family, walks.statistic, subject.notation.mention),
        *on_catastrophes(family, walks.statistic),
        _terms(subject, walks),
    ]
    shown = subject.show(
        f"{left} = $steps", steps=step_polynomial(law, subject.notation.letters("z u"))
    )
    return [subject.say(_steps(law)), shown, " ".join(sentences)], values


def _steps(law: StepLaw) -> str:
    step, monomial = ("length `i` and ", "z^i*u^k") if law.has_long_steps else ("", "u^k")
    opening = f"A step of {step}rise `k` has as its weight the coefficient of `{monomial}` in the"
    if law.is_finite:
        return f"{opening} step polynomial"
    order = "rising" if law.has_long_steps or law.direction > 0 else "falling"
    return f"{opening} expansion, in {order} powers of `{monomial[0]}`, of"


def _terms(subject: Subject, walks: WalkSum) -> str:
    term, series = _defined(subject)
    power, weighted = walks.power, walks.family.is_weighted
    if walks.statistic is None:
        meaning = f"the {'total weight of the' if weighted else 'number of'} walks of length `n`"
    else:
        name = statistic_in_words(walks.family, walks.statistic, quoted)
        if walks.statistic.key == "area":
            name += ", which is the sum of the altitudes of all points"
        meaning = (
            f"the sum, over the walks of length `n`, of {'the weight times ' * weighted}"
            f"{ {1: '', 2: 'the square of '}.get(power, f'the power `{power}` of ') }the {name}"
        )
    if characteristic := subject.series.base_ring().characteristic():
        meaning += f", in characteristic `{characteristic}`"
    order = "" if walks.family.steps.is_commutative else ", from left to right"
    product = f"The weight of a walk is the product of the weights along it{order}. " * weighted
    return subject.say(f"{product}Let `{term}` be {meaning}, and let `{series}`.")


def counts(subject: Subject) -> Theorem:
    r"""
    Return the first terms.

    EXAMPLES::

        sage: from sage_lattice import StepSet
        sage: from sage_lattice.output.reports.opening import counts
        sage: from sage_lattice.output.theorems.subject import Options, Subject
        sage: counts(Subject(StepSet([-1, 0, 1]).excursions(), "W", Options(5))).statement[1][0]
        '1, 1, 2, 4, 9'
    """
    size = subject.options.terms
    terms = subject.series.counts(size or _TERMS)
    terms = terms if size else _shortened(terms, _TERMS_LENGTH)
    shown = terms if size else _shortened(terms, _PRINTED_LENGTH)
    statement: list[Block] = [
        subject.say(f"The values of `a[n]` for `n = 0` to `{len(shown) - 1}` are"),
        subject.show("$terms", terms=shown),
    ]
    if subject.about.family is not None:
        proof = "They follow from the definition, by splitting off the last step of each walk."
    elif "given" in subject.labels:
        proof = "They follow from (#given) by comparing coefficients."
    else:
        proof = "They follow from the definition, term by term."
    proof += " The weights are not exact, so the values are rounded." * any(map(is_inexact, terms))
    call = f"{subject.name}.counts({len(terms)})"
    return Theorem(statement, lambda: [proof], list(map(exact_text, terms)), [call])


def _shortened(terms: list[Any], length: int) -> list[Any]:
    """Drop the last terms while they are long to print, as with named weights."""
    while len(terms) > 5 and len(str(terms)) - 3 * len(terms) > length:
        terms = terms[:-1]
    return terms
