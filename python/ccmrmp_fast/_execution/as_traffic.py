"""Turns the robots of a plan into traffic, to plan other robots around them."""

from __future__ import annotations

import math
from collections.abc import Iterable

from .. import _core
from .._base import checks as check
from .._base import limits
from .._core import ProblemError
from .._plan import Plan
from .._plan.core_plan import certified, check_pairing, native_plan, robot_number
from .._problem import Problem, Traffic


def as_traffic(
    problem: Problem, plan: Plan, *, step: int = 0, without: Iterable[str | int] = ()
) -> tuple[Traffic, ...]:
    """The plan's robots and the problem's own traffic from `step` on, which becomes step 0.

    `without` lists the robots to leave out, by name or number.
    """
    check_pairing(problem, plan)
    step = check.integer("step", step, 0, 2**63 - 1)
    omitted = {robot_number(problem, robot) for robot in check.items("without", without, limits.ROBOTS)}
    motions = plan.robots
    if any(motion.covariances is None for motion in motions):
        motions, _, proof = certified(problem, native_plan(problem, plan), 1, _core.Deadline(math.inf))
    sources = []
    for number, (robot, motion) in enumerate(zip(problem.robots, motions, strict=True)):
        if motion.covariances is None:
            raise ProblemError(proof.faults[0])
        if number not in omitted:
            sources.append((motion.positions, motion.covariances, robot.radius, robot.name))
    sources += [(other.positions, other.covariances, other.radius, other.name) for other in problem.traffic]
    return tuple(
        Traffic(path[min(step, len(path) - 1) :], spreads[min(step, len(spreads) - 1) :], radius, name)
        for path, spreads, radius, name in sources
    )
