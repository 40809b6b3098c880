"""One robot: its task, its body, its limits and its noise."""

from __future__ import annotations

import math
from collections.abc import Iterable
from dataclasses import dataclass
from typing import Literal

import numpy as np
from numpy.typing import ArrayLike

from .._base import checks as check
from .._base import limits
from .._base.checks import Floats
from .._core import ProblemError
from .models import MODELS, NUMBERS, proportional_defaults
from .record import Record
from .shapes import Polygon, Shape, shapes

Sensing = Literal["everywhere", "none"] | tuple[Shape, ...]


class _Default(float):
    """A default in `Robot`'s signature, for which wheeled models have one of their own."""


_GOAL_RADIUS, _RATE, _STD = _Default(0.75), _Default(0.5), _Default(0.1)
_MAY_BE_NONE = frozenset(("heading", "max_speed", *(key for key in NUMBERS if NUMBERS[key][1] is None)))


@dataclass(frozen=True, init=False, eq=False)
class Robot(Record):
    """A robot and its task. docs/formats.md has the table of these arguments, with each model's defaults.

    `start` is a position (the robot is then at rest) or a whole state. `body` is a polygon about the robot's
    origin. It turns with a `differential_drive` or a `car`; other models are bounded by its disc. `Q`, `R`
    and `start_cov` override the three standard deviations. `clipped` says that the limit on the input is the
    hardware's, and binds plan and feedback together.
    """

    start: Floats
    goal: Floats
    name: str  # empty until a Problem numbers the robot
    model: str
    radius: float
    body: Floats | None
    heading: float
    goal_radius: float
    max_speed: float
    max_accel: float
    max_turn_rate: float
    process_std: float
    sensor_std: float
    start_std: float
    A: Floats | None
    B: Floats | None
    C: Floats | None
    Q: Floats | None
    R: Floats | None
    start_cov: Floats | None
    gain: Floats | None
    max_control: Floats | None  # one an input
    sensing: Sensing
    clipped: bool  # always true of a wheeled robot
    # Those of wheeled robots:
    goal_heading: float | None
    heading_tolerance: float | None
    max_reverse: float | None
    max_turn_accel: float | None
    track: float | None
    max_steer: float | None
    max_steer_rate: float | None
    wheelbase: float | None
    slip: float | None
    steer_std: float | None
    heading_std: float | None

    def __init__(
        self,
        start: ArrayLike,
        goal: ArrayLike,
        *,
        name: str | None = None,
        model: str = "single_integrator",
        radius: float | None = None,
        body: ArrayLike | Polygon | None = None,
        heading: float | None = None,
        goal_radius: float = _GOAL_RADIUS,
        max_speed: float | None = None,
        max_accel: float = _RATE,
        max_turn_rate: float = _RATE,
        process_std: float = _STD,
        sensor_std: float = _STD,
        start_std: float = _STD,
        A: ArrayLike | None = None,
        B: ArrayLike | None = None,
        C: ArrayLike | None = None,
        Q: ArrayLike | None = None,
        R: ArrayLike | None = None,
        start_cov: ArrayLike | None = None,
        gain: ArrayLike | None = None,
        max_control: ArrayLike | None = None,
        sensing: str | Iterable[Shape] = "everywhere",
        clipped: bool = False,
        goal_heading: float | None = None,
        heading_tolerance: float | None = None,
        max_reverse: float | None = None,
        max_turn_accel: float | None = None,
        track: float | None = None,
        max_steer: float | None = None,
        max_steer_rate: float | None = None,
        wheelbase: float | None = None,
        slip: float | None = None,
        steer_std: float | None = None,
        heading_std: float | None = None,
    ) -> None:
        state, target = check.array("start", start, 1), check.point("goal", goal)
        dim = len(target)
        model = check.choice("model", model, MODELS)
        kind = MODELS[model]
        given = {"A": A, "B": B, "C": C, "Q": Q, "R": R, "start_cov": start_cov, "gain": gain}
        matrices = {key: check.array(key, value, 2) for key, value in given.items() if value is not None}
        regions = _sensing(sensing, dim)
        if kind.wheeled:
            _check_wheeled(model, matrices, regions)
        states, inputs = _sizes(model, dim, matrices)
        _check_shapes(matrices, states, inputs)
        if len(state) not in (dim, states):
            whole = f" or a whole state of {states}" if states != dim else ""
            raise check.refusal(
                "start", start, f"a position of {dim} numbers, like the goal{whole and ','}{whole}"
            )
        if kind.wheeled and len(state) == states:
            state, heading = check.frozen(state[:dim], np.float64), float(state[dim])
        elif heading is None and "heading" in kind.reads and state[dim:].any():
            heading = math.atan2(state[3], state[2])
        stated = {
            "heading": heading,
            "goal_radius": goal_radius,
            "max_speed": max_speed,
            "max_accel": max_accel,
            "max_turn_rate": max_turn_rate,
            "process_std": process_std,
            "sensor_std": sensor_std,
            "start_std": start_std,
            "goal_heading": goal_heading,
            "heading_tolerance": heading_tolerance,
            "max_reverse": max_reverse,
            "max_turn_accel": max_turn_accel,
            "track": track,
            "max_steer": max_steer,
            "max_steer_rate": max_steer_rate,
            "wheelbase": wheelbase,
            "slip": slip,
            "steer_std": steer_std,
            "heading_std": heading_std,
        }
        numbers = kind.defaults | {
            key: NUMBERS[key][0](key, value)
            for key, value in stated.items()
            if not (key in _MAY_BE_NONE if value is None else type(value) is _Default)
        }
        outline = None if body is None else _outline(body)
        radius = _radius(radius, outline, kind.radius)
        if kind.wheeled:
            size = [2 * radius] * 2 if outline is None else np.ptp(outline, axis=0).tolist()
            length, width = (side if side > 1e3 * limits.SMALLEST else 2 * kind.radius for side in size)
            for key, value in proportional_defaults(numbers["max_speed"] or 0, length, width).items():
                if numbers[key] is None and key not in kind.unused:
                    numbers[key] = value
        self._set(
            start=state,
            goal=target,
            name=robot_name(name),
            model=model,
            radius=radius,
            body=outline,
            max_control=_control_limits(model, max_control, inputs),
            sensing=regions,
            clipped=_clipped(model, clipped),
            **numbers,
            **{key: matrices.get(key) for key in given},
        )


