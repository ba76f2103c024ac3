"""Lesson 4: where the cost goes, by layers and packings (Theorem 2.4, Lemma C.2)."""

from collections.abc import Sequence
from fractions import Fraction

from cmfo_ref.core.bounds import cell_variation
from cmfo_ref.core.costs import PowerCost
from cmfo_ref.core.norms import SUP
from cmfo_ref.lessons import hills
from cmfo_ref.lessons.hills import HILLS, PARTITION, Moment, World
from cmfo_ref.lessons.model import Chain, Lesson, Line, Scenario, Step
from cmfo_ref.lessons.pictures import layers as pictures
from cmfo_ref.lessons.pictures.layers import Split
from cmfo_ref.lessons.typeset import number, percent
from cmfo_ref.search.doo import Doo
from cmfo_ref.theory import (
    Layer,
    PackedLayer,
    PiecewiseLinear,
    dyadic_layers,
    noiseless,
    pack_line_layers,
    play,
    upper_cost_bound,
)
from cmfo_ref.theory.cost_bounds import upper_beta
from cmfo_ref.theory.layers import line_layer
from cmfo_ref.theory.packing import pack_intervals, packing_ratio, separated

EPSILON = Fraction(1, 8)
COST = PowerCost(2)
_ENOUGH = 1000
_GRID = 1000
_RIVALS = {
    "flat": PiecewiseLinear([(0, "0.9"), (1, "0.9")]),
    "hills": HILLS,
    "spike": PiecewiseLinear([(0, "-0.3"), ("0.3", "0.9"), (1, "-1.9")]),
}


def lesson() -> Lesson:
    scenarios = [_scenario(world) for world in (hills.HONEST, hills.SMALL_L, hills.PHANTOM)]
    return Lesson(
        "layers",
        "Where the cost goes",
        "Theorem 2.4 and Lemma C.2",
        "Bad regions are dismissed cheaply. The bill is for the points that are nearly the best.",
        scenarios,
        scenarios[0].address(),
        {
            "lipschitz": hills.HONEST.lipschitz,
            "epsilon": EPSILON,
            "costs": {name: _cost_of(f) for name, f in _RIVALS.items()},
            "opening": pictures.rivals(_RIVALS),
            **_two_packings(),
        },
    )


def _two_packings() -> dict[str, object]:
    """One layer, packed at both radii of the proof."""
    layer = Layer(Fraction(1, 2), Fraction(1))
    grid = ((Fraction(n, _GRID),) for n in range(_GRID + 1))
    points = [x for x in grid if layer.holds(hills.gap(x))]
    narrow, wide = _radii(hills.HONEST, layer)
    packings = {radius: separated(points, SUP, radius) for radius in (wide, narrow)}
    return {
        "layer": pictures.name(layer),
        "packings": pictures.packings((points[0][0], points[-1][0]), packings),
        "coarse": len(packings[wide]),
        "fine": len(packings[narrow]),
        "ratio": packing_ratio(narrow, wide, 1),
    }


def _radii(world: World, layer: Layer) -> tuple[Fraction, Fraction]:
    """How far apart the layer's split cells are known to be, and the radius at which S packs it."""
    assert PARTITION.separation is not None
    wide = layer.scale() / world.lipschitz
    return wide * PARTITION.separation / (3 * PARTITION.diameter), wide


def _cost_of(f: PiecewiseLinear) -> Fraction:
    search = Doo(PARTITION, hills.HONEST.lipschitz)
    rounds = play(search, noiseless(f), epsilon=EPSILON, max_queries=_ENOUGH)
    return sum((COST(each.alpha) for each in rounds), Fraction(0))


def _scenario(world: World) -> Scenario:
    layers = dyadic_layers(world.lipschitz * PARTITION.diameter, EPSILON)
    packed = pack_line_layers(HILLS.knots, HILLS.domain, world.lipschitz, layers)
    moments = hills.watch(world, EPSILON, _ENOUGH)
    splits = [_split(moments, start, packed) for start in range(1, len(moments), PARTITION.arity)]
    steps = [_step(world, packed, splits, index) for index in range(len(splits))]
    return Scenario(world.key, world.label, world.note, steps)


