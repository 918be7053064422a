r"""
The statistics of a walk, and their one reader

Every method that takes a statistic gets a :class:`Statistic` from :func:`read_statistic`, and asks
it for what it needs. So a new kind of statistic is one subclass, and one case of the reader.
"""

from __future__ import annotations

import ast
import re
from collections.abc import Callable, Iterable, Mapping, Sequence
from contextlib import suppress
from dataclasses import dataclass, replace
from difflib import get_close_matches
from functools import cache, cached_property, reduce
from math import inf, lcm
from typing import Any

from sage.rings.integer_ring import ZZ
from sage.rings.rational_field import QQ
from sage.structure.element import Element

from sage_lattice.kernel.models import counters, gains
from sage_lattice.kernel.models.integer_sets import Bound, IntegerSet, Progression, Zones
from sage_lattice.kernel.models.letters import CATASTROPHE, covering
from sage_lattice.kernel.models.model import Model
from sage_lattice.kernel.models.pattern_trees import NAMED_PATTERNS
from sage_lattice.kernel.models.steps import StepLaw
from sage_lattice.kernel.models.summability import check_finite_components, check_summable
from sage_lattice.kernel.models.weighted_automaton import (
    ONE,
    Arrows,
    Factor,
    Memory,
    WeightedAutomaton,
    too_many_states,
)
from sage_lattice.kernel.random_walks.distributions import distribution, marked_distribution, ranges
from sage_lattice.support.limits import MAX_STATES, MAX_TEXT_LENGTH, check_memory
from sage_lattice.support.types import Polynomial, Weight
from sage_lattice.walks.input.rings import common_ring
from sage_lattice.walks.patterns.coefficients import at_named_points, named_adder, read_coefficient
from sage_lattice.walks.patterns.occurrences import counter, sum_of_marks
from sage_lattice.walks.patterns.statements import normal_form, pattern_tree
from sage_lattice.walks.patterns.syntax import parse_pattern

# Up to this width of a strip, an automaton may tell all its altitudes apart.
_NARROW = 100


class NotFollowed(ValueError):
    r"""
    No finite automaton is known for a weight or a constraint, but distributions give its terms.

    EXAMPLES::

        sage: from sage_lattice import StepSet
        sage: StepSet([-1, 1]).walks().having("range", "odd").counts(5)  # indirect doctest
        [0, 2, 2, 4, 6]
    """


@dataclass(frozen=True)
class Statistic:
    r"""
    A function of a walk. Its ``key`` is its name, its pattern, text or a function.

    A pattern weighs and constrains a model together with the others, in ``statements.constrained``.
    Any other statistic does that alone, by ``_marked`` and ``_restricted``.

    EXAMPLES::

        sage: from sage_lattice import StepSet
        sage: StepSet([-1, 1]).excursions()._read_statistic("Final altitude").key
        'final_altitude'
    """

    key: Any

    def _is_listed(self) -> bool:
        """Whether it is known only by ``_of``, so that the walks must be listed."""
        return False

    def _may_be_fractional(self) -> bool:
        """Whether a value may be no integer."""
        return False

    def _adds_up(self, model: Model) -> bool:
        """Whether ``_power`` has an automaton for each power."""
        return True

    def _of(self, walk: Any) -> Any:
        """The value at a walk."""
        return getattr(walk, self.key)()

    def _distribution(self, model: Model, length: int) -> dict[int, Weight]:
        """The total weights by value; some may be 0."""
        return distribution(model, self.key, length)

    def _power(self, model: Model, power: int) -> WeightedAutomaton | None:
        """The automaton that weighs a walk by a power of the value, if there is one."""
        if not self._adds_up(model):
            return None
        return gains.power_of_sum(_adder(model, self, ZZ["h"].one()), model, power)

    def _holding(self, model: Model) -> Model:
        """The model over a ring that holds the values."""
        return model

    def _marked(self, model: Model, weight: Weight) -> Model:
        """The model in which each walk has the further factor ``weight^value``."""
        raise NotImplementedError

    def _restricted(self, model: Model, allowed: IntegerSet) -> Model:
        """The model of the walks whose value is ``allowed``."""
        raise NotImplementedError

    def _may_be_negative(self, model: Model) -> bool:
        """Whether the steps and the bounds leave room for a negative value."""
        return _may_go_below_zero(model)

    def _needs_inverse(self, model: Model) -> bool:
        """Whether ``_marked`` takes negative powers of its weight."""
        return self._may_be_negative(model)


