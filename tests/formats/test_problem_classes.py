import copy
import dataclasses
import math
import pickle

import numpy as np
import pytest

import ccmrmp_fast as cc
from file_examples import assert_same, every_key_problem, quadruped_problem

ROOM = cc.Workspace([0, 0], [9, 9])
EYE = np.eye(2)


def test_defaults_follow_the_model():
    assert cc.Robot([1, 1], [2, 2]).max_speed == 1
    assert cc.Robot([1, 1], [2, 2], model="unicycle").max_speed == 2
    assert cc.Robot([1, 1, 0, 0.5], [2, 2], model="unicycle").heading == pytest.approx(math.pi / 2)


def test_a_body_is_bounded_from_its_origin_and_not_by_half_its_diameter():
    robot = cc.Robot([1, 1], [2, 2], body=[[0, 0], [0.3, 0.4], [0.4, 0.3]])
    assert 0.5 <= robot.radius < 0.5 + 1e-12


def test_unnamed_robots_get_names_that_are_free():
    robots = [cc.Robot([1, 1], [2, 2]), cc.Robot([3, 3], [4, 4], name="r0"), cc.Robot([5, 5], [6, 6])]
    assert [robot.name for robot in cc.Problem(ROOM, iter(robots)).robots] == ["r0_", "r0", "r2"]


def test_arrays_of_any_layout_are_copied_and_frozen():
    numbers = np.arange(8, dtype=np.float32)
    robot = cc.Robot(numbers[1:4:2], numbers[::-1][:2], gain=np.asfortranarray([[1, 2], [3, 4]]))
    numbers[:] = 0
    assert (robot.start.tolist(), robot.goal.tolist(), robot.gain.tolist()) == (
        [1, 3],
        [7, 6],
        [[1, 2], [3, 4]],
    )
    assert robot.start.dtype == np.float64
    with pytest.raises(ValueError, match="read-only"):
        robot.start[0] = 5
    with pytest.raises(dataclasses.FrozenInstanceError):
        robot.radius = 1


@pytest.mark.parametrize("make", [every_key_problem, quadruped_problem])
@pytest.mark.parametrize(
    "clone", [lambda p: pickle.loads(pickle.dumps(p)), copy.deepcopy, dataclasses.replace]
)
def test_copies_are_equal_and_still_frozen(make, clone):
    twin = clone(make())
    assert_same(twin, make())
    assert not twin.robots[0].start.flags.writeable


def test_unknown_cells_block_and_a_map_gives_the_bounds():
    workspace = cc.Workspace(map=cc.GridMap([[0, -1, np.nan], [100, 0, 0]], 0.5, (1, 2)))
    assert workspace.map.blocked.tolist() == [[False, True, True], [True, False, False]]
    assert (workspace.min.tolist(), workspace.max.tolist()) == ([1, 2], [2.5, 3])


@pytest.mark.parametrize(
    ("keys", "message"),
    [
        ({"radius": -1}, "radius is -1, but must be 0 or more"),
        ({"radius": True}, "must be a number"),
        ({"max_speed": math.inf}, "max_speed is inf, but must be finite"),
        ({"start": [1, math.nan]}, "start is .* finite"),
        ({"start": [1, 1, 1]}, "start is .* a position of 2"),
        ({"start": np.ma.array([1, 1], mask=[0, 1])}, "masked"),
        ({"model": "unicyle"}, "did you mean 'unicycle'"),
        ({"model": "unicycle", "start": [1, 1, 1], "goal": [2, 2, 2]}, "in the plane"),
        ({"gain": np.eye(3)}, "gain is 3 × 3, but must be 2 × 2"),
        ({"Q": [[1, 0], [0]]}, "rows of equal length"),
        ({"A": EYE}, "belong to the model 'linear'"),
        ({"model": "linear", "A": EYE, "B": EYE}, "needs max_control"),
        ({"model": "linear", "A": np.eye(33), "B": np.eye(33)}, "the limit is 32"),
        ({"body": [[1, 0], [0, 1], [0, 0]], "radius": 0.5}, "at least 1 to hold the body"),
        ({"sensing": [cc.Sphere([1, 1, 1], 1)]}, "3D shape"),
        ({"name": "a\nb"}, "control characters"),
    ],
)
def test_a_bad_robot_is_refused_with_the_value_and_the_rule(keys, message):
    with pytest.raises(cc.ProblemError, match=message):
        cc.Robot(**{"start": [1, 1], "goal": [2, 2]} | keys)


@pytest.mark.parametrize(
    ("make", "message"),
    [
        (lambda: cc.Problem(ROOM, []), "at least one"),
        (lambda: cc.Problem(ROOM, [cc.Robot([1, 1], [2, 2])], p_safe=90), "p_safe is 90"),
        (lambda: cc.Problem(ROOM, [cc.Robot([1, 1, 1], [2, 2, 2])]), "robot 'r0': goal"),
        (lambda: cc.Problem(ROOM, [cc.Robot([x, 1], [2, 2], name="a") for x in (1, 3)]), "both named 'a'"),
        (lambda: cc.Workspace([0, 0], [5, 0]), "above min"),
        (lambda: cc.Workspace(), "min and max, or a map"),
        (lambda: cc.Box([1, 1], [1, 0]), "positive"),
        (lambda: cc.Traffic([[1, 1]], np.eye(3), 0.2), "2 × 2"),
    ],
)
def test_other_bad_parts_are_refused(make, message):
    with pytest.raises(cc.ProblemError, match=message):
        make()
