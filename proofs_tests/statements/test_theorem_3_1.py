"""Theorem 3.1: answered exactly, every certified algorithm pays (1 − Lip(f)/L)^d·S/(65^d(1 + m_ε)).

The end inequality is slack, so the steps of its proof are checked too. The modules beside this one
have f ± h, and the proof run as an attack.
"""

from fractions import Fraction

import pytest
import sympy
import z3
from hypothesis import given, settings, target
from hypothesis import strategies as st

from cmfo_ref.core.costs import PowerCost
from cmfo_ref.theory import (
    Landscape,
    Layer,
    PiecewiseLinear,
    complexity,
    dyadic_layers,
    lower_cost_bound,
    noiseless,
    pack_line_layers,
    play,
)
from cmfo_ref.theory.cost_bounds import LOWER_BETA, lower_constant
from cmfo_ref.theory.packing import packing_ratio
from cmfo_ref.theory.strategies import functions, games
from proofs_tests.support import algorithms
from proofs_tests.support.algorithms import boasting, certified_run, contests, largest_gap
from proofs_tests.support.controls import rejects
from proofs_tests.support.layers import EPSILONS, FLAT, exact_layers, step_costs, unit_lines
from proofs_tests.support.metric import distance, metric, points
from proofs_tests.support.profile import scaled
from proofs_tests.support.smt import prove, refute

TWIN_PEAKS = PiecewiseLinear([(0, 0), ("1/8", "1/8"), ("1/2", "-1/4"), ("7/8", "1/8"), (1, 0)])
CONTESTS = contests(games(functions(connected=True)), to_the_end=True)


def is_enough(constant):
    """Whether constant/(1 − Lip(f)/L) is at least Lemma C.2's factor, 1 + 4K, for every f."""
    bound, scale = sympy.symbols("L epsilon", positive=True)
    share = sympy.Symbol("share", real=True)  # 1 − Lip(f)/L
    k = 16 * bound / (bound * share)
    factor = sympy.simplify(packing_ratio(scale / (2 * bound), k * scale / bound, 1))
    shares = sympy.Interval.Lopen(0, 1)
    return sympy.solveset(constant / share >= factor, share, shares) == shares


def near_optimal_packing(f, scale, radius):
    """N(X_scale, radius), exactly."""
    (packed,) = pack_line_layers(f.knots, f.domain, scale / radius, [Layer(None, scale)])
    return packed.packing.low


def check_the_largest_term(f, epsilon, lipschitz, price=8):
    """Some scale has S ≤ (1 + m_ε)·N(X_ε̃, ε̃/2L)·c(8ε̃), and its packing thins as claimed."""
    packed = exact_layers(f, epsilon, lipschitz)
    scales = [layer.up_to for layer, _ in packed]
    fine = {scale: near_optimal_packing(f, scale, scale / 2 / lipschitz) for scale in scales}
    for cost in PowerCost(0), PowerCost(2), *step_costs(LOWER_BETA * scale for scale in scales):
        largest = max(count * cost(price * scale) for scale, count in fine.items())
        assert complexity(packed, LOWER_BETA, cost).high <= len(packed) * largest, "S is larger"
    for scale, count in fine.items():
        coarse = near_optimal_packing(f, scale, 16 * scale / (lipschitz - f.steepness))
        assert lower_constant(1, lipschitz, f.steepness, 1) * count <= coarse


def check_a_fine_query_for_each_ball(algorithm, f, lipschitz, epsilon):
    """With M = N(X_ε̃, Kε̃/L) ≥ 2, there are M queries at α ≤ 8ε̃. Returns the largest such M."""
    rounds = play(algorithm(f, lipschitz, epsilon), noiseless(f), epsilon=epsilon, max_queries=2000)
    if rounds[-1].certificate > epsilon:
        raise RuntimeError("the run did not end")
    counts = []
    for layer, _ in exact_layers(f, epsilon, lipschitz):
        scale = layer.up_to
        counts.append(near_optimal_packing(f, scale, 16 * scale / (lipschitz - f.steepness)))
        fine = sum(each.alpha <= 8 * scale for each in rounds)
        assert counts[-1] < 2 or fine >= counts[-1], "a ball has no fine query"
    return max(counts)


