"""Parses YAML or JSON into Sections, lists and scalars, within stated limits.

The tree is built from PyYAML's events and not by its loaders, which know no limit on nesting or aliases, let
a repeated key win silently, and follow YAML 1.1, where 1e-3 is text and 010 is eight.
"""

from __future__ import annotations

import json
import re
from collections.abc import Iterator
from typing import Any

import yaml

from ..._base import checks as check
from ..._base import limits
from ..._core import ProblemError
from .section import Section

_INTEGER = re.compile(r"[-+]?[0-9]{1,18}")
_REAL = re.compile(r"[-+]?(?:[0-9]+(?:\.[0-9]*)?|\.[0-9]+)(?:[eE][-+]?[0-9]+)?")
_WORDS: dict[str, object] = {
    **dict.fromkeys(("true", "yes", "on"), True),
    **dict.fromkeys(("false", "no", "off"), False),
    **{sign + ".inf": float(sign + "inf") for sign in ("", "+", "-")},
    ".nan": float("nan"),
}
_TAGS = {None, "!"} | {
    f"tag:yaml.org,2002:{name}"
    for name in ("map", "seq", "str", "int", "float", "bool", "null", "python/tuple")
}
_PASTED_SPACES = re.compile(r'(?m)("[^"\n]*")|^[ \xa0]+|(?<=[:,\-])\xa0')  # no-break ones, outside quotes
_TOO_DEEP = f"lists and mappings are nested deeper than the limit of {limits.NESTING}"


def parse_document(text: str) -> Section:
    try:
        root = _from_json(json.loads(text, object_pairs_hook=tuple), 0)
    except ProblemError:
        raise
    except (ValueError, RecursionError):  # YAML reads nearly all JSON too, and says better what is wrong
        root = _from_yaml(text)
    if root is None:
        raise ProblemError("the file is empty")
    if not isinstance(root, Section):
        raise check.refusal("the content", root, "a mapping of keys to values in YAML or JSON")
    return root


def _scalar(text: str) -> object:
    """What a scalar means, quoted or not. Where text is wanted, `Section.text` gives the spelling."""
    text = text.strip()
    figures = text.replace("\u2212", "-")
    if _INTEGER.fullmatch(figures):
        return int(figures)
    return float(figures) if _REAL.fullmatch(figures) else _WORDS.get(text.lower(), text)


def _from_json(value: object, depth: int) -> object:
    if not isinstance(value, tuple | list):
        return _scalar(value) if isinstance(value, str) else value
    if depth >= limits.NESTING:
        raise ProblemError(_TOO_DEEP)
    if isinstance(value, list):
        return [_from_json(entry, depth + 1) for entry in value]
    section = Section()
    for key, entry in value:
        spelling = str(entry) if isinstance(entry, str | int | float) else None
        section.add(key, _from_json(entry, depth + 1), spelling, None)
    return section


def _from_yaml(text: str) -> object:
    text = _PASTED_SPACES.sub(lambda found: found[1] or " " * len(found[0]), text) if "\xa0" in text else text
    if not re.search(r"(?m)^ +[^\s#]", text):  # indented with tabs alone, so their width does not matter
        text = re.sub(r"(?m)^\t+", lambda found: "  " * len(found[0]), text)
    text = re.sub(r"(?m)^[ \t]+(?=#|$)", "", text)
    try:
        return _Builder(yaml.parse(text, getattr(yaml, "CSafeLoader", yaml.SafeLoader))).document()
    except yaml.MarkedYAMLError as error:
        line = error.problem_mark.line if error.problem_mark else 0
        content = "".join(text.split("\n")[line : line + 1])
        cause = "indent with spaces, not tabs" if re.match(r" *\t", content) else error.problem
        if comment := re.search(r"(?m)^[ \t]*/[/*]", text):
            line, cause = text.count("\n", 0, comment.start()), "a comment must begin with #"
        opened = error.context_mark
        context = f" ({error.context} from line {opened.line + 1})" if opened and opened.line != line else ""
        raise ProblemError(f"line {line + 1}: not valid YAML or JSON: {cause}{context}") from None
    except (yaml.YAMLError, UnicodeError) as error:
        raise ProblemError(f"not valid YAML or JSON: {str(error).splitlines()[0]}") from None


class _Builder:
    def __init__(self, events: Iterator[Any]) -> None:
        self._events = events
        self._anchors: dict[str, tuple[object, str | None, int, int]] = {}  # value, spelling, size, height
        self._written = self._aliased = self._deepest = 0

    def document(self) -> object:
        root = None
        for event in self._events:
            if isinstance(event, yaml.DocumentStartEvent):
                value, _ = self._node(next(self._events), 0)
                if root is not None and value is not None:
                    raise _fault(event, "a second document begins, but a file holds one")
                root = root if value is None else value
        return root

    def _node(self, event: Any, depth: int) -> tuple[object, str | None]:
        """The value that begins at `event`, and its spelling if it is a scalar."""
        if isinstance(event, yaml.AliasEvent):
            return self._alias(event, depth)
        if event.tag not in _TAGS:
            raise _fault(
                event, f"the tag {check.shown(event.tag)} is not allowed; write plain numbers and lists"
            )
        before, deepest = self._written + self._aliased, self._deepest
        self._written, self._deepest = self._written + 1, depth
        if self._written > limits.DOCUMENT_VALUES:
            raise _fault(
                event, f"the file has more than {limits.DOCUMENT_VALUES:,} values, which is the limit"
            )
        spelling = event.value if isinstance(event, yaml.ScalarEvent) else None
        if spelling is None:
            value = self._collection(event, depth)
        else:
            value = None if not event.style and spelling.lower() in ("", "~", "null") else _scalar(spelling)
        if event.anchor:
            size = self._written + self._aliased - before
            self._anchors[event.anchor] = value, spelling, size, self._deepest - depth
        self._deepest = max(self._deepest, deepest)
        return value, spelling

    def _alias(self, event: Any, depth: int) -> tuple[object, str | None]:
        if event.anchor not in self._anchors:
            raise _fault(event, f"the alias *{event.anchor} has no finished anchor before it")
        value, spelling, size, height = self._anchors[event.anchor]
        self._aliased += size
        self._deepest = max(self._deepest, depth + height)
        if self._aliased > limits.ALIASED_VALUES:
            raise _fault(
                event, f"aliases expand to more than {limits.ALIASED_VALUES:,} values, which is the limit"
            )
        if self._deepest > limits.NESTING:
            raise _fault(event, _TOO_DEEP)
        return value, spelling

    def _collection(self, start: Any, depth: int) -> object:
        if depth >= limits.NESTING:
            raise _fault(start, _TOO_DEEP)
        if isinstance(start, yaml.SequenceStartEvent):
            return [self._node(event, depth + 1)[0] for event in self._children()]
        section = Section(start.start_mark.line + 1)
        parents: list[object] = []
        for event in self._children():
            _, key = self._node(event, depth + 1)
            value, spelling = self._node(next(self._events), depth + 1)
            if key is None:
                raise _fault(event, "a key must be a word, not a list or a mapping")
            if key == "<<":
                parents += value if isinstance(value, list) else [value]
            else:
                section.add(key, value, spelling, event.start_mark.line + 1)
        for parent in parents:
            if not isinstance(parent, Section):
                raise _fault(start, "only mappings can be merged with <<")
            section.inherit(parent)
        return section

    def _children(self) -> Iterator[Any]:
        while not isinstance(event := next(self._events), yaml.CollectionEndEvent):
            yield event


def _fault(event: Any, message: str) -> ProblemError:
    return ProblemError(f"line {event.start_mark.line + 1}: {message}")
