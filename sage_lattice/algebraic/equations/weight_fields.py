r"""
Exact fields in which to compute with given weights

Equations need a field with a zero test and a factoriser. A :class:`Domain` finds one that holds
the weights, and converts in both directions.
"""

from __future__ import annotations

from collections.abc import Iterable, Iterator
from functools import cached_property
from math import prod
from operator import mul
from typing import Any

from sage.arith.functions import lcm
from sage.categories.number_fields import NumberFields
from sage.matrix.constructor import matrix
from sage.rings.abc import IntegerModRing, Order, UniversalCyclotomicField
from sage.rings.complex_arb import ComplexBallField
from sage.rings.finite_rings.finite_field_constructor import GF
from sage.rings.fraction_field import FractionField_generic
from sage.rings.integer_ring import ZZ
from sage.rings.number_field.number_field import NumberField
from sage.rings.polynomial.laurent_polynomial_ring_base import LaurentPolynomialRing_generic
from sage.rings.polynomial.multi_polynomial_ring_base import MPolynomialRing_base
from sage.rings.polynomial.polynomial_ring import PolynomialRing_generic
from sage.rings.polynomial.polynomial_ring_constructor import PolynomialRing
from sage.rings.qqbar import AA, QQbar, number_field_elements_from_algebraics
from sage.rings.rational_field import QQ
from sage.symbolic.constants import e, pi
from sage.symbolic.operators import add_vararg, mul_vararg
from sage.symbolic.ring import SR

from sage_lattice.algebraic.equations.bivariate import SINGULAR_CHARACTERISTIC, equation_ring
from sage_lattice.algebraic.numbers.short_radicals import radical_form
from sage_lattice.algebraic.printing.names import free_name
from sage_lattice.support.interrupts import recover_pari
from sage_lattice.support.weights import is_inexact, weight_key

_POLYNOMIAL_RINGS = (PolynomialRing_generic, MPolynomialRing_base, LaurentPolynomialRing_generic)
_ADVICE = (
    "give rational weights, such as 1/10 or QQ(0.1), as change_ring(QQ) does for a step set of "
    "real numbers"
)


