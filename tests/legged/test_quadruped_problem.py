import dataclasses
import pickle

import numpy as np
import pytest

import ccmrmp_fast as cc
from legged_worlds import head_on, team

FLAT = cc.Terrain.flat((5, 3))
GAP = cc.Terrain.gap((5, 3), at=2, width=1)


def test_presets_and_overrides():
    robots = [cc.Quadruped((0, 0), (1, 1), model=model) for model in ("spirit", "a1", "go2")]
    assert [(robot.mass, robot.nominal_height) for robot in robots] == [(13, 0.3), (13.7, 0.25), (16.1, 0.3)]
    heavy = dataclasses.replace(robots[1], mass=20)
    assert (heavy.mass, heavy.nominal_height) == (20, 0.25)


@pytest.mark.parametrize(
    ("terrain", "trips", "message"),
    [
        (FLAT, [((1, 1), (4, 1)), ((1, 1.5), (4, 2))], "'r0' and 'r1' start 0.5 m apart.*separation of 0.7"),
        (GAP, [((2.5, 1), (4, 1))], r"'r0' .* start \[2.5, 1\].*hole"),
        (GAP, [((1.9, 1), (4, 1))], r"start \[1.9, 1\].*no foothold"),
        (GAP, [((1, 1), (2.5, 1))], r"goal \[2.5, 1\].*hole"),
        (FLAT, [((0.1, 1), (4, 1))], r"not inside the map, which spans \[0, 0\] to \[5, 3\]"),
        (FLAT, [((1, 1), (40, 1))], r"goal \[40, 1\].*not inside the map"),
        (cc.Terrain.slope((5, 3), grade=1), [((1, 1), (4, 1))], "traversability"),
        (cc.Terrain.flat((5, 3), origin=(1e9, 0)), [((1e9 + 1, 1), (1e9 + 2, 1))], "must lie within"),
        (FLAT, [], "at least one"),
    ],
)
def test_bad_problems_are_refused(terrain, trips, message):
    with pytest.raises(cc.ProblemError, match=message):
        team(terrain, trips)


@pytest.mark.parametrize(
    ("keys", "message"),
    [
        ({"model": "spirt"}, "did you mean 'spirit'"),
        ({"friction": 0}, "friction is 0"),
        ({"mass": np.nan}, "mass is nan"),
        ({"nominal_height": 0.5}, "max_reach"),
        ({"max_speed": 0.5}, "nominal_speed is 0.75"),
        ({"max_speed": 11}, "one length a step"),
        ({"peak_force": 0.5}, "body weights"),
    ],
)
def test_bad_robots_are_refused(keys, message):
    with pytest.raises(cc.ProblemError, match=message):
        cc.Quadruped((1, 1), (2, 2), **keys)


@pytest.mark.parametrize(
    "option", [{"planner": "cooperative"}, {"low_level": "sst"}, {"checker": "grid"}, {"cloning": 0.5}]
)
def test_options_for_noisy_robots_are_refused(option):
    with pytest.raises(cc.ProblemError, match=f"{next(iter(option))}.*for quadrupeds"):
        cc.solve(head_on(), **option)


def test_there_is_no_noise_to_simulate():
    problem = head_on()
    with pytest.raises(cc.ProblemError, match="no noise"):
        cc.simulate(problem, cc.solve(problem))


def test_problems_and_plans_survive_pickling():
    problem = pickle.loads(pickle.dumps(head_on()))
    assert cc.verify(problem, pickle.loads(pickle.dumps(cc.solve(problem))))
