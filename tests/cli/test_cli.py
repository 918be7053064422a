"""The command line, as a user types it."""

import json
import os
import shlex
import subprocess
import sys

import pytest
from sage.all import latex

from sage_lattice import StepSet, Walks, pretty
from sage_lattice.algebraic.equations import exports
from sage_lattice.cli import main
from sage_lattice.cli.options import PARTS, SYSTEMS
from sage_lattice.output.reports.report import TITLES


@pytest.fixture
def run(capsys):
    def run(line):
        status = main(shlex.split(line))
        return status, *capsys.readouterr()

    return run


@pytest.mark.parametrize(
    ("line", "output"),
    [
        ('"-2,-1,1,2" --family excursions --terms 6', "1, 0, 2, 2, 11, 24"),
        ("--terms 6 -2 -1 +1 +2", "1, 0, 2, 2, 11, 24"),
        ("-n 6 -- -2..-1,1..2", "1, 0, 2, 2, 11, 24"),
        ('"-u+1/u" -n 5', "1, 0, -1, 0, 2"),
        ("-1,1 -f walks --start -3 --end -3 --floor -3 --ceiling=-2 -n 5", "1, 0, 1, 0, 1"),
        ("-1,1 -f meanders --avoid -1,-1 --avoid 1,1,1 -n 6", "1, 1, 2, 2, 3, 4"),
        ("-1,1 --mark 1,-1 t -n 3 --stride 2", "1, t, t^2 + t"),
        ("-1,1 --mark 1,-1 t --catastrophe-weight q -n 4", "1, 0, t, q"),
        ("-1,1 --catastrophes -n 8", "1, 0, 1, 1, 3, 5, 12, 23"),
        ('"1/u + 1/(1-u)" --reversed -n 5', "1, 1, 2, 5, 14"),
        ("-1,0,1 --modulus 2 -n 6 --format json", '["1", "1", "0", "0", "1", "1"]'),
        ("-2,3 --b-file 2 --stride 5 --first 5 --offset -1", "-1 2\n0 23"),
        ("-1,0,1 --b-file --terms 2", "0 1\n1 1"),
        ('"U=1, D=-1, L=-1" --avoid UL --avoid LU --stride 2 -n 5', "1, 1, 3, 10, 36"),
        ("skew Dyck paths --matching .*L --stride 2 -n 5", "0, 0, 1, 4, 15"),
        ("Fine --modulus 4 --ceiling 9 --stride 2 -n 6", "1, 0, 1, 2, 2, 2"),
        ("Dyck -f bridges --having <1>DU even --stride 2 --t 5", "1, 2, 5, 16, 53"),
        ("Riordan --end 1 -n 5", "0, 1, 1, 3, 6"),
        ("Dyck --total area --stride 2 -n 5", "0, 1, 6, 29, 130"),
        ("Dyck --total 1,-1 --power 2 --stride 2 -n 3", "0, 1, 5"),
        ("Dyck --catastrophes --avoid UC -n 5", "1, 0, 1, 0, 2"),
        ("Dyck --triangle peaks --stride 2 --b-file 3", "0 1\n1 0\n2 1"),
        ("Dyck --stride 2 --export maple --equation algebraic", "algeq := z*F^2 - F + 1;"),
        ("Dyck --catastrophes --triangle C --first 3 --b-file 2", "0 0\n1 1"),
        ("Motzkin --part counts -n 5", "1, 1, 2, 4, 9"),
        ("-1,0,1 --export maple --equation algebraic", "algeq := z^2*F^2 + z*F - F + 1;"),
    ],
)
def test_output(run, line, output):
    assert run(line) == (0, output + "\n", "")


@pytest.mark.parametrize(
    ("line", "status", "cause"),
    [
        ("", 2, "give the steps"),
        ("1,-1 --colour", 2, "unrecognized"),
        ("1,-1 --family loops", 2, "invalid choice"),
        ("1,-1 --terms many", 2, "invalid int"),
        ("1,-1 --end 2", 2, "excursions take no --end"),
        ("Dyck --end 2", 2, "excursions take no --end"),
        ("1,-1 --power 2", 2, "--power goes with"),
        ("1,-1 --triangle peaks", 2, "--triangle goes with"),
        ("Fine --family meanders", 1, "is a family already"),
        ("1,-1 --avoid U<0", 1, "expected"),
        ("1,-1 --b-file 5 --export pari", 2, "choose one"),
        ("1,-1 --output a.pdf", 2, "pdflatex"),
        ("1,-1 --b-file 5 --output a.json", 2, "no .json file"),
        ("1,-1 --part recurrence --orders 2", 2, "--orders goes with --report, not"),
        ("Motskin", 1, "nearest name is Motzkin"),
        ('"sin(u)"', 1, "function"),
        ("1,-1 --terms -3", 1, "non-negative"),
        ("1,-1 --terms 1000000000000", 1, "GiB"),
        ("1,-1 --avoid 1,5", 1, "5 is not a step"),
        ("1,-1 --avoid u", 1, "pattern"),
        ("u/2+1/u --b-file 5", 1, "integers"),
        ("-6,7 --export pari", 1, "--max-degree 1716"),
        ("1,-1 --output no/such/file.txt", 1, "directory does not exist"),
    ],
)
def test_errors_take_one_line(run, line, status, cause):
    code, output, error = run(line)
    assert (code, output, error.count("\n")) == (status, "", 1)
    assert cause in error


