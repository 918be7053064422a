r"""
Statistics to which each point adds a polynomial in its altitude

An *adder* is an automaton with exactly one run on each walk, whose marks are :class:`Gain` objects.
The statistic is the sum of the gains along that run. The product of two adders adds their statistics.

A step changes the altitude `h` and the sum `s` so far by a polynomial map. If `s` has the degree of
the gains, that map raises no degree. So the monomials in `h` and `s` that `s^k` needs are finitely
many, and change by a linear map: they are the states of an automaton for the totals.
"""

from __future__ import annotations

from collections.abc import Callable
from dataclasses import dataclass, replace
from functools import cache
from math import inf
from typing import Any

from sage.rings.integer_ring import ZZ
from sage.rings.polynomial.polynomial_ring_constructor import PolynomialRing
from sage.rings.qqbar import AA

from sage_lattice.kernel.models.integer_sets import Bound, IntegerSet, Zones
from sage_lattice.kernel.models.letters import CATASTROPHE, Symbol
from sage_lattice.kernel.models.model import Model
from sage_lattice.kernel.models.weighted_automaton import (
    MARK,
    ONE,
    Arrows,
    Factor,
    Memory,
    WeightedAutomaton,
    too_many_states,
)
from sage_lattice.support.limits import MAX_ARROWS, MAX_STATES
from sage_lattice.support.types import Polynomial


@dataclass(frozen=True)
class Gain:
    r"""
    An integer ``polynomial`` in the altitude of the point that an arrow leaves.

    EXAMPLES::

        sage: from sage_lattice.kernel.models.gains import Gain
        sage: Gain(polygen(ZZ)^2)(7, 3)
        9
    """

    polynomial: Polynomial

    def __call__(self, x: int, y: int) -> Any:
        return self.polynomial(y)


def gain_of(factor: Factor) -> Polynomial:
    r"""
    Return the sum of the gains on an arrow of an adder.

    EXAMPLES::

        sage: from sage_lattice.kernel.models.gains import Factor, Gain, gain_of
        sage: gain_of(Factor(marks=(Gain(polygen(ZZ, "h")),) * 2))
        2*h
    """
    marks: tuple[Any, ...] = factor.marks
    return ZZ["h"].sum(mark.polynomial for mark in marks)


def is_ever_negative(polynomial: Polynomial, low: Bound, high: Bound) -> bool:
    r"""
    Return whether a polynomial is negative at some integer from ``low`` to ``high``.

    EXAMPLES::

        sage: from sage_lattice.kernel.models.gains import is_ever_negative
        sage: h = polygen(ZZ)
        sage: is_ever_negative(h^2 - h, -5, 5), is_ever_negative(h^2 - 2*h, -5, 5)
        (False, True)
    """
    # An interval of one sign that holds an integer holds one next to a root or at a bound.
    roots = polynomial.roots(AA, multiplicities=False) if polynomial else []
    near = [root.floor() + shift for root in roots for shift in (-1, 0, 1)]
    points = [y for y in (0, low, high, *near) if low <= y <= high and abs(y) != inf]
    return any(polynomial(y) < 0 for y in points)


def marked_earlier(counter: WeightedAutomaton, steps: int) -> WeightedAutomaton:
    r"""
    Return the counter with each mark so many ``steps`` earlier. None may be nearer to the start.

    It guesses the marks, and keeps those that are still to be confirmed.

    EXAMPLES::

        sage: from sage_lattice import StepSet
        sage: StepSet([-1, 1]).excursions().with_catastrophes().total({"<h>C": "h"}).counts(6)  # indirect doctest
        [0, 0, 0, 2, 3, 12]
    """
    marks = tuple(counter.marks[:1])

    def read(state: tuple[int, tuple[bool, ...]], symbol: Symbol, altitude: int) -> Arrows:
        arrows = []
        for target, factor in counter.read(state[0], symbol, altitude):
            for guess in (False, True):
                due, *waiting = *state[1], guess
                if due == bool(factor.marks) and (symbol is not None or not any(waiting)):
                    arrows.append(((target, tuple(waiting)), Factor(marks=marks * guess)))
        return arrows

    first = 0, (False,) * steps
    return WeightedAutomaton.explore(counter.symbols, counter.zones, first, read, limited=True)


def _varying(adder: WeightedAutomaton) -> list[Polynomial]:
    """The gains that depend on the altitude."""
    return [gain for each in adder.transitions() if (gain := gain_of(each.factor)).degree() > 0]


