r"""
Counting step by step on the points that are reached

A few steps that lie far apart reach few of the altitudes between the lowest and the highest. And a
weight that is a function of the point is called only where a walk arrives, which is also
where the states of a memory are made.
"""

from __future__ import annotations

from collections import defaultdict
from collections.abc import Callable, Hashable, Iterable, Iterator
from functools import cache, partial
from math import inf
from typing import Any

from sage.rings.infinity import Infinity
from sage.structure.element import get_coercion_model

from sage_lattice.kernel.models.integer_sets import Bound, Zones
from sage_lattice.kernel.models.letters import CATASTROPHE, Letter
from sage_lattice.kernel.models.model import Model
from sage_lattice.kernel.models.moves import Move
from sage_lattice.support.limits import check_memory
from sage_lattice.support.progress import progress
from sage_lattice.support.types import Weight
from sage_lattice.support.weights import weight_bits

# For each state of the automaton, the weights by altitude.
_Row = dict[int, dict[int, Weight]]
# The length that is left, the altitude and the state. Where walks are numbered, a tuple has all the
# states that a walk reaches, as it may have several runs.
_Point = tuple[int, int, Any]
_Visit = Callable[[int, Weight], Weight]

# A state of the memories takes about this much, with its moves.
_STATE_BYTES = 20_000
# A table with at most this size and so many states of the memories takes about a second.
_SHORT_SIZE, _FEW_STATES = 41, 2000


def fall_and_rise(model: Model, length: int) -> tuple[Bound, Bound]:
    r"""
    Return bounds on how far the steps of a model can fall, and rise, within a ``length``.

    EXAMPLES::

        sage: from sage_lattice import StepSet
        sage: from sage_lattice.kernel.counts.sparse_table import fall_and_rise
        sage: fall_and_rise(StepSet("1/u^2 + 1/(1 - u)").excursions()._model, 3)
        (6, inf)
    """
    fall, rise = (inf if y is Infinity else max(0, y) for y in (model.steps.c, model.steps.d))
    return (fall * length, rise * length) if length else (0, 0)


def useful_altitudes(model: Model, left: int) -> tuple[Bound, Bound]:
    r"""
    Return bounds on the altitude of a walk that has at most the length ``left`` to go.

    EXAMPLES::

        sage: from sage_lattice import StepSet
        sage: from sage_lattice.kernel.counts.sparse_table import useful_altitudes
        sage: useful_altitudes(StepSet([-2, 1]).excursions()._model, 3)
        (0, 6)
    """
    low, high = model.bounds
    if model.end is None or (model.landings and left):
        return low, high
    fall, rise = fall_and_rise(model, left)
    return max(low, model.end - rise), min(high, model.end + fall)


def _usable_moves(model: Model, length: int) -> list[Move]:
    """All the moves that a walk of this length can take, if there are finitely many such walks."""
    levels = [model.start, model.end or 0, model.floor or 0, model.ceiling or 0, *model.landings]
    slope = max((abs(a[1]) for a in (*model.steps.letters, *model.steps.prolongation)), default=0)
    reach = max(levels) - min(levels) + slope * length
    return model.moves(-reach, reach, length)