def _split(moments: Sequence[Moment], start: int, packed: Sequence[PackedLayer]) -> Split:
    """The split whose first query follows round `start`."""
    leaf = moments[start - 1].selected
    point = hills.centre(leaf)
    layer = next(layer for layer, _ in packed if layer.holds(hills.gap(point)))
    children = [moment.last for moment in moments[start : start + PARTITION.arity]]
    cost = sum((COST(child.alpha) for child in children), Fraction(0))
    return Split(point, leaf.cell.depth, layer, cost)


def _step(world: World, packed: Sequence[PackedLayer], splits: Sequence[Split], index: int) -> Step:
    done, split = splits[: index + 1], splits[index]
    chains = [_large(world, split), _few(world, packed, done), _bill(world, packed, done)]
    story = (
        f"The cell at {number(split.point[0])}, of depth $h$ = {split.depth}, is split at a cost "
        f"of {number(split.cost)}. Its gap is {number(hills.gap(split.point))}, "
        f"which puts it in the layer {pictures.name(split.layer)}."
    )
    layers = [layer for layer, packing in packed if packing.high]
    plots = [pictures.strata(world, layers, done), pictures.bills(layers, done, splits)]
    return Step(f"Split {index + 1}", story, plots, chains, _outcome(chains, done))


def _large(world: World, split: Split) -> Chain:
    reach = 3 * cell_variation(world.lipschitz, PARTITION.diameter, PARTITION.shrink**split.depth)
    if split.layer.above is None:
        reason = r"The search has not stopped, and $\xi \le 3LR\delta^h$."
        lines = [
            Line("", r"\varepsilon_k = \varepsilon", EPSILON),
            Line("<", r"3LR\delta^h", reach, reason),
        ]
    else:
        lines = [
            Line("", r"\varepsilon_k", split.layer.scale()),
            Line("<", r"f(x^\star) - f(x)", hills.gap(split.point)),
            Line(
                "≤",
                r"3LR\delta^h",
                reach,
                "Its answer was honest, and its ceiling was above the maximum.",
            ),
        ]
    return Chain("1. The cell is large for its layer", lines)


def _few(world: World, packed: Sequence[PackedLayer], done: Sequence[Split]) -> Chain:
    layer = done[-1].layer
    narrow, wide = _radii(world, layer)
    ratio, packing = packing_ratio(narrow, wide, 1), dict(packed)[layer].high
    lines = [
        Line("", r"n_k", sum(split.layer == layer for split in done), "Splits in this layer."),
        Line(
            "≤",
            r"N_k(\nu \varepsilon_k / 3LR)",
            pack_intervals(line_layer(HILLS.knots, HILLS.domain, layer), narrow),
            "Large cells have centres far apart.",
        ),
        Line(
            "≤",
            r"(1 + 6R/\nu) \, N_k(\varepsilon_k / L)",
            ratio * packing,
            f"Lemma C.2: {number(ratio)} × {packing}.",
        ),
    ]
    return Chain("2. So the layer holds few splits", lines)


def _bill(world: World, packed: Sequence[PackedLayer], done: Sequence[Split]) -> Chain:
    first = COST(world.lipschitz * PARTITION.diameter)
    prices = (COST(upper_beta(PARTITION) * split.layer.scale()) for split in done)
    lines = [
        Line("", r"\text{cost so far}", first + sum(split.cost for split in done)),
        Line(
            "≤",
            r"c(LR) + K \sum_k n_k \, c(\delta \varepsilon_k / 3)",
            first + PARTITION.arity * sum(prices),
            "Large cells get cheap queries.",
        ),
        Line(
            "≤",
            r"c(LR) + a S",
            upper_cost_bound(packed, PARTITION, 1, world.lipschitz, COST),
            "Each layer holds few splits. This is Theorem 2.4.",
        ),
    ]
    return Chain("3. Add up the layers", lines)


def _outcome(chains: Sequence[Chain], done: Sequence[Split]) -> str:
    if not all(chain.holds() for chain in chains):
        return "Small cells are being split in a bad region, which the bound does not allow for."
    best = sum((split.cost for split in done if split.layer.above is None), Fraction(0))
    share = percent(best / sum(split.cost for split in done))
    return rf"The bound holds. So far, {share} of the bill is for the $\varepsilon$-optimal points."
