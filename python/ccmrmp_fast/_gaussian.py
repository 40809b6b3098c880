"""Gaussian robots, as `solve` sees them."""

from __future__ import annotations

from collections.abc import Sequence

from . import _core
from ._native import certified
from ._no_plan import with_first_conflict
from ._options import BIASES, Options
from ._plan import Plan
from ._planners.team import Group
from ._problem import Problem


class GaussianBackend:
    def __init__(self, problem: Problem, options: Options, deadline: _core.Deadline, attempt: int) -> None:
        _check_cooperation(problem, options)
        self._problem, self._threads, self._deadline = problem, options.threads, deadline
        self.team = _core.Team(problem._native, options, deadline, attempt)

    def names(self) -> list[str]:
        return [str(robot.name) for robot in self._problem.robots]

    def groups(self) -> list[Group]:
        return [tuple(group) for group in self.team.groups()]

    def lower_bound(self) -> float:
        return _core.least_flowtime(self._problem._native, self._deadline)

    def located(self, timeout: Plan) -> Plan:
        return with_first_conflict(timeout, self._problem, self.team)

    def certify(self, paths: Sequence[_core.Path]) -> Plan:
        robots, links, certificate = certified(
            self._problem, self.team.plan(paths), self._threads, self._deadline
        )
        return Plan("solved", self._problem.dt, robots, certificate, links=links)


def _check_cooperation(problem: Problem, options: Options) -> None:
    if options.planner == "cooperative" and problem.cooperative is None:
        raise _core.ProblemError(
            "option planner is 'cooperative'; that needs a problem with a `cooperative` key"
        )
    for bias in BIASES:
        if getattr(options, bias) and (problem.cooperative is None or options.low_level == "guided"):
            raise _core.ProblemError(
                f"option {bias} is {getattr(options, bias)}; "
                "it needs a cooperative problem and a belief tree as low_level"
            )
