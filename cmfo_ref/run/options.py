"""Checks on what a run is told besides its problem, and the defaults."""

import os
from collections.abc import Iterable
from concurrent.futures import Executor

from cmfo_ref.core.errors import InputError
from cmfo_ref.core.numbers import Real, exact, non_negative, readable
from cmfo_ref.core.observations import Observation, Observed, exact_rows
from cmfo_ref.core.partitions import DyadicPartition
from cmfo_ref.problems.problem import Problem
from cmfo_ref.run.books import Limits

DEFAULT_QUERIES = {"doo": 1_000_000, "stoo": 1_000_000, "sharp": 50_000}
"""Each is about 1 GB of memory."""
MANY_VARIABLES = 20
"""From here on, the 2ⁿ children of c.MF-DOO's first cell alone are more than that."""
DEFAULT_QUERIES_IN_MANY_VARIABLES = {"doo": 1, "stoo": 1, "sharp": 1000}
MAX_WORKERS = 4096


def checked_limits(problem: Problem, max_queries: int | None, budget: Real | None) -> Limits:
    if problem.epsilon is None:
        raise InputError("epsilon is missing; say how close to the optimum the answer must be")
    most = None if budget is None else non_negative(budget, "budget")
    if max_queries is not None:
        return Limits(problem.epsilon, _count(max_queries, "max_queries"), most)
    free = len(DyadicPartition(problem.domain, problem.norm).axes)
    defaults, note = DEFAULT_QUERIES, ". That is the default"
    if free >= MANY_VARIABLES:
        defaults = DEFAULT_QUERIES_IN_MANY_VARIABLES
        note += f" for {free} variables, where one halving makes 2^{free} cells"
    return Limits(problem.epsilon, defaults[problem.chosen_algorithm()], most, note)


def checked_workers(workers: int | None, executor: Executor | None) -> int:
    """How many evaluations to keep in flight."""
    if workers is None:
        # The standard library's pools tell their size in no other way.
        return getattr(executor, "_max_workers", os.cpu_count() or 1) if executor else 1
    if (count := _count(workers, "workers")) > MAX_WORKERS:
        raise InputError(f"workers must be at most {MAX_WORKERS}")
    return count


def checked_rows(problem: Problem, known: Iterable[Observed]) -> list[Observation]:
    """The rows to start from, as exact numbers."""
    rows = exact_rows(known, problem.domain)
    if rows:
        require_start_allowed(problem)
    return rows


def require_start_allowed(problem: Problem) -> None:
    if problem.noise is not None:
        raise InputError("a starting log has no share of gamma, so it cannot go with [noise]")
    if problem.chosen_algorithm() != "sharp":
        raise InputError("only the algorithm sharp can start from a log")


def _count(value: object, what: str) -> int:
    number = exact(value, what)
    if number < 1 or number.denominator != 1:
        raise InputError(f"{what} must be a whole number, 1 or more, not {readable(number)}")
    return int(number)
