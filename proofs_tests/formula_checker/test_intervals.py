"""Each operation's range and slope: enclosed, narrow, and missing just when the spec says."""

import decimal
import itertools
import math
from fractions import Fraction

import pytest

from cmfo_ref import formula_checker as fc
from proofs_tests.formula_checker import literal
from proofs_tests.formula_checker.arithmetic import TIERS, enclosure, evaluator
from proofs_tests.formula_checker.random_formulas import FUNCTIONS, mp, real

tiers = pytest.mark.parametrize("tier", TIERS)
ERROR = {"quick": mp.mpf("1e-19"), "fine": mp.mpf(2) ** -192}
ENDS = [Fraction(text) for text in ("-7/3", "-1", "-0.5", "0", "1/7", "1", "3")]
SIDES = list(itertools.combinations_with_replacement(ENDS, 2))
TINY = Fraction(1, 10**90)


def assert_near(found, low, high, tier):
    """`found` holds [low, high], and each end is off by no more than the tier allows."""
    for outer, inner in (-real(found[0]), -low), (real(found[1]), high):
        size = abs(inner) if tier == "fine" else abs(inner) + 1
        assert -size * mp.mpf("1e-120") <= outer - inner <= size * ERROR[tier]


@tiers
@pytest.mark.parametrize(
    "text",
    ["x + y", "x - y", "x * y", "x / y", "min(x, y)", "max(x, y)", "max(x * x, 2 - y) * abs(-x)"],
)
def test_the_rational_operations_on_all_signs(text, tier):
    f, tree = evaluator(text, tier), literal.parse(text, ["x", "y"])
    for box in itertools.product(SIDES[1::3], SIDES[2::5] + SIDES[18:20]):
        for axis in None, 0, 1:
            found = enclosure(f, *box, axis=axis)
            if text == "x / y" and box[1][0] <= 0 <= box[1][1]:
                assert found is None
                continue
            low, high = (
                literal.range_on(box, tree) if axis is None else literal.slope_on(box, tree, axis)
            )
            slack = 0 if tier == "fine" else Fraction(1, 10**19)
            assert low - slack <= found[0] <= low <= high <= found[1] <= high + slack


@tiers
@pytest.mark.parametrize("n", [-3, -2, -1, 0, 1, 2, 3, 4, 11])
def test_whole_powers(n, tier):
    f = evaluator(f"x ** {n}", tier)
    for side in SIDES:
        if n < 0 and side[0] <= 0 <= side[1]:
            assert enclosure(f, side) is None
        else:
            low, high = literal.apply("**", side, literal.exactly(n))
            assert_near(enclosure(f, side), real(low), real(high), tier)


@tiers
@pytest.mark.parametrize("name", FUNCTIONS)
def test_each_function_and_its_slope_at_points(name, tier):
    f, function = evaluator(f"{name}(x / 3)", tier), FUNCTIONS[name]
    for x in map(Fraction, ("-13", "-2.9", "1/7", "2", "3.1", "8", "17")):
        value = function(real(x / 3))
        if not isinstance(value, mp.mpf):
            assert enclosure(f, [x]) is None
            continue
        low, high = enclosure(f, [x])
        assert real(low) - 1e-120 <= value <= real(high) + 1e-120
        assert real(high - low) <= 100 * ERROR[tier] * (1 + abs(value))
        low, high = enclosure(f, [x], axis=0)
        slope = (function(real(x / 3) + 1e-45) - function(real(x / 3) - 1e-45)) / 1e-45 / 6
        assert real(low) - 1e-70 <= slope <= real(high) + 1e-70
        assert high - low < 1e-15


