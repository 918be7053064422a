r"""
Sage's objects as trees

Symbolic expressions are taken apart operand by operand, and are never printed by Sage: an
interrupt inside its printer can end the process.
"""

from __future__ import annotations

import operator
from collections.abc import Callable, Collection, Sequence
from itertools import count
from typing import Any

from sage.misc.latex import latex
from sage.rings import abc
from sage.rings.complex_arb import ComplexBallField
from sage.rings.finite_rings.element_base import FinitePolyExtElement
from sage.rings.finite_rings.integer_mod import IntegerMod_abstract
from sage.rings.fraction_field_element import FractionFieldElement
from sage.rings.infinity import infinity, minus_infinity
from sage.rings.laurent_series_ring_element import LaurentSeries
from sage.rings.lazy_series import LazyPowerSeries
from sage.rings.number_field.number_field_element import NumberFieldElement
from sage.rings.polynomial.laurent_polynomial import LaurentPolynomial
from sage.rings.polynomial.multi_polynomial import MPolynomial
from sage.rings.polynomial.polynomial_element import Polynomial
from sage.rings.power_series_ring import PowerSeriesRing
from sage.rings.power_series_ring_element import PowerSeries
from sage.rings.puiseux_series_ring_element import PuiseuxSeries
from sage.rings.qqbar import AA, QQbar
from sage.rings.rational_field import QQ, ZZ
from sage.structure.coerce import py_scalar_to_element
from sage.structure.element import Matrix, parent
from sage.structure.factorization import Factorization
from sage.symbolic.operators import add_vararg, mul_vararg
from sage.symbolic.ring import SR

from sage_lattice.algebraic.printing.layout import Layout
from sage_lattice.algebraic.printing.spellings import SPELLINGS
from sage_lattice.algebraic.printing.terms import Algebra, Summand, Summands, atom, multiple
from sage_lattice.algebraic.printing.tree import PI, E, I, Node, node, plus, power, scaled
from sage_lattice.support.types import Expression

#: The coefficients of a polynomial with more terms are not factored.
_FACTORED_TERMS = 200
_RELATIONS = {
    **{operator.eq: "=", operator.ne: "!=", operator.lt: "<"},
    **{operator.le: "<=", operator.gt: ">", operator.ge: ">="},
}
_REAL = (abc.RealField, abc.RealDoubleField, abc.RealBallField, abc.RealIntervalField)
_COMPLEX = (
    abc.ComplexField,
    abc.ComplexDoubleField,
    abc.ComplexBallField,
    abc.ComplexIntervalField,
)


