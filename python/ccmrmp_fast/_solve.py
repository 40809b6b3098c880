"""From a problem and options to a certified plan, or to the reason that there is none."""

from __future__ import annotations

import dataclasses
import logging
import math
from collections import Counter
from collections.abc import Callable
from typing import Any

from ._backends.gaussian import GaussianBackend
from ._backends.legged import LeggedBackend
from ._backends.no_plan import stopped_early
from ._backends.wheeled import WheeledBackend
from ._base.threads import usable_cores
from ._core import NoPlan, OutOfTime, ProblemError
from ._plan import Certificate, Plan
from ._planners.auto import auto
from ._planners.backend import MOST_REFUSALS, Backend
from ._planners.cbs import cbs
from ._planners.centralized import centralized
from ._planners.improve import improve as improve_paths
from ._planners.lacam import Crowd, lacam
from ._planners.options import Options
from ._planners.prioritized import prioritized
from ._planners.run import Progress, Run
from ._planners.team import Team
from ._problem import Problem, QuadrupedProblem
from ._problem.models import MODELS

_log = logging.getLogger(__name__)
_MOST_NAMES = 10


def solve(
    problem: Problem | QuadrupedProblem,
    *,
    planner: str = "auto",
    low_level: str = "guided",
    checker: str = "exact",
    allocation: str = "pooled",
    grid_cells: int = 5,
    merge_bound: int = 20,
    seed: int = 0,
    time_limit: float = 60.0,
    threads: int | None = None,
    improve: float = 0.0,
    cloning: float = 0.0,
    distance_weighting: float = 0.0,
    rebranching: float = 0.0,
    progress: Callable[[Progress], object] | None = None,
) -> Plan[Any, Any]:
    """Plan for every robot of `problem`. A plan whose status is "solved" has been certified.

    Args:
        planner: "auto", "cbs" (CC-K-CBS), "prioritized", "lacam", "centralized" or "cooperative".
        low_level: "guided", or a belief tree: "sst", "rrt" or "est".
        checker: the bound that the search puts on risks: "exact", "contour", "polytope" or "grid".
        allocation: how a step's risk budget is shared: "pooled", "equal" or "adaptive".
        grid_cells: cells an axis for the "grid" checker.
        merge_bound: CC-K-CBS merges two groups that have conflicted more often than this.
        seed: the same problem, options and seed give the same plan, unless a clock cuts the run short.
        time_limit: seconds for the whole search, `improve` included.
        threads: by default, all the cores that this process may use. It does not change the plan.
        improve: seconds spent on bettering the first certified plan.
        cloning, distance_weighting, rebranching: how often the cooperative trees use each bias.
        progress: called with a `Progress` up to 50 times a second; it returns False to cancel.

    Raises:
        ProblemError: for an option that is out of range or does not suit the problem.
    """
    options = Options(
        planner=planner,
        low_level=low_level,
        checker=checker,
        allocation=allocation,
        grid_cells=grid_cells,
        merge_bound=merge_bound,
        seed=seed,
        time_limit=time_limit,
        threads=usable_cores() if threads is None else threads,
        improve=improve,
        cloning=cloning,
        distance_weighting=distance_weighting,
        rebranching=rebranching,
    )
    make_backend = _backend_for(problem)
    if progress is not None and not callable(progress):
        raise ProblemError(f"option progress is {progress!r}; it must be a function or None")
    run = Run(options.time_limit, options.seed, progress)
    plan, backend = None, None
    while plan is None:
        try:
            if backend is None or not backend.retry():
                backend = make_backend(problem, options, run.deadline, run.counts["refused"])
            plan = _attempt(backend, problem.dt, options, run)
        except NoPlan as error:
            plan = stopped_early(problem, error)
        except OutOfTime:
            run.blame(range(len(problem.robots)))
            plan = _unfinished([str(robot.name) for robot in problem.robots], problem.dt, options, run)
    statistics = {**plan.statistics, **run.counts, "seconds": run.deadline.elapsed}
    _log.info("%s in %.3g s. %s", plan.status, statistics["seconds"], plan.reason)
    return dataclasses.replace(plan, options=vars(options), statistics=statistics, problem=problem)


def _backend_for(problem: object) -> Callable[..., Backend]:
    if isinstance(problem, QuadrupedProblem):
        return LeggedBackend
    if not isinstance(problem, Problem):
        raise ProblemError(f"problem is a {type(problem).__name__}; it must be a Problem (see load_problem)")
    return WheeledBackend if any(MODELS[robot.model].wheeled for robot in problem.robots) else GaussianBackend


