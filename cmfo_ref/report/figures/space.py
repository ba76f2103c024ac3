"""Pictures in two or more variables: the cells or the cover, and projections."""

from functools import partial

import numpy as np
from matplotlib.axes import Axes

from cmfo_ref.report.figures import style
from cmfo_ref.report.figures.scales import Floats, Scale
from cmfo_ref.report.figures.style import Panel
from cmfo_ref.report.scene import Scene, Tiling
from cmfo_ref.report.user_text import shortened

MAX_PROJECTIONS = 9


def space_panels(scene: Scene) -> list[Panel]:
    view, free = _View(scene), scene.free_axes()
    if len(free) > 2:
        title = "The first two variables"
        caption = "Every evaluation, with the other variables left out."
        if len(free) > MAX_PROJECTIONS:
            caption += f" The first {MAX_PROJECTIONS} of {len(free)} variables are drawn below."
    elif scene.tiling:
        title = scene.tiling.name
        caption = "Boxes are small where it took fine evaluations to rule out a better value."
    else:
        title, caption = "The evaluations", "Where the function was evaluated."
    panels = [
        Panel(title, caption, partial(view.draw_plane, free[0], free[1]), wide=len(free) == 2)
    ]
    for axis in free[:MAX_PROJECTIONS]:
        title = f"Value against {shortened(scene.problem.names[axis], 24)}"
        caption = "Every evaluation, without its error bar."
        panels.append(Panel(title, caption, partial(view.draw_values, axis)))
    return panels


class _View:
    def __init__(self, scene: Scene) -> None:
        self.scene = scene
        self.names = scene.problem.names
        self.scales = [Scale(*ends) for ends in scene.problem.box().bounds()]
        values = [row.y for row in scene.rows]
        self.y = Scale(min(values), max(values))
        self.values = self.y.all(values)
        self.crowded = len(values) > style.CROWD

    def _column(self, axis: int) -> Floats:
        return self.scales[axis].all(row.x[axis] for row in self.scene.rows)

    def _draw_dots(self, axes: Axes, x: Floats, y: Floats) -> None:
        size = style.dot_size(len(x))
        axes.plot(
            x, y, "o", ms=size, color=style.BLUE, rasterized=self.crowded, label="evaluations"
        )
        for row in self.scene.clash or ():
            style.mark(axes, x[row], y[row], style.CLASH)

    def draw_plane(self, first: int, second: int, axes: Axes) -> None:
        across, up = self.scales[first], self.scales[second]
        across.apply(axes.xaxis, self.names[first])
        up.apply(axes.yaxis, self.names[second])
        tiling = self.scene.tiling if len(self.scene.free_axes()) == 2 else None
        if tiling:
            self._draw_tiling(axes, tiling, first, second)
        if not (tiling and self.crowded):  # so many dots would hide the boxes
            self._draw_dots(axes, self._column(first), self._column(second))
        rivals = [(row.x, style.RIVAL) for row in self.scene.witness[1:]]
        for point, look in [*rivals, (self.scene.point, style.RECOMMENDED)]:
            if point is not None:
                style.mark(axes, across(point[first]), up(point[second]), look)

    def _draw_tiling(self, axes: Axes, tiling: Tiling, first: int, second: int) -> None:
        boxes = [box[:2] for box in tiling.boxes()]

        def outlines(axis: int, pattern: tuple[int, ...]) -> Floats:
            ends = [self.scales[axis].all(box[n][axis] for box in boxes) for n in (0, 1)]
            ends.append(np.full_like(ends[0], np.nan))
            return np.column_stack([ends[n] for n in pattern]).ravel()

        axes.plot(
            outlines(first, (0, 1, 1, 0, 0, 2)), outlines(second, (0, 0, 1, 1, 0, 2)),
            color=style.ORANGE, linewidth=0.5 if len(boxes) < style.CROWD else 0.25,
            rasterized=len(boxes) > style.CROWD, label=f"boxes ({len(boxes):,})",
        )  # fmt: skip

    def draw_values(self, axis: int, axes: Axes) -> None:
        across, point = self.scales[axis], self.scene.point
        across.apply(axes.xaxis, self.names[axis])
        self.y.apply(axes.yaxis, "value", margin=0.06)
        self._draw_dots(axes, self._column(axis), self.values)
        if point is not None:
            axes.axvline(across(point[axis]), color=style.INK, label="best point")
        for rival in self.scene.witness[1:]:
            label = style.RIVAL["label"]
            axes.axvline(across(rival.x[axis]), color=style.PURPLE, dashes=(4, 2), label=label)
