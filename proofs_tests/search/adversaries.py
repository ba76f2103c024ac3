"""What the soundness tests of sharp and smooth play against."""

from fractions import Fraction

from hypothesis import strategies as st

from cmfo_ref.core.costs import Levels, PowerCost
from cmfo_ref.theory.strategies import (
    adaptive_environments,
    boxes,
    functions,
    games,
    norms,
)
from proofs_tests.support.profile import scaled
from proofs_tests.support.runs import checked

QUERIES = scaled(20, 150)
GAMES = games(functions(boxes_only=True))
COSTS = st.sampled_from([PowerCost(2), PowerCost(), Levels([("1/4", 1), ("1/250", 30)])])
EPSILONS = st.sampled_from([Fraction(1, 10), Fraction(1, 100), Fraction(1, 2)])
ORDERS = st.lists(st.integers(0, 3), min_size=1, max_size=4)
"""As many workers as entries. Each entry in turn says which query in flight is answered."""
MARGINS = st.sampled_from([Fraction(n, 100) for n in (0, 1, -1, 30, -30, 500)])
"""How far a limit lies beyond the maximum."""
SIGNS = st.sampled_from([1, -1])


def in_any_order(search, environment, order, queries=QUERIES):
    flying, rounds = [], []
    while len(rounds) < queries:
        while len(flying) < len(order) and (query := search.propose()):
            flying.append(query)
        if not flying:
            break
        query = flying.pop(order[len(rounds) % len(order)] % len(flying))
        rounds.append(search.record(query, environment(query)))
    return rounds


@st.composite
def adversaries(draw):
    dimension = draw(st.integers(1, 2))
    norm = draw(norms(dimension))
    return draw(boxes(dimension)), norm, draw(adaptive_environments(norm, 1))


def check_verdict_on_a_limit(result, f, margin):
    """`result` is of `prove`, with the limit `margin` beyond the maximum of f, or that of −f."""
    assert not result.holds or margin >= 0, "a false holds"
    if result.status == "violated":
        assert f(result.point) > f.maximum + margin, "a false violation"
        assert result.point == result.observations()[-1].x, "it went on"
    if result.status in ("holds", "violated"):
        assert checked(result) == result.status, "a false proof"
    elif result.status != "query_limit":
        assert result.status == "too_close"
        assert abs(margin) <= result.problem.epsilon, "a false too close"
