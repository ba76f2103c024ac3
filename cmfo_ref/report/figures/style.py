"""The look that all panels share. Marks differ in shape or dashes as well as in colour."""

from collections.abc import Callable
from typing import Any, NamedTuple

from matplotlib.axes import Axes

from cmfo_ref.core.cover import Corners
from cmfo_ref.core.numbers import Point
from cmfo_ref.report.figures.scales import Floats, Scale
from cmfo_ref.report.scene import Scene
from cmfo_ref.report.terms import Terms
from cmfo_ref.report.user_text import shortened

INK, SOFT, BLUE, ORANGE = "#1d2430", "#525c6b", "#0b62a4", "#b4530a"
GREEN, RED, PURPLE, PALE = "#0b7252", "#b3261e", "#7a3e9d", "#7fa6c6"
TONES = {"yes": GREEN, "plain": BLUE, "open": ORANGE, "no": RED}

CROWD = 1500
"""More marks than this are drawn as one image, which keeps a file small."""

SETTINGS: dict[str, Any] = {
    "text.parse_math": False,  # a variable may be called $x^$
    "svg.fonttype": "none",
    "svg.hashsalt": "cmfo",
    "font.size": 10,
    "text.color": INK,
    "axes.edgecolor": SOFT,
    "axes.spines.top": False,
    "axes.spines.right": False,
    "axes.titlelocation": "left",
    "axes.titlesize": 11,
    "axes.titleweight": "bold",
    "axes.formatter.useoffset": False,
    "axes.formatter.limits": (-9, 12),
    "legend.frameon": False,
    "legend.fontsize": 9,
    "legend.columnspacing": 1.2,
}

RECOMMENDED: dict[str, Any] = {
    "marker": "D", "markersize": 8, "color": INK, "label": "best point"
}  # fmt: skip
RIVAL: dict[str, Any] = {
    "marker": "^", "markersize": 10, "color": PURPLE, "label": "a better point could hide here"
}  # fmt: skip
WORST = RECOMMENDED | {"label": "worst case found"}
GAP = RIVAL | {"label": "a violation could hide here"}
BREAKING: dict[str, Any] = {
    "marker": "x", "linestyle": "", "color": RED, "label": "past the limit"
}  # fmt: skip
REGIONS: list[dict[str, Any]] = [
    {"facecolor": "#f3ead3", "label": "unknown"},
    {"facecolor": "#a9d9c0", "label": "proved"},
    {"facecolor": "#e0766d", "label": "broken"},
]
"""In the order of the states in `regions`. They differ in lightness, so grey print shows them."""
REASONS = {
    "a cone": ORANGE,
    "corners": PURPLE,
    "range": ORANGE,
    "mean value": PURPLE,
    "slope": SOFT,
}
"""The colour of a proof's boxes, by what keeps f down on them."""
CLASH: dict[str, Any] = {
    "marker": "X", "markersize": 11, "color": RED, "label": "these contradict the bound"
}  # fmt: skip


class Panel(NamedTuple):
    title: str
    caption: str
    draw: Callable[[Axes], None]
    wide: bool = False
    subtitle: str = ""
    """What a figure, which has no captions, must still say."""


def mark(axes: Axes, x: float, y: float, look: dict[str, Any]) -> None:
    axes.plot(x, y, linestyle="", markeredgecolor="white", zorder=6, clip_on=False, **look)


def marks(scene: Scene) -> list[tuple[Point, dict[str, Any]]]:
    """The points that a picture singles out, each with its look."""
    own = RECOMMENDED if scene.problem.limit is None else WORST
    points = [*((row.x, RIVAL) for row in scene.witness[1:]), (scene.gap, GAP), (scene.point, own)]
    return [(point, look) for point, look in points if point is not None]


def dots(axes: Axes, x: Floats, y: Floats, label: str = "evaluations") -> None:
    crowded = len(x) > CROWD
    size = 4 if len(x) < 100 else 1 if crowded else 2.5
    axes.plot(x, y, "o", markersize=size, color=BLUE, rasterized=crowded, label=label)


def limit_line(axes: Axes, scene: Scene, up: Scale) -> None:
    if (limit := scene.problem.limit) is not None:
        label = shortened(f"limit: {Terms(scene.problem).limit()}", 40)
        axes.axhline(up(limit), color=RED, linewidth=1.3, dashes=(6, 2), label=label)


def reason_of(leaf: object) -> str:
    """The key in `REASONS` for a leaf of either kind of proof."""
    if isinstance(leaf, str):
        return "mean value" if leaf == "centre" else leaf
    return "corners" if isinstance(leaf, Corners) else "a cone"
