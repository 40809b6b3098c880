"""A plan as CSV, with a row for each robot and step."""

from __future__ import annotations

import itertools
from collections.abc import Iterable, Mapping
from pathlib import Path
from typing import Any

import numpy as np
from numpy.typing import NDArray

from ..._plan import Plan, QuadrupedPlan, RobotPlan
from ..files.atomic import atomic_write

Columns = Mapping[str, NDArray[Any]]


def write_csv(plan: Plan[Any, Any], path: Path) -> None:
    columns = (_quadruped(r) if isinstance(r, QuadrupedPlan) else _gaussian(r) for r in plan.robots)
    write_table(plan, list(columns), path)


def write_table(plan: Plan[Any, Any], tables: list[Columns], path: Path) -> None:
    """`tables` has each robot's columns, with one entry a state. A column that a robot lacks stays empty."""
    names = list(dict.fromkeys(itertools.chain(*sorted(tables, key=len, reverse=True))))
    with atomic_write(path) as file:
        file.write(f"{','.join(['robot', 'step', 'time', *names])}\r\n".encode())
        for robot, table in zip(plan.robots, tables, strict=True):
            steps, name = range(len(robot.states)), text_cell(robot.name)
            cells = [map(repr, table[key].tolist()) if key in table else [""] * len(steps) for key in names]
            rows = zip(steps, zip(*cells, strict=True), strict=True)
            file.write(
                "".join(f"{name},{k},{k * plan.dt:.12g},{','.join(row)}\r\n" for k, row in rows).encode()
            )


def text_cell(name: str) -> str:
    """Quoted, and behind an apostrophe if a spreadsheet would run it as a formula."""
    guard = "'" if name.lstrip().startswith(tuple("=+-@＝＋－＠")) else ""
    return '"' + guard + name.replace('"', '""') + '"'


def _named(names: Iterable[str], matrix: NDArray[Any]) -> dict[str, NDArray[Any]]:
    return dict(zip(names, matrix.T, strict=False))


def _gaussian(robot: RobotPlan) -> Columns:
    count, dim = robot.positions.shape
    holding = np.vstack([robot.controls, np.zeros(robot.controls.shape[1])])
    table = _named("xyz", robot.positions)
    if not robot._is_wheeled:
        table |= _named((f"state_{i}" for i in itertools.count(dim)), robot.states[:, dim:])
    table |= _named((f"control_{i}" for i in itertools.count()), holding)
    if robot._headings is not None:
        table["heading"] = robot._headings
    if robot.covariances is not None and len(robot.covariances) >= count:
        for i, j in itertools.combinations_with_replacement(range(dim), 2):
            table[f"cov_{'xyz'[i]}{'xyz'[j]}"] = robot.covariances[:count, i, j]
    return table


def _quadruped(robot: QuadrupedPlan) -> Columns:
    motion = _named(("x", "y", "z", "vx", "vy", "vz"), robot.states)
    pose = {"phase": robot.phases, "yaw": robot.yaw, "pitch": robot.pitch}
    return motion | pose | _named(("force_x", "force_y", "force_z"), robot.forces)