class ValueReader:
    r"""
    Reads values into trees.

    INPUT:

    - ``collect`` -- the variables in whose falling powers polynomials are collected
    - ``positive`` -- the variables that are known to be positive, or ``True`` for all
    - ``algebraic`` -- a function from an element of ``AA`` or ``QQbar``, or from a root of a
      symbolic number, to the expression that is written for it; ``None`` leaves an element as Sage
      writes it

    EXAMPLES::

        sage: from sage_lattice.algebraic.pretty import Formula
        sage: from sage_lattice.algebraic.printing.values import ValueReader
        sage: Formula(ValueReader().tree(-sqrt(2), sqrt(10)/4))
        -sqrt(5)/2
    """

    def __init__(
        self,
        collect: Sequence[str] = ("F",),
        positive: Collection[str] | bool = (),
        algebraic: Callable[[Any], Expression] | None = None,
    ) -> None:
        self._algebra, self._algebraic = Algebra(positive), algebraic
        self._collect, self._layout = collect, Layout(self._algebra, collect)

    def tree(self, *factors: Any) -> Node:
        r"""
        Return the tree of a value, or of the product of several.

        EXAMPLES::

            sage: from sage_lattice.algebraic.pretty import Formula
            sage: from sage_lattice.algebraic.printing.values import ValueReader
            sage: Formula(ValueReader().tree([1/2, 1 - x]))
            1/2, 1 - x
        """
        whole = self._whole(factors[0]) if len(factors) == 1 else None
        return whole or self._layout.tree(self._algebra.product(map(self._terms, factors)))

    def coefficient(self, *factors: Any) -> Node:
        r"""
        Return the product of ``factors`` as a term of a sum: its sign stands in front.

        EXAMPLES::

            sage: from sage_lattice.algebraic.pretty import Formula
            sage: from sage_lattice.algebraic.printing.values import ValueReader
            sage: Formula(ValueReader().coefficient(2*x - 2))
            -2*(1 - x)
        """
        return self._layout.coefficient(self._algebra.product(map(self._terms, factors)))

    def _whole(self, value: Any) -> Node | None:
        """Return the tree of a value that is not a sum of terms to be sorted."""
        if isinstance(value, Node):
            return value
        if hasattr(value, "_tree_"):
            return value._tree_()
        if isinstance(value, str):
            return node("text", value)
        if isinstance(value, Factorization):
            return None
        if isinstance(value, (list, tuple)):
            return node("list", *map(self.tree, value))
        if isinstance(value, Matrix):
            return node("matrix", *(self.tree(list(row)) for row in value))
        if isinstance(value, MPolynomial) and (equation := self._equation(value)):
            return equation
        if isinstance(value, LazyPowerSeries) and value.parent().ngens() == 1:
            value = _beginning(value)
        if isinstance(value, (PowerSeries, LaurentSeries, PuiseuxSeries)):
            return self._series(value) if value.parent().ngens() == 1 else None
        if parent(value) is SR and value.is_relational():
            return node("relation", _RELATIONS[value.operator()], *map(self.tree, value.operands()))
        return None

    def _equation(self, polynomial: Any) -> Node | None:
        """Return a short polynomial in the unknown, each coefficient factored if that is shorter."""
        ring = polynomial.parent()
        unknown = next((name for name in self._collect if name in ring.variable_names()), None)
        is_small = polynomial.number_of_terms() <= _FACTORED_TERMS
        if unknown is None or not is_small or polynomial.base_ring() not in (ZZ, QQ):
            return None
        terms: list[Node] = []
        for k, row in sorted(polynomial.polynomial(ring(unknown)).monomial_coefficients().items()):
            forms = [self.coefficient(row), self.coefficient(row.factor())]
            best = min(forms, key=lambda tree: len(SPELLINGS["sage"](tree)))
            if not k and (best is forms[0] or row.number_of_terms() == 1):
                best = self.tree(row)
            terms.insert(0, scaled(best, power(node("name", unknown), k)))
        return plus(terms)

    def _series(self, series: Any) -> Node:
        variable = node("name", series.parent().variable_name())
        terms = []
        for exponent, c in zip(series.exponents(), series.coefficients(), strict=True):
            is_root = isinstance(series, PuiseuxSeries) and isinstance(c, NumberFieldElement)
            factors = self._polar(c, 2 * series.ramification_index()) if is_root else [c]
            front = self.coefficient(*factors) if exponent else self.tree(*factors)
            terms.append(scaled(front, power(variable, exponent)))
        if series.prec() is not infinity:
            terms.append(node("call", "O", power(variable, series.prec())))
        return plus(terms)

    def _polar(self, value: Any, order: int) -> list[Any]:
        """Return the factors of a number whose power ``order`` is a positive rational, if it is one."""
        size = value**order
        if value in QQ or size not in QQ or QQ(size) < 0 or value.parent().gen_embedding() is None:
            return [value]
        modulus = SR(QQ(size)) ** QQ((1, order))
        for bits in (64 << k for k in count()):
            balls = ComplexBallField(bits)
            direction = balls(QQbar(value)) / balls(modulus)
            angles = [QQ((2 * k, order)) for k in range(order)]
            near = [angle for angle in angles if balls(angle).exppii().overlaps(direction)]
            if len(near) == 1:
                break
        # exp(5*pi*I/3) is written -exp(2*pi*I/3), with the root of unity of the lower order.
        angle, sign = near[0], 1
        if angle.numerator() % 2:
            angle, sign = ((angle + 1) if angle < 1 else (angle - 1)), -1
        if angle.denominator() <= 2:
            return [modulus * SR.I() ** (2 * near[0])]
        return [sign * modulus, power(E, self.tree(angle, SR.pi(), SR.I()))]

    def _terms(self, value: Any) -> Summands:
        if not isinstance(value, MPolynomial) and (whole := self._whole(value)) is not None:
            return _opaque(whole)
        value, algebra = py_scalar_to_element(value), self._algebra
        ring = parent(value)
        if ring is ZZ or ring is QQ or isinstance(value, IntegerMod_abstract):
            rational = QQ(value if ring is QQ else ZZ(value))
            return (Summand(rational),) if rational else ()
        if ring is SR:
            return self._symbolic(value)
        if (ring is AA or ring is QQbar) and self._algebraic:
            form = self._algebraic(value)
            return _unknown(value) if form is None else self._symbolic(form, is_short=True)
        if isinstance(ring, _REAL):
            return _decimal(value)
        if isinstance(ring, _COMPLEX):
            return _decimal(value.real()) + algebra.product([_decimal(value.imag()), atom(I)])
        if isinstance(value, (Polynomial, MPolynomial, LaurentPolynomial)):
            return self._polynomial(value, [node("name", x) for x in ring.variable_names()])
        if isinstance(value, FractionFieldElement):
            bottom = algebra.power(self._terms(value.denominator()), -1)
            return algebra.product([self._terms(value.numerator()), bottom])
        if isinstance(value, Factorization):
            powers = (algebra.power(self._terms(factor), k) for factor, k in value)
            return algebra.product([self._terms(value.unit()), *powers])
        if isinstance(value, (NumberFieldElement, FinitePolyExtElement)):
            return self._in_field(value)
        if value is infinity or value is minus_infinity:
            return multiple(atom(node("constant", "Infinity")), 1 if value > 0 else -1)
        return _unknown(value)

    def _in_field(self, element: Any) -> Summands:
        """Return an element of a number field or a finite field, as a polynomial in the generator."""
        field = element.parent().fraction_field()  # the parent may be an order
        element, name = field(element), field.variable_name()
        generator = node("name", name)
        if name == "I" and field.gen() ** 2 == -1:
            generator = I
        elif field.characteristic() == 0 and hasattr(field, "latex_variable_names"):
            generator = node("name", name, field.latex_variable_names()[0])
        if getattr(field, "is_relative", bool)():
            return self._polynomial(field.base_field()["x"](element.list()), [generator])
        return self._polynomial(element.polynomial(), [generator])

    def _polynomial(self, polynomial: Any, variables: list[Node]) -> Summands:
        terms: list[Summand] = []
        for key, coefficient in polynomial.monomial_coefficients().items():
            exponents = key if hasattr(key, "__len__") else [key]
            monomial = [atom(x, k) for x, k in zip(variables, exponents, strict=True) if k]
            for term in self._terms(coefficient):
                terms += self._algebra.product([(term,), *monomial])
        return tuple(terms)

    def _symbolic(self, expression: Expression, is_short: bool = False) -> Summands:
        algebra, function = self._algebra, expression.operator()
        if function is None:
            return self._leaf(expression)
        operands = expression.operands()
        if function is add_vararg:
            return tuple(term for x in operands for term in self._symbolic(x, is_short))
        if function is mul_vararg:
            return algebra.product(self._symbolic(x, is_short) for x in operands)
        if function is operator.pow:
            base, exponent = operands
            if not (exponent.is_numeric() and parent(exponent.pyobject()) in (ZZ, QQ)):
                return atom(power(self.tree(base), self._argument(exponent)))
            is_nested = base.operator() is add_vararg and exponent.pyobject() not in ZZ
            if is_nested and self._algebraic and not is_short and not base.variables():
                return self._symbolic(self._algebraic(expression), is_short=True)
            return algebra.power(self._symbolic(base, is_short), exponent.pyobject())
        if hasattr(function, "_shortest_"):
            form = function._shortest_(*operands)
            return atom(form) if isinstance(form, Node) else self._symbolic(form, is_short=True)
        if not hasattr(function, "name"):  # such as a derivative, which is never a result of ours
            return _unknown(expression)
        arguments, name = [self._argument(operand) for operand in operands], function.name()
        if name == "exp":
            return atom(power(E, arguments[0]))
        if name in ("sum", "finite_sum", "product"):
            return atom(node(name.removeprefix("finite_").title(), *arguments))
        if type(function).__name__ == "NewSymbolicFunction":
            return atom(node("apply", node("name", name), *arguments))
        return atom(node("call", {"Order": "O"}.get(name, name), *arguments))

    def _argument(self, expression: Expression) -> Node:
        return self._layout.tree(self._symbolic(expression), together=True)

    def _leaf(self, expression: Expression) -> Summands:
        if expression.is_symbol():
            return atom(node("name", repr(expression)))  # a bare name calls no Python
        if expression.is_numeric() or expression.is_infinity():
            return self._terms(expression.pyobject())
        constant = expression.pyobject()
        if constant.name() == "pi":
            return atom(PI)
        return atom(node("verbatim", constant.name(), constant._latex_()))


def _beginning(series: LazyPowerSeries) -> PowerSeries:
    """Return the first terms of a lazy series, or all of them if it is known to be a polynomial."""
    lazy = series.parent()
    ring, size = (
        PowerSeriesRing(lazy.base_ring(), lazy.variable_name()),
        lazy.options.display_length(),
    )
    try:
        return ring(series.polynomial().list())
    except ValueError:
        return ring([series[k] for k in range(size)], size)


def _unknown(value: Any) -> Summands:
    return atom(node("verbatim", repr(value), str(latex(value))))


def _opaque(tree: Node) -> Summands:
    is_number = tree.kind == "integer" and tree.parts[0] != "0"
    return (Summand(QQ(tree.parts[0])),) if is_number else atom(tree)


def _decimal(value: Any) -> Summands:
    """Return a float, an interval or a ball with Sage's digits for it, and its sign apart."""
    text = repr(value)
    if not text.strip("-0."):
        return ()
    size = text.replace("-", "", 1) if text.lstrip("[").startswith("-") else text
    return multiple(atom(node("decimal", size)), -1 if text.lstrip("[").startswith("-") else 1)
