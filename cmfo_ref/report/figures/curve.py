"""The picture of a formula in one variable."""

from functools import partial

import numpy as np
from matplotlib.axes import Axes

from cmfo_ref.report.figures import style
from cmfo_ref.report.figures.formula_values import formula_values, places_along
from cmfo_ref.report.figures.scales import Scale
from cmfo_ref.report.figures.style import Panel
from cmfo_ref.report.scene import Scene

_SAMPLES = 800


def curve_panel(scene: Scene) -> Panel:
    caption = f"Its values at {_SAMPLES} places."
    if scene.boxes:
        caption += " The proof bounds it on each of the intervals that are marked below."
    return Panel("The formula", caption, partial(_draw, scene), wide=True)


def _draw(scene: Scene, axes: Axes) -> None:
    problem, (axis,), focus = scene.problem, scene.free_axes(), scene.focus()
    places = sorted({*places_along(problem, axis, _SAMPLES), focus[axis]})
    values = formula_values(problem, {axis: places}, focus)
    shown = [value for value in [*values, problem.limit] if value is not None] or [places[0]]
    across, up = Scale(places[0], places[-1]), Scale(min(shown), max(shown))
    across.apply(axes.xaxis, *scene.axis_label(axis))
    up.apply(axes.yaxis, *scene.value_label(), margin=0.14)
    heights = [np.nan if value is None else up(value) for value in values]
    axes.plot(across.all(places), heights, color=style.BLUE, label="the formula")
    style.limit_line(axes, scene, up)
    for point, look in style.marks(scene):
        style.mark(axes, across(point[axis]), heights[places.index(point[axis])], look)
    if scene.boxes:
        cuts = sorted({end[axis] for *ends, _ in scene.boxes.leaves() for end in map(tuple, ends)})
        axes.plot(
            across.all(cuts), [0.02] * len(cuts), "|", color=style.ORANGE,
            transform=axes.get_xaxis_transform(), rasterized=len(cuts) > style.CROWD,
            label=f"ends of the proof's intervals ({max(len(cuts) - 1, 1):,})",
        )  # fmt: skip
