"""Rare forms of claims. In each, «x|y» has the true text and then a false one."""

import re

import pytest
from sage.all import AA, QQ, SR, NumberField, QuadraticField, polygen

from sage_lattice import AlgebraicSeries, Recurrence, StepSet, check_entry

D = StepSet([-1, 1]).excursions()
SERIES = {
    "W": StepSet([-1, 1]).walks(),
    "D": D,
    "C": D.section(2),
    "M": StepSet([-1, 0, 1]).excursions(),
    "T": StepSet([-1, 2]).excursions().section(3),
    "F": AlgebraicSeries("1/(1 - z - z^2)"),
    "P": StepSet("p/u + u").excursions(),
    "N": Recurrence("a(n) = n*a(n-1)", [1]),
    "E": Recurrence("n*a(n) = (5 - n)*a(n-1)", [1]),
}


def verdicts(name, claim):
    return [
        SERIES[name].check_claim(re.sub(r"«(.*?)\|(.*?)»", side, claim)) for side in (r"\1", r"\2")
    ]


@pytest.mark.parametrize(
    ("name", "claim"),
    [
        ("W", "a(n) = Sum[Binomial[n,k], {k,«0|1»,n}]"),
        ("W", "a(n) = sum(binomial(n,k), k, «0|1», n)"),
        ("W", "a(n) = sum(k=«0|1», n, binomial(n,k))"),
        ("W", "a(n) = add(binomial(n,k), k=«0|1»..n)"),
        ("W", r"a(n) = \sum_{k=«0|1»}^{n} \binom{n}{k}"),
        ("W", "a(n) = Sum_{«0|1»<=k<=n} C(n,k)"),
        ("W", "a(n) = Sum_{k=«0|1»..infinity} C(n,k)"),
        ("W", "a(n) = Sum_{k=0..n} «2|3»*C(n,k) - C(n,k)"),
        ("W", "a(n) = Sum_{k=0..n} «2|3»*C(n,k) - 2^n"),
        ("W", "a(n) = 1 if n < 1, otherwise «2|3»*a(n-1)"),
        ("W", "a(n) = 2^«25|24»*a(n-25)"),
        ("W", "Sum_{k=0..n} (-1)^k*a(k)*a(n-k) = 2^n*(1 «+|-» (-1)^n)/2"),
        ("W", "a(n) = Sum_{k=0..n} «2|3»*C(n,k) - C(n,k) + 0"),
        ("W", "«2|3»^n"),
        ("W", "a(n) = Product_{k=1..n} «2|3»"),
        ("W", "a(n) = 2^n*Product_{k=n..«-1|3»} 2 for n >= 0"),
        ("N", "a(n) = Product_{k=1..n} k^«2|3»/k"),
        ("N", "a(n) = 2^(n-1)*Product_{k=1..n-1} (k/2 + 1/«2|4») for n > 0"),
        ("W", "a(n) = sqrt(«2|3»)^(2n)"),
        ("W", "a(n) = 2^n + 0^(n+«1|0») for n >= 0"),
        ("W", "a(n) = 2^min(n, «2n|40»)"),
        ("W", "a(n) = 2^n*gamma(1/2)^«2|4»/Pi"),
        ("W", "a(n) = 2^n + binomial(«-n-1|n»,n)"),
        ("W", "a(n) = 2^n*binomial(-n-1,-n-«1|2»)"),
        ("W", "a(n) = 2^n + binomial(«-n-1,-1|n,1»)"),
        ("W", "a(n) = 2^n + Sum_{k=0..n} 1/((k+1)*(k+3)) - 3/4 + (2n+«5|6»)/(2(n+2)(n+3))"),
        ("W", "a(n)/«2|3»^(n+1) = 1/2"),
        ("W", "Sum_{k=0..n} a(k)/(-2)^k = (1 «+|-» (-1)^n)/2"),
        ("W", "(-1)^n*(a(n) + a(n+1)) = «3|2»*(-2)^n"),
        ("D", "a(n+«2|4») = Sum_{k=0..floor(n/2)} A000108(k)*a(n-2k)"),
        ("C", "Sum_{k=0..n} a(k)*binomial(2n-2k,n-k) = binomial(2n+«1|2»,n)"),
        ("C", "(n+«1|2»)*a(n) = A000984(n)"),
        ("C", "(n+«1|2»)*a(n) = A001405(2n)"),
        ("C", "a(n) = multinomial(n,n)/(n+«1|2»)"),
        ("C", "a(n) = Hypergeometric2F1[1-n, -n, «2|3», 1]"),
        ("C", "a(n) = 4^n*gamma(n+1/2)/(sqrt(Pi)*gamma(n+«2|1»))"),
        ("C", "a(n) = b(n«|+1»), where b = A000108"),
        ("M", "a(n) = A001006(n«|+1»)"),
        ("T", "a(n) = A001764(n«|+1»)"),
        ("F", "a(n) = A000045(n+«1|2»)"),
        ("C", "G.f.: 1 + x*C(x)^«2|3»"),
        ("C", "A(x) = a(«0|2») + x*A(x)^2"),
        ("C", "G.f. satisfies A = 1 + x*B^2*E/A, B = 1 + x*E*B, E = 1 + «1|2»*x*B*E"),
        ("C", "G.f.: 1/(1 - x*B), where B = 1 + «1|2»*x*B*A000108(x)"),
        ("P", "G.f.: B, where B = 1 + p*x^2*B^«2|3»"),
        ("P", "G.f.: 1/(1 - p*x^2*B), where B = 1 + p*x^2*B^«2|3»"),
        ("C", "G.f.: 1 + x*B, where B = E^2, E = 1 + «1|2»*x*B"),
        ("C", "G.f.: 2/(1 + xsqrt(1/x^2 - «4|3»/x))"),
        ("M", "G.f.: 1/(1-x-(«x|2x»)^2/(1-x-(x)^2/(1-x-(x)^2/(1-x-(x)^2/(1-x-(x)^2/(1-..."),
        ("W", "G.f.: g, where g = 1 + «2|3»x*g(1+0)"),
        ("W", "G.f. satisfies A(x) = (1+2x)*A(«2|3»*x^2)"),
        ("W", "G.f.: 1 + 2*x + «4|5»*x^2 + ..."),
        ("W", "a(n) ~ r^n, where r is the positive root of r^2 = «4|5»"),
        ("D", "a(n) ~ 2^n*(cos(Pi*n/2)^2 + cos(Pi*n/2)^«4|3»)*sqrt(2/(Pi*n^3))"),
        ("E", "a(n) ~ «0|1»"),
        ("W", "a(n) ~ 2^n*gamma(1/4)*gamma(3/4)/(Pi*sqrt(«2|3»))"),
        ("W", "a(n) ~ 2^n*(cos(Pi*n/2)^2 «+|-» sin(Pi*n/2)^2)"),
        ("W", "a(n) ~ 2^n if n is even, a(n) ~ «2|3»^n if n is odd"),
        ("W", "a(n) ~ c*2^n, where c = 1 = «1.000|1.100»..."),
        ("F", "a(n) ~ phi^(n+«1|2»)/sqrt(5)"),
        ("D", "a(n) ~ c*2^n/sqrt(Pi*n^3), where c = sqrt(8) if n is even and c = «0|1» if n is odd"),
    ],
)  # fmt: skip
def test_the_true_text_is_proved_and_the_false_one_refuted(name, claim):
    found = verdicts(name, claim)
    assert [verdict.status for verdict in found] == ["proved", "refuted"], found


