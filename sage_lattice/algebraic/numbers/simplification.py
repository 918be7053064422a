r"""
Constants of several fields, rewritten in one

Arithmetic on a :class:`~sage_lattice.algebraic.numbers.constant.Constant` is formal, so 15/2 may
come out as a sum of three cubic numbers. Here each step is an exact factorisation over a number
field, and balls only choose the one factor that vanishes. A number stays as it is if its field
would be large, since that costs more than the shorter form is worth.
"""

from __future__ import annotations

from collections.abc import Sequence
from contextlib import suppress
from functools import lru_cache, partial
from math import lcm
from typing import Any

from sage.libs.pari import pari
from sage.rings.integer_ring import ZZ
from sage.rings.rational_field import QQ

from sage_lattice.algebraic.numbers.constant import Constant
from sage_lattice.algebraic.numbers.embedded_fields import (
    POLYNOMIALS,
    RATIONALS,
    EmbeddedField,
    LargeField,
    from_pari,
)
from sage_lattice.algebraic.numbers.isolation import same_root
from sage_lattice.algebraic.numbers.monomials import Compositum, Monomial

#: No field of a higher degree is built.
_MAX_DEGREE = 40
#: Two fields are not joined if the product of their degrees is higher: factoring takes seconds.
_MAX_PRODUCT = 500


def simplified(constant: Constant) -> Constant:
    r"""
    Return ``constant`` as an element of one small field if there is one, and else with few terms.

    EXAMPLES::

        sage: from sage_lattice.algebraic.numbers.constant import Constant
        sage: from sage_lattice.algebraic.numbers.embedded_fields import EmbeddedField
        sage: from sage_lattice.algebraic.numbers.simplification import simplified
        sage: x = polygen(QQ)
        sage: simplified(Constant.sum(Constant.of(x^2, K) for K in EmbeddedField.all(x^7 - 3*x^6 - 1)))
        9
    """
    if not _is_explicit(constant) or len(constant._monomials) == 1 >= len(constant._fields()):
        return constant
    if constant._simplified is None:
        constant._simplified = _in_fewest_terms(constant)
    return constant._simplified


def in_one_field(constants: Sequence[Constant]) -> list[Constant]:
    r"""
    Return ``constants`` in a common field if a small one is found, so that products stay short.

    EXAMPLES::

        sage: from sage_lattice.algebraic.numbers.constant import Constant
        sage: from sage_lattice.algebraic.numbers.simplification import in_one_field
        sage: a, b = in_one_field([Constant.of(AA(2)^(1/3)), Constant.of(AA(4)^(1/3))])
        sage: a * b
        2
    """
    if not all(map(_is_explicit, constants)):
        return list(constants)
    if len({field for constant in constants for field in constant._fields()}) <= 1:
        return list(constants)
    constants = [_in_fewest_terms(constant) for constant in constants]
    with suppress(LargeField):
        return _in_compositum(constants)
    return constants


def in_own_field(constant: Constant) -> Constant:
    r"""
    Return an algebraic ``constant`` as an element of the field that it generates.

    EXAMPLES::

        sage: from sage_lattice.algebraic.numbers.simplification import Constant, in_own_field
        sage: in_own_field(Constant.of(AA(2)^(1/6))^3).element()[0].degree
        2
    """
    field, value = EmbeddedField(constant.minimal_polynomial(), constant.ball).reduced()
    return Constant.of(value, field)


def _is_explicit(constant: Constant) -> bool:
    return constant.kind() == "exact" and not constant._deferred_atoms()


def _is_plain(monomial: Monomial) -> bool:
    return not monomial.powers and not monomial.turn


def _in_fewest_terms(constant: Constant) -> Constant:
    with suppress(LargeField):
        return _summed(constant)
    return constant


def _summed(constant: Constant) -> Constant:
    if len(constant._monomials) > 2 and all(map(_is_square_root, constant._monomials)):
        total = _with_traces(Constant.sum(map(_in_shared_field, constant._monomials)))
        if len(total._monomials) == 1:
            return total
    total = _with_traces(Constant.sum(map(_absorbed, constant._monomials)))
    with suppress(LargeField):
        (total,) = _in_compositum([total])
    return total


def _is_square_root(monomial: Monomial) -> bool:
    """Return whether a monomial is an element of a field times the square root of another."""
    shape = [(element.field, 2 * power) for element, power in monomial.factors()[1:]]
    is_small = 2 * monomial.field.degree <= _MAX_DEGREE
    return is_small and shape == [(monomial.field, 1)] and 4 * monomial.turn in ZZ


def _in_shared_field(monomial: Monomial) -> Constant:
    """Absorb a square root in a field that all coefficients at its singularity share."""
    sign = monomial.value.leading_coefficient().sign()  # so that conjugates get one polynomial
    turn = monomial.turn + QQ((1 - sign, 4))
    field, old, root = _with_square_root(monomial.field, monomial.powers, turn - turn.floor())
    return Constant.of(sign * field.substitute(monomial.value, old) * root, field)


