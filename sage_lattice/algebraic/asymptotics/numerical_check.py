r"""
A check of asymptotic expansions against exact coefficients
"""

from __future__ import annotations

from collections.abc import Callable, Sequence
from typing import Any

from sage.rings.integer_ring import ZZ

from sage_lattice.algebraic.asymptotics.order import Order, ball_value
from sage_lattice.algebraic.numbers.constant import Constant

_TERMS = 3
_LENGTHS = (200, 800, 3200)
_BITS = 256


def check_against_counts(
    expansion: Callable[[int], Any], counts: Callable[[int], Sequence[Any]]
) -> bool:
    r"""
    Return ``True`` if three terms of an expansion fit exact counts, or raise an error.

    INPUT:

    - ``expansion`` -- a callable that takes a number of terms and returns the expansion for all `n`
    - ``counts`` -- a callable that returns the first ``N`` coefficients

    Over a run of consecutive lengths, the error must be at most twice the size of the next two
    orders, and zero if the expansion ends. Runs near 200, 800 and 3200 are tried in turn, since
    a singularity just beyond the dominant ones can hide the asymptotics at first. This is
    evidence from an independent source, and not the proof.

    EXAMPLES::

        sage: from sage_lattice import AlgebraicSeries
        sage: from sage_lattice.algebraic.asymptotics.numerical_check import check_against_counts
        sage: z, F = QQ["z, F"].gens()
        sage: catalan = AlgebraicSeries(1 + z*F^2 - F, [1])
        sage: check_against_counts(catalan.asymptotics, catalan.counts)
        True
        sage: check_against_counts(catalan.asymptotics, lambda N: [2*c for c in catalan.counts(N)])  # long time
        Traceback (most recent call last):
        ...
        ArithmeticError: the asymptotic expansion does not fit the counts up to length 3200
    """
    orders, error, _ = expansion(_TERMS + 2).parts
    kept, later = (orders[:_TERMS], orders[_TERMS:]) if error else (orders, ())
    run = max([12] + [2 * len(order.waves) for order in orders])
    rest = later or ([error] if error else [])
    for start in _LENGTHS:
        values = counts(start + run)
        if all(_fits(values[n], n, kept, rest) for n in range(start, start + run)):
            return True
    raise ArithmeticError(f"the asymptotic expansion does not fit the counts up to length {start}")


def _fits(count: Any, length: int, kept: Sequence[Order], rest: Sequence[Order]) -> bool:
    """Whether ``count`` may differ from the ``kept`` orders by at most twice the size of the ``rest``."""
    difference = Constant.of(count).ball(_BITS).real() - ball_value(kept, ZZ(length), _BITS)
    balls = difference.parent()
    bound = balls.zero()
    for order in rest:
        weight = sum(abs(c.ball(_BITS)) for _, _, c in order.waves) or 1
        bound += weight * abs(order.rate.ball(_BITS)) ** length * balls(length) ** order.power
    return not difference.below_abs() > 2 * bound
