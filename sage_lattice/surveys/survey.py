r"""
Surveys
"""

from __future__ import annotations

import gc
import os
from collections.abc import Callable, Iterable, Iterator, Mapping
from concurrent.futures import Executor, Future, as_completed
from contextlib import ExitStack, nullcontext, suppress
from dataclasses import dataclass
from functools import cached_property, partial
from operator import methodcaller
from typing import Any

from sage_lattice.support.deadline import as_seconds
from sage_lattice.support.progress import progress
from sage_lattice.support.user_warnings import warn
from sage_lattice.surveys.fingerprints import Fingerprint, fingerprint
from sage_lattice.surveys.rows import UNMARKED, Journal, Row, opened
from sage_lattice.surveys.workers import (
    Outcome,
    dismiss_assistants,
    local_workers,
    packed,
    run_packed,
)

Job = Callable[[Any], Any]


def survey(
    families: Iterable[Any] | Mapping[Any, Any],
    job: Job | str,
    seconds: float | None = 60,
    path: str | os.PathLike[str] | None = None,
    executor: Executor | None = None,
    trust_rows: bool = False,
) -> list[Row]:
    r"""
    Run ``job`` on each of the ``families``, and return a row for each, in their order.

    Each job has a process of its own, so an error, a crash or the time limit costs one row.

    A job that uses ``eval`` or the environment, or holds what cannot be pickled, such as a
    generator, has no fingerprint. It is run again each time, with a warning. In the file, a last
    line that was cut short is dropped, and its job is run again. Any other line that is not a row
    stops the survey before it changes the file.

    An executor gets the job and the families as pickles. Without Dask's ``cloudpickle``, the job
    must then be a function that the workers can import. The workers must have the same code and
    globals as the caller, whose fingerprint goes into the file. Dask runs its tasks in threads,
    where Sage cannot, so each such thread starts one more Python process for its jobs. If the
    executor itself fails, the survey raises its error and keeps the finished rows.

    INPUT:

    - ``families`` -- finitely many families, or step sets, patterns or whatever else ``job`` takes;
      or a dict of them, whose keys name the rows
    - ``job`` -- a function of one family, or the name of a method
    - ``seconds`` -- the limit on the wall time of each job, or ``None``
    - ``path`` -- a file that gets each row when it is finished, as a line of JSON. A row
      there is used again, whatever its status, if its job and its family are known to be these.
      That takes in their code and every value that it reads, but not the contents of files.
    - ``executor`` -- a :class:`concurrent.futures.Executor`, or a Dask client; by default, a local
      process for each core
    - ``trust_rows`` -- whether to take the last row in the file with a family's name, unchecked

    OUTPUT:

    A list of dicts with these keys:

    - ``"family"`` -- the key, or else the code that constructs the family
    - ``"job"`` -- the name of the job, and a checksum of its code and values
    - ``"status"`` -- ``"ok"``, ``"error"``, ``"timeout"`` or ``"crash"``
    - ``"result"`` -- what the job returned, as data. Integers, floats, strings, lists and dicts
      stay; a tuple becomes a list, and a key or any other object becomes its exact text.
    - ``"error"`` -- the message, unless the status is ``"ok"``
    - ``"seconds"`` -- the wall time

    EXAMPLES::

        sage: from sage_lattice import StepSet, survey
        sage: families = [StepSet([-1, k]).excursions() for k in (1, 2)]
        sage: for row in survey(families, "growth_rate"):
        ....:     print(row["family"], row["result"])
        StepSet([-1, 1]).excursions() 2
        StepSet([-1, 2]).excursions() 3*2^(1/3)/2
        sage: D = families[0]
        sage: rows = survey(["UUU", "UUDD", "U("], lambda word: D.avoiding(word).count(10))
        sage: [(row["status"], row["result"]) for row in rows]
        [('ok', 21), ('ok', 13), ('error', None)]
    """
    seconds = as_seconds(seconds)
    if not (callable(job) or isinstance(job, str)):
        raise TypeError(f"the job must be a function or the name of a method, not {job!r}")
    if hasattr(executor, "get_executor"):
        executor = executor.get_executor(pure=False)  # type: ignore[union-attr]
    if executor is not None and not isinstance(executor, Executor):
        raise TypeError(f"the executor must be a concurrent.futures.Executor, not {executor!r}")
    tasks = _tasks(families)
    left = list(dict.fromkeys(tasks))
    with nullcontext() if path is None else opened(path) as journal:
        run = _RunningJob(job, journal)
        if journal is not None:
            for task in left:
                task.row = run.stored_row(task, journal, trust_rows)
            left = [task for task in left if task.row is None]
            run.warn_of_unused_rows(left, journal, path)
        if left:
            run.finish(left, seconds, executor)
    return [task.row for task in tasks if task.row is not None]


@dataclass(eq=False)
class _Task:
    """A family, the name of its row, and that row once it is known."""

    label: str
    family: Any
    row: Row | None = None

    @cached_property
    def fingerprint(self) -> Fingerprint:
        return fingerprint(self.family)

    def is_fixed_by_label(self) -> bool:
        """The code of a family only names a function, and rounds the weights of an automaton."""
        is_spelled = isinstance(self.family, str) or hasattr(self.family, "construction_code")
        is_whole = not self.fingerprint.has_code and ".accepted_by(" not in self.label
        return is_spelled and is_whole and self.label == _label(self.family)


