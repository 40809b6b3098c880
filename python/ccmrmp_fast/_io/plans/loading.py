"""Reads a plan file, and checks its form. Whether the plan is safe is for `verify` to say."""

from __future__ import annotations

import dataclasses
from typing import Any

import numpy as np

from ..._base import checks as check
from ..._base import limits
from ..._core import ProblemError
from ..._plan.certificate import Certificate
from ..._plan.legged import QuadrupedPlan
from ..._plan.plan import NO_LINKS, STATUSES, Plan
from ..._plan.robot_plan import RobotPlan
from ..._plan.stored import LINKS
from ..files.paths import FilePath, as_path, read_bytes
from .containers import read_document
from .fields import checked_array, from_entry, from_plain
from .kinds import DEFAULT_KIND, FORMAT, KINDS, VERSION
from .saving import to_document

_QUADRUPED_COLUMNS = {"states": 6, "forces": 3, "primitives": 17}


def load_plan(path: FilePath) -> Plan[Any, Any]:
    """Read a plan from JSON or .npz. Its certificate is only what the file claims: `verify` recomputes it.

    Raises:
        ProblemError: if the file is not a well-formed plan.
    """
    file = as_path(path)
    with check.place(file):
        document = read_document(read_bytes(file), file)
        if (
            not isinstance(document, dict)
            or not isinstance(document.get("format"), str)
            or document["format"] != FORMAT
        ):
            raise ProblemError(f'is not a plan: it lacks "format": "{FORMAT}"')
        if check.integer("version", document.get("version"), 1, 2**31) > VERSION:
            raise ProblemError(f"has version {document['version']}, which needs a newer ccmrmp_fast")
        return _plan({key: value for key, value in document.items() if value is not None})


def well_formed(plan: Plan[Any, Any]) -> Plan[Any, Any]:
    """A plan that may have been put together by hand, checked as if it had been saved and loaded."""
    with check.place("the plan"):
        return _plan(to_document(plan))


def _plan(document: dict[str, Any]) -> Plan[Any, Any]:
    kind = KINDS[check.choice("kind", document.get("kind", DEFAULT_KIND), KINDS)]
    status = check.choice("status", document.get("status"), STATUSES)
    shared = check.instance("shared", document.get("shared", {}), dict)
    robots = []
    for index, entry in enumerate(check.items("robots", document.get("robots", ()), limits.ROBOTS)):
        with check.place(f"robots[{index}]"):
            robots.append(_checked(from_entry(check.instance("it", entry, dict), kind.robot, shared)))
    if status == "solved" and not robots:
        raise ProblemError("robots is missing or empty, but the status is 'solved'")
    certificate = None
    if "certificate" in document:
        claims = {"holds": status == "solved"} | check.instance("certificate", document["certificate"], dict)
        with check.place("certificate"):
            certificate = from_entry(claims, kind.certificate, shared)
            if isinstance(certificate, Certificate):
                _check_method(certificate)
    return Plan(
        status,
        check.positive("dt", document.get("dt")),
        tuple(robots),
        certificate,
        reason=check.instance("reason", document.get("reason", ""), str),
        links=_links(document.get("links", ()), len(robots)),
        options=check.instance("options", from_plain(document.get("options", {})), dict),
        statistics=check.instance("statistics", from_plain(document.get("statistics", {})), dict),
        package_version=check.instance("package_version", document.get("package_version", ""), str),
    )


def _check_method(certificate: Certificate) -> None:
    if check.choice("method", certificate.method, ("analytic", "statistical")) == "statistical":
        check.probability("confidence", certificate.confidence)
    check.integer("runs", certificate.runs, 0, 2**62)
    check.integer("attempt", certificate.attempt, 0, 2**31 - 1)


def _checked(robot: Any) -> Any:
    robot = dataclasses.replace(robot, name=check.label("name", robot.name))
    count, width = robot.states.shape
    if not 1 <= count <= limits.STEPS + 1 or not 2 <= width <= limits.STATES:
        raise ProblemError(
            f"states is {count} × {width}, but must have 1 to {limits.STEPS + 1:,} rows "
            f"of 2 to {limits.STATES} numbers"
        )
    return _checked_quadruped(robot) if isinstance(robot, QuadrupedPlan) else _checked_gaussian(robot)


def _checked_quadruped(robot: QuadrupedPlan) -> QuadrupedPlan:
    if not len(robot.primitives):
        robot = dataclasses.replace(robot, primitives=np.empty((0, _QUADRUPED_COLUMNS["primitives"])))
    for name, columns in _QUADRUPED_COLUMNS.items():
        if (found := getattr(robot, name).shape[1]) != columns:
            raise ProblemError(f"{name} has {found} columns, but must have {columns}")
    return robot


def _checked_gaussian(robot: RobotPlan) -> RobotPlan:
    count, width = robot.states.shape
    inputs = 2 if robot._is_wheeled else len(robot.gain)
    if robot._is_wheeled:
        if width != 3:
            raise ProblemError(
                f"gain is empty, as a wheeled robot's is, but a state has {width} numbers, not 3"
            )
    elif robot.gain.shape != (inputs, width):
        raise ProblemError(f"gain has {robot.gain.shape[1]} columns, but a state has {width} numbers")
    controls = robot.controls if len(robot.controls) else np.empty((0, inputs))
    if controls.shape != (count - 1, inputs):
        raise ProblemError(
            f"controls is {len(controls)} × {controls.shape[1]}, but must be {count - 1} × {inputs}: "
            "one row fewer than states, and a column for each input"
        )
    spreads, axes = robot.covariances, 1 if robot._is_wheeled else width - 1
    if spreads is not None and (not len(spreads) or spreads.shape[1:] not in ((2, 2), (3, 3))[:axes]):
        raise ProblemError(f"covariances has shape {spreads.shape}, but must hold the position's matrices")
    return dataclasses.replace(robot, controls=controls)


def _links(value: object, robots: int) -> check.Integers:
    links = checked_array("links", value, LINKS)
    if not len(links):
        return NO_LINKS
    if links.shape[1] != 3 or links.min() < 0 or links[:, 1:].max() >= robots:
        raise check.refusal("links", value, f"rows [step, i, j], with robots numbered from 0 to {robots - 1}")
    return links
