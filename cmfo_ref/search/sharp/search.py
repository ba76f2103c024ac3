"""The state machine: it keeps the rows, and draws the certificate from their envelope."""

from collections.abc import Iterable
from fractions import Fraction
from typing import NamedTuple

from cmfo_ref.core import bounds
from cmfo_ref.core.costs import Cost, Levels, PowerCost
from cmfo_ref.core.cover import Cover
from cmfo_ref.core.domains import Box
from cmfo_ref.core.errors import AccuracyError, InputError
from cmfo_ref.core.floats import FloatGuard
from cmfo_ref.core.noise import Noise
from cmfo_ref.core.norms import Norm
from cmfo_ref.core.numbers import Point, Real, exact, non_negative, positive, readable
from cmfo_ref.core.observations import Observation, Observed
from cmfo_ref.search.protocol import Query, Round, SearchFinished
from cmfo_ref.search.sharp.accuracies import Accuracies, reachable_epsilon
from cmfo_ref.search.sharp.envelope import Envelope
from cmfo_ref.search.sharp.grid import Cone, Grid
from cmfo_ref.search.sharp.planner import Plan, Planner
from cmfo_ref.search.sharp.risk import RiskBudget

_COUNT = PowerCost()


class Standing(NamedTuple):
    """What the rows so far prove. The fields mean what they do in a `Round`."""

    recommendation: Point
    certificate: Fraction
    lower: Fraction
    upper: Fraction


class Sharp:
    """A certified search for the maximum over a box, to within `epsilon`, at little cost."""

    def __init__(
        self,
        box: Box,
        norm: Norm,
        lipschitz: Real,
        epsilon: Real,
        *,
        cost: Cost = _COUNT,
        noise: Noise | None = None,
        known: Iterable[Observed] = (),
        risk_spent: Real = 0,
    ) -> None:
        slope = non_negative(lipschitz, "lipschitz")
        self._box = box
        self._epsilon = positive(epsilon, "epsilon")
        self._variation = slope * norm.length(box.sides()).high
        self._guard = FloatGuard(norm, slope)
        self._risks = noise and RiskBudget(noise, non_negative(risk_spent, "risk_spent"))
        cost = self._risks.typical_cost if self._risks else cost
        self._floor = reachable_epsilon(cost) if isinstance(cost, Levels) else Fraction(0)
        room = self._epsilon - self._floor
        self._grid = Grid(box, norm, slope, room if room > 0 else self._epsilon)
        self._accuracies = Accuracies(cost, self._grid)
        self._planner = Planner(self._grid, self._accuracies)
        self._rows: list[Observation] = []
        self._best = 0
        self._envelope: Envelope | None = None
        self._flying: dict[Query, Cone] = {}
        self._unplaced: Cone | None = None
        self._asked: Query | None = None
        self._next: Plan | None = None
        cones = [self._keep(self._checked(row, n)) for n, row in enumerate(known, 1)]
        if cones:
            self._envelope = Envelope(self._grid, cones)
            self._planner.catch_up(self._envelope, self._target)
            self._next = self._plan()

    def ask(self) -> Query:
        """The next query. It stays the same until `tell` answers it."""
        if self._asked not in self._flying:
            self._asked = self.propose() or next(iter(self._flying), None)
        if self._asked is None:
            raise SearchFinished("the certificate has reached epsilon")
        return self._asked

    def tell(self, y: Real) -> Round:
        """Answer the query. A value that is refused leaves the search as it was."""
        return self.record(self.ask(), y)

    def propose(self) -> Query | None:
        """One more query, besides those in flight. None if the search is certified, or if
        nothing is worth asking until an answer arrives."""
        if self._certified():
            return None
        if self._epsilon <= self._floor and self._epsilon < self._variation:
            raise AccuracyError(
                f"epsilon {readable(self._epsilon)} is out of reach: "
                f"these levels can certify any epsilon above {readable(self._floor)}"
            )
        plan, self._next = self._next or self._plan(), None
        if plan is None:
            return None
        self._planner.commit(plan)
        samples, risk = self._risks.draw(plan.alpha) if self._risks else (None, None)
        parent = None if plan.neighbour is None else plan.neighbour + 1
        query = Query(plan.x, plan.alpha, samples, risk, parent)
        self._flying[query] = self._unplaced = self._grid.guess(plan.x, plan.value, plan.alpha)
        return query

    def record(self, query: Query, y: Real) -> Round:
        """Answer a query in flight, in any order, also after the search is certified."""
        if query not in self._flying:
            raise InputError("that query is not in flight: it is answered, or was never proposed")
        value = self._guard.admit(y, query.x, query.alpha)
        guess = self._flying.pop(query)
        cone = self._keep(Observation(query.x, value, query.alpha))
        placed = guess is not self._unplaced
        if not placed:
            self._unplaced = None
        if self._envelope is None:
            self._envelope = Envelope(self._grid, [cone])
        else:
            if placed:
                self._envelope.withdraw(guess, self._target)
            self._envelope.add(cone, self._target)
        self._next = self._plan()
        standing = self.standing()
        assert standing is not None
        t = len(self._rows)
        return Round(t, query.x, value, query.alpha, *standing, query.samples, query.risk)

    def standing(self) -> Standing | None:
        """What is proved now. None without any row."""
        if self._envelope is None:
            return None
        x, y, alpha = self._rows[self._best]
        upper = self._envelope.root.upper * self._grid.unit
        certificate = bounds.certificate(upper, self._lower)
        if certificate < self._variation:
            return Standing(x, certificate, self._lower, upper)
        upper = min(upper, bounds.upper_bound(y, alpha, self._variation))
        return Standing(x, self._variation, self._lower, upper)

    def cover(self) -> Cover:
        """A tree that proves the current certificate. Its leaves index the rows from 0."""
        standing = self.standing()
        if standing is None or standing.certificate == self._variation:
            return None
        assert self._envelope is not None
        return self._envelope.cover()

    def _certified(self) -> bool:
        return self._envelope is not None and (
            self._envelope.root.upper <= self._target or self._variation <= self._epsilon
        )

    def _checked(self, row: Observed, number: int) -> Observation:
        what = f"known row {number}"
        x = tuple(exact(value, f"{what}: x") for value in row.x)
        if not self._box.contains(x):
            raise InputError(f"{what}: the point is not in the box; leave the row out")
        return Observation(x, exact(row.y, f"{what}: y"), non_negative(row.alpha, f"{what}: alpha"))

    def _keep(self, row: Observation) -> Cone:
        lower = bounds.lower_bound(row.y, row.alpha)
        if not self._rows or lower > self._lower:
            self._best, self._lower = len(self._rows), lower
            self._target = self._grid.down(lower + self._epsilon)
        self._rows.append(row)
        self._planner.learn(row)
        return self._grid.cone(row, len(self._rows) - 1)

    def _plan(self) -> Plan | None:
        if self._envelope is None:
            return None if self._flying else self._first()
        if self._certified():
            return None
        if self._unplaced:
            self._envelope.expect(self._unplaced, self._target)
            self._unplaced = None
        lower = self._grid.down(self._lower)
        return self._planner.plan(self._envelope, self._best, lower, self._target)

    def _first(self) -> Plan:
        if self._variation <= self._epsilon and not self._floor:
            return Plan(self._box.centre(), self._epsilon, 0, None)
        gap = self._grid.down(max(self._variation / 4, self._epsilon))
        return Plan(self._box.centre(), self._accuracies.best_value(gap, gap), 0, None)
