r"""
The algebraic level: the minimal polynomial, and the formulas that follow from it
"""

from __future__ import annotations

from typing import Any
from warnings import catch_warnings

from sage.misc.cachefunc import cached_method
from sage.rings.integer_ring import ZZ
from sage.rings.polynomial.polynomial_ring_constructor import PolynomialRing
from sage.rings.rational_field import QQ
from sage.symbolic.ring import SR

from sage_lattice.algebraic.equations.bivariate import by_powers, evaluate
from sage_lattice.algebraic.holonomic.linear_equation import LinearEquation, check_domain
from sage_lattice.algebraic.power_series.branch import Branch
from sage_lattice.algebraic.power_series.diagonals import as_diagonal, diagonal_coefficients
from sage_lattice.algebraic.power_series.function_field import function_field_root
from sage_lattice.algebraic.power_series.lagrangean import LagrangeanScheme, find_scheme
from sage_lattice.formulas.closed_forms import ClosedForm
from sage_lattice.series.methods.holonomic import HolonomicMethods
from sage_lattice.support.arguments import as_natural
from sage_lattice.support.limits import MAX_EQUATION_DEGREE, check_degree
from sage_lattice.support.runtime.caches import cached_on_owner
from sage_lattice.support.types import Expression, Polynomial, Weight
from sage_lattice.support.user_warnings import warn

_CHECKED_TERMS = 10


#: Up to these degrees ``TestSuite`` seeks an equation: for numbers, and for named weights.
_EQUATION_DEGREES = 10, 3
_RECURRENCE_DEGREES = 6, 2


