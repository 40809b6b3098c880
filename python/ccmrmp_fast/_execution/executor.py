"""Follows a plan on a robot: a measurement in, a control out."""

from __future__ import annotations

import dataclasses

import numpy as np
from numpy.typing import ArrayLike

from .. import _core
from .._base import checks as check
from .._base.checks import Floats
from .._core import ProblemError
from .._plan import Plan
from .._plan.core_plan import check_pairing, native_links, robot_number, trajectory_arrays
from .._problem import Problem, Robot
from .._problem.models import MODELS

TURN_HEADROOM = 4  # feedback needs room above the turn rate that the plan keeps to


class Executor:
    """One robot's Kalman filter and feedback. `robot` is its name or its number.

    Apply `control` for one step, pass what the sensor then reads to `advance`, and repeat. Past the end of
    its plan the robot holds its place. A unicycle is never told to turn faster than `max_turn_rate`, by
    default four times the limit of its plan. The controls of clipped and wheeled robots are within
    their limits, and those of the others are not clipped.
    """

    def __init__(
        self, problem: Problem, plan: Plan, robot: str | int, *, max_turn_rate: float | None = None
    ) -> None:
        check_pairing(problem, plan)
        number = robot_number(problem, robot)
        self._robot = problem.robots[number]
        if number in native_links(plan)[:, 1:]:
            raise ProblemError(
                f"robot {self._robot.name!r} has links, which need one filter over its whole team; "
                "an Executor filters one robot, so use a Fleet"
            )
        if max_turn_rate is not None and MODELS[self._robot.model].wheeled:
            raise ProblemError(
                f"max_turn_rate is given, but robot {self._robot.name!r} is a {self._robot.model}, "
                "whose limits are those in the problem"
            )
        if max_turn_rate is None:
            max_turn_rate = TURN_HEADROOM * self._robot.max_turn_rate
        alone = _core.Plan([trajectory_arrays(plan.robots[number], number)], np.empty((0, 3)))
        limit = check.positive("max_turn_rate", max_turn_rate)
        self._native = _core.Executor(problem._native, number, alone, limit)
        self._length = len(plan.robots[number].controls)

    @property
    def control(self) -> Floats:
        """What to apply now: the model's input, or for a unicycle its acceleration and turn rate.

        A differential drive's is its speed and turn rate, and a car's its speed and steering angle.
        """
        return self._native.command()

    def advance(self, measurement: ArrayLike | None, *, heading: float | None = None) -> Floats:
        """Move on by one step, and return the new `control`.

        `measurement` is y = C x + noise, by default the whole state, or None if it did not come. It is
        ignored at steps where the plan counts on none. A unicycle that knows its `heading` should give it.
        A wheeled robot measures its pose: x, y and heading.
        """
        reading = None if measurement is None else check.array("measurement", measurement, 1)
        self._native.advance(reading, None if heading is None else check.number("heading", heading))
        return self.control

    @property
    def step(self) -> int:
        """How often `advance` has been called."""
        return self._native.step()

    @property
    def done(self) -> bool:
        """Whether the plan's controls are used up. Unless the robot is wheeled, feedback must go on."""
        return self.step >= self._length

    @property
    def mean(self) -> Floats:
        """The estimate of the whole state."""
        return self._native.mean()

    @property
    def covariance(self) -> Floats:
        """The covariance of the true state about `mean`."""
        return self._native.covariance()

    def as_robot(self) -> Robot:
        """The robot, starting from its present belief, for a new Problem.

        An estimated velocity that no plan may have, such as one over `max_speed`, is replaced by the nearest
        that it may. The square of that change is added to the velocity's variances. A wheeled robot starts
        at rest, with its present uncertainty as its `start_std`.
        """
        start, covariance = self._native.admissible_state(), self.covariance
        if MODELS[self._robot.model].wheeled:
            widest = float(np.sqrt(np.linalg.eigvalsh(covariance[:2, :2])[-1]))
            return dataclasses.replace(self._robot, start=start[:2], heading=start[2], start_std=widest)
        velocity = np.arange(len(self._robot.goal), len(start))
        covariance[velocity, velocity] += np.sum((start - self.mean) ** 2)
        heading = self._native.heading()
        return dataclasses.replace(self._robot, start=start, start_cov=covariance, heading=heading)