class _RunningJob:
    """One job, and its tasks that are under way."""

    def __init__(self, job: Job | str, journal: Journal | None) -> None:
        self._job = methodcaller(job) if isinstance(job, str) else job
        self._method = job if isinstance(job, str) else None
        self._fingerprint = fingerprint(job)
        name = getattr(job, "__name__", type(job).__name__)
        self._name = self._method or f"{name}#{(self._fingerprint.digest or '?')[:8]}"
        self._journal = journal
        self._running: dict[Future[Outcome], _Task] = {}

    def _mark(self, task: _Task) -> str | None:
        job, family = self._fingerprint.digest, task.fingerprint.digest
        return job and family and f"{job}-{family}"

    def stored_row(self, task: _Task, journal: Journal, is_trusted: bool) -> Row | None:
        mark = self._mark(task)
        for found, row in reversed(journal.rows.get(task.label, [])):
            if is_trusted or (mark is not None and found == mark):
                return row
            # Without a fingerprint, only names that leave nothing out can vouch for a row.
            if found == UNMARKED and row["job"] == self._method and task.is_fixed_by_label():
                return row
        return None

    def warn_of_unused_rows(self, left: list[_Task], journal: Journal, path: object) -> None:
        for task in left:
            obstacle = self._fingerprint.obstacle or task.fingerprint.obstacle
            if obstacle:
                what = "the job" if self._fingerprint.obstacle else task.label
                news = f"{what} cannot be recognised ({obstacle}), so each call runs it again"
            elif task.label in journal.rows:
                other = journal.rows[task.label][-1][1]["job"]
                news = (
                    f"{path} has rows of the job {other} that are not known to be for this job and "
                    f"these families, such as {task.label}; they stay, and new ones are computed"
                )
            else:
                continue
            advice = "trust_rows=True takes the rows of the file unchecked"
            warn(f"{news}; {advice}")
            return

    def finish(self, tasks: list[_Task], seconds: float | None, executor: Executor | None) -> None:
        # PARI's objects must not be left for an executor's threads to collect.
        gc.collect()
        with ExitStack() as stack:
            stack.callback(self._keep_finished)
            if executor is None:
                works = [partial(self._job, task.family) for task in tasks]
                submit = stack.enter_context(local_workers(works, seconds))
                for index, task in enumerate(tasks):
                    self._running[submit(index)] = task
            else:
                stack.callback(dismiss_assistants)
                stack.callback(self._cancel)
                for task, function, family in self._pickled(tasks):
                    self._running[executor.submit(run_packed, function, family, seconds)] = task
            for future in progress(as_completed(list(self._running)), "survey", len(self._running)):
                self._keep(future)

    def _pickled(self, tasks: list[_Task]) -> Iterator[tuple[_Task, bytes, bytes]]:
        try:
            function = packed(self._job)
        except Exception as error:
            raise TypeError(
                f"the job cannot be sent to an executor ({error}); "
                "define it in a module, or leave out the executor"
            ) from None
        for task in tasks:
            try:
                argument = packed(task.family)
            except Exception as error:
                self._add(task, ("error", None, f"it cannot be pickled: {error}", 0.0))
            else:
                yield task, function, argument

    def _keep(self, future: Future[Outcome]) -> None:
        outcome = future.result()  # if the executor has failed, the job is left for the next run
        self._add(self._running.pop(future), outcome)

    def _add(self, task: _Task, outcome: Outcome) -> None:
        status, result, error, seconds = outcome
        task.row = Row(
            family=task.label,
            job=self._name,
            status=status,
            result=result,
            error=error,
            seconds=seconds,
        )
        if self._journal is not None:
            self._journal.add(task.row, self._mark(task))

    def _keep_finished(self) -> None:
        for future in list(self._running):
            if future.done() and not future.cancelled() and future.exception() is None:
                self._keep(future)

    def _cancel(self) -> None:
        for future in self._running:
            future.cancel()


def _tasks(families: Any) -> list[_Task]:
    """Return a task for each family; a family that is repeated has the same one."""
    is_one = isinstance(families, str) or hasattr(families, "construction_code")
    if is_one or not isinstance(families, Iterable):
        raise TypeError(f"a survey takes a list or a dict of families, not {families!r}")
    if isinstance(families, Mapping):
        tasks = [_Task(_label(key), family) for key, family in families.items()]
    else:
        tasks = [_Task(_label(family), family) for family in families]
    named: dict[str, _Task] = {}
    for index, task in enumerate(tasks):
        first = named.setdefault(task.label, task)
        is_same = first.family is task.family
        if " at 0x" in task.label or not (is_same or first.family == task.family):
            raise ValueError(
                f"the name {task.label} does not identify a family; "
                "give a dict from names to families"
            )
        # Equal is not the same: 2 equals its class modulo 5.
        if is_same or (task.fingerprint.digest and task.fingerprint == first.fingerprint):
            tasks[index] = first
    return tasks


def _label(thing: Any) -> str:
    if hasattr(thing, "construction_code"):
        with suppress(TypeError, ValueError, NotImplementedError):
            return thing.construction_code()
    return thing if isinstance(thing, str) else repr(thing)
