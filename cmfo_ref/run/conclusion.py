"""From the books of a finished run to its result. Only here is a run called certified."""

from cmfo_ref.core.numbers import Enclosure, readable
from cmfo_ref.core.observations import Observed
from cmfo_ref.evidence.pairs.consistency import Contradiction, find_contradiction
from cmfo_ref.report.contradictions import explain
from cmfo_ref.run.books import Books, Halt
from cmfo_ref.run.result import Result, Status
from cmfo_ref.run.schedules import Schedule


def contradiction_in(books: Books) -> Contradiction | None:
    """The all-pairs check, on everything that is known of f."""
    return find_contradiction(_rows(books), books.problem.norm, books.problem.slope())


def conclude(books: Books, schedule: Schedule) -> Result:
    halt, standing, epsilon = books.halted, schedule.standing(), books.limits.epsilon
    if contradiction := contradiction_in(books):
        message = explain(contradiction, _rows(books), books.problem)
        halt, standing = Halt(Status.INCONSISTENT, message), None
    elif halt is None or halt.status is Status.INCONSISTENT:
        raise AssertionError("the run stopped for no reason that the evaluations bear out")
    elif standing and standing.certificate <= epsilon:
        if standing.certificate < 0:
            raise AssertionError("a negative certificate, though no two evaluations contradict")
        halt = Halt(Status.CERTIFIED, f"the certificate reached epsilon = {readable(epsilon)}")
    elif halt.status is Status.CERTIFIED:
        raise AssertionError("the certificate rose above epsilon after the stop")
    return Result(
        status=halt.status,
        message=halt.message,
        point=standing.recommendation if standing else None,
        certificate=standing.certificate if standing else None,
        optimum=Enclosure(standing.lower, standing.upper) if standing else None,
        queries=len(books.rounds),
        cost=books.cost,
        problem=books.problem,
        rounds=books.rounds,
        unused=books.unused,
        given=books.given,
        cover=schedule.cover() if standing and halt.status is not Status.INTERRUPTED else None,
        contradiction=contradiction,
        reachable_epsilon=halt.reachable_epsilon,
        cause=halt.cause,
    )


def _rows(books: Books) -> list[Observed]:
    return [*books.given, *books.rounds, *books.unused]
