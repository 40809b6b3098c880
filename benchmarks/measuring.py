"""The time and memory of a solve, free of what the calling process has done before. Linux only."""

from __future__ import annotations

import multiprocessing
import re
import statistics
from collections.abc import Callable
from concurrent.futures import ProcessPoolExecutor
from pathlib import Path
from typing import Any, NamedTuple

import ccmrmp_fast as cc


class Cost(NamedTuple):
    seconds: float  # the median
    peak_megabytes: float  # of the whole process, during the first solve
    added_megabytes: float  # the same, less what it held before


def in_fresh_process(
    make: Callable[..., cc.Problem], *arguments: Any, solves: int = 1, **keywords: Any
) -> Cost:
    with ProcessPoolExecutor(1, multiprocessing.get_context("spawn")) as pool:
        return pool.submit(_measure, make, arguments, keywords, solves).result()


def _megabytes(field: str) -> float:
    return int(re.findall(rf"{field}:\s*(\d+)", Path("/proc/self/status").read_text())[0]) / 1000


def _measure(make: Callable[..., cc.Problem], arguments: Any, keywords: Any, solves: int) -> Cost:
    problem = make(*arguments, **keywords)

    def solve() -> float:
        plan = cc.solve(problem, time_limit=300)
        assert plan.status == "solved", plan.reason
        return float(plan.statistics["seconds"])

    before = _megabytes("VmRSS")
    times = [solve()]
    peak = _megabytes("VmHWM")
    times += [solve() for _ in range(solves - 1)]
    return Cost(statistics.median(times), peak, peak - before)
