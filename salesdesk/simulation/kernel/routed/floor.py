"""The true shop: the desk's `play` with the times that the steps really take."""

import math

from salesdesk.model.timetable import Timetable
from salesdesk.quoting.sampled.kernel.hours import days_until_end
from salesdesk.quoting.sampled.kernel.layout import NONE, SAME_TIME, WAIT, Book
from salesdesk.simulation.kernel.layout import RunTotals
from salesdesk.simulation.kernel.routed.layout import Floor, ForecastBuffers, Routes
from salesdesk.simulation.kernel.tallying import count_delivery
from salesdesk.support.arrays import Floats, Ints, Record, Records
from salesdesk.support.compiling import jit, llvm_inline, numba_inline


@jit
def timetable_at(room: ForecastBuffers, now: float) -> tuple[Timetable, float]:
    """From that working day on, and that moment in open days."""
    cycles, own = room.cycles.stretches, room.book.timetable.stretches
    if len(cycles) == 2:
        return room.book.timetable, now
    whole, day = divmod(now, room.cycle[0])
    first = 0
    while cycles[first + 1]["day"] <= day:
        first += 1
    since, count = cycles[first]["since"] + day - cycles[first]["day"], len(cycles) - first
    for index in range(count):
        own[index] = cycles[first + index]
        own[index]["since"] = max(own[index]["since"] - since, 0.0)
        own[index]["day"] = max(own[index]["day"] - day, 0.0)
    _, machines, stop_ahead, people = room.cycles
    timetable = Timetable(own[:count], machines[first:], stop_ahead[first:], people[first:])
    return timetable, whole * room.cycle[1] + since


@jit
def work_until(
    streams: Records, routes: Routes, floor: Floor, ledger: RunTotals, hours: Timetable, now: float
) -> None:
    """End the steps that are done by that open day, and deliver the orders that have no more."""
    state, sequence, kept = ledger.states[0], floor.sequence, 0
    for index in range(state["count"]):
        slot = sequence[index]
        order = floor.orders[slot]
        for row in range(order["step"], order["last"] + 1):
            work = floor.work[row]
            if not work["done"] and work["end"] <= now:
                _end_step(routes, floor, ledger, row)
            elif not work["done"] and work["start"] <= now:
                work["age"] = now - work["start"]
                if len(hours.stretches) > 2:
                    centre, end = routes.steps[work["planned"]]["centre"], work["end"] - now
                    left = days_until_end(hours, centre, work["machine"], end)
                    work["age"] = max(work["days"] - left, 0.0)
            if work["done"] and row == order["step"]:
                order["step"] += 1
        if order["step"] > order["last"]:
            count_delivery(ledger, streams[order["stream"]], order, order["finish"])
        else:
            sequence[index], sequence[kept] = sequence[kept], slot
            kept += 1
    state["count"] = kept


@llvm_inline
def _end_step(routes: Routes, floor: Floor, ledger: RunTotals, row: int) -> None:
    work = floor.work[row]
    planned = routes.steps[work["planned"]]
    work["done"] = True
    if planned["centre"] != WAIT:
        tally = ledger.centres[planned["centre"]]
        tally["steps"] += 1
        tally["worked"] += work["days"]
        tally["queued"] += work["start"] - work["since"]
    for link in range(planned["first_link"], planned["end_link"]):
        follower = floor.work[row + routes.links[link] - work["planned"]]
        follower["since"] = max(follower["since"], work["end"])


@llvm_inline
def place_inquiry(
    floor: Floor, slot: int, asks: int, stream: Record, durations: Floats, now: float
) -> None:
    """Put the inquiry in a free slot. It is an open order only once the count includes it."""
    order, first = floor.orders[slot], slot * (len(floor.work) // len(floor.orders))
    order["stream"] = asks
    order["step"], order["last"] = first, first + stream["steps"] - 1
    for step in range(stream["steps"]):
        work = floor.work[first + step]
        work["days"], work["since"], work["start"] = durations[step], now, math.inf
        work["planned"], work["done"], work["age"] = stream["first_step"] + step, False, 0.0


@jit
def pack_book(
    routes: Routes,
    floor: Floor,
    book: Book,
    rows: Ints,
    lengths: Ints,
    count: int,
    by_due_date: bool,
    hours: Timetable,
    now: float,
    clock: float,
) -> Book:
    """The open orders and the inquiry, as `quoting.sampled.packing` packs them.

    `clock` is `now` in open days.
    """
    steps, orders, centres, _, step_of_rank, links = book
    packed = linked = 0
    for index in range(count + 1):
        order, entry = floor.orders[floor.sequence[index]], orders[index]
        entry["due"], entry["first"] = order["due"] - now, packed
        for row in range(order["step"], order["last"] + 1):
            work = floor.work[row]
            if work["done"]:
                continue
            steps[packed], rows[packed], work["packed"] = routes.steps[work["planned"]], row, packed
            step = steps[packed]
            step["order"], step["waits_for"] = index, 0
            step["later_days"] *= by_due_date
            step["due"] = entry["due"] - step["later_days"] if by_due_date else index
            if step["centre"] != WAIT:
                lengths[step["centre"]] += 1
                step["machine"] = work["machine"] if work["start"] <= clock else NONE
            packed += 1
    for index in range(packed):
        step, first = steps[index], linked
        shift = rows[index] - floor.work[rows[index]]["planned"]
        for link in range(step["first_link"], step["end_link"]):
            links[linked] = floor.work[routes.links[link] + shift]["packed"]
            steps[links[linked]]["waits_for"] += 1
            linked += 1
        step["first_link"], step["end_link"] = first, linked

    word = room = 0
    for centre in range(len(centres)):
        centres[centre]["first_word"], centres[centre]["first_arrival"] = word, room
        word, room = word + lengths[centre] // 64 + 1, room + lengths[centre] + 1
        lengths[centre] = 0
    # Booking order is close to due-date order, which suits an insertion sort.
    for index in range(orders[count]["first"]):
        centre, due = steps[index]["centre"], steps[index]["due"]
        if centre != WAIT:
            lowest = 64 * centres[centre]["first_word"]
            rank = lowest + lengths[centre]
            lengths[centre] += 1
            while rank > lowest and steps[step_of_rank[rank - 1]]["due"] > due + SAME_TIME:
                step_of_rank[rank] = step_of_rank[rank - 1]
                steps[step_of_rank[rank]]["rank"] = rank
                rank -= 1
            step_of_rank[rank], steps[index]["rank"] = index, rank
    for centre in range(len(centres)):
        lengths[centre] = 0
    return Book(steps[:packed], orders[: count + 1], centres, hours, step_of_rank, links)


@numba_inline
def keep_plan(floor: Floor, room: ForecastBuffers, book: Book, now: float, clock: float) -> None:
    """What was last played is what will happen, until the next booking."""
    for index in range(len(book.orders)):
        floor.orders[floor.sequence[index]]["finish"] = now + room.scratch.finishes[index]
    for step in range(len(book.steps)):
        work = floor.work[room.rows[step]]
        if work["start"] > clock:
            work["start"] = clock + room.scratch.starts[step]
        work["end"], work["machine"] = clock + room.scratch.ends[step], room.scratch.machines[step]
