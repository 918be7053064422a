r"""
Linear differential equations in Euler's operator, and their recurrences

With `\theta = x \, d/dx`, the operator `x^j \ell(\theta)` sends `x^n` to `\ell(n) x^{n+j}`. So an
equation in `\theta` turns into a recurrence by transposing its table of coefficients.
"""

from __future__ import annotations

from collections.abc import Sequence
from typing import Any, NamedTuple

from sage_lattice.algebraic.equations.bivariate import taylor_shift
from sage_lattice.algebraic.relations.coefficient_rings import CoefficientRing


class EulerEquation(NamedTuple):
    r"""
    The equation `\sum_k` ``coefficients[k]`` `\theta^k F =` ``side``.

    EXAMPLES::

        sage: from sage_lattice.algebraic.relations.coefficient_rings import CoefficientRing
        sage: from sage_lattice.algebraic.holonomic.euler_operators import EulerEquation
        sage: x = polygen(ZZ)
        sage: EulerEquation(CoefficientRing(QQ), [2*x - 1, 4*x - 1], -x^0).side
        -1
    """

    ring: CoefficientRing
    coefficients: list[Any]
    side: Any

    def differentiated(self) -> EulerEquation:
        r"""
        Apply `\theta` to both sides.

        EXAMPLES::

            sage: from sage_lattice.algebraic.relations.coefficient_rings import CoefficientRing
            sage: from sage_lattice.algebraic.holonomic.euler_operators import EulerEquation
            sage: x = polygen(ZZ)
            sage: EulerEquation(CoefficientRing(QQ), [1 - x], x).differentiated()[1:]
            ([-x, -x + 1], x)
        """
        ring, old = self.ring, self.coefficients
        pairs = zip([*old, ring.zero], [ring.zero, *old], strict=True)
        return EulerEquation(ring, [ring.theta(a) + b for a, b in pairs], ring.theta(self.side))

    def without(self, position: int) -> EulerEquation:
        r"""
        Combine the equation and its derivative so that one term vanishes.

        The ``position`` is that of a coefficient, or `-1` for the right-hand side. The result is
        primitive, which removes the apparent singularities that one more order can remove.

        EXAMPLES::

            sage: from sage_lattice.algebraic.relations.coefficient_rings import CoefficientRing
            sage: from sage_lattice.algebraic.holonomic.euler_operators import EulerEquation
            sage: x = polygen(ZZ)
            sage: EulerEquation(CoefficientRing(QQ), [1 - x], x).without(-1)[1:]
            ([1, x - 1], 0)
        """
        ring, higher = self.ring, self.differentiated()
        lower = [self.side, *self.coefficients, ring.zero]
        upper = [higher.side, *higher.coefficients]
        mine, theirs = ring.primitive([lower[position + 1], upper[position + 1]])
        side, *coefficients = ring.primitive(
            mine * b - theirs * a for a, b in zip(lower, upper, strict=True)
        )
        return EulerEquation(ring, coefficients, side)

    def spread(self, period: int, offset: int) -> EulerEquation:
        r"""
        Return the equation of `x^{offset} F(x^{period})`.

        EXAMPLES::

            sage: from sage_lattice.algebraic.relations.coefficient_rings import CoefficientRing
            sage: from sage_lattice.algebraic.holonomic.euler_operators import EulerEquation
            sage: x = polygen(ZZ)
            sage: EulerEquation(CoefficientRing(QQ), [2*x - 1, 4*x - 1], -x^0).spread(2, 1)[1:]
            ([-1, 4*x^2 - 1], -2*x)
        """
        if period == 1 and offset == 0:
            return self
        ring, order = self.ring, len(self.coefficients) - 1
        # Put (theta - offset)/period for theta, and clear the denominator.
        scaled = [q * period ** (order - k) for k, q in enumerate(self.coefficients)]
        shifted, power = taylor_shift(scaled, -offset), ring.x**period
        side = period**order * ring.x**offset * ring.composed(self.side, power)
        return EulerEquation(ring, [ring.composed(q, power) for q in shifted], side)

    def in_derivatives(self) -> tuple[list[Any], Any]:
        r"""
        Return the coprime coefficients of `F, F', F'', \dots`, and the right-hand side.

        EXAMPLES::

            sage: from sage_lattice.algebraic.relations.coefficient_rings import CoefficientRing
            sage: from sage_lattice.algebraic.holonomic.euler_operators import EulerEquation
            sage: x = polygen(ZZ)
            sage: EulerEquation(CoefficientRing(QQ), [x, 0*x, x^0], 0*x).in_derivatives()
            ([1, 1, x], 0)
        """
        ring = self.ring
        # Dividing by theta, theta - 1, ... gives the coefficients of its falling powers x^j D^j.
        result = list(self.coefficients)
        for j in range(1, len(result)):
            for k in reversed(range(j, len(result) - 1)):
                result[k] += j * result[k + 1]
        side, *result = ring.primitive([self.side, *(q * ring.x**j for j, q in enumerate(result))])
        return result, side

    def recurrence(self) -> list[Any]:
        r"""
        Return `p_0, \dots, p_r` such that `\sum p_i(n) a(n + i)` is the coefficient of `x^{n + J}`
        in the left-hand side, where `J` is the degree of the coefficients.

        EXAMPLES::

            sage: from sage_lattice.algebraic.relations.coefficient_rings import CoefficientRing
            sage: from sage_lattice.algebraic.holonomic.euler_operators import EulerEquation
            sage: x = polygen(ZZ)
            sage: EulerEquation(CoefficientRing(QQ), [2*x - 1, 4*x - 1], -x^0).recurrence()
            [4*x + 2, -x - 2]
        """
        ring = self.ring
        size = max(map(ring.degree, self.coefficients)) + 1
        table = list(zip(*(ring.split(q, size) for q in self.coefficients), strict=True))
        result = [ring.composed(ring.joined(row), ring.x + i) for i, row in enumerate(table[::-1])]
        while not result[-1]:
            result.pop()
        return result


