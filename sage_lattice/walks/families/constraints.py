r"""
The arguments of a family: their normal form, their model and their description
"""

from __future__ import annotations

from collections.abc import Hashable, Iterator
from dataclasses import dataclass, fields, replace
from operator import mul
from typing import Any

from sage.structure.element import Element
from sage.symbolic.ring import SR

from sage_lattice.algebraic.pretty import pretty
from sage_lattice.kernel.models.automaton import StepAutomaton
from sage_lattice.kernel.models.letters import CATASTROPHE
from sage_lattice.kernel.models.matrix_entries import matrix_entry
from sage_lattice.kernel.models.model import Catastrophes, Model
from sage_lattice.kernel.models.steps import joined_by_key
from sage_lattice.kernel.models.weighted_automaton import too_many_states
from sage_lattice.output.descriptions import Clause, ParsedPattern
from sage_lattice.support.arguments import as_integer
from sage_lattice.support.source_code import argument_code, weight_code
from sage_lattice.support.types import Ring, Weight
from sage_lattice.support.weights import is_exactly_zero, weight_key
from sage_lattice.walks.input.reading import read_weight
from sage_lattice.walks.input.rings import common_ring
from sage_lattice.walks.patterns.runs import length_test, with_runs
from sage_lattice.walks.patterns.statements import (
    WHOLE,
    Pattern,
    constrained,
    count_text,
    is_point_weight,
    normal_form,
    pattern_tree,
)
from sage_lattice.walks.patterns.statistics import stored_statistic
from sage_lattice.walks.patterns.syntax import parse_integer_set, parse_with_signs


