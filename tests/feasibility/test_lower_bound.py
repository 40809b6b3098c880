"""The lower bound on flowtime, against shortest paths by brute force and against plans that hold."""

import itertools
import math

import numpy as np
import pytest
from scipy.sparse.csgraph import shortest_path

import ccmrmp_fast as cc
import puzzles
import scripted
from ccmrmp_fast import _core
from ccmrmp_fast._bench import worlds

QUIET = {"process_std": 0.005, "sensor_std": 0.005, "start_std": 0.005}


def bound(problem):
    return _core.least_flowtime(problem._native, _core.Deadline(math.inf))


def turned(points, angle):
    return np.asarray(points, float) @ [[np.cos(angle), np.sin(angle)], [-np.sin(angle), np.cos(angle)]]


def distance_to(shape, points):
    """For boxes, spheres and convex anticlockwise polygons."""
    if isinstance(shape, cc.Box):
        return np.linalg.norm(np.maximum(abs(points - shape.center) - shape.size / 2, 0), axis=-1)
    if isinstance(shape, cc.Sphere):
        return np.linalg.norm(points - shape.center, axis=-1) - shape.radius
    edges, offsets = np.roll(shape.vertices, -1, 0) - shape.vertices, points[..., None, :] - shape.vertices
    along = np.clip((offsets * edges).sum(-1) / (edges**2).sum(-1), 0, 1)
    inside = (edges[:, 0] * offsets[..., 1] > edges[:, 1] * offsets[..., 0]).all(-1)
    return np.where(inside, 0, np.linalg.norm(offsets - along[..., None] * edges, axis=-1).min(-1))


def visibility_distances(points, shapes, radius):
    """In the maximum norm, over the straight lines that keep clear, between the points that do."""
    pairs = np.array(list(itertools.combinations(range(len(points)), 2)))
    offsets = points[pairs[:, 1]] - points[pairs[:, 0]]
    lengths, reached = np.linalg.norm(offsets, axis=1), np.zeros(len(pairs))
    going = np.arange(len(pairs))
    while len(going):  # each line advances by its clearance
        at = points[pairs[going, 0]] + offsets[going] * (reached / lengths)[going, None]
        room = np.min([distance_to(shape, at) for shape in shapes], axis=0) - radius
        reached[going] += np.maximum(room, 0)
        going = going[(room > 0.01) & (reached[going] < lengths[going])]
    graph = np.zeros((len(points),) * 2)
    graph[tuple(pairs.T)] = np.where(reached >= lengths, abs(offsets).max(axis=1), 0)
    return shortest_path(graph, directed=False)


def scattered(rng, kind, dim):
    """Shapes, and points just off them."""
    shapes, points = [], []
    signs = np.array(list(itertools.product([-1, 1], repeat=dim)))
    for _ in range(7):
        center, half = (
            rng.uniform(3, 17, dim),
            rng.permutation([rng.uniform(0.02, 0.6), *rng.uniform(3, 7, dim - 1)]),
        )
        if kind == "sphere":
            shapes.append(cc.Sphere(center, half.max() / 2))
            ways = rng.normal(size=(12, dim))
            points.append(center + ways / np.linalg.norm(ways, axis=1)[:, None] * (half.max() / 2 + 0.6))
        elif kind == "box":
            shapes.append(cc.Box(center, 2 * half))
            points.append(center + signs * (half + 0.25))
        else:
            angle = rng.uniform(0, np.pi)
            shapes.append(cc.Polygon(center + turned(signs[[0, 2, 3, 1]] * half, angle)))
            points.append(center + turned(signs * (half + 0.25), angle))
    points = np.vstack([rng.uniform(0, 20, (30, dim)), *points])
    room = np.min([distance_to(shape, points) for shape in shapes], axis=0)
    return shapes, points[(room > 0.22) & (abs(points - 10) < 10).all(axis=1)]


@pytest.mark.parametrize("seed", range(3))
@pytest.mark.parametrize(
    ("kind", "dim"), [("box", 2), ("sphere", 2), ("polygon", 2), ("box", 3), ("sphere", 3)]
)
def test_no_path_in_a_visibility_graph_is_shorter(kind, dim, seed):
    rng = np.random.default_rng(seed)
    shapes, points = scattered(rng, kind, dim)
    radius = rng.choice([0, 0.05, 0.2])
    distances = visibility_distances(points, shapes, radius)
    space = puzzles.room([20] * dim, *shapes, walls=False)
    ratios = []
    for start, goal in itertools.combinations(range(7), 2):
        if np.isfinite(distances[start, goal]):
            robot = cc.Robot(points[start], points[goal], radius=radius, goal_radius=1e-3)
            ratios.append(bound(cc.Problem(space, [robot], dt=0.01)) / (distances[start, goal] + 0.01))
    assert max(ratios) <= 1
    assert np.mean(ratios) > (0.8 if dim == 2 else 0.7)


