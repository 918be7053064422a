r"""
The series of the totals of a statistic

The sum over the walks of weight times a power of the statistic is the count of another model, whose
automaton carries the lower powers; see :mod:`~sage_lattice.kernel.models.gains`. So it has an
equation wherever the family has one, in the same field. The height is not of this kind.
"""

from __future__ import annotations

from collections.abc import Callable
from functools import cache, cached_property, partial, reduce
from math import inf
from operator import add
from typing import Any

from sage.rings.integer_ring import ZZ
from sage.rings.rational_field import QQ

from sage_lattice.algebraic.equations.weight_fields import Domain
from sage_lattice.algebraic.numbers.constant import Constant
from sage_lattice.algebraic.pretty import pretty
from sage_lattice.formulas.closed_forms import ClosedForm
from sage_lattice.formulas.derivations.shortest import total_closed_form
from sage_lattice.kernel.elimination.minimal_polynomial import exact_model
from sage_lattice.kernel.first_returns.decomposition import Cutting
from sage_lattice.kernel.models.model import Model
from sage_lattice.kernel.models.summability import check_algebraic, check_finite_components
from sage_lattice.kernel.perron.bulk import bulk_components
from sage_lattice.kernel.random_walks.distributions import sums_over_heights
from sage_lattice.output.descriptions import WalkSum
from sage_lattice.series.derived import DerivedSeries, Recipe
from sage_lattice.series.input.scalars import joint_domain
from sage_lattice.series.interface import Series
from sage_lattice.series.methods.levels import HEIGHT
from sage_lattice.support.source_code import weight_code
from sage_lattice.support.types import Weight
from sage_lattice.walks.families.description import walk_sum
from sage_lattice.walks.families.listed import SumOverValues, title_of, total_recipe
from sage_lattice.walks.families.model_series import ModelSeries
from sage_lattice.walks.patterns.statistics import Occurrences

#: Past this degree, a total that has a formula in free walks is not searched for a shorter one.
_QUICK_DEGREE = 6


def total_series(family: Any, statistic: Any, power: int) -> Series:
    r"""
    Return the series of the totals of a power of a statistic, which is no function.

    EXAMPLES::

        sage: from sage_lattice import StepSet
        sage: from sage_lattice.walks.families.totals import total_series
        sage: total_series(StepSet([-1, 1]).walks(), "final_altitude", 2).counts(5)
        [0, 2, 8, 24, 64]
    """
    read, model = family._read_statistic(statistic), family._model
    recipe = total_recipe(family, statistic, power)
    if (automaton := read._power(model, power)) is not None:
        return Total(read._holding(model).weighted_by(automaton), recipe, title_of(recipe))
    if read.key == "height":
        return _HeightSeries(family, lambda h: ZZ(h) ** power, recipe, title_of(recipe), power)
    if isinstance(statistic, dict) and len(statistic) > 1 and power == 1:
        # Each part may have an equation.
        return reduce(add, (family.total({a: c}) for a, c in statistic.items()))
    return SumOverValues(read._holding(model).ring, statistic, lambda k: k**power, recipe)


def marked_heights(family: Any, extended: Any, weight: Weight) -> Series:
    r"""
    Return the series of ``weight^height``; ``extended`` is the family over a ring with these powers.

    EXAMPLES::

        sage: from sage_lattice import StepSet
        sage: StepSet([-1, 1]).excursions().marking("height", "t").count(8)  # indirect doctest
        t^4 + 5*t^3 + 7*t^2 + t
    """
    base, title = extended.base_ring()(weight), f"{family}, marking the height by {pretty(weight)}"
    recipe = family, "marking", ("height", weight)
    return _HeightSeries(extended, lambda height: base**height, recipe, title, weight_code(weight))


class _HeightSeries(DerivedSeries):
    """The sums of weight times a function of the height, which give terms alone."""

    _argument = "The walks above each height are all the walks less those below that ceiling."

    def __init__(
        self, family: Any, value: Callable[[int], Weight], recipe: Recipe, title: str, last: object
    ) -> None:
        check_finite_components(family._model, "a sum over the heights")

        @cache
        def advice() -> str:
            terms = f"{recipe[1]}('height', {last}).counts(N) gives the terms, and "
            try:
                family.limit_law("height")
            except (ValueError, TypeError, NotImplementedError):
                return terms + "distribution('height', n) the weights by height"
            return terms + "limit_law('height') the growth of the height"

        def reference(n: int) -> Weight:
            return sum(value(h) * w for h, w in family.distribution("height", n).items())

        terms, lack = (
            partial(sums_over_heights, family._model, value),
            HEIGHT._replace(advice=advice),
        )
        super().__init__(family.base_ring(), terms, recipe, title, lack, family.period(), reference)
        self._weights = [*family._model.weights(), value(1)]

    def _find_domain(self) -> Domain:
        return joint_domain(self.base_ring(), self._weights)

    def _meaning(self) -> WalkSum | None:
        family, method, arguments = self._recipe
        return walk_sum(family, *arguments) if method == "total" else None

    def __getattr__(self, name: str) -> Any:
        if not name.startswith("_") and hasattr(type(self._recipe[0]), name):
            raise AttributeError(
                f"a sum over unbounded heights is a series, and no family; call {name}(...) on the "
                "family first, and turn to the height last"
            )
        raise AttributeError(f"a series has no attribute {name!r}")