class Occurrences(Statistic):
    r"""
    The number of points at which some match of a pattern ends.

    EXAMPLES::

        sage: from sage_lattice import StepSet
        sage: StepSet([-1, 1]).excursions()._read_statistic("peak")
        Occurrences(key='peaks')
    """

    def _counter(self, model: Model) -> Any:
        tree = pattern_tree(self.key, model.steps)
        return counter(tree, model, limited=isinstance(self.key, str))

    def _of(self, walk: Any) -> Any:
        return sum_of_marks(self._counter(walk.parent()._model), walk)

    def _distribution(self, model: Model, length: int) -> dict[int, Weight]:
        counted = self.key if self.key == "returns" else self._counter(model)
        return distribution(model, counted, length)


def _may_go_below_zero(model: Model) -> bool:
    return bool(model.start < 0 or (model.steps.c > 0 and model.bounds[0] < 0))


def _raised(weight: Weight, exponent: int) -> Weight:
    return weight.parent()(weight**exponent)


def _by_altitude(
    model: Model, zones: Zones, factor: Callable[[int], Factor | None], is_final: bool
) -> WeightedAutomaton:
    """The automaton with a factor at each point, or at the last; ``None`` forbids the point."""

    def read(state: int, symbol: Any, altitude: int) -> Arrows:
        found = ONE if is_final and symbol is not None else factor(altitude)
        return [] if found is None else [(0, found)]

    return WeightedAutomaton.explore(model.symbols([]), zones, 0, read, limited=True)


class _Area(Statistic):
    def _marked(self, model: Model, weight: Weight) -> Model:
        return model.weighted_by(_powers_of_gains(model, self, ZZ["h"].one(), weight))

    def _restricted(self, model: Model, allowed: IntegerSet) -> Model:
        return LinearCombination("{'area': 1}")._restricted(model, allowed)


class _FinalAltitude(Statistic):
    def _may_be_negative(self, model: Model) -> bool:
        return super()._may_be_negative(model) if model.end is None else model.end < 0

    def _needs_inverse(self, model: Model) -> bool:
        return self._may_be_negative(model) or (model.end is None and model.steps.c > 0)

    def _marked(self, model: Model, weight: Weight) -> Model:
        law = model.steps
        if model.end is None and law.is_finite:
            return model.weighted_by(_by_rises(model, weight))
        if model.end is None and model.landings:
            return model.weighted_by(_powers_of_gains(model, self, ZZ["h"].one(), weight))
        if model.end is None:  # no automaton tells infinitely many rises apart
            model = replace(model, steps=law.tilted(weight))
        last = Factor(_raised(weight, model.start if model.end is None else model.end))
        return model.weighted_by(_by_altitude(model, Zones(), lambda _: last, is_final=True))

    def _restricted(self, model: Model, allowed: IntegerSet) -> Model:
        low, high = _extremes(allowed)
        # A given end may lie on the floor of positive walks, where a free one may not.
        if low == high and model.end is None and not model.has_finite_components:
            model = model if model.strict and low == model.floor else replace(model, end=low)
        ends = _by_altitude(model, allowed.zones, lambda y: ONE if y in allowed else None, True)
        return model.weighted_by(ends, limited=True)


def _by_rises(model: Model, weight: Weight) -> WeightedAutomaton:
    """The final altitude is the start or the last landing, plus the rises that follow it.

    The automaton guesses which catastrophe is the last. Its state is then that landing.
    """

    def read(state: Any, symbol: Any, altitude: int) -> Arrows:
        if state == "first":
            return [*read("earlier", symbol, altitude), *read(model.start, symbol, altitude)]
        is_step = symbol not in (None, CATASTROPHE)
        if state == "earlier":
            targets = [] if symbol is None else [state, *(() if is_step else model.landings)]
            return [(target, ONE) for target in targets]
        exponent = covering(symbol)[-2] if is_step else state
        return [(state, Factor(_raised(weight, exponent)))] if is_step or symbol is None else []

    symbols = model.symbols({letter[1] for letter in model.steps.letters})
    return WeightedAutomaton.explore(symbols, Zones(), "first", read)


