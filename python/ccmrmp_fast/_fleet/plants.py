"""The true robots of a simulated shift, stepped together. A stalled robot stands exactly still."""

from __future__ import annotations

import math
from collections.abc import Sequence

import numpy as np
from numpy.typing import NDArray

from .. import _core
from .._base.checks import Floats
from .._problem import Problem, Robot
from .._problem.models import MODELS


class Plants:
    def __init__(self, problem: Problem, random: np.random.Generator) -> None:
        robots = problem.robots
        self._wheeled = [i for i, robot in enumerate(robots) if MODELS[robot.model].wheeled]
        self._wheels = _Wheeled([robots[i] for i in self._wheeled], problem.dt, random)
        self._linear = {
            i: _Linear(robot, problem.dt, random)
            for i, robot in enumerate(robots)
            if not MODELS[robot.model].wheeled
        }

    @property
    def poses(self) -> Floats:
        """The heading of a robot that has none is 0."""
        poses = np.zeros((len(self._wheeled) + len(self._linear), 3))
        poses[self._wheeled] = self._wheels.poses
        for number, plant in self._linear.items():
            poses[number, :2] = plant.state[:2]
        return poses

    def step(self, controls: Floats, is_stalled: NDArray[np.bool_]) -> Floats | list[Floats]:
        """Applies the controls, and returns the readings."""
        poses = self._wheels.step(controls[self._wheeled, :2], is_stalled[self._wheeled])
        if not self._linear:
            return poses
        readings = dict(zip(self._wheeled, poses, strict=True))
        readings |= {i: plant.step(controls[i], is_stalled[i]) for i, plant in self._linear.items()}
        return [readings[number] for number in range(len(readings))]


class _Wheeled:
    def __init__(self, robots: Sequence[Robot], dt: float, random: np.random.Generator) -> None:
        def keys(*names: str, absent: float = math.inf) -> Floats:
            values = [[getattr(robot, name) for name in names] for robot in robots]
            result: Floats = np.nan_to_num(np.array(values, float).reshape(-1, len(names)), nan=absent)
            return result

        self._dt, self._random = dt, random
        self._is_car = np.array([robot.model == "car" for robot in robots], bool)
        is_car = self._is_car[:, None]
        self._high = np.where(is_car, keys("max_speed", "max_steer"), keys("max_speed", "max_turn_rate"))
        self._low = -np.column_stack([keys("max_reverse"), self._high[:, 1]])
        self._change = dt * np.where(
            is_car, keys("max_accel", "max_steer_rate"), keys("max_accel", "max_turn_accel")
        )
        self._geometry = keys("track", "wheelbase", absent=1).T
        self._noise = keys("slip", "steer_std", absent=0).T
        self._sensor_std = keys("sensor_std", "sensor_std", "heading_std")
        self._command = np.zeros((len(robots), 2))
        starts = np.array([[*robot.start, robot.heading] for robot in robots]).reshape(-1, 3)
        self.poses: Floats = random.normal(starts, keys("start_std", "start_std", "heading_std"))

    def step(self, controls: Floats, is_stalled: NDArray[np.bool_]) -> Floats:
        reachable = controls.clip(self._command - self._change, self._command + self._change)
        self._command = reachable.clip(self._low, self._high) * ~is_stalled[:, None]
        (speed, turn), (track, wheelbase), (slip, steer_std) = self._command.T, self._geometry, self._noise
        first, second = self._random.standard_normal((2, len(speed)))
        left, right = (
            (speed - turn * track / 2) * (1 + slip * first),
            (speed + turn * track / 2) * (1 + slip * second),
        )
        length = self._dt * np.where(self._is_car, speed * (1 + slip * first), (left + right) / 2)
        steered = length * np.tan(turn + steer_std * second) / wheelbase
        angle = np.where(self._is_car, steered, self._dt * (right - left) / track)
        chord = length * np.sinc(angle / (2 * np.pi)) * np.exp(1j * (self.poses[:, 2] + angle / 2))
        self.poses = self.poses + np.column_stack([chord.real, chord.imag, angle])
        result: Floats = self.poses + self._sensor_std * self._random.standard_normal(self.poses.shape)
        return result


class _Linear:
    def __init__(self, robot: Robot, dt: float, random: np.random.Generator) -> None:
        self._random = random
        self._A, self._B = (
            _core.dynamics(robot.model, 2, dt) if robot.A is None or robot.B is None else (robot.A, robot.B)
        )
        self._C = np.eye(len(self._A)) if robot.C is None else robot.C
        self._limit = getattr(robot, MODELS[robot.model].input_limit) if robot.clipped else math.inf
        self._process = _square_root(robot.Q, robot.process_std, len(self._A))
        self._sensor = _square_root(robot.R, robot.sensor_std, len(self._C))
        self.state: Floats = self._draw(_square_root(robot.start_cov, robot.start_std, len(self._A)))
        self.state[: len(robot.start)] += robot.start

    def step(self, control: Floats, is_stalled: bool) -> Floats:
        if is_stalled:
            self.state[2:] = 0
        else:
            applied = control[: self._B.shape[1]].clip(-self._limit, self._limit)
            self.state = self._A @ self.state + self._B @ applied + self._draw(self._process)
        return self._C @ self.state + self._draw(self._sensor)

    def _draw(self, root: Floats) -> Floats:
        return root @ self._random.standard_normal(len(root))


def _square_root(covariance: Floats | None, std: float, size: int) -> Floats:
    if covariance is None:
        return std * np.eye(size)
    variances, axes = np.linalg.eigh(covariance)
    root: Floats = axes * np.sqrt(variances.clip(0))
    return root
