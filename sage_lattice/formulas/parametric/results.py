r"""
What the families with a symbolic altitude return: formulas, recurrences, sums and asymptotics
"""

from __future__ import annotations

from collections.abc import Callable, Collection, Iterator, Sequence
from math import prod
from operator import mul
from typing import Any, NamedTuple

from sage.functions.generalized import kronecker_delta
from sage.functions.other import floor
from sage.rings.integer_ring import ZZ
from sage.symbolic.ring import SR

from sage_lattice.algebraic.equations.flat_ring import weight_names
from sage_lattice.algebraic.pretty import formula, pretty, reader
from sage_lattice.algebraic.printing.names import free_name
from sage_lattice.algebraic.printing.tree import Node, minus, node, number, over, plus, power, times
from sage_lattice.algebraic.printing.typeset import Printed
from sage_lattice.formulas.parametric.asymptotics import leading_term, leading_term_by_sines
from sage_lattice.formulas.parametric.moving import INSTEAD, MovingModel
from sage_lattice.formulas.parametric.roots import InRoots, KernelRootField
from sage_lattice.formulas.parametric.solution import LinearSequence, Mode, SolutionInPosition
from sage_lattice.formulas.parametric.sums import PARAMETER, SHIFT, SumInParameter
from sage_lattice.formulas.statements import auxiliary_rows, bound_names
from sage_lattice.formulas.sums.affine import as_affine, variable
from sage_lattice.formulas.sums.conventions import CONVENTIONS, conventions
from sage_lattice.formulas.sums.evaluation import Evaluator
from sage_lattice.formulas.sums.expressions import Sum, add
from sage_lattice.formulas.sums.printing import SumWriter
from sage_lattice.formulas.sums.reindexing import substituted
from sage_lattice.support.arguments import as_integer, as_natural
from sage_lattice.support.limits import check_memory
from sage_lattice.support.runtime.public import public
from sage_lattice.support.types import Expression, Weight


class AltitudeParameter(NamedTuple):
    r"""
    The variable ``name``; the position of the moving altitude is ``slope`` times it, plus ``offset``.

    EXAMPLES::

        sage: from sage_lattice import StepSet
        sage: StepSet([-1, 1]).walks(floor=1 - var("k"))._parameter
        AltitudeParameter(name='k', slope=1, offset=-1)
    """

    name: str
    slope: int
    offset: int

    @property
    def symbol(self) -> Expression:
        """The symbolic variable."""
        return SR.symbol(self.name)

    def _position(self, value: Any) -> Any:
        return self.slope * value + self.offset

    def _value(self, position: int) -> Any:
        return ZZ(self.slope * (position - self.offset))

    def read(self, values: Sequence[Any], named: dict[str, Any]) -> int:
        r"""
        Return the one integer that a call gives, by its place or by the variable's name.

        EXAMPLES::

            sage: from sage_lattice import StepSet
            sage: StepSet([-1, 1]).walks(end=var("k"))._parameter.read((), {"k": 3})
            3
        """
        if len(values) + len(named) != 1 or set(named) - {self.name}:
            raise TypeError(f"give one value of {self.name}, as in {self.name}=3")
        return as_integer([*values, *named.values()][0], self.name)


