"""The estimator and tracking law of differential drives and cars, on plants written in NumPy."""

import dataclasses

import numpy as np
import pytest
from scipy.stats import ks_2samp

import ccmrmp_fast as cc
from real_robots import CAR, CART, EXACT, command_limits, driven, motion, staged, wrap

OPEN = cc.Workspace([-30, -30], [30, 30])
LEGS = {  # forward, a bend each way, a wait, and backward
    "differential_drive": [
        (1.1, 0, 12),
        (1.1, 1.3, 10),
        (0.6, -1, 10),
        (0, 0, 22),
        (0, 1.2, 8),
        (-0.3, 0.5, 12),
    ],
    "car": [(1.4, 0, 12), (1.4, 0.5, 10), (0.6, -0.5, 10), (0, 0, 22), (0, 0.4, 6), (-0.5, 0.4, 14)],
}
both = pytest.mark.parametrize("keys", [CART, CAR], ids=["cart", "car"])


def trip(keys, **changes):
    return staged(OPEN, [motion(keys | changes, [1, 2, 2.9], LEGS[keys["model"]], 0.1)], 0.1)


@both
def test_without_noise_it_gives_the_plans_commands_and_then_stands(keys):
    problem, plan = trip(keys)
    path, executor = plan.robots[0], cc.Executor(problem, plan, 0)
    for step, pose in enumerate(path.states[1:]):
        np.testing.assert_allclose(executor.control, path.controls[step], atol=1e-9)
        executor.advance([*pose[:2], wrap(pose[2])] if step % 3 else None)
    assert executor.done
    np.testing.assert_allclose(executor.mean, [*path.states[-1, :2], wrap(path.states[-1, 2])], atol=1e-9)
    assert not executor.advance(path.states[-1] + 0.1).any()


@both
def test_commands_keep_to_the_limits_whatever_is_read(keys):
    problem, plan = trip(keys)
    executor, rng = cc.Executor(problem, plan, 0), np.random.default_rng(0)
    commands = np.array(
        [np.zeros(2), executor.control, *(executor.advance(rng.normal(0, 9, 3)) for _ in range(130))]
    )
    low, high, change = command_limits(problem.robots[0], problem.dt)
    assert (low <= commands).all()
    assert (commands <= high).all()
    np.testing.assert_allclose(abs(np.diff(commands, axis=0)).max(0), change)
    assert not commands[-1].any()


@both
def test_simulate_runs_the_executors_own_law(keys):
    """With noise that clips some of the commands."""
    problem, plan = trip(keys, slip=0.15, start_std=0.08, sensor_std=0.05, heading_std=0.08)
    found = cc.simulate(problem, plan, 4000, keep=4000)
    simulated = np.dstack([found.samples[:, :, 0], found.headings[:, :, 0]])
    real = driven(problem, plan, 0, 250, simulated.shape[1] - 1, np.random.default_rng(1))
    assert found.saturation_rate > 0.02
    for step in (0, 5, 20, 35, 55, -1):
        assert ks_2samp(simulated[:, step], real[:, step]).pvalue.min() > 1e-4
    np.testing.assert_allclose(real.std(0).mean(0), simulated.std(0).mean(0), rtol=0.1)


@both
def test_the_certificates_covariances_are_those_of_runs_that_are_not_clipped(keys):
    small = {"slip": 0.01, "start_std": 0.004, "sensor_std": 0.003, "heading_std": 0.004}
    problem, plan = trip(keys, **small | ({"steer_std": 0.004} if keys is CAR else {}))
    positions = cc.simulate(problem, plan, 4000, keep=4000).samples[:, :, 0]
    errors = positions - positions.mean(0)
    seen, told = (
        np.einsum("rki,rkj->kij", errors, errors) / len(errors),
        cc.as_traffic(problem, plan)[0].covariances,
    )
    assert (abs(seen - told).max((1, 2)) < 0.1 * np.trace(told, axis1=1, axis2=2)).all()


def test_the_filter_is_the_textbooks():
    """A straight run, on which the motion is linear in the errors."""
    problem, plan = staged(OPEN, [motion(CART | {"max_accel": 99}, [0, 0, 0], [(1, 0, 30)], 0.1)], 0.1)
    robot, executor = problem.robots[0], cc.Executor(problem, plan, 0)
    R = covariance = 0.02**2 * np.eye(3)
    F = np.array([[1, 0, 0], [0, 1, 0.1], [0, 0, 1]])
    wheels = 0.1 * robot.slip * np.array([[0.5, 0.5], [-0.05 / 0.4, 0.05 / 0.4], [-1 / 0.4, 1 / 0.4]])
    for pose in plan.robots[0].states[1:]:
        prior = F @ covariance @ F.T + wheels @ wheels.T + 0.05**2 * R
        covariance = prior - prior @ np.linalg.solve(prior + R, prior)
        executor.advance(pose)
        np.testing.assert_allclose(executor.covariance, covariance, rtol=0.01, atol=1e-12)


@both
def test_an_exact_sensor_is_believed_and_a_start_far_to_the_side_is_made_up(keys):
    problem, plan = staged(
        OPEN,
        [
            motion(
                keys | EXACT | {"start_std": 0.25} | ({"steer_std": 0} if keys is CAR else {}),
                [0, 0, 0],
                [(0.9, 0, 150)],
                0.1,
            )
        ],
        0.1,
    )
    found = cc.simulate(problem, plan, 200, keep=200)
    assert abs(found.samples[:, 0, 0, 1]).max() > 0.6
    assert abs(found.samples[:, -1, 0] - plan.robots[0].states[-1, :2]).max() < 0.02


def test_as_robot_starts_at_the_estimate():
    problem, plan = trip(CART)
    executor = cc.Executor(problem, plan, 0)
    executor.advance([1.01, 2.02, 2.95])
    robot = executor.as_robot()
    np.testing.assert_array_equal([*robot.start, robot.heading], executor.mean)
    assert robot.start_std == pytest.approx(0.02 / np.sqrt(2), rel=0.01)


def test_bad_calls_are_refused():
    problem, plan = trip(CART)
    executor = cc.Executor(problem, plan, 0)
    with pytest.raises(cc.ProblemError, match=r"has 2 numbers, but robot .* measures 3"):
        executor.advance([1, 2])
    with pytest.raises(cc.ProblemError, match="third number of its measurement"):
        executor.advance([1, 2, 3], heading=3)
    assert executor.step == 0
    with pytest.raises(cc.ProblemError, match="whose limits are those in the problem"):
        cc.Executor(problem, plan, 0, max_turn_rate=9)
    for change, words in [
        ({"gain": np.ones((2, 3))}, "takes none"),
        ({"states": plan.robots[0].states[:, :2]}, "has 3 and 2"),
    ]:
        with pytest.raises(cc.ProblemError, match=words):
            cc.Executor(
                problem, dataclasses.replace(plan, robots=(dataclasses.replace(plan.robots[0], **change),)), 0
            )
