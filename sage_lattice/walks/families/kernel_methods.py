r"""
What a family takes straight from its model: tables, pictures, formulas in the roots, and asymptotics
"""

from __future__ import annotations

from collections.abc import Callable
from functools import partial
from typing import Any

from sage.rings.polynomial.laurent_polynomial_ring import LaurentPolynomialRing
from sage.rings.power_series_ring import PowerSeriesRing
from sage.rings.real_arb import RealBallField
from sage.structure.coerce import py_scalar_to_element
from sage.symbolic.ring import SR

from sage_lattice.algebraic.equations.branches import FirstTerms
from sage_lattice.algebraic.error_bounds.sources import ContourCounts
from sage_lattice.algebraic.power_series.analysis import EquationAnalysis
from sage_lattice.algebraic.pretty import pretty
from sage_lattice.algebraic.printing.names import free_names
from sage_lattice.formulas.closed_forms import ClosedForm
from sage_lattice.formulas.derivations.shortest import (
    has_near_ends,
    kernel_allows_terms,
    model_closed_form,
)
from sage_lattice.formulas.root_expressions import root_expression
from sage_lattice.kernel.asymptotics.positive_weights import positive_weight
from sage_lattice.kernel.asymptotics.tilt import MAX_FIELD_DEGREE
from sage_lattice.kernel.counts.direct import check_size
from sage_lattice.kernel.counts.table import by_altitude
from sage_lattice.kernel.models.steps import without_zeros
from sage_lattice.kernel.models.summability import check_finite_components
from sage_lattice.support.arguments import as_natural
from sage_lattice.support.limits import check_memory
from sage_lattice.support.weights import check_commutative, weight_bits
from sage_lattice.walks.families.model_series import ModelSeries


