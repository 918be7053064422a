r"""
Power series that solve a polynomial equation

A *branch* of `P(z, F)` is a power series `f` over the field of the coefficients with
`P(z, f) = 0`. Polynomials lie in rings `K[z, F]`, where `K` is the ``field`` of a
:class:`~sage_lattice.algebraic.equations.weight_fields.Domain`.
"""

from __future__ import annotations

from collections.abc import Callable, Iterator, Sequence
from itertools import pairwise
from typing import Any

from sage.matrix.constructor import matrix
from sage.rings.polynomial.polynomial_ring_constructor import PolynomialRing
from sage.rings.rational_field import QQ

from sage_lattice.algebraic.equations.bivariate import (
    by_powers,
    can_factor,
    evaluate,
    from_powers,
    irreducible_factors,
    normalised,
    possible_degrees,
    squarefree_part,
    taylor_shift,
)
from sage_lattice.algebraic.equations.weight_fields import Domain
from sage_lattice.support.progress import progress
from sage_lattice.support.types import Number, Polynomial

FirstTerms = Callable[[int], Sequence[Any]]


def vanishing_factor(polynomial: Any, terms: FirstTerms) -> Any:
    r"""
    Return the minimal polynomial of a power series, given a nonzero multiple of it.

    INPUT:

    - ``polynomial`` -- a polynomial in `(z, F)` that is known to vanish at the series
    - ``terms`` -- a function that returns the first `N` coefficients of the series

    OUTPUT: an irreducible polynomial in `K[z, F]`, as by
    :func:`~sage_lattice.algebraic.equations.bivariate.normalised`

    One of the irreducible factors vanishes at the series. Every other one is seen not to, by a
    nonzero coefficient of its value.

    EXAMPLES::

        sage: from sage_lattice.algebraic.equations.branches import vanishing_factor
        sage: z, F = QQ['z, F'].gens()
        sage: catalan = lambda N: [catalan_number(n) for n in range(N)]
        sage: vanishing_factor((1 - F + z*F^2)^2 * (1 - F + z*F^2 + z^30) / 7, catalan)
        z*F^2 - F + 1
    """
    weights = polynomial.monomial_coefficients().values()
    polynomial = Domain(polynomial.base_ring(), weights).equation(polynomial)
    if polynomial.degree(polynomial.parent().gen(1)) < 1:
        raise ValueError(f"the equation {polynomial} does not involve F")
    field = polynomial.base_ring()
    line = PolynomialRing(field, "z")

    def series(size: int) -> Any:
        return line([field(term) for term in terms(size)])

    if not can_factor(field):
        return _smallest_relation(normalised(polynomial), series)
    candidates = [(factor, by_powers(factor)) for factor in irreducible_factors(polynomial)]
    size = 4
    while len(candidates) > 1:
        prefix = series(size)
        candidates = [pair for pair in candidates if not evaluate(pair[1], prefix, size)]
        size += size // 2
    if not candidates:
        raise ArithmeticError("the polynomial does not vanish at the series")
    return candidates[0][0]


def _smallest_relation(polynomial: Any, series: Callable[[int], Any]) -> Any:
    r"""
    Find the minimal polynomial by Hermite-Pade approximation, where Sage cannot factor.

    The minimal polynomial has degree at most ``height`` in `z`. A degree in `F` is ruled out
    when no such relation holds to some order. A relation that holds past the degree of its
    resultant with the minimal polynomial is a multiple of it.
    """
    height, top = map(int, polynomial.degrees())
    degrees = sorted(possible_degrees(polynomial) - {0, top})
    while degrees:  # from the top, as one failure there proves irreducibility
        degree = degrees.pop()
        enough = height * (degree + top) + 1
        short = min(enough, (degree + 1) * (height + 1) + 4)
        relations = _relations(series(short), short, degree, height)
        relations = relations and _relations(series(enough), enough, degree, height)
        if not relations:
            break
        polynomial = normalised(min(relations, key=lambda relation: relation.degrees()[::-1]))
        height, top = map(int, polynomial.degrees())
        degrees = [d for d in degrees if d < top]
    return polynomial


