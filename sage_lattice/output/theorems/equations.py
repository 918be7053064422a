r"""
The algebraic equation of a report, its radicals, its differential equation and its recurrence
"""

from __future__ import annotations

from collections.abc import Iterable
from contextlib import suppress
from typing import Any

from sage.rings.polynomial.laurent_polynomial_ring import LaurentPolynomialRing

from sage_lattice.algebraic.equations.bivariate import by_powers
from sage_lattice.algebraic.nested_radicals.readability import why_not_printed
from sage_lattice.algebraic.pretty import equation, pretty
from sage_lattice.output.descriptions import GivenLinearEquation
from sage_lattice.output.exact import exact_text
from sage_lattice.output.markup import Block, joined
from sage_lattice.output.notation import counted, displayed, factored, first_terms, is_short
from sage_lattice.output.theorems import systems
from sage_lattice.output.theorems.elimination import Elimination
from sage_lattice.output.theorems.setting import Setting
from sage_lattice.output.theorems.subject import Subject, Theorem
from sage_lattice.support.types import Polynomial

_SHORT = 160
#: Up to this degree and these characters, a system is shorter than the way through the roots.
_PLAIN_DEGREE, _PLAIN_SYSTEM = 10, 200

_SLOW_CERTIFICATE = (
    "The comment in the last line writes a certificate for PARI/GP, if that stays within its limit of "
    "size; it is slow, and was not tried."
)
_CERTIFICATE = (
    "which the lines at the end write: a script for PARI/GP that builds the system of these walks by "
    "itself, and checks the equation exactly."
)
#: What is said of a certificate that was written, by the outcome of its run.
_RUNS = {
    "written": "It was not run for this report, and must print [%proved].",
    "proved": "That check was run for this report, and printed [%proved].",
}
_REFUSED = (
    "Warning: the certificate for PARI/GP, which the lines at the end write, was run and did not "
    "print [%proved]. Run it to see why, before you cite this equation."
)


def minimal_polynomial(subject: Subject) -> Theorem:
    r"""
    Return the algebraic equation, with the first terms that single the series out.

    EXAMPLES::

        sage: from sage_lattice import StepSet
        sage: from sage_lattice.output.theorems.subject import Subject
        sage: from sage_lattice.output.theorems.equations import minimal_polynomial
        sage: minimal_polynomial(Subject(StepSet([-1, 0, 1]).excursions())).statement[1][0]
        'z^2*F^2 - (1 - z)*F + 1 = 0'
    """
    limit = subject.options.max_degree
    polynomial, call = subject.call("minimal_polynomial", max_degree=limit)
    degree = polynomial.degrees()[1]
    kind = "rational" if degree == 1 else f"algebraic of degree `{degree}`"
    statement: list[Block] = [
        subject.say(f"The series `F(z)` is {kind}. Its minimal equation is"),
        subject.show("$stated", ".", "equation", stated=equation(polynomial)),
    ]
    if degree > 1:
        sentence = "It is the only power series solution with `F(z) = $start`."
        statement.append(subject.say(sentence, start=_start(subject)))
    values = {"text": exact_text(polynomial), "coefficients": _table(by_powers(polynomial))}
    summary = f"The series `F(z)` is {kind}."
    return Theorem(statement, lambda: _proof(subject, degree), values, [call], summary)


def _start(subject: Subject) -> Any:
    """The first terms, at least as many as fix a solution of the minimal equation."""
    branch = subject.series.branch()
    least = branch.valuation() + (2 if subject.notation.names else 3)
    return first_terms(subject.series.counts(max(len(branch.prefix), min(least, 12))))


def _proof(subject: Subject, degree: int) -> list[Block]:
    """The shortest route that fits a page, and otherwise the certificate."""
    blocks = _from_the_system(subject, degree) or _without_a_system(subject, degree)
    is_complete, run = bool(blocks), _RUNS.get(subject.certificate)
    if not is_complete:
        reason = "No system of equations that fits a page is at hand"
        if "system" in subject.labels:
            reason = "The elimination from (#system) is too long for a page"
        blocks = [f"{reason}, so this page alone does not prove the equation."]
        blocks.append(
            f"Its proof is the certificate, {_CERTIFICATE} {run}"
            if run
            else "It rests on the package's exact elimination by the vectorial kernel method "
            "[@ABBG2020]."
        )
        blocks += [_SLOW_CERTIFICATE] * (subject.certificate == "slow")
    if degree > 1:
        stated = subject.cited("equation", "the minimal equation")
        order = len(subject.series.branch().prefix) - 1
        size = f"has the order `{order}` in `z`" if order else "is nonzero for `z = 0`"
        fixed = f"its terms up to `z^{order}` determine" if order else "`F(0)` determines"
        sentence = (
            f"At this solution the derivative of {stated} with respect to `F` {size}, so by Hensel's "
            f"lemma {fixed} it."
        )
        blocks.append(subject.say(sentence))
    if is_complete and run and subject.about.family:
        blocks.append(f"A second proof is the certificate, {_CERTIFICATE} {run}")
    return joined(blocks + [_REFUSED] * (subject.certificate == "refused"))


