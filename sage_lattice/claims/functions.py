r"""
Claims about the generating function

Each side becomes a formula in radicals of `z` and of known algebraic series: the one in question, the
Catalan function, a reversion, a composition, or the solution of an equation after "where". An equation
is decided by :func:`~sage_lattice.series.input.radicals.first_term` of the difference, which is exact.
"""

from __future__ import annotations

import re
from collections.abc import Callable, Iterator
from contextlib import suppress
from dataclasses import replace
from functools import cache
from itertools import chain
from math import prod
from typing import Any

from sage.rings.integer_ring import ZZ
from sage.rings.polynomial.polynomial_ring_constructor import PolynomialRing
from sage.rings.rational_field import QQ
from sage.symbolic.ring import SR

from sage_lattice.algebraic.equations.bivariate import equation_ring
from sage_lattice.algebraic.equations.branches import matching_branches, vanishing_factor
from sage_lattice.algebraic.equations.weight_fields import Domain
from sage_lattice.algebraic.power_series.branch import Branch
from sage_lattice.claims.dialect import (
    VARIABLES,
    ClaimPart,
    UnreadableClaim,
    check_used,
    is_head,
    names_of,
)
from sage_lattice.claims.verdict import OUT_OF_REACH, ClaimVerdict, refutation
from sage_lattice.series.algebraic_series import AlgebraicSeries
from sage_lattice.series.input.radicals import coefficient, first_term, formula_branch, radicals
from sage_lattice.series.input.scalars import joint_domain
from sage_lattice.series.input.tables import check_expansion, tables
from sage_lattice.series.interface import Series
from sage_lattice.support.limits import MAX_DIGITS, MAX_NESTING, MAX_STEP
from sage_lattice.support.text.grammar import Syntax
from sage_lattice.support.types import Expression

#: The entries that others are written in, by the equation of the series that starts with 1.
NAMED_SERIES = {
    "A000108": "1 + z*F^2",
    "A000984": "1/sqrt(1 - 4*z)",
    "A001003": "1 - z*F + 2*z*F^2",
    "A001006": "1 + z*F + z^2*F^2",
    "A001764": "1 + z*F^3",
    "A002293": "1 + z*F^4",
    "A002294": "1 + z*F^5",
    "A002295": "1 + z*F^6",
    "A002426": "1/sqrt(1 - 2*z - 3*z^2)",
    "A006318": "1 + z*F + z*F^2",
}
_Z, _MAIN = SR.symbol("z"), SR.symbol("F_0_")
_MAX_NODES = 50_000
_PROOF = (
    "The difference of the two sides lies in a finite algebra over the rational functions, built on "
    "the proved minimal polynomial of the series. Its characteristic polynomial there bounds the order "
    "of any root but 0, and the difference vanishes past that order. So it is 0. Roots have their "
    "principal values for small positive arguments."
)


@cache
def named_series(number: str) -> Series:
    r"""
    Return the series of one of the :data:`NAMED_SERIES`.

    EXAMPLES::

        sage: from sage_lattice.claims.functions import named_series
        sage: named_series("A001764").counts(5)
        [1, 1, 3, 12, 55]
    """
    return AlgebraicSeries(f"F = {NAMED_SERIES[number]}", [1])


def term_domain(series: Series) -> Domain:
    r"""
    Return the domain in which terms are compared, also if the kernel method does not apply.

    EXAMPLES::

        sage: from sage_lattice import StepSet
        sage: StepSet([-1, 1]).walks().marking("area", "q").check_claim("a(1) = q + 1/q").status  # indirect doctest
        'proved'
    """
    try:
        return series.exact_domain()
    except ValueError:
        if not series.base_ring().is_commutative():
            raise
    return joint_domain(series.base_ring(), series.counts(8))


