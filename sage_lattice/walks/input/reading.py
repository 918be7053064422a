r"""
From what users type to steps and weights

Every input form of :class:`~sage_lattice.StepSet` without letters is checked and normalised here.
"""

from __future__ import annotations

import numbers
from collections import Counter
from collections.abc import Iterable, Mapping, Sequence
from itertools import islice
from typing import Any

from sage.categories.rings import Rings
from sage.rings.complex_mpfr import ComplexField
from sage.rings.fraction_field import FractionField_generic
from sage.rings.integer_ring import ZZ
from sage.rings.polynomial.laurent_polynomial_ring_base import LaurentPolynomialRing_generic
from sage.rings.polynomial.multi_polynomial_ring_base import MPolynomialRing_base
from sage.rings.polynomial.polynomial_element import Polynomial
from sage.rings.rational_field import QQ
from sage.rings.real_mpfr import RealField
from sage.structure.coerce import py_scalar_to_element
from sage.structure.element import Element, Expression, InfinityElement, parent

from sage_lattice.kernel.models.steps import Step, StepLaw, joined_by_key, without_zeros
from sage_lattice.support.arguments import as_integer
from sage_lattice.support.limits import MAX_LISTED_STEPS
from sage_lattice.support.types import Ring, Weight
from sage_lattice.support.weights import is_inexact
from sage_lattice.walks.input.expressions import check_constants, expression_formula, from_sympy
from sage_lattice.walks.input.parser import ParsedFraction, parse_steps, parse_weight
from sage_lattice.walks.input.rings import check_ring, common_ring, converted, generators
from sage_lattice.walks.input.step_fractions import (
    StepFraction,
    check_size,
    from_formula,
    from_function,
)


def read_steps(steps: Any, base_ring: Ring | None = None) -> StepLaw:
    r"""
    Return the law that ``steps`` describes, with weights in ``base_ring``.

    INPUT:

    - ``steps`` -- integers or vectors `(x, y)`, where a repeat adds a colour; a dict from those to
      weights; a Laurent polynomial, rational function or symbolic or SymPy expression; or any of
      these as text
    - ``base_ring`` -- a ring; by default the common parent of the weights

    EXAMPLES::

        sage: from sage_lattice.walks.input.reading import read_steps
        sage: read_steps([-1, 0, 0, 1]).rises()
        {-1: 1, 0: 2, 1: 1}
        sage: read_steps("±1, ±2") == read_steps("(1+u)*(1+u^3)/u^2")
        True
        sage: read_steps("a/u + b + c*u").ring
        Multivariate Polynomial Ring in a, b, c over Integer Ring
        sage: law = read_steps("1/u + 1/(2 - u)")
        sage: law.rises(), law.denominator
        ({-1: 1}, (1, -1/2))

    TESTS::

        sage: read_steps([(0, 1)])
        Traceback (most recent call last):
        ...
        ValueError: the step (0, 1) does not move right: a vector (x, y) needs x >= 1;
        for paths in the plane, call EastNorthPaths((5, 5), slope=None, steps=[(0, 1)])
    """
    ring, numerator, denominator = read_fraction(steps, base_ring)
    prolongation = {step: weight for step, weight in denominator.items() if step[0]}
    degree = max(y for x, y in denominator if not x)
    divisor = [denominator.get((0, y), 0) for y in range(degree + 1)]
    return StepLaw(ring, numerator, divisor, 1, prolongation)


def read_fraction(steps: Any, base_ring: Ring | None = None) -> StepFraction:
    r"""
    Return what :func:`read_steps` takes as a fraction `P(z, u)` in lowest terms.

    Where `z` stands beside `u`, it marks the length. A formula in one variable is `P(u)`, and
    stands for `z P(u)`.

    EXAMPLES::

        sage: from sage_lattice.walks.input.reading import read_fraction
        sage: ring, numerator, denominator = read_fraction("z*u/(1-z*u) + z/(u-z)")
        sage: numerator, denominator
        ({(1, -1): 1, (1, 1): 1, (2, 0): -2}, {(0, 0): 1, (1, -1): -1, (1, 1): -1, (2, 0): 1})
        sage: read_fraction("z/u + z/(1 - u)") == read_fraction("1/u + 1/(1 - u)")
        True

    TESTS::

        sage: read_fraction("z/u + 1/(1 - z*u)")
        Traceback (most recent call last):
        ...
        ValueError: z marks the length, so the formula holds the step (0, 0), which does not move
        right; every step needs a factor z
    """
    if base_ring is not None:
        check_ring(base_ring)
    fraction = _read(steps, base_ring)
    if base_ring is not None and fraction.ring is not base_ring:
        fraction = fraction.over(base_ring)
    for step in [*fraction.numerator, *fraction.denominator]:
        check_size(step)
    for weight in fraction.weights():
        check_constants(weight)
    return fraction


