"""Heights as a list of x, y and z, one point of a square grid a line."""

from __future__ import annotations

import re

import numpy as np

from ..._base import limits
from ..._base.checks import Floats, Integers
from ..._core import ProblemError
from ..._problem import Terrain
from .table import Header, Row, is_height, numbers

_AXES = (
    "x|easting|east",
    "y|northing|north",
    "z|h|height|elevation|elev|altitude|alt",
)
_COLUMN = r"(?i)\W*(?:(?:pos|position|points?|coord)[\W_]*)?(?:{})(?:[\W_]+(?:m|met\w+|coord\w*|pos\w*))?\W*"
_OFF_THE_GRID = 0.02  # of the spacing: what rounding to a few decimals may leave
_REGRID = "Interpolate them onto a grid, or give a PLY mesh"


def listed_points(headers: list[Header], rows: list[Row]) -> Floats | None:
    """Each row's x, y and z if the table is a list of points, by its header or else by its numbers."""
    width = len(rows[0][1])
    for header in reversed(headers):  # a row of units may follow the names
        names = header.cells[:width]
        fits = len(names) == width and not any(header.cells[width:]) and not any(map(is_height, names))
        if fits and (columns := _named_columns(header.number, names)):
            kept = ((n, [cell if i in columns else "nan" for i, cell in enumerate(row)]) for n, row in rows)
            return np.array([numbers(number, cells)[columns] for number, cells in kept])
    if width < 3 or len(rows) < 4:
        return None
    points = np.array([numbers(number, cells[:3]) for number, cells in rows])
    places = points[:, :2]
    if not np.isfinite(places).all() or len(np.unique(places, axis=0)) < len(places):
        return None
    cells = np.prod([len(np.unique(values)) for values in places.T])
    on_a_grid = cells < 2 * len(places) and np.ptp(places, axis=0).all()
    # As three columns of heights, scattered points would make cliffs of half a metre in most rows.
    scattered = width == 3 and np.median(np.abs(np.diff(np.nan_to_num(points))).max(axis=1)) > 0.5
    if on_a_grid and width == 3:
        return points
    if on_a_grid or (scattered and np.ptp(places, axis=0).all()):
        raise ProblemError(
            "looks like a list of x, y, z points. If it is one, name its columns x, y and z in a header; "
            "if it is a table of heights, save it as .npy"
        )
    return None


def _named_columns(number: int, names: list[str]) -> list[int] | None:
    if any(re.fullmatch(_COLUMN.format("lat|latitude|lon|long|lng|longitude"), name) for name in names):
        raise ProblemError(
            f"line {number} names latitude or longitude; project the points to x and y in metres"
        )
    x, y, z = (
        [i for i, name in enumerate(names) if re.fullmatch(_COLUMN.format(axis), name)] for axis in _AXES
    )
    if not (x and y):
        return None
    z = z or [i for i, name in enumerate(names) if name and i not in x + y]
    if not len(x) == len(y) == len(z) == 1:
        raise ProblemError(
            f"line {number} is the header of a list of points, and must name x, y and z once each"
        )
    return x + y + z


def gridded(points: Floats, lines: list[int]) -> Terrain:
    """The terrain with these samples, which come from these lines. A point that is left out is a hole."""
    places = points[:, :2]
    if (unusable := ~(np.abs(places) <= limits.MAGNITUDE).all(axis=1)).any():
        raise ProblemError(f"line {lines[unusable.argmax()]}: a point's x and y must be finite numbers")
    origin = places.min(axis=0)
    spacing, cells = _fit_grid(places - origin)
    columns, rows = (cells.max(axis=0) + 1).tolist()
    flat = cells[:, 1] * columns + cells[:, 0]
    order = np.argsort(flat, kind="stable")
    if (repeated := np.flatnonzero(np.diff(flat[order]) == 0)).size:
        first, second = (lines[i] for i in order[repeated[0] :][:2])
        raise ProblemError(f"lines {first} and {second} have the same x and y, but a place has one height")
    heights = np.full((rows, columns), np.nan)
    heights.flat[flat] = points[:, 2]
    return Terrain(heights, spacing, origin)


def _fit_grid(offsets: Floats) -> tuple[float, Integers]:
    """The spacing, and each point's column and row."""
    values = [np.unique(along) for along in offsets.T]
    if min(map(len, values)) < 2:
        raise ProblemError("the x, y, z points lie on one line, but must cover an area")
    # Each gap is rounded by itself, so that errors in the last decimal do not add up along a row.
    usual = [float(np.sort(np.diff(along))[(len(along) - 2) // 2]) for along in values]
    steps = [np.rint(np.diff(along) / gap).sum() for along, gap in zip(values, usual, strict=True)]
    if (steps[0] + 1) * (steps[1] + 1) <= min(limits.CELLS, 20 * len(offsets)):
        spacings = offsets.max(axis=0) / steps
        spacing = float(f"{spacings[np.argmax(steps)]:.9g}")
        cells = np.rint(offsets / spacings)
        if np.abs(offsets / spacing - cells).max() <= _OFF_THE_GRID:
            return spacing, cells.astype(np.int64)
        if np.abs(offsets / spacings - cells).max() <= _OFF_THE_GRID:
            raise ProblemError(
                f"the x, y, z points are {spacings[0]:g} apart along x and {spacings[1]:g} along y, "
                f"but their grid must be square. {_REGRID}"
            )
    raise ProblemError(f"the x, y, z points are scattered, but must lie on a square grid. {_REGRID}")
