r"""
The matches of a pattern that are under way

A state is the set of the threads of these matches. The tests at a point look at its altitude and at
the letters on both sides, so they are made when the next letter is read, or when the walk ends. A
match that needs no test at its end is counted at once, which saves a state.

A thread that has passed a look-ahead carries a condition, whose claims say that some thread of the
look-ahead will reach its end. A match with an open condition is counted when that is decided. If it
cannot wait, the state guesses and *owes* the guess; a wrong guess has no run. So each walk has
exactly one run, and its marks are the points at which some match ends.
"""

from __future__ import annotations

from collections.abc import Callable, Hashable, Iterable, Sequence
from dataclasses import dataclass
from functools import cache, reduce
from operator import itemgetter
from typing import Any, NamedTuple

from sage_lattice.kernel.models.integer_sets import Bound, IntegerSet, Zones
from sage_lattice.kernel.models.letters import Symbol, covering
from sage_lattice.kernel.models.pattern_trees import AtPoint, OneStep, RelativeSet, Tree, leaves
from sage_lattice.kernel.models.weighted_automaton import Arrows, Factor, PointWeight, occurrence
from sage_lattice.walks.patterns.conditions import FALSE, TRUE, Conditions
from sage_lattice.walks.patterns.positions import MATCHED, SEEN, START, Peek, Positions

#: A position, and for each name an offset, a :class:`Distant` one, or ``None``.
Thread = tuple[int, tuple[Any, ...]]
#: Each letter or symbol, with its least and its greatest rise.
Rises = tuple[tuple[Symbol, Bound, Bound], ...]


@dataclass(frozen=True)
class Offset:
    r"""
    The mark of a match whose named altitude is ``offset`` below its last point; it gives that altitude.

    EXAMPLES::

        sage: from sage_lattice.walks.patterns.matches import Offset
        sage: Offset(-1)(7, 2)
        3
    """

    offset: int

    def __call__(self, x: int, y: int) -> int:
        return y - self.offset


class Distant(NamedTuple):
    r"""
    An offset beyond the radius, with its sign and its residue. A stack holds it under the ``tag``.

    EXAMPLES::

        sage: from sage_lattice.walks.patterns.matches import Distant
        sage: Distant(-1, 0, 0).side
        -1
    """

    side: int
    residue: int
    tag: int


class Progress(NamedTuple):
    r"""
    The state of the matches at a point.

    EXAMPLES::

        sage: from sage_lattice.walks.patterns.matches import Progress
        sage: Progress().threads
        frozenset()
    """

    #: The pairs of a thread and its condition.
    threads: frozenset[tuple[Thread, int]] = frozenset()
    #: What the tests remember of the last step; ``None`` at the first point, if they ask for that.
    before: Hashable = None
    is_counted: bool = False
    #: The conditions of the matches that have ended, and are not counted yet.
    waiting: tuple[int, ...] = ()
    owed: int = TRUE


