"""Checks a list of robots, and names those that have no name."""

from __future__ import annotations

from typing import TypeVar

from .._base import checks as check
from .._base import limits
from .._core import ProblemError
from .record import Record

Member = TypeVar("Member", bound=Record)


def roster(what: str, given: object, kind: type[Member], prefix: str) -> tuple[Member, ...]:
    """`given` with distinct names. Entry i, if it has none, is called `prefix` + i."""
    members = [
        check.instance(f"{what}[{index}]", member, kind)
        for index, member in enumerate(check.items(what, given, limits.ROBOTS))
    ]
    taken: dict[str, int] = {}
    for index, member in enumerate(members):
        name = vars(member)["name"]
        if name and taken.setdefault(name, index) != index:
            raise ProblemError(f"{what}[{taken[name]}] and {what}[{index}] are both named {name!r}")
    for index, member in enumerate(members):
        if not vars(member)["name"]:
            name = f"{prefix}{index}"
            while name in taken:
                name += "_"
            members[index] = object.__new__(type(member))  # a copy that skips the checks, which have passed
            members[index]._set(**vars(member) | {"name": name})
    return tuple(members)
