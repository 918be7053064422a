r"""
A model as a network of points

A point is a pair of an altitude and a state. The edges are the moves, with `z^x` in their weights.
An infinite class of steps becomes a *silent* state, whose loop is the denominator of its generating
function and which ignores the bounds.

Above ``top`` and below ``bottom`` the network repeats with the period ``modulus``. Folding these
two half-lines onto one period each leaves a finite graph. It has an edge wherever the network may
have one, so a point that no walk of the folded graph uses is of no use in the network either.
"""

from __future__ import annotations

from collections import defaultdict
from collections.abc import Callable, Hashable, Iterable, Iterator, Sequence
from graphlib import TopologicalSorter
from math import gcd, inf, lcm
from typing import Any, TypeVar

from sage.graphs.digraph import DiGraph

from sage_lattice.algebraic.equations.flat_ring import Scalars
from sage_lattice.kernel.models.integer_sets import Progression
from sage_lattice.kernel.models.letters import CATASTROPHE, SIGNS
from sage_lattice.kernel.models.model import Model
from sage_lattice.kernel.models.moves import Move
from sage_lattice.kernel.vectorial.step_classes import Fraction, class_fractions, small_degree
from sage_lattice.support.limits import check_memory
from sage_lattice.support.weights import weight_bits

Point = tuple[int, int]
#: The point at which every ending lands.
END: Point = (0, -1)

_Node = TypeVar("_Node", bound=Hashable)


def reachable(first: Iterable[_Node], following: Callable[[_Node], Iterable[_Node]]) -> set[_Node]:
    r"""
    Return the ``first`` nodes, and all that paths from them reach.

    EXAMPLES::

        sage: from sage_lattice.kernel.vectorial.network import reachable
        sage: sorted(reachable([1], lambda k: [2 * k % 7]))
        [1, 2, 4]
    """
    found = set(pending := list(first))
    for node in pending:
        pending += (new := set(following(node)) - found)
        found |= new
    return found


def components(nodes: Iterable[_Node], arcs: Iterable[tuple[_Node, _Node]]) -> list[list[_Node]]:
    r"""
    Return the strongly connected components of a graph, each before those that it leads to.

    EXAMPLES::

        sage: from sage_lattice.kernel.vectorial.network import components
        sage: components("abc", ["ab", "ba", "ca"])
        [['c'], ['a', 'b']]
    """
    listed = list(nodes)
    number = {node: i for i, node in enumerate(listed)}
    pairs = {(number[p], number[q]) for p, q in arcs if p != q}
    graph = DiGraph([range(len(listed)), list(pairs)], format="vertices_and_edges")
    parts = graph.strongly_connected_components()
    part_of = {i: k for k, part in enumerate(parts) for i in part}
    sorter: TopologicalSorter[int] = TopologicalSorter(dict.fromkeys(range(len(parts)), ()))
    for p, q in pairs:
        if part_of[p] != part_of[q]:
            sorter.add(part_of[q], part_of[p])
    return [[listed[i] for i in sorted(parts[k])] for k in sorter.static_order()]


def cycle_gains(arcs: Sequence[tuple[_Node, _Node, int]]) -> list[int]:
    r"""
    Return a number for each arc ``(source, target, gain)`` of a strongly connected graph.

    It is the gain of the arc, less the difference of the gains along a spanning tree to its ends.
    These numbers generate the same group as the gains of the cycles. The tree depends on the ends
    alone, so the lists for several kinds of gain may be zipped.

    EXAMPLES::

        sage: from sage_lattice.kernel.vectorial.network import cycle_gains
        sage: cycle_gains([("a", "b", 1), ("b", "a", 3), ("b", "b", -6)])
        [0, 4, -6]
    """
    leaving = defaultdict(list)
    for p, q, gain in arcs:
        leaving[p].append((q, gain))
    along_tree = {p: 0 for p, _, _ in arcs[:1]}
    for p in (pending := list(along_tree)):
        for q, gain in leaving[p]:
            if q not in along_tree:
                along_tree[q] = along_tree[p] + gain
                pending.append(q)
    return [along_tree[p] + gain - along_tree[q] for p, q, gain in arcs]


