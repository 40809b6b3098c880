"""Seeded problems for wheeled robots that are known to have a plan, at any angle, scale and origin.

Each is laid out in robot lengths, with points as complex numbers, and then turned, scaled and moved.
"""

import numpy as np

import ccmrmp_fast as cc

LENGTHS = {"radius", "track", "wheelbase", "goal_radius", "max_speed", "max_reverse", "max_accel"}
LENGTHS |= {"sensor_std", "start_std", "process_std"}


def rectangle(x0, y0, x1, y1):
    return np.array([x0 + 1j * y0, x1 + 1j * y0, x1 + 1j * y1, x0 + 1j * y1])


def outline(kind, width):
    """A body that is 1 long."""
    half = width / 2
    match kind:
        case "box":
            return rectangle(-0.5, -half, 0.5, half)
        case "nose":
            return rectangle(-0.2, -half, 0.8, half)
        case "lopsided":
            return rectangle(-0.4, -0.6 * half, 0.6, 1.4 * half)
        case "hexagon":
            return np.array(
                [0.5, 0.25 + 1j * half, -0.25 + 1j * half, -0.5, -0.25 - 1j * half, 0.25 - 1j * half]
            )
    left = np.array([0.1 + 0.6j * half, 0.7 + 0.6j * half, 0.7 + 1j * half, -0.3 + 1j * half])  # a fork
    return np.r_[left, left[::-1].conj()]


class Kind:
    """A random kind of robot. `gap` is room enough for its noise on one side."""

    def __init__(self, rng, model=None, reverses=None):
        self.model = model or rng.choice(["differential_drive", "car"], p=[0.65, 0.35])
        is_car = self.model == "car"
        shape = rng.choice(["box", "nose", "lopsided", "hexagon", "fork"] + ["disc", "box"] * (not is_car))
        self.width = 1.0 if shape == "disc" else rng.uniform(0.4, 0.6 if is_car else 0.95)
        self.body = None if shape == "disc" else outline(shape, self.width)
        corners = rectangle(-0.5, -0.5, 0.5, 0.5) if self.body is None else self.body
        self.middle = complex(
            np.ptp(corners.real) / 2 + corners.real.min(), corners.imag.max() - self.width / 2
        )
        self.reach = 0.5 if self.body is None else np.abs(corners).max()
        speed, noise = rng.uniform(0.6, 2), rng.uniform(0.004, 0.02)
        self.reverses = rng.random() < 0.75 if reverses is None else reverses
        self.keys = {
            "model": str(self.model),
            "max_speed": speed,
            "max_reverse": self.reverses * speed * rng.uniform(0.3, 1),
            "max_accel": speed * rng.uniform(0.4, 2),
            "slip": rng.uniform(0.005, 0.03),
            "sensor_std": noise,
            "start_std": noise,
            "heading_std": noise * rng.uniform(0.5, 1.5),
            "goal_radius": rng.uniform(0.15, 0.4),
            "heading_tolerance": rng.uniform(0.15, 0.3),
        } | ({"radius": 0.5} if self.body is None else {})
        self.gap = 0.03 + 5.5 * noise
        if is_car:
            self.keys |= {"wheelbase": 0.6, "max_steer": rng.uniform(0.5, 0.8), "steer_std": 0.005}
            self.keys |= {"max_steer_rate": rng.uniform(0.6, 3)} if rng.random() < 0.8 else {}
        else:
            self.keys |= {"track": 0.8 * self.width, "max_turn_rate": rng.uniform(0.6, 3)}
            self.keys |= {"max_turn_accel": rng.uniform(1, 6)} if rng.random() < 0.8 else {}
        # The radius of a disc in which it can turn about.
        self.room = self.reach + self.gap + is_car * (0.5 if self.reverses else 1.4)

    def trip(self, start, heading, goal, goal_heading):
        """From and to the places of the middle of its body. Without a goal heading, of its origin."""
        goal = goal if goal_heading is None else goal - self.middle * np.exp(1j * goal_heading)
        ends = {"start": start - self.middle * np.exp(1j * heading), "goal": goal}
        return self.keys | ends | {"heading": heading, "goal_heading": goal_heading, "body": self.body}


