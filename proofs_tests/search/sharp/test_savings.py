"""A quick sample of the benchmark's figures. All of them count queries, and none is timed."""

import pytest

from cmfo_ref.core.costs import PowerCost
from cmfo_ref.core.partitions import DyadicPartition
from cmfo_ref.search.doo import Doo
from cmfo_ref.theory import noiseless
from proofs_tests.search.measures import (
    on_a_simulated_clock,
    piyavskii_shubert,
    sharp_for,
    spent,
    to_maximise,
    uniform_error,
)
from proofs_tests.support.standard import standard_problem


@pytest.mark.parametrize(
    ("power", "answers", "least"), [(0, noiseless, 7), (2, noiseless, 4), (2, uniform_error, 2.5)]
)
def test_sharp_costs_a_fraction_of_what_doo_does(power, answers, least):
    problem, f = standard_problem("hjl10"), to_maximise("hjl10")
    doo = Doo(DyadicPartition(problem.box(), problem.norm), problem.lipschitz)
    ours = spent(problem, sharp_for(problem, cost=PowerCost(power)), answers(f), power)
    assert least * ours <= spent(problem, doo, answers(f), power)


@pytest.mark.parametrize("name", ["hjl02", "hjl06", "hjl19"])
def test_on_a_line_it_keeps_up_with_piyavskii_and_shubert(name):
    problem, f = standard_problem(name), to_maximise(name)
    assert spent(problem, sharp_for(problem), noiseless(f)) <= 1.1 * piyavskii_shubert(f, problem)


def test_workers_are_kept_busy_and_waste_little():
    problem, f = standard_problem("branin", epsilon=45), to_maximise("branin")
    one, four, sixteen = (
        on_a_simulated_clock(sharp_for(problem), noiseless(f), workers, spread=0.5)[0]
        for workers in (1, 4, 16)
    )
    assert one >= max(3 * four, 10 * sixteen)
