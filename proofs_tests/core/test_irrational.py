from fractions import Fraction as F

import pytest
from hypothesis import given
from hypothesis import strategies as st

from cmfo_ref.core import irrational

LN_2 = F("0.693147180559945309417232121458176568075500134360255254120680009493393621969694715606")
LN_3 = F("1.098612288668109691395245236922525704647490557822749451734694333637494293218608966874")
positives = st.builds(F, st.integers(1, 2**80), st.integers(1, 2**80))


@given(positives)
def test_a_square_root_is_enclosed_to_64_bits(number):
    low, high = irrational.square_root(number)
    assert low**2 <= number <= high**2
    assert high - low <= low / 2**64


def test_square_roots_follow_the_specified_rule():
    assert irrational.square_root(F(9, 49)) == (F(3, 7), F(3, 7))
    assert irrational.square_root(F(0)) == (0, 0)
    assert irrational.square_root(F(2, 3), bits=2) == (F(9, 12), F(10, 12))
    low, high = irrational.square_root(F(2))
    assert high - low == F(1, 2**64)


@pytest.mark.parametrize("degree", [1, 2, 3, 10])
@pytest.mark.parametrize("number", [F(2), F(3), F(1, 3), F(10**30), 1 + F(1, 2**200), F(1023)])
def test_root_up_is_the_least_64_bit_value_above_the_root(number, degree):
    root = irrational.root_up(number, degree)
    unit = F(2) ** (irrational.floor_log2(root) - 63)
    assert root % unit == 0
    assert (root - unit) ** degree < number <= root**degree


def test_root_up_is_exact_where_it_can_be():
    assert irrational.root_up(F(27, 8), 3) == F(3, 2)


@given(positives)
def test_floor_log2_brackets_its_argument(number):
    assert 1 <= number / F(2) ** irrational.floor_log2(number) < 2


def test_floor_log2_at_powers_of_two():
    assert [irrational.floor_log2(F(n)) for n in ("1/4", "1/3", "1", "8")] == [-2, -2, 0, 3]


@pytest.mark.parametrize(
    ("number", "truth", "width"),
    [(F(2), LN_2, "2e-30"), (F(1, 3), -LN_3, "2e-29"), (F(2, 3), LN_2 - LN_3, "22e-30")],
)
def test_a_logarithm_is_enclosed_to_30_digits(number, truth, width):
    low, high = irrational.logarithm(number)
    assert low < truth < high
    assert high - low == F(width)


def test_the_logarithm_of_one_is_exact():
    assert irrational.logarithm(F(1)) == (0, 0)
    assert irrational.ceil_times_logarithm(F(5), F(1)) == 0


@pytest.mark.parametrize(("offset", "ceiling"), [(F("1e-70"), 7), (F("-1e-70"), 8)])
def test_the_ceiling_is_right_a_hair_from_an_integer(offset, ceiling):
    assert irrational.ceil_times_logarithm(7 / (LN_2 + offset), F(2)) == ceiling
    factor = 7 / (LN_3 - LN_2 + offset)
    assert irrational.ceil_times_logarithm(factor, F(3, 2)) == ceiling
