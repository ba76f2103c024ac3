"""Running a model file so that each run sees its own helper modules, as they are on disk now.

Python keeps one table of modules for the whole process. So the user's modules that a model brings
in are noted, and taken out of the table again before another run's model is loaded or called.
"""

import contextlib
import functools
import importlib
import os
import sys
import threading
from collections.abc import Iterator
from pathlib import Path
from types import ModuleType
from typing import Any, ClassVar

from cmfo_ref.objectives.sources import digest, fingerprints, is_users

_LOADING = threading.local()


class ModelImports:
    """One run's model, with the modules and the search path that belong to it."""

    _active: ClassVar["ModelImports | None"] = None

    def __init__(self, path: Path, source: bytes) -> None:
        """Run the source. Whatever it raises is passed on."""
        self._folder = path.parent
        self._modules: dict[str, ModuleType] = {}
        self._paths = [str(path.parent)]  # as for a script: it can import its siblings
        self.sources: dict[str, str] = {}
        """The fingerprints of the file, of its modules, and of the files read while it loaded."""
        self.activate()
        importlib.invalidate_caches()
        # Under its own name, pickle and the model's own worker processes can find it.
        name = path.stem.replace(".", "_")
        while name in sys.modules:
            name += "_"
        self.module = sys.modules[name] = self._modules[name] = ModuleType(name)
        self.module.__file__ = str(path)
        self._seen, paths = set(sys.modules), set(sys.path)
        try:
            with _files_read() as read:
                exec(compile(source, path, "exec"), vars(self.module))
        finally:
            self._paths += [entry for entry in sys.path if entry not in paths]
            self.notice_imports()
        self.sources = self.sources | fingerprints(read, self._folder) | {path.name: digest(source)}

    def activate(self) -> None:
        """Put this model's modules in place of those of the model that ran last."""
        if (last := ModelImports._active) is self:
            return
        if last:
            last._withdraw()
        sys.modules.update(self._modules)
        sys.path[:0] = self._paths
        self._seen = set(sys.modules)
        ModelImports._active = self

    def notice_imports(self) -> None:
        """Take over the user's modules that have been imported since the last look."""
        if ModelImports._active is not self or len(sys.modules) == len(self._seen):
            return
        now = sys.modules.copy()
        for name in now.keys() - self._seen:
            # Not getattr, which would wake a library's lazy module.
            file = (entries := getattr(now[name], "__dict__", {})).get("__file__")
            place = file or next(iter(entries.get("__path__") or ()), None)
            if isinstance(place, str) and is_users(place) and not name.startswith("__"):
                self.sources = self.sources | fingerprints([Path(place)], self._folder)
                if file is None or file.endswith(".py"):  # compiled code cannot be loaded twice
                    self._modules[name] = now[name]
        self._seen = set(now)

    def _withdraw(self) -> None:
        for name, module in self._modules.items():
            if sys.modules.get(name) is module:
                del sys.modules[name]
        for entry in self._paths:
            with contextlib.suppress(ValueError):
                sys.path.remove(entry)


@contextlib.contextmanager
def _files_read() -> Iterator[set[Path]]:
    """The user's files that this thread opens meanwhile, and does not write.

    No bytecode is saved meanwhile: it would hide an edit made within the same second.
    """
    _listen()
    opened: dict[str, bool] = {}
    read: set[Path] = set()
    _LOADING.opened, before, sys.dont_write_bytecode = opened, sys.dont_write_bytecode, True
    try:
        yield read
    finally:
        _LOADING.opened, sys.dont_write_bytecode = None, before
    system = ("/proc/", "/sys/", "/dev/", "/etc/", "/usr/share/")
    for file, written in opened.items():
        cached = file.endswith(".pyc") or ".cache" in file
        if is_users(file) and not (written or cached or file.startswith(system)):
            read.add(Path(file))


@functools.cache
def _listen() -> None:
    def hear(event: str, details: tuple[Any, ...]) -> None:
        if event == "open" and (opened := getattr(_LOADING, "opened", None)) is not None:
            file, _, flags = details
            if isinstance(file, str | os.PathLike):
                file = os.path.abspath(os.fsdecode(file))
                opened[file] = opened.get(file, False) or bool(flags & (os.O_WRONLY | os.O_RDWR))

    sys.addaudithook(hear)
