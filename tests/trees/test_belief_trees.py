"""Belief-RRT, Belief-SST and Belief-EST: their plans are judged by the certificate and by simulation."""

import math

import numpy as np
import pytest

import ccmrmp_fast as cc
from ccmrmp_fast import _core
from ccmrmp_fast._bench import worlds
from ccmrmp_fast._plan.core_plan import certified

RULES = ["rrt", "sst", "est"]
SLED = {
    "model": "linear",
    "A": np.eye(2),
    "B": [[0.2, 0.04], [0, 0.15]],
    "Q": [[0.012, 0.005], [0.005, 0.004]],
    "max_control": [1.5, 1.5],
}
MODELS = {name: {"model": name} for name in ["single_integrator", "double_integrator", "unicycle"]} | {
    "linear": SLED
}


def detour(unit=1.0, origin=0.0, **robot):
    """A wall hides the goal."""

    def at(*point):
        return origin + unit * np.array(point)

    return cc.Problem(
        cc.Workspace(at(0, 0), at(12, 10), obstacles=[cc.Box(at(6, 3), (unit, 6 * unit))]),
        [cc.Robot(at(2, 2), at(10, 2), goal_radius=unit, **robot)],
    )


def corridor_with_a_bay():
    walls = [cc.Box((1.75, 2.1), (3.5, 1.8)), cc.Box((7.25, 2.1), (3.5, 1.8))]
    robots = [cc.Robot((0.75, 0.6), (8.25, 0.6)), cc.Robot((8.25, 0.6), (0.75, 0.6))]
    return cc.Problem(cc.Workspace((0, 0), (9, 3), obstacles=walls), robots)


def solved(problem, rule, planner="cbs", **options):
    plan = cc.solve(problem, planner=planner, low_level=rule, time_limit=30, **options)
    assert plan.status == "solved", plan.reason
    assert cc.verify(problem, plan)
    assert not plan.statistics.get("refused")
    return plan


@pytest.mark.parametrize("rule", RULES)
@pytest.mark.parametrize("model", MODELS)
def test_every_model_gets_around_a_wall_and_stops(rule, model):
    for seed in range(3):
        states = solved(detour(**MODELS[model]), rule, seed=seed).robots[0].states
        assert states[:, 1].max() > 6
        assert np.linalg.norm(states[-1, :2] - (10, 2)) < 1
        assert np.allclose(states[-1, 2:], 0, atol=1e-9)


@pytest.mark.parametrize("rule", RULES)
def test_millimetres_far_from_the_origin(rule):
    lengths = {"radius": 177, "max_speed": 1000, "process_std": 100, "sensor_std": 100, "start_std": 100}
    plan = solved(detour(1000, 1e7, **lengths), rule)
    assert plan.robots[0].states[:, 1].max() > 1e7 + 6000


@pytest.mark.parametrize("rule", RULES)
def test_a_drone_goes_over_a_wall(rule):
    space = cc.Workspace((0, 0, 0), (10, 5, 6), obstacles=[cc.Box((5, 2.5, 1.5), (0.5, 5, 3))])
    drone = cc.Robot((1.5, 2.5, 1.5), (8.5, 2.5, 1.5), model="double_integrator", goal_radius=1)
    assert solved(cc.Problem(space, [drone]), rule).robots[0].states[:, 2].max() > 3


@pytest.mark.parametrize("rule", RULES)
def test_the_seed_decides_the_plan(rule):
    problem = worlds.paper("env32obs", 6)
    first, again, other = (
        np.vstack([robot.states for robot in solved(problem, rule, seed=seed, threads=threads).robots])
        for seed, threads in [(1, 1), (1, 2), (2, 1)]
    )
    assert np.array_equal(first, again)
    assert not np.array_equal(first, other)


@pytest.mark.parametrize("rule", RULES)
def test_a_mixed_team_is_planned_as_one_group(rule):
    ends = [(2, 6), (10, 6), (6, 2), (6, 10)]
    robots = [
        cc.Robot(ends[i], ends[i ^ 1], goal_radius=1, **model) for i, model in enumerate(MODELS.values())
    ]
    problem = cc.Problem(cc.Workspace((0, 0), (12, 12), obstacles=[cc.Sphere((6, 6), 1)]), robots)
    assert len(solved(problem, rule, "centralized").robots) == 4


