"""Draws, solves and judges one seed."""

import time
import traceback
from dataclasses import dataclass, field

import ccmrmp_fast as cc

from .generator import draw
from .judge import judge, judge_infeasible
from .real import draw_real, judge_real, judge_real_infeasible


@dataclass
class Outcome:
    seed: int
    status: str = "crash"
    reason: str = ""
    features: frozenset = frozenset()
    findings: list = field(default_factory=list)
    budget_used: float = 0  # the largest share of a risk budget that the certificate uses
    seconds: float = 0  # of CPU, for everything


def _timed(problem, options):
    """On a busy machine the wall clock overstates the time, and with two threads the CPU's does."""
    wall, cpu = time.perf_counter(), time.process_time()
    plan = cc.solve(problem, **options)
    return plan, min(time.perf_counter() - wall, time.process_time() - cpu)


def trial(seed, *, timing=False, real=False, **overrides):
    """`overrides` are options of `solve`. With `timing`, overrunning the time limit twice is a finding.

    With `real` the robots are wheeled or clipped. A failed proof is then a usual step of the planner.
    """
    outcome, began = Outcome(seed), time.process_time()
    try:
        problem, options, outcome.features = (draw_real if real else draw)(seed)
        options |= overrides
        plan, seconds = _timed(problem, options)
        allowed = 1.05 * options["time_limit"] + 0.05
        if timing and seconds > allowed and (again := _timed(problem, options)[1]) > allowed:
            outcome.findings.append(
                ("overrun", f"{seconds:.3f} s and {again:.3f} s of {options['time_limit']}")
            )
        if not real and (refused := plan.statistics.get("refused")):
            outcome.findings.append(
                ("refusal", f"the certificate refused {refused} plans; then {plan.status}")
            )
        if plan.status == "solved":
            outcome.findings += (judge_real if real else judge)(problem, plan, seed)
            proof = plan.certificate
            step = max(proof.max_risk, 1 - proof.min_goal_probability) / (1 - problem.p_safe)
            mission = proof.mission_risk / (1 - problem.p_mission) if problem.p_mission else 0
            outcome.budget_used = max(step, mission)
        elif plan.status == "infeasible":
            outcome.findings += (judge_real_infeasible if real else judge_infeasible)(problem, plan)
        outcome.status, outcome.reason = plan.status, plan.reason
    except Exception:
        outcome.findings.append(("crash", traceback.format_exc(limit=-2)))
    outcome.seconds = time.process_time() - began
    return outcome
