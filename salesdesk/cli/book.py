"""salesdesk book"""

from argparse import ArgumentParser, Namespace
from collections.abc import Callable
from contextlib import suppress
from dataclasses import replace
from functools import partial
from typing import TypeVar

from salesdesk.cli.inquiry_options import AS_GIVEN, add_inquiry, read_file, read_rfq
from salesdesk.cli.options import add_desk, add_now, days_or_date, open_desk
from salesdesk.cli.orders import describe_whole
from salesdesk.cli.output import print_json, warn
from salesdesk.cli.quote import print_figures, print_shifts, warn_if_stale
from salesdesk.cli.repeating import add_action_id, safe_to_repeat
from salesdesk.desk import booking
from salesdesk.desk.customers import find_customer
from salesdesk.desk.desk import Desk
from salesdesk.desk.quote_log import SeenQuote, open_quote
from salesdesk.desk.recheck import StaleOffer, if_ordered
from salesdesk.desk.retry import OnceOnlyAction, refuse_if_stored
from salesdesk.model.checks import MOST_MONEY, check_range, refuse
from salesdesk.model.deliveries import delivery_reference
from salesdesk.model.orders import Order
from salesdesk.model.quote_orders import OrderedChoice, pick_breaks
from salesdesk.model.rfq import Rfq
from salesdesk.quoting.advice import Advice
from salesdesk.quoting.answer import describe_deliveries, describe_offer, describe_shifts
from salesdesk.quoting.deal import Deal
from salesdesk.quoting.overtime_offers import overtime_for
from salesdesk.support.errors import InputError
from salesdesk.support.i18n import tr

T = TypeVar("T")

_MOST_TRIES = 5


def configure(parser: ArgumentParser) -> None:
    add_desk(parser)
    add_inquiry(parser)
    add = parser.add_argument
    add("--reference", default="", help="the order's number; by default the desk's next")
    add("--due", type=days_or_date, metavar="DAYS|DATE", help="by default the date that earns most")
    add("--surcharge", type=float, default=0.0, help="what the customer pays extra for the date")
    add("--overtime", action="store_true", help="with the overtime that “quote” offers for --due")
    add("--quote", metavar="NUMBER", help="a saved quote, in place of an inquiry")
    meaning = "the one that they order; once for each line that has several"
    add("--quantity", action="append", type=float, default=[], metavar="N", help=meaning)
    add_now(parser)
    add_action_id(parser)


def until_stored(attempt: Callable[[], T]) -> T:
    """Nobody has been told a date yet, so if the book moves meanwhile, quote afresh."""
    for _ in range(_MOST_TRIES - 1):
        with suppress(StaleOffer):
            return attempt()
    return attempt()


@safe_to_repeat
def run(arguments: Namespace) -> None:
    file = read_file(arguments)
    if arguments.overtime and arguments.due is None:
        raise refuse("--overtime", tr("needs --due, the date that it is to make safe"))
    with open_desk(arguments, promises=True) as desk:
        # Before quoting: with that order in the book, the advice may now be to decline.
        desk.read(refuse_if_stored, arguments.action_id)
        book = _book_saved if arguments.quote is not None else partial(_book_new, file=file)
        advice, deal, order = until_stored(partial(book, desk, arguments))
        situation, book_now = advice.situation, desk.state().book
    warn_if_stale(situation)
    booked = [each for each in book_now.orders if each.number == order.number] or [order]
    booked.sort(key=lambda each: each.delivery)
    total = advice.total(deal.offer, deal.later)
    found = describe_whole(booked, situation.scenario) | describe_offer(advice, total)
    found |= {"crosses_service_floor": not total.keeps_minimums, "quote": order.quote}
    found["deliveries"] = [
        each | {"reference": delivery_reference(order.number, number)}
        for number, each in enumerate(describe_deliveries(advice, deal), 1)
    ]
    overtime = describe_shifts(deal.overtime)
    if arguments.json:
        print_json(found | {"overtime": overtime})
    else:
        print_figures(
            {k: v for k, v in found.items() if v is not None and k not in ("steps", "present")}
        )
        if overtime:
            print("\nOvertime")
            print_shifts(overtime)


def _for_due_date(advice: Advice, arguments: Namespace, surcharge: float) -> tuple[Advice, Deal]:
    if not arguments.overtime:
        return advice, advice.deal_for(arguments.due, surcharge)
    if (offer := overtime_for(advice, advice.terms_to_suggest(arguments.due))) is None:
        cause = tr("none that the shop allows would make that date safe, or cheaper")
        raise refuse("--overtime", cause)
    return offer.advice, offer.deal(surcharge)


def _book_new(desk: Desk, arguments: Namespace, file: Rfq) -> tuple[Advice, Deal, Order]:
    situation, customer = desk.situation(), desk.read(find_customer, file.customer)
    rfq, inquiry = read_rfq(arguments, file, situation.scenario, situation.now, customer)
    if arguments.quantity:
        lines = rfq.breaks(situation.scenario)
        offered = [[each.quantity for each in line] for line in lines]
        picks = pick_breaks([line.part for line in rfq.lines], offered, arguments.quantity)
        picked = [line[pick] for line, pick in zip(lines, picks, strict=True)]
        inquiry = rfq.inquiry(situation.scenario, situation.now, picked)
    advice = Advice(situation, inquiry, ordered=True)
    if arguments.due is not None:
        advice, deal = _for_due_date(advice, arguments, arguments.surcharge)
    elif advice.best is None:
        raise InputError(
            tr("The advice is to decline, so nothing was booked. To book anyway, give --due.")
        )
    else:
        deal = advice.deal(advice.best, arguments.surcharge)
    book = partial(booking.book, deal=replace(deal, rfq=rfq), reference=arguments.reference)
    return advice, deal, desk.run(OnceOnlyAction(book, arguments.action_id))


def _book_saved(desk: Desk, arguments: Namespace) -> tuple[Advice, Deal, Order]:
    """While the quote is good the shop is bound by it, so an unsafe date only gets a warning."""
    for name in (
        "inquiry",
        "class_name",
        "customer",
        "item",
        "steps",
        "ready",
        "transit",
        *AS_GIVEN,
    ):
        if getattr(arguments, name):
            raise refuse("--quote", tr("it states the order, so leave out the inquiry's options"))
    quote, live = desk.read(open_quote, SeenQuote(arguments.quote)), desk.situation()
    advice, deal, holds = if_ordered(live, quote, OrderedChoice(tuple(arguments.quantity)))
    trouble = tr(
        "on {day} it would be {chance:.0%} on time{harm}",
        day=live.time.day_of(deal.due),
        chance=min(advice.on_time_forecast(part.offer) for part in deal.parts),
        harm=tr(", and push others under their minimum") * deal.offer.harms_others,
    )
    if arguments.due is not None:
        (advice, deal), holds = _for_due_date(advice, arguments, deal.surcharge), True
    elif not holds and quote.expired(live.now):
        message = tr("Quote {number} has expired, and {trouble}. To book it, give --due.")
        raise InputError(message.format(number=quote.number, trouble=trouble))
    check_range("surcharge", arguments.surcharge, 0, MOST_MONEY)
    deal = replace(deal, surcharge=arguments.surcharge or deal.surcharge)
    details = {"reference": arguments.reference, "their_order": arguments.their_order}
    win = partial(booking.win_saved, seen=SeenQuote.of(quote), chosen=deal, **details)
    order = desk.run(OnceOnlyAction(win, arguments.action_id))
    if not holds:
        warn(tr("booked as quoted, but {trouble}; see “redate”", trouble=trouble))
    return advice, deal, order
