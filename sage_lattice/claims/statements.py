r"""
From the parts of a claim about the terms to equations in `n`, each with its range
"""

from __future__ import annotations

from dataclasses import dataclass, field
from functools import reduce
from typing import Any

from sage.rings.integer_ring import ZZ

from sage_lattice.claims.dialect import (
    CONDITIONAL,
    ClaimPart,
    UnreadableClaim,
    check_used,
    is_head,
    names_of,
)
from sage_lattice.claims.equivalents import polynomial_in
from sage_lattice.claims.functions import NAMED_SERIES
from sage_lattice.formulas.telescoping.trees import headed, subtrees
from sage_lattice.support.limits import MAX_NESTING, MAX_STEP
from sage_lattice.support.text.grammar import Syntax

#: A tree of :mod:`sage_lattice.formulas.telescoping`, in which ``("a", i)`` is a term of the series.
TermTree = Any

_ARITIES = {
    **dict.fromkeys(["sqrt", "factorial", "double_factorial", "gamma", "fibonacci", "floor"], 1),
    **dict.fromkeys(["ceiling", "abs"], 1),
    **dict.fromkeys(["binomial", "pochhammer", "mod", "min", "max"], 2),
}
_MAX_NODES, _MAX_MODULUS = 50_000, 60


@dataclass
class TermEquation:
    r"""
    The claim ``left = right`` for `n` from ``low`` to ``high`` in some ``residues`` of a ``modulus``.

    One that ``is_rest`` takes the indices that the other cases leave. One that ``is_universal`` was stated
    "for all n", which means each index from the offset on at which both sides have values.

    EXAMPLES::

        sage: from sage_lattice.claims.statements import TermEquation
        sage: TermEquation(("a", "n"), 1).residues
        [0]
    """

    left: TermTree
    right: TermTree
    index: str | None = None
    low: int | None = None
    high: int | None = None
    modulus: int = 1
    residues: list[int] = field(default_factory=lambda: [0])
    is_rest: bool = False
    is_universal: bool = False


def substituted(tree: TermTree, name: str, value: TermTree) -> TermTree:
    r"""
    Return a tree with ``value`` for a variable that no sum binds.

    EXAMPLES::

        sage: from sage_lattice.claims.statements import substituted
        sage: substituted(("a", "n"), "n", 3)
        ('a', 3)
    """
    if isinstance(tree, tuple):
        return (tree[0], *(substituted(part, name, value) for part in tree[1:]))
    return value if isinstance(tree, str) and tree == name else tree


def term_equations(
    parts: list[ClaimPart], names: set[str], weights: Any, offset: int = 0
) -> list[TermEquation]:
    r"""
    Return the equations of a claim in which the sequence has any of these ``names``.

    EXAMPLES::

        sage: from sage_lattice.claims.dialect import claim_tokens, readings
        sage: from sage_lattice.claims.statements import term_equations
        sage: parts, _ = next(readings(claim_tokens("a(0) = 1; for n > 0, a(n) = 2")))
        sage: [(each.left, each.low) for each in term_equations(parts, {"a"}, ())]
        [(('a', 0), None), (('a', 'n'), 1)]
    """
    used = set().union(*(names_of(part.tree) for part in parts))
    translator = _Translator(names, weights, next((x for x in "nmk" if x in used), "n"))
    found = _cases(translator.without_definitions(parts), translator)
    for equation in found:
        if equation.is_universal and equation.low is None:
            equation.low = offset
        if equation.is_rest:
            _complete(equation, [e for e in found if e is not equation and e.index], offset)
    if not any(headed(("a", "a0"), each.left, each.right) for each in found):
        raise UnreadableClaim("the claim does not involve the terms a(n)")
    # A definition b(n) = x = y also claims that x = y.
    for parameters, sides in translator.macros.values():
        if sides[1:]:
            letter = (parameters or [translator.index])[0]
            found += _equated([translator.tree(side, {letter: "n"}) for side in sides], letter)
    return found


def _equated(sides: list[TermTree], letter: str) -> list[TermEquation]:
    index = letter if "n" in subtrees(("", *sides)) else None
    return [TermEquation(sides[0], side, index) for side in sides[1:]]


