"""What a run is told besides its problem: the checks on it, and the defaults."""

import os
from collections.abc import Iterable
from concurrent.futures import Executor
from dataclasses import dataclass, replace
from fractions import Fraction

from cmfo_ref.core.caveats import NO_CAVEATS, Caveats
from cmfo_ref.core.costs import Levels
from cmfo_ref.core.errors import InputError
from cmfo_ref.core.floats import to_float
from cmfo_ref.core.numbers import Real, exact, non_negative, positive, readable, round_up, short
from cmfo_ref.core.observations import Observed
from cmfo_ref.core.partitions import DyadicPartition
from cmfo_ref.formats.logs.log import Log
from cmfo_ref.formats.logs.of_rows import known_log
from cmfo_ref.problems.aimed_search import default_epsilon, epsilon_floor
from cmfo_ref.problems.paper_search import new_search, promised_epsilon
from cmfo_ref.problems.problem import PAPER_ALGORITHMS, Problem
from cmfo_ref.run.books import Limits, Progress

DEFAULT_QUERIES = {"doo": 1_000_000, "stoo": 1_000_000, "sharp": 50_000, "smooth": 200_000}
"""Each is about 1 GB of memory."""
MANY_VARIABLES = 20
"""From here on, the 2ⁿ children of c.MF-DOO's first cell alone are more than that."""
DEFAULT_QUERIES_IN_MANY_VARIABLES = {"doo": 1, "stoo": 1, "sharp": 1000, "smooth": 1}
DEFAULT_BOXES = 1_000_000
"""Of `interval`, up to `MANY_VARIABLES`. With more it shrinks, to keep the memory the same."""
MAX_WORKERS = 4096


@dataclass(frozen=True, kw_only=True)
class Settings:
    """The arguments of `maximize` that are no part of the problem."""

    max_queries: int | None = None
    budget: Real | None = None
    max_time: Real | None = None
    journal: str | os.PathLike[str] | None = None
    resume: bool = False
    workers: int | None = None
    executor: Executor | None = None
    known: Iterable[Observed] | Log = ()
    progress: Progress | None = None
    strict: bool = False
    same_objective: bool = False
    caveats: Caveats = NO_CAVEATS
    """What the caller has noticed about the way that the problem was given."""

    def has_a_stop(self) -> bool:
        """Whether the user has limited the queries, the cost or the time."""
        return any(most is not None for most in (self.max_queries, self.budget, self.max_time))


def for_optimum(problem: Problem) -> Problem:
    """The problem without any limit. Its sense and its search stay."""
    if problem.limit is None:
        return problem
    return replace(problem, limit=None, algorithm=problem.algorithm or "auto")


def for_limit(
    problem: Problem,
    at_most: Real | None,
    at_least: Real | None,
    epsilon: Real | None,
    algorithm: str | None,
) -> Problem:
    """The problem for `prove`, with what this very call asks for.

    A file may have been written for `optimize`. So its ε counts only if it has a limit too, and
    its choice of the paper's searches, which know no limit, is passed over.
    """
    if epsilon is not None or problem.limit is None:
        problem = replace(
            problem, epsilon=None if epsilon is None else positive(epsilon, "epsilon")
        )
    problem = problem.with_limit(at_most, at_least)
    if problem.limit is None:
        raise InputError("the limit is missing; give at_most or at_least (--at-most, --at-least)")
    if algorithm in PAPER_ALGORITHMS:
        raise InputError(f"algorithm {algorithm} cannot aim at a limit; leave it out, or use sharp")
    own = None if problem.algorithm in PAPER_ALGORITHMS else problem.algorithm
    return replace(problem, algorithm=algorithm or own)


def by_evaluations(problem: Problem) -> Problem:
    """The problem, if it has the bound that its search needs."""
    if problem.chosen_algorithm() != "smooth":
        problem.slope()
    elif problem.curvature is None:
        raise InputError("algorithm smooth needs a curvature for each variable")
    return problem


