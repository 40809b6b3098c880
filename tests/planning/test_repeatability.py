import gc
import os
import pickle
import sys
from concurrent.futures import ThreadPoolExecutor
from pathlib import Path

import pytest

import ccmrmp_fast as cc
import puzzles
from ccmrmp_fast._bench import worlds


@pytest.mark.parametrize("planner", ["auto", "cbs"])
def test_threads_do_not_change_a_fleet_plan(planner):
    problem = worlds.warehouse(200, width=70, height=34)
    one, *more = (cc.solve(problem, planner=planner, threads=threads) for threads in (1, 2, 5))
    assert one.status == "solved"
    for plan in more:
        assert puzzles.same_motion(one, plan)
        assert plan.certificate.max_risk == one.certificate.max_risk


def test_eight_threads_at_once_give_the_plans_that_they_give_alone():
    problem = worlds.paper("env32obs", 15, model="unicycle")

    def solve(seed):
        return cc.solve(problem, planner=("cbs", "auto")[seed % 2], seed=seed)

    alone = [solve(seed) for seed in range(8)]
    with ThreadPoolExecutor(8) as pool:
        together = list(pool.map(solve, range(8)))
    assert all(plan.status == "solved" for plan in alone)
    assert all(map(puzzles.same_motion, alone, together))


def test_a_plan_outlives_its_planner_and_pickles():
    plan = cc.solve(puzzles.ring(6))
    gc.collect()
    cc.solve(puzzles.ring(7))
    copy = pickle.loads(pickle.dumps(plan))
    assert puzzles.same_motion(plan, copy)
    assert cc.verify(puzzles.ring(6), copy)


def test_a_plans_options_reproduce_it():
    problem = puzzles.ring(6)
    plan = cc.solve(problem, planner="cbs", seed=5)
    assert puzzles.same_motion(plan, cc.solve(problem, **plan.options))


@pytest.mark.skipif(sys.platform != "linux", reason="reads /proc")
@pytest.mark.skipif("libasan" in os.environ.get("LD_PRELOAD", ""), reason="the sanitizer holds freed memory")
def test_memory_stays_flat_over_ten_thousand_solves(caplog):
    caplog.set_level("WARNING", "ccmrmp_fast")  # or pytest keeps a record of every solve
    problem = cc.Problem(puzzles.room([4, 3]), [cc.Robot([1, 1], [3, 2]), cc.Robot([3, 1], [1, 2])])

    def resident_after(solves):
        for seed in range(solves):
            assert cc.solve(problem, seed=seed, progress=bool).status == "solved"
        gc.collect()
        return int(Path("/proc/self/statm").read_text().split()[1]) * 4096

    warm = resident_after(500)
    assert resident_after(10_000) - warm < 1_000_000