def _cases(claims: list[ClaimPart], translator: _Translator) -> list[TermEquation]:
    """The equations, each with the conditions that stand before or after it."""
    names, is_condition = translator.names, translator.is_condition
    found: list[TermEquation] = []
    group: list[TermEquation] = []  # those of the last chain
    waiting: list[ClaimPart] = []  # the conditions of the next one
    is_led = False
    for place, part in enumerate(claims):
        tree, words, later = part.tree, {*part.words}, claims[place + 1 :]
        is_rest = bool({"otherwise", "else"} & words)
        if is_condition(part):
            sequels = [p.tree for p in later if not is_condition(p) and names_of(p.tree) - names]
            is_free = waiting or not group or group[0].index is None
            is_apart = {"and", "for"} <= words or ";" in words or (is_led and len(words) > 1)
            if is_rest:
                raise UnreadableClaim("give each case its whole range", tree.start)
            if sequels and (
                is_free or "then" in later[0].words or is_apart and sequels[0].kind == "relation"
            ):
                waiting.append(part)
                continue
            if "and" in words and words & CONDITIONAL:
                raise UnreadableClaim("give each range a formula of its own", tree.start)
            for equation in [e for e in group if e.index] or [e for e in found if e.index][-1:]:
                _restrict(equation, part)
            continue
        sides, letter = translator.sides(part, waiting)
        is_case = waiting or is_rest or any(map(is_condition, later[:1]))
        if is_led and "and" in words and group[0].high is not None and not is_case:
            raise UnreadableClaim("it is not clear whether the range holds here too", tree.start)
        if len(sides) == 1:  # a further case, an expression that is 0, or the value of a(n)
            has_terms = names_of(tree) & names
            if group and group[0].index and is_case:
                sides.insert(0, group[0].left)
            elif has_terms and tree.kind == "sum" and not any(e.index for e in found):
                sides.append(0)
            elif not has_terms and not group:
                sides.insert(0, ("a", "n"))
            else:
                raise UnreadableClaim("this is neither an equation nor a case", tree.start)
        group = _equated(sides, letter)
        for equation in group:
            equation.is_rest = is_rest
            for condition in waiting:
                _restrict(equation, condition)
        found += group
        is_led, waiting = bool(waiting), []
    return found


def _complete(equation: TermEquation, others: list[TermEquation], offset: int) -> None:
    """Give the last case the indices that the others leave."""
    for other in sorted(others, key=lambda e: -MAX_STEP if e.low is None else e.low):
        least = offset if equation.low is None else max(offset, equation.low)
        is_early = other.low is None or other.low <= least
        if (other.left, other.index) != (equation.left, equation.index):
            raise ValueError("the cases have different left sides")
        if other.modulus == 1 and is_early and other.high is not None:
            equation.low = max(other.high + 1, least)
        elif other.modulus == 1 and other.low is not None and other.high is equation.high is None:
            equation.high = other.low - 1
        elif (
            other.modulus > 1
            and is_early
            and other.high is None
            and equation.modulus in (1, other.modulus)
        ):
            kept = equation.residues if equation.modulus > 1 else range(other.modulus)
            equation.modulus = other.modulus
            equation.residues = [r for r in kept if r not in other.residues]
        else:
            raise ValueError("it is not clear which indices the other cases leave")


def _restrict(equation: TermEquation, part: ClaimPart) -> None:
    tree, is_negated = part.tree, "unless" in part.words
    if tree.text in ("otherwise_", "all_"):
        equation.is_rest |= tree.text == "otherwise_"
        equation.is_universal |= tree.text == "all_"
        return
    if equation.index is None or names_of(tree) - {"congruent"} != {equation.index}:
        raise UnreadableClaim("this is no condition on the index", tree.start)
    lines = [polynomial_in(side, equation.index) for side in tree.parts]
    if any(abs(c) > MAX_STEP or c not in ZZ for line in lines for c in line):
        raise UnreadableClaim(f"a range needs integers up to {MAX_STEP}", tree.start)
    if tree.text == "congruent" and equation.modulus == 1 and len(lines) > 2:
        modulus, *residues = (int(line[0]) for line in lines[1:])
        if 0 < modulus <= _MAX_MODULUS and lines[0].is_gen():
            given = {r % modulus for r in residues}
            equation.modulus = modulus
            equation.residues = [r for r in range(modulus) if (r in given) != is_negated]
            return
    if is_negated or tree.kind != "relation":
        raise UnreadableClaim("this condition is not understood", tree.start)
    if tree.text == "= .." and lines[0].is_gen() and lines[1] in ZZ and lines[2] in ZZ:
        _bound(equation, int(lines[1]), int(lines[2]))
        return
    for symbol, left, right in zip(tree.text.split(), lines, lines[1:], strict=False):
        line = right - left if symbol[0] == "<" else left - right
        if line.degree() != 1 or abs(line[1]) != 1 or symbol in ("..", "≈"):
            raise UnreadableClaim("write a range as n >= 2", tree.start)
        edge = int(-(line[0] - (symbol in "<>")) * line[1])
        is_low, is_high = (symbol == "=" or line[1] == sign for sign in (1, -1))
        _bound(equation, edge if is_low else None, edge if is_high else None)


