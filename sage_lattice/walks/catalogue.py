r"""
Named step sets and families

This module is ``step_sets``: type ``step_sets.`` and press Tab. An entry is a step set if the steps
say everything, and otherwise a family. In a family, ``end=None`` gives the partial paths, which may
end at any altitude, and ``length=6`` gives the finite set of the paths of that length.

EXAMPLES::

    sage: from sage_lattice import step_sets
    sage: step_sets.Basketball()
    Step set {-2, -1, 1, 2}
    sage: step_sets.Fine()
    Excursions with steps {-1, 1}, avoiding '<0>UD'
"""

from __future__ import annotations

from collections.abc import Callable, Iterable
from typing import Any

from sage_lattice.kernel.models.steps import joined_by_key
from sage_lattice.support.arguments import as_natural
from sage_lattice.support.types import Weight
from sage_lattice.walks.families.family import Walks
from sage_lattice.walks.input.names import catalogued
from sage_lattice.walks.input.reading import read_weight
from sage_lattice.walks.step_sets.step_set import StepSet


def __dir__() -> list[str]:
    return __all__


@catalogued
def Dyck() -> StepSet:
    r"""
    Return the steps `\{-1, 1\}`, whose excursions the Catalan numbers count.

    EXAMPLES::

        sage: from sage_lattice import step_sets
        sage: step_sets.Dyck().excursions().counts(11)[::2]
        [1, 1, 2, 5, 14, 42]
    """
    return StepSet([-1, 1])


@catalogued
def Motzkin(level: Any = 1) -> StepSet:
    r"""
    Return the steps `\{-1, 0, 1\}`, with the weight ``level`` on the step 0.

    EXAMPLES::

        sage: from sage_lattice import step_sets
        sage: step_sets.Motzkin().excursions().counts(6), step_sets.Motzkin(2).excursions().counts(6)
        ([1, 1, 2, 4, 9, 21], [1, 2, 5, 14, 42, 132])
    """
    return StepSet({-1: 1, 0: level, 1: 1})


@catalogued
def Basketball() -> StepSet:
    r"""
    Return the steps `\{-2, -1, 1, 2\}` of [BKKKKNW2019]_.

    EXAMPLES::

        sage: from sage_lattice import step_sets
        sage: step_sets.Basketball().positive_walks(end=1).counts(8)
        [0, 1, 1, 3, 7, 22, 65, 213]
    """
    return Symmetric(2, level=0)


@catalogued
def Symmetric(h: int, level: Any = 1) -> StepSet:
    r"""
    Return the steps `\{-h, \dots, h\}`, with the weight ``level`` on the step 0.

    EXAMPLES::

        sage: from sage_lattice import step_sets
        sage: step_sets.Symmetric(2), step_sets.Symmetric(3, level=0)
        (Step set {-2, -1, 0, 1, 2}, Step set {-3, -2, -1, 1, 2, 3})
    """
    reach = as_natural(h, "the largest step")
    return StepSet({**StepSet(range(-reach, reach + 1)).weights(), 0: level})


@catalogued
def RationalSlope(a: int, b: int) -> StepSet:
    r"""
    Return the steps `\{-a, b\}`, which stand for East/North paths along a line of slope `a/b`.

    Their excursions, read backwards, are the paths weakly below the line that end on it.

    EXAMPLES::

        sage: from sage_lattice import step_sets
        sage: step_sets.RationalSlope(1, 2).excursions().counts(13)[::3]
        [1, 1, 3, 12, 55]
    """
    return StepSet([-as_natural(a, "the numerator"), as_natural(b, "the denominator")])


@catalogued
def Duchon() -> StepSet:
    r"""
    Return the steps `\{-2, 3\}` of Duchon's club: paths below a line of slope `2/3`.

    EXAMPLES::

        sage: from sage_lattice import step_sets
        sage: E = step_sets.Duchon().excursions()
        sage: E.counts(21)[::5]
        [1, 2, 23, 377, 7229]
        sage: E.growth_rate()^5 == 5^5 / (2^2 * 3^3)
        True
        sage: A = E.asymptotics(3, residue=0)
        sage: (A.exact_part().subs(n=1000) / E.count(1000)).n(digits=5)
        1.0000
    """
    return RationalSlope(2, 3)


