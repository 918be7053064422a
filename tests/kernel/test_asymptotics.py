"""Asymptotics from the kernel's roots, against published values and exact counts."""

from itertools import pairwise

import pytest
from hypothesis import assume, given, settings
from hypothesis import strategies as st
from sage.all import (
    AA,
    GF,
    QQ,
    RR,
    SR,
    ZZ,
    ComplexBallField,
    I,
    NumberField,
    QQbar,
    RealBallField,
    Zmod,
    latex,
    pi,
    polygen,
    sqrt,
)

from sage_lattice import StepSet

BALLS = ComplexBallField(3000)
BASKETBALL = [-2, -1, 1, 2]


@pytest.fixture(autouse=True)
def _balls_even_for_small_fields(monkeypatch):
    monkeypatch.setattr("sage_lattice.kernel.asymptotics.analysis._QUICK_DEGREE", 0)


def value(expansion, n, **parameters):
    exact = SR(expansion.exact_part().subs(n=ZZ(n)))
    return BALLS(exact.subs(**parameters) if parameters else exact)


def coefficients(expansion):
    """The exact terms' coefficients, the largest term first."""
    terms = expansion.summands.elements_topological(reverse=True)
    return [term.coefficient for term in terms if term.is_exact()]


def error_size(expansion, n):
    (term,) = (term for term in expansion.summands if not term.is_exact())
    size = expansion.parent().create_summand("exact", growth=term.growth, coefficient=1)
    return abs(value(size, n))


def close(found, expected, tolerance):
    return float(abs(BALLS(found) / BALLS(expected) - 1).upper()) < tolerance


def check_orders(family, n, terms=3, **options):
    """In each class, the error over its claimed size settles down, and each term gains an order."""
    period = family.period()
    counts = family.counts(2 * n + period)
    for residue in range(period):
        lengths = [m + (residue - m) % period for m in (n, 2 * n)]
        if not counts[lengths[1]]:
            assert family.asymptotics(terms, residue, **options) == 0
            continue
        errors = []
        for k in range(1, terms + 1):
            expansion = family.asymptotics(k, residue, **options)
            near, far = (BALLS(counts[m]) - value(expansion, m) for m in lengths)
            scaled = [
                e / error_size(expansion, m) for e, m in zip((near, far), lengths, strict=True)
            ]
            assert close(*scaled, 0.25), (residue, k)
            errors.append(abs(far))
        assert all(after < before / 3 for before, after in pairwise(errors))
        every_n = family.asymptotics(terms, **options)
        error = abs(value(every_n, lengths[1]) - counts[lengths[1]])
        assert error < errors[0] / 3


def test_theorem_3_8():
    S = StepSet(BASKETBALL)
    first, second = (coefficients(S.positive_walks(end=k).asymptotics(2)) for k in (1, 2))
    assert QQbar(first[0] * sqrt(pi)) == 1 / AA(5).sqrt()
    assert QQbar(first[1] / first[0]) == -QQ(81) / 200
    assert QQbar(second[0] * sqrt(pi)) == (5 + AA(5).sqrt()) / 10
    assert QQbar(second[1] / second[0]) == -(201 + 24 * AA(5).sqrt()) / 200


def test_singular_expansions_of_theorem_3_8():
    root = AA(5).sqrt()
    for end, expected in [(1, [(root - 1) / 2, -2 / root]), (2, [3 - root, -(5 + root) / 5])]:
        expansion = StepSet(BASKETBALL).positive_walks(end=end).singular_expansion(2)
        assert list(map(AA, expansion.coefficients())) == expected
        assert (expansion.exponents(), expansion.order()) == ([0, QQ(1) / 2], 1)
        assert expansion.singularity() == QQ(1) / 4


@pytest.mark.parametrize("prec", [None, 80])
def test_basketball_values_of_ore_algebra(prec):
    S = StepSet(BASKETBALL)
    for family, expected in [
        (S.excursions(), [0.385500346116583, -0.527496964328161, 0.58452053677622]),
        (S.meanders(), [0.69737667746232, -0.234009821652339, 0.110085528854933]),
    ]:
        found = coefficients(family.asymptotics(prec=prec))
        assert all(close(a, b, 1e-13) for a, b in zip(found, expected, strict=True))


