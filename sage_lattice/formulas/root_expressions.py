r"""
Generating functions as symbolic expressions in the roots of the kernel

The small roots `u_1, \ldots, u_c` and the large roots `v_1, \ldots, v_d` of `1 - P(z, u)` are the
variables ``u1``, ``u2``, ... and ``v1``, ``v2``, ... The formulas are those of [BF2002]_ and of
[BKKKKNW2019]_, Propositions 3.2 and 3.3 and Theorem 4.1, for any finite weighted steps.
"""

from __future__ import annotations

import re
from itertools import combinations
from math import comb
from typing import Any

from sage.combinat.integer_vector import IntegerVectors
from sage.symbolic.ring import SR

from sage_lattice.kernel.models.model import Model
from sage_lattice.kernel.models.steps import StepLaw
from sage_lattice.kernel.models.summability import check_summable

FORMS = ("factors", "free walks")

#: The largest number of monomials that an expression may have.
MAX_MONOMIALS = 20000

#: The largest step, and the largest distance of an end from the barrier.
MAX_SIZE = 1000


def root_expression(model: Model, form: str, mark: Any = 1) -> Any:
    r"""
    Return the generating function of ``model`` in the roots; see the family's method of this name.

    Each walk has the factor ``mark`` to the power of its final altitude.

    EXAMPLES::

        sage: from sage_lattice import StepSet
        sage: from sage_lattice.formulas.root_expressions import root_expression
        sage: root_expression(StepSet({-2: 5, 3: 1}).excursions()._model, "factors")
        -1/5*u1*u2/z
    """
    _check(model, form, mark)
    if model.is_empty:
        return SR.zero()
    roots, mark = _SymbolicRoots(model.steps), SR(mark)
    factor = mark ** (model.start if model.end is None else model.end)
    if model.floor is None and model.ceiling is None:
        if model.end is None:
            return factor / (1 - roots._steps(mark))
        return factor * roots._free(model.end - model.start)
    if model.floor is None:
        # Seen from a ceiling, the inverses of the large roots are the small ones.
        small, large = [1 / v for v in roots.large], [1 / u for u in roots.small]
        roots, mark = _SymbolicRoots(model.steps.reflected(), small, large), 1 / mark
    level = model.floor if model.floor is not None else model.ceiling
    assert level is not None
    start, end = abs(model.start - level), None if model.end is None else abs(model.end - level)
    if model.strict and 0 in (start, end):
        return factor * roots._positive(start, end, mark)
    start, end = start - model.strict, end and end - model.strict
    if end is None:
        return factor * roots._meanders(start, mark)
    return factor * (roots._by_minimum if form == "factors" else roots._by_exit)(start, end)


def _check(model: Model, form: str, mark: Any) -> None:
    if form not in FORMS:
        raise ValueError(f"the form must be {' or '.join(map(repr, FORMS))}, not {form!r}")
    check_summable(model)
    if not (model.is_plain and model.steps.is_finite) or model.is_strip:
        raise NotImplementedError(
            "an expression in the roots needs finitely many steps, at most one barrier, and no "
            "patterns or catastrophes; use counts() instead"
        )
    if model.ring.characteristic() or not SR.has_coerce_map_from(model.ring):
        raise TypeError(f"weights in {model.ring} have no symbolic form; use counts() instead")
    level = model.ceiling if model.floor is None else model.floor
    ends = [] if level is None else [model.start, level if model.end is None else model.end]
    if max([model.steps.c, model.steps.d, *(abs(end - (level or 0)) for end in ends)]) > MAX_SIZE:
        raise ValueError(
            "the expression in the roots is refused: a step, or the distance of an end from the "
            f"barrier, is above the limit of {MAX_SIZE}; use counts() instead"
        )
    for weight in [*model.weights(), mark]:
        for name in map(str, SR(weight).variables()):
            if re.fullmatch(r"z|[uv]\d+", name):
                raise ValueError(f"a weight cannot be named {name}, like z or a root; rename it")


class _SymbolicRoots:
    """The kernel's factors are D = prod(1 - u_i/u) and U = prod(1 - u/v_j): 1 - P = D U / E."""

    def __init__(self, law: StepLaw, small: Any = None, large: Any = None) -> None:
        self.law, self.z = law, SR.symbol("z")
        self.small = small or [SR.symbol(f"u{i + 1}") for i in range(law.c)]
        self.large = large or [SR.symbol(f"v{i + 1}") for i in range(law.d)]
        self.inverses = [1 / v for v in self.large]
        self._monomials = 0

    def _homogeneous(self, degree: int, values: list[Any]) -> Any:
        self._monomials += (
            comb(degree + len(values), degree) * len(values) // (degree + len(values) or 1)
        )
        if self._monomials > MAX_MONOMIALS:
            raise ValueError(
                f"the expression in the roots is refused: it has over {MAX_MONOMIALS} monomials; "
                "use counts() instead"
            )
        exponents = IntegerVectors(degree, len(values))
        return SR.zero().add(*(SR.prod(map(pow, values, each)) for each in exponents))

    def _steps(self, u: Any) -> Any:
        return SR.sum(SR(w) * self.z**x * SR(u) ** y for (x, y), w in self.law.terms.items())

    def _with_rise(self, rise: int) -> Any:
        return SR.sum(SR(w) * self.z**x for (x, y), w in self.law.terms.items() if y == rise)

    def _excursions(self) -> Any:
        if not self.small:
            return 1 / (1 - self._with_rise(0))
        return -SR.prod(-u for u in self.small) / self._with_rise(-self.law.c)

    def _free(self, rise: int) -> Any:
        """The residues on the side of the circle where 0 or infinity is not a pole."""
        if rise == 0 and not (self.small and self.large):
            return 1 / (1 - self._with_rise(0))
        if not (self.small if rise <= 0 else self.large):
            return SR.zero()
        u = SR.symbol()
        residue = 1 / (u ** (rise + 1) * self._steps(u).derivative(u))
        if rise <= 0:
            return -SR.sum(residue.subs({u: root}) for root in self.small)
        return SR.sum(residue.subs({u: root}) for root in self.large)

    def _positive(self, start: int, end: int | None, mark: Any) -> Any:
        if end is None:
            return 1 / SR.prod(1 - mark * inverse for inverse in self.inverses)
        if start == end:
            return 2 - 1 / self._excursions()
        return self._homogeneous(start, self.small) * self._homogeneous(end, self.inverses)

    def _meanders(self, start: int, mark: Any) -> Any:
        """Here ``mark`` counts the rise from the start."""
        descents = SR.sum(self._homogeneous(i, self.small) / mark**i for i in range(start + 1))
        return descents * SR.prod(1 - u / mark for u in self.small) / (1 - self._steps(mark))

    def _by_minimum(self, start: int, end: int) -> Any:
        return self._excursions() * SR.sum(
            self._homogeneous(start - i, self.small) * self._homogeneous(end - i, self.inverses)
            for i in range(min(start, end) + 1)
        )

    def _by_exit(self, start: int, end: int) -> Any:
        total, c = self._free(end - start), len(self.small)
        for i in range(1, c + 1):
            hook = SR.sum(
                self._homogeneous(start + i - t, self.small)
                * SR.sum(map(SR.prod, combinations(self.small, t)))
                * (-1) ** t
                for t in range(i)
            )
            total -= hook.expand() * self._free(end + i)
        return total
