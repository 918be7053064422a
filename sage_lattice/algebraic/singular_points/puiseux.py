r"""
The Puiseux series of one chosen root of an equation at a critical point

Newton's polygon splits the roots at `s` into ever smaller clusters. At each split, the values
of the series on the way to `s` and Rouché's theorem tell which cluster holds it, and only that
cluster is followed exactly. As in Duval's rational Puiseux expansions the local parameter `T`
is scaled, `1 - x/s = \lambda T^e`, so that no `e`-th root enters the number field.
"""

from __future__ import annotations

from dataclasses import dataclass, replace
from functools import cached_property, lru_cache, partial
from math import comb
from typing import Any

from sage.libs.pari import pari
from sage.misc.cachefunc import cached_method
from sage.rings.complex_arb import ComplexBallField
from sage.rings.rational_field import QQ
from sage.rings.real_arb import RBF

from sage_lattice.algebraic.equations.bivariate import taylor_shift
from sage_lattice.algebraic.equations.branches import newton_steps
from sage_lattice.algebraic.numbers.constant import Constant
from sage_lattice.algebraic.numbers.embedded_fields import POLYNOMIALS, EmbeddedField, from_pari
from sage_lattice.algebraic.numbers.isolation import (
    Enclosure,
    approximate_roots,
    only_vanishing,
    precisions,
)
from sage_lattice.algebraic.singular_points.ball_puiseux import deferred_root
from sage_lattice.algebraic.singular_points.continuation import Ray, contract, rouche_radius
from sage_lattice.support.dense import series_quotient
from sage_lattice.support.runtime.pickling import stored

_MAX_STEPS = 2000
#: Above this degree, exact arithmetic at the commonest singularities is put off.
_EXACT_DEGREE = 15
#: The limit is lower by 3 for an equation with more coefficients than this.
_LONG_EQUATION = 250


def _t() -> Any:
    """The variable of the expansions. It is no constant, since a thread may import this file."""
    return pari([0, 1]).Polrev()


def _coefficients(polynomial: Any, size: int) -> list[Any]:
    return [polynomial.polcoef(i, _t()) for i in range(size)]


def _valuation(polynomial: Any, size: int) -> int:
    """Return the valuation of a polynomial that is known modulo T^size."""
    return next((i for i, c in enumerate(_coefficients(polynomial, size)) if c != 0), size)


@lru_cache(maxsize=16)
def _powers(modulus: Any, point: Any, count: int) -> tuple[Any, ...]:
    powers = [POLYNOMIALS.one()]
    for _ in range(count - 1):
        powers.append(powers[-1] * point % modulus)
    return tuple(powers)


def _near_point(row: list[Any], field: EmbeddedField, point: Any, size: int) -> list[Any]:
    """Return the first coefficients of the polynomial ``row`` at ``point * (1 - T)``, for PARI."""
    powers = _powers(field.modulus, point, 1 << len(row).bit_length())
    terms = [(k, c * powers[k] % field.modulus) for k, c in enumerate(row) if c]
    return [
        field.to_pari(POLYNOMIALS.sum((-1) ** i * comb(k, i) * term for k, term in terms if k >= i))
        for i in range(size)
    ]


def pole_terms(
    numerator: list[Any], denominator: list[Any], field: EmbeddedField, point: Any, order: int
) -> dict[Any, Constant]:
    r"""
    Return the coefficients of `(1 - x/s)^k`, for `k` below ``order``, in a rational function.

    The coefficients of the ``numerator`` and the ``denominator``, and `s` = ``point``, are
    elements of ``field``.

    EXAMPLES::

        sage: from sage_lattice.algebraic.numbers.embedded_fields import RATIONALS
        sage: from sage_lattice.algebraic.singular_points.puiseux import pole_terms
        sage: one = QQ["x"](1)
        sage: pole_terms([0*one, one], [one, -2*one], RATIONALS, one/2, 1)
        {-1: 1/2, 0: -1/2}
    """
    for size in precisions(2):
        depth = _valuation(pari(_near_point(denominator, field, point, size)).Polrev(), size)
        if depth < size:
            break
    size = order + depth
    if size <= 0:
        return {}
    bottom = _near_point(denominator, field, point, size + depth)[depth:]
    values = series_quotient(_near_point(numerator, field, point, size), bottom, size)
    return {QQ(i - depth): Constant.of(from_pari(c), field) for i, c in enumerate(values)}


