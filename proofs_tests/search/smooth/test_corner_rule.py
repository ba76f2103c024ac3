"""The corner rule, proved by Z3. The terms come from the shipped code."""

from itertools import product

import pytest
import z3

from cmfo_ref.core import curvature
from proofs_tests.support.smt import prove, refute, without
from proofs_tests.support.symbolic import Symbolic, lift, term

A, B, C, T = z3.Reals("a b c t")
ON_THE_SEGMENT = {"from the start": T >= 0, "to the end": T <= 1}


@pytest.fixture(autouse=True)
def _division(monkeypatch):
    def floor(self, divisor):
        return Symbolic(z3.ToReal(z3.ToInt(self.term / lift(divisor))))

    def divide(self, divisor):
        return Symbolic(self.term / lift(divisor))

    monkeypatch.setattr(Symbolic, "__truediv__", divide, raising=False)
    monkeypatch.setattr(Symbolic, "__floordiv__", floor, raising=False)


def bound(a, b, c):
    return term(curvature.segment_bound, a, b, c)


def parabola(a, b, c, t):
    return (1 - t) * a + t * b + c * t * (1 - t)


def below_the_parabola():
    """If f + M·x²/2 is convex, f lies below its chord plus the shipped bulge times t·(1 − t)."""
    low, width, m, left, here, right = z3.Reals("low width m left here right")

    def lifted(value, x):
        return value + m * x * x / 2

    chord = (1 - T) * lifted(left, low) + T * lifted(right, low + width)
    hypotheses = {"convex": lifted(here, low + T * width) <= chord}
    return hypotheses, here <= parabola(left, right, term(curvature.bulge, m, width), T)


def valid():
    """Ends of at most a and b, and a bulge of at most c, keep f at most at the bound."""
    left, right, bulge = z3.Reals("left right bulge")
    hypotheses = {"left": left <= A, "right": right <= B, "bulge": bulge <= C}
    return hypotheses, z3.Implies(
        z3.And(T >= 0, T <= 1), parabola(left, right, bulge, T) <= parabola(A, B, C, T)
    )


def top_of_the_parabola():
    return ON_THE_SEGMENT | {"a bulge": C >= 0}, parabola(A, B, C, T) <= bound(A, B, C)


def attained():
    """No lower bound is valid: the parabola reaches it at an end, or where it is level."""
    hypotheses = {"level": z3.Implies(C > 0, 2 * C * T == C + B - A)}
    inside = z3.And(T >= 0, T <= 1, parabola(A, B, C, T) == bound(A, B, C))
    return hypotheses, z3.Or(bound(A, B, C) == A, bound(A, B, C) == B, inside)


def monotone():
    higher = z3.Real("higher")
    claim = z3.And(bound(A, B, C) <= bound(higher, B, C), bound(B, A, C) <= bound(B, higher, C))
    return {"higher": higher >= A, "a bulge": C >= 0}, claim


def spread():
    """The bound is at most a quarter of the bulge above the higher end."""
    top = z3.Real("top")
    return {"a": top >= A, "b": top >= B, "c": C >= 0}, bound(A, B, C) <= top + C / 4


def three_rows():
    """Rows that fit a curvature never need a larger one."""
    m, middle = z3.Reals("m middle")
    hypotheses = {"fits": middle <= parabola(A, B, term(curvature.bulge, m, C), T)}
    least = term(curvature.least_curvature, [z3.RealVal(0), T * C, C], A, middle, B)
    return hypotheses, z3.Implies(z3.And(T > 0, T < 1, C > 0), least <= m)


STEPS = [below_the_parabola, valid, top_of_the_parabola, attained, monotone, spread, three_rows]
EACH_STEP = pytest.mark.parametrize("step", STEPS, ids=lambda step: step.__name__)


@EACH_STEP
def test_each_step_is_proved(step):
    hypotheses, claim = step()
    prove(list(hypotheses.values()), claim, confirm=False)


@EACH_STEP
def test_control_each_hypothesis_is_needed(step):
    hypotheses, claim = step()
    for name in hypotheses:
        refute(without(hypotheses, name), claim)


def test_the_whole_number_bound_is_rounded_up():
    whole, exact = term(curvature.whole_segment_bound, A, B, C), bound(A, B, C)
    prove([C >= 0], z3.And(exact <= whole, whole < exact + 1), confirm=False)
    refute([C >= 0], whole <= exact)


FAULTS = {
    "a bulge of half the size": ("bulge", lambda m, w: m * w * w / 4, below_the_parabola),
    "a level chord": ("scaled_top", lambda a, b, c: (a + b) * (c + c) + c * c, top_of_the_parabola),
    "no bulge": ("segment_bound", lambda a, b, c: max(a, b), top_of_the_parabola),
    "the top beyond the ends": (
        "segment_bound",
        lambda a, b, c: curvature.scaled_top(a, b, c) / (4 * c),
        attained,
    ),
}


@pytest.mark.parametrize("fault", FAULTS)
def test_control_a_fault_breaks_its_step(monkeypatch, fault):
    name, faulty, step = FAULTS[fault]
    monkeypatch.setattr(curvature, name, faulty)
    hypotheses, claim = step()
    refute([C > 0, *hypotheses.values()], claim)


def on_a_box(variables, order=list):
    """f at a point of the box is at most the shipped fold of any valid bound for a segment.

    A place has "low", "high" or "point" on each axis, and `value` is f there.
    """
    segment = z3.Function("segment", *[z3.RealSort()] * 4)
    bulges = z3.Reals(" ".join(f"c{axis}" for axis in range(variables)))
    corners = list(product(["low", "high"], repeat=variables))
    tops = [z3.Real(f"top {corner}") for corner in corners]

    def value(place):
        return z3.Real(f"f {place}")

    applied = []

    def recorded(a, b, c):
        applied.append((a, b, c))
        return segment(a, b, c)

    result = curvature.fold_corners(recorded, tops, order(bulges))
    hypotheses = [value(corner) <= top for corner, top in zip(corners, tops, strict=True)]
    for axis, (a, b, c) in product(range(variables), applied):
        for start in product(["low", "high"], repeat=axis):
            low, high, inside = (
                value((*start, at, *["point"] * (variables - axis - 1)))
                for at in ("low", "high", "point")
            )
            covered = z3.And(low <= a, high <= b, bulges[axis] <= c)
            hypotheses.append(z3.Implies(covered, inside <= segment(a, b, c)))
    return hypotheses, value(("point",) * variables) <= result


@pytest.mark.parametrize("variables", [1, 2, 3, 4])
def test_a_bound_for_segments_gives_one_for_boxes(variables):
    prove(*on_a_box(variables))


def test_control_the_axes_cannot_be_taken_in_another_order():
    refute(*on_a_box(2, order=lambda bulges: bulges[::-1]))
