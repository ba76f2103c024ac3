"""Opening a journal for a run: a new one, or one that the same problem left behind."""

from collections.abc import Sequence
from typing import Any

from cmfo_ref.core.caveats import Caveats
from cmfo_ref.core.errors import InputError
from cmfo_ref.core.observations import Observation
from cmfo_ref.formats.journals.lines import given_line, header_line
from cmfo_ref.formats.journals.reader import Journal
from cmfo_ref.formats.journals.writer import JournalWriter
from cmfo_ref.problems.as_json import problem_to_json
from cmfo_ref.problems.problem import Problem


def take_up(
    writer: JournalWriter, problem: Problem, known: Sequence[Observation], caveats: Caveats
) -> Journal:
    """What the run starts from. The first line and the known rows are written if they are new."""
    past = writer.earlier or Journal(problem, caveats=caveats)
    before, now = _essentials(past.problem), _essentials(problem)
    if changed := [key for key in before | now if before.get(key) != now.get(key)]:
        raise InputError(
            f"{writer.path}: was written for another problem: {changed[0]} was "
            f"{before.get(changed[0])} and is now {now.get(changed[0])}. "
            "Undo the change, or start a new journal"
        )
    missing = known[len(past.given) :]
    if known and (past.given != list(known[: len(past.given)]) or (missing and past.rounds)):
        raise InputError(f"{writer.path}: started from other rows; resume without a starting log")
    lines = [] if writer.earlier else [header_line(problem)]
    if lines and caveats:
        writer.attach(caveats)
    try:
        if lines or missing:
            writer.append(*lines, *map(given_line, missing))
    except OSError as error:
        raise InputError(
            f"{writer.path}: the journal cannot be written: {error.strerror}"
        ) from None
    past.given += missing
    return past


def _essentials(problem: Problem) -> dict[str, Any]:
    """All but ε, `timeout` and `exact`, on which no recorded evaluation depends."""
    table = problem_to_json(problem)
    table.pop("epsilon", None)
    for key in "timeout", "exact":
        table.get("objective", {}).pop(key, None)
    return table
