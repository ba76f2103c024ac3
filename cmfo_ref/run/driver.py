"""`optimize`: a search, an objective and a journal, put together and run."""

import contextlib
import os
from collections.abc import Iterable
from concurrent.futures import Executor, ThreadPoolExecutor
from dataclasses import replace
from pathlib import Path

from cmfo_ref.core.errors import InputError
from cmfo_ref.core.numbers import Real
from cmfo_ref.core.observations import Observed
from cmfo_ref.formats.journals.lines import stop_line
from cmfo_ref.formats.journals.reader import Journal
from cmfo_ref.formats.logs.log import Log
from cmfo_ref.objectives.function import Function
from cmfo_ref.problems.problem import Problem
from cmfo_ref.run.books import Books, Halt, Progress
from cmfo_ref.run.conclusion import conclude, contradiction_in
from cmfo_ref.run.evaluators import Evaluator, abandon, make_evaluator
from cmfo_ref.run.loops import CutShort, run_in_parallel, run_serially
from cmfo_ref.run.options import checked_limits, checked_rows, checked_workers
from cmfo_ref.run.result import Result, Status
from cmfo_ref.run.schedules import Schedule
from cmfo_ref.run.schedules.as_they_come import AsTheyCome
from cmfo_ref.run.schedules.in_order import InOrder
from cmfo_ref.run.watch import Watch


def optimize(
    problem: Problem,
    objective: Function | None = None,
    *,
    max_queries: int | None = None,
    budget: Real | None = None,
    journal: str | os.PathLike[str] | None = None,
    resume: bool = False,
    workers: int | None = None,
    executor: Executor | None = None,
    known: Iterable[Observed] | Log = (),
    progress: Progress | None = None,
    strict: bool = False,
    same_objective: bool = False,
) -> Result:
    """Run a problem until its certificate reaches ε, or something else stops it.

    `objective` stands in for the problem's own. The other arguments are those of `maximize`.
    Bad input raises `InputError`. Every other ending, Ctrl-C included, is the result's `status`.
    """
    if objective is not None:
        problem = replace(problem, objective=None, derived=False)
    problem.slope()
    limits = checked_limits(problem, max_queries, budget)
    rows = checked_rows(problem, known.rows if isinstance(known, Log) else known)
    count = checked_workers(workers, executor)
    if resume and journal is None:
        raise InputError("resume needs the journal to go on from")
    if journal is not None or problem.chosen_algorithm() == "sharp":
        problem.box()
    watch = Watch(problem, strict, known)
    evaluate = make_evaluator(problem, objective, executor, watch.add)
    with contextlib.ExitStack() as stack:
        writer, past = None, Journal(problem, given=rows)
        if journal is not None:
            from cmfo_ref.formats.journals.resume import take_up
            from cmfo_ref.formats.journals.writer import JournalWriter

            # A formula costs nothing to evaluate again, so it need not outlast a power cut.
            free = problem.objective and problem.objective.expression
            writer = JournalWriter(Path(journal), resume=resume, sync=not free)
            stack.callback(writer.close)
            past = take_up(writer, problem, rows, watch.caveats)
        watch.take_up(past, writer, same_objective)
        books = Books(problem, limits, past, writer, progress)
        if contradiction_in(books):
            books.halt(Halt(Status.INCONSISTENT))
        sharp = problem.chosen_algorithm() == "sharp"
        schedule = AsTheyCome(books) if sharp else InOrder(books, count)
        _drive(books, schedule, evaluate, watch, executor, count)
        watch.finish(evaluate)
        result = watch.stamp(conclude(books, schedule))
        if writer:
            with contextlib.suppress(OSError):  # without this line the journal is merely unfinished
                writer.append(stop_line(result.status, result.message, limits.epsilon))
        return result


def _drive(
    books: Books,
    schedule: Schedule,
    evaluate: Evaluator,
    watch: Watch,
    executor: Executor | None,
    workers: int,
) -> None:
    threads = ThreadPoolExecutor(workers) if executor is None and workers > 1 else None
    try:
        if pool := executor or threads:
            run_in_parallel(schedule, evaluate, watch, pool, workers)
        else:
            run_serially(schedule, evaluate, watch)
    except CutShort as interrupt:
        points = "; ".join(books.problem.name_point(order.query.x) for order in interrupt.orders)
        books.halt(Halt(Status.INTERRUPTED, "interrupted" + (points and f" at {points}")))
    finally:
        abandon(evaluate)
        if threads:
            threads.shutdown(wait=False)