@dataclass(frozen=True, eq=False)
class Constraints:
    r"""
    The arguments of :class:`~sage_lattice.walks.families.family.Walks`, as the key of its unique instance.

    The key, the arguments and the pickle follow from the fields. The default of a field is to leave
    the walks free, and its value is hashable.

    EXAMPLES::

        sage: from sage_lattice import StepSet
        sage: StepSet([-1, 1]).meanders(start=2)._constraints.start
        2
    """

    step_set: Any
    start: int = 0
    end: int | None = None
    floor: int | None = None
    ceiling: int | None = None
    positive: bool = False
    patterns: tuple[tuple[Pattern, Any], ...] = ()
    automaton: StepAutomaton | None = None
    catastrophes: tuple[Weight, int] | None = None
    counts: tuple[tuple[Pattern, str], ...] = ()
    entry: tuple[int, int] | None = None
    statistics: tuple[tuple[str, Any], ...] = ()
    runs: tuple[tuple[Pattern, Any], ...] = ()

    def _key(self) -> Hashable:
        return _comparable(self.arguments())

    def __hash__(self) -> int:
        return hash(self._key())

    def __eq__(self, other: object) -> bool:
        return isinstance(other, Constraints) and self._key() == other._key()

    def arguments(self) -> tuple[Any, ...]:
        r"""
        Return the arguments in the constructor's order.

        EXAMPLES::

            sage: from sage_lattice import StepSet
            sage: StepSet([-1, 1]).bridges()._constraints.arguments()
            (Step set {-1, 1}, 0, 0, None, None, False, (), None, None, (), None, (), ())
        """
        return tuple(getattr(self, field.name) for field in fields(self))

    def changed(self, **changes: Any) -> Constraints:
        r"""
        Return a copy with some arguments changed.

        EXAMPLES::

            sage: from sage_lattice import StepSet
            sage: StepSet([-1, 1]).bridges()._constraints.changed(floor=0).description()
            'Excursions with steps {-1, 1}'
        """
        return replace(self, **changes)

    def normalised(self) -> Constraints:
        r"""
        Check the arguments, put all the weights in one ring, and sort and merge the patterns.

        EXAMPLES::

            sage: from sage_lattice import StepSet
            sage: E = StepSet([-1, 1]).excursions()
            sage: E.marking([1], 1/2).marking([1], 2) is E.step_set().change_ring(QQ).excursions()
            True
        """
        if not hasattr(self.step_set, "_law"):
            raise TypeError(f"a family needs a StepSet, not {self.step_set!r}")
        start = as_integer(self.start, "the start")
        end, floor, ceiling = (
            None if (value := getattr(self, name)) is None else as_integer(value, f"the {name}")
            for name in ("end", "floor", "ceiling")
        )
        if floor is not None and ceiling is not None and floor > ceiling:
            raise ValueError(f"the floor {floor} is above the ceiling {ceiling}")
        if self.positive and floor is None:
            raise ValueError("positive walks need a floor")
        bounded = replace(self, start=start, end=end, floor=floor, ceiling=ceiling)
        step_set = bounded._over_common_ring()
        ring = _scalars(step_set.base_ring())
        given = [(normal_form(pattern), weight) for pattern, weight in self.patterns]
        functions = [(p, w) for p, w in given if is_point_weight(w)]
        constants = [(p, ring(w)) for p, w in given if not is_point_weight(w)]
        sets = {(name, count_text(k)) for name, k in self.statistics if isinstance(k, str)}
        marks = [(name, ring(w)) for name, w in self.statistics if not isinstance(w, str)]
        counts = {(normal_form(p), k if k == WHOLE else count_text(k)) for p, k in self.counts}
        return replace(
            bounded,
            step_set=step_set,
            positive=bool(self.positive),
            patterns=(*_merged(constants), *functions),
            catastrophes=bounded._checked_catastrophes(step_set.base_ring()),
            counts=tuple(sorted(counts, key=lambda pair: (_order(pair[0]), pair[1]))),
            entry=self.entry and _checked_entry(self.entry, step_set.base_ring()),
            statistics=(*sorted(sets), *_merged(marks)),
            runs=tuple((a, k if isinstance(k, str) else length_test(k)) for a, k in self.runs),
        )

    def _weights_of_statistics(self) -> Iterator[Weight]:
        bare = Model(self.step_set._law, self.start, self.end, self.floor, self.ceiling)
        for name, given in self.statistics:
            statistic = stored_statistic(name)
            if not isinstance(given, str):
                yield (weight := read_weight(given))
                if statistic._needs_inverse(bare) and not is_exactly_zero(weight**2 - 1):
                    yield _inverse(weight, name)

    def _over_common_ring(self) -> Any:
        weights = [read_weight(w) for _, w in self.patterns if not is_point_weight(w)]
        weights += self._weights_of_statistics()
        for row in self.automaton.transitions if self.automaton else ():
            weights += [read_weight(weight) for _, weight in row.values()]
        for weight in weights:
            if not weight.parent().is_commutative():
                raise TypeError(f"a pattern's weight must be a scalar, not {weight!r:.60}")
        weights += [read_weight(self.catastrophes[0])] if self.catastrophes else []
        ring = self.step_set.base_ring()
        try:
            common = common_ring([ring, *(weight.parent() for weight in weights)])
        except TypeError:
            raise TypeError(f"the weights {weights} have no common ring with {ring}") from None
        return self.step_set if common is ring else self.step_set.change_ring(common)

    def _checked_catastrophes(self, ring: Ring) -> tuple[Weight, int] | None:
        if self.catastrophes is None:
            return None
        if self.floor is None:
            raise ValueError("catastrophes need a floor; use meanders() or excursions()")
        if self.positive:
            raise ValueError(
                "catastrophes and positive walks do not combine, as a catastrophe lands on the "
                "altitude 0; use meanders() or excursions()"
            )
        if self.floor > 0 or (self.ceiling is not None and self.ceiling < 0):
            raise ValueError(
                f"catastrophes land on the altitude 0, which the floor {self.floor} or the "
                f"ceiling {self.ceiling} excludes; shift the family"
            )
        weight, least = self.catastrophes
        least = max(as_integer(least, "min_altitude"), self.floor)
        return None if is_exactly_zero(ring(weight)) else (ring(weight), least)

    def model(self) -> Model:
        r"""
        Return the model of normalised constraints.

        EXAMPLES::

            sage: from sage_lattice import StepSet
            sage: StepSet([-1, 1]).bridges()._constraints.model().is_plain
            True
        """
        jump = self.catastrophes and Catastrophes(*self.catastrophes)
        bounds = self.start, self.end, self.floor, self.ceiling
        model = Model(self.step_set._law, *bounds, self.positive, catastrophes=jump)
        if self.automaton:
            model = model.weighted_by(
                self.automaton.on_symbols(model.symbols(self.automaton.named))
            )
        model = constrained(model, self.patterns, self.counts)
        for steps, lengths in self.runs:
            model = with_runs(model, steps, lengths)
        for name, given in self.statistics:
            try:
                if isinstance(given, str):
                    model = stored_statistic(name)._restricted(model, parse_integer_set(given))
                else:
                    model = stored_statistic(name)._marked(model, given)
            except ValueError as error:
                if error.args != too_many_states().args:
                    raise
                raise ValueError(
                    f"to follow the {name.replace('_', ' ')} so far, {str(error).partition(';')[0]}; "
                    f"call distribution({name!r}, n) on the family without this constraint"
                ) from None
        return matrix_entry(model, *self.entry) if self.entry else model

    def reversed(self, final_altitude: int) -> Constraints:
        r"""
        Return constraints for the reversals of the walks that end at ``final_altitude``.

        The bounds carry over, and so do the weights of patterns that are lists of steps. Every other
        constraint is dropped.

        EXAMPLES::

            sage: from sage_lattice import StepSet
            sage: StepSet([-1, 2]).meanders()._constraints.reversed(4).description()
            'Walks with steps {-2, 1}, from 4 to 0, with floor 0'
        """
        patterns = tuple(
            (tuple((a[0], -a[1], *a[2:]) for a in word[::-1]), weight)
            for word, weight in self.patterns
            if isinstance(word, tuple) and CATASTROPHE not in word and not is_point_weight(weight)
        )
        bounds = final_altitude, self.start, self.floor, self.ceiling, self.positive
        return Constraints(self.step_set.reversed(), *bounds, patterns=patterns)

    def _call(self) -> tuple[str, dict[str, int]]:
        """The shortest method of the step set that gives the bounds, and its arguments."""
        given = {name: getattr(self, name) for name in ("start", "end", "floor", "ceiling")}
        if self.positive:
            name, fixed = "positive_walks", ["floor"] * (self.floor == 0)
        elif self.floor == 0:
            closed = (self.start, self.end) == (0, 0)
            name, fixed = ("excursions", ["floor", "end"]) if closed else ("meanders", ["floor"])
        elif list(given.values()) == [0, 0, None, None]:
            name, fixed = "bridges", ["end"]
        else:
            name, fixed = "walks", []
        fixed += ["start"] * (self.start == 0)
        return name, {k: v for k, v in given.items() if v is not None and k not in fixed}

    def _shown(self, pattern: Pattern) -> Any:
        """A pattern as the user would give it."""
        if isinstance(pattern, str):
            return pattern
        public = self.step_set._public_step
        return [a if a == CATASTROPHE else a[2] if len(a) > 2 else public(a) for a in pattern]

    def parsed(self, pattern: Pattern) -> ParsedPattern:
        r"""
        Return the tree and the signs of a pattern in these steps.

        EXAMPLES::

            sage: from sage_lattice import StepSet
            sage: StepSet([-1, 1]).bridges()._constraints.parsed(((1, 1), (1, -1))).signs
            frozenset({'rises'})
        """
        if isinstance(pattern, str):
            return parse_with_signs(pattern, self.step_set._law)
        signs = ["rises" for step in self._shown(pattern[:1]) if not isinstance(step, (str, tuple))]
        return ParsedPattern(pattern_tree(pattern, self.step_set._law), frozenset(signs))

    def _clauses(self) -> Iterator[Clause]:
        """Each constraint beyond the steps and the bounds."""
        for given, weight in self.patterns:
            yield _weight_clause(self._shown(given), weight)._replace(pattern=self.parsed(given))
        for given, count in self.counts:
            yield _count_clause(self._shown(given), count)._replace(pattern=self.parsed(given))
        for given, lengths in self.runs:
            yield _runs_clause(self._shown(given), lengths)._replace(pattern=self.parsed(given))
        for name, given in self.statistics:
            yield _statistic_clause(name, given)
        if self.automaton:
            states = len(self.automaton.transitions)
            yield Clause(
                f"accepted by an automaton with {states} states",
                ("accepted_by", repr(self.automaton)),
                ("An automaton with {} states accepts and weighs the sequence of steps.", states),
            )
        if self.catastrophes:
            weight, least = self.catastrophes
            weighted = "" if str(pretty(weight)) == "1" else f" of weight {pretty(weight)}"
            sentence = (
                "A catastrophe, of weight {}, is a further step to 0 from the altitude {} or above."
            )
            yield Clause(
                f"with catastrophes{weighted} from altitude {least} up",
                ("with_catastrophes", weight, f"min_altitude={least}"),
                (sentence, weight, least),
            )
        if self.entry:
            sentence = "The weight of a walk is the entry ({}, {}) of the product of its matrices."
            call = ("entry", *map(str, self.entry))
            yield Clause(f"in the entry {self.entry}", call, (sentence, *self.entry))

    def description(self) -> str:
        r"""
        Return the family in words.

        EXAMPLES::

            sage: from sage_lattice import StepSet
            sage: StepSet([-1, 1]).excursions(ceiling=4).avoiding([1, 1, 1]).with_catastrophes()
            Excursions with steps {-1, 1}, with ceiling 4, avoiding [1, 1, 1], with catastrophes
            from altitude 2 up
        """
        name, given = self._call()
        if name == "meanders" and self.end is not None:
            name, given = "walks", {**given, "floor": 0}
        parts = [f"{name.replace('_', ' ').capitalize()} with steps {self.step_set._description()}"]
        if "start" in given or "end" in given:
            parts.append(f"from {self.start}" + ("" if self.end is None else f" to {self.end}"))
        if bounds := [f"{k} {given[k]}" for k in ("floor", "ceiling") if k in given]:
            parts.append("with " + " and ".join(bounds))
        parts += [clause.phrase for clause in self._clauses()]
        if _scalars(self.step_set.base_ring()).characteristic():
            parts.append(f"over {self.step_set.base_ring()}")
        return ", ".join(parts)

    def code(self) -> str:
        r"""
        Return Sage source text for the family.

        EXAMPLES::

            sage: from sage_lattice import StepSet
            sage: StepSet([-1, 1]).excursions().with_catastrophes(3).construction_code()
            'StepSet([-1, 1]).excursions().with_catastrophes(3, min_altitude=2)'
        """
        name, given = self._call()
        steps = self.step_set.construction_code()
        if self.positive and ("floor" in given or "ceiling" in given):
            text = f"Walks({steps}, {', '.join(map(str, self.arguments()[1:6]))})"
        else:
            text = f"{steps}.{name}({', '.join(f'{k}={v}' for k, v in given.items())})"
        for method, *arguments in (clause.call for clause in self._clauses()):
            texts = (a if isinstance(a, str) else weight_code(a) for a in arguments)
            text += f".{method}({', '.join(texts)})"
        return text