def _bound(equation: TermEquation, low: int | None, high: int | None) -> None:
    """A second bound on one side, as in "for n = 1 and n = 2", may be meant to widen the range."""
    if None not in (low, equation.low) or None not in (high, equation.high):
        raise ValueError("a formula has two ranges; give each a formula of its own")
    equation.low = equation.low if low is None else low
    equation.high = equation.high if high is None else high


def _multinomial(parts: list[TermTree]) -> TermTree:
    factors = (("binomial", ("add", *parts[: i + 1]), p) for i, p in enumerate(parts) if i)
    return "if", ("mul", *(("ge", p, 0) for p in parts)), ("mul", 1, *factors), 0


class _Translator:
    """Each sum gets an index of its own. Inside one, a term before the first is 0, and has the head a0."""

    def __init__(self, names: set[str], weights: Any, index: str) -> None:
        self.names, self.weights, self.index = names, weights, index
        self.budget, self.depth = _MAX_NODES, 0
        #: The parameters of each defined name, and the sides that follow it; the first defines it.
        self.macros: dict[str, tuple[list[str], tuple[Syntax, ...]]] = {}

    def is_condition(self, part: ClaimPart) -> bool:
        is_bound = part.tree.kind == "relation" and not names_of(part.tree) & self.names
        return is_bound or part.tree.text in ("congruent", "otherwise_", "all_")

    def without_definitions(self, parts: list[ClaimPart]) -> list[ClaimPart]:
        """Note the parts after the first that define a new name, and return the others."""
        claims = parts[:1]
        for place, part in enumerate(parts[1:], 1):
            if {*part.tree.text.split()} != {"="} or not self._is_new(head := part.tree.parts[0]):
                claims.append(part)
                continue
            if head.text in names_of(part.tree.parts[1]):
                raise UnreadableClaim(f"{head.text[:20]} is defined by itself", head.start)
            match parts[place + 1 : place + 3]:
                case [first, second] if self.is_condition(first):
                    if second.tree.kind != "relation":  # it would pass for a case of a(n)
                        raise UnreadableClaim(f"{head.text[:20]} is defined by cases", head.start)
            self.macros[head.text] = [p.text for p in head.parts], part.tree.parts[1:]
        bodies = {name: sides[0] for name, (_, sides) in self.macros.items()}
        check_used(bodies, (part.tree for part in claims))
        return claims

    def _is_new(self, head: Syntax) -> bool:
        taken = (*self.names, self.index, *self.macros, *self.weights, *_ARITIES, *NAMED_SERIES)
        return is_head(head) and head.text not in taken

    def sides(self, part: ClaimPart, waiting: list[ClaimPart]) -> tuple[list[TermTree], str]:
        """The sides of a part and its index, which is m after "if n = 2*m"; that leaves ``waiting``."""
        tree, index = part.tree, self.index
        if tree.kind == "relation" and {*tree.text.split()} != {"="}:
            raise UnreadableClaim("only equations between terms are checked", tree.start)
        if CONDITIONAL.intersection(part.words):
            raise UnreadableClaim("a condition may speak of the index only", tree.start)
        letter = "m" if names_of(tree) & {index, "m"} == {"m"} else index
        local: dict[str, TermTree] = {letter: "n"}
        for case in [c for c in waiting if c.tree.text == "=" and len(names_of(c.tree)) == 2]:
            if case.tree.parts[0][:2] == ("name", index):
                (letter,) = names_of(case.tree) - {index}
                local = {letter: "n", index: self.tree(case.tree.parts[1], {letter: "n"})}
                waiting.remove(case)
        sides = tree.parts if tree.kind == "relation" else [tree]
        return [self.tree(side, local) for side in sides], letter

    def tree(self, tree: Syntax, local: dict[str, TermTree]) -> TermTree:
        self.budget, self.depth = self.budget - 1, self.depth + 1
        if self.budget < 0 or self.depth > 4 * MAX_NESTING:
            raise UnreadableClaim("the definitions are too long to expand", tree.start)
        found = self._tree(tree, local)
        self.depth -= 1
        return found

    def _tree(self, tree: Syntax, local: dict[str, TermTree]) -> TermTree:
        if tree.kind == "call" and tree.text in ("Sum", "Product"):
            term, index, *limits = tree.parts
            low, high = [*(self.tree(limit, local) for limit in limits), ("infinity",)][:2]
            name = f"{index.text}_{self.depth}"
            body = self.tree(term, {**local, index.text: name, "": name})
            return tree.text.lower(), name, low, high, body
        parts = [self.tree(part, local) for part in tree.parts]
        match tree.kind:
            case "integer":
                return ZZ(tree.text, 10)
            case "name" if tree.text in local:
                return local[tree.text]
            case "name" | "call":
                return self._named(tree, parts, local)
            case "sum":
                return ("add", *parts)
            case "product":
                pairs = list(zip(tree.parts, parts, strict=True))
                top, bottom = ([t for p, t in pairs if (p.kind == "divisor") == d] for d in (0, 1))
                return reduce(
                    lambda x, y: ("div", x, y), bottom, ("mul", *top) if top[1:] else top[0]
                )
            case "power":
                return ("pow", *parts)
            case "signed" | "bracket" | "adjacent" | "divisor":
                return ("neg", parts[0]) if tree.text.count("-") % 2 else parts[0]
        raise UnreadableClaim("an exact formula is needed here", tree.start)

    def _named(self, tree: Syntax, parts: list[TermTree], local: dict[str, TermTree]) -> TermTree:
        name = tree.text
        if name in self.macros and (name != "C" or len(parts) == len(self.macros[name][0] or [0])):
            parameters, (body, *_) = self.macros[name]
            if parameters and len(parameters) != len(parts):
                raise UnreadableClaim(
                    f"{name[:20]} has other arguments in its definition", tree.start
                )
            if not parameters and parts and body.kind == "name":
                return self._named(body, parts, local)
            if not parameters and parts and "variable_" not in names_of(body):
                raise UnreadableClaim(f"{name[:20]} is no function", tree.start)
            bound = dict(zip([*parameters, "variable_"], [*parts, *parts], strict=False))
            return self.tree(body, local | bound)
        match name, parts:
            case _, [index] if name in self.names:
                return "a0" if "" in local else "a", index
            case _, [] if name in self.weights:
                return (f"weight {name}",)
            case "Pi" | "pi", []:
                return ("pi",)
            case "C" | "c" | "Catalan" | "A000108", [index]:
                return "catalan", index
            case "C" | "A007318", [_, _]:
                return ("binomial", *parts)
            case "A000984", [index]:
                return "binomial", ("mul", 2, index), index
            case "A001405", [index]:
                return "binomial", index, ("floor", ("div", index, 2))
            case "A001764", [index]:
                return "div", ("binomial", ("mul", 3, index), index), ("add", ("mul", 2, index), 1)
            case "A000045", [index]:
                return "fibonacci", index
            case _, [index] if name in NAMED_SERIES:
                return name, index
            case "multinomial", [_, _, *_]:
                return _multinomial(parts)
            case "multinomial_", [total, *rest]:
                return "if", ("eq", total, ("add", *rest)), _multinomial(rest), 0
            case "hypergeom", [top, bottom, point]:
                lists = (
                    p if isinstance(p, tuple) and p[0] == "list" else ("list", p)
                    for p in (top, bottom)
                )
                return ("hypergeom", *lists, point)
            case "hypergeom", [a, b, c, point]:
                return "hypergeom", ("list", a, b), ("list", c), point
            case _ if name == "list" or _ARITIES.get(name) == len(parts):
                return (name, *parts)
        raise UnreadableClaim(f"{name[:20]} is not defined", tree.start)
