"""Looks for every kind of contradiction that is known among rows, and words the first found."""

from collections.abc import Callable, Sequence
from typing import NamedTuple

from cmfo_ref.core.domains import Box
from cmfo_ref.core.observations import Observed
from cmfo_ref.evidence.bends import Bend, find_bend
from cmfo_ref.evidence.pairs.consistency import Contradiction, find_contradiction
from cmfo_ref.evidence.tiling import find_outlier
from cmfo_ref.problems.problem import Problem
from cmfo_ref.problems.upright import upright
from cmfo_ref.report.contradictions import explain, explain_bend, explain_outlier


class Conflict(NamedTuple):
    """Evaluations that no function within the problem's bounds can give."""

    message: str
    contradiction: Contradiction | None = None
    bend: Bend | None = None


def find_conflict(
    rows: Sequence[Observed],
    problem: Problem,
    place: Callable[[int], str] = lambda index: f"evaluation {index + 1}",
    *,
    scattered: bool = True,
) -> Conflict | None:
    """Checks all pairs against L, and all rows in line against a curvature.

    Rows that may be `scattered` in a box are also compared with the corners around them. That is
    slow, and is spared for smooth's own rows, each of which it asked for in line with two others.
    The rows are in the user's sense.
    """
    if pair := find_contradiction(rows, problem.norm, problem.lipschitz):
        return Conflict(explain(pair, rows, problem, place), contradiction=pair)
    if problem.curvature is None:
        return None
    if bend := bend_among(rows, problem):
        return Conflict(explain_bend(bend, rows, problem, place), bend=bend)
    if not (scattered and isinstance(problem.domain, Box)):
        return None
    outlier = find_outlier(upright(rows, problem), problem.box(), problem.curvature)
    return None if outlier is None else Conflict(explain_outlier(outlier, rows, problem, place))


def bend_among(rows: Sequence[Observed], problem: Problem) -> Bend | None:
    """Three rows in a line that contradict the curvature, which the problem must have."""
    assert problem.curvature is not None
    return find_bend(upright(rows, problem), problem.curvature)
