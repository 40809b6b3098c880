"""Seeded problems for cooperative localization."""

from __future__ import annotations

import numpy as np

from .._problem import Box, Cooperative, Problem, Robot, Workspace

_LANE, _WIDTH, _DOOR = 5.0, 36.0, 2.0


def squads(count: int, *, seed: int = 0) -> Problem:
    """Squads of four, of whom one has fixes, cross two walls with doors to a lane of another squad.

    The robots are listed in random order, so nothing but their places says who belongs together.
    """
    random = np.random.default_rng(seed)
    height = _LANE * count
    walls = []
    for x in (_WIDTH / 3, 2 * _WIDTH / 3):
        doors = [lane + random.uniform(1, _LANE + 2) for lane in np.arange(0, height - _LANE, 2 * _LANE)] or [
            1.5
        ]
        edges = [0.0, *(y for door in doors for y in (door, door + _DOOR)), height]
        for low, high in zip(edges[::2], edges[1::2], strict=True):
            walls.append(Box([x, (low + high) / 2], [0.4, high - low]))
    corners = 0.7 * np.array([[-1, -1], [-1, 1], [1, -1], [1, 1]])
    robots = []
    for lane, other in enumerate(random.permutation(count)):
        start = np.array([3, _LANE * (lane + 0.5)])
        goal = np.array([_WIDTH - 3, _LANE * (other + 0.5)])
        for member, (here, there) in enumerate(zip(corners, random.permutation(corners), strict=True)):
            sensing = "none" if member else "everywhere"
            robots.append(Robot(start + here, goal + 1.3 * there, sensing=sensing, goal_radius=1.0))
    team = [robots[index] for index in random.permutation(len(robots))]
    workspace = Workspace([0, 0], [_WIDTH, height], obstacles=walls)
    return Problem(workspace, team, cooperative=Cooperative(range=2.5, std=0.1))
