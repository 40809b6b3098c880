"""The reason and the place, when a solve ends without a plan."""

from __future__ import annotations

import dataclasses
from typing import Any

from .. import _core
from .._plan import Plan
from .._problem import Problem, QuadrupedProblem
from .._problem.models import MODELS
from .._problem.take_off import landing_advice


def stopped_early(problem: Problem | QuadrupedProblem, error: _core.NoPlan) -> Plan[Any, Any]:
    """The outcome of a proof that there is no plan, or of a finding that the search cannot get through."""
    status = "infeasible" if isinstance(error, _core.Infeasible) else "timeout"
    reason, indices, place = error.args
    if not isinstance(problem, Problem):
        names = [problem.robots[index].name for index in indices]
        return Plan(status, problem.dt, reason=reason, statistics={"held_up_by": names, "place": place})
    robots = [problem.robots[index] for index in indices]
    if robots and _plans_with_reserve(problem) and "its body, of radius" not in reason:
        # Only what rests on the bodies alone carries over from the problem that was searched.
        status = "timeout"
        reason += ". Clipped robots are planned with lower limits and smaller risk budgets than the problem's"
    for robot in robots:
        if "in its goal" in reason:
            reason += landing_advice(robot, problem.workspace)
        if (
            robot.body is not None
            and not MODELS[robot.model].wheeled
            and "its uncertainty needs" not in reason
        ):
            reason += f". The body of {robot.name} counts as its bounding disc, {2 * robot.radius:.3g} across"
    statistics: dict[str, Any] = {"held_up_by": [robot.name for robot in robots]}
    if len(place):
        statistics["place"] = list(place[: problem.workspace.dim])
    return Plan(status, problem.dt, reason=reason, statistics=statistics)


def _plans_with_reserve(problem: Problem) -> bool:
    robots = problem.robots
    return any(robot.clipped for robot in robots) and not any(MODELS[robot.model].wheeled for robot in robots)


def with_first_conflict(timeout: Plan[Any, Any], problem: Problem, team: _core.Team) -> Plan[Any, Any]:
    """The timeout with the earliest conflict among the paths that the search left, if there is one."""
    paths: list[Any] = team.paths()
    if not (conflicts := team.conflicts()):
        return timeout
    conflict = conflicts[0]
    robots = sorted({conflict.first, conflict.second})
    ends = [paths[robot].position(conflict.begin)[: problem.workspace.dim] for robot in robots]
    place = [sum(values) / len(ends) for values in zip(*ends, strict=True)]
    return with_conflict(timeout, problem, robots, place, f", after {conflict.begin * timeout.dt:g} s")


def with_conflict(
    timeout: Plan[Any, Any], problem: Problem, robots: list[int], place: list[float], when: str = ""
) -> Plan[Any, Any]:
    who = " and ".join(str(problem.robots[robot].name) for robot in robots)
    return with_place(timeout, f"the first conflict left is of {who} at", place, when)


def with_place(timeout: Plan[Any, Any], what: str, place: list[float], when: str = "") -> Plan[Any, Any]:
    where = ", ".join(str(round(value, 2)) for value in place)
    reason = f"{timeout.reason}; {what} ({where}){when}"
    return dataclasses.replace(timeout, reason=reason, statistics={**timeout.statistics, "place": place})
