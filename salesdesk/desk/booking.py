"""What can come of an inquiry: booked, saved for later, lost or declined. All are logged."""

import dataclasses
from datetime import datetime

from msgspec.structs import replace

from salesdesk.desk.edit import Edit
from salesdesk.desk.store.records import QUOTES
from salesdesk.model.history import Quote, QuoteStatus
from salesdesk.model.inquiry import Inquiry
from salesdesk.model.orders import Order
from salesdesk.quoting.advice import Advice, Deal
from salesdesk.quoting.offer import Offer
from salesdesk.support.errors import InputError, SalesdeskError
from salesdesk.support.i18n import tr

# An offer has changed materially if it lost this share of its revenue, or this much safety.
_MATERIAL_SHARE = 0.02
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


def book(edit: Edit, deal: Deal) -> Order:
    deal = _checked(edit, deal)
    return _place(edit, _logged(edit, deal, "open"), deal)


def save_quote(edit: Edit, deal: Deal, expires_at: datetime, hold: bool) -> Quote:
    if expires_at <= edit.now:
        raise InputError(tr("The quote's expiry must be in the future."))
    deal = _checked(edit, deal)
    quote = replace(_logged(edit, deal, "open"), expires_at=expires_at, held=hold)
    if hold:
        slot = replace(
            _order(edit, quote.number, quote, deal), status="held", held_until=expires_at
        )
        edit.orders.insert(deal.offer.position - 1, slot)
    edit.summary = tr("Saved quote {quote}", quote=_named(quote.number, quote.inquiry))
    return _stored(edit, quote)


def lose(edit: Edit, deal: Deal) -> Quote:
    return _lost(edit, _logged(edit, deal, "lost"))


def decline(edit: Edit, inquiry: Inquiry, advised: Offer | None) -> Quote:
    quote = _asked(edit, inquiry, advised, "declined")
    edit.summary = tr("Declined {quote}", quote=_named(quote.number, inquiry))
    return _stored(edit, replace(quote, given_up=quote.advised_gain))


def win_saved(edit: Edit, number: str, chosen: Deal | None = None) -> Order:
    """Book a saved quote, expired or not. `chosen` is the rep's answer to a `StaleOffer`."""
    quote = _open_quote(edit, number)
    if quote.due is None:
        raise InputError(tr("Quote {number} names no date. Quote it afresh.", number=number))
    was_held = _release(edit, quote)
    if chosen:
        deal = _checked(edit, chosen)
    else:
        advice = Advice(edit.situation(), quote.inquiry)
        offer = advice.honouring(quote.due, negotiated=quote.deadline is not None)
        deal = Deal(quote.inquiry, offer, quote.due, advice.best, quote.surcharge, quote.deadline)
        # Later orders have paid their way round a held slot, so only its own safety matters.
        worth = offer.worth if was_held or quote.worth is None else quote.worth
        _refuse_if_worse(
            advice, deal, worth, quote.on_time or 1.0, offer.breaks_floors and not was_held
        )
    if deal.due != quote.due:
        lead_time = edit.scenario.time.days_between(quote.at, deal.due.at)
        quote = replace(quote, due=deal.due, lead_time=lead_time, deadline=deal.deadline)
    return _place(edit, quote, deal)


def lose_saved(edit: Edit, number: str) -> Quote:
    quote = _open_quote(edit, number)
    _release(edit, quote)
    return _lost(edit, replace(quote, status="lost", held=False))


def _checked(edit: Edit, deal: Deal) -> Deal:
    """The deal against the book as it is inside this transaction."""
    advice = Advice(edit.situation(), deal.inquiry)
    offer = advice.honouring(deal.due, negotiated=deal.deadline is not None)
    current = dataclasses.replace(deal, offer=offer)
    newly_harmful = offer.breaks_floors and not deal.offer.breaks_floors
    _refuse_if_worse(
        advice, current, deal.offer.worth, deal.offer.on_time_probability, newly_harmful
    )
    return current


def _refuse_if_worse(
    advice: Advice, deal: Deal, worth: float, on_time: float, newly_harmful: bool
) -> None:
    inquiry, offer = deal.inquiry, deal.offer
    at_stake = abs(inquiry.revenue) or inquiry.late_cost
    if (
        offer.worth < worth - _MATERIAL_SHARE * at_stake
        or offer.on_time_probability < on_time - _MATERIAL_CHANCE
        or newly_harmful
    ):
        raise StaleOffer(advice, deal, worth, on_time)


def _asked(edit: Edit, inquiry: Inquiry, advised: Offer | None, status: QuoteStatus) -> Quote:
    edit.remember(inquiry)
    return Quote(
        number=edit.new_quote_number(),
        at=edit.now,
        inquiry=inquiry,
        status=status,
        rep=edit.rep,
        advised_lead_time=advised.lead_time if advised else None,
        advised_gain=advised.expected_gain if advised else 0.0,
    )


def _logged(edit: Edit, deal: Deal, status: QuoteStatus) -> Quote:
    return replace(
        _with_figures(_asked(edit, deal.inquiry, deal.advised, status), deal),
        due=deal.due,
        lead_time=deal.offer.lead_time,
        acceptance=deal.offer.acceptance_probability,
        deadline=deal.deadline,
        given_up=deal.given_up,
    )


def _with_figures(quote: Quote, deal: Deal) -> Quote:
    offer = deal.offer
    return replace(
        quote,
        position=offer.position,
        on_time=offer.on_time_probability,
        worth=offer.worth,
        surcharge=deal.surcharge,
    )


def _order(edit: Edit, reference: str, quote: Quote, deal: Deal) -> Order:
    return Order(
        reference=reference,
        inquiry=deal.inquiry,
        due=deal.due,
        booked_at=edit.now,
        surcharge=deal.surcharge,
        quote=quote.number,
    )


def _place(edit: Edit, quote: Quote, deal: Deal) -> Order:
    order = _order(edit, edit.new_reference(), quote, deal)
    edit.orders.insert(deal.offer.position - 1, order)
    won = replace(_with_figures(quote, deal), status="won", held=False, order=order.reference)
    _stored(edit, won)
    edit.summary = tr("Booked {order}", order=_named(order.reference, order.inquiry))
    return order


def _lost(edit: Edit, quote: Quote) -> Quote:
    edit.summary = tr("Lost {quote}", quote=_named(quote.number, quote.inquiry))
    return _stored(edit, quote)


def _stored(edit: Edit, quote: Quote) -> Quote:
    edit.records.put(QUOTES, quote.number, quote)
    return quote


def _open_quote(edit: Edit, number: str) -> Quote:
    quote = edit.records.get(QUOTES, number)
    if quote is None or quote.status != "open":
        raise InputError(tr("Quote {number} is not open any more.", number=number))
    return quote


def _release(edit: Edit, quote: Quote) -> bool:
    """Free the quote's slot. False if it had none, or none any more."""
    held = any(order.status == "held" and order.quote == quote.number for order in edit.orders)
    if held:
        edit.remove(quote.number)
    return held


def _named(number: str, inquiry: Inquiry) -> str:
    return f"{number} ({inquiry.customer or inquiry.class_name})"
