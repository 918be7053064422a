r"""
A numerical check of a limit law, from the definition

The first three moments of the statistic are summed over the last step, in floating point, with no
use of the kernel's roots or of any theorem. They are extrapolated from several lengths to infinity.
"""

from __future__ import annotations

from collections.abc import Callable, Iterator, Sequence
from math import comb, exp, lcm
from typing import Any, NamedTuple

import numpy as np
from sage.rings.rational_field import QQ
from sage.rings.real_arb import RealBallField

from sage_lattice.kernel.limit_theorems.counters import Counter
from sage_lattice.kernel.models.model import Model
from sage_lattice.support.progress import progress

_ORDERS = 3
#: Altitudes whose weight is below this share of the largest are dropped.
_NEGLIGIBLE = 1e-18
#: The check gives up after about this many operations on floats.
_BUDGET = 4 * 10**9
#: Moments are confirmed to this share of their size, where that is the spread to their power.
_TOLERANCE = 2e-3
#: The number of lengths from which a moment is extrapolated.
_NODES = 6


class Claim(NamedTuple):
    r"""
    That ``(X_n - centre * n^degree)/n^power`` has the first three ``moments`` in the limit.

    EXAMPLES::

        sage: from sage_lattice.kernel.limit_theorems.verification import Claim
        sage: Claim(0, 1, 1/2, [0, 1, 0]).moments
        [0, 1, 0]
    """

    centre: float
    degree: int
    power: float
    moments: Sequence[float]


def _tilt(model: Model, weights: dict[int, float]) -> float:
    """A number t such that the weights times t^y keep the walks that matter in the floats' range."""
    from scipy.optimize import brentq

    drift = sum(y * weight for y, weight in weights.items())
    bound = -1 if model.ceiling is not None else int(model.floor is not None)
    if model.end is None and drift * bound >= 0:
        return 1.0
    reach = 600 / max(map(abs, weights))
    return exp(brentq(lambda s: sum(y * w * exp(s * y) for y, w in weights.items()), -reach, reach))


def _memory(statistic: str | Counter, size: int, rise: int) -> tuple[list[int], list[int]]:
    """For each of ``size`` states, the next state and the gain of the statistic by this step."""
    if statistic == "height":  # the state is the distance to the maximum
        gaps = [gap - rise for gap in range(size)]
        return [max(gap, 0) for gap in gaps], [max(-gap, 0) for gap in gaps]
    if isinstance(statistic, str):
        return [0], [rise * (statistic == "final_altitude")]
    return [row[rise][0] for row in statistic], [row[rise][1] for row in statistic]


def _moments(
    model: Model, weights: dict[int, float], statistic: str | Counter, claim: Claim
) -> Iterator[tuple[Any, int]]:
    """For n = 1, 2, ...: the sums of the powers 0 to 3 of the centred statistic, and the work."""
    from scipy.sparse import csr_array

    t = _tilt(model, weights)
    fall, climb = max(0, -min(weights)), max(0, max(weights))
    first = model.start * (statistic in ("final_altitude", "height", "area"))
    # The axes are the state, the power and the altitude, from ``lowest`` on.
    table = np.array([[[float(first) ** k] for k in range(_ORDERS + 1)]])
    lowest, n = model.start, 0
    while True:
        n += 1
        size, width = table.shape[0], table.shape[2]
        states = (
            size + fall if statistic == "height" else len(_memory(statistic, 1, min(weights))[0])
        )
        new = np.zeros((states, _ORDERS + 1, width + fall + climb))
        shift = claim.centre * (n**claim.degree - (n - 1) ** claim.degree)
        for y, weight in weights.items():
            targets, gains = (part[:size] for part in _memory(statistic, size, y))
            altitudes = np.arange(lowest + y, lowest + y + width)
            gain = np.array(gains)[:, None] - shift
            if statistic in ("returns", "area"):
                gain = gain + (altitudes == 0 if statistic == "returns" else altitudes)
            moved, rows = table.copy(), np.flatnonzero(gain.any(axis=1))
            for k in range(1, _ORDERS + 1):
                for j in range(k):
                    moved[rows, k] += comb(k, j) * gain[rows] ** (k - j) * table[rows, j]
            merge = csr_array(([weight * t**y] * size, (targets, range(size))), (states, size))
            merged = (merge @ moved.reshape(size, -1)).reshape(states, _ORDERS + 1, width)
            new[:, :, y + fall : y + fall + width] += merged
        altitudes = np.arange(lowest - fall, lowest + width + climb)
        arrived = new[:, :, altitudes == model.end].sum(axis=(0, 2))
        if model.floor is not None:
            new[:, :, altitudes < model.floor + model.strict] = 0
        if model.ceiling is not None:
            new[:, :, altitudes > model.ceiling] = 0
        if model.end is None:
            bound = model.start if t == 1 else model.floor if t > 1 else model.ceiling
            arrived = new.sum(axis=0) @ np.exp(np.minimum((bound - altitudes) * np.log(t), 0))
        yield arrived, 8 * len(weights) * (new.size + 4000)
        masses = new[:, 0] / new[:, 0].max()
        kept, used = (np.flatnonzero(masses.max(axis=axis) > _NEGLIGIBLE) for axis in (0, 1))
        table = new[: used[-1] + 1, :, kept[0] : kept[-1] + 1] / new[:, 0].max()
        lowest = int(altitudes[kept[0]])


