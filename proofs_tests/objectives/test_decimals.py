from fractions import Fraction as F

import pytest
from hypothesis import given
from hypothesis import strategies as st

from cmfo_ref import Box, Norm
from cmfo_ref.objectives.decimals import decimal_text, is_decimal, nearby_decimals


@pytest.mark.parametrize("text", ["0", "-0.125", "1000", "0.000000000000000000000000000000001"])
def test_decimals_are_written_plainly(text):
    assert decimal_text(F(text)) == text


@given(st.integers(), st.integers(0, 300), st.integers(0, 300))
def test_decimal_text_is_exact(top, twos, fives):
    number = F(top, 2**twos * 5**fives)
    assert is_decimal(number)
    assert not is_decimal(number + F(1, 3))
    assert F(decimal_text(number)) == number


@given(
    low=st.fractions(-9, 9, max_denominator=99),
    width=st.sampled_from([F(1, 3), F(1, 7 * 10**40)]),
    share=st.sampled_from([0, 1]) | st.fractions(0, 1),
    alpha=st.sampled_from([F(1), F(1, 2**200)]),
    kind=st.sampled_from(["sup", "l1", "l2"]),
)
def test_rounding_x_comes_out_of_alpha(low, width, share, alpha, kind):
    box, x = Box([(low, low + width)] * 2), (low + share * width,) * 2
    moved, accuracy = nearby_decimals(x, alpha, box, Norm(kind), F(1000))
    assert box.contains(moved)
    assert all(map(is_decimal, moved))
    assert accuracy + 1000 * Norm(kind).distance(x, moved).high <= alpha < accuracy * F("1.001")
