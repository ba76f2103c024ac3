"""All pairs of many rows, without looking at each: whole groups are cleared against each other.

The groups are the nodes of a k-d tree. Doubles settle a pair of groups only if it is clear by more
than their rounding could explain. Every close call is worked out again exactly.
"""

from collections.abc import Iterator
from fractions import Fraction
from functools import cache, partial
from itertools import product
from typing import NamedTuple

import numpy as np

from cmfo_ref.run.arrays import MARGIN, Array, exact_array, shares, sizes
from cmfo_ref.run.scaling import Exact, Scaled
from cmfo_ref.run.work import Work

_BATCH = 20_000
"""The pairs of groups that are looked at together."""
_MOST_SIGNED_AXES = 4
_FLOAT_STEPS = 1 / 150
_EXACT_STEPS = 1 / 12


class _Rows(NamedTuple):
    """The rows in the tree's order. `sites` has a line for each axis."""

    sites: Array
    floors: Array
    ceilings: Array


class _Groups:
    """What bounds floor − ceiling′ − ‖site − site′‖ over two groups, at each depth of the tree.

    For a direction w with w·v ≤ ‖v‖ it is at most max(floor − w·site) − min(ceiling′ − w·site′).
    The ball of `sup` or `l1` has a direction for each face, and for two single rows the best face
    gives the value itself. Where faces are too many, the gap between the groups' boxes does that.
    """

    def __init__(self, kind: str, rows: _Rows, rise: Exact | float, run: Exact | float) -> None:
        self._kind = kind
        sites = rows.sites * np.array(run, dtype=rows.sites.dtype)
        floors, ceilings = (v * np.array(rise, dtype=v.dtype) for v in (rows.floors, rows.ceilings))
        self._boxed = kind == "l2" or (kind == "l1" and len(sites) > _MOST_SIGNED_AXES)
        if self._boxed:
            highs, lows = [floors, *sites], [ceilings, *sites]
        else:
            faces = [*sites, *-sites] if kind == "sup" else _signed_sums(sites)
            highs, lows = [floors - face for face in faces], [ceilings - face for face in faces]
        self._highs = _pyramid(np.array(highs), np.maximum)
        self._lows = _pyramid(np.array(lows), np.minimum)
        self.width = len(highs) * (3 if self._boxed else 1)

    def excess(self, depth: int, first: Array, second: Array) -> Array:
        """Above 0 if a row of `first` could be too high for one of `second`."""
        highs, lows = self._highs[depth], self._lows[depth]
        if not self._boxed:
            least: Array = (highs.take(first, 1) - lows.take(second, 1)).min(axis=0)
            return least
        rise: Array = highs[0][first] - lows[0][second]
        gaps = (
            np.maximum(np.maximum(low[first] - high[second], low[second] - high[first]), 0)
            for high, low in zip(highs[1:], lows[1:], strict=True)
        )
        run = sizes(self._kind, gaps)
        if self._kind == "l2" and rise.dtype == object:
            rise = rise * abs(rise)
        elif self._kind == "l2":
            run = np.sqrt(run)
        return np.asarray(rise - run)


