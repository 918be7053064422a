r"""
A proved recurrence for the side of a claim that involves the terms

A linear combination of terms is reduced by the recurrence of the series. A convolution, or a term with
a factor such as `(-1)^n`, is a coefficient of a series that arithmetic builds.
"""

from __future__ import annotations

from functools import reduce
from itertools import count
from operator import add, mul, sub, truediv
from operator import pow as power
from typing import Any, NamedTuple

from sage.arith.functions import lcm
from sage.misc.lazy_list import lazy_list
from sage.rings.integer_ring import ZZ
from sage.rings.polynomial.polynomial_ring_constructor import PolynomialRing
from sage.rings.rational_field import QQ
from sage.symbolic.function_factory import function
from sage.symbolic.operators import add_vararg, mul_vararg
from sage.symbolic.ring import SR

from sage_lattice.algebraic.holonomic.closure import regular_part
from sage_lattice.algebraic.holonomic.unrolling import window_shifts
from sage_lattice.algebraic.pretty import Formula
from sage_lattice.algebraic.relations.coefficient_rings import CoefficientRing, Quotient
from sage_lattice.algebraic.relations.linear_relations import first_relation
from sage_lattice.claims.functions import NAMED_SERIES, named_series, term_domain
from sage_lattice.claims.statements import TermTree
from sage_lattice.formulas.telescoping.trees import headed, subtrees
from sage_lattice.series.algebraic_series import AlgebraicSeries
from sage_lattice.series.input.tables import check_expansion
from sage_lattice.series.interface import Series
from sage_lattice.support.types import Expression, Polynomial

_N, _Z = SR.symbol("n"), ZZ["z"].gen()
_OPERATIONS = {"add": add, "mul": mul, "sub": sub, "div": truediv, "pow": power}
_MAX_SPAN, _MAX_DEGREE = 300, 60
#: The heads of the terms of a series.
_TERMS = ("a", "a0", *NAMED_SERIES)
#: With any other head, a proof succeeds only if that part cancels.
_PROVABLE = (*_TERMS, *_OPERATIONS, "neg", "sum", "floor", "binomial", "catalan")


class Annihilator(NamedTuple):
    r"""
    The values `v` of an expression satisfy `\sum_i p_i(k) v(s + k + i) = 0` for `k \geq 0`.

    The `p_i` are the ``coefficients``, and `s` is ``start``. For a linear expression, ``shifts`` holds
    the polynomial that multiplies each `a(n + j)`.

    EXAMPLES::

        sage: from sage_lattice.claims.operators import Annihilator
        sage: Annihilator([1], 0, "it is 0").start
        0
    """

    coefficients: list[Polynomial]
    start: int
    reason: str
    shifts: dict[int, Polynomial] | None = None


def separated(tree: TermTree) -> tuple[TermTree, TermTree]:
    r"""
    Return two trees with the sum ``tree``, of which the second is free of the terms of any series.

    EXAMPLES::

        sage: from sage_lattice.claims.operators import separated
        sage: separated(("mul", 2, ("add", ("a", "n"), 1)))
        (('mul', 2, ('add', ('a', 'n'))), ('mul', 2, ('add', 1)))
    """
    if not headed(_TERMS, tree):
        return None, tree
    head, *parts = tree
    if head == "add":
        pairs = list(map(separated, parts))
        terms, rest = ([pair[i] for pair in pairs if pair[i] is not None] for i in (0, 1))
        return ("add", *terms), ("add", *rest) if rest else None
    places = [i for i, part in enumerate(parts) if headed(_TERMS, part)]
    if head in ("mul", "neg") and len(places) == 1 or head == "div" and places == [0]:
        before, after = parts[: places[0]], parts[places[0] + 1 :]
        sides = separated(parts[places[0]])
        one, other = (None if side is None else (head, *before, side, *after) for side in sides)
        return one, other
    return tree, None


def _symbolic(tree: TermTree) -> Expression:
    """All but arithmetic stays a formal function, and a sum keeps only the factors with its index."""
    if not isinstance(tree, tuple):
        return SR.symbol(tree) if isinstance(tree, str) else SR(tree)
    head, parts = tree[0], list(map(_symbolic, tree[1:]))
    if head.startswith("weight "):
        return SR.symbol(head.split()[1])
    if head == "pow" and parts[1].is_numeric() and abs(parts[1]) > _MAX_DEGREE:
        raise ValueError("a power is too large for a proof")
    if head in _OPERATIONS:
        return reduce(_OPERATIONS[head], parts)
    if head == "binomial" and (parts[0] - 2 * parts[1]).expand().is_trivial_zero():
        return function("A000984_")(parts[1])
    if head == "sum":
        inside = SR.prod(f for f in _factors(parts[3]) if f.has(parts[0]))
        outside = SR.prod(f for f in _factors(parts[3]) if not f.has(parts[0]))
        return outside * function("sum_")(*parts[:3], inside)
    name = {"a0": "a", "catalan": "A000108"}.get(head, head)
    return -parts[0] if head == "neg" else function(f"{name}_")(*parts)


