"""One record of findings, shown as text, JSON, a page, a figure or a notebook cell.

Each function takes a `Result`, an `Audit`, or the `Findings` that `cmfo_ref.audit.examine` gives
for a journal or a proof file.
"""

from cmfo_ref.report.documents import figure, page, write_report
from cmfo_ref.report.findings import Findings

__all__ = ["Findings", "figure", "page", "write_report"]