class AlgebraicMethods(HolonomicMethods):
    r"""
    The methods of a series that treat it as an algebraic function.

    They need exact weights in an integral domain. Work is refused at once if
    :meth:`predicted_degree` passes ``max_degree``.

    EXAMPLES::

        sage: from sage_lattice import StepSet
        sage: StepSet([-4, 7]).excursions().minimal_polynomial()
        Traceback (most recent call last):
        ...
        ValueError: the equation is refused: the predicted algebraic degree 330 is above the
        limit 130; pass max_degree=330 to go on
    """

    def predicted_degree(self) -> Any:
        r"""
        Return a bound on the degree in `F` of :meth:`minimal_polynomial`, at almost no cost.

        For a family with simple steps it is `\binom{c + d}{c}`, or `2^c` if they are symmetric.

        EXAMPLES::

            sage: from sage_lattice import StepSet
            sage: StepSet([-3, -1, 2, 4]).meanders().predicted_degree()
            35
        """
        return ZZ(self._predicted_degree())

    def algebraic_series(self, max_degree: int = MAX_EQUATION_DEGREE) -> Any:
        r"""
        Return the generating series as an :class:`~sage_lattice.AlgebraicSeries`.

        EXAMPLES::

            sage: from sage_lattice import StepSet
            sage: StepSet([-1, 0, 1]).excursions().algebraic_series()
            Algebraic series 1 + z + 2*z^2 + 4*z^3 + 9*z^4 + O(z^5) with z^2*F^2 - (1 - z)*F + 1 = 0
        """
        return self._as_algebraic(self.branch(max_degree))

    def minimal_polynomial(self, max_degree: int = MAX_EQUATION_DEGREE) -> Polynomial:
        r"""
        Return the irreducible, primitive polynomial in `(z, F)` that vanishes at the series.

        Over `\QQ` its coefficients are coprime integers, and with symbolic weights they are coprime
        polynomials in the weights.

        INPUT:

        - ``max_degree`` -- the limit on :meth:`predicted_degree`

        ALGORITHM:

        The kernel method writes a family's series in the coefficients of the kernel's factors, which lie
        in a finite algebra over the rational functions of `z`. The characteristic polynomial of
        that element vanishes at the series. Its other irreducible factors are each seen not to.
        A strip has a rational series, by Cramer's rule. Nothing is guessed.

        EXAMPLES::

            sage: from sage_lattice import StepSet
            sage: G = StepSet([-2, -1, 1, 2]).positive_walks(end=1)
            sage: P = G.minimal_polynomial(); P.polynomial(P.parent().gen(1))
            z*F^4 + 2*z*F^3 + (3*z - 1)*F^2 + (2*z - 1)*F + z
            sage: StepSet("a/u + b + c*u").excursions().minimal_polynomial()
            a*c*z^2*F^2 + b*z*F - F + 1
            sage: StepSet([-1, 1]).excursions(ceiling=2).minimal_polynomial()
            2*z^2*F - z^2 - F + 1
        """
        return self.branch(max_degree).polynomial()

    def degree(self) -> int:
        r"""
        Return the degree of the series over the rational functions of `z`.

        EXAMPLES::

            sage: from sage_lattice import AlgebraicSeries
            sage: z, F = QQ['z, F'].gens()
            sage: AlgebraicSeries(F^2 - (1 + z)^2, [1]).degree()
            1
        """
        return self.branch().degree()

    def initial_terms(self) -> list[Weight]:
        r"""
        Return enough terms to tell the series from the other roots of its minimal polynomial.

        EXAMPLES::

            sage: from sage_lattice import AlgebraicSeries
            sage: z, F = QQ['z, F'].gens()
            sage: AlgebraicSeries(F^2 - z^2*(1 - 4*z), [0, -1, 2, 2]).initial_terms()
            [0, -1]
        """
        return self._counts(len(self.branch().prefix))

    def algebraic_function(self, max_degree: int = MAX_EQUATION_DEGREE) -> Any:
        r"""
        Return the series as an element of a Sage algebraic function field over `K(z)`.

        The field is defined by the minimal polynomial, so it is isomorphic to the field that the
        series generates, and identities in it hold for the series. A rational series lies in
        `K(z)` itself. Weights from ``SR``, ``AA`` or ``QQbar`` go to a field that they generate.

        EXAMPLES::

            sage: from sage_lattice import AlgebraicSeries
            sage: z, F = QQ['z, F'].gens()
            sage: C = AlgebraicSeries(1 + z*F^2 - F, [1]).algebraic_function(); C.parent()
            Function field in F defined by z*F^2 - F + 1
            sage: z = C.parent().base_field().gen()
            sage: C.derivative() == C^2 / (1 - 2*z*C)
            True
            sage: AlgebraicSeries((1 - var('z'))*var('F') - 1, [1]).algebraic_function()
            -1/(z - 1)
        """
        return _function(self.branch(max_degree))

    def _degree_reached(self) -> int:
        """A limit on the degree that lets the public methods return a known equation."""
        return self._predicted_degree() if self._known_branch() else MAX_EQUATION_DEGREE

    def _verify_minimal_polynomial(self) -> bool:
        """Substitute terms that were found without the equation."""
        domain, polynomial = self.exact_domain(), self.minimal_polynomial(self._degree_reached())
        rows = by_powers(domain.equation(polynomial))
        height, degree = polynomial.degrees()
        size = height + degree + 4 if domain.names else 2 * (height + degree) + 40
        if not rows or evaluate(rows, rows[0].parent()(self._reference_terms(size)), size):
            raise ArithmeticError(f"the equation fails on the first {size} counts")
        return True

    def _proof_algebraic_function(self) -> str:
        self.branch()
        return (
            "The minimal polynomial is irreducible over K(z), so the function field that it "
            "defines is isomorphic to the field that the series generates."
        )

    def _verify_algebraic_function(self) -> bool:
        """Substitute the terms into the minimal polynomial that Sage finds for the element."""
        size = 2 * len(self.branch().prefix) + 8
        line = PolynomialRing(self.exact_domain().field, "z")
        series, value = line(self._reference_terms(size)).add_bigoh(size), 0
        for coefficient in (
            self.algebraic_function(self._degree_reached()).minimal_polynomial("T").list()[::-1]
        ):
            top, bottom = line(coefficient.numerator()), line(coefficient.denominator())
            value = value * series + top / bottom.add_bigoh(bottom.valuation() + size)
        if value:
            raise ArithmeticError("the terms do not satisfy the equation of the function field")
        return True

    def generating_function(self, max_degree: int = MAX_EQUATION_DEGREE) -> Expression:
        r"""
        Return the series as a symbolic expression in radicals.

        With Sage's principal values, the expression equals the sum of the series for all small
        `z > 0`. It does so for all symbolic weights at which its constants are defined and nonzero.
        Further out, a radicand can pass through 0 or across its cut. With rational weights and a
        degree above 2 the radicals are rewritten to avoid that up to the radius of convergence,
        which is tested at sample points only; a warning names a point where that test fails. In
        all other cases nothing is tested beyond small `z`, so the lack of a warning says nothing.

        Radicals are always found in degree at most 4. In higher degree they are found when the
        field of the series splits into steps of degree at most 4, as far as
        :func:`~sage_lattice.algebraic.nested_radicals.subfields.subfields` sees, and into pure roots. The formulas
        of Cardano and Ferrari serve only for steps that do not split.

        The degree 6 of steps from -2 to 2 gives a square root over Cardano's formula, and the
        degrees 8 and 16 of symmetric steps give square roots and Ferrari's. The search for
        subfields forms at most 130 sets of conjugates, or 28 with symbolic weights; the degree 16
        is the slowest, as it factors a polynomial of degree 120. If it finds none, a
        :class:`NotImplementedError` says so, which is no proof that no radicals exist.

        INPUT:

        - ``max_degree`` -- the largest predicted degree for which the equation is computed

        OUTPUT: an expression in the symbolic variable `z`, which :func:`pretty` writes for a paper

        ALGORITHM:

        Every radical stands for a series that is computed exactly. Its first term is taken out,
        so that the radicand tends to a point of the right half-plane as `z` tends to 0.

        EXAMPLES::

            sage: from sage_lattice import AlgebraicSeries
            sage: z, F, a = var('z, F, a')
            sage: G = AlgebraicSeries(z*F^4 + 2*z*F^3 + (3*z - 1)*F^2 + (2*z - 1)*F + z, [0])
            sage: G.generating_function()
            1/2*sqrt(-(3*z + 2*sqrt(-4*z + 1) - 2)/z) - 1/2
            sage: AlgebraicSeries(F == 1 + a*z*F + z^2*F^2, [1]).generating_function()
            -1/2*(a*z + sqrt((a^2 - 4)*z^2 - 2*a*z + 1) - 1)/z^2

        TESTS::

            sage: AlgebraicSeries(F == z + F^5, [0]).generating_function()
            Traceback (most recent call last):
            ...
            NotImplementedError: no radicals were found: the series has degree 5, and its field has
            a step of degree 5 that was not split into steps of degree at most 4; call
            minimal_polynomial() or algebraic_function()
        """
        expression, _, missed = _radicals(self.branch(max_degree))
        if missed:
            warn(
                f"these radicals equal the series for small z > 0, but not at z = "
                f"{float(missed[0]):.3g}; generating_series() holds in the whole disc",
            )
        return expression

    def _proof_generating_function(self) -> str:
        if self.branch().degree() == 1:
            return "The expression solves the minimal polynomial, which is linear."
        _, reach, missed = _radicals(self.branch())
        text = (
            "The expression solves the minimal polynomial by exact algebra over K(z). Each radical "
            "stands for a series whose first term was computed exactly and taken out, so that its "
            "radicand tends to a point of the right half-plane as z tends to 0, or to that "
            "point turned by a right angle. The principal "
            "values therefore give the sum of the series for all small z > 0."
        )
        if not reach:
            return f"{text} For larger z nothing is proved or tested."
        if missed:
            return (
                f"{text} They do not up to the radius of convergence: a numerical test finds "
                f"another value at z = {float(missed[0]):.3g}."
            )
        return (
            f"{text} Further out nothing is proved; a numerical test at twelve points finds that "
            f"they still do at z = {float(reach):.3g}."
        )

    def _verify_generating_function(self) -> bool:
        """Compare the expression with a partial sum at a tiny z, in floating point."""
        from sage.rings.complex_mpfr import ComplexField

        branch, z = self.branch(), SR.symbol("z")
        with catch_warnings(action="ignore"):
            expression = self.generating_function(self._degree_reached())
        size = len(branch.prefix) + 6
        terms = [SR(branch.domain.from_field(term)) for term in self._reference_terms(size + 1)]
        weights = {
            SR.symbol(name): QQ((7 + 4 * k * k, 5)) for k, name in enumerate(branch.domain.names)
        }
        terms = [term.subs(weights) for term in terms]
        # The point lies so deep in the disc that the tail is below the last term that is kept.
        height = max(len(repr(c)) for c in branch.equation.coefficients())
        depth = 64 + 8 * height + max(int(abs(term.n()) + 1).bit_length() for term in terms)
        field = ComplexField(depth * (size + 12 * max(branch.equation.degrees()) + 12))
        point = field(2) ** -depth
        value = expression.subs(weights).subs({z: point}).n(field.prec())
        partial = sum(term.n(field.prec()) * point**n for n, term in enumerate(terms))
        if not abs(value - partial) < abs(point) ** size:
            raise ArithmeticError("the radicals do not have the value of the series")
        return True

    def _checked_size(self) -> int:
        """A number of terms that goes past those that a formula from the equation takes as given."""
        branch = self.branch()
        first = 0 if branch.equation.is_gen() else branch.valuation()
        return first + len(branch.prefix) + max(_CHECKED_TERMS, 3 * branch.period())

    def _scheme(self) -> LagrangeanScheme | None:
        branch = self.branch()
        return find_scheme(branch.equation, branch.terms)

    def has_lagrangean_scheme(self) -> bool:
        r"""
        Return whether :meth:`lagrangean_scheme` has an answer.

        EXAMPLES::

            sage: from sage_lattice import AlgebraicSeries
            sage: R.<z, F> = QQ[]
            sage: AlgebraicSeries(z*(1 + F)^3 - F, [0]).has_lagrangean_scheme()
            True
        """
        return self._scheme() is not None

    def lagrangean_scheme(self) -> LagrangeanScheme:
        r"""
        Return rational `H` and `\phi` with `H(z^a F) = z \phi(z^a F)`, where `z^a F` has valuation 1.

        This is the algorithm of [BKKKKNW2019]_, Section 3.2. Such an equation exists exactly when
        the minimal polynomial of `z^a F` has degree 1 in `z`; otherwise a :class:`ValueError` says
        that there is none.

        OUTPUT: a :class:`~sage_lattice.algebraic.power_series.lagrangean.LagrangeanScheme`, with `H(x) = x`

        EXAMPLES::

            sage: from sage_lattice import AlgebraicSeries
            sage: R.<z, F> = QQ[]
            sage: AlgebraicSeries(1 + z*F + z^2*F^2 - F, [1]).lagrangean_scheme()
            x = z*phi(x), x = z*F, phi(x) = 1 + x + x^2
            sage: AlgebraicSeries(1 + z*F^3 - F, [1]).lagrangean_scheme()
            Traceback (most recent call last):
            ...
            ValueError: there is no Lagrangean scheme: z is not a rational function of the z^a*F of
            valuation 1; closed_form() and diagonal() need no scheme
        """
        scheme = self._scheme()
        if scheme is None:
            raise ValueError(
                "there is no Lagrangean scheme: z is not a rational function of the z^a*F of "
                "valuation 1; closed_form() and diagonal() need no scheme"
            )
        return scheme

    def _proof_lagrangean_scheme(self) -> str:
        self.lagrangean_scheme()
        return "The scheme is the proved minimal polynomial, written in z^a*F and solved for z."

    def _verify_lagrangean_scheme(self) -> bool:
        scheme, size = self.lagrangean_scheme(), self._checked_size()
        terms = self._reference_terms(size - scheme.exponent())
        ring = scheme.phi().numerator().parent()
        y = ring(terms[1 - scheme.exponent() :]).shift(1)
        above, below = scheme.phi().numerator()(y), scheme.phi().denominator()(y)
        if (y * below - ring(above).shift(1)).truncate(size):
            raise ArithmeticError("the first terms do not satisfy the Lagrangean scheme")
        return True

    def diagonal(self) -> Any:
        r"""
        Return a rational function in `(t, u)` whose coefficient of `t^n u^n` is that of `z^n` here.

        It comes from the minimal polynomial by Furstenberg's theorem; see
        :mod:`sage_lattice.algebraic.power_series.diagonals`. For the diagonal of `(n + a) [z^n] F`, see
        :meth:`LagrangeanScheme.diagonal <sage_lattice.algebraic.power_series.lagrangean.LagrangeanScheme.diagonal>`.

        EXAMPLES::

            sage: from sage_lattice import AlgebraicSeries, diagonal_coefficients
            sage: R.<z, F> = QQ[]
            sage: diagonal_coefficients(AlgebraicSeries(1 + z*F^3 - F, [1]).diagonal(), 6)
            [1, 1, 3, 12, 55, 273]
        """
        branch = self.branch()
        return as_diagonal(branch.equation, branch.terms)

    def _proof_diagonal(self) -> str:
        self.branch()
        return (
            "Furstenberg's theorem gives the rational function from the proved minimal polynomial."
        )

    def _verify_diagonal(self) -> bool:
        size = self._checked_size()
        if diagonal_coefficients(self.diagonal(), size) != self._reference_terms(size):
            raise ArithmeticError("the diagonal does not start with the terms of the series")
        return True

    def _late_valuation(self) -> Any:
        return super()._late_valuation() if self._lack else self.branch().valuation()

    def _closed_form(self) -> ClosedForm:
        return (
            super()._closed_form() if self._lack else self._as_algebraic(self.branch())._formula()
        )

    def _as_algebraic(self, branch: Branch) -> AlgebraicMethods:
        """The one ``AlgebraicSeries`` of the branch, which keeps what is derived from it."""
        return self._make.algebraic_series(branch, self)

    def _checked_branch(self, max_degree: int, what: str, variable: str) -> Branch:
        limit = as_natural(max_degree, "max_degree")
        check_domain(self.exact_domain(), variable)
        check_degree(self._predicted_degree(), limit, what)
        return self.branch(limit)

    def _differential_equation(self, homogeneous: bool, max_degree: int) -> LinearEquation:
        if self._lack:
            return super()._differential_equation(homogeneous, max_degree)
        branch = self._checked_branch(max_degree, "the differential equation", "z")
        return self._as_algebraic(branch)._least_differential_equation(homogeneous)

    def _recurrence(self, max_degree: int, shorten: bool | None) -> LinearEquation:
        if self._lack:
            return super()._recurrence(max_degree, shorten)
        branch = self._checked_branch(max_degree, "the recurrence", "n")
        return self._as_algebraic(branch)._short_recurrence(shorten)

    def _is_quick(self, degrees: tuple[int, int]) -> bool:
        try:
            return self._predicted_degree() <= degrees[bool(self.exact_domain().names)]
        except (ValueError, NotImplementedError):  # there is no equation
            return False

    def _test_minimal_polynomial(self, **options: Any) -> None:
        """Check that the equation vanishes at the counts, and has at most the predicted degree."""
        tester = self._tester(**options)
        if self._is_quick(_EQUATION_DEGREES):
            tester.assertTrue(self._verify_minimal_polynomial())
            tester.assertLessEqual(self.branch().degree(), self.predicted_degree())

    def _test_linear_equations(self, **options: Any) -> None:
        """Check that the counts satisfy the recurrence and the differential equations."""
        if self._is_quick(_RECURRENCE_DEGREES):
            domain, tester = self.exact_domain(), self._tester(**options)
            if not domain.field.characteristic() and "n" not in domain.names:
                tester.assertTrue(
                    self._verify_recurrence() and self._verify_differential_equation()
                )

    @cached_method
    def _formula(self) -> ClosedForm:
        from sage_lattice.formulas.derivations.shortest import series_closed_form

        return series_closed_form(self)

    @cached_method
    def _least_differential_equation(self, homogeneous: bool) -> LinearEquation:
        polynomials, side = self.branch().derivation.differential_equation(homogeneous)
        proof = _finite_dimension(self.branch()) + " No equation of this kind has a lower order."
        return self._make.differential_equation(self, polynomials, side, proof)

    @cached_method
    def _short_recurrence(self, shorten: bool | None) -> LinearEquation:
        derivation = self.branch().derivation
        proof = _finite_dimension(self.branch()) + (
            " Extracting coefficients from this equation, or from exact left multiples of it, "
            "gives the recurrence for large n. Its failures would be the terms of a polynomial "
            "that grows no faster than the series at infinity, and all those indices are "
            "checked. So it holds for every n >= 0."
        )
        polynomials = derivation.recurrence(shorten)
        is_long = shorten is None and derivation.is_left_long
        return self._make.recurrence(self, polynomials, derivation.ring.zero, proof, is_long)


@cached_on_owner
def _radicals(branch: Branch) -> tuple[Expression, Any, list[Any]]:
    """The expression, how far out it was tested, and the points at which it failed."""
    from sage_lattice.algebraic.nested_radicals.branch_cuts import Samples
    from sage_lattice.algebraic.nested_radicals.solve import radical_expression

    expression = radical_expression(branch.equation, branch.terms, branch.domain)
    if branch.domain.field is not QQ or branch.degree() <= 2:
        return expression, 0, []
    samples = Samples(branch.terms)
    return expression, samples.reach, samples.missed(expression)


@cached_on_owner
def _function(branch: Branch) -> Any:
    return function_field_root(branch.equation, "F")


def _finite_dimension(branch: Branch) -> str:
    return (
        f"The series has a proved minimal polynomial of degree {branch.degree()}, so its "
        "derivatives lie in a vector space of that dimension over the rational functions of z. "
        "Exact linear algebra there gives a differential equation: a relation that is found "
        "modulo primes is certified by bounds on its degree and its coefficients."
    )
