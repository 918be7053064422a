"""Every way to type a step set gives the same one, and every other text a clear error."""

from collections import Counter
from fractions import Fraction

import numpy
import pytest
from hypothesis import given, settings
from hypothesis import strategies as st
from sage.all import (
    GF,
    QQ,
    RR,
    SR,
    ZZ,
    FunctionField,
    LaurentPolynomialRing,
    MatrixSpace,
    PolynomialRing,
    PowerSeriesRing,
    Set,
    Zmod,
    oo,
    sin,
    sqrt,
    vector,
)

from sage_lattice import StepSet
from sage_lattice.kernel.models.steps import StepLaw
from sage_lattice.walks.input.reading import read_steps

U = LaurentPolynomialRing(ZZ, "u").gen()
u, x, a = SR.var("u, x, a")
BASKETBALL = StepLaw(ZZ, {(1, -2): 1, (1, -1): 1, (1, 1): 1, (1, 2): 1})


@pytest.mark.parametrize(
    "steps",
    [
        "-2,-1,1,2",
        " -2 -1 +1 +2 ",
        "[-2; -1; 1; 2]",
        "{−2, −1, +1, +2}",
        "\ufeff–2,\u00a0–1,\t1,\r\n2,\n",
        "±1, ±2",
        "+/-1 +/-2",
        r"$S = \{\pm 1, \pm 2\}$",
        "-2..-1, 1..2",
        "(-2, -1, 1, 2)",
        "u^-2 + 1/u + u + u^2",
        "u**-2+u**(-1)+u+u**2",
        "u^{-2}+u^{-1}+u+u^2",
        r"P(t) = \frac{1}{t^2} + \frac{1}{t} + t \cdot \left(1 + t\right)",
        "u⁻² + u⁻¹ + u + u²",
        "(1+u)*(1+u^3)/u^2",
        "(1+u)(1+u^3)/u^2",
        "(u^5 - 1)/(u - 1)/u^2 - 1",
        "x^-2 + 1/x + x + x^2",
        "ξ^-2 + 1/ξ + ξ + ξ^2",
        "u^-2 + 1/u + 3u/3 + u^2 + a - a",
        "(1,-2), (1,-1), (1,1), (1,2)",
        "[[1,-2],[1,-1],[1,1],[1,2]]",
        "{-2: 1, -1: 1, 0: 0, 1: 1, 2: 2/2}",
        "{±1: 1, (1, 2): 1, -2: 1}",
        {-2, -1, 1, 2},
        Set([-2, -1, 1, 2]),
        Counter([-2, -1, 1, 2]),
        [(1, -2), [1, -1], vector([1, 1]), 2],
        numpy.array([-2, -1, 1, 2], dtype=numpy.int8),
        numpy.array([[1, -2], [1, -1], [1, 1], [1, 2]]),
        {numpy.int64(k): numpy.uint8(1) for k in (-2, -1, 1, 2)},
        [Fraction(-4, 2), QQ(-1), SR(1), 2],
        U**-2 + 1 / U + U + U**2,
        (1 + u) * (1 + u**3) / u**2,
        x**-2 + 1 / x + x + x**2,
        (x**-2 + 1 / x + x + x**2).function(x),
    ],
    ids=repr,
)
def test_basketball_however_it_is_typed(steps):
    assert read_steps(steps) == BASKETBALL


@pytest.mark.parametrize(
    "text", ["-2..2", "[-2..2]", "-2...2", "{-2, ..., 2}", r"-2, -1, \dots, 2", "range(-2, 3)"]
)
def test_ranges(text):
    assert read_steps(text) == read_steps(range(-2, 3))


def test_repeats_are_colours():
    assert read_steps("-1, 0, 0, 1") == read_steps("1/u + 2 + u") == read_steps([0, -1, 1, 0])
    assert read_steps({1: 2, (1, 1): 3}).rises() == {1: 5}


def test_the_ring_is_the_common_parent():
    assert read_steps({-1: Fraction(1, 3), 1: 2}) == read_steps("1/(3u) + 2u")
    assert read_steps("1/(3u) + 2u").ring is QQ
    assert read_steps({-1: 0.25, 1: numpy.float32(0.75)}) == read_steps("0.25/u + .75*u")
    assert read_steps(0.25 / u + 0.75 * u) == read_steps({-1: RR(0.25), 1: QQ((3, 4))})
    assert read_steps({-1: GF(5)(2), 1: 8}).rises() == {-1: 2, 1: 3}
    assert read_steps(a / u + sqrt(2) * u) == read_steps("a/u + sqrt(2)*u")
    assert read_steps([]) == read_steps("{}") == read_steps("u - u") == StepLaw(ZZ, {})


