from fractions import Fraction as F
from types import SimpleNamespace

import pytest

from cmfo_ref.core.domains import Box
from cmfo_ref.core.norms import L1, L2, SUP
from cmfo_ref.core.observations import Observation, contradict, exact_rows, least_lipschitz
from proofs_tests.support.errors import refused

ORIGIN = Observation((F(0), F(0)), F(1), F(1, 4))


def seen(x1, x2, y):
    return Observation((F(x1), F(x2)), F(y), F(3, 4))


@pytest.mark.parametrize(("norm", "least"), [(SUP, F(1, 8)), (L1, F(1, 14)), (L2, F(1, 10))])
def test_the_least_constant_is_where_the_contradiction_ends(norm, least):
    for pair in (ORIGIN, seen(3, 4, "5/2")), (seen(3, 4, "5/2"), ORIGIN):
        assert least_lipschitz(*pair, norm) == least
        assert not contradict(*pair, norm, least)
        assert contradict(*pair, norm, least - F(1, 10**40))


def test_an_irrational_constant_is_rounded_up():
    assert not contradict(ORIGIN, seen(1, 1, 9), L2, least_lipschitz(ORIGIN, seen(1, 1, 9), L2))


@pytest.mark.parametrize("y", [0, 1, 2])
def test_error_bars_that_touch_fit_a_constant(y):
    assert least_lipschitz(ORIGIN, seen(0, 0, y), SUP) == 0
    assert not contradict(ORIGIN, seen(0, 0, y), L2, F(0))


def test_no_constant_fits_two_values_at_one_point():
    assert least_lipschitz(ORIGIN, seen(0, 0, 3), SUP) is None
    assert contradict(ORIGIN, seen(0, 0, 3), SUP, F(10**9))


def test_the_least_gap_between_whole_numbers_counts():
    first, second = (Observation((F(0),), F(y), F(0)) for y in (0, 1))
    assert contradict(first, second, SUP, F(1))


def test_a_user_s_rows_become_exact():
    rows = [SimpleNamespace(x=[0.5], y="0.1", alpha=0), (["1/2"], F(1, 10), 0.0)]
    assert exact_rows(rows, Box([(0, 1)])) == [((F(1, 2),), F(1, 10), 0)] * 2


@pytest.mark.parametrize(
    ("row", "cause"),
    [
        ((0, 0, 0), "expected (x, y, alpha), with x a list of numbers"),
        (([0], 0), "expected (x, y, alpha), with x a list of numbers"),
        (([2], 0, 0), "the point is not in the domain; leave the row out"),
        (([0, 0], 0, 0), "the point is not in the domain, which has 1 variables"),
        (([None], 0, 0), "x: expected a number, got NoneType"),
        (([0], float("inf"), 0), "y: inf is not a finite number"),
        (([0], 0, -1), "alpha must be 0 or more, not -1"),
    ],
)
def test_a_bad_row_is_named(row, cause):
    with refused(f"known row 2: {cause}"):
        exact_rows([([0], 0, 0), row], Box([(0, 1)]))