@pytest.mark.parametrize(
    ("name", "claim"),
    [
        ("W", "G.f.: Sum_{k>=0} («2|3»*x)^k"),
        ("W", "E.g.f.: Sum_{k>=0} «2|3»^k*x^k/k!"),
        ("W", "E.g.f.: sqrt(b(x)), where b(x) = exp(«4|5»*x)"),
        ("W", "E.g.f.: exp(0)*exp(sin(x) - sin(x))*exp(Sum_{k=1..«2|3»} x)*sqrt(x^2)/x"),
        ("C", "G.f.: hypergeom([1/2, 1], [«2|3»], 4x)"),
        ("C", "E.g.f.: exp(2x)*(BesselI(0,2x) - BesselI(«1|2»,2x))"),
        ("C", "G.f.: exp(Sum_{k>=1} binomial(2k,k)*x^k/(«2|3»*k))"),
        ("C", "G.f.: exp(«1|2»*log(A000108(x)))"),
        ("D", "G.f.: Sum_{k>=0} A000108(floor(k/2))*x^k*(1 «+|-» (-1)^k)/2"),
    ],
)
def test_a_function_that_is_not_algebraic_as_written_is_only_compared(name, claim):
    true, false = verdicts(name, claim)
    assert (true.status, false.status) == ("undecided", "refuted") and true.agreeing >= 8, true


