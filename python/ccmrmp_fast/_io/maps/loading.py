"""Reads an occupancy map of any kind, chosen by its content."""

from __future__ import annotations

import dataclasses
import logging
from pathlib import Path

import numpy as np
from numpy.typing import ArrayLike

from ..._base import checks as check
from ..._core import ProblemError
from ..._problem import GridMap
from ..files.arrays import NPY_MAGIC, ZIP_MAGIC, read_matrix
from ..files.document import parse_document
from ..files.paths import FilePath, as_path, read_bytes
from ..files.text import decode
from . import moving_ai
from .images import is_image
from .ros_map import is_ros_map, read_ros_map

_log = logging.getLogger(__name__)


def load_map(path: FilePath, *, resolution: float | None = None, origin: ArrayLike | None = None) -> GridMap:
    """Read a Moving AI map, a ROS map_server YAML file, or a NumPy occupancy array (.npy or .npz).

    `resolution` and `origin` replace the file's own, which are 1 and (0, 0) unless it is a ROS map.
    A ROS map keeps its yaw.
    """
    file = as_path(path)
    with check.place(file):
        grid = _read(read_bytes(file), file)
    changes = {
        key: value for key, value in (("resolution", resolution), ("origin", origin)) if value is not None
    }
    return dataclasses.replace(grid, **changes)  # type: ignore[arg-type]


def _read(data: bytes, path: Path) -> GridMap:
    if data.startswith((NPY_MAGIC, ZIP_MAGIC)):
        cells = read_matrix(data)
        grid = GridMap(cells)
        if cells.dtype.kind != "b" and not (np.isin(cells, (-1, 0, 1, 100)) | np.isnan(cells)).all():
            _log.warning(
                "%s: every value but 0 blocks its cell. Threshold grey levels or probabilities first", path
            )
        return grid
    if is_image(data):
        raise ProblemError("is an image, which has no scale; give the ROS map's YAML file that names it")
    text = decode(data, path)
    if moving_ai.is_map(text):
        return moving_ai.read_map(text)
    if not moving_ai.is_scenario(text) and ":" in text and is_ros_map(document := parse_document(text)):
        return read_ros_map(document, path)
    raise ProblemError("is not a map: a Moving AI map, a ROS map's YAML file or a NumPy array")
