"""Contacts of bodies that turn, against brute force at many moments of each step."""

import dataclasses
from types import SimpleNamespace

import numpy as np
import pytest

import ccmrmp_fast as cc
from instruction_sets import VECTOR_SETS, running_on
from real_robots import (
    BOX,
    CAR,
    CART,
    EXACT,
    FORK,
    body,
    gap,
    in_goal,
    least_gaps,
    motion,
    staged,
    within_steps,
)

NOISY = {"slip": 0.1, "start_std": 0.06, "sensor_std": 0.05, "heading_std": 0.08, "goal_radius": 0.08}
ROOM = cc.Workspace([-5, -5], [5, 5])


def yard(unit=1, origin=0):
    """A forklift, a car, a round cart and a holonomic robot, each of which brushes something."""

    def scaled(keys):
        lengths = (
            "body",
            "radius",
            "track",
            "wheelbase",
            "max_speed",
            "max_reverse",
            "max_accel",
            "start_std",
            "sensor_std",
            "goal_radius",
        )
        return {
            key: np.multiply(value, unit).tolist() if key in lengths else value for key, value in keys.items()
        }

    def at(*point):
        return np.multiply(point, unit) + origin

    disc = {key: value for key, value in CART.items() if key != "body"} | {"radius": 0.25}
    motions = [
        motion(
            scaled(CART | NOISY | {"body": FORK}),
            [*at(1, 1), 0],
            [(unit, 0, 5), (0.8 * unit, 1.1, 5), (0, -1.2, 3)],
            0.3,
        ),
        motion(scaled(CAR | NOISY), [*at(5.65, 2.25), 3.1], [(unit, -0.2, 5), (0, 0, 2)], 0.3),
        motion(scaled(disc | NOISY), [*at(0.3, 2), 1.57], [(0.5 * unit, -0.1, 3)], 0.3),
    ]
    path = np.linspace(at(5, 3.42), at(3.9, 3.42), 9)
    glider = cc.Robot(
        path[0],
        path[-1],
        clipped=True,
        **scaled(
            {"radius": 0.3, "max_speed": 0.6, "start_std": 0.05, "sensor_std": 0.05, "goal_radius": 0.1}
        ),
        process_std=0.04 * unit,
    )
    motions.append((glider, cc.RobotPlan("", path, np.diff(path, axis=0) / 0.3, 2 * np.eye(2))))
    obstacles = [
        cc.Box(at(2, 0.55), [0.5 * unit, 0.2 * unit]),
        cc.Sphere(at(4.6, 1.62), 0.2 * unit),
        cc.Polygon([at(4, 3.82), at(4.4, 3.9), at(4.8, 3.82), at(4.8, 4.5), at(4, 4.5)]),
    ]
    return staged(cc.Workspace(at(0, 0), at(7, 5), obstacles=obstacles), motions, 0.3)


def test_the_rates_are_those_of_the_samples():
    problem, plan = yard()
    found = cc.simulate(problem, plan, 53, keep=53)
    poses = [np.dstack([found.samples[:, :, i], found.headings[:, :, i]]) for i in range(4)]
    gaps = least_gaps(problem, [within_steps(own, 12) for own in poses]).min(-1)  # by robot, run and step
    at_least, at_most = gaps <= 0, gaps <= 0.004
    for rates, reduce in [
        (found.mission_collision_rate_by_robot, lambda hit: hit.any(2).mean(1)),
        (found.step_collision_rate_by_robot, lambda hit: hit.mean(1).max(1)),
        (found.collision_rate_by_step[1:], lambda hit: hit.mean(1).max(0)),
    ]:
        assert (reduce(at_least) - 1e-12 <= rates).all()
        assert (rates <= reduce(at_most) + 1e-12).all()
    assert (found.mission_collision_rate_by_robot > 0.03).all()
    assert (found.mission_collision_rate_by_robot < 0.97).all()
    arrivals = [in_goal(robot, own[:, -1]).mean() for robot, own in zip(problem.robots, poses, strict=True)]
    np.testing.assert_allclose(found.goal_rate_by_robot, arrivals)


def counts(found):
    rates = found.mission_collision_rate_by_robot, found.goal_rate_by_robot, found.collision_rate_by_step
    return np.concatenate([*rates, [found.saturation_rate]])


def test_threads_do_not_change_the_runs():
    problem, plan = yard()
    one, five = (cc.simulate(problem, plan, 301, keep=301, threads=threads) for threads in (1, 5))
    np.testing.assert_array_equal(one.samples, five.samples)
    np.testing.assert_array_equal(counts(one), counts(five))
    np.testing.assert_array_equal(one.demand_by_robot, five.demand_by_robot)


@pytest.mark.parametrize("name", VECTOR_SETS)
def test_every_instruction_set_drives_wheeled_robots_alike(name):
    problem, plan = yard()
    with running_on("portable"):
        portable = cc.simulate(problem, plan, 203, keep=203)
    with running_on(name):
        found = cc.simulate(problem, plan, 203, keep=203)
    np.testing.assert_array_equal(found.samples[:, :, :3], portable.samples[:, :, :3])
    np.testing.assert_array_equal(counts(found), counts(portable))


