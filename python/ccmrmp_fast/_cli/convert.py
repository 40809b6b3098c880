"""Save any problem as one file in our format, with its map or terrain in it."""

from __future__ import annotations

import argparse

from .._io.problems import save_problem
from .outputs import check_output
from .problem_flags import add_problem_arguments, problem_from


def add_arguments(parser: argparse.ArgumentParser) -> None:
    add_problem_arguments(parser)
    parser.add_argument(
        "-o", "--output", required=True, metavar="FILE", help="JSON if it ends in .json, else YAML"
    )


def run(arguments: argparse.Namespace) -> bool:
    check_output(arguments)
    save_problem(problem_from(arguments), arguments.output)
    return True
