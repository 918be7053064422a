r"""
Walks above a floor, as polynomials in the symmetric functions of the small roots

Write `h_j` and `e_j` for the complete and the elementary symmetric polynomials in the `c` small
roots, and `W_i` for the free walks that rise by `i`. By the kernel method [BF2002]_:

- the walks from `j` that first reach 0 or less at 0 are `h_j`;
- those that first fall below 0 at `-i` are the hook
  `X_{j,i} = -\sum_{t=i}^{c} (-1)^t e_t h_{j+i-t}`;
- hence those that never fall below 0 are `(u^j - \sum_i X_{j,i} u^{-i}) / (1 - P(z, u))`.

None of this needs symmetric steps. There are two ways to write the result: expanded in power sums,
which has the fewest nested sums, and through Newton's identities, which is short for any size.
"""

from __future__ import annotations

from collections import Counter
from collections.abc import Iterator
from itertools import islice
from math import factorial, prod
from typing import Any

from sage.combinat.partition import Partitions
from sage.rings.polynomial.laurent_polynomial_ring import LaurentPolynomialRing
from sage.rings.rational_field import QQ

from sage_lattice.formulas.derivations.root_sums import RootSums
from sage_lattice.formulas.sums.affine import Affine
from sage_lattice.formulas.sums.coefficient_sums import SeriesProduct, SummedSeries
from sage_lattice.kernel.models.steps import StepLaw

#: The largest number of products of power sums that one symmetric polynomial is expanded into.
MAX_EXPANDED_TERMS = 40

#: In an expanded term, the factor ``1 / (1 - P(z, 1))``; a positive integer is a power sum.
ALL_WALKS = 0


class NotApplicable(Exception):
    r"""
    One way to a closed form does not apply, or its result would be too long; others may.

    EXAMPLES::

        sage: from sage_lattice.formulas.derivations.decompositions import NotApplicable
        sage: issubclass(NotApplicable, Exception)
        True
    """


class _PositiveWalkReduction:
    """Reduce positive walks to first passages and to walks that may touch the floor."""

    law: StepLaw

    def terms(self, start: Any, end: int | None, strict: bool) -> list[SeriesProduct]:
        r"""
        Return the terms of the generating function above the floor 0, as in a normalised model.

        EXAMPLES::

            sage: from sage_lattice.formulas.derivations.decompositions import Expanded
            sage: from sage_lattice.kernel.models.steps import StepLaw
            sage: Expanded(StepLaw(QQ, {(1, -2): 1, (1, 1): 1})).terms(1, 0, True)
            [SeriesProduct(weight=1, shift=0, factors=(1,))]
        """
        if not strict:
            return self._meanders(start) if end is None else self._between(start, end)
        if start != 0:
            return self._passage(start)
        if not self.law.is_finite:
            raise NotApplicable
        terms = [] if end else [SeriesProduct(1)]
        for (x, y), weight in self.law.terms.items():
            if end == 0:
                rest = self._passage(y) if y >= 0 else []
            else:
                rest = self.terms(y - 1, end and end - 1, False) if y > 0 else []
            terms += [SeriesProduct(weight * w, x + shift, factors) for w, shift, factors in rest]
        return terms

    def _lowest_step(self) -> tuple[int, Any]:
        """The length and the weight of the step that falls furthest, if there is just one."""
        lowest = [(x, w) for (x, y), w in self.law.terms.items() if y == -self.law.c < 0]
        if len(lowest) != 1 or self.law.direction < 0:
            raise NotApplicable
        return lowest[0]

    def _passage(self, start: Any) -> list[SeriesProduct]:
        raise NotImplementedError

    def _between(self, start: Any, end: int) -> list[SeriesProduct]:
        raise NotImplementedError

    def _meanders(self, start: int) -> list[SeriesProduct]:
        raise NotImplementedError


