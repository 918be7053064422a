r"""
The partial fractions of a rational series, and the formula for its terms that they give
"""

from __future__ import annotations

from typing import Any

from sage.arith.misc import binomial
from sage.rings.polynomial.polynomial_ring_constructor import PolynomialRing
from sage.rings.power_series_ring import PowerSeriesRing
from sage.structure.sequence import Sequence
from sage.symbolic.ring import SR

from sage_lattice.algebraic.equations.bivariate import by_powers
from sage_lattice.algebraic.equations.weight_fields import Domain
from sage_lattice.algebraic.pretty import formula, pretty
from sage_lattice.formulas.sums.power_coefficients import monic_factors
from sage_lattice.output.markup import Block, joined
from sage_lattice.output.notation import sum_of
from sage_lattice.output.theorems.subject import Subject, Theorem
from sage_lattice.support.dense import series_quotient
from sage_lattice.support.types import Polynomial


def theorem(subject: Subject, values: Any) -> Theorem:
    r"""
    Return the partial fractions of a rational series in characteristic 0, with the given ``values``.

    EXAMPLES::

        sage: from sage_lattice import AlgebraicSeries
        sage: from sage_lattice.output.theorems.partial_fractions import theorem
        sage: from sage_lattice.output.theorems.subject import Subject
        sage: A = AlgebraicSeries("(1 - z)*(1 - 2*z)*F = 1", [1])
        sage: [block[0] for block in theorem(Subject(A), None).statement[1::2]]
        ['F(z) = -1/(1 - z) + 2/(1 - 2*z)', 'a(n) = -1 + 2*2^n']
    """
    branch, notation = subject.series.branch(), subject.notation
    domain, (top, bottom) = branch.domain, by_powers(branch.equation)
    z, n, r = (SR.symbol(letter) for letter in ("z", "n", *notation.letters("r")))
    whole, rest = (-top).quo_rem(bottom)
    fractions = [pretty(_expression(domain, whole, z))] * bool(whole)
    terms, sums = [], list[Block]()
    for factor, power in sorted(monic_factors(bottom), key=lambda pair: pair[0].degree()):
        factor /= factor[0]
        cofactor = bottom // factor**power
        part = remaining = rest * cofactor.inverse_mod(factor**power) % factor**power
        for exponent in range(power, 0, -1):
            remaining, digit = remaining.quo_rem(factor)
            above, below = (_expression(domain, side, z) for side in (digit, factor))
            fractions += [pretty(above / below**exponent)] * bool(digit)
        rates = factor.reverse()
        rows = _at_root(part, factor**power, rates, power)
        coefficient = SR.sum(_expression(domain, row, r) * n**i for i, row in enumerate(rows))
        if factor.degree() == 1:
            rate = domain.from_field(-rates[0])
            terms.append(coefficient if rate == 1 else formula("{}*{}^n", coefficient, rate))
            continue
        name = f"s[{len(sums) // 2 + 1}](n)"
        terms.append(notation.formula(name))
        sentence = f"Here `{name}` is the sum, over the roots `r` of `$rates`, of"
        roots = pretty(_in_weights(domain, rates, str(r)), collect=str(r))
        sums += [subject.say(sentence, rates=roots), subject.show("$value*r^n", value=coefficient)]
    where = " wherever no denominator vanishes and the poles stay distinct," * bool(notation.names)
    statement = [
        "In partial fractions,",
        subject.show("F(z) = $value", value=sum_of(fractions)),
        subject.say(f"So{where} for all `n >= {whole.degree() + 1}`,"),
        subject.show("a[n] = $value", value=sum_of(terms)),
        *sums,
    ]
    proof = (
        f"Over a common denominator, the fractions give the solution of {subject.cited('equation', 'the minimal equation')}. "
        "Each splits further into multiples of `(1 - r*z)^(-m)`, one for each pole `1/r` and each "
        "`m` up to its order, and that has the coefficient `binomial(n + m - 1, m - 1)*r^n` at `z^n`."
    )
    call = f"{subject.name}.generating_function().partial_fraction()"
    summary = "The counts follow from the partial fractions of `F(z)`."
    return Theorem(joined(statement), lambda: [subject.say(proof)], values, [call], summary)


def _at_root(
    top: Polynomial, bottom: Polynomial, rates: Polynomial, order: int
) -> list[Polynomial]:
    """By powers of n, the factor of r^n in the terms of top/bottom, for a root r of ``rates``."""
    field = rates.parent().quotient(rates, "r")
    series = PowerSeriesRing(field, "t", default_prec=order)
    place = (1 - series.gen()) * ~field.gen()  # so that t = 1 - r z
    above, below = (
        series(p.change_ring(field)(place)).padded_list(2 * order) for p in (top, bottom)
    )
    principal = series_quotient(above, below[order:], order)
    n = PolynomialRing(rates.base_ring(), "n").gen()
    shapes = [n.parent()(binomial(n + order - k - 1, order - k - 1)) for k in range(order)]
    return [
        sum(c.lift() * shape[i] for c, shape in zip(principal, shapes, strict=True))
        for i in range(order)
    ]


def _expression(domain: Domain, polynomial: Polynomial, variable: Any) -> Any:
    return SR.sum(SR(domain.from_field(c)) * variable**i for i, c in enumerate(polynomial.list()))


def _in_weights(domain: Domain, polynomial: Polynomial, letter: str) -> Polynomial:
    coefficients = Sequence(map(domain.from_field, polynomial.list()))
    return PolynomialRing(coefficients.universe(), letter)(list(coefficients))
