"""Where to ask next. These heuristics decide the cost of a run, never its validity."""

import heapq
from fractions import Fraction
from operator import sub
from typing import NamedTuple

from cmfo_ref.core.numbers import Point
from cmfo_ref.core.observations import Observation
from cmfo_ref.search.sharp.accuracies import Accuracies
from cmfo_ref.search.sharp.envelope import Cell, Envelope
from cmfo_ref.search.sharp.grid import Cone, Grid, Site

CUTS_PER_ROW = 10
TINY = 32
K1 = 30
K2 = 10
JUMP = 30
WANT = 15
INWARD = 7
POLISH = 30
SMOOTH = 4


class Plan(NamedTuple):
    """A query before it is handed out."""

    x: Point
    alpha: Fraction
    value: int
    """The answer to expect."""
    neighbour: int | None
    """The index of a row close by."""
    leaf: Cell | None = None


class Planner:
    """Asks where the envelope is highest, once free cuts have found that place."""

    def __init__(self, grid: Grid, accuracies: Accuracies) -> None:
        self._grid = grid
        self._accuracies = accuracies
        self._rows: list[Observation] = []
        self._finest_at: dict[Point, Fraction] = {}
        self._asked: set[Cell] = set()
        self._spent = Fraction(0)
        self._cuts = 0
        self._polished: Fraction | None = None
        self._tiny = grid.room // TINY
        self._diagonal = grid.length([1000] * len(grid.axes))

    def learn(self, row: Observation) -> None:
        self._rows.append(row)
        self._note(row.x, row.alpha)
        height = max(self._grid.down(row.alpha), self._grid.room // 4)
        self._spent += self._accuracies.price(self._accuracies.within(height))

    def commit(self, plan: Plan) -> None:
        self._note(plan.x, plan.alpha)
        if plan.leaf:
            self._asked.add(plan.leaf)
        elif self._rows:
            self._polished = plan.alpha

    def _note(self, x: Point, alpha: Fraction) -> None:
        self._finest_at[x] = min(alpha, self._finest_at.get(x, alpha))

    def _is_new(self, plan: Plan) -> bool:
        earlier = self._finest_at.get(plan.x)
        return earlier is None or plan.alpha < earlier

    def catch_up(self, envelope: Envelope, target: int) -> None:
        """Get from known rows all that the run which made them got."""
        for _ in range(2 * CUTS_PER_ROW * len(self._rows)):
            leaf = envelope.highest()
            if leaf.hope <= target or leaf.radius <= self._tiny:
                return
            envelope.cut(leaf)
            self._cuts = min(self._cuts + 1, CUTS_PER_ROW * len(self._rows))

    def plan(self, envelope: Envelope, best: int, lower: int, target: int) -> Plan | None:
        while (leaf := envelope.highest()).hope > target:
            if leaf.radius <= self._tiny:
                return self._settle(leaf, lower, target)
            if leaf not in self._asked and not self._worth_cutting(leaf, target):
                plan = self._polish(best) or self._explore(leaf, lower, target)
                if self._is_new(plan):
                    return plan
            envelope.cut(leaf)
            self._cuts += 1
        return None

    def _worth_cutting(self, leaf: Cell, target: int) -> bool:
        if self._cuts >= CUTS_PER_ROW * len(self._rows):
            return False
        cone = min([leaf.witness, *leaf.guesses], key=leaf.peak) if leaf.guesses else leaf.witness
        part = K1 if leaf.hope - leaf.radius > target else K2
        return 100 * leaf.radius > part * (leaf.hope - cone.value)

    def _settle(self, leaf: Cell, lower: int, target: int) -> Plan:
        alpha = self._accuracies.within((target - lower) // 2 - 2 * self._tiny)
        x = self._grid.point_near(leaf.centre, self._tiny // len(leaf.centre))
        return Plan(x, alpha, lower, leaf.witness.row, leaf)

    def _explore(self, leaf: Cell, lower: int, target: int) -> Plan:
        value = min(self._predict(leaf), lower)
        gap = max(target - value, (leaf.hope - value) * 10 // JUMP)
        alpha = self._accuracies.best_value(gap, (leaf.hope - target + leaf.radius) * WANT // 10)
        reach = max(gap - self._grid.down(alpha) - leaf.radius, 0)
        margin = reach * 100 * INWARD // self._diagonal
        site = tuple(
            min(max(at, min(margin, side // 2)), side - min(margin, side // 2))
            for at, side in zip(leaf.centre, self._grid.extent, strict=True)
        )
        x = self._grid.point_near(site, leaf.radius // (4 * len(site)) + 1)
        return Plan(x, alpha, value, leaf.witness.row, leaf)

    def _predict(self, leaf: Cell) -> int:
        doubts = [
            self._grid.length(map(abs, map(sub, leaf.centre, cone.site)))
            + SMOOTH * (cone.top - cone.value) // 4
            for cone in leaf.cones
        ]
        least = min(doubts)
        weights = [(64 * least // doubt) ** 3 for doubt in doubts]
        total = sum([w * cone.value for w, cone in zip(weights, leaf.cones, strict=True)])
        return total // sum(weights)

    def _polish(self, best: int) -> Plan | None:
        last = min(self._rows[best].alpha, self._polished or self._rows[best].alpha)
        alpha = self._accuracies.within(self._grid.down(last) // 2)
        if alpha >= last or POLISH * self._accuracies.price(alpha) > self._spent:
            return None
        rows = self._rows
        leaders = heapq.nlargest(8, range(len(rows)), key=lambda n: rows[n].y - rows[n].alpha)
        row = max(leaders, key=lambda n: rows[n].y)
        plan = Plan(rows[row].x, alpha, self._grid.down(rows[best].y - rows[best].alpha), row)
        if self._is_new(plan):
            return plan
        self._polished = alpha
        return None
