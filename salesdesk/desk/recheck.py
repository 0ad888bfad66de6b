"""No stale promise: a deal against the book as it is inside the transaction that stores it."""

import math
from dataclasses import replace
from typing import NamedTuple

import numpy as np

from salesdesk.model.customer_class import SAFE_CHANCE
from salesdesk.model.deliveries import split
from salesdesk.model.history import Quote
from salesdesk.model.quote_orders import OrderedChoice, ordered_from
from salesdesk.quoting.advice import Advice
from salesdesk.quoting.deal import Deal
from salesdesk.quoting.offer import Offer
from salesdesk.quoting.situation import Situation
from salesdesk.support.errors import SalesdeskError
from salesdesk.support.i18n import tr

# An offer has changed materially if it lost this share of its margin, or this much safety.
MATERIAL_SHARE = 0.02
_MATERIAL_CHANCE = 0.03


class StaleOffer(SalesdeskError):
    """Nothing was stored. Try again with `honoured` or `fresh`, whichever the rep chooses."""

    def __init__(
        self, advice: Advice, honoured: Deal, raw: float, days: float, waited: bool
    ) -> None:
        """`raw` and `days` are as quoted, and `waited` is whether the order could come later."""
        super().__init__(tr("The book has changed since this date was worked out."))
        self.advice, self.honoured = advice, honoured
        self.fresh = replace(advice.deal(advice.best_or_safe), rfq=honoured.rfq)
        shown = advice.situation.with_later_orders(
            [advice.inquiry], np.array([raw]), np.array([days]), waited
        )
        self.on_time_before = float(shown[0])


def checked(situation: Situation, deal: Deal, slot: int | None = None) -> Deal:
    """The deal with today's figures. `slot` is the position that was held for it."""
    advice = Advice(situation, deal.inquiry, ordered=True)
    if advice.is_sampled and slot is None and deal.basis == situation.basis:
        return deal
    now = advice.deal_on(deal.dues, negotiated=deal.deadline is not None, position=slot)
    current = replace(deal, offer=now.offer, later=now.later, basis=None)
    for part, seen in zip(current.parts, (each.offer for each in deal.parts), strict=True):
        newly_unsafe = _under_minimum(advice, part.offer) and not seen.below_minimum
        newly_harmful = part.offer.harms_others and not seen.harms_others
        if newly_unsafe or newly_harmful or _worse(part, seen.worth, seen.on_time_probability):
            was, waited = deal.offer, deal.inquiry.ordered_by is None
            raise StaleOffer(advice, current, was.on_time_probability, was.lead_time, waited)
    return current


class IfOrdered(NamedTuple):
    """A saved quote with today's figures."""

    advice: Advice
    deal: Deal
    holds: bool
    """It is still safe enough."""


def checked_quote(
    situation: Situation, quote: Quote, choice: OrderedChoice, slot: int | None
) -> Deal:
    advice, deal, holds = if_ordered(situation, quote, choice, slot)
    on_time = 1.0 if quote.on_time is None else quote.on_time
    # An earlier release priced it for that day's book. Later orders pay their way round a slot.
    worth = -math.inf if slot or quote.worth is None else quote.worth
    if not holds or (not quote.terms and _worse(deal, worth, on_time)):
        raise StaleOffer(advice, deal, on_time, quote.lead_time or 0.0, quote.is_from_order)
    return deal


def if_ordered(
    situation: Situation, quote: Quote, choice: OrderedChoice, slot: int | None = None
) -> IfOrdered:
    """`slot` is the position of one that has been taken out of the book already."""
    held = (o.status == "held" and o.quote == quote.number for o in situation.book.orders)
    if own := next((position for position, its in enumerate(held, 1) if its), None):
        situation, slot = situation.without_slots(quote.number), own
    inquiry, dues, surcharge, at_latest = ordered_from(
        situation.scenario, quote, choice, situation.now
    )
    advice = Advice(situation, inquiry, ordered=True)
    negotiated = quote.deadline is not None and surcharge == quote.surcharge
    deal = advice.deal_on(dues, negotiated=negotiated, position=slot)
    if at_latest and not all(advice.is_safe(each.offer) for each in deal.parts):
        deal = advice.deal_on(at_latest)
    if quote.is_from_order:
        deal = _with_wanted_dates(advice, quote, deal)
    deal = replace(deal, surcharge=surcharge, deadline=quote.deadline)
    # A negotiation may cross the minimums, and its rep was warned of that.
    crosses_minimums = any(
        each.offer.harms_others or _under_minimum(advice, each.offer) for each in deal.parts
    )
    on_time = 1.0 if quote.on_time is None else quote.on_time
    was_safe = on_time >= min(advice.customer_class.min_on_time, SAFE_CHANCE)
    is_bound = slot is None and not negotiated and was_safe
    has_fallen = _worse(deal, -math.inf, min(on_time, SAFE_CHANCE))
    return IfOrdered(advice, deal, not (has_fallen or (is_bound and crosses_minimums)))


def _with_wanted_dates(advice: Advice, quote: Quote, deal: Deal) -> Deal:
    """A lead time that only reached to the date they wanted is no reason to deliver later."""
    time, wanted = advice.situation.time, [part.wanted for part in split(deal.inquiry)]
    was_met = [
        bool(day and time.day_of(due) <= day) for day, due in zip(wanted, quote.dues, strict=True)
    ]
    if not any(was_met):
        return deal
    pairs = zip(advice.deal(advice.best_or_safe).dues, deal.dues, was_met, strict=True)
    dues = [fresh if met and fresh.at < due.at else due for fresh, due, met in pairs]
    tried = zip(advice.deal_on(dues).parts, deal.dues, strict=True)
    return advice.deal_on([part.due if advice.is_safe(part.offer) else due for part, due in tried])


def _under_minimum(advice: Advice, offer: Offer) -> bool:
    return offer.on_time_probability < advice.customer_class.min_on_time - _MATERIAL_CHANCE


def _worse(deal: Deal, worth: float, on_time: float) -> bool:
    at_stake = abs(deal.inquiry.revenue) or deal.inquiry.late_cost
    return (
        deal.offer.worth < worth - MATERIAL_SHARE * at_stake
        or deal.offer.on_time_probability < on_time - _MATERIAL_CHANCE
    )
