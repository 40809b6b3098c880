"""The options of `solve` as flags, and a solve that shows its progress."""

from __future__ import annotations

import argparse
import inspect
from typing import Any

from .._plan import Plan
from .._planners.options import CHOICES
from .._planners.run import Progress
from .._solve import solve

_FLAGS: dict[str, tuple[type, str | None, str]] = {  # the type, the value's name and the help
    "planner": (str, None, "how the robots are coordinated"),
    "low_level": (str, None, "how one robot or group is planned"),
    "checker": (str, None, "the bound that the search puts on risks"),
    "allocation": (str, None, "how a step's risk budget is shared"),
    "grid_cells": (int, "D", "cells an axis for the grid checker"),
    "merge_bound": (int, "B", "conflicts after which cbs merges two groups"),
    "seed": (int, "SEED", "the same seed gives the same plan"),
    "time_limit": (float, "SECONDS", "for the whole search"),
    "threads": (int, "N", "by default all usable cores; the plan does not depend on it"),
    "improve": (float, "SECONDS", "time spent on bettering the first certified plan"),
    "cloning": (float, "P", "how often the cooperative trees clone a state"),
    "distance_weighting": (float, "P", "how often they prefer nodes whose robots are close"),
    "rebranching": (float, "P", "how often they give a robot another branch's controls"),
}
_QUIET_SECONDS = 0.5  # a shorter solve shows no bar


def add_solve_arguments(parser: argparse.ArgumentParser) -> None:
    group, parameters = parser.add_argument_group("planning"), inspect.signature(solve).parameters
    for name, (kind, value, about) in _FLAGS.items():
        default = parameters[name].default
        group.add_argument(
            f"--{name.replace('_', '-')}",
            type=kind,
            choices=CHOICES.get(name),
            metavar=value,
            default=default,
            help=about if default is None else f"{about} (default {default})",
        )
    group.add_argument(
        "--progress",
        action=argparse.BooleanOptionalAction,
        help="a bar for long solves; by default on a terminal",
    )


def solve_as_asked(problem: Any, arguments: argparse.Namespace) -> Plan[Any, Any]:
    from tqdm import tqdm

    options = {name: getattr(arguments, name) for name in _FLAGS}
    with tqdm(
        disable=None if arguments.progress is None else not arguments.progress,
        delay=_QUIET_SECONDS,
        leave=False,
        miniters=0,
        total=1,
        bar_format="{desc} |{bar}| {n}/{total} [{elapsed}]",
    ) as bar:

        def show(progress: Progress) -> None:
            bar.set_description_str(progress.stage, refresh=False)
            bar.total = max(progress.total, progress.done, 1)
            bar.update(max(progress.done, 0) - bar.n)

        return solve(problem, **options, progress=None if bar.disable else show)