def test_named_weights():
    ring = PolynomialRing(ZZ, "a, b, c")
    expected = StepLaw(ring, {(1, k - 1): ring.gen(k) for k in range(3)})
    joint = LaurentPolynomialRing(ZZ, "a, b, u, c").gens_dict()
    for steps in (
        "a/u + b + c*u",
        "c u + b + a u^{-1}",
        "{-1: a, 0: b, 1: c}",
        {-1: "a", 0: "b", 1: "c"},
        joint["a"] / joint["u"] + joint["b"] + joint["c"] * joint["u"],
    ):
        assert read_steps(steps).terms == expected.terms
    assert read_steps("{-1: a, 0: b, 1: c}") == read_steps("a/u + b + c*u") == expected
    assert read_steps("{-1: 1/a, 1: b/2}") == read_steps("1/(a*u) + b*u/2")


def test_a_given_ring():
    field = GF(4, "a")
    assert read_steps("a/x + a^3*x", field).rises() == {-1: field.gen(), 1: 1}
    assert read_steps("0.1/u", QQ).rises() == {-1: QQ((1, 10))}
    assert read_steps("(1 + u)/(1 - u)", GF(2)) == read_steps([0], GF(2))
    assert read_steps("1/u + 12*u", Zmod(12)).rises() == {-1: 1}
    with pytest.raises(ValueError, match="1/2 does not lie in Integer Ring"):
        read_steps("u/2", ZZ)
    with pytest.raises(ValueError, match="b is not a generator"):
        read_steps("b/u", QQ["a"])


def test_rational_functions():
    expected = StepLaw(QQ, {(1, -1): 1}, [1, QQ((-1, 2))])
    for t in (u, QQ["t"].gen(), ZZ["t"].gen(), FunctionField(QQ, "t").gen()):
        assert read_steps(1 / t + 1 / (2 - t)) == expected
    assert read_steps("(1 + u)/(u*(1 - u/2)*(1 + u))") == expected
    assert read_steps((u**2 - 2) / (u - sqrt(2))) == read_steps(u + sqrt(2))


@pytest.mark.parametrize(
    ("steps", "cause"),
    [
        ("sin(u)", "function"),
        ("exp(x) + x", "function"),
        ("sqrt(u)", "rational number only"),
        (sin(u), "sin"),
        (sqrt(u), "sqrt"),
        (2**u, "rational function"),
        ("u^(1/2)", "exponent must be an integer"),
        ("u^1.5", "exponent must be an integer"),
        ("u^a", "exponent must be an integer"),
        ("-1, 1.5", "1.5"),
        ("-1, 3/2", "3/2"),
        ([1.5], "1.5"),
        ([True], "integer"),
        (["1"], "integer"),
        *[
            (text, "ambiguous")
            for text in (
                *("1-2", "1 - 2", "-1+1", "1,000", "(1, 2)", "{1, 1}", "±0", "1, 3, ..., 9"),
                *("x + y", "1/2u", "u^1/2", "1/u + cu", "1/u + u2", "u^-1 u", "{1: 2, 1: 3}"),
            )
        ],
        (x + a, "call it u"),
        ("z/u + u", "marks the length"),
        ("{1: u}", "marks the altitude"),
        ("1/(u - u)", "divides by zero"),
        ("2..-2", "empty"),
        ("", "no steps"),
        ("[1, 2", "missing"),
        ("1,,2", "unexpected"),
        ("__import__('os')", "character"),
        (r"\input{u}", "LaTeX command"),
        ([(0, 1)], "x >= 1"),
        ("(-1, 1), (1, 1)", "x >= 1"),
        ([(1, 2, 3)], "pair"),
        ({1: float("nan")}, "finite"),
        ({1: oo}, "finite"),
        ({1: None}, "weight must be"),
        ({1: MatrixSpace(ZZ, 2, 3).zero()}, "ring"),
        ({1: GF(3)(1), 2: GF(5)(1)}, "no common ring"),
        (PowerSeriesRing(ZZ, "u").gen(), "must be a list"),
        (3, "must be a list"),
        (b"1,2", "must be a list"),
        (None, "must be a list"),
    ],
    ids=repr,
)
def test_errors_name_the_cause(steps, cause):
    with pytest.raises((ValueError, TypeError), match=cause):
        read_steps(steps)


