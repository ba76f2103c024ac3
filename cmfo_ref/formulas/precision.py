"""python-flint's working precision, which is one global for the whole process.

A ball encloses its value at any precision, so other code that changes the global cannot make an
answer wrong. The lock makes answers repeatable, and hands the global back as it was found.
"""

import os
import threading
from collections.abc import Callable
from typing import TypeVar

from flint import ctx

A = TypeVar("A")
T = TypeVar("T")

_lock = threading.RLock()
if hasattr(os, "register_at_fork"):
    # A child process must not inherit a lock that another thread holds.
    os.register_at_fork(
        before=_lock.acquire, after_in_parent=_lock.release, after_in_child=_lock.release
    )


def at_precision(bits: int, function: Callable[[A], T], argument: A) -> T:
    """`function(argument)`, with balls of that many bits."""
    with _lock:
        before = ctx.prec
        ctx.prec = bits
        try:
            return function(argument)
        finally:
            ctx.prec = before
