"""The printer: the forms that are wanted, and that no printed text changes a value."""

import operator
import re
import shutil
import subprocess

import pytest
from hypothesis import assume, example, given, settings
from hypothesis import strategies as st
from sage.all import (
    AA,
    GF,
    QQ,
    RBF,
    SR,
    ZZ,
    ComplexBallField,
    LaurentPolynomialRing,
    QQbar,
    QuadraticField,
    euler_gamma,
    function,
    gamma,
    latex,
    oo,
    pari,
    pi,
    polygen,
    sage_eval,
    sqrt,
    var,
)

from sage_lattice import AlgebraicSeries, Recurrence, StepSet, pretty
from sage_lattice.algebraic.nested_radicals.readability import why_not_printed
from sage_lattice.algebraic.pretty import formula
from sage_lattice.algebraic.printing.page_fitting import break_lines, verbatim

a, n, z = var("a n z")
BALLS = ComplexBallField(200)
BASKETBALL = StepSet([-2, -1, 1, 2])


def read(text, **names):
    return sage_eval(text, {"a": a, "n": n, "z": z} | names)


@pytest.mark.parametrize(
    ("given_text", "wanted"),
    [
        ("-1/2*(sqrt(-4*z^2 + 1) - 1)/z^2", "(1 - sqrt(1 - 4*z^2))/(2*z^2)"),
        ("-(z + 1)/(2*z^3 + 5*z^2 + z - 1)", "(1 + z)/(1 - z - 5*z^2 - 2*z^3)"),
        ("1/5*sqrt(5)/sqrt(pi)*4^n*n^(-3/2)", "4^n/sqrt(5*pi*n^3)"),
        ("1/4*sqrt(10)*sqrt(2)*sqrt(pi)*sqrt(n)", "sqrt(5*pi*n)/2"),
        ("sqrt(3*100^(1/3) + 12*10^(1/3) + 12)", "sqrt(3)*(2 + 10^(1/3))"),
        ("AA(sqrt(3*100^(1/3) + 12*10^(1/3) + 12))", "sqrt(3)*(2 + 10^(1/3))"),
        ("sqrt(5 + 2*sqrt(6))", "sqrt(2) + sqrt(3)"),
        ("1/2*sqrt(5) - 1/2", "(sqrt(5) - 1)/2"),
        ("QQ['z,F']('z*F^2 + (-2*z - 1)*F + 1')", "z*F^2 - (1 + 2*z)*F + 1"),
        ("QQ['z,F']('(16*z^2 - 8*z + 1)*F^2 - 1')", "(1 - 4*z)^2*F^2 - 1"),
        ("QQ['n']('-1 + 3*n^2')", "3*n^2 - 1"),
        ("QQ[['z']]([1, -1/2, 0, 3], 5)", "1 - z/2 + 3*z^3 + O(z^5)"),
    ],
)
def test_wanted_forms(given_text, wanted):
    assert str(pretty(read(given_text))) == wanted


def test_results_are_written_by_the_printer():
    expansion = BASKETBALL.positive_walks(end=1).asymptotics(2)
    assert str(expansion) == "4^n/sqrt(5*pi*n^3)*(1 - 81/(200*n) + O(1/n^2))"
    assert latex(expansion).startswith(
        r"\frac{4^{n}}{\sqrt{5 \pi n^{3}}} \left(1 - \frac{81}{200 n}"
    )
    root = BASKETBALL.small_roots(2)[0]
    assert latex(pretty(root)) == r"z^{1/2} + \frac{1}{2} z + \frac{1}{8} z^{3/2} + O(z^{2})"


@pytest.mark.parametrize(
    "steps", [{-3: 1, 1: 1}, {-3: 2, -1: 1, 1: 1}, {-4: 1, -1: 3}, {-2: -3, 1: 1}]
)
def test_conjugate_roots_are_written_without_a_generator(steps):
    point = QQ((1, 2**12))
    for root in StepSet(steps).small_roots(2):
        terms = zip(root.exponents(), root.coefficients(), strict=True)
        value = sum(QQbar(c) * QQbar(point) ** e for e, c in terms)
        assert BALLS(read(str(pretty(root)).split(" + O")[0], z=point)).overlaps(BALLS(value))


rationals = st.builds(lambda p, q: SR(QQ((p, q))), st.integers(-12, 12), st.integers(1, 12))
exponents = st.sampled_from(
    [QQ(e) for e in ["2", "-1", "-2", "1/2", "1/2", "-1/2", "3/2", "-3/2", "1/3", "-2/3", "1/4"]]
)
expressions = st.recursive(
    rationals | st.sampled_from([a, n, z, z, SR(pi), SR.I(), 4**n, gamma(QQ((1, 3)))]),
    lambda parts: st.one_of(
        st.builds(lambda x, y: x + y, parts, parts),
        st.builds(lambda x, y: x - y, parts, parts),
        st.builds(lambda x, y: x * y, parts, parts),
        st.builds(lambda x, e: x if x.is_trivial_zero() else x**e, parts, exponents),
    ),
    max_leaves=10,
)
#: On the real axis, where the roots have their cuts, and off it.
POINTS = [{"a": -3, "z": QQ((7, 5)), "n": 5}, {"a": (-1, -2), "z": (-2, 1), "n": 2}]


