"""A survey gives one row for each family, whatever befalls a job or the survey itself."""

import json
import os
import signal
import subprocess
import sys
import time
from concurrent.futures import BrokenExecutor, ProcessPoolExecutor
from math import comb
from multiprocessing import get_context
from pathlib import Path
from threading import Lock

import pytest
from sage.all import AA, QQ

from sage_lattice import Recurrence, StepSet, survey

pytestmark = pytest.mark.filterwarnings("ignore:.*use of fork:DeprecationWarning")
FORK = get_context("fork")


def results(rows):
    return [row["result"] for row in rows]


def test_the_rows_come_in_order_and_as_data(tmp_path):
    families = [StepSet([-1, k]).excursions() for k in (3, 1, 2, 1)]
    rows = survey(iter(families), lambda F: {"count": F.count(12), 1: (QQ((1, 2)), AA(2).sqrt())})
    fuss = [comb(12, 12 // (k + 1)) // (12 * k // (k + 1) + 1) for k in (3, 1, 2, 1)]
    assert results(rows) == [{"count": count, "1": ["1/2", "sqrt(2)"]} for count in fuss]
    assert [row["family"] for row in rows] == [F.construction_code() for F in families]
    assert survey([], "period") == []


def test_floats_sets_and_long_equations_are_kept_whole():
    long = Recurrence("a(n) = n*a(n-1)", [10**4000 + 1]).recurrence()
    (row,) = survey([0], lambda _: [0.5, float("inf"), {3, 1, 2}, long])
    assert row["result"][:3] == [0.5, "inf", [1, 2, 3]] and str(10**4000 + 1) in row["result"][3]


def unlucky(fate):
    if fate == "crash":
        os.kill(os.getpid(), signal.SIGKILL)
    if fate == "exit":
        sys.exit(3)
    if fate == "slow":
        time.sleep(1000)
    return 1 // len(fate)


@pytest.mark.parametrize("is_local", [True, False])
def test_a_failure_costs_one_row(is_local):
    with ProcessPoolExecutor(1, FORK) as pool:
        executor = None if is_local else pool
        rows = survey(["crash", "exit", "", "x"], unlucky, executor=executor)
        rows += survey(["slow"], unlucky, seconds=0.05, executor=executor)
    assert [(row["status"], row["result"], (row["error"] or "")[:14]) for row in rows] == [
        ("crash", None, "its process di"),
        ("error", None, "SystemExit: 3"),
        ("error", None, "ZeroDivisionEr"),
        ("ok", 1, ""),
        ("timeout", None, "it was stopped"),
    ]


def wait_for(condition):
    for _ in range(6000):
        if condition():
            return
        time.sleep(0.01)
    pytest.fail("it did not happen within a minute")


def is_running(pid):
    state = subprocess.run(["ps", "-o", "stat=", "-p", str(pid)], capture_output=True, text=True)
    return state.stdout.strip()[:1] not in ("", "Z")


@pytest.mark.parametrize("stop", [signal.SIGINT, signal.SIGKILL])
def test_a_stopped_survey_leaves_no_process_and_resumes(stop, tmp_path):
    path, log, stuck, go = (tmp_path / name for name in ("rows", "log", "stuck", "go"))

    def job(k):
        if k == 3 and not go.exists():
            stuck.write_text(str(os.getpid()))
            time.sleep(1000)
        with log.open("a") as file:
            file.write(f"{k}\n")
        return k * k

    def first_run():
        with pytest.raises(KeyboardInterrupt):
            survey(range(4), job, seconds=None, path=path)

    session = FORK.Process(target=first_run)
    session.start()
    try:
        wait_for(lambda: stuck.exists() and stuck.read_text() and path.read_text().count("\n") == 3)
        with pytest.raises(BlockingIOError, match="another survey"):
            survey(range(4), job, path=path)
    finally:
        os.kill(session.pid, stop)
    session.join(60)
    assert session.exitcode == (0 if stop == signal.SIGINT else -stop)
    wait_for(lambda: not is_running(stuck.read_text()))
    go.touch()
    assert results(survey(range(4), job, path=path)) == [0, 1, 4, 9]
    assert sorted(log.read_text().split()) == ["0", "1", "2", "3"]
    assert len(path.read_text().splitlines()) == 4


def line(family, result):
    row = {"format": 1, "family": family, "job": "upper", "status": "ok", "result": result}
    return json.dumps(row | {"error": None, "seconds": 0}).encode()


A, B = line("a", "kept"), line("b", "__import__('os').abort()")


@pytest.mark.parametrize(
    "content", [A + b"\n" + B, b"\xef\xbb\xbf" + A + b"\r\n\r\n " + B + b"\r\n", B + b"\r" + A]
)
def test_a_whole_file_is_only_read(content, tmp_path):
    (path := tmp_path / "rows").write_bytes(content)
    assert results(survey(["a", "b"], "upper", path=path)) == ["kept", json.loads(B)["result"]]


@pytest.mark.parametrize("tail", [B[:1], B[:-1], B[:40] + b"\0" * 9])
def test_a_torn_last_line_is_done_again(tail, tmp_path):
    (path := tmp_path / "rows").write_bytes(A + b"\n" + tail)
    rows = survey(["a", "b"], "upper", path=path)
    assert results(rows) == results(map(json.loads, path.read_text().splitlines())) == ["kept", "B"]
    assert survey(["a", "b"], "upper", path=path) == rows


@pytest.mark.parametrize(
    ("content", "cause"),
    [
        (b"my thesis", "line 1 of .* is not a row"),
        (A + b"\n" + B[:50] + b"\n" + A[:9], "line 2 of .* is not a row"),
        (b"[" * 10**5 + b"\n", "line 1 of .* is not a row"),
        (A.replace(b'"format": 1', b'"format": 2'), "has the format 2"),
        (A.decode().encode("utf-16"), "UTF-8"),
    ],
    ids=range(5),
)
def test_another_file_is_refused_and_kept(content, cause, tmp_path):
    (path := tmp_path / "rows").write_bytes(content)
    with pytest.raises(ValueError, match=cause):
        survey(["c"], "upper", path=path)
    assert path.read_bytes() == content


class Unloadable:
    def __call__(self, family):
        return family

    def __reduce__(self):
        return int, ("missing on the worker",)


def test_a_failure_of_the_executor_writes_no_row(tmp_path):
    with ProcessPoolExecutor(1, FORK) as pool, pytest.raises(BrokenExecutor, match="load the job"):
        survey([1], Unloadable(), path=tmp_path / "rows", executor=pool)
    assert (tmp_path / "rows").read_text() == ""


def test_what_has_no_pickle_is_named():
    lock = Lock()
    with ProcessPoolExecutor(1, FORK) as pool:
        bad, good = survey({"lock": lock, "word": "UD"}, len, executor=pool)
        with pytest.raises(TypeError, match="the job cannot be sent"):
            survey([1], lambda _: lock.locked(), executor=pool)
    assert bad["error"].startswith("it cannot be pickled") and good["result"] == 2


@pytest.mark.parametrize(
    ("arguments", "cause"),
    [
        ((StepSet([-1, 1]).excursions(), "period"), "a list or a dict"),
        (([1], 7), "a function or the name"),
        (([1], str, 0), "positive number"),
        (([1], str, 1, None, "dask"), "Executor"),
        (([object()], str), "give a dict"),
        (([1, "1"], str), "give a dict"),
    ],
)
def test_bad_arguments(arguments, cause):
    with pytest.raises((TypeError, ValueError), match=cause):
        survey(*arguments)


def test_on_a_dask_cluster(tmp_path):
    script = Path(__file__).parent / "dask_survey.py"
    environment = os.environ | {"PYTHONPATH": str(script.parents[2])}
    command = [sys.executable, script, tmp_path / "rows"]
    run = subprocess.run(command, capture_output=True, text=True, env=environment, timeout=300)
    assert not run.returncode, run.stderr
    rows = json.loads(run.stdout)
    assert [row["status"] for row in rows] == ["crash", "ok", "ok", "timeout"]
    assert rows[1]["result"] == [2, "3"] and rows[2]["result"][0] == 3
    assert len((tmp_path / "rows").read_text().splitlines()) == 3
