"""An executor without threads, whose tasks finish in a seeded random order."""

import random
from concurrent.futures import Executor, Future
from queue import SimpleQueue

from cmfo_ref.run import loops


class Shuffling(Executor):
    def __init__(self, seed):
        self.most_at_once = 0
        self._random = random.Random(seed)
        self._tasks = []

    def submit(self, function, *arguments):
        self._tasks.append((future := Future(), function, arguments))
        self.most_at_once = max(self.most_at_once, len(self._tasks))
        return future

    def finish_one(self):
        future, function, arguments = self._tasks.pop(self._random.randrange(len(self._tasks)))
        try:
            future.set_result(function(*arguments))
        except Exception as error:
            future.set_exception(error)


def shuffled(monkeypatch, seed):
    """A task finishes each time that the driving loop waits."""
    executor = Shuffling(seed)

    class Arrivals(SimpleQueue):
        def get(self):
            executor.finish_one()
            return super().get()

    monkeypatch.setattr(loops, "SimpleQueue", Arrivals)
    return executor