def from_derivatives(
    ring: CoefficientRing, coefficients: Sequence[Any], side: Any
) -> EulerEquation:
    r"""
    Write `\sum_k` ``coefficients[k]`` `F^{(k)} =` ``side`` in `\theta`, times `x^r` in order `r`.

    EXAMPLES::

        sage: from sage_lattice.algebraic.relations.coefficient_rings import CoefficientRing
        sage: from sage_lattice.algebraic.holonomic.euler_operators import from_derivatives
        sage: x = polygen(ZZ)
        sage: from_derivatives(CoefficientRing(QQ), [x^0, x^0, x], 0*x)[1:]
        ([x^2, 0, x], 0)
    """
    order = len(coefficients) - 1
    result: list[Any] = []
    for k in reversed(range(order + 1)):
        pairs = zip([ring.zero, *result], [*result, ring.zero], strict=True)
        result = [a - k * b for a, b in pairs]
        result[0] += coefficients[k] * ring.x ** (order - k)
    return EulerEquation(ring, result, side * ring.x**order)


def common_right_divisor(ring: CoefficientRing, first: list[Any], second: list[Any]) -> list[Any]:
    r"""
    Return the greatest common right divisor of two recurrence operators, by Euclid's algorithm.

    The shift counts as invertible. A sequence that satisfies both recurrences for all large `n`
    satisfies the result for all large `n`.

    EXAMPLES::

        sage: from sage_lattice.algebraic.relations.coefficient_rings import CoefficientRing
        sage: from sage_lattice.algebraic.holonomic.euler_operators import common_right_divisor
        sage: n = polygen(ZZ)
        sage: common_right_divisor(CoefficientRing(QQ), [n^0, -2*n^0, n^0], [n + 3, 0*n, -n - 1])
        [-x - 2, x + 1]
    """
    first, second = trimmed(ring, first), trimmed(ring, second)
    while first and second:
        if len(first) < len(second):
            first, second = second, first
        gap = len(first) - len(second)
        shifted = [ring.zero] * gap + [ring.composed(p, ring.x + gap) for p in second]
        mine, theirs = ring.primitive([first[-1], shifted[-1]])
        pairs = zip(first[:-1], shifted, strict=False)
        first = trimmed(ring, [a * theirs - b * mine for a, b in pairs])
    return first or second


def trimmed(ring: CoefficientRing, operator: list[Any]) -> list[Any]:
    r"""
    Return the primitive operator, shifted so that neither its first nor its last coefficient is 0.

    EXAMPLES::

        sage: from sage_lattice.algebraic.holonomic.euler_operators import trimmed
        sage: from sage_lattice.algebraic.relations.coefficient_rings import CoefficientRing
        sage: n = polygen(ZZ)
        sage: trimmed(CoefficientRing(QQ), [0*n, 2*n, 2*n + 2, 0*n])
        [x - 1, x]
    """
    nonzero = [i for i, p in enumerate(operator) if p]
    if not nonzero:
        return []
    low, high = nonzero[0], nonzero[-1]
    return ring.primitive(ring.composed(p, ring.x - low) for p in operator[low : high + 1])
