r"""
The vectorial formula in two rings: power series for the counts, and an algebra for the equation
"""

from __future__ import annotations

from collections.abc import Hashable, Iterable
from operator import invert, mul

from sage.arith.misc import gcd
from sage.rings.integer_ring import ZZ
from sage.rings.laurent_series_ring import LaurentSeriesRing
from sage.rings.number_field.number_field import NumberField
from sage.rings.rational_field import QQ

from sage_lattice.algebraic.equations.bivariate import can_factor, equation_ring
from sage_lattice.algebraic.equations.finite_algebra import AlgebraElement, FiniteAlgebra
from sage_lattice.kernel.factors.algebraic_factors import joint_factorisations
from sage_lattice.kernel.factors.factorisation import Factorisation, SeriesFactorisation
from sage_lattice.kernel.models.model import Model
from sage_lattice.kernel.vectorial.cramer import Arithmetic, LinearForm
from sage_lattice.kernel.vectorial.formula import VectorialFormula, vectorial_formula
from sage_lattice.support.dense import Dense
from sage_lattice.support.runtime.caches import cached_on_owner
from sage_lattice.support.types import Polynomial, PowerSeries, Ring, Weight

# From this rank on, the equation of a quotient is quicker modulo primes than through an inverse.
_MODULAR_RANK = 5
# An inverse is tried if its degree is sure to be at most this.
_QUICK_INVERSE = 300


def formula_for_equation(model: Model) -> VectorialFormula:
    r"""
    Return the formula of a model over a field, or of a lift of it to characteristic 0.

    Sage cannot factor a kernel in a large characteristic. But the counts of a lift reduce to those
    of the model, and so does its primitive equation.

    EXAMPLES::

        sage: from sage_lattice import StepSet
        sage: from sage_lattice.kernel.vectorial.evaluation import formula_for_equation
        sage: model = StepSet([-1, 1], GF(2^61 - 1)).excursions().avoiding("UUU")._model
        sage: formula_for_equation(model).scalars.field
        Rational Field
    """
    field = model.ring
    if can_factor(field) or model.is_rational:
        return vectorial_formula(model)
    if not field.is_finite():
        raise NotImplementedError(
            f"the kernels of this family cannot be factored over {field}; find the equation "
            "over the integers, and reduce it"
        )
    return vectorial_formula(lifted(model))


@cached_on_owner
def lifted(model: Model) -> Model:
    r"""
    Return a model in characteristic 0, with small integral weights, that reduces to this one.

    The given weights are residues, or lie in a finite field.

    EXAMPLES::

        sage: from sage_lattice import StepSet
        sage: from sage_lattice.kernel.vectorial.evaluation import lifted
        sage: lifted(StepSet({-1: 11, 1: 2}, Zmod(12)).excursions()._model).steps.rises()
        {-1: -1, 1: 2}
    """
    ring, modulus = model.ring, model.ring.characteristic()

    def centred(residue: Weight) -> Weight:
        return ZZ(residue) - modulus * (2 * ZZ(residue) > modulus)

    if ring.degree() == 1:
        return model.map_weights(QQ, lambda w: QQ(centred(w)))
    line = QQ["x"]
    numbers = NumberField(line(list(map(centred, ring.modulus()))), ring.variable_name())
    return model.map_weights(numbers, lambda w: numbers(line(list(map(centred, w.polynomial())))))


def vanishing_polynomial(model: Model) -> Polynomial:
    r"""
    Return a nonzero polynomial in `(z, F)` that vanishes at the series of a model over a field.

    EXAMPLES::

        sage: from sage_lattice import StepSet
        sage: from sage_lattice.kernel.vectorial.evaluation import vanishing_polynomial
        sage: vanishing_polynomial(StepSet([-1, 1], QQ).excursions(ceiling=1)._model).degrees()
        (2, 1)
    """
    formula = formula_for_equation(model)
    scalars = formula.scalars
    algebra, factors = joint_factorisations(scalars, formula.kernels)

    numerator, denominator = formula.evaluate(factors, _in_algebra(algebra))
    polynomial = scalars.equation(_annihilator(numerator, denominator))
    return polynomial if scalars.field is model.ring else _reduced(polynomial, model.ring)


