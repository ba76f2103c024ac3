"""A report as a page, a figure or a file. Matplotlib is loaded only when one is asked for."""

import os
from pathlib import Path
from typing import TYPE_CHECKING

from cmfo_ref.core.errors import InputError
from cmfo_ref.report.findings import Findings
from cmfo_ref.report.presentable import Presentable

if TYPE_CHECKING:
    from matplotlib.figure import Figure

FORMATS = {".html": "html", ".htm": "html", ".png": "png", ".svg": "svg"}


def page(subject: Presentable | Findings) -> str:
    """The report as one HTML page, which holds its pictures and loads nothing."""
    from cmfo_ref.report.web_page import web_page

    return web_page(_findings(subject))


def figure(subject: Presentable | Findings) -> "Figure":
    """The report as a Matplotlib figure: the verdict and its assumptions, then the charts."""
    from cmfo_ref.report.figures.sheets import sheet

    return sheet(_findings(subject))


def write_report(subject: Presentable | Findings, path: str | os.PathLike[str]) -> None:
    """Write the report. The name's ending, .html, .png or .svg, chooses the format."""
    from cmfo_ref.report.figures.sheets import saved
    from cmfo_ref.report.templating import save

    kind = format_of(Path(path))
    save(Path(path), page(subject).encode() if kind == "html" else saved(figure(subject), kind))


def format_of(path: Path) -> str:
    if (kind := FORMATS.get(path.suffix.lower())) is None:
        raise InputError(f"{path}: the name must end in .html, .png or .svg, which sets the format")
    return kind


def _findings(subject: object) -> Findings:
    if isinstance(subject, Presentable):
        return subject.findings()
    if isinstance(subject, Findings):
        return subject
    raise InputError(
        f"a report is made from a Result or an Audit, not from {type(subject).__name__}; "
        "for a journal or a proof file, pass cmfo_ref.audit.examine(path)"
    )
