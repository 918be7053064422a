r"""
Which parts of a report are quick

The predictions use the model's size alone, and never a clock.
"""

from __future__ import annotations

from collections.abc import Mapping
from contextlib import suppress
from functools import cached_property
from math import comb
from typing import Any

from sage_lattice.kernel.asymptotics.analysis import has_kernel_route
from sage_lattice.kernel.models.model import Model
from sage_lattice.kernel.perron.local_series import Unsettled
from sage_lattice.output.descriptions import Described, WalkSum, describe
from sage_lattice.support.limits import REPORT_DEGREES

_NEED_THE_EQUATION = ("generating_function", "differential_equation", "recurrence")

#: The largest algebraic degree of the constants that a report tries to give exactly.
_CONSTANT_DEGREE = 80

#: The same for the discriminant of an equation, where the constants come from that equation.
_DISCRIMINANT_DEGREE = 640

#: The largest predicted degree of an equation from which a report takes an error bound.
_BOUND_DEGREE = 6

#: The largest product of the degrees of an equation that is certified, without and with names.
_CERTIFICATE_SIZES = 1300, 100

#: The largest width of a step set, and height of a strip, whose asymptotics a report tries.
_WIDTH, _HEIGHT = 200, 1000

#: The largest number of characters of an equation that a report tries to solve in radicals.
_SOLVED_LENGTH = 600


class Forecast:
    r"""
    The predicted sizes of the results on a family or an algebraic series.

    EXAMPLES::

        sage: from sage_lattice import StepSet
        sage: from sage_lattice.output.forecast import Forecast
        sage: Forecast(StepSet([-5, 6]).excursions()).degree
        462
    """

    def __init__(self, source: Described, max_degree: int | None = None) -> None:
        self.source, self.max_degree = source, max_degree
        self._about = about = describe(source)
        self._model = about.family.model if about.family else None

    @cached_property
    def degree(self) -> int:
        """A bound on the degree of the algebraic equation."""
        return int(self.source.predicted_degree())

    @cached_property
    def _has_symbols(self) -> bool:
        return bool(self.source.exact_domain().names)

    def check(self, name: str, reasons: Mapping[str, str]) -> None:
        r"""
        Refuse the part ``name`` if it would be slow, given the ``reasons`` for earlier refusals.

        EXAMPLES::

            sage: from sage_lattice import StepSet
            sage: from sage_lattice.output.forecast import Forecast
            sage: Forecast(StepSet([-2, 5]).excursions()).check("recurrence", {})
            Traceback (most recent call last):
            ...
            ValueError: it would take too long: the algebraic degree 21 is above the report's
            limit 10; pass max_degree=21 to go on
        """
        if self._about.is_holonomic_only:  # its methods say what it lacks
            return
        if name in _NEED_THE_EQUATION and "minimal_polynomial" in reasons:
            raise ValueError("it rests on the algebraic equation, which is left out")
        if name in ("closed_form", "asymptotics") and "n" in self._about.parameters:
            raise ValueError("a weight cannot be named n, since this is written in n; rename it")
        if name == "asymptotics" and self._model and self.max_degree is None:
            model = self._model.normalised()
            if model.bounds[1] > _HEIGHT if model.is_strip else _span(model) > _WIDTH:
                raise ValueError("it would take too long; call asymptotics(prec=53) to wait for it")
        if name not in REPORT_DEGREES or (name == "minimal_polynomial" and self._about.is_given):
            return
        limit = REPORT_DEGREES[name][self._has_symbols]
        limit = limit if self.max_degree is None else self.max_degree
        reach = self.max_degree or REPORT_DEGREES["minimal_polynomial"][self._has_symbols]
        known = self._about.is_given or (name != "minimal_polynomial" and self.degree <= reach)
        degree = self.source.branch(self.degree).degree() if known else self.degree
        if degree > limit:
            size = str(degree) if degree < 10**9 else f"of about 2^{degree.bit_length()}"
            raise ValueError(
                f"it would take too long: the {'predicted ' * (not known)}"
                f"algebraic degree {size} is above the report's limit {limit}"
                + (f"; pass max_degree={self.degree} to go on" if degree < 10**4 else "")
            )
        is_bounded = name == "generating_function" and self.max_degree is None and degree > 2
        if is_bounded and len(str(self.source.branch().equation)) > _SOLVED_LENGTH:
            raise ValueError("radicals would be very long; call generating_function() to seek them")

    @cached_property
    def matrix_source(self) -> Any:
        """The expansions of the matrix kernel if they spare a slow equation, and else ``None``."""
        walks = self._about.whole.meaning
        if not (self._model and isinstance(walks, WalkSum) and walks.matrix_expansions):
            return None
        if self.degree > max(REPORT_DEGREES["minimal_polynomial"][0], self.max_degree or 0):
            with suppress(Unsettled):
                return walks.matrix_expansions()
        return None

    def has_exact_constants(self) -> bool:
        r"""
        Return whether the asymptotic constants are predicted to have a small algebraic degree.

        EXAMPLES::

            sage: from sage_lattice import StepSet
            sage: from sage_lattice.output.forecast import Forecast
            sage: [Forecast(StepSet([-h..h]).excursions()).has_exact_constants() for h in (3, 9)]
            [True, False]
        """
        if self._model is None:
            return True
        model = self._model.normalised()
        if not model.is_plain:
            if self.matrix_source:
                return False
            height, degree = self.source.branch().equation.degrees()
            limit = _CONSTANT_DEGREE if degree == 1 else _DISCRIMINANT_DEGREE // (2 * degree - 2)
            return bool(height <= limit)
        if model.is_strip:
            return bool(model.bounds[1] <= _CONSTANT_DEGREE)
        span, fall = _span(model), -min([0, *model.steps.rises()])
        if span > _CONSTANT_DEGREE or model.floor is None or not 0 < fall < span:
            return span <= _CONSTANT_DEGREE
        # Over the field of tau, the other small roots are chosen among the remaining ones.
        return span * comb(span - 2, fall - 1) <= _CONSTANT_DEGREE

    def has_quick_certificate(self) -> bool:
        r"""
        Return whether the certificate of the equation is predicted to take a few seconds at most.

        EXAMPLES::

            sage: from sage_lattice import StepSet
            sage: from sage_lattice.output.forecast import Forecast
            sage: Forecast(StepSet([-2, 3]).excursions()).has_quick_certificate()
            True
        """
        height, degree = self.source.branch(self.degree).equation.degrees()
        return bool(self.max_degree or height * degree <= _CERTIFICATE_SIZES[self._has_symbols])

    def has_quick_bound(self) -> bool:
        r"""
        Return whether an explicit error bound is predicted to take about a second.

        EXAMPLES::

            sage: from sage_lattice import StepSet
            sage: from sage_lattice.output.forecast import Forecast
            sage: [Forecast(StepSet(s).excursions()).has_quick_bound() for s in ("1/u + u", "a/u + u")]
            [True, False]
        """
        if self._has_symbols:
            return False
        return bool(self._model and has_kernel_route(self._model)) or self.degree <= _BOUND_DEGREE


def _span(model: Model) -> int:
    """The degree of the kernel in u."""
    rises = [0, *model.steps.rises()]
    return max(rises) - min(rises) + len(model.steps.denominator) - 1
