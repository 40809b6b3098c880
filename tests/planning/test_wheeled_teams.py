"""Planning for differential drives and cars, judged by NumPy's arcs and polygons."""

import itertools

import numpy as np
import pytest

import ccmrmp_fast as cc
import floor_plans
import real_robots as real
import wheeled_floors
from ccmrmp_fast import _core
from ccmrmp_fast._planners.merging import merging
from ccmrmp_fast._planners.placing import place_all
from ccmrmp_fast._planners.run import Run

CART = {
    "model": "differential_drive",
    "body": [[-0.25, -0.2], [0.25, -0.2], [0.25, 0.2], [-0.25, 0.2]],
    "max_turn_accel": 3.0,
}
CAR = {
    "model": "car",
    "body": [[-0.1, -0.15], [0.5, -0.15], [0.5, 0.15], [-0.1, 0.15]],
    "max_steer_rate": 1.5,
}
HALL = cc.Workspace([0, 0], [10, 6])


def problem_of(robots, workspace=HALL, **keys):
    return cc.Problem(workspace, robots, **{"dt": 0.1, "p_mission": 0.95} | keys)


def with_door(width):
    side = 3 - width / 2
    return cc.Workspace(
        [0, 0], [10, 6], obstacles=[cc.Box([5, y], [0.2, side]) for y in (side / 2, 6 - side / 2)]
    )


def solved(problem, **options):
    """The plan, once its commands, bodies, goals and bound have been checked."""
    plan = cc.solve(problem, **{"threads": 1} | options)
    assert plan.status == "solved", plan.reason
    steps, poses = max(len(motion.controls) for motion in plan.robots), []
    for robot, motion in zip(problem.robots, plan.robots, strict=True):
        states = (
            motion.states if real.is_wheeled(robot) else np.c_[motion.positions, 0 * motion.positions[:, 0]]
        )
        poses.append(states[np.minimum(np.arange(steps + 1), len(states) - 1)])
        assert real.in_goal(robot, states[-1:]).all()
        if real.is_wheeled(robot):
            low, high, change = real.command_limits(robot, problem.dt)
            commands = np.pad(motion.controls.reshape(-1, 2), ((1, 1), (0, 0)))
            assert ((low <= commands) & (commands <= high)).all()
            assert (abs(np.diff(commands, axis=0)) <= change).all()
            arcs = real.along_arc(states[:-1], *real.arc_of(robot, *commands[1:-1].T, problem.dt))
            np.testing.assert_allclose(arcs, states[1:], rtol=1e-12, atol=1e-8 * robot.radius)
    if len(poses) <= 20:
        assert real.least_gaps(problem, poses).min() > 0
    assert plan.statistics["lower_bound"] <= plan.flowtime
    return plan


def cusps(motion):
    directions = np.sign(motion.controls[:, 0])
    return np.count_nonzero(np.diff(directions[directions != 0]))


@pytest.mark.parametrize("name", wheeled_floors.FLOORS)
def test_floors_with_a_plan_are_solved_at_any_angle_and_scale(name):
    for seed in (12, 14, 16) if name in ("lane", "dead_end") else range(12, 15):
        solved(wheeled_floors.floor(name, seed))


@pytest.mark.parametrize("planner", ["cbs", "prioritized", "lacam", "centralized"])
def test_each_planner_has_a_parked_cart_give_way(planner):
    lane = cc.Workspace([0, 0], [10, 6], obstacles=[cc.Box([5, y], [4, 2.6]) for y in (1.3, 4.7)])
    robots = [cc.Robot([5, 3], [5, 3], goal_heading=0, **CART), cc.Robot([1, 1], [9, 1], **CART)]
    plan = solved(problem_of(robots, lane), planner=planner)
    assert abs(plan.robots[0].positions[:, 0] - 5).max() > 2


def test_merging_gets_three_robots_out_of_a_dead_end_and_back():
    problem = wheeled_floors.floor("dead_end", 2)
    run = Run(60, 0, None)
    team = _core.WheeledTeam(problem._native, 0, 1, run.deadline)
    groups = [(robot,) for robot in range(3)]
    assert place_all(team, groups, run)
    assert team.conflicts()
    assert merging(team, groups, run, 20)
    assert _core.certify(problem._native, team.plan(), 1, run.deadline).failed_robots == []
    assert run.counts["merges"] == 2


def test_lacam_takes_long_carts_through_a_door_and_tail_first_into_a_bay():
    long = CART | {"body": [[-0.5, -0.25], [0.5, -0.25], [0.5, 0.25], [-0.5, 0.25]]}
    walls = [*with_door(0.85).obstacles, cc.Box([7.3, 0.7], [0.6, 1.4]), cc.Box([8.7, 0.7], [0.6, 1.4])]
    robots = [cc.Robot([1, 1], [8, 0.7], goal_heading=np.pi / 2, **long), cc.Robot([9, 5], [1, 5], **long)]
    plan = solved(problem_of(robots, cc.Workspace([0, 0], [10, 6], obstacles=walls)), planner="lacam")
    assert plan.robots[0].controls[:, 0].min() < 0