@pytest.mark.parametrize("rule", RULES)
@pytest.mark.parametrize("planner", ["cbs", "centralized"])
def test_one_robot_steps_aside_for_another(rule, planner):
    plan = solved(corridor_with_a_bay(), rule, planner)
    assert max(robot.states[:, 1].max() for robot in plan.robots) > 1


@pytest.mark.parametrize("rule", RULES)
def test_a_robot_waits_until_traffic_has_crossed_its_goal(rule):
    way = np.column_stack([np.full(121, 8.0), np.linspace(-4, 8, 121)])  # over the goal at step 70
    traffic = cc.Traffic(way, np.tile(0.01 * np.eye(2), (121, 1, 1)), 1.0)
    problem = cc.Problem(cc.Workspace((0, 0), (10, 6)), [cc.Robot((2, 3), (8, 3))], traffic=[traffic])
    assert len(solved(problem, rule).robots[0].controls) > 70


@pytest.mark.parametrize("rule", RULES)
def test_a_robot_detours_for_a_fix(rule):
    lit = [cc.Box((6, 8), (6, 3))]
    robot = cc.Robot((2, 2), (10, 2), process_std=0.03, start_std=0.5, goal_radius=0.7, sensing=lit)
    plan = solved(cc.Problem(cc.Workspace((0, 0), (12, 10)), [robot]), rule)
    assert len(plan.robots[0].fixes) > 0
    assert (plan.robots[0].states[plan.robots[0].fixes, 1] > 6.5).all()


@pytest.mark.parametrize("rule", RULES)
@pytest.mark.parametrize("planner", ["cbs", "centralized"])
def test_the_mission_bound_is_kept(rule, planner):
    problem = worlds.paper("env32obs", 3, p_mission=0.99)
    assert solved(problem, rule, planner).certificate.mission_risk <= 0.01


@pytest.mark.parametrize("rule", RULES)
def test_a_gap_that_is_too_risky_is_never_taken(rule):
    walls = [cc.Box((6, 2.35), (1, 4.7)), cc.Box((6, 7.65), (1, 4.7))]  # the body fits, its noise does not
    problem = cc.Problem(cc.Workspace((0, 0), (12, 10), obstacles=walls), [cc.Robot((2, 5), (10, 5))])
    tree = _core.BeliefTree(problem._native, rule, 0)
    tree.grow(5000, _core.Deadline(math.inf))
    assert tree.active_nodes > 50
    assert tree.plan() is None


@pytest.mark.parametrize("model", ["single_integrator", "unicycle"])
@pytest.mark.parametrize("seed", range(3))
def test_the_cost_of_sst_does_not_rise(model, seed):
    problem, forever = detour(model=model), _core.Deadline(math.inf)
    tree = _core.BeliefTree(problem._native, "sst", seed)
    costs = []
    for iterations in [10, 30, 100, 300, 1000, 3000, 10_000]:
        tree.grow(iterations, forever)
        if (plan := tree.plan()) is None:
            assert not costs
            continue
        (robot,), _, certificate = certified(problem, plan, 1, forever)
        assert certificate
        assert len(robot.controls) <= tree.cost
        costs.append(tree.cost)
    assert costs == sorted(costs, reverse=True)
    assert costs[-1] < costs[0]


def test_sst_stays_sparse_and_nears_the_guided_search():
    problem, forever = detour(), _core.Deadline(math.inf)
    sst, rrt = (_core.BeliefTree(problem._native, rule, 0) for rule in ["sst", "rrt"])
    for tree in sst, rrt:
        tree.grow(30_000, forever)
    assert sst.active_nodes < rrt.active_nodes / 4
    (robot,), _, _ = certified(problem, sst.plan(), 1, forever)
    assert len(robot.controls) <= 1.3 * len(cc.solve(problem).robots[0].controls)
