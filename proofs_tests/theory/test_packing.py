from fractions import Fraction as F
from itertools import product

import pytest
from hypothesis import given
from hypothesis import strategies as st

from cmfo_ref.core.domains import Ball, Box, BoxUnion
from cmfo_ref.core.errors import InputError
from cmfo_ref.core.norms import L1, L2, SUP, per_variable
from cmfo_ref.theory.packing import pack_intervals, packing_ratio, separated
from cmfo_ref.theory.paving import enclose_packing, packing_number

SQUARE = Box([(1, 2), (3, 4)])


@pytest.mark.parametrize(
    ("intervals", "expected"),
    [
        ([], 0),
        ([(3, 3)], 1),
        ([(0, 8)], 4),
        ([(0, 9)], 5),
        ([(0, 0), (2, 2)], 1),
        ([(0, 0), (2, 3)], 2),
        ([(0, 3), (4, 4)], 2),
        ([(7, 7), (1, 6), (2, 3)], 3),
        ([(0, 0), (1, 4)], 2),
        ([(0, 0), (5, 7)], 2),
    ],
)
def test_pack_intervals_at_radius_2(intervals, expected):
    assert pack_intervals([(F(a), F(b)) for a, b in intervals], F(2)) == expected


@given(st.lists(st.tuples(st.integers(0, 12), st.integers(0, 3)), max_size=4), st.integers(1, 4))
def test_pack_intervals_agrees_with_a_fine_grid(pieces, radius):
    # At most 16 points fit, so nudges of 1/20 never add up to a whole unit.
    grid = sorted({(F(20 * a + n, 20),) for a, size in pieces for n in range(20 * size + 1)})
    intervals = [(F(a), F(a + size)) for a, size in pieces]
    assert pack_intervals(intervals, F(radius)) == len(separated(grid, SUP, F(radius)))


def test_separation_is_strict_in_every_norm():
    points = [(F(0), F(0)), (F(3), F(4)), (F(6), F(0))]
    assert separated(points, L2, F(5)) == [points[0], points[2]]
    assert separated(points, L1, F(5)) == points


def test_packing_ratio():
    assert packing_ratio(F(2), F(3), 3) == 64


@pytest.mark.parametrize(
    ("domain", "norm", "radius", "expected"),
    [
        (Box([(0, 1)]), SUP, "1/4", (4, 4)),
        (Box([(0, 1)]), per_variable([3]), "1/4", (12, 12)),
        (Box([(0, 1)]), per_variable([0]), "1/4", (1, 1)),
        (Ball([0], 1), L2, "0.3", (7, 7)),
        (BoxUnion([[(0, 0)], [("1/3", "1/3")], [(1, 1)]]), SUP, "1/4", (3, 3)),
        (Box([(0, 1), (0, 2), (5, 5)]), SUP, "0.3", (28, 28)),
        (Box([(0, 1)] * 3), SUP, "1e-9", (10**27, 10**27)),
        (Ball([0, 0], 1, SUP), SUP, "1/2", (16, 16)),
        (Box([(5, 5), (0, 1)]), per_variable([1, 2]), "1/4", (8, 8)),
        (Box([(5, 5), (1, 1)]), L2, 1, (1, 1)),
        (SQUARE, L2, "1/4", (16, 36)),
        (SQUARE, L1, "1/4", (32, 64)),
        (SQUARE, L1, "0.4", (13, 25)),
        (SQUARE, per_variable([2, 3]), 1, (12, 24)),
        (Box([(0, 1)] * 3), L1, "1/2", (32, 216)),
        (Ball([0, 0], 1, L1), SUP, "0.4", (13, 21)),
        (BoxUnion([[(0, 0), (1, 1)], [(1, 1), (0, 0)]]), SUP, 2, (1, 1)),
    ],
)
def test_packing_number(domain, norm, radius, expected):
    assert packing_number(domain, norm, radius) == expected


def test_a_radius_must_be_positive():
    with pytest.raises(InputError, match=r"^radius must be above 0"):
        packing_number(SQUARE, SUP, 0)


@pytest.mark.parametrize("norm", [SUP, L1, L2])
def test_no_packing_of_a_disc_beats_the_upper_end(norm):
    disc = Ball([0, 0], 1)
    grid = product([F(n, 4) for n in range(-4, 5)], repeat=2)
    found = separated(filter(disc.contains, grid), norm, F(49, 100))
    assert 13 <= len(found) <= packing_number(disc, norm, F(49, 100)).high


@pytest.mark.parametrize("norm", [SUP, L1, L2, per_variable([2, "1/2"])])
@pytest.mark.parametrize("radius", [F(1, 4), F(2, 7), F(3, 4)])
def test_the_lower_end_is_the_size_of_a_real_packing(norm, radius):
    points = []

    def member(box):
        return (points.append(box.lows) or True) if box.lows == box.highs else None

    low, _ = enclose_packing(SQUARE, norm, radius, member, 1000)
    assert 1 <= low <= len(separated(sorted(points), norm, radius))


def test_less_work_only_widens():
    counts = [packing_number(Ball([0, 0], 1), SUP, "1/4", work) for work in (0, 60, 120, 1000)]
    assert counts[0] == (1, 64)
    assert counts[-1] == (32, 60)
    assert [low for low, _ in counts] == sorted(low for low, _ in counts)
    assert [high for _, high in counts] == sorted((high for _, high in counts), reverse=True)


def boxes_tested(hull, radius, work):
    seen = []
    count = enclose_packing(Box(hull), SUP, F(radius), lambda box: seen.append(box.bounds()), work)
    return count, seen


def test_cells_then_lattice_points_are_tested_largest_block_first():
    count, seen = boxes_tested([(0, 2), (1, 7)], 2, 7)
    assert count == (0, 3)
    assert [first for first, _ in seen] == [(0, 2)] * 3 + [(1, 1)] * 3
    assert [second for _, second in seen] == [(1, 7), (1, 3), (3, 7), (1, 7), (1, 1), (4, 7)]


def test_a_line_is_cut_down_to_a_256th_of_the_radius():
    count, seen = boxes_tested([(0, 1)], 64, 100)
    assert count == (0, 1)
    assert len(seen) == 7
    assert seen[-1] == [(F(3, 4), 1)]


def test_a_cell_inside_the_set_counts_though_the_lattice_misses_it():
    def member(box):
        return box == Box([(1, 2), (1, 2)]) or None

    assert enclose_packing(Box([(0, 4), (0, 4)]), SUP, F(1), member, 1000) == (1, 16)