def formulas():
    atoms = st.sampled_from(["u", "u", "a", "1", "2", "3"])
    return st.recursive(
        atoms,
        lambda inner: st.one_of(
            st.builds("({} {} {})".format, inner, st.sampled_from("+-*/"), inner),
            st.builds("{} {} {}".format, inner, st.sampled_from("+-*"), inner),
            st.builds("({})^{}".format, inner, st.sampled_from([-2, -1, 0, 2, 3])),
            st.builds("(-{})".format, inner),
        ),
        max_leaves=8,
    )


@settings(max_examples=300)
@given(formulas())
def test_formulas_agree_with_sages_own_parser(text):
    field = PolynomialRing(QQ, "a, u").fraction_field()
    try:
        expected = field(f"1/u + {text}")
    except (ZeroDivisionError, TypeError):
        with pytest.raises(ValueError, match="divides by zero"):
            read_steps(f"1/u + {text}")
        return
    law, t = read_steps(f"1/u + {text}"), field.gen(1)
    numerator = sum(field(weight) * t**y for y, weight in law.rises().items())
    denominator = sum(field(q) * t**i for i, q in enumerate(law.denominator))
    assert numerator == expected * denominator
    assert law.denominator[0] == 1
    reduced = [e[1] for e in expected.denominator().exponents()]
    assert len(law.denominator) - 1 == max(reduced) - min(reduced)


@given(st.dictionaries(st.integers(-9, 9), st.fractions(-5, 5, max_denominator=4), min_size=1))
def test_printed_steps_are_read_back(weights):
    steps = StepSet(weights)
    for text in (str(steps.weights()), f"P(u) = {steps.polynomial()}"):
        assert StepSet(text, QQ) is steps


WORDS = [
    "u", "u", "a", "x", "z", "0", "1", "2", "10", "9999", "0.5", "1e400", "+", "-", "-", "±", "*",
    "/", "^", "**", "(", ")", "(", ")", "[", "]", "{", "}", ",", ";", ":", "..", "=", "_", "²", "⁻",
    "−", "α", " ", "sqrt", "sqrt(2)", "sqrt(4)", "range", "P", "lambda", r"\frac", r"\pm", "\\",
]  # fmt: skip


@settings(max_examples=1500)
@given(
    st.text(max_size=12) | st.lists(st.sampled_from(WORDS), max_size=10).map("".join),
    st.sampled_from([None, None, None, QQ, GF(2), Zmod(12), SR, RR, QQ["a"]]),
)
def test_any_text_gives_a_step_set_or_a_clear_error(text, ring):
    try:
        steps = StepSet(text, ring)
    except ValueError as error:
        assert "\n" not in str(error) and 10 < len(str(error)) < 250
    else:
        assert steps._law.denominator[0] == 1


@pytest.mark.parametrize("text", ["u/t + 1/u", "1/u + 1/(t + u)"])
def test_a_divisor_with_no_inverse_is_refused(text):
    with pytest.raises(ValueError, match="no inverse"):
        StepSet(text, Zmod(4)["t"])


def test_weights_that_have_no_normal_form():
    assert StepSet(1 / u + a / (1 - sqrt(2) * sin(a) * u)).excursions().count(1) == a
    assert StepSet("1/u + 1/(1 - u)", Zmod(4)).excursions().counts(6) == [1, 1, 2, 5, 14, 42]
    assert read_steps("0.5*sqrt(2)*u").terms == {(1, 1): 0.5 * sqrt(2)}
    assert read_steps(u * SR(1 + 2j)).terms == {(1, 1): SR(1 + 2j)}


def test_a_denominator_that_vanishes_in_another_ring():
    assert StepSet("1/u + 1/(1 - 2*u)").change_ring(GF(2)) == StepSet([-1, 0], GF(2))


@pytest.mark.parametrize("ring", [Zmod(5), GF(10**9 + 7), GF(2**89 - 1)], ids=range(3))
def test_fractions_in_z_and_u_modulo_any_prime(ring):
    text = "z*u + z/u + z^2/(1 - z)"
    assert StepSet(text, ring).excursions().counts(9) == StepSet(text).excursions().counts(9)
    cancelling = f"(z*u + z/u)*(1 - z*u - z)/(1 - z*u - {ring.order() + 1}*z)"
    assert StepSet(cancelling, ring) == StepSet([-1, 1], ring)
