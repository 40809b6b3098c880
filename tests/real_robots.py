"""Clipped and wheeled robots in NumPy: their plants, plans made from commands, and the gaps between bodies.

Points are complex numbers, and poses have x, y and the heading on their last axis.
"""

from dataclasses import replace

import numpy as np

import ccmrmp_fast as cc

BOX = [[-0.3, -0.2], [0.4, -0.2], [0.4, 0.2], [-0.3, 0.2]]
FORK = [
    [-0.3, -0.25],
    [0.6, -0.25],
    [0.6, -0.15],
    [0.1, -0.15],
    [0.1, 0.15],
    [0.6, 0.15],
    [0.6, 0.25],
    [-0.3, 0.25],
]
CART = {
    "model": "differential_drive",
    "body": BOX,
    "track": 0.4,
    "max_speed": 1.2,
    "max_reverse": 0.4,
    "max_accel": 1.5,
    "max_turn_rate": 1.6,
    "max_turn_accel": 4,
}
CAR = {
    "model": "car",
    "body": [[-0.2, -0.3], [1, -0.3], [1, 0.3], [-0.2, 0.3]],
    "wheelbase": 0.8,
    "max_speed": 1.5,
    "max_reverse": 0.6,
    "max_accel": 1.5,
    "max_steer": 0.6,
    "max_steer_rate": 1.5,
    "steer_std": 0.02,
}
QUADRATURE = np.polynomial.legendre.leggauss(10)
EXACT = {"slip": 0, "start_std": 0, "sensor_std": 0, "heading_std": 0}


def is_wheeled(robot):
    return robot.model in ("differential_drive", "car")


def wrap(angle):
    return (angle + np.pi) % (2 * np.pi) - np.pi


def command_limits(robot, dt):
    """The lowest and the highest command of a wheeled robot, and its greatest change in a step."""
    car = robot.model == "car"
    turn, rate = (
        (robot.max_steer, robot.max_steer_rate) if car else (robot.max_turn_rate, robot.max_turn_accel)
    )
    return (
        np.array([-robot.max_reverse, -turn]),
        np.array([robot.max_speed, turn]),
        dt * np.array([robot.max_accel, rate or np.inf]),
    )


def along_arc(pose, length, turn):
    """By Gauss-Legendre quadrature of the direction of travel."""
    nodes, weights = QUADRATURE
    move = length * (np.exp(1j * (pose[..., 2:] + np.multiply.outer(turn, (nodes + 1) / 2))) @ weights) / 2
    return pose + np.stack([move.real, move.imag, turn + 0 * move.real], -1)


def arc_of(robot, speed, second, dt):
    return speed * dt, speed * dt * np.tan(second) / robot.wheelbase if robot.model == "car" else second * dt


def motion(keys, start, legs, dt, share=0.7):
    """A robot and its plan, which ramps to each leg's (speed, turn), for its steps, and then to rest.

    The goal is where that ends.
    """
    robot = cc.Robot(start[:2], start[:2], heading=start[2], **keys)
    change, commands = share * command_limits(robot, dt)[2], [np.zeros(2)]
    for *wanted, steps in legs:
        for _ in range(steps):
            commands.append(commands[-1] + np.clip(wanted - commands[-1], -change, change))
    while (abs(commands[-1]) > change).any():
        commands.append(commands[-1] - np.clip(commands[-1], -change, change))
    poses = [np.array(start, float)]
    for speed, second in commands[1:]:
        poses.append(along_arc(poses[-1], *arc_of(robot, speed, second, dt)))
    robot = cc.Robot(start[:2], poses[-1][:2], heading=start[2], goal_heading=poses[-1][2], **keys)
    return robot, cc.RobotPlan("a", np.array(poses), np.reshape(commands[1:], (-1, 2)), np.empty((0, 0)))


def staged(workspace, motions, dt, **keys):
    problem = cc.Problem(workspace, [robot for robot, _ in motions], dt=dt, **keys)
    paths = [replace(path, name=robot.name) for robot, (_, path) in zip(problem.robots, motions, strict=True)]
    return problem, cc.Plan("solved", dt, tuple(paths))


def linear_step(robot, dt):
    """A, B and the limit on each input."""
    eye = np.eye(len(robot.goal))
    if robot.model == "linear":
        return robot.A, robot.B, robot.max_control
    if robot.model == "single_integrator":
        return eye, dt * eye, robot.max_speed
    return np.kron([[1, dt], [0, 1]], eye), np.kron([[dt * dt / 2], [dt]], eye), robot.max_accel


