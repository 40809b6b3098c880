"""A user's linear model that starts in motion."""

import numpy as np
import pytest
from scipy import linalg

import ccmrmp_fast as cc
import puzzles

# One axis in continuous time; the input drives the last state.
AXES = {
    "two integrators": [[0, 1], [0, 0]],
    "three integrators": [[0, 1, 0], [0, 0, 1], [0, 0, 0]],
    "four integrators": np.eye(4, k=1),
    "drag": [[0, 1], [0, -0.4]],
    "a lagging motor": [[0, 1, 0], [0, -0.1, 1], [0, 0, -0.8]],
}


def robot_of(axis, dt, dim, start, goal):
    order = len(axis)
    joint = np.eye(order + 1, k=1)
    joint[:order, :order] = axis
    step = linalg.expm(dt * joint)
    A, B = np.kron(step[:order, :order], np.eye(dim)), np.kron(step[:order, order:], np.eye(dim))
    noise = {"process_std": 0.002, "sensor_std": 0.002, "start_std": 0.002}
    state = np.pad(start, (0, order * dim - len(start)))
    return cc.Robot(state, goal, model="linear", A=A, B=B, max_control=1, goal_radius=1, **noise)


@pytest.mark.parametrize("seed", range(6))
@pytest.mark.parametrize("name", AXES)
def test_it_brakes_and_drives_to_its_goal(name, seed):
    rng, dim, dt = np.random.default_rng(seed), 2 + seed // 4, [0.1, 0.25, 0.05][seed % 3]
    velocity, offset = (way / np.linalg.norm(way) for way in rng.normal(size=(2, dim)))
    start = np.concatenate([np.full(dim, 20), rng.uniform(1, 3.5) * velocity])
    robot = robot_of(AXES[name], dt, dim, start, 20 + 9 * offset)
    problem = cc.Problem(puzzles.room([40] * dim), [robot], dt=dt)
    assert cc.verify(problem, cc.solve(problem, time_limit=20))


def test_it_stops_in_about_the_least_distance():
    speed = 3
    least = speed**2 / 2
    robot = robot_of(AXES["two integrators"], 0.1, 2, np.array([5, 3, speed, 0]), [2, 3])
    plan = cc.solve(cc.Problem(puzzles.room([5 + 1.15 * least, 6]), [robot], dt=0.1), time_limit=20)
    assert plan.robots[0].positions[:, 0].max() - 5 == pytest.approx(least, rel=0.08)
