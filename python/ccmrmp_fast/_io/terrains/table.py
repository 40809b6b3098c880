"""A table of numbers in CSV, as programs and spreadsheets save it."""

from __future__ import annotations

import contextlib
import csv
import math
import re
from typing import NamedTuple

import numpy as np

from ..._base import checks as check
from ..._base.checks import Floats
from ..._core import ProblemError
from ..files.text import numbered_lines

_HOLES = {"nan", "-nan", "na", "n/a", "#n/a", "null"}
_NUMBER = re.compile(r"[-+]?(?:[0-9]+(?:[.,][0-9]*)?|[.,][0-9]+)(?:[eE][-+]?[0-9]+)?")
_UNUSUAL = re.compile(r"[^-+.0-9eEnNaA]")
Row = tuple[int, list[str]]  # a line's number and its cells


class Header(NamedTuple):
    """A title, a comment or the names of the columns."""

    number: int
    text: str
    cells: list[str]


class Table(NamedTuple):
    headers: list[Header]
    rows: list[Row]


def read_table(text: str) -> Table:
    """The lines above the first row of numbers, and the rest, which may be ragged."""
    lines = text.replace("\u2212", "-").split("\n")
    used = [number for number, line in numbered_lines(text) if not re.match(r"#(\s|$)", line)]
    if not used:
        raise ProblemError("holds no heights")
    delimiter = _delimiter("\n".join(lines[number - 1].strip() for number in used[-2:]))
    rows = [(number, _cells(lines[number - 1], delimiter, number)) for number in used]
    first = next((number for number, cells in rows if not _is_title(cells)), None)
    if first is None:
        raise ProblemError("holds no heights: it must be a table of numbers, a NumPy array or a PLY mesh")
    headers = [
        Header(number, line.strip()[:1000], cells)
        for number, line in enumerate(lines[: first - 1], 1)
        if any(cells := _cells(line.removeprefix("# "), delimiter, number))
    ]
    return Table(headers, [row for row in rows if row[0] >= first])


def _delimiter(sample: str) -> str:
    """Of the table's last lines, since a title may have any punctuation. A space stands for any gap."""
    sample = re.sub('"[^"\n]*"', "0", sample)
    for mark in ";|\t":
        if mark in sample and not (mark == "\t" and re.search(",\t| \t|\t ", sample)):
            return mark
    return " " if "," not in sample or re.search(r"\w[^\S\n]+[-+\w]", sample) else ","


def _cells(line: str, delimiter: str, number: int) -> list[str]:
    if delimiter == " ":
        return line.replace('"', "").split()
    try:
        cells = next(csv.reader([line], delimiter=delimiter, skipinitialspace=True))
    except csv.Error as error:
        raise ProblemError(f"line {number}: {error}") from None
    return [cell.strip() for cell in cells]


def is_height(cell: str) -> bool:
    return cell.lower() in _HOLES or _NUMBER.fullmatch(cell) is not None


def _is_title(cells: list[str]) -> bool:
    """It may hold a year, but a row of heights with a slip in it is no title."""
    filled = [cell for cell in cells if cell]
    heights = sum(map(is_height, filled))
    worded = any(re.search(r"[^\W\d]{3}", cell) and not is_height(cell) for cell in filled)
    return heights == 0 or (worded and 2 * heights <= len(filled))


def rectangular(rows: list[Row]) -> list[Row]:
    """The rows that are not empty, all of one length and with one decimal mark."""
    rows = list(rows)
    while not any(rows[-1][1]):
        rows.pop()
    empty = [number for number, cells in rows if not any(cells)]
    if empty and not any(cell.lower() in _HOLES for _, cells in rows for cell in cells):
        raise ProblemError(
            f"line {empty[0]} has only empty cells, which may mean holes; write nan, or delete it"
        )
    rows = [row for row in rows if any(row[1])]
    width = max(len(cells) - next(i for i, cell in enumerate(reversed(cells)) if cell) for _, cells in rows)
    widest = next(number for number, cells in rows if len(cells) >= width)
    for number, cells in rows:
        if len(cells) < width:
            raise ProblemError(
                f"line {number} has {len(cells)} heights and line {widest} has {width}, but all rows must "
                "be equally long. Write nan for a hole, and semicolons between heights with decimal commas"
            )
    _check_decimal_marks(rows)
    return [(number, cells[:width]) for number, cells in rows]


def _check_decimal_marks(rows: list[Row]) -> None:
    comma, point = (next((n for n, cells in rows if mark in "".join(cells)), None) for mark in ",.")
    if comma and point:
        raise ProblemError(
            f"line {comma} has a decimal comma and line {point} a point, so one of them may group thousands; "
            "use one decimal mark and no grouping"
        )


def numbers(number: int, cells: list[str]) -> Floats:
    """The cells of this line, with NaN for holes."""
    if not _UNUSUAL.search("".join(cells)):
        with contextlib.suppress(ValueError):
            return np.array(cells, np.float64)
    heights = []
    for column, cell in enumerate(cells, 1):
        if _NUMBER.fullmatch(cell):
            heights.append(float(cell.replace(",", ".")))
        elif not cell or cell.lower() in _HOLES:
            heights.append(math.nan)
        else:
            raise check.refusal(
                f"line {number}, column {column}", cell, "a number in metres, or nan for a hole"
            )
    return np.array(heights)
