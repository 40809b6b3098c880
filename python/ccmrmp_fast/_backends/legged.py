"""Quadrupeds as the coordination loops see them."""

from __future__ import annotations

import dataclasses
from typing import Any

from .. import _core
from .._certify.replay import replayed
from .._plan import Plan
from .._planners.options import BIASES, Options
from .._planners.team import Group
from .._problem import QuadrupedProblem

_SUITABLE = {
    "planner": ("auto", "cbs", "prioritized", "centralized"),
    "low_level": ("guided", "rrt"),  # both mean RRT-Connect
    "checker": ("exact",),
    "allocation": ("pooled",),
    **dict.fromkeys(BIASES, (0,)),
}


class LeggedBackend:
    merges_early = False

    def __init__(
        self, problem: QuadrupedProblem, options: Options, deadline: _core.Deadline, attempt: int
    ) -> None:
        options.require(_SUITABLE, "quadrupeds")
        self._problem, self._deadline = problem, deadline
        self.team = _core.LeggedTeam(problem._native, options.seed, attempt, deadline)
        if (found := self.team.obstruction()) is not None:
            raise _core.Infeasible(found.reason, found.robots, found.place)

    def names(self) -> list[str]:
        return [str(robot.name) for robot in self._problem.robots]

    def groups(self) -> list[Group]:
        return [(robot,) for robot in range(len(self.team))]

    def lower_bound(self) -> float:
        return sum(self.team.lower_bounds())

    def located(self, timeout: Plan) -> Plan:
        if (found := self.team.barrier()) is None:
            return timeout
        statistics = {**timeout.statistics, "place": found.place}
        return dataclasses.replace(timeout, reason=f"{timeout.reason}; {found.reason}", statistics=statistics)

    def crowd(self) -> None:
        return None

    def certify(self, found: _core.LeggedTeam) -> Plan[Any, Any]:
        paths: list[Any] = found.paths()
        primitives = [path.primitives for path in paths]
        robots, certificate = replayed(self._problem, primitives, self._deadline)
        return Plan("solved", self._problem.dt, robots, certificate)

    def retry(self) -> bool:
        return False
