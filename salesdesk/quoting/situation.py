"""A solved shop and its book at one moment: what every question about dates starts from."""

from dataclasses import dataclass, replace
from datetime import datetime
from functools import cached_property

from salesdesk.model.orders import OrderBook
from salesdesk.model.scenario import Policy, Scenario
from salesdesk.model.working_time import WorkingTime
from salesdesk.quoting.backlog import Backlog
from salesdesk.quoting.solution import Solution


@dataclass(frozen=True, eq=False)
class Situation:
    """Make one with `Situation.at`. Immutable, so any thread may use it."""

    solution: Solution
    book: OrderBook
    now: datetime
    policy: Policy

    @classmethod
    def at(
        cls, solution: Solution, book: OrderBook, now: datetime, policy: Policy | None = None
    ) -> "Situation":
        scenario = solution.scenario
        policy = policy or scenario.policy
        return cls(solution, book.as_of(now, scenario.time, policy), now, policy)

    @property
    def scenario(self) -> Scenario:
        return self.solution.scenario

    @property
    def time(self) -> WorkingTime:
        return self.scenario.time

    @cached_property
    def backlog(self) -> Backlog:
        return Backlog.of(self.scenario, self.book, self.now)

    def without(self, reference: str | None) -> "Situation":
        """As if that order or held slot were not in the book, to price it afresh."""
        return replace(self, book=self.book.without(reference))
