"""salesdesk save-quote"""

from argparse import ArgumentParser, Namespace
from dataclasses import replace
from datetime import date, timedelta
from functools import partial

from salesdesk.cli.book import until_stored
from salesdesk.cli.inquiry_options import for_the_same, read_file, read_rfq
from salesdesk.cli.options import add_desk, days_or_date, open_desk
from salesdesk.cli.output import warn
from salesdesk.cli.quote import add_quoting, print_answer, situation_as_asked, warn_if_stale
from salesdesk.cli.repeating import add_action_id, safe_to_repeat
from salesdesk.desk import booking
from salesdesk.desk.customers import find_customer
from salesdesk.desk.quote_log import SeenQuote, unwon_quote
from salesdesk.desk.retry import OnceOnlyAction, refuse_if_stored
from salesdesk.desk.self_check import read_track_record
from salesdesk.quoting.advice import Advice
from salesdesk.quoting.answer import answer, describe_offer
from salesdesk.quoting.breaks import with_breaks
from salesdesk.quoting.deadlines import last_moment
from salesdesk.quoting.firm_date import firm_deal


def configure(parser: ArgumentParser) -> None:
    add_desk(parser)
    add_quoting(parser)
    add = parser.add_argument
    add("--good-through", type=days_or_date, metavar="DAYS|DATE", help="by default as in Settings")
    add("--firm", action="store_true", help="a date, if ordered by then, and not a lead time")
    add("--hold", action="store_true", help="a firm date that holds its slot")
    add("--revise", metavar="NUMBER", help="save it as the next revision of that quote")
    add_action_id(parser)


@safe_to_repeat
def run(arguments: Namespace) -> None:
    file, revises = read_file(arguments), None
    with open_desk(arguments, promises=True) as desk:
        desk.read(refuse_if_stored, arguments.action_id)
        if arguments.revise is not None:
            before = desk.read(unwon_quote, SeenQuote(arguments.revise))
            file, revises = for_the_same(file, before.inquiry), SeenQuote(before.number)
        customer, usual = desk.read(find_customer, file.customer), desk.state().settings.quote_days

        def save() -> dict[str, object]:
            live = desk.situation().without_slots(revises.number if revises else "")
            time, now = live.time, live.now
            rfq, inquiry = read_rfq(arguments, file, live.scenario, now, customer)
            last_day: float | date | None = arguments.good_through
            if last_day is None:
                last_day = time.local(now).date() + timedelta(usual)
            expires_at = last_moment(time, now, last_day, "--good-through")
            advice = Advice(situation_as_asked(arguments, live.solution, live.book, now), inquiry)
            deal = advice.deal(advice.best_or_safe)
            if arguments.firm or arguments.hold:
                advice, deal = firm_deal(advice, deal, rfq, expires_at)
            deal = with_breaks(advice, deal, rfq)
            found = answer(advice, deal, arguments.deadline)
            if not advice.best:
                found |= describe_offer(advice, advice.total(deal.offer))
            found["rests_on"] = desk.read(read_track_record, now).basis(found["on_time_forecast"])
            if arguments.policy or arguments.samples:
                # The desk checks it against its own figures, so start from those.
                own = Advice(live, deal.inquiry).deal_on(deal.dues)
                deal = replace(deal, offer=own.offer, later=own.later)
            action = partial(
                booking.save_quote,
                deal=deal,
                expires_at=expires_at,
                hold=arguments.hold,
                revises=revises,
            )
            quote = desk.run(OnceOnlyAction(action, arguments.action_id))
            warn_if_stale(live)
            if not advice.best:
                warn("the advice is to decline; it was saved with its first safe date")
            return {
                "number": quote.number,
                "revision": quote.revision,
                "firm": not quote.is_from_order,
                "expires": expires_at.isoformat(timespec="seconds"),
                **({"lead_weeks": weeks} if (weeks := max(t.weeks for t in quote.terms)) else {}),
                **found,
            }

        print_answer(arguments, until_stored(save))
