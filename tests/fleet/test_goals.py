"""New goals at any time, robots that make way, and every kind of robot."""

import numpy as np
import pytest

import ccmrmp_fast as cc
import real_robots
from fleet_runs import CART, Run, drawn

ROOMS = """
#############
#a...#...A#z#
#b...d...B###
#c...#...C#.#
#############
"""
DEAD_END = """
###########
#...#######
#.a..wxyzq#
#.b.#######
###########
"""
JUNCTION = """
#########
#a.....b#
####.####
####.####
####c####
#########
"""
YARD = """
############
#a.......A.#
#..........#
#b...##..B.#
#....##....#
#c.......C.#
#..........#
############
"""
QUIET = {
    "process_std": 0.01,
    "sensor_std": 0.02,
    "start_std": 0.02,
    "radius": 0.25,
    "goal_radius": 0.3,
    "clipped": True,
}
LAGGING = {
    "model": "linear",
    "A": np.kron([[1, 0.2], [0, 0.7]], np.eye(2)),
    "B": np.kron([[0], [0.3]], np.eye(2)),
    "C": np.eye(2, 4),
    "max_control": 2,
}
KINDS = {
    "disc": {"model": "differential_drive", "track": 0.4, "max_reverse": 0},
    "fork": real_robots.CART | {"body": real_robots.FORK},
    "car": real_robots.CAR | {"goal_radius": 0.4},
    "single": QUIET,
    "double": QUIET | {"model": "double_integrator", "max_accel": 1.5, "max_speed": 1.2},
    "linear": QUIET | LAGGING,
}


def test_a_moving_robot_turns_back_for_a_new_goal_with_a_heading():
    problem, at = drawn(ROOMS, ["aC", "bA", "Bc"])
    run = Run(problem)
    run.until(lambda: run.fleet.controls[0, 0] > 0.9)
    run.fleet.send("r0", at["b"], goal_heading=2.0)
    run.finish()
    assert run.is_at(0, at["b"])
    assert abs(real_robots.wrap(run.history[-1][0, 2] - 2.0)) <= 0.2
    assert np.array(run.history)[:, 0, 0].max() < at["d"][0]
    assert run.least_gap() > 0


def test_an_idle_robot_leaves_a_door_and_comes_back_and_stays_arrived():
    problem, at = drawn(ROOMS, ["dd", "aa"])
    run = Run(problem)
    assert run.fleet.arrived.all()
    run.fleet.send(1, at["C"])
    assert run.fleet.arrived.tolist() == [True, False]
    run.finish()
    run.wait(20)
    assert run.statuses[0] == {"arrived"}
    assert run.is_at(0, at["d"])
    assert run.is_at(1, at["C"])
    assert run.least_gap() > 0


@pytest.mark.parametrize(
    ("picture", "trips"),
    [
        (ROOMS, ["ad", "Bc", "bC"]),
        (ROOMS, ["aB", "Ba"]),
        (DEAD_END, ["aq", "xx", "zz"]),
        (DEAD_END, ["xq", "zx"]),
        (DEAD_END, ["wq", "yz", "qw"]),
        (JUNCTION, ["ab", "ba"]),
        (JUNCTION, ["ab", "bc", "ca"]),
    ],
    ids=["goal in a door", "swap", "idle in a dead end", "swap there", "three there", "junction", "ring"],
)
@pytest.mark.parametrize("angle", [0, 0.6])
def test_robots_make_way_for_each_other(picture, trips, angle):
    run = Run(drawn(picture, trips, angle=angle)[0])
    run.finish(seconds=300)
    assert run.least_gap() > 0


def test_two_robots_take_turns_at_one_goal():
    problem, at = drawn(ROOMS, ["aa", "cc"])
    run, reached = Run(problem), set()
    for robot in range(2):
        run.fleet.send(robot, at["B"])
    run.until(lambda: reached.update(i for i in range(2) if run.is_at(i, at["B"])) or run.fleet.arrived.all())
    assert reached == {0, 1}
    assert run.least_gap() > 0


