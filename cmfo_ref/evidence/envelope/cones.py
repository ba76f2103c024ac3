"""The function whose maximum is err_τ, in scaled units.

    h(x) = min(u(x) − l(p), L‖x − p‖)

is the lowest of some upturned cones: one for each row, and one for the recommended point p.
"""

import math
from collections.abc import Iterable
from fractions import Fraction
from operator import sub
from typing import NamedTuple

from cmfo_ref.core.domains import Box
from cmfo_ref.core.numbers import Enclosure, Point
from cmfo_ref.evidence.scaling import Exact, Scaled, Site, size


class Cone(NamedTuple):
    """x ↦ `tip` + ‖x − `centre`‖."""

    centre: Site
    tip: Exact
    row: int | None
    """None for the recommended point's cone."""


class Piece(NamedTuple):
    """A leaf of the tree of cuts, on which h ≤ `upper`."""

    node: int
    lows: Site
    highs: Site
    upper: Exact
    cones: list[int]
    """The indices of all the cones that can be the lowest somewhere in it."""


class Cones:
    """h, for rows that were scaled with the box's corners and the point as anchors."""

    def __init__(self, scaled: Scaled, box: Box, point: Point) -> None:
        self.scaled, self.kind, self.point = scaled, scaled.kind, point
        self.lows, self.highs = scaled.site(box.lows), scaled.site(box.highs)
        self.origin = scaled.site(point)
        sites = scaled.sites()
        self.guarantee_row, self.guarantee = self._best_guarantee(sites)
        self.reach = self.peak(Cone(self.origin, 0, None), self.lows, self.highs)
        """The most that h can be, whatever the rows say."""
        lowest = {self.origin: Cone(self.origin, 0, None)}
        for row, (site, ceiling) in enumerate(zip(sites, scaled.ceilings, strict=True)):
            tip = ceiling - self.guarantee
            if tip < (lowest[site].tip if site in lowest else self.reach):
                lowest[site] = Cone(site, tip, row)
        self.all = list(lowest.values())
        """The first is the recommended point's."""

    def whole(self) -> Piece:
        return Piece(0, self.lows, self.highs, self.reach, list(range(len(self.all))))

    def peak(self, cone: Cone, lows: Site, highs: Site) -> Exact:
        """The cone's height at the box's farthest corner, rounded up."""
        sides = zip(cone.centre, lows, highs, strict=True)
        return cone.tip + length_up(self.kind, (max(c - low, high - c) for c, low, high in sides))

    def height(self, site: Site) -> Exact:
        """At most h(site), and equal to it unless the norm is Euclidean."""
        height = min(
            tip + length_up(self.kind, map(sub, site, centre)) for centre, tip, _ in self.all
        )
        # A root was rounded up by less than 1, and l(p) down by less than 1.
        return max(height - 2, 0) if self.kind == "l2" else height

    def unscaled(self, low: Exact, high: Exact) -> Enclosure:
        return Enclosure(Fraction(low, self.scaled.scale), Fraction(high, self.scaled.scale))

    def _best_guarantee(self, sites: list[Site]) -> tuple[int, Exact]:
        """l(p), rounded down, and the row that gives it."""
        floors = self.scaled.floors
        row = floors.index(max(floors))
        best = floors[row] - length_up(self.kind, map(sub, self.origin, sites[row]))
        for other, floor in enumerate(floors):
            if floor > best:
                value = floor - length_up(self.kind, map(sub, self.origin, sites[other]))
                if value > best:
                    row, best = other, value
        return row, best


def length_up(kind: str, vector: Iterable[Exact]) -> Exact:
    """The norm. A Euclidean one is rounded up to a whole number."""
    return root_up(size(kind, vector)) if kind == "l2" else size(kind, vector)


def root_up(square: Exact) -> int:
    return math.isqrt(math.ceil(square) - 1) + 1 if square else 0
