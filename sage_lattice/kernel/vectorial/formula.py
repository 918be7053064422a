r"""
The generating function of any model, in the factors of its kernels

The network of a model is a finite middle between two periodic half-lines. The middle holds all the
exceptional altitudes, so it is a correction of finite rank to the homogeneous walk. Each of its
points gives a linear equation, and each half-line gives its conditions.

All but a few of these equations lie over the rational functions of `z`, and are solved there. What
remains is one unknown for each small root of a kernel. Cramer's rule gives these in the
coefficients of the kernels' factors, which may be represented in any ring: as power series for the
counts, or in a finite algebra for the equation. The solution is unique, since the walks are.
"""

from __future__ import annotations

from collections import defaultdict
from collections.abc import Hashable, Iterator, Sequence
from copy import copy
from functools import cached_property
from math import prod
from operator import mul
from typing import Any, NamedTuple

from sage.matrix.constructor import matrix

from sage_lattice.algebraic.equations.flat_ring import Scalar
from sage_lattice.kernel.factors.algebraic_factors import factor_algebra_rank
from sage_lattice.kernel.factors.factorisation import Factorisation
from sage_lattice.kernel.models.model import Model
from sage_lattice.kernel.models.moves import Move
from sage_lattice.kernel.vectorial.cramer import (
    Arithmetic,
    LinearForm,
    proportions,
    triangular_blocks,
)
from sage_lattice.kernel.vectorial.half_line import Exit, HalfLine, PoleCondition, order_at
from sage_lattice.kernel.vectorial.network import END, Network, Point
from sage_lattice.kernel.vectorial.sparse_system import SparseSystem
from sage_lattice.support.dense import Dense, combine
from sage_lattice.support.runtime.caches import cached_on_owner
from sage_lattice.support.types import Polynomial, PowerSeries

# The unknown that stands for the series 1.
_ONE = "one"

_Form = dict[Hashable, Scalar]


class _Reduced(NamedTuple):
    """What is left over the rational functions: the series and the conditions, in a few unknowns."""

    series: _Form
    conditions: list[PoleCondition]


