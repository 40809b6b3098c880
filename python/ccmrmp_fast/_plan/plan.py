"""The result of planning."""

from __future__ import annotations

import os
from collections.abc import Callable
from dataclasses import dataclass, field
from typing import TYPE_CHECKING, Any, ClassVar, Generic

import numpy as np

from .._base.checks import Integers, frozen
from .._core import path_length
from .._version import __version__
from .certificate import Certificate
from .robot_plan import RobotPlan

# To a type checker a bare `Plan` is one for Gaussian robots, and `Plan[Any, Any]` one of any kind.
if TYPE_CHECKING:
    from typing_extensions import TypeVar

    Motion = TypeVar("Motion", covariant=True, default=RobotPlan)
    Proof = TypeVar("Proof", covariant=True, default=Certificate)
else:
    from typing import TypeVar

    Motion, Proof = TypeVar("Motion"), TypeVar("Proof")

STATUSES = ("solved", "timeout", "infeasible", "cancelled")
NO_LINKS = frozen(np.empty((0, 3)), np.int64)


@dataclass(frozen=True, eq=False, repr=False)
class Plan(Generic[Motion, Proof]):
    """A certified plan if `status` is "solved"; otherwise `reason` says why there is none.

    The other statuses are "timeout", "infeasible" and "cancelled". Each row of `links` is a step and two
    robots that then measure their offset. `options` and `package_version` reproduce the plan. `problem` is
    what was solved, and is not saved.
    """

    status: str
    dt: float
    robots: tuple[Motion, ...] = ()
    certificate: Proof | None = None
    reason: str = ""
    links: Integers = field(default_factory=lambda: NO_LINKS)
    options: dict[str, Any] = field(default_factory=dict)
    statistics: dict[str, Any] = field(default_factory=dict)
    package_version: str = __version__
    problem: Any = None

    # Supplied by _viz and _io, which lie above this layer.
    _as_html: ClassVar[Callable[[Plan[Any, Any]], str]]
    _write: ClassVar[Callable[[Plan[Any, Any], str | os.PathLike[str]], None]]

    def save(self, path: str | os.PathLike[str]) -> None:
        """Write the plan, whole or not at all: as a NumPy archive if `path` ends in .npz, else as JSON."""
        Plan._write(self, path)

    @property
    def flowtime(self) -> float:
        """The sum of the robots' travel times, in seconds."""
        return self.dt * sum(self._steps())

    @property
    def makespan(self) -> float:
        """The last robot's travel time, in seconds."""
        return self.dt * max(self._steps(), default=0)

    @property
    def length(self) -> float:
        """The sum of the lengths of the nominal paths."""
        robots: tuple[Any, ...] = self.robots
        return path_length([robot.positions for robot in robots])

    def _steps(self) -> list[int]:
        robots: tuple[Any, ...] = self.robots
        return [len(robot.states) - 1 for robot in robots]

    def _repr_html_(self) -> str | None:
        """Jupyter shows this where it can, and the plain `repr` otherwise."""
        return None if self.problem is None or not self.robots else Plan._as_html(self)

    def __repr__(self) -> str:
        outcome = f"{len(self.robots)} robots, {self.makespan:g} s" if self.robots else self.reason
        return f"<Plan {self.status}: {outcome}>"
