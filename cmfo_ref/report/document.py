"""From a journal or a proof file to a report: one HTML page, or one PNG or SVG."""

import hashlib
import shlex
from pathlib import Path

from cmfo_ref.core.errors import InputError
from cmfo_ref.files.decoding import decode, read_bytes
from cmfo_ref.formats.journals.reader import MAX_BYTES, is_journal, parse_journal
from cmfo_ref.formats.proofs.contents import FORMAT as PROOF_FORMAT
from cmfo_ref.report.figures.sheets import NARROW, WIDE, panel_address, panels_of, sheet
from cmfo_ref.report.findings import Findings, Source
from cmfo_ref.report.of_audits import journal_findings
from cmfo_ref.report.of_proofs import proof_findings
from cmfo_ref.report.pages import environment, save
from cmfo_ref.report.text import shown
from cmfo_ref.report.wording import variables_table

KINDS = {".html": "html", ".htm": "html", ".png": "png", ".svg": "svg"}


def write_report(path: Path, out: Path) -> tuple[Findings, Source]:
    """Check the file, and write what was found. The ending of `out` chooses the format."""
    if (kind := KINDS.get(out.suffix.lower())) is None:
        raise InputError(f"{out}: the name must end in .html, .png or .svg, which sets the format")
    findings, source = examine(path)
    if kind == "html":
        save(out, page(findings, source).encode())
    else:
        save(out, sheet(findings.verdict, source, panels_of(findings.evidence), kind))
    return findings, source


def examine(path: Path) -> tuple[Findings, Source]:
    """The file is read once, so the hash is that of the bytes that were checked."""
    data = read_bytes(path, MAX_BYTES)
    text = decode(data, str(path)).content
    if is_journal(text):
        command, journal = "audit", parse_journal(text, str(path))
        try:
            findings = journal_findings(journal)
        except InputError as error:
            raise InputError(f"{path}: {error}") from None
    elif f'"{PROOF_FORMAT}"' in text:
        command, findings = "verify", proof_findings(data, str(path))
    else:
        raise InputError(
            f"{path}: is neither a journal nor a proof file; make one with "
            "cmfo optimize --journal, or from a log with cmfo audit --proof"
        )
    name = f"./{path}" if str(path).startswith("-") else str(path)
    digest = hashlib.sha256(data).hexdigest()
    return findings, Source(path.name, digest, shlex.join(["cmfo", command, name]))


def page(findings: Findings, source: Source) -> str:
    templates = environment()
    templates.filters["shown"] = shown
    pictures = [
        (panel, panel_address(panel, NARROW), panel_address(panel, WIDE) if panel.wide else None)
        for panel in panels_of(findings.evidence)
    ]
    return templates.get_template("report.html").render(
        verdict=findings.verdict,
        source=source,
        numbers=findings.numbers,
        variables=variables_table(findings.evidence) if findings.evidence else [],
        pictures=pictures,
    )
