r"""
A shorter recurrence, by removing simple apparent singularities at once

Let `L F = g` have the leading coefficient `A T`, with `A` squarefree and prime to `x T`, and let
`A` divide all coefficients of `(\theta + w) L` and `(\theta + w) g` for some `w`. A rational
`y(x, n)` turns the equation into a relation between coefficients:

.. MATH:: [x^n] \, y \, L F = [x^n] \, M F, \qquad M = \sum_k (n - \theta)^k (q_k y).

The multipliers `y = Y / A^2` with

.. MATH:: \theta A \, (\theta Y - n Y) \equiv (\theta^2 A + w \, \theta A) \, Y \pmod A

are those of the left multiples of `A^{-1} (\theta + w)` and of polynomial operators. So for them
`M` is a polynomial, and `[x^n] M F = 0` for large `n`. If `\deg_x Y \leq \deg A`, this recurrence
is shorter by `\deg A` than that of `L`.

Here `Y` is guessed modulo primes, and the congruence is then checked over the integers.
"""

from __future__ import annotations

from itertools import islice
from random import Random
from typing import Any

import numpy as np
from sage.rings.finite_rings.finite_field_constructor import GF
from sage.rings.polynomial.polynomial_ring_constructor import PolynomialRing
from sage.rings.rational_field import QQ

from sage_lattice.algebraic.holonomic.euler_operators import EulerEquation, trimmed
from sage_lattice.algebraic.relations.modular_arrays import (
    IntegerTable,
    integer_multiple,
    matrix_product,
    primes_for,
)
from sage_lattice.support.progress import progress


def desingularised_recurrence(equation: EulerEquation) -> list[Any]:
    r"""
    Return a recurrence, valid for large `n`, for an equation of positive order over the integers.

    EXAMPLES:

    The series `\sqrt{1 - 4x} (1 + x)` has an apparent singularity at `-1`::

        sage: from sage_lattice.algebraic.relations.coefficient_rings import CoefficientRing
        sage: from sage_lattice.algebraic.holonomic.desingularisation import desingularised_recurrence
        sage: from sage_lattice.algebraic.holonomic.euler_operators import EulerEquation
        sage: x = polygen(ZZ)
        sage: equation = EulerEquation(CoefficientRing(QQ), [x + 6*x^2, (1 + x)*(1 - 4*x)], 0*x)
        sage: equation.recurrence()
        [-4*x + 6, -3*x - 2, x + 2]
        sage: desingularised_recurrence(equation)
        [-20*x^2 + 34*x - 6, 5*x^2 - x - 6]
    """
    ring = equation.ring
    coefficients = equation.coefficients
    low = min(q.valuation() for q in coefficients if q)
    apparent, pull, push = _apparent_part(equation)
    multiplier = _Pencil(apparent, pull, push).solution() if apparent.degree() > 0 else None
    if multiplier is None:
        return equation.recurrence()
    product = _adjoint_image([q.shift(-low) for q in coefficients], apparent, multiplier)
    return trimmed(ring, [m(ring.x + len(product) - 1) for m in reversed(product)])


def _apparent_part(equation: EulerEquation) -> tuple[Any, Any, Any]:
    """The polynomial A, and the congruence as pull * (theta Y - n Y) = push * Y."""
    ring, lead, higher = equation.ring, equation.coefficients[-1], equation.differentiated()
    # At a simple apparent singularity the next coefficient is congruent to -theta(lead), and so
    # w = value / theta(lead).
    slope, value = ring.theta(lead), higher.coefficients[-3]
    apparent = lead.gcd(higher.coefficients[-2])
    while (repeated := apparent.gcd(slope)).degree() > 0:
        apparent //= repeated
    pairs = zip(
        [equation.side, *equation.coefficients],
        [higher.side, *higher.coefficients[:-1]],
        strict=True,
    )
    for lower, upper in pairs:
        minor = slope * upper + value * lower
        if minor // apparent * apparent != minor:
            apparent = apparent.gcd(minor)
        apparent //= apparent.content()
    rest, slope = lead // apparent, ring.theta(apparent)
    return apparent, rest * slope, rest * ring.theta(slope) + value


