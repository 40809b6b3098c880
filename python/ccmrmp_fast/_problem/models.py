"""What Python knows of each robot model: the keys that it reads, and their defaults."""

from __future__ import annotations

import math
from collections.abc import Callable, Mapping
from dataclasses import dataclass
from functools import cached_property

from .._base import checks as check


def _steering_angle(what: str, value: object) -> float:
    result = check.positive(what, value)
    if result >= math.pi / 2:
        raise check.refusal(what, value, "below π/2; angles are in radians")
    return result


def _share(what: str, value: object) -> float:
    result = check.non_negative(what, value)
    if result >= 1:
        raise check.refusal(what, value, "below 1: it is a share of the speed, so 5% is 0.05")
    return result


# Each robot key that is one number: its rule, and its value unless the model has a default of its own.
NUMBERS: dict[str, tuple[Callable[[str, object], float], float | None]] = {
    "heading": (check.number, 0.0),
    "goal_radius": (check.positive, 0.75),
    "max_speed": (check.positive, 2.0),
    "max_accel": (check.positive, 0.5),
    "max_turn_rate": (check.positive, 0.5),
    "process_std": (check.non_negative, 0.1),
    "sensor_std": (check.non_negative, 0.1),
    "start_std": (check.non_negative, 0.1),
    "goal_heading": (check.number, None),
    "heading_tolerance": (check.positive, None),
    "max_reverse": (check.non_negative, None),
    "max_turn_accel": (check.positive, None),
    "track": (check.positive, None),
    "max_steer": (_steering_angle, None),
    "max_steer_rate": (check.positive, None),
    "wheelbase": (check.positive, None),
    "slip": (_share, None),
    "steer_std": (check.non_negative, None),
    "heading_std": (check.non_negative, None),
}
NOISE_KEYS = ("process_std", "sensor_std", "start_std", "heading_std", "slip", "steer_std")
DEFAULT_RADIUS = 0.177  # bounds the 0.25 m square of Theurkauf et al. 2024


@dataclass(frozen=True)
class Model:
    """One row of `MODELS`."""

    limits: tuple[str, ...]  # the keys that limit its motion
    reads: tuple[str, ...]  # the other NUMBERS that it reads, besides goal_radius, sensor_std and start_std
    own_defaults: Mapping[str, float]
    input_limit: str = ""  # the key that limits a linear model's input
    input: str = ""  # that input of a given size, for messages
    order: int = 1  # the state has this many numbers an axis, unless it is a pose or the user's
    planar: bool = False
    wheeled: bool = False  # the state is a pose, the body turns with it, and the limits are the hardware's
    can_clip: bool = True
    radius: float = DEFAULT_RADIUS

    @cached_property
    def defaults(self) -> dict[str, float | None]:
        return {key: self.own_defaults.get(key, usual) for key, (_, usual) in NUMBERS.items()}

    @cached_property
    def unused(self) -> tuple[str, ...]:
        used = {*self.limits, *self.reads, "goal_radius", "sensor_std", "start_std"}
        return tuple(key for key in NUMBERS if key not in used)


# A small warehouse robot with centimetre localisation, in metres, seconds and radians.
_WHEELED = {
    "goal_radius": 0.2,
    "heading_tolerance": 0.2,
    "max_speed": 1.0,
    "max_accel": 1.0,
    "slip": 0.05,
    "sensor_std": 0.02,
    "start_std": 0.02,
    "heading_std": 0.02,
}
_POSE_KEYS = ("heading", "goal_heading", "heading_tolerance", "heading_std", "slip")
_DRIVE_LIMITS = ("max_speed", "max_reverse", "max_accel")

MODELS = {
    "single_integrator": Model(
        ("max_speed",), ("process_std",), {"max_speed": 1.0}, "max_speed", "a speed of {} on each axis"
    ),
    "double_integrator": Model(
        ("max_speed", "max_accel"),
        ("process_std",),
        {},
        "max_accel",
        "an acceleration of {} on each axis",
        order=2,
    ),
    "unicycle": Model(
        ("max_speed", "max_accel", "max_turn_rate"),
        ("heading", "process_std"),
        {},
        "max_accel",
        "an acceleration of {} on each axis, sideways too",
        order=2,
        planar=True,
        can_clip=False,
    ),
    "linear": Model(("max_control",), ("process_std",), {}, "max_control", "an input of {}"),
    "differential_drive": Model(
        (*_DRIVE_LIMITS, "max_turn_rate", "max_turn_accel"),
        (*_POSE_KEYS, "track"),
        _WHEELED | {"max_turn_rate": 1.5},
        planar=True,
        wheeled=True,
        radius=0.25,
    ),
    "car": Model(
        (*_DRIVE_LIMITS, "max_steer", "max_steer_rate"),
        (*_POSE_KEYS, "wheelbase", "steer_std"),
        _WHEELED | {"max_steer": 0.6, "steer_std": 0.01},
        planar=True,
        wheeled=True,
        radius=0.25,
    ),
}


def noise_keys(model: object) -> tuple[str, ...]:
    """The standard deviations that a model reads."""
    unused = MODELS[check.choice("model", model, MODELS)].unused
    return tuple(key for key in NOISE_KEYS if key not in unused)


def proportional_defaults(max_speed: float, length: float, width: float) -> dict[str, float]:
    """The defaults of a wheeled robot that follow from its top speed and the size of its body."""
    return {"max_reverse": 0.3 * max_speed, "track": 0.8 * width, "wheelbase": 0.6 * length}
