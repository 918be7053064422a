r"""
The families for every value of a symbolic start, end, floor or ceiling
"""

from __future__ import annotations

import re
from collections.abc import Callable, Iterable
from dataclasses import replace
from functools import partial
from typing import Any

from sage.misc.cachefunc import cached_method
from sage.rings.integer_ring import ZZ
from sage.rings.polynomial.multi_polynomial import MPolynomial
from sage.rings.polynomial.polynomial_element import Polynomial
from sage.structure.sage_object import SageObject
from sage.symbolic.expression import Expression
from sage.symbolic.ring import SR

from sage_lattice.algebraic.pretty import pretty
from sage_lattice.algebraic.printing.names import names_in
from sage_lattice.algebraic.printing.typeset import Typeset
from sage_lattice.formulas.parametric.moving import INSTEAD, MovingModel
from sage_lattice.formulas.parametric.results import (
    AltitudeParameter,
    AsymptoticsForEveryValue,
    FormulaForEveryValue,
    RecurrenceInAltitude,
    SumForEveryValue,
)
from sage_lattice.formulas.parametric.solution import SolutionInPosition
from sage_lattice.formulas.parametric.sums import PARAMETER, sum_in_parameter
from sage_lattice.formulas.sums.affine import variable
from sage_lattice.series.methods.riordan import RiordanArray
from sage_lattice.support.arguments import as_integer, as_natural
from sage_lattice.support.limits import REPORT_SECONDS
from sage_lattice.support.runtime.public import public
from sage_lattice.support.source_code import argument_code
from sage_lattice.walks.families.constraints import Constraints
from sage_lattice.walks.families.listed import title_of, total_recipe
from sage_lattice.walks.patterns.statistics import LinearCombination, Occurrences, stored_statistic

_ROLES = ("start", "end", "floor", "ceiling")


def with_symbolic_altitude(given: Constraints, build: Callable[..., Any]) -> Any:
    r"""
    Return the families of constraints with a symbolic altitude, or ``None`` if they have none.

    EXAMPLES::

        sage: from sage_lattice import StepSet
        sage: StepSet([-1, 1]).walks(var("k"), k)  # indirect doctest
        Traceback (most recent call last):
        ...
        ValueError: only one altitude may be symbolic, not the start and the end; give the other
        a value
    """
    levels = {role: getattr(given, role) for role in _ROLES}
    roles = [
        role
        for role, level in levels.items()
        if isinstance(level, (Expression, Polynomial, MPolynomial)) and level.variables()
    ]
    if not roles:
        return None
    role, *others = roles
    if others:
        raise ValueError(
            f"only one altitude may be symbolic, not the {role} and the {others[0]}; give the "
            "other a value"
        )
    altitude = SR(levels.pop(role))
    symbol = altitude.variables()[0]
    slope = next((s for s in (1, -1) if (altitude - s * symbol).expand().is_numeric()), 0)
    if not slope or (offset := (altitude - slope * symbol).expand()) not in ZZ:
        raise TypeError(
            f"the {role} must be an integer, or a variable with a sign and a shift such as 1 - k, "
            f"not {altitude}"
        )
    fixed = {a: as_integer(h, f"the {a}") for a, h in levels.items() if h is not None}
    value = fixed.get("floor", fixed.get("ceiling", 0))
    if role in ("floor", "ceiling"):
        value = (min if role == "floor" else max)([0, *fixed.values()])
    changes: dict[str, Any] = {role: value}
    sample = build(*given.changed(**changes).arguments())
    return ParametricWalks(sample, role, str(symbol), slope, int(ZZ(offset)))


def _counts_patterns(statistic: Any) -> bool:
    """Whether this is a dict of patterns with constant coefficients, which no bound or start affects."""
    return isinstance(statistic, LinearCombination) and all(
        isinstance(part, Occurrences) and c.is_constant() for part, c in statistic.terms()
    )


def _extension(name: str, example: str) -> Any:
    def method(self: ParametricWalks, *arguments: Any, **options: Any) -> ParametricWalks:
        return self._like(getattr(self._sample, name)(*arguments, **options))

    method.__name__, method.__qualname__ = name, f"ParametricWalks.{name}"
    method.__doc__ = f"""
        Return these families, with :meth:`Walks.{name} <sage_lattice.Walks.{name}>` applied to each.

        As in ``A.{name}({example})``.
        """
    return method