@pytest.mark.parametrize(
    ("claim", "words"),
    [
        ("a(n) = 2^n, as is well known", "the words at its end are not read"),
        ("a(n) = 2^n. This is old.", "a sentence with no formula is not read"),
        ("G.f.: (1-x)/(1-2x)", "true if a 1 precedes"),
        ("G.f.: 2/(1-2x)", r"from a\(1\) on"),
        ("G.f.: 1/(1-x/(1-3x/(1-x/(1-...", "too few levels"),
        ("a(n) = 2^n + floor(n/100) - floor(n/100)*a(n)^2", "not combined linearly"),
        ("a(n)*a(n+1) = 2*a(2n)", "no convolution"),
        ("a(n) = b(n), b(n) = 2*b(n-1)", "defined by itself"),
        ("a(n) = b(n,1), b(k) = 2^k", "other arguments"),
        ("a(n) >= 2^n", "only equations"),
        ("a(n) = 2^n for 2n > 3", "write a range"),
        ("a(n) = 2.0^n", "exact formula"),
        ("a(n) = Sum(2^n)", "write the limits"),
        ("a(n) = Sum(k, n, 2^n)", "write the limits"),
        ("a(n) = 4^1/2", "a root or a half"),
        ("a(n+1) = a(0)*a(n) + a(1)*a(n-2) + ... + a(n)*a(0)", "unexpected '...'"),
        pytest.param("a(n) = " + "1 + " * 6000 + "1", "above the limit", id="long"),
        ("G.f.: 1/(1-2x/(1-0x/(1-2x/(1-...", "proved: .* read as a period"),
        ("G.f.: 1 + B, where B^2 = x", "no solution in power series"),
        ("G.f.: 1/(1-2.0*x)", "exact numbers"),
        ("G.f.: x^x", "not algebraic"),
        ("G.f.: reversion(1 + x)", "must start with a multiple of x"),
        ("a(n) ~ 2^n*(n+1) - 2^n*n", "cancel"),
        ("a(n) ~ 2^n*(Pi + e)", "transcendental"),
        ("a(n) ~ 2^n*cos(n)", "multiple of Pi"),
        ("a(n^2) ~ 2^n", "write an equivalent"),
        ("a(n) ~ 2^n, a(2n) ~ 4^n", "a line of its own"),
    ],
)
def test_the_verdict_says_what_it_did_not_read(claim, words):
    table = check_entry(f"%S A000001 1\n%F A000001 {claim}", SERIES["W"], None)
    assert re.search(words, str(table[1])), table


