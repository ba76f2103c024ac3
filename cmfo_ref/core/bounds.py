"""The formulas behind every certificate, written once.

They use ring operations only, so the same functions run on `Fraction` for users, on `int` under
CrossHair and on Z3's terms in the proofs.
"""

from typing import Protocol, Self, TypeVar


class Ring(Protocol):
    """A number that adds, subtracts and multiplies without rounding."""

    def __add__(self, other: Self, /) -> Self: ...
    def __sub__(self, other: Self, /) -> Self: ...
    def __mul__(self, other: Self, /) -> Self: ...


N = TypeVar("N", bound=Ring)


def cell_variation(lipschitz: N, diameter: N, scale: N) -> N:
    """L·R·δ^h, with `scale` = δ^h: the most that f varies over a cell at depth h.

    It is also the accuracy α that c.MF-DOO asks for at that depth.
    """
    return lipschitz * diameter * scale


def upper_bound(y: N, alpha: N, variation: N) -> N:
    """y + variation + α: f is at most this wherever it is within `variation` of f(x)."""
    return y + variation + alpha


def lower_bound(y: N, alpha: N) -> N:
    """y − α: f(x) is at least this."""
    return y - alpha


def certificate(upper: N, lower: N) -> N:
    """ξ: a bound on max f − f(p), from max f ≤ `upper` and f(p) ≥ `lower`."""
    return upper - lower