@stored
@dataclass(frozen=True, eq=False)
class Cluster:
    r"""
    The roots of an equation that are `\varphi(T) + o(T^k)`, where `1 - x/s = \lambda T^e`.

    Start with :meth:`everything` and call :meth:`follow`.

    EXAMPLES:

    The series of the Catalan numbers, at `1/4`::

        sage: from sage_lattice.algebraic.singular_points.continuation import Ray
        sage: from sage_lattice.algebraic.numbers.embedded_fields import EmbeddedField
        sage: from sage_lattice.algebraic.singular_points.puiseux import Cluster
        sage: x = polygen(QQ)
        sage: rows, point = [x^0, -x^0, x], EmbeddedField(4*x - 1, None)
        sage: ray = Ray(rows, lambda N, bits: [catalan_number(n) for n in range(N)], point.root)
        sage: Cluster.everything(rows, point).follow(ray).terms(2)
        {0: 2, 1/2: -2, 1: 2, 3/2: -2}
    """

    rows: list[Any]
    field: EmbeddedField
    point: Any  # s, in the field
    scale: Any  # lambda, in the field
    ramification: int  # e
    parameter: Constant  # T / (1 - x/s)^(1/e), on the ray from the origin
    head: dict[int, Any]  # phi, by exponents
    contact: Any  # k, or None at the start
    size: int  # the number of roots

    @staticmethod
    def everything(rows: list[Any], point: EmbeddedField) -> Cluster:
        r"""
        Return the cluster of all roots of the equation ``rows`` at the generator of ``point``.

        EXAMPLES::

            sage: from sage_lattice.algebraic.numbers.embedded_fields import EmbeddedField
            sage: from sage_lattice.algebraic.singular_points.puiseux import Cluster
            sage: x = polygen(QQ)
            sage: Cluster.everything([x^0, -x^0, x], EmbeddedField(4*x - 1, None)).size
            2
        """
        field, value = point.reduced()
        one = POLYNOMIALS.one()
        return Cluster(rows, field, value, one, 1, Constant.of(1), {}, None, len(rows) - 1)

    def follow(self, ray: Ray, defer: bool = True) -> Any:
        r"""
        Return the single root that has the values on ``ray``, or ``None`` if it is analytic here.

        The root is a cluster of size 1. With ``defer``, a common singularity in a large field
        is an object of :mod:`~sage_lattice.algebraic.singular_points.ball_puiseux`, with the same :meth:`terms`.

        EXAMPLES:

        The root `1/(1 + 2 \sqrt{1 - x})` is analytic at `3/4`, where its conjugate has a pole::

            sage: from sage_lattice.algebraic.singular_points.continuation import Ray
            sage: from sage_lattice.algebraic.numbers.embedded_fields import EmbeddedField
            sage: from sage_lattice.algebraic.singular_points.puiseux import Cluster
            sage: x = polygen(QQ)
            sage: rows, point = [x^0, -2*x^0, 4*x - 3], EmbeddedField(4*x - 3, None)
            sage: terms = lambda N, bits: list(1/(1 + 2*(1 - x).add_bigoh(N).sqrt()))
            sage: Cluster.everything(rows, point).follow(Ray(rows, terms, point.root)) is None
            True
        """
        cluster: Any = self
        while isinstance(cluster, Cluster) and cluster.size > 1:
            cluster = _Split(cluster, ray, defer).choose()
        if cluster is None or cluster.ramification > 1 or cluster.terms(0):
            return cluster
        return None

    @property
    def _pole(self) -> int:
        """The power of T that makes the head a polynomial."""
        return max(0, -min(self.head, default=0))

    def _equation(self, head: dict[int, Any], pole: int, count: int, size: int) -> list[Any]:
        """Return T^(pole d) P(x, (T^pole head + w)/T^pole) by powers of w, modulo T^size."""
        field, e, degree = self.field, self.ramification, len(self.rows) - 1
        scale = field.to_pari(self.scale)
        rows = []
        for j, row in enumerate(self.rows):
            shift = pole * (degree - j)
            values = _near_point(row.list(), field, self.point, -((shift - size) // e))
            rows.append(
                sum(
                    (c * scale**i * _t() ** (e * i + shift) for i, c in enumerate(values)), 0 * _t()
                )
            )
        if not head:
            return rows[:count]
        start = sum(field.to_pari(c) * _t() ** (i + pole) for i, c in head.items())
        return taylor_shift(rows, start, count, lambda a, b: a * b % _t() ** size)

    def _ball_equation(self, bits: int) -> list[Any]:
        """Return what :meth:`_equation` does for the head, in full and in balls."""
        ring, degree = ComplexBallField(bits)["x"], len(self.rows) - 1
        point, scale = self.field.ball(self.point, bits), self.field.ball(self.scale, bits)
        line = ring({0: point, self.ramification: -point * scale})
        rows = [ring(row)(line) << self._pole * (degree - j) for j, row in enumerate(self.rows)]
        start = ring({i + self._pole: self.field.ball(c, bits) for i, c in self.head.items()})
        return taylor_shift(rows, start) if self.head else rows

    def _above_edge(self, slope: Any, height: Any, bits: int) -> list[Any]:
        """Return in balls the equation of F - head over its size on an edge, in a root of T."""
        rows, q = [], int(slope.denominator())
        for j, row in enumerate(self._ball_equation(bits)):
            # The terms under the edge are exactly zero, though their balls are not.
            offset = int(q * (slope * j - height))
            terms = {q * i + offset: c for i, c in enumerate(row.list()) if q * i + offset >= 0}
            rows.append(row.parent()(terms))
        return rows

    def terms(self, order: int) -> dict[Any, Constant]:
        r"""
        Return the nonzero coefficients of `(1 - x/s)^a` in a single root, for `a` below ``order``.

        EXAMPLES::

            sage: from sage_lattice.algebraic.singular_points.continuation import Ray
            sage: from sage_lattice.algebraic.numbers.embedded_fields import EmbeddedField
            sage: from sage_lattice.algebraic.singular_points.puiseux import Cluster
            sage: x = polygen(QQ)
            sage: rows, point = [-x^0, 0*x, 0*x, 1 - x], EmbeddedField(x - 1, None)
            sage: ray = Ray(rows, lambda N, bits: [binomial(n - 2/3, n) for n in range(N)], point.root)
            sage: Cluster.everything(rows, point).follow(ray).terms(5)
            {-1/3: 1}
        """
        e = self.ramification
        return {
            QQ((i, e)): Constant.of(c, self.field) * self.parameter.power(i)
            for i, c in sorted(self._lifted(order * e).items())
            if i < order * e and c
        }

    @cached_property
    def _progress(self) -> list[tuple[dict[int, Any], int]]:
        """The longest series found for a single root, with the exponent below which it is right."""
        return [(self.head, int(self.contact.floor()) + 1)]

    @cached_property
    def _shifts(self) -> tuple[int, int]:
        """A bound on the order of the pole of a single root, and the valuation of the derivative."""
        pole = max(self._pole, -int(self.contact.floor()) - 1)
        for size in precisions(2):
            slope = _valuation(self._equation(self.head, pole, 2, size)[1], size)
            if slope < size:
                break
        return pole, slope

    def _lifted(self, end: int) -> dict[int, Any]:
        """Return the series of a single root below T^end, by Newton's iteration."""
        head, known = self._progress[0]
        # An error of order T^j becomes one of order T^(2j - contact).
        for _, goal in newton_steps(known, end, self.contact):
            pole, slope = self._shifts
            value, derivative = self._equation(head, pole, 2, goal + pole + slope)
            top = _coefficients(value, goal + pole + slope)[known + pole + slope :]
            bottom = _coefficients(derivative, goal - known + slope)[slope:]
            step = series_quotient(top, bottom, goal - known)
            head, known = head | {known + i: from_pari(-c) for i, c in enumerate(step)}, goal
            self._progress[0] = head, known
        return head


class _Split:
    """The first edge of a cluster's Newton polygon, and the choice among its roots."""

    def __init__(self, cluster: Cluster, ray: Ray, defer: bool) -> None:
        self._cluster, self._ray, self._defer = cluster, ray, defer
        mu, pole = cluster.size, cluster._pole
        for size in precisions(2):
            rows = cluster._equation(cluster.head, pole, mu + 1, size)
            orders = [_valuation(row, size) for row in rows]
            slope = min(QQ((orders[j] - orders[mu], mu - j)) for j in range(mu))
            self._height = orders[mu] + slope * mu
            if all(self._height - slope * j < size for j in range(mu + 1)):
                break
        # The roots are head + c T^exponent + ..., where c is a root of the edge polynomial.
        self._slope, self._exponent = slope, slope - pole
        self._edge = [
            row.polcoef(order, _t()) if order == self._height - slope * j else pari(0)
            for j, (row, order) in enumerate(zip(rows, orders, strict=True))
        ]
        self._index = int(slope.denominator())
        self._root_of_parameter = cluster.parameter.power(QQ((1, self._index)))

    @cached_property
    def _parts(self) -> list[tuple[list[Any], int]]:
        """The squarefree parts of the edge polynomial, each with its multiplicity."""
        zeros = next(j for j, c in enumerate(self._edge) if c != 0)
        parts = [([POLYNOMIALS.zero(), POLYNOMIALS.one()], zeros)] if zeros else []
        rest = pari(self._edge[zeros:]).Polrev()
        repeated = rest.gcd(rest.deriv(_t()))
        rest, multiplicity = rest // repeated, 1
        while rest.poldegree(_t()) > 0:
            common = rest.gcd(repeated) if repeated.poldegree(_t()) > 0 else pari(1)
            part = rest // common
            if (degree := int(part.poldegree(_t()))) > 0:
                parts.append(
                    ([from_pari(c) for c in _coefficients(part, degree + 1)], multiplicity)
                )
            rest, repeated, multiplicity = common, repeated // common, multiplicity + 1
        return parts

    @cached_method
    def _scaled_equation(self, bits: int) -> list[Any]:
        return self._cluster._above_edge(self._slope, self._height, bits)

    def choose(self) -> Any:
        """Return the smaller cluster that holds the series, or ``None`` if it is analytic."""
        cluster, ray = self._cluster, self._ray
        while ray.steps < _MAX_STEPS:
            if ray.steps >= 3:
                bits = 256 << ray.steps // 24
                root = QQ((1, cluster.ramification * self._index))
                local = self._root_of_parameter.ball(bits)
                local *= ComplexBallField(bits)(ray.distance) ** root
                head = sum(
                    cluster.field.ball(c, bits) * local ** (self._index * i)
                    for i, c in cluster.head.items()
                )
                value = (ray.value(bits) - head) / local ** self._exponent.numerator()
                found = self._certify(self._scaled_equation(bits), RBF(local.above_abs()), value)
                if found:
                    return found[0]
            ray.advance()
        raise ArithmeticError("the series could not be told from the other roots")

    def _certify(self, equation: list[Any], reach: Any, value: Any) -> list[Any]:
        """Return the choice in a list if Rouché's theorem proves it at this distance."""
        cluster, bits = self._cluster, value.parent().precision()
        if cluster.ramification == self._index == 1 and not cluster._pole and self._exponent >= 0:
            # An analytic root, the commonest case, needs no exact arithmetic.
            centre = _simple_root_near(equation[0].parent()([row[0] for row in equation]), value)
            if centre is not None:
                return [None] if rouche_radius(equation, reach, value, centre, 1) else []
        choices = [
            (centre, part, multiplicity)
            for part, multiplicity in self._parts
            for centre in approximate_roots(
                [c.mid() for c in self._cluster.field.ball_polynomial(part, bits)], bits // 2
            )
        ]
        centre, part, multiplicity = min(choices, key=lambda c: (c[0] - value).above_abs().mid())
        centre = value.parent()(centre)
        radius = rouche_radius(equation, reach, value, centre, multiplicity)
        polynomial = self._cluster.field.ball_polynomial(part, bits)
        error = (
            polynomial.degree() * (polynomial(centre) / polynomial.derivative()(centre)).above_abs()
        )
        if not radius or not error < radius:
            return []
        if not part[0]:
            return [replace(cluster, contact=self._exponent, size=multiplicity)]
        ball = contract(polynomial, centre.add_error(error))
        if ball is None:
            return []
        deferred = self._deferred(part, multiplicity, ball) if self._defer else None
        root = partial(_refined_root, cluster.field, part, ball)
        return [deferred or self._descend(part, multiplicity, root)]

    def _deferred(self, part: list[Any], multiplicity: int, ball: Any) -> Any:
        """Return the root without exact arithmetic, if its field is large and its type common."""
        cluster, degree = self._cluster, (len(part) - 1) // self._index
        is_long = sum(row.degree() + 1 for row in cluster.rows) > _LONG_EQUATION
        limit = _EXACT_DEGREE - 3 * is_long
        if cluster.field.degree <= 2 or cluster.field.degree * degree <= limit:
            return None
        if multiplicity == 2 and self._exponent == 0 and not cluster.head:
            return deferred_root(cluster, self._ray, None, part, ball)
        is_ramified = cluster.ramification * self._index > 1
        if multiplicity == 1 and (is_ramified or (degree > 1 and self._exponent < 0)):
            edge = self._slope, self._height, self._root_of_parameter
            return deferred_root(cluster, self._ray, edge, part, ball)
        return None

    def _descend(self, part: list[Any], multiplicity: int, root: Enclosure) -> Cluster:
        """Add the term root * T^(m/q), and change the parameter to make it rational."""
        cluster, q, m = self._cluster, self._index, int(self._exponent.numerator())
        field, old, power = cluster.field.adjoin(part[::q], lambda bits: root(bits) ** q)
        if field is not cluster.field:
            field, generator = field.reduced()
            old, power = field.substitute(old, generator), field.substitute(power, generator)
        # With T = power^a U^q and 1 + a m = b q, the new term is power^b U^m.
        a = -pow(m, -1, q) % q

        def moved(value: Any, exponent: int) -> Any:
            return field.substitute(value, old) * field.power(power, exponent) % field.modulus

        head = {q * i: moved(c, a * i) for i, c in cluster.head.items()}
        head[m] = field.power(power, (1 + a * m) // q)
        scale, e = moved(cluster.scale, a * cluster.ramification), cluster.ramification * q
        principal = Constant.of(field.power(scale, -1), field).power(QQ((1, e)))
        parameter = only_vanishing(
            [principal * Constant.root_of_unity(QQ((j, e))) for j in range(e)],
            lambda c, bits: c.ball(bits) * root(bits) ** a - self._root_of_parameter.ball(bits),
        )
        point = moved(cluster.point, 0)
        return Cluster(cluster.rows, field, point, scale, e, parameter, head, QQ(m), multiplicity)


def _refined_root(field: EmbeddedField, part: list[Any], ball: Any, bits: int) -> Any:
    """Return with ``bits`` accurate bits the simple root in ``ball`` of a polynomial over ``field``."""
    finer = ball
    for working in precisions(max(2 * bits, ball.parent().precision())):
        if finer.accuracy() >= bits:
            break
        finer = contract(field.ball_polynomial(part, working), finer)
        finer = ball if finer is None else finer
    return ComplexBallField(bits)(finer)


def _simple_root_near(polynomial: Any, start: Any) -> Any:
    """Return a point near a root if Newton's method converges fast; this proves nothing."""
    derivative, point = polynomial.derivative(), start.squash()
    for _ in range(10):
        step = polynomial(point) / derivative(point)
        if not step.above_abs().is_finite():
            return None
        point = (point - step).squash()
        if step.above_abs() < (start - point).above_abs() >> 40 or step.contains_zero():
            return point
    return None
