r"""
Counting step by step

These tables need only sums and products of weights. They serve strips, short lengths, inexact
weights, ranking and sampling. A row holds, for each state of the automaton, the values on an
interval of altitudes; the intervals keep only the altitudes that a walk of the model can visit.
"""

from __future__ import annotations

from collections import deque
from collections.abc import Callable, Iterator
from math import isqrt
from operator import add
from typing import Any, NamedTuple

from sage_lattice.kernel.counts.sparse_table import (
    SparseCompletions,
    fall_and_rise,
    sparse_by_altitude,
    useful_altitudes,
)
from sage_lattice.kernel.models.model import Model
from sage_lattice.kernel.models.moves import Move
from sage_lattice.support.limits import check_memory
from sage_lattice.support.progress import progress
from sage_lattice.support.weights import weight_bits

# A table that is predicted to be larger keeps only one row in about the square root of its length.
_FULL_TABLE_BYTES = 2**26

# At most this many shifted rows wait to be added.
_LAZY_SUMS = 8

_Visit = Callable[[int, Any], Any]


def places(altitudes: range, row: range, shift: int = 0) -> slice:
    r"""
    Return where some ``altitudes`` plus ``shift`` lie among those of a ``row``, which has them all.

    EXAMPLES::

        sage: from sage_lattice.kernel.counts.table import places
        sage: places(range(4, 9, 2), range(3, 12), 1)
        slice(2, 7, 2)
    """
    offset = shift - row.start
    return slice(altitudes.start + offset, altitudes.stop + offset, altitudes.step)


class _TableRow(NamedTuple):
    altitudes: range
    values: list[list[Any]]

    def at(self, state: int, altitude: int, zero: Any) -> Any:
        inside = altitude in self.altitudes
        return self.values[state][altitude - self.altitudes.start] if inside else zero

    def along(self, state: int, altitudes: range, shift: int = 0) -> list[Any]:
        """The values at some altitudes plus ``shift``, which all lie in the row."""
        return self.values[state][places(altitudes, self.altitudes, shift)]


class _Sums:
    """A row in the making. Its sums are lazy, so that partial ones never leave the cache."""

    def __init__(self, altitudes: range, states: range, zero: Any) -> None:
        self.altitudes, self.zero = altitudes, zero
        self.values: list[Any] = [None for _ in states]
        self.patches: list[tuple[int, slice, list[Any]]] = []
        self.added = 0

    def add(self, state: int, onto: range, terms: list[Any]) -> None:
        """Add ``terms`` at the altitudes ``onto`` of this state. The list is used up."""
        where = places(onto, self.altitudes)
        if onto.step > 1 or 2 * len(onto) < len(self.altitudes):
            self.patches.append((state, where, terms))
            return
        terms[:0] = [self.zero] * where.start
        terms += [self.zero] * (len(self.altitudes) - where.stop)
        old = self.values[state]
        self.values[state] = terms if old is None else map(add, old, terms)
        self.added += 1
        if self.added % _LAZY_SUMS == 0:
            self.values = [values and list(values) for values in self.values]

    def row(self) -> _TableRow:
        blank = [self.zero] * len(self.altitudes)
        rows = [list(values or blank) for values in self.values]
        for state, where, terms in self.patches:
            rows[state][where] = map(add, rows[state][where], terms)
        return _TableRow(self.altitudes, rows)


def origins_of(move: Move, before: range, after: range) -> range:
    r"""
    Return the altitudes in ``before`` from which the move leads into ``after``.

    EXAMPLES::

        sage: from sage_lattice import StepSet
        sage: from sage_lattice.kernel.counts.table import origins_of
        sage: down, up = StepSet([-1, 2]).meanders()._model.moves()
        sage: origins_of(down, range(5), range(5)), origins_of(up, range(5), range(5))
        (range(1, 5), range(0, 3))
    """
    if move.landing is not None:
        return (
            move.altitudes.within(before.start, before.stop) if move.landing in after else range(0)
        )
    start, stop = after.start - move.rise, after.stop - move.rise
    return move.altitudes.within(max(before.start, start), min(before.stop, stop))


