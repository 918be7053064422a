r"""
A closed form as it is stated: equations, their ranges, the weights and the conventions
"""

from __future__ import annotations

from dataclasses import dataclass
from textwrap import wrap
from typing import NamedTuple

from sage_lattice.algebraic.pretty import formula, reader
from sage_lattice.algebraic.printing.latex import Latex
from sage_lattice.algebraic.printing.names import free_name
from sage_lattice.algebraic.printing.page_fitting import break_lines
from sage_lattice.algebraic.printing.spellings import SPELLINGS, Spelling
from sage_lattice.algebraic.printing.tree import ZERO, node, number
from sage_lattice.algebraic.printing.tree import Node as Tree
from sage_lattice.formulas.lifting import Lift
from sage_lattice.formulas.sums.affine import Affine, variable
from sage_lattice.formulas.sums.conventions import CONVENTIONS
from sage_lattice.formulas.sums.expressions import (
    Call,
    Sum,
    SumExpression,
    branches,
    definitions,
    subexpressions,
)
from sage_lattice.formulas.sums.printing import SumWriter
from sage_lattice.formulas.sums.reindexing import substituted
from sage_lattice.support.types import Weight

#: The first values are all listed if they are at most this many; otherwise the zeros are not.
_LISTED_ZEROS = 3
_LINE = 80

#: About the number of digits that fit on a line of a page, beside the left side.
_LATEX_LINE = 58


class _CountsRow(NamedTuple):
    left: Tree
    right: Tree
    condition: tuple[Tree, ...] = ()

    def tree(self) -> Tree:
        return node("phrase", node("relation", "=", self.left, self.right), *self.condition)


