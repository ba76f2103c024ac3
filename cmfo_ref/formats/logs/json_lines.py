"""JSON Lines as a table. {"config": {"a": 1}, "x": [2, 3]} has the columns config/a, x/1, x/2."""

import json
from collections import defaultdict
from collections.abc import Iterator
from typing import Any

from cmfo_ref.core.errors import InputError
from cmfo_ref.formats.logs.log import CUT_SHORT
from cmfo_ref.formats.logs.tables import MAX_LINES_BEFORE_ROWS, Table

_LONGEST_NAME = 200


class _Members(list[tuple[str, Any]]):
    """A JSON object, with any repeated keys still in it."""


_DECODER = json.JSONDecoder(
    parse_float=str, parse_int=str, parse_constant=str, object_pairs_hook=_Members
)


def is_json_lines(text: str) -> bool:
    top = text.lstrip().split("\n", MAX_LINES_BEFORE_ROWS)[:3]
    return any(line.lstrip("[ \t").startswith("{") for line in top)


def read_json_lines(text: str) -> Table:
    table, lines = Table([], ","), text.split("\n")
    indices: dict[str, int] = {}
    for number, line in enumerate(map(str.strip, lines), 1):
        title = not table.records and "{" not in line
        if title or not line or line.startswith(("#", "//", "`")):
            continue
        try:
            cells = list(_cells(_object(line), ""))
        except (ValueError, RecursionError) as error:
            if number == len(lines) and table.records and not line.endswith("}"):
                table.left_out.append(CUT_SHORT)
                break
            cause = getattr(error, "msg", error)
            raise InputError(
                f"line {number}: is no JSON object ({cause}); put one on each line"
            ) from None
        record = defaultdict(str, {indices.setdefault(n, len(indices)): cell for n, cell in cells})
        if len(record) != len(cells):
            raise InputError(f"line {number}: a key is given twice; keep one")
        table.records.append((number, record))
    table.names = list(indices)
    return table


def _object(line: str) -> _Members:
    value = _DECODER.decode(line)
    if not isinstance(value, _Members):
        raise ValueError("it does not start with a brace")
    return value


def _cells(value: Any, name: str) -> Iterator[tuple[str, str]]:
    if not isinstance(value, list):
        yield name, str(value).strip()
    elif len(name) < _LONGEST_NAME:
        for key, member in value if isinstance(value, _Members) else enumerate(value, 1):
            yield from _cells(member, f"{name}/{key}" if name else str(key))
