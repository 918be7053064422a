r"""
Series that a linear equation and its initial values define
"""

from __future__ import annotations

from collections.abc import Callable, Iterable
from functools import cached_property
from typing import Any, Self

from sage.rings.polynomial.polynomial_ring_constructor import PolynomialRing

from sage_lattice.algebraic.equations.bivariate import from_powers
from sage_lattice.algebraic.equations.weight_fields import Domain
from sage_lattice.algebraic.holonomic.far_terms import term_of_recurrence
from sage_lattice.algebraic.holonomic.linear_equation import LinearEquation
from sage_lattice.algebraic.holonomic.unrolling import needed_values
from sage_lattice.algebraic.power_series.analysis import EquationAnalysis
from sage_lattice.algebraic.power_series.branch import Branch
from sage_lattice.algebraic.relations.coefficient_rings import CoefficientRing
from sage_lattice.formulas.closed_forms import ClosedForm
from sage_lattice.series.interface import Series
from sage_lattice.series.methods.levels import LINEAR_EQUATION, Lack
from sage_lattice.series.operands import PolynomialOperand
from sage_lattice.series.standalone import StandaloneSeries
from sage_lattice.support.limits import check_memory
from sage_lattice.support.source_code import weight_code
from sage_lattice.support.types import Polynomial, Weight


