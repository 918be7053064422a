r"""
Constants of singular and asymptotic expansions

A :class:`Constant` is a formal sum of monomials. Each is an element of a number field, times
rational powers of other numbers, times a root of unity. Arithmetic is formal and so is quick.
The field that holds the whole sum is built only when a ball cannot tell it from zero, or when
its minimal polynomial is wanted.

EXAMPLES::

    sage: from sage_lattice.algebraic.numbers.constant import Constant
    sage: root = Constant.of(5).power(1/2)
    sage: zeta = Constant.root_of_unity(1/5)
    sage: (1 + 2*zeta + 2*zeta^4 - root).is_zero()
    True
"""

from __future__ import annotations

from collections.abc import Hashable, Iterable
from contextlib import suppress
from dataclasses import replace
from functools import cached_property, lru_cache
from math import lcm, prod
from typing import Any

from sage.libs.pari import pari
from sage.misc.cachefunc import cached_method
from sage.rings import abc
from sage.rings.complex_arb import ComplexBallField
from sage.rings.integer_ring import ZZ
from sage.rings.qqbar import AA, QQbar
from sage.rings.rational_field import QQ
from sage.structure.element import parent
from sage.symbolic.ring import SR

from sage_lattice.algebraic.numbers.embedded_fields import (
    POLYNOMIALS,
    RATIONALS,
    EmbeddedField,
    from_pari,
    primitive,
)
from sage_lattice.algebraic.numbers.isolation import only_vanishing, precisions, same_root
from sage_lattice.algebraic.numbers.monomials import (
    Compositum,
    Deferred,
    Element,
    Foreign,
    Monomial,
    collected,
    normalised_monomial,
    unit_ball,
)
from sage_lattice.algebraic.numbers.named_roots import to_symbolic
from sage_lattice.algebraic.numbers.short_radicals import shorter_form
from sage_lattice.support.runtime.pickling import stored
from sage_lattice.support.sage_internals import is_stored_as_rational
from sage_lattice.support.types import Expression, Number, Polynomial

#: A sum over several fields is treated as one number if their compositum has at most this degree.
_SMALL_COMPOSITUM = 32
#: A sum is tried in radicals before it is printed only up to this degree.
_SHORT_SUM = 16
#: A number is tried in radicals if a power of it has at most this degree.
_RADICAL_DEGREE = 4
#: From so many bits a polynomial of that degree is guessed, with coefficients of a fifth of them.
_GUESSING_BITS = 640
#: A minimal polynomial of more bits than this, some ten thousand digits, is not printed.
_PRINTABLE_BITS = 2**15


