"""Distances and contacts for arrays of points, whose first axis is the coordinate."""

import numpy as np

import ccmrmp_fast as cc

BETWEEN = np.linspace(0, 1, 13)[1:-1]  # where a move is probed for obstacles: it can only miss a contact


def norm(vectors):
    return np.sqrt(np.einsum("i...,i...->...", vectors, vectors))


def _minus(points, point):
    return (points.T - point).T


def distance(shape, points):
    """The signed distance: negative inside the shape."""
    if isinstance(shape, cc.Sphere):
        return norm(_minus(points, shape.center)) - shape.radius
    if isinstance(shape, cc.Box):
        gaps = _minus(np.abs(_minus(points, shape.center)), shape.size / 2)
        return norm(np.maximum(gaps, 0)) + np.minimum(gaps.max(axis=0), 0)
    least, inside = np.inf, False
    for corner, (dx, dy) in zip(shape.vertices, np.roll(shape.vertices, -1, 0) - shape.vertices, strict=True):
        x, y = _minus(points, corner)
        along = np.clip((x * dx + y * dy) / (dx * dx + dy * dy), 0, 1)
        least = np.minimum(least, (x - along * dx) ** 2 + (y - along * dy) ** 2)
        inside = inside ^ (((y < 0) != (y < dy)) & ((x * dy < y * dx) == (dy > 0)))
    return np.where(inside, -1, 1) * np.sqrt(least)


def solids(workspace):
    """The obstacles, and a box for each run of blocked cells in a row of the map."""
    shapes, grid = list(workspace.obstacles), workspace.map
    for row, cells in enumerate([] if grid is None else grid.blocked):
        for begin, end in np.flatnonzero(np.diff(np.r_[0, cells, 0])).reshape(-1, 2):
            middle = grid.origin + grid.resolution * np.array([(begin + end) / 2, row + 0.5])
            shapes.append(cc.Box(middle, grid.resolution * np.array([end - begin, 1])))
    return shapes


class Contacts:
    """Whether a body touches anything: `at_step[step, run]`, and `ever[run]` with the moves between steps.

    Paths are indexed by axis, step and run.
    """

    def __init__(self, path, radius):
        self.path, self.radius = path, radius
        self.at_step = np.zeros(path.shape[1:], bool)
        self.between = np.zeros(path.shape[2], bool)
        self.low, self.high = path.min(axis=2), path.max(axis=2)
        self.middle, self.spread = (self.low + self.high) / 2, norm(self.high - self.low) / 2

    @property
    def ever(self):
        return self.between | self.at_step.any(axis=0)

    def add_walls(self, low, high):
        """The free space is convex, so a move between two free places is free."""
        near = (low + self.radius > self.low.T) | (high - self.radius < self.high.T)
        points = self.path[:, steps := np.flatnonzero(near.any(axis=1))]
        room = np.minimum(_minus(points, low), -_minus(points, high)).min(axis=0)
        self.at_step[steps] |= room < self.radius

    def add_shape(self, shape):
        steps = _near(distance(shape, self.middle) - self.spread - self.radius, self.middle)
        if not len(steps):
            return
        points = self.path[:, steps]
        gaps = distance(shape, points) - self.radius
        self.at_step[steps] |= gaps < 0
        moves = np.diff(points, axis=1)
        doubtful = (gaps[:-1] + gaps[1:] < norm(moves)) & (np.diff(steps) == 1)[:, None] & ~self.ever
        step, run = np.nonzero(doubtful)
        probes = points[:, step, run, None] + moves[:, step, run, None] * BETWEEN
        self.between[run[(distance(shape, probes) < self.radius).any(axis=1)]] = True

    def add_body(self, other):
        """Marks both bodies."""
        reach, apart = self.radius + other.radius, self.middle - other.middle
        steps = _near(norm(apart) - self.spread - other.spread - reach, apart)
        offsets = self.path[:, steps] - other.path[:, steps]
        joined = np.flatnonzero(np.diff(steps) == 1)
        begin, move = offsets[:, joined], offsets[:, joined + 1] - offsets[:, joined]
        along = np.clip(-(begin * move).sum(axis=0) / np.maximum((move * move).sum(axis=0), 1e-300), 0, 1)
        at_step, between = norm(offsets) < reach, (norm(begin + along * move) < reach).any(axis=0)
        for body in (self, other):
            body.at_step[steps] |= at_step
            body.between |= between


def _near(gaps, middles):
    """The steps at which, or next to which, some run may touch, given the least gap of any run at each."""
    near = gaps < 0
    moves = np.minimum(gaps[:-1], gaps[1:]) < norm(np.diff(middles, axis=1)) / 2
    near[:-1] |= moves
    near[1:] |= moves
    return np.flatnonzero(near)


def contacts(problem, paths, slack):
    """`Contacts` for each robot, from the robots' paths and then the traffic's. Overlaps exceed `slack`."""
    radii = [body.radius for body in (*problem.robots, *problem.traffic)]
    bodies = [Contacts(path, radius - slack) for path, radius in zip(paths, radii, strict=True)]
    workspace, shapes = problem.workspace, solids(problem.workspace)
    for index, body in enumerate(bodies[: len(problem.robots)]):
        if workspace.walls:
            body.add_walls(workspace.min, workspace.max)
        for shape in shapes:
            body.add_shape(shape)
        for other in bodies[index + 1 :]:
            body.add_body(other)
    return bodies[: len(problem.robots)]
