"""Reports say what the methods say, compile, and reproduce themselves."""

import json
import re
import shutil
import signal
import subprocess
from functools import cache
from html.parser import HTMLParser
from pathlib import Path

import pytest
from hypothesis import given
from hypothesis import strategies as st
from sage.all import AA, GF, QQ, SR, ZZ, dumps, latex, loads
from sage.repl.preparse import preparse

import sage_lattice
from sage_lattice import AlgebraicSeries, Report, StepSet, Walks, bibtex
from sage_lattice.algebraic.printing.page_fitting import break_lines
from sage_lattice.output.reports.report import TITLES, report
from sage_lattice.support.deadline import within

z, F = QQ["z, F"].gens()
SOURCES = {
    "basketball": lambda: StepSet([-2, -1, 1, 2]).positive_walks(end=1),
    "duchon": lambda: StepSet([-2, 3]).excursions(),
    "names": lambda: StepSet("p_1/u + alpha*u").excursions(),
    "algebraic": lambda: StepSet({-1: AA(2).sqrt(), 1: 1}).bridges(),
    "huge": lambda: StepSet({-1: 10**70, 1: QQ((1, 3))}).excursions(),
    "strip": lambda: StepSet([-1, 0, 1]).excursions(ceiling=5),
    "long steps": lambda: StepSet([(1, 1), (1, -1), (2, 0)]).excursions(),
    "infinite": lambda: StepSet("1/u + 1/(1-u)").excursions(),
    "extended": lambda: StepSet([-1, 1]).excursions().avoiding([1, 1, 1]).with_catastrophes(),
    "empty": lambda: StepSet([-2, 2]).meanders(end=1),
    "modular": lambda: StepSet([-1, 0, 1], GF(5)).excursions(),
    "floats": lambda: StepSet({-1: 0.5, 1: 0.25}).excursions(),
    "series": lambda: AlgebraicSeries(z * F**2 + (z - 1) * F + 1, [1]),
}


@cache
def report_on(name):
    return report(SOURCES[name](), seconds=None)


@pytest.mark.parametrize("name", SOURCES)
def test_every_part_is_proved_or_has_a_reason(name):
    made = report_on(name)
    assert [part.name for part in made] == ["model", *TITLES]
    for part in list(made)[1:]:
        assert bool(part.reason) != bool(part.blocks and part.proof)
        assert "it failed" not in part.reason
    if name not in ("duchon", "modular", "floats"):
        assert made.omitted() == {}
    assert sage_lattice.__version__ in made
    assert loads(dumps(made)) == made
    assert hash(loads(dumps(made))) == hash(made)


@pytest.mark.parametrize("name", SOURCES)
def test_the_lines_reproduce_the_report(name):
    scope = {}
    exec("from sage.all import *\n" + preparse(report_on(name).code()), scope)
    assert scope["A" if name == "series" else "W"] == SOURCES[name]()


def test_the_json_is_exact_and_consistent():
    data = json.loads(report_on("basketball").json())
    terms = [int(term) for term in data["counts"]]
    assert terms[:8] == [0, 1, 1, 3, 7, 22, 65, 213]
    assert data["model"]["steps"] == [[1, y, "1"] for y in (-2, -1, 1, 2)]
    line = ZZ["x"]
    rows = [line(list(map(int, row))) for row in data["minimal_polynomial"]["coefficients"]]
    assert sum(row * line(terms) ** k for k, row in enumerate(rows)).valuation() >= len(terms)
    factors = [line(list(map(int, row))) for row in data["recurrence"]["coefficients"]]
    assert not any(sum(p(n) * terms[n + i] for i, p in enumerate(factors)) for n in range(8))
    assert "81/(200*n)" in data["asymptotics"][0]["text"]
    assert json.loads(report_on("algebraic").json())["counts"][2] == "2*sqrt(2)"


def test_large_parts_are_named_and_the_rest_appears():
    made = StepSet(range(-9, 10)).excursions().report(seconds=None)
    assert "predicted algebraic degree 512" in made.omitted()["minimal_polynomial"]
    assert "Left out: it would take too long" in made
    assert made.to_dict()["counts"][:3] == ["1", "1", "10"]
    assert made.to_dict()["asymptotics"][0]["exact"] is False


def test_a_part_that_does_not_end_is_stopped(monkeypatch):
    def never(*arguments, **options):
        while True:
            pass

    monkeypatch.setattr(Walks, "minimal_polynomial", never)
    parts = ["minimal_polynomial", "recurrence"]
    # A periodic family would be reported through its section, which is not patched.
    omitted = StepSet([-1, 0, 1]).excursions().report(parts=parts, seconds=0.05).omitted()
    assert "stopped after 0.05 seconds" in omitted["minimal_polynomial"]
    assert "rests on" in omitted["recurrence"]


