"""Jobs that solve a problem, and what each of them records."""

from __future__ import annotations

import functools
import platform
import time
from collections.abc import Iterable
from datetime import datetime, timezone
from typing import Any

from .._core import ProblemError
from .._execution.simulate import simulate
from .._planners.options import Options
from .._problem import Problem
from .._solve import solve
from .._version import __version__
from .job import Job, Record, fingerprint

# What a study may vary. Its processes use the cores, so each solve gets one thread.
DEFAULTS: dict[str, Any] = {
    **{
        name: value
        for name, value in (solve.__kwdefaults__ or {}).items()
        if name not in ("seed", "progress")
    },
    "threads": 1,
}


def solve_jobs(name: str, problem: Any, options: Record, seeds: Iterable[int], simulations: int) -> list[Job]:
    """One job a seed. Options are checked now, and a default that is spelt out makes no new job."""
    checked = Options(**{**DEFAULTS, **options}, seed=0)
    options = {option: getattr(checked, option) for option in DEFAULTS}
    labels = {
        "problem": name,
        "fingerprint": fingerprint(problem),
        "robots": len(problem.robots),
        "options": options,
        "simulations": simulations,
    }
    return [
        Job({**labels, "seed": seed}, functools.partial(_measure, options, seed, simulations), (problem,))
        for seed in seeds
    ]


def _measure(options: Record, seed: int, simulations: int, problem: Any) -> Record:
    started = datetime.now(timezone.utc).strftime("%Y-%m-%d %H:%M:%S")
    origin = {"host": platform.node(), "started": started, "version": __version__}
    wall, cpu = time.perf_counter(), time.process_time()
    try:
        plan = solve(problem, seed=seed, **options)
    except ProblemError as error:
        return {"status": "refused", "reason": str(error), **origin}
    figures = {"seconds": time.perf_counter() - wall, "cpu_seconds": time.process_time() - cpu}
    found = {**(vars(plan.certificate) if plan.certificate else {}), **plan.statistics}
    for name, value in found.items():
        if isinstance(value, int | float) and name not in ("holds", "worst_robot", "worst_step"):
            figures.setdefault(name, value)
    if simulations and plan.status == "solved" and isinstance(problem, Problem):
        outcome = simulate(problem, plan, simulations, seed=seed, threads=options["threads"])
        figures |= {
            "simulated_max_risk": outcome.step_collision_rate,
            "simulated_mission_risk": outcome.mission_collision_rate,
        }
    return {"status": plan.status, "reason": plan.reason, "figures": figures, **origin}
