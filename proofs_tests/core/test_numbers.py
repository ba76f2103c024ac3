import sys
from decimal import ROUND_FLOOR, Decimal, DefaultContext
from fractions import Fraction as F
from types import SimpleNamespace

import numpy as np
import pytest
from hypothesis import given
from hypothesis import strategies as st

from cmfo_ref.core import numbers
from cmfo_ref.core.numbers import (
    coordinate,
    exact,
    from_fortran,
    infinity_in,
    parse_number,
    round_up,
    short,
)
from proofs_tests.support.errors import refused


@pytest.mark.parametrize(
    ("text", "value"),
    [
        ("0.1", F(1, 10)),
        (" -1 / 30\n", F(-1, 30)),
        ("+2/4", F(1, 2)),
        ("0/7", 0),
        ("−2.50", F(-5, 2)),
        ("1e-6", F(1, 10**6)),
        ("1.5E+3", 1500),
        (".5", F(1, 2)),
        ("5.", 5),
    ],
)
def test_text_is_read_exactly(text, value):
    number = parse_number(text)
    assert (type(number), number) == (F, value)


@pytest.mark.parametrize("text", ["", ".", "nan", "inf", "1,5", "1_0", "1/-2", "1e", "٣", "x" * 40])
def test_other_text_is_refused(text):
    with refused(f"number: {text!r} is not a finite number; write it like 0.1, 1/3 or 1e-6"):
        parse_number(text)


def test_long_text_is_cut_short_in_the_message():
    with refused(f"y: '{'x' * 40}'... is not a finite number; write it like 0.1, 1/3 or 1e-6"):
        parse_number("x" * 41, "y")


def test_division_by_zero_is_refused():
    with refused("number: '1/00' divides by zero"):
        parse_number("1/00")


@pytest.mark.parametrize(
    ("longest", "too_long"),
    [
        ("-999/1", "1000/1"),
        ("+999/1", "+1000/1"),
        ("1/999", "1/1000"),
        ("999", "1000"),
        ("1e2", "1e3"),
        ("1e-2", "1e-3"),
        ("12.3", "123.4"),
        ("1e001", "1e0001"),
    ],
)
def test_the_limit_on_digits_is_sharp(longest, too_long):
    assert parse_number(longest, max_digits=3) == F(longest)
    with refused(f"number: {too_long!r} needs more than 3 digits, which is the limit"):
        parse_number(too_long, max_digits=3)


def test_a_huge_exponent_is_refused_before_it_is_computed():
    assert parse_number("1e3999") == 10**3999
    for text in ("1e4000", "1e999999999999"):
        with refused(f"number: {text!r} needs more than 4000 digits, which is the limit"):
            parse_number(text)


def test_text_round_trips_past_pythons_limit_on_digits():
    number = F(-(10**5000) - 1, 3 * 10**4500)
    assert parse_number(numbers.to_text(number), max_digits=6000) == number
    assert [numbers.to_text(n) for n in (F(-7), F(1, 2))] == ["-7", "1/2"]


@pytest.mark.parametrize(
    ("value", "expected"),
    [
        (F(1, 3), F(1, 3)),
        (7, 7),
        ("0.1", F(1, 10)),
        (Decimal("0.1"), F(1, 10)),
        (0.1, F(3602879701896397, 2**55)),
        (np.float32(0.1), F(13421773, 2**27)),
        (np.int64(2**62), 2**62),
        (F(np.int64(2**62)), 2**62),
        (F(1, np.int64(3)), F(1, 3)),
        (F(np.int64(2), np.int64(3)), F(2, 3)),
    ],
)
def test_foreign_numbers_become_fractions_of_python_integers(value, expected):
    number = exact(value)
    assert (type(number), type(number.numerator), type(number.denominator)) == (F, int, int)
    assert number == expected


def test_a_fraction_is_not_copied():
    third = F(1, 3)
    assert exact(third) is third


@pytest.mark.parametrize("value", [True, None, 1j, [1]])
def test_what_is_no_number_is_refused(value):
    with refused(f"number: expected a number, got {type(value).__name__}"):
        exact(value)