@pytest.mark.parametrize("kind", [CART, CAR], ids=["cart", "car"])
def test_paths_in_the_open_neither_reverse_nor_stop(kind):
    rng = np.random.default_rng(0)
    for heading, goal_heading in rng.uniform(-1.2, 1.2, (8, 2)):
        robot = cc.Robot([1.5, 3], [8.5, 3], heading=heading, goal_heading=goal_heading, **kind)
        plan = solved(problem_of([robot]))
        speeds = np.trim_zeros(plan.robots[0].controls[:, 0])
        assert speeds.min() > 0
        assert plan.length < 8.5


def test_a_straight_trip_is_nearly_as_quick_as_its_bound():
    plan = solved(problem_of([cc.Robot([1, 3], [9, 3], goal_radius=0.1, **CART)]))
    assert 7.9 + 1 - 0.1 - 1e-3 < plan.statistics["lower_bound"] <= plan.flowtime < 1.08 * (8 + 1)


def test_the_bound_goes_round_a_wall():
    wall = cc.Workspace([0, 0], [10, 6], obstacles=[cc.Box([5, 2.4], [0.2, 4.8])])
    plan = solved(problem_of([cc.Robot([4, 1], [6, 1], **CART)], wall))
    assert 6 < plan.statistics["lower_bound"] < plan.flowtime


def test_a_car_that_cannot_reverse_loops_and_one_that_can_backs_up():
    for reverse, least, most in ((0, 4, 10), (0.5, 0.9, 1.1)):
        car = cc.Robot([5, 3], [4, 3], goal_heading=0, max_reverse=reverse, **CAR)
        plan = solved(problem_of([car]))
        assert least < plan.length < most
        assert cusps(plan.robots[0]) == 0


def test_a_fork_parks_about_a_post_that_its_hull_would_hit():
    fork = wheeled_floors.outline("fork", 1.0)
    quiet = dict.fromkeys(("sensor_std", "start_std", "heading_std"), 0.01)
    robot = cc.Robot(
        [2, 1],
        [7, 3],
        model="differential_drive",
        body=np.c_[fork.real, fork.imag],
        goal_heading=0.5,
        goal_radius=0.08,
        **quiet,
    )
    post = cc.Sphere([7 + 0.45 * np.cos(0.5), 3 + 0.45 * np.sin(0.5)], 0.1)
    solved(problem_of([robot], cc.Workspace([0, 0], [10, 6], obstacles=[post])))


def test_carts_share_one_goal():
    plan = solved(problem_of([cc.Robot([1, 1 + i], [8, 3], goal_radius=1, **CART) for i in range(4)]))
    assert len({tuple(motion.positions[-1].round(2)) for motion in plan.robots}) == 4


@pytest.mark.parametrize(
    ("dt", "keys"),
    [
        (1.0, {}),
        (0.01, {}),
        (0.1, {"max_speed": 8, "max_accel": 10}),
        (0.1, {"max_accel": 0.03}),
        (0.1, dict.fromkeys(("slip", "sensor_std", "start_std", "heading_std"), 0)),
    ],
)
def test_unusual_steps_limits_and_noise(dt, keys):
    for kind in (CART, CAR):
        trips = [([1, 1], [9, 1]), ([9, 2.5], [1, 2.5])]
        solved(
            problem_of(
                [cc.Robot(*trip, goal_heading=1, **kind | keys) for trip in trips], with_door(2), dt=dt
            )
        )


def test_a_linear_model_that_starts_in_motion_brakes_first():
    quiet = {"process_std": 0.003, "sensor_std": 0.01, "start_std": 0.01}
    puck = cc.Robot([3, 3, 1, 0], [1, 3], model="double_integrator", clipped=True, **quiet)
    plan = solved(problem_of([puck, cc.Robot([4, 1], [4, 5], heading=np.pi / 2, **CART)]))
    assert plan.robots[0].positions[:, 0].max() > 3.9


def test_a_cart_keeps_clear_of_traffic_in_a_door():
    path = np.c_[np.clip(9 - 0.08 * np.arange(120), 0.6, None), np.full(120, 3)]
    traffic = [cc.Traffic(path, 1e-4 * np.eye(2), 0.3)]
    robot = cc.Robot([2, 3], [9, 5], **CART)
    states = solved(problem_of([robot], with_door(0.9), traffic=traffic)).robots[0].states
    theirs = real.points(path[np.minimum(np.arange(len(states)), 119)])[:, None]
    assert real.gap(real.body(robot, states), (theirs, 0.3)).min() > 0