def driven(problem, plan, number, runs, steps, rng):
    """The true states of a robot under its Executor, by run and step. It reads no matrix of noise."""
    robot, dt = problem.robots[number], problem.dt
    executors = [cc.Executor(problem, plan, number) for _ in range(runs)]
    start, sensor, mean = robot.start_std, robot.sensor_std, plan.robots[number].states[0]
    if is_wheeled(robot):
        start, sensor = ([std, std, robot.heading_std] for std in (start, sensor))
    states, last = [rng.normal(mean, start, (runs, len(mean)))], np.zeros((runs, 2))
    commands = np.array([executor.control for executor in executors])
    for _ in range(steps):
        if is_wheeled(robot):
            low, high, change = command_limits(robot, dt)
            last = commands.clip(last - change, last + change).clip(low, high)
            states.append(along_arc(states[-1], *_slipped(robot, *last.T, dt, rng)))
        else:
            A, B, limit = linear_step(robot, dt)
            applied = commands.clip(-limit, limit) if robot.clipped else commands
            states.append(rng.normal(states[-1] @ A.T + applied @ B.T, robot.process_std))
        readings = rng.normal(states[-1], sensor)
        if is_wheeled(robot):
            readings[:, 2] = wrap(readings[:, 2])
        commands = np.array([one.advance(reading) for one, reading in zip(executors, readings, strict=True)])
    return np.stack(states, 1)


def _slipped(robot, speed, second, dt, rng):
    first, other = rng.standard_normal((2, len(speed)))
    if robot.model == "car":
        return arc_of(robot, speed * (1 + robot.slip * first), second + robot.steer_std * other, dt)
    left = (speed - second * robot.track / 2) * (1 + robot.slip * first)
    right = (speed + second * robot.track / 2) * (1 + robot.slip * other)
    return dt * (left + right) / 2, dt * (right - left) / robot.track


def within_steps(poses, parts):
    """For poses by run and step: those at `parts` + 1 moments along the arc of each step."""
    share = np.linspace(0, 1, parts + 1)
    places, turn = points(poses), np.diff(poses[..., 2])[..., None]
    along = np.where(
        turn == 0, share, np.expm1(1j * turn * share) / np.expm1(1j * np.where(turn == 0, 1, turn))
    )
    moments = places[:, :-1, None] + np.diff(places)[..., None] * along
    return np.stack([moments.real, moments.imag, poses[:, :-1, 2:] + turn * share], -1)


def points(array):
    array = np.asarray(array, float)
    return array[..., 0] + 1j * array[..., 1]


def body(robot, poses):
    """Corners on the last axis, and the radius about them."""
    if is_wheeled(robot) and robot.body is not None:
        return points(poses)[..., None] + np.exp(1j * poses[..., 2:]) * points(robot.body), 0
    return points(poses)[..., None], robot.radius


def solids(workspace):
    """Obstacles, map cells and walls, each as corners and a radius."""
    boxes = [(points(s.center), points(s.size)) for s in workspace.obstacles if isinstance(s, cc.Box)]
    if grid := workspace.map:
        cells = points(grid.origin) + grid.resolution * points(np.argwhere(grid.blocked)[:, ::-1] + 0.5)
        boxes += [(cell, grid.resolution * (1 + 1j)) for cell in cells]
    if workspace.walls:
        middle, size = (
            points(np.add(workspace.min, workspace.max)) / 2,
            points(workspace.max) - points(workspace.min),
        )
        boxes += [
            (middle + 2 * way, 3 * size) for way in (size.real, -size.real, 1j * size.imag, -1j * size.imag)
        ]
    found = [(at + np.array([size, -size.conjugate(), -size, size.conjugate()]) / 2, 0) for at, size in boxes]
    found += [(points([s.center]), s.radius) for s in workspace.obstacles if isinstance(s, cc.Sphere)]
    return found + [(points(s.vertices), 0) for s in workspace.obstacles if isinstance(s, cc.Polygon)]


def gap(first, second):
    """The distance between two bodies or solids, which is 0 or less where they overlap."""
    (a, radius_a), (b, radius_b) = first, second
    nearest, inside, straddles = [], False, []
    for corners, polygon in ((a, b), (b, a)):
        edges = (np.roll(polygon, -1, -1) - polygon)[..., None, :]
        offsets = corners[..., None] - polygon[..., None, :]
        local = offsets * edges.conjugate()
        share = (local.real / np.maximum(abs(edges) ** 2, 1e-300)).clip(0, 1)
        nearest.append(abs(offsets - share * edges).min((-1, -2)))
        straddles.append(local.imag * np.roll(local.imag, -1, -2) < 0)
        winding = np.angle(np.roll(offsets[..., 0, :], -1, -1) * offsets[..., 0, :].conjugate()).sum(-1)
        inside = inside | (abs(winding) > 4)
    crossing = (straddles[0] & straddles[1].swapaxes(-1, -2)).any((-1, -2))
    return np.where(inside | crossing, 0, np.minimum(*nearest)) - radius_a - radius_b


def least_gaps(problem, poses):
    """For each robot's poses, in arrays of one shape: its distance from the solids and the other robots."""
    bodies = [body(robot, own) for robot, own in zip(problem.robots, poses, strict=True)]
    others = solids(problem.workspace)
    far = np.full(poses[0].shape[:-1], np.inf)
    return np.array(
        [
            np.min([far, *(gap(own, other) for other in others + bodies if other is not own)], 0)
            for own in bodies
        ]
    )


def in_goal(robot, states):
    there = np.linalg.norm(states[:, : len(robot.goal)] - robot.goal, axis=1) <= robot.goal_radius
    if not is_wheeled(robot) or robot.goal_heading is None:
        return there
    return there & (abs(wrap(states[:, 2] - robot.goal_heading)) <= robot.heading_tolerance)
