"""Packing numbers (Section 1.4). N(E, r) is the most points of E that are pairwise *more* than r
apart, so N([0, 1], 1/4) = 4."""

import math
from collections.abc import Iterable
from fractions import Fraction
from typing import NamedTuple

from cmfo_ref.core.norms import Norm, difference
from cmfo_ref.core.numbers import Point

Interval = tuple[Fraction, Fraction]


class Count(NamedTuple):
    """A packing number known to lie in [low, high]. It is known exactly when the ends agree."""

    low: int
    high: int


def pack_length(length: Fraction, radius: Fraction) -> int:
    """N([0, length], radius)."""
    return max(1, math.ceil(length / radius))


def pack_intervals(intervals: Iterable[Interval], radius: Fraction) -> int:
    """N of a union of closed intervals, which may overlap, exactly.

    Placing each point as far left as it may go is optimal. A point that must lie just beyond a
    value is booked at that value, since any room at all leaves room for finitely many nudges.
    """
    count = 0
    barred: Fraction | None = None  # the next point must lie beyond this
    for low, high in sorted(intervals):
        if barred is None or high > barred:
            start = low if barred is None else max(low, barred)
            points = pack_length(high - start, radius)
            count += points
            barred = start + points * radius
    return count


def separated(points: Iterable[Point], norm: Norm, radius: Fraction) -> list[Point]:
    """Keep each point that is more than `radius` from all those kept before it.

    The result is a packing, and every point given is within `radius` of it.
    """
    kept: list[Point] = []
    for point in points:
        if all(norm.compare(difference(point, other), radius) > 0 for other in kept):
            kept.append(point)
    return kept


def packing_ratio(small: Fraction, large: Fraction, dimension: int) -> Fraction:
    """Lemma C.2: N(E, small) is at most this many times N(E, large)."""
    return (1 + 2 * large / small) ** dimension
