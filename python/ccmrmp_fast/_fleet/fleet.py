"""A whole team's estimators, controllers and plan, stepped by one call."""

from __future__ import annotations

import math
import threading
from collections.abc import Iterable
from typing import Any

import numpy as np
from numpy.typing import ArrayLike, NDArray

from .. import _core
from .._base import checks as check
from .._base import limits
from .._base.checks import Floats, Integers
from .._core import ProblemError
from .._execution.executor import TURN_HEADROOM
from .._plan import Certificate, Plan
from .._plan.core_plan import native_plan, robot_number
from .._problem import Problem, Robot
from .._problem.models import MODELS
from .._solve import solve
from .certificate import FleetCertificate
from .readings import packed, sensor_size

_STATUSES = ("driving", "arrived", "blocked", "stalled", "lost", "unreachable")  # as the core numbers them


class Fleet:
    """A team that keeps running: it takes new goals at any time, and is safe when a robot stalls.

    It plans for the problem's goals. Apply `controls` for one step, pass what the sensors then read to
    `advance`, and repeat. Robots go by name or number. A call that raises ProblemError changes nothing. A
    fleet can be pickled, and called from several threads.

    A problem with cooperation, sensing regions, traffic or unicycles, or in 3D, is solved once, and its plan
    is followed on the clock. Such a fleet refuses stalls and new goals.
    """

    def __init__(self, problem: Problem, *, seed: int = 0) -> None:
        check.instance("problem", problem, Problem)
        seed = check.integer("seed", seed, 0, limits.SEED)
        plan = None
        if (reason := need_for_a_clock(problem)) is not None:
            if wheeled := [robot.name for robot in problem.robots if MODELS[robot.model].wheeled]:
                raise ProblemError(
                    f"a Fleet cannot combine {reason} with the wheeled robot {wheeled[0]!r}; "
                    "use solve, and an Executor for each robot"
                )
            plan = solve(problem, seed=seed)
            if plan.status != "solved":
                raise ProblemError(f"the fleet has no plan to follow ({plan.status}): {plan.reason}")
        self._set_up(problem, seed, plan)
        if isinstance(self._native, _core.Fleet):
            self._native.start(_core.Deadline(math.inf))

    def _set_up(self, problem: Problem, seed: int, plan: Plan | None) -> None:
        self._problem, self._seed, self._plan = problem, seed, plan
        self._lock = threading.Lock()
        self._count = len(problem.robots)
        self._owners = [f"robot {robot.name!r}" for robot in problem.robots]
        self._sizes = np.array([sensor_size(robot) for robot in problem.robots], np.intc)
        self._inputs = max(_input_size(robot) for robot in problem.robots)
        self._native: _core.Fleet | _core.TeamExecutor
        if plan is not None:
            self._native = _core.TeamExecutor(problem._native, native_plan(problem, plan), TURN_HEADROOM)
            return
        try:
            self._native = _core.Fleet(problem._native, seed)
        except _core.NoPlan as refusal:
            raise ProblemError(refusal.args[0]) from None

    @property
    def controls(self) -> Floats:
        """A row for each robot: what it applies now, as `Executor.control`. Short rows end in zeros."""
        with self._lock:
            return self._native.commands(self._count, self._inputs)

    def advance(
        self,
        readings: Iterable[ArrayLike | None],
        *,
        stalled: Iterable[str | int] = (),
        offsets: Iterable[ArrayLike | None] = (),
    ) -> Floats:
        """Move on by one step, and return the new `controls`.

        Args:
            readings: for each robot, its measurement as `Executor.advance` takes it, or None.
            stalled: the robots that stood still in this step, whatever they were told.
            offsets: for each row of `links`, the first robot's position less the second's, or None.
        """
        rows, sizes = packed("readings", readings, self._sizes, self._owners)
        stood = np.zeros(self._count, np.uint8)
        for robot in check.items("stalled", stalled, limits.ROBOTS):
            with check.place("stalled"):
                stood[robot_number(self._problem, robot)] = 1
        with self._lock:
            owners = [f"{self._owners[a]} and {self._owners[b]}" for a, b in self._links()]
            measured = packed(
                "offsets", offsets, np.full(len(owners), self._problem.workspace.dim, np.intc), owners
            )
            if isinstance(self._native, _core.Fleet):
                self._native.advance(rows, sizes, stood)
            elif stood.any():
                raise self._refusal("stalls")
            else:
                self._native.advance(rows, sizes, *measured)
            return self._native.commands(self._count, self._inputs)

    def send(self, robot: str | int, goal: ArrayLike, goal_heading: float | None = None) -> None:
        """Give a robot a new goal in place of its last, moving or not. It is planned for in `advance`.

        Raises ProblemError, with the reason, if the robot has no room there or no way to it.
        """
        if not isinstance(self._native, _core.Fleet):
            raise self._refusal("new goals")
        number, (x, y) = robot_number(self._problem, robot), check.point("goal", goal, (2,))
        if goal_heading is not None:
            goal_heading = check.number("goal_heading", goal_heading)
            if not MODELS[model := self._problem.robots[number].model].wheeled:
                raise ProblemError(
                    f"goal_heading is given, but {self._owners[number]} is a {model}, which has none"
                )
        with self._lock:
            self._native.send(number, x, y, goal_heading)

    @property
    def arrived(self) -> NDArray[np.bool_]:
        """For each robot: it has stopped in its goal. True until its next `send`, even while it makes way."""
        with self._lock:
            if isinstance(self._native, _core.Fleet):
                return self._native.arrived(self._count)
            assert self._plan is not None
            return np.array([len(robot.controls) for robot in self._plan.robots]) <= self._native.step()

    @property
    def status(self) -> tuple[str, ...]:
        """For each robot: "driving", "arrived", "blocked", "stalled", "lost" or "unreachable"."""
        if not isinstance(self._native, _core.Fleet):
            return tuple("arrived" if arrived else "driving" for arrived in self.arrived)
        with self._lock:
            return tuple(_STATUSES[status] for status in self._native.status(self._count))

    @property
    def links(self) -> Integers:
        """The pairs of robots whose offset the next `advance` takes. Only a cooperative problem has any."""
        with self._lock:
            return np.array(self._links(), np.int64).reshape(-1, 2)

    @property
    def plan(self) -> Plan | None:
        """The plan that is followed on the clock, or None if the fleet takes stalls and new goals."""
        return self._plan

    @property
    def certificate(self) -> FleetCertificate | Certificate:
        """What holds now, computed afresh. If there is a `plan`, it is that plan's certificate."""
        if not isinstance(self._native, _core.Fleet):
            assert self._plan is not None
            assert self._plan.certificate is not None
            return self._plan.certificate
        with self._lock:
            margin, clearance, error, uncertainty, is_exclusive = self._native.figures(self._count).T
            is_lost = self._native.status(self._count) == _STATUSES.index("lost")
        tolerance = np.minimum(margin, clearance)
        faults = [f"{self._owners[i]} is lost" for i in np.flatnonzero(is_lost)]
        faults += [f"{self._owners[i]} shares floor with another" for i in np.flatnonzero(is_exclusive == 0)]
        return FleetCertificate(not faults, tuple(faults), tolerance, error, uncertainty)

    def _links(self) -> list[list[int]]:
        return [] if isinstance(self._native, _core.Fleet) else self._native.links()

    def _refusal(self, what: str) -> ProblemError:
        reason = need_for_a_clock(self._problem)
        return ProblemError(f"a fleet with {reason} follows one plan on the clock, and takes no {what}")

    def __getstate__(self) -> dict[str, Any]:
        with self._lock:
            return {
                "problem": self._problem,
                "seed": self._seed,
                "plan": self._plan,
                "core": self._native.save(),
            }

    def __setstate__(self, state: dict[str, Any]) -> None:
        self._set_up(state["problem"], state["seed"], state["plan"])
        self._native.restore(state["core"])

    def __repr__(self) -> str:
        return f"<Fleet: {self._count} robots, {int(self.arrived.sum())} arrived>"


def need_for_a_clock(problem: Problem) -> str | None:
    """What in the problem ties it to one plan on the clock, if anything does."""
    needs = {
        "cooperative localization": problem.cooperative is not None,
        "limited sensing": any(robot.sensing != "everywhere" for robot in problem.robots),
        "traffic": bool(problem.traffic),
        "a unicycle": not all(MODELS[robot.model].can_clip for robot in problem.robots),
        "a 3D workspace": problem.workspace.dim != 2,
    }
    return next((reason for reason, applies in needs.items() if applies), None)


def _input_size(robot: Robot) -> int:
    return len(robot.goal) if robot.B is None else int(robot.B.shape[1])