class Expanded(_PositiveWalkReduction):
    r"""
    Terms whose factors are at most `c` power sums, given by their exponents, and :data:`ALL_WALKS`.

    EXAMPLES::

        sage: from sage_lattice.formulas.derivations.decompositions import Expanded
        sage: from sage_lattice.kernel.models.steps import StepLaw
        sage: Expanded(StepLaw(QQ, {(1, -2): 1, (1, 3): 1})).terms(0, 0, False)
        [SeriesProduct(weight=-1/2, shift=-1, factors=(1, 1)), SeriesProduct(weight=1/2, shift=-1, factors=(2,))]
    """

    def __init__(self, law: StepLaw) -> None:
        self.law = law

    def terms(self, start: Any, end: int | None, strict: bool) -> list[SeriesProduct]:
        r"""
        Return the terms of the generating function, with like terms collected.

        EXAMPLES::

            sage: from sage_lattice.formulas.derivations.decompositions import Expanded
            sage: from sage_lattice.kernel.models.steps import StepLaw
            sage: Expanded(StepLaw(QQ, {(1, -1): 1, (1, 1): 1})).terms(0, None, False)
            [SeriesProduct(weight=1, shift=0, factors=(0,)), SeriesProduct(weight=-1, shift=0, factors=(1, 0))]
        """
        totals: dict[Any, Any] = {}
        for weight, shift, factors in super().terms(start, end, strict):
            totals[shift, factors] = totals.get((shift, factors), 0) + weight
        return [SeriesProduct(weight, *key) for key, weight in totals.items() if weight]

    def _hook(self, arm: int, leg: int) -> list[SeriesProduct]:
        """The Schur polynomial of a hook: each monomial counts binomial(its variables - 1, leg)."""
        partitions = Partitions(arm + leg, max_length=max(self.law.c, 0))
        shapes = list(map(tuple, islice(partitions, MAX_EXPANDED_TERMS + 1)))
        if len(shapes) > MAX_EXPANDED_TERMS:
            raise NotApplicable
        totals: Counter[tuple[int, ...]] = Counter()
        for shape in shapes:
            tableaux = QQ(len(shape) - 1).numerator().binomial(leg)
            weight = tableaux / prod(map(factorial, Counter(shape).values()))
            for parts, times in _distinct_roots(shape).items() if weight else ():
                totals[parts] += weight * times
        return [SeriesProduct(weight, 0, parts) for parts, weight in totals.items() if weight]

    def _exits(self, start: int) -> list[list[SeriesProduct]]:
        """The walks that first fall below 0 at -1, -2, ..., -c."""
        if self.law.direction < 0:
            raise NotApplicable
        return [
            [SeriesProduct((-1) ** leg * w, 0, parts) for w, _, parts in self._hook(start + 1, leg)]
            for leg in range(self.law.c)
        ]

    def _passage(self, start: int) -> list[SeriesProduct]:
        return self._hook(start, 0) if start else [SeriesProduct(1)]

    def _meanders(self, start: int) -> list[SeriesProduct]:
        exits = [term for terms in self._exits(start) for term in terms]
        return [SeriesProduct(1, 0, (ALL_WALKS,))] + [
            SeriesProduct(-w, 0, (*f, ALL_WALKS)) for w, _, f in exits
        ]

    def _between(self, start: int, end: int) -> list[SeriesProduct]:
        """Expand 1 / (1 - P) in rising powers of u: its coefficients are Laurent polynomials."""
        x, weight = self._lowest_step()
        exits, c = self._exits(start), self.law.c
        if end > MAX_EXPANDED_TERMS // 4:
            raise NotApplicable
        z = LaurentPolynomialRing(self.law.ring, "z_").gen()
        kernel = [z.parent()(i == c) for i in range(end + 1)]
        for (length, y), w in self.law.between(-c, end - c).items():
            if y + c <= end:
                kernel[y + c] -= w * z**length
        inverse: list[Any] = []
        for i in range(end + 1):
            known = sum(kernel[i - t] * inverse[t] for t in range(i))
            inverse.append((known - int(i == 0)) * z**-x * ~weight)
        pieces = [(end - start - c, [SeriesProduct(-1)])]
        pieces += [(end + i - c, terms) for i, terms in enumerate(exits, 1)]
        return [
            SeriesProduct(-w * value, int(shift), parts)
            for index, terms in pieces
            if index >= 0
            for shift, value in inverse[index].monomial_coefficients().items()
            for w, _, parts in terms
        ]


def _distinct_roots(exponents: tuple[int, ...]) -> Counter[tuple[int, ...]]:
    """The sum of the monomials in distinct roots with these exponents, in power sums."""
    if not exponents:
        return Counter({(): 1})
    head, *rest = exponents
    result = Counter(
        {tuple(sorted((head, *p))): w for p, w in _distinct_roots(tuple(rest)).items()}
    )
    for exponent, times in Counter(rest).items():
        merged = list(rest)
        merged[rest.index(exponent)] += head
        result.subtract({p: times * w for p, w in _distinct_roots(tuple(merged)).items()})
    return result


class Chained(_PositiveWalkReduction):
    r"""
    Terms whose factors are series of ``sums``. The start may be an affine form.

    EXAMPLES::

        sage: from sage_lattice.formulas.derivations.decompositions import Chained
        sage: from sage_lattice.formulas.derivations.root_sums import RootSums
        sage: from sage_lattice.kernel.models.steps import StepLaw
        sage: len(Chained(RootSums(StepLaw(QQ, {(1, -2): 1, (1, 3): 1}))).terms(70, 90, False))
        4
    """

    def __init__(self, sums: RootSums) -> None:
        self.law, self._sums = sums.law, sums

    def _passage(self, start: Affine | int) -> list[SeriesProduct]:
        if start == 0:
            return [SeriesProduct(1)]
        if not self._sums.roots:
            if isinstance(start, Affine):
                raise NotApplicable
            return []
        return [SeriesProduct(1, 0, (self._sums.homogeneous(start),))]

    def _exits(self, start: Any) -> Iterator[tuple[int, int, tuple[SummedSeries, ...]]]:
        """The altitude reached, the sign and the factors of each term of minus the hooks."""
        if self.law.direction < 0:
            raise NotApplicable
        for t in range(1, self._sums.roots + 1):
            for i in range(1, t + 1):
                if isinstance(start, Affine) or start + i >= t:
                    factors = self._passage(start + i - t)[0].factors
                    # With one root, e_1 h_j is again a power sum.
                    if self._sums.roots == 1:
                        yield -i, -1, (self._sums.power_sum(start + 1),)
                    else:
                        yield -i, (-1) ** t, (self._sums.newton(t, -1), *factors)

    def _meanders(self, start: int) -> list[SeriesProduct]:
        free = tuple(filter(None, [self._sums.all_walks()]))
        return [SeriesProduct(1, 0, free)] + [
            SeriesProduct(s, 0, (*f, *free)) for _, s, f in self._exits(start)
        ]

    def _between(self, start: Any, end: int) -> list[SeriesProduct]:
        lowest = [y for _, y in self.law.terms if y == -self.law.c < 0]
        if end == 0 and len(lowest) == 1:
            x, weight = self._lowest_step()
            sign = (-1) ** (self.law.c - 1)
            return [SeriesProduct(sign / weight, -x, (self._sums.homogeneous(start, True),))]
        free = self._sums.free_walks
        exits = [SeriesProduct(s, 0, (*f, free(end - level))) for level, s, f in self._exits(start)]
        return [SeriesProduct(1, 0, (free(end - start),)), *exits]
