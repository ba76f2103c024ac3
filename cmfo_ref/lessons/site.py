"""Puts the lessons together and writes their pages."""

import os
from functools import partial
from importlib.resources import files
from io import StringIO
from pathlib import Path
from typing import NamedTuple

from cmfo_ref.core.errors import InputError
from cmfo_ref.lessons import best, bump, curvature, layers, repairs, risk, typeset, validity
from cmfo_ref.lessons.hills import PARTITION
from cmfo_ref.lessons.theorems import coq_files
from cmfo_ref.report.templating import environment, save

_PACKAGE = "cmfo_ref.lessons"
_LESSONS = (validity, best, bump, layers, risk, repairs, curvature)
_FILTERS = (
    typeset.addition,
    typeset.beside,
    typeset.breakable,
    typeset.ends,
    typeset.formula,
    typeset.number,
    typeset.percent,
    typeset.prose,
    typeset.raised,
    typeset.rounded,
)
_SIGNATURE = b'<meta name="generator" content="cmfo lessons">'


class Snippet(NamedTuple):
    code: str
    printed: str


def write_lessons(folder: str | os.PathLike[str]) -> Path:
    """Write the site into that folder, and return the page to open.

    Pages of an earlier site are replaced. Any other file is left alone.
    """
    if os.path.isfile(folder):
        raise InputError(f"{folder}: is a file, and the lessons need a folder; name another")
    names = ["index", "theorems", *(module.__name__.rpartition(".")[2] for module in _LESSONS)]
    paths = {name: Path(folder, f"{name}.html") for name in names}
    for path in paths.values():
        if os.path.lexists(path) and not _is_ours(path):
            raise InputError(f"{path}: exists and is no lesson; move it, or choose another folder")
    for name, page in _render().items():
        save(paths[name], page.encode())
    return paths["index"]


def _render() -> dict[str, str]:
    templates = environment(_PACKAGE)
    templates.add_extension(typeset.DollarMath)
    templates.filters.update({each.__name__: each for each in _FILTERS})
    templates.globals["cells"] = PARTITION
    lessons = [module.lesson() for module in _LESSONS]
    templates.globals.update(lessons=lessons, lesson=None)
    pages = {
        "index": templates.get_template("index.html").render(),
        "theorems": templates.get_template("theorems.html").render(files=coq_files()),
    }
    for lesson in lessons:
        pages[lesson.name] = templates.get_template(f"{lesson.name}.html").render(
            lesson.facts, lesson=lesson, snippet=_snippet(lesson.name)
        )
    return pages


def _snippet(name: str) -> Snippet:
    """Run the lesson's own code, so that the output shown under it is real."""
    code = files(_PACKAGE).joinpath("snippets", f"{name}.py").read_text(encoding="utf-8")
    printed = StringIO()
    exec(code, {"print": partial(print, file=printed)})
    return Snippet(code.strip(), printed.getvalue().rstrip())


def _is_ours(path: Path) -> bool:
    if not os.path.isfile(path):
        return False
    try:
        with path.open("rb") as file:
            return _SIGNATURE in file.read(1000)
    except OSError:
        return False
