"""Reading and writing large files, and how soon a hopeless solve ends: pytest benchmarks/test_files.py -s"""

import numpy as np
import pytest

import ccmrmp_fast as cc
from ccmrmp_fast._bench import worlds


def test_load_a_scenario_of_10000_robots(benchmark, tmp_path):
    np.save(tmp_path / "open.npy", np.zeros((200, 200), bool))
    cells = np.random.default_rng(0).permutation(np.argwhere(np.ones((200, 200))))[:20_000].reshape(-1, 4)
    lines = (f"0 open.npy 200 200 {' '.join(map(str, trip))} 0\n" for trip in cells)
    (tmp_path / "fleet.scen").write_text("version 1\n" + "".join(lines))
    assert len(benchmark.pedantic(cc.load_problem, [tmp_path / "fleet.scen"], rounds=3).robots) == 10_000


def test_load_30_by_30_metres_of_heights_from_csv(benchmark, tmp_path):
    np.savetxt(tmp_path / "heights.csv", cc.Terrain.rough([30, 30]).heights, "%.4f", ",")
    assert benchmark.pedantic(cc.load_terrain, [tmp_path / "heights.csv"], rounds=3).heights.shape == (
        601,
        601,
    )


@pytest.mark.parametrize("suffix", ["json", "npz"])
def test_save_and_load_a_plan_of_1000_robots(benchmark, tmp_path, suffix):
    plan, path = cc.solve(worlds.open_ground(1000)), tmp_path / f"plan.{suffix}"

    def round_trip():
        plan.save(path)
        return cc.load_plan(path)

    assert len(benchmark.pedantic(round_trip, rounds=3).robots) == 1000
    print(f"\n{suffix}: {path.stat().st_size / 1e6:.2f} MB")


@pytest.mark.parametrize("planner", ["auto", "cbs", "prioritized", "centralized"])
def test_a_hopeless_solve_ends_within_5_percent_and_50_ms_of_its_limit(benchmark, planner):
    robots = [cc.Robot([x, 0.5], [10 - x, 0.5], radius=0.3, process_std=0.01, start_std=0.01) for x in (1, 9)]
    corridor = cc.Problem(cc.Workspace([0, 0], [10, 1]), robots)
    plan = benchmark.pedantic(cc.solve, [corridor], {"planner": planner, "time_limit": 1}, rounds=1)
    assert plan.status == "timeout"
    assert benchmark.stats["max"] < 1.1
