r"""
Work in a process of its own, with a time limit

Sage's libraries cannot be stopped safely at every instant, but a process can be killed. The work
runs in a fork of the session, which only waits. So a time limit, Ctrl-C or a crash leaves the session
as it was, and the work need not be picklable; its result must be.
"""

from __future__ import annotations

import fcntl
import numbers
import os
import pickle
import signal
import sys
import traceback
from collections.abc import Callable, Iterator
from contextlib import suppress
from math import inf
from multiprocessing.connection import Connection, Pipe
from time import monotonic
from typing import Any, TypeVar

from sage.interfaces.quit import invalidate_all

from sage_lattice.support.progress import BOARD, INTERVAL

T = TypeVar("T")

#: The errors of work that was stopped or has died, or that a method has refused.
NO_RESULT = (TimeoutError, ChildProcessError, ValueError, TypeError, NotImplementedError)

#: Whether this process was forked by :func:`isolated`, so that nothing is lost if it is killed.
_is_disposable = False
#: The pipes that tie this process to its snapshots; they must outlast the calls that made them.
_LIFELINES: list[Connection] = []


def as_seconds(seconds: Any) -> float | None:
    r"""
    Return a time limit as a float, or ``None`` for no limit.

    EXAMPLES::

        sage: from sage_lattice.support.deadline import as_seconds
        sage: as_seconds(0)
        Traceback (most recent call last):
        ...
        ValueError: seconds must be a positive number or None, not 0
    """
    if seconds is not None and not (isinstance(seconds, numbers.Real) and 0 < float(seconds) < 1e8):
        raise ValueError(f"seconds must be a positive number or None, not {seconds!r}")
    return None if seconds is None else float(seconds)


def usable_cores() -> int:
    r"""
    Return the number of cores that this process may run on.

    EXAMPLES::

        sage: from sage_lattice.support.deadline import usable_cores
        sage: 1 <= usable_cores() <= os.cpu_count()
        True
    """
    cores = len(os.sched_getaffinity(0)) if hasattr(os, "sched_getaffinity") else os.cpu_count()
    return cores or 1


def isolated(work: Callable[[], T], seconds: float | None = None) -> T:
    r"""
    Return ``work()``, computed in a fork of this process.

    An error of the work is raised here. So is a :class:`TimeoutError` after ``seconds``, and a
    :class:`ChildProcessError` if the fork dies.

    EXAMPLES::

        sage: from sage_lattice.support.deadline import isolated
        sage: isolated(lambda: 1 + 1)
        2
        sage: isolated(lambda: os.kill(os.getpid(), 9))
        Traceback (most recent call last):
        ...
        ChildProcessError: its process died of the signal SIGKILL
    """
    (ours, theirs), lifeline = Pipe(), Pipe(duplex=False)
    session, child, line = os.getpid(), 0, ""
    mask = signal.pthread_sigmask(signal.SIG_BLOCK, ())
    try:
        # Python would drop an interrupt that falls into one of the hooks that it runs after a fork.
        signal.pthread_sigmask(signal.SIG_BLOCK, (signal.SIGINT, signal.SIGALRM))
        child = _fork(lifeline)
        signal.pthread_sigmask(signal.SIG_SETMASK, mask)
        if not child:
            _answer(work, theirs)
        theirs.close()
        messages = _messages(ours, child, seconds)
        while not isinstance(message := next(messages), bytes):
            line = message or line
            if BOARD.call and monotonic() >= BOARD.due:
                BOARD.draw(line)
        _fate(child)
    finally:
        if os.getpid() != session:
            os._exit(0)
        if child:
            _kill(child)
        for end in (ours, theirs, *lifeline):
            end.close()
        signal.pthread_sigmask(signal.SIG_SETMASK, mask)
    value, error, remote = pickle.loads(message)
    if error is not None:
        raise error from ChildProcessError(remote)
    return value