def placed(rng, size, walls, trips, traffic=(), fenced=True):
    """The problem on a floor from 0 to `size`, at a random angle, scale and origin."""
    angle = rng.uniform(0, 2 * np.pi) if fenced and rng.random() < 0.8 else 0.0
    scale = rng.choice([0.05, 0.6, 4.5, 700])
    origin = scale * rng.choice([0, 30, 1e6]) * np.exp(2j * np.pi * rng.random())

    def pairs(points):
        return np.stack([np.real(points), np.imag(points)], -1)

    def moved(points):
        return pairs(origin + scale * np.exp(1j * angle) * np.asarray(points))

    x, y = size.real, size.imag
    if angle:
        fence = [(-1, -1, 0, y + 1), (x, -1, x + 1, y + 1), (0, -1, x, 0), (0, y, x, y + 1)]
        walls = [*walls, *(rectangle(*side) for side in fence)]
    robots = []
    for trip in trips:
        keys = {
            key: value * scale if key in LENGTHS else value
            for key, value in trip.items()
            if value is not None
        }
        keys |= {key: keys[key] + angle for key in ("heading", "goal_heading") if key in keys}
        keys |= {key: moved(keys[key]) for key in ("start", "goal")}
        robots.append(cc.Robot(**keys | ({"body": pairs(scale * keys["body"])} if "body" in keys else {})))
    corners = moved(rectangle(0, 0, x, y))
    shapes = [cc.Polygon(moved(wall)) for wall in walls]
    workspace = cc.Workspace(corners.min(0), corners.max(0), obstacles=shapes, walls=fenced)
    others = [cc.Traffic(moved(path), np.eye(2) * (0.01 * scale) ** 2, 0.4 * scale) for path in traffic]
    dt = 0.1 if traffic else rng.choice([0.05, 0.1, 0.2])
    return cc.Problem(workspace, robots, dt=dt, p_safe=0.95, p_mission=0.95, traffic=others)


def any_heading(rng, optional=False):
    return None if optional and rng.random() < 0.3 else rng.uniform(-np.pi, np.pi)


def door(rng):
    """Robots change rooms through a door that is barely wider than they are."""
    kind = Kind(rng)
    side, thickness, half = (
        5 * kind.room,
        rng.choice([0.05, 0.3, 2]),
        kind.width / 2 + kind.gap * rng.uniform(1, 1.6),
    )
    middle = side * rng.uniform(0.4, 0.6)
    walls = [
        rectangle(side, 0, side + thickness, middle - half),
        rectangle(side, middle + half, side + thickness, side),
    ]
    spots = [
        x + 1j * y * kind.room for y in (1.3, 3.7) for x in (1.3 * kind.room, 8.7 * kind.room + thickness)
    ]
    trips = [
        kind.trip(spots[i], any_heading(rng), spots[3 - i], any_heading(rng, optional=True))
        for i in rng.permutation(4)[: rng.integers(1, 4)]
    ]
    return placed(rng, 2 * side + thickness + 1j * side, walls, trips)


def bays(rng):
    """Robots leave bays that are too narrow to turn in, and enter others, nose or tail first."""
    kind, count = Kind(rng, reverses=True), rng.integers(2, 6)
    half, pitch, depth = kind.width / 2 + kind.gap * rng.uniform(1, 1.6), 2.0, rng.uniform(1.3, 3)
    middles = 2.5 + pitch * np.arange(count + 1)
    length = middles[-1] + 2.5
    edges = np.r_[0, np.c_[middles - half, middles + half].ravel(), length].reshape(-1, 2)
    starts, goals = (rng.permutation(middles)[:count] + 1j * (0.5 + 1.5 * kind.gap) for _ in range(2))
    ways = rng.choice([-np.pi / 2, np.pi / 2], (count, 2))
    trips = [kind.trip(s, way[0], g, way[1]) for s, g, way in zip(starts, goals, ways, strict=True)]
    return placed(
        rng, length + 1j * (depth + 3 * kind.room), [rectangle(a, 0, b, depth) for a, b in edges], trips
    )


def lane(rng):
    """Two rooms and a long lane between them. One robot is to stay in the lane, and others must get by."""
    kind = Kind(rng)
    side, length, half = 5 * kind.room, rng.uniform(4, 12), kind.width / 2 + kind.gap * rng.uniform(1.2, 2)
    walls = [
        rectangle(side, 0, side + length, side / 2 - half),
        rectangle(side, side / 2 + half, side + length, side),
    ]
    left, right, inside = (
        x + 0.5j * side for x in (1.3 * kind.room, 8.7 * kind.room + length, side + length / 2)
    )
    trips = [kind.trip(inside, 0, inside, 0), kind.trip(left, any_heading(rng), right, any_heading(rng))]
    trips += [kind.trip(right, any_heading(rng), left, any_heading(rng))] * rng.integers(2)
    return placed(rng, 2 * side + length + 1j * side, walls, trips)


def dead_end(rng):
    """Robots in a dead end must come out and go back in another order."""
    kind, count = Kind(rng, reverses=True), rng.integers(2, 4)
    side, length, half = (
        6 * kind.room,
        1.6 * count + rng.uniform(1, 3),
        kind.width / 2 + kind.gap * rng.uniform(1.2, 2),
    )
    walls = [
        rectangle(side, 0, side + length, side / 2 - half),
        rectangle(side, side / 2 + half, side + length, side),
    ]
    spots = side + length - 0.9 - 1.6 * np.arange(count) + 0.5j * side
    trips = [kind.trip(start, 0, goal, 0) for start, goal in zip(spots, np.roll(spots, 1), strict=True)]
    return placed(rng, side + length + 1j * side, walls, trips)


def bend(rng):
    """A corridor with a right angle, in which a long body has no room to turn on the spot."""
    kind = Kind(rng, "differential_drive")
    while kind.body is None or abs(kind.middle) > 0:
        kind = Kind(rng, "differential_drive")
    width = max((0.5 + kind.width) / np.sqrt(2) + 2.4 * kind.gap, kind.width + 3 * kind.gap)
    trip = kind.trip(1 + 0.5j * width, 0, 5 - width / 2 + 4j, np.pi / 2)
    return placed(rng, 5 + 5j, [rectangle(0, width, 5 - width, 5)], [trip])


