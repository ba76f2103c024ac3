"""A formula's values at the places that a picture needs."""

from collections.abc import Sequence
from fractions import Fraction
from itertools import product

from cmfo_ref.core.errors import EvaluationError
from cmfo_ref.core.numbers import Point
from cmfo_ref.formulas.expression import Expression
from cmfo_ref.problems.problem import Problem

_ACCURACY = Fraction(1, 10**12)


def places_along(problem: Problem, axis: int, count: int) -> list[Fraction]:
    """Evenly spaced, from one end of the range to the other."""
    low, high = problem.box().bounds()[axis]
    return [low + (high - low) * Fraction(n, count - 1) for n in range(count)]


def formula_values(
    problem: Problem, places: dict[int, Sequence[Fraction]], through: Point
) -> list[Fraction | None]:
    """On the grid of those places along their axes, first axis slowest. None where it has none."""
    formula = Expression(problem.formula() or "", problem.names)
    values: list[Fraction | None] = []
    for moved in product(*places.values()):
        point = dict(enumerate(through)) | dict(zip(places, moved, strict=True))
        try:
            values.append(formula(list(point.values()), _ACCURACY))
        except EvaluationError:
            values.append(None)
    return values
