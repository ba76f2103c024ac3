"""Keeping a second run from writing a journal, on whatever system and file system it lies."""

import contextlib
import os
import sys
import warnings
from collections.abc import Callable
from functools import partial
from pathlib import Path

from cmfo_ref.core.errors import InputError

with warnings.catch_warnings(action="ignore"):  # it warns where there is no flock
    import filelock


def lock(path: Path, file: int) -> Callable[[], None]:
    """Lock the journal that is open as `file`, and return what unlocks it.

    The lock is on the journal itself where `flock` works. Elsewhere it is a file beside it.
    """
    busy = f"{path}: another run is writing this journal"
    # On Windows a lock on the journal itself would also keep its readers out.
    if sys.platform != "win32":
        with contextlib.suppress(OSError):
            if not filelock.lock_descriptor(file, blocking=False):
                raise InputError(busy)
            return partial(filelock.unlock_descriptor, file)
    beside = f"{os.path.realpath(path)}.lock"
    kind = filelock.FileLock if sys.platform == "win32" else filelock.SoftFileLock
    held = kind(beside, timeout=0, thread_local=False)
    for _ in range(2):  # the first try may only clear away the marker of a run that was killed
        try:
            held.acquire()
        except filelock.Timeout:
            continue
        except OSError as error:
            raise InputError(
                f"{path}: cannot be locked: {error.strerror}; keep the journal in another folder"
            ) from None
        return held.release
    raise InputError(f"{busy}. If that run has ended on another machine, delete {beside}")
