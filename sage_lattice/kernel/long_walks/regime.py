r"""
The regime of a model: what its long walks look like

Let `\rho` be the radius of convergence. A *region* is a connected part of the network in one half-line.
It is *cold* if for some `u` the Perron roots of all its components are below 1 at `(\rho, u)`; if walks
can end in it or jump from it, `u` must be at least 1. Walks are exponentially rare far out in a cold
region. Any other must have one *main* component with the Perron root 1 at `(\rho, \tau)`, where the
others are cold. The power of `n` in the counts then tells whether the special altitudes repel the walks,
hold them, or do neither.
"""

from __future__ import annotations

from collections.abc import Callable, Iterable, Sequence
from dataclasses import dataclass
from functools import cached_property, partial
from itertools import pairwise
from math import exp, gcd, inf, lcm, log
from typing import Any, NamedTuple

from sage.matrix.constructor import matrix
from sage.modules.free_module_element import vector
from sage.rings.rational_field import QQ
from sage.rings.real_arb import RealBallField

from sage_lattice.algebraic.numbers.constant import Constant
from sage_lattice.algebraic.numbers.embedded_fields import EmbeddedField
from sage_lattice.algebraic.power_series.analysis import real_field
from sage_lattice.kernel.asymptotics.tilt import MAX_FIELD_DEGREE, check_field_degree
from sage_lattice.kernel.counts.fast_rings import over_domain_field
from sage_lattice.kernel.long_walks.growth import Expandable, Growth
from sage_lattice.kernel.long_walks.positive_network import (
    NoLimitLaw,
    NotPositive,
    positive_network,
)
from sage_lattice.kernel.models.model import Model
from sage_lattice.kernel.models.moves import Move
from sage_lattice.kernel.models.weighted_automaton import Factor, WeightedAutomaton
from sage_lattice.kernel.perron.bulk import (
    BulkComponent,
    NoPerronRoot,
    PerronPoint,
    in_balls,
    strong_components,
)
from sage_lattice.kernel.vectorial.network import (
    END,
    Network,
    Point,
    components,
    cycle_gains,
    reachable,
)

#: The most nodes of a main component whose law is computed.
MAX_MAIN_NODES = 100
_BITS = 256
#: Counters of patterns, each with its rational coefficient in a statistic.
Counts = Sequence[tuple[Any, WeightedAutomaton]]
_REDUCIBLE = "the automaton is reducible, and"
_RIVALS = "long walks stay in one of several states or half-lines, which have the same growth"

#: By how the walks end and the power of n: the regimes in which no pole meets a main component.
_WITHOUT_POLE = {
    ("near", QQ((-3, 2))): "excursion",
    ("anywhere", QQ((-1, 2))): "meander",
    ("far", 0): "escaping",
}
#: And those in which one does: on one side, on both, or on both with altitudes that the family tests.
_WITH_POLE = {
    ("near", QQ((-1, 2))): ("reflected bridge", "bridge", "skew bridge"),
    ("anywhere", 0): ("reflected motion", "free", "skew motion"),
}
#: The means and the covariances of some gains, for each unit of length.
Cumulants = tuple[list[Constant], list[list[Constant]]]


@dataclass(frozen=True)
class _Tag:
    """The mark of the statistic with this index, which then gains the coefficient."""

    index: int
    coefficient: int

    def __call__(self, x: int, y: int) -> int:
        return 1


def _tagged(tag: _Tag, symbol: Any, factor: Factor) -> Factor:
    return Factor(marks=(tag,) * len(factor.marks))


def _gain(index: int, move: Move) -> int:
    return sum(t.coefficient for t in move.marks if isinstance(t, _Tag) and t.index == index)


class _Main(NamedTuple):
    """A main component, its half-line, and whether the walks end near, anywhere or far."""

    sign: int
    point: PerronPoint
    ending: str


