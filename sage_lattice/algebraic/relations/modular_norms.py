r"""
The equation of a quotient in a finite algebra over `\QQ(z)`, modulo many primes

For the matrices `A` and `B` of two elements, `\det(A - F B)` vanishes at their quotient. Its
coefficients are far smaller than the numbers that exact elimination meets on the way. So it is
evaluated at many points modulo many primes. The exponents of `z` in the rows and columns bound
those in the determinant, and Hadamard's inequality bounds the coefficients. The points and the
primes suffice for these bounds, so nothing is guessed.
"""

from __future__ import annotations

from collections.abc import Callable, Sequence
from itertools import islice, product
from math import gcd, isqrt, prod
from operator import methodcaller
from random import Random
from typing import Any

import numpy as np
from sage.rings.rational_field import QQ

from sage_lattice.algebraic.equations.finite_algebra import Columns, FiniteAlgebra
from sage_lattice.algebraic.relations.coefficient_rings import CoefficientRing
from sage_lattice.algebraic.relations.modular_arrays import (
    Grid,
    IntegerTable,
    UnluckyPrime,
    inverses,
    lifted,
    power,
    primes_for,
)
from sage_lattice.support.limits import check_memory
from sage_lattice.support.progress import progress
from sage_lattice.support.types import Polynomial

# The matrices of one batch of points have about this many entries, which keeps them in the cache.
_BATCH_ENTRIES = 2**16
# So many primes in a row may be unlucky before the divisor is taken for a zero divisor.
_ATTEMPTS = 6
# The exponent of an entry that is zero.
_ABSENT = 10**9


def _flat(columns: Columns, denominator: Polynomial) -> list[Polynomial]:
    """The entries by rows and then the denominator, all times one number that makes them integral."""
    rank = len(columns)
    entries = {row * rank + j: entry for j, column in enumerate(columns) for row, entry in column}
    entries[rank * rank] = denominator
    return CoefficientRing(QQ).cleared([entries.get(i, ()) for i in range(rank * rank + 1)])


def _least_sum(pencil: Sequence[list[Polynomial]], exponent: Callable[[Polynomial], int]) -> int:
    """A lower bound on the sum of the exponents in a term of the determinant.

    Take the least exponent out of each column, and then out of each row; or the rows first.
    """
    table = [[int(exponent(entry)) if entry else _ABSENT for entry in flat[:-1]] for flat in pencil]
    costs = np.min(table, axis=0).reshape(isqrt(len(table[0])), -1)
    return max(int(c.min(0).sum() + (c - c.min(0)).min(1).sum()) for c in (costs, costs.T))


def _exponent_classes(
    top: Sequence[Polynomial], bottom: Sequence[Polynomial]
) -> tuple[int, list[int]]:
    """A period, and for each power of F the class of its exponents modulo that period.

    If an exponent in the entry (i, j) is congruent to a_i + b_j, plus a constant in the top matrix,
    then all the terms of the determinant with one power of F lie in one class.
    """
    rank = isqrt(len(top))
    rows, columns = {0: 0}, dict[int, int]()
    for _ in range(rank):
        for i, j in product(range(rank), repeat=2):
            if (entry := bottom[i * rank + j]) and i in rows:
                columns.setdefault(j, int(entry.valuation()) - rows[i])
            elif entry and j in columns:
                rows[i] = int(entry.valuation()) - columns[j]
        if len(rows) == len(columns) == rank:
            break
    else:
        return 1, [0] * (rank + 1)
    shifts, gaps = (
        {
            int(e) - rows[i] - columns[j]
            for i, j in product(rows, columns)
            for e in flat[i * rank + j].exponents()
        }
        for flat in (top, bottom)
    )
    shift, base = min(shifts, default=0), sum(rows.values()) + sum(columns.values())
    period = gcd(*gaps, *(other - shift for other in shifts)) or 1
    return period, [base + shift * (rank - k) for k in range(rank + 1)]


def _times(matrices: Any, vectors: Any, p: int) -> Any:
    # Fewer than 128 products of two residues add up within 63 bits.
    parts = (slice(low, low + 127) for low in range(0, vectors.shape[1], 127))
    return sum(np.einsum("nij,nj->ni", matrices[:, :, s], vectors[:, s]) % p for s in parts) % p


def _characteristic(matrices: Any, traces: Any, p: int) -> tuple[Any, Any]:
    """At each point, the characteristic polynomial from its top down, and the powers of the element."""
    points, rank = traces.shape
    powers = np.zeros((points, rank + 1, rank), dtype=np.int64)
    powers[:, 0, 0] = 1
    for k in range(rank):
        powers[:, k + 1] = _times(matrices, powers[:, k], p)
    sums, coefficients = _times(powers, traces, p), np.ones((points, rank + 1), dtype=np.int64)
    for k in range(1, rank + 1):  # Newton's identities
        value = _times(sums[:, None, k:0:-1], coefficients[:, :k], p)[:, 0]
        coefficients[:, k] = value * pow(-k, -1, p) % p
    return coefficients, powers


