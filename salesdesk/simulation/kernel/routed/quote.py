"""`quoting.sampled.quoter` again, made for speed.

Every date has a score that is only a bound until the date is played. The highest score is taken
up next, so the search ends when that belongs to a date that has been played.

It takes for granted that a later date does not finish the new order sooner, that an earlier one
does not displace less, and that where no order is late with the new one, none is without it. Each
can fail in a single future, but on average by too little to matter.
"""

import math

from salesdesk.quoting.fcfs.problems import SAFE_CHANCE
from salesdesk.quoting.sampled.kernel.layout import LAST, SAME_TIME, Book, Scratch
from salesdesk.quoting.sampled.kernel.play import play
from salesdesk.simulation.kernel.layout import Shop
from salesdesk.simulation.kernel.lookups import acceptance, day_end, first_day_from
from salesdesk.simulation.kernel.routed.layout import HARMLESS_FALL, MOST_DATES, Search
from salesdesk.support.arrays import Floats, Record, Records
from salesdesk.support.compiling import called, not_negative, pasted

DECLINE = -1.0


@called
def list_dates(shop: Shop, stream: Record, dates: Records, now: float) -> int:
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
        dates[index]["lead_time"] = lead_time
        dates[index]["acceptance"] = acceptance(shop.pieces, first, last, lead_time)
    return MOST_DATES


@called
def _standing(finishes: Floats, due: float) -> tuple[float, float]:
    """One order's on-time probability and mean lateness."""
    on_time, lateness = 0, 0.0
    for finish in finishes:
        on_time += finish - due <= SAME_TIME
        lateness += max(finish - due, 0.0)
    return on_time / len(finishes), lateness / len(finishes)


@called
def _score(date: Record, stream: Record, worth: float, safe: bool) -> float:
    """Above 0 where the date may be offered: its gain, or with `safe` how early it is."""
    if date["on_time"] < max(stream["min_on_time"], SAFE_CHANCE * safe):
        return 0.0
    costs = stream["late_cost"] * date["lateness"] + date["displacement"]
    return float(1 / (1 + date["lead_time"]) if safe else date["acceptance"] * (worth - costs))


@called
def _any_late(terms: Records, finishes: Floats, future: int, only_at_risk: bool) -> bool:
    for index in range(len(terms)):
        order = terms[index]
        counts = not only_at_risk or order["on_time"] < order["min_on_time"] - HARMLESS_FALL
        if counts and finishes[index, future] - order["due"] > SAME_TIME:
            return True
    return False


@called
def _add_rises(
    terms: Records, orders: Records, ends: Floats, finishes: Floats, future: int
) -> None:
    """`ends` are from this future with the new order last in every queue."""
    for index in range(len(terms)):
        limit = terms[index]["due"] + SAME_TIME
        rise = int(ends[orders[index]["last"]] <= limit) - int(finishes[index, future] <= limit)
        terms[index]["rise"] += rise / finishes.shape[1]


@called
def _harms_others(terms: Records) -> bool:
    harms = False
    for order in terms:
        harms |= min(order["rise"], order["min_on_time"] - order["on_time"]) > HARMLESS_FALL
    return harms


@pasted
def _in_future(scratch: Scratch, days: Floats) -> Scratch:
    _, starts, ends, machines, centres, arrivals, queued, free_at = scratch
    return Scratch(days, starts, ends, machines, centres, arrivals, queued, free_at)


@pasted
def _play_date(book: Book, scratch: Scratch, search: Search, priority: float) -> float:
    """Fill in the finishes and the open orders' on-time probabilities. Gives their late cost."""
    count = len(book.orders)
    for future in range(len(search.futures)):
        played = search.played[future]
        if not played["since"] <= priority < played["until"]:
            # numba would compile `play` again for a plain True.
            until = play(book, _in_future(scratch, search.futures[future]), count > 0, priority)
            played["since"], played["until"] = priority, until
            for index in range(count):
                last = not_negative(book.orders[index]["last"])
                search.finishes[index, future] = scratch.ends[last]
    cost = 0.0
    for index in range(count - 1):
        order = search.terms[index]
        order["on_time"], lateness = _standing(search.finishes[index], order["due"])
        cost, order["rise"] = cost + order["late_cost"] * lateness, 0.0
    return cost


@pasted
def _late_cost_without(book: Book, scratch: Scratch, search: Search, terms: Records) -> float:
    cost, no = 0.0, len(terms) < 0
    for future in range(len(search.futures)):
        if _any_late(terms, search.finishes, future, no):
            play(book, _in_future(scratch, search.futures[future]), no, LAST)
            for index in range(len(terms)):
                late = scratch.ends[not_negative(book.orders[index]["last"])] - terms[index]["due"]
                cost += terms[index]["late_cost"] * max(late, 0.0) / len(search.futures)
    return cost


@pasted
def _is_ruled_out(book: Book, scratch: Scratch, search: Search, terms: Records) -> bool:
    """Whether the date last played harms another order, against being last in every queue."""
    harms = yes = len(terms) >= 0
    # The futures in which an order at risk is late mostly suffice to clear the date.
    for sweep in range(2):
        for future in range(len(search.futures) * harms):
            in_sweep = _any_late(terms, search.finishes, future, yes) == (sweep == 0)
            if in_sweep and search.played[future]["until"] < LAST:
                play(book, _in_future(scratch, search.futures[future]), yes, LAST)
                _add_rises(terms, book.orders, scratch.ends, search.finishes, future)
        harms = _harms_others(terms)
    return harms


@called
def best_date(
    book: Book,
    scratch: Scratch,
    search: Search,
    stream: Record,
    date_count: int,
    worth: float,
    by_due_date: bool,
    safe: bool,
) -> tuple[float, float]:
    """The lead time or DECLINE, and its on-time probability. `safe` asks for the first safe one."""
    new = not_negative(len(book.orders) - 1)
    dates, terms, own = search.dates[:date_count], search.terms[:new], search.finishes[new]
    # The first bounds are those of an order that has the shop to itself.
    for future in range(len(own)):
        own[future], search.played[future]["until"] = 0.0, -math.inf
        for step in range(book.orders[new]["first"], len(book.steps)):
            own[future] += search.futures[future, step]
    for date in dates:
        date["on_time"], date["lateness"] = _standing(own, date["lead_time"])
        date["displacement"], date["played"] = 0.0, False
        date["score"] = _score(date, stream, worth, safe)

    cost_without = math.nan
    while date_count:
        best = 0
        for index in range(date_count):
            best = index if dates[index]["score"] >= dates[best]["score"] else best
        chosen = dates[best]
        if chosen["score"] <= 0:
            break
        cost = _play_date(book, scratch, search, chosen["lead_time"] if by_due_date else LAST)
        if chosen["played"]:
            if not _is_ruled_out(book, scratch, search, terms):
                return chosen["lead_time"], chosen["on_time"]
            chosen["score"] = 0.0
            continue
        if math.isnan(cost_without):
            cost_without = _late_cost_without(book, scratch, search, terms)
        for index in range(date_count):
            date = dates[index]
            if not date["played"] and date["score"] > 0:
                if index >= best or not by_due_date:
                    date["on_time"], date["lateness"] = _standing(own, date["lead_time"])
                if index <= best or not by_due_date:
                    date["displacement"] = cost - cost_without
                date["score"] = _score(date, stream, worth, safe)
        chosen["played"] = True
    return DECLINE, 0.0
