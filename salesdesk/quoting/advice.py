"""The answer to one inquiry, in real dates: the quote, other dates, and deadlines.

The window, the commands and the library all quote and negotiate through `Advice`, and book the
`Deal` that it gives.
"""

from collections.abc import Sequence
from contextlib import suppress
from dataclasses import dataclass, replace
from datetime import date, datetime
from functools import cached_property
from typing import Literal, NamedTuple

import numpy as np
from msgspec.structs import replace as edited

from salesdesk.floor.shop_floor import ShopFloor
from salesdesk.model.acceptance import lead_time_at
from salesdesk.model.centres import MOST_PEOPLE, Crew
from salesdesk.model.checks import MOST_MONEY, check_range
from salesdesk.model.deliveries import delivery_reference, split
from salesdesk.model.inquiry import Inquiry
from salesdesk.model.order_book import form_one_queue
from salesdesk.model.orders import Order
from salesdesk.model.working_time import Promise
from salesdesk.quoting import negotiation
from salesdesk.quoting.deadlines import Deadline, lead_time_for, ships_by
from salesdesk.quoting.deal import Deal
from salesdesk.quoting.forecaster import SAME_TIME, Quoter
from salesdesk.quoting.negotiation import Negotiation
from salesdesk.quoting.offer import Offer, Offers
from salesdesk.quoting.rush_fee import round_amount, rush_fee
from salesdesk.quoting.sampled.book import USUAL_SAMPLES
from salesdesk.quoting.situation import Situation
from salesdesk.support.arrays import Floats
from salesdesk.support.errors import InputError
from salesdesk.support.progress import Progress, unwatched

DeclineReason = Literal["floor", "congestion", "too_slow", "no_margin"]

_DATES_AT_ONCE = 4
# As a share of the order's margin.
_NOISE = 0.01
# Of more deliveries, those between the first and the last are dated on fewer futures. The chances
# that are shown all come from the last one's forecast.
_SAMPLED_IN_FULL, _FEWEST_SAMPLES = 8, 200
# What an inquiry's earlier deliveries are called while they stand in a copy of the book.
UNBOOKED = "(new)"


@dataclass(frozen=True)
class Delay:
    """What an offer does to one order that it delays. The chances count later orders."""

    order: Order
    on_time_before: float
    on_time_after: float
    cost: float
    harmed: bool
    """It falls below its class's on-time minimum, or further below."""


class DeliveryOffer(NamedTuple):
    """One delivery, quoted with those before it in the book."""

    advice: "Advice"
    offer: Offer
    on_time: float
    """With the later deliveries in the book too."""


