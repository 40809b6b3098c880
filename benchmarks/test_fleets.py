"""Large teams: time, peak memory, growth and threads. Run with -s to see the ratios."""

from __future__ import annotations

import statistics
from typing import Any

import pytest

import ccmrmp_fast as cc
from ccmrmp_fast._bench import worlds
from ccmrmp_fast._bench.squads import squads
from measuring import in_fresh_process


def _record(benchmark: Any, make: Any, *arguments: Any, rounds: int = 3, **keywords: Any) -> None:
    plan = benchmark.pedantic(cc.solve, (make(*arguments, **keywords),), {"time_limit": 300}, rounds=rounds)
    assert plan.status == "solved"
    peak = in_fresh_process(make, *arguments, **keywords).peak_megabytes
    benchmark.extra_info.update(peak_megabytes=peak, ratio=plan.statistics["ratio"])
    print(f"\n{len(plan.robots)} robots: peak {peak:.0f} MB, ratio {plan.statistics['ratio']:.2f}")


@pytest.mark.benchmark(group="fleets")
@pytest.mark.parametrize("robots", [1000, 5000])
def test_warehouse(benchmark: Any, robots: int) -> None:
    _record(benchmark, worlds.warehouse, robots, rounds=5000 // robots)


@pytest.mark.benchmark(group="fleets")
@pytest.mark.parametrize("robots", [30, 200])
def test_unicycles(benchmark: Any, robots: int) -> None:
    _record(benchmark, worlds.open_ground, robots, model="unicycle", density=0.08, walls=False)


@pytest.mark.benchmark(group="long trips")
@pytest.mark.parametrize("model", ["single_integrator", "double_integrator", "unicycle"])
def test_long_trips_among_obstacles(benchmark: Any, model: str) -> None:
    noise = dict.fromkeys(("process_std", "sensor_std", "start_std"), 0.03)
    _record(benchmark, worlds.open_ground, 100, model=model, density=0.015, trip=None, blocked=0.06, **noise)


@pytest.mark.benchmark(group="fleets")
def test_forty_eight_robots_of_whom_twelve_have_fixes(benchmark: Any) -> None:
    _record(benchmark, squads, 12)


@pytest.mark.benchmark(group="threads")
def test_two_threads_against_one(benchmark: Any) -> None:
    problem = worlds.warehouse(1000)
    seconds: dict[int, list[float]] = {1: [], 2: []}

    def both() -> None:
        for threads, times in seconds.items():
            times.append(cc.solve(problem, threads=threads).statistics["seconds"])

    benchmark.pedantic(both, rounds=7)
    one, two = (statistics.median(times) for times in seconds.values())
    benchmark.extra_info["speedup"] = one / two
    print(f"\none thread {one:.3f} s, two {two:.3f} s: {one / two:.2f} times")


@pytest.mark.benchmark(group="growth")
def test_ten_times_the_robots_at_equal_density_and_trip_length(benchmark: Any) -> None:
    def both() -> list[Any]:
        return [
            in_fresh_process(worlds.open_ground, robots, blocked=0.05, solves=5) for robots in (1000, 10_000)
        ]

    few, many = benchmark.pedantic(both, rounds=1)
    time, memory = many.seconds / few.seconds, many.added_megabytes / few.added_megabytes
    benchmark.extra_info.update(time=time, memory=memory)
    print(f"\n1,000: {few}\n10,000: {many}\n{time:.1f} times the time, {memory:.1f} times the memory")
