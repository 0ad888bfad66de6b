"""The true shop: the desk's `play` with the times that the steps really take."""

import math

from salesdesk.quoting.sampled.kernel.layout import NONE, SAME_TIME, WAIT, Book
from salesdesk.simulation.kernel.layout import Ledger
from salesdesk.simulation.kernel.routed.layout import Floor, Room
from salesdesk.simulation.kernel.tallying import count_delivery
from salesdesk.support.arrays import Floats, Ints, Record, Records
from salesdesk.support.compiling import called, inlined, pasted


@inlined
def age_of(work: Record, now: float) -> float:
    return float(max(now - work["start"], 0.0))


@called
def work_until(
    streams: Records, planned: Records, floor: Floor, ledger: Ledger, now: float
) -> None:
    """End the steps that are done by now, and deliver the orders that have no more."""
    state, sequence, kept = ledger.states[0], floor.sequence, 0
    for index in range(state["count"]):
        slot = sequence[index]
        order = floor.orders[slot]
        while order["step"] <= order["last"] and floor.work[order["step"]]["end"] <= now:
            work = floor.work[order["step"]]
            centre = planned[work["planned"]]["centre"]
            if centre != WAIT:
                tally = ledger.centres[centre]
                tally["steps"] += 1
                tally["worked"] += work["days"]
                tally["queued"] += work["start"] - order["since"]
            order["since"] = work["end"]
            order["step"] += 1
        if order["step"] > order["last"]:
            count_delivery(ledger, streams[order["stream"]], order, order["since"])
        else:
            sequence[index], sequence[kept] = sequence[kept], slot
            kept += 1
    state["count"] = kept


@inlined
def place_inquiry(floor: Floor, slot: int, asks: int, stream: Record, durations: Floats) -> None:
    """Put the inquiry in a free slot. It is an open order only once the count includes it."""
    order, first = floor.orders[slot], slot * (len(floor.work) // len(floor.orders))
    order["stream"], order["observed"] = asks, 0
    order["step"], order["last"] = first, first + stream["steps"] - 1
    for step in range(stream["steps"]):
        work = floor.work[first + step]
        work["days"], work["start"] = durations[step], math.inf
        work["planned"] = stream["first_step"] + step


@called
def pack_book(
    planned: Records,
    floor: Floor,
    book: Book,
    rows: Ints,
    lengths: Ints,
    count: int,
    by_due_date: bool,
    now: float,
) -> Book:
    """The open orders and the inquiry, as `quoting.sampled.packing` packs them."""
    steps, orders, centres, stops, step_of_rank = book
    packed = 0
    for index in range(count + 1):
        order, entry = floor.orders[floor.sequence[index]], orders[index]
        entry["due"], entry["first"] = order["due"] - now, packed
        for row in range(order["step"], order["last"] + 1):
            steps[packed], rows[packed] = planned[floor.work[row]["planned"]], row
            step = steps[packed]
            step["later_days"] *= by_due_date
            step["due"] = entry["due"] - step["later_days"] if by_due_date else index
            if step["centre"] != WAIT and index < count:
                lengths[step["centre"]] += 1
            packed += 1
        present = floor.work[order["step"]]
        running = present["start"] <= now and steps[entry["first"]]["centre"] != WAIT
        entry["last"], entry["machine"] = packed - 1, present["machine"] if running else NONE

    word = 0
    for centre in range(len(centres)):
        centres[centre]["first_word"] = word
        word += lengths[centre] // 64 + 1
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
    return Book(steps[:packed], orders[: count + 1], centres, stops, step_of_rank)


@pasted
def keep_plan(floor: Floor, room: Room, steps: int, now: float) -> None:
    """What was last played is what will happen, until the next booking."""
    for step in range(steps):
        work = floor.work[room.rows[step]]
        if work["start"] > now:
            work["start"] = now + room.scratch.starts[step]
        work["end"], work["machine"] = now + room.scratch.ends[step], room.scratch.machines[step]
