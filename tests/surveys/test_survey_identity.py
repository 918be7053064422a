"""A survey uses a row again if its job and its family are the same, and only then."""

import json
import os
import shutil
import subprocess
import sys
from pathlib import Path

import pytest
from sage.all import AA, GF, QQ, RR, SR, ZZ, QuadraticField, RealField, matrix

from sage_lattice import StepAutomaton, StepSet, survey
from sage_lattice.surveys.fingerprints import fingerprint

pytestmark = pytest.mark.filterwarnings("ignore:.*use of fork:DeprecationWarning")
D, M = StepSet([-1, 1]).excursions(), StepSet([-1, 0, 1]).excursions()

PRELUDE = """
import functools, operator, os, sys
from dataclasses import dataclass
from sage.all import *
"""

#: Programs whose ``job`` counts the walks of the length LENGTH.
JOBS = {
    "constant": "job = lambda F: F.count(LENGTH)",
    "closure": "job = (lambda n: lambda F: F.count(n))(LENGTH)",
    "default": "job = lambda F, n=LENGTH: F.count(n)",
    "keyword": "job = lambda F, *, n=LENGTH: F.count(n)",
    "partial": "job = functools.partial(lambda n, F: F.count(n), LENGTH)",
    "methodcaller": "job = operator.methodcaller('count', LENGTH)",
    "global": "n = Integer(LENGTH)\njob = lambda F: [F.count(n) for _ in 'a'][0]",
    "helper": "def size(): return LENGTH\njob = lambda F: F.count(size())",
    "recursion": "def job(F, k=2): return job(F, k - 1) if k else F.count(LENGTH)",
    "lru_cache": "size = functools.cache(lambda: LENGTH)\njob = lambda F: F.count(size())",
    "cached_function": "@cached_function\ndef job(F): return F.count(LENGTH)",
    "decorator": "@functools.wraps(len)\ndef job(F): return F.count(LENGTH)",
    "state": "state = {'n': [0]}\njob = lambda F: F.count(state['n'][0])\nstate['n'][0] = LENGTH",
    "set": "job = lambda F: F.count(max(n for n in range(30) if str(n) in {'0', 'a', 'LENGTH'}))",
    "attribute": "def job(F): return F.count(job.n)\njob.n = LENGTH",
    "bound builtin": "size = {0: LENGTH}.get\njob = lambda F: F.count(size(0))",
    "printing": "def job(F):\n print(end='', file=sys.stderr)\n return F.count(LENGTH)",
    "method": "@dataclass\nclass C:\n n: int\n def run(self, F): return F.count(self.n)\n"
    "job = C(LENGTH).run",
    "inherited": "class A:\n n = property(lambda self: LENGTH)\n"
    "class B(A):\n def __call__(self, F): return F.count(self.n)\njob = B()",
    "unpickled slot": "class C:\n __slots__ = 'n'\n def __reduce__(self): return C, ()\n"
    " def __call__(self, F): return F.count(self.n)\njob = C()\njob.n = LENGTH",
    "staticmethod": "class C:\n size = staticmethod(lambda: LENGTH)\njob = lambda F: F.count(C.size())",
    "cached_property": "class C:\n n = functools.cached_property(lambda self: LENGTH)\n"
    "job = lambda F: F.count(C().n)",
    "lazy import": "lazy_import('math', 'isqrt', 'root', namespace=globals())\n"
    "job = lambda F: F.count(root(LENGTH**2))",
    "installed": "from packaging.version import Version\n"
    "job = lambda F: F.count(Version('LENGTH').major)",
    "missing module": "def job(F):\n try: import no_such_module\n"
    " except ImportError: return F.count(LENGTH)",
    "pari": "job = lambda F: F.count(ZZ(pari(LENGTH)))",
    "cached_method": "class C:\n @cached_method\n def size(self): return LENGTH\n"
    "c = C()\njob = lambda F: F.count(c.size())",
    "symbolic": "size = SR('x + y + LENGTH')\njob = lambda F: F.count(ZZ(size(x=0, y=0)))",
}


def job_of(program, length):
    names = {}
    exec(PRELUDE + program.replace("LENGTH", str(length)), names)
    return names["job"]


def result(families, job, path, **options):
    (row,) = survey(families, job, path=path, **options)
    return row["result"]


def lines(path):
    return path.read_text().splitlines()


@pytest.mark.parametrize("kind", JOBS)
def test_each_job_has_its_own_row(kind, tmp_path):
    path = tmp_path / "rows"
    assert result([D], job_of(JOBS[kind], 10), path) == 42
    with pytest.warns(UserWarning, match="rows of the job"):
        assert result([D], job_of(JOBS[kind], 20), path) == 16796
    assert result([D], job_of(JOBS[kind], 10), path) == 42
    assert len(lines(path)) == 2


@pytest.mark.filterwarnings("ignore:.*rows of the job")
def test_an_operator_and_a_function_of_the_point_count(tmp_path):
    path = tmp_path / "rows"
    assert result([D], lambda F: F.count(10) + F.count(2), path) == 43
    assert result([D], lambda F: F.count(10) - F.count(2), path) == 41
    marked = [D.marking("U", lambda x, y: y), D.marking("U", lambda x, y: y * y)]
    assert [result([F], lambda F: F.count(6), path) for F in marked] == [15, 61]
    assert [result({"mine": F}, "period", path) for F in (D, M)] == [2, 1]


