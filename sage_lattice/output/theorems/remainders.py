r"""
The proof of an error bound, with its circle, its remainder and the length from which that suffices
"""

from __future__ import annotations

from typing import Any

from sage.rings.integer_ring import ZZ
from sage.rings.rational_field import QQ
from sage.rings.real_arb import RBF

from sage_lattice.algebraic.error_bounds.approximation import Approximation, GrowthScale
from sage_lattice.algebraic.error_bounds.certified_counts import (
    MAX_CLASSES,
    MAX_COUNTS,
    CertifiedCounts,
)
from sage_lattice.algebraic.error_bounds.sharp_constant import rounded_up
from sage_lattice.algebraic.error_bounds.sources import ContourCounts, SectionCounts
from sage_lattice.algebraic.numbers.constant import Constant
from sage_lattice.algebraic.power_series.analysis import EquationAnalysis
from sage_lattice.algebraic.pretty import Formula, formula
from sage_lattice.algebraic.printing.tree import node
from sage_lattice.kernel.asymptotics.analysis import singularities
from sage_lattice.kernel.asymptotics.continuation import KernelContinuation
from sage_lattice.output.markup import Block, joined
from sage_lattice.output.notation import counted
from sage_lattice.output.theorems.subject import Subject
from sage_lattice.support.types import Number

_BITS = 128
#: More orders are tried, while the threshold is above this.
_MORE_ORDERS, _LOW_THRESHOLD = (4, 8, 16, 32), 600
#: Up to this degree a section is bounded by its own equation.
_OWN_DEGREE = 4


def proof(
    subject: Subject, uses_roots: bool, claims: list[tuple[Any, Any, Number, Formula]], start: int
) -> list[Block]:
    r"""
    Return why the ``claims`` hold from ``start`` on: a residue, an O-term, its constant and its formula.

    The numbers on the page are found anew from the constant, and rounded to the safe side.

    EXAMPLES::

        sage: from sage_lattice import StepSet
        sage: report = StepSet([-1, 0, 1]).excursions().report(parts=["asymptotics"])
        sage: report["error_bound"].proof
        "Move Cauchy's integral for a(n) out to the circle of radius about 0.7..."
    """
    counts, period = _certified(subject, uses_roots), int(subject.series.period())
    blocks: list[Block] = []
    for residue, error, constant, scale in claims:
        size = GrowthScale(error.rate, error.power)
        classes = (0, 1) if residue is None else (residue, period)
        threshold, tail = _threshold(subject, counts, size, constant, classes, start)
        where = "" if residue is None else f"Let `congruent(n, {residue}, {period})`."
        remainder = _remainder(subject, counts, tail, size, scale)
        closing = f"By the triangle inequality, this proves the theorem for all `n >= {threshold}`."
        if threshold > start:
            closing += f" For `n` from `{start}` to `{threshold - 1}`, compare with the exact values of `a[n]`."
        blocks += [subject.say(where), *remainder, subject.say(closing)]
    return joined(blocks)


def _certified(subject: Subject, uses_roots: bool) -> CertifiedCounts:
    series, whole = subject.series, subject.about.whole.series
    if not uses_roots or (subject.is_section and subject.forecast.degree <= _OWN_DEGREE):
        own = EquationAnalysis(lambda: series.branch(subject.forecast.degree), int(series.period()))
        return own.certified_counts(series.counts, series.count)
    analysis = singularities(subject.model)
    counts = ContourCounts(KernelContinuation(analysis), analysis.period, whole.counts, whole.count)
    if subject.is_section:
        return SectionCounts(counts, subject.stride, subject.first, series.counts, series.count)
    return counts


def _threshold(
    subject: Subject,
    counts: CertifiedCounts,
    size: GrowthScale,
    constant: Number,
    classes: tuple[int, int],
    start: int,
) -> tuple[int, list[Approximation]]:
    """A length from which a longer expansion proves the bound, and what it adds in each class."""
    found, (residue, period) = [], classes
    for extra in _MORE_ORDERS:
        depth = max(subject.options.orders + 1, int((-size.power).ceil())) + extra
        modulus = counts.classes(depth, _BITS, MAX_CLASSES)
        parts = [
            counts.split(depth, _BITS, r, modulus, size) for r in range(residue, modulus, period)
        ]
        tails, length = [part[1] for part in parts if part], max(start, *counts.exceptions, 0)
        length += length in counts.exceptions
        while len(tails) == len(parts) and length <= 4 * MAX_COUNTS:
            if all(
                _printed(tail, tails, size).largest_ratio(size, length) <= constant
                for tail in tails
            ):
                found.append((length, tails))
                break
            length += 10 ** (len(str(length)) - 1)
        if found and found[-1][0] <= _LOW_THRESHOLD:
            break
    if not found:
        raise ValueError("no threshold was found for the error bound")
    return min(found, key=lambda pair: pair[0])


