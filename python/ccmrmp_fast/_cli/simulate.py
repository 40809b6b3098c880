"""Run a plan many times with noise, and set what happens beside its certificate."""

from __future__ import annotations

import argparse

from .._certify.verify import verify
from .._core import ProblemError
from .._execution.simulate import simulate
from .._io.plans import load_plan
from .._problem import Problem
from .problem_flags import add_problem_arguments, problem_from
from .report import print_simulation, print_verdict


def add_arguments(parser: argparse.ArgumentParser) -> None:
    add_problem_arguments(parser)
    parser.add_argument("plan", metavar="PLAN", help="a plan file, JSON or .npz")
    parser.add_argument("--runs", type=int, default=10_000, metavar="N", help="noisy runs (default 10000)")
    parser.add_argument("--seed", type=int, default=0, help="of the noise (default 0)")
    parser.add_argument("--threads", type=int, metavar="N", help="by default all usable cores")


def run(arguments: argparse.Namespace) -> bool:
    problem, plan = problem_from(arguments), load_plan(arguments.plan)
    if not isinstance(problem, Problem):
        raise ProblemError("quadrupeds have no noise, so there is nothing to simulate; use verify")
    if not plan.robots:
        print(f"there is no plan to run: its status is {plan.status}")
        return False
    simulation = simulate(problem, plan, arguments.runs, seed=arguments.seed, threads=arguments.threads)
    certificate = verify(problem, plan, threads=arguments.threads)
    print_verdict(certificate)
    print_simulation(problem, certificate, simulation)
    return certificate.holds
