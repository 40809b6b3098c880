"""Plans on their way into and out of the core."""

from __future__ import annotations

import math

import numpy as np
from numpy.typing import NDArray

from . import _checks as check
from . import _core, _limits
from ._checks import Integers
from ._core import ProblemError
from ._plan import Certificate, Plan, RobotPlan
from ._problem import Problem


def certified(
    problem: Problem, plan: _core.Plan, threads: int, deadline: _core.Deadline
) -> tuple[tuple[RobotPlan, ...], Integers, Certificate]:
    """The robots' plans, the links and the certificate. States and controls are views, not copies."""
    proof = _core.certify(problem._native, plan, threads, deadline)
    motions = plan.trajectories(problem._native)
    covariances = proof.covariances(problem._native) or [None] * len(motions)
    robots = [
        RobotPlan(robot.name, *motion, covariance)
        for robot, motion, covariance in zip(problem.robots, motions, covariances, strict=True)
    ]
    return tuple(robots), plan.links(), Certificate(*proof.fields())


def native_plan(problem: Problem, plan: Plan) -> _core.Plan:
    """Raises ProblemError unless the plan has robots, the problem's dt, and arrays of numbers."""
    robots = check.items("the plan's robots", plan.robots, _limits.ROBOTS)
    if not robots:
        raise ProblemError(f"the plan has no robots; its status is {check.shown(plan.status)}")
    if not math.isclose(check.number("the plan's dt", plan.dt), problem.dt, rel_tol=1e-9):
        raise ProblemError(f"the plan has dt {plan.dt}, but the problem has {problem.dt}")
    arrays = []
    for index, robot in enumerate(robots):
        with check.place(f"robot {index} of the plan"):
            check.instance("it", robot, RobotPlan)
            arrays.append(
                (
                    _numbers("states", robot.states, 2),
                    _numbers("controls", robot.controls, 2),
                    _numbers("gain", robot.gain, 2),
                    _numbers("headings", robot.headings, 1),
                    _indices("fixes", robot.fixes, 1),
                )
            )
    links = _indices("links", plan.links, 2)
    return _core.Plan(arrays, links if links.size else links.reshape(0, 3))


def _numbers(what: str, value: object, rank: int) -> NDArray[np.float64]:
    rule = "a matrix" if rank == 2 else "a list of numbers"
    result = check.numeric(what, () if value is None else value, rule)
    if result.size and result.ndim != rank:
        raise check.refusal(what, value, rule)
    return result.astype(np.float64, copy=False) if result.size else np.empty((0,) * rank)


def _indices(what: str, value: object, rank: int) -> NDArray[np.intc]:
    result = _numbers(what, value, rank)
    if result.size and not ((abs(result) < 2**31) & (result == np.round(result))).all():
        raise check.refusal(what, value, "whole numbers of steps and robots")
    return result.astype(np.intc)