def _from_the_system(subject: Subject, degree: int) -> list[Block]:
    """The elimination. A plain family has the kernel's roots too, and needs a short system."""
    with suppress(ValueError, TypeError, NotImplementedError):
        if "system" in subject.labels:
            return Elimination(subject, subject.series.decomposition()).proof()
        rank = _rank(subject)
        if "series" in subject.labels and not (rank and subject.forecast.degree > _PLAIN_DEGREE):
            system = subject.series.decomposition()
            has_rival = rank == 1 or _has_one_factor(subject, rank, degree)
            if systems.fits(system) and not (
                has_rival and systems.length(system.unreduced()) > _PLAIN_SYSTEM
            ):
                cuts = systems.theorem(subject)
                return [*cuts.statement, *cuts.proof(), *Elimination(subject, system).proof()]
    return []


def _without_a_system(subject: Subject, degree: int) -> list[Block]:
    """A polynomial from the definition or the kernel's roots, and its factor; or nothing."""
    stated, rank = subject.cited("equation", "the minimal equation"), _rank(subject)
    if rank == 1:
        series = subject.cited("series", "the kernel method")
        taken = "its section " * subject.is_section or "it "
        return [f"By {series} the series is rational, and {stated} has {taken}in lowest terms."]
    if subject.about.is_given:
        return [f"Up to a constant factor, {stated} is (#given), which is irreducible."]
    if rank is None and subject.about.family:
        return []
    sentences = [_vanishing_polynomial(subject, rank)]
    if subject.is_section:
        stride, first = subject.stride, subject.first
        if subject.is_periodic:
            sentences.append(
                f"Substituting `W(z) = z^{first}*F(z^{stride})` gives a polynomial for `F`."
            )
        else:
            sentences.append(
                f"The terms of one residue class modulo `{stride}` form a linear combination of the "
                f"series `W(zeta*z)` with `zeta^{stride} = 1`, so resultants give a polynomial for `F`."
            )
    if _has_one_factor(subject, rank, degree):
        sentences.append(f"It is irreducible, and clearing its denominators gives {stated}.")
    else:
        sentences.append(
            f"Its only irreducible factor that vanishes at `F(z)` is that of {stated}. The other "
            "factors, and the terms that rule them out, are not displayed."
        )
    return [subject.say(" ".join(sentences))]


def _has_one_factor(subject: Subject, rank: int | None, degree: int) -> bool:
    """Whether the conjugates from the kernel's roots give the minimal equation with no factoring."""
    return rank == degree and (subject.is_periodic or not subject.is_section)


def _rank(subject: Subject) -> int | None:
    """The number of conjugates that the kernel method gives, where the proof can count them."""
    if (model := subject.about.family_model) is None or not model.is_plain:
        return None
    if model.is_rational or not model.is_two_sided:
        return 1
    return kernel.choices if (kernel := Setting(subject)).has_roots else None


def _vanishing_polynomial(subject: Subject, rank: int | None) -> str:
    """Why some polynomial vanishes at the series, before a section is taken."""
    whole, letter = subject.about.whole, subject.whole
    if whole.is_given:
        return f"The polynomial in (#given) vanishes at `{letter}(z)` by definition."
    if isinstance(whole.meaning, GivenLinearEquation):
        return whole.series.proof("minimal_polynomial")
    if rank is None:
        return (
            f"Eliminating the operands of `{letter}(z)` from their own equations, by resultants, "
            "gives a polynomial that vanishes at it."
        )
    series = subject.cited("series", "the kernel method")
    kernel = Setting(subject)
    c, d = kernel.law.c, kernel.law.d
    if c == 1:
        choice = (
            f"the small root. Put each of the {counted(rank, 'root')} of the kernel in its place."
        )
    else:
        choice = "the small roots, and is symmetric in them. Put in their place " + (
            "one root from each pair, as the roots of this kernel come in pairs `u, 1/u`."
            if kernel.is_symmetric
            else f"any `{c}` of the `{c + d}` roots of the kernel."
        )
    return (
        f"By {series}, `{letter}(z)` is a rational function of `z` and {choice} The symmetric "
        f"functions of the `{rank}` values so obtained are rational in `z`. So these values are "
        f"the roots of a polynomial of degree `{rank}` over the rational functions of `z`."
    )


