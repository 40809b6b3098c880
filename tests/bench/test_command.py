"""`ccmrmp bench`, its tables and its OMPL logs."""

import dataclasses
import json
import sqlite3
import statistics
from contextlib import closing

import pytest

import ccmrmp_fast as cc
from ccmrmp_fast._bench import worlds
from ccmrmp_fast._cli import main
from study_jobs import rows

ODD_NAME = "=a b; é"


@pytest.fixture(scope="module")
def study(tmp_path_factory):
    """Two problems, one of them infeasible, two planners and three seeds."""
    folder = tmp_path_factory.mktemp("study")
    problem = worlds.paper("env8", 4)
    cc.save_problem(problem, folder / f"{ODD_NAME}.yaml")
    cc.save_problem(worlds.paper("env8", 2, goal_radius=0.01), folder / "tight.yaml")
    command = [
        "bench",
        *map(str, sorted(folder.iterdir())),
        "--planner",
        "cbs,prioritized",
        "-o",
        str(folder),
    ]
    assert main([*command, "--seeds", "3", "--simulate", "50", "--processes", "1"]) == 0
    return folder, problem, command


def test_the_tables_hold_what_solve_gives(study):
    folder, problem, _ = study
    summary = rows(folder / "summary.csv")
    assert [(row["problem"], row["planner"], row["solved"], row["infeasible"]) for row in summary] == [
        (f"'{ODD_NAME}", "cbs", "3", "0"),
        (f"'{ODD_NAME}", "prioritized", "3", "0"),
        ("tight", "cbs", "0", "3"),
        ("tight", "prioritized", "0", "3"),
    ]
    plans = [cc.solve(problem, planner="prioritized", seed=seed) for seed in range(3)]
    assert float(summary[1]["mean_flowtime"]) == statistics.fmean(plan.flowtime for plan in plans)
    assert "goal" in summary[2]["reason"]
    run = rows(folder / "runs.csv")[5]
    assert float(run["mission_risk"]) == plans[2].certificate.mission_risk
    assert (
        float(run["simulated_mission_risk"])
        == cc.simulate(problem, plans[2], 50, seed=2).mission_collision_rate
    )


def test_a_default_spelt_out_repeats_nothing(study):
    folder, _, command = study
    before = (folder / "results.jsonl").read_bytes()
    assert (
        main([*command, "--seeds", "3", "--simulate", "50", "--checker", "exact", "--time-limit", "60"]) == 0
    )
    assert (folder / "results.jsonl").read_bytes() == before


def test_ompl_converts_the_logs(study, tmp_path):
    converter = pytest.importorskip("ompl._benchmark_statistics")
    folder, _, _ = study
    converter.readBenchmarkLog(
        str(tmp_path / "study.db"), sorted(map(str, (folder / "ompl").iterdir())), False
    )
    with closing(sqlite3.connect(tmp_path / "study.db")) as database:
        found = database.execute(
            """SELECT e.name, e.robots, p.name, run_seed, solved, description, time, solution_length
            FROM runs JOIN experiments e ON e.id = experimentid JOIN plannerConfigs p ON p.id = plannerid
            JOIN enums ON enums.name = 'status' AND value = status ORDER BY runs.id"""
        ).fetchall()
    names = {"solved": ("a_b", 4, 1, "Exact solution"), "infeasible": ("tight", 2, 0, "Infeasible")}
    expected = []
    for run in rows(folder / "runs.csv"):
        name, robots, solved, status = names[run["status"]]
        figures = (
            pytest.approx(float(run["seconds"])),
            pytest.approx(float(run["length"])) if solved else None,
        )
        expected.append((name, robots, run["planner"], int(run["seed"]), solved, status, *figures))
    assert found == expected
    assert len(found) == 12


def test_the_sizes_of_a_team_are_one_experiment_with_the_robots_as_its_parameter(tmp_path):
    converter = pytest.importorskip("ompl._benchmark_statistics")
    files = [str(tmp_path / name) for name in ("a b.yaml", "a_b.yaml")]  # one word in a log
    for file in files:
        cc.save_problem(worlds.paper("env8", 3), file)
    assert main(["bench", *files, "-o", str(tmp_path), "--seeds", "2", "-n", "1,3", "--processes", "1"]) == 0
    converter.readBenchmarkLog(str(tmp_path / "a.db"), list(map(str, (tmp_path / "ompl").iterdir())), False)
    with closing(sqlite3.connect(tmp_path / "a.db")) as database:
        found = database.execute(
            """SELECT name, robots, COUNT(*) FROM runs JOIN experiments e ON e.id = experimentid
            GROUP BY name, robots ORDER BY name, robots"""
        ).fetchall()
    assert found == [("a_b", 1, 2), ("a_b", 3, 2), ("a_b-1", 1, 2), ("a_b-1", 3, 2)]


def test_an_edited_problem_runs_anew_and_a_refusal_is_recorded(tmp_path):
    problem, path = worlds.paper("env8", 2), tmp_path / "a.yaml"
    command = ["bench", str(path), "-o", str(tmp_path), "--seeds", "1", "-n", "1", "--processes", "1"]
    cc.save_problem(problem, path)
    assert main(command) == 0
    cc.save_problem(dataclasses.replace(problem, p_safe=0.95), path)
    assert main([*command, "--planner", "auto,cooperative"]) == 1
    records = map(json.loads, (tmp_path / "results.jsonl").read_text().splitlines())
    assert sorted((r["problem"], r["status"]) for r in records) == [
        ("a-1", "refused"),
        *[("a-1", "solved")] * 2,
    ]


@pytest.mark.parametrize(
    ("words", "message"),
    [
        ("a.yaml --planner cbs,cbss", "cbss"),
        ("a.yaml --time-limit 1,soon", "not numbers"),
        ("a.yaml --seeds 0", "--seeds is 0"),
        ("a.yaml --full", "--full is only for"),
        ("a.yaml --processes 2 --scheduler tcp://127.0.0.1:1", "not both"),
        ("a.yaml b.yaml", "b.yaml"),
        ("paper --checker grid", "--checker is not for"),
        ("paper --only table2", "table1"),
        ("paper --time-limit 1,2", "one value"),
        ("paper --only table1 --most-robots 1", "no experiment"),
    ],
)
def test_bad_input_is_refused_before_any_run(tmp_path, monkeypatch, capsys, words, message):
    monkeypatch.chdir(tmp_path)
    cc.save_problem(worlds.paper("env8", 1), "a.yaml")
    assert main(["bench", *words.split()]) == 2
    assert message in capsys.readouterr().err
    assert not (tmp_path / "study").exists()
