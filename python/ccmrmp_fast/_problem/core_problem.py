"""A problem in the form that the core computes on. The core checks the rules that need computing."""

from __future__ import annotations

import math
from collections.abc import Hashable, Iterable, Sequence

import numpy as np

from .. import _core
from .._base import checks as check
from .models import MODELS, NUMBERS
from .robot import Robot
from .shapes import Box, Shape, Sphere
from .traffic import Traffic
from .turned_map import blocked_polygons, outside_polygons
from .workspace import Workspace


def to_native(
    workspace: Workspace,
    robots: Sequence[Robot],
    traffic: Sequence[Traffic],
    dt: float,
    p_safe: float,
    p_mission: float | None,
    cooperation: tuple[float, float] | None,
) -> _core.Problem:
    """The validated problem. Robots with equal matrices share one model, and so one table of covariances."""
    models: dict[Hashable, _core.Model] = {}
    team = []
    for robot in robots:
        if MODELS[robot.model].wheeled:
            team.append(_wheeled_robot(robot))
            continue
        key = _model_key(robot)
        if key not in models:
            with check.place(f"robot {robot.name!r}"):
                models[key] = native_model(robot, dt)
        team.append(_robot(robot, models[key]))
    others = [_core.Traffic(t.name, t.radius, t.positions, t.covariances) for t in traffic]
    return _core.Problem(dt, p_safe, p_mission, native_workspace(workspace), team, others, cooperation)


def native_workspace(workspace: Workspace) -> _core.Workspace:
    grid, shapes, cells = workspace.map, _shapes(workspace.obstacles), None
    if grid is not None and grid.yaw:
        shapes += map(_core.Polygon, blocked_polygons(grid))
        shapes += map(_core.Polygon, outside_polygons(grid, workspace.min, workspace.max))
    elif grid is not None:
        cells = _core.GridMap(grid.blocked, grid.resolution, grid.origin)
    return _core.Workspace(workspace.min, workspace.max, workspace.walls, shapes, cells)


def native_model(robot: Robot, dt: float) -> _core.Model:
    dim = len(robot.goal)
    A, B = _core.dynamics(robot.model, dim, dt) if robot.A is None or robot.B is None else (robot.A, robot.B)
    identity = np.eye(len(A))
    C = identity if robot.C is None else robot.C
    Q = robot.process_std**2 * identity if robot.Q is None else robot.Q
    R = robot.sensor_std**2 * np.eye(len(C)) if robot.R is None else robot.R
    start_cov = robot.start_std**2 * identity if robot.start_cov is None else robot.start_cov
    return _core.Model(dim, A, B, C, Q, R, start_cov, robot.gain)


def _model_key(robot: Robot) -> Hashable:
    matrices = (robot.A, robot.B, robot.C, robot.Q, robot.R, robot.start_cov, robot.gain)
    given = [None if matrix is None else matrix.tobytes() for matrix in matrices]
    return robot.model, robot.process_std, robot.sensor_std, robot.start_std, *given


def _robot(robot: Robot, model: _core.Model) -> _core.Robot:
    regions = () if isinstance(robot.sensing, str) else robot.sensing
    return _core.Robot(
        robot.name,
        robot.model,
        model,
        robot.radius,
        robot.start,
        robot.heading,
        robot.goal,
        robot.goal_radius,
        robot.max_speed,
        robot.max_accel,
        robot.max_turn_rate,
        robot.max_control,
        None if robot.sensing == "everywhere" else _shapes(regions),
        robot.clipped,
    )


def _wheeled_robot(robot: Robot) -> _core.Robot:
    """A limit that is not given is infinite. The core ignores the keys of the other wheeled model."""
    numbers = {key: getattr(robot, key) for key in NUMBERS if key not in ("process_std", "goal_heading")}
    return _core.wheeled_robot(
        name=robot.name,
        kind=robot.model,
        start=robot.start,
        goal=robot.goal,
        goal_heading=robot.goal_heading,
        body=robot.body,
        radius=robot.radius,
        **{key: math.inf if value is None else value for key, value in numbers.items()},
    )


def _shapes(shapes: Iterable[Shape]) -> list[_core.Box | _core.Sphere | _core.Polygon]:
    return [_shape(shape) for shape in shapes]


def _shape(shape: Shape) -> _core.Box | _core.Sphere | _core.Polygon:
    if isinstance(shape, Box):
        return _core.Box(shape.center, shape.size)
    if isinstance(shape, Sphere):
        return _core.Sphere(shape.center, shape.radius)
    return _core.Polygon(shape.vertices)
