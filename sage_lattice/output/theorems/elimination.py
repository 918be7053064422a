r"""
From a system to the minimal equation, by resultants that a reader can repeat

A resultant of two polynomials that vanish at the series vanishes there too, and so does one of its
factors. A factor is dropped only when a nonzero term of its value is shown.
"""

from __future__ import annotations

import operator
from functools import reduce
from typing import Any

from sage.rings.polynomial.polynomial_ring_constructor import PolynomialRing
from sage.symbolic.ring import SR

from sage_lattice.algebraic.pretty import Formula, pretty
from sage_lattice.kernel.first_returns.substitution import iterated
from sage_lattice.output.markup import Block, joined
from sage_lattice.output.notation import counted, enumerated, is_short
from sage_lattice.output.theorems.subject import Subject
from sage_lattice.support.types import Expression, Polynomial

#: The most unknowns, and for one resultant the largest order of its matrix and count of its terms.
_UNKNOWNS, _ORDER, _TERMS = 8, 16, 400
#: The most characters of a polynomial that is displayed, and of one within a sentence.
_DISPLAYED, _INLINE = 260, 45
#: The numbers of terms of the series that are tried against a factor.
_PRECISIONS = 8, 24, 72


class Elimination:
    r"""
    The elimination of all unknowns but `F` from the decomposition of a ``subject``.

    EXAMPLES::

        sage: from sage_lattice import StepSet
        sage: from sage_lattice.output.theorems.elimination import Elimination
        sage: from sage_lattice.output.theorems.subject import Subject
        sage: subject = Subject(StepSet([-1, 1]).meanders())
        sage: "resultant" in Elimination(subject, subject.series.decomposition()).proof()[0]
        True
    """

    def __init__(self, subject: Subject, system: Any) -> None:
        self._subject, self._domain = subject, subject.series.exact_domain()
        self._sides = {each.lhs(): each.rhs() for each in system.equations()}
        self._symbols = [SR.symbol("z"), *self._sides]
        self._size = size = len(self._symbols)
        # Named weights are further variables, as Singular is quick over the constants only.
        self._ring = PolynomialRing(self._domain.constants, size + len(self._domain.names), "x")
        self._series: dict[int, list[Polynomial]] = {}

    def proof(self) -> list[Block]:
        r"""
        Return the steps that lead to the minimal equation, or raise an error if they are too large.

        EXAMPLES::

            sage: from sage_lattice import StepSet
            sage: from sage_lattice.output.theorems.elimination import Elimination
            sage: from sage_lattice.output.theorems.subject import Subject
            sage: subject = Subject(StepSet([-1, 1]).excursions())
            sage: print(*Elimination(subject, subject.series.decomposition()).proof())
            Moving all terms of (#system) to one side ...
        """
        say, ring = self._subject.say, self._ring
        if len(self._sides) > _UNKNOWNS:
            raise ValueError("the system has too many unknowns")
        sides = (self._fraction(x - side).numerator() for x, side in self._sides.items())
        known = dict(enumerate(map(ring, sides), 1))
        count = len(known)
        goal = self._subject.cited("equation", "the minimal equation")
        if count == 1:
            blocks: list[Block] = [
                "Moving all terms of (#system) to one side and clearing denominators gives a "
                "polynomial that vanishes at the series."
            ]
            known[1], dropped = self._vanishing(known[1])
            blocks += dropped
        else:
            names = "p[1], p[2]" if count == 2 else f"p[1], ..., p[{count}]"
            blocks = [
                say(
                    f"Let `{names}` be the numerators of the left side less the right side in the "
                    "lines of (#system). They vanish at the series, and so does each resultant below."
                )
            ]
        while others := [x for x in ring.gens()[2 : self._size] if _has(known, x)]:
            _, unknown, pivot = min(
                ((p.degree(x), len(_has(known, x)), p.number_of_terms(), i), x, i)
                for x in others
                for i, p in _has(known, x).items()
            )
            first = known.pop(pivot)
            for i, second in _has(known, unknown).items():
                del known[i]
                count += 1
                known[count], dropped = self._vanishing(_resultant(first, second, unknown))
                opening = say(
                    f"Take the resultant of `p[{pivot}]` and `p[{i}]` with respect to `$unknown`.",
                    unknown=self._written(unknown),
                )
                blocks += [opening, *dropped]
                if len(known) > 1 or any(known[count].degree(x) for x in others):
                    blocks += self._named(count, known[count])
        minimal = self._subject.series.branch().equation
        if not any(self._is_multiple(p, minimal) for p in known.values()):
            raise ValueError("the resultants do not lead to the minimal equation")
        return joined(
            [*blocks, f"Up to a constant factor, this leaves {goal}, which is irreducible."]
        )

    def _named(self, number: int, polynomial: Polynomial) -> list[Block]:
        say = self._subject.say
        if polynomial.number_of_terms() < _DISPLAYED // 4 and is_short(
            written := self._written(polynomial), _DISPLAYED
        ):
            shown = self._subject.show(f"p[{number}] = $value", value=written)
            return ["Up to a constant factor, this leaves", shown]
        terms = counted(polynomial.number_of_terms(), "term")
        return [say(f"This leaves a polynomial `p[{number}]` with {terms}.")]

    def _is_multiple(self, polynomial: Polynomial, minimal: Polynomial) -> bool:
        plane = minimal.parent()
        value = self._at(polynomial, [*plane.gens(), *[plane.zero()] * (self._size - 2)])
        return bool(value and value * minimal.lc() == minimal * value.lc())

    def _vanishing(self, polynomial: Polynomial) -> tuple[Polynomial, list[Block]]:
        """The factors that may vanish at the series, and the words that rule out the others."""
        say, every = self._subject.say, polynomial.factor(proof=False)
        reasons = [pair for pair in every if any(pair[0].degrees()[1 : self._size])]
        free = self._ring.prod(f**power for f, power in every if (f, power) not in reasons)
        sentences = [
            say("Divide by `$factor`.", factor=self._written(free))
            if is_short(self._written(free), _INLINE)
            else "Divide by its factors that hold no unknown."
        ] * (free != 1)
        sentences += ["Take each repeated factor once."] * any(power > 1 for _, power in reasons)
        factors, clauses = [factor for factor, _ in reasons], []
        for size in _PRECISIONS:
            for factor in list(factors) if len(factors) > 1 else ():
                if value := self._at(factor, self._first_terms(size)).truncate(size):
                    factors.remove(factor)
                    clauses.append(self._nonzero(factor, value))
        if not factors:
            raise ValueError("no factor vanishes at the series")
        if clauses:
            sentences.append(
                f"At the series, whose first terms come from iterating (#system), {enumerated(clauses)}. "
                f"So divide by {'these factors' if clauses[1:] else 'this factor'}."
            )
        return self._ring.prod(factors), list(sentences)

    def _nonzero(self, factor: Polynomial, value: Polynomial) -> str:
        order = value.valuation()
        name = "the factor `$factor`"
        if not is_short(written := self._written(factor), 2 * _INLINE):
            name = f"a factor with {counted(factor.number_of_terms(), 'term')}"
        return self._subject.say(
            f"{name} is `$first*z^{order} + O(z^{order + 1})`",
            factor=written,
            first=self._domain.from_field(value[order]),
        )

    def _first_terms(self, size: int) -> list[Polynomial]:
        if size not in self._series:
            line, sides = PolynomialRing(self._domain.field, "z"), self._sides
            values = (iterated({x: sides[x]} | sides, self._domain, size) for x in sides)
            self._series[size] = [line.gen(), *map(line, values)]
        return self._series[size]

    def _at(self, polynomial: Polynomial, values: list[Polynomial]) -> Polynomial:
        ring, domain = values[0].parent(), self._domain
        weights = domain.field.gens() if domain.names else ()
        return ring(polynomial(*values, *map(ring, weights)))

    def _fraction(self, part: Expression) -> Any:
        ring, domain = self._ring, self._domain
        fractions = ring.fraction_field()
        if set(self._symbols).isdisjoint(part.variables()):
            weight = domain.to_field(domain.ring.fraction_field()(part))
            if not domain.names:
                return fractions(weight)
            names = ring.gens()[self._size :]
            return fractions(weight.numerator()(*names)) / weight.denominator()(*names)
        if part.is_symbol():
            return fractions(ring.gen(list(map(str, self._symbols)).index(str(part))))
        kind, operands = part.operator(), part.operands()
        if kind is operator.pow:
            return self._fraction(operands[0]) ** int(operands[1])
        return reduce(kind, map(self._fraction, operands))

    def _written(self, polynomial: Polynomial) -> Formula:
        names = list(map(str, self._symbols))
        value = self._at(polynomial, list(PolynomialRing(self._domain.field, names).gens()))
        unknowns = [name for i, name in enumerate(names) if polynomial.degrees()[i]]
        collect = unknowns[-1:] if unknowns != ["z"] else None
        return pretty(self._domain.export(value), collect=collect)


def _has(polynomials: dict[int, Polynomial], unknown: Polynomial) -> dict[int, Polynomial]:
    return {i: p for i, p in polynomials.items() if p.degree(unknown) > 0}


def _resultant(first: Polynomial, second: Polynomial, unknown: Polynomial) -> Polynomial:
    order = first.degree(unknown) + second.degree(unknown)
    if (
        order > _ORDER
        or order * max(first.number_of_terms(), second.number_of_terms()) > 2 * _TERMS
    ):
        raise ValueError("a resultant is too large")
    result = first.resultant(second, unknown)
    if not result or result.number_of_terms() > 4 * _TERMS:
        raise ValueError("a resultant is zero or too large")
    return result
