r"""
Closed forms: explicit nested binomial sums for every length

EXAMPLES::

    sage: from sage_lattice import StepSet
    sage: formula = StepSet([-1, 0, 1]).excursions().closed_form()
    sage: formula
    a(n) = 1/(n + 1)*sum(binomial(n + 1, k)*binomial(k, n - k), k = 0..n + 1)
    sage: formula(10)
    2188
"""

from __future__ import annotations

from collections.abc import Callable, Iterable
from functools import cached_property
from math import gcd
from typing import Any

from sage.symbolic.ring import SR

from sage_lattice.algebraic.printing.tree import Node as Tree
from sage_lattice.algebraic.printing.typeset import Printed
from sage_lattice.formulas.lifting import DomainLift, Lift
from sage_lattice.formulas.statements import Statement
from sage_lattice.formulas.sums.affine import Affine, variable
from sage_lattice.formulas.sums.coefficient_sums import Argument, Candidate
from sage_lattice.formulas.sums.conventions import CONVENTIONS, conventions
from sage_lattice.formulas.sums.evaluation import Evaluator
from sage_lattice.formulas.sums.expressions import (
    Add,
    Binomial,
    Call,
    Linear,
    Multinomial,
    Power,
    Sum,
    add,
    branches,
    definitions,
    interlaced,
    subexpressions,
)
from sage_lattice.formulas.sums.reindexing import (
    collected,
    substituted,
    with_short_factors,
    without_fractions,
)
from sage_lattice.formulas.translations import as_expression, as_program
from sage_lattice.support.arguments import as_natural
from sage_lattice.support.limits import check_memory
from sage_lattice.support.types import Expression, Ring, Weight
from sage_lattice.support.weights import is_exactly_zero

#: Up to this many more first values are listed, if the formula then needs fewer conventions.
_SPARED_VALUES = 2
#: Only this many of the shortest candidates are reindexed before one is chosen.
_TIDIED = 2
#: A sum with alternating signs counts as longer by this many factors.
_SIGNS = 4
#: In a formula with no sum, so does each binomial past the second of a class.
_THIRD_TERM = 4


