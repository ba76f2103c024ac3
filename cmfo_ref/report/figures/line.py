"""The picture in one variable: error bars, the envelope, a fooling function, the certificate."""

from collections.abc import Sequence
from fractions import Fraction
from typing import Any

import numpy as np
from matplotlib.axes import Axes

from cmfo_ref.core.numbers import round_down, round_up
from cmfo_ref.core.observations import Observation
from cmfo_ref.report.figures import style
from cmfo_ref.report.figures.scales import FAR, Floats, Scale
from cmfo_ref.report.figures.style import Panel
from cmfo_ref.report.scene import Scene

_GRID = 1500
_CLOSE_UP = 12
"""The close-up is this many certificates high, and is drawn if the whole picture is far higher."""


def line_panels(scene: Scene) -> list[Panel]:
    whole = _View(scene)
    if scene.clash:
        caption = "From one of the marked error bars, no slope within L reaches the other."
        return [Panel("The contradiction", caption, whole.draw, wide=True)]
    if scene.point is None:
        return [Panel("The evaluations", "Each with its error bar.", whole.draw, wide=True)]
    caption = (
        "Every function that fits the error bars and L stays inside the envelope. The fooling "
        "function is one of them, chosen to make the best point look bad."
    )
    panels = [Panel("What the evaluations allow", caption, whole.draw, wide=True)]
    if whole.slope and 0 < 3 * _CLOSE_UP * whole.gap < whole.y.high - whole.y.low:
        close = _View(scene, close_up=True)
        caption = "The same, at the scale of the certificate."
        panels.append(Panel("Close to the best point", caption, close.draw, wide=True))
    return panels


