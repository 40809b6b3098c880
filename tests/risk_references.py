"""Collision probabilities and distances worked out without the package, for tests to compare with."""

import numpy as np
from scipy import integrate, special
from scipy.stats import qmc, special_ortho_group

import ccmrmp_fast as cc

METHODS = ("exact", "contour", "polytope", "grid")


def random_covariance(rng, dim, deviation, *, narrowest=0.2, rank=None, turned=True):
    deviations = deviation * np.append(1, narrowest ** rng.random(dim - 1))
    deviations[dim if rank is None else rank :] = 0
    turn = special_ortho_group.rvs(dim, random_state=rng) if turned else np.eye(dim)[rng.permutation(dim)]
    return turn * deviations**2 @ turn.T


def normal_points(dim, count=2**14):
    """Standard normal points that are spread more evenly than random ones."""
    return special.ndtri(qmc.Sobol(dim, seed=1).random(count))


def scatter(points, mean, covariance):
    values, vectors = np.linalg.eigh(covariance)
    return mean + points @ (vectors * np.sqrt(np.maximum(values, 0))).T


def sampling_error(probability, count=2**14):
    return 3 * np.sqrt(probability * (1 - probability) / count) + 3 / count


def ball_probability(offset, covariance, radius):
    """P(|N(offset, covariance)| <= radius), by quadrature over all principal axes but the widest."""
    values, vectors = np.linalg.eigh(covariance)
    deviations = np.sqrt(np.where(values > 1e-14 * values[-1], values, 0))
    means = np.abs(offset @ vectors)

    def within(axis, squared):
        mean, deviation, chord = means[axis], deviations[axis], np.sqrt(np.maximum(squared, 0))
        if axis == len(means) - 1:
            return special.ndtr((chord - mean) / deviation) - special.ndtr((-chord - mean) / deviation)
        if deviation == 0:
            return within(axis + 1, squared - mean**2)
        # The angle takes the root out of the chord's ends.
        chord = np.maximum(chord, 1e-300)[..., None]
        ends = [np.arcsin(np.clip(mean + side * deviation, -chord, chord) / chord) for side in (-9, 9)]
        angle = ends[0] + (ends[1] - ends[0]) * np.linspace(0, 1, 401)
        density = np.exp(-(((chord * np.sin(angle) - mean) / deviation) ** 2) / 2) / deviation
        section = chord * np.cos(angle)
        area = integrate.simpson(density * section * within(axis + 1, section**2), dx=1 / 400)
        return area * (ends[1] - ends[0])[..., 0] / np.sqrt(2 * np.pi)

    return float(within(0, np.array(radius**2)))


def shape_distance(shape, points):
    """0 inside."""
    if isinstance(shape, cc.Box):
        return np.linalg.norm(np.maximum(abs(points - shape.center) - shape.size / 2, 0), axis=1)
    if isinstance(shape, cc.Sphere):
        return np.maximum(np.linalg.norm(points - shape.center, axis=1) - shape.radius, 0)
    starts = shape.vertices @ [1, 1j] - (points @ [1, 1j])[:, None]
    ends = np.roll(starts, 1, axis=1)
    nearest = starts + np.clip((starts / (starts - ends)).real, 0, 1) * (ends - starts)
    winding = np.angle(ends * starts.conj()).sum(axis=1)
    return np.where(abs(winding) > np.pi, 0, abs(nearest).min(axis=1))


def workspace_distance(workspace, points):
    """To the nearest obstacle, blocked cell or wall."""
    distance = np.full(len(points), np.inf)
    if workspace.walls:
        distance = np.minimum(points - workspace.min, workspace.max - points).min(axis=1).clip(0)
    shapes = list(workspace.obstacles)
    if (grid := workspace.map) is not None:
        centers = grid.origin + grid.resolution * (np.argwhere(grid.blocked)[:, ::-1] + 0.5)
        shapes += [cc.Box(center, (grid.resolution,) * 2) for center in centers]
    for shape in shapes:
        distance = np.minimum(distance, shape_distance(shape, points))
    return distance


def random_star(rng, center, size):
    """A simple polygon, most often concave, that runs either way round."""
    count = rng.integers(4, 9)
    angles = (np.arange(count) + rng.uniform(0, 0.9, count)) * 2 * np.pi / count * rng.choice([-1, 1])
    reach = size * rng.uniform(rng.choice([0.2, 1]), 1, (count, 1))
    return cc.Polygon(center + reach * np.column_stack([np.cos(angles), np.sin(angles)]))


def random_workspace(seed, dim):
    """The box from 0 to 6 with every kind of obstacle. Some reach out of it."""
    rng = np.random.default_rng(seed)
    obstacles = [cc.Box(rng.uniform(0, 6, dim), rng.uniform(0.05, 2, dim)) for _ in range(dim * 2)]
    obstacles += [cc.Sphere(rng.uniform(0, 6, dim), rng.uniform(0.05, 0.9)) for _ in range(dim)]
    grid = None
    if dim == 2:
        obstacles += [random_star(rng, rng.uniform(0, 6, 2), 1.3) for _ in range(2)]
        grid = cc.GridMap(rng.random((5, 7)) < 0.4, 0.3, rng.uniform(-1, 4, 2))
    return cc.Workspace([0] * dim, [6] * dim, walls=bool(seed % 2), obstacles=obstacles, map=grid)
