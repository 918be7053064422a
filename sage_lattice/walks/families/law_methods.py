r"""
The limit laws of the statistics of a family
"""

from __future__ import annotations

from collections.abc import Iterator, Sequence
from contextlib import contextmanager, suppress
from functools import partial
from typing import Any

from sage.rings.integer_ring import ZZ

from sage_lattice.algebraic.asymptotics.transfer import check_period, check_request
from sage_lattice.kernel.limit_theorems.any_model import NetworkTheorems, joint_law
from sage_lattice.kernel.limit_theorems.counters import NoPlainTheorem
from sage_lattice.kernel.limit_theorems.discrete import DiscreteLaw
from sage_lattice.kernel.limit_theorems.law import STATISTICS, LawContext
from sage_lattice.kernel.limit_theorems.moving_pole import pole_premises
from sage_lattice.kernel.limit_theorems.proofs import IDENTITY, Premises
from sage_lattice.kernel.limit_theorems.theorems import NeedsResidue, Observable, Request
from sage_lattice.kernel.long_walks.growth import quietly
from sage_lattice.kernel.long_walks.positive_network import NoLimitLaw, NotPositive
from sage_lattice.kernel.long_walks.regime import Regime
from sage_lattice.kernel.memories.folding import can_fold
from sage_lattice.kernel.models.letters import CATASTROPHE, covering
from sage_lattice.kernel.models.model import Model
from sage_lattice.kernel.models.pattern_trees import spelled_out
from sage_lattice.kernel.models.steps import StepLaw
from sage_lattice.kernel.models.summability import check_summable
from sage_lattice.kernel.models.weighted_automaton import Memory
from sage_lattice.support.arguments import as_natural
from sage_lattice.walks.families.description import law_context
from sage_lattice.walks.families.statistic_methods import StatisticMethods
from sage_lattice.walks.families.totals import Total
from sage_lattice.walks.patterns.stand_ins import (
    PREMISE,
    StandInAutomaton,
    by_pole,
    check_positive,
    stand_in,
)
from sage_lattice.walks.patterns.statements import pattern_tree
from sage_lattice.walks.patterns.statistics import LinearCombination, Occurrences


class _WeightedSum(Total):
    """A sum that is no power of one statistic, so that nothing is known of it in advance."""

    _smooth_model = None


