"""What can come of an inquiry: booked, saved for later, lost or declined. All are logged.

With `revises`, the outcome is the next revision of that quote.
"""

import dataclasses
from collections.abc import Callable
from datetime import datetime
from functools import partial

from msgspec.structs import replace

from salesdesk.desk import recheck, state
from salesdesk.desk.edit import Edit
from salesdesk.desk.overtime import add_overtime
from salesdesk.desk.quote_log import (
    SeenQuote,
    new_quote,
    open_quote,
    quote_of,
    store,
    unwon_quote,
    with_figures,
)
from salesdesk.model.history import LossReason, Quote
from salesdesk.model.inquiry import Inquiry
from salesdesk.model.orders import Order
from salesdesk.model.quote_orders import OrderedChoice
from salesdesk.model.quote_terms import QuotedBreak, Term
from salesdesk.model.rfq import Rfq
from salesdesk.model.working_time import Promise
from salesdesk.quoting.deal import Break, Deal
from salesdesk.quoting.offer import Offer
from salesdesk.support.errors import InputError
from salesdesk.support.i18n import tr

_AS_QUOTED = OrderedChoice()


def book(
    edit: Edit,
    deal: Deal,
    reference: str = "",
    choice: OrderedChoice = _AS_QUOTED,
    revises: SeenQuote | None = None,
) -> Order:
    """`choice` is for a deal with quantity breaks."""
    reference, before = edit.free_reference(reference), _superseded(edit, revises)
    quote = quote_of(edit, deal, before)
    if deal.breaks or choice.quantities:
        offered = as_if_saved(deal, edit.now)
        quote = replace(
            quote, terms=offered.terms, breaks=offered.breaks, together=offered.together
        )
        deal = edit.compute_outside_lock(
            partial(recheck.checked_quote, quote=quote, choice=choice, slot=None)
        )
    else:
        deal = _checked_order(edit, deal, reference)
    return _place(edit, quote, deal, reference)


def save_quote(
    edit: Edit,
    deal: Deal,
    expires_at: datetime,
    hold: bool = False,
    revises: SeenQuote | None = None,
) -> Quote:
    """As a lead time from order, unless the deal is a `firm_deal`. Only that can `hold` a slot."""
    if expires_at <= edit.now:
        raise InputError(tr("The quote's expiry must be in the future."))
    time, before = edit.scenario.time, _superseded(edit, revises)
    deal = _checked(edit, deal)
    settings = edit.records.get(state.SETTINGS, state.SETTINGS_KEY) or state.Settings()

    def term(due: Promise) -> Term:
        if hold or deal.inquiry.ordered_by:
            return Term(firm=due)
        return Term.from_order(time, edit.now, due, settings.lead_time_in_weeks)

    quote = _with_terms(quote_of(edit, deal, before), deal, term)
    told = time.days_between(edit.now, quote.terms[0].promise(time, edit.now).at)
    quote = replace(quote, expires_at=expires_at, held=hold, lead_time=told)
    for order, position in _orders(edit, quote.number, quote, deal) if hold else ():
        slot = replace(order, status="held", held_until=expires_at)
        # In an idle shop the offer is first only because an order would start. A slot does not.
        edit.add(slot, position if edit.book.running else None)
    return store(edit, quote, tr("Saved quote {quote}"))


def as_if_saved(deal: Deal, now: datetime) -> Quote:
    """For choosing among its quantities, to book one of them at once."""
    quote = Quote(number="", at=now, inquiry=deal.inquiry, status="open", rfq=deal.rfq)
    return _with_terms(with_figures(quote, deal), deal, lambda due: Term(firm=due))


def lose(
    edit: Edit, deal: Deal, reason: LossReason = "", revises: SeenQuote | None = None
) -> Quote:
    return _lost(edit, quote_of(edit, deal, _superseded(edit, revises)), reason)


def decline(
    edit: Edit,
    inquiry: Inquiry,
    advised: Offer | None,
    rfq: Rfq | None = None,
    revises: SeenQuote | None = None,
) -> Quote:
    quote = new_quote(edit, inquiry, rfq, advised, _superseded(edit, revises))
    declined = replace(quote, status="declined", given_up=quote.advised_gain)
    return store(edit, declined, tr("Declined {quote}"))


