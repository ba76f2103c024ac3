"""Reading a user's text file, however it was saved."""

import codecs
import io
import os
from pathlib import Path
from typing import NamedTuple

from cmfo_ref.core.errors import InputError

_PIECE = 1 << 20
# UTF-32 comes first: its little-endian mark begins with that of UTF-16.
_MARKS = (
    (codecs.BOM_UTF32_LE, "utf-32"),
    (codecs.BOM_UTF32_BE, "utf-32"),
    (codecs.BOM_UTF16_LE, "utf-16"),
    (codecs.BOM_UTF16_BE, "utf-16"),
)


class Text(NamedTuple):
    content: str
    """With every line ending turned into a line feed."""
    legacy: bool
    """The file is in some 8-bit code page, so only its ASCII characters can be trusted."""


def read_bytes(path: Path, max_bytes: int) -> bytes:
    """The file's bytes, or an `InputError` that says why not."""
    try:
        with path.open("rb") as file:
            too_large = os.fstat(file.fileno()).st_size > max_bytes
            data = b"" if too_large else read_at_most(file, max_bytes + 1)
    except OSError as error:
        raise InputError(f"{path}: cannot be read: {error.strerror}") from None
    if too_large or len(data) > max_bytes:
        raise InputError(f"{path}: is larger than {max_bytes:,} bytes, which is the limit")
    return data


def read_at_most(file: io.BufferedIOBase, count: int) -> bytes:
    """`file.read(count)`, which would reserve that much memory however short the file is."""
    whole = io.BytesIO()
    while piece := file.read(min(_PIECE, count - whole.tell())):
        whole.write(piece)
    return whole.getvalue()


def read_text(path: Path, max_bytes: int) -> Text:
    """Decode UTF-8, UTF-16 or UTF-32, with or without a byte-order mark, or a legacy code page."""
    return decode(read_bytes(path, max_bytes), str(path))


def decode(data: bytes, source: str) -> Text:
    """`read_text`, for bytes already read. `source` names them in an error."""
    encoding = next((name for mark, name in _MARKS if data.startswith(mark)), None)
    if encoding is None and data[:200].count(0) > 2:
        even, odd = data[0:200:2].count(0), data[1:200:2].count(0)
        encoding = "utf-16-be" if even > odd else "utf-16-le"
    legacy = False
    try:
        content = data.decode(encoding or "utf-8")
    except UnicodeDecodeError:
        if encoding:
            raise InputError(f"{source}: is not text, or is cut short; save it as UTF-8") from None
        content, legacy = data.removeprefix(codecs.BOM_UTF8).decode("cp1252", "replace"), True
    if "\0" in content:
        raise InputError(
            f"{source}: is not a text file, as it holds zero bytes; save it as UTF-8 text"
        )
    return Text(content.lstrip("\ufeff").replace("\r\n", "\n").replace("\r", "\n"), legacy)
