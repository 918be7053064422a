"""Exact probabilities against long finite chains."""

import pytest
from hypothesis import assume, given, settings
from sage.all import AA, QQ, RDF, matrix, var, vector
from strategies import POSITIVE, simple_steps

from sage_lattice import StepSet

SIZE = 160


def transitions(steps, move):
    chain = matrix(RDF, SIZE, SIZE)
    for height in range(SIZE):
        for y, weight in steps.weights().items():
            if (reached := move(height, height + y)) is not None:
                chain[height, reached] += weight
    return chain


def random_walk(weights):
    steps = StepSet(weights).normalised()
    assume(4 * abs(steps.drift()) >= max(map(abs, steps)) > 0)
    return steps


@settings(max_examples=10)
@given(simple_steps(POSITIVE))
def test_ruin_and_first_passage(weights):
    steps = random_walk(weights)
    chain = transitions(steps, lambda _, h: h if 0 < h < SIZE else None)
    for start in (1, 4):
        for landing, exact in steps.landing_law(start).items():
            exits = vector(RDF, [steps.weight(landing - h) for h in range(SIZE)])
            assert abs((1 - chain).solve_right(exits)[start] - exact) < 1e-9
        assert abs(steps.ruin_probability(start) - steps.ruin_probability(start, 80).n()) < 1e-4
    middle = SIZE // 2
    for target in (-2, 0, 3):
        chain = transitions(steps, lambda _, h: h if 0 <= h < SIZE else None)
        chain.set_column(middle + target, [0] * SIZE)
        arrivals = vector(RDF, [steps.weight(middle + target - h) for h in range(SIZE)])
        expected = (1 - chain).solve_right(arrivals)[middle]
        assert abs(steps.first_passage_probability(target) - expected) < 1e-4
        assert (
            abs(steps.first_passage_probability(target, 4) - (chain**3 * arrivals)[middle]) < 1e-12
        )


@settings(max_examples=15)
@given(simple_steps(POSITIVE))
def test_stationary_laws(weights):
    steps = random_walk(weights)
    steps = steps if steps.drift() < 0 else steps.reversed()
    for boundary in ("block", "empty"):
        chain = transitions(
            steps,
            lambda old, h: min(h, SIZE - 1) if h >= 0 else old * (boundary == "block"),  # noqa: B023
        )
        limit = (((1 + chain) / 2) ** 4096).row(0)
        assert (
            max(abs(p - q) for p, q in zip(steps.stationary_law(8, boundary), limit, strict=False))
            < 1e-7
        )


def test_classical_values():
    fair = StepSet([-1, 1]).normalised()
    assert fair.ruin_probability(3, 10) == QQ(7) / 10 and fair.ruin_probability(3) == 1
    assert fair.first_passage_probability(5) == 1
    p = var("p")
    ruin = StepSet({1: p, -1: 1 - p}).ruin_probability(1, 4)
    assert bool(ruin == ((1 / p - 1) - (1 / p - 1) ** 4) / (1 - (1 / p - 1) ** 4))
    assert StepSet({-1: QQ(1) / 2, 2: QQ(1) / 2}).ruin_probability(1) == (AA(5).sqrt() - 1) / 2


@pytest.mark.parametrize(
    "call, cause",
    [
        (lambda: StepSet({-1: 2, 1: -1}).ruin_probability(1), "-1 is not one"),
        (lambda: StepSet({-1: 0.5, 1: 0.5}).ruin_probability(1), "rational"),
        (lambda: StepSet("p*u^4 + (1 - p)/u").ruin_probability(1), "goal"),
        (lambda: StepSet([-1, 1]).normalised().stationary_law(3), "drift is negative"),
    ],
)
def test_errors(call, cause):
    with pytest.raises(ValueError, match=cause):
        call()


def test_a_kernel_with_a_rational_factor_whose_roots_are_all_small():
    u = QQ["u"].gen()
    kernel = (1 - u) * (50 * u**2 + 10 * u + 1) * (u**2 + 3 * u - 2)
    weights = {k - 3: -c / kernel[3] for k, c in enumerate(kernel) if k != 3}
    steps = StepSet(weights)
    chain = transitions(steps, lambda _, h: h if 0 < h < SIZE else None)
    exits = vector(RDF, [sum(w for y, w in weights.items() if h + y <= 0) for h in range(SIZE)])
    ruin = steps.ruin_probability(3)
    assert ruin.degree() == 2 and abs((1 - chain).solve_right(exits)[3] - ruin) < 1e-9
