"""A scene as one HTML page that needs no other file and no network."""

from __future__ import annotations

import base64
import html
import json
import zlib
from importlib import resources
from string import Template
from typing import Any

import numpy as np
from numpy.typing import ArrayLike

from . import colours
from .scene import Chart, Scene, View, ellipses, outline

_SCRIPTS = ("panel.js", "chart.js", "player.js")


def page(scene: Scene) -> str:
    folder = resources.files(__package__) / "web"
    # With every "<" escaped, no name can close the script element that holds the data.
    data = json.dumps(_payload(scene), separators=(",", ":"), allow_nan=False).replace("<", "\\u003c")
    return Template((folder / "page.html").read_text("utf-8")).substitute(
        caption=html.escape(scene.caption),
        data=data,
        script="\n".join((folder / name).read_text("utf-8") for name in _SCRIPTS),
    )


def _payload(scene: Scene) -> dict[str, Any]:
    """Lengths are measured from the scene's low corner, so single precision does far from the origin too."""
    tracks, dim = scene.tracks, len(scene.low)
    tables = {id(track.covariances): track.covariances for track in tracks if track.covariances is not None}
    first_ellipse = dict(zip(tables, np.cumsum([0, *map(len, tables.values())]).tolist(), strict=False))
    covariances = np.concatenate([np.empty((0, dim, dim)), *tables.values()])
    first_state = np.cumsum([0, *(len(track.positions) for track in tracks)]).tolist()
    headings = [np.full(len(t.positions), np.nan) if t.headings is None else t.headings for t in tracks]
    flying = [np.zeros(len(t.positions), bool) if t.flying is None else t.flying for t in tracks]
    return {
        "colours": {name.lower(): value for name, value in vars(colours).items() if name.isupper()},
        "low": scene.low.tolist(),
        "size": (scene.high - scene.low).tolist(),
        "dt": scene.dt,
        "steps": scene.steps,
        "trail": scene.trail,
        "walls": scene.walls,
        "rowsDown": scene.rows_down,
        "tracks": [
            {
                "name": track.name,
                "colour": track.colour,
                "radius": track.radius,
                "goal": None if track.goal is None else (track.goal - scene.low).tolist(),
                "laterGoals": [(step, (goal - scene.low).tolist()) for step, goal in track.later_goals],
                "goalRadius": track.goal_radius,
                "goalHeading": track.goal_heading,
                "body": None if track.body is None else track.body.tolist(),
                "nose": track.nose,
                "firstState": first,
                "states": len(track.positions),
                "firstEllipse": first_ellipse.get(id(track.covariances), 0),
                "ellipses": 0 if track.covariances is None else len(track.covariances),
            }
            for track, first in zip(tracks, first_state, strict=False)
        ],
        "positions": _packed(np.concatenate([track.positions for track in tracks]) - scene.low),
        "headings": _packed(np.concatenate(headings)),
        "flying": _packed(np.concatenate(flying), "u1"),
        "links": _packed(scene.links, "<i4"),
        "runShape": [0, 0, 0] if scene.runs is None else scene.runs.shape[:3],
        "runs": _packed([] if scene.runs is None else scene.runs - scene.low),
        "views": [
            {**_shapes(scene, view), "ellipses": _packed(ellipses(covariances, view))} for view in scene.views
        ],
        "place": None if scene.place is None else (scene.place - scene.low).tolist(),
        "raster": _raster(scene),
        "chart": scene.chart and _chart(scene.chart),
    }


def _shapes(scene: Scene, view: View) -> dict[str, Any]:
    corner = scene.low[list(view)]
    found: dict[str, Any] = {"axes": view}
    for name, shapes in (("obstacles", scene.obstacles), ("sensing", scene.sensing)):
        outlines = [outline(shape, view) - corner for shape in shapes]
        found[name] = {
            "sides": _packed([len(corners) for corners in outlines], "<i4"),
            "corners": _packed(np.concatenate([np.empty((0, 2)), *outlines])),
        }
    return found


def _raster(scene: Scene) -> dict[str, Any] | None:
    if (raster := scene.raster) is None:
        return None
    return {
        "shape": raster.cells.shape,
        "cells": _packed(raster.cells, "u1"),
        "palette": _packed(raster.palette, "u1"),
        "origin": (raster.origin - scene.low).tolist(),
        "resolution": raster.resolution,
        "yaw": raster.yaw,
        "heights": raster.heights,
    }


def _chart(chart: Chart) -> dict[str, Any]:
    return {**vars(chart), "series": [{"colour": c, "values": _packed(values)} for c, values in chart.series]}


def _packed(values: ArrayLike, kind: str = "<f4") -> dict[str, str]:
    """An array for `unpack` in player.js."""
    packed = zlib.compress(np.ascontiguousarray(values, kind).tobytes(), 3)
    return {"kind": kind, "packed": base64.b64encode(packed).decode()}
