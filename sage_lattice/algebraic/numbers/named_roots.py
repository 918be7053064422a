r"""
Algebraic numbers in symbolic expressions and in print

A number with no short form in radicals is the symbolic constant ``root_of(polynomial, digits)``.
It evaluates to any precision, in balls and intervals too, and converts to ``AA`` or ``QQbar``.
Its minimal polynomial is computed only when it is printed or asked for.
"""

from __future__ import annotations

from collections.abc import Callable
from dataclasses import replace
from math import prod
from typing import Any, TypeAlias

from sage.rings.complex_arb import ComplexBallField
from sage.rings.complex_interval_field import ComplexIntervalField
from sage.rings.qqbar import (
    AA,
    AlgebraicNumber,
    AlgebraicNumber_base,
    AlgebraicReal,
    QQbar,
)
from sage.rings.rational_field import QQ
from sage.rings.real_mpfi import RealIntervalField
from sage.structure.element import parent
from sage.symbolic.constants import pi
from sage.symbolic.function import BuiltinFunction
from sage.symbolic.ring import SR

from sage_lattice.algebraic.numbers.isolation import is_injective, precisions
from sage_lattice.algebraic.numbers.short_radicals import radical_form
from sage_lattice.algebraic.printing.latex import Latex
from sage_lattice.algebraic.printing.spellings import SPELLINGS
from sage_lattice.algebraic.printing.tree import Node, node
from sage_lattice.algebraic.printing.values import ValueReader
from sage_lattice.support.runtime.pickling import stored
from sage_lattice.support.runtime.public import public
from sage_lattice.support.sage_internals import (
    LazyDescription,
    description,
    is_stored_as_rational,
    negative_of,
)
from sage_lattice.support.types import Ball, Expression

#: An instance of the class of that name. It prints itself through this module, so it lies above it.
ExactConstant: TypeAlias = Any

_DIGITS = 15
#: A formula is handed out only if evaluating it loses at most this many bits, which is its last digit.
_HARMLESS_LOSS = 5


@stored
class _Description(LazyDescription):
    """What Sage's algebraic numbers need to know of a constant."""

    def __init__(self, constant: ExactConstant, real: bool) -> None:
        self._constant, self._real = constant, real

    def _enclosure(self, bits: int) -> Any:
        ball = self._constant.ball(bits)
        if self._real:
            return RealIntervalField(bits)(ball.real())
        return ComplexIntervalField(bits)(ball)

    def _exact(self) -> Any:
        polynomial = self._constant.minimal_polynomial()
        bits = next(b for b in precisions() if is_injective(polynomial, self._constant.ball(b), 8))
        return (AA if self._real else QQbar).polynomial_root(polynomial, self._enclosure(bits))


@public
class _Named(AlgebraicNumber_base):
    """An element of ``AA`` or ``QQbar`` that prints exactly; results of arithmetic do not."""

    constant: ExactConstant | None = None
    _real: bool

    def __reduce__(self) -> Any:
        if self.constant is None:
            return (AlgebraicReal if self._real else AlgebraicNumber), (description(self),)
        return algebraic_number, (self.constant, self._real)

    def __hash__(self) -> int:
        if "_hash" not in self.__dict__:
            self._hash = int(super().__hash__())
        return self._hash

    def _mul_(self, other: Any) -> Any:
        return self if is_stored_as_rational(other) and other == 1 else super()._mul_(other)

    def _more_precision(self) -> None:
        # Once the number is exact, Sage would evaluate a polynomial, whose terms may cancel.
        if self.constant is None:
            return super()._more_precision()
        description = _Description(self.constant, self._real)
        self._value: Any = description._interval_fast(2 * self._value.prec())

    def minpoly(self) -> Any:
        if self.constant is None:
            return super().minpoly()
        return self.constant.minimal_polynomial().monic()

    def _repr_(self) -> str:
        return super()._repr_() if self.constant is None else SPELLINGS["sage"](self._written())

    def _latex_(self) -> str:
        return super()._latex_() if self.constant is None else Latex()(self._written())

    def _written(self) -> Node:
        return ValueReader().tree(to_symbolic(self.constant, self._real))


class _NamedReal(_Named, AlgebraicReal):
    _real = True


class _NamedComplex(_Named, AlgebraicNumber):
    _real = False


