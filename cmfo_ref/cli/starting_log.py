"""`cmfo optimize --start-from`."""

from pathlib import Path

from cmfo_ref.cli.common import complain
from cmfo_ref.core.errors import InputError
from cmfo_ref.core.observations import Observed
from cmfo_ref.files.decoding import read_text
from cmfo_ref.formats.journals.reader import MAX_BYTES, is_journal, parse_journal
from cmfo_ref.problems.problem import Problem
from cmfo_ref.run.options import require_start_allowed


def starting_rows(
    log: Path | None, problem: Problem, columns: str | None, accuracy: str | None
) -> list[Observed]:
    if log is None:
        if columns is not None or accuracy is not None:
            raise InputError("--accuracy and --columns go with --start-from only")
        return []
    from cmfo_ref.audit import read_log

    require_start_allowed(problem)
    read = read_log(log, problem, columns=columns, accuracy=accuracy)
    _require_same_objective(log, problem)
    skipped = "".join(f"; left out {count}: {why}" for why, count in read.skipped.items())
    complain(f"{log}: starting from {len(read.rows):,} rows{skipped}")
    for line in *(f"{role} ← {name}" for role, name in read.mapping.items()), *read.notes:
        complain(f"  {line}")
    return list(read.rows)


def _require_same_objective(log: Path, problem: Problem) -> None:
    """A table cannot say what it is of, but a journal does."""
    text = read_text(log, MAX_BYTES).content.lstrip()
    if is_journal(text):
        before = parse_journal(text.partition("\n")[0], str(log)).problem.objective
        if before and problem.objective and before.identity() != problem.objective.identity():
            raise InputError(
                f"{log}: is the journal of another objective, {before.identity()!r}. "
                "If that is the same function, give its rows as a table"
            )
