"""The certificate of any plan, recomputed from the problem."""

from __future__ import annotations

import math
from typing import Any, overload

from .. import _core
from .._base import checks as check
from .._base.threads import thread_count
from .._core import ProblemError
from .._plan import Certificate, Plan, QuadrupedCertificate
from .._plan.core_plan import native_plan, public_certificate
from .._problem import Problem, QuadrupedProblem
from .replay import verify_quadrupeds

_CONFIDENCE = 0.999  # that of `solve`


@overload
def verify(
    problem: Problem, plan: Plan[Any, Any], *, threads: int | None = None, confidence: float | None = None
) -> Certificate: ...
@overload
def verify(
    problem: QuadrupedProblem,
    plan: Plan[Any, Any],
    *,
    threads: int | None = None,
    confidence: float | None = None,
) -> QuadrupedCertificate: ...
def verify(
    problem: Problem | QuadrupedProblem,
    plan: Plan[Any, Any],
    *,
    threads: int | None = None,
    confidence: float | None = None,
) -> Certificate | QuadrupedCertificate:
    """Certify `plan` afresh. Its own figures and covariances are ignored.

    The result is true if the plan holds. Otherwise its `faults` say why not, also when the plan was made for
    another problem. `threads` is by default all usable cores, and does not change the result.

    A plan for clipped or wheeled robots is proved by simulated runs, whose noise follows from the plan.
    `confidence` is by default 0.999, or that of its own certificate if that is higher. The proof that `solve`
    made is then repeated exactly.
    """
    check.instance("plan", plan, Plan)
    workers = thread_count(threads)
    confidence = None if confidence is None else check.probability("confidence", confidence)
    if isinstance(problem, QuadrupedProblem):
        return verify_quadrupeds(problem, plan)
    check.instance("problem", problem, Problem)
    try:
        motions = native_plan(problem, plan)
    except ProblemError as misfit:
        return Certificate(holds=False, max_risk=1.0, min_goal_probability=0.0, faults=(str(misfit),))
    return public_certificate(proof_of(problem, plan, motions, workers, confidence))


def proof_of(
    problem: Problem, plan: Plan[Any, Any], motions: _core.Plan, threads: int, confidence: float | None = None
) -> _core.Certificate:
    """The core's certificate of `motions`. A statistical one repeats the runs that proved `plan`."""
    attempt, own = 0, plan.certificate
    if isinstance(own, Certificate) and own.method == "statistical":
        attempt = check.integer("the certificate's attempt", own.attempt, 0, 2**31 - 1)
        # A plan may ask for a stricter proof, but never for a weaker one.
        confidence = confidence or max(
            _CONFIDENCE, check.probability("the certificate's confidence", own.confidence)
        )
    deadline = _core.Deadline(math.inf)
    return _core.certify(problem._native, motions, threads, deadline, attempt, confidence or _CONFIDENCE)
