"""Reads a problem of any kind, chosen by its content."""

from __future__ import annotations

from pathlib import Path
from typing import Any

from ..._base import checks as check
from ..._base import limits
from ..._core import ProblemError
from ..files.arrays import NPY_MAGIC, ZIP_MAGIC
from ..files.document import parse_document
from ..files.paths import FilePath, as_path, read_bytes
from ..files.section import Section
from ..files.text import decode
from ..maps import moving_ai
from ..maps.images import is_image
from ..maps.ros_map import is_ros_map
from ..plans.kinds import FORMAT as PLAN_FORMAT
from .dbcbs import read_dbcbs
from .gaussian_file import read_gaussian
from .libmrp import read_libmrp
from .overrides import Overrides
from .quadruped_file import read_quadrupeds
from .scenario import scenario_problem

VERSION = 1
_ONLY_A_MAP = (
    "has no robots. If it is a map, name it as workspace.map in a problem file, or give it with a scenario"
)


def load_problem(
    path: FilePath,
    *,
    map: FilePath | None = None,
    count: int | None = None,
    model: str | None = None,
    radius: float | None = None,
    goal_radius: float | None = None,
    max_speed: float | None = None,
    noise: float | None = None,
    dt: float | None = None,
    p_safe: float | None = None,
    p_mission: float | None = None,
    walls: bool | None = None,
    clipped: bool | None = None,
    faithful: bool = False,
) -> Any:
    """Read a problem: ours in YAML or JSON, a Moving AI scenario, db-CBS, dynobench or libMultiRobotPlanning.

    The result is a `Problem`, or a `QuadrupedProblem` if the file has a terrain. The options supply what a
    format lacks, and win over what a file says.

    Args:
        map: the map for a scenario or for our own file, of any kind that `load_map` reads.
        count: take only the first so many robots.
        model, radius, goal_radius, max_speed, clipped: for every robot.
        noise: every robot's `process_std`, `sensor_std` and `start_std`; for a wheeled robot `slip`,
            `steer_std` and `heading_std` in place of the first.
        dt, p_safe, p_mission, walls: as in `Problem` and `Workspace`.
        faithful: read db-CBS and dynobench robots as those tools define them: boxes that turn, reversing,
            goal headings, and bounds that are not walls. Other formats have only one reading.

    Raises:
        ProblemError: naming the file, the line or robot, the value and the rule.
    """
    file = as_path(path)
    options = Overrides(
        map=None if map is None else as_path(map),
        count=None if count is None else check.integer("the option count", count, 1, limits.ROBOTS),
        model=model,
        radius=radius,
        goal_radius=goal_radius,
        max_speed=max_speed,
        noise=noise,
        dt=dt,
        p_safe=p_safe,
        p_mission=p_mission,
        walls=walls,
        clipped=clipped,
        faithful=check.flag("the option faithful", faithful) or None,
    )
    with check.place(file):
        data = read_bytes(file)
        if data.startswith((NPY_MAGIC, ZIP_MAGIC)) or is_image(data):
            raise ProblemError(_ONLY_A_MAP)
        text = decode(data, file)
        if moving_ai.is_map(text):
            raise ProblemError(_ONLY_A_MAP)
        if moving_ai.is_scenario(text):
            return scenario_problem(text, file, options)
        document = parse_document(text)
        with document.located():
            return _from_document(document, file, options)


def _from_document(document: Section, path: Path, options: Overrides) -> object:
    if is_ros_map(document):
        raise ProblemError(_ONLY_A_MAP)
    if document.get("format") == PLAN_FORMAT:
        raise ProblemError("is a plan, but a problem is wanted here")
    if "workspace" not in document and ("environment" in document or "agents" in document):
        if options.map is not None:
            raise ProblemError("the option map does not apply: this format has its own obstacles")
        return read_libmrp(document, options) if "agents" in document else read_dbcbs(document, path, options)
    version = document.get("version", VERSION)
    if version != VERSION or version is True:
        raise check.refusal("version", version, f"{VERSION}; a later one needs a newer ccmrmp_fast")
    return (read_quadrupeds if "terrain" in document else read_gaussian)(document, path, options)
