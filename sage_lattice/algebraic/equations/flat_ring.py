r"""
Polynomials over a field of rational functions of the weights, in one flat ring

Sage's arithmetic in `K(a, b)[z]` is slow, and has no factors. So the weights become further
variables of one Singular ring `K[z, a, b]`. A *table* is a dict from the exponents of the main
variables, such as `z`, to coefficients in the field of a ``Domain``.
"""

from __future__ import annotations

from collections import defaultdict
from collections.abc import Iterable, Mapping, Sequence
from functools import cached_property
from typing import Any, TypeAlias

from sage.arith.functions import lcm
from sage.arith.misc import gcd
from sage.misc.cachefunc import cached_method
from sage.rings.polynomial.polynomial_ring_constructor import PolynomialRing
from sage.rings.rational_field import QQ

from sage_lattice.support.dense import Dense
from sage_lattice.support.types import Number, Polynomial, Ring, Weight

CoefficientTable = dict[tuple[int, ...], Weight]
#: A rational function of `z` and the symbolic weights.
Scalar: TypeAlias = Any


def weight_names(field: Ring) -> tuple[str, ...]:
    r"""
    Return the names of the symbolic weights of a field.

    EXAMPLES::

        sage: from sage_lattice.algebraic.equations.flat_ring import weight_names
        sage: weight_names(QQ['a, b'].fraction_field()), weight_names(GF(9, 'a'))
        (('a', 'b'), ())
    """
    return field.variable_names() if hasattr(field, "ring") else ()


def flat_ring(field: Ring, *names: str) -> Ring:
    r"""
    Return the multivariate ring in ``names`` and the weights, over the constants of ``field``.

    EXAMPLES::

        sage: from sage_lattice.algebraic.equations.flat_ring import flat_ring
        sage: flat_ring(QQ['a'].fraction_field(), 'z')
        Multivariate Polynomial Ring in z, a over Rational Field
    """
    weights = weight_names(field)
    constants = field.base_ring() if weights else field
    return PolynomialRing(constants, len(names) + len(weights), (*names, *weights))


