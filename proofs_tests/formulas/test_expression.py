"""A formula's value at a point, and its range over a box."""

import pickle
from collections import Counter
from concurrent.futures import ThreadPoolExecutor
from fractions import Fraction
from random import Random

import flint
import pytest

from cmfo_ref.core.errors import AccuracyError, EvaluationError, InputError
from cmfo_ref.formulas.expression import Expression
from proofs_tests.support import formulas
from proofs_tests.support.formulas import NAMES, SLACK, text_of, value_of
from proofs_tests.support.profile import scaled
from proofs_tests.support.standard import STANDARD

THIRD = Fraction(1, 3)
ALPHA = Fraction(1, 1000)


def at_a_third(text, alpha=ALPHA):
    return Expression(text, ["x"])([THIRD], alpha)


@pytest.mark.parametrize(
    ("text", "value"),
    [
        ("1 - abs(x - 1/2)", "5/6"),
        ("sqrt(x - 1/3)", 0),
        ("(x - 1/3)**1.5", 0),
        ("0**2 + 0**0", 1),
        ("(-x)**-3", -27),
        ("sqrt(x/3) + (x/9)**(2/3)", "4/9"),
        ("min(x, pi) + max(x, -e)", "2/3"),
    ],
)
def test_rational_values_are_exact(text, value):
    assert at_a_third(text) == at_a_third(text, 0) == Fraction(value)


@pytest.mark.parametrize(
    ("text", "value"),
    [
        ("sqrt(abs(sin(3*pi*x)))", 0),
        ("sqrt(sin(3*pi*x)**2 + cos(1.5*pi*x)**2)", 0),
        ("sqrt(x*cos(x - 1/3) - x)", 0),
        ("max(sin(3*pi*x), 0)**0.25", 0),
        ("(1e900 + pi) - pi - 1e900 + x", THIRD),
        ("exp(-exp(100))", 0),
        ("log(exp(-1e6))", -(10**6)),
        ("9**9**9 / 9**(9**9 - 1)", 9),
        ("x**1e30", 0),
        ("sin(1e300*pi)", 0),
    ],
)
def test_awkward_values_are_within_alpha(text, value):
    for alpha in ALPHA, Fraction(1, 10**100):
        assert abs(at_a_third(text, alpha) - value) <= alpha


@pytest.mark.parametrize(
    "text",
    [
        "log(x - 1/3)",
        "1/(x - 1/3)",
        "sqrt(-1)",
        "(-8)**x",
        "0**-1",
        "0**-x",
        "0*log(-x)",
        "(1/0)**0",
        "min(0, 1/0)",
        "sin(1/0)",
        "sqrt(-exp(-500))",
        "sqrt(sin(pi) - 1e-200)",
    ],
)
def test_no_step_may_be_undefined(text):
    with pytest.raises(EvaluationError, match="is undefined"):
        at_a_third(text)


@pytest.mark.parametrize(
    "text", ["tan(pi/2)", "0*tan(pi/2)", "0/sin(pi)", "sqrt(sin(pi))", "exp(exp(exp(100)))"]
)
def test_what_no_precision_settles_is_refused(text):
    with pytest.raises(AccuracyError, match="limit of 32,768 bits"):
        at_a_third(text)


@pytest.mark.parametrize("text", ["9**9**9", "9**9**9**9", "exp(exp(100))", "1e3000*1e3000"])
def test_huge_values_are_refused(text):
    with pytest.raises(EvaluationError, match="passes 1e4000"):
        at_a_third(text)


def test_accuracy_goes_as_far_as_the_limit():
    alpha = Fraction(1, 10**4000)
    root = at_a_third("sqrt(2)", alpha)
    assert (root - alpha) ** 2 <= 2 <= (root + alpha) ** 2
    for hopeless in alpha**3, 0:
        with pytest.raises(AccuracyError, match="not known to within"):
            at_a_third("sqrt(2)", hopeless)


def test_answers_are_short_and_better_than_asked():
    assert abs(at_a_third("sqrt(2)", 1) ** 2 - 2) < 2**-62
    for text in "sqrt(2)", "(x + 0.6666)**100":
        assert at_a_third(text).denominator < 2**80


