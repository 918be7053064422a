r"""
Binomial sums in the length and in the moving altitude, for plain steps

The derivations of one family take an end that is an affine form. In a strip the reflection principle
gives a sum if the transfer matrix is tridiagonal. Otherwise the series is a quotient of two polynomials
in `z`, which satisfy linear recurrences in the bound; so their coefficients are multinomial sums.
"""

from __future__ import annotations

from collections.abc import Callable
from contextlib import suppress
from dataclasses import replace
from typing import Any, NamedTuple

from sage.rings.polynomial.polynomial_ring_constructor import PolynomialRing

from sage_lattice.algebraic.equations.flat_ring import gathered
from sage_lattice.formulas.closed_forms import cost
from sage_lattice.formulas.derivations.decompositions import Chained, NotApplicable
from sage_lattice.formulas.derivations.kernel_sums import REFLECTION, free_candidates
from sage_lattice.formulas.derivations.root_sums import RootSums
from sage_lattice.formulas.lifting import DomainLift, Lift
from sage_lattice.formulas.parametric.moving import INSTEAD
from sage_lattice.formulas.parametric.solution import SolutionInPosition
from sage_lattice.formulas.parametric.tridiagonal import Tridiagonal, tridiagonal
from sage_lattice.formulas.sums.affine import Affine, variable
from sage_lattice.formulas.sums.coefficient_sums import (
    Argument,
    Candidate,
    coefficient_of_terms,
)
from sage_lattice.formulas.sums.expressions import (
    AuxiliarySum,
    Call,
    Power,
    SumExpression,
    add,
    product,
    summation,
)
from sage_lattice.formulas.sums.multinomials import word_sum
from sage_lattice.formulas.sums.reindexing import without_fractions
from sage_lattice.kernel.models.model import Model
from sage_lattice.kernel.models.summability import check_summable

#: The most small roots whose symmetric functions are written out, and the most terms of the
#: recurrence of a strip.
MAX_ROOTS, MAX_RECURRENCE_TERMS = 12, 12

#: The variable for the moving parameter, and that for an image's shift in a strip.
PARAMETER, SHIFT = "T", "J"

_ROOTS = (
    "By the kernel method, the walks that first leave the barrier at each altitude are hook Schur "
    "polynomials in the roots of the kernel, whatever the distance is, and the free walks from there "
    "are taken away. Newton's identities write these polynomials in power sums, whose coefficients "
    "come from Lagrange inversion and the binomial theorem."
)
_QUOTIENT = (
    "By the recurrence, the numerators and the denominators have rational generating functions in "
    "the bound, which the multinomial theorem expands. The series times its denominator is its "
    "numerator, and the denominator starts with 1."
)


class SumInParameter(NamedTuple):
    r"""
    The count from the length ``first`` and the position ``lowest`` on, with its derivation.

    With a ``width``, it is summed over `r` from `-n - 1` to `n + 1`, with ``J`` for `r` times the floor of
    the width. With a ``divisor``, the two are the coefficients of a numerator and a denominator.

    EXAMPLES::

        sage: from sage_lattice import StepSet
        sage: StepSet([-1, 1]).positive_walks(end=var("k")).closed_form()._sum.lowest
        1
    """

    lift: Lift
    expression: SumExpression
    first: int
    lowest: int
    proof: str
    width: Affine | None = None
    divisor: SumExpression | None = None


def sum_in_parameter(
    model: Model, role: str, sign: int, altitude: Affine, solve: Callable[[], SolutionInPosition]
) -> SumInParameter:
    r"""
    Return the count of a model whose ``role`` has the ``altitude``, a form in the parameter.

    EXAMPLES::

        sage: from sage_lattice import StepSet
        sage: StepSet([-1, 1]).walks(end=var("k")).closed_form()(5, 1)  # indirect doctest
        10
    """
    names = "start", "end", "floor", "ceiling"
    levels: list[Any] = [altitude if a == role else getattr(model, a) for a in names]
    start, end, floor, ceiling = levels
    is_strip, is_bound = floor is not None and ceiling is not None, role in names[2:]
    if is_strip and not (model.is_plain and tridiagonal(model.steps, levels, model.strict)):
        return _quotient(solve(), sign * altitude)
    if not model.is_plain:
        raise NotImplementedError(
            f"outside a strip, a sum for every {role} needs plain steps with commuting weights, and "
            f"no patterns, totals or catastrophes; call recurrence(), or {INSTEAD}"
        )
    lift = Lift(model.ring, model.weights())
    law = model.steps.map_weights(lift.field, lift).unnamed()
    fixed = [sign * h for h in (start, end, floor, ceiling) if isinstance(h, int)]
    one_value: dict[str, Any] = {role: sign * (max(fixed, default=0) + 1)}
    check_summable(replace(model, **one_value))
    if floor is None and ceiling is None:
        free = free_candidates(law, None if end is None else end - start, variable("n"))
        return _shortest(lift, list(free), min(fixed, default=0))
    low, high = model.bounds
    if any(isinstance(h, int) and not low <= h <= high for h in (start, end)):
        return SumInParameter(lift, add([]), 0, max(fixed), "No walk meets the bounds.")
    lowest = max(fixed) if is_bound else min(fixed) + model.strict
    simple = tridiagonal(law, levels, model.strict)
    if simple and is_strip:
        return _reflected(lift, simple, lowest)
    if floor is None:
        law, start, end, floor = law.reflected(), -start, None if end is None else -end, -ceiling
    start, end = start - floor, None if end is None else end - floor
    is_passage = model.strict and 0 in (start, end)
    if model.strict and not is_passage:
        start, end = start - 1, None if end is None else end - 1
    views = [(law, start, end)] + ([] if end is None else [(law.reflected(), end, start)])
    candidates = []
    for steps, first, last in views:
        if is_passage and steps.c <= 0 and last == 0:
            candidates.append(Candidate(add([]), 0, Argument("trivial", "No step goes that way.")))
        if steps.c > MAX_ROOTS or (is_passage and last != 0):
            continue
        for inline in (False, True)[: 1 + (steps.c <= 1)]:
            with suppress(NotApplicable):
                terms = Chained(RootSums(steps, inline)).terms(first, last, is_passage)
                candidates.append(
                    coefficient_of_terms(terms, variable("n"), Argument("roots", _ROOTS))
                )
    found = _shortest(lift, candidates, lowest)
    if simple and end is not None:
        return min(found, _reflected(lift, simple, lowest), key=lambda each: each.expression.depth)
    return found


