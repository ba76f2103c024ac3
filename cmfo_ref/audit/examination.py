"""Checks a journal or a proof file again, for a report."""

import os
import shlex
from dataclasses import replace
from pathlib import Path

from cmfo_ref.audit.journal_findings import journal_findings
from cmfo_ref.audit.proof_findings import proof_findings
from cmfo_ref.core.errors import InputError
from cmfo_ref.files.decoding import decode, read_bytes
from cmfo_ref.files.inputs import fingerprint
from cmfo_ref.formats.journals.reader import MAX_BYTES, is_journal, parse_journal
from cmfo_ref.formats.proofs.contents import FORMAT as PROOF_FORMAT
from cmfo_ref.report.findings import Findings


def examine(path: str | os.PathLike[str]) -> Findings:
    """Check a journal or a proof file, and return what `cmfo_ref.report` can show of it.

    The file is read once, so its hash is that of the bytes that were checked.
    """
    path = Path(path)
    data = read_bytes(path, MAX_BYTES)
    text = decode(data, str(path)).content
    if is_journal(text):
        command, journal = "audit", parse_journal(text, str(path))
        try:
            found = journal_findings(journal)
        except InputError as error:
            raise InputError(f"{path}: {error}") from None
    elif f'"{PROOF_FORMAT}"' in text:
        command, found = "verify", proof_findings(data, str(path))
    else:
        raise InputError(
            f"{path}: is neither a journal nor a proof file; make one with "
            "cmfo optimize --journal, or report on a log with cmfo audit --report"
        )
    name = f"./{path}" if str(path).startswith("-") else str(path)
    inputs = list(dict.fromkeys([fingerprint(path, data), *found.inputs]))
    return replace(found, inputs=inputs, command=shlex.join(["cmfo", command, name]))
