"""The certificate of quadruped plans, from a replay of their primitives."""

from __future__ import annotations

import dataclasses
import math
from collections.abc import Iterator, Sequence
from typing import Any

import numpy as np

from .. import _core
from .._base.checks import Floats
from .._core import ProblemError
from .._io.plans.loading import well_formed
from .._plan import Plan, QuadrupedCertificate, QuadrupedPlan
from .._problem import QuadrupedProblem

_TOLERANCE = 5e-7  # between a stored sample and its replay


def replayed(
    problem: QuadrupedProblem, primitives: Sequence[Floats], deadline: _core.Deadline
) -> tuple[tuple[QuadrupedPlan, ...], QuadrupedCertificate]:
    """The motions that each robot's primitives make, and their certificate."""
    replay = _core.LeggedCertificate(problem._native, primitives, deadline)
    faults, robots = tuple(replay.faults), []
    for index in range(len(replay)):
        arrays: dict[str, Any] = {**replay.trajectory(index), "primitives": primitives[index].view()}
        for array in arrays.values():
            array.flags.writeable = False
        robots.append(QuadrupedPlan(str(problem.robots[index].name), **arrays))
    clearance = replay.min_clearance if math.isfinite(replay.min_clearance) else 0.0
    separation = replay.min_separation if math.isfinite(replay.min_separation) else None
    return tuple(robots), QuadrupedCertificate(not faults, clearance, replay.max_speed, separation, faults)


def verify_quadrupeds(problem: QuadrupedProblem, plan: Plan[Any, Any]) -> QuadrupedCertificate:
    """Replay the plan's primitives, and require its samples to be those of the replay."""
    try:
        plan = well_formed(plan)
        if plan.status != "solved":
            raise ProblemError(f"the plan's status is {plan.status!r}, so there is nothing to certify")
        if not isinstance(plan.robots[0], QuadrupedPlan):
            raise ProblemError("the problem is for quadrupeds, but the plan is for other robots")
        if not math.isclose(plan.dt, problem.dt):
            raise ProblemError(f"the plan's dt is {plan.dt:g}, but must be {problem.dt:g}")
        primitives = [robot.primitives for robot in plan.robots]
        robots, certificate = replayed(problem, primitives, _core.Deadline(math.inf))
    except ProblemError as misfit:
        return QuadrupedCertificate(holds=False, min_clearance=0.0, max_speed=0.0, faults=(str(misfit),))
    faults = (*certificate.faults, *_discrepancies(plan.robots, robots))
    return dataclasses.replace(certificate, holds=not faults, faults=faults)


def _discrepancies(stored: Sequence[QuadrupedPlan], replays: Sequence[QuadrupedPlan]) -> Iterator[str]:
    for robot, replay in zip(stored, replays, strict=True):
        for key in ("states", "phases", "yaw", "pitch", "forces"):
            claim, truth = getattr(robot, key), getattr(replay, key)
            if claim.shape != truth.shape or not np.allclose(claim, truth, rtol=0, atol=_TOLERANCE):
                yield f"robot {replay.name!r} has {key} that its primitives do not give"
