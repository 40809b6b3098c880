"""The certificate of any plan, recomputed from the problem."""

from __future__ import annotations

import math
from typing import Any, overload

from .. import _core
from .._base import checks as check
from .._base.threads import thread_count
from .._core import ProblemError
from .._plan import Certificate, Plan, QuadrupedCertificate
from .._plan.core_plan import native_plan
from .._problem import Problem, QuadrupedProblem
from .replay import verify_quadrupeds


@overload
def verify(problem: Problem, plan: Plan[Any, Any], *, threads: int | None = None) -> Certificate: ...
@overload
def verify(
    problem: QuadrupedProblem, plan: Plan[Any, Any], *, threads: int | None = None
) -> QuadrupedCertificate: ...
def verify(
    problem: Problem | QuadrupedProblem, plan: Plan[Any, Any], *, threads: int | None = None
) -> Certificate | QuadrupedCertificate:
    """Certify `plan` afresh. Its own certificate and covariances are ignored.

    The result is true if the plan holds. Otherwise its `faults` say why not, also when the plan was made for
    another problem. `threads` is by default all usable cores, and does not change the result.
    """
    check.instance("plan", plan, Plan)
    workers = thread_count(threads)
    if isinstance(problem, QuadrupedProblem):
        return verify_quadrupeds(problem, plan)
    check.instance("problem", problem, Problem)
    try:
        motions = native_plan(problem, plan)
    except ProblemError as misfit:
        return Certificate(holds=False, max_risk=1.0, min_goal_probability=0.0, faults=(str(misfit),))
    return Certificate(*_core.certify(problem._native, motions, workers, _core.Deadline(math.inf)).fields())
