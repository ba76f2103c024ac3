"""What an audit shows, and a journal once it is audited."""

import shlex
from dataclasses import replace

from cmfo_ref.audit import Audit, AuditStatus, audit_journal
from cmfo_ref.core.numbers import Enclosure, readable
from cmfo_ref.evidence.run_proofs import partition_proof
from cmfo_ref.formats.journals.reader import Journal
from cmfo_ref.report import wording
from cmfo_ref.report.findings import Evidence, Findings, Spending, Tiling, Verdict
from cmfo_ref.report.of_proofs import evidence_of, verdict_of


def audit_findings(audit: Audit) -> Findings:
    if audit.status is AuditStatus.INVALID:
        headline = "Invalid: this journal certifies nothing"
        return Findings(Verdict("invalid", "no", headline, wording.sentence(audit.message)))
    log, proof, message = audit.log, audit.evidence, wording.sentence(audit.message)
    evidence = Evidence(problem=audit.problem, rows=log.rows)
    if audit.contradiction:
        verdict = Verdict("inconsistent", "no", wording.CONTRADICTION, message)
        evidence = replace(evidence, clash=audit.contradiction[:2])
    elif proof is None or audit.status is AuditStatus.UNDECIDED:
        verdict = Verdict("undecided", "open", "Undecided", message)
    else:
        verdict, evidence = verdict_of(proof), evidence_of(proof)
    lipschitz, *others = audit.assumptions()
    notes = [f"note that {note}" for note in log.notes]
    verdict = verdict._replace(
        status=str(audit.status),
        assumptions=[f"{lipschitz}.", *map(wording.sentence, [*others, *notes])],
        checks=list(map(wording.sentence, audit.checks)),
    )
    numbers = []
    if audit.claim is not None and not audit.contradiction:
        numbers.append(("Certificate claimed", wording.bound(audit.claim)))
    if audit.best_certificate is not None:
        numbers.append(("Best possible certificate", wording.between(audit.best_certificate)))
    left_out = f"; left out: {log.left_out()}" if log.skipped else ""
    return Findings(verdict, evidence, [*numbers, ("Evaluations", f"{len(log.rows):,}{left_out}")])


def journal_findings(journal: Journal) -> Findings:
    """The verdict is the audit's. Of the journal's own last line, only the target is taken."""
    audit = audit_journal(journal)
    found, problem = audit_findings(audit), journal.problem
    if found.evidence is None:
        return found
    replayed = problem.chosen_algorithm() != "sharp"
    spending = Spending(
        "samples" if problem.noise else "cost",
        [(paid.alpha, paid.cost) for paid in journal.evaluations()],
        [round_.certificate for round_ in journal.rounds],
        confirmed=replayed,
    )
    verdict, evidence = found.verdict, replace(found.evidence, spending=spending)
    numbers = list(found.numbers)
    if audit.status is AuditStatus.PROVED:
        verdict = _against_target(verdict, audit)
        if replayed:
            last, cells = (
                journal.rounds[-1],
                partition_proof(problem, audit.log.rows, journal.rounds),
            )
            optimum = wording.between(Enclosure(last.lower, last.upper))
            numbers.insert(0, (f"The {problem.sense}imum", optimum))
            evidence = replace(evidence, tiling=Tiling("The cells", cells.leaves))
    if problem.epsilon is not None:
        numbers.insert(0, ("Target ε", readable(problem.epsilon)))
    if spec := problem.objective:
        objective = spec.expression or spec.python or shlex.join(spec.command or ())
        numbers.insert(0, ("Objective, as the file states it", objective))
    numbers.append(("Rounds", f"{len(journal.rounds):,}, by {problem.chosen_algorithm()}"))
    numbers.append(("Cost, as the file states it", wording.total(spending)))
    trust = "The journal's ranges and values are those of your own problem."
    return Findings(verdict._replace(assumptions=[*verdict.assumptions, trust]), evidence, numbers)


def _against_target(proved: Verdict, audit: Audit) -> Verdict:
    epsilon = audit.problem.epsilon
    checks = [*proved.checks, "The last certificate follows from the evaluations alone."]
    proved = proved._replace(checks=checks)
    if epsilon is None or audit.claim is None:
        return proved
    if audit.claim <= epsilon:
        return proved._replace(status="certified", headline="Certified")
    statement = f"{proved.statement} That bound is proved, but the target is {readable(epsilon)}."
    return proved._replace(tone="open", headline="Target not reached", statement=statement)
