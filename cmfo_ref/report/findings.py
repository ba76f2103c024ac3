"""What a report shows. All values of f are in the user's sense."""

from collections.abc import Callable, Iterable, Sequence
from dataclasses import dataclass
from fractions import Fraction
from typing import Literal, NamedTuple

from cmfo_ref.core.numbers import Point
from cmfo_ref.core.observations import Observation
from cmfo_ref.problems.problem import Problem


class Verdict(NamedTuple):
    status: str
    tone: Literal["yes", "open", "no"]
    headline: str
    statement: str
    assumptions: Sequence[str] = ()
    checks: Sequence[str] = ()
    """What was done to reach it."""

    def sign(self) -> str:
        """A mark that says what the colour says."""
        return {"yes": "✓", "open": "?", "no": "✗"}[self.tone]


class Source(NamedTuple):
    """The file that was checked."""

    name: str
    sha256: str
    command: str
    """Checks it again."""


class Tiling(NamedTuple):
    """Boxes that make up X."""

    name: str
    boxes: Callable[[], Iterable[tuple[Point, Point, object]]]
    """Lists their lowest and highest corners, which only a picture in two variables needs."""


class Spending(NamedTuple):
    """What a run paid, in `unit`."""

    unit: str
    payments: Sequence[tuple[Fraction, Fraction]]
    """(α, cost) of each evaluation: those that became rounds, then the rest."""
    certificates: Sequence[Fraction]
    """That of each round."""
    confirmed: bool
    """Whether each round's certificate was computed here, and not just read."""


@dataclass(frozen=True, kw_only=True)
class Evidence:
    """The evaluations, and what is drawn over them."""

    problem: Problem
    rows: Sequence[Observation]
    point: Point | None = None
    certificate: Fraction | None = None
    """A bound on the point's error that has been shown to hold."""
    refuted: Fraction | None = None
    """A bound on it that has been shown not to."""
    witness: Sequence[Observation] = ()
    """Exact values at the point and at a rival that fit every row."""
    clash: tuple[int, int] | None = None
    """The indices of two rows that contradict each other."""
    tiling: Tiling | None = None
    spending: Spending | None = None

    def free_axes(self) -> list[int]:
        """The variables that are not fixed, or the first if all are."""
        sides = self.problem.domain.hull().sides()
        return [axis for axis, side in enumerate(sides) if side] or [0]


@dataclass(frozen=True)
class Findings:
    verdict: Verdict
    evidence: Evidence | None = None
    """None if the file's contents cannot be relied on even for a picture."""
    numbers: Sequence[tuple[str, str]] = ()
    """The main numbers, each with its name."""
