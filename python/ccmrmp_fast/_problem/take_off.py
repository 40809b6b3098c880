"""What to tell the user of a drone that starts or ends on the ground, where its ball does not fit."""

from __future__ import annotations

from decimal import ROUND_CEILING, ROUND_FLOOR, Decimal

from .._base.checks import Floats
from .robot import Robot
from .shapes import Box
from .workspace import Workspace


def take_off_advice(robot: Robot, workspace: Workspace) -> str:
    """The end of a message about a start that was refused; empty unless it is on the ground."""
    if (ground := _ground_under(robot.start[:3], robot.radius, workspace)) is None:
        return ""
    advice = (
        ". A start is the centre of the ball that bounds the body. To take off, let the ball rest on the "
        f"ground: set the start's z to {_rounded(ground + robot.radius, ROUND_CEILING)}"
    )
    if ground == workspace.min[2]:
        lowered = _rounded(robot.start[2] - robot.radius, ROUND_FLOOR)
        advice += f", or, for a flat body, lower the z of the workspace's min to {lowered}"
    return advice


def landing_advice(robot: Robot, workspace: Workspace) -> str:
    """The end of a message about a goal that cannot be reached; empty unless it is on the ground."""
    if (ground := _ground_under(robot.goal, robot.radius, workspace)) is None:
        return ""
    return (
        f". Touching the ground is a collision. To land {robot.name}, put its goal a few standard deviations "
        f"above z = {ground + robot.radius:g}, and leave the descent to its own controller"
    )


def _ground_under(centre: Floats, radius: float, workspace: Workspace) -> float | None:
    """The height of the floor, or of a box's top, that cuts a ball at `centre`."""
    if workspace.dim != 3:
        return None
    levels = [workspace.min[2]] if workspace.walls else []
    levels += [
        box.center[2] + box.size[2] / 2
        for box in workspace.obstacles
        if isinstance(box, Box) and (abs(centre - box.center) <= box.size / 2)[:2].all()
    ]
    return max((float(level) for level in levels if abs(centre[2] - level) < radius), default=None)


def _rounded(height: float, direction: str) -> float:
    """To a millionth, on the side where the ball fits."""
    return float(Decimal(f"{height:.12f}").quantize(Decimal("1e-6"), direction))
