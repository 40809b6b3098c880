"""For each robot model: how to draw one, its dynamics, and its limits, as docs/formats.md defines them."""

from collections.abc import Callable
from typing import NamedTuple

import numpy as np


class Model(NamedTuple):
    dims: tuple[int, ...]
    draw: Callable  # (rng, dim, dt, speed, accel) -> keys of Robot
    dynamics: Callable  # (keys of Robot, dim, dt) -> A, B
    limits: Callable  # (robot, its plan, dt) -> {rule: (values, limit on their size)}


def _single(keys, dim, dt):
    return np.eye(dim), dt * np.eye(dim)


def _double(keys, dim, dt):
    return np.kron([[1, dt], [0, 1]], np.eye(dim)), np.kron([[dt * dt / 2], [dt]], np.eye(dim))


def _draw_double(rng, dim, dt, speed, accel):
    return {"max_speed": speed, "max_accel": accel}


def _draw_unicycle(rng, dim, dt, speed, accel):
    turning = {"max_turn_rate": rng.uniform(0.15, 1) / dt, "heading": rng.uniform(-np.pi, np.pi)}
    return _draw_double(rng, dim, dt, speed, accel) | turning


def _draw_linear(rng, dim, dt, speed, accel):
    decay = rng.uniform(0.5, 0.95)
    A, B, limit = [
        ([[1]], [[dt]], speed),
        ([[1, dt], [0, decay]], [[0], [1 - decay]], speed),  # a lagging velocity
        ([[1, dt], [0, 1]], [[dt * dt / 2], [dt]], accel),
        ([[1, dt, 0], [0, decay, dt], [0, 0, 0.5]], [[0], [0], [0.5]], accel),  # drag and a lagging force
    ][rng.integers(4)]
    inputs = dim + (rng.random() < 0.2)
    mixing = np.eye(dim, inputs) + rng.choice([0, 0.25]) * rng.uniform(-1, 1, (dim, inputs))
    limits = limit * rng.uniform(0.7, 1.3, inputs)
    return {"A": np.kron(A, np.eye(dim)), "B": np.kron(B, mixing), "max_control": limits}


def _double_limits(robot, plan, dt):
    velocities = plan.states[:, len(robot.goal) :]
    return {"max_speed": (velocities, robot.max_speed), "max_accel": (plan.controls, robot.max_accel)}


def _unicycle_limits(robot, plan, dt):
    velocities = plan.states[:, 2] + 1j * plan.states[:, 3]
    speeds, forward = np.abs(velocities), np.exp(1j * plan.headings)
    return {
        "max_speed": (speeds, robot.max_speed),
        "max_accel": (np.diff(speeds) / dt, robot.max_accel),
        "max_turn_rate": (np.angle(forward[1:] / forward[:-1]) / dt, robot.max_turn_rate),
        "the first heading": (forward[0] - np.exp(1j * robot.heading), 1e-8),
        "moving along the heading": (velocities - speeds * forward, 1e-6 * robot.max_speed),
    }


MODELS = {
    "single_integrator": Model(
        (2, 3),
        lambda rng, dim, dt, speed, accel: {"max_speed": speed},
        _single,
        lambda robot, plan, dt: {"max_speed": (plan.controls, robot.max_speed)},
    ),
    "double_integrator": Model((2, 3), _draw_double, _double, _double_limits),
    "unicycle": Model((2,), _draw_unicycle, _double, _unicycle_limits),
    "linear": Model(
        (2, 3),
        _draw_linear,
        lambda keys, dim, dt: (keys["A"], keys["B"]),
        lambda robot, plan, dt: {"max_control": (plan.controls, robot.max_control)},
    ),
}


def dynamics(robot, dt):
    return MODELS[robot.model].dynamics(vars(robot), len(robot.goal), dt)