@stored
def algebraic_number(constant: ExactConstant, real: bool) -> Any:
    r"""
    Return an algebraic ``constant`` in ``AA`` if it is ``real``, and otherwise in ``QQbar``.

    EXAMPLES::

        sage: from sage_lattice.algebraic.numbers.constant import Constant
        sage: from sage_lattice.algebraic.numbers.named_roots import algebraic_number
        sage: a = algebraic_number(Constant.of(2).power(1/2), True); a, a.parent()
        (sqrt(2), Algebraic Real Field)
        sage: a^2 == 2
        True
    """
    rational = constant.rational()
    if rational is not None:
        return (AA if real else QQbar)(rational)
    number = negative_of(_Description(-constant, real), _NamedReal if real else _NamedComplex)
    number.constant = constant
    return number


@stored
class _RootOf(BuiltinFunction):
    """The identity on algebraic numbers, held so that they print with their polynomial."""

    def __init__(self) -> None:
        super().__init__("root_of", nargs=1)

    def __call__(self, number: Any, **options: Any) -> Any:
        return super().__call__(number, hold=True) if parent(number) is SR else number

    def __reduce__(self) -> tuple[Any, ...]:
        return _RootOf, ()

    def _evalf_(self, number: Any, parent: Any = None, algorithm: Any = None) -> Any:
        return number

    def _shortest_(self, number: Any) -> Expression | Node:
        """Return what the printer writes. The polynomial is needed now, so radicals are tried."""
        constant = _unwrapped(number)[0]
        polynomial = constant._printable_polynomial
        form = None if polynomial is None else radical_form(polynomial, constant.ball)
        return self._as_root(number) if form is None else form

    def _as_root(self, number: Any) -> Node:
        constant, real = _unwrapped(number)
        return node("call", "root_of", defining_polynomial(constant), digits(constant, real))

    def _print_(self, number: Any) -> str:
        return SPELLINGS["sage"](self._as_root(number))

    def _print_latex_(self, number: Any) -> str:
        return Latex()(self._as_root(number))


_ROOT_OF = _RootOf()


def defining_polynomial(constant: ExactConstant) -> Node:
    r"""
    Return the minimal polynomial of ``constant`` as it is written, or words if it is too long.

    EXAMPLES::

        sage: from sage_lattice import pretty
        sage: from sage_lattice.algebraic.numbers.constant import Constant
        sage: from sage_lattice.algebraic.numbers.named_roots import defining_polynomial
        sage: pretty(defining_polynomial(Constant.of(2).power(1/2)))
        x^2 - 2
    """
    polynomial = constant._printable_polynomial
    if polynomial is not None:
        return ValueReader(collect=["x"]).tree(polynomial)
    bound = constant._degree_bound()
    return node("text", "a long polynomial" + f" of degree at most {bound}" * (bound < 10**4))


def _unwrapped(number: Any) -> tuple[ExactConstant, bool]:
    number = number.pyobject() if parent(number) is SR else number
    return number.constant, parent(number) is not QQbar


def digits(constant: ExactConstant, real: bool) -> Node:
    r"""
    Return enough digits of an algebraic ``constant`` to tell it from its conjugates.

    EXAMPLES::

        sage: from sage_lattice.algebraic.numbers.constant import Constant
        sage: from sage_lattice.algebraic.numbers.named_roots import digits
        sage: from sage_lattice import pretty
        sage: pretty(digits(Constant.of(2).power(1/2), True))
        1.41421356237310
    """
    polynomial = constant._printable_polynomial
    for count in precisions(_DIGITS):
        ball = constant.ball(16 * count)
        rounded = ball.add_error(ball.above_abs() / 10 ** (count - 1))
        if polynomial is None or is_injective(polynomial, rounded):
            break
    return ValueReader().tree((ball.real() if real else ball).mid().n(digits=count))


def root_of_unity(turn: Any) -> Any:
    r"""
    Return `e^{2 \pi i t}` in the symbolic ring, for the rational number `t` = ``turn``.

    EXAMPLES::

        sage: from sage_lattice.algebraic.numbers.named_roots import root_of_unity
        sage: root_of_unity(1/2), root_of_unity(1/7)
        (-1, e^(2/7*I*pi))
    """
    exponent = 2 * pi * SR.I() * QQ(turn)
    return exponent.exp(hold=12 % QQ(turn).denominator() != 0 and QQ(turn).denominator() != 8)


def to_symbolic(constant: ExactConstant, real: bool | None = None) -> Any:
    r"""
    Return ``constant`` in the symbolic ring: in radicals if that is short, else as a named root.

    EXAMPLES::

        sage: from sage_lattice.algebraic.numbers.constant import Constant
        sage: from sage_lattice.algebraic.numbers.named_roots import to_symbolic
        sage: to_symbolic(Constant.of(var("a")).power(1/2) * 2)
        2*sqrt(a)
    """
    if constant._expression is None:
        constant._expression = _expression(constant, real)
    return constant._expression


