"""Hierarchical partitions (Section 2): the protocol that the searches take, and the dyadic one."""

from collections.abc import Iterator
from fractions import Fraction
from itertools import product
from typing import Any, NamedTuple, Protocol

from cmfo_ref.core.domains import Box, Domain, Region, Span
from cmfo_ref.core.errors import InputError
from cmfo_ref.core.norms import SUP, Lipschitz, Norm, is_per_variable, norm_and_constant
from cmfo_ref.core.numbers import Point


class Cell(NamedTuple):
    """A node of the tree."""

    depth: int
    """h."""
    point: Point | None
    """The representative, a point of cell ∩ X. None if the cell misses X."""
    place: Any = None
    """Whatever the partition needs to find the cell's children. The searches never read it."""


class Partition(Protocol):
    """A tree of cells. The root holds X, and each cell is the disjoint union of its children."""

    norm: Norm
    arity: int
    """K: no cell has more children."""
    diameter: Fraction
    """R: a cell at depth h is at most R·δ^h across (Assumption 2.1)."""
    shrink: Fraction
    """δ, in (0, 1)."""
    separation: Fraction | None
    """ν of Assumption 2.2, or None if none is known. Only the cost bounds need it."""

    def root(self) -> Cell:
        """The cell at depth 0."""

    def children(self, cell: Cell) -> Iterator[Cell]:
        """The children in a fixed order. One empty cell may stand for several in a row."""


class DyadicPartition:
    """Halves the domain's hull along every variable that matters. A cell's place is its centre."""

    def __init__(self, domain: Domain, norm: Norm = SUP) -> None:
        self.domain = domain
        self.norm = norm
        self._hull = domain.hull()
        sides = self._hull.sides()
        if norm.weights is not None and len(norm.weights) != len(sides):
            raise InputError(f"lipschitz: {len(norm.weights)} constants for {len(sides)} variables")
        widths = [norm.weight(axis) * side for axis, side in enumerate(sides)]
        self.axes = tuple(axis for axis, width in enumerate(widths) if width > 0)
        self.arity: int = 2 ** len(self.axes)
        self.shrink = Fraction(1, 2)
        across = norm.length(sides)
        self.diameter = across.high
        # Two centres at one depth differ by a cell's side along some axis; at two depths, by half
        # of the deeper cell's side along every axis.
        self.separation: Fraction | None = None
        if isinstance(domain, Box) and self.axes:
            self.separation = min(across.low / 2, *(widths[axis] for axis in self.axes))
        self._half_sides = [tuple(side / 2 for side in sides)]

    def root(self) -> Cell:
        return self._cell(0, self._hull.centre())

    def children(self, cell: Cell) -> Iterator[Cell]:
        """Lazily, in lexicographic order: lower half first, first variable slowest."""
        depth = cell.depth + 1
        if not isinstance(self.domain, Box):
            return self._carve(depth, self.region(cell), self.axes)
        steps = self._half_sides_at(depth)
        choices: list[Point] = [(value,) for value in cell.place]
        for axis in self.axes:
            choices[axis] = (cell.place[axis] - steps[axis], cell.place[axis] + steps[axis])
        return (Cell(depth, centre, centre) for centre in product(*choices))

    def region(self, cell: Cell) -> Region:
        """The cell as a set: half-open, but closed on the hull's upper faces."""
        spans = []
        for axis, half in enumerate(self._half_sides_at(cell.depth)):
            high = cell.place[axis] + half
            spans.append(Span(cell.place[axis] - half, high, high == self._hull.highs[axis]))
        return tuple(spans)

    def _carve(self, depth: int, region: Region, axes: tuple[int, ...]) -> Iterator[Cell]:
        """Halve one axis at a time, so that a slab that misses X is dismissed in one step."""
        if not axes or self.domain.point_in(region) is None:
            yield self._cell(depth, tuple((span.low + span.high) / 2 for span in region))
            return
        axis = axes[0]
        low, high, closed = region[axis]
        for half in Span(low, (low + high) / 2, False), Span((low + high) / 2, high, closed):
            yield from self._carve(depth, (*region[:axis], half, *region[axis + 1 :]), axes[1:])

    def _cell(self, depth: int, centre: Point) -> Cell:
        cell = Cell(depth, centre, centre)
        if self.domain.contains(centre):
            return cell
        return cell._replace(point=self.domain.point_in(self.region(cell)))

    def _half_sides_at(self, depth: int) -> Point:
        while len(self._half_sides) <= depth:
            halves = list(self._half_sides[-1])
            for axis in self.axes:
                halves[axis] /= 2
            self._half_sides.append(tuple(halves))
        return self._half_sides[depth]


def partition_and_constant(
    partition: Partition, lipschitz: Lipschitz
) -> tuple[Partition, Fraction]:
    """Per-variable constants are a norm, in which the cells must be measured anew."""
    norm, constant = norm_and_constant(partition.norm, lipschitz)
    if not is_per_variable(lipschitz):
        return partition, constant
    if type(partition) is not DyadicPartition:
        raise InputError("build this partition in the norm per_variable([...]); give lipschitz=1")
    return DyadicPartition(partition.domain, norm), constant
