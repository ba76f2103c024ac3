"""Getting what was written onto the disk itself."""

import contextlib
import os


def sync(file: int) -> None:
    """On macOS `fsync` leaves the data in the drive's cache, so the full sync is tried first."""
    with contextlib.suppress(ImportError, OSError):  # not every file system there has it
        import fcntl

        if full := getattr(fcntl, "F_FULLFSYNC", None):
            fcntl.fcntl(file, full)
            return
    os.fsync(file)
