r"""
The generating function of a plain model, in the factors of its kernel

Multiply `1 - P(z, u)` by the monic `q_-(u)` that clears the down steps, which is `u^c` for a finite
set, and by the `q_+(u)` that clears unbounded up steps. This is the kernel `N = D L`, where the
monic `D` has the small roots.

The series `F` of the walks from the altitude `j` that stay above 0 satisfies

.. MATH:: F N = q_+ (u^j q_- - R), \qquad \deg R < \deg D,

where `R` counts the steps that would cross the floor. As `F` has no pole at a small root, `D`
divides the right-hand side. So `R` is the remainder of `u^j q_-` modulo `D`, over every commutative
ring, and with the quotient `H` we get `F = q_+ H / L`. This is the kernel method of [BF2002]_.
Positive walks follow by cutting walks at their visits to the floor.

Every other model is solved by :mod:`~sage_lattice.kernel.vectorial.formula`.
"""

from __future__ import annotations

from collections import defaultdict
from functools import cached_property

from sage.rings.polynomial.polynomial_ring_constructor import PolynomialRing

from sage_lattice.kernel.factors.factorisation import Factorisation
from sage_lattice.kernel.models.model import Model
from sage_lattice.kernel.models.steps import StepWeights
from sage_lattice.support.dense import Dense, combine, divide, multiply, total
from sage_lattice.support.types import Polynomial, PowerSeries


class KernelFormula:
    r"""
    The kernel of a normalised, non-empty plain model with no ceiling, and its generating function.

    The attribute ``kernel`` lists the coefficients in `u` of `N = D L`, as polynomials in `z`, and
    ``small_degree`` is the degree of `D`. For simple steps `N = u^c (1 - z P(u))`.

    EXAMPLES::

        sage: from sage_lattice import StepSet
        sage: from sage_lattice.kernel.factors.formula import KernelFormula
        sage: formula = KernelFormula(StepSet([-2, -1, 1, 2]).excursions()._model)
        sage: formula.kernel, formula.small_degree
        ([-z, -z, 1, -z, -z], 2)
    """

    def __init__(self, model: Model) -> None:
        law = model.steps
        if not model.is_plain:
            raise ValueError(
                "the roots and factors of the kernel need commuting weights, and steps that are "
                "finite in number or all of length 1; the families have counts() all the same"
            )
        self.model = model
        self._series_ring = PolynomialRing(model.ring, "z")
        self._ring = PolynomialRing(self._series_ring, "u")
        denominator, one = law.full_denominator(), {(0, 0): model.ring.one()}
        terms = denominator | {step: -weight for step, weight in law.terms.items()}
        self.small_degree: int = -min(y for _, y in terms)
        down, up = (denominator, one) if law.direction < 0 else (one, denominator)
        self._down = self._polynomial(down, self.small_degree)
        self._up = self._polynomial(up, 0)
        self.kernel: Dense = self._polynomial(terms, self.small_degree).list()

    def _polynomial(self, terms: StepWeights, shift: int) -> Polynomial:
        by_rise: dict[int, dict[int, object]] = defaultdict(dict)
        for (x, y), weight in terms.items():
            by_rise[y + shift][x] = weight
        return self._ring({y: self._series_ring(column) for y, column in by_rise.items()})

    def evaluate(self, factors: Factorisation) -> PowerSeries:
        r"""
        Return the generating function, in the ring of the factorisation ``factors``.

        Only unit power series are inverted.

        EXAMPLES::

            sage: from sage_lattice import StepSet
            sage: from sage_lattice.kernel.factors.factorisation import SeriesFactorisation
            sage: from sage_lattice.kernel.factors.formula import KernelFormula
            sage: formula = KernelFormula(StepSet([-2, -1, 1, 2]).positive_walks(end=1)._model)
            sage: formula.evaluate(SeriesFactorisation(formula.kernel, 6, formula.small_degree))
            22*z^5 + 7*z^4 + 3*z^3 + z^2 + z
        """
        return _Evaluation(self, factors).generating_function()


class _Evaluation:
    """A formula at one factorisation."""

    def __init__(self, formula: KernelFormula, factors: Factorisation) -> None:
        self.formula, self.factors, self.model = formula, factors, formula.model
        self.zero = factors.lift(formula._series_ring.zero())

    def lifted(self, polynomial: Polynomial) -> Dense:
        return [self.factors.lift(coefficient) for coefficient in polynomial.list()]

    def generating_function(self) -> PowerSeries:
        start, end = self.model.start, self.model.end
        if self.model.floor is None:
            return self.unbounded()
        if not self.model.strict:
            return self.above_floor(start, end)
        # Remove the excursion at whichever end lies on the floor; the excursions are 1 / L(0).
        if start == end == 0:  # the empty walk and the arches
            return self.factors.lift(self.formula._series_ring(2)) - self.factors.large[0]
        return self.above_floor(start, end) * self.factors.large[0]

    @cached_property
    def inverse_at_zero(self) -> PowerSeries:
        return self.factors.inverse_large(0)

    def over_large(self, numerator: Dense, exponent: int) -> PowerSeries:
        """A coefficient of numerator / L in rising powers of u."""
        series: Dense = []
        for k in range(exponent + 1):
            value = numerator[k] if k < len(numerator) else self.zero
            for i in range(1, min(k + 1, len(self.formula.kernel) - self.formula.small_degree)):
                value = value - self.factors.large[i] * series[k - i]
            series.append(value * self.inverse_at_zero)
        return series[exponent]

    def above_floor(self, start: int, end: int | None) -> PowerSeries:
        """The value at u = 1, or a coefficient, of q_+ H / L."""
        formula, factors = self.formula, self.factors
        numerator = divide(self.lifted(formula._down.shift(start)), factors.small)[0]
        if end is None:
            inverse = factors.inverse_large(1)
            if formula._up.degree():
                inverse = inverse * factors.lift(sum(formula._up.list()))
            return total(numerator, self.zero) * inverse
        if formula._up.degree():
            numerator = multiply(numerator[: end + 1], self.lifted(formula._up))
        return self.over_large(numerator, end)

    def unbounded(self) -> PowerSeries:
        """Split 1 / (1 - P) into partial fractions over D and over L."""
        formula, factors, end = self.formula, self.factors, self.model.end
        polynomial = formula._down * formula._up
        if end is None:
            at_one = ~factors.lift(sum(formula.kernel))
            return factors.lift(sum(polynomial.list(), formula._series_ring.zero())) * at_one
        numerator, small = self.lifted(polynomial), factors.small
        over_small: Dense = []
        if formula.small_degree:
            inverse = factors.inverse_large_modulo_small(self.zero)
            over_small = divide(multiply(divide(numerator, small)[1], inverse), small)[1]
        if end < 0:
            quotient = divide([self.zero] * -end + over_small, small)[0]
            return quotient[0] if over_small and quotient else self.zero
        rest = combine(numerator, [-value for value in multiply(over_small, factors.large)])
        return self.over_large(divide(rest, small)[0], end)
