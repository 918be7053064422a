r"""
Rational functions as step sets

The term `w z^x u^y` is the step `(x, y)` of weight `w`, and a function `P(u)` stands for `z P(u)`.
A fraction is expanded in powers of `z`, and its coefficients in rising powers of `u`.
"""

from __future__ import annotations

import keyword
import numbers
from collections.abc import Callable
from math import prod
from typing import Any, NamedTuple

from sage.arith.misc import gcd
from sage.rings.fraction_field import FractionField_generic
from sage.rings.integer_ring import ZZ
from sage.rings.polynomial.polynomial_ring_constructor import PolynomialRing
from sage.rings.qqbar import AA
from sage.rings.rational_field import QQ
from sage.rings.real_mpfr import RealField
from sage.structure.element import Expression
from sage.symbolic.ring import SR

from sage_lattice.algebraic.equations.weight_fields import Domain
from sage_lattice.kernel.models.steps import Step, StepLaw, without_zeros
from sage_lattice.support.limits import MAX_PRODUCTS, MAX_STEP
from sage_lattice.support.types import Polynomial, Ring, Weight
from sage_lattice.support.user_warnings import warn
from sage_lattice.support.weights import as_real
from sage_lattice.walks.input.bounded_arithmetic import LaurentQuotient
from sage_lattice.walks.input.parser import ParsedFraction
from sage_lattice.walks.input.rings import CONVERSION_ERRORS, check_ring, converted, generators

#: A Laurent polynomial in `z` and `u`: its weights, by the exponents `(x, y)`.
Side = dict[Step, Weight]


class StepFraction(NamedTuple):
    r"""
    The steps `P(z, u)`, as a fraction in lowest terms with no zero coefficient.

    Every term of the numerator has `x \geq 1`. The least term of the denominator, by `x` and then
    by `y`, is `1`. So its part with `x = 0` is a polynomial in `u`, and there are infinitely many
    steps of one length exactly if that part is not `1`.

    EXAMPLES::

        sage: from sage_lattice.walks.input.reading import read_fraction
        sage: read_fraction("z/(u - z)")
        StepFraction(ring=Integer Ring, numerator={(1, -1): 1}, denominator={(0, 0): 1, (1, -1): -1})
    """

    ring: Ring
    numerator: Side
    denominator: Side

    def weights(self) -> list[Weight]:
        r"""
        Return the coefficients of both sides.

        EXAMPLES::

            sage: from sage_lattice.walks.input.reading import read_fraction
            sage: read_fraction("3*u/(1 - 2*u)").weights()
            [3, 1, -2]
        """
        return [*self.numerator.values(), *self.denominator.values()]

    def over(self, ring: Ring) -> StepFraction:
        r"""
        Return the fraction with its weights in ``ring``, in lowest terms again.

        EXAMPLES::

            sage: from sage_lattice.walks.input.reading import read_fraction
            sage: read_fraction("(1 + u)/(1 - u)").over(GF(2))[1:]
            ({(1, 0): 1}, {(0, 0): 1})
        """
        return _reduced(_mapped(self, ring, lambda weight: converted(weight, ring)))


class _BadLength(ValueError):
    """The powers of z are not the lengths of steps."""


def check_size(step: Step) -> None:
    r"""
    Raise a :class:`ValueError` if the vector ``step`` is longer than the limit.

    EXAMPLES::

        sage: from sage_lattice.walks.input.step_fractions import check_size
        sage: check_size((1, 10^5))
        Traceback (most recent call last):
        ...
        ValueError: a step of size 100000 is above the limit of 10000
    """
    size = max(map(abs, step))
    if size > MAX_STEP:
        shown = size if size < 10**20 else "over 10^20"
        raise ValueError(f"a step of size {shown} is above the limit of {MAX_STEP}")