def check_the_end_inequality(contest):
    """With the upper end of S, for every cost. Returns the largest bound/cost."""
    (f, lipschitz, _), _, epsilon = contest
    rounds = certified_run(contest, noiseless(f), max_queries=scaled(150, 5000))
    layers = dyadic_layers(largest_gap(f, lipschitz), epsilon)
    packed = Landscape(f, f.domain, f.norm, lipschitz).pack(layers, f.maximum, work=30)
    edges = [LOWER_BETA * layer.scale() for layer in layers]
    shares = []
    for cost in PowerCost(0), PowerCost(2), *step_costs(edges):
        paid = sum(cost(each.alpha) for each in rounds)
        bound = lower_cost_bound(packed, len(f.maximiser), lipschitz, f.steepness, cost).high
        assert paid >= bound, "cheaper than the bound"
        shares.append(bound and bound / paid)
    return max(shares)


def shared_query(separated):
    query, first, second = points("query first second")
    radius = z3.Real("radius")
    hypotheses = [metric(query, first, second), separated(distance(first, second), 2 * radius)]
    return hypotheses, z3.Or(distance(query, first) > radius, distance(query, second) > radius)


def test_the_constant_65_is_enough():
    assert is_enough(65)


@given(st.integers(1, 6), st.fractions(0, 1, max_denominator=50).filter(bool), st.integers(2, 60))
def test_the_shipped_constant_is_the_papers(dimension, share, layers):
    assert lower_constant(dimension, 3, 3 - 3 * share, layers) == (share / 65) ** dimension / layers


def test_no_query_is_in_two_balls_of_a_packing():
    prove(*shared_query(lambda apart, limit: apart > limit))


@given(unit_lines(), EPSILONS, st.sampled_from([Fraction(9, 8), Fraction(2), Fraction(5)]))
def test_one_scale_carries_its_share_of_s(f, epsilon, lipschitz):
    check_the_largest_term(f, epsilon / 8, lipschitz)


@pytest.mark.parametrize("algorithm", algorithms.CERTIFIED)
def test_five_algorithms_make_a_fine_query_for_each_ball(algorithm):
    assert check_a_fine_query_for_each_ball(algorithm, TWIN_PEAKS, Fraction(4), Fraction(1, 7)) == 2
    if algorithm is not algorithms.greedy:  # it is too slow for long runs
        assert check_a_fine_query_for_each_ball(algorithm, FLAT, Fraction(4), Fraction(1, 16)) == 4


@settings(max_examples=scaled(40, 300))
@given(CONTESTS)
def test_five_algorithms_pay_the_bound_in_all_norms_and_domains(contest):
    target(float(check_the_end_inequality(contest)))


def test_control_no_smaller_constant_is():
    assert not is_enough(sympy.Rational(6499, 100))


def test_control_balls_that_touch_share_a_query():
    refute(*shared_query(lambda apart, limit: apart >= limit))


def test_control_no_scale_carries_s_at_a_lower_price():
    arguments = unit_lines(), EPSILONS.map(lambda e: e / 8), st.just(Fraction(2)), st.just(17)
    rejects(check_the_largest_term, *arguments, match="S is larger")


def test_control_an_algorithm_that_overclaims_leaves_a_ball_unqueried():
    hasty = boasting(algorithms.doo, Fraction(1, 32))
    with pytest.raises(AssertionError, match="no fine query"):
        check_a_fine_query_for_each_ball(hasty, FLAT, Fraction(4), Fraction(1, 8))


def test_control_an_algorithm_that_overclaims_pays_less_than_the_bound():
    game = FLAT, Fraction(1), None
    with pytest.raises(AssertionError, match="cheaper than the bound"):
        check_the_end_inequality((game, boasting(algorithms.doo, 0), Fraction(1, 32)))
