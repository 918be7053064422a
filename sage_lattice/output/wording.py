r"""
The English that reports, OEIS entries and pictures share, from the description of a series
"""

from __future__ import annotations

from collections.abc import Callable
from typing import Any

from sage_lattice.kernel.models.model import Model
from sage_lattice.kernel.models.pattern_trees import NAMED_PATTERNS
from sage_lattice.output.descriptions import FamilyDescription, SpelledStatistic
from sage_lattice.output.english import counted_noun
from sage_lattice.output.notation import enumerated
from sage_lattice.support.source_code import argument_code

#: The statistics that have a name, in words.
STATISTICS = {name: f"number of {name}" for name in NAMED_PATTERNS} | {
    "area": "area",
    "height": "height",
    "range": "range",
    "final_altitude": "final altitude",
    "returns": "number of steps that end at altitude 0",
}

#: The signs of a pattern that a reader is told about: how each is shown, and what it means.
_SIGNS = {
    "U": ("U", "an up step"),
    "D": ("D", "a down step"),
    "H": ("H", "a level step"),
    "U_k": ("U_k", "a rise by k"),
    "D_k": ("D_k", "a fall by k"),
    ".": (".", "any step"),
    "<": ("<S>", "a point whose altitude is in S"),
    "<h>": ("<h>", "a point whose altitude is called h throughout the match"),
    "(?=": ("(?=P)", "a point where a match of P starts"),
    "(?!": ("(?!P)", "a point where no match of P starts"),
    "^": ("^", "the first point"),
    "$": ("$", "the last point"),
    "/": ("/", "a point between two different steps or at either end"),
}
#: With these signs, matches of several lengths may end at one point.
_CHOICES = {"*", "+", "?", "|", "{"}


def statistic_name(family: FamilyDescription, statistic: SpelledStatistic) -> str | None:
    r"""
    Return a statistic in words, or ``None`` if it counts a pattern that has no English.

    EXAMPLES::

        sage: from sage_lattice import StepSet
        sage: from sage_lattice.output.wording import statistic_name
        sage: family = StepSet([-1, 1]).excursions()._description_().family
        sage: [statistic_name(family, family.read_statistic(s)) for s in ("area", "D<0>U", "U.D")]
        ['area', 'number of valleys at height 0', None]
    """
    noun = None if isinstance(statistic.key, dict) else counted_noun(family, statistic)
    return STATISTICS.get(str(statistic.key)) or (noun and f"number of {noun.plural}")


def statistic_as_typed(key: Any, quote: Callable[[str], str] = str) -> str:
    r"""
    Return words for a pattern, a dict or a function that has no English.

    EXAMPLES::

        sage: from sage_lattice.output.wording import statistic_as_typed
        sage: statistic_as_typed("U.D"), statistic_as_typed({"UU": 2})
        ('number of occurrences of U.D', "linear combination {'UU': 2}")
    """
    if callable(key):
        return f"value of {quote(argument_code(key))}"
    kind = "linear combination" if isinstance(key, dict) else "number of occurrences of"
    return f"{kind} {quote(str(key))}"


def statistic_in_words(
    family: FamilyDescription, statistic: SpelledStatistic, quote: Callable[[str], str] = str
) -> str:
    r"""
    Return the name of a statistic, or else words that ``quote`` it as it was typed.

    EXAMPLES::

        sage: from sage_lattice import StepSet
        sage: from sage_lattice.output.wording import statistic_in_words
        sage: family = StepSet([-1, 1]).excursions()._description_().family
        sage: [statistic_in_words(family, family.read_statistic(s)) for s in ("UD", "U.D")]
        ['number of peaks', 'number of occurrences of U.D']
    """
    return statistic_name(family, statistic) or statistic_as_typed(statistic.key, quote)


def total_of(quantity: str, power: int, is_counted: bool) -> str:
    r"""
    Return the words that go before a family, for the sum of a ``power`` of a ``quantity`` over it.

    EXAMPLES::

        sage: from sage_lattice.output.wording import total_of
        sage: total_of("number of peaks", 1, True), total_of("area", 2, False)
        ('total number of peaks in all', 'weighted sum of the square of the area over all')
    """
    if power == 1:
        words = f"total {quantity} {'in' if quantity.startswith('number') else 'of'} all"
    else:
        words = (
            f"sum of the {'square' if power == 2 else f'power {power}'} of the {quantity} over all"
        )
    return words if is_counted else f"weighted {words}"