@public
class ResultForEveryValue(Printed):
    r"""
    A proved statement on all the families of a symbolic altitude, from :attr:`valid_from` on.

    EXAMPLES::

        sage: from sage_lattice import StepSet
        sage: StepSet([-1, 1]).positive_walks(end=var("k")).closed_form().valid_from
        1
    """

    def __init__(
        self, families: Any, method: str, parameter: AltitudeParameter, first: int
    ) -> None:
        self._families, self._method = families, method
        self._parameter, self._first = parameter, first

    @property
    def valid_from(self) -> Any:
        """The first value of the variable. If the altitude moves as it falls, it is the largest."""
        return self._parameter._value(self._first)

    def __reduce__(self) -> tuple[Any, ...]:
        return getattr(self._families, self._method), ()

    def __eq__(self, other: object) -> bool:
        return isinstance(other, ResultForEveryValue) and (
            (self._families, self._method) == (other._families, other._method)
        )

    def __hash__(self) -> int:
        return hash((self._families, self._method))

    def _position(self, values: Sequence[Any], named: dict[str, Any]) -> int:
        value = self._parameter.read(values, named)
        if (position := int(self._parameter._position(value))) < self._first:
            raise ValueError(
                f"the formula holds for {pretty(self._range())}, not for {value}; {INSTEAD}"
            )
        return position

    def _statement(self) -> Node:
        raise NotImplementedError("a subclass gives its lines")

    def _tree_(self) -> Node:
        """The statement, with k + 1 where a series in k would have 1 + k."""
        name = node("name", self._parameter.name)

        def falling(part: Node) -> Node | None:
            is_shift = part.kind == "sum" and part.parts[1:] == (name,)
            return plus(part.parts[::-1]) if is_shift and part.parts[0].kind == "integer" else None

        return self._statement().replaced(falling)

    def _range(self) -> Node:
        sign = ">=" if self._parameter.slope > 0 else "<="
        return node("relation", sign, node("name", self._parameter.name), number(self.valid_from))

    def _line(self, left: Node, right: Any, residue: int = 0, stride: int = 1) -> Node:
        """An equation with its range, in one class of the positions past the first."""
        words = [node("text", "for"), self._range()]
        if stride > 1:
            value = self._parameter._value(self._first + residue) % stride
            name = node("name", self._parameter.name)
            words += [node("text", "with"), node("congruent", name, number(value), number(stride))]
        first, *legend = (line.tree for line in pretty(right).lines())
        return node("lines", node("phrase", node("relation", "=", left, first), *words), *legend)

    def _strides(self, residue: int, stride: int) -> Expression:
        position = self._parameter._position(self._parameter.symbol)
        return (position - self._first - residue) / stride


class _ExpressionsByClass(ResultForEveryValue):
    """A result that is one symbolic expression on each residue class of the positions."""

    _classes: list[Expression]

    def __call__(self, *values: Any, **named: Any) -> Expression:
        position = self._position(values, named)
        expression = self._classes[(position - self._first) % len(self._classes)]
        return expression.subs({self._parameter.symbol: self._parameter._value(position)})

    def _symbolic_(self, ring: Any) -> Expression:
        stride, total = len(self._classes), SR.zero()
        for residue, expression in enumerate(self._classes):
            strides = self._strides(residue, stride)
            is_in = kronecker_delta(strides, floor(strides)) if stride > 1 else 1
            total += expression * ((1 + (-1) ** (2 * strides)) / 2 if stride == 2 else is_in)
        return total


def _lines(lines: Sequence[Node]) -> Node:
    flat = [part for line in lines for part in (line.parts if line.kind == "lines" else [line])]
    return node("lines", *flat)


def _term(letter: str, index: Any) -> Node:
    return node("subscript", node("name", letter), pretty(index).tree)


def _letters(roots: KernelRootField, parameter: AltitudeParameter, wanted: str) -> list[str]:
    taken = {parameter.name, *weight_names(roots.moving.scalars.field)}
    return [free_name(letter, taken) for letter in wanted]


def _count_letter(parameter: AltitudeParameter, weights: Collection[str]) -> str:
    """The letter of the counts a(n, k)."""
    if "n" in weights:
        raise ValueError("a weight cannot be named n, since this is written in n; rename it")
    return free_name("a f g h w y", {parameter.name, *weights})


