"""The two kinds of implementation, behind one interface: a command, and a Python object."""

import traceback
from collections.abc import Callable, Iterator, Mapping, Sequence
from contextlib import contextmanager
from fractions import Fraction
from typing import Any, Protocol

from cmfo_ref.conformance import messages
from cmfo_ref.conformance.messages import Fault, Setup
from cmfo_ref.conformance.process import Process
from cmfo_ref.search.protocol import SearchFinished

Factory = Callable[[Setup[Any]], Any]
Implementation = Sequence[Any] | Factory


class Player(Protocol):
    """Each method raises `Fault` if the implementation breaks the protocol."""

    def start(self, setup: Setup[Fraction]) -> Mapping[str, Any]: ...
    def observe(self, y: Fraction) -> Mapping[str, Any]: ...
    def finish(self) -> None: ...


@contextmanager
def launch(implementation: Implementation, in_doubles: bool, timeout: float) -> Iterator[Player]:
    """A fresh player. No process of its outlives the block."""
    if callable(implementation):
        yield _PythonPlayer(implementation, in_doubles)
        return
    with Process([str(word) for word in implementation], timeout) as process:
        yield _CommandPlayer(process, in_doubles)


class _CommandPlayer:
    def __init__(self, process: Process, in_doubles: bool) -> None:
        self._process, self._in_doubles = process, in_doubles

    def start(self, setup: Setup[Fraction]) -> Mapping[str, Any]:
        return self._exchange(messages.start_message(setup))

    def observe(self, y: Fraction) -> Mapping[str, Any]:
        return self._exchange(messages.observe_message(y))

    def finish(self) -> None:
        self._process.finish()

    def _exchange(self, message: dict[str, Any]) -> Mapping[str, Any]:
        line = messages.encode(message, self._in_doubles)
        return messages.decode(self._process.exchange(line.encode()))


class _PythonPlayer:
    def __init__(self, factory: Factory, in_doubles: bool) -> None:
        self._factory, self._in_doubles = factory, in_doubles
        self._search: Any = None

    def start(self, setup: Setup[Fraction]) -> Mapping[str, Any]:
        given = messages.converted(setup, float) if self._in_doubles else setup
        try:
            self._search = self._factory(given)
            return self._ask()
        except (Exception, SystemExit) as error:
            raise _crash(error) from error

    def observe(self, y: Fraction) -> Mapping[str, Any]:
        try:
            outputs = self._search.tell(float(y) if self._in_doubles else y)
            return _fields(outputs, ("recommendation", "certificate")) | self._ask()
        except (Exception, SystemExit) as error:
            raise _crash(error) from error

    def finish(self) -> None:
        pass

    def _ask(self) -> dict[str, Any]:
        try:
            return _fields(self._search.ask(), ("x", "alpha", "samples"))
        except SearchFinished:
            return {}


def _fields(value: Any, names: tuple[str, ...]) -> dict[str, Any]:
    """Read a result by attribute, by key or by position."""
    if hasattr(value, names[0]) or not isinstance(value, Mapping | tuple | list):
        fields = {name: getattr(value, name, None) for name in names}
    elif isinstance(value, Mapping):
        fields = {name: value.get(name) for name in names}
    else:
        fields = dict(zip(names, value, strict=False))
    if to_list := getattr(fields.get(names[0]), "tolist", None):  # a point in a NumPy array
        fields[names[0]] = to_list()
    return fields


def _crash(error: BaseException) -> Fault:
    trace = "".join(traceback.format_exception(error, limit=-3)).rstrip()
    return Fault("crash", f"The implementation raised an exception.\n{trace}")