def power_of_sum(adder: WeightedAutomaton | Memory, model: Model, power: int) -> Any:
    r"""
    Return the automaton that weighs a walk of ``model`` by a power of the sum of its gains.

    The state `(q, i, j)` carries `h^i s^j`, where `h` is the altitude less the start. The tally of a
    memory reads the steps if it needs `h`, and its marks as moves that stay in place.

    EXAMPLES::

        sage: from sage_lattice import StepSet
        sage: StepSet([-1, 1]).walks().total({"U": 1, "D": -1}, 2).counts(4)  # indirect doctest
        [0, 2, 8, 24]
    """
    if isinstance(adder, Memory):
        symbols = [*(model.symbols([]) if _varying(adder.tally) else ()), MARK]
        tally = WeightedAutomaton.explore(
            symbols, Zones(), 0, lambda q, a, _: adder.tallied(q, a, 0)
        )
        return replace(adder, tally=power_of_sum(tally, model, power))
    h, s, y = PolynomialRing(ZZ, "h, s, y").gens()
    degree = max((gain.degree() for gain in _varying(adder)), default=0)
    # Where only the end gains, as for the final altitude, the sum stays 0 on the way.
    top = power * any(t.factor.marks for t in adder.transitions() if t.symbol is not None)
    if (top + 1) * (degree * (2 * power - top) + 2) > 2 * MAX_STATES:
        raise too_many_states()
    monomials = [(i, j) for j in range(top + 1) for i in range(degree * (power - j) + 1)]
    landing = h.parent()((*model.landings, 0)[0] - model.start)

    @cache
    def changes(kind: Symbol, factor: Factor) -> dict[tuple[int, int], list[Any]]:
        """By the monomial before a move, those after it in which it occurs."""
        found: dict[tuple[int, int], list[Any]] = {}
        height = {CATASTROPHE: landing, MARK: h}.get(kind, h + y)
        total = s * bool(top) + gain_of(factor)(h + model.start)
        for i, j in [(0, power)] if kind is None else monomials:
            for (a, b, k), c in (height**i * total**j).monomial_coefficients().items():
                found.setdefault((a, b), []).append(((i, j), Factor(None if c == 1 else c, k)))
        return found

    def read(state: tuple[int, tuple[int, int]], symbol: Symbol, altitude: int) -> Arrows:
        kind = symbol if symbol in (None, CATASTROPHE, MARK) else "step"
        return [
            ((target, monomial), weight)
            for target, factor in adder.read(state[0], symbol, altitude)
            for monomial, weight in changes(kind, factor).get(state[1], ())
        ]

    return WeightedAutomaton.explore(adder.symbols, adder.zones, (0, (0, 0)), read, limited=True)


def with_factors(
    adder: WeightedAutomaton, zones: Zones, factor_at: Callable[[Polynomial, int], Factor]
) -> WeightedAutomaton:
    r"""
    Return the automaton with ``factor_at(gain, altitude)``, which is constant on the ``zones``.

    EXAMPLES::

        sage: from sage_lattice import StepSet
        sage: StepSet([-1, 1]).excursions().marking({"UD": 2, "UU": 1}, "t").count(4)  # indirect doctest
        t^4 + t^3
    """

    def read(state: int, symbol: Symbol, altitude: int) -> Arrows:
        arrows = adder.read(state, symbol, altitude)
        return [
            (target, factor_at(gain_of(f), altitude) if f.marks else ONE) for target, f in arrows
        ]

    zones = Zones.finest([adder.zones, zones])
    return WeightedAutomaton.explore(adder.symbols, zones, 0, read, limited=True)


def with_sum_in(
    adder: WeightedAutomaton, model: Model, allowed: IntegerSet, sign: int
) -> WeightedAutomaton:
    r"""
    Return the automaton that accepts the walks whose sum is ``allowed``.

    Unless the set is made of residue classes, no gain on a walk may have the opposite of ``sign``.
    Then a sum, and so a gain, matters beyond the last cut of the set only by its residue.

    EXAMPLES::

        sage: from sage_lattice import StepSet
        sage: StepSet([-1, 1]).excursions().having({"UD": 2, "UU": 1}, 5).counts(9)[::2]  # indirect doctest
        [0, 0, 0, 3, 1]
    """
    cuts, period = allowed.zones.cuts, allowed.zones.modulus
    threshold = max(abs(int(cut)) + 1 for cut in cuts) if cuts else 0
    varying = _varying(adder)
    zones = Zones(modulus=period if varying else 1)
    if varying and cuts:
        # Further out than this, every gain that varies has one sign and passes the threshold.
        far = threshold + max(int(sum(map(abs, gain))) for gain in varying)
        low, high = (int(max(-far, min(far, bound))) for bound in model.bounds)
        if high - low > MAX_ARROWS:
            raise too_many_states()
        zones = Zones(tuple(range(low, high + 2)), period)
    value = cache(lambda factor, altitude: int(sign * gain_of(factor)(altitude)))
    is_allowed = cache(lambda total: sign * total in allowed)

    def read(state: tuple[int, int], symbol: Symbol, altitude: int) -> Arrows:
        arrows = []
        for target, factor in adder.read(state[0], symbol, altitude):
            gain = value(factor, altitude)
            total = state[1] + (max(0, gain) if cuts else gain % period)
            total = min(total, threshold + (total - threshold) % period)
            arrows += [((target, total), ONE)] if symbol is not None or is_allowed(total) else []
        return arrows

    zones = Zones.finest([adder.zones, zones])
    return WeightedAutomaton.explore(adder.symbols, zones, (0, 0), read, limited=True)
