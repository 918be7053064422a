r"""
Distributions for natural weights, each packed into one integer

A cell of the table holds the weights of its walks by the value of a statistic, in slots of `w` bits.
If `2^w` exceeds the total weight of the whole walks, no slot overflows in a cell from which a walk
can be finished, as that can only add weight. The other cells do not reach the result.
"""

from __future__ import annotations

from collections.abc import Callable
from dataclasses import dataclass, replace
from functools import partial

from gmpy2 import f_mod_2exp, mpz, unpack
from sage.rings.integer_ring import ZZ

from sage_lattice.kernel.counts.table import Table, last_by_altitude
from sage_lattice.kernel.models.model import Model
from sage_lattice.kernel.models.moves import Move
from sage_lattice.support.progress import progress
from sage_lattice.support.types import Weight

# So many ceilings share a table: enough to hide the interpreter, and few enough for the cache.
_CEILINGS = 48


@dataclass(slots=True)
class _Shifted:
    """The number digits * 2^shift, so that a power of the mark costs nothing."""

    digits: mpz
    shift: int = 0

    def __add__(self, other: _Shifted) -> _Shifted:
        if not (self.digits and other.digits):
            return self if self.digits else other
        low, high = (self, other) if self.shift <= other.shift else (other, self)
        gap = high.shift - low.shift
        return _Shifted(low.digits + (high.digits << gap if gap else high.digits), low.shift)

    def __sub__(self, other: _Shifted) -> _Shifted:
        return self + _Shifted(-other.digits, other.shift)

    def __mul__(self, other: _Shifted) -> _Shifted:
        digits = self.digits if other.digits == 1 else self.digits * other.digits
        return _Shifted(digits, self.shift + other.shift)


def packed_exponents(
    model: Model, length: int, width: int, gain: Callable[[int], int] | None = None
) -> dict[int, Weight]:
    r"""
    Return the weights by the exponent of a mark, in slots of ``width`` bits.

    INPUT:

    - ``model`` -- over the integers, or over their Laurent polynomials in the mark; no coefficient is negative
    - ``gain`` -- optionally, the exponent that each step adds, by the altitude that it reaches

    EXAMPLES::

        sage: from sage_lattice import StepSet
        sage: from sage_lattice.kernel.random_walks.packed_statistics import packed_exponents
        sage: packed_exponents(StepSet([-1, 1]).bridges()._model, 4, int(3), lambda h: h)
        {-4: 1, -2: 1, 0: 2, 2: 1, 4: 1}
    """

    def weigh(move: Move) -> _Shifted:
        terms = (
            [(0, move.weight)] if model.ring is ZZ else move.weight.monomial_coefficients().items()
        )
        return sum((_Shifted(mpz(c), k * width) for k, c in terms), zero)

    def visit(altitude: int, cell: _Shifted) -> _Shifted:
        assert gain is not None
        return _Shifted(cell.digits, cell.shift + width * gain(altitude)) if cell.digits else cell

    zero = _Shifted(mpz(0))
    table = Table(model, length, weigh, _Shifted(mpz(1)))
    total = sum(last_by_altitude(table, visit if gain else None).values(), zero)
    slots = enumerate(unpack(total.digits, width), total.shift // width)
    return {exponent: ZZ(weight) for exponent, weight in slots if weight}


def packed_ceilings(model: Model, length: int, width: int, ceilings: range) -> list[Weight]:
    r"""
    Return the count of one length under each of the ``ceilings``, in slots of ``width`` bits.

    The lowest slot is that of the highest ceiling, so a visit to an altitude cuts off the slots of
    the ceilings below it. The start is below all of them.

    EXAMPLES::

        sage: from sage_lattice import StepSet
        sage: from sage_lattice.kernel.random_walks.packed_statistics import packed_ceilings
        sage: packed_ceilings(StepSet([-1, 1]).excursions()._model, 8, int(4), range(5))
        [0, 1, 8, 13, 14]
    """

    def cut(top: int, altitude: int, cell: mpz) -> mpz:
        return f_mod_2exp(cell, (top + 1 - altitude) * width)

    counts: list[Weight] = []
    for first in progress(ceilings[::_CEILINGS], "raising the ceiling"):
        block = range(first, min(first + _CEILINGS, ceilings.stop))
        table = Table(replace(model, ceiling=block[-1]), length, lambda m: mpz(m.weight), mpz(1))
        ones = (mpz(2) ** (len(block) * width) - 1) // (mpz(2) ** width - 1)
        total = sum(last_by_altitude(table, partial(cut, block[-1]), block, ones).values(), mpz(0))
        slots = unpack(total, width) + [0] * len(block)
        counts += map(ZZ, reversed(slots[: len(block)]))
    return counts
