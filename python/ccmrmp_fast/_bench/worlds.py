"""Seeded problems on generated maps, for the demo, benchmarks, studies and tests.

Every generator passes its further keywords to `on_map`.
"""

from __future__ import annotations

import math
from typing import Any

import numpy as np

from .._problem import GridMap, Problem, Robot, Workspace
from .._problem.models import noise_keys
from .placement import Mask, random_trips

# Side and blocked cells of the environments in Theurkauf et al., section V.
PAPER_KINDS = {"env8": (8, 0), "env32obs": (32, 50), "env32": (32, 0)}

# The goal size and feedback gains that the paper's authors ran with.
PAPER_ROBOTS: dict[str, dict[str, Any]] = {
    "single_integrator": {"goal_radius": 2.0, "gain": [[1.5, 0], [0, 1.5]]},
    "unicycle": {"goal_radius": 2.0, "gain": [[2.5857, 0, 3.4434, 0], [0, 2.5857, 0, 3.4434]]},
}


def on_map(
    grid: GridMap,
    robots: int,
    *,
    seed: int = 0,
    walls: bool = True,
    trip: float | None = None,
    clearance: float | None = None,
    spacing: float | None = None,
    p_safe: float = 0.9,
    p_mission: float | None = None,
    **robot: Any,
) -> Problem:
    """A team with random reachable starts and goals; `robot` holds keys of `Robot`.

    `clearance` is the room around starts, goals and a way between them. It defaults to the body and three
    standard deviations, which for the default robot admits every free cell of a 1 m map. `spacing` is the
    least distance between two starts or two goals, by default twice that default.
    """
    typical = Robot([0, 0], [0, 0], **robot)
    deviations = {"process_std", "sensor_std", "start_std"} & {*noise_keys(typical.model)}
    room = typical.radius + 3 * max(getattr(typical, key) for key in deviations)
    starts, goals = random_trips(
        grid,
        robots,
        clearance=clearance or room,
        spacing=spacing or 2 * room,
        walls=walls,
        trip=trip,
        seed=seed,
    )
    team = [
        Robot(start, goal, name=f"r{index}", **robot)
        for index, (start, goal) in enumerate(zip(starts, goals, strict=True))
    ]
    return Problem(Workspace(map=grid, walls=walls), team, p_safe=p_safe, p_mission=p_mission)


def paper(kind: str, robots: int, *, model: str = "single_integrator", seed: int = 0, **more: Any) -> Problem:
    """One of `PAPER_KINDS`, with the paper's robots and without walls."""
    side, obstacles = PAPER_KINDS[kind]
    settings = {"walls": False, **PAPER_ROBOTS.get(model, {"goal_radius": 2.0}), **more}
    return on_map(GridMap(_scattered(side, obstacles, seed)), robots, seed=seed, model=model, **settings)


def open_ground(
    robots: int,
    *,
    density: float = 0.05,
    trip: float | None = 20.0,
    blocked: float = 0.0,
    seed: int = 0,
    **more: Any,
) -> Problem:
    """A square with `density` robots a cell and the share `blocked` of its cells blocked at random."""
    side = math.ceil(math.sqrt(robots / density))
    grid = GridMap(_scattered(side, round(blocked * side**2), seed))
    return on_map(grid, robots, seed=seed, trip=trip, **more)


def rooms(
    robots: int, *, side: int = 32, room: int = 3, door: int = 1, seed: int = 0, **more: Any
) -> Problem:
    """Square rooms, `room` cells wide, with one door of `door` cells in every wall between two of them."""
    random = np.random.default_rng([seed, 2])
    blocked = np.zeros((side, side), bool)
    lines = range(room, side - 1, room + 1)
    for view in (blocked, blocked.T):
        view[lines, :] = True
    for view in (blocked, blocked.T):
        for line in lines:
            for begin, end in zip([0, *(at + 1 for at in lines)], [*lines, side], strict=True):
                first = random.integers(begin, max(end - door, begin) + 1)
                view[line, first : min(first + door, end)] = False
    return on_map(GridMap(blocked), robots, seed=seed, **more)


def warehouse(robots: int, *, width: int = 340, height: int = 164, seed: int = 0, **more: Any) -> Problem:
    """Shelves of 10 × 2 cells between aisles of 2, with a seventh of the width open at each end."""
    shelves = max((width - 2 * (width // 7) + 2) // 12, 0)
    x = np.arange(width) - (width - (12 * shelves - 2)) // 2
    y = np.arange(height)
    in_row = (y % 4 >= 2) & (y < height - 2)
    in_column = (x >= 0) & (x < 12 * shelves) & (x % 12 < 10)
    return on_map(GridMap(np.outer(in_row, in_column)), robots, seed=seed, **more)


def hall(robots: int, *, width: float = 30.0, height: float = 15.0, seed: int = 0, **more: Any) -> Problem:
    """A walled hall with turned racks and pillars at 5 cm a cell, as a mapping robot would save it."""
    resolution = 0.05
    random = np.random.default_rng([seed, 2])
    y, x = (np.indices((round(height / resolution), round(width / resolution))) + 0.5) * resolution
    blocked = (np.minimum(x, width - x) < 0.1) | (np.minimum(y, height - y) < 0.1)
    for _ in range(round(width * height / 25)):
        at_x, at_y, turn, length = random.uniform((0, 0, 0, 0.5), (width, height, math.pi, 2))
        along = (x - at_x) * math.cos(turn) + (y - at_y) * math.sin(turn)
        across = (y - at_y) * math.cos(turn) - (x - at_x) * math.sin(turn)
        is_pillar = length < 1
        blocked |= np.hypot(along, across) < 0.3 if is_pillar else (abs(along) < length) & (abs(across) < 0.4)
    noise = dict.fromkeys(("process_std", "sensor_std", "start_std"), 0.03)
    return on_map(GridMap(blocked, resolution), robots, seed=seed, **{"radius": 0.25, **noise, **more})


def _scattered(side: int, count: int, seed: int) -> Mask:
    blocked = np.zeros((side, side), bool)
    blocked.flat[np.random.default_rng([seed, 2]).choice(side * side, count, replace=False)] = True
    return blocked
