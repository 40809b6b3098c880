"""Reads our problem file for quadrupeds."""

from __future__ import annotations

import math
from pathlib import Path

from ..._base import checks as check
from ..._base import limits
from ..._core import ProblemError
from ..._problem import Quadruped, QuadrupedProblem, Terrain
from ..files.paths import beside
from ..files.section import Section
from ..terrains.loading import load_terrain
from .entries import arguments, listed_robots
from .overrides import Overrides

_ROBOT_OPTIONS = ("model", "goal_radius", "max_speed")


def read_quadrupeds(document: Section, path: Path, options: Overrides) -> QuadrupedProblem:
    options.refuse_all_but(("faithful", "count", *_ROBOT_OPTIONS), "quadrupeds")
    settings = arguments(document, QuadrupedProblem, also=("version", "$schema", "defaults"))
    robots = listed_robots(
        document,
        options,
        read=lambda entry: arguments(entry, Quadruped),
        make=lambda keys: Quadruped(**keys | options.given(*_ROBOT_OPTIONS)),
    )
    settings |= {"terrain": _terrain(document, path), "robots": robots}
    return QuadrupedProblem(**settings)


def _terrain(document: Section, path: Path) -> Terrain:
    if isinstance(document.need("terrain"), str):
        return load_terrain(beside(path, document.text("terrain")))
    entry = document.section("terrain")
    with entry.located("terrain"):
        keys = arguments(entry, Terrain, also=("file",))
        if ("heights" in keys) == ("file" in entry):
            raise ProblemError("it needs either a file or heights, and not both")
        if "file" in entry:
            return load_terrain(beside(path, entry.text("file")), **keys)
        rows = check.items("heights", keys["heights"], limits.CELLS)
        keys["heights"] = [
            [
                math.nan if height in (None, "nan") else height
                for height in check.items("heights", row, limits.CELLS)
            ]
            for row in rows
        ]
        return Terrain(**keys)
