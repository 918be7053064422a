r"""
Zeilberger's algorithm, as a search: the caller checks what it finds
"""

from __future__ import annotations

from typing import Any

from sage.arith.functions import lcm
from sage.rings.polynomial.polynomial_ring_constructor import PolynomialRing
from sage.rings.rational_field import QQ

from sage_lattice.algebraic.relations.coefficient_rings import CoefficientRing
from sage_lattice.formulas.telescoping.regions import PLANE, K, X
from sage_lattice.formulas.telescoping.terms import FIELD, Kernel, moved
from sage_lattice.formulas.telescoping.trees import UnsupportedError
from sage_lattice.support.types import Polynomial

LINE = PolynomialRing(QQ, "x")

_MAX_ORDER = 8
_MAX_DEGREE = 50


def telescoper(kernel: Kernel, function: Any) -> tuple[list[Polynomial], Any]:
    r"""
    Return `p_i` and `R` with `\sum_i p_i(x) H(x + i, k) = G(x, k + 1) - G(x, k)`.

    Here `H` is ``function`` times the kernel, and `G` is `R` times the kernel.

    EXAMPLES::

        sage: from sage_lattice.formulas.telescoping.zeilberger import FIELD, K, Kernel, X, telescoper
        sage: binomial = Kernel(gammas=frozenset([(X + 1, 1), (K + 1, -1), (X - K + 1, -1)]))
        sage: p, R = telescoper(binomial, FIELD(1))
        sage: p[0]/p[1]
        -2
    """
    shifts = []
    for order in range(_MAX_ORDER + 1):
        shifts.append(moved(function, X + order, K) * kernel.ratio(order, 0))
        below = lcm([shift.denominator() for shift in shifts])
        # Shifts between a and b stay: that may raise the order, but keeps the degrees low.
        ratio = kernel.ratio(0, 1) * below / below(X, K + 1)
        a, b = ratio.numerator(), ratio.denominator()(X, K - 1)
        sides = [shift.numerator() * (below // shift.denominator()) for shift in shifts]
        size = _degree_bound(a, b, max(side.degree(K) for side in sides)) + 1
        if size + max(a.degree(K), b.degree(K)) > _MAX_DEGREE:
            break
        images = [b * K**j - a * (K + 1) ** j for j in range(size)]
        if relation := _relation([*images, *sides], size):
            solution = sum(q * K**j for j, q in enumerate(relation[:size]))
            return relation[size:], FIELD(b * solution) / below
    raise UnsupportedError("no small telescoping certificate was found")


def _degree_bound(a: Polynomial, b: Polynomial, degree: int) -> int:
    """The degree in k of a solution y of a y(k + 1) - b y(k) = a polynomial of this degree."""
    top = max(a.degree(K), b.degree(K))
    if (a - b).degree(K) == top:
        return int(max(degree - top, -1))
    special = (b - a).coefficient({K: top - 1}) / a.coefficient({K: top}) if top else FIELD.zero()
    is_natural = special in QQ and QQ(special) in range(_MAX_DEGREE)
    return int(max(degree - top + 1, QQ(special) if is_natural else -1))


def _relation(polynomials: list[Polynomial], first: int) -> list[Polynomial]:
    """The first relation over QQ[x] that involves a polynomial from the index ``first`` on."""
    ring = CoefficientRing(QQ)
    height = max(p.degree(K) for p in polynomials) + 1
    pivots: dict[int, list[Polynomial]] = {}
    for index, polynomial in enumerate(polynomials):
        parts: list[dict[int, Any]] = [{} for _ in range(height)]
        for (i, j), coefficient in polynomial.dict().items():
            parts[height - 1 - j][i] = coefficient
        row = [*map(LINE, parts), *(LINE(int(i == index)) for i in range(len(polynomials)))]
        row = ring.cleared([p.list() for p in row])
        while (lead := next(i for i, p in enumerate(row) if p)) in pivots:
            pivot = pivots[lead]
            common = pivot[lead].gcd(row[lead])
            s, t = pivot[lead] // common, row[lead] // common
            row = [s * p - t * q for p, q in zip(row, pivot, strict=True)]
        row = ring.primitive(row)
        if max(p.degree() for p in row) > 4 * _MAX_DEGREE:
            raise UnsupportedError("no small telescoping certificate was found")
        if lead < height:
            pivots[lead] = row
        elif index >= first:
            return [PLANE(p(X)) for p in row[height:]]
    return []
