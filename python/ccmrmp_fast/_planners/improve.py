"""Anytime bettering of paths that have no conflict (after MAPF-LNS; Li et al. 2021)."""

from __future__ import annotations

from collections.abc import Sequence

from .placing import replaced
from .run import Run
from .team import Group, Team

_LARGEST_DRAW = 4


def improve(team: Team, groups: Sequence[Group], run: Run) -> bool:
    """Until the deadline, replan a few delayed groups and keep what is cheaper. Say if anything was."""
    paths, bounds, began = team.paths(), team.lower_bounds(), run.deadline.elapsed

    def delay(group: Group) -> float:
        return float(sum(paths[robot].cost - bounds[robot] for robot in group))

    delays = {group: delay(group) for group in groups}
    while not run.expired() and max(delays.values()) > 0:
        run.report("improving", round(run.deadline.elapsed - began), round(run.deadline.limit - began))
        draw = run.random.choices(groups, list(delays.values()), k=run.random.randint(1, _LARGEST_DRAW))
        chosen = list(dict.fromkeys(draw))
        robots = [robot for group in chosen for robot in group]
        team.assign(replaced(paths, robots))
        if team.fit(chosen, run.random.randint(1, 2)) or team.conflicts():
            continue
        trial = team.paths()
        if sum(trial[robot].cost for robot in robots) < sum(paths[robot].cost for robot in robots):
            paths = trial
            delays.update((group, delay(group)) for group in chosen)
            run.counts["improvements"] += 1
    team.assign(paths)
    return run.counts["improvements"] > 0
