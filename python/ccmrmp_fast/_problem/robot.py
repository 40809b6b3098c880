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
from .record import Record
from .shapes import Polygon, Shape, shapes

MODELS = ("single_integrator", "double_integrator", "unicycle", "linear")
DEFAULT_RADIUS = 0.177  # bounds the 0.25 m square of Theurkauf et al. 2024

Sensing = Literal["everywhere", "none"] | tuple[Shape, ...]


@dataclass(frozen=True, init=False, eq=False)
class Robot(Record):
    """A robot with a linear Gaussian model. docs/formats.md has the table of these arguments.

    `start` is a position (the robot is then at rest) or a whole state. `body` is a polygon about the robot's
    origin, and is bounded by its disc. `Q`, `R` and `start_cov` override the three standard deviations.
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
        goal_radius: float = 0.75,
        max_speed: float | None = None,
        max_accel: float = 0.5,
        max_turn_rate: float = 0.5,
        process_std: float = 0.1,
        sensor_std: float = 0.1,
        start_std: float = 0.1,
        A: ArrayLike | None = None,
        B: ArrayLike | None = None,
        C: ArrayLike | None = None,
        Q: ArrayLike | None = None,
        R: ArrayLike | None = None,
        start_cov: ArrayLike | None = None,
        gain: ArrayLike | None = None,
        max_control: ArrayLike | None = None,
        sensing: str | Iterable[Shape] = "everywhere",
    ) -> None:
        state, target = check.array("start", start, 1), check.point("goal", goal)
        dim = len(target)
        model = check.choice("model", model, MODELS)
        given = {"A": A, "B": B, "C": C, "Q": Q, "R": R, "start_cov": start_cov, "gain": gain}
        matrices = {key: check.array(key, value, 2) for key, value in given.items() if value is not None}
        states, inputs = _sizes(model, dim, matrices)
        _check_shapes(matrices, states, inputs)
        if len(state) not in (dim, states):
            whole = f" or a whole state of {states}" if states != dim else ""
            raise check.refusal(
                "start", start, f"a position of {dim} numbers, like the goal{whole and ','}{whole}"
            )
        outline = None if body is None else _outline(body)
        if max_speed is None:
            max_speed = 1.0 if model == "single_integrator" else 2.0
        if heading is None:
            moving = model == "unicycle" and state[dim:].any()
            heading = math.atan2(state[3], state[2]) if moving else 0.0
        self._set(
            start=state,
            goal=target,
            name=robot_name(name),
            model=model,
            radius=_radius(radius, outline),
            body=outline,
            heading=check.number("heading", heading),
            goal_radius=check.positive("goal_radius", goal_radius),
            max_speed=check.positive("max_speed", max_speed),
            max_accel=check.positive("max_accel", max_accel),
            max_turn_rate=check.positive("max_turn_rate", max_turn_rate),
            process_std=check.non_negative("process_std", process_std),
            sensor_std=check.non_negative("sensor_std", sensor_std),
            start_std=check.non_negative("start_std", start_std),
            max_control=_control_limits(model, max_control, inputs),
            sensing=_sensing(sensing, dim),
            **{key: matrices.get(key) for key in given},
        )


def robot_name(name: object) -> str:
    """A robot's name, or the empty string if it has none yet."""
    return "" if name is None or (isinstance(name, str) and not name) else check.label("name", name)


def _sizes(model: str, dim: int, matrices: dict[str, Floats]) -> tuple[int, int]:
    """The numbers of states and inputs."""
    if model == "unicycle" and dim != 2:
        raise ProblemError(f"the goal has {dim} numbers, but a unicycle moves in the plane")
    if model != "linear":
        if "A" in matrices or "B" in matrices:
            raise ProblemError(f"A and B belong to the model 'linear', but the model is {model!r}")
        return (dim if model == "single_integrator" else 2 * dim), dim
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


def _radius(radius: float | None, outline: Floats | None) -> float:
    reach = None if outline is None else float(np.hypot(*outline.T).max())
    if radius is None:
        return DEFAULT_RADIUS if reach is None else math.nextafter(reach, math.inf)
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
