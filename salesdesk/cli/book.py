"""salesdesk book"""

from argparse import ArgumentParser, Namespace
from functools import partial

from salesdesk.cli.inquiry_options import add_inquiry, read_file, read_inquiry
from salesdesk.cli.options import add_desk, add_now, days_or_date, open_desk
from salesdesk.cli.orders import describe_whole
from salesdesk.cli.output import print_json
from salesdesk.cli.quote import print_figures, warn_if_stale
from salesdesk.cli.repeating import add_action_id, safe_to_repeat
from salesdesk.desk import booking
from salesdesk.desk.customers import find_customer
from salesdesk.desk.recheck import StaleOffer
from salesdesk.desk.retry import Once, refuse_if_stored
from salesdesk.model.deliveries import delivery_reference
from salesdesk.quoting.advice import Advice
from salesdesk.quoting.answer import describe_deliveries, describe_offer
from salesdesk.quoting.deadlines import Deadline
from salesdesk.quoting.deal import Deal
from salesdesk.support.errors import InputError
from salesdesk.support.i18n import tr

_MOST_TRIES = 5


def configure(parser: ArgumentParser) -> None:
    add_desk(parser)
    add_inquiry(parser)
    add = parser.add_argument
    add("--reference", default="", help="the order's number; by default the desk's next")
    add("--due", type=days_or_date, metavar="DAYS|DATE", help="by default the date that earns most")
    add("--surcharge", type=float, default=0.0, help="what the customer pays extra for the date")
    add_now(parser)
    add_action_id(parser)


@safe_to_repeat
def run(arguments: Namespace) -> None:
    file = read_file(arguments)
    with open_desk(arguments, promises=True) as desk:
        # Before quoting: with that order in the book, the advice may now be to decline.
        desk.read(refuse_if_stored, arguments.action_id)
        customer = desk.read(find_customer, arguments.customer)
        # Nobody has been told a date yet, so if the book moves meanwhile, quote afresh.
        for tries_left in reversed(range(_MOST_TRIES)):
            situation = desk.situation()
            inquiry = read_inquiry(arguments, situation.scenario, situation.now, customer, file)
            advice = Advice(situation, inquiry)
            deal = _deal(advice, arguments.due, arguments.surcharge)
            book = partial(booking.book, deal=deal, reference=arguments.reference)
            try:
                order = desk.run(Once(book, arguments.action_id))
                break
            except StaleOffer:
                if not tries_left:
                    raise
        book_now = desk.state().book
    warn_if_stale(situation)
    booked = [each for each in book_now.orders if each.number == order.number] or [order]
    booked.sort(key=lambda each: each.delivery)
    found = describe_whole(booked, situation.scenario) | describe_offer(
        advice, advice.total(deal.offer)
    )
    found["crosses_service_floor"] = not advice.total(deal.offer).keeps_minimums
    found["deliveries"] = [
        each | {"reference": delivery_reference(order.number, number)}
        for number, each in enumerate(describe_deliveries(advice, deal.offer), 1)
    ]
    if arguments.json:
        print_json(found)
    else:
        print_figures(
            {k: v for k, v in found.items() if v is not None and k not in ("steps", "present")}
        )


def _deal(advice: Advice, due: Deadline | None, surcharge: float) -> Deal:
    if due is not None:
        return advice.deal_for(due, surcharge)
    if advice.best is None:
        raise InputError(
            tr("The advice is to decline, so nothing was booked. To book anyway, give --due.")
        )
    return advice.deal(advice.best, surcharge)