class Domain:
    r"""
    An exact field that holds some elements of ``ring``.

    INPUT:

    - ``ring`` -- the ring of the weights
    - ``weights`` -- elements of ``ring``; they decide the field when the ring is too large to
      compute in, as ``SR``, ``AA`` and ``QQbar`` are

    The attribute ``constants`` is ``QQ``, an absolute number field or a finite field, and
    ``field`` is that or a field of rational functions over it, in the variables ``names``.
    Results are shown over ``scalars``. Both conversions are injective ring morphisms, so an
    identity holds on one side exactly when it holds on the other.

    EXAMPLES::

        sage: from sage_lattice.algebraic.equations.weight_fields import Domain
        sage: Domain(ZZ).field
        Rational Field
        sage: a, b = var('a, b')
        sage: domain = Domain(SR, [a, 1/b])
        sage: domain.field
        Fraction Field of Multivariate Polynomial Ring in a, b over Rational Field
        sage: Domain(AA, [AA(2).sqrt(), AA(3).sqrt()]).field.degree()
        4

    TESTS::

        sage: Domain(RR)
        Traceback (most recent call last):
        ...
        ValueError: this needs exact weights, and Real Field with 53 bits of precision is inexact;
        give rational weights, such as 1/10 or QQ(0.1), as change_ring(QQ) does for a step set of
        real numbers
        sage: Domain(Zmod(12))
        Traceback (most recent call last):
        ...
        ValueError: this needs weights in an integral domain, and Ring of integers modulo 12 is not
        one; give integer or rational weights and reduce the result, or work modulo a prime
        sage: Domain(QQ['z'])
        Traceback (most recent call last):
        ...
        ValueError: a weight cannot be named z, since equations are written in z and F; rename it
    """

    def __init__(self, ring: Any, weights: Iterable[Any] = ()) -> None:
        recover_pari()
        self.ring = ring
        self.weights = [ring(weight) for weight in weights]
        self._ground, self._variables = _ground_ring(ring)
        atoms = [atom for weight in self.weights for atom in _atoms(weight)]
        #: The transcendental parts of symbolic weights, by name.
        self.symbols = _symbols(atoms) if self._ground is SR else {}
        self.names = (*self.symbols, *(name for name, _ in self._variables))
        _check_names(self.names)
        #: The embedding of ``constants`` in ``QQbar``, if the weights are given there.
        self.embedding: Any = None
        self._converted: dict[Any, Any] = {}
        self.constants = self._constant_field(atoms)
        self.field = self.constants
        if self.names:
            if self.constants.characteristic() >= SINGULAR_CHARACTERISTIC:
                raise NotImplementedError(
                    "exact methods with symbolic weights need a characteristic below 2^29; "
                    "give the weights over the integers and reduce the result"
                )
            self.field = PolynomialRing(
                self.constants, len(self.names), self.names
            ).fraction_field()
        plain = self.constants is QQ and not {"pi", "e"} & set(self.symbols)
        self._fractions = _fraction_field(ring)
        self.scalars = self.field if self._ground is SR and plain else self._fractions

    def __reduce__(self) -> tuple[Any, ...]:
        return Domain, (self.ring, self.weights)

    def _constant_field(self, atoms: list[Any]) -> Any:
        ground = self._ground
        if ground in (SR, AA, QQbar) or isinstance(ground, UniversalCyclotomicField):
            self._numbers = [atom for atom in atoms if not _is_symbol(atom)]
            field, self.embedding = _number_field(list(map(QQbar, self._numbers)), self.names)
            return field
        if not ground.is_exact():
            raise ValueError(f"this needs exact weights, and {ground} is inexact; {_ADVICE}")
        if not ground.is_integral_domain():
            raise ValueError(
                f"this needs weights in an integral domain, and {ground} is not one; "
                "give integer or rational weights and reduce the result, or work modulo a prime"
            )
        field = _fraction_field(ground)
        if field in NumberFields():
            _check_names([] if field is QQ else field.variable_names())
            return (
                field
                if field.is_absolute()
                else field.absolute_field(free_name("theta", self.names))
            )
        if field.is_finite() and hasattr(field, "frobenius_endomorphism"):
            return field
        raise NotImplementedError(
            f"exact methods are not available over {self.ring}; give the weights in a number "
            "field or a finite field, or as rational functions over one"
        )

    def to_field(self, weight: Any) -> Any:
        r"""
        Return ``weight``, an element of the ring or of its fraction field, in ``field``.

        EXAMPLES::

            sage: from sage_lattice.algebraic.equations.weight_fields import Domain
            sage: Domain(SR, [sqrt(2), x]).to_field((x + sqrt(2)) * (x - sqrt(2)))
            x^2 - 2
        """
        if not hasattr(weight, "parent"):
            return self.field(weight)
        ring = weight.parent()
        if ring is self.field or ring is self.constants or QQ.has_coerce_map_from(ring):
            return self.field(weight)
        if ring is SR:
            return self._from_expression(weight)
        if isinstance(ring, FractionField_generic):
            return self.to_field(weight.numerator()) / self.to_field(weight.denominator())
        if not isinstance(ring, _POLYNOMIAL_RINGS):
            return self.field(self._to_constant(weight))
        if ring.base_ring() is not SR and self.field.ring().has_coerce_map_from(ring):
            return self.field(self.field.ring()(weight))
        variables = [self.field(self.field.ring()(name)) for name in ring.variable_names()]
        terms = weight.monomial_coefficients().items()
        return self.field.sum(self.to_field(c) * _monomial(variables, m) for m, c in terms)

    def _from_expression(self, expression: Any) -> Any:
        operator, operands = expression.operator(), expression.operands()
        if operator is add_vararg:
            return self.field.sum(map(self._from_expression, operands))
        if operator is mul_vararg:
            return self.field.prod(map(self._from_expression, operands))
        if power := _integer_power(expression):
            return self._from_expression(power[0]) ** power[1]
        if _is_symbol(expression):
            return self.field(self.field.ring()(str(expression)))
        if expression.is_numeric() and QQ.has_coerce_map_from(expression.pyobject().parent()):
            return self.field(expression.pyobject())
        if (key := weight_key(expression)) not in self._converted:
            self._converted[key] = self.field(self._to_constant(expression))
        return self._converted[key]

    def _to_constant(self, number: Any) -> Any:
        if self.embedding is None:
            if self._ground in NumberFields() and not self._ground.is_absolute():
                return self.constants.structure()[1](number)
            return self.constants(number)
        number = QQbar(number)
        for root in number.minpoly().roots(self.constants, multiplicities=False):
            if self.embedding(root) == number:
                return root
        raise ValueError(f"{number} is not in the field that the weights generate")

    def from_field(self, element: Any) -> Any:
        r"""
        Return an element of ``field`` in the ring if it lies there, or else in its fraction field.

        EXAMPLES::

            sage: from sage_lattice.algebraic.equations.weight_fields import Domain
            sage: domain = Domain(SR, [sqrt(2), x])
            sage: domain.from_field(domain.to_field(sqrt(2) + x)^2)
            x^2 + 2*sqrt(2)*x + 2
            sage: [Domain(ZZ).from_field(n/2).parent() for n in (1, 2)]
            [Rational Field, Integer Ring]
        """
        element = self.field(element)
        if self.ring is self.field:
            return element
        if self.names:
            top, bottom = element.numerator(), element.denominator()
            scale = ~bottom.lc()
            value = self._from_polynomial(top * scale)
            if not bottom.is_constant():
                divisor = self._from_polynomial(bottom * scale)
                if self._ground is SR and not self.ring.is_field() and divisor.is_constant():
                    return value * ~divisor.constant_coefficient()
                value /= divisor
        else:
            value = self._from_constant(element)
        try:
            return self.ring(value)
        except (TypeError, ValueError, ArithmeticError):
            return self._fractions(value)

    def _from_polynomial(self, polynomial: Any) -> Any:
        target = self.ring if self._ground is SR else self._fractions
        if self._ground is ZZ or isinstance(self._ground, Order):
            scale = lcm([c.denominator() for c in polynomial.coefficients()])
            if scale != 1:
                return self._from_polynomial(polynomial * scale) / scale
        if (self._ground is ZZ or self._ground is QQ) and len(self.names) == 1:
            terms = {m[0]: c for m, c in polynomial.monomial_coefficients().items()}
            line = PolynomialRing(self._ground, self.names[0])
            if self.ring.has_coerce_map_from(line):  # a sum of monomials would take quadratic time
                return target(self.ring(line(terms)))
        if self.embedding is None and self.ring.has_coerce_map_from(polynomial.parent()):
            return target(self.ring(polynomial))
        known = dict(self._variables) | self.symbols
        variables = [self.ring(known[name]) for name in self.names]
        terms = polynomial.monomial_coefficients().items()
        images = (self._ground(self._from_constant(c)) * _monomial(variables, m) for m, c in terms)
        return target(self.ring.sum(images))

    @cached_property
    def _basis(self) -> tuple[list[Any], Any]:
        """Products of the user's own numbers that span ``constants``, and the change of basis."""
        products, values = [self._ground.one()], [self.constants.one()]
        for product, value in zip(products, values, strict=True):  # both lists grow
            for number in self._numbers:
                longer = [*values, value * self._to_constant(number)]
                if matrix(QQ, [v.list() for v in longer]).rank() == len(longer):
                    products.append(product * number)
                    values.append(longer[-1])
        return products, ~matrix(QQ, [value.list() for value in values])

    def _from_constant(self, number: Any) -> Any:
        if self.constants is QQ:
            return number
        if self.embedding is None:
            if self._ground in NumberFields() and not self._ground.is_absolute():
                return self.constants.structure()[0](number)
            return number
        if self._ground in (AA, QQbar):
            return self._ground(self.embedding(number))
        products, change = self._basis
        return self._ground.sum(map(mul, number.vector() * change, products))

    def to_expression(self, element: Any) -> Any:
        r"""
        Return an element of ``field`` in the symbolic ring, with radicals where they are short.

        EXAMPLES::

            sage: from sage_lattice.algebraic.equations.weight_fields import Domain
            sage: domain = Domain(AA, [AA(2).sqrt(), AA(3).sqrt()])
            sage: domain.to_expression(domain.to_field(AA(6).sqrt() + 1))
            sqrt(6) + 1
        """
        element = self.field(element)
        if not self.names:
            return self._constant_expression(element)
        variables = [
            self.symbols[name] if name in self.symbols else SR.symbol(name) for name in self.names
        ]
        scale = ~element.denominator().lc()
        top, bottom = (
            SR.sum(
                self._constant_expression(c * scale) * _monomial(variables, monomial)
                for monomial, c in part.monomial_coefficients().items()
            )
            for part in (element.numerator(), element.denominator())
        )
        return top / bottom

    def _constant_expression(self, number: Any) -> Any:
        if number in QQ:
            return SR(QQ(number))
        if self.embedding is not None:
            return SR.sum(map(mul, number.vector() * self._basis[1], self._symbolic_basis))
        if not QQbar.has_coerce_map_from(self.constants):
            raise ValueError(
                f"radicals need a complex value for {number}; give its number field an embedding, "
                "or call algebraic_function()"
            )
        return SR.sum(map(mul, number.list(), self._symbolic_basis))

    @cached_property
    def _symbolic_basis(self) -> list[Any]:
        if self.embedding is None:
            return list(map(_as_expression, self.constants.power_basis()))
        products = self._basis[0]
        return products if self._ground is SR else list(map(_as_expression, products))

    def equation(self, polynomial: Any) -> Any:
        r"""
        Return a polynomial in two variables as one in `z` and `F` over ``field``.

        EXAMPLES::

            sage: from sage_lattice.algebraic.equations.weight_fields import Domain
            sage: Domain(ZZ).equation(ZZ['x, y']("1 - y + x*y^2")).parent()
            Multivariate Polynomial Ring in z, F over Rational Field
        """
        terms = polynomial.monomial_coefficients().items()
        return equation_ring(self.field)({monomial: self.to_field(c) for monomial, c in terms})

    def export(self, polynomial: Any) -> Any:
        r"""
        Return a polynomial over ``field`` with its coefficients in ``scalars``, for the user.

        EXAMPLES::

            sage: from sage_lattice.algebraic.equations.weight_fields import Domain
            sage: domain = Domain(SR, [sqrt(2)])
            sage: domain.export(polygen(domain.field, 'z') + domain.to_field(sqrt(2)))
            z + sqrt(2)
        """
        if self.scalars is self.field:
            return polynomial
        terms = polynomial.monomial_coefficients().items()
        ring = polynomial.parent().change_ring(self.scalars)
        return ring({monomial: self.scalars(self.from_field(c)) for monomial, c in terms})