class VectorialFormula:
    r"""
    The kernels of a model over an exact field, and its generating function in their factors.

    The weights are constant. Unless the series is rational by the constraints alone, Sage must be
    able to factor polynomials in several variables over the field. The ``moves`` are as in a network.

    EXAMPLES::

        sage: from sage_lattice import StepSet
        sage: from sage_lattice.kernel.vectorial.formula import VectorialFormula
        sage: formula = VectorialFormula(StepSet([-1, 1], QQ).excursions().having("UD", 3)._model)
        sage: formula.kernels, formula.rank
        ([], 1)
    """

    def __init__(self, model: Model, moves: Sequence[Move] | None = None) -> None:
        self.network = Network(model, moves)
        self.scalars = self.network.scalars
        self._lines = HalfLine(self.network, 1), HalfLine(self.network, -1)

    @property
    def block_sizes(self) -> list[int]:
        """The sizes of the matrices whose determinants hold the kernels."""
        return [len(block) for line in self._lines for block in line.blocks]

    @cached_property
    def _small_degrees(self) -> dict[Polynomial, int]:
        return self._lines[0].kernels | self._lines[1].kernels

    @cached_property
    def kernels(self) -> list[tuple[Dense, int]]:
        """Each kernel's coefficients in `u`, as polynomials in `z`, and its number of small roots."""
        found, scalars = [], self.scalars
        for kernel, degree in self._small_degrees.items():
            coefficients = list(map(scalars.in_z, scalars.by_powers(kernel)))
            found.append(([c / coefficients[degree][0] for c in coefficients], degree))
        return found

    @cached_property
    def rank(self) -> int:
        """The rank of the algebra of all the factors, which bounds the degree of the equation."""
        return prod(factor_algebra_rank(*kernel) for kernel in self.kernels)

    def _equations(self) -> tuple[dict[Hashable, _Form], list[list[Point]]]:
        """For each point, its series less all that arrives there; and each half-line's entries."""
        network, one = self.network, self.scalars.term(0, 1)
        equations: dict[Hashable, _Form] = {END: {END: one}}
        points: list[Point] = []
        entries: list[list[Point]] = [[], []]

        def include(point: Point, unknown: Hashable, weight: Scalar) -> None:
            point = network.folded(point) if network.is_periodic else point
            if network.is_useful(point):
                if point not in equations:
                    equations[point] = {point: one}
                    points.append(point)
                row = equations[point]
                row[unknown] = row[unknown] - weight if unknown in row else -weight

        include((network.model.start, 0), _ONE, one)
        for line in self._lines:
            for unknown in line.exits:
                include(unknown.point, unknown, one)
            for outlet in line.outlets:
                include(outlet, _ONE, 0 * one)
        for point in points:
            side = int(point[0] < network.top)
            if self._lines[side].level_of(point) is not None:
                entries[side].append(point)
                continue
            for edge in network.leaving[point[1]]:
                if (reached := edge.reached(point[0])) is not None:
                    include((reached, edge.target), point, edge.weight)
        for line, inside in zip(self._lines, entries, strict=True):
            for outlet in line.outlets:
                for source, weight in line.flow(outlet, inside).items():
                    include(outlet, source, weight)
        return equations, entries

    @cached_property
    def _reduced(self) -> _Reduced:
        return self._reduce(by_monomials=False)

    def without_false_poles(self) -> VectorialFormula:
        r"""
        Return the formula in other unknowns, whose :attr:`denominator` has fewer roots that are no poles.

        The middle is a strip, whose own poles lie just beyond the branch point. They come with the
        exits as unknowns, and a power of them spoils the determinant. Monomial pivots bring none.
        The weights must be numbers, and there must be a kernel.

        EXAMPLES::

            sage: from sage_lattice import StepSet
            sage: from sage_lattice.kernel.vectorial.formula import VectorialFormula
            sage: formula = VectorialFormula(StepSet([-1, 1], QQ).walks(floor=0, end=3)._model)
            sage: formula.denominator, formula.without_false_poles().denominator
            (z^4 - 4/3*z^2 + 1/3, 1)
        """
        other = copy(self)
        other._reduced = self._saturated(*self._reduce(by_monomials=True))
        return other

    def _saturated(self, series: _Form, conditions: list[PoleCondition]) -> _Reduced:
        """Change the unknowns until their columns are independent at z = 0, so that less cancels."""
        line, seen = self.scalars.ring, {x: None for c in conditions for x in c.numerators}
        unknowns = sorted((x for x in seen if x != _ONE), key=self._layer, reverse=True)
        size = max(len(top) for c in conditions for top in c.numerators.values())
        tops = (c.numerators.get(x, []) for x in unknowns for c in conditions)
        columns = matrix(line, len(unknowns), [e for t in tops for e in t + [0] * (size - len(t))])
        weights = [series.get(x, 0 * line.gen()) for x in unknowns]
        while relations := columns.constant_matrix().left_kernel().basis():
            i = relations[-1].support()[-1]  # in the first layer, so the blocks stay triangular
            columns[i] = [entry >> 1 for entry in relations[-1] * columns]
            weights[i] = sum(map(mul, relations[-1], weights)) / line.gen()
        changed = []
        for k, condition in enumerate(conditions):
            parts = (list(column[k * size : (k + 1) * size]) for column in columns)
            new = condition.numerators | dict(zip(unknowns, parts, strict=True))
            changed.append(condition._replace(numerators={x: t for x, t in new.items() if any(t)}))
        return _Reduced(series | dict(zip(unknowns, weights, strict=True)), changed)

    @cached_property
    def _layers(self) -> dict[int, int]:
        return self.network.layers()

    def _layer(self, x: Any) -> int:
        return -1 if x == _ONE else self._layers[(x.point if isinstance(x, Exit) else x)[1]]

    def _reduce(self, by_monomials: bool) -> _Reduced:
        equations, entries = self._equations()
        boundary = [*entries[0], *entries[1], *self._lines[0].exits, *self._lines[1].exits]
        inner = [point for point in equations if point != END and point not in boundary]
        conditions: list[PoleCondition] = []
        for line, inside in zip(self._lines, entries, strict=True):
            for row in line.rational_conditions(inside):
                equations[len(equations)] = row
            conditions += line.pole_conditions(inside)
        system = SparseSystem(self.scalars, equations)
        # Later layers go first, so that the unknowns of each layer depend on no later one.
        if by_monomials:
            solution = system.solved_by_monomials({END, *boundary}, self._layer)
        else:
            system.eliminate(inner)
            solution = system.solved([END, *sorted(boundary, key=self._layer, reverse=True)])
        return _Reduced(solution[END], [self._in_free_unknowns(c, solution) for c in conditions])

    def _in_free_unknowns(
        self, condition: PoleCondition, solution: dict[Hashable, _Form]
    ) -> PoleCondition:
        scalars, one = self.scalars, self.scalars.term(0, 1)
        terms = [
            (free, weight, top)
            for unknown, top in condition.numerators.items()
            for free, weight in solution.get(unknown, {unknown: one}).items()
        ]
        sums: dict[Hashable, Dense] = defaultdict(list)
        weights = scalars.cleared(weight for _, weight, _ in terms)[0]
        for (free, _, top), weight in zip(terms, weights, strict=True):
            sums[free] = combine(sums[free], [weight * c for c in top])
        content = scalars.content(c for top in sums.values() for c in top)
        numerators = {x: [c // content for c in top] for x, top in sums.items() if any(top)}
        return condition._replace(numerators=numerators)

    @property
    def denominator(self) -> Polynomial:
        """The polynomial in `z` by which :meth:`evaluate` multiplies the determinant."""
        return self.scalars.cleared(self._reduced.series.values())[1]

    def forced_valuation(self, index: int) -> int:
        r"""
        Return how often the difference of a small and a large root of a kernel divides the determinant.

        This is a lower bound. The system is block triangular. If a power of the kernel divides the
        numerators of a condition on its own block, then the last digit holds that power of the large
        factor, which the row at the small root shows.

        EXAMPLES::

            sage: from sage_lattice import StepSet
            sage: from sage_lattice.kernel.vectorial.formula import VectorialFormula
            sage: total = StepSet([-1, 0, 1], QQ).excursions().total("H", 2)
            sage: VectorialFormula(total._model).forced_valuation(0)
            3
        """
        scalars, kernel = self.scalars, list(self._small_degrees)[index]
        coefficients, conditions = scalars.by_powers(kernel), self._reduced.conditions
        sizes, valuation = [], 0
        for own, sign, _, order, _ in conditions:
            small = self._small_degrees[own]
            sizes.append(order * (small if sign > 0 else own.degrees()[0] - small))
        for block, new in triangular_blocks([c.numerators for c in conditions], _ONE, sizes):
            for own, sign, multiplicity, order, numerators in (conditions[i] for i in block):
                if own == kernel and order == 1 < multiplicity:
                    factor = scalars.joined(coefficients[::sign])
                    tops = (scalars.joined(numerators[x]) for x in new if x in numerators)
                    if all(order_at(factor, top) >= multiplicity - 1 for top in tops):
                        valuation += multiplicity - 1
        return valuation

    def _rows(self, factors: Sequence[Factorisation], ring: Arithmetic) -> Iterator[LinearForm]:
        """The conditions, as the last digits of the numerators in the base of the small factor."""
        by_kernel, conditions = (
            dict(zip(self._small_degrees, factors, strict=True)),
            self._reduced.conditions,
        )
        for kernel, sign in dict.fromkeys(condition[:2] for condition in conditions):
            small = by_kernel[kernel].small
            if sign < 0:  # the roots of the mirrored kernel are the inverses
                unit = by_kernel[kernel].inverse_large(0)
                small = [c * unit for c in by_kernel[kernel].large[:0:-1]] + small[-1:]
            own = [condition for condition in conditions if condition[:2] == (kernel, sign)]
            degree, digits = len(small) - 1, max(condition.multiplicity for condition in own)
            size = max(len(top) for condition in own for top in condition.numerators.values())
            powers = _powers_in_base(small, ring.one, size, digits)
            for _, _, multiplicity, order, numerators in own:
                for place in range((multiplicity - order) * degree, multiplicity * degree):
                    yield {
                        unknown: ring.combination(
                            (c, p[place]) for c, p in zip(top[place:], powers[place:], strict=False)
                        )
                        for unknown, top in numerators.items()
                        if any(top[place:])
                    }

    def evaluate(
        self,
        factors: Sequence[Factorisation],
        ring: Arithmetic,
    ) -> tuple[PowerSeries, PowerSeries]:
        r"""
        Return a numerator and a denominator of the generating function.

        INPUT:

        - ``factors`` -- a factorisation of each of the :attr:`kernels`, all over one ring
        - ``ring`` -- the arithmetic of that ring

        EXAMPLES::

            sage: from sage_lattice import StepSet
            sage: from sage_lattice.kernel.vectorial.formula import VectorialFormula
            sage: formula = VectorialFormula(StepSet([-1, 1], QQ).excursions().having("UD", 1)._model)
            sage: from sage_lattice.kernel.vectorial.cramer import Arithmetic
            sage: polynomials = Arithmetic(1, lambda terms: sum(map(prod, terms)), None, None, 0)
            sage: top, bottom = formula.evaluate([], polynomials); top / bottom
            -z^2/(z^2 - 1)
        """
        top, determinant, denominator = self._fraction(factors, ring)
        return top, ring.combination([(denominator, determinant)])

    def _fraction(
        self, factors: Sequence[Factorisation], ring: Arithmetic
    ) -> tuple[PowerSeries, PowerSeries, Polynomial]:
        """The numerator, the determinant and the :attr:`denominator`."""
        series, scalars = self._reduced.series, self.scalars
        weights, denominator = scalars.cleared(series.values())
        values = proportions(list(self._rows(factors, ring)), _ONE, ring)
        terms = zip(weights, (values[unknown] for unknown in series), strict=True)
        return ring.combination(terms), values[_ONE], denominator


def _powers_in_base(small: Dense, one: PowerSeries, size: int, digits: int) -> list[Dense]:
    """The first powers of u, each by the coefficients of its first ``digits`` in the base ``small``."""
    degree, powers = len(small) - 1, [[one]]
    while len(powers) < size:
        # A product with u moves each coefficient up one place, and u^degree is the base less the rest.
        last = powers[-1]
        power = [one - one, *last][: digits * degree]
        for top in range(degree - 1, len(last), degree):
            for i in range(degree):
                place = top + 1 - degree + i
                power[place] = power[place] - last[top] * small[i]
        powers.append(power)
    return powers


@cached_on_owner
def vectorial_formula(model: Model) -> VectorialFormula:
    r"""
    Return the formula of a model, which keeps it.

    EXAMPLES::

        sage: from sage_lattice import StepSet
        sage: from sage_lattice.kernel.vectorial.formula import vectorial_formula
        sage: vectorial_formula(StepSet([-1, 0, 1], QQ).excursions().avoiding("<1 mod 8>H")._model).rank
        2
    """
    return VectorialFormula(model)
