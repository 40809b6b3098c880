"""Robots that we do not control."""

from __future__ import annotations

from dataclasses import dataclass

import numpy as np
from numpy.typing import ArrayLike

from .._base import checks as check
from .._base import limits
from .._base.checks import Floats
from .._core import ProblemError
from .record import Record
from .robot import robot_name


@dataclass(frozen=True, init=False, eq=False)
class Traffic(Record):
    """A robot on a known plan: its position and that position's covariance at steps 0, 1, ...

    Past the end of either list it keeps the last entry, so one position or one matrix stands for all steps.
    """

    positions: Floats  # (steps, dim)
    covariances: Floats  # (steps, dim, dim)
    radius: float
    name: str  # empty until a Problem numbers it

    def __init__(
        self, positions: ArrayLike, covariances: ArrayLike, radius: float, name: str | None = None
    ) -> None:
        path = np.atleast_2d(check.array("positions", positions, 1, 2))
        spreads = check.array("covariances", covariances, 2, 3)
        spreads = spreads if spreads.ndim == 3 else spreads[np.newaxis]
        dim = path.shape[1]
        if dim not in (2, 3):
            raise ProblemError(f"positions has {dim} columns, but must have 2 or 3")
        if spreads.shape[1:] != (dim, dim):
            raise ProblemError(f"covariances has shape {spreads.shape}, but each must be {dim} × {dim}")
        if max(len(path), len(spreads)) > limits.STEPS + 1:
            raise ProblemError(f"the plan has more than {limits.STEPS:,} steps, which is the limit")
        self._set(
            positions=path,
            covariances=spreads,
            radius=check.non_negative("radius", radius),
            name=robot_name(name),
        )