class _Height(Statistic):
    def _adds_up(self, model: Model) -> bool:
        return False

    def _power(self, model: Model, power: int) -> WeightedAutomaton | None:
        return None if power else _NAMED["final_altitude"]._power(model, 0)

    def _may_be_negative(self, model: Model) -> bool:
        return model.start < 0

    def _marked(self, model: Model, weight: Weight) -> Model:
        return _by_height(model, _levels(model), lambda height: Factor(_raised(weight, height)))

    def _restricted(self, model: Model, allowed: IntegerSet) -> Model:
        if (top := _extremes(allowed)[1]) < inf and not model.has_finite_components:
            top = max(top, model.start, model.bounds[0], *model.landings)
            model = replace(model, ceiling=min(top, model.bounds[1]))
        cuts = allowed.zones.cuts if allowed.zones.modulus == 1 else _levels(model)
        return _by_height(model, cuts, lambda height: ONE if height in allowed else None)


def _extremes(allowed: IntegerSet) -> tuple[Bound, Bound]:
    parts = [Progression()] if allowed.complement else allowed.parts
    return min(part.low for part in parts), max(part.high for part in parts)


def _levels(model: Model) -> range:
    if model.ceiling is None:
        raise ValueError(
            "no automaton remembers a height that has no bound; give the family a ceiling, or call "
            "distribution('height', n)"
        )
    if model.ceiling - model.start > MAX_STATES:
        raise too_many_states()
    return range(model.start + 1, model.ceiling + 1)


def _by_height(model: Model, cuts: Sequence[int], last: Callable[[int], Factor | None]) -> Model:
    """The state is the start or the highest cut that was reached, and gives the last factor."""
    zones = Zones(tuple(cuts))

    def read(height: int, symbol: Any, altitude: int) -> Arrows:
        if below := zones.of(altitude)[0]:
            height = max(height, cuts[below - 1])
        factor = ONE if symbol is not None else last(height)
        return [] if factor is None else [(height, factor)]

    automaton = WeightedAutomaton.explore(model.symbols([]), zones, model.start, read, True)
    return model.weighted_by(automaton, limited=True)


class _Range(Statistic):
    def _adds_up(self, model: Model) -> bool:
        return False

    def _of(self, walk: Any) -> Any:
        return walk.height() - min(walk.altitudes())

    def _distribution(self, model: Model, length: int) -> dict[int, Weight]:
        return ranges(model, length)

    def _may_be_negative(self, model: Model) -> bool:
        return False

    def _marked(self, model: Model, weight: Weight) -> Model:
        return _by_range(model, inf, lambda size: Factor(_raised(weight, size)))

    def _restricted(self, model: Model, allowed: IntegerSet) -> Model:
        top = max((0, *allowed.zones.cuts)) if allowed.zones.modulus == 1 else _extremes(allowed)[1]
        return _by_range(model, top + 1, lambda size: ONE if size in allowed else None)


def _by_range(model: Model, top: Bound, last: Callable[[int], Factor | None]) -> Model:
    """The state is the least and the largest altitude, until they are ``top`` apart."""
    start, top = model.start, max(top, 0)
    low, high = max(model.bounds[0], start - top), min(model.bounds[1], start + top)
    if high - low > _NARROW // 3:  # its arrows grow like the cube of the width
        raise NotFollowed("no small automaton follows the range; call distribution('range', n)")
    zones = Zones(tuple(range(int(low), int(high) + 2)))

    def read(ends: tuple[int, int], symbol: Any, altitude: int) -> Arrows:
        ends = min(ends[0], altitude), max(ends[1], altitude)
        ends = ends if ends[1] - ends[0] < top else (start, start + int(top))
        factor = ONE if symbol is not None else last(ends[1] - ends[0])
        return [] if factor is None else [(ends, factor)]

    automaton = WeightedAutomaton.explore(model.symbols([]), zones, (start, start), read, True)
    return model.weighted_by(automaton, limited=True)


class _Function(Statistic):
    def _is_listed(self) -> bool:
        return True

    def _may_be_fractional(self) -> bool:
        return True

    def _adds_up(self, model: Model) -> bool:
        return False

    def _of(self, walk: Any) -> Any:
        value = self.key(walk)
        return ZZ(value) if isinstance(value, int) else value


