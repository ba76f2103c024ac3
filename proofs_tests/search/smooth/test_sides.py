from fractions import Fraction as F

import pytest

from cmfo_ref.search.smooth.sides import Axis, Side
from proofs_tests.search.smooth.meshes import units_for


def axis(guides=()):
    return Axis(0, F(3), units_for([1]), map(F, guides))


@pytest.mark.parametrize(
    ("high", "at"), [("16", "8"), ("17", "8"), ("15.9", "8"), ("15", "7.5"), ("16.4", "8")]
)
def test_a_cut_is_a_short_decimal_near_the_middle(high, at):
    assert axis().cut_between(F(0), F(high)) == F(at)


def test_a_range_of_sixteen_is_the_first_to_be_cut_at_a_whole_number():
    assert axis().cut_between(F("0.3"), F("16.3")) == 8
    assert axis().cut_between(F("0.3"), F("16.1")) == F("8.2")


@pytest.mark.parametrize(
    ("guides", "at"),
    [
        ([124, 176], 150),
        ([124, 125], 125),
        ([176, 175], 175),
        ([110, 130, 140, 148, 153, 160, 190], 148),
        ([110, 130, 140, 147, 152, 160, 190], 152),
        ([130, 140, 145], 145),
        ([155, 160, 170], 155),
    ],
)
def test_the_guide_nearest_the_middle_is_taken_unless_it_leaves_a_sliver(guides, at):
    assert axis(guides).cut_between(F(100), F(200)) == at


def test_halves_share_a_mark_and_round_their_bulges_up():
    side = Side(axis(), F(1), F(3))
    low, high = side.halves
    assert (side.marks, low.marks, high.marks) == ((0, 1), (0, 2), (2, 1))
    assert (side.bulge, low.bulge, high.bulge) == (6, 2, 2)
    assert side.halves[0] is low
