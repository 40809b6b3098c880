"""Gaussian robots, as `solve` sees them."""

from __future__ import annotations

from collections.abc import Callable

from .. import _core
from .._plan import Plan
from .._plan.core_plan import with_proof
from .._planners.options import BIASES, Options
from .._planners.team import Group
from .._problem import Problem
from .no_plan import with_first_conflict


class GaussianCrowd(_core.Crowd):
    def __init__(self, team: _core.Team, least_flowtime: float, dt: float) -> None:
        super().__init__(team)
        self._team, self._least_flowtime, self._least_steps = team, least_flowtime, least_flowtime / dt

    def is_congested(self) -> bool:
        return self._team.is_congested(self._least_flowtime)

    def limit_searches(self, effort: float) -> Callable[[], bool]:
        # A small team may check each step of its trips hundreds of times. A large one has no time to.
        usual = 1e4 + min(800 * self._least_steps, 2e6) + 10 * self._least_steps
        self._team.allow_work(effort * usual)
        return self._team.is_out_of_work

    def hand_over(self) -> bool:
        return self._team.adopt(self)


class GaussianBackend:
    merges_early = False

    def __init__(self, problem: Problem, options: Options, deadline: _core.Deadline, attempt: int) -> None:
        _check_cooperation(problem, options)
        self._suits_lacam = _suits_lacam(problem, options)
        self._lower_bound: float | None = None
        self._problem, self._deadline = problem, deadline
        self._proofs = attempt
        is_clipped = any(robot.clipped for robot in problem.robots)
        searched = problem._native.with_feedback_reserve(attempt) if is_clipped else problem._native
        self.team = _core.Team(searched, options, deadline, attempt)

    def names(self) -> list[str]:
        return [str(robot.name) for robot in self._problem.robots]

    def groups(self) -> list[Group]:
        return [tuple(group) for group in self.team.groups()]

    def lower_bound(self) -> float:
        if self._lower_bound is None:
            self._lower_bound = _core.least_flowtime(self._problem._native, self._deadline)
        return self._lower_bound

    def crowd(self) -> GaussianCrowd | None:
        return GaussianCrowd(self.team, self.lower_bound(), self._problem.dt) if self._suits_lacam else None

    def located(self, timeout: Plan) -> Plan:
        return with_first_conflict(timeout, self._problem, self.team)

    def certify(self, found: _core.Team | _core.Crowd) -> Plan:
        plan = found.take_plan() if isinstance(found, _core.Crowd) else found.plan(found.paths())
        proof = self.team.certify(self._problem._native, plan, self._proofs)
        robots, links, certificate = with_proof(self._problem, plan, proof)
        self._proofs += 1
        return Plan("solved", self._problem.dt, robots, certificate, links=links)

    def retry(self) -> bool:
        return False


def _suits_lacam(problem: Problem, options: Options) -> bool:
    """Raises ProblemError if it does not, but is asked for."""
    limited = next((robot for robot in problem.robots if robot.sensing != "everywhere"), None)
    if options.planner != "lacam":
        return limited is None and options.low_level == "guided"
    if limited is not None:
        raise _core.ProblemError(
            f"option planner is 'lacam'; that needs `sensing: everywhere`, which robot {limited.name!r} lacks"
        )
    return True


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
