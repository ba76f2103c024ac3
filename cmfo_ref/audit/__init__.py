"""Judges any optimiser's log: the best certificate that it supports, with a proof."""

from cmfo_ref.audit.api import audit, audit_arrays
from cmfo_ref.audit.journals import audit_journal
from cmfo_ref.audit.logs.log import Log
from cmfo_ref.audit.logs.reader import read_log
from cmfo_ref.audit.proof import Proof
from cmfo_ref.audit.proof_files import parse_proof, read_proof, write_proof
from cmfo_ref.audit.runs import prove_run
from cmfo_ref.audit.verdict import Audit, AuditStatus

__all__ = [
    "Audit",
    "AuditStatus",
    "Log",
    "Proof",
    "audit",
    "audit_arrays",
    "audit_journal",
    "parse_proof",
    "prove_run",
    "read_log",
    "read_proof",
    "write_proof",
]
