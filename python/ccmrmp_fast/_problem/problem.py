"""A whole problem for noisy robots."""

from __future__ import annotations

from collections.abc import Iterable
from dataclasses import dataclass, field
from typing import TYPE_CHECKING

from .. import _core
from .._base import checks as check
from .._core import ProblemError
from .core_problem import to_native
from .models import MODELS
from .record import Record
from .robot import Robot
from .roster import roster
from .take_off import take_off_advice
from .traffic import Traffic
from .unused_keys import warn_of_unused_keys
from .workspace import Workspace


@dataclass(frozen=True, init=False, eq=False)
class Cooperative(Record):
    """Robots within `range` of each other can measure their offset, with noise `std` on each axis."""

    range: float
    std: float

    def __init__(self, range: float, std: float) -> None:
        self._set(range=check.positive("range", range), std=check.positive("std", std))


@dataclass(frozen=True, init=False, eq=False, repr=False)
class Problem(Record):
    """Robots, their workspace and the safety that they need. Raises ProblemError if it is not valid.

    Each robot must be free of collision with probability `p_safe` at every step of `dt` seconds, and in its
    goal with that probability at the end. With `p_mission`, it must also get through the whole plan untouched
    with that probability. `dataclasses.replace` makes a changed copy.
    """

    workspace: Workspace
    robots: tuple[Robot, ...]
    dt: float
    p_safe: float
    p_mission: float | None
    cooperative: Cooperative | None
    traffic: tuple[Traffic, ...]
    if TYPE_CHECKING:  # not a field: it is never copied, pickled or saved
        _native: _core.Problem = field(init=False)

    def __init__(
        self,
        workspace: Workspace,
        robots: Iterable[Robot],
        *,
        dt: float = 0.2,
        p_safe: float = 0.9,
        p_mission: float | None = None,
        cooperative: Cooperative | None = None,
        traffic: Iterable[Traffic] = (),
    ) -> None:
        self._set(
            workspace=check.instance("workspace", workspace, Workspace),
            robots=roster("robots", robots, Robot, "r"),
            dt=check.positive("dt", dt),
            p_safe=check.probability("p_safe", p_safe),
            p_mission=None if p_mission is None else check.probability("p_mission", p_mission),
            cooperative=None
            if cooperative is None
            else check.instance("cooperative", cooperative, Cooperative),
            traffic=roster("traffic", traffic, Traffic, "traffic"),
        )
        if not self.robots:
            raise ProblemError("robots is empty, but a problem needs at least one")
        self._check_dimensions()
        self._check_cooperation()
        link = None if cooperative is None else (cooperative.range, cooperative.std)
        limits = self.dt, self.p_safe, self.p_mission
        try:
            self._set(_native=to_native(self.workspace, self.robots, self.traffic, *limits, link))
        except ProblemError as error:
            refused = (r for r in self.robots if str(error).startswith(f"robot '{r.name}': start ["))
            advice = "".join(take_off_advice(robot, self.workspace) for robot in refused)
            raise ProblemError(f"{error}{advice}") from None
        warn_of_unused_keys(self.robots)

    def _check_dimensions(self) -> None:
        dim = self.workspace.dim
        for robot in self.robots:
            if len(robot.goal) != dim:
                raise check.refusal(
                    f"robot {robot.name!r}: goal", robot.goal, f"{dim} numbers, like the workspace"
                )
        for other in self.traffic:
            if other.positions.shape[1] != dim:
                raise ProblemError(
                    f"traffic {other.name!r}: positions must have {dim} columns, like the workspace"
                )

    def _check_cooperation(self) -> None:
        if self.cooperative is None:
            return
        for robot in self.robots:
            if MODELS[robot.model].wheeled:
                raise ProblemError(
                    f"robot {robot.name!r} is a {robot.model}, which cannot be combined with cooperative: "
                    "links need one linear filter over the team"
                )

    def __repr__(self) -> str:
        team = f"{len(self.robots)} robots in {self.workspace.dim}D"
        return f"<Problem: {team}, dt={self.dt}, p_safe={self.p_safe}>"