def from_function(function: Any, base_ring: Ring | None) -> StepFraction:
    r"""
    Return the steps of a Sage polynomial, Laurent polynomial or fraction.

    Variables other than `u` are weights. But `z` marks the length, unless it is a generator of
    ``base_ring`` or some step would not move right.

    EXAMPLES::

        sage: from sage_lattice.walks.input.step_fractions import from_function
        sage: z, u = QQ["z, u"].gens()
        sage: from_function(z*u + z^2, None).numerator, from_function(u + z^2, None).numerator
        ({(1, 1): 1, (2, 0): 1}, {(1, 0): z^2, (1, 1): 1})
    """
    is_fraction = isinstance(function.parent(), FractionField_generic)
    parts = (function.numerator(), function.denominator()) if is_fraction else (function,)
    source = parts[0].parent()
    ring, names = source.base_ring(), list(source.variable_names())
    check_ring(ring)
    if len(names) > 1 and "u" not in names:
        raise ValueError(f"any of {', '.join(names)} may be the variable; call it u")
    if len(names) == 1 and names != ["u"] and "u" in generators(ring):
        raise ValueError(f"either of {names[0]} and u may be the variable; make u the outer one")
    variable = "u" if len(names) > 1 else names[0]
    if variable == "u" and "z" in names and "z" not in generators(base_ring):
        try:
            return _from_parts(parts, variable, "z")
        except _BadLength:
            pass
    return _from_parts(parts, variable, None)


def _from_parts(parts: tuple[Any, ...], variable: str, length: str | None) -> StepFraction:
    source = parts[0].parent()
    names = [name for name in source.variable_names() if name not in (variable, length)]
    ring = PolynomialRing(source.base_ring(), names) if names else source.base_ring()
    sides: list[Side] = [{}, {} if len(parts) > 1 else {(0, 0): ring.one()}]
    for side, part in zip(sides, parts, strict=False):
        for key, weight in part.monomial_coefficients().items():
            exponents = [key] if isinstance(key, numbers.Integral) else key
            powers = dict(zip(source.variable_names(), map(int, exponents), strict=True))
            step = (powers.get(length, 0), powers[variable])
            weight *= prod(ring.gen(i) ** powers[name] for i, name in enumerate(names))
            side[step] = side.get(step, 0) + weight
    return _from_sides(ring, sides[0], sides[1], has_length=length is not None)


def from_formula(formula: ParsedFraction, base_ring: Ring | None) -> StepFraction:
    r"""
    Return the steps of a parsed formula, in the least ring that holds all the weights.

    The names in text may be generators of ``base_ring``. In a symbolic expression, `z` is a weight
    if some step would not move right otherwise.

    EXAMPLES::

        sage: from sage_lattice.walks.input.parser import parse_steps
        sage: from sage_lattice.walks.input.step_fractions import from_formula
        sage: from_formula(parse_steps("z*u/2 + z^2"), None)
        StepFraction(ring=Rational Field, numerator={(1, 1): 1/2, (2, 0): 1}, denominator={(0, 0): 1})
    """
    try:
        return _from_formula(formula, base_ring)
    except _BadLength as error:
        if formula.length is None or isinstance(formula.symbols[formula.length], str):
            raise ValueError(*error.args) from None
    return _from_formula(formula._replace(length=None), base_ring)


def _from_formula(formula: ParsedFraction, base_ring: Ring | None) -> StepFraction:
    value, length = _cancelled(formula.value, len(formula.symbols)), formula.length
    exponents = [key for side in value for key in side]
    used = [i for i in range(len(formula.symbols)) if any(key[i + 1] for key in exponents)]
    used = [i for i in used if i != length]
    ring, images = _symbol_values([formula.symbols[i] for i in used], base_ring)
    sides: list[Side] = [{}, {}]
    for side, terms in zip(sides, value, strict=True):
        for key, coefficient in terms.items():
            powers = (g ** key[i + 1] for i, g in zip(used, images, strict=True) if key[i + 1])
            weight = converted(coefficient, ring)
            try:
                weight *= prod(powers)
            except CONVERSION_ERRORS:
                raise ValueError(
                    f"the formula divides by a weight with no inverse in {ring}"
                ) from None
            step = (0 if length is None else key[length + 1], key[0])
            side[step] = side.get(step, 0) + weight
    steps = _from_sides(ring, sides[0], sides[1], has_length=length is not None)
    if ring is SR or ring is base_ring:
        has_constants = ring is SR and not all(image.is_symbol() for image in images)
        steps = _reduced_over_constants(steps) if has_constants else _reduced(steps)
        if formula.precision and ring is not base_ring:
            return _mapped(steps, SR, lambda w: w * RealField(formula.precision).one())
        return steps
    if steps.ring is not ring and ring is not QQ:  # rational functions of the weights stay exact
        return steps
    if formula.precision and base_ring is None:
        scalars = RealField(formula.precision)
    else:
        scalars = ZZ if all(weight.denominator() == 1 for weight in steps.weights()) else QQ
    ring = ring.change_ring(scalars) if used else scalars
    return _mapped(steps, ring, ring)


