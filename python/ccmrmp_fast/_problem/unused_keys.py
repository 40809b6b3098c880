"""Warns of robot keys that have no effect."""

from __future__ import annotations

import logging
from collections.abc import Sequence

from .robot import Robot

_log = logging.getLogger(__name__)

# For each model, the keys that it does not read, and what holds in their place.
UNUSED_KEYS = {
    "single_integrator": (("max_accel", "max_turn_rate", "heading"), "max_speed"),
    "double_integrator": (("max_turn_rate", "heading"), "max_speed and max_accel"),
    "unicycle": ((), "max_speed, max_accel and max_turn_rate"),
    "linear": (("max_speed", "max_accel", "max_turn_rate", "heading"), "max_control"),
}
# start_std is left out: a robot that replans keeps it, and gets its present covariance as start_cov.
_MATRICES = {"process_std": "Q", "sensor_std": "R"}
_DEFAULTS = vars(Robot([0, 0], [0, 0], model="double_integrator"))


def warn_of_unused_keys(robots: Sequence[Robot]) -> None:
    """One warning for each key and cause, however many robots it concerns.

    Copies and saved files give every key, so a value at its default does not count. Nor does a value that
    another robot uses: that is a setting shared by a mixed team.
    """
    for key in (*UNUSED_KEYS["linear"][0], *_MATRICES):
        given = [(robot, _cause(robot, key)) for robot in robots if getattr(robot, key) != _DEFAULTS[key]]
        used = {getattr(robot, key) for robot, cause in given if not cause}
        by_cause: dict[str, list[Robot]] = {}
        for robot, cause in given:
            if getattr(robot, key) not in used:
                by_cause.setdefault(cause, []).append(robot)
        for cause, (first, *others) in by_cause.items():
            more = f" (and {len(others):,} more)" if others else ""
            value = getattr(first, key)
            _log.warning("robot %r%s: %s is %g, but has no effect: %s", first.name, more, key, value, cause)


def _cause(robot: Robot, key: str) -> str:
    """Why the robot does not use the key, or the empty string if it does."""
    if key in _MATRICES:
        return "" if getattr(robot, _MATRICES[key]) is None else f"{_MATRICES[key]} replaces it"
    unused, limits = UNUSED_KEYS[robot.model]
    if key not in unused:
        return ""
    if key == "heading":
        return f"the model {robot.model!r} has no heading, and start is its whole state"
    return f"the model {robot.model!r} is limited only by {limits}"