class FunctionClaim:
    r"""
    The ``parts`` of a claim about the generating function ``main``, sorted into definitions and equations.

    The ``series``, which may be ``None`` if it is sought, starts with `z^o` for the ``offset`` `o`.
    One that is sought may depend on the named ``weights``.

    EXAMPLES::

        sage: from sage_lattice import StepSet
        sage: M = StepSet([-1, 0, 1]).excursions()
        sage: M.check_claim("G.f.: c(x^2/(1-x)^2)/(1-x), c(x) the g.f. of A000108.")
        proved: the two sides are the same algebraic series
    """

    def __init__(
        self,
        parts: list[ClaimPart],
        main: str,
        series: Series | None,
        offset: int,
        weights: tuple[str, ...] = (),
    ) -> None:
        self.series, self.offset, self.budget = series, offset, _MAX_NODES
        self.weights = term_domain(series).names if series is not None else weights
        self.branches: dict[str, Branch] = {}
        self.macros: dict[str, tuple[list[str], Syntax]] = {}
        self.solved: dict[str, Expression] = {}
        self.remarks: list[str] = []
        self.data: list[Any] = []
        trees = [part.tree for part in parts]
        heads = {t.parts[0][:2] for t in trees if t.kind == "relation"}
        names = set().union(*map(names_of, trees)) - {*self.weights}
        variables = [v for v in VARIABLES if v in names and ("name", v) not in heads]
        self.variable = variables[0] if variables else "x"
        self.main = main or self._main_name(trees)
        self.equations: list[tuple[Syntax, Syntax]] = []
        for place, (words, tree) in enumerate(parts):
            if any(re.match(r"unless|otherwise|else|root_(?!$|unique_$)", word) for word in words):
                raise UnreadableClaim(
                    "the words before this formula are not understood", tree.start
                )
            sides = list(tree.parts) if tree.kind == "relation" else [tree]
            if tree.kind == "relation" and {*tree.text.split()} != {"="}:
                raise UnreadableClaim("a generating function needs an equation", tree.start)
            is_bare = len(sides) == 1 and not (tree.text == self.main and is_head(tree))
            if not place and (is_bare or not any(self.main in names_of(t) for t in trees)):
                # The first part gives the generating function without naming it.
                sides.insert(0, Syntax("name", self.main, (), 0, 0))
            if len(sides) > 1 and self._define(sides[0], sides[1]):
                del sides[1]
            elif len(sides) == 1 and not _is_mention(tree, trees[place + 1 :]):
                raise UnreadableClaim("this formula is no equation", tree.start)
            self.equations += [(sides[0], side) for side in sides[1:]]
        bodies = {name: body for name, (_, body) in self.macros.items()}
        check_used(bodies, chain.from_iterable(self.equations))

    def _main_name(self, trees: list[Syntax]) -> str:
        first = trees[0]
        letters = [
            part.text
            for part in first.walk()
            if part.kind in ("name", "call") and len(part.text) == 1
            if part.text not in (self.variable, *self.weights)
        ]
        defined = {t.parts[0].text for t in trees[1:] if t.kind == "relation"}
        if first.kind != "relation":
            is_auxiliary = any("A" in names_of(tree) for tree in trees[1:])
            return "F_" if is_auxiliary and not (first.text == "A" and is_head(first)) else "A"
        if first.parts[0].text in letters:
            return first.parts[0].text
        free = [name for name in letters if name not in defined - {"A"}]
        return "A" if "A" in free else next((n for n in free if n not in "Cc"), "A")

    def _define(self, head: Syntax, body: Syntax) -> bool:
        taken = (self.main, self.variable, "sqrt", *self.macros, *self.weights)
        if (
            not is_head(head)
            or head.text in taken
            or names_of(body) & {head.text, "dots_", "order_"}
        ):
            return False
        # A circle of definitions is a system.
        reached = names_of(body)
        for _ in self.macros:
            reached |= {n for m in reached & {*self.macros} for n in names_of(self.macros[m][1])}
        if head.text in reached or head.text.endswith("_prime"):
            return False
        self.macros[head.text] = [part.text for part in head.parts], body
        return True

    def _symbol(self, branch: Branch) -> Expression:
        self.branches[name := f"F_{len(self.branches) + 1}_"] = branch
        return SR.symbol(name)

    def _value(self, tree: Syntax, local: dict[str, Expression], depth: int = 0) -> Expression:
        self.budget -= 1
        if self.budget < 0 or depth > 5 * MAX_NESTING:
            raise UnreadableClaim("the definitions are too long to expand", tree.start)
        if tree.kind == "integer":
            return SR(ZZ(tree.text, 10))
        if tree.kind == "decimal":
            raise UnreadableClaim("a generating function needs exact numbers", tree.start)
        if tree.kind == "name" and tree.text in local:
            return local[tree.text]
        if tree.kind == "call" and self._is_level(tree):
            return self.solved.get(f"{tree.text}_tail", SR.symbol(f"{tree.text}_tail_"))
        if tree.kind == "call" and tree.text == "reversion" and len(tree.parts) == 1:
            # In a function that is taken at a point, the reversion comes first.
            if len(used := names_of(tree) & {*local}) > 1:
                raise UnreadableClaim("a reversion needs one variable", tree.start)
            inside = self._value(tree.parts[0], dict.fromkeys(local, _Z), depth + 1)
            point = local[min(used, default=self.variable)]
            return self._at(self._symbol(_reverted(self._branch(inside))), point)
        values = [self._value(part, local, depth + 1) for part in tree.parts]
        match tree.kind:
            case "name" | "call":
                return self._named(tree, values, local, depth)
            case "power":
                return _power(values[0], values[1], tree)
            case "divisor":
                return _power(values[0], SR(-1), tree)
            case "product":
                return prod(values)
        return -values[0] if tree.text.count("-") % 2 else SR.sum(values)

    def _is_level(self, call: Syntax) -> bool:
        """Whether this is G(0), G(k) or G(k+1), in a continued fraction that is defined level by level."""
        heads = (left for left, _ in self.equations if is_head(left) and left.text == call.text)
        spelt = "".join(part.text for part in call.walk())[len(call.text) :]
        return any(names_of(h) == {h.text, "k"} for h in heads) and spelt in ("0", "k", "k+1")

    def _named(
        self, tree: Syntax, values: list[Expression], local: dict[str, Expression], depth: int
    ) -> Expression:
        name, here = tree.text, local[self.variable]
        if name in self.macros:
            parameters, body = self.macros[name]
            if values and len(values) != len(parameters or [0]):
                raise UnreadableClaim(f"{name} has other arguments in its definition", tree.start)
            bound = dict(zip(parameters or [self.variable], values or [here], strict=False))
            point = next(iter(bound.values())) if len(bound) == 1 else here
            return self._value(body, {self.variable: here, "variable_": point, **bound}, depth + 1)
        if name in self.weights and not values:
            return SR.symbol(name)
        if name == "y" and len(self.weights) == 1 and not values:  # as in our own entries
            return SR.symbol(self.weights[0])
        if name == self.main and len(values) == 2 and [str(values[1])] == [*self.weights]:
            del values[1]
        if len(values) > 1 or name in ("exp", "log", "sin", "cos", "arcsin", "gamma", "abs"):
            raise UnreadableClaim(f"{name}(...) is not algebraic as it is written", tree.start)
        point = values[0] if values else here
        if values and name in ("sqrt", "cbrt"):
            return point ** QQ((1, 2 if name == "sqrt" else 3))
        if name == "a" and point.is_numeric() and 0 <= (place := ZZ(point) - self.offset) < 100:
            terms = self.data if self.series is None else self.series.counts(place + 1)
            if place < len(terms):
                return SR(terms[place])
        if name == self.main:
            return self._at(_MAIN * _Z**self.offset, point)
        if name == f"{self.main}_prime" and self.series is not None:
            slope = self._symbol(self.series.derivative().branch())
            return self._at(_Z**self.offset * (slope + self.offset * _MAIN / _Z), point)
        is_unknown = any(name in names_of(a) | names_of(b) for a, b in self.equations[1:])
        if name in ("C", "c", "Catalan") and not is_unknown and name not in self.solved:
            self.remarks.append(f"{name} is read as the Catalan function")
            name = "A000108"
        if name in NAMED_SERIES:
            if name not in self.solved:
                self.solved[name] = self._symbol(named_series(name).branch())
        elif name not in self.solved:
            if not is_unknown or len(name) > 2 and name != "tail_":
                raise UnreadableClaim(f"{name[:20]} is not defined", tree.start)
            return self._at(SR.symbol(f"{name}_"), point)
        return self._at(self.solved[name], point)

    def _branch(self, formula: Expression) -> Branch:
        names = {*map(str, formula.variables())} - {"z", *self.weights}
        if str(_MAIN) in names and self.series is not None:
            self.branches[str(_MAIN)] = self.series.branch()
        if names - {*self.branches}:
            raise ValueError(
                "an unknown series stands inside another, so the equation is not algebraic"
            )
        return self.branches.get(str(formula)) or formula_branch(formula, "z", self.branches)

    def _at(self, formula: Expression, point: Expression) -> Expression:
        """The value at ``point`` of a formula in z and in series."""
        if (point - _Z).is_trivial_zero():
            return formula
        if point.is_trivial_zero():
            if self.series is None and formula.has(_MAIN):
                return SR(self.data[0] if self.data and not self.offset else 0)
            return SR(self._branch(formula).counts(1)[0])
        inner, rules = self._branch(point), {_Z: point}
        for symbol in {*formula.variables()} - {_Z}:
            rules[symbol] = self._symbol(_composed(self._branch(symbol), inner))
        return formula.subs(rules)

    def _sides(self, equation: tuple[Syntax, Syntax]) -> tuple[Expression, Expression, int | None]:
        """The two sides, and the order at which the right one is cut off, if it is."""
        left, right = equation
        local, order = {self.variable: _Z, "variable_": _Z}, None
        last = right.parts[-1].parts[0] if right.kind == "sum" and right.parts[-1].parts else right
        if last.text in ("dots_", "order_"):
            right = right._replace(parts=right.parts[:-1])
            shown = self._value(right, local)
            powers = (shown * _Z ** abs(self.offset)).expand()
            if not last.parts and (
                not powers.is_polynomial(_Z)
                or {*map(str, powers.variables())} - {"z", *self.weights}
            ):
                raise UnreadableClaim("only powers of the variable may end in dots", last.start)
            order = int(self._value(last.parts[0], local) if last.parts else shown.degree(_Z) + 1)
        return self._value(left, local), self._value(right, local), order

    def _unknowns(self, *formulas: Expression) -> list[str]:
        names = {str(name) for formula in formulas for name in formula.variables()}
        return sorted(names - {"z", str(_MAIN), *self.weights, *self.branches})

    def _solutions(
        self, equations: list[tuple[Syntax, Syntax]], with_poles: bool = False
    ) -> Iterator[list[Any]]:
        """Solve for one auxiliary series after another, in every way; yield the other equations."""
        for equation in reversed(equations[1:]):
            try:
                left, right, order = self._sides(equation)
            except ValueError:  # it may need a series that another equation defines
                continue
            unknowns = self._unknowns(left, right)
            if order is None and len(unknowns) == 1 and not (left - right).has(_MAIN):
                symbol, name = SR.symbol(unknowns[0]), unknowns[0].removesuffix("_")
                zero, scale = left - right, SR.one()
                if with_poles:  # a root times the leading coefficient has none
                    lead = zero.numerator().expand().leading_coefficient(symbol)
                    scale = _Z ** -lead.low_degree(_Z)
                roots = _roots(zero.subs({symbol: scale * symbol}), symbol, self.branches)
                for branch in roots:
                    self.solved[name] = known = scale * self._symbol(branch)
                    if name.rstrip("_").endswith("tail"):
                        # The convergents tend to the fixed point at which the map contracts.
                        derivative = right.diff(symbol).subs({symbol: known})
                        slope = first_term(derivative, "z", self.branches)
                        if slope and slope[0] <= 0:
                            continue
                    elif len(roots) > 1:
                        self.remarks.append(f"{name} is read as {branch.head()}")
                    yield from self._solutions(
                        [e for e in equations if e is not equation], with_poles
                    )
                    self.remarks = [r for r in self.remarks if not r.startswith(f"{name} is read")]
                self.solved.pop(name, None)
                return
        yield list(map(self._sides, equations))

    def _defined(self, sides: list[Any], start: list[Any]) -> Iterator[Expression]:
        """The values of the main unknown that the equations allow, where its terms are about ``start``."""
        zeros = [left - right for left, right, order in sides if order is None]
        others = list(map(SR.symbol, self._unknowns(*zeros)))
        if not zeros or others and len(zeros) != len(others) + 1:
            raise ValueError("the equations do not define all the series in them")
        if others:
            if any(str(name) in self.branches for zero in zeros for name in zero.variables()):
                raise ValueError("a system that holds other known series is not solved")
            yield self._symbol(_system_root(zeros, others, start))
        elif not (slope := zeros[0].diff(_MAIN)).has(_MAIN) and not slope.is_trivial_zero():
            yield -zeros[0].subs({_MAIN: 0}) / slope
        else:
            yield from map(self._symbol, _roots(zeros[0], _MAIN, self.branches, start))

    def candidates(self, start: list[Any]) -> Iterator[Branch]:
        r"""
        Yield the series that the claim can define, given terms with which it should ``start``.

        EXAMPLES::

            sage: from sage_lattice import check_entry
            sage: check_entry("DATA\n1, 1, 2, 5\nFORMULA\nG.f. satisfies A(x) = 1 + x*A(x)^2.")[0]
            proved: all 4 terms are right
        """
        self.data = start
        for sides in self._solutions(self.equations):
            self.branches.pop(str(_MAIN), None)
            yield from map(self._branch, self._defined(sides, start))

    def verdicts(self) -> Iterator[ClaimVerdict]:
        r"""
        Yield a verdict for each choice of the auxiliary series.

        EXAMPLES::

            sage: from sage_lattice import StepSet
            sage: StepSet([-1, 1]).excursions().check_claim("G.f.: 1/(1 - z^2)")
            refuted: for the power 4 the left side is 2 and the right side is 1
        """
        yield from self._verdicts(False)
        with suppress(*OUT_OF_REACH):
            if self.equations[1:] and any(self._verdicts(True)):
                yield ClaimVerdict("undecided", "it holds if an auxiliary series may have a pole")

    def _verdicts(self, with_poles: bool) -> Iterator[ClaimVerdict]:
        assert self.series is not None
        for sides in self._solutions(self.equations, with_poles):
            self.branches[str(_MAIN)] = self.series.branch()
            if self._unknowns(*(side for each in sides for side in each[:2])):
                del self.branches[str(_MAIN)]
                value, shift = next(self._defined(sides, self.series.counts(8))), _Z**self.offset
                self.branches[str(_MAIN)] = self.series.branch()
                cut = [each for each in sides if each[2] is not None]
                if self._unknowns(*(side for each in cut for side in each[:2])):
                    raise ValueError(
                        "the first terms of another unknown of a system are not checked"
                    )
                sides = [(_MAIN * shift, value * shift, None), *cut]
            if not any(
                (a - b).has(_MAIN) or self.main in names_of(self.equations[0][0])
                for a, b, _ in sides
            ):
                raise ValueError("the claim does not involve the generating function")
            yield replace(self._compared(sides), remarks=tuple(dict.fromkeys(self.remarks)))

    def _compared(self, sides: list[Any]) -> ClaimVerdict:
        for left, right, order in sides:
            if (term := first_term(left - right, "z", self.branches, order)) is not None:
                exponent, difference = term
                value = coefficient(left, "z", self.branches, exponent)
                index = int(exponent) if exponent in ZZ else exponent
                return refutation(index, value, value - difference, "for the power")
        if all(order is not None for *_, order in sides):
            return ClaimVerdict("proved", "the terms shown are right")
        return ClaimVerdict("proved", "the two sides are the same algebraic series", _PROOF)


