"""The answer to one inquiry, in real dates: the quote, other dates, and deadlines."""

import math
from dataclasses import dataclass, replace
from datetime import date, datetime
from functools import cached_property
from typing import Literal

import numpy as np

from salesdesk.model.acceptance import lead_time_at
from salesdesk.model.checks import MOST_DAYS, MOST_MONEY, check_range, refuse
from salesdesk.model.inquiry import Inquiry
from salesdesk.model.orders import Order
from salesdesk.model.working_time import Promise, WorkingTime, check_year
from salesdesk.quoting import negotiation
from salesdesk.quoting.fcfs.problems import SAFE_CHANCE
from salesdesk.quoting.forecaster import SAME_TIME, Quoter
from salesdesk.quoting.negotiation import Negotiation
from salesdesk.quoting.offer import Offer, Offers
from salesdesk.quoting.rush_fee import rush_fee
from salesdesk.quoting.situation import Situation
from salesdesk.support.arrays import Floats
from salesdesk.support.i18n import tr
from salesdesk.support.progress import Progress, unwatched

# Working days from now, a date, or a moment.
Deadline = float | date | datetime

DeclineReason = Literal["floor", "congestion", "too_slow", "no_margin"]

_DATES_AT_ONCE = 4
# As a share of the order's margin.
_NOISE = 0.01


@dataclass(frozen=True)
class Delay:
    """What an offer does to one order that it delays. The chances count later orders."""

    order: Order
    on_time_before: float
    on_time_after: float
    cost: float
    harmed: bool
    """It falls below its class's on-time minimum, or further below."""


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


def ships_by(time: WorkingTime, now: datetime, due: Promise, transit_days: float) -> Promise:
    if not transit_days:
        return due
    if due.day and time.calendar.day_hours is None:
        # A carrier counts dates. Counted in hours, a long day would pass for more than one.
        return time.dates_before(due.day, math.floor(transit_days))
    days = time.days_between(now, time.deadline(due)) - transit_days
    return time.promise_after(now, days - SAME_TIME) if due.day else Promise(time.after(now, days))