@public
class ParametricWalks(SageObject, Typeset):
    r"""
    The families of walks for all the values of one symbolic altitude. A call gives one of them.

    Get it by giving a variable as the start, the end, the floor or the ceiling; ``k + 2`` and ``-k``
    work too. The altitude moves away from the bounds: a ceiling up, a floor down, and an end away
    from the one bound, or with rising `k` if there is none. Each result is proved for all the values
    from its ``valid_from`` on, in that direction.

    EXAMPLES::

        sage: from sage_lattice import StepSet
        sage: A = StepSet([-1, 0, 1]).meanders(end=var("k")).avoiding("UD"); A
        Walks with steps {-1, 0, 1}, from 0 to k, with floor 0, avoiding 'UD'
        sage: A(k=2).counts(8)
        [0, 0, 1, 3, 6, 13, 30, 69]

    TESTS::

        sage: loads(dumps(A)) == A
        True
    """

    def __init__(
        self, sample: Any, role: str, name: str, slope: int, offset: int, *summed: Any
    ) -> None:
        self._sample, self._role, self._form = sample, role, (name, slope, offset)
        #: For a total, its statistic and its power.
        self._summed = summed
        known = sample._constraints
        taken = names_in(sample.base_ring(), *sample._model.weights())
        if name in taken or re.fullmatch(r"[zn]|[uv]\d+", name):
            raise ValueError(
                f"the {role} cannot be named {name}, like a weight, a root, z or n; rename it"
            )
        if role == "floor" and (known.positive or known.catastrophes):
            raise NotImplementedError(
                "positive walks and catastrophes need a fixed floor; make the start, the end or "
                "the ceiling symbolic"
            )
        self._sign = {"ceiling": 1, "floor": -1}.get(role, slope)
        if role in ("start", "end") and (known.floor, known.ceiling) != (None, None):
            self._sign = -1 if known.floor is None else 1
        self._parameter = AltitudeParameter(name, self._sign * slope, self._sign * offset)

    def _key(self) -> tuple[Any, ...]:
        return self._sample, self._role, *self._form, *self._summed

    def __reduce__(self) -> tuple[Any, ...]:
        return ParametricWalks, self._key()

    def __eq__(self, other: object) -> bool:
        return isinstance(other, ParametricWalks) and self._key() == other._key()

    def __hash__(self) -> int:
        return hash(self._key())

    def _like(self, sample: Any) -> ParametricWalks:
        if self._summed:
            raise ValueError("a total is a series and no family of walks; call total(...) last")
        if not hasattr(sample, "_constraints"):
            raise ValueError(f"this gives a series and no family of walks; {INSTEAD}")
        return ParametricWalks(sample, self._role, *self._form)

    def _with(self, **changes: Any) -> ParametricWalks:
        return self._like(self._sample._with(**changes))

    def _of_length(self, length: int | None) -> ParametricWalks:
        if length is not None:
            raise TypeError(
                f"a set of walks of one length needs a number as its {self._role}; leave out the "
                f"length, and call A({self._form[0]}=3).graded_component({length})"
            )
        return self

    avoiding = _extension("avoiding", '"UD"')
    marking = _extension("marking", '"peaks", "t"')
    having = _extension("having", '"peaks", 2')
    matching = _extension("matching", '"(UU|D)*"')
    with_runs = _extension("with_runs", '"U", "even"')
    until = _extension("until", '"DD"')
    entry = _extension("entry", "0, 1")
    accepted_by = _extension("accepted_by", "automaton")
    with_catastrophes = _extension("with_catastrophes", "")

    def total(self, statistic: Any, power: int = 1) -> ParametricWalks:
        r"""
        Return the series of :meth:`Walks.total <sage_lattice.Walks.total>` for all these families.

        A total is the count of a model too, so it has the same formulas for every value.

        EXAMPLES::

            sage: from sage_lattice import StepSet
            sage: peaks = StepSet([-1, 1]).meanders(var("k"), 0).total("peaks")
            sage: peaks.recurrence().coefficients(), peaks(k=1).counts(8)
            ([u1^2, -2*u1, 1], [0, 0, 0, 2, 0, 8, 0, 30])
        """
        read = self._like(self._sample)._sample._read_statistic(statistic)
        summed = read.key, as_natural(power, "the power")
        return ParametricWalks(self._sample, self._role, *self._form, *summed)

    def _series_of(self, family: Any) -> Any:
        return family.total(*self._summed) if self._summed else family

    def __call__(self, *values: Any, **named: Any) -> Any:
        _, slope, offset = self._form
        altitude = slope * self._parameter.read(values, named) + offset
        return self._series_of(self._sample._with(**{self._role: altitude}))

    def __getattr__(self, name: str) -> Any:
        if not name.startswith("_") and hasattr(type(self._sample), name):
            raise AttributeError(
                f"{name} belongs to one family, so choose a value first: call "
                f"A({self._form[0]}=3).{name}(...)"
            )
        raise AttributeError(f"{type(self).__name__!r} object has no attribute {name!r}")

    def _altitude(self) -> Any:
        _, slope, offset = self._form
        return slope * self._parameter.symbol + offset

    def _written(self) -> Constraints:
        return self._sample._constraints.changed(**{self._role: pretty(self._altitude()).text()})

    def _repr_(self) -> str:
        title = self._written().description()
        return title_of(total_recipe(title, *self._spelled_total())) if self._summed else title

    def _spelled_total(self) -> tuple[Any, int]:
        statistic, power = self._summed
        return self._sample._spelled(statistic), power

    def _latex_(self) -> str:
        steps = self._sample.step_set()
        head, _, tail = repr(self).partition(steps._description())
        return pretty(head).latex() + steps._latex_() + pretty(tail).latex()

    def construction_code(self) -> str:
        r"""
        Return Sage source text that builds these families, once the variable is defined.

        EXAMPLES::

            sage: from sage_lattice import StepSet
            sage: StepSet([-1, 1]).excursions(ceiling=var("k") + 1).construction_code()
            'StepSet([-1, 1]).excursions(ceiling=1 + k)'
        """
        if not self._summed:
            return self._written().code()
        statistic, power = self._spelled_total()
        return f"{self._written().code()}.total({argument_code(statistic)}{f', {power}' * (power != 1)})"

    def _base(self) -> Any:
        """The family without a moving end or bound. Its automaton serves every value."""
        known, role = self._sample._constraints, self._role
        if role in ("start", "end") and None not in (known.floor, known.ceiling):
            raise ValueError(
                f"between a floor and a ceiling the {role} has finitely many values; {INSTEAD}"
            )
        names = [
            name for name, _ in known.statistics if not _counts_patterns(stored_statistic(name))
        ]
        has_jumps = role == "start" and self._mark() != 1 and known.catastrophes
        if self._sample._model.steps.is_finite and not has_jumps:
            names = [name for name in names if name != "final_altitude"]
        family = self._sample if role == "start" or names else self._sample._with(**{role: None})
        if self._summed:
            read = family._read_statistic(self._summed[0])
            is_dict = isinstance(read, LinearCombination)
            is_steady = role != "start" or not is_dict or _counts_patterns(read)
            names += [] if is_steady and read._adds_up(family._model) else [read.key]
        if names:
            raise NotImplementedError(
                f"the way to follow {names[0]!r} changes with the {role}, so there is no formula for "
                f"every {role}; {INSTEAD}"
            )
        return family

    def _mark(self) -> Any:
        """The weight of the final altitude, if that is free."""
        known = self._sample._constraints.statistics
        marks = (w for name, w in known if name == "final_altitude" and not isinstance(w, str))
        return next(marks, 1) if self._sample._model.end is None else 1

    def _moving(self) -> MovingModel:
        family, mark = self._base(), self._mark()
        moving = partial(MovingModel, role=self._role, sign=self._sign, mark=mark)
        start = family._model.start
        if self._summed:
            read, power = family._read_statistic(self._summed[0]), self._summed[1]
            if self._role == "start" and not isinstance(read, (Occurrences, LinearCombination)):
                return moving(family._model, origin=start, summed=(read._power, power))
        elif len(family._constraints.statistics) == 1 and mark != 1:
            # Plain steps stay plain if each carries the weight of its rise.
            bare = family._with(statistics=())._model
            if bare.is_plain and not self._sample._model.is_strip:
                return moving(replace(bare, steps=bare.steps.tilted(mark)), origin=0)
        return moving(self._series_of(family)._model, origin=start)

    @cached_method
    def _solution(self) -> SolutionInPosition:
        return SolutionInPosition(self._moving())

    def recurrence(self) -> RecurrenceInAltitude:
        r"""
        Return the linear recurrence of the generating functions in the variable, with initial values.

        Its coefficients lie in the field of the kernel's roots. In a strip they are polynomials in
        `z`, and the series is a quotient of two solutions. So it is under a lone moving bound, if a
        pattern names an altitude.

        ALGORITHM:

        Far from the altitudes that the model names, the series obey the recurrence of one factor of
        the kernel, from an index that the kernel's matrix gives; exact tests lower that index. In a
        strip both determinants of Cramer's rule are entries of the powers of one matrix. Its size
        bounds the order, so twice as many terms prove the recurrence.

        EXAMPLES::

            sage: from sage_lattice import StepSet
            sage: StepSet([-1, 1]).excursions(ceiling=var("k")).recurrence()
            A(k) = F(k)/F(k + 1) for k >= 0
            F(k + 2) = F(k + 1) - z^2*F(k) for k >= 0
            F(0) = 1
            F(1) = 1
        """
        return RecurrenceInAltitude(self, self._parameter, self._solution())

    def root_expression(self) -> FormulaForEveryValue:
        r"""
        Return the generating function in `z`, the variable and the roots of the kernel.

        It solves :meth:`recurrence` by partial fractions, on each residue class of the variable.

        EXAMPLES::

            sage: from sage_lattice import StepSet
            sage: StepSet([-1, 2]).meanders(var("k"), 0).root_expression()
            A(k) = u1^(k + 1)/z for k >= 0
            where u1 is the small root of z*u^3 - u + z
        """
        return FormulaForEveryValue(self, "root_expression", self._parameter, self._solution())

    def generating_function(self) -> FormulaForEveryValue:
        r"""
        Return the generating function in `z` and the variable, in square roots; ``SR`` converts it.

        It is :meth:`root_expression`, whose kernels must be quadratic.

        EXAMPLES::

            sage: from sage_lattice import StepSet
            sage: StepSet([-1, 0, 1]).meanders(end=var("k")).generating_function()
            A(k) = ((1 - z - sqrt(1 - 2*z - 3*z^2))/(2*z))^(k + 1)/z for k >= 0
        """
        return FormulaForEveryValue(self, "generating_function", self._parameter, self._solution())

    def closed_form(self) -> SumForEveryValue:
        r"""
        Return a finite binomial sum for the counts, which is called with the length and the variable.

        The steps must be plain. The derivations are those of one family, in which the altitude is only
        an argument of the sums. A strip has a sum by reflections if one step goes up and one down by as
        much. For any other, with patterns too, the sums are the coefficients of the numerator and of
        the denominator of :meth:`recurrence`, and the counts are those of their quotient.

        EXAMPLES::

            sage: from sage_lattice import StepSet
            sage: formula = StepSet([-1, 0, 1]).meanders(end=var("k")).closed_form()
            sage: [formula(5, j) for j in range(6)]
            [21, 30, 25, 14, 5, 1]
        """
        _, slope, offset = self._form
        altitude = slope * variable(PARAMETER) + offset
        model = self._series_of(self._base())._model
        found = sum_in_parameter(model, self._role, self._sign, altitude, self._solution)
        return SumForEveryValue(self, self._parameter, found)

    def asymptotics(self) -> AsymptoticsForEveryValue:
        r"""
        Return the leading term of the counts for large `n`, with the variable in its constant.

        It holds for each fixed value, and not uniformly. The kernel must be quadratic. With numbers
        as weights, the exact expansions of :meth:`generating_function` at its first singularities are
        transferred to the terms. Named positive weights, and strips, need plain steps with one step up
        and one down by as much, whose eigenvalues are known; the former also need a fixed end. In a
        strip the growth rate has the variable too.

        EXAMPLES::

            sage: from sage_lattice import StepSet
            sage: StepSet([-1, 0, 1]).meanders(end=var("k")).asymptotics()
            a(n, k) = (3*sqrt(3)*(k + 1)/(2*sqrt(pi)) + o(1))*3^n/n^(3/2) for k >= 0
        """
        return AsymptoticsForEveryValue(self, self._parameter, self._moving(), self._solution)

    def riordan_array(self) -> RiordanArray:
        r"""
        Return the series `g` and `f` for which the family at each `k \geq 0` has the series `g f^k`.

        That holds if the proved :meth:`recurrence` has the order 1 from 0 on.

        EXAMPLES::

            sage: from sage_lattice import StepSet
            sage: g, f = StepSet([-1, 0, 1]).meanders(end=var("k")).riordan_array()
            sage: g.counts(6), f.counts(6)
            ([1, 1, 2, 4, 9, 21], [0, 1, 1, 2, 4, 9])
        """
        recurrence = self.recurrence()
        is_geometric = len(self._solution().sequences) == 1 and len(recurrence.coefficients()) == 2
        if is_geometric and recurrence.stride == 1 and recurrence.valid_from <= 0:
            first, second = self(0), self(1)
            if first.count(0) and not second.count(0):
                return RiordanArray(first.algebraic_series(), (second / first).algebraic_series())
        raise ValueError(
            f"no Riordan array is found: it needs a recurrence of order 1 from {self._form[0]} = 0 "
            "on, and the empty walk in that family alone; call recurrence()"
        )

    def report(
        self, parts: Iterable[str] | None = None, seconds: float | None = REPORT_SECONDS
    ) -> Any:
        r"""
        Return a :class:`~sage_lattice.Report` that states and proves the results for all the values.

        INPUT:

        - ``parts`` -- (optional) names of the methods above, whose results are wanted
        - ``seconds`` -- the time limit of each part, or ``None``

        EXAMPLES::

            sage: from sage_lattice import StepSet
            sage: report = StepSet([-1, 1]).excursions(ceiling=var("k")).report()
            sage: "F(k + 2) = F(k + 1) - z^2*F(k)" in report, list(report.omitted())
            (True, [])
        """
        from sage_lattice.output.reports.every_value import SymbolicFamily, report

        described = self._series_of(self._sample), self._role, self._altitude(), self._parameter
        return report(
            SymbolicFamily(self, *described, self._moving, self._solution), parts, seconds
        )