def ball(expression, point):
    """The principal value, computed operand by operand so that Sage simplifies nothing."""
    if not expression.operands():
        value = point.get(str(expression), expression)
        return BALLS(*value) if isinstance(value, tuple) else BALLS(value)
    values = [ball(operand, point) for operand in expression.operands()]
    if len(values) == 1:
        return values[0].gamma()
    if expression.operator() is operator.pow and expression.operands()[1] in ZZ:
        return values[0] ** ZZ(expression.operands()[1])
    return expression.operator()(*values)


def text_value(text, point):
    names = {key: ball(SR.var(key), point) for key in point}
    names |= {"pi": BALLS.pi(), "I": BALLS(0, 1), "gamma": lambda x: BALLS(x).gamma()}
    names |= {"sqrt": lambda x: BALLS(x).sqrt(), "B": BALLS}
    code = re.sub(r"(?<![\^\d])\d+", r"B(\g<0>)", text).replace("^", "**")
    return BALLS(eval(code, names))


@settings(max_examples=250)
@given(expressions)
@example(sqrt(a) * sqrt(z - 2) * sqrt(2) / sqrt(-3 * a * n))
@example((-a / 8) ** QQ((1, 3)) * sqrt(1 - sqrt(5)) ** 3)
def test_text_has_the_value_for_all_complex_variables(expression):
    text = str(pretty(expression))
    for point in POINTS:
        value = ball(expression, point)
        assume(value.rad() < 1e-20)
        assert text_value(text, point).overlaps(value), text


@settings(max_examples=40)
@given(expressions)
def test_pari_reads_its_spelling(expression):
    point = POINTS[1]
    value = ball(expression, point)
    assume(value.rad() < 1e-20 and value.above_abs() < 10**9)
    text = pretty(expression).spelled("pari")
    computed = pari(f"my(a = -1 - 2*I, z = -2 + I, n = 2); 1.0*({text})")
    assert abs(complex(computed) - complex(value.mid())) < 1e-6 * (1 + abs(complex(computed)))


tables = st.dictionaries(
    st.tuples(st.integers(0, 2), st.integers(0, 3), st.integers(0, 3)), rationals, max_size=8
)


@settings(max_examples=60)
@given(tables, tables)
def test_polynomials_and_fractions_are_read_back(top, bottom):
    ring = QQ["a,z,F"]
    top, bottom = (ring({key: QQ(c) for key, c in table.items()}) for table in (top, bottom))
    for value in (top, top / (bottom or 1)):
        assert read(str(pretty(value)), **ring.gens_dict()) == value
    laurent = LaurentPolynomialRing(QQ["a,z"], "u")
    value = laurent(top(*laurent.base_ring().gens(), laurent.gen())) * laurent.gen() ** -2
    assert read(str(pretty(value)), **laurent.gens_dict_recursive()) == value


@settings(max_examples=25)
@given(st.lists(st.integers(-4, 4), min_size=2, max_size=3), st.integers(1, 3))
def test_algebraic_numbers_keep_their_value(coefficients, index):
    x = QQ["x"].gen()
    for root, _ in QQ["x"]([*coefficients, 1])(x**index).roots(QQbar):
        text = str(pretty(root))
        if "root_of" not in text:
            assert text_value(text, {}).overlaps(BALLS(root)), text


def test_other_rings():
    assert str(pretty(GF(9, "g").gen() + 2)) == "2 + g"
    assert str(pretty(AA["z"]([1, -sqrt(2)]))) == "1 - sqrt(2)*z"
    assert str(pretty(RBF["z"]([1, -pi]))).endswith(" - [3.141592653589793 +/- 5.61e-16]*z")
    assert r"\pm 3.39 \cdot 10^{-16}" in latex(pretty(RBF(pi)))


def test_templates_keep_their_order_and_add_brackets():
    assert str(formula("1 - {}*u + {}", 1 - z, -2)) == "1 - (1 - z)*u - 2"
    assert formula("sum(binomial(n, k)/2, k, 0, n - 1) + 1").spelled("oeis") == (
        "(Sum_{k=0..n-1} binomial(n,k)/2) + 1"
    )


@pytest.mark.skipif(not shutil.which("pdflatex"), reason="needs LaTeX")
def test_users_text_stays_text(tmp_path):
    names = [SR.symbol(name) for name in ("input", "a__b", "_x", "p_m1", "λ", "x_1_2", "alpha2")]
    code = pretty([*names, sum(names) ** 2, r"50% \input{x} $ & # _ ^ ~ < |"]).latex()
    assert r"\input" not in code
    head = r"\documentclass{article}\usepackage{amsmath}\begin{document}"
    (tmp_path / "a.tex").write_text(rf"{head}${code}$\end{{document}}")
    command = ["pdflatex", "-halt-on-error", "-interaction=batchmode", "a.tex"]
    assert subprocess.run(command, cwd=tmp_path, capture_output=True).returncode == 0


