"""The executor in a robot's loop, and what replanning needs from it."""

import dataclasses

import numpy as np
import pytest

import ccmrmp_fast as cc
from scripted import aimed, covariances, parked, plan_of, steered, straight
from textbook import matrices, random_covariance, sampling_error

OPEN = cc.Workspace([-20, -20], [20, 20], walls=False)
TOUR = [(0, 0.5)] * 5 + [(0.5, 0)] * 10 + [(0, -0.5)] * 15 + [(-0.5, 0.3)] * 10 + [(0, 0)] * 10


def touring(noise, space=OPEN):
    keys = {"process_std": noise, "sensor_std": noise, "start_std": noise, "goal_radius": 0.2}
    robot = cc.Robot([0, 0], [0, 0], model="unicycle", **keys)
    return aimed(cc.Problem(space, [robot]), [steered(robot, TOUR)])


def drive_unicycles(problem, plan, runs, noise, compass=True):
    """True positions by step and run, and the commands, under ẋ = v cos θ, ẏ = v sin θ, v̇ = a, θ̇ = ω."""
    rng = np.random.default_rng(0)
    executors = [cc.Executor(problem, plan, 0) for _ in range(runs)]
    position, speed, heading = (
        noise * rng.normal(size=(runs, 2)),
        noise * rng.normal(size=runs),
        np.zeros(runs),
    )
    positions, commands = [position], []
    for _ in TOUR:
        commands.append(np.array([executor.control for executor in executors]))
        accel, rate = commands[-1].T
        for t in (np.arange(20) + 0.5) * 0.01:
            angle = heading + rate * t
            position = position + 0.01 * (speed + accel * t)[:, None] * np.c_[np.cos(angle), np.sin(angle)]
        position = position + noise * rng.normal(size=(runs, 2))
        speed = speed + 0.2 * accel + noise * rng.normal(size=runs)
        heading = heading + 0.2 * rate + noise * rng.normal(size=runs) / np.maximum(abs(speed), 0.5)
        state = np.c_[position, speed * np.cos(heading), speed * np.sin(heading)]
        for executor, reading, angle in zip(executors, rng.normal(state, noise), heading, strict=True):
            executor.advance(reading, heading=angle if compass else None)
        positions.append(position)
    return np.array(positions), np.array(commands)


def test_it_is_the_textbook_filter_and_feedback():
    rng = np.random.default_rng(0)
    noise = {
        "C": rng.normal(size=(3, 4)),
        "R": random_covariance(rng, 3, 0.1),
        "Q": random_covariance(rng, 4, 0.1),
    }
    robot = cc.Robot([1, 2], [1, 2], model="double_integrator", sensing=[cc.Sphere([0, 0], 9)], **noise)
    problem, system = cc.Problem(OPEN, [robot]), matrices(robot)
    path = parked(robot, 6, fixes=[1, 2, 4, 5])
    executor, mean, sigma = (
        cc.Executor(problem, plan_of(problem, [path]), "r0"),
        path.states[0],
        system.start_cov,
    )
    for step in range(1, 9):
        reading = None if step == 2 else rng.normal(size=3)
        mean, sigma = system.A @ mean + system.B @ executor.control, system.A @ sigma @ system.A.T + system.Q
        if step in (1, 4, 5):
            gain = sigma @ system.C.T @ np.linalg.inv(system.C @ sigma @ system.C.T + system.R)
            mean, sigma = mean + gain @ (reading - system.C @ mean), sigma - gain @ system.C @ sigma
        np.testing.assert_allclose(executor.advance(reading), path.gain @ (path.states[0] - mean), atol=1e-10)
        np.testing.assert_allclose(executor.covariance, sigma, atol=1e-12)
        assert (executor.step, executor.done) == (step, step >= 6)


def test_without_noise_a_unicycle_gets_the_commands_of_its_plan():
    problem, plan = touring(0)
    positions, commands = drive_unicycles(problem, plan, 1, 0)
    np.testing.assert_allclose(commands[:, 0], TOUR, atol=1e-6)
    assert abs(positions[:, 0] - plan.robots[0].states[:, :2]).max() < 0.005


