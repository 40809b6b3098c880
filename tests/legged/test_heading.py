"""Quadrupeds that start with a heading and turn at a bounded rate."""

import dataclasses
import math
import re

import numpy as np
import pytest

import ccmrmp_fast as cc
import legged_worlds as worlds
from ccmrmp_fast import _core
from ccmrmp_fast._bench.job import fingerprint
from ccmrmp_fast._certify.replay import replayed
from file_examples import assert_same
from legged_reference import DT, assert_obeys_the_rules

FLAT = cc.Terrain.flat((7, 4))
LANE = worlds.floors((7, 3), (0, 1.05, 5, 1.95), (5, 0, 7, 3))
LONG = {"length": 0.7, "width": 0.2}  # fits the lane only lengthwise


def facing(problem, *headings, **keys):
    robots = [
        dataclasses.replace(r, heading=h, **keys) for r, h in zip(problem.robots, headings, strict=True)
    ]
    return dataclasses.replace(problem, robots=robots)


def faults(problem, *primitives):
    return " ".join(replayed(problem, [np.array(primitives, float)], _core.Deadline(math.inf))[1].faults)


def walk(a, b, steps):
    return [0, steps * DT, *a, 0.3, 0, 0, 0, *b, 0.3, 0, 0, 0, 0, 0, 0]


@pytest.mark.parametrize(("heading", "turned"), [(3.0, 0), (-1.0, 0), (0.0, 0), (7.0, 2 * np.pi)])
def test_it_turns_the_shorter_way_and_sets_off_as_soon_as_it_can(heading, turned):
    free = worlds.team(FLAT, [((1, 2), (6, 2))])
    motion = cc.solve(facing(free, heading, max_turn_rate=0.9)).robots[0]
    steps = math.ceil(abs(heading - turned) / (0.9 * DT))
    assert motion.yaw[[0, -1]] == pytest.approx([heading, turned])
    assert np.all(motion.states[: steps + 1, :2] == (1, 2))
    np.testing.assert_allclose(motion.states[steps:], cc.solve(free).robots[0].states, atol=1e-9)


@pytest.mark.parametrize("planner", ["prioritized", "cbs", "centralized"])
@pytest.mark.parametrize("world", [worlds.head_on, worlds.corridor, lambda: worlds.gap(0.4)])
def test_no_step_of_a_team_turns_too_fast(world, planner):
    problem = facing(world(), 2.5, -0.3)
    plan = cc.solve(problem, planner=planner)
    assert_obeys_the_rules(problem, plan)
    assert not plan.statistics.get("refused")
    for robot, motion in zip(problem.robots, plan.robots, strict=True):
        assert motion.yaw[0] == pytest.approx(robot.heading)
        assert abs(np.diff(motion.yaw)).max() <= robot.max_turn_rate * DT + 1e-6
        # Unsmoothed, from the velocities: also across a stop, the time must suffice for the angle.
        steps = np.flatnonzero(np.hypot(*motion.states[:, 3:5].T) > 1e-6)
        ways = np.r_[np.exp(1j * robot.heading), motion.states[steps, 3:5] @ [1, 1j]]
        assert np.all(abs(np.angle(ways[1:] / ways[:-1])) <= np.diff(steps, prepend=0) * 2 * DT + 1e-6)


def test_a_robot_that_stays_keeps_its_heading():
    assert cc.solve(worlds.team(FLAT, [((1, 2), (1, 2))], heading=2.0)).robots[0].yaw == pytest.approx([2])


def test_the_certificate_requires_the_heading_and_the_time_to_turn():
    problem = worlds.team(FLAT, [((1, 1), (3, 3))], heading=np.pi / 2, max_turn_rate=1)
    a, b, c = (1, 1), (3, 1), (3, 3)  # each quarter turn takes 52.4 steps

    def waiting(first, second):
        return faults(problem, walk(a, a, first), walk(a, b, 150), walk(b, b, second), walk(b, c, 150))

    assert waiting(53, 53) == ""
    assert "turns faster than max_turn_rate at step 50" in waiting(50, 53)
    assert "turns faster than max_turn_rate at step 253" in waiting(53, 50)
    assert "does not begin with its heading" in faults(problem, walk(a, c, 200))


def test_a_long_body_needs_room_for_its_heading_and_for_turning():
    trip = [((1, 1.5), (6, 1.5))]
    assert cc.solve(worlds.team(LANE, trip, heading=0.05, **LONG)).status == "solved"
    with pytest.raises(
        cc.ProblemError, match=r"at its start .* with heading 1.5, but there it has no foothold"
    ):
        worlds.team(LANE, trip, heading=1.5, **LONG)
    backward = worlds.team(LANE, trip, heading=3.1, **LONG)
    assert "has no foothold" in faults(backward, walk((1, 1.5), (1, 1.5), 60), walk(*trip[0], 400))


@pytest.mark.parametrize("name", ["p.yaml", "p.json"])
def test_a_heading_is_saved_and_a_problem_without_one_is_saved_as_released(tmp_path, name):
    free = worlds.team(cc.Terrain.flat((2, 2), resolution=0.25), [((1, 1), (1.2, 1))])
    cc.save_problem(problem := facing(free, 0.0, max_turn_rate=1.25), tmp_path / name)
    assert_same(cc.load_problem(tmp_path / name), problem)
    assert fingerprint(facing(free, 0.0)) != fingerprint(free)
    cc.save_problem(free, tmp_path / name)
    assert not re.search("heading|turn", (tmp_path / name).read_text())


def test_a_turn_rate_without_a_heading_is_remarked_on(caplog):
    worlds.team(FLAT, [((1, 2), (6, 2))], max_turn_rate=1)
    assert "no effect without a heading" in caplog.text