def test_what_is_not_finite_is_refused():
    for value in (float("nan"), float("-inf")):
        with refused(f"y: {value} is not a finite number"):
            exact(value, "y")
    with refused("y: 'NaN' is not a finite number; write it like 0.1, 1/3 or 1e-6"):
        exact(Decimal("nan"), "y")


def test_signs_are_checked():
    assert numbers.positive("1/2", "y") == F(1, 2)
    assert numbers.non_negative(0, "y") == 0
    with refused("y must be above 0, not 0"):
        numbers.positive(0, "y")
    with refused("y must be 0 or more, not -0.5"):
        numbers.non_negative(-0.5, "y")
    for check in (numbers.positive, numbers.non_negative):
        with refused("y: expected a number, got NoneType"):
            check(None, "y")


@given(st.fractions(), st.integers(1, 9))
def test_decimals_round_outward(number, digits):
    assert F(numbers.round_down(number, digits)) <= number <= F(numbers.round_up(number, digits))


@pytest.mark.parametrize(
    ("number", "shown"),
    [
        (F(1, 3), ["0.333333", "0.333333", "0.333334"]),
        (F(2, 3), ["0.666666", "0.666667", "0.666667"]),
        (F(-1, 3), ["-0.333334", "-0.333333", "-0.333333"]),
        (F("0.99999999"), ["0.999999", "1", "1"]),
        (F(1, 10**6), ["0.000001"] * 3),
        (F(1, 10**7), ["1e-7"] * 3),
        (F(10**15), ["1000000000000000"] * 3),
        (F(10**16), ["1e+16"] * 3),
    ],
)
def test_decimals_have_six_digits(number, shown):
    roundings = (numbers.round_down, numbers.approximate, numbers.round_up)
    assert [rounding(number) for rounding in roundings] == shown


def test_the_users_decimal_settings_change_nothing(monkeypatch):
    monkeypatch.setattr(DefaultContext, "rounding", ROUND_FLOOR)
    assert numbers.approximate(F(2, 3)) == "0.666667"


def test_readable_numbers_are_exact():
    assert numbers.readable_point((F(1, 8), F(-1, 3))) == "(0.125, -1/3)"
    assert numbers.readable(1 + F(1, 10**39)) == f"1.{1:039}"
    assert numbers.readable(1 + F(1, 10**40)) == f"{10**40 + 1}/{10**40}"


@pytest.mark.parametrize(
    ("text", "respelt"),
    [
        ("-1.5D+3", "-1.5e+3"),
        ("2d3", "2e3"),
        (".5+100", ".5e+100"),
        ("1-100", "1-100"),
        ("1.0-10", "1.0-10"),
    ],
)
def test_fortran_exponents(text, respelt):
    assert from_fortran(text) == respelt


@pytest.mark.parametrize(
    ("number", "text"),
    [
        (F(0.01), "0.01"),
        (F(1e-7), "1e-7"),
        (F(1, 3), "1/3"),
        (F("123456.789"), "123456.789"),
        (F(0.01) / 3, "0.00333334"),
        (F(10**400, 3), "3.33334e+399"),
    ],
)
def test_a_given_number_is_shown_as_typed_and_any_other_is_rounded(number, text):
    assert short(number, round_up) == text


@pytest.mark.parametrize(
    ("low", "high"),
    [(0.1, 0.7), (1e15, 1e15 + 1), (1, 1 + F(1, 10**400)), (F(1, 3**40), 1)],
    ids=["floats", "far from 0", "narrow", "long bound"],
)
@pytest.mark.parametrize("part", [F(1, 8), F(1, 7), F(1, 3**90)])
def test_a_coordinate_can_be_typed_in_again(low, high, part):
    low, high = F(low), F(high)
    for value in low + part * (high - low), high - part * (high - low):
        typed = F(coordinate(value, low, high))
        assert low <= typed <= high
        assert abs(typed - value) <= (high - low) / 10**15


@pytest.mark.parametrize("values", [{1, 2}, {"a": 1}, b"12", SimpleNamespace(columns=["a"])])
def test_values_in_no_order_are_refused(values):
    kind = type(values).__name__
    with refused(f"x: give a list, in the order of the variables, and not a {kind}"):
        numbers.in_order(values, "x")


