r"""
What differential equations and recurrences have in common
"""

from __future__ import annotations

from collections.abc import Callable, Iterable, Sequence
from typing import Any

from sage.rings.integer_ring import ZZ
from sage.rings.polynomial.multi_polynomial import MPolynomial
from sage.rings.polynomial.polynomial_element import Polynomial
from sage.rings.polynomial.polynomial_ring_constructor import PolynomialRing
from sage.structure.coerce import py_scalar_to_element
from sage.structure.element import get_coercion_model
from sage.structure.factorization import Factorization
from sage.symbolic.ring import SR

from sage_lattice.algebraic.equations.weight_fields import Domain
from sage_lattice.algebraic.pretty import reader
from sage_lattice.algebraic.printing.latex import Latex
from sage_lattice.algebraic.printing.spellings import SPELLINGS
from sage_lattice.algebraic.printing.tree import Node, minus, node, plus, scaled
from sage_lattice.algebraic.printing.typeset import Printed
from sage_lattice.algebraic.relations.coefficient_rings import CoefficientRing
from sage_lattice.support.types import Weight

# A longer equation is printed as a summary, and longer coefficients are not factored.
_PRINTED_DIGITS = 6000


def check_domain(domain: Domain, variable: str = "z") -> None:
    r"""
    Refuse weights for which there is no linear equation in ``variable``.

    EXAMPLES::

        sage: from sage_lattice.algebraic.equations.weight_fields import Domain
        sage: from sage_lattice.algebraic.holonomic.linear_equation import check_domain
        sage: check_domain(Domain(GF(5)))
        Traceback (most recent call last):
        ...
        ValueError: differential equations and recurrences need characteristic 0, not 5; give
        integer weights, or call minimal_polynomial() or count(n)
        sage: check_domain(Domain(QQ['n']), 'n')
        Traceback (most recent call last):
        ...
        ValueError: a weight cannot be named n, since this equation is written in n; rename it
    """
    if characteristic := domain.field.characteristic():
        raise ValueError(
            f"differential equations and recurrences need characteristic 0, not {characteristic}; "
            "give integer weights, or call minimal_polynomial() or count(n)"
        )
    if variable in (*domain.names, *domain.constants.variable_names()):
        raise ValueError(
            f"a weight cannot be named {variable}, since this equation is written in {variable}; "
            "rename it"
        )


