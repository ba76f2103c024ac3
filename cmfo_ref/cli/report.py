"""`cmfo report`."""

from pathlib import Path
from typing import Annotated

import typer

from cmfo_ref.cli.common import JsonFlag, exit_for, finish, refuse_overwrite


def report(
    file: Annotated[Path, typer.Argument(metavar="FILE", help="A journal or a proof file.")],
    out: Annotated[
        Path,
        typer.Option(metavar="F", help="What to write: .html, .png or .svg.", show_default=False),
    ],
    as_json: JsonFlag = False,
) -> None:
    """Check a journal or a proof file again, and write the verdict as a page or a picture.

    The exit code is that of the verdict. The report is written whatever the verdict is.
    """
    from cmfo_ref.audit import examine
    from cmfo_ref.report.documents import format_of, write_report

    refuse_overwrite(out, file)
    format_of(out)
    findings = examine(file)
    write_report(findings, out)
    data = findings.to_json() | {"sha256": findings.inputs[0].sha256, "report": str(out)}
    finish(exit_for(findings.verdict.status), as_json, data, f"{findings}\n\nWrote {out}.")
