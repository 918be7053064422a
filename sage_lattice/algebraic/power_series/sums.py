r"""
The sum of an algebraic series at a real point

A singular term `c (1 - z/\zeta)^\alpha` on the circle of convergence adds about
`c \zeta^{-n} n^{-\alpha-1}/\Gamma(-\alpha)` to the coefficients (Theorem VI.5 of [FS2009]_). So at
a point `x` of that circle the series converges exactly if `\alpha > 0` at `x` itself and
`\alpha > -1` elsewhere, by Dirichlet's test. By Abel's theorem its sum is then the limit along the
ray, as it is inside the circle. That limit is a root of the equation at `x`, and Rouché's theorem
says which.
"""

from __future__ import annotations

from itertools import count
from typing import Any

from sage.arith.misc import gcd
from sage.rings.complex_arb import ComplexBallField
from sage.rings.infinity import Infinity
from sage.rings.qqbar import AA, QQbar
from sage.rings.rational_field import QQ
from sage.rings.real_arb import RBF

from sage_lattice.algebraic.equations.bivariate import by_powers, deflated
from sage_lattice.algebraic.numbers.constant import Constant
from sage_lattice.algebraic.numbers.named_roots import algebraic_number
from sage_lattice.algebraic.power_series.analysis import singularities
from sage_lattice.algebraic.power_series.branch import Branch
from sage_lattice.algebraic.singular_points.continuation import Ray, rouche_radius
from sage_lattice.support.progress import progress
from sage_lattice.support.types import Number, Weight

_ZERO = Constant.of(0)


def sum_at(branch: Branch, x: Number, is_positive: bool = False) -> Weight:
    r"""
    Return the sum of the series at ``x``, a nonzero element of ``QQ`` or ``AA``.

    It is infinite only if the partial sums tend to that infinity. The flag ``is_positive`` says that
    no term is negative. With parameters, the sum is that wherever the series converges.

    EXAMPLES::

        sage: from sage_lattice.algebraic.power_series.branch import Branch
        sage: from sage_lattice.algebraic.power_series.sums import sum_at
        sage: z, F = QQ["z, F"].gens()
        sage: [sum_at(Branch(1 + z*F^2 - F, [1]), x) for x in (2/9, 1/4, 1/3)]
        [3/2, 2, +Infinity]
    """
    domain = branch.domain
    if branch.equation.is_gen():
        return QQ.zero()
    if domain.names:
        try:
            equation = branch.equation.map_coefficients(domain.constants, domain.constants)
            prefix = list(map(domain.constants, branch.prefix))
        except (TypeError, ValueError):
            return _with_parameters(branch, x, is_positive)
        branch, is_positive = Branch(equation, prefix), False  # nothing need be assumed
    if domain.field.characteristic() or not AA.has_coerce_map_from(domain.constants):
        raise ValueError(f"a sum needs real algebraic coefficients, not elements of {domain.ring}")
    # The series is z^r g(z^p), and g has no singularities that only the period brings.
    r, p = int(branch.valuation()), branch.period()
    if sum_at not in branch.cache:
        branch.cache[sum_at] = Branch(
            deflated(branch.equation, r, p),
            lambda size: branch.terms(r + p * size)[r::p],
            branch.domain,
        )
    g, point = branch.cache[sum_at], x**p
    if (sign := _divergence(singularities(g), point, is_positive and point > 0)) is None:
        value = x**r * _limit(g, point)
        return QQ(value) if value in QQ else algebraic_number(Constant.of(value), True)
    if not sign:
        raise _no_sum(x)
    return sign * x.sign() ** r * Infinity


def _no_sum(x: Number) -> ValueError:
    return ValueError(
        f"the series diverges at {x}, and its partial sums are not shown to keep one sign; take a "
        "point inside the circle of convergence, whose radius is 1/growth_rate()"
    )


