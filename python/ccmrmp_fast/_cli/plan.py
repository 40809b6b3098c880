"""Find a certified plan."""

from __future__ import annotations

import argparse

from .outputs import check_output
from .problem_flags import add_problem_arguments, problem_from
from .report import print_certificate, print_outcome
from .solve_flags import add_solve_arguments, solve_as_asked


def add_arguments(parser: argparse.ArgumentParser) -> None:
    add_problem_arguments(parser)
    parser.add_argument(
        "-o", "--output", metavar="PLAN", help="save it as JSON, or as .npz for a large fleet"
    )
    add_solve_arguments(parser)


def run(arguments: argparse.Namespace) -> bool:
    check_output(arguments)
    problem = problem_from(arguments)
    plan = solve_as_asked(problem, arguments)
    if arguments.output is not None:
        plan.save(arguments.output)  # a failure too, so that no earlier plan passes for this one
    print_outcome(plan)
    if plan.certificate is not None:
        print_certificate(problem, plan, plan.certificate, arguments.threads)
    return plan.status == "solved"