def _weight_clause(given: Any, weight: Any) -> Clause:
    pattern, text = repr(given), str(given)
    if is_point_weight(weight):
        name = getattr(weight, "__name__", "")
        return Clause(
            f"marking {pattern} by a function of the point",
            ("marking", pattern, name if name.isidentifier() else "weight"),
            ("Each occurrence of {} has a weight that depends on where it ends.", text),
        )
    if is_exactly_zero(weight):
        sentence = "The pattern {} does not occur."
        return Clause(f"avoiding {pattern}", ("avoiding", pattern), (sentence, text))
    return Clause(
        f"marking {pattern} by {pretty(weight)}",
        ("marking", pattern, weight),
        ("Each occurrence of {} has the weight {}.", text, weight),
    )


def _set_texts(text: str) -> tuple[str, str, str]:
    """A set of integers after "is", after a noun, and as source text."""
    if text.removeprefix("-").isdigit():
        return text, f"equal to {text}", str(int(text))
    shown = text if text in ("even", "odd") else f"in {{{text}}}"
    return shown, shown, repr(text)


def _count_clause(given: Any, count: str) -> Clause:
    pattern, text = repr(given), str(given)
    if count == WHOLE:
        sentence = "The whole walk matches {}."
        return Clause(f"matching {pattern}", ("matching", pattern), (sentence, text))
    shown, phrase, code = _set_texts(count)
    return Clause(
        f"with the number of {pattern} {phrase}",
        ("having", pattern, code),
        ("The number of occurrences of {} is {}.", text, shown),
    )