class Matches:
    r"""
    The automaton, perhaps infinite, whose marks are the occurrences of a pattern.

    INPUT:

    - ``tree`` -- the pattern
    - ``rises`` -- the symbols of the model, each with the bounds on its rise
    - ``early`` -- whether any move may carry the mark of a match; otherwise the move that leaves
      its last point does
    - ``kept`` -- whether the marks are the :class:`Offset` of each value of the one name

    EXAMPLES::

        sage: from sage_lattice import StepSet
        sage: StepSet([-1, 1]).excursions()._counter("<h>U+D+<h>").tracker.positions.names
        ('h',)
    """

    initial = Progress()

    def __init__(self, tree: Tree, rises: Rises, early: bool = True, kept: bool = False) -> None:
        self._targets, self._early, self._kept = cache(self._targets_of), early, kept

        def bounds(step: OneStep) -> tuple[Bound, Bound]:
            taken = [pair for symbol, *pair in rises if step.takes(symbol)] or [[0, 0]]
            return min(low for low, _ in taken), max(high for _, high in taken)

        self.positions, self.conditions = Positions(tree, bounds, kept), Conditions()
        self._silent = [
            [a for a in row if not isinstance(a[0], OneStep)] for row in self.positions.arcs
        ]
        self._first: Thread = START, (None,) * len(self.positions.names)
        self._tests = {leaf.test for leaf in leaves(tree) if isinstance(leaf, AtPoint)}
        sets = (IntegerSet(t.on("")) if isinstance(t, RelativeSet) else t for t in self._tests)
        self.zones = Zones.finest(each.zones for each in sets if isinstance(each, IntegerSet))
        #: The number of threads that were followed so far.
        self.visits = 0

    def read(
        self,
        state: Progress,
        symbol: Symbol,
        altitude: int,
        rise: int | None,
        is_asked: bool | None = None,
    ) -> Arrows:
        r"""
        Return the arrows for a step from an altitude, or with the symbol ``None`` for the end.

        If the ``rise`` is ``None``, a step over which an altitude must be remembered is refused.
        If ``is_asked`` is given, a match that ends at this point is marked now, or else ignored.

        EXAMPLES::

            sage: from sage_lattice import StepSet
            sage: matches = StepSet([-1, 1]).excursions()._counter("<h>U+D+<h>").tracker
            sage: matches.read(matches.initial, (1, 1), 0, 1)[0][0].threads
            frozenset({((4, (1,)), 1)})
        """
        logic, tests, before = self.conditions, self._tests, state.before
        after: Any = symbol is not None and (
            "letter" in tests and symbol,
            "sign" in tests and covering(symbol)[-1],
        )
        peeked: dict[Thread, int] = {}
        renewed: dict[int, int] = {}

        def passed(point: AtPoint, values: tuple[Any, ...]) -> tuple[Any, ...] | None:
            test = point.test
            if isinstance(test, RelativeSet):
                return self._compared(test, values, altitude)
            if isinstance(test, IntegerSet):
                holds = altitude in test
            elif test in ("first", "last"):
                holds = not (before if test == "first" else after)
            else:
                part = int(test == "sign")
                holds = not after or not isinstance(before, tuple) or before[part] != after[part]
            return values if holds else None

        def will_match(thread: Thread) -> int:
            if thread not in peeked:
                here = self._closure({thread: TRUE}, passed, will_match)
                found = self._any(c for (position, _), c in here.items() if position == SEEN)
                for following, condition in self._stepped(here, symbol, rise).items():
                    found = logic.either(found, logic.chosen(condition, logic.claim(following)))
                peeked[thread] = found
            return peeked[thread]

        def renew(condition: int) -> int:
            return logic.substituted(condition, will_match, renewed)

        if not (owed := renew(state.owed)):
            return []
        threads = {
            thread: c for thread, old in state.threads if (c := old if old == TRUE else renew(old))
        }
        here = self._closure(threads | {self._first: TRUE}, passed, will_match)
        ended = {values: c for (position, values), c in here.items() if position == MATCHED}
        due: list[tuple[int, PointWeight]] = [(renew(c), occurrence) for c in state.waiting]
        early = self._early and is_asked is None
        if self._kept:
            due += [(ended[values], Offset(values[0])) for values in sorted(ended)]
        elif ended and not state.is_counted and is_asked is not False:
            due.append((self._any(ended.values()), occurrence))
        following = self._undominated(self._stepped(here, symbol, rise))
        sure = {thread: TRUE for thread, c in following.items() if c == TRUE and early}
        is_counted = any(position == MATCHED for position, _ in self._closure(sure))
        due += [(TRUE, occurrence)] * is_counted
        reached = Progress(frozenset(following.items()), after, is_counted, owed=owed)
        return self._settled(reached, due, early)

    def offsets(self, state: Progress) -> list[Any]:
        r"""
        Return the offsets in a state, its look-aheads included, but for those that are settled.

        EXAMPLES::

            sage: from sage_lattice import StepSet
            sage: matches = StepSet([-1, 1]).excursions()._counter("<h>(?=U+D+<h>)").tracker
            sage: matches.offsets(matches.read(matches.initial, (1, 1), 0, 1)[0][0])
            [1]
        """
        conditions = [state.owed, *state.waiting, *(c for _, c in state.threads)]
        threads = [*self.conditions.claims_of(conditions), *(thread for thread, _ in state.threads)]
        offsets = [d for _, values in threads for d in values if d is not None]
        return [d for d in offsets if isinstance(d, Distant) or abs(d) < self.positions.far]

    def _any(self, conditions: Iterable[int]) -> int:
        return reduce(self.conditions.either, conditions, FALSE)

    def _closure(
        self,
        threads: dict[Thread, int],
        passed: Callable[[AtPoint, tuple[Any, ...]], tuple[Any, ...] | None] | None = None,
        will_match: Callable[[Thread], int] | None = None,
    ) -> dict[Thread, int]:
        """The threads that are reached without a step; by default, also without a test."""
        logic, pending, reached = self.conditions, list(threads), dict(threads)
        for thread in pending:
            for label, target in self._silent[thread[0]]:
                values: Any = thread[1]
                condition = reached[thread]
                if isinstance(label, AtPoint) and passed:
                    if (values := passed(label, values)) is None:
                        continue
                elif isinstance(label, Peek) and will_match:
                    seen = will_match((label.entry, values))
                    condition = logic.chosen(
                        condition, logic.negated(seen) if label.negated else seen
                    )
                elif label is not None:
                    continue
                if old := reached.get((target, values), FALSE):
                    condition = logic.either(old, condition)
                if condition != old:
                    reached[target, values] = condition
                    pending.append((target, values))
        self.visits += len(pending)
        return reached

    def _compared(self, test: RelativeSet, values: tuple[Any, ...], altitude: int) -> Any:
        """The offsets after a test, which gives one to a name that has none; ``None`` if it fails."""
        names = self.positions.names
        if (fixed := test.fixes) and values[slot := names.index(fixed[0])] is None:
            return (*values[:slot], fixed[1], *values[slot + 1 :])
        offsets = {
            name: d.side * self.positions.far + d.residue if isinstance(d, Distant) else d
            for name, d in zip(names, values, strict=True)
        }
        return values if test.holds(offsets | {"": altitude}) else None

    def _stepped(
        self, here: dict[Thread, int], symbol: Symbol, rise: int | None
    ) -> dict[Thread, int]:
        following: dict[Thread, int] = {}
        targets = self._targets(symbol)
        for (position, values), condition in here.items():
            for target in targets.get(position, ()):
                thread = target, values
                if values:
                    thread = target, tuple(self._moved(target, *d, rise) for d in enumerate(values))
                old = following.get(thread)
                following[thread] = self.conditions.either(old, condition) if old else condition
        return following

    def _targets_of(self, symbol: Symbol) -> dict[int, list[int]]:
        """Where each position leads by a step."""
        found: dict[int, list[int]] = {}
        for position, arcs in () if symbol is None else enumerate(self.positions.arcs):
            for label, target in arcs:
                if isinstance(label, OneStep) and label.takes(symbol):
                    found.setdefault(position, []).append(target)
        return found

    def _moved(self, position: int, slot: int, offset: Any, rise: int | None) -> Any:
        if offset is None or self.positions.favour(position, slot) is None:
            return None
        if rise is None:
            raise ValueError("a pattern remembers an altitude across a catastrophe")
        positions = self.positions
        if not isinstance(offset, Distant):
            return positions.simplest(position, slot, offset + rise)
        side, residue = offset.side, (offset.residue + rise) % positions.modulus
        if positions.is_settled(position, slot, side, positions.radius + 1 + side * rise):
            return positions.simplest(position, slot, side * positions.far + residue)
        return offset._replace(residue=residue)

    def _undominated(self, threads: dict[Thread, int]) -> dict[Thread, int]:
        """Drop the threads that end no match which another would not end too."""
        for slot in range(len(self.positions.names)):
            best: dict[Hashable, int] = {}
            rivals = []
            for (position, values), condition in threads.items():
                offset, favour = values[slot], self.positions.favour(position, slot)
                if favour and offset is not None:
                    group = position, values[:slot], values[slot + 1 :], condition
                    is_distant = isinstance(offset, Distant)
                    merit = favour * (offset.side * self.positions.far if is_distant else offset)
                    best[group] = max(merit, best.get(group, merit))
                    rivals.append(((position, values), group, merit))
            for thread, group, merit in rivals:
                if merit < best[group]:
                    del threads[thread]
        return threads

    def _settled(
        self, state: Progress, due: Sequence[tuple[int, PointWeight]], early: bool
    ) -> Arrows:
        """Count each match whose condition holds. An open one waits, or else is guessed."""
        logic, arrows = self.conditions, [(state, Factor())]
        for condition, mark in sorted(due, key=itemgetter(0)):
            # Two matches cannot wait on one condition, or there would be no end of states.
            may_wait = early and [c for c, _ in due].count(condition) == 1
            cases = (condition, Factor(marks=(mark,))), (logic.negated(condition), Factor())
            earlier, arrows = arrows, []
            for known, factor in earlier:
                guesses = [
                    (known._replace(owed=owed), factor.times(gain))
                    for case, gain in cases
                    if (owed := logic.chosen(case, known.owed))
                ]
                if may_wait and len(guesses) > 1:
                    guesses = [(known._replace(waiting=(*known.waiting, condition)), factor)]
                arrows += guesses
        return arrows