def test_the_time_limit_keeps_ctrl_c_and_the_callers_alarm():
    def interrupted():
        raise KeyboardInterrupt

    signal.setitimer(signal.ITIMER_REAL, 5000)
    try:
        with pytest.raises(KeyboardInterrupt):
            within(1000, interrupted)
        assert signal.getitimer(signal.ITIMER_REAL)[0] > 1000
    finally:
        signal.setitimer(signal.ITIMER_REAL, 0)


@pytest.mark.parametrize(
    "options", [{"terms": 0}, {"terms": 1.5}, {"orders": -1}, {"parts": ["x"]}, {"seconds": 0}]
)
def test_bad_options(options):
    with pytest.raises((ValueError, TypeError)):
        StepSet([-1, 1]).excursions().report(**options)


ODD_TEXT = r"<script>50% of a_1 & $x$ \input{nothing} ~^# ζ"
ODD = Report(
    ODD_TEXT, [("model", "Model"), ("counts", "T", (), "", "null", ODD_TEXT)], ODD_TEXT, "12"
)


@pytest.mark.skipif(not shutil.which("pdflatex"), reason="needs pdflatex")
def test_the_latex_compiles_with_amsmath_and_fits_the_page(tmp_path):
    body = "\n\n".join(str(latex(made)) for made in [*map(report_on, SOURCES), ODD])
    preamble = r"\documentclass{article}\usepackage{amsmath}\begin{document}"
    (tmp_path / "all.tex").write_text(f"{preamble}\n{body}\n\\end{{document}}", encoding="ascii")
    command = ["pdflatex", "-interaction=nonstopmode", "-no-shell-escape", "all.tex"]
    run = subprocess.run(command, cwd=tmp_path, capture_output=True, text=True, errors="replace")
    assert run.returncode == 0, run.stdout
    assert all(float(w) < 5 for w in re.findall(r"Overfull \\hbox \(([0-9.]+)pt", run.stdout))


def test_text_stays_text_in_html():
    class Page(HTMLParser):
        tags, text = set(), []

        def handle_starttag(self, tag, attributes):
            self.tags.add(tag)

        def handle_data(self, data):
            self.text.append(data)

    Page().feed(ODD._repr_html_())
    assert "script" not in Page.tags and "".join(Page.text).count(ODD_TEXT) == 3


@given(st.lists(st.integers(-(10**120), 10**120), min_size=1, max_size=8))
def test_breaking_a_formula_loses_nothing(coefficients):
    formula = str(latex(ZZ["z"](coefficients) * ZZ["z"]["F"].gen()))
    lines = break_lines(formula)
    layout = r"\\quad \{\}|\\backslash|\\left|\\right|\\big[lr]|\s"
    assert re.sub(layout, "", "".join(lines)) == re.sub(layout, "", formula)
    assert all(sum(map(str.isdigit, line)) < 69 for line in lines)


def test_an_opened_fraction_keeps_its_meaning():
    x, y = SR.var("x, y")
    wide = 1 + sum(10**9 * x**k for k in range(1, 5))
    for expression in (y / wide + 1, (y + 1) * wide.sqrt(), wide / (y * (x + 1))):
        text = " ".join(break_lines(str(latex(expression)), 30))
        for old, new in [
            (r"\\quad \{\}|\\,|\\big[lr]?|\\left|\\right", " "),
            (r"\{", "("),
            (r"\}", ")"),
        ]:
            text = re.sub(old, new, text)
        text = re.sub(r"(?<=[0-9xy)])\s*(?=[xy(])", "*", text)
        assert (SR(text) - expression).subs(x=2, y=3).is_zero()
    (*_, last) = break_lines(rf"\frac{{1}}{{{latex(wide)}}} y", 30)
    assert last.endswith(r"\bigr)\bigr) y")


def test_citations():
    cff = (Path(__file__).parents[2] / "CITATION.cff").read_text()
    assert f"\nversion: {sage_lattice.__version__}\n" in cff
    assert f"Version {sage_lattice.__version__}" in bibtex("package")
    for family, given_name in re.findall(r"family-names: (\w+), given-names: (\w+)", cff):
        assert f"{family}, {given_name}" in bibtex("paper")
    assert bibtex().count("{") == bibtex().count("}")


@pytest.mark.parametrize("error", [KeyError("x"), NotImplementedError()], ids=repr)
def test_a_part_that_fails_is_named_with_its_error(monkeypatch, error):
    def fail(*arguments, **options):
        raise error

    monkeypatch.setattr(Walks, "recurrence", fail)
    made = StepSet({-1: 1, 0: 17, 1: 1}).excursions().report(parts=["counts", "recurrence"])
    assert made.omitted() == {"recurrence": f"it failed with {error!r}"} and "1, 17, 290" in made