class Advice:
    """Make a new one whenever the situation or the inquiry changes. It keeps what it works out.

    Where `is_sampled`, the first call of anything may be slow, so make it off the window's thread.
    """

    def __init__(
        self,
        situation: Situation,
        inquiry: Inquiry,
        *,
        ordered: bool = False,
        quoted: Sequence[tuple[float, float]] = (),
    ) -> None:
        """With `ordered`, the chances are for an order that is there, and not yet to come.

        `quoted` are the lead times that the customer has in writing, each with its rush fee.
        """
        self.quoted = sorted(quoted)
        self.situation, self.whole = situation, inquiry
        self._waits = not ordered and inquiry.ordered_by is None
        self.inquiry, *self._later = split(inquiry)
        """Offers are for the first delivery. Each brings dates for the later ones with it."""
        self._deliveries: dict[tuple[float, int, tuple[Promise, ...]], list[DeliveryOffer]] = {}
        self.customer_class = situation.scenario.class_or_stand_in(inquiry.class_name)
        self.is_sampled = situation.is_sampled(inquiry)
        self.forecaster = situation.forecaster_for(inquiry)

    @cached_property
    def quoter(self) -> Quoter:
        time, dates = self.situation.time, None
        if time.whole_days:
            last_due = self.forecaster.due_in.max(initial=0.0)
            horizon = max(self.customer_class.acceptance.horizon, self.wanted_in or 0.0)
            reach = max(horizon, self._surely_done, last_due)
            dates = time.day_ends(self.situation.now, reach)
        return self.forecaster.quoter(self.inquiry, dates, self._waits)

    @cached_property
    def best(self) -> Offer | None:
        """The wanted date if it is safe, or else the one that earns most. None is to decline.

        A key account is not declined. Where no date pays, it gets the best but for congestion, or
        else the first safe one.
        """
        if self._later or self.inquiry.ordered_by:
            offer = self._undeclined
            return offer if self.is_key_account or self.total(offer).worth > 0 else None
        if self._as_wanted and (self._as_wanted.worth > 0 or self.is_key_account):
            return self._as_wanted
        return self._earns_most or (self._for_key_account if self.is_key_account else None)

    @property
    def best_or_safe(self) -> Offer:
        """For a rep who names a date though the advice is to decline."""
        return self.best or self._undeclined

    def shortfall(self, worth: float) -> float:
        """How much more an order of that worth must bring in order to pay, as a round amount."""
        return round_amount(self.situation.scenario, 1e-6 - worth)

    @cached_property
    def wanted_in(self) -> float | None:
        """The lead time that the customer wants, if one can still be promised."""
        with suppress(InputError):
            return self.lead_time_for(self.inquiry.wanted) if self.inquiry.wanted else None
        return None

    def misses_wanted(self, offer: Offer) -> bool:
        return bool(self.inquiry.wanted) and offer.lead_time > (self.wanted_in or 0) + SAME_TIME

    def meets_wanted(self, offer: Offer) -> bool:
        return bool(self.inquiry.wanted) and not self.misses_wanted(offer)

    def deliveries(self, first: Offer, later: Sequence[Deal] = ()) -> list[DeliveryOffer]:
        """All of them, given that offer for the first. By default the others get their best."""
        return self._deliveries_on(first, tuple(each.due for each in later))

    def total(self, first: Offer, later: Sequence[Deal] = ()) -> Offer:
        """The whole order: the money of all its deliveries, its last date and its worst chance."""
        if not self._later:
            return first
        parts = self.deliveries(first, later)
        offers = [each.offer for each in parts]
        return replace(
            max(offers, key=lambda offer: offer.lead_time).with_money_of(offers),
            acceptance_probability=first.acceptance_probability,
            on_time_probability=min(each.on_time for each in parts),
            below_minimum=any(offer.below_minimum for offer in offers),
            harms_others=any(offer.harms_others for offer in offers),
        )

    @property
    def is_key_account(self) -> bool:
        return self.inquiry.always_quote or self.customer_class.always_quote

    @property
    def key_account_cost(self) -> float | None:
        """Where anybody else would be declined: what the order costs the shop if it is placed."""
        best = self.best
        if best is None or (self._later and self.total(best).worth > 0):
            return None
        pays = not self._later and ((self._as_wanted and best.worth > 0) or self.quoter.best)
        return None if pays else max(-self.total(best).worth, 0.0)

    @property
    def expected_gain(self) -> float:
        return self.best.expected_gain if self.best else 0.0

    @cached_property
    def decline_reason(self) -> DeclineReason | None:
        if self.best:
            return None
        if self.whole.revenue <= 0:
            return "no_margin"
        if self._later or self._as_wanted:
            costs = self.total(self._undeclined)
            return "congestion" if costs.congestion_cost >= costs.revenue else "too_slow"
        reckless = self.quoter.best_ignoring_minimums
        if reckless and reckless.expected_gain > 0:
            return "floor"
        return "congestion" if self.quoter.congestion_cost >= self.inquiry.revenue else "too_slow"

    @cached_property
    def earliest_safe(self) -> Offer | None:
        """For a rep who must name a date though none pays: the first that keeps every minimum.

        That is the wanted one, if it does.
        """
        return self._as_wanted or self.first_safe

    @cached_property
    def first_safe(self) -> Offer | None:
        tried, dates, first_safe = self._all_lead_times, self.quoter.dates, self.quoter.first_safe
        found = first_safe(tried)
        if found and dates is not None:
            # A long list of dates was thinned, so look at those that were left out just before.
            after = tried[tried < found.lead_time].max(initial=0.0)
            return first_safe(dates[(dates >= after) & (dates <= found.lead_time)])
        return found

    def is_safe(self, offer: Offer) -> bool:
        least = self.customer_class.safe_chance
        return offer.keeps_minimums and offer.on_time_probability >= least

    def firm_from(self, offer: Offer) -> Offer:
        """It, or the first later one that is safe. Many orders may come first, so they count."""
        least = self.customer_class.safe_chance
        if offer.keeps_minimums and self.on_time_forecast(offer) >= least:
            return offer
        start = max(offer.lead_time, self.first_safe.lead_time if self.first_safe else 0.0)
        tried = []
        for lead_time in self._all_lead_times[self._all_lead_times >= start - SAME_TIME].tolist():
            if (later := self.quoter.at(lead_time)).keeps_minimums:
                tried.append((later, chance := self.on_time_forecast(later)))
                if chance >= least:
                    return later
        # In a busy shop no date may reach the minimum. Then wait only as long as that helps.
        highest = max((chance for _, chance in tried), default=0.0)
        return next((later for later, chance in tried if chance >= highest - _NOISE), offer)

    def on_time_forecast(self, offer: Offer) -> float:
        """The chance of being on time with later orders counted."""
        chance, days = np.array([offer.on_time_probability]), np.array([offer.lead_time])
        return float(self.situation.with_later_orders([self.inquiry], chance, days, self._waits)[0])

    def ships_by(self, due: Promise) -> Promise:
        """When the order must leave the shop, to be delivered by that date."""
        return ships_by(self.situation.time, self.situation.now, due, self.inquiry.transit_days)

    def promise(self, offer: Offer) -> Promise:
        return self.situation.time.promise_after(self.situation.now, offer.lead_time)

    def deal(self, offer: Offer, surcharge: float = 0.0, deadline: float | None = None) -> Deal:
        check_range("surcharge", surcharge, 0, MOST_MONEY)
        terms = surcharge, deadline, self.later_deals(offer)
        due, shown, basis = self.promise(offer), self.on_time_forecast(offer), self.situation.basis
        return Deal(self.whole, offer, due, self.best, *terms, shown=shown, basis=basis)

    def deal_for(self, due: Deadline, surcharge: float = 0.0) -> Deal:
        """For a date that was agreed, safe or not."""
        lead_time = self.lead_time_for(due)
        deal = self.deal(self.quoter.at(lead_time, minimums=False), surcharge, lead_time)
        if isinstance(due, date) and not isinstance(due, datetime):
            return replace(deal, due=self.situation.time.promise_for(due))
        return deal

    def deal_on(
        self, dues: Sequence[Promise], *, negotiated: bool = False, position: int | None = None
    ) -> Deal:
        """For dates that have been named already, one a delivery. It says nothing of the best."""
        offer = self.offer_for_date(dues[0], negotiated=negotiated, position=position)
        later, shown = self.later_deals(offer, dues[1:]), self.on_time_forecast(offer)
        return Deal(self.whole, offer, dues[0], offer, later=later, shown=shown)

    def later_deals(self, first: Offer, dues: Sequence[Promise] = ()) -> tuple[Deal, ...]:
        """`dues` are their dates, where those have been named already."""
        parts = self._deliveries_on(first, tuple(dues))
        named = dues or [advice.promise(offer) for advice, offer, _ in parts[1:]]
        return tuple(
            Deal(advice.inquiry, offer, due, offer)
            for (advice, offer, _), due in zip(parts[1:], named, strict=True)
        )

    def near(self, lead_time: float) -> Offer:
        return self._welcome(self.quoter.at(self.nearest_lead_time(lead_time)))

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

    def offer_for_date(
        self, due: Promise, *, negotiated: bool = False, position: int | None = None
    ) -> Offer:
        """The offer of a date that has been named already, even one that has passed."""
        time = self.situation.time
        lead_time = time.days_between(self.situation.now, time.deadline(due))
        return self._welcome(self.quoter.named(lead_time, position, minimums=not negotiated))

    def delays(self, offer: Offer) -> list[Delay]:
        """By all the deliveries together, which the last one's forecast holds."""
        last, last_offer, _ = (parts := self.deliveries(offer))[-1]
        orders, before = self.situation.book.orders, self.forecaster.standing
        cost, harmed, delayed = np.zeros(len(orders)), *np.zeros((2, len(orders)), bool)
        for advice, each, _ in parts:
            effect, own = advice.quoter.effect(each), advice._places_of(orders)
            cost += effect.cost[own]
            harmed |= effect.harmed[own]
            delayed |= effect.delayed[own]
        after = last.quoter.effect(last_offer).on_time[last._places_of(orders)]
        was, now = (self.situation.book_forecast(each).tolist() for each in (before.on_time, after))
        return [
            Delay(orders[i], was[i], now[i], float(cost[i]), bool(harmed[i]))
            for i in np.flatnonzero(delayed).tolist()
        ]

    def _places_of(self, orders: Sequence[Order]) -> list[int]:
        places = {order.reference: i for i, order in enumerate(self.situation.book.orders)}
        return [places[order.reference] for order in orders]

    def gain_curve(self, progress: Progress = unwatched) -> Offers:
        """Offers across the lead times that customers might take, for a plot."""
        likely = lead_time_at(self.customer_class.acceptance, 0.02)
        chosen = [self.best.lead_time] if self.best else []
        lead_times = self.lead_times_until(1.15 * max([likely, *chosen]) + self._job_days / 2)
        offers = self.offers_along(np.unique(np.append(lead_times, chosen)), progress)
        in_time = offers.lead_time <= (self.wanted_in or 0.0) + SAME_TIME
        return replace(offers, acceptance=np.where(in_time, self._keenest, offers.acceptance))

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
        if (fee := self.quoted_fee(terms)) is not None:
            return fee
        # Whoever haggles over the date is past the price, so the win rate is no reason to ask less.
        cost = max(terms.z1 / (self.customer_class.win_rate or 1.0) - terms.z2, terms.surcharge)
        fee = rush_fee(self.situation.scenario, self.inquiry, cost * terms.is_rush)
        return max([fee, *(quoted_fee for _, quoted_fee in self.quoted)])

    def quoted_fee(self, terms: Negotiation) -> float | None:
        """Of the latest date in writing that meets the deadline, if any does."""
        fees = [fee for lead_time, fee in self.quoted if lead_time <= terms.deadline + SAME_TIME]
        return fees[-1] if fees else None

    def in_situation(self, situation: Situation) -> "Advice":
        return Advice(situation, self.whole, ordered=not self._waits, quoted=self.quoted)

    @cached_property
    def with_people_to_spare(self) -> "Advice":
        """On few futures, to tell waiting for people from waiting for a machine."""
        shop = self.situation.scenario
        spare = edited(shop, crews=tuple(Crew(crew.name, MOST_PEOPLE) for crew in shop.crews))
        return self.in_situation(replace(self.situation.in_shop(spare), samples=_FEWEST_SAMPLES))

    @cached_property
    def deadlines(self) -> Floats:
        """The deadlines worth talking about: up to where waiting longer saves nothing."""
        return self.lead_times_until(1.1 * self.best.lead_time if self.best else self._surely_done)

    def deadline_prices(self) -> tuple[Floats, Floats]:
        """The surcharge and the lowest surcharge for each of `deadlines`."""
        return negotiation.prices_along(self.quoter, self.best, self.deadlines)

    def earliest_for(self, amount: float) -> Negotiation | None:
        """The earliest safe date that a surcharge of `amount` pays for in full, if any."""
        deadlines = self.deadlines
        if any(fee > amount for _, fee in self.quoted):
            # Nothing is sold for less than the customer has in writing.
            first = min((days for days, fee in self.quoted if fee <= amount), default=np.inf)
            deadlines = np.union1d(deadlines[deadlines > first], [first] * (first < np.inf))
        if not deadlines.size:
            return None
        deadline = negotiation.earliest_paid_for(self.quoter, self.best, amount, deadlines)
        return None if deadline is None else negotiation.negotiate(self.quoter, self.best, deadline)

    def lead_time_for(self, deadline: Deadline) -> float:
        return lead_time_for(self.situation.time, self.situation.now, deadline)

    @cached_property
    def _keenest(self) -> float:
        return float(self.customer_class.chance_of_order(0.0))

    def _welcome(self, offer: Offer) -> Offer:
        """A customer's patience does not come into a date that they asked for."""
        if self.wanted_in is None or self.misses_wanted(offer):
            return offer
        return replace(offer, acceptance_probability=self._keenest)

    @cached_property
    def _as_wanted(self) -> Offer | None:
        """If that is safe."""
        if self.wanted_in is None:
            return None
        return offer if self.is_safe(offer := self.near(self.wanted_in)) else None

    @cached_property
    def _earns_most(self) -> Offer | None:
        """A date before the wanted one would be more risk for nothing."""
        offer = self.quoter.best
        if offer and self.wanted_in is not None and not self.misses_wanted(offer):
            wanted = self.near(self.wanted_in)
            return wanted if wanted.keeps_minimums and wanted.worth > 0 else self._welcome(offer)
        return offer

    @cached_property
    def _for_key_account(self) -> Offer | None:
        """The first safe date would jump every queue, and waste the patience that it has."""
        return self._as_wanted or self.quoter.best_ignoring_congestion or self.first_safe

    @cached_property
    def _undeclined(self) -> Offer:
        """A delivery is never declined by itself."""
        offer = self._as_wanted or self._earns_most
        offer = offer or (self._for_key_account if self.is_key_account else self.earliest_safe)
        offer = offer or self.near(self._surely_done)
        return self.firm_from(offer) if self.inquiry.ordered_by else offer

    def _deliveries_on(self, first: Offer, dues: tuple[Promise, ...]) -> list[DeliveryOffer]:
        key = first.lead_time, first.position
        if (parts := self._deliveries.get((*key, dues))) is None:
            self._deliveries[*key, dues] = parts = self._deliveries_after(first, dues)
            named = tuple(advice.promise(offer) for advice, offer, _ in parts[1:])
            self._deliveries.setdefault((*key, named), parts)
        return [parts[0]._replace(offer=first), *parts[1:]]

    def _deliveries_after(self, first: Offer, dues: Sequence[Promise]) -> list[DeliveryOffer]:
        advice, offer, quoted = self, first, [(self, first)]
        usual, count = self.situation.samples, len(self._later)
        fewer = max(USUAL_SAMPLES * _SAMPLED_IN_FULL // max(count, 1), _FEWEST_SAMPLES)
        for index, part in enumerate(self._later):
            earlier = offer.lead_time if advice.inquiry.wanted else 0.0
            in_full = usual or count <= _SAMPLED_IN_FULL or index == count - 1
            booked = advice._with_booked(offer, index + 1)
            booked = replace(booked, samples=usual if in_full else fewer)
            advice = Advice(booked, part, ordered=not self._waits)
            offer = advice.offer_for_date(dues[index]) if dues else advice._undeclined
            if not dues and offer.lead_time < earlier - SAME_TIME:
                offer = advice.near(earlier)
            quoted.append((advice, offer))
        chances = [offer.on_time_probability]
        if self._later:
            rows = zip(
                advice.situation.book.orders, advice.quoter.effect(offer).on_time, strict=True
            )
            own = sorted((o.delivery, float(chance)) for o, chance in rows if o.number == UNBOOKED)
            chances[:0] = [chance for _, chance in own]
        return [DeliveryOffer(*each, chance) for each, chance in zip(quoted, chances, strict=True)]

    def as_order(self, offer: Offer, delivery: int = 0) -> Order:
        return Order(
            reference=delivery_reference(UNBOOKED, delivery),
            inquiry=self.inquiry,
            due=self.promise(offer),
            booked_at=self.situation.now,
            delivery=delivery,
        )

    def _with_booked(self, offer: Offer, delivery: int) -> Situation:
        situation = self.situation
        book = situation.book.with_order(self.as_order(offer, delivery), offer.position)
        floor = ShopFloor(situation.scenario, book, situation.policy)
        if form_one_queue(book.orders):
            # The exact forecast takes an order that has not begun in an idle shop for a held slot.
            floor.settle(situation.now)
        return situation.with_book(floor.book)

    @cached_property
    def _surely_done(self) -> float:
        return self.forecaster.surely_done(self.inquiry)

    @cached_property
    def _all_lead_times(self) -> Floats:
        return self.lead_times_until(
            max(self._surely_done, self.forecaster.due_in.max(initial=0.0))
        )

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
