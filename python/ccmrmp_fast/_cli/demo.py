"""Plan for 30 differential drives among obstacles, and simulate the plan. Needs no file.

With the options that only linear models have (--low-level, --checker, --allocation), it plans for unicycles.
"""

from __future__ import annotations

import argparse
from typing import Any

from .._bench import worlds
from .._execution.simulate import simulate
from .._io.problems import save_problem
from .outputs import check_output
from .report import print_outcome, print_simulation
from .solve_flags import add_solve_arguments, solve_as_asked

_ROBOTS = 30
_CART: dict[str, Any] = {
    "model": "differential_drive",
    "body": [[-0.35, -0.25], [0.35, -0.25], [0.35, 0.25], [-0.35, 0.25]],
    "max_turn_accel": 3.0,
    "goal_radius": 0.3,
    "goal_heading": 0.0,
}
_UNICYCLE: dict[str, Any] = {
    "model": "unicycle",
    "gain": None,
    "radius": 0.25,
    "goal_radius": 0.75,
    "process_std": 0.02,
    "sensor_std": 0.05,
    "start_std": 0.05,
}


def add_arguments(parser: argparse.ArgumentParser) -> None:
    parser.add_argument("-o", "--output", metavar="PLAN", help="save the plan")
    parser.add_argument("--save-problem", metavar="FILE", help="save the problem, to show it or to edit it")
    parser.add_argument(
        "--p-mission",
        type=float,
        default=0.95,
        metavar="P",
        help="the least chance of no collision in the whole run (default 0.95)",
    )
    parser.add_argument("--runs", type=int, default=2000, metavar="N", help="noisy runs (default 2000)")
    add_solve_arguments(parser)


def run(arguments: argparse.Namespace) -> bool:
    check_output(arguments)
    wheeled = (arguments.low_level, arguments.checker, arguments.allocation) == ("guided", "exact", "pooled")
    robot, kind = (_CART, "differential drives") if wheeled else (_UNICYCLE, "unicycles")
    problem = worlds.paper("env32obs", _ROBOTS, clearance=1.0, p_mission=arguments.p_mission, **robot)
    if arguments.save_problem is not None:
        save_problem(problem, arguments.save_problem)
    print(f"{_ROBOTS} {kind} with noisy motion and sensors, among obstacles on a 32 m square", flush=True)
    plan = solve_as_asked(problem, arguments)
    if arguments.output is not None:
        plan.save(arguments.output)
    print_outcome(plan)
    if plan.certificate is not None:
        simulation = simulate(problem, plan, arguments.runs, seed=arguments.seed, threads=arguments.threads)
        print_simulation(problem, plan.certificate, simulation)
    return plan.status == "solved"
