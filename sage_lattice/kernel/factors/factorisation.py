r"""
The factorisation of the kernel

Cleared of denominators, the kernel is a polynomial `N(z, u) = D(u) L(u)`. The monic factor `D`
has the small roots and `L` has the large ones. Their coefficients are power series in `z`, which
a :class:`Factorisation` may represent in any ring.
"""

from __future__ import annotations

from collections.abc import Sequence
from functools import cached_property
from operator import invert
from typing import Any

from sage_lattice.algebraic.equations.branches import newton_steps
from sage_lattice.kernel.factors.truncated_series import Truncated
from sage_lattice.support.dense import Dense, combine, divide, multiply, solve, total
from sage_lattice.support.progress import progress


class Factorisation:
    r"""
    The factors of the kernel, with coefficients in some ring that contains `z`.

    A subclass sets the coefficient lists ``small`` (of `D`, with its leading 1) and ``large``
    (of `L`), and defines :meth:`lift`. The elements need ``+``, ``-``, ``*`` and, for units, ``~``.

    EXAMPLES::

        sage: from sage_lattice.kernel.factors.factorisation import SeriesFactorisation
        sage: z = polygen(ZZ, 'z')
        sage: dyck = SeriesFactorisation([-z, z^0, -z], 6)
        sage: dyck.small, dyck.large
        ([-2*z^5 - z^3 - z, 1], [-z^4 - z^2 + 1, -z])
    """

    small: Dense
    large: Dense

    def lift(self, polynomial: Any) -> Any:
        r"""
        Return a polynomial in `z` as an element of the ring of the factorisation.

        EXAMPLES::

            sage: from sage_lattice.kernel.factors.factorisation import SeriesFactorisation
            sage: z = polygen(ZZ, 'z')
            sage: SeriesFactorisation([-z, z^0, -z], 3).lift((1 + z)^4)
            6*z^2 + 4*z + 1
        """
        raise NotImplementedError("a subclass says how to represent polynomials in z")

    def inverse_large(self, point: int) -> Any:
        r"""
        Return `1 / L(u)` at the ``point`` 0 or 1: for simple steps, the excursions or meanders.

        EXAMPLES::

            sage: from sage_lattice.kernel.factors.factorisation import SeriesFactorisation
            sage: z = polygen(ZZ, 'z')
            sage: SeriesFactorisation([-z, z^0, -z], 5).inverse_large(1)
            6*z^4 + 3*z^3 + 2*z^2 + z + 1
        """
        return ~(total(self.large, None) if point else self.large[0])

    def inverse_large_modulo_small(self, zero: Any) -> Dense:
        r"""
        Return the polynomial `1 / L` modulo `D`.

        EXAMPLES::

            sage: from sage_lattice.kernel.factors.factorisation import SeriesFactorisation
            sage: z = polygen(ZZ, 'z')
            sage: dyck = SeriesFactorisation([-z, z^0, -z], 5)
            sage: dyck.inverse_large_modulo_small(dyck.lift(0*z))
            [6*z^4 + 2*z^2 + 1]
        """
        degree = len(self.small) - 1
        rows = [self.large + [zero] * degree]
        for _ in range(degree):
            rows[-1] = divide(rows[-1], self.small)[1]
            rows.append([zero, *rows[-1]])
        return solve(rows[:-1], [[self.small[-1]] + [zero] * (degree - 1)], invert)[0]


def _at_order(polynomials: Sequence[Any], order: int) -> Dense:
    return [Truncated(p.truncate(order), order) for p in polynomials]


class SeriesFactorisation(Factorisation):
    r"""
    The factors of the kernel as power series modulo ``z**order``, by Hensel lifting.

    At `z = 0` the kernel is `u^c q(u)` with `q(0) = 1`, or else it is all small and monic. These
    factors are coprime over every commutative ring, so they lift uniquely and with no division.

    INPUT:

    - ``kernel`` -- the coefficients of `N` in `u`, as polynomials in `z`
    - ``order`` -- a positive integer
    - ``small_degree`` -- the degree of `D`; by default the valuation of `N(0, u)`

    EXAMPLES::

        sage: from sage_lattice.kernel.factors.factorisation import SeriesFactorisation
        sage: z = polygen(Zmod(12), 'z')
        sage: SeriesFactorisation([-z, -z, z^0, -z, -z], 7).inverse_large(0)
        9*z^6 + 11*z^4 + 2*z^3 + 2*z^2 + 1
    """

    def __init__(self, kernel: Sequence[Any], order: int, small_degree: int | None = None) -> None:
        self._kernel, self._order = kernel, order
        ring = kernel[0].parent()
        at_zero = ring([coefficient[0] for coefficient in kernel])
        degree = at_zero.valuation() if small_degree is None else small_degree
        cofactor = at_zero.shift(-degree)
        start = at_zero if cofactor.degree() == 0 else ring.gen() ** degree
        small = [ring(value) for value in start.list()]
        inverse = [ring(v) for v in cofactor.inverse_series_trunc(degree or 1).padded_list(degree)]
        for known, wanted in progress(newton_steps(1, order), "lifting the kernel's factors"):
            small, inverse = self._newton_step(small, inverse, known, wanted)
        self.small = _at_order(small, order)

    def _newton_step(
        self, small: Dense, inverse: Dense, known: int, wanted: int
    ) -> tuple[Dense, Dense]:
        """Lift ``small`` from the order ``known``; ``inverse`` is 1/L modulo D to half of it."""
        gain = wanted - known
        large, error = divide(_at_order(self._kernel, wanted), _at_order(small, wanted))
        modulus = _at_order(small, known)
        guess = _at_order(inverse, known)
        large = divide(_at_order([c.polynomial for c in large], known), modulus)[1]
        unit = divide(multiply(large, guess), modulus)[1]
        defect = combine(modulus[-1:], [-c for c in unit])
        inverse = [
            c.polynomial for c in combine(guess, divide(multiply(guess, defect), modulus)[1])
        ]
        error = _at_order([c.polynomial.shift(-known) for c in error], gain)
        change = divide(multiply(error, _at_order(inverse, gain)), _at_order(small, gain))[1]
        return combine(small, [c.polynomial.shift(known) for c in change]), inverse

    @cached_property
    def large(self) -> Dense:  # type: ignore[override]
        """The coefficients of `L`."""
        return divide(_at_order(self._kernel, self._order), self.small)[0]

    def lift(self, polynomial: Any) -> Any:
        r"""
        Return a polynomial in `z`, truncated.

        EXAMPLES::

            sage: from sage_lattice.kernel.factors.factorisation import SeriesFactorisation
            sage: z = polygen(ZZ, 'z')
            sage: SeriesFactorisation([-z, z^0, -z], 2).lift((1 + z)^4)
            4*z + 1
        """
        return Truncated(polynomial.truncate(self._order), self._order)