def with_epsilon(problem: Problem, settings: Settings) -> tuple[Problem, list[str]]:
    """The problem with the ε that the run will use, and a note if that is not the user's."""
    if problem.limit is not None:
        if problem.epsilon is None:
            return replace(problem, epsilon=default_epsilon(problem)), []
        if problem.epsilon > (floor := epsilon_floor(problem)):
            return problem, []
        # A wide margin can be proved all the same.
        epsilon = floor + min(problem.epsilon, default_epsilon(problem) - floor)
        note = (
            f"epsilon was raised from {short(problem.epsilon)} to {short(epsilon, round_up)}: no "
            f"evaluations of this accuracy can enclose the {problem.sense}imum more closely than "
            f"{short(floor)}"
        )
        return replace(problem, epsilon=epsilon), [note]
    if problem.epsilon is not None:
        return problem, []
    if not settings.has_a_stop():
        raise InputError(
            "epsilon is missing; say how close to the optimum the answer must be, "
            "or limit the queries, the cost or the time"
        )
    return replace(problem, epsilon=max(default_epsilon(problem), _paper_floor(problem))), []


def _paper_floor(problem: Problem) -> Fraction:
    if problem.chosen_algorithm() != "doo" or not isinstance(problem.cost, Levels):
        return Fraction(0)
    return promised_epsilon(new_search(problem), problem.cost) or Fraction(0)


def checked_limits(problem: Problem, settings: Settings) -> Limits:
    """For a problem that has its ε."""
    assert problem.epsilon is not None
    budget = None if settings.budget is None else non_negative(settings.budget, "budget")
    seconds = (
        None if settings.max_time is None else to_float(positive(settings.max_time, "max_time"))
    )
    limits = Limits(problem.epsilon, 1, budget, seconds=seconds)
    if settings.max_queries is not None:
        return limits._replace(queries=_count(settings.max_queries, "max_queries"))
    if problem.chosen_algorithm() == "interval":
        boxes = DEFAULT_BOXES * MANY_VARIABLES // max(len(problem.names), MANY_VARIABLES)
        return limits._replace(queries=boxes, queries_note=". That is the default")
    free = len(DyadicPartition(problem.domain, problem.norm).axes)
    defaults, note = DEFAULT_QUERIES, ". That is the default"
    if free >= MANY_VARIABLES:
        defaults = DEFAULT_QUERIES_IN_MANY_VARIABLES
        note += f" for {free} variables, where one halving makes 2^{free} cells"
    return limits._replace(queries=defaults[problem.chosen_algorithm()], queries_note=note)


def checked_workers(workers: int | None, executor: Executor | None) -> int:
    """How many evaluations to keep in flight."""
    if workers is None:
        # The standard library's pools tell their size in no other way.
        return getattr(executor, "_max_workers", os.cpu_count() or 1) if executor else 1
    if (count := _count(workers, "workers")) > MAX_WORKERS:
        raise InputError(f"workers must be at most {MAX_WORKERS}")
    return count


def checked_rows(problem: Problem, known: Iterable[Observed] | Log) -> Log:
    """The rows to start from, as exact numbers in the domain."""
    log = known_log(known, problem)
    if log.rows:
        require_start_allowed(problem)
    return log


def require_start_allowed(problem: Problem) -> None:
    if problem.noise is not None:
        raise InputError("a starting log has no share of gamma, so it cannot go with [noise]")
    if problem.algorithm == "interval" or problem.chosen_algorithm() in PAPER_ALGORITHMS:
        raise InputError("only the algorithm sharp can start from a log, or smooth; choose one")


def _count(value: object, what: str) -> int:
    number = exact(value, what)
    if number < 1 or number.denominator != 1:
        raise InputError(f"{what} must be a whole number, 1 or more, not {readable(number)}")
    return int(number)
