"""A formula as a flat list of steps, so that nothing that walks it needs recursion."""

from fractions import Fraction
from typing import NamedTuple

Span = tuple[int, int]
"""Where a step stands in the formula's text."""


class Step(NamedTuple):
    """One operation on the results of earlier steps."""

    operation: str
    arguments: tuple[int, ...] = ()
    span: Span = (0, 0)
    number: Fraction = Fraction(0)
    """The value of a `number` step."""
    axis: int = -1
    """The position of a `variable` step's variable."""


Tape = tuple[Step, ...]
"""The last step is the result."""


class Recorder:
    """Builds a tape. Equal steps are kept once; nothing is ever simplified away."""

    def __init__(self) -> None:
        self.steps: list[Step] = []
        self._places: dict[tuple[object, ...], int] = {}

    def record(self, step: Step) -> int:
        """The step's place on the tape."""
        key = (step.operation, step.arguments, step.number.as_integer_ratio(), step.axis)
        place = self._places.setdefault(key, len(self.steps))
        if place == len(self.steps):
            self.steps.append(step)
        return place


def extract(steps: Tape | list[Step], result: int) -> Tape:
    """The tape of just those steps that `result` needs."""
    return extract_all(steps, [result])[0]


def extract_all(steps: Tape | list[Step], results: list[int]) -> tuple[Tape, dict[int, int]]:
    """The steps that those results need, and the new place of each."""
    needed, waiting = set(results), results.copy()
    while waiting:
        fresh = set(steps[waiting.pop()].arguments) - needed
        needed |= fresh
        waiting += fresh
    places = {old: new for new, old in enumerate(sorted(needed))}
    tape = tuple(
        steps[old]._replace(arguments=tuple(places[a] for a in steps[old].arguments))
        for old in places
    )
    return tape, places


def axes_of(tape: Tape) -> list[int]:
    """The variables that the tape reads."""
    return sorted(step.axis for step in tape if step.operation == "variable")


def quote(text: str, span: Span) -> str:
    """That part of the formula, short and safe to print."""
    part = " ".join(text[span[0] : span[1]].split())
    return repr(part if len(part) <= 60 else f"{part[:38]} ... {part[-17:]}")
