r"""
From a statistic to the automata that constrain it and weigh by it

A *counter* is an automaton with exactly one run on every walk, and whose marks are the
occurrences of a pattern. Patterns compile to counters. The functions here turn a counter into a
weighted automaton. Those for totals are in :mod:`~sage_lattice.kernel.models.gains`.
"""

from __future__ import annotations

from collections.abc import Callable
from dataclasses import dataclass, replace
from functools import cache, wraps
from typing import Any

from sage_lattice.kernel.models.integer_sets import IntegerSet
from sage_lattice.kernel.models.letters import Symbol
from sage_lattice.kernel.models.weighted_automaton import (
    ONE,
    Arrows,
    Factor,
    Memory,
    PointWeight,
    WeightedAutomaton,
)
from sage_lattice.support.types import Weight


@dataclass(frozen=True, eq=False)
class PowerOfAltitude:
    r"""
    The function ``base^exponent(y)`` of the point `(x, y)`.

    EXAMPLES::

        sage: from sage_lattice.kernel.models.counters import PowerOfAltitude
        sage: PowerOfAltitude(2, abs)(7, -3)
        8
    """

    base: Weight
    exponent: Callable[[int], int]

    def __call__(self, x: int, y: int) -> Weight:
        return self.base.parent()(self.base ** self.exponent(y))


def _also_for_memories(function: Callable[..., WeightedAutomaton]) -> Callable[..., Any]:
    """A function of the marks alone acts on the tally of a memory."""

    @wraps(function)
    def applied(counter: WeightedAutomaton | Memory, *arguments: Any) -> Any:
        if isinstance(counter, Memory):
            return replace(counter, tally=function(counter.tally, *arguments))
        return function(counter, *arguments)

    return applied


@_also_for_memories
def marking(counter: WeightedAutomaton, weight: Weight) -> WeightedAutomaton:
    r"""
    Return the automaton with a factor ``weight`` for each occurrence; the weight 0 forbids them.

    EXAMPLES::

        sage: from sage_lattice import StepSet
        sage: from sage_lattice.kernel.models.counters import marking
        sage: marking(StepSet([-1, 1]).walks()._counter("UD"), 5).weights
        [5]
    """

    def read(state: int, symbol: Symbol, altitude: int) -> Arrows:
        return [
            (target, Factor(weight if times == 1 else weight**times) if times else ONE)
            for target, factor in counter.read(state, symbol, altitude)
            for times in [len(factor.marks)]
        ]

    return WeightedAutomaton.explore(counter.symbols, counter.zones, 0, read)


def marking_by_point(counter: WeightedAutomaton | Memory, weight: PointWeight) -> Any:
    r"""
    Return the automaton with a factor ``weight(x, y)`` at each point where a match ends.

    The counter must mark each point when it is left.

    EXAMPLES::

        sage: from sage_lattice import StepSet
        sage: StepSet([-1, 1]).excursions().marking("U", lambda x, y: y).counts(9)[::2]  # indirect doctest
        [1, 1, 3, 15, 105]
    """
    return counter.mapped(lambda _, factor: Factor(marks=(weight,) * len(factor.marks)))


@_also_for_memories
def having(counter: WeightedAutomaton, allowed: IntegerSet) -> WeightedAutomaton:
    r"""
    Return the automaton that accepts the walks whose number of occurrences is ``allowed``.

    EXAMPLES::

        sage: from sage_lattice import StepSet
        sage: StepSet([-1, 1]).walks().having("U", "odd")._model.reader.size  # indirect doctest
        2
    """
    threshold, period = max((0, *allowed.zones.cuts)), allowed.zones.modulus
    is_allowed = cache(allowed.__contains__)

    def read(state: tuple[int, int], symbol: Symbol, altitude: int) -> Arrows:
        arrows = []
        for target, factor in counter.read(state[0], symbol, altitude):
            count = state[1] + len(factor.marks)
            count = min(count, threshold + (count - threshold) % period)
            arrows += [((target, count), ONE)] if symbol is not None or is_allowed(count) else []
        return arrows

    return WeightedAutomaton.explore(counter.symbols, counter.zones, (0, 0), read, limited=True)
