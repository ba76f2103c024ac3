"""Names a file that a verdict was drawn from, so that a reader can tell whether it is theirs."""

import hashlib
from pathlib import Path
from typing import NamedTuple


class Input(NamedTuple):
    name: str
    sha256: str


def fingerprint(path: Path, data: bytes) -> Input:
    """`data` must be the very bytes that were used: the file may have changed since."""
    return Input(path.name, hashlib.sha256(data).hexdigest())
