r"""
Statistics on the walks of a family: exact values and asymptotics
"""

from __future__ import annotations

from functools import partial
from typing import Any

from sage_lattice.series.interface import Series
from sage_lattice.support.arguments import as_natural
from sage_lattice.support.types import Weight
from sage_lattice.walks.families.extension_methods import ExtensionMethods
from sage_lattice.walks.families.kernel_methods import nonzero_weights
from sage_lattice.walks.families.listed import all_walks, moment, per_walk
from sage_lattice.walks.families.totals import Total, total_series


class StatisticMethods(ExtensionMethods):
    r"""
    Exact distributions, totals, means and variances.

    A statistic is ``"final_altitude"``, ``"height"`` (the largest altitude), ``"range"`` (that less the
    least), ``"area"`` (the sum of the altitudes of all points), or a pattern, whose occurrences are
    counted. These patterns have
    names: ``"returns"`` (the steps that end at 0, level ones too), ``"peaks"``, ``"valleys"``,
    ``"hills"``, ``"ascents"`` and ``"descents"``. The pattern ``[y]`` counts the step `y`. In a
    name, the case, the blanks and the plural do not matter.

    A dict is a linear combination of these, with rational coefficients. That of a pattern with one
    named altitude may be a polynomial in it, as in ``{"U<h>D": "h"}``. Any function of a walk is a
    statistic too: it gives terms alone, by listing the walks as :meth:`filter` does.

    EXAMPLES::

        sage: from sage_lattice import StepSet
        sage: StepSet([-1, 1]).excursions().distribution([1, -1], 8)
        {1: 1, 2: 6, 3: 6, 4: 1}
    """

    def distribution(self, statistic: Any, n: int) -> dict[Any, Any]:
        r"""
        Return the nonzero total weights of the walks of length ``n``, by the statistic's value.

        They are sums over the last step, with a variable that carries the statistic.

        EXAMPLES::

            sage: from sage_lattice import StepSet
            sage: D = StepSet([-1, 1]).excursions()
            sage: D.distribution("height", 8)
            {1: 1, 2: 7, 3: 5, 4: 1}
            sage: D.distribution("area", 6)
            {3: 1, 5: 2, 7: 1, 9: 1}
            sage: D.distribution("hills", 8)
            {0: 6, 1: 4, 2: 3, 4: 1}
        """
        length = as_natural(n, "the length")
        key = read, _ = self._read_statistic(statistic), length
        if read._is_listed():
            return all_walks(self).distribution(statistic, length)
        known = self._model.cache.get(StatisticMethods.distribution)
        if known is None or known[0] != key:
            weights = nonzero_weights(read._distribution(self._model, length))
            known = self._model.cache[StatisticMethods.distribution] = (key, weights)
        return dict(known[1])

    def total(self, statistic: Any, power: int = 1) -> Series:
        r"""
        Return the series of the sums of weight times ``statistic^power``, over the walks of each length.

        INPUT:

        - ``statistic`` -- a name, a pattern, a dict or a function
        - ``power`` -- (default: 1) a non-negative integer

        OUTPUT: a series with all the methods. The height, the range and a function give terms alone

        ALGORITHM:

        A step changes the statistic, and for the area also the altitude, by an affine map. So it
        changes their monomials of degree at most ``power`` by a linear map, and the total is the
        count of a weighted automaton on these monomials. The kernel method gives its equation, in
        the same field as that of the family. For the area, compare [BG2006]_.

        EXAMPLES::

            sage: from sage_lattice import StepSet
            sage: A = StepSet([-1, 1]).excursions().total("area").section(2)
            sage: A.counts(6)
            [0, 1, 6, 29, 130, 562]
            sage: StepSet([-2, -1, 1, 2]).excursions().total("area").counts(7)
            [0, 0, 3, 6, 53, 168, 883]
            sage: StepSet([-1, 0, 1]).excursions().total("UH*D").counts(8)
            [0, 0, 1, 3, 9, 25, 70, 196]
        """
        power = as_natural(power, "the power")
        if (read := self._read_statistic(statistic))._is_listed():
            return all_walks(self)._total(self, statistic, power)
        if (key := (total_series, read, power)) not in self._model.cache:
            self._model.cache[key] = total_series(self, self._spelled(statistic), power)
        return self._model.cache[key]

    def _moment(self, statistic: Any, n: int, power: int) -> Weight:
        if not self._read_statistic(statistic)._adds_up(self._model):
            return moment(self, self.distribution(statistic, n), n, power)
        return per_walk(self.base_ring(), self.total(statistic, power).count(n), self.count(n), n)

    def mean(self, statistic: Any, n: int) -> Any:
        r"""
        Return the exact mean of a statistic, over the walks of length ``n`` by their weights.

        EXAMPLES::

            sage: from sage_lattice import StepSet
            sage: StepSet([-1, 1]).excursions().mean("returns", 20)
            5/2
        """
        return self._moment(statistic, n, 1)

    def variance(self, statistic: Any, n: int) -> Any:
        r"""
        Return the exact variance of a statistic, over the walks of length ``n`` by their weights.

        EXAMPLES::

            sage: from sage_lattice import StepSet
            sage: StepSet([-1, 1]).walks().variance("final_altitude", 20)
            20
        """
        if self._read_statistic(statistic)._is_listed():
            return all_walks(self).variance(statistic, n)
        return self._moment(statistic, n, 2) - self._moment(statistic, n, 1) ** 2

    def _moment_asymptotics(
        self,
        statistic: Any,
        order: int,
        terms: int,
        residue: int | None,
        period: int | None,
        max_degree: int | None,
    ) -> Any:
        """The expansion of the mean for the order 1, and of the variance for the order 2."""
        from sage_lattice.algebraic.asymptotics.moments import moment_expansion
        from sage_lattice.algebraic.asymptotics.transfer import check_period, check_request

        terms, residue, _ = check_request(terms, residue, None)
        modulus = check_period(self.period() if period is None else period)
        totals = [self, *(self.total(statistic, power + 1) for power in range(order))]
        known = totals[-1]._known_moment(max_degree) if isinstance(totals[-1], Total) else None
        if known is None and not totals[-1]._known_branch():
            totals[-1].branch(max_degree)  # it is the first to be refused, and knows the remedy
        methods = [partial(each.asymptotics, max_degree=max_degree) for each in totals]
        return moment_expansion(methods, terms, residue, modulus, known)

    def mean_asymptotics(
        self,
        statistic: Any,
        terms: int = 3,
        residue: int | None = None,
        period: int | None = None,
        max_degree: int | None = None,
    ) -> Any:
        r"""
        Return the exact asymptotic expansion of :meth:`mean` in the length `n`.

        INPUT:

        - ``statistic`` -- a name, a pattern or a dict, but not the height or the range
        - ``terms`` -- (default: 3) the number of nonzero orders before the O-term
        - ``residue`` -- (optional) restrict `n` to this class modulo ``period``
        - ``period`` -- (default: ``self.period()``) the modulus for ``residue``
        - ``max_degree`` -- (optional) raise the limit on the degree of the equations of the totals

        It is the quotient of the proved expansions of :meth:`total` and of the counts. Terms that
        are exponentially smaller than the first join the error. The result holds at the lengths
        that have walks. Where it oscillates, it is written for each class of its own period.

        EXAMPLES::

            sage: from sage_lattice import StepSet
            sage: StepSet([-1, 1]).excursions().mean_asymptotics("area", 2)
            sqrt(2*pi*n^3)/4 - n + O(sqrt(n))
            sage: StepSet([-1, 0, 1]).excursions().mean_asymptotics("returns", 2)
            5*(1 - 9/(2*n) + O(1/n^2))
            sage: StepSet([-2, 1]).meanders().mean_asymptotics("final_altitude", 1, residue=0)
            15/2 + O(1/n)
            sage: StepSet([-1, 1]).meanders().mean_asymptotics("final_altitude", 3)
            sqrt(pi*n/2)*(1 + 1/(4*n)) - 1 + O(1/n^(3/2)) for n = 0 mod 2
            sqrt(pi*n/2)*(1 + 3/(4*n)) - 1 + O(1/n^(3/2)) for n = 1 mod 2
        """
        return self._moment_asymptotics(statistic, 1, terms, residue, period, max_degree)

    def variance_asymptotics(
        self,
        statistic: Any,
        terms: int = 3,
        residue: int | None = None,
        period: int | None = None,
        max_degree: int | None = None,
    ) -> Any:
        r"""
        Return the exact asymptotic expansion of :meth:`variance` in the length `n`.

        The arguments are those of :meth:`mean_asymptotics`.

        EXAMPLES::

            sage: from sage_lattice import StepSet
            sage: StepSet([-1, 1]).excursions().variance_asymptotics("peaks", 2)
            n/16*(1 + 1/n + O(1/n^2))
        """
        return self._moment_asymptotics(statistic, 2, terms, residue, period, max_degree)

    def plot_distribution(self, statistic: Any, n: int, **options: Any) -> Any:
        r"""
        Return a bar chart of :meth:`distribution`, with the weights divided by their sum.

        EXAMPLES::

            sage: from sage_lattice import StepSet
            sage: StepSet([-1, 1]).excursions().plot_distribution("UD", 40)
            Graphics object consisting of 1 graphics primitive
        """
        from sage_lattice.output.graphics.plots import plot_distribution

        weights = self.distribution(statistic, n)
        return plot_distribution(weights, self._spelled(statistic), **options)