def zigzag(angle, dim=2):
    """Five lanes of 16 m, joined at alternate ends."""
    walls = [(-8 + 2 * (i % 2), y - 0.05, 6 + 2 * (i % 2), y + 0.05) for i, y in enumerate((-3, -1, 1, 3))]
    walls += [(-8.1, -5, -8, 5), (8, -5, 8.1, 5), (-8, -5.1, 8, -5), (-8, 5, 8, 5.1)]
    corners = [
        [(-7, -4), (6, -3), (6, -2.9), (-6, -1), (-6, -0.9), (6, 1), (6, 1.1), (-6, 3), (-6, 3.1), (7, 4)]
    ]
    route = turned(corners[0], angle)
    if dim == 3:
        shapes = [cc.Box([(a + c) / 2, (b + d) / 2, 0], [c - a, d - b, 4]) for a, b, c, d in walls]
        return cc.Workspace([-9, -6, -1], [9, 6, 1], obstacles=shapes), np.pad(route, [(0, 0), (0, 1)])
    shapes = [cc.Polygon(turned([(a, b), (c, b), (c, d), (a, d)], angle)) for a, b, c, d in walls]
    return cc.Workspace([-10, -10], [10, 10], obstacles=shapes), route


@pytest.mark.parametrize(("angle", "dim"), [(0, 2), (0.3, 2), (np.pi / 4, 2), (2, 2), (0, 3)])
@pytest.mark.parametrize("model", ["single_integrator", "double_integrator"])
def test_it_follows_a_maze_of_thin_walls(model, angle, dim):
    space, route = zigzag(angle, dim)
    problem = cc.Problem(space, [cc.Robot(route[0], route[-1], model=model, max_speed=1, **QUIET)])
    plan = cc.solve(problem)
    assert (
        0.88 * abs(np.diff(route, axis=0)).max(axis=1).sum() < plan.statistics["lower_bound"] <= plan.flowtime
    )


@pytest.mark.parametrize("count", [5, 150])
def test_a_fleet_on_a_map_against_dijkstra(count):
    rng = np.random.default_rng(count)
    blocked = np.zeros((41, 41), bool)
    blocked[4::6] = True
    for row in blocked[4::6]:
        row[rng.integers(41)] = False
    cells = np.argwhere(~blocked)[:, ::-1]
    offsets = cells[:, None] - cells
    uncut = ~blocked[cells[:, None, 1], cells[:, 0]] & ~blocked[cells[:, 1], cells[:, None, 0]]
    starts, goals = (rng.permutation(len(cells))[:count] for _ in range(2))
    moves = shortest_path((abs(offsets).max(axis=2) == 1) & uncut, unweighted=True, indices=starts)
    robots = [
        cc.Robot(cells[a] + 0.5, cells[b] + 0.5, goal_radius=0.3) for a, b in zip(starts, goals, strict=True)
    ]
    driven = moves[np.arange(count), goals].sum()
    assert 0.8 * driven < bound(cc.Problem(cc.Workspace(map=blocked), robots)) <= driven


def test_each_robot_of_a_solved_plan_is_no_sooner():
    problem = worlds.rooms(12, side=16)
    plan = cc.solve(problem)
    for robot, motion in zip(problem.robots, plan.robots, strict=True):
        assert bound(cc.Problem(problem.workspace, [robot])) <= problem.dt * len(motion.controls) + 1e-9
    assert type(plan.statistics["lower_bound"]) is float


def test_a_goal_that_reaches_through_a_wall():
    robot = cc.Robot([1, 1], [5.5, 1], goal_radius=1.5, **QUIET)
    problem = cc.Problem(puzzles.room([10, 10], puzzles.block(4.8, 0, 5, 9)), [robot])
    plan = scripted.plan_of(problem, [scripted.through(problem.robots[0], np.linspace([1, 1], [4.2, 1], 17))])
    assert cc.verify(problem, plan)
    assert bound(problem) <= plan.flowtime


def test_a_low_p_safe_lets_a_plan_end_outside_its_goal():
    robot = cc.Robot([2, 4], [8, 4], goal_radius=0.8, process_std=0.4)
    problem = cc.Problem(puzzles.room([12, 8]), [robot], p_safe=0.05)
    plan = scripted.plan_of(problem, [scripted.through(problem.robots[0], np.linspace([2, 4], [6.8, 4], 25))])
    assert cc.verify(problem, plan)
    assert bound(problem) <= plan.flowtime < 6 - 0.8
