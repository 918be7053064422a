"""Exports, b-files and pictures hold the right numbers."""

import re
import stat

import pytest
from sage.all import AA, GF, QQ, SR, QuadraticField, Zmod, pari, sqrt

from sage_lattice import StepSet
from sage_lattice.algebraic.equations.exports import export_polynomial
from sage_lattice.output.files import write_text

FAMILIES = {
    "basketball": StepSet([-2, -1, 1, 2]).positive_walks(end=1),
    "periodic": StepSet({-1: QQ((1, 2)), 2: 3}).meanders(),
    "names": StepSet("a/u + b + u/a^2").excursions(),
}


def run_in_pari(script):
    """Run the lines as gp would, with the names that they define kept local."""
    return pari(f"my(algeq, deq, rec, initial, terms, residual, t); {script}")


@pytest.mark.parametrize("name", FAMILIES)
def test_pari_runs_all_three_equations(name):
    family = FAMILIES[name]
    counts = [pari(str(count)) for count in family.counts(16)]
    assert list(run_in_pari(family.export("pari"))(16)) == counts
    series = sum(count * pari("z") ** n for n, count in enumerate(counts))
    equation = run_in_pari(family.export("pari", "algebraic") + " algeq")
    assert equation.subst("F", series).valuation("z") >= 16
    for homogeneous in (True, False):
        differential = family.differential_equation(homogeneous=homogeneous)
        residual = run_in_pari(differential.export("pari"))
        assert residual(series).valuation("z") >= 16 - differential.order()
        assert residual(series + pari("z^5")).valuation("z") < 16 - differential.order()


@pytest.mark.parametrize("root", [QuadraticField(2, "r").gen(), AA(2).sqrt(), sqrt(2)], ids=str)
def test_pari_with_algebraic_weights(root):
    family = StepSet({-1: root, 0: 1, 1: 1}).excursions()
    terms = run_in_pari(family.export("pari"))(5)
    assert [str(term.lift()) for term in terms][2:] == ["t + 1", "3*t + 1", "6*t + 5"]
    assert family.export("maple").startswith("t := RootOf(_Z^2 - 2, 1.41421356")
    assert family.export("mathematica").startswith("t = Root[{#^2 - 2 &, 1.41421356")


def test_pari_in_a_finite_field():
    a = GF(4, "a").gen()
    z, F = a.parent()["z, F"].gens()
    equation = run_in_pari(export_polynomial(a * z * F**2 + F + 1, "pari") + " algeq")
    assert (equation.polcoef(2, "F") / pari("z")) ** 3 == 1 and 2 * equation == 0


@pytest.mark.parametrize("system", ["maple", "mathematica"])
def test_the_recurrence_for_maple_and_mathematica(system):
    family = FAMILIES["basketball"]
    text = family.export(system).replace("[", "(").replace("]", ")").replace("==", "=")
    equation, *conditions = re.fullmatch(r"rec :?= \{(.*)\};", text)[1].split(", ")
    counts = family.counts(15)
    assert conditions == [f"a({n}) = {counts[n]}" for n in range(len(conditions))]
    for n in range(10):
        left = re.sub(r"a\(n\+?(\d*)\)", lambda m, n=n: str(counts[n + int(m[1] or 0)]), equation)
        assert SR(left.removesuffix(" = 0")).subs(n=n) == 0


def test_names_that_a_system_reserves():
    family = StepSet("a/u + gamma + p_1*u").excursions()
    assert "a0(n+1)" in family.export("maple")
    assert "wgamma stands for the weight gamma" in family.export("maple")
    assert "wp1 stands for the weight p_1" in family.export("mathematica")
    assert run_in_pari(family.export("pari"))(3)[2] == pari("wgamma^2 + a*p_1")
    with pytest.raises(ValueError, match="maple, mathematica, pari"):
        family.export("magma")


