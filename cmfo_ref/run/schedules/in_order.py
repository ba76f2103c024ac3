"""c.MF-DOO and c.MF-StoOO. Queries are evaluated ahead of their turn, but used only in it.

So the rounds are those of a serial run, in whatever order the answers arrive.
"""

from fractions import Fraction
from itertools import islice

from cmfo_ref.core.costs import Levels
from cmfo_ref.core.cover import Cover
from cmfo_ref.core.errors import AccuracyError, EvaluationError, InputError
from cmfo_ref.core.numbers import Point, round_up, short
from cmfo_ref.formats.journals.records import Evaluation, mirror
from cmfo_ref.problems.paper_search import new_search, promised_epsilon
from cmfo_ref.problems.prices import Order, Prices
from cmfo_ref.run.books import Books, Halt, evaluation
from cmfo_ref.run.result import Status
from cmfo_ref.run.schedules import Outcome
from cmfo_ref.search.accuracies import reachable_epsilon
from cmfo_ref.search.protocol import Query, Round, SearchFinished

LOOK_AHEAD = 2
"""Queries per worker that may be started or answered before their turn."""


class InOrder:
    def __init__(self, books: Books, workers: int) -> None:
        self._books = books
        self._problem = books.problem
        self._prices = Prices(self._problem.cost)
        self._window = LOOK_AHEAD * workers
        self._search = new_search(self._problem, books.rounds)
        self._due: Order | None = None  # in flight, and started in its turn
        # Started before their turn. None stands for one in flight.
        self._ahead: dict[tuple[Point, Fraction], Evaluation | EvaluationError | None] = {
            (paid.x, paid.alpha): paid for paid in books.unused
        }
        for recorded in books.rounds:
            self._replay(recorded)
        if books.rounds:
            books.review(books.rounds[-1])
        self._catch_up()
        if isinstance(self._problem.cost, Levels):
            self._require_reach(self._problem.cost)

    def start(self) -> Order | None:
        if not self._books.goes_on():
            return None
        query = self._search.ask()
        if self._due or (self._ahead and (query.x, query.alpha) in self._ahead):
            return self._start_ahead(query)
        try:
            order = self._prices.order(query)
        except AccuracyError as error:
            self._books.fail(query.x, error)
            return None
        if self._books.reserve(order):
            self._due = order
        else:
            self._books.run_out(order)
        return self._due

    def settle(self, order: Order, outcome: Outcome) -> None:
        if order is self._due:
            self._due = None
            if isinstance(outcome, EvaluationError):
                self._books.fail(order.query.x, outcome)
            elif self._books.halted:
                self._books.keep(evaluation(order, outcome))
            else:
                self._books.add(self._search.tell(self._problem.oriented(outcome)), order)
        elif isinstance(outcome, EvaluationError):
            # It stops the run only if its turn comes, as it would have in a serial run.
            self._ahead[order.query.x, order.query.alpha] = outcome
        else:
            paid = self._ahead[order.query.x, order.query.alpha] = evaluation(order, outcome)
            self._books.keep(paid)
        self._catch_up()

    def standing(self) -> Round | None:
        return self._books.rounds[-1] if self._books.rounds else None

    def cover(self) -> Cover:
        return None

    def _start_ahead(self, due: Query) -> Order | None:
        limits = self._books.limits
        window = min(self._window, limits.queries - len(self._books.rounds))
        for query in islice(self._search.upcoming(), 1, window):
            if (query.x, query.alpha) in self._ahead:
                continue
            # A guess that proved useless would take budget from the serial run's later rounds.
            if limits.budget is not None and query.parent != due.parent:
                return None
            try:
                order = self._prices.order(query)
            except AccuracyError:
                continue
            if not self._books.reserve(order):
                return None
            self._ahead[query.x, query.alpha] = None
            return order
        return None

    def _catch_up(self) -> None:
        while self._ahead and not self._books.halted:
            query = self._search.ask()
            if (paid := self._ahead.get((query.x, query.alpha))) is None:
                return
            del self._ahead[query.x, query.alpha]
            if isinstance(paid, EvaluationError):
                self._books.fail(query.x, paid)
            else:
                round_ = self._search.tell(self._problem.oriented(paid.y))
                self._books.add(round_, Order(query, query.alpha, paid.cost), paid)

    def _replay(self, recorded: Round) -> None:
        try:
            round_ = self._search.tell(self._problem.oriented(recorded.y))
        except SearchFinished:
            round_ = None
        if round_ != (recorded if self._problem.sense == "max" else mirror(recorded)):
            raise InputError(
                f"round {recorded.t} of the journal is not what the search gives: it was altered"
            )

    def _require_reach(self, levels: Levels) -> None:
        promised, epsilon = promised_epsilon(self._search, levels), self._books.limits.epsilon
        if promised is None or epsilon < promised:
            offer = "nothing" if promised is None else f"epsilon {round_up(promised)}"
            message = (
                f"epsilon {short(epsilon)} is out of reach: with these levels doo can promise "
                f"{offer}, and sharp any epsilon above "
                f"{short(reachable_epsilon(levels), round_up)}"
            )
            self._books.halt(Halt(Status.OUT_OF_REACH, message, reachable_epsilon=promised))
