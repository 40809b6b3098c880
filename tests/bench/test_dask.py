"""A study on a real Dask scheduler with two worker processes, one of which is killed midway."""

import importlib.util
import os
import socket
import subprocess
import sys
from pathlib import Path

import numpy as np
import pytest

import ccmrmp_fast as cc
from ccmrmp_fast._bench import worlds
from study_jobs import rows, wait_for

pytestmark = pytest.mark.skipif(
    importlib.util.find_spec("distributed") is None, reason="needs the extra [cluster]"
)


@pytest.fixture
def start(tmp_path):
    started = []
    environment = {
        **os.environ,
        "DASK_TEMPORARY_DIRECTORY": str(tmp_path),
        "DASK_DISTRIBUTED__COMM__TIMEOUTS__CONNECT": "10s",
        "DASK_DISTRIBUTED__WORKER__PROFILE__ENABLED": "False",
        "DASK_DISTRIBUTED__ADMIN__TICK__INTERVAL": "1s",
        "DASK_DISTRIBUTED__SCHEDULER__HTTP__ROUTES": "[]",
        "DASK_DISTRIBUTED__WORKER__HTTP__ROUTES": "[]",
    }

    def start(*arguments, **variables):
        command = [sys.executable, Path(__file__).with_name("dask_node.py"), *arguments]
        started.append(
            subprocess.Popen(command, stdout=subprocess.PIPE, text=True, env=environment | variables)
        )
        return started[-1]

    yield start
    for process in reversed(started):
        process.kill()
        process.communicate()


def test_a_killed_worker_loses_and_doubles_nothing(tmp_path, start):
    # Two robots cannot pass in this corridor, so each of its runs keeps a worker busy until the time limit.
    robots = [cc.Robot([1, 0.55], [7, 0.55]), cc.Robot([7, 0.55], [1, 0.55])]
    tight = [
        cc.Robot(r.start, r.goal, radius=0.4, process_std=0.01, sensor_std=0.01, start_std=0.01)
        for r in robots
    ]
    cc.save_problem(cc.Problem(cc.Workspace([0, 0], [8, 1.1]), tight), tmp_path / "corridor.yaml")
    easy = worlds.paper("env8", 3)
    cc.save_problem(easy, tmp_path / "easy.yaml")
    address = start("scheduler").stdout.readline().strip()
    workers = [start("worker", address) for _ in range(2)]
    assert all(worker.stdout.readline().startswith("tcp://127.0.0.1:") for worker in workers)

    results = tmp_path / "study" / "results.jsonl"
    problems = [tmp_path / "corridor.yaml", tmp_path / "easy.yaml"]
    flags = ["--seeds", "10", "--time-limit", "0.25", "--scheduler", address, "-o", results.parent]
    study = start("ccmrmp", "bench", *problems, *flags)
    wait_for(
        lambda: study.poll() is not None or (results.exists() and results.read_text().count("timeout") >= 2)
    )
    workers[0].kill()
    before = results.read_text()
    assert before.count("\n") < 20
    assert study.wait(120) == 0

    assert results.read_text().startswith(before)
    assert results.read_text().count("\n") == 20
    runs = rows(results.parent / "runs.csv")
    expected = [(name, str(seed)) for name in ("corridor", "easy") for seed in range(10)]
    assert [(run["problem"], run["seed"]) for run in runs] == expected
    assert [run["status"] for run in runs] == ["timeout"] * 10 + ["solved"] * 10
    assert [float(run["flowtime"]) for run in runs[10:]] == [
        cc.solve(easy, seed=s).flowtime for s in range(10)
    ]


@pytest.mark.skipif(sys.platform != "linux", reason="reads the peak of memory from /proc")
def test_the_scheduler_gets_a_problem_once_however_many_seeds_it_has(tmp_path, start):
    np.save(tmp_path / "floor.npy", np.zeros((1000, 1000), bool))
    (tmp_path / "p.yaml").write_text("workspace: {map: floor.npy}\nrobots: [{start: [5, 5], goal: [6, 5]}]")
    scheduler = start("scheduler")
    address = scheduler.stdout.readline().strip()
    start("worker", address).stdout.readline()

    def peak_megabytes():
        status = Path(f"/proc/{scheduler.pid}/status").read_text()
        return int(status.partition("VmHWM:")[2].split()[0]) / 1000

    before = peak_megabytes()
    # This planner is refused at once, so the runs cost nothing. They are more than one batch.
    flags = ["--seeds", "150", "--planner", "cooperative", "--scheduler", address, "-o", tmp_path]
    assert start("ccmrmp", "bench", tmp_path / "p.yaml", *flags).wait(120) == 1
    runs = rows(tmp_path / "runs.csv")
    assert [(run["seed"], run["status"]) for run in runs] == [(str(seed), "refused") for seed in range(150)]
    assert peak_megabytes() - before < 50  # a copy for each seed is 150


def test_a_scheduler_that_does_not_answer_is_bad_input(tmp_path, start, capfd):
    cc.save_problem(worlds.paper("env8", 1), tmp_path / "one.yaml")
    with socket.socket() as deaf:
        deaf.bind(("127.0.0.1", 0))
        address = f"tcp://127.0.0.1:{deaf.getsockname()[1]}"
        flags = ["--scheduler", address, "-o", tmp_path / "study"]
        study = start(
            "ccmrmp", "bench", tmp_path / "one.yaml", *flags, DASK_DISTRIBUTED__COMM__TIMEOUTS__CONNECT="0.1s"
        )
        assert study.wait(120) == 2
    assert f"no Dask scheduler answers at '{address}'" in capfd.readouterr().err
