"""Fills in the findings of an audit."""

from fractions import Fraction
from functools import partial

from cmfo_ref.audit.audit_record import AuditRecord, AuditStatus
from cmfo_ref.core.numbers import approximate, round_down, round_up
from cmfo_ref.report.assumptions import bounds_assumed, bounds_for_programs, samples_assumed
from cmfo_ref.report.contradictions import explain, lipschitz_text
from cmfo_ref.report.findings import Fact, Findings, for_programs
from cmfo_ref.report.scene import Scene, proof_scene
from cmfo_ref.report.terms import Terms, decimal
from cmfo_ref.report.verdicts import verdict


def audit_findings(audit: AuditRecord) -> Findings:
    terms, log = Terms.of(audit.problem), audit.log
    return Findings(
        verdict=verdict(audit.status, audit.message),
        facts=[
            for_programs(message=audit.message, claim=audit.claim, gamma=terms.gamma),
            *terms.limit_fact(),
            *terms.point_facts(audit.point, audit.value),
            *terms.optimum_facts(audit.optimum),
            *_certificate_facts(audit, terms),
            *_slope_facts(audit),
            *_log_facts(audit),
            bounds_for_programs(audit.problem),
        ],
        doubts=log.doubts,
        notes=log.notes,
        checks=audit.checks,
        assumptions=audit_assumptions(audit),
        problem=audit.problem,
        inputs=log.inputs,
        scene=partial(_scene, audit),
    )


def audit_statement(audit: AuditRecord) -> str:
    """The verdict in one clause."""
    terms, bounds, claim = Terms.of(audit.problem), audit.best_certificate, audit.claim
    if audit.contradiction:
        return explain(audit.contradiction, audit.log.rows, audit.problem, audit.log.place)
    if audit.status is AuditStatus.HOLDS:
        return terms.holds()
    if audit.status is AuditStatus.VIOLATED:
        assert audit.point is not None
        assert audit.value is not None
        return terms.violated(audit.point, audit.value)
    if audit.status is AuditStatus.GAPS:
        return terms.gaps()
    assert bounds is not None
    within = bounds.high if claim is None else claim
    if audit.status in (AuditStatus.PROVED, AuditStatus.AUDITED):
        return terms.within(within)
    if audit.least_lipschitz is None:
        return "the work limit came before every pair of rows was checked; raise it with --work"
    if claim is None:
        return (
            f"{terms.within(within)}, but the work limit came before the best such bound; "
            "raise it with --work"
        )
    if audit.status is AuditStatus.REFUTED:
        return terms.unjustified(claim)
    return (
        f"the claim {decimal(claim, round_up)} lies inside the enclosure; more --work may settle it"
    )


def audit_assumptions(audit: AuditRecord) -> list[str]:
    problem = audit.problem
    assumed = [] if audit.status is AuditStatus.VIOLATED else bounds_assumed(problem)
    if problem.noise:
        assumed += samples_assumed(problem)
        assumed.append("no evaluation was redone or dropped because of its value")
    else:
        assumed.append("every value is within its accuracy of f at the point as written")
    return [*assumed, *audit.log.assumptions]


def _certificate_facts(audit: AuditRecord, terms: Terms) -> list[Fact]:
    bounds, rival, text = audit.best_certificate, audit.rival, None
    if bounds is not None and bounds.low == bounds.high:
        decimal = round_up(bounds.high)
        text = terms.amount(decimal) + (", exactly" if Fraction(decimal) == bounds.high else "")
    elif bounds is not None:
        text = terms.between(bounds)
        text += f" (tolerance {approximate(audit.tolerance * 100)}%)" if audit.tolerance else ""
    where = None if rival is None else f"{terms.place(rival)} (a better point could hide there)"
    return [
        Fact("best certificate", text, {"best_certificate": bounds, "tolerance": audit.tolerance}),
        Fact("evaluate next", where, {"rival": terms.named(rival)}),
    ]


def _slope_facts(audit: AuditRecord) -> list[Fact]:
    least, fits, found = audit.least_lipschitz, audit.least_lipschitz_fits, audit.contradiction
    text = None
    if least is not None and fits:
        text = lipschitz_text(least, audit.problem)
    elif least is not None:
        text = f"at least {lipschitz_text(least, audit.problem, round_down)}"
    return [
        Fact("least L that fits", text, {"least_lipschitz": least, "least_lipschitz_fits": fits}),
        for_programs(contradiction=found and [_row(audit, index) for index in found[:2]]),
    ]


def _row(audit: AuditRecord, index: int) -> dict[str, object]:
    x, y, alpha = audit.log.rows[index]
    return {"place": audit.log.place(index), "x": x, "y": y, "alpha": alpha}


def _log_facts(audit: AuditRecord) -> list[Fact]:
    log = audit.log
    left_out = f"; left out: {log.left_out()}" if log.skipped else ""
    counts = {
        "rows_used": len(log.rows),
        "rows_skipped": sum(log.skipped.values()),
        "skipped_by_reason": log.skipped,
    }
    columns = ", ".join(f"{key} ← {name}" for key, name in log.mapping.items())
    return [
        Fact("rows", f"{len(log.rows):,} used{left_out}", counts),
        Fact("columns", columns or None, {"columns": log.mapping}),
    ]


def _scene(audit: AuditRecord) -> Scene | None:
    if audit.status is AuditStatus.INVALID:
        return None
    if audit.evidence is not None and audit.status is not AuditStatus.UNDECIDED:
        return proof_scene(audit.evidence)
    point = audit.point if audit.status is AuditStatus.GAPS else None
    return Scene(problem=audit.problem, rows=audit.log.rows, point=point)
