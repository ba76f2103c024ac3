"""Sharp's union bound: each batch is large enough for its risk, and the risks stay below γ."""

from fractions import Fraction

import pytest
from hypothesis import given
from hypothesis import strategies as st

from cmfo_ref.core.domains import Box
from cmfo_ref.core.noise import Noise, batch_size
from cmfo_ref.core.norms import SUP
from cmfo_ref.core.observations import Observation
from cmfo_ref.search import risk
from cmfo_ref.search.risk import RiskBudget, share
from cmfo_ref.search.sharp import Sharp
from cmfo_ref.theory import PiecewiseLinear, gaussian_noise, play, two_point_noise, two_point_tail
from proofs_tests.search.measures import on_a_simulated_clock
from proofs_tests.support.errors import refused
from proofs_tests.support.profile import scaled

LINE = Box([(0, 1)])
NOISE = Noise("0.01", "0.1")
TENT = PiecewiseLinear([(0, 0), ("1/3", "1/3"), (1, 0)])


@given(st.fractions(0, 1).filter(bool))
def test_a_share_is_the_power_of_two_just_under_its_formula(left):
    part = share(left)
    assert part <= left**4 / 256 < 2 * part
    assert part.numerator == part.denominator.bit_count() == 1


def test_the_risks_add_up_exactly_and_fall_slowly():
    budget, left = RiskBudget(NOISE, "0.02", 1), Fraction(4, 5)
    for _ in range(1000):
        _, drawn = budget.draw(Fraction(1))
        assert drawn == share(left) * NOISE.gamma
        left -= drawn / NOISE.gamma
    assert drawn > NOISE.gamma / 10**4


def test_the_bound_holds_over_resumes_with_queries_lost_in_flight():
    rounds, answer = [], gaussian_noise(TENT, NOISE.variance, seed=0)
    for _ in range(4):
        spent = sum(each.risk for each in rounds)
        search = Sharp(LINE, SUP, 1, "0.01", noise=NOISE, known=rounds, risk_spent=spent)
        rounds += play(search, answer, max_queries=3)
        assert rounds[-3].risk == share(1 - spent / NOISE.gamma) * NOISE.gamma
        assert spent + search.propose().risk < NOISE.gamma
    assert len(rounds) == 12
    for each in rounds:
        assert each.samples == batch_size(NOISE.variance, each.alpha, each.risk)


def test_exact_tails_of_two_point_noise_are_within_the_risks():
    search = Sharp(LINE, SUP, 1, "0.1", noise=NOISE)
    _, rounds = on_a_simulated_clock(search, two_point_noise(TENT, NOISE.variance, seed=0), 3)
    assert len(rounds) > 3
    assert sum(each.risk for each in rounds) < NOISE.gamma
    for each in rounds:
        assert two_point_tail(NOISE.variance, each.samples, each.alpha) <= each.risk


def share_of_runs_with_a_miss(runs):
    missed = 0
    for seed in range(runs):
        search = Sharp(LINE, SUP, 1, "0.1", noise=NOISE)
        rounds = play(search, gaussian_noise(TENT, NOISE.variance, seed), max_queries=100)
        missed += any(abs(each.y - TENT(each.x)) > each.alpha for each in rounds)
    return Fraction(missed, runs)


def test_few_noisy_runs_hold_a_wrong_row():
    assert share_of_runs_with_a_miss(scaled(20, 2000)) <= NOISE.gamma


def test_control_batches_without_the_logarithm_miss_too_often(monkeypatch):
    monkeypatch.setattr(risk, "batch_size", lambda variance, alpha, _: variance // alpha**2 + 1)
    assert share_of_runs_with_a_miss(20) > NOISE.gamma


@pytest.mark.parametrize(
    ("spent", "message"),
    [
        ({}, "risk_spent: under noise, known rows need the shares of gamma that they used"),
        ({"risk_spent": -1}, "risk_spent must be 0 or more, not -1"),
        (
            {"risk_spent": "0.1"},
            "risk_spent: the known rows used 0.1, which leaves nothing of gamma = 0.1; "
            "start a new run",
        ),
    ],
)
def test_nothing_bypasses_the_union_bound(spent, message):
    with refused(message):
        Sharp(LINE, SUP, 1, "0.1", noise=NOISE, known=[Observation([0], 0, 0)], **spent)
