"""The set of leaves 𝓛_t, as a heap on their upper bounds."""

import heapq
from collections.abc import Iterator
from fractions import Fraction
from typing import NamedTuple

from cmfo_ref.core.floats import to_float
from cmfo_ref.core.partitions import Cell


class Leaf(NamedTuple):
    """An evaluated cell."""

    upper: Fraction
    """At least f anywhere in the cell."""
    t: int
    """The round that evaluated it."""
    cell: Cell


class Leaves:
    """Hands out the leaf with the highest upper bound; among equals, the earliest queried."""

    def __init__(self) -> None:
        # Rounding to a double never reverses an order, so the leading float only saves time:
        # where two floats tie, the exact key decides.
        self._heap: list[tuple[float, Fraction, int, Cell]] = []

    def add(self, upper: Fraction, t: int, cell: Cell) -> None:
        key = -upper
        heapq.heappush(self._heap, (to_float(key), key, t, cell))

    def take_best(self) -> Leaf:
        _, key, t, cell = heapq.heappop(self._heap)
        return Leaf(-key, t, cell)

    def best_first(self) -> Iterator[Leaf]:
        """The leaves in the order `take_best` would give them, lazily and without taking any."""
        frontier = [(entry, 0) for entry in self._heap[:1]]
        while frontier:
            (_, key, t, cell), index = heapq.heappop(frontier)
            yield Leaf(-key, t, cell)
            for child in range(2 * index + 1, min(2 * index + 3, len(self._heap))):
                heapq.heappush(frontier, (self._heap[child], child))
