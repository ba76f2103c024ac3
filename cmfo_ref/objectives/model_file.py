"""`python = "model.py:f"`: a function in a file of the user's."""

import sys
import threading
from pathlib import Path
from types import ModuleType
from typing import Any

from cmfo_ref.core.errors import InputError
from cmfo_ref.core.numbers import Point
from cmfo_ref.objectives.function import Function, describe

_LOADING = threading.RLock()
_LOADED: dict[tuple[Path, bytes], ModuleType] = {}


class ModelFile:
    """Stands for the function. It can be pickled: each process loads the file once, on first use.

    The source is read when the object is made, so all workers run the same text, even if the file
    is edited in mid-run or is missing on their machine.
    """

    def __init__(self, reference: str, folder: Path) -> None:
        file, _, self._name = reference.rpartition(":")
        if not file or not self._name.isidentifier():
            raise InputError(f'objective.python: write {reference!r} in the form "model.py:f"')
        self.path = (folder / file).absolute()
        try:
            self._source = self.path.read_bytes()
        except OSError as error:
            raise InputError(f"objective.python: {self.path}: {error.strerror}") from None

    def __call__(self, x: Point, accuracy_or_samples: Any) -> Any:
        return self._function()(x, accuracy_or_samples)

    def check(self) -> None:
        """Run the file, and raise `InputError` if that fails or the function is not in it."""
        self._function()

    def _function(self) -> Function:
        with _LOADING:
            module = _LOADED.get((self.path, self._source)) or self._load()
        function: Function | None = getattr(module, self._name, None)
        if not callable(function):
            raise InputError(f"objective.python: {self.path} has no function {self._name}")
        return function

    def _load(self) -> ModuleType:
        # Under its own name, pickle and the model's own worker processes can find it.
        name = self.path.stem.replace(".", "_")
        while name in sys.modules and sys.modules[name] not in _LOADED.values():
            name += "_"
        module = sys.modules[name] = ModuleType(name)
        module.__file__ = str(self.path)
        if str(self.path.parent) not in sys.path:
            sys.path.insert(0, str(self.path.parent))  # as for a script: it can import its siblings
        try:
            exec(compile(self._source, self.path, "exec"), vars(module))
        except (Exception, SystemExit) as error:
            del sys.modules[name]
            raise InputError(f"objective.python: loading {self.path}: {describe(error)}") from error
        _LOADED[self.path, self._source] = module
        return module
