r"""
A proved recurrence for a formula, on a residue class of `n`

Let `f(x)` be the formula at `n = M x + r`. Each sum in it runs over `k` between two lines. Its summand
changes its case, or has a pole, only along finitely many lines. Their slopes cut the range into
sectors, and on each sector the summand is a sum of hypergeometric terms `H`. One operator
`L = \sum_i p_i(x) S^i` has `L H = G(x, k + 1) - G(x, k)` for them all, which is checked as an identity
of rational functions.

That identity is used only on a *core* `A(x) \leq k \leq B(x)` of the sector. At `k = A` and `k = B + 1`,
and so between them, every linear form that matters has its generic sign at `x, x + 1, \dots`: those
that decide a case, the arguments of Gamma, and the divisors of `H` and of `G`. The core therefore gives
`G(x, B + 1) - G(x, A)`. The other `k` lie on a fixed number of lines, where the summand is expanded
afresh from its definition. No boundary is assumed to be natural.

So `L f` is an explicit sum of hypergeometric terms in `x`, on each residue class that the slopes need,
past the zeros of finitely many linear forms. Operators with two terms remove those one by one.
"""

from __future__ import annotations

from collections.abc import Iterator
from dataclasses import dataclass, field
from functools import partial
from itertools import pairwise
from typing import Any

from sage_lattice.formulas.telescoping.regions import (
    PLANE,
    CutError,
    K,
    LateIndices,
    Sector,
    SplitError,
    X,
    coefficients,
    on_enough_classes,
)
from sage_lattice.formulas.telescoping.terms import (
    FIELD,
    Expander,
    Kernel,
    Terms,
    added,
    applied,
    moved,
    multiplied,
)
from sage_lattice.formulas.telescoping.trees import (
    INFINITY,
    Formula,
    Reading,
    UnsupportedError,
    lowered,
)
from sage_lattice.formulas.telescoping.zeilberger import telescoper
from sage_lattice.support.types import Polynomial

_MAX_ORDER = 24
_MAX_DEGREE = 100
_MAX_STRIP = 300


@dataclass
class _SectorTerms:
    """A sector, with the terms `H` of the summand and the terms `G` of the certificate."""

    sector: Sector
    terms: Terms
    certificate: Terms = field(default_factory=dict)


class _CutSum:
    """The part of a sum where its index is ``stride*k + residue``, times a factor."""

    def __init__(
        self, parts: Formula, factor: Terms, n: Polynomial, stride: int, residue: int, how: Reading
    ) -> None:
        self.index, low, high, self.body, _ = parts
        self.factor, self.n, self.form, self.reading = factor, n, stride * K + residue, how
        self.limits = [
            lowered((rounding, ("div", ("sub", limit, residue), stride)))
            for rounding, limit in (("ceiling", low), ("floor", high))
            if limit != INFINITY
        ]
        if low == INFINITY:
            raise UnsupportedError("the lower limit of a sum is infinite")
        slopes = (on_enough_classes(partial(self._slope, limit)) for limit in self.limits)
        low, high = [*slopes, None][:2]
        self.pieces = list(self._cut(low, high)) if high is None or low < high else []

    def _slope(self, limit: Formula, period: int) -> Any:
        """The slope on one class; ``rest`` notices if another class has another."""
        form = Expander(LateIndices(), self.reading).form(limit, {"n": self.n(period * X, K)})
        return form[1, 0] / period

    def _cut(self, low: Any, high: Any) -> Iterator[_SectorTerms]:
        sector = Sector(low, high)
        try:
            terms = multiplied(self.factor, self._summand(Expander(sector, self.reading), X, K))
        except CutError as cut:
            yield from self._cut(low, cut.args[0])
            yield from self._cut(cut.args[0], high)
            return
        if terms and high is None:
            raise UnsupportedError("the infinite sum is not seen to end")
        yield _SectorTerms(sector, terms)

    def _summand(self, expand: Expander, x: Polynomial, k: Polynomial) -> Terms:
        if self.index == "n":
            raise UnsupportedError("the index of a sum is named n")
        return expand(self.body, {"n": PLANE(self.n(x, k)), self.index: PLANE(self.form(x, k))})

    def rest(self, operator: list[Polynomial], x: Polynomial, ray: LateIndices) -> Iterator[Terms]:
        """The terms of the operator on this sum, at ``x``, which runs through a residue class."""
        expand, points = Expander(ray, self.reading), [x + i for i in range(len(operator))]
        limits = [[expand.form(y, {"n": self.n(at, K)}) for y in self.limits] for at in points]
        cores = [_core(piece.sector, points, limits, ray) for piece in self.pieces]
        for piece, core in zip(self.pieces, cores, strict=True):
            if piece.certificate:
                first, after = core
                yield expand.at(piece.certificate, x, after)
                yield expand.at({p: -f for p, f in piece.certificate.items()}, x, first)
        for p, at, (low, *high) in zip(operator, points, limits, strict=True):
            ends = [low, *(end for core in cores for end in core), *(end + 1 for end in high)]
            strips: list[Terms] = []
            for first, after in list(pairwise(ends))[::2]:
                width = after - first
                if not cores and ray.sign(width) <= 0:
                    continue
                if not width.is_constant() or not 0 <= width[0, 0] <= _MAX_STRIP:
                    raise UnsupportedError("the limits of a sum are too irregular")
                strips += [self._summand(expand, at, first + j) for j in range(int(width[0, 0]))]
            weight = {Kernel(): FIELD(p(x, K))}
            yield multiplied(weight, expand.at(self.factor, at, K), added(strips))