class _Region:
    """The components of a connected part ``bulk`` of the upper half-line, or of the lower for -1."""

    def __init__(
        self, network: Network, sign: int, bulk: dict[Point, Any], field: EmbeddedField
    ) -> None:
        self.sign, self._network, self._bulk = sign, network, bulk
        self._steps = {
            p: [(move, q) for move, q in row if move.landing is None and q in bulk]
            for p, row in bulk.items()
        }
        self.parts = strong_components(
            self._steps, field, lambda move, _: [(move.weight, move.length, move.rise)]
        )

    def exits(self, nodes: Iterable[Point]) -> set[Point]:
        """Where walks can land from these nodes, while they stay far out."""
        later = reachable(nodes, lambda p: (q for _, q in self._steps[p]))
        landings = (q for p in later for move, q in self._bulk[p] if move.landing is not None)
        return set(filter(self._network.is_useful, landings))

    def warm(self, z: Any, u: Any) -> list[BulkComponent]:
        """The components that these balls do not prove cold."""
        return [part for part in self.parts if part.side(z, u) >= 0]

    def _coldest(self, z: Any) -> Any:
        """A guess of the best u; nothing rests on it."""
        import numpy as np
        from scipy.optimize import minimize_scalar

        tables = [
            (
                part,
                [
                    float((in_balls(part.field, a.weight, 64).real() * z**a.length).mid())
                    for a in part.arcs
                ],
            )
            for part in self.parts
        ]

        def radius(s: float) -> float:
            found = 1e-300
            for part, weights in tables:
                matrix = np.zeros((len(part.nodes),) * 2)
                for arc, weight in zip(part.arcs, weights, strict=True):
                    matrix[arc.source, arc.target] += weight * exp(s * self.sign * arc.rise)
                found = max(found, abs(np.linalg.eigvals(matrix)).max())
            return log(found)

        reach = 100 / max(1, *(abs(arc.rise) for part in self.parts for arc in part.arcs))
        bounds = 0 if self.exits(self._bulk) else -reach, reach
        best = minimize_scalar(radius, bounds=bounds, method="bounded", options={"xatol": 1e-10})
        return RealBallField(_BITS)(self.sign * float(best.x)).exp()

    def main(self, rho: Constant) -> _Main | None:
        """The main component, or ``None`` if the region is cold."""
        z = rho.ball(_BITS).real()
        if not self.parts or not (warm := self.warm(z, self._coldest(z))):
            return None
        part, one = warm[0], Constant.of(1)
        if len(warm) == 1 and len(part.nodes) > MAX_MAIN_NODES:
            raise NoLimitLaw(f"the automaton of the family has over {MAX_MAIN_NODES} states")
        found, exits = None, self.exits(part.nodes)
        if len(warm) == 1 and exits == {END} and not part.untilted.z.compare(rho):
            drift = self.sign * part.untilted.cumulants()[0][0].compare(Constant())
            if drift > 0 or (drift == 0 and part.is_two_sided):
                found = _Main(self.sign, part.untilted, "far" if drift else "anywhere")
        if len(warm) == 1 and not found and part.is_two_sided and not part.critical.z.compare(rho):
            # Exits from any component add up only if the tilt points away from them.
            tilt = self.sign * part.critical.u.compare(one)
            if tilt > 0 or not self.exits(self._bulk if tilt else part.nodes):
                found = _Main(self.sign, part.critical, "near")
        if found is None or self.warm(z, found.point.balls(_BITS)[1]) != [part]:
            cause = f"{_REDUCIBLE} no one of its parts outweighs the others"
            if len(self.parts) == 1:
                cause = "the walks are not seen either to stay low or to spread like a random walk"
            raise NoLimitLaw(cause)
        if all(arc.move.letter is None for arc in part.arcs):
            raise NoLimitLaw("one step takes up a whole long walk")
        return found


def _regions(network: Network, sign: int, field: EmbeddedField) -> list[_Region]:
    bulk = network.bulk(sign)
    steps = [(p, q) for p in bulk for move, q in bulk[p] if move.landing is None and q in bulk]
    connected = components(bulk, [*steps, *((q, p) for p, q in steps)])
    return [_Region(network, sign, {p: bulk[p] for p in part}, field) for part in connected]


def checked_network(model: Model) -> tuple[Network, EmbeddedField]:
    r"""
    Return the positive network of a model over the field of its weights, and that field.

    EXAMPLES::

        sage: from sage_lattice import StepSet
        sage: from sage_lattice.kernel.long_walks.regime import checked_network
        sage: checked_network(StepSet([-1, 1]).excursions()._model)[0].model.ring
        Rational Field
    """
    exact, domain = over_domain_field(model)
    if domain.names:
        raise NotPositive(f"the weights must be numbers here, and not hold {domain.names[0]}")
    field = real_field(domain)
    return positive_network(exact, field), field


