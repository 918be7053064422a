r"""
All closed forms that the kernel method gives for a model with at most one barrier
"""

from __future__ import annotations

from collections.abc import Callable, Iterable, Iterator
from contextlib import suppress
from functools import partial
from itertools import pairwise
from typing import Any

from sage.rings.polynomial.laurent_polynomial_ring import LaurentPolynomialRing

from sage_lattice.algebraic.pretty import pretty
from sage_lattice.formulas.derivations.binomial_terms import FUNCTIONS, times_function
from sage_lattice.formulas.derivations.decompositions import (
    ALL_WALKS,
    MAX_EXPANDED_TERMS,
    Chained,
    Expanded,
    NotApplicable,
)
from sage_lattice.formulas.derivations.parametrised import lagrangean_series, two_by_two
from sage_lattice.formulas.derivations.root_sums import RootSums
from sage_lattice.formulas.sums.affine import Affine, variable
from sage_lattice.formulas.sums.coefficient_sums import (
    Argument,
    Candidate,
    SeriesProduct,
    SummedSeries,
    coefficient_of_terms,
)
from sage_lattice.formulas.sums.expressions import (
    Binomial,
    Power,
    SumExpression,
    add,
    product,
    summation,
)
from sage_lattice.formulas.sums.power_coefficients import MAX_TERMS
from sage_lattice.formulas.sums.reindexing import without_fractions
from sage_lattice.kernel.models.model import Model
from sage_lattice.kernel.models.steps import StepLaw

#: The largest number of roots whose symmetric functions are written out.
MAX_ROOTS = 30

_FREE = Argument(
    "free", "The count is a coefficient of a power of the step polynomial, by the binomial theorem."
)
_TOTAL = Argument(
    "total",
    "With u marking the rise, the series of these totals over all walks is a polynomial over a "
    "power of 1 - z*P(u), by the finite automaton of the statistic. So each total is a combination "
    "of coefficients of powers of the step polynomial P, which the binomial theorem gives.",
)
_ROOTS = (
    "The kernel method gives the generating function as a symmetric polynomial in the {} roots. "
    "Newton's identities write it in their power sums, whose coefficients come from Lagrange "
    "inversion and the binomial theorem."
)
REFLECTION = Argument(
    "reflection",
    "The reflection principle gives the count in terms of free walks, and these come from the "
    "binomial theorem.",
)
_PARAMETER = (
    "The kernel method gives the generating function as a symmetric function of the two small "
    "roots. These are rational in the series t = z*phi(t) with phi = {}, and Lagrange inversion "
    "and the binomial theorem give the coefficients."
)


def kernel_candidates(model: Model, length: Affine) -> Iterator[Candidate]:
    r"""
    Yield closed forms for the count at ``length``.

    The model is normalised, not empty and not a strip. It has no automaton and no catastrophes,
    and its weights lie in a field of characteristic 0.

    EXAMPLES::

        sage: from sage_lattice import StepSet
        sage: from sage_lattice.formulas.sums.affine import variable
        sage: from sage_lattice.formulas.derivations.kernel_sums import kernel_candidates
        sage: model = StepSet([-2, -1, 1, 2], QQ).excursions()._model
        sage: sorted({c.expression.depth for c in kernel_candidates(model, variable("n"))})
        [1, 3]
    """
    law, start, end = model.steps, model.start, model.end
    routes: list[Callable[[], Iterable[Candidate]]] = []
    if model.floor is None or (law.c <= 0 and not model.strict):
        routes.append(partial(free_candidates, law, None if end is None else end - start, length))
    else:
        views = [(law, start, end, "small")]
        if end is not None:
            views.append((law.reflected(), end, start, "large"))
        for steps, first, last, side in views:
            arguments = (steps, first, last, model.strict, length, _by_roots(side))
            routes += [partial(_expanded, *arguments), partial(_chained, *arguments)]
        routes += [partial(route, model, length) for route in (_parameter, _by_end, _reflection)]
    for route in routes:
        with suppress(NotApplicable):
            yield from route()


