"""Lesson 1's pictures: the answers, and the ceilings that they put over the cells."""

from collections.abc import Sequence

from cmfo_ref.lessons.hills import HILLS, PARTITION, Moment, World
from cmfo_ref.lessons.pictures import common
from cmfo_ref.lessons.pictures.plot import Pair, Plot
from cmfo_ref.search.leaves import Leaf
from cmfo_ref.search.protocol import Round


def answers_only(rounds: Sequence[Round]) -> Plot:
    last = rounds[-1]
    heights = common.room_for(last.lower - 2 * last.alpha, last.upper)
    plot = common.over_unit("The answers so far, as error bars", heights, size="medium")
    common.draw_answers(plot, rounds, mark_newest=False)
    common.draw_recommendation(plot, last, last.lower)
    return plot


def ceilings(world: World, moment: Moment, home: Leaf) -> Plot:
    """`home` is the leaf that holds the maximiser."""
    last = moment.last
    values = [y for _, y in (*HILLS.knots, *world.answered.knots)]
    bottom, top = common.room_for(last.lower, last.upper, *values)
    plot = common.over_unit(f"The ceilings and the floor after round {last.t}", (bottom, top))
    plot.boxes("shade", [(_span(leaf), (bottom, leaf.upper)) for leaf in moment.leaves])
    plot.boxes("chosen", [(_span(moment.selected), (bottom, last.upper))], "selected cell")
    common.draw_answers(plot, moment.rounds)
    common.draw_hills(plot, world)
    plot.lines("ceiling", [_lid(leaf) for leaf in moment.leaves], "a cell's ceiling")
    plot.level("top", last.upper, "highest ceiling")
    plot.level("floor", last.lower, "floor")
    common.draw_recommendation(plot, last, HILLS(last.recommendation))
    common.draw_peak(plot)
    if home.upper < HILLS.maximum:
        pierced = [(HILLS.maximiser[0], home.upper)]
        plot.markers("fault", "cross", pierced, r"a ceiling below $f(x^\star)$")
    if last.lower > HILLS(last.recommendation):
        sunk = [(last.recommendation[0], last.lower)]
        plot.markers("fault", "cross", sunk, "a floor above $f(p)$")
    if last.t > 1:
        plot.bracket(last.lower, last.upper, "ξ")
    return plot


def _span(leaf: Leaf) -> Pair:
    (span,) = PARTITION.region(leaf.cell)
    return span.low, span.high


def _lid(leaf: Leaf) -> list[Pair]:
    return [(x, leaf.upper) for x in _span(leaf)]
