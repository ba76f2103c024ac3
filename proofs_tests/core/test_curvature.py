"""A dome that bends just as sharply as M allows meets every bound exactly."""

import math
from fractions import Fraction as F
from itertools import product

import pytest

from cmfo_ref.core import curvature

SIDES = [(F(1), F(4), F(5)), (F(-2), F(3), F(1, 3)), (F(2), F(9), F(7))]
SUMMIT = (F(2), F(1, 7), F(8))


def dome(x):
    return 11 - sum(m * (u - v) ** 2 / 2 for (_, _, m), u, v in zip(SIDES, x, SUMMIT, strict=True))


TOPS = [dome(corner) for corner in product(*[side[:2] for side in SIDES])]


def test_the_corners_of_a_dome_give_its_summit():
    bulges = [curvature.bulge(m, high - low) for low, high, m in SIDES]
    assert curvature.corner_bound(TOPS, bulges) == 11


@pytest.mark.parametrize("point", [SUMMIT, (F(1), F(3), F(2)), (F(7, 2), F(-1), F(13, 3))])
def test_the_corners_of_a_dome_give_its_height_anywhere(point):
    assert curvature.bound_at(TOPS, SIDES, point) == dome(point)


def test_three_rows_on_a_dome_give_its_curvature():
    places = F(3, 2), F(4), F(11)
    heights = [dome((at, F(0), F(0))) for at in places]
    assert curvature.least_curvature(places, *heights) == 5


@pytest.mark.parametrize(
    ("a", "b", "c", "top"),
    [
        (3, 3, 0, 3),
        (90, 90, 8, 92),
        (9, 2, 3, 9),
        (5, 2, 3, 5),
        (1, 1, 2, F(3, 2)),
        (-4, -2, 5, F(-31, 20)),
    ],
)
def test_a_segment_peaks_at_its_higher_end_or_inside(a, b, c, top):
    for ends in (a, b), (b, a):
        assert curvature.segment_bound(*map(F, ends), F(c)) == top
        assert curvature.whole_segment_bound(*ends, c) == math.ceil(top)
