"""The event loop: inquiries arrive, are quoted, may order, and take their routes."""

import math

from salesdesk.quoting.sampled.kernel.layout import LAST, NONE, SAME_TIME, Book, Search
from salesdesk.quoting.sampled.kernel.play import play
from salesdesk.quoting.sampled.kernel.search import best_date
from salesdesk.simulation.kernel.layout import (
    ANSWER,
    APPENDING,
    INSERTING,
    LOADING,
    Customers,
    RunTotals,
    Shop,
)
from salesdesk.simulation.kernel.lookups import (
    acceptance,
    day_end,
    first_day_from,
    lead_time_from_order,
    promised,
)
from salesdesk.simulation.kernel.routed.floor import (
    keep_plan,
    pack_book,
    place_inquiry,
    timetable_at,
    work_until,
)
from salesdesk.simulation.kernel.routed.futures import draw, draw_futures
from salesdesk.simulation.kernel.routed.layout import (
    MOST_DATES,
    OBSERVED_FUTURES,
    Congestion,
    Floor,
    ForecastBuffers,
    Routes,
)
from salesdesk.simulation.kernel.tallying import count_order, is_observed, note_quote, observe
from salesdesk.support.arrays import Record, Records
from salesdesk.support.compiling import entry, jit, numba_inline


@entry
def advance(
    shop: Shop,
    method: int,
    routes: Routes,
    congestion: Congestion,
    floor: Floor,
    room: ForecastBuffers,
    search: Search,
    ledger: RunTotals,
    customers: Customers,
    first: int,
    stop: int,
    until: float,
) -> int:
    """Serve from `first` on, up to `until` or the one before `stop`. Gives the next one."""
    state, by_due_date, days = ledger.states[0], method != APPENDING, room.scratch.days
    # numba compiles a function again for each constant that it is called with.
    with_new = stop >= 0
    for customer in range(first, stop):
        now = customers.arrivals[customer]
        hours, clock = timetable_at(room, min(now, until))
        work_until(shop.streams, routes, floor, ledger, hours, clock)
        if now > until:
            return customer
        asks, answer, count = (
            customers.streams[customer],
            customers.answers[customer],
            state["count"],
        )
        stream, quoted = (
            shop.streams[asks],
            customers.quoted[customer if answer == ANSWER else answer],
        )
        if answer == ANSWER and math.isnan(quoted["lead_time"]):
            continue
        tally = ledger.tallies[stream["class"]]
        tally["inquiries"] += answer != ANSWER
        if count + 1 >= len(floor.orders):
            state["turned_away"] += 1
            continue
        place_inquiry(
            floor, floor.sequence[count], asks, stream, customers.durations[customer], clock
        )
        book = pack_book(
            routes,
            floor,
            room.book,
            room.rows,
            room.steps_at,
            count,
            by_due_date,
            hours,
            now,
            clock,
        )

        lead_time, chance, worth = stream["lead_time"], math.nan, 0.0
        if method in (INSERTING, APPENDING):
            new_first = book.orders[count]["first"]
            # An order that comes later needs its draws too, for the quotes that follow it.
            worth = stream["revenue"] - draw_futures(
                routes,
                congestion,
                floor,
                book.steps,
                room.rows,
                new_first,
                room.time[0],
                search,
                now,
            )
        if answer == ANSWER:
            lead_time = lead_time_from_order(shop.day_ends, quoted, now)
        elif method in (INSERTING, APPENDING):
            for index in range(count + 1):
                terms = search.terms[index]
                booked = shop.streams[floor.orders[floor.sequence[index]]["stream"]]
                terms["late_cost"], terms["due"] = booked["late_cost"], book.orders[index]["due"]
                terms["min_on_time"] = booked["protected_above"]
            dates, best = _list_dates(shop, stream, search.dates, now), NONE
            # A key account's next try leaves congestion out, and its last is the first safe date.
            for attempt in range(1 + 2 * stream["always_quote"]):
                worth = stream["revenue"] if attempt else worth
                best = best_date(
                    book, room.scratch, search, dates, worth, math.nan, by_due_date, attempt > 1
                )
                if best != NONE:
                    break
            if best == NONE:
                # A key account's safe date lies beyond what it would accept.
                tally["quoted"] += stream["always_quote"]
                continue
            lead_time, chance = search.dates[best]["lead_time"], search.dates[best]["on_time"]
        elif method == LOADING:
            for step in range(len(book.steps)):
                work = floor.work[room.rows[step]]
                days[step] = max(routes.mean_days[work["planned"]] - work["age"], 0.0)
            play(book, room.scratch, with_new, LAST)
            lead_time += room.scratch.finishes[count]
        if answer != ANSWER:
            # A date that is the end of a day already must not be rounded up to the next.
            lead_time -= SAME_TIME * (len(shop.day_ends) > 0)
            lead_time = promised(shop.day_ends, now, lead_time)
            tally["quoted"] += 1
            curve = stream["true_first_piece"], stream["true_last_piece"]
            accepting = acceptance(shop.pieces, curve[0], curve[1], lead_time)
            if accepting <= customers.reluctance[customer]:
                continue
            note_quote(quoted, lead_time, chance, now)
        waits, observed = answer > customer, is_observed(ledger, now)
        if waits and not observed:
            continue

        book.orders[count]["due"], priority = lead_time, lead_time if by_due_date else LAST
        for step in range(len(book.steps)):
            work = floor.work[room.rows[step]]
            days[step] = max(work["days"] - work["age"], 0.0)
        play(book, room.scratch, with_new, priority)
        true_days = room.scratch.finishes[count]
        if not waits:
            state["count"] += 1
            count_order(ledger, stream, floor.orders[floor.sequence[count]], quoted, lead_time, now)
            keep_plan(floor, room, book, now, clock)
        if observed:
            _sample_chances(routes, floor, room, search, book, priority, now)
            if waits:
                chance = search.terms[count]["on_time"]
                observe(ledger, stream, quoted, True, chance, lead_time, true_days)
            else:
                _observe_book(shop.streams, floor, search, ledger, now)
    return stop


