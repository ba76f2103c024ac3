"""Lipschitz constants derived from a formula: never too small, and refused where there is none."""

import re
from fractions import Fraction
from random import Random

import pytest

from cmfo_ref.core.domains import Box
from cmfo_ref.core.errors import InputError
from cmfo_ref.formulas import derivation
from cmfo_ref.formulas.expression import Expression
from proofs_tests.support import formulas
from proofs_tests.support.formulas import NAMES, SLACK, text_of, value_of
from proofs_tests.support.profile import DEEP, scaled
from proofs_tests.support.standard import STANDARD

STEP = Fraction(1, 10**9)


def derive(text, *bounds):
    return derivation.derive_lipschitz(Expression(text, NAMES[: len(bounds)]), Box(bounds))


def nudged(point, axis, bounds):
    """A neighbour in the box, along one axis."""
    step = STEP if point[axis] + STEP <= bounds[axis][1] else -STEP
    return [value + step * (n == axis) for n, value in enumerate(point)]


@pytest.mark.parametrize(
    ("text", "bounds", "constants"),
    [
        ("1 - abs(x - 1/3)", [(0, 1)], [1]),
        ("max(1 - abs(x - 0.25), 1.01 - abs(x - 0.99))", [(0, 1)], [1]),
        ("min((x - 0.3)**2, -1 + 1000*abs(x - 0.7123))", [(0, 1)], [1000]),
        ("max(0, 1e-30 - 1e6*abs(x - 1/3))", [(0, 1)], [10**6]),
        ("max(x, 5*x - 10) + 2*y", [(0, 1), (0, 1)], [1, 2]),
        ("abs(x) - x", [(0, 1)], [0]),
        ("abs(x) - x", [(-1, 1)], [2]),
        ("x/3 + pi*y", [(0, 1), (0, 1)], ["0.334", "3.15"]),
        ("x*sqrt(y)", [(0, 1), (4, 4)], [2, 0]),
        ("x + sqrt(y)", [(0, 1), (0, 0)], [1, 0]),
        ("7", [(0, 1)], [0]),
        ("x**0 + x**1", [(-1, 1)], [1]),
        ("(x - 1/3)**1.5", [("1/3", "4/3")], ["1.5"]),
        ("max(1/2, sqrt(x))", [(0, 1)], [1]),
        ("sqrt(x**2 + 4*y**2)", [(-1, 1), (-1, 1)], [1, 2]),
        ("((x*x + (3*y)**2)/4)**(1/2)", [(-1, 1), (-1, 1)], ["1/2", "3/2"]),
        ("1e6*x + 1e-6*y", [(0, "1e-6"), (0, "1e6")], ["1e6", "1e-6"]),
    ],
)
def test_known_constants(text, bounds, constants):
    assert derive(text, *bounds) == tuple(map(Fraction, constants))


@pytest.mark.parametrize(
    ("text", "side", "message"),
    [
        ("1 + sqrt(x)", (0, 1), "slope of 'sqrt(x)' in x may be infinite near x = 0"),
        ("abs(x - 1/3)**0.9", (0, 1), "may be infinite near x = 1/3"),
        ("sqrt(1 - x**2)", (0, 1), "may be infinite near x = 1"),
        ("sqrt(x**2 + -1)", (1, 2), "may be infinite near x = 1"),
        ("sqrt(1 + -1*x**2)", (0, 1), "may be infinite near x = 1"),
        ("0**x", (0, 1), "may be infinite near x = 0"),
        ("1/(x - 0.7)", (0, 1), "'1/(x - 0.7)' divides by zero at x = 0.7"),
        ("tan(x)", (0, 4), "meets a pole of tan near x ≈ 1.570796327"),
        ("log(x)", (0, 1), "logarithm of 0 or less at x = 0"),
        ("9**9**9*x", (0, 1), "passes 1e4000"),
        ("exp(exp(exp(100)))", (0, 1), "passes 1e4000"),
        # Each of these has a bounded derivative once it is simplified.
        ("log(x)", (-2, -1), "logarithm of 0 or less at x = -"),
        ("x/x", (-1, 2), "divides by zero at x = 0"),
        ("sqrt(x)**2", (-1, 1), "square root of a negative number"),
        ("exp(log(x))", (-1, 1), "logarithm"),
        ("x + 0*tan(x)", (0, 2), "pole of tan"),
        ("log(x)**0", (-1, 1), "logarithm"),
        ("max(9, sqrt(x))", (-1, 1), "square root of a negative number"),
        ("x + 1/0", (0, 1), "divides by zero"),
        ("1/x", (0, 0), "divides by zero at x = 0"),
        ("(-1)**x", (0, 2), "fractional power of a negative number"),
    ],
)
def test_refusals_say_why_and_where(text, side, message):
    with pytest.raises(InputError, match=re.escape(message)):
        derive(text, side)