def _q(a, b):
    return QQ((a, b))


# Formulas from the OEIS, in its index m: the family, the length, and the formula.
OEIS = {
    "A060941": (
        lambda: StepSet([-2, 3]).excursions(),
        lambda m: 5 * m,
        lambda m: (
            sqrt(5 * (10 ** _q(2, 3) - 5 ** _q(1, 3) / 2 ** _q(2, 3) - 2))
            / (18 * sqrt(pi))
            * _q(3125, 108) ** m
            / m ** _q(3, 2)
        ),
    ),
    "A126087": (
        lambda: StepSet({-1: 2, 1: 1}).meanders(),
        lambda m: m,
        lambda m: (
            2 ** _q(3 * (m + 1), 2)
            * (3 + 2 * sqrt(2) + (3 - 2 * sqrt(2)) * (-1) ** m)
            / (m ** _q(3, 2) * sqrt(pi))
        ),
    ),
    "A025235": (
        lambda: StepSet({-1: 1, 0: 1, 1: 2}).excursions(),
        lambda m: m,
        lambda m: (
            (1 + 2 * sqrt(2)) ** (m + _q(3, 2)) / (2 * sqrt(pi) * 2 ** _q(3, 4) * m ** _q(3, 2))
        ),
    ),
    "A055113": (
        lambda: StepSet(BASKETBALL).meanders(end=1),
        lambda m: m - 2,
        lambda m: (1 - 1 / sqrt(5)) * 2 ** (2 * m - 3) / (sqrt(pi) * m ** _q(3, 2)),
    ),
    "A003517": (
        lambda: StepSet([-1, 1]).meanders(end=5),
        lambda m: 2 * m + 1,
        lambda m: 3 * 4 ** (m + 1) / (m ** _q(3, 2) * sqrt(pi)),
    ),
    "A300388": (
        lambda: StepSet([-9, 2]).excursions(),
        lambda m: 11 * m,
        lambda m: (
            _q(304820662333129164912550234496338371466905844787974500412, 10**58)
            * _q(11**11, 4 * 3**18) ** m
            / m ** _q(3, 2)
        ),
    ),
}


@pytest.mark.parametrize("name", OEIS)
def test_oeis_formulas(name):
    family, length, formula = OEIS[name]
    expansion = family().asymptotics(1)
    for m in (ZZ(100), ZZ(101)):
        # The index and the length may differ by a shift, which only n^(-3/2) notices.
        shift = (QQ(length(m)) / (m * (length(1) - length(0)))) ** _q(3, 2)
        assert close(value(expansion, length(m)) * BALLS(shift), formula(m), 1e-50)


def test_knuth_slope_two_fifths():
    """Knuth's ratio kappa_1 - kappa_2/n, by Banderier and Wallner; see A322632 and A322633."""
    S = StepSet([-2, 5])
    a, b = (coefficients(S.meanders(*ends).asymptotics(2, 5)) for ends in [(4, 1), (3, 0)])
    kappa_1 = a[0] / b[0]
    kappa_2 = -(a[1] / b[0] - a[0] * b[1] / b[0] ** 2) / 7
    assert close(kappa_1, 1.63026, 1e-5)
    assert close(
        kappa_2, _q(1586682269720227755147804198163927392063737575530669779636, 10**58), 1e-50
    )


@st.composite
def families(draw):
    down = draw(st.sets(st.integers(-3, -1), min_size=1, max_size=2))
    up = draw(st.sets(st.integers(1, 3), min_size=1, max_size=2))
    level = draw(st.sampled_from([[], [], [0]]))
    divisor = draw(st.sampled_from([1, 1, 2]))
    weights = {y: draw(st.integers(1, 4)) for y in sorted({*down, *up, *level})}
    if draw(st.integers(0, 3)) == 0:  # no drift
        fall, rise = (sum(abs(y) * weights[y] for y in side) for side in (down, up))
        weights = {y: w * (fall if y > 0 else rise) for y, w in weights.items()}
    S = StepSet({divisor * y: w for y, w in weights.items()})
    start, end = draw(st.integers(0, 3)), draw(st.one_of(st.none(), st.integers(0, 3)))
    kind = draw(st.sampled_from(["floor", "floor", "ceiling", "positive", "free"]))
    if kind == "positive":
        return S.positive_walks(start, end)
    assume(kind != "free" or end is not None)
    return S.walks(start, end, 0 if kind == "floor" else None, 3 if kind == "ceiling" else None)


