"""The Σ/Λ recursion of one robot and of a linked team, against the textbook and against sampling."""

import dataclasses

import numpy as np
import pytest
from scipy.stats import ncx2

import ccmrmp_fast as cc
from scripted import changed, covariances, parked, plan_of
from textbook import Stack, random_covariance

OPEN = {dim: cc.Workspace([-50] * dim, [50] * dim, walls=False) for dim in (2, 3)}


def random_robot(rng, states, dim, start, singular=False, **keys):
    outputs = rng.integers(1, states + 1)
    A = np.eye(states)
    A[:, dim:] += 0.1 * rng.normal(size=(states, states - dim))
    return cc.Robot(
        start,
        start,
        model="linear",
        A=A,
        B=rng.normal(size=(states, states)),
        C=rng.normal(size=(outputs, states)),
        Q=random_covariance(rng, states, 0.05, states - 1 if singular else None),
        R=random_covariance(rng, outputs, 0.1, outputs - 1 if singular else None),
        start_cov=random_covariance(rng, states, 0.1),
        max_control=1,
        **keys,
    )


def assert_like_the_textbook(problem, plan):
    expected = np.einsum("kiaib->ikab", Stack(problem, plan).position_covariances())
    np.testing.assert_allclose(covariances(problem, plan), expected, rtol=1e-7, atol=1e-11)


@pytest.mark.parametrize("singular", [False, True])
@pytest.mark.parametrize(("states", "dim"), [(2, 2), (3, 3), (4, 2), (5, 2), (6, 3), (12, 3), (32, 2)])
def test_any_model_with_fixes_now_and_then(states, dim, singular):
    rng = np.random.default_rng(states)
    robot = random_robot(rng, states, dim, [0] * dim, singular, sensing=[cc.Sphere([0] * dim, 40)])
    problem = cc.Problem(OPEN[dim], [robot])
    assert_like_the_textbook(problem, plan_of(problem, [parked(robot, 20, fixes=[1, 2, 7, 8, 15])]))


@pytest.mark.parametrize(
    "keys",
    [
        {},
        {"sensing": "none"},
        {"sensor_std": 0},
        {"process_std": 0},
        {"process_std": 0, "sensor_std": 0},
        {"process_std": 0, "sensor_std": 0, "start_std": 0},
        {"model": "double_integrator"},
        {"model": "unicycle", "C": np.eye(4)[:2], "sensor_std": 0},
        {"C": [[1, 0], [1, 0], [0, 1]], "sensor_std": 0},
        {"Q": np.diag([0.01, 0.0001])},
    ],
)
def test_built_in_models_until_long_after_they_settle(keys):
    robot = cc.Robot([0, 0], [0, 0], **keys)
    problem = cc.Problem(OPEN[2], [robot])
    assert_like_the_textbook(problem, plan_of(problem, [parked(robot, 150)]))


def test_the_plans_own_gain_is_used():
    problem = cc.Problem(OPEN[2], [cc.Robot([0, 0], [0, 0]), cc.Robot([9, 0], [9, 0])])
    plan = plan_of(problem, [parked(robot, 20) for robot in problem.robots])
    assert_like_the_textbook(problem, changed(plan, 0, gain=0.5 * np.eye(2)))


def linked(alike_axes, steps=12):
    """Two teams and a loner. Each team has one robot with a sensor."""
    rng = np.random.default_rng(1)
    robots = [
        cc.Robot([0, 0], [0, 0]),
        cc.Robot([0, 9], [0, 9], sensing=[cc.Box([0, 9], [30, 30])]),
        cc.Robot([0.8, 0], [0.8, 0], sensing="none", model="double_integrator", process_std=0.02),
        cc.Robot([9, 9], [9, 9], sensing="none"),
        cc.Robot([0, 1], [0, 1], sensing="none") if alike_axes else random_robot(rng, 3, 2, [0, 1]),
        cc.Robot([1, 9], [1, 9], sensing="none"),
    ]
    problem = cc.Problem(OPEN[2], robots, cooperative=cc.Cooperative(20, 0.05))
    pairs = [(2, 0), (2, 4), (5, 1)]
    links = [(step, *pair) for step in range(1, steps + 1) for pair in pairs if rng.random() < 0.6]
    plan = plan_of(problem, [parked(robot, steps) for robot in problem.robots], links=np.array(links))
    return problem, changed(plan, 1, fixes=[3, 9])


@pytest.mark.parametrize("alike_axes", [True, False])
def test_the_team_filter_matches_the_textbook(alike_axes):
    assert_like_the_textbook(*linked(alike_axes))


@pytest.mark.parametrize("alike_axes", [True, False])
def test_simulated_covariances_agree_cross_terms_too(alike_axes):
    problem, plan = linked(alike_axes)
    runs, stack = 20_000, Stack(problem, plan)
    errors = (cc.simulate(problem, plan, runs, keep=runs).samples - stack.nominal()).reshape(runs, 13, -1)
    measured = errors.transpose(1, 2, 0) @ errors.transpose(1, 0, 2) / runs
    expected = stack.position_covariances().reshape(measured.shape)
    deviations = np.sqrt(np.einsum("kii->ki", expected))
    scale = deviations[:, :, None] * deviations[:, None, :]
    assert abs(expected / scale)[-1, 2, 10] > 0.15  # robots 1 and 5 are truly correlated
    assert abs((measured - expected) / scale).max() < 4.5 * np.sqrt(2 / runs)


def test_links_that_tell_nothing_leave_robots_independent():
    problem, plan = linked(True)
    deaf = dataclasses.replace(problem, cooperative=cc.Cooperative(20, 1e8))
    alone = dataclasses.replace(plan, links=np.empty((0, 3)))
    np.testing.assert_allclose(covariances(deaf, plan), covariances(problem, alone), rtol=1e-10)


def test_a_link_that_is_listed_twice_counts_once():
    problem, plan = linked(True)
    twice = dataclasses.replace(plan, links=np.vstack([plan.links[::-1, [0, 2, 1]], plan.links]))
    np.testing.assert_array_equal(covariances(problem, twice), covariances(problem, plan))


def test_a_linked_pair_is_judged_by_the_covariance_of_its_offset():
    robots = [cc.Robot([x, 0], [x, 0], sensing="none", goal_radius=5) for x in (0, 0.9)]
    problem = cc.Problem(OPEN[2], robots, cooperative=cc.Cooperative(1.4, 0.05))
    links = np.array([(step, 0, 1) for step in range(1, 31)])
    plan = plan_of(problem, [parked(robot, 30) for robot in problem.robots], links=links)
    gamma = Stack(problem, plan).position_covariances()[1:, :, 0, :, 0]
    variance = gamma[:, 0, 0] + gamma[:, 1, 1] - 2 * gamma[:, 0, 1]
    offset = ncx2(2, 0.9**2 / variance)
    certificate = cc.verify(problem, plan)
    missed_so_far = np.cumsum(offset.sf(1.4**2 / variance))
    ratio = certificate.risk_by_step[1:] / (offset.cdf(0.354**2 / variance) + missed_so_far)
    assert certificate.holds
    assert 1 <= ratio.min() <= ratio.max() < 1.02
    assert variance[-1] < 0.2 * (gamma[-1, 0, 0] + gamma[-1, 1, 1])  # far from independent
