"""Write a plan for another tool."""

from __future__ import annotations

import argparse

from .._io.export import WRITERS, export
from .._io.plans import load_plan
from .outputs import spare_inputs


def add_arguments(parser: argparse.ArgumentParser) -> None:
    parser.add_argument("plan", metavar="PLAN", help="a plan file, JSON or .npz")
    parser.add_argument("-o", "--output", required=True, metavar="PATH", help="a file, or a bag's new folder")
    parser.add_argument(
        "--format", choices=WRITERS, help="by default csv for a .csv file, and ros2 for no suffix"
    )


def run(arguments: argparse.Namespace) -> bool:
    spare_inputs(arguments)
    export(load_plan(arguments.plan), arguments.output, format=arguments.format)
    return True
