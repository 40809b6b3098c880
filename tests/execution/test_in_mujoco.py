"""Plans hold in a physics simulator that knows nothing of our model."""

import dataclasses

import numpy as np
import pytest

import ccmrmp_fast as cc

pytest.importorskip("mujoco")

from follow_in_mujoco import follow, two_rooms
from mujoco_world import World
from shift_in_mujoco import work


def test_a_team_follows_its_plan_without_a_contact():
    problem = two_rooms()
    plan = cc.solve(problem)
    for seed in range(2):
        touched, arrived, strayed = follow(problem, plan, seed)
        assert not touched.any()
        assert arrived.all()
        assert 0.01 < strayed.max() < 0.15


@pytest.mark.parametrize(
    ("space", "reached"),
    [
        ({}, 6),
        ({"obstacles": [cc.Box([4, 1], [1, 1])]}, 3.5),
        ({"obstacles": [cc.Sphere([4, 1], 0.4)]}, 3.6),
        ({"obstacles": [cc.Polygon([[3, 0.5], [4, 1], [3, 1.5]])]}, 3),
        ({"map": cc.GridMap([[0, 1]], 2.0, (0.5, 0))}, 2.5),
    ],
)
def test_a_contact_is_counted_where_the_body_reaches_an_obstacle(space, reached):
    cart = cc.Robot(
        [1, 1], [1, 1], model="differential_drive", radius=0.2, slip=0, start_std=0, heading_std=0
    )
    bystander = dataclasses.replace(cart, start=[1, 3], goal=[1, 3])
    world = World(cc.Problem(cc.Workspace([0, 0], [6, 4], **space), [cart, bystander], dt=0.05))
    for _ in range(300):
        world.step([[0.5, 0], [0.5, 0]], stalled=[1])
        if world.touched.any():
            break
    assert world.touched.tolist() == [True, False]
    assert world.poses[:, 0] == pytest.approx([reached - 0.2, 1], abs=0.02)


def test_robots_that_meet_both_touch_and_tyres_limit_the_acceleration():
    carts = [
        cc.Robot([x, 1, angle], [x, 1], model="differential_drive", slip=0)
        for x, angle in [(1, 0), (3, np.pi)]
    ]
    world = World(cc.Problem(cc.Workspace([0, 0], [4, 2]), carts, dt=0.1))
    before = world.poses[0, 0]
    world.step([[2, 0], [2, 0]])
    assert 0 < world.poses[0, 0] - before < 0.8 * 9.81 * 0.1**2 / 2
    for _ in range(15):
        world.step([[1, 0], [1, 0]])
    assert world.touched.all()


def test_a_fleet_works_a_shift_without_a_contact():
    trips, touched = work(two_rooms(), 45, seed=1)
    assert trips.min() >= 1
    assert not touched.any()
