"""Checks a step's measurements, all before any is used."""

from __future__ import annotations

from collections.abc import Sequence

import numpy as np
from numpy.typing import NDArray

from .._base import checks as check
from .._base import limits
from .._base.checks import Floats
from .._core import ProblemError
from .._problem import Robot
from .._problem.models import MODELS

Sizes = NDArray[np.intc]


def sensor_size(robot: Robot) -> int:
    model = MODELS[robot.model]
    if model.wheeled:
        return 3
    if robot.C is not None:
        return len(robot.C)
    return model.order * len(robot.goal) if robot.A is None else len(robot.A)


def packed(what: str, readings: object, sizes: Sizes, owners: Sequence[str]) -> tuple[Floats, Sizes]:
    """A padded row for each owner, and how many numbers of it count: none for a reading that is None."""
    width = int(sizes.max(initial=0))
    if (rows := _as_one_array(readings, len(sizes), width)) is not None and (sizes == width).all():
        return rows, sizes
    entries = check.items(what, readings, limits.ROBOTS)
    if len(entries) != len(sizes):
        raise ProblemError(f"{what} has {len(entries)} entries, but needs {len(sizes)}; one may be None")
    rows, given = np.zeros((len(sizes), width)), np.zeros_like(sizes)
    for number, entry in enumerate(entries):
        if entry is not None:
            given[number] = size = int(sizes[number])
            rows[number, :size] = check.point(f"in {what}, that of {owners[number]}", entry, (size,))
    return rows, given


def _as_one_array(readings: object, count: int, width: int) -> Floats | None:
    """The usual case, without a loop in Python. Whatever is wrong is left for that loop to name."""
    if not (type(readings) is np.ndarray or isinstance(readings, list | tuple)):
        return None
    if not isinstance(readings, np.ndarray) and not set(map(type, readings)) <= {np.ndarray, list, tuple}:
        return None
    try:
        rows = np.array(readings)
    except (ValueError, TypeError, OverflowError):
        return None
    fits = rows.shape == (count, width) and rows.dtype.kind == "f" and (abs(rows) <= limits.MAGNITUDE).all()
    return rows.astype(np.float64, copy=False) if fits else None
