"""The proofs that the interval search writes pass the formula checker, and bolder ones do not."""

import decimal
import random
from collections import Counter
from fractions import Fraction

import pytest

from cmfo_ref import InputError, RunFailed, maximize, minimize, prove
from cmfo_ref.audit import prove_run
from proofs_tests.formula_checker.examples import answer
from proofs_tests.formula_checker.random_formulas import NAMES, random_formula, real
from proofs_tests.support.profile import scaled


@pytest.fixture(autouse=True)
def no_operator_may_round():
    """The search may use decimals as it likes."""
    assert decimal.getcontext().prec > 1


@pytest.mark.parametrize(
    ("formula", "bounds", "epsilon"),
    [
        ("x * sin(x)", {"x": ("0", "2*pi")}, "1e-6"),
        ("x * sin(x)", {"x": (0, 10)}, "1e-30"),
        ("sqrt(1 - x^2) + x", {"x": (-1, 1)}, "1e-6"),
        ("-sqrt(x - 1/3)", {"x": ("1/3", 1)}, "1e-6"),
        ("x * y * exp(-x^2 - y^2) - abs(x - 0.7)", {"x": (-2, 2), "y": (-2, 2)}, "1e-6"),
    ],
)
def test_a_certificate_passes_and_a_much_smaller_one_does_not(formula, bounds, epsilon):
    proof = prove_run(maximize(formula, bounds, epsilon=epsilon))
    assert answer(proof) == "proved"
    worse = str(Fraction(proof["guarantee"]) - Fraction(1, 10**40) - Fraction(proof["claim"]))
    assert answer(proof | {"guarantee": worse}).startswith("tree[")


@pytest.mark.parametrize(("limit", "status"), [("1/4", "holds"), ("0.2499", "violated")])
def test_a_limit(limit, status):
    assert answer(prove_run(prove("x - x^2", {"x": (0, 1)}, at_most=limit))) == status


def test_random_formulas():
    rng, seen = random.Random(0), Counter()
    while seen["proved"] < scaled(30, 2_000):
        text, meaning = random_formula(rng, rng.randint(2, 4))
        lows = [Fraction(rng.randint(-10, 20), rng.choice((10, 7))) for _ in NAMES]
        box = [(low, low + Fraction(rng.choice((1, 10, 30)), 10)) for low in lows]
        search, sign = rng.choice([(maximize, 1), (minimize, -1)])
        try:
            result = search(
                text, dict(zip(NAMES, box, strict=True)), epsilon="1e-6", max_queries=200
            )
        except (InputError, RunFailed):
            continue
        if result.certified:
            proof = prove_run(result)
            assert answer(proof) == "proved", proof
            level = sign * Fraction(proof["guarantee"]) + Fraction(proof["claim"])
            x = [real(low + (high - low) * rng.randint(0, 8) / 8) for low, high in box]
            assert sign * meaning(x) <= real(level) + 1e-60, proof
            seen["proved"] += 1
