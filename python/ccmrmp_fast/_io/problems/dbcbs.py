"""Problems of db-CBS (Moldagalieva et al. 2024) and dynobench.

There are two readings. The faithful one gives the robots as those tools define them. The default one is that
of release 0.1.0: unicycles are feedback-linearised discs, and the bounds are walls.
"""

from __future__ import annotations

import logging
import math
from dataclasses import dataclass
from pathlib import Path
from typing import Any

from ..._base import checks as check
from ..._base import limits
from ..._base.checks import Floats
from ..._core import ProblemError
from ..._problem import Box, Problem, Shape, Sphere
from ..._problem.models import MODELS, NOISE_KEYS
from ..files.section import Section, word
from .overrides import Overrides

_log = logging.getLogger(__name__)

_DT = 0.1
_SPEED = 0.5
# The files have neither noise nor goal regions. These suit their rooms of a few metres and their speed.
_DEFAULTS = {"max_speed": _SPEED, "max_reverse": _SPEED, "goal_radius": 0.2} | dict.fromkeys(
    NOISE_KEYS, 0.005
)
_FLAG = "faithful=True (--faithful)"


@dataclass(frozen=True)
class _Type:
    state: tuple[str, ...]
    keys: dict[str, Any]  # of the faithful reading
    released: bool = False  # the default reading knows it


_BOX = {"body": [[0.25, 0.125], [-0.25, 0.125], [-0.25, -0.125], [0.25, -0.125]]}
_XY, _POSE = ("x", "y"), ("x", "y", "heading")
_SINGLE, _DOUBLE = {"model": "single_integrator"}, {"model": "double_integrator", "max_accel": 2}
_DRIVE = {"model": "differential_drive", "max_turn_rate": 0.5}
_FIRST_ORDER = _Type(_POSE, _DRIVE | _BOX, released=True)
_SECOND_ORDER = _Type(
    (*_POSE, "speed", "turn rate"), _DRIVE | _BOX | {"max_accel": 0.25, "max_turn_accel": 0.25}, released=True
)
_TYPES = {
    "single_integrator_0": _Type(_XY, _SINGLE | {"radius": 0.1}, released=True),
    "double_integrator_0": _Type((*_XY, "vx", "vy"), _DOUBLE | {"radius": 0.15}, released=True),
    "unicycle_first_order_0": _FIRST_ORDER,
    "unicycle_first_order_0_sphere": _Type(
        _POSE, _DRIVE | {"radius": 0.4, "max_turn_rate": 2}, released=True
    ),
    "unicycle_second_order_0": _SECOND_ORDER,
    "car_first_order_0": _Type(_POSE, {"model": "car", "max_steer": math.pi / 3, "wheelbase": 0.25, **_BOX}),
    "unicycle1_v0": _FIRST_ORDER,
    "unicycle2_v0": _SECOND_ORDER,
    "unicycle1_sphere_v0": _Type(_POSE, _DRIVE | {"radius": 0.4}),
    "integrator1_2d_v0": _Type(_XY, _SINGLE | _BOX),
    "integrator2_2d_v0": _Type((*_XY, "vx", "vy"), _DOUBLE | {"radius": 0.1}),
    "integrator2_3d_v0": _Type(
        (*_XY, "z", "vx", "vy", "vz"), _DOUBLE | {"radius": math.hypot(0.25, 0.125, 0.5)}
    ),
}
_OLDER_NAMES = {name.replace("_0", ""): name for name in _TYPES if "_0" in name}


def read_dbcbs(document: Section, path: Path, options: Overrides) -> Problem:
    if options.faithful:
        problem, approximations = _read(document, options, faithful=True)
    else:
        try:
            problem, approximations = _read(document, options, faithful=False)
        except ProblemError as refusal:
            problem, approximations = _read(document, options, faithful=True)
            _log.warning("%s: read as with %s, since the default reading fails: %s", path, _FLAG, refusal)
        else:
            changes = "; ".join(sorted(approximations)) or "nothing"
            _log.warning("%s: approximated: %s. %s reads it as db-CBS does", path, changes, _FLAG)
            return problem
    if approximations:
        _log.warning("%s: approximated: %s", path, "; ".join(sorted(approximations)))
    return problem


