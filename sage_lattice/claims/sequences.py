r"""
Claims about the terms: recurrences, convolutions, explicit formulas and sums

The two sides are first compared on some terms. A proof then finds a recurrence for their difference.
Past the zeros of its leading coefficient, as many zeros in a row as its order force all later ones.
So the comparison goes on to that bound, and no proof rests on terms alone. Read backwards, the same
recurrence bounds the last failure of a claim that holds in the end: a later one has no end.
"""

from __future__ import annotations

from collections.abc import Callable, Iterator
from contextlib import suppress
from functools import partial, reduce
from typing import Any, NamedTuple

from sage.rings.integer_ring import ZZ
from sage.rings.rational_field import QQ

from sage_lattice.algebraic.relations.coefficient_rings import CoefficientRing
from sage_lattice.claims.functions import NAMED_SERIES, named_series, term_domain
from sage_lattice.claims.operators import (
    Annihilator,
    annihilator,
    defined_from,
    separated,
    without_quotient,
)
from sage_lattice.claims.statements import TermEquation, TermTree, substituted
from sage_lattice.claims.verdict import (
    OUT_OF_REACH,
    ClaimVerdict,
    combined,
    doubted,
    refutation,
    remarked,
)
from sage_lattice.formulas.telescoping.decision import equality_bound, settled_from
from sage_lattice.formulas.telescoping.trees import UndefinedError, headed, readings, subtrees
from sage_lattice.formulas.telescoping.values import value
from sage_lattice.series.interface import Series
from sage_lattice.support.levels import Level

#: So many values are compared first. A failure among the last few is late.
_COMPARED, _LAST = 32, 12
#: No term with a larger index is computed.
_MAX_INDEX = 12_000
_NO_TERM = ClaimVerdict("undecided", "a part of the claim speaks of no term of the series")


def term_verdicts(
    equations: list[TermEquation], series: Series, offset: int, is_quick: bool = False
) -> Iterator[ClaimVerdict]:
    r"""
    Yield a verdict on some equations for each convention that may matter, as on negative binomials.

    A late failure is followed up only in the usual convention. If ``is_quick`` is set it is not, and
    no other convention is tried.

    EXAMPLES::

        sage: from sage_lattice import StepSet
        sage: M = StepSet([-1, 0, 1]).excursions()
        sage: M.check_claim("a(n) = a(n-1) + Sum_{k=0..n-2} a(k)*a(n-2-k)")
        proved: for all n >= 1
        sage: M.check_claim("a(n) = hypergeom([-n/2, (1-n)/2], [2], 4)")
        proved: for all n >= 0
    """
    whole = ("add", *(side for each in equations for side in (each.left, each.right)))
    for reading in readings(whole)[: 1 if is_quick else None]:
        follows_up = not is_quick and not str(reading)
        found = [
            _Comparison(each, residue, series, offset, reading).verdict(follows_up, equations)
            for each in equations
            for residue in each.residues
        ]
        # A value before the first term, or an empty range, shows that the line means something else.
        verdict = _NO_TERM if _NO_TERM in found else combined(found)
        yield remarked(verdict, str(reading))
        if verdict.agreeing and _is_nested(whole):
            return  # no reading of nested sums has a proof


def _is_nested(tree: TermTree) -> bool:
    return any(headed(["sum"], *each[1:]) for each in headed(["sum"], tree))


def _in_tower(names: tuple[str, ...], weight: Any) -> Any:
    """Formulas take their values in fields of rational functions of one variable each."""
    if not names:
        return weight
    field = reduce(lambda below, name: below[name].fraction_field(), names, weight.base_ring())
    point = [field(field.gens_dict_recursive()[name]) for name in names]
    return field(weight.numerator()(*point)) / field(weight.denominator()(*point))


