"""Programs that were written against a release keep working: its paths, names and calls."""

import json
import pkgutil
import runpy
import subprocess
import sys
from pathlib import Path

import pytest

from sage_lattice.cli import main

FOLDER = Path(__file__).parent / "stored"
TOOLS = runpy.run_path(str(FOLDER / "interface.py"))


@pytest.fixture(params=sorted(FOLDER.glob("interface-*.json")), ids=lambda path: path.stem)
def release(request):
    return json.loads(request.param.read_text()) | {"commit": request.param.stem.partition("-")[2]}


def accepts(now, then):
    """Whether every call that fits the parameters `then` fits the parameters `now`."""

    def positional(words):
        return words[: next((i for i, w in enumerate(words) if w.startswith("*")), len(words))]

    def stars(words):
        return {word.count("*") for word in words if word.strip("*")} - {0}

    def names(words):
        return [word.rstrip("=") for word in words if not word.startswith("*")]

    required = {word for word in now if not word.startswith("*") and not word.endswith("=")}
    order, old_order = names(positional(now)), names(positional(then))
    forwards = stars(then) == {1, 2}  # such a function only handed its arguments on
    return (
        order[: len(old_order)] == old_order
        and set(names(then)) <= set(names(now))
        and required <= set(then)
        and (forwards or stars(then) <= stars(now))
    )


@pytest.mark.parametrize(
    ("now", "fits"),
    [
        ("a b= c= * d= **options", True),
        ("a= b= **others", True),
        ("a c= b= **options", False),
        ("a b **options", False),
        ("a * b= **options", False),
        ("a b=", False),
        ("a b= * d **options", False),
    ],
)
def test_the_comparison_of_parameters(now, fits):
    assert accepts(now.split(), ["a", "b=", "**options"]) is fits


def test_released_calls_are_accepted(release):
    broken = []
    for path, members in release["names"].items():
        try:
            thing = pkgutil.resolve_name(path)
            for name, then in members.items():
                if isinstance(thing, type):
                    now = TOOLS["member_parameters"](thing, name)
                else:
                    now = TOOLS["parameters"](thing)
                if not accepts(now, then.split()):
                    broken.append(f"{path} {name}: ({then}) has become ({' '.join(now)})")
        except (ImportError, AttributeError) as error:
            broken.append(f"{path}: {error}")
    assert not broken, "\n".join(broken)


# The attribute comes first, as an import would set it. Only cffc43e had imported all its modules.
REACH = """
import importlib, operator, sys
import sage_lattice.bijections, sage_lattice.cli
for path in sys.argv[2:]:
    if sys.argv[1] != "cffc43e":
        importlib.import_module(path)
    module = operator.attrgetter(path.partition(".")[2])(sage_lattice)
    assert importlib.import_module(path) is module and dir(module), path
"""


def test_released_modules_are_reached_by_attribute_and_by_import(release):
    command = [sys.executable, "-c", REACH, release["commit"], *release["modules"]]
    run = subprocess.run(command, capture_output=True, text=True)
    assert not run.returncode, run.stderr


def test_a_released_module_can_be_imported_whole():
    names = {}
    exec("from sage_lattice.walks.step_set import *", names)
    assert names["StepSet"]([-1, 1]).excursions().count(6) == 5


def test_released_options_are_offered(release, capsys):
    try:
        main(["--help"])
    except SystemExit as stop:
        assert not stop.code
    text = capsys.readouterr().out
    assert [option for option in release["options"] if option not in text] == []
