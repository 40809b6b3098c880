"""The default planner: the quick one first, the complete one when that stalls, with growing patience."""

from __future__ import annotations

from collections.abc import Sequence

from .cbs import cbs
from .prioritized import prioritized
from .run import Run
from .team import Group, Team


def auto(team: Team, groups: Sequence[Group], run: Run, merge_bound: int) -> bool:
    """Leave the team with paths that have no conflict; say if it did."""
    patience = 16 + len(groups)
    while not run.expired():
        if prioritized(team, groups, run, patience):
            return True
        if not run.expired() and cbs(team, groups, run, merge_bound, 4 * patience):
            return True
        patience *= 2
    return False