def robot_name(name: object) -> str:
    """A robot's name, or the empty string if it has none yet."""
    return "" if name is None or (isinstance(name, str) and not name) else check.label("name", name)


def _clipped(model: str, clipped: object) -> bool:
    if check.flag("clipped", clipped) and not MODELS[model].can_clip:
        raise ProblemError(
            f"clipped does not apply to a {model}, whose noise can push it sideways; "
            "use the model 'differential_drive', whose limits are always the hardware's"
        )
    return bool(clipped) or MODELS[model].wheeled


def _check_wheeled(model: str, matrices: dict[str, Floats], sensing: object) -> None:
    if matrices:
        raise ProblemError(
            f"{next(iter(matrices))} belongs to the linear models; a {model} has its own estimator and "
            "controller, and its noise is slip, start_std, sensor_std and heading_std"
        )
    if sensing != "everywhere":
        raise ProblemError(
            f"sensing must be 'everywhere' for a {model}; only the linear models can do without readings"
        )


def _sizes(model: str, dim: int, matrices: dict[str, Floats]) -> tuple[int, int]:
    """The numbers of states and inputs."""
    kind = MODELS[model]
    if kind.planar and dim != 2:
        hint = "; give the heading to end in as goal_heading" if kind.wheeled else ""
        raise ProblemError(f"the goal has {dim} numbers, but a {model} moves in the plane{hint}")
    if model != "linear":
        if "A" in matrices or "B" in matrices:
            raise ProblemError(f"A and B belong to the model 'linear', but the model is {model!r}")
        return (3 if kind.wheeled else kind.order * dim), dim
    if "A" not in matrices or "B" not in matrices:
        raise ProblemError("the model 'linear' needs A and B")
    states, inputs = len(matrices["A"]), matrices["B"].shape[1]
    if states < dim:
        raise ProblemError(f"A has {states} rows, but the state must begin with a position of {dim} numbers")
    return states, inputs


def _check_shapes(matrices: dict[str, Floats], states: int, inputs: int) -> None:
    outputs = len(matrices["C"]) if "C" in matrices else states
    shapes = {
        "B": (states, inputs),
        "C": (outputs, states),
        "R": (outputs, outputs),
        "gain": (inputs, states),
    }
    for key, matrix in matrices.items():
        has = f"{key} is {matrix.shape[0]} × {matrix.shape[1]}"
        if max(matrix.shape) > limits.STATES:
            raise ProblemError(f"{has}, but the limit is {limits.STATES} states, inputs or measurements")
        rows, columns = shapes.get(key, (states, states))
        if matrix.shape != (rows, columns):
            raise ProblemError(
                f"{has}, but must be {rows} × {columns} for {states} states, {inputs} inputs "
                f"and {outputs} measurements"
            )


def _outline(body: ArrayLike | Polygon) -> Floats:
    with check.place("body"):
        return (body if isinstance(body, Polygon) else Polygon(body)).vertices


def _radius(radius: float | None, outline: Floats | None, default: float) -> float:
    reach = None if outline is None else float(np.hypot(*outline.T).max())
    if radius is None:
        return default if reach is None else math.nextafter(reach, math.inf)
    result = check.non_negative("radius", radius)
    if reach is not None and result < reach:
        raise check.refusal("radius", radius, f"at least {reach:.6g} to hold the body; or leave it out")
    return result


def _control_limits(model: str, max_control: ArrayLike | None, inputs: int) -> Floats | None:
    if model != "linear":
        if max_control is not None:
            raise ProblemError(
                f"max_control belongs to the model 'linear'; a {model} has max_speed and max_accel"
            )
        return None
    if max_control is None:
        raise ProblemError("the model 'linear' needs max_control")
    bounds = check.array("max_control", max_control, 0, 1)
    if bounds.shape not in ((), (inputs,)) or bounds.min() < limits.SMALLEST:
        raise check.refusal(
            "max_control", max_control, f"positive: one number, or one for each of {inputs} inputs"
        )
    return bounds if bounds.ndim else check.frozen(np.full(inputs, bounds), np.float64)


def _sensing(sensing: object, dim: int) -> str | tuple[Shape, ...]:
    if isinstance(sensing, str):
        return check.choice("sensing", sensing, ("everywhere", "none"))
    return shapes("sensing", sensing, dim) or "none"
