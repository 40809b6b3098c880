"""Small problems for quadrupeds, shared by the tests and the benchmarks."""

import numpy as np

import ccmrmp_fast as cc


def team(terrain, trips, separation=0.7, **keys):
    robots = [cc.Quadruped(start, goal, **keys) for start, goal in trips]
    return cc.QuadrupedProblem(terrain, robots, separation=separation)


def floors(size, *rectangles):
    """Level ground on each (left, bottom, right, top), and a wall of 1.5 m everywhere else."""
    heights = np.full(cc.Terrain.flat(size).heights.shape, 1.5)
    for left, bottom, right, top in np.rint(np.array(rectangles) / 0.05).astype(int):
        heights[bottom : top + 1, left : right + 1] = 0
    return cc.Terrain(heights)


def head_on(origin=(0, 0)):
    a, b = np.add(origin, (1, 2)), np.add(origin, (6, 2))
    return team(cc.Terrain.flat((7, 4), origin=origin), [(a, b), (b, a)])


def circle(count, radius=7.0):
    angles = 2 * np.pi * np.arange(count) / count
    places = radius * np.stack([np.cos(angles), np.sin(angles)], axis=1)
    side = 2 * radius + 2
    terrain = cc.Terrain.flat((side, side), resolution=0.1, origin=(-side / 2, -side / 2))
    return team(terrain, [(place, -place) for place in places])


def gap(width):
    return team(cc.Terrain.gap((8, 4), at=3, width=width), [((1, 1), (7, 3)), ((1, 3), (7, 1))])


def corridor():
    """Two rooms swap robots through a passage that is one robot wide."""
    terrain = floors((9, 3), (0, 0, 2.5, 3), (2.5, 1.05, 6.5, 1.95), (6.5, 0, 9, 3))
    return team(terrain, [((1, 1.5), (8, 1.5)), ((8, 1.5), (1, 1.5))])


def dead_end():
    """The first robot is nearer to a passage's mouth, and its goal there plugs the way to the corner."""
    terrain = floors((7, 3), (0, 0, 4, 3), (4, 0, 7, 0.8))
    return team(terrain, [((3.2, 0.6), (5, 0.35)), ((0.6, 2.4), (6.6, 0.35))])


def alcove():
    """Both robots start inside a passage, so one has to back into its only recess."""
    terrain = floors((7, 2.5), (0, 0, 7, 0.8), (3, 0, 4, 2))
    return team(terrain, [((0.5, 0.35), (6.5, 0.35)), ((6.5, 0.35), (0.5, 0.35))])


def random_trips(terrain, count, seed, **keys):
    """Random starts and goals where a robot can stand, 0.75 m or more from those of the others."""
    random = np.random.default_rng(seed)
    size = terrain.resolution * (np.array(terrain.heights.shape[::-1]) - 1)

    def places():
        chosen = []
        while len(chosen) < count:
            place = terrain.origin + random.uniform(0.3, size - 0.3)
            if all(np.linalg.norm(place - other) >= 0.75 for other in chosen) and stands(
                terrain, place, **keys
            ):
                chosen.append(place)
        return chosen

    return team(terrain, zip(places(), places(), strict=True), **keys)


def stands(terrain, place, **keys):
    try:
        team(terrain, [(place, place)], **keys)
    except cc.ProblemError:
        return False
    return True
