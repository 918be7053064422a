r"""
Algebraic series as diagonals of rational functions

If `G(0) = 0` and `Q(z, G) = 0` with `Q_G(0, 0) \neq 0`, then `G` is the diagonal of
`u^2 Q_G(tu, u) / Q(tu, u)`, by Furstenberg's theorem. Every algebraic series takes that form once
enough of its first terms are removed.
"""

from __future__ import annotations

from collections.abc import Callable
from itertools import count
from typing import Any

from sage.arith.functions import lcm
from sage.rings.fraction_field_element import FractionFieldElement
from sage.rings.polynomial.polynomial_ring_constructor import PolynomialRing

from sage_lattice.algebraic.equations.flat_ring import weight_names
from sage_lattice.algebraic.printing.names import free_names
from sage_lattice.support.arguments import as_natural
from sage_lattice.support.limits import check_memory
from sage_lattice.support.progress import progress
from sage_lattice.support.types import Polynomial


def fixed_point_form(polynomial: Any, terms: Callable[[int], list[Any]]) -> tuple[list[Any], Any]:
    r"""
    Return the terms up to some `z^k`, and `f` with `G = f(z, G)` for the rest `z^k G` of a series.

    The series has the minimal ``polynomial``, over a field, and starts with ``terms(N)``. The
    polynomial `f` has no constant term and no term `G`. It exists from the valuation of `P_F(z, F)`
    on, which is finite as the equation is irreducible and has a power series root.

    EXAMPLES::

        sage: from sage_lattice.algebraic.power_series.diagonals import fixed_point_form
        sage: R.<z, F> = QQ[]
        sage: fixed_point_form(z*F^2 - F + 1, lambda N: [catalan_number(n) for n in range(N)])
        ([1], z*F^2 + 2*z*F + z)
    """
    ring = polynomial.parent()
    z, rest = ring.gens()
    for size in count(1):
        head = terms(size)
        shifted = polynomial(z, head[-1] + rest).monomial_coefficients()
        content = min(i for i, _ in shifted)
        polynomial = ring({(i - content, j): c for (i, j), c in shifted.items()})
        if slope := polynomial.monomial_coefficient(rest):
            return head, rest - polynomial * ~slope
        polynomial = polynomial(z, z * rest)
    raise AssertionError("unreachable")


def as_diagonal(polynomial: Any, terms: Callable[[int], list[Any]]) -> Any:
    r"""
    Return a rational function whose diagonal is the series of :func:`fixed_point_form`.

    It is in lowest terms, since `Q(tu, u)/u` is irreducible as `Q` is, or is 1.

    EXAMPLES::

        sage: from sage_lattice.algebraic.power_series.diagonals import as_diagonal
        sage: R.<z, F> = QQ[]
        sage: as_diagonal(z + F^2 - F, lambda N: [0, 1, 1, 2][:N])
        (-2*u^2 + u)/(-t - u + 1)
    """
    head, right_side = fixed_point_form(polynomial, terms)
    field, rest = polynomial.base_ring(), polynomial.parent().gen(1)
    t, u = PolynomialRing(field, free_names("t u", field)).gens()
    equation, z = rest - right_side, t * u
    terms_of_q = equation.monomial_coefficients().items()
    bottom = t.parent()({(i, i + j - 1): c for (i, j), c in terms_of_q})  # Q(tu, u)/u
    tail = z ** (len(head) - 1) * u * equation.derivative(rest)(z, u)
    return coprime_quotient(sum(term * z**n for n, term in enumerate(head)) * bottom + tail, bottom)


def coprime_quotient(top: Polynomial, bottom: Polynomial) -> Any:
    r"""
    Return the quotient of two coprime polynomials in several variables, and seek no common factor.

    Over the rational functions of a finite field, Sage's gcd may drop the denominators of the
    coefficients. Loading a saved fraction takes that gcd, so they are cleared.

    EXAMPLES::

        sage: from sage_lattice.algebraic.power_series.diagonals import coprime_quotient
        sage: t, u = QQ["t, u"].gens()
        sage: coprime_quotient(u, 1 - t)
        u/(-t + 1)
    """
    if weight_names(field := bottom.base_ring()) and field.characteristic():
        scale = lcm([c.denominator() for part in (top, bottom) for c in part.coefficients()])
        top, bottom = top * field(scale), bottom * field(scale)
    return FractionFieldElement(bottom.parent().fraction_field(), top, bottom, reduce=False)


def diagonal_coefficients(function: Any, size: int) -> list[Any]:
    r"""
    Return the coefficients of `t^n u^n`, for `n` below ``size``, of a rational function.

    The function lies in the fraction field of a polynomial ring in two variables, and its
    denominator must not vanish at the origin.

    INPUT:

    - ``function`` -- a rational function in two variables, such as the ``diagonal()`` of a series
    - ``size`` -- the number of coefficients

    OUTPUT: a list, from `n = 0` on

    EXAMPLES::

        sage: from sage_lattice import diagonal_coefficients
        sage: R.<t, u> = QQ[]
        sage: diagonal_coefficients(1 / (1 - t - u), 6)
        [1, 2, 6, 20, 70, 252]

    TESTS::

        sage: diagonal_coefficients(1 / (t + u), 3)
        Traceback (most recent call last):
        ...
        ValueError: 1/(t + u) is not a power series: its denominator vanishes at the origin
        sage: diagonal_coefficients(1 / (1 - x), 3)
        Traceback (most recent call last):
        ...
        TypeError: expected a quotient of polynomials in two variables, not -1/(x - 1)
    """
    size = as_natural(size, "the number of terms")
    check_memory(size**3 // 4, f"the diagonal to {size} terms")
    try:
        above, below = function.numerator(), function.denominator()
        _, _ = above.parent().variable_names()
        numerator = {tuple(e): c for e, c in above.monomial_coefficients().items()}
        divisor = {tuple(e): c for e, c in above.parent()(below).monomial_coefficients().items()}
    except (AttributeError, TypeError, ValueError):
        message = f"expected a quotient of polynomials in two variables, not {function!r}"
        raise TypeError(message) from None
    if (0, 0) not in divisor:
        raise ValueError(
            f"{function} is not a power series: its denominator vanishes at the origin"
        )
    inverse = ~divisor.pop((0, 0))
    table: dict[tuple[int, int], Any] = {}
    for i in progress(range(size), "diagonal", size):
        for j in range(size):
            known = sum(
                c * table[i - a, j - b] for (a, b), c in divisor.items() if a <= i and b <= j
            )
            table[i, j] = (numerator.get((i, j), 0) - known) * inverse
    return [table[n, n] for n in range(size)]
