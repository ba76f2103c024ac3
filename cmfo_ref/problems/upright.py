"""Rows as a search for the maximum sees them."""

from collections.abc import Iterable

from cmfo_ref.core.observations import Observation, Observed
from cmfo_ref.problems.problem import Problem


def upright(rows: Iterable[Observed], problem: Problem) -> list[Observation]:
    """The rows are in the user's sense, so those of a minimum change their sign."""
    return [Observation(row.x, problem.oriented(row.y), row.alpha) for row in rows]
