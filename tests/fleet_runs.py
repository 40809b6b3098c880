"""A fleet on simulated robots, with contacts judged by the NumPy geometry of real_robots.py."""

import numpy as np

import ccmrmp_fast as cc
import real_robots
from ccmrmp_fast._fleet.plants import Plants

CART = {
    "model": "differential_drive",
    "body": [[-0.25, -0.2], [0.25, -0.2], [0.25, 0.2], [-0.25, 0.2]],
    "track": 0.35,
    "max_turn_accel": 3.0,
    "goal_radius": 0.3,
}


def drawn(picture, trips, *, keys=CART, scale=1.0, angle=0.0, origin=(0, 0), **problem_keys):
    """A floor whose `#` are walls. `trips` has pairs of letters on it. Returns the problem and places."""
    rows = picture.split()
    turn = scale * np.array([[np.cos(angle), np.sin(angle)], [-np.sin(angle), np.cos(angle)]])
    square = np.array([[0, 0], [1, 0], [1, 1], [0, 1]])
    cells = [(mark, np.array([x, y])) for y, row in enumerate(rows) for x, mark in enumerate(row)]
    walls = [cc.Polygon(origin + (cell + square) @ turn) for mark, cell in cells if mark == "#"]
    places = {mark: origin + (cell + 0.5) @ turn for mark, cell in cells}
    corners = origin + (square * [len(rows[0]), len(rows)]) @ turn
    kinds = keys if isinstance(keys, list) else [keys] * len(trips)
    robots = [
        cc.Robot(
            places[a],
            places[b],
            **({"heading": angle} if "track" in kind or "wheelbase" in kind else {}),
            **kind,
        )
        for (a, b), kind in zip(trips, kinds, strict=True)
    ]
    floor = cc.Workspace(corners.min(0), corners.max(0), obstacles=walls)
    return cc.Problem(floor, robots, **problem_keys), places


class Run:
    def __init__(self, problem, seed=0):
        self.problem, self.fleet = problem, cc.Fleet(problem, seed=seed)
        self.plants = Plants(problem, np.random.default_rng(seed))
        self.history = [self.plants.poses]
        self.statuses = [set() for _ in problem.robots]

    @property
    def positions(self):
        return self.history[-1][:, :2]

    def step(self, stalled=(), unreported=(), sensor=lambda readings: readings):
        stands = np.isin(np.arange(len(self.problem.robots)), [*stalled, *unreported])
        self.fleet.advance(sensor(list(self.plants.step(self.fleet.controls, stands))), stalled=stalled)
        self.history.append(self.plants.poses)
        for seen, status in zip(self.statuses, self.fleet.status, strict=True):
            seen.add(status)

    def wait(self, seconds, **keys):
        for _ in range(round(seconds / self.problem.dt)):
            self.step(**keys)

    def until(self, condition, seconds=200, **keys):
        for _ in range(round(seconds / self.problem.dt)):
            if condition():
                return
            self.step(**keys)
        raise AssertionError(f"after {seconds} s: {self.fleet.status} at {self.positions.round(2).tolist()}")

    def until_near(self, robot, place, distance=0.15, **keys):
        self.until(lambda: np.linalg.norm(self.positions[robot] - place) < distance, **keys)

    def finish(self, robots=slice(None), **keys):
        self.until(lambda: self.fleet.arrived[robots].all(), **keys)

    def is_at(self, robot, place):
        return np.linalg.norm(self.positions[robot] - place) <= self.problem.robots[robot].goal_radius

    def least_gap(self):
        """At every step, from any body to anything else."""
        poses = np.array(self.history).swapaxes(0, 1)
        solids, least = real_robots.solids(self.problem.workspace), np.inf
        bodies = [real_robots.body(robot, own) for robot, own in zip(self.problem.robots, poses, strict=True)]
        for number, (corners, radius) in enumerate(bodies):
            for other, other_radius in solids + bodies[:number]:
                other = np.broadcast_to(other, (len(corners), other.shape[-1]))
                size = (
                    abs(other - other[:, :1]).max()
                    + abs(corners - corners[:, :1]).max()
                    + radius
                    + other_radius
                )
                near = abs(corners[:, 0] - other[:, 0]) < 1.1 * size
                if near.any():
                    least = min(
                        least, real_robots.gap((corners[near], radius), (other[near], other_radius)).min()
                    )
        return least