class Total(ModelSeries, DerivedSeries):
    r"""
    The series of the sums, over the walks of each length, of weight times a power of a statistic.

    EXAMPLES::

        sage: from sage_lattice import StepSet
        sage: StepSet([-1, 1]).excursions().total("area", 2)
        Total of 'area' to the power 2 over the excursions with steps {-1, 1}
    """

    def __init__(self, model: Model, recipe: Recipe, title: str) -> None:
        super().__init__(model.ring, self._counts, recipe, title, None, recipe[0].period())
        self._model = model

    def _meaning(self) -> WalkSum:
        family, _, arguments = self._recipe
        meaning = walk_sum(family, *arguments)
        return meaning._replace(model=self._model, matrix_expansions=self._matrix_expansions)

    @cached_property
    def _free_form(self) -> ClosedForm | None:
        return total_closed_form(self._model, self)

    def _closed_form(self) -> ClosedForm:
        return self._free_form or super()._closed_form()

    def _is_searched(self) -> bool:
        is_slow = self._free_form and self._predicted_degree() > _QUICK_DEGREE
        return not is_slow and super()._is_searched()

    @cached_property
    def _smooth_model(self) -> tuple[Model, Any, int] | None:
        """The model with the marks of a pattern, the statistic and its power; if one component governs."""
        from sage_lattice.kernel.perron.expansions import has_one_component

        family, _, (given, *power) = self._recipe
        marked = model = family._model
        if not (model.is_algebraic and self._model.is_algebraic):  # a counter may be a memory
            return None
        if isinstance(statistic := family._read_statistic(given), Occurrences):
            counter = statistic._counter(model)
            marked = model.weighted_by(counter)
            model = model.weighted_by(counter.mapped(lambda _, f: f._replace(marks=())))
        elif statistic.key not in ("area", "final_altitude") or model.bounds == (-inf, inf):
            return None
        if (key := (has_one_component, statistic.key)) not in family._model.cache:
            family._model.cache[key] = has_one_component(exact_model(model)[0])
        return (marked, statistic, power[0] if power else 1) if family._model.cache[key] else None

    def _lacks_exponent(self, k: int) -> bool:
        if k >= 0 or self._smooth_model is None:
            return False
        marked, statistic, power = self._smooth_model
        source = self._matrix_expansions()
        sign, is_driftless = source.found.sign, source.found.is_driftless
        own = -1 if is_driftless else 1  # the first singular exponent of the family
        if not isinstance(statistic, Occurrences):
            # Each factor of the area sums over altitudes up to 1/s, and over a time up to 1/s^2.
            return k < own - (3 if statistic.key == "area" else is_driftless) * power
        arcs = (arc for part in bulk_components(marked, sign or 1) for arc in part.arcs)
        if sign and k < own - 2 * power * any(arc.move.marks for arc in arcs):
            return True
        # A mark that brings a drift parts the pole from the branch point.
        return k % 2 == 0 and (not is_driftless or source.stays_driftless(marked))

    def _known_moment(self, max_degree: int | None) -> dict[Any, Any] | None:
        """What the Perron root says of the mean or the variance, or ``None`` if the equation is needed."""
        if self._best_analysis(max_degree).is_by_equation():
            return None
        try:
            self._recipe[0]._best_analysis(max_degree).asymptotics(1, None, None)
        except ValueError:
            # The family's own constants are refused, with advice that a mean cannot take.
            return None
        if self._smooth_model is None:
            return {}
        marked, statistic, power = self._smooth_model
        is_count = isinstance(statistic, Occurrences)
        is_area = not is_count and statistic.key == "area"
        # By the law of large numbers, the square of the leading term leaves the variance.
        known = dict.fromkeys([4] if is_area else [2, QQ((3, 2))], Constant()) if power == 2 else {}
        source = self._matrix_expansions()
        first = source.leading_moments(marked, is_count)[power - 1]
        if is_area and first and not source.found.is_driftless:
            # This is the integral of a Brownian motion with a drift.
            return known | {power + 1: first[1] / (power + 1)}
        return known if is_area else known | first

    def _cutting(self) -> Cutting:
        check_algebraic(self._model)
        family, _, (given, *power) = self._recipe
        cutting, statistic = family._cutting(), family._read_statistic(given)
        if power == [0]:
            return cutting
        cutting = cutting._replace(power=power[0] if power else 1)
        if isinstance(statistic, Occurrences):
            return cutting._replace(
                model=cutting.model.weighted_by(statistic._counter(cutting.model))
            )
        if isinstance(given, dict):
            raise NotImplementedError(
                "the total of a dict is not cut at its returns; call minimal_polynomial(), or "
                "decomposition() on the total of one pattern or of the area"
            )
        return cutting._replace(summed=statistic.key)

    def _proof_minimal_polynomial(self) -> str:
        return (
            "A step changes the powers of the statistic by a linear map, so the totals count the "
            f"walks of an automaton that has these powers as states. {super()._proof_minimal_polynomial()}"
        )