class Table:
    r"""
    The moves and the altitudes that walks of length at most ``length`` can use.

    With ``weigh``, the moves and the endings get other weights, in a ring whose 1 is ``one``.

    EXAMPLES::

        sage: from sage_lattice import StepSet
        sage: from sage_lattice.kernel.counts.table import Table
        sage: len(Table(StepSet("1/u + 1/(1 - u)").excursions(ceiling=3)._model, 9).moves)
        5
    """

    def __init__(
        self,
        model: Model,
        length: int,
        weigh: Callable[[Move], Any] | None = None,
        one: Any = None,
    ) -> None:
        self.model, self.length = model, length
        self.one = model.ring.one() if one is None else one
        self.zero = self.one - self.one
        self.states = range(model.reader.size)
        law = model.steps
        self.stride = max(
            1, length if law.prolongation else max((a[0] for a in law.letters), default=1)
        )
        # The widest interval is at an end, or where the two cones cross; one within a factor 2.
        windows = [self.window(length - t) for t in {0, 1, length // 2, length - 1, length}]
        windows = [window for window in windows if window] or [range(0)]
        span = max(w.stop for w in windows) - min(w.start for w in windows)
        self.row_bytes = span * len(self.states) * self._entry_bytes()
        check_memory(self.row_bytes * (self.stride + 1), f"a table for the length {length}")
        reach = span + 2 * int(min(fall_and_rise(model, length)))
        self.moves, self.endings = model.moves(-reach, reach, length), model.endings
        if all(move.target for move in self.moves):  # the state 0 is that of the start alone
            self.moves = [
                m
                if m.source
                else m._replace(altitudes=m.altitudes.clipped(model.start, model.start))
                for m in self.moves
            ]
        if weigh is not None:
            self.moves, self.endings = (
                [move._replace(weight=weigh(move)) for move in moves]
                for moves in (self.moves, self.endings)
            )
        self._is_unit = [bool(move.weight == self.one) for move in self.moves]

    def _entry_bytes(self) -> int:
        return 48 + int(self.length * weight_bits(self.model.weights())) // 8

    def window(
        self, left: int, origin: tuple[int, int] | None = None, until: int | None = None
    ) -> range:
        r"""
        Return the altitudes with ``left`` to go, on walks through ``origin`` = (left, altitude).

        With ``until``, the interval also holds those with any length up to that one to go.

        EXAMPLES::

            sage: from sage_lattice import StepSet
            sage: from sage_lattice.kernel.counts.table import Table
            sage: table = Table(StepSet([-1, 1]).excursions()._model, 10)
            sage: table.window(2), table.window(2, until=4)
            (range(0, 3), range(0, 5))
        """
        model = self.model
        before, altitude = origin or (self.length, model.start)
        if not 0 <= left <= before:
            return range(0)
        starts = [altitude, *(model.landings if before > left else ())]
        fall, rise = fall_and_rise(model, before - left)
        low, high = useful_altitudes(model, left if until is None else until)
        low, high = max(low, min(starts) - fall), min(high, max(starts) + rise)
        return range(low, max(low, high + 1))


class Completions(Table):
    r"""
    The total weights of the ways to finish a walk of a given length, from each of its points.

    INPUT:

    - ``model`` -- a model with finite components, whose weights do not depend on the point
    - ``length`` -- the length of the walks
    - ``weigh``, ``one`` -- optionally, other weights for the moves and the endings, and the 1 of
      their ring

    EXAMPLES::

        sage: from sage_lattice import StepSet
        sage: from sage_lattice.kernel.counts.table import Completions
        sage: Completions(StepSet([-1, 1]).excursions()._model, 6).totals()
        [1, 0, 1, 0, 2, 0, 5]
    """

    _rows: dict[int, _TableRow] | None = None
    _block: dict[int, _TableRow] = {}
    _total: Any = None

    def _next_row(self, left: int, altitudes: range, rows: Any) -> _TableRow:
        sums = _Sums(altitudes, self.states, self.zero)
        for ending in () if left else self.endings:
            if origins := origins_of(ending, altitudes, altitudes):
                sums.add(ending.source, origins, [ending.weight] * len(origins))
        for move, is_unit in zip(self.moves, self._is_unit, strict=True):
            after = rows[left - move.length] if move.length <= left else None
            if after is None or not (origins := origins_of(move, altitudes, after.altitudes)):
                continue
            if move.landing is None:
                terms, weight = after.along(move.target, origins, move.rise), move.weight
                terms = terms if is_unit else [weight * term for term in terms]
            else:
                terms = [move.weight * after.at(move.target, move.landing, self.zero)] * len(
                    origins
                )
            sums.add(move.source, origins, terms)
        return sums.row()

    def _sweep(self) -> Iterator[tuple[Any, _TableRow]]:
        rows: dict[int, _TableRow] = {}
        for left in progress(range(self.length + 1), "counting step by step"):
            row = rows[left] = self._next_row(left, self.window(left), rows)
            rows.pop(left - self.stride, None)
            yield row.at(0, self.model.start, self.zero), row

    def totals(self) -> list[Any]:
        r"""
        Return the total weights of the walks of each length, up to that of the table.

        EXAMPLES::

            sage: from sage_lattice import StepSet
            sage: from sage_lattice.kernel.counts.table import Completions
            sage: Completions(StepSet([-1, 1]).meanders(ceiling=2)._model, 6).totals()
            [1, 1, 2, 2, 4, 4, 8]
        """
        return [value for value, _ in self._sweep()]

    @property
    def _spacing(self) -> int:
        small = self.row_bytes * self.length <= _FULL_TABLE_BYTES
        return 1 if small else isqrt(self.length * self.stride) + self.stride

    def total(self) -> Any:
        r"""
        Return the total weight of the walks, and keep the rows that :meth:`options` needs.

        EXAMPLES::

            sage: from sage_lattice import StepSet
            sage: from sage_lattice.kernel.counts.table import Completions
            sage: Completions(StepSet([-1, 1]).excursions()._model, 6).total()
            5
        """
        if self._rows is None:
            spacing, rows = self._spacing, {}
            kept = min(self.length, self.length * self.stride // spacing)
            check_memory(self.row_bytes * kept // 2, f"a table for the length {self.length}")
            for left, (value, row) in enumerate(self._sweep()):
                if -left % spacing < self.stride:
                    rows[left] = row
                self._total = value
            self._rows = rows
        return self._total

    def _row(self, left: int, origin: tuple[int, int]) -> _TableRow:
        """A row that covers the walks through ``origin``, recomputed from a kept one if need be."""
        assert self._rows is not None
        if left in self._rows:
            return self._rows[left]
        row, needed = self._block.get(left), self.window(left, origin)
        if row is None or any(h not in row.altitudes for h in (*needed[:1], *needed[-1:])):
            base = left - left % self._spacing
            block = {k: self._rows[k] for k in range(max(0, base - self.stride + 1), base + 1)}
            for k in range(base + 1, left + 1):
                block[k] = self._next_row(k, self.window(k, origin), block)
            self._block = block
        return self._block[left]

    def options(self, left: int, altitude: int, state: int) -> list[tuple[Any, Any, Any]]:
        r"""
        Return the moves that can be completed from a point with the length ``left`` to go.

        OUTPUT: triples of a letter, the next point (left, altitude, state), and the total weight
        of the completions that begin with this move

        EXAMPLES::

            sage: from sage_lattice import StepSet
            sage: from sage_lattice.kernel.counts.table import Completions
            sage: Completions(StepSet([-1, 1]).excursions()._model, 6).options(5, 1, 0)
            [((1, -1), (4, 0, 0), 2), ((1, 1), (4, 2, 0), 3)]
        """
        self.total()
        following = self._following(left, altitude, state)
        return [(move.letter, point, move.weight * value) for move, point, value in following]

    def _following(self, left: int, altitude: int, state: int) -> Iterator[tuple[Move, Any, Any]]:
        """Each move that can be completed from a point, with its next point and the entry there."""
        for move in (m for m in self.moves if m.source == state and m.length <= left):
            if (height := move.reached(altitude)) is not None:
                rest = left - move.length
                if value := self._row(rest, (left, altitude)).at(move.target, height, self.zero):
                    yield move, (rest, height, move.target), value


def completions(
    model: Model, length: int, weighted: bool = True
) -> Completions | SparseCompletions:
    r"""
    Return the table of the completions that suits a model, by weight or else by number.

    EXAMPLES::

        sage: from sage_lattice import StepSet
        sage: from sage_lattice.kernel.counts.table import completions
        sage: hermite = StepSet([-1, 1]).excursions().marking("U", lambda x, y: y)._model
        sage: completions(hermite, 6).total(), completions(hermite, 6, weighted=False).total()
        (15, 5)
    """
    if model.has_marks:
        return SparseCompletions(model, length, weighted)
    if weighted:
        return Completions(model, length)
    return Completions(model.support(), length, lambda _: 1, 1)


def by_altitude(model: Model, length: int) -> Iterator[dict[int, Any]]:
    r"""
    Yield, for each length up to ``length``, the total weights of the walks by final altitude.

    Zeros are kept.

    EXAMPLES::

        sage: from sage_lattice import StepSet
        sage: from sage_lattice.kernel.counts.table import by_altitude
        sage: list(by_altitude(StepSet([-1, 1]).meanders()._model, 3))[3]
        {0: 0, 1: 2, 2: 0, 3: 1}
    """
    if model.has_marks:
        return sparse_by_altitude(model, length)
    table = Table(model, length)
    return (_ends(table, row) for row in _beginnings(table))


def last_by_altitude(
    table: Table, visit: _Visit | None = None, visited: range | None = None, first: Any = None
) -> dict[int, Any]:
    r"""
    Return the total weights of the walks of the table's length, by final altitude.

    After each step to one of the ``visited`` altitudes, by default to any, ``visit(altitude,
    weight)`` replaces the weight. The walk of length 0 weighs ``first``, by default 1.

    EXAMPLES::

        sage: from sage_lattice import StepSet
        sage: from sage_lattice.kernel.counts.table import Table, last_by_altitude
        sage: last_by_altitude(Table(StepSet([-1, 1]).meanders()._model, 3), lambda h, w: h*w)
        {0: 0, 1: 2, 2: 0, 3: 6}
    """
    return _ends(table, deque(_beginnings(table, visit, visited, first), maxlen=1)[0])


def _beginnings(
    table: Table, visit: _Visit | None = None, visited: range | None = None, first: Any = None
) -> Iterator[_TableRow]:
    """The total weights of the beginnings of the walks, for each length."""
    start = table.model.start
    rows: dict[int, _TableRow] = {}
    for n in progress(range(table.length + 1), "counting step by step"):
        sums = _Sums(table.window(table.length - n), table.states, table.zero)
        if n == 0 and start in sums.altitudes:
            sums.add(0, range(start, start + 1), [table.one if first is None else first])
        for move, is_unit in zip(table.moves, table._is_unit, strict=True):
            before = rows[n - move.length] if move.length <= n else None
            if before is None or not (
                origins := origins_of(move, before.altitudes, sums.altitudes)
            ):
                continue
            terms, weight = before.along(move.source, origins), move.weight
            if move.landing is None:
                onto = range(origins.start + move.rise, origins.stop + move.rise, origins.step)
            else:
                onto, terms = range(move.landing, move.landing + 1), [sum(terms, table.zero)]
            sums.add(move.target, onto, terms if is_unit else [term * weight for term in terms])
        row = rows[n] = sums.row()
        if visit and n:
            whole, part = row.altitudes, row.altitudes if visited is None else visited
            where = slice(max(0, part.start - whole.start), max(0, part.stop - whole.start))
            for values in row.values:
                values[where] = map(visit, whole[where], values[where])
        rows.pop(n - table.stride, None)
        yield row


def _ends(table: Table, row: _TableRow) -> dict[int, Any]:
    ends: dict[int, Any] = {}
    for ending in table.endings:
        origins = origins_of(ending, row.altitudes, row.altitudes)
        is_unit = ending.weight == table.one
        for h, value in zip(origins, row.along(ending.source, origins), strict=False):
            value = value if is_unit else value * ending.weight
            ends[h] = ends[h] + value if h in ends else value
    return ends
