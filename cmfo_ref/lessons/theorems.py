"""The paper's statements as Coq has them, for the page to which the lessons link."""

import re
from collections.abc import Iterator
from importlib.resources import files
from importlib.resources.abc import Traversable
from pathlib import Path
from typing import NamedTuple

_FILES = (
    "Space.v",
    "Protocol.v",
    "Model.v",
    "Upper.v",
    "Dyadic.v",
    "Lower.v",
    "Probability.v",
    "Noisy.v",
    "FairSigns.v",
    "SpaceStatements.v",
    "ConstantCost.v",
)
"""Those of spec/coq/ that state the paper, in the order of reading."""


class Passage(NamedTuple):
    text: str
    statement: str | None
    """The name of the statement that it holds, if it is no mere definition."""


def coq_files() -> dict[str, list[Passage]]:
    """Each file, cut at its blank lines."""
    folder = _folder()
    return {name: list(_passages((folder / name).read_text(encoding="utf-8"))) for name in _FILES}


def _folder() -> Traversable:
    """A wheel holds a copy of spec/coq/. A checkout has the folder itself."""
    copy = files("cmfo_ref.lessons") / "coq"
    return copy if copy.is_dir() else Path(__file__).parents[2] / "spec" / "coq"


def _passages(text: str) -> Iterator[Passage]:
    for passage in text.strip().split("\n\n"):
        stated = re.search(r"^Definition ([A-Z]\w+) : Prop :=", passage, re.MULTILINE)
        yield Passage(passage, stated[1] if stated else None)
