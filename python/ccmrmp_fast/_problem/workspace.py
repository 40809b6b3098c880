"""The space that the robots move in."""

from __future__ import annotations

import math
from collections.abc import Iterable
from dataclasses import dataclass

import numpy as np
from numpy.typing import ArrayLike, NDArray

from .._base import checks as check
from .._base import limits
from .._base.checks import Floats
from .._core import ProblemError
from .record import Record
from .shapes import Shape, shapes


@dataclass(frozen=True, init=False, eq=False)
class GridMap(Record):
    """An occupancy grid: `blocked[row, column]` is the square at `origin + resolution * (column, row)`.

    Every value but 0 blocks its cell, so -1 and NaN ("unknown") do. `rows_down` only changes pictures,
    which then have row 0 on top. `yaw` turns the grid counter-clockwise about `origin`, in radians, as in a
    ROS map. Everything outside a turned grid is blocked.
    """

    blocked: NDArray[np.bool_]
    resolution: float
    origin: Floats
    rows_down: bool
    yaw: float

    def __init__(
        self,
        blocked: ArrayLike,
        resolution: float = 1.0,
        origin: ArrayLike = (0, 0),
        rows_down: bool = False,
        *,
        yaw: float = 0.0,
    ) -> None:
        cells = check.numeric("blocked", blocked, "a matrix of numbers or booleans", "biuf")
        if cells.ndim != 2 or not 0 < cells.size <= limits.CELLS:
            raise ProblemError(
                f"the map has shape {cells.shape}, but must be a matrix of 1 to {limits.CELLS:,} cells"
            )
        self._set(
            blocked=check.frozen(cells, np.bool_),
            resolution=check.positive("resolution", resolution),
            origin=check.point("origin", origin, (2,)),
            rows_down=check.flag("rows_down", rows_down),
            yaw=check.number("yaw", yaw),
        )

    def _placed(self, cells: ArrayLike) -> Floats:
        """The positions of points whose last axis is (column, row)."""
        cosine, sine = math.cos(self.yaw), math.sin(self.yaw)
        column, row = np.moveaxis(self.resolution * np.asarray(cells, np.float64), -1, 0)
        offsets: Floats = np.stack([cosine * column - sine * row, sine * column + cosine * row], axis=-1)
        return self.origin + offsets


@dataclass(frozen=True, init=False, eq=False)
class Workspace(Record):
    """A 2D or 3D box with obstacles in it. A map supplies `min` and `max` where they are left out.

    With `walls`, touching the box's edge is a collision; without, only the nominal position must stay inside.
    """

    min: Floats
    max: Floats
    walls: bool
    obstacles: tuple[Shape, ...]
    map: GridMap | None

    def __init__(
        self,
        min: ArrayLike | None = None,
        max: ArrayLike | None = None,
        *,
        walls: bool = True,
        obstacles: Iterable[Shape] = (),
        map: GridMap | ArrayLike | None = None,
    ) -> None:
        grid = map if map is None or isinstance(map, GridMap) else GridMap(map)
        if grid is not None:
            rows, columns = grid.blocked.shape
            corners = grid._placed([(0, 0), (columns, 0), (columns, rows), (0, rows)])
            min = corners.min(axis=0) if min is None else min
            max = corners.max(axis=0) if max is None else max
        if min is None or max is None:
            raise ProblemError("a workspace needs min and max, or a map")
        low = check.point("min", min)
        high = check.point("max", max, (len(low),))
        if (high <= low).any():
            raise check.refusal("max", high, f"above min, {check.shown(low)}, on every axis")
        if grid is not None and len(low) != 2:
            raise check.refusal("min", low, "2 numbers, since a map is 2D")
        self._set(
            min=low,
            max=high,
            walls=check.flag("walls", walls),
            obstacles=shapes("obstacles", obstacles, len(low)),
            map=grid,
        )

    @property
    def dim(self) -> int:
        return len(self.min)