def test_bad_arguments_are_refused():
    f = Expression("x", ["x"])
    for x, alpha in ([1, 2], 1), ([float("nan")], 1), ([1], -1):
        with pytest.raises(InputError):
            f(x, alpha)


@pytest.mark.parametrize("entry", STANDARD.values(), ids=STANDARD)
def test_standard_optima(entry):
    f = Expression(entry["expression"], [f"x{n + 1}" for n in range(len(entry["bounds"]))])
    assert abs(f(entry["optimizer"], "1e-20") - Fraction(entry["optimum"])) < 1e-16


def test_pickles_after_use():
    f = Expression("sin(x)", ["x"])
    value = f([1], ALPHA)
    assert pickle.loads(pickle.dumps(f))([1], ALPHA) == value


def test_threads_get_the_same_answers_and_leave_the_precision_alone():
    f = Expression("+".join(f"sin({k}*x + pi)" for k in range(60)), ["x"])
    alphas = [Fraction(1, 10 ** (k % 7 * 40)) for k in range(210)]
    before = flint.ctx.prec
    with ThreadPoolExecutor(4) as pool:
        together = list(pool.map(lambda alpha: f([THIRD], alpha), alphas))
    assert flint.ctx.prec == before
    assert together == [f([THIRD], alpha) for alpha in alphas]


@pytest.mark.parametrize(
    ("text", "side", "ends"),
    [
        ("1 - abs(x - 1/3)", (0, 1), (THIRD, 1)),
        ("sqrt(x - 1/3)", (THIRD, "4/9"), (0, THIRD)),
        ("x*x + x**4", (-1, 2), (0, 20)),
        ("x**3", (-2, -1), (-8, -1)),
        ("sin(x)", (0, 2), (0, 1)),
        ("cos(x)", (0, 4), (-1, 1)),
    ],
)
def test_enclosures_are_exact_where_they_can_be(text, side, ends):
    assert Expression(text, ["x"]).enclose([side]) == ends


def test_enclosure_subdivides_to_tell_a_near_pole_from_a_pole():
    low, high = Expression("1/(x**2 - x + 0.26)", ["x"]).enclose([(0, 1)])
    assert 0 < low <= Fraction(100, 26)
    assert high >= 100
    with pytest.raises(EvaluationError, match="divides by zero at x = 1/3"):
        Expression("1/(3*x - 1)", ["x"]).enclose([(0, 1)])


def test_random_formulas_agree_with_mpmath():
    random, seen = Random(1), Counter()
    for _ in range(scaled(600, 30_000)):
        tree = formulas.random_tree(random, 4)
        x = formulas.random_point(random, formulas.random_bounds(random))
        alpha = Fraction(1, 10 ** random.choice([0, 10, 50]))
        try:
            truth = value_of(tree, x)
        except OverflowError:
            continue
        try:
            answer = Expression(text_of(tree), NAMES)(x, alpha)
        except AccuracyError:
            seen["unsettled"] += 1
        except EvaluationError:
            assert truth is None, (text_of(tree), x)
            seen["undefined"] += 1
        else:
            assert truth is not None, (text_of(tree), x)
            assert abs(answer - truth) <= alpha + SLACK, (text_of(tree), x)
            seen["answered"] += 1
    assert seen["answered"] > seen["undefined"] > 50
    assert seen["unsettled"] < seen.total() / 100


def test_random_enclosures_hold_the_values(monkeypatch):
    monkeypatch.setattr("cmfo_ref.formulas.expression.ENCLOSE_WORK", 500)
    random, checked = Random(2), 0
    for _ in range(scaled(500, 20_000)):
        tree, bounds = formulas.random_tree(random, 3), formulas.random_bounds(random)
        try:
            low, high = Expression(text_of(tree), NAMES).enclose(bounds)
            values = [value_of(tree, formulas.random_point(random, bounds)) for _ in range(5)]
        except (EvaluationError, OverflowError):
            continue
        assert None not in values, (text_of(tree), bounds)
        assert low - SLACK <= min(values) <= max(values) <= high + SLACK, (text_of(tree), bounds)
        checked += 1
    assert checked > 250
