"""Assumption 2.1: a cell at depth h is at most R·δ^h across.

With it goes what Section 2 asks of any tree: the root holds X, each point of X lies in one child
of its cell, and a cell that meets X is represented by a point of both.
"""

from fractions import Fraction

import pytest
import z3
from hypothesis import given, target
from hypothesis import strategies as st

from cmfo_ref.core.domains import Ball, Box, BoxUnion, Span
from cmfo_ref.core.norms import L1, L2, SUP, difference, per_variable
from cmfo_ref.core.partitions import DyadicPartition
from cmfo_ref.theory.strategies import domains, norms, points
from proofs_tests.support.broken import BROKEN
from proofs_tests.support.controls import rejects
from proofs_tests.support.profile import scaled
from proofs_tests.support.symbolic import Symbolic, explore

SHAPES = {
    "interval": (Box([(0, 1)]), SUP, 6),
    "gapped line": (BoxUnion([[(0, Fraction(1, 5))], [(1, 1)]]), SUP, 6),
    "rectangle": (Box([(0, 1), (-1, 2)]), L2, 3),
    "l1 disc": (Ball([0, 0], 1, L1), per_variable([1, 3]), 3),
    "round disc": (Ball([0, 0], 1, L2), L1, 2),
    "cube": (Box([(0, 1)] * 3), L1, 2),
}


def check_descent(partition, x, depth):
    """Follow the point x of X down the tree. Returns its last cell."""

    def holds(cell, point):
        return cell.point is not None and all(map(Span.holds, partition.region(cell), point))

    candidates = [partition.root()]
    for level in range(depth + 1):
        homes = [cell for cell in candidates if holds(cell, x)]
        assert len(homes) == 1, "a point of X is in no cell, or in two"
        (cell,) = homes
        assert cell.depth == level
        assert holds(cell, cell.point)
        assert partition.domain.contains(cell.point)
        diagonal = [span.high - span.low for span in partition.region(cell)]
        limit = partition.diameter * partition.shrink**level
        assert partition.norm.compare(diagonal, limit) <= 0, "a cell is too wide"
        candidates = partition.children(cell)
    assert len(list(candidates)) <= partition.arity
    return cell


def check_every_point(partition, depth):
    """Returns the cells at that depth which some real point of X reaches."""
    x = tuple(map(Symbolic, z3.RealVector("x", partition.domain.hull().dimension())))
    ends = explore(lambda _: partition.domain.contains(x) and check_descent(partition, x, depth))
    return set(filter(None, ends))


@st.composite
def placed_points(draw):
    dimension = draw(st.integers(1, 3))
    domain = draw(domains(dimension))
    return DyadicPartition(domain, draw(norms(dimension))), draw(points(domain))


@pytest.mark.parametrize("shape", SHAPES)
def test_every_real_point_lies_in_one_small_cell_at_each_depth(shape):
    domain, norm, depth = SHAPES[shape]
    partition, depth = DyadicPartition(domain, norm), depth + scaled(0, 1)
    level = [partition.root()]
    for _ in range(depth):
        level = [child for cell in level for child in partition.children(cell) if child.point]
    assert check_every_point(partition, depth) == set(level)


@given(placed_points())
def test_points_of_any_domain_lie_in_small_cells_in_any_norm(placed):
    partition, x = placed
    cell = check_descent(partition, x, depth=12)
    apart = partition.norm.length(difference(x, cell.point)).high
    target(float(apart / (partition.diameter * partition.shrink**cell.depth)))


@pytest.mark.parametrize("constant", ["diameter", "shrink"])
def test_control_a_smaller_constant_is_rejected(constant):
    def check(placed):
        partition, x = placed
        setattr(partition, constant, getattr(partition, constant) * Fraction(999, 1000))
        check_descent(partition, x, depth=1)

    rejects(check, placed_points(), match="too wide")


def test_control_a_missing_child_is_noticed(monkeypatch):
    monkeypatch.setattr(*BROKEN["first child skipped"])
    with pytest.raises(AssertionError, match="in no cell"):
        check_every_point(DyadicPartition(Box([(0, 1)])), depth=1)


def test_control_a_single_missing_point_is_noticed(monkeypatch):
    monkeypatch.setattr(Span, "holds", lambda span, value: span.low <= value < span.high)
    with pytest.raises(AssertionError, match="in no cell"):
        check_every_point(DyadicPartition(Box([(0, 1)])), depth=1)
