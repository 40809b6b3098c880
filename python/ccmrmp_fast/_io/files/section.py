"""A mapping from a YAML or JSON file that remembers where its entries stood."""

from __future__ import annotations

import re
from collections.abc import Collection, Iterator
from contextlib import contextmanager
from typing import Any

from ..._base import checks as check
from ..._core import ProblemError


class LocatedError(ProblemError):
    """Its message has a line number already."""


class Section(dict[str, Any]):
    """Keys are in lower case, with underscores for spaces and hyphens. JSON gives no line numbers."""

    def __init__(self, line: int | None = None) -> None:
        self.line = line
        self.lines: dict[str, int | None] = {}
        self.spelling: dict[str, str] = {}  # of scalars, so that the name 007 does not become the number 7

    def add(self, key: str, value: object, spelling: str | None, line: int | None) -> None:
        key = word(key)
        if key in self:
            raise _at(line, f"the key {check.shown(key)} is given twice")
        self[key], self.lines[key] = value, line
        if spelling is not None:
            self.spelling[key] = spelling

    def inherit(self, other: Section) -> None:
        """Takes from `other` the entries that are missing here."""
        for key, value in other.items():
            if key not in self:
                self.add(key, value, other.spelling.get(key), other.lines[key])

    def only(self, known: Collection[str], *, ignoring: Collection[str] = ()) -> None:
        """Refuses any other key, and offers the nearest right one."""
        allowed = {key.lower() for key in known} | {*ignoring}
        for key in self:
            if key not in allowed:
                raise _at(
                    self.lines[key], f"the key {check.shown(key)} is unknown; {check.suggestion(key, known)}"
                )

    def need(self, key: str) -> Any:
        if self.get(key) is None:
            raise ProblemError(f"{key} is missing")
        return self[key]

    def text(self, key: str) -> str:
        """A scalar as it was written."""
        if key not in self.spelling or not self.spelling[key]:
            raise check.refusal(key, self.need(key), "text")
        return self.spelling[key]

    def section(self, key: str) -> Section:
        """The mapping under `key`; an empty one if there is none."""
        value = self.get(key)
        return Section(self.line) if value is None else _as_section(key, value)

    def sections(self, key: str, limit: int) -> list[Section]:
        """The list of mappings under `key`; an empty one if there is none."""
        entries = () if self.get(key) is None else check.items(key, self[key], limit)
        return [_as_section(f"{key}[{index}]", entry) for index, entry in enumerate(entries)]

    @contextmanager
    def located(self, what: str = "") -> Iterator[None]:
        """Puts `what` and a line before errors: that of the key with which the message begins, or our own."""
        try:
            yield
        except ProblemError as error:
            message, prefix = str(error), f"{what}: " if what else ""
            if isinstance(error, LocatedError):
                raise
            key = re.split(r"\W", message, maxsplit=1)[0].lower()
            raise _at(self.lines.get(key, self.line if what else None), prefix + message) from None


def word(text: str) -> str:
    """A key or keyword in its usual spelling."""
    return text.strip().lower().replace(" ", "_").replace("-", "_")


def _as_section(what: str, value: object) -> Section:
    if not isinstance(value, Section):
        raise check.refusal(what, value, "a mapping of keys to values")
    return value


def _at(line: int | None, message: str) -> ProblemError:
    return ProblemError(message) if line is None else LocatedError(f"line {line}: {message}")
