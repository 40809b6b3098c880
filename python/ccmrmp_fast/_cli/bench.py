"""Run a study: problems × options × seeds, or the CC-K-CBS paper's experiments.

`ccmrmp bench a.yaml b.yaml --planner cbs,prioritized` solves each problem with each combination of the listed
options and each seed. `ccmrmp bench paper` runs the paper's experiments. Results are appended to a folder as
they come, and the same command resumes a study that was stopped.
"""

from __future__ import annotations

import argparse
import functools
import itertools
import os
import sys
from collections import Counter
from collections.abc import Callable, Sequence
from pathlib import Path
from typing import Any

from .._base import checks as check
from .._bench.job import Job, Record
from .._bench.ompl_log import write_logs
from .._bench.paper import published
from .._bench.paper.study import PARTS, Protocol, reproduce
from .._bench.runs import DEFAULTS, solve_jobs
from .._bench.summary import run_rows, summary_rows, varied_options, write_rows
from .._bench.sweep import sweep
from .._bench.worlds import PAPER_KINDS
from .._core import ProblemError
from .._io.problems import load_problem
from .._planners.options import CHOICES
from .bench_tables import print_paper, print_sweep

_PAPER_OPTIONS = ("low_level", "merge_bound", "time_limit")
_PAPER_ONLY = ("full", "only", "most_robots", "pairs", *PAPER_KINDS)
_SWEEP_ONLY = ("map", "count", *(name for name in DEFAULTS if name not in _PAPER_OPTIONS))
_RANGES = {"seeds": (1, 10**6), "simulate": (0, 10**9), "processes": (1, 4096), "pairs": (1, 10**7)}
_QUICK = {"seeds": 3, "time_limit": 2.0, "pairs": 10_000}
_FULL = {"seeds": published.SEEDS, "time_limit": published.TIME_LIMIT, "pairs": 100_000}


def add_arguments(parser: argparse.ArgumentParser) -> None:
    add = parser.add_argument
    add("problems", nargs="+", metavar="PROBLEM", help="problem files, or the word paper")
    add("-o", "--output", type=Path, default=Path("study"), metavar="FOLDER", help="(default study)")
    add("--seeds", type=int, metavar="N", help="run seeds 0 to N-1 (default 10; for paper 3)")
    add("--simulate", type=int, metavar="RUNS", help="simulate each plan (default 0; for paper 500)")
    add("--processes", type=int, metavar="N", help="local processes (default: one a core)")
    add("--scheduler", metavar="ADDRESS", help="run on this Dask scheduler instead")
    add("--map", metavar="FILE", help="the map of the scenarios among the problems")
    add("-n", "--count", type=_listed(int), metavar="N,...", help="take the first N robots, for each N")

    add = parser.add_argument_group("options of `ccmrmp plan`, each a list with commas").add_argument
    for name, default in DEFAULTS.items():
        among = f"among {', '.join(CHOICES[name])}; " if name in CHOICES else ""
        add(_flag(name), type=_listed(type(default)), metavar="A,...", help=f"{among}default {default}")

    about = "It also takes one --low-level (default sst), --time-limit (default 2) and --merge-bound."
    add = parser.add_argument_group("ccmrmp bench paper", about).add_argument
    add("--full", action="store_true", default=None, help="the paper's 50 runs of up to 180 s a cell")
    add("--only", type=_listed(str), metavar="PART,...", help=f"among {', '.join(PARTS)}")
    add("--most-robots", type=int, metavar="N", help="leave out larger teams")
    add(
        "--pairs",
        type=int,
        metavar="N",
        help="pairs of beliefs for Figure 4 (default 10000; with --full 100000)",
    )
    for kind in PAPER_KINDS:
        add(
            f"--{kind}",
            nargs=2,
            type=Path,
            metavar=("MAP", "SCEN"),
            help="in place of the generated one, for both models",
        )


