"""err_τ (Section 3): the least certificate that a log justifies, and the function that attains it.

This is the plain reference, for logs of tens of rows. `cmfo_ref.audit` is the fast one.
"""

from bisect import bisect_left
from collections.abc import Iterable, Sequence
from fractions import Fraction
from itertools import combinations, product
from typing import NamedTuple

from cmfo_ref.core.domains import Ball, Box, BoxUnion, Domain
from cmfo_ref.core.errors import InputError
from cmfo_ref.core.norms import SUP, Lipschitz, Norm, norm_and_constant
from cmfo_ref.core.numbers import Enclosure, Point, Real, exact, non_negative
from cmfo_ref.core.observations import Observation, Observed, contradict
from cmfo_ref.theory import formulas
from cmfo_ref.theory.functions import Coordinates, exact_point, fitting, inside
from cmfo_ref.theory.geometry import boxes_of, reach
from cmfo_ref.theory.landscape import Landscape


class Envelopes:
    """u and l: the highest and the lowest L-Lipschitz function that fit some observations.

    Values are enclosures, whose ends differ only where a Euclidean distance is irrational.
    """

    def __init__(self, observations: Iterable[Observed], norm: Norm, lipschitz: Lipschitz) -> None:
        self.norm, self.lipschitz = norm_and_constant(norm, lipschitz)
        self.observations = [
            Observation(exact_point(row.x), exact(row.y, "y"), non_negative(row.alpha, "alpha"))
            for row in observations
        ]
        if not self.observations:
            raise InputError("give at least one observation")
        for row in self.observations:
            self._alike(row.x)
        for (s, first), (t, second) in combinations(enumerate(self.observations, 1), 2):
            if contradict(first, second, self.norm, self.lipschitz):
                raise InputError(f"no L-Lipschitz function fits both observations {s} and {t}")

    def upper(self, x: Coordinates) -> Enclosure:
        """u(x)."""
        return Enclosure(*(formulas.upper_envelope(rows, self.lipschitz) for rows in self._rows(x)))

    def lower(self, x: Coordinates) -> Enclosure:
        """l(x)."""
        high, low = (formulas.lower_envelope(rows, self.lipschitz) for rows in self._rows(x))
        return Enclosure(low, high)

    def _rows(self, x: Coordinates) -> list[list[tuple[Fraction, Fraction, Fraction]]]:
        """The rows (y, α, distance to x) with the distances rounded down, and rounded up."""
        x = self._alike(x)
        rows = [(y, alpha, self.norm.distance(x, at)) for at, y, alpha in self.observations]
        return [[(y, alpha, ends[end]) for y, alpha, ends in rows] for end in (0, 1)]

    def _alike(self, x: Coordinates) -> Point:
        """`x` as an exact point, if it has as many coordinates as the first observation."""
        x = exact_point(x)
        if len(x) != (dimension := len(self.observations[0].x)):
            raise InputError(f"a point has {len(x)} coordinates, and observation 1 has {dimension}")
        return x


class WorstFunction:
    """g(x) = min(u(x), l(p) + L‖x − p‖). No function that fits makes `point` p look worse."""

    def __init__(self, envelopes: Envelopes, point: Point) -> None:
        self.envelopes = envelopes
        self.point = exact_point(point)
        self.at_point = envelopes.lower(point)

    def __call__(self, x: Coordinates) -> Enclosure:
        upper = self.envelopes.upper(x)
        distance = self.envelopes.norm.distance(exact_point(x), self.point)
        low, high = (
            formulas.worst_value(
                upper[end], self.at_point[end], self.envelopes.lipschitz, distance[end]
            )
            for end in (0, 1)
        )
        return Enclosure(low, high)

    def gap(self, x: Coordinates) -> Enclosure:
        """g(x) − g(p)."""
        low, high = self(x)
        return Enclosure(low - self.at_point.high, high - self.at_point.low)


class WorstCase(NamedTuple):
    """err_τ, with the evidence that it is no smaller."""

    error: Enclosure
    rival: Point
    """`function` is higher here than at the recommended point, by `error.low` or more."""
    function: WorstFunction


