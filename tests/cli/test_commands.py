import inspect
import json
import os
import re
import signal
import subprocess
import sys

import numpy as np
import pytest

import ccmrmp_fast as cc
from ccmrmp_fast._cli import main, report
from file_examples import MAP, PROBLEM, SCENARIO, assert_same, npy, write

NO_WAY_PAST = """
workspace: {min: [0, 0], max: [10, 1]}
defaults: {radius: 0.3, process_std: 0.01, start_std: 0.01}
robots: [{start: [1, 0.5], goal: [9, 0.5]}, {start: [9, 0.5], goal: [1, 0.5]}]
"""


@pytest.fixture
def ccmrmp(tmp_path, monkeypatch, capsys):
    """Runs a command line in a folder of small files, and gives the exit status and all that was printed."""
    monkeypatch.chdir(tmp_path)
    for name, content in {
        "p.yaml": PROBLEM,
        "m.map": MAP,
        "s.scen": SCENARIO,
        "stuck.yaml": NO_WAY_PAST,
    }.items():
        write(tmp_path, name, content)
    return lambda line: (main(line.split()), "".join(capsys.readouterr()))


def percentages(text, row):
    return [float(figure) / 100 for figure in re.findall(r"([\d.]+)%", re.search(f"(?m)^{row}.*", text)[0])]


def test_plan_verify_simulate_and_export(ccmrmp, tmp_path):
    status, text = ccmrmp("plan p.yaml -o plan.npz --p-mission 0.9")
    certificate = cc.load_plan("plan.npz").certificate
    step, mission, goal = percentages(text, "certified")
    assert status == 0
    assert certificate.max_risk <= step <= 1.01 * certificate.max_risk + 1e-6
    assert certificate.mission_risk <= mission <= 0.1
    assert 0.9 <= goal <= certificate.min_goal_probability
    assert ccmrmp("verify p.yaml --p-mission 0.9 plan.npz")[0] == 0
    status, text = ccmrmp("simulate p.yaml plan.npz --runs 500 --seed 3")
    runs = cc.simulate(cc.load_problem("p.yaml"), cc.load_plan("plan.npz"), 500, seed=3)
    assert status == 0
    assert percentages(text, "in 500") == pytest.approx(
        [runs.step_collision_rate, runs.mission_collision_rate, runs.goal_rate]
    )
    assert ccmrmp("export plan.npz -o plan.csv")[0] == 0
    assert (tmp_path / "plan.csv").read_text("utf-8").startswith("robot,step,time,x,y")


@pytest.mark.parametrize(
    "command", ["plan p.yaml", "verify p.yaml plan.json", "simulate p.yaml plan.json --runs 1000"]
)
def test_the_report_says_what_unclipped_hardware_must_do(ccmrmp, command):
    ccmrmp("plan p.yaml -o plan.json")
    text = ccmrmp(command)[1]
    speed = float(re.search(r"single_integrator: a speed of ([\d.]+) on each axis; max_speed is 1 ", text)[1])
    asked = cc.simulate(cc.load_problem("p.yaml"), cc.load_plan("plan.json"), 1000).demand_by_robot[0].max()
    assert 1 < asked <= speed <= 1.01 * asked
    assert "`clipped: true`" in text
    assert "differential_drive" in text


def test_the_report_of_clipped_robots_gives_the_confidence_instead(ccmrmp):
    status, text = ccmrmp("plan p.yaml -n 1 --clipped -o plan.json")
    runs = cc.load_plan("plan.json").certificate.runs
    assert status == 0
    assert f"statistical: from {runs:,} runs of the true closed loop, with 99.9% confidence" in text
    assert "hardware" not in text
    assert "with 90% confidence" in ccmrmp("verify p.yaml -n 1 --clipped plan.json --confidence 0.9")[1]


def test_a_tampered_plan_does_not_hold(ccmrmp, tmp_path):
    ccmrmp("plan p.yaml -o plan.json")
    document = json.loads((tmp_path / "plan.json").read_text())
    document["robots"][1]["states"][3][0] += 0.5
    write(tmp_path, "plan.json", json.dumps(document))
    status, text = ccmrmp("verify p.yaml plan.json")
    assert status == 1
    assert re.search("does not hold:\n.*cart", text)


def test_every_option_of_solve_is_a_flag(ccmrmp):
    options = set(inspect.signature(cc.solve).parameters) - {"problem"}
    assert {f"--{name.replace('_', '-')}" for name in options} <= set(
        re.findall(r"--[\w-]+", ccmrmp("plan -h")[1])
    )
    assert (
        ccmrmp("plan --map m.map --scen s.scen -n 1 --noise 0.02 -o plan.json --planner cbs --seed 7")[0] == 0
    )
    expected = cc.solve(cc.load_problem("s.scen", map="m.map", count=1, noise=0.02), planner="cbs", seed=7)
    assert cc.load_plan("plan.json").options == expected.options
    assert_same(cc.load_plan("plan.json").robots, expected.robots)


