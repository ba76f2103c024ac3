"""Where a query goes. One unit of the grid is 1 here. These places are free to change."""

import pytest

from cmfo_ref.core.costs import Levels, PowerCost
from cmfo_ref.search.accuracies import Accuracies
from cmfo_ref.search.sharp.aim import _in_step, _off_the_faces, aim
from cmfo_ref.search.sharp.envelope import Cell
from cmfo_ref.search.sharp.grid import Cone
from proofs_tests.search.sharp.grids import unit_grid


@pytest.mark.parametrize(("excess", "shift"), [(9, 0), (19, 9), (29, 0), (39, 9)])
def test_an_even_number_of_balls_starts_off_the_middle_of_a_line(excess, shift):
    assert _in_step((100,), excess, 10) == (100 + shift,)
    assert _in_step((100, 100), excess, 10) == (100, 100)


@pytest.mark.parametrize(
    ("reach", "site"),
    [(-50, (0, 101, 0)), (1, (0, 101, 0)), (2, (1, 100, 1)), (16, (11, 90, 10))],
)
def test_a_ball_keeps_off_the_faces_or_takes_the_middle(reach, site):
    assert _off_the_faces(unit_grid([25, 101, 21]), (0, 101, 0), reach) == site


def aimed(cost, top, target, low):
    """The plans for the leaf [low, low + 8] of a long line, under one cone from row 7."""
    grid = unit_grid([10**500])
    leaf = Cell((low,), (low + 8,), grid, [Cone((low,), top, 0, 7)], None)
    return aim(grid, Accuracies(cost, grid), leaf, 0, target)


def test_a_leaf_is_aimed_at_beside_its_witness_at_heights_beyond_doubles():
    first, second = aimed(PowerCost(), 3 * 10**400, 2 * 10**400, 0)
    assert first.x[0] > second.x[0] == 4
    assert first.neighbour == second.neighbour == 7


def test_a_level_too_coarse_for_the_gap_moves_the_point_by_no_more_than_a_step():
    plans = aimed(Levels([(5000, 1)]), 1000 - 8 + 2, 1000, 96)
    assert [plan.x for plan in plans] == [(100,), (100,)]


def test_in_many_variables_only_the_centre_is_aimed_at():
    grid = unit_grid([10**7] * 8)
    leaf = Cell((0,) * 8, (8,) * 8, grid, [Cone((0,) * 8, 10**6, 0, 7)], None)
    plans = aim(grid, Accuracies(PowerCost(), grid), leaf, 0, 10**6)
    assert [plan.x for plan in plans] == [(4,) * 8]


def test_an_answer_above_the_best_is_expected_only_below_a_limit():
    grid = unit_grid([10**7])
    leaf = Cell((0,), (8,), grid, [Cone((0,), 10**6, 9000, 7)], None)
    question = grid, Accuracies(PowerCost(), grid), leaf, 1000, 5000
    assert aim(*question)[0].value == 1000
    assert aim(*question, rising=False)[0].value == 4000
    assert aim(*question[:3], 1001, 5000, rising=False)[0].value == 4000