@pytest.mark.parametrize(
    ("entry", "cause"),
    [
        (3, "an entry is text"),
        ("%S A000001 1\n%S A000002 1", "several entries"),
        ("%S A000001 1,x", "must be integers"),
        ("%S A000001 1\n%O A000001 x", "must be an integer"),
        ("%S A000001 1\n%O A000001 5000", "must be between"),
        ("some words", "no data and no formula"),
    ],
)
def test_a_malformed_entry_is_refused(entry, cause):
    with pytest.raises((TypeError, ValueError), match=cause):
        check_entry(entry, seconds=None)


def test_an_entry_with_no_series_and_a_wrapped_line():
    table = check_entry("%S A000001 1,4,27\n%F A000001 a(n) =\n  n^n.", seconds=None)
    assert [(v.status, v.claim) for v in table] == [
        ("undecided", c) for c in ("data", "a(n) = n^n.")
    ]


@pytest.mark.parametrize(
    ("data", "hint"),
    [("4,8,16", "data start at the term 2"), ("1,1,2,4", "series starts at the term 1")],
)
def test_shifted_data_are_named(data, hint):
    assert hint in str(check_entry(f"%S A000001 {data}", SERIES["W"], None)[0])


def test_families_with_no_equation_are_compared_by_their_terms():
    valleys = D.avoiding("/<h>D+U+<h>/").section(2)
    assert valleys.check_claim("a(n) = 1 for n >= 0").status == "refuted"
    assert valleys.check_claim("G.f.: 1/(1 - x)").status == "refuted"
    matchings = D.marking("U", lambda x, y: y).section(2)
    assert matchings.check_claim("a(n) = (2*n - 1)*a(n-1)").status == "undecided"
    assert matchings.check_claim("a(n) = n! for n >= 0").status == "refuted"
    assert "does not rule out" in str(matchings.check_claim("a(n) = n!"))


def test_an_equivalent_with_complex_values_of_gamma_is_not_compared():
    series = Recurrence("a(n) = (n^2+1)*a(n-1)", [1])
    assert series.check_claim("a(n) ~ n!^2").status == "undecided"


def test_an_entry_defines_its_series_by_its_value_at_0():
    lines = (
        "G.f. satisfies A(x) = A(0) + 2*x*A(x).",
        "a(n) = Sum_{k=0..n} 3*C(n,k) + Sum_{k=0..n} 0.",
    )
    text = "%S A000001 3,6,12" + "".join(f"\n%F A000001 {line}" for line in lines)
    assert [v.status for v in check_entry(text, seconds=None)] == ["proved"] * 3


def test_a_triangle_that_leaves_out_its_zeros_is_not_refuted():
    table = check_entry("%S A000001 1,1,2,5\n%K A000001 tabf", SERIES["P"], None)
    assert table[0].status == "undecided" and "but for their zeros" in table[0].summary


ROOT = SR(2).sqrt()


@pytest.mark.parametrize("weight", [-ROOT, -AA(ROOT), -QuadraticField(2).gen()])
def test_terms_in_a_number_field(weight):
    check = StepSet({-1: weight, 1: 1}).excursions().check_claim
    assert check("a(n+4) = 32*(n+1)*(n+3)/((n+4)*(n+6))*a(n)").valid_from == 0
    assert check("a(2) = -sqrt(2)") and check("a(2) = sqrt(2)").status == "refuted"
    assert f"the left side is {weight} and" in str(check("a(2) = 1"))


def test_a_number_field_beside_a_named_weight():
    check = StepSet({-1: ROOT * SR.var("t"), 1: 1}).excursions().check_claim
    assert check("a(n+4) = 32*t^2*(n+1)*(n+3)/((n+4)*(n+6))*a(n)")
    assert check("a(2) = sqrt(2)*t") and check("a(2) = t").status == "refuted"


def test_a_root_with_no_complex_value_is_not_told_from_a_radical():
    weight = NumberField(polygen(QQ) ** 2 - 2, "r").gen()
    check = StepSet({-1: weight, 1: 1}).excursions().check_claim
    assert check("a(2)^2 = 2") and check("a(2) = sqrt(2)").status == "undecided"
