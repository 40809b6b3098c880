"""Writes plans for other tools."""

from __future__ import annotations

from collections.abc import Callable
from pathlib import Path
from typing import Any

from ..._base import checks as check
from ..._core import ProblemError
from ..._plan import Plan
from ..files.paths import FilePath, as_path
from ..plans.loading import well_formed
from .quad_sdk import write_quad_sdk
from .ros_bag import write_bag
from .table import write_csv

WRITERS: dict[str, Callable[[Plan[Any, Any], Path], None]] = {
    "csv": write_csv,
    "ros2": write_bag,
    "quad-sdk": write_quad_sdk,
}
_BY_SUFFIX = {".csv": "csv", "": "ros2"}


def export(plan: Plan[Any, Any], path: FilePath, *, format: str | None = None) -> None:
    """Write a solved plan for another tool, whole or not at all.

    Args:
        format: "csv", with a row for each robot and step; "ros2", a new folder that is a ROS 2 bag with
            each robot's path and its pose over time; or "quad-sdk", JSON with each quadruped's body plan.
            By default "csv" for a .csv file, and "ros2" for no suffix.
    """
    target = as_path(path)
    if format is None and (format := _BY_SUFFIX.get(target.suffix.lower())) is None:
        raise ProblemError(f"the suffix of {target} names no format; give one of {', '.join(WRITERS)}")
    write = WRITERS[check.choice("format", format, WRITERS)]
    plan = well_formed(check.instance("plan", plan, Plan))
    if plan.status != "solved":
        raise ProblemError(f"the plan's status is {plan.status!r}, so there is nothing to export")
    write(plan, target)
