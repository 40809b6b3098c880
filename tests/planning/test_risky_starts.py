"""The proof that no first step keeps within the budget."""

import itertools
import math
import re

import numpy as np
import pytest
from scipy import stats

import ccmrmp_fast as cc
import puzzles
import scripted
from ccmrmp_fast import _core
from textbook import random_covariance, sampling_error

DEVIATION = np.sqrt(0.01 + 0.2**2 * 0.01 + 0.01)  # of a second-order robot's position at step 1
PLAY = 0.5 * 0.2**2 / 2


def claimed(plan):
    found = re.search(r"step 1 is at least ([\d.e-]+),", plan.reason)
    return float(found[1]) if found else None


@pytest.mark.parametrize("planner", ["auto", "cbs", "centralized"])
@pytest.mark.parametrize("dim", [2, 3])
def test_a_start_by_a_wall(dim, planner):
    robot = cc.Robot([0.2, 3, 3][:dim], [5] * dim, name="edgy", model="double_integrator")
    plan = cc.solve(cc.Problem(puzzles.room([6] * dim), [robot]), planner=planner)
    assert plan.status == "infeasible"
    assert "edgy starts too near an obstacle or wall" in plan.reason
    least = stats.norm.sf(0.2 + PLAY - robot.radius, scale=DEVIATION)
    assert 0.7 * least < claimed(plan) <= least


@pytest.mark.parametrize("planner", ["auto", "cbs", "prioritized", "centralized"])
def test_two_starts_side_by_side(planner):
    robots = [cc.Robot([1, y], [5, y], name=f"at {y}", model="double_integrator") for y in (3, 3.36)]
    plan = cc.solve(cc.Problem(puzzles.room([6, 6]), robots), planner=planner)
    assert re.search("robot at 3.* starts too near robot at 3", plan.reason)
    variance, apart = 2 * DEVIATION**2, np.hypot(0.36 + 2 * PLAY, 2 * PLAY)
    least = stats.ncx2.cdf(0.354**2 / variance, 2, apart**2 / variance)
    assert 0.9 * least < claimed(plan) <= least


def test_a_robot_that_can_step_away_is_planned():
    assert cc.solve(cc.Problem(puzzles.room([6, 6]), [cc.Robot([0.2, 3], [5, 5])])).status == "solved"


def test_no_proof_where_nobody_has_to_move():
    robot = cc.Robot([0.2, 3], [0.2, 3], model="double_integrator")
    problem = cc.Problem(puzzles.room([6, 6]), [robot])
    assert cc.verify(problem, scripted.plan_of(problem, [scripted.parked(robot, 0)]))
    assert cc.solve(problem, time_limit=0.2).status != "infeasible"


@pytest.mark.parametrize("seed", range(12))
def test_no_move_is_safer_than_the_proof_says(seed):
    rng, dim = np.random.default_rng(seed), 2 + seed % 2
    start, radius = np.full(dim, 3.0), rng.uniform(0.15, 0.3)
    ways = np.vstack([np.eye(dim), -np.eye(dim)]) + rng.normal(0, 0.2, (2 * dim, dim))
    centers = start + ways / np.linalg.norm(ways, axis=1, keepdims=True) * (0.52 + radius)
    centers = centers[rng.permutation(2 * dim)[:3]]
    noise = random_covariance(rng, dim, 0.15)
    robot = cc.Robot(start, [7] * dim, radius=radius, max_speed=0.1, Q=noise, start_std=0.05, goal_radius=2)
    problem = cc.Problem(
        puzzles.room([10] * dim, *(cc.Sphere(c, 0.5) for c in centers)), [robot], p_safe=0.95
    )
    plan = cc.solve(problem, time_limit=5)

    errors = rng.multivariate_normal(np.zeros(dim), noise + 0.05**2 * np.eye(dim), 20_000)
    rates = [
        (np.linalg.norm(start + move + errors[:, None] - centers, axis=2) < 0.5 + radius).any(axis=1).mean()
        for move in itertools.product([-0.02, 0, 0.02], repeat=dim)
    ]
    assert 0.5 * min(rates) < claimed(plan) <= min(rates) + sampling_error(min(rates), len(errors))


def test_the_proof_gives_way_to_the_time_limit():
    problem = cc.Problem(puzzles.room([6] * 3), [cc.Robot([0.2, 3, 3], [5] * 3, model="double_integrator")])
    with pytest.raises(_core.Infeasible, match="starts too near"):
        _core.require_open_ways(problem._native, _core.Deadline(math.inf))
    _core.require_open_ways(problem._native, _core.Deadline(0))
    assert cc.solve(problem, time_limit=0).status == "timeout"


def test_threads_do_not_change_whom_the_reason_names():
    robots = [cc.Robot([0.2, y], [2, y], model="double_integrator") for y in (2, 4)]
    robots += [cc.Robot([3, 2 * y], [9, 2 * y], model="double_integrator") for y in range(1, 100)]
    problem = cc.Problem(puzzles.room([10, 200]), robots)
    reasons = {cc.solve(problem, threads=threads).reason for threads in [1, 2, 4] * 4}
    assert [reason.split(":")[0] for reason in reasons] == ["robot r0 starts too near an obstacle or wall"]
