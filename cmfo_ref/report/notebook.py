"""Results and audits as HTML for a notebook's cell."""

from collections.abc import Sequence

from markupsafe import Markup, escape

from cmfo_ref.audit import Audit
from cmfo_ref.report.figures import style
from cmfo_ref.report.figures.costs import cost_panels
from cmfo_ref.report.figures.sheets import NARROW, function_panels, panel_address
from cmfo_ref.report.findings import Findings
from cmfo_ref.report.of_audits import audit_findings
from cmfo_ref.report.of_results import result_findings
from cmfo_ref.report.pages import environment
from cmfo_ref.report.text import shown
from cmfo_ref.report.wording import MAX_NAMED
from cmfo_ref.run.result import Result


def result_html(result: Result) -> str:
    return _html(result_findings(result))


def audit_html(audit: Audit) -> str:
    return _html(audit_findings(audit))


def _html(findings: Findings) -> str:
    templates = environment()
    templates.filters["literal"] = _literal
    return templates.get_template("notebook.html").render(
        verdict=findings.verdict,
        colour=style.TONES[findings.verdict.tone],
        numbers=[*findings.numbers, *_long_point(findings)],
        pictures=[(panel, panel_address(panel, NARROW)) for panel in _panels(findings)],
    )


def _long_point(findings: Findings) -> list[tuple[str, str]]:
    """The point, if it has too many variables to stand in the verdict."""
    evidence = findings.evidence
    if evidence is None or evidence.point is None or len(evidence.point) <= MAX_NAMED:
        return []
    return [("Recommended point", evidence.problem.name_point(evidence.point))]


def _panels(findings: Findings) -> Sequence[style.Panel]:
    """The two that say most."""
    evidence = findings.evidence
    if evidence is None or not evidence.rows:
        return []
    drawn = function_panels(evidence)
    return drawn[:1] + cost_panels(evidence)[:1] if evidence.spending else drawn[:2]


def _literal(text: str) -> Markup:
    """A dollar sign in an element of its own cannot open a formula."""
    return escape(shown(text)).replace("$", Markup("<span>$</span>"))
