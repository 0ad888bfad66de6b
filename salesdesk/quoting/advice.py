"""The answer to one inquiry, in real dates: the quote, other dates, and deadlines."""

import math
from dataclasses import dataclass
from datetime import date, datetime
from functools import cached_property
from typing import Literal

import numpy as np

from salesdesk.model.acceptance import lead_time_at
from salesdesk.model.checks import MOST_DAYS, MOST_MONEY, check_range, refuse
from salesdesk.model.inquiry import Inquiry
from salesdesk.model.orders import Order
from salesdesk.model.working_time import Promise, check_year
from salesdesk.quoting import negotiation
from salesdesk.quoting.negotiation import Negotiation
from salesdesk.quoting.offer import Offer, Offers
from salesdesk.quoting.quoter import SAME_TIME, Quoter
from salesdesk.quoting.situation import Situation
from salesdesk.support.arrays import Floats
from salesdesk.support.i18n import tr

# Working days from now, a date, or a moment.
Deadline = float | date | datetime

DeclineReason = Literal["floor", "congestion", "too_slow", "no_margin"]

_MOST_PLOTTED = 160
_MOST_DATES = 1000
_SAFE_CHANCE = 0.85


@dataclass(frozen=True)
class Delay:
    """What an offer does to one order that it overtakes."""

    order: Order
    on_time_before: float
    on_time_after: float
    cost: float
    breaks_floor: bool


@dataclass(frozen=True)
class Deal:
    """What was put to the customer. The desk checks it again when it is booked."""

    inquiry: Inquiry
    offer: Offer
    due: Promise
    advised: Offer | None
    surcharge: float = 0.0
    deadline: float | None = None

    @property
    def given_up(self) -> float:
        """The expected gain lost against the best that could have been done."""
        if self.deadline is not None:
            # The customer's terms were known, so the only alternative was to let the order go.
            return max(-self.offer.worth - self.surcharge, 0.0)
        best = self.advised.expected_gain if self.advised else 0.0
        gain = self.offer.acceptance_probability * (self.offer.worth + self.surcharge)
        return max(best - gain, 0.0)


