"""Closed-loop Monte Carlo, against closed forms and against NumPy."""

import dataclasses
import signal
import threading

import numpy as np
import pytest
from scipy import stats

import ccmrmp_fast as cc
from instruction_sets import VECTOR_SETS, running_on
from scripted import aimed, driven, gain_of, parked, plan_of, steered, straight, through
from textbook import Stack, sampling_error

OPEN = cc.Workspace([-20, -20], [20, 20], walls=False)


def busy():
    """A plan that uses every kernel."""
    space = cc.Workspace([0, 0], [6, 6], obstacles=[cc.Box([3, 1], [1, 1]), cc.Sphere([3, 3.3], 0.3)])
    a = cc.Robot([1, 2], [1, 2], goal_radius=0.3, sensing=[cc.Sphere([2, 2], 1)])
    b = cc.Robot([1, 2.6], [1, 2.6], model="unicycle", Q=np.diag([0.01, 0.002, 0.001, 0.001]))
    problem = cc.Problem(space, [a, b], cooperative=cc.Cooperative(1.2, 0.1))
    paths = [
        through(a, np.linspace([1, 2], [4, 2], 21), fixes=range(1, 12)),
        steered(b, [(0.5, 0)] * 10 + [(-0.5, 0)] * 10),
    ]
    return aimed(problem, paths, links=[(step, 0, 1) for step in range(1, 15)])


def assert_same(a, b, tolerance=0.0):
    for field in dataclasses.fields(a):
        if field.name in ("headings", "hardware"):
            assert getattr(a, field.name) == getattr(b, field.name)
            continue
        np.testing.assert_allclose(getattr(a, field.name), getattr(b, field.name), rtol=0, atol=tolerance)


def test_the_seed_alone_decides_the_runs():
    problem, plan = busy()
    first = cc.simulate(problem, plan, 301, seed=4, keep=301, threads=1)
    assert_same(first, cc.simulate(problem, plan, 301, seed=4, keep=301, threads=5))
    np.testing.assert_array_equal(first.samples[:3], cc.simulate(problem, plan, 3, seed=4, keep=3).samples)
    assert not np.isin(cc.simulate(problem, plan, 301, seed=5, keep=301).samples, first.samples).any()


@pytest.mark.parametrize("name", VECTOR_SETS)
def test_vector_kernels_agree_with_the_portable_one(name):
    problem, plan = busy()
    with running_on("portable"):
        portable = cc.simulate(problem, plan, 1003, keep=50)
    with running_on(name):
        assert_same(portable, cc.simulate(problem, plan, 1003, keep=50), 1e-9)
    assert min(portable.missed_rate, portable.saturation_rate, portable.step_collision_rate) > 0.01


def test_the_noise_is_normal_and_white():
    robot = cc.Robot([0, 0], [0, 0], sensing="none", process_std=1, start_std=0)
    problem = cc.Problem(OPEN, [robot])
    walks = cc.simulate(problem, plan_of(problem, [parked(robot, 10)]), 50_000, keep=50_000).samples
    noise = np.diff(walks, axis=1).reshape(50_000, 20)
    assert_normal_and_white(noise)


def test_process_and_sensor_noise_drawn_together_are_independent():
    """The first step is process noise alone. The second mixes in the sensor noise of the first."""
    robot = cc.Robot([0, 0], [0, 0], process_std=1, sensor_std=1, start_std=0, gain=5 * np.eye(2))
    problem = cc.Problem(OPEN, [robot], dt=0.2)
    walks = cc.simulate(problem, plan_of(problem, [parked(robot, 2)]), 200_000, keep=200_000).samples
    first, second = walks[:, 1, 0], walks[:, 2, 0]
    # The estimate is (first + v) / 2, and the feedback takes all of it away.
    assert_normal_and_white(np.hstack([first, (second - first / 2) / np.sqrt(1.25)]))


def assert_normal_and_white(noise):
    assert stats.kstest(noise.ravel(), "norm").pvalue > 1e-3
    assert (abs(noise) > 3.5).sum() == pytest.approx(2 * noise.size * stats.norm.sf(3.5), rel=0.2)
    with_next_run = np.hstack([noise[:-1], noise[1:]])
    for values in (with_next_run, with_next_run**2):
        assert abs(np.corrcoef(values.T) - np.eye(values.shape[1])).max() < 4.9 / np.sqrt(len(noise))


def test_rates_are_those_of_the_samples():
    ell = cc.Polygon([[4, 1], [6, 1], [6, 1.6], [4.6, 1.6], [4.6, 1.7], [4, 1.7]])
    blocked = np.zeros((8, 8))
    blocked[3, 5] = 1
    space = cc.Workspace(map=blocked, obstacles=[cc.Sphere([2, 1.2], 0.4), ell])
    robots = [cc.Robot([0.4, 2], [7, 2], goal_radius=0.2), cc.Robot([7, 2.6], [1, 2.6], goal_radius=0.3)]
    problem = cc.Problem(space, robots)
    found = cc.simulate(problem, straight(problem, [40, 33]), 1001, keep=1001)
    at = found.samples[:, 1:]
    clearance = (
        cc._problem.core_problem.native_workspace(space).clearance(at.reshape(-1, 2), 1).reshape(at.shape[:3])
    )
    hits = (clearance <= 0.177) | (np.linalg.norm(at - at[:, :, ::-1], axis=3) <= 0.354)
    arrived = np.linalg.norm(at[:, -1] - [[7, 2], [1, 2.6]], axis=2) <= [0.2, 0.3]
    np.testing.assert_allclose(found.collision_rate_by_step[1:], hits.mean(axis=0).max(axis=1))
    np.testing.assert_allclose(found.step_collision_rate_by_robot, hits.mean(axis=0).max(axis=0))
    assert (found.mission_collision_rate_by_robot > hits.any(axis=1).mean(axis=0)).all()
    np.testing.assert_allclose(found.goal_rate_by_robot, arrived.mean(axis=0))
    assert found.step_collision_rate < found.mission_collision_rate


