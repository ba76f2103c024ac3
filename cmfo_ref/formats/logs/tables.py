"""From text to cells: finds the separator and the header of a table."""

import csv
import io
from collections.abc import Callable, Iterator, Mapping, Sequence
from dataclasses import dataclass, field
from itertools import islice, pairwise, product

from cmfo_ref.core.errors import InputError
from cmfo_ref.formats.logs.cells import is_number_like, lack
from cmfo_ref.formats.logs.log import COMMENTED, CUT_SHORT

MAX_LINES_BEFORE_ROWS = 200
WHITESPACE = " "
_NAMED_ORDER = ("\t", ";", ",", "|", WHITESPACE)
_BARE_ORDER = ("\t", ";", "|", WHITESPACE, ",")
"""Without names to go by, "1,5 2,5" must be tried as two numbers before it is tried as three."""
_COMMENTS = ("#", "%", "`")

Record = Sequence[str] | Mapping[int, str]


@dataclass
class Table:
    names: list[str]
    """Empty strings if there is no header."""
    separator: str
    records: list[tuple[int, Record]] = field(default_factory=list)
    """Each row's line number, and its cells by the column's index."""
    left_out: list[str] = field(default_factory=list)
    """A reason for each row that is no record."""
    titles: list[str] = field(default_factory=list)
    """The lines above the table."""
    open_line: int | None = None
    """The last row's line, if no line end follows it. Its last cell may have been cut off."""

    def distinct(self, column: int) -> set[str]:
        return {record[column] for _, record in self.records}


def read_table(text: str, is_header: Callable[[list[str]], bool], least_numbers: int) -> Table:
    """The table starts at a line that `is_header`, or else at the first with so many numbers."""
    lines = text.split("\n")
    filled = ((n, line) for n, line in enumerate(lines, 1) if line.strip('\t ,;|"'))
    top = list(islice(filled, MAX_LINES_BEFORE_ROWS))
    start, table = _under_header(top, is_header) or _from_numbers(top, least_numbers)
    last_line = len(lines) if lines[-1].strip() else None
    for line, cells in _rows(lines, start, table, last_line):
        if cells == table.names or not any(cells):
            continue
        if len(cells) == len(table.names):
            table.records.append((line, cells))
        elif line == last_line and len(cells) < len(table.names):
            table.left_out.append(CUT_SHORT)
        else:
            table.records.append((line, _fitted(line, cells, table)))
    if table.records:
        line, last = table.records[-1]
        spanned = sum(last[index].count("\n") for index in range(len(table.names)))
        table.open_line = line if line + spanned == last_line else None
    for comment in filter(_is_comment, lines[start - 1 :]):
        cells = _names(comment, table.separator)
        if len(cells) == len(table.names) and any(map(is_number_like, cells)):
            table.left_out.append(COMMENTED)
    return table


def _under_header(
    top: list[tuple[int, str]], is_header: Callable[[list[str]], bool]
) -> tuple[int, Table] | None:
    """A title can name the variables too, so prefer a line as wide as the one below it."""
    for picky, separator in product((True, False), _NAMED_ORDER):
        for (line, text), (_, below) in pairwise([*top, (0, "")]):
            names, cells = _names(text, separator), split(below, separator)
            fits = len(names) > 1 and (len(cells) == len(names) or not picky)
            if fits and is_header(names) and not is_header(cells):
                return line + 1, Table(names, separator)
    return None


def _from_numbers(top: list[tuple[int, str]], least_numbers: int) -> tuple[int, Table]:
    for index, (line, text) in enumerate(top):
        for separator in _BARE_ORDER:
            cells = split(text, separator)
            numbers = sum(map(is_number_like, cells))
            bare = numbers and numbers + sum(bool(lack(cell)) for cell in cells) >= len(cells) > 1
            if (bare or numbers >= least_numbers) and not text.lstrip().startswith(_COMMENTS):
                titles = [title for _, title in top[:index]]
                names = _names(titles[-1], separator) if titles else []
                if len(names) != len(cells) or sum(map(bool, names)) < 2:
                    names = [""] * len(cells)
                return line, Table(names, separator, titles=titles)
    raise InputError(
        f"there is no table in its first {MAX_LINES_BEFORE_ROWS} lines; "
        "it needs a column for each variable, and one for the value"
    )


def _names(text: str, separator: str) -> list[str]:
    return split(text.lstrip(" ").lstrip("".join(_COMMENTS)), separator)


def split(line: str, separator: str) -> list[str]:
    """One line's cells."""
    if separator == WHITESPACE:
        if '"' not in line:
            return line.split()
        line = " ".join(line.split())
    try:
        cells = next(csv.reader([line], delimiter=separator, skipinitialspace=True), [])
    except csv.Error:
        return []
    return [cell.strip() for cell in cells]


def _rows(
    lines: list[str], start: int, table: Table, last_line: int | None
) -> Iterator[tuple[int, list[str]]]:
    """The rows from line `start` on, without comments. A quoted cell may span lines."""
    body = ["" if _is_comment(line) else line for line in lines[start - 1 :]]
    if table.separator == WHITESPACE:
        yield from enumerate((split(line, WHITESPACE) for line in body), start)
        return
    file, line = io.StringIO("\n".join(body)), start
    reader = csv.reader(file, delimiter=table.separator, skipinitialspace=True, strict=True)
    try:
        for cells in reader:
            yield line, list(map(str.strip, cells))
            line = start + reader.line_num
    except csv.Error as error:
        if line != last_line:
            raise InputError(f"line {line}: {error}; check the quotes in that row") from None
        table.left_out.append(CUT_SHORT)


def _is_comment(line: str) -> bool:
    return line.startswith(_COMMENTS) and not line.startswith(("#N", "#DIV", "#VALUE"))


def _fitted(line: int, cells: list[str], table: Table) -> list[str]:
    """A row of another width. It is refused unless its cells cannot have slipped a column."""
    width = len(table.names)
    surplus = cells[width:] + table.names[len(cells) :]
    if not any(surplus) and (any(table.names) or len(cells) > width):
        return (cells + [""] * width)[:width]
    if sum(map(is_number_like, cells)) < 2:
        return [""] * width  # a footer or a remark
    mend = "put quotes round numbers with commas" if len(cells) > width else "fill the gap with nan"
    raise InputError(f"line {line}: has {len(cells)} cells, but the table has {width}; {mend}")
