"""Lesson 7's pictures: ceilings from a slope and from a curvature, and what each costs."""

import math
from collections.abc import Sequence
from fractions import Fraction
from typing import NamedTuple

from cmfo_ref.core.curvature import bound_at
from cmfo_ref.core.irrational import square_root
from cmfo_ref.lessons.domes import LIPSCHITZ, Domes, Run, Segment
from cmfo_ref.lessons.pictures import common
from cmfo_ref.lessons.pictures.plot import Pair, Plot
from cmfo_ref.lessons.typeset import number, raised

_Window = tuple[Fraction, Fraction]
_WHOLE = Fraction(0), Fraction(1)
_HEIGHTS = Fraction(-1, 2), Fraction(5, 4)
_DECADES = 3
_PIECES = 100
"""A curve across a whole picture is drawn in so many straight pieces."""
_RUG = Fraction(1, 10)
"""Sharp's marks take this part of a picture's height."""
_RUG_PLACES = 1000
"""Marks that are closer than this part of a picture's width are drawn as one."""


class Race(NamedTuple):
    """Both searches at one ε. Sharp is missing if it was not run; it needs at least `least`."""

    power: int
    epsilon: Fraction
    """4^(−power)."""
    smooth: Run
    sharp: Run | None
    least: Fraction


def two_ceilings(f: Domes, segments: Sequence[Segment], curvature: Fraction) -> Plot:
    """The ceilings that the same answers give with L, and with M."""
    tents = [_tent(segment) for segment in segments]
    heights = common.room_for(*(y for tent in tents for _, y in tent))
    plot = common.over_unit("Two ceilings over the same answers", heights)
    plot.lines("rival", tents, "ceiling from the slope $L$")
    _draw_search(plot, f, segments, curvature, _WHOLE)
    return plot


def overview(f: Domes, race: Race, segments: Sequence[Segment], curvature: Fraction) -> Plot:
    plot = common.over_unit("The ceiling at the end of the run", _HEIGHTS, size="medium")
    _draw_search(plot, f, segments, curvature, _WHOLE)
    _draw_rug(plot, race.sharp, _WHOLE, _HEIGHTS)
    plot.markers("peak", "star", [(f.peak.centre, f.peak.height)], r"maximiser $x^\star$")
    (point,) = race.smooth.standing.recommendation
    plot.markers("pick", "triangle", [(point, f(point))], "recommendation $p$")
    return plot


def close_up(f: Domes, race: Race, segments: Sequence[Segment], curvature: Fraction) -> Plot:
    """Around the recommendation, on the scales at which a rounded top always looks the same."""
    (point,), epsilon = race.smooth.standing.recommendation, race.epsilon
    reach, value = square_root(epsilon).high, f(point)
    window, heights = (point - reach, point + reach), (value - 8 * epsilon, value + 2 * epsilon)
    plot = Plot("A close-up of the recommendation", window, heights, size="short")
    across = zip((window[0], point, window[1]), ("p − √ε", "p", "p + √ε"), strict=True)
    up = [(value - 4 * epsilon, "−4ε"), (value, "f(p)")]
    plot.axes("$x$", r"close-up, magnified as $\varepsilon$ shrinks", across, up)
    _draw_search(plot, f, segments, curvature, window)
    _draw_rug(plot, race.sharp, window, heights)
    plot.legend.clear()
    plot.level("top", value + epsilon, r"$f(p) + \varepsilon$, which no ceiling may pass")
    return plot


def counts(races: Sequence[Race], index: int) -> Plot:
    """On a logarithmic scale, where a power of ε is a straight line."""
    size = (races[0].power - 0.3, races[-1].power + 0.3), (0, _DECADES + 0.3)
    plot = Plot("The evaluations of both searches", *size, size="short")
    across = [(race.power, f"4{raised(-race.power)}") for race in races]
    up = [(decade, number(10**decade)) for decade in range(_DECADES + 1)]
    plot.axes(r"$\varepsilon$", "evaluations, on a logarithmic scale", across, up)
    so_far = races[: index + 1]
    for style, name, runs in (
        ("rival", "sharp", {race.power: race.sharp for race in so_far if race.sharp}),
        ("newest", "smooth", {race.power: race.smooth for race in so_far}),
    ):
        points = [(power, math.log10(len(run.answers))) for power, run in runs.items()]
        plot.curve(style, points, name)
        plot.markers("point", "dot", points[index:])
    return plot


def _tent(segment: Segment) -> list[tuple[Fraction, Fraction]]:
    (a, b), start, end = segment.tops(), segment.left.x, segment.right.x
    apex = (start + end + (b - a) / LIPSCHITZ) / 2
    return [(start, a), (apex, a + LIPSCHITZ * (apex - start)), (end, b)]


def _draw_search(
    plot: Plot, f: Domes, segments: Sequence[Segment], curvature: Fraction, window: _Window
) -> None:
    low, high = window
    seen = [each for each in segments if each.right.x > low and each.left.x < high]
    arches = [_arch(each, curvature, window) for each in seen]
    plot.lines("ceiling", arches, "ceiling from the curvature $M$")
    xs = _spread(max(low, _WHOLE[0]), min(high, _WHOLE[1]), _PIECES)
    plot.curve("truth", [(x, f(x)) for x in xs], "$f$")
    ends = [seen[0].left, *(each.right for each in seen)]
    plot.dots("newest", [(end.x, end.y) for end in ends], "where smooth asked")


def _arch(segment: Segment, curvature: Fraction, window: _Window) -> list[Pair]:
    start, end = max(segment.left.x, window[0]), min(segment.right.x, window[1])
    pieces = max(2, math.ceil(_PIECES * (end - start) / (window[1] - window[0])))
    side = [(segment.left.x, segment.right.x, curvature)]
    return [(x, bound_at(segment.tops(), side, [x])) for x in _spread(start, end, pieces)]


def _spread(start: Fraction, end: Fraction, pieces: int) -> list[Fraction]:
    return [start + (end - start) * Fraction(n, pieces) for n in range(pieces + 1)]


def _draw_rug(plot: Plot, run: Run | None, window: _Window, heights: _Window) -> None:
    (low, high), (bottom, top) = map(float, window), heights
    grain, tip = (high - low) / _RUG_PLACES, bottom + _RUG * (top - bottom)
    places = {round(float(answer.x) / grain) * grain for answer in (run.answers if run else ())}
    marks = [[(x, bottom), (x, tip)] for x in sorted(places) if low <= x <= high]
    plot.lines("rug", marks, "where sharp asked")
