"""One search over the whole team's joint state (Theurkauf et al. 2024, section III-A)."""

from __future__ import annotations

from .placing import place_all
from .run import Run
from .team import Team


def centralized(team: Team, run: Run) -> bool:
    """Leave the team with paths that have no conflict; say if it did."""
    everyone = tuple(range(len(team)))
    while place_all(team, [everyone], run):
        if not team.conflicts():
            return True
    return False
