"""The grid's roundings all err to the safe side."""

from fractions import Fraction

import pytest
from hypothesis import given
from hypothesis import strategies as st

from cmfo_ref.core.domains import Box
from cmfo_ref.core.norms import L1, L2, SUP, per_variable
from cmfo_ref.core.observations import Observation
from cmfo_ref.search.sharp.grid import Cone, Grid
from cmfo_ref.search.units import power_of_ten

BOX = Box([("1/7", 1), (2, 2), (-1, "1/3"), (0, 9)])
NORM = per_variable(["1/3", 1, 5, 0])
GRID = Grid(BOX, NORM, Fraction(2), Fraction(1, 2))


def test_the_grid_spans_the_variables_that_matter():
    assert (GRID.unit, GRID.room, GRID.axes) == (Fraction(1, 10**6), 500_000, [0, 2])
    for axis, extent in zip(GRID.axes, GRID.extent, strict=True):
        assert GRID.coordinate(axis, 0) == BOX.lows[axis]
        assert GRID.coordinate(axis, extent - 1) < BOX.highs[axis] <= GRID.coordinate(axis, extent)
        step = GRID.coordinate(axis, 1) - BOX.lows[axis]
        assert 2 * NORM.weight(axis) * step == GRID.unit


@pytest.mark.parametrize(("room", "units"), [("0.4", 400_000), ("0.399999", 3_999_990)])
def test_the_room_holds_enough_units_for_each_variable(room, units):
    assert Grid(BOX, NORM, Fraction(2), Fraction(room)).room == units


def test_a_cone_is_rounded_up_and_raised_by_the_axes_and_the_slack():
    x = (Fraction(1), Fraction(2), Fraction(0), Fraction(4))
    site = (571_428, 10_000_000)
    row = Observation(x, Fraction(1, 3), Fraction(1, 10))
    assert GRID.cone(row, 5) == Cone(site, 433_334 + 2 + 500, 333_333, 5)
    assert GRID.guess(x, 7, Fraction(1, 10)) == Cone(site, 100_007 + 2 + 500, 7, None)


@given(st.tuples(*(st.integers(0, extent) for extent in GRID.extent)), st.integers(1, 10**7))
def test_a_point_near_a_site_is_in_the_box_and_within_the_tolerance(site, tolerance):
    point = GRID.point_near(site, tolerance)
    assert BOX.contains(point)
    assert sum(abs(a - b) for a, b in zip(GRID.site(point), site, strict=True)) <= tolerance + 2


@pytest.mark.parametrize("norm", [SUP, L1, L2])
def test_lengths_are_rounded_up(norm):
    length = Grid(Box([(0, 1)]), norm, Fraction(1), Fraction(1)).length
    assert length([]) == 0
    for vector in [0, 0], [1, 0], [1, 1], [3, 4], [5, 1], [10**30, 1]:
        exact = list(map(Fraction, vector))
        assert norm.compare(exact, length(vector)) <= 0 < norm.compare(exact, length(vector) - 1)


@pytest.mark.parametrize("exponent", [-5000, -1, 0, 3, 400])
def test_powers_of_ten_are_exact(exponent):
    power = Fraction(10) ** exponent
    for factor in 1, Fraction(10, 3), 10 - Fraction(1, 10**30):
        assert power_of_ten(power * factor) == power


@pytest.mark.parametrize(("dimension", "horizon"), [(7, None), (8, 62_500)])
def test_cones_have_a_horizon_from_eight_variables_on(dimension, horizon):
    assert (
        Grid(Box([(0, 1)] * dimension), SUP, Fraction(1), Fraction("1.000008")).horizon == horizon
    )
