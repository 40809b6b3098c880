"""Writes a problem in our format, as one file that needs no other."""

from __future__ import annotations

import dataclasses
import json
import math
from typing import Any

import numpy as np
import yaml

from ..._base import checks as check
from ..._base import limits
from ..._core import ProblemError
from ..._problem import GridMap, Problem, Quadruped, QuadrupedProblem, Robot, Shape, Terrain
from ..._problem.legged import TURN_RATE
from ..._problem.models import MODELS
from ..files.atomic import atomic_write
from ..files.paths import FilePath, as_path, check_size
from .loading import VERSION


def save_problem(problem: Problem | QuadrupedProblem, path: FilePath) -> None:
    """Write a problem with its map or terrain: as JSON if `path` ends in .json, else as YAML.

    The file is written whole or not at all. `load_problem` gives the same problem back, to the last bit.
    """
    if not isinstance(problem, Problem | QuadrupedProblem):
        raise check.refusal("problem", problem, "a Problem or a QuadrupedProblem")
    if isinstance(problem, QuadrupedProblem) and problem.terrain.heights.size > limits.DOCUMENT_VALUES // 2:
        raise ProblemError("the terrain is too large for a problem file; save it as .npy and name that file")
    document = {"version": VERSION, **_plain(problem)}
    robots = document.pop("robots")
    own = ("name", "start", "goal")
    defaults = {k: v for k, v in robots[0].items() if k not in own and all(r.get(k) == v for r in robots)}
    document["defaults"] = defaults
    document["robots"] = [
        {"name": r["name"]} | {k: v for k, v in r.items() if k not in defaults} for r in robots
    ]
    if as_path(path).suffix.lower() == ".json":
        text = _json(document, "") + "\n"
    else:
        text = yaml.dump(
            document, Dumper=_Dumper, default_flow_style=None, sort_keys=False, allow_unicode=True, width=110
        )
    with check.place("the problem cannot be saved as one file"):
        check_size(len(text.encode()), limits.TEXT_BYTES)
    with atomic_write(path) as file:
        file.write(text.encode())


def _plain(value: Any) -> Any:
    if isinstance(value, np.ndarray):
        return value.tolist()
    if isinstance(value, tuple):
        return [_plain(entry) for entry in value]
    if not dataclasses.is_dataclass(value):
        return value
    entry: dict[str, Any] = {"type": type(value).__name__.lower()} if isinstance(value, Shape) else {}
    for field in dataclasses.fields(value):
        content = getattr(value, field.name)
        if isinstance(value, GridMap) and field.name == "blocked":
            entry["rows"] = [row.tobytes().decode() for row in np.where(content, b"@", b".")]
        elif isinstance(value, Terrain) and field.name == "heights":
            entry["heights"] = [[None if math.isnan(z) else z for z in row] for row in content.tolist()]
        elif _is_left_out(value, field.name):
            continue
        elif content is not None and not (isinstance(content, tuple) and not content):
            entry[field.name] = _plain(content)
    return entry


def _is_left_out(value: object, key: str) -> bool:
    """Whether the key says nothing. Release 0.1.0 would refuse even `clipped: false`."""
    if isinstance(value, GridMap):
        return key == "yaw" and not value.yaw
    if isinstance(value, Quadruped):
        return key == "max_turn_rate" and value.heading is None and value.max_turn_rate == TURN_RATE
    if not isinstance(value, Robot):
        return False
    model = MODELS[value.model]
    if key == "clipped":
        return model.wheeled or not value.clipped
    return model.wheeled and key in model.unused and getattr(value, key) == model.defaults[key]


def _json(value: Any, indent: str) -> str:
    """Indented, but with each list of numbers on one line."""
    inner = indent + "  "
    if isinstance(value, dict) and value:
        entries = (f"{inner}{json.dumps(key)}: {_json(entry, inner)}" for key, entry in value.items())
        return "{\n" + ",\n".join(entries) + f"\n{indent}}}"
    if isinstance(value, list) and isinstance(value[0], dict | list | str):
        return (
            "[\n"
            + ",\n".join(inner + json.dumps(entry, ensure_ascii=False) for entry in value)
            + f"\n{indent}]"
        )
    return json.dumps(value, ensure_ascii=False)


class _Dumper(yaml.SafeDumper):
    def represent_data(self, data: Any) -> yaml.Node:
        if isinstance(data, str) and not data.isprintable():  # such as a no-break space, which gets escaped
            return self.represent_scalar("tag:yaml.org,2002:str", data, style='"')
        if isinstance(data, list) and isinstance(data[0], str):  # the rows of a map, one under the other
            return self.represent_sequence("tag:yaml.org,2002:seq", data, flow_style=False)
        return super().represent_data(data)
