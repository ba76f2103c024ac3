"""On random formulas, ranges and slopes hold what mpmath computes, and are narrow at a point."""

import random
from collections import Counter
from fractions import Fraction

import pytest

from cmfo_ref.formula_checker import Invalid
from proofs_tests.formula_checker.arithmetic import TIERS, enclosure, evaluator
from proofs_tests.formula_checker.random_formulas import mp, random_formula, real
from proofs_tests.support.profile import scaled

COUNT = scaled(200, 6_000)
NOISE = mp.mpf("1e-90")  # what mpmath's own rounding may add
WIDTH = {"quick": 1e-12, "fine": 1e-45}


def holds(interval, value, size=0):
    slack = NOISE * (abs(value) + size + 1)
    return real(interval[0]) - slack <= value <= real(interval[1]) + slack


def compare(rng, text, meaning, tier, seen):
    f = evaluator(text, tier)
    lows = [Fraction(rng.randint(-30, 60), rng.choice((20, 21))) for _ in range(2)]
    box = [(low, low + Fraction(rng.choice((0, 1, 10, 100, 300)), 100)) for low in lows]
    values = enclosure(f, *box)
    if values is None or max(map(abs, values)) > 10**30:
        return
    seen["ranges"] += 1
    u, v = ([low + (high - low) * rng.randint(0, 3) / 3 for low, high in box] for _ in range(2))
    at_u = meaning(list(map(real, u)))  # It raises if a range is given where f is undefined.
    assert holds(values, at_u), (text, box, u)
    low, high = enclosure(f, *zip(u))
    assert holds((low, high), at_u), (text, u)
    seen["narrow"] += high - low <= WIDTH[tier] * (1 + abs(low))
    for axis in range(2):
        slope = enclosure(f, *box, axis=axis)
        if slope and u[axis] != v[axis]:
            moved = meaning([real(v[i] if i == axis else u[i]) for i in range(2)])
            quotient = (moved - at_u) / real(v[axis] - u[axis])
            assert holds(slope, quotient, abs(at_u)), (text, box, axis)
            seen["slopes"] += 1


@pytest.mark.parametrize("tier", TIERS)
def test_random_formulas_agree_with_mpmath(tier):
    rng, seen = random.Random(tier), Counter()
    while seen["ranges"] < COUNT:
        try:
            compare(rng, *random_formula(rng, rng.randint(1, 4)), tier, seen)
        except Invalid as refusal:
            seen[str(refusal)] += 1
    assert set(seen) == {
        "ranges",
        "narrow",
        "slopes",
        "has a part without variables that may be undefined",
    }
    assert seen["narrow"] >= 0.98 * COUNT
    assert seen["slopes"] >= 0.8 * COUNT
