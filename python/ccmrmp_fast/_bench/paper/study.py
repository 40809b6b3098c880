"""The paper's experiments as one sweep, and their tables and plots."""

from __future__ import annotations

import importlib.util
import logging
from collections.abc import Callable, Collection, Mapping, Sequence
from dataclasses import dataclass
from pathlib import Path

from ..._core import ProblemError
from ..job import Job, Record
from ..ompl_log import write_logs
from ..runs import solve_jobs
from ..summary import run_rows, write_rows
from . import checkers, planners

_log = logging.getLogger(__name__)

PARTS = ("table1", "figure4", "figure6", "centralized")


@dataclass(frozen=True)
class Protocol:
    parts: Collection[str]
    seeds: int
    time_limit: float
    search: Record  # further options for the paper's methods
    most_robots: int
    simulations: int
    pairs: int  # of beliefs, for Figure 4
    files: Mapping[str, Sequence[Path]]  # a map and a scenario, by the kind that they stand for


def reproduce(
    protocol: Protocol, folder: Path, run: Callable[[Sequence[Job]], list[Record]]
) -> dict[str, list[Record]]:
    """Have `run` do the jobs, write a CSV file and a plot for each part, and return each part's rows."""
    cells = [
        cell
        for cell in planners.cells(protocol.search)
        if cell.part in protocol.parts and cell.robots <= protocol.most_robots
    ]
    solving = [_jobs(cell, protocol) for cell in cells]
    checking = checkers.jobs(protocol.pairs) if "figure4" in protocol.parts else []
    if not solving and not checking:
        raise ProblemError("no experiment is left to run")
    done = {record["key"]: record for record in run([*checking, *(job for jobs in solving for job in jobs)])}

    tables: dict[str, list[Record]] = {}
    if checking:
        tables["figure4"] = checkers.rows([done[job.key] for job in checking])
    results = [(cell, [done[job.key] for job in jobs]) for cell, jobs in zip(cells, solving, strict=True)]
    for cell, runs in results:
        tables.setdefault(cell.part, []).append(planners.result_row(cell, runs))
    risks = [planners.monte_carlo_row(cell, runs) for cell, runs in results]
    if simulated := [row for row in risks if row["plans"] and row["simulations"]]:
        tables["monte_carlo"] = simulated
    if records := [record for _, runs in results for record in runs]:
        write_rows(folder / "runs.csv", run_rows(records))
        write_logs(folder / "ompl", records, {cell.problem_name: cell.experiment for cell in cells})
    _write(tables, folder)
    return tables


def _jobs(cell: planners.Cell, protocol: Protocol) -> list[Job]:
    problem = planners.problem_of(cell, protocol.files)
    options = {**cell.options, "time_limit": protocol.time_limit}
    return solve_jobs(cell.problem_name, problem, options, range(protocol.seeds), protocol.simulations)


def _write(tables: dict[str, list[Record]], folder: Path) -> None:
    for part, rows in tables.items():
        plain = [{name: value for name, value in row.items() if not isinstance(value, list)} for row in rows]
        write_rows(folder / f"{part}.csv", plain)
    if importlib.util.find_spec("matplotlib") is None:
        _log.warning("the plots need Matplotlib: install the extra [plot] and run this again")
        return
    from .plots import plot

    for part, rows in tables.items():
        plot(part, rows, folder / f"{part}.png")
