"""A small problem and options for `solve` from a seed.

Gaps, goals, regions and ranges are drawn as multiples of `margin`, the room that the noise needs at the
problem's `p_safe`, so that plans come near their budgets. Speeds are drawn per step, so that plans are short.
"""

from typing import NamedTuple

import numpy as np
from scipy.linalg import solve_discrete_are
from scipy.special import chdtri

import ccmrmp_fast as cc

from .geometry import distance
from .models import MODELS

CHOICES = {  # each option's values, and their weights
    "planner": {"auto": 4, "cbs": 2, "prioritized": 2, "lacam": 2, "centralized": 1, "cooperative": 8},
    "low_level": {"guided": 15, "sst": 1, "rrt": 1, "est": 1},
    "checker": {"exact": 5, "contour": 1, "polytope": 1, "grid": 1},
    "allocation": {"pooled": 4, "equal": 1, "adaptive": 1},
    "grid_cells": {5: 2, 1: 1, 2: 1, 9: 1},
    "merge_bound": {20: 2, 0: 1, 2: 1},
    "threads": {1: 15, 2: 1},
    "improve": {0: 6, 0.004: 1},
}
TIME_LIMIT = 0.05


class Case(NamedTuple):
    problem: cc.Problem
    options: dict
    features: frozenset[str]


def draw(seed):
    return _Draw(seed).case()