@numba_inline
def _sample_chances(
    routes: Routes,
    floor: Floor,
    room: ForecastBuffers,
    search: Search,
    book: Book,
    priority: float,
    now: float,
) -> None:
    """On fresh futures, since those that chose the date flatter it."""
    orders, scratch, terms = book.orders, room.scratch, search.terms
    for index in range(len(orders)):
        terms[index]["on_time"] = 0.0
    for future in range(len(search.futures), len(search.futures) + OBSERVED_FUTURES):
        for step in range(len(book.steps)):
            work = floor.work[room.rows[step]]
            scratch.days[step] = draw(routes, room.time[0], work, step, future, now)
        play(book, scratch, len(orders) > 0, priority)
        for index in range(len(orders)):
            late = scratch.finishes[index] - orders[index]["due"]
            terms[index]["on_time"] += late <= SAME_TIME
    for index in range(len(orders)):
        terms[index]["on_time"] /= OBSERVED_FUTURES


@numba_inline
def _observe_book(
    streams: Records, floor: Floor, search: Search, ledger: RunTotals, now: float
) -> None:
    for index in range(ledger.states[0]["count"]):
        order, chance = floor.orders[floor.sequence[index]], search.terms[index]["on_time"]
        is_new, days_left, days = order["asked"] == now, order["due"] - now, order["finish"] - now
        observe(ledger, streams[order["stream"]], order, is_new, chance, days_left, days)


@jit
def _list_dates(shop: Shop, stream: Record, dates: Records, now: float) -> int:
    """The lead times that can be promised and might be accepted, or a grid. Gives their count."""
    first, last = stream["first_piece"], stream["last_piece"]
    horizon, day, stride = shop.pieces[last]["end"], 0, 1
    if len(shop.day_ends):
        day = first_day_from(shop.day_ends, now + SAME_TIME)
        stride += int(horizon / shop.day_ends[-1] * len(shop.day_ends)) // (MOST_DATES - 4)
    for index in range(MOST_DATES):
        lead_time = horizon * index / (MOST_DATES - 1)
        if len(shop.day_ends):
            lead_time = day_end(shop.day_ends, day + index * stride) - now
        if lead_time > horizon + SAME_TIME:
            return index
        dates[index]["lead_time"], dates[index]["min_on_time"] = lead_time, stream["min_on_time"]
        dates[index]["acceptance"] = acceptance(shop.pieces, first, last, lead_time)
    return MOST_DATES