def _as_expression(number: Any) -> Any:
    """An algebraic number in radicals, as a root of unity, or else wrapped as it is."""
    value = QQbar(number)
    polynomial = value.minpoly()
    form = radical_form(polynomial, lambda bits: ComplexBallField(bits)(value))
    if form is not None:
        return form
    if polynomial.is_cyclotomic():
        return (2 * pi * SR.I() * value.rational_argument()).exp()
    return SR(value)


def _fraction_field(ring: Any) -> Any:
    if ring is SR:
        return SR
    if isinstance(ring, IntegerModRing):
        return ring if hasattr(ring, "polynomial") else GF(ring.characteristic())
    return ring.fraction_field()


def _ground_ring(ring: Any) -> tuple[Any, list[tuple[str, Any]]]:
    """Strip polynomial rings and fraction fields, and collect their variables with their names."""
    if isinstance(ring, FractionField_generic):
        return _ground_ring(ring.ring())
    if isinstance(ring, _POLYNOMIAL_RINGS):
        ground, variables = _ground_ring(ring.base_ring())
        return ground, [*variables, *zip(ring.variable_names(), ring.gens(), strict=True)]
    return ring, []


def _monomial(variables: list[Any], exponents: Any) -> Any:
    exponents = exponents if hasattr(exponents, "__len__") else [exponents]
    return prod(v ** int(k) for v, k in zip(variables, exponents, strict=True))


