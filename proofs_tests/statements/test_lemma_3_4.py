"""Lemma 3.4: C_inf ≥ c(ε). Answered exactly, no run has err_τ ≤ ε before a query at α ≤ ε."""

from fractions import Fraction

import pytest
import z3
from hypothesis import given, settings, target
from hypothesis import strategies as st

from cmfo_ref.core.domains import BoxUnion
from cmfo_ref.core.observations import Observation
from cmfo_ref.search.protocol import Query
from cmfo_ref.theory import Cones, PiecewiseLinear, collaborative, noiseless, play, worst_case
from cmfo_ref.theory.strategies import functions, games
from proofs_tests.support.algorithms import WORK, contests, largest_gap
from proofs_tests.support.layers import FLAT, step_costs
from proofs_tests.support.profile import scaled
from proofs_tests.support.smt import prove, refute, without

HALF = Fraction(1, 2)
TWO_POINTS = Cones(BoxUnion([[(0, 0)], [(1, 1)]]), [([0], 0, 1)])
alpha, finest, total, err, epsilon, eps0 = z3.Reals("alpha finest total err eps eps0")
c = z3.Function("c", z3.RealSort(), z3.RealSort())


def least(a, b):
    return z3.If(a < b, a, b)


STEPS = {
    "the total is at least the price of the finest query": (
        {"so far": total >= c(finest), "c ≥ 0": z3.And(c(alpha) >= 0, c(finest) >= 0)},
        total + c(alpha) >= c(least(finest, alpha)),
    ),
    "which is at least c(ε)": (
        {
            "the step above": total >= c(finest),
            "Lemma B.1": err >= least(finest, eps0 / 2),
            "the run is done": err <= epsilon,
            "ε < ε₀/2": epsilon < eps0 / 2,
            "c does not increase": z3.Implies(finest <= epsilon, c(finest) >= c(epsilon)),
        },
        total >= c(epsilon),
    ),
}


def check_c_of_epsilon_is_paid(rows, point, f, lipschitz, ceiling):
    """Take the least ε that the rows justify. If it is below `ceiling`, they cost c(ε) for any c.

    Returns whether it is.
    """
    epsilon = worst_case(rows, point, f.domain, f.norm, lipschitz, work=WORK).error.high
    for cost in step_costs([epsilon] if epsilon < ceiling else []):
        assert sum(cost(row.alpha) for row in rows) >= cost(epsilon), "cheaper than c(ε)"
    return epsilon < ceiling


def asked(environment, alpha, *places):
    queries = [Query((Fraction(place),), Fraction(alpha)) for place in places]
    return [Observation(query.x, environment(query), query.alpha) for query in queries]


def test_each_step_of_the_proof_for_any_cost():
    for hypotheses, claim in STEPS.values():
        prove(list(hypotheses.values()), claim)


def test_five_algorithms_pay_c_of_epsilon():
    applied = []

    @settings(max_examples=scaled(50, 500))
    @given(contests(games(functions(connected=True))), st.integers(1, 9))
    def run(contest, queries):
        (f, bound, _), algorithm, epsilon = contest
        rounds = play(algorithm(f, bound, epsilon), noiseless(f), max_queries=queries)
        point, ceiling = rounds[-1].recommendation, largest_gap(f, bound) / 2
        applied.append(check_c_of_epsilon_is_paid(rounds, point, f, bound, ceiling))
        target(float(applied[-1]))

    run()
    assert sum(applied) >= 5


def test_a_single_query_at_epsilon_can_do_all_the_paying():
    slope = PiecewiseLinear([(0, 0), (1, -1)])
    rows = asked(noiseless(slope), "1/4", 0) + asked(noiseless(slope), "1/3", "1/4", 1)
    assert check_c_of_epsilon_is_paid(rows, [0], slope, 1, HALF)


def test_control_every_hypothesis_of_every_step_is_needed():
    for hypotheses, claim in STEPS.values():
        for name in hypotheses:
            refute(without(hypotheses, name), claim)


@pytest.mark.parametrize(
    ("rows", "point", "f", "ceiling"),
    [
        (asked(noiseless(FLAT), 9, HALF), [HALF], FLAT, 1),
        (asked(collaborative(FLAT), 9, 0, 0, HALF, HALF, 1, 1), [HALF], FLAT, HALF),
        (asked(noiseless(TWO_POINTS), HALF, 0, 1), [0], TWO_POINTS, HALF),
    ],
    ids=["ε = ε₀/2", "a collaborative environment", "a disconnected domain"],
)
def test_control_a_dropped_hypothesis_lets_coarse_queries_certify(rows, point, f, ceiling):
    with pytest.raises(AssertionError, match="cheaper than c"):
        check_c_of_epsilon_is_paid(rows, point, f, 1, ceiling)