def read_weight(weight: Any, base_ring: Ring | None = None) -> Weight:
    r"""
    Return ``weight`` as an element of a Sage ring. Text may name generators of ``base_ring``.

    A float leaves the symbolic ring, where it would pass for exact.

    EXAMPLES::

        sage: from fractions import Fraction
        sage: from sage_lattice.walks.input.reading import read_weight
        sage: read_weight(Fraction(1r, 2r)).parent(), read_weight("1 - p")
        (Rational Field, -p + 1)
        sage: read_weight(SR(1.0)).parent()
        Real Field with 53 bits of precision
    """
    weight = parse_weight(weight) if isinstance(weight, str) else from_sympy(weight)
    if isinstance(weight, ParsedFraction):
        fraction = from_formula(weight, base_ring)
        weight = fraction.numerator.get((1, 0), fraction.ring.zero())
    elif isinstance(weight, Expression) and weight.is_numeric() and is_inexact(weight):
        weight = py_scalar_to_element(weight.pyobject())
    if isinstance(weight, Element):
        check_ring(weight.parent())
        element = weight
    elif isinstance(weight, bool) or not isinstance(weight, numbers.Number):
        raise TypeError(f"a weight must be a number or an element of a ring, not {weight!r:.60}")
    elif isinstance(weight, numbers.Integral):
        return ZZ(int(weight))
    elif isinstance(weight, numbers.Rational):
        return QQ((int(weight.numerator), int(weight.denominator)))
    else:
        value = complex(weight)  # type: ignore[call-overload]
        is_complex = isinstance(weight, numbers.Complex) and not isinstance(weight, numbers.Real)
        element = ComplexField()(value) if is_complex else RealField()(value.real)
    tests = (getattr(element, name, bool) for name in ("is_NaN", "is_infinity"))
    if isinstance(element, InfinityElement) or any(test() for test in tests):
        raise ValueError(f"a weight must be finite, not {weight}")
    check_constants(element)
    return element


def read_weights(
    weights: Sequence[Any], base_ring: Ring | None = None
) -> tuple[Ring, list[Weight]]:
    r"""
    Return ``base_ring`` or else the common ring of the ``weights``, and the weights in it.

    EXAMPLES::

        sage: from sage_lattice.walks.input.reading import read_weights
        sage: read_weights(["t", 1/2, "1 - s"])
        (Multivariate Polynomial Ring in s, t over Rational Field, [t, 1/2, -s + 1])
    """
    if base_ring is not None:
        check_ring(base_ring)
    values = [read_weight(weight, base_ring) for weight in weights]
    ring = base_ring
    if ring is None:
        rings: dict[bool, dict[Ring, None]] = {False: {}, True: {}}
        for weight, value in zip(weights, values, strict=True):
            rings[isinstance(weight, (str, ParsedFraction))][value.parent()] = None
        ring = common_ring(rings[False], typed=rings[True])
    return ring, [converted(value, ring) for value in values]


def read_step(step: Any) -> Step:
    r"""
    Return the integer or vector ``step`` as a pair `(x, y)`.

    EXAMPLES::

        sage: from sage_lattice.walks.input.reading import read_step
        sage: read_step(-2), read_step(vector([2, 0]))
        ((1, -2), (2, 0))
    """
    is_array = getattr(step, "ndim", 0) == 1
    if isinstance(step, (tuple, list)) or is_array or hasattr(step, "dot_product"):
        if len(step) != 2:
            raise ValueError(f"a vector must be a pair (x, y), not {step!r:.60}")
        x, y = (as_integer(entry, "a coordinate of a step") for entry in step)
    else:
        x, y = 1, as_integer(step, "a step")
    check_size((x, y))
    if x < 1:
        raise ValueError(f"the step {x, y} does not move right: a vector (x, y) needs x >= 1")
    return x, y


def read_vectors(steps: Iterable[Any]) -> list[Step]:
    r"""
    Return each of the ``steps`` as a pair. If they are meant for the plane, the error says so.

    EXAMPLES::

        sage: from sage_lattice.walks.input.reading import read_vectors
        sage: read_vectors([-1, (2, 0)])
        [(1, -1), (2, 0)]
    """
    listed = list(steps)
    try:
        return list(map(read_step, listed))
    except ValueError as error:
        if not all(map(_points_north_east, listed)) or all(step[0] for step in listed):
            raise
        vectors = list(dict.fromkeys((int(x), int(y)) for x, y in listed))
        call = (
            f"EastNorthPaths((5, 5), slope=None, steps={vectors if len(vectors) < 20 else '...'})"
        )
        raise ValueError(f"{error}; for paths in the plane, call {call}") from None


def _points_north_east(step: Any) -> bool:
    is_pair = isinstance(step, (tuple, list)) and len(step) == 2
    return (
        is_pair and all(isinstance(c, numbers.Integral) and int(c) >= 0 for c in step) and any(step)
    )


def _read(steps: Any, ring: Ring | None) -> StepFraction:
    steps = parse_steps(steps, generators(ring)) if isinstance(steps, str) else from_sympy(steps)
    if isinstance(steps, Expression):
        steps = expression_formula(steps, generators(ring))
    if isinstance(steps, ParsedFraction):
        return from_formula(steps, ring)
    if isinstance(steps, Mapping):
        return _finite(read_vectors(steps), *read_weights(list(steps.values()), ring))
    if hasattr(parent(steps), "rational_function_field"):
        steps = steps.element()
    if isinstance(steps, Polynomial) or isinstance(
        parent(steps), (FractionField_generic, LaurentPolynomialRing_generic, MPolynomialRing_base)
    ):
        return from_function(steps, ring)
    is_number = isinstance(steps, Element) and steps.parent() in Rings()
    if is_number or isinstance(steps, (bytes, bytearray)) or not isinstance(steps, Iterable):
        raise TypeError(
            "the steps must be a list, a dict, a Laurent polynomial, a rational function or "
            f"text, not {steps!r:.60}"
        )
    colours = Counter(read_vectors(islice(steps, MAX_LISTED_STEPS + 1)))
    if colours.total() > MAX_LISTED_STEPS:
        raise ValueError(f"the list has more than {MAX_LISTED_STEPS} steps; pass a dict of weights")
    return _finite(colours, ZZ, map(ZZ, colours.values()))


def _finite(steps: Iterable[Step], ring: Ring, weights: Iterable[Weight]) -> StepFraction:
    terms = without_zeros(joined_by_key(zip(steps, weights, strict=True)))
    return StepFraction(ring, terms, {(0, 0): ring.one()})