def test_a_map_alone_gets_random_trips_that_can_be_made_again(ccmrmp, tmp_path):
    write(tmp_path, "floor.npy", npy(np.zeros((8, 8))))
    assert ccmrmp("plan --map floor.npy -n 3 --trip-seed 5 -o plan.json")[0] == 0
    assert ccmrmp("convert --map floor.npy -n 3 --trip-seed 5 -o saved.json")[0] == 0
    assert ccmrmp("verify saved.json plan.json")[0] == 0
    assert ccmrmp("verify --map floor.npy -n 3 plan.json")[0] == 1


def test_no_plan_is_status_1_and_replaces_an_earlier_plan(ccmrmp):
    ccmrmp("plan p.yaml -o plan.json")
    status, text = ccmrmp("plan p.yaml --goal-radius 0.01 -o plan.json")
    assert (status, text.split()[0], cc.load_plan("plan.json").status) == (1, "infeasible", "infeasible")
    assert ccmrmp("verify p.yaml plan.json")[0] == ccmrmp("simulate p.yaml plan.json")[0] == 1


@pytest.mark.parametrize(
    ("line", "message"),
    [
        ("", "COMMAND"),
        ("plann", "invalid choice"),
        ("plan", "give a PROBLEM"),
        ("plan absent.yaml", "absent.yaml: cannot be read"),
        ("plan m.map", "has no robots"),
        ("plan p.yaml --scen s.scen", "not both"),
        ("plan p.yaml --radius -1", "the option radius is -1"),
        ("plan p.yaml --time-limit nan", "time_limit"),
        ("plan p.yaml -o absent/plan.json", "no folder absent"),
        ("plan p.yaml -o p.yaml", "is an input"),
        ("export p.yaml -o p.yaml --format csv", "is an input"),
        ("verify p.yaml p.yaml", "not a plan"),
    ],
)
def test_bad_input_is_status_2(ccmrmp, line, message):
    status, text = ccmrmp(line)
    assert status == 2
    assert message in text


def test_quadrupeds_go_through_the_same_commands(ccmrmp):
    terrain = cc.Terrain(np.zeros((21, 41)), 0.1)
    cc.save_problem(cc.QuadrupedProblem(terrain, [cc.Quadruped([1, 1], [3, 1])]), "legs.yaml")
    assert "least clearance" in ccmrmp("plan legs.yaml -o plan.json")[1]
    assert [ccmrmp(f"{command} legs.yaml plan.json")[0] for command in ("verify", "simulate")] == [0, 2]


def test_the_demo_saves_what_it_reports(ccmrmp):
    status, text = ccmrmp("demo --runs 200 -o plan.json --save-problem demo.yaml")
    problem = cc.load_problem("demo.yaml")
    assert status == 0
    assert [robot.model for robot in problem.robots] == ["differential_drive"] * 30
    assert problem.p_mission == 0.95
    assert problem.workspace.map.blocked.any()
    assert cc.verify(problem, cc.load_plan("plan.json")).max_risk <= percentages(text, "certified")[0] <= 0.1
    assert len(percentages(text, "in 200")) == 3


def test_the_demo_keeps_the_options_of_the_linear_models(ccmrmp):
    status, text = ccmrmp("demo --runs 10 --checker polytope")
    assert (status, text.split()[:2]) == (0, ["30", "unicycles"])


def test_printed_bounds_are_still_bounds():
    for value in [0.0, 1.0, *10 ** np.random.default_rng(0).uniform(-9, 0, 200)]:
        assert value <= float(report._at_most(float(value))[3:-1]) / 100 <= 1.01 * value + 1e-6
        assert 1 - 1.01 * value - 2e-6 <= float(report._at_least(float(1 - value))[3:-1]) / 100 <= 1 - value


@pytest.mark.skipif(os.name == "nt", reason="sends a POSIX signal")
def test_a_long_solve_shows_a_bar_and_ctrl_c_ends_it_cleanly(tmp_path):
    problem = write(tmp_path, "stuck.yaml", NO_WAY_PAST)
    command = [
        sys.executable,
        "-m",
        "ccmrmp_fast",
        "plan",
        problem,
        "--progress",
        "-o",
        tmp_path / "plan.json",
    ]
    with subprocess.Popen(command, stderr=subprocess.PIPE) as process:
        bar = process.stderr.read(30)
        process.send_signal(signal.SIGINT)
        rest = process.communicate(timeout=20)[1]
    assert b"|" in bar
    assert process.returncode == 130
    assert rest.endswith(b"ccmrmp: interrupted\n")
    assert list(tmp_path.iterdir()) == [problem]
