"""A map with a yaw as polygons, since the core's grids lie along the axes."""

from __future__ import annotations

import math

import numpy as np
from numpy.typing import NDArray

from .._base.checks import Floats, Integers
from .workspace import GridMap


def blocked_polygons(grid: GridMap) -> Floats:
    """Rectangles that cover exactly the blocked cells, as (rectangle, corner, axis)."""
    return _corners(grid, _merged_runs(grid.blocked))


def outside_polygons(grid: GridMap, low: Floats, high: Floats) -> Floats:
    """Four rectangles around the grid, which cover all the rest of the box from `low` to `high`."""
    rows, columns = grid.blocked.shape
    farthest = math.hypot(*np.maximum(abs(low - grid.origin), abs(high - grid.origin)))
    far = math.ceil(farthest / grid.resolution) + max(rows, columns)
    sides = [(-far, -far, 0, far), (columns, -far, far, far), (-far, -far, far, 0), (-far, rows, far, far)]
    return _corners(grid, np.array(sides, np.float64))


def _merged_runs(blocked: NDArray[np.bool_]) -> Integers:
    """(left, bottom, right, top) of each row's runs of blocked cells, with equal runs of next rows joined."""
    row, column = np.nonzero(np.diff(blocked, axis=1, prepend=False, append=False))
    runs = np.column_stack([column[::2], column[1::2], row[::2]])
    runs = runs[np.lexsort(runs.T[::-1])]
    is_first = np.ones(len(runs), np.bool_)
    is_first[1:] = (np.diff(runs, axis=0) != (0, 0, 1)).any(axis=1)
    first, last = runs[is_first], runs[np.roll(is_first, -1)]
    return np.column_stack([first[:, 0], first[:, 2], first[:, 1], last[:, 2] + 1])


def _corners(grid: GridMap, rectangles: Floats | Integers) -> Floats:
    return grid._placed(rectangles[:, [[0, 1], [2, 1], [2, 3], [0, 3]]])
