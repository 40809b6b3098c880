"""Random starts and goals on a grid map, each pair joined by a way that is wide enough."""

from __future__ import annotations

import math
from collections import defaultdict
from itertools import product

import numpy as np
from numpy.typing import NDArray

from .._core import ProblemError
from .._problem import GridMap

Mask = NDArray[np.bool_]
Points = NDArray[np.float64]


def roomy_cells(blocked: Mask, clearance: float, *, walls: bool) -> Mask:
    """The cells whose centres are at least `clearance` cell widths from every blocked cell and wall."""
    reach = math.ceil(clearance + 0.5)
    rows, columns = blocked.shape
    counts = np.cumsum(np.pad(blocked, reach + 1, constant_values=walls), axis=1, dtype=np.int32)
    near = blocked.copy()
    for down in range(-reach, reach + 1):
        gap = max(abs(down) - 0.5, 0.0)
        if gap < clearance:
            across = math.ceil(math.sqrt(clearance**2 - gap**2) + 0.5) - 1
            band = counts[reach + 1 + down :][:rows]
            near |= band[:, reach + 1 + across :][:, :columns] > band[:, reach - across :][:, :columns]
    return ~near


def largest_region(free: Mask) -> Mask:
    """The largest set of free cells that are joined by their sides."""
    if not free.any():
        return free
    begins = free & ~np.pad(free, ((0, 0), (1, 0)))[:, :-1]
    run = np.cumsum(begins).reshape(free.shape) - 1  # the horizontal run that each free cell is in
    parent = list(range(int(begins.sum())))

    def root(item: int) -> int:
        while parent[item] != item:
            parent[item] = parent[parent[item]]
            item = parent[item]
        return item

    first_contact = free[:-1] & free[1:] & (begins[:-1] | begins[1:])
    for above, below in zip(run[:-1][first_contact].tolist(), run[1:][first_contact].tolist(), strict=True):
        parent[root(below)] = root(above)
    region = np.array([root(item) for item in range(len(parent))])[run]
    largest: Mask = free & (region == np.bincount(region[free]).argmax())
    return largest


class _Spaced:
    """Points that keep a least distance from each other."""

    def __init__(self, spacing: float) -> None:
        self.points: list[tuple[float, float]] = []
        self._spacing = spacing
        self._buckets: dict[tuple[int, int], list[tuple[float, float]]] = defaultdict(list)

    def add(self, x: float, y: float) -> bool:
        column, row = int(x // self._spacing), int(y // self._spacing)
        for key in product(range(column - 1, column + 2), range(row - 1, row + 2)):
            if any(math.dist((x, y), other) < self._spacing for other in self._buckets.get(key, ())):
                return False
        self._buckets[column, row].append((x, y))
        self.points.append((x, y))
        return True


def random_trips(
    grid: GridMap, count: int, *, clearance: float, spacing: float, walls: bool, trip: float | None, seed: int
) -> tuple[Points, Points]:
    """Starts and goals at cell centres. A smaller `count` gives the first trips of a larger one.

    Starts keep `spacing` from each other, and so do goals. With `trip`, a goal lies that far from its start,
    give or take a fifth.
    """
    walls = walls or bool(grid.yaw)
    usable = largest_region(roomy_cells(grid.blocked, clearance / grid.resolution, walls=walls))
    cells = np.argwhere(usable)[:, ::-1]
    starts, goals = _Spaced(spacing / grid.resolution), _Spaced(spacing / grid.resolution)
    start_random, goal_random = (np.random.default_rng([seed, stream]) for stream in range(2))
    anywhere = iter(goal_random.permutation(cells))

    def add_goal(start: NDArray[np.intp]) -> bool:
        if trip is None:
            return any(goals.add(*cell.tolist()) for cell in anywhere if (cell != start).any())
        for _ in range(200):
            angle, length = goal_random.uniform((0, 0.8), (2 * math.pi, 1.2))
            step = length * trip / grid.resolution * np.array([math.cos(angle), math.sin(angle)])
            x, y = np.rint(start + step).astype(int).tolist()
            if 0 <= y < usable.shape[0] and 0 <= x < usable.shape[1] and usable[y, x] and goals.add(x, y):
                return True
        return False

    chosen: list[NDArray[np.intp]] = []
    for cell in start_random.permutation(cells):
        if len(chosen) == count:
            break
        if starts.add(*cell.tolist()) and add_goal(cell):
            chosen.append(cell)
    if len(chosen) < count:
        raise ProblemError(
            f"robots: {count} were asked for, but the map has room for only {len(chosen)} trips that keep "
            f"{clearance:g} from obstacles and {spacing:g} from each other"
        )

    centres = np.array([chosen, goals.points], float).reshape(2, count, 2) + 0.5
    first, last = grid._placed(centres)
    return first, last
