r"""
What a series says about itself

Reports, OEIS entries and pictures know a series only through its :class:`SeriesDescription`, which its
method ``_description_`` returns, and through the public methods in ``Described``.
"""

from __future__ import annotations

from collections.abc import Callable, Iterable
from contextlib import suppress
from dataclasses import dataclass
from functools import cached_property
from typing import Any, Literal, NamedTuple, Protocol

from sage.rings.fraction_field import FractionField_generic
from sage.symbolic.ring import SR

from sage_lattice.algebraic.equations.weight_fields import Domain
from sage_lattice.algebraic.power_series.branch import Branch
from sage_lattice.kernel.models.model import Model
from sage_lattice.kernel.models.pattern_trees import Tree
from sage_lattice.kernel.models.steps import StepLaw
from sage_lattice.support.levels import Level
from sage_lattice.support.types import Polynomial, Ring, Weight
from sage_lattice.support.weights import is_exactly_zero


class _PublicMethods(Protocol):
    def base_ring(self) -> Ring: ...
    def construction_code(self) -> str: ...
    def counts(self, size: int, /) -> list[Weight]: ...
    def period(self) -> Any: ...
    def proof(self, method: str, /) -> str: ...
    def section(self, stride: int, first: int, /) -> Any: ...
    def lack(self, level: Level, /) -> str | None: ...
    def exact_domain(self) -> Domain: ...
    def predicted_degree(self) -> Any: ...
    def branch(self, max_degree: int | None = None, /) -> Branch: ...
    def minimal_polynomial(self, max_degree: int = ..., /) -> Polynomial: ...
    def generating_function(self) -> Any: ...
    def decomposition(self) -> Any: ...
    def certificate(self, recurrence: bool, max_degree: int | None) -> str: ...
    def count(self, length: int, /) -> Weight: ...
    def recurrence(self) -> Any: ...
    def closed_form(self) -> Any: ...
    def asymptotics(self, terms: int, residue: Any = None, prec: Any = None) -> Any: ...
    def asymptotic_hypotheses(self) -> Any: ...
    def dominant_singularities(self) -> Any: ...
    def singular_expansion(self, terms: int, *, prec: int | None) -> Any: ...


#: A series, as far as the output layer calls it by name. The manual describes these methods.
Described = _PublicMethods


class ParsedPattern(NamedTuple):
    r"""
    The ``tree`` of a pattern, and the ``signs`` in which the user wrote it.

    A sign is a letter, a letter with ``_k`` for its rise, or one of ``. < ^ $ / [ ( | * + ? {``;
    ``^k`` stands for a power, and ``rises`` for a list of integers.

    EXAMPLES::

        sage: from sage_lattice import StepSet
        sage: family = StepSet([-1, 1]).excursions().avoiding("U<odd>D")._description_().family
        sage: sorted(family.clauses[0].pattern.signs)
        ['<', 'D', 'U']
    """

    tree: Tree
    signs: frozenset[str]


class Clause(NamedTuple):
    r"""
    A constraint beyond the steps and the bounds: as a part of a name, a call, and a sentence.

    EXAMPLES::

        sage: from sage_lattice import StepSet
        sage: family = StepSet([-1, 1]).excursions().having("UD", "odd")._description_().family
        sage: family.clauses[0].call, family.clauses[0].sentence
        (('having', "'UD'", "'odd'"), ('The number of occurrences of {} is {}.', 'UD', 'odd'))
    """

    phrase: str
    #: The name of a method, and its arguments as source text or as weights.
    call: tuple[Any, ...]
    #: A template, and the values for its holes; a string among these is the user's text.
    sentence: tuple[Any, ...]
    pattern: ParsedPattern | None = None


class SpelledStatistic(NamedTuple):
    r"""
    A statistic as the manual writes it, and the pattern that it counts, if it counts one.

    EXAMPLES::

        sage: from sage_lattice import StepSet
        sage: StepSet([-1, 1]).excursions().total("Area")._description_().statistic
        SpelledStatistic(key='area', pattern=None)
    """

    #: Text, a list of steps, a dict or a function.
    key: Any
    pattern: ParsedPattern | None


@dataclass(frozen=True, eq=False)
class FamilyDescription:
    r"""
    A family of walks: its model, which holds the bounds, and its steps and constraints as given.

    EXAMPLES::

        sage: from sage_lattice import StepSet
        sage: family = StepSet([-1, 1, 1]).excursions()._description_().family
        sage: family.model.floor, family.is_weighted
        (0, True)
    """

    model: Model
    #: The model of an entry of matrices has other steps than these.
    steps: StepLaw
    steps_text: str
    clauses: tuple[Clause, ...]
    polynomial: Callable[[], Any]
    read_statistic: Callable[[Any], SpelledStatistic]
    distribution: Callable[[Any, int], dict[Any, Weight]]
    marking: Callable[[Any, Weight], Described]
    model_with_free_end: Callable[[], Model]

    @property
    def is_weighted(self) -> bool:
        """Whether some walk may have a weight other than 1."""
        if self.model.has_point_weights or not self.steps.is_finite:
            return True
        return not all(is_exactly_zero(w - 1) or is_exactly_zero(w) for w in self.model.weights())


class WalkSum(NamedTuple):
    r"""
    The weights of the walks of a family, each times a ``power`` of the ``statistic`` if there is one.

    The ``model`` has these sums as its counts. Sums of the height have none.

    EXAMPLES::

        sage: from sage_lattice import StepSet
        sage: StepSet([-1, 1]).excursions().total("area", 2)._description_().meaning.power
        2
    """

    family: FamilyDescription
    statistic: SpelledStatistic | None
    power: int
    model: Model | None
    #: The expansions of its matrix kernel, or else the error ``Unsettled``.
    matrix_expansions: Callable[[], Any] | None = None


