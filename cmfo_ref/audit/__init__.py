"""Judges any optimiser's log: the best certificate that it supports, with a proof."""

from cmfo_ref.audit.api import audit, audit_arrays
from cmfo_ref.audit.examination import examine
from cmfo_ref.audit.journals import audit_journal
from cmfo_ref.audit.outcome import Audit, AuditStatus
from cmfo_ref.evidence.run_proofs import prove_run
from cmfo_ref.formats.logs.log import Log
from cmfo_ref.formats.logs.reader import read_log
from cmfo_ref.formats.plans import PlannedTest, write_plan
from cmfo_ref.formats.proofs.contents import Proof
from cmfo_ref.formats.proofs.files import parse_proof, read_proof, write_proof

__all__ = [
    "Audit",
    "AuditStatus",
    "Log",
    "PlannedTest",
    "Proof",
    "audit",
    "audit_arrays",
    "audit_journal",
    "examine",
    "parse_proof",
    "prove_run",
    "read_log",
    "read_proof",
    "write_plan",
    "write_proof",
]
