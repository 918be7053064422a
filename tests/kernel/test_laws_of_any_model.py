"""Limit laws beyond plain steps, against exact distributions, expansions and published values."""

import random
from itertools import product

import pytest
from sage.all import AA, QQ, RBF, SR, Infinity, dumps, latex, loads, matrix, pi, polygen, sqrt

from sage_lattice import StepSet, step_sets
from sage_lattice.kernel.routes.counting import count

DYCK, MOTZKIN = StepSet([-1, 1]), StepSet([-1, 0, 1])
D, M = DYCK.excursions(), MOTZKIN.excursions()
SCHROEDER = StepSet([(1, 1), (1, -1), (2, 0)])
LETTERS = {"G": "Gaussian", "d": "discrete", "R": "Rayleigh", "h": "half-normal", "-": None}
LETTERS |= {"+": "Rayleigh plus Gaussian", "t": "theta", "K": "doubled Kolmogorov"}
LETTERS |= {"A": "Airy area", "M": "meander area", "m": "reflected height"}
LETTERS |= {"b": "reflected bridge area", "a": "reflected area", "s": "half-normal sum"}
STATISTICS = ("final_altitude", "returns", "UU", "height", "area")


def near(value, expected, tolerance=1e-10):
    return abs(float(RBF(value).mid()) - float(expected)) < tolerance


def some_law(family, statistic):
    try:
        return family.limit_law(statistic)
    except ValueError as error:
        return family.limit_law(statistic, error.residue, period=error.modulus)


def test_published_values():
    law = D.with_catastrophes().limit_law("C")
    x = polygen(QQ)
    assert AA(law.centre()).minpoly() * 31 == 31 * x**3 + 31 * x**2 + 40 * x - 3
    assert near(law.centre(), 0.0708358118772) and near(law.variance(), 0.0507897911304)
    height, area = (M.avoiding("UD").limit_law(s) for s in ("height", "area"))
    assert height.name() == "theta" and near(height.mean(), 5**-0.25 * sqrt(pi))
    assert area.name() == "Airy area" and near(area.mean(), 5**0.75 * sqrt(pi) / 10)
    level = step_sets.DispersedDyck().limit_law("H")
    assert level.name() == "Rayleigh" and near(level.mean(), sqrt(pi / 2))


@pytest.mark.parametrize(
    "family, regime, names",
    [
        (M.avoiding("UD"), "excursion", "ddGtA"),
        (MOTZKIN.meanders().avoiding("HH"), "meander", "Rd+KM"),
        (StepSet({-1: 1, 1: 6}).meanders().avoiding("DDD"), "escaping", "GdG??"),
        (step_sets.DispersedDyck(), "reflected bridge", "dR+Kb"),
        (step_sets.DispersedDyck(None), "reflected motion", "hhGma"),
        (MOTZKIN.meanders().marking("returns", 8), "localised", "dG?-G"),
        (MOTZKIN.meanders(ceiling=2), "localised", "dGGdG"),
        (MOTZKIN.bridges().avoiding("HH"), "bridge", "dRGRG"),
        (MOTZKIN.walks().avoiding("HH"), "free", "GhGhG"),
        (SCHROEDER.walks(ceiling=0), "meander", "Rd+dM"),
        (StepSet("1/u + u/(1 - u)").excursions(), "excursion", "d?G??"),
        (DYCK.meanders().marking("returns", 2), "reflected motion", "hhs?a"),
        (D.having("hills", 1), "excursion", "?dG?A"),
        (DYCK.meanders().having("returns", 1), "meander", "Rd+?M"),
        (StepSet({-1: 1, 1: 9}).meanders().having("returns", 1), "escaping", "GdG??"),
        (MOTZKIN.bridges().avoiding("<0>H"), "excursion", "?d?--"),
        (DYCK.bridges().marking("<0>U", 3).marking("<0>D", QQ((1, 4))), "localised", "dG?-?"),
        (
            DYCK.bridges().marking("<0>U", QQ((3, 2))).marking("<0>D", QQ((1, 2))),
            "skew bridge",
            "dR+--",
        ),
        (
            DYCK.walks().marking("<0>U", QQ((3, 2))).marking("<0>D", QQ((1, 2))),
            "skew motion",
            "-h---",
        ),
    ],
    ids=str,
)
def test_each_regime_against_exact_moments(family, regime, names):
    for statistic, letter in zip(STATISTICS, names, strict=True):
        if letter == "-":
            with pytest.raises(NotImplementedError, match="no limit law"):
                family.limit_law(statistic)
        elif letter != "?":  # the exact sums for these are slow
            law = some_law(family, statistic)
            assert law.name() == LETTERS[letter] and law.verify()
            assert law._regime in (regime, "given end") and "positive" in law.proof()
            assert loads(dumps(law)) == law and latex(law)