def _divergence(search: Any, x: Number, is_positive: bool) -> int | None:
    """``None`` if the series converges; else the sign of its infinite sum, or 0 if none is shown."""
    circle = search.on_circle(0, 0)
    side = Constant.of(abs(x)).compare(circle[0]._radius) if circle else -1
    if side < 0:
        return None
    for order in count():
        ahead, others = [], []
        for each in search.on_circle(0, order):
            singular = [a for a in each.exponents() if a < 0 or a.denominator() > 1]
            if each._is_real() and each._point().compare(_ZERO) == x.sign():
                ahead = [(a, each.by_exponent[a]) for a in singular]
            else:
                others += singular
        if not side and not ahead and all(a > -1 for a in others):
            return None
        if is_positive:
            return 1
        if ahead or others:
            break
    # On the circle, summing raises the order of the singularity at x, and of no other.
    if not ahead or any(a <= ahead[0][0] - (not side) for a in others):
        return 0
    exponent, constant = ahead[0]
    gamma_sign = (-1) ** max(0, int(QQ(exponent).ceil()))  # that of Gamma(-exponent)
    return gamma_sign * constant.compare(_ZERO)


def _limit(branch: Branch, x: Number) -> Number:
    """The limit at ``x`` of a series that is bounded on the ray, and analytic inside its circle."""
    if branch.degree() == 1:
        field = QQ if branch.domain.field is QQ and x.parent() is QQ else AA
        top, bottom = (row.change_ring(field)(x) for row in by_powers(branch.equation))
        return -top / bottom
    search = singularities(branch)
    rows = search.rational_rows
    roots = x.parent()["y"]([row(x) for row in rows]).roots(AA)
    ray = Ray(rows, search._balls, lambda bits: ComplexBallField(bits)(x))
    for step in progress(count(), "approaching the point"):
        ray.advance()
        field = ComplexBallField(256 + 8 * step)
        line, value = field["x"]([x, -x]), ray.value(field.precision())
        equation, reach = [row(line) for row in rows], RBF(ray.distance)
        # A disc that holds a fixed number of roots on the rest of the ray keeps the series, and at
        # the end it holds no root but its centre.
        for root, multiplicity in roots:
            if rouche_radius(equation, reach, value, field(root), multiplicity) is not None:
                return root
    raise AssertionError


def _with_parameters(branch: Branch, x: Number, is_positive: bool) -> Weight:
    domain = branch.domain
    constants = [name for name, symbol in domain.symbols.items() if not symbol.is_symbol()]
    if branch.degree() > 1 or constants or x.parent() is not QQ:
        raise ValueError(
            "with parameters, a sum needs a rational series and a rational point; give "
            f"{', '.join(constants or domain.names)} rational or algebraic values first"
        )
    if not QQbar.has_coerce_map_from(domain.constants):
        raise ValueError(f"a sum needs numbers for coefficients, not elements of {domain.ring}")
    top, bottom = by_powers(branch.equation)
    # The poles that do not move with the parameters are no matter of assumption.
    line, by_monomial = domain.constants["z"], dict[Any, Any]()
    for i, c in enumerate(bottom * bottom.denominator()):
        for monomial, number in domain.field.ring()(c).monomial_coefficients().items():
            by_monomial[monomial] = by_monomial.get(monomial, 0) + line(number).shift(i)
    poles = gcd(list(by_monomial.values())).roots(QQbar, multiplicities=False)
    if all(pole.norm() > x**2 for pole in poles):
        value = -top(x) / bottom(x)
        signs = (value.numerator() * value.denominator()).coefficients()
        if is_positive and x > 0 and value and all(c in QQ and QQ(c) < 0 for c in signs):
            raise ValueError(
                f"the series converges at {x} for no positive parameters that make the weights "
                "positive; take a smaller point, or give the parameters values"
            )
        return domain.from_field(value)
    # Any other pole leaves it open whether the weights can all be positive.
    if is_positive and any(pole in AA and 0 < AA(pole) <= x for pole in poles):
        return Infinity
    raise _no_sum(x)
