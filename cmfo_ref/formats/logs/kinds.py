"""What kind of file a log is. Its bytes tell, and its name does not count."""

import bz2
import gzip
import io
import lzma
import re
import shlex
import zipfile
import zlib
from collections.abc import Callable
from pathlib import Path
from typing import NamedTuple

from cmfo_ref.core.errors import InputError
from cmfo_ref.files.decoding import read_at_most


class Workbook(NamedTuple):
    """An Excel workbook."""

    data: bytes


class Array(NamedTuple):
    """A NumPy array, as `numpy.save` writes it."""

    data: bytes


_COMPRESSED: dict[bytes, Callable[[io.BytesIO], io.BufferedIOBase]] = {
    rb"\x1f\x8b": lambda file: gzip.GzipFile(fileobj=file),
    rb"BZh[1-9]1AY&SY": bz2.BZ2File,
    rb"\xfd7zXZ\x00": lzma.LZMAFile,
}


def _python(code: str) -> str:
    return f"export it with: python -c {shlex.quote('import sys, ' + code)} {{0}}"


def _pandas(reader: str) -> str:
    return _python(f'pandas; pandas.{reader}(sys.argv[1]).to_csv("log.csv", index=False)')


_TRIALS = "--study-name NAME --flatten -f json > trials.json; `optuna studies` lists the names"
_RESAVE = "open it in a spreadsheet, and save it as .xlsx without a password, or as CSV"
_UNREAD = {
    rb"SQLite format 3\x00.*trial_params": (
        "an SQLite database of Optuna",
        f"export it with: optuna trials --storage sqlite:///{{0}} {_TRIALS}",
    ),
    rb"SQLite format 3\x00": (
        "an SQLite database",
        "export it with: sqlite3 -header -csv {0} 'select * from TABLE' > log.csv",
    ),
    rb'\{"op_code": ?[0-9]+, ?"worker_id"': (
        "a journal of Optuna",
        "export it with: optuna trials --storage {0} --storage-class JournalFileBackend " + _TRIALS,
    ),
    rb"PAR1\x15": ("a Parquet file", _pandas("read_parquet")),
    rb"ARROW1\x00": ("a Feather file", _pandas("read_feather")),
    rb"\x89HDF": ("an HDF5 file", f"if pandas wrote it, {_pandas('read_hdf')}"),
    rb"MATLAB [0-9.]+ MAT-file": ("a MATLAB file", "export it with: writetable(T, 'log.csv')"),
    rb"RD[XA][23]\n|X\n\x00\x00\x00": ("an R data file", 'export it with: write.csv(d, "log.csv")'),
    rb"\x80[\x02-\x05]": (
        "a Python pickle (loading one can run any code)",
        f"if you trust it and it holds a data frame, {_pandas('read_pickle')}",
    ),
    rb"\xd0\xcf\x11\xe0": ("an .xls workbook, or one with a password", _RESAVE),
    rb"PK\x03\x04.{26}mimetypeapplication/vnd\.oasis": ("an OpenDocument file", _RESAVE),
    rb"PK\x03\x04.*xl/workbook\.bin": ("an .xlsb workbook", _RESAVE),
    rb"PK\x03\x04.{26}[^/]{1,100}\.npy": (
        "a NumPy archive",
        "save one array, with a column for each variable and then the value: "
        "numpy.save('log.npy', numpy.column_stack([x, y]))",
    ),
    rb"PK\x03\x04": ("a zip archive", "unpack it with: python -m zipfile -e {0} ."),
    rb"\x28\xb5\x2f\xfd": ("compressed with Zstandard", "unpack it with: zstd -d {0}"),
    rb".{257}ustar[\x00 ]": ("a tar archive", "unpack it with: tar -xf {0}"),
    rb"%PDF-": ("a PDF document", "give the table that it was made from"),
}
"""By how its bytes start: a format that is not read, and how to get a table out of it."""


def unpacked(data: bytes, path: Path, max_bytes: int) -> bytes | Workbook | Array:
    """The file's contents, uncompressed. Plain bytes should be text."""
    data = _uncompressed(data, max_bytes)
    if data.startswith(b"\x93NUMPY"):
        return Array(data)
    if data.startswith(b"PK\x03\x04") and _is_workbook(data, max_bytes):
        return Workbook(data)
    for start, (name, advice) in _UNREAD.items():
        if re.match(start, data, re.DOTALL):
            export = advice.format(shlex.quote(str(path)))
            raise InputError(f"is {name}, which cmfo does not read; {export}")
    return data


def _uncompressed(data: bytes, max_bytes: int) -> bytes:
    for start, opened in _COMPRESSED.items():
        if re.match(start, data):
            try:
                with opened(io.BytesIO(data)) as file:
                    data = read_at_most(file, max_bytes + 1)
            except (OSError, EOFError, zlib.error, lzma.LZMAError) as error:
                raise InputError(f"is compressed, but damaged or cut short: {error}") from None
            _require_within(len(data), max_bytes)
            break
    return data


def _is_workbook(data: bytes, max_bytes: int) -> bool:
    try:
        with zipfile.ZipFile(io.BytesIO(data)) as archive:
            sizes = {member.filename: member.file_size for member in archive.infolist()}
    except (zipfile.BadZipFile, ValueError, NotImplementedError):
        raise InputError("is a workbook or a zip archive, but is damaged or cut short") from None
    if "xl/workbook.xml" not in sizes:
        return False
    _require_within(sum(sizes.values()), max_bytes)
    return True


def _require_within(size: int, max_bytes: int) -> None:
    if size > max_bytes:
        raise InputError(f"unpacks to more than {max_bytes:,} bytes, which is the limit")
