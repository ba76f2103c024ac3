"""The functions with which the lower bound's proofs fool an algorithm that was answered exactly.

Values are enclosures, whose ends differ only where a Euclidean distance is irrational.
"""

from fractions import Fraction

from cmfo_ref.core.errors import InputError
from cmfo_ref.core.numbers import Enclosure, Real, approximate, exact, non_negative, positive
from cmfo_ref.theory import formulas
from cmfo_ref.theory.functions import Coordinates, KnownFunction, exact_point, inside


class Bumped:
    """Theorem 3.1's f ± h, where h is a cone of height 8·`scale` about `centre`, and 0 beyond it.

    It is L-Lipschitz, and fits exact answers unless one within `radius` of the centre was asked at
    α < 8·scale. It is f − h if the recommendation is within half that radius, and f + h (`up`) if
    not. Given a second `scale`-optimal point outside the cone, a `scale`-optimal centre leaves the
    recommendation 3·scale or more below the maximum.
    """

    def __init__(
        self,
        f: KnownFunction,
        lipschitz: Real,
        centre: Coordinates,
        scale: Real,
        recommendation: Coordinates,
    ) -> None:
        self.f = f
        self.centre = inside(f.domain, centre)
        self.scale = positive(scale, "scale")
        self._slack = positive(exact(lipschitz, "lipschitz") - f.steepness, "L − Lip(f)")
        self.radius = formulas.BUMP_HEIGHT * self.scale / self._slack
        distance = f.norm.distance(inside(f.domain, recommendation), self.centre).low
        self.up = formulas.bumps_up(self.scale, self._slack, distance)

    def __call__(self, x: Coordinates) -> Enclosure:
        x = exact_point(x)
        at_x = self.f(x)
        values = (
            formulas.bumped_value(at_x, self.up, self.scale, self._slack, distance)
            for distance in self.f.norm.distance(x, self.centre)
        )
        return Enclosure(*sorted(values))


class Dented:
    """Lemma B.1's g: f lowered by `margin` at `point`, and raised by it wherever L allows.

    It is L-Lipschitz and within `margin` of f. At distance margin/L from the point it is higher
    than at the point by `margin`.
    """

    def __init__(self, f: KnownFunction, lipschitz: Real, point: Coordinates, margin: Real) -> None:
        self.f = f
        self.lipschitz = admissible(lipschitz, f)
        self.point = inside(f.domain, point)
        self.margin = non_negative(margin, "margin")

    def __call__(self, x: Coordinates) -> Enclosure:
        x = exact_point(x)
        at_x, at_point = self.f(x), self.f(self.point)
        low, high = (
            formulas.dented_value(at_x, at_point, self.margin, self.lipschitz, distance)
            for distance in self.f.norm.distance(x, self.point)
        )
        return Enclosure(low, high)


def admissible(lipschitz: Real, f: KnownFunction) -> Fraction:
    """L as an exact number. Raises `InputError` unless it is above 0 and at least Lip(f)."""
    bound = positive(lipschitz, "lipschitz")
    if bound < f.steepness:
        raise InputError(f"lipschitz must be at least Lip(f) = {approximate(f.steepness)}")
    return bound
