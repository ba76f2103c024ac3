"""Every certificate of sharp is valid: against adversaries, against err_τ, and to the checker."""

import json
from fractions import Fraction
from itertools import pairwise
from unittest.mock import patch

import pytest
from hypothesis import given, settings
from hypothesis import strategies as st

from cmfo_ref import checker, maximize, minimize
from cmfo_ref.audit import prove_run
from cmfo_ref.core.costs import PowerCost
from cmfo_ref.core.noise import Noise
from cmfo_ref.core.observations import Observation
from cmfo_ref.search.protocol import Query
from cmfo_ref.search.sharp import Sharp, grid
from cmfo_ref.theory import gaussian_noise, worst_case
from cmfo_ref.theory.strategies import (
    points,
)
from proofs_tests.search.adversaries import (
    COSTS,
    EPSILONS,
    GAMES,
    ORDERS,
    QUERIES,
    adversaries,
    in_any_order,
)
from proofs_tests.search.sharp.faults import FAULTS
from proofs_tests.support.controls import rejects
from proofs_tests.support.profile import scaled


def check_certificates(game, epsilon, cost, order):
    f = game.f
    search = Sharp(f.domain, f.norm, game.lipschitz, epsilon, cost=cost)
    rounds = in_any_order(search, game.environment, order)
    for each in rounds:
        assert f.maximum - f(each.recommendation) <= each.certificate, "wrong certificate"
        assert each.lower <= f(each.recommendation) <= f.maximum <= each.upper, "wrong bounds"
    assert len(rounds) == QUERIES or search.standing().certificate <= epsilon, "stopped early"
    assert all(a.certificate >= b.certificate for a, b in pairwise(rounds)), "it rose"


@settings(max_examples=scaled(120, 2000))
@given(GAMES, EPSILONS, COSTS, ORDERS)
def test_certificates_are_valid_against_adversarial_environments(game, epsilon, cost, order):
    check_certificates(game, epsilon, cost, order)


@given(GAMES, EPSILONS, COSTS, ORDERS)
def test_certificates_are_valid_with_the_horizon_of_many_variables(game, epsilon, cost, order):
    with patch.object(grid, "MANY_VARIABLES", 1):
        check_certificates(game, epsilon, cost, order)


@pytest.mark.parametrize("fault", FAULTS)
def test_control_an_unsound_search_is_caught(monkeypatch, fault):
    monkeypatch.setattr(*FAULTS[fault])
    rejects(check_certificates, GAMES, EPSILONS, COSTS, ORDERS, match="wrong|rose")


def check_against_the_best_certificate(adversary, epsilon, cost, order):
    box, norm, environment = adversary
    rounds = in_any_order(Sharp(box, norm, 1, epsilon, cost=cost), environment, order, 8)
    last = rounds[-1]
    error = worst_case(rounds, last.recommendation, box, norm, 1, work=60).error
    assert error.low <= last.certificate, "below err_τ"


@given(adversaries(), EPSILONS, COSTS, ORDERS)
def test_no_certificate_is_below_err_tau(adversary, epsilon, cost, order):
    check_against_the_best_certificate(adversary, epsilon, cost, order)


@pytest.mark.parametrize("fault", FAULTS)
def test_control_an_unsound_search_goes_below_err_tau(monkeypatch, fault):
    monkeypatch.setattr(*FAULTS[fault])
    strategies = adversaries(), EPSILONS, COSTS, ORDERS
    rejects(check_against_the_best_certificate, *strategies, match="below")


def verdict_on(result):
    """The checker's status for the proof that the search itself gave."""
    proof = prove_run(result)
    assert Fraction(proof["claim"]) == result.certificate
    return checker.check(json.dumps(proof).encode())["status"]


@st.composite
def runs(draw):
    """Arguments of `maximize`, with exact rows to start from."""
    f, lipschitz, environment = draw(GAMES)
    known = [Observation(x, f(x), 0) for x in draw(st.lists(points(f.domain), max_size=3))]
    weights = f.norm.weights
    return (
        lambda x, alpha: environment(Query(x, alpha)),
        f.domain,
        {
            "lipschitz": [lipschitz * weight for weight in weights] if weights else lipschitz,
            "norm": None if weights else f.norm.kind,
            "epsilon": draw(EPSILONS),
            "cost": draw(COSTS),
            "known": known,
            "max_queries": draw(st.sampled_from([QUERIES, 1, 3])),
            "algorithm": "sharp",
        },
    )


def check_proof(run):
    objective, box, options = run
    result = maximize(objective, box, **options)
    assert verdict_on(result) == "proved", "rejected"


@given(runs())
def test_the_checker_accepts_the_proof_of_each_run(run):
    check_proof(run)


def test_control_the_checker_rejects_the_proof_of_an_unsound_search(monkeypatch):
    monkeypatch.setattr(*FAULTS["a cell without its radius"])
    rejects(check_proof, runs(), match="rejected")


def bowl(x):
    return sum((value - Fraction(1, 3)) ** 2 for value in x[:2]) / 2


@pytest.mark.parametrize(
    "options",
    [
        {"lipschitz": [1, 1, 0, 5], "epsilon": "0.05"},
        {"lipschitz": 1, "norm": "l2", "epsilon": "0.15", "workers": 4},
        {"lipschitz": 2, "epsilon": "0.5", "cost": PowerCost("1/2")},
    ],
)
def test_the_checker_accepts_a_minimum_with_idle_and_fixed_variables(options):
    bounds = [(0, 1), ("1/7", 1), (0, "1/3"), ("2/3", "2/3")]
    result = minimize(lambda x, alpha: bowl(x) + alpha, bounds, algorithm="sharp", **options)
    assert result.certified
    assert result.cover is not None
    assert verdict_on(result) == "proved"


def test_the_checker_accepts_a_noisy_run():
    sample = gaussian_noise(bowl, "0.01", seed=1)
    result = minimize(
        lambda x, samples: sample(Query(x, None, samples)),
        [(0, 1)],
        lipschitz=1,
        epsilon="0.02",
        noise=Noise("0.01", "0.05"),
        algorithm="sharp",
    )
    assert result.certified
    assert verdict_on(result) == "proved"
