"""The layers of Section 1.4, which sort the points of X by their gap max f − f(x)."""

from collections.abc import Iterable, Iterator, Sequence
from fractions import Fraction
from itertools import pairwise
from typing import NamedTuple

from cmfo_ref.core.domains import Domain
from cmfo_ref.core.errors import InputError
from cmfo_ref.core.numbers import Real, approximate, exact, positive
from cmfo_ref.theory.geometry import boxes_of
from cmfo_ref.theory.packing import Count, Interval, pack_intervals


class Layer(NamedTuple):
    """The points whose gap is in (above, up_to]. With `above` None, the set X_ε of gaps ≤ ε."""

    above: Fraction | None
    up_to: Fraction

    def scale(self) -> Fraction:
        """ε_k, or ε for X_ε. S packs the layer at the radius scale/L and pays c(β·scale)."""
        return self.up_to if self.above is None else self.above

    def holds(self, gap: Fraction) -> bool:
        return (self.above is None or self.above < gap) and gap <= self.up_to

    def misses(self, least: Fraction, most: Fraction) -> bool:
        """Whether no gap in [least, most] belongs to the layer."""
        return (self.above is not None and most <= self.above) or least > self.up_to


class PackedLayer(NamedTuple):
    """A layer and N(layer, scale/L)."""

    layer: Layer
    packing: Count


def dyadic_layers(largest_gap: Real, epsilon: Real) -> list[Layer]:
    """The paper's m_ε layers, coarsest first, then X_ε. `largest_gap` is ε₀ = L·diam(X).

    An irrational ε₀ may be rounded up: the proofs of both theorems hold for those layers too.
    """
    scales, target = [exact(largest_gap, "L·diam(X)")], positive(epsilon, "epsilon")
    if target >= scales[0]:
        raise InputError(
            f"epsilon {approximate(target)} must be below L·diam(X) = {approximate(scales[0])}; "
            "at that size every point is already ε-optimal"
        )
    while scales[-1] > target:
        scales.append(max(scales[-1] / 2, target))
    return layers_between(scales)


def layers_between(scales: Iterable[Real]) -> list[Layer]:
    """The layers of any sequence ε₀ > ε₁ > … > ε, then X_ε."""
    values = [positive(scale, "a scale") for scale in scales]
    if len(values) < 2 or any(fine >= coarse for coarse, fine in pairwise(values)):
        raise InputError("give two or more scales, each below the one before")
    return [*(Layer(fine, coarse) for coarse, fine in pairwise(values)), Layer(None, values[-1])]


def line_layer(knots: Iterable[Sequence[Fraction]], domain: Domain, layer: Layer) -> list[Interval]:
    """The closure of a layer of the piecewise-linear function through the (x, y) `knots`.

    A set and its closure pack alike. Closing the *condition* instead would let in a plateau whose
    gap is exactly `layer.above`.
    """
    pieces = list(_pieces(sorted((x, y) for x, y in knots), domain))
    top = max(y for piece in pieces for _, y in piece)
    intervals = []
    for (left, y_left), (right, y_right) in pieces:
        least, most = sorted((top - y_left, top - y_right))
        if layer.misses(least, most):
            continue
        if least == most:
            intervals.append((left, right))
            continue
        gaps = max(least, layer.above or least), min(most, layer.up_to)
        low, high = sorted(_along((y_left, left), (y_right, right), top - gap) for gap in gaps)
        intervals.append((low, high))
    return intervals


def pack_line_layers(
    knots: Sequence[Sequence[Fraction]], domain: Domain, lipschitz: Real, layers: Iterable[Layer]
) -> list[PackedLayer]:
    """The exact packing numbers in S, for a piecewise-linear function of one variable."""
    slope = positive(lipschitz, "lipschitz")
    packed = []
    for layer in layers:
        count = pack_intervals(line_layer(knots, domain, layer), layer.scale() / slope)
        packed.append(PackedLayer(layer, Count(count, count)))
    return packed


Knot = tuple[Fraction, Fraction]


def _pieces(knots: list[Knot], domain: Domain) -> Iterator[tuple[Knot, Knot]]:
    """The linear pieces of the function, cut to X."""
    (low, high), *others = domain.hull().bounds()
    if others or len(dict(knots)) < max(len(knots), 2) or low < knots[0][0] or high > knots[-1][0]:
        raise InputError("give a domain of one variable, and distinct knots that span it")
    for box in boxes_of(domain):
        for first, second in pairwise(knots):
            left, right = max(first[0], box.lows[0]), min(second[0], box.highs[0])
            if left <= right:
                yield (left, _along(first, second, left)), (right, _along(first, second, right))


def _along(first: Knot, second: Knot, at: Fraction) -> Fraction:
    """The value at `at` of the line through two points."""
    return first[1] + (second[1] - first[1]) * (at - first[0]) / (second[0] - first[0])
