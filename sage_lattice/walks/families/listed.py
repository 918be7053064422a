r"""
The last resort: sums over walks that are listed one by one, or over the values of a statistic

These series give their terms alone.
"""

from __future__ import annotations

import builtins
from collections.abc import Callable, Iterable, Iterator
from contextlib import suppress
from itertools import islice
from typing import Any

from sage.rings.integer_ring import ZZ
from sage.structure.coerce import py_scalar_to_element
from sage.symbolic.ring import SR

from sage_lattice.algebraic.equations.weight_fields import Domain
from sage_lattice.kernel.models.summability import check_finite_components
from sage_lattice.series.derived import DerivedSeries, Recipe
from sage_lattice.series.input.scalars import joint_domain
from sage_lattice.series.methods.levels import Lack
from sage_lattice.support.arguments import as_natural
from sage_lattice.support.levels import Level
from sage_lattice.support.limits import MAX_LISTED_WALKS
from sage_lattice.support.progress import progress
from sage_lattice.support.runtime.public import public
from sage_lattice.support.source_code import argument_code
from sage_lattice.support.types import Ring, Weight
from sage_lattice.support.weights import is_exactly_zero
from sage_lattice.walks.input.reading import read_weight
from sage_lattice.walks.input.rings import common_ring

_LISTED = Lack(
    Level.TERMS,
    "the terms come from listing the walks, which gives no equation; call counts(N), or state the "
    "same by patterns",
)
_BY_VALUES = Lack(
    Level.TERMS,
    "no finite automaton is known to follow this statistic, and the terms come from its "
    "distributions, which give no equation; call counts(N)",
)
# The ring of a function's values is read off so many walks of each of the first lengths.
_PROBED_WALKS, _PROBED_LENGTHS = 10, 9


def moment(walks: Any, weights: dict[Any, Weight], n: int, power: int) -> Weight:
    r"""
    Return the mean of a power of the keys of ``weights``, a distribution on ``walks`` of length ``n``.

    EXAMPLES::

        sage: from sage_lattice import StepSet
        sage: StepSet([-1, 1]).excursions().mean("height", 4)  # indirect doctest
        3/2
    """
    ring = walks.base_ring()
    total = sum((number(k) ** power * weight for k, weight in weights.items()), ring.zero())
    return per_walk(ring, total, ring.sum(weights.values()), n)


def per_walk(ring: Ring, total: Weight, mass: Weight, n: int) -> Weight:
    r"""
    Return ``total/mass``, where ``mass`` is the weight in ``ring`` of the walks of length ``n``.

    EXAMPLES::

        sage: from sage_lattice.walks.families.listed import per_walk
        sage: per_walk(ZZ, 3, 2, 4)
        3/2
    """
    if not ring.is_commutative():
        raise ValueError("a mean needs weights that commute; call total(), or use entry(i, j)")
    if is_exactly_zero(mass):
        raise ValueError(
            f"the walks of length {n} have the total weight 0, so they have no mean; "
            "see period() and counts(N) for the lengths that occur"
        )
    return total / mass


class SumOverValues(DerivedSeries):
    r"""
    The sums of weight times ``factor(value)``, from the distributions of a statistic on a family.

    EXAMPLES::

        sage: from sage_lattice import StepSet
        sage: StepSet([-1, 1]).walks().total("range").counts(5)
        [0, 2, 6, 16, 38]
    """

    _argument = "Each term is a sum over the exact distribution of the statistic."

    def __init__(
        self, ring: Ring, statistic: Any, factor: Callable[[Any], Weight], recipe: Recipe
    ) -> None:
        family = recipe[0]

        def term(n: int) -> Weight:
            weights = family.distribution(statistic, n).items()
            return ring.sum(ring(factor(k)) * ring(weight) for k, weight in weights)

        def terms(size: int) -> list[Weight]:
            lengths = progress(range(len(self._known), size), "summing distributions")
            return [*self._known, *map(term, lengths)]

        super().__init__(ring, terms, recipe, title_of(recipe), _BY_VALUES, family.period())
        self._term, self._weights = term, [*family._model.weights(), factor(ZZ.one())]

    def _count(self, index: int) -> Weight:
        return self._term(index)

    def _find_domain(self) -> Domain:
        return joint_domain(self.base_ring(), list(map(self.base_ring(), self._weights)))


def total_recipe(owner: Any, statistic: Any, power: int) -> Recipe:
    r"""
    Return the call that gives a total, which leaves out the power 1.

    EXAMPLES::

        sage: from sage_lattice.walks.families.listed import total_recipe
        sage: total_recipe(None, "area", 1)
        (None, 'total', ('area',))
    """
    return owner, "total", (statistic,) if power == 1 else (statistic, power)