def test_b_files(tmp_path):
    duchon, path = StepSet([-2, 3]).excursions(), tmp_path / "b060941.txt"
    text = duchon.b_file(3, offset=1, stride=5, first=5, path=path)
    assert path.read_bytes() == text.encode() == b"1 2\n2 23\n3 377\n"  # OEIS A060941
    assert StepSet({0: 10**3000}).walks().b_file(3).endswith("2 1" + "0" * 6000 + "\n")
    assert StepSet([0, 1], Zmod(6)).walks().b_file(1, first=3) == "0 2\n"
    assert duchon.b_file(0) == ""
    for family, cause in [(StepSet("u/2"), "index 1 is 1/2"), (StepSet("1.0*u"), "inexact")]:
        with pytest.raises(ValueError, match=cause):
            family.walks().b_file(3, path=path)
    assert path.read_text() == text


def test_a_file_keeps_its_mode_and_its_links(tmp_path):
    path, link = tmp_path / "file", tmp_path / "link"
    path.write_text("old")
    path.chmod(0o600)
    link.symlink_to(path)
    write_text(link, "new")
    assert link.is_symlink() and path.read_text() == "new"
    assert stat.S_IMODE(path.stat().st_mode) == 0o600


def curves(picture):
    return [list(item) for item in picture if type(item).__name__ == "Line"]


def test_the_picture_of_a_walk_has_its_points():
    walk = StepSet([(1, 1), (1, -1), (2, 0)]).walks()([1, 0, -1, -1])
    assert curves(walk.plot()) == [[(0, 0), (1, 1), (3, 1), (4, 0), (5, -1)]]


def test_the_grid_has_every_walk_once():
    drawn = [c for c in curves(FAMILIES["basketball"].plot_walks(5)) if len(c) == 6]
    assert len({tuple(round(y - c[0][1]) for _, y in c) for c in drawn}) == len(drawn) == 22


def test_the_lattice_has_the_counts():
    for family in (FAMILIES["basketball"], StepSet([-2, -1, 1, 2]).positive_walks(end=0)):
        labels = {(t.x, t.y): int(t.string) for t in family.plot_counts(7) if hasattr(t, "string")}
        assert [labels.get((n, family.end()), 0) for n in range(8)] == family.counts(8)


@pytest.mark.parametrize("steps", ["-2, 3", "1/u + 1/(1-u)", "(1,1), (1,-1), (2,0)", "1/u - u"])
def test_the_branches_solve_the_kernel(steps):
    polynomial = SR(str(StepSet(steps).polynomial()))
    kernel = 1 - (polynomial if "(2,0)" in steps else SR("z") * polynomial)
    branches = [curve for curve in curves(StepSet(steps).plot_kernel()) if len(curve) > 10]
    assert branches
    for z, u in (curve[len(curve) // 2] for curve in branches):
        assert abs(kernel.subs(z=z, u=u)) < 1e-9


def test_the_expansion_approaches_the_counts():
    picture = FAMILIES["basketball"].plot_asymptotics(40)
    errors = [abs(curve[-1][1] - picture[0][-1][1]) for curve in curves(picture)]
    assert len(errors) == 3 and errors[0] > 10 * errors[1] > 50 * errors[2]


def test_pictures_are_drawn(tmp_path):
    family = StepSet([-1, 1]).excursions().with_catastrophes()
    pictures = [family.random_element(9).plot(title="a walk"), family.plot_walks(5)]
    pictures += [family.plot_counts(4), family.plot_asymptotics(12), StepSet([-1, 1]).plot_kernel()]
    for picture in pictures:
        picture.save(str(tmp_path / "picture.png"), dpi=20)
        assert (tmp_path / "picture.png").read_bytes().startswith(b"\x89PNG")


def test_a_series_exports_its_differential_equation():
    family = FAMILIES["periodic"]
    residual = run_in_pari(family.export("pari", "differential"))
    assert bool(residual(pari(family.counts(30)).Ser("z")) == 0)