class _States:
    """The moves that leave each state. With memories, a state is numbered when it is first met."""

    def __init__(self, model: Model, length: int) -> None:
        self.model, self.length = model, length
        self._bare: dict[tuple[int, bool], list[Move]] = defaultdict(list)
        for move in (*_usable_moves(model, length), *model.endings):
            self._bare[move.source, move.letter is None].append(move)
        self._zones = Zones.finest(memory.tracker.zones for memory in model.memories)
        self._states = [(0, model.first_memories)]
        self._numbers = {self._states[0]: 0}
        self._known: dict[Hashable, list[Move]] = {}
        #: Whether the moves of a state, with their sets of altitudes, serve at every altitude.
        self.is_uniform = not model.memories or (self._zones.size == 1 and not model.landings)

    def __len__(self) -> int:
        return len(self._states)

    def leaving(self, state: int, altitude: int, is_last: bool = False) -> list[Move]:
        """The moves or the endings, among which are all that can be made from this altitude."""
        if not self.model.memories:
            return self._bare[state, is_last]
        key = state, is_last, altitude if self.model.landings else self._zones.of(altitude)
        if key not in self._known:
            source, memories = self._states[state]
            self._known[key] = [
                move if is_last else move._replace(target=self._number((move.target, recalled)))
                for bare in self._bare[source, is_last]
                for rise in [bare.rise if bare.landing is None else bare.landing - altitude]
                for move, recalled in self.model.recalled(bare, memories, rise, altitude)
            ]
        return self._known[key]

    def _number(self, state: tuple[int, tuple[Any, ...]]) -> int:
        if self._numbers.setdefault(state, len(self._states)) == len(self._states):
            self._states.append(state)
            check_memory(
                len(self._states) * _STATE_BYTES,
                f"the sets of altitudes that the patterns remember up to the length {self.length}",
                "ask for shorter walks, or compare each point with the next of its kind alone",
            )
        return self._numbers[state]

    def grouped(
        self, row: _Row, is_last: bool
    ) -> Iterator[tuple[Move, Iterable[tuple[int, Weight]]]]:
        """Each move of a row, with the altitudes and the weights on which to try it."""
        for state, weights in row.items():
            if self.is_uniform and weights:
                yield from ((move, weights.items()) for move in self.leaving(state, 0, is_last))
                continue
            for item in weights.items():
                yield from ((move, [item]) for move in self.leaving(state, item[0], is_last))


def _sweep(states: _States, visit: _Visit | None) -> Iterator[_Row]:
    """The weights of the beginnings of the walks, for each length."""
    model, length = states.model, states.length
    rows: dict[int, _Row] = defaultdict(lambda: defaultdict(dict))
    rows[0][0][model.start] = model.ring.one()
    useful = cache(partial(useful_altitudes, model))
    for n in progress(range(length + 1), "counting step by step"):
        row = rows.pop(n, {})
        if visit and n:
            row = {q: {h: visit(h, w) for h, w in weights.items()} for q, weights in row.items()}
        yield row
        for move, source in states.grouped(row if n < length else {}, False):
            if n + move.length > length:
                continue
            target = rows[n + move.length][move.target]
            low, high = useful(length - n - move.length)
            is_unit = move.weight.is_one() and not move.marks
            for h, weight in source:
                reached = move.reached(h)
                if reached is None or not low <= reached <= high:
                    continue
                if not is_unit:
                    factor = move.weight_at(n, h)
                    if move.marks and not factor:
                        continue
                    weight = weight * factor
                target[reached] = target[reached] + weight if reached in target else weight


def sparse_by_altitude(
    model: Model, length: int, visit: _Visit | None = None
) -> Iterator[dict[int, Weight]]:
    r"""
    Yield, for each length up to ``length``, the total weights of the walks by final altitude.

    If given, ``visit(altitude, weight)`` replaces the weight after each step.

    EXAMPLES::

        sage: from sage_lattice import StepSet
        sage: from sage_lattice.kernel.counts.sparse_table import sparse_by_altitude
        sage: list(sparse_by_altitude(StepSet([-100, 101]).meanders()._model, 2))
        [{0: 1}, {101: 1}, {1: 1, 202: 1}]
    """
    states = _States(model, length)
    for n, row in enumerate(_sweep(states, visit)):
        ends: dict[int, Weight] = {}
        for ending, source in states.grouped(row, True):
            is_unit = ending.weight.is_one() and not ending.marks
            for h, weight in source:
                if h in ending.altitudes:
                    weight = weight if is_unit else weight * ending.weight_at(n, h)
                    ends[h] = ends[h] + weight if h in ends else weight
        yield ends


def counts_from_sparse_table(model: Model, size: int) -> list[Weight]:
    r"""
    Return the first counts of a non-empty model with finitely many walks of each length.

    If functions of the point leave the model's ring, the counts lie in a ring that holds them.

    EXAMPLES::

        sage: from sage_lattice import StepSet
        sage: from sage_lattice.kernel.counts.sparse_table import counts_from_sparse_table
        sage: counts_from_sparse_table(StepSet([-10^4, 10^4 - 1]).meanders()._model, 8)
        [1, 1, 1, 2, 3, 6, 10, 20]
    """
    counts = [sum(ends.values(), model.ring.zero()) for ends in sparse_by_altitude(model, size - 1)]
    return list(map(get_coercion_model().common_parent(*counts), counts))