@catalogued
def Knuth() -> StepSet:
    r"""
    Return the steps `\{-2, 5\}` of Knuth's problem: paths below a line of slope `2/5`.

    EXAMPLES:

    Knuth compared the walks of length `7 n - 2` that end at 1 and at 0, from the altitudes 4 and
    3. The ratio tends to the constant `\kappa_1` of [BW2019]_::

        sage: from sage_lattice import step_sets
        sage: A, B = (step_sets.Knuth().meanders(start=j, end=j - 3) for j in (4, 3))
        sage: A.counts(20)[5::7], B.counts(20)[5::7]
        ([3, 67, 2374], [2, 43, 1502])
        sage: a, b = (F.asymptotics(1, residue=5).exact_part().subs(n=5) for F in (A, B))
        sage: (a / b).n(digits=10)
        1.630257663
    """
    return RationalSlope(2, 5)


@catalogued
def Lukasiewicz(d: int | None = None) -> StepSet:
    r"""
    Return the steps `\{-1, 0, \dots, d\}`; by default the up steps are unbounded.

    EXAMPLES::

        sage: from sage_lattice import step_sets
        sage: step_sets.Lukasiewicz().excursions().counts(6)
        [1, 1, 2, 5, 14, 42]
        sage: step_sets.Lukasiewicz(2)
        Step set {-1, 0, 1, 2}
    """
    if d is None:
        return StepSet("1/u + 1/(1 - u)")
    return StepSet(range(-1, as_natural(d, "the largest step") + 1))


@catalogued
def Trees(arities: int | Iterable[int]) -> StepSet:
    r"""
    Return the steps for plane trees whose inner nodes have the given numbers of children.

    A node with `k` children is the step `k - 1`. Excursions of length `n` are trees with `n + 1`
    nodes.

    EXAMPLES::

        sage: from sage_lattice import step_sets
        sage: step_sets.Trees(3), step_sets.Trees([1, 2])
        (Step set {-1, 2}, Step set {-1, 0, 1})
    """
    listed = arities if isinstance(arities, Iterable) else [arities]
    return StepSet(sorted({-1, *(as_natural(k, "an arity") - 1 for k in listed)}))


@catalogued
def Schroeder() -> StepSet:
    r"""
    Return the steps `(1, \pm 1)` and `(2, 0)`: Schroeder paths, and as bridges Delannoy paths.

    EXAMPLES::

        sage: from sage_lattice import step_sets
        sage: S = step_sets.Schroeder()
        sage: S.excursions().counts(9)[::2], S.bridges().counts(9)[::2]
        ([1, 2, 6, 22, 90], [1, 3, 13, 63, 321])
    """
    return StepSet([(1, -1), (1, 1), (2, 0)])


@catalogued
def Knight() -> StepSet:
    r"""
    Return the moves of a knight that goes to the right.

    EXAMPLES::

        sage: from sage_lattice import step_sets
        sage: step_sets.Knight().meanders(end=1).counts(9)
        [0, 0, 1, 1, 3, 4, 12, 22, 61]
    """
    return StepSet([(1, -2), (1, 2), (2, -1), (2, 1)])


@catalogued
def Deutsch() -> StepSet:
    r"""
    Return the steps of Deutsch paths: up by 1, or down by any amount.

    EXAMPLES::

        sage: from sage_lattice import step_sets
        sage: S = step_sets.Deutsch()
        sage: S.excursions().counts(8), S.meanders().counts(8)
        ([1, 0, 1, 1, 3, 6, 15, 36], [1, 1, 2, 4, 9, 21, 51, 127])
    """
    return StepSet("1/u + u/(1 - u)").reversed()


@catalogued
def AirPockets(end: int | None = 0, *, length: int | None = None) -> Any:
    r"""
    Return the Dyck paths with air pockets: Deutsch paths with no two down steps in a row.

    They are those of [BKMV2022]_, and the empty path.

    EXAMPLES::

        sage: from sage_lattice import step_sets
        sage: step_sets.AirPockets().counts(10)
        [1, 0, 1, 1, 2, 4, 8, 17, 37, 82]
    """
    return Deutsch().meanders(end=end).avoiding("DD")._of_length(length)