def _factors(product: Expression) -> list[Expression]:
    return list(product.operands()) if product.operator() is mul_vararg else [product]


def _is_exponential(factor: Expression) -> bool:
    return factor.operator() is power and factor.operands()[0].is_numeric()


def _affine(expression: Expression, variable: Expression) -> tuple[Any, Any]:
    line = expression.expand()
    is_line = {*line.variables()} <= {variable} and line.is_polynomial(variable)
    if not is_line or line.degree(variable) > 1:
        raise ValueError("an index is not linear")
    return QQ(line.coefficient(variable, 1)), QQ(line.coefficient(variable, 0))


def _index(expression: Expression, variable: Expression) -> tuple[int, int]:
    slope, shift = _affine(expression, variable)
    if slope not in ZZ or shift not in ZZ or not 0 < slope <= 12 or abs(shift) > _MAX_SPAN:
        raise ValueError("an index is no small multiple of n plus a small integer")
    return int(slope), int(shift)


def without_quotient(left: TermTree, right: TermTree) -> tuple[TermTree, int | None]:
    r"""
    Return the difference of two sides; for `a(n+1)/a(n) = r(n)`, times `a(n)` and with an index.

    If such a quotient has a value up to that index, then `r` has no later zero, so it always has one.

    EXAMPLES::

        sage: from sage_lattice.claims.operators import without_quotient
        sage: without_quotient(("div", ("a", ("add", "n", 1)), ("a", "n")), ("add", "n", -7))[1]
        8
    """
    match left:
        case ("div", ("a", i) as top, ("a", j) as bottom):
            (slope, high), (other, low) = (_index(_symbolic(x), _N) for x in (i, j))
            is_next = slope == other == high - low
            if is_next and (ratio := _symbolic(right)).is_rational_expression():
                zeros = QQ["n"](ratio.numerator()).roots(ZZ, multiplicities=False)
                return ("add", top, ("neg", ("mul", right, bottom))), int(max([-1, *zeros])) + 1
    return ("add", left, ("neg", right)), None


def defined_from(tree: TermTree) -> int:
    r"""
    Return an index past those at which ``tree`` may lose its value, or raise a :class:`ValueError`.

    This reads the tree, since the symbolic ring cancels such parts before a proof sees them.

    EXAMPLES::

        sage: from sage_lattice.claims.operators import defined_from
        sage: defined_from(("div", 0, ("add", "n", -50)))
        51
    """
    heads = {part[0] for part in subtrees(tree) if isinstance(part, tuple)}
    weights = [head.split()[1] for head in heads if head.startswith("weight ")]
    if any(head not in _PROVABLE and not head.startswith("weight ") for head in heads):
        raise ValueError("a factor of the terms may have no value")
    ring, starts = PolynomialRing(QQ, 1 + len(weights), ["n", *weights]), [0]
    for slope, shift in (_affine(index, _N) for index in _indices(tree)):
        if (slope, shift) < (0, 0):
            raise ValueError("an index is no small multiple of n plus a small integer")
        starts += [(-shift / slope).ceil()] if slope else []
    divisors = [t[2] for t in headed(["div"], tree)]
    powers = ((base, _symbolic(exponent)) for _, base, exponent in headed(["pow"], tree))
    divisors += [base for base, e in powers if base != 0 and not (e.is_numeric() and e >= 0)]
    for factor in (f for part in map(_symbolic, divisors) for f in _factors(part)):
        if _is_exponential(factor):
            continue
        is_known = {*map(str, factor.variables())} <= {"n", *weights}
        if not (top := is_known and factor.is_rational_expression() and ring(factor.numerator())):
            raise ValueError("a divisor may be 0")
        for f, _ in top.factor() if top.degree() else ():
            if f.variables() == ring.gens()[:1]:  # the weights are variables, and are never 0
                starts += [root + 1 for root, _ in f.univariate_polynomial().roots(ZZ)]
    return int(max(starts))


