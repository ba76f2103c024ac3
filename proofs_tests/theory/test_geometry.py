from fractions import Fraction as F

import pytest

from cmfo_ref.core.domains import Ball, Box, BoxUnion
from cmfo_ref.core.errors import InputError
from cmfo_ref.core.norms import L1, L2, SUP, per_variable
from cmfo_ref.theory.geometry import (
    boxes_of,
    diameter,
    dual_length,
    is_connected,
    point_within,
    reach,
    surely_holds,
)

WEIGHTED = per_variable([3, 4])
CROSS = BoxUnion([[(0, 4), (1, 2)], [(1, 2), (0, 3)]])


class Rim:
    """A user's own domain: the two ends of [0, 1]."""

    def contains(self, point):
        return point in [(0,), (1,)]


@pytest.mark.parametrize(
    ("domain", "norm", "expected"),
    [
        (Box([(1, 4), (-2, 2)]), SUP, 4),
        (Box([(1, 4), (-2, 2)]), L1, 7),
        (Box([(1, 4), (-2, 2)]), L2, 5),
        (Box([(1, 4), (-2, 2)]), WEIGHTED, 25),
        (CROSS, L1, 5),
        (BoxUnion([[(5, 6)], [(0, 1)]]), SUP, 6),
        (Ball([7, 7], 3, SUP), L1, 12),
        (Ball([7, 7], 3, L1), L1, 6),
        (Ball([7, 7], 3, L1), L2, 6),
        (Ball([7, 7], 3, L1), WEIGHTED, 24),
        (Ball([7, 7], 3, L2), SUP, 6),
        (Ball([7, 7], 3, L2), L2, 6),
        (Ball([7, 7], 3, L2), WEIGHTED, 30),
    ],
)
def test_diameter(domain, norm, expected):
    assert diameter(domain, norm) == (expected, expected)


def test_an_irrational_diameter_is_enclosed():
    low, high = diameter(Box([(0, 1), (0, 1)]), L2)
    assert low**2 < 2 < high**2 < 2 + F(1, 10**15)


@pytest.mark.parametrize(
    ("domain", "connected"),
    [
        (Box([(0, 0)]), True),
        (Ball([0, 0], 1), True),
        (CROSS, True),
        (BoxUnion([[(0, 1)], [(2, 3)], [(1, 2)]]), True),
        (BoxUnion([[(0, 1), (0, 1)], [(1, 2), (1, 2)]]), True),
        (BoxUnion([[(0, 1)], [(3, 4)], [(1, 2)]]), False),
    ],
)
def test_is_connected(domain, connected):
    assert is_connected(domain) is connected


@pytest.mark.parametrize(
    ("norm", "slopes", "expected"),
    [
        (SUP, [3, 4], 7),
        (L1, [3, 4], 4),
        (L2, [3, 4], 5),
        (WEIGHTED, [6, 4], 2),
        (WEIGHTED, [0, 0], 0),
        (per_variable([0, 2]), [0, 1], F(1, 2)),
        (per_variable([0, 2]), [1, 1], None),
    ],
)
def test_dual_length(norm, slopes, expected):
    assert dual_length(norm, list(map(F, slopes))) == expected


def test_boxes_of():
    assert boxes_of(Ball([1], 2)) == (Box([(-1, 3)]),)
    assert boxes_of(Ball([0, 0], 1, SUP)) == (Box([(-1, 1), (-1, 1)]),)
    with pytest.raises(InputError, match=r"^this Ball is not known to be a union of boxes$"):
        boxes_of(Ball([0, 0], 1))


def test_point_within_counts_a_shared_face():
    assert point_within(Box([(1, 2)]), Box([(0, 1)])) == (1,)
    assert point_within(Box([(2, 3)]), Box([(0, 1)])) is None


@pytest.mark.parametrize(
    ("domain", "bounds", "held"),
    [
        (Ball([0, 0], 5), [(-3, 0), (0, 4)], True),
        (Ball([0, 0], 5), [(-4, 0), (0, 4)], False),
        (CROSS, [(1, 2), (0, 3)], True),
        (CROSS, [(0, 2), (1, 3)], False),
        (Rim(), [(1, 1)], True),
        (Rim(), [(2, 2)], False),
        (Rim(), [(0, 1)], False),
    ],
)
def test_surely_holds(domain, bounds, held):
    assert surely_holds(domain, Box(bounds)) is held


def test_reach():
    assert reach((F(2), F(4)), Box([(1, 7), (1, 5)])) == [5, 3]
