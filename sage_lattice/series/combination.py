r"""
Sums, products, quotients, powers and derivatives of series

The terms come from those of the operands. For the equation, all the series that a formula names are
put in one finite algebra over the rational functions of `z`, which is their common field if they
have one. The formula is evaluated there, and the characteristic polynomial of its value vanishes at
the result.
"""

from __future__ import annotations

import operator
from collections.abc import Iterator
from contextlib import suppress
from functools import cached_property
from math import lcm, prod
from typing import Any

from sage.categories.fields import Fields
from sage.categories.integral_domains import IntegralDomains
from sage.misc.cachefunc import cached_method
from sage.rings.infinity import Infinity
from sage.rings.polynomial.laurent_polynomial_ring import LaurentPolynomialRing
from sage.rings.polynomial.polynomial_ring_constructor import PolynomialRing
from sage.rings.rational_field import QQ
from sage.structure.element import get_coercion_model
from sage.symbolic.ring import SR

from sage_lattice.algebraic.equations.bivariate import by_powers
from sage_lattice.algebraic.equations.extensions import element_power, polynomial_value
from sage_lattice.algebraic.equations.finite_algebra import AlgebraElement
from sage_lattice.algebraic.equations.weight_fields import Domain
from sage_lattice.algebraic.holonomic import closure
from sage_lattice.algebraic.holonomic.linear_equation import LinearEquation
from sage_lattice.algebraic.power_series.common_field import common_algebra
from sage_lattice.algebraic.relations.coefficient_rings import CoefficientRing
from sage_lattice.formulas.closed_forms import ClosedForm
from sage_lattice.formulas.derivations.linear_combinations import combined
from sage_lattice.formulas.lifting import DomainLift
from sage_lattice.formulas.sums.affine import variable
from sage_lattice.formulas.sums.conventions import CONVENTIONS
from sage_lattice.output.descriptions import ArithmeticOn
from sage_lattice.series.derived import DerivedSeries, Recipe
from sage_lattice.series.input.scalars import joint_domain
from sage_lattice.series.interface import Series
from sage_lattice.series.methods.levels import QUOTIENT
from sage_lattice.series.operands import PolynomialOperand, as_quotient
from sage_lattice.series.standalone import over_domain
from sage_lattice.support.limits import MAX_DIFFERENTIAL_DEGREE, check_memory
from sage_lattice.support.types import Polynomial, Ring, Weight
from sage_lattice.support.weights import in_base_ring, is_exactly_zero

Operand = Series | PolynomialOperand

_METHODS = {"+": "add", "-": "sub", "*": "mul", "/": "truediv", "^": "pow"}
_RING_OPERATIONS = {"+": operator.add, "-": operator.sub, "*": operator.mul}

#: Up to this product of degrees, a prediction does not look for a common field.
_SMALL_RANK = 4

#: Up to this product of degrees, a linear combination also takes a formula from its own equation.
_QUICK_RANK = 16

#: Terms are found by recursion on the operands, which must fit on Python's stack.
_MAX_DEPTH = 200


