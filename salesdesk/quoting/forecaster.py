"""The one interface between a forecast and all that uses it.

A `Forecaster` says how the book stands. Its `Quoter` says how the book would stand with one more
order, promised for given dates. Times are working days from now; arrays follow the book's order.
"""

from abc import ABC, abstractmethod
from dataclasses import dataclass
from datetime import datetime
from functools import cached_property
from typing import NamedTuple

import numpy as np

from salesdesk.model.customer_class import SAFE_CHANCE, CustomerClass
from salesdesk.model.inquiry import Inquiry
from salesdesk.model.order_book import OrderBook
from salesdesk.model.scenario import Scenario
from salesdesk.quoting.offer import Offer, Offers
from salesdesk.quoting.solution import Solution
from salesdesk.support.arrays import Bools, Floats, Ints

# Lead times closer than this are the same moment, reached by different arithmetic.
SAME_TIME = 1e-8
# The spread of a finish is its middle 80%.
EARLY, LATE = 0.1, 0.9


class Standing(NamedTuple):
    on_time: Floats
    lateness: Floats


class Span(NamedTuple):
    """When an unfinished step should start and end. A step under way starts at 0."""

    step: int
    """From 1."""
    start: float
    end: float
    machine: int
    """From 1, or 0 for a wait. It is the machine that the step gets if all take their mean."""


@dataclass(frozen=True)
class Timing:
    """One order's expected way through the shop."""

    spans: tuple[Span, ...]
    finish: float
    """With branches this is later than any step's mean end, since the slowest one counts."""
    early: float
    late: float
    overrun: bool = False


class Effect(NamedTuple):
    """What an offer does to each order in the book."""

    on_time: Floats
    cost: Floats
    harmed: Bools
    """It falls below its class's on-time minimum, or further below."""
    delayed: Bools


def terms_of(scenario: Scenario, book: OrderBook, now: datetime) -> tuple[Floats, Floats, Floats]:
    """By order: the days until it is due, its cost of a late day, and its on-time minimum."""
    time, asked = scenario.time, [order.inquiry for order in book.orders]
    minimums = {each.name: each.min_on_time for each in scenario.classes}
    return (
        time.days_until(now, [time.deadline(order.due) for order in book.orders]),
        np.array([each.late_cost for each in asked], dtype=float),
        np.array([minimums.get(each.class_name, 0.0) for each in asked], dtype=float),
    )


def falls_too_low(min_on_time: Floats, before: Floats, after: Floats, harmless: float) -> Bools:
    """By order: whether the change takes it below its on-time minimum, or further below."""
    return after < np.minimum(min_on_time, before) - harmless


class Forecaster(ABC):
    """Any thread may call. Results are kept, so only the first call can be slow."""

    due_in: Floats
    late_costs: Floats
    min_on_time: Floats
    harmless_fall: float
    """A smaller fall in an order's on-time probability does not count against its minimum."""

    @property
    @abstractmethod
    def standing(self) -> Standing: ...

    @property
    def expected_late_cost(self) -> float:
        """Of the whole book, as it stands."""
        return float(self.late_costs @ self.standing.lateness)

    @property
    @abstractmethod
    def timings(self) -> list[Timing]:
        """Means over all that may happen."""

    @property
    @abstractmethod
    def schedule(self) -> list[tuple[Span, ...]]:
        """What happens if every step takes its mean time. No machine does two things at once.

        Its times are the open days of `Situation.timetable`.
        """

    @property
    @abstractmethod
    def work_left(self) -> Floats:
        """By centre, the machine-days of all the unfinished work that is bound for it."""

    @property
    def backlog(self) -> Floats:
        """`work_left` without the work that is not to start before the rest is done."""
        return self.work_left

    @abstractmethod
    def finish_quantile(self, chance: float) -> Floats:
        """The time by which each order is done with that chance."""

    @abstractmethod
    def congestion(self, work: Floats, released_in: float = 0.0) -> float:
        """C, unweighted, for that many more machine-days at each centre, from that day on."""

    @abstractmethod
    def surely_done(self, inquiry: Inquiry) -> float:
        """A time by which the inquiry is all but sure to be done, even if it comes last."""

    @abstractmethod
    def quoter(self, inquiry: Inquiry, dates: Floats | None, waits: bool = False) -> "Quoter":
        """`dates`, if given, are the only lead times that may be promised, in rising order.

        `waits` is for a quote whose order is yet to come.
        """

    def harmed(self, before: Floats, after: Floats) -> Bools:
        return falls_too_low(self.min_on_time, before, after, self.harmless_fall)


