"""Lemma 2.3 by induction over the steps of Algorithm 1: all rounds, dimensions, norms and trees.

The numbers come from the shipped formulas. The order of the steps is restated here, as changes to
a `State`; test_lemma_2_3_real_search.py holds the shipped control flow to the same claim.
f is assumed Lipschitz only around x*, which proves the footnote of Section 1.1 too.
"""

from typing import Any, NamedTuple

import pytest
import z3

from cmfo_ref.core import bounds
from proofs_tests.support.broken import BROKEN_FORMULAS
from proofs_tests.support.metric import POINT, L, distance, function, lipschitz, metric, within
from proofs_tests.support.smt import prove, refute, without

NODE = z3.DeclareSort("Node")
R = z3.Real("R")
BEST = z3.Const("best", POINT)
ROOT, CHILD, TAKEN, ANY = z3.Consts("root child taken any", NODE)
f = function("f")
point = z3.Function("point", NODE, POINT)
y, scale = (z3.Function(name, NODE, z3.RealSort()) for name in ("y", "scale"))
holds_best = z3.Function("holds_best", NODE, z3.BoolSort())
meets_domain = z3.Function("meets_domain", NODE, z3.BoolSort())
is_child = z3.Function("is_child", NODE, NODE, z3.BoolSort())


def variation(node):
    return bounds.cell_variation(L, R, scale(node))


def upper(node):
    return bounds.upper_bound(y(node), variation(node), variation(node))


def lower(node):
    return bounds.lower_bound(y(node), variation(node))


def about(node):
    """What the setting says of one node. It is empty, or f is observed at its point."""
    apart = distance(point(node), BEST)
    return {
        "L is no less than 0": L >= 0,
        "Assumption 2.1": z3.Implies(holds_best(node), apart <= R * scale(node)),
        "Lipschitz around x*": f(point(node)) >= f(BEST) - L * apart,
        "the answer is within α": within(y(node), f(point(node)), variation(node)),
    }


def bounded(node):
    """What the induction needs of a node: both of its bounds are true."""
    return z3.And(
        z3.Implies(holds_best(node), f(BEST) <= upper(node)), lower(node) <= f(point(node))
    )


class State(NamedTuple):
    """The variables of `Doo._algorithm`. Sets of nodes are predicates, of any size."""

    is_leaf: Any
    is_waiting: Any
    """The children of the selected node that Line 6 has yet to visit."""
    selected: Any
    recommendation: Any
    lower: Any
    certificate: Any

    def invariant(self):
        return z3.And(
            z3.Exists(ANY, z3.And(holds_best(ANY), self.is_leaf(ANY) | self.is_waiting(ANY))),
            f(BEST) <= upper(self.selected),
            self.lower <= f(self.recommendation),
            f(BEST) - f(self.recommendation) <= self.certificate,  # the lemma
        )


NOW = State(
    *(z3.Function(name, NODE, z3.BoolSort()) for name in ("is_leaf", "is_waiting")),
    z3.Const("selected", NODE),
    z3.Const("recommendation", POINT),
    *z3.Reals("lower certificate"),
)


def children_cover(node):
    some_child = z3.Exists(ANY, z3.And(is_child(ANY, node), holds_best(ANY)))
    return z3.Implies(holds_best(node), some_child)


def lines_1_to_4():
    after = State(
        is_leaf=lambda node: z3.BoolVal(False),
        is_waiting=lambda node: is_child(node, ROOT),
        selected=ROOT,
        recommendation=point(ROOT),
        lower=lower(ROOT),
        certificate=variation(ROOT),
    )
    tree = {"the root holds X": holds_best(ROOT), "children cover": children_cover(ROOT)}
    return about(ROOT) | tree, after


def line_7():
    hypotheses = {
        "invariant": NOW.invariant(),
        "x* is in X": z3.Implies(holds_best(CHILD), meets_domain(CHILD)),
        "the child is empty": z3.Not(meets_domain(CHILD)),
    }
    return hypotheses, NOW._replace(is_waiting=lambda node: NOW.is_waiting(node) & (node != CHILD))


def lines_8_to_12():
    better = lower(CHILD) > NOW.lower
    new_lower = z3.If(better, lower(CHILD), NOW.lower)
    after = NOW._replace(
        is_leaf=lambda node: NOW.is_leaf(node) | (node == CHILD),
        is_waiting=lambda node: NOW.is_waiting(node) & (node != CHILD),
        recommendation=z3.If(better, point(CHILD), NOW.recommendation),
        lower=new_lower,
        certificate=bounds.certificate(upper(NOW.selected), new_lower),
    )
    return {"invariant": NOW.invariant(), "bounds": bounded(CHILD)}, after


def lines_13_to_15():
    hypotheses = {
        "invariant": NOW.invariant(),
        "bounds": z3.ForAll(ANY, z3.Implies(NOW.is_leaf(ANY), bounded(ANY))),
        "every child was visited": z3.ForAll(ANY, z3.Not(NOW.is_waiting(ANY))),
        "argmax": z3.ForAll(ANY, z3.Implies(NOW.is_leaf(ANY), upper(ANY) <= upper(TAKEN))),
        "children cover": children_cover(TAKEN),
    }
    after = NOW._replace(
        is_leaf=lambda node: NOW.is_leaf(node) & (node != TAKEN),
        is_waiting=lambda node: is_child(node, TAKEN),
        selected=TAKEN,
        certificate=bounds.certificate(upper(TAKEN), NOW.lower),
    )
    return hypotheses, after


def test_every_observed_node_has_true_bounds():
    prove(list(about(ANY).values()), bounded(ANY))


def test_a_lipschitz_function_is_lipschitz_around_its_maximiser():
    ends = point(ANY), BEST
    prove([metric(*ends), lipschitz(f, *ends)], about(ANY)["Lipschitz around x*"])


@pytest.mark.parametrize("step", [lines_1_to_4, line_7, lines_8_to_12, lines_13_to_15])
def test_every_step_leaves_the_invariant_true(step):
    hypotheses, after = step()
    prove(list(hypotheses.values()), after.invariant())


@pytest.mark.parametrize("fault", BROKEN_FORMULAS)
def test_control_a_formula_without_alpha_is_refuted(monkeypatch, fault):
    monkeypatch.setattr(*BROKEN_FORMULAS[fault])
    refute(list(about(ANY).values()), bounded(ANY))


@pytest.mark.parametrize("step", [lines_1_to_4, line_7, lines_8_to_12, lines_13_to_15])
def test_control_every_hypothesis_of_every_step_is_needed(step):
    hypotheses, after = step()
    for name in hypotheses:
        refute(without(hypotheses, name), after.invariant())