class ClosedForm(Printed):
    r"""
    An explicit finite nested sum of binomials for the counts `a(n)`. Call it with a length.

    Get one from the method ``closed_form`` of a family, or from :func:`binomial_sum`.

    The coefficient `\binom{a}{b}` is `a (a-1) \cdots (a-b+1) / b!` if `b` is a non-negative
    integer, and 0 otherwise; so `\binom{-1}{0} = 1`. A multinomial coefficient is 0 unless all its
    parts are non-negative integers. A term with a vanishing coefficient is 0, and so is a sum whose
    upper limit is below its lower one. Where the formula may rely on any of this beyond the
    common usage, it prints the convention; see :meth:`conventions`. Auxiliary sums have capital
    names, and never call themselves.

    The sum `S(m, i)` is the coefficient of `z^m` in the sum of the `i`-th powers of the kernel's
    small roots, or of the inverses of the large ones; ``proof()`` says which. Likewise `E_t` and
    `H_t` come from their elementary and complete symmetric polynomials, `T_c(m, i)` from `h_i` of
    all `c` roots, `R_c(m, i)` from that times their product, and `W(m, i)` counts the free walks
    that rise by `i`.

    Residues are printed as integers: take the sum over `\QQ`, and reduce its value. Floating-point
    numbers, and elements of rings such as ``AA`` or ``GF(4)``, get the names `w_1, w_2, \ldots`,
    with a line for each. The sum is then a polynomial in these names with integer coefficients.

    EXAMPLES::

        sage: from sage_lattice import StepSet
        sage: formula = StepSet([-1, 2]).excursions().closed_form()
        sage: formula
        a(3*n) = binomial(3*n, n)/(2*n + 1)
        a(n) = 0 unless n = 0 mod 3
        sage: formula(9), formula(10)
        (12, 0)
        sage: latex(formula)
        \begin{aligned}
        a(3 n) &= \frac{1}{2 n + 1} \binom{3 n}{n} \\
        a(n) &= 0 \quad \text{unless}\ n \equiv 0 \pmod{3}
        \end{aligned}

    TESTS::

        sage: loads(dumps(formula)) == formula
        True
        sage: formula(-1)
        Traceback (most recent call last):
        ...
        ValueError: the length must be non-negative, not -1
    """

    def __init__(
        self,
        source: Any,
        lift: Lift,
        length: Affine,
        candidates: Iterable[Candidate],
        terms: Callable[[int], list[Any]],
    ) -> None:
        self._source, self._lift, self._length = source, lift, length
        self._period, self._residue = int(length.slopes["n"]), int(length.constant)
        shortest = sorted(candidates, key=cost)[:_TIDIED]
        shortest = [c for c in shortest if c.expression.depth <= shortest[0].expression.depth + 2]
        tidied = (c._replace(expression=without_fractions(c.expression)) for c in shortest)
        best = min(tidied, key=cost, default=None)
        if best is None:
            raise ValueError(
                "a closed form is refused: every way to one has too many terms or too many "
                "nested sums; use counts() instead"
            )
        _, first, self._derivation = best
        self._expression = with_short_factors(best.expression)
        #: The counts at the first lengths of the residue class, where the sum does not hold.
        self._initial = list(terms(first))[self._residue :: self._period]
        while self._initial and self._holds(len(self._initial) - 1):
            self._initial.pop()

    @cached_property
    def statement(self) -> Statement:
        """The formula on the range where it needs the fewest conventions."""
        first, last = len(self._initial), len(self._initial) + _SPARED_VALUES
        needed = conventions(self._expression, last)
        while first < last and conventions(self._expression, first) != needed:
            first += 1
        initial = [self._lifted(self._length({"n": n}), Evaluator()) for n in range(first)]
        return Statement(self._lift, self._length, self._expression, initial, needed)

    def _holds(self, n: int) -> bool:
        """Whether the sum, as it is printed, makes sense and is right below its proved range."""
        classes = branches(self._expression)
        index, residue = divmod(n, len(classes))
        for part in subexpressions(classes[residue]):
            is_divisor = (
                isinstance(part, Linear) and part.divides and set(part.form.slopes) == {"n"}
            )
            is_partial = isinstance(part, Call) and not part.definition.is_total
            if is_partial or (is_divisor and not part.form({"n": index})):  # type: ignore[attr-defined]
                return False
        try:
            return bool(Evaluator()(self._expression, {"n": n}) == self._initial[n])
        except ArithmeticError:
            return False

    def candidate(self) -> Candidate:
        r"""
        Return the formula as one expression in the length, with the first length where it holds.

        EXAMPLES::

            sage: from sage_lattice import StepSet
            sage: len(StepSet([-1, 1]).excursions().closed_form().candidate().expression.branches)
            2
        """
        expression = interlaced(
            branch if r == self._residue else add([])
            for branch in branches(self._expression)
            for r in range(self._period)
        )
        return Candidate(expression, self._period * len(self._initial), self._derivation)

    def is_one_term(self) -> bool:
        r"""
        Return whether the formula is a single product, which no other is expected to beat.

        EXAMPLES::

            sage: from sage_lattice import StepSet
            sage: StepSet([-1, 1]).meanders().closed_form().is_one_term()
            True
        """
        parts = list(subexpressions(self._expression))
        return not self.nested_sums() and not any(isinstance(p, (Add, Call)) for p in parts)

    def cost(self) -> tuple[int, int, int]:
        r"""
        Return the key by which the shortest formula is chosen; its first entry is :meth:`nested_sums`.

        EXAMPLES::

            sage: from sage_lattice import StepSet
            sage: StepSet([-1, 0, 1]).excursions().closed_form().cost()[0]
            1
        """
        return cost(Candidate(self._expression, len(self._initial), self._derivation))

    def section_formula(self, source: Any, stride: int, first: int) -> ClosedForm:
        r"""
        Return the formula of the lengths ``first + stride*n``, for the series ``source`` of those.

        EXAMPLES::

            sage: from sage_lattice import StepSet
            sage: B = StepSet([-1, 1]).bridges()
            sage: B.closed_form().section_formula(B.section(4), 4, 0).values(3)
            [1, 6, 70]
        """
        n, period = variable("n"), self._period // gcd(self._period, stride)
        for residue in range(period):
            start, rest = divmod(first + stride * residue - self._residue, self._period)
            if not rest:
                break
        else:
            zero = Candidate(add([]), 0, Argument("trivial", "The terms at these indices are 0."))
            return ClosedForm(source, self._lift, n, [zero], lambda size: [])
        step = stride * period // self._period
        terms = [value for value in self._initial[start::step] for _ in range(period)]
        expression = substituted(self._expression, "n", step * n + start)
        if isinstance(self._lift, DomainLift):  # on one class, c^n and (-c)^n are alike
            expression = interlaced(collected([(1, each)]) for each in branches(expression))
        sections = (*self._derivation.data.get("sections", ()), (stride, first))
        derivation = self._derivation._replace(data={**self._derivation.data, "sections": sections})
        candidate = Candidate(expression, len(terms), derivation)
        return ClosedForm(source, self._lift, period * n + residue, [candidate], lambda size: terms)

    def __reduce__(self) -> tuple[Any, ...]:
        return binomial_sum, (self._source,)

    def __eq__(self, other: object) -> bool:
        return isinstance(other, ClosedForm) and self._source == other._source

    def __hash__(self) -> int:
        return hash(self._source)

    def __call__(self, n: int) -> Weight:
        return self._value(as_natural(n, "the length"), Evaluator())

    def _value(self, length: int, evaluator: Evaluator) -> Weight:
        return self._lift.lower(self._lifted(length, evaluator))

    def _lifted(self, length: Any, evaluator: Evaluator) -> Weight:
        """The count in the field of the lift."""
        n, residue = divmod(int(length), self._period)
        if residue != self._residue:
            return self._lift.field.zero()
        if n < len(self._initial):
            return self._lift.field(self._initial[n])
        check_memory(length * 8, f"the sum at length {length}")
        return self._lift.field(evaluator(self._expression, {"n": n}))

    def values(self, size: int) -> list[Weight]:
        r"""
        Return the values at the lengths 0 to ``size - 1``, sharing the inner sums between them.

        EXAMPLES::

            sage: from sage_lattice import StepSet
            sage: StepSet([-2, -1, 1, 2]).excursions().closed_form().values(8)
            [1, 0, 2, 2, 11, 24, 93, 272]
        """
        size, evaluator = as_natural(size, "the number of terms"), Evaluator()
        check_memory(size * size // 8, f"a list of {size} values")
        return [self._value(n, evaluator) for n in range(size)]

    def nested_sums(self) -> int:
        r"""
        Return the number of nested sums in the deepest term, with auxiliary sums written out.

        EXAMPLES::

            sage: from sage_lattice import StepSet
            sage: [StepSet(s).excursions().closed_form().nested_sums() for s in ([-1, 1], [-2, 3])]
            [0, 1]
        """
        return self._expression.depth

    def base_ring(self) -> Ring:
        r"""
        Return the ring of the values.

        EXAMPLES::

            sage: from sage_lattice import StepSet
            sage: StepSet([-1, 1], GF(2)).excursions().closed_form().base_ring()
            Finite Field of size 2
        """
        return self._lift.ring

    def proof(self) -> str:
        r"""
        Return how the formula was derived.

        EXAMPLES::

            sage: from sage_lattice import StepSet
            sage: StepSet([-1, 1]).bridges().closed_form().proof()
            'The count is a coefficient of a power of the step polynomial, by the binomial theorem.'
        """
        return self._derivation.words

    def derivation(self) -> Argument:
        r"""
        Return the data behind :meth:`proof`.

        OUTPUT: a named tuple of a ``kind``, the ``words`` of the proof, and a dictionary ``data``

        EXAMPLES::

            sage: from sage_lattice import StepSet, pretty
            sage: derivation = StepSet([-2, -1, 1, 2]).excursions().closed_form().derivation()
            sage: derivation.kind, pretty(derivation.data["phi"].factor())
            ('parameter', (1 - t + t^2)^2/(1 - t)^2)
        """
        return self._derivation

    def conventions(self) -> list[str]:
        r"""
        Return the sentences that a reader needs to evaluate the formula as it is printed.

        It is taken as known that an empty sum is 0, and so is `\binom{a}{b}` for integers
        `a \geq 0` and `b` outside `0, \ldots, a`. Any other convention is listed, unless the limits
        of the sums prove that no term uses it.

        EXAMPLES::

            sage: from sage_lattice import StepSet
            sage: M = StepSet([-1, 0, 1]).excursions()
            sage: M.closed_form().conventions()
            []
            sage: StepSet([-3, -1, 1, 3]).excursions().closed_form().conventions()
            ['A product is 0 if a binomial or multinomial factor has a fractional entry.']
        """
        return [CONVENTIONS[name] for name in self.statement.conventions]

    def verify(self, size: int = 10) -> bool:
        r"""
        Compare the first ``size`` values with the counts: return ``True``, or raise an error.

        The counts do not come from binomial sums. The weights must be exact.

        EXAMPLES::

            sage: from sage_lattice import StepSet
            sage: StepSet({-2: 3, 1: 1/2, 3: 1}).meanders(start=1).closed_form().verify()
            True
        """
        ring = self._lift.ring
        weights = [weight for _, weight in self._lift.legend]
        if not (all(weight.is_exact() for weight in weights) if ring is SR else ring.is_exact()):
            raise ValueError(f"values over {ring} are inexact; make the weights rational")
        pairs = zip(self.values(size), self._source.counts(size), strict=True)
        for length, (value, count) in enumerate(pairs):
            difference = ring(value - count)
            if not is_exactly_zero(difference.numerator() if ring is SR else difference):
                raise ArithmeticError(f"the closed form gives {value} at {length}, not {count}")
        return True

    def _tree_(self) -> Tree:
        return self.statement.tree()

    def _repr_(self) -> str:
        return self.statement.text()

    def _latex_(self) -> str:
        return self.statement.latex()

    def symbolic(self, n: Expression | None = None) -> Expression:
        r"""
        Return the count at the length ``n`` as one symbolic expression; ``SR(formula)`` does too.

        It is right at every integer `n \geq 0`: first values, the class of the lengths and the
        conventions are built in by Kronecker's delta. Auxiliary sums are written out. A sum is
        ``finite_sum(term, k, low, high)``, which adds up its terms once its limits are integers.

        INPUT:

        - ``n`` -- (default: the variable `n`) a symbolic expression for the length

        EXAMPLES::

            sage: from sage_lattice import StepSet
            sage: StepSet([-1, 1]).meanders().closed_form().symbolic()
            binomial(n, floor(1/2*n))
            sage: motzkin = SR(StepSet([-1, 0, 1]).excursions().closed_form()); motzkin
            finite_sum(binomial(k, -k + n)*binomial(n + 1, k), k, 0, n + 1)/(n + 1)
            sage: motzkin.subs(n=10)
            2188
        """
        return as_expression(self.statement, n)

    def _symbolic_(self, ring: Ring) -> Expression:
        return self.symbolic()

    def export(self, system: str, offset: int = 0) -> str:
        r"""
        Return a program for another ``system`` that defines the function ``a(n)``.

        It is right at every length: first values and conventions are built in. Weights are written
        as in the export of an equation.

        INPUT:

        - ``system`` -- ``"maple"``, ``"mathematica"`` or ``"pari"``
        - ``offset`` -- (default: 0) the index `n` of the first count, as in the OEIS

        EXAMPLES::

            sage: from sage_lattice import StepSet
            sage: formula = StepSet([-1, 0, 1]).meanders().closed_form()
            sage: print(formula.export("maple"))
            a := n -> add(binomial(n, k)*binomial(k, floor(k/2)), k = 0..n);
            sage: print(formula.export("mathematica"))
            a[n_] := Sum[Binomial[n, k]*Binomial[k, Floor[k/2]], {k, 0, n}];
            sage: print(formula.export("pari"))
            a(n) = sum(k = 0, n, binomial(n, k)*binomial(k, floor(k/2)))
            sage: pari(formula.export("pari"))(10)
            17303
        """
        return as_program(self.statement, system, offset)

    def to_maple(self) -> str:
        r"""
        Return the formula as a program for Maple; see :meth:`export`.

        EXAMPLES::

            sage: from sage_lattice import StepSet
            sage: StepSet([-1, 1]).meanders().closed_form().to_maple()
            'a := n -> binomial(n, floor(n/2));'
        """
        return self.export("maple")

    def to_mathematica(self) -> str:
        r"""
        Return the formula as a program for Mathematica; see :meth:`export`.

        EXAMPLES::

            sage: from sage_lattice import StepSet
            sage: StepSet([-1, 1]).meanders().closed_form().to_mathematica()
            'a[n_] := Binomial[n, Floor[n/2]];'
        """
        return self.export("mathematica")

    def to_pari(self) -> str:
        r"""
        Return the formula as a program for PARI/GP; see :meth:`export`.

        EXAMPLES::

            sage: from sage_lattice import StepSet
            sage: StepSet([-1, 1]).meanders().closed_form().to_pari()
            'a(n) = binomial(n, floor(n/2))'
        """
        return self.export("pari")


def cost(candidate: Candidate) -> tuple[int, int, int]:
    r"""
    Return the number of nested sums, the size, in which alternating signs count, and the range.

    EXAMPLES::

        sage: from sage_lattice import StepSet
        sage: from sage_lattice.formulas.closed_forms import cost
        sage: cost(StepSet([-1, 1]).walks().closed_form().candidate())
        (0, 5, 0)
    """
    bodies = [candidate.expression, *(d.body for d in definitions(candidate.expression))]
    parts = [part for body in bodies for part in subexpressions(body)]
    sums = [part for part in parts if isinstance(part, Sum)]
    size = 4 * len(bodies) + len(parts)
    size += 2 * sum(part.low.denominator > 1 and not part.is_one_term for part in sums)
    if not candidate.expression.depth:
        binomials = sum(isinstance(part, Binomial) for part in parts)
        size += _THIRD_TERM * max(0, binomials - 2 * len(branches(candidate.expression)))
    summed = (part for each in sums for part in subexpressions(each))
    size += _SIGNS * any(isinstance(part, Power) and part.base == -1 for part in summed)
    forms = (f for p in parts if isinstance(p, (Binomial, Multinomial)) for f in p.forms)
    size += 3 * any(form.denominator != 1 for form in forms)
    return candidate.expression.depth, size, candidate.first


def binomial_sum(series: Any) -> ClosedForm:
    r"""
    Return a :class:`ClosedForm` for the coefficients of an ``AlgebraicSeries`` or a family.

    For a series it follows from the minimal polynomial: by Lagrange inversion if there is a
    Lagrangean scheme, by the formula of Flajolet and Soria [FS2009]_ in every case, and by the other
    ways of its method ``closed_form``. The one with the fewest nested sums is returned.

    EXAMPLES::

        sage: from sage_lattice import AlgebraicSeries, binomial_sum
        sage: R.<z, F> = QQ[]
        sage: binomial_sum(AlgebraicSeries(1 + z*F^3 - F, [1]))
        a(n) = binomial(3*n, n)/(2*n + 1)
    """
    if not hasattr(series, "closed_form"):
        raise TypeError(f"expected an AlgebraicSeries or a family of walks, not {series!r}")
    return series.closed_form()