def _runs_clause(given: Any, lengths: Any) -> Clause:
    if isinstance(lengths, str):
        shown, phrase, code = _set_texts(lengths)
    else:
        code = argument_code(lengths)
        shown = phrase = f"accepted by {code}"
    return Clause(
        f"with the lengths of the runs of {given!r} {phrase}",
        ("with_runs", repr(given), code),
        ("The length of each maximal run of {} is {}.", str(given), shown),
    )


def _statistic_clause(name: str, given: Any) -> Clause:
    is_dict = name.startswith("{")
    words = f"linear combination {name}" if is_dict else name.replace("_", " ")
    name = name if is_dict else repr(name)
    if isinstance(given, str):
        shown, phrase, code = _set_texts(given)
        call = "having", name, code
        return Clause(f"with the {words} {phrase}", call, ("The {} is {}.", words, shown))
    return Clause(
        f"marking the {words} by {pretty(given)}",
        ("marking", name, given),
        ("Each unit of the {} has the weight {}.", words, given),
    )


def _inverse(weight: Weight, name: str) -> Weight:
    try:
        return ~weight
    except (ArithmeticError, TypeError, ValueError, NotImplementedError):
        raise ValueError(
            f"marking {name!r} needs the inverse of the weight {weight}, as these walks go down; "
            f"call distribution({name!r}, n), or having({name!r}, 0)"
        ) from None


