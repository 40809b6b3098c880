"""`ccmrmp run`, its count of contacts, and the manual's ROS node."""

import re
import sys
from pathlib import Path
from types import SimpleNamespace

import numpy as np
import pytest

import ccmrmp_fast as cc
import real_robots
from ccmrmp_fast import _cli, _core
from ccmrmp_fast._fleet import shift
from fleet_runs import CART, Run, drawn

FLOOR = """
###########
#a...#...A#
#b...d...B#
#c...#...C#
#.........#
###########
"""


@pytest.fixture
def floor(tmp_path, monkeypatch):
    monkeypatch.chdir(tmp_path)
    cc.save_problem(drawn(FLOOR, ["aC", "bB", "Ac"])[0], "floor.yaml")


@pytest.mark.usefixtures("floor")
def test_a_shift_is_reported_and_replayed(capsys):
    assert _cli.main(["run", "floor.yaml", "--seconds", "60", "--stalled", "0.1", "-o", "shift.html"]) == 0
    report = re.match(r"3 robots, 60 s: (\d+) trips, ([\d,]+) an hour, 0 contacts", capsys.readouterr().out)
    trips = int(report[1])
    assert trips >= 6
    assert int(report[2].replace(",", "")) == 60 * trips
    page = Path("shift.html").read_text(encoding="utf-8")
    assert report[0] in page
    assert sum(goals.count("]]") for goals in re.findall(r'"laterGoals":\[(.*?)\],"', page)) == trips


@pytest.mark.usefixtures("floor")
def test_robots_that_ignore_the_fleet_have_contacts_and_the_answer_is_no(monkeypatch, capsys):
    step = shift.Plants.step
    monkeypatch.setattr(
        shift.Plants, "step", lambda self, controls, stalled: step(self, 0 * controls + [1, 0], stalled)
    )
    assert _cli.main(["run", "floor.yaml", "--seconds", "4", "--stalled", "0"]) == 1
    assert re.search(r" [1-9] contacts?\n", capsys.readouterr().out)


@pytest.mark.usefixtures("floor")
@pytest.mark.parametrize(
    ("flags", "message"),
    [
        (["--stalled", "5"], "--stalled is 5.0"),
        (["--seconds", "0"], "--seconds is 0.0"),
        (["--seconds", "1e11"], "must be at most"),
        (["-o", "shift.png"], "ends in .html"),
    ],
)
def test_bad_flags_are_named(flags, message, capsys):
    assert _cli.main(["run", "floor.yaml", *flags]) == 2
    assert message in capsys.readouterr().err


def test_contacts_agree_with_independent_geometry():
    kinds = [CART, CART | {"body": real_robots.FORK}, {"radius": 0.3}, real_robots.CAR]
    problem = drawn(FLOOR, ["aA", "cC", "Bb", "ba"], keys=kinds)[0]
    poses = np.random.default_rng(0).uniform([3, 1, -4], [7, 4, 4], (4, 150, 3))
    touching = [_core.Contacts(problem._native).touching(team) for team in poses.swapaxes(0, 1)]
    expected = real_robots.least_gaps(problem, poses) <= 0
    assert 0.2 < expected.mean() < 0.8
    assert np.array_equal(np.transpose(touching), expected)


def test_the_node_of_the_manual_drives_a_team_through_a_stand_in_for_ros(monkeypatch):
    def twist():
        return SimpleNamespace(linear=SimpleNamespace(), angular=SimpleNamespace())

    for package in ("geometry_msgs", "geometry_msgs.msg", "std_msgs", "std_msgs.msg"):
        monkeypatch.setitem(sys.modules, package, SimpleNamespace(PoseStamped=None, Twist=twist, Bool=None))
    manual = (Path(__file__).parents[2] / "docs" / "fleet.md").read_text(encoding="utf-8")
    names, listeners, commands, timers = {}, {}, {}, []
    exec(re.search(r"```py\n(.*?)```", manual, re.S)[1], names)
    node = SimpleNamespace(
        create_publisher=lambda _, topic, __: SimpleNamespace(
            publish=lambda m: commands.update({topic: [m.linear.x, m.angular.z]})
        ),
        create_subscription=lambda _, topic, listener, __: listeners.update({topic: listener}),
        create_timer=lambda _, step: timers.append(step),
    )
    problem, at = drawn(FLOOR, ["aC", "Ac"])
    run = Run(problem)
    names["connect"](node, problem, run.fleet)
    for step in range(150):
        is_stopped = np.array([20 < step < 40, False])
        controls = np.array([commands.get(f"r{robot}/cmd_vel", [0, 0]) for robot in range(2)])
        for robot, (x, y, heading) in enumerate(run.plants.step(controls, is_stopped)):
            turn = SimpleNamespace(z=np.sin(heading / 2), w=np.cos(heading / 2))
            pose = SimpleNamespace(position=SimpleNamespace(x=x, y=y), orientation=turn)
            listeners[f"r{robot}/pose"](SimpleNamespace(pose=pose))
            listeners[f"r{robot}/stopped"](SimpleNamespace(data=is_stopped[robot]))
        timers[0]()
        run.history.append(run.plants.poses)
    assert run.is_at(0, at["C"])
    assert run.is_at(1, at["c"])
    assert run.least_gap() > 0
