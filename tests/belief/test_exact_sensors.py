"""Singular noise and exact sensors, against 120-digit arithmetic and against sampling."""

import dataclasses
import decimal

import numpy as np
import pytest

import ccmrmp_fast as cc
from scripted import covariances, parked, plan_of

OPEN = cc.Workspace([-50, -50], [50, 50], walls=False)
STEPS = 60


def singular_robot(seed, start=(0, 0)):
    """The robot and its matrices. Covariances are products of binary fractions, so their ranks are exact."""
    rng = np.random.default_rng(seed)
    states = int(rng.integers(2, 6))
    outputs = int(rng.integers(1, states + 2))

    def covariance(size, least_rank):
        root = rng.integers(-40, 41, (size, rng.integers(least_rank, size))) / 512
        return root @ root.T

    A = np.eye(states)
    A[:, 2:] += 0.15 * rng.normal(size=(states, states - 2))
    system = {
        "A": A,
        "B": np.eye(states),
        "gain": A - 0.7 * np.eye(states),
        "C": rng.integers(-8, 9, (outputs, states)) / 8,
        "Q": covariance(states, 1),
        "R": covariance(outputs, 0),
        "start_cov": covariance(states, 0),
    }
    return cc.Robot(start, start, model="linear", max_control=1, **system), system


def precise(system):
    """Position covariances of the optimal filter. The noise of 1e-60 only makes every division possible."""
    with decimal.localcontext() as context:
        context.prec = 120
        exactly = np.vectorize(lambda x: decimal.Decimal(float(x)), otypes=[object])
        A, B, K, C, Q, R, sigma = (
            exactly(system[key]) for key in ("A", "B", "gain", "C", "Q", "R", "start_cov")
        )
        m, spread, found = len(C), 0 * sigma, [sigma]
        for _ in range(STEPS):
            prior = A @ sigma @ A.T + Q
            joint = np.block(
                [[C @ prior @ C.T + R + exactly(1e-60 * np.eye(m)), C @ prior], [prior @ C.T, prior]]
            )
            for i in range(m):
                joint = joint - np.outer(joint[i], joint[i]) / joint[i, i]
            sigma = (joint[m:, m:] + joint[m:, m:].T) / 2
            spread = (A - B @ K) @ spread @ (A - B @ K).T + prior - sigma
            found.append(sigma + spread)
    return np.array(found, dtype=float)[:, :2, :2]


def realised(problem, plan, system):
    """Position covariances under the executor's own gains, from its response to each source of noise."""
    A, B, C = (system[key] for key in "ABC")
    m, n = C.shape
    gains = np.zeros((STEPS, n, m))
    for step, j in np.ndindex(STEPS, m):
        executor = cc.Executor(problem, plan, 0)
        for _ in range(step):
            executor.advance(np.zeros(m))
        executor.advance(np.eye(m)[j])
        gains[step, :, j] = executor.mean

    def root(covariance):
        values, vectors = np.linalg.eigh(covariance)
        return vectors * np.sqrt(np.where(values > 1e-14 * values.max(), values, 0))

    state = root(system["start_cov"])
    estimate, found = 0 * state, [state @ state.T]
    for gain in gains:
        control = -B @ system["gain"] @ estimate
        state = np.hstack([A @ state + control, root(system["Q"]), np.zeros((n, m))])
        estimate = np.hstack([A @ estimate + control, np.zeros((n, n + m))])
        innovation = C @ (state - estimate)
        innovation[:, -m:] += root(system["R"])
        estimate = estimate + gain @ innovation
        found.append(state @ state.T)
    return np.array(found)[:, :2, :2]


def alone(seed):
    robot, system = singular_robot(seed)
    problem = cc.Problem(OPEN, [robot])
    return problem, plan_of(problem, [parked(robot, STEPS)]), system


def shortfall(bound, truth):
    """The most by which `truth` exceeds `bound` in any direction, as a share of its size."""
    size = np.trace(truth, axis1=1, axis2=2) + 1e-30
    return (np.linalg.eigvalsh(truth - bound)[:, -1] / size).max()


def test_certified_covariances_are_those_of_precise_arithmetic():
    excess = []
    for seed in range(60):
        problem, plan, system = alone(seed)
        certified, optimal = covariances(problem, plan)[0], precise(system)
        assert np.linalg.eigvalsh(certified[1:]).min() >= 0
        assert (np.trace(certified - optimal * (1 - 1e-6), axis1=1, axis2=2) >= 0).all(), seed
        excess.append(shortfall(optimal, certified))
    assert np.quantile(excess, 0.8) < 1e-6  # the others have an optimal filter that is unstable


@pytest.mark.parametrize("seed", range(20))
def test_the_executor_gets_no_more_than_is_certified(seed):
    problem, plan, system = alone(seed)
    assert shortfall(covariances(problem, plan)[0], realised(problem, plan, system)) < 1e-4
    executor = cc.Executor(problem, plan, 0)
    for _ in range(STEPS):
        executor.advance(np.zeros(len(system["C"])))
        np.linalg.cholesky(executor.covariance)  # raises unless it is positive definite


@pytest.mark.parametrize("linked", [False, True])
def test_simulated_runs_get_no_more_than_is_certified(linked):
    runs = 1000
    for seed in range(25):
        robots = [singular_robot(seed)[0], singular_robot(100 + seed, (5, 0))[0]]
        problem = cc.Problem(OPEN, robots, cooperative=cc.Cooperative(1e6, 1e-9))
        links = np.array([(step, 0, 1) for step in range(1, STEPS + 1) if linked]).reshape(-1, 3)
        plan = plan_of(problem, [parked(robot, STEPS) for robot in robots], links=links)
        errors = cc.simulate(problem, plan, runs, keep=runs, threads=1).samples - [(0, 0), (5, 0)]
        for robot, certified in enumerate(covariances(problem, plan)):
            sampled = np.einsum("rka,rkb->kab", errors[:, :, robot], errors[:, :, robot]) / runs
            assert shortfall(certified[1:], sampled[1:]) < 5 * np.sqrt(2 / runs), seed


def test_a_row_that_repeats_another_with_its_noise_tells_nothing():
    rows = np.array([[1], [0.1], [0.7]])
    once = cc.Robot([0, 0], [0, 0], C=[[0.3, 0.9]], R=[[0.07]])
    thrice = cc.Robot([0, 0], [0, 0], C=rows * [0.3, 0.9], R=0.07 * rows @ rows.T)
    problem = cc.Problem(OPEN, [once, dataclasses.replace(thrice, start=[5, 0], goal=[5, 0])])
    found = covariances(problem, plan_of(problem, [parked(robot, 20) for robot in problem.robots]))
    np.testing.assert_allclose(found[1], found[0], rtol=1e-8, atol=1e-12)


def test_a_hidden_mode_that_grows_from_almost_nothing_is_followed():
    seen, hidden = np.array([0.6, 0.8]), np.array([-0.8, 0.6])
    A = 0.5 * np.outer(seen, seen) + 1.1 * np.outer(hidden, hidden)
    Q = 0.01 * np.outer(seen, seen)
    system = {"A": A, "B": np.eye(2), "gain": A, "C": [seen], "R": [[0.01]], "Q": Q, "start_cov": Q}
    robot = cc.Robot([0, 0], [0, 0], model="linear", max_control=1, **system)
    problem = cc.Problem(OPEN, [robot])
    plan = plan_of(problem, [parked(robot, 220)])
    sampled = cc.simulate(problem, plan, 200, keep=200).samples[:, -1, 0] @ hidden
    assert hidden @ covariances(problem, plan)[0, -1] @ hidden >= max(sampled.var(), 1)
