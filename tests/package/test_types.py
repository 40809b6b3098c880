"""A user's program is checked against the package's annotations, from outside the checkout."""

import importlib.util
import os
import re
import subprocess
import sys
from pathlib import Path

import pytest

import ccmrmp_fast as cc

pytestmark = pytest.mark.skipif(importlib.util.find_spec("mypy") is None, reason="needs mypy")

RIGHT = """\
import numpy as np
from numpy.typing import NDArray

import ccmrmp_fast as cc
from ccmrmp_fast import risk

problem = cc.Problem(cc.Workspace([0, 0], [8, 8]), [cc.Robot([1, 4], [7, 4], name="ours")])
plan: cc.Plan = cc.solve(problem, seed=1, time_limit=5)


def certified_risk() -> float:
    return cc.verify(problem, plan).max_risk


def simulated_risk() -> float:
    return cc.simulate(problem, plan, 100, seed=2).step_collision_rate


def arrays() -> NDArray[np.float64]:
    return plan.robots[0].states


def risks() -> NDArray[np.float64]:
    return risk.pair_risk(plan.robots[0].positions, 0.01 * np.eye(2), 0.01 * np.eye(2), 0.4)


def control() -> NDArray[np.float64]:
    return cc.Executor(problem, plan, "ours").advance([1.0, 4.0])


results = certified_risk(), simulated_risk(), arrays(), risks(), control()
"""
WRONG = {
    'cc.solve("yard.yaml")': "arg-type",
    "cc.solve(problem, timelimit=5)": "call-arg",
    "cc.verify(plan, problem)": "call-overload",
    "cc.simulate(problem, plan).collisions": "attr-defined",
    "plan.robots[0].velocities": "attr-defined",
    "risk.pair_risk([1, 0], np.eye(2), np.eye(2))": "call-arg",
    "cc.Executor(problem, plan, 1.5)": "arg-type",
}


@pytest.fixture(scope="module")
def errors(tmp_path_factory):
    """The file, line and code of each error. mypy takes the package as installed, so it needs py.typed."""
    folder = tmp_path_factory.mktemp("user")
    (folder / "right.py").write_text(RIGHT)
    (folder / "wrong.py").write_text(RIGHT + "\n".join(WRONG))
    done = subprocess.run(
        [sys.executable, "-m", "mypy", "--strict", "--config-file=", "right.py", "wrong.py"],
        cwd=folder,
        env={**os.environ, "PYTHONPATH": str(Path(cc.__file__).parents[1])},
        capture_output=True,
        text=True,
    )
    assert "checked 2 source files" in done.stdout, done.stdout + done.stderr
    return re.findall(r"^(.+?):(\d+): error: .*\[([\w-]+)\]$", done.stdout, re.M)


def test_a_right_program_passes_and_runs(errors):
    assert [error for error in errors if error[0] != "wrong.py"] == []
    exec(RIGHT, {})


def test_each_wrong_call_is_caught(errors):
    found = {int(line): code for file, line, code in errors if file == "wrong.py"}
    assert found == dict(enumerate(WRONG.values(), RIGHT.count("\n") + 1))
