"""Which tests to run next, when an audit leaves a limit or a claim open.

The plan is what one of the searches would ask for at once, if it started from the audit's rows. It
decides only how soon the gaps close: whatever comes back is judged like any other row.
"""

from dataclasses import replace
from fractions import Fraction
from itertools import islice
from statistics import multimode

from cmfo_ref.audit.audit_record import AuditRecord, AuditStatus
from cmfo_ref.core.costs import PowerCost
from cmfo_ref.core.errors import InputError
from cmfo_ref.core.numbers import short
from cmfo_ref.core.observations import Observation
from cmfo_ref.formats.plans import PlannedTest, short_decimals
from cmfo_ref.problems.aimed_search import aimed_search, default_epsilon, epsilon_floor
from cmfo_ref.problems.problem import Problem

MAX_TESTS = 10_000
_OPEN = (AuditStatus.GAPS, AuditStatus.REFUTED, AuditStatus.UNDECIDED)


def next_tests(audit: AuditRecord, count: int) -> list[PlannedTest]:
    """At most `count` tests. There are none if the question is settled."""
    problem = audit.problem
    require_plannable(problem, audit.claim, count)
    if audit.status not in _OPEN:
        return []
    rows = audit.log.rows
    best = max(rows, key=lambda row: problem.oriented(row.y) - row.alpha)
    room = audit.claim or Fraction(0)
    if problem.limit is not None:
        room = problem.oriented(problem.limit - best.y) + best.alpha
    if problem.cost == PowerCost() and problem.accuracy is None:
        # Nothing says otherwise, so the tests to come are as accurate as most of those so far.
        problem = replace(problem, accuracy=max(multimode(row.alpha for row in rows)))
    # Too little room rules out a proof, but a violation may still be found.
    floor = epsilon_floor(problem)
    epsilon = room if room > floor else floor * 3 / 2 or default_epsilon(problem)
    search = aimed_search(replace(problem, epsilon=epsilon, algorithm=None), rows)
    asked = [(query.x, query.alpha) for query in islice(iter(search.propose, None), count)]
    if room <= floor and (problem.limit is None or not asked):
        raise _too_coarse(problem, best, floor / 2)
    # The search rounds, so it can miss a gap that is a hair wide.
    asked = asked or [(audit.rival or audit.point or best.x, best.alpha)]
    return [
        PlannedTest(
            short_decimals(x, problem.box()),
            alpha if problem.accuracy is None else problem.accuracy,
        )
        for x, alpha in asked
    ]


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
