r"""
Conditions on the rest of a walk

A look-ahead leaves a Boolean function of claims that the coming steps will decide. Each function is
a reduced binary decision diagram, known by a number, so equal functions are equal numbers and an
automaton over them has finitely many states.
"""

from __future__ import annotations

from collections.abc import Callable, Hashable, Iterable
from functools import cache
from typing import Any

from sage_lattice.kernel.vectorial.network import reachable

FALSE, TRUE = 0, 1


class Conditions:
    r"""
    The Boolean functions of some claims, which may be any hashable objects.

    EXAMPLES::

        sage: from sage_lattice.walks.patterns.conditions import TRUE, Conditions
        sage: C = Conditions(); p = C.claim("p")
        sage: C.either(p, C.negated(p)) == TRUE
        True
    """

    def __init__(self) -> None:
        # The claims that were made, which are ranked by their places here.
        self._claims: list[Any] = []
        # The rank of a claim, and the function if it holds and if it fails.
        self._nodes: list[tuple[int, int, int]] = [(-1, FALSE, FALSE), (-1, TRUE, TRUE)]
        self._rank = cache(lambda claim: _appended(self._claims, claim))
        self._number = cache(lambda node: _appended(self._nodes, node))
        self._known: dict[tuple[int, int, int], int] = {}

    def claim(self, claim: Hashable) -> int:
        r"""
        Return the function that is true when ``claim`` is.

        EXAMPLES::

            sage: from sage_lattice.walks.patterns.conditions import Conditions
            sage: C = Conditions(); C.claim("p") == C.claim("p") != C.claim("q")
            True
        """
        return self._number((self._rank(claim), TRUE, FALSE))

    def claims_of(self, conditions: Iterable[int]) -> set[Any]:
        r"""
        Return the claims on which some functions depend.

        EXAMPLES::

            sage: from sage_lattice.walks.patterns.conditions import Conditions
            sage: C = Conditions(); C.claims_of([C.negated(C.claim("p"))])
            {'p'}
        """
        found = reachable(conditions, lambda condition: self._nodes[condition][1:])
        return {self._claims[self._nodes[node][0]] for node in found if node > TRUE}

    def chosen(self, test: int, then: int, otherwise: int = FALSE) -> int:
        r"""
        Return the function "if ``test``, ``then``, and else ``otherwise``"; by default a conjunction.

        EXAMPLES::

            sage: from sage_lattice.walks.patterns.conditions import FALSE, Conditions
            sage: C = Conditions(); p = C.claim("p")
            sage: C.chosen(p, C.negated(p)) == FALSE
            True
        """
        if test <= TRUE or then == otherwise:
            return then if test else otherwise
        if (key := (test, then, otherwise)) not in self._known:
            nodes = [self._nodes[f] for f in key]
            rank = max(node[0] for node in nodes)
            holds, fails = (
                self.chosen(*(n[i] if n[0] == rank else f for n, f in zip(nodes, key, strict=True)))
                for i in (1, 2)
            )
            self._known[key] = holds if holds == fails else self._number((rank, holds, fails))
        return self._known[key]

    def either(self, one: int, other: int) -> int:
        r"""
        Return the disjunction.

        EXAMPLES::

            sage: from sage_lattice.walks.patterns.conditions import FALSE, TRUE, Conditions
            sage: Conditions().either(FALSE, TRUE) == TRUE
            True
        """
        return self.chosen(one, TRUE, other)

    def negated(self, condition: int) -> int:
        r"""
        Return the negation.

        EXAMPLES::

            sage: from sage_lattice.walks.patterns.conditions import FALSE, TRUE, Conditions
            sage: Conditions().negated(FALSE) == TRUE
            True
        """
        return self.chosen(condition, FALSE, TRUE)

    def substituted(
        self, condition: int, image: Callable[[Any], int], known: dict[int, int]
    ) -> int:
        r"""
        Return the function with ``image(claim)`` for each claim; ``known`` keeps the results.

        EXAMPLES::

            sage: from sage_lattice.walks.patterns.conditions import Conditions
            sage: C = Conditions()
            sage: C.substituted(C.claim("p"), lambda _: C.claim("q"), {}) == C.claim("q")
            True
        """
        if condition <= TRUE:
            return condition
        pending = [condition]  # a chain of claims may be too long for recursion
        while pending:
            rank, *parts = self._nodes[pending[-1]]
            if missing := [part for part in parts if part > TRUE and part not in known]:
                pending += missing
            elif (last := pending.pop()) not in known:
                holds, fails = (known.get(part, part) for part in parts)
                known[last] = self.chosen(image(self._claims[rank]), holds, fails)
        return known[condition]


def _appended(items: list[Any], item: Any) -> int:
    items.append(item)
    return len(items) - 1
