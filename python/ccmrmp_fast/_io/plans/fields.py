"""Converts the fields of a robot's plan or a certificate to and from a plan's document, checking them."""

from __future__ import annotations

import dataclasses
import math
from collections.abc import Callable
from typing import Any

import numpy as np
from numpy.typing import NDArray

from ..._base import checks as check
from ..._base import limits
from ..._core import ProblemError
from ..._plan.stored import Stored

_NOT_FINITE = ("inf", "-inf", "nan")  # JSON has no such numbers, so they are written {"float": "inf"}


def to_plain(value: object, depth: int = 0) -> Any:
    """Options, statistics and scalars as strict JSON data."""
    if depth > limits.NESTING:
        raise ProblemError(f"a value is nested deeper than the limit of {limits.NESTING}")
    if isinstance(value, np.ndarray | np.generic):
        value = value.tolist()
    if isinstance(value, dict):
        return {str(key): to_plain(entry, depth + 1) for key, entry in value.items()}
    if isinstance(value, list | tuple):
        return [to_plain(entry, depth + 1) for entry in value]
    if isinstance(value, float) and not math.isfinite(value):
        return {"float": str(value)}
    if value is None or isinstance(value, str | int | float):
        return value
    raise check.refusal("a value", value, "a number, text, a list or a dict to be saved")


def from_plain(value: object, depth: int = 0) -> Any:
    if depth > limits.NESTING:
        raise ProblemError(f"a value is nested deeper than the limit of {limits.NESTING}")
    if isinstance(value, dict):
        if len(value) == 1 and isinstance(value.get("float"), str) and value["float"] in _NOT_FINITE:
            return float(value["float"])
        return {key: from_plain(entry, depth + 1) for key, entry in value.items()}
    return [from_plain(entry, depth + 1) for entry in value] if isinstance(value, list) else value


def checked_array(what: str, value: object, form: Stored) -> NDArray[Any]:
    whole = np.issubdtype(form.dtype, np.integer)
    layout = ("a list", "a matrix", "a list of matrices")[form.rank - 1]
    rule = f"{layout} of {'whole' if whole else 'finite'} numbers"
    values = check.numeric(what, value, rule)
    if values.shape == (0,):  # JSON does not keep the other axes
        values = values.reshape((0,) * form.rank)
    if values.ndim != form.rank or not np.isfinite(values).all():
        raise check.refusal(what, value, rule)
    with np.errstate(invalid="ignore", over="ignore"):
        result = values.astype(form.dtype, copy=False)
    if whole and (result != values).any():
        raise check.refusal(what, value, rule)
    return result


def _real(what: str, value: object) -> float:
    return value if isinstance(value, float) else check.number(what, value)


def _texts(what: str, value: object) -> tuple[str, ...]:
    return tuple(check.instance(what, entry, str) for entry in check.items(what, value, limits.OBSTACLES))


_SCALARS: dict[str, Callable[[str, object], object]] = {  # by a field's annotation
    "bool": check.flag,
    "float": _real,
    "int": lambda what, value: check.integer(what, value, -1, 2**62),
    "str": lambda what, value: check.instance(what, value, str),
    "tuple[str, ...]": _texts,
}


class SharedArrays:
    """The arrays that a file holds once, by field. A robot gives the index of its own."""

    def __init__(self) -> None:
        self.lists: dict[str, list[NDArray[Any]]] = {}
        self._by_identity: dict[tuple[str, int], int] = {}
        self._by_content: dict[tuple[str, tuple[int, ...], bytes], int] = {}

    def index(self, name: str, value: object, form: Stored) -> int:
        """`value` must stay alive as long as this object, which knows it by its identity."""
        if (name, id(value)) not in self._by_identity:
            array, known = checked_array(name, value, form), self.lists.setdefault(name, [])
            index = self._by_content.setdefault((name, array.shape, array.tobytes()), len(known))
            if index == len(known):
                known.append(array)
            self._by_identity[name, id(value)] = index
        return self._by_identity[name, id(value)]


def to_entry(record: Any, shared: SharedArrays) -> dict[str, Any]:
    entry: dict[str, Any] = {}
    for field in dataclasses.fields(record):
        name, value, form = field.name, getattr(record, field.name), field.metadata.get("stored")
        if value is None:
            continue
        if form is None:
            entry[name] = to_plain(value)
        else:
            entry[name] = shared.index(name, value, form) if form.shared else checked_array(name, value, form)
    return entry


def from_entry(entry: dict[str, Any], kind: type[Any], shared: dict[str, Any]) -> Any:
    """Keys that `kind` does not have are ignored: a later release may add some."""
    values: dict[str, Any] = {}
    for field in dataclasses.fields(kind):
        name, value, form = field.name, entry.get(field.name), field.metadata.get("stored")
        if value is None:
            if field.default is dataclasses.MISSING and field.default_factory is dataclasses.MISSING:
                raise ProblemError(f"{name} is missing")
        elif form is None:
            values[name] = _SCALARS[str(field.type).removesuffix(" | None")](name, from_plain(value))
        elif form.shared and isinstance(value, int):
            values[name] = _shared_array(name, value, form, shared)
        else:
            values[name] = checked_array(name, value, form)
            if form.per_state and len(values[name]) != len(values["states"]):
                raise ProblemError(
                    f"{name} has {len(values[name])} entries for {len(values['states'])} states"
                )
    return kind(**values)


def _shared_array(name: str, index: int, form: Stored, shared: dict[str, Any]) -> NDArray[Any]:
    known = check.instance(f"shared.{name}", shared.get(name), list)
    index = check.integer(name, index, 0, len(known) - 1)
    array = known[index] = checked_array(f"shared.{name}[{index}]", known[index], form)
    array.flags.writeable = False
    return array
