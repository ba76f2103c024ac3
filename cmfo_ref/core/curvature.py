"""What a curvature bound M implies. It says that f + M·x²/2 is convex along an axis.

Such an f lies below its chord plus a parabola: on a segment of width w whose ends are at most a
and b, f ≤ (1 − t)·a + t·b + c·t·(1 − t) at the part t of the way, where c = M·w²/2 is the *bulge*.
"""

from collections.abc import Callable, Sequence
from fractions import Fraction
from typing import TypeVar

from cmfo_ref.core.bounds import N

H = TypeVar("H")


def bulge(curvature: Fraction, width: Fraction) -> Fraction:
    """c = M·w²/2."""
    return curvature * width * width / 2


def scaled_top(a: N, b: N, c: N) -> N:
    """4c times the top of that parabola, if t could be any number."""
    return (a + b) * (c + c) + c * c + (a - b) * (a - b)


def segment_bound(a: Fraction, b: Fraction, c: Fraction) -> Fraction:
    """The top of that parabola: the most that f can be between ends of at most a and b."""
    if a - b >= c:
        return a
    if b - a >= c:
        return b
    return scaled_top(a, b, c) / (4 * c)


def whole_segment_bound(a: int, b: int, c: int) -> int:
    """`segment_bound` in whole numbers, rounded up."""
    if a - b >= c:
        return a
    if b - a >= c:
        return b
    return -(-scaled_top(a, b, c) // (4 * c))


def corner_bound(tops: Sequence[Fraction], bulges: Sequence[Fraction]) -> Fraction:
    """The most that f can be on a box, from each corner's y + α and each side's bulge.

    The corners are in the order of `Corners.rows`. `segment_bound` grows with a and b, so it can
    be applied to one axis after another, the last axis first.
    """
    return fold_corners(segment_bound, tops, bulges)


def fold_corners(segment: Callable[[H, H, H], H], tops: Sequence[H], bulges: Sequence[H]) -> H:
    """`corner_bound`, with any bound for a segment."""
    for c in reversed(bulges):
        tops = [segment(a, b, c) for a, b in zip(tops[::2], tops[1::2], strict=True)]
    (top,) = tops
    return top


def bound_at(
    tops: Sequence[Fraction],
    sides: Sequence[tuple[Fraction, Fraction, Fraction]],
    point: Sequence[Fraction],
) -> Fraction:
    """The most that f can be at one point of such a box. Each side is (low, high, M)."""
    for (low, high, curvature), at in zip(reversed(sides), reversed(point), strict=True):
        part, rise = (at - low) / (high - low), curvature * (at - low) * (high - at) / 2
        tops = [a + part * (b - a) + rise for a, b in zip(tops[::2], tops[1::2], strict=True)]
    (top,) = tops
    return top


def least_curvature(
    places: Sequence[Fraction], left_top: Fraction, middle_floor: Fraction, right_top: Fraction
) -> Fraction:
    """The least M that fits three rows at rising `places` on a line along an axis.

    The outer rows give their y + α, and the middle one its y − α. It is negative if any M fits.
    """
    left, middle, right = places
    chord = (left_top * (right - middle) + right_top * (middle - left)) / (right - left)
    return 2 * (middle_floor - chord) / ((middle - left) * (right - middle))
