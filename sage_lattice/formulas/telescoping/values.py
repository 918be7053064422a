r"""
The exact value of a formula at one index
"""

from __future__ import annotations

from collections.abc import Callable, Mapping
from functools import partial
from math import prod
from typing import Any

from sage.rings.fraction_field_element import FractionFieldElement
from sage.rings.integer_ring import ZZ
from sage.rings.polynomial.polynomial_ring_constructor import PolynomialRing
from sage.rings.qqbar import QQbar
from sage.rings.rational_field import QQ

from sage_lattice.formulas.telescoping.regions import (
    PLANE,
    LateIndices,
    X,
    on_enough_classes,
)
from sage_lattice.formulas.telescoping.terms import Expander
from sage_lattice.formulas.telescoping.trees import (
    HALF,
    INFINITY,
    Formula,
    Reading,
    UndefinedError,
    UnsupportedError,
    lowered,
)

_MAX_STEPS = 2 * 10**6
_MAX_BITS = 10**6
_MAX_ROOT = 12


def value(
    formula: Formula,
    n: int,
    reading: Reading = Reading(),  # noqa: B008
    functions: Mapping[str, Callable[..., Any]] | None = None,
) -> Any:
    r"""
    Return the value of ``formula`` at ``n``, with ``functions`` for any further heads.

    It is rational if it can be, else algebraic, else a rational function of `\sqrt{\pi}`. An infinite
    sum has a value only if its terms are proved to vanish from some index on.

    EXAMPLES::

        sage: from sage_lattice.formulas.telescoping.values import value
        sage: value(("sum", "k", 0, ("infinity",), ("binomial", "n", "k")), 10)
        1024
        sage: value(("div", ("gamma", ("add", "n", 1/2)), ("sqrt", ("pi",))), 2)
        3/4
    """
    return _TreeValues(reading, functions or {})(lowered(formula), {"n": QQ(n)})


def _simplest(x: Any) -> Any:
    if isinstance(x, FractionFieldElement):
        if x.numerator().degree() > 0 or x.denominator().degree() > 0:
            return x
        x = x.numerator()[0] / x.denominator()[0]
    return QQ(x) if x in QQ else x


def _rational(x: Any) -> Any:
    if x.parent() is not QQ:
        raise UnsupportedError(f"the argument {x} is not rational")
    return x


def _is_whole(x: Any) -> bool:
    return bool(_rational(x).denominator() == 1)


def _inverse(x: Any) -> Any:
    if not x:
        raise UndefinedError("a division by 0")
    return ~x