def _core(
    sector: Sector, points: list[Polynomial], limits: list[list[Polynomial]], ray: LateIndices
) -> list[Polynomial]:
    """The forms `A` and `B + 1`, or `A` alone, between which all signs of the sector are true."""
    signs = {PLANE(form(at, K)): sign for form, sign in sector.signs.items() for at in points}
    zeros = [K - form * ~form[0, 1] for form in signs if form[0, 1]]
    ends = []
    for side, slope in enumerate(s for s in (sector.low, sector.high) if s is not None):
        line = slope * points[0]
        a, _, c = coefficients(line)
        if a.denominator() > 1:
            raise SplitError(a.denominator(), 1)
        near = [zero[0, 0] for zero in zeros if zero[1, 0] == a]
        edges = [
            pair[side][0, 0] + side for pair in limits if pair[side:] and pair[side][1, 0] == a
        ]
        if side:
            ends.append(a * X + min([c.floor(), *(t.ceil() - 1 for t in near), *edges]))
        else:
            ends.append(a * X + max([c.floor(), *(t.floor() + 1 for t in near), *edges]))
    is_inside = all(ray.sign(PLANE(f(X, end))) == s for f, s in signs.items() for end in ends)
    if not is_inside or (ends[1:] and ray.sign(ends[1] - ends[0]) <= 0):
        raise UnsupportedError("a sector has no core")
    return ends


def _composed(left: list[Polynomial], right: list[Polynomial]) -> list[Polynomial]:
    result = [PLANE.zero()] * (len(left) + len(right) - 1)
    degree = sum(max(p.degree() for p in each) for each in (left, right))
    if len(result) > _MAX_ORDER + 1 or degree > _MAX_DEGREE:
        raise UnsupportedError("the recurrence of the formula is too long")
    for i, p in enumerate(left):
        for j, q in enumerate(right):
            result[i + j] += p * q(X + i, K)
    return result


def _image(operator: list[Polynomial], terms: Terms) -> Terms:
    return added({kernel: applied(operator, kernel, f)} for kernel, f in terms.items())


def _common_telescoper(pieces: list[_SectorTerms]) -> list[Polynomial]:
    """One operator for all terms. Their certificates are stored, checked, and kept from poles."""
    operator = [PLANE.one()]
    for piece in pieces:
        for kernel, function in piece.terms.items():
            if image := applied(operator, kernel, function):
                further, certificate = telescoper(kernel, image)
                operator = _composed(further, operator)
                for other in pieces:
                    other.certificate = _image(further, other.certificate)
                piece.certificate = added([piece.certificate, {kernel: certificate}])
    for piece in pieces:
        differences = added(
            {kernel: moved(g, X, K + 1) * kernel.ratio(0, 1) - g}
            for kernel, g in piece.certificate.items()
        )
        if differences != _image(operator, piece.terms):
            raise UnsupportedError("the telescoping certificate fails its check")
        for g in piece.certificate.values():
            try:
                piece.sector.avoid(g.denominator())
            except CutError:
                raise UnsupportedError("the certificate has poles inside its sector") from None
    return operator


