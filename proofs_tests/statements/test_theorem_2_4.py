"""Theorem 2.4: c.MF-DOO certifies ε at a cost of at most a·S_{δ/3,L}(f, ε) + c(LR).

The end inequality is slack, so each step of the proof is checked too, with a = LRδ^h*:

1. when a cell is selected, ξ ≤ 3a;
2. its point is 3a-optimal;
3. so if it is expanded, and lies in a layer of scale ε_k, its children have α > δε_k/3;
4. and the points expanded in that layer are more than νε_k/(3LR) apart;
5. Lemma C.2 turns their number into a/K times the packing number in S.

Nothing here needs the scales to halve, so the generated runs take any decreasing ε_k.
"""

from collections import Counter
from fractions import Fraction as F
from types import SimpleNamespace

import pytest
import sympy
import z3
from hypothesis import given, settings, target
from hypothesis import strategies as st

from cmfo_ref.core import bounds
from cmfo_ref.core.costs import PowerCost
from cmfo_ref.core.domains import Ball, Box, BoxUnion
from cmfo_ref.core.norms import Norm, per_variable
from cmfo_ref.core.partitions import DyadicPartition
from cmfo_ref.search.doo import Doo
from cmfo_ref.search.leaves import Leaf
from cmfo_ref.theory import (
    Cones,
    always_high,
    deceptive,
    diameter,
    dyadic_layers,
    noiseless,
    pack_line_layers,
    strategies,
    upper_constant,
    upper_cost_bound,
)
from cmfo_ref.theory.cost_bounds import upper_beta
from cmfo_ref.theory.packing import packing_ratio, separated
from proofs_tests.support.controls import rejects
from proofs_tests.support.expansions import Trace, layered_games
from proofs_tests.support.layers import FLAT, PEAK, step_costs
from proofs_tests.support.profile import scaled
from proofs_tests.support.smt import prove, refute, satisfiable, solver
from proofs_tests.support.symbolic import Symbolic, explore, lift

SHARPER = F(299, 100)
LINES = layered_games(strategies.piecewise_linear())


def steps_in_general(three):
    """Each of steps 1 to 4 as (hypotheses, claim), with `three` in the place of 3."""
    lipschitz, size, scale, shrink, nu, level = z3.Reals("L R scale delta nu epsilon_k")
    y, value, top, best, spare = z3.Reals("y f max_f best_lower distance_beyond_assumption_2_2")
    signs = [lipschitz > 0, size > 0, scale > 0, shrink > 0, shrink < 1, nu > 0, level > 0]
    alpha = bounds.cell_variation(lipschitz, size, scale)
    child_alpha = bounds.cell_variation(lipschitz, size, scale * shrink)
    upper = bounds.upper_bound(y, alpha, alpha)
    beta = upper_beta(SimpleNamespace(shrink=shrink))
    selected = [*signs, best >= bounds.lower_bound(y, alpha), upper >= top, y <= value + alpha]
    # An expanded cell either has a gap above ε_k, or was selected with ξ above ε_k = ε.
    expanded = [*selected, z3.Or(top - value > level, bounds.certificate(upper, best) > level)]
    return [
        (selected, bounds.certificate(upper, best) <= three * alpha),
        (selected, top - value <= three * alpha),
        (expanded, z3.And(three * alpha > level, three * child_alpha > 3 * beta * level)),
        (
            [*signs, 3 * alpha > level, spare >= 0],
            three * lipschitz * size * (nu * scale + spare) > nu * level,
        ),
    ]


@pytest.mark.parametrize("step", [1, 2, 3, 4])
def test_the_step_holds_for_the_shipped_formulas(step):
    prove(*steps_in_general(3)[step - 1])


@pytest.mark.parametrize("step", [1, 2, 3, 4])
def test_control_no_step_holds_with_less_than_3(step):
    refute(*steps_in_general(lift(SHARPER))[step - 1])