def _symbol_values(symbols: list[Any], base_ring: Ring | None) -> tuple[Ring, list[Weight]]:
    names = [symbol for symbol in symbols if isinstance(symbol, str)]
    known = generators(base_ring)
    if not symbols:
        return QQ, []
    if base_ring is not None and len(names) == len(symbols) and known.keys() >= set(names):
        return base_ring, [base_ring(known[name]) for name in names]
    for name in names:
        if known and name not in known:
            raise ValueError(f"the weight {name[:20]} is not a generator of {base_ring}")
        if keyword.iskeyword(name) or name in ("u", "z"):
            raise ValueError(
                f"a weight must not be called {name}"
                + {"u": ", which marks the altitude", "z": ", which marks the length"}.get(name, "")
                + "; rename it"
            )
    if len(names) == len(symbols):
        ring = PolynomialRing(QQ, names)
        return ring, list(ring.gens())
    return SR, [
        SR.symbol(s) if isinstance(s, str) else s if isinstance(s, Expression) else SR(s).sqrt()
        for s in symbols
    ]


def _from_sides(ring: Ring, top: Side, bottom: Side, has_length: bool) -> StepFraction:
    """The steps of ``top/bottom``, which is P(z, u) or else P(u)."""
    if not has_length:
        top = {(1, y): weight for (_, y), weight in top.items()}
    steps = _normalised(ring, top, bottom)
    if steps.numerator and (first := min(steps.numerator))[0] < 1:
        raise _BadLength(
            f"z marks the length, so the formula holds the step {first}, which does not move "
            "right; every step needs a factor z"
        )
    if _seems_to_fall(steps):
        advice = (
            "a fraction is expanded in rising powers of u, where this one has negative weights; "
            "for unbounded down steps, replace u by 1/u and call reversed()"
        )
        if has_length:
            raise ValueError(advice)
        warn(advice)  # programs may rely on this expansion of P(u)
    return steps


def _seems_to_fall(steps: StepFraction) -> bool:
    """Whether the shortest steps look positive in falling powers of u only."""
    bottom = {y: as_real(w) for (x, y), w in steps.denominator.items() if x == 0}
    if len(bottom) == 1:
        return False
    shortest = min(steps.numerator)[0]
    top = {y: as_real(w) for (x, y), w in steps.numerator.items() if x == shortest}
    if any(weight is None for weight in [*top.values(), *bottom.values()]):
        return False

    def starts_positive(sign: int) -> bool:
        low = min(sign * y for y in bottom)
        unit, span = bottom[sign * low], max(bottom)
        terms = {(1, sign * y - low): weight / unit for y, weight in top.items()}
        divisor = [bottom.get(sign * (low + i), 0) / unit for i in range(span + 1)]
        law = StepLaw(AA, terms, divisor)
        return all(weight > 0 for weight in law.between(-law.c, 30 - law.c).values())

    return not starts_positive(1) and starts_positive(-1)


def _mapped(steps: StepFraction, ring: Ring, convert: Callable[[Weight], Weight]) -> StepFraction:
    top, bottom = (without_zeros({s: convert(w) for s, w in side.items()}) for side in steps[1:])
    return StepFraction(ring, top, bottom if top else {(0, 0): ring.one()})


