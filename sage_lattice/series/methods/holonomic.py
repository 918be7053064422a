r"""
The holonomic level: recurrences, differential equations and closed forms
"""

from __future__ import annotations

from contextlib import suppress
from typing import Any

from sage.misc.cachefunc import cached_method
from sage.rings.infinity import Infinity
from sage.rings.rational_field import QQ

from sage_lattice.algebraic.equations.weight_fields import Domain
from sage_lattice.algebraic.holonomic.closure import euler_equation
from sage_lattice.algebraic.holonomic.euler_operators import EulerEquation
from sage_lattice.algebraic.holonomic.linear_equation import LinearEquation, check_domain
from sage_lattice.algebraic.relations.coefficient_rings import CoefficientRing
from sage_lattice.formulas.closed_forms import ClosedForm
from sage_lattice.formulas.lifting import DomainLift
from sage_lattice.series.methods.terms import TermMethods
from sage_lattice.support.arguments import as_flag, as_natural
from sage_lattice.support.levels import Level
from sage_lattice.support.limits import MAX_DIFFERENTIAL_DEGREE
from sage_lattice.support.weights import is_exactly_zero, is_inexact

_CHECKED_TERMS = 10
#: A check looks this far for the first term that is not zero.
_MAX_ZEROS = 256
#: Up to these, for rational weights and for others, hypergeometric terms are sought.
_SEARCHED_DEGREES = MAX_DIFFERENTIAL_DEGREE, 9
#: An equation within these degrees, and with so many terms, gives its recurrence at once.
_QUICK_DEGREES, _QUICK_TERMS = (4, 2), 100

_CLOSURE = (
    "The series is made from solutions of given or proved linear equations. These put its shifts, "
    "or its derivatives, in a space of finite dimension over the rational functions, where exact "
    "linear algebra finds a relation. The indices at which a denominator vanishes are checked on "
    "the terms. So the recurrence holds for every n >= 0."
)


