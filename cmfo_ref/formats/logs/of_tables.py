"""A table as a log."""

from collections.abc import Iterator
from fractions import Fraction

from cmfo_ref.core.errors import InputError
from cmfo_ref.core.numbers import non_negative, readable
from cmfo_ref.core.observations import Observation
from cmfo_ref.files.decoding import Text
from cmfo_ref.formats.logs import cells, doubts
from cmfo_ref.formats.logs.admission import Admission
from cmfo_ref.formats.logs.columns import Columns, Matcher, label
from cmfo_ref.formats.logs.json_lines import is_json_lines, read_json_lines
from cmfo_ref.formats.logs.log import CUT_SHORT, Log
from cmfo_ref.formats.logs.names import state_in
from cmfo_ref.formats.logs.reading import Reading
from cmfo_ref.formats.logs.statuses import Status
from cmfo_ref.formats.logs.tables import Record, Table, read_table
from cmfo_ref.problems.problem import Problem


def table_log(text: Text, problem: Problem, reading: Reading) -> Log:
    choices, least = reading.columns, reading.accuracy
    matcher = Matcher(problem.names, choices, text.legacy)
    if is_json_lines(text.content):
        table = read_json_lines(text.content)
    else:
        table = read_table(text.content, matcher.is_header, len(problem.names) + 1)
    notes = doubts.first_row_notes(table, problem.names)
    columns = matcher.match(table)
    if columns.accuracy is None and least is None:
        least = problem.accuracy
    if columns.accuracy is None and least is None:
        raise InputError(
            "how accurate are its values? Give --accuracy A, a bound on every |y − f(x)| "
            "(0 if they are exact), or name a column of such bounds with --columns accuracy=NAME"
        )
    log = Log(mapping=_mapping(table, columns, problem, least), notes=notes)
    admission = Admission(problem, log)
    for line, row in _observations(table, columns, least or Fraction(0), log):
        admission.add(row, f"line {line}")
    admission.close()
    for reason in table.left_out:
        log.skip(reason)
    if log.rows:
        log.notes += doubts.last_row_notes(table, log.places[-1]) + doubts.column_notes(
            table, columns
        )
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
