"""What a part was last quoted at, and what it took when it was last made."""

from typing import NamedTuple

import sqlalchemy as sa

from salesdesk.desk.queries import find_past_orders, searchable
from salesdesk.desk.state import read_book
from salesdesk.desk.store.records import QUOTES, Records
from salesdesk.model.checks import fold
from salesdesk.model.history import Quote
from salesdesk.model.inquiry import Inquiry
from salesdesk.model.orders import Order
from salesdesk.model.rfq import LineWithBreaks, Rfq
from salesdesk.model.scenario import Scenario

# The search finds longer names too, so several are read.
_MOST_READ = 50


class PastJob(NamedTuple):
    order: Order
    quantity: float
    estimated_hours: float
    hours: float | None
    """None unless every step was timed."""
    days: float
    """Working days from the order until it shipped."""


class PartHistory(NamedTuple):
    quote: Quote | None
    prices: list[tuple[float, float | None]]
    """That quote's quantities, each with its price a piece."""
    made: PastJob | None
    line: LineWithBreaks | None
    """As it was last stated."""
    on_order: Order | None = None
    """In the book, for a part that has been neither quoted nor made."""


def part_history(records: Records, part: str) -> PartHistory:
    scenario, columns = records.scenario, QUOTES.table.c
    holds_it = columns.words.contains(searchable(part), autoescape=True)
    query = sa.select(columns.body).where(holds_it, columns.status != "declined")
    quotes = records.fetch(QUOTES, query.order_by(columns.at.desc()).limit(_MOST_READ))
    quote = next((each for each in quotes if _line_of(each.inquiry, part) is not None), None)
    orders = reversed(find_past_orders(records, part, _MOST_READ))
    made = next(filter(None, (_made(scenario, order, part) for order in orders)), None)
    in_book = [] if quote or made else reversed(read_book(records).orders)
    on_order = next((each for each in in_book if _line_of(each.inquiry, part) is not None), None)
    latest = quote or (made.order if made else on_order)
    if latest is None:
        return PartHistory(None, [], None, None)
    source = latest.inquiry
    index = _line_of(source, part) or 0
    by_the_piece = Rfq.of(scenario, source)
    prices = [(source.lines[index].quantity, by_the_piece.lines[index].unit_price)]
    if quote and quote.breaks:
        prices = [(each.quantity, each.unit_price) for each in quote.breaks[index]]
    typed = quote and quote.rfq
    if not typed or typed.hours or typed.steps or typed.price is not None:
        typed = by_the_piece
    return PartHistory(quote, prices, made, typed.lines[index], on_order)


def _line_of(inquiry: Inquiry, part: str) -> int | None:
    """A part number finds the part that has a description after it."""
    names = [fold(line.product) + " " for line in inquiry.lines]
    found = [n for n, name in enumerate(names) if name.startswith(fold(part) + " ")]
    return min(found, key=lambda n: len(names[n]), default=None)


def _made(scenario: Scenario, order: Order, part: str) -> PastJob | None:
    index, lines = _line_of(order.inquiry, part), order.inquiry.lines
    if index is None or order.status == "cancelled" or order.shipped_at is None:
        return None
    own = index + 1 if lines[1:] else 0
    work = [each for each in order.operations if not each.step.wait and each.step.line == own]
    worked = {done.step: done.days_worked for done in order.done}
    rates = {centre.name: centre.hours_a_day for centre in scenario.work_centres}
    hours = [
        (worked.get(each.id) or 0.0) * (rates.get(each.step.at) or scenario.time.hours_a_day)
        for each in work
    ]
    return PastJob(
        order,
        lines[index].quantity,
        sum(each.step.hours for each in work),
        sum(hours) if hours and all(hours) else None,
        scenario.time.days_between(order.booked_at, order.shipped_at),
    )
