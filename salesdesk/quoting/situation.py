"""A solved shop and its book at one moment: what every question about dates starts from."""

from collections.abc import Sequence
from dataclasses import dataclass, replace
from datetime import datetime
from functools import cached_property

import numpy as np

from salesdesk.floor.opening_hours import opened_up, with_new_hours
from salesdesk.floor.shop_floor import ShopFloor, earliest_start
from salesdesk.model.checks import MOST_DAYS
from salesdesk.model.deliveries import release_time
from salesdesk.model.inquiry import Inquiry
from salesdesk.model.loads import capacities, with_crews
from salesdesk.model.order_book import OrderBook, form_one_queue
from salesdesk.model.scenario import Policy, Scenario
from salesdesk.model.timetable import Timetable, timetable
from salesdesk.model.working_time import WorkingTime
from salesdesk.quoting.exact.backlog import Backlog
from salesdesk.quoting.exact.forecaster import ExactForecaster
from salesdesk.quoting.forecaster import Forecaster
from salesdesk.quoting.sampled.forecaster import SampledForecaster
from salesdesk.quoting.solution import Solution
from salesdesk.support.arrays import Floats

# A stop bears on the forecast if it begins within this many times the longest that the work takes.
_STOP_REACH = 2.0
# Working days that the timetable shows beyond the book.
_AHEAD = 260.0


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
        book = opened_up(scenario, book.as_of(now, scenario.time, policy), now)
        return cls(solution.under(policy), book, now, policy, samples)

    @property
    def scenario(self) -> Scenario:
        return self.solution.scenario

    @property
    def time(self) -> WorkingTime:
        return self.scenario.time

    @property
    def basis(self) -> object:
        """Equal where the same figures would come out. It holds no futures, so it can be kept."""
        minute = self.now.replace(second=0, microsecond=0)
        return minute, self.policy, self.samples, self.scenario, self.book

    def is_sampled(self, inquiry: Inquiry | None = None) -> bool:
        """Whether answers come from sampling, which is too slow for the window's thread."""
        if self._needs_sampling:
            return True
        if inquiry and not (
            inquiry.is_one_job and self._is_past(release_time(self.scenario, inquiry))
        ):
            return True
        stops_ahead = [stop.since for stop in self.book.stops if stop.since > self.now]
        if not stops_ahead:
            return False
        reach = _STOP_REACH * self._backlog.surely_done(inquiry.size if inquiry else 0.0)
        return self.time.days_between(self.now, min(stops_ahead)) <= reach

    @property
    def forecaster(self) -> Forecaster:
        return self.forecaster_for(None)

    def forecaster_for(self, inquiry: Inquiry | None) -> Forecaster:
        return self._sampled if self.is_sampled(inquiry) else self._exact

    @property
    def days_of_work(self) -> float:
        """How long the fullest centre or crew needs for the work that is bound for it, from now."""
        work = with_crews(self.scenario, self.forecaster.backlog) / capacities(self.scenario)
        return float(work.max()) + self.book.days_to_restart(self.time, self.now)

    @cached_property
    def timetable(self) -> Timetable:
        work = sum(order.inquiry.hours for order in self.book.orders) / self.time.hours_a_day
        reach = min(self.forecaster.due_in.max(initial=work / 2) + _AHEAD, MOST_DAYS)
        return timetable(self.scenario, self.book.stops, self.now, reach)

    def with_later_orders(
        self,
        inquiries: Sequence[Inquiry],
        on_time: Floats,
        days_left: Floats,
        waiting: bool = False,
    ) -> Floats:
        """The on-time probabilities with later orders counted, once the shop has been simulated.

        `waiting` is for quotes whose orders come after the class's `answer_days`.
        """
        if self.solution.on_time_map is None:
            return on_time
        names = [inquiry.class_name for inquiry in inquiries]
        return self.solution.on_time_map(names, np.asarray(on_time), np.asarray(days_left), waiting)

    def book_forecast(self, on_time: Floats) -> Floats:
        """`with_later_orders` for each order in the book."""
        inquiries = [order.inquiry for order in self.book.orders]
        return self.with_later_orders(inquiries, on_time, self.forecaster.due_in)

    def with_book(self, book: OrderBook) -> "Situation":
        return replace(self, book=book.as_of(self.now, self.time, self.policy))

    def in_shop(self, scenario: Scenario) -> "Situation":
        """With other dated shifts, or with people to spare: neither needs solving again."""
        floor = ShopFloor(scenario, with_new_hours(self.scenario, scenario, self.book, self.now))
        floor.settle(self.now)
        tables = self.solution.centres[: len(capacities(scenario))]
        solution = replace(self.solution, scenario=scenario, centres=tables)
        return replace(self, solution=solution, book=floor.book)

    def without(self, reference: str | None) -> "Situation":
        """As if that order were not in the book, to price it afresh."""
        return self.with_book(self.book.without(reference))

    def without_slots(self, quote: str) -> "Situation":
        others = (o for o in self.book.orders if o.status != "held" or o.quote != quote)
        return self.with_book(OrderBook(tuple(others), self.book.stops))

    @cached_property
    def _needs_sampling(self) -> bool:
        """The exact forecast is for whole jobs that one machine can take up in turn."""
        scenario, orders = self.scenario, self.book.orders
        if scenario.work_centres or not form_one_queue(orders):
            return True
        return any(
            order.hold
            or any(state.pieces or state.days_before for _, state in order.states)
            or not self._is_past(earliest_start(scenario, order))
            for order in orders
            if order.hold or order.states or order.inquiry.wanted or order.inquiry.ordered_by
        )

    def _is_past(self, moment: datetime | None) -> bool:
        return moment is None or moment <= self.now

    @cached_property
    def _backlog(self) -> Backlog:
        return Backlog.of(self.scenario, self.book, self.now)

    @cached_property
    def _exact(self) -> Forecaster:
        return ExactForecaster(self.solution, self._backlog, self.policy)

    @cached_property
    def _sampled(self) -> Forecaster:
        return SampledForecaster(self.solution, self.book, self.now, self.policy, self.samples)