def _attempt(backend: Backend, dt: float, options: Options, run: Run) -> Plan | None:
    """The outcome, or None if the certificate refused what the search found and there is time left."""
    run.blame(range(len(backend.team)))
    if (found := _coordinate(backend, options, run)) is not None:
        run.report("certifying", 0, 1)
        began = run.deadline.elapsed
        plan = backend.certify(found)
        proof_seconds = run.deadline.elapsed - began
        if plan.certificate:
            bound = backend.lower_bound()
            if options.improve:
                plan = _improved(backend, plan, found, options, run, proof_seconds)
            plan.statistics.update(_figures(plan, bound))
            return plan
        if not run.deadline.cancelled:
            run.counts["refused"] += 1
            run.last_fault = plan.certificate.faults[0] if plan.certificate is not None else ""
            _log.debug("the certificate refused a plan: %s", run.last_fault)
        if not run.expired() and run.counts["refused"] < MOST_REFUSALS:
            return None
        run.blame(())
    plan = _unfinished(backend.names(), dt, options, run)
    return backend.located(plan) if plan.status == "timeout" else plan


def _unfinished(names: list[str], dt: float, options: Options, run: Run) -> Plan:
    """The outcome of a solve that stops with neither a plan nor a proof that there is none."""
    if run.deadline.cancelled:
        return Plan("cancelled", dt, reason="cancelled by the progress callback")
    blamed = [names[robot] for robot in sorted(run.held_up_by)]
    more = f" and {len(blamed) - _MOST_NAMES} more" if len(blamed) > _MOST_NAMES else ""
    causes = [f"no plan within {options.time_limit:g} s"] if run.expired() else []
    if blamed:
        causes.append(f"held up by {', '.join(blamed[:_MOST_NAMES])}{more}")
    if run.cause:
        causes.append(run.cause)
    if refused := run.counts["refused"]:
        causes.append(
            f"the certificate refused {refused} of the search's plans, the last because {run.last_fault}"
        )
    reason = "; ".join(causes)
    return Plan("timeout", dt, reason=reason, statistics={"held_up_by": blamed})


def _coordinate(backend: Backend, options: Options, run: Run) -> Team | Crowd | None:
    """The team or the crowd, whichever now holds a plan."""
    team = backend.team
    if options.planner == "cbs":
        return team if cbs(team, backend.groups(), run, options.merge_bound) else None
    if options.planner == "prioritized":
        return team if prioritized(team, backend.groups(), run) else None
    if options.planner == "centralized":
        return team if centralized(team, run) else None
    if options.planner == "lacam" and (crowd := backend.crowd()) is not None:
        if lacam(crowd, run):
            return crowd
        if crowd.cause:
            team.search((crowd.held_up_by[0],), ()).run()  # raises NoPlan if the robot has no way even alone
            run.cause = f"{backend.names()[crowd.held_up_by[0]]} {crowd.cause}"
        return None
    # "cooperative" differs from "auto" only in its backend's groups.
    return auto(backend, backend.groups(), run, options.merge_bound)


def _improved(
    backend: Backend, plan: Plan, found: Any, options: Options, run: Run, proof_seconds: float
) -> Plan:
    """A cheaper certified plan, or the given one."""
    # A statistical proof can take most of the time limit, and the second may need more runs than the first.
    is_statistical = isinstance(plan.certificate, Certificate) and plan.certificate.method == "statistical"
    reserve = 2 * proof_seconds + 0.02 if is_statistical else 0
    run.deadline.reset(min(options.time_limit - reserve, run.deadline.elapsed + options.improve))
    if found is not backend.team:
        run.report("improving", 0, 1)
        run.counts += Counter(improvements=found.improve())
    if found is backend.team or (not found.is_synchronous and found.hand_over()):
        found = backend.team
        improve_paths(found, backend.groups(), run)
    if not run.counts["improvements"]:
        return plan
    run.wind_up(max(options.time_limit, run.deadline.elapsed + reserve) if is_statistical else math.inf)
    try:
        better = backend.certify(found)
    except (NoPlan, OutOfTime):
        return plan
    is_cheaper = getattr(better, _cost(plan)) <= getattr(plan, _cost(plan))
    return better if better.certificate and is_cheaper else plan


def _cost(plan: Plan) -> str:
    """The figure that planners minimise. For quadrupeds it is the length."""
    return "flowtime" if isinstance(plan.certificate, Certificate) else "length"


def _figures(plan: Plan, bound: float) -> dict[str, float]:
    figures = {
        "flowtime": plan.flowtime,
        "makespan": plan.makespan,
        "length": plan.length,
        "lower_bound": bound,
    }
    cost = figures[_cost(plan)]
    if bound > 0 or cost == 0:
        figures["ratio"] = cost / bound if bound else 1.0
    return figures
