from fractions import Fraction as F

import pytest

from cmfo_ref.core.domains import Ball, Box, BoxUnion
from cmfo_ref.core.norms import L1, L2, SUP, per_variable
from cmfo_ref.theory import diameter, point_at_distance
from proofs_tests.support.errors import refused

BOX = Box([(1, 9), (2, 8)])
APART = BoxUnion([[(0, 1), (0, 1)], [(3, 9), (4, 12)]])
OFF_LINE = BoxUnion([[(0, 0), (0, 0)], [(3, 3), (0, 8)]])
DISC, DIAMOND = Ball([1, 2], 5), Ball([1, 2], 5, L1)


@pytest.mark.parametrize(
    ("domain", "norm", "x", "distance", "expected"),
    [
        (BOX, SUP, (1, 2), 0, (1, 2)),
        (BOX, SUP, (1, 2), 4, (5, 5)),
        (BOX, SUP, (9, 2), 8, (1, 8)),
        (BOX, SUP, (5, 5), 4, (9, 8)),
        (BOX, SUP, (4, 6), 5, (9, 2)),
        (BOX, SUP, (1, 2), "8.01", None),
        (BOX, L1, (9, 8), 7, (5, 5)),
        (BOX, L2, (1, 8), 5, (5, 5)),
        (BOX, per_variable([1, 2]), (1, 2), 10, (5, 5)),
        (APART, SUP, (0, 0), 2, None),
        (APART, SUP, (0, 0), 4, (3, 4)),
        (APART, SUP, (0, 0), 8, (6, 8)),
        (APART, SUP, (9, 12), "11.5", (F(1, 2), F(1, 2))),
        (APART, L1, (0, 0), 14, (6, 8)),
        (APART, L2, (0, 0), 10, (6, 8)),
        (OFF_LINE, SUP, (0, 0), 5, (3, 5)),
        (OFF_LINE, L2, (0, 0), 5, (3, 4)),
        (DISC, L2, (1, 2), 5, (6, 2)),
        (DISC, SUP, (5, 2), 8, (-3, 2)),
        (DISC, SUP, (1, 2), "5.01", None),
        (DISC, per_variable([3, 4]), (1, 2), 25, (4, 6)),
        (DISC, per_variable([3, 4]), (1, 2), "25.01", None),
        (Ball([0, 0, 0], 5), per_variable([3, 0, 4]), (0, 0, 0), 25, (3, 0, 4)),
        (DISC, per_variable([0, 0]), (1, 2), 1, None),
        (DIAMOND, per_variable([3, 4]), (1, 2), 20, (1, 7)),
        (DIAMOND, L1, (4, 4), 10, (-4, 2)),
        (Ball([1, 2], 5, SUP), L1, (1, 2), 10, (6, 7)),
    ],
)
def test_the_point_lies_on_the_way_to_a_far_end_of_the_domain(domain, norm, x, distance, expected):
    assert point_at_distance(domain, norm, x, distance) == expected


def test_half_of_an_irrational_diameter_is_reached():
    radius = diameter(DISC, L1).low / 2
    found = point_at_distance(DISC, L1, DISC.centre, radius)
    assert DISC.contains(found)
    assert L1.distance(found, DISC.centre).low == radius


def test_an_irrational_point_is_rounded_towards_the_start():
    u, v = point_at_distance(Box([(0, 1), (0, 1)]), L2, (0, 0), 1)
    assert 1 - F(1, 2**60) < u**2 + v**2 < 1


def test_bad_input_is_refused():
    with refused("distance must be 0 or more, not -1"):
        point_at_distance(BOX, SUP, (1, 2), -1)
    with refused("the point (0, 0) is outside the domain"):
        point_at_distance(BOX, SUP, (0, 0), 1)
    with refused("the norm has 1 constants for 2 variables"):
        point_at_distance(BOX, per_variable([1]), (1, 2), 1)
