r"""
What goes into a report

Each part is one method's result, put in words. Whether a part is attempted depends on predicted
sizes alone, so that a report is the same on every machine; a time limit backs the predictions up.
"""

from __future__ import annotations

import json
import pickle
import warnings
from collections.abc import Callable, Collection, Iterable
from contextlib import suppress
from functools import partial
from typing import Any

from sage.features import FeatureNotPresentError
from sage.version import banner
from sage.version import version as sage_version

from sage_lattice.kernel.certificates.script import check_constants, run_in_gp
from sage_lattice.output.descriptions import Described, GivenLinearEquation, describe
from sage_lattice.output.markup import Block, split_label
from sage_lattice.output.reports import TITLES, opening
from sage_lattice.output.reports.document import Part, Report
from sage_lattice.output.reports.formats import Text
from sage_lattice.output.theorems import (
    asymptotics,
    equations,
    kernel_method,
    partial_fractions,
    riordan,
    sums,
    systems,
)
from sage_lattice.output.theorems.subject import Options, Subject, Theorem
from sage_lattice.support.arguments import as_natural
from sage_lattice.support.deadline import NO_RESULT, as_seconds, isolated, within
from sage_lattice.support.limits import MAX_PRINTED, REPORT_SECONDS
from sage_lattice.support.progress import progress
from sage_lattice.support.runtime.kept import KEPT, call_key, kept
from sage_lattice.support.version import VERSION

_THEOREMS: dict[str, Callable[[Subject], Theorem]] = {
    "counts": opening.counts,
    "minimal_polynomial": equations.minimal_polynomial,
    "generating_function": equations.generating_function,
    "differential_equation": equations.differential_equation,
    "recurrence": equations.recurrence,
    "closed_form": sums.closed_form,
}

#: The parts that a series may have with no algebraic equation.
_LINEAR, _SOLVED = ("differential_equation", "recurrence"), ("closed_form", "asymptotics")

#: The parts that a certificate backs.
_CERTIFIED = ("minimal_polynomial", "generating_function", "differential_equation", "recurrence")

#: Exact constants that take more characters than this are printed as intervals.
_EXACT_CONSTANTS = 900

NOT_PRINTED = "The formula is too long to print. The lines at the end return it."


def report(
    source: Described,
    terms: int | None = None,
    orders: int = 3,
    parts: Iterable[str] | None = None,
    max_degree: int | None = None,
    seconds: float | None = REPORT_SECONDS,
) -> Report:
    r"""
    Return the report on a family of walks or a series.

    The arguments are those of :meth:`Series.report`.

    EXAMPLES::

        sage: from sage_lattice import AlgebraicSeries
        sage: from sage_lattice.output.reports.report import report
        sage: z, F = QQ["z, F"].gens()
        sage: catalan = report(AlgebraicSeries(z*F^2 - F + 1, [1]))
        sage: catalan.to_dict()["recurrence"]["coefficients"]
        [['-2', '-4'], ['2', '1']]
    """
    names = chosen_parts(parts, TITLES, "a report")
    seconds = as_seconds(seconds)
    terms = None if terms is None else as_natural(terms, "the number of terms")
    if 0 in (terms, as_natural(orders, "the number of orders")):
        raise ValueError("a report needs at least one term and one order; choose its parts instead")
    limit = None if max_degree is None else as_natural(max_degree, "max_degree")
    options = Options(terms, int(orders), limit, seconds)
    if (key := f"report{options, names, parts is None}") in kept(source):
        return kept(source)[key]
    # In a process of its own, which the time limit and Ctrl-C can stop at any instant.
    made, results, is_final = isolated(partial(_written, source, options, names, parts is not None))
    kept(source).update(results | kept(source) | ({key: made} if is_final else {}))
    return made


def chosen_parts(parts: Iterable[str] | None, known: Collection[str], whose: str) -> list[str]:
    r"""
    Return the names of the ``parts`` that a user has asked for; by default, all that are ``known``.

    EXAMPLES::

        sage: from sage_lattice.output.reports.report import chosen_parts
        sage: chosen_parts("counts", ["counts", "recurrence"], "a report")
        ['counts']
    """
    names = list(known if parts is None else [parts] if isinstance(parts, str) else parts)
    for name in names:
        if name not in known:
            raise ValueError(f"the parts of {whose} are {', '.join(known)}, not {name!r}")
    return names