def _confirms(known: dict[int, Any], claim: Claim, limits: list[Any], patience: int) -> bool:
    """
    Whether the moments at some lengths extrapolate to the claim; their limit joins ``limits``.

    The claim is refuted once the last ``patience`` limits agree on other values.
    """
    points = {n ** (-0.5 if claim.power else -1): value for n, value in known.items()}
    limits.append(  # the value at 0 of the polynomial through the points
        sum(value * np.prod([g / (g - h) for g in points if g != h]) for h, value in points.items())
    )
    # A discrete law may be the constant 0, and rounding errors need some room.
    sizes = max(claim.moments[1], 0 if claim.power else 0.01) ** (np.arange(1, _ORDERS + 1) / 2)
    if all(abs(limits[-1] - claim.moments) < _TOLERANCE * sizes):
        return True
    moves = abs(np.diff(limits[-patience:], axis=0))
    if len(limits) >= patience and (moves < _TOLERANCE * sizes / 10).all():
        found, claimed = (
            ", ".join(f"{round(a, 6) + 0:.5g}" for a in row) for row in (limits[-1], claim.moments)
        )
        raise ArithmeticError(f"the moments tend to about {found}, but the law has {claimed}")
    return False


def check_moments(
    model: Model,
    weights: dict[int, float],
    statistic: str | Counter,
    claim: Claim,
    residue: int,
) -> None:
    r"""
    Raise an error unless the moments at the lengths in the class ``residue`` confirm the ``claim``.

    The ``weights`` replace those of the plain ``model``, and a pattern is given by its counter. The
    error is an :class:`ArithmeticError` if the moments settle elsewhere, and a :class:`ValueError`
    if they do not settle in time.

    EXAMPLES::

        sage: from sage_lattice import StepSet
        sage: from sage_lattice.kernel.limit_theorems.verification import Claim, check_moments
        sage: model, weights = StepSet([-1, 1]).walks()._model, {-1r: 1r, 1r: 1r}
        sage: check_moments(model, weights, "final_altitude", Claim(0r, 1r, 0.5r, [0r, 2r, 0r]), 0r)
        Traceback (most recent call last):
        ...
        ArithmeticError: the moments tend to about 0, 1, 0, but the law has 0, 2, 0
    """
    period, orders = int(model.period()), np.arange(1, _ORDERS + 1)
    limits: list[Any] = []
    known: dict[int, Any] = {}
    work, next_test = 0, 64 * period
    rows = progress(_moments(model, weights, statistic, claim), "summing moments")
    for n, (sums, cost) in enumerate(rows, start=1):
        work += cost
        if (n - residue) % period == 0 and sums[0] > 0:
            known[n] = sums[1:] / sums[0] / float(n) ** (claim.power * orders)
            if n >= next_test:
                next_test = 7 * n // 5
                lengths = {n - period * (n * k // (8 * period)) for k in range(_NODES)}
                if _confirms({m: known[m] for m in lengths & {*known}}, claim, limits, 4):
                    return
        if work > _BUDGET:
            raise _unsettled(n)


def check_sums(
    sums: Callable[[int], list[Any]], claim: Claim, residue: int, period: int, longest: int
) -> None:
    r"""
    Do as :func:`check_moments` does, from the exact ``sums`` of the powers 0 to 3 at each length.

    The lengths go up to about ``longest``.

    EXAMPLES::

        sage: from sage_lattice.kernel.limit_theorems.verification import Claim, check_sums
        sage: check_sums(lambda n: [1, 0, n, 0], Claim(0r, 1r, 0.5r, [0r, 2r, 0r]), 0r, 1r, 400r)
        Traceback (most recent call last):
        ...
        ArithmeticError: the moments tend to about 0, 1, 0, but the law has 0, 2, 0
    """
    # Smaller terms may have a period that the law does not show.
    step, balls = lcm(period, 6), RealBallField(256)
    limits: list[Any] = []

    def moments(n: int) -> Any:
        raw, shift = list(map(balls, sums(n))), balls(claim.centre) * n**claim.degree
        centred = (
            sum(comb(k, j) * raw[j] * (-shift) ** (k - j) for j in range(k + 1))
            / (raw[0] * balls(n) ** (QQ(claim.power) * k))
            for k in range(1, _ORDERS + 1)
        )
        return np.array([float(value.mid()) for value in centred])

    gaps = sorted({step * -(-longest // (k * step)) for k in (8, 16, 32, 64)})
    for gap in progress(gaps, "summing moments"):
        lengths = [residue + gap * (8 - k) for k in range(_NODES)]
        if _confirms({n: moments(n) for n in lengths}, claim, limits, 3):
            return
    raise _unsettled(lengths[0])


def _unsettled(length: int) -> ValueError:
    return ValueError(
        f"the moments have not settled by the length {length}, so they neither confirm nor "
        "refute the law; that happens with a small drift, wide steps or a distant start"
    )