def _is_mention(tree: Syntax, later: list[Syntax]) -> bool:
    """Whether a part claims nothing: it cites an entry, or is the B(x) of "B(x) satisfies ..."."""
    is_cited = tree.kind == "name" and re.fullmatch(r"A\d{6}", tree.text) is not None
    return is_cited or is_head(tree) and any(tree.text in names_of(each) for each in later)


def _power(base: Expression, exponent: Expression, tree: Syntax) -> Expression:
    if not exponent.is_numeric() or exponent.pyobject() not in QQ:
        raise UnreadableClaim("this power is not algebraic", tree.start)
    degree = int(abs(QQ(exponent)))
    digits = sum(map(str.isdigit, str(base))) if degree > 1 else 0
    if QQ(exponent).height() > MAX_STEP // 10 or digits * degree > MAX_DIGITS:
        raise UnreadableClaim("this power is too large", tree.start)
    if exponent <= 0 and base.is_trivial_zero():
        raise UnreadableClaim("the formula divides by zero", tree.start)
    check_expansion(power := base**exponent)
    return power


def _roots(
    zero: Expression, unknown: Expression, known: dict[str, Branch], start: list[Any] | None = None
) -> list[Branch]:
    """The power series that solve one equation. With roots or other series in it, ``start`` chooses."""
    names = ["z", str(unknown)]
    others = [v for v in zero.variables() if str(v) in known and str(v) != str(unknown)]
    if others or radicals(zero, names):
        system = [zero, *(SR(known[str(v)].polynomial()).subs(F=v) for v in others)]
        starts = {str(v): known[str(v)].counts(len(known[str(v)].prefix)) for v in others}
        starts[str(unknown)] = (start or [])[:1]
        return [AlgebraicSeries(system, starts, None, "z", [unknown, *others]).branch()]
    table = tables(zero, names)[0]
    if not any(j for _, j in table):
        raise ValueError("the equation does not involve its unknown")
    if not all(c in QQ for c in table.values()):
        return [AlgebraicSeries(zero, start or [], None, "z", unknown).branch()]
    found = (Branch(*each) for each in matching_branches(equation_ring(QQ)(table), []))
    # A root of the numerator may be one of the denominator too.
    bottom = zero.denominator()
    return [b for b in found if first_term(bottom, "z", {str(unknown): b})]