class Advice:
    """Pure and cheap: make a new one whenever the situation or the inquiry changes."""

    def __init__(self, situation: Situation, inquiry: Inquiry) -> None:
        self.situation, self.inquiry = situation, inquiry
        time, backlog = situation.time, situation.backlog
        self.customer_class = situation.scenario.class_or_stand_in(inquiry.class_name)
        finish = backlog.mean_finish[-1] + inquiry.size * backlog.job.mean
        self._surely_done = float(finish + 3 * backlog.deviation(inquiry.size)[-1])
        reach = max(
            self.customer_class.acceptance.horizon, self._surely_done, backlog.due_in.max(initial=0)
        )
        dates = time.day_ends(situation.now, reach) if time.whole_days else None
        self.quoter = Quoter(situation.solution, backlog, inquiry, situation.policy, dates)

    @property
    def best(self) -> Offer | None:
        """The quote that earns most, or None where the advice is to decline."""
        return self.quoter.best

    @property
    def expected_gain(self) -> float:
        return self.best.expected_gain if self.best else 0.0

    @cached_property
    def decline_reason(self) -> DeclineReason | None:
        if self.best:
            return None
        if self.inquiry.revenue <= 0:
            return "no_margin"
        reckless = self.quoter.best_ignoring_floors
        if reckless and reckless.expected_gain > 0:
            return "floor"
        return "congestion" if self.quoter.congestion_cost >= self.inquiry.revenue else "too_slow"

    @cached_property
    def earliest_safe(self) -> Offer | None:
        """For a rep who must name a date though none pays: the first that keeps every floor."""
        last_due = float(self.situation.backlog.due_in.max(initial=0.0))
        offers = self.quoter.along(self.lead_times_until(max(self._surely_done, last_due)))
        safe = np.flatnonzero(offers.keeps_floors & (offers.on_time >= _SAFE_CHANCE))
        return self.quoter.offer(offers, int(safe[0])) if len(safe) else None

    def promise(self, offer: Offer) -> Promise:
        return self.situation.time.promise_after(self.situation.now, offer.lead_time)

    def deal(self, offer: Offer, surcharge: float = 0.0, deadline: float | None = None) -> Deal:
        check_range("surcharge", surcharge, 0, MOST_MONEY)
        return Deal(self.inquiry, offer, self.promise(offer), self.best, surcharge, deadline)

    def near(self, lead_time: float) -> Offer:
        """The offer of the nearest lead time that can be promised."""
        dates = self.quoter.dates
        if dates is not None:
            lead_time = float(dates[np.abs(dates - lead_time).argmin()])
        return self.quoter.at(max(lead_time, 0.0))

    def step_from(self, lead_time: float | None, direction: int) -> float:
        """The next lead time to try, earlier (−1) or later (+1). From none, a middling one."""
        if lead_time is None:
            return lead_time_at(self.customer_class.acceptance, 0.5)
        dates = self.quoter.dates
        if dates is None:
            return max(lead_time + direction * self.customer_class.acceptance.horizon / 40, 0.0)
        index = int(np.abs(dates - lead_time).argmin()) + direction
        return float(dates[min(max(index, 0), len(dates) - 1)])

    def honouring(self, due: Promise, *, negotiated: bool = False) -> Offer:
        """The offer of a date that has been named already, even one that has passed."""
        time = self.situation.time
        lead_time = time.days_between(self.situation.now, time.deadline(due))
        position = self.quoter.at(max(lead_time, 0.0), floors=not negotiated).position
        return self.quoter.in_position(position, lead_time)

    def delays(self, offer: Offer) -> list[Delay]:
        before, after = self.situation.backlog.standing[0], self.quoter.on_time_if_delayed
        costs, harmed = self.quoter.cost_if_delayed, self.quoter.harmed_if_delayed
        return [
            Delay(order, float(before[i]), float(after[i]), float(costs[i]), bool(harmed[i]))
            for i, order in enumerate(self.situation.book.orders)
            if i >= offer.position - 1
        ]

    def gain_curve(self) -> Offers:
        """Offers across the lead times that customers might take, for a plot."""
        likely = lead_time_at(self.customer_class.acceptance, 0.02)
        chosen = [self.best.lead_time] if self.best else []
        lead_times = self.lead_times_until(1.15 * max([likely, *chosen]) + self._job_days / 2)
        return self.quoter.along(np.unique(np.append(lead_times, chosen)))

    def negotiate(self, deadline: Deadline) -> Negotiation:
        return negotiation.negotiate(self.quoter, self.lead_time_for(deadline))

    @cached_property
    def deadlines(self) -> Floats:
        """The deadlines worth talking about: up to where waiting longer saves nothing."""
        return self.lead_times_until(1.1 * self.best.lead_time if self.best else self._surely_done)

    def deadline_prices(self) -> tuple[Floats, Floats]:
        """The surcharge and its floor for each of `deadlines`."""
        return negotiation.prices_along(self.quoter, self.deadlines)

    def earliest_for(self, amount: float) -> Negotiation | None:
        """The earliest date that a surcharge of `amount` pays for in full, if any."""
        deadline = negotiation.earliest_paid_for(self.quoter, amount, self.deadlines)
        return None if deadline is None else negotiation.negotiate(self.quoter, deadline)

    def lead_time_for(self, deadline: Deadline) -> float:
        """The longest lead time that can be promised and meets the deadline."""
        time, now = self.situation.time, self.situation.now
        if isinstance(deadline, date):
            check_year(deadline.year)
        if isinstance(deadline, datetime):
            passed = time.local(deadline).timestamp() < now.timestamp()
            days = time.days_between(now, time.local(deadline))
        elif isinstance(deadline, date):
            days = time.days_between(now, time.end_of(deadline).at)
            passed = deadline < time.local(now).date() and days <= 0
        else:
            days, passed = float(deadline), math.isfinite(deadline) and deadline < 0
        if passed:
            raise refuse("deadline", tr("{deadline} is in the past", deadline=deadline))
        check_range(
            "deadline", max(days, 0.0) if isinstance(deadline, date) else days, 0, MOST_DAYS
        )
        if not time.whole_days and (days > 0 or not isinstance(deadline, date)):
            return days
        dates = time.day_ends(now, max(days, 0.0))
        if dates[0] > days + SAME_TIME:
            earliest = time.day_of(time.promise_after(now, float(dates[0])))
            cause = tr("no working day ends by then; the earliest date is {day}", day=earliest)
            raise refuse("deadline", cause)
        return float(dates[dates <= days + SAME_TIME][-1])

    @property
    def _job_days(self) -> float:
        return self.situation.scenario.processing.mean

    def lead_times_until(self, reach: float) -> Floats:
        """Those that can be promised, or a fine grid where any can."""
        dates = self.quoter.dates
        if dates is None:
            return np.linspace(0.0, max(reach, self._job_days), _MOST_PLOTTED)
        within = dates[: max(int(np.searchsorted(dates, reach)) + 1, 3)]
        return within[:: 1 + len(within) // _MOST_DATES]