def generating_function(subject: Subject) -> Theorem:
    r"""
    Return the series in radicals, unless they are of no use to a reader.

    EXAMPLES::

        sage: from sage_lattice import StepSet
        sage: from sage_lattice.output.theorems.subject import Subject
        sage: from sage_lattice.output.theorems.equations import generating_function
        sage: generating_function(Subject(StepSet([-1, 1]).excursions())).statement[1][0]
        'F(z) = (1 - sqrt(1 - 4*z^2))/(2*z^2)'
    """
    limit = subject.options.max_degree
    expression, call = subject.call("generating_function", max_degree=limit)
    values = {"text": exact_text(expression)}
    polynomial = subject.series.minimal_polynomial(subject.forecast.degree)
    degree = polynomial.degrees()[1]
    if limit is None and (reason := why_not_printed(expression)):
        return Theorem(
            [], list, values, [], reason=f"{reason}; call generating_function() for them"
        )
    where = "For small `z > 0`, and with the principal value of each root,"
    if subject.notation.names and degree > 1:
        where += " wherever the constants in it are defined and nonzero,"
    statement: list[Block] = [
        subject.say("The generating function is" if degree == 1 else where),
        subject.show("F(z) = $value", value=expression),
    ]
    stated = subject.cited("equation", "the minimal equation of `F`")

    def proof() -> list[Block]:
        if degree == 1:
            return [subject.say(f"This solves {stated}, which is linear.")]
        values = {"start": _start(subject)}
        sentence = f"Substitution shows that the right side solves {stated}. "
        if degree == 2:
            low, middle, high = by_powers(polynomial)
            values["discriminant"] = factored(middle**2 - 4 * low * high)
            if is_short(values["discriminant"], _SHORT // 2):
                sentence = (
                    f"The right side is one of the two solutions of {stated}, which is quadratic "
                    "with the discriminant `$discriminant`. "
                )
        sentence += (
            "Expanded at `z = 0` by the binomial series, it is a power series that starts with "
            "`$start`, and `F(z)` is the only such solution."
        )
        return [subject.say(sentence, **values)]

    return Theorem(statement, proof, values, [call])


def differential_equation(subject: Subject) -> Theorem:
    r"""
    Return the linear differential equation of least order.

    EXAMPLES::

        sage: from sage_lattice import StepSet
        sage: from sage_lattice.output.theorems.subject import Subject
        sage: from sage_lattice.output.theorems.equations import differential_equation
        sage: differential_equation(Subject(StepSet([-1, 1]).bridges())).values["order"]
        1
    """
    linear, call = subject.call("differential_equation", max_degree=subject.options.max_degree)
    order = linear.order()
    summary = (
        f"The series `F(z)` solves a homogeneous linear differential equation of order `{order}`"
    )
    statement: list[Block] = [
        subject.say(f"{summary}, and none of a lower order:"),
        *_linear(subject, linear),
    ]
    derivatives = ["F", *(f"diff(F, {i})" for i in range(1, order + 1))]
    listed = ", ".join(derivatives if order <= 3 else [*derivatives[:2], "...", derivatives[-1]])
    proof = (
        f"{_derivatives(subject)} In these terms the first linear relation between `{listed}` over "
        "the rational functions is the stated one."
    )
    return Theorem(statement, lambda: [subject.say(proof)], _values(linear), [call], f"{summary}.")


def _derivatives(subject: Subject) -> str:
    degree = subject.series.branch().degree()
    if degree == 1:
        return "The series `F` and all its derivatives are rational functions of `z`."
    stated = subject.cited("equation", "the minimal equation of `F`")
    return (
        f"Differentiating {stated} and reducing by it writes each derivative of `F` as a polynomial "
        f"in `F` of degree below `{degree}`, with coefficients that are rational in `z` [@FS2009]."
    )


def recurrence(subject: Subject) -> Theorem:
    r"""
    Return the recurrence. Its proof is an identity in the field of the series, which can be checked.

    EXAMPLES::

        sage: from sage_lattice import StepSet
        sage: from sage_lattice.output.theorems.subject import Subject
        sage: from sage_lattice.output.theorems.equations import recurrence
        sage: recurrence(Subject(StepSet([-1, 0, 1]).excursions())).proof()[1][0]
        'sum(q_i(theta)*z^(-i)*F(z), i = 0..2) = 2/z^2'
    """
    linear, call = subject.call("recurrence", max_degree=subject.options.max_degree)
    statement: list[Block] = [subject.say("For all `n >= 0`,"), *_linear(subject, linear)]
    order, stated = int(linear.order()), subject.cited("equation", "the minimal equation of `F`")

    def proof() -> list[Block]:
        factors, terms = linear.coefficients(), subject.series.counts(order)
        ring = factors[0].base_ring()
        rest = {
            n: sum(q(n) * ring(terms[n + i]) for i, q in enumerate(factors) if n + i >= 0)
            for n in range(-order, 0)
        }
        value = LaurentPolynomialRing(ring, "z")(rest)
        if not linear.degree():
            return [
                subject.say(
                    "The coefficients are constant, so the left side is the coefficient of `z^n` in "
                    f"`F(z)` times a polynomial in `1/z`. By {stated} that product is a polynomial "
                    "in `1/z` with no constant term."
                )
            ]
        left = f"sum(q[i](theta)*(z^(-i)*F(z)), i, 0, {order})"
        shown = is_short(value, _SHORT)
        return [
            subject.say(
                "Let `q[i](n)` be the coefficient of `a[n + i]`, and let `theta` be the operator "
                "that takes `H(z)` to `z*diff(H, 1)(z)`. For `n >= 0`, the left side of the recurrence "
                "is the coefficient of `z^n` in"
            ),
            subject.show(f"{left} = $value" if shown else left, value=value),
            subject.say(
                f"{'This identity' if shown else 'That this is a polynomial in `1/z` with no constant term'} "
                f"is checked by writing the derivatives of `F` as polynomials in `F`, by means of "
                f"{stated}." + " Its right side has no term `z^n` with `n >= 0`." * shown
            ),
        ]

    summary = f"The sequence `a[n]` obeys a linear recurrence of order `{order}`."
    return Theorem(statement, proof, _values(linear), [call], summary)


def with_own_proof(name: str, subject: Subject) -> Theorem:
    r"""
    Return the result of a method with the proof that the series gives, which needs no algebraic equation.

    EXAMPLES::

        sage: from sage_lattice import Recurrence
        sage: from sage_lattice.output.theorems.equations import with_own_proof
        sage: from sage_lattice.output.theorems.subject import Subject
        sage: with_own_proof("recurrence", Subject(Recurrence("a(n) = n*a(n-1)", [1]))).calls
        ['A.recurrence()']
    """
    result, call = subject.call(name, *[subject.options.orders] * (name == "asymptotics"))
    if name in ("recurrence", "differential_equation"):
        lead = "For all `n >= 0`," if name == "recurrence" else "The series `F(z)` solves"
        statement, values = [subject.say(lead), *_linear(subject, result)], _values(result)
    else:
        lead = "As `n -> oo`, `a[n]` equals" if name == "asymptotics" else "We have"
        statement = [subject.say(lead), displayed(pretty(result).lines())]
        values = {"text": str(result)}
    return Theorem(statement, lambda: [subject.series.proof(name)], values, [call])


def _linear(subject: Subject, linear: Any) -> list[Block]:
    """The equation, and the first terms that fix its solution."""
    first = linear.start()
    blocks: list[Block] = [subject.show("$stated", "," if first else ".", stated=linear.relation())]
    values = {f"v{i}": value for i, value in enumerate(first)}
    if first and sum(len(str(term)) for term in linear.initial_values()) < _SHORT // 2:
        blocks.append(subject.say(f"with {', '.join(f'`${v}`' for v in values)}.", **values))
    elif first:
        blocks += ["with", subject.show(", ".join(f"${v}" for v in values), **values)]
    return blocks


def _values(linear: Any) -> dict[str, Any]:
    return {
        "order": int(linear.order()),
        "degree": int(linear.degree()),
        "coefficients": _table(linear.coefficients()),
        "initial_values": list(map(exact_text, linear.initial_values())),
    }


def _table(polynomials: Iterable[Polynomial]) -> list[list[str]]:
    return [[exact_text(c) for c in polynomial.list()] for polynomial in polynomials]