def test_the_suffix_chooses_the_format(run, tmp_path):
    for name in ("r.json", "r.tex", "r.html", "r"):
        assert run(f"-1,0,1 --output {tmp_path / name}") == (0, "", "")
    assert json.loads((tmp_path / "r.json").read_text())["counts"][:5] == list("11249")
    assert (tmp_path / "r.tex").read_text().startswith("\\documentclass")
    assert (tmp_path / "r.html").read_text().startswith("<!DOCTYPE")
    assert (tmp_path / "r").read_text() == run("-1,0,1")[1]


@pytest.mark.parametrize(
    ("owner", "name", "error", "status"),
    [
        (Walks, "counts", KeyboardInterrupt, 130),
        (Walks, "counts", MemoryError, 1),
        (os, "fsync", OSError("no space left"), 1),
    ],
)
def test_a_failure_keeps_the_old_file(run, tmp_path, monkeypatch, owner, name, error, status):
    def fail(*arguments):
        raise error

    path = tmp_path / "b.txt"
    path.write_text("good")
    monkeypatch.setattr(owner, name, fail)
    assert run(f"-1,1 --b-file 10 -o {path}")[0] == status
    assert path.read_text() == "good" and list(tmp_path.iterdir()) == [path]


def test_a_pipe_is_written_to_and_not_replaced(run, tmp_path):
    os.mkfifo(path := tmp_path / "pipe")
    with open(os.open(path, os.O_RDONLY | os.O_NONBLOCK)) as pipe:
        assert run(f"Motzkin --b-file 3 -o {path}")[0] == 0
        assert pipe.read() == "0 1\n1 1\n2 2\n" and path.is_fifo()


def test_several_parts_make_a_report(run):
    made = StepSet([-1, 0, 1]).excursions().report(parts=["counts", "recurrence"])
    assert run("-1,0,1 --part counts --part recurrence")[1].strip() == made.text().strip()


@pytest.mark.parametrize("name", PARTS[1:])
def test_one_part(run, name):
    result = pretty(getattr(StepSet([-1, 0, 1]).excursions(), name)())
    for option, expected in (("", result), ("--format latex", latex(result))):
        status, text, _ = run(f"Motzkin --part {name} {option}")
        assert status == 0 and text.startswith(str(expected))
        assert ("principal roots" in text) == (name == "generating_function")


@pytest.mark.parametrize("output", ["", "--oeis", "--part recurrence", "--export pari"])
def test_the_stride_applies_to_every_output(run, output):
    status, text, _ = run(f"Motzkin --stride 2 --first 1 {output}")
    section = StepSet([-1, 0, 1]).excursions().section(2, 1)
    expected = {
        "": "1, 4, 21, 127",
        "--oeis": "1, 4, 21, 127",
        "--part recurrence": str(section.recurrence()),
        "--export pari": section.export("pari").strip(),
    }
    assert status == 0 and expected[output] in text


def test_a_warning_takes_one_line(run):
    status, _, error = run("u+1/(1-1/u) -n 3")
    assert (status, error.count("\n")) == (0, 1) and error.startswith("sage-lattice: warning: a")


def test_the_choices_are_those_of_the_library():
    assert (list(PARTS), SYSTEMS) == (list(TITLES), exports.SYSTEMS)


@pytest.mark.parametrize("as_script", [False, True])
@pytest.mark.parametrize(("option", "status"), [("--help", 0), ("--version", 0), ("--colour", 2)])
def test_options_are_read_before_sage_is_loaded(tmp_path, as_script, option, status):
    script = tmp_path / "sage-lattice"
    script.write_text("from sage_lattice.cli import main\nmain()")
    program = [script] if as_script else ["-m", "sage_lattice"]
    command = [sys.executable, "-X", "importtime", *program, option]
    child = subprocess.run(command, capture_output=True, text=True)
    assert (child.returncode, bool(child.stdout)) == (status, not status)
    assert "sage_lattice.cli" in child.stderr and " sage." not in child.stderr


def test_help(capsys):
    with pytest.raises(SystemExit) as stop:
        main(["--help"])
    assert stop.value.code == 0 and "--b-file" in capsys.readouterr().out


def test_as_a_module_into_a_pipe_that_closes():
    command = [sys.executable, "-m", "sage_lattice", "-1,0,1", "--b-file", "2000"]
    with subprocess.Popen(command, stdout=subprocess.PIPE, stderr=subprocess.PIPE) as child:
        assert child.stdout.readline() == b"0 1\n"
        child.stdout.close()
        assert child.stderr.read() == b""
