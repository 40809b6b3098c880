"""Turns the mappings of our problem file into the arguments of the classes that they describe."""

from __future__ import annotations

import dataclasses
from collections.abc import Callable
from typing import Any, TypeVar

from ..._base import checks as check
from ..._base import limits
from ..._core import ProblemError
from ..._problem import Box, Polygon, Shape, Sphere
from ..files.section import Section, word
from .overrides import Overrides

T = TypeVar("T")
SHAPES: dict[str, type[Shape]] = {"box": Box, "sphere": Sphere, "polygon": Polygon}
_MAY_BE_EMPTY = ("name", "p_mission", "cooperative", "traffic", "obstacles", "map", "robots")


def arguments(entry: Section, kind: type[Any], *, also: tuple[str, ...] = ()) -> dict[str, Any]:
    """The entry's values under the names of the fields of `kind`. Other keys than `also` are refused."""
    names = [field.name for field in dataclasses.fields(kind) if field.init]
    entry.only((*names, *also))
    found = {name: entry[name.lower()] for name in names if entry.get(name.lower()) is not None}
    for name in names:
        if name not in found and name.lower() in entry and name not in _MAY_BE_EMPTY:
            raise ProblemError(f"{name} has no value; give one, or leave the key out")
    if "name" in found:
        found["name"] = entry.text("name")
    for key in ("model", "sensing"):
        if isinstance(found.get(key), str):
            found[key] = word(found[key])
    return found


def build(entry: Section, kind: type[Any], *required: str, also: tuple[str, ...] = ()) -> Any:
    found = arguments(entry, kind, also=also)
    return kind(**found | {key: entry.need(key) for key in required})


def read_shapes(parent: Section, key: str) -> tuple[Shape, ...]:
    shapes = []
    for index, entry in enumerate(parent.sections(key, limits.OBSTACLES)):
        with entry.located(f"{key}[{index}]"):
            entry.only(("type", "center", "size", "radius", "vertices"))
            kind = SHAPES[check.choice("type", word(entry.text("type")), SHAPES)]
            shapes.append(build(entry, kind, *(f.name for f in dataclasses.fields(kind)), also=("type",)))
    return tuple(shapes)


def listed_robots(
    document: Section,
    options: Overrides,
    *,
    read: Callable[[Section], dict[str, Any]],
    make: Callable[[dict[str, Any]], T],
) -> list[T]:
    """Makes each robot from its own keys over those of the defaults, which are read only once."""
    robots, defaults = [], document.section("defaults")
    with defaults.located("defaults"):
        shared = read(defaults)
    for index, entry in enumerate(options.first(document.sections("robots", limits.ROBOTS))):
        entry.lines = defaults.lines | entry.lines
        name = entry.spelling.get("name")
        with entry.located(f"robot {check.shown(name)}" if name else f"robots[{index}]"):
            keys = shared | read(entry)
            robots.append(make(keys | {end: entry.need(end) for end in ("start", "goal") if end not in keys}))
    return robots
