r"""
How many terms decide whether a formula gives a holonomic sequence
"""

from __future__ import annotations

from collections.abc import Sequence
from functools import partial
from typing import Any, NamedTuple

from sage.rings.rational_field import QQ

from sage_lattice.algebraic.holonomic.closure import (
    regular_part,
    section_recurrence,
    sum_recurrence,
)
from sage_lattice.algebraic.relations.coefficient_rings import CoefficientRing
from sage_lattice.formulas.telescoping.recurrences import class_recurrence
from sage_lattice.formulas.telescoping.regions import X, on_enough_classes
from sage_lattice.formulas.telescoping.trees import (
    Formula,
    Reading,
    UndefinedError,
    UnsupportedError,
    lowered,
)
from sage_lattice.formulas.telescoping.zeilberger import LINE
from sage_lattice.support.types import Polynomial

_MAX_INDEX = 2000


class EqualityBound(NamedTuple):
    r"""
    If the two sides agree for ``start <= n < stop``, then they agree for all ``n >= start``.

    If they differ at one ``n >= start``, then they differ infinitely often.

    EXAMPLES::

        sage: from sage_lattice.formulas.telescoping.decision import equality_bound
        sage: equality_bound(("pow", 2, "n"), [-2, 1])[:2]
        (0, 1)
    """

    start: int
    stop: int
    proof: str


def equality_bound(
    formula: Formula,
    recurrence: Sequence[Polynomial],
    offset: int = 0,
    reading: Reading = Reading(),  # noqa: B008
) -> EqualityBound | None:
    r"""
    Return the terms that decide whether ``formula`` is `a(n)` for all large `n`, or ``None``.

    INPUT:

    - ``recurrence`` -- the `p_i` over the rationals with `\sum_i p_i(m) t(m + i) = 0` for all `m \geq 0`
    - ``offset`` -- the `n` at which `a(n)` is `t(0)`

    On each residue class both sides have a proved recurrence, so their difference has one. Past the
    zeros of its leading coefficient, as many zeros in a row as its order force all later ones.

    EXAMPLES:

    This formula gives `2^n` up to `n = 39`, and the bound reaches further::

        sage: from sage_lattice.formulas.telescoping.decision import equality_bound
        sage: f = ("add", ("pow", 2, "n"), ("binomial", "n", 40))
        sage: equality_bound(f, [-2, 1]).stop > 40
        True
        sage: equality_bound(("pow", "n", "n"), [-2, 1]) is None
        True
    """
    given = [LINE(p.list() if hasattr(p, "degree") else p) for p in recurrence]
    try:
        return on_enough_classes(partial(_bound, lowered(formula), given, int(offset), reading))
    except (UndefinedError, UnsupportedError):
        return None


def settled_from(ring: CoefficientRing, recurrence: list[Polynomial]) -> int:
    r"""
    Return an index from which on no solution of ``recurrence`` has its last nonzero term.

    At such a term the lowest coefficient of the recurrence would have to vanish.

    EXAMPLES::

        sage: from sage_lattice.formulas.telescoping.decision import CoefficientRing, settled_from
        sage: n = polygen(ZZ)
        sage: settled_from(CoefficientRing(QQ), [n - 40, n + 1])
        41
    """
    lowest = next(i for i, p in enumerate(recurrence) if p)
    return int(lowest + max(ring.natural_roots(recurrence[lowest]), default=-1) + 1)


def _zeros(size: int) -> list[Any]:
    """Terms on which the closure mends nothing; the early indices are left out instead."""
    return [QQ.zero()] * size


def _bound(
    formula: Formula, given: list[Polynomial], offset: int, reading: Reading, modulus: int
) -> EqualityBound:
    ring = CoefficientRing(QQ)
    series = ring.cleared([p.list() for p in given])
    found = [class_recurrence(formula, modulus * X + r + offset, reading) for r in range(modulus)]
    starts, orders, lines = [], [], []
    for r, (operator, start, proof) in enumerate(found):
        own = ring.cleared([LINE(p(LINE.gen(), LINE.zero())).list() for p in operator])
        while not own[-1]:
            own.pop()
        section = section_recurrence(ring, series, modulus, r, _zeros)
        both = sum_recurrence(ring, own, section, _zeros)
        # Dropping first coefficients that are 0 moves a recurrence, and its start with it.
        skipped = sum(next(i for i, p in enumerate(each) if p) for each in (own, section))
        start = max(start, len(range(r, regular_part(ring, series)[1], modulus))) + skipped
        start = max(start, *(regular_part(ring, each)[1] for each in (own, section, both)))
        start = max(start, settled_from(ring, both))
        first = modulus * start + r + offset
        starts.append(max(first - modulus + 1, offset))
        orders.append(len(both) - 1)
        lines += [
            f"Let f(x) be the formula at n = {modulus * X + r + offset}, for x >= {start}.",
            *proof,
            f"So f(x) - a(n) has a recurrence of order {len(both) - 1}, "
            "whose leading coefficient has no zero there.",
        ]
    # The start of the earliest class would claim too much for the others.
    start = max(starts)
    stop = start + modulus * max(orders)
    if stop - offset > _MAX_INDEX:
        raise UnsupportedError("too many terms would have to be compared")
    lines.append(f"It is therefore enough to compare the terms with {start} <= n < {stop}.")
    return EqualityBound(start, stop, "\n".join(lines))
