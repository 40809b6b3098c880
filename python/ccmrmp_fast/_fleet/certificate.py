"""What holds for a running fleet."""

from __future__ import annotations

from dataclasses import dataclass, field

from .._base.checks import Floats


@dataclass(frozen=True, eq=False)
class FleetCertificate:
    """The present figures of a fleet's guarantee, which is conditional and states no probability.

    If every robot's true body stays within its `tolerance` of the body swept along the moves that it holds,
    nothing touches, whatever stalls. It is true if it `holds`.

    Attributes:
        holds: a new test finds no floor that two robots hold, and no robot is lost.
        faults: the robots for which that fails, and how.
        tolerance: by robot, the least over the rest of its route. It changes when the route does.
        error: by robot, how far its estimate puts the body's worst corner from its reference now.
        uncertainty: by robot, about the standard deviation of that estimate, if the noise is as stated.
    """

    holds: bool
    faults: tuple[str, ...]
    tolerance: Floats = field(repr=False)
    error: Floats = field(repr=False)
    uncertainty: Floats = field(repr=False)

    def __bool__(self) -> bool:
        return self.holds
