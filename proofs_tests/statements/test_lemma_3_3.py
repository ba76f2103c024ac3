"""Lemma 3.3: a certified algorithm's cost in its worst environment is at least C_inf.

C_inf is the least budget within which some certified algorithm always brings err_τ down to ε.
"""

from fractions import Fraction

import z3
from hypothesis import given, settings, target

from cmfo_ref.theory.strategies import games
from proofs_tests.support.algorithms import best_certificate, boasting, certified_run, contests
from proofs_tests.support.controls import rejects
from proofs_tests.support.profile import scaled
from proofs_tests.support.smt import prove, refute, without

ALGORITHM, ENVIRONMENT = z3.DeclareSort("Algorithm"), z3.DeclareSort("Environment")
A = z3.Const("A", ALGORITHM)
E = z3.Const("E", ENVIRONMENT)
tau = z3.Int("tau")
budget, c_inf, epsilon = z3.Reals("budget c_inf epsilon")
is_certified = z3.Function("is_certified", ALGORITHM, z3.BoolSort())
cost, certificate, err = (
    z3.Function(name, ALGORITHM, ENVIRONMENT, z3.IntSort(), z3.RealSort())
    for name in ("cost", "certificate", "err")
)
CONTESTS = contests(games(), to_the_end=True)


def always_reaches(algorithm, measure, budget):
    done = z3.And(cost(algorithm, E, tau) <= budget, measure(algorithm, E, tau) <= epsilon)
    return z3.ForAll(E, z3.Exists(tau, done))


HYPOTHESES = {
    "A is certified": is_certified(A),
    "the budget covers A's worst cost": always_reaches(A, certificate, budget),
    "Lemma 3.2": z3.Implies(
        is_certified(A), z3.ForAll([E, tau], err(A, E, tau) <= certificate(A, E, tau))
    ),
    "C_inf is a lower bound": z3.Implies(
        z3.And(is_certified(A), always_reaches(A, err, budget)), c_inf <= budget
    ),
}


def check_the_stop_witnesses_c_inf(contest):
    """When ξ first reaches ε, so has err_τ. Returns err_τ/ε."""
    (f, lipschitz, environment), _, epsilon = contest
    rounds = certified_run(contest, environment, max_queries=scaled(32, 100))
    error = best_certificate(rounds, f, lipschitz).low
    assert error <= epsilon, "err_τ is still above ε"
    return error / epsilon


def test_any_budget_that_covers_the_worst_cost_is_at_least_c_inf():
    prove(list(HYPOTHESES.values()), c_inf <= budget)


@settings(max_examples=scaled(30, 300))
@given(CONTESTS)
def test_five_algorithms_have_err_within_epsilon_when_they_stop(contest):
    target(float(check_the_stop_witnesses_c_inf(contest)))


def test_control_every_hypothesis_is_needed():
    for name in HYPOTHESES:
        refute(without(HYPOTHESES, name), c_inf <= budget)


def test_control_an_algorithm_that_halves_its_certificates_stops_too_soon():
    halved = CONTESTS.map(lambda drawn: (drawn[0], boasting(drawn[1], Fraction(1, 2)), drawn[2]))
    rejects(check_the_stop_witnesses_c_inf, halved, match="still above")
