"""A simulated shift: a random goal on every arrival, and stalls that nobody announces."""

from __future__ import annotations

import time

import numpy as np

from .. import _core
from .._base.checks import Floats
from .._core import ProblemError
from .._problem import Problem
from .fleet import Fleet
from .plants import Plants

STALL_SECONDS = (2.0, 10.0)
_GOAL_DRAWS = 20  # in one step; a robot that gets no goal is tried again in the next


class Shift:
    """`stalled` is about the share of its time that a robot is stalled.

    Attributes:
        trips: by robot, those that it has finished.
        contacts: how often a robot has begun to touch something, at the end of a step or halfway through it.
        losses: how often one has been reported lost.
    """

    def __init__(self, problem: Problem, stalled: float, seed: int) -> None:
        self.fleet = Fleet(problem, seed=seed)
        self._problem, self._random = problem, np.random.default_rng(seed)
        self._plants, self._bodies = Plants(problem, self._random), _core.Contacts(problem._native)
        self._stall_rate = stalled / (1 - stalled) / np.mean(STALL_SECONDS)
        self._radii = np.array([robot.radius for robot in problem.robots])
        count = len(problem.robots)
        self._stalled_for = np.zeros(count)
        self._touches, self._is_lost, self._is_idle = np.zeros((3, count), bool)
        self.goals = np.array([robot.goal for robot in problem.robots])
        self.poses = self._plants.poses
        self.trips, self.contacts, self.losses = np.zeros(count, int), 0, 0

    def step(self) -> float:
        """Returns the seconds that the fleet took, in `advance` and in each `send` that it accepted."""
        dt = self._problem.dt
        self._stalled_for -= dt
        begins = (self._stalled_for <= 0) & (self._random.random(len(self.trips)) < self._stall_rate * dt)
        self._stalled_for[begins] = self._random.uniform(*STALL_SECONDS, int(begins.sum()))
        is_stalled = self._stalled_for > 0
        readings = self._plants.step(self.fleet.controls, is_stalled)
        began = time.perf_counter()
        self.fleet.advance(readings, stalled=np.flatnonzero(is_stalled))
        seconds = time.perf_counter() - began
        self._watch()
        self.trips += self.fleet.arrived & ~self._is_idle
        self._is_idle = self.fleet.arrived | self._is_given_up
        return seconds + sum(self._send_somewhere(int(robot)) for robot in np.flatnonzero(self._is_idle))

    def _watch(self) -> None:
        before, self.poses = self.poses, self._plants.poses
        for poses in ((before + self.poses) / 2, self.poses):
            touches = self._bodies.touching(poses) != 0
            self.contacts += int((touches & ~self._touches).sum())
            self._touches = touches
        status = np.array(self.fleet.status)
        self.losses += int(((status == "lost") & ~self._is_lost).sum())
        self._is_lost, self._is_given_up = status == "lost", status == "unreachable"

    def _send_somewhere(self, robot: int) -> float:
        space = self._problem.workspace
        for _ in range(_GOAL_DRAWS):
            goal: Floats = self._random.uniform(space.min, space.max)
            is_taken = (np.linalg.norm(self.goals - goal, axis=1) < self._radii).any()
            if is_taken or not self._bodies.has_room(robot, *goal):
                continue
            began = time.perf_counter()
            try:
                self.fleet.send(robot, goal)
            except ProblemError:
                continue
            self.goals[robot], self._is_idle[robot] = goal, False
            return time.perf_counter() - began
        return 0.0
