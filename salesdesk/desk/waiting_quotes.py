"""The quotes that wait for an answer: which are due a call, and which could no longer be kept."""

from datetime import datetime
from typing import NamedTuple

from msgspec.structs import replace

from salesdesk.desk.edit import Edit
from salesdesk.desk.quote_log import SeenQuote, store, unwon_quote
from salesdesk.desk.recheck import if_ordered
from salesdesk.desk.store.records import QUOTES, Records
from salesdesk.model.history import Quote
from salesdesk.model.quote_orders import OrderedChoice, ordered_from
from salesdesk.model.scenario import Scenario
from salesdesk.quoting.advice import Advice
from salesdesk.quoting.situation import Situation
from salesdesk.support.errors import InputError
from salesdesk.support.i18n import tr

# In working days: the least pause between calls, and how long before the expiry one is due.
_LEAST_PAUSE, _BEFORE_EXPIRY = 3.0, 2.0


class QuoteRisk(NamedTuple):
    """What an order that came now would meet."""

    on_time: float
    harms_others: bool
    only_if_most: bool
    """It could still be kept in its first quantities."""


def waiting_quotes(records: Records, now: datetime) -> list[Quote]:
    """Those that were saved on this desk, and have not expired."""
    columns = QUOTES.table.c
    found = records.all(QUOTES, columns.status == "open", columns.expires > now.timestamp())
    return [quote for quote in found if quote.due and not quote.imported]


def is_due_a_call(scenario: Scenario, quote: Quote, now: datetime) -> bool:
    """It has been silent for as long as its class takes to answer, or is about to expire."""
    time, last = scenario.time, quote.called_at or quote.quoted_at
    silent = time.days_between(last, now)
    if silent >= max(
        scenario.class_or_stand_in(quote.inquiry.class_name).answer_days, _LEAST_PAUSE
    ):
        return True
    if quote.expires_at is None:
        return False
    left, left_then = (
        time.days_between(now, quote.expires_at),
        time.days_between(last, quote.expires_at),
    )
    return left <= _BEFORE_EXPIRY < left_then and silent >= 1


def trouble_with(situation: Situation, quote: Quote) -> QuoteRisk | None:
    """By the check that winning it makes, in its first quantities and in its largest."""
    several = [[each.quantity for each in line] for line in quote.breaks if line[1:]]
    firsts, most = tuple(each[0] for each in several), tuple(map(max, several))
    for quantities in dict.fromkeys([firsts, most]):
        try:
            advice, deal, holds = if_ordered(situation, quote, OrderedChoice(quantities))
        except InputError:
            # Winning it says what is wrong.
            continue
        if not holds:
            chance = min(advice.on_time_forecast(part.offer) for part in deal.parts)
            harms = any(part.offer.harms_others for part in deal.parts)
            return QuoteRisk(chance, harms, quantities != firsts)
    return None


def note_call(edit: Edit, seen: SeenQuote) -> Quote:
    return store(
        edit,
        replace(unwon_quote(edit.records, seen), called_at=edit.now),
        tr("Called about {quote}"),
    )


def advice_on(situation: Situation, quote: Quote, choice: OrderedChoice) -> Advice:
    """For negotiating a saved quote, with the dates and fees that they have in writing."""
    situation = situation.without_slots(quote.number)
    scenario, now = situation.scenario, situation.now
    is_first = choice.quantities == tuple(line[0].quantity for line in quote.breaks if line[1:])
    choices = [choice, *(choice._replace(faster=n) for n in range(len(quote.faster) * is_first))]
    ordered = [ordered_from(scenario, quote, each, now) for each in choices]
    in_writing = [(scenario.time.days_between(now, n.dues[0].at), n.surcharge) for n in ordered]
    return Advice(
        situation, ordered[0].inquiry, ordered=True, quoted=[] if quote.expired(now) else in_writing
    )
