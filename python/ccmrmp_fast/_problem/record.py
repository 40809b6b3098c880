"""The base of the problem's immutable classes."""

from __future__ import annotations

import dataclasses
import functools
from typing import Any


class Record:
    """A frozen dataclass whose own constructor checks its arguments.

    Copies and pickles go through that constructor too, so their arrays are read-only again.
    """

    def _set(self, **values: object) -> None:
        self.__dict__.update(values)

    def __reduce__(self) -> tuple[Any, ...]:
        fields = dataclasses.fields(self)  # type: ignore[arg-type]
        return functools.partial(type(self), **{f.name: getattr(self, f.name) for f in fields if f.init}), ()
