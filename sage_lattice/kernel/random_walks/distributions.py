r"""
Exact distributions of statistics on the walks of one length

A statistic that adds up along a walk becomes the exponent of a new variable. The height comes
from the counts under each ceiling, by reflection for steps of at most 1; and the returns, where no automaton links them, from the arches.
Natural weights, and positive fractions once their denominators are cleared, are packed.
"""

from __future__ import annotations

from collections import deque
from collections.abc import Callable
from dataclasses import replace
from math import isqrt
from operator import mul, sub
from typing import Any

from gmpy2 import mpz
from sage.rings.integer_ring import ZZ
from sage.rings.polynomial.laurent_polynomial_ring import LaurentPolynomialRing
from sage.rings.polynomial.polynomial_ring_constructor import PolynomialRing
from sage.rings.rational_field import QQ

from sage_lattice.kernel.counts.costs import Costs
from sage_lattice.kernel.counts.direct import counts_from_table
from sage_lattice.kernel.counts.packed_table import has_natural_weights
from sage_lattice.kernel.counts.sparse_table import sparse_by_altitude
from sage_lattice.kernel.counts.table import Table, last_by_altitude
from sage_lattice.kernel.factors.truncated_series import product
from sage_lattice.kernel.models import counters
from sage_lattice.kernel.models.model import Model
from sage_lattice.kernel.models.summability import check_finite_components, check_summable
from sage_lattice.kernel.models.weighted_automaton import WeightedAutomaton
from sage_lattice.kernel.random_walks.packed_statistics import packed_ceilings, packed_exponents
from sage_lattice.kernel.routes.counting import LISTS, choices, count, counts
from sage_lattice.kernel.routes.far_counts import FAR
from sage_lattice.support.limits import check_memory
from sage_lattice.support.progress import progress
from sage_lattice.support.types import Weight
from sage_lattice.support.weights import weight_bits


