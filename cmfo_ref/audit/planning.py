"""Which tests to run next, when an audit leaves a limit or a claim open.

The plan is what one of the searches would ask for at once, if it started from the audit's rows. It
decides only how soon the gaps close: whatever comes back is judged like any other row.
"""

from collections.abc import Iterator
from dataclasses import replace
from fractions import Fraction
from itertools import islice
from statistics import multimode

from cmfo_ref.audit.audit_record import AuditRecord, AuditStatus
from cmfo_ref.core.costs import Cost, Levels, PowerCost
from cmfo_ref.core.errors import InputError
from cmfo_ref.core.numbers import Point, short
from cmfo_ref.core.observations import Observation
from cmfo_ref.formats.plans import PlannedTest, short_decimals
from cmfo_ref.problems.problem import Problem
from cmfo_ref.search.protocol import Query
from cmfo_ref.search.sharp import Sharp
from cmfo_ref.search.smooth.search import Smooth

MAX_TESTS = 10_000
_OPEN = (AuditStatus.GAPS, AuditStatus.REFUTED, AuditStatus.UNDECIDED)


def next_tests(audit: AuditRecord, count: int) -> list[PlannedTest]:
    """At most `count` tests. There are none if the question is settled."""
    problem = audit.problem
    require_plannable(problem, audit.claim, count)
    if audit.status not in _OPEN:
        return []
    rows = [Observation(x, problem.oriented(y), alpha) for x, y, alpha in audit.log.rows]
    best = max(rows, key=lambda row: row.y - row.alpha)
    limit = None if problem.limit is None else problem.oriented(problem.limit)
    room = (audit.claim or Fraction(0)) if limit is None else limit - (best.y - best.alpha)
    cost, only = _on_offer(problem, rows)
    finest = cost.finest() if isinstance(cost, Levels) else Fraction(0)
    if room <= 2 * finest:
        raise _too_coarse(problem, best, finest)
    queries = islice(_proposals(problem, rows, room, limit, cost), count)
    asked = [(query.x, query.alpha if only is None else only) for query in queries]
    # The search rounds, so it can miss a gap that is a hair wide.
    asked = asked or [(audit.rival or audit.point or best.x, best.alpha)]
    return [_test(problem, x, alpha) for x, alpha in asked]


def require_plannable(problem: Problem, claim: Fraction | None, count: int) -> None:
    if not 1 <= count <= MAX_TESTS:
        raise InputError(f"a plan has 1 to {MAX_TESTS:,} tests, not {count}")
    if problem.limit is None and claim is None:
        raise InputError("a plan needs something to settle: give --at-least, --at-most or --claim")
    if problem.noise is not None:
        raise InputError("under [noise] a plan has no share of gamma; resume the run instead")
    if problem.lipschitz is None and problem.curvature is None:
        raise InputError(
            "a plan needs lipschitz or curvature in the problem, to tell where the gaps are"
        )


def _on_offer(problem: Problem, rows: list[Observation]) -> tuple[Cost, Fraction | None]:
    """What accuracies cost, and the only one if there is no choice.

    Unless the problem says otherwise, the tests to come are as accurate as most of those so far.
    """
    if problem.cost != PowerCost():
        return problem.cost, None
    usual = max(multimode(row.alpha for row in rows))
    only = usual if problem.accuracy is None else problem.accuracy
    return replace(problem, accuracy=only).cost, only


def _proposals(
    problem: Problem, rows: list[Observation], room: Fraction, limit: Fraction | None, cost: Cost
) -> Iterator[Query]:
    box, norm, lipschitz = problem.box(), problem.norm, problem.lipschitz
    search: Sharp | Smooth
    if problem.curvature is None:
        search = Sharp(box, norm, problem.slope(), room, cost=cost, known=rows, limit=limit)
    else:
        search = Smooth(
            box,
            problem.curvature,
            room,
            norm=norm,
            lipschitz=lipschitz,
            cost=cost,
            known=rows,
            given=len(rows),
            limit=limit,
        )
    return iter(search.propose, None)


def _too_coarse(problem: Problem, best: Observation, finest: Fraction) -> InputError:
    """No plan asks for an accuracy that nobody has offered: a test might only claim to have it."""
    where = f"at {problem.name_point(best.x)} the value is too close to the limit"
    where = where if problem.limit is not None else "the claim is too small"
    if not finest:
        return InputError(f"no plan can settle this, since {where} for any number of tests")
    return InputError(
        f"no plan can settle this, since {where} for tests of accuracy {short(finest)}. "
        "If they can be made more accurate, give that accuracy under [objective]"
    )


def _test(problem: Problem, x: Point, alpha: Fraction) -> PlannedTest:
    return PlannedTest(short_decimals(x, problem.box()), alpha)
