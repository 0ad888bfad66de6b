"""The event loop: inquiries arrive, are quoted, may order, and are worked off one at a time."""

import math

from salesdesk.simulation.kernel.layout import (
    ANSWER,
    APPENDING,
    INSERTING,
    MOST_QUEUED,
    Customers,
    DeskRule,
    Formula,
    RunTotals,
    Shop,
)
from salesdesk.simulation.kernel.lookups import (
    acceptance,
    lead_time_from_order,
    outlook,
    slice_remainder,
    stack_of,
)
from salesdesk.simulation.kernel.rules import (
    DECLINE,
    Quote,
    desk_offer,
    formula_offer,
    orders_ahead,
)
from salesdesk.simulation.kernel.tallying import (
    count_delivery,
    count_order,
    is_observed,
    note_quote,
    observe,
)
from salesdesk.support.arrays import Record, Records
from salesdesk.support.compiling import entry, jit, llvm_inline


@entry
def advance(
    shop: Shop,
    method: int,
    desk: DeskRule,
    formula: Formula,
    book: Records,
    ledger: RunTotals,
    customers: Customers,
    first: int,
    stop: int,
    until: float,
) -> int:
    """Serve from `first` on, up to `until` or the one before `stop`. Gives the next one."""
    state = ledger.states[0]
    for customer in range(first, stop):
        now = customers.arrivals[customer]
        _deliver(shop.streams, state, book, ledger, min(now, until))
        if now > until:
            return customer
        asks, answer = customers.streams[customer], customers.answers[customer]
        stream, duration = shop.streams[asks], customers.durations[customer]
        tally = ledger.tallies[stream["class"]]
        tally["inquiries"] += answer != ANSWER
        if state["count"] >= MOST_QUEUED:
            state["turned_away"] += 1
            continue
        quoted = customers.quoted[customer if answer == ANSWER else answer]
        if answer == ANSWER:
            if math.isnan(quoted["lead_time"]):
                continue
            lead_time = lead_time_from_order(shop.day_ends, quoted, now)
            ahead = orders_ahead(method, stream, state, book, now + lead_time)
        else:
            ahead, lead_time, chance = _quote(shop, method, desk, formula, state, book, asks, now)
            if ahead == DECLINE:
                continue
            tally["quoted"] += 1
            curve = stream["true_first_piece"], stream["true_last_piece"]
            accepting = acceptance(shop.pieces, curve[0], curve[1], lead_time)
            if accepting <= customers.reluctance[customer]:
                continue
            note_quote(quoted, lead_time, chance, now)
            if answer != customer:
                if is_observed(ledger, now):
                    days = _true_days(state, book, ahead, now) + duration
                    observe(ledger, stream, quoted, True, chance, lead_time, days)
                continue
        order = book[_make_room(stream, state, book, ahead, now)]
        order["booked"], order["duration"], order["stream"] = now, duration, asks
        count_order(ledger, stream, order, quoted, lead_time, now)
        if is_observed(ledger, now):
            _observe_book(shop.streams, desk, book, ledger, now)
    return stop


@llvm_inline
def _quote(
    shop: Shop,
    method: int,
    desk: DeskRule,
    formula: Formula,
    state: Record,
    book: Records,
    asks: int,
    now: float,
) -> Quote:
    if method not in (INSERTING, APPENDING):
        return formula_offer(shop, formula, method, state, book, asks, now)
    attempt = 0
    while True:
        quote = desk_offer(shop, desk, method == INSERTING, attempt, state, book, asks, now)
        if quote[0] != DECLINE or attempt == 2 * shop.streams[asks]["always_quote"]:
            return quote
        attempt += 1


@llvm_inline
def _true_days(state: Record, book: Records, count: int, now: float) -> float:
    """Until the first so many orders are done."""
    days = state["started"] - now if count else 0.0
    for index in range(state["head"], state["head"] + count):
        days += book[index]["duration"]
    return float(days)


@llvm_inline
def _deliver(streams: Records, state: Record, book: Records, ledger: RunTotals, now: float) -> None:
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


@llvm_inline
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


@jit
def _observe_book(
    streams: Records, rule: DeskRule, book: Records, ledger: RunTotals, now: float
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
        is_new = order["asked"] == now
        observe(ledger, stream, order, is_new, 1 - late, order["due"] - now, finish - now)