class LinearCombination(Statistic):
    r"""
    A sum of statistics with rational coefficients. Its ``key`` is the text of a dict, in a normal form.

    A coefficient that is a polynomial is taken at the altitude that each occurrence names. The
    automata follow the *numerator*: the sum times the common denominator of the coefficients.

    EXAMPLES::

        sage: from sage_lattice import StepSet
        sage: StepSet([-1, 1]).excursions()._read_statistic({"U <h> D": "2*h", "Area": -1}).key
        "{'U<h>D': '2*h', 'area': -1}"
    """

    def terms(self) -> list[tuple[Statistic, Polynomial]]:
        r"""
        Return the statistics, each with its coefficient as a polynomial.

        EXAMPLES::

            sage: from sage_lattice import StepSet
            sage: StepSet([-1, 1]).walks()._read_statistic({"UD": -2}).terms()
            [(Occurrences(key='UD'), -2)]
        """
        pairs = ast.literal_eval(self.key).items()
        return [(_NAMED.get(a) or Occurrences(a), read_coefficient(c, a)) for a, c in pairs]

    @cached_property
    def _denominator(self) -> Any:
        return ZZ(lcm(*(c.denominator() for _, c in self.terms())))

    @cached_property
    def _numerators(self) -> list[tuple[Statistic, Polynomial]]:
        return [(part, (self._denominator * c).change_ring(ZZ)) for part, c in self.terms()]

    def _numerator_key(self) -> str:
        return _key_of({part.key: c for part, c in self._numerators})

    def _divided(self, numerator: Any) -> Any:
        return numerator if self._denominator == 1 else numerator / self._denominator

    def _may_be_fractional(self) -> bool:
        return bool(self._denominator > 1)

    def _is_listed(self) -> bool:
        return bool({"height", "range"} & set(ast.literal_eval(self.key)))

    def _adds_up(self, model: Model) -> bool:
        return self._is_finite(model) or (len(self.terms()) == 1 and not self._is_listed())

    def _is_finite(self, model: Model) -> bool:
        """Whether one finite automaton has all the gains."""
        return not self._is_listed() and all(
            isinstance(_adder(model, *term), WeightedAutomaton) for term in self._numerators
        )

    def _adder(self, model: Model) -> Any:
        def times(a: WeightedAutomaton, b: WeightedAutomaton) -> WeightedAutomaton:
            return a.times(b, model.symbols(a.symbols + b.symbols), limited=True)

        adders = [_adder(model, *term) for term in self._numerators]
        return reduce(times, adders or [_by_altitude(model, Zones(), lambda _: ONE, False)])

    def _of(self, walk: Any) -> Any:
        model = walk.parent()._model
        values = (
            c[0] * part._of(walk)
            if c.is_constant()
            else sum_of_marks(named_adder(part.key, c, model), walk)
            for part, c in self._numerators
        )
        return self._divided(ZZ.sum(values))

    def _distribution(self, model: Model, length: int) -> dict[int, Weight]:
        if not model.steps.is_commutative:
            raise ValueError(
                "the distribution of a dict needs weights that commute; use entry(i, j)"
            )
        check_summable(model)
        span = 1
        for part, c in self._numerators:
            degree = c.degree() + (part.key in OF_ALTITUDES)
            if degree:
                check_finite_components(model, "a distribution that depends on the altitudes")
            span += sum(map(abs, c)) * (length + 1) ** (1 + degree)
        check_memory(2 * span * (length + 1), f"a distribution at the length {length}")
        weights = marked_distribution(model, self._marked, length)
        return {self._divided(k): weight for k, weight in weights.items()}

    def _power(self, model: Model, power: int) -> WeightedAutomaton | None:
        if not self._adds_up(model):
            return None
        automaton = gains.power_of_sum(self._adder(model), model, power)
        scale = ONE if self._denominator == 1 else Factor(1 / self._denominator**power)
        return automaton.mapped(lambda a, f: f.times(scale) if a is None else f)

    def _holding(self, model: Model) -> Model:
        q, characteristic = self._denominator, model.ring.characteristic()
        if characteristic and q.gcd(characteristic) > 1:
            raise ValueError(
                f"{q} has no inverse in {model.ring}; call total({self._numerator_key()})"
            )
        ring = model.ring if characteristic or q == 1 else common_ring([model.ring, QQ])
        return model if ring is model.ring else model.map_weights(ring)

    def _marked(self, model: Model, weight: Weight) -> Model:
        """The exponent is the numerator; ``_needs_inverse`` keeps a user's weight from fractions."""
        for part, c in self._numerators:
            if not c.is_constant():
                automaton = _powers_of_gains(model, part, c, weight)
            elif isinstance(part, Occurrences):
                automaton = counters.marking(part._counter(model), _raised(weight, c[0]))
            else:
                model = part._marked(model, _raised(weight, c[0]))
                continue
            model = model.weighted_by(automaton, limited=True)
        return model

    def _restricted(self, model: Model, allowed: IntegerSet) -> Model:
        signs = [s for s in (1, -1) if not allowed.zones.cuts or not self._may_fall(model, s)]
        if not signs or not self._is_finite(model):
            raise NotFollowed(f"no automaton tests {self.key}; call distribution({self.key}, n)")
        q = int(self._denominator)
        parts = tuple(  # a range also holds the fractions in it
            Progression(q * p.low, q * p.high, q * p.residue, q * p.modulus if p.modulus > 1 else 1)
            for p in allowed.parts
        )
        numerators = replace(allowed, parts=parts)
        automaton = gains.with_sum_in(self._adder(model), model, numerators, signs[0])
        return model.weighted_by(automaton, limited=True)

    def _may_fall(self, model: Model, sign: int) -> bool:
        """Whether some point may add a number of the other sign."""
        return any(_may_gain_below_zero(model, part.key, sign * c) for part, c in self._numerators)

    def _may_be_negative(self, model: Model) -> bool:
        return self._may_fall(model, 1)

    def _needs_inverse(self, model: Model) -> bool:
        if self._denominator > 1:
            raise ValueError(
                f"the weight would need a root of the order {self._denominator}; pass that root, in "
                f"marking({self._numerator_key()}, root)"
            )
        return self._may_fall(model, 1) or any(
            part.key in OF_ALTITUDES and (c[0] < 0 or part._needs_inverse(model))
            for part, c in self.terms()
        )


