"""How a solve ends when there is no plan, and what it refuses."""

import math
import re
import signal
import subprocess
import sys

import numpy as np
import pytest

import ccmrmp_fast as cc
import puzzles
import scripted
from ccmrmp_fast import _core
from ccmrmp_fast._backends.no_plan import with_first_conflict
from ccmrmp_fast._bench import worlds
from ccmrmp_fast._planners.options import Options
from ccmrmp_fast._planners.prioritized import prioritized
from ccmrmp_fast._planners.run import Run


def cannot_pass():
    lane = puzzles.room([10, 1.1])
    ends = [0.6, 0.55], [9.4, 0.55]
    robots = [cc.Robot(*ends, name="east", radius=0.3), cc.Robot(*ends[::-1], name="west", radius=0.3)]
    return cc.Problem(lane, robots, p_safe=0.85)


def test_a_start_inside_an_obstacle_is_bad_input():
    with pytest.raises(cc.ProblemError, match="buried"):
        cc.Problem(puzzles.room([6, 6], cc.Sphere([2, 2], 1)), [cc.Robot([2, 2], [5, 5], name="buried")])


def ring_of_cells():
    blocked = np.zeros((40, 40), bool)
    blocked[28:35, 28:35] = True
    blocked[29:34, 29:34] = False
    return cc.Workspace(map=cc.GridMap(blocked))


@pytest.mark.parametrize("low_level", ["guided", "rrt"])
@pytest.mark.parametrize("inside", ["start", "goal"])
@pytest.mark.parametrize(
    "workspace",
    [
        ring_of_cells(),
        puzzles.room([40, 40], puzzles.block(20, 0, 20.02, 40)),
        puzzles.room([40, 40], puzzles.block(20, 0, 21, 20), puzzles.block(20, 20.25, 21, 40)),
    ],
    ids=["cells", "thin wall", "door narrower than the body"],
)
def test_a_walled_off_goal_is_infeasible(workspace, inside, low_level):
    ends = [[31.5, 31.5], [3.5, 3.5]][:: 1 if inside == "start" else -1]
    problem = cc.Problem(workspace, [cc.Robot([5.5, 9.5], [9.5, 5.5]), cc.Robot(*ends, name="shut")])
    plan = cc.solve(problem, low_level=low_level)
    assert plan.status == "infeasible"
    assert "shut is walled off" in plan.reason


def test_a_door_that_is_only_too_risky_is_no_proof():
    door = puzzles.room([8, 6], puzzles.block(4, 0, 5, 2.8), puzzles.block(4, 3.2, 5, 6))
    plan = cc.solve(cc.Problem(door, [cc.Robot([1, 3], [7, 3], name="wary")]), time_limit=0.3)
    assert plan.status == "timeout"
    assert "wary" in plan.reason


def test_a_goal_too_small_names_a_radius_that_does():
    def problem(goal_radius):
        return cc.Problem(puzzles.room([8, 8]), [cc.Robot([1, 1], [6, 6], goal_radius=goal_radius)])

    plan = cc.solve(problem(0.1))
    assert plan.status == "infeasible"
    needed = float(re.search(r"needs ([\d.]+)", plan.reason)[1])
    enough = cc.solve(problem(needed))
    assert enough.status == "solved"
    assert needed == pytest.approx(
        np.sqrt(-2 * np.log(0.1) * enough.robots[0].covariances[-1, 0, 0]), rel=0.04
    )


@pytest.mark.parametrize("model", ["differential_drive", "car"])
def test_a_wheeled_robots_goal_too_small_names_a_radius_that_does(model):
    def problem(goal_radius):
        robot = cc.Robot([1, 1], [6, 6], model=model, goal_radius=goal_radius)
        return cc.Problem(puzzles.room([8, 8]), [robot])

    plan = cc.solve(problem(0.005))
    assert "too small for its noise" in plan.reason
    needed = float(re.search(r"goal_radius from 0.005 to ([\d.]+\d)", plan.reason)[1])
    assert cc.solve(problem(needed)).status == "solved"


def test_a_goal_with_no_room_for_two_is_infeasible():
    robots = [
        cc.Robot([x, 1], [4, 5], name=name, radius=0.5, goal_radius=0.6) for name, x in (("a", 1), ("b", 7))
    ]
    plan = cc.solve(cc.Problem(puzzles.room([8, 8]), robots))
    assert plan.status == "infeasible"
    assert "a and b" in plan.reason


@pytest.mark.parametrize("planner", ["auto", "cbs", "prioritized", "centralized"])
def test_a_timeout_names_the_robots(planner):
    plan = cc.solve(cannot_pass(), planner=planner, time_limit=0.2)
    assert (plan.status, plan.robots, plan.certificate) == ("timeout", (), None)
    assert plan.statistics["held_up_by"] == ["east", "west"]
    assert "east, west" in plan.reason


