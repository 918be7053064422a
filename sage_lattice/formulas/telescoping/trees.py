r"""
Formulas in `n` as trees, and the conventions under which they are read

A formula is a rational number, the name of a variable, or a tuple of a head and its arguments:

- ``add``, ``mul``, ``sub``, ``neg``, ``div``, ``pow``, ``sqrt``, ``pi``
- ``binomial``, ``factorial``, ``double_factorial``, ``gamma``, ``pochhammer``, ``catalan``,
  ``fibonacci``
- ``floor``, ``ceiling``, ``mod``, ``abs``, ``min``, ``max``
- ``eq``, ``ne``, ``lt``, ``le``, ``gt`` and ``ge``, which are 1 or 0; ``("if", test, then, otherwise)``
- ``("sum", "k", low, high, body)``, where ``high`` may be ``("infinity",)``; likewise ``product``
- ``("hypergeom", ("list", *tops), ("list", *bottoms), z)``

A sum runs over the integers between its limits, and is 0 if there are none. Also `0^0 = 1`, and to
divide by the factorial of a negative integer gives 0.
"""

from __future__ import annotations

from collections.abc import Collection, Iterator
from dataclasses import dataclass
from itertools import count, product
from typing import Any

from sage.rings.rational_field import QQ

#: A number, a name, or a tuple of a head and its arguments.
Formula = Any

INFINITY = ("infinity",)
HALF = QQ((1, 2))

_MAX_NODES = 10**5
# The values of a comparison where its left side is less, equal and greater.
_COMPARISONS = {
    "eq": (0, 1, 0),
    "ne": (1, 0, 1),
    "lt": (1, 0, 0),
    "le": (1, 1, 0),
    "gt": (0, 0, 1),
    "ge": (0, 1, 1),
}
_NEGATIVE_TOPS = {
    "polynomial": "",
    "zero": "binomial(x, y) = 0 for integers x < 0",
    "symmetric": "binomial(x, y) = binomial(x, x - y) for integers y <= x < 0",
}


class UndefinedError(ArithmeticError):
    r"""
    The formula has no value at this index.

    EXAMPLES::

        sage: from sage_lattice.formulas.telescoping.values import value
        sage: value(("div", 1, "n"), 0)
        Traceback (most recent call last):
        ...
        UndefinedError: a division by 0
    """


class UnsupportedError(ValueError):
    r"""
    The formula is outside the method, or needs too much work.

    EXAMPLES::

        sage: from sage_lattice.formulas.telescoping.values import value
        sage: value("m", 0)
        Traceback (most recent call last):
        ...
        UnsupportedError: the name m has no value
    """


@dataclass(frozen=True)
class Reading:
    r"""
    A choice among the conventions on which authors differ; as text, how it departs from the usual.

    Usually `\binom{x}{y}` is a polynomial in `x` for an integer `y \geq 0`, and 0 for any other `y`.

    EXAMPLES::

        sage: from sage_lattice.formulas.telescoping.trees import Reading
        sage: print(Reading(negative_top="zero"))
        binomial(x, y) = 0 for integers x < 0
    """

    negative_top: str = "polynomial"
    fractions_by_gamma: bool = False
    zero_absorbs: bool = False

    def __str__(self) -> str:
        words = [
            _NEGATIVE_TOPS[self.negative_top],
            "binomial(x, y) is a quotient of Gamma values for a fraction y"
            * self.fractions_by_gamma,
            "a product with a factor 0 is 0, even if another has no value" * self.zero_absorbs,
        ]
        return "; ".join(filter(None, words))


def readings(formula: Formula) -> list[Reading]:
    r"""
    Return the readings that may differ on ``formula``, the usual one first.

    EXAMPLES::

        sage: from sage_lattice.formulas.telescoping.trees import readings
        sage: len(readings(("pow", 2, "n"))), len(readings(("binomial", "n", 2)))
        (1, 3)
    """
    binomials = headed(["binomial", "catalan"], formula)
    has_fractions = any(_may_divide(node[-1]) for node in binomials)
    choices = product(
        [False, True][: 1 + (_may_divide(formula) and bool(headed(["mul", "div"], formula)))],
        [False, True][: 1 + has_fractions],
        list(_NEGATIVE_TOPS)[: 3 if binomials else 1],
    )
    return [Reading(top, by_gamma, absorbs) for absorbs, by_gamma, top in choices]