def random_family(chooser):
    weights = {y: chooser.choice([1, 1, 2]) for y in (-1, 0, 1)}
    steps = chooser.choice([StepSet(weights), StepSet(weights), SCHROEDER])
    floor = steps.excursions()
    families = [floor, steps.meanders(), steps.meanders(ceiling=2), floor.with_catastrophes()]

    def pattern():
        first, second = chooser.choice(["UD", "DU", "HH", "HU", "DH"])
        return first + chooser.choice(["", "", "<0>", "<odd>"]) + second

    families += [steps.bridges(), steps.walks(), steps.meanders().having("returns", 1)]
    return chooser.choice(families).marking(pattern(), chooser.choice([0, 2])), pattern()


@pytest.mark.parametrize("seed", range(4))
def test_random_families_against_the_expansions_of_their_moments(seed):
    check_against_expansions(*random_family(random.Random(seed)))


@pytest.mark.parametrize(
    "steps, statistic",
    [
        ("1/u + u/(1 - u)^2", "U_2"),
        ("z*u/(1 - z*u) + z/(u - z)", "D"),
        ("z*u + z/u + z^2/(1 - z)", "UD"),
        ("1/u + 1/(1 - u/2) + 1/(1 - u/3)", "H"),
    ],
)
def test_infinite_sets_against_the_expansions_of_their_moments(steps, statistic):
    check_against_expansions(StepSet(steps).excursions(), statistic)


def check_against_expansions(family, statistic):
    law = some_law(family, statistic)
    options = {"residue": law._source[2], "period": law._source[3]}
    n = 10**40 * options["period"] + options["residue"]
    mean = family.mean_asymptotics(statistic, 2, **options)(n, prec=300)
    variance = family.variance_asymptotics(statistic, 1, **options)(n, prec=300)
    unit, centre = 1 if law.name() == "discrete" else mean.parent()(n), mean.parent()(law.centre())
    assert near((mean - centre * n) / sqrt(unit), law.mean())
    assert near(variance / unit, law.variance())


@pytest.mark.parametrize(
    "family, statistic, options",
    [
        (D.with_catastrophes(5), "^U+", {}),
        (DYCK.meanders().with_catastrophes(5), "final_altitude", {}),
        (StepSet([-2, 1]).meanders(ceiling=5), "final_altitude", {"residue": 1}),
        (MOTZKIN.walks(), "^(..)*U$", {"residue": 1, "period": 2}),
        (StepSet({-1: 9, 1: 1}).walks(ceiling=2), "height", {}),
        (StepSet({-2: 9, 1: 1, 2: 1}).walks(1), "height", {}),
        (StepSet({-1: 9, 1: 1}).walks().avoiding("UUU"), "height", {}),
        (
            DYCK.walks().marking("returns", 9).marking("U", 2),
            "final_altitude",
            {"residue": 1, "period": 2},
        ),
        (DYCK.meanders(1, ceiling=3), {"U": -1, "D": 1}, {"residue": 1}),
        (MOTZKIN.walks().marking("<0>H", 9), {"U": -2, "D": 2}, {}),
        (StepSet({-1: 1, 1: 9}).meanders(), {"returns": 1, "hills": 2}, {}),
    ],
    ids=str,
)
def test_discrete_laws_against_exact_distributions(family, statistic, options):
    law, weights = family.limit_law(statistic, **options), family.distribution(statistic, 121)
    mass = sum(weights.values())
    assert all(near(law.probability(k), weights.get(k, 0) / mass, 1e-5) for k in range(-3, 5))
    assert near(law.cdf(1), sum(w for k, w in weights.items() if k <= 1) / mass, 1e-5)


