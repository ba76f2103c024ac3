"""Running a program to its end, without a shell, and leaving no process behind."""

import os
import signal
import subprocess
import tempfile
from collections.abc import Sequence
from pathlib import Path
from typing import IO, NamedTuple

from cmfo_ref.core.errors import EvaluationError
from cmfo_ref.objectives.lifetimes import Guarded

SHOWN_BYTES = 2000
"""How much of the end of the error output a failure shows."""


class Output(NamedTuple):
    text: str
    """The end of the standard output."""
    cut: bool
    """There was more before it."""
    errors: str


class Programs:
    """Runs programs, from any number of threads."""

    def __init__(self, folder: Path, timeout: float | None) -> None:
        self._folder = folder
        self._timeout = timeout
        self._running: set[Guarded] = set()
        self._stopped = False

    def __reduce__(self) -> tuple[type["Programs"], tuple[Path, float | None]]:
        return Programs, (self._folder, self._timeout)

    def run(self, arguments: Sequence[str], max_bytes: int) -> Output:
        """Raises `EvaluationError` unless the program exits with 0 in time."""
        # Files, unlike pipes, neither fill memory nor keep us waiting for a stray grandchild.
        with tempfile.TemporaryFile() as out, tempfile.TemporaryFile() as err:
            fault = self._wait(self._start(arguments, out, err))
            errors = _tail(err, SHOWN_BYTES)
            if fault:
                raise failure(fault, errors)
            return Output(_tail(out, max_bytes), out.tell() > max_bytes, errors)

    def stop(self) -> None:
        """Kill whatever is running, and whatever is started later."""
        self._stopped = True
        for child in self._running.copy():
            child.kill()

    def _start(self, arguments: Sequence[str], out: IO[bytes], err: IO[bytes]) -> Guarded:
        try:
            return Guarded(
                arguments, cwd=self._folder, stdin=subprocess.DEVNULL, stdout=out, stderr=err
            )
        except OSError as error:
            hint = "If it is a script, check its #! line, and save it with Unix line endings"
            raise failure(f"cannot be started: {error.strerror}. {hint}", "") from None

    def _wait(self, child: Guarded) -> str | None:
        """What went wrong, if anything."""
        try:
            self._running.add(child)
            code = child.process.wait(0 if self._stopped else self._timeout)
        except subprocess.TimeoutExpired as late:
            return f"timed out after {late.timeout:g} seconds"
        finally:
            self._running.discard(child)
            child.end()
        if code < 0:
            return f"crashed with signal {-code} ({signal.strsignal(-code)})"
        return f"exited with status {code}" if code else None


def failure(fault: str, errors: str) -> EvaluationError:
    shown = "".join(f"\n    {line}" for line in errors.strip().splitlines())
    return EvaluationError(f"the command {fault}" + (shown and f". Its error output ends:{shown}"))


def _tail(file: IO[bytes], max_bytes: int) -> str:
    file.seek(max(0, file.seek(0, os.SEEK_END) - max_bytes))
    return file.read(max_bytes).decode("utf-8-sig", "replace")