def win_saved(
    edit: Edit,
    seen: SeenQuote,
    chosen: Deal | None = None,
    choice: OrderedChoice = _AS_QUOTED,
    reference: str = "",
    their_order: str = "",
) -> Order:
    """Book a saved quote, even an expired one. `chosen` is a deal that the rep has seen priced."""
    quote = open_quote(edit.records, seen)
    reference, slot = edit.free_reference(reference), _release(edit, quote)
    if chosen:
        deal = _checked_order(edit, chosen, reference, slot if chosen.due == quote.due else None)
        if chosen.deadline not in (None, quote.deadline):
            quote = replace(quote, deadline=chosen.deadline, lead_time=chosen.offer.lead_time)
    else:
        check = partial(recheck.checked_quote, quote=quote, choice=choice, slot=slot)
        deal = edit.compute_outside_lock(
            check, quote, slot, inquiry=None if quote.breaks else quote.inquiry
        )
    if their_order := " ".join(their_order.split()):
        deal = dataclasses.replace(deal, inquiry=replace(deal.inquiry, their_order=their_order))
    return _place(edit, quote, deal, reference, slot if deal.due == quote.due else None)


def lose_saved(edit: Edit, seen: SeenQuote, reason: LossReason = "") -> Quote:
    """For one that is lost already, this corrects the reason."""
    quote = unwon_quote(edit.records, seen)
    _release(edit, quote)
    return _lost(edit, quote, reason)


def _checked(edit: Edit, deal: Deal, slot: int | None = None) -> Deal:
    return edit.compute_outside_lock(
        partial(recheck.checked, deal=deal, slot=slot), slot, inquiry=deal.inquiry
    )


def _checked_order(edit: Edit, deal: Deal, reference: str, slot: int | None = None) -> Deal:
    """Its overtime goes into the calendar first."""
    if not deal.overtime:
        return _checked(edit, deal, slot)
    add_overtime(edit, deal.overtime, reference)
    floor = edit.floor()
    floor.settle(edit.now)
    edit.adopt(floor)
    try:
        return _checked(edit, deal, slot)
    except recheck.StaleOffer:
        # A fresh date would count on a shift that nobody pays for.
        message = tr("The book has changed since this overtime was priced. Negotiate it again.")
        raise InputError(message) from None


def _superseded(edit: Edit, revises: SeenQuote | None) -> Quote | None:
    if before := revises and unwon_quote(edit.records, revises):
        _release(edit, before)
    return before or None


def _with_terms(quote: Quote, deal: Deal, term: Callable[[Promise], Term]) -> Quote:
    def quoted(each: Break) -> QuotedBreak:
        return QuotedBreak(
            quantity=each.line.asked.quantity,
            unit_price=each.line.unit_price,
            unit_margin=each.line.unit_margin,
            terms=tuple(map(term, each.deal.dues)),
        )

    breaks = tuple(tuple(map(quoted, line)) for line in deal.breaks)
    return replace(
        quote,
        terms=tuple(map(term, deal.dues)),
        breaks=breaks,
        together=tuple(map(term, deal.together)),
    )


def _orders(edit: Edit, number: str, quote: Quote, deal: Deal) -> list[tuple[Order, int]]:
    """One for each delivery, with its position."""
    return [
        (replace(order, surcharge=each.surcharge, quote=quote.number), each.offer.position)
        for order, each in zip(
            edit.new_orders(number, deal.inquiry, deal.dues), deal.parts, strict=True
        )
    ]


def _place(edit: Edit, quote: Quote, deal: Deal, reference: str, slot: int | None = None) -> Order:
    (order, position), *later = _orders(edit, reference, quote, deal)
    edit.add(order, position, slot)
    for each in later:
        edit.add(*each)
    if quote.breaks:
        since = edit.now if quote.is_from_order else quote.quoted_at
        quote = replace(quote, lead_time=edit.scenario.time.days_between(since, deal.due.at))
    won = replace(with_figures(quote, deal), status="won", held=False, order=order.reference)
    store(edit, replace(won, answered_at=edit.now), "")
    name = order.inquiry.customer or order.inquiry.class_name
    edit.summary = tr("Booked {order}", order=f"{order.reference} ({name})")
    edit.summary += tr(" with overtime") * bool(deal.overtime)
    return order


def _lost(edit: Edit, quote: Quote, reason: LossReason) -> Quote:
    lost = replace(quote, status="lost", held=False, loss_reason=reason)
    return store(edit, replace(lost, answered_at=quote.answered_at or edit.now), tr("Lost {quote}"))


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
