"""Lemma C.1, made constructive: a point of X at a given distance from another."""

from collections.abc import Iterator
from fractions import Fraction
from operator import add, mul

from cmfo_ref.core.domains import Ball, Domain
from cmfo_ref.core.irrational import square_root
from cmfo_ref.core.norms import L2, SUP, Norm, difference
from cmfo_ref.core.numbers import Point, Real, non_negative
from cmfo_ref.theory.functions import Coordinates, fitting, inside
from cmfo_ref.theory.geometry import boxes_of, diameter


def point_at_distance(domain: Domain, norm: Norm, x: Coordinates, distance: Real) -> Point | None:
    """A point of X at that distance from x, or None if none is found.

    One is found if X is connected and the distance is at most diam(X)/2, rounded down. Under `l2`
    the point may be too near by a relative 2^-60, since the true one can be irrational.
    """
    start, radius = inside(domain, x), non_negative(distance, "distance")
    for near, far in _segments(domain, fitting(norm, domain), start):
        offset, step = difference(near, start), difference(far, near)
        if norm.compare(offset, radius) == 0:
            return near
        if norm.compare(offset, radius) < 0 <= norm.compare(difference(far, start), radius):
            share = _share(norm, offset, step, radius)
            return tuple(value + share * step[axis] for axis, value in enumerate(near))
    return None


def _segments(domain: Domain, norm: Norm, x: Point) -> Iterator[tuple[Point, Point]]:
    """Segments in X along which every coordinate moves away from x."""
    if isinstance(domain, Ball) and domain.norm != SUP:
        for spoke in _spokes(domain, norm):
            yield x, tuple(map(add, domain.centre, spoke))
            yield x, difference(domain.centre, spoke)
        return
    for box in boxes_of(domain):
        near, far = [], []
        for axis, (low, high) in enumerate(box.bounds()):
            near.append(min(max(x[axis], low), high))
            far.append(low if x[axis] - low > high - x[axis] else high)
        yield tuple(near), tuple(far)


def _spokes(ball: Ball, norm: Norm) -> list[Point]:
    """Steps from the centre that stay in the ball. One is diam(X)/2 long, rounded down."""
    axes = range(len(ball.centre))
    spokes = [tuple(ball.radius * (axis == other) for other in axes) for axis in axes]
    weights = tuple(map(norm.weight, axes))
    if ball.norm == L2 and norm.kind == "l1" and any(weights):
        share = diameter(ball, norm).low / (2 * _dot(weights, weights))
        spokes.append(tuple(share * weight for weight in weights))
    return spokes


def _share(norm: Norm, offset: Point, step: Point, radius: Fraction) -> Fraction:
    """The t with ‖offset + t·step‖ = radius. No coordinate of `step` opposes that of `offset`."""
    if norm == SUP:
        return min((radius - abs(offset[axis])) / abs(by) for axis, by in enumerate(step) if by)
    if norm != L2:
        return (radius - norm.length(offset).low) / norm.length(step).low
    # The positive root of a quadratic, in the form that subtracts nothing.
    along, room = _dot(offset, step), radius**2 - _dot(offset, offset)
    return room / (along + square_root(along**2 + _dot(step, step) * room).high)


def _dot(u: Point, v: Point) -> Fraction:
    return Fraction(sum(map(mul, u, v)))
