"""What can come of an inquiry: booked, saved for later, lost or declined. All are logged."""

from datetime import datetime
from functools import partial

from msgspec.structs import replace

from salesdesk.desk import recheck
from salesdesk.desk.edit import Edit
from salesdesk.desk.store.records import QUOTES
from salesdesk.model.history import Quote, QuoteStatus
from salesdesk.model.inquiry import Inquiry
from salesdesk.model.orders import Order
from salesdesk.quoting.deal import Deal
from salesdesk.quoting.offer import Offer
from salesdesk.support.errors import InputError
from salesdesk.support.i18n import tr


def book(edit: Edit, deal: Deal, reference: str = "") -> Order:
    reference = edit.free_reference(reference)
    deal = _checked(edit, deal)
    return _place(edit, _logged(edit, deal, "open"), deal, reference)


def save_quote(edit: Edit, deal: Deal, expires_at: datetime, hold: bool) -> Quote:
    if expires_at <= edit.now:
        raise InputError(tr("The quote's expiry must be in the future."))
    deal = _checked(edit, deal)
    quote = replace(_logged(edit, deal, "open"), expires_at=expires_at, held=hold)
    for order, position in _orders(edit, quote.number, quote, deal) if hold else ():
        slot = replace(order, status="held", held_until=expires_at)
        # In an idle shop the offer is first only because an order would start. A slot does not.
        edit.add(slot, position if edit.book.running else None)
    edit.summary = tr("Saved quote {quote}", quote=_named(quote.number, quote.inquiry))
    return _stored(edit, quote)


def lose(edit: Edit, deal: Deal) -> Quote:
    return _lost(edit, _logged(edit, deal, "lost"))


def decline(edit: Edit, inquiry: Inquiry, advised: Offer | None) -> Quote:
    quote = _asked(edit, inquiry, advised, "declined")
    edit.summary = tr("Declined {quote}", quote=_named(quote.number, inquiry))
    return _stored(edit, replace(quote, given_up=quote.advised_gain))


def win_saved(edit: Edit, number: str, chosen: Deal | None = None) -> Order:
    """Book a saved quote, expired or not. `chosen` is a deal that the rep has seen priced."""
    quote = _open_quote(edit, number)
    slot = _release(edit, quote)
    if chosen:
        deal = _checked(edit, chosen, slot if chosen.due == quote.due else None)
    else:
        deal = edit.worked_out(
            partial(recheck.checked_quote, quote=quote, slot=slot),
            quote,
            slot,
            inquiry=quote.inquiry,
        )
    if deal.due != quote.due:
        slot = None
        lead_time = edit.scenario.time.days_between(quote.at, deal.due.at)
        quote = replace(quote, due=deal.due, lead_time=lead_time, deadline=deal.deadline)
    return _place(edit, quote, deal, edit.new_reference(), slot)


def lose_saved(edit: Edit, number: str) -> Quote:
    quote = _open_quote(edit, number)
    _release(edit, quote)
    return _lost(edit, replace(quote, status="lost", held=False))


def _checked(edit: Edit, deal: Deal, slot: int | None = None) -> Deal:
    return edit.worked_out(
        partial(recheck.checked, deal=deal, slot=slot), slot, inquiry=deal.inquiry
    )


def _asked(edit: Edit, inquiry: Inquiry, advised: Offer | None, status: QuoteStatus) -> Quote:
    edit.remember(inquiry, as_stated=True)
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
        later_dues=tuple(each.due for each in deal.later),
    )


def _orders(edit: Edit, number: str, quote: Quote, deal: Deal) -> list[tuple[Order, int]]:
    """One for each delivery, with its position."""
    orders = edit.new_orders(number, deal.inquiry, [each.due for each in deal.parts])
    return [
        (replace(order, surcharge=each.surcharge, quote=quote.number), each.offer.position)
        for order, each in zip(orders, deal.parts, strict=True)
    ]


def _place(edit: Edit, quote: Quote, deal: Deal, reference: str, slot: int | None = None) -> Order:
    (order, position), *later = _orders(edit, reference, quote, deal)
    edit.add(order, position, slot)
    for each in later:
        edit.add(*each)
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


def _release(edit: Edit, quote: Quote) -> int | None:
    """Free the quote's slot, and give the position that it had. None if it has none any more."""
    slots = [
        (position, order.reference)
        for position, order in enumerate(edit.orders, 1)
        if order.status == "held" and order.quote == quote.number
    ]
    for _, reference in slots:
        edit.remove(reference)
    return slots[0][0] if slots else None


def _named(number: str, inquiry: Inquiry) -> str:
    return f"{number} ({inquiry.customer or inquiry.class_name})"
