"""Grid problems of libMultiRobotPlanning (Hönig)."""

from __future__ import annotations

import numpy as np

from ..._base import checks as check
from ..._base import limits
from ..._core import ProblemError
from ..._problem import Problem
from ..files.section import Section
from .overrides import Overrides


def read_libmrp(document: Section, options: Overrides) -> Problem:
    """Cells are unit squares, and agents start and end at their centres, as on a Moving AI map."""
    document.only(("map", "agents"))
    grid = document.section("map")
    with grid.located("map"):
        grid.only(("dimensions", "obstacles"))
        sides = check.point("dimensions", grid.need("dimensions"), (2,)).tolist()
        width, height = (check.integer("dimensions", side, 1, limits.CELLS) for side in sides)
        if width * height > limits.CELLS:
            raise check.refusal("dimensions", [width, height], f"at most {limits.CELLS:,} cells in all")
        blocked = np.zeros((height, width), np.bool_)
        listed = () if grid.get("obstacles") is None else grid["obstacles"]
        for index, cell in enumerate(check.items("obstacles", listed, limits.OBSTACLES)):
            x, y = _cell(f"obstacles[{index}]", cell, width, height)
            blocked[y, x] = True
    robots = []
    for index, agent in enumerate(options.first(document.sections("agents", limits.ROBOTS))):
        with agent.located(f"agents[{index}]"):
            if "potentialgoals" in agent:
                raise ProblemError(
                    "potentialGoals asks for task assignment, which is not supported; give a goal"
                )
            agent.only(("name", "start", "goal"))
            ends = {}
            for end in ("start", "goal"):
                x, y = _cell(end, agent.need(end), width, height)
                if blocked[y, x]:
                    raise check.refusal(end, [x, y], "a free cell")
                ends[end] = (x + 0.5, y + 0.5)
            robots.append(options.robot({"name": agent.text("name") if "name" in agent else None, **ends}))
    return options.problem(options.workspace(map=blocked), robots)


def _cell(what: str, value: object, width: int, height: int) -> tuple[int, int]:
    x, y = check.point(what, value, (2,)).tolist()
    if not (x.is_integer() and y.is_integer() and 0 <= x < width and 0 <= y < height):
        raise check.refusal(what, value, f"a cell [x, y] of the {width} × {height} map")
    return int(x), int(y)