@stored
class Constant:
    r"""
    A number that may be algebraic, a ball, or symbolic; build it with :meth:`of`.

    Constants can be added, subtracted, multiplied, divided and raised to integer powers.

    EXAMPLES::

        sage: from sage_lattice.algebraic.numbers.constant import Constant
        sage: (1 + Constant.of(2).power(1/2))^2 / 3
        2/3*sqrt(2) + 1

    TESTS::

        sage: c = Constant.of(AA(2).sqrt()) + Constant.of(3).power(1/3)
        sage: loads(dumps(c)) == c
        True
    """

    # What is found on demand: by minimal_polynomial, by to_symbolic, and by simplified.
    _polynomial: Polynomial | None = None
    _expression: Expression | None = None
    _simplified: Constant | None = None

    def __init__(self, monomials: Iterable[Monomial] = ()) -> None:
        self._monomials = collected(monomials)

    def __reduce__(self) -> tuple[Any, ...]:
        return Constant, (self._monomials,)

    def __repr__(self) -> str:
        return repr(symbolic(self))

    @staticmethod
    def of(value: Any, field: EmbeddedField | None = None) -> Constant:
        r"""
        Return ``value`` as a constant.

        INPUT:

        - ``value`` -- a rational, an algebraic number, an element of a number field with an
          embedding, a ball, a symbolic expression, or a polynomial in the generator of ``field``
        - ``field`` -- (optional) an :class:`~sage_lattice.algebraic.numbers.embedded_fields.EmbeddedField`

        EXAMPLES::

            sage: from sage_lattice.algebraic.numbers.constant import Constant
            sage: Constant.of(QuadraticField(5).gen() + 1)
            sqrt(5) + 1

        TESTS::

            sage: Constant.of(0.5)
            Traceback (most recent call last):
            ...
            TypeError: 0.500000000000000 is neither exact nor a ball
        """
        if isinstance(value, Constant):
            return value
        if field is not None:
            value = POLYNOMIALS(value.list() if hasattr(value, "list") else value)
            return Constant([normalised_monomial(field, value % field.modulus, (), QQ.zero())])
        ring = parent(value)
        if QQ.has_coerce_map_from(ring):
            return Constant([Monomial(RATIONALS, POLYNOMIALS(value))])
        if ring is SR:
            return _from_symbolic(value)
        if ring is AA or ring is QQbar:
            if getattr(value, "constant", None) is not None:
                return value.constant
            return Constant.of(QQ(value)) if is_stored_as_rational(value) else _foreign(value)
        if isinstance(ring, (abc.RealBallField, abc.ComplexBallField)):
            return Constant() if value.is_zero() else _foreign(value)
        if hasattr(ring, "absolute_polynomial"):
            return Constant.of(value.polynomial(), _embedded(ring))
        raise TypeError(f"{value} is neither exact nor a ball")

    @staticmethod
    def deferred(source: Any, index: Hashable) -> Constant:
        r"""
        Return the algebraic number ``source.exact(index)``, without computing it yet.

        The source also has ``ball(index, bits)``, and a ``degree_bound`` on the field of its numbers.

        EXAMPLES::

            sage: from sage_lattice.algebraic.numbers.constant import Constant
            sage: class Roots:
            ....:     degree_bound = 2
            ....:     def ball(self, k, bits): return ComplexBallField(bits)(k).sqrt()
            ....:     def exact(self, k): return Constant.of(k).power(1/2)
            sage: Constant.deferred(Roots(), 2).minimal_polynomial()
            x^2 - 2
        """
        powers = frozenset([(Deferred(source, index), QQ.one())])
        return Constant([Monomial(RATIONALS, POLYNOMIALS.one(), powers)])

    @staticmethod
    def root_of_unity(turn: Any) -> Constant:
        r"""
        Return `e^{2 \pi i t}` for the rational number `t` = ``turn``.

        EXAMPLES::

            sage: from sage_lattice.algebraic.numbers.constant import Constant
            sage: Constant.root_of_unity(1/4)
            I
        """
        return Constant([normalised_monomial(RATIONALS, POLYNOMIALS.one(), (), QQ(turn))])

    @staticmethod
    def sum(summands: Iterable[Any]) -> Constant:
        r"""
        Return the sum of ``summands``, collected once.

        EXAMPLES::

            sage: from sage_lattice.algebraic.numbers.constant import Constant
            sage: Constant.sum(Constant.root_of_unity(k/5) for k in range(5))
            0
        """
        return Constant(m for each in summands for m in Constant.of(each)._monomials)

    def __add__(self, other: Any) -> Constant:
        return Constant.sum([self, other])

    __radd__ = __add__

    def __mul__(self, other: Any) -> Constant:
        factors = Constant.of(other)._monomials
        return Constant(one * factor for one in self._monomials for factor in factors)

    __rmul__ = __mul__

    def __neg__(self) -> Constant:
        return self * -1

    def __sub__(self, other: Any) -> Constant:
        return self + -Constant.of(other)

    def __rsub__(self, other: Any) -> Constant:
        return -self + other

    def __truediv__(self, other: Any) -> Constant:
        return self * Constant.of(other).power(-1)

    def __pow__(self, exponent: int) -> Constant:
        return self.power(exponent)

    def __eq__(self, other: object) -> bool:
        if not isinstance(other, Constant):
            return NotImplemented
        return self is other or (self - other).is_zero()

    __hash__ = None  # type: ignore[assignment]

    def kind(self) -> str:
        r"""
        Return ``"exact"``, ``"ball"`` or ``"symbolic"``.

        EXAMPLES::

            sage: from sage_lattice.algebraic.numbers.constant import Constant
            sage: [Constant.of(c).kind() for c in (sqrt(2), RBF(pi), var("a"))]
            ['exact', 'ball', 'symbolic']
        """
        kinds = {atom.kind for atom in self._foreign_atoms()}
        return "symbolic" if "symbolic" in kinds else "ball" if "ball" in kinds else "exact"

    def rational(self) -> Number | None:
        r"""
        Return the number if it is plainly rational, else ``None``.

        EXAMPLES::

            sage: from sage_lattice.algebraic.numbers.constant import Constant
            sage: Constant.of(2).rational(), Constant.of(2).power(1/2).rational()
            (2, None)
        """
        if any(m.powers or m.turn or m.value.degree() > 0 for m in self._monomials):
            return None
        return sum((m.value[0] for m in self._monomials), QQ.zero())

    def _foreign_atoms(self) -> list[Foreign]:
        return [a for m in self._monomials for a, _ in m.powers if isinstance(a, Foreign)]

    def _deferred_atoms(self) -> list[Deferred]:
        return [a for m in self._monomials for a, _ in m.powers if isinstance(a, Deferred)]

    def _resolved(self) -> Constant:
        """Return the number with its deferred factors computed."""
        if not self._deferred_atoms():
            return self
        summands = []
        for monomial in self._monomials:
            deferred = {item for item in monomial.powers if isinstance(item[0], Deferred)}
            known = Constant([replace(monomial, powers=monomial.powers - deferred)])
            summands.append(prod((atom.exact() ** power for atom, power in deferred), start=known))
        return Constant.sum(summands)

    @cached_property
    def _resolved_if_short(self) -> Constant:
        """The number, with its deferred factors computed if its digits promise a short form."""
        with suppress(ValueError):  # the exact value may be refused
            if self._deferred_atoms() and _looks_short(self):
                return self._resolved()
        return self

    def _ball_precision(self) -> int:
        """Return the largest precision of a ball among the factors."""
        atoms = self._foreign_atoms()
        return max(int(a.value.parent().precision()) for a in atoms if a.kind == "ball")

    def power(self, exponent: Any) -> Constant:
        r"""
        Return a rational power; that of a positive number is positive.

        For other numbers it is a power of one root, whose argument is about the least possible.

        EXAMPLES::

            sage: from sage_lattice.algebraic.numbers.constant import Constant
            sage: Constant.of(8).power(-1/2)
            1/4*sqrt(2)
        """
        exponent = QQ(exponent)
        if exponent == 1 or not exponent:
            return self if exponent else Constant.of(1)
        if not self._monomials:
            if exponent < 0:
                raise ZeroDivisionError("division by a constant that is zero")
            return self
        return self._inverse if exponent == -1 else self._power(exponent)

    @cached_property
    def _inverse(self) -> Constant:
        """One object, so that equal growth rates are mostly identical."""
        return self._power(-QQ.one())

    def _power(self, exponent: Any) -> Constant:
        monomial = self._as_monomial()
        if exponent.denominator() == 1:
            value = monomial.field.power(monomial.value, exponent)
            powers = [(atom, power * exponent) for atom, power in monomial.powers]
            return Constant(
                [normalised_monomial(monomial.field, value, powers, monomial.turn * exponent)]
            )
        return self._root(monomial, exponent.denominator()).power(exponent.numerator())

    def _as_monomial(self) -> Monomial:
        """Return the number as one monomial, with the radicals that its terms share kept apart."""
        if len(self._monomials) == 1:
            return self._monomials[0]
        shared, rest = self._without_shared_radicals()
        if self.kind() == "exact":
            element = rest._flattened
            return shared * normalised_monomial(element.field, element.value, (), QQ.zero())
        is_symbolic = self.kind() == "symbolic"
        value = symbolic(rest) if is_symbolic else rest._rough_ball(self._ball_precision())
        return shared * Constant.of(value)._monomials[0]

    def _without_shared_radicals(self) -> tuple[Monomial, Constant]:
        """Return the product of the radicals that all terms have, and the quotient by it."""
        shared = set.intersection(
            *(
                {(atom, e - e.floor()) for atom, e in m.powers if e not in ZZ}
                for m in self._monomials
            )
        )
        rest = Constant(
            normalised_monomial(
                m.field, m.value, [*m.powers, *((a, -e) for a, e in shared)], m.turn
            )
            for m in self._monomials
        )
        return normalised_monomial(RATIONALS, POLYNOMIALS.one(), shared, QQ.zero()), rest

    def _by_symbolic_factor(self) -> list[tuple[Expression, Constant]]:
        """Return the coefficient of each product of symbolic factors, such as a power of pi."""
        parts: list[tuple[Expression, list[Monomial]]] = []
        for m in self._monomials:
            free = {pair for pair in m.powers if pair[0].kind == "symbolic"}
            factor = prod((atom.value**power for atom, power in free), start=SR.one())
            part = next((each for known, each in parts if known.is_trivially_equal(factor)), None)
            if part is None:
                parts.append((factor, part := []))
            part.append(replace(m, powers=m.powers - free))
        return [(factor, Constant(monomials)) for factor, monomials in parts]

    def _own_ball(self) -> Any:
        return self.ball(self._ball_precision())

    def _root(self, monomial: Monomial, index: int) -> Constant:
        """Return a root, taken factor by factor with each radicand off the negative axis."""
        powers, turn = [], monomial.turn
        own = (Element(monomial.field, monomial.value), QQ.one())
        for atom, power in (own, *monomial.powers):
            is_symbolic = atom.kind == "symbolic"
            if power.denominator() == 1 and not is_symbolic and atom.ball(64).real().mid() < 0:
                negative = -atom.value
                atom = (
                    Element(atom.field, negative)
                    if isinstance(atom, Element)
                    else Foreign(negative)
                )
                turn += power / 2
            if not (isinstance(atom, Element) and atom.value.is_one()):
                powers.append((atom, power / index))
        turn -= turn.floor()
        root = Constant([normalised_monomial(RATIONALS, POLYNOMIALS.one(), powers, turn / index)])
        if self.kind() == "symbolic":
            return root
        ball = root.ball(64)
        best = max(range(index), key=lambda j: (ball * unit_ball(QQ(j) / index, 64)).real().mid())
        return root * Constant.root_of_unity(QQ(best) / index)

    def conjugate(self) -> Constant:
        r"""
        Return the complex conjugate.

        EXAMPLES::

            sage: from sage_lattice.algebraic.numbers.constant import Constant
            sage: Constant.root_of_unity(1/4).conjugate()
            -I
        """
        return Constant(
            normalised_monomial(
                m.field.conjugate(), m.value, [(a.conjugate(), e) for a, e in m.powers], -m.turn
            )
            for m in self._monomials
        )

    def _rough_ball(self, bits: int) -> Any:
        return sum((m.ball(bits) for m in self._monomials), ComplexBallField(bits).zero())

    @cached_method
    def ball(self, bits: int) -> Any:
        r"""
        Return a complex ball of precision ``bits``, accurate to about that if the number is exact.

        EXAMPLES::

            sage: from sage_lattice.algebraic.numbers.constant import Constant
            sage: Constant.of(2).power(1/2).ball(30)
            [1.41421356 +/- ...]
        """
        balls = ComplexBallField(bits)
        if self.kind() == "ball":
            return balls(self._rough_ball(max(bits, self._ball_precision()) + 16))
        for working in precisions(bits + 16):
            ball = self._rough_ball(working)
            if ball.accuracy() >= bits:
                break
            if ball.contains_zero() and self.is_zero():
                return balls.zero()
        return balls(ball)

    def is_zero(self) -> bool:
        r"""
        Return whether the number is zero.

        The answer is exact for an algebraic number. With balls it is ``True`` only if the
        terms cancel formally, and for a symbolic number only if it simplifies to zero.

        EXAMPLES::

            sage: from sage_lattice.algebraic.numbers.constant import Constant
            sage: (Constant.of(8).power(1/2) - 2*Constant.of(2).power(1/2)).is_zero()
            True
        """
        return self._is_zero

    @cached_property
    def _is_zero(self) -> bool:
        if not self._monomials:
            return True
        if self.kind() == "symbolic":
            parts = [part for _, part in self._by_symbolic_factor()]
            if all(part.kind() == "exact" and part.is_zero() for part in parts):
                return True
        if self.kind() != "exact":
            return self.kind() == "symbolic" and _vanishes_identically(symbolic(self))
        if len(self._monomials) == 1 and not self._foreign_atoms() and not self._deferred_atoms():
            return False
        if any(not self._rough_ball(bits).contains_zero() for bits in (64, 512)):
            return False
        if self._deferred_atoms():
            return self._resolved().is_zero()
        shared, rest = self._without_shared_radicals()
        if shared.powers and not self._foreign_atoms():
            return rest.is_zero()
        if len(self._monomials) == 2 and len(self._fields()) > 1:
            one, other = Constant(self._monomials[:1]), -Constant(self._monomials[1:])
            polynomial = one.minimal_polynomial()
            return polynomial == other.minimal_polynomial() and same_root(
                polynomial, one._rough_ball, other._rough_ball
            )
        return not self._flattened.value

    def compare(self, other: Constant) -> int:
        r"""
        Return the sign of the difference of this real algebraic number and ``other``.

        EXAMPLES::

            sage: from sage_lattice.algebraic.numbers.constant import Constant
            sage: root = Constant.of(2).power(1/2)
            sage: root.compare(Constant.of(3/2)), root.compare(root^3/2)
            (-1, 0)
        """
        if self is other:
            return 0
        for bits in precisions():
            gap = (self.ball(bits) - other.ball(bits)).real()
            if gap.is_nonzero():
                return 1 if gap > 0 else -1
            if self == other:
                break
        return 0

    def is_real(self) -> bool:
        r"""
        Return whether this algebraic number is real.

        EXAMPLES::

            sage: from sage_lattice.algebraic.numbers.constant import Constant
            sage: (Constant.root_of_unity(1/7) + Constant.root_of_unity(-1/7)).is_real()
            True
        """
        imaginary = self.ball(128).imag()
        if imaginary.is_zero() or imaginary.is_nonzero():
            return bool(imaginary.is_zero())
        return same_root(
            self.minimal_polynomial(), self.ball, lambda bits: self.ball(bits).conjugate()
        )

    @cached_property
    def _flattened(self) -> Element:
        """This algebraic number as an element of one field."""
        return Compositum().evaluate(self._resolved()._monomials)

    def element(self) -> tuple[EmbeddedField, Any]:
        r"""
        Return a field that holds this algebraic number, and the number as a polynomial.

        EXAMPLES::

            sage: from sage_lattice.algebraic.numbers.constant import Constant
            sage: (1 + Constant.of(2).power(1/2)).element()
            (Field of degree 2 generated by 1.4142135623731, x + 1)
        """
        return self._flattened.field, self._flattened.value

    def minimal_polynomial(self) -> Any:
        r"""
        Return the primitive minimal polynomial of this algebraic number.

        EXAMPLES::

            sage: from sage_lattice.algebraic.numbers.constant import Constant
            sage: (Constant.of(2).power(1/2) + Constant.of(3).power(1/2)).minimal_polynomial()
            x^4 - 10*x^2 + 1
        """
        if self._polynomial is None:
            self._polynomial = self._resolved()._find_minimal_polynomial()
        return self._polynomial

    def _find_minimal_polynomial(self, max_bits: int | None = None) -> Any:
        index = self._monomials[0].index() if len(self._monomials) == 1 else 1
        element = self.power(index)._flattened
        polynomial = element.field.minimal_polynomial(element.value, max_bits)
        if index == 1 or polynomial is None:
            return polynomial
        factors = [f for f, _ in polynomial(POLYNOMIALS.gen() ** index).factor()]
        return primitive(only_vanishing(factors, lambda f, bits: f(self._rough_ball(bits))))

    @cached_property
    def _printable_polynomial(self) -> Polynomial | None:
        """The minimal polynomial, or ``None`` if it is too long or too costly to print."""
        if self._deferred_atoms():
            exact = self._resolved_if_short
            return None if exact is self else exact._printable_polynomial
        if self._is_composite():
            return None
        degrees = sorted(field.degree for field in self._fields())
        is_large = (
            len(degrees) > 1 and degrees[0] < degrees[-1] and prod(degrees) > _SMALL_COMPOSITUM
        )
        if is_large and not _looks_short(self):
            return None
        polynomial = self._find_minimal_polynomial(_PRINTABLE_BITS)
        self._polynomial = polynomial or self._polynomial
        return polynomial

    def _factors(self) -> list[tuple[Element, Any]]:
        return [factor for monomial in self._monomials for factor in monomial.factors()]

    def _fields(self) -> set[EmbeddedField]:
        return {element.field for element, _ in self._factors() if element.field.degree > 1}

    def _degree_bound(self) -> int:
        """Return a bound on the degree of this algebraic number."""
        deferred = set(self._deferred_atoms())
        known = [
            replace(m, powers=frozenset(item for item in m.powers if item[0] not in deferred))
            for m in self._monomials
        ]
        factors = [factor for monomial in known for factor in monomial.factors()]
        degree = prod(field.degree for field in {element.field for element, _ in factors})
        degree *= prod(s.degree_bound for s, _ in {(a.source, a.is_mirrored) for a in deferred})
        if len(known) == 1:
            return degree * known[0].index()
        indices: dict[Element, int] = {}
        for element, power in factors:
            indices[element] = lcm(indices.get(element, 1), power.denominator())
        turns = lcm(*(monomial.turn.denominator() for monomial in known))
        return degree * prod(indices.values()) * int(pari(turns).eulerphi())

    def _is_composite(self) -> bool:
        """Return whether a field that holds all parts of the number would be costly to build."""
        if self._deferred_atoms():
            return False
        if len(self._monomials) != 1:
            return self._degree_bound() > _SMALL_COMPOSITUM
        degrees = [field.degree for field in self._fields()]
        return len(degrees) > 1 and prod(degrees) > 4 * _SMALL_COMPOSITUM

    def _may_be_short(self) -> bool:
        """Return whether to look for radicals now. This is quick, and decides only the display."""
        if self._polynomial is not None:
            return True
        if self._deferred_atoms():
            return self._resolved_if_short is not self and self._resolved_if_short._may_be_short()
        fields = self._fields()
        if len(self._monomials) == 1 and len(fields) <= 1:
            polynomial = self.power(self._monomials[0].index())._printable_polynomial
            return polynomial is not None and polynomial.degree() <= _RADICAL_DEGREE
        if len(self._monomials) == 1:
            return prod(field.degree for field in fields) <= _SMALL_COMPOSITUM
        return self._degree_bound() <= _SHORT_SUM


