"""What a log leaves open about one question.

A log may be read before its limit is known, and be judged against several. So readers and journals
only keep the signs, and they are weighed here, on the way to each verdict.
"""

import math
from collections import defaultdict
from collections.abc import Iterator, Sequence
from dataclasses import replace
from fractions import Fraction

from cmfo_ref.core.caveats import Caveats, LostRun
from cmfo_ref.core.numbers import Point, approximate
from cmfo_ref.formats.logs import log as reasons
from cmfo_ref.formats.logs.doubts import Doubt, Remark, as_confirmed, remark
from cmfo_ref.formats.logs.log import Log, likewise
from cmfo_ref.problems.problem import Problem

_FAILURES = (reasons.FAILED, reasons.MARKED, reasons.NOT_FINITE, reasons.EMPTY)
_NO_VALUE_OF_F = (reasons.SUMMARY, reasons.PRUNED, reasons.UNFINISHED)
_NEAR = Fraction(1, 20)
"""A test this close to the box, as a part of each range, may have been meant to lie in it."""


def weighed(log: Log, problem: Problem) -> Log:
    """A copy of the log, with the notes and doubts that this limit or optimum calls for."""
    mend = "mend the row if it is a real result"
    remedy = (mend, "left-out") if log.inputs else (f"{mend}, or else remove it", None)
    found = Log(notes=list(log.notes), doubts=list(log.doubts))
    _weigh(log.lost_runs, log.doubts_on_a_limit, problem, remedy, found, log.confirmed)
    notes, doubts = (list(dict.fromkeys(lines)) for lines in (found.notes, found.doubts))
    return replace(log, notes=notes, doubts=doubts)


def weighed_in_a_run(caveats: Caveats, problem: Problem) -> Caveats:
    """The notes and doubts that the signs among a run's caveats call for."""
    remedy = (
        "check f there. If that is no value of f, give the run's journal to --start-from or to "
        "an audit, with --confirm left-out"
    )
    found = Log()
    _weigh(caveats.lost_runs, caveats.doubts_on_a_limit, problem, (remedy, None), found)
    return Caveats(tuple(found.doubts), tuple(found.notes))


def handed_on(log: Log, problem: Problem) -> Caveats:
    """What a run that starts from the log must keep, for any question that is asked of it later."""
    lost = []
    for run in log.lost_runs:
        if _may_show_f(run, problem):
            x = run.x if run.reason == reasons.OUTSIDE else None
            lost.append(run._replace(x=x, waived=run.waived or "left-out" in log.confirmed))
    return Caveats(
        tuple(log.doubts),
        tuple(log.notes),
        tuple(log.assumptions),
        doubts_on_a_limit=tuple(log.doubts_on_a_limit),
        lost_runs=tuple(run for run in lost if run.y is not None or run.reason in _FAILURES),
    )


def is_failed_query(run: LostRun) -> bool:
    """Whether a search asked for it, and so may ask again."""
    return run.reason in _FAILURES and run.x is not None


def _weigh(
    lost: Sequence[LostRun],
    doubts_on_a_limit: Sequence[str],
    problem: Problem,
    remedy: tuple[str, str | None],
    into: Log,
    confirmed: frozenset[str] = frozenset(),
) -> None:
    if problem.limit is not None:
        into.doubts += doubts_on_a_limit
    remark(into, [*_on_values(lost, problem, remedy), *_on_failures(lost, problem)], confirmed)


def _on_values(
    lost: Sequence[LostRun], problem: Problem, remedy: tuple[str, str | None]
) -> Iterator[Remark]:
    beyond = defaultdict(list)
    for run in lost:
        if _is_beyond(run.y, problem):
            beyond[run.reason, run.waived].append(run)
    for (_, waived), runs in beyond.items():
        telling = [run for run in runs if _may_show_f(run, problem)]
        sign = _sign((telling or runs)[0], problem) + likewise(len(runs))
        if waived:
            yield as_confirmed(sign, "left-out")
        else:
            yield Doubt(sign, *remedy) if telling else sign


def _on_failures(lost: Sequence[LostRun], problem: Problem) -> Iterator[str]:
    """Failed trials are common in an optimiser's log, so without a limit they are only counted."""
    failed = [run for run in lost if run.reason in _FAILURES]
    check = ", so check that the failure was not itself a violation"
    if problem.limit is None:
        failed, check = list(filter(is_failed_query, failed)), ""
    if failed:
        yield (
            f"{failed[0].place} is a run that failed or has no value{likewise(len(failed))}: the "
            f"verdict takes f to be defined there, and to obey its bounds{check}"
        )


def _is_beyond(y: Fraction | float | None, problem: Problem) -> bool:
    """Whether a value breaks the limit or, without one, would beat every optimum."""
    if y is None:
        return False
    if problem.limit is None:
        return y == (math.inf if problem.sense == "max" else -math.inf)
    return y > problem.limit if problem.sense == "max" else y < problem.limit


def _may_show_f(run: LostRun, problem: Problem) -> bool:
    """Whether the value could be one that f takes in the box."""
    if run.reason == reasons.OUTSIDE:
        return run.x is not None and _is_near(run.x, problem)
    return run.reason not in _NO_VALUE_OF_F


def _is_near(point: Point, problem: Problem) -> bool:
    pairs = zip(point, problem.box().bounds(), strict=True)
    return all(max(low - at, at - high) <= _NEAR * (high - low) for at, (low, high) in pairs)


def _sign(run: LostRun, problem: Problem) -> str:
    value = approximate(run.y) if isinstance(run.y, Fraction) else run.y
    passed = f"every {problem.sense}imum" if problem.limit is None else "the limit"
    return f"{run.place} was left out ({run.reason}), but its value {value} is beyond {passed}"
