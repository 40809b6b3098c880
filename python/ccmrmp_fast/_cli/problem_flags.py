"""The arguments by which every command takes a problem."""

from __future__ import annotations

import argparse
import dataclasses
from typing import Any

from .._base import checks as check
from .._base import limits
from .._bench import worlds
from .._core import ProblemError
from .._io.maps import load_map
from .._io.problems import load_problem
from .._problem import Problem
from .._problem.models import noise_keys

_ROBOT = ("model", "radius", "goal_radius", "max_speed", "clipped")
_TEAM = ("walls", "p_safe", "p_mission")


def add_problem_arguments(parser: argparse.ArgumentParser) -> None:
    """Adds the positional PROBLEM, which --map may stand for, and the options of `load_problem`."""
    parser.add_argument(
        "problem",
        nargs="?",
        metavar="PROBLEM",
        help="our YAML or JSON, a Moving AI scenario, or a db-CBS, dynobench or libMultiRobotPlanning file",
    )
    group = parser.add_argument_group("the problem (these win over what a file says)")
    add = group.add_argument
    add("--map", metavar="FILE", help="a Moving AI map, a ROS map's YAML file or a NumPy array")
    add("--scen", metavar="FILE", help="a Moving AI scenario; with --map and -n alone, trips are random")
    add("-n", "--count", type=int, metavar="N", help="the number of robots: the first N of a file")
    add("--trip-seed", type=int, metavar="SEED", help="for random trips (default 0)")
    add("--model", help="every robot's model")
    add("--radius", type=float, metavar="R", help="every robot's radius")
    add("--goal-radius", type=float, metavar="R", help="every goal's radius")
    add("--max-speed", type=float, metavar="V", help="every robot's greatest speed")
    add("--clipped", action=argparse.BooleanOptionalAction, help="whether the limits bind feedback too")
    add("--noise", type=float, metavar="STD", help="the standard deviation of motion, sensor and start noise")
    add("--dt", type=float, metavar="SECONDS", help="the length of a step")
    add("--p-safe", type=float, metavar="P", help="the least chance of no collision at each step")
    add("--p-mission", type=float, metavar="P", help="the least chance of no collision in the whole run")
    add("--walls", action=argparse.BooleanOptionalAction, help="whether touching the edge is a collision")
    add("--faithful", action="store_true", help="read db-CBS and dynobench robots as those tools define them")


def problem_from(arguments: argparse.Namespace) -> Any:
    """A `Problem` or a `QuadrupedProblem`."""
    if arguments.problem is not None and arguments.scen is not None:
        raise ProblemError("give either PROBLEM or --scen, not both")
    path = arguments.scen if arguments.problem is None else arguments.problem
    if path is not None:
        if arguments.trip_seed is not None:
            raise ProblemError("--trip-seed is for random trips, but the robots come from a file")
        return load_problem(
            path, **_given(arguments, "map", "count", "noise", "dt", "faithful", *_ROBOT, *_TEAM)
        )
    if arguments.map is None or arguments.count is None:
        raise ProblemError("give a PROBLEM file, or --map with --scen, or --map with -n for random trips")
    return _random_trips(arguments)


def _random_trips(arguments: argparse.Namespace) -> Problem:
    keys = _given(arguments, *_ROBOT, *_TEAM)
    if arguments.noise is not None:
        deviations = noise_keys(keys.get("model", "single_integrator"))
        keys |= dict.fromkeys(deviations, check.non_negative("--noise", arguments.noise))
    if arguments.radius is not None:
        check.non_negative("--radius", arguments.radius)
    count = check.integer("-n", arguments.count, 1, limits.ROBOTS)
    seed = check.integer("--trip-seed", arguments.trip_seed or 0, 0, limits.SEED)
    problem = worlds.on_map(load_map(arguments.map), count, seed=seed, **keys)
    return problem if arguments.dt is None else dataclasses.replace(problem, dt=arguments.dt)


def _given(arguments: argparse.Namespace, *names: str) -> dict[str, Any]:
    return {name: value for name in names if (value := getattr(arguments, name)) is not None}
