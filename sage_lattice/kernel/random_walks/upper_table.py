r"""
Exact samples from a table of floating-point upper bounds

Suppose that a number `U(x)` is given for each point `x` of a walk, and that `U(x) \geq \sum w U(y)`
over the moves from `x`, where a move has the weight `w` and leads to `y`. Take each move with the
probability `w U(y)/U(x)`, in exact arithmetic, and start afresh with the probability that is left.
The product telescopes: a walk comes out with the probability of its weight over `U` at the start.
So the law is exact, however rough the bounds are.

The bounds here are the total weights of the completions, rounded up. They lose about `2^{-50}` at
each step, so a fresh start is very rare. Each has its own binary exponent, as the weights in one
row can differ by far more than the range of a float.
"""

from __future__ import annotations

from collections import Counter
from typing import Any, NamedTuple

import numpy as np
from numpy.typing import NDArray
from sage.rings.rational_field import QQ
from sage.rings.real_mpfi import RealIntervalField
from sage.rings.real_mpfr import RR

from sage_lattice.algebraic.numbers.enclosed import with_right_digits
from sage_lattice.kernel.counts.table import Completions, origins_of, places
from sage_lattice.kernel.models.model import Model
from sage_lattice.support.types import Weight
from sage_lattice.support.weights import as_real

# The exponent that goes with the mantissa 0.
_NOTHING = -(2**60)
# A term that is smaller than the largest of its sum by more bits than this is rounded up to that.
_FAINTEST = 900
# The layout of an IEEE double.
_BIAS, _MANTISSA_BITS = 1023, 52


class _UpperRow(NamedTuple):
    """The numbers mantissa * 2^exponent, by state and altitude."""

    altitudes: range
    mantissas: NDArray[np.float64]
    exponents: NDArray[np.int64]

    def at(self, state: int, altitude: int, zero: Any) -> Any:
        """An entry in ``RR``, whose exponent is as good as unbounded."""
        if altitude not in self.altitudes:
            return RR.zero()
        place = state, altitude - self.altitudes.start
        return RR(float(self.mantissas[place])) << int(self.exponents[place])


class UpperCompletions(Completions):
    r"""
    Upper bounds on the weights of the completions, which are 0 only where those are.

    The weights of the ``model`` are positive, and lie in ``QQ`` or an embedded number field.

    EXAMPLES::

        sage: from sage_lattice import StepSet
        sage: from sage_lattice.kernel.random_walks.upper_table import UpperCompletions
        sage: table = UpperCompletions(StepSet([-1, 1], QQ).excursions()._model, 2000)
        sage: 0 < table.total().exact_rational() / catalan_number(1000) - 1 < 10^-11
        True
    """

    def __init__(self, model: Model, length: int) -> None:
        super().__init__(model, length)
        # A sum of k products is rounded 2 k - 1 times, and no term of it more than k times.
        terms = max(Counter(m.source for m in [*self.moves, *self.endings]).values(), default=0)
        slack = 1 + QQ((terms + 1, 2**_MANTISSA_BITS))
        self._bounds = {
            weight: _rounded_up(weight, slack)
            for weight in {move.weight for move in [*self.moves, *self.endings]}
        }
        self._moves = [(m, *self._bounds[m.weight]) for m in self.moves if m.weight]

    def _entry_bytes(self) -> int:
        return 16

    def _terms(self, left: int, row: _UpperRow, rows: Any) -> list[tuple[Any, ...]]:
        """For each move: the entries of ``row`` that it adds to, its weight, and what follows it."""
        terms = []
        for ending in () if left else self.endings:
            if ending.weight and (sources := origins_of(ending, row.altitudes, row.altitudes)):
                place = ending.source, places(sources, row.altitudes)
                terms.append((place, *self._bounds[ending.weight], 1.0, 0))
        for move, mantissa, exponent in self._moves:
            after = rows[left - move.length] if move.length <= left else None
            if after is not None and (sources := origins_of(move, row.altitudes, after.altitudes)):
                if move.landing is None:
                    target = move.target, places(sources, after.altitudes, move.rise)
                else:
                    target = move.target, move.landing - after.altitudes.start
                place = move.source, places(sources, row.altitudes)
                terms.append(
                    (place, mantissa, exponent, after.mantissas[target], after.exponents[target])
                )
        return terms

    def _next_row(self, left: int, altitudes: range, rows: Any) -> Any:
        shape = len(self.states), len(altitudes)
        row = _UpperRow(altitudes, np.zeros(shape), np.full(shape, _NOTHING, dtype=np.int64))
        terms = [
            (place, weight, mantissas, exponents + exponent)
            for place, weight, exponent, mantissas, exponents in self._terms(left, row, rows)
        ]
        for place, _, _, exponents in terms:
            np.maximum(row.exponents[place], exponents, out=row.exponents[place])
        for place, weight, mantissas, exponents in terms:
            # Powers of 2 are written bit by bit, which is many times faster than ldexp.
            powers = exponents - row.exponents[place]
            np.maximum(powers, -_FAINTEST, out=powers)
            powers += _BIAS
            powers <<= _MANTISSA_BITS
            term = powers.view(np.float64)
            term *= weight
            term *= mantissas
            row.mantissas[place] += term
        mantissas, shifts = np.frexp(row.mantissas)
        row.exponents[...] += shifts
        return row._replace(mantissas=mantissas)

    def shares(self, left: int, altitude: int, state: int) -> list[tuple[Any, Any, Weight]]:
        r"""
        Return the moves from a point, as :meth:`options` does, but with exact probabilities.

        These sum to a little less than 1. With nothing ``left`` to go they are the endings, whose
        next point is ``None``.

        EXAMPLES::

            sage: from sage_lattice import StepSet
            sage: from sage_lattice.kernel.random_walks.upper_table import UpperCompletions
            sage: table = UpperCompletions(StepSet([-1, 1], QQ).excursions()._model, 6)
            sage: [(letter, share.n(digits=9)) for letter, _, share in table.shares(5, 1, 0)]
            [((1, -1), 0.400000000), ((1, 1), 0.600000000)]
        """
        self.total()
        bound = self._row(left, (left, altitude)).at(state, altitude, 0)
        _, whole, scale = bound.sign_mantissa_exponent()
        if not left:
            endings = (m for m in self.endings if m.source == state and altitude in m.altitudes)
            return [(None, None, ending.weight / (QQ(whole) << scale)) for ending in endings]
        return [
            (move.letter, point, move.weight * ((value >> scale).exact_rational() / whole))
            for move, point, value in self._following(left, altitude, state)
        ]


def _rounded_up(weight: Weight, slack: Any) -> tuple[float, int]:
    """A mantissa from 1/2 to 1 and an exponent, for a number above ``weight * slack``."""
    bound = RealIntervalField(53)(with_right_digits(as_real(weight)) * slack).upper()
    _, mantissa, exponent = bound.sign_mantissa_exponent()
    return int(mantissa) / 2**53, int(exponent) + 53
