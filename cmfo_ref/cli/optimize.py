"""`cmfo optimize`."""

import contextlib
import signal
import threading
from collections.abc import Iterator
from concurrent.futures import Executor
from dataclasses import replace
from pathlib import Path
from typing import Annotated

import typer

from cmfo_ref.cli.common import (
    Exit,
    JsonFlag,
    complain,
    exit_for,
    finish,
    open_problem,
    option,
    refuse_overwrite,
)
from cmfo_ref.cli.log_flags import (
    AccuracyFlag,
    ColumnsFlag,
    ConfirmFlag,
    MaxRowsFlag,
    SheetFlag,
    SkipValueFlag,
)
from cmfo_ref.cli.problem_flags import formula_problem
from cmfo_ref.cli.progress import progress_line
from cmfo_ref.cli.starting_log import starting_log
from cmfo_ref.core.errors import InputError
from cmfo_ref.core.numbers import positive
from cmfo_ref.files.outputs import require_replaceable
from cmfo_ref.formats.logs.reading import checked_reading
from cmfo_ref.problems.problem import Problem
from cmfo_ref.run import clusters, driver, pools
from cmfo_ref.run.options import checked_limits, checked_workers
from cmfo_ref.run.result import Result


def optimize(
    problem: Annotated[
        str | None,
        typer.Argument(metavar="[PROBLEM]", help="A problem file, or an example's name."),
    ] = None,
    algorithm: Annotated[
        str | None, option("doo|stoo|sharp", "The paper's two searches, or the cheaper sharp.")
    ] = None,
    epsilon: Annotated[str | None, option("E", "Stop once the certificate is at most E.")] = None,
    max_queries: Annotated[
        int | None, option("N", "Stop after N rounds. By default 1,000,000; 50,000 for sharp.")
    ] = None,
    budget: Annotated[str | None, option("COST", "Never spend more than this.")] = None,
    journal: Annotated[Path | None, option("FILE", "Record every evaluation.")] = None,
    resume: Annotated[bool, typer.Option("--resume", help="Go on from the journal.")] = False,
    proof: Annotated[Path | None, option("FILE", "Write a proof for cmfo verify.")] = None,
    workers: Annotated[int | None, option("N", "Evaluate N points at once.")] = None,
    scheduler: Annotated[str | None, option("ADDRESS", "Evaluate on this Dask cluster.")] = None,
    start_from: Annotated[
        list[Path] | None, option("LOG", "Let sharp start from these rows.")
    ] = None,
    accuracy: AccuracyFlag = None,
    columns: ColumnsFlag = None,
    sheet: SheetFlag = None,
    skip_value: SkipValueFlag = None,
    confirm: ConfirmFlag = None,
    max_rows: MaxRowsFlag = None,
    formula: Annotated[str | None, option("TEXT", "Maximise this, in place of a file.")] = None,
    var: Annotated[
        list[str] | None, option("NAME=LOW:HIGH[:L]", "A variable of the formula. Repeat it.")
    ] = None,
    minimize: Annotated[bool, typer.Option("--minimize", help="Minimise the formula.")] = False,
    lipschitz: Annotated[
        str | None, option("L", "The formula's Lipschitz bound. By default it is derived.")
    ] = None,
    norm: Annotated[str | None, option("sup|l1|l2", "The norm of that bound.")] = None,
    strict: Annotated[bool, typer.Option("--strict", help="Give no verdict if in doubt.")] = False,
    same_objective: Annotated[
        bool, typer.Option("--same-objective", help="On resuming: the edits left f as it was.")
    ] = False,
    as_json: JsonFlag = False,
) -> None:
    """Find a point, and certify how far it can be from the optimum.

    \b
    cmfo optimize branin
    cmfo optimize --formula "x*sin(x)" --var x=0:10 --epsilon 0.01
    """
    if formula is not None and problem is None:
        chosen = formula_problem(formula, var or [], minimize, lipschitz, norm)
    elif problem is None or formula is not None:
        raise InputError("give a problem file, an example's name or --formula: one of the three")
    elif var or minimize or lipschitz is not None or norm is not None:
        raise InputError("--var, --minimize, --lipschitz and --norm go with --formula only")
    else:
        chosen = open_problem(problem)
    if algorithm is not None:
        chosen = replace(chosen, algorithm=algorithm.lower())
    if epsilon is not None:
        chosen = replace(chosen, epsilon=positive(epsilon, "--epsilon"))
    limits = checked_limits(chosen, max_queries, budget)
    if proof:  # now, so that a slip is not found out after hours
        refuse_overwrite(proof, journal)
        require_replaceable(proof, "cmfo-proof")
    reading = checked_reading(columns, accuracy, sheet, skip_value, confirm, max_rows)
    known = starting_log(start_from, chosen, reading).rows

    with (
        _terminate_as_interrupt(),
        _executor(chosen, workers, scheduler) as (executor, count),
        progress_line(limits.epsilon) as progress,
    ):
        result = driver.optimize(
            chosen,
            max_queries=max_queries,
            budget=budget,
            journal=journal,
            resume=resume,
            workers=count,
            executor=executor,
            known=known,
            progress=progress,
            strict=strict,
            same_objective=same_objective,
        )
    _report(result, journal, proof, as_json)


def _report(result: Result, journal: Path | None, proof: Path | None, as_json: bool) -> None:
    code, data, notes = exit_for(result.status), result.findings().to_json(), []
    if journal and code is Exit.NO_ANSWER:
        notes.append(f"Nothing is lost: add --resume to go on from {journal}.")
    if proof and (result.certificate is not None or result.contradiction):
        from cmfo_ref.audit import prove_run, write_proof

        try:
            write_proof(prove_run(result), proof)
        except InputError as error:  # the result is still worth printing
            complain(f"cmfo: no proof was written: {error}")
            code = Exit.NO_ANSWER if code is Exit.YES else code
        else:
            data["proof"] = str(proof)
            notes.append(f"The proof is in {proof}; cmfo verify re-checks it.")
    finish(code, as_json, data, "\n\n".join([str(result), *notes]))


@contextlib.contextmanager
def _executor(
    problem: Problem, workers: int | None, scheduler: str | None
) -> Iterator[tuple[Executor | None, int]]:
    count = checked_workers(workers, None)
    if scheduler is not None:
        with clusters.cluster(scheduler, patient=workers is not None) as (executor, threads):
            yield executor, workers or threads
    elif problem.objective and problem.objective.python:
        with pools.processes(count) as executor:
            yield executor, count
    else:
        yield None, count


@contextlib.contextmanager
def _terminate_as_interrupt() -> Iterator[None]:
    """Batch systems send SIGTERM when time is up. It ends the run as Ctrl-C does."""
    if threading.current_thread() is not threading.main_thread():
        yield
        return
    before = signal.signal(signal.SIGTERM, signal.default_int_handler)
    try:
        yield
    finally:
        signal.signal(signal.SIGTERM, before)