def kerb(rng):
    """A car parks between two others, or leaves from there."""
    kind = Kind(rng, "car", reverses=True)
    half, y = 0.5 + 2 * kind.gap + rng.uniform(0.15, 0.35), kind.width / 2 + 1.5 * kind.gap + 0.05
    walls = [rectangle(x, 0, x + 1, y + kind.width / 2) for x in (3 - half, 4 + half)]
    ends = [(1 + 1j * (y + kind.width + 0.5), 0), (4 + 1j * y, 0)][:: rng.choice([1, -1])]
    return placed(rng, 8 + 1j * (y + kind.width + 1.6), walls, [kind.trip(*ends[0], *ends[1])])


def _scattered(rng, kinds, obstacles):
    """A floor of square plots, each for one start, one goal or one obstacle, with aisles between them."""
    room = max(kind.room for kind in kinds)
    across = int(np.ceil(np.sqrt(1.3 * len(kinds) + obstacles)))
    plots = rng.permutation(
        [3 * room * complex(x + 0.7, y + 0.7) for x in range(across) for y in range(across)]
    )
    corners = [np.sort(rng.uniform(0, 1, 3) + np.arange(3)) * 2 * np.pi / 3 for _ in range(obstacles)]
    walls = [plot + 0.8 * room * np.exp(1j * angles) for plot, angles in zip(plots, corners, strict=False)]
    starts, goals = (rng.permutation(plots[obstacles:]) for _ in range(2))
    trips = [
        kind.trip(start, any_heading(rng), goal, any_heading(rng, optional=True))
        for kind, start, goal in zip(kinds, starts, goals, strict=False)
    ]
    return 3 * room * (across + 0.4) * (1 + 1j), walls, trips


def clutter(rng):
    """Up to three kinds of robot among obstacles, within walls or bounds that are none."""
    kinds = rng.choice([Kind(rng) for _ in range(rng.integers(1, 4))], rng.integers(2, 13))
    return placed(rng, *_scattered(rng, kinds, rng.integers(0, 12)), fenced=rng.random() < 0.7)


def mixed(rng):
    """Wheeled robots with linear models, clipped or not."""
    size, walls, trips = _scattered(rng, [Kind(rng) for _ in range(rng.integers(3, 7))], rng.integers(0, 6))
    for i in range(1, len(trips), 2):
        model = str(rng.choice(["single_integrator", "double_integrator", "unicycle"]))
        keys = {"model": model, "radius": 0.4, "goal_radius": 0.4, "max_speed": rng.uniform(0.5, 1.5)}
        keys |= {"process_std": 0.003, "sensor_std": 0.01, "start_std": 0.01}
        keys |= {} if model == "single_integrator" else {"max_accel": rng.uniform(0.7, 2)}
        keys |= {"max_turn_rate": 1.5} if model == "unicycle" else {"clipped": bool(rng.integers(2))}
        trips[i] = keys | {key: trips[i][key] for key in ("start", "goal")}
    return placed(rng, size, walls, trips)


def crossing(rng):
    """Robots cross streams of traffic, and one of them starts where traffic will come."""
    kind = Kind(rng)
    side = 12 * kind.room
    ends = [(1.5 * kind.room + 1j * y * side, 10.5 * kind.room + 1j * (1 - y) * side) for y in (0.2, 0.8)]
    trips = [kind.trip(start, any_heading(rng), goal, any_heading(rng)) for start, goal in ends]
    trips.append(kind.trip(side * (0.5 + 0.7j), 0, side * (0.8 + 0.5j), None))
    traffic = []
    for x in (0.35, 0.5, 0.65):
        for rank in range(3):
            steps = np.arange(400) * 0.1 * 0.6 * kind.room
            way = np.minimum(steps - 3 * rank * kind.room, side - 1.5 * rank)
            traffic.append(x * side + 1j * way)
    return placed(rng, side * (1 + 1j), [], trips, traffic, fenced=False)


def packed(rng):
    """Differential drives fill most of a room, and go to each other's places."""
    kind, across = Kind(rng, "differential_drive"), rng.integers(3, 7)
    pitch = 2.15 * kind.room
    spots = [pitch * complex(x + 0.55, y + 0.55) for x in range(across) for y in range(across)]
    count = int(len(spots) * rng.uniform(0.4, 0.7))
    trips = []
    for start, goal in zip(rng.permutation(spots)[:count], rng.permutation(spots), strict=False):
        trips.append(
            kind.trip(0, any_heading(rng), 0, any_heading(rng, optional=True))
            | {"start": start, "goal": goal}
        )
    return placed(rng, pitch * (across + 0.1) * (1 + 1j), [], trips)


FLOORS = {
    make.__name__: make for make in (door, bays, lane, dead_end, bend, kerb, clutter, mixed, crossing, packed)
}


def floor(name, seed):
    return FLOORS[name](np.random.default_rng([seed, list(FLOORS).index(name)]))
