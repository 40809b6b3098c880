"""The collision checkers and risk allocations on NumPy batches (CC-K-CBS, section IV).

Every risk is an upper bound. Leading axes broadcast, as in NumPy. docs/checkers.md compares the methods.
"""

from __future__ import annotations

import math

import numpy as np
from numpy.typing import ArrayLike

from . import _core
from ._base import checks as check
from ._base import limits
from ._base.checks import Floats
from ._core import ProblemError
from ._planners.options import CHOICES
from ._problem import Problem, Workspace
from ._problem.core_problem import native_workspace

__all__ = ["adaptive_shares", "equal_share", "obstacle_risk", "pair_risk", "round_pair_risk"]

_Shape = tuple[int, ...]


def pair_risk(
    offset: ArrayLike,
    covariance_a: ArrayLike,
    covariance_b: ArrayLike,
    contact: ArrayLike,
    *,
    checker: str = "exact",
    grid_cells: int = 5,
    p_safe: float = 0.9,
) -> Floats:
    """The chance that two independent robots touch.

    `offset` (..., dim) runs between their nominal centres, the covariances (..., dim, dim) are those of their
    positions, and `contact` (...) is the sum of their radii. Only the `contour` checker reads `p_safe`: it
    gives 1 where the contours meet, and the exact bound elsewhere.
    """
    offsets = _numbers("offset", offset)
    if offsets.shape[-1:] not in ((2,), (3,)):
        raise ProblemError(
            f"offset has shape {offsets.shape}, but its last axis must have 2 or 3 coordinates"
        )
    dim = offsets.shape[-1]
    shape, batches = _broadcast(
        offset=(offsets, (dim,)),
        covariance_a=(_covariances("covariance_a", covariance_a), (dim, dim)),
        covariance_b=(_covariances("covariance_b", covariance_b), (dim, dim)),
        contact=(_numbers("contact", contact, least=0), ()),
    )
    means, first, second, contacts = batches
    method = _method(checker, grid_cells, p_safe)
    return _core.pair_risk(means, first, second, contacts, *method, _core.Deadline(math.inf)).reshape(shape)


def round_pair_risk(distance: ArrayLike, variance: ArrayLike, contact: ArrayLike, *, dim: int = 2) -> Floats:
    """The exact `pair_risk` on vector instructions, where the covariances add up to `variance` times I.

    It is too high by at most 1% + 1e-12.
    """
    shape, (distances, variances, contacts) = _broadcast(
        distance=(_numbers("distance", distance, least=0), ()),
        variance=(_numbers("variance", variance, least=0, most=limits.MAGNITUDE**2), ()),
        contact=(_numbers("contact", contact, least=0), ()),
    )
    return _core.round_pair_risk(distances, variances, contacts, check.integer("dim", dim, 2, 3)).reshape(
        shape
    )


def obstacle_risk(
    workspace: Workspace,
    position: ArrayLike,
    covariance: ArrayLike,
    radius: ArrayLike,
    *,
    checker: str = "exact",
    grid_cells: int = 5,
    p_safe: float = 0.9,
) -> Floats:
    """The chance that a robot touches any obstacle, blocked cell or wall.

    The shapes are (..., dim), (..., dim, dim) and (...). All that is far away is charged 1e-9 together. Each
    call indexes the workspace anew, so pass many positions at once.
    """
    dim = check.instance("workspace", workspace, Workspace).dim
    shape, (positions, covariances, radii) = _broadcast(
        position=(_numbers("position", position), (dim,)),
        covariance=(_covariances("covariance", covariance), (dim, dim)),
        radius=(_numbers("radius", radius, least=0), ()),
    )
    method = _method(checker, grid_cells, p_safe)
    index = _core.ObstacleIndex(native_workspace(workspace))
    return _core.obstacle_risk(
        index, positions, covariances, radii, *method, _core.Deadline(math.inf)
    ).reshape(shape)


def equal_share(problem: Problem) -> float:
    """The risk that the `equal` allocation lets a robot run with each other robot, obstacle and wall."""
    return _core.equal_share(check.instance("problem", problem, Problem)._native)


def adaptive_shares(problem: Problem, distances: ArrayLike) -> Floats:
    """The risk that the `adaptive` allocation lets a robot run with each other robot, traffic included.

    The last axis of `distances` lists how far away each is. Along it the shares add up to the robots' part of
    1 - p_safe; the rest is for obstacles and walls together.
    """
    check.instance("problem", problem, Problem)
    others = len(problem.robots) + len(problem.traffic) - 1
    shape, (rows,) = _broadcast(
        distances=(_numbers("distances", distances, least=limits.SMALLEST), (others,))
    )
    return _core.adaptive_shares(problem._native, rows).reshape(*shape, others)


def _method(checker: str, grid_cells: int, p_safe: float) -> tuple[str, int, float]:
    return (
        check.choice("checker", checker, CHOICES["checker"]),
        check.integer("grid_cells", grid_cells, 1, limits.GRID_CELLS),
        check.probability("p_safe", p_safe),
    )


def _numbers(
    what: str, value: object, least: float = -limits.MAGNITUDE, most: float = limits.MAGNITUDE
) -> Floats:
    values = check.numeric(what, value, "an array of real numbers").astype(np.float64, copy=False)
    if values.size and not (values.min() >= least and values.max() <= most):
        place = np.unravel_index(np.argmin((values >= least) & (values <= most)), values.shape)
        name = f"{what}[{', '.join(map(str, place))}]" if place else what
        raise check.refusal(name, values[place], f"from {least:g} to {most:g}")
    return values


def _covariances(what: str, value: object) -> Floats:
    """The core checks that they are symmetric and positive semi-definite."""
    return _numbers(what, value, -(limits.MAGNITUDE**2), limits.MAGNITUDE**2)


def _broadcast(**arguments: tuple[Floats, _Shape]) -> tuple[_Shape, list[Floats]]:
    """The common shape of the leading axes, and each array with one row a case, given the shape of its rows.

    After the first array, one that has a single row keeps it for all cases.
    """
    leading = {}
    for what, (values, row) in arguments.items():
        leading[what] = values.shape[: values.ndim - len(row)]
        if (*leading[what], *row) != values.shape:
            raise ProblemError(f"{what} has shape {values.shape}, but must end in {row}")
    try:
        shape = np.broadcast_shapes(*leading.values())
    except ValueError:
        listed = ", ".join(f"{what} {axes}" for what, axes in leading.items())
        raise ProblemError(f"the leading axes must broadcast together, but are: {listed}") from None
    batches: list[Floats] = []
    for values, row in arguments.values():
        single = bool(batches) and values.size == math.prod(row)
        batches.append(
            values if single else np.broadcast_to(values, shape + row).reshape(math.prod(shape), *row)
        )
    return shape, batches