def _written(
    source: Described, options: Options, names: list[str], is_chosen: bool
) -> tuple[Report, dict[str, bytes], bool]:
    """The report, the pickles of its results, and whether nothing was stopped."""
    author = _Author(source, options, is_chosen)
    written = [author.model(with_kernel=bool(set(names) - {"counts"}))]
    written += map(author.part, progress([name for name in TITLES if name in names], "report"))
    lines = sorted(author.code, key=lambda line: line.lstrip("# ").startswith("certificate"))
    made = assembled(opening.title(source), written, "\n".join(lines))
    return made, author.given.results, author.is_final


def assembled(title: str, parts: list[Part], code: str) -> Report:
    r"""
    Return the report with these parts, and with the versions that made it.

    EXAMPLES::

        sage: from sage_lattice.output.reports.report import Part, assembled
        sage: assembled("Walks", [Part("model", "Model", argument=("So.",))], "")["model"].proof
        'So.'
    """
    return Report(title, _with_proofs(parts), code, (VERSION, sage_version, banner.split()[0]))


def _with_proofs(parts: list[Part]) -> list[Part]:
    """The parts with their proofs as plain text too, numbered as in the whole report."""
    every = [Part(*each) for part in parts for each in (part, *part.sequels)]
    page = Text(block for part in every for block in (*part.blocks, *part.argument))

    def proved(part: Part) -> Part:
        sequels = tuple(tuple(proved(Part(*sequel))) for sequel in part.sequels)
        return part._replace(proof=" ".join(page.written(part.argument).split()), sequels=sequels)

    return list(map(proved, parts))


class _AskedSeries(Subject):
    """The series that was asked, which notes its results for the session."""

    def __init__(self, series: Described, name: str, options: Options) -> None:
        super().__init__(series, name, options)
        self.results: dict[str, bytes] = {}

    def call(self, method: str, *arguments: int, **options: int | None) -> tuple[Any, str]:
        with warnings.catch_warnings(record=True, action="always") as caught:
            result, line = super().call(method, *arguments, **options)
        if method in KEPT and not caught:  # a later call must warn too
            if self.options.max_degree is None:  # the report's limits are below the methods' own
                options.pop("max_degree", None)
            given = {name: value for name, value in options.items() if value is not None}
            key = call_key(getattr(type(self.series), method), (self.series, *arguments), given)
            with suppress(Exception):  # a weight may have no pickle
                self.results[key] = pickle.dumps(result)
        return result, line


