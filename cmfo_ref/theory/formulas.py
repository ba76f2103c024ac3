"""The formulas of Section 3 and Appendix B, written once for any exact ordered number.

They take distances, not points, so a proof about them holds in every dimension and norm. The same
code runs on `Fraction` for users, on `int` under CrossHair and on Z3's terms in the proofs.
"""

from collections.abc import Iterable
from typing import Protocol, Self, TypeVar

from cmfo_ref.core import bounds


class Ordered(bounds.Ring, Protocol):
    """A `Ring` number that also compares, and scales by an integer."""

    def __lt__(self, other: Self, /) -> bool: ...
    def __rmul__(self, factor: int, /) -> Self: ...


N = TypeVar("N", bound=Ordered)

BUMP_HEIGHT = 8
"""The height of Theorem 3.1's bump, in units of its scale ε̃."""


def upper_envelope(rows: Iterable[tuple[N, N, N]], lipschitz: N) -> N:
    """u(x): the most that f(x) can be. Each row is (y_s, α_s, ‖x − x_s‖)."""
    return min(bounds.upper_bound(y, alpha, lipschitz * distance) for y, alpha, distance in rows)


def lower_envelope(rows: Iterable[tuple[N, N, N]], lipschitz: N) -> N:
    """l(x): the least that f(x) can be. Each row is (y_s, α_s, ‖x − x_s‖)."""
    return max(bounds.lower_bound(y, alpha) - lipschitz * distance for y, alpha, distance in rows)


def worst_value(upper: N, lower: N, lipschitz: N, distance: N) -> N:
    """g(x) = min(u(x), l(p) + L‖x − p‖): as low as can be at p, then as high as can be elsewhere.

    `upper` is u(x), `lower` is l(p) and `distance` is ‖x − p‖. err_τ is the maximum of g − l(p).
    """
    return min(upper, lower + lipschitz * distance)


def dented_value(at_x: N, at_point: N, margin: N, lipschitz: N, distance: N) -> N:
    """Lemma B.1's g(x): the worst value if f is known to within `margin` everywhere."""
    return worst_value(at_x + margin, at_point - margin, lipschitz, distance)


def bump(scale: N, slack: N, distance: N) -> N:
    """Theorem 3.1's h(x) = max(8ε̃ − slack·‖x − x̃‖, 0), where slack = L − Lip(f) = 16L/K."""
    return max(BUMP_HEIGHT * scale - slack * distance, 0 * scale)


def bumps_up(scale: N, slack: N, distance: N) -> bool:
    """Whether f + h, not f − h, fools a recommendation at that distance from the bump's centre."""
    return BUMP_HEIGHT * scale < 2 * slack * distance


def bumped_value(at_x: N, up: bool, scale: N, slack: N, distance: N) -> N:
    """f(x) + h(x) if `up`, else f(x) − h(x)."""
    height = bump(scale, slack, distance)
    return at_x + height if up else at_x - height
