r"""
The closed form and the asymptotics of a recurrence of order 1

From some index `m` on, `a(n + 1)/a(n) = c \prod (n + \alpha)^e` over some numbers `\alpha` with
integer exponents `e`, and no denominator vanishes. By induction,

.. MATH:: a(n) = a(m)\, c^{n - m} \prod \bigl((m + \alpha) (m + \alpha + 1) \cdots (n - 1 + \alpha)\bigr)^e.
"""

from __future__ import annotations

from collections.abc import Callable
from dataclasses import dataclass
from typing import Any

from sage.arith.misc import bernoulli
from sage.functions.gamma import gamma
from sage.functions.other import binomial, factorial
from sage.rings.complex_arb import ComplexBallField
from sage.rings.infinity import Infinity
from sage.rings.integer_ring import ZZ
from sage.rings.qqbar import AA, QQbar
from sage.rings.rational_field import QQ
from sage.rings.real_arb import RealBallField
from sage.symbolic.constants import pi
from sage.symbolic.ring import SR

from sage_lattice.algebraic.asymptotics.order import as_precision
from sage_lattice.algebraic.equations.branches import FirstTerms
from sage_lattice.algebraic.equations.exports import check_system
from sage_lattice.algebraic.equations.weight_fields import Domain
from sage_lattice.algebraic.numbers.constant import symbolic
from sage_lattice.algebraic.power_series.analysis import EquationAnalysis, real_field
from sage_lattice.algebraic.power_series.branch import Branch
from sage_lattice.algebraic.pretty import formula, pretty
from sage_lattice.algebraic.printing.names import free_name
from sage_lattice.algebraic.printing.tree import Node, node
from sage_lattice.algebraic.printing.typeset import Printed
from sage_lattice.formulas.closed_forms import ClosedForm
from sage_lattice.formulas.lifting import DomainLift
from sage_lattice.formulas.sums.coefficient_sums import Argument
from sage_lattice.formulas.sums.conventions import CONVENTIONS
from sage_lattice.support.arguments import as_integer, as_natural
from sage_lattice.support.dense import power_sums
from sage_lattice.support.limits import check_memory
from sage_lattice.support.runtime.public import public
from sage_lattice.support.types import Ball, Expression, Polynomial, Weight

#: A rising factorial that starts below this number is written in factorials, where it can be.
_SMALL_START = 20
#: A series of corrections may end, so the search for its next term stops after so many more.
_SPARE_ORDERS = 8
#: Above this argument, a value of the Gamma function is not multiplied out.
_LARGE_ARGUMENT = 100

_PROGRAMS = {
    "pari": "a(n) = if(n < {m}, [{first}][n + {shift}], ({value})*prod({k} = {m}, n - 1, {ratio}));",
    "maple": "a := n -> `if`(n < {m}, [{first}, 0][min(n, {m}) + {shift}], "
    "({value})*mul({ratio}, {k} = {m}..n - 1));",
    "mathematica": "a[n_] := If[n < {m}, {{{first}}}[[n + {shift}]], "
    "({value})*Product[{ratio}, {{{k}, {m}, n - 1}}]]",
}


class HypergeometricTerm:
    r"""
    The sequence ``terms`` with ``a(n + 1) = top(n)/bottom(n) * a(n)`` from the index ``start`` on.

    EXAMPLES::

        sage: from sage_lattice import Recurrence
        sage: Recurrence("a(n) = n*a(n-1) for n >= 3", [7, 1, 2])._hypergeometric_term().first
        [7, 1]
    """

    def __init__(
        self, domain: Domain, top: Polynomial, bottom: Polynomial, start: int, terms: FirstTerms
    ) -> None:
        common, first = top.gcd(bottom), terms(start + 1)
        top, bottom = top // common, bottom // common
        while start and (b := bottom(start - 1)) and b * first[-1] == top(start - 1) * first[-2]:
            first, start = first[:-1], start - 1
        #: The index `m` and the terms up to it.
        self.domain, self.start, self.first = domain, start, first
        self.rate = top.leading_coefficient() / bottom.leading_coefficient()
        #: The monic irreducible factors of the ratio, with their exponents.
        self.factors = [
            (f.monic(), sign * e) for p, sign in ((top, 1), (bottom, -1)) for f, e in p.factor()
        ]