def worst_case(
    observations: Iterable[Observed],
    point: Coordinates,
    domain: Domain,
    norm: Norm,
    lipschitz: Lipschitz,
    *,
    tolerance: Real = Fraction(1, 1000),
    work: int = 2000,
) -> WorstCase:
    """err_τ: the largest max g − g(point) of any L-Lipschitz g that fits the observations.

    It is exact in one dimension, and in the sup norm on boxes and their unions. Elsewhere it is
    enclosed, to within `tolerance` if examining `work` boxes is enough.
    """
    norm, lipschitz = norm_and_constant(norm, lipschitz)
    rows = list(observations)
    for row in rows:
        inside(domain, row.x)
    g = WorstFunction(Envelopes(rows, fitting(norm, domain), lipschitz), inside(domain, point))
    if g.envelopes.lipschitz == 0 or norm.length(domain.hull().sides()).high == 0:
        return WorstCase(Enclosure(Fraction(0), Fraction(0)), g.point, g)
    # g(x) − g(p) is the lowest of these upturned cones, each `tip` + L‖x − centre‖.
    cones = [(x, y + alpha - g.at_point.low) for x, y, alpha in g.envelopes.observations]
    cones.append((g.point, Fraction(0)))
    if _balls_are_cubes(domain, norm):
        slope = g.envelopes.lipschitz * norm.weight(0)
        error, rival = max(_highest(box, cones, slope) for box in boxes_of(domain))
        return WorstCase(Enclosure(error, error), rival, g)
    return _enclosed(g, cones, domain, non_negative(tolerance, "tolerance"), work)


Funnel = tuple[Point, Fraction]
"""An upturned cone's centre and tip."""


def _balls_are_cubes(domain: Domain, norm: Norm) -> bool:
    """Whether X is made of boxes, and the norm's balls are cubes."""
    norms = [norm, domain.norm] if isinstance(domain, Ball) else [norm]
    flat = domain.hull().dimension() == 1 or all(each == SUP for each in norms)
    return flat and isinstance(domain, Box | BoxUnion | Ball)


def _highest(box: Box, cones: list[Funnel], slope: Fraction) -> tuple[Fraction, Point]:
    """The maximum over the box of the lowest cone, and where it is.

    Each cone is below a level on an open cube, which grows with the level. The last gap between the
    cubes closes as two faces meet, or as a face meets a wall: the answer is one of those levels.
    """
    levels = set()
    for axis, walls in enumerate(box.bounds()):
        for (centre, tip), (other, other_tip) in product(cones, repeat=2):
            levels.add((tip + other_tip + slope * (other[axis] - centre[axis])) / 2)
        for (centre, tip), wall in product(cones, walls):
            levels.add(tip + slope * abs(wall - centre[axis]))

    def reaching(level: Fraction) -> Point | None:
        return _uncovered(box, [(centre, (level - tip) / slope) for centre, tip in cones], ())

    ordered = sorted(levels)
    level = ordered[bisect_left(ordered, True, key=lambda level: reaching(level) is None) - 1]
    rival = reaching(level)
    assert rival is not None
    return level, rival


def _uncovered(box: Box, cubes: Sequence[tuple[Point, Fraction]], start: Point) -> Point | None:
    """The first point of the box that begins with `start` and is in no open (centre, radius) cube.

    Each coordinate of the first such point lies on the low wall, or on the high face of a cube.
    """
    axis = len(start)
    if axis == box.dimension():
        return None if cubes else start
    low, high = box.lows[axis], box.highs[axis]
    for at in sorted({low, *(centre[axis] + radius for centre, radius in cubes)}):
        if low <= at <= high:
            met = [(centre, radius) for centre, radius in cubes if abs(at - centre[axis]) < radius]
            if found := _uncovered(box, met, (*start, at)):
                return found
    return None


def _enclosed(
    g: WorstFunction, cones: list[Funnel], domain: Domain, tolerance: Fraction, work: int
) -> WorstCase:
    """Branch and bound. On a box, no cone rises above its value at the farthest corner."""
    norm, lipschitz = g.envelopes.norm, g.envelopes.lipschitz
    reached = {g.point: Fraction(0)}

    def gap(x: Point) -> Enclosure:
        value = g.gap(x)
        reached.setdefault(x, value.low)
        return value

    def over(box: Box) -> Enclosure:
        high = min(tip + lipschitz * norm.length(reach(centre, box)).high for centre, tip in cones)
        return Enclosure(-lipschitz * norm.length(reach(g.point, box)).high, high)

    _, high = Landscape(gap, domain, norm, lipschitz, over).maximum(tolerance, work)
    rival = max(reached, key=reached.__getitem__)
    return WorstCase(Enclosure(reached[rival], high), rival, g)
