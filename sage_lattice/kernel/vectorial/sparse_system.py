r"""
Sparse linear equations over the polynomials in `z` and the weights

Each equation is kept free of denominators and of common factors, so its size is the least possible.
"""

from __future__ import annotations

from collections import defaultdict
from collections.abc import Callable, Container, Hashable, Iterable, Iterator, Mapping
from heapq import heapify, heappop, heappush
from itertools import chain
from operator import itemgetter

from sage.arith.functions import lcm
from sage.rings.rational_field import QQ

from sage_lattice.algebraic.equations.flat_ring import Scalar, Scalars
from sage_lattice.support.progress import progress
from sage_lattice.support.types import Polynomial


class SparseSystem:
    r"""
    Homogeneous linear equations, each a dict from unknowns to their coefficients.

    EXAMPLES::

        sage: from sage_lattice.algebraic.equations.flat_ring import Scalars
        sage: from sage_lattice.kernel.vectorial.sparse_system import SparseSystem
        sage: z = polygen(QQ, 'z')
        sage: system = SparseSystem(Scalars(QQ), {0: {"a": z^0, "b": -z}, 1: {"b": 1 - z, "c": -z}})
        sage: system.solved(["a", "b"])["a"]
        {'c': -z^2/(z - 1)}
    """

    def __init__(
        self, scalars: Scalars, equations: Mapping[Hashable, Mapping[Hashable, Scalar]]
    ) -> None:
        self._scalars = scalars
        self._rows: dict[Hashable, dict[Hashable, Polynomial]] = {}
        # For each unknown, the equations that have it, in a fixed order.
        self._users: dict[Hashable, dict[Hashable, None]] = defaultdict(dict)
        for name, equation in equations.items():
            entries = scalars.cleared(equation.values())[0]
            if scalars.field is QQ:  # FLINT divides much faster over the integers
                scale = lcm([entry.denominator() for entry in entries])
                entries = [(entry * scale).numerator() for entry in entries]
            self._store(name, dict(zip(equation, entries, strict=True)))

    def _store(self, name: Hashable, row: dict[Hashable, Polynomial]) -> None:
        row = {unknown: entry for unknown, entry in row.items() if entry}
        if not row:
            return
        if not (content := self._scalars.content(row.values())).is_one():
            row = {unknown: entry // content for unknown, entry in row.items()}
        # Over a field of numbers, the constant factors would grow exponentially.
        if self._scalars.field is not QQ and (lead := next(iter(row.values())).lc()) ** 2 != 1:
            row = {unknown: entry * ~lead for unknown, entry in row.items()}
        self._rows[name] = row
        for unknown in row:
            self._users[unknown][name] = None

    def _removed(self, name: Hashable) -> dict[Hashable, Polynomial]:
        row = self._rows.pop(name)
        for unknown in row:
            del self._users[unknown][name]
        return row

    def _size(self, name: Hashable) -> int:
        return int(sum(entry.degree() + 4 for entry in self._rows[name].values()))

    def _substitute(self, unknown: Hashable, pivot: dict[Hashable, Polynomial]) -> None:
        for name in list(self._users[unknown]):
            row = self._removed(name)
            common = pivot[unknown].gcd(row[unknown])
            mine, theirs = pivot[unknown] // common, row.pop(unknown) // common
            if not mine.is_one():
                row = {x: entry * mine for x, entry in row.items()}
            for x, entry in pivot.items():
                if x != unknown:
                    row[x] = row[x] - theirs * entry if x in row else -theirs * entry
            self._store(name, row)

    def eliminate(self, unknowns: Iterable[Hashable]) -> None:
        r"""
        Remove some unknowns, each by the equation of its own name, which must keep it nonzero.

        The next one is always that which makes the fewest and smallest products (Markowitz).

        EXAMPLES::

            sage: from sage_lattice.algebraic.equations.flat_ring import Scalars
            sage: from sage_lattice.kernel.vectorial.sparse_system import SparseSystem
            sage: z = polygen(QQ, 'z')
            sage: system = SparseSystem(Scalars(QQ), {0: {"a": z^0, "b": -z}, "b": {"b": z^0, "c": -z}})
            sage: system.eliminate(["b"]); system.solved(["a"])
            {'a': {'c': z^2}}
        """

        def cost(unknown: Hashable) -> int:
            return self._size(unknown) * len(self._users[unknown])

        queue = [(cost(unknown), i, unknown) for i, unknown in enumerate(unknowns)]
        heapify(queue)
        for _ in progress(range(len(queue)), "eliminating the altitudes"):
            known, i, unknown = heappop(queue)
            while (now := cost(unknown)) > known:
                heappush(queue, (now, i, unknown))
                known, i, unknown = heappop(queue)
            self._substitute(unknown, self._removed(unknown))

    def solved(self, unknowns: Iterable[Hashable]) -> dict[Hashable, dict[Hashable, Scalar]]:
        r"""
        Return as many of the ``unknowns`` as possible, the first ones first, in terms of the others.

        EXAMPLES::

            sage: from sage_lattice.algebraic.equations.flat_ring import Scalars
            sage: from sage_lattice.kernel.vectorial.sparse_system import SparseSystem
            sage: z = polygen(QQ, 'z')
            sage: SparseSystem(Scalars(QQ), {0: {"a": z^0, "b": -z}}).solved(["b", "a"])
            {'b': {'a': 1/z}}
        """
        pivots: dict[Hashable, Hashable] = {}
        for unknown in progress(list(unknowns), "solving for the boundary"):
            if names := [name for name in self._users[unknown] if name not in pivots]:
                name = min(names, key=self._size)
                pivots[name], pivot = unknown, self._removed(name)
                self._substitute(unknown, pivot)
                self._store(name, pivot)
        return self._solution(pivots)

    def solved_by_monomials(
        self, wanted: Container[Hashable], layer: Callable[[Hashable], int]
    ) -> dict[Hashable, dict[Hashable, Scalar]]:
        r"""
        Return those of the ``wanted`` unknowns that are not left free, with few poles but `z = 0`.

        Each pivot is as near to a monomial as can be, among the last ``layer`` of its equation.

        EXAMPLES::

            sage: from sage_lattice.algebraic.equations.flat_ring import Scalars
            sage: from sage_lattice.kernel.vectorial.sparse_system import SparseSystem
            sage: z = polygen(QQ, 'z')
            sage: SparseSystem(Scalars(QQ), {0: {"a": 1 - z, "b": -z}}).solved_by_monomials("ab", len)
            {'b': {'a': (-z + 1)/z}}
        """

        def candidates(name: Hashable) -> Iterator[tuple[tuple[int, int], Hashable, Hashable]]:
            row = self._rows[name]
            last = max(map(layer, row))
            for x, entry in row.items():
                if layer(x) == last:
                    products = (len(row) - 1) * (len(self._users[x]) - 1)
                    yield (entry.degree() - entry.valuation(), products), name, x

        pivots: dict[Hashable, Hashable] = {}
        while names := [name for name in self._rows if name not in pivots]:
            _, name, unknown = min(chain(*map(candidates, names)), key=itemgetter(0))
            self._substitute(unknown, pivot := self._removed(name))
            if unknown in wanted:
                pivots[name] = unknown
                self._store(name, pivot)
        return self._solution(pivots)

    def _solution(self, pivots: dict[Hashable, Hashable]) -> dict[Hashable, dict[Hashable, Scalar]]:
        rows = {unknown: self._rows[name] for name, unknown in pivots.items()}
        ring = self._scalars.ring
        return {
            x: {y: -ring(c) / ring(row[x]) for y, c in row.items() if y != x}
            for x, row in rows.items()
        }