class ProductFormula(ClosedForm):
    r"""
    The closed form of a :class:`HypergeometricTerm`, in factorials and binomials.

    A rising factorial `x (x + 1) \cdots (x + k - 1)` is `k! \binom{x + k - 1}{k}`. The factors of the
    ratio that are not linear stay in one product. It serves where no sum of terms in binomials does.

    EXAMPLES::

        sage: from sage_lattice import Recurrence
        sage: Recurrence("n*a(n) = (5 - n)*a(n-1)", [1]).closed_form()
        a(n) = binomial(4, n)
        sage: Recurrence("a(n) = (n^2+1)*a(n-1)", [1]).closed_form()
        a(n) = product(2 + 2*k + k^2, k = 0..n - 1)
    """

    def __init__(self, source: Any, term: HypergeometricTerm) -> None:
        self._source, self._term, self._initial = source, term, list(term.first[:-1])
        self._lift, self._period = DomainLift(term.domain, source.base_ring()), 1
        self._derivation = Argument(
            "product",
            f"From n = {term.start} on, the recurrence gives a(n + 1)/a(n) as a rational function of "
            "n with no pole. The formula is the product of these ratios, taken factor by factor.",
        )
        self._k = SR.symbol(free_name("k j i", term.domain.names))
        shown, steps = term.domain.to_expression, SR.symbol("n") - term.start
        rate, self._main, self._rest = shown(term.rate), shown(term.first[-1]), SR.one()
        for factor, exponent in term.factors if term.first[-1] else ():
            if factor.degree() > 1:
                self._rest *= self._at(factor, self._k) ** exponent
                continue
            x = factor(term.start)
            base, rising = _rising_factorial(QQ(x) if x in QQ else shown(x), steps)
            rate, self._main = rate * base ** abs(exponent), self._main * rising**exponent
        self._main *= 1 if rate.is_trivially_equal(1) else rate**steps

    def _at(self, polynomial: Polynomial, point: Expression) -> Expression:
        return SR.sum(
            self._term.domain.to_expression(c) * point**i for i, c in enumerate(polynomial)
        )

    def _lifted(self, length: Any, evaluator: Any) -> Weight:
        if length < self._term.start:
            return self._initial[length]
        check_memory(length * 64, f"the product at length {length}")
        return self._lift(self.symbolic(length))

    def nested_sums(self) -> int:
        r"""
        Return 0, as the formula is a product.

        EXAMPLES::

            sage: from sage_lattice import Recurrence
            sage: Recurrence("a(n) = (n^2+1)*a(n-1)", [1]).closed_form().nested_sums()
            0
        """
        return 0

    def is_one_term(self) -> bool:
        r"""
        Return ``True``, as the formula is a product.

        EXAMPLES::

            sage: from sage_lattice import Recurrence
            sage: Recurrence("a(n) = (n^2+1)*a(n-1)", [1]).closed_form().is_one_term()
            True
        """
        return True

    def conventions(self) -> list[str]:
        r"""
        Return the sentences that a reader needs to evaluate the formula as it is printed.

        EXAMPLES::

            sage: from sage_lattice import Recurrence
            sage: Recurrence("a(n) = (n+t)*a(n-1)", [1]).closed_form().conventions()
            ['The binomial of x and k is x(x - 1)...(x - k + 1)/k!, for any x.']
        """
        return [CONVENTIONS["rational top"]] * ("binomial" in str(self._main))

    def symbolic(self, n: Expression | None = None) -> Expression:
        r"""
        Return the term of index ``n`` as one symbolic expression; ``SR(formula)`` does too.

        EXAMPLES::

            sage: from sage_lattice import Recurrence
            sage: SR(Recurrence("n*a(n) = (5 - n)*a(n-1)", [1]).closed_form())
            binomial(4, n)
        """
        from sage.functions.other import cases, symbolic_product

        n, start = SR.symbol("n") if n is None else SR(n), self._term.start
        first = list(map(self._term.domain.to_expression, self._initial))
        if n.is_numeric():
            if (index := as_natural(n, "the length")) < start:
                return first[index]
            rest = SR.prod(self._rest.subs({self._k: k}) for k in range(start, index))
        else:
            is_one = self._rest.is_trivially_equal(1)
            rest = 1 if is_one else symbolic_product(self._rest, self._k, start, n - 1)
        value = self._main.subs({SR.symbol("n"): n}) * rest
        if n.is_numeric() or not start:
            return value
        return cases([*((n == i, c) for i, c in enumerate(first)), (n >= start, value)])

    def _tree_(self) -> Node:
        start, text, values = self._term.start, "{}", [self._main]
        if not self._rest.is_trivially_equal(1):
            text = f"{{}}*product({{}}, {self._k}, {start}, n - 1)"
            values.append(self._rest)
        tree, *legend = (line.tree for line in formula(f"a(n) = {text}", *values).lines())
        if start:
            tree = node("phrase", tree, node("text", "for"), formula(f"n >= {start}").tree)
        shown = enumerate(map(self._term.domain.to_expression, self._initial))
        first = [node("list", *(formula(f"a({n}) = {{}}", c).tree for n, c in shown))] * bool(start)
        return node("lines", tree, *first, *legend) if first or legend else tree

    _repr_, _latex_ = Printed._repr_, Printed._latex_

    def export(self, system: str, offset: int = 0) -> str:
        r"""
        Return a program for another ``system`` that defines ``a(n)``, as the product of the ratios.

        EXAMPLES::

            sage: from sage_lattice import Recurrence
            sage: pari(Recurrence("a(n) = (n^2+1)*a(n-1)", [1]).closed_form().export("pari"))(3)
            100
        """
        check_system(system)
        term, offset = self._term, as_integer(offset, "the offset")
        ratio = SR.prod(self._at(f, self._k - offset) ** e for f, e in term.factors)
        rate, *first = map(term.domain.to_expression, [term.rate, *term.first])
        written, *values = (pretty(each).spelled(system) for each in (rate * ratio, *first))
        return _PROGRAMS[system].format(
            m=term.start + offset,
            shift=f"({1 - offset})" if offset > 1 else 1 - offset,
            first=", ".join(values),
            value=values[-1],
            k=self._k,
            ratio=written,
        )


