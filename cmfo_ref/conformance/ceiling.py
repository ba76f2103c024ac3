"""A quick, exact bound from above on err_τ. Most valid certificates clear it, and need no audit."""

from dataclasses import dataclass, field
from fractions import Fraction

from cmfo_ref.conformance.messages import Setup
from cmfo_ref.core.norms import Norm
from cmfo_ref.core.numbers import Point
from cmfo_ref.core.observations import Observation


@dataclass(slots=True)
class _Cell:
    centre: Point
    half_sides: Point
    highest: Fraction | None = None
    """No function that fits is above this in the cell. None until a row has landed here."""
    children: dict[tuple[bool, ...], "_Cell"] = field(default_factory=dict)

    def child_holding(self, x: Point) -> "_Cell":
        corner = tuple([value >= middle for value, middle in zip(x, self.centre, strict=True)])
        if corner not in self.children:
            halves = tuple([half / 2 for half in self.half_sides])
            steps = zip(self.centre, halves, corner, strict=True)
            self.children[corner] = _Cell(
                tuple([c + half if up else c - half for c, half, up in steps]), halves
            )
        return self.children[corner]

    def reach(self, x: Point) -> list[Fraction]:
        """From x to the farthest corner."""
        parts = zip(x, self.centre, self.half_sides, strict=True)
        return [abs(value - middle) + half for value, middle, half in parts]


class Ceiling:
    """Each row bounds f on the largest dyadic cell around it that has no bound yet. A cell whose
    children all have one is also bounded by the highest of theirs."""

    def __init__(self, setup: Setup[Fraction]) -> None:
        self._norm, self._lipschitz = Norm(setup.norm), setup.lipschitz
        self._root = _Cell(
            tuple((low + high) / 2 for low, high in setup.bounds),
            tuple((high - low) / 2 for low, high in setup.bounds),
        )
        self._lowest: dict[Point, Fraction] = {}
        self._best: tuple[Fraction, Point] | None = None

    def add(self, row: Observation) -> None:
        x, y, alpha = row
        lower = y - alpha
        self._lowest[x] = max(lower, self._lowest.get(x, lower))
        self._best = max((lower, x), self._best or (lower, x))
        above, cell = [], self._root
        while cell.highest is not None:
            above.append((cell, cell.highest))
            cell = cell.child_holding(x)
        cell.highest = y + alpha + self._rise(cell.reach(x))
        for cell, before in reversed(above):
            known = [c.highest for c in cell.children.values() if c.highest is not None]
            if len(known) < 2 ** len(x) or (highest := max(known)) >= before:
                break
            cell.highest = highest

    def clears(self, point: Point, certificate: Fraction) -> bool:
        """True only if `certificate` ≥ err_τ for that point. It needs a row or more."""
        assert self._best is not None
        assert self._root.highest is not None
        lower = self._lowest.get(point)
        if lower is None:
            lower, x = self._best
            lower -= self._lipschitz * self._norm.distance(point, x).high
        if certificate >= self._root.highest - lower:
            return True
        return certificate >= self._rise(self._root.reach(point))

    def _rise(self, vector: list[Fraction]) -> Fraction:
        return self._lipschitz * self._norm.length(vector).high
