"""Noisy closed-loop runs of a plan."""

from __future__ import annotations

import math
from dataclasses import dataclass, field

from .. import _core
from .._base import checks as check
from .._base import limits
from .._base.checks import Floats
from .._base.threads import thread_count
from .._plan import Plan
from .._plan.core_plan import native_plan
from .._problem import Problem
from .hardware import hardware_needs


@dataclass(frozen=True, eq=False)
class Simulation:
    """What happened in `runs` runs, as shares of them. The first three rates are the worst robot's.

    Attributes:
        step_collision_rate: of a collision at its worst step. The certificate's `max_risk` bounds it.
        mission_collision_rate: of a collision at any time, with the bodies moving from each step to
            the next. `mission_risk` bounds it.
        goal_rate: of ending in the goal. `min_goal_probability` bounds it from below.
        saturation_rate: the share of all controls in which plan and feedback ask for more than the limits.
        missed_rate: the share of the plan's fixes and links that were out of reach, and so lost.
        collision_rate_by_step: the worst robot's, at steps 0 to T.
        samples: the true positions in the first `keep` runs, indexed by run, step, robot and axis.
        headings: the true headings in those runs, by run, step and robot, if some robot is wheeled.
        demand_by_robot: for each robot, the greatest size of each input that plan and feedback ask for in
            any run, before clipping.
        hardware: in words, what robots that are not `clipped` must do for the certificate to apply.
    """

    runs: int
    step_collision_rate: float
    mission_collision_rate: float
    goal_rate: float
    saturation_rate: float
    missed_rate: float
    collision_rate_by_step: Floats = field(repr=False)
    step_collision_rate_by_robot: Floats = field(repr=False)
    mission_collision_rate_by_robot: Floats = field(repr=False)
    goal_rate_by_robot: Floats = field(repr=False)
    samples: Floats = field(repr=False)
    headings: Floats | None = field(default=None, repr=False)
    demand_by_robot: tuple[Floats, ...] = field(default=(), repr=False)
    hardware: str = ""


def simulate(
    problem: Problem,
    plan: Plan,
    runs: int = 10_000,
    *,
    seed: int = 0,
    threads: int | None = None,
    keep: int = 0,
) -> Simulation:
    """Run `plan` with drawn noise, a real Kalman filter and its feedback, clipped if the robot is.

    The same `seed` gives the same runs for any `threads`. The positions of `keep` runs are returned.
    Raises ProblemError if the plan does not fit the problem; it need not be safe.
    """
    runs = check.integer("runs", runs, 1, 10**9)
    seed = check.integer("seed", seed, 0, limits.SEED)
    keep = check.integer("keep", keep, 0, runs)
    motions, deadline = native_plan(problem, plan), _core.Deadline(math.inf)
    found = _core.simulate(problem._native, motions, runs, seed, keep, thread_count(threads), deadline)
    shape = keep, len(found["collision_rate_by_step"]), len(problem.robots), problem.workspace.dim
    found["samples"] = found["samples"].reshape(shape)
    found["headings"] = found["headings"].reshape(shape[:3]) if found["headings"].size else None
    return Simulation(
        runs=runs,
        step_collision_rate=float(found["step_collision_rate_by_robot"].max()),
        mission_collision_rate=float(found["mission_collision_rate_by_robot"].max()),
        goal_rate=float(found["goal_rate_by_robot"].min()),
        hardware=hardware_needs(problem.robots, found["demand_by_robot"], runs),
        **found,
    )
