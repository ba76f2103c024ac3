"""What a log leaves open about one question.

A log may be read before its limit is known, and be judged against several. So a reader only keeps
the signs, and they are weighed here, on the way to each verdict.
"""

import math
from collections import defaultdict
from collections.abc import Iterator
from dataclasses import replace
from fractions import Fraction

from cmfo_ref.core.numbers import Point, approximate
from cmfo_ref.formats.logs import log as reasons
from cmfo_ref.formats.logs.doubts import Doubt, Remark, remark
from cmfo_ref.formats.logs.log import Log, LostRun, likewise
from cmfo_ref.problems.problem import Problem

_FAILURES = (reasons.FAILED, reasons.MARKED, reasons.NOT_FINITE, reasons.EMPTY)
_NO_VALUE_OF_F = (reasons.SUMMARY, reasons.PRUNED, reasons.UNFINISHED)
_NEAR = Fraction(1, 20)
"""A test this close to the box, as a part of each range, may have been meant to lie in it."""


def weighed(log: Log, problem: Problem) -> Log:
    """A copy of the log, with the notes and doubts that this limit or optimum calls for."""
    found = replace(log, notes=list(log.notes), doubts=list(log.doubts))
    if problem.limit is not None:
        found.doubts += log.doubts_on_a_limit
    remark(found, _on_lost_runs(log, problem), log.confirmed)
    notes, doubts = (list(dict.fromkeys(lines)) for lines in (found.notes, found.doubts))
    return replace(found, notes=notes, doubts=doubts)


def _on_lost_runs(log: Log, problem: Problem) -> Iterator[Remark]:
    beyond = defaultdict(list)
    for run in log.lost_runs:
        if _is_beyond(run.y, problem):
            beyond[run.reason].append(run)
    for runs in beyond.values():
        telling = [run for run in runs if _may_show_f(run, problem)]
        sign = _sign((telling or runs)[0], problem) + likewise(len(runs))
        if not telling:
            yield sign
        elif log.inputs:
            yield Doubt(sign, "mend the row if it is a real result", "left-out")
        else:
            yield Doubt(sign, "mend the row if it is a real result, or else remove it", None)
    failed = [run.place for run in log.lost_runs if run.reason in _FAILURES]
    if failed and problem.limit is not None:
        yield (
            f"{failed[0]} is a run that failed or has no value{likewise(len(failed))}: the verdict "
            "takes f to be defined there, and to obey its bounds, so check that the failure was "
            "not itself a violation"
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
