r"""
The asymptotics of a series
"""

from __future__ import annotations

from functools import partial
from typing import Any

from sage_lattice.algebraic.asymptotics.transfer import check_request, has_cancelled
from sage_lattice.algebraic.power_series.analysis import EquationAnalysis
from sage_lattice.series.methods.algebraic import AlgebraicMethods
from sage_lattice.support.arguments import as_integer, as_natural
from sage_lattice.support.levels import Level
from sage_lattice.support.limits import MAX_DIFFERENTIAL_DEGREE
from sage_lattice.support.user_warnings import warn

#: A pole at a relative distance `d` from the branch point makes the expansion one in `1/(nd)`. Below
#: the first number that earns a warning, which names the length at which `nd` is the second.
_NEAR_POLE, _SERVING = 1 / 100, 10


class AsymptoticMethods(AlgebraicMethods):
    r"""
    Singularity analysis of a family with positive weights, or of a series with real coefficients.

    For finitely many steps of length 1 and of both signs, and at most one bound, it works on the
    roots of the kernel [BF2002]_ and needs no equation. The weights may then be symbolic where
    `\tau` has a closed form. With patterns, the Perron root of the matrix kernel takes the place of
    `P(u)` wherever the equation is large. Every other series goes through its minimal polynomial,
    and needs real algebraic coefficients. A recurrence of order 1 goes through Stirling's series.

    EXAMPLES::

        sage: from sage_lattice import StepSet
        sage: StepSet([-2, -1, 1, 2]).positive_walks(end=1).asymptotics(2)
        4^n/sqrt(5*pi*n^3)*(1 - 81/(200*n) + O(1/n^2))
    """

    def _equation_analysis(self, max_degree: int | None, period: int) -> EquationAnalysis:
        return EquationAnalysis(partial(self._any_branch, max_degree), period)

    def _best_analysis(self, max_degree: int | None) -> EquationAnalysis:
        """The quickest route, which need only know one period and one singularity."""
        if self._lack:
            recurrence: Any = self._recurrence(MAX_DIFFERENTIAL_DEGREE, None)
            return recurrence._best_analysis(max_degree)
        return self._equation_analysis(max_degree, int(self.period()))

    def _analysis(
        self, max_degree: int | None = None, period: int | None = None, index: int = 0
    ) -> EquationAnalysis:
        """The one fork between the best route and that through the equation."""
        limit = None if max_degree is None else as_natural(max_degree, "max_degree")
        best, own = self._best_analysis(limit), int(self.period())
        if self._lack or (not index and period in (None, own)):
            return best
        return self._equation_analysis(limit, own if period is None else period)

    def asymptotics(
        self,
        terms: int = 3,
        residue: int | None = None,
        prec: int | None = None,
        max_degree: int | None = None,
        period: int | None = None,
    ) -> Any:
        r"""
        Return the asymptotic expansion of the counts, in a Sage ``AsymptoticRing`` in the length `n`.

        INPUT:

        - ``terms`` -- (default: 3) the number of nonzero orders before the O-term
        - ``residue`` -- (optional) restrict `n` to this class modulo ``period``; the result is
          then real, and 0 on an empty class. Without it, roots of unity make it hold for all `n`
        - ``prec`` -- (optional) give certified balls of this many bits, not exact constants
        - ``max_degree`` -- (optional) raise the limit on the predicted degree of the exact
          constants, or of the equation where one is needed
        - ``period`` -- (default: ``self.period()``) the modulus for ``residue``

        The error term is the next nonzero order. A rational series may have fewer orders than
        ``terms``; its expansion then has no error term, and is exact for all large `n`. If a pole lies
        next to the branch point, a warning gives the length from which the expansion serves.

        ALGORITHM:

        Only the principal small and large roots of the kernel are singular at `\rho`. They are
        expanded in `\sqrt{1 - z/\rho}`, the factor with the other small roots is lifted, and the
        kernel method's formula is evaluated on these series. Theorems VI.1, VI.3 and VI.5 of
        [FS2009]_ transfer the result. On the route through the equation, its critical points are
        examined by rising modulus, past any poles, up to the first circle on which the series has
        a branch point. Nothing is fitted to the counts.

        EXAMPLES:

        Theorem 3.8 of [BKKKKNW2019]_::

            sage: from sage_lattice import StepSet
            sage: A = StepSet([-2, -1, 1, 2]).positive_walks(end=2).asymptotics(2); A
            (5 + sqrt(5))*4^n/(10*sqrt(pi*n^3))*(1 - 3*(67 + 8*sqrt(5))/(200*n) + O(1/n^2))

        With a positive drift, the expansion goes on past the pole::

            sage: StepSet({-1: 1, 1: 4}).meanders().asymptotics(2, residue=0)
            3*5^n/4 + 10*sqrt(2)*4^n/(9*sqrt(pi*n^3)) + O(4^n/n^(5/2))

        Coefficients may have any signs. A dominant pole, and behind it two branch points::

            sage: from sage_lattice import AlgebraicSeries
            sage: z, F = QQ["z, F"].gens()
            sage: f = AlgebraicSeries((1 - 3*z)^2*F^2 - (1 - 4*z^2), [1])
            sage: f.asymptotics(2, residue=1, period=2)
            sqrt(5)*3^n/3 + 6*sqrt(2)*2^n/(5*sqrt(pi*n^3)) + O(2^n/n^(5/2))

        A rational series, and a cube root::

            sage: AlgebraicSeries((1 - z - z^2)*F - z).asymptotics()
            sqrt(5)*((1 + sqrt(5))/2)^n/5 - sqrt(5)*((sqrt(5) - 1)/2)^n*(-1)^n/5
            sage: AlgebraicSeries((1 - 9*z)*F^3 - 1, [1]).asymptotics(2)
            9^n/(gamma(1/3)*n^(2/3))*(1 - 1/(9*n) + O(1/n^3))

        Wide sets need balls::

            sage: M = StepSet(range(-20, 21)).meanders()
            sage: M.asymptotics(1)
            Traceback (most recent call last):
            ...
            ValueError: exact constants are refused: their predicted degree 524288 is above the
            limit max_degree=100; pass prec=53 for certified balls
            sage: M.asymptotics(1, prec=30)
            [0.586667317 +/- ...]*41^n/sqrt(n) + O(41^n/n^(3/2))

        TESTS::

            sage: StepSet([-1, 1]).excursions().asymptotics(residue=1)
            0
            sage: StepSet("a/u + b + c*u").meanders().asymptotics()
            Traceback (most recent call last):
            ...
            ValueError: the regime of these walks depends on the sign of the drift P'(1), which
            varies with the symbolic weights; give an end, or substitute numbers for the parameters
            sage: AlgebraicSeries(F - 1 - z^3).asymptotics(), AlgebraicSeries(F).asymptotics()
            (0, 0)
            sage: AlgebraicSeries((1 + z*F^2 - F).change_ring(GF(5)), [1]).asymptotics()
            Traceback (most recent call last):
            ...
            ValueError: asymptotics need real algebraic coefficients, not Finite Field of size 5; ...
        """
        return self._expand(terms, residue, prec, max_degree, period, warns=True)[0]

    def _expand(
        self,
        terms: Any,
        residue: Any,
        prec: Any,
        max_degree: int | None,
        period: Any,
        warns: bool = False,
    ) -> tuple[Any, EquationAnalysis | None]:
        """The expansion, and the analysis of its class if only the equation of that shows it."""
        terms, residue, prec = check_request(terms, residue, prec)
        period = None if period is None else as_integer(period, "the period")
        analysis = self._analysis(max_degree, period)
        expansion = analysis.asymptotics(terms, residue, prec)
        warns = warns and hasattr(expansion, "parts")  # Stirling's formula has no poles
        if warns and expansion.parts.error and (gap := analysis.pole_gap()) and gap < _NEAR_POLE:
            warn(
                f"a pole lies next to the branch point, at the relative distance {gap:.1e}, so the "
                f"expansion serves only from about n = {_SERVING / gap:.0e} on; below that, "
                "count(n), estimate(n) and mean(statistic, n) give the values"
            )
        is_class = residue is not None and self._known_branch()
        if not is_class or not has_cancelled(expansion.parts.error, terms):
            return expansion, None
        whole = self._equation_analysis(max_degree, period or int(self.period()))
        own = whole.of_class(residue, max_degree)
        return own.asymptotics(terms, residue, prec), own

    def singular_expansion(
        self, terms: int = 3, prec: int | None = None, max_degree: int | None = None, index: int = 0
    ) -> Any:
        r"""
        Return the Puiseux expansion of the series at a dominant singularity.

        INPUT:

        - ``terms`` -- (default: 3) the number of nonzero terms
        - ``prec``, ``max_degree`` -- as for :meth:`asymptotics`
        - ``index`` -- (default: 0) the place of the singularity in :meth:`dominant_singularities`;
          for non-negative coefficients the first is the radius of convergence

        OUTPUT: a :class:`~sage_lattice.SingularExpansion`

        EXAMPLES:

        The expansions in the proof of Theorem 3.8 of [BKKKKNW2019]_::

            sage: from sage_lattice import StepSet
            sage: S = StepSet([-2, -1, 1, 2])
            sage: S.positive_walks(end=1).singular_expansion(2)
            (sqrt(5) - 1)/2 - 2*sqrt(5)*(1 - 4*z)^(1/2)/5 + O(1 - 4*z)
            sage: S.positive_walks(end=2).singular_expansion(2).coefficients()
            [-sqrt(5) + 3, -1/5*sqrt(5) - 1]

        TESTS::

            sage: StepSet([1]).walks(end=3).singular_expansion()
            Traceback (most recent call last):
            ...
            ValueError: the series is a polynomial, so it has no singularity
            sage: StepSet([-1, 0, 1]).excursions().singular_expansion(index=1)
            Traceback (most recent call last):
            ...
            ValueError: the index must be below 1, the number of dominant singularities
        """
        terms, _, prec = check_request(terms, None, prec)
        index = as_natural(index, "the index")
        expansion = self._analysis(max_degree, index=index).singular_expansion(terms, prec, index)
        return expansion if prec is None else expansion.in_balls(prec)

    def dominant_singularities(self) -> list[Any]:
        r"""
        Return the singularities of least modulus, in ``QQbar`` or for symbolic weights in ``SR``.

        They come by rising argument from 0 on. A polynomial has none.

        EXAMPLES::

            sage: from sage_lattice import StepSet
            sage: StepSet([-1, 1]).meanders().dominant_singularities()
            [1/2, -1/2]
            sage: StepSet({-1: 1, 1: 2}).meanders().dominant_singularities()
            [1/3]
        """
        return self._analysis().dominant_singularities()

    def growth_rate(self) -> Any:
        r"""
        Return the inverse of the radius of convergence, in ``AA`` or for symbolic weights in ``SR``.

        EXAMPLES::

            sage: from sage_lattice import StepSet
            sage: StepSet({-1: 2, 1: 1}).meanders().growth_rate()
            2*sqrt(2)
            sage: StepSet({-1: 1, 1: 2}).meanders().growth_rate()
            3
        """
        return self._analysis().growth_rate()

    def asymptotic_hypotheses(self) -> list[Any]:
        r"""
        Return the symbolic expressions that the asymptotics assume to be positive.

        They are the parameters, and the weights whose sign does not follow from these. With numbers
        for weights the list is empty, as every hypothesis is checked.

        With symbolic weights, three more conditions must hold, and an error names the one that
        fails.

        - `\tau` has a closed form: the drift vanishes, or `P'(u) = 0` is binomial or quadratic in a
          power of `u`, or has constant coefficients.
        - With a bound, the kernel's small roots have one too: `c = 1`, `d = 1`, `c = d = 2`, or the
          steps are `\{-c, d\}` or `\{-c, 0, d\}`.
        - With a bound and a free end, the drift has the same sign for all positive parameters.

        EXAMPLES::

            sage: from sage_lattice import StepSet
            sage: StepSet("(1 - p)/u + p*u").bridges().asymptotic_hypotheses()
            [p, -p + 1]
            sage: StepSet([-1, 1]).bridges().asymptotic_hypotheses()
            []
        """
        return self._analysis().hypotheses()

    def _proof_asymptotics(self) -> str:
        return self._analysis().proof()

    def _verify_asymptotics(self) -> bool:
        return self._analysis().verify(self.asymptotics, self._counts)

    def plot_asymptotics(self: Any, N: int = 60, terms: int = 3, **options: Any) -> Any:
        r"""
        Return a picture of the counts below the length ``N`` against their asymptotic expansion.

        All is divided by the leading term: the counts are dots, and the sums of the first 1 to
        ``terms`` orders are lines.

        EXAMPLES::

            sage: from sage_lattice import StepSet
            sage: StepSet([-1, 1]).excursions().plot_asymptotics(20, terms=1)
            Graphics object consisting of 2 graphics primitives
        """
        from sage_lattice.output.graphics.plots import plot_asymptotics

        self._require(Level.ALGEBRAIC)
        return plot_asymptotics(self, N, terms, **options)
