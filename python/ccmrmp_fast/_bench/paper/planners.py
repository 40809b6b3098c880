"""The cells of Table I, Figure 6 and the centralized comparison, and the rows that they become."""

from __future__ import annotations

import dataclasses
from collections.abc import Iterator, Mapping, Sequence
from dataclasses import dataclass
from pathlib import Path
from typing import Any

from ..._io.problems import load_problem
from ..._problem import Problem
from .. import worlds
from ..job import Record
from ..summary import of_solved, outcome
from . import published
from .published import METHODS, Result

OURS = "default"  # the column for `solve` with no options

# A unicycle's deviation grows to 0.23 m before it has gone far. The paper's checkers then want it up to 0.9 m
# from an obstacle and 1.4 m from a teammate, which the cells next to those do not give.
_ROOM: dict[str, Any] = {"clearance": 1.0, "spacing": 2.0}


@dataclass(frozen=True)
class Cell:
    part: str
    environment: str
    model: str
    robots: int
    method: str
    options: Record
    paper: Result = (None, None)

    @property
    def experiment(self) -> str:
        return f"{self.environment}-{self.model}"

    @property
    def problem_name(self) -> str:
        return f"{self.experiment}-{self.robots}"


def cells(search: Record) -> Iterator[Cell]:
    """`search` has the options that the paper's methods share, such as the low level."""
    cbs = {method: {**search, "planner": "cbs", **options} for method, options in METHODS.items()}
    for (model, robots), results in published.TABLE_1.items():
        for method, result in zip(METHODS, results, strict=True):
            yield Cell("table1", "env8", model, robots, method, cbs[method], result)
        yield Cell("table1", "env8", model, robots, OURS, {})
    for robots in range(2, 31, 2):
        kind = "env32obs" if robots <= published.MOST_ROBOTS_AMONG_OBSTACLES else "env32"
        result = published.FIGURE_6.get(robots, (None, None))
        yield Cell("figure6", kind, "unicycle", robots, "M.1", cbs["M.1"], result)
        yield Cell("figure6", kind, "unicycle", robots, "M.2.2(5)", cbs["M.2.2(5)"])
        yield Cell("figure6", kind, "unicycle", robots, OURS, {})
    for robots in (2, 3, 4):
        where = ("centralized", "env32obs", "single_integrator", robots)
        result = published.CENTRALIZED.get(robots, (None, None))
        yield Cell(*where, "centralized M.1", {**cbs["M.1"], "planner": "centralized"}, result)
        yield Cell(*where, "M.1", cbs["M.1"])


def problem_of(cell: Cell, files: Mapping[str, Sequence[Path]]) -> Problem:
    """The paper's robots on a generated map, or on the map and scenario that `files` has for this kind."""
    if cell.environment not in files:
        return worlds.paper(cell.environment, cell.robots, model=cell.model, **_ROOM)
    grid, scenario = files[cell.environment]
    loaded: Problem = load_problem(scenario, map=grid, count=cell.robots, model=cell.model, walls=False)
    robots = [dataclasses.replace(robot, **worlds.PAPER_ROBOTS[cell.model]) for robot in loaded.robots]
    return dataclasses.replace(loaded, robots=tuple(robots))


def result_row(cell: Cell, runs: Sequence[Record]) -> Record:
    ours = outcome(runs)
    return {
        **_where(cell),
        "success_rate": ours["success_rate"],
        "paper_success_rate": cell.paper[0],
        "mean_seconds": ours["mean_seconds"],
        "paper_seconds": cell.paper[1],
        **{name: runs[0]["options"][name] for name in ("low_level", "time_limit")},
        **ours,
    }


def monte_carlo_row(cell: Cell, runs: Sequence[Record]) -> Record:
    """The worst robot of the cell's worst plan, for each figure."""
    figures = ("max_risk", "simulated_max_risk", "mission_risk", "simulated_mission_risk")
    return {
        **_where(cell),
        "plans": sum(run["status"] == "solved" for run in runs),
        "simulations": runs[0]["simulations"],
        **{figure: of_solved(runs, figure, max) for figure in figures},
        "paper_mission_risk": published.MISSION_RISK,
    }


def _where(cell: Cell) -> Record:
    return {
        "environment": cell.environment,
        "model": cell.model,
        "robots": cell.robots,
        "method": cell.method,
    }