def is_the_constant_of_step_5(constant):
    lipschitz, size, nu, level, arity, dimension = sympy.symbols("L R nu e K d", positive=True)
    partition = SimpleNamespace(arity=arity, diameter=size, separation=nu)
    ratio = packing_ratio(nu * level / (3 * lipschitz * size), level / lipschitz, dimension)
    printed = arity * (1 + 6 * size / nu) ** dimension
    shipped = constant(partition, dimension)
    return all(sympy.simplify(shipped - other) == 0 for other in (arity * ratio, printed))


def test_the_shipped_constant_is_the_papers_and_the_proofs():
    assert is_the_constant_of_step_5(upper_constant)


def test_control_a_constant_without_the_arity_is_not():
    assert not is_the_constant_of_step_5(lambda p, d: upper_constant(p, d) / p.arity)


def paths_that_break_step_1(three, dimension, queries):
    def run(path):
        search, excesses = Doo(DyadicPartition(Box([(0, 1)] * dimension)), 1), []
        for t in range(queries):
            before = search.selected()
            last = search._observe(Symbolic(z3.Real(f"y{t}")))
            if search.selected() is not before:
                limit = three * F(1, 2 ** search.selected().cell.depth)
                excesses.append(lift(last.certificate) > lift(limit))
        return satisfiable(solver(path.condition, z3.Or(excesses)))

    verdicts = explore(run)
    assert len(verdicts) > 10
    return sum(verdicts)


@pytest.mark.parametrize("dimension", [1, 2])
def test_step_1_holds_on_the_real_search_whatever_is_observed(dimension):
    assert paths_that_break_step_1(3, dimension, scaled(5, 7)) == 0


def test_control_some_observations_meet_step_1_exactly():
    assert paths_that_break_step_1(SHARPER, 1, 5) > 0


def check_steps(trace, three=3):
    partition, cells = trace.separating_partition(), trace.expansions
    assert all(trace.gap(cell) <= three * trace.variation(cell) for cell in cells), "step 2"
    assert all(cell.certificate <= three * trace.variation(cell) for cell in cells), "step 1"
    for layer, cells in trace.by_layer():
        accuracies = [alpha for cell in cells for alpha in cell.accuracies]
        assert len(accuracies) <= partition.arity * len(cells)
        assert all(three * a > partition.shrink * layer.scale() for a in accuracies), "step 3"
        if partition.separation:
            steeper = three * trace.lipschitz * partition.diameter / partition.separation
            points = [cell.point for cell in cells]
            assert separated(points, partition.norm, layer.scale() / steeper) == points, "step 4"


def share_of_the_bound(trace, packed):
    """The most of a·S + c(LR) that the run uses, over every cost. Takes S from below."""
    partition = trace.separating_partition()
    accuracies = Counter(round_.alpha for round_ in trace.rounds)
    prices = [upper_beta(partition) * layer.scale() for layer in trace.layers]
    shares = []
    for cost in [*step_costs([*accuracies, *prices]), PowerCost(2)]:
        paid = sum(cost(alpha) * count for alpha, count in accuracies.items())
        bound, _ = upper_cost_bound(packed, partition, len(partition.axes), trace.lipschitz, cost)
        assert paid <= bound, "the end inequality"
        shares.append(paid / bound if paid else 0)
    return max(shares)


@pytest.mark.parametrize("dimension", [1, 2, 3])
@settings(max_examples=scaled(30, 300))
@given(data=st.data())
def test_every_step_and_every_cost_on_generated_games(dimension, data):
    trace = Trace(*data.draw(layered_games(strategies.functions([dimension]))))
    check_steps(trace)
    target(float(max(trace.gap(c) / trace.variation(c) for c in trace.expansions)), label="step 2")
    if trace.separating_partition().separation:
        target(float(share_of_the_bound(trace, trace.witnessed_layers())), label="end")


def domains_of_each_kind(dimension):
    halves = [[(-1, F(1, 3))] * dimension, [(F(1, 5), 1)] * dimension]
    return [Box([(-1, 1)] * dimension), Ball([0] * dimension, 1), BoxUnion(halves)]


