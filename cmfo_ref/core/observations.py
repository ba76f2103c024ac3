"""Evaluations, and the test of whether two of them can come from one Lipschitz function."""

from fractions import Fraction
from typing import NamedTuple, Protocol

from cmfo_ref.core.norms import Norm, difference
from cmfo_ref.core.numbers import Point


class Observation(NamedTuple):
    """The promise that |y − f(x)| ≤ α."""

    x: Point
    y: Fraction
    alpha: Fraction


class Observed(Protocol):
    """Anything that holds an observation, such as a round of a search."""

    @property
    def x(self) -> Point: ...
    @property
    def y(self) -> Fraction: ...
    @property
    def alpha(self) -> Fraction: ...


def contradict(first: Observed, second: Observed, norm: Norm, lipschitz: Fraction) -> bool:
    """Whether |y − y′| > α + α′ + L‖x − x′‖, exactly."""
    rise = _forced_rise(first, second)
    return (
        rise > 0 and norm.compare((lipschitz * v for v in difference(first.x, second.x)), rise) < 0
    )


def least_lipschitz(first: Observed, second: Observed, norm: Norm) -> Fraction | None:
    """The least L that fits both (rounded up if irrational), or None if no L does."""
    rise = _forced_rise(first, second)
    if rise <= 0:
        return Fraction(0)
    distance = norm.distance(first.x, second.x).low
    return rise / distance if distance else None


def _forced_rise(first: Observed, second: Observed) -> Fraction:
    """The gap between the two error bars."""
    return abs(first.y - second.y) - first.alpha - second.alpha