class _TreeValues:
    def __init__(self, reading: Reading, functions: Mapping[str, Callable[..., Any]]) -> None:
        self.reading, self.functions, self.steps = reading, functions, 0

    def __call__(self, formula: Formula, names: dict[str, Any]) -> Any:
        if isinstance(formula, tuple):
            self.spend(1)
            x = self.compound(formula, names)
            if x.parent() is not QQ:
                self.spend(500)
                return _simplest(x)
            if x.height().nbits() > _MAX_BITS:
                raise UnsupportedError("a value in the formula is too large")
            return x
        if isinstance(formula, str) and formula not in names:
            raise UnsupportedError(f"the name {formula} has no value")
        return names[formula] if isinstance(formula, str) else formula

    def spend(self, steps: Any) -> None:
        self.steps += int(steps)
        if self.steps > _MAX_STEPS:
            raise UnsupportedError("the formula takes too many steps to evaluate")

    def size(self, x: Any) -> Any:
        """An integer argument, charged with the work that it causes."""
        self.spend(abs(x) // 8 + x * x // 2000)
        return ZZ(x)

    def compound(self, formula: Formula, names: dict[str, Any]) -> Any:
        match formula:
            case ("mul", *factors):
                return self.product(factors, names)
            case ("sign", x, *branches):
                return self(branches[_rational(self(x, names)).sign() + 1], names)
            case ("sum" | "product" as head, index, low, high, body):
                first = _rational(self(low, names)).ceil()
                if high == INFINITY and head == "sum":
                    last = on_enough_classes(partial(self.last_term, index, body, names))
                else:
                    last = _rational(self(high, names)).floor()
                self.spend(max(last - first, 0))
                terms = (self(body, {**names, index: QQ(k)}) for k in range(first, last + 1))
                if head == "sum":
                    return sum(terms, QQ.zero())
                result = QQ.one()
                for term in terms:
                    result = self(("mul", result, term), names)
                return result
            case ("hypergeom", (_, *tops), (_, *bottoms), z):
                above, below = ([self(x, names) for x in xs] for xs in (tops, bottoms))
                return self.hypergeom(above, below, self(z, names))
        match (formula[0], *(self(x, names) for x in formula[1:])):
            case ("add", *summands):
                return sum(summands, QQ.zero())
            case ("binomial", x, y):
                return self.binomial(_rational(x), y)
            case ("inverse", x):
                return _inverse(x)
            case ("pow", x, y):
                return self.power(x, _rational(y))
            case ("floor", x):
                return QQ(_rational(x).floor())
            case ("gamma", x):
                return self.gamma(x)
            case ("inverse_gamma", x):
                return self.inverse_gamma(x)
            case ("pochhammer", x, y):
                return self.rising(x, y) if _is_whole(y) else self.gamma(x + y) / self.gamma(x)
            case ("fibonacci", x) if _is_whole(x):
                return QQ(self.size(x).__pari__().fibonacci())
            case (head, *arguments) if head in self.functions:
                return QQ.one() * self.functions[head](*arguments)
        raise UnsupportedError(f"the function {formula[0]} is not known at these arguments")

    def product(self, factors: list[Formula], names: dict[str, Any]) -> Any:
        result, failure = QQ.one(), None
        for factor in factors:
            try:
                result *= self(factor, names)
            except UndefinedError as error:
                failure = error
        if failure and (result or not self.reading.zero_absorbs):
            raise failure
        return result

    def last_term(self, index: str, body: Formula, names: dict[str, Any], stride: int) -> int:
        ray, constants = LateIndices(), {name: PLANE(x) for name, x in names.items()}
        expand = Expander(ray, self.reading)
        self.spend(1000 * stride)
        try:
            if any(expand(body, {**constants, index: stride * X + r}) for r in range(stride)):
                raise UnsupportedError("the infinite sum is not seen to end")
        except UndefinedError:
            raise UnsupportedError("far terms of the infinite sum have no value") from None
        return stride * ray.start

    def hypergeom(self, tops: list[Any], bottoms: list[Any], z: Any) -> Any:
        ends = [-x for x in tops if _is_whole(x) and x <= 0]
        if not ends:
            raise UnsupportedError("the hypergeometric series does not terminate")
        term = total = QQ.one()
        for k in range(self.size(min(ends))):
            self.spend(len(tops) + len(bottoms))
            term *= z * prod(x + k for x in tops) * _inverse(prod(x + k for x in [QQ(1), *bottoms]))
            total += term
        return total

    def power(self, x: Any, y: Any) -> Any:
        if not x:
            return _inverse(x) if y < 0 else QQ(int(not y))
        bits = x.height().nbits() - 1 if x.parent() is QQ else 1000
        if bits * abs(y) > _MAX_BITS or y.denominator() > _MAX_ROOT:
            raise UnsupportedError("a power in the formula is too large")
        if _is_whole(y):
            return x ** ZZ(y)
        return QQbar(_rational(x)) ** y

    def rising(self, x: Any, length: Any) -> Any:
        if length < 0:
            return _inverse(self.rising(x + length, -length))
        self.spend(abs(length) * (1 + _rational(x).height().nbits() // 64))
        return prod((x + i for i in range(self.size(length))), start=QQ.one())

    def gamma(self, x: Any) -> Any:
        if _is_whole(x):
            if x <= 0:
                raise UndefinedError("the factorial of a negative integer")
            return QQ(self.size(x - 1).factorial())
        if not _is_whole(2 * x):
            raise UnsupportedError(f"Gamma({x}) is not known exactly")
        root = PolynomialRing(QQbar, "sqrt_pi").fraction_field().gen()
        return self.rising(HALF, x - HALF) * root

    def inverse_gamma(self, x: Any) -> Any:
        return QQ.zero() if _is_whole(x) and x <= 0 else ~self.gamma(x)

    def binomial(self, x: Any, y: Any) -> Any:
        if not _is_whole(y):
            if not self.reading.fractions_by_gamma:
                return QQ.zero()
            return self.gamma(x + 1) * self.inverse_gamma(y + 1) * self.inverse_gamma(x - y + 1)
        if _is_whole(x) and x < 0:
            if self.reading.negative_top == "zero":
                return QQ.zero()
            if self.reading.negative_top == "symmetric" and y <= x:
                y = x - y
        if y < 0 or (_is_whole(x) and 0 <= x < y):
            return QQ.zero()
        if _is_whole(x):
            self.spend(y * (x.height().nbits() // 64))
            return QQ(ZZ(x).binomial(self.size(min(y, x - y) if x >= 0 else y)))
        return self.rising(x - y + 1, y) / self.gamma(y + 1)
