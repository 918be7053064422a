"""No word of a claim is dropped. LATE is 2^n from n = 4 on, and not before."""

import pytest

from sage_lattice import StepSet, check_entry
from sage_lattice.formulas.sums.conventions import CONVENTIONS

D = StepSet([-1, 1]).excursions()
SERIES = {"W": StepSet([-1, 1]).walks(), "D": D, "C": D.section(2)}
SERIES["P"] = StepSet("p/u + q*u").excursions()
LATE = "2^n + binomial(3,n)"


def verdict(name, claim, offset=0):
    lines = "".join(f"\n%F A000001 {line}" for line in claim.replace("LATE", LATE).split("\n"))
    return check_entry(f"%I A000001\n%O A000001 {offset},1{lines}", SERIES[name], None)[0]


@pytest.mark.parametrize(
    ("name", "claim", "index"),
    [
        ("W", "a(n) = LATE for all n", 0),
        ("W", "For every n, a(n) = LATE", 0),
        ("W", "a(n) = LATE for all n in Z, with a(0) = 1", 0),
        ("W", "a(n) = LATE for all odd n", 1),
        ("W", "a(n) = LATE unless n = -1", 0),
        ("W", "a(n) = 2*a(n-1) + binomial(3,n) for all n", 1),
        ("W", "a(n) = 2^n + binomial(n,50) for n = 0, 1, 2...", 50),
        ("W", "a(n) = 2^n + binomial(n,5) for n = 2...5", 5),
        ("W", "a(n) = LATE\nfor n > 2.", 3),
        ("W", "a(n) = 2^n\n- 1.", 0),
        ("W", "Recurrence (for n > 1): a(n) = LATE", 2),
        ("W", "a(n) = 2^n*sum(k, k=0..0) + 1", 1),
        ("C", "G.f.: A(x^2), where A(x) = 1 + x*A(x)^2", 1),
        ("W", "a(n) ~ -s*2^n, where r and s are positive roots of the system s^2 = r, r = 1", None),
    ],
)
def test_a_false_line_is_refuted(name, claim, index):
    found = verdict(name, claim)
    assert (found.status, found.counterexample) == ("refuted", index), found


@pytest.mark.parametrize(
    ("name", "claim"),
    [
        ("W", "For all n, a(n) = 2*a(n-1)"),
        ("W", "a(n) = 2^n for n = 0, 1, 2, ..."),
        ("W", "a(n) = LATE for all n > 3"),
        ("W", "a(n) satisfies a(n) = 2*a(n-1)"),
        ("W", "a(0) = 1, a(3) = 8; a(n) = LATE"),
        ("W", "a(n+1) = 2*a(n) + binomial(1,n), a(2) = 4"),
        ("W", "For n >= 0, a(n) = 2^n if n < 4, LATE if n >= 4"),
        ("W", "a(n) = 2^n. See Theorem 2 in the Deutsch link."),
        ("W", "a(n) = 2^n, as is well known"),
        ("W", f"a(n) = Sum_{{k=0..n}} binomial(n,k). {' '.join(CONVENTIONS.values())}"),
        ("W", "a(n) = 2^n + sum(k, k=0..n) - n*(n+1)/2"),
        ("D", "Conjecture (for odd n): a(n) = 0"),
        ("D", "a(n) = C(n/2) if n is even, 0 otherwise, for n >= 0"),
        ("D", "a(n) = C(n/2) if n is even, a(n) = 0 otherwise, with a(0) = 1"),
        ("D", "G.f.: A(x^2), where A(x) = 1 + x*A(x)^2"),
        ("C", "G.f.: (A - 1)/x/A, where x*A^2 - A + 1 = 0"),
        ("C", "a(n) = multinomial(2n, n, n)/(n+1)"),
        ("C", "Asymptotically, a(n) = 4^n/sqrt(Pi*n^3)"),
        ("C", "a(n) ~ 4^n/sqrt(Pi*n^3) as n -> infinity"),
    ],
)
def test_a_true_line_is_proved(name, claim):
    assert (found := verdict(name, claim)), found


