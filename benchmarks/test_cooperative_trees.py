"""Both cooperative trees with each bias and with none, over 20 seeds. It prints a row for each.

    pytest -s benchmarks/test_cooperative_trees.py

A seed that finds no plan counts as the time limit, and is left out of the flowtime.
"""

import statistics
import time

import pytest

import ccmrmp_fast as cc

SEEDS = range(20)
TIME_LIMIT = 10
BIASES = {"none": {}} | {name: {name: 0.3} for name in ["cloning", "distance_weighting", "rebranching"]}


def two_doors():
    """One robot has no fixes. It needs the other to get through a door, and again near its goal."""
    wall = [cc.Box((11, y), (0.5, height)) for y, height in [(1, 2), (6.5, 5.6), (12, 2)]]
    robots = [
        cc.Robot((2, 9), (21, 10.5), goal_radius=1.4),
        cc.Robot((2.5, 5), (21, 3), goal_radius=1.4, sensing="none"),
    ]
    return cc.Problem(
        cc.Workspace((0, 0), (23, 13), obstacles=wall), robots, cooperative=cc.Cooperative(2.5, 0.1)
    )


@pytest.mark.parametrize("bias", BIASES)
@pytest.mark.parametrize("tree", ["rrt", "est"])
def test_biases(benchmark, tree, bias):
    problem = two_doors()
    options = {
        "planner": "cooperative",
        "low_level": tree,
        "time_limit": TIME_LIMIT,
        "threads": 1,
        **BIASES[bias],
    }

    def run(seed):
        began = time.thread_time()
        plan = cc.solve(problem, seed=seed, **options)
        return plan, (time.thread_time() - began if plan.status == "solved" else TIME_LIMIT)

    plans, seconds = zip(*benchmark.pedantic(lambda: [run(seed) for seed in SEEDS], rounds=1), strict=True)
    flowtimes = [plan.flowtime for plan in plans if plan.status == "solved"]
    assert flowtimes
    figures = {"solved": len(flowtimes), "median s": statistics.median(seconds), "worst s": max(seconds)}
    figures["median flowtime"] = statistics.median(flowtimes)
    benchmark.extra_info.update(figures)
    print(f"\n{tree} {bias:18}", *(f"{name} {value:<7.3g}" for name, value in figures.items()))
