"""The executors that the command line offers: local processes, and a Dask cluster."""

import contextlib
import multiprocessing
import os
import signal
import threading
from collections.abc import Iterator
from concurrent.futures import Executor, ProcessPoolExecutor

from cmfo_ref.core.errors import InputError

CONNECT_SECONDS = 10


@contextlib.contextmanager
def processes(count: int) -> Iterator[Executor]:
    """Fresh interpreters that end with the run.

    A model that crashes there cannot take the run with it, and what it prints goes to the error
    output. They are spawned, because a fork would copy the journal's lock and random generators.
    """
    pool = ProcessPoolExecutor(count, multiprocessing.get_context("spawn"), _set_up_worker)
    try:
        yield pool
    except BaseException:
        kill_workers()
        raise
    finally:
        pool.shutdown(cancel_futures=True)


def kill_workers() -> None:
    """End the worker processes without waiting for the evaluations in flight."""
    for worker in multiprocessing.active_children():
        worker.kill()


def _set_up_worker() -> None:
    os.dup2(2, 1)
    # Ctrl-C is for the parent to handle. SIG_IGN would be inherited by the model's own programs.
    signal.signal(signal.SIGINT, lambda number, frame: None)
    threading.Thread(target=_end_with_parent, daemon=True).start()


def _end_with_parent() -> None:
    parent = multiprocessing.parent_process()
    assert parent
    parent.join()
    os._exit(1)


@contextlib.contextmanager
def cluster(address: str) -> Iterator[tuple[Executor, int]]:
    """The Dask scheduler at that address, and the number of threads that it has now."""
    try:
        from distributed import Client
    except ImportError:
        raise InputError("--scheduler needs Dask: install cmfo-ref with the extra [dask]") from None
    try:
        client = Client(address, timeout=CONNECT_SECONDS, set_as_default=False)
    except (OSError, ValueError) as error:
        raise InputError(f"--scheduler {address}: {error}") from None
    with client:
        # Not pure: Dask must never answer a query from its memory of an equal one.
        yield client.get_executor(pure=False), max(1, sum(client.nthreads().values()))
