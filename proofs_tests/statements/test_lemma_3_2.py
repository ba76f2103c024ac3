"""Lemma 3.2: the certificate of any certified algorithm is at least err_τ.

The proof: if g fits the first τ answers, some environment of g gives the same answers. The
algorithm cannot tell, so its certificate must cover g too.
"""

from fractions import Fraction

import z3
from hypothesis import given, settings, target
from hypothesis import strategies as st

from cmfo_ref.theory import play
from cmfo_ref.theory.strategies import adaptive_environments, games
from proofs_tests.support import protocol
from proofs_tests.support.algorithms import best_certificate, boasting, contests
from proofs_tests.support.controls import rejects
from proofs_tests.support.metric import function, points, within
from proofs_tests.support.profile import scaled
from proofs_tests.support.protocol import accuracy, certificate, plays, query, recommendation
from proofs_tests.support.smt import prove, refute, without

t, tau = z3.Ints("t tau")
alpha = z3.Real("alpha")
x, rival = points("x rival")
g = function("g")
answer = protocol.environment("E")
history, replayed = protocol.run("history"), protocol.run("replayed")


def replaying(t, x, alpha):
    """The paper's E^g: E's answer to the very queries of the first τ rounds, and g(x) otherwise."""
    before = history(t - 1)
    same = z3.And(t <= tau, x == query(before), alpha == accuracy(before))
    return z3.If(same, answer(t, x, alpha), g(x))


def fits(t):
    before = history(t - 1)
    return within(answer(t, query(before), accuracy(before)), g(query(before)), accuracy(before))


def gap(run):
    return g(rival) - g(recommendation(run(tau)))


STEPS = {
    "E^g is an environment of g": (
        {"g fits": z3.Implies(t <= tau, fits(t)), "α ≥ 0": alpha >= 0},
        within(replaying(t, x, alpha), g(x), alpha),
    ),
    "the runs start alike": (
        {"E": history(0) == protocol.START, "E^g": replayed(0) == protocol.START},
        replayed(0) == history(0),
    ),
    "and stay alike up to τ": (
        {
            "so far": replayed(t) == history(t),
            "before τ": t < tau,
            "E": plays(history, answer, t),
            "E^g": plays(replayed, replaying, t),
        },
        replayed(t + 1) == history(t + 1),
    ),
    "so ξ covers g": (
        {
            "alike": replayed(tau) == history(tau),
            "certified, for g and E^g": gap(replayed) <= certificate(replayed(tau)),
        },
        gap(history) <= certificate(history(tau)),
    ),
}


def check_no_certificate_is_below_err(contest, queries):
    """Returns err_τ/ξ_τ."""
    (f, lipschitz, environment), algorithm, epsilon = contest
    rounds = play(algorithm(f, lipschitz, epsilon), environment, max_queries=queries)
    error = best_certificate(rounds, f, lipschitz).low
    assert error <= rounds[-1].certificate, "ξ is below err_τ"
    return error and error / rounds[-1].certificate


@st.composite
def adaptive_games(draw):
    """Only the domain and the norm of f count: the environment fixes no function."""
    game = draw(games())
    return game._replace(environment=draw(adaptive_environments(game.f.norm, game.lipschitz)))


QUERIES = st.integers(1, scaled(7, 14))


def test_each_step_of_the_proof_for_any_algorithm():
    for hypotheses, claim in STEPS.values():
        prove(list(hypotheses.values()), claim)


@settings(max_examples=scaled(80, 1000))
@given(contests(games() | adaptive_games()), QUERIES)
def test_five_algorithms_against_fixed_and_adaptive_environments(contest, queries):
    target(float(check_no_certificate_is_below_err(contest, queries)))


def test_control_every_hypothesis_of_every_step_is_needed():
    for hypotheses, claim in STEPS.values():
        for name in hypotheses:
            refute(without(hypotheses, name), claim)


def test_control_certificates_cut_by_a_thousandth_are_caught():
    def check(contest, queries):
        game, algorithm, epsilon = contest
        cut = boasting(algorithm, Fraction(999, 1000))
        check_no_certificate_is_below_err((game, cut, epsilon), queries)

    rejects(check, contests(games() | adaptive_games()), QUERIES, match="below err")