def _normalised(ring: Ring, top: Side, bottom: Side) -> StepFraction:
    """Divide both sides by the least term of ``bottom``, in ``ring`` or else its fraction field."""
    if not (bottom := without_zeros(bottom)):
        raise ValueError("the formula divides by zero")
    x0, y0 = min(bottom)
    unit, share = bottom[x0, y0], 1 if len(bottom) == 1 else 2
    for x, y in [*top, *bottom]:
        check_size(((x - x0) // share, (y - y0) // share))
    try:
        top, bottom = (
            {(x - x0, y - y0): w if unit == 1 else w / unit for (x, y), w in side.items()}
            for side in (top, bottom)
        )
        steps = StepFraction(ring, top, bottom | {(0, 0): 1})
        try:
            return _mapped(steps, ring, ring)
        except CONVERSION_ERRORS:
            return _mapped(steps, ring.fraction_field(), ring.fraction_field())
    except CONVERSION_ERRORS:
        raise ValueError(f"the denominator starts with {unit}, which has no inverse") from None


def _reduced(steps: StepFraction) -> StepFraction:
    """Cancel the common factor that a change of ring may have brought."""
    ring = steps.ring
    if len(steps.denominator) == 1 or not ring.is_exact():
        return steps
    if not ring.is_integral_domain(proof=False):
        return steps
    return _normalised(ring, *_coprime(ring.fraction_field(), *steps[1:]))


def _reduced_over_constants(steps: StepFraction) -> StepFraction:
    """Cancel a common factor that rests on an identity such as sqrt(2)^2 = 2."""
    if len(steps.denominator) == 1:
        return steps
    try:
        domain = Domain(SR, steps.weights())
    except (ValueError, NotImplementedError):
        return steps  # such weights get no exact method that needs lowest terms
    image = _mapped(steps, domain.field, domain.to_field)
    if (reduced := _reduced(image)).denominator == image.denominator:
        return steps
    return _mapped(reduced, SR, domain.from_field)


def _cancelled(value: LaurentQuotient, symbols: int) -> LaurentQuotient:
    """Reduce a parsed quotient, if that is quick."""
    if len(value.denominator) == 1 or not value.numerator:
        return value
    keys = [*value.numerator, *value.denominator]
    spans = [max(column) - min(column) for column in zip(*keys, strict=True)]
    if symbols and (len(keys) * sum(spans) ** 2 > MAX_PRODUCTS or len(keys) > 2000):
        raise ValueError("the quotient is too large to reduce; pass a rational function")
    return LaurentQuotient(*_coprime(QQ, *value))


def _coprime(field: Ring, *sides: dict[Any, Weight]) -> list[dict[Any, Weight]]:
    """Divide nonzero Laurent polynomials, as dicts by exponents, by their greatest common divisor."""
    lows = [[min(column) for column in zip(*side, strict=True)] for side in sides]
    # A variable that only shifts each side is left out, as one variable is the fast case.
    live = [
        i
        for i in range(len(lows[0]))
        if any(key[i] != low[i] for side, low in zip(sides, lows, strict=True) for key in side)
    ]
    ring = PolynomialRing(field, [f"v_{i}_" for i in live])
    polynomials = []
    for side, low in zip(sides, lows, strict=True):
        terms = {tuple(key[i] - low[i] for i in live): c for key, c in side.items()}
        polynomials.append(ring(terms if len(live) > 1 else {k[0]: c for k, c in terms.items()}))
    try:
        common = polynomials[0].gcd(polynomials[1])
        quotients = [side // common for side in polynomials]
    except (NotImplementedError, TypeError):  # Singular takes neither Zmod(p) nor a large p
        nested = [side.polynomial(ring.gen()) for side in polynomials]
        common = _gcd_by_gauss(*nested)
        quotients = [
            ring.sum(c(ring.gen(1)) * ring.gen() ** i for i, c in enumerate(side // common))
            for side in nested
        ]

    def exponents(key: Any, low: list[int]) -> tuple[int, ...]:
        powers = dict(zip(live, key if len(live) > 1 else [key], strict=True))
        return tuple(shift + int(powers.get(i, 0)) for i, shift in enumerate(low))

    return [
        {exponents(key, low): c for key, c in side.monomial_coefficients().items()}
        for side, low in zip(quotients, lows, strict=True)
    ]


def _gcd_by_gauss(first: Polynomial, second: Polynomial) -> Polynomial:
    """The gcd in K[x][y]: that of the contents, times the primitive part of that in K(x)[y]."""
    fractions = first.base_ring().fraction_field()
    monic, rest = first.change_ring(fractions).monic(), second.change_ring(fractions)
    while rest:  # Sage's own gcd would go back to Singular
        monic, rest = rest.monic(), monic % rest
    return gcd([*first, *second]) * first.parent()(monic * monic.denominator())
