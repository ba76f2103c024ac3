"""What a run writes down besides its rounds. All values are in the user's sense."""

from fractions import Fraction
from typing import NamedTuple

from cmfo_ref.core.numbers import Point
from cmfo_ref.search.protocol import Round


class Evaluation(NamedTuple):
    """An answer that was paid for."""

    x: Point
    y: Fraction
    alpha: Fraction
    cost: Fraction
    samples: int | None = None
    risk: Fraction | None = None


def mirror(round_: Round) -> Round:
    """The round for −f. `lower` and `upper` still enclose the optimum, which is then a minimum."""
    t, x, y, alpha, recommendation, certificate, lower, upper, samples, risk = round_
    return Round(t, x, -y, alpha, recommendation, certificate, -upper, -lower, samples, risk)
