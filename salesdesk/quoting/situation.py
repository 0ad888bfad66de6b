"""A solved shop and its book at one moment: what every question about dates starts from."""

from collections.abc import Sequence
from dataclasses import dataclass, replace
from datetime import datetime
from functools import cached_property

import numpy as np

from salesdesk.model.inquiry import Inquiry
from salesdesk.model.loads import machine_counts
from salesdesk.model.orders import OrderBook, have_steps
from salesdesk.model.scenario import Policy, Scenario
from salesdesk.model.working_time import WorkingTime
from salesdesk.quoting.exact.backlog import Backlog
from salesdesk.quoting.exact.forecaster import ExactForecaster
from salesdesk.quoting.forecaster import Forecaster
from salesdesk.quoting.sampled.forecaster import SampledForecaster
from salesdesk.quoting.solution import Solution
from salesdesk.support.arrays import Floats


@dataclass(frozen=True, eq=False)
class Situation:
    """Make one with `Situation.at`. Immutable, so any thread may use it."""

    solution: Solution
    book: OrderBook
    now: datetime
    policy: Policy
    samples: int | None = None
    """How many futures a sampled forecast draws, if not the usual number."""

    @classmethod
    def at(
        cls,
        solution: Solution,
        book: OrderBook,
        now: datetime,
        policy: Policy | None = None,
        samples: int | None = None,
    ) -> "Situation":
        scenario = solution.scenario
        policy = policy or scenario.policy
        book = book.as_of(now, scenario.time, policy)
        return cls(solution.under(policy), book, now, policy, samples)

    @property
    def scenario(self) -> Scenario:
        return self.solution.scenario

    @property
    def time(self) -> WorkingTime:
        return self.scenario.time

    def is_sampled(self, inquiry: Inquiry | None = None) -> bool:
        """Whether answers come from sampling, which is too slow for the window's thread."""
        return self._needs_sampling or bool(inquiry and inquiry.steps)

    @property
    def forecaster(self) -> Forecaster:
        return self.forecaster_for(None)

    def forecaster_for(self, inquiry: Inquiry | None) -> Forecaster:
        return self._sampled if self.is_sampled(inquiry) else self._exact

    @property
    def days_of_work(self) -> float:
        """How long the fullest centre needs for the work that is bound for it, from now."""
        work = self.forecaster.work_left / machine_counts(self.scenario)
        return float(work.max()) + self.book.days_to_restart(self.time, self.now)

    def with_later_orders(
        self, inquiries: Sequence[Inquiry], on_time: Floats, days_left: Floats
    ) -> Floats:
        """The on-time probabilities with later orders counted, once the shop has been simulated."""
        if self.solution.on_time_map is None:
            return on_time
        names = [inquiry.class_name for inquiry in inquiries]
        return self.solution.on_time_map(names, np.asarray(on_time), np.asarray(days_left))

    def book_forecast(self, on_time: Floats) -> Floats:
        """`with_later_orders` for each order in the book."""
        inquiries = [order.inquiry for order in self.book.orders]
        return self.with_later_orders(inquiries, on_time, self.forecaster.due_in)

    def with_book(self, book: OrderBook) -> "Situation":
        return replace(self, book=book.as_of(self.now, self.time, self.policy))

    def without(self, reference: str | None) -> "Situation":
        """As if that order or held slot were not in the book, to price it afresh."""
        return self.with_book(self.book.without(reference))

    @cached_property
    def _needs_sampling(self) -> bool:
        stop_ahead = any(stop.since > self.now for stop in self.book.stops)
        return bool(self.scenario.work_centres) or have_steps(self.book.orders) or stop_ahead

    @cached_property
    def _exact(self) -> Forecaster:
        backlog = Backlog.of(self.scenario, self.book, self.now)
        return ExactForecaster(self.solution, backlog, self.policy)

    @cached_property
    def _sampled(self) -> Forecaster:
        return SampledForecaster(self.solution, self.book, self.now, self.policy, self.samples)
