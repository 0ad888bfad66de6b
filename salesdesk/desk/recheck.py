"""No stale promise: a deal against the book as it is inside the transaction that stores it."""

from dataclasses import replace

from salesdesk.model.history import Quote
from salesdesk.quoting.advice import Advice
from salesdesk.quoting.deal import Deal
from salesdesk.quoting.offer import Offer
from salesdesk.quoting.situation import Situation
from salesdesk.support.errors import InputError, SalesdeskError
from salesdesk.support.i18n import tr

# An offer has changed materially if it lost this share of its margin, or this much safety.
MATERIAL_SHARE = 0.02
_MATERIAL_CHANCE = 0.03


class StaleOffer(SalesdeskError):
    """Nothing was stored. Try again with `honoured` or `fresh`, whichever the rep chooses."""

    def __init__(
        self, advice: Advice, honoured: Deal, worth_before: float, on_time_before: float
    ) -> None:
        super().__init__(tr("The book has changed since this date was worked out."))
        self.advice, self.honoured = advice, honoured
        self.fresh = advice.deal(advice.best) if advice.best else None
        self.worth_before, self.on_time_before = worth_before, on_time_before


def checked(situation: Situation, deal: Deal, slot: int | None = None) -> Deal:
    """The deal with today's figures. `slot` is the position that was held for it."""
    advice = Advice(situation, deal.inquiry)
    offer = advice.honouring(deal.due, negotiated=deal.deadline is not None, position=slot)
    later = advice.later_deals(offer, [each.due for each in deal.later])
    current = replace(deal, offer=offer, later=later)
    for part, seen in zip(current.parts, (each.offer for each in deal.parts), strict=True):
        newly_unsafe = _under_minimum(advice, part.offer) and not seen.below_minimum
        newly_harmful = part.offer.harms_others and not seen.harms_others
        if newly_unsafe or newly_harmful or _worse(part, seen.worth, seen.on_time_probability):
            raise StaleOffer(advice, current, deal.worth, deal.offer.on_time_probability)
    return current


def checked_quote(situation: Situation, quote: Quote, slot: int | None) -> Deal:
    """A saved quote as a deal with today's figures."""
    if quote.due is None:
        raise InputError(tr("Quote {number} names no date. Quote it afresh.", number=quote.number))
    advice = Advice(situation, quote.inquiry)
    offer = advice.honouring(quote.due, negotiated=quote.deadline is not None, position=slot)
    terms = (
        advice.best,
        quote.surcharge,
        quote.deadline,
        advice.later_deals(offer, quote.later_dues),
    )
    deal = Deal(quote.inquiry, offer, quote.due, *terms)
    on_time = 1.0 if quote.on_time is None else quote.on_time
    # Later orders have paid their way round a held slot, so only its own safety matters.
    worth = offer.worth if slot or quote.worth is None else quote.worth
    # A negotiation may cross the minimums, and its rep was warned of that.
    bound_by_minimums = slot is None and quote.deadline is None
    crosses_minimums = any(
        each.offer.harms_others or _under_minimum(advice, each.offer) for each in deal.parts
    )
    if (bound_by_minimums and crosses_minimums) or _worse(deal, worth, on_time):
        raise StaleOffer(
            advice, deal, worth + sum(each.offer.worth for each in deal.later), on_time
        )
    return deal


def _under_minimum(advice: Advice, offer: Offer) -> bool:
    return offer.on_time_probability < advice.customer_class.min_on_time - _MATERIAL_CHANCE


def _worse(deal: Deal, worth: float, on_time: float) -> bool:
    at_stake = abs(deal.inquiry.revenue) or deal.inquiry.late_cost
    return (
        deal.offer.worth < worth - MATERIAL_SHARE * at_stake
        or deal.offer.on_time_probability < on_time - _MATERIAL_CHANCE
    )
