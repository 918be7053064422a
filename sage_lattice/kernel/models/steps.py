r"""
Weighted steps as plain data

The steps `(x, y)` with their weights are the terms `z^x u^y` of

.. MATH:: P(z, u) = \frac{\sum w_{x,y} z^x u^y}{q(u^{\pm 1}) + r(z, u)}, \qquad q(0) = 1, \quad r(0, u) = 0.

A finite set has `q = 1` and `r = 0`. With `q \neq 1` infinitely many steps have one length, and the
sign says whether the up steps or the down steps are unbounded. With `r \neq 0` the lengths are
unbounded.
"""

from __future__ import annotations

import operator
from collections.abc import Callable, Hashable, Iterable, Mapping, Sequence
from functools import cached_property
from math import gcd
from typing import Any

from sage.rings.infinity import Infinity

from sage_lattice.kernel.models.letters import SIGNS, Letter, Symbol, classify
from sage_lattice.support.types import Ring, Weight
from sage_lattice.support.weights import frozen, is_exactly_zero, weight_key

Step = tuple[int, int]
StepWeights = dict[Step, Weight]


def without_zeros(weights: Mapping[Any, Weight]) -> dict[Any, Weight]:
    r"""
    Return the weights that are not 0, in the order of their keys.

    EXAMPLES::

        sage: from sage_lattice.kernel.models.steps import without_zeros
        sage: list(without_zeros({2: 5, 0: 0, -1: 3}))
        [-1, 2]
    """
    return {key: weights[key] for key in sorted(weights) if not is_exactly_zero(weights[key])}


def joined_by_key(
    terms: Iterable[tuple[Any, Weight]], join: Any = operator.add
) -> dict[Any, Weight]:
    r"""
    Return the sum of the weights of each key, or what another ``join`` makes of them.

    No 0 or 1 comes in, so no ring is needed and no ball is widened.

    EXAMPLES::

        sage: from sage_lattice.kernel.models.steps import joined_by_key
        sage: joined_by_key([("U", 1), ("D", 2), ("U", 3)])
        {'D': 2, 'U': 4}
    """
    sums: dict[Any, Weight] = {}
    for key, weight in terms:
        sums[key] = join(sums[key], weight) if key in sums else weight
    return sums


