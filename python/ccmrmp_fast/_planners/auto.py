"""The default planner: the others in turn, each with a limit on its work that grows from round to round."""

from __future__ import annotations

import math
from collections.abc import Iterator, Sequence
from contextlib import contextmanager

from .backend import Backend
from .cbs import cbs
from .lacam import Crowd, lacam
from .merging import merging
from .prioritized import prioritized
from .run import Run
from .team import Group, Team

_ROADMAPS = 4  # attempts in which LaCAM goes through all its roadmaps once


def auto(backend: Backend, groups: Sequence[Group], run: Run, merge_bound: int) -> Team | Crowd | None:
    """The team with paths that have no conflict, or a crowd with a plan.

    Robots with room get the shorter paths of prioritized planning. Those without begin with LaCAM.
    """
    team, crowd = backend.team, backend.crowd()
    if crowd is not None and crowd.is_congested() and lacam(crowd, run, _ROADMAPS):
        return crowd
    repairs, effort = 16 + len(groups), 1.0
    while not run.expired():
        with _limited(crowd, run, effort):
            if prioritized(team, groups, run, repairs):
                return team
        if crowd is not None and lacam(crowd, run, _ROADMAPS):
            return crowd
        with _limited(crowd, run, effort):
            if backend.merges_early and merging(team, groups, run, repairs // 2):
                return team
        with _limited(crowd, run, effort):
            if not run.expired() and cbs(team, groups, run, merge_bound, 4 * repairs):
                return team
        repairs, effort = 2 * repairs, 4 * effort
    return None


@contextmanager
def _limited(crowd: Crowd | None, run: Run, effort: float) -> Iterator[None]:
    """Limits the team's searches, for as long as LaCAM is there to take over."""
    if crowd is None or crowd.has_given_up:
        yield
        return
    with run.until(crowd.limit_searches(effort)):
        yield
    crowd.limit_searches(math.inf)
