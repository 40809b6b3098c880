"""Whole solves for differential drives and cars, proof included. Run with -s to see the flowtimes."""

from __future__ import annotations

import statistics
from typing import Any

import numpy as np
import pytest

import ccmrmp_fast as cc
import floor_plans
import wheeled_floors

CART = {
    "model": "differential_drive",
    "body": [[-0.25, -0.2], [0.25, -0.2], [0.25, 0.2], [-0.25, 0.2]],
    "max_turn_accel": 3.0,
}


def warehouse(carts: int) -> cc.Problem:
    """Racks with aisles of 2 m on 160 × 82 m."""
    free = np.ones((160, 82), bool)
    free[20:-20, 2:-2] = (np.arange(120)[:, None] % 12 >= 10) | (np.arange(78) % 4 >= 2)
    rng, cells = np.random.default_rng(0), np.argwhere(free) + 0.5
    trips = zip(rng.permutation(cells)[:carts], rng.permutation(cells), strict=False)
    robots = [cc.Robot(*trip, **CART) for trip in trips]
    return cc.Problem(floor_plans.workspace(free, "cells", np.eye(2)), robots, p_safe=0.95, p_mission=0.95)


@pytest.mark.benchmark(group="wheeled")
@pytest.mark.parametrize("planner", ["auto", "lacam"])
@pytest.mark.parametrize("carts", [100, 500])
def test_warehouse(benchmark: Any, carts: int, planner: str) -> None:
    plan = benchmark.pedantic(cc.solve, (warehouse(carts),), {"planner": planner}, rounds=1)
    assert plan.status == "solved"
    benchmark.extra_info["ratio"] = plan.statistics["ratio"]
    print(f"\n{carts} carts, {planner}: ratio {plan.statistics['ratio']:.2f}")


@pytest.mark.benchmark(group="wheeled")
@pytest.mark.parametrize("name", wheeled_floors.FLOORS)
def test_floors(benchmark: Any, name: str) -> None:
    problems = [wheeled_floors.floor(name, seed) for seed in range(100, 120)]
    plans = benchmark.pedantic(lambda: [cc.solve(problem, time_limit=20) for problem in problems], rounds=1)
    seconds = [plan.statistics["seconds"] for plan in plans]
    solved = sum(plan.status == "solved" for plan in plans)
    benchmark.extra_info.update(solved=solved, median=statistics.median(seconds), longest=max(seconds))
    print(
        f"\n{name}: {solved} of 20, median {statistics.median(seconds):.3f} s, longest {max(seconds):.2f} s"
    )
    assert solved >= 18