def without_cancellation(constant: ExactConstant, real: bool | None = None) -> Expression:
    r"""
    Return ``constant`` in the symbolic ring, in a form whose ``n()`` and ``float`` have right digits.

    Sage evaluates radicals with no guard bits, so a difference of large terms is written otherwise.

    EXAMPLES::

        sage: from sage_lattice.algebraic.numbers.constant import Constant
        sage: from sage_lattice.algebraic.numbers.named_roots import without_cancellation
        sage: without_cancellation(Constant.of(665857 - 470832*sqrt(2)))
        1/(470832*sqrt(2) + 665857)
    """
    if constant.kind() == "symbolic":
        return _with_variables(constant, without_cancellation)
    form = to_symbolic(constant, real)
    if constant.kind() == "ball" or not _loses_digits(form):
        return form
    if constant.minimal_polynomial().degree() == 2:
        # Of a real quadratic irrational and its reciprocal, one has terms of the same sign.
        reciprocal = to_symbolic(constant.power(-1), real)
        if not _loses_digits(reciprocal):
            return 1 / reciprocal
    return _ROOT_OF(SR(algebraic_number(constant, bool(real) or constant.is_real())))


def has_named_root(constant: ExactConstant) -> bool:
    r"""
    Return whether ``constant`` is a number, free of variables, that is written with ``root_of``.

    EXAMPLES::

        sage: from sage_lattice.algebraic.numbers.constant import Constant
        sage: from sage_lattice.algebraic.numbers.named_roots import has_named_root
        sage: [has_named_root(Constant.of(AA(2*cos(2*pi/k))) * pi) for k in (5, 7)]
        [False, True]
    """
    form = to_symbolic(constant)
    return not form.variables() and bool(form.find(_ROOT_OF(SR.wild())))


def _loses_digits(form: Expression) -> bool:
    if form.is_numeric() or form.find(_ROOT_OF(SR.wild())):
        return False
    return cancels(ComplexBallField(64)(form))


def cancels(ball: Ball) -> bool:
    r"""
    Return whether a value that was computed with 64 bits has lost more than its last digit.

    EXAMPLES::

        sage: from sage_lattice.algebraic.numbers.named_roots import cancels
        sage: root = RealBallField(64)(2).sqrt()
        sage: cancels(99 + 70*root), cancels(99 - 70*root)
        (False, True)
    """
    return bool(ball.parent() is not QQ and ball.accuracy() < 60 - _HARMLESS_LOSS)


def _expression(constant: ExactConstant, real: bool | None) -> Expression:
    rational = constant.rational()
    if rational is not None:
        return SR(rational)
    if constant.kind() == "symbolic":
        return _with_variables(constant, to_symbolic)
    if constant.kind() == "ball":
        ball = constant._own_ball()
        return SR(ball.real() if real or ball.imag().is_zero() else ball)
    if constant.is_zero():
        return SR.zero()
    turn, rest = split_turn(constant)
    if turn and not real:
        return to_symbolic(rest) * root_of_unity(turn)
    if constant._may_be_short() and constant._printable_polynomial is not None:
        form = radical_form(constant.minimal_polynomial(), constant.ball)
        if form is not None:
            return form
    if real is None:
        real = constant.ball(128).imag().is_zero()
    return _ROOT_OF(SR(algebraic_number(constant, real)))


def split_turn(constant: ExactConstant) -> tuple[Any, ExactConstant]:
    r"""
    Return `t` and `c` such that ``constant`` is visibly `c e^{2 \pi i t}`; `t` may be zero.

    EXAMPLES::

        sage: from sage_lattice.algebraic.numbers.constant import Constant
        sage: from sage_lattice.algebraic.numbers.named_roots import split_turn
        sage: split_turn(Constant.root_of_unity(4/5) * 3)
        (4/5, 3)
    """
    if len(constant._monomials) != 1 or not constant._monomials[0].turn:
        return QQ.zero(), constant
    turn = constant._monomials[0].turn
    turn = min(turn, turn + QQ((1, 2)), key=lambda each: each.denominator())
    return turn, constant * constant.root_of_unity(-turn)


def _with_variables(constant: ExactConstant, convert: Callable[..., Expression]) -> Expression:
    """Return ``constant`` as an expression; ``convert`` takes the algebraic factor of each monomial."""
    total = SR.zero()
    for m in constant._monomials:
        free = {(a, e) for a, e in m.powers if a.kind == "symbolic"}
        number = convert(type(constant)([replace(m, powers=m.powers - free)]))
        total += prod((atom.value**exponent for atom, exponent in free), start=number)
    return total