class Regime:
    r"""
    The regime of a ``model``, whose ``name`` says which process gives the limit laws.

    The name is ``"excursion"``, ``"meander"``, ``"bridge"``, ``"free"`` or ``"escaping"`` as for plain
    steps; ``"reflected bridge"`` or ``"reflected motion"``, where a pole meets the branch point;
    ``"skew bridge"`` or ``"skew motion"``, where it meets those of both half-lines; or
    ``"localised"``, where a pole keeps the walks near the special altitudes.

    The series ``family`` counts the walks, and ``total`` sums a power of their final altitude.

    EXAMPLES::

        sage: from sage_lattice import StepSet
        sage: from sage_lattice.kernel.long_walks.regime import Regime
        sage: for weight in (1, 2, 3):
        ....:     F = StepSet([-1, 1]).excursions().marking("returns", weight)
        ....:     print(Regime(F._model, F, None).name)
        excursion
        reflected bridge
        localised
    """

    def __init__(
        self,
        model: Model,
        family: Expandable,
        total: Callable[[int], Expandable],
        max_degree: int | None = None,
    ) -> None:
        network, self.field = checked_network(model)
        self.network, self.model = network, network.model
        self.growth = Growth(family, max_degree, warns=True)
        self.rho = self.growth.rate.power(-1)
        if self.growth.power > 0:
            raise NoLimitLaw(
                f"the counts have the factor n^{self.growth.power}, so a long walk changes its "
                "kind at a random time, as with a reducible automaton or with two poles at once"
            )
        try:
            regions = [r for sign in (1, -1) for r in _regions(network, sign, self.field)]
            self.mains = [main for region in regions if (main := region.main(self.rho))]
        except NoPerronRoot as error:
            raise NoLimitLaw(str(error)) from None
        endings, signs = {m.ending for m in self.mains} or {"near"}, [m.sign for m in self.mains]
        #: Whether the walks end near the special altitudes, anywhere, or far from them.
        self.ending = "anywhere" if "anywhere" in endings else min(endings)
        key, has_tests = (self.ending, self.growth.power), bool(model.reader.zones.cuts)
        if not signs and not self.growth.power:
            self.name = "localised"
        elif key in _WITHOUT_POLE and (
            len(endings) == 1 or ("far" not in endings and len(set(signs)) == 1)
        ):
            self.name = _WITHOUT_POLE[key]
        elif key in _WITH_POLE and len(endings) == 1 and signs in ([1], [-1], [1, -1]):
            self.name = _WITH_POLE[key][0 if len(signs) == 1 else 1 + has_tests]
        else:
            raise NoLimitLaw(_RIVALS)
        # Where walks end anywhere, those that are held near the middle are a vanishing share.
        self.mains = [main for main in self.mains if main.ending == self.ending]
        #: The direction in which the walks spread, or 0 for none or both.
        self.sign = sum({main.sign for main in self.mains})
        altitudes = [
            altitude for altitude, state in network._useful if 0 <= state < model.reader.size
        ]
        #: Bounds on the altitudes of the walks, or ``None``.
        self.lowest = min(altitudes) if min(altitudes) > network.bottom else None
        self.highest = max(altitudes) if max(altitudes) < network.top else None
        #: How a pole in another part was ruled out, where the power of n does not do that.
        self.no_other_pole = ""
        if len(endings) > 1 or self.mains and not self.growth.power:
            self.no_other_pole = (
                "Every cycle through the middle communicates with a main component."
            )
            if len(endings) > 1 or not CountedWalks(self, []).is_irreducible():
                self._check_final_altitude(total)
                self.no_other_pole = "The exact total of the final altitude rules out another pole."

    def _check_final_altitude(self, total: Callable[[int], Expandable]) -> None:
        """A pole in another part would keep a share of the walks low, and so lower this moment."""
        first, *others = (main.point.cumulants() for main in self.mains)
        [drift], [[variance]] = first
        square = variance * 2 if self.name == "meander" else variance
        power, expected = (1, drift) if self.name == "escaping" else (2, square)
        if any(each != first for each in others):
            raise NoLimitLaw(_RIVALS)
        if self.growth.quotient(total(power), [1])[0] != expected:
            raise NoLimitLaw(_RIVALS)


