"""Auditing our own journals."""

import os
from collections.abc import Iterable, Mapping
from dataclasses import replace

from cmfo_ref.audit.api import as_asked, checked_question
from cmfo_ref.audit.case import DEFAULT_TOLERANCE
from cmfo_ref.audit.judge import judge
from cmfo_ref.audit.outcome import Audit, AuditStatus
from cmfo_ref.audit.replay import Altered, check_journal
from cmfo_ref.core.numbers import Real
from cmfo_ref.evidence.run_proofs import partition_proof
from cmfo_ref.evidence.work import DEFAULT_WORK
from cmfo_ref.formats.journals.reader import Journal, read_journal
from cmfo_ref.formats.logs.log import Log
from cmfo_ref.formats.logs.of_journals import journal_log, standing_in
from cmfo_ref.problems.problem import Problem

_CONSISTENT = (AuditStatus.PROVED, AuditStatus.REFUTED, AuditStatus.AUDITED)


def audit_journal(
    journal: Journal | str | os.PathLike[str],
    *,
    problem: Problem | None = None,
    at_most: Real | None = None,
    at_least: Real | None = None,
    point: Iterable[Real] | Mapping[str, Real] | Real | None = None,
    claim: Real | None = None,
    tolerance: Real = DEFAULT_TOLERANCE,
    work: int = DEFAULT_WORK,
    strict: bool = False,
) -> Audit:
    """`audit`, after replaying the rounds of `doo` or `stoo` and checking any batch sizes.

    Unless there is a limit or a `point`, the point and the claim are those of the last round. A
    `problem` of one's own stands in for the journal's box, bounds and limit.
    """
    if not isinstance(journal, Journal):
        journal = read_journal(journal)
    own = journal.problem
    problem = own if problem is None else standing_in(problem, own)
    problem = as_asked(problem, at_most, at_least, point, claim)
    log, last = journal_log(journal, problem), journal.rounds[-1] if journal.rounds else None
    try:
        checks = check_journal(journal)
    except Altered as fault:
        return _invalid(problem, log, str(fault))
    if last and point is None and problem.limit is None:
        point = last.recommendation
        claim = last.certificate if claim is None and last.certificate >= 0 else claim
    question, known = checked_question(problem, point, claim, tolerance, work, strict), None
    as_run = last and question.point == last.recommendation and problem == own
    if as_run and own.chosen_algorithm() != "sharp":
        known = partition_proof(own, log.rows, journal.rounds)
    audit = judge(problem, log, question, known)
    if as_run and audit.status in _CONSISTENT and journal.rounds[-1].certificate < 0:
        return _invalid(
            problem, log, "its last certificate is negative, yet its rows are consistent"
        )
    return replace(audit, checks=(*checks, *audit.checks))


def _invalid(problem: Problem, log: Log, fault: str) -> Audit:
    message = f"the journal is not what its algorithm writes: {fault}"
    return Audit(status=AuditStatus.INVALID, message=message, problem=problem, log=log)
