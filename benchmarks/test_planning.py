"""Whole solves, certificate included, at the sizes of the CC-K-CBS paper."""

from __future__ import annotations

import itertools
from typing import Any

import numpy as np
import pytest

import ccmrmp_fast as cc
from ccmrmp_fast._bench import worlds

CASES = [
    ("env8", "single_integrator", 8),
    ("env8", "unicycle", 8),
    ("env32obs", "single_integrator", 20),
    ("env32obs", "unicycle", 20),
    ("env32", "unicycle", 30),
]


@pytest.mark.benchmark(group="CC-K-CBS")
@pytest.mark.parametrize("low_level", ["guided", "sst"])
@pytest.mark.parametrize(("kind", "model", "robots"), CASES)
def test_paper_sizes(benchmark: Any, kind: str, model: str, robots: int, low_level: str) -> None:
    # Random starts can be too risky for any plan; these nine are solved.
    problems = itertools.cycle([worlds.paper(kind, robots, model=model, seed=seed) for seed in range(9)])

    def solve() -> None:
        assert cc.solve(next(problems), planner="cbs", low_level=low_level).status == "solved"

    benchmark.pedantic(solve, rounds=9, warmup_rounds=1)


@pytest.mark.benchmark(group="fine map")
def test_twenty_robots_on_a_five_centimetre_map(benchmark: Any) -> None:
    assert benchmark(cc.solve, worlds.hall(20)).status == "solved"


@pytest.mark.benchmark(group="replanning")
def test_one_robot_among_a_hundred_fixed_plans(benchmark: Any) -> None:
    """Each round replans another robot, from its start, around the plans of the rest."""
    fleet = worlds.open_ground(101, density=0.1, blocked=0.05)
    plan = cc.solve(fleet)
    traffic = [
        cc.Traffic(motion.positions, np.asarray(motion.covariances), robot.radius)
        for robot, motion in zip(fleet.robots, plan.robots, strict=True)
    ]
    problems = itertools.cycle(
        [
            cc.Problem(fleet.workspace, [robot], traffic=traffic[:index] + traffic[index + 1 :])
            for index, robot in enumerate(fleet.robots[:50])
        ]
    )

    def replan() -> None:
        assert cc.solve(next(problems)).status == "solved"

    benchmark.pedantic(replan, rounds=50, warmup_rounds=1)
