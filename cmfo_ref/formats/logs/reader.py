"""Reading a log file. Nothing that it names is run."""

import os
from collections.abc import Iterator
from fractions import Fraction
from pathlib import Path

from cmfo_ref.core.errors import InputError
from cmfo_ref.core.numbers import Real, non_negative, readable
from cmfo_ref.core.observations import Observation
from cmfo_ref.files.decoding import Text, read_text
from cmfo_ref.formats.journals.reader import is_journal, parse_journal
from cmfo_ref.formats.logs import cells, doubts
from cmfo_ref.formats.logs.columns import Choices, Columns, Matcher, label
from cmfo_ref.formats.logs.json_lines import is_json_lines, read_json_lines
from cmfo_ref.formats.logs.log import CUT_SHORT, Log, membership
from cmfo_ref.formats.logs.names import state_in
from cmfo_ref.formats.logs.of_journals import journal_log, standing_in
from cmfo_ref.formats.logs.statuses import Status
from cmfo_ref.formats.logs.tables import Record, Table, read_table
from cmfo_ref.problems.problem import Problem

MAX_BYTES = 500_000_000


def read_log(
    path: str | os.PathLike[str],
    problem: Problem,
    *,
    columns: Choices = None,
    accuracy: Real | None = None,
) -> Log:
    """Read a table, JSON Lines or a noiseless journal.

    `columns` settles what the names leave open, as {"x1": NAME, "value": NAME} or as the text of
    `--columns`. `accuracy` is the least α of every row; it is required unless a column gives α.
    """
    return parse_log(read_text(Path(path), MAX_BYTES), str(path), problem, columns, accuracy)


def parse_log(
    text: Text, source: str, problem: Problem, columns: Choices, accuracy: Real | None
) -> Log:
    """`read_log`, for text already read. `source` names it in an error."""
    least = None if accuracy is None else non_negative(accuracy, "the accuracy")
    journal = parse_journal(text.content, source) if is_journal(text.content) else None
    try:
        if journal is None:
            return _table_log(text, problem, columns, least)
        refuse_table_options(columns, accuracy)
        if journal.problem.noise is not None:
            raise InputError("a noisy journal's rows only hold by chance, so they are no plain log")
        return journal_log(journal, standing_in(problem, journal.problem))
    except InputError as error:
        raise InputError(f"{source}: {error}") from None


def refuse_table_options(columns: Choices, accuracy: Real | None) -> None:
    if columns is not None or accuracy is not None:
        raise InputError("a journal has its own accuracies; drop --accuracy and --columns")


def _table_log(text: Text, problem: Problem, choices: Choices, least: Fraction | None) -> Log:
    matcher = Matcher(problem.names, choices, text.legacy)
    if is_json_lines(text.content):
        table = read_json_lines(text.content)
    else:
        table = read_table(text.content, matcher.is_header, len(problem.names) + 1)
    notes = doubts.first_row_notes(table, problem.names)
    columns = matcher.match(table)
    if columns.accuracy is None and least is None:
        raise InputError(
            "how accurate are its values? Give --accuracy A, a bound on every |y − f(x)| "
            "(0 if they are exact), or name a column of such bounds with --columns accuracy=NAME"
        )
    log = Log(mapping=_mapping(table, columns, problem, least), notes=notes)
    inside = membership(problem.box())
    for line, row in _observations(table, columns, least or Fraction(0), log):
        log.add(row, f"line {line}", inside)
    for reason in table.left_out:
        log.skip(reason)
    log.require_rows()
    log.notes += doubts.last_row_notes(table, log.places[-1]) + doubts.column_notes(table, columns)
    return log


def _observations(
    table: Table, columns: Columns, least: Fraction, log: Log
) -> Iterator[tuple[int, Observation]]:
    """The rows with their lines. No α is below `least`."""
    used = [*columns.variables, columns.value, columns.accuracy]
    indices = [index for index in used if index is not None]
    records = list(_complete(table, columns.statuses, indices, log))
    mark = cells.decimal_mark(((n, cell) for n, row in records for cell in row), table.separator)
    labels, marks = [label(table, index) for index in indices], [mark] * len(indices)
    for line, row in records:
        try:
            numbers, alpha = list(map(cells.number, row, marks, labels)), least
            if columns.accuracy is not None:
                alpha = non_negative(numbers.pop(), labels[-1])
        except InputError as error:
            raise InputError(f"line {line}: {error}") from None
        yield line, Observation(tuple(numbers[:-1]), numbers[-1], max(alpha, least))


def _complete(
    table: Table, statuses: list[Status], indices: list[int], log: Log
) -> Iterator[tuple[int, list[str]]]:
    """The wanted cells of the rows that have them all. The other rows are counted in `log`."""
    for line, record in table.records:
        row = [record[index] for index in indices]
        reason = next(filter(None, map(cells.lack, row)), None)
        if line == table.open_line and _is_cut(table, statuses, indices):
            reason = CUT_SHORT
        elif statuses and any(row):
            reason = _ending(line, record, statuses, reason)
        if reason:
            log.skip(reason)
        else:
            yield line, row


def _is_cut(table: Table, statuses: list[Status], indices: list[int]) -> bool:
    """Whether the table's very last cell is only the start of a number or of a status."""
    column = len(table.names) - 1
    cell = table.records[-1][1][column]
    if column in indices:
        return cells.is_unfinished(cell)
    return any(status.column == column and status.is_unfinished(cell) for status in statuses)


def _ending(line: int, record: Record, statuses: list[Status], lack: str | None) -> str | None:
    """Why the row is left out: for a status, or else for the `lack` of a number."""
    for status in statuses:
        cell = record[status.column]
        state = state_in(cell)
        if status.strict and state not in status.reasons and not lack:
            raise InputError(
                f"line {line}: the status {cell[:40]!r} is unknown; call finished "
                "rows complete and others failed, or ignore the column with --columns status="
            )
        if reason := status.reasons.get(state):
            return reason
    return lack


def _mapping(
    table: Table, columns: Columns, problem: Problem, least: Fraction | None
) -> dict[str, str]:
    pairs = zip(problem.names, columns.variables, strict=True)
    mapping = {name: label(table, index) for name, index in pairs}
    accuracy = [] if columns.accuracy is None else [label(table, columns.accuracy)]
    accuracy += [] if least is None else [f"{readable(least)} as given"]
    roles = {"value": label(table, columns.value), "accuracy": ", but at least ".join(accuracy)}
    if columns.statuses:
        roles["status"] = " and ".join(label(table, each.column) for each in columns.statuses)
    return mapping | {"@" * (role in mapping) + role: name for role, name in roles.items()}
