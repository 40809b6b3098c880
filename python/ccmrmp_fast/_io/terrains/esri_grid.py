"""The Esri ASCII grid (.asc), which GIS tools write: a header of keys and values, then rows from the top."""

from __future__ import annotations

import re

import numpy as np

from ..._base import checks as check
from ..._base import limits
from ..._core import ProblemError
from ..._problem import Terrain
from ..files.text import numbered_lines
from .table import Row, is_height, numbers

_KEYS = ("ncols", "nrows", "xllcorner", "xllcenter", "yllcorner", "yllcenter", "cellsize", "dx", "dy")
_NO_DATA, _USUAL_NO_DATA = "nodata_value", -9999.0


def is_esri_grid(text: str) -> bool:
    return re.search(r'(?im)^[^\S\n]*"?(ncols|nrows)\b', text[:4096]) is not None


def read_esri_grid(text: str) -> Terrain:
    """Each height is that of its cell's centre. Rows may be wrapped over several lines."""
    header, rows = _split(text)
    columns, count = (check.integer(key, _need(header, key), 2, limits.CELLS) for key in ("ncols", "nrows"))
    side = _cell_size(header)
    origin = [_first_centre(header, axis, side) for axis in "xy"]
    total = sum(len(cells) for _, cells in rows)
    if total != columns * count:
        raise ProblemError(f"ncols is {columns} and nrows {count}, but the grid has {total:,} heights")
    if len(rows) == count and (odd := next((row for row in rows if len(row[1]) != columns), None)):
        raise ProblemError(f"line {odd[0]} has {len(odd[1])} heights, but ncols is {columns}")
    heights = np.concatenate([numbers(*row) for row in rows]).reshape(count, columns)[::-1]
    # The header and the rows may round single precision's least number differently.
    holes = np.isclose(heights, header.get(_NO_DATA, _USUAL_NO_DATA), rtol=1e-6, atol=0)
    return Terrain(np.where(holes, np.nan, heights), side, origin)


def _split(text: str) -> tuple[dict[str, float], list[Row]]:
    header: dict[str, float] = {}
    rows: list[Row] = []
    for number, line in numbered_lines(text.replace("\u2212", "-")):
        cells = line.replace('"', "").split()  # a comma is a decimal mark, as ArcGIS may write it
        if not cells or line.startswith("#"):
            continue
        if rows or is_height(cells[0]):
            rows.append((number, cells))
            continue
        with check.place(f"line {number}"):
            key = check.choice("the Esri grid's key", cells[0].lower(), (*_KEYS, _NO_DATA))
            if key in header:
                raise ProblemError(f"{key} is given twice")
            if len(cells) != 2 or not is_height(cells[1]):
                raise check.refusal(key, " ".join(cells[1:]), "one number")
        header[key] = float(numbers(number, cells[1:])[0])
    return header, rows


def _need(header: dict[str, float], key: str) -> float:
    if key not in header:
        raise ProblemError(f"the Esri grid's header lacks {key}")
    return header[key]


def _cell_size(header: dict[str, float]) -> float:
    """GDAL writes dx and dy in place of cellsize if they differ at all."""
    sides = [check.positive(key, header[key]) for key in ("cellsize", "dx", "dy") if key in header]
    if "dx" not in header or "dy" not in header:
        _need(header, "cellsize")
    if max(sides) > min(sides) * (1 + 1e-6):
        raise ProblemError(
            f"the cells are {sides[-2]:g} by {sides[-1]:g}, but must be square; resample the grid"
        )
    if sides[0] < 0.005:
        raise check.refusal(
            "cellsize", sides[0], "at least 0.005 (metres); project a grid that is in degrees"
        )
    return sides[0]


def _first_centre(header: dict[str, float], axis: str, side: float) -> float:
    corner, centre = f"{axis}llcorner", f"{axis}llcenter"
    if (corner in header) == (centre in header):
        raise ProblemError(f"the Esri grid's header needs either {corner} or {centre}, and not both")
    return header[centre] if centre in header else header[corner] + side / 2
