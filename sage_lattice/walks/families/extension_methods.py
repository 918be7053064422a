r"""
Patterns, automata and catastrophes on a family
"""

from __future__ import annotations

import re
from ast import literal_eval
from collections.abc import Callable, Hashable, Iterable, Mapping
from contextlib import suppress
from functools import partial
from typing import Any, Self

from sage.rings.infinity import Infinity
from sage.rings.integer_ring import ZZ
from sage.rings.rational_field import QQ

from sage_lattice.kernel.counts.sparse_table import counts_from_sparse_table
from sage_lattice.kernel.models.automaton import StepAutomaton
from sage_lattice.kernel.models.integer_sets import IntegerSet
from sage_lattice.kernel.models.letters import CATASTROPHE, Letter, covering
from sage_lattice.kernel.models.pattern_trees import NAMED_PATTERNS
from sage_lattice.kernel.models.steps import StepLaw
from sage_lattice.kernel.models.weighted_automaton import WeightedAutomaton
from sage_lattice.kernel.vectorial.network import reachable
from sage_lattice.support.arguments import as_natural
from sage_lattice.support.limits import MAX_LISTED_WALKS
from sage_lattice.support.source_code import argument_code
from sage_lattice.support.weights import as_real, is_exactly_zero
from sage_lattice.walks.families.constraints import Constraints
from sage_lattice.walks.families.kernel_methods import KernelMethods
from sage_lattice.walks.families.listed import (
    FilteredWalks,
    SumOverValues,
    all_walks,
    indicator,
    number,
)
from sage_lattice.walks.families.totals import marked_heights
from sage_lattice.walks.input.reading import read_weight
from sage_lattice.walks.patterns.statements import (
    WHOLE,
    Pattern,
    count_text,
    is_point_weight,
    normal_form,
)
from sage_lattice.walks.patterns.statistics import (
    LinearCombination,
    NotFollowed,
    Occurrences,
    Statistic,
    is_function,
    read_statistic,
)
from sage_lattice.walks.patterns.syntax import parse_integer_set

# A function of the point is tried on the walks up to this length, if the moves are this few.
_PROBED_LENGTH, _PROBED_MOVES = 8, 100