def test_work_is_limited(monkeypatch):
    monkeypatch.setattr(derivation, "MAX_WORK", 5000)
    with pytest.raises(InputError, match="within the limit on work"):
        derive("1/(x - y + y - x + 1e-9)", (0, 1), (0, 1))
    with pytest.raises(InputError, match="too large for the limit on work"):
        derive("+".join(f"sin({k}*x)" for k in range(100)), (0, 1))


def test_thirty_variables_are_split_one_by_one():
    names = [f"x{n}" for n in range(30)]
    f = Expression("+".join(f"log({v}**2 - {v} + 1)" for v in names), names)
    constants = derivation.derive_lipschitz(f, Box([(0, 1)] * 30))
    assert all(1 <= constant <= 1.02 for constant in constants)


@pytest.mark.parametrize("entry", STANDARD.values(), ids=STANDARD)
def test_standard_problems(entry):
    box, random = Box(entry["bounds"]), Random(3)
    f = Expression(entry["expression"], [f"x{n + 1}" for n in range(box.dimension())])
    constants = derivation.derive_lipschitz(f, box)
    points = [formulas.random_point(random, box.bounds()) for _ in range(scaled(40, 2000))]
    points += [list(map(Fraction, point)) for point in entry.get("steepest_at", [])]
    for axis, constant in enumerate(constants):
        for x in points:
            rise = f(x, SLACK) - f(nudged(x, axis, box.bounds()), SLACK)
            assert abs(rise) <= constant * STEP + 2 * SLACK
        factor = {1: 1.02, 2: 1.2}.get(box.dimension(), 2.5)
        assert constant <= factor * float(entry["lipschitz_per_axis"][axis])
    assert constants[0] > Fraction(entry.get("too_small_lipschitz", 0))


def test_random_formulas_are_no_steeper_than_derived(monkeypatch):
    monkeypatch.setattr(derivation, "MAX_WORK", 3000)
    monkeypatch.setattr(derivation, "REFINING_WORK", 3000 if DEEP else 1000)
    random, sloped, tight = Random(4), 0, 0
    for _ in range(scaled(500, 15_000)):
        tree, bounds = formulas.random_tree(random, 3), formulas.random_bounds(random)
        try:
            constants = derive(text_of(tree), *bounds)
            use = max(share_of_bound(tree, bounds, constants, random) for _ in range(3))
        except (InputError, OverflowError):
            continue
        assert use <= 1, (text_of(tree), bounds)
        sloped += any(constants)
        tight += use > 0.95
    assert tight > sloped / 2 > 80


def share_of_bound(tree, bounds, constants, random):
    """The most of the allowed rise that mpmath finds, from one point to a few others."""
    u = formulas.random_point(random, bounds)
    others = [nudged(u, axis, bounds) for axis, (low, high) in enumerate(bounds) if low < high]
    start, shares = value_of(tree, u), []
    for v in [*others, formulas.random_point(random, bounds)]:
        allowed = sum(slope * abs(a - b) for slope, a, b in zip(constants, u, v, strict=True))
        shares.append(abs(value_of(tree, v) - start) / (allowed + SLACK))
    return max(shares)
