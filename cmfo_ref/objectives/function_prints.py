"""The fingerprint of a Python function: its code, and the settings and functions that it reads.

Whatever that code itself changes, such as a counter or a cache, is no setting and is left out.
"""

import dis
import inspect
import sys
from collections.abc import Iterator
from contextlib import suppress
from decimal import Decimal
from functools import partial
from numbers import Number, Rational
from pathlib import PurePath
from types import CodeType, FunctionType

from cmfo_ref.objectives.sources import digest, is_users

_MOST_PARTS, _DEEPEST = 10_000, 30
_STORES = {"STORE_GLOBAL", "STORE_DEREF", "STORE_ATTR"}
_CHANGERS = ("append", "extend", "insert", "pop", "remove", "update", "setdefault", "clear")


def function_fingerprint(function: object) -> dict[str, str]:
    """Compiled code differs between Pythons, so the name includes the version."""
    walk = _Walk(set(), set())
    walk.plain(function)  # only to learn what the code reads and changes
    text = repr(_Walk(walk.names, walk.changed).plain(function))
    python = f"Python {sys.version_info.major}.{sys.version_info.minor}"
    return {f"the function ({python}), or a setting that it reads,": digest(text.encode())}


class _Walk:
    """Turns a value into lists, without addresses, line numbers and the names of functions."""

    def __init__(self, names: set[str], changed: set[str]) -> None:
        self.names = names
        """The global names and attributes that the code met so far uses."""
        self.changed = changed
        """Those that it assigns to, and "[]" if it changes the items of any container."""
        self._seen: list[object] = []
        self._parts = self._depth = 0

    def plain(self, value: object) -> object:
        self._parts += 1
        if self._parts > _MOST_PARTS or self._depth > _DEEPEST:
            return None
        if isinstance(value, Rational):
            return hex(value.numerator), hex(value.denominator)
        if value is None or isinstance(value, Number | Decimal | str | bytes | PurePath):
            return str(value)
        self._depth += 1
        parts = [self.plain(part) for part in self._parts_of(value)]
        self._depth -= 1
        return parts

    def _parts_of(self, value: object) -> Iterator[object]:
        if isinstance(value, tuple):
            yield from value
        elif isinstance(value, CodeType):
            self._read(value)
            yield from (value.co_code, value.co_names, value.co_consts)
        elif isinstance(value, partial):
            yield from (value.func, value.args, *value.keywords.items())
        elif inspect.ismethod(value):
            yield from (value.__func__, value.__self__)
        elif not any(value is other for other in self._seen):
            self._seen.append(value)
            if isinstance(value, FunctionType):
                yield from self._of_function(value)
            elif _is_of_user(type(value)):
                yield from self._of_object(value)
            elif "[]" not in self.changed:
                yield from _items(value)

    def _read(self, code: CodeType) -> None:
        self.names.update(code.co_names)
        for step in dis.get_instructions(code):
            if step.opname in _STORES and step.argval not in code.co_cellvars:
                self.changed.add(step.argval)
            elif step.opname == "STORE_SUBSCR" or step.argval in _CHANGERS:
                self.changed.add("[]")

    def _of_function(self, function: FunctionType) -> Iterator[object]:
        code = function.__code__
        if not is_users(code.co_filename):
            yield from (function.__qualname__, getattr(function, "__wrapped__", None))
            return
        yield from (code, function.__defaults__, *(function.__kwdefaults__ or {}).items())
        read = {name: function.__globals__.get(name) for name in _globals_read(code)}
        for name, cell in zip(code.co_freevars, function.__closure__ or (), strict=True):
            with suppress(ValueError):  # the variable has no value yet
                read[name] = cell.cell_contents
        yield from (value for name, value in read.items() if name not in self.changed)

    def _of_object(self, value: object) -> Iterator[object]:
        """The attributes that the code uses. A method may use further ones."""
        done: set[str] = set()
        while due := sorted((self.names | {"__call__"}) - done - self.changed):
            done.update(due)
            for name in due:
                if (found := inspect.getattr_static(value, name, None)) is not None:
                    yield name, found


def _globals_read(code: CodeType) -> Iterator[str]:
    yield from (step.argval for step in dis.get_instructions(code) if step.opname == "LOAD_GLOBAL")
    for constant in code.co_consts:
        if isinstance(constant, CodeType):
            yield from _globals_read(constant)


def _is_of_user(kind: type) -> bool:
    file = getattr(sys.modules.get(kind.__module__), "__file__", None)
    return kind.__module__ == "__main__" or (file is not None and is_users(file))


def _items(value: object) -> Iterator[object]:
    if isinstance(value, list):
        yield from value
    elif isinstance(value, dict):
        yield from value.items()
    elif (numpy := sys.modules.get("numpy")) and isinstance(value, numpy.ndarray):
        yield None if value.dtype.hasobject else digest(value.tobytes())
