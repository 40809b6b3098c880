"""Plans on their way into and out of the core."""

from __future__ import annotations

import math
from typing import Any

import numpy as np
from numpy.typing import NDArray

from .. import _core
from .._base import checks as check
from .._base import limits
from .._base.checks import Floats, Integers
from .._core import ProblemError
from .._problem import Problem, QuadrupedProblem
from . import Certificate, Plan, RobotPlan

_PROOF_FIELDS = ("method", "confidence", "runs", "attempt")


def certified(
    problem: Problem, plan: _core.Plan, threads: int, deadline: _core.Deadline
) -> tuple[tuple[RobotPlan, ...], Integers, Certificate]:
    """The robots' plans, the links and the certificate."""
    return with_proof(problem, plan, _core.certify(problem._native, plan, threads, deadline))


def with_proof(
    problem: Problem, plan: _core.Plan, proof: _core.Certificate
) -> tuple[tuple[RobotPlan, ...], Integers, Certificate]:
    """States and controls are views, not copies. Raises NoPlan if the proof ran out of time."""
    if proof.out_of_time:
        raise _core.NoPlan(f"a plan was found, but {public_certificate(proof).faults[0]}", [], [])
    motions = plan.trajectories(problem._native)
    covariances = proof.covariances(problem._native) or [None] * len(motions)
    robots = [
        RobotPlan(robot.name, *motion, covariance)
        for robot, motion, covariance in zip(problem.robots, motions, covariances, strict=True)
    ]
    return tuple(robots), plan.links(), public_certificate(proof)


def public_certificate(proof: _core.Certificate) -> Certificate:
    method: dict[str, Any] = dict(zip(_PROOF_FIELDS, proof.proof(), strict=True))
    return Certificate(*proof.fields(), **method)


def native_plan(problem: Problem, plan: Plan) -> _core.Plan:
    """Raises ProblemError unless the plan pairs with the problem and holds arrays of numbers."""
    check_pairing(problem, plan)
    return _core.Plan(
        [trajectory_arrays(robot, i) for i, robot in enumerate(plan.robots)], native_links(plan)
    )


def check_pairing(problem: Problem, plan: Plan) -> None:
    """Raises ProblemError unless the plan has the problem's dt, and a RobotPlan for each of its robots."""
    if isinstance(problem, QuadrupedProblem):
        raise ProblemError(
            "quadrupeds have no noise to simulate, filter or forecast; verify checks their plans"
        )
    check.instance("problem", problem, Problem)
    robots = check.items("the plan's robots", check.instance("plan", plan, Plan).robots, limits.ROBOTS)
    if not robots:
        raise ProblemError(f"the plan has no robots; its status is {check.shown(plan.status)}")
    check_team_size(problem, len(robots))
    if not math.isclose(check.number("the plan's dt", plan.dt), problem.dt, rel_tol=1e-9):
        raise ProblemError(f"the plan has dt {plan.dt}, but the problem has {problem.dt}")
    for robot in robots:
        check.instance("a robot of the plan", robot, RobotPlan)


def check_team_size(problem: Problem | QuadrupedProblem, planned: int) -> None:
    if planned != len(problem.robots):
        raise ProblemError(f"the plan has {planned} robots, but the problem has {len(problem.robots)}")


def robot_number(problem: Problem, robot: str | int) -> int:
    """The place in the problem of a robot that is given by its name or its number."""
    if not isinstance(robot, str):
        return check.integer("robot", robot, 0, len(problem.robots) - 1)
    names = [known.name for known in problem.robots]
    if robot not in names:
        raise check.refusal("robot", robot, f"a number or one of the names {check.shown(names)}")
    return names.index(robot)


def trajectory_arrays(
    robot: RobotPlan, number: int
) -> tuple[Floats, Floats, Floats, Floats, NDArray[np.intc]]:
    with check.place(f"robot {number} of the plan"):
        return (
            _numbers("states", robot.states, 2),
            _numbers("controls", robot.controls, 2),
            _numbers("gain", robot.gain, 2),
            _numbers("headings", robot.headings, 1),
            _indices("fixes", robot.fixes, 1),
        )


def native_links(plan: Plan) -> NDArray[np.intc]:
    links = _indices("links", plan.links, 2)
    if links.size and links.shape[1] != 3:
        raise check.refusal("links", plan.links, "rows of a step and two robots")
    return links.reshape(-1, 3)


def _numbers(what: str, value: object, rank: int) -> Floats:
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