def fleet(count):
    free = np.ones((61, 41), bool)
    free[6:-6, 2::4] = np.arange(49)[:, None] % 10 == 9
    rng, cells = np.random.default_rng(1), np.argwhere(free) + 0.5
    trips = zip(rng.permutation(cells)[:count], rng.permutation(cells), strict=False)
    robots = [cc.Robot(*trip, **CART) for trip in trips]
    return problem_of(robots, floor_plans.workspace(free, "cells", np.eye(2)), dt=0.2, p_mission=0.8)


@pytest.mark.parametrize("planner", ["prioritized", "lacam"])
def test_threads_do_not_change_the_plan(planner):
    one, three = (solved(fleet(30), planner=planner, threads=threads) for threads in (1, 3))
    for first, second in zip(one.robots, three.robots, strict=True):
        np.testing.assert_array_equal(first.controls, second.controls)


def test_improving_shortens_a_plan_of_lacam():
    problem = wheeled_floors.floor("packed", 10)
    first, better = (solved(problem, planner="lacam", improve=seconds) for seconds in (0, 1))
    assert better.flowtime < first.flowtime


def test_a_fast_cart_slows_down_for_a_narrow_door_alone():
    robot = cc.Robot([0.5, 3], [9.5, 3], max_speed=2, max_accel=2, **CART)
    motion = solved(problem_of([robot], with_door(0.68), dt=0.2)).robots[0]
    speeds = motion.controls[:, 0]
    assert speeds.max() > 1.8
    assert speeds[abs(motion.positions[:-1, 0] - 5) < 0.3].max() < 1.5


def test_a_failed_proof_leads_to_a_slower_plan_that_holds():
    problem = problem_of([cc.Robot([1, 1], [9, 1], goal_radius=0.3, **CART)], with_door(0.47), dt=0.2)
    plan = solved(problem)
    assert plan.statistics["refused"] == plan.certificate.attempt > 0
    assert cc.verify(problem, plan).holds


def test_a_door_narrower_than_the_body_is_proven_shut():
    plan = cc.solve(problem_of([cc.Robot([1, 1], [9, 1], name="cart", **CART)], with_door(0.3)))
    assert (plan.status, plan.statistics["held_up_by"]) == ("infeasible", ["cart"])
    np.testing.assert_allclose(plan.statistics["place"], [5, 3], atol=0.2)


def test_a_door_too_narrow_for_the_noise_is_named():
    plan = cc.solve(problem_of([cc.Robot([1, 1], [9, 1], name="cart", **CART)], with_door(0.42)))
    assert (plan.status, plan.statistics["held_up_by"]) == ("timeout", ["cart"])
    assert "its noise needs" in plan.reason
    np.testing.assert_allclose(plan.statistics["place"], [5, 3], atol=0.4)


def test_two_bodies_do_not_fit_one_small_goal():
    plan = cc.solve(problem_of([cc.Robot([1, y], [8, 3], goal_radius=0.1, **CART) for y in (1, 5)]))
    assert plan.status == "infeasible"
    assert "cannot both be in their goals" in plan.reason


def test_a_timeout_names_the_robots_and_the_place():
    robots = [cc.Robot([1, 0.4], [9, 0.4], name="a", **CART), cc.Robot([9, 0.4], [1, 0.4], name="b", **CART)]
    plan = cc.solve(problem_of(robots, cc.Workspace([0, 0], [10, 0.8])), planner="prioritized", time_limit=1)
    assert (plan.status, plan.statistics["held_up_by"]) == ("timeout", ["a", "b"])
    assert 1 <= plan.statistics["place"][0] <= 9


def test_cancelling_stops_a_search():
    calls = itertools.count()
    assert cc.solve(fleet(150), progress=lambda _: next(calls) < 1).status == "cancelled"


@pytest.mark.parametrize(
    ("robot", "options", "message"),
    [
        (CAR, {"planner": "lacam"}, "'r0' is a car"),
        (CART, {"planner": "cooperative"}, "option planner is 'cooperative'"),
        (CART, {"low_level": "sst"}, "option low_level is 'sst'"),
        (CART, {"checker": "grid"}, "option checker is 'grid'"),
    ],
)
def test_options_that_do_not_suit_are_refused_by_name(robot, options, message):
    with pytest.raises(cc.ProblemError, match=message):
        cc.solve(problem_of([cc.Robot([1, 1], [9, 1], **robot)]), **options)


def test_a_teammate_with_limited_sensing_is_refused_by_name():
    robots = [cc.Robot([1, 1], [9, 1], **CART), cc.Robot([1, 4], [9, 4], name="blind", sensing="none")]
    with pytest.raises(cc.ProblemError, match=r"blind.*sensing"):
        cc.solve(problem_of(robots))
