"""The keys of clipped and wheeled robots: defaults, errors, warnings and files."""

import dataclasses
import math
import pickle

import numpy as np
import pytest

import ccmrmp_fast as cc

BODY = [[-1, -0.5], [3, -0.5], [3, 0.5], [-1, 0.5]]


def test_wheeled_defaults_suit_a_small_robot_and_others_keep_theirs():
    cart, puck = cc.Robot([1, 1], [2, 2], model="differential_drive"), cc.Robot([1, 1], [2, 2])
    assert (cart.goal_radius, cart.sensor_std, cart.max_turn_rate, cart.clipped) == (0.2, 0.02, 1.5, True)
    assert (cart.goal_heading, cart.max_turn_accel, cart.wheelbase) == (None, None, None)
    assert (puck.goal_radius, puck.sensor_std, puck.clipped, puck.slip) == (0.75, 0.1, False, None)


def test_a_value_that_equals_another_models_default_is_kept():
    cart = cc.Robot([1, 1], [2, 2], model="car", goal_radius=0.75, max_accel=0.5, start_std=0.1)
    assert (cart.goal_radius, cart.max_accel, cart.start_std) == (0.75, 0.5, 0.1)


def test_sizes_that_are_not_given_follow_the_body_and_the_speed():
    car = cc.Robot([1, 1], [2, 2], model="car", body=BODY, max_speed=10)
    cart = cc.Robot([1, 1], [2, 2], model="differential_drive", body=BODY, max_reverse=0)
    assert (car.wheelbase, car.max_reverse, cart.track, cart.max_reverse) == pytest.approx((2.4, 3, 0.8, 0))
    assert cc.Robot([1, 1], [2, 2], model="car", radius=0).wheelbase > 0


def test_a_pose_as_start_survives_copies_and_changes():
    car = cc.Robot([1, 2, 0.5], [4, 4], model="car", goal_heading=1)
    for copy in (car, pickle.loads(pickle.dumps(car)), dataclasses.replace(car, slip=0)):
        assert (copy.start.tolist(), copy.heading, copy.goal_heading) == ([1, 2], 0.5, 1)
    assert dataclasses.replace(car, heading=2).heading == 2
    assert dataclasses.replace(car, start=[3, 3, -1]).heading == -1


@pytest.mark.parametrize(
    ("keys", "message"),
    [
        ({"model": "unicycle", "clipped": True}, "use the model 'differential_drive'"),
        ({"model": "single_integrator", "clipped": "yes"}, "clipped is 'yes', but must be true or false"),
        ({"model": "diff_drive"}, "did you mean 'differential_drive'"),
        ({"goal": [2, 2, 0]}, "give the heading to end in as goal_heading"),
        ({"start": [1, 1, 0, 0]}, "or a whole state of 3"),
        ({"max_steer": 35}, "max_steer is 35, .* radians"),
        ({"slip": 5}, "5% is 0.05"),
        ({"max_reverse": -0.3}, "max_reverse is -0.3, but must be 0 or more"),
        ({"wheelbase": 0}, "wheelbase is 0, but must be positive"),
        ({"goal_heading": math.nan}, "goal_heading is nan"),
        ({"goal_radius": None}, "goal_radius is None"),
        ({"Q": np.eye(3)}, "Q belongs to the linear models"),
        ({"gain": np.ones((2, 3))}, "gain belongs to the linear models"),
        ({"max_control": 1}, "max_control belongs to the model 'linear'"),
        ({"sensing": "none"}, "sensing must be 'everywhere' for a car"),
    ],
)
def test_bad_keys_are_refused_by_name(keys, message):
    with pytest.raises(cc.ProblemError, match=message):
        cc.Robot(**{"start": [1, 1], "goal": [2, 2], "model": "car"} | keys)


def test_links_are_refused_for_wheeled_robots():
    robots = [cc.Robot([1, 1], [2, 2]), cc.Robot([3, 3], [4, 4], model="car", name="van")]
    with pytest.raises(cc.ProblemError, match="'van' is a car, which cannot be combined with cooperative"):
        cc.Problem(cc.Workspace([0, 0], [5, 5]), robots, cooperative=cc.Cooperative(2, 0.1))


def test_a_wheeled_key_on_another_model_is_warned_of(caplog):
    cc.Problem(cc.Workspace([0, 0], [5, 5]), [cc.Robot([1, 1], [3, 3], model="unicycle", goal_heading=1)])
    (message,) = caplog.messages
    assert "goal_heading is 1, but has no effect" in message
    assert "belongs to the models 'differential_drive' and 'car'" in message


@pytest.mark.parametrize(
    ("model", "keys", "message"),
    [
        ("car", {"max_turn_rate": 2}, "limited only by max_speed, max_reverse, max_accel, max_steer and"),
        ("car", {"track": 0.4}, "belongs to the model 'differential_drive', not to 'car'"),
        (
            "differential_drive",
            {"process_std": 0.3},
            "the motion noise of the model 'differential_drive' is slip",
        ),
    ],
)
def test_a_key_that_a_wheeled_robot_does_not_use_is_warned_of(caplog, model, keys, message):
    cc.Problem(cc.Workspace([0, 0], [5, 5]), [cc.Robot([1, 1], [3, 3], model=model, **keys)])
    assert len(caplog.messages) == 1
    assert message in caplog.text