def subtrees(tree: Formula) -> list[Formula]:
    r"""
    Return a tree and all those inside it.

    EXAMPLES::

        sage: from sage_lattice.formulas.telescoping.trees import subtrees
        sage: subtrees(("a", "n"))
        [('a', 'n'), 'n']
    """
    inside = tree[1:] if isinstance(tree, tuple) else ()
    return [tree, *(each for part in inside for each in subtrees(part))]


def headed(heads: Collection[str], *trees: Formula) -> list[Formula]:
    r"""
    Return the parts of some trees that have one of these ``heads``.

    EXAMPLES::

        sage: from sage_lattice.formulas.telescoping.trees import headed
        sage: headed(["a"], ("add", ("a", "n"), 1), ("a", 0))
        [('a', 'n'), ('a', 0)]
    """
    parts = (part for tree in trees for part in subtrees(tree))
    return [part for part in parts if isinstance(part, tuple) and part[0] in heads]


def _may_divide(formula: Formula) -> bool:
    if isinstance(formula, tuple):
        return formula[0] in ("div", "pow") or any(map(_may_divide, formula[1:]))
    return not isinstance(formula, str) and QQ(formula).denominator() > 1


def lowered(formula: Formula) -> Formula:
    r"""
    Return ``formula`` in fewer heads, so that values and proofs share their definitions.

    The new heads are ``inverse``, ``inverse_gamma`` and ``("sign", x, negative, zero, positive)``.

    EXAMPLES::

        sage: from sage_lattice.formulas.telescoping.trees import lowered
        sage: lowered(("div", 1, ("factorial", "n")))
        ('mul', 1, ('inverse_gamma', ('add', 'n', 1)))
    """
    return _lowered(formula, count())


def _lowered(formula: Formula, steps: Iterator[int]) -> Formula:
    if next(steps) > _MAX_NODES:  # definitions repeat their arguments, so nesting can explode
        raise UnsupportedError("the formula is too long when its functions are written out")
    if not isinstance(formula, tuple):
        return formula if isinstance(formula, str) else QQ(formula)
    result: Formula
    match formula:
        case ("div", x, y):
            return ("mul", _lowered(x, steps), _inverse(_lowered(y, steps)))
        case ("sub", x, y):
            result = ("add", x, ("neg", y))
        case ("neg", x):
            result = ("mul", -1, x)
        case ("sqrt", x):
            result = ("pow", x, HALF)
        case ("pi",):
            result = ("pow", formula, 1)
        case ("pow", ("pi",), y):
            result = ("pow", ("gamma", HALF), ("mul", 2, y))
        case ("factorial", x):
            result = ("gamma", ("add", x, 1))
        case ("double_factorial", x):
            half, up = ("mul", HALF, x), ("mul", HALF, ("add", x, 1))
            even = ("mul", ("pow", 2, half), ("factorial", half))
            odd = ("mul", ("pow", 2, up), ("pochhammer", HALF, up))
            result = ("if", ("mod", x, 1), ("div", 1, 0), ("if", ("mod", x, 2), odd, even))
        case ("catalan", x):
            quotient = ("div", ("binomial", ("mul", 2, x), x), ("add", x, 1))
            result = ("sign", x, 0, 1, quotient)
        case ("ceiling", x):
            result = ("neg", ("floor", ("neg", x)))
        case ("mod", x, y):
            result = ("sub", x, ("mul", y, ("floor", ("div", x, y))))
        case ("abs", x):
            result = ("sign", x, ("neg", x), 0, x)
        case ("min", x, y):
            result = ("sign", ("sub", x, y), x, x, y)
        case ("max", x, y):
            result = ("sign", ("sub", x, y), y, x, x)
        case ("if", test, x, y):
            result = ("sign", test, x, y, x)
        case (head, x, y) if head in _COMPARISONS:
            result = ("sign", ("sub", x, y), *_COMPARISONS[head])
        case _:
            return (formula[0], *(_lowered(x, steps) for x in formula[1:]))
    return _lowered(result, steps)


def _inverse(formula: Formula) -> Formula:
    match formula:
        case ("mul", *factors):
            return ("mul", *map(_inverse, factors))
        case ("gamma", x):
            return ("inverse_gamma", x)
        case ("pow", ("gamma", x), y):
            return ("pow", ("inverse_gamma", x), y)
    return ("inverse", formula)