def _printed(tail: Approximation, tails: list[Approximation], size: GrowthScale) -> Approximation:
    """One of the ``tails`` with the remainder that the page shows, which holds for all of them."""
    errors = [
        error._replace(
            constant=RBF(_largest(tails, i)),
            size=error.size._replace(rate=Constant.of(_rate(error)))
            if error.size.rate.compare(size.rate) or not error.size.power
            else error.size,
        )
        for i, error in enumerate(max(tails, key=lambda each: len(each.errors)).errors)
    ]
    return Approximation(tail.terms, errors, tail.start)


def _largest(tails: list[Approximation], index: int) -> Number:
    return max(rounded_up(tail.errors[index].constant) for tail in tails if tail.errors[index:])


def _rate(error: Any) -> Number:
    return rounded_up(error.size.rate.ball(64).real(), 6)


def _remainder(
    subject: Subject,
    counts: CertifiedCounts,
    tails: list[Approximation],
    size: GrowthScale,
    scale: Formula,
) -> list[Block]:
    """The blocks that state what is left of a longer expansion."""
    tail = max(tails, key=lambda each: len(each.errors))
    orders = len({(id(term.size.rate), term.size.power) for term in tail.terms})
    circles = [error for error in tail.errors if not error.size.power]
    if not tail.errors:
        sentence = (
            "By the partial fractions, `a[n] - A[n]` is exactly the sum of the terms that the "
            "remaining poles and orders give."
        )
        return [subject.say(sentence)]
    has_cuts = len(circles) < len(tail.errors)
    bounds, values = [], {"scale": scale}
    for i, error in enumerate(tail.errors):
        values[f"c{i}"] = _decimal(_largest(tails, i))
        if error.size.power and not error.size.rate.compare(size.rate):
            bounds.append(f"$c{i}*s(n)/n^({size.power - error.size.power})")
        else:
            values[f"r{i}"] = _decimal(_rate(error))
            bounds.append(f"$c{i}*$r{i}^n*n^({error.size.power})")
    values["radius"] = RBF(1 / _rate(circles[0])).mid().n(digits=4)
    sentence = "Move Cauchy's integral for `a[n]` out to the circle of radius about `$radius`"
    if isinstance(counts, SectionCounts):
        sentence += f" in `z^{subject.stride}`, for the series `W`"
    if has_cuts:
        sentence += ", with a loop around the cut from each branch point. "
    else:
        sentence += ", which leaves behind the residues at the poles. "
    sentence += (
        "The series is bounded on this contour in interval arithmetic. By Cauchy's inequality"
        + " and Watson's lemma, as in the proof of [@FS2009, Theorem VI.3]" * has_cuts
        + f", `a[n] - A[n]` is the sum of the next {counted(orders, 'order').replace('one ', '')} of "
        "the expansion"
        + ", each corrected for the near pole," * any(t.damping is not None for t in tail.terms)
        + " and of a remainder of at most"
    )
    bound = " + ".join(bounds) + ", s(n) = $scale" * any("s(n)" in b for b in bounds)
    return [subject.say(sentence, **values), subject.show(bound, **values)]


def _decimal(number: Number) -> Formula:
    """A number of at most six digits, with a power of ten if it is large or small."""
    if not number or QQ((1, 1000)) < number < 10**5:
        return (
            formula("{}", number)
            if number in ZZ
            else Formula(node("decimal", f"{float(number):g}"))
        )
    exponent = RBF(number).log(10).upper().floor()
    return formula(
        "{}*{}",
        _decimal(number / QQ(10) ** exponent),
        Formula(node("power", node("integer", "10"), formula("{}", exponent).tree)),
    )
