r"""
Claims ``a(n) ~ ...``

On each residue class the right side is brought to its leading term `c \mu^n n^\alpha`, and compared
with that of the proved expansion; so are later terms, as in a factor `1 + c/n`. A recurrence of order 1
may add a power of `n^n`. A constant is an algebraic number times powers of `e`, `\pi` and values
of `\Gamma`. Balls tell two constants apart, and only exact algebra finds them equal. A decimal stands
for the interval of the numbers that have these digits, cut off or rounded.
"""

from __future__ import annotations

from collections.abc import Iterator
from dataclasses import replace
from functools import reduce
from itertools import pairwise, product
from math import lcm, prod
from typing import Any, NamedTuple

from sage.arith.misc import binomial, rising_factorial
from sage.rings.integer_ring import ZZ
from sage.rings.qqbar import AA, QQbar
from sage.rings.rational_field import QQ
from sage.rings.real_mpfi import RealIntervalField

from sage_lattice.algebraic.numbers.constant import Constant
from sage_lattice.algebraic.pretty import pretty
from sage_lattice.claims.dialect import (
    ClaimPart,
    UnreadableClaim,
    check_used,
    claim_tokens,
    names_of,
    readings,
)
from sage_lattice.claims.verdict import ClaimVerdict, combined, remarked
from sage_lattice.series.interface import Series
from sage_lattice.support.limits import MAX_NESTING
from sage_lattice.support.text.grammar import Syntax

_BITS = 600
_REALS = RealIntervalField(_BITS)
_HALF = QQ((1, 2))
_MAX_CLASSES, _MAX_EXPONENT, _MAX_ORDERS = 60, 200, 12
_PROOF = (
    "The terms have a proved asymptotic expansion. On each residue class its leading term "
    "has the rate, the power of n and the constant of the claim. Algebraic numbers are compared exactly, "
    "and decimals with certified intervals."
)


class _Real(NamedTuple):
    """A number in AA, or an interval made of decimals, times powers of values of Gamma; 0 is for e."""

    number: Any
    gammas: tuple[tuple[Any, Any], ...] = ()
    #: The place in the text of each decimal that it was made of.
    decimals: tuple[int, ...] = ()

    def times(self, other: _Real) -> _Real:
        powers = dict(self.gammas)
        for point, exponent in other.gammas:
            powers[point] = powers.get(point, 0) + exponent
        gammas = tuple(sorted(item for item in powers.items() if item[1]))
        one, two = self._with(other)
        return _Real(one * two, gammas, self.decimals + other.decimals)

    def plus(self, other: _Real) -> _Real:
        if self.gammas != other.gammas:
            raise ValueError("a sum of transcendental constants is not compared")
        one, two = self._with(other)
        return _Real(one + two, self.gammas, self.decimals + other.decimals)

    def _with(self, other: _Real) -> list[Any]:
        is_exact = not self.decimals and not other.decimals
        return [each.number if is_exact else _REALS(each.number) for each in (self, other)]

    def power(self, exponent: Any) -> _Real:
        if not exponent:
            return _ONE
        if exponent.height() > _MAX_EXPONENT or abs(self.interval().abs().upper().log2()) > 10**4:
            raise ValueError("a power is zero or too large")
        if exponent not in ZZ and not self.number > 0:
            raise ValueError("a root of a number that is not positive is not compared")
        gammas = tuple((point, k * exponent) for point, k in self.gammas)
        return _Real(self.number**exponent, gammas, self.decimals)

    def interval(self) -> Any:
        powers = ((_REALS(p).gamma() if p else _REALS(1).exp()) ** k for p, k in self.gammas)
        return _REALS(self.number) * _REALS.prod(powers)


_ONE, _E = _Real(AA.one()), _Real(AA.one(), ((0, 1),))


