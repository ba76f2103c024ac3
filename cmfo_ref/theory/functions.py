"""Lipschitz functions with exact rational values, whose maximum and Lip(f) are known."""

from bisect import bisect_left
from collections.abc import Iterable, Sequence
from fractions import Fraction
from itertools import combinations, pairwise
from typing import NamedTuple, Protocol

from cmfo_ref.core.domains import Box, Domain
from cmfo_ref.core.errors import InputError
from cmfo_ref.core.norms import L2, SUP, Norm, difference
from cmfo_ref.core.numbers import Point, Real, exact, in_order, non_negative, readable_point
from cmfo_ref.theory.geometry import dual_length

Coordinates = Iterable[Real] | Real
"""A point as a user writes it. In one variable, a number alone will do."""


class KnownFunction(Protocol):
    """A function f on `domain`, with the facts that a search may not see."""

    domain: Domain
    norm: Norm
    maximiser: Point
    maximum: Fraction
    steepness: Fraction
    """Lip(f) in `norm`. Never below it; each class says when it can be above."""

    def __call__(self, x: Point, /) -> Fraction:
        """f(x), exactly."""


class PiecewiseLinear:
    """The function of one variable that joins the (x, y) `knots`, on the interval they span.

    >>> f = PiecewiseLinear([(0, 0), ("1/4", 1), (1, "1/4")])
    >>> f("1/2"), f.maximum, f.steepness
    (Fraction(3, 4), Fraction(1, 1), Fraction(4, 1))
    """

    def __init__(self, knots: Iterable[Sequence[Real]]) -> None:
        self.knots = sorted((exact(x, "a knot's x"), exact(y, "a knot's y")) for x, y in knots)
        self._places = [x for x, _ in self.knots]
        if len(set(self._places)) < max(len(self.knots), 2):
            raise InputError("give two or more knots, each at an x of its own")
        self._slopes = [(y1 - y0) / (x1 - x0) for (x0, y0), (x1, y1) in pairwise(self.knots)]
        self.domain: Domain = Box([(self._places[0], self._places[-1])])
        self.norm = SUP
        place, self.maximum = max(self.knots, key=lambda knot: knot[1])
        self.maximiser: Point = (place,)
        self.steepness = max(map(abs, self._slopes))

    def __call__(self, x: Coordinates) -> Fraction:
        (place,) = inside(self.domain, x)
        piece = max(bisect_left(self._places, place) - 1, 0)
        start, value = self.knots[piece]
        return value + self._slopes[piece] * (place - start)

    def __repr__(self) -> str:
        return f"PiecewiseLinear({self.knots})"


class Separable:
    """f(x) = Σ fᵢ(xᵢ) on a box, from one piecewise-linear part per variable.

    `steepness` is Lip(f), rounded up if it is irrational.
    """

    def __init__(self, parts: Iterable[PiecewiseLinear], norm: Norm = SUP) -> None:
        self.parts = tuple(parts)
        self.domain: Domain = Box(part.domain.hull().bounds()[0] for part in self.parts)
        self.norm = fitting(norm, self.domain)
        self.maximiser = tuple(part.maximiser[0] for part in self.parts)
        self.maximum = self(self.maximiser)
        steepness = dual_length(norm, [part.steepness for part in self.parts])
        if steepness is None:
            raise InputError("a variable whose constant is 0 needs a constant part")
        self.steepness = steepness

    def __call__(self, x: Coordinates) -> Fraction:
        x = inside(self.domain, x)
        return Fraction(sum(part((x[axis],)) for axis, part in enumerate(self.parts)))

    def __repr__(self) -> str:
        return f"Separable({self.parts}, {self.norm})"


class Cone(NamedTuple):
    """height − slope·‖x − apex‖. With slope 0 it is a floor."""

    apex: Point
    height: Fraction
    slope: Fraction


class Cones:
    """The highest of some cones, each given as (apex, height, slope) with its apex in `domain`.

    Under `l2` the cones have flat facets (`rational_length`), which keeps every value rational.
    `steepness` is Lip(f) on a box or ball of positive diameter, and at least Lip(f) on a union.
    """

    def __init__(
        self, domain: Domain, cones: Iterable[tuple[Coordinates, Real, Real]], norm: Norm = SUP
    ) -> None:
        self.domain = domain
        self.norm = fitting(norm, domain)
        self.cones = tuple(
            Cone(inside(domain, apex), exact(height, "a height"), non_negative(slope, "a slope"))
            for apex, height, slope in cones
        )
        if not self.cones:
            raise InputError("give at least one cone")
        self.maximiser, self.maximum, _ = max(self.cones, key=lambda cone: cone.height)
        self.steepness = max(cone.slope for cone in self.cones if not self._is_buried(cone))

    def __call__(self, x: Coordinates) -> Fraction:
        x = inside(self.domain, x)
        return max(self._value(cone, x) for cone in self.cones)

    def __repr__(self) -> str:
        return f"Cones({self.domain}, {self.cones}, {self.norm})"

    def _value(self, cone: Cone, x: Point) -> Fraction:
        return cone.height - cone.slope * rational_length(self.norm, difference(x, cone.apex))

    def _is_buried(self, cone: Cone) -> bool:
        """A gentler cone that reaches the apex lies above the whole cone."""
        gentler = (other for other in self.cones if other.slope < cone.slope)
        return any(self._value(other, cone.apex) >= cone.height for other in gentler)


def rational_length(norm: Norm, vector: Point) -> Fraction:
    """‖vector‖, or under `l2` a norm just below it that takes rational values.

    That norm is the longest shadow on an axis, or on a unit vector (±3/5, ±4/5) of two axes.
    """
    if norm != L2:
        return norm.length(vector).low
    sizes = sorted(map(abs, vector))
    return max(
        [sizes[-1], *((3 * small + 4 * large) / 5 for small, large in combinations(sizes, 2))]
    )


def exact_point(x: Coordinates) -> Point:
    """A user's coordinates as `Fraction`s, so that no float enters a distance."""
    values = [x] if isinstance(x, str) or not isinstance(x, Iterable) else in_order(x, "a point")
    return tuple(exact(value, "a coordinate") for value in values)


def inside(domain: Domain, x: Coordinates) -> Point:
    """`x` as an exact point. Raises `InputError` unless it lies in the domain."""
    point = exact_point(x)
    if len(point) != (dimension := domain.hull().dimension()):
        raise InputError(
            f"the point {readable_point(point)} is outside the domain, of dimension {dimension}"
        )
    if not domain.contains(point):
        raise InputError(f"the point {readable_point(point)} is outside the domain")
    return point


def fitting(norm: Norm, domain: Domain) -> Norm:
    """`norm`. Raises `InputError` if it has constants for another number of variables."""
    dimension = domain.hull().dimension()
    if norm.weights is not None and len(norm.weights) != dimension:
        raise InputError(f"the norm has {len(norm.weights)} constants for {dimension} variables")
    return norm
