"""What an output file may replace, and how it does so."""

import os
import re
import secrets
from contextlib import suppress
from pathlib import Path

from cmfo_ref.core.errors import InputError
from cmfo_ref.files.syncing import sync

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


def write_whole(path: Path, text: str, format: str) -> None:
    """Write all of a file of that format, or leave the path as it was and raise `InputError`."""
    require_replaceable(path, format)
    target = Path(os.path.realpath(path))
    draft = target.with_name(f".cmfo-{secrets.token_hex(8)}.tmp")
    try:
        with draft.open("x", encoding="utf-8", newline="\n") as file:
            file.write(text)
            file.flush()
            sync(file.fileno())
        draft.replace(target)
    except OSError as error:
        raise InputError(f"{path}: cannot be written: {error.strerror}") from None
    finally:
        with suppress(OSError):
            draft.unlink()
