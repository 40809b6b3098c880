"""Inputs that are known to trip multi-robot planners."""

import gc
import re
from concurrent.futures import ThreadPoolExecutor

import numpy as np
import pytest

import ccmrmp_fast as cc
from file_examples import MAP, PROBLEM, SCENARIO, assert_same, write

ROOM = cc.Workspace([0, 0], [10, 6])
BLOCK = cc.Box([5, 3], [1, 1])


def pair(first, second, workspace=ROOM, **keys):
    return cc.Problem(
        workspace, [cc.Robot(*first, name="ada", **keys), cc.Robot(*second, name="bob", **keys)]
    )


@pytest.mark.parametrize(
    "workspace",
    [
        cc.Workspace([0, 0], [10, 6], obstacles=[cc.Box([5, 3], [0.01, 6])]),
        cc.Workspace([0, 0], [10, 6], obstacles=[cc.Box([5, 1.4], [1, 2.8]), cc.Box([5, 4.5], [1, 3])]),
        cc.Workspace([0, 0], [10, 6], obstacles=[cc.Polygon([[4, -1], [4.2, -1], [6.2, 7], [6, 7]])]),
        cc.Workspace(map=np.eye(6, 10, 2), walls=False),
    ],
    ids=["thin wall", "door narrower than the body", "slanted wall", "cells that meet at corners"],
)
def test_a_goal_that_is_walled_off_is_infeasible(workspace):
    plan = cc.solve(pair(([1, 2], [1, 5]), ([1, 4], [9, 1]), workspace), time_limit=5)
    assert plan.status == "infeasible"
    assert "bob" in plan.reason
    assert "ada" not in plan.reason


@pytest.mark.parametrize("second", [[1, 1], [1.2, 1.1]])
def test_two_robots_on_one_start_are_named(second):
    with pytest.raises(cc.ProblemError, match=r"ada.*bob|bob.*ada"):
        pair(([1, 1], [9, 1]), (second, [9, 5]))


@pytest.mark.parametrize(
    "workspace",
    [
        cc.Workspace([0, 0], [10, 6], obstacles=[BLOCK]),
        cc.Workspace([0, 0], [10, 6], obstacles=[cc.Sphere([5.6, 3], 0.5)]),
        cc.Workspace(map=np.eye(6, 10, 2)),
        cc.Workspace([0, 0], [4, 6]),
    ],
    ids=["inside", "touching", "in a cell", "outside"],
)
def test_a_start_in_an_obstacle_is_named(workspace):
    with pytest.raises(cc.ProblemError, match="bob"):
        pair(([1, 3], [1, 5]), ([5.05, 3.05], [1, 1]), workspace)


def test_two_robots_share_a_goal_that_holds_both():
    problem = pair(([1, 3], [5, 3]), ([9, 3], [5, 3]), goal_radius=1.5)
    assert cc.verify(problem, cc.solve(problem, time_limit=10))


def test_two_robots_cannot_share_a_goal_that_holds_one():
    plan = cc.solve(pair(([1, 3], [5, 3]), ([9, 3], [5, 3]), radius=0.7, goal_radius=0.6), time_limit=0.3)
    assert plan.status in ("infeasible", "timeout")
    assert "ada" in plan.reason
    assert "bob" in plan.reason


def test_a_goal_too_small_for_the_noise_comes_with_a_radius_that_does():
    def solved(radius):
        return cc.solve(
            cc.Problem(ROOM, [cc.Robot([1, 3], [8, 3], name="ada", goal_radius=radius)]), time_limit=5
        )

    plan = solved(0.1)
    assert plan.status == "infeasible"
    assert "ada" in plan.reason
    offered = float(re.findall(r"\d+\.\d+", plan.reason)[-1])
    assert solved(offered).status == "solved"
    assert solved(0.8 * offered).status == "infeasible"


@pytest.mark.parametrize("planner", ["auto", "cbs", "prioritized", "centralized"])
def test_a_swap_in_a_corridor_with_no_room_to_pass_ends_at_its_limit(planner):
    corridor = cc.Workspace([0, 0], [10, 1])
    plan = cc.solve(
        pair(
            ([1, 0.5], [9, 0.5]), ([9, 0.5], [1, 0.5]), corridor, radius=0.3, process_std=0.01, start_std=0.01
        ),
        planner=planner,
        time_limit=0.2,
    )
    assert plan.status == "timeout"
    assert "ada" in plan.reason or "bob" in plan.reason
    assert 0.2 <= plan.statistics["seconds"] < 5  # the benchmarks say how soon after the limit


def test_a_scenario_with_x_and_y_swapped(tmp_path):
    write(tmp_path, "floor.map", MAP)
    swapped = SCENARIO.replace("0\t0\t4\t1", "0\t0\t1\t4").replace("4\t0\t0\t2", "0\t4\t2\t0")
    with pytest.raises(cc.ProblemError, match=r"line 2: the goal cell \(1, 4\) .* x and y may be swapped"):
        cc.load_problem(write(tmp_path, "s.scen", swapped))


def test_a_scenario_with_too_few_lines(tmp_path):
    write(tmp_path, "floor.map", MAP)
    with pytest.raises(cc.ProblemError, match="3 robots are asked for, but the scenario has lines for 2"):
        cc.load_problem(write(tmp_path, "s.scen", SCENARIO), count=3)


def test_a_misspelt_key(tmp_path):
    with pytest.raises(cc.ProblemError, match="did you mean 'process_std'"):
        cc.load_problem(write(tmp_path, "p.yaml", PROBLEM.replace("process_std", "proces_sd")))


def test_a_robot_that_has_arrived_stays_solid_and_steps_aside():
    hallway = cc.Workspace([0, 0], [8, 4], obstacles=[cc.Box([2, 2.7], [4, 2.6])])
    problem = pair(([2.5, 0.7], [2.5, 0.7]), ([0.7, 0.7], [7, 1]), hallway)
    plan = cc.solve(problem, time_limit=20)
    ada, bob = (robot.positions for robot in plan.robots)
    steps = np.arange(max(len(ada), len(bob)))
    gaps = np.linalg.norm(ada.take(steps, 0, mode="clip") - bob.take(steps, 0, mode="clip"), axis=1)
    assert gaps.min() > 2 * 0.177
    assert np.linalg.norm(ada - ada[0], axis=1).max() > 1


def crossing():
    return pair(([1, 3], [9, 3]), ([9, 3], [1, 3]), cc.Workspace([0, 0], [10, 6], obstacles=[BLOCK]))


def test_the_same_call_gives_the_same_plan_again_and_from_many_threads():
    first = cc.solve(problem := crossing())
    with ThreadPoolExecutor(4) as pool:
        for plan in [cc.solve(problem), *pool.map(cc.solve, [problem] * 8)]:
            assert plan.status == "solved"
            assert_same(plan.robots, first.robots)


def test_a_plan_outlives_its_problem_and_an_array_its_plan():
    plan = cc.solve(crossing())
    states, before = plan.robots[0].states, plan.robots[0].states.copy()
    assert cc.verify(crossing(), plan)
    del plan
    gc.collect()
    for seed in range(3):  # would reuse freed memory
        cc.solve(pair(([2, 1], [8, 5]), ([8, 1], [2, 5])), seed=seed)
    np.testing.assert_array_equal(states, before)
