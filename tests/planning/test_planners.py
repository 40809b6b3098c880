import itertools

import numpy as np
import pytest
from scipy.linalg import expm

import ccmrmp_fast as cc
import puzzles
from ccmrmp_fast._backends.gaussian import GaussianBackend
from ccmrmp_fast._bench import worlds
from ccmrmp_fast._planners.cbs import cbs
from ccmrmp_fast._planners.options import Options
from ccmrmp_fast._planners.run import Run

MODELS = ["single_integrator", "double_integrator", "unicycle"]
PLANNERS = ["auto", "cbs", "prioritized", "centralized"]


@pytest.mark.parametrize("planner", PLANNERS)
@pytest.mark.parametrize("seed", range(4))
def test_mixed_teams_in_clutter_are_safe_in_simulation(planner, seed):
    problem = puzzles.cluttered(seed, [*MODELS, MODELS[seed % 3]])
    plan = cc.solve(problem, planner=planner, seed=seed)
    puzzles.assert_safe_in_simulation(problem, plan)
    assert "refused" not in plan.statistics


@pytest.mark.parametrize("seed", range(3))
def test_three_dimensions(seed):
    problem = puzzles.cluttered(seed, MODELS[:2] * 2, dim=3)
    puzzles.assert_safe_in_simulation(problem, cc.solve(problem, planner="cbs"))


@pytest.mark.parametrize(("scale", "origin"), [(1000.0, 0.0), (0.01, 0.0), (1.0, 5e6), (1000.0, -3e8)])
def test_units_and_origin_do_not_matter(scale, origin):
    reference = cc.solve(puzzles.cluttered(1, MODELS * 2))
    plan = cc.solve(puzzles.cluttered(1, MODELS * 2, scale=scale, origin=origin))
    assert plan.status == "solved"
    assert plan.flowtime == pytest.approx(reference.flowtime, rel=0.1)


@pytest.mark.parametrize("planner", PLANNERS)
@pytest.mark.parametrize("model", MODELS)
def test_one_robot_waits_in_the_bay(planner, model):
    noise = {} if model == "single_integrator" else dict.fromkeys(("process_std", "sensor_std"), 0.05)
    problem = puzzles.passing_bay(model=model, radius=0.25, **noise)
    plan = cc.solve(problem, planner=planner)
    puzzles.assert_safe_in_simulation(problem, plan)
    assert puzzles.held(plan)[..., 1].max() > 0.95


@pytest.mark.parametrize("planner", PLANNERS)
def test_a_robot_that_has_arrived_steps_aside(planner):
    problem = puzzles.plugged_lane(radius=0.25)
    plan = cc.solve(problem, planner=planner)
    puzzles.assert_safe_in_simulation(problem, plan)
    assert plan.robots[1].positions[:, 0].max() > 4.4


def test_merging_is_needed_where_constraints_alone_get_nowhere():
    """Three robots reverse their order in a lane with one bay."""
    lane = puzzles.passing_bay().workspace
    places = [[0.6, 0.6], [2.0, 0.6], [10.4, 0.6]]
    robots = [cc.Robot(a, b, radius=0.25, goal_radius=0.5) for a, b in zip(places, places[::-1], strict=True)]
    problem = cc.Problem(lane, robots)
    merged = cc.solve(problem, planner="cbs", merge_bound=3)
    puzzles.assert_safe_in_simulation(problem, merged)
    assert merged.statistics["merges"] >= 1

    run = Run(60, 0, None)
    backend = GaussianBackend(problem, Options(**merged.options), run.deadline, 0)
    most = 10 * merged.statistics["expansions"]
    assert not cbs(backend.team, backend.groups(), run, merge_bound=10**9, most_expansions=most)
    assert run.counts["expansions"] == most


@pytest.mark.parametrize(
    ("checker", "allocation"),
    list(itertools.product(["exact", "contour", "polytope", "grid"], ["pooled", "equal", "adaptive"])),
)
@pytest.mark.parametrize("planner", ["cbs", "prioritized", "centralized"])
def test_every_checker_and_allocation(planner, checker, allocation):
    problem = puzzles.ring(4)
    plan = cc.solve(problem, planner=planner, checker=checker, allocation=allocation)
    puzzles.assert_safe_in_simulation(problem, plan, runs=500)
    if checker == "contour":
        positions = puzzles.held(plan)[1:]
        widest = np.linalg.eigvalsh(plan.robots[0].covariances[1:])[:, -1]
        contour = 0.177 + np.sqrt(-2 * np.log(1 - problem.p_safe) * widest)
        for i, j in itertools.combinations(range(4), 2):
            assert (np.linalg.norm(positions[:, i] - positions[:, j], axis=1) >= 2 * contour - 1e-4).all()


@pytest.mark.parametrize("model", MODELS)
def test_a_lone_robot_is_near_the_closed_form_time(model):
    robot = cc.Robot([2, 5], [22, 5], model=model, max_speed=2, max_accel=0.5, goal_radius=0.75)
    plan = cc.solve(cc.Problem(puzzles.room([24, 10]), [robot]))
    fastest = (20 - 0.75) / 2 + (0 if model == "single_integrator" else 2 / 0.5)
    assert plan.statistics["lower_bound"] == pytest.approx(fastest, abs=0.2)
    assert fastest <= plan.flowtime <= 1.1 * fastest


