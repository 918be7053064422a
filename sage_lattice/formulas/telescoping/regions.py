r"""
Parts of the integer plane `(x, k)` on which linear forms keep their signs

A region answers with the sign that a form has far out, and remembers the question. So it can say
afterwards from where on all its answers are true.
"""

from __future__ import annotations

from collections.abc import Callable
from typing import Any, TypeVar

from sage.rings.polynomial.polynomial_ring_constructor import PolynomialRing
from sage.rings.rational_field import QQ

from sage_lattice.formulas.telescoping.trees import UnsupportedError
from sage_lattice.support.types import Polynomial

PLANE = PolynomialRing(QQ, ["x", "k"])
X, K = PLANE.gens()

_MAX_CLASSES = 60
_Result = TypeVar("_Result")


class SplitError(Exception):
    r"""
    The work must start again on residue classes of `x` and of `k`, modulo the two arguments.

    EXAMPLES::

        sage: from sage_lattice.formulas.telescoping.regions import SplitError
        sage: SplitError(2, 1).args
        (2, 1)
    """

    def refined(self, first: int, second: int) -> tuple[int, int]:
        r"""
        Return the moduli that replace the given ones.

        EXAMPLES::

            sage: from sage_lattice.formulas.telescoping.regions import SplitError
            sage: SplitError(2, 1).refined(3, 5)
            (6, 5)
        """
        first, second = first * int(self.args[0]), second * int(self.args[1])
        if first * second > _MAX_CLASSES:
            raise UnsupportedError("the formula needs too many residue classes")
        return first, second


def on_enough_classes(attempt: Callable[[int], _Result]) -> _Result:
    r"""
    Return ``attempt(modulus)``, for a modulus of `x` that grows until no finer one is asked for.

    EXAMPLES::

        sage: from sage_lattice.formulas.telescoping.regions import on_enough_classes
        sage: on_enough_classes(lambda modulus: modulus)
        1
    """
    modulus = 1
    while True:
        try:
            return attempt(modulus)
        except SplitError as split:
            modulus = split.refined(modulus, 1)[0]


class CutError(Exception):
    r"""
    A form changes its sign inside a sector, along a line whose slope is the argument.

    EXAMPLES::

        sage: from sage_lattice.formulas.telescoping.regions import K, Sector, X
        sage: Sector(0, 1).sign(X - 2*K)
        Traceback (most recent call last):
        ...
        CutError: 1/2
    """


def coefficients(form: Polynomial) -> tuple[Any, Any, Any]:
    r"""
    Return `a, b, c` for the form `a x + b k + c`.

    EXAMPLES::

        sage: from sage_lattice.formulas.telescoping.regions import X, coefficients
        sage: coefficients(2*X - 1)
        (2, 0, -1)
    """
    if form.degree() > 1:
        raise UnsupportedError("an argument, limit or divisor is not linear")
    return form[1, 0], form[0, 1], form[0, 0]


class LateIndices:
    r"""
    The integers `x` from ``start`` on, which grows as signs are asked for.

    EXAMPLES::

        sage: from sage_lattice.formulas.telescoping.regions import LateIndices
        sage: LateIndices().start
        0
    """

    def __init__(self) -> None:
        self.start = 0

    def sign(self, form: Polynomial) -> int:
        r"""
        Return the sign of a linear form on the whole region.

        EXAMPLES::

            sage: from sage_lattice.formulas.telescoping.regions import LateIndices, X
            sage: ray = LateIndices()
            sage: ray.sign(100 - X), ray.start
            (-1, 101)
        """
        a, _, c = coefficients(form)
        if a:
            self.start = max(self.start, int((-c / a).floor()) + 1)
        return int((a or c).sign())

    def avoid(self, polynomial: Polynomial) -> None:
        r"""
        Keep the integer zeros of a nonzero polynomial out of the region.

        EXAMPLES::

            sage: from sage_lattice.formulas.telescoping.regions import LateIndices, X
            sage: ray = LateIndices()
            sage: ray.avoid((X^2 + 1)*(X - 7)*(2*X - 99)); ray.start
            8
        """
        for factor, _ in () if polynomial.is_constant() else polynomial.factor():
            if factor.degree() > 1 and factor.is_univariate():
                continue
            a, b, c = coefficients(factor)
            if (c / a.gcd(b)).denominator() == 1:
                self.sign(factor)


class Sector(LateIndices):
    r"""
    The points well between the lines of the slopes ``low`` and ``high``, or above the first.

    EXAMPLES::

        sage: from sage_lattice.formulas.telescoping.regions import K, Sector, X
        sage: Sector(1, None).sign(X - K)
        -1
    """

    def __init__(self, low: Any, high: Any) -> None:
        self.low, self.high = low, high
        self.signs: dict[Polynomial, int] = {}

    def sign(self, form: Polynomial) -> int:
        r"""
        Return the sign of a linear form far from the two sides, and record it in ``signs``.

        EXAMPLES::

            sage: from sage_lattice.formulas.telescoping.regions import K, Sector, X
            sage: Sector(0, 1).sign(X - K - 5)
            1
        """
        a, b, c = coefficients(form)
        if b and self.low < -a / b and (self.high is None or -a / b < self.high):
            raise CutError(-a / b)
        inside = self.low + 1 if self.high is None else QQ(self.low + self.high) / 2
        self.signs[form] = int((a + b * inside or c).sign())
        return self.signs[form]