class LawMethods(StatisticMethods):
    r"""
    The limits in distribution of statistics on long walks.

    EXAMPLES::

        sage: from sage_lattice import StepSet
        sage: StepSet([-1, 1]).excursions().limit_law("height").name()
        'theta'
    """

    def limit_law(
        self,
        statistic: Any,
        residue: int | None = None,
        prec: int | None = None,
        max_degree: int | None = None,
        period: int | None = None,
    ) -> Any:
        r"""
        Return the limit law of a statistic on long walks, drawn in proportion to their weight.

        The family needs an equation and positive weights. These must be numbers, unless it has
        nothing but finitely many steps of length 1 and at most one bound. The hypotheses of each
        theorem are checked; outside them, the error names the cause.

        INPUT:

        - ``statistic`` -- ``"final_altitude"``, ``"height"``, ``"area"``, or a pattern, such as
          ``"returns"``, ``[1]``, ``"UH*D"`` or ``"^U+"``; or a dict of patterns with rational
          coefficients
        - ``residue`` -- (optional) the class of the lengths modulo ``period``; a discrete law may
          need it, and the error then says so
        - ``prec``, ``max_degree``, ``period`` -- (optional) as for :meth:`asymptotics`

        OUTPUT: a :class:`LimitLaw`, whose :meth:`~LimitLaw.proof` names the theorem and what was
        checked; the manual's page on limit laws has a table of the regimes

        EXAMPLES:

        The final altitude of meanders, for the three signs of the drift::

            sage: from sage_lattice import StepSet
            sage: for up in (1, 4, 9):
            ....:     print(StepSet({-1: 4, 0: 1, 1: up}).meanders().limit_law("final_altitude"))
            X_n tends in law to X with Pr(X = 0) = 1/4, Pr(X = 1) = 1/4, Pr(X = 2) = 3/16, ...
            X_n/sqrt(n) tends to the Rayleigh law with scale = 2*sqrt(2)/3
            (X_n - 5*n/14)/sqrt(n) tends to the Gaussian law with variance = 157/196

        The peaks of Dyck paths::

            sage: StepSet([-1, 1]).excursions().limit_law("peaks")
            (X_n - n/4)/sqrt(n) tends to the Gaussian law with variance = 1/16

        The height and the area of basketball excursions::

            sage: E = StepSet([-2, -1, 1, 2]).excursions()
            sage: E.limit_law("height")
            X_n/sqrt(n) tends to the theta law with scale = sqrt(10)/2
            sage: E.limit_law("area")
            X_n/n^(3/2) tends to the Airy area law with scale = sqrt(10)/2

        The first ascent of Dyck paths, and their catastrophes::

            sage: D = StepSet([-1, 1]).excursions()
            sage: D.limit_law("^U+")
            X_n tends in law to X with Pr(X = 1) = 1/4, Pr(X = 2) = 1/4, Pr(X = 3) = 3/16, ...
            sage: law = D.with_catastrophes().limit_law("C")
            sage: law.name(), law.centre().n(digits=12), law.variance().n(digits=12)
            ('Gaussian', 0.0708358118772, 0.0507897911304)

        TESTS::

            sage: StepSet({-1: 2, 1: 1}).meanders().limit_law("final_altitude")
            Traceback (most recent call last):
            ...
            NeedsResidue: with a drift towards the bound this law depends on the length modulo 2;
            pass residue=r for some r from 0 to 1
        """
        request = self._law_request(residue, period, prec, max_degree)
        with self._refusing([statistic]):
            observable, model = self._observable(statistic), self._model
            if (
                _is_plain(model)
                and request.modulus == self.period()
                and self._has_automata(observable)
            ):
                with suppress(NoPlainTheorem):
                    return self._theorems(observable, request, is_plain=True).law()
            if observable.key == "final_altitude" and model.end is not None:
                source = self, observable.key, self._class_with_walks(request), request.modulus
                return DiscreteLaw([1], [1], model.end, 1, 0, (*source, IDENTITY))
            try:
                family, [finite] = self._finite_form([observable])
                return family._theorems(finite, request).law()
            except NoLimitLaw:
                if not self._has_automata(observable) and (
                    law := by_pole(self, observable, request)
                ):
                    return law
                raise

    def joint_limit_law(
        self,
        *statistics: Any,
        residue: int | None = None,
        prec: int | None = None,
        max_degree: int | None = None,
        period: int | None = None,
    ) -> Any:
        r"""
        Return the joint limit law of several statistics, each of which has a Gaussian one.

        The weights must be positive numbers. The options are those of :meth:`limit_law`.

        OUTPUT: a :class:`JointGaussianLaw`

        EXAMPLES::

            sage: from sage_lattice import StepSet
            sage: law = StepSet([-1, 0, 1]).excursions().joint_limit_law("UD", "H")
            sage: law.centres()
            (1/9, 1/3)
            sage: law.covariance_matrix()
            [ 2/27 -2/27]
            [-2/27   2/9]
        """
        request = self._law_request(residue, period, prec, max_degree)
        if len(statistics) < 2:
            raise ValueError("a joint law needs two statistics or more; for one, call limit_law")

        with self._refusing(statistics):
            family, observables = self._finite_form(list(map(self._observable, statistics)))
            theorems = [family._theorems(each, request) for each in observables]
            names = list(map(self._spelled, statistics))
            return joint_law(theorems, names, family._total_of_product)

    def _total_of_product(self, *pair: Any) -> Total:
        first, second = map(self._read_statistic, pair)
        model = first._holding(second._holding(self._model))
        return self._weighted_sum(first._power(model, 1), second._power(model, 1), model=model)

    def _has_automata(self, *statistics: Observable) -> bool:
        """Whether finite automata read the walks and these statistics."""
        counters = (counter for each in statistics for _, counter in each.counts)
        return not (self._model.memories or any(isinstance(c, Memory) for c in counters))

    def _finite_form(self, observables: list[Observable]) -> tuple[Any, list[Observable]]:
        """The family and the statistics, or their stand-ins if distant altitudes are compared."""
        if self._has_automata(*observables):
            return self, observables
        family, sums = stand_in(self, [each.key for each in observables])
        return family, list(map(family._observable, sums))

    def _weighted_sum(self, *automata: Any, model: Model | None = None) -> Total:
        model = model or self._model
        for automaton in automata:
            model = model.weighted_by(automaton, limited=True)
        return _WeightedSum(model, (self, "_weighted_sum", automata), "A weighted sum of walks")

    def _law_request(self, residue: Any, period: Any, prec: Any, max_degree: Any) -> Request:
        _, residue, prec = check_request(1, residue, prec)
        limit = None if max_degree is None else as_natural(max_degree, "max_degree")
        _check_model(self._model)
        return Request(
            residue, check_period(self.period() if period is None else period), prec, limit
        )

    @contextmanager
    def _refusing(self, statistics: Sequence[Any]) -> Iterator[None]:
        """Add the statistics, and a call that works, to the cause for which there is no law."""
        try:
            yield
        except NoLimitLaw as error:
            names, advice = list(map(self._spelled, statistics)), _ADVICE
            if not self._model.has_finite_components:
                advice = "asymptotics() describes the counts"
            elif not isinstance(error, NotPositive) and all(map(self._has_equations, statistics)):
                advice = f"mean_asymptotics gives the growth of the mean, or {advice}"
            raise NotImplementedError(
                f"no limit law is available for {' and '.join(map(repr, names))}: {error}; {advice}"
            ) from None

    def _has_equations(self, statistic: Any) -> bool:
        """Whether the family and the total of a statistic have them, as ``mean_asymptotics`` asks."""
        if not (_folds(self._model) and self._read_statistic(statistic)._power(self._model, 1)):
            return False
        total = self.total(statistic)
        return isinstance(total, Total) and _folds(total._model)

    def _observable(self, given: Any) -> Observable:
        statistic = self._read_statistic(given)
        if not isinstance(statistic, Occurrences) and statistic.key in STATISTICS:
            return Observable(statistic.key)
        key, terms, counts = self._spelled(given), [(statistic, ZZ["h"].one())], []
        if isinstance(statistic, LinearCombination):
            terms = statistic.terms()
        for part, factor in terms:
            if not (isinstance(part, Occurrences) and factor.is_constant()):
                raise NoLimitLaw(
                    "it is not a sum of patterns with constant coefficients, nor the final "
                    "altitude, the height or the area"
                )
            counts.append((factor[0], part._counter(self._model)))
        if not counts:
            raise NoLimitLaw("it is always 0")
        return Observable(key, counts)

    def _class_with_walks(self, request: Request) -> int:
        """A residue that has long walks, whose weights are checked to be positive."""
        check_positive(self._model)
        if not _folds(self._model):
            raise NoLimitLaw(f"{self._model.why_memories}, and the family has no equation")
        residue, modulus, _, max_degree = request
        for r in range(modulus) if residue is None else [residue]:
            if any(quietly(self.asymptotics, 1, r, None, max_degree, modulus)[:2]):
                return r
        raise ValueError("the family has no long walks of these lengths, so it has no limit law")

    def _theorems(self, statistic: Observable, request: Request, is_plain: bool = False) -> Any:
        from sage_lattice.kernel.limit_theorems.plain_steps import PlainTheorems

        if is_plain:
            if isinstance(key := statistic.key, dict):
                raise NoPlainTheorem("it adds up several patterns")
            if key not in STATISTICS:
                key = _simplest(self._read_statistic(key).key, self._model.steps)
            return PlainTheorems(self, statistic._replace(key=key), request)
        cache, entry = self._model.cache, (Regime, request.max_degree)
        if entry not in cache:
            total = partial(self.total, "final_altitude")
            cache[entry] = Regime(self._model, self, total, request.max_degree)
        return NetworkTheorems(self, statistic, request, cache[entry])

    def _premises(self, statistic: Any, is_plain: bool, max_degree: int | None) -> Premises:
        if not self._has_automata(observable := self._observable(statistic)):
            return pole_premises(self, max_degree)
        request = self._law_request(None, None, None, max_degree)
        found = self._theorems(observable, request, is_plain)._premises()
        is_stand_in = isinstance(self._constraints.automaton, StandInAutomaton)
        return found._replace(checked=[PREMISE] * is_stand_in + found.checked)

    def _law_context_(self, statistic: Any) -> LawContext:
        context = law_context(self, statistic)
        for own, family, given in getattr(self._constraints.automaton, "origin", ()):
            if self._spelled(own) == statistic:  # a stand-in answers to the walks that it replaces
                true = law_context(family, given)
                return context._replace(
                    distribution=true.distribution, draw=true.draw, sums=true.sums
                )
        return context

    def _limit_laws(self) -> dict[str, Any]:
        """The laws of the named statistics that have one, and of the number of a plain first step."""
        model, laws = self._model, {}
        _check_model(model)
        statistics: dict[str, Any] = {name.replace("_", " "): name for name in STATISTICS}
        if _is_plain(model):
            rise = min(model.steps.rises())
            statistics[f"number of the steps {rise}"] = [rise]
        for title, statistic in statistics.items():
            try:
                laws[title] = self._some_law(statistic)
            except NotImplementedError as error:
                refusal = error
        if not laws:
            raise refusal
        return laws

    def _some_law(self, statistic: Any) -> Any:
        """The law, on the first class of lengths if it depends on that."""
        try:
            return self.limit_law(statistic)
        except NeedsResidue as error:
            return self.limit_law(statistic, error.residue, period=error.modulus)

    def _proof_limit_law(self) -> str:
        return "\n\n".join(f"The {name}. {law.proof()}" for name, law in self._limit_laws().items())

    def _verify_limit_law(self) -> bool:
        return all(law.verify() for law in self._limit_laws().values())