def _indices(tree: TermTree) -> list[Expression]:
    """The indices, and the exponents of 0. They are linear, so in a sum its limits give the least."""
    found = [x for part in tree[1:] for x in _indices(part)] if isinstance(tree, tuple) else []
    match tree:
        case ("sum", k, low, high, _):
            ends = [_symbolic(x[1] if x in headed(["floor"], x) else x) for x in (low, high)]
            return [x.subs({SR.symbol(k): end}) for x in found for end in ends]
        case (head, *base, index) if (head, *base) == ("pow", 0) or head in ("a", *NAMED_SERIES):
            found.append(form := _symbolic(index).expand())
            if not all(c.is_numeric() and c in ZZ for c in form.gradient()):
                raise ValueError("an index is not linear")
    return found


def annihilator(tree: TermTree, series: Series, offset: int, start: int) -> Annihilator:
    r"""
    Return a recurrence for the values of ``tree`` from ``start`` or later, or raise a :class:`ValueError`.

    The tree ``None`` stands for 0.

    EXAMPLES::

        sage: from sage_lattice import StepSet
        sage: from sage_lattice.claims.operators import annihilator
        sage: annihilator(("add", ("a", "n"), ("a", ("add", "n", 1))), StepSet([-1, 1]).walks(), 0, 0)[:2]
        ([-2, 1], 0)
    """
    if tree is None:
        return Annihilator([QQ["n"].one()], start, "One equation has no terms; for it, a(n) is 0.")
    expression = _symbolic(tree)
    check_expansion(expression)
    terms = list(expression.find(function("a_")(SR.wild())))
    symbols = [SR.symbol(f"term_{i}_") for i in range(len(terms))]
    form = expression.subs(dict(zip(terms, symbols, strict=True)))
    slopes = list(map(form.diff, symbols))
    names = {"n", *term_domain(series).names}
    if (
        terms
        and (form - SR.sum(map(mul, slopes, symbols))).expand().is_trivial_zero()
        and all(c.is_rational_expression() and {*map(str, c.variables())} <= names for c in slopes)
    ):
        indices = [_index(term.operands()[0], _N) for term in terms]
        if len({stride for stride, _ in indices}) == 1:
            return _reduced(dict(zip(indices, slopes, strict=True)), series, offset, start)
    top, bottom = expression.numerator_denominator()
    if not bottom.is_polynomial(_N):
        top, bottom = expression, SR.one()
    scale = QQ["n"](bottom)
    start = max([start, *(int(root) + 1 for root in scale.roots(ZZ, multiplicities=False))])
    found = _TermSeries(series, offset).of(top, _N, start).recurrence().coefficients()
    n = found[0].parent().gen()
    reason = (
        f"The values of the part with terms, from n = {start} on, are the coefficients of a series that "
        "sums, products and derivatives build from the generating function. That series has a proved "
        f"recurrence of order {len(found) - 1}."
    )
    return Annihilator([p * scale(n + start + i) for i, p in enumerate(found)], start, reason)