class _Pencil:
    """The congruence for Y, which is (n - C) Y_0 = c(n) theta(A) in Y = c(n) A + Y_0."""

    def __init__(self, apparent: Any, pull: Any, push: Any) -> None:
        self.apparent, self.pull, self.push = apparent, pull, push
        self.size = int(apparent.degree())
        self.table = IntegerTable([apparent, pull, push])

    def solution(self) -> list[Any] | None:
        """The coefficients of the powers of n in Y, as integer polynomials in x, or None."""
        bits = max(c.nbits() for f in (self.apparent, self.pull, self.push) for c in f)
        primes = islice(primes_for(1), 20 + self.size * (bits + 32))
        images: dict[int, Any] = {}
        attempt = 3
        for p in progress(primes, "shortening the recurrence"):
            image = self.image(p)
            degree = len(next(iter(images.values()), ()))
            if image is None or len(image) < degree:
                continue
            if len(image) > degree:
                images.clear()
            images[p] = image
            if len(images) >= attempt:
                attempt = len(images) + 2 + attempt // 8
                if rows := integer_multiple(images):
                    multiplier = list(map(self.apparent.parent(), rows))
                    if self.holds(multiplier):
                        return multiplier
        return None

    def image(self, p: int) -> Any:
        """Y modulo p, with c monic, by Wiedemann's algorithm; or None for an unlucky prime."""
        line = PolynomialRing(GF(p), "x")
        modulus, pull, push = map(line, self.table.modulo(p).tolist())
        unit, inverse, _ = pull.xgcd(modulus)
        if modulus.degree() < self.size or unit != 1:
            return None
        monic, factor = (_array(f, self.size) for f in (modulus.monic(), push * inverse % modulus))
        operator = np.diag(np.arange(self.size))
        for i in range(self.size):
            operator[:, i] -= factor
            factor = (np.concatenate([[0], factor[:-1]]) - factor[-1] * monic) % p
        operator %= p
        krylov = np.zeros((2 * self.size, self.size + 1), dtype=np.int64)
        krylov[0, :-1] = _array(modulus.derivative().shift(1) % modulus, self.size)
        for k in range(1, len(krylov)):
            krylov[k, :-1] = matrix_product(operator, krylov[k - 1, :-1, None], p)[:, 0]
        projection = np.array(Random(p).choices(range(p), k=self.size + 1))
        sequence = line(matrix_product(krylov, projection[:, None], p)[:, 0].tolist())
        order = line.gen() ** len(krylov)
        top, bottom = sequence.rational_reconstruction(order, self.size - 1, self.size)
        degree = max(top.degree() + 1, bottom.degree())
        minimal = _array(bottom.reverse(degree).monic(), 2 * degree + 1)
        # The coefficient of n^k is c_k A + sum_j c_(k + 1 + j) C^j theta(A).
        basis = np.vstack([_array(modulus, self.size + 1), krylov[:degree]])
        indices = np.arange(degree + 1)
        return matrix_product(minimal[indices[:, None] + indices], basis, p)

    def holds(self, multiplier: list[Any]) -> bool:
        zero = self.apparent.parent().zero()
        pairs = zip([*multiplier, zero], [zero, *multiplier], strict=True)
        for current, previous in progress(pairs, "certifying the recurrence", len(multiplier) + 1):
            value = self.pull * (current._derivative().shift(1) - previous) - self.push * current
            if value // self.apparent * self.apparent != value:
                return False
        return any(multiplier)


def _array(polynomial: Any, size: int) -> Any:
    return np.array([int(c) for c in polynomial.padded_list(size)[:size]], dtype=np.int64)


def _adjoint_image(coefficients: list[Any], apparent: Any, multiplier: list[Any]) -> list[Any]:
    """The coefficients in x of M, from the series of Y / A^2; by Gauss's lemma they are integral."""
    line = apparent.parent().change_ring(QQ)
    size = max(q.degree() for q in coefficients) - apparent.degree() + 1
    inverse = line(apparent**2).inverse_series_trunc(size)
    rows = [line(row)._mul_trunc_(inverse, size) for row in multiplier]
    series = [line([row[j] for row in rows]) for j in range(size)]
    symbols = [line([q[j] for q in coefficients]) for j in range(size)]
    return [
        apparent.parent()(sum(series[j] * symbols[i - j](line.gen() - i) for j in range(i + 1)))
        for i in range(size)
    ]