_ADVICE = "use distribution, mean or variance at a given length"


def _simplest(pattern: Any, steps: StepLaw) -> Any:
    """``"returns"`` or a list of vectors, if one of these says the same as the pattern."""
    tree = pattern_tree(pattern, steps)
    if tree == pattern_tree("returns", steps):
        return "returns"
    symbols = spelled_out(tree) or []
    if CATASTROPHE in symbols:
        raise ValueError("the pattern has a catastrophe, but the family has none")
    word = []
    for symbol in symbols:
        letters = [letter for letter in steps.letters if symbol in covering(letter)]
        if not letters or letters != [a for a in steps.letters if a[:2] == letters[0][:2]]:
            return pattern
        word.append(letters[0][:2])
    return word or pattern


def _folds(model: Model) -> bool:
    return not model.memories or can_fold(model)


def _is_plain(model: Model) -> bool:
    from sage_lattice.kernel.asymptotics.analysis import has_kernel_route

    return (
        model.is_plain and model.steps.is_simple and not model.is_strip and has_kernel_route(model)
    )


def _check_model(model: Model) -> None:
    if model.is_empty or not model.steps.terms:
        raise ValueError("the family has no long walks, so it has no limit law")
    if not model.steps.is_commutative:
        raise NotImplementedError(
            "no limit law is available with weights that do not commute; for matrices, "
            "entry(i, j) is a family with all the methods"
        )
    if model.has_point_weights:
        raise NotImplementedError(
            f"no limit law is available with weights that depend on the point; {_ADVICE}"
        )
    check_summable(model)
