"""JSON as a table. {"config": {"a": 1}, "x": [2, 3]} has the columns config/a, x/1 and x/2."""

import json
import re
from collections import defaultdict
from collections.abc import Iterable, Iterator
from typing import Any, TypeGuard

from cmfo_ref.core.errors import InputError
from cmfo_ref.formats.logs.log import CUT_SHORT
from cmfo_ref.formats.logs.tables import MAX_LINES_BEFORE_ROWS, IsHeader, Table, require_few_rows

_LONGEST_NAME = 200
_VALUES_PER_ROW = 20
"""A document has no lines to count, so before it is parsed, so many values count as a row."""
_REMARK = re.compile(r"^(?:#|//|`).*", re.MULTILINE)
_START = re.compile(r"\s*(?:.*\n){0,2}?[\[ \t]*\{|\s*\[\s*[\[{]")


class _Members(list[tuple[str, Any]]):
    """A JSON object, with any repeated keys still in it."""


_DECODER = json.JSONDecoder(
    parse_float=str, parse_int=str, parse_constant=str, object_pairs_hook=_Members
)


def is_json(text: str) -> bool:
    return bool(_START.match(text.lstrip()))


def read_json(text: str, is_header: IsHeader, max_rows: int) -> Table:
    """One document, laid out in any of pandas' orients, or else an object on each line."""
    document = _REMARK.sub("", text) if re.match(r"\s*[#/`]", text) else text
    text_start = document.lstrip()[:10_000]
    if text_start.startswith(("[", "{")) and not re.search(r"\}[ \t]*\n\s*\{", text_start):
        require_few_rows(text.count(",") // _VALUES_PER_ROW, max_rows)
        try:
            rows = _rows(_DECODER.decode(document), is_header, max_rows)
        except (json.JSONDecodeError, RecursionError) as error:
            if text_start.startswith(("[", "{\n")):
                raise InputError(f"is no valid JSON, or was cut short: {error}") from None
        else:
            if rows is not None:
                return _table(enumerate(rows, 1), Table([], noun="record"))
    require_few_rows(text.count("\n") - MAX_LINES_BEFORE_ROWS, max_rows)
    table = Table([])
    return _table(_lines(text, table), table)


def _rows(document: Any, is_header: IsHeader, max_rows: int) -> Iterable[Any] | None:
    """The document's rows, or None if it is a single row."""
    if not isinstance(document, _Members):  # records, or values
        require_few_rows(len(document), max_rows)
        return list(document)
    members = dict(document)
    if len(members) < len(document):
        return None  # and the reader of lines refuses it
    if _is_list(names := members.get("columns")) and _is_list(members.get("data")):  # split
        require_few_rows(len(members["data"]), max_rows)
        if not all(_is_list(row) and len(row) == len(names) for row in members["data"]):
            raise InputError('each row of "data" needs one entry for each of "columns"')
        return (_Members(zip(map(str, names), row, strict=True)) for row in members["data"])
    if members and all(isinstance(each, _Members) for each in members.values()):
        return _from_objects(members, is_header, max_rows)
    lists = [each for each in members.values() if _is_list(each)]
    if len(lists) == len(members) > 1 and len(set(map(len, lists))) == 1:  # a list per column
        require_few_rows(len(lists[0]), max_rows)
        return (_Members(zip(members, row, strict=True)) for row in zip(*lists, strict=True))
    if "schema" in members and _is_list(members.get("data")):  # table
        return _rows(members["data"], is_header, max_rows)
    records = [each for each in lists if each and isinstance(each[0], _Members)]
    return _rows(records[0], is_header, max_rows) if len(records) == 1 else None


def _from_objects(
    members: dict[str, _Members], is_header: IsHeader, max_rows: int
) -> Iterable[Any] | None:
    """An object for each column, or one for each row."""
    keys = [key for key, _ in next(iter(members.values()))]
    if all(map(str.isdigit, members)) and not all(map(str.isdigit, keys)):
        by_column = False
    elif is_header(list(members)) or all(map(str.isdigit, keys)):
        by_column = True
    elif is_header(keys) and all(keys == [key for key, _ in row] for row in members.values()):
        by_column = False
    else:
        return None
    require_few_rows(len(keys if by_column else members), max_rows)
    if not by_column:
        return members.values()
    rows: dict[str, _Members] = defaultdict(_Members)
    for name, column in members.items():
        for key, value in column:
            rows[key].append((name, value))
    return rows.values()


def _lines(text: str, table: Table) -> Iterator[tuple[int, _Members]]:
    lines = text.split("\n")
    for number, line in enumerate(map(str.strip, lines), 1):
        title = not table.records and "{" not in line
        if title or not line or line.startswith(("#", "//", "`")):
            continue
        try:
            if not isinstance(value := _DECODER.decode(line), _Members):
                raise ValueError("it does not start with a brace")
        except (ValueError, RecursionError) as error:
            if number == len(lines) and table.records and not line.endswith("}"):
                table.left_out.append(CUT_SHORT)
                return
            cause = getattr(error, "msg", error)
            raise InputError(
                f"line {number}: is no JSON object ({cause}); put one on each line"
            ) from None
        yield number, value


def _table(rows: Iterable[tuple[int, Any]], table: Table) -> Table:
    indices: dict[str, int] = {}
    named = False
    for number, row in rows:
        cells = list(_cells(row, ""))
        record = defaultdict(str, {indices.setdefault(n, len(indices)): cell for n, cell in cells})
        if len(record) != len(cells):
            raise InputError(f"{table.place(number)}: a key is given twice; keep one")
        named |= isinstance(row, _Members)
        table.records.append((number, record))
    table.names = list(indices) if named else [""] * len(indices)
    return table


def _is_list(value: Any) -> TypeGuard[list[Any]]:
    return isinstance(value, list) and not isinstance(value, _Members)


def _cells(value: Any, name: str) -> Iterator[tuple[str, str]]:
    if not isinstance(value, list):
        yield name, str(value).strip()
    elif len(name) < _LONGEST_NAME:
        for key, member in value if isinstance(value, _Members) else enumerate(value, 1):
            yield from _cells(member, f"{name}/{key}" if name else str(key))