def total_candidates(model: Model, length: Affine) -> Iterator[Candidate]:
    r"""
    Yield closed forms if the series in the rise is `A(z, u)/(1 - z P(u))^k` for a polynomial `A`.

    The model has simple steps, an end and no barrier, and its automaton ignores the altitude. With
    `s` states and the matrix `M(u)`, the coefficient of `z^n` in `A` is an entry of
    `M^{n - k} (M - P)^k` times the final weights. By Cayley and Hamilton, it stays 0 once it has
    been 0 for `s` lengths in a row.

    EXAMPLES::

        sage: from sage_lattice import StepSet
        sage: StepSet([-2, 5]).bridges().total("peaks").closed_form()  # indirect doctest
        a(7*n) = (7*n - 1)*binomial(7*n - 2, 2*n - 1) for n >= 1
        a(0) = 0
        a(n) = 0 unless n = 0 mod 7
    """
    law, size = model.steps, model.reader.size
    u = LaurentPolynomialRing(law.ring, "u_").gen()
    zero, steps = 0 * u, sum(w * u**y for y, w in law.rises().items())
    states, rows = [u**0] + [zero] * (size - 1), []
    for _ in range(2 * size):
        rows.append(sum((states[last.source] * last.weight for last in model.endings), zero))
        states, before = [zero] * size, states
        for move in model.moves():
            states[move.target] += before[move.source].shift(move.rise) * move.weight
    weight, x = FUNCTIONS.one(), FUNCTIONS.gen()
    for k in range(1, size + 1):
        rows = [row - steps * earlier for earlier, row in pairwise([zero, *rows])]
        if not any(rows[size:]):
            break
        weight *= (x + k) / k
    else:
        return
    terms = [(i, int(y), w) for i, row in enumerate(rows) for y, w in row.dict().items()]
    for inline in (True, False) if len(terms) <= MAX_TERMS else ():
        free, rise = RootSums(law, inline).free_walks, (model.end or 0) - model.start
        nodes = (
            product(w, times_function(weight, length - i, free(rise - y).at(length - i)))
            for i, y, w in terms
        )
        yield Candidate(add(nodes), max([0, *(i for i, _, _ in terms)]), _TOTAL)


def _by_roots(side: str) -> Argument:
    return Argument("roots", _ROOTS.format(side), {"side": side})


def free_candidates(law: StepLaw, rise: Affine | int | None, length: Affine) -> Iterator[Candidate]:
    r"""
    Yield the closed form for the walks with no barrier, and with this ``rise`` or any.

    EXAMPLES::

        sage: from sage_lattice import StepSet
        sage: StepSet([-1, 1]).walks().closed_form()  # indirect doctest
        a(n) = 2^n
    """
    sums = RootSums(law, inline=True)
    series = sums.all_walks() if rise is None else sums.free_walks(rise)
    yield coefficient_of_terms([SeriesProduct(1, 0, (series,) if series else ())], length, _FREE)


def _expanded(
    law: StepLaw, start: int, end: int | None, strict: bool, length: Affine, proof: Argument
) -> Iterator[Candidate]:
    terms = Expanded(law).terms(start, end, strict)
    if len(terms) > MAX_EXPANDED_TERMS:
        raise NotApplicable
    for inline in (True, False) if len(terms) <= 4 else (False,):
        sums = RootSums(law, inline)
        free = sums.all_walks() if end is None else None
        factors = (
            filter(None, (free if i == ALL_WALKS else sums.power_sum(i) for i in term.factors))
            for term in terms
        )
        named = [term._replace(factors=tuple(f)) for term, f in zip(terms, factors, strict=True)]
        yield coefficient_of_terms(named, length, proof)


