"""A drone on the ground is told what to do, and doing that works."""

import re

import pytest

import ccmrmp_fast as cc

PAD = cc.Box([1, 1, 0.35], [1, 1, 0.7])


def flight(start, goal=(4, 3, 1.5), floor=0.0):
    noise = dict.fromkeys(("process_std", "sensor_std", "start_std"), 0.01)
    space = cc.Workspace([0, 0, floor], [5, 5, 3], obstacles=[PAD])
    return cc.Problem(space, [cc.Robot(start, goal, radius=1 / 7, goal_radius=0.12, **noise)])


def refusal(start):
    with pytest.raises(cc.ProblemError) as error:
        flight(start)
    return str(error.value)


@pytest.mark.parametrize("start", [(3, 1, 0), (3, 1, 0.04), (3, 1, -0.002), (1, 1, 0.72)])
def test_the_advised_start_takes_off(start):
    height = float(re.search(r"set the start's z to ([\d.]+)", refusal(start))[1])
    assert height == pytest.approx(1 / 7 + (0.7 if start[0] == 1 else 0), abs=1e-5)
    assert cc.solve(flight([*start[:2], height])).status == "solved"


def test_the_advised_floor_lets_it_take_off():
    floor = float(re.search(r"min to (\S+)$", refusal([3, 1, 0.04]))[1])
    assert cc.solve(flight([3, 1, 0.04], floor=floor)).status == "solved"


@pytest.mark.parametrize("start", [(3, 0.05, 1), (3, 1, 2.95), (1, 1, 0.3)])
def test_other_bad_starts_get_no_such_advice(start):
    assert "take off" not in refusal(start)


def test_a_goal_on_the_floor_is_told_how_to_land():
    assert "above z = 0.142857" in cc.solve(flight([3, 1, 1], [4, 3, 0]), time_limit=5).reason
    assert cc.solve(flight([3, 1, 1], [4, 3, 0.2])).status == "solved"