@pytest.mark.parametrize(
    ("name", "claim"),
    [
        # These are false, in one reading at least.
        ("W", "G.f.: 1/(1-2x), a(n) = 3^n"),
        ("W", "G.f.: 1/(1-2x) and B(x) = 1/(1-3x)"),
        ("W", "a(n) = 2^n, A(x) = 1/(1-3x)"),
        ("W", "a(n) = 2^n and A000244(n) = a(n)"),
        ("W", "a(n) = LATE and a(n) = 2^n for n >= 0"),
        ("W", "For n >= 0, a(n) = 2^n; a(n) = LATE"),
        ("W", "a(2n) = 4^n + binomial(1,n), a(2n+1) = 2*4^n for n >= 0"),
        ("W", "a(n) = LATE if n is even, 2^n if n is odd, for n >= 0"),
        ("W", "a(0) = 1, otherwise a(n) = LATE"),
        ("W", "a(n) = 2*a(n-1) + binomial(3,n), with a(0) = 1"),
        ("W", "a(n) = 1 for n = 0; a(n) = LATE"),
        ("D", "a(n) = C(n/2) if n is even and n > 2, otherwise 0"),
        ("D", "a(n) = 0 for odd n and for n > 3"),
        ("W", "a(n) = LATE. This holds for all n."),
        ("W", "a(n) = 2^n. Also a(n) > 3^n."),
        ("W", "a(n) = 2^n. Doubled."),
        ("W", "a(n) = 2^n, which is always a square"),
        ("W", "a(n) = 2^n [divided by 2]"),
        ("W", "a(n) = LATE (after the first term)"),
        ("W", "a(n) = LATE. - _A. Person_, Jan 01 2000, for n > 0"),
        ("W", "a(n) = 2^n (n > 0) + 1"),
        ("W", "G.f.: 1/(1-2x) (g.f. of the even terms)"),
        ("W", "G.f.: 1/(1-2x) unless A(x) = 1/(1-2x)"),
        ("W", "a(n) ~ 2^n if n is even, otherwise n"),
        ("W", "a(n) ~ d^(n+1)*50/101, where d = 2.0..."),
        ("W", "a(n) = b(n) for n >= 0, where b(n) = LATE for n > 3"),
        ("C", "G.f.: c(x) (the g.f. of A001006)"),
        ("C", "G.f.: 1/Q(0), where Q(k+1) = 1 - x/Q(k)"),
        ("P", "G.f.: A(x,q) = 1 + p*q*x^2*A(x,p)^2"),
        # These are true, in one reading at least.
        ("D", "For odd n, a(n) = 0 and a(n) = 2*a(n+2)"),
        ("D", "a(n) = 0. This holds for odd n."),
        ("D", "If n = 2*m then a(n) = C(m), otherwise a(n) = 0"),
        ("D", "a(n) = c*C(floor(n/2)), where c = 1 if n is even, 0 if n is odd"),
        ("D", "a(n) ~ 2^(n+3/2)/sqrt(Pi*n^3) if n is even, a(n) ~ 0 otherwise"),
        ("W", "a(n) = 1 if n = 0, else if n < 3 then 2*n"),
        ("W", "For n = 0..2, a(n) = 2^n and a(n) = n*(n+1)/2 + 1"),
        ("W", "a(n)!=3^n for n > 0"),
        ("W", "a(n) = 4 if a(n-1) = 2"),
        ("W", "a(n+1)/a(n) -> 2"),
        ("W", "a(-1) = 1; a(n) = Sum_{k=-1..n-1} a(k) for n >= 0"),
        ("C", "G.f. satisfies A = 1 + x*A*B, B = 1 + x*A*B, where B = 1 + x + ..."),
        ("C", "G.f.: hypergeom([1/2, 1], 2, 4x)"),
    ],
)
def test_a_line_that_is_not_wholly_understood_is_undecided(name, claim):
    found = verdict(name, claim)
    assert found.status == "undecided", found


def test_all_n_starts_at_the_offset():
    assert verdict("W", "a(n) = 2^(n-4) + binomial(3,n) for all n", 4).valid_from == 4


@pytest.mark.parametrize("lead", ["Empirical ", "Conjectures from X Y: (Start)\n%F A000001 "])
def test_a_conjectured_generating_function_is_not_proved_by_defining_the_series(lead):
    table = check_entry(f"%S A000001 1,2,4\n%F A000001 {lead}G.f.: 1/(1-2x).", seconds=None)
    assert table[0] and table[-1].status == "undecided", table