class Quoter(ABC):
    """One inquiry against one book. It knows no clock and no calendar."""

    inquiry: Inquiry
    customer_class: CustomerClass
    dates: Floats | None
    congestion_cost: float
    _solution: Solution
    _waits: bool
    plotted: int
    """How many lead times a plot should ask for, where any can be promised."""
    most_dates: int
    """How many dates can be tried at once without a long wait."""

    @cached_property
    def best(self) -> Offer | None:
        """The offer that earns most within the minimums, or None if none earns anything."""
        offer = self._search(minimums=True)
        return offer if offer and offer.expected_gain > 0 else None

    @cached_property
    def best_ignoring_minimums(self) -> Offer | None:
        return self._search(minimums=False)

    @cached_property
    def best_ignoring_congestion(self) -> Offer | None:
        """For an order that will be taken whatever it crowds out."""
        offer = self._search(minimums=True, congestion=False)
        pays = offer and offer.acceptance_probability * (offer.worth + offer.congestion_cost) > 0
        return offer if pays else None

    def least_probability(self, lead_times: Floats) -> Floats:
        """That at which each would be shown with the class's on-time minimum."""
        own = self.customer_class
        return self._solution.least_probabilities(
            own.name, own.min_on_time, lead_times, self._waits
        )

    @abstractmethod
    def along(self, lead_times: Floats, *, minimums: bool = True) -> Offers:
        """For each of the rising lead times, its best offer; one within the minimums if any."""

    @abstractmethod
    def deadline_choices(self, deadline: float) -> Offers:
        """By rising lead time, the promises that could be the best way to meet the deadline."""

    @abstractmethod
    def named(self, lead_time: float, position: int | None, *, minimums: bool = True) -> Offer:
        """The offer of a date that has been named, even a past one, and perhaps a held position."""

    @abstractmethod
    def effect(self, offer: Offer) -> Effect: ...

    @abstractmethod
    def timings(self, offer: Offer) -> list[Timing]:
        """As `Forecaster.timings` with the offer booked. The new order is last in the list."""

    @abstractmethod
    def schedule(self, offer: Offer) -> list[tuple[Span, ...]]:
        """As `Forecaster.schedule` with the offer booked. The new order is last in the list."""

    @abstractmethod
    def _search(self, *, minimums: bool, congestion: bool = True) -> Offer | None: ...

    def at(self, lead_time: float, *, minimums: bool = True) -> Offer:
        return self.offer(self.along(np.array([lead_time]), minimums=minimums), 0)

    def first_safe(self, lead_times: Floats) -> Offer | None:
        """Of the rising lead times, the first that keeps every minimum and is likely to be met."""
        offers = self.along(lead_times)
        safe = np.flatnonzero(offers.keeps_minimums & (offers.on_time >= SAFE_CHANCE))
        return self.offer(offers, int(safe[0])) if len(safe) else None

    def by_deadline(self, deadline: float) -> Offer:
        """The offer worth most among those due by the deadline, safe or not. Its worth is z₂."""
        offers = self.deadline_choices(deadline)
        return self.offer(offers, self._last_best(offers.worth))

    def offer(self, offers: Offers, index: int) -> Offer:
        return Offer(
            lead_time=float(offers.lead_time[index]),
            position=int(offers.ahead[index]) + 1,
            acceptance_probability=float(offers.acceptance[index]),
            on_time_probability=float(offers.on_time[index]),
            revenue=self.inquiry.revenue,
            late_cost=float(offers.late_cost[index]),
            displacement_cost=float(offers.displacement_cost[index]),
            congestion_cost=float(offers.congestion_cost[index]),
            below_minimum=bool(offers.below_minimum[index]),
            harms_others=bool(offers.harms_others[index]),
        )

    @cached_property
    def _tie(self) -> float:
        return 1e-11 * (abs(self.inquiry.revenue) + self.inquiry.late_cost)

    def _priced(
        self,
        ahead: Ints,
        lead_times: Floats,
        own: Standing,
        displacement_cost: Floats,
        harms_others: Bools,
    ) -> Offers:
        """V(a) = R − c·L(a) − D(a) − C."""
        late_cost, congestion = self.inquiry.late_cost * own.lateness, self._congestion(lead_times)
        return Offers(
            ahead=ahead,
            lead_time=lead_times,
            acceptance=self.customer_class.chance_of_order(lead_times),
            on_time=own.on_time,
            late_cost=late_cost,
            displacement_cost=displacement_cost,
            congestion_cost=congestion,
            worth=self.inquiry.revenue - late_cost - displacement_cost - congestion,
            harms_others=harms_others,
            below_minimum=own.on_time < self.least_probability(lead_times),
        )

    def _congestion(self, lead_times: Floats) -> Floats:
        return np.full(len(lead_times), self.congestion_cost)

    def _last_best(self, scores: Floats) -> int:
        """On a tie the later position wins, and within it the longer lead time."""
        return int(np.flatnonzero(scores >= scores.max() - self._tie)[-1])