@pytest.mark.parametrize("values", [[2, 1], {2: 0, 1: 0}.keys(), np.array([2, 1])])
def test_values_in_order_are_kept(values):
    assert list(numbers.in_order(values, "x")) == [2, 1]


@pytest.mark.parametrize(
    ("number", "text"),
    [
        (F("0.12345678901234567"), "0.12345678901234567"),
        (F("0.123456789012345678"), "0.123457"),
        (F(-9998, 9999), "-9998/9999"),
        (F(-10_000, 9999), "-1.0001"),
        (F(sys.float_info.max), "1.7976931348623157e+308"),
        (F(-(10**400), 3), "-3.33333e+399"),
    ],
)
def test_short_numbers_at_the_edge_of_each_form(number, text):
    assert short(number) == text


@pytest.mark.parametrize(
    ("first", "second", "digits"),
    [
        (5, 5, 6),
        (0, 1, 6),
        (2**18, 2**18 - 1, 8),
        (2**19, 2**19 - 1, 9),
        (-(2**99), 1 - 2**99, 33),
        (10**99, 10**99 + 1, 60),
    ],
)
def test_closer_numbers_get_more_digits(first, second, digits):
    for pair in (first, second), (second, first):
        found = numbers.digits_to_tell_apart(*(F(number, 7) for number in pair))
        assert (found, type(found)) == (digits, int)


THIRD, FAR = F(1, 3), F(10**20)
HAIR = F(1, 10**30)


@pytest.mark.parametrize(
    ("value", "low", "high", "text"),
    [
        (THIRD, 0, 1, "1/3"),
        (F(0.1), F(0.1), F(0.1), "0.1"),
        (F(0.1), F(0.1), 1, "0.1"),
        (F(0.3), 0, F(0.3), "0.3"),
        (THIRD + HAIR, THIRD + HAIR, THIRD + HAIR, "0.33333333333333333"),
        (THIRD + HAIR, 0, 1, "0.33333333333333333"),
        (F("17.000000000000001") + HAIR, 0, 100, "17.000000000000001"),
        (1 - HAIR, 0, 1, "1"),
        (FAR + THIRD, FAR, FAR + 1, f"{FAR}.3333333333333333"),
        (-FAR - THIRD, -FAR - 1, -FAR, f"-{FAR}.3333333333333333"),
    ],
)
def test_a_coordinate_has_the_digits_that_its_range_needs(value, low, high, text):
    assert F(coordinate(value, F(low), F(high))) == F(text)


@pytest.mark.parametrize(("size", "digits"), [(2**42, 29), (2**52, 33), (2**53, 33), (2**149, 62)])
def test_a_range_gets_a_digit_for_each_power_of_ten_that_it_lies_from_zero(size, digits):
    value = size - THIRD
    assert coordinate(value, F(size - 1), F(size)) == numbers.approximate(value, digits)


def test_a_float_is_shown_as_typed_only_within_a_tiny_part_of_the_range():
    value = F(0.1)
    half = (value - F(1, 10)) * 10**15 / 2
    assert coordinate(value, value - half, value + half) == "0.1"
    assert coordinate(value, value - half, value + half - HAIR) == "0.100000000000000006"


def test_a_coordinate_is_rounded_into_its_range():
    assert coordinate(THIRD + HAIR, THIRD, F(1, 2)) == "0.33333333333333334"
    assert coordinate(2 * THIRD - HAIR, F(0), 2 * THIRD) == "0.66666666666666666"
    assert coordinate(F(1, 10) + HAIR, F(1, 10), F(1)) == "0.1"


def test_a_float_keeps_its_digits_under_the_users_decimal_settings(monkeypatch):
    monkeypatch.setattr(DefaultContext, "prec", 3)
    assert short(F(0.12345)) == "0.12345"


@pytest.mark.parametrize("word", ["inf", "Infinity", "∞", "1.#INF"])
def test_an_infinity_is_known_by_any_of_its_names(word):
    assert infinity_in(word) == infinity_in(f" +{word}\n") == float("inf")
    assert infinity_in(f"-{word}") == infinity_in(f"−{word}") == float("-inf")
    assert [infinity_in(text) for text in (f"{word}o", f"x{word}", "nan", 1, None)] == [None] * 5