class PairTree:
    """For rows that differ on some axis, and that no constant fits."""

    def __init__(self, scaled: Scaled) -> None:
        self._kind, self._effort = scaled.kind, scaled.effort
        # A floor below every ceiling is in no contradiction, and would only cost precision.
        bottom, top = min(scaled.ceilings), max(scaled.floors)
        floors = np.maximum(exact_array(scaled.floors) - exact_array([bottom]), 0)
        ceilings = np.minimum(exact_array(scaled.ceilings), exact_array([top]))
        ceilings -= exact_array([bottom])
        sites = exact_array(scaled.columns)
        sites -= sites.min(axis=1, keepdims=True)
        height, width = top - bottom, sites.max()
        rough = _Rows(shares(sites, width), shares(floors, height), shares(ceilings, height))
        self._aspect = Fraction(width, height)
        self._order = _tree_order(rough.sites, scaled.columns)
        self._depth = len(self._order).bit_length() - 1
        self._rough = _Rows(*(array[..., self._order] for array in rough))
        self._exact = _Rows(*(array[..., self._order] for array in (sites, floors, ceilings)))

    def steep_pair(self) -> tuple[int, int]:
        """A guess at the steepest pair, from rows that are near each other in the tree."""
        places = np.arange(len(self._order))
        pairs = []
        for bit in range(self._depth):
            rise, run = self._rises_and_runs(self._rough, places, places ^ (1 << bit))
            best = np.argmax(rise / (run + MARGIN**2))
            pairs.append((best, best ^ (1 << bit)))
        return self._steepest(*np.array(pairs).T)

    def steeper_than(self, ratio: Fraction, work: Work) -> tuple[int, int] | None:
        """A steep one of the pairs whose rise is more than `ratio` times their distance."""
        found, count = [], 0
        for first, second in self._too_steep(ratio, work):
            found.append((first, second))
            count += len(first)
            if count > _BATCH:
                break
        return self._steepest(*np.concatenate(found, axis=1)) if found else None

    def _too_steep(self, ratio: Fraction, work: Work) -> Iterator[tuple[Array, Array]]:
        slope = ratio * self._aspect
        rise, run = float(1 / max(slope, Fraction(1))), float(min(slope, Fraction(1)))
        rough = _Groups(self._kind, self._rough, rise, run)
        exact = cache(partial(self._exact_groups, ratio, rough.width, work))
        margin = MARGIN * len(self._rough.sites) ** 2
        work.spend(len(self._order) * rough.width * _FLOAT_STEPS)
        pending = [(0, np.zeros(1, dtype=int), np.zeros(1, dtype=int))]
        while pending:
            depth, first, second = pending.pop()
            work.spend(len(first) * rough.width * _FLOAT_STEPS)
            excess = rough.excess(depth, first, second)
            kept = excess > margin
            close = np.flatnonzero(abs(excess) <= margin)
            if depth == self._depth:
                close = close[self._order[first[close]] != self._order[second[close]]]
            elif len(close) <= _BATCH // 10:
                kept[close], close = True, close[:0]  # a few are quicker kept than settled
            if len(close):
                work.spend(len(close) * rough.width * _EXACT_STEPS * self._effort)
                kept[close] = exact().excess(depth, first[close], second[close]) > 0
            first, second = first[kept], second[kept]
            if depth < self._depth:
                pending.extend((depth + 1, *batch) for batch in _children(first, second))
            elif len(first):
                yield first, second

    def _exact_groups(self, ratio: Fraction, width: int, work: Work) -> _Groups:
        work.spend(len(self._order) * width * _EXACT_STEPS * self._effort)
        return _Groups(self._kind, self._exact, ratio.denominator, ratio.numerator)

    def _steepest(self, first: Array, second: Array) -> tuple[int, int]:
        """The rows of the steepest of these pairs, by an exact knock-out."""
        rise, run = self._rises_and_runs(self._exact, first, second)
        run[rise == 0] = 1
        left = np.arange(len(first))
        while len(left) > 1:
            half = (len(left) + 1) // 2
            one, other = left[:half], left[-half:]
            left = np.where(rise[one] * run[other] >= rise[other] * run[one], one, other)
        return int(self._order[first[left[0]]]), int(self._order[second[left[0]]])

    def _rises_and_runs(self, rows: _Rows, first: Array, second: Array) -> tuple[Array, Array]:
        """Both are squared for `l2`."""
        rise = np.maximum(rows.floors[first] - rows.ceilings[second], 0)
        run = sizes(self._kind, (abs(line[first] - line[second]) for line in rows.sites))
        return sizes(self._kind, [rise]), run


def _tree_order(rough: Array, columns: list[list[Exact]]) -> Array:
    """The rows' indices, some twice, such that halving the list again and again is a k-d tree."""
    count = len(columns[0])
    # Exact ranks still tell apart the points that doubles cannot.
    ranks = np.array([np.argsort(sorted(range(count), key=c.__getitem__)) for c in columns])
    keys = rough + ranks * (MARGIN / count)
    depth = (count - 1).bit_length()
    order = np.arange(1 << depth) * count >> depth
    for level in range(depth - 1):
        groups = order.reshape(1 << level, -1)
        widest = np.ptp(keys.take(groups, 1), axis=2).argmax(axis=0)
        moves = ranks[widest[:, None], groups].argpartition(groups.shape[1] // 2, axis=1)
        order = np.take_along_axis(groups, moves, axis=1).ravel()
    return order


def _signed_sums(sites: Array) -> list[Array]:
    return [sum(terms[1:], terms[0]) for terms in product(*((line, -line) for line in sites))]


def _pyramid(leaves: Array, combine: np.ufunc) -> list[Array]:
    """The values of the groups at each depth, from the root down."""
    levels = [leaves]
    while levels[-1].shape[1] > 1:
        levels.append(combine(levels[-1][:, ::2], levels[-1][:, 1::2]))
    return levels[::-1]


def _children(first: Array, second: Array) -> Iterator[tuple[Array, Array]]:
    first = (2 * first[:, None] + [0, 0, 1, 1]).ravel()
    second = (2 * second[:, None] + [0, 1, 0, 1]).ravel()
    for start in range(0, len(first), _BATCH):
        yield first[start : start + _BATCH], second[start : start + _BATCH]
