"""The layers of any Lipschitz function, in any dimension, by branch and bound."""

import heapq
from collections.abc import Callable, Sequence
from fractions import Fraction
from functools import partial

from cmfo_ref.core.domains import Box, Domain
from cmfo_ref.core.norms import Lipschitz, Norm, norm_and_constant
from cmfo_ref.core.numbers import Enclosure, Point, exact, positive
from cmfo_ref.theory.geometry import point_within, reach, surely_holds
from cmfo_ref.theory.layers import Layer, PackedLayer
from cmfo_ref.theory.packing import Count
from cmfo_ref.theory.paving import DEFAULT_WORK, enclose_packing


class Landscape:
    """An L-Lipschitz function to maximise over `domain`.

    `value(x)` gives f(x), or an enclosure of it, and is called on points of the domain only.
    `enclose(box)`, if given, encloses f over a box or returns None; it only narrows the results.
    `examined` counts the boxes looked at so far. Each takes at most one call of either.
    """

    def __init__(
        self,
        value: Callable[[Point], Fraction | Enclosure],
        domain: Domain,
        norm: Norm,
        lipschitz: Lipschitz,
        enclose: Callable[[Box], Enclosure | None] | None = None,
    ) -> None:
        self._value = value
        self._domain = domain
        self._norm, constant = norm_and_constant(norm, lipschitz)
        self._lipschitz = positive(constant, "lipschitz")
        self._enclose = enclose
        self.examined = 0

    def maximum(self, tolerance: Fraction, work: int = DEFAULT_WORK) -> Enclosure:
        """Enclose max f, to within `tolerance` if `work` ≥ 1 boxes are enough."""
        limit = self.examined + work
        boxes = [self._domain.hull()]
        waiting: list[tuple[Fraction, int, Box]] = []
        reached: list[Fraction] = []
        while True:
            for box in boxes:
                if found := self._examine(box):
                    at_point, over_box = found
                    reached = [max([*reached, at_point.low])]
                    heapq.heappush(waiting, (-over_box.high, -self.examined, box))
            key, _, box = heapq.heappop(waiting)
            low, high = reached[0], -key
            if high - low <= tolerance or self.examined + 2 > limit:
                return Enclosure(low, max(low, high))
            boxes = self._halves(box)

    def pack(
        self, layers: Sequence[Layer], maximum: Fraction | Enclosure, work: int = DEFAULT_WORK
    ) -> list[PackedLayer]:
        """Enclose the packing numbers in S, examining at most `work` boxes in all."""
        limit = self.examined + work
        packed = []
        for done, layer in enumerate(layers):
            share = (limit - self.examined) // (len(layers) - done)
            member = partial(self._member, layer, _enclosure(maximum))
            radius = layer.scale() / self._lipschitz
            low, high = enclose_packing(self._domain.hull(), self._norm, radius, member, share)
            # X_ε holds a maximiser.
            packed.append(PackedLayer(layer, Count(max(low, int(layer.above is None)), high)))
        return packed

    def _member(self, layer: Layer, maximum: Enclosure, box: Box) -> bool | None:
        if not (found := self._examine(box)):
            return False
        _, values = found
        least, most = maximum.low - values.high, maximum.high - values.low
        if layer.misses(least, most):
            return False
        if layer.holds(least) and layer.holds(most) and surely_holds(self._domain, box):
            return True
        return None

    def _examine(self, box: Box) -> tuple[Enclosure, Enclosure] | None:
        """Enclose f at one point of box ∩ X, and over all of it. None if it is empty."""
        self.examined += 1
        point = point_within(self._domain, box)
        if point is None:
            return None
        at_point = _enclosure(self._value(point))
        drift = self._lipschitz * self._norm.length(reach(point, box)).high
        low, high = at_point.low - drift, at_point.high + drift
        if drift and self._enclose and (direct := self._enclose(box)):
            low, high = max(low, direct.low), min(high, direct.high)
        return at_point, Enclosure(low, high)

    def _halves(self, box: Box) -> list[Box]:
        sides, bounds = box.sides(), box.bounds()
        axis = max(range(len(sides)), key=lambda axis: self._norm.weight(axis) * sides[axis])
        low, high = bounds[axis]
        halves = (low, (low + high) / 2), ((low + high) / 2, high)
        return [Box([*bounds[:axis], half, *bounds[axis + 1 :]]) for half in halves]


def _enclosure(value: Fraction | Enclosure) -> Enclosure:
    low, high = value if isinstance(value, Enclosure) else (value, value)
    return Enclosure(exact(low), exact(high))
