from fractions import Fraction as F

import pytest

from cmfo_ref import Levels
from proofs_tests.support.runs import Counted, peak, run

LEVELS = Levels([("0.1", 1), ("0.01", 100)])


@pytest.mark.parametrize(("algorithm", "reachable"), [("doo", F(3, 64)), ("sharp", F(1, 50))])
def test_out_of_reach_is_said_before_anything_is_spent(algorithm, reachable):
    f = Counted()
    result = run(f, cost=LEVELS, epsilon="0.001", algorithm=algorithm)
    assert (result.status, result.cost, f.calls) == ("out_of_reach", 0, [])
    assert result.reachable_epsilon == reachable
    assert "0.02" in result.message


@pytest.mark.parametrize("workers", [1, 3])
@pytest.mark.parametrize(("algorithm", "epsilon"), [("doo", F(3, 64)), ("sharp", F("0.021"))])
@pytest.mark.parametrize(
    "f", [peak, lambda x, a: peak(x) + a, lambda x, a: a if x[0] > F(1, 2) else -a]
)
def test_what_is_promised_is_reached(f, algorithm, epsilon, workers):
    f = Counted(f)
    result = run(f, cost=LEVELS, epsilon=epsilon, algorithm=algorithm, workers=workers)
    assert result.certified
    assert {accuracy for _, accuracy in f.calls} <= {F("0.1"), F("0.01")}
    assert result.cost == sum(LEVELS(accuracy) for _, accuracy in f.calls)
    assert len(set(f.calls)) == len(f.calls)


def test_doo_takes_the_cheapest_level_that_serves():
    f = Counted()
    result = run(f, cost=LEVELS, epsilon="0.05")
    assert result.rounds == run(epsilon="0.05").rounds
    expected = [F("0.1") if r.alpha >= F("0.1") else F("0.01") for r in result.rounds]
    assert [accuracy for _, accuracy in f.calls] == expected


def test_sharp_uses_the_accuracy_that_it_got():
    f = Counted()
    result = run(f, cost=LEVELS, epsilon="0.05", algorithm="sharp")
    assert [(r.x, r.alpha) for r in result.rounds] == f.calls


@pytest.mark.parametrize("algorithm", ["doo", "sharp"])
def test_a_constant_needs_no_fine_level(algorithm):
    result = run(lambda x, alpha: 3, lipschitz=0, cost=LEVELS, epsilon="1e-9", algorithm=algorithm)
    assert (result.status, result.queries, result.certificate) == ("certified", 1, 0)


def test_doo_cannot_start_if_no_level_serves_the_root():
    result = run(lipschitz="0.001", cost=LEVELS)
    assert (result.status, result.reachable_epsilon, result.cost) == ("out_of_reach", None, 0)
