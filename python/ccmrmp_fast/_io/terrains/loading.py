"""Reads a terrain of any kind, chosen by its content."""

from __future__ import annotations

import logging
import math
from pathlib import Path

from numpy.typing import ArrayLike

from ..._base import checks as check
from ..._problem import Terrain
from ..files.arrays import NPY_MAGIC, ZIP_MAGIC, read_matrix
from ..files.paths import FilePath, as_path, read_bytes
from ..files.text import decode
from .esri_grid import is_esri_grid, read_esri_grid
from .headers import check_agreement, check_format
from .height_table import read_heights
from .ply import is_ply, read_ply
from .point_list import gridded, listed_points
from .table import read_table, rectangular

_log = logging.getLogger(__name__)


class _Default(float):
    """A number that the caller did not give, so that a file's own wins over it."""


_RESOLUTION = _Default(0.05)


def load_terrain(
    path: FilePath, *, resolution: float = _RESOLUTION, origin: ArrayLike | None = None
) -> Terrain:
    """Read heights in metres: a table in CSV or NumPy, an Esri ASCII grid, x, y, z points or a PLY mesh.

    A table's rows follow y, and nan is a hole. `resolution` is the spacing of the samples, and `origin` the
    position of the first. Unless they are given, an Esri grid and points keep their own, a mesh stays where
    it is, and a table begins at (0, 0).
    """
    file = as_path(path)
    with check.place(file):
        data = read_bytes(file)
        if data.startswith((NPY_MAGIC, ZIP_MAGIC)):
            terrain = Terrain(read_matrix(data), resolution)
        elif is_ply(data):
            terrain = Terrain.from_mesh(*read_ply(data, file), resolution=resolution)
        else:
            terrain = _from_text(decode(data, file), file, resolution, placed=origin is not None)
    return terrain if origin is None else Terrain(terrain.heights, terrain.resolution, origin)


def _from_text(text: str, path: Path, resolution: float, *, placed: bool) -> Terrain:
    if is_esri_grid(text):
        return _respaced(read_esri_grid(text), resolution, path)
    headers, rows = read_table(text)
    check_format(headers)
    rows = rectangular(rows)
    if (points := listed_points(headers, rows)) is not None:
        terrain = _respaced(gridded(points, [number for number, _ in rows]), resolution, path)
        check_agreement(headers, terrain, spaced=True, placed=True)
    else:
        terrain = Terrain(read_heights(rows, path), resolution)
        check_agreement(headers, terrain, spaced=resolution is not _RESOLUTION, placed=placed)
    return terrain


def _respaced(terrain: Terrain, resolution: float, path: Path) -> Terrain:
    if resolution is _RESOLUTION or math.isclose(
        check.positive("resolution", resolution), terrain.resolution
    ):
        return terrain
    _log.warning(
        "%s: its samples are %g apart, but the given resolution puts them %g apart",
        path,
        terrain.resolution,
        resolution,
    )
    return Terrain(terrain.heights, resolution, terrain.origin)
