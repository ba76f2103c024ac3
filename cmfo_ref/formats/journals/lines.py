"""The lines of a journal (spec/journal.md), as JSON objects."""

from fractions import Fraction
from typing import Any

from cmfo_ref.core.caveats import Caveats
from cmfo_ref.core.numbers import Point, to_text
from cmfo_ref.core.observations import Observed
from cmfo_ref.formats.journals.records import Evaluation
from cmfo_ref.problems.as_json import problem_to_json
from cmfo_ref.problems.problem import Problem
from cmfo_ref.search.protocol import Round

FORMAT = "cmfo-journal"
VERSION = 1

Line = dict[str, Any]


def header_line(problem: Problem) -> Line:
    return {"format": FORMAT, "version": VERSION, "problem": problem_to_json(problem)}


def round_line(round_: Round, cost: Fraction) -> Line:
    return {
        "t": round_.t,
        **_observation(round_),
        **_batch(round_),
        "cost": to_text(cost),
        "recommendation": _point(round_.recommendation),
        "certificate": to_text(round_.certificate),
        "optimum": [to_text(round_.lower), to_text(round_.upper)],
    }


def evaluation_line(paid: Evaluation) -> Line:
    return {"kind": "evaluation", **_observation(paid), **_batch(paid), "cost": to_text(paid.cost)}


def given_line(row: Observed) -> Line:
    return {"kind": "given", **_observation(row)}


def stop_line(status: str, message: str, epsilon: Fraction) -> Line:
    return {"kind": "stop", "status": status, "message": message, "epsilon": to_text(epsilon)}


def caveats_key(caveats: Caveats) -> Line:
    """What any line may carry besides its own keys."""
    return {"caveats": {key: value for key, value in vars(caveats).items() if value}}


def _observation(row: Observed) -> Line:
    return {"x": _point(row.x), "alpha": to_text(row.alpha), "y": to_text(row.y)}


def _batch(row: Round | Evaluation) -> Line:
    if row.samples is None or row.risk is None:
        return {}
    return {"samples": row.samples, "risk": to_text(row.risk)}


def _point(point: Point) -> list[str]:
    return [to_text(value) for value in point]
