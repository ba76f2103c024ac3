"""Lemma 2.3 on the real search, with its heap and its partition, for all observations at once.

f enters only through its values at the queries and at one point x* of X, and need be Lipschitz
only around x*.
"""

from fractions import Fraction
from math import factorial

import pytest
import z3

from cmfo_ref.core.domains import Box, BoxUnion
from cmfo_ref.core.norms import L1, SUP
from cmfo_ref.core.partitions import DyadicPartition
from cmfo_ref.search.doo import Doo
from proofs_tests.support.broken import BROKEN
from proofs_tests.support.metric import distance_in, in_domain
from proofs_tests.support.profile import scaled
from proofs_tests.support.smt import satisfiable, solver
from proofs_tests.support.symbolic import Symbolic, explore, lift

LINE, SQUARE = Box([(0, 1)]), Box([(0, 1), (0, 1)])
GAPPED = BoxUnion([[(0, Fraction(1, 5))], [(1, 1)]])
QUERIES = scaled(7, 8)


def check_every_run(domain, norm, queries):
    """Assert that no real answers make a certificate wrong. Returns the sequences of queries."""
    partition = DyadicPartition(domain, norm)
    answers = z3.RealVector("y", queries)
    alike = {}  # paths with the same queries and outputs so far are judged together

    def run(path):
        search, rounds = Doo(partition, lipschitz=1), ()
        for y in answers:
            last = search._observe(Symbolic(y))
            rounds += (last,)
            if path.is_new():
                asked = tuple((each.x, each.alpha) for each in rounds)
                key = asked, last.recommendation, lift(last.certificate).get_id()
                alike.setdefault(key, (rounds, []))[1].append(path.condition)
        return asked

    sequences = set(explore(run))
    assert {len(rounds) for rounds, _ in alike.values()} == set(range(1, queries + 1))
    for rounds, conditions in alike.values():
        made = solver(z3.Or(conditions), *a_wrong_certificate(domain, norm, rounds))
        assert not satisfiable(made), f"wrong certificate in round {len(rounds)}: {made.model()}"
    return sequences


def a_wrong_certificate(domain, norm, rounds):
    """Conditions under which some f fits the rounds and breaks the last one's certificate."""
    best, maximum = z3.RealVector("best", domain.hull().dimension()), z3.Real("maximum")
    f = {each.x: z3.Real(f"f{each.t}") for each in rounds}
    yield in_domain(best, domain)
    for each in rounds:
        yield f[each.x] >= maximum - distance_in(norm, each.x, best)
        yield z3.Abs(lift(each.y) - f[each.x]) <= lift(each.alpha)
    yield maximum - f[rounds[-1].recommendation] > lift(rounds[-1].certificate)


def test_all_real_observations_in_one_dimension():
    # The n-th expansion may take any of n leaves.
    assert len(check_every_run(LINE, SUP, QUERIES)) == factorial(QUERIES // 2)


def test_all_real_observations_in_two_dimensions():
    assert len(check_every_run(SQUARE, SUP, QUERIES)) == 4


def test_all_real_observations_in_the_l1_norm():
    assert len(check_every_run(Box([(0, 1), (-1, 2)]), L1, scaled(5, 7))) == scaled(1, 4)


def test_all_real_observations_with_empty_children_and_an_isolated_point():
    sequences = check_every_run(GAPPED, SUP, scaled(5, 7))
    assert any(len({x for x, _ in asked}) < len(asked) for asked in sequences)


@pytest.mark.parametrize("domain", [LINE, SQUARE], ids=["line", "square"])
@pytest.mark.parametrize("fault", BROKEN)
def test_control_an_unsound_search_is_caught(monkeypatch, fault, domain):
    monkeypatch.setattr(*BROKEN[fault])
    with pytest.raises(AssertionError, match="wrong certificate"):
        check_every_run(domain, SUP, 5)
