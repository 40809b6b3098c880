"""Maps and scenarios of the Moving AI benchmark (Sturtevant 2012; Stern et al. 2019)."""

from __future__ import annotations

import itertools
import logging
import re
from collections.abc import Sequence
from dataclasses import dataclass
from pathlib import Path, PureWindowsPath
from typing import Any

import numpy as np
from numpy.typing import NDArray

from ..._base import checks as check
from ..._base import limits
from ..._core import ProblemError
from ..._problem import GridMap
from ..files.text import numbered_lines

_log = logging.getLogger(__name__)

_WHOLE = re.compile(r"([-+]?[0-9]{1,9})(?:[.,]0*)?")
_NUMBER = re.compile(r"[-+]?[0-9.,]+(?:[eE][-+]?[0-9]+)?")
# The two extra fields in the scenarios of Theurkauf et al. 2024. The default radius bounds their rectangle.
_SHAPES: dict[str, dict[str, Any]] = {"rectangle": {}, "point": {"radius": 0.0}}
_MODELS = {"2d-uncertain-linear-model": "single_integrator", "uncertain-unicycle-model": "unicycle"}


def is_map(text: str) -> bool:
    return re.match(r"(?i)\s*(type\s+octile|(height|width)\s+[0-9])", text) is not None


def is_scenario(text: str) -> bool:
    """By its version line, or by a first robot if that line is missing."""
    return re.match(r"(?i)\s*(version[^\S\n]+[0-9]|[0-9]+[^\S\n]+\S+\.map\s)", text) is not None


def read_map(text: str) -> GridMap:
    lines = numbered_lines(text)
    header: dict[str, int] = {}
    for number, line in lines:
        key, *values = line.lower().split()
        if key == "map" and not values:
            break
        if key in ("height", "width") and key not in header and len(values) == 1:
            header[key] = _whole(f"line {number}: the {key}", values[0])
        elif key != "type":
            raise check.refusal(f"line {number}", line, "'type octile', 'height H', 'width W' or 'map'")
    if len(header) != 2:
        raise ProblemError("the header must give the height and the width")
    height, width = header["height"], header["width"]
    if min(height, width) < 1 or height * width > limits.CELLS:
        raise ProblemError(f"the map is {width} × {height}, but must have 1 to {limits.CELLS:,} cells")
    rows = [(f"line {number}", line) for number, line in lines]
    if len(rows) != height:
        raise ProblemError(f"the height is {height}, but the map has {len(rows)} rows")
    return GridMap(blocked_cells(rows, width), rows_down=True)


def blocked_cells(rows: Sequence[tuple[str, str]], width: int) -> NDArray[np.bool_]:
    """The cells of rows of map characters. Each row comes after its place, for messages."""
    for where, row in rows:
        if wrong := re.search(r"[^.GSgs@OTWotw]", row):
            raise ProblemError(
                f"{where}, column {wrong.start() + 1}: the cell is {wrong[0]!r}, "
                "but must be free (. G S) or blocked (@ O T W)"
            )
        if len(row) != width:
            raise ProblemError(f"{where} has {len(row)} cells, but the width is {width}")
    blocks = np.ones(128, np.bool_)
    blocks[list(b".GSgs")] = False
    cells = np.frombuffer("".join(row for _, row in rows).encode(), np.uint8)
    return blocks[cells].reshape(len(rows), width)


@dataclass(frozen=True)
class Task:
    """One line of a scenario."""

    line: int
    map_name: str  # without its folder
    map_size: tuple[int, int]
    start: tuple[int, int]
    goal: tuple[int, int]
    keys: dict[str, Any]  # the robot keys that the line implies


