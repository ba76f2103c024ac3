"""Findings as a file to keep: one HTML page, or one PNG or SVG."""

from pathlib import Path

from cmfo_ref.core.errors import InputError
from cmfo_ref.core.numbers import short
from cmfo_ref.problems.problem import Problem
from cmfo_ref.report.assumptions import per_variable_slopes
from cmfo_ref.report.figures.sheets import NARROW, WIDE, panel_address, panels_of, sheet
from cmfo_ref.report.findings import Findings
from cmfo_ref.report.pages import environment, save
from cmfo_ref.report.user_text import sentence, shown

FORMATS = {".html": "html", ".htm": "html", ".png": "png", ".svg": "svg"}


def format_of(out: Path) -> str:
    if (kind := FORMATS.get(out.suffix.lower())) is None:
        raise InputError(f"{out}: the name must end in .html, .png or .svg, which sets the format")
    return kind


def write_report(findings: Findings, out: Path) -> None:
    kind = format_of(out)
    save(out, page(findings).encode() if kind == "html" else sheet(findings, kind))


def page(findings: Findings) -> str:
    templates = environment()
    templates.filters |= {"shown": shown, "sentence": sentence}
    pictures = [
        (panel, panel_address(panel, NARROW), panel_address(panel, WIDE) if panel.wide else None)
        for panel in panels_of(findings.scene())
    ]
    return templates.get_template("report.html").render(
        findings=findings,
        verdict=findings.verdict,
        variables=_variables_table(findings.problem) if findings.problem else [],
        pictures=pictures,
    )


def _variables_table(problem: Problem) -> list[list[str]]:
    """The headings, then a row for each variable."""
    bounds = problem.domain.hull().bounds()
    columns = {
        "Name": list(problem.names),
        "Range": [f"{short(low)} to {short(high)}" for low, high in bounds],
    }
    if constants := per_variable_slopes(problem):
        columns["Lipschitz constant"] = list(map(short, constants))
    return [list(columns), *map(list, zip(*columns.values(), strict=True))]
