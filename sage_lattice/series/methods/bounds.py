r"""
Error bounds, certified values, and inequalities for all lengths
"""

from __future__ import annotations

from contextlib import suppress

from sage.rings.rational_field import QQ
from sage.rings.real_arb import RBF

from sage_lattice.algebraic.asymptotics.order import as_precision
from sage_lattice.algebraic.error_bounds.approximation import GrowthScale
from sage_lattice.algebraic.error_bounds.certified_counts import CertifiedCounts, as_ball, as_exact
from sage_lattice.algebraic.error_bounds.inequalities import (
    INCREASING,
    LOG_CONCAVE,
    LOG_CONVEX,
    decide,
)
from sage_lattice.algebraic.error_bounds.verdict import Verdict
from sage_lattice.series.methods.asymptotics import AsymptoticMethods
from sage_lattice.support.arguments import as_integer, as_natural
from sage_lattice.support.types import Ball, Number

#: ``verify`` compares about this many counts.
_CHECKED = 300


class BoundMethods(AsymptoticMethods):
    r"""
    Statements about each count, for a series whose asymptotics have numerical constants.

    Cauchy's integral for a count is taken along a path beyond the dominant singularities, on which
    the series is bounded in ball arithmetic. That bounds the error of a long expansion at every
    length. Exact counts cover the lengths at which this bound is not yet sharp.

    EXAMPLES::

        sage: from sage_lattice import StepSet
        sage: motzkin = StepSet([-1, 0, 1]).excursions()
        sage: motzkin.error_bound(1, valid_from=10), motzkin.is_log_convex()
        (37/10, True: a(n)^2 <= a(n - 1)*a(n + 1) for all n)
    """

    def _certified(
        self, max_degree: int | None = None, period: int | None = None
    ) -> CertifiedCounts:
        return self._analysis(max_degree, period).certified_counts(self._counts, self._count)

    def error_bound(
        self,
        terms: int = 3,
        valid_from: int = 1,
        residue: int | None = None,
        max_degree: int | None = None,
        period: int | None = None,
    ) -> Number:
        r"""
        Return a proved constant for the O-term of ``asymptotics(terms, residue)``.

        If that expansion is `A(n) + O(g(n))`, the result is a rational `C` such that

        .. MATH:: |a(n) - A(n)| \le C\,g(n)

        for all `n \ge` ``valid_from`` in the class. It is at most twice the least such constant.

        The exact counts must reach the length at which the expansion takes over. That is about 100
        for the usual step sets. It is far more if the steps are nearly periodic, as
        ``{-1: 1000, 0: 1, 1: 1000}`` are, or if the start is far from the bound, and about 1,000
        with long patterns; a small drift costs little, here and in :meth:`estimate`. At most
        32,768 counts are used; otherwise the error names a ``valid_from`` that needs none.

        INPUT:

        - ``terms``, ``residue``, ``max_degree``, ``period`` -- as for :meth:`asymptotics`; where
          that needs ``prec``, the bound is for the exact constants that its balls contain
        - ``valid_from`` -- (default: 1) a positive integer; 0 will do if no power of `n` is negative
          and the O-term has none

        OUTPUT: a rational with two significant digits; it is 0 for an expansion with no O-term

        EXAMPLES::

            sage: from sage_lattice import StepSet
            sage: E = StepSet([-2, -1, 1, 2]).excursions()
            sage: A, C = E.asymptotics(3), E.error_bound(3, valid_from=20); C
            16/25
            sage: all(abs(E.count(n) - A(n)) < C * 4^n * RBF(n)^(-9/2) for n in (20..200))
            True

        One class of a periodic family, and a pole with a smaller one behind it::

            sage: StepSet([-2, 3]).excursions().error_bound(2, valid_from=50, residue=0)
            43/50
            sage: strip = StepSet([-1, 0, 1]).excursions(ceiling=2)
            sage: strip.asymptotics(1).error_part(), strip.error_bound(1, valid_from=0)
            (O(1), 3/4)

        TESTS::

            sage: StepSet([-1, 1]).excursions().error_bound(residue=1)
            0
            sage: E.error_bound(valid_from=0)
            Traceback (most recent call last):
            ...
            ValueError: the expansion and its O-term say nothing at n = 0; pass valid_from=1
        """
        from sage_lattice.algebraic.error_bounds.sharp_constant import (
            check_exactness,
            error_constant,
        )

        start = as_natural(valid_from, "valid_from")
        modulus = int(self.period()) if period is None else as_integer(period, "the period")
        self._certified(max_degree, modulus)  # says why, if the constants are not numbers
        expansion, own = self._expand(terms, residue, 53, max_degree, period)
        orders, error, _ = expansion.parts
        if own is None:
            series = self._certified(max_degree, modulus)  # a section may have found its equation
        else:  # only the counts in the class are read
            series = own.certified_counts(self._counts, self._count)
        if not start and (error and error.power or any(order.power < 0 for order in orders)):
            raise ValueError("the expansion and its O-term say nothing at n = 0; pass valid_from=1")
        lengths = (start, 0, 1) if residue is None else (start, int(residue), modulus)
        if error is None:
            check_exactness(series, *lengths)
            return QQ.zero()
        depth = max(len(orders) + 1, int((-error.power).ceil()))
        return error_constant(series, GrowthScale(error.rate, error.power), depth, *lengths)

    def estimate(self, n: int, prec: int = 53, max_degree: int | None = None) -> Ball:
        r"""
        Return a real ball that contains ``count(n)``, with about ``prec`` right bits.

        The first call prepares an expansion with an explicit error, and the exact counts that it
        does not reach. Further calls take milliseconds, even for a length with a hundred digits.
        Above a million, a length that the expansion does not reach yet, or at which its terms cancel
        by accident, gets a wider ball.

        INPUT:

        - ``n`` -- a non-negative integer
        - ``prec`` -- (default: 53) the precision of the ball
        - ``max_degree`` -- (optional) raise the limit on the degree of the equation, if one is needed

        EXAMPLES::

            sage: from sage_lattice import StepSet
            sage: E = StepSet([-2, -1, 1, 2]).excursions()
            sage: E.estimate(10), E.estimate(5000).contains_exact(E.count(5000))
            (11293.00000000000, True)
            sage: E.estimate(10^20, prec=30)
            [2.1567694...e+60205999132796239012 +/- ...]

        An empty class gives exactly 0::

            sage: StepSet([-2, 3]).excursions().estimate(10^100 + 1)
            0
        """
        length, bits = as_natural(n, "the length"), as_precision(prec)
        series = self._certified(max_degree)
        ball = series.estimate(length, bits)
        if ball.accuracy() < bits // 2 - 2 and (modulus := series.classes(1, 64)) > 1:
            # The dominant singularities cancel in this class, which has an equation of its own.
            with suppress(ValueError):
                section = self.section(modulus, length % modulus)
                section.branch(max_degree)
                return section.estimate(length // modulus, bits)
        return ball

    def _proof_error_bound(self) -> str:
        reason = self._certified().reason
        return (
            f"{self._analysis().proof()} For an explicit error, Cauchy's integral is moved to a "
            "larger circle that encloses no further critical point, with a loop around the cut "
            "from each branch point. Ball arithmetic bounds the series on that circle, and on "
            f"the sheets that meet at each branch point. {reason} By "
            "Cauchy's inequality and Watson's lemma this bounds the error of a longer expansion at "
            "every length. Its further terms have certified constants, and exact counts cover the "
            "lengths at which that bound is not yet sharp."
        )

    _proof_estimate = _proof_error_bound

    def _verify_estimate(self) -> bool:
        """Compare with exact counts, at lengths that the first call has not counted."""
        self.estimate(0)
        first = max(len(self._certified().counts(0)), _CHECKED // 2)
        counts = self._counts(first + 2 * int(self.period()) + 8)
        for n in (*range(8), *range(first, len(counts))):
            if not self.estimate(n).overlaps(as_ball(as_exact(counts[n]), 128)):
                raise ArithmeticError(f"the estimate does not contain the count of length {n}")
        return True

    def _verify_error_bound(self) -> bool:
        """Compare with exact counts, also at lengths that the proof leaves to the contour."""
        start = max(self._certified().exceptions, default=19) + 1
        constant, bits = self.error_bound(2, start), 4 * (start + _CHECKED)
        expansion = self.asymptotics(2, prec=bits)
        error = expansion.parts.error
        for n, count in list(enumerate(self._counts(start + _CHECKED)))[start:]:
            difference = abs(as_ball(as_exact(count), bits) - expansion(n))
            size = error.rate.ball(64).real() ** n * RBF(n) ** error.power if error else 0
            if difference > constant * size:
                raise ArithmeticError(f"the count of length {n} is outside the error bound")
        return True

    def is_log_convex(self, strict: bool = False, max_degree: int | None = None) -> Verdict:
        r"""
        Decide whether `a(n)^2 \le a(n-1)\,a(n+1)` for all `n \ge 1`, with a proof.

        The expansion with its explicit error gives the sign of the difference for large `n`, and
        exact counts give the rest. If the expansion cannot decide, and there is no counterexample
        among the first counts, a :class:`ValueError` says so.

        Up to 524,288 lengths are looked at one by one. With a small drift, this and the other
        inequalities need some multiple of the variance of a step over the square of the drift.

        INPUT:

        - ``strict`` -- (default: ``False``) whether to ask for `<`
        - ``max_degree`` -- (optional) raise the limit on the degree of the equation, if one is needed

        OUTPUT: a :class:`Verdict`, which is true or false, and has the first
        counterexample and the first index from which the counts have the property

        EXAMPLES::

            sage: from sage_lattice import StepSet
            sage: motzkin = StepSet([-1, 0, 1]).excursions()
            sage: motzkin.is_log_convex()
            True: a(n)^2 <= a(n - 1)*a(n + 1) for all n
            sage: verdict = motzkin.is_log_convex(strict=True)
            sage: bool(verdict), verdict.counterexample, verdict.valid_from
            (False, 2, 2)

        The zeros of a periodic family count; take a section to leave them out::

            sage: StepSet([-1, 1]).excursions().is_log_convex()
            False: a(n)^2 <= a(n - 1)*a(n + 1) fails first at n = 2, and for infinitely many n
        """
        return decide(self._certified(max_degree), LOG_CONVEX, bool(strict))

    def is_log_concave(self, strict: bool = False, max_degree: int | None = None) -> Verdict:
        r"""
        Decide whether `a(n)^2 \ge a(n-1)\,a(n+1)` for all `n \ge 1`; see :meth:`is_log_convex`.

        EXAMPLES::

            sage: from sage_lattice import AlgebraicSeries
            sage: z, F = QQ["z, F"].gens()
            sage: AlgebraicSeries((1 - z)*(1 - 2*z)*F - 1).is_log_concave()
            True: a(n)^2 >= a(n - 1)*a(n + 1) for all n
        """
        return decide(self._certified(max_degree), LOG_CONCAVE, bool(strict))

    def is_increasing(self, strict: bool = False, max_degree: int | None = None) -> Verdict:
        r"""
        Decide whether `a(n) \le a(n+1)` for all `n \ge 0`; see :meth:`is_log_convex`.

        EXAMPLES::

            sage: from sage_lattice import StepSet
            sage: StepSet([-2, -1, 1, 2]).excursions().is_increasing()
            False: a(n) <= a(n + 1) fails first at n = 0, and holds for the counts from index 1 on
        """
        return decide(self._certified(max_degree), INCREASING, bool(strict))
