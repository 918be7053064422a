r"""
One notation for all the sentences and displays of a report

Mathematics is written once, in Sage's syntax, and the printer gives its text and its LaTeX. In a
template, ``$name`` stands for a value. A letter of ours that is the name of a weight gives way to
another, the same one throughout. ``$zero`` is a 0 that is kept as an exponent, as in `[u^0]`.
"""

from __future__ import annotations

import re
from collections.abc import Iterable, Mapping, Sequence
from typing import Any

from sage.rings.polynomial.laurent_polynomial_ring import LaurentPolynomialRing
from sage.rings.power_series_ring import PowerSeriesRing
from sage.symbolic.ring import SR

from sage_lattice.algebraic.pretty import Formula, formula, pretty
from sage_lattice.algebraic.printing.latex import Latex
from sage_lattice.algebraic.printing.names import free_name
from sage_lattice.algebraic.printing.tree import Node, node
from sage_lattice.kernel.models.steps import Step, StepLaw
from sage_lattice.output.markup import Display, inline, quoted
from sage_lattice.support.types import Ring, Weight

#: The letters of the templates that may give way, and those that take their places.
_LETTERS = (
    "f i j k m n p t w h g q r s u v z A C V D E F G H K L M N P Q R T W Y tau rho phi theta zeta"
)
_SPARE = "xi sigma kappa nu chi psi eta omega beta gamma delta Phi Psi Lambda Xi Omega Theta"

#: As a name, which no weight can have, this 0 is not simplified away.
_KEPT_ZERO = Formula(node("name", "0"))

_NUMERALS = ("no", "one", "two", "three", "four", "five", "six", "seven", "eight", "nine")


class Notation:
    r"""
    The writer of sentences and displays, for weights with the given ``names``.

    Our letters also avoid the ``generators`` of the weights' ring, such as that of a number field.

    EXAMPLES::

        sage: from sage_lattice.output.notation import Notation
        sage: Notation(["a"]).show("a(n) = $value", value=SR("a")^2)[0]
        'f(n) = a^2'
    """

    def __init__(self, names: Iterable[str] = (), generators: Iterable[str] = ()) -> None:
        self.names = sorted(names)
        taken = {*self.names, *generators}
        # The sequence is called as in a recurrence and a closed form.
        self._letters = {"a": free_name("a f g h w y", taken)}
        # A weight u1 is typeset like the root u[1]. But results keep their own z, F and n.
        stems = {re.sub(r"[_\d].*", "", name) for name in taken} - {"z", "F", "n"}
        taken |= {self._letters["a"], *stems}
        for letter in _LETTERS.split():
            if letter in taken:
                self._letters[letter] = free_name(_SPARE, taken)
                taken.add(self._letters[letter])
        self._sequences = set(self.letters("a w"))

    def letters(self, ours: str) -> list[str]:
        r"""
        Return what is written for some letters of the templates.

        EXAMPLES::

            sage: from sage_lattice.output.notation import Notation
            sage: Notation(["u"]).letters("z u")
            ['z', 'xi']
        """
        return [self._letters.get(letter, letter) for letter in ours.split()]

    def formula(self, template: str, /, **values: Any) -> Formula:
        r"""
        Return the formula of a template.

        EXAMPLES::

            sage: from sage_lattice.output.notation import Notation
            sage: Notation(["t"]).formula("t = u[1] + $value", value=SR("t"))
            xi = u_1 + t
        """
        holes = re.findall(r"\$(\w+)", template)
        template = re.sub(r"\$\w+", "{}", template)
        template = re.sub("[A-Za-z]+", lambda word: self._letters.get(word[0], word[0]), template)
        values = {"zero": _KEPT_ZERO, **values}
        filled = formula(template, *(values[name] for name in holes))
        return Formula(filled.tree.replaced(self._indexed))

    def _indexed(self, part: Node) -> Node | None:
        """Keep the text ``a(n)`` for the sequences; all else has its index below, as ``u_1``."""
        if part.kind != "subscript" or part.parts[0].parts[0] in self._sequences:
            return None
        head, *indices = (Formula(each).text() for each in part.parts)
        index = ", ".join(indices)
        return node(
            "either", node("name", f"{head}_{index if index.isalnum() else f'({index})'}"), part
        )

    def say(self, sentence: str, /, **values: Any) -> str:
        r"""
        Return a sentence, whose mathematics is given as templates in backquotes.

        EXAMPLES::

            sage: from sage_lattice.output.notation import Notation
            sage: Notation().say("So `z = $value`.", value=3)
            'So `z = 3¦z = 3`.'
        """

        def typeset(match: re.Match[str]) -> str:
            if "¦" in match[1]:  # it has been written before
                return match[0]
            written = self.formula(match[1], **values)
            return inline(written.text(), Latex(is_small=True)(written.tree).replace(r" \quad", ""))

        return re.sub("`([^`]*)`", typeset, sentence)

    def mention(self, value: Any) -> str:
        r"""
        Return a value for use within a sentence. A string is a user's text, and stays text.

        EXAMPLES::

            sage: from sage_lattice.output.notation import Notation
            sage: Notation().mention(3), Notation().mention("UD")
            ('`3¦3`', '[%UD]')
        """
        return quoted(value) if isinstance(value, str) else self.say("`$value`", value=value)

    def show(self, template: str, end: str = ".", label: str = "", /, **values: Any) -> Display:
        r"""
        Return a display. Its LaTeX has the punctuation ``end``, and the ``label`` for references.

        EXAMPLES::

            sage: from sage_lattice.output.notation import Notation
            sage: Notation().show("F = $value", ",", "one", value=1)
            ('F = 1', 'F = 1,\\label{one}')
        """
        return displayed(self.formula(template, **values).lines(), end, label)


