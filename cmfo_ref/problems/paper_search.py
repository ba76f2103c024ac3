"""The paper's search for a problem."""

from collections.abc import Sequence
from fractions import Fraction

from cmfo_ref.core.costs import Levels
from cmfo_ref.core.observations import Observed
from cmfo_ref.core.partitions import DyadicPartition
from cmfo_ref.problems.problem import Problem
from cmfo_ref.search.doo import Doo
from cmfo_ref.search.stoo import Stoo


def new_search(problem: Problem, replaying: Sequence[Observed] = ()) -> Doo:
    """c.MF-DOO, or c.MF-StoOO under noise, before its first query.

    If L·R = 0 the only query is at α = ε, and ε can change when a run is resumed. So give the
    rounds that are about to be replayed.
    """
    flat = problem.epsilon or Fraction(1)
    if isinstance(problem.cost, Levels):
        flat = max(flat, problem.cost.finest())
    if replaying and replaying[0].alpha > 0:
        flat = replaying[0].alpha
    partition = DyadicPartition(problem.domain, problem.norm)
    if problem.noise is None:
        return Doo(partition, problem.slope(), flat_accuracy=flat)
    return Stoo(partition, problem.slope(), problem.noise, flat_accuracy=flat)


def promised_epsilon(search: Doo, levels: Levels) -> Fraction | None:
    """The least ε that c.MF-DOO is sure to reach with those levels. None if it cannot start.

    It stalls on selecting a cell at the last depth h that they serve, and then ξ ≤ 3·L·R·δ^h.
    """
    whole = deepest = search.lipschitz * search.partition.diameter
    if 0 < whole < levels.finest():
        return None
    while deepest * search.partition.shrink >= levels.finest():
        deepest *= search.partition.shrink
    return min(whole, 3 * deepest)