class Advice:
    """Make a new one whenever the situation or the inquiry changes. It keeps what it works out.

    Where `is_sampled`, the first call of anything may be slow, so make it off the window's thread.
    """

    def __init__(self, situation: Situation, inquiry: Inquiry) -> None:
        self.situation, self.inquiry = situation, inquiry
        self.customer_class = situation.scenario.class_or_stand_in(inquiry.class_name)
        self.is_sampled = situation.is_sampled(inquiry)
        self.forecaster = situation.forecaster_for(inquiry)

    @cached_property
    def quoter(self) -> Quoter:
        time, dates = self.situation.time, None
        if time.whole_days:
            last_due = self.forecaster.due_in.max(initial=0.0)
            reach = max(self.customer_class.acceptance.horizon, self._surely_done, last_due)
            dates = time.day_ends(self.situation.now, reach)
        return self.forecaster.quoter(self.inquiry, dates)

    @property
    def best(self) -> Offer | None:
        """The quote that earns most, or None where the advice is to decline.

        A key account is not declined. Where no date pays it gets the first safe one.
        """
        return self.quoter.best or (self.earliest_safe if self.is_key_account else None)

    @property
    def is_key_account(self) -> bool:
        return self.inquiry.always_quote or self.customer_class.always_quote

    @property
    def key_account_cost(self) -> float | None:
        """Where anybody else would be declined: what the order costs the shop if it is placed."""
        best = self.best
        return max(-best.worth, 0.0) if best and not self.quoter.best else None

    @property
    def expected_gain(self) -> float:
        return self.best.expected_gain if self.best else 0.0

    @cached_property
    def decline_reason(self) -> DeclineReason | None:
        if self.best:
            return None
        if self.inquiry.revenue <= 0:
            return "no_margin"
        reckless = self.quoter.best_ignoring_minimums
        if reckless and reckless.expected_gain > 0:
            return "floor"
        return "congestion" if self.quoter.congestion_cost >= self.inquiry.revenue else "too_slow"

    @cached_property
    def earliest_safe(self) -> Offer | None:
        """For a rep who must name a date though none pays: the first that keeps every minimum."""

        def first_safe(lead_times: Floats) -> Offer | None:
            offers = self.quoter.along(lead_times)
            safe = np.flatnonzero(offers.keeps_minimums & (offers.on_time >= SAFE_CHANCE))
            return self.quoter.offer(offers, int(safe[0])) if len(safe) else None

        reach = max(self._surely_done, float(self.forecaster.due_in.max(initial=0.0)))
        tried, dates = self.lead_times_until(reach), self.quoter.dates
        found = first_safe(tried)
        if found and dates is not None:
            # A long list of dates was thinned, so look at those that were left out just before.
            after = tried[tried < found.lead_time].max(initial=0.0)
            return first_safe(dates[(dates >= after) & (dates <= found.lead_time)])
        return found

    def on_time_forecast(self, offer: Offer) -> float:
        """The chance of being on time with later orders counted."""
        chance, days = np.array([offer.on_time_probability]), np.array([offer.lead_time])
        return float(self.situation.with_later_orders([self.inquiry], chance, days)[0])

    def ships_by(self, due: Promise) -> Promise:
        """When the order must leave the shop, to be delivered by that date."""
        return ships_by(self.situation.time, self.situation.now, due, self.inquiry.transit_days)

    def promise(self, offer: Offer) -> Promise:
        return self.situation.time.promise_after(self.situation.now, offer.lead_time)

    def deal(self, offer: Offer, surcharge: float = 0.0, deadline: float | None = None) -> Deal:
        check_range("surcharge", surcharge, 0, MOST_MONEY)
        return Deal(self.inquiry, offer, self.promise(offer), self.best, surcharge, deadline)

    def near(self, lead_time: float) -> Offer:
        return self.quoter.at(self.nearest_lead_time(lead_time))

    def nearest_lead_time(self, lead_time: float) -> float:
        """Of those that can be promised."""
        dates = self.quoter.dates
        if dates is not None:
            lead_time = float(dates[np.abs(dates - lead_time).argmin()])
        return max(lead_time, 0.0)

    def step_from(self, lead_time: float | None, direction: int) -> float:
        """The next lead time to try, earlier (−1) or later (+1). From none, a middling one."""
        if lead_time is None:
            return lead_time_at(self.customer_class.acceptance, 0.5)
        dates = self.quoter.dates
        if dates is None:
            return max(lead_time + direction * self.customer_class.acceptance.horizon / 40, 0.0)
        index = int(np.abs(dates - lead_time).argmin()) + direction
        return float(dates[min(max(index, 0), len(dates) - 1)])

    def honouring(
        self, due: Promise, *, negotiated: bool = False, position: int | None = None
    ) -> Offer:
        """The offer of a date that has been named already, even one that has passed."""
        time = self.situation.time
        lead_time = time.days_between(self.situation.now, time.deadline(due))
        return self.quoter.named(lead_time, position, minimums=not negotiated)

    def delays(self, offer: Offer) -> list[Delay]:
        effect, orders = self.quoter.effect(offer), self.situation.book.orders
        before = self.situation.book_forecast(self.forecaster.standing.on_time).tolist()
        after = self.situation.book_forecast(effect.on_time).tolist()
        return [
            Delay(orders[i], before[i], after[i], float(effect.cost[i]), bool(effect.harmed[i]))
            for i in np.flatnonzero(effect.delayed).tolist()
        ]

    def gain_curve(self, progress: Progress = unwatched) -> Offers:
        """Offers across the lead times that customers might take, for a plot."""
        likely = lead_time_at(self.customer_class.acceptance, 0.02)
        chosen = [self.best.lead_time] if self.best else []
        lead_times = self.lead_times_until(1.15 * max([likely, *chosen]) + self._job_days / 2)
        return self.offers_along(np.unique(np.append(lead_times, chosen)), progress)

    def offers_along(self, lead_times: Floats, progress: Progress = unwatched) -> Offers:
        """Sampled dates are tried a few at a time, so that `progress` can cancel the rest."""
        for start in range(0, len(lead_times) if self.is_sampled else 0, _DATES_AT_ONCE):
            progress(start / len(lead_times))
            self.quoter.along(lead_times[start : start + _DATES_AT_ONCE])
        return self.quoter.along(lead_times)

    def negotiate(self, deadline: Deadline) -> Negotiation:
        return negotiation.negotiate(self.quoter, self.best, self.lead_time_for(deadline))

    def terms_to_suggest(self, deadline: Deadline) -> Negotiation:
        """As `negotiate`, but a date before the deadline is promised only if that is safe."""
        terms = self.negotiate(deadline)
        if self.is_sampled and not terms.is_rush:
            # Among easy dates the best is a matter of noise, and no reason to give up slack.
            asked = self.quoter.at(terms.deadline)
            if asked.keeps_minimums and terms.z2 - asked.worth <= _NOISE * abs(asked.revenue):
                return replace(terms, offer=asked)
        return negotiation.without_unsafe_advance(self.quoter, terms)

    def rush_fee(self, terms: Negotiation) -> float:
        """What to ask for the deadline. The usual date, or a later one, costs nothing extra."""
        return rush_fee(self.situation.scenario, self.inquiry, terms.surcharge * terms.is_rush)

    @cached_property
    def deadlines(self) -> Floats:
        """The deadlines worth talking about: up to where waiting longer saves nothing."""
        return self.lead_times_until(1.1 * self.best.lead_time if self.best else self._surely_done)

    def deadline_prices(self) -> tuple[Floats, Floats]:
        """The surcharge and the lowest surcharge for each of `deadlines`."""
        return negotiation.prices_along(self.quoter, self.best, self.deadlines)

    def earliest_for(self, amount: float) -> Negotiation | None:
        """The earliest safe date that a surcharge of `amount` pays for in full, if any."""
        deadline = negotiation.earliest_paid_for(self.quoter, self.best, amount, self.deadlines)
        return None if deadline is None else negotiation.negotiate(self.quoter, self.best, deadline)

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

    @cached_property
    def _surely_done(self) -> float:
        return self.forecaster.surely_done(self.inquiry)

    @property
    def _job_days(self) -> float:
        return self.situation.scenario.processing.mean

    def lead_times_until(self, reach: float) -> Floats:
        """Those that can be promised, or a fine grid where any can."""
        dates = self.quoter.dates
        if dates is None:
            return np.linspace(0.0, max(reach, self._job_days), self.quoter.plotted)
        within = dates[: max(int(np.searchsorted(dates, reach)) + 1, 3)]
        return np.union1d(within[:: 1 + len(within) // self.quoter.most_dates], within[-1:])
