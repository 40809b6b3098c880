"""What one robot is told to do."""

from __future__ import annotations

from dataclasses import dataclass, field

import numpy as np

from .._base.checks import Floats, Integers
from .stored import stored


@dataclass(frozen=True, eq=False, repr=False)
class RobotPlan:
    """Nominal `states` and `controls`, to be tracked by u = controls[k] − gain (estimate − states[k]).

    There is one more state than controls. After the last one the robot holds its place. A unicycle has
    `headings`, one a state. `fixes` are the steps that count on a sensing region. `covariances` are those of
    the position, at every step up to the team's last.

    A wheeled robot's `states` are poses (x, y, heading) and its `controls` are commands: the speed, and the
    turn rate or steering angle. Its `gain` is empty, because `Executor` computes its feedback.
    """

    name: str
    states: Floats = field(metadata=stored(2))
    controls: Floats = field(metadata=stored(2))
    gain: Floats = field(metadata=stored(2))
    headings: Floats | None = field(default=None, metadata=stored(1, per_state=True))
    fixes: Integers | None = field(default=None, metadata=stored(1, np.int64))
    covariances: Floats | None = field(default=None, metadata=stored(3, shared=True))

    @property
    def positions(self) -> Floats:
        """The first two or three columns of `states`."""
        if self.covariances is not None:
            return self.states[:, : self.covariances.shape[-1]]
        return self.states[:, : 3 if self.gain.shape in ((3, 3), (3, 6)) else 2]

    @property
    def _is_wheeled(self) -> bool:
        return not np.size(self.gain)

    @property
    def _headings(self) -> Floats | None:
        """A unicycle's or a wheeled robot's."""
        return self.states[:, 2] if self._is_wheeled else self.headings

    def __repr__(self) -> str:
        return f"<RobotPlan {self.name!r}: {len(self.controls)} steps>"