def _read(document: Section, options: Overrides, *, faithful: bool) -> tuple[Problem, set[str]]:
    """The problem, and what was approximated."""
    document.only(("environment", "robots", "name"))
    environment = document.section("environment")
    with environment.located("environment"):
        environment.only(("min", "max", "obstacles"))
        obstacles = [_obstacle(entry) for entry in environment.sections("obstacles", limits.OBSTACLES)]
        workspace = options.workspace(
            min=environment.need("min"), max=environment.need("max"), obstacles=obstacles, walls=not faithful
        )
    robots = []
    approximations = {"the bounds are walls"} if workspace.walls and options.walls is None else set()
    for index, entry in enumerate(options.first(document.sections("robots", limits.ROBOTS))):
        with entry.located(f"robots[{index}]"):
            kind, start, goal = _task(entry, faithful)
            keys = _DEFAULTS | kind.keys | ({"name": entry.text("name")} if "name" in entry else {})
            if "heading" not in kind.state:
                keys |= _integrator(kind, start, goal, approximations)
            elif faithful:
                keys |= _wheeled(kind, start, goal, options.dt or _DT, approximations)
            else:
                keys |= _unicycle(kind, start, goal, approximations)
            unused = MODELS[check.choice("model", options.model or keys["model"], MODELS)].unused
            robots.append(options.robot({key: keys[key] for key in keys if key not in unused}))
    return options.problem(workspace, robots, dt=_DT), approximations


def _obstacle(entry: Section) -> Shape:
    with entry.located("obstacle"):
        entry.only(("type", "center", "size"))
        if check.choice("type", word(entry.text("type")), ("box", "sphere")) == "box":
            return Box(entry.need("center"), entry.need("size"))
        return Sphere(entry.need("center"), check.array("size", entry.need("size"), 0, 1).flat[0])


def _task(entry: Section, faithful: bool) -> tuple[_Type, Floats, Floats]:
    """A robot's type, start and goal."""
    entry.only(("type", "start", "goal", "name"))
    name = word(entry.text("type"))
    if "trailer" in name or name == "car1_v0":  # dynobench's car1 tows one
        raise ProblemError(f"type {name!r} is not supported: no model here has a trailer")
    if (kind := _TYPES.get(_OLDER_NAMES.get(name, name))) is None:
        # The nearest name is often another robot, so none is suggested.
        raise ProblemError(f"type {check.shown(name)} is unknown; use one of {', '.join(_TYPES)}")
    if not faithful and (not kind.released or name in _OLDER_NAMES):
        raise ProblemError(f"it does not have the type {name!r}")
    start, goal = (check.array(end, entry.need(end), 1) for end in ("start", "goal"))
    for end, state in (("start", start), ("goal", goal)):
        if len(state) != len(kind.state):
            raise check.refusal(end, state, f"[{', '.join(kind.state)}] for a {name}")
    return kind, start, goal


def _integrator(kind: _Type, start: Floats, goal: Floats, approximations: set[str]) -> dict[str, Any]:
    dim = 3 if "z" in kind.state else 2
    if "body" in kind.keys or dim == 3:
        approximations.add(f"an integrator's box is bounded by its {'disc' if dim == 2 else 'ball'}")
    if goal[dim:].any():
        approximations.add("robots end at rest")
    return {"start": start if start[dim:].any() else start[:dim], "goal": goal[:dim]}


def _wheeled(kind: _Type, start: Floats, goal: Floats, dt: float, approximations: set[str]) -> dict[str, Any]:
    if start[3:].any():
        raise check.refusal("start", start, "at a speed and turn rate of 0: wheeled robots start at rest")
    if goal[3:].any():
        approximations.add("robots end at rest")
    # A first-order robot takes any speed at once. This limit is twice a change from full ahead to full back.
    max_accel = kind.keys.get("max_accel", 4 * _SPEED / dt)
    pose = {"start": start[:2], "heading": start[2], "goal": goal[:2], "goal_heading": goal[2]}
    return pose | {"max_accel": max_accel}


def _unicycle(kind: _Type, start: Floats, goal: Floats, approximations: set[str]) -> dict[str, Any]:
    heading, speed = start[2], start[3] if "speed" in kind.state else 0.0
    if speed < 0:
        raise check.refusal("start", start, "at a speed of 0 or more: unicycles do not reverse here")
    approximations.add("goal headings are left out, and unicycles do not reverse")
    if "body" in kind.keys:
        approximations.add("a box body is bounded by its disc")
    if "turn rate" in kind.state:
        approximations.add("the turn rate may change at once")
    if goal[3:].any():
        approximations.add("robots end at rest")
    velocity = [speed * math.cos(heading), speed * math.sin(heading)] if speed else []
    return {
        "model": "unicycle",
        "start": [*start[:2], *velocity],
        "heading": heading,
        "goal": goal[:2],
        "max_accel": kind.keys.get("max_accel", _SPEED / _DT),  # any speed within one step
    }
