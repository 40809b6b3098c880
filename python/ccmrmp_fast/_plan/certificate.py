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

    `method` is "analytic" if the bounds follow from the covariances, and "statistical" if they come from runs
    of the true closed loop. All of them hold together with probability `confidence`, which is 1 if analytic.
    A statistical proof took `runs` runs, and `attempt` counts the proofs that its solve tried before it.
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
    method: str = "analytic"
    confidence: float = 1.0
    runs: int = 0
    attempt: int = field(default=0, repr=False)

    def __bool__(self) -> bool:
        return self.holds