def _foreign(value: Any) -> Constant:
    return Constant([Monomial(RATIONALS, POLYNOMIALS.one(), frozenset([(Foreign(value), QQ(1))]))])


def _looks_short(constant: Constant) -> bool:
    """Guess whether a power of a real number has a low degree, and so is worth computing."""
    ball = constant._rough_ball(_GUESSING_BITS + 64)
    if ball.accuracy() < _GUESSING_BITS + 32 or ball.imag().is_nonzero():
        return False
    for power in (ball.real() ** k for k in (1, 2, 3, 4, 6)):
        guess = from_pari(pari(power.mid().n(_GUESSING_BITS)).algdep(_RADICAL_DEGREE))
        if guess and guess(power).contains_zero():  # by chance it would not fit the further bits
            return True
    return False


def _from_symbolic(expression: Any) -> Constant:
    if expression.is_numeric() and parent(expression.pyobject()) is not SR:
        return Constant.of(expression.pyobject())
    if not expression.variables():
        try:
            return Constant.of(QQbar(expression))
        except (TypeError, ValueError, NotImplementedError):
            pass
    return _foreign(expression)


@lru_cache(maxsize=32)
def _embedded(number_field: Any) -> EmbeddedField:
    """Return the embedded field of an absolute Sage number field that has an embedding."""
    if not number_field.is_absolute() or number_field.coerce_embedding() is None:
        raise TypeError(f"{number_field} needs an embedding into the complex numbers")
    return EmbeddedField(number_field.polynomial(), QQbar(number_field.gen()))


