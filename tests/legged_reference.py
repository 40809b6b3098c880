"""The quadrupeds' body model written again with SciPy, to judge plans without the core."""

import itertools

import numpy as np
from scipy import ndimage
from scipy.interpolate import RegularGridInterpolator
from scipy.spatial.transform import Rotation

DT = 0.03


def disc(radius, resolution, least_cells):
    """The offsets along x and y, in cells, of a square of samples, and which of them are in the disc."""
    cells = max(radius / resolution, least_cells) + 1e-6
    y, x = np.mgrid[-int(cells) : int(cells) + 1, -int(cells) : int(cells) + 1]
    return x, y, (np.hypot(x, y) <= cells).astype(float)


def layers(terrain):
    """H, H̃, the traversability and the slope of n along x and y, as the last axis."""
    raw, spacing = terrain.heights, terrain.resolution
    holes = np.isnan(raw)

    def total(values, radius):
        return ndimage.correlate(values * 1.0, disc(radius, spacing, 1.5)[2], mode="constant")

    def plane(values, radius):
        x, y, inside = disc(radius, spacing, 1)
        return [ndimage.correlate(values, inside * u / (inside * u * u).sum() / spacing) for u in (x, y)]

    known = total(~holes, 0.4)
    around = np.where(known > 0.5, total(np.nan_to_num(raw), 0.4) / np.maximum(known, 1), np.nanmin(raw))
    rim = int(0.6 / spacing) + 2
    height = np.pad(np.where(holes, around, raw), rim, "reflect", reflect_type="odd")
    inside = disc(0.2, spacing, 0)[2]
    smooth = ndimage.correlate(height, inside / inside.sum())
    slope = np.arctan(np.hypot(*plane(height, 0.15)))
    footing = np.minimum(1, 0.02 + np.maximum(0, 1 - 5 * abs(height - smooth) - 1.25 * slope))
    result = np.stack([height, smooth, footing, *plane(smooth, 0.4)], axis=-1)[rim:-rim, rim:-rim]
    result[total(holes, 0.075) > 0.5, 2] = 0
    return result


def lookup(terrain):
    """A function from points to their layers. It raises off the map."""
    axes = [
        o + terrain.resolution * np.arange(n)
        for o, n in zip(terrain.origin, terrain.heights.T.shape, strict=True)
    ]
    return RegularGridInterpolator(axes, layers(terrain).swapaxes(0, 1))


def assert_obeys_the_rules(problem, plan):
    """Judges the samples alone: it reads neither the primitives nor the certificate."""
    assert plan.status == "solved", plan.reason
    ground = lookup(problem.terrain)
    for robot, motion in zip(problem.robots, plan.robots, strict=True):
        assert_dynamics(robot, motion)
        assert_poses(robot, motion, ground)
    assert least_distance(plan) >= problem.separation - 1e-6


def least_distance(plan):
    steps = max(len(motion.states) for motion in plan.robots)
    held = [np.pad(m.states[:, :2], ((0, steps - len(m.states)), (0, 0)), "edge") for m in plan.robots]
    return min((np.hypot(*(a - b).T).min() for a, b in itertools.combinations(held, 2)), default=np.inf)


def assert_dynamics(robot, motion):
    p, v, phases, g = motion.states[:, :3], motion.states[:, 3:], motion.phases, robot.gravity
    np.testing.assert_allclose(p[0, :2], robot.start, rtol=0, atol=1e-9)
    assert np.linalg.norm(p[-1, :2] - robot.goal) <= robot.goal_radius + 1e-8
    assert not v[[0, -1], :2].any()
    assert np.hypot(*v[:, :2].T).max() <= robot.max_speed + 1e-8
    assert np.all(abs(np.diff(p, axis=0) - DT * (v[1:] + v[:-1]) / 2)[:, :2] < 0.002)
    assert set(itertools.pairwise(phases)) <= {
        (0, 0),
        (0, 1),
        (1, 1),
        (1, 2),
        (2, 2),
        (2, 3),
        (3, 3),
        (3, 0),
        (3, 1),
    }
    acceleration = np.diff(v, axis=0) / DT
    walks, flies = ((phases[1:] == phase) & (phases[:-1] == phase) for phase in (0, 2))
    assert np.all(np.hypot(*acceleration[walks, :2].T) < robot.friction * g)
    assert np.all(abs(acceleration[flies] - [0, 0, -g]) < 1e-6)
    force = motion.forces / (robot.mass * g)
    assert np.all(np.hypot(*force[:, :2].T) <= robot.friction * force[:, 2] + 1e-8)
    assert np.linalg.norm(force, axis=1).max() <= robot.peak_force + 1e-8
    assert not force[phases == 2].any()


def assert_poses(robot, motion, ground):
    """Of the steps at which the robot moves, since its velocity then gives its yaw."""
    moves = np.hypot(*motion.states[:, 3:5].T) > 1e-6
    p, v, phases = motion.states[moves, :3], motion.states[moves, 3:], motion.phases[moves]
    if not moves.any():
        return
    under = ground(p[:, :2])
    yaw = np.arctan2(v[:, 1], v[:, 0])
    pitch = -np.arctan(under[:, 3] * np.cos(yaw) + under[:, 4] * np.sin(yaw))
    turn = Rotation.from_euler("ZY", np.stack([yaw, pitch], axis=1))
    for forward, left in [(0, 0), *itertools.product((-0.5, 0.5), repeat=2)]:
        hip = p + turn.apply([forward * robot.length, left * robot.width, 0])
        belly = hip + turn.apply([0, 0, -robot.height / 2])
        assert np.all(belly[:, 2] - ground(belly[:, :2])[:, 0] >= robot.min_clearance - 1e-6)
        height, _, footing, _, _ = ground(hip[:, :2]).T
        assert np.all(footing[phases != 2] >= 0.3 - 1e-6)
        pushes = (forward != 0) & (np.isin(phases, (0, 3)) | ((phases == 1) & (forward < 0)))
        assert np.all((hip[:, 2] - height)[pushes] <= robot.max_reach + 1e-6)