def _relations(series: Any, order: int, degree: int, height: int) -> list[Any]:
    """The rows of a minimal approximant basis for the powers of ``series`` that are low enough."""
    powers = [series.parent().one()]
    for _ in range(degree):
        powers.append(powers[-1]._mul_trunc_(series, order))
    basis = matrix(degree + 1, 1, powers).minimal_approximant_basis(order)
    return [from_powers(list(row)) for row in basis if max(c.degree() for c in row) <= height]


def matching_branches(polynomial: Any, prefix: Sequence[Any]) -> list[tuple[Any, list[Any]]]:
    r"""
    Return every branch of ``polynomial`` whose coefficients start with ``prefix``.

    OUTPUT: a list of pairs, each a minimal polynomial and a list that holds its
    :func:`separating_terms`

    ALGORITHM:

    Substitute `F = t(z) + z^n G` for the `n` terms `t` found so far, and divide by the largest
    power of `z`. At `z = 0`, the roots in `G` are the possible next terms. A simple root extends
    to exactly one branch by Hensel's lemma; at a multiple root the search goes on. It ends
    because the factors are separable. An inseparable irreducible factor has no branch, as
    `K((z))` is separable over `K(z)`.

    EXAMPLES::

        sage: from sage_lattice.algebraic.equations.branches import matching_branches
        sage: z, F = QQ['z, F'].gens()
        sage: matching_branches((F^2 - z^2 - z^3) * (F^2 - z), [0])
        [(-z^3 - z^2 + F^2, [0, -1]), (-z^3 - z^2 + F^2, [0, 1])]
    """
    factored = can_factor(polynomial.base_ring())
    factors = irreducible_factors(polynomial) if factored else [squarefree_part(polynomial)]
    branches = []
    for factor in factors:
        if not factor.derivative(factor.parent().gen(1)):
            continue
        for terms in _continuations(by_powers(factor), list(prefix)):
            minimal = factor
            if not factored:
                minimal = vanishing_factor(factor, lambda n: newton_terms(factor, terms, n))  # noqa: B023
            branches.append((minimal, terms))
    return branches


def _continuations(rows: list[Any], prefix: list[Any]) -> Iterator[list[Any]]:
    stack: list[tuple[list[Any], list[Any], int]] = [(rows, [], 0)]
    while stack:
        rows, terms, removed = stack.pop()
        shift = min(row.valuation() for row in rows if row)
        rows = [row.shift(-shift) for row in rows]
        edge = rows[0].parent()([row[0] for row in rows])
        if len(terms) < len(prefix):
            given = prefix[len(terms)]
            roots = [] if edge(given) else [given]
        else:
            roots = field_roots(edge)
        for root in roots:
            if not edge.derivative()(root):
                shifted = taylor_shift(rows, root) if root else rows
                scaled = [row.shift(j) for j, row in enumerate(shifted)]
                stack.append((scaled, [*terms, root], removed + shift))
                continue
            tail = prefix[len(terms) :]
            order = removed + shift - len(terms)  # that of the derivative at this branch
            size = max(len(tail), order + 1 - len(terms), 1)
            rest = newton_terms(from_powers(rows), [root], size)
            if rest[: len(tail)] == tail:
                yield terms + rest


def field_roots(polynomial: Any) -> list[Any]:
    r"""
    Return the distinct roots of a nonzero univariate polynomial in the field of its coefficients.

    EXAMPLES::

        sage: from sage_lattice.algebraic.equations.branches import field_roots
        sage: K = QQ['a, b'].fraction_field(); a, b = K.gens(); x = polygen(K)
        sage: field_roots((x^2 - a) * (b*x - a)^2)
        [a/b]
    """
    if polynomial.degree() < 2:
        return [-polynomial[0] / polynomial[1]] if polynomial.degree() == 1 else []
    if not hasattr(polynomial.base_ring(), "ring"):
        return sorted(polynomial.roots(multiplicities=False), key=str)
    line = polynomial.parent()
    factors = irreducible_factors(from_powers([line(c) for c in polynomial]))
    return [-rows[0][0] / rows[1][0] for rows in map(by_powers, factors) if len(rows) == 2]


