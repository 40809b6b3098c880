"""Steps that every coordination loop takes."""

from __future__ import annotations

from collections.abc import Iterable, Sequence
from typing import Any

from .run import Run
from .team import Conflict, Group, Team

_GROUPS_BETWEEN_REPORTS = 64


def replaced(paths: Sequence[Any], robots: Iterable[int], new: Sequence[Any] | None = None) -> list[Any]:
    """A copy of `paths` in which `robots` have the `new` paths, or none."""
    result = list(paths)
    for position, robot in enumerate(robots):
        result[robot] = None if new is None else new[position]
    return result


def involved(conflicts: Iterable[Conflict]) -> set[int]:
    return {robot for conflict in conflicts for robot in (conflict.first, conflict.second)}


def group_index(groups: Iterable[Group]) -> dict[int, Group]:
    return {robot: group for group in groups for robot in group}


def merged(conflict: Conflict, group_of: dict[int, Group]) -> Group:
    """The union of the groups of the conflict's two robots."""
    return tuple(sorted({*group_of[conflict.first], *group_of[conflict.second]}))


def place_all(team: Team, groups: Sequence[Group], run: Run) -> bool:
    """Give every group paths, in order: clear of the earlier ones if possible, else with conflicts."""
    team.assign([None] * len(team))
    left: list[Group] = []
    for begin in range(0, len(groups), _GROUPS_BETWEEN_REPORTS):
        run.report("planning", begin - len(left), len(groups))
        batch = groups[begin : begin + _GROUPS_BETWEEN_REPORTS]
        left += [batch[position] for position in team.fit(batch, 0)]
        if (left or begin + len(batch) < len(groups)) and run.expired():
            run.blame(robot for group in (*left, *groups[begin + len(batch) :]) for robot in group)
            return False
    paths = team.paths() if left else []
    for done, group in enumerate(left, len(groups) - len(left)):
        run.report("planning", done, len(groups))
        run.blame(group)
        search = team.search(group, ())
        while (found := search.run()) is None:
            if run.expired():
                return False
        paths = replaced(paths, group, found)
        team.assign(paths)
    return True
