from fractions import Fraction as F

import pytest

from cmfo_ref.core.costs import Levels, PowerCost
from cmfo_ref.core.errors import AccuracyError
from proofs_tests.support.errors import assert_frozen, refused


def test_power_costs():
    assert PowerCost()(F(1, 9)) == 1
    assert PowerCost(2)(F(2, 3)) == F(9, 4)
    assert PowerCost(1)(F(3)) == F(1, 3)
    assert PowerCost("3/2")(F(1, 4)) == 8
    assert 2 < PowerCost(0.5)(F(1, 2)) ** 2 < 2 + F(1, 2**60)
    assert_frozen(PowerCost())


def test_a_float_power_means_its_decimal():
    assert [PowerCost(power).power for power in (0.001, 32.0)] == [F(1, 1000), 32]


def test_bad_powers_are_refused():
    for power in ("32.001", "1/1001"):
        with refused("power must be at most 32, with at most three decimals"):
            PowerCost(power)
    with refused("power must be 0 or more, not -1"):
        PowerCost(-1)
    with refused("power: expected a number, got NoneType"):
        PowerCost(None)


def test_the_cheapest_level_that_is_fine_enough_serves():
    levels = Levels([(4, 7), (1, 100), (2, 7), (3, 50), (5, 0)])
    assert [levels.serving(F(alpha)).accuracy for alpha in range(1, 6)] == [1, 2, 2, 2, 5]
    assert [levels(F(alpha)) for alpha in range(1, 6)] == [100, 7, 7, 7, 0]
    assert_frozen(levels)
    with refused("accuracy 0.5 is needed, but the finest level gives 1", AccuracyError):
        levels(F(1, 2))


@pytest.mark.parametrize(
    ("levels", "message"),
    [
        ([], "levels is empty; give at least one accuracy with its cost"),
        ([(0, 1)], "a level's accuracy must be above 0, not 0"),
        ([(1, -1)], "a level's cost must be 0 or more, not -1"),
    ],
)
def test_bad_levels_are_refused(levels, message):
    with refused(message):
        Levels(levels)
