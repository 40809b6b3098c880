"""Dense crowds, and what `improve` gains on them. Run with -s to see the flowtimes."""

from __future__ import annotations

from typing import Any

import numpy as np
import pytest

import ccmrmp_fast as cc
import floor_plans
from ccmrmp_fast._bench import worlds


def aisles(robots: int, walls: str, **keys: Any) -> cc.Problem:
    """Racks with aisles of one cell on 121 × 51 m; as polygons, turned by 30 degrees."""
    free = np.ones((121, 51), bool)
    free[10:-10, 1::2] = np.arange(101)[:, None] % 11 == 5
    angle = np.radians(30 if walls == "polygons" else 0)
    turn = np.array([[np.cos(angle), -np.sin(angle)], [np.sin(angle), np.cos(angle)]])
    rng, cells = np.random.default_rng(0), (np.argwhere(free) + 0.5) @ turn.T
    trips = zip(rng.permutation(cells)[:robots], rng.permutation(cells)[:robots], strict=True)
    return cc.Problem(floor_plans.workspace(free, walls, turn), [cc.Robot(*trip, **keys) for trip in trips])


CROWDS = {
    "300 in rooms": lambda: worlds.rooms(300, side=32),
    "600 in aisles": lambda: aisles(600, "cells"),
    "600 in turned aisles": lambda: aisles(600, "polygons"),
    "200 unicycles in aisles": lambda: aisles(200, "cells", model="unicycle", **floor_plans.QUIET),
}


@pytest.mark.benchmark(group="crowds")
@pytest.mark.parametrize("name", CROWDS)
def test_crowd(benchmark: Any, name: str) -> None:
    problem = CROWDS[name]()
    first = benchmark.pedantic(cc.solve, (problem,), rounds=3)
    better = cc.solve(problem, improve=4)
    assert first.status == better.status == "solved"
    benchmark.extra_info.update(ratio=first.statistics["ratio"], improved=better.statistics["ratio"])
    print(f"\n{name}: ratio {first.statistics['ratio']:.2f}, after 4 s {better.statistics['ratio']:.2f}")