def _values(blocks: Sequence[Any], tree: Sequence[tuple[int, int]], p: int) -> Any:
    """The coefficients of det(F B - A) at some points, from the values of all the tables there."""
    rank = len(tree) + 1
    top, bottom, *generators = (
        np.ascontiguousarray(b[:-1].T).reshape(-1, rank, rank) for b in blocks[1:]
    )
    traces, *units = (
        blocks[0][:rank].T,
        *(inverses(b[-1], p)[:, None] for b in (blocks[0], *blocks[3:])),
    )
    traces = traces * units[0] % p
    # By Cayley and Hamilton, the inverse of the divisor is a polynomial in it.
    coefficients, powers = _characteristic(bottom, traces, p)
    adjugate = _times(powers[:, rank - 1 :: -1].swapaxes(1, 2), coefficients[:, :rank], p)
    columns = [_times(top, adjugate, p) * inverses(-coefficients[:, rank] % p, p)[:, None] % p]
    for parent, index in tree:
        columns.append(_times(generators[index], columns[parent], p) * units[index + 1] % p)
    monic = _characteristic(np.stack(columns, axis=2), traces, p)[0]
    return (monic[:, ::-1] * coefficients[:, rank:] % p).T


def quotient_equation(
    algebra: FiniteAlgebra, top: Columns, bottom: Columns
) -> list[Polynomial] | None:
    r"""
    Return the coefficients in `F` of a polynomial that vanishes at a quotient of two elements.

    They are given by their matrices. The answer is ``None`` if the divisor seems to be no unit.

    EXAMPLES::

        sage: from sage_lattice.algebraic.relations.modular_norms import quotient_equation
        sage: from sage_lattice.kernel.factors.algebraic_factors import AlgebraicFactorisation
        sage: z = polygen(QQ, 'z')
        sage: factors = AlgebraicFactorisation([-z, z^0, -z], 1)
        sage: constant, one = (element.matrix()[0] for element in factors.small)
        sage: quotient_equation(factors.algebra, one, constant)
        [1, 1, z^2]
    """
    rank, line = algebra.rank, algebra.scalars.ring
    pencil = [_flat(columns, line.one()) for columns in (top, bottom)]
    lowest = _least_sum(pencil, methodcaller("valuation"))
    size = 1 - _least_sum(pencil, lambda f: -f.degree()) - lowest
    if size < 1:  # the determinant has no term
        return None
    # Less its lowest power of z, each coefficient is a polynomial in z^period, whose values repeat.
    period, classes = _exponent_classes(*pencil)
    lows = [lowest + (residue - lowest) % period for residue in classes]
    if period > 1:  # a square is the exact size of its grid
        size = (-(-(isqrt(size - 1) + 1) // period) * period) ** 2
    sizes = [int(sum(map(abs, f)) + sum(map(abs, g))) for f, g in zip(*pencil, strict=True)]
    bound = 2 * prod(isqrt(sum(s * s for s in sizes[j:-1:rank])) + 1 for j in range(rank))
    check_memory(
        rank * size * bound.bit_length(), f"an equation of degree {rank}", "counts(N) needs none"
    )

    traces, denominator = algebra.traces
    # The table of the traces also gives the points themselves.
    first = CoefficientRing(QQ).cleared([*traces, line.gen() * denominator, denominator])
    tables = list(map(IntegerTable, [first, *pencil, *(_flat(*m) for m in algebra.matrices)]))
    images: dict[int, Any] = {}
    primes, random, batch = (
        primes_for(size),
        Random(0),
        max(16, _BATCH_ENTRIES // rank**2 // 16 * 16),
    )
    for _ in progress(range(bound.bit_length() // 27 + 1), "the equation modulo primes"):
        for p in islice(primes, _ATTEMPTS):
            grid, residues = Grid(p, size, random), [table.modulo(p) for table in tables]
            try:
                parts = []
                for low in range(0, grid.size // period, batch):
                    part = slice(low, min(low + batch, grid.size // period))
                    blocks = [grid.evaluate([block], part)[0] % p for block in residues]
                    unit = blocks[0][-1] * inverses(blocks[0][-2], p) % p
                    parts.append(np.vstack([_values(blocks, algebra.tree, p), unit]))
            except UnluckyPrime:
                continue
            *rows, unit = np.hstack(parts)
            shifted = [
                row * power(unit, low % (p - 1), p) % p for row, low in zip(rows, lows, strict=True)
            ]
            images[p] = grid.interpolate(np.tile(shifted, period))[:, :size]
            break
        else:
            return None
    if prod(images) <= bound:
        return None
    ratio, least = pencil[1][-1][0] / pencil[0][-1][0], min(lows)
    return [
        line(row).shift(low - least) / ratio**k
        for k, (row, low) in enumerate(zip(lifted(images), lows, strict=True))
    ]