def _reduced(
    terms: dict[tuple[int, int], Expression], series: Series, offset: int, start: int
) -> Annihilator:
    """Write the combination and its shifts in r consecutive terms, where r is the order."""
    domain, known = series.exact_domain(), series.recurrence()
    ring, line = CoefficientRing(domain.field), domain.field["n"]
    field = line.fraction_field()
    recurrence, regular = regular_part(ring, known.coefficients_over(domain))
    order = len(recurrence) - 1

    def polynomial(value: Expression) -> Polynomial:
        return line([domain.to_field(c) for c in value.expand().list(_N)])

    factors = {
        s: truediv(*map(polynomial, c.numerator_denominator())) for (_, s), c in terms.items()
    }
    stride, least = next(iter(terms))[0], min(factors)
    below = reduce(lambda p, q: p.lcm(q), (field(c).denominator() for c in factors.values()))
    whole = {s: line(c * below) for s, c in factors.items()}
    *tops, bottom = ring.cleared([p.list() for p in (*whole.values(), below)])
    poles = ring.natural_roots(ring.composed(bottom, ring.x + start))
    start = max(start + max(poles, default=-1) + 1, -((least - offset - regular) // stride))

    # Here x counts from the start, and rows[j] is the term j places after the lowest one.
    lowest = stride * (ring.x + start) + least - offset
    windows = window_shifts(ring, recurrence, lowest)
    rows = lazy_list(Quotient(window[0] if order else [], d) for window, d in windows)

    def combination(shift: int) -> Quotient:
        used = [rows[s - least + stride * shift] for s in factors]
        common = lcm([row.denominator for row in used])
        *scales, scale = (ring.composed(p, ring.x + start + shift) for p in (*tops, bottom))
        scales = [p * (common // row.denominator) for p, row in zip(scales, used, strict=True)]
        columns = zip(*(row.numerators for row in used), strict=True)
        *top, last = ring.primitive([*(sum(map(mul, scales, c)) for c in columns), common * scale])
        return Quotient(top, last)

    stated, first = known.backward(offset)
    reason = f"The terms satisfy the proved recurrence {Formula(stated)} for n >= {first}. "
    shifts = whole if stride == 1 else None
    if not any(combination(0).numerators):
        reason += (
            f"From n = {start} on it reduces the claim's combination of terms to 0 identically."
        )
        return Annihilator([line.one()], start, reason, shifts)
    if len(factors) == 1 == stride and factors[least] in domain.field:  # the recurrence serves
        found = [ring.over_field(ring.composed(p, lowest), "n") for p in recurrence]
        return Annihilator(found, start, reason.strip(), shifts)
    relation = first_relation(ring, map(combination, count()), order)
    found = [ring.over_field(p, "n") for p in relation]
    reason += f"It gives one of order {len(found) - 1} for the claim's combination of terms."
    return Annihilator(found, start, reason, shifts)


class _TermSeries:
    """The series whose coefficients are the values of an expression, as its variable runs on from ``low``."""

    def __init__(self, series: Series, offset: int) -> None:
        self.series, self.offset = series, offset

    def of(self, expression: Expression, variable: Expression, low: int) -> Series:
        if expression.operator() is add_vararg and not _is_polynomial(expression):
            return reduce(add, (self.of(term, variable, low) for term in expression.operands()))
        weight, ratio, cores = SR.one(), QQ.one(), []
        for factor in _factors(expression):
            if _is_polynomial(factor):
                weight *= factor
            elif _is_exponential(factor) or _is_exponential(~factor):
                sign = 1 if _is_exponential(factor) else -1  # Sage keeps b^(-n) as 1/b^n
                number, exponent = (factor**sign).operands()
                base, (slope, shift) = QQ(number), _affine(sign * exponent, variable)
                ratio, weight = ratio * base ** ZZ(slope), weight * base ** ZZ(slope * low + shift)
            else:
                cores.append(self._core(factor, variable, low))
        if len(cores) > 1:
            raise ValueError("a product of terms is no convolution")
        core = _stretched(cores[0] if cores else AlgebraicSeries("1/(1 - z)"), ratio, 1)
        # Horner's rule in z d/dz, which multiplies a coefficient by its index.
        *rest, lead = QQ[str(variable)](weight.subs({variable: variable + low})).list() or [0]
        return reduce(lambda f, c: _Z * f.derivative() + c * core, reversed(rest), lead * core)

    def _core(self, factor: Expression, variable: Expression, low: int) -> Series:
        name, operands = str(factor.operator()).removesuffix("_"), factor.operands()
        if factor.operator() is add_vararg:
            return self.of(factor, variable, low)
        if name == "a" or name in NAMED_SERIES:
            stride, shift = _index(operands[0], variable)
            source, offset = (self.series, self.offset) if name == "a" else (named_series(name), 0)
            if name != "a" and stride * low + shift < 0:
                raise ValueError("another sequence is taken at a negative index")
            return _section(source, stride, stride * low + shift - offset)
        if name != "sum":
            raise ValueError("the terms are not combined linearly or by convolution")
        # With k up to (n + c)/s, the other factors must depend on j = n - s k alone, from j = -c on.
        k, first, last, body = operands
        last = last.operands()[0] if str(last.operator()) == "floor_" else last
        slope, shift = _affine(last, variable)
        step, j = ZZ(1 / slope), SR.symbol(f"{k}_rest")
        factors = _factors(body.subs({variable: j + step * k}))
        u, v = (SR.prod(f for f in factors if f.has(j) == side) for side in (False, True))
        if v.has(k) or not 0 < step <= 12:
            raise ValueError("the sum is no convolution")
        left = _stretched(self.of(u, k, int(ZZ(first))), 1, step)
        product = left * self.of(v, j, -int(ZZ(shift * step)))
        return _section(product, 1, int(low + step * (shift - ZZ(first))))


def _is_polynomial(expression: Expression) -> bool:
    is_rational = expression.is_rational_expression()
    return is_rational and all(map(expression.is_polynomial, expression.variables()))


def _section(series: Series, stride: int, first: int) -> Series:
    """The terms before the first are 0."""
    zeros = max(0, -(first // stride))
    section = series.section(stride, first + stride * zeros)
    return _Z**zeros * section if zeros else section


def _stretched(series: Series, ratio: Any, step: int) -> Series:
    """The series at ratio * z^step."""
    if ratio == 1 == step:
        return series
    branch = series.branch()
    z, F = (polynomial := branch.polynomial()).parent().gens()
    terms = branch.counts(len(branch.prefix) + 1)
    start = [x for i, term in enumerate(terms) for x in (term * ratio**i, *[0] * (step - 1))]
    return AlgebraicSeries(polynomial(ratio * z**step, F), start)