def test_results_show_typeset_in_a_notebook():
    family = StepSet([-1, 0, 1]).excursions()
    results = [family.recurrence(), family.differential_equation(), family.asymptotics(1)]
    results += [family.singular_expansion(2), family.limit_law("returns"), family.closed_form()]
    results += [family, family.step_set(), family([1, -1]), family.algebraic_series()]
    for result in results:
        assert result._repr_latex_() == rf"$\displaystyle {latex(result)}$"


def test_step_sets_and_families_write_their_weights():
    assert str(StepSet("1/u + 1/(1 - u)")) == "Step set 1/(u*(1 - u)) (unbounded up)"
    steps = StepSet({-1: AA(2).sqrt(), 1: 1})
    assert str(steps.excursions()) == "Excursions with steps {-1: sqrt(2), 1: 1}"
    assert latex(StepSet("(1 - alpha)/u + alpha*u^2")) == r"(1 - \alpha) u^{-1} + \alpha u^{2}"
    code = latex(StepSet([-1, 1]).excursions().avoiding("^U{2}<0..>D$"))
    assert r"\hat{\ }\text{U}\{\text{2}\}{<}\text{0..}{>}\text{D}\$" in code


def test_a_lazy_series_is_written_like_a_truncated_one():
    series = StepSet({-1: AA(2).sqrt(), 1: QQ((1, 2))}).excursions().generating_series()
    assert str(pretty(series, rename={"z": "x"})) == (
        "1 + sqrt(2)*x^2/2 + x^4 + 5*sqrt(2)*x^6/4 + O(x^7)"
    )
    assert str(pretty(1 - series.parent().gen())) == "1 - z"


@pytest.mark.parametrize(
    ("value", "system", "wanted"),
    [
        (oo, "maple", "infinity"),
        (-oo, "maple", "-infinity"),
        (SR(-oo), "pari", "-oo"),
        (a != QQ((1, 2)), "maple", "a <> 1/2"),
        (1.5e30, "mathematica", "1.5*^+30"),
        (function("f")(a) / 2, "mathematica", "f[a]/2"),
        (function("f")(a).diff(a), "sage", "diff(f(a), a)"),
        (euler_gamma, "sage", "euler_gamma"),
        (sqrt(1 + 2**pi), "pari", "sqrt(1 + 2^Pi)"),
    ],
)
def test_rare_values(value, system, wanted):
    assert pretty(value).spelled(system) == wanted


def test_a_new_name_may_be_a_formula():
    assert pretty(a**2, rename={a: "x^2"}).text() == "(x^2)^2"
    assert pretty(a**2, rename={a: "diff(P, 4)"}).latex() == "(P^{(4)})^{2}"
    assert pretty(function("f")(z), rename={"f": "a[n]"}).text() == "a_n(z)"
    with pytest.raises(ValueError, match="is not a formula"):
        pretty(a, rename={a: "1 +"})


def test_an_element_of_a_relative_field_is_read_back():
    base = QuadraticField(2, "s")
    field = base.extension(polygen(base) ** 2 - 3, "r")
    r, s = field.gens()
    assert read(pretty((1 + s) * r - 2).text(), r=r, s=s) == (1 + s) * r - 2


def test_pari_has_primes_for_every_derivative():
    assert formula("diff(F, 4)(z)").spelled("pari") == "F" + "'" * 4 + "(z)"


def test_an_algebraic_number_is_typeset_with_its_polynomial():
    rate = AlgebraicSeries("F = 1/(1 - z^4 - z^5)").growth_rate()
    assert latex(rate) == r"\operatorname{RootOf}(x^{5} - x - 1, 1.16730397826142)"


def test_a_recurrence_with_a_weight_below_the_bar():
    printed = "(n + 2)*f(n + 1) - (n + 1)*f(n)/a = 0, with f(0) = 1"
    assert str(Recurrence([-(n + 1) / a, n + 2], [1])) == printed


def test_a_long_equation_is_shown_by_its_degree():
    series = StepSet([-3, -1, 2, 3]).excursions().algebraic_series()
    assert str(series).endswith(f"of degree {series.minimal_polynomial().degrees()[1]}")


def test_long_radicals_are_left_out():
    assert why_not_printed((1 - z) ** QQ((2, 3)) + 10**200) is None
    assert "characters" in why_not_printed((1 - z) ** QQ((2, 3)) + 10**300)


@pytest.mark.parametrize(
    ("given_text", "end"),
    [(r"\sqrt[3] {%s}", r"\bigr)^{1/3}"), (r"\frac{1} {%s} ^ 2", r"\bigr)\bigr)^2")],
)
def test_an_opened_root_or_fraction_keeps_its_exponent(given_text, end):
    assert break_lines(given_text % " + ".join("x" * 40))[-1].endswith(end)


def test_a_long_line_of_code_may_break_and_loses_nothing():
    typeset = verbatim("F.é" * 30).split("\n", 1)[1].replace("%\n", "")
    assert r"\penalty900{}" in typeset
    assert re.sub(r"\\(penalty900|allowbreak)\{\}", "", typeset).startswith("F.e" * 30 + "\n")
