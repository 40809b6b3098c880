"""A fleet with links follows its plan under one filter, and its errors are those of the certificate."""

import copy
import pickle

import numpy as np
import pytest
from scipy import stats

import ccmrmp_fast as cc
from fleet_runs import CART


@pytest.fixture(scope="module")
def escort():
    robots = [cc.Robot([2, 2], [14, 2]), cc.Robot([3, 3.2], [13.5, 3.4], sensing="none", goal_radius=1)]
    problem = cc.Problem(
        cc.Workspace([0, 0], [16, 7]), robots, cooperative=cc.Cooperative(range=2.5, std=0.1)
    )
    return problem, cc.Fleet(problem)


def execute(problem, fleet, random, has_links=True):
    """The true positions at each step."""
    states = [random.normal([robot.start for robot in problem.robots], 0.1)]
    while not fleet.arrived.all():
        now = random.normal(states[-1] + problem.dt * fleet.controls, 0.1)
        offsets = [random.normal(now[a] - now[b], 0.1) if has_links else None for a, b in fleet.links]
        fleet.advance([random.normal(now[0], 0.1), None], offsets=offsets)
        states.append(now)
    return np.array(states)


def test_the_errors_of_a_linked_team_have_the_certified_covariances(escort):
    problem, fleet = escort
    plan, random, runs = fleet.plan, np.random.default_rng(0), 80
    assert len(plan.links) > 10
    assert fleet.certificate is plan.certificate

    def errors(has_links):
        states = np.array(
            [execute(problem, copy.copy(fleet), random, has_links) for _ in range(runs if has_links else 12)]
        )
        steps = np.arange(states.shape[1])
        planned = [robot.positions[np.minimum(steps, len(robot.controls))] for robot in plan.robots]
        return states - np.stack(planned, 1)

    linked = errors(True)
    low, high = stats.chi2.ppf([1e-4, 1 - 1e-4], 2 * runs)
    for number, robot in enumerate(plan.robots):
        for step in (1, linked.shape[1] // 2, linked.shape[1] - 1):
            error = linked[:, step, number]
            assert low < np.einsum("ri,ij,rj", error, np.linalg.inv(robot.covariances[step]), error) < high
    assert errors(False)[:, -1, 1].var() > 3 * linked[:, -1, 1].var()


def test_it_refuses_stalls_new_goals_and_missing_offsets(escort):
    fleet = copy.copy(escort[1])
    while not len(fleet.links):
        fleet.advance([None, None])
    before = fleet.controls
    with pytest.raises(cc.ProblemError, match=r"cooperative localization follows one plan .* no stalls"):
        fleet.advance([None, None], stalled=[0], offsets=[None])
    with pytest.raises(cc.ProblemError, match="no new goals"):
        fleet.send(0, [3, 3])
    with pytest.raises(cc.ProblemError, match="offsets has 0 entries, but needs 1"):
        fleet.advance([None, None])
    assert np.array_equal(fleet.controls, before)


@pytest.mark.parametrize(
    "robot",
    [
        cc.Robot([1, 1], [5, 3], model="unicycle", process_std=0.02, sensor_std=0.02, start_std=0.02),
        cc.Robot([1, 1, 1], [5, 3, 2], clipped=True, process_std=0.03),
        cc.Robot([1, 1], [5, 3], sensing=[cc.Box([4.5, 2], [3, 4])], process_std=0.03),
    ],
    ids=["unicycle", "clipped in 3D", "sensing"],
)
def test_without_links_it_does_what_an_executor_does_also_after_a_pickle(robot):
    dim, random = len(robot.goal), np.random.default_rng(0)
    problem = cc.Problem(cc.Workspace([0] * dim, [7, 5, 4][:dim]), [robot])
    fleet = cc.Fleet(problem)
    executor = cc.Executor(problem, fleet.plan, 0)
    for step, state in enumerate(fleet.plan.robots[0].states[1:]):
        reading = None if step % 5 == 4 else random.normal(state, 0.03)
        assert fleet.advance([reading])[0] == pytest.approx(executor.advance(reading), abs=1e-9)
        fleet = pickle.loads(pickle.dumps(fleet)) if step == 7 else fleet
    assert fleet.status == ("arrived",)


def test_wheeled_robots_are_refused_where_a_clock_is_needed():
    robots = [cc.Robot([1, 1], [5, 1], **CART), cc.Robot([1, 4], [5, 4], model="unicycle")]
    with pytest.raises(cc.ProblemError, match="cannot combine a unicycle with the wheeled robot 'r0'"):
        cc.Fleet(cc.Problem(cc.Workspace([0, 0], [7, 6]), robots))
