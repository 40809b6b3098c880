"""Reads a terrain of any kind, chosen by its content."""

from __future__ import annotations

from numpy.typing import ArrayLike

from ..._base import checks as check
from ..._problem import Terrain
from ..files.arrays import NPY_MAGIC, ZIP_MAGIC, read_matrix
from ..files.paths import FilePath, as_path, read_bytes
from ..files.text import decode
from .height_table import read_heights
from .ply import is_ply, read_ply


def load_terrain(path: FilePath, *, resolution: float = 0.05, origin: ArrayLike | None = None) -> Terrain:
    """Read heights in metres from CSV or NumPy (rows follow y; nan is a hole), or the top of a PLY mesh.

    `resolution` is the spacing of the samples, and `origin` the position of the first. That is (0, 0) by
    default, but a mesh stays where it is.
    """
    file = as_path(path)
    with check.place(file):
        data = read_bytes(file)
        if data.startswith((NPY_MAGIC, ZIP_MAGIC)):
            terrain = Terrain(read_matrix(data), resolution)
        elif is_ply(data):
            terrain = Terrain.from_mesh(*read_ply(data, file), resolution=resolution)
        else:
            terrain = Terrain(read_heights(decode(data, file), file), resolution)
    return terrain if origin is None else Terrain(terrain.heights, terrain.resolution, origin)
