"""All robots a step at a time on a roadmap (LaCAM; Okumura 2023), with restarts."""

from __future__ import annotations

import math
from collections.abc import Callable
from typing import Protocol

from .run import Run


class Crowd(Protocol):
    """The whole team on a roadmap."""

    def is_congested(self) -> bool:
        """A guess at whether robots that are planned one after another would block each other."""

    def limit_searches(self, effort: float) -> Callable[[], bool]:
        """Allow the team's own searches `effort` times the work that they need where they succeed easily.

        Work does not depend on the clock. The result tells when it is used up.
        """

    def hand_over(self) -> bool:
        """Make the motions of a plan that is not synchronous the team's paths; say if that could be done."""

    def attempt(self) -> bool:
        """Search once more, bounded in work; say if that found a plan. Later attempts try other roadmaps."""

    def improve(self) -> int:
        """Better the plan, until the deadline if it is synchronous; return the number of improvements."""

    @property
    def is_synchronous(self) -> bool:
        """Whether the robots of the plan move in step."""

    @property
    def held_up_by(self) -> list[int]:
        """The robots that the last attempt failed on."""

    @property
    def cause(self) -> str:
        """What is true of the first of them, or nothing if the search just did not succeed."""

    @property
    def has_given_up(self) -> bool:
        """Whether no further attempt can help."""


def lacam(crowd: Crowd, run: Run, attempts: float = math.inf) -> bool:
    """Leave the crowd with a plan, within this many `attempts`; say if it did."""
    while attempts > 0 and not crowd.has_given_up and not run.expired():
        run.report("searching", 0, 1)
        run.counts["lacam_searches"] += 1
        if crowd.attempt():
            return True
        run.blame(crowd.held_up_by or run.held_up_by)
        attempts -= 1
    return False
