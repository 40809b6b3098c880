"""The options of `load_problem`: they supply what a format lacks, and win over what a file says."""

from __future__ import annotations

import dataclasses
from collections.abc import Iterable, Sequence
from dataclasses import dataclass
from pathlib import Path
from typing import Any, TypeVar

from ..._base import checks as check
from ..._core import ProblemError
from ..._problem import Problem, Robot, Workspace
from ..._problem.models import noise_keys

T = TypeVar("T")


@dataclass(frozen=True)
class Overrides:
    """None leaves a value as it is."""

    map: Path | None
    count: int | None
    model: str | None
    radius: float | None
    goal_radius: float | None
    max_speed: float | None
    noise: float | None
    dt: float | None
    p_safe: float | None
    p_mission: float | None
    walls: bool | None
    clipped: bool | None
    faithful: bool | None

    def given(self, *names: str) -> dict[str, Any]:
        return {name: value for name in names if (value := getattr(self, name)) is not None}

    def refuse_all_but(self, allowed: Iterable[str], kind: str) -> None:
        for name in self.given(*(field.name for field in dataclasses.fields(self))):
            if name not in allowed:
                raise ProblemError(f"the option {name} does not apply to {kind}")

    def first(self, robots: Sequence[T]) -> Sequence[T]:
        """The first `count` robots."""
        if self.count is not None and self.count > len(robots):
            raise ProblemError(f"{self.count} robots are asked for, but the file has {len(robots)}")
        return robots[: self.count]

    def robot(self, keys: dict[str, Any]) -> Robot:
        keys = keys | self.given("model", "radius", "goal_radius", "max_speed", "clipped")
        if self.radius is not None:
            keys["body"] = None
        if self.noise is not None:
            keys |= dict.fromkeys(noise_keys(keys.get("model", "single_integrator")), self.noise)
            keys |= dict.fromkeys(("Q", "R", "start_cov"))
        return Robot(**keys)

    def workspace(self, **keys: Any) -> Workspace:
        return Workspace(**keys | self.given("walls"))

    def problem(self, workspace: Workspace, robots: Iterable[Robot], **keys: Any) -> Problem:
        return Problem(workspace, robots, **keys | self.given("dt", "p_safe", "p_mission"))

    def __post_init__(self) -> None:
        """Checks the options here, so that an error does not blame a line of the file."""
        rules = {
            **dict.fromkeys(("radius", "noise"), check.non_negative),
            **dict.fromkeys(("goal_radius", "max_speed", "dt"), check.positive),
            **dict.fromkeys(("p_safe", "p_mission"), check.probability),
            **dict.fromkeys(("walls", "clipped"), check.flag),
        }
        for name, value in self.given(*rules).items():
            rules[name](f"the option {name}", value)
        if self.model is not None:
            check.label("the option model", self.model)
