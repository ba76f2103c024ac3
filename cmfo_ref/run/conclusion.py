"""From the books of a finished run to its result. Only here does a run get its verdict."""

from dataclasses import replace

from cmfo_ref.core.numbers import Enclosure, round_up, short
from cmfo_ref.core.observations import Observed
from cmfo_ref.evidence.pairs.consistency import find_contradiction
from cmfo_ref.report.conflicts import Conflict
from cmfo_ref.run.books import Books, Halt
from cmfo_ref.run.result import Result, Status
from cmfo_ref.run.schedules import Schedule

_VERDICTS = (Status.CERTIFIED, Status.HOLDS, Status.VIOLATED, Status.TOO_CLOSE)


def conclude(books: Books, schedule: Schedule) -> Result:
    halt, standing = books.halted, schedule.standing()
    conflict = books.conflict()
    if standing and standing.certificate < 0 and not conflict:
        conflict = _beyond_the_corners(books, schedule)
    breach = _undisputed_breach(books)
    if conflict:
        halt, standing = Halt(Status.INCONSISTENT, conflict.message), None
    elif halt is None or halt.status is Status.INCONSISTENT:
        raise AssertionError("the run stopped for no reason that the evaluations bear out")
    elif standing and (status := books.verdict(standing)):
        halt = Halt(status, _reason(books, status))
    elif halt.status in _VERDICTS and not breach:
        raise AssertionError("the certificate rose above epsilon after the stop")
    if breach:
        halt = Halt(Status.VIOLATED, "an evaluation breaks the limit by more than its accuracy")
    result = Result(
        status=halt.status,
        message=halt.message,
        point=breach.x if breach else standing.recommendation if standing else None,
        certificate=standing.certificate if standing else None,
        optimum=Enclosure(standing.lower, standing.upper) if standing else None,
        queries=books.queries(),
        cost=books.cost,
        problem=books.problem,
        rounds=books.rounds,
        unused=books.unused,
        given=books.given,
        cover=schedule.cover() if standing and halt.status is not Status.INTERRUPTED else None,
        reachable_epsilon=halt.reachable_epsilon,
        cause=halt.cause,
        notes=[CLOSER] if halt.status is Status.TOO_CLOSE else [],
    )
    if conflict and breach:
        note = "the violation rests on no bound, but the evaluations also contradict the bounds"
        return replace(result, notes=[f"{note}: {conflict.message}"])
    if conflict:
        return replace(result, contradiction=conflict.contradiction, bend=conflict.bend)
    return result


CLOSER = (
    "a smaller epsilon may settle it, unless the limit is met exactly or the accuracy is too coarse"
)


def _reason(books: Books, status: Status) -> str:
    if status is Status.CERTIFIED:
        return f"the certificate reached epsilon = {short(books.limits.epsilon, round_up)}"
    if status is Status.HOLDS:
        return "every function that fits the evaluations stays within the limit"
    epsilon = short(books.limits.epsilon, round_up)
    extreme = f"{books.problem.sense}imum"
    return f"the {extreme} is enclosed to within epsilon = {epsilon}, and the limit lies inside"


def _undisputed_breach(books: Books) -> Observed | None:
    """The row that breaks the limit by most, unless the rows at its own point disagree."""
    problem, rows = books.problem, books.rows()
    worst = max(
        filter(books.breaks_limit, rows),
        key=lambda row: problem.oriented(row.y) - row.alpha,
        default=None,
    )
    beside = [row for row in rows if worst and row.x == worst.x]
    return None if find_contradiction(beside, problem.norm, None) else worst


def _beyond_the_corners(books: Books, schedule: Schedule) -> Conflict:
    """A row can lie above the bound of a box around it without being in line with two others."""
    standing = schedule.standing()
    if standing is None or books.problem.chosen_algorithm() != "smooth":
        raise AssertionError("a negative certificate, though no two evaluations contradict")
    return Conflict(
        f"the value at {books.problem.name_point(standing.recommendation)} lies "
        f"{round_up(-standing.certificate)} beyond what the curvature allows between the "
        "evaluations around it. The curvature is too small, or an accuracy is wrong"
    )
