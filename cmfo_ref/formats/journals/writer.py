"""Appending to a journal, so that a crash at any moment loses no line that was written."""

import contextlib
import json
import os
import stat
from pathlib import Path

from cmfo_ref.core.caveats import Caveats
from cmfo_ref.core.errors import InputError
from cmfo_ref.files.decoding import decode, read_bytes
from cmfo_ref.files.syncing import sync
from cmfo_ref.formats.journals.lines import FORMAT, Line, caveats_key
from cmfo_ref.formats.journals.locks import lock
from cmfo_ref.formats.journals.reader import MAX_BYTES, Journal, is_torn, parse_journal

_OPENING = json.dumps({"format": FORMAT}).removesuffix("}").encode()
_APPEND = os.O_RDWR | os.O_CREAT | os.O_APPEND | getattr(os, "O_BINARY", 0)


class JournalWriter:
    """Holds the file's lock from the moment it is opened. The next run gets it if we are killed."""

    def __init__(self, path: Path, *, resume: bool, sync: bool) -> None:
        self.path = path
        self._sync = sync
        self._size = 0  # of the whole lines
        self._lead = b""  # a line feed, if the last whole line lacks its own
        self._tidy = False
        self._attached: Line = {}
        try:
            self._file = os.open(path, _APPEND, 0o666)
        except OSError as error:
            raise InputError(f"{path}: the journal cannot be written: {error.strerror}") from None
        with contextlib.ExitStack() as undo:
            undo.callback(os.close, self._file)
            if not stat.S_ISREG(os.fstat(self._file).st_mode):
                raise InputError(f"{path}: a journal must be an ordinary file")
            # Closing alone would not unlock it: a forked worker may hold a copy of the file.
            undo.callback(lock(path, self._file))
            self.earlier = self._claim(resume)
            self._undo = undo.pop_all()

    def attach(self, caveats: Caveats) -> None:
        """Let the next line carry these, so that no crash can part a value from its doubt."""
        self._attached = caveats_key(caveats)

    def append(self, *lines: Line) -> None:
        """On return the lines are on disk. On `OSError` none of them is in the file."""
        lines = (lines[0] | self._attached, *lines[1:])
        data = self._lead + "".join(json.dumps(line) + "\n" for line in lines).encode()
        try:
            self._write(data)
        except OSError:
            self._tidy = False
            with contextlib.suppress(OSError):
                os.ftruncate(self._file, self._size)
            raise
        self._attached = {}

    def close(self) -> None:
        self._undo.close()

    def _write(self, data: bytes) -> None:
        if not self._tidy:
            os.ftruncate(self._file, self._size)
            self._sync_folder()
            self._tidy = True
        rest = memoryview(data)
        while rest:
            rest = rest[os.write(self._file, rest) :]
        if self._sync:
            sync(self._file)
        self._size, self._lead = os.fstat(self._file).st_size, b""

    def _sync_folder(self) -> None:
        """Make the file's name durable too, where the file system allows it."""
        with contextlib.suppress(OSError):
            folder = os.open(self.path.parent, os.O_RDONLY)
            try:
                os.fsync(folder)
            finally:
                os.close(folder)

    def _claim(self, resume: bool) -> Journal | None:
        """Read what the file holds. Nothing is changed before the first `append`."""
        if os.fstat(self._file).st_size and not resume:
            raise InputError(f"{self.path}: exists already; resume it, or choose another name")
        return self._read(read_bytes(self.path, MAX_BYTES))

    def _read(self, data: bytes) -> Journal | None:
        tail = data.rpartition(b"\n")[2]
        if is_torn(tail.decode(errors="replace")):
            if tail == data and tail.startswith(_OPENING[: len(tail)]):
                return None
            data = data.removesuffix(tail) or data
        if not data:
            return None
        journal = parse_journal(decode(data, str(self.path)).content, str(self.path))
        if 0 in data or journal.torn:
            raise InputError(f"{self.path}: was saved in another form; save it as UTF-8 to resume")
        self._size, self._lead = len(data), b"" if data.endswith(b"\n") else b"\n"
        return journal