class ExtensionMethods(KernelMethods):
    r"""
    The methods of a family that give another family. They combine in any order.

    A *pattern* is a list of consecutive steps, the name of a statistic such as ``"peaks"``, or text
    such as ``"<0>UH*D"``: a regular expression in the letters of the steps, with tests at points.
    Its number of occurrences is the number of points at which some match ends. The manual's page on
    patterns has the grammar. Where occurrences are counted, any other statistic may stand for a
    pattern. If no automaton follows it, the result is a series of terms alone, and no family.

    EXAMPLES::

        sage: from sage_lattice import StepSet
        sage: StepSet([-1, 0, 1]).excursions().avoiding([1, -1]).with_catastrophes().counts(8)
        [1, 1, 1, 3, 9, 24, 64, 174]
    """

    _constraints: Constraints
    _with: Callable[..., Self]

    def _symbols(self, steps: Any) -> tuple[Letter, ...]:
        """The vectors or the named letters in a list of steps."""
        if isinstance(steps, (str, bytes, set, frozenset, dict)) or not isinstance(steps, Iterable):
            raise TypeError(f"a walk or a pattern is text or a list of steps, not {steps!r:.60}")
        if hasattr(steps, "number_of_open_symbols"):  # a DyckWord writes a down step as 0
            steps = [2 * bit - 1 for bit in steps]
        symbol = self._constraints.step_set._symbol
        return tuple(s if isinstance(s, str) and s == CATASTROPHE else symbol(s) for s in steps)

    def _read_statistic(self, given: Any, letters_first: bool = False) -> Statistic:
        """The statistic that a user means by a name, a pattern, a list of steps, a dict or a function."""
        is_word = not (isinstance(given, (str, Mapping)) or is_function(given))
        return read_statistic(
            self._word(given) if is_word else given, self._model.steps, letters_first
        )

    def _spelled(self, statistic: Any) -> Any:
        """A statistic as the manual writes it: its exact name, its text, its list of steps or its dict."""
        read = self._read_statistic(statistic)
        if isinstance(read, LinearCombination):
            return literal_eval(read.key)
        return read.key if is_function(read.key) else self._constraints._shown(read.key)

    def _pattern(self, given: Any) -> Pattern:
        statistic = self._read_statistic(given, letters_first=True)
        if not isinstance(statistic, Occurrences):
            name = argument_code(self._spelled(given))
            raise ValueError(f"{name} is a number, and no pattern; call having({name}, k)")
        return statistic.key

    def _word(self, steps: Any) -> Pattern:
        # Otherwise the two patterns [[1, 1], [1, -1]] would pass for two vectors.
        if isinstance(steps, (list, tuple)) and any(isinstance(step, list) for step in steps):
            raise TypeError(
                f"{steps} holds a list; pass patterns as separate arguments, and vectors as tuples"
            )
        texts = [a for a in steps if isinstance(a, str)] if isinstance(steps, (list, tuple)) else []
        if any(len(text) > 1 and text != CATASTROPHE for text in texts):
            raise TypeError(
                f"{steps!r:.60} holds text; pass patterns as separate arguments, as in avoiding('UD', 'UU')"
            )
        word = self._symbols(steps)
        if not word:
            raise ValueError("a pattern needs at least one step")
        return word

    def _counter(self, pattern: Any) -> WeightedAutomaton:
        """The automaton that marks the occurrences of a pattern."""
        return Occurrences(self._pattern(pattern))._counter(self._model)

    def avoiding(self, *patterns: Any) -> Self:
        r"""
        Return the family of the walks in which none of the ``patterns`` occurs.

        A catastrophe is the step ``'catastrophe'`` in a list, and ``C`` in text. It never stands
        for an ordinary step, even one with the same fall. To avoid a statistic is to have its value 0.

        EXAMPLES:

        Motzkin paths with no peak, the secondary structures A004148::

            sage: from sage_lattice import StepSet
            sage: StepSet([-1, 0, 1]).excursions().avoiding([1, -1]).counts(10)
            [1, 1, 1, 2, 4, 8, 17, 37, 82, 185]

        Dyck paths with no hill, the Fine numbers::

            sage: StepSet([-1, 1]).excursions().avoiding("<0>UD").counts(13)[::2]
            [1, 0, 1, 2, 6, 18, 57]

        TESTS::

            sage: StepSet([-1, 1]).excursions().avoiding([1, 0])
            Traceback (most recent call last):
            ...
            ValueError: 0 is not a step of {-1, 1}
        """
        forbidden, zeros = list(self._constraints.patterns), []
        for pattern in patterns:
            statistic = self._read_statistic(pattern, letters_first=True)
            if isinstance(statistic, Occurrences):
                forbidden.append((statistic.key, ZZ.zero()))
            else:
                zeros.append(pattern)
        family = self._with(patterns=forbidden)
        for pattern in zeros:
            family = family.having(pattern, 0)
        return family

    def marking(self, pattern: Any, weight: Any) -> Any:
        r"""
        Return the family with a factor ``weight`` for each occurrence of ``pattern``.

        Overlapping occurrences all count. The base ring grows to hold the weight.

        A statistic of the altitudes gives the factor ``weight^value``, and the ring also gets the
        inverse of the weight where that is needed. The final altitude keeps the equation. The area
        has one only in a strip, and otherwise gives the terms of a `q`-series. The height needs a
        ceiling; without one the result is no family but a series of terms alone, so mark it last.
        So is that for a function of the walk, and for the range outside a narrow strip.

        A weight that is a function is called only at points that a walk reaches, and the value 0
        forbids a walk. The family can be saved if the function can, which a ``lambda`` cannot. Its
        base ring holds the values on the walks up to the length 8. If later values leave that ring,
        ``counts`` follows them, but a section or a product needs a ``base_ring`` for the step set.

        INPUT:

        - ``pattern`` -- a pattern, or another statistic
        - ``weight`` -- a number, an element of a commutative ring or text for one; or a function
          ``weight(x, y)`` of the point at which a match ends, as Sage integers. With a function the
          family counts, lists and samples, but has no equation. Results are cached by the function,
          so its values must never change

        EXAMPLES:

        Dyck paths by their peaks, the Narayana numbers::

            sage: from sage_lattice import StepSet
            sage: t = polygen(ZZ, 't')
            sage: StepSet([-1, 1]).excursions().marking([1, -1], t).count(8)
            t^4 + 6*t^3 + 6*t^2 + t
            sage: StepSet([-1, 1]).excursions().marking([1, -1], "t").marking([1, 1], "s").count(6)
            s^2*t + 3*s*t^2 + t^3

        Flajolet's Hermite histories, which are the perfect matchings::

            sage: StepSet([-1, 1]).excursions().marking("U", lambda x, y: y).counts(11)[::2]
            [1, 1, 3, 15, 105, 945]

        Dyck paths by their area, and their prefixes by the final altitude::

            sage: StepSet([-1, 1]).excursions().marking("area", "q").count(6)
            q^9 + q^7 + 2*q^5 + q^3
            sage: prefixes = StepSet([-1, 1]).meanders().marking("final_altitude", "t")
            sage: prefixes.count(4), prefixes.degree()
            (t^4 + 3*t^2 + 2, 2)
        """
        statistic = self._read_statistic(pattern, letters_first=True)
        if not isinstance(statistic, Occurrences):
            return self._marking_statistic(statistic, weight)
        marked = statistic.key, weight if is_point_weight(weight) else read_weight(weight)
        family = self._with(patterns=(*self._constraints.patterns, marked))
        model = family._model
        is_quick = model.has_finite_components and len(model.moves()) <= _PROBED_MOVES
        if (
            is_point_weight(weight)
            and is_quick
            and model.steps.is_commutative
            and not model.is_empty
        ):
            ring = counts_from_sparse_table(model, _PROBED_LENGTH + 1)[0].parent()
            if ring is not model.ring and not self._constraints.entry:
                return family._with(step_set=family._constraints.step_set.change_ring(ring))
        return family

    def _marking_statistic(self, statistic: Statistic, weight: Any) -> Any:
        name, model = statistic.key, self._model
        shown = self._spelled(name)
        if is_point_weight(weight):
            raise TypeError(
                f"the weight of {argument_code(shown)} must be a constant; for a function f(x, y), call "
                "marking('$', f) to weigh the last point, or marking('^|.', f) to weigh each one"
            )
        if name == "final_altitude" and isinstance(weight, str) and weight == "u":
            weight = ZZ["u"].gen()  # elsewhere text reserves this name for the altitude
        weight = read_weight(weight)
        recipe = self, "marking", (shown, weight)
        if statistic._is_listed():

            def factor(walk: Any) -> Any:
                return weight ** number(statistic._of(walk))

            walks = all_walks(self)
            return walks._times(FilteredWalks, factor, recipe, walks._ring_with(factor))
        if is_exactly_zero(weight) and not statistic._may_be_negative(model):
            return self.having(name, 0)
        statistics = (*self._constraints.statistics, (name, weight))
        step_set = self._constraints.changed(statistics=statistics)._over_common_ring()
        if name == "height" and model.ceiling is None:
            return marked_heights(self, self._with(step_set=step_set), weight)
        try:
            return self._with(statistics=statistics)
        except NotFollowed:
            return SumOverValues(step_set.base_ring(), name, lambda k: weight**k, recipe)

    def having(self, pattern: Any, count: Any) -> Any:
        r"""
        Return the family of the walks in which ``pattern`` occurs ``count`` times.

        INPUT:

        - ``pattern`` -- a pattern, or another statistic, whose value is then ``count``
        - ``count`` -- an integer, a collection of integers, or a set as text: ``"1,3"``,
          ``"2..5"``, ``"2.."``, ``"even"``, ``"odd"``, ``"1 mod 3"``, or ``"!"`` and one of these; or a
          function that tests an integer. The text ``"2..5"`` also holds the fractions in between

        OUTPUT: a family; or a series of terms alone, for a function in either place, for an area or a
        dict that may rise and fall (but for residues), and for a range that may be large

        EXAMPLES::

            sage: from sage_lattice import StepSet
            sage: D = StepSet([-1, 1]).excursions()
            sage: D.having("peaks", 2).counts(13)[::2]
            [0, 0, 1, 3, 6, 10, 15]
            sage: D.having("D<0>", "even").counts(13)[::2]
            [1, 0, 1, 2, 6, 18, 57]
            sage: D.having("height", 2).counts(13)[::2]
            [0, 0, 1, 3, 7, 15, 31]
        """
        statistic, known = self._read_statistic(pattern, letters_first=True), self._constraints
        if is_function(count):
            is_allowed = indicator(count)
        else:
            if isinstance(count, range) and statistic._may_be_fractional():
                count = list(count)  # it holds only integers, unlike the text "a..b"
            count = count_text(count, signed=not isinstance(statistic, Occurrences))
            if isinstance(statistic, Occurrences):
                return self._with(counts=(*known.counts, (statistic.key, count)))
            if not statistic._is_listed():
                with suppress(NotFollowed):
                    return self._with(statistics=(*known.statistics, (statistic.key, count)))
            allowed = parse_integer_set(count)
            is_allowed = indicator(partial(_is_in, allowed))
        shown = self._spelled(pattern)  # a copy, as the caller may change a dict later
        recipe = self, "having", (shown, count)
        if statistic._is_listed():
            return FilteredWalks(self, lambda walk: is_allowed(statistic._of(walk)), recipe)
        return SumOverValues(self.base_ring(), shown, is_allowed, recipe)

    def filter(self, predicate: Any, max_walks: int = MAX_LISTED_WALKS) -> FilteredWalks:
        r"""
        Return the walks for which ``predicate(walk)`` is true, which are found by listing them all.

        The result has terms, lists and statistics, but no equation. A call that would list more than
        ``max_walks`` walks is refused before it starts.

        EXAMPLES:

        Dyck paths that are their own mirror image::

            sage: from sage_lattice import StepSet
            sage: StepSet([-1, 1]).excursions().filter(lambda w: w == w.reversed()).counts(13)[::2]
            [1, 1, 2, 3, 6, 10, 20]
        """
        limit = as_natural(max_walks, "max_walks")
        recipe = self, "filter", (predicate,) if limit == MAX_LISTED_WALKS else (predicate, limit)
        return FilteredWalks(self, indicator(predicate), recipe, limit)

    def matching(self, pattern: Any) -> Self:
        r"""
        Return the family of the walks that ``pattern`` matches as a whole.

        EXAMPLES:

        Dyck paths whose ascents all have an even length, which ternary trees count::

            sage: from sage_lattice import StepSet
            sage: StepSet([-1, 1]).excursions().matching("(UU|D)*").counts(21)[::4]
            [1, 1, 3, 12, 55, 273]
        """
        return self._with(counts=(*self._constraints.counts, (self._pattern(pattern), WHOLE)))

    def with_runs(self, step: Any, lengths: Any) -> Self:
        r"""
        Return the family of the walks in which each maximal run of ``step`` has one of the ``lengths``.

        INPUT:

        - ``step`` -- a pattern of one step, such as ``"U"`` or ``"[UH]"``
        - ``lengths`` -- a set as for :meth:`having`, or a function that tests an integer. With a
          function the family counts, lists and samples by a table, and has an equation only in a strip
          that bounds the runs

        EXAMPLES::

            sage: from sage_lattice import StepSet
            sage: D = StepSet([-1, 1]).excursions()
            sage: D.with_runs("U", is_prime).counts(15)[::2]
            [1, 0, 1, 1, 2, 6, 8, 29]
            sage: D.with_runs("U", "even").degree()
            3
        """
        run = (
            normal_form(self._pattern(step)),
            lengths if is_function(lengths) else count_text(lengths),
        )
        return self._with(runs=(*self._constraints.runs, run))

    def until(self, *patterns: Any) -> Self:
        r"""
        Return the family of the walks that end at the first occurrence of any of the ``patterns``.

        With probabilities as weights, its counts are the law of the waiting time, and
        :meth:`value` at 1 is the probability that the wait ends. A test at the end of a pattern,
        such as ``/``, sees the walk end there.

        EXAMPLES:

        The chance that five heads in a row come before two tails, and the mean wait for either::

            sage: from sage_lattice import StepSet
            sage: game = StepSet(H=1, T=-1).normalised().walks().until("H^5", "TT")
            sage: game.matching(".*H").value(1), game.derivative().value(1)
            (3/34, 93/17)
        """
        if not patterns:
            raise TypeError("until needs at least one pattern, as in until('UU', 'DD')")
        texts = (_as_text(self._pattern(each), self._model.steps) for each in patterns)
        union = f"({'|'.join(texts)})"
        return self.avoiding(f"{union}.").matching(f".*{union}")

    def _has_no_negative_term(self) -> bool:
        domain = self.exact_domain()

        def is_positive(weight: Any) -> bool:
            try:
                number = as_real(domain.constants(domain.to_field(weight)))
            except (TypeError, ValueError):  # it has a parameter, so this is assumed
                return True
            return number is not None and bool(number >= 0)

        return self._model.steps.is_finite and all(map(is_positive, self._model.weights()))

    def entry(self, i: int, j: int) -> Self:
        r"""
        Return the family whose counts are the entries `(i, j)` of those of this one.

        The weights are matrices, with indices from 0. The result has scalar weights and all the
        methods. Its walks are those whose product has some nonzero term in this entry.

        EXAMPLES:

        A Markov chain drives the steps: the state 0 prefers to go up, and the state 1 down::

            sage: from sage_lattice import StepSet
            sage: up, down = matrix([[2/3, 0], [1/3, 0]]), matrix([[0, 1/3], [0, 2/3]])
            sage: E = StepSet({1: up, -1: down}).excursions()
            sage: E.count(4)
            [   0 10/81]
            [   0  5/81]
            sage: E.entry(0, 1).count(4), E.entry(0, 1).predicted_degree()
            (10/81, 2)
        """
        if self._constraints.entry:
            raise TypeError("this family is an entry already; its weights are scalars")
        return self._with(entry=(i, j))

    def accepted_by(self, automaton: Any) -> Self:
        r"""
        Return the family of the walks whose sequence of steps a Sage ``Automaton`` accepts.

        Its letters are steps. It need not be deterministic or complete; an accepted walk counts
        once.

        EXAMPLES:

        Motzkin paths with an even number of level steps::

            sage: from sage_lattice import StepSet
            sage: moves = [(q, (q + (y == 0)) % 2, y) for q in (0, 1) for y in (-1, 0, 1)]
            sage: even = Automaton(moves, initial_states=[0], final_states=[0])
            sage: StepSet([-1, 0, 1]).excursions().accepted_by(even).counts(9)
            [1, 0, 2, 0, 9, 0, 51, 0, 323]
        """
        if not isinstance(automaton, StepAutomaton):
            automaton = self._determinised(automaton)
        present = self._constraints.automaton
        return self._with(automaton=present * automaton if present else automaton)

    def _determinised(self, automaton: Any) -> StepAutomaton:
        from sage.combinat.finite_state_machine import FiniteStateMachine

        if not isinstance(automaton, FiniteStateMachine):
            raise TypeError(f"the constraint must be a Sage Automaton, not {automaton!r}")
        machine = automaton.split_transitions()
        targets: dict[tuple[Any, Any], set[Any]] = {}
        for move in machine.iter_transitions():
            letter = self._symbols(move.word_in)[0] if move.word_in else None
            targets.setdefault((move.from_state.label(), letter), set()).add(move.to_state.label())

        def closure(states: Iterable[Any]) -> frozenset[Any]:
            return frozenset(reachable(states, lambda state: targets.get((state, None), ())))

        def read(states: Any, letter: Letter) -> tuple[Hashable, Any] | None:
            covers = covering(letter)
            reached = closure(t for q in states for a in covers for t in targets.get((q, a), ()))
            return (reached, ZZ.one()) if reached else None

        final = {state.label() for state in machine.iter_final_states()}
        first = closure(state.label() for state in machine.iter_initial_states())
        named = [letter for _, letter in targets if isinstance(letter, tuple)]
        return StepAutomaton.explore(named, first, read, lambda states: bool(states & final))

    def with_catastrophes(self, weight: Any = 1, min_altitude: int | None = None) -> Self:
        r"""
        Return the family with an extra step, of length 1, from any high altitude down to 0.

        This is the model of [BW2017]_. The family needs a floor.

        INPUT:

        - ``weight`` -- the weight of a catastrophe
        - ``min_altitude`` -- the least altitude from which there is one; by default `c + 1`, so
          that no ordinary step makes the same move

        EXAMPLES::

            sage: from sage_lattice import StepSet
            sage: StepSet([-1, 1]).excursions().with_catastrophes().counts(10)
            [1, 0, 1, 1, 3, 5, 12, 23, 52, 105]

        TESTS::

            sage: StepSet([-1, 1]).bridges().with_catastrophes()
            Traceback (most recent call last):
            ...
            ValueError: catastrophes need a floor; use meanders() or excursions()
        """
        if self._constraints.catastrophes:
            raise ValueError("the family has catastrophes already; start from the one without")
        if min_altitude is None:
            fall = self._constraints.step_set._law.c
            if fall is Infinity:
                raise ValueError(
                    "catastrophes with unbounded down steps have no default altitude; "
                    "pass min_altitude"
                )
            min_altitude = fall + 1
        return self._with(catastrophes=(read_weight(weight), min_altitude))


