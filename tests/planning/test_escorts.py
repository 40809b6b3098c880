import dataclasses

import numpy as np
import pytest

import ccmrmp_fast as cc
import puzzles
from ccmrmp_fast._bench.squads import squads

RADIO = cc.Cooperative(range=2.5, std=0.1)


def through_a_door(cooperative=RADIO, **follower):
    wall = puzzles.block(9.8, 0, 10.2, 4), puzzles.block(9.8, 6, 10.2, 10)
    robots = [
        cc.Robot([2, 3], [18, 5], goal_radius=1),
        cc.Robot([2, 4.5], [18, 6.5], name="blind", sensing="none", goal_radius=1, **follower),
    ]
    return cc.Problem(puzzles.room([20, 10], *wall), robots, cooperative=cooperative)


def linked_pairs(plan):
    return {tuple(pair) for pair in plan.links[:, 1:].tolist()}


@pytest.mark.parametrize("planner", ["auto", "cooperative", "cbs", "prioritized", "centralized"])
def test_a_blind_robot_gets_through_with_an_escort(planner):
    problem = through_a_door()
    plan = cc.solve(problem, planner=planner)
    puzzles.assert_safe_in_simulation(problem, plan)
    assert linked_pairs(plan) == {(0, 1)}


def test_and_not_without():
    plan = cc.solve(through_a_door(cooperative=None))
    assert plan.status == "infeasible"
    assert "blind" in plan.reason


@pytest.mark.parametrize("model", ["double_integrator", "unicycle"])
def test_followers_with_momentum(model):
    problem = through_a_door(model=model, process_std=0.04, heading=2.0)
    puzzles.assert_safe_in_simulation(problem, cc.solve(problem))


def test_each_follower_finds_the_escort_that_goes_its_way():
    def pair(y):
        return [
            cc.Robot([2, y], [18, y]),
            cc.Robot([2, y + 1.5], [18, y + 1.5], sensing="none", goal_radius=1),
        ]

    low, high = pair(2), pair(12)
    problem = cc.Problem(puzzles.room([20, 16]), [low[0], high[1], high[0], low[1]], cooperative=RADIO)
    plan = cc.solve(problem)
    puzzles.assert_safe_in_simulation(problem, plan)
    assert linked_pairs(plan) == {(0, 3), (1, 2)}


def test_an_escort_leaves_its_route_to_fetch_and_to_deliver():
    escort = cc.Robot([2, 2], [22, 2])
    far = cc.Robot([4, 9], [20, 9], sensing="none", goal_radius=1)
    problem = cc.Problem(puzzles.room([24, 14]), [escort, far], cooperative=RADIO)
    plan = cc.solve(problem)
    puzzles.assert_safe_in_simulation(problem, plan)
    assert plan.robots[0].positions[:, 1].max() > 4


def test_a_robot_that_manages_alone_gets_no_escort():
    steady = cc.Robot([2, 9], [12, 9], sensing="none", process_std=0.005)
    problem = cc.Problem(puzzles.room([14, 11]), [cc.Robot([2, 2], [12, 2]), steady], cooperative=RADIO)
    plan = cc.solve(problem)
    assert (plan.status, len(plan.links)) == ("solved", 0)
    assert np.abs(plan.robots[0].positions[:, 1] - 2).max() < 1


@pytest.mark.parametrize(("count", "seed"), [(4, 0), (4, 1), (4, 2), (12, 3)])
def test_squads_cross_a_building(count, seed):
    problem = squads(count, seed=seed)
    puzzles.assert_safe_in_simulation(problem, cc.solve(problem, seed=seed), runs=300)


@pytest.mark.parametrize("second", ["single_integrator", "double_integrator"])
def test_a_team_without_any_fix_is_infeasible(second):
    problem = through_a_door()
    first = dataclasses.replace(problem.robots[0], sensing="none")
    other = cc.Robot([2, 4.5], [18, 6.5], model=second, sensing="none", goal_radius=1, max_speed=1)
    plan = cc.solve(dataclasses.replace(problem, robots=[first, other]))
    assert plan.status == "infeasible"
    assert "nobody in the team can ever get a fix" in plan.reason


def test_a_linear_escort_that_starts_in_motion_slows_down_for_its_follower():
    A, B = np.kron([[1, 0.2], [0, 1]], np.eye(2)), np.kron([[0.02], [0.2]], np.eye(2))
    escort = cc.Robot([2, 3, 0.3, 0], [12, 3], model="linear", A=A, B=B, max_control=[2, 2], process_std=0.02)
    follower = cc.Robot([2, 4], [12, 4], sensing="none", goal_radius=1, max_speed=0.5)
    problem = cc.Problem(puzzles.room([14, 7]), [escort, follower], cooperative=RADIO)
    puzzles.assert_safe_in_simulation(problem, cc.solve(problem, time_limit=20), runs=300)