@catalogued
def Bargraph(*, length: int | None = None) -> Any:
    r"""
    Return the bargraphs, as the outlines of their columns: up, down, and ``H`` for each top.

    ``H`` has the length 2, as it also stands for the base below it, so the length is the perimeter.
    The empty path and ``H`` alone are included, as in A082582.

    EXAMPLES::

        sage: from sage_lattice import step_sets
        sage: step_sets.Bargraph().section(2).counts(9)
        [1, 1, 1, 2, 5, 13, 35, 97, 275]
        sage: step_sets.Bargraph(length=6).list()
        [UUHDD, UHHD]
    """
    return StepSet(U=1, D=-1, H=(2, 0)).positive_walks(0, 0).avoiding("UD", "DU")._of_length(length)


@catalogued
def Delannoy(end: int | None = 0, *, length: int | None = None) -> Any:
    r"""
    Return the Delannoy paths, turned by 45 degrees: Schroeder's steps with no floor.

    The paths of length `m + n` that end at `m - n` are those from `(0, 0)` to `(m, n)`.

    EXAMPLES::

        sage: from sage_lattice import step_sets
        sage: step_sets.Delannoy().counts(11)[::2], step_sets.Delannoy(end=1).count(5)
        ([1, 3, 13, 63, 321, 1683], 25)
    """
    return Schroeder().walks(end=end)._of_length(length)


@catalogued
def DispersedDyck(end: int | None = 0, *, length: int | None = None) -> Any:
    r"""
    Return the dispersed Dyck paths: Motzkin paths with level steps on the floor only.

    EXAMPLES::

        sage: from sage_lattice import step_sets
        sage: step_sets.DispersedDyck().counts(8)
        [1, 1, 2, 3, 6, 10, 20, 35]
    """
    return Motzkin().meanders(end=end).avoiding("<1..>H")._of_length(length)


@catalogued
def Fine(end: int | None = 0, *, length: int | None = None) -> Any:
    r"""
    Return the Fine paths: Dyck paths with no hill, which is a peak at the altitude 1.

    EXAMPLES::

        sage: from sage_lattice import step_sets
        sage: step_sets.Fine().counts(15)[::2]
        [1, 0, 1, 2, 6, 18, 57, 186]
    """
    return Dyck().meanders(end=end).avoiding("<0>UD")._of_length(length)


@catalogued
def Nondecreasing(end: int | None = 0, *, length: int | None = None) -> Any:
    r"""
    Return the Dyck paths in which no valley is lower than the one before it, A001519.

    EXAMPLES::

        sage: from sage_lattice import step_sets
        sage: step_sets.Nondecreasing().counts(15)[::2]
        [1, 1, 2, 5, 13, 34, 89, 233]
    """
    return Dyck().meanders(end=end).avoiding("D<h>U+D+<..h-1>U")._of_length(length)


@catalogued
def Riordan(end: int | None = 0, *, length: int | None = None) -> Any:
    r"""
    Return the Riordan paths: Motzkin paths with no level step on the floor.

    EXAMPLES::

        sage: from sage_lattice import step_sets
        sage: step_sets.Riordan().counts(8)
        [1, 0, 1, 1, 3, 6, 15, 36]
    """
    return Motzkin().meanders(end=end).avoiding("<0>H")._of_length(length)


@catalogued
def SkewDyck(end: int | None = 0, *, length: int | None = None) -> Any:
    r"""
    Return the skew Dyck paths, which have a second down step ``L`` that never touches a ``U``.

    In the plane ``L`` is `(-1, -1)`, and the rule keeps the path from retracing a step. The length
    is the number of steps.

    EXAMPLES::

        sage: from sage_lattice import step_sets
        sage: step_sets.SkewDyck().counts(13)[::2]
        [1, 1, 3, 10, 36, 137, 543]
    """
    return StepSet(U=1, D=-1, L=-1).meanders(end=end).avoiding("UL", "LU")._of_length(length)