@tiers
@pytest.mark.parametrize(
    ("text", "side", "low", "high"),
    [
        ("sin(x)", "1 2", mp.sin(1), 1),
        ("sin(x)", "2 4", mp.sin(4), mp.sin(2)),
        ("sin(x)", "-2 0", -1, 0),
        ("sin(x)", "1 4", mp.sin(4), 1),
        ("sin(x)", "2 7", -1, mp.sin(2)),
        ("sin(x)", "1 5", -1, 1),
        ("sin(x)", "-1e50 1e50", -1, 1),
        ("cos(x)", "-1 2", mp.cos(2), 1),
        ("cos(x)", "1 5", -1, mp.cos(1)),
        ("cos(x)", "4 6", mp.cos(4), mp.cos(6)),
        ("tan(x)", "2 4", mp.tan(2), mp.tan(4)),
        ("tan(x)", "-1 0.5", mp.tan(-1), mp.tan(0.5)),
        ("asin(x)", "-1 1", -mp.pi / 2, mp.pi / 2),
        ("acos(x)", "-1 1", 0, mp.pi),
        ("acos(x)", "0 0.5", mp.pi / 3, mp.pi / 2),
        ("atan(x)", "-1e30 1", mp.atan(-(10**30)), mp.pi / 4),
        ("cosh(x)", "-2 1", 1, mp.cosh(2)),
        ("cosh(x)", "-2 -1", mp.cosh(1), mp.cosh(2)),
        ("sinh(x)", "-2 1", mp.sinh(-2), mp.sinh(1)),
        ("tanh(x)", "-1e9 1e9", -1, 1),
        ("asinh(x)", "-1e30 2", mp.asinh(-(10**30)), mp.asinh(2)),
        ("acosh(x)", "1 2", 0, mp.acosh(2)),
        ("atanh(x)", "-0.5 0.75", mp.atanh(-0.5), mp.atanh(0.75)),
        ("exp(x)", "-1 1", 1 / mp.e, mp.e),
        ("log(x)", "0.5 2", -mp.ln2, mp.ln2),
        ("sqrt(x)", "2 3", mp.sqrt(2), mp.sqrt(3)),
        ("sqrt(x)", "3 5", mp.sqrt(3), mp.sqrt(5)),
        ("x ** x", "0.5 2", 0.25, 4),
        ("x ** 0.5", "0 2", 0, mp.sqrt(2)),
        ("x ** -1.5", "2 3", mp.mpf(3) ** -1.5, mp.mpf(2) ** -1.5),
        ("2 ** x", "-1 1.5", 0.5, mp.sqrt(8)),
        ("x * pi + e", "0 1", mp.e, mp.pi + mp.e),
    ],
)
def test_the_range_on_a_side(text, side, low, high, tier):
    assert_near(enclosure(evaluator(text, tier), side.split()), mp.mpf(low), mp.mpf(high), tier)


@tiers
@pytest.mark.parametrize(
    ("text", "side"),
    [
        ("sqrt(x)", "-1e-90 1"),
        ("log(x)", "0 1"),
        ("tan(x)", "1 2"),
        ("tan(x)", "4 5"),
        ("asin(x)", "-1.000001 0"),
        ("asin(x)", "0 1.000001"),
        ("acos(x)", "-1.000001 0"),
        ("acos(x)", "0 1.000001"),
        ("acosh(x)", "0.999999 2"),
        ("acosh(x)", "-3 -2"),
        ("atanh(x)", "-1 0"),
        ("atanh(x)", "0 1"),
        ("atanh(x)", "-3 0"),
        ("x ** 0.5", "-1e-90 1"),
        ("x ** -0.5", "0 1"),
        ("x ** x", "0 1"),
        ("(-1) ** x", "1 2"),
        ("0 * log(x)", "-2 -1"),
        ("exp(x)", "0 1e5"),
        ("x ** 1e20", "0 2"),
    ],
)
def test_a_missing_range(text, side, tier):
    assert enclosure(evaluator(text, tier), side.split()) is None


