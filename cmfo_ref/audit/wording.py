"""An audit in plain words, and as JSON."""

from collections.abc import Callable
from fractions import Fraction
from typing import TYPE_CHECKING, Any

from cmfo_ref.core.numbers import Point, approximate, readable, round_down, round_up, to_text
from cmfo_ref.report.contradictions import explain, lipschitz_text

if TYPE_CHECKING:
    from cmfo_ref.audit.outcome import Audit

_RIVAL_DIGITS = 17
_LONGEST_EXACT = 60
_LONGEST_FRACTION = 12


def headline(audit: "Audit") -> str:
    """The verdict in one sentence, without its full stop."""
    problem, bounds, claim = audit.problem, audit.best_certificate, audit.claim
    if audit.contradiction:
        return explain(audit.contradiction, audit.log.rows, problem, audit.log.place)
    assert bounds is not None
    chance = (
        f"with probability at least {readable(1 - problem.noise.gamma)}, " if problem.noise else ""
    )
    within = round_up(bounds.high) if claim is None else _short(claim, round_up)
    holds = f"{chance}f at this point is within {within} of the {problem.sense}imum"
    if audit.status in ("proved", "audited"):
        return holds
    if audit.least_lipschitz is None:
        return "the work limit came before every pair of rows was checked; raise it with --work"
    if claim is None:
        return f"{holds}, but the work limit came before the best such bound; raise it with --work"
    if audit.status == "refuted":
        return (
            f"the log does not justify the claim {_short(claim, round_down)}: "
            "a function that fits every row beats this point by more"
        )
    return f"the claim {within} lies inside the enclosure; more --work may settle it"


def audit_text(audit: "Audit") -> str:
    facts = "\n".join(f"  {name:<18}{value}" for name, value in _facts(audit))
    parts = [f"{audit.status.capitalize()}: {audit.message}.", facts]
    lists = {"Note that": audit.log.notes, "It was checked that": audit.checks}
    if audit.best_certificate is not None:
        lists["This assumes that"] = audit.assumptions()
    parts += ["\n  - ".join([title, *lines]) for title, lines in lists.items() if lines]
    return "\n\n".join(parts)


def _facts(audit: "Audit") -> list[tuple[str, str]]:
    log, facts = audit.log, []
    if audit.point is not None and audit.best_certificate is not None:
        facts += [("point", audit.problem.name_point(audit.point))]
        facts += [("best certificate", _enclosure(audit, *audit.best_certificate))]
    if audit.rival is not None:
        pairs = zip(audit.problem.names, audit.rival, strict=True)
        rival = ", ".join(f"{name} = {approximate(at, _RIVAL_DIGITS)}" for name, at in pairs)
        facts += [("evaluate next", f"{rival} (a better point could hide there)")]
    if audit.least_lipschitz is not None:
        if audit.least_lipschitz_fits:
            least = lipschitz_text(audit.least_lipschitz, audit.problem)
        else:
            least = "at least " + lipschitz_text(audit.least_lipschitz, audit.problem, round_down)
        facts += [("least L that fits", least)]
    left_out = f"; left out: {log.left_out()}" if log.skipped else ""
    facts += [("rows", f"{len(log.rows):,} used{left_out}")]
    if log.mapping:
        facts += [("columns", ", ".join(f"{key} ← {name}" for key, name in log.mapping.items()))]
    return facts


def _enclosure(audit: "Audit", low: Fraction, high: Fraction) -> str:
    if low != high:
        aim = f" (tolerance {approximate(audit.tolerance * 100)}%)" if audit.tolerance else ""
        return f"between {round_down(low)} and {round_up(high)}{aim}"
    if Fraction(round_up(high)) == high:
        return f"{round_up(high)}, exactly"
    text = readable(high)
    return round_up(high) + (f" (exactly {text})" if len(text) <= _LONGEST_EXACT else "")


def _short(number: Fraction, rounded: Callable[[Fraction], str]) -> str:
    """As it was probably typed, or else rounded."""
    text = readable(number)
    return rounded(number) if "/" in text and len(text) > _LONGEST_FRACTION else text


def audit_json(audit: "Audit") -> dict[str, Any]:
    """Exact numbers are strings that `Fraction` reads."""

    def named(point: Point | None) -> dict[str, str] | None:
        return dict(zip(audit.problem.names, map(to_text, point), strict=True)) if point else None

    log, bounds, found = audit.log, audit.best_certificate, audit.contradiction
    return {
        "status": str(audit.status),
        "message": audit.message,
        "claim": _text(audit.claim),
        "point": named(audit.point),
        "best_certificate": bounds and list(map(to_text, bounds)),
        "tolerance": to_text(audit.tolerance),
        "rival": named(audit.rival),
        "least_lipschitz": _text(audit.least_lipschitz),
        "least_lipschitz_fits": audit.least_lipschitz_fits,
        "contradiction": found and [_row(audit, found.first), _row(audit, found.second)],
        "rows_used": len(log.rows),
        "rows_skipped": sum(log.skipped.values()),
        "skipped_by_reason": log.skipped,
        "columns": log.mapping,
        "gamma": _text(audit.problem.noise.gamma if audit.problem.noise else None),
        "notes": log.notes,
        "checks": list(audit.checks),
        "assumptions": audit.assumptions(),
    }


def _row(audit: "Audit", index: int) -> dict[str, Any]:
    x, y, alpha = audit.log.rows[index]
    numbers = {"x": list(map(to_text, x)), "y": to_text(y), "alpha": to_text(alpha)}
    return {"place": audit.log.place(index), **numbers}


def _text(number: Fraction | None) -> str | None:
    return None if number is None else to_text(number)