class _View:
    def __init__(self, scene: Scene, *, close_up: bool = False) -> None:
        self.scene = scene
        problem = scene.problem
        (self.axis,) = scene.free_axes()
        self.sign = 1 if problem.sense == "max" else -1
        self.slope = problem.slope() * problem.norm.weight(self.axis)
        self.ends = problem.box().bounds()[self.axis]
        self.gap = scene.certificate or scene.refuted or Fraction(0)
        self.rows = scene.rows
        levels = [row.y for row in scene.witness]
        if scene.point is not None:
            self.at = scene.point[self.axis]
            self.worst = levels[0] if levels else self._cone(self.rows, self.at, -self.sign)
            levels += [self.worst, self.worst + self.sign * self.gap]
        if close_up:
            reach, (low, high) = _CLOSE_UP * self.gap / self.slope / 2, self.ends
            self.ends = max(low, self.at - reach), min(high, self.at + reach)
            self.rows = [r for r in self.rows if self.ends[0] <= r.x[self.axis] <= self.ends[1]]
            levels = [self.worst + self.sign * n * self.gap for n in (2, 2 - _CLOSE_UP // 2)]
        else:
            levels += self._heights()
        self.x, self.y = Scale(*self.ends), Scale(min(levels), max(levels))

    def _heights(self) -> list[Fraction]:
        """All values, and the whole of the bars that matter most. Coarse ones may be cut off."""
        rows, clash = self.rows, self.scene.clash
        whole = [rows[n] for n in clash] if clash else [min(rows, key=lambda row: row.alpha)]
        return [row.y for row in rows] + [r.y + side * r.alpha for r in whole for side in (1, -1)]

    def _cone(self, rows: Sequence[Observation], at: Fraction, side: int) -> Fraction:
        """The most (side 1) or the least (side −1) that the rows allow at one place, exactly."""
        reaches = (side * r.y + r.alpha + self.slope * abs(r.x[self.axis] - at) for r in rows)
        return side * min(reaches)

    def draw(self, axes: Axes) -> None:
        self.x.apply(axes.xaxis, self.scene.problem.names[self.axis])
        self.y.apply(axes.yaxis, "value", margin=0.14)
        x = self.x.all(row.x[self.axis] for row in self.rows)
        y = self.y.all(row.y for row in self.rows)
        alpha = np.array([self.y.length(row.alpha) for row in self.rows])
        crowded = len(x) > style.CROWD
        at, low, high = _merged(x, y - alpha, y + alpha) if crowded else (x, y - alpha, y + alpha)
        bars = np.column_stack([low, high, np.full_like(at, np.nan)]).clip(*self.y.limits(1))
        axes.plot(np.repeat(at, 3), bars.ravel(), color=style.PALE, lw=1, rasterized=crowded)
        axes.plot(
            x, y, "o", color=style.BLUE, markersize=style.dot_size(len(x)), rasterized=crowded,
            label="evaluations, ± accuracy",
        )  # fmt: skip
        if self.scene.clash:
            self._draw_clash(axes, *(self.rows[n] for n in self.scene.clash))
        elif self.scene.point is not None:
            self._draw_envelope(axes, x, y, alpha)
            self._draw_claim(axes)

    def _draw_envelope(self, axes: Axes, x: Floats, y: Floats, alpha: Floats) -> None:
        ends, slope = self.x.all(self.ends), min(FAR, self.y.length(self.slope * self.x.unit))
        at, worst = self.x(self.at), self.y(self.worst)
        grid = np.unique([*np.linspace(ends[0], ends[1], _GRID), *x[:_GRID], at])
        edge = {}
        for side in 1, -1:
            # The exact values at the two ends stand in for every row outside the picture.
            outer = self.y.all(self._cone(self.scene.rows, end, side) for end in self.ends)
            tips = np.append(side * y + alpha, side * outer)
            edge[side] = side * _lowest_cone(np.append(x, ends), tips, slope, grid)
        fooling = np.minimum(
            self.sign * edge[self.sign], self.sign * worst + slope * abs(grid - at)
        )
        limits = self.y.limits(1)
        low, high, g = (curve.clip(*limits) for curve in (edge[-1], edge[1], self.sign * fooling))
        if len(grid) == 1:
            return
        look: dict[str, Any] = {"facecolor": "#fbeedd", "edgecolor": style.ORANGE, "linewidth": 0.9}
        outline = _corners(grid, low) + _corners(grid, high)[::-1]
        axes.fill(*zip(*outline, strict=True), zorder=1, label="envelope", **look)
        axes.plot(grid, g, color=style.PURPLE, dashes=(4, 1.5), lw=1.8, label="fooling function")

    def _draw_claim(self, axes: Axes) -> None:
        scene, worst = self.scene, self.y(self.worst)
        style.mark(axes, self.x(self.at), worst, style.RECOMMENDED)
        for x, y, _ in scene.witness[1:]:
            if self.ends[0] <= x[self.axis] <= self.ends[1]:
                style.mark(axes, self.x(x[self.axis]), self.y(y), style.RIVAL)
        if scene.certificate is not None:
            colour, label = style.INK, f"certificate {round_up(self.gap, 4)}"
        elif scene.refuted is not None:
            colour, label = style.RED, f"refuted claim {round_down(self.gap, 4)}"
        else:
            return
        far = self.y(self.worst + self.sign * self.gap)
        axes.hlines([worst, far], *self.x.limits(), colour, ":", linewidth=1.2)
        axes.plot(
            [self.x.limits()[1]] * 2, [worst, far], color=colour, linewidth=4, label=label,
            solid_capstyle="butt", clip_on=False,
        )  # fmt: skip

    def _draw_clash(self, axes: Axes, first: Observation, second: Observation) -> None:
        low, high = sorted((first, second), key=lambda row: row.y)
        for row in low, high:
            x, y = self.x(row.x[self.axis]), self.y(row.y)
            axes.errorbar(x, y, self.y.length(row.alpha), color=style.RED, capsize=4, zorder=5)
            style.mark(axes, x, y, style.CLASH)
        places = self.ends[0], low.x[self.axis], self.ends[1]
        cone = self.y.all(self._cone([low], place, 1) for place in places)
        label = "the most that the lower one allows"
        axes.plot(self.x.all(places), cone, color=style.ORANGE, dashes=(4, 2), label=label)


def _merged(x: Floats, low: Floats, high: Floats) -> tuple[Floats, Floats, Floats]:
    """One bar for all those that would be drawn over each other."""
    order = np.argsort(x)
    columns = np.floor((x[order] - x.min()) / (np.ptp(x) or 1) * _GRID)
    starts = np.unique(columns, return_index=True)[1]
    lows, highs = np.minimum.reduceat(low[order], starts), np.maximum.reduceat(high[order], starts)
    return x[order][starts], lows, highs


def _lowest_cone(x: Floats, tips: Floats, slope: float, grid: Floats) -> Floats:
    """The least of tip + slope·|grid − x|, by one sweep from each side. x spans the grid."""
    order = np.argsort(x)
    x, tips, grid = x[order] - grid[0], tips[order], grid - grid[0]
    from_left = np.minimum.accumulate(tips - slope * x)
    from_right = np.minimum.accumulate((tips + slope * x)[::-1])[::-1]
    left = from_left[(np.searchsorted(x, grid, "right") - 1).clip(0)] + slope * grid
    right = from_right[np.searchsorted(x, grid).clip(None, len(x) - 1)] - slope * grid
    lowest: Floats = np.minimum(left, right)
    return lowest


def _corners(x: Floats, y: Floats) -> list[tuple[float, float]]:
    """The same line, without the points at which it runs straight on."""
    slopes = np.diff(y) / np.diff(x)
    keep = np.concatenate([[True], ~np.isclose(slopes[1:], slopes[:-1], atol=0), [True]])
    return list(zip(x[keep], y[keep], strict=True))