def _shortest(lift: Lift, candidates: list[Candidate], lowest: int) -> SumInParameter:
    if not candidates:
        raise ValueError(
            f"a closed form is refused: some steps rise or fall by more than the limit of {MAX_ROOTS}; "
            "call recurrence()"
        )
    tidied = (c._replace(expression=without_fractions(c.expression)) for c in candidates)
    expression, first, proof = min(tidied, key=cost)
    return SumInParameter(lift, expression, first, lowest, proof.words)


def _reflected(lift: Lift, simple: Tridiagonal, lowest: int) -> SumInParameter:
    """Reflections in the lines just outside the bounds; each exchanges up and down steps."""
    law, up, down, start, end, _, width, weight, delay, first = simple
    walks, last = RootSums(law).free_walks, variable("h") if end is None else end

    def image(sign: int, exchanged: Affine) -> SumExpression:
        length = variable("n") - delay - (down[0] - up[0]) * exchanged
        free = walks(last - start + 2 * exchanged).at(length)
        return product(sign * weight, Power(down[1] / up[1], exchanged), free)

    shift = variable(SHIFT) if width else Affine()
    total = add([image(1, shift), image(-1, shift + start + 1)])
    total = summation("h", 0, width - 2, total) if width and end is None else total
    return SumInParameter(lift, total, first, lowest, REFLECTION.words, width if weight else None)


def _quotient(solution: SolutionInPosition, position: Affine) -> SumInParameter:
    """A sequence of polynomials with a recurrence has the generating function P(x, z)/Q(x, z)."""
    moving, m, i = solution.moving, variable("m"), variable("i")
    scalars, field = moving.scalars, moving.domain.field
    line = PolynomialRing(scalars.fractions, "x_")

    def table(polynomial: Any) -> dict[tuple[int, int], Any] | None:
        rows = [
            (gathered(field, c.numerator()), gathered(field, c.denominator())) for c in polynomial
        ]
        if any(set(bottom) != {(0,)} for _, bottom in rows):
            return None
        return {
            (a, b): c / bottom[0,]
            for a, (top, bottom) in enumerate(rows)
            for (b,), c in top.items()
        }

    expansions: dict[Any, AuxiliarySum] = {}
    calls = []
    for name, (characteristic, values, *_) in zip("ND", solution.sequences, strict=True):
        below = line(list(map(solution.roots.as_scalar, characteristic))).reverse()
        below = below(line.gen() ** solution.stride)
        above = (below * line(list(map(solution.roots.as_scalar, values)))).truncate(len(values))
        steps = table(1 - below)
        # The sequence may be a shift of one with a shorter numerator.
        lags = {lag: table(above.shift(lag) % below) for lag in range(len(values) + 1)}
        tops = {lag: top for lag, top in lags.items() if top is not None}
        # The denominators start with 1 if their series is 1/(1 - x) at z = 0.
        rest = table(above * (1 - line.gen()) - below)
        if steps is None or rest is None or (name == "D" and not all(b for _, b in rest)):
            raise NotImplementedError(
                f"in a strip, a sum for every {moving.role} needs determinants that are polynomials "
                "in z and start with 1; call recurrence()"
            )
        if len(steps) > MAX_RECURRENCE_TERMS:
            raise ValueError(
                f"a closed form is refused: it would expand a recurrence of {len(steps)} terms, above "
                f"the limit of {MAX_RECURRENCE_TERMS}; call recurrence()"
            )
        if below not in expansions:
            words = word_sum(steps, i, m) if steps else add([])
            expansions[below] = AuxiliarySum("BC"[len(expansions)], ("m", "i"), words)
        lag = min(tops, key=lambda each: len(tops[each]))
        terms = (
            product(c, Call(expansions[below], (m - b, i + lag - a - solution.first)))
            for (a, b), c in tops[lag].items()
        )
        calls.append(Call(AuxiliarySum(name, ("m", "i"), add(terms)), (variable("n"), position)))
    lift = DomainLift(moving.domain, moving.given.ring)
    return SumInParameter(lift, calls[0], 0, solution.first, _QUOTIENT, divisor=calls[1])
