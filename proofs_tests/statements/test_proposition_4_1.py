"""Proposition 4.1: with probability at least 1 − γ, every certificate of c.MF-StoOO is valid and
it draws at most a·S_{δ/3,L} + c_γ(LR) samples, where S is priced by c_γ.

The proof is a reduction. Where every mean is within its α (Lemma 4.2), the run is one of c.MF-DOO
with the cost c_γ, so Lemma 2.3 and Theorem 2.4 apply.
"""

from fractions import Fraction as F
from functools import partial

import pytest
from hypothesis import given, settings
from hypothesis import strategies as st

from cmfo_ref.core.domains import Box
from cmfo_ref.core.noise import Noise
from cmfo_ref.core.partitions import DyadicPartition
from cmfo_ref.search.doo import Doo
from cmfo_ref.search.stoo import Stoo
from cmfo_ref.theory import (
    PiecewiseLinear,
    SampleCost,
    gaussian_noise,
    play,
    strategies,
    two_point_noise,
    uniform_noise,
    upper_cost_bound,
)
from proofs_tests.support.expansions import Trace, layered_games
from proofs_tests.support.layers import FLAT, exact_layers
from proofs_tests.support.profile import scaled

RUNS = scaled(60, 1000)
GAMMA = F(1, 4)
NOISES = st.builds(
    Noise,
    st.fractions(F(1, 100), 1, max_denominator=100),
    st.fractions(F(1, 100), F(99, 100), max_denominator=100),
)
# The higher peak is steep and lies between the first queries, so that a wrong mean can hide it.
TWIN_PEAKS = PiecewiseLinear([(0, 0), (F(1, 4), F(1, 4)), (F(5, 8), 0), (1, F(3, 8))])


@given(NOISES, st.integers(1, 3), st.lists(st.fractions(F(1, 1000), 20), min_size=2, max_size=6))
def test_the_sample_cost_is_a_cost(noise, dimension, accuracies):
    cost = SampleCost(noise, DyadicPartition(Box([(0, 1)] * dimension)), F(2))
    prices = [cost(alpha) for alpha in sorted(accuracies)]
    assert prices == sorted(prices, reverse=True)
    assert prices[-1] >= 1


def is_a_run_of_doo_at_the_sample_cost(trace, noise):
    doo, cost = (
        Doo(trace.partition, trace.lipschitz),
        SampleCost(noise, trace.partition, trace.lipschitz),
    )
    batches = {(round_.alpha, round_.samples) for round_ in trace.rounds}
    return all(samples == cost(alpha) for alpha, samples in batches) and all(
        doo.tell(round_.y) == round_._replace(samples=None, risk=None) for round_ in trace.rounds
    )


def succeeds(f, rounds, bound):
    """The event of the proposition, as far as the rounds go."""
    valid = all(f.maximum - f(round_.recommendation) <= round_.certificate for round_ in rounds)
    return valid and sum(round_.samples for round_ in rounds) <= bound


def has_a_miss(f, rounds):
    return any(abs(round_.y - f(round_.x)) >= round_.alpha for round_ in rounds)


@settings(max_examples=scaled(30, 300))
@given(layered_games(), NOISES, st.data())
def test_the_reduction_holds_in_all_norms_and_domains(case, noise, data):
    game, layers = case
    # The noise is in units of ε, so that no batch is too long to draw.
    noise = Noise(noise.variance * layers[-1].up_to ** 2, noise.gamma)
    game = game._replace(environment=data.draw(strategies.noises(game.f, noise.variance)))
    trace = Trace(game, layers, partial(Stoo, noise=noise))
    assert is_a_run_of_doo_at_the_sample_cost(trace, noise)
    partition = trace.separating_partition()
    if partition.separation and not has_a_miss(game.f, trace.rounds):
        cost = SampleCost(noise, partition, game.lipschitz)
        packed, dimension = trace.witnessed_layers(), len(partition.axes)
        bound, _ = upper_cost_bound(packed, partition, dimension, game.lipschitz, cost)
        assert succeeds(game.f, trace.rounds, bound)


def test_control_batches_for_another_risk_are_not_the_sample_cost():
    game = strategies.Game(FLAT, F(1), gaussian_noise(FLAT, 1, seed=0))
    layers = [layer for layer, _ in exact_layers(FLAT, F(1, 2))]
    trace = Trace(game, layers, partial(Stoo, noise=Noise(1, 2 * GAMMA)))
    assert is_a_run_of_doo_at_the_sample_cost(trace, Noise(1, 2 * GAMMA))
    assert not is_a_run_of_doo_at_the_sample_cost(trace, Noise(1, GAMMA))


def simulate(f, kind, true_variance=1, share_of_bound=1):
    """The shares of seeded runs that fail, and that have a miss. The search assumes v = 1."""
    noise, epsilon, partition = Noise(1, GAMMA), F(1, 4), DyadicPartition(f.domain)
    cost = SampleCost(noise, partition, F(1))
    bound = share_of_bound * upper_cost_bound(exact_layers(f, epsilon), partition, 1, 1, cost).low
    failures = misses = 0
    for seed in range(RUNS):
        search, environment = Stoo(partition, 1, noise), kind(f, true_variance, seed)
        rounds = play(search, environment, epsilon=epsilon, max_queries=1000)
        assert rounds[-1].certificate <= epsilon
        # The certificates must stay valid after the stop too.
        later = play(search, environment, max_queries=10)
        failures += not (succeeds(f, rounds, bound) and succeeds(f, later, float("inf")))
        misses += has_a_miss(f, rounds + later)
    return F(failures, RUNS), F(misses, RUNS)


@pytest.mark.parametrize("f", [FLAT, TWIN_PEAKS], ids=["flat", "twin peaks"])
@pytest.mark.parametrize("kind", [gaussian_noise, uniform_noise, two_point_noise])
def test_seeded_runs_fail_less_often_than_gamma(f, kind):
    failures, misses = simulate(f, kind)
    assert failures <= misses <= GAMMA


def test_control_an_understated_variance_fails_more_often():
    failures, misses = simulate(TWIN_PEAKS, gaussian_noise, true_variance=100)
    assert GAMMA < failures <= misses


def test_control_a_hundredth_of_the_bound_is_too_few_samples():
    failures, _ = simulate(FLAT, gaussian_noise, share_of_bound=F(1, 100))
    assert failures > GAMMA