@pytest.mark.parametrize(
    "program",
    [
        "import lengths\njob = lambda F: lengths.size()",
        "import lengths\njob = lambda F: getattr(lengths, 'size')()",
        "def job(F):\n from lengths import size\n return size()",
        "def job(F):\n import lengths\n return lengths.size()",
    ],
)
def test_a_users_module_is_read(program, tmp_path, monkeypatch):
    monkeypatch.syspath_prepend(tmp_path)
    monkeypatch.setattr(sys, "dont_write_bytecode", True)
    digests = []
    for length in (10, 20, 10):
        (tmp_path / "lengths.py").write_text(f"{PRELUDE}N = {length}\ndef size(): return N")
        digests.append(fingerprint(job_of(program, 0)).digest)
        del sys.modules["lengths"]
    assert digests[0] == digests[2] != digests[1]


@pytest.mark.parametrize(
    "program",
    [
        "job = lambda F: F.count(int(os.getenv('SIZE')))",
        "job = lambda F: F.count(int(os.environ['N_' + str(1)]))",
        "def job(F):\n import os\n return F.count(int(os.environ['SIZE']))",
    ],
)
def test_a_job_that_reads_the_environment_is_never_taken_for_an_earlier_one(program):
    found = fingerprint(job_of(program, 0))
    assert found.digest is None and "env" in found.obstacle


def lookalikes():
    """Different families and values, many of which print alike."""
    close = [RR(1) / 3, RR(1) / 3 + RR(2) ** -54, AA(2).sqrt(), AA(2).sqrt() + QQ(10) ** -30]
    roots = [QuadraticField(29, "r", embedding=RR(sign * 5.4)).gen() for sign in (1, -1)]
    twos = [2, ZZ(2), QQ(2), GF(5)(2), GF(7)(2), RR(2), RealField(54)(2), SR(2)]
    names = [QQ["t"].gen(), GF(3)["t"].gen(), SR("t"), GF(9, "t").gen(), GF(25, "t").gen()]
    weights = [*close, *roots, *twos[2:], *names, SR("sqrt(2)*a + pi*b + c")]
    return [
        *twos,
        *weights[:6],
        *(StepSet({-1: 1, 1: weight}).excursions() for weight in weights),
        *(D.accepted_by(StepAutomaton([], [{"other": (0, w)}], [0])) for w in close),
        *(D.marking("U", lambda x, y, k=k: y**k) for k in (1, 2)),
        *(F.section(2) for F in (D, M)),
        *(F.total("UD") for F in (D, M)),
        StepSet({-1: matrix([[1, 1], [0, 1]]), 1: matrix([[1, 0], [1, 1]])}).walks().entry(0, 1),
        StepSet("1/u + u/(1 - u)").excursions(),
        M.with_catastrophes(),
        M.avoiding("U<odd>D").having("H", "even"),
        M.algebraic_series(),
    ]


def digests(is_warm):
    families = lookalikes()
    for family in families * is_warm:
        if hasattr(family, "counts"):
            family.counts(4)  # what is cached must not matter
    jobs = [fingerprint(job_of(program, 10)) for program in JOBS.values()]
    return [found.digest for found in (*jobs, *map(fingerprint, families))]


def digests_in_a_new_process(is_warm):
    """Not in this one, as a ring remembers the arguments with which an earlier test made it."""
    call = f"runpy.run_path({__file__!r})['digests']({is_warm})"
    path = os.pathsep.join(sys.path)
    environment = os.environ | {"PYTHONHASHSEED": str(7 + is_warm), "PYTHONPATH": path}
    command = [sys.executable, "-c", f"import json, runpy; print(json.dumps({call}))"]
    run = subprocess.run(command, capture_output=True, env=environment)
    assert not run.returncode, run.stderr
    return json.loads(run.stdout)


def test_fingerprints_differ_and_are_the_same_in_a_new_process():
    cold, warm = map(digests_in_a_new_process, (False, True))
    assert None not in cold and len(set(cold)) == len(cold) and warm == cold


def test_equal_values_of_one_name_are_run_apart():
    rows = survey([ZZ(2), GF(5)(2), ZZ(2)], lambda k: str(k**3))
    assert [row["result"] for row in rows] == ["8", "3", "8"]


@pytest.mark.parametrize(
    "program",
    [
        "n = LENGTH\njob = lambda F: F.count(eval('n'))",
        "n = LENGTH\njob = lambda F: F.count(globals()['n'])",
        "sizes = (n for n in [LENGTH])\njob = lambda F: F.count(next(sizes))",
    ],
)
def test_a_job_with_no_fingerprint_is_run_again(program, tmp_path):
    path = tmp_path / "rows"
    for length, count in ((10, 42), (20, 16796)):
        with pytest.warns(UserWarning, match="cannot be recognised"):
            assert result([D], job_of(program, length), path) == count
    assert result([D], job_of(program, 20), path, trust_rows=True) == 16796
    assert len(lines(path)) == 2


def test_a_file_without_fingerprints(tmp_path):
    path = Path(shutil.copy(Path(__file__).parents[1] / "stored" / "survey-0.1.0.jsonl", tmp_path))
    old = lines(path)
    names = [json.loads(line)["family"] for line in old]
    rows = survey(names, "anything", path=path, trust_rows=True)
    assert [{"format": 1, **row} for row in rows] == list(map(json.loads, old))
    spelled = [D, M.avoiding("UD"), StepSet([-1, 1], GF(5)).excursions()]
    assert [row["result"] for row in survey(spelled, "period", path=path)] == [2, 1, 2]
    assert lines(path) == old
    doubtful = [
        ({"mine": M}, "period", 1),
        ([D.marking("U", lambda x, y: y * y)], "period", 2),
        ([M], lambda F: F.count(4), 9),
        ([D], "predicted_degree", 2),
    ]
    for families, job, right in doubtful:
        with pytest.warns(UserWarning, match="rows of the job"):
            assert result(families, job, path) == right
    assert lines(path)[: len(old)] == old and len(lines(path)) == len(old) + len(doubtful)