def run(arguments: argparse.Namespace) -> bool:
    """Yes if every run came to an answer, which a timeout is too."""
    is_paper = arguments.problems == ["paper"]
    given = {name: value for name, value in vars(arguments).items() if value is not None}
    for name in _SWEEP_ONLY if is_paper else _PAPER_ONLY:
        if name in given:
            raise ProblemError(
                f"{_flag(name)} {'is not' if is_paper else 'is only'} for `ccmrmp bench paper`"
            )
    for name in given.keys() & _RANGES:
        check.integer(_flag(name), given[name], *_RANGES[name])
    if "processes" in given and "scheduler" in given:
        raise ProblemError("give either --processes or --scheduler, not both")
    ended: Counter[str] = Counter()
    (_paper if is_paper else _sweep)(given, functools.partial(_run_jobs, arguments, ended))
    print(f"wrote {arguments.output}")
    return not ended["refused"] and not ended["crashed"]


def _sweep(given: dict[str, Any], run_jobs: Callable[[Sequence[Job]], list[Record]]) -> None:
    lists = {name: given[name] for name in DEFAULTS if name in given}
    settings = [dict(zip(lists, values, strict=True)) for values in itertools.product(*lists.values())]
    seeds, jobs = range(given.get("seeds", 10)), []
    experiments = {}
    for name, path in _named(given["problems"]).items():
        for count in given.get("count", [None]):
            problem = load_problem(path, map=given.get("map"), count=count)
            label = name if count is None else f"{name}-{count}"
            experiments[label] = name
            for options in settings:
                jobs += solve_jobs(label, problem, options, seeds, given.get("simulate", 0))
    records = run_jobs(jobs)
    summary, folder = summary_rows(records), given["output"]
    write_rows(folder / "runs.csv", run_rows(records))
    write_rows(folder / "summary.csv", summary)
    write_logs(folder / "ompl", records, experiments)
    print_sweep(summary, varied_options(records))


def _paper(given: dict[str, Any], run_jobs: Callable[[Sequence[Job]], list[Record]]) -> None:
    for name in given.keys() & _PAPER_OPTIONS:
        if len(given[name]) != 1:
            raise check.refusal(_flag(name), given[name], "one value for `ccmrmp bench paper`")
        given[name] = given[name][0]
    given = {"low_level": "sst", **(_FULL if "full" in given else _QUICK), **given}
    protocol = Protocol(
        parts=[check.choice("--only", part, PARTS) for part in given.get("only", PARTS)],
        seeds=given["seeds"],
        time_limit=given["time_limit"],
        search={name: given[name] for name in _PAPER_OPTIONS if name in given},
        most_robots=given.get("most_robots", 30),
        simulations=given.get("simulate", published.SIMULATIONS),
        pairs=given["pairs"],
        files={kind: given[kind] for kind in PAPER_KINDS if kind in given},
    )
    print_paper(reproduce(protocol, given["output"], run_jobs))


def _run_jobs(arguments: argparse.Namespace, ended: Counter[str], jobs: Sequence[Job]) -> list[Record]:
    where = {"processes": arguments.processes, "scheduler": arguments.scheduler}
    records = sweep(jobs, arguments.output, bar=sys.stderr.isatty(), **where)
    ended.update(record.get("status", "") for record in records)
    return records


def _named(paths: list[str]) -> dict[str, str]:
    """Each file under its stem; or, where stems repeat, under its path from their common folder."""
    files = {os.path.abspath(path): path for path in paths}
    if len({Path(file).stem for file in files}) == len(files):
        return {Path(file).stem: path for file, path in files.items()}
    common = os.path.commonpath(list(files))
    return {Path(file).relative_to(common).as_posix(): path for file, path in files.items()}


def _listed(kind: type) -> Callable[[str], list[Any]]:
    def values(text: str) -> list[Any]:
        try:
            return [kind(word.strip()) for word in text.split(",")]
        except ValueError:
            numbers = "whole numbers" if kind is int else "numbers"
            raise argparse.ArgumentTypeError(f"{text!r} is not {numbers} with commas between") from None

    return values


def _flag(name: str) -> str:
    return "--" + name.replace("_", "-")
