"""Long waits, long legs and tight ends, which safe intervals and the roadmap are for."""

import numpy as np
import pytest

import ccmrmp_fast as cc
from floor_plans import QUIET
from puzzles import block, room

CART = {
    "model": "unicycle",
    "max_speed": 0.6,
    "max_accel": 0.8,
    "max_turn_rate": 1.2,
    "goal_radius": 0.3,
    **QUIET,
}


def solved(problem, **options):
    plan = cc.solve(problem, time_limit=30, **options)
    assert plan.status == "solved", plan.reason
    return plan


@pytest.mark.parametrize("planner", ["auto", "prioritized", "cbs", "lacam"])
@pytest.mark.parametrize("keys", [CART, {**CART, "model": "double_integrator"}])
def test_a_robot_stands_still_while_its_door_is_blocked(keys, planner):
    space = room([9, 7], block(4.4, 0, 4.6, 3), block(4.4, 4, 4.6, 7))
    leaving = np.vstack(
        [
            np.tile([4.5, 3.5], (600, 1)),
            np.linspace([4.5, 3.5], [6, 3.5], 10),
            np.linspace([6, 3.5], [6, 6.3], 15),
        ]
    )
    problem = cc.Problem(
        space, [cc.Robot([1, 3.5], [8, 3.5], **keys)], traffic=[cc.Traffic(leaving, 0.004 * np.eye(2), 0.3)]
    )
    plan = solved(problem, planner=planner)
    assert 120 < plan.flowtime < 140
    assert plan.length < 8


@pytest.mark.parametrize("planner", ["auto", "prioritized"])
def test_the_second_robot_waits_at_the_mouth_of_a_lane(planner):
    space = room([24, 6], block(3, 0, 21, 2.6), block(3, 3.4, 21, 6))
    plan = solved(
        cc.Problem(space, [cc.Robot([1, 5], [23, 5], **CART), cc.Robot([23, 5], [1, 5], **CART)]),
        planner=planner,
    )
    alone = 18 + 2 * np.hypot(2, 2)
    assert plan.length < 1.15 * 2 * alone
    assert plan.flowtime < 3.3 * alone / 0.6


def test_two_robots_leave_a_dead_end_to_change_order():
    space = room([14, 4], block(4, 0, 14, 1.6), block(4, 2.4, 14, 4))
    plan = solved(
        cc.Problem(space, [cc.Robot([13.4, 2], [12.2, 2], **CART), cc.Robot([12.2, 2], [13.4, 2], **CART)])
    )
    assert plan.length < 4 * 11.5


def test_a_fast_robot_brakes_in_time_for_a_corner():
    robot = cc.Robot(
        [10, 10], [140, 10], model="double_integrator", max_speed=20, max_accel=1.5, goal_radius=0.5, **QUIET
    )
    plan = solved(cc.Problem(room([150, 100], block(70, 0, 80, 60)), [robot], dt=0.1))
    assert plan.flowtime < 1.1 * 2 * 2 * np.sqrt(65 / 1.5)  # two legs, from rest to rest


def test_a_long_step_is_used_in_full():
    robot = cc.Robot([1, 2], [13, 2], max_speed=1.5, goal_radius=0.2, **QUIET)
    assert solved(cc.Problem(room([14, 4]), [robot], dt=1)).flowtime <= 9


@pytest.mark.parametrize("model", ["single_integrator", "double_integrator", "unicycle"])
def test_a_start_that_just_touches_a_wall(model):
    noise = dict.fromkeys(QUIET, 0.002)
    robot = cc.Robot([0.25, 2], [4, 3], model=model, radius=0.25, max_accel=2, **noise)
    assert solved(cc.Problem(room([5, 4]), [robot])).length < 4.5


@pytest.mark.parametrize("planner", ["auto", "lacam"])
def test_a_robot_with_a_wide_goal_leaves_anothers_small_one_free(planner):
    wide = cc.Robot([4.2, 3], [6, 3], goal_radius=1.2, **QUIET)
    small = cc.Robot([0.5, 0.5], [4.95, 3], goal_radius=0.12, **QUIET)
    plan = solved(cc.Problem(room([8, 6]), [wide, small]), planner=planner)
    assert np.linalg.norm(plan.robots[0].positions[-1] - small.goal) > 0.354