def _term(series: Series, offset: int, is_padded: bool, known: list[Any], index: Any) -> Any:
    if index not in ZZ or index < offset:
        if is_padded:
            return ZZ.zero()
        raise UndefinedError(f"there is no term of index {index}")
    if (place := int(index) - offset) > _MAX_INDEX:
        raise ValueError(f"an index is above the limit of {_MAX_INDEX}")
    if place >= len(known):
        domain = term_domain(series)
        terms = series.counts(place + (4 if domain.names else place // 2 + 16))[len(known) :]
        known += [_in_tower(domain.names, domain.to_field(term)) for term in terms]
    return known[place]


class _TermProof(NamedTuple):
    """A claim that is seen to hold before ``stop`` holds on; a failure from ``settled`` on has no end."""

    stop: int
    settled: int
    reason: str
    shifts: dict[int, Any] | None = None


def _homogeneous(found: Annihilator) -> _TermProof:
    """The proof that a solution of a recurrence is 0."""
    ring = CoefficientRing(found.coefficients[-1].base_ring().fraction_field())
    cleared = ring.cleared([p.list() for p in found.coefficients])
    stop = found.start + max(ring.natural_roots(cleared[-1]), default=-1) + len(cleared)
    return _TermProof(stop, found.start + settled_from(ring, cleared), found.reason, found.shifts)


class _FinalFailure(Exception):
    """A claim fails within the range that it states."""


class _Comparison:
    """One equation on one residue class, whose indices are n = modulus*m + residue."""

    def __init__(
        self, equation: TermEquation, residue: int, series: Series, offset: int, reading: Any
    ) -> None:
        self.equation, self.residue, self.series, self.offset = equation, residue, series, offset
        self.reading, self.step, known = reading, equation.modulus, list[Any]()
        index = ("add", ("mul", self.step, "n"), residue) if self.step > 1 else "n"
        self.sides = [substituted(side, "n", index) for side in (equation.left, equation.right)]
        self.functions: dict[str, Callable[..., Any]] = {
            "a": partial(_term, series, offset, False, known),
            "a0": partial(_term, series, offset, True, known),
        }
        domain = term_domain(series)
        for name in domain.names:
            self.functions[f"weight {name}"] = partial(_in_tower, domain.names, domain.field(name))
        for name, _ in headed(NAMED_SERIES, *self.sides):
            self.functions[name] = partial(_term, named_series(name), 0, False, [])
        self.has_range = equation.low is not None or equation.high is not None
        low = min(offset, 0) if equation.low is None else equation.low
        self.first = self.next = -((residue - low) // self.step)
        #: The indices with no value, the failures with both sides, and the number of successes.
        self.gaps: list[int] = []
        self.failures: list[tuple[int, Any, Any]] = []
        self.agreeing = 0

    def _shown(self, m: int) -> int:
        return int(self.step * m + self.residue)

    def _at(self, m: int) -> str:
        return f"at {self.equation.index} = {self._shown(m)}"

    def _values(self, m: int, **functions: Callable[..., Any]) -> list[Any] | None:
        """The two sides, if they have values."""
        with suppress(UndefinedError):
            return [value(side, m, self.reading, self.functions | functions) for side in self.sides]
        return None

    def _compare(self, stop: int) -> None:
        if stop - self.first > _MAX_INDEX:
            raise ValueError(f"a proof would compare more than {_MAX_INDEX} terms")
        for m in range(self.next, stop):
            self.next = m + 1
            if (values := self._values(m)) is None:
                self.gaps.append(m)
            elif not values[0] - values[1]:  # == would be False for numbers with no common field
                self.agreeing += 1
            else:
                self.failures.append((m, values[0], values[1]))
                if self.has_range or self.equation.index is None:
                    raise _FinalFailure

    def _refuted(self, remark: str = "") -> ClaimVerdict:
        (m, *values), domain = self.failures[0], term_domain(self.series)
        left, right = (
            domain.from_field(x) if x.parent() is domain.constants is not QQ else x for x in values
        )
        if self.equation.index is None:
            terms = headed(["a"], *self.sides)
            return refutation(int(value(terms[0][1], 0)) if terms else 0, left, right)
        place = f"at {self.equation.index} ="
        return remarked(refutation(self._shown(m), left, right, place), remark)

    def _undecided(self, summary: str, *remarks: str) -> ClaimVerdict:
        return ClaimVerdict("undecided", summary, agreeing=self.agreeing, remarks=remarks)

    def _start(self) -> int:
        """The index after the last one at which the claim was not seen to hold."""
        return max([self.first - 1, *self.gaps[-1:], *(m for m, _, _ in self.failures[-1:])]) + 1

    def verdict(self, follows_up: bool, beside: list[TermEquation]) -> ClaimVerdict:
        is_finite = self.equation.index is None or self.equation.high is not None
        try:
            verdict = self._on_finite_range() if is_finite else self._on_endless_range(follows_up)
        except _FinalFailure:
            return self._refuted()
        # A range asks for a value at each index; the terms before the first may be taken as 0.
        for m in self.gaps if verdict and self.has_range and not self.equation.is_universal else ():
            if self._shown(m) >= self.offset:
                values = self._values(m, a=self.functions["a0"])
                if values is None or values[0] != values[1]:
                    return doubted(verdict, f"it has no value {self._at(m)}")
        # An equation with no condition may be meant to share those of the others.
        if verdict and self.failures and self._is_expected(m := self.failures[-1][0], beside):
            return doubted(verdict, f"it fails {self._at(m)}, where the line seems to claim it")
        if verdict.status == "refuted" and self.step == 1 and any(e.modulus > 1 for e in beside):
            return doubted(verdict, "it may be meant for some residues only")
        return verdict

    def _is_expected(self, m: int, beside: list[TermEquation]) -> bool:
        """Whether the line has ranges or first values, and this index lies past them all."""
        starts = [e.low if e.high is None else e.high + 1 for e in beside]
        found = [self._shown(m) >= start for start in starts if start is not None]
        given = headed(["a"], *(x for e in beside if e.index is None for x in (e.left, e.right)))
        last = max((value(i, m) for _, i in headed(["a"], *self.sides)), default=self._shown(m))
        found += [last > value(i, 0) for _, i in given]
        return bool(found) and all(found)

    def _on_finite_range(self) -> ClaimVerdict:
        high = self.equation.high
        self._compare(1 + (self.first if high is None else (high - self.residue) // self.step))
        if not self.agreeing:
            return _NO_TERM
        return ClaimVerdict("proved", "the values are right")

    def _on_endless_range(self, follows_up: bool) -> ClaimVerdict:
        size = _COMPARED // 2 + 4 if term_domain(self.series).names else _COMPARED
        self._compare(max(self.first, self.offset) + size)
        if len(self.gaps) > size - _LAST:  # a recurrence of high order starts late
            self._compare(self.next + 3 * _COMPARED)
        # The comparison up to the bound of a proof may move the start, and so ask for a new proof.
        for _ in range(4):
            if self._is_failing() and (refuted := self._late_failure(follows_up)) is not None:
                return refuted
            if (start := self._start()) > self.next - _LAST // 2:
                return self._unproved(f"it has no value {self._at(start - 1)}")
            try:
                proof = self._proof(start)
                self._compare(proof.stop)
            except OUT_OF_REACH as error:
                return self._unproved(str(error))
            if self._start() == start:
                return self._proved(start, proof)
            if not self.has_range:
                self._compare(self.next + _LAST)
        return self._unproved("the bound of the proof keeps growing")

    def _unproved(self, cause: str) -> ClaimVerdict:
        early = (f"it fails {self._at(m)}" for m, _, _ in self.failures[-1:])
        return self._undecided(f"{self.agreeing} terms agree, but there is no proof", cause, *early)

    def _is_failing(self) -> bool:
        return bool(self.failures) and self.failures[-1][0] >= self.next - _LAST

    def _late_failure(self, follows_up: bool) -> ClaimVerdict | None:
        """Refute a claim with no range that fails late, unless it is seen to hold in the end."""
        if follows_up and self._has_quick_recurrence():
            with suppress(*OUT_OF_REACH):
                proof = self._proof(max([self.first - 1, *self.gaps[-1:]]) + 1)
                if self.failures[-1][0] < proof.settled:
                    self._compare(max(proof.stop, proof.settled) + 2 * _LAST)
                if self.failures[-1][0] >= proof.settled:
                    return self._refuted("it fails infinitely often")
                if not self._is_failing():
                    return None
        with suppress(*OUT_OF_REACH):  # the failures may just have stopped
            while self._is_failing() and self.failures[-1][0] < self.next - 1:
                self._compare(self.next + 1)
        if not self._is_failing():
            return None
        last = self._at(self.failures[-1][0])
        return self._refuted(
            f"it still fails {last}, which does not rule out that it holds much later"
        )

    def _has_quick_recurrence(self) -> bool:
        if self.series.lack(Level.HOLONOMIC):
            return False
        return bool(self.series.lack(Level.ALGEBRAIC) or self.series.predicted_degree() <= 10)

    def _proof(self, start: int) -> _TermProof:
        difference, nonzero = without_quotient(*self.sides)
        terms, rest = separated(difference)
        if _is_nested(rest):
            raise ValueError("nested sums are only compared")
        found = annihilator(terms, self.series, self.offset, start)
        if all(
            t == 0 or isinstance(t, tuple) and t[0] in ("add", "neg") for t in subtrees(rest or 0)
        ):
            proof = _homogeneous(found)
        else:
            is_rational = term_domain(self.series).field is QQ
            arguments = ("neg", rest), found.coefficients, found.start, self.reading
            if not (bound := is_rational and equality_bound(*arguments)):
                raise ValueError("no recurrence is found for the explicit part")
            proof = _TermProof(bound.stop, bound.start, f"{found.reason} {bound.proof}")
        proof = proof._replace(stop=max(proof.stop, defined_from(terms)))
        if nonzero is None:
            return proof
        reason = (
            f"{proof.reason} The claim is multiplied by its divisor, which by induction is never 0."
        )
        return proof._replace(stop=max(proof.stop, start + 1, nonzero + 1), reason=reason)

    def _proved(self, start: int, proof: _TermProof) -> ClaimVerdict:
        first, name, reason = self._shown(start), self.equation.index, proof.reason
        if proof.stop > start:
            last = self._shown(proof.stop - 1)
            reason += f" The values from {name} = {first} to {last} are compared exactly."
        where = f" with {name} = {self.residue} (mod {self.step})" * (self.step > 1)
        operator = self._operator(proof.shifts, start) if proof.shifts and self.step == 1 else None
        summary = f"for all {name} >= {first}{where}"
        verdict = ClaimVerdict("proved", summary, reason, first, operator=operator)
        is_short = self.has_range and start > self.first
        return remarked(verdict, f"it has no value {self._at(start - 1)}" * is_short)

    def _operator(self, shifts: dict[int, Any], start: int) -> tuple[tuple[Any, ...], int]:
        """The recurrence in the indices of the series, from its lowest term on."""
        least = min(shifts)
        n, zero = shifts[least].parent().gen(), shifts[least].parent().zero()
        rows = (shifts.get(j, zero)(n + self.offset - least) for j in range(least, max(shifts) + 1))
        return tuple(rows), start + least - self.offset
