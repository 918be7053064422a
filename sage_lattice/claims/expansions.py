r"""
Generating functions that are not algebraic as written, compared on their first terms

Such a comparison refutes a claim or leaves it undecided. All series have rational coefficients, and
Sage keeps track of their precision.
"""

from __future__ import annotations

from functools import reduce
from operator import add, mul
from typing import Any

from sage.arith.misc import binomial, rising_factorial
from sage.rings.integer_ring import ZZ
from sage.rings.laurent_series_ring import LaurentSeriesRing
from sage.rings.rational_field import QQ

from sage_lattice.claims.functions import NAMED_SERIES, FunctionClaim, named_series
from sage_lattice.claims.verdict import ClaimVerdict, refutation
from sage_lattice.support.text.grammar import Syntax

_ORDER, _LEAST, _MAX_STEPS, _MAX_NUMBER = 24, 8, 40_000, 2000
_RING = LaurentSeriesRing(QQ, "x", default_prec=_ORDER)
_X = _RING.gen()
#: The coefficient of the power k in each function.
_TAYLOR = {
    "exp": lambda k: 1 / k.factorial(),
    "sin": lambda k: k % 2 * (-1) ** (k // 2) / k.factorial(),
    "cos": lambda k: (1 - k % 2) * (-1) ** (k // 2) / k.factorial(),
    "arcsin": lambda k: k % 2 and binomial(k - 1, k // 2) / (k * 2 ** (k - 1)),
    "log": lambda k: k and (-1) ** (k + 1) / k,
}


def compared_function(claim: FunctionClaim, is_exponential: bool = False) -> ClaimVerdict:
    r"""
    Compare the first terms of the sides of a ``claim``, or raise a :class:`ValueError`.

    EXAMPLES::

        sage: from sage_lattice import StepSet
        sage: StepSet([-1, 1]).walks().check_claim("E.g.f.: exp(2*x)")
        undecided: 24 terms agree, but there is no proof
        sage: StepSet([-1, 1]).walks().check_claim("G.f.: exp(Sum_{n>=1} x^n/n)").counterexample
        1
    """
    evaluate, orders = _Expansions(claim, is_exponential), []
    for equation in claim.equations:
        left, right = (evaluate(side, {claim.variable: _X, "variable_": _X}) for side in equation)
        difference = (_RING(left) - right).add_bigoh(_ORDER + claim.offset)
        if difference:
            k = difference.valuation()
            return refutation(int(k), _RING(left)[k], _RING(right)[k], "for the power")
        orders.append(int(difference.prec()) - claim.offset)
    if min(orders) < _LEAST or not evaluate.has_main:
        raise ValueError("too few terms are compared")
    summary = f"{min(orders)} terms agree, but there is no proof"
    return ClaimVerdict("undecided", summary, agreeing=min(orders))


def _number(value: Any) -> Any:
    if value.parent() is not QQ or value.height() > _MAX_NUMBER:
        raise ValueError("a small number is needed")
    return value


def _at(terms: list[Any], point: Any) -> Any:
    if (order := (point := _RING(point)).valuation()) < 1:
        raise ValueError("a series is taken at a point with a constant term")
    point = point.add_bigoh(2 * _ORDER)
    return reduce(lambda f, c: f * point + c, terms[::-1], _RING(0)).add_bigoh(order * len(terms))


class _Expansions:
    """A value is a rational number or a Laurent series."""

    def __init__(self, claim: FunctionClaim, is_exponential: bool) -> None:
        assert claim.series is not None
        self.claim, self.steps, self.has_main = claim, 0, False
        indexed = enumerate(claim.series.counts(_ORDER), claim.offset)
        self.terms = [QQ(t) / (ZZ(n).factorial() if is_exponential else 1) for n, t in indexed]

    def __call__(self, tree: Syntax, local: dict[str, Any]) -> Any:
        self.steps += 1
        if self.steps > _MAX_STEPS:
            raise ValueError("the series takes too many steps to expand")
        match tree.kind, tree.text, tree.parts:
            case "integer", text, _:
                return QQ(ZZ(text, 10))
            case "name", name, _ if name in local:
                return local[name]
            case "call", "Sum", (term, index, *limits):
                return self._sum(term, index.text, [self(x, local) for x in limits], local)
            case "call", "hypergeom", (top, bottom, point):
                lists = (s.parts if s.text == "list" else [s] for s in (top, bottom))
                a, b = ([_number(self(p, local)) for p in each] for each in lists)
                rows = (
                    [QQ.prod(rising_factorial(x, k) for x in s) for s in (a, [1, *b])]
                    for k in range(_ORDER)
                )
                return _at([p / q for p, q in rows], self(point, local))
        values = [self(part, local) for part in tree.parts]
        match tree.kind:
            case "name" | "call":
                return self._call(tree.text, values, local)
            case "power":
                return self._power(values[0], _number(values[1]))
            case "divisor":
                return 1 / values[0]
            case "product":
                return reduce(mul, values)
        return (-1) ** tree.text.count("-") * reduce(add, values)

    def _power(self, base: Any, exponent: Any) -> Any:
        if base.parent() is QQ:
            return QQ(base**exponent) if base.height().nbits() < _MAX_NUMBER else _number(base)
        if base and not base.is_monomial():
            base = base.add_bigoh(base.valuation() + _ORDER)
        if exponent in ZZ:
            return base ** ZZ(exponent)
        order, lead = base.valuation(), base[base.valuation()]
        unit = _at([binomial(exponent, k) for k in range(_ORDER)], base.shift(-order) / lead - 1)
        return QQ(lead**exponent) * unit.shift(ZZ(order * exponent))

    def _sum(self, term: Syntax, index: str, limits: list[Any], local: dict[str, Any]) -> Any:
        low = _number(limits[0]).ceil()
        stop = _number(limits[1]).floor() + 1 if limits[1:] else low + _ORDER + 4
        terms = [self(term, {**local, index: QQ(k)}) for k in range(low, stop)]
        total = sum(terms, QQ.zero())
        if limits[1:]:
            return total
        # The orders of the terms must be seen to rise; those that follow are taken to go on so.
        orders = [_RING(each).valuation() for each in terms if each]
        if len(orders) < _LEAST or orders[-_LEAST:] != sorted({*orders[-_LEAST:]}):
            raise ValueError("the infinite sum is not seen to converge")
        return total.add_bigoh(min(orders[-4], _ORDER))

    def _call(self, name: str, values: list[Any], local: dict[str, Any]) -> Any:
        claim = self.claim
        if name in claim.macros:
            parameters, body = claim.macros[name]
            bound = dict(zip(parameters or [claim.variable], values, strict=False))
            return self(body, {**local, "variable_": (values or [_X])[0], **bound})
        match name, values:
            case "binomial" | "C", [top, bottom]:
                return QQ(binomial(_number(top), ZZ(_number(bottom))))
            case "factorial", [number]:
                return QQ(ZZ(_number(number)).factorial())
            case "floor", [number]:
                return QQ(_number(number).floor())
            case "sqrt", [radicand]:
                return self._power(radicand, QQ((1, 2)))
            case "BesselI", [order, point] if order in ZZ and _number(order) >= 0:
                terms = [1 / (ZZ(k).factorial() * ZZ(k + order).factorial()) for k in range(_ORDER)]
                return (point / 2) ** ZZ(order) * _at(terms, point**2 / 4)
            case _, [point] if name in _TAYLOR:
                return _at([_TAYLOR[name](ZZ(k)) for k in range(_ORDER)], point - (name == "log"))
            case _, [point] if name in NAMED_SERIES:
                series = named_series(name)
                if point.parent() is QQ:
                    return QQ(series.count(ZZ(_number(point))))
                return _at(series.counts(_ORDER), point)
            case _, [] | [_] if name == claim.main:
                self.has_main, point = True, (values or [local[claim.variable]])[0]
                return point**claim.offset * _at(self.terms, point)
        raise ValueError(f"{name[:20]} is not expanded")
