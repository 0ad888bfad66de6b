"""Who is next at a centre, or among the centres of one crew."""

import math

from salesdesk.quoting.sampled.kernel.arrivals import drop_first_arrival
from salesdesk.quoting.sampled.kernel.hours import AT_ONCE
from salesdesk.quoting.sampled.kernel.layout import (
    NONE,
    SAME_TIME,
    Book,
    Scratch,
)
from salesdesk.support.compiling import llvm_inline, lowest_bit, not_negative


@llvm_inline
def join_queue(book: Book, scratch: Scratch, centre: int, step: int) -> None:
    steps, state = book.steps, scratch.centres[centre]
    if step < book.orders[len(book.orders) - 1]["first"]:
        rank = not_negative(steps[step]["rank"])
        scratch.queued[rank >> 6] |= 1 << (rank & 63)
        state["queueing"] += 1
        return
    # The new order's steps have no ranks, since those depend on its date. They form a sorted list.
    ahead, behind = NONE, state["new_step"]
    while behind != NONE:
        lead = steps[behind]["later_days"] - steps[step]["later_days"]
        if lead < -SAME_TIME or (lead <= SAME_TIME and step < behind):
            break
        ahead, behind = behind, scratch.steps[behind]["behind"]
    scratch.steps[step]["behind"] = behind
    if ahead == NONE:
        state["new_step"] = step
    else:
        scratch.steps[ahead]["behind"] = step


@llvm_inline
def _first_rank(book: Book, scratch: Scratch, centre: int) -> int:
    word = not_negative(book.centres[centre]["first_word"])
    while not scratch.queued[word]:
        word = not_negative(word + 1)
    return not_negative(64 * word + lowest_bit(scratch.queued[word]))


@llvm_inline
def _loses_from(book: Book, step: int, new_step: int) -> float:
    later_days = book.steps[not_negative(new_step)]["later_days"]
    return float(book.steps[not_negative(step)]["due"] + later_days - SAME_TIME)


@llvm_inline
def take_next(book: Book, scratch: Scratch, centre: int, new_due: float) -> tuple[int, float]:
    """The step that leaves the queue, and the due date from which the new order would lose."""
    state = scratch.centres[centre]
    new_step, loses_from = state["new_step"], math.inf
    if state["queueing"]:
        rank = _first_rank(book, scratch, centre)
        step = not_negative(book.step_of_rank[rank])
        if new_step != NONE:
            loses_from = _loses_from(book, step, new_step)
        if new_step == NONE or new_due >= loses_from:
            scratch.queued[rank >> 6] ^= 1 << (rank & 63)
            state["queueing"] -= 1
            return step, math.inf
    state["new_step"] = scratch.steps[not_negative(new_step)]["behind"]
    return not_negative(new_step), loses_from


@llvm_inline
def look_at(book: Book, scratch: Scratch, centre: int, now: float) -> tuple[int, int, float]:
    """Queue what has arrived. Gives the free machines, how many run, and their next end."""
    state, arrivals = scratch.centres[centre], scratch.arrivals
    first = not_negative(book.centres[centre]["first_arrival"])
    # All that happens at one moment comes before any machine chooses.
    while arrivals[first]["time"] <= now + AT_ONCE:
        join_queue(book, scratch, centre, not_negative(arrivals[first]["step"]))
        state["arriving"] = drop_first_arrival(arrivals, first, state["arriving"])
    free, running, next_end = 0, 0, math.inf
    for machine in range(book.centres[centre]["machines"]):
        time = scratch.free_at[64 * centre + machine]
        free |= (time <= now + AT_ONCE) << machine
        running += time > now + AT_ONCE
        next_end = min(next_end, time if time > now + AT_ONCE else math.inf)
    return free, running, next_end


@llvm_inline
def plan_next(book: Book, scratch: Scratch, centre: int, free_from: float, if_queue: float) -> None:
    state = scratch.centres[centre]
    arrival = scratch.arrivals[not_negative(book.centres[centre]["first_arrival"])]["time"]
    has_queue = state["queueing"] + (state["new_step"] != NONE)
    state["free_from"] = free_from
    state["next_start"] = max(free_from, min(if_queue, arrival) if has_queue else arrival)


@llvm_inline
def choose_in_crew(
    book: Book, scratch: Scratch, first: int, stretch: int, now: float, new_due: float
) -> tuple[int, int, float, float]:
    """The centre that starts a step, or NONE; the machines that it may take; as `take_next`; and
    until when the crew then has nobody to spare, but for that step's own end.

    That is the step due first among those that have a machine. If it lacks people, none starts.
    """
    steps, timetable = book.steps, book.timetable
    centre = first
    old = new = NONE
    old_machines = new_machines = 0
    fewest = math.inf
    working, changes = 0.0, timetable.stretches[stretch + 1]["since"]
    for _ in range(book.centres[first]["crew_size"]):
        state = scratch.centres[centre]
        free, running, next_end = look_at(book, scratch, centre, now)
        working += running * book.centres[centre]["operators"]
        fewest = min(fewest, book.centres[centre]["operators"])
        changes, state["free_from"] = min(changes, next_end), now if free else next_end
        usable = free & timetable.open[stretch, centre]
        if usable and state["queueing"]:
            step = not_negative(book.step_of_rank[_first_rank(book, scratch, centre)])
            lead = math.inf if old == NONE else steps[old]["due"] - steps[step]["due"]
            if lead > SAME_TIME / 2 or (lead >= -SAME_TIME / 2 and step < old):
                old, old_machines = step, usable
        step = state["new_step"]
        if usable and step != NONE:
            lead = math.inf if new == NONE else steps[step]["later_days"] - steps[new]["later_days"]
            if lead > SAME_TIME or (lead >= -SAME_TIME and step < new):
                new, new_machines = step, usable
        centre = not_negative(book.centres[centre]["next_in_crew"])

    step, usable, loses_from = old, old_machines, math.inf
    if new != NONE:
        limit = math.inf if old == NONE else _loses_from(book, old, new)
        if new_due < limit:
            step, usable, loses_from = new, new_machines, limit
    crew, spare = book.centres[first]["crew"], math.inf
    if crew != NONE and timetable.stretches[stretch]["in_hours"]:
        spare = timetable.people[stretch, not_negative(crew)] - working + AT_ONCE
    if step != NONE:
        chosen = not_negative(steps[step]["centre"])
        left = spare - book.centres[chosen]["operators"]
        if left >= 0:
            reliable = usable & ~timetable.stop_ahead[stretch, chosen]
            busy_until = changes if left < fewest else now
            return chosen, reliable if reliable else usable, loses_from, busy_until
    plan_crew(book, scratch, first, changes if spare < fewest else now, now, changes)
    return NONE, 0, loses_from, now


@llvm_inline
def plan_crew(
    book: Book, scratch: Scratch, first: int, busy_until: float, now: float, changes: float
) -> None:
    """While it has nobody to spare, what arrives needs no look."""
    centre = first
    for _ in range(book.centres[first]["crew_size"]):
        free_from = max(scratch.centres[centre]["free_from"], busy_until)
        plan_next(book, scratch, centre, free_from, changes if free_from == now else now)
        centre = not_negative(book.centres[centre]["next_in_crew"])
