"""Linear robots whose limits bind plan and feedback together."""

import dataclasses

import numpy as np
import pytest
from scipy.stats import binom, ks_2samp

import ccmrmp_fast as cc
from real_robots import driven, linear_step

DOOR = cc.Workspace([0, 0], [8, 5], obstacles=[cc.Box([4, 0.85], [0.4, 1.7]), cc.Box([4, 4.15], [0.4, 1.7])])
DRAG = {
    "A": np.kron([[1, 0.2], [0, 0.9]], np.eye(2)),
    "B": np.kron([[0.02], [0.2]], np.eye(2)),
    "max_control": [1, 0.7],
}
KINDS = {
    "single_integrator": {},
    "double_integrator": {"process_std": 0.02, "sensor_std": 0.03, "start_std": 0.02},
    "linear": DRAG | {"process_std": 0.02, "sensor_std": 0.03, "start_std": 0.02},
}
every_kind = pytest.mark.parametrize("model", KINDS)


def swap(model, clipped=True, **keys):
    trips = [([1, 1], [7, 4]), ([7, 1], [1, 4])]
    robots = [cc.Robot(*trip, model=model, clipped=clipped, **KINDS[model] | keys) for trip in trips]
    return cc.Problem(DOOR, robots, p_mission=0.95)


@every_kind
def test_simulate_clips_as_the_executor_does(model):
    """On a plan that leaves nothing for feedback, so that clipping matters."""
    problem, plan = swap(model), cc.solve(swap(model, clipped=False))
    found = cc.simulate(problem, plan, 3000, keep=3000)
    real = driven(problem, plan, 0, 300, found.samples.shape[1] - 1, np.random.default_rng(0))[..., :2]
    assert ks_2samp(found.samples[:, ::10, 0], real[:, ::10]).pvalue.min() > 1e-5
    if model != "linear":  # whose steering leaves room by itself
        unclipped = cc.simulate(swap(model, clipped=False), plan, 3000, keep=3000)
        assert ks_2samp(unclipped.samples[:, ::10, 0], real[:, ::10]).pvalue.min() < 1e-9
    executor, limit = cc.Executor(problem, plan, 0), linear_step(problem.robots[0], problem.dt)[2]
    np.testing.assert_array_equal(abs(executor.advance(np.full(len(executor.mean), 99))), np.ones(2) * limit)


@every_kind
def test_the_plan_leaves_room_and_its_bound_holds_for_the_clipped_robot(model):
    problem = swap(model)
    plan = cc.solve(problem)
    proof = plan.certificate
    assert (plan.status, proof.method, proof.confidence) == ("solved", "statistical", 0.999)
    assert (abs(plan.robots[0].controls) < 0.95 * linear_step(problem.robots[0], problem.dt)[2]).all()
    hits = round(5000 * cc.simulate(problem, plan, 5000).mission_collision_rate)
    assert binom.sf(hits - 1, 5000, proof.mission_risk) > 1e-3
    assert proof.mission_risk <= 0.05
    np.testing.assert_equal(vars(cc.verify(problem, plan)), vars(proof))
    assert plan.statistics["lower_bound"] <= plan.flowtime


def test_a_plan_at_the_limit_fails_for_the_clipped_robot():
    plan = cc.solve(swap("single_integrator", clipped=False))
    assert plan.certificate.method == "analytic"
    assert not cc.verify(swap("single_integrator"), plan)


def test_a_gain_that_asks_too_much_is_lowered_unless_it_is_given():
    usual = cc.solve(swap("single_integrator", clipped=False)).robots[0].gain
    room = cc.Workspace([0, 0], [9, 9])
    robot = cc.Robot([3, 4], [6, 5], max_speed=0.5, goal_radius=1.2, clipped=True)
    assert 0 < cc.solve(cc.Problem(room, [robot])).robots[0].gain[0, 0] < 0.8 * usual[0, 0]
    plan = cc.solve(cc.Problem(room, [dataclasses.replace(robot, gain=usual)]))
    np.testing.assert_array_equal(plan.robots[0].gain, usual)


def test_only_what_rests_on_the_bodies_is_called_infeasible():
    shut = dataclasses.replace(DOOR, obstacles=[*DOOR.obstacles, cc.Box([4, 2.5], [0.4, 1.2])])
    assert cc.solve(dataclasses.replace(swap("single_integrator"), workspace=shut)).status == "infeasible"
    plan = cc.solve(swap("single_integrator", goal_radius=0.05))
    assert plan.status == "timeout"
    assert "Clipped robots are planned with lower limits" in plan.reason


def test_a_body_that_passes_through_a_wall_between_steps_is_refused():
    room = cc.Workspace([0, 0], [9, 9], obstacles=[cc.Box([4, 4], [0.1, 3])])
    problem = cc.Problem(room, [cc.Robot([2, 4], [6, 4], max_speed=30, clipped=True)])
    leap = cc.RobotPlan("", np.array([[2.0, 4], [6, 4]]), np.array([[20.0, 0]]), 2 * np.eye(2))
    assert "runs into an obstacle" in cc.verify(problem, cc.Plan("solved", 0.2, (leap,))).faults[0]


@pytest.mark.parametrize("linked", [False, True])
def test_sensing_regions_and_links_may_be_clipped(linked):
    quiet = {"process_std": 0.02, "sensor_std": 0.02, "start_std": 0.02, "clipped": True}
    blind = "none" if linked else [cc.Box([7, 2], [4, 4])]
    robots = [
        cc.Robot([1, 2], [8, 2], sensing=blind, goal_radius=0.25, **quiet),
        cc.Robot([1, 3], [8, 3], **quiet),
    ]
    problem = cc.Problem(
        cc.Workspace([0, 0], [9, 5]), robots, cooperative=cc.Cooperative(3, 0.02) if linked else None
    )
    plan = cc.solve(problem, planner="cooperative" if linked else "auto", time_limit=20)
    assert len(plan.links if linked else plan.robots[0].fixes)
    assert cc.simulate(problem, plan, 2000).goal_rate > plan.certificate.min_goal_probability >= 0.9


def test_the_demand_is_the_largest_control_of_any_run():
    """With an exact sensor the estimate is the true position, so the samples give the controls."""
    problem = swap("single_integrator", clipped=False, sensor_std=0, start_std=0)
    plan = cc.solve(problem)
    found = cc.simulate(problem, plan, 203, keep=203)
    path = max(plan.robots, key=lambda robot: len(robot.controls))
    number = plan.robots.index(path)
    controls = path.controls - (found.samples[:, :-1, number] - path.states[:-1]) @ path.gain.T
    np.testing.assert_allclose(found.demand_by_robot[number], abs(controls).max((0, 1)), rtol=1e-4)