def _comparable(value: Any) -> Hashable:
    """The value, with each weight in it replaced by a key that equals only that of the same weight."""
    if isinstance(value, (tuple, list)):
        return tuple(map(_comparable, value))
    if not isinstance(value, Element):
        return value
    # Sage compares f(x, y) = x and f(y, x) = x by their right sides alone.
    return (value.parent(), weight_key(SR(value))) if is_point_weight(value) else weight_key(value)


def _order(pattern: Pattern) -> tuple[Any, ...]:
    if isinstance(pattern, str):
        return 1, pattern
    return 0, [(a == CATASTROPHE, a) for a in pattern]


def _merged(marks: list[tuple[Any, Weight]]) -> list[tuple[Any, Weight]]:
    """One weight for each pattern or statistic, in order, unless it is 1."""
    weights = joined_by_key(marks, mul)
    return [
        (a, weights[a]) for a in sorted(weights, key=_order) if not is_exactly_zero(weights[a] - 1)
    ]


def _scalars(ring: Ring) -> Ring:
    return ring if ring.is_commutative() else ring.base_ring()


def _checked_entry(entry: tuple[Any, Any], ring: Ring) -> tuple[int, int]:
    if not hasattr(ring, "nrows") or not ring.base_ring().is_commutative():
        raise TypeError(f"entry(i, j) needs weights that are matrices, not elements of {ring}")
    row, column = (as_integer(index, "an index") for index in entry)
    if not (0 <= row < ring.nrows() and 0 <= column < ring.nrows()):
        raise IndexError(f"the indices must lie in range({ring.nrows()}), not {row} and {column}")
    return row, column
