"""One unit of a study, and the key that tells whether it has been done."""

from __future__ import annotations

import dataclasses
import hashlib
from collections.abc import Callable, Iterator, Mapping
from typing import Any

import numpy as np

from .._problem import GridMap, Quadruped, Robot

Record = dict[str, Any]

# The first field that release 0.1.0 lacked. While it has this value, that release's journals resume.
_ADDED_FIELDS: dict[type, tuple[str, object]] = {
    Robot: ("clipped", False),
    GridMap: ("yaw", 0),
    Quadruped: ("heading", None),
}


@dataclasses.dataclass(frozen=True)
class Job:
    """`work(*shared)` runs in another process and gives what it measured; its record is `labels` and that.

    `shared` holds the large arguments that many jobs have in common. A cluster gets each of them once.
    """

    labels: Record
    work: Callable[..., Record]
    shared: tuple[object, ...] = ()

    @property
    def key(self) -> str:
        return fingerprint(self.labels)


def fingerprint(value: object) -> str:
    """A short digest of plain data, arrays and data classes, equal in every process and on every machine."""
    return hashlib.sha256(b"\0".join(_pieces(value))).hexdigest()[:20]


def _pieces(value: object) -> Iterator[bytes]:
    if dataclasses.is_dataclass(value):
        yield type(value).__name__.encode()
        names = [field.name for field in dataclasses.fields(value) if not field.name.startswith("_")]
        if (added := _ADDED_FIELDS.get(type(value))) and getattr(value, added[0]) == added[1]:
            names = names[: names.index(added[0])]
        yield from _pieces({name: getattr(value, name) for name in names})
    elif isinstance(value, Mapping):
        yield from _pieces(sorted(value.items()))
    elif isinstance(value, list | tuple):
        yield b"[%d" % len(value)
        for item in value:
            yield from _pieces(item)
    elif isinstance(value, np.ndarray):
        yield repr(value.shape).encode()
        yield value.astype(value.dtype.newbyteorder("<")).tobytes()
    else:
        yield ascii(value.item() if isinstance(value, np.generic) else value).encode()
