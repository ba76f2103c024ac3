"""The sets X to search: boxes, balls and finite unions of boxes."""

from collections.abc import Iterable, Mapping, Sequence, Set
from dataclasses import dataclass
from fractions import Fraction
from typing import Any, NamedTuple, Protocol, runtime_checkable

from cmfo_ref.core.errors import InputError
from cmfo_ref.core.norms import L2, Norm, difference
from cmfo_ref.core.numbers import Point, Real, exact, in_order, positive, readable


class Span(NamedTuple):
    """One side of a cell: [low, high), or [low, high] if `closed`."""

    low: Fraction
    high: Fraction
    closed: bool

    def holds(self, value: Fraction) -> bool:
        return self.low <= value < self.high or (self.closed and value == self.high)


Region = tuple[Span, ...]
"""A half-open box."""


@runtime_checkable
class Domain(Protocol):
    """A non-empty compact set."""

    def hull(self) -> "Box":
        """The smallest box around the set."""

    def contains(self, point: Point) -> bool:
        """Whether the point lies in the set."""

    def point_in(self, region: Region) -> Point | None:
        """Some point of the set that lies in `region`, or None if and only if there is none."""


@dataclass(frozen=True)
class Box:
    """A product of closed intervals, given as (low, high) pairs. low = high fixes a variable."""

    lows: Point
    highs: Point

    def __init__(self, bounds: Iterable[Sequence[Real]]) -> None:
        pairs = [
            _interval(pair, f"variable {n}") for n, pair in enumerate(in_order(bounds, "bounds"), 1)
        ]
        if not pairs:
            raise InputError("there are no variables; give at least one (low, high) pair")
        object.__setattr__(self, "lows", tuple(low for low, _ in pairs))
        object.__setattr__(self, "highs", tuple(high for _, high in pairs))

    def dimension(self) -> int:
        return len(self.lows)

    def bounds(self) -> list[tuple[Fraction, Fraction]]:
        return list(zip(self.lows, self.highs, strict=True))

    def sides(self) -> Point:
        return difference(self.highs, self.lows)

    def centre(self) -> Point:
        return tuple((low + high) / 2 for low, high in self.bounds())

    def hull(self) -> "Box":
        return self

    def contains(self, point: Point) -> bool:
        return len(point) == self.dimension() and all(
            low <= point[axis] <= high for axis, (low, high) in enumerate(self.bounds())
        )

    def point_in(self, region: Region) -> Point | None:
        """The centre of the overlap."""
        point = []
        for axis, span in enumerate(region):
            low, high = max(span.low, self.lows[axis]), min(span.high, self.highs[axis])
            if low > high or not span.holds(low):
                return None
            point.append((low + high) / 2)
        return tuple(point)


def _interval(pair: Any, what: str) -> tuple[Fraction, Fraction]:
    # range(0, 2) holds 0 and 1, and a set holds its ends in no order.
    if (
        isinstance(pair, str | bytes | range | Set)
        or not hasattr(pair, "__len__")
        or len(pair) != 2
    ):
        raise InputError(f"{what}: expected a (low, high) pair, got {pair!r}")
    if isinstance(pair, Mapping) and set(pair) == {"low", "high"}:
        pair = pair["low"], pair["high"]
    try:
        low, high = exact(pair[0], f"{what}: low"), exact(pair[1], f"{what}: high")
    except KeyError:
        raise InputError(f"{what}: expected a (low, high) pair, got {pair!r}") from None
    if low > high:
        raise InputError(f"{what}: low {readable(low)} is above high {readable(high)}; swap them")
    return low, high


@dataclass(frozen=True)
class BoxUnion:
    """A finite union of boxes. They may overlap, touch or be single points."""

    boxes: tuple[Box, ...]

    def __init__(self, boxes: Iterable[Box | Iterable[Sequence[Real]]]) -> None:
        parts = tuple(box if isinstance(box, Box) else Box(box) for box in boxes)
        if len({box.dimension() for box in parts}) != 1:
            raise InputError("a union needs one or more boxes, all of the same dimension")
        object.__setattr__(self, "boxes", parts)

    def hull(self) -> Box:
        return Box(
            (min(box.lows[axis] for box in self.boxes), max(box.highs[axis] for box in self.boxes))
            for axis in range(self.boxes[0].dimension())
        )

    def contains(self, point: Point) -> bool:
        return any(box.contains(point) for box in self.boxes)

    def point_in(self, region: Region) -> Point | None:
        """The centre of the overlap with the first box that meets the region."""
        return next(filter(None, (box.point_in(region) for box in self.boxes)), None)


@dataclass(frozen=True)
class Ball:
    """The closed ball of a norm, which need not be the norm of the Lipschitz bound."""

    centre: Point
    radius: Fraction
    norm: Norm

    def __init__(self, centre: Iterable[Real], radius: Real, norm: Norm | str = L2) -> None:
        object.__setattr__(
            self, "centre", tuple(exact(v, "centre") for v in in_order(centre, "centre"))
        )
        object.__setattr__(self, "radius", positive(radius, "radius"))
        object.__setattr__(self, "norm", norm if isinstance(norm, Norm) else Norm(norm))
        if not self.centre or self.norm.weights is not None:
            raise InputError("a ball needs at least one variable, and a norm without weights")

    def hull(self) -> Box:
        return Box((value - self.radius, value + self.radius) for value in self.centre)

    def contains(self, point: Point) -> bool:
        return len(point) == len(self.centre) and self._side(point) <= 0

    def point_in(self, region: Region) -> Point | None:
        """A point between the region's middle and its point nearest to the ball's centre."""
        if self.norm.kind == "sup":
            return self.hull().point_in(region)
        nearest = tuple(
            min(max(self.centre[axis], span.low), span.high) for axis, span in enumerate(region)
        )
        side = self._side(nearest)
        if side >= 0:
            # In l1 and l2 the nearest point is unique, so at most that one point is shared.
            shared = side == 0 and all(map(Span.holds, region, nearest))
            return nearest if shared else None
        # Thirds, unlike halves, never land on the centre of a smaller cell.
        point = tuple((span.low + span.high) / 2 for span in region)
        while not self.contains(point):
            point = tuple((2 * near + point[axis]) / 3 for axis, near in enumerate(nearest))
        return point

    def _side(self, point: Point) -> int:
        """Negative inside, 0 on the sphere, positive outside."""
        return self.norm.compare(difference(point, self.centre), self.radius)