def test_the_lattice_is_refined_for_a_narrow_gap():
    noise = dict.fromkeys(("process_std", "sensor_std", "start_std"), 0.004)
    wall = puzzles.block(4.9, 0, 5.1, 3.13), puzzles.block(4.9, 3.79, 5.1, 8)
    problem = cc.Problem(puzzles.room([10, 8], *wall), [cc.Robot([1, 1], [9, 7], radius=0.3, **noise)])
    puzzles.assert_safe_in_simulation(problem, cc.solve(problem))


def test_two_robots_share_a_goal_that_has_room():
    robots = [cc.Robot([x, 1], [4, 5], goal_radius=1.0) for x in (1, 7)]
    problem = cc.Problem(puzzles.room([8, 8]), robots)
    puzzles.assert_safe_in_simulation(problem, cc.solve(problem))


def test_a_twelve_state_quadrotor():
    rates = np.zeros((16, 16))  # position, velocity, angles, their rates; thrust and three torques
    rates[0:3, 3:6] = rates[6:9, 9:12] = rates[9:12, 13:16] = np.eye(3)
    rates[3, 7], rates[4, 6], rates[5, 12] = 9.81, -9.81, 1
    step = expm(0.1 * rates)
    model = {"model": "linear", "A": step[:12, :12], "B": step[:12, 12:], "max_control": [4, 4, 4, 4]}
    noise = dict.fromkeys(("process_std", "sensor_std", "start_std"), 0.005)
    west, east = [1.5, 3, 2], [8.5, 3, 2]
    robots = [cc.Robot(a, b, goal_radius=0.5, **model, **noise) for a, b in ((west, east), (east, west))]
    problem = cc.Problem(puzzles.room([10, 6, 4], cc.Box([5, 3, 2], [1, 2, 4])), robots, dt=0.1)
    plan = cc.solve(problem)
    puzzles.assert_safe_in_simulation(problem, plan)
    assert np.abs(plan.robots[0].states[-1, 3:]).max() < 1e-9


def test_a_robot_detours_for_a_fix():
    lit = cc.Box([9, 1.5], [6, 3])
    robot = cc.Robot([1.5, 8], [14, 7], sensing=[lit], process_std=0.04, start_std=0.5, goal_radius=0.8)
    problem = cc.Problem(puzzles.room([16, 10]), [robot])
    plan = cc.solve(problem)
    puzzles.assert_safe_in_simulation(problem, plan)
    fixed = plan.robots[0].positions[plan.robots[0].fixes]
    assert len(fixed) > 0
    assert (np.abs(fixed - lit.center) < lit.size / 2).all()


def test_a_robot_stays_by_its_fixes_until_a_slow_teammate_is_nearly_there():
    quick = cc.Robot([2, 2], [7, 2], sensing=[cc.Box([2, 2], [4, 4])], process_std=0.05, goal_radius=0.8)
    slow = cc.Robot([1, 6], [11, 6], max_speed=0.25)
    problem = cc.Problem(puzzles.room([12, 8]), [quick, slow])
    plan = cc.solve(problem)
    puzzles.assert_safe_in_simulation(problem, plan)
    assert plan.robots[0].fixes[-1] > len(plan.robots[1].controls) - 60


@pytest.mark.parametrize("planner", ["auto", "cbs"])
@pytest.mark.parametrize("seed", range(3))
def test_p_mission_bounds_whole_runs(planner, seed):
    problem = worlds.paper("env32obs", 25, seed=seed, p_mission=0.9)
    plan = cc.solve(problem, planner=planner)
    outcome = puzzles.assert_safe_in_simulation(problem, plan)
    assert plan.certificate.mission_risk <= 0.1
    assert outcome.mission_collision_rate <= plan.certificate.mission_risk + 0.02


@pytest.mark.parametrize("model", MODELS)
def test_replanning_from_motion_around_traffic(model):
    start = [2, 4] if model == "single_integrator" else [2, 4, 1, 0]
    oncoming = cc.Traffic(np.linspace([12, 4], [1, 4], 56), 0.02 * np.eye(2), 0.3)
    sitting = cc.Traffic([8, 5], 0.02 * np.eye(2), 0.3)
    robot = cc.Robot(start, [12, 4], model=model)
    problem = cc.Problem(puzzles.room([14, 8]), [robot], traffic=[oncoming, sitting])
    plan = cc.solve(problem)
    puzzles.assert_safe_in_simulation(problem, plan)
    assert np.abs(plan.robots[0].positions[:, 1] - 4).max() > 0.6


def test_improving_lowers_the_flowtime_and_stays_certified():
    problem = worlds.rooms(30, side=20)
    first = cc.solve(problem)
    better = cc.solve(problem, improve=0.5)
    assert cc.verify(problem, better)
    assert better.statistics["lower_bound"] <= better.flowtime < first.flowtime
    assert better.statistics["improvements"] > 0
    assert better.statistics["ratio"] == pytest.approx(better.flowtime / better.statistics["lower_bound"])