class _Author:
    """It writes the parts in their order, and gathers the lines that reproduce them."""

    def __init__(self, source: Described, options: Options, is_chosen: bool) -> None:
        self.is_certified = False
        #: Whether the parts were asked for by name.
        self.is_chosen = is_chosen
        self.options, self.reasons, self.is_final = options, dict[str, str](), True
        about = describe(source)
        name = "W" if about.whole is about and about.family_model is not None else "A"
        self.code = ["from sage_lattice import *", f"{name} = {source.construction_code()}"]
        self.given = _AskedSeries(source, name, options)
        self.subject: Subject = self.given
        stride, first = self._attempt(self.given.period) or (1, 0)
        if stride > 1:
            short = "A" if name == "W" else "B"
            self.code.append(f"{short} = {name}.section({stride}{f', {first}' * bool(first)})")
            self.subject = Subject(source.section(stride, first), short, options, is_periodic=True)

    def _timed(self, work: Callable[[], Any]) -> Any:
        try:
            return within(self.options.seconds, work)
        except (TimeoutError, ChildProcessError):
            self.is_final = False
            raise

    def _attempt(self, work: Callable[[], Any]) -> Any:
        """The result of work that the report can do without, or ``None``."""
        with suppress(*NO_RESULT):
            return self._timed(work)
        return None

    def model(self, with_kernel: bool) -> Part:
        subject = self.subject
        part = opening.model_part(subject)
        if not with_kernel or subject.about.family is None:
            return part
        if subject.about.statistic is None and subject.model.is_plain:
            write = partial(kernel_method.theorem, subject)
            title = "The transfer matrix" if subject.model.is_strip else "The kernel method"
        else:
            write, title = partial(systems.theorem, subject), "First returns"
        return self._with_sequel(part, "kernel_method", title, write)

    def _certify(self, with_run: bool) -> None:
        """Run the certificate and add its line, which is a comment if it is too slow to try."""
        subject, limit = self.subject, self.options.max_degree

        def script() -> str:
            subject.forecast.check("minimal_polynomial", {})
            check_constants(subject.series.exact_domain())
            is_quick = subject.forecast.has_quick_certificate()
            return subject.series.certificate(False, limit) if is_quick else ""

        if (found := self._attempt(script)) is not None:
            subject.certificate = "written" if found else "slow"
            options = f"max_degree={limit}" * (limit is not None)
            call = f"{subject.name}.certificate({options})"
            self.code.append(f"certificate = {call}" if found else f"# certificate = {call}")
        if found and subject.about.family and with_run:
            with suppress(FeatureNotPresentError):
                if (output := self._attempt(partial(run_in_gp, found))) is not None:
                    is_proved = output.splitlines()[-1:] == ["proved"]
                    subject.certificate = "proved" if is_proved else "refused"

    def _is_rational(self) -> bool:
        def has_degree_one() -> bool:
            self.subject.forecast.check("minimal_polynomial", {})
            return bool(self.subject.series.branch(self.subject.forecast.degree).degree() == 1)

        return "minimal_polynomial" not in self.reasons and bool(self._attempt(has_degree_one))

    def _with_sequel(self, part: Part, name: str, title: str, write: Callable[[], Theorem]) -> Part:
        sequel = self._attempt(lambda: self._written(name, title, write()))
        return part if sequel is None else part._replace(sequels=(tuple(self._kept(*sequel)),))

    def part(self, name: str) -> Part:
        is_expansion = name == "asymptotics" and not self.subject.about.is_holonomic_only
        if name in _CERTIFIED and not self.is_certified:
            self.is_certified = True
            self._certify(with_run=name == "minimal_polynomial")
        try:
            part = self._kept(*(self._asymptotics() if is_expansion else self._result(name)))
        except Exception as error:  # whatever befalls one part, the others still appear
            part = Part(name, TITLES[name], reason=self._reason(error))
        if part.reason:
            self.reasons[name] = part.reason
        elif name == "minimal_polynomial" and len(self.subject.about.parameters) == 1:
            write_array = partial(riordan.theorem, self.subject)
            part = self._with_sequel(part, "riordan_array", "Riordan array", write_array)
        elif is_expansion and self._has_error_bound(part):
            write_bound = partial(asymptotics.error_bound, self.subject)
            part = self._with_sequel(part, "error_bound", "Error bound", write_bound)
        return part if self.subject is self.given else self._by_length(part)

    def _reason(self, error: Exception) -> str:
        message = " ".join(str(error).split())
        if isinstance(error, TimeoutError):
            longer = int(10 * (self.options.seconds or 0)) + 10
            return f"{message}; pass seconds={longer} to wait longer"
        if message and isinstance(error, (ValueError, TypeError, NotImplementedError)):
            return message
        self.is_final = False
        return f"it failed with {type(error).__name__}({message})"

    def _result(self, name: str) -> tuple[Part, list[str]]:
        """A rational series has partial fractions, and no use for a differential equation."""
        is_modular = self.subject.series.base_ring().characteristic()
        if name == "closed_form" and not is_modular and self._is_rational():
            return self._timed(self._partial_fractions)
        part, calls = self._timed(partial(self._theorem, name))
        if name == "differential_equation" and not self.is_chosen and self._is_rational():
            return part._replace(is_printed=False), []
        return part, calls

    def _theorem(self, name: str) -> tuple[Part, list[str]]:
        self.subject.forecast.check(name, self.reasons)
        about = self.subject.about
        is_linear = about.is_holonomic_only or isinstance(about.whole.meaning, GivenLinearEquation)
        if (is_linear and name in _LINEAR) or (about.is_holonomic_only and name in _SOLVED):
            return self._written(name, TITLES[name], equations.with_own_proof(name, self.subject))
        return self._written(name, TITLES[name], _THEOREMS[name](self.subject))

    def _partial_fractions(self) -> tuple[Part, list[str]]:
        """In the place of the nested sums, which stay in the values."""
        self.subject.forecast.check("closed_form", self.reasons)
        values = None
        with suppress(ValueError, TypeError, NotImplementedError):
            values = sums.closed_form(self.subject).values
        try:
            theorem = partial_fractions.theorem(self.subject, values)
        except TypeError:  # a number field with no embedding has no symbolic expressions
            return self._theorem("closed_form")
        return self._written("closed_form", "Partial fractions", theorem)

    def _asymptotics(self) -> tuple[Part, list[str]]:
        """Exact constants if they are within reach and fit the page, and otherwise balls."""

        subject, title = self.subject, TITLES["asymptotics"]
        subject.forecast.check("asymptotics", self.reasons)

        def written(theorem: Theorem) -> tuple[Part, list[str]]:
            return self._timed(partial(self._written, "asymptotics", title, theorem))

        if subject.notation.names:  # named weights have no balls
            return written(self._timed(partial(asymptotics.asymptotics, subject)))
        # A hypothesis that fails is named again by the second attempt.
        exact = self._attempt(
            lambda: subject.forecast.has_exact_constants() and asymptotics.asymptotics(subject)
        )
        if exact and not self._is_too_long(exact.statement, _EXACT_CONSTANTS):
            return written(exact)
        in_balls = self._timed(partial(asymptotics.asymptotics, subject, 53))
        is_kept = exact and not self._is_too_long(exact.statement)
        return written(in_balls._replace(values=exact.values) if is_kept else in_balls)

    def _has_error_bound(self, part: Part) -> bool:
        is_shown = _is_exact(part) and NOT_PRINTED not in part.blocks
        return is_shown and self._attempt(self.subject.forecast.has_quick_bound)

    def _is_too_long(self, blocks: list[Block], limit: int = MAX_PRINTED) -> bool:
        size = sum(len(block[0]) for block in blocks if not isinstance(block, str))
        return size > limit and self.options.max_degree is None

    def _written(self, name: str, title: str, theorem: Theorem) -> tuple[Part, list[str]]:
        """The part of a theorem, and its calls. Nothing is kept yet, as the time may run out."""
        values, blocks = json.dumps(theorem.values), theorem.statement
        if theorem.reason:
            return Part(name, title, values=values, reason=theorem.reason), []
        if not blocks or (name != "counts" and self._is_too_long(blocks)):
            blocks = [*filter(None, [self.subject.say(theorem.summary)]), NOT_PRINTED]
        known = self.subject.labels
        self.subject.labels = known | _labels(blocks)
        try:
            argument = tuple(theorem.proof())
        finally:
            self.subject.labels = known
        return Part(name, title, tuple(blocks), "", values, argument=argument), theorem.calls

    def _kept(self, part: Part, calls: list[str]) -> Part:
        self.code += calls
        self.subject.labels |= _labels([*part.blocks, *part.argument])
        return part

    def _by_length(self, part: Part) -> Part:
        """Move the section's values aside, for those that are indexed by the length."""
        if part.values == "null":
            return part
        name = part.name
        given: Subject = self.given
        if name == "counts" and self.options.terms is None and self.subject.stride > 2:
            given = Subject(given.series, options=Options(terms=8 * self.subject.stride))
        if (write := _THEOREMS.get(name)) is None:
            write = partial(asymptotics.asymptotics, bits=None if _is_exact(part) else 53)

        def values() -> Any:
            given.forecast.check(name, {})
            return write(given).values

        moved = [Part(*sequel) for sequel in part.sequels]
        sequels = tuple(tuple(s._replace(values="null", section_values=s.values)) for s in moved)
        by_length = json.dumps(self._attempt(values))
        return part._replace(values=by_length, section_values=part.values, sequels=sequels)


def _is_exact(expansions: Part) -> bool:
    return all(each["exact"] for each in json.loads(expansions.values))


def _labels(blocks: Iterable[Block]) -> set[str]:
    return {split_label(block)[1] for block in blocks if not isinstance(block, str)} - {""}
