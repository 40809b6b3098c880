"""Writes a plan file."""

from __future__ import annotations

from typing import Any

from ..._base import checks as check
from ..._core import ProblemError
from ..._plan.stored import LINKS
from ..files.atomic import atomic_write
from ..files.paths import FilePath, as_path
from .containers import write_json, write_npz
from .fields import SharedArrays, checked_array, to_entry, to_plain
from .kinds import DEFAULT_KIND, FORMAT, KINDS, VERSION


def save_plan(plan: Any, path: FilePath) -> None:
    write = write_npz if as_path(path).suffix.lower() == ".npz" else write_json
    with check.place("the plan cannot be saved"):
        document = to_document(plan)
    with atomic_write(path) as file:
        write(document, file)


def _kind(robots: tuple[object, ...]) -> str:
    if not robots:
        return DEFAULT_KIND
    for name, kind in KINDS.items():
        if all(isinstance(robot, kind.robot) for robot in robots):
            return name
    raise ProblemError("robots must be the plans of robots of one kind")


def to_document(plan: Any) -> dict[str, Any]:
    shared, robots = SharedArrays(), check.items("robots", plan.robots, 2**31)
    kind = _kind(robots)
    document = {"format": FORMAT, "version": VERSION, "kind": kind}
    for key in ("status", "reason", "dt", "package_version", "options", "statistics"):
        document[key] = to_plain(getattr(plan, key))
    if plan.certificate is not None:
        document["certificate"] = to_entry(
            check.instance("certificate", plan.certificate, KINDS[kind].certificate), shared
        )
    entries = []
    for index, robot in enumerate(robots):
        with check.place(f"robots[{index}]"):
            entries.append(to_entry(robot, shared))
    links = checked_array("links", plan.links, LINKS)
    document |= {"robots": entries} | ({"links": links} if len(links) else {}) | {"shared": shared.lists}
    return document | {"version": _least_version(document)}


def _least_version(document: dict[str, Any]) -> int:
    """A reader of version 1 would miss that a certificate is statistical, or that a robot is wheeled."""
    statistical = document.get("certificate", {}).get("method") == "statistical"
    wheeled = any("gain" in entry and not entry["gain"].size for entry in document["robots"])
    return 2 if statistical or wheeled else 1
