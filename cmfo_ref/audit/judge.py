"""From admitted rows to a verdict: the all-pairs check, then err_τ against the claim."""

from dataclasses import dataclass, replace
from fractions import Fraction
from functools import partial

from cmfo_ref.audit.audit_findings import audit_statement
from cmfo_ref.audit.outcome import Audit, AuditStatus
from cmfo_ref.core.norms import per_variable
from cmfo_ref.core.numbers import Point
from cmfo_ref.core.observations import Observation
from cmfo_ref.evidence.envelope.cones import ErrorCones
from cmfo_ref.evidence.envelope.progress import Progress
from cmfo_ref.evidence.envelope.summit import Summit, find_summit
from cmfo_ref.evidence.envelope.witness import worst_values
from cmfo_ref.evidence.pairs.consistency import Slopes, Steepest
from cmfo_ref.evidence.scaling import Scaled
from cmfo_ref.evidence.work import DEFAULT_WORK, OutOfWork, Work
from cmfo_ref.formats.logs.log import Log
from cmfo_ref.formats.proofs.contents import Proof, gamma_of
from cmfo_ref.problems.problem import Problem

DEFAULT_TOLERANCE = Fraction(1, 1000)


@dataclass(frozen=True)
class Question:
    """What is asked of the rows. The point is in the box, and the claim is 0 or more."""

    point: Point | None = None
    claim: Fraction | None = None
    tolerance: Fraction = DEFAULT_TOLERANCE
    work: int = DEFAULT_WORK
    """The steps that the all-pairs check may take, and as many again for err_τ."""


def judge(problem: Problem, log: Log, question: Question, known: Proof | None = None) -> Audit:
    """`known` is a cover for the same point and rows, in case the search finds none as good."""
    audit = _judge(problem, log, question, known)
    return replace(audit, message=audit_statement(audit))


def _judge(problem: Problem, log: Log, question: Question, known: Proof | None) -> Audit:
    rows = log.rows
    if problem.sense == "min":
        rows = [Observation(x, -y, alpha) for x, y, alpha in rows]
    point = question.point or max(rows, key=lambda row: row.y - row.alpha).x
    anchors = [problem.box().lows, problem.box().highs, point]
    scaled = Scaled(rows, problem.norm, problem.slope(), anchors)
    audit = _check_pairs(problem, log, scaled, Work(question.work))
    if audit.status is AuditStatus.INCONSISTENT:
        return replace(audit, claim=question.claim)
    consistent = audit.status is AuditStatus.AUDITED
    if problem.slope() == 0:  # then no variable matters
        scaled = Scaled(rows, per_variable([0] * len(point)), problem.slope(), anchors)
    cones = ErrorCones(scaled, problem.box(), point)
    tolerance = Fraction(0) if cones.kind == "sup" else question.tolerance
    summit = find_summit(cones, question.claim, tolerance, Work(question.work * consistent))
    audit = replace(
        audit,
        point=point,
        claim=question.claim,
        tolerance=tolerance,
        best_certificate=cones.unscaled(summit.below.low, summit.above.high),
        rival=scaled.point(summit.below.site, point) if summit.below.low else None,
    )
    return _decide(audit, summit, known) if consistent else audit


def _check_pairs(problem: Problem, log: Log, scaled: Scaled, work: Work) -> Audit:
    """The verdict so far. Its status is `AUDITED` if some function fits."""
    verdict = partial(Audit, message="", problem=problem, log=log)
    slopes = Slopes(scaled)
    try:
        clash = slopes.steeper_than(problem.slope(), work)
    except OutOfWork:
        return verdict(status=AuditStatus.UNDECIDED)
    steepest = slopes.steepest(clash, work)
    verdict = partial(verdict, least_lipschitz_fits=steepest.complete)
    if clash is None:
        return verdict(
            status=AuditStatus.AUDITED,
            least_lipschitz=min(steepest.least_lipschitz() or Fraction(0), problem.slope()),
            checks=("no two rows contradict each other",),
        )
    return _inconsistent(verdict(status=AuditStatus.INCONSISTENT), steepest)


def _inconsistent(audit: Audit, steepest: Steepest) -> Audit:
    assert steepest.pair is not None
    return replace(
        audit,
        contradiction=steepest.pair,
        least_lipschitz=steepest.least_lipschitz(),
        evidence=replace(_proof(audit, "inconsistent"), pair=steepest.pair[:2]),
    )


def _decide(audit: Audit, summit: Summit, known: Proof | None) -> Audit:
    bounds, claim = audit.best_certificate, audit.claim
    assert bounds is not None
    if claim is not None and claim < bounds.low:
        refutation = _refutation(audit, summit)
        status = AuditStatus.REFUTED if refutation else AuditStatus.UNDECIDED
        return replace(audit, status=status, evidence=refutation)
    if known and known.claim is not None and known.claim < bounds.high:
        bounds = bounds._replace(high=known.claim)
    else:
        known = None
    audit = replace(audit, best_certificate=bounds)
    if claim is not None and claim < bounds.high:
        return replace(audit, status=AuditStatus.UNDECIDED)
    proved = bounds.high if claim is None else claim
    cover = replace(known or _cover(audit, summit.shortest_proof(proved)), claim=proved)
    status = AuditStatus.AUDITED if summit.within(audit.tolerance) else AuditStatus.UNDECIDED
    return replace(audit, status=status if claim is None else AuditStatus.PROVED, evidence=cover)


def _cover(audit: Audit, search: Progress) -> Proof:
    cones = search.cones
    assert isinstance(cones, ErrorCones)
    return replace(
        _proof(audit, "cover"),
        guarantee=audit.problem.oriented(Fraction(cones.base, cones.scaled.scale)),
        guarantee_row=cones.guarantee_row,
        tree=list(search.entries()),
    )


def _refutation(audit: Audit, summit: Summit) -> Proof | None:
    values = worst_values(summit.below.cones, summit.below.site)
    if values is None or audit.claim is None or values[1] - values[0] <= audit.claim:
        return None
    at_point, at_rival = map(audit.problem.oriented, values)
    proof = _proof(audit, "refutation")
    return replace(proof, rival=audit.rival, value_at_point=at_point, value_at_rival=at_rival)


def _proof(audit: Audit, kind: str) -> Proof:
    return Proof(
        kind=kind,
        problem=audit.problem,
        rows=audit.log.rows,
        gamma=gamma_of(audit.problem),
        claim=audit.claim,
        point=audit.point,
    )