def _rising_factorial(x: Any, k: Expression) -> tuple[int, Expression]:
    """A sign b and an expression f with x (x + 1) ... (x + k - 1) = b^k f."""
    if x.parent() is not QQ or x not in ZZ or x >= _SMALL_START:
        return 1, factorial(k) * binomial(k + x - 1, k, hold=True)
    if x > 0:
        return 1, factorial(k + x - 1) / factorial(x - 1)
    return -1, factorial(k) * binomial(-x, k, hold=True)


@public
@dataclass(frozen=True, repr=False)
class StirlingExpansion(Printed):
    r"""
    The expansion `C \mu^n (n/e)^{dn} n^s (1 + c_1/n + \dots + O(n^{-k}))` of a hypergeometric term.

    Call it with a length for a ball around its value without the O-term. It is 0 if the terms end.

    EXAMPLES::

        sage: from sage_lattice import Recurrence
        sage: A = Recurrence("a(n) = n*a(n-1)", [1]).asymptotics(); A
        n^n*exp(-n)*sqrt(2*pi*n)*(1 + 1/(12*n) + 1/(288*n^2) + O(1/n^3))
        sage: A(10)
        [3628809.70...]
    """

    constant: Expression
    #: The factors of the leading term that depend on ``n``.
    growth: Expression
    #: The nonzero `c_j`, each after its `j`, and the exponent `k` of the error.
    corrections: tuple[tuple[int, Expression], ...]
    error: int
    #: The precision of the balls that are shown for the constants, if any.
    bits: int | None

    def leading_term(self) -> Expression:
        r"""
        Return the expression in ``n`` to which the terms are equivalent.

        EXAMPLES::

            sage: from sage_lattice import Recurrence
            sage: Recurrence("(n+1)*a(n) = (4*n-2)*a(n-1)", [1]).asymptotics().leading_term()
            4^n/(sqrt(pi)*n^(3/2))
        """
        return self.constant * self.growth

    def __call__(self, length: int, prec: int | None = None) -> Ball:
        if not (n := ZZ(as_natural(length, "the length"))):
            raise ValueError("an expansion has values only at positive lengths")
        bits = self.bits or 53 if prec is None else as_precision(prec)
        balls = ComplexBallField(bits + 2 * n.nbits() + 32)
        series = 1 + sum(balls(c) / n**j for j, c in self.corrections)
        # The sign is taken exactly, and the large powers in balls.
        size = balls(self.growth.subs({SR.symbol("n"): SR(balls(n))}))
        return RealBallField(bits)((balls(self.constant) * size * series).real())

    def _tree_(self) -> Node:
        if self.constant.is_trivial_zero():
            return pretty(0).tree
        n, terms = SR.symbol("n"), " + {}" * len(self.corrections)
        if self.bits is None:
            values = [self.leading_term(), *(c / n**j for j, c in self.corrections)]
            return formula(f"{{}}*(1{terms} + O({{}}))", *values, n**-self.error).tree
        numbers = [self.constant, *(c for _, c in self.corrections)]
        balls = ComplexBallField(self.bits + 32)
        first, *others = (RealBallField(self.bits)(balls(c).real()) for c in numbers)
        terms = "".join(f" + {{}}/n^{j}".removesuffix("^1") for j, _ in self.corrections)
        template = f"{{}}*{{}}*(1{terms} + O({{}}))"
        return formula(template, first, self.growth, *others, n**-self.error).tree