def _is_in(allowed: IntegerSet, given: Any) -> bool:
    """Whether the value of a statistic is allowed; one that is no integer may lie in a range."""
    if (value := number(given)) in ZZ:
        return ZZ(value) in allowed
    real = QQ(value) if value in QQ else as_real(value)
    ranges = [] if real is None else [part for part in allowed.parts if part.modulus == 1]
    return any(part.low <= int(real.floor()) < part.high for part in ranges) != allowed.complement


def _as_text(pattern: Pattern, law: StepLaw) -> str:
    """The pattern as text that may be a part of a longer one."""
    if not isinstance(pattern, str):
        return "".join(
            "C"
            if a == CATASTROPHE
            else a[2]
            if len(a) > 2
            else f"{covering(a)[-1]}_({a[0]},{a[1]})"
            for a in pattern
        )
    if pattern not in NAMED_PATTERNS:
        return pattern

    def of_sign(sign: str) -> str:
        names = [a[2] for a in law.letters if covering(a)[-1] == sign]
        return f"[{''.join(names)}]" if names else "<!..>"

    text = re.sub("([UD])/", r"\1(?!\1)", NAMED_PATTERNS[pattern])
    return (
        re.sub("[UD]", lambda m: of_sign(m[0]), text) if law.is_named else NAMED_PATTERNS[pattern]
    )
