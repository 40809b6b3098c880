"""What the commands print about plans, certificates and simulations."""

from __future__ import annotations

import decimal
import math
from collections.abc import Sequence
from typing import Any

from .._execution.simulate import Simulation, simulate
from .._plan import Certificate, Plan, QuadrupedCertificate
from .._problem import Problem, QuadrupedProblem

_MOST_FAULTS = 10
_DEMAND_STEPS = 2_000_000  # of all robots together, simulated to see what their hardware must do
_HEADER = ("worst robot's chance of", "a collision at one step", "any in the whole run", "ending in its goal")


def print_outcome(plan: Plan[Any, Any]) -> None:
    seconds = plan.statistics["seconds"]
    took = f"{seconds * 1000:.3g} ms" if seconds < 0.9995 else f"{seconds:.2f} s"
    if plan.status != "solved":
        print(f"{plan.status} after {took}: {plan.reason}")
        return
    print(f"solved: {len(plan.robots):,} robot{'s' * (len(plan.robots) > 1)} planned and certified in {took}")
    ratio = (
        f", cost {plan.statistics['ratio']:.2f} times its lower bound" if "ratio" in plan.statistics else ""
    )
    print(
        f"makespan {plan.makespan:.1f} s, flowtime {plan.flowtime:,.1f} s, length {plan.length:,.1f}{ratio}"
    )


def print_verdict(certificate: Certificate | QuadrupedCertificate) -> None:
    print("the plan holds" if certificate.holds else "the plan does not hold:")
    for fault in certificate.faults[:_MOST_FAULTS]:
        print(f"  {fault}")
    if len(certificate.faults) > _MOST_FAULTS:
        print(f"  and {len(certificate.faults) - _MOST_FAULTS} more")


def print_certificate(
    problem: Any, plan: Plan[Any, Any], certificate: Certificate | QuadrupedCertificate, threads: int | None
) -> None:
    if isinstance(certificate, QuadrupedCertificate):
        _print_margins(problem, certificate)
        return
    _print_risks(problem, certificate)
    if certificate.holds and not all(robot.clipped for robot in problem.robots):
        steps = len(plan.robots) * (1 + round(plan.makespan / plan.dt))
        runs = min(max(_DEMAND_STEPS // steps, 1), 1000)
        print(simulate(problem, plan, runs, threads=threads).hardware)


def print_simulation(problem: Problem, certificate: Certificate, simulation: Simulation) -> None:
    rates = simulation.step_collision_rate, simulation.mission_collision_rate, simulation.goal_rate
    seen = (f"in {simulation.runs:,} noisy runs", *(f"{100 * rate:.4g}%" for rate in rates))
    errors = ("their sampling error", *(f"+-{_sampling_error(rate, simulation.runs):.2%}" for rate in rates))
    _print_risks(problem, certificate, seen, errors)
    excesses = (
        rates[0] - certificate.max_risk,
        rates[1] - certificate.mission_risk,
        certificate.min_goal_probability - rates[2],
    )
    if max(excesses) > 0:
        print("Where a bound is tight, chance takes a frequency past it by about the sampling error.")
    print(f"Feedback asked for more than the limits in {simulation.saturation_rate:.1%} of the controls.")
    if simulation.missed_rate:
        print(f"{simulation.missed_rate:.2%} of the planned fixes and links were out of reach.")
    if simulation.hardware:
        print(simulation.hardware)


def _sampling_error(rate: float, runs: int) -> float:
    """Half the width of the 95% interval of Agresti and Coull 1998, which is not 0 at a rate of 0."""
    middle = (rate * runs + 2) / (runs + 4)
    return 2 * math.sqrt(middle * (1 - middle) / (runs + 4))


def _print_risks(problem: Problem, certificate: Certificate, *more: Sequence[str]) -> None:
    """The risk of one step beside that of the whole run, since they are easily confused."""
    mission = "no limit" if problem.p_mission is None else f"<= {100 * (1 - problem.p_mission):.10g}%"
    required = (f"<= {100 * (1 - problem.p_safe):.10g}%", mission, f">= {100 * problem.p_safe:.10g}%")
    certified = (
        _at_most(certificate.max_risk),
        _at_most(certificate.mission_risk),
        _at_least(certificate.min_goal_probability),
    )
    rows = [_HEADER, ("required", *required), ("certified", *certified), *more]
    widths = [max(map(len, column)) for column in zip(*rows, strict=True)]
    print()
    for first, *cells in rows:
        print(first.ljust(widths[0]), *map(str.rjust, cells, widths[1:]), sep="   ")
    print()
    if certificate.method == "statistical":
        print(
            f"The certificate is statistical: from {certificate.runs:,} runs of the true closed loop, "
            f"with {100 * certificate.confidence:.10g}% confidence."
        )
    if problem.p_mission is None and certificate.holds and certificate.mission_risk > 1 - problem.p_safe:
        print("p_safe limits the risk of each step. To limit that of the whole run, give --p-mission.")


def _at_most(probability: float) -> str:
    """Rounded up to three figures, so that it is still a bound."""
    if probability < 1e-6:
        return "<= 0.0001%"
    return f"<= {_three_figures(probability if probability < 1 else 1.0).scaleb(2):f}%"


def _at_least(probability: float) -> str:
    """Rounded down, with three figures of its distance from 1."""
    miss = 1 - decimal.Decimal(repr(probability)) if probability > 0 else 1
    return f">= {(1 - _three_figures(max(float(miss), 1e-6))).scaleb(2):f}%"


def _three_figures(value: float) -> decimal.Decimal:
    return decimal.Context(3, decimal.ROUND_CEILING).create_decimal(repr(value)).normalize()


def _print_margins(problem: QuadrupedProblem, certificate: QuadrupedCertificate) -> None:
    gap = certificate.min_separation
    if gap is not None and math.isfinite(gap):
        print(f"least separation {gap:.3f} m (required {problem.separation:g} m)")
    print(
        f"least clearance {certificate.min_clearance:.3f} m, greatest speed {certificate.max_speed:.2f} m/s"
    )