def _legend(
    roots: KernelRootField, parameter: AltitudeParameter, values: Sequence[InRoots]
) -> list[Node]:
    """What the roots in some values are."""
    used, lines = roots.roots_in(*values), list[Node]()
    (letter,) = _letters(roots, parameter, "u")
    for kernel in roots.kernels:
        if not any(root in kernel.free for root in used):
            continue
        words = [node("text", "where" if not lines else "and")]
        for size, own in (("small", kernel.small), ("large", kernel.large)):
            if any(root in used for root in own):
                own = [pretty(roots.symbolic(root)).tree for root in own]
                verb = f"is the {size} root" if len(own) == 1 else f"are the {size} roots"
                words += [node("text", "and")] * (len(words) > 1)
                words += [node("list", *own), node("text", verb)]
        terms = [
            times([pretty(roots.symbolic(-c, False)).tree, power(node("name", letter), i)])
            for i, c in enumerate(roots.coefficients(kernel))
        ]
        lines.append(node("phrase", *words, node("text", "of"), plus(terms[::-1])))
    return lines


class FormulaForEveryValue(_ExpressionsByClass):
    r"""
    The generating function for every value of the variable. ``SR`` converts it, and a call gives one.

    The variables ``u1``, ``u2``, ... are small roots and ``v1``, ``v2``, ... are large ones. The
    printed lines say of which polynomial, and :meth:`kernels` returns these.

    EXAMPLES::

        sage: from sage_lattice import StepSet
        sage: f = StepSet([-1, 0, 1]).meanders(end=var("k")).root_expression()
        sage: SR(f), f(k=2)
        (u1^(k + 1)/z, u1^3/z)
    """

    def __init__(
        self, families: Any, method: str, parameter: AltitudeParameter, solution: SolutionInPosition
    ) -> None:
        super().__init__(families, method, parameter, solution.first)
        self._solution, roots = solution, solution.roots
        modes = [mode for sequence in solution.modes for each in sequence for mode in each]
        self._values = [x for root, coefficients in modes for x in (root, *coefficients)]
        self._in_radicals = method == "generating_function"
        self._written = roots.in_radicals if self._in_radicals else roots.symbolic
        self._classes = []
        for residue, parts in enumerate(zip(*solution.modes, strict=True)):
            strides = self._strides(residue, solution.stride)
            shifted = [list(map(self._shifted, part)) for part in parts]
            # A quotient is scaled so that its denominator has a coefficient 1.
            scale = next(filter(None, shifted[1][0][1])) if len(parts) > 1 else 1
            top, *bottom = (
                SR.sum(self._mode(*mode, strides, scale) for mode in part) for part in shifted
            )
            self._classes.append(top / bottom[0] if bottom else top)

    def _shifted(self, mode: Mode) -> tuple[InRoots, list[InRoots], int]:
        """A few more powers of the multiplier may leave shorter coefficients."""
        roots, (root, coefficients) = self._solution.roots, mode
        is_small = roots._size(*coefficients) < 1000 and root != 1
        forms = {
            shift: [roots.shortened(c / root**shift) if shift else c for c in coefficients]
            for shift in (0, 1, 2, 3, 4, -1)[: 6 if is_small else 1]
        }
        shift = min(forms, key=lambda each: roots._size(*forms[each]))
        return root, forms[shift], shift

    def _mode(
        self, root: InRoots, coefficients: list[InRoots], shift: int, strides: Any, scale: InRoots
    ) -> Expression:
        roots = self._solution.roots
        if scale != 1 and len(roots.variables) == 1:
            coefficients = [roots.shortened(c / scale) for c in coefficients]
        polynomial = SR.sum(
            self._written(c) * prod((strides - i) / (i + 1) for i in range(j))
            for j, c in enumerate(coefficients)
        )
        return polynomial * (1 if root == 1 else self._written(root) ** (strides + shift))

    def _statement(self) -> Node:
        roots, parameter, stride = self._solution.roots, self._parameter, len(self._classes)
        left = _term(_letters(roots, parameter, "A")[0], parameter.symbol)
        lines = [self._line(left, each, i, stride) for i, each in enumerate(self._classes)]
        return _lines(
            lines + ([] if self._in_radicals else _legend(roots, parameter, self._values))
        )

    def subs(self, *arguments: Any, **named: Any) -> Expression:
        r"""
        Substitute in the symbolic expression, with no check of the range.

        EXAMPLES::

            sage: from sage_lattice import StepSet
            sage: StepSet([-1, 1]).meanders(end=var("k")).root_expression().subs(k=x)
            u1^(x + 1)/z
        """
        return SR(self).subs(*arguments, **named)

    def kernels(self) -> dict[Expression, list[Expression]]:
        r"""
        Return, for the variable of each root, the coefficients of its polynomial in rising powers.

        EXAMPLES::

            sage: from sage_lattice import StepSet
            sage: StepSet([-1, 1]).meanders(end=var("k")).root_expression().kernels()
            {u1: [-z, 1, -z]}
        """
        roots = self._solution.roots
        return {
            roots.symbolic(root): [roots.symbolic(c, False) for c in roots.coefficients(kernel)]
            for kernel in roots.kernels
            for root in kernel.free
        }


