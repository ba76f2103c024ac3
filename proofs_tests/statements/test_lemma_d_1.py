"""Lemma D.1: if every query costs 1, cost is the number of rounds, and α = 0 is the best choice.

The proof turns any algorithm A into Ã, which asks for α = 0. In every environment, Ã runs as A does
when it is answered exactly.
"""

from fractions import Fraction

import pytest
import z3
from hypothesis import given
from hypothesis import strategies as st

from cmfo_ref.core.costs import PowerCost
from cmfo_ref.theory import always_high, always_low, deceptive, noiseless, play
from cmfo_ref.theory.strategies import games
from proofs_tests.support import algorithms, protocol
from proofs_tests.support.algorithms import Exact, contests
from proofs_tests.support.controls import rejects
from proofs_tests.support.layers import PEAK
from proofs_tests.support.metric import function, within
from proofs_tests.support.protocol import accuracy, plays, query
from proofs_tests.support.smt import prove, refute

t = z3.Int("t")
f, answer = function("f"), protocol.environment("E")
original, changed = protocol.run("original"), protocol.run("changed")


def stays_alike(asked):
    """One round of the induction, if Ã asks for the accuracy `asked(history)`."""
    x, alpha = query(changed(t)), asked(changed(t))
    hypotheses = [
        changed(t) == original(t),
        plays(original, lambda t, x, alpha: f(x), t),
        plays(changed, answer, t, asked),
        within(answer(t + 1, x, alpha), f(x), alpha),
    ]
    return hypotheses, changed(t + 1) == original(t + 1)


def check_same_run(contest, queries, change=Exact):
    (f, lipschitz, environment), algorithm, epsilon = contest
    before = play(algorithm(f, lipschitz, epsilon), noiseless(f), max_queries=queries)
    after = play(change(algorithm(f, lipschitz, epsilon)), environment, max_queries=queries)
    assert [each._replace(alpha=0) for each in after] == [
        each._replace(alpha=0) for each in before
    ], "the runs differ"
    assert all(f.maximum - f(each.recommendation) <= each.certificate for each in after)


def worst_cost(algorithm, change, cost):
    """Over four environments, on a peak."""
    lipschitz, epsilon, totals = Fraction(2), Fraction(1, 2), []
    for environment in noiseless, always_high, always_low, deceptive:
        search = change(algorithm(PEAK, lipschitz, epsilon))
        rounds = play(search, environment(PEAK), epsilon=epsilon, max_queries=200)
        assert rounds[-1].certificate <= epsilon
        totals.append((sum(cost(each.alpha) for each in rounds), rounds[-1].t))
    return max(totals)


def unchanged(search):
    return search


def test_any_algorithm_at_alpha_0_runs_as_if_answered_exactly():
    prove(*stays_alike(lambda history: z3.RealVal(0)))


@given(contests(games()), st.integers(1, 6))
def test_five_algorithms_do_in_all_environments_norms_and_domains(contest, queries):
    check_same_run(contest, queries)


@pytest.mark.parametrize("algorithm", algorithms.CERTIFIED)
def test_the_cost_is_the_round_of_the_stop_and_alpha_0_is_no_worse(algorithm):
    cost, stop = worst_cost(algorithm, unchanged, PowerCost(0))
    assert worst_cost(algorithm, Exact, PowerCost(0))[0] <= cost == stop


def test_control_at_its_own_accuracies_an_algorithm_depends_on_the_environment():
    refute(*stays_alike(accuracy))
    arguments = contests(games()), st.integers(1, 6), st.just(unchanged)
    rejects(check_same_run, *arguments, match="the runs differ")


def test_control_if_exact_answers_cost_more_alpha_0_is_worse():
    def price(alpha):
        return 1 if alpha else 100

    cost, _ = worst_cost(algorithms.doo, unchanged, price)
    assert worst_cost(algorithms.doo, Exact, price)[0] > cost
