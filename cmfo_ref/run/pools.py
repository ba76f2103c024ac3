"""The executor in which the command line runs a model file on this machine."""

import contextlib
import pickle
from collections.abc import Callable, Iterator
from concurrent.futures import Executor, Future, ThreadPoolExecutor
from typing import Any

from cmfo_ref.run.hosts import Hosts


class _InHosts(ThreadPoolExecutor):
    def __init__(self, count: int) -> None:
        super().__init__(count)
        self.hosts = Hosts()

    def submit(self, function: Callable[..., Any], /, *arguments: Any, **_: Any) -> Future[Any]:
        return super().submit(self.hosts.call, pickle.dumps((function, arguments)))


@contextlib.contextmanager
def processes(count: int) -> Iterator[Executor]:
    """So many hosts. Leaving the block kills the evaluations that are still in flight."""
    pool = _InHosts(count)
    try:
        yield pool
    finally:
        pool.hosts.close()
        pool.shutdown(cancel_futures=True)