class Combination(DerivedSeries):
    r"""
    The result of one ``operation`` on series and polynomials in `z`.

    The ``operation`` is one of ``+ - * /`` with two operands, ``^`` with a natural ``exponent``, or
    ``derivative``.

    EXAMPLES::

        sage: from sage_lattice import StepSet
        sage: M = StepSet([-1, 0, 1]).excursions()
        sage: 1 - 1/M
        Series z + z^2 + z^3 + 2*z^4 + 4*z^5 + O(z^6)
        sage: (1 - 1/M).minimal_polynomial()
        z^2 - z*F + F^2 + z - F
    """

    _argument = (
        "The terms come from those of the operands, by arithmetic on power series. The operands are "
        "elements of one finite algebra over the rational functions of z, where a series that is written "
        "as a function of another is checked exactly against its own minimal polynomial and first terms. "
        "The characteristic polynomial of the result in this algebra vanishes at it."
    )

    def __init__(self, operation: str, *operands: Operand, exponent: int | None = None) -> None:
        self._operation, self._operands, self._exponent = operation, operands, exponent
        ring = get_coercion_model().common_parent(*map(_ring_of, operands))
        self._depth: int = 1 + max(getattr(operand, "_depth", 0) for operand in operands)
        if self._depth > _MAX_DEPTH:
            raise ValueError(
                f"the operations are nested deeper than the limit of {_MAX_DEPTH}; add a long sum "
                "by halves, or call algebraic_series() on a part"
            )
        #: The power of z that cancels in a quotient.
        self._shift = 0
        if operation == "/":
            self._shift, ring = _checked_division(operands[0], operands[1], ring)
        values = [*map(_value_of, operands), *[exponent] * (operation == "^")]
        recipe: Recipe
        if operation == "derivative":
            recipe = values[0], "derivative", ()
        elif isinstance(values[0], Series):
            recipe = values[0], f"__{_METHODS[operation]}__", (values[1],)
        else:
            recipe = values[1], f"__r{_METHODS[operation]}__", (values[0],)
        self._values, self._series = tuple(values), [v for v in values if isinstance(v, Series)]
        lacks = [each._lack for each in self._series if each._lack]
        lacks += [QUOTIENT] * bool(lacks and operation == "/" and isinstance(values[1], Series))
        lack = min(lacks, key=lambda each: each.level, default=None)
        period = lcm(*(int(each.period()) for each in self._series))
        super().__init__(ring, self._first_terms, recipe, None, lack, period)
        if lack:
            self._argument = "The terms come from those of the operands, by exact arithmetic."

    @classmethod
    def _of(cls, operation: str, left: Any, right: Any = None) -> Combination:
        """An operation in which one side may be a number or a rational function of z."""
        if operation in ("^", "derivative"):
            return cls(operation, left, exponent=right)
        if isinstance(left, Series) and isinstance(right, Series):
            return cls(operation, left, right)
        is_reflected = isinstance(right, Series)
        series, (top, bottom) = (
            (right, as_quotient(left)) if is_reflected else (left, as_quotient(right))
        )
        if bottom is not None and operation != "*":
            series = cls("*", series, bottom)
        result = cls(operation, top, series) if is_reflected else cls(operation, series, top)
        return result if bottom is None or operation == "/" else cls("/", result, bottom)

    def _code(self) -> str:
        texts = [
            each.construction_code() if isinstance(each, Series) else each.code()
            for each in self._operands
        ]
        if self._operation == "derivative":
            return f"{texts[0]}.derivative()"
        if self._operation == "^":
            return f"({texts[0]} ** {self._exponent})"
        if not isinstance(self._operands[1], Series):
            texts[1] = f"({texts[1]})"
        return f"({texts[0]} {self._operation} {texts[1]})"

    def _first_terms(self, size: int) -> list[Weight]:
        check_memory(size * 100, f"a list of {size} terms")
        ring, operation = self._base_ring, self._operation
        if operation == "derivative":
            return [n * term for n, term in enumerate(self._series[0]._counts(size + 1))][1:]
        lists = []
        for each in self._operands:  # few frames for each operation, as they may be nested deeply
            counts = each._counts if isinstance(each, Series) else each.counts
            lists.append(in_base_ring(ring, counts(size + self._shift)))
        if operation in "+-":
            return list(map(_RING_OPERATIONS[operation], *lists))
        first, *others = (PolynomialRing(ring, "z")(terms[self._shift :]) for terms in lists)
        if operation == "^":
            result = first.power_trunc(self._exponent, size)
        elif operation == "*":
            result = first._mul_trunc_(others[0], size)
        else:
            result = first._mul_trunc_(others[0].inverse_series_trunc(size), size)
        terms = result.padded_list(size)
        return [term.expand() for term in terms] if ring is SR else terms

    def _meaning(self) -> ArithmeticOn:
        return ArithmeticOn(self._operation, self._values)

    def _counts(self, size: int) -> list[Weight]:
        is_product = self._operation in "*/^" and self._pays(size)
        return self.branch().counts(size) if is_product else self._own_terms(size)

    def _count(self, index: int) -> Weight:
        """Sums and derivatives need no equation of their own."""
        if self._operation == "derivative":
            return self._base_ring((index + 1) * self._series[0]._count(index + 1))
        if self._operation not in "+-":
            return super()._count(index)
        terms = (
            each._count(index) if isinstance(each, Series) else sum(each.coefficients[index:][:1])
            for each in self._operands
        )
        return _RING_OPERATIONS[self._operation](*in_base_ring(self._base_ring, terms))

    def _shift_operator(self, max_degree: int) -> closure.Operator:
        domain, operation, terms = self.exact_domain(), self._operation, self._field_terms
        ring = CoefficientRing(domain.field)
        found = [s._recurrence(max_degree, None).coefficients_over(domain) for s in self._series]
        given = [each for each in self._operands if isinstance(each, PolynomialOperand)]
        rows = [[domain.to_field(c)] for each in given for c in each.coefficients]
        polynomial = ring.cleared(rows or [[domain.field.zero()]])
        if operation == "derivative":
            return closure.derivative_recurrence(ring, found[0])
        if operation in "+-":
            ended = [ring.zero] * len(polynomial) + [ring.one]
            return closure.sum_recurrence(ring, found[0], [*found, ended][1], terms)
        if operation == "/":
            return closure.quotient_recurrence(ring, found[0], polynomial)
        if given:
            return closure.multiple_recurrence(ring, found[0], polynomial, terms)
        equations = [each._euler_equation(True, max_degree, domain) for each in self._series]
        times = 1 if self._exponent is None else self._exponent
        return closure.product_recurrence(ring, equations * times)

    @cached_property
    def _linear_form(self) -> dict[int, tuple[Series | None, Any]]:
        """Series by their ids, each with a Laurent polynomial as its factor; ``None`` stands for 1."""
        domain, operation = self.exact_domain(), self._operation
        ring = LaurentPolynomialRing(domain.field, "z")
        forms, given = list[dict[int, tuple[Series | None, Any]]](), None
        for each in self._operands:
            if isinstance(each, PolynomialOperand):
                given = ring(dict(enumerate(map(domain.to_field, each.coefficients))))
                forms.append({0: (None, given)})
            elif isinstance(each, Combination) and each.exact_domain().field in (QQ, domain.field):
                forms.append({k: (s, ring(f)) for k, (s, f) in each._linear_form.items()})
            else:
                forms.append({id(each): (each, ring.one())})
        if operation in "+-":
            total = forms[0]
            for key, (series, factor) in forms[1].items():
                known = total.get(key, (series, 0))[1]
                total[key] = series, _RING_OPERATIONS[operation](known, factor)
            return total
        is_first = isinstance(self._operands[0], Series)
        if given is None or (operation == "/" and not (is_first and given.is_unit())):
            return {id(self): (self, ring.one())}
        scale = given.inverse_of_unit() if operation == "/" else given
        return {key: (s, scale * f) for key, (s, f) in forms[not is_first].items()}

    def _is_by_parts(self) -> bool:
        """Whether this is a linear combination, with coefficients that stand for themselves."""
        if self._lack or self._base_ring.characteristic():
            return False
        domain = self.exact_domain()
        is_plain = domain.field is QQ or (self._base_ring is not SR and domain.embedding is None)
        return is_plain and id(self) not in self._linear_form

    def _is_quick_to_solve(self) -> bool:
        return prod(leaf._predicted_degree() for leaf in self._leaves) <= _QUICK_RANK

    def _closed_form(self) -> ClosedForm:
        """A linear combination adds up the formulas of its parts, unless its equation does better."""
        forms: list[ClosedForm] = []
        with suppress(ValueError, NotImplementedError):
            forms += self._added_formulas() if self._is_by_parts() else ()
        if not forms:
            return super()._closed_form()
        with suppress(ValueError, NotImplementedError):
            if self._is_quick_to_solve() and (forms[0].nested_sums() > 2 or self.degree() <= 2):
                forms.append(super()._closed_form())
        return min(forms, key=ClosedForm.cost)

    def _added_formulas(self) -> Iterator[ClosedForm]:
        domain, parts, first = self.exact_domain(), [], 0
        for series, factor in self._linear_form.values():
            weights = {int(i): w for i, w in factor.monomial_coefficients().items()}
            if series is None:
                first = max([0, *(i + 1 for i in weights)])
            elif weights:
                lift = (form := series.closed_form()).statement.lift
                is_foreign = lift.legend or not domain.field.has_coerce_map_from(lift.field)
                if is_foreign or CONVENTIONS["rational top"] in form.conventions():
                    return
                parts.append((form.candidate(), weights))
        lift, formula = DomainLift(domain, self._base_ring), combined(parts, first)
        yield ClosedForm(self, lift, variable("n"), [formula], self._field_terms)

    def _is_searched(self) -> bool:
        return all(leaf._is_searched() for leaf in self._leaves)

    def _searched_recurrence(self) -> LinearEquation:
        if not self._is_by_parts() or self._is_quick_to_solve():
            return super()._searched_recurrence()
        return self._recurrence_of_operator(MAX_DIFFERENTIAL_DEGREE)

    def _parts(self, seen: set[int] | None = None) -> Iterator[Operand]:
        """Each operand at any depth once, after its own operands."""
        seen = set() if seen is None else seen
        for operand in self._operands:
            if id(operand) not in seen:
                seen.add(id(operand))
                yield from operand._parts(seen) if isinstance(operand, Combination) else ()
                yield operand

    @cached_property
    def _leaves(self) -> list[Series]:
        return [
            p for p in self._parts() if isinstance(p, Series) and not isinstance(p, Combination)
        ]

    @cached_method
    def _find_domain(self) -> Domain:
        weights = [w for leaf in self._leaves for w in leaf.exact_domain().weights]
        polynomials = [part for part in self._parts() if isinstance(part, PolynomialOperand)]
        return joint_domain(
            self._base_ring, weights + [c for p in polynomials for c in p.coefficients]
        )

    def _leaf_elements(self, max_degree: int | None) -> list[AlgebraElement]:
        domain = self.exact_domain()
        branches = [leaf._any_branch(max_degree) for leaf in self._leaves]
        converted = {branch: over_domain(branch, domain) for branch in branches}
        return common_algebra([converted[branch] for branch in branches], domain.field)

    def _degree_bound(self) -> int:
        """The product of the degrees, or the degree of the common field where that is quick."""
        degrees = [leaf._predicted_degree() for leaf in self._leaves]
        if prod(degrees) <= max(_SMALL_RANK, *degrees) or max(degrees) > MAX_DIFFERENTIAL_DEGREE:
            return prod(degrees)
        return self._leaf_elements(None)[0].algebra.rank

    def _vanishing_polynomial(self, max_degree: int) -> Polynomial:
        elements = self._leaf_elements(max_degree)
        values = dict(zip(map(id, self._leaves), elements, strict=True))
        algebra, domain = elements[0].algebra, self.exact_domain()
        for part in (*self._parts(), self):
            if isinstance(part, Combination):
                operands = [values[id(operand)] for operand in part._operands]
                values[id(part)] = part._element(operands, domain, max_degree)
            elif isinstance(part, PolynomialOperand):
                row = PolynomialRing(domain.field, "z")(
                    list(map(domain.to_field, part.coefficients))
                )
                values[id(part)] = algebra.scalar(algebra.scalars.fraction(row))
        return algebra.scalars.equation(values[id(self)].annihilator())

    def _element(
        self, operands: list[AlgebraElement], domain: Domain, max_degree: int
    ) -> AlgebraElement:
        """The value of this operation in the algebra."""
        if self._operation in _RING_OPERATIONS:
            return _RING_OPERATIONS[self._operation](*operands)
        if self._operation == "/":
            return operands[0] * ~operands[1]
        if self._exponent is not None:
            return element_power(operands[0], self._exponent)
        # From P(z, f) = 0 follows f' = -P_z/P_F, and a minimal polynomial has P_F nonzero at f.
        branch = self._series[0]._any_branch(max_degree)
        rows = by_powers(over_domain(branch, domain).equation)
        slope = polynomial_value([j * row for j, row in enumerate(rows)][1:], operands[0])
        return -polynomial_value([row.derivative() for row in rows], operands[0]) * ~slope


def _ring_of(operand: Operand) -> Ring:
    return operand.base_ring() if isinstance(operand, Series) else operand.ring


def _value_of(operand: Operand) -> Any:
    return operand if isinstance(operand, Series) else operand.value()


def _checked_division(top: Operand, bottom: Operand, ring: Ring) -> tuple[int, Ring]:
    """The valuation of the divisor, and the ring of a quotient that is a power series."""
    shift = bottom.valuation() if isinstance(bottom, Series) else bottom.valuation
    if shift == Infinity:
        raise ZeroDivisionError("division by the zero series")
    for n, term in enumerate(top.counts(shift)):
        if not is_exactly_zero(term):
            raise ValueError(
                f"the quotient has a pole of order {shift - n} at 0, so it is no power series; "
                f"subtract the terms of the dividend below z^{shift}, or multiply it by a power of z"
            )
    lead = ring(bottom.counts(shift + 1)[-1])
    if ring in Fields() or lead.is_unit():
        return int(shift), ring
    if ring not in IntegralDomains() or not lead:
        raise ZeroDivisionError(f"the divisor starts with {lead}, which is no unit of {ring}")
    return int(shift), ring.fraction_field()
