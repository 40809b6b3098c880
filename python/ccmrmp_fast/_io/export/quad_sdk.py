"""A quadruped plan as JSON, with what Quad-SDK's local planner reads from a body plan."""

from __future__ import annotations

import json
from pathlib import Path
from typing import Any

import numpy as np

from ..._base.checks import Floats
from ..._core import ProblemError
from ..._plan import Plan, QuadrupedPlan
from ..files.atomic import atomic_write
from .orientation import quaternions


def write_quad_sdk(plan: Plan[Any, Any], path: Path) -> None:
    if not all(isinstance(robot, QuadrupedPlan) for robot in plan.robots):
        raise ProblemError("the format quad-sdk is for quadrupeds, but this plan is for other robots")
    robots = [_body_plan(robot, plan.dt) for robot in plan.robots]
    document = {"format": "ccmrmp-quad-sdk", "version": 1, "dt": plan.dt, "robots": robots}
    with atomic_write(path) as file:
        file.write(json.dumps(document, separators=(",", ":")).encode())


def _body_plan(robot: QuadrupedPlan, dt: float) -> dict[str, Any]:
    columns = (robot.positions, quaternions(robot), robot.states[:, 3:], _body_rates(robot, dt))
    states = [
        {
            "time": round(index * dt, 9),
            "pose": {"position": position, "orientation": orientation},
            "twist": {"linear": linear, "angular": angular},
        }
        for index, (position, orientation, linear, angular) in enumerate(
            zip(*map(_vectors, columns), strict=True)
        )
    ]
    return {
        "name": robot.name,
        "plan_indices": list(range(len(states))),
        "primitive_ids": robot.phases.tolist(),
        "states": states,
        "grfs": _vectors(robot.forces),
    }


def _vectors(rows: Floats) -> list[dict[str, float]]:
    return [dict(zip("xyzw", row, strict=False)) for row in rows.tolist()]


def _body_rates(robot: QuadrupedPlan, dt: float) -> Floats:
    """The angular velocity in the body's frame, by central differences. It is 0 at both ends."""
    angles = np.stack([robot.yaw, robot.pitch])
    rates = np.zeros_like(angles)
    rates[:, 1:-1] = (angles[:, 2:] - angles[:, :-2]) / (2 * dt)
    return np.stack([-rates[0] * np.sin(robot.pitch), rates[1], rates[0] * np.cos(robot.pitch)], axis=1)
