"""Robots that conflict are planned jointly, in growing groups (independence detection; Standley 2010)."""

from __future__ import annotations

from collections.abc import Sequence

from .placing import group_index, involved, merged, replaced
from .run import Run
from .team import Group, Team

_LARGEST_GROUP = 6  # a joint search for more seldom ends


def merging(team: Team, groups: Sequence[Group], run: Run, most_runs: int) -> bool:
    """Rid the team's paths of their conflicts, within `most_runs` of joint searches; say if it did."""
    paths, group_of = team.paths(), group_index(groups)
    if None in paths:
        return False
    while conflicts := team.conflicts():
        run.blame(involved(conflicts))
        run.report("resolving", len(team) - len(run.held_up_by), len(team))
        group = merged(conflicts[0], group_of)
        if len(group) > _LARGEST_GROUP:
            return False
        search, found = team.search(group, ()), None
        while found is None:
            if most_runs == 0 or run.expired():
                return False
            most_runs -= 1
            found = search.run()
        run.counts["merges"] += 1
        group_of.update(dict.fromkeys(group, group))
        paths = replaced(paths, group, found)
        team.assign(paths)
    return True