def read_scenario(text: str, count: int | None) -> list[Task]:
    """The first `count` lines, or all of them."""
    lines = ((number, line) for number, line in numbered_lines(text) if not line.startswith("#"))
    number, first = next(lines, (0, ""))
    if not first.lower().startswith("version"):
        lines = (line for line in itertools.chain([(number, first)] if first else [], lines))
    elif not re.fullmatch(r"(?i)version\s+1([.,]0*)?", first):
        raise check.refusal(f"line {number}", first, "'version 1'")
    tasks = []
    for number, line in itertools.islice(lines, count or limits.ROBOTS + 1):
        with check.place(f"line {number}"):
            tasks.append(_task(number, line))
    if len(tasks) < (count or 1):
        raise ProblemError(
            f"{count or 'some'} robots are asked for, but the scenario has lines for {len(tasks)}"
        )
    if len(tasks) > limits.ROBOTS:
        raise ProblemError(f"the scenario has more than {limits.ROBOTS:,} robots, which is the limit")
    return tasks


def _task(number: int, line: str) -> Task:
    fields = line.split()
    while len(fields) > 3 and not _NUMBER.fullmatch(fields[2]):  # the map's name has spaces in it
        fields[1:3] = [f"{fields[1]} {fields[2]}"]
        if len(fields[1]) > 1000:
            break
    if len(fields) not in (9, 11):
        raise ProblemError(
            f"there are {len(fields)} fields, but must be 9 (bucket, map, width, height, start x, start y, "
            "goal x, goal y, length), or 11 with a shape and a model before the length"
        )
    names = ("the width", "the height", "start x", "start y", "goal x", "goal y")
    width, height, x0, y0, x1, y1 = map(_whole, names, fields[2:8])
    keys: dict[str, Any] = {}
    if len(fields) == 11:
        keys = _SHAPES[check.choice("the shape", fields[8].lower(), _SHAPES)]
        keys = keys | {"model": _MODELS[check.choice("the model", fields[9].lower(), _MODELS)]}
    return Task(number, PureWindowsPath(fields[1].strip('"')).name, (width, height), (x0, y0), (x1, y1), keys)


def _whole(what: str, field: str) -> int:
    if not (figures := _WHOLE.fullmatch(field)):
        raise check.refusal(what, field, "a whole number")
    return int(figures[1])


def second_map(tasks: Sequence[Task]) -> str:
    """Where the lines first name another map, or nothing if they all name one."""
    first = tasks[0]
    for task in tasks:
        if task.map_name.casefold() != first.map_name.casefold():
            names = [check.shown(each.map_name) for each in (first, task)]
            return f"line {first.line} names the map {names[0]} and line {task.line} names {names[1]}"
    return ""


def check_cells(tasks: Sequence[Task], grid: GridMap, path: Path) -> None:
    """Refuses a start or goal that is blocked or off the map."""
    height, width = grid.blocked.shape

    def fault(x: int, y: int) -> str:
        if not (0 <= x < width and 0 <= y < height):
            return f"is outside the map of {width} × {height} cells"
        return "is blocked" if grid.blocked[y, x] else ""

    cells = [
        (task.line, end, cell) for task in tasks for end, cell in (("start", task.start), ("goal", task.goal))
    ]
    stated = next((task.map_size for task in tasks if task.map_size != (width, height)), (width, height))
    mismatch = (
        f"the scenario is for a map of {stated[0]} × {stated[1]} cells" if stated != (width, height) else ""
    )
    for line, end, cell in cells:
        if wrong := fault(*cell):
            swapped = not any(fault(y, x) for _, _, (x, y) in cells)
            hint = "x and y may be swapped: x is the column and y the row" if swapped else mismatch
            raise ProblemError(f"line {line}: the {end} cell {cell} {wrong}{hint and '; '}{hint}")
    if mixed := second_map(tasks):
        _log.warning("%s: %s, but all robots are put on the one map that was given", path, mixed)
    if mismatch:
        _log.warning("%s: %s, but is used on one of %d × %d", path, mismatch, width, height)


def robot_keys(task: Task, grid: GridMap | None) -> dict[str, Any]:
    """The task's start and goal, at the centres of their cells."""
    centres = np.add([task.start, task.goal], 0.5)
    start, goal = (centres if grid is None else grid._placed(centres)).tolist()
    return {"start": start, "goal": goal}
