"""`cmfo examples`."""

from pathlib import Path
from typing import Annotated

import typer

from cmfo_ref.cli.common import Exit, JsonFlag, finish
from cmfo_ref.core.errors import InputError
from cmfo_ref.examples import example_names, example_path, example_summary


def examples(
    name: Annotated[str | None, typer.Argument(help="Show this example's problem file.")] = None,
    out: Annotated[
        Path | None, typer.Option(metavar="DIR", help="Copy the example's files here, to edit.")
    ] = None,
    as_json: JsonFlag = False,
) -> None:
    """List the examples that run by name, show one, or copy it."""
    if name is None:
        if out is not None:
            raise InputError(f"--out needs one of the examples {', '.join(example_names())}")
        summaries = {name: example_summary(name) for name in example_names()}
        lines = [f"{name:16}{summary}" for name, summary in summaries.items()]
        text = "\n".join([*lines, "", "Run one with cmfo optimize NAME, or cmfo prove NAME."])
        finish(Exit.YES, as_json, {"examples": summaries}, text)
    path = example_path(name)
    if out is None:
        text = path.read_text(encoding="utf-8")
        finish(Exit.YES, as_json, {"name": name, "problem": text}, text.rstrip())
    family = name.partition("_")[0]  # a variant shares its model with the example
    copies = _copy(sorted(path.parent.glob(f"{family}[._]*")), out)
    finish(Exit.YES, as_json, {"files": copies}, "\n".join(f"Wrote {copy}" for copy in copies))


def _copy(files: list[Path], folder: Path) -> list[str]:
    try:
        for file in files:
            if (folder / file.name).exists():
                raise InputError(f"{folder / file.name}: exists already; choose another folder")
        folder.mkdir(parents=True, exist_ok=True)
        for file in files:
            (folder / file.name).write_bytes(file.read_bytes())
    except OSError as error:
        raise InputError(f"{folder}: cannot be written: {error.strerror}") from None
    return [str(folder / file.name) for file in files]
