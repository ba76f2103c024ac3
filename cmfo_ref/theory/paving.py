"""Encloses the packing number of a set that is known only through a test on boxes.

From below, count the points of a separated lattice that are surely in the set. From above, count
the cells at most r across that may meet it: none of them holds two points of a packing.
"""

import math
from collections import deque
from collections.abc import Callable
from fractions import Fraction
from typing import NamedTuple

from cmfo_ref.core.domains import Box, Domain
from cmfo_ref.core.norms import Norm
from cmfo_ref.core.numbers import Real, positive
from cmfo_ref.theory.geometry import boxes_of, point_within, surely_holds
from cmfo_ref.theory.packing import Count, pack_intervals, pack_length

Membership = Callable[[Box], bool | None]
"""True only if the box lies in the set, False only if it misses the set, else None."""

DEFAULT_WORK = 20_000
"""The most boxes to examine. Less work widens an enclosure, and never makes it wrong."""

LINE_CELLS = 256
"""On a line, the set's ends are located to within one part in this many of the radius."""


class Run(NamedTuple):
    """Along one axis, `size` evenly spaced intervals of one width. A lattice has width 0."""

    start: Fraction
    step: Fraction
    size: int
    width: Fraction

    def end(self) -> Fraction:
        return self.start + (self.size - 1) * self.step + self.width


Block = tuple[Run, ...]


def packing_number(domain: Domain, norm: Norm, radius: Real, work: int = DEFAULT_WORK) -> Count:
    """N(X, radius): exact in one dimension and for a box in the sup norm, else enclosed.

    >>> packing_number(Box([(0, 1), (0, 2)]), Norm("sup"), "1/4")
    Count(low=32, high=32)
    """
    apart = positive(radius, "radius")
    if domain.hull().dimension() == 1 and norm.weight(0):
        intervals = (box.bounds()[0] for box in boxes_of(domain))
        count = pack_intervals(intervals, apart / norm.weight(0))
        return Count(count, count)

    def member(box: Box) -> bool | None:
        return point_within(domain, box) is not None and (surely_holds(domain, box) or None)

    low, high = enclose_packing(domain.hull(), norm, apart, member, work)
    return Count(max(low, 1), high)


def enclose_packing(
    hull: Box, norm: Norm, radius: Fraction, member: Membership, work: int
) -> Count:
    """Enclose N(E, radius) for a set E within `hull`, testing at most `work` boxes."""
    lengths = [norm.weight(axis) * side for axis, side in enumerate(hull.sides())]
    axes = [axis for axis, length in enumerate(lengths) if length]
    if len(axes) == 1:
        (axis,) = axes
        inside, unsure = _sort(_cells(hull, lengths, radius / LINE_CELLS), member, work)
        apart = radius / norm.weight(axis)
        return Count(_pack_along(axis, inside, apart), _pack_along(axis, inside + unsure, apart))
    diagonal = Norm(norm.kind).length([Fraction(1)] * (len(axes) or 1)).high
    inside, unsure = _sort(_cells(hull, lengths, radius / diagonal), member, work // 2)
    # In l1, points of one colour on a chessboard are two steps apart, and some colour has half.
    colours = 2 if norm.kind == "l1" else 1
    found, _ = _sort(_lattice(hull, lengths, radius / colours), member, work // 2)
    low = math.ceil(Fraction(_total(found), colours))
    return Count(max(low, 1) if inside else low, _total(inside + unsure))


def _pack_along(axis: int, blocks: list[Block], radius: Fraction) -> int:
    return pack_intervals(((block[axis].start, block[axis].end()) for block in blocks), radius)


def _cells(hull: Box, lengths: list[Fraction], longest: Fraction) -> Block:
    """The coarsest even grid whose cells have no side longer than `longest`."""
    runs = []
    for axis, (low, high) in enumerate(hull.bounds()):
        size = pack_length(lengths[axis], longest)
        runs.append(Run(low, (high - low) / size, size, (high - low) / size))
    return tuple(runs)


def _lattice(hull: Box, lengths: list[Fraction], apart: Fraction) -> Block:
    """The finest even lattice, from face to face, whose steps are all longer than `apart`."""
    runs = []
    for axis, (low, high) in enumerate(hull.bounds()):
        size = pack_length(lengths[axis], apart)
        start = low if size > 1 else (low + high) / 2
        runs.append(Run(start, (high - low) / max(size - 1, 1), size, Fraction(0)))
    return tuple(runs)


def _sort(whole: Block, member: Membership, work: int) -> tuple[list[Block], list[Block]]:
    """The blocks that lie in the set, and those that may meet it. Large ones are halved first."""
    inside: list[Block] = []
    unsure: list[Block] = []
    waiting = deque([whole])
    while waiting and work > 0:
        work -= 1
        block = waiting.popleft()
        verdict = member(Box((run.start, run.end()) for run in block))
        if verdict:
            inside.append(block)
        elif verdict is None and _total([block]) > 1:
            waiting.extend(_halves(block))
        elif verdict is None:
            unsure.append(block)
    return inside, [*unsure, *waiting]


def _halves(block: Block) -> list[Block]:
    axis = max(range(len(block)), key=lambda axis: block[axis].size)
    run = block[axis]
    half = run.size // 2
    upper = run._replace(start=run.start + half * run.step, size=run.size - half)
    return [(*block[:axis], part, *block[axis + 1 :]) for part in (run._replace(size=half), upper)]


def _total(blocks: list[Block]) -> int:
    return sum(math.prod(run.size for run in block) for block in blocks)