def separating_terms(polynomial: Any, terms: FirstTerms) -> list[Any]:
    r"""
    Return the first `v + 1` terms of a simple branch `f`, where `v` is the order of `P_F(z, f)`.

    No other root of ``polynomial`` starts with them, and Newton's iteration converges from them.

    EXAMPLES::

        sage: from sage_lattice.algebraic.equations.branches import separating_terms
        sage: z, F = QQ['z, F'].gens()
        sage: separating_terms((F - z)^2 - z^6, lambda N: ([0, 1, 0, 1] + [0] * N)[:N])
        [0, 1, 0, 1]
    """
    slope = by_powers(polynomial.derivative(polynomial.parent().gen(1)))
    height, degree = polynomial.degrees()
    size = 1
    while slope:
        prefix = slope[0].parent()(list(terms(size)))
        if value := evaluate(slope, prefix, size):
            return prefix.truncate(value.valuation() + 1).padded_list(value.valuation() + 1)
        if size > 2 * height * degree:  # past the degree of the discriminant
            break
        size += (size + 1) // 2
    raise ArithmeticError("the series is not a simple root of its equation")


def newton_terms(polynomial: Any, prefix: Sequence[Any], size: int) -> list[Any]:
    r"""
    Return ``size`` terms of the branch that starts with ``prefix``, by Newton's iteration.

    The ``prefix`` must hold the :func:`separating_terms`.

    EXAMPLES::

        sage: from sage_lattice.algebraic.equations.branches import newton_terms
        sage: z, F = QQ['z, F'].gens()
        sage: newton_terms(F^2 - z^2 - z^3, [0, -1], 6)
        [0, -1, -1/2, 1/8, -1/16, 5/128]
    """
    if size <= len(prefix):
        return list(prefix[:size])
    rows, field = by_powers(polynomial), polynomial.base_ring()
    series = newton_root(rows, rows[0].parent()(list(prefix)), len(prefix), size)
    return [field(term) for term in series.padded_list(size)]


def newton_root(rows: Sequence[Any], series: Any, known: int, size: int) -> Any:
    r"""
    Return a root of `\sum` ``rows[j]`` `F^j` modulo `z^{size}`, from ``known`` terms in ``series``.

    These terms must show the order `v` of the derivative in `F`, whose first term must be a unit. A
    step of Newton's iteration takes `n > v` correct terms to `2n - v`, in every characteristic.

    EXAMPLES::

        sage: from sage_lattice.algebraic.equations.branches import newton_root
        sage: z = polygen(ZZ, 'z')
        sage: newton_root([z^0, -z^0, z], z^0, 1, 5)
        14*z^4 + 5*z^3 + 2*z^2 + z + 1
    """
    first = evaluate([j * row for j, row in enumerate(rows)][1:], series, known)
    if not first:
        raise ArithmeticError("these terms do not separate the branch from the others")
    return newton_lift(rows, series, known, size, int(first.valuation())).truncate(size)


def newton_lift(
    rows: Sequence[Polynomial], series: Polynomial, known: int, size: int, order: int = 0
) -> Polynomial:
    r"""
    Return what :func:`newton_root` does, given the ``order`` `v` of the derivative.

    Only an exact zero is told from other numbers, so the coefficients may be balls.

    EXAMPLES::

        sage: from sage_lattice.algebraic.equations.branches import newton_lift
        sage: x = polygen(CBF)
        sage: [ZZ(c) for c in newton_lift([x^0, -x^0, x], x^0, 1, 6)]
        [1, 1, 2, 5, 14, 42]
    """
    slope = [j * row for j, row in enumerate(rows)][1:]
    for low, high in progress(newton_steps(known, size, order), "Newton's iteration"):
        gain = high - low
        if error := evaluate(rows, series, high + order) >> low + order:
            unit = evaluate(slope, series, gain + order) >> order
            series -= error._mul_trunc_(unit.inverse_series_trunc(gain), gain) << low
    return series


def newton_steps(known: int, size: int, loss: Number = 0) -> list[tuple[int, int]]:
    r"""
    Return the precisions before and after each step, if one takes `n` terms to `2n -` ``loss``.

    They are planned from the end, so that no step computes more than the next one needs.

    EXAMPLES::

        sage: from sage_lattice.algebraic.equations.branches import newton_steps
        sage: newton_steps(1, 9), newton_steps(3, 3)
        ([(1, 2), (2, 3), (3, 5), (5, 9)], [])
    """
    sizes = [size]
    while sizes[-1] > known:
        sizes.append(max(known, int((QQ(sizes[-1] + loss + 1) / 2).floor())))
    return list(pairwise(reversed(sizes)))