@dataclass(frozen=True)
class Statement:
    r"""
    The count at the ``length`` `p n + r` is ``initial[n]``, and after these it is ``expression``.

    At all other lengths it is 0. The constants lie in the field of ``lift``, and ``conventions``
    names those that the expression needs.

    EXAMPLES::

        sage: from sage_lattice import StepSet
        sage: StepSet([-1, 1]).positive_walks().closed_form().statement.initial
        [1]
    """

    lift: Lift
    length: Affine
    expression: SumExpression
    initial: list[Weight]
    conventions: list[str]

    def names(self) -> list[str]:
        r"""
        Return the names of the length, the indices, the auxiliary sums and their arguments.

        EXAMPLES::

            sage: from sage_lattice import StepSet
            sage: StepSet([-1, 0, 1]).excursions().closed_form().statement.names()
            ['n', 'k']
        """
        return list(dict.fromkeys(["n", *bound_names(self.expression)]))

    def tree(self, offset: int = 0, name: str | None = None) -> Tree:
        r"""
        Return the lines of the statement, for a sequence ``name`` whose first index is ``offset``.

        EXAMPLES::

            sage: from sage_lattice import StepSet, pretty
            sage: statement = StepSet([-1, 1]).positive_walks().closed_form().statement
            sage: print(pretty(statement.tree(offset=1, name="b")).spelled("oeis"))
            b(n) = binomial(n-2,floor((n-2)/2)) for n >= 2
            b(1) = 1
        """
        lines = [row.tree() for row in self._rows(offset, name)]
        return node("lines", *lines, *(node("text", CONVENTIONS[c]) for c in self.conventions))

    def text(self) -> str:
        r"""
        Return the statement as text, with the terms of a long formula on lines of their own.

        EXAMPLES::

            sage: from sage_lattice import StepSet
            sage: StepSet([-1, 1]).meanders().closed_form().statement.text()
            'a(n) = binomial(n, floor(n/2))'
        """
        write, lines = SPELLINGS["sage"], []
        for left, right, condition in self._rows(0, None):
            terms = _terms(write, right)
            gap = " " if sum(map(len, terms)) < _LINE else "\n" + " " * (len(write(left)) + 1)
            lines.append(" ".join([f"{write(left)} = {gap.join(terms)}", *map(write, condition)]))
        return "\n".join([*lines, *(CONVENTIONS[name] for name in self.conventions)])

    def latex(self) -> str:
        r"""
        Return the statement in LaTeX, aligned at the equality signs and in lines that fit a page.

        EXAMPLES::

            sage: from sage_lattice import StepSet
            sage: print(StepSet([-1, 1]).meanders().closed_form().statement.latex())
            \begin{aligned}
            a(n) &= \binom{n}{\lfloor n/2 \rfloor}
            \end{aligned}
        """
        write, lines = Latex(), []
        for left, right, condition in self._rows(0, None):
            text = " \\\\\n&".join(break_lines(write(right), _LATEX_LINE))
            remark = rf" \quad {write(node('phrase', *condition))}" if condition else ""
            lines.append(f"{write(left)} &= {text}{remark}")
        for name in self.conventions:
            lines += [f"&{write(node('text', part))}" for part in wrap(CONVENTIONS[name], 60)]
        return "\\begin{aligned}\n" + " \\\\\n".join(lines) + "\n\\end{aligned}"

    def _rows(self, offset: int, name: str | None) -> list[_CountsRow]:
        lift, taken = self.lift, self.lift.names()
        names: dict[str, str] = {}
        for own in filter(taken.__contains__, self.names()):
            names[own] = free_name(own, {*taken, *self.names(), *names.values()})
        write = SumWriter(lambda value: reader().coefficient(lift.shown(value)), names)
        sequence = node("name", name or free_name("a f g h w y", {*taken, *self.names()}))
        n, period = variable("n"), int(self.length.slopes["n"])
        shift, residue = divmod(int(self.length.constant) + offset, period)
        first = shift + len(self.initial)

        def count(length: Affine) -> Tree:
            return node("apply", sequence, write(length))

        rows = []
        moved = substituted(self.expression, "n", n - shift) if shift else self.expression
        for r, branch in enumerate(classes := branches(moved)):
            least = -((r - first) // len(classes))
            condition = _where("for", write("n"), ">=", least) if least else ()
            left = count(period * (len(classes) * n + r) + residue)
            rows.append(_CountsRow(left, write(branch), condition))
        for k, value in enumerate(self.initial, shift):
            if value or len(self.initial) <= _LISTED_ZEROS:
                left = count(Affine() + period * k + residue)
                rows.append(_CountsRow(left, reader().tree(lift.shown(value))))
        if len(self.initial) > _LISTED_ZEROS and not all(self.initial):
            left = count(period * n + residue)
            rows.append(_CountsRow(left, ZERO, _where("for all other", write("n"), "<", first)))
        if period > 1:
            congruence = node("congruent", write(n), number(residue), number(period))
            rows.append(_CountsRow(count(n), ZERO, (node("text", "unless"), congruence)))
        return rows + auxiliary_rows(lift, self.expression, write)


def bound_names(expression: SumExpression) -> list[str]:
    r"""
    Return the names of the indices, the auxiliary sums and their arguments.

    EXAMPLES::

        sage: from sage_lattice import StepSet
        sage: from sage_lattice.formulas.statements import bound_names
        sage: bound_names(StepSet([-1, 0, 1]).excursions().closed_form().statement.expression)
        ['k']
    """
    auxiliary = definitions(expression)
    parts = (p for e in [expression, *(d.body for d in auxiliary)] for p in subexpressions(e))
    indices = [part.index for part in parts if isinstance(part, Sum)]
    return indices + [x for d in auxiliary for x in (d.name, *d.parameters)]


def auxiliary_rows(lift: Lift, expression: SumExpression, write: SumWriter) -> list[_CountsRow]:
    r"""
    Return the equations that define the auxiliary sums and the stand-ins for the weights.

    EXAMPLES::

        sage: from sage_lattice import StepSet
        sage: from sage_lattice.formulas.statements import SumWriter, auxiliary_rows
        sage: stated = StepSet([-1, 1]).walks().closed_form().statement
        sage: auxiliary_rows(stated.lift, stated.expression, SumWriter())
        []
    """
    rows = []
    for definition in definitions(expression):
        arguments = tuple(map(variable, definition.parameters))
        condition = _where("for", write("m"), ">=", 1) if definition.at_zero else ()
        roots = definition.roots
        body = _binet(lift, *roots, write("m")) if roots else write(definition.body)
        rows.append(_CountsRow(write(Call(definition, arguments)), body, condition))
        if definition.at_zero:
            left = write(Call(definition, (Affine(), *arguments[1:])))
            rows.append(_CountsRow(left, write(definition.at_zero)))
    legend = [pair for pair in lift.legend if lift.shown(pair[0]) is pair[0]]
    return rows + [_CountsRow(reader().tree(x), reader().tree(weight)) for x, weight in legend]


def _where(words: str, index: Tree, sign: str, bound: int) -> tuple[Tree, ...]:
    return node("text", words), node("relation", sign, index, number(bound))


def _binet(lift: Lift, p: Weight, q: Weight, index: Tree) -> Tree:
    try:
        p, root = lift.symbolic(p), lift.symbolic(p**2 + 4 * q).sqrt()
        plus, minus = (p + root) / 2, (p - root) / 2
    except TypeError:  # a number field with no embedding
        root = formula("sqrt({})", p**2 + 4 * q).tree
        plus, minus = (formula(f"({{}} {sign} {{}})/2", p, root).tree for sign in "+-")
    return formula("({}^{} - {}^{})/{}", plus, index, minus, index, root).tree


def _terms(write: Spelling, tree: Tree) -> list[str]:
    first, *others = tree.parts if tree.kind == "sum" else [tree]
    return [write(first), *map(write.signed, others)]
