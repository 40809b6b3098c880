"""What a coordination loop asks of a low level. Paths stay in C++, behind handles."""

from __future__ import annotations

from collections.abc import Sequence
from typing import Any, Protocol

Group = tuple[int, ...]
"""Robots that are planned jointly, by their index."""


class Path(Protocol):
    """One robot's motion from its start to rest in its goal. It never changes."""

    @property
    def cost(self) -> float:
        """What the planners minimise, summed over the robots: seconds to arrive, or a quadruped's length."""


class Conflict(Protocol):
    """Two robots whose paths are unsafe together over an interval. They are equal if one is unsafe alone."""

    @property
    def first(self) -> int: ...
    @property
    def second(self) -> int: ...


class Search(Protocol):
    """A low-level search for one group, which keeps what it has grown between runs."""

    def run(self) -> Sequence[Path] | None:
        """Spend one more bounded effort; return a path for each member, or None if that was not enough.

        The paths obey the search's constraints, and keep clear of the team's other paths where they can.
        """


class Team(Protocol):
    """The robots of one problem, each with its current path or none."""

    def __len__(self) -> int: ...

    def paths(self) -> list[Any]:
        """The current path of each robot, or None."""

    def assign(self, paths: Sequence[Any]) -> None:
        """Make these the current paths. Only those that differ cost time."""

    def search(self, group: Group, constraints: Sequence[Any]) -> Search:
        """Begin a search for `group` under constraints from `constrain`."""

    def fit(self, groups: Sequence[Group], effort: int) -> list[int]:
        """Give each pathless group, in order, paths that add no conflict; return the positions that failed.

        `effort` counts from 0; each step up may take a few times longer.
        """

    def conflicts(self) -> Sequence[Conflict]:
        """The conflicts among the current paths, one for each pair, the earliest first."""

    def constrain(self, conflict: Any, robot: int) -> Any:
        """A constraint that keeps `robot` from the other's current path during the conflict's interval."""

    def lower_bounds(self) -> list[float]:
        """For each robot, a cost that no path can beat."""