@tiers
@pytest.mark.parametrize(
    ("text", "side", "slope"),
    [
        ("sqrt(x)", "0 1", None),
        ("0 * sqrt(x)", "0 1", None),
        ("x ** 0", "-1 1", None),
        ("(-2) ** x", "2 2", None),
        ("asin(x)", "0 1", None),
        ("x + sqrt(y)", "0 1", (1, 1)),
        ("y", "0 1", (0, 0)),
        ("max(sqrt(x), 2)", "0 1", (0, 0)),
        ("min(sqrt(x), x - 2)", "0 1", (1, 1)),
        ("max(sqrt(x), 1)", "0 1", None),
        ("max(x, 1)", "1 2", (0, 1)),
        ("min(1, x)", "1 2", (0, 1)),
        ("abs(x)", "0 1", (-1, 1)),
        ("abs(x)", "-1 0", (-1, 1)),
        ("abs(x)", "0.5 1", (1, 1)),
        ("x ** 1.5", "0 1", (0, 1.5)),
        ("x ** x", "1 1", (1, 1)),
    ],
)
def test_a_slope_at_a_kink_or_an_edge(text, side, slope, tier):
    assert enclosure(evaluator(text, tier), side.split(), (0, 1), axis=0) == slope


@tiers
def test_the_slope_of_an_exponent(tier):
    found = enclosure(evaluator("2 ** (3 * x)", tier), [1], axis=0)
    assert_near(found, 24 * mp.ln2, 24 * mp.ln2, tier)


@tiers
def test_a_fixed_base_needs_no_slope_of_its_own(tier):
    """The rule for a moving base would take this one to the power -3, which overflows."""
    assert enclosure(evaluator("1e-3999 ** x", tier), [-2], axis=0)[1] < 0


@tiers
def test_the_values_that_are_exact(tier):
    at_zero = ["sin", "tan", "asin", "atan", "sinh", "tanh", "asinh", "atanh", "sqrt"]
    cases = [(name, 0, 0) for name in at_zero] + [(name, 0, 1) for name in ("exp", "cos", "cosh")]
    cases += [(name, 1, 0) for name in ("log", "acos", "acosh")] + [("sqrt", 2.25, 1.5)]
    for name, x, value in cases:
        assert enclosure(evaluator(f"{name}(x)", tier), [x]) == (value, value)
    assert enclosure(evaluator("x ** pi", tier), [1]) == (1, 1)


@pytest.mark.parametrize(
    ("text", "x", "value"),
    [
        ("sqrt(x)", "4/9", "2/3"),
        ("sqrt(x)", "1/9", "1/3"),
        ("x ** (2/3)", "8", "4"),
        ("x ** -0.2", "32/243", "3/2"),
        ("x ** 0.5", Fraction(3**1200, 7**2), Fraction(3**600, 7)),
        ("x ** 1e-30", "1", "1"),
        ("x * x * 3", 2**1023, 2**2046 * 3),
        ("1 / x / x / 3", 2**1023, Fraction(1, 2**2046 * 3)),
    ],
    ids=lambda value: str(value)[:12],
)
def test_short_rationals_are_exact_in_the_fine_arithmetic(text, x, value):
    assert enclosure(evaluator(text, "fine"), [x]) == (Fraction(value), Fraction(value))


def test_a_power_is_exact_at_whole_ends_of_its_exponent():
    assert enclosure(evaluator("2 ** x", "fine"), [1, 2]) == (2, 4)


def test_a_root_of_a_very_high_degree_is_not_looked_for():
    found = enclosure(evaluator("x ** 1e-30", "fine"), [2])
    assert_near(found, *[mp.mpf(2) ** mp.mpf("1e-30")] * 2, "fine")


@pytest.mark.parametrize(
    ("low", "width"), [(1, Fraction(1, 10**60)), (0, Fraction(1, 2**20_000))], ids=["1", "0"]
)
def test_the_fine_arithmetic_doubles_its_digits_until_a_value_is_narrow(low, width):
    tried = []

    def of_width(width):
        return lambda d, _: tried.append(d.digits) or (low, low + width)

    exact = fc.Rationals(fc.Work(None))
    assert (exact.enclose(of_width(width), Fraction(1)), tried) == ((low, low + width), [70])
    with pytest.raises(fc.Missing):
        exact.enclose(of_width(width * Fraction("1.01")), Fraction(1))
    assert tried[1:] == [70, 140, 280, 560, 1120, 2240, 4480, 8960]


