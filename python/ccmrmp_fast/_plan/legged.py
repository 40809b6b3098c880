"""What one quadruped is told to do, and what has been proved about a team of them."""

from __future__ import annotations

from dataclasses import dataclass, field

import numpy as np

from .._base.checks import Floats, Integers
from .stored import stored

FLIGHT = 2  # among the `phases`


@dataclass(frozen=True, eq=False, repr=False)
class QuadrupedPlan:
    """A body's motion, sampled at every step of the plan's `dt`. After the last one the robot stands.

    `states` are (x, y, z, vx, vy, vz). `phases` are 0 (walk or stand), 1 (take-off), 2 (flight) and
    3 (landing). `yaw` and `pitch` are smooth and unwrapped; a positive pitch lowers the nose. `forces` are
    the ground's push, in newtons. All follow from `primitives`, whose rows hold a phase, a duration, the
    first state, the last state and a leap's peak force in body weights.
    """

    name: str
    states: Floats = field(metadata=stored(2))
    phases: Integers = field(metadata=stored(1, np.int64, per_state=True))
    yaw: Floats = field(metadata=stored(1, per_state=True))
    pitch: Floats = field(metadata=stored(1, per_state=True))
    forces: Floats = field(metadata=stored(2, per_state=True))
    primitives: Floats = field(metadata=stored(2))

    @property
    def positions(self) -> Floats:
        """The first three columns of `states`."""
        return self.states[:, :3]

    def __repr__(self) -> str:
        return f"<QuadrupedPlan {self.name!r}: {len(self.states) - 1} steps>"


@dataclass(frozen=True, eq=False)
class QuadrupedCertificate:
    """The outcome of replaying every robot's primitives. It is true if it `holds`.

    `min_separation` is the least horizontal distance of two robots (None for one robot), `min_clearance` the
    least height of a belly above the ground, and `max_speed` the greatest horizontal speed. `faults` says
    which rules are broken.
    """

    holds: bool
    min_clearance: float
    max_speed: float
    min_separation: float | None = None
    faults: tuple[str, ...] = ()

    def __bool__(self) -> bool:
        return self.holds