def _system_root(zeros: list[Expression], others: list[Expression], start: list[Any]) -> Branch:
    """The main unknown of a system, from as few of the terms in ``start`` as single it out."""
    for size in (0, 1, 2, 4):
        with suppress(ValueError):
            return AlgebraicSeries(zeros, start[:size], None, "z", [_MAIN, *others]).branch()
    return AlgebraicSeries(zeros, start[:8], None, "z", [_MAIN, *others]).branch()


def _derived(polynomial: Any, terms: Callable[[int], Any]) -> Branch:
    def listed(size: int) -> list[Any]:
        return list(terms(size + 2).padded_list(size + 2)[:size])

    return Branch(vanishing_factor(polynomial, listed), listed)


def _rational(branch: Branch) -> Any:
    if branch.domain.field is not QQ:
        raise ValueError("a composition or a reversion needs rational coefficients")
    return branch.equation


def _reverted(branch: Branch) -> Branch:
    if branch.valuation() != 1:
        raise ValueError("a series must start with a multiple of x to be reverted")
    z, F = _rational(branch).parent().gens()
    return _derived(branch.equation(F, z), lambda n: QQ["z"](branch.terms(n)).revert_series(n))


def _composed(outer: Branch, inner: Branch) -> Branch:
    if any(inner.terms(1)) or inner.equation.is_gen():
        raise ValueError("a series is taken at a point that is no series without a constant term")
    z, F, y = PolynomialRing(QQ, "z, F, y").gens()
    polynomial = _rational(outer)(y, F).resultant(_rational(inner)(z, y), y)

    def terms(size: int) -> Any:
        series = QQ[["z"]]
        return series(outer.terms(size), size)(series(inner.terms(size), size)).truncate(size)

    return _derived(polynomial(*equation_ring(QQ).gens(), 0), terms)
