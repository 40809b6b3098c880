"""Grid maps and terrain as images with a palette."""

from __future__ import annotations

import math
from dataclasses import dataclass, replace

import numpy as np
from numpy.typing import NDArray

from .._base.checks import Floats
from .._problem import GridMap
from . import colours

Bytes = NDArray[np.uint8]

SOLID = 255  # the palette's entry for a blocked cell or a hole
_LONGEST_SIDE = 4096  # what every browser's canvas can hold


@dataclass(frozen=True)
class Raster:
    """`cells[row, column]` picks an RGBA row of `palette`. On terrain, entries 0 to 254 span `heights`."""

    cells: Bytes
    palette: Bytes
    origin: Floats
    resolution: float
    heights: tuple[float, float] | None = None
    yaw: float = 0.0  # about `origin`


def of_map(grid: GridMap) -> Raster:
    upright = _fitted(grid.blocked * np.uint8(SOLID), (colours.FLOOR,), grid.origin, grid.resolution, None)
    return replace(upright, yaw=grid.yaw)


def of_terrain(heights: Floats, first_sample: Floats, resolution: float) -> Raster:
    low = float(np.nanmin(heights))
    high = max(float(np.nanmax(heights)), low + 0.1)  # level ground must not show its rounding noise
    levels = np.nan_to_num(np.rint((heights - low) / (high - low) * (SOLID - 1)), nan=SOLID)
    corner = first_sample - resolution / 2
    return _fitted(levels.astype(np.uint8), colours.GROUND, corner, resolution, (low, high))


def _fitted(
    cells: Bytes,
    ramp: tuple[str, ...],
    origin: Floats,
    resolution: float,
    heights: tuple[float, float] | None,
) -> Raster:
    """Too large a grid is pooled by its maxima, which keeps thin walls and holes in sight."""
    pool = math.ceil(max(cells.shape) / _LONGEST_SIDE)
    if pool > 1:
        for axis in range(2):
            cells = np.maximum.reduceat(cells, np.arange(0, cells.shape[axis], pool), axis)
    stops = np.array([_rgba(colour) for colour in ramp])
    shades = [np.interp(np.linspace(0, 1, SOLID), np.linspace(0, 1, len(ramp)), band) for band in stops.T]
    palette = np.vstack([np.rint(shades).T, _rgba(colours.OBSTACLE)]).astype(np.uint8)
    return Raster(cells, palette, origin, resolution * pool, heights)


def _rgba(colour: str) -> list[int]:
    return [*bytes.fromhex(colour[1:]), 255]
