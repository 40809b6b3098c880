"""Chance-constrained kinodynamic conflict-based search (Theurkauf et al. 2024, Algorithm 1).

Beyond the paper, the constraint tree is ordered by conflicts before cost, and a replan that lowers their
number is adopted without branching (a bypass; Boyarski et al. 2015).
"""

from __future__ import annotations

import heapq
import itertools
import math
from collections import Counter
from collections.abc import Sequence
from dataclasses import dataclass
from typing import Any

from .placing import group_index, involved, merged, place_all, replaced
from .run import Run
from .team import Conflict, Group, Search, Team


@dataclass
class _Node:
    paths: list[Any]
    conflicts: Sequence[Conflict]
    constraints: tuple[tuple[Group, Any], ...] = ()
    pending: tuple[Group, Search] | None = None  # a replan that has not succeeded yet
    failures: int = 0

    def rank(self) -> tuple[int, float]:
        return len(self.conflicts) + self.failures, sum(path.cost for path in self.paths)


def cbs(
    team: Team, groups: Sequence[Group], run: Run, merge_bound: int, most_expansions: float = math.inf
) -> bool:
    """Leave the team with paths that have no conflict, within `most_expansions`; say if it did."""
    last = run.counts["expansions"] + most_expansions
    while place_all(team, groups, run):
        outcome = _search_tree(team, group_index(groups), run, merge_bound, last)
        if isinstance(outcome, bool):
            return outcome
        run.counts["merges"] += 1
        groups = [outcome, *(group for group in groups if group[0] not in outcome)]
    return False


def _search_tree(
    team: Team, group_of: dict[int, Group], run: Run, merge_bound: int, last: float
) -> bool | Group:
    """Search one constraint tree. Return whether it held a plan, or the group to merge before a restart."""
    if not (conflicts := team.conflicts()):
        return True
    queue: list[tuple[tuple[int, float], int, _Node]] = []
    ticket = itertools.count()
    conflict_counts: Counter[Group] = Counter()

    def push(node: _Node) -> None:
        heapq.heappush(queue, (node.rank(), -next(ticket), node))

    push(_Node(team.paths(), conflicts))
    while not run.expired() and run.counts["expansions"] < last:
        node = heapq.heappop(queue)[-1]
        team.assign(node.paths)
        if not node.conflicts:
            return True
        run.counts["expansions"] += 1
        run.blame(involved(node.conflicts))
        run.report("resolving", len(team) - len(run.held_up_by), len(team))
        conflict = node.conflicts[0]
        pair = merged(conflict, group_of)
        conflict_counts[pair] += 1
        if conflict_counts[pair] > merge_bound and group_of[conflict.first] != group_of[conflict.second]:
            return pair
        for child in [_replan(team, node)] if node.pending else _branch(team, node, conflict, group_of):
            push(child)
    team.assign(queue[0][-1].paths)
    return False


def _branch(team: Team, node: _Node, conflict: Conflict, group_of: dict[int, Group]) -> list[_Node]:
    """The children of `node`, one for each robot in the conflict; or a bypass alone."""
    children = []
    for robot in dict.fromkeys((conflict.second, conflict.first)):
        team.assign(node.paths)
        group = group_of[robot]
        constraints = (*node.constraints, (group, team.constrain(conflict, robot)))
        search = team.search(group, [constraint for owner, constraint in constraints if owner == group])
        child = _replan(team, _Node(node.paths, node.conflicts, constraints, (group, search)))
        if len(child.conflicts) < len(node.conflicts):
            return [_Node(child.paths, child.conflicts, node.constraints)]
        children.append(child)
    return children


def _replan(team: Team, node: _Node) -> _Node:
    """Run the node's pending search. If that fails, the node keeps it and waits further back in the queue."""
    assert node.pending is not None
    group, search = node.pending
    if (found := search.run()) is None:
        node.failures += 1
        return node
    paths = replaced(node.paths, group, found)
    team.assign(paths)
    return _Node(paths, team.conflicts(), node.constraints)
