"""What the hardware of robots that are not clipped must be able to do."""

from __future__ import annotations

import math
from collections.abc import Sequence

from .._base.checks import Floats
from .._problem import Robot
from .._problem.models import MODELS


def hardware_needs(robots: Sequence[Robot], demands: Sequence[Floats], runs: int) -> str:
    """A line for each model, about the robot that most exceeds its limit. Empty if all are clipped."""
    worst: dict[str, tuple[float, float, float, str]] = {}
    for robot, demand in zip(robots, demands, strict=True):
        if robot.clipped:
            continue
        given = getattr(robot, MODELS[robot.model].input_limit)
        bounds = [given] * len(demand) if isinstance(given, float) else given.tolist()
        for asked, limit in zip(demand.tolist(), bounds, strict=True):
            entry = asked / limit, asked, limit, robot.name
            worst[robot.model] = max(entry, worst.get(robot.model, entry))
    if not worst:
        return ""
    lines = [
        "The certificate assumes that feedback is never clipped. For it to apply, the hardware must deliver",
        f"at least what plan and feedback asked for in {runs:,} noisy run{'s' * (runs > 1)}:",
    ]
    for name, (_, asked, limit, who) in worst.items():
        model = MODELS[name]
        lines.append(
            f"  {name}: {model.input.format(_rounded_up(asked))}; {model.input_limit} is {limit:g} ({who})"
        )
    if any(MODELS[name].can_clip for name in worst):
        lines.append("If the limit is the hardware's, set `clipped: true` (--clipped) and plan again.")
    if not all(MODELS[name].can_clip for name in worst):
        lines.append("A unicycle cannot be `clipped`: for a real one, use the model differential_drive.")
    return "\n".join(lines)


def _rounded_up(value: float) -> str:
    if not 1e-300 < value < math.inf:
        return f"{value:g}"
    unit = 10.0 ** (math.floor(math.log10(value)) - 2)
    return f"{math.ceil(value / unit) * unit:.3g}"