def _gamma(point: Any) -> _Real:
    """In terms of a value between 0 and 1/2, by the functional equation and the reflection formula."""
    part = point + 1 - point.ceil()
    if not 0 < point <= _MAX_EXPONENT:
        raise ValueError("Gamma is taken at small positive rationals only")
    factor = AA(rising_factorial(part, ZZ(point - part)))
    if part <= _HALF or part == 1:
        return _Real(factor, ((part, 1),) * (part < 1))
    sine = (QQbar.zeta(2 * part.denominator()) ** part.numerator()).imag()
    return _Real(factor / sine, ((1 - part, -1), (_HALF, 2)))


class _Leading(NamedTuple):
    """constant * rate^n * n^power * n^(tower*n)"""

    constant: _Real
    rate: _Real = _ONE
    power: Any = 0
    tower: Any = 0

    def __str__(self) -> str:
        c, rate = (RealIntervalField(60)(x.interval()) for x in (self.constant, self.rate))
        return f"{c} * {rate}^n * n^({self.power})" + f" * n^({self.tower}*n)" * bool(self.tower)


def _stirling(line: Any, exponent: Any) -> _Leading:
    """The leading term of a power of Gamma at a linear form in n."""
    if line.degree() < 1:
        return _Leading(_gamma(line[0]).power(exponent))
    if line.degree() > 1 or line[1] < 0:
        raise ValueError("Gamma is taken at rising linear forms only")
    slope, power = _Real(AA(line[1])), line[0] - _HALF
    constant = _Real(AA(2).sqrt(), ((_HALF, 1),)).times(slope.power(power)).power(exponent)
    rate = slope.times(_E.power(QQ(-1))).power(line[1] * exponent)
    return _Leading(constant, rate, power * exponent, line[1] * exponent)


