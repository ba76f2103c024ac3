"""From the books of a finished run to its result. Only here is a run called certified."""

from cmfo_ref.core.numbers import Enclosure, readable
from cmfo_ref.core.observations import Observed
from cmfo_ref.run.ledger import Halt, Ledger
from cmfo_ref.run.pairs.consistency import Contradiction, find_contradiction
from cmfo_ref.run.pairs.wording import explain
from cmfo_ref.run.result import Result, Status
from cmfo_ref.run.schedules import Schedule


def contradiction_in(ledger: Ledger) -> Contradiction | None:
    """The all-pairs check, on everything that is known of f."""
    return find_contradiction(_rows(ledger), ledger.problem.norm, ledger.problem.lipschitz)


def conclude(ledger: Ledger, schedule: Schedule) -> Result:
    halt, standing, epsilon = ledger.halted, schedule.standing(), ledger.limits.epsilon
    if contradiction := contradiction_in(ledger):
        message = explain(contradiction, _rows(ledger), ledger.problem)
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
        queries=len(ledger.rounds),
        cost=ledger.cost,
        problem=ledger.problem,
        rounds=ledger.rounds,
        unused=ledger.unused,
        given=ledger.given,
        cover=schedule.cover() if standing and halt.status is not Status.INTERRUPTED else None,
        contradiction=contradiction,
        reachable_epsilon=halt.reachable_epsilon,
        cause=halt.cause,
    )


def _rows(ledger: Ledger) -> list[Observed]:
    return [*ledger.given, *ledger.rounds, *ledger.unused]