@pytest.mark.parametrize("compass", [True, False])
def test_a_true_unicycle_stays_near_its_certificate(compass):
    runs, noise = 400, 0.02
    top = touring(noise)[1].robots[0].states[:, 1].max() + 0.177 + 0.08
    problem, plan = touring(noise, cc.Workspace([-9, -9], [9, top]))
    certificate, nominal = cc.verify(problem, plan), plan.robots[0].states[:, None, :2]
    positions, commands = drive_unicycles(problem, plan, runs, noise, compass)
    promised = np.trace(covariances(problem, plan)[0], axis1=1, axis2=2)
    figures = {
        "worst ratio of deviations": np.sqrt(np.square(positions - nominal).sum(2).mean(1) / promised).max(),
        "collision rate": (positions[:, :, 1] >= top - 0.177).mean(axis=1).max(),
        "certified risk": certificate.max_risk,
        "goal rate": (np.linalg.norm(positions[-1] - nominal[-1], axis=1) <= 0.2).mean(),
        "certified goal probability": certificate.min_goal_probability,
    }
    print(*(f"{name}: {value:.3f}" for name, value in figures.items()), sep="\n")  # noqa: T201
    assert certificate.holds
    assert certificate.max_risk > 0.02
    assert figures["worst ratio of deviations"] < 1.2, figures
    assert figures["collision rate"] < certificate.max_risk + sampling_error(certificate.max_risk, runs)
    assert figures["goal rate"] > problem.p_safe
    assert abs(commands[:, :, 1]).max() <= 2


@pytest.mark.parametrize("noise", [0, 0.1])
def test_at_standstill_a_sideways_error_asks_for_a_bounded_turn(noise):
    robot = cc.Robot([0, 0], [0, 0], model="unicycle", sensor_std=noise)
    problem = cc.Problem(OPEN, [robot])
    executor = cc.Executor(problem, plan_of(problem, [parked(robot, 0)]), 0, max_turn_rate=0.7)
    np.testing.assert_array_equal(executor.advance([0, 0, 0, 0]), [0, 0])
    accel, rate = executor.advance([0, 1, 0, 0])
    assert abs(rate) == 0.7
    assert accel * rate < 0  # forward and right, or back and left: both lead toward the plan


@pytest.mark.parametrize("sensor_std", [0, 0.1])
@pytest.mark.parametrize("model", ["single_integrator", "double_integrator", "unicycle"])
def test_any_belief_is_a_valid_start(model, sensor_std):
    rng = np.random.default_rng(0)
    robot = cc.Robot([0, 0], [0, 0], model=model, sensor_std=sensor_std)
    problem = cc.Problem(OPEN, [robot])
    executor = cc.Executor(problem, plan_of(problem, [parked(robot, 5)]), 0)
    for _ in range(20):
        executor.advance(2 * rng.normal(size=len(executor.mean)))
        (now,) = cc.Problem(OPEN, [executor.as_robot()]).robots
        shift = now.start - executor.mean
        assert not shift[:2].any()
        assert np.linalg.eigvalsh(now.start_cov - executor.covariance - np.outer(shift, shift)).min() > -1e-12


def test_traffic_from_a_plan_is_as_risky_as_its_robots():
    robots = [cc.Robot([0, 0], [4, 0]), cc.Robot([4, 0.8], [0, 0.8]), cc.Robot([3, -1], [3, -0.8], name="c")]
    problem = cc.Problem(OPEN, robots)
    plan = straight(problem, [30, 30, 2])
    alone = cc.Problem(OPEN, robots[:1], traffic=cc.as_traffic(problem, plan, without=["r0"]))
    as_traffic, as_robots = cc.verify(alone, straight(alone, 30)), cc.verify(problem, plan)
    assert as_traffic.max_risk == pytest.approx(as_robots.max_risk_by_robot[0], rel=1e-9)
    # Traffic does not say how its errors are correlated over time, so the worst is assumed.
    assert 1 <= as_traffic.mission_risk / as_robots.mission_risk_by_robot[0] < 1.5
    later = cc.as_traffic(problem, plan, step=10, without=[0])
    np.testing.assert_array_equal(later[0].positions, plan.robots[1].states[10:])
    np.testing.assert_array_equal(later[0].covariances, covariances(problem, plan)[1, 10:])
    assert (later[1].name, later[1].positions.tolist()) == ("c", [[3, -0.8]])
    assert [other.name for other in cc.as_traffic(alone, straight(alone, 30), step=99)] == ["r0", "r1", "c"]


def test_refusals_leave_the_executor_as_it_was():
    problem = cc.Problem(
        OPEN, [cc.Robot([0, y], [1, y]) for y in range(3)], cooperative=cc.Cooperative(3, 0.1)
    )
    plan = straight(problem, 10, links=[[2, 0, 1]])
    for robot, complaint in [(1, "has links"), ("nobody", "one of the names"), (3, "0 to 2")]:
        with pytest.raises(cc.ProblemError, match=complaint):
            cc.Executor(problem, plan, robot)
    with pytest.raises(cc.ProblemError, match="no robots"):
        cc.Executor(problem, dataclasses.replace(plan, robots=()), 2)
    executor = cc.Executor(problem, plan, 2)
    for reading, complaint in [([1, 2, 3], "has 3 numbers"), ([np.nan, 0], "finite")]:
        with pytest.raises(cc.ProblemError, match=complaint):
            executor.advance(reading)
    assert (executor.step, executor.mean.tolist()) == (0, [0, 2])
