"""Answers that were computed in floating point, and the accuracy below which they say nothing."""

import math
from fractions import Fraction
from typing import NamedTuple

from cmfo_ref.core.errors import AccuracyError, EvaluationError, InputError
from cmfo_ref.core.irrational import floor_log2
from cmfo_ref.core.norms import Norm
from cmfo_ref.core.numbers import Point, exact, round_down, round_up


class FloatFormat(NamedTuple):
    """A binary floating-point format."""

    name: str
    precision: int
    """Significant bits."""
    least_exponent: int
    """The smallest positive value is 2 to this power."""

    def ulp(self, value: Fraction) -> Fraction:
        """The spacing of the format at `value`."""
        exponent = floor_log2(abs(value)) + 1 - self.precision if value else self.least_exponent
        return Fraction(2) ** max(exponent, self.least_exponent)


DOUBLE = FloatFormat("double", 53, -1074)
_NARROW = {"float32": FloatFormat("single", 24, -149), "float16": FloatFormat("half", 11, -24)}


def format_of(value: object) -> FloatFormat | None:
    """The format that `value` was rounded to, or None if it is an exact kind of number."""
    if isinstance(value, float):
        return DOUBLE
    dtype = getattr(value, "dtype", None)
    if dtype is None or dtype.kind != "f":
        return None
    return _NARROW.get(dtype.name, DOUBLE)


class FloatGuard:
    """Admits an objective's answers. One in floats has rounded both x and y, so it is refused
    once α < ulp(y) + L‖ulp(x)‖."""

    def __init__(self, norm: Norm, lipschitz: Fraction) -> None:
        self._norm = norm
        self._lipschitz = lipschitz
        # With this, L‖v‖ ≤ steepness · Σ|vᵢ| in every norm.
        self._steepness = to_float(lipschitz * max(norm.weights or [1]))

    def admit(self, answer: object, x: Point, alpha: Fraction) -> Fraction:
        """The answer's exact value. Raises `EvaluationError` if it is no finite number."""
        if isinstance(answer, float) and self._far_above(answer, x, alpha):
            return Fraction(*answer.as_integer_ratio())
        try:
            y = exact(answer, "the objective's value")
        except InputError as error:
            raise EvaluationError(str(error)) from None
        if rounded_to := format_of(answer):
            self.require(rounded_to, x, y, alpha)
        return y

    def require(self, rounded_to: FloatFormat, x: Point, y: Fraction, alpha: Fraction) -> None:
        """Raise `AccuracyError` unless that format can carry x and y to within α."""
        blur = self._norm.length(map(rounded_to.ulp, x)).high
        floor = rounded_to.ulp(y) + self._lipschitz * blur
        if alpha < floor:
            raise AccuracyError(
                f"accuracy {round_down(alpha, 3)} is needed, but the objective answers in "
                f"{rounded_to.name}-precision floats, whose rounding of x and y can reach "
                f"{round_up(floor, 3)} here; ask for a larger epsilon, or compute exactly"
            )

    def _far_above(self, y: float, x: Point, alpha: Fraction) -> bool:
        """A shortcut that implies the exact test for doubles, since ulp(v) ≤ 2^-52·(|v| + 1).

        It leaves a factor 2^12 to spare, far more than its own rounding can use up. An overflow
        gives infinity or NaN, and so False.
        """
        reach = len(x) + sum(map(abs, map(to_float, x)))
        return (abs(y) + 1 + self._steepness * reach) * 2.0**-40 < to_float(alpha)


def to_float(number: Fraction) -> float:
    """The nearest double, or ±infinity. The order of two numbers is never reversed."""
    try:
        return float(number)
    except OverflowError:
        return math.inf if number > 0 else -math.inf
