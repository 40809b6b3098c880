"""The clock, the random choices and the tally that the loops of one solve share."""

from __future__ import annotations

import math
import random
import weakref
from collections import Counter
from collections.abc import Callable, Iterable, Iterator
from contextlib import contextmanager
from dataclasses import dataclass
from functools import cached_property

from .. import _core


@dataclass(frozen=True)
class Progress:
    """How far a solve has come. `total` may change, and `done` may fall, between calls."""

    stage: str
    done: int
    total: int
    elapsed: float


class Run:
    def __init__(self, seconds: float, seed: int, progress: Callable[[Progress], object] | None) -> None:
        self._seed, self._progress = seed, progress
        self._state = ("preparing", 0, 1)
        weak = weakref.proxy(self)  # the garbage collector cannot see a cycle that runs through C++
        self.deadline = _core.Deadline(seconds, None if progress is None else lambda: weak._tell())
        self.counts: Counter[str] = Counter()
        self.held_up_by: set[int] = set()
        self._is_spent: Callable[[], bool] | None = None
        self.cause = ""  # for which a planner gave up
        self.last_fault = ""  # for which the certificate refused a plan

    @cached_property
    def random(self) -> random.Random:
        return random.Random(self._seed)

    def expired(self) -> bool:
        """Whether the planner at work has to stop."""
        return self.deadline.expired() or (self._is_spent is not None and self._is_spent())

    @contextmanager
    def until(self, is_spent: Callable[[], bool]) -> Iterator[None]:
        """Within the block, also expire once `is_spent` says so."""
        self._is_spent = is_spent
        try:
            yield
        finally:
            self._is_spent = None

    def report(self, stage: str, done: int, total: int) -> None:
        """Note the progress. The user hears of a new stage at once, and of the rest from the deadline."""
        is_new = stage != self._state[0]
        self._state = (stage, done, total)
        if is_new:
            self._tell()

    def blame(self, robots: Iterable[int]) -> None:
        """Name the robots that a timeout would now be down to."""
        self.held_up_by = set(robots)

    def wind_up(self, limit: float = math.inf) -> None:
        """Tell the user nothing more, and let the remaining work go on until `limit`."""
        self._progress = None
        self.deadline.reset(limit)

    def _tell(self) -> None:
        if self._progress is None or self.deadline.cancelled:
            return
        answer = self._progress(Progress(*self._state, self.deadline.elapsed))
        if answer is not None and not answer:
            self.deadline.cancel()
