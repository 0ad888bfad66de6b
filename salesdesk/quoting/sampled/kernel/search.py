"""The search for the date that earns most, on the desk and in the simulator.

Every date has a score that is only a bound until the date is played. The highest score is taken
up next, so the search ends when that belongs to a date that has been played.

It takes for granted that a later date does not finish the new order sooner, that an earlier one
does not displace less, and that where no order is late with the new one, none is without it. Each
can fail in a single future, but on average by too little to matter.
"""

import math

from salesdesk.model.customer_class import SAFE_CHANCE
from salesdesk.quoting.sampled.kernel.hours import stretch_at, working_days
from salesdesk.quoting.sampled.kernel.layout import (
    HARMLESS_FALL,
    LAST,
    NONE,
    SAME_TIME,
    WAIT,
    Book,
    Scratch,
    Search,
)
from salesdesk.quoting.sampled.kernel.play import end_of, load_future, play
from salesdesk.support.arrays import Floats, Record, Records
from salesdesk.support.compiling import entry, jit, not_negative


@jit
def _standing(finishes: Floats, due: float) -> tuple[float, float]:
    """One order's on-time probability and mean lateness."""
    on_time, lateness = 0, 0.0
    for finish in finishes:
        on_time += finish - due <= SAME_TIME
        lateness += max(finish - due, 0.0)
    return on_time / len(finishes), lateness / len(finishes)


@jit
def _score(date: Record, own: Record, worth: float, safe: bool) -> float:
    """Above 0 where the date may be offered: its gain, or with `safe` how early it is."""
    if date["on_time"] < max(date["min_on_time"], SAFE_CHANCE * safe):
        return 0.0
    costs = own["late_cost"] * date["lateness"] + date["displacement"]
    return float(1 / (1 + date["lead_time"]) if safe else date["acceptance"] * (worth - costs))


@jit
def _any_late(terms: Records, finishes: Floats, future: int, margin: float) -> bool:
    """Among the orders that are more than `margin` below their minimums."""
    for index in range(len(terms)):
        order = terms[index]
        counts = order["on_time"] < order["min_on_time"] - margin
        if counts and finishes[index, future] - order["due"] > SAME_TIME:
            return True
    return False


@jit
def _harms_others(terms: Records) -> bool:
    harms = False
    for order in terms:
        harms |= min(order["rise"], order["min_on_time"] - order["on_time"]) > HARMLESS_FALL
    return harms


@jit
def _play(book: Book, scratch: Scratch, search: Search, future: int, priority: float) -> float:
    """With a priority that is not a number, the new order is left out."""
    load_future(book, scratch, search.futures, search.new_futures, future)
    return play(book, scratch, not math.isnan(priority), priority)


@jit
def _finish_alone(book: Book, scratch: Scratch, days: Floats) -> float:
    """Of the new order, if it never had to queue and its machines never closed."""
    first, finish = book.orders[len(book.orders) - 1]["first"], 0.0
    for step in range(first, len(book.steps)):
        scratch.starts[step] = book.steps[step]["opens_at"]
    for step in range(first, len(book.steps)):
        own = book.steps[step]
        start, taken = scratch.starts[step], days[step - first]
        end = start + taken
        if own["centre"] == WAIT:
            end = end_of(book, stretch_at(book.timetable.stretches, start), WAIT, 0, start, taken)
        end = max(end, own["not_before"])
        finish = max(finish, end)
        for follower in book.links[own["first_link"] : own["end_link"]]:
            scratch.starts[follower] = max(scratch.starts[follower], end)
    return working_days(book.timetable.stretches, finish)


@jit
def _play_date(book: Book, scratch: Scratch, search: Search, priority: float) -> float:
    """Fill in the finishes and the open orders' on-time probabilities. Gives their late cost."""
    count = len(book.orders)
    for future in range(len(search.futures)):
        played = search.played[future]
        if not played["since"] <= priority < played["until"]:
            until = _play(book, scratch, search, future, priority)
            played["since"], played["until"] = priority, until
            for index in range(count):
                search.finishes[index, future] = scratch.finishes[index]
    cost = 0.0
    for index in range(count - 1):
        order = search.terms[index]
        order["on_time"], lateness = _standing(search.finishes[index], order["due"])
        cost, order["rise"] = cost + order["late_cost"] * lateness, 0.0
    return cost


@jit
def _late_cost_without(book: Book, scratch: Scratch, search: Search, terms: Records) -> float:
    cost = 0.0
    for future in range(len(search.futures)):
        if _any_late(terms, search.finishes, future, -math.inf):
            _play(book, scratch, search, future, math.nan)
            for index in range(len(terms)):
                late = scratch.finishes[index] - terms[index]["due"]
                cost += terms[index]["late_cost"] * max(late, 0.0) / len(search.futures)
    return cost


@jit
def _is_ruled_out(book: Book, scratch: Scratch, search: Search, terms: Records) -> bool:
    """Whether the date last played harms another order, against being last in every queue."""
    count = len(search.futures)
    # The futures in which an order at risk is late mostly suffice to clear the date.
    for sweep in range(2):
        for future in range(count):
            in_sweep = _any_late(terms, search.finishes, future, HARMLESS_FALL) == (sweep == 0)
            if in_sweep and search.played[future]["until"] < LAST:
                _play(book, scratch, search, future, LAST)
                for index in range(len(terms)):
                    limit = terms[index]["due"] + SAME_TIME
                    if_last, as_played = scratch.finishes[index], search.finishes[index, future]
                    terms[index]["rise"] += (
                        int(if_last <= limit) - int(as_played <= limit)
                    ) / count
        if not _harms_others(terms):
            return False
    return True


@entry
def best_date(
    book: Book,
    scratch: Scratch,
    search: Search,
    date_count: int,
    worth: float,
    cost_without: float,
    by_due_date: bool,
    safe: bool,
) -> int:
    """The best of `search.dates`, or NONE if none earns anything. With `safe`, the first safe one.

    `worth` is the margin less congestion. `cost_without` is the open orders' late cost as they
    stand, or not a number where the caller does not know it.
    """
    new = not_negative(len(book.orders) - 1)
    dates, terms, own = search.dates[:date_count], search.terms[:new], search.finishes[new]
    # The first bounds are those of an order that has the shop to itself.
    for future in range(len(own)):
        own[future] = _finish_alone(book, scratch, search.new_futures[future])
        search.played[future]["until"] = -math.inf
    for date in dates:
        date["on_time"], date["lateness"] = _standing(own, date["lead_time"])
        date["displacement"], date["played"] = 0.0, False
        date["score"] = _score(date, search.terms[new], worth, safe)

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
                return best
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
                date["score"] = _score(date, search.terms[new], worth, safe)
        chosen["played"] = True
    return NONE
