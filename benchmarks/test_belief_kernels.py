"""The Σ/Λ step and Monte Carlo beside NumPy, and the certificate, on one thread. Tables show the ratios.

pytest benchmarks/test_belief_kernels.py --benchmark-columns=min,median
"""

import numpy as np
import pytest

import ccmrmp_fast as cc
from ccmrmp_fast import _core
from ccmrmp_fast._bench import worlds
from ccmrmp_fast._plan.core_plan import native_plan
from ccmrmp_fast._problem.core_problem import native_model
from instruction_sets import SETS, running_on
from scripted import gain_of, straight
from textbook import Stack, matrices, random_covariance, sampling_error

STEPS, RUNS = 1000, 10_000
MODELS = {
    "single integrator": {},
    "unicycle": {"model": "unicycle"},
    "4 coupled states": {"model": "unicycle", "Q": random_covariance(np.random.default_rng(0), 4, 0.1)},
}


def numpy_recursion(system, gain):
    A, C, closed = system.A, system.C, system.A - system.B @ gain
    sigma, scatter, positions = system.start_cov, np.zeros_like(A), np.empty((STEPS, 2, 2))
    for step in range(STEPS):
        prior = A @ sigma @ A.T + system.Q
        seen = C @ prior
        explained = seen.T @ np.linalg.solve(seen @ C.T + system.R, seen)
        sigma, scatter = prior - explained, closed @ scatter @ closed.T + explained
        sigma = (sigma + sigma.T) / 2  # or rounding errors grow without bound
        positions[step] = (sigma + scatter)[:2, :2]
    return positions


@pytest.mark.parametrize("name", ["ours", "NumPy"])
@pytest.mark.parametrize("model", MODELS)
def test_recursion(benchmark, name, model):
    benchmark.group = f"{STEPS:,} steps of Σ and Λ: {model}"
    robot = cc.Robot([0, 0], [1, 1], **MODELS[model])
    ours = native_model(robot, 0.2).spreads, (np.ones(STEPS, bool),)
    peer = numpy_recursion, (matrices(robot), gain_of(robot))
    found = benchmark.pedantic(*(ours if name == "ours" else peer), rounds=5)
    np.testing.assert_allclose(found, numpy_recursion(*peer[1]), atol=1e-12)


def numpy_rates(problem, plan):
    """Step, whole-run and saturation rates. All runs and robots go at once, with one scalar gain."""
    rng, system, gain = np.random.default_rng(0), matrices(problem.robots[0]), plan.robots[0].gain
    shape, (first, second) = (2, len(plan.robots), RUNS), np.triu_indices(len(plan.robots), 1)
    error, estimate, sigma, worst = 0.1 * rng.standard_normal(shape), np.zeros(shape), 0.01, 0
    path, ever, saturated = Stack(problem, plan).nominal(), np.zeros(shape[1:], bool), 0
    for nominal, move in zip(path[1:], np.diff(path, axis=0), strict=True):
        push = system.B[0, 0] * gain[0, 0] * estimate
        saturated += np.count_nonzero((abs(move.T[:, :, None] - push) > problem.dt).any(axis=0))
        error += 0.1 * rng.standard_normal(shape) - push
        estimate -= push
        weight = (sigma + 0.01) / (sigma + 0.02)
        estimate += weight * (error - estimate + 0.1 * rng.standard_normal(shape))
        sigma = (1 - weight) * (sigma + 0.01)
        true = nominal.T[:, :, None] + error
        hit = (abs(true - 4) > 4 - 0.177).any(axis=0)
        near = np.linalg.norm(nominal[first] - nominal[second], axis=1) < 1.5
        for i, j in zip(first[near], second[near], strict=True):
            hit[[i, j]] |= np.square(true[:, i] - true[:, j]).sum(axis=0) <= 0.354**2
        worst, ever = max(worst, hit.mean(axis=1).max()), ever | hit
    return worst, ever.mean(axis=1).max(), saturated / ever.size / (len(path) - 1)


@pytest.mark.parametrize("name", [*SETS, "NumPy"])
def test_monte_carlo(benchmark, name):
    benchmark.group = f"{RUNS:,} closed-loop runs of 8 robots over 40 steps"
    lanes = [cc.Robot([4 - 3 * (-1) ** i, 1 + 0.8 * i], [4 + 3 * (-1) ** i, 1 + 0.8 * i]) for i in range(8)]
    problem = cc.Problem(cc.Workspace([0, 0], [8, 8]), lanes)
    plan = straight(problem, 40)
    if name == "NumPy":
        rate, _, _ = benchmark.pedantic(numpy_rates, (problem, plan), rounds=5)
    else:
        with running_on(name):
            runs = benchmark.pedantic(cc.simulate, (problem, plan, RUNS), {"threads": 1}, rounds=20)
        rate = runs.step_collision_rate
    risk = cc.verify(problem, plan).max_risk
    assert abs(rate - risk) < sampling_error(risk, RUNS)


@pytest.mark.parametrize("count", [8, 1000])
def test_certificate(benchmark, count):
    benchmark.group = f"the certificate of {count:,} robots"
    problem = worlds.paper("env8", count) if count == 8 else worlds.warehouse(count)
    plan = native_plan(problem, cc.solve(problem))
    proof = benchmark(_core.certify, problem._native, plan, 1, _core.Deadline(60))
    assert cc.Certificate(*proof.fields()).holds
