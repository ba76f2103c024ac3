"""`cmfo audit`: the best certificate that a log supports, and the verdict on a claim."""

import shlex
from pathlib import Path
from typing import TYPE_CHECKING, Annotated, Any

import typer

from cmfo_ref.cli.common import (
    Exit,
    JsonFlag,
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
from cmfo_ref.core.errors import InputError
from cmfo_ref.formats.logs.reading import Reading, checked_reading

if TYPE_CHECKING:
    from cmfo_ref.audit import Audit


def audit(
    logs: Annotated[
        list[Path], typer.Argument(metavar="LOG...", help="Tables, workbooks, JSON or journals.")
    ],
    problem: Annotated[
        str | None, option("FILE", "The box and the Lipschitz bound. A journal has its own.")
    ] = None,
    claim: Annotated[
        str | None, option("XI", "Is the point within XI of the optimum? Prove or refute it.")
    ] = None,
    point: Annotated[
        str | None, option("A,B", "By default, the row with the best guaranteed value.")
    ] = None,
    accuracy: AccuracyFlag = None,
    columns: ColumnsFlag = None,
    sheet: SheetFlag = None,
    skip_value: SkipValueFlag = None,
    confirm: ConfirmFlag = None,
    max_rows: MaxRowsFlag = None,
    proof: Annotated[Path | None, option("FILE", "Write a proof for cmfo verify.")] = None,
    tolerance: Annotated[
        str | None,
        option("T", "The relative width of an l1 or l2 enclosure. The default is 0.001."),
    ] = None,
    work: Annotated[
        str | None, option("N", "Give up after N steps. The default, 2e7, can take a minute.")
    ] = None,
    as_json: JsonFlag = False,
) -> None:
    """Find the best certificate that any optimiser's log supports, and judge a claim by it.

    \b
    cmfo audit trials.csv --problem branin --accuracy 1e-6 --claim 5
    cmfo audit run.jsonl
    """
    from cmfo_ref.audit import write_proof

    refuse_overwrite(proof, *logs, problem)
    options = {"claim": claim, "point": _point(point), "tolerance": tolerance, "work": work}
    given = {key: value for key, value in options.items() if value is not None}
    reading = checked_reading(columns, accuracy, sheet, skip_value, confirm, max_rows)
    verdict = _audit_files(logs, problem, reading, given)
    code, data, text = exit_for(verdict.status), verdict.findings().to_json(), str(verdict)
    if proof:
        try:
            write_proof(verdict.proof(), proof)
        except InputError as error:  # the verdict is still worth printing
            code = Exit.BAD_INPUT if code is Exit.YES else code
            data |= {"proof": None, "proof_error": str(error)}
            text += f"\n\nNo proof was written: {error}."
        else:
            data["proof"] = str(proof)
            text += f"\n\nTo check the proof: {shlex.join(['cmfo', 'verify', str(proof)])}"
    finish(code, as_json, data, text)


def _audit_files(paths: list[Path], problem: str | None, reading: Reading, options: Any) -> "Audit":
    from cmfo_ref.audit import audit as audit_rows
    from cmfo_ref.audit import audit_journal
    from cmfo_ref.audit.api import refuse_noise
    from cmfo_ref.formats.logs.reader import joined_log, lone_journal, open_log

    chosen = None if problem is None else open_problem(problem)
    files = [open_log(path) for path in paths]
    if journal := lone_journal(files, reading):
        try:
            return audit_journal(journal, problem=chosen, **options)
        except InputError as error:
            raise InputError(f"{paths[0]}: {error}") from None
    if chosen is None:
        cause = f"{paths[0]}: is no journal" if len(paths) == 1 else "there are several logs"
        raise InputError(f"{cause}, so give the box and L with --problem FILE")
    refuse_noise(chosen)
    return audit_rows(chosen, joined_log(files, chosen, reading), **options)


def _point(text: str | None) -> list[str] | dict[str, str] | None:
    """`1,2`, `(1, 2)` or `x1=1,x2=2`."""
    if text is None:
        return None
    parts = text.strip().strip("()[]").split(",")
    if not all("=" in part for part in parts):
        return parts
    named = {name.strip(): value for name, _, value in (part.rpartition("=") for part in parts)}
    if len(named) < len(parts):
        raise InputError("--point names a variable twice")
    return named