class HolonomicMethods(TermMethods):
    r"""
    The methods of a series that treat it as a holonomic one.

    The equations need exact weights of characteristic 0. Work is refused at once if the predicted
    degree of the algebraic equation passes ``max_degree``.

    EXAMPLES::

        sage: from sage_lattice import StepSet
        sage: StepSet([-4, 5]).excursions().recurrence()
        Traceback (most recent call last):
        ...
        ValueError: the recurrence is refused: the predicted algebraic degree 126 is above the
        limit 36; pass max_degree=126 to go on
    """

    def differential_equation(
        self, homogeneous: bool = True, max_degree: int = MAX_DIFFERENTIAL_DEGREE
    ) -> LinearEquation:
        r"""
        Return a linear differential equation for the series, of the least order if that is algebraic.

        INPUT:

        - ``homogeneous`` -- if ``False``, the equation may have a polynomial right-hand side,
          which usually saves one order
        - ``max_degree`` -- the limit on the predicted algebraic degree

        ALGORITHM:

        The derivatives of an algebraic series lie in a vector space of finite dimension over the
        rational functions. The equation is the first linear relation between them there.

        EXAMPLES:

        The equation of Section 3.1 of [BKKKKNW2019]_::

            sage: from sage_lattice import StepSet
            sage: G = StepSet([-2, -1, 1, 2]).positive_walks(end=1)
            sage: G.differential_equation(homogeneous=False)
            z*(1 - 4*z)*(1 + 6*z)*(4 + 9*z)*F''(z) + 2*(3 - z - 66*z^2 - 162*z^3)*F'(z) - 12*(1
            + z)*F(z) = 6 + 6*z, with F(z) = z + O(z^2)
            sage: G.differential_equation().order()
            3
        """
        return self._differential_equation(as_flag(homogeneous, "homogeneous"), max_degree)

    def _differential_equation(self, homogeneous: bool, max_degree: int) -> LinearEquation:
        equation = self._euler_equation(homogeneous, max_degree, self.exact_domain())
        proof = (
            f"{self._recurrence(max_degree, None).proof()} Multiplying the recurrence by z^n and "
            "summing over n gives the differential equation. Its order need not be the least."
        )
        return self._make.differential_equation(self, *equation.in_derivatives(), proof)

    def _euler_equation(self, homogeneous: bool, max_degree: int, domain: Domain) -> EulerEquation:
        """The differential equation that the recurrence gives, over a field that holds the terms."""
        recurrence = self._recurrence(max_degree, None).coefficients_over(domain)
        terms = list(map(domain.to_field, self._counts(len(recurrence) - 1)))
        equation = euler_equation(CoefficientRing(domain.field), recurrence, terms)
        return equation.without(-1) if homogeneous and equation.side else equation

    def recurrence(
        self, max_degree: int = MAX_DIFFERENTIAL_DEGREE, shorten: bool | None = None
    ) -> LinearEquation:
        r"""
        Return a linear recurrence that the counts satisfy for every length `n \geq 0`.

        INPUT:

        - ``max_degree`` -- the limit on the predicted algebraic degree
        - ``shorten`` -- whether to lower the order at the price of a higher degree; by default
          this is done unless it saves only one order, or is predicted to be slow. In that last case
          the printed result says so

        ALGORITHM:

        Coefficients are extracted from the inhomogeneous differential equation, and from the left
        multiples of it that have no apparent singularities. The order is then usually the least.
        A rational series gets constant coefficients.

        EXAMPLES:

        The recurrence of Section 3.1 of [BKKKKNW2019]_::

            sage: from sage_lattice import StepSet
            sage: StepSet([-2, -1, 1, 2]).positive_walks(end=1).recurrence()
            2*(n + 3)*(2*n + 7)*a(n + 3) + (17*n^2 + 49*n + 18)*a(n + 2) - 6*(13*n^2 + 35*n
            + 24)*a(n + 1) - 108*n*(2*n + 1)*a(n) = 0, with a(0) = 0, a(1) = 1, a(2) = 1

        Weights may be symbolic::

            sage: StepSet("a/u + b + c*u").excursions().recurrence()
            (n + 4)*f(n + 2) - b*(2*n + 5)*f(n + 1) + (b^2 - 4*a*c)*(n + 1)*f(n) = 0,
            with f(0) = 1, f(1) = b
        """
        flag = None if shorten is None else as_flag(shorten, "shorten")
        return self._recurrence(max_degree, flag)

    def _recurrence(self, max_degree: int, shorten: bool | None) -> LinearEquation:
        return self._recurrence_of_operator(as_natural(max_degree, "max_degree"))

    @cached_method
    def _recurrence_of_operator(self, max_degree: int) -> LinearEquation:
        self._require(Level.HOLONOMIC)
        check_domain(self.exact_domain(), "n")
        ring = CoefficientRing(self.exact_domain().field)
        polynomials = ring.without_constant_factor(self._shift_operator(max_degree))
        return self._make.recurrence(self, polynomials, ring.zero, _CLOSURE)

    def _linear_limit(self) -> int:
        """The limit on the degree, which no longer matters once the equation is known."""
        branch = self._known_branch()
        known = branch is not None and branch.has_linear_equation
        return self._predicted_degree() if known else MAX_DIFFERENTIAL_DEGREE

    def _proof_differential_equation(self) -> str:
        return self.differential_equation(max_degree=self._linear_limit()).proof()

    def _proof_recurrence(self) -> str:
        return self.recurrence(self._linear_limit()).proof()

    def _holds_for_counts(self, equation: LinearEquation) -> bool:
        return equation.check_terms(self._reference_terms(equation.checked_length))

    def _verify_differential_equation(self) -> bool:
        limit = self._linear_limit()
        return all(
            self._holds_for_counts(self.differential_equation(h, limit)) for h in (True, False)
        )

    def _verify_recurrence(self) -> bool:
        return self._holds_for_counts(self.recurrence(self._linear_limit()))

    def closed_form(self) -> ClosedForm:
        r"""
        Return the counts as an explicit finite nested sum of binomials.

        A sum of hypergeometric terms on each residue class is found within these bounds.

        - A term is a polynomial times `c^n` times powers of `\Gamma(n + \alpha)`, with each `\alpha`
          rational, as it is for an algebraic series. As they are read from the recurrence, the
          degree and each `|\alpha|` are at most 200. Unless the terms are quotients of factorials,
          there are at most 3,000 choices for the powers of the `\Gamma(tn + \alpha)`, for some `t`.
        - The rate `c` has a degree up to 16 over the field of the weights, or differs from a
          conjugate by a root of unity. Conjugate rates are written together: two as a Lucas
          sequence, more as a binomial sum.
        - The weights are exact, of characteristic 0, and none is named `n`. The predicted degree of
          each algebraic operand is at most 36, or 9 unless the weights are rational. For plain steps
          both ends lie within 50 units of the floor. A family with classical steps and at most one
          barrier is searched if the nonzero critical values of its steps have a common power. A
          total that has a formula in free walks is searched up to the degree 6.
        - A section takes the formula of the whole series. It is searched itself if it starts by the
          index 200, and its stride is at most 4 times one that divides the period.
        - Counted in its step, the recurrence has an order up to 200, and the formula has at most
          1,000 classes for each of these steps. No singular index is past 1,000.
        - A recurrence that would be slow to prove, or to split into classes, is first guessed from
          192 terms of each class, which show one of order up to 24 with some 100 coefficients. Named
          weights get at most 96 terms, and a period over 52 fewer. Such a split is also left out if a
          solution with a half-integer exponent is not hypergeometric.

        A :class:`ValueError` refuses a formula that would need the symmetric functions of over 30
        roots, a polynomial of over 100 terms, or an equation of predicted degree over 20. It also
        refuses an end more than `10^4` units from the barrier.

        OUTPUT: a :class:`~sage_lattice.formulas.closed_forms.ClosedForm`; call it with a length,
        typeset it with ``latex``, convert it with ``SR``, or export it

        ALGORITHM:

        With at most one barrier, the kernel method gives the generating function as a symmetric
        polynomial in the small roots or in the large ones, and Lagrange inversion gives the
        coefficients of their power sums. Steps from -2 to 2 have a rational parameter besides, and
        steps from -1 to 1 the reflection principle. With no barrier, the total of the area or of a
        short word is a combination of free walks. Every other series goes through its
        proved minimal polynomial: by Lagrange inversion, by partial fractions and Hermite
        reduction or the Catalan numbers if it is made of square roots, or by the formula of
        Flajolet and Soria. Every way is an identity of formal power series, and a linear
        combination also adds up the formulas of its parts. The proved
        recurrence is searched for a sum of hypergeometric terms on each residue class.
        Of all that apply, the one with the fewest nested sums is returned, and among these the
        shortest, where alternating signs count as length. A shorter one may exist.

        EXAMPLES:

        Basketball walks need one sum, as in [BKKKKNW2019]_, Propositions 3.5 to 3.7::

            sage: from sage_lattice import StepSet
            sage: formula = StepSet([-2, -1, 1, 2]).positive_walks(end=1).closed_form()
            sage: formula
            a(n) = 1/n*sum(binomial(n, k)*binomial(n, 2*n - 3*k - 1), k = 0..n) for n >= 1
            a(0) = 0
            sage: formula(7)
            213

        Weights may lie in any commutative ring::

            sage: R.<p, q, r> = ZZ[]
            sage: StepSet({-1: q, 0: r, 1: p}).excursions().closed_form()(4)
            2*p^2*q^2 + 6*p*q*r^2 + r^4
        """
        return self._shortest_form()

    @cached_method
    def _shortest_form(self) -> ClosedForm:
        try:
            form = self._closed_form()
        except ValueError:
            if (found := self._term_sum()) is None:
                raise
            return found
        if form.is_one_term() or (found := self._term_sum()) is None:
            return form
        return min(form, found, key=ClosedForm.cost)

    @cached_method
    def _term_sum(self) -> ClosedForm | None:
        """The formula in hypergeometric terms, if there is one and the recurrence is within reach."""
        from sage_lattice.formulas.derivations.term_sums import term_sum

        if self.lack(Level.HOLONOMIC) or "n" in self.exact_domain().names:
            return None
        domain, found = self.exact_domain(), None
        # A guess gives named weights a value, which may be a pole.
        with suppress(ValueError, NotImplementedError, ZeroDivisionError):
            if self._is_searched() and self._may_be_hypergeometric():
                recurrence = self._searched_recurrence().coefficients_over(domain)
                found = term_sum(CoefficientRing(domain.field), recurrence, self._field_terms)
        if found is None:
            return None
        lift = DomainLift(domain, self.base_ring())
        return ClosedForm(self, lift, found[0], [found[1]], self._field_terms)

    def _is_searched(self) -> bool:
        """Whether the terms and the recurrence are within reach of the search for a sum of terms."""
        limit = _SEARCHED_DEGREES[self.exact_domain().field is not QQ]
        return bool(self._lack) or self._predicted_degree() <= limit

    def _may_be_hypergeometric(self) -> bool:
        """False if a test that costs less than the recurrence rules out hypergeometric terms."""
        from sage_lattice.formulas.derivations.term_sums import seems_term_sum

        if self._lack:
            return True
        if branch := self._known_branch():
            is_low = branch.degree() <= _QUICK_DEGREES[branch.domain.field is not QQ]
            if is_low and branch.equation.number_of_terms() <= _QUICK_TERMS:
                return True
        return seems_term_sum(self._field_terms, int(self.period()))

    def _searched_recurrence(self) -> LinearEquation:
        return self._recurrence(MAX_DIFFERENTIAL_DEGREE, None)

    def _proof_closed_form(self) -> str:
        proof = self.closed_form().proof()
        if any(map(is_inexact, self._counts(_CHECKED_TERMS))):
            return (
                f"{proof} That holds for exact weights; these are inexact, and values are rounded."
            )
        return proof

    def _verify_closed_form(self) -> bool:
        """Go past the values that the formula lists, and past the zeros before the first walk."""
        form = self.closed_form()
        size = _CHECKED_TERMS + form._period * len(form._initial)
        while size < _MAX_ZEROS and all(map(is_exactly_zero, self._counts(size))):
            size *= 2
        places = (n for n, term in enumerate(self._counts(size)) if not is_exactly_zero(term))
        first = max(next(places, 0), form._period * len(form._initial))
        return form.verify(max(_CHECKED_TERMS, first + 3 * form._period + 1))

    def _closed_form(self) -> ClosedForm:
        return self._recurrence(MAX_DIFFERENTIAL_DEGREE, None).closed_form()

    def valuation(self) -> Any:
        r"""
        Return the index of the first nonzero coefficient, which is infinite for the zero series.

        EXAMPLES::

            sage: from sage_lattice import AlgebraicSeries
            sage: z, F = QQ['z, F'].gens()
            sage: AlgebraicSeries(z^7 + F^2 - F, [0]).valuation()
            7
        """
        places = (n for n, term in enumerate(self._counts(16)) if not is_exactly_zero(term))
        return self._late_valuation() if (first := next(places, None)) is None else first

    def _late_valuation(self) -> Any:
        """If all the initial values of a recurrence are zero, then so are all the terms."""
        terms = self._field_terms(len(self.recurrence().initial_values()))
        return next((n for n, term in enumerate(terms) if term), Infinity)

    def export(
        self: Any, system: str, equation: str = "recurrence", max_degree: int | None = None
    ) -> str:
        r"""
        Return an equation as input for ``"maple"`` (gfun), ``"mathematica"`` or ``"pari"``.

        The ``equation`` is ``"recurrence"``, ``"differential"`` or ``"algebraic"``.

        Maple's forms are those of gfun. For PARI, a recurrence defines the function ``terms(N)``,
        and a differential equation defines ``residual(f)``. A weight whose name the other system
        reserves is renamed, with a comment.

        EXAMPLES::

            sage: from sage_lattice import StepSet
            sage: M = StepSet([-1, 0, 1]).excursions()
            sage: print(M.export("maple", "algebraic"))
            algeq := z^2*F^2 + z*F - F + 1;
            sage: pari(M.export("pari"))(8)
            [1, 1, 2, 4, 9, 21, 51, 127]
        """
        from sage_lattice.algebraic.equations.exports import check_system, export_polynomial

        check_system(system)
        limit = {} if max_degree is None else {"max_degree": max_degree}
        if equation in ("algebraic", "minimal_polynomial"):
            return export_polynomial(self.minimal_polynomial(**limit), system)
        if equation in ("differential", "differential_equation"):
            return self.differential_equation(**limit).export(system)
        if equation == "recurrence":
            return self.recurrence(**limit).export(system)
        raise ValueError(
            f"the equation must be one of algebraic, differential, recurrence, not {equation!r}"
        )
