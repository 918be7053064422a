"""Walks as characters, as TikZ, as Dyck words and as pictures."""

import shutil
import subprocess

import pytest
from sage.all import DyckWords, ascii_art, matrix

from sage_lattice import StepSet, step_sets


@pytest.mark.parametrize(
    "family",
    [
        StepSet([-3, -2, -1, 0, 1, 2]).walks(),
        StepSet([-2, -1, 2]).meanders().with_catastrophes(min_altitude=1),
        step_sets.Knight().walks(),
    ],
    ids=repr,
)
def test_different_walks_look_different(family):
    walks = [walk for n in range(5) for walk in family.graded_component(n)]
    assert len({str(ascii_art(walk)) for walk in walks}) == len(walks)


def test_dyck_words_come_back():
    family = StepSet([-1, 0, 1]).meanders()
    for word in [*DyckWords(3), *DyckWords(3, 1)]:
        assert family(word).to_dyck_word() == word
        assert family(word).altitudes() == list(word.heights())
    with pytest.raises(ValueError, match="below its start"):
        StepSet([-1, 1]).bridges()("DU").to_dyck_word()


@pytest.mark.parametrize("call", [len, list, tuple, lambda family: family.list()])
def test_an_infinite_family_points_to_its_components(call):
    with pytest.raises(NotImplementedError, match="graded_component"):
        call(step_sets.Motzkin().excursions())


def test_a_finite_family_has_a_length():
    family = StepSet([1, 2]).walks(end=9)
    assert len(family) == len(family.list()) == len(set(family)) == 55


@pytest.mark.skipif(not shutil.which("pdflatex"), reason="needs LaTeX")
def test_tikz_compiles(tmp_path):
    if not subprocess.run(["kpsewhich", "tikz.sty"], capture_output=True).stdout:
        pytest.skip("needs TikZ")
    walks = [
        step_sets.SkewDyck()("UUDL"),
        step_sets.Fine()(""),
        StepSet([-1, 1]).walks(start=-3, ceiling=0)("DUU"),
        StepSet([-1, 1]).excursions()("U^300 D^300"),
    ]
    body = "\n\n".join(walk.tikz().content() for walk in walks)
    source = (
        rf"\documentclass{{article}}\usepackage{{tikz}}\begin{{document}}{body}\end{{document}}"
    )
    (tmp_path / "a.tex").write_text(source)
    run = subprocess.run(
        ["pdflatex", "-interaction=nonstopmode", "a.tex"],
        cwd=tmp_path,
        capture_output=True,
        text=True,
    )
    assert not run.returncode and "Overfull" not in run.stdout, run.stdout


@pytest.mark.parametrize(
    "family",
    [
        step_sets.SkewDyck(None),
        step_sets.AirPockets(None),
        StepSet("z*u/(1-z*u) + z/(u-z)").meanders(),
        StepSet([-1, 1]).meanders().marking("U", lambda x, y: x + y),
        StepSet({1: matrix([[1, 1], [0, 1]]), -1: matrix([[0, 1], [1, 0]])}).meanders().entry(0, 1),
    ],
    ids=["letters", "unbounded", "long", "points", "entry"],
)
def test_a_picture_of_the_counts_shows_the_walks(family):
    expected = {}
    for walk in (walk for n in range(5) for walk in family.graded_component(n)):
        point = walk.points()[-1]
        expected[point] = expected.get(point, 0) + walk.weight()
    labels = {(p.x, p.y): p.string for p in family.plot_counts(4) if hasattr(p, "string")}
    assert labels == {point: str(weight) for point, weight in expected.items()}


def test_the_kernel_of_long_unbounded_steps():
    picture = StepSet("z*u/(1-z*u) + z/(u-z)").plot_kernel()
    points = [point for line in picture for point in zip(line.xdata, line.ydata, strict=True)]
    assert len(points) > 1000
    for z, u in points[::50]:
        assert z * u * (u - z) + z * (1 - z * u) == pytest.approx((1 - z * u) * (u - z), abs=1e-6)


def test_floats_are_rounded_in_a_picture():
    picture = StepSet({1: 1 / 3}).walks().plot_counts(2)
    assert {p.string for p in picture if hasattr(p, "string")} == {"1", "0.3333", "0.1111"}


def test_a_chart_names_the_function_that_it_shows():
    def top(walk):
        return max(walk.altitudes())

    chart = StepSet([-1, 1]).excursions().plot_distribution(top, 6)
    assert chart._extra_kwds["axes_labels"][0] == "value of top"
