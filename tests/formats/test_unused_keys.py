"""A key that a robot's model ignores gives one warning, and ordinary use gives none."""

import dataclasses
import pickle

import numpy as np
import pytest

import ccmrmp_fast as cc

ROOM = cc.Workspace([0, 0], [12, 12])
MODELS = {
    "single_integrator": {},
    "double_integrator": {},
    "unicycle": {},
    "linear": {"A": np.eye(2), "B": 0.2 * np.eye(2), "max_control": 2},
}


def robot(model, y=2, **keys):
    return cc.Robot([2, y], [9, y], model=model, **MODELS[model], **keys)


@pytest.mark.parametrize("key", ["max_speed", "max_accel", "max_turn_rate", "heading"])
@pytest.mark.parametrize("model", MODELS)
def test_a_key_is_warned_of_exactly_if_it_cannot_change_the_plan(model, key, caplog):
    def states(**keys):
        problem = cc.Problem(ROOM, [dataclasses.replace(robot(model, name="cart", **keys), goal=[9, 7])])
        return cc.solve(problem, threads=1).robots[0].states

    ignored = np.array_equal(states(), states(**{key: 0.125}))
    assert len(caplog.messages) == ignored
    assert (f"robot 'cart': {key} is 0.125, but has no effect" in caplog.text) == ignored


def test_the_warning_says_what_holds_instead(caplog):
    cc.Problem(ROOM, [robot("linear", max_speed=1, process_std=0.3, Q=0.01 * np.eye(2))])
    speed, noise = caplog.messages
    assert "limited only by max_control" in speed
    assert "process_std is 0.3, but has no effect: Q replaces it" in noise


def test_a_fleet_gives_one_warning(caplog):
    fleet = [robot("single_integrator", y=1 + y, max_accel=1 + y) for y in range(1000)]
    cc.Problem(cc.Workspace([0, 0], [12, 1002]), fleet)
    assert len(caplog.messages) == 1
    assert "'r0' (and 999 more)" in caplog.text


def test_copies_and_saved_files_of_a_mixed_team_give_none(tmp_path, caplog):
    shared = {"max_speed": 0.7, "max_accel": 0.9, "max_turn_rate": 1.1, "heading": 0.2}
    for keys in ({}, shared):
        problem = cc.Problem(ROOM, [robot(model, 2 + 2 * i, **keys) for i, model in enumerate(MODELS)])
        pickle.loads(pickle.dumps(problem))
        dataclasses.replace(problem, robots=[dataclasses.replace(r, radius=0.3) for r in problem.robots])
        cc.save_problem(problem, tmp_path / "team.yaml")
        cc.load_problem(tmp_path / "team.yaml")
    assert not caplog.messages


@pytest.mark.parametrize("model", MODELS)
def test_replanning_gives_none(model, caplog):
    problem = cc.Problem(ROOM, [dataclasses.replace(robot(model, start_std=0.05), goal=[9, 7])])
    executor = cc.Executor(problem, cc.solve(problem, threads=1), 0)
    for _ in range(8):
        executor.advance(None)
    cc.Problem(ROOM, [executor.as_robot()])
    assert not caplog.messages


@pytest.mark.parametrize("model", [None, "single_integrator", "double_integrator"])
def test_limits_that_a_foreign_type_implies_give_none(model, tmp_path, caplog):
    (tmp_path / "room.yaml").write_text(
        "environment: {min: [0, 0], max: [5, 5], obstacles: []}\n"
        "robots: [{type: unicycle_first_order_0_sphere, start: [1, 1, 0.7], goal: [4, 4, 0]}]\n"
    )
    cc.load_problem(tmp_path / "room.yaml", model=model)
    assert "no effect" not in caplog.text
