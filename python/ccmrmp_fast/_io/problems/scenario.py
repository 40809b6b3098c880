"""Robots from a Moving AI scenario file."""

from __future__ import annotations

from pathlib import Path
from typing import Any

from ..._base import checks as check
from ..._core import ProblemError
from ..._problem import GridMap, Problem, Robot
from ..files.paths import beside
from ..maps.loading import load_map
from ..maps.moving_ai import Task, check_cells, read_scenario, robot_keys, second_map
from .overrides import Overrides


def scenario_robots(
    tasks: list[Task], grid: GridMap | None, defaults: dict[str, Any], options: Overrides
) -> list[Robot]:
    """A problem's `defaults` win over the shape and model that a line may give."""
    shaped = {"radius": None} if "body" in defaults else {}
    return [options.robot(task.keys | shaped | defaults | robot_keys(task, grid)) for task in tasks]


def scenario_problem(text: str, path: Path, options: Overrides) -> Problem:
    """A scenario on the map from the options, or else on the one that it names."""
    tasks = read_scenario(text, options.count)
    grid = load_map(options.map or _named_map(tasks, path))
    check_cells(tasks, grid, path)
    return options.problem(options.workspace(map=grid), scenario_robots(tasks, grid, {}, options))


def _named_map(tasks: list[Task], path: Path) -> Path:
    if mixed := second_map(tasks):
        raise ProblemError(
            f"{mixed}, but a problem has one map. Split the file, or give the map with the option map (--map)"
        )
    name = tasks[0].map_name
    try:
        return beside(path, name)
    except ProblemError:
        raise ProblemError(
            f"its map {check.shown(name)} is not beside it; give one with the option map (--map)"
        ) from None