def title_of(recipe: Recipe) -> str:
    r"""
    Return in words the series that a method makes of some walks.

    EXAMPLES::

        sage: from sage_lattice.walks.families.listed import title_of
        sage: title_of(("Bridges", "total", ("area", 2)))
        "Total of 'area' to the power 2 over the bridges"
    """
    owner, method, (statistic, *rest) = recipe
    name, whole = argument_code(statistic), str(owner)
    if method == "total":
        raised = "".join(f" to the power {power}" for power in rest)
        return f"Total of {name}{raised} over the {whole[0].lower()}{whole[1:]}"
    if method == "filter":
        return f"{whole}, filtered by {name}"
    if method == "marking":
        return f"{whole}, marking {name} by {rest[0]}"
    return f"{whole}, with {name} in the set {argument_code(rest[0])}"


class ListedSum(DerivedSeries):
    r"""
    The sums of weight times ``factor(walk)`` over the walks of a ``family``, of at most ``limit`` a call.

    EXAMPLES::

        sage: from sage_lattice import StepSet
        sage: StepSet([-1, 1]).excursions().total(lambda w: w.area()/2).counts(5)
        [0, 0, 1/2, 0, 3]
    """

    _argument = "The walks are listed one by one, and their weights are added."

    def __init__(
        self,
        family: Any,
        factor: Callable[[Any], Any],
        recipe: Recipe,
        limit: int = MAX_LISTED_WALKS,
        ring: Ring = None,
    ) -> None:
        check_finite_components(family._model, "listing the walks")
        self._family, self._factor, self._limit = family, factor, limit
        ring = family.base_ring() if ring is None else ring
        super().__init__(
            ring, self._listed_terms, recipe, title_of(recipe), _LISTED, family.period()
        )

    def _check_work(self, lengths: Iterable[int]) -> None:
        number = 0
        for n in lengths:
            if (number := number + self._family.cardinality(n)) > self._limit:
                raise ValueError(
                    f"at the length {n}, the walks to list pass the limit of {self._limit}; ask for "
                    "shorter walks, or begin with filter(predicate, max_walks=...), where the "
                    "predicate may be lambda walk: True"
                )

    def _weighted(self, n: int) -> Iterator[tuple[Any, Weight]]:
        """The walks of one length whose factor is not 0, with their weights."""
        self._check_work([n])
        component, model = self._family.graded_component(n), self._family._model
        one = model.ring.one()
        is_bare = model.ring is ZZ and set(model.weights()) == {1} and model.automaton is None
        is_bare = is_bare and model.steps.is_finite and not model.has_point_weights
        for walk in progress(component, "listing walks", int(component.cardinality())):
            if not is_exactly_zero(factor := py_scalar_to_element(self._factor(walk))):
                yield walk, self._in_ring(one if is_bare else walk.weight()) * self._in_ring(factor)

    def _in_ring(self, value: Weight) -> Weight:
        ring = self.base_ring()
        with suppress(TypeError, ValueError, ArithmeticError):
            if value.parent().is_exact() or ring.has_coerce_map_from(value.parent()):
                return ring(value)
        raise ValueError(
            f"the factor {value!s:.60} is not in {ring}, which the short walks gave; give the step "
            "set a base_ring that holds it, or call distribution"
        )

    def _count(self, index: int) -> Weight:
        return self.base_ring().sum(weight for _, weight in self._weighted(index))

    def _listed_terms(self, size: int) -> list[Weight]:
        lengths = range(len(self._known), size)
        self._check_work(lengths)
        return [*self._known, *map(self._count, progress(lengths, "listing by length"))]


