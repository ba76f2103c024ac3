"""Planes through the box: the map of a limit, and the contours of a formula."""

from fractions import Fraction
from functools import partial
from itertools import combinations, islice

import numpy as np
from matplotlib.axes import Axes
from matplotlib.colors import ListedColormap

from cmfo_ref.core.numbers import approximate
from cmfo_ref.report.figures import style
from cmfo_ref.report.figures.formula_values import formula_values, places_along
from cmfo_ref.report.figures.regions import BROKEN, Regions, meets_slice
from cmfo_ref.report.figures.scales import Scale
from cmfo_ref.report.figures.space import Space
from cmfo_ref.report.figures.style import Panel
from cmfo_ref.report.scene import Scene
from cmfo_ref.report.user_text import shortened

MAX_SLICES = 6
_PIXELS, _SAMPLES = 300, 49


def slice_panels(space: Space) -> list[Panel]:
    """For each pair of variables, the plane through the scene's focus."""
    scene = space.scene
    problem, free = scene.problem, scene.free_axes()
    regions = None if problem.limit is None else Regions(scene)
    title = "The formula" if regions is None else "Map of the limit"
    panels: list[Panel] = []
    for pair in islice(combinations(free, 2), MAX_SLICES):
        draw = partial(_draw, space, regions, pair)
        if len(free) == 2:
            return [Panel(title, _explanation(scene), draw, wide=True)]
        fixed = ", ".join(_fixed(scene, axis) for axis in free if axis not in pair)
        caption = f"The plane where {fixed}." + ("" if panels else f" {_explanation(scene)}")
        names, where = " and ".join(map(space.name, pair)), shortened(f"where {fixed}", 44)
        panels.append(Panel(f"{title}: {names}", caption, draw, subtitle=where))
    return panels


def _fixed(scene: Scene, axis: int) -> str:
    problem, at = scene.problem, approximate(scene.focus()[axis])
    return f"{problem.names[axis]} is {at} {problem.description.unit_of(axis)}".rstrip()


def _explanation(scene: Scene) -> str:
    if not scene.rows:
        boxes = " The proof bounds the formula on each box." if scene.boxes else ""
        return f"The lines join places of equal value.{boxes}"
    if scene.holds:
        said = "The limit is proved everywhere, box by box."
    elif not scene.bounds_fit or (scene.problem.lipschitz, scene.problem.curvature) == (None, None):
        said = "Without a bound on f that fits the evaluations, nothing is known between them."
    else:
        said = "In the unknown part, a function that fits the evaluations may break the limit."
    off_plane = " Evaluations off the plane count, but are not drawn."
    return said + (off_plane if len(scene.free_axes()) > 2 else "")


def _draw(space: Space, regions: Regions | None, pair: tuple[int, int], axes: Axes) -> None:
    scene, focus = space.scene, space.scene.focus()
    if regions is not None:
        states = regions.states(pair, focus, _PIXELS)
        left, right, bottom, top = (at for axis in pair for at in space.ends(axis))
        colours = ListedColormap([look["facecolor"] for look in style.REGIONS])
        axes.imshow(
            states.T, colours, vmin=0, vmax=BROKEN, origin="lower", aspect="auto",
            extent=(left, right, bottom, top), interpolation="none",
        )  # fmt: skip
        for state in np.unique(states):
            axes.fill([], [], **style.REGIONS[state])
    if not scene.rows:
        _draw_contours(space, pair, axes)
    space.draw_boxes(axes, pair, focus)
    here = [n for n, row in enumerate(scene.rows) if meets_slice(row.x, row.x, pair, focus)]
    x, y = map(space.column, pair)
    if here and not (scene.boxes and len(here) > style.CROWD):  # so many would hide the boxes
        style.dots(axes, x[here], y[here])
    if regions is not None and (breaking := sorted(set(here) & regions.breaking)):
        axes.plot(
            x[breaking], y[breaking], rasterized=len(breaking) > style.CROWD, **style.BREAKING
        )
    space.frame(axes, pair, focus)


def _draw_contours(space: Space, pair: tuple[int, int], axes: Axes) -> None:
    problem = space.scene.problem
    places = {axis: places_along(problem, axis, _SAMPLES) for axis in pair}
    values = formula_values(problem, dict(places), space.scene.focus())
    known = sorted(value for value in values if value is not None)
    if not known or known[0] == known[-1]:
        return
    scale = Scale(known[0], known[-1])
    heights = np.array([np.nan if value is None else scale(value) for value in values])
    grid = *(space.scales[axis].all(places[axis]) for axis in pair), heights.reshape(_SAMPLES, -1).T
    # Each line has as much of the plane below it as the next, so a narrow valley shows too.
    marks = (known[len(known) * n // 7] for n in range(1, 7))
    digits = 2 + len(str(int(abs(known[0]) / (known[-1] - known[0]))))
    names = {scale(Fraction(text)): text for text in (approximate(m, digits) for m in marks)}
    lines = axes.contour(*grid, sorted(names), colors=style.BLUE, linewidths=0.9, linestyles="-")
    axes.clabel(lines, fmt=names, fontsize=8)
    axes.plot([], [], color=style.BLUE, linewidth=0.9, label="contours of the formula")
    if problem.limit is not None and not space.scene.holds:
        excess = (grid[-1] - scale(problem.limit)) * (1 if problem.sense == "max" else -1)
        if (most := np.nanmax(excess)) > 0:
            axes.contourf(*grid[:2], excess, [0, most], colors=[style.REGIONS[BROKEN]["facecolor"]])
            axes.fill([], [], **style.REGIONS[BROKEN])
