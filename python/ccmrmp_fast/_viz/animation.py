"""A plan as an animated GIF."""

from __future__ import annotations

import io
import math
from collections.abc import Iterator
from typing import Any

import numpy as np
from matplotlib.artist import Artist
from PIL import Image

from . import colours
from .scene import Scene, at_steps, ellipses
from .stage import MOST_NAMES, Panel, house_style, stage
from .still import draw_key, draw_paths, lines

_MOST_FRAMES = 120
_FRAME_MILLISECONDS = (40, 100)  # a frame lasts as long as its steps do, within these limits


@house_style()
def gif(scene: Scene) -> bytes:
    stride = max(math.ceil(scene.steps / _MOST_FRAMES), 1)
    shortest, longest = _FRAME_MILLISECONDS
    duration = min(max(round(1000 * stride * scene.dt, -1), shortest), longest)
    drawn = _frames(scene, [*range(0, scene.steps, stride), scene.steps])
    first = next(drawn).quantize(255, Image.Quantize.FASTOCTREE)
    # One palette for all frames keeps the background from flickering, and lets the file store changes alone.
    rest = [frame.quantize(palette=first, dither=Image.Dither.NONE) for frame in drawn]
    file = io.BytesIO()
    first.save(
        file, "GIF", save_all=True, append_images=rest, duration=[duration] * len(rest) + [1000], loop=0
    )
    return file.getvalue()


def _frames(scene: Scene, steps: list[int]) -> Iterator[Image.Image]:
    picture = stage(scene, dpi=90)
    for panel in picture.panels:
        draw_paths(panel, scene, 0.35)
    draw_key(picture, scene)
    canvas: Any = picture.canvas  # Matplotlib gives no types for its pixel buffer
    canvas.draw()
    background = canvas.copy_from_bbox(picture.figure.bbox)
    for step in steps:
        canvas.restore_region(background)
        artists = [artist for panel in picture.panels for artist in _at_step(panel, scene, step)]
        if picture.chart is not None:
            artists.append(picture.chart.axvline(step * scene.dt, color=colours.INK, linewidth=1))
        for artist in artists:
            picture.figure.draw_artist(artist)
            artist.remove()
        yield Image.fromarray(np.asarray(canvas.buffer_rgba())).convert("RGB")


def _at_step(panel: Panel, scene: Scene, step: int) -> Iterator[Artist]:
    tracks = scene.tracks
    places = np.array([at_steps(track.positions, step) for track in tracks])
    spreads = {i: at_steps(t.covariances, step) for i, t in enumerate(tracks) if t.covariances is not None}
    if spreads:
        shapes = ellipses(np.array(list(spreads.values())), panel.view)
        yield panel.ellipses(places[list(spreads)], shapes, [tracks[i].colour for i in spreads], 0.2, 0.8, 3)
    yield lines(panel, list(places[scene.links[scene.links[:, 0] == step, 1:]]), colours.INK, linewidth=1.0)
    shades = [
        colours.FLIGHT if track.flying is not None and track.flying[step : step + 1].any() else track.colour
        for track in tracks
    ]
    yield from panel.bodies(tracks, step, shades)
    if scene.runs is not None:
        x, y = panel.flat(scene.runs[:, step]).reshape(-1, 2).T
        yield panel.axes.scatter(x, y, s=1.5, c=colours.INK, linewidths=0)
    if len(tracks) <= MOST_NAMES:
        yield from map(panel.name, tracks, places)
