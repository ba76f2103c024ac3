"""One tape for a formula and all its slopes, by the rules of spec/formula-proof.md."""

from collections.abc import Iterable
from fractions import Fraction
from typing import NamedTuple

from cmfo_ref.formulas.slopes import Differentiator
from cmfo_ref.formulas.tape import Tape, extract_all

MAX_RULES = 3_000_000
MAX_STEPS = 500_000
"""The variables that are left after so many uses of the chain rule, or new steps, get no slope."""


class Gradient(NamedTuple):
    tape: Tape
    """The formula's own steps come first."""
    result: int
    slopes: dict[int, int]
    """The place of the slope along each axis."""


def gradient_of(formula: Tape, axes: Iterable[int]) -> Gradient:
    """For variables that the formula reads."""
    return _PlainRules(formula).gradient(axes)


class _PlainRules(Differentiator):
    """The chain rule with no shortcut, so that a checker's slopes are never wider than these.

    Its kinks are strict: one on the boundary of a box counts with both its branches.
    """

    def __init__(self, tape: Tape) -> None:
        super().__init__(tape)
        self._zero = self._do("still")  # unlike the number 0, it never stands for a factor

    def gradient(self, axes: Iterable[int]) -> Gradient:
        found = {}
        for axis in axes:
            if self.steps_taken < MAX_RULES and len(self._recorder.steps) < MAX_STEPS:
                found[axis] = self._place_of_slope(axis)
        result = len(self._tape) - 1
        tape, places = extract_all(self._recorder.steps, [result, *found.values()])
        return Gradient(tape, result, {axis: places[place] for axis, place in found.items()})

    def _is(self, place: int, number: Fraction | int) -> bool:
        return False

    def _as_length(self, radicand: int, slope: int) -> int:
        return slope

    def _times(self, factor: int, slope: int) -> int:
        if slope in (self._zero, self._one):
            return super()._times(factor, slope)
        return self._do("times", factor, slope)  # not a square, even if the two are one step

    def _do(self, operation: str, *arguments: int) -> int:
        return super()._do("pick" if operation == "choose" else operation, *arguments)