def _check_names(names: Iterable[str]) -> None:
    names = list(names)
    for name in names:
        if name in ("z", "F"):
            raise ValueError(
                f"a weight cannot be named {name}, since equations are written in z and F; "
                "rename it"
            )
        if names.count(name) > 1:
            raise ValueError(f"two different weights are named {name}; rename one")


def _integer_power(expression: Any) -> tuple[Any, int] | None:
    """Split a symbolic power with an integer exponent; Sage writes ``e^k`` as ``exp(k)``."""
    name = getattr(expression.operator(), "__name__", None) or str(expression.operator())
    operands = expression.operands()
    if name == "exp" and not expression.is_trivially_equal(SR(e)):
        name, operands = "pow", [SR(e), *operands]
    if name == "pow" and operands[1].is_numeric() and operands[1].is_integer():
        return operands[0], int(operands[1])
    return None


def _is_symbol(atom: Any) -> bool:
    return atom.parent() is SR and (
        atom.is_symbol() or atom.is_trivially_equal(SR(pi)) or atom.is_trivially_equal(SR(e))
    )


def _atoms(weight: Any) -> Iterator[Any]:
    """Yield the parts from which ``weight`` is built by the operations of a field."""
    ring = weight.parent()
    if isinstance(ring, FractionField_generic):
        parts = [weight.numerator(), weight.denominator()]
    elif isinstance(ring, _POLYNOMIAL_RINGS):
        parts = weight.coefficients()
    elif ring is SR and weight.operator() in (add_vararg, mul_vararg):
        parts = weight.operands()
    elif ring is SR and (power := _integer_power(weight)):
        parts = [power[0]]
    else:
        yield weight
        return
    for part in parts:
        yield from _atoms(part)


