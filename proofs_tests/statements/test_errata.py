"""The counterexamples of spec/errata.md, each beside its repair."""

from fractions import Fraction as F
from itertools import accumulate

import pytest
import sympy
from hypothesis import given
from hypothesis import strategies as st

from cmfo_ref.core.costs import PowerCost
from cmfo_ref.core.domains import Ball, Box, BoxUnion, Span
from cmfo_ref.core.errors import InputError
from cmfo_ref.core.noise import Noise
from cmfo_ref.core.norms import L1, L2, SUP, per_variable
from cmfo_ref.core.observations import Observation
from cmfo_ref.core.partitions import DyadicPartition
from cmfo_ref.search.doo import Doo
from cmfo_ref.search.stoo import Stoo
from cmfo_ref.theory import (
    PiecewiseLinear,
    SampleCost,
    complexity,
    diameter,
    noiseless,
    play,
    upper_constant,
    upper_cost_bound,
    worst_case,
)
from proofs_tests.support.layers import FLAT, PEAK, exact_layers

UNIT = Box([(0, 1)])
ENDS = BoxUnion([[(0, 0)], [(1, 1)]])
COUNT = PowerCost(0)


def flat_run(search, epsilon):
    return play(search, noiseless(FLAT), epsilon=epsilon, max_queries=1000)


@pytest.mark.parametrize(("bits", "queries"), [(4, 13), (10, 25), (30, 65)])
def test_1_on_two_points_the_cost_grows_while_s_stays_2(bits, queries):
    epsilon, partition = F(1, 2**bits), DyadicPartition(ENDS)
    packed = exact_layers(FLAT, epsilon, domain=ENDS)
    assert complexity(packed, F(1, 6), COUNT) == (2, 2)
    assert len(flat_run(Doo(partition, 1), epsilon)) == queries
    with pytest.raises(InputError, match="separation"):
        upper_cost_bound(packed, partition, 1, 1, COUNT)


def test_1_the_l1_disc_meets_a_dyadic_cell_in_one_point():
    partition = DyadicPartition(Ball([0, 0], 1, L1))
    cell = partition.root()
    for _ in range(2):
        *_, cell = partition.children(cell)
    assert [span.low for span in partition.region(cell)] == [F(1, 2), F(1, 2)]
    points = [child.point for child in partition.children(cell) if child.point]
    assert points == [cell.point] == [(F(1, 2), F(1, 2))]


def test_2_the_printed_sample_cost_is_no_cost_function():
    def printed(alpha):
        depth = sympy.log(1 / alpha, 2)
        inside = 2 * (depth + 1) * (depth + 2) * 2**depth * 10
        return sympy.ceiling(200 / alpha**2 * sympy.log(inside)) if inside > 0 else None

    alphas = [F(19, 10), F(2), F(3), F(4), F(5), F(8)]
    assert [printed(sympy.Rational(alpha)) for alpha in alphas] == [-9, None, None, None, 5, 6]
    repaired = SampleCost(Noise(100, "0.1"), DyadicPartition(UNIT), F(1))
    assert [repaired(alpha) for alpha in alphas] == [205, 185, 82, 47, 30, 12]


def test_3_a_negative_cost_breaks_theorem_2_4():
    epsilon, partition = F(1, 4), DyadicPartition(UNIT)

    def cost(alpha):
        return F(-1 if alpha >= epsilon / 6 else 1)

    packed = exact_layers(FLAT, epsilon)
    total = sum(packing.low * cost(layer.scale() / 6) for layer, packing in packed)
    rounds = play(Doo(partition, 1), noiseless(FLAT), max_queries=100)
    # Every later round costs +1, so no stopping time at all comes under the bound.
    assert cost(rounds[-1].alpha) == 1
    assert min(accumulate(cost(round_.alpha) for round_ in rounds)) == -31
    assert upper_constant(partition, 1) * total + cost(F(1)) == -105
    with pytest.raises(InputError, match="a cost must be 0 or more"):
        upper_cost_bound(packed, partition, 1, 1, cost)


def test_4_lemma_b_1_fails_on_two_points():
    rows = [Observation((F(x),), F(-x), F(1, 2)) for x in (0, 1)]
    assert worst_case(rows, (F(0),), ENDS, SUP, 1).error == (0, 0)
    assert worst_case(rows, (F(0),), UNIT, SUP, 1).error.low >= F(1, 2)


def test_5_lemma_c_1_fails_for_a_negative_distance():
    distance = F(-2)
    assert distance <= diameter(UNIT, SUP).low / 2
    assert not any(UNIT.contains((distance * direction,)) for direction in (-1, 1))


def test_6_the_first_layers_of_example_2_are_empty():
    for lipschitz, empty in (1, 1), (8, 4):
        counts = [packing.high for _, packing in exact_layers(PEAK, F(1, 2**12), lipschitz)]
        assert not any(counts[:empty])
        assert all(counts[empty:])


@pytest.mark.parametrize(("j", "larger"), [(4, 34), (7, 258), (10, 2050)])
def test_7_a_larger_lipschitz_bound_can_multiply_s_without_limit(j, larger):
    step = F(1, 2**j)
    f = PiecewiseLinear([(0, 0), (step * 5 / 4, -step * 5 / 4), (1, -step * 5 / 4)])
    sums = [
        complexity(exact_layers(f, step / 2, lipschitz), 1, lambda alpha: F(alpha < step))
        for lipschitz in (1, F(3, 2))
    ]
    assert sums == [(2, 2), (larger, larger)]


def test_8_the_integral_of_section_4_forgets_that_a_batch_is_at_least_one_sample():
    variance, epsilon = F(1, 10**9), F(1, 16)
    rounds = flat_run(Stoo(DyadicPartition(UNIT), 1, Noise(variance, "0.05")), epsilon)
    assert sum(round_.samples for round_ in rounds) == len(rounds) == 127
    assert variance / epsilon**3 == F("4.096e-6")


@given(st.lists(st.integers(-1000, 1000), min_size=1, max_size=9))
def test_9_a_run_ends_whatever_it_is_told(answers):
    # Only the 15 cells down to depth 3 have 3LRδ^h > 1/4, and each has two children.
    def environment(query):
        answers.append(answers.pop(0))
        return F(answers[0], 100)

    rounds = play(Doo(DyadicPartition(UNIT), 1), environment, epsilon=F(1, 4), max_queries=31)
    assert rounds[-1].certificate <= F(1, 4)


@pytest.mark.parametrize("norm", [SUP, L1, L2, per_variable([1, 5])])
@pytest.mark.parametrize("domain", [Box([(0, 1), (0, 3)]), Ball([0, 0], 1)])
def test_10_the_child_that_holds_the_roots_point_forces_nu_to_be_at_most_r(domain, norm):
    partition = DyadicPartition(domain, norm)
    root = partition.root()
    (child,) = (
        child
        for child in partition.children(root)
        if all(map(Span.holds, partition.region(child), root.point))
    )
    assert norm.distance(root.point, child.point).high <= partition.diameter * partition.shrink
