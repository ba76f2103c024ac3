"""All pairs of many rows, without looking at each: whole groups are cleared against each other.

The groups are the nodes of a k-d tree. It is stored as an order of the rows in which the halves,
the quarters and so on are the nodes. A few rows stand twice, to make the length a power of two.
"""

from collections.abc import Callable, Iterator
from itertools import product
from typing import NamedTuple

import numpy as np

from cmfo_ref.evidence.arrays import Array, sizes

BATCH = 20_000
"""The pairs of groups that are looked at together."""
_MOST_SIGNED_AXES = 4
_SAMPLE = 64
"""So many rows of a group are enough to choose its widest axis."""


class Rows(NamedTuple):
    """Rows in units that make L = 1, as doubles or exactly. `sites` has a line for each axis."""

    sites: Array
    floors: Array
    ceilings: Array

    def ordered(self, order: Array) -> "Rows":
        return Rows(*(array.take(order, -1) for array in self))


class Groups:
    """What bounds floor − ceiling′ − ‖site − site′‖ over two groups, at each depth of the tree.

    For a direction w with w·v ≤ ‖v‖ it is at most max(floor − w·site) − min(ceiling′ − w·site′).
    The ball of `sup` or `l1` has a direction for each face, and for two single rows the best face
    gives the value itself. The gap between the groups' boxes does that too, in any norm and with
    less memory, but it clears no groups of rows that are exactly as steep as L.
    """

    def __init__(self, kind: str, rows: Rows, boxed: bool = False) -> None:
        sites, floors, ceilings = rows
        self._kind = kind
        self._boxed = boxed or kind == "l2" or (kind == "l1" and len(sites) > _MOST_SIGNED_AXES)
        if self._boxed:
            highs, lows = [floors, *sites], [ceilings, *sites]
        else:
            faces = [*sites, *-sites] if kind == "sup" else _signed_sums(sites)
            highs, lows = [floors - face for face in faces], [ceilings - face for face in faces]
        self._highs = [_pyramid(line, np.maximum) for line in highs]
        self._lows = [_pyramid(line, np.minimum) for line in lows]
        self.width = len(highs) * (3 if self._boxed else 1)
        """About how many operations one pair takes."""

    def excess(self, depth: int, first: Array, second: Array) -> Array:
        """Above 0 if a row of `first` could be too high for one of `second`."""
        lines = [
            (high[depth], low[depth]) for high, low in zip(self._highs, self._lows, strict=True)
        ]
        if not self._boxed:
            return np.asarray(np.minimum.reduce([high[first] - low[second] for high, low in lines]))
        rise = lines[0][0][first] - lines[0][1][second]
        gaps = (
            np.maximum(np.maximum(low[first] - high[second], low[second] - high[first]), 0)
            for high, low in lines[1:]
        )
        run = sizes(self._kind, gaps)
        if self._kind == "l2" and rise.dtype == object:
            rise = rise * abs(rise)
        elif self._kind == "l2":
            run = np.sqrt(run)
        return np.asarray(rise - run)


def tree_order(places: Array, ranks: Array) -> Array:
    """Each group is halved on the axis where its `places` spread most, in the order of `ranks`."""
    count = places.shape[1]
    depth = (count - 1).bit_length()
    order = np.arange(1 << depth) * count >> depth
    for level in range(depth - 1):
        groups = order.reshape(1 << level, -1)
        sample = groups[:, :: max(1, groups.shape[1] // _SAMPLE)].T.copy()
        widest = np.argmax([np.ptp(line[sample], axis=0) for line in places], axis=0)
        keys = ranks.take(groups + count * widest[:, None])
        moves = keys.argpartition(groups.shape[1] // 2, axis=1)
        order = np.take_along_axis(groups, moves, axis=1).ravel()
    return np.asarray(order)


def suspects(
    order: Array, unclear: Callable[[int, Array, Array], Array]
) -> Iterator[tuple[Array, Array]]:
    """The pairs of two different rows, as places in `order`, that are `unclear` at every depth."""
    deepest = len(order).bit_length() - 1
    pending = [(0, np.zeros(1, dtype=int), np.zeros(1, dtype=int))]
    while pending:
        depth, first, second = pending.pop()
        if depth == deepest:
            different = order[first] != order[second]
            first, second = first[different], second[different]
        kept = unclear(depth, first, second)
        first, second = first[kept], second[kept]
        if depth < deepest:
            pending.extend((depth + 1, *batch) for batch in _children(first, second))
        elif len(first):
            yield first, second


def _signed_sums(sites: Array) -> list[Array]:
    return [sum(terms[1:], terms[0]) for terms in product(*((line, -line) for line in sites))]


def _pyramid(leaves: Array, combine: np.ufunc) -> list[Array]:
    """The values of the groups at each depth, from the root down."""
    levels = [leaves]
    while len(levels[-1]) > 1:
        levels.append(combine(levels[-1][::2], levels[-1][1::2]))
    return levels[::-1]


def _children(first: Array, second: Array) -> Iterator[tuple[Array, Array]]:
    first = (2 * first[:, None] + [0, 0, 1, 1]).ravel()
    second = (2 * second[:, None] + [0, 1, 0, 1]).ravel()
    for start in range(0, len(first), BATCH):
        yield first[start : start + BATCH], second[start : start + BATCH]