def _may_gain_below_zero(model: Model, key: str, c: Polynomial) -> bool:
    added = [c[0] * ZZ["h"].gen()] if key in OF_ALTITUDES else at_named_points(key, c, model)
    return any(_may_be_below_zero(model, each) for each in added)


def _may_be_below_zero(model: Model, polynomial: Polynomial) -> bool:
    """Whether the polynomial is negative at an altitude that the steps and the bounds allow."""
    low, high = model.bounds
    low = low if model.steps.c > 0 else max(low, min(model.start, 0))
    far = 1 + int(sum(map(abs, polynomial)))  # it has no root from here on
    low, high = (max(-far, min(far, bound)) for bound in (low, high))
    return gains.is_ever_negative(polynomial, low, high)


def _adder(model: Model, part: Statistic, c: Polynomial) -> Any:
    if not c.is_constant():
        return named_adder(part.key, c, model)
    if isinstance(part, Occurrences):
        gain = gains.Gain(ZZ["h"](c[0]))
        return part._counter(model).mapped(lambda _, f: Factor(marks=(gain,) * len(f.marks)))
    factor = Factor(marks=(gains.Gain(c[0] * ZZ["h"].gen()),))
    return _by_altitude(model, Zones(), lambda _: factor, is_final=part.key == "final_altitude")


def _powers_of_gains(
    model: Model, part: Statistic, c: Polynomial, weight: Weight
) -> WeightedAutomaton | Memory:
    """The factor ``weight^gain`` for each gain of a term; it is no function of the point in a strip."""
    adder, (low, high) = _adder(model, part, c), model.bounds
    # Tables also try arrows that no walk takes, and the weight may have no inverse.
    least: Any = -inf if _may_gain_below_zero(model, part.key, c) else 0

    @cache
    def power(gain: Polynomial) -> counters.PowerOfAltitude:
        return counters.PowerOfAltitude(weight, lambda y: max(least, gain(y)))

    if high - low > _NARROW or isinstance(adder, Memory):
        return adder.mapped(
            lambda _, f: Factor(marks=(power(gains.gain_of(f)),)) if f.marks else ONE
        )
    zones = Zones(tuple(range(int(low), int(high) + 1)))
    return gains.with_factors(adder, zones, lambda gain, y: Factor(power(gain)(0, y)))


def _combination(given: Any, law: StepLaw) -> Statistic:
    if isinstance(given, str):
        with suppress(ValueError, TypeError, SyntaxError, MemoryError, RecursionError):
            given = ast.literal_eval(given.strip()[:MAX_TEXT_LENGTH])
    if not isinstance(given, Mapping):
        raise ValueError(f"expected a dict such as {{'UU': 1, 'UD': -1}}, not {given!r:.60}")
    sums: dict[str, Polynomial] = {}
    for name, coefficient in given.items():
        if not isinstance(name, str) or name.lstrip().startswith("{"):
            raise TypeError(
                f"a key of a statistic is a name or a pattern as text, not {name!r:.60}"
            )
        key = str(normal_form(read_statistic(name, law).key))
        sums[key] = sums.get(key, 0) + read_coefficient(coefficient, key)
    return LinearCombination(_key_of(sums))