def within(seconds: float | None, work: Callable[[], T]) -> T:
    r"""
    Return ``work()``, or raise a :class:`TimeoutError` if it is not done after ``seconds``.

    Inside :func:`isolated`, a fork does the work and then carries on with all that it has cached.
    The process that called waits as a snapshot, and carries on only if the fork is stopped or dies.
    Elsewhere this is :func:`isolated` with a time limit.

    EXAMPLES::

        sage: from sage_lattice.support.deadline import isolated, within
        sage: within(0.1, lambda: factor(2^1277 - 1))
        Traceback (most recent call last):
        ...
        TimeoutError: it was stopped after 0.1 seconds
        sage: cache = []
        sage: isolated(lambda: (within(60, lambda: cache.append(1)), cache))
        (None, [1])
    """
    if seconds is None:
        return work()
    if not _is_disposable:
        return isolated(work, seconds)
    (ours, theirs), lifeline = Pipe(), Pipe(duplex=False)
    if not (child := _fork(lifeline)):
        ours.close()
        _LIFELINES.append(lifeline[0])
        try:
            return work()
        finally:
            _take_over(theirs)
    theirs.close()
    try:
        any(_messages(ours, child, seconds))
    except (TimeoutError, ChildProcessError):
        for end in (ours, *lifeline):
            end.close()
        _kill(child)
        raise
    try:
        ours.send(None)
        os.waitpid(child, 0)
    finally:
        os._exit(0)


def _fork(lifeline: tuple[Connection, Connection]) -> int:
    """The child leaves Ctrl-C to the parent, and dies of ``SIGIO`` when its end of the pipe closes."""
    _flush()
    if child := os.fork():
        return child
    signal.signal(signal.SIGINT, signal.SIG_IGN)
    signal.signal(signal.SIGIO, signal.SIG_DFL)
    fcntl.fcntl(lifeline[0], fcntl.F_SETOWN, os.getpid())
    fcntl.fcntl(lifeline[0], fcntl.F_SETFL, os.O_ASYNC)
    lifeline[1].close()
    invalidate_all()  # the programs behind Sage's interfaces belong to the parent
    return 0


def _answer(work: Callable[[], Any], connection: Connection) -> None:
    global _is_disposable
    _is_disposable = True
    os.setpgid(0, 0)
    BOARD.relay = connection.send
    try:
        outcome = pickle.dumps((work(), None, ""))
    except BaseException as error:
        outcome = pickle.dumps((None, _portable(error), traceback.format_exc()))
    _flush()
    connection.send(outcome)
    os._exit(0)


def _portable(error: BaseException) -> BaseException:
    """Return ``error`` as it comes out of a pickle, or else its message."""
    try:
        return pickle.loads(pickle.dumps(error))
    except Exception:
        return RuntimeError(traceback.format_exception_only(error)[-1].strip())


def _take_over(connection: Connection) -> None:
    """Go on only with the leave of the snapshot, so that never both of them do."""
    try:
        connection.send(True)
        connection.recv()
        connection.close()
    except (EOFError, OSError):
        os._exit(0)


def _messages(connection: Connection, child: int, seconds: float | None) -> Iterator[Any]:
    """Yield what the child sends, and ``None`` now and then while it is silent."""
    limit, started = inf if seconds is None else float(seconds), monotonic()
    while True:
        left = started + limit - monotonic()
        if left <= 0:
            raise TimeoutError(f"it was stopped after {limit:g} seconds")
        try:
            yield connection.recv() if connection.poll(min(left, INTERVAL)) else None
        except (EOFError, OSError):
            raise ChildProcessError(f"its process {_fate(child)}") from None


def _fate(child: int) -> str:
    """Wait for the end of a child, and describe it."""
    try:
        code = os.waitstatus_to_exitcode(os.waitpid(child, 0)[1])
    except ChildProcessError:  # the program reaps its children itself
        return "died"
    is_signal = -code in list(signal.Signals)
    return f"died of the signal {signal.Signals(-code).name}" if is_signal else "died"


def _kill(child: int) -> None:
    # A child that was reaped already has freed its number for another process.
    with suppress(ChildProcessError):
        if os.waitpid(child, os.WNOHANG)[0] == 0:
            with suppress(ProcessLookupError, PermissionError):  # if it leads no group
                os.killpg(child, signal.SIGKILL)
            os.kill(child, signal.SIGKILL)
            os.waitpid(child, 0)


def _flush() -> None:
    for stream in (sys.stdout, sys.stderr):
        with suppress(AttributeError, OSError, ValueError):
            stream.flush()
