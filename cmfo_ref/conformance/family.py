"""Ends a program together with the processes that it started."""

import contextlib
import os
import signal
from collections.abc import Collection, Iterator
from pathlib import Path
from typing import NamedTuple


class _Entry(NamedTuple):
    pid: int
    parent: int
    session: int
    outputs: frozenset[str]


def end_family(leader: int, pipes: Collection[int]) -> None:
    """Kill the process group of `leader`, which heads a session of its own.

    On Linux also kill what has left that group: whatever is in the session or writes to one of
    `pipes` (our ends of the program's output), and all their descendants.
    """
    names = {f"pipe:[{os.fstat(pipe).st_ino}]" for pipe in pipes}
    family = _family(leader, names)  # first, while children still name their parents
    with contextlib.suppress(ProcessLookupError, PermissionError):
        os.killpg(leader, signal.SIGKILL)
    for pid in family:
        with contextlib.suppress(ProcessLookupError, PermissionError):
            os.kill(pid, signal.SIGKILL)


def _family(leader: int, pipes: set[str]) -> set[int]:
    entries = list(_processes())
    family = {e.pid for e in entries if e.session == leader or e.outputs & pipes}
    while children := {e.pid for e in entries if e.parent in family} - family:
        family |= children
    return family


def _processes() -> Iterator[_Entry]:
    """The processes outside our own session, if there is a /proc to list them."""
    ours = os.getsid(0)
    for folder in Path("/proc").glob("[0-9]*"):
        try:
            # The name, in brackets, may hold anything. State, parent, group and session follow.
            _, parent, _, session, *_ = (folder / "stat").read_bytes().rpartition(b")")[2].split()
        except (OSError, ValueError):
            continue
        if int(session) != ours:
            yield _Entry(int(folder.name), int(parent), int(session), frozenset(_outputs(folder)))


def _outputs(folder: Path) -> Iterator[str]:
    for descriptor in 1, 2:
        with contextlib.suppress(OSError):
            yield os.readlink(f"{folder}/fd/{descriptor}")
