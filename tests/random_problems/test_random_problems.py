"""No random problem gives a false claim, a crash or a refusal; and the judge does notice false claims."""

import dataclasses

import numpy as np
import pytest

import ccmrmp_fast as cc
from random_problems.closed_loop import ClosedLoop
from random_problems.generator import CHOICES, draw
from random_problems.geometry import distance
from random_problems.judge import judge, judge_infeasible
from random_problems.models import MODELS
from random_problems.real import draw_real, judge_real
from random_problems.trial import trial

ROOM = cc.Workspace([0, 0], [10, 6])


@pytest.mark.parametrize("first", range(0, 300, 30))
def test_every_claim_holds(first):
    outcomes = [trial(seed) for seed in range(first, first + 30)]
    if not any(outcome.status == "solved" for outcome in outcomes):  # a slow or busy machine
        outcomes += [trial(seed, time_limit=2) for seed in range(first, first + 30)]
    assert {outcome.seed: outcome.findings for outcome in outcomes if outcome.findings} == {}
    assert any(outcome.status == "solved" for outcome in outcomes)


def test_every_claim_about_wheeled_and_clipped_robots_holds():
    outcomes = [trial(seed, real=True) for seed in range(16)]
    if not any(outcome.status == "solved" for outcome in outcomes):  # a slow or busy machine
        outcomes += [trial(seed, real=True, time_limit=5) for seed in range(5)]
    assert {outcome.seed: outcome.findings for outcome in outcomes if outcome.findings} == {}
    assert any(outcome.status == "solved" for outcome in outcomes)
    drawn = {robot.model for seed in range(40) for robot in draw_real(seed).problem.robots}
    assert drawn == {"differential_drive", "car", *MODELS} - {"unicycle"}


def test_a_false_statistical_claim_is_noticed():
    robot = cc.Robot([1, 3], [2, 3], model="differential_drive", radius=0.2)
    problem = cc.Problem(ROOM, [robot])
    plan = cc.solve(problem, threads=1)
    assert judge_real(problem, plan) == []
    post = cc.Sphere(plan.robots[0].positions[-1] + [0, 0.3], 0.1)
    found = judge_real(
        dataclasses.replace(problem, workspace=dataclasses.replace(ROOM, obstacles=[post])), plan
    )
    assert [kind for kind, _ in found].count("mission risk") == 2  # on the NumPy plant, and by `simulate`


def test_the_generator_repeats_itself_and_draws_every_model_and_option(tmp_path):
    cases = [draw(seed) for seed in range(300)]
    assert {robot.model for case in cases for robot in case.problem.robots} == set(MODELS)
    for name, values in CHOICES.items():
        assert {case.options[name] for case in cases} == set(values)
    cc.save_problem(cases[7].problem, tmp_path / "a.json")
    cc.save_problem(draw(7).problem, tmp_path / "b.json")
    assert (tmp_path / "a.json").read_text() == (tmp_path / "b.json").read_text()


def by_hand(problem, *paths, fixes=None):
    """Single integrators on these paths, with what `verify` says of them and covariances that suffice."""
    large = np.tile(1e3 * np.eye(2), (len(paths[0]), 1, 1))
    motions = [
        cc.RobotPlan(f"r{i}", path, np.diff(path, axis=0) / problem.dt, 2 * np.eye(2), None, fixes, large)
        for i, path in enumerate(paths)
    ]
    plan = cc.Plan("solved", problem.dt, tuple(motions))
    return dataclasses.replace(plan, certificate=cc.verify(problem, plan))


def doctored(plan, **figures):
    return dataclasses.replace(plan, certificate=dataclasses.replace(plan.certificate, **figures))


def kinds(problem, plan):
    return {kind for kind, _ in judge(problem, plan)}


@pytest.fixture(scope="module")
def along_a_wall():
    problem = cc.Problem(ROOM, [cc.Robot([1, 0.5], [5, 0.5], goal_radius=0.4, max_speed=2)], p_safe=0.8)
    return problem, by_hand(problem, np.linspace([1, 0.5], [5, 0.5], 21))


