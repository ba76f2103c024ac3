"""The sentences and tables that reports and notebooks share."""

from fractions import Fraction

from cmfo_ref.core.irrational import floor_log2
from cmfo_ref.core.numbers import Enclosure, Point, approximate, readable, round_down, round_up
from cmfo_ref.problems.problem import Problem
from cmfo_ref.report.findings import Evidence, Spending

MAX_NAMED = 6
"""A point with more variables than this is left to the table."""
MAX_EXACT = 30
"""A longer exact number is shown rounded."""
MAX_DIGITS = 60

CONTRADICTION = "No verdict: the evaluations contradict the assumptions"
REFUTATION = "Refuted: the evaluations do not justify the claim"


def sentence(text: str) -> str:
    return f"{text[:1].upper()}{text[1:].rstrip('.')}."


def named(problem: Problem, point: Point, otherwise: str = "the recommended point") -> str:
    return problem.name_point(point) if len(point) <= MAX_NAMED else otherwise


def promise(problem: Problem, point: Point, bound: Fraction, gamma: Fraction | None) -> str:
    """What a certificate says."""
    chance = f"With probability at least {readable(1 - gamma)}, the" if gamma else "The"
    return (
        f"{chance} value at {named(problem, point)} is within {round_up(bound)} "
        f"of the {problem.sense}imum."
    )


def rebuttal(problem: Problem, point: Point, rival: Point, claim: Fraction) -> str:
    """What a refutation says."""
    return (
        f"The claim is that the value at {named(problem, point)} is within {round_down(claim)} of "
        f"the {problem.sense}imum. But a function that fits every evaluation and the Lipschitz "
        f"bound is better by more than that at {named(problem, rival, 'another point')}."
    )


def bound(value: Fraction) -> str:
    """An upper bound, with its exact value if that differs and is short."""
    decimal, exact = round_up(value), readable(value)
    return decimal if decimal == exact or len(exact) > MAX_EXACT else f"{decimal} (exactly {exact})"


def between(enclosure: Enclosure) -> str:
    low, high = enclosure
    if low == high:
        return bound(high)
    shared_bits = floor_log2(max(abs(low), abs(high)) / (high - low))
    digits = min(max(6, 3 + shared_bits // 3), MAX_DIGITS)
    return f"between {round_down(low, digits)} and {round_up(high, digits)}"


def total(spending: Spending) -> str:
    paid = sum((cost for _, cost in spending.payments), Fraction(0))
    amount = f"{int(paid):,}" if paid.denominator == 1 and paid < 10**15 else approximate(paid)
    return f"{amount} samples" if spending.unit == "samples" else amount


def variables_table(evidence: Evidence) -> list[list[str]]:
    """The headings, then a row for each variable."""
    problem, box = evidence.problem, evidence.problem.box()
    columns = {
        "Name": list(problem.names),
        "Range": [f"{readable(low)} to {readable(high)}" for low, high in box.bounds()],
    }
    if problem.norm.weights is not None:
        columns["Lipschitz constant"] = [
            readable(problem.slope() * w) for w in problem.norm.weights
        ]
    if evidence.point is not None:
        columns["Recommended point"] = list(map(readable, evidence.point))
    for rival in evidence.witness[1:]:
        columns["A better point could hide at"] = list(map(readable, rival.x))
    return [list(columns), *map(list, zip(*columns.values(), strict=True))]
