"""The weights γ_{h,i} of Section 4 sum to γ over the whole tree, whatever its arity K."""

from fractions import Fraction

import pytest
import sympy
from hypothesis import given
from hypothesis import strategies as st

from cmfo_ref.core.noise import node_risk

GAMMA = sympy.Symbol("gamma", positive=True)
K = sympy.Symbol("K", integer=True, positive=True)
DEPTH, INDEX = sympy.symbols("h i", integer=True, nonnegative=True)


def sums_to_gamma(risk):
    """By induction, depths 0 to h hold γ(1 − 1/(h + 2)). That tends to γ."""
    level = sympy.summation(risk(GAMMA, K, DEPTH), (INDEX, 0, K**DEPTH - 1))
    partial = GAMMA * (1 - 1 / (DEPTH + 2))
    must_vanish = [
        (partial - level).subs(DEPTH, 0),
        partial - partial.subs(DEPTH, DEPTH - 1) - level,
        sympy.limit(partial, DEPTH, sympy.oo) - GAMMA,
    ]
    return all(sympy.simplify(term) == 0 for term in must_vanish)


def test_the_shipped_weights_sum_to_gamma_for_symbolic_arity():
    assert sums_to_gamma(node_risk)
    assert node_risk(GAMMA, K, DEPTH).is_positive


@given(st.fractions(0, 1), st.integers(1, 64), st.integers(0, 40))
def test_partial_sums_on_fractions(gamma, arity, deepest):
    total = sum(arity**depth * node_risk(gamma, arity, depth) for depth in range(deepest + 1))
    assert total == gamma * (1 - Fraction(1, deepest + 2))


@pytest.mark.parametrize(
    "risk",
    [
        lambda gamma, arity, depth: node_risk(gamma, 2, depth),
        lambda gamma, arity, depth: node_risk(gamma, arity, depth) * (depth + 2) / (depth + 1),
        lambda gamma, arity, depth: node_risk(gamma, arity, depth + 1) * arity,
    ],
    ids=["binary tree assumed", "squared denominator", "depth off by one"],
)
def test_control_other_weights_are_rejected(risk):
    assert not sums_to_gamma(risk)
