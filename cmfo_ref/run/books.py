"""The books of a run in progress: what was learnt, what was paid, and whether to go on."""

from collections.abc import Callable
from fractions import Fraction
from typing import NamedTuple, Protocol

from cmfo_ref.core.errors import AccuracyError, EvaluationError
from cmfo_ref.core.numbers import Point, approximate, readable
from cmfo_ref.core.observations import Observed, contradict
from cmfo_ref.formats.journals.lines import Line, evaluation_line, round_line
from cmfo_ref.formats.journals.reader import Journal
from cmfo_ref.formats.journals.records import Evaluation, mirror
from cmfo_ref.problems.prices import Order
from cmfo_ref.problems.problem import Problem
from cmfo_ref.run.result import Status
from cmfo_ref.search.protocol import Round

Progress = Callable[[Round, Fraction], object]
"""Is told each new round, and the cost so far."""


class Sink(Protocol):
    def append(self, *lines: Line) -> None: ...


class Limits(NamedTuple):
    epsilon: Fraction
    queries: int
    budget: Fraction | None
    queries_note: str = ""
    """Why that many, if the user did not choose."""


class Halt(NamedTuple):
    status: Status
    message: str = ""
    cause: BaseException | None = None
    reachable_epsilon: Fraction | None = None


class Books:
    """Everything here is in the user's sense. An evaluation is journalled before it is entered."""

    def __init__(
        self,
        problem: Problem,
        limits: Limits,
        past: Journal,
        journal: Sink | None,
        progress: Progress | None,
    ) -> None:
        self.problem = problem
        self.limits = limits
        self.given = past.given
        self.rounds = past.rounds
        self.unused = past.unused
        self.cost = sum(past.costs, sum((paid.cost for paid in past.unused), Fraction(0)))
        self.halted: Halt | None = None
        self._committed = self.cost  # with what is in flight; kept up only under a budget
        self._journal = journal
        self._progress = progress

    def halt(self, reason: Halt) -> None:
        """Start nothing more. The first reason stands."""
        self.halted = self.halted or reason

    def reserve(self, order: Order) -> bool:
        """Set the order's cost aside, if the budget has room for it."""
        if self.limits.budget is None:
            return True
        if self._committed + order.cost > self.limits.budget:
            return False
        self._committed += order.cost
        return True

    def run_out(self, order: Order) -> None:
        assert self.limits.budget is not None
        message = (
            f"the next evaluation costs {approximate(order.cost)}, "
            f"more than is left of the budget of {readable(self.limits.budget)}"
        )
        self.halt(Halt(Status.BUDGET_SPENT, message))

    def fail(self, x: Point, error: EvaluationError) -> None:
        status = Status.OUT_OF_REACH if isinstance(error, AccuracyError) else Status.FAILED
        self.halt(Halt(status, f"at {self.problem.name_point(x)}: {error}", error))

    def keep(self, paid: Evaluation) -> None:
        """Enter an evaluation that is not a round, or not yet."""
        if self._journal:
            self._write(evaluation_line(paid), paid)
        self.unused.append(paid)
        self.cost += paid.cost

    def set_aside(self, order: Order, y: Fraction) -> None:
        """Count an evaluation that the journal could not take."""
        self.unused.append(evaluation(order, y))
        self.cost += order.cost

    def add(self, round_: Round, order: Order, kept: Evaluation | None = None) -> None:
        """Enter a round as the search gave it. `kept` is its evaluation, if that came earlier."""
        if self.problem.sense == "min":
            round_ = mirror(round_)
        if self._journal and not self._write(round_line(round_, order.cost), round_):
            if not kept:
                self.set_aside(order, round_.y)
            return
        self.rounds.append(round_)
        if kept:
            self.unused.remove(kept)
        else:
            self.cost += order.cost
        if order.query.parent is not None:
            parent = self._row(order.query.parent)
            if contradict(round_, parent, self.problem.norm, self.problem.slope()):
                self.halt(Halt(Status.INCONSISTENT))
        self.review(round_.certificate)
        if self._progress:
            self._progress(round_, self.cost)

    def review(self, certificate: Fraction) -> None:
        """Halt if that certificate, or the number of rounds, ends the run."""
        if certificate <= self.limits.epsilon:
            self.halt(Halt(Status.CERTIFIED if certificate >= 0 else Status.INCONSISTENT))
        elif len(self.rounds) >= self.limits.queries:
            count = f"{self.limits.queries:,} {'query' if self.limits.queries == 1 else 'queries'}"
            message = f"the limit of {count} is reached{self.limits.queries_note}"
            self.halt(Halt(Status.QUERY_LIMIT, message))

    def _row(self, t: int) -> Observed:
        """A search counts the given rows first."""
        return self.given[t - 1] if t <= len(self.given) else self.rounds[t - len(self.given) - 1]

    def _write(self, line: Line, row: Observed) -> bool:
        assert self._journal
        try:
            self._journal.append(line)
        except OSError as error:
            message = (
                f"the journal cannot be written ({error.strerror}), so it lacks the value "
                f"{readable(row.y)} at {self.problem.name_point(row.x)}; make room, and resume"
            )
            self.halt(Halt(Status.FAILED, message, error))
            return False
        return True


def evaluation(order: Order, y: Fraction) -> Evaluation:
    query = order.query
    return Evaluation(query.x, y, query.alpha, order.cost, query.samples, query.risk)