class CountedWalks:
    r"""
    The walks of a ``regime``, with the states of the counters of some ``statistics`` added to their own.

    EXAMPLES::

        sage: from sage_lattice import StepSet
        sage: from sage_lattice.kernel.long_walks.regime import CountedWalks, Regime
        sage: D = StepSet([-1, 1]).excursions()
        sage: [CountedWalks(Regime(D._model, D, None), [[(1, D._counter(p))]]).is_marked for p in ("UD", "hills")]
        [True, False]
    """

    def __init__(self, regime: Regime, statistics: Sequence[Counts]) -> None:
        self._regime, self._size, model = regime, len(statistics), regime.model
        # The gains are exponents, so each statistic is counted in a unit that makes them integers.
        self._units = [QQ((1, lcm(*(QQ(c).denom() for c, _ in counts)))) for counts in statistics]
        for index, counts in enumerate(statistics):
            for coefficient, counter in counts:
                tag = _Tag(index, int(coefficient / self._units[index]))
                tagged = counter.mapped(partial(_tagged, tag))
                model = model.weighted_by(tagged, limited=True)
        self._network, self._parts = regime.network, [m.point.component for m in regime.mains]
        if statistics:
            self._network = positive_network(model, regime.field)
            self._parts = list(
                dict.fromkeys(
                    part
                    for sign in dict.fromkeys(main.sign for main in regime.mains)
                    for region in _regions(self._network, sign, regime.field)
                    for main in regime.mains
                    if main.sign == sign
                    for part in region.warm(*main.point.balls(_BITS))
                )
            )
        #: The number of main components, which the counters may have split.
        self.mains = len(self._parts)
        #: Whether something is counted in a main component.
        self.is_marked = any(a.move.marks for part in self._parts for a in part.arcs)

    def cumulants(self, prec: int | None = None, max_degree: int | None = None) -> list[Cumulants]:
        r"""
        Return for each main component the means and covariances, for each unit of length.

        They are those of the rise, the number of steps, and the counts. With ``prec`` they may be
        balls of more bits than that, if these show that each count has a Gaussian part.

        EXAMPLES::

            sage: from sage_lattice import StepSet
            sage: from sage_lattice.kernel.long_walks.regime import CountedWalks, Regime
            sage: D = StepSet([-1, 1]).excursions()
            sage: CountedWalks(Regime(D._model, D, None), [[(1, D._counter("UU"))]]).cumulants()
            [([0, 1, 1/4], [[1, 0, 1/2], [0, 0, 0], [1/2, 0, 5/16]])]
        """
        regime = self._regime
        if self.mains > len(regime.mains) and regime.name not in _WITHOUT_POLE.values():
            raise NoLimitLaw("its automaton never forgets how the walk began")
        gains: list[Callable[[Move], int]] = [lambda move: move.letter is not None]
        gains += [partial(_gain, index) for index in range(self._size)]
        found = []
        for part in self._parts:
            if len(part.nodes) > MAX_MAIN_NODES:
                raise NoLimitLaw(f"its automaton has over {MAX_MAIN_NODES} states")
            is_tilted = regime.ending == "near" and part.is_two_sided
            point = part.critical if is_tilted else part.untilted
            if point.z.compare(regime.rho) or is_tilted != (regime.ending == "near"):
                raise NoLimitLaw("two parts of its automaton have almost the same growth")
            if prec is not None and is_tilted and self.mains == 1:
                means, rows = point.cumulants(gains, 2 * prec + _BITS)
                minors = (rows[0][0] * rows[i][i] - rows[0][i] ** 2 for i in range(2, len(rows)))
                if all(minor > 0 for minor in minors):
                    balls = [list(map(Constant.of, row)) for row in (means, *rows)]
                    return [self._in_units(balls[0], balls[1:])]
            elif prec is None:
                limit = MAX_FIELD_DEGREE if max_degree is None else max_degree
                check_field_degree(point.radius.degree, limit)
            found.append(self._in_units(*point.cumulants(gains)))
        return found

    def _in_units(self, means: Any, rows: Any) -> Cumulants:
        def scaled(row: Any, factor: Any) -> list[Constant]:
            pairs = zip(row, (1, 1, *self._units), strict=True)
            return [
                value if unit * factor == 1 else value * (unit * factor) for value, unit in pairs
            ]

        return scaled(means, 1), list(map(scaled, rows, (1, 1, *self._units)))

    def linear_form(self) -> tuple[Any, Any, Any] | None:
        r"""
        Return `(a, b, c)` only if the first count is `a n + b S + c` on every walk, which ends at `S`.

        That is so if each move gains `a` times its length and `b` times its rise, plus the change
        of a function of the point in the folded network.

        EXAMPLES::

            sage: from sage_lattice import StepSet
            sage: from sage_lattice.kernel.long_walks.regime import CountedWalks, Regime
            sage: F = StepSet([-2, 1]).meanders(1, ceiling=5)
            sage: [CountedWalks(Regime(F._model, F, None), [[(1, F._counter(p))]]).linear_form() for p in ("U", "UU")]
            [(2/3, 1/3, -1/3), None]
        """
        network, first = self._network, (self._network.model.start, 0)
        points, sums, cycles = [first], {first: vector(QQ, 3)}, set()
        for point in points:
            for target, terms in self._folded[point]:
                points += [] if target in sums else [target]
                reached = sums[point] + vector(QQ, terms)
                cycles.add(tuple(reached - sums.setdefault(target, reached)))
        rows = matrix(QQ, [*cycles, (0, int(bool(network.model.landings)), 0)])  # a jump: b = 0
        try:
            a, b = rows[:, :2].solve_right(rows.column(2))
        except ValueError:
            return None
        return a, b, sums[END] * vector([-a, -b, 1]) - b * network.model.start

    def remainder(self, centre: Any, slope: Any) -> tuple[Any, int, int, int]:
        r"""
        Return the unit, the least value, the stride and the slack of the remainder of the first count.

        That is the count less ``centre`` times the length and ``slope`` times the rise. In this unit it
        is an integer that no cycle lowers, so no path lowers it by more than the slack.

        EXAMPLES::

            sage: from sage_lattice import StepSet
            sage: from sage_lattice.kernel.long_walks.regime import CountedWalks, Regime
            sage: D = StepSet([-1, 1]).excursions()
            sage: CountedWalks(Regime(D._model, D, None), [[(1, D._counter("<1..>U"))]]).remainder(1/2, 1/2)
            (-1/2, 0, 2, 2)
        """
        edges = [
            (point, target, gain - centre * length - slope * rise)
            for point, row in self._folded.items()
            for target, (length, rise, gain) in row
        ]
        size = QQ((1, lcm(*(QQ(x).denom() for x in (centre, slope, *self._units)))))
        for unit in (size, -size):  # Bellman and Ford's search for the least sums from the start
            least = {(self._network.model.start, 0): 0}
            steps = [(p, q, int(gain / unit)) for p, q, gain in edges]
            for _ in self._folded:
                before = dict(least)
                for p, q, gain in steps:
                    if p in least and least[p] + gain < least.get(q, inf):
                        least[q] = least[p] + gain
                if least == before:
                    stride = gcd(*(gain for *_, gain in steps)) or 1
                    return unit, least[END], stride, max(least.values()) - min(least.values())
        raise NoLimitLaw(
            "it is a multiple of n plus a term that rare patterns both raise and lower without "
            "bound, and no automaton follows that term"
        )

    @cached_property
    def _folded(self) -> dict[Point, set[tuple[Point, tuple[int, int, Any]]]]:
        """The edges of the folded network: their ends, and their length, rise and first gain."""
        network, unit = self._network, sum(self._units[:1])
        graph: dict[Point, Any] = {END: set()}
        for move in (move for row in network.leaving.values() for move in row):
            reach = network.modulus + abs(move.rise)
            terms = move.length, move.rise, _gain(0, move) * unit
            for altitude in range(network.bottom - reach, network.top + reach + 1):
                if (reached := move.reached(altitude)) is not None:
                    p, q = map(network.folded, [(altitude, move.source), (reached, move.target)])
                    if {p, q} <= network._useful:
                        graph.setdefault(p, set()).add((q, terms))
        return graph

    @cached_property
    def _margin(self) -> int:
        """Twice what a path without a repeated node may climb in a half-line."""
        network = self._network
        reach = max(abs(move.rise) for row in network.leaving.values() for move in row)
        size = max(len(network.bulk(sign)) for sign in (1, -1))
        return 2 * (network.modulus + (size + 1) * reach)

    @cached_property
    def _near(self) -> dict[Point, list[tuple[int, Point]]]:
        """The network out to some distance, with the lengths of its edges."""
        network, margin = self._network, self._margin
        low, high = network.bottom - margin, network.top + margin
        points = [(h, s) for h in range(low, high + 1) for s in list(network.leaving)]
        graph: dict[Point, list[tuple[int, Point]]] = {
            p: [] for p in points if network.is_useful(p)
        }
        for (altitude, state), row in graph.items():
            ends = ((m.length, (m.reached(altitude), m.target)) for m in network.leaving[state])
            row += [(length, q) for length, q in ends if q in graph]
        return graph

    @cached_property
    def _recurrent(self) -> list[list[Point]]:
        """The components of that part with a middle point that may lie on a cycle, in order."""
        network, graph = self._network, self._near
        folded = {p: set(network._successors(p)) & network._useful for p in network._useful - {END}}
        arcs = [(p, q) for p, row in folded.items() for q in row - {END}]
        cyclic = {
            p
            for part in components(folded, arcs)
            for p in part
            if network.bottom < p[0] < network.top and (len(part) > 1 or p in folded[p])
        }
        parts = components(graph, ((p, q) for p, row in graph.items() for _, q in row))
        return [part for part in parts if cyclic.intersection(part)]

    def is_irreducible(self) -> bool:
        r"""
        Return ``True`` only if all cycles through the middle communicate with a main component.

        EXAMPLES::

            sage: from sage_lattice import StepSet
            sage: from sage_lattice.kernel.long_walks.regime import CountedWalks, Regime
            sage: D = StepSet([-1, 1]).excursions()
            sage: CountedWalks(Regime(D._model, D, None), []).is_irreducible()
            True
        """
        # In the outer half of the margin, the points of a main component communicate.
        network = self._network
        far = {p for part in self._parts if part.is_two_sided for p in part.nodes}
        low, high = network.bottom - self._margin // 2, network.top + self._margin // 2
        return all(
            any(not low <= p[0] <= high and network.folded(p) in far for p in part)
            for part in self._recurrent
        )

    def check_one_pole(self) -> None:
        r"""
        Refuse the walks, unless one strongly connected set of points alone gives the pole.

        Two such sets would give a double pole if one led to the other. So it is enough that
        the sets with a cycle follow each other.

        EXAMPLES::

            sage: from sage_lattice import StepSet
            sage: StepSet([-1, 0, 1]).meanders(ceiling=3).limit_law("^U.*U")
            Traceback (most recent call last):
            ...
            NotImplementedError: no limit law is available for '^U.*U': the automaton is reducible,
            and walks may settle in either of two of its parts...
        """
        graph = self._near
        for first, second in pairwise(self._recurrent):
            if second[0] not in reachable(first, lambda p: (q for _, q in graph[p])):
                raise NoLimitLaw(f"{_REDUCIBLE} walks may settle in either of two of its parts")

    def period(self) -> int:
        r"""
        Return a modulus on whose classes of lengths a bounded statistic has a limit law.

        EXAMPLES::

            sage: from sage_lattice import StepSet
            sage: from sage_lattice.kernel.long_walks.regime import CountedWalks, Regime
            sage: F = StepSet([-2, 1]).meanders()
            sage: CountedWalks(Regime(F._model, F, None), []).period()
            3
        """
        regime, parts = self._regime, self._parts
        if regime.ending != "near":
            return lcm(*(part.length_period for part in parts))
        far = lcm(*(part.period for part in parts)) if parts else 0
        if regime.name in ("excursion", "bridge"):
            return far
        cycles: list[int] = []
        for part in map(set, self._recurrent):
            arcs = [(p, q, length) for p in part for length, q in self._near[p] if q in part]
            cycles += filter(None, [gcd(*cycle_gains(arcs))])
        return gcd(far, lcm(*cycles) if cycles else 0) or 1