def test_halved_risks_are_noticed(along_a_wall):
    problem, plan = along_a_wall
    proof = plan.certificate
    assert kinds(problem, plan) == set()
    assert "step risk" in kinds(problem, doctored(plan, max_risk_by_robot=proof.max_risk_by_robot / 2))
    assert "mission risk" in kinds(problem, doctored(plan, mission_risk_by_robot=proof.max_risk_by_robot))
    surer = (1 + proof.goal_probability_by_robot) / 2
    assert "goal" in kinds(problem, doctored(plan, goal_probability_by_robot=surer))
    assert kinds(problem, doctored(plan, max_risk=proof.max_risk / 2)) == {"figures", "verify"}
    one_step = np.where(np.arange(21) == 9, 1e-4, proof.risk_by_step)
    assert "step risk" in kinds(problem, doctored(plan, risk_by_step=one_step))


def test_a_false_bound_a_broken_limit_and_a_false_proof_are_noticed(along_a_wall):
    problem, plan = along_a_wall
    assert kinds(problem, dataclasses.replace(plan, statistics={"lower_bound": 4.1})) == {"lower_bound"}
    slow = dataclasses.replace(problem, robots=[dataclasses.replace(problem.robots[0], max_speed=0.99)])
    assert "motion" in kinds(slow, plan)
    easy = cc.Problem(ROOM, [cc.Robot([2, 3], [4, 3])])
    denial = cc.Plan("infeasible", easy.dt, reason="a mistake")
    assert judge_infeasible(easy, denial, time_limit=60)
    denial = dataclasses.replace(denial, reason="robot r0 is walled off from its goal")
    for length, false in ((5, False), (4, True)):
        room = dataclasses.replace(ROOM, obstacles=[cc.Box([3, length / 2 + 0.3], [0.1, length + 1])])
        assert bool(judge_infeasible(dataclasses.replace(easy, workspace=room), denial)) == false


def test_covariances_that_are_a_little_small_are_noticed():
    problem = cc.Problem(ROOM, [cc.Robot([2, 3], [8, 3], model="double_integrator", process_std=0.02)])
    plan = cc.solve(problem, threads=1)
    smaller = dataclasses.replace(plan.robots[0], covariances=0.999 * plan.robots[0].covariances)
    assert kinds(problem, plan) == set()
    assert kinds(problem, dataclasses.replace(plan, robots=(smaller,))) == {"covariance"}


@pytest.mark.parametrize("passed", ["robot", "traffic", "obstacle"])
def test_contact_between_steps_is_noticed(passed):
    there, back = np.linspace([2, 3], [8, 3], 4), np.linspace([8, 3.4], [2, 3.4], 4)
    robots = [cc.Robot(path[0], path[-1], max_speed=11) for path in (there, back)]
    problem = cc.Problem(
        cc.Workspace([0, 0], [10, 6], obstacles=[cc.Sphere([5, 3.4], 0.177)] * (passed == "obstacle")),
        robots[: 1 + (passed == "robot")],
        traffic=[cc.Traffic(back, 0.01 * np.eye(2), 0.177)] * (passed == "traffic"),
    )
    plan = by_hand(problem, *(there, back)[: len(problem.robots)])
    found = kinds(problem, doctored(plan, mission_risk_by_robot=np.full(len(problem.robots), 0.05)))
    assert "mission risk" in found
    assert "step risk" not in found


def test_a_measurement_out_of_its_region_is_dropped():
    """With no fix the error is a random walk; with all of them it stays small."""
    path, variances = np.linspace([2, 3], [8, 3], 31), []
    for region in (cc.Box([5, 3], [10, 6]), cc.Sphere([0, 0], 0.01)):
        problem = cc.Problem(ROOM, [cc.Robot(path[0], path[-1], sensing=[region])])
        loop = ClosedLoop(problem, by_hand(problem, path, fixes=np.arange(1, 31)), 30)
        variances.append(loop.simulate(np.random.default_rng(0), 4000)[0, 0, -1].var())
    assert variances == pytest.approx([np.square(loop.position_roots()[-1, 0, 0]).sum(), 0.31], rel=0.1)


def test_a_polygon_is_as_far_as_the_box_of_its_shape():
    points = np.random.default_rng(0).uniform(-3, 3, (2, 500))
    corners = np.array([[-1, -2], [1, -2], [1, 2], [-1, 2]])
    for polygon in (corners, corners[::-1]):
        assert distance(cc.Polygon(polygon), points) == pytest.approx(
            distance(cc.Box([0, 0], [2, 4]), points)
        )