def test_a_timeout_names_the_conflict_that_was_left():
    def progress(report):
        if report.stage == "repairing":
            run.deadline.reset(0)

    problem, run = cannot_pass(), Run(math.inf, 0, progress)
    team = _core.Team(problem._native, Options(**cc.solve(problem, time_limit=0).options), run.deadline, 0)
    assert not prioritized(team, [(0,), (1,)], run)
    plan = with_first_conflict(cc.Plan("timeout", problem.dt), problem, team)
    assert "east and west" in plan.reason
    assert 0.6 < plan.statistics["place"][0] < 9.4
    assert plan.statistics["place"][1] == pytest.approx(0.55, abs=0.25)


def test_no_time_at_all():
    plan = cc.solve(worlds.paper("env32", 30), time_limit=0)
    assert plan.status == "timeout"
    assert "and 20 more" in plan.reason


def test_the_callback_can_cancel():
    heard = []

    def progress(report):
        heard.append(report)
        return len(heard) < 5

    assert cc.solve(cannot_pass(), progress=progress).status == "cancelled"
    assert len(heard) == 5
    assert all(0 <= report.done <= report.total for report in heard)


def test_cancelling_an_improvement_keeps_a_certified_plan():
    problem = worlds.rooms(10, side=16)
    plan = cc.solve(problem, improve=50, progress=lambda report: report.stage != "improving")
    assert plan.status == "solved"
    assert cc.verify(problem, plan)


def test_an_error_in_the_callback_reaches_the_caller():
    def progress(report):
        if report.elapsed > 0.05:
            raise KeyError("mine")

    with pytest.raises(KeyError, match="mine"):
        cc.solve(cannot_pass(), progress=progress)


@pytest.mark.skipif(sys.platform == "win32", reason="sends a POSIX signal")
def test_ctrl_c_stops_a_solve_without_a_time_limit(tmp_path):
    cc.save_problem(cannot_pass(), tmp_path / "lane.yaml")
    script = """
import math, threading, ccmrmp_fast as cc
problem = cc.load_problem("lane.yaml")
threading.Timer(0.3, print, ["solving"], {"flush": True}).start()  # runs only if the GIL is released
try:
    cc.solve(problem, planner="centralized", time_limit=math.inf)
except KeyboardInterrupt:
    print("stopped")
"""
    with subprocess.Popen(
        [sys.executable, "-c", script], cwd=tmp_path, stdout=subprocess.PIPE, text=True
    ) as child:
        try:
            assert child.stdout.readline() == "solving\n"
            child.send_signal(signal.SIGINT)
            assert child.communicate(timeout=60)[0] == "stopped\n"
        finally:
            child.kill()


@pytest.mark.parametrize(
    "option",
    [
        {"planner": "CBS"},
        {"planner": "cooperative"},
        {"low_level": None},
        {"seed": -1},
        {"seed": 1.5},
        {"threads": 0},
        {"time_limit": float("nan")},
        {"improve": "1"},
        {"grid_cells": True},
        {"cloning": 1.0},
        {"rebranching": 0.5},
        {"progress": 3},
    ],
    ids=str,
)
def test_bad_options_are_named(option):
    with pytest.raises(cc.ProblemError, match=next(iter(option))):
        cc.solve(puzzles.ring(2), **option)


def test_a_file_name_is_not_a_problem():
    with pytest.raises(cc.ProblemError, match="load_problem"):
        cc.solve("crossing.yaml")


def test_no_false_proof_where_the_goal_need_not_be_reached():
    robot = cc.Robot([10, 10], [10.8, 10], sensing="none", max_speed=0.0005)
    problem = cc.Problem(puzzles.room([20, 20]), [robot], p_safe=0.25)
    assert cc.verify(problem, scripted.plan_of(problem, [scripted.through(problem.robots[0], [[10, 10]])]))
    assert cc.solve(problem, time_limit=0.1).status != "infeasible"


def test_no_false_proof_where_states_differ_in_scale():
    seen = np.eye(2, 3)
    model = {"A": np.diag([1, 1, 0]), "B": 0.2 * seen.T, "C": seen, "gain": seen, "max_control": 1}
    noise = {"Q": np.diag([1e-4, 1e-4, 1e6]), "start_cov": np.diag([1, 1, 1e6])}
    problem = cc.Problem(
        puzzles.room([20, 20]), [cc.Robot([10, 10, 0], [10, 10], model="linear", **model, **noise)]
    )
    assert cc.solve(problem).status == "solved"


def test_no_false_proof_while_a_blind_robots_errors_cancel():
    errors = np.kron([[1.0001, -0.01], [-0.01, 1e-4]], np.eye(2))
    robot = cc.Robot(
        [10, 10], [10, 10], model="double_integrator", sensing="none", process_std=0, start_cov=errors
    )
    problem = cc.Problem(puzzles.room([20, 20]), [robot])
    assert cc.verify(
        problem, scripted.plan_of(problem, [scripted.driven(problem.robots[0], np.zeros((500, 2)))])
    )
    assert cc.solve(problem, time_limit=0.1).status != "infeasible"