@pytest.mark.parametrize(
    ("goal", "reason"),
    [
        ("z", "obstacles close every way"),
        ("#", "too near an obstacle or a wall"),
        ([40, 2], "outside the workspace"),
    ],
)
def test_a_goal_that_cannot_be_reached_is_refused_and_the_old_one_stands(goal, reason):
    problem, at = drawn(ROOMS, ["aC"])
    run = Run(problem)
    run.wait(1)
    with pytest.raises(cc.ProblemError, match=f"robot 'r0' cannot get to its goal at .*{reason}"):
        run.fleet.send(0, at[goal] if isinstance(goal, str) else goal)
    run.finish()
    assert run.is_at(0, at["C"])


def test_a_door_that_leaves_no_room_for_noise_is_named():
    walls = [cc.Box([3, 0.89], [0.4, 1.78]), cc.Box([3, 3.11], [0.4, 1.78])]
    problem = cc.Problem(cc.Workspace([0, 0], [6, 4], obstacles=walls), [cc.Robot([1, 2], [5, 2], **CART)])
    with pytest.raises(cc.ProblemError, match=r"too narrow near \[[23]"):
        cc.Fleet(problem)


def test_a_goal_that_a_car_cannot_turn_to_is_given_up():
    car = real_robots.CAR | {"max_reverse": 0}
    run = Run(cc.Problem(cc.Workspace([0, 0], [8, 1.4]), [cc.Robot([4, 0.7], [1, 0.7], **car)]))
    run.until(lambda: run.fleet.status == ("unreachable",))
    run.fleet.send(0, [6, 0.7])
    run.finish()


@pytest.mark.parametrize("kinds", [*([kind] * 3 for kind in KINDS), ["car", "double", "fork"]], ids="-".join)
def test_every_model_works_a_shift(kinds):
    problem, at = drawn(YARD, ["aC", "bB", "Ac"], keys=[KINDS[kind] for kind in kinds], scale=2.0)
    run, random = Run(problem), np.random.default_rng(1)
    goals, trips, stalled_until = list("CBc"), np.zeros(3), np.zeros(3)
    for step in range(700):
        stalled_until[random.random(3) < 0.003] = step + 25
        run.step(stalled=np.flatnonzero(stalled_until > step))
        for robot in np.flatnonzero(run.fleet.arrived):
            assert np.linalg.norm(run.positions[robot] - at[goals[robot]]) < problem.robots[robot].goal_radius
            goals[robot] = random.choice(sorted(set("abcABC") - set(goals)))
            run.fleet.send(robot, at[goals[robot]])
            trips[robot] += 1
    assert trips.min() >= 2
    assert not any("lost" in seen for seen in run.statuses)
    assert run.least_gap() > 0


def test_a_linear_robot_may_start_in_motion():
    robots = [
        cc.Robot([2, 2, 1.1, 0.4], [1, 4], **KINDS["double"]),
        cc.Robot([5, 2], [1, 1], **KINDS["double"]),
    ]
    run = Run(cc.Problem(cc.Workspace([0, 0], [6, 5]), robots))
    run.finish()
    assert not any("lost" in seen for seen in run.statuses)
    assert run.least_gap() > 0


def test_millimetres_serve_as_well_as_metres():
    lengths = {
        "track": 350,
        "goal_radius": 300,
        "max_speed": 1000,
        "max_accel": 1000,
        "sensor_std": 20,
        "start_std": 20,
    }
    keys = CART | lengths | {"body": 1000 * np.array(CART["body"])}
    runs = [Run(drawn(ROOMS, ["aC", "Bb"])[0]), Run(drawn(ROOMS, ["aC", "Bb"], keys=keys, scale=1000)[0])]
    for run in runs:
        run.finish()
        assert run.least_gap() > 0
    assert len(runs[1].history) == pytest.approx(len(runs[0].history), rel=0.2)
