"""A Fleet on simulated shifts. Run with -s to see the figures; it takes some minutes. Linux only."""

from __future__ import annotations

import re
from pathlib import Path
from typing import Any

import numpy as np
import pytest

import ccmrmp_fast as cc
from ccmrmp_fast._fleet.shift import Shift
from fleet_runs import CART


def warehouse(robots: int, racks: tuple[int, int]) -> cc.Problem:
    """Racks of 8 × 2 m, with aisles of 2 m between and around them."""
    x, y = np.meshgrid(np.arange(10 * racks[0] + 2), np.arange(4 * racks[1] + 2))
    blocked = (x % 10 >= 2) & (y % 4 >= 2)
    rng, cells = np.random.default_rng(0), np.argwhere(~blocked)[:, ::-1] + 0.5
    trips = zip(rng.permutation(cells)[:robots], rng.permutation(cells)[:robots], strict=True)
    floor = cc.Workspace([0, 0], blocked.shape[::-1], map=cc.GridMap(blocked))
    return cc.Problem(floor, [cc.Robot(*trip, **CART) for trip in trips], p_mission=0.99)


def work(shift: Shift, seconds: float) -> dict[str, float]:
    before = shift.trips.sum()
    steps = 1000 * np.array([shift.step() for _ in range(round(seconds / 0.2))])
    figures = {
        "trips an hour": float(shift.trips.sum() - before) * 3600 / seconds,
        "mean ms": steps.mean(),
        "99% ms": np.quantile(steps, 0.99),
        "MB": int(re.findall(r"VmRSS:\s*(\d+)", Path("/proc/self/status").read_text())[0]) / 1000,
        "contacts so far": shift.contacts,
    }
    print(", ".join(f"{name} {value:.4g}" for name, value in figures.items()), flush=True)
    return figures


@pytest.mark.benchmark(group="shifts")
@pytest.mark.parametrize(("robots", "racks"), [(100, (10, 15)), (500, (16, 20))])
def test_ten_minutes(benchmark: Any, robots: int, racks: tuple[int, int]) -> None:
    shift = Shift(warehouse(robots, racks), stalled=0.05, seed=0)
    benchmark.extra_info.update(benchmark.pedantic(work, (shift, 600)))
    assert shift.contacts == 0
    assert shift.trips.min() > 0


@pytest.mark.benchmark(group="shifts")
def test_eight_hours(benchmark: Any) -> None:
    shift = Shift(warehouse(50, (6, 10)), stalled=0.05, seed=0)
    hours = benchmark.pedantic(lambda: [work(shift, 3600) for _ in range(8)])
    benchmark.extra_info.update(hours=hours)
    assert shift.contacts == 0
    assert hours[-1]["trips an hour"] > 0.95 * hours[0]["trips an hour"]
    assert hours[-1]["MB"] < 1.1 * hours[0]["MB"]
