"""What `solve` asks of a kind of robot."""

from __future__ import annotations

from typing import Any, Protocol

from .._plan import Plan
from .lacam import Crowd
from .team import Group, Team

MOST_REFUSALS = 10  # by then the search's margin is at its widest


class Backend(Protocol):
    """One attempt at one problem. Made as `Backend(problem, options, deadline, attempt)`.

    `attempt` counts the plans that the certificate has refused so far; it should change the random choices.
    Making it, and any search of its team, raises `NoPlan` if searching on is futile: `Infeasible` on proof.
    """

    merges_early: bool
    """Whether joint searches of a few robots are quick, so that `auto` tries them before CBS."""

    @property
    def team(self) -> Team: ...

    def names(self) -> list[str]:
        """The robots' names, for messages."""

    def groups(self) -> list[Group]:
        """The robots that must be planned together. As a rule, each is a group of its own."""

    def lower_bound(self) -> float:
        """A summed cost that no certified plan can beat."""

    def crowd(self) -> Crowd | None:
        """The team on a roadmap, if LaCAM can plan for it."""

    def located(self, timeout: Plan) -> Plan:
        """The timeout, with the place where the search was held up if that is known."""

    def certify(self, found: Any) -> Plan:
        """The plan of the team's paths or of the crowd, with its certificate.

        `solve` returns it only if the certificate holds.
        """

    def retry(self) -> bool:
        """After a refusal, prepare for another attempt; or say False if a new backend is to make it."""
