"""Quadrupeds, and a whole problem for a team of them."""

from __future__ import annotations

import logging
from collections.abc import Iterable
from dataclasses import dataclass, field
from typing import TYPE_CHECKING, ClassVar

from numpy.typing import ArrayLike

from .. import _core
from .._base import checks as check
from .._base.checks import Floats
from .._core import ProblemError
from .record import Record
from .roster import roster
from .terrain import Terrain

_log = logging.getLogger(__name__)
TURN_RATE = 2.0  # rad/s
_LARGEST_HEADING = 1e6  # rad; beyond it, rounding would show in an unwrapped yaw
_PRESETS = {"spirit": (13.0, 0.30), "a1": (13.7, 0.25), "go2": (16.1, 0.30)}  # mass, nominal height


@dataclass(frozen=True, init=False, eq=False, repr=False)
class Quadruped(Record):
    """A legged robot that goes from rest at `start` to rest within `goal_radius` of `goal`, both (x, y).

    `model` ("spirit", "a1" or "go2") supplies `mass` and `nominal_height` if they are left out. The body is
    a box of `length`, `width` and `height`. Its belly stays `min_clearance` above the ground, and its hips
    within `max_reach` of it. `peak_force` is in body weights; all else is in SI units.

    With a `heading` the robot starts at that yaw, and never turns faster than `max_turn_rate`. Without one
    it starts facing the way that it sets off, and at rest it turns in no time.
    """

    start: Floats
    goal: Floats
    name: str | None
    model: str
    goal_radius: float
    mass: float
    nominal_height: float
    length: float
    width: float
    height: float
    gravity: float
    friction: float
    peak_force: float
    nominal_speed: float
    max_speed: float
    min_clearance: float
    max_reach: float
    heading: float | None
    max_turn_rate: float

    def __init__(
        self,
        start: ArrayLike,
        goal: ArrayLike,
        *,
        name: str | None = None,
        model: str = "spirit",
        goal_radius: float = 0.1,
        mass: float | None = None,
        nominal_height: float | None = None,
        length: float = 0.3,
        width: float = 0.3,
        height: float = 0.05,
        gravity: float = 9.81,
        friction: float = 0.25,
        peak_force: float = 5.0,
        nominal_speed: float = 0.75,
        max_speed: float = 2.0,
        min_clearance: float = 0.075,
        max_reach: float = 0.375,
        heading: float | None = None,
        max_turn_rate: float = TURN_RATE,
    ) -> None:
        preset_mass, preset_height = _PRESETS[check.choice("model", model, _PRESETS)]
        sizes = {
            "mass": preset_mass if mass is None else mass,
            "nominal_height": preset_height if nominal_height is None else nominal_height,
            "length": length,
            "width": width,
            "height": height,
            "gravity": gravity,
            "friction": friction,
            "peak_force": peak_force,
            "nominal_speed": nominal_speed,
            "max_speed": max_speed,
            "max_reach": max_reach,
            "max_turn_rate": max_turn_rate,
        }
        self._set(
            start=check.point("start", start, (2,)),
            goal=check.point("goal", goal, (2,)),
            name=None if name is None else check.label("name", name),
            model=model,
            heading=None if heading is None else check.number("heading", heading),
            goal_radius=check.non_negative("goal_radius", goal_radius),
            min_clearance=check.non_negative("min_clearance", min_clearance),
            **{key: check.positive(key, value) for key, value in sizes.items()},
        )
        self._check_consistency()

    def _check_consistency(self) -> None:
        lowest = self.min_clearance + self.height / 2
        if not lowest <= self.nominal_height <= self.max_reach:
            rule = f"from min_clearance + height / 2 ({lowest:g}) to max_reach ({self.max_reach:g})"
            raise check.refusal("nominal_height", self.nominal_height, rule)
        if self.nominal_speed > self.max_speed:
            raise check.refusal(
                "nominal_speed", self.nominal_speed, f"at most max_speed ({self.max_speed:g})"
            )
        if self.max_speed > (most := self.length / QuadrupedProblem.dt):  # or a step could skip over a hole
            raise check.refusal("max_speed", self.max_speed, f"at most one length a step ({most:g})")
        if abs(self.heading or 0) > _LARGEST_HEADING:
            raise check.refusal(
                "heading", self.heading, f"in radians, and at most {_LARGEST_HEADING:g} in size"
            )
        if self.peak_force <= 1:
            raise check.refusal("peak_force", self.peak_force, "above 1, since it is in body weights")

    def __repr__(self) -> str:
        return f"<Quadruped {self.name!r}: {self.model} from {self.start.tolist()} to {self.goal.tolist()}>"


@dataclass(frozen=True, init=False, eq=False, repr=False)
class QuadrupedProblem(Record):
    """Quadrupeds on a terrain, whose centres stay `separation` metres apart as seen from above.

    Raises ProblemError unless every robot can stand at its start, clear of the others, and in its goal.
    `dataclasses.replace` makes a changed copy.
    """

    dt: ClassVar[float] = 0.03

    terrain: Terrain
    robots: tuple[Quadruped, ...]
    separation: float
    if TYPE_CHECKING:  # not a field: it is never copied, pickled or saved
        _native: _core.LeggedProblem = field(init=False)

    def __init__(self, terrain: Terrain, robots: Iterable[Quadruped], *, separation: float = 0.7) -> None:
        self._set(
            terrain=check.instance("terrain", terrain, Terrain),
            robots=roster("robots", robots, Quadruped, "r"),
            separation=check.positive("separation", separation),
        )
        if not self.robots:
            raise ProblemError("robots is empty, but a problem needs at least one")
        samples = terrain.heights, terrain.resolution, terrain.origin
        self._set(_native=_core.LeggedProblem(*samples, self.robots, self.separation))
        if idle := [r.name for r in self.robots if r.heading is None and r.max_turn_rate != TURN_RATE]:
            _log.warning("max_turn_rate has no effect without a heading, as for robot %r", idle[0])

    def __repr__(self) -> str:
        return f"<QuadrupedProblem: {len(self.robots)} robots, separation={self.separation:g}>"
