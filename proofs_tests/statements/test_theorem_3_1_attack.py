"""The proof of Theorem 3.1, run as `attack`: it fools whatever stops below the bound."""

from fractions import Fraction

import pytest
import sympy
from hypothesis import given, settings
from hypothesis import strategies as st

from cmfo_ref.core.costs import PowerCost
from cmfo_ref.theory import Bumped, Cones, Dented, attack, dyadic_layers, lower_cost_bound
from cmfo_ref.theory.cost_bounds import lower_constant
from cmfo_ref.theory.packing import packing_ratio
from cmfo_ref.theory.strategies import functions, games
from proofs_tests.support import algorithms
from proofs_tests.support.algorithms import Exact, best_certificate, contests, stopping_at
from proofs_tests.support.evidence import check_fits, check_lipschitz
from proofs_tests.support.layers import FLAT, PEAK, exact_layers
from proofs_tests.support.profile import scaled

CONNECTED = functions(connected=True)
# On a ball in three dimensions, the search for the bump's centre can take seconds.
QUICK = functions([1, 2], connected=True) | functions([3], boxes_only=True)
PLATEAUS = scaled(QUICK, CONNECTED).map(lambda f: Cones(f.domain, [(f.maximiser, 0, 0)], f.norm))
TINY = Fraction(1, 2**16)


def check_fooled(search, f, lipschitz, epsilon):
    """Attack, and check the evidence without trusting the attack. Returns the function."""
    fooled = attack(search, f, lipschitz, epsilon, max_queries=2000)
    assert fooled is not None, "not fooled"
    rounds, g, rival, error = fooled
    point = rounds[-1].recommendation
    check_fits(g, rounds)
    check_lipschitz(g, [rival, point, *(each.x for each in rounds[:8])], f.norm, lipschitz)
    assert f.domain.contains(rival)
    assert rounds[-1].certificate <= epsilon < error <= g(rival).low - g(point).high
    assert error <= best_certificate(rounds, f, lipschitz).high
    return g


def test_the_attacks_wider_balls_stay_within_the_constant_65():
    """If it finds no centre, balls of radius (K/2 + 1)ε̃/L about the fine queries cover X_ε̃."""
    share = sympy.Symbol("share", real=True)  # 1 − Lip(f)/L, with L = ε̃ = 1
    points_per_ball = packing_ratio(sympy.Rational(1, 2), 16 / share / 2 + 1, 1)
    shares = sympy.Interval.Lopen(0, 1)
    assert sympy.solveset(65 / share >= points_per_ball, share, shares) == shares


@settings(max_examples=scaled(40, 500))
@given(contests(games(CONNECTED)), st.integers(1, 5))
def test_first_case_a_stop_before_any_query_as_fine_as_epsilon(contest, queries):
    (f, lipschitz, _), algorithm, coarse = contest
    search = stopping_at(
        1 if algorithm is algorithms.sharp else queries, algorithm(f, lipschitz, coarse)
    )
    assert isinstance(check_fooled(search, f, lipschitz, coarse * TINY), Dented)


@settings(max_examples=scaled(30, 500))
@given(contests(games(PLATEAUS)), st.integers(1, 6))
def test_second_case_exact_queries_but_fewer_than_the_bound(contest, queries):
    (f, lipschitz, _), algorithm, coarse = contest
    epsilon, largest_gap = coarse * TINY**2, algorithms.largest_gap(f, lipschitz)
    layers = len(dyadic_layers(largest_gap, epsilon))
    packing = largest_gap / (4 * epsilon)  # at least, by Lemma C.1 at every second ε/L
    assert queries < lower_constant(len(f.maximiser), lipschitz, 0, layers) * packing
    search = stopping_at(queries, Exact(algorithm(f, lipschitz, epsilon)))
    assert isinstance(check_fooled(search, f, lipschitz, epsilon), Bumped)


@pytest.mark.parametrize("algorithm", [algorithms.doo, algorithms.sharp, algorithms.sweep])
def test_a_stop_one_query_below_the_bound(algorithm):
    bound = lower_cost_bound(exact_layers(FLAT, TINY), 1, 1, 0, PowerCost(0)).low
    assert 59 < bound < 60
    check_fooled(stopping_at(59, Exact(algorithm(FLAT, Fraction(1), TINY))), FLAT, 1, TINY)


@pytest.mark.parametrize("f", [FLAT, PEAK], ids=["flat", "peak"])
@pytest.mark.parametrize("algorithm", [algorithms.doo, algorithms.sharp, algorithms.sweep])
def test_control_a_certified_algorithm_is_not_fooled(algorithm, f):
    lipschitz, epsilon = Fraction(4), Fraction(1, 6)
    with pytest.raises(AssertionError, match="not fooled"):
        check_fooled(algorithm(f, lipschitz, epsilon), f, lipschitz, epsilon)
