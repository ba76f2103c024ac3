"""What a table leaves in doubt, though it can be read. Each doubt gets a note or a message."""

import re
from collections.abc import Iterator, Sequence
from itertools import islice

from cmfo_ref.core.errors import InputError
from cmfo_ref.formats.logs import names as known
from cmfo_ref.formats.logs.cells import is_number_like
from cmfo_ref.formats.logs.columns import Columns, label
from cmfo_ref.formats.logs.names import folded, state_in
from cmfo_ref.formats.logs.statuses import says_no
from cmfo_ref.formats.logs.tables import Table

_MOST_NOTES = 20
_DECIMAL = re.compile(r"[0-9][.,eEdD]|[.,][0-9]")
_MIXED_VALUES = {
    "training_iteration": "a trial that was stopped early has no value of f, so remove its row",
    "interface": "the accuracy must also cover the values of the coarsest model",
}
"""What it means if these columns of Ray Tune and Dakota vary."""


def first_row_notes(table: Table, variables: Sequence[str]) -> list[str]:
    """Unnamed columns are headed 0,1,… by pandas, and that looks like an evaluation."""
    if any(table.names) or not table.records:
        return []
    rows = ([record[index] for index in range(len(table.names))] for _, record in table.records)
    first = next(rows)
    counted = [cell for cell in first if not known.BOOKKEEPING.fullmatch(folded(cell))]
    if len(counted) < 2 or counted != list(map(str, range(len(counted)))):
        return []
    doubt = f"line {table.records[0][0]} could be an evaluation, or the header that pandas writes"
    others = list(rows)
    above_index = first[0] != "0" and any(row[0].isdigit() for row in others)
    decimals = (is_number_like(cell) and _DECIMAL.search(cell) for row in others for cell in row)
    # In a whitespace table, going without a header is the rule.
    if above_index or (table.separator.strip() and any(decimals)):
        header = table.separator.join([*first[: first.index("0")], *variables, "value"])
        raise InputError(
            f"{doubt}; if it is a header, replace it with the columns' names, like {header!r}, "
            "and if not, put such a line above it"
        )
    return [f"{doubt}: it was read as an evaluation, so delete it if it is none"]


def last_row_notes(table: Table, last_place: str) -> list[str]:
    """A number that was cut off looks like a whole one."""
    if last_place != f"line {table.open_line}":
        return []
    return [f"{last_place} has no line end: if the file was cut off there, delete that line"]


def column_notes(table: Table, columns: Columns) -> list[str]:
    return list(islice(_column_notes(table, columns), _MOST_NOTES))


def _column_notes(table: Table, columns: Columns) -> Iterator[str]:
    for status in columns.statuses:
        words = set(map(state_in, table.distinct(status.column)))
        if not status.strict and (unknown := words - status.reasons.keys()):
            name, word = label(table, status.column), max(unknown)[:40]
            yield f"{name} holds {word!r}, which is no known status: it left no row out"
    for index in columns.unused:
        name = table.names[index]
        if known.INCONCLUSIVE.fullmatch(known.flag_in(name)):
            if count := sum(says_no(record[index]) for _, record in table.records):
                yield (
                    f"{name} is false in {count:,} of {len(table.records):,} rows: their values "
                    f"must be final, or else leave them out with --columns status={name}"
                )
        elif (meaning := _MIXED_VALUES.get(folded(name))) and _varies(table, index):
            yield f"{name} varies: {meaning}"
    for index in _possible_inputs(table, columns):
        if _varies(table, index):
            name = label(table, index)
            yield f"{name} varies, and is no variable of the problem: f must not depend on it"


def _possible_inputs(table: Table, columns: Columns) -> list[int]:
    """The unused columns that f could depend on."""
    names = list(map(folded, table.names))
    if any(map(known.is_parameter, names)):
        return [index for index in columns.unused if known.is_parameter(names[index])]
    if any(map(known.DAKOTA.fullmatch, names)):  # its variables come before its responses
        before = (index for index in columns.unused if index < columns.value)
        return [index for index in before if not known.DAKOTA_OWN.fullmatch(names[index])]
    if any(map(known.AX.fullmatch, names)):
        return [index for index in columns.unused if not known.AX_OWN.fullmatch(names[index])]
    named = (index for index in columns.unused if known.is_measurement(names[index]))
    return [index for index in named if any(map(is_number_like, table.distinct(index)))]


def _varies(table: Table, index: int) -> bool:
    return len(table.distinct(index) - {""}) > 1
