"""Lesson 4's pictures: the layers of a function, the splits in each, and their bills."""

from collections.abc import Mapping, Sequence
from fractions import Fraction
from typing import NamedTuple

from cmfo_ref.core.numbers import Point
from cmfo_ref.lessons.hills import HILLS, World
from cmfo_ref.lessons.pictures import common
from cmfo_ref.lessons.pictures.plot import Pair, Plot
from cmfo_ref.lessons.typeset import rounded
from cmfo_ref.theory import Layer, PiecewiseLinear
from cmfo_ref.theory.layers import line_layer

_BAR = 0.3
"""Half the width of a bar."""


class Split(NamedTuple):
    """A cell that was expanded, and what the queries of its children cost."""

    point: Point
    depth: int
    layer: Layer
    cost: Fraction


def name(layer: Layer) -> str:
    return f"{layer.above or 0} to {layer.up_to}"


def rivals(functions: Mapping[str, PiecewiseLinear]) -> Plot:
    plot = common.over_unit("Three functions of equal maximum", (-0.6, 1.1), size="medium")
    for style, (key, f) in zip(("rival", "truth", "floor"), functions.items(), strict=True):
        plot.curve(style, f.knots, key)
    return plot


def packings(extent: Pair, points: Mapping[Fraction, Sequence[Point]]) -> Plot:
    """One row for each radius. Intervals of that length around the points do not overlap."""
    margin = max(points) * Fraction(3, 5)
    size = (extent[0] - margin, extent[1] + margin), (0.5 - len(points), 0.5)
    plot = Plot("One layer, packed at two radii", *size, size="short")
    plot.axes("$x$", "radius", y_ticks=[(-row, str(radius)) for row, radius in enumerate(points)])
    plot.boxes("chosen", [(extent, size[1])], "the layer")
    for row, (radius, packing) in enumerate(points.items()):
        balls = [((x - radius / 2, x + radius / 2), (-row - 0.2, -row + 0.2)) for (x,) in packing]
        plot.boxes("empty", balls, "a ball of half the radius")
        plot.markers("point", "dot", [(x, -row) for (x,) in packing], "a point of the packing")
    return plot


def strata(world: World, layers: Sequence[Layer], done: Sequence[Split]) -> Plot:
    """The function, on a scale of gaps whose ticks are the layers' edges."""
    top, newest = HILLS.maximum, done[-1]
    heights = (top - Fraction(21, 20), max(y for _, y in world.answered.knots) + Fraction(1, 10))
    edges = [Fraction(0), *(layer.up_to for layer in layers)]
    plot = Plot("The layers of f, and the cells split so far", common.UNIT, heights)
    ticks = [(top - edge, str(edge)) for edge in edges]
    plot.axes("$x$", r"gap $f(x^\star) - f(x)$", common.QUARTERS, ticks)
    band = top - newest.layer.up_to, top - (newest.layer.above or 0)
    plot.boxes("band", [(common.UNIT, band)], "this layer's gaps")
    pieces = _joined(line_layer(HILLS.knots, HILLS.domain, newest.layer))
    plot.boxes("chosen", [(piece, (heights[0], band[1])) for piece in pieces], "its points")
    common.draw_hills(plot, world)
    points = [(split.point[0], HILLS(split.point)) for split in done]
    plot.markers("point", "dot", points, "centre of a split cell")
    plot.markers("hollow", "ring", points[-1:], "this split")
    return plot


def _joined(pieces: Sequence[Pair]) -> list[Pair]:
    joined: list[Pair] = []
    for low, high in sorted(pieces):
        touches = joined and joined[-1][1] >= low
        joined.append((joined.pop()[0] if touches else low, high))
    return joined


def bills(layers: Sequence[Layer], done: Sequence[Split], splits: Sequence[Split]) -> Plot:
    """The scale is that of the whole run, so that bars only grow."""
    tallest = max(_bill(layer, splits) for layer in layers)
    size = (-0.5, len(layers) - 0.5), (0, tallest * Fraction(5, 4))
    plot = Plot("The cost so far, layer by layer", *size, size="short")
    plot.axes("layer, by its gaps", "cost so far", enumerate(map(name, layers)), [(0, "0")])
    for place, layer in enumerate(layers):
        bill = _bill(layer, done)
        style = "latest" if layer == done[-1].layer else "spent"
        plot.boxes(style, [((place - _BAR, place + _BAR), (0, bill))])
        plot.label((place, bill), rounded(bill))
    return plot


def _bill(layer: Layer, splits: Sequence[Split]) -> Fraction:
    return sum((split.cost for split in splits if split.layer == layer), Fraction(0))