def has_few_states(model: Model, size: int) -> bool:
    r"""
    Return whether a model has memories, and a trial shows that a short table meets few of their states.

    EXAMPLES::

        sage: from sage_lattice import StepSet
        sage: from sage_lattice.kernel.counts.sparse_table import has_few_states
        sage: model = StepSet([-1, 1]).excursions().avoiding("/<h>U+D+<h>/")._model
        sage: has_few_states(model, 20), has_few_states(model, 200)
        (True, False)
    """
    if not (model.memories and model.steps.is_finite and size <= _SHORT_SIZE):
        return False
    if (key := (has_few_states, size)) not in model.cache:
        states, one = _States(model, size - 1), model.ring.one()
        model.cache[key] = all(len(states) <= _FEW_STATES for _ in _sweep(states, lambda *_: one))
    return bool(model.cache[key])


class SparseCompletions:
    r"""
    The total weights, or the numbers, of the ways to finish a walk from each point that it reaches.

    It serves where the weights depend on the point or on a memory, with the methods of
    :class:`~sage_lattice.kernel.counts.table.Completions`.

    EXAMPLES::

        sage: from sage_lattice import StepSet
        sage: from sage_lattice.kernel.counts.sparse_table import SparseCompletions
        sage: SparseCompletions(StepSet({-1: 1, 1: 2}).excursions()._model, 6, False).total()
        5
    """

    def __init__(self, model: Model, length: int, weighted: bool = True) -> None:
        self.model, self.length, self._weighted = model, length, weighted
        self._states = _States(model, length)
        bytes_each = 150 + int(length * (weight_bits(model.weights()) + length.bit_length())) // 16
        levels: dict[int, dict[_Point, None]] = defaultdict(dict)
        levels[length][length, model.start, 0] = None
        points: list[_Point] = []
        useful = cache(partial(useful_altitudes, model))
        for left in progress(range(length, -1, -1), "counting step by step"):
            level = levels.pop(left, {})
            for point in level if left else ():
                for _, reached, _ in self._arrows(*point):
                    low, high = useful(reached[0])
                    if low <= reached[1] <= high:
                        levels[reached[0]][reached] = None
            points += level
            check_memory(len(points) * bytes_each, f"a table for the length {length}")
        self._values: dict[_Point, Weight] = {}
        for point in progress(points[::-1], "counting the completions"):
            arrows = self.options(*point) if point[0] else self._arrows(*point)
            self._values[point] = sum(value for _, _, value in arrows)

    def _arrows(self, left: int, altitude: int, state: Any) -> list[tuple[Letter, _Point, Weight]]:
        """The letters from a point, or with nothing ``left`` its endings, with their weights."""
        found = [
            (move.letter, (left - move.length, height, move.target), weight)
            for source in (state if isinstance(state, tuple) else [state])
            for move in self._states.leaving(source, altitude, not left)
            if move.length <= left and (height := move.reached(altitude)) is not None
            if (weight := move.weight_at(self.length - left, altitude))
        ]
        if self._weighted:
            return found
        targets: dict[tuple[bool, Letter, int, int], set[int]] = defaultdict(set)
        for letter, (rest, height, target), _ in found:
            targets[letter == CATASTROPHE, letter, rest, height].add(target)
        return [(key[1], (*key[2:], tuple(sorted(targets[key]))), 1) for key in sorted(targets)]

    def total(self) -> Weight:
        r"""
        Return the total weight of the walks.

        EXAMPLES::

            sage: from sage_lattice import StepSet
            sage: from sage_lattice.kernel.counts.sparse_table import SparseCompletions
            sage: SparseCompletions(StepSet({-1: 1, 1: 2}).excursions()._model, 6).total()
            40
        """
        return self._values[self.length, self.model.start, 0]

    def options(self, left: int, altitude: int, state: Any) -> list[tuple[Letter, Any, Weight]]:
        r"""
        Return the letters that can be completed from a point, each with its next point and weight.

        EXAMPLES::

            sage: from sage_lattice import StepSet
            sage: from sage_lattice.kernel.counts.sparse_table import SparseCompletions
            sage: SparseCompletions(StepSet([-1, 1]).excursions()._model, 6).options(5, 1, 0)
            [((1, -1), (4, 0, 0), 2), ((1, 1), (4, 2, 0), 3)]
        """
        return [
            (letter, point, weight * value)
            for letter, point, weight in self._arrows(left, altitude, state)
            if (value := self._values.get(point))
        ]