class StepLaw:
    r"""
    An immutable, hashable set of weighted steps. Nothing is checked here.

    INPUT:

    - ``ring`` -- the ring of the weights
    - ``terms`` -- a dict from `(x, y)` to the coefficient in the numerator of `P`. In a finite set
      the keys may be named steps `(x, y, name)`
    - ``denominator`` -- the coefficients of `q`, from `q(0) = 1` on; coprime to the numerator
    - ``direction`` -- `1` for the denominator `q(u)`, `-1` for `q(1/u)`
    - ``prolongation`` -- a dict from `(x, y)` to the coefficient in `r`

    EXAMPLES::

        sage: from sage_lattice.kernel.models.steps import StepLaw
        sage: law = StepLaw(ZZ, {(1, -1): 1, (1, 2): 3})
        sage: law.terms, law.c, law.d
        ({(1, -1): 1, (1, 2): 3}, 1, 2)
        sage: StepLaw(ZZ, {(1, -1): 1}, [1, -1]).d
        +Infinity
    """

    def __init__(
        self,
        ring: Ring,
        terms: Mapping[Letter, Weight],
        denominator: Sequence[Weight] = (1,),
        direction: int = 1,
        prolongation: Mapping[Step, Weight] | None = None,
    ) -> None:
        def read(given: Mapping[Letter, Weight]) -> dict[Letter, Weight]:
            return without_zeros(
                {(int(a[0]), int(a[1]), *a[2:]): frozen(ring(w)) for a, w in given.items()}
            )

        self.ring = ring
        #: The terms as they were given, with their names.
        self.letters = read(terms)
        #: Whether the steps have names.
        self.is_named = any(len(letter) > 2 for letter in self.letters)
        #: The terms by their vectors.
        self.terms: StepWeights = self.letters
        if self.is_named:
            self.terms = without_zeros(joined_by_key((a[:2], w) for a, w in self.letters.items()))
        divisor = [ring(coefficient) for coefficient in denominator]
        while len(divisor) > 1 and (not self.terms or is_exactly_zero(divisor[-1])):
            divisor.pop()
        self.denominator = tuple(divisor)
        self.prolongation: StepWeights = read(prolongation) if prolongation and self.terms else {}
        #: Whether there are finitely many steps.
        self.is_finite = len(divisor) == 1 and not self.prolongation
        self.direction = 1 if len(divisor) == 1 else int(direction)
        #: Whether some step has `x > 1`.
        self.has_long_steps = bool(self.prolongation) or any(a[0] != 1 for a in self.letters)
        #: Whether the weights commute.
        self.is_commutative = bool(ring.is_commutative())
        #: Whether the scalar kernel `1 - P` tells all, and splits by its roots alone.
        self.is_classical = (
            self.is_commutative
            and (self.is_finite or not self.has_long_steps)
            and all(letter[:2] in self.terms for letter in self.letters)
        )
        #: Whether `P` is `z` times a Laurent polynomial in `u`.
        self.is_simple = self.is_classical and self.is_finite and not self.has_long_steps
        rises = [letter[1] for letter in (*self.letters, *self.prolongation)] or [0]
        #: The largest fall and the largest rise: possibly negative or infinite. If the lengths
        #: are unbounded, these are bounds for each unit of length.
        self.c: Any = Infinity if self.direction < 0 else -min(rises)
        self.d: Any = max(rises) if len(divisor) == 1 or self.direction < 0 else Infinity
        self._expansion: tuple[int, list[dict[int, Weight]]] = 0, []

    @cached_property
    def _key(self) -> Hashable:
        parts = (self.letters, self.prolongation)
        terms = (tuple((step, weight_key(w)) for step, w in part.items()) for part in parts)
        return self.ring, *terms, tuple(map(weight_key, self.denominator)), self.direction

    def __hash__(self) -> int:
        return hash(self._key)

    def __eq__(self, other: object) -> bool:
        return isinstance(other, StepLaw) and self._key == other._key

    def weights(self) -> list[Weight]:
        r"""
        Return every element of the ring that the law holds.

        EXAMPLES::

            sage: from sage_lattice.kernel.models.steps import StepLaw
            sage: StepLaw(ZZ, {(1, -1): 4}, [1, -2]).weights()
            [4, 1, -2]
        """
        return [*self.letters.values(), *self.denominator, *self.prolongation.values()]

    def full_denominator(self) -> StepWeights:
        r"""
        Return the terms of the denominator `q + r` of `P`.

        EXAMPLES::

            sage: from sage_lattice.kernel.models.steps import StepLaw
            sage: StepLaw(ZZ, {(1, 1): 1}, [1, -2], -1).full_denominator()
            {(0, -1): -2, (0, 0): 1}
        """
        in_u = {(0, self.direction * i): q for i, q in enumerate(self.denominator)}
        return without_zeros(in_u | self.prolongation)

    def rises(self) -> dict[int, Any]:
        r"""
        Return the numerator of `P(1, u)` as a dict from exponents to coefficients.

        For a simple law these are the steps and their weights.

        EXAMPLES::

            sage: from sage_lattice.kernel.models.steps import StepLaw
            sage: StepLaw(ZZ, {(1, -1): 1, (1, 2): 3}).rises()
            {-1: 1, 2: 3}
        """
        return joined_by_key((y, weight) for (_, y), weight in self.terms.items())

    def between(self, low: int, high: int, longest: int | None = None) -> dict[Letter, Weight]:
        r"""
        Return the steps with ``low <= y <= high`` and their weights, as vectors.

        If the lengths are unbounded, only those up to ``longest`` are listed.

        EXAMPLES::

            sage: from sage_lattice.kernel.models.steps import StepLaw
            sage: StepLaw(ZZ, {(1, -1): 1}, [1, -2]).between(0, 2)
            {(1, 0): 2, (1, 1): 4, (1, 2): 8}
            sage: StepLaw(ZZ, {(1, 1): 1}, prolongation={(1, 1): -1}).between(0, 9, 3)
            {(1, 1): 1, (2, 2): 1, (3, 3): 1}
        """
        if self.is_finite:
            return {step: w for step, w in self.terms.items() if low <= step[1] <= high}
        if self.direction < 0:
            mirrored = self._mirror.between(-high, -low, longest)
            return {
                (x, -y): mirrored[x, y] for x, y in sorted(mirrored, key=lambda s: (s[0], -s[1]))
            }
        if not self.prolongation:
            longest = max(x for x, _ in self.terms)
        elif longest is None:
            raise ValueError("the steps have unbounded lengths, which this method does not allow")
        reach, layers = self._expansion
        known = len(layers) - 1
        if known < longest or (high > reach and self.d is Infinity):
            reach = max(high, 2 * reach) if high > reach else reach
            layers = self._expanded(
                reach, known if longest <= known else max(longest, 3 * known // 2)
            )
            self._expansion = reach, layers
        return {
            (x, y): layer[y]
            for x, layer in enumerate(layers[: longest + 1])
            for y in (layer if len(layer) <= high - low else range(low, high + 1))
            if low <= y <= high and y in layer
        }

    def _expanded(self, reach: int, longest: int) -> list[dict[int, Weight]]:
        """The weights by length and rise, right at least up to the rise ``reach``."""
        layers: list[dict[int, Weight]] = [{}]
        for x in range(1, longest + 1):
            terms = [(y, weight) for (i, y), weight in self.terms.items() if i == x]
            for (i, j), r in self.prolongation.items():
                terms += [(y + j, -r * w) for y, w in layers[x - i].items()] if i < x else []
            layer = joined_by_key(terms)
            if layer and self.d is Infinity:
                for y in range(min(layer), reach + max(0, self.c) * (longest - x) + 1):
                    carried = [
                        q * layer[y - i]
                        for i, q in enumerate(self.denominator)
                        if i and y - i in layer
                    ]
                    layer[y] = layer.get(y, self.ring.zero()) - self.ring.sum(carried)
            layers.append(without_zeros(layer))
        return layers

    def weight(self, letter: Letter) -> Weight | None:
        r"""
        Return the weight of a letter, or ``None`` if it is not in the set.

        EXAMPLES::

            sage: from sage_lattice.kernel.models.steps import StepLaw
            sage: StepLaw(ZZ, {(1, -1): 1}, [1, -2]).weight((1, 2))
            8
        """
        if self.is_finite:
            return self.letters.get(letter)
        return self.between(letter[1], letter[1], max(letter[0], 0)).get(letter)

    def symbols(self, named: Iterable[Symbol]) -> list[Symbol]:
        r"""
        Return symbols for all the steps, in which the ``named`` ones are told apart.

        EXAMPLES::

            sage: from sage_lattice.kernel.models.steps import StepLaw
            sage: StepLaw(ZZ, {(1, -1): 1, (1, 1): 1, (1, 2): 1, (1, 3): 1}).symbols([2])
            ['D', 'U', 2]
        """
        narrow = dict.fromkeys(symbol for symbol in named if not isinstance(symbol, str))
        if self.is_named:
            return list(self.letters)
        if self.is_finite:
            return list(dict.fromkeys(classify(letter, narrow) for letter in self.letters))
        return [*SIGNS, *narrow]

    def _with(
        self, change: Callable[[int], int], denominator: Sequence[Weight], sign: int
    ) -> StepLaw:
        """The law in which each rise is changed."""
        terms, prolongation = (
            {(x, change(y), *name): weight for (x, y, *name), weight in part.items()}
            for part in (self.letters, self.prolongation)
        )
        return StepLaw(self.ring, terms, denominator, sign * self.direction, prolongation)  # type: ignore[arg-type]

    def unnamed(self) -> StepLaw:
        r"""
        Return the law without its names, in which the letters of one vector are one step.

        EXAMPLES::

            sage: from sage_lattice.kernel.models.steps import StepLaw
            sage: StepLaw(ZZ, {(1, -1, "D"): 1, (1, -1, "L"): 1}).unnamed().letters
            {(1, -1): 2}
        """
        return StepLaw(self.ring, self.terms) if self.is_named else self

    @cached_property
    def _mirror(self) -> StepLaw:
        return self.reflected()

    def reflected(self) -> StepLaw:
        r"""
        Return the law with every `y` negated.

        EXAMPLES::

            sage: from sage_lattice.kernel.models.steps import StepLaw
            sage: StepLaw(ZZ, {(1, -1): 1, (2, 3): 5}).reflected().terms
            {(1, 1): 1, (2, -3): 5}
        """
        return self._with(lambda y: -y, self.denominator, -1)

    def tilted(self, factor: Weight) -> StepLaw:
        r"""
        Return the law of `P(z, t u)`, where the ``factor`` `t` has its needed powers in the ring.

        EXAMPLES::

            sage: from sage_lattice.kernel.models.steps import StepLaw
            sage: StepLaw(QQ, {(1, -1): 1}, [1, -1]).tilted(2).between(-1, 1)
            {(1, -1): 1/2, (1, 0): 1, (1, 1): 2}
        """
        terms, prolongation = (
            {letter: weight * factor ** letter[1] for letter, weight in part.items()}
            for part in (self.letters, self.prolongation)
        )
        denominator = [c * factor ** (self.direction * i) for i, c in enumerate(self.denominator)]
        return StepLaw(self.ring, terms, denominator, self.direction, prolongation)

    def map_weights(self, ring: Ring, convert: Callable[[Weight], Weight] | None = None) -> StepLaw:
        r"""
        Return the law over ``ring``, through the ring morphism ``convert`` if one is given.

        EXAMPLES::

            sage: from sage_lattice.kernel.models.steps import StepLaw
            sage: StepLaw(ZZ, {(1, -1): 1, (1, 2): 3}).map_weights(GF(3)).terms
            {(1, -1): 1}
        """
        convert = ring if convert is None else convert
        terms, prolongation = (
            {step: convert(weight) for step, weight in part.items()}
            for part in (self.letters, self.prolongation)
        )
        denominator = list(map(convert, self.denominator)) if len(self.denominator) > 1 else [1]
        return StepLaw(ring, terms, denominator, self.direction, prolongation)

    def divisor(self) -> int:
        r"""
        Return the greatest common divisor of the rises; it is 0 if they all vanish.

        EXAMPLES::

            sage: from sage_lattice.kernel.models.steps import StepLaw
            sage: StepLaw(ZZ, {(1, -4): 1, (1, 2): 1}).divisor()
            2
        """
        return gcd(*(y for _, y in self._generators()))

    def _generators(self) -> list[Step]:
        """Vectors that generate the same group as the steps."""
        return [letter[:2] for letter in (*self.letters, *self.full_denominator())]

    def divided(self, divisor: int) -> StepLaw:
        r"""
        Return the law with every rise divided by ``divisor``, which must divide them all.

        EXAMPLES::

            sage: from sage_lattice.kernel.models.steps import StepLaw
            sage: StepLaw(ZZ, {(1, -4): 1, (1, 2): 1}).divided(2).rises()
            {-2: 1, 1: 1}
        """
        return self._with(lambda y: y // divisor, self.denominator[::divisor], 1)

    def period(self) -> int:
        r"""
        Return the least `p > 0` with `(p, 0)` in the group that the steps generate, or else 1.

        Two walks with the same ends have lengths that are congruent modulo `p`.

        EXAMPLES::

            sage: from sage_lattice.kernel.models.steps import StepLaw
            sage: StepLaw(ZZ, {(1, -4): 1, (1, 2): 1}).period()
            3
            sage: StepLaw(ZZ, {(1, -1): 1, (1, 1): 1, (2, 0): 1}).period()
            2
        """
        return horizontal_period(self._generators())


def horizontal_period(vectors: Iterable[Step]) -> int:
    r"""
    Return the least `p > 0` with `(p, 0)` in the group that ``vectors`` generate, or else 1.

    EXAMPLES::

        sage: from sage_lattice.kernel.models.steps import horizontal_period
        sage: horizontal_period([(1, -2), (1, 3)])
        5
    """
    # Euclid's algorithm on the rises leaves one slanted generator and horizontal ones.
    slanted, period = (0, 0), 0
    for step in vectors:
        while step[1]:
            times = slanted[1] // step[1]
            slanted, step = step, (slanted[0] - times * step[0], slanted[1] - times * step[1])
        period = gcd(period, step[0])
    return period or 1