def test_the_whole_run_rate_agrees_with_numpy():
    problem = cc.Problem(OPEN, [cc.Robot([0, 0], [4, 0]), cc.Robot([0, 0.8], [4, 0.8])])
    plan, runs = straight(problem, 25), 20_000
    true = Stack(problem, plan).sample(runs, np.random.default_rng(0))
    offsets = np.array([(at[:, 0] - at[:, 1]) @ [1, 1j] for at in true])
    moves = np.diff(offsets, axis=0)
    nearest = offsets[:-1] + np.clip(-(offsets[:-1] / moves).real, 0, 1) * moves
    rate = (abs(nearest) <= 0.354).any(axis=0).mean()
    assert abs(cc.simulate(problem, plan, 10 * runs).mission_collision_rate - rate) < sampling_error(
        rate, runs
    )


@pytest.mark.parametrize(
    "region", [cc.Box([-5, 0], [10, 20]), cc.Polygon([[0, -9], [0, 9], [-9, 0]]), cc.Sphere([-1e4, 0], 1e4)]
)
def test_a_fix_outside_its_region_is_lost(region):
    keys = {"process_std": 0, "sensor_std": 0, "start_std": 0.5, "gain": 5 * np.eye(2)}  # one fix cures all
    robot = cc.Robot([0, 0], [0, 0], sensing=[region], **keys)
    problem = cc.Problem(OPEN, [robot])
    found = cc.simulate(problem, plan_of(problem, [parked(robot, 2, fixes=[1])]), 500, keep=500)
    before, after = found.samples[:, 1, 0], found.samples[:, 2, 0]
    lost = before[:, 0] > 0
    np.testing.assert_allclose(after, before * lost[:, None], atol=1e-10)
    assert found.missed_rate == pytest.approx(lost.mean())


def test_a_link_out_of_range_is_lost():
    exact = {"process_std": 0, "sensor_std": 0, "gain": 5 * np.eye(2), "sensing": "none"}
    robots = [
        cc.Robot([0, 0], [0, 0], start_std=0.5, **exact),
        cc.Robot([3, 0], [3, 0], start_std=0, **exact),
    ]
    problem = cc.Problem(OPEN, robots, cooperative=cc.Cooperative(3, 1e-9))
    found = cc.simulate(problem, straight(problem, 2, links=[[1, 0, 1]]), 500, keep=500)
    before, after = found.samples[:, 1, 0], found.samples[:, 2, 0]
    lost = np.linalg.norm(before - [3, 0], axis=1) > 3
    np.testing.assert_allclose(after, before * lost[:, None], atol=1e-7)
    assert found.missed_rate == pytest.approx(lost.mean())


def test_saturation_has_its_closed_form():
    robot = cc.Robot([0, 0], [0.32, 0])
    problem = cc.Problem(OPEN, [robot])
    deviation = gain_of(robot)[0, 0] * np.sqrt(0.02**2 / 0.03)  # of the feedback after the first fix
    within = np.prod(stats.norm.cdf(1, [0.8, 0], deviation) - stats.norm.cdf(-1, [0.8, 0], deviation))
    rate = cc.simulate(problem, straight(problem, 2), 100_000).saturation_rate
    assert abs(2 * rate - (1 - within)) < sampling_error(within, 100_000)


@pytest.mark.parametrize(
    ("limit", "share"), [({}, 0), ({"max_accel": 0.4}, 0.5), ({"max_turn_rate": 0.4}, 0.25)]
)
def test_without_noise_only_the_plan_can_saturate(limit, share):
    keys = {"process_std": 0, "start_std": 0, **limit}
    unicycle = cc.Robot([0, 0], [0, 0], model="unicycle", **keys)
    tour = steered(
        unicycle, [(0, 0.5), (0.5, 0), (0.5, 0), (0, 0.5), (0, -0.5), (-0.5, 0), (-0.5, 0), (0, 0)]
    )
    assert cc.simulate(*aimed(cc.Problem(OPEN, [unicycle]), [tour]), 9).saturation_rate == share
    puck = cc.Robot([0, 0], [0, 0], model="double_integrator", **keys)
    hop = driven(puck, [(0.5, 0.3), (0, 0), (0, 0), (-0.5, -0.3)])
    assert cc.simulate(*aimed(cc.Problem(OPEN, [puck]), [hop]), 9).saturation_rate == 0.5 * (
        "max_accel" in limit
    )


@pytest.mark.parametrize(
    "keys",
    [
        {"runs": 0},
        {"runs": 1.5},
        {"seed": -1},
        {"threads": 0},
        {"keep": 10_001},
        {"runs": 10**9, "keep": 10**9},
    ],
)
def test_bad_arguments(keys):
    with pytest.raises(cc.ProblemError, match=list(keys)[-1]):
        cc.simulate(*busy(), **keys)


def test_ctrl_c_stops_a_simulation_that_would_take_an_hour():
    problem, plan = busy()
    timer = threading.Timer(0.1, signal.raise_signal, [signal.SIGINT])
    timer.start()
    with pytest.raises(KeyboardInterrupt):
        cc.simulate(problem, plan, 10**9, threads=2)
    timer.join()
