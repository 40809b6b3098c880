"""Quadruped planners side by side, as in Table I of Brundavanam, Raman and Ologan.

python benchmarks/test_quadrupeds.py [SETS]    # the table, and the time and memory of a large terrain
pytest benchmarks/test_quadrupeds.py --benchmark-columns=median,max
"""

import sys
import time
from pathlib import Path

import numpy as np
import pytest

import ccmrmp_fast as cc
from ccmrmp_fast import _core

sys.path.insert(0, str(Path(__file__).parents[1] / "tests"))
import legged_worlds as worlds

PLANNERS = ["prioritized", "centralized", "cbs"]
GROUNDS = {
    "flat": lambda: cc.Terrain.flat((10, 8)),
    "rough": lambda: cc.Terrain.rough((10, 8), height=0.3, wavelength=0.7),
}
SCENES = {
    "head-on": worlds.head_on,
    "gap": lambda: worlds.gap(0.4),
    "corridor": worlds.corridor,
    "circle-16": lambda: worlds.circle(16),
}


def goal_sets(ground, robots, sets):
    terrain = GROUNDS[ground]()
    return [worlds.random_trips(terrain, robots, seed) for seed in range(sets)]


def solve_all(problems, planner):
    """The mean length and time of the solved problems, and their number."""
    plans = [cc.solve(problem, planner=planner, seed=i, time_limit=5) for i, problem in enumerate(problems)]
    solved = [plan for plan in plans if plan.status == "solved"]
    return {
        "length": float(np.mean([plan.length for plan in solved])),
        "seconds": float(np.mean([plan.statistics["seconds"] for plan in solved])),
        "solved": len(solved),
    }


def filter_everything(terrain):
    """A search filters only the tiles that it visits. This visits them all."""
    points = np.mgrid[0:30:0.5, 0:30:0.5].reshape(2, -1).T
    return _core.terrain_layers(terrain.heights, terrain.resolution, terrain.origin, points)


def large_terrain():
    heights = cc.Terrain.rough((30, 30)).heights.copy()
    heights[::25, ::25] = np.nan  # a hole in every tile, which is the slowest case
    return cc.Terrain(heights)


@pytest.mark.parametrize("planner", PLANNERS)
@pytest.mark.parametrize("ground", GROUNDS)
def test_fifty_random_goal_sets(benchmark, ground, planner):
    benchmark.group = f"50 goal sets for 2 quadrupeds, {ground}"
    figures = benchmark.pedantic(solve_all, (goal_sets(ground, 2, 50), planner))
    benchmark.extra_info.update(figures)
    assert figures["solved"] >= (50 if ground == "flat" else 48)  # a random start can lie in a pocket


@pytest.mark.parametrize("planner", PLANNERS)
@pytest.mark.parametrize("scene", SCENES)
def test_scene(benchmark, scene, planner):
    benchmark.group = f"quadrupeds, {scene}"
    problem, seeds = SCENES[scene](), iter(range(5))
    plan = benchmark.pedantic(lambda: cc.solve(problem, planner=planner, seed=next(seeds)), rounds=5)
    assert plan.status == "solved"


def test_a_terrain_of_30_by_30_metres(benchmark):
    assert np.isfinite(benchmark.pedantic(filter_everything, (large_terrain(),), rounds=3)).all()


def main(sets):
    import resource

    terrain, began = large_terrain(), time.perf_counter()
    filter_everything(terrain)
    seconds, peak = time.perf_counter() - began, resource.getrusage(resource.RUSAGE_SELF).ru_maxrss
    megabytes = peak / (1e6 if sys.platform == "darwin" else 1e3)
    print(f"30 × 30 m at 0.05 m: filtered in {seconds:.3f} s; the whole process took {megabytes:.0f} MB\n")
    print(
        "| ground | robots | planner | mean length (m) | mean time (ms) | solved |\n|---|---|---|---|---|---|"
    )
    for ground in GROUNDS:
        for robots in (2, 4):
            problems = goal_sets(ground, robots, sets)
            for planner in PLANNERS:
                length, seconds, solved = solve_all(problems, planner).values()
                figures = f"{length:.2f} | {1e3 * seconds:.1f} | {solved} of {sets}"
                print(f"| {ground} | {robots} | `{planner}` | {figures} |")


if __name__ == "__main__":
    main(int(sys.argv[1]) if len(sys.argv) > 1 else 50)
