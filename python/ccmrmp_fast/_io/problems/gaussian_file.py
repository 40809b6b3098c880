"""Reads our problem file for robots with Gaussian noise."""

from __future__ import annotations

from pathlib import Path
from typing import Any

from ..._base import checks as check
from ..._base import limits
from ..._core import ProblemError
from ..._problem import Cooperative, GridMap, Problem, Robot, Traffic, Workspace
from ..files.paths import beside, read_bytes
from ..files.section import Section
from ..files.text import decode
from ..maps.loading import load_map
from ..maps.moving_ai import blocked_cells, check_cells, read_scenario
from .entries import arguments, build, listed_robots, read_shapes
from .overrides import Overrides
from .scenario import scenario_robots

_MATRICES = ("A", "B", "C", "Q", "R", "start_cov", "gain")


def read_gaussian(document: Section, path: Path, options: Overrides) -> Problem:
    settings = arguments(document, Problem, also=("version", "$schema", "defaults", "scenario"))
    if options.map is None:
        document.need("workspace")
    workspace = _workspace(document.section("workspace"), path, options)
    if ("robots" in settings) == (document.get("scenario") is not None):
        raise ProblemError("a problem needs either robots or a scenario, and not both")
    if "robots" in settings:
        robots = listed_robots(document, options, read=_robot_keys, make=options.robot)
    else:
        robots = _scenario_robots(document, path, workspace.map, options)
    if "cooperative" in settings:
        with (entry := document.section("cooperative")).located("cooperative"):
            settings["cooperative"] = build(entry, Cooperative, "range", "std")
    settings["traffic"] = []
    for index, entry in enumerate(document.sections("traffic", limits.ROBOTS)):
        with entry.located(f"traffic[{index}]"):
            settings["traffic"].append(build(entry, Traffic, "positions", "covariances", "radius"))
    settings |= {"workspace": workspace, "robots": robots}
    return options.problem(**settings)


def _workspace(entry: Section, path: Path, options: Overrides) -> Workspace:
    with entry.located("workspace"):
        keys = arguments(entry, Workspace)
        keys["obstacles"] = read_shapes(entry, "obstacles")
        if options.map is not None:
            keys["map"] = load_map(options.map)
        elif isinstance(keys.get("map"), Section):
            keys["map"] = _map(keys["map"], path)
        elif "map" in keys:
            keys["map"] = load_map(beside(path, entry.text("map")))
        return options.workspace(**keys)


def _map(entry: Section, path: Path) -> GridMap:
    with entry.located("map"):
        entry.only(("file", "rows", "resolution", "origin", "rows_down", "yaw"))
        if entry.get("yaw", 0) is None:
            raise ProblemError("yaw has no value; give one, or leave the key out")
        keys = {key: value for key, value in entry.items() if value is not None}
        if "rows" not in keys:
            entry.only(("file", "resolution", "origin"))
            file = beside(path, entry.text("file"))
            return load_map(file, resolution=keys.get("resolution"), origin=keys.get("origin"))
        if "file" in keys:
            raise ProblemError("a map has either a file or rows, and not both")
        listed = check.items("rows", keys.pop("rows"), limits.CELLS)
        rows = [
            (f"rows[{index}]", check.instance(f"rows[{index}]", row, str)) for index, row in enumerate(listed)
        ]
        return GridMap(blocked_cells(rows, len(listed[0]) if listed else 0), **keys)


def _robot_keys(entry: Section) -> dict[str, Any]:
    """Matrices are converted here, so that all robots share those of the defaults."""
    keys = arguments(entry, Robot)
    keys |= {key: check.array(key, keys[key], 2) for key in _MATRICES if key in keys}
    if isinstance(keys.get("sensing"), list):
        keys["sensing"] = read_shapes(entry, "sensing")
    return keys


def _scenario_robots(document: Section, path: Path, grid: GridMap | None, options: Overrides) -> list[Robot]:
    entry = document.section("scenario")
    with entry.located("scenario"):
        entry.only(("file", "count"))
        file, count = beside(path, entry.text("file")), entry.get("count")
        if count is not None:
            count = check.integer("count", count, 1, limits.ROBOTS)
    with check.place(file):
        tasks = read_scenario(decode(read_bytes(file), file), options.count or count)
        if grid is not None:
            check_cells(tasks, grid, file)
    with (defaults := document.section("defaults")).located("defaults"):
        return scenario_robots(tasks, grid, _robot_keys(defaults), options)
