"""The marks that mean the same thing in every lesson."""

import math
from collections.abc import Sequence
from fractions import Fraction

from cmfo_ref.lessons.hills import HILLS, World
from cmfo_ref.lessons.pictures.plot import Pair, Plot
from cmfo_ref.search.protocol import Round

UNIT = (0, 1)
QUARTERS = [(0, "0"), (0.25, "0.25"), (0.5, "0.5"), (0.75, "0.75"), (1, "1")]


def over_unit(about: str, heights: Pair, title: str = "value", size: str = "tall") -> Plot:
    """Axes over the domain [0, 1]."""
    return Plot(about, UNIT, heights, size=size).axes("$x$", title, QUARTERS)


def room_for(*values: Fraction) -> Pair:
    """A range around the values that changes seldom from step to step."""
    grain, margin = Fraction(1, 4), Fraction(1, 16)
    while max(values) - min(values) > 8 * grain:
        grain, margin = 2 * grain, 2 * margin
    low, high = (min(values) - margin) / grain, (max(values) + margin) / grain
    return math.floor(low) * grain, math.ceil(high) * grain


def draw_hills(plot: Plot, world: World) -> None:
    if world.answered is not HILLS:
        plot.curve("lie", world.answered.knots, "what the environment pretends")
    plot.curve("truth", HILLS.knots, "$f$")


def draw_peak(plot: Plot) -> None:
    plot.markers("peak", "star", [(HILLS.maximiser[0], HILLS.maximum)], r"maximiser $x^\star$")


def draw_answers(plot: Plot, rounds: Sequence[Round], *, mark_newest: bool = True) -> None:
    bars = [(each.x[0], each.y, each.alpha) for each in rounds]
    plot.bars("answer", bars[:-1] if mark_newest else bars, r"answer $y \pm \alpha$")
    if mark_newest:
        plot.bars("newest", bars[-1:], "newest answer")


def draw_recommendation(plot: Plot, last: Round, height: Fraction) -> None:
    plot.markers("pick", "triangle", [(last.recommendation[0], height)], "recommendation $p$")
