"""Seeded floor plans of unit cells, and crowds on them that are solvable by construction."""

import numpy as np

import ccmrmp_fast as cc

STEPS = ((1, 0), (0, 1), (-1, 0), (0, -1))
QUIET = dict.fromkeys(("process_std", "sensor_std", "start_std"), 0.02)


def maze(rng):
    """Passages one cell wide, with a few loops."""
    side = 2 * int(rng.integers(4, 8)) + 1
    free = np.zeros((side, side), bool)
    free[1, 1], stack = True, [(1, 1)]
    while stack:
        x, y = stack[-1]
        ways = [(a, b) for a, b in STEPS if 0 < x + 2 * a < side and 0 < y + 2 * b < side]
        ways = [(a, b) for a, b in ways if not free[x + 2 * a, y + 2 * b]]
        if not ways:
            stack.pop()
            continue
        a, b = ways[rng.integers(len(ways))]
        free[x + a, y + b] = free[x + 2 * a, y + 2 * b] = True
        stack.append((x + 2 * a, y + 2 * b))
    for _ in range(side // 2):
        x, y = 2 * rng.integers(1, side // 2), 2 * rng.integers(side // 2) + 1
        free[(x, y) if rng.random() < 0.5 else (y, x)] = True
    return free


def rooms(rng):
    """Square rooms, with a door of one cell in each wall between them."""
    pitch, count = int(rng.integers(3, 6)), int(rng.integers(2, 4))
    inside = np.arange(pitch * count + 1) % pitch != 0
    free = np.outer(inside, inside)
    for wall in range(pitch, pitch * count, pitch):
        for room in range(0, pitch * count, pitch):
            free[wall, room + rng.integers(1, pitch)] = free[room + rng.integers(1, pitch), wall] = True
    return free


def lanes(rng):
    """Two halls, joined by one to three single lanes."""
    hall, length, count = int(rng.integers(2, 5)), int(rng.integers(4, 12)), int(rng.integers(1, 4))
    free = np.zeros((2 * hall + length + 2, 2 * count + 3), bool)
    free[1 : hall + 1, 1:-1] = free[-hall - 1 : -1, 1:-1] = free[1:-1, 2:-1:2] = True
    return free


def dead_ends(rng):
    """A hall with blind aisles along one side."""
    count, hall, depth = int(rng.integers(2, 7)), int(rng.integers(2, 4)), int(rng.integers(2, 7))
    free = np.zeros((2 * count + 1, hall + depth + 2), bool)
    free[1:-1, 1 : hall + 1] = free[1::2, 1:-1] = True
    return free


KINDS = (maze, rooms, lanes, dead_ends)


def scrambled(rng, free, count):
    """Starts and goals: the robots walk away from their goals, one at a time, into free cells."""
    cells = [tuple(cell) for cell in np.argwhere(free).tolist()]
    goals = [cells[i] for i in rng.choice(len(cells), count, replace=False)]
    starts, empty = list(goals), set(cells) - set(goals)
    for robot, way in zip(
        rng.integers(count, size=300 * count).tolist(),
        rng.integers(4, size=300 * count).tolist(),
        strict=True,
    ):
        there = starts[robot][0] + STEPS[way][0], starts[robot][1] + STEPS[way][1]
        if there in empty:
            empty ^= {there, starts[robot]}
            starts[robot] = there
    return np.array(starts) + 0.5, np.array(goals) + 0.5


def runs(free):
    """Each row's runs of blocked cells, as the corners of rectangles."""
    for x, row in enumerate(free):
        for begin, end in np.flatnonzero(np.diff(np.r_[True, row, True])).reshape(-1, 2):
            yield np.array([[x, begin], [x + 1, begin], [x + 1, end], [x, end]], float)


def rotation(angle):
    return np.array([[np.cos(angle), -np.sin(angle)], [np.sin(angle), np.cos(angle)]])


def workspace(free, walls, turn):
    """With the walls as "cells", "boxes", "polygons" or "pixels". Only the last two can be turned."""
    if walls == "cells":
        return cc.Workspace(map=cc.GridMap(~free.T))
    if walls == "boxes":
        return cc.Workspace(
            [0, 0], free.shape, obstacles=[cc.Box(run.mean(0), run[2] - run[0]) for run in runs(free)]
        )
    corners = np.array([[0, 0], [1, 0], [1, 1], [0, 1]]) * free.shape @ turn.T
    low, high = corners.min(0), corners.max(0)
    if walls == "polygons":
        return cc.Workspace(low, high, obstacles=[cc.Polygon(run @ turn.T) for run in runs(free)])
    centres = np.stack(
        np.meshgrid(*(np.arange(a, b, 0.05) + 0.025 for a, b in zip(low, high, strict=True))), -1
    )
    x, y = np.moveaxis(np.floor(centres @ turn).astype(int).clip(0, np.array(free.shape) - 1), -1, 0)
    return cc.Workspace(map=cc.GridMap(~free[x, y], resolution=0.05, origin=low))


def crowd(seed, model="single_integrator", walls="polygons", fullest=0.5, **keys):
    """A problem with up to `fullest` of the free cells taken."""
    rng = np.random.default_rng(seed)
    free = KINDS[seed % len(KINDS)](rng)
    starts, goals = scrambled(rng, free, max(2, int(rng.uniform(0.1, 1) * fullest * free.sum())))
    angle = rng.uniform(0, 2 * np.pi) if walls in ("polygons", "pixels") else 0
    turn = rotation(angle)
    keys = {"model": model, **({} if model == "single_integrator" else {"goal_radius": 0.3, **QUIET}), **keys}
    robots = [cc.Robot(turn @ start, turn @ goal, **keys) for start, goal in zip(starts, goals, strict=True)]
    return cc.Problem(workspace(free, walls, turn), robots)