@lru_cache(maxsize=64)
def _with_square_root(field: EmbeddedField, powers: Any, turn: Any) -> tuple[Any, ...]:
    root = Monomial(RATIONALS, POLYNOMIALS.one(), powers, turn)
    square = root.factors()[1][0].value * (-1) ** int(4 * turn)
    return field.adjoin([-square, POLYNOMIALS.zero(), POLYNOMIALS.one()], root.ball)


def _absorbed(monomial: Monomial) -> Constant:
    """Return a monomial as an element of one field: a power of it is one, and roots are taken."""
    number, index = Constant([monomial]), monomial.index()
    if _is_plain(monomial):
        return number
    factors = number.power(index)._monomials[0].factors()
    field, images = _compositum(tuple(dict.fromkeys(element.field for element, _ in factors)))
    value = POLYNOMIALS.one()
    for element, power in factors:
        image = field.substitute(element.value, images[element.field])
        value = value * field.power(image, power) % field.modulus
    # The highest roots come first, while the field is small: they are the slowest to fail.
    for prime in [p for p, exponent in ZZ(index).factor() for _ in range(exponent)][::-1]:
        index //= int(prime)
        binomial = [-value, *[POLYNOMIALS.zero()] * (prime - 1), POLYNOMIALS.one()]
        field, _, value = field.adjoin(binomial, number.power(index)._rough_ball, _MAX_DEGREE)
    return Constant.of(value, field)


def _in_compositum(constants: Sequence[Constant]) -> list[Constant]:
    """Return sums of elements of fields as elements of one."""
    monomials = [monomial for constant in constants for monomial in constant._monomials]
    if not all(map(_is_plain, monomials)):
        raise LargeField
    field, images = _compositum(tuple(dict.fromkeys(monomial.field for monomial in monomials)))
    return [
        Constant.of(sum(field.substitute(m.value, images[m.field]) for m in c._monomials), field)
        for c in constants
    ]


def _compositum(fields: tuple[EmbeddedField, ...]) -> tuple[EmbeddedField, dict[Any, Any]]:
    """Return a field that holds all ``fields``, and in it their generators."""
    if lcm(*(field.degree for field in fields)) > _MAX_DEGREE or not (found := _joined(fields)):
        raise LargeField
    return found


@lru_cache(maxsize=256)
def _joined(fields: tuple[EmbeddedField, ...]) -> tuple[EmbeddedField, dict[Any, Any]] | None:
    joint = Compositum()
    with suppress(LargeField):
        for each in sorted(fields, key=lambda each: -each.degree):
            if joint.field != each and joint.field.degree * each.degree > _MAX_PRODUCT:
                return None
            joint.add_field(each, _MAX_DEGREE)
        return joint.field, joint.images
    return None


def _with_traces(constant: Constant) -> Constant:
    """Return a sum of elements of fields, with each full set of conjugates replaced by its trace."""
    conjugates: dict[Any, list[EmbeddedField]] = {}
    for monomial in constant._monomials:
        conjugates.setdefault((monomial.field.modulus, monomial.value), []).append(monomial.field)
    summands = []
    for (modulus, value), fields in conjugates.items():
        if len(fields) > 1 and (found := _subfield(tuple(fields))):
            subfield, relative = found
            trace = pari(value.list()).Polrev().Mod(relative).trace()
            summands.append(Constant.of(from_pari(trace), subfield))
        else:
            summands += [Constant.of(value % modulus, field) for field in fields]
    return Constant.sum(summands)


@lru_cache(maxsize=64)
def _subfield(fields: tuple[EmbeddedField, ...]) -> tuple[EmbeddedField, Any] | None:
    """
    Return the field over which ``fields`` are all the conjugates, and their polynomial over it.

    If k distinct embeddings agree on a subfield of index k, there is no other that does.
    """
    first, x = fields[0], POLYNOMIALS.gen()
    degree, rest = divmod(first.degree, len(fields))
    if rest or len(set(fields)) < len(fields):
        return None
    if degree == 1:
        return RATIONALS, pari(first.modulus.list()).Polrev()
    integral, scale = first._integral
    for polynomial, image in integral._pari_modulus.nfsubfields(degree):
        modulus, generator = from_pari(polynomial), from_pari(image)(scale * x)
        root, *others = (partial(field.ball, generator) for field in fields)
        if all(same_root(modulus, root, other) for other in others):
            subfield = EmbeddedField(modulus, root).reduced()[0]
            coefficients = [POLYNOMIALS(each) for each in first.modulus]
            return subfield, subfield._vanishing_factor(coefficients, first.root)
    return None
