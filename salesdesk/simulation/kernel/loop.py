"""The event loop: inquiries arrive, are quoted, may order, and are worked off one at a time."""

from salesdesk.simulation.kernel.layout import (
    APPENDING,
    INSERTING,
    MOST_QUEUED,
    Customers,
    DeskRule,
    Formula,
    Ledger,
    Shop,
)
from salesdesk.simulation.kernel.lookups import acceptance, outlook, slice_remainder, stack_of
from salesdesk.simulation.kernel.rules import DECLINE, desk_offer, formula_offer
from salesdesk.simulation.kernel.tallying import count_delivery, is_observed, observe
from salesdesk.support.arrays import Record, Records
from salesdesk.support.compiling import called, entry, inlined


@entry
def advance(
    shop: Shop,
    method: int,
    desk: DeskRule,
    formula: Formula,
    book: Records,
    ledger: Ledger,
    customers: Customers,
    customer: int,
    stop: int,
    until: float,
) -> int:
    """Serve from `customer` on, up to `until` or the one before `stop`. Gives the next one."""
    state = ledger.states[0]
    while customer < stop:
        now = customers.arrivals[customer]
        _deliver(shop.streams, state, book, ledger, min(now, until))
        if now > until:
            break
        asks = customers.streams[customer]
        stream = shop.streams[asks]
        tally = ledger.tallies[stream["class"]]
        tally["inquiries"] += 1
        if state["count"] >= MOST_QUEUED:
            state["turned_away"] += 1
            quote = (DECLINE, 0.0, 0.0)
        elif method in (INSERTING, APPENDING):
            safe = False
            while True:
                quote = desk_offer(shop, desk, method == INSERTING, safe, state, book, asks, now)
                if quote[0] != DECLINE or safe or not stream["always_quote"]:
                    break
                safe = True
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
                order["booked"], order["observed"] = now, 0
                if is_observed(ledger, now):
                    _observe_book(shop.streams, desk, book, ledger, now)
        customer += 1
    return customer


@inlined
def _deliver(streams: Records, state: Record, book: Records, ledger: Ledger, now: float) -> None:
    while state["count"]:
        order = book[state["head"]]
        finish = state["started"] + order["duration"]
        if finish > now:
            return
        stream = streams[order["stream"]]
        count_delivery(ledger, stream, order, finish)
        machine = ledger.centres[0]
        machine["steps"] += 1
        machine["worked"] += order["duration"]
        machine["queued"] += state["started"] - order["booked"]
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


@called
def _observe_book(
    streams: Records, rule: DeskRule, book: Records, ledger: Ledger, now: float
) -> None:
    state, tails = ledger.states[0], rule.tails
    slices, whole, fraction, finish = 0, 0.0, 0.0, state["started"]
    for index in range(state["head"], state["head"] + state["count"]):
        order = book[index]
        stream = streams[order["stream"]]
        if index == state["head"] and now > finish:
            slices = slice_remainder(
                tails, stream["whole"], stream["fraction"], now - finish, rule.remainder
            )[0]
        else:
            whole, fraction = whole + stream["whole"], fraction + stream["fraction"]
        stack = stack_of(tails, whole, fraction)
        late = outlook(tails.cells, stack, rule.remainder, slices, order["due"] - now)[0]
        finish += order["duration"]
        observe(ledger, stream, order, 1 - late, finish, now)
