"""What the theorems ask of a domain and a norm: the diameter, connectedness, the dual norm."""

from collections.abc import Sequence
from fractions import Fraction
from itertools import product

from cmfo_ref.core.domains import Ball, Box, BoxUnion, Domain, Span
from cmfo_ref.core.errors import InputError
from cmfo_ref.core.norms import L1, L2, SUP, Norm
from cmfo_ref.core.numbers import Enclosure, Point


def diameter(domain: Domain, norm: Norm) -> Enclosure:
    """diam(X). The ends differ only if it is irrational."""
    if isinstance(domain, Ball) and domain.norm != SUP:
        across = [2 * domain.radius * norm.weight(axis) for axis in range(len(domain.centre))]
        # A Euclidean ball is longest in l1 along the weights. In all other cases an axis is.
        return (L2 if norm.kind == L1.kind and domain.norm == L2 else SUP).length(across)
    pairs = product(boxes_of(domain), repeat=2)
    lows, highs = zip(*(norm.length(_farthest(*pair)) for pair in pairs), strict=True)
    return Enclosure(max(lows), max(highs))


def _farthest(first: Box, second: Box) -> list[Fraction]:
    """Along each axis, the largest distance from a point of one box to a point of the other."""
    return list(map(max, reach(first.lows, second), reach(first.highs, second)))


def dual_length(norm: Norm, slopes: Sequence[Fraction]) -> Fraction | None:
    """The least L with Σ slopeᵢ·|vᵢ| ≤ L‖v‖, rounded up if irrational. None if there is none."""
    if norm.kind != L1.kind:
        return (L2 if norm == L2 else L1).length(slopes).high
    rising = [(slope, norm.weight(axis)) for axis, slope in enumerate(slopes) if slope]
    if not all(weight for _, weight in rising):
        return None
    return max((slope / weight for slope, weight in rising), default=Fraction(0))


def is_connected(domain: Domain) -> bool:
    """Whether X is all of one piece, as Theorem 3.1 assumes."""
    if isinstance(domain, Ball):
        return True
    first, *apart = boxes_of(domain)
    reached = [first]
    for box in reached:
        touching = [other for other in apart if point_within(other, box) is not None]
        apart = [other for other in apart if other not in touching]
        reached.extend(touching)
    return not apart


def boxes_of(domain: Domain) -> tuple[Box, ...]:
    """Boxes whose union is X."""
    if isinstance(domain, BoxUnion):
        return domain.boxes
    if isinstance(domain, Box) or (
        isinstance(domain, Ball) and (domain.norm == SUP or len(domain.centre) == 1)
    ):
        return (domain.hull(),)
    raise InputError(f"this {type(domain).__name__} is not known to be a union of boxes")


def point_within(domain: Domain, box: Box) -> Point | None:
    """A point that X and the closed box share, if there is one."""
    return domain.point_in(tuple(Span(low, high, True) for low, high in box.bounds()))


def surely_holds(domain: Domain, box: Box) -> bool:
    """True only if the box lies in X. A box that straddles parts of a union is not recognised."""
    if isinstance(domain, Ball):
        return domain.norm.compare(reach(domain.centre, box), domain.radius) <= 0
    if isinstance(domain, Box | BoxUnion):
        return any(
            part.contains(box.lows) and part.contains(box.highs) for part in boxes_of(domain)
        )
    return box.lows == box.highs and domain.contains(box.lows)


def reach(point: Point, box: Box) -> list[Fraction]:
    """Along each axis, the distance from the point to the box's farther face."""
    return [
        max(point[axis] - low, high - point[axis]) for axis, (low, high) in enumerate(box.bounds())
    ]
