"""Problems of db-CBS (Moldagalieva et al. 2024) and dynobench."""

from __future__ import annotations

import logging
import math
from dataclasses import dataclass
from pathlib import Path
from typing import Any

from ..._base import checks as check
from ..._base import limits
from ..._core import ProblemError
from ..._problem import Box, Problem, Shape, Sphere
from ..._problem.models import MODELS
from ..files.section import Section, word
from .overrides import NOISE_KEYS, Overrides

_log = logging.getLogger(__name__)

_DT = 0.1
# The files have neither noise nor goal regions. These suit their rooms of a few metres and speed of 0.5 m/s.
_DEFAULTS = {"max_speed": 0.5, "goal_radius": 0.2} | dict.fromkeys(NOISE_KEYS, 0.005)


@dataclass(frozen=True)
class _Type:
    state: tuple[str, ...]
    keys: dict[str, Any]


_BOX = {"body": [[0.25, 0.125], [-0.25, 0.125], [-0.25, -0.125], [0.25, -0.125]]}
_FIRST_ORDER = {"model": "unicycle", "max_accel": 0.5 / _DT}  # any speed within one step
_POSE = ("x", "y", "heading")
_TYPES = {
    "single_integrator_0": _Type(("x", "y"), {"model": "single_integrator", "radius": 0.1}),
    "double_integrator_0": _Type(
        ("x", "y", "vx", "vy"), {"model": "double_integrator", "radius": 0.15, "max_accel": 2}
    ),
    "unicycle_first_order_0": _Type(_POSE, _FIRST_ORDER | _BOX | {"max_turn_rate": 0.5}),
    "unicycle_first_order_0_sphere": _Type(_POSE, _FIRST_ORDER | {"radius": 0.4, "max_turn_rate": 2}),
    "unicycle_second_order_0": _Type(
        (*_POSE, "speed", "turn rate"), {"model": "unicycle", "max_accel": 0.25, "max_turn_rate": 0.5, **_BOX}
    ),
}
_TYPES |= {
    "unicycle1_v0": _TYPES["unicycle_first_order_0"],
    "unicycle2_v0": _TYPES["unicycle_second_order_0"],
}


def read_dbcbs(document: Section, path: Path, options: Overrides) -> Problem:
    document.only(("environment", "robots", "name"))
    environment = document.section("environment")
    with environment.located("environment"):
        environment.only(("min", "max", "obstacles"))
        obstacles = [_obstacle(entry) for entry in environment.sections("obstacles", limits.OBSTACLES)]
        workspace = options.workspace(
            min=environment.need("min"), max=environment.need("max"), obstacles=obstacles
        )
    robots, approximations = [], set[str]()
    for index, entry in enumerate(options.first(document.sections("robots", limits.ROBOTS))):
        with entry.located(f"robots[{index}]"):
            keys = _robot_keys(entry, approximations)
            unused = MODELS[options.model].unused if options.model in MODELS else ()
            robots.append(options.robot({key: keys[key] for key in keys if key not in unused}))
    if approximations:
        _log.warning("%s: approximated: %s", path, "; ".join(sorted(approximations)))
    return options.problem(workspace, robots, dt=_DT)


def _obstacle(entry: Section) -> Shape:
    with entry.located("obstacle"):
        entry.only(("type", "center", "size"))
        if check.choice("type", word(entry.text("type")), ("box", "sphere")) == "box":
            return Box(entry.need("center"), entry.need("size"))
        return Sphere(entry.need("center"), check.array("size", entry.need("size"), 0, 1).flat[0])


def _robot_keys(entry: Section, approximations: set[str]) -> dict[str, Any]:
    entry.only(("type", "start", "goal", "name"))
    name = word(entry.text("type"))
    if name.startswith("car") or "trailer" in name:
        raise ProblemError(
            f"type {name!r} is not supported: cars and trailers have no linear Gaussian model here"
        )
    kind = _TYPES[check.choice("type", name, _TYPES)]
    start, goal = (check.array(end, entry.need(end), 1) for end in ("start", "goal"))
    for end, state in (("start", start), ("goal", goal)):
        if len(state) != len(kind.state):
            raise check.refusal(end, state, f"[{', '.join(kind.state)}] for a {name}")
    keys = _DEFAULTS | kind.keys | {"start": start if start[2:].any() else start[:2], "goal": goal[:2]}
    if "name" in entry:
        keys["name"] = entry.text("name")
    if "body" in keys:
        approximations.add("a box body is bounded by its disc")
    if "heading" in kind.state:
        heading, speed = start[2], start[3] if "speed" in kind.state else 0.0
        if speed < 0:
            raise check.refusal("start", start, "at a speed of 0 or more: unicycles do not reverse here")
        velocity = [speed * math.cos(heading), speed * math.sin(heading)] if speed else []
        keys |= {"start": [*start[:2], *velocity], "heading": heading}
        approximations.add("goal headings are left out, and unicycles do not reverse")
    if "turn rate" in kind.state:
        approximations.add("the turn rate may change at once")
    if goal[3 if "heading" in kind.state else 2 :].any():
        approximations.add("robots end at rest")
    return keys
