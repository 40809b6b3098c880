"""Teams with a differential drive or a car, as `solve` sees them."""

from __future__ import annotations

import math
from collections.abc import Callable

from .. import _core
from .._plan import Certificate, Plan
from .._plan.core_plan import with_proof
from .._planners.backend import MOST_REFUSALS
from .._planners.options import BIASES, Options
from .._planners.team import Group
from .._problem import Problem
from .no_plan import with_conflict, with_place

_SUITABLE = {
    "planner": ("auto", "cbs", "prioritized", "lacam", "centralized"),
    "low_level": ("guided",),
    "checker": ("exact",),
    "allocation": ("pooled",),
    **dict.fromkeys(BIASES, (0,)),
}
_NARROWING = 1.15  # the most by which the lower limits of a retry divide the error at the goal


class WheeledCrowd(_core.WheeledCrowd):
    """Its plans are the team's paths at once, with an order for their times."""

    is_synchronous = False

    def __init__(self, team: _core.WheeledTeam) -> None:
        super().__init__(team)
        self._team = team

    def limit_searches(self, effort: float) -> Callable[[], bool]:
        self._team.allow_work(effort)
        return self._team.is_out_of_work

    def improve(self) -> int:
        return 0  # the team's own searches do it, after `hand_over`

    def hand_over(self) -> bool:
        self._team.adopt_times()
        return not self._team.conflicts()


class WheeledBackend:
    merges_early = True

    def __init__(self, problem: Problem, options: Options, deadline: _core.Deadline, attempt: int) -> None:
        _check_combination(problem, options)
        self._problem = problem
        self._proofs = attempt
        self._failed: list[int] = []
        self.team = _core.WheeledTeam(problem._native, options.seed, options.threads, deadline)

    def names(self) -> list[str]:
        return [str(robot.name) for robot in self._problem.robots]

    def groups(self) -> list[Group]:
        return [(robot,) for robot in range(len(self.team))]

    def lower_bound(self) -> float:
        return self.team.least_flowtime()

    def crowd(self) -> WheeledCrowd | None:
        if any(robot.model == "car" for robot in self._problem.robots):
            return None
        return WheeledCrowd(self.team)

    def located(self, timeout: Plan) -> Plan:
        if (found := self.team.hold_up()) is None:
            return timeout
        robots, place = found
        if len(robots) > 1:
            return with_conflict(timeout, self._problem, robots, place)
        return with_place(timeout, f"{self.names()[robots[0]]} finds no way past", place)

    def certify(self, found: object) -> Plan:
        plan = self.team.plan()
        proof = self.team.certify(plan, self._proofs)
        self._proofs += 1
        self._failed = proof.failed_robots
        robots, links, certificate = with_proof(self._problem, plan, proof)
        for robot in self._failed:
            self._require_large_goal(robot, certificate)
        return Plan("solved", self._problem.dt, robots, certificate, links=links)

    def retry(self) -> bool:
        self.team.retry_without(self._failed)
        return True

    def _require_large_goal(self, index: int, proof: Certificate) -> None:
        """Raises NoPlan if noise makes the robot miss its goal more often than the retries left can mend."""
        if proof.goal_probability_by_robot is None or proof.max_risk_by_robot is None:
            return
        robot, budget = self._problem.robots[index], 1 - self._problem.p_safe
        miss = 1 - proof.goal_probability_by_robot[index]
        # A round Gaussian misses a disc of z deviations with probability exp(-z²/2).
        at_best = math.pow(miss, _NARROWING ** (2 * (MOST_REFUSALS - self._proofs)))
        if at_best <= budget or miss <= proof.max_risk_by_robot[index]:
            return
        radius, tolerance = self.team.safe_goal(index)
        sizes = [("goal_radius", robot.goal_radius, radius)]
        if robot.goal_heading is not None and robot.heading_tolerance is not None:
            sizes.append(("heading_tolerance", robot.heading_tolerance, tolerance))
        if changes := [f"{key} from {has:g} to {needs:.2g}" for key, has, needs in sizes if has < needs]:
            place = ", ".join(f"{x:.10g}" for x in robot.goal)
            raise _core.NoPlan(
                f"the goal of robot {robot.name} at ({place}) is too small for its noise: it misses it in up "
                f"to {miss:.1%} of runs, and p_safe allows {100 * budget:.3g}%. "
                f"Raise {' and '.join(changes)}, or lower its noise",
                [index],
                list(robot.goal),
            )


def _check_combination(problem: Problem, options: Options) -> None:
    options.require(_SUITABLE, "a team with a differential_drive or a car")
    for robot in problem.robots:
        if robot.sensing != "everywhere":
            raise _core.ProblemError(
                f"robot {robot.name!r} has a limited `sensing`; "
                "in a team with a differential_drive or a car it must be `everywhere`"
            )
        if options.planner == "lacam" and robot.model == "car":
            raise _core.ProblemError(
                "option planner is 'lacam'; that needs robots that turn on the spot, "
                f"and {robot.name!r} is a car"
            )
