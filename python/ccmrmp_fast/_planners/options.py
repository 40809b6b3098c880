"""The options of `solve`, checked."""

from __future__ import annotations

import math
import numbers
from collections.abc import Mapping, Sequence
from dataclasses import dataclass

from .._base import checks as check
from .._base import limits
from .._core import ProblemError

CHOICES = {
    "planner": ("auto", "cbs", "prioritized", "lacam", "centralized", "cooperative"),
    "low_level": ("guided", "sst", "rrt", "est"),
    "checker": ("exact", "contour", "polytope", "grid"),
    "allocation": ("pooled", "equal", "adaptive"),
}
_WHOLE = {
    "grid_cells": (1, limits.GRID_CELLS),
    "merge_bound": (0, 10**9),
    "seed": (0, limits.SEED),
    "threads": (1, limits.THREADS),
}
_SECONDS = ("time_limit", "improve")
BIASES = ("cloning", "distance_weighting", "rebranching")


@dataclass
class Options:
    planner: str
    low_level: str
    checker: str
    allocation: str
    grid_cells: int
    merge_bound: int
    seed: int
    time_limit: float
    threads: int
    improve: float
    cloning: float
    distance_weighting: float
    rebranching: float

    def __post_init__(self) -> None:
        for name, choices in CHOICES.items():
            check.choice(f"option {name}", getattr(self, name), choices)
        for name, (low, high) in _WHOLE.items():
            self._number(name, int, low, high, f"a whole number from {low} to {high}")
        for name in _SECONDS:
            self._number(name, float, 0, math.inf, "a number of seconds, 0 or more")
        for name in BIASES:
            self._number(name, float, 0, math.nextafter(1, 0), "a probability from 0 to below 1")
        if math.isinf(self.improve) and math.isinf(self.time_limit):
            raise ProblemError("options improve and time_limit are both inf; one of them must be finite")

    def require(self, suitable: Mapping[str, Sequence[object]], team: str) -> None:
        """Raises ProblemError for the first option whose value does not suit this kind of `team`."""
        for name, values in suitable.items():
            if (value := getattr(self, name)) not in values:
                raise check.refusal(f"option {name}", value, f"{' or '.join(map(str, values))} for {team}")

    def _number(self, name: str, kind: type, low: float, high: float, rule: str) -> None:
        value = getattr(self, name)
        accepted = (int, numbers.Integral) if kind is int else (float, int, numbers.Real)
        if isinstance(value, bool) or not isinstance(value, accepted) or not low <= value <= high:  # type: ignore[operator]
            raise check.refusal(f"option {name}", value, rule)
        setattr(self, name, kind(value))