class RecurrenceInAltitude(ResultForEveryValue):
    r"""
    The linear recurrence of the series in the variable, with initial values. A call unrolls it.

    In a strip the series is a quotient, and its numerator and denominator have one each.

    EXAMPLES::

        sage: from sage_lattice import StepSet
        sage: recurrence = StepSet([-1, 1]).excursions(ceiling=var("k")).recurrence()
        sage: recurrence(k=3)
        -(2*z^2 - 1)/(z^4 - 3*z^2 + 1)
    """

    def __init__(
        self, families: Any, parameter: AltitudeParameter, solution: SolutionInPosition
    ) -> None:
        super().__init__(families, "recurrence", parameter, solution.first)
        self._solution = solution

    def __call__(self, *values: Any, **named: Any) -> Expression:
        position, solution = self._position(values, named), self._solution
        check_memory((position - self._first) ** 3 // 8, f"unrolling {position} values")
        return solution.roots.symbolic(solution.value(position), False)

    @property
    def stride(self) -> Any:
        """The change of the variable from each term of the recurrence to the next."""
        return ZZ(self._solution.stride * self._parameter.slope)

    def _sequence(self, denominator: bool) -> LinearSequence:
        if denominator and len(self._solution.sequences) == 1:
            raise ValueError("this series is not given as a quotient; leave out denominator=True")
        return self._solution.sequences[bool(denominator)]

    def coefficients(self, denominator: bool = False) -> list[Expression]:
        r"""
        Return the `c_i` with `\sum c_i A_{k + i s} = 0`, for the :attr:`stride` `s`; the last is 1.

        In a strip they are those of the numerator, or of the ``denominator``.

        EXAMPLES::

            sage: from sage_lattice import StepSet
            sage: StepSet([-1, 1]).excursions(ceiling=var("k")).recurrence().coefficients()
            [z^2, -1, 1]
        """
        roots = self._solution.roots
        characteristic = self._sequence(denominator).characteristic
        return [roots.symbolic(roots.shortened(c)) for c in characteristic]

    def initial_values(self, denominator: bool = False) -> list[Expression]:
        r"""
        Return the values from :attr:`valid_from` on that start the recurrence.

        EXAMPLES::

            sage: from sage_lattice import StepSet
            sage: recurrence = StepSet([-1, 1]).excursions(ceiling=var("k")).recurrence()
            sage: recurrence.initial_values(), recurrence.initial_values(denominator=True)
            ([1, 1], [1, -z^2 + 1])
        """
        roots, is_strip = self._solution.roots, self._solution.moving.kind == "strip"
        return [roots.symbolic(x, not is_strip) for x in self._sequence(denominator).values]

    def _stated(self, letter: str, denominator: bool = False) -> Iterator[Node]:
        k, step = self._parameter.symbol, self.stride
        *lower, _ = self.coefficients(denominator)
        terms = [
            times([pretty(-c).tree, _term(letter, k + i * step)]) for i, c in enumerate(lower) if c
        ]
        yield self._line(_term(letter, k + len(lower) * step), plus(terms[::-1]))
        for i, value in enumerate(self.initial_values(denominator)):
            left = _term(letter, self._parameter._value(self._first + i))
            yield formula("{} = {}", left, value).tree

    def _lag(self) -> int | None:
        """The shift by which the denominator is the numerator, if there is one."""
        top, bottom = self._solution.sequences
        for lag in range(1, self._solution.stride + 1):
            values = self._solution._unrolled(top, len(top.values) + lag)[lag:]
            if top.characteristic == bottom.characteristic and values == bottom.values:
                return lag
        return None

    def _statement(self) -> Node:
        solution, parameter, k = self._solution, self._parameter, self._parameter.symbol
        series, single, top, bottom = _letters(solution.roots, parameter, "AFND")
        # The series before the recurrence starts complete the statement.
        positions = range(solution.moving.lowest, self._first)
        known = list(map(solution.value, positions))
        earlier = [
            formula("{} = {}", _term(series, parameter._value(t)), solution.roots.symbolic(x)).tree
            for t, x in zip(positions, known, strict=True)
        ]
        shown = [x for each in solution.sequences for x in (*each.characteristic, *each.values)]
        legend = _legend(solution.roots, parameter, [*shown, *known])
        if len(solution.sequences) == 1:
            rule, *initial = self._stated(series)
            return _lines([rule, *earlier, *initial, *legend])
        if lag := self._lag():
            quotient = over(_term(single, k), _term(single, k + lag * parameter.slope))
            rest = list(self._stated(single))
        else:
            quotient = over(_term(top, k), _term(bottom, k))
            rest = [*self._stated(top), *self._stated(bottom, True)]
        return _lines([self._line(_term(series, k), quotient), *earlier, *rest, *legend])


class AsymptoticsForEveryValue(_ExpressionsByClass):
    r"""
    The leading term of the counts as `n` grows, for each fixed value of the variable.

    It states `a(n, k) = (C + o(1)) \mu^n n^\alpha`, where `C` depends on `k` and may oscillate with `n`.
    ``SR`` converts it to `C \mu^n n^\alpha`, and a call gives that for one value.

    EXAMPLES::

        sage: from sage_lattice import StepSet
        sage: StepSet([-1, 0, 1]).meanders(end=var("k")).asymptotics()(k=1)
        3*sqrt(3)*3^n/(sqrt(pi)*n^(3/2))
    """

    def __init__(
        self,
        families: Any,
        parameter: AltitudeParameter,
        moving: MovingModel,
        solve: Callable[[], SolutionInPosition],
    ) -> None:
        self._has_named_weights = bool(moving.domain.names)
        self._letter = _count_letter(parameter, moving.domain.names)
        if moving.is_spectral:
            term, first = leading_term_by_sines(moving, parameter._position(parameter.symbol))
            super().__init__(families, "asymptotics", parameter, first)
            self._terms = [term]
        else:
            solution = solve()
            super().__init__(families, "asymptotics", parameter, solution.first)
            self._terms = [
                leading_term(solution.roots, modes, self._strides(residue, solution.stride))
                for residue, modes in enumerate(solution.modes[0])
            ]
        n = SR.symbol("n")
        self._classes = [c * growth**n * n**exponent for c, growth, exponent in self._terms]

    def _statement(self) -> Node:
        n, name = SR.symbol("n"), node("name", self._parameter.name)
        left = node("apply", node("name", self._letter), node("name", "n"), name)
        lines = []
        for residue, (constant, growth, exponent) in enumerate(self._terms):
            is_zero = constant.is_trivial_zero()
            right = formula("({} + o(1))*{}", constant, growth**n * n**exponent)
            lines.append(self._line(left, 0 if is_zero else right, residue, len(self._terms)))
        return _lines(
            lines + [node("text", "if the steps have positive weights")] * self._has_named_weights
        )


class SumForEveryValue(ResultForEveryValue):
    r"""
    A finite binomial sum for the counts `a(n, k)`. Call it with the length and the variable's value.

    The conventions are those of a :class:`~sage_lattice.ClosedForm`, and are printed where needed.
    Most strips have only a quotient of two series with such coefficients, which gives each count from
    the earlier ones.

    EXAMPLES::

        sage: from sage_lattice import StepSet
        sage: ballot = StepSet([-1, 1]).positive_walks(end=var("k")).closed_form()
        sage: ballot(9, 3), ballot(n=9, k=3)
        (28, 28)
    """

    def __init__(self, families: Any, parameter: AltitudeParameter, found: SumInParameter) -> None:
        super().__init__(families, "closed_form", parameter, found.lowest)
        self._sum, self._letter = found, _count_letter(parameter, found.lift.names())

    def __call__(self, n: int, *values: Any, **named: Any) -> Weight:
        length, found = as_natural(n, "the length"), self._sum
        value = int(self._parameter._value(self._position(values, named)))
        if length < found.first:
            return self._families(value).count(length)
        check_memory(8 * (length + abs(value)), f"the sum at length {length}")
        evaluate, known = Evaluator(), {"n": length, PARAMETER: value}
        if found.divisor:
            counts: list[Weight] = []
            below = [evaluate(found.divisor, known | {"n": m}) for m in range(1, length + 1)]
            for m in range(length + 1):
                earlier = sum(map(mul, below, reversed(counts)))
                counts.append(evaluate(found.expression, known | {"n": m}) - earlier)
            return found.lift.lower(counts[-1])
        width = int(found.width(known)) if found.width else 0
        turns = (length + 1) // width + 1 if width else 0
        shifts = (width * r for r in range(-turns, turns + 1))
        return found.lift.lower(sum(evaluate(found.expression, known | {SHIFT: j}) for j in shifts))

    def proof(self) -> str:
        r"""
        Return how the sum was derived.

        EXAMPLES::

            sage: from sage_lattice import StepSet
            sage: StepSet([-1, 1]).walks(end=var("k")).closed_form().proof()
            'The count is a coefficient of a power of the step polynomial, by the binomial theorem.'
        """
        return self._sum.proof

    def _statement(self) -> Node:
        (lift, expression, first, _, _, width, divisor), name = self._sum, self._parameter.name
        both = add([expression, divisor]) if divisor else expression
        own = ["r", *bound_names(both)]
        taken = {name, self._letter, *lift.names()}
        names = {PARAMETER: name, SHIFT: "", "a": self._letter}
        for x in dict.fromkeys(filter(taken.__contains__, own)):
            names[x] = free_name("j s q" if x == "k" else x, {*taken, *own, *names.values()})
        write = SumWriter(lambda value: reader().coefficient(lift.shown(value)), names)
        right, n = write(expression), write("n")
        if divisor:
            below = write(substituted(divisor, "n", variable("m")))
            earlier = node(
                "apply", write("a"), write(variable("n") - variable("m")), write(PARAMETER)
            )
            terms = node("Sum", times([below, earlier]), write("m"), number(1), n)
            right = plus([right, minus(terms)])
        if width:
            whole = write(width) if width.denominator == 1 else node("call", "floor", write(width))
            shift, limit = times([write("r"), whole]), plus([n, number(1)])
            right = right.replaced({node("name", ""): shift}.get)
            right = node("Sum", right, write("r"), minus(limit), limit)
        line = self._line(node("apply", write("a"), n, write(PARAMETER)), right).parts[0]
        lengths = [node("text", "and"), node("relation", ">=", n, number(first))] * bool(first)
        lines = [node("phrase", *line.parts, *lengths)]
        lines += [row.tree() for row in auxiliary_rows(lift, both, write)]
        low, high = [as_affine(int(self.valid_from)), variable("any")][:: self._parameter.slope]
        ranged = Sum(PARAMETER, low, high, both)
        return _lines(lines + [node("text", CONVENTIONS[c]) for c in conventions(ranged, first)])