def _in_algebra(algebra: FiniteAlgebra) -> Arithmetic:
    def unit(row: LinearForm) -> Hashable | None:
        candidates = sorted(row, key=lambda x: row[x].size())
        return next((x for x in candidates if row[x].annihilator()[0]), None)

    def small_inverse(element: AlgebraElement) -> AlgebraElement | None:
        if element.degree() * algebra.rank > _QUICK_INVERSE:
            return None
        inverse = ~element
        return inverse if inverse.degree() <= 4 * element.degree() + 4 else None

    block = 4 if algebra.rank < _MODULAR_RANK else 9
    return Arithmetic(algebra.scalar(1), algebra.combination, unit, small_inverse, block)


def _annihilator(numerator: AlgebraElement, denominator: AlgebraElement) -> list[Polynomial]:
    """The coefficients of a nonzero polynomial that vanishes at a quotient of two series."""
    algebra = numerator.algebra
    if numerator.scale and algebra.scalars.field is QQ and algebra.rank >= _MODULAR_RANK:
        from sage_lattice.algebraic.relations.modular_norms import quotient_equation

        (top, top_scale), (bottom, bottom_scale) = numerator.matrix(), denominator.matrix()
        if norm := quotient_equation(algebra, top, bottom):
            powers = (bottom_scale / top_scale).powers(len(norm))
            return algebra.scalars.cleared(map(mul, norm, powers))[0]
    if not numerator.scale or denominator.support() == [0]:
        return (numerator * ~denominator).annihilator()
    # An inverse is larger by a factor of the rank, unless its norm is small.
    quotient, reciprocal = numerator * ~denominator, denominator * ~numerator
    if reciprocal.size() < quotient.size():
        return reciprocal.annihilator()[::-1]
    return quotient.annihilator()


def _reduced(polynomial: Polynomial, field: Ring) -> Polynomial:
    """A multiple of a polynomial over a number field that is nonzero modulo the characteristic."""
    terms = {monomial: c.list() for monomial, c in polynomial.monomial_coefficients().items()}
    content = gcd(q for coordinates in terms.values() for q in coordinates)
    powers = field.gen().powers(field.degree())
    return equation_ring(field)(
        {
            monomial: sum(ZZ(q / content) * power for q, power in zip(row, powers, strict=True))
            for monomial, row in terms.items()
        }
    )


class _LaurentFactors(Factorisation):
    """The factors as Sage's Laurent series, which keep track of the terms that a division costs."""

    def __init__(self, ring: Ring, kernel: Dense, small_degree: int, order: int) -> None:
        factors = SeriesFactorisation(kernel, order, small_degree)
        self.small, self.large = (
            [ring(c.polynomial).add_bigoh(order) for c in factor]
            for factor in (factors.small, factors.large)
        )


def series_terms(model: Model, size: int) -> list[Weight]:
    r"""
    Return the first counts of a model over a field, from the kernels' factors as power series.

    EXAMPLES::

        sage: from sage_lattice import StepSet
        sage: from sage_lattice.kernel.vectorial.evaluation import series_terms
        sage: series_terms(StepSet([-1, 1], QQ).excursions().avoiding("<0>UD")._model, 11)[::2]
        [1, 0, 1, 2, 6, 18]
    """
    formula, spare = vectorial_formula(model), 8
    series: PowerSeries
    # A short run shows how many terms the divisions cost.
    for wanted in sorted({min(size, 8), size}):
        while (series := _series(formula, wanted + spare)) is None or series.prec() < wanted:
            spare *= 2
    return [series[n] for n in range(size)]


def _series(formula: VectorialFormula, order: int) -> PowerSeries | None:
    """The series from factors of this order, or None if a pivot has no known term."""
    ring = LaurentSeriesRing(formula.scalars.field, "z")

    def combination(terms: Iterable[tuple[Polynomial, PowerSeries]]) -> PowerSeries:
        return ring.sum(ring(formula.scalars.in_z(c)) * series for c, series in terms if c)

    def lowest(row: LinearForm) -> Hashable:
        known = [x for x in row if row[x]]
        if not known:
            raise ZeroDivisionError
        return min(known, key=lambda x: row[x].valuation())

    factors = [_LaurentFactors(ring, *kernel, order) for kernel in formula.kernels]
    arithmetic = Arithmetic(ring.one().add_bigoh(order), combination, lowest, invert, 3)
    try:
        numerator, denominator = formula.evaluate(factors, arithmetic)
        return numerator / denominator
    except ZeroDivisionError:
        return None
