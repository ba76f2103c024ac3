"""A sheet of an Excel workbook as a table. Its formulas count by the results saved with them."""

import csv
import io
import warnings
import zipfile
from collections.abc import Iterable, Iterator
from contextlib import closing, contextmanager
from itertools import islice
from typing import Any

from cmfo_ref.core.errors import InputError
from cmfo_ref.formats.logs.reading import Reading
from cmfo_ref.formats.logs.tables import MAX_LINES_BEFORE_ROWS, IsHeader, Table, require_few_rows
from cmfo_ref.formats.logs.text_tables import read_table


def read_workbook(data: bytes, reading: Reading, is_header: IsHeader, least_numbers: int) -> Table:
    """The sheet that was asked for, or else the only one that could hold the log."""
    import openpyxl

    with _as_input_error():
        require_few_rows(_most_rows(data) - MAX_LINES_BEFORE_ROWS, reading.max_rows)
        book = openpyxl.load_workbook(io.BytesIO(data), read_only=True, data_only=True)
        with closing(book):
            sheet = _chosen(book.worksheets, reading.sheet, is_header)
            rows = list(_rows(sheet))
    # As text, so that titles, headers and comments mean what they do in the sheet's CSV export.
    text, width = io.StringIO(), max(map(len, rows), default=0)
    padded = (row and row + [""] * (width - len(row)) for row in rows)
    csv.writer(text, lineterminator="\n").writerows(padded)
    table = read_table(text.getvalue(), is_header, least_numbers)
    table.noun = f"sheet {sheet.title}, row"
    return table


@contextmanager
def _as_input_error() -> Iterator[None]:
    """openpyxl meets a damaged file with whatever exception its parsers happen to raise."""
    try:
        with warnings.catch_warnings():
            warnings.simplefilter("ignore")  # they are about styles and extensions
            yield
    except (InputError, MemoryError):
        raise
    except Exception as error:
        raise InputError(f"is a damaged workbook ({error}); save it again, or as CSV") from None


def _most_rows(data: bytes) -> int:
    """The rows of the longest sheet. Counting them is far quicker than parsing them."""
    with zipfile.ZipFile(io.BytesIO(data)) as archive:
        sheets = (name for name in archive.namelist() if name.startswith("xl/worksheets/"))
        return max((archive.read(name).count(b"row>") for name in sheets), default=0)


def _chosen(sheets: list[Any], wanted: str | int | None, is_header: IsHeader) -> Any:
    if wanted is not None:
        name = str(wanted).strip().casefold()
        by_name = {str(number): sheet for number, sheet in enumerate(sheets, 1)}
        by_name |= {sheet.title.strip().casefold(): sheet for sheet in sheets}
        if name not in by_name:
            raise InputError(f"--sheet: no sheet is {wanted!r}; it has {_listed(sheets)}")
        return by_name[name]
    tops = [(sheet, list(islice(_rows(sheet), MAX_LINES_BEFORE_ROWS))) for sheet in sheets]
    named = [sheet for sheet, top in tops if any(map(is_header, top))]
    possible = named or [sheet for sheet, top in tops if any(top)] or sheets[:1]
    if len(possible) > 1:
        raise InputError(
            f"the log could be on any of {_listed(possible)}; choose with --sheet NAME"
        )
    return possible[0]


def _rows(sheet: Any) -> Iterator[list[str]]:
    """Each row's cells, up to its last filled one.

    A number becomes the shortest decimal that gives the cell's float. That is the number as it
    was typed, and it has all its digits, however few the cell's format shows.
    """
    sheet.reset_dimensions()  # some programs record too small a range
    for values in sheet.iter_rows(values_only=True):
        row = ["" if value is None else " ".join(str(value).split()) for value in values]
        while row and not row[-1]:
            row.pop()
        yield row


def _listed(sheets: Iterable[Any]) -> str:
    return "the sheets " + ", ".join(repr(sheet.title) for sheet in sheets)