class Network:
    r"""
    The edges of a model over an exact field, and the points that its walks may use.

    The ``moves``, if they are given, take the place of :func:`edges`.

    EXAMPLES::

        sage: from sage_lattice import StepSet
        sage: from sage_lattice.kernel.vectorial.network import Network
        sage: network = Network(StepSet([-1, 0, 1], QQ).excursions().avoiding("<odd>H")._model)
        sage: network.top, network.modulus, network.is_useful((7, 0)), network.is_useful((-7, 0))
        (2, 2, True, False)
    """

    def __init__(self, model: Model, moves: Iterable[Move] | None = None) -> None:
        self.model, self.scalars = model, Scalars(model.ring)
        self.leaving: dict[int, list[Move]] = defaultdict(list)
        for edge in edges(model, self.scalars) if moves is None else moves:
            self.leaving[edge.source].append(edge)
        every = [edge for row in self.leaving.values() for edge in row]
        levels = {h for e in every for h in (e.altitudes.low, e.altitudes.high)} - {inf, -inf}
        #: Whether only the phase of an altitude matters, so that folding loses nothing.
        self.is_periodic = not levels and not model.landings
        levels |= {model.start, *model.landings}
        self.bottom, self.top = min(levels) - 1, max(levels) + 1
        span = self.top - self.bottom
        check_memory(
            span**2
            * model.reader.size
            * (8 + span * int(16 * weight_bits(model.weights())) // 128),
            f"the equation of walks over {span} special altitudes",
            "counts(N) needs no equation",
        )
        unbounded = (e.altitudes for e in every if e.altitudes.high - e.altitudes.low == inf)
        self.modulus = lcm(*(altitudes.modulus for altitudes in unbounded))
        self._useful = self._useful_points()
        if not self.is_periodic and (period := self._hidden_period()) != self.modulus:
            self.modulus = period
            self._useful = self._useful_points()

    def folded(self, point: Point) -> Point:
        r"""
        Return the point of the folded graph that stands for ``point``.

        EXAMPLES::

            sage: from sage_lattice import StepSet
            sage: from sage_lattice.kernel.vectorial.network import Network
            sage: Network(StepSet([-1, 1], QQ).excursions().avoiding("UUU")._model).folded((9, 1))
            (2, 1)
        """
        altitude, state = point
        if point == END or self.is_periodic:
            return altitude % self.modulus, state
        if altitude >= self.top:
            return self.top + (altitude - self.top) % self.modulus, state
        if altitude <= self.bottom:
            return self.bottom - (self.bottom - altitude) % self.modulus, state
        return point

    def is_useful(self, point: Point) -> bool:
        r"""
        Return ``False`` if no walk of the model passes through ``point``.

        EXAMPLES::

            sage: from sage_lattice import StepSet
            sage: from sage_lattice.kernel.vectorial.network import Network
            sage: Network(StepSet([-2, 2], QQ).excursions().avoiding("UUU")._model).is_useful((9, 1))
            False
        """
        return self.folded(point) in self._useful

    def _successors(self, point: Point) -> Iterator[Point]:
        altitude, m = point[0], self.modulus
        for edge in self.leaving.get(point[1], ()):
            # From further out, a step towards the middle lands elsewhere.
            unfolded = range(altitude, altitude + 1)
            if not self.is_periodic and altitude >= self.top and edge.rise < 0:
                unfolded = range(altitude, self.top - edge.rise + m, m)
            elif not self.is_periodic and altitude <= self.bottom and edge.rise > 0:
                unfolded = range(altitude, self.bottom - edge.rise - m, -m)
            for height in unfolded:
                if (reached := edge.reached(height)) is not None:
                    yield self.folded((reached, edge.target))

    def _useful_points(self) -> set[Point]:
        points = [self.folded((self.model.start, 0))]
        sources: dict[Point, set[Point]] = {points[0]: set()}
        for point in points:
            for reached in self._successors(point):
                if reached not in sources:
                    sources[reached] = set()
                    points.append(reached)
                sources[reached].add(point)
        return reachable([END] if END in sources else [], sources.__getitem__)

    def bulk(self, sign: int) -> dict[Point, list[tuple[Move, Point]]]:
        r"""
        Return the useful points of one period of a half-line, with their edges and where they lead.

        The ``sign`` is 1 for the upper half-line and -1 for the lower. A step is taken so far out
        that it stays in the half-line, and its end is folded. That end need not be useful.

        EXAMPLES::

            sage: from sage_lattice import StepSet
            sage: from sage_lattice.kernel.vectorial.network import Network
            sage: network = Network(StepSet([-1, 1], QQ).excursions().avoiding("UU")._model)
            sage: sorted(network.bulk(1)), network.bulk(-1)
            ([], {})
        """
        edge_of_bulk, m = self.top if sign > 0 else self.bottom, self.modulus
        found: dict[Point, list[tuple[Move, Point]]] = {}
        for point in sorted(self._useful - {END}):
            if self.is_periodic or sign * (point[0] - edge_of_bulk) < 0:
                continue
            found[point] = []
            for edge in self.leaving[point[1]]:
                reached = edge.reached(point[0] + sign * m * abs(edge.rise))
                if reached is not None:
                    found[point].append((edge, self.folded((reached, edge.target))))
        return found

    def finite_graph(self) -> dict[Point, list[tuple[Move, Point]]]:
        r"""
        Return all the useful points of the folded graph as :meth:`bulk` does; a jump has its rise.

        EXAMPLES::

            sage: from sage_lattice import StepSet
            sage: from sage_lattice.kernel.vectorial.network import Network
            sage: list(Network(StepSet([-1, 1], QQ).walks(floor=0, ceiling=1)._model).finite_graph())
            [(0, 0), (1, 0)]
        """
        return {
            (altitude, state): [
                (edge._replace(rise=reached - altitude), self.folded((reached, edge.target)))
                for edge in self.leaving[state]
                if (reached := edge.reached(altitude)) is not None
            ]
            for altitude, state in sorted(self._useful - {END})
        }

    def _hidden_period(self) -> int:
        """A period in which the cycles of each component rise by multiples of one level.

        If the rises of all its cycles had a further common divisor g, the kernel would be a
        polynomial in u^g, and its factors would be far more than they need be.
        """
        period = self.modulus
        for bulk in (self.bulk(1), self.bulk(-1)):
            arcs = {
                p: [(e.rise, q) for e, q in row if e.landing is None and q in bulk]
                for p, row in bulk.items()
            }
            for part in map(set, components(arcs, ((p, q) for p in arcs for _, q in arcs[p]))):
                inner = [(p, q, rise) for p in part for rise, q in arcs[p] if q in part]
                rises = [0, *(rise for _, _, rise in inner)]
                if min(rises) < 0 < max(rises):
                    period = lcm(period, gcd(*cycle_gains(inner)) or 1)
        return period

    def layers(self) -> dict[int, int]:
        r"""
        Return a number for each state, which no edge lowers and which is constant only on cycles.

        EXAMPLES::

            sage: from sage_lattice import StepSet
            sage: from sage_lattice.kernel.vectorial.network import Network
            sage: Network(StepSet([-1, 1], QQ).walks().having("U", 1)._model).layers()
            {-1: 2, 0: 0, 1: 1}
        """
        arcs = [(edge.source, edge.target) for row in self.leaving.values() for edge in row]
        parts = components({0, END[1], *(state for arc in arcs for state in arc)}, arcs)
        return {state: layer for layer, part in enumerate(parts) for state in part}


def edges(model: Model, scalars: Scalars, by_sign: bool = False) -> Iterator[Move]:
    r"""
    Yield the endings and the moves of a model over an exact field, with `z^x` in their weights.

    With ``by_sign``, the edges of each silent state all go up, all go down or are all level.

    EXAMPLES::

        sage: from sage_lattice import StepSet
        sage: from sage_lattice.algebraic.equations.flat_ring import Scalars
        sage: from sage_lattice.kernel.vectorial.network import edges
        sage: model = StepSet([(1, 1), (2, -1)], QQ).walks()._model
        sage: [(edge.rise, edge.weight) for edge in edges(model, Scalars(QQ))]
        [(0, 1), (1, z), (-1, z^2)]
    """
    law = model.steps
    for ending in model.endings:
        yield ending._replace(weight=scalars.term(0, ending.weight), landing=END[0], target=END[1])
    if law.is_finite or (model.is_strip and not law.prolongation):
        reach = 0 if law.is_finite else model.bounds[1] - model.bounds[0]
        moves = model.moves(-reach, reach)
    else:
        moves = model.moves(1, 0)  # the jumps alone
        yield from _unbounded_steps(model, scalars, by_sign)
    for move in moves:
        yield move._replace(weight=scalars.term(move.length, move.weight))


def _unbounded_steps(model: Model, scalars: Scalars, by_sign: bool) -> Iterator[Move]:
    """Edges for an infinite set: into a silent state, around it, and out of it."""
    law, reader = model.steps, model.reader
    transitions = [t for t in reader.transitions() if t.symbol not in (None, CATASTROPHE)]
    arrows = [[t._replace(symbol=None) for t in transitions if t.symbol == s] for s in SIGNS]
    fractions = class_fractions(law, reader.symbols, scalars, by_sign or arrows != [arrows[0]] * 3)
    silent: dict[tuple[int, Any], int] = {}
    inside, anywhere = Progression(*model.bounds), Progression()
    for source, symbol, target, factor, altitudes in transitions:
        fraction: Fraction = fractions.get(symbol)
        for _ in range(factor.power if fraction else 0):
            fraction = fraction.derivative() * fraction.parent().gen()
        if not fraction:
            continue
        top, bottom = fraction.numerator(), fraction.denominator()
        shift = small_degree(scalars, scalars.cleared(bottom)[0], law.direction)
        scale = scalars.term(0, 1 if factor.weight is None else factor.weight) / bottom[shift]
        key = target, bottom.shift(-bottom.valuation()).monic()
        if key not in silent:
            state = silent[key] = reader.size + len(silent)
            yield Move(state, None, scalars.term(0, 1), target, inside)
            for j, q in enumerate(bottom):
                if q and j != shift:
                    yield Move(state, None, -q / bottom[shift], state, anywhere, rise=j - shift)
        altitudes = altitudes.clipped(*model.bounds)
        for j, weight in enumerate(top):
            if weight and altitudes:
                entry = Move(source, None, weight * scale, silent[key], altitudes, rise=j - shift)
                yield entry._replace(marks=factor.marks)
