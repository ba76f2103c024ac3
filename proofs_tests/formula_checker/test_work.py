"""The limit on work: what is counted, and where the check stops."""

from fractions import Fraction

import pytest

from cmfo_ref import formula_checker
from cmfo_ref.formula_checker import Work, check
from proofs_tests.checker.proofs import encode
from proofs_tests.formula_checker.arithmetic import evaluator
from proofs_tests.formula_checker.examples import answer, box, example

LONG = f"{10**1900 + 7}/{10**1901 + 3}"


def test_a_short_file_that_asks_for_thousands_of_digits_gets_no_verdict():
    data = encode(example(formula="sinh(1e-3900)"))
    limit = 5_000_000 + 500 * len(data)
    assert check(data) == {
        "status": "undecided",
        "message": f"formula: the work is past the limit of {limit:,} steps for a file of this "
        "size, so there is no verdict; --unlimited lifts the limit",
    }
    assert check(data, unlimited=True)["status"] == "holds"


def test_the_limit_does_not_grow_without_end(monkeypatch):
    limits = []
    monkeypatch.setattr(formula_checker, "Work", lambda limit: limits.append(limit) or Work(limit))
    check(type("Large", (bytes,), {"__len__": lambda _: 10**8})(encode(example())))
    assert limits == [1_000_000_000]


@pytest.mark.parametrize(
    ("proof", "steps"),
    [
        pytest.param(example("cover"), 91, id="slopes"),
        pytest.param(example(formula="sin(x) * x^5 / exp(x) - sqrt(x)"), 238, id="functions"),
        pytest.param(
            example(formula="sinh(1e-500) + (3^99)^(1/3) * 0 * x"), 163_350, id="long constants"
        ),
        pytest.param(
            example(
                formula="sqrt(x * x) - x",
                variables=box(f"{LONG} 1"),
                tree=[{"centre": [3]}],
                limit="9",
            ),
            7_708,
            id="long ends",
        ),
        pytest.param(
            example(
                formula="x / 3 / x", variables=box(f"{LONG} {LONG}"), limit="0." + "3" * 40 + "4"
            ),
            10_654,
            id="fine",
        ),
    ],
)
def test_the_count_is_fixed_so_that_a_file_gets_one_answer_everywhere(monkeypatch, proof, steps):
    monkeypatch.setattr(formula_checker, "STEPS_PER_BYTE", 0)
    monkeypatch.setattr(formula_checker, "FREE_STEPS", steps)
    assert answer(proof) in ("proved", "holds")
    monkeypatch.setattr(formula_checker, "FREE_STEPS", steps - 1)
    assert "the work is past the limit" in answer(proof)


def test_a_multiplication_of_long_decimals_counts_as_their_length_squared():
    prices = [formula_checker.Decimals(digits, Work(None)).price for digits in (24, 199, 200, 2000)]
    assert prices == [1, 2, 3, 201]


def test_what_is_remembered_is_bounded():
    f = evaluator("x", "fine")
    caches = evaluator("x", "quick").i.at, f.i.at, f.moving
    assert [cache.cache_info().maxsize for cache in caches] == [65_536, 4_096, 256]


def test_a_root_counts_as_twelve_multiplications():
    work = Work(None)
    formula_checker.sqrt_near(formula_checker.Decimals(200, work), (2, 2))
    assert work.steps == 12 * 3


def test_a_term_of_a_series_counts_as_four_multiplications():
    work = Work(None)
    formula_checker.series(formula_checker.Decimals(200, work), (0, 0), (0, 0), lambda _: (1, 2))
    assert work.steps == 4 * 3


@pytest.mark.parametrize(("a", "products"), [((0, 1), 2), ((-1, 0), 2), ((-1, 1), 4)])
def test_a_factor_of_one_sign_takes_two_products(a, products):
    work = Work(None)
    formula_checker.Rationals(work).mul(a, (1, 2))
    assert work.steps == 2 * products


@pytest.mark.parametrize(
    ("name", "side"),
    [
        ("log", "0 1"),
        ("acosh", "0.5 2"),
        *((name, side) for name in ("asin", "acos") for side in ("-1.5 0", "0 1.5")),
        *(("atanh", side) for side in ("-1 0", "0 1")),
    ],
)
def test_a_range_that_is_plainly_missing_takes_no_work(name, side):
    """So such a file is invalid, and not left undecided after thousands of digits."""
    operation = getattr(formula_checker.Rationals(Work(0)), name)
    with pytest.raises(formula_checker.Missing):
        operation(tuple(map(Fraction, side.split())))


def test_a_number_too_short_to_be_a_power_takes_no_work():
    assert formula_checker.Rationals(Work(0)).whole_root(7, 3) is None