def flattened(field: Ring, ring: Ring, tables: Sequence[Mapping[Any, Weight]]) -> list[Polynomial]:
    r"""
    Return ``tables`` over ``field`` in a :func:`flat_ring`, all times one common denominator.

    EXAMPLES::

        sage: from sage_lattice.algebraic.equations.flat_ring import flat_ring, flattened
        sage: K = QQ['a, b'].fraction_field()
        sage: flattened(K, flat_ring(K, 'z'), [{(1,): 1/K.0}, {(0,): K(2)}])
        [z, 2*a]
    """
    if not weight_names(field):
        return [ring(table) for table in tables]
    scale = field.ring()(lcm(list({c.denominator() for table in tables for c in table.values()})))
    return [
        ring(
            {
                (*key, *monomial): number
                for key, c in table.items()
                for monomial, number in (c.numerator() * (scale // c.denominator()))
                .monomial_coefficients()
                .items()
            }
        )
        for table in tables
    ]


def gathered(field: Ring, polynomial: Polynomial) -> CoefficientTable:
    r"""
    Return the table of a polynomial in a :func:`flat_ring` of ``field``.

    EXAMPLES::

        sage: from sage_lattice.algebraic.equations.flat_ring import gathered
        sage: gathered(QQ['a, b'].fraction_field(), QQ['z, a, b']('a*z + z'))
        {(1,): a + 1}
    """
    terms = polynomial.monomial_coefficients().items()
    if not (weights := len(weight_names(field))):
        return {tuple(key) if hasattr(key, "__len__") else (key,): c for key, c in terms}
    groups: dict[tuple[int, ...], dict[tuple[int, ...], Weight]] = {}
    for key, number in terms:
        groups.setdefault(tuple(key)[:-weights], {})[tuple(key)[-weights:]] = number
    return {key: field(field.ring()(group)) for key, group in groups.items()}


def univariate(field: Ring, polynomial: Polynomial, name: str = "z") -> Polynomial:
    r"""
    Return a polynomial in one main variable and the weights as one over ``field``, in ``name``.

    EXAMPLES::

        sage: from sage_lattice.algebraic.equations.flat_ring import univariate
        sage: univariate(QQ['a, b'].fraction_field(), QQ['x, a, b']('a*x + x'), 'n')
        (a + 1)*n
    """
    line = PolynomialRing(field, name)
    if hasattr(polynomial, "change_variable_name"):
        return line(polynomial.change_ring(field).change_variable_name(name))
    return line({i: c for (i,), c in gathered(field, polynomial).items()})


def rational_content(*polynomials: Polynomial) -> Number:
    r"""
    Return the positive rational that divides out to leave coprime integer coordinates.

    The polynomials are over the rationals or a number field.

    EXAMPLES::

        sage: from sage_lattice.algebraic.equations.flat_ring import rational_content
        sage: rational_content(QQ['z']([2, 4/3]), QuadraticField(2, 'r')['z']('r/5'))
        1/15
    """
    numbers = (c for polynomial in polynomials for c in polynomial.coefficients())
    return QQ(abs(gcd([q for number in numbers for q in number.list()])))


class Scalars:
    r"""
    The rational functions of `z` over the field of a ``Domain``.

    Sage's gcds over a field of rational functions are slow. So ``ring`` has the symbolic weights
    as variables beside `z`, and ``fractions`` is its field of fractions. The polynomials in `z`
    over the field itself are ``line``.

    EXAMPLES::

        sage: from sage_lattice.algebraic.equations.flat_ring import Scalars
        sage: Scalars(QQ['a, b'].fraction_field()).ring
        Multivariate Polynomial Ring in z, a, b over Rational Field
    """

    def __init__(self, field: Any) -> None:
        self.field = field
        self._symbolic = bool(weight_names(field))
        self.ring = flat_ring(field, "z") if self._symbolic else PolynomialRing(field, "z")
        self.fractions, self.line = self.ring.fraction_field(), PolynomialRing(field, "z")

    @cached_property
    def plane(self) -> Ring:
        """The polynomials in a further variable `u`, in `z` and in the weights."""
        return flat_ring(self.field, "u_", "z")

    def fraction(self, polynomial: Any) -> Any:
        r"""
        Return a polynomial in `z` over the field as an element of ``fractions``.

        EXAMPLES::

            sage: from sage_lattice.algebraic.equations.flat_ring import Scalars
            sage: K = QQ['a, b'].fraction_field()
            sage: Scalars(K).fraction(K['z']([1, 1/K.0]))
            (z + a)/a
        """
        if not self._symbolic:
            return self.fractions(polynomial)
        table = {(i,): c for i, c in enumerate(polynomial) if c}
        top, bottom = flattened(self.field, self.ring, [table, {(0,): self.field.one()}])
        return top / bottom

    @cached_method
    def term(self, length: int, weight: Weight) -> Scalar:
        r"""
        Return ``weight`` times a power of `z`.

        EXAMPLES::

            sage: from sage_lattice.algebraic.equations.flat_ring import Scalars
            sage: Scalars(QQ).term(2, 5)
            5*z^2
        """
        return self.fraction(self.line({length: weight}))

    def in_z(self, polynomial: Polynomial) -> Polynomial:
        r"""
        Return an element of ``ring`` in ``line``; this undoes :meth:`fraction`.

        EXAMPLES::

            sage: from sage_lattice.algebraic.equations.flat_ring import Scalars
            sage: scalars = Scalars(Frac(QQ['s, t']))
            sage: scalars.in_z(scalars.ring("t*z + z")).list()
            [0, t + 1]
        """
        polynomial = self.ring(polynomial)
        return univariate(self.field, polynomial) if self._symbolic else polynomial

    def cleared(self, values: Iterable[Any]) -> tuple[list[Any], Any]:
        r"""
        Return the numerators of some fractions over their common denominator, and that.

        EXAMPLES::

            sage: from sage_lattice.algebraic.equations.flat_ring import Scalars
            sage: z = polygen(QQ, 'z')
            sage: Scalars(QQ).cleared([1/z, 1/z^2])
            ([z, 1], z^2)
        """
        values = list(values)
        common = self.ring(lcm([self.ring.one(), *{value.denominator() for value in values}]))
        # The denominator of a polynomial over QQ is an integer, and from 2^62 on Sage's floor
        # division by an integer reads freed memory.
        return [v.numerator() * (common // self.ring(v.denominator())) for v in values], common

    def content(self, values: Iterable[Any]) -> Any:
        r"""
        Return a greatest common divisor of polynomials, or 0 if they all vanish.

        EXAMPLES::

            sage: from sage_lattice.algebraic.equations.flat_ring import Scalars
            sage: z = polygen(QQ, 'z')
            sage: Scalars(QQ).content([z^2, z^2 + z, 0*z])
            z
        """
        divisor = None
        for value in sorted(filter(None, values), key=lambda value: value.degree()):
            divisor = (divisor or value.parent().zero()).gcd(value)
            if divisor.is_unit():
                return divisor.parent().one()
        return divisor or self.ring.zero()

    def equation(self, coefficients: Sequence[Any]) -> Any:
        r"""
        Return the polynomial in `(z, F)` over the field with these coefficients in `F`.

        EXAMPLES::

            sage: from sage_lattice.algebraic.equations.flat_ring import Scalars
            sage: z = polygen(QQ, 'z')
            sage: Scalars(QQ).equation([z^0, -z^0, z])
            z*F^2 - F + 1
        """
        tables = (gathered(self.field, coefficient) for coefficient in coefficients)
        terms = {(i, j): c for j, table in enumerate(tables) for (i,), c in table.items()}
        return PolynomialRing(self.field, ("z", "F"))(terms)

    def by_powers(self, polynomial: Polynomial) -> Dense:
        r"""
        Return the coefficients of the powers of `u`.

        EXAMPLES::

            sage: from sage_lattice.algebraic.equations.flat_ring import Scalars
            sage: scalars = Scalars(QQ)
            sage: scalars.by_powers(scalars.plane("z*u_^2 + 1"))
            [1, 0, z]
        """
        rows: dict[int, dict[Any, Weight]] = defaultdict(dict)
        for (j, *rest), number in polynomial.monomial_coefficients().items():
            rows[j][rest[0] if len(rest) == 1 else tuple(rest)] = number
        return [self.ring(rows.get(j, 0)) for j in range(max(rows, default=-1) + 1)]

    def joined(self, coefficients: Sequence[Scalar]) -> Polynomial:
        r"""
        Return the polynomial with these coefficients in `u`, cleared of their denominators.

        EXAMPLES::

            sage: from sage_lattice.algebraic.equations.flat_ring import Scalars
            sage: scalars = Scalars(QQ)
            sage: scalars.joined([1/scalars.term(1, 1), scalars.term(0, 1)])
            u_*z + 1
        """
        u = self.plane.gen(0)
        return self.plane.sum(
            self.plane(c) * u**j for j, c in enumerate(self.cleared(coefficients)[0])
        )

    def factors(self, polynomial: Polynomial) -> list[tuple[Polynomial, int]]:
        r"""
        Return the monic irreducible factors that involve `u`, with their multiplicities.

        EXAMPLES::

            sage: from sage_lattice.algebraic.equations.flat_ring import Scalars
            sage: scalars = Scalars(QQ)
            sage: scalars.factors(scalars.plane("z*(2*u_ - z)^2"))
            [(u_ - 1/2*z, 2)]
        """
        u = self.plane.gen(0)
        return [(f / f.lc(), int(times)) for f, times in polynomial.factor() if f.degree(u)]
