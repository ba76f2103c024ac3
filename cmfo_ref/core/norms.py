"""The norms in which a Lipschitz bound can be stated."""

from collections.abc import Iterable
from dataclasses import dataclass
from fractions import Fraction
from typing import TypeGuard

from cmfo_ref.core.errors import InputError
from cmfo_ref.core.irrational import square_root
from cmfo_ref.core.numbers import Enclosure, Point, Real, in_order, non_negative

Lipschitz = Real | Iterable[Real]
"""One constant, or one for each variable."""


@dataclass(frozen=True)
class Norm:
    """`sup`, `l1` or `l2`. With `weights`, `l1` is Σ wᵢ|vᵢ|: one constant per variable."""

    kind: str = "sup"
    weights: tuple[Fraction, ...] | None = None

    def __post_init__(self) -> None:
        if self.kind not in ("sup", "l1", "l2"):
            raise InputError(f'norm must be "sup", "l1" or "l2", not {self.kind!r}')
        if self.weights is not None:
            if self.kind != "l1":
                raise InputError("per-variable constants go with the l1 norm only")
            weights = tuple(
                non_negative(weight, "lipschitz") for weight in in_order(self.weights, "lipschitz")
            )
            object.__setattr__(self, "weights", weights)

    def weight(self, axis: int) -> Fraction:
        """The length of one unit along `axis`."""
        return Fraction(1) if self.weights is None else self.weights[axis]

    def length(self, vector: Iterable[Fraction]) -> Enclosure:
        """‖vector‖. The ends differ only for an irrational Euclidean length."""
        size = self._size(vector)
        return square_root(size) if self.kind == "l2" else Enclosure(size, size)

    def distance(self, u: Point, v: Point) -> Enclosure:
        """‖u − v‖."""
        return self.length(difference(u, v))

    def compare(self, vector: Iterable[Fraction], radius: Fraction) -> int:
        """The sign of ‖vector‖ − radius, exactly: Euclidean lengths are compared by squares."""
        if radius < 0:
            return 1
        size = self._size(vector)
        limit = radius * radius if self.kind == "l2" else radius
        return (size > limit) - (size < limit)

    def _size(self, vector: Iterable[Fraction]) -> Fraction:
        """The length, or its square for `l2`."""
        if self.kind == "sup":
            return max(map(abs, vector))
        if self.kind == "l2":
            return sum((v * v for v in vector), Fraction(0))
        return sum((self.weight(axis) * abs(v) for axis, v in enumerate(vector)), Fraction(0))


SUP = Norm("sup")
L1 = Norm("l1")
L2 = Norm("l2")


def per_variable(constants: Iterable[Real]) -> Norm:
    """The norm in which |f(u) − f(v)| ≤ Σ Lᵢ|uᵢ − vᵢ| reads "f is 1-Lipschitz"."""
    listed = in_order(constants, "lipschitz")
    return Norm("l1", tuple(non_negative(constant, "lipschitz") for constant in listed))


def is_per_variable(lipschitz: object) -> TypeGuard[Iterable[Real]]:
    many = isinstance(lipschitz, Iterable) and getattr(lipschitz, "ndim", None) != 0
    return many and not isinstance(lipschitz, str)


def norm_and_constant(norm: Norm | None, lipschitz: Lipschitz) -> tuple[Norm, Fraction]:
    """The norm and L, from one constant in `norm` (by default sup), or from one per variable.

    Those take the place of a plain norm: Σ Lᵢ|vᵢ| is the weakest thing that they could mean.
    """
    if not is_per_variable(lipschitz):
        return norm or SUP, non_negative(lipschitz, "lipschitz")
    if norm is not None and norm.weights is not None:
        raise InputError("the norm has per-variable constants already; give lipschitz=1")
    return per_variable(lipschitz), Fraction(1)


def difference(u: Point, v: Point) -> Point:
    """u − v."""
    return tuple(a - b for a, b in zip(u, v, strict=True))