def test_the_range_of_the_decimals_does_not_depend_on_the_program_around_them(monkeypatch):
    monkeypatch.setitem(decimal.DefaultContext.traps, decimal.Overflow, False)
    d = fc.Decimals(5, fc.Work(None))
    large, small = (d.number(Fraction(10) ** n) for n in (9_999, -9_999))
    assert d.mul(large, (9, 9)) == (9 * 10**9_999,) * 2
    assert d.mul(small, small) == (0, Fraction(1, 10**10_003))
    with pytest.raises(decimal.Overflow):
        d.mul(large, (10, 10))


@pytest.mark.parametrize(
    "x", [Fraction(2**2048 + 1, 3), Fraction(3, 2**2048 + 3)], ids=["top", "bottom"]
)
def test_longer_ones_are_rounded_outward(x):
    low, high = enclosure(evaluator("x + 0", "fine"), [x])
    assert x * (1 - Fraction(1, 2**250)) < low < x < high < x * (1 + Fraction(1, 2**250))


@pytest.mark.parametrize(
    ("name", "x"),
    [
        *((name, sign * TINY) for name in ("sinh", "tanh", "asinh", "atanh") for sign in (1, -1)),
        *((name, 1 + TINY) for name in ("log", "acosh")),
        *((name, 1 - TINY) for name in ("log", "acos", "atanh")),
        ("asin", TINY - 1),
        ("sin", Fraction(355)),
        ("exp", Fraction(-13_000)),
        ("exp", Fraction(9_000)),
        ("sqrt", Fraction(4, 3)),
        ("sqrt", Fraction(3, 4)),
    ],
    ids=lambda value: str(value)[:8],
)
def test_the_fine_arithmetic_keeps_its_digits_where_a_formula_would_cancel(name, x):
    found = enclosure(evaluator(f"{name}(x)", "fine"), [x])
    with mp.workdps(400):
        assert_near(found, *[FUNCTIONS[name](real(x))] * 2, "fine")


@tiers
def test_rounding_takes_no_end_beyond_the_values_of_its_function(tier):
    def near(text, x):
        return enclosure(evaluator(text, tier), [x])

    assert near("exp(x)", -(10**9))[0] == 0 < near("exp(x)", -(10**9))[1] < Fraction(1, 2**20_000)
    assert near("exp(x)", -(10**9))[1] > Fraction(1, 10**11_000)  # so that it stays short
    assert near("exp(x)", -TINY)[1] == 1 == near("exp(x)", TINY)[0]
    assert near("cosh(x)", Fraction(1, 10**12))[0] >= 1 <= near("cosh(x)", TINY)[0]
    assert near("cos(x)", TINY)[1] == 1
    assert near("sin(x * pi)", -0.5)[0] == -1 <= near("sin(x)", -math.pi / 2)[0]
    assert near("sinh(x)", TINY)[0] >= 0 >= near("sinh(x)", -TINY)[1]


def test_a_number_that_rounds_to_0_in_short_decimals_has_a_logarithm():
    found = enclosure(evaluator("log(1e-3990 * 1e-3990 * 1e-2095 * x)", "fine"), [1])
    assert_near(found, -10_075 * mp.ln10, -10_075 * mp.ln10, "fine")


def test_a_series_whose_terms_may_grow_is_not_summed():
    decimals = fc.Decimals(5, fc.Work(None))
    assert fc.series(decimals, fc.ONE, fc.ONE, lambda _: (1, 4))[0] > Fraction("0.799")
    with pytest.raises(fc.Missing):
        fc.series(decimals, fc.ONE, decimals.span(0, Fraction("1.01")), lambda _: (1, 4))


def test_the_functions_near_a_point_hold_their_values_on_a_wide_interval_too():
    decimals = fc.Decimals(5, fc.Work(None))
    assert tuple(map(str, fc.sqrt_near(decimals, (3, 9)))) == ("1.7320", "3")
    assert tuple(map(str, fc.exp_near(decimals, (-1, 1)))) == ("0.36787", "2.7184")
