r"""
The count of a pattern among independent steps

The automaton that counts a pattern turns independent steps into a Markov chain. If it has one closed
class of states, that is the main component, and linear algebra gives the derivatives of its Perron root.
"""

from __future__ import annotations

from collections.abc import Sequence
from math import prod

from sage_lattice.kernel.models.model import Model
from sage_lattice.kernel.models.steps import StepLaw
from sage_lattice.kernel.models.weighted_automaton import WeightedAutomaton
from sage_lattice.kernel.vectorial.network import reachable
from sage_lattice.support.dense import Dense, solve
from sage_lattice.support.types import Weight

#: For each state, and in it for each rise: the next state and the number of new occurrences.
Counter = list[dict[int, tuple[int, int]]]

#: The most states of a counter whose limit law is computed.
MAX_COUNTER_STATES = 100


class NoPlainTheorem(NotImplementedError):
    r"""
    The theorems for independent steps do not apply, so the law is sought as for any model.

    EXAMPLES::

        sage: from sage_lattice import StepSet
        sage: StepSet([-1, 1]).excursions().limit_law("hills").mean()  # indirect doctest
        1
    """


def word_moments(weights: dict[int, Weight], word: Sequence[int]) -> Dense:
    r"""
    Return what :func:`counter_moments` does for a word, from the ways in which it overlaps itself.

    EXAMPLES::

        sage: from sage_lattice.kernel.limit_theorems.counters import word_moments
        sage: word_moments({-1: 1/2, 1: 1/2}, [1, 1])
        [1/4, 5/16, 1/2]
    """
    mean = prod(weights[y] for y in word)
    variance = mean - (2 * len(word) - 1) * mean**2
    for shift in range(1, len(word)):
        if word[shift:] == word[:-shift]:
            variance += 2 * mean * prod(weights[y] for y in word[:shift])
    drift = sum(y * q for y, q in weights.items())
    return [mean, variance, mean * (sum(word) - len(word) * drift)]


def counter_by_rises(steps: StepLaw, automaton: WeightedAutomaton) -> Counter:
    r"""
    Return the table of an automaton that marks occurrences, if it reads nothing but the rises.

    EXAMPLES::

        sage: from sage_lattice import StepSet
        sage: from sage_lattice.kernel.limit_theorems.counters import counter_by_rises
        sage: D = StepSet([-1, 1]).excursions()
        sage: counter_by_rises(D._model.steps, D._counter("UD"))
        [{-1: (0, 0), 1: (1, 0)}, {-1: (0, 1), 1: (1, 0)}]
    """
    if automaton.zones.size > 1:
        raise NoPlainTheorem("it depends on the altitude, and only 'returns' may")
    counter: Counter = [{} for _ in range(automaton.size)]
    for move in Model(steps, automaton=automaton).moves():
        entry = move.target, len(move.marks)
        if counter[move.source].setdefault(move.rise, entry) != entry:
            raise NoPlainTheorem("it tells apart two letters with the same rise")
    return counter


def counter_moments(weights: dict[int, Weight], counter: Counter) -> Dense:
    r"""
    Return the mean and the variance of a count, and its covariance with the rise, all per step.

    Let `h(s)` be the expected surplus of the count from the state `s`, until a fixed state is
    reached. The centred count plus `h` is a martingale, whose increments are uncorrelated.

    EXAMPLES::

        sage: from sage_lattice.kernel.limit_theorems.counters import counter_moments
        sage: counter_moments({-1: 1/2, 1: 1/2}, [{-1: (0, 0), 1: (1, 0)}, {-1: (0, 0), 1: (1, 1)}])
        [1/4, 5/16, 1/2]
    """
    if len(counter) > MAX_COUNTER_STATES:
        raise NoPlainTheorem(f"its automaton has over {MAX_COUNTER_STATES} states")
    targets = [[target for target, _ in row.values()] for row in counter]
    futures = [reachable([state], targets.__getitem__) for state in range(len(counter))]
    closed = min(futures, key=len)
    home, *others = sorted(closed)
    if not all(home in future for future in futures):
        raise NoPlainTheorem("its automaton never forgets how the walk began")
    zero = 0 * next(iter(weights.values()))

    def chance(source: int, target: int) -> Weight:
        return sum((q for y, q in weights.items() if counter[source][y][0] == target), zero)

    # The principal minors of this matrix are positive.
    system = [[int(s == t) - chance(s, t) for t in others] for s in others]
    (visits,) = solve(system, [[chance(home, t) for t in others]], lambda pivot: 1 / pivot)
    stay = dict(zip([home, *others], [zero + 1, *visits], strict=True))
    moves = [
        (share * q, y, s, *counter[s][y]) for s, share in stay.items() for y, q in weights.items()
    ]
    cycle = sum(stay.values())
    mean = sum(share * gain for share, *_, gain in moves) / cycle
    gains = [sum(q * counter[s][y][1] for y, q in weights.items()) - mean for s in others]
    (surplus,) = solve(list(map(list, zip(*system, strict=True))), [gains], lambda pivot: 1 / pivot)
    h = dict(zip([home, *others], [zero, *surplus], strict=True))
    changes = [(share, y, gain - mean + h[t] - h[s]) for share, y, s, t, gain in moves]
    return [
        mean,
        sum(share * change**2 for share, _, change in changes) / cycle,
        sum(share * y * change for share, y, change in changes) / cycle,
    ]
