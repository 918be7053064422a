r"""
Certified roots of polynomials with rational coefficients

A number is given here by an *enclosure*: a callable that takes a precision in bits and
returns a complex ball that contains the number and shrinks to it as the precision grows.
"""

from __future__ import annotations

from collections.abc import Callable, Iterator, Sequence
from typing import Any

from sage.libs.pari import pari
from sage.rings.complex_arb import ComplexBallField
from sage.rings.complex_mpfr import ComplexField

Enclosure = Callable[[int], Any]

_MAX_PRECISION = 2**22


def precisions(start: int = 64) -> Iterator[int]:
    r"""
    Iterate over doubling precisions, and raise an error in place of running for ever.

    EXAMPLES::

        sage: from sage_lattice.algebraic.numbers.isolation import precisions
        sage: next(bits for bits in precisions() if bits > 200)
        256
    """
    while True:
        yield start
        start *= 2
        if start > _MAX_PRECISION:
            raise ArithmeticError(f"a comparison is undecided at {start // 2} bits of precision")


def is_injective(polynomial: Any, ball: Any, widening: int = 1) -> bool:
    r"""
    Return ``True`` if ``polynomial`` is certainly one-to-one on ``ball``, widened by a factor.

    The test is that the derivative stays within half of its value at the centre.

    EXAMPLES::

        sage: from sage_lattice.algebraic.numbers.isolation import is_injective
        sage: x = polygen(QQ)
        sage: is_injective(x^2 - 2, CBF(1.4).add_error(0.1)), is_injective(x^2, CBF(0).add_error(1))
        (True, False)
    """
    balls = ball.parent()
    ring = balls["x"]
    radius = 2 * widening * balls.base()(ball.rad())
    # Taylor's series overestimates far less than the derivative's value on the ball would.
    slope = ring(polynomial.derivative())(ring([ball.squash(), 1]))
    variation = balls.base().zero()
    for coefficient in reversed(slope.list()[1:]):
        variation = (variation + coefficient.above_abs()) * radius
    return bool(2 * variation < slope[0].below_abs())


def same_root(polynomial: Any, first: Enclosure, second: Enclosure) -> bool:
    r"""
    Decide whether two roots of a squarefree ``polynomial`` are equal.

    EXAMPLES::

        sage: from sage_lattice.algebraic.numbers.isolation import same_root
        sage: root = lambda bits: ComplexBallField(bits)(2).sqrt()
        sage: same_root(polygen(QQ)^2 - 2, root, lambda bits: 2/root(bits))
        True
    """
    for bits in precisions():
        balls = ComplexBallField(bits)
        one, other = balls(first(bits)), balls(second(bits))
        if not one.overlaps(other):
            return False
        if is_injective(polynomial, one.union(other)):
            break
    return True


def only_vanishing(candidates: Sequence[Any], value: Callable[[Any, int], Any]) -> Any:
    r"""
    Return the candidate whose ``value(candidate, bits)`` is zero, given that just one is.

    EXAMPLES::

        sage: from sage_lattice.algebraic.numbers.isolation import only_vanishing
        sage: x = polygen(QQ)
        sage: only_vanishing([x^2 - 3, x^2 - 2], lambda f, bits: f(RealBallField(bits)(2).sqrt()))
        x^2 - 2
    """
    for bits in precisions():
        if len(candidates) <= 1:
            break
        candidates = [each for each in candidates if value(each, bits).contains_zero()]
    if not candidates:
        raise ArithmeticError("no factor vanishes at the given root")
    return candidates[0]


def refine_root(polynomial: Any, ball: Any, bits: int) -> Any:
    r"""
    Return the root of ``polynomial`` in ``ball`` with ``bits`` accurate bits.

    The polynomial must be one-to-one on the ball widened fourfold. A disc of radius
    `d |f(x)/f'(x)|` around any `x` holds a root of `f`, where `d` is the degree; that
    certifies the end of Newton's iteration.

    EXAMPLES::

        sage: from sage_lattice.algebraic.numbers.isolation import refine_root
        sage: refine_root(polygen(QQ)^2 - 2, CBF(1.41).add_error(0.01), 100).accuracy() >= 100
        True
    """
    if ball.accuracy() >= bits:
        return ball
    derivative = polynomial.derivative()
    point = ball.squash()
    for working in precisions(max(bits + 32, ball.parent().precision())):
        balls = ComplexBallField(working)
        point = balls(point)
        for _ in range(working.bit_length()):
            step = polynomial(point) / derivative(point)
            error = polynomial.degree() * step.above_abs()
            reach = (point - balls(ball.squash())).above_abs() + error
            if error < point.below_abs() >> (bits + 2) and reach < 8 * balls.base()(ball.rad()):
                return _widened(point, error, ball.imag().is_zero())
            if step.contains_zero():
                break
            point = (point - step).squash()
    raise AssertionError("unreachable")


def _widened(point: Any, error: Any, real: bool) -> Any:
    """Return a ball around ``point``, on the real line if the number is known to be real."""
    return point.parent()(point.real().add_error(error)) if real else point.add_error(error)


def approximate_roots(coefficients: Sequence[Any], bits: int) -> list[Any]:
    r"""
    Return exact complex balls near the roots of a polynomial, with no guarantee.

    EXAMPLES::

        sage: from sage_lattice.algebraic.numbers.isolation import approximate_roots
        sage: approximate_roots([-4, 0, 1], 53)
        [-2.000000000000000, 2.000000000000000]
    """
    balls, floats = ComplexBallField(bits), ComplexField(bits)
    roots = pari(list(coefficients)).Polrev().polroots(precision=bits)
    return [balls(floats(root)) for root in roots]


def isolate_roots(polynomial: Any) -> list[Any]:
    r"""
    Return disjoint balls, one around each root of a squarefree rational ``polynomial``.

    The balls of the real roots, and only those, have an imaginary part that is exactly zero.
    These come first, in rising order. Arb finds the balls, and all are fit for :func:`refine_root`.

    EXAMPLES::

        sage: from sage_lattice.algebraic.numbers.isolation import isolate_roots
        sage: [ball.imag().is_zero() for ball in isolate_roots(polygen(QQ)^3 - 2)]
        [True, False, False]
    """
    for bits in precisions(128):
        wide = ComplexBallField(2 * bits)
        try:
            roots = polynomial.change_ring(wide).roots(ComplexBallField(bits), multiplicities=False)
        except ValueError:
            continue
        roots = list(map(wide, roots))
        # A ball that is its own mirror image, and holds one root, holds a real one.
        real = [root.union(root.conjugate()) for root in roots if root.imag().contains_zero()]
        upper = [root for root in roots if root.imag() > 0]
        if all(is_injective(polynomial, root, 4) for root in real + upper):
            break
    real.sort(key=lambda root: root.real().mid())
    upper.sort(key=lambda root: (root.imag().mid(), root.real().mid()))
    pairs = (each for root in upper for each in (root.conjugate(), root))
    return [*(wide(root.real()) for root in real), *pairs]