@pytest.mark.parametrize(("unit", "origin"), [(1000, 0), (1e-3, 0), (1, 5e6)])
def test_the_unit_and_the_origin_do_not_matter(unit, origin):
    usual = cc.simulate(*yard(), 500)
    np.testing.assert_allclose(counts(cc.simulate(*yard(unit, origin), 500)), counts(usual), atol=0.0041)


def collides(motions, dt, obstacles=(), **keys):
    problem, plan = staged(dataclasses.replace(ROOM, obstacles=obstacles), motions, dt, **keys)
    rate = cc.simulate(problem, plan, 20).mission_collision_rate
    assert rate in (0, 1)
    assert cc.verify(problem, plan).holds == (rate == 0)
    return rate == 1


QUICK = CART | EXACT | {"max_speed": 9, "max_accel": 99, "max_turn_rate": 9, "max_turn_accel": 99}


@pytest.mark.parametrize("off", [-1e-3, 1e-3])
def test_a_corner_sweeps_a_post_between_steps(off):
    half_turn = motion(QUICK, [0, 0, 0], [(0, np.pi, 1)], 1)
    assert collides([half_turn], 1, [cc.Sphere([0, np.hypot(0.4, 0.2) + 0.05 + off], 0.05)]) == (off < 0)


@pytest.mark.parametrize("off", [-1e-3, 1e-3])
def test_an_arc_bulges_into_a_wall(off):
    round_cart = {key: value for key, value in QUICK.items() if key != "body"} | {"radius": 0.1}
    half_circle = motion(round_cart, [0, -1, 0], [(3, 3, 1)], 1)
    assert collides([half_circle], 1, [cc.Box([1.6 + off, 0], [1, 4])]) == (off < 0)


@pytest.mark.parametrize("off", [-1e-3, 1e-3])
@pytest.mark.parametrize("other", ["robot", "traffic"])
def test_bodies_that_pass_within_one_step_are_seen(off, other):
    there, back = (motion(QUICK, start, [(6, 0, 1)], 1) for start in ([-3, 0, 0], [3, 0.4 + off, np.pi]))
    if other == "robot":
        assert collides([there, back], 1) == (off < 0)
    else:
        assert collides([there], 1, traffic=[cc.Traffic(back[1].states[:, :2], np.zeros((2, 2)), 0.2)]) == (
            off < 0
        )


@pytest.mark.parametrize(("length", "touches"), [(0.79, False), (0.81, True)])
def test_a_fork_may_enclose_a_post(length, touches):
    approach = motion(QUICK | {"body": FORK}, [0, 0, 0], [(length, 0, 1)], 1)
    assert collides([approach], 1, [cc.Sphere([1, 0], 0.1)]) == touches


def test_a_body_wholly_inside_a_polygon_collides_at_every_step():
    block = cc.Polygon([[0.9, -3], [4.9, -3], [4.9, 3], [1.1, 3]])
    problem, plan = staged(
        dataclasses.replace(ROOM, obstacles=[block]), [motion(QUICK, [0, 0, 0], [(3, 0, 1), (0, 0, 9)], 1)], 1
    )
    assert cc.simulate(problem, plan, 20).collision_rate_by_step.tolist() == [0] + [1] * 10


def test_starts_are_judged_by_the_true_bodies():
    rng, refused = np.random.default_rng(0), 0
    obstacles = [
        cc.Box([1, 1], [0.1, 0.6]),
        cc.Sphere([2.4, 2.4], 0.1),
        cc.Polygon([[2, 0.2], [3.8, 0.3], [3.7, 1.9]]),
    ]
    room = cc.Workspace([0, 0], [4, 4], obstacles=obstacles)
    for poses in rng.uniform([0.2, 0.2, -4], [3.8, 3.8, 4], (120, 2, 3)):
        robots = [
            cc.Robot(pose[:2], [1, 3], heading=pose[2], **CART | {"body": shape})
            for pose, shape in zip(poses, (FORK, BOX), strict=True)
        ]
        scene = SimpleNamespace(robots=robots, workspace=room)
        if least_gaps(scene, list(poses)).min() > 0:
            cc.Problem(room, robots)
            continue
        refused += 1
        with pytest.raises(cc.ProblemError, match="puts its body on"):
            cc.Problem(room, robots)
    assert 20 < refused < 110
    side_by_side = [cc.Robot([1, y], [1, y], **CART) for y in (2.5, 2.91)]
    assert (
        gap(*(body(robot, np.r_[robot.start, 0]) for robot in cc.Problem(room, side_by_side).robots)) < 0.02
    )


@pytest.mark.parametrize(
    ("keys", "words"),
    [
        (CART | {"body": [[0, 0], [1, 1], [1, 0], [0, 2]]}, "simple polygon|cross"),
        (CAR | {"max_steer": 1.5}, "max_steer \\+ 7 steer_std must be below"),
        ({"model": "unicycle", "clipped": True}, "differential_drive"),
    ],
)
def test_what_cannot_be_simulated_is_refused(keys, words):
    with pytest.raises(cc.ProblemError, match=words):
        cc.Problem(ROOM, [cc.Robot([0, 0], [1, 1], **keys)])
