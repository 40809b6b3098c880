"""Which way a robot faces at each state."""

from __future__ import annotations

from typing import Any

import numpy as np

from ..._base.checks import Floats
from ..._plan import QuadrupedPlan


def quaternions(robot: Any) -> Floats:
    """(x, y, z, w) of yaw, then pitch. A robot without a heading does not turn."""
    yaw = pitch = np.zeros(len(robot.states))
    if isinstance(robot, QuadrupedPlan):
        yaw, pitch = robot.yaw, robot.pitch
    elif robot._headings is not None:
        yaw = robot._headings
    sy, cy, sp, cp = np.sin(yaw / 2), np.cos(yaw / 2), np.sin(pitch / 2), np.cos(pitch / 2)
    return np.stack([-sy * sp, cy * sp, sy * cp, cy * cp], axis=1)