def _vanishes_identically(expression: Any) -> bool:
    """Return ``True`` only if ``expression`` is zero for all positive values of its variables."""
    point = {v: QQ((17 + 10 * i, 7 + 4 * i)) for i, v in enumerate(expression.variables())}
    try:
        if not ComplexBallField(200)(expression.subs(point)).contains_zero():
            return False
    except (TypeError, ValueError, ArithmeticError):
        pass
    # Maxima's simplifications are left out: they choose branches, as in sqrt((1 - p)^2) = p - 1.
    return any(each.expand().is_trivial_zero() for each in (expression, expression.numerator()))


def symbolic(number: Any, real: bool | None = None) -> Any:
    r"""
    Return ``number`` in the symbolic ring: in radicals if that is short, else as a named root.

    Pass ``real=True`` for a number that is known to be real, which may save an exact test.

    EXAMPLES::

        sage: from sage_lattice.algebraic.numbers.constant import symbolic
        sage: symbolic(AA(sqrt(5) + 1) / 2)
        1/2*sqrt(5) + 1/2
        sage: r = symbolic((polygen(QQ)^5 - polygen(QQ) - 1).roots(AA)[0][0]); r
        root_of(x^5 - x - 1, 1.16730397826142)
        sage: r.n(digits=30), AA(r).minpoly()
        (1.16730397826141868425604589985, x^5 - x - 1)
    """
    return to_symbolic(Constant.of(number), real)


def shortest_form(number: Any) -> Expression:
    r"""
    Return the expression that is written for an element of ``AA`` or ``QQbar``, or for a radical.

    EXAMPLES::

        sage: from sage_lattice.algebraic.numbers.constant import shortest_form
        sage: shortest_form(AA(8).sqrt()), shortest_form(sqrt(3 + 2*sqrt(2)))
        (2*sqrt(2), sqrt(2) + 1)
    """
    if parent(number) is SR:
        return shorter_form(number)
    return symbolic(number, parent(number) is AA or None)
