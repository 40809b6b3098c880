"""A whole plan in one picture: paths, ellipses along them, links and simulated runs."""

from __future__ import annotations

import io
from typing import Any

import numpy as np
from matplotlib.collections import LineCollection
from matplotlib.lines import Line2D

from .._base.checks import Floats, Integers
from . import colours
from .scene import Scene, Track, at_steps, ellipses
from .stage import MOST_NAMES, PLACE_MARK, Panel, Stage, house_style, stage

_MOST_OUTLINED = 20  # more robots than this get no outlines along their paths
_CROWD = 100  # more robots than this get thin paths, and an ellipse at their ends alone


@house_style()
def image(scene: Scene, kind: str) -> bytes:
    """A "png" or "svg" file."""
    file = io.BytesIO()
    _drawn(scene).figure.savefig(file, format=kind, metadata={"Date": None} if kind == "svg" else None)
    return file.getvalue()


def _drawn(scene: Scene) -> Stage:
    picture = stage(scene, dpi=150)
    tracks = scene.tracks
    for panel in picture.panels:
        if scene.runs is not None:
            runs = scene.runs.transpose(0, 2, 1, 3)
            shades = [track.colour for track in tracks[: runs.shape[1]]] * len(runs)
            lines(panel, list(runs.reshape(-1, *runs.shape[2:])), shades, linewidth=0.3, alpha=0.3)
        draw_paths(panel, scene, 1.0)
        _draw_ellipses(panel, scene)
        _draw_links(panel, scene)
        _draw_outlines(panel, scene)
        panel.bodies(tracks, 0, [track.colour for track in tracks])
        if len(tracks) <= MOST_NAMES:
            for track in tracks:
                panel.name(track, track.positions[0])
    draw_key(picture, scene)
    return picture


def lines(panel: Panel, paths: list[Floats], colour: str | list[str], **style: Any) -> LineCollection:
    collection = LineCollection([panel.flat(path) for path in paths], colors=colour, **{"zorder": 4, **style})
    panel.axes.add_collection(collection, autolim=False)
    return collection


def draw_paths(panel: Panel, scene: Scene, opacity: float) -> None:
    robots = [track for track in scene.tracks if track.goal is not None]
    width, opacity = (0.4, 0.6 * opacity) if len(robots) > _CROWD else (1.2, opacity)
    if scene.steps:
        paths, style = [track.positions for track in robots], "-"
    else:  # without a plan, a dotted line tells whose goal is whose
        paths, style = [np.array([track.positions[0], track.goal]) for track in robots], ":"
    lines(panel, paths, [track.colour for track in robots], linewidth=width, alpha=opacity, linestyle=style)
    traffic = [track.positions for track in scene.tracks if track.goal is None]
    lines(panel, traffic, colours.TRAFFIC, linewidth=width, alpha=opacity, linestyle="--")
    flights = [
        track.positions[step : step + 2]
        for track in robots
        if track.flying is not None
        for step in np.flatnonzero(track.flying)
    ]
    lines(panel, flights, colours.FLIGHT, linewidth=3.0, capstyle="round", zorder=5)


def draw_key(picture: Stage, scene: Scene) -> None:
    tracks = scene.tracks
    ring: dict[str, Any] = {"marker": "o", "linestyle": "", "markerfacecolor": "none", "markersize": 9}
    entries: list[tuple[bool, str, str, dict[str, Any]]] = [
        (True, "robot", colours.ROBOTS[0], {"marker": "o", "linestyle": ""}),
        (True, "goal", colours.ROBOTS[0], {"marker": "+", "linestyle": "--", "linewidth": 0.7}),
        (any(track.covariances is not None for track in tracks), "95% ellipse", colours.ROBOTS[0], ring),
        (scene.place is not None, "held up here", colours.LIMIT, {**PLACE_MARK, "markersize": 9}),
        (scene.runs is not None, "simulated runs", colours.FAINT, {"linewidth": 0.5}),
        (len(scene.links) > 0, "link", colours.INK, {"linewidth": 0.8}),
        (len(scene.sensing) > 0, "sensing region", colours.SENSING, {"linewidth": 8, "alpha": 0.5}),
        (any(track.goal is None for track in tracks), "traffic", colours.TRAFFIC, {"linestyle": "--"}),
        (any(t.flying is not None and t.flying.any() for t in tracks), "flight", colours.FLIGHT, {"lw": 3}),
    ]
    handles = [Line2D([], [], label=text, color=hue, **style) for shown, text, hue, style in entries if shown]
    picture.figure.legend(handles=handles, loc="outside lower center", ncols=8, frameon=False, fontsize=8)


def _draw_ellipses(panel: Panel, scene: Scene) -> None:
    centres, shapes, shades = [], [], []
    for track in scene.tracks:
        if track.covariances is not None:
            steps = np.array([scene.steps])
            if len(scene.tracks) <= _CROWD:
                spacing = 2.2 * float(np.median(ellipses(track.covariances, panel.view)[:, 0]))
                if track.body is not None:
                    spacing = max(spacing, _body_spacing(panel, scene, track))
                steps = np.union1d(_spaced_steps(track, max(spacing, 10 * panel.dot)), steps)
            centres.append(at_steps(track.positions, steps))
            shapes.append(ellipses(at_steps(track.covariances, steps), panel.view))
            shades += [track.colour] * len(steps)
    if shades:
        panel.ellipses(np.concatenate(centres), np.concatenate(shapes), shades, 0.13, 0.5, 3)


def _draw_outlines(panel: Panel, scene: Scene) -> None:
    """The polygon bodies where they end and, for a small team, along their way."""
    along, ends, shades = [], [], []
    shaped = [track for track in scene.tracks if track.body is not None and scene.steps]
    for track in shaped:
        ends.append(track.outlines(np.array([scene.steps]))[0])
        if len(scene.tracks) <= _MOST_OUTLINED:
            outlines = track.outlines(_spaced_steps(track, _body_spacing(panel, scene, track)))
            along += list(outlines)
            shades += [track.colour] * len(outlines)
    panel.polygons(along, shades, 0.04, 0.45, 3)
    panel.polygons(ends, [track.colour for track in shaped], 0.25, 1.0, 5)


def _body_spacing(panel: Panel, scene: Scene, track: Track) -> float:
    """The more robots share a picture, the fewer outlines each gets."""
    return max((1 + len(scene.tracks) / 3) * track.radius, 10 * panel.dot)


def _spaced_steps(track: Track, spacing: float) -> Integers:
    """Step 0, and each step at which the robot has gone another `spacing`."""
    travelled = np.cumsum(
        np.linalg.norm(np.diff(track.positions, axis=0, prepend=track.positions[:1]), axis=1)
    )
    return np.unique(travelled // spacing, return_index=True)[1]


def _draw_links(panel: Panel, scene: Scene) -> None:
    """Of each pair's links, the first and then one whenever the two have moved on visibly."""
    last: dict[tuple[int, int], Floats] = {}
    drawn = []
    for step, first, second in sorted(scene.links.tolist()):
        ends = np.array([at_steps(scene.tracks[robot].positions, step) for robot in (first, second)])
        if (first, second) not in last or abs(ends - last[first, second]).max() > 12 * panel.dot:
            last[first, second] = ends
            drawn.append(ends)
    lines(panel, drawn, colours.INK, linewidth=0.6, alpha=0.55)
