"""Certify a plan afresh, ignoring what its file claims."""

from __future__ import annotations

import argparse

from .._certify.verify import verify
from .._io.plans import load_plan
from .problem_flags import add_problem_arguments, problem_from
from .report import print_certificate, print_verdict


def add_arguments(parser: argparse.ArgumentParser) -> None:
    add_problem_arguments(parser)
    parser.add_argument("plan", metavar="PLAN", help="a plan file, JSON or .npz")
    parser.add_argument("--threads", type=int, metavar="N", help="by default all usable cores")
    parser.add_argument(
        "--confidence", type=float, metavar="P", help="of a statistical proof; by default at least 0.999"
    )


def run(arguments: argparse.Namespace) -> bool:
    problem, plan = problem_from(arguments), load_plan(arguments.plan)
    certificate = verify(problem, plan, threads=arguments.threads, confidence=arguments.confidence)
    print_verdict(certificate)
    print_certificate(problem, plan, certificate, arguments.threads)
    return bool(certificate)