def displayed(lines: Sequence[Formula], end: str = ".", label: str = "") -> Display:
    r"""
    Return one display with the given lines.

    EXAMPLES::

        sage: from sage_lattice.algebraic.pretty import formula
        sage: from sage_lattice.output.notation import displayed
        sage: displayed([formula("x = 1"), formula("y = 2")])
        ('x = 1\ny = 2', 'x = 1, \\\\ y = 2.')
    """
    typeset = r", \\ ".join(line.latex() for line in lines) + end
    return "\n".join(line.text() for line in lines), typeset + (label and rf"\label{{{label}}}")


def is_short(value: Any, length: int) -> bool:
    r"""
    Return whether ``value`` prints in at most ``length`` characters, and names no constant.

    EXAMPLES::

        sage: from sage_lattice.output.notation import is_short
        sage: is_short(AA(2).sqrt(), 20), is_short(10^30, 20)
        (True, False)
    """
    written = pretty(value)
    text = written.text()
    return len(written.lines()) == 1 and len(text) <= length and "root_of" not in text


def counted(number: int, noun: str) -> str:
    r"""
    Return a number of things in words.

    EXAMPLES::

        sage: from sage_lattice.output.notation import counted
        sage: counted(1, "root"), counted(12, "root")
        ('one root', '12 roots')
    """
    return f"{_NUMERALS[number] if number < 10 else number} {noun}{'s' * (number != 1)}"


def enumerated(items: Sequence[str]) -> str:
    r"""
    Return the items with commas and a last "and".

    EXAMPLES::

        sage: from sage_lattice.output.notation import enumerated
        sage: enumerated(["a", "b", "c"])
        'a, b and c'
    """
    return " and ".join(filter(None, [", ".join(items[:-1]), *items[-1:]]))


def first_terms(terms: Sequence[Weight], valuation: int = 0) -> Formula:
    r"""
    Return the series in `z` that starts with ``terms`` at `z^{valuation}`, with its O-term.

    EXAMPLES::

        sage: from sage_lattice.output.notation import first_terms
        sage: first_terms([1, 0, 2])
        1 + 2*z^2 + O(z^3)
    """
    return pretty(
        PowerSeriesRing(terms[0].parent(), "z")(list(terms), len(terms))
        .laurent_series()
        .shift(valuation)
    )


def factored(value: Any) -> Any:
    r"""
    Return a polynomial or a rational function in factors, where Sage finds them.

    EXAMPLES::

        sage: from sage_lattice.output.notation import factored
        sage: factored(polygen(QQ, "z")^2 - 1)
        (z - 1) * (z + 1)
    """
    try:
        return value.factor()
    except (ArithmeticError, NotImplementedError, TypeError, ValueError):
        return value


def step_polynomial(law: StepLaw, letters: Sequence[str] = "zu") -> Formula:
    r"""
    Return `P(u)`, or `P(z, u)` if there are long steps, with ``letters`` for `z` and `u`.

    EXAMPLES::

        sage: from sage_lattice import StepSet
        sage: from sage_lattice.output.notation import step_polynomial
        sage: step_polynomial(StepSet({-2: 3, 1: 1})._law)
        3/u^2 + u
    """
    terms = {(x * law.has_long_steps, y): weight for (x, y), weight in law.terms.items()}
    if law.is_finite:
        return laurent(law.ring, terms, 0, letters)
    below = law.full_denominator()
    shift = -min(y for _, y in (*terms, *below))
    return formula("{}/{}", *(laurent(law.ring, side, shift, letters) for side in (terms, below)))


def laurent(
    ring: Ring, terms: Mapping[Step, Weight], shift: int = 0, letters: Sequence[str] = "zu"
) -> Formula:
    r"""
    Return the sum of ``terms`` in `(z, u)`, times `u^{shift}`, in rising powers of `u`.

    EXAMPLES::

        sage: from sage_lattice.output.notation import laurent
        sage: laurent(ZZ, {(1, 1): 1, (2, -1): -3}, 1)
        -3*z^2 + z*u^2
    """
    ordered = sorted(terms, key=lambda step: step[::-1])
    if ring is SR or (ring.is_commutative() and ring.is_integral_domain()):
        monomial = LaurentPolynomialRing(ring, list(letters))
        summands = [pretty(monomial({(x, y + shift): terms[x, y]})) for x, y in ordered]
    else:
        z, u = letters
        summands = [formula(f"{{}}*{z}^{x}*{u}^({y + shift})", terms[x, y]) for x, y in ordered]
    return sum_of(summands)


def sum_of(terms: Sequence[Any]) -> Formula:
    r"""
    Return the sum of ``terms``, in their order.

    EXAMPLES::

        sage: from sage_lattice.output.notation import sum_of
        sage: sum_of([SR("z"), -1]), sum_of([])
        (z - 1, 0)
    """
    return formula(" + ".join(["{}"] * len(terms)) or "0", *terms)
