"""The low level as the coordination loops drive it."""

import math

import numpy as np
import pytest

import ccmrmp_fast as cc
from ccmrmp_fast import _core
from ccmrmp_fast._certify.replay import replayed
from legged_worlds import floors, team


def team_with_blind_paths(problem):
    """Every robot has the path that it would take alone."""
    low_level = _core.LeggedTeam(problem._native, 0, 0, _core.Deadline(math.inf))
    paths = []
    for robot in problem.robots:
        alone = cc.QuadrupedProblem(problem.terrain, [robot])
        paths += _core.LeggedTeam(alone._native, 0, 0, _core.Deadline(math.inf)).search((0,), ()).run()
    low_level.assign(paths)
    return low_level


def tracks(problem, paths, steps=1500):
    motions, _ = replayed(problem, [path.primitives for path in paths], _core.Deadline(math.inf))
    return [np.pad(m.states[:, :2], ((0, steps - len(m.states)), (0, 0)), "edge") for m in motions]


@pytest.mark.parametrize("seed", range(5))
def test_conflicts_match_brute_force(seed):
    y = np.random.default_rng(seed).uniform(0.5, 4.5, 5)
    problem = team(cc.Terrain.flat((6, 5)), [((0.5 + i, 0.5), (5.5 - i, y[i])) for i in range(5)])
    low_level = team_with_blind_paths(problem)
    places, expected = tracks(problem, low_level.paths()), {}
    for j in range(5):
        for i in range(j):
            if (close := np.hypot(*(places[i] - places[j]).T) < 0.7).any():
                first = np.argmax(close)
                expected[i, j] = (first - 1, first + np.argmin(close[first:]))
    found = low_level.conflicts()
    assert expected
    assert {(c.first, c.second): (c.begin, c.end) for c in found} == expected
    assert [c.begin for c in found] == sorted(c.begin for c in found)


def test_a_constraint_holds_only_for_its_interval():
    """As a fixed obstacle the other robot would close the only way."""
    crossroads = floors((5, 5), (0, 2.1, 5, 2.9), (2.1, 0, 2.9, 5))
    problem = team(crossroads, [((0.5, 2.5), (4.5, 2.5)), ((2.5, 0.5), (2.5, 4.5))])
    low_level = team_with_blind_paths(problem)
    (conflict,) = low_level.conflicts()
    other, constraint = low_level.paths()[0], low_level.constrain(conflict, 1)
    low_level.assign([None, None])
    (path,) = low_level.search((1,), [constraint]).run()
    a, b = tracks(problem, [other, path])
    during = slice(conflict.begin, conflict.end + 1)
    assert np.hypot(*(a - b)[during].T).min() >= 0.7 - 1e-6
    assert np.linalg.norm(a[during, None] - b, axis=2).min() < 0.3


def test_a_merged_group_keeps_clear_of_a_third_robot():
    problem = team(cc.Terrain.flat((6, 6)), [((1, 3), (5, 3)), ((5, 3), (1, 3)), ((3, 1), (3, 5))])
    low_level = team_with_blind_paths(problem)
    assert len(low_level.conflicts()) == 3
    low_level.assign([None, None, low_level.paths()[2]])
    assert low_level.fit([(0, 1)], 0) == []
    assert replayed(problem, [path.primitives for path in low_level.paths()], _core.Deadline(math.inf))[1]


def test_bad_indices_raise():
    low_level = team_with_blind_paths(team(cc.Terrain.flat((3, 3)), [((1, 1), (2, 2))]))
    for call in (
        lambda: low_level.search((1,), ()),
        lambda: low_level.fit([()], 0),
        lambda: low_level.assign([]),
    ):
        with pytest.raises(cc.ProblemError):
            call()
