r"""
The Lagrangean scheme of an algebraic series

Let `y = z^a F` have valuation 1. An equation `H(y) = z \phi(y)` with rational `H` and `\phi`
([BKKKKNW2019]_, Section 3.2) says that `z` is a rational function of `y`. That holds exactly when
the irreducible equation between `z` and `y` has degree 1 in `z`, so one look at the minimal
polynomial finds the scheme or proves that there is none.
"""

from __future__ import annotations

from collections.abc import Callable
from contextlib import suppress
from typing import Any

from sage.rings.fraction_field import FractionField_generic
from sage.rings.polynomial.polynomial_ring_constructor import PolynomialRing

from sage_lattice.algebraic.power_series.diagonals import coprime_quotient
from sage_lattice.algebraic.pretty import formula
from sage_lattice.algebraic.printing.names import free_names
from sage_lattice.algebraic.printing.tree import Node
from sage_lattice.algebraic.printing.typeset import Printed


class LagrangeanScheme(Printed):
    r"""
    The equation `H(y) = z \phi(y)` for `y = z^a F`, normalised to `H(x) = x`.

    Any other scheme for `F` has `H` and `\phi` multiplied by one rational function.

    EXAMPLES::

        sage: from sage_lattice import StepSet
        sage: scheme = StepSet([-2, -1, 1, 2]).excursions().lagrangean_scheme()
        sage: scheme
        x = z*phi(x), x = z*F, phi(x) = (1 - x + x^2)^2/(1 - x)^2

    TESTS::

        sage: loads(dumps(scheme)) == scheme
        True
        sage: latex(scheme)
        x = z \phi(x), \quad x = z F, \quad \phi(x) = \frac{(1 - x + x^{2})^{2}}{(1 - x)^{2}}
    """

    def __init__(self, exponent: int, phi: Any) -> None:
        self._exponent, self._phi = int(exponent), phi

    def __reduce__(self) -> tuple[Any, ...]:
        return LagrangeanScheme, (self._exponent, self._phi)

    def __eq__(self, other: object) -> bool:
        return isinstance(other, LagrangeanScheme) and self.__reduce__() == other.__reduce__()

    def __hash__(self) -> int:
        return hash(self._exponent)

    def _factored(self) -> Any:
        field = self._phi.base_ring()
        # Over named weights and a field that is not prime, Sage's factors may lose terms.
        if not isinstance(field, FractionField_generic) or field.base_ring().is_prime_field():
            with suppress(NotImplementedError, TypeError):
                return self._phi.factor()
        return self._phi

    def _tree_(self) -> Node:
        x, phi = self.H(), self._factored()
        template = "{} = z*phi({}), {} = z^{}*F, phi({}) = {}"
        return formula(template, x, x, x, self._exponent, x, phi).tree

    def exponent(self) -> int:
        r"""
        Return the integer `a` for which `z^a F` has valuation 1.

        EXAMPLES::

            sage: from sage_lattice import StepSet
            sage: StepSet([-1, 1]).excursions().lagrangean_scheme().exponent()
            1
        """
        return self._exponent

    def H(self) -> Any:
        r"""
        Return the rational function `H`, which is the variable of `\phi`.

        EXAMPLES::

            sage: from sage_lattice import StepSet
            sage: StepSet([-1, 1]).excursions().lagrangean_scheme().H()
            x
        """
        return self._phi.parent().gen()

    def phi(self) -> Any:
        r"""
        Return the rational function `\phi`; it is finite and not zero at 0.

        EXAMPLES::

            sage: from sage_lattice import StepSet
            sage: StepSet([-1, 1]).excursions().lagrangean_scheme().phi()
            x^2 + 1
        """
        return self._phi

    def diagonal(self) -> Any:
        r"""
        Return a rational function in `(t, u)` whose coefficient of `t^n u^n` is `(n + a) [z^n] F`.

        By Lagrange inversion that number is `[u^{n+a-1}] \phi^{n+a}`, so the function is
        `u^{1-a} \phi(u)^a / (1 - t \phi(u))`.

        EXAMPLES::

            sage: from sage_lattice import StepSet, diagonal_coefficients
            sage: R = StepSet([-2, -1, 1, 2]).excursions().lagrangean_scheme().diagonal()
            sage: [value / (n + 1) for n, value in enumerate(diagonal_coefficients(R, 7))]
            [1, 0, 2, 2, 11, 24, 93]
        """
        field = self._phi.base_ring()
        t, u = PolynomialRing(field, free_names("t u", field)).gens()
        above, below = self._phi.numerator(), self._phi.denominator()
        front = self.H() ** (1 - self._exponent) * self._phi**self._exponent * below
        bottom = front.denominator()(u) * (below(u) - t * above(u))
        return coprime_quotient(front.numerator()(u), bottom)


def find_scheme(polynomial: Any, terms: Callable[[int], list[Any]]) -> LagrangeanScheme | None:
    r"""
    Return the scheme of a series, or ``None``, given its minimal polynomial and first ``terms(N)``.

    EXAMPLES::

        sage: from sage_lattice.algebraic.power_series.lagrangean import find_scheme
        sage: R.<z, F> = ZZ[]
        sage: find_scheme(z*F^2 - F + 1, lambda N: [catalan_number(n) for n in range(N)])
        x = z*phi(x), x = z*F, phi(x) = 1/(1 - x)
    """
    monomials = {tuple(key): c for key, c in polynomial.monomial_coefficients().items()}
    constant = [i for i, j in monomials if not j]
    if not constant:  # the series is 0
        return None
    # The series divides the equation's constant coefficient, which bounds its valuation.
    exponent = 1 - next(n for n, term in enumerate(terms(min(constant) + 1)) if term)
    degrees = {(i, j): i - exponent * j for i, j in monomials}
    lowest = min(degrees.values())
    if max(degrees.values()) != lowest + 1:
        return None
    field = polynomial.base_ring().fraction_field()
    ring = PolynomialRing(field, free_names("x", field)[0])
    free, linear = (
        ring({j: monomials[i, j] for (i, j), degree in degrees.items() if degree == lowest + power})
        for power in (0, 1)
    )
    return LagrangeanScheme(exponent, -ring.gen() * linear / free)