@pytest.mark.parametrize(
    "family, statistic",
    [
        (M, "<1..>."),
        (D, {"hills": QQ((-1, 2)), "returns": -1}),
        (DYCK.meanders(), {"peaks": 1, "valleys": -1}),
        (StepSet([-2, 2]).meanders(3, end=1), {"<2..>U": QQ((1, 2))}),
        (DYCK.walks(1, -1, ceiling=2), "D<..0>"),
        (SCHROEDER.excursions(), {"<1..>[UD]": 1, "H": 2}),
        (StepSet("1/u + u/(1 - u)").excursions(), "<1..>."),
        (MOTZKIN.meanders(ceiling=1), "D.*."),
        (step_sets.DispersedDyck(), "^H*U.*"),
        (StepSet([(1, 1), (2, 2), (1, 0)]).walks(1).avoiding("<3..>H"), "final_altitude"),
    ],
    ids=str,
)
def test_a_multiple_of_the_length_plus_a_bounded_term(family, statistic):
    law = loads(dumps(some_law(family, statistic)))
    masses, centre, first = law.probabilities(3), QQ(law.centre()), law._source[2]

    def exact(n):
        weights = family.distribution(statistic, n)
        sums = [weights.get(k + centre * n, 0) for k in masses]
        sums.append(sum((value - centre * n) * w for value, w in weights.items()))
        return [QQ(each) / sum(weights.values()) for each in sums]

    lengths = [first + gap for gap in (48, 56, 64, 72)]
    rows = zip(*map(exact, lengths), strict=True)
    for value, row in zip([*masses.values(), law.mean()], rows, strict=True):
        points = [(QQ((1, n)), each) for n, each in zip(lengths, row, strict=True)]
        assert near(value, QQ["x"].lagrange_polynomial(points)(0), 2e-3)
    assert sum(masses.values()) > 0 and "VI.5" in law.proof()


def test_an_identity_that_only_the_altitudes_show():
    assert str(D.limit_law("<odd>.")) == "X_n - n/2 = 0"
    assert str(D.limit_law({"<0>U": 1, "D<0>": -1})) == "X_n = 0"


def test_the_plain_theorems_are_a_special_case():
    for family in (M, MOTZKIN.meanders(), MOTZKIN.walks(), StepSet([-1, 2]).bridges()):
        request = family._law_request(None, None, None, None)
        for statistic in ("UU", "area", "height", "returns"):
            law = family._theorems(family._observable(statistic), request).law()
            plain = family.limit_law(statistic)
            if law.name() == "discrete":
                assert near(law.probability(2), plain.probability(2))
            else:
                assert law == plain


def test_entries_algebraic_weights_and_balls():
    steps = StepSet({-1: matrix([[1, 1], [1, 0]]), 1: matrix([[0, 1], [1, 1]])})
    assert steps.excursions().entry(0, 1).limit_law("UU").verify()
    family = StepSet({-1: 1, 0: AA(2).sqrt(), 1: 1}).excursions().avoiding("HH")
    law = family.limit_law("H")
    assert law.verify() and RBF(family.limit_law("H", prec=40).centre()).overlaps(RBF(law.centre()))


def test_balls_where_exact_parameters_are_refused():
    family = StepSet([-2, 1]).excursions().avoiding("UUUU")
    with pytest.raises(ValueError, match="pass prec=53"):
        M.avoiding("/U^4/", "/D^5/").limit_law("UD")
    for statistic in ("UD", "area", "U"):
        exact, balls = family.limit_law(statistic), family.limit_law(statistic, prec=80)
        assert exact.name() == balls.name() and near(balls.moment(2), RBF(exact.moment(2)).mid())