class _ClaimedTerm:
    """The leading term of a formula where n is ``residue`` modulo ``modulus``; ``None`` stands for 0."""

    def __init__(self, constants: dict[str, Any], modulus: int, residue: int) -> None:
        self.constants, self.modulus, self.residue, self.depth = constants, modulus, residue, 0
        self.where = f"for n = {residue} (mod {modulus}), " * (modulus > 1)

    def constant(self, tree: Syntax) -> _Real:
        if "n" in names_of(tree):
            raise UnreadableClaim("a constant is needed here", tree.start)
        return (self.term(tree) or _Leading(_Real(AA.zero()))).constant

    def term(self, tree: Syntax) -> _Leading | None:
        match tree.kind, tree.text, tree.parts:
            case "integer", text, _:
                return _Leading(_Real(AA(ZZ(text, 10)))) if int(text) else None
            case "decimal", text, _ if "e" not in text.lower():
                unit, digits = QQ(10) ** -len(text.partition(".")[2]), ZZ(text.replace(".", ""), 10)
                # The upper end is left out: 3.99 does not stand for 4.
                ends = (digits - _HALF) * unit, (digits + 1 - _HALF ** (_BITS // 2)) * unit
                return _Leading(_Real(_REALS(*ends), (), (tree.start,)))
            case "name", name, _:
                return self._name(name, tree)
            case "call", "sqrt", (inside,):
                return self._power(inside, 0, _HALF)
            case "call", "gamma" | "factorial", (inside,):
                return _stirling(polynomial_in(inside, "n") + (tree.text == "factorial"), QQ(1))
            case "call", "binomial" | "C", (top, bottom):
                x, y = polynomial_in(top, "n"), polynomial_in(bottom, "n")
                factors = (_stirling(p + 1, QQ(k)) for p, k in ((x, 1), (y, -1), (x - y, -1)))
                return reduce(_product, factors)
            case "call", "exp", (inside,):
                if (line := polynomial_in(inside, "n")).degree() <= 1:
                    return _Leading(_E.power(line[0]), _E.power(line[1]))
            case "call", "cos" | "sin", (inside,):
                point = self._turned(_angle(inside, tree))
                value = point.real() if tree.text == "cos" else point.imag()
                return _Leading(_Real(value)) if value else None
            case "power", _, (base, exponent):
                if (line := polynomial_in(exponent, "n")).degree() <= 1:
                    return self._power(base, line[1], line[0])
            case "divisor", _, (inside,):
                return self._power(inside, 0, QQ(-1))
            case "product", _, factors:
                terms = list(map(self.term, factors))
                return None if None in terms else reduce(_product, terms)  # type: ignore[arg-type]
            case "sum", _, summands:
                return _sum(list(filter(None, map(self.term, summands))), tree)
            case "signed" | "bracket" | "adjacent", signs, (inside,):
                sign = _Leading(_Real(AA((-1) ** signs.count("-"))))
                return (term := self.term(inside)) and _product(sign, term)
        raise UnreadableClaim("this is no product of constants and powers", tree.start)

    def terms(self, tree: Syntax, is_factor: bool = False) -> list[_Leading] | None:
        """All terms of a sum, or of a product with factors such as 1 + c/n; else ``None``."""
        if _is_monomial(tree):
            return list(filter(None, [self.term(tree)]))
        if tree.kind not in ("sum", "product", "signed", "bracket", "adjacent"):
            return None
        parts = [self.terms(part, is_factor or tree.kind == "product") for part in tree.parts]
        lists = [part for part in parts if part is not None]
        if len(lists) < len(parts) or prod(map(len, lists)) > _MAX_EXPONENT:
            return None
        if tree.kind == "product":
            return [reduce(_product, each) for each in product(*lists)]
        sign = _Leading(_Real(AA((-1) ** tree.text.count("-"))))
        found = [_product(sign, term) for part in lists for term in part]
        # A factor such as n + 1 is not meant to give a second term.
        return None if is_factor and any(term.power > 0 for term in found) else found

    def _name(self, name: str, tree: Syntax) -> _Leading | None:
        value = self.constants.get(name)
        if isinstance(value, Syntax) and self.depth < MAX_NESTING:
            self.depth += 1
            value = self.constants[name] = self.constant(value)
        if isinstance(value, _Real):
            return _Leading(value) if value.decimals or value.number else None
        if name == "n":
            return _Leading(_ONE, _ONE, 1)
        if name in ("Pi", "pi"):
            return _Leading(_Real(AA.one(), ((_HALF, 2),)))
        if name == "e":
            return _Leading(_E)
        if name in ("phi", "A001622"):
            return _Leading(_Real((1 + AA(5).sqrt()) / 2))
        raise UnreadableClaim(f"{name[:20]} is not defined", tree.start)

    def _turned(self, angle: Any) -> Any:
        """exp(i pi angle), which must be constant on the class."""
        if angle[1] * self.modulus / 2 not in ZZ:
            raise _FinerClasses((angle[1] / 2).denominator())
        if (turn := angle(self.residue) / 2).denominator() > _MAX_EXPONENT:
            raise ValueError("an angle has too large a denominator")
        return QQbar.zeta(turn.denominator()) ** (turn.numerator() % turn.denominator())

    def _power(self, base: Syntax, slope: Any, shift: Any) -> _Leading | None:
        if (term := self.term(base)) is None:
            if slope or shift <= 0:
                raise UnreadableClaim("the formula divides by zero", base.start)
            return None
        if not slope:
            constant, rate = term.constant.power(shift), term.rate.power(shift)
            return _Leading(constant, rate, term.power * shift, term.tower * shift)
        # In the power n, a base cannot be replaced by an equivalent.
        if not _is_monomial(base) or term.tower or not _is_one(term.rate):
            raise UnreadableClaim("a constant or a power of n is needed here", base.start)
        size, sign = term.constant, _ONE
        if size.number < 0:
            size = size._replace(number=-size.number)
            sign = _Real(AA(self._turned(QQ["n"]([shift, slope]))))
        constant = size.power(shift).times(sign)
        return _Leading(constant, size.power(slope), term.power * shift, term.power * slope)


def _angle(inside: Syntax, call: Syntax) -> Any:
    """The linear form in n that multiplies Pi."""
    angle = polynomial_in(inside, "n,Pi,pi")
    if any(i > 1 or j + k != 1 for i, j, k in angle.exponents()):
        raise UnreadableClaim("this angle is no rational multiple of Pi", call.start)
    return QQ["n"](angle(QQ["n"].gen(), 1, 1))


def _is_one(number: _Real) -> bool:
    return not number.decimals and not number.gammas and bool(number.number == 1)


def _is_monomial(tree: Syntax) -> bool:
    """Whether the formula equals its leading term, and is not just equivalent to it."""
    if "n" not in names_of(tree) or tree.text in ("cos", "sin", "exp"):
        return True
    if tree.kind == "sum" or tree.text in ("gamma", "factorial", "binomial", "C"):
        return False
    return all(map(_is_monomial, tree.parts[: 1 if tree.kind == "power" else None]))


class _FinerClasses(Exception):
    """The claim oscillates with a period that the modulus lacks."""


def _product(one: _Leading, other: _Leading) -> _Leading:
    constant, rate = one.constant.times(other.constant), one.rate.times(other.rate)
    return _Leading(constant, rate, one.power + other.power, one.tower + other.tower)


def _sum(terms: list[_Leading], tree: Syntax) -> _Leading | None:
    if not terms:
        return None
    if any(term.rate.decimals or term.rate.gammas or term.tower for term in terms):
        raise UnreadableClaim("a sum needs exact algebraic rates", tree.start)
    top = max((term.rate.number, term.power) for term in terms)
    largest = [term for term in terms if (term.rate.number, term.power) == top]
    constant = reduce(_Real.plus, (term.constant for term in largest))
    if constant.number != 0:
        return largest[0]._replace(constant=constant)
    is_exact = all(p.kind != "name" or p.text != "n" for p in _bases(tree))
    if len(largest) < len(terms) or constant.decimals or not is_exact:
        raise UnreadableClaim("the leading terms of this sum cancel", tree.start)
    return None


def _bases(tree: Syntax) -> Iterator[Syntax]:
    """The parts outside angles and the exponents of -1, which are constant on a class."""
    yield tree
    is_sign = tree.kind == "power" and "".join(p.text for p in tree.parts[0].walk()) == "(-1"
    if not is_sign and tree.text not in ("cos", "sin"):
        for part in tree.parts:
            yield from _bases(part)


def polynomial_in(tree: Syntax, name: str) -> Any:
    r"""
    Return ``tree`` as a polynomial in ``name`` over the rationals; several names are joined by commas.

    EXAMPLES::

        sage: from sage_lattice.claims.dialect import claim_tokens, readings
        sage: from sage_lattice.claims.equivalents import polynomial_in
        sage: polynomial_in(next(readings(claim_tokens("(2n + 1)/4")))[0][0].tree, "n")
        1/2*n + 1/4
    """
    line = QQ[name if "," in name else "n"]
    variables = dict(zip(name.split(","), line.gens(), strict=True))
    values = [polynomial_in(part, name) for part in tree.parts]
    match tree.kind:
        case "integer":
            return line(ZZ(tree.text, 10))
        case "decimal" if tree.text.endswith(".5"):  # as in n^1.5
            return line(ZZ(tree.text[:-2] or "0", 10) + _HALF)
        case "name" if tree.text in variables:
            return variables[tree.text]
        case "product":
            return line.prod(values)
        case "divisor" if values[0].degree() == 0:
            return line(1 / QQ(values[0]))
        case "power" if (
            values[1].is_constant()
            and (k := QQ(values[1])) in ZZ
            and 0 <= k * len(str(values[0])) <= 10**4
        ):
            if values[0].degree() * k <= _MAX_EXPONENT:
                return values[0] ** ZZ(k)
        case "sum" | "signed" | "bracket" | "adjacent":
            return (-1) ** tree.text.count("-") * line.sum(values)
        case "relation" if tree.text == "=":
            return values[0] - values[1]
    raise UnreadableClaim(
        f"a polynomial in {name.removesuffix(',Pi,pi')} is needed here", tree.start
    )


def _roots(part: ClaimPart, name: str) -> list[_Real]:
    """The real roots of a polynomial that words such as root_largest_real_ allow."""
    letters = sorted(names_of(part.tree))
    polynomial = polynomial_in(part.tree, letters[0] if len(letters) == 1 else name)
    roots = sorted(polynomial.roots(AA, multiplicities=False))
    words = {*"".join(w for w in part.words if w.startswith("root_")).split("_")} - {"root", ""}
    if words - {"real", "unique", "only", "positive", "smallest", "least", "largest", "greatest"}:
        raise UnreadableClaim("it is not clear which root is meant", part.tree.start)
    roots = [root for root in roots if "positive" not in words or root > 0]
    roots = roots[:1] if words & {"smallest", "least"} else roots
    return list(map(_Real, roots[-1:] if words & {"largest", "greatest"} else roots))


def _system_roots(parts: list[ClaimPart]) -> list[dict[str, _Real]]:
    """The real solutions of some polynomial equations."""
    if not parts:
        return [{}]
    names = sorted(set().union(*(names_of(part.tree) for part in parts)))
    if not 1 < len(names) == len(parts) <= 3:
        raise UnreadableClaim(
            "a system has two or three equations, and as many names", parts[0].tree.start
        )
    equations = [polynomial_in(part.tree, ",".join(names)) for part in parts]
    points = equations[0].parent().ideal(equations).variety(AA)
    if "root_positive_" in parts[0].words:
        points = [point for point in points if min(point.values()) > 0]
    if not points:
        raise ValueError("the system has no such solution")
    return [{str(name): _Real(AA(value)) for name, value in point.items()} for point in points]


def _agree(claimed: _Real, true: Constant, scale: _Real = _ONE) -> bool | None:
    """Whether a claimed number is ``true`` times ``scale``; ``None`` if that is not decided."""
    claimed = claimed.times(scale.power(QQ(-1)))
    interval, ours = claimed.interval(), _REALS(true.ball(_BITS).real())
    if not interval.overlaps(ours):
        return False
    if claimed.decimals:
        return len(claimed.decimals) == 1 and ours in interval or None
    return None if claimed.gammas else bool(Constant.of(claimed.number) == true)


def _class_constant(order: Any, modulus: int, place: int, offset: int) -> Constant:
    """The constant of an order on a class, without its value of Gamma, for the rate to the power n."""
    if modulus % (finer := lcm(*(int(QQ(t).denominator()) for _, t, _ in order.waves))):
        raise _FinerClasses(finer)
    if any(base is not order.rate and base != order.rate for base, _, _ in order.waves):
        raise ValueError("the terms oscillate with no period")
    constant = Constant.sum(c * Constant.root_of_unity(t * place) for _, t, c in order.waves)
    return constant * order.rate.power(-offset)


def _true_term(series: Series, modulus: int, place: int, offset: int) -> tuple[Any, ...] | None:
    """The constant, the rate and the power of the leading term, on a class of the series."""
    for on_class in (False, True):
        expansion = (
            series.asymptotics(1, place, period=modulus) if on_class else series.asymptotics(1)
        )
        for order in expansion.parts.orders[:1]:
            if not (constant := _class_constant(order, modulus, place, offset)).is_zero():
                return constant, order.rate, QQ(order.power)
    if expansion.parts.orders or expansion.parts.error is not None:
        raise ValueError("the expansion has no leading term on a residue class")
    return None


def _true_constants(
    series: Series, modulus: int, place: int, offset: int, rate: Constant, least: Any
) -> dict[Any, Constant]:
    """The constant of each power of n at this rate, down to the power ``least``."""
    for size in range(2, _MAX_ORDERS):
        parts = series.asymptotics(size, place, period=modulus).parts
        if parts.error is None or parts.error.power < least or parts.error.rate != rate:
            break
    else:
        raise ValueError("the claim has too many terms")
    found: dict[Any, Constant] = {}
    for order in (each for each in parts.orders if each.rate == rate and each.power >= least):
        constant, power = _class_constant(order, modulus, place, offset), QQ(order.power)
        for j in range((power - least).floor() + 1):  # the powers of n in (n - offset)^power
            term = constant * Constant.of(binomial(power, j) * (-offset) ** j)
            found[power - j] = Constant.sum([found.get(power - j, Constant.of(0)), term])
    return found


def _scale(power: Any) -> _Real:
    return _gamma(power + 1 - power.ceil()).power(QQ(-1))


def _shown(constant: Constant, rate: Constant, power: Any) -> _Leading:
    c, mu = (_Real(_REALS(x.ball(_BITS).real()), (), (0,)) for x in (constant, rate))
    return _Leading(c.times(_scale(power)), mu, power)


def _judged(
    findings: list[bool | None], true: Any, claimed: _Leading | None, words: str
) -> ClaimVerdict:
    # A decimal in both the rate and the constant might fit each with another value.
    is_shared = claimed is not None and {*claimed.rate.decimals} & {*claimed.constant.decimals}
    if all(findings) and not is_shared:
        return ClaimVerdict("proved", "its leading term is that of the proved expansion", _PROOF)
    if False not in findings:
        return ClaimVerdict("undecided", "the constants agree numerically, but not provably")
    values = str(true or 0), str(claimed or 0)
    summary = f"{words} {values[0]}, and the claim is {values[1]}"
    return ClaimVerdict("refuted", summary, values=values)


def _by_stirling(
    claimed: _Leading | None, text: str, reader: _ClaimedTerm, offset: int
) -> ClaimVerdict:
    """Compare with the ``text`` of the leading term of a recurrence of order 1, which counts from 0."""
    try:
        tree = next(readings(claim_tokens(text)))[0][0].tree
        true = _ClaimedTerm({}, reader.modulus, (reader.residue - offset) % reader.modulus).term(
            tree
        )
    except UnreadableClaim:
        raise ValueError(f"the equivalent {text} is not compared") from None
    words = f"{reader.where}a(n + {offset}) ~" if offset else f"{reader.where}a(n) ~"
    if claimed is None or true is None:
        return _judged([claimed is true], text, claimed, words)
    shift = true.rate.times(_E.power(QQ(true.tower))).power(QQ(-offset))
    is_alike = (claimed.tower, claimed.power) == (true.tower, true.power - true.tower * offset)
    pairs = (claimed.rate, true.rate), (claimed.constant, true.constant.times(shift))
    findings = [is_alike, *(_agree(one, Constant.of(1), other) for one, other in pairs)]
    return _judged(findings, text, claimed, words)


def _on_class(tree: Syntax, reader: _ClaimedTerm, series: Series, offset: int) -> ClaimVerdict:
    modulus, claimed, where = reader.modulus, reader.term(tree), reader.where
    place = (reader.residue - offset) % modulus
    later = [t for t in reader.terms(tree) or () if claimed and t.tower == claimed.tower]
    later = [t for t in later if claimed and _is_same(t.rate, claimed.rate)]
    least = min((QQ(term.power) for term in later), default=None)
    has_later = claimed is not None and least is not None and least < claimed.power
    if not hasattr(expansion := series.asymptotics(1), "parts"):
        verdict = _by_stirling(
            claimed, pretty(expansion.leading_term()).spelled("oeis"), reader, offset
        )
        doubt = "its leading term is right; the others are not compared"
        return ClaimVerdict("undecided", doubt) if verdict and has_later else verdict
    true = _true_term(series, modulus, place, offset)
    if true is None or claimed is None:
        return _judged([true is claimed], true and _shown(*true), claimed, f"{where}a(n) ~")
    constant, rate, power = true
    findings = [(claimed.power, claimed.tower) == (power, 0), _agree(claimed.rate, rate)]
    findings += [_agree(claimed.constant, constant, _scale(power))] if all(findings) else []
    verdict = _judged(findings, _shown(*true), claimed, f"{where}a(n) ~")
    if not verdict or not has_later:
        return verdict
    constants = _true_constants(series, modulus, place, offset, rate, least)
    for power in sorted({*constants, *(QQ(term.power) for term in later)}, reverse=True)[1:]:
        given = [term.constant for term in later if term.power == power] or [_Real(AA.zero())]
        term = claimed._replace(constant=reduce(_Real.plus, given), power=power)
        constant = constants.get(power, Constant.of(0))
        is_zero = not term.constant.decimals and term.constant.number == 0
        finding = constant.is_zero() if is_zero else _agree(term.constant, constant, _scale(power))
        words = f"{where}a later term of a(n) is"
        if not (verdict := _judged([finding], _shown(constant, rate, power), term, words)):
            return remarked(verdict, "its leading term is right")
    return replace(verdict, summary="its terms are those of the proved expansion")


def _is_root(part: ClaimPart) -> bool:
    return any(word.startswith("root_") for word in part.words)


def _constants(parts: list[ClaimPart]) -> tuple[dict[str, list[Any]], list[tuple[str, Syntax]]]:
    """The choices for each named constant, and its further values, which must agree."""
    choices: dict[str, list[Any]] = {}
    further, name = [], ""
    for place, part in enumerate(parts):
        tree = part.tree
        if name and _is_root(part):
            further += [(name, value) for value in choices.get(name, [])]
            choices[name] = _roots(part, name)
        elif tree.kind == "name" and any(map(_is_root, parts[place + 1 : place + 2])):
            name = tree.text
        elif tree.kind == "relation" and tree.parts[0].kind == "name" and tree.parts[0].text != "n":
            if not {*tree.text.split()} <= {"=", "≈"} or tree.parts[0].text in choices:
                raise UnreadableClaim("this defines no new constant", tree.start)
            name = tree.parts[0].text
            values = sorted(tree.parts[1:], key=lambda value: value.kind == "decimal")
            choices[name] = values[:1]
            further += [(name, value) for value in values[1:]]
        else:
            raise UnreadableClaim("this defines no constant", tree.start)
    return choices, further


def equivalent_verdicts(
    parts: list[ClaimPart], series: Series, offset: int
) -> Iterator[ClaimVerdict]:
    r"""
    Yield a verdict on ``a(n) ~ ...`` for each choice of the roots that it names.

    EXAMPLES::

        sage: from sage_lattice import StepSet
        sage: M = StepSet([-1, 0, 1]).excursions()
        sage: M.check_claim("a(n) ~ c*3^n/n^(3/2), where c = 1.465807...").status
        'proved'
        sage: M.check_claim("a(n) ~ c*3^n/n^(3/2), where c = 1.465817...").status
        'refuted'
    """
    claimed, bodies = list(parts[0].tree.parts[1:]), dict[str, Syntax]()
    for part in parts[1:]:
        tree = part.tree
        if tree.kind == "relation" and tree.parts[0].kind == "name" and not _is_root(part):
            name = tree.parts[0].text  # it may have a value on each class
            bodies[name] = tree._replace(parts=(*bodies.get(name, tree).parts, *tree.parts))
        else:
            claimed.append(tree)
    check_used(bodies, claimed)
    return _verdicts(parts, series, offset)


def _verdicts(parts: list[ClaimPart], series: Series, offset: int) -> Iterator[ClaimVerdict]:
    head, rest = parts[0].tree, [part for part in parts[1:] if part.tree.text != "all_"]
    left = head.parts[0]
    if head.text != "≈" or (left.kind, left.text, len(left.parts)) != ("call", "a", 1):
        raise UnreadableClaim("write an equivalent as a(n) ~ ...", head.start)
    index = polynomial_in(left.parts[0], "n")
    is_small = all(c in ZZ and abs(c) <= _MAX_CLASSES for c in index)
    if index.degree() != 1 or index[1] < 0 or not is_small:
        raise UnreadableClaim("write an equivalent as a(n) ~ ... or a(2*n+1) ~ ...", head.start)
    cases: list[tuple[Syntax, list[int]]] = [(head.parts[1], [])]
    definitions = []
    for part in rest:
        words, is_class = {*part.words}, part.tree.text == "congruent"
        if words & {"unless", "otherwise", "else", "then"}:
            raise UnreadableClaim("write each case as ... if n is even", part.tree.start)
        if is_class and "n" in names_of(part.tree) and not (cases[-1][1] or words & {"and", ";"}):
            cases[-1][1].extend(int(p.text) for p in part.tree.parts[1:])
        elif part.tree.text == "≈" and names_of(part.tree.parts[0]) == {"a", "n"}:
            if [p.text for p in part.tree.parts[0].walk()] != [p.text for p in left.walk()]:
                raise UnreadableClaim("give this equivalent a line of its own", part.tree.start)
            cases.append((part.tree.parts[1], []))
        else:
            definitions.append(part)
    # In "c = 1 if n is even and c = 2 if n is odd", each definition makes a case.
    pairs = [(a, b) for a, b in pairwise(rest) if b.tree.text == "congruent"]
    by_class = [(a, b) for a, b in pairs if a.tree.text.startswith("=") and len(cases) == 1]
    if len(by_class) > 1:
        common = [p for p in rest if all(p is not q for pair in by_class for q in pair)]
        found = [
            max(_verdicts([parts[0], b, *common, a], series, offset), key=bool) for a, b in by_class
        ]
        yield combined(found)
        return
    if not index.is_gen():
        least = int(((offset - index[0]) / index[1]).ceil())
        series, offset = series.section(int(index[1]), int(index(least)) - offset), least
    is_fitting = False
    for constants in _fitting_constants(definitions):
        is_fitting = True
        yield _verdict(cases, constants, series, offset)
    if not is_fitting:
        yield ClaimVerdict("refuted", "the values that are given for one constant differ")


def _fitting_constants(parts: list[ClaimPart]) -> Iterator[dict[str, Any]]:
    """Each choice of the named constants in which all the values of a name agree."""
    cut = next((i for i, part in enumerate(parts) if "root_system_" in part.words), len(parts))
    solutions = _system_roots(parts[cut:])
    given = [p for p in parts[:cut] if not (p.tree.kind == "name" and p.tree.text in solutions[0])]
    choices, further = _constants(given)
    for name in solutions[0]:
        further += [(name, value) for value in choices.pop(name, [])]
    for solution, *values in product(solutions, *choices.values()):
        constants = dict(zip(choices, values, strict=True)) | solution
        read = _ClaimedTerm(constants, 1, 0).constant
        pairs = [(read(Syntax("name", name, (), 0, 0)), read(value)) for name, value in further]
        if all(_is_same(*pair) for pair in pairs):
            yield constants


def _is_same(one: _Real, other: _Real) -> bool:
    is_exact = not one.decimals and not other.decimals
    if is_exact and one.gammas == other.gammas:
        return bool(one.number == other.number)
    if (is_near := bool(one.interval().overlaps(other.interval()))) and is_exact:
        raise ValueError("two values of a constant agree numerically, but not provably")
    return is_near


def _verdict(
    cases: list[tuple[Syntax, list[int]]], constants: dict[str, Any], series: Series, offset: int
) -> ClaimVerdict:
    modulus = lcm(int(series.period()), *(condition[0] for _, condition in cases if condition))
    while 0 < modulus <= _MAX_CLASSES:
        try:
            found = {
                (r, i): _on_class(tree, _ClaimedTerm(constants, modulus, r), series, offset)
                for i, (tree, condition) in enumerate(cases)
                for r in range(modulus)
                if not condition or any((r - s) % condition[0] == 0 for s in condition[1:])
            }
        except _FinerClasses as finer:
            modulus = lcm(modulus, int(finer.args[0]))
            continue
        worst = combined(list(found.values()))
        if not worst and (right := sorted({r for (r, _), v in found.items() if v})):
            return remarked(worst, f"it holds for n = {', '.join(map(str, right))} (mod {modulus})")
        return worst
    raise ValueError(f"the claim needs more than {_MAX_CLASSES} residue classes")
