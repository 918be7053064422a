r"""
The bulk of a model as a Markov additive process

Far from its special altitudes a model is a matrix `M(z, u)` with positive coefficients, in which `u`
marks the rise. On a strongly connected component, let `z(u)` be where its Perron root is 1. This is
a simple root of `\det(I - M)`, and `-\log z(u)` is convex in `\log u`, so it takes the place of
`\log P(u)`. If cycles rise and fall, `z(u)` has one maximum `\rho = z(\tau)` [ABBG2020]_.
"""

from __future__ import annotations

from collections.abc import Callable, Sequence
from functools import cached_property, lru_cache
from itertools import product
from math import gcd
from typing import Any, NamedTuple

from sage.libs.pari import pari
from sage.matrix.constructor import matrix
from sage.rings.complex_arb import ComplexBallField
from sage.rings.polynomial.polynomial_ring_constructor import PolynomialRing
from sage.rings.rational_field import QQ
from sage.rings.real_arb import RealBallField

from sage_lattice.algebraic.numbers.constant import Constant
from sage_lattice.algebraic.numbers.embedded_fields import (
    POLYNOMIALS,
    EmbeddedField,
    from_pari,
    primitive,
)
from sage_lattice.algebraic.numbers.isolation import is_injective, only_vanishing, precisions
from sage_lattice.algebraic.power_series.analysis import real_field
from sage_lattice.kernel.counts.fast_rings import over_domain_field
from sage_lattice.kernel.models.model import Model
from sage_lattice.kernel.models.moves import Move
from sage_lattice.kernel.models.steps import horizontal_period
from sage_lattice.kernel.vectorial.formula import vectorial_formula
from sage_lattice.kernel.vectorial.half_line import order_at
from sage_lattice.kernel.vectorial.network import Network, Point, components, cycle_gains
from sage_lattice.support.types import Ball, Polynomial, Weight


class NoPerronRoot(ValueError):
    r"""
    A model is outside the hypotheses of the Perron-Frobenius theory.

    EXAMPLES::

        sage: from sage_lattice import StepSet
        sage: from sage_lattice.kernel.perron.bulk import bulk_components
        sage: bulk_components(StepSet({-1: -1, 1: 1}).meanders()._model)
        Traceback (most recent call last):
        ...
        NoPerronRoot: the matrix of these walks has the weight -1, which is not positive
    """


class BulkArc(NamedTuple):
    r"""
    One term `w z^x u^y` of the matrix, and the move that it comes from.

    EXAMPLES::

        sage: from sage_lattice import StepSet
        sage: from sage_lattice.kernel.perron.bulk import bulk_components
        sage: bulk_components(StepSet({-1: 2, 0: 3}).walks()._model, 0)[0].arcs[0][2:5]
        (2, 1, -1)
    """

    source: int
    target: int
    weight: Weight
    length: int
    rise: int
    move: Move