class SectionOf(NamedTuple):
    r"""
    The terms of index ``first + stride*n`` of a ``whole`` series, which is no section.

    EXAMPLES::

        sage: from sage_lattice import StepSet
        sage: StepSet([-1, 1]).excursions().section(2).section(3, 1)._description_().meaning
        SectionOf(whole=Excursions with steps {-1, 1}, stride=6, first=2)
    """

    whole: Described
    stride: int
    first: int


class ArithmeticOn(NamedTuple):
    r"""
    One of ``+ - * / ^`` or ``"derivative"``, on series, numbers and polynomials in `z`.

    EXAMPLES::

        sage: from sage_lattice import StepSet
        sage: (StepSet([-1, 1]).excursions().algebraic_series() + 1)._description_().meaning[0]
        '+'
    """

    operation: str
    operands: tuple[Any, ...]


class GivenEquation(NamedTuple):
    r"""
    A series that its minimal polynomial and its first terms define.

    EXAMPLES::

        sage: from sage_lattice import AlgebraicSeries
        sage: AlgebraicSeries("F = 1 + z*F^2", [1])._description_().meaning
        GivenEquation(initial_terms=[1])
    """

    initial_terms: list[Weight]


class GivenLinearEquation(NamedTuple):
    r"""
    A series that a ``linear`` equation with initial values defines; ``kind`` names its method.

    EXAMPLES::

        sage: from sage_lattice import StepSet
        sage: from sage_lattice.output.descriptions import GivenLinearEquation
        sage: GivenLinearEquation("recurrence", StepSet([-1, 1]).walks().recurrence()).kind
        'recurrence'
    """

    kind: Literal["recurrence", "differential_equation"]
    linear: Any


#: What a series counts, or how it is defined. With ``None`` its printed name has to tell.
Meaning = WalkSum | SectionOf | ArithmeticOn | GivenEquation | GivenLinearEquation | None


@dataclass(frozen=True, eq=False)
class SeriesDescription:
    r"""
    A series and what it means. The properties look through a section to the whole series.

    EXAMPLES::

        sage: from sage_lattice import StepSet
        sage: about = StepSet("(b + 1)/u + a*u").excursions().section(2)._description_()
        sage: about.stride, about.parameters, about.family_model.is_plain
        (2, ['a', 'b'], True)
    """

    series: Described
    meaning: Meaning

    @cached_property
    def whole(self) -> SeriesDescription:
        """The series before a section is taken."""
        return describe(self.meaning.whole) if isinstance(self.meaning, SectionOf) else self

    @property
    def stride(self) -> int:
        """The term `n` is the term ``first + stride*n`` of the whole series."""
        return int(self.meaning.stride) if isinstance(self.meaning, SectionOf) else 1

    @property
    def first(self) -> int:
        """The index of the first term in the whole series."""
        return int(self.meaning.first) if isinstance(self.meaning, SectionOf) else 0

    @property
    def is_given(self) -> bool:
        """Whether an algebraic equation defines the series."""
        return isinstance(self.meaning, GivenEquation)

    @property
    def is_holonomic_only(self) -> bool:
        """Whether a linear equation is known, and no algebraic one."""
        return bool(self.series.lack(Level.ALGEBRAIC) and not self.series.lack(Level.HOLONOMIC))

    @property
    def family(self) -> FamilyDescription | None:
        """The walks that the whole series counts, or over which it sums a statistic."""
        return self.whole.meaning.family if isinstance(self.whole.meaning, WalkSum) else None

    @property
    def statistic(self) -> SpelledStatistic | None:
        """The statistic, if the whole series is a total."""
        return self.whole.meaning.statistic if isinstance(self.whole.meaning, WalkSum) else None

    @property
    def family_model(self) -> Model | None:
        """The model, if the whole series is a family itself."""
        return self.family.model if self.family and not self.statistic else None

    @cached_property
    def parameters(self) -> list[str]:
        """The names on which the terms depend."""
        if self.family:
            return _names(self.family.model.weights())
        with suppress(ValueError, TypeError):
            return sorted(self.series.exact_domain().names)
        return []


def describe(series: object) -> SeriesDescription:
    r"""
    Return the description of a series.

    EXAMPLES::

        sage: from sage_lattice.output.descriptions import describe
        sage: describe(3)
        Traceback (most recent call last):
        ...
        TypeError: expected a family of walks or a series, not 3
    """
    if not hasattr(series, "_description_"):
        raise TypeError(f"expected a family of walks or a series, not {series!r}")
    return series._description_()


def family_of(series: object) -> FamilyDescription:
    r"""
    Return the description of the walks that a series is about.

    EXAMPLES::

        sage: from sage_lattice import StepSet
        sage: from sage_lattice.output.descriptions import family_of
        sage: family_of(StepSet([-1, 1]).bridges().total("area")).steps_text
        '{-1, 1}'
    """
    if (family := describe(series).family) is None:
        raise TypeError("the series counts no walks")
    return family


def _names(weights: Iterable[Weight]) -> list[str]:
    names: set[str] = set()
    for weight in weights:
        if isinstance(weight.parent(), FractionField_generic):
            names.update(_names([weight.numerator(), weight.denominator()]))
        elif hasattr(weight, "variables"):
            names.update(map(str, weight.variables()))
            names.update(_names([] if weight.parent() is SR else weight.coefficients()))
    return sorted(names)