def _variants(law: StepLaw, degree: Any) -> list[Chained]:
    """The decomposition with named sums and, where that can be shorter, without."""
    if min(law.c, degree) > MAX_ROOTS:
        raise NotApplicable
    return [Chained(RootSums(law, inline)) for inline in (False, True)[: 1 + (law.c <= 1)]]


def _chained(
    law: StepLaw, start: int, end: int | None, strict: bool, length: Affine, proof: Argument
) -> Iterator[Candidate]:
    for chained in _variants(law, start if strict and start else law.c):
        yield coefficient_of_terms(chained.terms(start, end, strict), length, proof)


def _by_end(model: Model, length: Affine) -> Iterator[Candidate]:
    """Sum over the final altitude, and read each walk backwards."""
    law = model.steps
    if model.end is not None or law.d > MAX_ROOTS:
        raise NotApplicable
    for chained in _variants(law.reflected(), law.d):
        h = variable("h")
        if model.strict and law.d == 1:  # the empty walk is then the only one that ends at 0
            terms = [SeriesProduct(1, 0, (chained._sums.power_sum(h),))]
        else:
            terms = chained.terms(h, model.start, model.strict)
        node, first, proof = coefficient_of_terms(terms, length, _by_roots("large"))
        highest = model.start + max(law.d, 0) * length
        yield Candidate(summation("h", 0, highest, node), first, proof)


def _reflection(model: Model, length: Affine) -> Iterator[Candidate]:
    law, start, end = model.steps, model.start, model.end
    if not (law.is_simple and law.c == law.d == 1) or (model.strict and (start, end) != (0, None)):
        raise NotApplicable
    up, ratio = law.rises()[1], law.rises()[-1] / law.rises()[1]
    if end is None and ratio != 1:
        raise NotApplicable
    if end is None:
        # A positive walk from 0 is an up step and a walk that may touch the floor.
        first = int(model.strict)
        meanders = _symmetric_meanders(law, start, length - first)
        yield Candidate(product(up**first, meanders), first, REFLECTION)
        return
    for inline in (True, False):
        free = RootSums(law, inline).free_walks
        terms = [
            SeriesProduct(1, 0, (free(end - start),)),
            SeriesProduct(-(ratio ** (start + 1)), 0, (free(end + start + 2),)),
        ]
        yield coefficient_of_terms(terms, length, REFLECTION)


def _symmetric_meanders(law: StepLaw, start: int, length: Affine) -> SumExpression:
    """They are as many as the free walks that rise by -start - 1 to start; k steps are not level."""
    up, level = law.rises()[1], law.rises().get(0)
    h, k = variable("h"), variable("k") if level else length
    central = without_fractions(summation("h", -start - 1, start, Binomial(k, (k + h) / 2)))
    walks = product(1, Power(up, k), central)
    if not level:
        return walks
    return summation(
        "k", 0, length, product(1, Binomial(length, k), Power(level, length - k), walks)
    )


def _parameter(model: Model, length: Affine) -> Iterator[Candidate]:
    law = model.steps
    if not law.c == law.d == 2 or max(model.start, model.end or 0) > MAX_EXPANDED_TERMS // 4:
        raise NotApplicable
    terms = Expanded(law).terms(model.start, model.end, model.strict)
    phi, function = two_by_two(law, terms)
    words = _PARAMETER.format(pretty(phi.factor()))
    proof = Argument("parameter", words, {"phi": phi, "function": function})
    for series in lagrangean_series(phi, function):
        yield Candidate(series.at(length), series.first, proof)
    total = sum(law.rises().values())
    if model.end is None and total:
        # Multiplying by 1 - P(1) z removes a denominator; a convolution puts it back.
        powers = RootSums(law).all_walks()
        assert powers is not None
        for at, first in lagrangean_series(phi, function * (1 - total * phi.parent().gen() / phi)):
            if first <= 1:
                terms = [
                    SeriesProduct(1, 0, (powers,)),
                    SeriesProduct(1, 0, (SummedSeries(at, 1), powers)),
                ]
                yield coefficient_of_terms(terms, length, proof)