class BulkComponent:
    r"""
    A strongly connected set of ``nodes``, whose ``arcs`` have positive weights in a real ``field``.

    EXAMPLES::

        sage: from sage_lattice import StepSet
        sage: from sage_lattice.kernel.perron.bulk import bulk_components
        sage: [C] = bulk_components(StepSet([-1, 0, 1]).excursions().avoiding("UD")._model)
        sage: C.period, C.is_two_sided, C.critical.z, C.critical.u
        (1, True, -1/2*sqrt(5) + 3/2, 1)
    """

    def __init__(self, nodes: Sequence[Any], arcs: Sequence[BulkArc], field: EmbeddedField) -> None:
        self.nodes, self.arcs, self.field = nodes, arcs, field
        lengths = cycle_gains([(arc.source, arc.target, arc.length) for arc in arcs])
        rises = cycle_gains([(arc.source, arc.target, arc.rise) for arc in arcs])
        #: The greatest common divisors of the lengths of the level cycles, and of all cycles.
        self.period = int(horizontal_period(set(zip(lengths, rises, strict=True))))
        self.length_period = gcd(*lengths)
        #: The greatest common divisor `g` of the rises of the cycles, or 1 if all are level.
        self.stride = gcd(*rises) or 1
        self._determinants: dict[Any, Polynomial] = {}

    def determinant(self, gains: Sequence[Callable[[Move], int]] = ()) -> Polynomial:
        r"""
        Return `\det(I - M)` in `z`, `v = u^g` and one mark for each of the ``gains``.

        It is cleared of negative powers, and has no monomial factor.

        EXAMPLES::

            sage: from sage_lattice import StepSet
            sage: from sage_lattice.kernel.perron.bulk import bulk_components
            sage: bulk_components(StepSet([-1, 1]).excursions()._model)[0].determinant()
            -z*v^2 - z + v
        """
        powers = tuple((a.length, a.rise, *(int(g(a.move)) for g in gains)) for a in self.arcs)
        if powers not in self._determinants:
            names = ["z", "v", *(f"t{i}" for i in range(len(gains)))]
            ring, size = PolynomialRing(self.arcs[0].weight.parent(), names), len(self.nodes)
            rows: list[dict[int, Polynomial]] = []
            for i in range(size):
                terms = [(i, (0,) * len(names), ring.base_ring().one())]
                for arc, power in zip(self.arcs, powers, strict=True):
                    terms += [(arc.target, power, -arc.weight)] * (arc.source == i)
                low = [min(each) for each in zip(*(power for _, power, _ in terms), strict=True)]
                rows.append({})
                for j, power, weight in terms:
                    key = tuple(a - b for a, b in zip(power, low, strict=True))
                    rows[i][j] = rows[i].get(j, 0) + ring({key: weight})
            table = _sparse_determinant(rows).monomial_coefficients()
            low = [min(each) for each in zip(*table, strict=True)]
            units = [1, self.stride, *[1] * len(gains)]
            self._determinants[powers] = ring(
                {
                    tuple((a - b) // g for a, b, g in zip(key, low, units, strict=True)): c
                    for key, c in table.items()
                }
            )
        return self._determinants[powers]

    @cached_property
    def directions(self) -> set[int]:
        """The signs of the rises of the cycles that are not level."""
        found = set()
        for sign in (1, -1):  # Bellman and Ford's search for a cycle
            best = [0] * len(self.nodes)
            for _ in range(len(best) + 1):
                before = list(best)
                for arc in self.arcs:
                    best[arc.target] = max(best[arc.target], best[arc.source] + sign * arc.rise)
                if best == before:
                    break
            else:
                found.add(sign)
        return found

    @property
    def is_two_sided(self) -> bool:
        """Whether some cycle rises and some cycle falls."""
        return len(self.directions) == 2

    def side(self, z: Ball, u: Ball) -> int:
        r"""
        Return the sign of the Perron root of `M(z, u)` less 1, or 0 if these balls do not show it.

        The root is below 1 exactly if all the pivots of `I - M` are positive.

        EXAMPLES::

            sage: from sage_lattice import StepSet
            sage: from sage_lattice.kernel.perron.bulk import bulk_components
            sage: [C] = bulk_components(StepSet([-1, 0, 1]).excursions()._model)
            sage: [C.side(RBF(1/k), RBF(1)) for k in (2, 3, 4)]
            [1, 0, -1]
        """
        balls = z.parent()
        rows = [{i: balls.one()} for i in range(len(self.nodes))]
        for i, j, weight, length, rise, _ in self.arcs:
            term = in_balls(self.field, weight, balls.precision()).real() * z**length * u**rise
            rows[i][j] = rows[i].get(j, 0) - term
        while rows:
            last = rows.pop()
            pivot = last.pop(len(rows))
            if not pivot > 0:
                return int(pivot < 0)
            for row in rows:
                if (factor := row.pop(len(rows), None)) is not None:
                    factor /= pivot
                    row.update({j: row.get(j, 0) - factor * entry for j, entry in last.items()})
        return -1

    def _perron_point(self, candidates: list[PerronPoint], equations: list[Any]) -> PerronPoint:
        """The one candidate that solves the equations, and at which 1 is the largest eigenvalue."""
        for bits in precisions(128):
            if len(candidates) <= 1:
                break
            shrink = 1 - QQ((1, 3 << bits // 4))
            candidates = [
                point
                for point in candidates
                if all(point.ball(f, bits).contains_zero() for f in equations)
                and self.side(point.balls(bits)[0] * shrink, point.balls(bits)[1]) <= 0
            ]
        if not candidates:
            raise NoPerronRoot("the steps of one length have an infinite total weight here")
        return candidates[0]

    @cached_property
    def critical(self) -> PerronPoint:
        r"""The point `(\rho, \tau)`, at which the drift is 0."""
        if not self.is_two_sided:
            raise NoPerronRoot("the cycles of these walks do not both rise and fall")
        curves = [f for f, _ in self.determinant().factor() if all(f.degrees())]
        curve = curves[0].parent().prod(curves)
        equations = [curve, curve.derivative(curve.parent().gen(1))]
        pairs = dict.fromkeys(pair for f in curves for pair in _stationary_candidates(f))
        points = [PerronPoint(self, *pair) for pair in pairs]
        return self._perron_point(points, equations)

    @cached_property
    def untilted(self) -> PerronPoint:
        """The point `(z(1), 1)`, which governs the walks that feel no bound."""
        determinant = self.determinant()
        line = determinant.subs(v=1).univariate_polynomial()
        one = EmbeddedField(POLYNOMIALS([-1, 1]), None)
        radii = positive_roots(line) if line else []
        return self._perron_point([PerronPoint(self, z, one) for z in radii], [determinant])


class PerronPoint:
    r"""
    A positive point at which the Perron root of a ``component`` is 1.

    The fields ``radius`` and ``tilt`` are generated by `z` and by `u^g`.

    EXAMPLES::

        sage: from sage_lattice import StepSet
        sage: from sage_lattice.kernel.perron.bulk import bulk_components
        sage: point = bulk_components(StepSet({-1: 1, 1: 4}).meanders()._model)[0].critical
        sage: point.z, point.u
        (1/4, 1/2)
    """

    def __init__(self, component: BulkComponent, radius: EmbeddedField, tilt: EmbeddedField):
        self.component, self.radius, self.tilt = component, radius, tilt

    @cached_property
    def z(self) -> Constant:
        """The value of `z`."""
        return Constant.of(POLYNOMIALS.gen(), self.radius)

    @cached_property
    def u(self) -> Constant:
        """The value of `u`."""
        return Constant.of(POLYNOMIALS.gen(), self.tilt).power(QQ((1, self.component.stride)))

    def balls(self, bits: int) -> tuple[Ball, Ball]:
        r"""
        Return `z` and `u` as real balls.

        EXAMPLES::

            sage: from sage_lattice import StepSet
            sage: from sage_lattice.kernel.perron.bulk import bulk_components
            sage: bulk_components(StepSet([-1, 1]).meanders()._model)[0].critical.balls(20)
            (0.500000, 1.00000)
        """
        z, v = self.radius.root(bits).real(), self.tilt.root(bits).real()
        return z, v ** QQ((1, self.component.stride))

    def ball(self, polynomial: Polynomial, bits: int) -> Ball:
        r"""
        Return a polynomial like the determinant at this point, with the marks 1, as a real ball.

        EXAMPLES::

            sage: from sage_lattice import StepSet
            sage: from sage_lattice.kernel.perron.bulk import bulk_components
            sage: [C] = bulk_components(StepSet([-1, 1]).meanders()._model)
            sage: C.critical.ball(C.determinant(), 53)
            0
        """
        z, v, field = self.radius.root(bits), self.tilt.root(bits), self.component.field
        terms = polynomial.monomial_coefficients().items()
        values = (in_balls(field, c, bits) * z ** key[0] * v ** key[1] for key, c in terms)
        return ComplexBallField(bits).sum(values).real()

    @cached_property
    def _common_field(self) -> tuple[EmbeddedField, Any, Any, Any]:
        """A field, and in it for PARI the generator of the weights, z and v."""
        reduced, z = self.radius.reduced()
        field, old, a = reduced.join(self.component.field)
        z, v = field.substitute(z, old), -POLYNOMIALS(self.tilt.modulus.monic()[0])
        if self.tilt.degree > 1:
            x, curve = pari([0, 1]).Polrev(), self.component.determinant()
            point = field.to_pari(a), field.to_pari(z), x
            slope = curve.derivative(curve.parent().gen(1))
            common = _at(curve, *point).gcd(_at(slope, *point))
            field, old, v = field.adjoin(list(map(from_pari, common.Vecrev())), self.tilt.root)
            a, z = field.substitute(a, old), field.substitute(z, old)
        return field, field.to_pari(a), field.to_pari(z), field.to_pari(v)

    def cumulants(
        self, gains: Sequence[Callable[[Move], int]] = (), bits: int | None = None
    ) -> tuple[list[Any], list[list[Any]]]:
        r"""
        Return the means and the covariances, for each unit of length, of the rise and the ``gains``.

        They are the derivatives of `-\log z` in `\log u` and in the logarithms of the marks, as
        exact constants, or as real balls that are computed with ``bits`` bits.

        EXAMPLES::

            sage: from sage_lattice import StepSet
            sage: from sage_lattice.kernel.perron.bulk import bulk_components
            sage: [C] = bulk_components(StepSet([-1, 0, 1]).meanders()._model)
            sage: C.critical.cumulants([lambda move: move.rise == 1])
            ([0, 1/3], [[2/3, 1/3], [1/3, 2/9]])
        """
        determinant = self.component.determinant(gains)
        variables = determinant.parent().gens()
        units, others = [1, self.component.stride, *[1] * len(gains)], range(1, len(variables))

        def derivative(*indices: int) -> Any:
            f = determinant
            for i in indices:
                f = units[i] * variables[i] * f.derivative(variables[i])
            return _at(f, *self._common_field[1:]) if bits is None else self.ball(f, bits)

        def number(value: Any) -> Any:
            return Constant.of(from_pari(value), self._common_field[0]) if bits is None else value

        scale, bend = 1 / derivative(0), derivative(0, 0)
        mean, mixed = ({i: derivative(i, *more) for i in others} for more in ((), (0,)))
        mean = {i: value * scale for i, value in mean.items()}

        def covariance(i: int, j: int) -> Any:
            cross = mixed[i] * mean[j] + mixed[j] * mean[i]
            return number((derivative(i, j) - cross + bend * mean[i] * mean[j]) * scale)

        return [number(mean[i]) for i in others], [
            [covariance(i, j) for j in others] for i in others
        ]


@lru_cache(maxsize=32)
def _stationary_candidates(curve: Polynomial) -> list[tuple[EmbeddedField, ...]]:
    """Pairs (z, v) among which are the positive points where z is stationary; totals share them."""
    z, v = curve.parent().gens()
    return list(
        product(*(positive_roots(resultant(curve, curve.derivative(v), x)) for x in (v, z)))
    )


def _at(polynomial: Polynomial, a: Any, z: Any, v: Any) -> Any:
    terms = polynomial.monomial_coefficients().items()
    return sum(
        (
            sum(pari(q) * a**i for i, q in enumerate(c.list())) * z ** k[0] * v ** k[1]
            for k, c in terms
        ),
        pari(0),
    )


def _sparse_determinant(rows: list[dict[int, Polynomial]]) -> Polynomial:
    entries = {(i, j): entry for i, row in enumerate(rows) for j, entry in row.items()}
    return matrix(rows[0][0].parent(), len(rows), len(rows), entries, sparse=False).determinant()


def in_balls(field: EmbeddedField, weight: Weight, bits: int) -> Ball:
    r"""
    Return a rational, or an element of a number field that ``field`` embeds, as a complex ball.

    EXAMPLES::

        sage: from sage_lattice.algebraic.numbers.embedded_fields import RATIONALS
        sage: from sage_lattice.kernel.perron.bulk import in_balls
        sage: in_balls(RATIONALS, 1/2, 20)
        0.500000
    """
    if field.degree == 1:
        return ComplexBallField(bits)(QQ(weight))
    return field.ball(POLYNOMIALS(weight.list()), bits)


def resultant(first: Polynomial, second: Polynomial, variable: Polynomial) -> Polynomial:
    r"""
    Return the resultant of two polynomials in two variables, as a polynomial in the other one.

    EXAMPLES::

        sage: from sage_lattice.kernel.perron.bulk import resultant
        sage: z, v = QQ["z, v"].gens()
        sage: resultant(v^2 - z, v - 2, v)
        -z + 4
    """
    other = next(x for x in variable.parent().gens() if x != variable)
    line = variable.base_ring()[str(other)]
    return line(first.resultant(second, variable).univariate_polynomial().list())


def rational_factors(polynomial: Polynomial) -> list[Polynomial]:
    r"""
    Return the irreducible factors over `\QQ` of the norm of a polynomial, but for the variable.

    EXAMPLES::

        sage: from sage_lattice.kernel.perron.bulk import rational_factors
        sage: x = polygen(QuadraticField(2, "a"))
        sage: rational_factors(x * (x - x.base_ring().gen()))
        [x^2 - 2]
    """
    if polynomial.base_ring() is not QQ:
        lifted = pari([pari(c.list()).Polrev("y") for c in polynomial]).Polrev()
        modulus = pari(polynomial.base_ring().polynomial().list()).Polrev("y")
        polynomial = from_pari(modulus.polresultant(lifted, "y"))
    return [primitive(f) for f, _ in POLYNOMIALS(polynomial.list()).factor() if f[0]]


@lru_cache(maxsize=64)
def _factors_over(line: Any, modulus: Polynomial) -> list[Polynomial]:
    return [f for f, _ in line(modulus.list()).factor()]


def order_at_root(polynomial: Polynomial, root: EmbeddedField, field: EmbeddedField) -> int:
    r"""
    Return the order to which a nonzero polynomial over ``field`` vanishes at the generator of ``root``.

    EXAMPLES::

        sage: from sage_lattice.algebraic.numbers.embedded_fields import EmbeddedField
        sage: from sage_lattice.kernel.perron.bulk import order_at_root
        sage: K, roots = QuadraticField(2), EmbeddedField.all(polygen(QQ)^2 - 2)
        sage: [order_at_root((polygen(K) - K.gen())^3, root, roots[1]) for root in roots]
        [0, 3]
    """
    factors = _factors_over(polynomial.parent(), root.modulus)
    own = only_vanishing(factors, lambda f, bits: field.ball_polynomial(f, bits)(root.root(bits)))
    return order_at(own, polynomial)


def zeros(polynomial: Polynomial, field: EmbeddedField) -> list[tuple[EmbeddedField, int]]:
    r"""
    Return the nonzero roots of a polynomial over ``field``, with their orders.

    EXAMPLES::

        sage: from sage_lattice.algebraic.numbers.embedded_fields import RATIONALS
        sage: from sage_lattice.kernel.perron.bulk import zeros
        sage: x = polygen(QQ); zeros(x * (x - 2)^2, RATIONALS)
        [(Field of degree 1 generated by 2.0000000000000, 2)]
    """
    roots = (root for f in rational_factors(polynomial) for root in EmbeddedField.all(f))
    return [(root, order) for root in roots if (order := order_at_root(polynomial, root, field))]


def positive_roots(polynomial: Polynomial) -> list[EmbeddedField]:
    r"""
    Return the positive roots of the norm of a polynomial, each as the generator of a field.

    EXAMPLES::

        sage: from sage_lattice.kernel.perron.bulk import positive_roots
        sage: positive_roots(polygen(QQ)^2 - 2)
        [Field of degree 2 generated by 1.4142135623731]
    """
    found = []
    for factor in rational_factors(polynomial):
        for bits in precisions(128):
            reals = RealBallField(4 * bits)
            roots = pari(factor.list()).Polrev().polrootsreal([0, pari("oo")], precision=2 * bits)
            roots = [reals(root.sage()).squash() for root in roots]
            ends = [(root * (1 - QQ(2) ** -bits), root * (1 + QQ(2) ** -bits)) for root in roots]
            balls = [ComplexBallField(4 * bits)(low.union(high)) for low, high in ends]
            if (
                all(factor(low) * factor(high) < 0 for low, high in ends)
                and all(one[1] < other[0] for one, other in zip(ends, ends[1:], strict=False))
                and all(is_injective(factor, ball, 4) for ball in balls)
            ):
                break
        found += [EmbeddedField(factor, ball) for ball in balls]
    return found


def branching_factors(model: Model) -> list[Polynomial]:
    r"""
    Return polynomials in `z` whose roots hold all the branch points, for a model over a number field.

    The series is a rational function of `z` and the roots of its kernels, so it can branch only
    where two of these roots meet.

    EXAMPLES::

        sage: from sage_lattice import StepSet
        sage: from sage_lattice.kernel.perron.bulk import branching_factors
        sage: branching_factors(StepSet([-1, 0, 1], QQ).excursions().avoiding("UD")._model)
        [x^2 - 3*x + 1, x^2 + x + 1]
    """
    formula = vectorial_formula(model)
    kernels = (formula.scalars.joined(kernel) for kernel, _ in formula.kernels)
    u = formula.scalars.plane.gen(0)
    return [f for K in kernels for f in rational_factors(resultant(K, K.derivative(u), u))]


def _terms(edge: Move, field: EmbeddedField) -> list[tuple[Weight, int, int]]:
    top, bottom = edge.weight.numerator(), edge.weight.denominator()
    if bottom.degree() > 0:
        raise NoPerronRoot("the steps have infinitely many lengths")
    terms = [(c / bottom[0], int(x), edge.rise) for x, c in top.monomial_coefficients().items()]
    for weight, _, _ in terms:
        if not in_balls(field, weight, 64).real() > 0:
            raise NoPerronRoot(
                f"the matrix of these walks has the weight {weight}, which is not positive"
            )
    return terms


def strong_components(
    graph: dict[Any, list[tuple[Move, Any]]],
    field: EmbeddedField,
    terms: Callable[[Move, EmbeddedField], list[tuple[Weight, int, int]]] = _terms,
) -> list[BulkComponent]:
    r"""
    Return the components with a cycle, for the edges of a network and their ends by their sources.

    The ``terms`` of an edge are weights with a length and a rise; by default, its monomials in `z`.

    EXAMPLES::

        sage: from sage_lattice.kernel.perron.bulk import strong_components
        sage: strong_components({0: []}, None)
        []
    """
    found = []
    for part in components(graph, ((p, q) for p in graph for _, q in graph[p] if q in graph)):
        index = {node: i for i, node in enumerate(part)}
        arcs = [
            BulkArc(index[p], index[q], *term, edge)
            for p in part
            for edge, q in graph[p]
            if q in index
            for term in terms(edge, field)
        ]
        found += [BulkComponent(part, arcs, field)] if arcs else []
    return found


def bulk_components(model: Model, sign: int = 1) -> list[BulkComponent]:
    r"""
    Return the useful components of the bulk, each before those that it leads to.

    The ``sign`` is 1 for the high altitudes and -1 for the low ones, where jumps are left out. It
    is 0 for the finite graph of a strip, or of walks that see at most the phase of their altitude.
    A node is a pair of an altitude, which stands for its phase, and a state.

    EXAMPLES::

        sage: from sage_lattice import StepSet
        sage: from sage_lattice.kernel.perron.bulk import bulk_components
        sage: M = StepSet([-2, 1]).meanders().avoiding("UUUU")._model
        sage: [C.period for C in bulk_components(M)], bulk_components(M, -1)
        ([3], [])
    """
    if (key := (bulk_components, sign)) not in model.cache:
        exact, domain = over_domain_field(model)
        field, network = real_field(domain), Network(exact)
        graph: dict[Point, list[tuple[Move, Point]]]
        if sign:
            graph = {
                p: [(edge, q) for edge, q in row if edge.landing is None]
                for p, row in network.bulk(sign).items()
            }
        elif network.is_periodic or model.is_strip:
            graph = network.finite_graph()
        else:
            raise NoPerronRoot("these walks have infinitely many states")
        model.cache[key] = strong_components(graph, field)
    return model.cache[key]
