r"""
Long power series: truncated products, and the exponential over the integers or modulo a prime
"""

from __future__ import annotations

from collections.abc import Sequence
from typing import Any

from gmpy2 import divexact, divm, mpz
from sage.rings.integer_ring import ZZ

from sage_lattice.algebraic.equations.branches import newton_steps
from sage_lattice.kernel.factors.integer_products import short_product
from sage_lattice.support.progress import progress

# From this length on, it pays to leave out the zeros of a series.
_LONG = 200


def _spread(series: Any, period: int) -> Any:
    """Replace z by z^period."""
    if period == 1 or not series:
        return series
    values = [0] * (series.degree() * period + 1)
    values[::period] = series.list()
    return series.parent()(values)


def _section(series: Any, period: int) -> Any:
    """Divide by the lowest power of z, and replace z^period by z."""
    series = series.shift(-series.valuation())
    return series if period == 1 else series.parent()(series.list()[::period])


def product(left: Any, right: Any, size: int, period: int = 1) -> Any:
    r"""
    Return the product modulo `z^{size}`; the exponents of each factor agree modulo ``period``.

    EXAMPLES::

        sage: from sage_lattice.kernel.factors.truncated_series import product
        sage: z = polygen(ZZ, 'z')
        sage: product(z + z^4, z^2 + 5*z^5, 9, period=3)
        6*z^6 + z^3
    """
    if left.is_zero() or right.is_zero():
        return left.parent().zero()
    if size < _LONG or min(left.degree(), right.degree()) < 2 or not left.base_ring().is_exact():
        return left._mul_trunc_(right, size)
    shift = int(left.valuation() + right.valuation())
    if shift >= size:
        return left.parent().zero()
    if period == 1 and shift < size // 50:  # not worth a copy of each factor
        return short_product(left, right, size)
    first = _section(left, period)
    second = first if right is left else _section(right, period)
    terms = len(range(shift, size, period))
    return _spread(short_product(first, second, terms), period).shift(shift)


class Truncated:
    r"""
    A power series known modulo ``z**order``; Sage's own compute each product in full.

    With a ``period``, the exponents of each factor of a product must agree modulo it.

    EXAMPLES::

        sage: from sage_lattice.kernel.factors.truncated_series import Truncated
        sage: f = Truncated(1 - polygen(ZZ, 'z'), 4)
        sage: ~(f * f)
        4*z^3 + 3*z^2 + 2*z + 1
    """

    __slots__ = ("order", "period", "polynomial")

    def __init__(self, polynomial: Any, order: int, period: int = 1) -> None:
        self.polynomial, self.order, self.period = polynomial, order, period

    def __repr__(self) -> str:
        return repr(self.polynomial)

    def _like(self, polynomial: Any) -> Truncated:
        return Truncated(polynomial, self.order, self.period)

    def __add__(self, other: Truncated) -> Truncated:
        return self._like(self.polynomial + other.polynomial)

    def __sub__(self, other: Truncated) -> Truncated:
        return self._like(self.polynomial - other.polynomial)

    def __neg__(self) -> Truncated:
        return self._like(-self.polynomial)

    def __mul__(self, other: Truncated) -> Truncated:
        return self._like(product(self.polynomial, other.polynomial, self.order, self.period))

    def __invert__(self) -> Truncated:
        return self._like(self.polynomial.inverse_series_trunc(self.order))


def integral(values: Sequence[Any], line: Any, first: int = 1, factor: int = 1) -> Any:
    r"""
    Return the polynomial in ``line`` with the coefficients ``factor * values[i] / (first + i)``.

    Over the integers, these divisions must be exact.

    EXAMPLES::

        sage: from sage_lattice.kernel.factors.truncated_series import integral
        sage: integral([1, 4, 9], ZZ['z'])
        3*z^2 + 2*z + 1
    """
    ring = line.base_ring()
    if prime := int(ring.characteristic()):
        return line([int(divm(factor * int(v), n, prime)) for n, v in enumerate(values, first)])
    return line([ZZ(divexact(factor * v, n)) for n, v in enumerate(map(mpz, values), first)])


def exponential(values: Sequence[Any], line: Any, period: int = 1) -> Any:
    r"""
    Return `\exp \sum_{n > 0} v_n z^n / n` to as many terms as there are ``values``.

    Only the values whose index ``period`` divides may be nonzero. Over the integers the result
    must be integral. Then so is every series in Newton's iteration, which spares the large common
    denominator that FLINT's own exponential carries.

    EXAMPLES::

        sage: from sage_lattice.kernel.factors.truncated_series import exponential
        sage: exponential([1, 0, 2, 0, 6, 0, 20], ZZ['z'], period=2)
        5*z^6 + 2*z^4 + z^2 + 1
    """
    slope = line([0, *values[period::period]])
    series = line.one()
    for known, size in progress(newton_steps(1, len(values[::period])), "exponential"):
        gain = size - known
        residue = short_product(slope.truncate(size), series, size).shift(-known)
        scaled = short_product(series.inverse_series_trunc(gain), residue, gain)
        logarithm = integral(scaled.list(), line, known) // period
        series += short_product(series, logarithm, gain).shift(known)
    return _spread(series, period)
