"""How many threads to use."""

from __future__ import annotations

import os

from . import checks as check
from . import limits


def usable_cores() -> int:
    """The cores that this process may run on."""
    if hasattr(os, "sched_getaffinity"):
        return len(os.sched_getaffinity(0))
    return os.cpu_count() or 1


def thread_count(threads: int | None) -> int:
    """A user's `threads` argument, checked."""
    return usable_cores() if threads is None else check.integer("threads", threads, 1, limits.THREADS)