def has_clear_regime(family):
    """A tiny drift shows its sign only at lengths that a test cannot reach."""
    S = family.step_set()
    gap = RR(S.rho() * sum(S.weights().values())).log()
    return family.end() is not None or S.tau() == 1 or gap > 0.06


@settings(max_examples=25)
@given(families(), st.sampled_from([None, 2900]))
def test_each_term_gains_its_order(family, prec):
    assume(has_clear_regime(family))
    try:
        check_orders(family, 300, prec=prec)
    except AssertionError:  # a singularity just beyond the circle may take longer to fade
        check_orders(family, 1200, prec=prec)


@pytest.mark.parametrize("prec", [None, 400])
def test_kernel_with_a_double_small_root(prec):
    u = polygen(QQ)
    terms = ((u - 1) ** 2 * (3 * u + 1) ** 2 * (u**2 + 2 * u + 3)).list()
    S = StepSet({k - 3: w for k, w in enumerate(terms) if k != 3})
    check_orders(S.meanders(2, 1), 200, prec=prec)


@pytest.mark.parametrize(
    "steps, options",
    [({-1: sqrt(2), 0: 1, 2: 1}, {}), ({-2: AA(3).sqrt(), 1: 1}, {"prec": 300})],
)
@pytest.mark.filterwarnings("ignore:a pole lies")
def test_algebraic_weights(steps, options):
    S = StepSet(steps)
    field = NumberField(polygen(QQ) ** 2 - QQ(max(steps.values()) ** 2), "r", embedding=RR(1.5))
    twin = StepSet({y: field.gen() if w != 1 else 1 for y, w in steps.items()})
    for end in (0, None):
        count = twin.meanders(1, end).count(602)
        assert close(value(S.meanders(1, end).asymptotics(4, **options), 602), AA(count), 1e-2)
    assert close(
        value(twin.excursions().asymptotics(4), 300), AA(twin.excursions().count(300)), 1e-7
    )


@pytest.mark.parametrize("steps", [range(-20, 21), [-7, -2, 3, 11]])
def test_wide_sets_in_balls(steps):
    family = StepSet(steps).excursions()
    with pytest.raises(ValueError, match="pass prec"):
        family.asymptotics()
    expansion = family.asymptotics(6, prec=200)
    assert all(RealBallField(300)(c).accuracy() > 190 for c in coefficients(expansion))
    assert close(value(expansion, 500), family.count(500), 1e-6)


def test_balls_drop_the_wave_that_a_zero_drift_cancels():
    family = StepSet(range(-21, 22, 2)).meanders()
    assert len(coefficients(family.asymptotics(1, prec=53))) == 1
    assert len(coefficients(family.asymptotics(2, prec=53))) == 3


def test_sizes_are_refused():
    for family, cause in [
        (StepSet(BASKETBALL).meanders(10**12), "altitudes"),
        (StepSet([-(10**4), 10**4 - 1]).meanders(), "the kernel has the degree"),
        (StepSet([-200, 1, 201]).bridges(), "pass prec"),
    ]:
        with pytest.raises(ValueError, match=cause):
            family.asymptotics()


def test_wide_bridges_are_exact():
    leading = coefficients(StepSet(range(-20, 21)).bridges().asymptotics(1))[0]
    assert QQbar(leading**2 * pi) == _q(1, 280)


def test_degree_70():
    family = StepSet([-3, -1, 2, 4]).excursions()
    assert close(value(family.asymptotics(2), 400), family.count(400), 1e-4)


def test_a_cancelled_order_is_skipped():
    # The second term of the bridges of 1/u + b + u has the factor b - 4.
    for prec in (None, 64):
        expansion = StepSet({-1: 1, 0: 4, 1: 1}).bridges().asymptotics(2, prec=prec)
        assert error_size(expansion, 4).overlaps(BALLS(6**4 * 4 ** _q(-7, 2)).real())