class LinearEquation(Printed):
    r"""
    A linear equation with polynomial coefficients, and the first terms of one solution.

    This is the base of :class:`~sage_lattice.DifferentialEquation` and
    :class:`~sage_lattice.Recurrence`.

    EXAMPLES::

        sage: from sage_lattice import StepSet
        sage: from sage_lattice.algebraic.holonomic.linear_equation import LinearEquation
        sage: isinstance(StepSet([-1, 1]).excursions().recurrence(), LinearEquation)
        True
    """

    _variable: str
    _name: str
    _proof = "The equation was given, and the sequence is its solution by definition."
    _remark = ""

    _needed_values: Callable[[], int]
    #: The values that must vanish if a solution starts with the given terms.
    _residuals: Callable[[list[Weight]], list[Weight]]
    _unknown: Callable[[int], Node]
    #: The initial values, as they are shown.
    start: Callable[..., list[Node]]
    #: Why the equation holds; and the equation as input for another system.
    proof: Callable[..., str]
    export: Callable[..., str]

    @property
    def remark(self) -> str:
        """What the user should know besides the equation, or the empty text."""
        return self._remark

    def _read(self, coefficients: Iterable[Any], initial_values: Iterable[Any], side: Any) -> None:
        rows = [_coefficient_list(p, self._variable) for p in (side, *coefficients)]
        values = list(map(_scalar, initial_values))
        data = [ZZ.zero(), *(c for row in rows for c in row), *values]
        common_parent = get_coercion_model().common_parent
        domain = Domain(common_parent(*{c.parent() for c in data}), data)
        check_domain(domain, self._variable)
        line = PolynomialRing(domain.field, self._variable)
        side, *polynomials = (line(list(map(domain.to_field, row))) for row in rows)
        if not polynomials or not polynomials[-1]:
            raise ValueError(f"the last coefficient of a {self._name} must not be 0")
        ring = CoefficientRing(domain.field)
        cleared = ring.cleared([p.list() for p in (side, *polynomials)])
        self._domain, self._ring, self._value_ring = domain, ring, common_parent(ZZ, *values)
        self._side, *self._polynomials = cleared
        self._shown = [side, *polynomials]
        self._initial = list(map(domain.to_field, values))
        needed = self._needed_values()
        if len(values) < needed:
            raise ValueError(f"this {self._name} needs {needed} initial values, not {len(values)}")
        if any(self._residuals(self._initial)):
            raise ValueError(f"the initial values {values} do not satisfy the {self._name}")

    def base_ring(self) -> Any:
        r"""
        Return the ring over which the coefficients are polynomials.

        EXAMPLES::

            sage: from sage_lattice import StepSet
            sage: StepSet([-1, 1]).excursions().recurrence().base_ring()
            Rational Field
        """
        return self._domain.scalars

    def coefficients(self) -> list[Any]:
        r"""
        Return the polynomial coefficients, from that of the lowest derivative or shift on.

        EXAMPLES::

            sage: from sage_lattice import StepSet
            sage: E = StepSet([-1, 0, 1]).excursions()
            sage: E.recurrence().coefficients()
            [-3*n - 3, -2*n - 5, n + 4]
            sage: E.differential_equation(homogeneous=False).coefficients()
            [3*z^2 + 3*z - 2, 3*z^3 + 2*z^2 - z]
        """
        return list(map(self._domain.export, self._shown[1:]))

    def coefficients_over(self, domain: Domain) -> list[Polynomial]:
        r"""
        Return a multiple of :meth:`coefficients` with no fractions, over a field that holds them.

        EXAMPLES::

            sage: from sage_lattice import Recurrence
            sage: halves = Recurrence([-1/2, 1], [1])
            sage: halves.coefficients_over(halves.exact_domain())
            [-1, 2]
        """
        if domain.field is self._domain.field:
            return self._polynomials
        rows = [[domain.to_field(self._domain.from_field(c)) for c in p] for p in self._shown[1:]]
        return CoefficientRing(domain.field).cleared(rows)

    def order(self) -> Any:
        r"""
        Return the order of the highest derivative or shift.

        EXAMPLES::

            sage: from sage_lattice import StepSet
            sage: StepSet([-2, -1, 1, 2]).positive_walks(end=1).recurrence().order()
            3
        """
        return ZZ(len(self._polynomials) - 1)

    def degree(self) -> Any:
        r"""
        Return the largest degree of a coefficient.

        EXAMPLES::

            sage: from sage_lattice import StepSet
            sage: StepSet([-2, -1, 1, 2]).positive_walks(end=1).recurrence().degree()
            2
        """
        return ZZ(max(p.degree() for p in self._shown[1:]))

    def initial_values(self) -> list[Any]:
        r"""
        Return the terms `a(0), a(1), \dots` up to the last that the equation leaves open.

        For a differential equation too they are the coefficients of the series, not its
        derivatives. There are at least as many as the order.

        EXAMPLES::

            sage: from sage_lattice import StepSet
            sage: StepSet([-2, -1, 1, 2]).positive_walks(end=1).recurrence().initial_values()
            [0, 1, 1]
        """
        return self._exported(self._initial)

    def _exported(self, terms: Sequence[Any]) -> list[Any]:
        convert = self._domain.from_field
        values = terms if self._ring.is_integral else map(convert, terms)
        return [_converted(self._value_ring, value) for value in values]

    def check_terms(self, terms: Iterable[Weight]) -> bool:
        r"""
        Return ``True`` if the solution starts with ``terms``, or raise an :class:`ArithmeticError`.

        EXAMPLES::

            sage: from sage_lattice import Recurrence
            sage: Recurrence([-2, 1], [1]).check_terms([1, 2, 4])
            True
        """
        values = [self._domain.to_field(_scalar(term)) for term in terms]
        if any(a != b for a, b in zip(values, self._initial, strict=False)):
            raise ArithmeticError(f"the terms differ from the initial values of the {self._name}")
        if any(self._residuals(values)):
            raise ArithmeticError(f"the terms do not satisfy the {self._name}")
        return True

    @property
    def checked_length(self) -> int:
        """A number of terms that brings every coefficient of the equation into play."""
        extra = 4 if self._domain.names else 40
        return len(self._initial) + int(self.order() + self.degree()) + extra

    def _ore_algebra(self, generator: str) -> Any:
        try:
            from ore_algebra import OreAlgebra
        except ImportError:
            raise ImportError(
                "this needs the optional package ore_algebra; operator() works without it"
            ) from None
        coefficients = self.coefficients()
        if self._domain.embedding is not None:  # it accepts neither SR nor AA nor QQbar
            coefficients = self._shown[1:]
        return OreAlgebra(coefficients[0].parent(), generator)(coefficients)

    def _size(self) -> int:
        """About the number of digits and letters in the equation."""
        if not self._ring.is_integral:
            return 12 * sum(p.number_of_terms() for p in self._polynomials)
        return sum(6 + c.nbits() // 3 for p in self._polynomials for c in p.coefficients())

    def _summands(self, unknown: Callable[[int], Node], shift: int = 0) -> list[Node]:
        """The left-hand side from the highest order down, with the variable moved by ``shift``."""
        summands = []
        for i, p in reversed(list(enumerate(self._shown[1:]))):
            if p:
                number, factors = self._factors(p(p.parent().gen() + shift) if shift else p)
                powers = [Factorization([pair], simplify=False) for pair in factors]
                summands.append(scaled(reader().coefficient(number, *powers), unknown(i)))
        return summands

    def _factors(self, polynomial: Any) -> tuple[Any, list[tuple[Any, int]]]:
        """A rational number, and powers of polynomials for the user, with this product."""
        ring, export = self._ring, self._domain.export
        is_long = self._size() > _PRINTED_DIGITS
        if is_long or not (ring.is_integral or self._domain.constants.degree() == 1):
            return ZZ.one(), [(export(polynomial), 1)]
        factors = [
            (ring.over_field(ring.without_constant_factor([f])[0], self._variable), int(k))
            for f, k in ring.cleared([polynomial.list()])[0].factor()
            if not ring.polynomials(f).is_constant()
        ]
        rest = polynomial.leading_coefficient()
        for factor, exponent in factors:
            rest /= factor.leading_coefficient() ** exponent
        if self._domain.names and rest.denominator().degree() > 0:
            return ZZ.one(), [(export(polynomial), 1)]
        return self._domain.constants(rest), [(export(f), k) for f, k in factors]

    def _sides(self) -> tuple[list[Node], Node]:
        """The summands on the left, of which the first has no minus sign, and the right side."""
        left = self._summands(self._unknown)
        right = self._domain.export(self._shown[0])
        if left[0].kind == "negative":
            left, right = list(map(minus, left)), -right
        return left, reader().tree(right)

    def relation(self) -> Node:
        r"""
        Return the equation without its initial values, as a tree of the printer.

        EXAMPLES::

            sage: from sage_lattice import Recurrence, pretty
            sage: pretty(Recurrence([-2, 1], [1]).relation())
            a(n + 1) - 2*a(n) = 0
        """
        left, right = self._sides()
        return node("relation", "=", plus(left), right)

    def latex_terms(self) -> list[str]:
        r"""
        Return the summands of the left-hand side in LaTeX, each with its sign, to break long lines.

        EXAMPLES::

            sage: from sage_lattice import StepSet
            sage: StepSet([-1, 1]).excursions().recurrence().latex_terms()
            ['+ (n + 4) a_{n+2}', '- 4 (n + 1) a_{n}']
        """
        return list(map(Latex().signed, self._sides()[0]))

    def _summary(self) -> str:
        return f"{self._name.capitalize()} of order {self.order()} and degree {self.degree()}"

    def _repr_(self) -> str:
        summary = f"{self._summary()}, too long to print; see coefficients() or full_text()"
        text = summary if self._size() > _PRINTED_DIGITS else self.full_text()
        return f"{text}\n({self._remark})" if self._remark else text

    def full_text(self) -> str:
        r"""
        Return the equation and its initial values as text, however long they are.

        EXAMPLES::

            sage: from sage_lattice import StepSet
            sage: StepSet([-1, 1]).excursions().recurrence().full_text()
            '(n + 4)*a(n + 2) - 4*(n + 1)*a(n) = 0, with a(0) = 1, a(1) = 0'
        """
        return SPELLINGS["sage"](self._tree_())

    def _tree_(self) -> Node:
        equation, start = self.relation(), self.start()
        if not start:
            return equation
        return node("list", equation, node("phrase", node("text", "with"), start[0]), *start[1:])

    def to_maple(self) -> str:
        r"""
        Return the equation as input for Maple's gfun; see :meth:`export`.

        EXAMPLES::

            sage: from sage_lattice import StepSet
            sage: recurrence = StepSet([-1, 1]).excursions().recurrence()
            sage: recurrence.to_maple() == recurrence.export("maple")
            True
        """
        return self.export("maple")

    def to_mathematica(self) -> str:
        r"""
        Return the equation as input for Mathematica; see :meth:`export`.

        EXAMPLES::

            sage: from sage_lattice import StepSet
            sage: recurrence = StepSet([-1, 1]).excursions().recurrence()
            sage: recurrence.to_mathematica() == recurrence.export("mathematica")
            True
        """
        return self.export("mathematica")

    def to_pari(self) -> str:
        r"""
        Return the equation as input for PARI/GP; see :meth:`export`.

        EXAMPLES::

            sage: from sage_lattice import StepSet
            sage: recurrence = StepSet([-1, 1]).excursions().recurrence()
            sage: recurrence.to_pari() == recurrence.export("pari")
            True
        """
        return self.export("pari")


def _scalar(value: Any) -> Any:
    element = py_scalar_to_element(value)
    if not hasattr(element, "parent") or not hasattr(element, "is_zero"):
        raise TypeError(f"{value!r} is not a number, a polynomial or a symbolic expression")
    return element


def _coefficient_list(polynomial: Any, name: str) -> list[Any]:
    """The coefficients of the powers of the variable ``name``."""
    polynomial = _scalar(polynomial)
    if polynomial.parent() is SR:
        if not polynomial.is_polynomial(SR.symbol(name)):
            raise ValueError(f"the coefficient {polynomial} is not a polynomial in {name}")
        return polynomial.expand().list(SR.symbol(name))
    if not hasattr(polynomial.parent(), "gens_dict") or name not in polynomial.parent().gens_dict():
        return [polynomial]
    if isinstance(polynomial, MPolynomial):
        return polynomial.polynomial(polynomial.parent()(name)).list()
    if not isinstance(polynomial, Polynomial):
        raise TypeError(f"the coefficient {polynomial} is not a polynomial in {name}")
    return polynomial.list()


def _converted(ring: Any, value: Any) -> Any:
    try:
        return ring(value)
    except (TypeError, ValueError, ArithmeticError):
        return value
