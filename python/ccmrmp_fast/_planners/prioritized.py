"""Planning in order of priority, then repair of small colliding groups (after MAPF-LNS2; Li et al. 2022)."""

from __future__ import annotations

import math
from collections import Counter
from collections.abc import Sequence

from .placing import group_index, involved, place_all, replaced
from .run import Run
from .team import Conflict, Group, Team

_LARGEST_NEIGHBOURHOOD = 6
_TRIES_BEFORE_JOINING = 4


def prioritized(team: Team, groups: Sequence[Group], run: Run, most_repairs: float = math.inf) -> bool:
    """Leave the team with paths that have no conflict; give up after `most_repairs` without progress."""
    bounds = team.lower_bounds()
    # Short trips go first: a robot that parks early is easier to drive round than to wait for.
    order = sorted(groups, key=lambda group: max(bounds[robot] for robot in group))
    return place_all(team, order, run) and _repair(team, order, run, most_repairs)


def _repair(team: Team, order: Sequence[Group], run: Run, most_repairs: float) -> bool:
    if not (conflicts := team.conflicts()):
        return True
    paths, group_of, stalled = team.paths(), group_index(order), 0
    placed = {group: position for position, group in enumerate(order)}
    tries: Counter[tuple[int, int]] = Counter()
    while conflicts:
        run.blame(involved(conflicts))
        run.report("repairing", len(team) - len(run.held_up_by), len(team))
        if run.expired() or stalled > most_repairs:
            team.assign(paths)
            return False
        run.counts["repairs"] += 1
        conflict = run.random.choice(conflicts)
        tries[conflict.first, conflict.second] += 1
        rounds, turn = divmod(tries[conflict.first, conflict.second], _TRIES_BEFORE_JOINING)
        chosen = _neighbourhood(conflict, conflicts, group_of)
        if turn == 0:  # no order has worked: plan the closest few jointly
            chosen = [sum(chosen[: rounds + 1], ()), *chosen[rounds + 1 :]]
        elif tries[conflict.first, conflict.second] == 1:
            chosen.sort(key=placed.__getitem__, reverse=True)  # who had to give way goes first
        else:
            run.random.shuffle(chosen)
        trial = _replan(team, paths, chosen, runs=rounds + 1)
        stalled += 1
        if trial is not None and len(left := team.conflicts()) <= len(conflicts):
            if len(left) < len(conflicts):
                stalled = 0
            paths, conflicts = trial, left
    return True


def _neighbourhood(seed: Conflict, conflicts: Sequence[Conflict], group_of: dict[int, Group]) -> list[Group]:
    """The groups in `seed`, and a few that collide with them."""
    chosen = dict.fromkeys((group_of[seed.first], group_of[seed.second]))
    for conflict in conflicts:
        pair = group_of[conflict.first], group_of[conflict.second]
        if len(chosen) < _LARGEST_NEIGHBOURHOOD and not chosen.keys().isdisjoint(pair):
            chosen.update(dict.fromkeys(pair))
    return list(chosen)


def _replan(team: Team, paths: Sequence[object], chosen: Sequence[Group], runs: int) -> list[object] | None:
    """Take the neighbourhood's paths away and plan its groups again, in order."""
    trial = replaced(paths, (robot for group in chosen for robot in group))
    team.assign(trial)
    for group in chosen:
        search = team.search(group, ())
        found = next(filter(None, (search.run() for _ in range(runs))), None)
        if found is None:
            return None
        trial = replaced(trial, group, found)
        team.assign(trial)
    return trial
