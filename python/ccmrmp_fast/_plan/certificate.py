"""What has been proved about a plan."""

from __future__ import annotations

from dataclasses import dataclass, field

from .._base.checks import Floats
from .stored import stored


@dataclass(frozen=True, eq=False)
class Certificate:
    """Bounds on a plan's risk, all rounded toward more risk. It is true if it `holds`.

    `max_risk` bounds every robot's chance of a collision at any one step; it is reached by robot number
    `worst_robot` at `worst_step`. `mission_risk` bounds every robot's chance of any collision in the whole
    run. `faults` says which rules are broken.
    """

    holds: bool
    max_risk: float
    min_goal_probability: float
    mission_risk: float = 1.0
    faults: tuple[str, ...] = ()
    worst_robot: int | None = None
    worst_step: int | None = None
    risk_by_step: Floats | None = field(default=None, repr=False, metadata=stored(1))  # the worst robot's
    max_risk_by_robot: Floats | None = field(default=None, repr=False, metadata=stored(1))
    mission_risk_by_robot: Floats | None = field(default=None, repr=False, metadata=stored(1))
    goal_probability_by_robot: Floats | None = field(default=None, repr=False, metadata=stored(1))

    def __bool__(self) -> bool:
        return self.holds
