"""Heights as a table, with a row for each y."""

from __future__ import annotations

import logging
from pathlib import Path

import numpy as np

from ..._base.checks import Floats
from ..._core import ProblemError
from .table import Row, numbers

_log = logging.getLogger(__name__)
_USUAL_NO_DATA = (-9999, -32767, -32768, -99999)


def read_heights(rows: list[Row], path: Path) -> Floats:
    """With NaN for holes."""
    rows = _without_numbering(rows, path)
    if not any(cells[0] for _, cells in rows):
        raise ProblemError(
            "the first column is empty, which may mean holes or a margin; write nan, or delete it"
        )
    heights = np.array([numbers(number, cells) for number, cells in rows])
    if not rows[0][1][0] and _is_axis(heights[0, 1:]) and _is_axis(heights[1:, 0]):
        raise ProblemError(
            f"line {rows[0][0]} and the first column look like x and y; delete them, and give resolution and "
            "origin. If they are heights, write nan in the empty corner"
        )
    if gap := next((number for number, cells in rows if "" in cells), None):
        _log.warning("%s: empty cells, the first in line %d, were read as holes", path, gap)
    if (marks := heights[np.isin(heights, _USUAL_NO_DATA)]).size:
        _log.warning("%s: %g was read as a height. If it means no data, write nan", path, marks[0])
    return heights


def _is_axis(values: Floats) -> bool:
    steps = np.diff(values)
    return len(steps) > 0 and bool((steps > 0).all() or (steps < 0).all())


def _without_numbering(rows: list[Row], path: Path) -> list[Row]:
    """pandas numbers columns and rows 0, 1, 2, ...; no ground rises a metre at every sample."""

    def counts(cells: list[str]) -> bool:
        return len(cells) > 2 and any(
            all(c == str(i) for i, c in enumerate(cells, first)) for first in (0, 1)
        )

    top = rows[0][1]
    if len(rows) > 1 and counts(top if top[0] else top[1:]):
        _log.warning("%s: line %d numbers the columns, and was not read as heights", path, rows[0][0])
        rows = rows[1:]
    if len(top) > 1 and counts([cells[0] for _, cells in rows]):
        _log.warning("%s: the first column numbers the rows, and was not read as heights", path)
        rows = [(number, cells[1:]) for number, cells in rows]
    return rows
