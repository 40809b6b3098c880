"""The whole-run rate of `simulate`, against a search along each kept run's straight moves."""

import numpy as np
import pytest

import ccmrmp_fast as cc
from instruction_sets import SETS, running_on
from risk_references import workspace_distance
from scripted import aimed, through

RUNS = 400


def least_on_moves(distance, points):
    """For each run, by ternary search on each move. `distance` must have one minimum along a move."""
    start, move = points[:, :-1], np.diff(points, axis=1)
    low, high = np.zeros((*start.shape[:2], 1)), np.ones((*start.shape[:2], 1))

    def at(when):
        return distance((start + when * move).reshape(-1, points.shape[-1])).reshape(when.shape)

    for _ in range(70):
        early, late = (2 * low + high) / 3, (low + 2 * high) / 3
        falls = at(early) > at(late)
        low, high = np.where(falls, early, low), np.where(falls, high, late)
    return at(low).min(axis=(1, 2))


def runner(path, radius=0.15, **keys):
    keys = {"process_std": 0.06, "sensor_std": 0.06, "start_std": 0.06} | keys
    robot = cc.Robot(path[0], path[-1], radius=radius, max_speed=20, **keys)
    return robot, through(robot, np.array(path, dtype=float))


def simulated(space, runners, **keys):
    problem, plan = aimed(
        cc.Problem(space, [robot for robot, _ in runners], **keys), [path for _, path in runners]
    )
    return cc.simulate(problem, plan, RUNS, keep=RUNS)


@pytest.mark.parametrize("kernels", SETS)
@pytest.mark.parametrize(
    ("obstacle", "radius"),
    [
        (cc.Box([0, 0.45], [0.3, 0.4]), 0.15),
        (cc.Box([0, 0.25], [0.01, 0.4]), 0),
        (cc.Sphere([0, 0.4], 0.2), 0.15),
        (cc.Polygon([(0, 0.2), (0.2, 0.7), (-0.2, 0.6)]), 0.15),
        (cc.Polygon([(0, 0.03), (0.2, 0.7), (-0.2, 0.6)]), 0),
        (cc.Box([0, 0.35, 0.35], [0.3, 0.4, 0.4]), 0.15),
        (cc.Sphere([0, 0.3, 0.3], 0.2), 0.15),
    ],
)
def test_an_obstacle_that_is_passed_between_two_steps(obstacle, radius, kernels):
    dim = 2 if isinstance(obstacle, cc.Polygon) else len(obstacle.center)
    space = cc.Workspace([-9] * dim, [9] * dim, obstacles=[obstacle], walls=False)
    with running_on(kernels):
        found = simulated(space, [runner(np.outer([-3, -1, 1, 3], [1, 0.1, -0.05][:dim]), radius)])
    nearest = least_on_moves(lambda points: workspace_distance(space, points), found.samples[:, :, 0])
    assert found.mission_collision_rate == (nearest <= radius + 1e-9).mean()
    assert found.step_collision_rate == 0
    assert 0.05 < found.mission_collision_rate < 0.95


@pytest.mark.parametrize("dim", [2, 3])
def test_robots_and_traffic_that_pass_between_two_steps(dim):
    way, aside = np.outer([-3, -1, 1, 3], np.eye(dim)[0]), 0.36 * np.eye(dim)[-1]
    traffic = cc.Traffic(-way - aside, np.zeros((dim, dim)), radius=0.15)
    space = cc.Workspace([-9] * dim, [9] * dim)
    found = simulated(space, [runner(way), runner(aside - way)], traffic=[traffic])
    first, second = found.samples[:, :, 0], found.samples[:, :, 1]
    pair, first_met, second_met = (
        least_on_moves(lambda points: np.linalg.norm(points, axis=1), offset) <= 0.3
        for offset in (first - second, first + way + aside, second + way + aside)
    )
    assert min(pair.mean(), (first_met & ~pair).mean()) > 0.05
    assert list(found.mission_collision_rate_by_robot) == [
        (pair | first_met).mean(),
        (pair | second_met).mean(),
    ]
    assert found.step_collision_rate == 0


def test_a_start_that_touches_a_wall_counts_for_the_whole_run_alone():
    found = simulated(cc.Workspace([0, 0], [9, 9]), [runner([(0.2, 4), (2, 4), (4, 4)])])
    assert found.mission_collision_rate == (found.samples[:, 0, 0, 0] <= 0.15).mean() > 0.1
    assert not found.collision_rate_by_step.any()
