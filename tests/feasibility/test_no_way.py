"""Why and where one robot cannot get through."""

import dataclasses
import math
import pickle
import re

import numpy as np
import pytest
from scipy import stats

import ccmrmp_fast as cc
import puzzles
import scripted
from ccmrmp_fast import _core

NOISE = {"process_std": 0.03, "sensor_std": 0.03, "start_std": 0.03}


def with_doors(widths, angle=0.0, unit=1.0, origin=0.0, model="single_integrator"):
    """A wall with doors 3 m before and after its middle, and their places."""
    turn = np.array([[np.cos(angle), np.sin(angle)], [-np.sin(angle), np.cos(angle)]])

    def placed(points):
        return origin + unit * np.array(points) @ turn

    ends = [-20, -3 - widths[0] / 2, -3 + widths[0] / 2, 3 - widths[1] / 2, 3 + widths[1] / 2, 20]
    walls = [
        cc.Polygon(placed([(-0.2, a), (0.2, a), (0.2, b), (-0.2, b)])) for a, b in np.reshape(ends, (3, 2))
    ]
    space = cc.Workspace([origin - 6 * unit] * 2, [origin + 6 * unit] * 2, obstacles=walls)
    sizes = {
        key: unit * value
        for key, value in {**NOISE, "radius": 0.25, "goal_radius": 0.5, "max_speed": 1}.items()
    }
    robot = cc.Robot(*placed([(-4, -1), (4, -1)]), name="cart", model=model, **sizes)
    return cc.Problem(space, [robot], p_safe=0.97), placed([(0, -3), (0, 3)])


def finding(problem):
    """What would end the solve early if the robots' searches failed."""
    try:
        _core.require_open_ways(problem._native, _core.Deadline(math.inf))
    except _core.NoPlan as error:
        return error.args[0]
    return None


def ended_early(problem, **options):
    plan = cc.solve(problem, time_limit=10, **options)
    assert "no plan within" not in plan.reason
    return plan


@pytest.mark.parametrize(
    ("angle", "unit", "origin"), [(0, 1, 0), (0.5, 1, 4e5), (2.2, 1000, 0), (4, 0.01, -3)]
)
def test_the_widest_door_that_the_noise_closes_is_named(angle, unit, origin):
    problem, doors = with_doors([0.52, 0.62], angle, unit, origin)
    plan = ended_early(problem)
    assert (plan.status, plan.statistics["held_up_by"]) == ("timeout", ["cart"])
    assert plan.statistics["place"] == pytest.approx(doors[1], abs=0.2 * unit)
    wide = cc.solve(with_doors([2, 2], angle, unit, origin)[0])
    risk = 2 * stats.norm.sf(0.06 * unit / np.sqrt(wide.robots[0].covariances[-1, 0, 0]))
    found = re.search(r"cart cannot pass the gap at .*its body fits.* is ([\d.]+), over 0.03", plan.reason)
    assert float(found[1]) == pytest.approx(risk, rel=0.15)


@pytest.mark.parametrize("angle", [0, 1])
def test_the_widest_door_that_the_body_does_not_fit_is_named(angle):
    problem, doors = with_doors([0.3, 0.44], angle)
    plan = ended_early(problem)
    assert plan.status == "infeasible"
    assert plan.statistics["place"] == pytest.approx(doors[1], abs=0.2)
    assert float(re.search(r"([\d.]+) wide", plan.reason)[1]) == pytest.approx(0.44, abs=0.01)


@pytest.mark.parametrize("seed", range(8))
def test_a_door_that_is_just_safe_enough_is_told_from_one_that_is_not(seed):
    angle = np.random.default_rng(seed).uniform(0, 7)
    deviation = np.sqrt(cc.solve(with_doors([2, 2])[0]).robots[0].covariances[-1, 0, 0])
    safe, risky = (
        with_doors([0.3, 0.5 + 2 * deviation * stats.norm.isf(risk / 2)], angle)[0] for risk in (0.029, 0.04)
    )
    assert finding(safe) is None
    assert "cannot pass the gap" in finding(risky)


