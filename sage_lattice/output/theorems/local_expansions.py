r"""
The expansions of a series at its singularities, as far as an asymptotic theorem needs them

An error `O(n^p)` in the theorem needs the error `O((1 - z/s)^{-p-1})` at the last singularities.
"""

from __future__ import annotations

from contextlib import suppress
from typing import Any

from sage.rings.integer_ring import ZZ
from sage.rings.rational_field import QQ

from sage_lattice.algebraic.numbers.constant import Constant
from sage_lattice.algebraic.numbers.named_roots import without_cancellation
from sage_lattice.algebraic.power_series import analysis as from_equation
from sage_lattice.algebraic.pretty import Formula, formula, pretty
from sage_lattice.kernel.asymptotics.analysis import singularities
from sage_lattice.output.markup import Block
from sage_lattice.output.notation import is_short, sum_of
from sage_lattice.output.theorems.constants import ConstantNames
from sage_lattice.output.theorems.subject import Subject

#: The most characters of an exact number and of an expansion, and the most expansions.
_NUMBER, _EXPANSION, _POINTS = 70, 450, 8
#: Up to this degree, the equation gives the exact expansions that the kernel's roots give in balls.
_DEGREE = 6


class LocalExpansions:
    r"""
    The displays that lead to the ``expansions`` of the counts, which are in balls with ``bits``.

    EXAMPLES::

        sage: from sage_lattice import StepSet
        sage: from sage_lattice.output.theorems.local_expansions import LocalExpansions
        sage: from sage_lattice.output.theorems.subject import Subject
        sage: M = StepSet([-1, 0, 1]).excursions()
        sage: LocalExpansions(Subject(M), [M.asymptotics(1)], None).order
        3/2
    """

    def __init__(self, subject: Subject, expansions: list[Any], bits: int | None) -> None:
        self._subject, self._bits = subject, bits
        self.names = ConstantNames(expansions)
        self._errors = [each.parts[1] for each in expansions if each.parts[1] is not None]
        #: The exponent of the error that the last singularities need.
        self.order = max((-QQ(error.power) - 1 for error in self._errors), default=QQ.zero())

    def number(self, value: Any, is_rounded: bool = False) -> tuple[Formula, bool]:
        r"""
        Return a number by its name, exactly if that is short, or rounded; and whether it is exact.

        EXAMPLES::

            sage: from sage_lattice import StepSet
            sage: from sage_lattice.output.theorems.local_expansions import LocalExpansions
            sage: from sage_lattice.output.theorems.subject import Subject
            sage: LocalExpansions(Subject(StepSet([1]).walks()), [], None).number(sqrt(2), True)
            (1.4142136, False)
        """
        if names := self._subject.notation.names:
            return pretty(value, positive=names), True
        constant = Constant.of(value)
        if name := self.names.name(constant):
            return formula(name), True
        if (
            constant.kind() != "ball"
            and is_short(value, 8 if is_rounded else _NUMBER)
            and not (is_rounded and value not in QQ)
        ):
            return pretty(value), True
        ball = constant.ball(64)
        return pretty(
            (ball.real() if ball.imag().contains_zero() else ball).mid().n(digits=8)
        ), False

    def by_equation(self, series: Any, letter: str) -> list[Block]:
        r"""
        Return the expansions at each pole and branch point that the theorem feels.

        EXAMPLES::

            sage: from sage_lattice import StepSet
            sage: from sage_lattice.output.theorems.local_expansions import LocalExpansions
            sage: from sage_lattice.output.theorems.subject import Subject
            sage: M = StepSet([-1, 0, 1]).excursions()
            sage: LocalExpansions(Subject(M), [M.asymptotics(1)], None).by_equation(M, "F")[1][0]
            'F(z) = 3 - 3*sqrt(3)*(1 - 3*z)^(1/2) + 15/2*(1 - 3*z) + O((1 - 3*z)^(3/2))'
        """
        source = from_equation.singularities(series.branch(self._subject.forecast.degree))
        return self.by_source(source, series, letter)

    def by_source(
        self, source: Any, series: Any, letter: str, is_whole: bool = True
    ) -> list[Block]:
        r"""
        Return the same from the ``expansions`` of a ``source``, which may lack their regular terms.

        EXAMPLES::

            sage: from sage_lattice import StepSet
            sage: F = StepSet([-1, 0, 1]).excursions().avoiding("/U^4/", "/D^5/")
            sage: "up to a polynomial" in F.report(parts=["asymptotics"])["asymptotics"].proof  # indirect doctest
            True
        """
        subject = self._subject
        found = source.expansions(max(subject.options.orders + 1, int(self.order.ceil())))
        stride = 1 if series is subject.series else subject.stride
        shown, has_conjugates = [], False
        for expansion in filter(lambda each: each.by_exponent, found):
            point = Constant.of(expansion.singularity()).ball(64)
            sizes = (abs(error.rate.ball(64) * point**stride) for error in self._errors)
            if self._errors and all(size > 1 for size in sizes):
                continue
            if point.imag() < 0:
                has_conjugates = True
            else:
                shown.append(expansion)
        blocks = [
            block for each in shown[:_POINTS] for block in self._at(each, letter, False, is_whole)
        ]
        blocks += ["Conjugate points have conjugate expansions."] * has_conjugates
        return blocks + ["The expansions at further points are not displayed."] * bool(
            shown[_POINTS:]
        )

    def by_roots(self) -> list[Block]:
        r"""
        Return the expansions of a family whose singularities come from the roots of its kernel.

        EXAMPLES::

            sage: from sage_lattice import StepSet
            sage: from sage_lattice.output.theorems.local_expansions import LocalExpansions
            sage: from sage_lattice.output.theorems.subject import Subject
            sage: B = StepSet([-1, 0, 1]).bridges()
            sage: LocalExpansions(Subject(B), [B.asymptotics(1)], None).by_roots()[1][0]
            'F(z) = sqrt(3)...(1 - 3*z)^(...1/2)... + O((1 - 3*z)^(1/2))'
        """
        subject, names = self._subject, self._subject.notation.names
        analysis, series = singularities(subject.model), subject.about.whole.series
        period, letter = int(analysis.period), subject.whole
        depth = max(1, int(self.order.ceil()) + 1)
        if analysis.model.end is not None or (period == 1 and not analysis.has_pole):
            terms = max(1, int(2 * self.order) + 1)
            for prec in [None] * (not self._bits) + [64] * (not names):
                with suppress(ValueError):
                    return self._at(series.singular_expansion(terms, prec=prec), letter, True)
            return ["The expansion is too large to display."]
        if names:
            parts = [each for each in analysis.singular_parts(depth) if each.by_exponent]
            return [block for each in parts for block in self._at(each, letter, is_whole=False)]
        if not self._bits and subject.forecast.degree <= _DEGREE:
            return self.by_equation(series, letter)
        found = analysis.in_balls(depth, 64)
        blocks = [block for each in found[:-period] for block in self._at(each, letter)]
        if period > 1:
            sentence = f"Let `{letter}[r](z)` hold the terms of the lengths `r` modulo `{period}`."
            blocks.append(subject.say(sentence))
        for r, each in enumerate(found[-period:][:_POINTS]):
            each = each.replace(coefficients={a: c / period for a, c in each.by_exponent.items()})
            blocks += self._at(each, letter + f"[{r}]" * (period > 1), is_rho=True, is_whole=False)
        return blocks

    def _at(
        self, expansion: Any, letter: str, is_rho: bool = False, is_whole: bool = True
    ) -> list[Block]:
        """One expansion; unless it ``is_whole``, it lacks the terms that are polynomials."""
        subject, point = self._subject, expansion.singularity()
        is_pole = expansion.order() <= 0 and all(a in ZZ for a in expansion.by_exponent)
        expansion = expansion.truncate(
            0 if is_pole else max(self.order, min(expansion.by_exponent) + QQ((1, 2)))
        )
        inverse = without_cancellation(Constant.of(point).power(-1), None)
        rate, is_exact = self.number(inverse)
        variable, place = formula("1 - {}*z", rate), self.number(point)[0]
        if self.names.name(inverse):
            place = formula("1/{}", rate)
        elif is_rho and not (is_exact and is_short(rate, 8)):
            variable, is_exact = subject.notation.formula("1 - z/rho"), True
        if is_rho:
            place = subject.notation.formula("rho")
        sign = "=" if is_exact else "~="
        kind = "pole" if is_pole else "branch point"
        opening = subject.say(f"At the {kind} `z {sign} $place`", place=place)
        # Polynomials add nothing to the later counts, so they are the first to go.
        for has_all, is_rounded in [(True, False), (False, False), (False, True)][not is_whole :]:
            exponents = [a for a in expansion.exponents() if has_all or a < 0 or a not in ZZ]
            numbers = [self.number(expansion[a], is_rounded) for a in exponents]
            terms = [
                formula("{}*{}^{}", c, variable, a)
                for (c, _), a in zip(numbers, exponents, strict=True)
            ]
            written = sum_of([*terms, formula("O({}^{})", variable, expansion.order())])
            if is_short(written, _EXPANSION * (1 + is_rounded)):
                sign = sign if all(exact for _, exact in numbers) else "~="
                rest = "," if has_all or is_pole else ", and up to a polynomial,"
                return [opening + rest, subject.show(f"{letter}(z) {sign} $value", value=written)]
        return [f"{opening}, the expansion is too long to display."]
