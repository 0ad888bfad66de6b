"""The event loop: inquiries arrive, are quoted, may order, and are worked off one at a time."""

from salesdesk.simulation.kernel.layout import (
    APPENDING,
    INSERTING,
    MOST_QUEUED,
    Customers,
    DeskRule,
    Formula,
    Shop,
)
from salesdesk.simulation.kernel.lead_times import SAME_TIME
from salesdesk.simulation.kernel.lookups import acceptance
from salesdesk.simulation.kernel.rules import DECLINE, desk_offer, formula_offer
from salesdesk.support.arrays import Record, Records
from salesdesk.support.compiling import entry, inlined


@entry
def advance(
    shop: Shop,
    method: int,
    desk: DeskRule,
    formula: Formula,
    states: Records,
    book: Records,
    tallies: Records,
    customers: Customers,
    customer: int,
    until: float,
) -> int:
    """Serve from `customer` on, up to `until` or the last of them. Gives the next to be served."""
    state = states[0]
    while customer < len(customers.arrivals):
        now = customers.arrivals[customer]
        _deliver(shop.streams, state, book, tallies, min(now, until))
        if now > until:
            break
        asks = customers.streams[customer]
        stream = shop.streams[asks]
        tally = tallies[stream["class"]]
        tally["inquiries"] += 1
        if state["count"] >= MOST_QUEUED:
            state["turned_away"] += 1
            quote = (DECLINE, 0.0, 0.0)
        elif method in (INSERTING, APPENDING):
            quote = desk_offer(shop, desk, method == INSERTING, state, book, asks, now)
        else:
            quote = formula_offer(shop, formula, method, state, book, asks, now)
        ahead, lead_time, on_time_chance = quote
        if ahead != DECLINE:
            tally["quoted"] += 1
            first, last = stream["true_first_piece"], stream["true_last_piece"]
            if acceptance(shop.pieces, first, last, lead_time) > customers.reluctance[customer]:
                tally["won"] += 1
                tally["lead_days"] += lead_time
                order = book[_make_room(stream, state, book, ahead, now)]
                order["due"], order["duration"] = now + lead_time, customers.durations[customer]
                order["on_time_chance"], order["stream"] = on_time_chance, asks
        customer += 1
    return customer


@inlined
def _deliver(streams: Records, state: Record, book: Records, tallies: Records, now: float) -> None:
    while state["count"]:
        order = book[state["head"]]
        finish = state["started"] + order["duration"]
        if finish > now:
            return
        stream = streams[order["stream"]]
        tally = tallies[stream["class"]]
        days_late = max(finish - order["due"], 0.0)
        tally["delivered"] += 1
        tally["on_time"] += days_late <= SAME_TIME
        tally["days_late"] += days_late
        tally["revenue"] += stream["true_revenue"]
        tally["late_cost"] += stream["true_late_cost"] * days_late
        tally["on_time_chances"] += order["on_time_chance"]
        state["worked"] += order["duration"]
        state["started"] = finish
        state["whole"] -= stream["whole"]
        state["fraction"] = max(state["fraction"] - stream["fraction"], 0.0)
        state["head"] += 1
        state["count"] -= 1
        if state["urgent_count"]:
            state["urgent_count"] -= 1
            state["urgent_jobs"] -= streams[book[state["head"]]["stream"]]["size"]
    state["head"], state["fraction"], state["urgent_jobs"] = 0, 0.0, 0.0


@inlined
def _make_room(stream: Record, state: Record, book: Records, ahead: int, now: float) -> int:
    """Opens a place in the book behind `ahead` orders, moving as few as it can."""
    head, count = state["head"], state["count"]
    if head + count + 1 >= len(book):
        for index in range(count):
            book[MOST_QUEUED // 2 + index] = book[head + index]
        head = MOST_QUEUED // 2
    if head and 2 * ahead < count:
        head -= 1
        for index in range(head, head + ahead):
            book[index] = book[index + 1]
    else:
        for index in range(head + count, head + ahead, -1):
            book[index] = book[index - 1]
    if not count:
        state["started"] = now
    elif stream["urgent"]:
        state["urgent_count"] += 1
        state["urgent_jobs"] += stream["size"]
    state["head"], state["count"] = head, count + 1
    state["whole"] += stream["whole"]
    state["fraction"] += stream["fraction"]
    return int(head + ahead)