@public
class FilteredWalks(ListedSum):
    r"""
    The walks of a family that pass a test, as a series of terms with lists and statistics.

    It comes from ``filter``, or from ``having`` or ``marking`` with a function of the walk.

    EXAMPLES::

        sage: from sage_lattice import StepSet
        sage: StepSet([-1, 1]).excursions().filter(lambda w: is_square(w.area())).counts(9)[::2]
        [1, 1, 1, 1, 2]
    """

    def __getattr__(self, name: str) -> Any:
        if not name.startswith("_") and hasattr(type(self._family), name):
            raise AttributeError(
                f"these walks are found by listing, and have no {name}; call {name}(...) on the "
                "family first, and turn to functions of the walk last"
            )
        raise AttributeError(f"a series has no attribute {name!r}")

    def _ring_with(self, factor: Callable[[Any], Weight]) -> Ring:
        """The ring that also holds the factors of some short walks."""
        rings = [self.base_ring()]
        for n in range(_PROBED_LENGTHS):
            walks = islice(self._family.graded_component(n), _PROBED_WALKS)
            rings += [factor(walk).parent() for walk in walks if self._factor(walk)]
        return common_ring(rings)

    def _times(self, kind: Any, factor: Callable[[Any], Any], recipe: Recipe, ring: Ring) -> Any:
        def product(walk: Any) -> Any:
            return (first := self._factor(walk)) and first * factor(walk)

        return kind(self._family, product, recipe, self._limit, ring)

    def _reader(self, statistic: Any) -> Callable[[Any], Any]:
        return self._family._read_statistic(statistic)._of

    def filter(self, predicate: Callable[[Any], Any]) -> FilteredWalks:
        r"""
        Return those of the walks for which ``predicate(walk)`` is true.

        EXAMPLES::

            sage: from sage_lattice import StepSet
            sage: W = StepSet([-1, 1]).walks().filter(lambda w: w.area() > 0)
            sage: W.filter(lambda w: w.final_altitude() == 0).list(2)
            [[1, -1]]
        """
        recipe = self, "filter", (predicate,)
        return self._times(FilteredWalks, indicator(predicate), recipe, self.base_ring())

    def list(self, length: int) -> builtins.list[Any]:
        r"""
        Return the walks of the given ``length``.

        EXAMPLES::

            sage: from sage_lattice import StepSet
            sage: StepSet([-1, 1]).excursions().filter(lambda w: w.area() == 4).list(4)
            [[1, 1, -1, -1]]
        """
        return [walk for walk, _ in self._weighted(as_natural(length, "the length"))]

    def distribution(self, statistic: Any, n: int) -> dict[Any, Any]:
        r"""
        Return the nonzero total weights of the walks of length ``n``, by the statistic's value.

        EXAMPLES::

            sage: from sage_lattice import StepSet
            sage: StepSet([-1, 1]).excursions().filter(lambda w: w.area() > 3).distribution("UD", 6)
            {1: 1, 2: 3}
        """
        value, weights = self._reader(statistic), dict[Any, Weight]()
        for walk, weight in self._weighted(as_natural(n, "the length")):
            key = value(walk)
            key = tuple(key) if isinstance(key, builtins.list) else key
            weights[key] = weights[key] + weight if key in weights else weight
        keys = builtins.list(weights)
        with suppress(TypeError):  # the values of a function need have no order
            keys = sorted(keys)
        if self.base_ring() is SR:
            weights = {key: weight.expand() for key, weight in weights.items()}
        return {key: weights[key] for key in keys if not is_exactly_zero(weights[key])}

    def total(self, statistic: Any, power: int = 1) -> ListedSum:
        r"""
        Return the series of the sums of weight times ``statistic^power``.

        EXAMPLES::

            sage: from sage_lattice import StepSet
            sage: StepSet([-1, 1]).excursions().filter(lambda w: w.area() > 3).total("UD").count(6)
            7
        """
        return self._total(self, statistic, as_natural(power, "the power"))

    def _total(self, owner: Any, statistic: Any, power: int) -> ListedSum:
        value = self._reader(statistic)

        def factor(walk: Any) -> Weight:
            return number(value(walk)) ** power

        recipe = total_recipe(owner, self._family._spelled(statistic), power)
        return self._times(ListedSum, factor, recipe, self._ring_with(factor))

    def mean(self, statistic: Any, n: int) -> Any:
        r"""
        Return the exact mean of a statistic, over the walks of length ``n`` by their weights.

        EXAMPLES::

            sage: from sage_lattice import StepSet
            sage: StepSet([-1, 1]).excursions().filter(lambda w: w.area() > 3).mean("UD", 6)
            7/4
        """
        return moment(self, self.distribution(statistic, n), n, 1)

    def variance(self, statistic: Any, n: int) -> Any:
        r"""
        Return the exact variance of a statistic, over the walks of length ``n`` by their weights.

        EXAMPLES::

            sage: from sage_lattice import StepSet
            sage: StepSet([-1, 1]).excursions().filter(lambda w: w.area() > 3).variance("UD", 6)
            3/16
        """
        weights = self.distribution(statistic, n)
        return moment(self, weights, n, 2) - moment(self, weights, n, 1) ** 2


def number(value: Any) -> Weight:
    r"""
    Return a value of a statistic as an element of a ring. Text is no number.

    EXAMPLES::

        sage: from sage_lattice.walks.families.listed import number
        sage: number(2r).parent()
        Integer Ring
    """
    with suppress(TypeError):
        if not isinstance(value, str):
            return read_weight(value)
    raise TypeError(
        f"the statistic has the value {value!r:.60}, which is no number; distribution takes any values"
    )


def indicator(predicate: Any) -> Callable[[Any], Weight]:
    r"""
    Return the function that is 1 where ``predicate`` is true, and 0 elsewhere.

    EXAMPLES::

        sage: from sage_lattice.walks.families.listed import indicator
        sage: indicator(is_prime)(5)
        1
    """
    if not callable(predicate):
        raise TypeError(
            f"the test must be a function of a walk, not {predicate!r:.60}; for a pattern, call "
            "matching or avoiding"
        )
    return lambda walk: ZZ(bool(predicate(walk)))


def all_walks(family: Any) -> FilteredWalks:
    r"""
    Return all the walks of a family, to be listed.

    EXAMPLES::

        sage: from sage_lattice import StepSet
        sage: from sage_lattice.walks.families.listed import all_walks
        sage: all_walks(StepSet([-1, 1]).excursions()).count(6)
        5
    """
    return family.filter(lambda _: True)
