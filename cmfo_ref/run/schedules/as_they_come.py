"""Sharp. Every answer becomes a round when it arrives."""

from fractions import Fraction

from cmfo_ref.core.costs import Levels, PowerCost
from cmfo_ref.core.cover import Cover
from cmfo_ref.core.errors import AccuracyError, EvaluationError, InputError
from cmfo_ref.core.observations import Observation, Observed
from cmfo_ref.problems.prices import Order, Prices
from cmfo_ref.run.books import Books, Halt
from cmfo_ref.run.result import Status
from cmfo_ref.run.schedules import Outcome
from cmfo_ref.search.accuracies import reachable_epsilon
from cmfo_ref.search.protocol import Round
from cmfo_ref.search.sharp.search import Sharp, Standing


class AsTheyCome:
    def __init__(self, books: Books) -> None:
        if books.unused:
            raise InputError("the journal holds evaluations that are no rounds: it was altered")
        problem = self._problem = books.problem
        self._books = books
        self._prices = Prices(problem.cost)
        rows: list[Observed] = [*books.given, *books.rounds]
        self._search = Sharp(
            problem.box(),
            problem.norm,
            problem.slope(),
            books.limits.epsilon,
            cost=problem.cost if isinstance(problem.cost, Levels | PowerCost) else self._prices.of,
            noise=problem.noise,
            known=[Observation(row.x, problem.oriented(row.y), row.alpha) for row in rows],
            risk_spent=sum((round_.risk or 0 for round_ in books.rounds), Fraction(0)),
        )
        self._flying = 0
        self._resumed_at = self._told = len(books.rounds)
        # From the rows alone: no certificate is taken on the journal's word.
        self._opening = self._search.standing()
        if self._opening:
            books.review(self._opening.certificate)

    def start(self) -> Order | None:
        books = self._books
        if books.halted or len(books.rounds) + self._flying >= books.limits.queries:
            return None
        try:
            query = self._search.propose()
        except AccuracyError as error:
            cost = self._problem.cost
            floor = reachable_epsilon(cost) if isinstance(cost, Levels) else None
            books.halt(Halt(Status.OUT_OF_REACH, str(error), reachable_epsilon=floor))
            return None
        if query is None:
            return None
        order = self._prices.order(query)
        if not books.reserve(order):
            books.run_out(order)
            return None
        self._flying += 1
        return order

    def settle(self, order: Order, outcome: Outcome) -> None:
        self._flying -= 1
        if isinstance(outcome, EvaluationError):
            self._books.fail(order.query.x, outcome)
        elif self._told > len(self._books.rounds):
            self._books.set_aside(order, outcome)
        else:
            self._told += 1
            round_ = self._search.record(order.query, self._problem.oriented(outcome))
            self._books.add(round_._replace(t=self._told), order)

    def standing(self) -> Round | Standing | None:
        if len(self._books.rounds) > self._resumed_at:
            return self._books.rounds[-1]
        if self._opening is None or self._problem.sense == "max":
            return self._opening
        return self._opening._replace(lower=-self._opening.upper, upper=-self._opening.lower)

    def cover(self) -> Cover:
        """None if the search got ahead of the books, through an interrupt or a full disk."""
        return self._search.cover() if self._told == len(self._books.rounds) else None