@pytest.mark.parametrize(
    "family, name",
    [
        (M, "Gaussian"),
        (step_sets.DispersedDyck(), "Rayleigh plus Gaussian"),
        (MOTZKIN.meanders(ceiling=2), "Gaussian"),
    ],
    ids=str,
)
def test_linear_combinations(family, name):
    law = family.limit_law({"UU": 2, "H": -1})
    assert law.name() == name and law.verify() and loads(dumps(law)) == law
    assert law.proof() and law.plot(12)
    for statistic in ({"UU": 1, "area": 1}, "range", len):
        with pytest.raises(NotImplementedError, match="not a sum of patterns"):
            family.limit_law(statistic)


def test_a_half_normal_law_under_a_ceiling():
    law = MOTZKIN.walks(ceiling=0).avoiding("<..-1>H").limit_law("final_altitude")
    assert law.support() == (-Infinity, 0) and law.verify()
    assert near(law.cdf(-1), 0.3173105078629141) and law.cdf(1) == 1


@pytest.mark.parametrize(
    "family, statistics",
    [
        (M.avoiding("UD"), ("H", "UU")),
        (MOTZKIN.meanders(ceiling=2), ("H", "area")),
        (D.with_catastrophes(5), ("C", "returns")),
        (StepSet({(1, 1): 4, (1, -1): 1, (2, 0): 1}).walks(), ("H", "area")),
    ],
    ids=str,
)
def test_covariances_against_exact_totals(family, statistics):
    law, model = family.joint_limit_law(*statistics), family._model
    for statistic in statistics:
        model = model.weighted_by(family._read_statistic(statistic)._power(family._model, 1))

    def covariance(n):
        means = [family.mean(statistic, n) for statistic in statistics]
        units = [marginal._unit.subs(n=n) for marginal in law.marginals()]
        return (count(model, n) / family.count(n) - means[0] * means[1]) / (units[0] * units[1])

    assert near(law.covariance_matrix()[0, 1], 2 * covariance(240) - covariance(120), 2e-4)
    assert law.marginals() == [family.limit_law(statistic) for statistic in statistics]
    assert loads(dumps(law)) == law and latex(law)


@pytest.mark.parametrize(
    "family, statistic, cause",
    [
        (DYCK.walks().having("U", 1), "returns", "random time.*mean_asymptotics"),
        (D, "^U(<1..>.)*", "parameters differ.*mean_asymptotics"),
        (step_sets.DispersedDyck(), "^U.*H", "never forgets"),
        (DYCK.bridges().avoiding("<0>UD"), "<1..>.", "parameters differ"),
        (DYCK.bridges().avoiding("<0>UD"), "area", "both sides"),
        (DYCK.walks().avoiding("<0>UD"), "UU", "both sides"),
        (MOTZKIN.walks().matching("U[UH]*|D[DH]*"), "UU", "same growth"),
        (D.with_catastrophes(), "height", "log"),
        (D, {"<0>U": 1, "<1>U": -1}, "both raise and lower"),
        (StepSet({-1: 4, 1: 1}).meanders(), "<1..>U", "no sum of rare patterns"),
        (StepSet("z/(1 - z*u - z/u)").walks().matching("."), "height", "one step takes up"),
        (MOTZKIN.walks().having("final_altitude", "0.."), "H", "half-lines"),
        (MOTZKIN.walks().matching("H*|[UD]*").marking("H", 2), "UU", "same growth"),
        (MOTZKIN.excursions().matching("U*D*"), "UU", "reducible"),
        (MOTZKIN.meanders(ceiling=3), "^U.*U", "either of two"),
        (D.marking("UD", -1), "area", "not positive"),
        (StepSet("1/u + 1/(1 + u)").excursions(), "area", "positive"),
        (D.marking("UD", "t"), "area", "must be numbers"),
    ],
    ids=str,
)
def test_refusals_name_their_cause(family, statistic, cause):
    with pytest.raises(NotImplementedError, match=cause):
        family.limit_law(statistic)


