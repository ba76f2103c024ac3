from fractions import Fraction as F

from cmfo_ref.conformance.words import number, point
from cmfo_ref.core.numbers import round_down


def test_numbers_are_short():
    assert point((F(1, 2), F(14, 3), F(0.1))) == "(0.5, 14/3, about 0.1)"
    assert number(F(2, 3) + F(1, 10**30), rounded=round_down) == "about 0.666666"


def test_a_number_has_the_digits_that_tell_it_from_its_neighbour():
    assert number(F(0.1), F(1, 10)) == "about 0.1000000000000000056"
    assert number(F(1, 10), F(0.1)) == "0.1"