def test_a_door_that_can_be_passed_before_the_noise_has_grown():
    door = puzzles.room([9, 6], puzzles.block(1.5, 0, 1.6, 2.7), puzzles.block(1.5, 3.3, 1.6, 6))
    keys = {"radius": 0.2, "process_std": 0.01, "sensor_std": 3, "start_std": 0.001, "goal_radius": 1}
    near = cc.Problem(door, [cc.Robot([1, 3], [6, 3], **keys)])
    assert cc.verify(near, scripted.straight(near, 25))
    assert finding(near) is None
    slow = cc.Problem(door, [cc.Robot([1, 3], [6, 3], max_speed=0.005, **keys)])
    assert "cannot pass the gap" in finding(slow)


@pytest.mark.parametrize("seed", range(12))
def test_nothing_is_found_against_a_plan_that_holds(seed):
    """Obstacles crowd a random path as closely as its certificate allows."""
    rng, dim = np.random.default_rng(seed), 2 + (seed % 4 == 3)
    corners = rng.uniform(1, 9, (3, dim))
    path = np.vstack([np.linspace(corners[0], corners[1], 150), np.linspace(corners[1], corners[2], 150)])
    robot = cc.Robot(path[0], path[-1], radius=rng.uniform(0.05, 0.4), goal_radius=0.25, **NOISE)
    shapes = []
    for _ in range(150):
        center = path[rng.integers(len(path))] + rng.normal(0, 0.7, dim)
        triangle = cc.Polygon(center[:2] + rng.normal(0, 0.4, (3, 2)))
        shape = [cc.Sphere(center, 0.4), cc.Box(center, rng.uniform(0.05, 1, dim)), triangle][
            rng.integers(5 - dim)
        ]
        try:
            trial = cc.Problem(puzzles.room([10] * dim, *shapes, shape), [robot])
        except cc.ProblemError:  # it covers the start
            continue
        if cc.verify(trial, scripted.plan_of(trial, [scripted.through(trial.robots[0], path)]), threads=1):
            problem, shapes = trial, [*shapes, shape]
    assert len(shapes) > 10
    assert finding(problem) is None


def test_a_window_in_3d():
    frame = [([4, 1.36, 3], [0.3, 2.72, 6]), ([4, 4.64, 3], [0.3, 2.72, 6])]
    frame += [([4, 3, 1.86], [0.3, 1, 3.72]), ([4, 3, 5.14], [0.3, 1, 1.72])]
    robot = cc.Robot([1, 1, 1], [7, 1, 1], radius=0.25, **NOISE)
    plan = ended_early(cc.Problem(puzzles.room([8, 6, 6], *(cc.Box(*box) for box in frame)), [robot]))
    assert plan.status == "timeout"
    assert plan.statistics["place"] == pytest.approx([4, 3, 4], abs=0.2)


def test_a_long_body_is_said_to_count_as_its_disc():
    aisle = puzzles.room([10, 4], puzzles.block(3, 0, 7, 1.5), puzzles.block(3, 2.5, 7, 4))
    body = [[0.6, 0.2], [-0.6, 0.2], [-0.6, -0.2], [0.6, -0.2]]
    plan = ended_early(cc.Problem(aisle, [cc.Robot([1, 2], [9, 2], model="unicycle", body=body, **NOISE)]))
    assert plan.status == "infeasible"
    assert "bounding disc, 1.26 across" in plan.reason
    assert plan.statistics["place"] == pytest.approx([5, 2], abs=0.3)


