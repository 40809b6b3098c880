"""The part of a Matplotlib figure that no robot changes: panels, ground, obstacles, goals and the chart."""

from __future__ import annotations

import textwrap
import threading
from collections.abc import Iterator, Sequence
from contextlib import contextmanager
from dataclasses import dataclass
from typing import Any

import matplotlib.style
import numpy as np
from matplotlib.artist import Artist
from matplotlib.axes import Axes
from matplotlib.backends.backend_agg import FigureCanvasAgg
from matplotlib.cm import ScalarMappable
from matplotlib.collections import EllipseCollection, LineCollection, PolyCollection
from matplotlib.colors import ListedColormap, Normalize, to_rgba_array
from matplotlib.figure import Figure
from matplotlib.text import Annotation
from matplotlib.transforms import Affine2D
from numpy.typing import ArrayLike

from .._base.checks import Floats
from . import colours
from .raster import SOLID, Raster
from .scene import CIRCLE, Chart, Scene, Track, View, at_steps, outline

MOST_NAMES = 12  # beyond this many robots, names hide more than they tell
PLACE_MARK: dict[str, Any] = {"marker": "o", "linestyle": "", "markerfacecolor": "none", "markeredgewidth": 2}
_SETTINGS_LOCK = threading.Lock()


@dataclass(frozen=True)
class Panel:
    """One view of the scene. Its methods take points of the world."""

    axes: Axes
    view: View
    dot: float  # a length that is just visible

    def flat(self, points: ArrayLike) -> Floats:
        return np.asarray(points, float)[..., list(self.view)]

    def ellipses(
        self, centres: ArrayLike, shapes: Floats, colour: Sequence[str], fill: float, edge: float, layer: int
    ) -> EllipseCollection:
        """`shapes` has rows of two half-axes and an angle; `fill` and `edge` are opacities."""
        collection = EllipseCollection(
            2 * shapes[:, 0],
            2 * shapes[:, 1],
            np.degrees(shapes[:, 2]),
            units="xy",
            offsets=self.flat(centres),
            offset_transform=self.axes.transData,
            facecolors=to_rgba_array(list(colour), fill),
            edgecolors=to_rgba_array(list(colour), edge),
            linewidths=0.6,
            zorder=layer,
        )
        self.axes.add_collection(collection, autolim=False)
        return collection

    def bodies(self, tracks: list[Track], step: int, colour: Sequence[str]) -> list[Artist]:
        """Each robot at this step: its polygon or its disc, and a line to its nose if it has a heading."""
        centres = np.array([at_steps(track.positions, step) for track in tracks])
        radii = np.maximum([track.radius if track.body is None else 0 for track in tracks], self.dot)
        discs = self.ellipses(centres, radii[:, None] * [1.0, 1.0, 0.0], colour, 1.0, 1.0, 6)
        shaped = [i for i, track in enumerate(tracks) if track.body is not None]
        outlines = [tracks[i].outlines(np.array([step]))[0] for i in shaped]
        polygons = self.polygons(outlines, [colour[i] for i in shaped], 1.0, 1.0, 6)
        noses = [
            _ray(centre, float(at_steps(track.headings, step)), track.nose)
            for track, centre in zip(tracks, centres, strict=True)
            if track.headings is not None and track.nose > 2 * self.dot
        ]
        marks = LineCollection(noses, colors="white", linewidths=0.8, zorder=7)
        return [discs, polygons, self.axes.add_collection(marks, autolim=False)]

    def polygons(
        self, outlines: list[Floats], colour: Sequence[str], fill: float, edge: float, layer: int
    ) -> Artist:
        faces, edges = (to_rgba_array(list(colour), opacity) for opacity in (fill, edge))
        collection = PolyCollection(
            outlines, facecolors=faces, edgecolors=edges, linewidths=0.6, zorder=layer
        )
        return self.axes.add_collection(collection, autolim=False)

    def name(self, track: Track, at: Floats) -> Annotation:
        x, y = self.flat(at) + 0.7 * track.radius
        label = self.axes.annotate(
            track.name, (x, y), (2, 2), textcoords="offset points", fontsize=8, zorder=9, parse_math=False
        )
        label.set_in_layout(False)
        return label


@dataclass(frozen=True)
class Stage:
    figure: Figure
    canvas: FigureCanvasAgg
    panels: list[Panel]
    chart: Axes | None


@contextmanager
def house_style() -> Iterator[None]:
    """Draw the same whatever the user's Matplotlib settings, which are global and so need a lock."""
    settings = {"svg.fonttype": "none", "svg.hashsalt": "ccmrmp", "text.color": colours.INK}
    with _SETTINGS_LOCK, matplotlib.style.context(["default", settings]):
        yield


def stage(scene: Scene, dpi: int) -> Stage:
    size = scene.high - scene.low
    widths = [size[across] for across, _ in scene.views]
    tallest = max(size[up] for _, up in scene.views)
    scale = min((9.0 if len(widths) == 1 else 11.0) / sum(widths), 7.5 / tallest)  # inches a unit of length
    heights = [max(tallest * scale, 1.2), *([1.1] if scene.chart else [])]
    width = max(sum(widths) * scale + 0.7 * len(widths), 7.0)
    figure = Figure((width, sum(heights) + 0.55 * len(heights) + 0.6), dpi, layout="constrained")
    canvas = FigureCanvasAgg(figure)
    figure.suptitle(textwrap.fill(scene.caption, int(13 * width)), fontsize=10, parse_math=False)
    grid = figure.add_gridspec(len(heights), len(widths), height_ratios=heights, width_ratios=widths)
    panels = [
        Panel(figure.add_subplot(grid[0, column]), view, 0.012 / scale)
        for column, view in enumerate(scene.views)
    ]
    for panel in panels:
        _draw_ground(panel, scene)
        _draw_goals(panel, [track for track in scene.tracks if track.goal is not None])
        if scene.place is not None:
            x, y = panel.flat(scene.place)
            panel.axes.plot(x, y, color=colours.LIMIT, markersize=24, zorder=8, clip_on=False, **PLACE_MARK)
    chart = None
    if scene.chart:
        chart = figure.add_subplot(grid[1, :])
        _draw_chart(chart, scene.chart, scene)
    return Stage(figure, canvas, panels, chart)


