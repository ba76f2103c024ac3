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
from cmfo_ref.core.numbers import Point, Real, non_negative, positive, readable
from cmfo_ref.core.observations import Observation, Observed, exact_rows
from cmfo_ref.core.partitions import DyadicPartition
from cmfo_ref.search.protocol import Query, Round, SearchFinished
from cmfo_ref.search.sharp.accuracies import Accuracies, reachable_epsilon
from cmfo_ref.search.sharp.aim import Plan
from cmfo_ref.search.sharp.envelope import Envelope
from cmfo_ref.search.sharp.grid import Cone, Grid
from cmfo_ref.search.sharp.planner import Best, Planner
from cmfo_ref.search.sharp.risk import RiskBudget

_COUNT = PowerCost()


class Standing(NamedTuple):
    """What the rows so far prove. The fields mean what they do in a `Round`."""

    recommendation: Point
    certificate: Fraction
    lower: Fraction
    upper: Fraction


class Sharp:
    """A certified search for the maximum over a box, to within `epsilon`, at little cost.

    `known` rows count as the first rounds. Under `noise` the cost counts samples, and the known
    rows must come from an earlier run of this search, whose risks add up to `risk_spent`.
    """

    _envelope: Envelope
    _best: Best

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
        rows = exact_rows(known, box)
        self._epsilon = positive(epsilon, "epsilon")
        self._variation = slope * DyadicPartition(box, norm).diameter
        self._guard = FloatGuard(norm, slope)
        self._risks = noise and RiskBudget(noise, risk_spent, len(rows))
        cost = self._risks.typical_cost if self._risks else cost
        self._floor = reachable_epsilon(cost) if isinstance(cost, Levels) else Fraction(0)
        room = self._epsilon - self._floor
        self._grid = Grid(box, norm, slope, room if room > 0 else self._epsilon)
        accuracies = Accuracies(cost, self._grid)
        self._planner = Planner(self._grid, accuracies)
        self._t = 0
        self._flying: dict[Query, Cone] = {}
        self._asked: Query | None = None
        # The latest guess enters the envelope only if another query is wanted before its answer.
        self._unplaced: Cone | None = None
        self._next: Plan | None
        if rows:
            self._envelope = Envelope(self._grid, list(map(self._keep, rows)))
            self._planner.catch_up(self._envelope, self._best.target, self._t)
            self._next = self._plan()
        else:
            alpha = accuracies.opening(self._variation, self._epsilon)
            self._next = Plan(box.centre(), alpha, 0, None, None)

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
        plan = self._next or self._plan()
        if plan is None:
            return None
        if self._epsilon <= self._floor and self._epsilon < self._variation:
            raise AccuracyError(
                f"epsilon {readable(self._epsilon)} is out of reach: "
                f"these levels can certify any epsilon above {readable(self._floor)}"
            )
        self._next = None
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
        row = Observation(query.x, self._guard.admit(y, query.x, query.alpha), query.alpha)
        guess, cone = self._flying.pop(query), self._keep(row)
        if guess is self._unplaced:
            self._unplaced = None
        else:
            self._envelope.withdraw(guess, self._best.target)
        if self._t == 1:
            self._envelope = Envelope(self._grid, [cone])
        else:
            self._envelope.add(cone, self._best.target)
        self._next = self._plan()  # now, because its cuts can only improve this round's bound
        point, certificate, lower, upper = self._standing()
        return Round(self._t, *row, point, certificate, lower, upper, query.samples, query.risk)

    def standing(self) -> Standing | None:
        """What is proved now. None without any row."""
        return self._standing() if self._t else None

    def cover(self) -> Cover:
        """A tree that proves the current certificate. Its leaves index the rows from 0."""
        if self._t and self._standing().certificate < self._variation:
            return self._envelope.cover()
        return None

    def _standing(self) -> Standing:
        x, y, alpha = self._best.row
        lower = bounds.lower_bound(y, alpha)
        highest = self._envelope.root.upper * self._grid.unit
        upper = min(highest, bounds.upper_bound(y, alpha, self._variation))
        certificate = min(bounds.certificate(upper, lower), self._variation)
        return Standing(x, certificate, lower, upper)

    def _keep(self, row: Observation) -> Cone:
        index, lower = self._t, bounds.lower_bound(row.y, row.alpha)
        if not index or lower > bounds.lower_bound(self._best.row.y, self._best.row.alpha):
            target = self._grid.down(lower + self._epsilon)
            self._best = Best(row, index, self._grid.down(lower), target)
        self._t += 1
        self._planner.learn(row)
        return self._grid.cone(row, index)

    def _plan(self) -> Plan | None:
        if not self._t or self._variation <= self._epsilon:
            return None
        if self._unplaced:
            self._envelope.expect(self._unplaced, self._best.target)
            self._unplaced = None
        return self._planner.plan(self._envelope, self._best)
