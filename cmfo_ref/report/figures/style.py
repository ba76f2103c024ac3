"""The look that all panels share. Marks differ in shape or dashes as well as in colour."""

from collections.abc import Callable
from typing import Any, NamedTuple

from matplotlib.axes import Axes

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
CLASH: dict[str, Any] = {
    "marker": "X", "markersize": 11, "color": RED, "label": "the two that contradict"
}  # fmt: skip


class Panel(NamedTuple):
    title: str
    caption: str
    draw: Callable[[Axes], None]
    wide: bool = False


def mark(axes: Axes, x: float, y: float, look: dict[str, Any]) -> None:
    axes.plot(x, y, linestyle="", markeredgecolor="white", zorder=6, clip_on=False, **look)


def dot_size(count: int) -> float:
    return 4 if count < 100 else 2.5 if count < CROWD else 1