class KernelMethods(ModelSeries):
    r"""
    The methods of a family that need no equation: they read its model, or the roots of its kernel.

    EXAMPLES::

        sage: from sage_lattice import StepSet
        sage: StepSet("a/u + c*u").walks().counts_by_altitude(2)
        [{0: 1}, {-1: a, 1: c}]
    """

    _constraints: Any
    _with: Callable[..., Any]

    def counts_by_altitude(self, N: int) -> list[dict[Any, Any]]:
        r"""
        Return, for each length below `N`, the nonzero total weights by final altitude.

        EXAMPLES::

            sage: from sage_lattice import StepSet
            sage: StepSet([-1, 1]).meanders().counts_by_altitude(4)
            [{0: 1}, {1: 1}, {0: 1, 2: 1}, {1: 2, 3: 1}]
        """
        size, model = as_natural(N, "the number of terms"), self._model
        check_finite_components(model, "counting by final altitude")
        check_size(model, size)
        if model.end is None and not model.is_strip:
            bytes_each = 100 + int(size * weight_bits(model.weights())) // 12
            check_memory(size * size * bytes_each // 2, f"counts by altitude for {size} lengths")
        rows = by_altitude(model, size - 1) if size else ()
        return [nonzero_weights(row) for row in rows]

    def bivariate_series(self, prec: int) -> Any:
        r"""
        Return the series in which `z` marks the length and `u` the final altitude.

        OUTPUT: a power series to `O(z^{prec})` whose coefficients are Laurent polynomials. If a
        weight is named ``z`` or ``u``, that variable is ``z0`` or ``u0``.

        EXAMPLES::

            sage: from sage_lattice import StepSet
            sage: StepSet([-1, 1]).meanders().bivariate_series(4)
            1 + u*z + (1 + u^2)*z^2 + (2*u + u^3)*z^3 + O(z^4)
        """
        check_commutative(self._model.ring, "a power series")
        rows = self.counts_by_altitude(prec)
        weights = [*self._model.weights(), *(w for row in rows for w in row.values())]
        z, u = free_names("z u", self._model.ring, *weights)
        ring = LaurentPolynomialRing(self._model.ring, u)
        return PowerSeriesRing(ring, z)([ring(row) for row in rows], len(rows))

    def _closed_form(self) -> ClosedForm:
        cache = self._model.cache
        if ClosedForm not in cache:
            cache[ClosedForm] = model_closed_form(self._model, self)
        return cache[ClosedForm]

    def _is_searched(self) -> bool:
        return has_near_ends(self._model) and super()._is_searched()

    def _may_be_hypergeometric(self) -> bool:
        is_allowed = kernel_allows_terms(self._model, self.exact_domain())
        return is_allowed and super()._may_be_hypergeometric()

    def root_expression(self, form: str = "factors") -> Any:
        r"""
        Return the generating function as a symbolic expression in `z` and the kernel's roots.

        The variables ``u1``, ``u2``, ... stand for the small roots of the step set, and ``v1``,
        ``v2``, ... for the large ones, in any order. The steps must be finitely many, with at most
        one barrier and no patterns or catastrophes. The final altitude may be marked.

        INPUT:

        - ``form`` -- for walks from `j` to `k` that may touch a barrier at 0, either of:

          - ``"factors"``: `E \sum_{i=0}^{\min(j,k)} h_{j-i}(u) h_{k-i}(1/v)`, where `E` counts the
            excursions and `h` is a complete symmetric polynomial; the walk is cut at its lowest
            points ([BKKKKNW2019]_, Proposition 3.2 and Theorem 4.1)
          - ``"free walks"``: `W_{k-j} - \sum_{i=1}^c X_i W_{k+i}`, where `X_i` counts the walks that
            first cross the barrier at `-i` (Proposition 3.3)

        The series `W_i` of free walks that rise by `i` is the sum of the residues of
        `u^{-i-1} / (1 - zP(u))` at the small roots if `i \leq 0`, and minus that at the large
        roots otherwise.

        EXAMPLES::

            sage: from sage_lattice import StepSet
            sage: S = StepSet({-2: 3, 1: 1, 2: 1})
            sage: S.excursions().root_expression()
            -1/3*u1*u2/z
            sage: S.positive_walks(start=2, end=0).root_expression()
            u1^2 + u1*u2 + u2^2
            sage: S.positive_walks().root_expression()
            1/((1/v1 - 1)*(1/v2 - 1))
            sage: StepSet([-1, 1]).bridges().root_expression().simplify_rational()
            -u1/((u1^2 - 1)*z)

        TESTS::

            sage: S.excursions(ceiling=3).root_expression()
            Traceback (most recent call last):
            ...
            NotImplementedError: an expression in the roots needs finitely many steps, at most one
            barrier, and no patterns or catastrophes; use counts() instead
        """
        match self._constraints.statistics:
            case [("final_altitude", mark)] if not isinstance(mark, str):
                return root_expression(self._with(statistics=())._model, form, mark)
        return root_expression(self._model, form)

    def _best_analysis(self, max_degree: int | None) -> EquationAnalysis:
        from sage_lattice.kernel.asymptotics.analysis import has_kernel_route, singularities

        model = self._model
        if has_kernel_route(model):
            limit = MAX_FIELD_DEGREE if max_degree is None else max_degree
            return _KernelAnalysis(singularities(model), limit)
        if model.is_algebraic and model.steps.is_finite and not model.is_empty:
            for (_, rise), weight in model.steps.terms.items():
                positive_weight(weight, rise)
        return super()._best_analysis(max_degree)

    def plot_walks(self, n: int, columns: int | None = None, **options: Any) -> Any:
        r"""
        Return one picture of all the walks of length ``n``, in rows of ``columns``.

        In all plots, the other ``options`` are those of Sage's ``show``.

        EXAMPLES::

            sage: from sage_lattice import StepSet
            sage: StepSet([-1, 1]).excursions().plot_walks(4)
            Graphics object consisting of 6 graphics primitives
        """
        from sage_lattice.output.graphics.pictures import plot_walks

        return plot_walks(self, n, columns, **options)

    def plot(self, length: int | None = None, columns: int | None = None, **options: Any) -> Any:
        r"""
        Return the picture of :meth:`plot_walks`.

        EXAMPLES::

            sage: from sage_lattice import StepSet
            sage: StepSet([-1, 1]).excursions().plot(4)
            Graphics object consisting of 6 graphics primitives
        """
        if length is None:
            raise TypeError(
                "a picture needs a length; call plot(6) for all the walks of that length, or "
                "random_element(60).plot() for one"
            )
        return self.plot_walks(length, columns, **options)

    def plot_counts(self, n: int, **options: Any) -> Any:
        r"""
        Return the lattice up to the length ``n``, with the total weight of the walks to each point.

        The walks obey all the family's constraints but its end, whose points are red.

        EXAMPLES::

            sage: from sage_lattice import StepSet
            sage: StepSet([-1, 1]).excursions().plot_counts(2)
            Graphics object consisting of 7 graphics primitives
        """
        from sage_lattice.output.graphics.pictures import plot_counts

        return plot_counts(self, n, **options)


def nonzero_weights(weights: dict[int, Any]) -> dict[Any, Any]:
    r"""
    Return a dict of weights with its keys sorted, and without its zeros.

    EXAMPLES::

        sage: from sage_lattice.walks.families.kernel_methods import nonzero_weights
        sage: nonzero_weights({2: 5, 1: 0, 0: x*(x + 1)})
        {0: x^2 + x, 2: 5}
    """
    pairs = without_zeros(weights).items()
    return {py_scalar_to_element(key): w.expand() if w.parent() is SR else w for key, w in pairs}


class _KernelAnalysis(EquationAnalysis):
    """The analysis that never seeks the equation, with a limit on the degree of the exact constants."""

    def __init__(self, singularities: Any, max_degree: int) -> None:
        self.singularities, self.max_degree = singularities, max_degree

    def asymptotics(self, terms: int, residue: int | None, prec: int | None) -> Any:
        return self.singularities.asymptotics(terms, residue, prec, self.max_degree)

    def singular_expansion(self, terms: int, prec: int | None, index: int) -> Any:
        return self.singularities.singular_expansion(terms, prec, self.max_degree)

    def dominant_singularities(self) -> list[Any]:
        return self.singularities.dominant()

    def growth_rate(self) -> Any:
        return self.singularities.growth_rate()

    def certified_counts(self, counts: FirstTerms, count: Callable[[int], Any]) -> Any:
        from sage_lattice.kernel.asymptotics.continuation import KernelContinuation

        analysis = self.singularities
        if "certified counts" not in analysis.cache:
            continuation = KernelContinuation(analysis)
            analysis.cache["certified counts"] = ContourCounts(
                continuation, analysis.period, counts, count
            )
        return analysis.cache["certified counts"]

    def pole_gap(self) -> float | None:
        analysis, steps = self.singularities, self.singularities.steps
        if analysis.is_free or analysis.model.end is not None or steps.is_symbolic:
            return None
        if not steps.drift_sign:
            return None
        balls = RealBallField(1024)
        return float((balls(steps.total) / balls(steps.growth)).log())

    def hypotheses(self) -> list[Any]:
        return [] if self.singularities.is_free else self.singularities.steps.hypotheses

    def proof(self) -> str:
        analysis = self.singularities
        if analysis.is_free:
            return "The walks are free, so their total weight is exactly P(1)^n."
        circle = "rho = 1/P(tau), where tau is the positive root of P'"
        if analysis.period > 1:
            circle += f", and its products with the roots of unity of order {analysis.period}"
        pole = " The drift leads away from the bound, so a simple pole at 1/P(1) comes first."
        premise = "The weights are positive, so"
        if assumed := ", ".join(f"{pretty(each).text()} > 0" for each in self.hypotheses()):
            premise = f"Assume {assumed}. Then the weights are positive, and"
        return (
            f"{premise} by the theorems of Banderier and Flajolet the series "
            f"continues analytically past its branch points of least modulus: {circle}."
            f"{pole if analysis.has_pole else ''} There the two principal roots of the kernel have "
            "a square-root expansion and the factor with the other small roots is analytic; that "
            "factor is chosen with certified enclosures of the roots. The kernel method's formula "
            "is evaluated on these expansions, and the transfer theorems of singularity analysis "
            "give the terms and the error."
        )

    def verify(self, asymptotics: Callable[..., Any], counts: FirstTerms) -> bool:
        from sage_lattice.algebraic.asymptotics.numerical_check import check_against_counts

        if self.singularities.steps.is_symbolic:
            raise ValueError("the check is numerical; substitute numbers for the parameters")
        if self.singularities.fits(self.singularities.model.floor is not None, self.max_degree):
            check_against_counts(asymptotics, counts)  # exact constants take another route
        return check_against_counts(partial(asymptotics, prec=300), counts)