def _key_of(sums: Mapping[str, Polynomial]) -> str:
    return repr({a: int(c[0]) if c in ZZ else str(c) for a, c in sorted(sums.items()) if c})


#: The statistics that count no pattern, by name.
OF_ALTITUDES = {
    each.key: each
    for each in (
        _Area("area"),
        _FinalAltitude("final_altitude"),
        _Height("height"),
        _Range("range"),
    )
}


def stored_statistic(key: str) -> Statistic:
    r"""
    Return the statistic that counts no single pattern, and has this ``key``.

    EXAMPLES::

        sage: from sage_lattice.walks.patterns.statistics import stored_statistic
        sage: stored_statistic("{'UD': 2}")
        LinearCombination(key="{'UD': 2}")
    """
    if key not in OF_ALTITUDES and not str(key).startswith("{"):
        raise ValueError(f"the statistics are {', '.join(OF_ALTITUDES)}, not {key!r:.60}")
    return OF_ALTITUDES.get(key) or LinearCombination(key)


_NAMED = OF_ALTITUDES | {name: Occurrences(name) for name in NAMED_PATTERNS}


def _plain(name: str) -> str:
    letters = re.sub("[^a-z]", "", name.lower())
    return re.sub("^(the)?(numberof)?|s$", "", letters)


_SPELLINGS = {_plain(name): name for name in _NAMED} | {
    **dict.fromkeys(("finalheight", "finallevel", "endaltitude"), "final_altitude"),
    **dict.fromkeys(("maxheight", "maximum", "maximumheight"), "height"),
}


def is_function(given: Any) -> bool:
    r"""
    Return whether ``given`` is a Python function, and no word or element that can also be called.

    EXAMPLES::

        sage: from sage_lattice.walks.patterns.statistics import is_function
        sage: is_function(is_prime), is_function(x), is_function(Word("ab"))
        (True, False, False)
    """
    return callable(given) and not isinstance(given, (Element, Iterable))


def read_statistic(given: Any, law: StepLaw, letters_first: bool = False) -> Statistic:
    r"""
    Return the statistic that a name, a pattern, a dict or a function stands for.

    Case, blanks and the plural do not matter in a name, unless the text is a pattern as it stands.
    With ``letters_first``, that holds even of ``"area"``, in a set that has these letters.

    EXAMPLES::

        sage: from sage_lattice import StepSet
        sage: from sage_lattice.walks.patterns.statistics import read_statistic
        sage: dyck = StepSet([-1, 1])._law
        sage: [read_statistic(text, dyck).key for text in ("number of hills", "Area", "UD")]
        ['hills', 'area', 'UD']
        sage: read_statistic("hieght", dyck)
        Traceback (most recent call last):
        ...
        ValueError: the statistic must be a pattern or a name, not 'hieght'; the nearest name is
        'height'. The names are area, ascents, descents, final_altitude, height, hills, peaks,
        range, returns, valleys; the manual's page of phrases has patterns for many more
    """
    if is_function(given):
        return _Function(given)
    if isinstance(given, Mapping) or (isinstance(given, str) and given.lstrip().startswith("{")):
        return _combination(given, law)
    if not isinstance(given, str):
        return Occurrences(given)
    if given in _NAMED and not letters_first:
        return _NAMED[given]
    try:
        parse_pattern(given, law)
    except ValueError as error:
        problem = str(error)
    else:
        return Occurrences(given)
    if re.fullmatch("[A-Za-z _-]{1,60}", given):
        if name := _SPELLINGS.get(_plain(given)):
            return _NAMED[name]
        problem = _unknown_word(given, law) or problem
    # Raised here, the error has no frame of the parser.
    raise ValueError(problem)


def _unknown_word(word: str, law: StepLaw) -> str | None:
    """What to type for a word, or ``None`` if it was meant as a pattern."""
    strange = set(filter(str.islower, word)) - {a[2] for a in law.letters if len(a) > 2}
    with suppress(ValueError):
        parse_pattern(word.upper(), law)
        return f"a pattern in these steps has capitals; write {word.upper()!r}"
    if len(strange) < 3:
        return None
    [nearest] = get_close_matches(_plain(word), _SPELLINGS, 1, 0)
    return (
        f"the statistic must be a pattern or a name, not {word!r}; the nearest name is "
        f"{_SPELLINGS[nearest]!r}. The names are {', '.join(sorted(_NAMED))}; the manual's page of "
        "phrases has patterns for many more"
    )
