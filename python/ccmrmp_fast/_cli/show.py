"""Draw a problem and its plan: PNG, SVG, an animated GIF, or an HTML page that plays offline."""

from __future__ import annotations

import argparse

from .._io.plans import load_plan
from .._viz import show
from .outputs import check_output
from .problem_flags import add_problem_arguments, problem_from


def add_arguments(parser: argparse.ArgumentParser) -> None:
    add_problem_arguments(parser)
    parser.add_argument("plan", nargs="?", metavar="PLAN", help="a plan file; without one, the problem alone")
    parser.add_argument(
        "-o",
        "--output",
        default="plan.html",
        metavar="FILE",
        help=".png, .svg, .gif or .html (default plan.html)",
    )
    parser.add_argument("--runs", type=int, metavar="N", help="simulated runs (default 20 in HTML, else 0)")


def run(arguments: argparse.Namespace) -> bool:
    if arguments.plan is None and _is_plan(arguments):
        arguments.problem, arguments.plan = None, arguments.problem
    check_output(arguments)
    plan = None if arguments.plan is None else load_plan(arguments.plan)
    show(problem_from(arguments), plan, arguments.output, runs=arguments.runs)
    print(f"wrote {arguments.output}")
    return True


def _is_plan(arguments: argparse.Namespace) -> bool:
    """Whether the only file is the plan, because flags stand for the problem."""
    random_trips = arguments.map is not None and arguments.count is not None
    return arguments.scen is not None or (random_trips and str(arguments.problem).endswith((".json", ".npz")))