def test_classes_of_lengths():
    assert D.limit_law({"peaks": 1, "valleys": -1}).probability(1) == 1
    assert DYCK.meanders(ceiling=3).limit_law("height").probability(3) == 1
    assert DYCK.meanders(end=1).avoiding("UUU").limit_law("final_altitude").verify()
    with pytest.raises(ValueError, match="pass period=2 and residue=r"):
        MOTZKIN.walks().limit_law("^(..)*U$")
    with pytest.raises(ValueError, match="no long walk"):
        D.avoiding("UUU").limit_law("area", 1)
    uneven = M.matching("(..)*|H*")
    with pytest.raises(NotImplementedError, match="far fewer walks"):
        uneven.limit_law("UD", 1, period=2)
    assert uneven.limit_law("UD", 0, period=2) == M.limit_law("UD")
    with pytest.raises(NotImplementedError, match="theta, and not Gaussian"):
        M.joint_limit_law("H", "height")


@pytest.mark.parametrize("boundary, capacity", list(product(["block", "empty"], [0, 1, 2, 7])))
def test_a_finite_buffer_is_in_balance(boundary, capacity):
    weights = {-3: QQ((1, 8)), -1: QQ((3, 8)), 0: QQ((1, 8)), 2: QQ((3, 8))}
    law = StepSet(weights).stationary_law(capacity + 2, boundary, capacity)
    after = [0] * len(law)
    for k, (y, weight) in product(range(capacity + 1), weights.items()):
        clipped = max(0, min(k + y, capacity))
        after[k if boundary == "block" and clipped != k + y else clipped] += law[k] * weight
    assert after == law and sum(law) == 1


def test_buffers_with_parameters_traps_and_no_limit():
    p = SR.var("p")
    law = StepSet({-1: 1 - p, 1: p}).stationary_law(2, capacity=1)
    assert [SR(value).subs(p=QQ((1, 3))) for value in law] == [QQ((2, 3)), QQ((1, 3))]
    with pytest.raises(ValueError, match="several stationary laws"):
        StepSet([2, 3]).normalised().stationary_law(1, capacity=4)
    queue = StepSet({-2: 3, -1: 2, 1: 1, 2: 1}).normalised()
    assert near(queue.stationary_law(2, capacity=80)[1], queue.stationary_law(2)[1])


@pytest.mark.parametrize(
    "family, statistic, theorem, value",
    [
        (M.avoiding("UD"), "H", "Theorem IX.8", "z is about 0.381966"),
        (M.avoiding("UD"), "height", "Shohat", "p is -3/2"),
        (M.avoiding("UD"), "returns", "Theorem VI.5", "r is about 2.61803"),
        (M, "height", "Caravenna", "r is 3"),
        (MOTZKIN.meanders().avoiding("HH"), "final_altitude", "Shohat", "p is -1/2"),
        (MOTZKIN.meanders(), "H", "Shohat", "variance is 2/9"),
        (MOTZKIN.bridges(), "U<odd>D", "Theorem IX.8", "Far below"),
        (MOTZKIN.bridges(), "<1..>.", "Shohat", "scale is 1"),
        (MOTZKIN.meanders(ceiling=2), "area", "Theorem IX.8", "One strongly connected"),
        (D.with_catastrophes(5), "area", "Shohat", "One strongly connected"),
        (StepSet([1, 2]).walks().avoiding([2, 2]), "area", "Donsker", "an outward drift"),
    ],
    ids=str,
)
def test_a_proof_names_its_theorem_and_what_was_checked(family, statistic, theorem, value):
    first, *checked, last = loads(dumps(family.limit_law(statistic))).proof().splitlines()
    assert theorem in first and value in " ".join(checked) and "our own" in last