def _sums(terms: Terms, n: Polynomial, reading: Reading) -> Iterator[_CutSum]:
    for kernel, function in terms.items():
        factor, stride = {kernel._replace(sum=None): function}, 1
        while kernel.sum:
            try:
                yield from [
                    _CutSum(kernel.sum, factor, n, stride, r, reading) for r in range(stride)
                ]
                break
            except SplitError as split:
                if split.args[0] > 1:
                    raise
                stride = split.refined(1, stride)[1]


def _text(terms: Terms) -> str:
    def product(kernel: Kernel, function: Any) -> str:
        powers = [f"({c})^{name}" for c, name in ((kernel.u, "x"), (kernel.v, "k")) if c != 1]
        powers += sorted(f"({c})^({q * e})" for (c, q), e in kernel.roots)
        powers += sorted(f"Gamma({s})" + f"^({e})" * (e != 1) for s, e in kernel.gammas)
        return " * ".join([f"({function.factor()})", *powers])

    return " + ".join(product(*pair) for pair in terms.items()) or "0"


def class_recurrence(
    formula: Formula, n: Polynomial, reading: Reading
) -> tuple[list[Polynomial], int, list[str]]:
    r"""
    Return `p_i`, a start and a proof: from there on `\sum_i p_i(x) f(x + i) = 0`, and `f` has a value.

    Here `f(x)` is the lowered ``formula`` at the linear form ``n``. A :class:`SplitError` asks for
    finer classes. The module gives the argument.

    EXAMPLES::

        sage: from sage_lattice.formulas.telescoping.recurrences import Reading, X, class_recurrence, lowered
        sage: f = lowered(("sum", "k", 0, "n", ("pow", ("binomial", "n", "k"), 2)))
        sage: p, start, proof = class_recurrence(f, X, Reading())
        sage: -p[0]/p[1]
        (4*x + 2)/(x + 1)
    """
    outer = LateIndices()
    terms = Expander(outer, reading)(formula, {"n": n})
    explicit = {kernel: function for kernel, function in terms.items() if not kernel.sum}
    sums = list(_sums(terms, n, reading))
    pieces = [piece for each in sums for piece in each.pieces]
    operator = _common_telescoper(pieces)

    def rests_modulo(period: int) -> tuple[int, LateIndices, list[Terms]]:
        ray, rests = LateIndices(), []
        for x in (period * X + r for r in range(period)):
            parts = [part for each in sums for part in each.rest(operator, x, ray)]
            parts.append(Expander(ray, reading).at(_image(operator, explicit), x, K))
            rests.append(added(parts))
        return period, ray, rests

    period, ray, rests = on_enough_classes(rests_modulo)
    for rest in rests:
        for function in rest.values():
            ray.avoid(function.denominator())
    start = max(outer.start, period * ray.start)

    proof = []
    if sums:
        shifts = (f"({p.factor()})*f(x + {i})" for i, p in enumerate(operator) if p)
        proof.append(f"Let L f(x) = {' + '.join(shifts)}.")
    for piece in pieces:
        if piece.terms:
            proof.append(
                f"For k/x between {piece.sector.low} and {piece.sector.high}, a summand is "
                f"H = {_text(piece.terms)}, and L H = G(x, k + 1) - G(x, k) with "
                f"G = {_text(piece.certificate)}."
            )
    if sums:
        proof.append("Sum this away from all poles, and add the other terms one by one.")
    for r, rest in enumerate(rests):
        proof.append(f"Then {'L ' * bool(sums)}f({period * X + r}) = {_text(rest)}.")

    # An operator in the shift by the period acts on each class alone.
    for r in range(period):
        while rests[r]:
            kernel, function = next(iter(rests[r].items()))
            ratio = moved(function, X + 1, K) * kernel.ratio(1, 0) / function
            step = [p((X - r) / period, K) for p in (-ratio.numerator(), ratio.denominator())]
            step = list(map(PLANE, step))
            operator = _composed([step[0], *[PLANE.zero()] * (period - 1), step[1]], operator)
            rests = [
                _image([p(period * X + s, K) for p in step], rest) for s, rest in enumerate(rests)
            ]
    return operator, start, proof