def test_high_ends():
    S = StepSet({-2: 1, 1: 1, 2: 3})
    for family in (S.meanders(40), S.meanders(40, 0)):
        exact, balls = (coefficients(family.asymptotics(2, prec=prec)) for prec in (None, 60))
        assert all(close(a, b, 1e-16) for a, b in zip(exact, balls, strict=True))
    assert close(value(S.meanders(40).asymptotics(1), 200), S.meanders(40).count(200), 1e-9)


@pytest.mark.parametrize(
    "text, start, end, floor",
    [
        ("a/u + b + c*u", 0, 0, 0),
        ("a/u + b + c*u", 2, 1, 0),
        ("a/u + b + c*u", 0, -2, None),
        ("a/u + b + a*u", 1, None, 0),
        ("a/u^2 + b*u^3", 1, 2, 0),
        ("a/u^2 + c + b*u^3", 0, 0, 0),
        ("a/u^2 + 5*a*u", 0, None, 0),
        ("a/u + (a + 4*b)*u", 1, None, 0),
        ("(a + 4*b)/u + c + a*u", 0, None, 0),
        ("a/u^2 + b/u + c + b*u + a*u^2", 0, None, 0),
        ("a/u + b*u + c*u^3", 0, 0, 0),
        ("(c - a)/u^2 + (c - b)*u", 2, 0, 0),
        ("(c - b - 1)/u + a + (c - a)*u", 1, 0, 0),
        ("a/u^3 + b/u + b*u + a*u^3", 0, 0, None),
    ],
)
def test_symbolic_weights_specialise(text, start, end, floor):
    numeric = text.replace("a", "2").replace("b", "3").replace("c", "5")
    general, special = (StepSet(t).walks(start, end, floor) for t in (text, numeric))
    n = next(n for n in range(30, 40) if special.count(n))
    found = value(general.asymptotics(), n, a=2, b=3, c=5)
    assert close(found, value(special.asymptotics(), n), 1e-100)
    assert close(general.growth_rate().subs(a=2, b=3, c=5), special.growth_rate(), 1e-100)


@pytest.mark.parametrize(
    "family, point",
    [
        (StepSet({-2: 1, 1: 3}).meanders(1), _q(1, 4)),
        (StepSet({-2: 3, 1: 1}).positive_walks(), None),
        (StepSet([-2, 1, 2]).walks(0, 3), None),
        (StepSet([-3, -1, 1, 3]).walks(0, -2), _q(1, 4)),
        (StepSet([-3, -1, 1, 3]).meanders(), _q(1, 4)),
        (StepSet([-2, 1, 2]).positive_walks(end=0), None),
    ],
    ids=str,
)
def test_singular_expansion_sums_the_series(family, point):
    expansion = family.singular_expansion(12)
    assert point is None or expansion.singularity() == point
    z = RR(expansion.singularity() * _q(99, 100)).exact_rational()
    total = sum(BALLS(z) ** n * a for n, a in enumerate(family.counts(2000)))
    assert close(expansion.exact_part().subs(z=z), total, 1e-4)


def test_dominant_singularities_and_growth():
    S = StepSet([-4, 6])
    assert (S.tau() ** 10, S.rho() ** 5) == (_q(2, 3), _q(108, 3125))
    points = S.excursions().dominant_singularities()
    assert len(points) == 5 and points[0] == S.rho() and sum(points) == 0
    assert S.excursions().growth_rate() * S.rho() == 1 == S.walks(ceiling=0).growth_rate() * S.rho()
    assert S.meanders().dominant_singularities() == [_q(1, 2)] == S.walks().dominant_singularities()
    assert value(S.walks().asymptotics(), 10) == 1024


@pytest.mark.parametrize(
    "steps", [[(1, 1), (1, -1), (2, 0)], [(2, 1), (1, 2), (1, -1)], "1/u + u/(1-u)"], ids=str
)
def test_structural_constants_of_extensions(steps):
    for S in (StepSet(steps), StepSet(steps).reversed()):
        assert S.rho() * S.excursions().growth_rate() == 1
    assert StepSet(steps).tau() * StepSet(steps).reversed().tau() == 1


def test_named_roots_in_latex():
    text = latex(StepSet([-2, 5]).excursions().asymptotics(2, 0))
    assert "?" not in text and "x^{" in text