@pytest.mark.parametrize(
    "family, statistic, name",
    [
        # The counts of the first have a term in 1/sqrt(n), which is not part of the mean.
        (DYCK.meanders().marking("returns", 2), "<1..>.", "half-normal"),
        (DYCK.meanders().marking("returns", 2), {"U": 2, "returns": 3}, "half-normal sum"),
        (DYCK.walks(ceiling=0).marking("returns", 2), "UUU", "half-normal sum"),
        (MOTZKIN.walks(), {"U": 1, "returns": 1}, "half-normal sum"),
        (MOTZKIN.walks().avoiding("<0>H"), "H", "Gaussian"),
        (SCHROEDER.bridges(), "<..0>U", "uniform"),
        (MOTZKIN.walks().avoiding("HH"), {"<1..>U": 1, "H": 1}, "arcsine"),
        (StepSet([-2, 1]).meanders(1, ceiling=3), "U", "discrete"),
        (StepSet({-1: 9, 1: 1}).walks().avoiding("UUU"), "height", "discrete"),
    ],
    ids=str,
)
def test_sums_with_the_local_time_the_end_or_the_time_on_one_side(family, statistic, name):
    law = some_law(family, statistic)
    assert law.name() == name and law.verify() and loads(dumps(law)) == law and latex(law)


def test_the_time_above_0_against_chung_and_feller():
    for family, tolerance in ((DYCK.bridges(), 0.02), (DYCK.walks(), 0.03)):
        law, weights = family.limit_law("<0..>U"), family.distribution("<0..>U", 100)
        share = sum(w for k, w in weights.items() if k <= 20) / sum(weights.values())
        assert near(law.cdf(QQ((1, 5))), share, tolerance) and law.plot(20)
        assert (law.cdf(-1), law.cdf(1), law.density(1)) == (0, 1, 0)
        assert near(law.cdf().derivative()(x=QQ((1, 7))), RBF(law.density(QQ((1, 7)))).mid())


def test_what_a_law_lacks_is_said():
    with pytest.raises(NotImplementedError, match="infinite sums"):
        StepSet({-1: 9, 1: 1}).walks().avoiding("UUU").limit_law("height").mean()
    with pytest.raises(NotImplementedError, match="moments are exact"):
        DYCK.meanders().marking("returns", 2).limit_law("UD").cdf(1)


def test_a_hidden_period_of_the_altitudes():
    wide = StepSet([-2, 2])
    law = wide.meanders(start=1).marking("<1>U", 2).limit_law("final_altitude")
    assert law.name() == "half-normal" and law.verify()
    # A catastrophe moves the walk from the odd altitudes to the even ones, with the same growth.
    family = StepSet({-2: 4, 2: 1}).meanders(start=1).with_catastrophes(QQ((1, 10)))
    assert family.limit_law("height") == StepSet([-2, 2]).excursions().limit_law("height")


def test_a_final_altitude_that_stays_near_a_ceiling():
    family = MOTZKIN.walks(ceiling=0).avoiding("UHD").marking("U", 9)
    law = family.limit_law("final_altitude")
    a, b, c = (family.variance("final_altitude", n) for n in (100, 200, 400))
    assert abs(law.variance().n() - (a - 6 * b + 8 * c) / 3) < 1e-3  # Richardson's extrapolation
    assert list(law.probabilities(2)) == [0, -1] and law.parameters() == {"centre": 0}
    with pytest.raises(NotImplementedError, match="generating function of this law"):
        law.generating_function()


def test_the_generating_function_of_a_law_in_a_strip():
    family = DYCK.meanders(ceiling=4).avoiding("UUUU")
    law, weights = family.limit_law("final_altitude", 1), family.distribution("final_altitude", 101)
    exact = sum(2**k * w for k, w in weights.items()) / sum(weights.values())
    assert abs(law.parameters()["generating_function"].subs(u=2).n() - exact) < 1e-9
    assert len({law, loads(dumps(law))}) == 1


def test_the_proof_and_the_check_of_all_the_laws_of_a_family():
    assert "The final altitude." in DYCK.meanders(ceiling=2).proof("limit_law")
    with pytest.raises(NotImplementedError, match="the weight -1 is not positive"):
        D.marking("UD", -1).proof("limit_law")
    with pytest.raises(NotImplementedError, match=r"all positive; asymptotics\(\) describes"):
        StepSet("1/u + 1/(1 - u/2) - u^2").meanders().limit_law("final_altitude")