class HolonomicSeries(LinearEquation, StandaloneSeries):
    r"""
    The base of :class:`~sage_lattice.Recurrence` and :class:`~sage_lattice.DifferentialEquation`.

    It is algebraic if it was derived from an algebraic series, whose methods it then has, or if its
    recurrence has constant coefficients.

    EXAMPLES::

        sage: from sage_lattice import Recurrence, StepSet
        sage: StepSet([-1, 0, 1]).excursions().recurrence().minimal_polynomial()
        z^2*F^2 + z*F - F + 1
        sage: Recurrence("a(n) = a(n-1) + a(n-2)", [0, 1]).generating_function()
        -z/(z^2 + z - 1)
    """

    #: The series from which the equation was derived, if any. Pickles hold it by this name.
    _series: Series | None = None
    #: The first terms, more than the initial ones, in the field.
    _extended: Callable[[int], list[Weight]]
    #: A recurrence for all n >= 0, in ``_ring``.
    _operator: list[Polynomial]
    _program: Callable[[str], str]

    @classmethod
    def _derived(
        cls,
        series: Series,
        polynomials: list[Polynomial],
        side: Polynomial,
        proof: str,
        is_left_long: bool = False,
    ) -> Self:
        """The equation that is known to hold for ``series``, with as many terms as it needs."""
        self, domain = cls.__new__(cls), series.exact_domain()
        self._domain, self._ring = domain, CoefficientRing(domain.field)
        self._polynomials, self._side, self._value_ring = polynomials, side, series.base_ring()
        self._shown = [self._ring.over_field(p, cls._variable) for p in (side, *polynomials)]
        self._initial = series._field_terms(self._needed_values())
        self._series, self._proof = series, proof
        if is_left_long:
            self._remark = "not shortened, as that may be slow; shorten=True seeks a lower order"
        return self

    def _arguments(self) -> tuple[Any, ...]:
        return self.coefficients(), self.initial_values()

    def __reduce__(self) -> tuple[Any, ...]:
        origin = {"_series": self._series, "_proof": self._proof, "_remark": self._remark}
        return type(self), self._arguments(), origin if self._series is not None else None

    def _code(self) -> str:
        if self._series is not None:
            return f"{self._series.construction_code()}.{self._name.replace(' ', '_')}()"
        ring, exported = self.base_ring(), map(self._domain.export, self._shown)
        side, *rows = (PolynomialOperand(ring, p.list()).code(self._variable) for p in exported)
        lists = f"[{', '.join(rows)}], [{', '.join(map(weight_code, self.initial_values()))}]"
        return f"{type(self).__name__}({lists}{f', {side}' * bool(self._side)})"

    def _is_made_like(self, other: Series) -> bool:
        return isinstance(other, HolonomicSeries) and self._arguments() == other._arguments()

    def _counts(self, size: int) -> list[Weight]:
        check_memory(size * (48 + size // 8), f"a list of {size} terms")
        known = size <= len(self._initial)
        return self._exported(self._initial[:size] if known else self._extended(size))

    _own_terms = _counts

    def _count(self, index: int) -> Weight:
        size = max(len(self._initial), needed_values(self._ring, self._operator))
        term = term_of_recurrence(self._ring, self._operator, self._extended(size), index)
        return self._exported([term])[0]

    @cached_property
    def _source(self) -> Series | None:
        """The series that this one was derived from, if that is algebraic."""
        return None if self._series is None or self._series._lack else self._series

    @cached_property
    def _lack(self) -> Lack | None:  # type: ignore[override]
        if self._source is not None:
            return None
        is_constant = max(map(self._ring.degree, self._ring.primitive(self._operator))) == 0
        return None if is_constant else LINEAR_EQUATION

    @property
    def _period(self) -> int:  # type: ignore[override]
        return 1 if self._source is None else self._source.period()

    def _find_domain(self) -> Domain:
        return self._domain if self._source is None else self._source.exact_domain()

    def _reference_terms(self, size: int) -> list[Weight]:
        if self._source is None:
            return super()._reference_terms(size)
        return self._source._reference_terms(size)

    def _shift_operator(self, max_degree: int) -> list[Polynomial]:
        return self._operator

    def _degree_bound(self) -> int:
        return 1 if self._source is None else self._source._predicted_degree()

    def _vanishing_polynomial(self, max_degree: int) -> Polynomial:
        """Constant coefficients, read backwards, are a denominator of the series."""
        ring, line = self._ring, PolynomialRing(self._domain.field, "z")
        below = line([ring.over_field(p, "z")[0] for p in ring.primitive(self._operator)][::-1])
        size = needed_values(ring, self._operator)
        return from_powers([-(below * line(self._field_terms(size))).truncate(size), below])

    def _find_branch(self, max_degree: int) -> Branch:
        if self._source is None:
            return super()._find_branch(max_degree)
        return self._source._find_branch(max_degree)

    def _known_branch(self) -> Branch | None:
        return self._root if self._source is None else self._source._known_branch()

    def _closed_form(self) -> ClosedForm:
        if self._source is None:
            return super()._closed_form()
        return self._source._shortest_form()

    def _best_analysis(self, max_degree: int | None) -> EquationAnalysis:
        if self._source is None:
            return super()._best_analysis(max_degree)
        return self._source._best_analysis(max_degree)

    def proof(self, what: str | None = None) -> str:
        r"""
        Return why the equation holds, or why the result of the method named ``what`` is right.

        EXAMPLES::

            sage: from sage_lattice import Recurrence
            sage: print(Recurrence("a(n) = n*a(n-1)", [1]).proof("asymptotics"))
            The recurrence has order 1, ...
        """
        return self._proof if what is None else Series.proof(self, what)

    def _proof_counts(self) -> str:
        return f"The terms follow from the {self._name} and its initial values. {self._proof}"

    _proof_count = _proof_counts

    def _proof_minimal_polynomial(self) -> str:
        if self._source is not None:
            return self._source.proof("minimal_polynomial")
        self.branch()
        return "The recurrence has constant coefficients, which give a denominator of the series."

    def verify(self, terms: Iterable[Weight] | str | None = None) -> bool:
        r"""
        Check the equation and its initial values on terms that were found without it.

        INPUT:

        - ``terms`` -- the first terms of the sequence. By default they come from the minimal
          polynomial by Newton's iteration, or, if the equation was given, from its initial values.
          The name of a method checks the result of that method, as for any series.

        OUTPUT: ``True``; a failure raises an :class:`ArithmeticError`

        EXAMPLES::

            sage: from sage_lattice import StepSet
            sage: recurrence = StepSet([-1, 0, 1]).excursions().recurrence()
            sage: recurrence.verify()
            True
            sage: recurrence.verify([1, 1, 2, 4, 9, 21, 52])
            Traceback (most recent call last):
            ...
            ArithmeticError: the terms do not satisfy the recurrence
        """
        if isinstance(terms, str):
            return Series.verify(self, terms)
        if terms is None and self._series is not None:
            values, domain = (
                self._series._reference_terms(self.checked_length),
                self._series.exact_domain(),
            )
            terms = values if domain is self._domain else map(domain.from_field, values)
        return self.check_terms(self._initial if terms is None else terms)

    def export(
        self, system: str, equation: str | None = None, max_degree: int | None = None
    ) -> str:
        r"""
        Return the equation as input for ``"maple"`` (gfun), ``"mathematica"`` or ``"pari"``.

        With the name of another ``equation``, this is :meth:`Series.export`.

        EXAMPLES::

            sage: from sage_lattice import StepSet
            sage: print(StepSet([-1, 1]).excursions().recurrence().export("maple"))
            rec := {(-4*n - 4)*a(n) + (n + 4)*a(n+2) = 0, a(0) = 1, a(1) = 0};
            sage: print(StepSet([-1, 1]).bridges().differential_equation().export("maple"))
            deq := {4*z*F(z) + (4*z^2 - 1)*diff(F(z), z) = 0, F(0) = 1};
        """
        if equation is None:
            return self._program(system)
        return Series.export(self, system, equation, max_degree)