class StirlingAnalysis(EquationAnalysis):
    r"""
    The asymptotics of a :class:`HypergeometricTerm` with real algebraic coefficients.

    Each `\alpha` gives the factor `\Gamma(n + \alpha)/\Gamma(m + \alpha)`, and by Stirling's series

    .. MATH::

        \log \Gamma(n + \alpha) \sim (n + \alpha - \tfrac12) \log n - n + \tfrac12 \log 2\pi
        + \sum_{k \geq 1} \frac{(-1)^{k + 1} B_{k + 1}(\alpha)}{k (k + 1) n^k}.

    The sums of the Bernoulli polynomials `B_k` follow from the power sums of the `\alpha`. What needs
    an algebraic equation is refused by ``find_branch``.

    EXAMPLES::

        sage: from sage_lattice import Recurrence
        sage: catalan = Recurrence("(n+1)*a(n) = (4*n-2)*a(n-1)", [1])
        sage: catalan.asymptotics(2), catalan.growth_rate(), catalan.verify("asymptotics")
        (4^n/sqrt(pi*n^3)*(1 - 9/(8*n) + O(1/n^2)), 4, True)
    """

    def __init__(
        self,
        term: HypergeometricTerm,
        find_branch: Callable[[], Branch],
        count: Callable[[int], Any],
    ) -> None:
        super().__init__(find_branch, 1)
        real_field(term.domain)
        self._term, self._count = term, count
        self._excess = sum(e * f.degree() for f, e in term.factors)
        zeros = (-f[0] for f, _ in term.factors if f.degree() == 1)
        self._ends = not term.first[-1] or any(k in ZZ and ZZ(k) >= term.start for k in zeros)

    def asymptotics(self, terms: int, residue: int | None, prec: int | None) -> StirlingExpansion:
        r"""
        Return the expansion, which holds on every residue class.

        EXAMPLES::

            sage: from sage_lattice import Recurrence
            sage: Recurrence("n*a(n) = (5 - n)*a(n-1)", [1]).asymptotics()
            0
        """
        if self._ends:
            return StirlingExpansion(SR.zero(), SR.one(), (), 0, prec)
        term, excess, n = self._term, self._excess, SR.symbol("n")
        shown, size = term.domain.to_expression, 2 * terms + _SPARE_ORDERS
        constant = shown(term.first[-1] / term.rate**term.start) * (2 * pi) ** QQ((excess, 2))
        sums = [term.domain.field.zero()] * (size + 1)
        for factor, exponent in term.factors:
            for root in factor.roots(QQbar, multiplicities=False):
                is_large = bool(abs(term.start - root) > _LARGE_ARGUMENT)
                constant /= gamma(symbolic(term.start - root), hold=is_large) ** exponent
            for j, value in enumerate(power_sums(factor.list(), size)):
                sums[j] += (-1) ** j * exponent * value
        logarithm = [
            (-1) ** k * sum(binomial(k, j) * bernoulli(k - j) * sums[j] for j in range(k + 1))
            for k in range(2, size + 1)
        ]
        exponent = [0, *(c / (j * (j + 1)) for j, c in enumerate(logarithm, 1))]
        series = term.domain.field[["t"]](exponent, size).exp()
        found = [(j, c) for j, c in enumerate(series.list()) if j and c]
        growth = n ** (shown(sums[1]) - QQ((excess, 2))) * (-excess * n).exp()
        growth = growth.mul(n ** (excess * n), shown(term.rate) ** n)
        corrections = tuple((j, shown(c)) for j, c in found[: terms - 1])
        error = found[terms - 1][0] if len(found) >= terms else size
        return StirlingExpansion(constant, growth, corrections, error, prec)

    def growth_rate(self) -> Any:
        r"""
        Return the limit of the absolute value of the ratio, which may be 0 or infinite.

        EXAMPLES::

            sage: from sage_lattice import Recurrence
            sage: Recurrence("a(n) = n*a(n-1)", [1]).growth_rate()
            +Infinity
        """
        if self._ends or self._excess < 0:
            return AA.zero()
        return Infinity if self._excess else abs(AA(self._term.rate))

    def dominant_singularities(self) -> list[Any]:
        r"""
        Return the one singularity, or none for an entire function.

        EXAMPLES::

            sage: from sage_lattice import Recurrence
            sage: Recurrence("(n+1)*a(n) = -2*n*a(n-1)", [1]).dominant_singularities()
            [-1/2]
        """
        if (rate := self.growth_rate()) is Infinity:
            raise ValueError("the series diverges for every z other than 0; call asymptotics()")
        return [~QQbar(self._term.rate)] if rate else []

    def hypotheses(self) -> list[Any]:
        r"""
        Return the expressions that are assumed positive: none, as the coefficients are numbers.

        EXAMPLES::

            sage: from sage_lattice import Recurrence
            sage: f = Recurrence("a(n) = n*a(n-1)", [1])
            sage: f.asymptotic_hypotheses()  # indirect doctest
            []
        """
        return []

    def proof(self) -> str:
        r"""
        Return in words why the expansion holds.

        EXAMPLES::

            sage: from sage_lattice import Recurrence
            sage: f = Recurrence("a(n) = n*a(n-1)", [1])
            sage: print(f.proof("asymptotics"))  # indirect doctest
            The recurrence has order 1, ...
        """
        if self._ends:
            return "One term is zero, and by the recurrence of order 1 so are all after it."
        return (
            "The recurrence has order 1, so the terms are a power times a quotient of values of the "
            "Gamma function at n + c, for constants c. Stirling's series expands each of these."
        )

    def verify(self, asymptotics: Callable[..., Any], counts: FirstTerms) -> bool:
        r"""
        Compare the expansions of the public method ``asymptotics`` with exact coefficients.

        EXAMPLES::

            sage: from sage_lattice import Recurrence
            sage: f = Recurrence("a(n) = n*a(n-1)", [1])
            sage: f.verify("asymptotics")  # indirect doctest
            True
        """
        expansion, balls = asymptotics(4), RealBallField(256)
        for n in (self._term.start + 10**k for k in (2, 3, 4, 5)):
            exact = balls(AA(self._count(n)))
            if abs(expansion(n, 256) - exact) <= abs(exact) * balls(n) ** (1 - expansion.error):
                return True
        raise ArithmeticError(f"the asymptotic expansion does not fit the term of index {n}")