@pytest.mark.parametrize("heading", [0, np.pi])
def test_a_unicycle_that_cannot_turn_from_a_wall_in_time(heading):
    robot = cc.Robot([5.66, 3], [1, 3], model="unicycle", heading=heading, radius=0.25, max_accel=2, **NOISE)
    plan = ended_early(cc.Problem(puzzles.room([6, 6]), [robot], p_safe=0.95))
    if heading:
        assert plan.status == "solved"
        return
    assert (plan.status, plan.statistics["place"]) == ("infeasible", [5.66, 3])
    risk = re.search(
        r"its start at .* with the default gain at step (\d+) is at least ([\d.]+),", plan.reason
    )
    problem = cc.Problem(puzzles.room([6, 6]), [robot])
    waiting = scripted.plan_of(problem, [scripted.parked(problem.robots[0], int(risk[1]))])
    assert float(risk[2]) <= stats.norm.sf(
        0.09 / np.sqrt(scripted.covariances(problem, waiting)[0, -1, 0, 0])
    )


def test_a_goal_inside_an_obstacle():
    plan = ended_early(cc.Problem(puzzles.room([9, 9], cc.Sphere([6, 6], 1)), [cc.Robot([1, 1], [6.2, 6])]))
    assert (plan.status, plan.statistics["place"]) == ("infeasible", [6.2, 6])
    assert "no room in its goal" in plan.reason


def van(*positions):
    return cc.Traffic(np.array(positions, float), 1e-4 * np.eye(2), radius=0.8, name="van")


def test_a_goal_on_which_traffic_parks():
    traffic = [van(*np.linspace([7, 1], [7, 7], 200))]
    plan = ended_early(cc.Problem(puzzles.room([9, 9]), [cc.Robot([1, 7], [7, 7])], traffic=traffic))
    assert plan.status == "infeasible"
    assert "parked traffic van" in plan.reason


def test_traffic_closes_a_door_only_if_it_parks_there_first():
    door = puzzles.room([12, 6], puzzles.block(5, 0, 5.5, 2), puzzles.block(5, 4, 5.5, 6))
    problem = cc.Problem(door, [cc.Robot([1, 3], [11, 3], radius=0.3, **NOISE)], traffic=[van([5.25, 3])])
    plan = ended_early(problem)
    assert plan.status == "infeasible"
    assert "beside parked traffic van" in plan.reason
    late = van(*[[3, 5]] * 80, *np.linspace([3, 5], [3, 3], 10), *np.linspace([3, 3], [5.25, 3], 10))
    assert cc.solve(dataclasses.replace(problem, traffic=[late])).status == "solved"


def test_a_proof_that_rests_on_the_default_gain_says_so():
    keys = {"goal_radius": 0.5, "radius": 0.5, "process_std": 0.06, "sensor_std": 0.01, "start_std": 0.01}
    robots = [cc.Robot([2, 4], [4.75, 4], **keys), cc.Robot([8, 4], [5.25, 4], **keys)]
    problem = cc.Problem(puzzles.room([10, 8]), robots, dt=0.02)
    lines = [np.linspace(robot.start, [x, 4], 151) for robot, x in zip(robots, (4.4, 5.6), strict=True)]
    motions = [scripted.through(robot, line, 0.02) for robot, line in zip(problem.robots, lines, strict=True)]
    stiff = [dataclasses.replace(motion, gain=50 * np.eye(2)) for motion in motions]
    assert cc.verify(problem, scripted.plan_of(problem, stiff))
    assert "cannot both be in their goals with the default gain" in cc.solve(problem).reason
    given = [dataclasses.replace(robot, gain=motions[0].gain) for robot in robots]
    plan = cc.solve(dataclasses.replace(problem, robots=given))
    assert plan.status == "infeasible"
    assert "default" not in plan.reason


def test_the_place_is_saved_and_pickled(tmp_path):
    plan = ended_early(with_doors([0.3, 0.3])[0])
    plan.save(tmp_path / "plan.json")
    for copy in (cc.load_plan(tmp_path / "plan.json"), pickle.loads(pickle.dumps(plan))):
        assert copy.statistics["place"] == plan.statistics["place"]
