"""A quote in a rep's words."""

from datetime import datetime

import numpy as np

from salesdesk.desk.waiting_quotes import QuoteRisk
from salesdesk.model.history import Quote
from salesdesk.quoting.solution import Solution
from salesdesk.support.i18n import tr
from salesdesk.ui.common.formats import Formats, chance, trimmed, working_days
from salesdesk.ui.quoting.order_wording import references

_MOST_PARTS = 4


def parts(quote: Quote) -> list[str]:
    lines = quote.inquiry.lines
    quantities = [[line.quantity] for line in lines]
    if quote.breaks and quote.status != "won":
        quantities = [[each.quantity for each in line] for line in quote.breaks]
    counts = ("/".join(map(trimmed, each)) for each in quantities)
    named = [f"{count} × {line.product}" for count, line in zip(counts, lines, strict=True)]
    return named or [quote.description] * bool(quote.description)


def offered(quote: Quote, formats: Formats) -> str:
    if quote.status == "won" and quote.due:
        return formats.promise(quote.due)
    return formats.term(quote.stated_terms[0]) if quote.stated_terms else ""


def revising(quote: Quote, formats: Formats) -> str:
    terms = [each.terms[0] for line in quote.breaks[:1] for each in line] or quote.stated_terms[:1]
    said = tr("Revising {quote}, which said {terms}") if terms else tr("Revising {quote}")
    return said.format(quote=quote.label, terms=" / ".join(dict.fromkeys(map(formats.term, terms))))


def outcome(quote: Quote, now: datetime, call: bool = False, in_trouble: bool = False) -> str:
    if quote.expired(now):
        return tr("Expired")
    if quote.status == "open":
        state = tr("Slot held") if quote.held else tr("Open")
        state = tr("{state}, call them", state=state) if call else state
        return tr("Cannot be kept") if in_trouble else state
    if quote.status == "won":
        return tr("Won, order {order}", order=quote.order) if quote.order else tr("Won")
    losses = {
        "": tr("Lost"),
        "price": tr("Lost on price"),
        "date": tr("Lost on the date"),
        "cancelled": tr("Lost, called off"),
        "no_answer": tr("Lost, no answer"),
    }
    return losses[quote.loss_reason] if quote.status == "lost" else tr("Declined")


def trouble(found: QuoteRisk) -> str:
    said = tr("An order today would be {chance} on time", chance=chance(found.on_time))
    if found.only_if_most:
        said = tr("{said}, in the largest quantities", said=said)
    if found.harms_others:
        said = tr("{said}, and would push others under their minimum", said=said)
    return tr("{said}. Revise the quote before they order.", said=said)


def facts(quote: Quote, solution: Solution, formats: Formats) -> list[str]:
    found, asked, time = parts(quote), quote.inquiry, solution.scenario.time
    if found[_MOST_PARTS:]:
        found[_MOST_PARTS - 1 :] = [tr("{n} more lines", n=len(found) - _MOST_PARTS + 1)]
    found.append(asked.class_name)
    if quote.later_dues:
        found.append(tr("{n} deliveries", n=len(quote.later_dues) + 1))
    if asked.wanted:
        found.append(tr("wanted by {day}", day=formats.day(asked.wanted)))
    if quote.lead_time is not None and not (quote.is_from_order and quote.status != "won"):
        found.append(working_days(quote.lead_time))
    if quote.on_time is not None:
        found.append(_chance_as_quoted(quote, quote.on_time, solution))
    if quote.surcharge:
        found.append(tr("rush fee {amount}", amount=formats.money(quote.surcharge)))
    if quote.days_late is not None:
        late = tr("delivered {days} late", days=working_days(quote.days_late))
        how = late if quote.days_late else tr("delivered on time")
        is_part = quote.later_dues and not quote.delivered_at
        found.append(tr("so far {how}", how=how) if is_part else how)
    if quote.status == "open" and quote.terms and not quote.document:
        found.append(tr("not sent yet"))
    if quote.called_at:
        found.append(tr("called {day}", day=formats.day(time.local(quote.called_at).date())))
    return [*found, *[tr("by {rep}", rep=quote.rep)] * bool(quote.rep), *references(asked)]


def _chance_as_quoted(quote: Quote, raw: float, solution: Solution) -> str:
    if (on_time_map := solution.on_time_map) is None:
        return tr("{chance} on time, not counting later orders", chance=chance(raw))
    days, waiting = (
        np.array([quote.lead_time or 0.0]),
        quote.is_from_order and quote.status != "won",
    )
    shown = on_time_map([quote.inquiry.class_name], np.array([raw]), days, waiting)
    return tr("{chance} on time", chance=chance(float(shown[0])))