class _Draw:
    def __init__(self, seed):
        self.seed, self.rng, self.features = seed, np.random.default_rng([1, seed]), set()
        rng = self.rng
        self.dim = 3 if self.has("3D", 0.25) else 2
        self.dt = self.log_uniform(0.02, 1)
        self.p_safe = 1 - self.log_uniform(1e-4, 0.5) if rng.random() < 0.5 else rng.uniform(0.5, 0.99)
        self.p_mission = 1 - self.log_uniform(1e-3, 0.5) if self.has("p_mission", 0.25) else None
        self.unit = 10 ** rng.uniform(-3, 3) if self.has("other unit", 0.25) else 1
        self.size = self.unit * rng.uniform(5, 8, self.dim)
        far = self.has("far origin", 0.2) * self.log_uniform(10, 1e6)
        self.low = self.unit * far * rng.uniform(-1, 1, self.dim)
        self.middle = self.low + self.size / 2
        self.margin = self.unit * rng.uniform(0.1, 0.4)
        risk = min(1 - self.p_safe, (1 - (self.p_mission or 0)) / 4)
        self.std = self.margin / np.sqrt(chdtri(self.dim, risk))
        self.stride = self.unit * (0.05 if self.has("slow", 0.03) else self.log_uniform(0.2, 1.5))
        self.linked = self.has("links", 0.12)

    def has(self, feature, chance):
        if drawn := self.rng.random() < chance:
            self.features.add(feature)
        return drawn

    def log_uniform(self, low, high):
        return float(np.exp(self.rng.uniform(np.log(low), np.log(high))))

    def weighted(self, weights):
        return self.pick([value for value, weight in weights.items() for _ in range(weight)])

    def pick(self, values):
        return values[self.rng.integers(len(values))]

    def direction(self):
        vector = self.rng.standard_normal(self.dim)
        return vector / np.linalg.norm(vector)

    def case(self):
        count = self.weighted({2: 3, 3: 1} if self.linked else {1: 8, 2: 8, 3: 3, 4: 1})
        trips = self.convoy(count) if self.linked else self.trips(count)
        robots = [self.robot(*trip, follows=self.linked and i > 0) for i, trip in enumerate(trips)]
        cooperative = None
        if self.linked:
            reach = np.linalg.norm(trips[0][0] - trips[-1][0]) + self.margin * self.rng.uniform(0.5, 4)
            cooperative = cc.Cooperative(reach, self.std * self.log_uniform(0.1, 1))
        others = self.rng.integers(1, 3) if self.has("traffic", 0.25) else 0
        problem = cc.Problem(
            self.workspace(trips),
            robots,
            dt=self.dt,
            p_safe=self.p_safe,
            p_mission=self.p_mission,
            cooperative=cooperative,
            traffic=[other for _ in range(others) if (other := self.traffic(trips))],
        )
        options = self.options(robots)
        return Case(problem, options, frozenset(self.features))

    def options(self, robots):
        options = {"seed": self.seed, "time_limit": TIME_LIMIT}
        suits = {"cooperative": self.linked, "lacam": all(robot.sensing == "everywhere" for robot in robots)}
        for name, weights in CHOICES.items():
            options[name] = self.weighted({k: w for k, w in weights.items() if suits.get(k, True)})
            if isinstance(options[name], str):
                self.features.add(f"{name}={options[name]}")
        if self.linked and options["low_level"] != "guided":
            for bias in ("cloning", "distance_weighting", "rebranching"):
                options[bias] = self.pick([0, 0.3])
        return options

    def trips(self, count):
        """Starts, goals and radii. Most trips cross the middle of the room, where they meet."""
        trips = []
        for _ in range(50):
            radius = self.unit * self.rng.uniform(0.05, 0.35) * (self.rng.random() > 0.03)
            half = self.size / 2 - radius - self.margin * self.rng.uniform(1.2, 3)
            out = self.direction()
            back = -out if self.rng.random() < 0.7 else self.direction()
            start, goal = self.middle + half * out, self.middle + half * back
            if all(
                min(np.linalg.norm(start - a), np.linalg.norm(goal - b)) > radius + r + 3 * self.margin
                for a, b, r in trips
            ):
                trips.append((start, goal, radius))
            if len(trips) == count:
                break
        return trips

    def convoy(self, count):
        """Side by side."""
        radius, across = self.unit * self.rng.uniform(0.05, 0.2), np.eye(self.dim)[1]
        ahead = np.eye(self.dim)[0] * (self.size[0] / 2 - radius - 3 * self.margin)
        gap = 2 * radius + self.margin * self.rng.uniform(2, 3)
        lanes = [self.middle + side * gap * across for side in (0, 1, -1)[:count]]
        return [(lane - ahead, lane + ahead, radius) for lane in lanes]

    def robot(self, start, goal, radius, follows):
        rng, dim, dt = self.rng, self.dim, self.dt
        model = self.pick([name for name, kind in MODELS.items() if dim in kind.dims])
        self.features.add(model)
        speed = self.stride / dt * rng.uniform(0.7, 1.3)
        keys = MODELS[model].draw(rng, dim, dt, speed, speed / dt / rng.uniform(1.5, 6))
        A, B = MODELS[model].dynamics(keys, dim, dt)
        sensing = "none" if follows and rng.random() < 0.8 else self.sensing(start, goal)
        keys |= self.noise(len(A), 1 if sensing == "everywhere" else 0.6)
        if self.has("given gain", 0.5 if model == "linear" else 0.25):
            keys["gain"] = self.gain(A, B)
        if len(A) > dim and self.has("moving start", 0.25):
            way = (self.middle - start) / np.linalg.norm(self.middle - start) + 0.5 * self.direction()
            velocity = way / np.linalg.norm(way) * speed * rng.uniform(0, 0.6)
            start = np.r_[start, velocity, np.zeros(len(A) - 2 * dim)]
            keys.pop("heading", None)
        goal_radius = self.margin * rng.uniform(1.3, 4)
        return cc.Robot(
            start, goal, model=model, radius=radius, goal_radius=goal_radius, sensing=sensing, **keys
        )

    def gain(self, A, B):
        """LQR with random weights, which count time in steps and so make it stiffer than the default."""
        weights = np.diag(self.dt ** (2 * (np.arange(len(A)) // self.dim)) * self.rng.uniform(0.2, 1, len(A)))
        effort = self.log_uniform(0.1, 100) * np.trace(B.T @ weights @ B) / self.dim * np.eye(B.shape[1])
        cost = solve_discrete_are(A, B, weights, effort)
        return np.linalg.solve(effort + B.T @ cost @ B, B.T @ cost @ A)

    def covariance(self, name, size, std):
        """Correlated, and perhaps singular or very thin."""
        rank = self.rng.integers(1, size) if size > 1 and self.has(f"singular {name}", 0.5) else size
        factor = self.rng.standard_normal((size, rank)) / np.sqrt(rank)
        if rank == size and self.has(f"thin {name}", 0.2):
            factor[:, 1:] *= self.log_uniform(1e-5, 0.1)
        if (
            size % self.dim == 0 and size > self.dim and self.has(f"singular {name}", 0.3)
        ):  # one source an axis
            factor = np.kron(self.rng.uniform(0.05, 1, (size // self.dim, 1)), np.eye(self.dim))
        return std**2 * factor @ factor.T

    def noise(self, states, share):
        """The default gains take about a second to remove an error, so a step's noise shrinks with dt."""
        rng, keys, outputs = self.rng, {}, states
        if self.has("partial C", 0.25):
            picks = np.eye(states)[: self.dim if states > self.dim else self.dim - 1]
            keys["C"] = picks + self.pick([0, 0.3]) * rng.standard_normal(picks.shape)
            outputs, share = len(picks), share * 0.7
        process = share * self.std * np.sqrt(self.dt) * rng.uniform(0.4, 0.9) * self.dim / states
        for key, matrix, size, std, exact in (
            ("process_std", "Q", states, process, 0.04),
            ("sensor_std", "R", outputs, self.std * rng.uniform(0.1, 0.7), 0.15),
            ("start_std", "start_cov", states, share * self.std * rng.uniform(0.2, 0.9), 0.1),
        ):
            if self.has(f"zero {matrix}", exact):
                keys[key] = 0
            elif self.has(f"correlated {matrix}", 0.35):
                keys[matrix] = self.covariance(matrix, size, std)
            else:
                keys[key] = std
        return keys

    def sensing(self, start, goal):
        if self.has("no sensing", 0.02):
            return "none"
        if not self.has("sensing regions", 0.13):
            return "everywhere"
        if self.rng.random() < 0.5:  # a chain of small regions along the trip, which are easy to miss
            radius = self.margin * self.rng.uniform(0.8, 2.5)
            return [self.shape(place, radius) for place in np.linspace(start, goal, 7)]
        return [self.shape(place, self.unit * self.rng.uniform(0.7, 2)) for place in (self.middle, goal)]

    def shape(self, center, radius):
        rng, kind = self.rng, self.rng.integers(3 if self.dim == 2 else 2)
        if kind == 0:
            return cc.Sphere(center, radius)
        if kind == 1:
            thin = np.where(rng.random(self.dim) < 0.15, 0.05, 1)
            return cc.Box(center, radius * rng.uniform(1, 2.5, self.dim) * thin)
        corners = rng.integers(3, 8)  # a star, and so often concave
        angles = 2 * np.pi * (rng.random() + (np.arange(corners) + rng.uniform(0, 0.4, corners)) / corners)
        rays = radius * rng.uniform(0.4, 1.4, (corners, 1)) * np.c_[np.cos(angles), np.sin(angles)]
        return cc.Polygon(center + rays[:: self.pick([1, -1])])

    def workspace(self, trips):
        rng, shapes, grid = self.rng, [], None
        ends = np.array([end for start, goal, _ in trips for end in (start, goal)]).T
        radius = max(radius for *_, radius in trips)

        def clear(shape):
            return distance(shape, ends).min() > radius + 1.3 * self.margin

        if self.has("door", 0.3):
            door, across = 2 * radius + self.margin * rng.uniform(1.5, 4), np.eye(self.dim)[1]
            size = np.r_[self.unit * self.log_uniform(0.03, 1), self.size[1:]]
            shapes += [cc.Box(self.middle + side * (door + size[1]) / 2 * across, size) for side in (-1, 1)]
        elif self.dim == 2 and self.has("map", 0.25):
            cell = self.unit * rng.uniform(0.3, 1)
            blocked = np.zeros(np.ceil(self.size / cell).astype(int)[::-1], bool)
            for row, column in rng.integers(blocked.shape, size=(6, 2)):
                for x in range(column, min(column + rng.integers(1, 4), blocked.shape[1])):
                    blocked[row, x] = clear(
                        cc.Box(self.low + cell * np.array([x + 0.5, row + 0.5]), [cell] * 2)
                    )
            grid = cc.GridMap(blocked, cell, self.low)
        for _ in range(rng.integers(2 if shapes or grid else 5)):
            place = self.middle + self.size * rng.uniform(-0.3, 0.3, self.dim)
            shapes.append(self.shape(place, self.unit * rng.uniform(0.2, 0.9)))
        walls, obstacles = not self.has("no walls", 0.3), list(filter(clear, shapes))
        workspace = cc.Workspace(self.low, self.low + self.size, walls=walls, obstacles=obstacles, map=grid)
        self.features |= {type(shape).__name__ for shape in obstacles}
        return workspace

    def traffic(self, trips):
        """One that crosses the room, or stands in it. None if it would begin at a start or end in a goal."""
        rng, radius, way = self.rng, self.unit * self.rng.uniform(0.05, 0.3), self.direction() * self.size / 2
        steps = 1 if rng.random() < 0.15 else rng.integers(4, 40)
        through = self.middle + self.unit * self.direction()
        positions = np.linspace(
            through - way * rng.uniform(0.3, 1), through + way * rng.uniform(0.3, 1), steps
        )
        for start, goal, other in trips:
            gaps = np.linalg.norm([positions[0] - start, positions[-1] - goal], axis=1)
            if gaps.min() < radius + other + 2.5 * self.margin:
                return None
        count = (
            steps + rng.integers(1, 60) if self.has("more covariances", 0.35) else rng.integers(1, steps + 1)
        )
        shape = self.std**2 * np.eye(self.dim)
        if rng.random() < 0.5:
            shape = self.covariance("traffic", self.dim, self.std)
        growth = np.linspace(*rng.uniform(0, 1.5, 2), count)
        return cc.Traffic(positions, growth[:, None, None] * shape, radius)
