r"""
Linear equations over a ring in which division is dear

The inverse of an element of an algebra is larger by a factor of the rank. So the unknowns are found
up to a common factor, as minors, block by block.
"""

from __future__ import annotations

from collections.abc import Callable, Hashable, Iterable, Iterator, Mapping, Sequence
from typing import NamedTuple

from sage_lattice.support.dense import total
from sage_lattice.support.progress import progress
from sage_lattice.support.types import Polynomial, PowerSeries

#: A homogeneous equation: the coefficients of some unknowns.
LinearForm = dict[Hashable, PowerSeries]


class Arithmetic(NamedTuple):
    r"""
    What the formula needs of a ring of series, beyond ``+``, ``-``, ``*`` and ``~``.

    EXAMPLES::

        sage: from sage_lattice.kernel.vectorial.cramer import Arithmetic
        sage: integers = Arithmetic(1, lambda terms: sum(map(prod, terms)), None, lambda _: None, 9)
        sage: integers.combination([(2, 3), (4, 5)])
        26
    """

    one: PowerSeries
    #: The sum of some series, each times a polynomial in `z` and the weights.
    combination: Callable[[Iterable[tuple[Polynomial, PowerSeries]]], PowerSeries]
    #: The unknown of some invertible coefficient of a row, or ``None`` if none is seen.
    pivot: Callable[[LinearForm], Hashable | None]
    #: The inverse of a nonzero series if it is small and quickly found, and otherwise ``None``.
    small_inverse: Callable[[PowerSeries], PowerSeries | None]
    #: The size to which elimination brings a block, before its many minors are taken.
    largest_block: int


def triangular_blocks(
    rows: Sequence[Mapping[Hashable, object]], constant: Hashable, sizes: Sequence[int]
) -> Iterator[tuple[list[int], list[Hashable]]]:
    r"""
    Yield the indices of the rows of each block of a square system, with the unknowns that are new.

    Each row stands for as many equations as ``sizes`` says. A block takes the rows with the fewest
    new unknowns, and ends as soon as it has as many equations as those.

    EXAMPLES::

        sage: from sage_lattice.kernel.vectorial.cramer import triangular_blocks
        sage: list(triangular_blocks([{"x": 2, "y": 1, "z": 5}, {"x": 1, 1: 1}], 1, [2, 1]))
        [([1], ['x']), ([0], ['y', 'z'])]
    """
    seen, pending = {constant}, list(range(len(rows)))
    while pending:
        block: list[int] = []
        new: list[Hashable] = []
        while not block or sum(sizes[i] for i in block) < len(new):
            block.append(index := min(pending, key=lambda i: len(rows[i].keys() - seen)))
            pending.remove(index)
            new += (x for x in rows[index] if x not in seen)
            seen.update(new)
        yield block, new


def proportions(rows: Sequence[LinearForm], constant: Hashable, ring: Arithmetic) -> LinearForm:
    r"""
    Return a multiple of the only solution in which the unknown ``constant`` is 1.

    There are as many equations as other unknowns.

    EXAMPLES::

        sage: from sage_lattice.kernel.vectorial.cramer import Arithmetic, proportions
        sage: integers = Arithmetic(1, None, None, lambda _: None, 9)
        sage: proportions([{"x": 2, "y": 1, 1: -4}, {"x": 1, "y": -1, 1: 1}], 1, integers)
        {1: -3, 'x': -3, 'y': -6}
    """
    values, zero = {constant: ring.one}, ring.one - ring.one
    for indices, unknowns in triangular_blocks(rows, constant, [1] * len(rows)):
        block = [
            {x: v for x, v in rows[i].items() if x not in values}
            | {constant: total((v * values[x] for x, v in rows[i].items() if x in values), zero)}
            for i in indices
        ]
        solution = _solved(block, [*unknowns, constant], ring)
        scale = solution.pop(constant)
        if len(block) < len(rows) and (inverse := ring.small_inverse(scale)) is not None:
            values |= {x: value * inverse for x, value in solution.items()}
        else:
            values = {x: value * scale for x, value in values.items()} | solution
    return values


def _solved(rows: list[LinearForm], unknowns: list[Hashable], ring: Arithmetic) -> LinearForm:
    """A nonzero solution of n independent equations in n + 1 unknowns."""
    zero, eliminated = ring.one - ring.one, []
    for _ in progress(range(len(rows) - ring.largest_block), "solving in the kernel's factors"):
        chosen = ring.pivot({x: value for x, value in rows[-1].items() if x != unknowns[-1]})
        if chosen is None:
            break
        last = rows.pop()
        inverse = -~last.pop(chosen)
        form = {x: value * inverse for x, value in last.items()}
        for row in rows:
            if (factor := row.pop(chosen, None)) is not None:
                row.update({x: row.get(x, zero) + factor * value for x, value in form.items()})
        unknowns = [x for x in unknowns if x != chosen]
        eliminated.append((chosen, form))
    # The minors of the first rows, by the bit mask of their columns.
    minors = {0: ring.one}
    for row in progress(rows, "solving in the kernel's factors"):
        larger: dict[int, PowerSeries] = {}
        for mask, minor in minors.items():
            for j, x in enumerate(unknowns):
                if x in row and not mask >> j & 1:
                    term = -(minor * row[x]) if (mask >> j).bit_count() % 2 else minor * row[x]
                    key = mask | 1 << j
                    larger[key] = larger[key] + term if key in larger else term
        minors = larger
    everything, solution = (1 << len(unknowns)) - 1, {}
    for j, x in enumerate(unknowns):
        minor = minors.get(everything ^ 1 << j, zero)
        solution[x] = -minor if (len(rows) - j) % 2 else minor
    for chosen, form in reversed(eliminated):
        solution[chosen] = total((value * solution[x] for x, value in form.items()), zero)
    return solution