def bounds(model: Model) -> list[str]:
    r"""
    Return what the walks do at their ends and barriers, with backquotes around the numbers.

    EXAMPLES::

        sage: from sage_lattice import StepSet
        sage: from sage_lattice.output.wording import bounds
        sage: bounds(StepSet([-1, 1]).meanders()._model)
        ['start at altitude `0`', 'never go below `0`', 'end anywhere']
    """
    floor, ceiling, end = model.floor, model.ceiling, model.end
    clauses = [f"start at altitude `{model.start}`"]
    if floor is not None and model.strict:
        clauses.append(f"stay above `{floor}` " + ("from then on" if end is None else "in between"))
    elif floor is not None:
        clauses.append(f"never go below `{floor}`")
    if ceiling is not None:
        clauses.append(f"never go above `{ceiling}`")
    return [*clauses, "end anywhere" if end is None else f"end at `{end}`"]


def index_text(slope: int, constant: int) -> str:
    r"""
    Return the text of ``slope*n + constant``, for a ``slope`` that is not negative.

    EXAMPLES::

        sage: from sage_lattice.output.wording import index_text
        sage: index_text(1, 0), index_text(2, -2), index_text(0, 3)
        ('n', '2*n - 2', '3')
    """
    if not slope:
        return str(constant)
    rest = f" {'-' if constant < 0 else '+'} {abs(constant)}" * bool(constant)
    return f"{slope}*" * (slope > 1) + f"n{rest}"


def on_catastrophes(family: FamilyDescription, statistic: SpelledStatistic | None) -> list[str]:
    r"""
    Return the sentence that peaks, descents and other patterns need beside catastrophes, or none.

    EXAMPLES::

        sage: from sage_lattice import StepSet
        sage: from sage_lattice.output.wording import on_catastrophes
        sage: about = StepSet([-1, 1]).excursions().with_catastrophes().total("peaks")._description_()
        sage: on_catastrophes(about.family, about.statistic)
        ['A catastrophe does not count as a down step.']
    """
    has_pattern = any(each and each.pattern for each in (*family.clauses, statistic))
    is_needed = has_pattern and bool(family.model.landings)
    return ["A catastrophe does not count as a down step."] * is_needed


def constraints(
    family: FamilyDescription, statistic: SpelledStatistic | None, written: Callable[[Any], str]
) -> list[str]:
    r"""
    Return the sentences that name the steps, state the constraints, and explain their patterns.

    The weights in them are ``written`` by the given function, and so is text that has to stay text.

    EXAMPLES::

        sage: from sage_lattice import StepSet
        sage: from sage_lattice.output.wording import constraints
        sage: family = StepSet([-1, 1]).excursions().avoiding("<0>UD")._description_().family
        sage: print(*constraints(family, None, str), sep="\n")
        The pattern <0>UD does not occur.
        A pattern is a word in the steps, where U is an up step, D is a down step and <S> is a point whose altitude is in S.
    """
    law, templates = family.steps, (clause.sentence for clause in family.clauses)
    sentences = [template.format(*map(written, values)) for template, *values in templates]
    patterns = [each.pattern for each in (*family.clauses, statistic) if each]
    used = {sign for pattern in patterns if pattern for sign in pattern.signs}
    if law.is_named:
        steps = [
            written(name)
            + (f" {'rises' if y >= 0 else 'falls'} by {abs(y)}" if y else " is level")
            + f" over the length {x}" * law.has_long_steps
            + (f", with the weight {written(weight)}" if family.is_weighted else "")
            for (x, y, name), weight in law.letters.items()
        ]
        sentences.insert(0, f"The step {'; the step '.join(steps)}.")
    signs = [_SIGNS[s] for s in _SIGNS if s in used and not (law.is_named and s[0] in "UDH")]
    if signs:
        kind = "a regular expression" if used & {*_CHOICES, "(", "[", "^k"} else "a word"
        meanings = enumerated([f"{written(sign)} is {meaning}" for sign, meaning in signs])
        sentences.append(f"A pattern is {kind} in the steps, where {meanings}.")
    if statistic and isinstance(statistic.key, dict):
        sentences.append("In the linear combination, each occurrence or unit adds its coefficient.")
    if "rises" in used:
        sentences.append("A list stands for consecutive steps with these rises.")
    if used & _CHOICES:
        sentences.append("An occurrence is a point at which some match ends.")
    return sentences
