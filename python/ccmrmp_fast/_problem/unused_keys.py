"""Warns of robot keys that have no effect."""

from __future__ import annotations

import logging
from collections.abc import Sequence
from operator import attrgetter

from .models import MODELS, NUMBERS
from .robot import Robot

_log = logging.getLogger(__name__)

# start_std is left out: a robot that replans keeps it, and gets its present covariance as start_cov.
_MATRICES = {"process_std": "Q", "sensor_std": "R"}


def warn_of_unused_keys(robots: Sequence[Robot]) -> None:
    """One warning for each key and cause, however many robots it concerns.

    Copies and saved files give every key, so a value at its default does not count. Nor does a value that
    another robot uses: that is a setting shared by a mixed team.
    """
    models = [MODELS[name] for name in {robot.model for robot in robots}]
    for key in NUMBERS:
        values = set(map(attrgetter(key), robots))
        if all(values == {model.defaults[key]} or key not in (*model.unused, *_MATRICES) for model in models):
            continue
        causes = [(robot, _cause(robot, key)) for robot in robots]
        used = {getattr(robot, key) for robot, cause in causes if not cause}
        by_cause: dict[str, list[Robot]] = {}
        for robot, cause in causes:
            value = getattr(robot, key)
            if value not in used and value != MODELS[robot.model].defaults[key]:
                by_cause.setdefault(cause, []).append(robot)
        for cause, (first, *others) in by_cause.items():
            more = f" (and {len(others):,} more)" if others else ""
            value = getattr(first, key)
            _log.warning("robot %r%s: %s is %g, but has no effect: %s", first.name, more, key, value, cause)


def _cause(robot: Robot, key: str) -> str:
    """Why the robot does not use the key, or the empty string if it does."""
    model = MODELS[robot.model]
    if key not in model.unused:
        replaced = key in _MATRICES and getattr(robot, _MATRICES[key]) is not None
        return f"{_MATRICES[key]} replaces it" if replaced else ""
    if key == "heading":
        return f"the model {robot.model!r} has no heading, and start is its whole state"
    if key.startswith("max_"):
        return f"the model {robot.model!r} is limited only by {_listed(model.limits)}"
    if key == "process_std":
        return f"the motion noise of the model {robot.model!r} is slip"
    users = [repr(name) for name, other in MODELS.items() if key not in other.unused]
    return f"it belongs to the model{'s' * (len(users) > 1)} {_listed(users)}, not to {robot.model!r}"


def _listed(words: Sequence[str]) -> str:
    return f"{', '.join(words[:-1])} and {words[-1]}" if len(words) > 1 else words[0]