def test_families_outside_the_kernel_route():
    S = StepSet([-1, 1])
    assert value(S.excursions(ceiling=2).asymptotics(residue=0), 10).overlaps(BALLS(16))
    assert S.excursions(ceiling=2).asymptotics(residue=1) == 0
    assert (
        StepSet([-2, 2]).walks(end=1).asymptotics() == 0 == StepSet([-1]).meanders().asymptotics()
    )
    assert value(StepSet([0, 1]).walks(end=2).asymptotics(), 10) == 45
    assert StepSet([0, 1, 3]).meanders().growth_rate() == 3


@pytest.mark.parametrize(
    "family",
    [
        StepSet([-2, 3]).meanders(),
        StepSet([-2, -1, 1]).excursions(),
        StepSet([-1, 1]).walks(),
        StepSet([-1, 1]).meanders(ceiling=3),
    ],
    ids=str,
)
def test_proof_and_verify(family):
    assert family.verify("asymptotics") is True
    assert family.proof("asymptotics").endswith(".")


@pytest.mark.parametrize(
    "steps, ring, message",
    [
        ([-1, 1], GF(5), "characteristic"),
        ([-1, 1], Zmod(12), "characteristic"),
        ({-1: 0.5, 1: 1}, None, "give rational weights"),
        ({-1: SR(0.5), 1: 1}, None, "give rational weights"),
        ({-1: -1, 1: 1}, None, "the step -1 has the weight -1"),
        ({-1: I, 1: 1}, None, "positive real"),
        ({-1: I * SR.var("a"), 1: 1}, None, "positive real"),
        ("u - a/u", None, "positive real"),
        ({-1: NumberField(polygen(QQ) ** 3 - 2, "r").gen(), 1: 1}, None, "no real embedding"),
    ],
)
def test_other_rings_and_signs(steps, ring, message):
    S = StepSet(steps, ring)
    for method in (S.excursions().asymptotics, S.excursions(3).growth_rate, S.tau):
        with pytest.raises(ValueError, match=message):
            method()


def test_a_term_that_vanishes_on_another_branch_is_kept():
    # For p > 1, where a weight is negative, the term in 1/n is zero.
    p = SR.var("p")
    expansion = StepSet({-1: 1, 0: 12 * (1 - p), 1: (1 - p) ** 2}).excursions().asymptotics(2)
    first, second = (
        SR(term.coefficient)
        for term in expansion.summands.elements_topological(reverse=True)
        if term.is_exact()
    )
    assert AA((second / first).subs({p: QQ((1, 2))})) == QQ((-9, 2))


def test_symbolic_limits():
    with pytest.raises(NotImplementedError, match="closed form"):
        StepSet("a/u^2 + b/u + c*u").excursions().asymptotics()
    with pytest.raises(ValueError, match="leave out prec"):
        StepSet("a/u + u").excursions().asymptotics(prec=53)


@pytest.mark.parametrize("weights", [{-1: 9, 1: 1, 2: 1}, dict.fromkeys([-13, -3, 1, 2, 23], 1)])
def test_structural_constants_that_are_dyadic_or_of_a_high_degree(weights):
    tau, rho = map(BALLS, StepSet(weights).structural_constants())
    assert tau.real() > 0 and sum(y * w * tau**y for y, w in weights.items()).contains_zero()
    assert (rho * sum(w * tau**y for y, w in weights.items()) - 1).contains_zero()


def test_far_weights_of_unknown_sign_are_refused():
    steps = StepSet("1/u + 2/(1 - u/2) + (2 - 3*u/5)/(1 - 3*u/5 + u^2/4)")
    with pytest.raises(ValueError, match="far steps are not proved so"):
        steps.structural_constants()


def test_constant_polynomials_over_a_number_field_as_weights():
    def steps(embedding):
        field = NumberField(polygen(QQ) ** 2 - 2, "a", embedding=embedding)
        return StepSet({-1: field["s, t"](field.gen()), 1: 1})

    assert steps(RR(1.4)).excursions().growth_rate() ** 4 == 32
    with pytest.raises(ValueError, match="needs positive real weights"):
        steps(None).excursions().growth_rate()