def _draw_ground(panel: Panel, scene: Scene) -> None:
    axes = panel.axes
    if scene.raster is not None:
        _draw_raster(axes, scene.raster)
    solid = 1.0 if len(scene.views) == 1 else 0.2
    for shapes, colour, fill in (
        (scene.sensing, colours.SENSING, 0.3),
        (scene.obstacles, colours.OBSTACLE, solid),
    ):
        outlines = [outline(shape, panel.view) for shape in shapes]
        face, edge = to_rgba_array([colour] * 2, np.array([fill, min(1, 2 * fill)]))
        axes.add_collection(PolyCollection(outlines, facecolor=face, edgecolor=edge, linewidth=0.5), False)
    (left, bottom), (right, top) = panel.flat(scene.low), panel.flat(scene.high)
    axes.set(xlim=(left, right), ylim=(top, bottom) if scene.rows_down else (bottom, top))
    axes.set(aspect="equal", facecolor=colours.FLOOR)
    axes.ticklabel_format(useOffset=False, style="plain")
    axes.tick_params(labelsize=8, colors=colours.FAINT)
    axes.spines[:].set(color=colours.OBSTACLE if scene.walls else colours.FAINT)
    axes.spines[:].set(linewidth=2.0 if scene.walls else 0.5)
    if len(scene.views) > 1:
        axes.set(xlabel="xyz"[panel.view[0]], ylabel="xyz"[panel.view[1]])


def _draw_raster(axes: Axes, raster: Raster) -> None:
    left, bottom = raster.origin
    right, top = raster.origin + raster.resolution * np.array(raster.cells.shape[::-1])
    # Smoothing keeps walls that are thinner than a pixel; larger cells stay crisp, in an SVG too.
    sampling = "antialiased" if max(raster.cells.shape) > 700 else "none"
    image = raster.palette[raster.cells]
    drawn = axes.imshow(image, origin="lower", extent=(left, right, bottom, top), interpolation=sampling)
    if raster.yaw:
        drawn.set_transform(Affine2D().rotate_around(left, bottom, raster.yaw) + axes.transData)
    if raster.heights is not None:
        shades = ScalarMappable(Normalize(*raster.heights), ListedColormap(raster.palette[:SOLID] / 255))
        bar = axes.figure.colorbar(shades, cax=axes.inset_axes((1.02, 0, 0.02, 1)))
        bar.set_label("ground height (m)", fontsize=8)
        bar.ax.tick_params(labelsize=8, colors=colours.FAINT)


def _draw_goals(panel: Panel, robots: list[Track]) -> None:
    goals = np.array([track.goal for track in robots])
    radii, shades = [track.goal_radius for track in robots], [track.colour for track in robots]
    rims = panel.flat(goals)[:, None] + np.maximum(radii, panel.dot)[:, None, None] * CIRCLE
    opacity = 0.8 if len(robots) <= 200 else 0.35
    edges = to_rgba_array(shades, opacity)
    regions = PolyCollection(list(rims), facecolors="none", edgecolors=edges, linewidths=0.7, linestyles="--")
    panel.axes.add_collection(regions, autolim=False)
    if len(robots) <= 200:
        x, y = panel.flat(goals).T
        panel.axes.scatter(x, y, s=14, c=shades, marker="+", linewidths=0.8, zorder=2)
        for track, goal in zip(robots, goals, strict=True):
            if track.goal_heading is not None:
                ray = _ray(goal, track.goal_heading, max(track.nose, 1.5 * track.goal_radius))
                panel.axes.plot(
                    *ray.T, color=track.colour, linewidth=0.8, zorder=2, scalex=False, scaley=False
                )


def _ray(origin: Floats, heading: float, length: float) -> Floats:
    return np.array([origin, origin + length * np.array([np.cos(heading), np.sin(heading)])])


def _draw_chart(axes: Axes, chart: Chart, scene: Scene) -> None:
    for colour, values in chart.series:
        width = 2.5 if colour == colours.FLIGHT else 1.2
        axes.plot(
            scene.dt * np.arange(len(values)),
            np.maximum(values, chart.low),
            color=colour,
            lw=width,
            clip_on=False,
            zorder=3,
        )
    if chart.budget is not None:
        axes.axhline(chart.budget, color=colours.LIMIT, linestyle="--", linewidth=1)
        axes.set_title(f"budget {chart.budget:.3g}", loc="right", fontsize=9, color=colours.LIMIT)
    axes.set_title(chart.title, loc="left", fontsize=9)
    axes.set(yscale="log" if chart.logarithmic else "linear", ylim=(chart.low, chart.high))
    axes.set_xlim(0, scene.dt * max(scene.steps, 1))
    axes.set_xlabel("time (s)", fontsize=8, color=colours.FAINT, labelpad=1)
    axes.tick_params(labelsize=8, colors=colours.FAINT)
    axes.minorticks_off()
    axes.spines[:].set(color=colours.FAINT, linewidth=0.5)
