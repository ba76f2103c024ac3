"""`cmfo lessons`."""

from pathlib import Path
from typing import Annotated

import typer

from cmfo_ref.cli.common import Exit, JsonFlag, finish


def lessons(
    out: Annotated[
        Path, typer.Option(metavar="DIR", help="The folder to write into.", show_default=False)
    ],
    as_json: JsonFlag = False,
) -> None:
    """Write seven interactive lessons on the proofs. They work offline."""
    from cmfo_ref.lessons import write_lessons

    index = write_lessons(out)
    text = f"Wrote the lessons to {out}. Open this in a browser:\n{index.resolve().as_uri()}"
    finish(Exit.YES, as_json, {"status": "written", "index": str(index)}, text)