def test_the_terms_of_a_triangle_are_not_its_rows():
    text = "%S A000001 1,1,1,1,1,1\n%F A000001 G.f.: 1/((1-x)*(1-x*y)).\n%F A000001 a(n) = 1.\n"
    table = check_entry(f"{text}%K A000001 tabl", seconds=None)
    assert [found.status for found in table] == ["proved", "proved", "undecided"]


@pytest.mark.parametrize(
    "rest",
    ["*(n-50)/(n-50)", "*(2^n-2^50)/(2^n-2^50)", "*(n-50)*(n-50)^(-1)", " + a(50-n) - a(50-n)"],
)
def test_a_part_that_cancels_must_still_have_a_value(rest):
    walks = StepSet([-1, 1]).walks()
    assert walks.check_claim(f"a(n) = 2*a(n-1){rest} for n >= 1").status == "undecided"


@pytest.mark.parametrize(
    ("name", "claim"),
    [
        ("P", "a(n+2) = 4*p*q*(n+1)/(n+4)*a(n)*(p*n-50*p)/(p*n-50*p)"),
        ("P", "a(n+2) = 4*p*q*(n+1)/(n+4)*a(n)*(p^n-p^50)/(p^n-p^50)"),
        ("C", "a(n+1) = Sum_{k=0..n} a(k)*a(n-k)*(k-50)/(k-50)"),
        ("C", "a(n+1) = Sum_{k=0..n} a(k)*(a(n-k) + A001006(50-k) - A001006(50-k))"),
        ("W", "a(n+1) = 2*a(n)*(50-n)!/(50-n)!"),
        ("W", "a(n+1) = 2*a(n) + (n-50)^(-n)*a(n) - (n-50)^(-n)*a(n)"),
        ("W", "a(n+1) = 2*a(n) + 0^(50-n)*a(n) - 0^(50-n)*a(n)"),
        ("W", "a(n+1) = 2*a(n) + a((n-50)^2-1) - a((n-50)^2-1)"),
    ],
)
def test_weights_sums_and_functions_hide_no_index_without_a_value(name, claim):
    found = SERIES[name].check_claim(f"{claim} for n >= 0")
    assert found.status == "undecided", found


def test_parts_that_keep_their_values_do_not_stop_a_proof():
    assert verdict("P", "a(n+2) = 4*p*q*(n+1)/(n+4)*a(n)*(n+p)/(n+p) for n >= 0")
    assert verdict("C", "a(n+1) = Sum_{k=0..n} a(k)*A000108(n-k)*2^k/2^k for n >= 0")
    assert verdict("W", "a(n) = 2*a(n-1) + 0^n*a(n) for n >= 1")
    motzkin = StepSet([-1, 0, 1]).excursions()
    assert motzkin.check_claim("a(n+2) = a(n+1) + Sum_{k=0..n} a(k)*A001006(n-k) for n >= 0")


@pytest.mark.parametrize(
    ("rest", "status"), [("binomial(25,n)", "undecided"), ("mod(n,7)", "refuted")]
)
def test_a_claim_with_no_range_is_not_refuted_by_failures_that_stop(rest, status):
    assert verdict("W", f"a(n) = 2^n + Sum_{{k=0..1}} Sum_{{j=0..k}} {rest}").status == status


@pytest.mark.parametrize(
    ("name", "claim", "status"),
    [
        ("C", "G.f.: 1/x - B, where x*B^2 - B + 1 = 0", "undecided"),
        ("W", "G.f.: x^2*B, where (x^2*B*(1-2*x) - 1)*(B-1) = 0", "undecided"),
        ("C", "G.f.: 2/x - B, where x*B^2 - B + 1 = 0", "refuted"),
    ],
)
def test_a_claim_that_holds_for_a_root_with_a_pole_is_not_refuted(name, claim, status):
    assert verdict(name, claim).status == status


@pytest.mark.parametrize("rest", ["where d = 3.0...", "A = 1/(1-3*x)", "where c = d, d = 1"])
def test_an_unused_constant_after_an_equivalent_may_be_a_claim(rest):
    assert "is not used" in verdict("W", f"a(n) ~ 2^n, {rest}").summary
    assert verdict("W", "a(n) ~ c*2^n, where c = d if n is even and c = 1 if n is odd, d = 1")
