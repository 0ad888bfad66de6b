"""`quoting.sampled.quoter` again, made for speed.

Every date has a score that is a bound until the date is played. The highest score is taken up
next, so the search ends when it belongs to a date that has been played. A play tightens the other
bounds: a later date does not finish the order sooner, and an earlier one does not displace less.
Both can fail in a single future, and hardly ever do on average.
"""

import math

from salesdesk.quoting.fcfs.problems import SAFE_CHANCE
from salesdesk.quoting.sampled.kernel.layout import LAST, SAME_TIME, Book
from salesdesk.quoting.sampled.kernel.play import play
from salesdesk.simulation.kernel.layout import Shop
from salesdesk.simulation.kernel.lookups import acceptance, day_end, first_day_from
from salesdesk.simulation.kernel.routed.layout import HARMLESS_FALL, MOST_DATES, Room
from salesdesk.support.arrays import Floats, Record
from salesdesk.support.compiling import called, inlined

DECLINE = -1.0


@called
def list_dates(shop: Shop, stream: Record, room: Room, now: float) -> int:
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
        room.dates[index]["lead_time"] = lead_time
        room.dates[index]["acceptance"] = acceptance(shop.pieces, first, last, lead_time)
    return MOST_DATES


@called
def _play_all(room: Room, book: Book, with_new: bool, priority: float) -> None:
    """Bring `room.finishes` to the new order's priority, in the futures where that matters."""
    orders, scratch = book.orders, room.scratch
    for future in range(len(room.futures)):
        played = room.played[future]
        if not with_new or not played["since"] <= priority < played["until"]:
            for step in range(len(book.steps)):
                scratch.days[step] = room.futures[future, step]
            until = play(book, scratch, with_new, priority)
            played["since"], played["until"] = priority, until if with_new else -math.inf
            for index in range(len(orders)):
                room.finishes[future, index] = scratch.ends[orders[index]["last"]]


@called
def _standing(finishes: Floats, index: int, due: float) -> tuple[float, float]:
    """One order's on-time probability and mean lateness."""
    on_time = lateness = 0.0
    for future in range(len(finishes)):
        late = finishes[future, index] - due
        on_time += late <= SAME_TIME
        lateness += max(late, 0.0)
    return on_time / len(finishes), lateness / len(finishes)


@called
def _late_cost(room: Room, book: Book, on_time: Floats) -> float:
    """Of the open orders, as last played. Fills in their on-time probabilities."""
    cost = 0.0
    for index in range(len(book.orders) - 1):
        on_time[index], lateness = _standing(room.finishes, index, book.orders[index]["due"])
        cost += room.terms[index]["late_cost"] * lateness
    return cost


@inlined
def _harms_others(room: Room, book: Book, on_time: Floats) -> bool:
    count = len(book.orders) - 1
    for index in range(count):
        terms = room.terms[index]
        if on_time[index] < terms["min_on_time"] - HARMLESS_FALL:
            if math.isnan(terms["if_last"]):
                _play_all(room, book, count >= 0, LAST)
                for other in range(count):
                    due = book.orders[other]["due"]
                    room.terms[other]["if_last"] = _standing(room.finishes, other, due)[0]
            if on_time[index] < terms["if_last"] - HARMLESS_FALL:
                return True
    return False


@inlined
def _score(date: Record, stream: Record, worth: float, safe: bool) -> float:
    """Above 0 where the date may be offered: its gain, or with `safe` how early it is."""
    if date["on_time"] < max(stream["floor"], SAFE_CHANCE * safe):
        return 0.0
    costs = stream["late_cost"] * date["lateness"] + date["displacement"]
    return float(1 / (1 + date["lead_time"]) if safe else date["acceptance"] * (worth - costs))


@called
def best_date(
    room: Room, book: Book, stream: Record, count: int, worth: float, by_due_date: bool, safe: bool
) -> tuple[float, float]:
    """The lead time or DECLINE, and its on-time probability. `safe` asks for the first safe one."""
    dates, new, cost_before = room.dates[:count], len(book.orders) - 1, math.nan
    # The first bounds are those of an order that has the shop to itself.
    for future in range(len(room.futures)):
        room.finishes[future, new] = 0.0
        for step in range(book.orders[new]["first"], len(book.steps)):
            room.finishes[future, new] += room.futures[future, step]
    for date in dates:
        date["on_time"], date["lateness"] = _standing(room.finishes, new, date["lead_time"])
        date["displacement"], date["played"] = 0.0, False
        date["score"] = _score(date, stream, worth, safe)

    while count:
        best = 0
        for index in range(count):
            if dates[index]["score"] >= dates[best]["score"]:
                best = index
        chosen = dates[best]
        if chosen["score"] <= 0:
            break
        if chosen["played"]:
            if not by_due_date or not _harms_others(room, book, room.on_time[best]):
                return chosen["lead_time"], chosen["on_time"]
            chosen["score"] = 0.0
            continue
        if math.isnan(cost_before):
            _play_all(room, book, count < 0, LAST)
            cost_before = _late_cost(room, book, room.on_time[best])
        _play_all(room, book, count > 0, chosen["lead_time"] if by_due_date else LAST)
        displacement = _late_cost(room, book, room.on_time[best]) - cost_before
        for index in range(count):
            date = dates[index]
            if date["played"] or date["score"] <= 0:
                continue
            if index >= best or not by_due_date:
                date["on_time"], date["lateness"] = _standing(room.finishes, new, date["lead_time"])
            if index <= best or not by_due_date:
                date["displacement"] = displacement
            date["score"] = _score(date, stream, worth, safe)
        chosen["played"] = True
    if not safe:
        return DECLINE, 0.0
    # No date that might be accepted is safe, so a key account gets one that is surely met.
    for future in range(len(room.futures)):
        room.played[future]["until"] = -math.inf
    _play_all(room, book, count >= 0, LAST)
    surely = dates[count - 1]["lead_time"] + 2 * SAME_TIME if count else 0.0
    for future in range(len(room.futures)):
        surely = max(surely, room.finishes[future, new])
    return surely, 1.0
