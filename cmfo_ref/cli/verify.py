"""`cmfo verify`: the stand-alone checkers as a command, and the tie to the reader's own files."""

from functools import partial
from pathlib import Path
from typing import Annotated, Any

import typer

from cmfo_ref.cli.common import Exit, JsonFlag, finish, open_problem, option
from cmfo_ref.cli.log_flags import (
    AccuracyFlag,
    ColumnsFlag,
    ConfirmFlag,
    MaxRowsFlag,
    SheetFlag,
    SkipValueFlag,
)
from cmfo_ref.core.caveats import refusal
from cmfo_ref.core.errors import InputError
from cmfo_ref.formats.logs.reading import Reading, checked_reading

_OWN = "are those of your own problem."
"""How the checkers' assumption ends that --log and --problem take the place of."""


def verify(
    proof: Annotated[str, typer.Argument(metavar="PROOF", help="The proof file.")],
    log: Annotated[
        list[Path] | None, option("LOG", "Check that the proof's rows are in this log. Repeat it.")
    ] = None,
    problem: Annotated[
        str | None, option("FILE", "Check that the proof is about this problem.")
    ] = None,
    accuracy: AccuracyFlag = None,
    columns: ColumnsFlag = None,
    sheet: SheetFlag = None,
    skip_value: SkipValueFlag = None,
    confirm: ConfirmFlag = None,
    max_rows: MaxRowsFlag = None,
    strict: Annotated[
        bool, typer.Option("--strict", help="Give no verdict if the rows are in doubt.")
    ] = False,
    as_json: JsonFlag = False,
    unlimited: Annotated[
        bool, typer.Option("--unlimited", help="Lift the checker's limit on work.")
    ] = False,
) -> None:
    """Check a proof file, and print the statement that it proves.

    Exit 0: the claim is proved, or the limit holds. 1: it is refuted or violated, or the file is
    invalid, or it does not match your files. 2: a file cannot be read. 3: checking is too much
    work. 4: its rows contradict each other.
    """
    from cmfo_ref import checker

    reading = checked_reading(columns, accuracy, sheet, skip_value, confirm, max_rows)
    if not log and reading != Reading():
        raise InputError("--accuracy, --columns and the other reading flags go with --log only")
    check = partial(_check, proof, log or [], problem, reading)
    verdict = checker.check_file(proof, unlimited, check)
    on_a_limit = verdict["status"] in ("holds", "violated")
    if verdict.get("doubts") and (strict or on_a_limit):
        raise refusal(verdict["doubts"], on_a_limit=on_a_limit)
    code = Exit(checker.EXIT_CODES.get(verdict["status"], Exit.NO))
    checks = [f"checked: {check}" for check in verdict.get("checks", [])]
    finish(code, as_json, verdict, "\n".join([checker.as_text(verdict), *checks]))


def _check(
    source: str,
    logs: list[Path],
    problem: str | None,
    reading: Reading,
    data: bytes,
    unlimited: bool,
) -> dict[str, Any]:
    """The checker's verdict, unless the proof is valid but not about those files."""
    from cmfo_ref.formats.proofs.checking import check_proof

    verdict = check_proof(data, unlimited)
    if "statement" not in verdict or not (logs or problem):
        return verdict
    from cmfo_ref.audit.matching import Mismatch, match
    from cmfo_ref.formats.logs.reader import open_log
    from cmfo_ref.formats.proofs.files import parse_proof

    own = None if problem is None else open_problem(problem)
    try:
        found = match(parse_proof(data, source), own, list(map(open_log, logs)), reading)
    except Mismatch as mismatch:
        return {"status": "mismatch", "message": f"the proof is valid, but {mismatch}"}
    earlier = verdict.get("doubts", [])
    doubts = list(dict.fromkeys([*earlier, *found.log.doubts]))
    notes = [*verdict.get("notes", []), *found.notes, *found.log.notes]
    assumptions = verdict["assumptions"]
    if logs and problem:
        accurate = "Every value in the logs is within its accuracy of f, and f obeys those bounds."
        assumptions = [accurate if line.endswith(_OWN) else line for line in assumptions]
    return verdict | {
        "doubts": doubts,
        "notes": list(dict.fromkeys([*doubts, *notes])),
        "checks": found.checks,
        "assumptions": assumptions,
        "inputs": [given._asdict() for given in found.log.inputs],
    }