def _symbols(atoms: list[Any]) -> dict[str, Any]:
    """Return the transcendental atoms by name, once the others are known to be algebraic."""
    symbols = {str(atom): atom for atom in atoms if _is_symbol(atom)}
    if sum(not atom.is_symbol() for atom in symbols.values()) > 1:
        raise NotImplementedError(
            "it is not known whether pi and e are algebraically independent; "
            "replace one of them by a variable"
        )
    for atom in atoms:
        if is_inexact(atom):
            raise ValueError(f"this needs exact weights, and {atom} is inexact; {_ADVICE}")
        if not _is_symbol(atom):
            try:
                QQbar(atom)
            except (TypeError, ValueError, NotImplementedError):
                raise NotImplementedError(
                    f"the weights must be rational functions with algebraic coefficients, and "
                    f"{atom} is not one; replace it by a new variable"
                ) from None
    return dict(sorted(symbols.items()))


def _number_field(numbers: list[Any], names: tuple[str, ...]) -> tuple[Any, Any]:
    """Return the field that ``numbers`` generate, embedded, with its map to ``QQbar``."""
    numbers = [number for number in numbers if number not in QQ]
    if not numbers:
        return QQ, QQbar.coerce_map_from(QQ)
    field, _, embedding = number_field_elements_from_algebraics(numbers, minimal=True)
    image = QQbar(embedding(field.gen()))
    place = AA(image) if image.imag() == 0 else image
    field = NumberField(field.polynomial(), free_name("theta", names), embedding=place)
    return field, field.hom([image], QQbar, check=False)
