"""The formula checker reads formulas as spec/expressions.md says."""

from fractions import Fraction

import pytest

from cmfo_ref.formula_checker import Formula, Invalid
from proofs_tests.formula_checker.arithmetic import enclosure, evaluator

TOO_LONG = "has a number past the limit of 4,000 digits"


@pytest.mark.parametrize(
    ("text", "value"),
    [
        ("1 + 2 * 3 - 4 / 8", "6.5"),
        ("8 - 2 - 1", "5"),
        ("8 / 2 / 2 * 3", "6"),
        ("-x^2", "-9"),
        ("+-+-x", "3"),
        ("2 ** x ** 2", "512"),
        ("-2 ** -x ** 2 * 512", "-1"),
        ("2 ^ (x ^ 2) + (2 ^ x) ^ 2 + 2 ^ POW(x, 0)", "578"),
        ("2 * -x", "-6"),
        ("3. + .5 + 1e-1 + 2E+3 + 1.50e1 + 007", "2025.6"),
        ("\n1e−1 −\tx\u00a0", "-2.9"),
        ("min(4, x, 5) + MAX(1, 2, x, 0) + Abs(-1)", "7"),
        ("0e99999999999999999999 + 0 ** 0", "1"),
        ("1e3999 / 1e3998 + 1e-3999 * 1e3999", "11"),
        ("0.01e4001 / 1e3999 + 200e-4001 * 1e3999", "3"),
        pytest.param("(" * 2_000 + "x" + ")" * 2_000, "3", id="deep"),
        pytest.param("x" + " " * 199_999, "3", id="long"),
    ],
)
def test_the_value_at_3(text, value):
    assert enclosure(evaluator(text, "fine"), [3]) == (Fraction(value), Fraction(value))


@pytest.mark.parametrize("text", ["pi", "Pi", "pI", "PI", "π"])
def test_the_spellings_of_pi(text):
    assert [step.operation for step in Formula(text, []).steps] == ["pi"]


def test_a_variable_hides_a_function_or_a_constant():
    f = evaluator("ln * PI + Ln(1) + é_1", "fine", names=["ln", "PI", "é_1"])
    assert enclosure(f, [2], [3], [4]) == (10, 10)
    with pytest.raises(Invalid, match="lacks an operator"):
        Formula("ln(2)", ["ln"])


@pytest.mark.parametrize(
    ("text", "low"),
    [
        ("(x + 0) * (+x + 0.0)", 0),
        ("min(x, 1, 2) * min(x, min(1, 2))", 0),
        ("min(x, 1, 2) * min(min(x, 1), 2)", -1),
        ("x * --x", -1),
        ("1 * x * x", -1),
    ],
)
def test_a_product_of_equal_trees_is_a_square(text, low):
    assert enclosure(evaluator(text, "fine"), [-1, 1]) == (low, 1)


@pytest.mark.parametrize(
    ("text", "message"),
    [
        (None, "needs a formula in quotes"),
        pytest.param("x" + " " * 200_000, "is past the limit of 200,000 characters", id="long"),
        *((text, "lacks a value") for text in ("", "x +", "()", "sin()", "min(x,)", "x ^")),
        ("x)", "closes a bracket that is not open"),
        ("(x", "leaves a bracket open"),
        *(
            (text, "lacks an operator, or has an unknown one")
            for text in ("2x", "x (1)", "1.2.3", "2e", "x % 2", "(1)(2)", "1_0")
        ),
        *((text, "has a comma where none is allowed") for text in ("1, 2", "(1, 2)", "sin(1, 2)")),
        *((text, "has a tower of powers with ^") for text in ("x^2^3", "x**-2^3", "x^2**3")),
        ("min(x)", "min needs two arguments or more"),
        ("pow(x, 1, 2)", "pow needs two arguments"),
        ("sqr(x)", "has the unknown function 'sqr'"),
        ("acot(x)", "has the unknown function 'acot'"),
        ("neg(x)", "has the unknown function 'neg'"),
        ("ſin(x)", r"has the unknown function '\u017fin'"),
        ("f" * 50 + "(x)", f"has the unknown function '{'f' * 39}"),
        ("sin x", "has 'sin' where a value must be"),
        *(
            (text, f"has {text!a} where a value must be")
            for text in ("X", "E", ".", "٢", "x²", "\x1b")
        ),
        ("f" * 50, f"has '{'f' * 39} where a value must be"),
        ("x * * 2", "has '*' where a value must be"),
        *((text, TOO_LONG) for text in ("1e4000", "1e-4000", "1e99999999999999999999")),
        pytest.param("9" * 5000, TOO_LONG, id="digits"),
    ],
)
def test_what_is_no_formula(text, message):
    with pytest.raises(Invalid) as refusal:
        Formula(text, ["x"])
    assert str(refusal.value) == message