@pytest.mark.parametrize("dimension", [1, 2, 3])
@pytest.mark.parametrize("kind", ["sup", "l1", "l2", "per variable"])
def test_whole_runs_in_every_norm_and_kind_of_domain(dimension, kind):
    norm = per_variable(range(2, 2 + dimension)) if kind == "per variable" else Norm(kind)
    for domain in domains_of_each_kind(dimension):
        f = Cones(domain, [([F(1, 4)] * dimension, 0, 1)], norm)
        trace = traced(f, {1: F(1, 100), 2: F(1, 5), 3: F(9, 10)}[dimension], Doo, deceptive)
        assert trace.certified()
        check_steps(trace)
        assert share_of_the_bound(trace, trace.witnessed_layers()) > 0


@given(LINES)
def test_on_a_line_the_counts_are_within_the_exact_packing_numbers(case):
    trace = Trace(*case)
    f, partition = trace.f, trace.partition
    steeper = 3 * trace.lipschitz * partition.diameter / partition.separation
    fine = pack_line_layers(f.knots, f.domain, steeper, trace.layers)
    packed = pack_line_layers(f.knots, f.domain, trace.lipschitz, trace.layers)
    factor = upper_constant(partition, 1) / partition.arity
    for (_, cells), (_, room), (_, packing) in zip(trace.by_layer(), fine, packed, strict=True):
        assert len(cells) <= room.low <= factor * packing.low
    target(float(share_of_the_bound(trace, packed)))


def test_control_generated_games_break_the_steps_with_less_than_3():
    rejects(lambda case: check_steps(Trace(*case), SHARPER), LINES, match="step")


class Lavish(Doo):
    """Valid, but asks for more accuracy than it needs."""

    def _query(self, cell, parent):
        query = super()._query(cell, parent)
        return query._replace(alpha=query.alpha / 4)


class BreadthFirst(Doo):
    """Valid, but expands the oldest leaf, whatever its bound."""

    def __init__(self, partition, lipschitz):
        super().__init__(partition, lipschitz)
        self._queue = []
        self._leaves.add = lambda *leaf: self._queue.append(Leaf(*leaf))
        self._leaves.take_best = self._oldest

    def _oldest(self):
        highest = max(leaf.upper for leaf in self._queue)
        return self._queue.pop(0)._replace(upper=highest)


def traced(f, share, algorithm=Doo, environment=noiseless):
    """A run with L = 1, at ε = share·ε₀."""
    largest = diameter(f.domain, f.norm).high
    game = strategies.Game(f, F(1), environment(f))
    return Trace(game, dyadic_layers(largest, share * largest), algorithm)


def test_control_asking_for_too_much_accuracy_breaks_step_3_and_a_step_cost():
    trace = traced(FLAT, F(1, 16), Lavish)
    with pytest.raises(AssertionError, match="step 3"):
        check_steps(trace)
    with pytest.raises(AssertionError, match="the end inequality"):
        share_of_the_bound(trace, pack_line_layers(FLAT.knots, FLAT.domain, 1, trace.layers))


def test_control_expanding_every_cell_breaks_step_2():
    trace = traced(PEAK, F(1, 64), BreadthFirst)
    with pytest.raises(AssertionError, match="step 2"):
        check_steps(trace)


def test_control_without_assumption_2_2_step_4_and_the_bound_fail():
    ends = BoxUnion([[(0, 0)], [(1, 1)]])
    trace = traced(Cones(ends, [([0], 0, 0)]), F(1, 2**30), environment=always_high)
    assert trace.separating_partition().separation == 0
    trace.partition.separation = F(1, 2)
    with pytest.raises(AssertionError, match="step 4"):
        check_steps(trace)
    with pytest.raises(AssertionError, match="the end inequality"):
        share_of_the_bound(trace, pack_line_layers(FLAT.knots, ends, 1, trace.layers))
