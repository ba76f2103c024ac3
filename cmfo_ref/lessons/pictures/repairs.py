"""Lesson 6's pictures."""

from collections.abc import Sequence
from fractions import Fraction
from typing import NamedTuple

from cmfo_ref.core.irrational import floor_log2
from cmfo_ref.core.numbers import Point
from cmfo_ref.lessons.pictures import common
from cmfo_ref.lessons.pictures.plot import Pair, Plot
from cmfo_ref.search.protocol import Round
from cmfo_ref.theory import Dented, PiecewiseLinear

_AROUND_UNIT = (-0.04, 1.04)
_DENT_GRID = 64
"""The dent's corners are multiples of one part in so many."""
_DENT_HEIGHTS = (Fraction(-8, 5), Fraction(3, 5))
_PRICE_HEIGHTS = (-120, 420)


class Bill(NamedTuple):
    """The cost of certifying ε = 2^-bits, and Theorem 2.4's bound on it."""

    bits: int
    cost: int
    bound: Fraction


def descent(rounds: Sequence[Round], deepest: int) -> Plot:
    plot = Plot("Each query, by place and depth", _AROUND_UNIT, (-deepest, 1), size="medium")
    ticks = [(-depth, str(depth)) for depth in range(0, deepest, 10)]
    plot.axes("$x$", "depth $h$", common.QUARTERS, ticks)
    points = [(each.x[0], floor_log2(each.alpha)) for each in rounds]
    plot.dots("newest", points, "a query")
    plot.markers("hollow", "ring", points[-1:], "the last query")
    return plot


def cost_and_bound(bills: Sequence[Bill], index: int) -> Plot:
    top = max(Fraction(bills[-1].cost), bills[-1].bound) * Fraction(11, 10)
    plot = Plot("The cost and its bound", (0, bills[-1].bits), (0, top), size="short")
    plot.axes(r"$\log_2(1/\varepsilon)$", "queries")
    so_far = bills[: index + 1]
    for style, key, points in (
        ("truth", "cost", [(bill.bits, Fraction(bill.cost)) for bill in so_far]),
        ("rival", "bound", [(bill.bits, bill.bound) for bill in so_far]),
    ):
        plot.curve(style, points, key)
        plot.markers("point", "dot", points[-1:])
    return plot


def dent(
    f: PiecewiseLinear, g: Dented, rounds: Sequence[Round], rival: Point, *, gap: bool
) -> Plot:
    plot = Plot("A dent at the recommendation", _AROUND_UNIT, _DENT_HEIGHTS)
    plot.axes("$x$", "value", common.QUARTERS)
    if gap:
        plot.boxes("shade", [((0.01, 0.99), _DENT_HEIGHTS)])
        plot.label((0.5, _DENT_HEIGHTS[0]), "not in the domain")
    common.draw_answers(plot, rounds)
    plot.curve("truth", f.knots, "$f$")
    grid = (Fraction(n, _DENT_GRID) for n in range(_DENT_GRID + 1))
    plot.curve("rival", [(x, g((x,)).low) for x in grid], "the dented function $g$")
    common.draw_recommendation(plot, rounds[-1], g(g.point).low)
    if rival != g.point:
        plot.markers("witness", "diamond", [(rival[0], g(rival).low)], "the rival $z$")
    return plot


def prices(points: Sequence[Pair], index: int, undefined: Pair | None) -> Plot:
    plot = Plot("Samples per query, by accuracy", (1, 6.2), _PRICE_HEIGHTS)
    plot.axes(r"accuracy $\alpha$", r"samples $c_\gamma(\alpha)$")
    strokes = [points]
    if undefined:
        plot.boxes("shade", [(undefined, _PRICE_HEIGHTS)])
        plot.label((sum(undefined) / 2, sum(_PRICE_HEIGHTS) / 2), "undefined")
        strokes = [
            [at for at in points if (at[0] < undefined[0]) == side] for side in (True, False)
        ]
    plot.level("faint", 0)
    plot.lines("truth", strokes)
    plot.markers("point", "dot", points, "a step")
    plot.markers("hollow", "ring", points[index : index + 1], "this step")
    return plot