@catalogued
def Reflecting(
    steps: Any = (-1, 1), start: int = 0, end: int | None = None, *, length: int | None = None
) -> Any:
    r"""
    Return the walks with a reflecting floor: a step that would land on `-k` lands on `k`.

    The altitudes follow `X_{n+1} = |X_n + Y_{n+1}|`, where `Y_n` is the step. Two steps that land
    on the same point add their weights, so probabilities keep the sum 1.

    INPUT:

    - ``steps`` -- finitely many steps of length 1, in any form that :class:`StepSet` takes
    - ``start``, ``end`` -- the first and the last altitude; ``None`` is a free end

    EXAMPLES::

        sage: from sage_lattice import step_sets
        sage: step_sets.Reflecting(end=0).counts(9)[::2]
        [1, 2, 6, 20, 70]
        sage: step_sets.Reflecting({-2: 1/3, 1: 2/3}).counts_by_altitude(3)[2]
        {0: 1/9, 1: 2/9, 2: 4/9, 3: 2/9}
    """
    weights = _simple(steps)
    return _with_own_steps(weights, _redirected(weights, abs), start, end)._of_length(length)


@catalogued
def Absorbing(
    steps: Any = (-1, 1), start: int = 1, end: int | None = None, *, length: int | None = None
) -> Any:
    r"""
    Return the walks with an absorbing floor: a step to 0 or below lands on 0, and the walk stays.

    It stays by level steps of weight 1. So with probabilities and ``end=0``, ``count(n)`` is the
    probability of ruin by the time `n`. Walks that are killed at the floor are ``meanders``. The
    arguments are those of :func:`Reflecting`.

    EXAMPLES::

        sage: from sage_lattice import step_sets
        sage: step_sets.Absorbing({-1: 1/2, 1: 1/2}, start=1, end=0).counts(6)
        [0, 1/2, 1/2, 5/8, 5/8, 11/16]
    """
    weights = _simple(steps)
    rows = _redirected(weights, lambda altitude: 0)
    return _with_own_steps(weights, [{0: 1}, *rows[1:]], start, end)._of_length(length)


@catalogued
def Boundary(
    steps: Any, on_floor: Any, start: int = 0, end: int | None = None, *, length: int | None = None
) -> Any:
    r"""
    Return the meanders that take other steps on the floor than above it.

    A step that would land below the floor is not taken. The steps ``on_floor`` have the same form
    as ``steps``, and the other arguments are those of :func:`Reflecting`.

    EXAMPLES:

    A fair walk that leaves the floor with the probability 1/4, and is otherwise killed::

        sage: from sage_lattice import step_sets
        sage: step_sets.Boundary({-1: 1/2, 1: 1/2}, {1: 1/4}, end=0).counts(5)
        [1, 0, 1/8, 0, 3/64]
    """
    return _with_own_steps(_simple(steps), [_simple(on_floor)], start, end)._of_length(length)


#: Weights by rise.
_Rises = dict[int, Weight]


def _simple(steps: Any) -> _Rises:
    law = StepSet(steps)._law
    if not law.is_simple or law.is_named:
        raise ValueError(
            "this floor needs finitely many steps of length 1, without names; for others, call "
            'avoiding() and marking() with patterns such as "<0>U"'
        )
    return law.rises()


def _redirected(weights: _Rises, landing: Callable[[int], int]) -> list[_Rises]:
    """The steps from each low altitude, if a step to y < 0 lands on ``landing(y)``."""
    return [
        joined_by_key(
            (rise if y + rise >= 0 else landing(y + rise) - y, w) for rise, w in weights.items()
        )
        for y in range(-min(weights, default=0))
    ]


def _with_own_steps(bulk: _Rises, rows: list[_Rises], start: int, end: int | None) -> Walks:
    """The meanders with the steps ``rows[y]`` from the altitude y, and ``bulk`` above these."""
    weights, marks = {}, []
    for rise in sorted(set(bulk).union(*rows)):
        # The altitudes from which the step stays above the floor, by its weight there.
        low = {y: row.get(rise, 0) for y, row in enumerate(rows) if y + rise >= 0}
        weights[rise] = bulk.get(rise, 0)
        if any(weight != weights[rise] for weight in low.values()):
            letter = "H" if not rise else f"{'UD'[rise < 0]}_{abs(rise)}"
            marks += [(f"<{y}>{letter}", weight) for y, weight in low.items()]
            marks.append((f"<{len(rows)}..>{letter}", weights[rise]))
            weights[rise] = 1
    family = StepSet(weights).meanders(start, end)
    return family._with(patterns=tuple((text, read_weight(weight)) for text, weight in marks))


__all__ = sorted(
    name
    for name, entry in globals().items()
    if name[0].isupper() and getattr(entry, "__module__", "") == __name__
)
