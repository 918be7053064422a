r"""
The matches of a pattern, with their distant altitudes on two stacks

The threads that name an altitude near the walk keep their offsets. Those that name a distant one on
the same side look alike to every test, so they are followed together, each with a *tag*. When the walk
moves on by a level, it gives new tags to the threads behind it, and *stores* a symbol that says which
old tags or which altitude each new one stands for. When it comes back, that symbol *restores* them.

A look-ahead asks about each altitude by itself. So if one has names, a tag stands for one altitude,
and only a few may be distant at once.
"""

from __future__ import annotations

from collections import defaultdict
from collections.abc import Callable, Hashable, Iterable, Iterator
from functools import partial
from itertools import product
from typing import Any

from sage_lattice.kernel.models.letters import Symbol
from sage_lattice.kernel.vectorial.network import reachable
from sage_lattice.walks.patterns.matches import Distant, Matches, Progress, Thread
from sage_lattice.walks.patterns.positions import MATCHED

# This many altitudes may be distant on one side, if each needs a tag of its own.
_MAX_TAGS = 3


class StackedMatches(Matches):
    r"""
    The matches of a pattern, with the operations of a ``Tracker``.

    A *side* is the sign of some offsets: it is 1 for the altitudes below the walk.

    EXAMPLES::

        sage: from sage_lattice import StepSet
        sage: StepSet([-1, 1]).excursions()._counter("<h>U+D+<h+2>").tracker.margins()
        (2, 7)
    """

    def margins(self) -> tuple[int, int]:
        r"""
        Return up to where offsets are kept exact, and a distance that needs a loop of the pattern.

        The first covers the tests. Where one altitude may outdo another, it also leaves a new thread a
        step in which to replace an old one, as in ``"D<h>U.*D<..h>U"``; distant ones are not compared.

        EXAMPLES::

            sage: from sage_lattice import StepSet
            sage: StepSet([-1, 1]).excursions()._counter("<h>U+D+<h>").tracker.margins()
            (0, 5)
        """
        positions = self.positions
        places = product(range(len(positions.arcs)), range(len(positions.names)))
        has_rivals = any(positions.favour(*place) for place in places)
        return max(positions.radius, has_rivals * positions.largest_step), positions.reach

    def sides(self, state: Progress) -> set[int]:
        r"""
        Return the sides on which a state has distant altitudes.

        EXAMPLES::

            sage: from sage_lattice import StepSet
            sage: matches = StepSet([-1, 1]).excursions()._counter("<h>U+D+<h>").tracker
            sage: [(state, _)] = matches.read(matches.initial, (1, 1), 0, 1)
            sage: matches.sides(state)
            set()
        """
        return {d.side for d in self.offsets(state) if isinstance(d, Distant)}

    def stored(self, state: Progress, side: int, offset: int) -> tuple[Progress, Hashable]:
        r"""
        Return the state in which the threads with this offset are distant too, and the symbol.

        EXAMPLES::

            sage: from sage_lattice import StepSet
            sage: matches = StepSet([-1, 1]).excursions()._counter("<h>U+D+<h>").tracker
            sage: [(state, _)] = matches.read(matches.initial, (1, 1), 0, 1)
            sage: matches.sides(matches.stored(state, 1, 1)[0])
            {1}
        """

        def is_behind(d: Any) -> bool:
            return bool(d == offset or _is_on(side, d))

        def tagged(d: Any, tag: int) -> Any:
            residue = d.residue if isinstance(d, Distant) else offset % self.positions.modulus
            return Distant(side, residue, tag) if is_behind(d) else d

        def old_tag(d: Any) -> int | None:
            return d.tag if isinstance(d, Distant) else None

        if self.positions.compares_ahead:
            olds = sorted(set(filter(is_behind, self.offsets(state))), key=repr)
            if len(olds) > _MAX_TAGS:
                raise ValueError("a look-ahead compares with any number of distant altitudes")
            tags = {old: tagged(old, tag) for tag, old in enumerate(olds)}
            return self._renamed(state, lambda d: tags.get(d, d)), tuple(map(old_tag, olds))
        # Threads that differ only in the altitudes behind the walk become one.
        alike: dict[tuple[Thread, int], set[tuple[int | None, ...]]] = defaultdict(set)
        threads = []
        for (position, values), condition in state.threads:
            if any(map(is_behind, values)):
                blank = position, tuple(tagged(d, 0) for d in values)
                alike[blank, condition].add(tuple(map(old_tag, values)))
            else:
                threads.append(((position, values), condition))
        groups = sorted(alike, key=repr)
        for tag, ((position, values), condition) in enumerate(groups):
            threads.append(((position, tuple(tagged(d, tag) for d in values)), condition))
        return self._with(state, threads), tuple(frozenset(alike[group]) for group in groups)

    def restored(self, state: Progress, side: int, offset: int, symbol: Any) -> Progress:
        r"""
        Return the state with the tags that ``symbol`` stands for, and this offset for its altitude.

        EXAMPLES::

            sage: from sage_lattice import StepSet
            sage: matches = StepSet([-1, 1]).excursions()._counter("<h>U+D+<h>").tracker
            sage: [(state, _)] = matches.read(matches.initial, (1, 1), 0, 1)
            sage: distant, symbol = matches.stored(state, 1, 1)
            sage: matches.restored(distant, 1, 1, symbol) == state
            True
        """

        def earlier(d: Any, tag: int | None) -> Any:
            return d if not _is_on(side, d) else offset if tag is None else d._replace(tag=tag)

        if self.positions.compares_ahead:
            return self._renamed(
                state, lambda d: earlier(d, symbol[d.tag]) if _is_on(side, d) else d
            )

        def ways(values: tuple[Any, ...]) -> Iterator[tuple[Any, ...]]:
            tags = [d.tag for d in values if _is_on(side, d)]  # a thread has one tag on each side
            for olds in symbol[tags[0]] if tags else [values]:
                yield tuple(map(earlier, values, olds))

        return self._with(
            state, (((p, new), c) for (p, values), c in state.threads for new in ways(values))
        )

    def live_before(self, live: frozenset[int], symbol: Symbol, is_end: bool) -> frozenset[int]:
        r"""
        Return the positions that a step may lead to ``live`` ones, or that ``is_end`` lets match at once.

        Every test is taken to hold.

        EXAMPLES::

            sage: from sage_lattice import StepSet
            sage: matches = StepSet([-1, 1]).excursions()._counter("<h>U+D+<h>").tracker
            sage: [len(matches.live_before(frozenset(), (1, 1), is_end)) for is_end in (False, True)]
            [0, 2]
        """
        found = {p for p, targets in self._targets(symbol).items() if not live.isdisjoint(targets)}
        found |= {MATCHED} if is_end else set()
        found = reachable(found, self.positions.silent_sources.__getitem__)
        return frozenset(found & self.positions.after_steps)

    def among(self, state: Progress, live: frozenset[int]) -> Progress:
        r"""
        Return the state with only the threads at the ``live`` positions.

        EXAMPLES::

            sage: from sage_lattice import StepSet
            sage: matches = StepSet([-1, 1]).excursions()._counter("<h>U+D+<h>").tracker
            sage: matches.among(matches.read(matches.initial, (1, 1), 0, 1)[0][0], frozenset()).threads
            frozenset()
        """
        return state._replace(threads=frozenset(t for t in state.threads if t[0][0] in live))

    def _renamed(self, state: Progress, change: Callable[[Any], Any]) -> Progress:
        """The state with each offset changed, in the claims of its conditions too."""
        logic = self.conditions

        def moved(thread: Thread) -> Thread:
            return thread[0], tuple(map(change, thread[1]))

        new = partial(logic.substituted, image=lambda claim: logic.claim(moved(claim)), known={})
        state = state._replace(waiting=tuple(sorted(map(new, state.waiting))), owed=new(state.owed))
        return self._with(state, ((moved(thread), new(c)) for thread, c in state.threads))

    def _with(self, state: Progress, threads: Iterable[tuple[Thread, int]]) -> Progress:
        merged: dict[Thread, int] = {}
        for thread, condition in threads:
            merged[thread] = self.conditions.either(condition, merged.get(thread, 0))
        return state._replace(threads=frozenset(merged.items()))


def _is_on(side: int, offset: Any) -> bool:
    return isinstance(offset, Distant) and offset.side == side
