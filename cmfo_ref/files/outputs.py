"""What an output file may replace."""

import re
from pathlib import Path

from cmfo_ref.core.errors import InputError

_HEAD_BYTES = 65_536


def require_replaceable(path: Path, format: str) -> None:
    """Only an empty file, or an earlier one of the same format, is ever written over."""
    try:
        if not path.absolute().parent.is_dir():
            raise InputError(f"{path}: its folder does not exist; create it, or choose another")
        if not path.exists():
            return
        if not path.is_file():
            raise InputError(f"{path}: is not a plain file; choose another name")
        with path.open("rb") as file:
            head = file.read(_HEAD_BYTES)
    except OSError as error:
        raise InputError(f"{path}: cannot be written: {error.strerror}") from None
    if head and not re.search(rb'"format"\s*:\s*"%s"' % format.encode(), head):
        raise InputError(f"{path}: exists, and is no {format} file; choose another name")
