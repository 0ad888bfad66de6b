"""What a customer orders from a saved quote, and the dates that its terms then give."""

import math
from collections.abc import Sequence
from datetime import datetime
from typing import NamedTuple

from msgspec.structs import replace

from salesdesk.model.checks import refuse
from salesdesk.model.history import Quote
from salesdesk.model.inquiry import Inquiry
from salesdesk.model.quote_terms import QuotedBreak
from salesdesk.model.scenario import Scenario
from salesdesk.model.working_time import Promise
from salesdesk.support.errors import InputError
from salesdesk.support.i18n import tr, trn


class OrderedChoice(NamedTuple):
    quantities: tuple[float, ...] = ()
    """One for each line that has breaks."""
    faster: int | None = None
    """Which of the faster dates on its document."""


class QuotedOrder(NamedTuple):
    inquiry: Inquiry
    dues: tuple[Promise, ...]
    surcharge: float
    at_latest: tuple[Promise, ...] = ()
    """What the quote allows for these quantities together, if `dues` are not safe."""


def ordered_from(
    scenario: Scenario, quote: Quote, choice: OrderedChoice, now: datetime
) -> QuotedOrder:
    if not quote.stated_terms:
        raise InputError(tr("Quote {number} names no date. Quote it afresh.", number=quote.number))
    inquiry, rfq, time = replace(quote.inquiry, ordered_by=None), quote.rfq, scenario.time
    offered = [[each.quantity for each in line] for line in quote.breaks]
    picks = pick_breaks([line.product for line in inquiry.lines], offered, choice.quantities)
    chosen = [line[pick] for line, pick in zip(quote.breaks, picks, strict=True)]
    # Each was dated with the other lines at their first, so the latest of them counts.
    terms = [each.terms for each in chosen]
    if any(picks):
        inquiry = _in_quantities(scenario, quote, chosen, now)
    elif rfq and rfq.ready_days is not None:
        inquiry = inquiry.with_material_ready(rfq.ready_for(scenario, now))
    surcharge = quote.surcharge * all(
        each == quote.stated_terms for each, pick in zip(terms, picks, strict=True) if pick
    )
    if choice.faster is not None:
        faster = quote.faster[choice.faster]
        terms, surcharge = [(faster.term,)], surcharge + faster.rush_fee
    dues = (
        max((term.promise(time, now) for term in delivery), key=lambda due: due.at)
        for delivery in zip(*(terms or [quote.stated_terms]), strict=True)
    )
    at_latest = tuple(
        term.promise(time, now) for term in quote.together if sum(map(bool, picks)) > 1
    )
    return QuotedOrder(inquiry, tuple(dues), surcharge, at_latest)


def pick_breaks(
    parts: Sequence[str], offered: Sequence[Sequence[float]], quantities: Sequence[float]
) -> list[int]:
    """By line, which of the `offered` quantities is ordered."""

    def either(index: int) -> str:
        listed = "/".join(f"{each:.10g}" for each in offered[index])
        return tr("{quantities} of {part}", quantities=listed, part=parts[index])

    picks, several = [0] * len(offered), [i for i, each in enumerate(offered) if each[1:]]
    if quantities and not several:
        raise refuse("quantity", tr("there is no choice of quantities, so name none"))
    if len(quantities) != len(several):
        cause = trn(
            "name the one that they order: {choices}",
            "name one for each of these {n} lines, in turn: {choices}",
            len(several),
            choices="; ".join(map(either, several)),
        )
        raise refuse("quantity", cause)
    for index, quantity in zip(several, quantities, strict=True):
        same = (n for n, each in enumerate(offered[index]) if math.isclose(each, quantity))
        if (pick := next(same, None)) is None:
            cause = tr("{quantity:.10g} was not quoted, only {choices}. Revise the quote for it")
            raise refuse("quantity", cause.format(quantity=quantity, choices=either(index)))
        picks[index] = pick
    return picks


def _in_quantities(
    scenario: Scenario, quote: Quote, chosen: Sequence[QuotedBreak], now: datetime
) -> Inquiry:
    """At the prices that were quoted, whatever the price list says by now."""
    assert quote.rfq
    lines = [
        replace(
            line.breaks()[0],
            quantity=q.quantity,
            unit_price=q.unit_price,
            unit_margin=q.unit_margin,
        )
        for line, q in zip(quote.rfq.lines, chosen, strict=True)
    ]
    try:
        asked = quote.inquiry
        rfq = replace(quote.rfq, class_name=asked.class_name, their_order=asked.their_order)
        return rfq.inquiry(scenario, now, lines)
    except InputError as error:
        message = tr("The shop has changed since {number} was quoted, so revise it. {error}")
        raise InputError(message.format(number=quote.number, error=error)) from None