def distribution(model: Model, statistic: str | WeightedAutomaton, length: int) -> dict[int, Any]:
    r"""
    Return the total weights by the value of a named statistic, or by the marks of a counter.

    Some of the weights may be 0.

    EXAMPLES::

        sage: from sage_lattice import StepSet
        sage: from sage_lattice.kernel.random_walks.distributions import distribution
        sage: distribution(StepSet([-1, 1]).excursions()._model, "returns", 6)
        {0: 0, 1: 2, 2: 2, 3: 1, 4: 0, 5: 0, 6: 0}
    """
    if isinstance(statistic, str):
        check_finite_components(model, f"the distribution of {statistic!r}")
    check_summable(model)
    cells = (length + 1) ** (
        1 if statistic == "final_altitude" else 3 if statistic == "area" else 2
    )
    bytes_each = 8 + int(length * weight_bits(model.weights())) // 16
    check_memory(cells * bytes_each // 4, f"a distribution at the length {length}")
    if model.is_empty:
        return {}
    if not isinstance(statistic, str):
        return marked_distribution(
            model,
            lambda m, t: m.weighted_by(counters.marking(statistic, t)),
            length,
            PolynomialRing,
        )
    integral, scale = model.without_denominators()
    if statistic == "final_altitude":
        weights = _last_row(integral, length)
    elif statistic == "height":
        weights = _heights(integral, length)
    elif statistic == "returns" and _has_free_arches(integral):
        weights = _returns_from_arches(integral, length)
    else:
        weights = _exponents(integral, statistic, length)
    return weights if integral is model else _divided(weights, scale**length)


def _divided(weights: dict[int, Any], scale: Weight) -> dict[int, Any]:
    unit = ~scale
    return {value: unit.parent()(weight) * unit for value, weight in weights.items()}


def _last_row(
    model: Model, length: int, visit: Callable[[int, Any], Any] | None = None
) -> dict[int, Any]:
    if model.has_marks:
        return deque(sparse_by_altitude(model, length, visit), maxlen=1)[0]
    return last_by_altitude(Table(model, length), visit)


def _slot_bits(model: Model, length: int) -> int:
    """The bits of a slot for a packed distribution, or 0 if the weights cannot be packed."""
    return int(count(model, length).nbits()) + 1 if has_natural_weights(model) else 0


def sums_over_heights(model: Model, value: Callable[[int], Weight], size: int) -> list[Weight]:
    r"""
    Return, for the first lengths, the sum over the walks of weight times ``value(height)``.

    By Abel's summation, each ceiling `h` adds ``value(h + 1) - value(h)`` for the walks that pass it.

    EXAMPLES::

        sage: from sage_lattice import StepSet
        sage: from sage_lattice.kernel.random_walks.distributions import sums_over_heights
        sage: sums_over_heights(StepSet([-1, 1]).excursions()._model, ZZ, 7)
        [0, 0, 1, 0, 3, 0, 10]
    """
    everything = counts(model, size)
    totals = [each * value(model.start) for each in everything]
    if model.is_empty or size < 2:
        return totals
    for ceiling in progress(_ceilings(model, size - 1)[:-1], "raising the ceiling"):
        gain = value(ceiling + 1) - value(ceiling)
        below = counts(replace(model, ceiling=ceiling), size)
        totals = [t + gain * (a - b) for t, a, b in zip(totals, everything, below, strict=True)]
    return totals


def _ceilings(model: Model, length: int) -> range:
    """The heights that a walk of this length, or a shorter one, may have."""
    table = Table(model, length)
    return range(model.start, max(table.window(left).stop for left in range(length + 1)))


def _heights(model: Model, length: int) -> dict[int, Any]:
    ceilings = _ceilings(model, length)
    is_bare = model.is_plain and model.steps.is_simple and not model.strict
    if is_bare and model.ring is ZZ and model.steps.c == model.steps.d == 1:
        within = _by_reflection(model, length, ceilings)
    elif width := _slot_bits(model, length):
        within = packed_ceilings(model, length, width, ceilings)
    else:
        within = [
            counts_from_table(replace(model, ceiling=ceiling), length + 1)[-1]
            for ceiling in progress(ceilings, "raising the ceiling")
        ]
    return dict(zip(ceilings, map(sub, within, [model.ring.zero(), *within]), strict=True))


def ranges(model: Model, length: int) -> dict[int, Any]:
    r"""
    Return the total weights by the highest altitude less the lowest. Some may be 0.

    The walks whose lowest altitude is `a` are those above the floor `a`, less those above `a + 1`.

    EXAMPLES::

        sage: from sage_lattice import StepSet
        sage: StepSet([-1, 1]).walks().distribution("range", 4)  # indirect doctest
        {1: 2, 2: 8, 3: 4, 4: 2}
    """
    check_finite_components(model, "the distribution of 'range'")
    if not distribution(model, "height", length):  # which also checks the memory
        return {}
    table, zero = Table(model, length), model.ring.zero()
    lowest = max(model.bounds[0], min(table.window(left).start for left in range(length + 1)))
    weights, above = dict[int, Any](), dict[int, Any]()
    for floor in progress(range(model.start, int(lowest) - 1, -1), "lowering the floor"):
        raised = model if floor == model.floor else replace(model, floor=floor, strict=False)
        heights = distribution(raised, "height", length)
        for height in {*heights, *above}:
            gain = heights.get(height, zero) - above.get(height, zero)
            weights[height - floor] = weights.get(height - floor, zero) + gain
        above = heights
    return weights


def _by_reflection(model: Model, length: int, ceilings: range) -> list[Any]:
    """The counts under each ceiling, for P = q/u + r + p u, as signed sums of free walks.

    Reflection in the two forbidden altitudes is weight-preserving once a walk that rises by e is
    weighed by (q/p)^(e/2) more. All the images of an end have its parity.
    """
    rises, start = model.steps.rises(), model.start
    ratio, power = rises[-1] / rises[1], ZZ["u"]([rises.get(y, 0) for y in (-1, 0, 1)]) ** length
    q, p = ratio.numerator(), ratio.denominator()
    # The index i stands for the rise i - length.
    scales = [mpz(q ** (i // 2) * p ** (length - i // 2)) for i in range(2 * length + 1)]
    free = list(map(mul, map(mpz, power), scales))
    floor, counts = max(model.bounds[0], start - length), []
    for ceiling in progress(ceilings, "raising the ceiling"):
        period, total = 2 * (ceiling - floor + 2), mpz(0)
        for end in range(floor, ceiling + 1) if model.end is None else [model.end]:
            index, image = end - start + length, 2 * (ceiling + 1) - end - start + length
            if floor <= end <= ceiling and 0 <= index <= 2 * length:
                signed = sum(free[index % period :: period]) - sum(free[image % period :: period])
                total += signed // scales[index]
        counts.append(ZZ(total))
    return counts


def _has_free_arches(model: Model) -> bool:
    """Whether a walk goes on from a return as it would from a start at 0."""
    steps_alone = replace(model, catastrophes=None)
    return model.ring in (ZZ, QQ) and steps_alone.is_plain and not model.strict


def _returns_from_arches(model: Model, length: int) -> dict[int, Any]:
    """Cut a walk at its returns: it is a first part, some arches, and a last part.

    The powers of the arches are split into baby steps and giant steps, as only one coefficient of
    each is wanted.
    """
    line, size = PolynomialRing(model.ring, "z"), length + 1

    def series(start: int, end: int | None) -> Any:
        return line(counts(replace(model, start=start, end=end), size))

    weights = {0: series(model.start, model.end)[length]}
    if not model.allows(0):
        return weights
    inverse = series(0, 0).inverse_series_trunc(size)
    first = product(series(model.start, 0) - int(model.start == 0), inverse, size)
    walks = product(product(first, series(0, model.end), size), inverse, size)
    babies, giant = [], line.one()
    for _ in progress(range(isqrt(length) + 1), "multiplying arches"):
        babies.append(giant.padded_list(size)[::-1])
        giant = product(giant, 1 - inverse, size)
    for number in progress(range(1, size), "adding arches"):
        if not (baby := (number - 1) % len(babies)):
            walks = product(walks, giant, size) if number > 1 else walks
            terms = walks.list()
        weights[number] = model.ring.sum(map(mul, terms, babies[baby]))
        weights[0] -= weights[number]
    return weights


def _exponents(model: Model, statistic: str, length: int) -> dict[int, Any]:
    is_area = statistic == "area"
    if is_area and not model.steps.is_commutative:
        raise ValueError("the distribution of the area needs weights that commute; use entry(i, j)")

    def gain(altitude: int) -> int:
        return altitude if is_area else int(altitude == 0)

    if width := _slot_bits(model, length):
        weights = packed_exponents(model, length, width, gain)
    else:
        ring = (LaurentPolynomialRing if is_area else PolynomialRing)(model.ring, "mark_")
        row = _last_row(model.map_weights(ring), length, lambda h, weight: weight.shift(gain(h)))
        weights = ring.sum(row.values()).monomial_coefficients()
    return {exponent + is_area * model.start: weight for exponent, weight in weights.items()}


def marked_distribution(
    model: Model,
    mark: Callable[[Model, Weight], Model],
    length: int,
    rings: Any = LaurentPolynomialRing,
) -> dict[int, Any]:
    r"""
    Return the total weights by a statistic, where ``mark(model, t)`` weighs by ``t^statistic``.

    The variable ``t`` lies in a ring that ``rings`` makes.

    EXAMPLES::

        sage: from sage_lattice import StepSet
        sage: StepSet([-1, 1]).walks().distribution({"UU": 1, "UD": -1}, 3)  # indirect doctest
        {-1: 3, 0: 3, 1: 1, 2: 1}
    """
    integral, scale = model.without_denominators()
    ring = rings(integral.ring, "mark_")
    marked = mark(integral.map_weights(ring), ring.gen())
    weights = _by_mark(integral, marked, length)
    return weights if integral is model else _divided(weights, scale**length)


def _by_mark(model: Model, marked: Model, length: int) -> dict[int, Any]:
    if has_natural_weights(model) and not (marked.is_empty or marked.has_marks):
        # A packed table takes about a quarter of the time of one of polynomials.
        seconds = choices(marked, length + 1, LISTS + FAR)[0][0]
        if Costs(marked, length + 1).table / 4 < seconds:
            return packed_exponents(marked, length, _slot_bits(model, length))
    return dict(marked.ring(count(marked, length)).monomial_coefficients())
