"""Noise-free grid planners from PyPI on the same maps and trips. They prove nothing about risk.

Needs `pip install ".[peers]"`. Their robots move in four directions, a cell a step.
"""

from __future__ import annotations

from typing import Any

import numpy as np
import pytest

import ccmrmp_fast as cc
from ccmrmp_fast._bench import worlds

PROBLEMS = {
    "100 on 32 × 32": lambda: worlds.open_ground(100, density=0.1, blocked=0.1, trip=None),
    "1,000 in the warehouse": lambda: worlds.warehouse(1000),
}


def _ours(problem: cc.Problem) -> bool:
    return cc.solve(problem, threads=1).status == "solved"


def _cells(problem: cc.Problem) -> tuple[Any, list[tuple[int, int]], list[tuple[int, int]]]:
    assert problem.workspace.map is not None
    starts = [(int(robot.start[0]), int(robot.start[1])) for robot in problem.robots]
    goals = [(int(robot.goal[0]), int(robot.goal[1])) for robot in problem.robots]
    return problem.workspace.map.blocked, starts, goals


def _w9(problem: cc.Problem, algorithm: str) -> bool:
    envs, mapf = (pytest.importorskip(f"w9_pathfinding.{part}") for part in ("envs", "mapf"))
    blocked, starts, goals = _cells(problem)
    grid = envs.Grid(np.where(blocked, -1, 1).tolist(), edge_collision=True)
    return bool(getattr(mapf, algorithm)(grid).mapf(starts, goals, max_length=2 * sum(blocked.shape)))


def _pymapf(problem: cc.Problem) -> bool:
    pymapf = pytest.importorskip("pymapf")
    blocked, starts, goals = _cells(problem)
    agents = [
        pymapf.Agent(str(i), a[::-1], b[::-1]) for i, (a, b) in enumerate(zip(starts, goals, strict=True))
    ]
    instance = pymapf.MAPFProblem(pymapf.GridMap(blocked.tolist()), agents)
    return pymapf.solve(instance, "lacam", time_limit=60) is not None


PLANNERS = {
    "ccmrmp_fast": _ours,
    "w9 HCA*": lambda problem: _w9(problem, "HCAStar"),
    "w9 WHCA*": lambda problem: _w9(problem, "WHCAStar"),
    "pymapf LaCAM": _pymapf,
}


@pytest.mark.parametrize("planner", PLANNERS)
@pytest.mark.parametrize("case", PROBLEMS)
def test_beside_grid_planners(benchmark: Any, case: str, planner: str) -> None:
    if case.startswith("1,000") and planner in ("w9 HCA*", "pymapf LaCAM"):
        pytest.skip("takes over 100 s")
    benchmark.group = f"grid yardstick: {case}"
    solved = benchmark.pedantic(PLANNERS[planner], (PROBLEMS[case](),), rounds=1)
    benchmark.extra_info["solved"] = solved
    print(f"\n{case}, {planner}: {'solved' if solved else 'no plan'}")
    assert solved or planner != "ccmrmp_fast"
