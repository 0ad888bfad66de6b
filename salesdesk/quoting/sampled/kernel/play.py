"""Playing the book forward through one future, with no new inquiries.

A free machine takes the queueing step that is due first. On a tie the new order comes last.
The centres of one crew choose together.
Once a step starts its end is known, and so is the way of all that waited only for it, up to the
next centres. So the only events are the starts, and each centre keeps the time of its next one.
"""

import math

from salesdesk.quoting.sampled.kernel.arrivals import add_arrival
from salesdesk.quoting.sampled.kernel.hours import (
    AT_ONCE,
    end_of_step,
    stretch_at,
    stretch_from,
    working_days,
)
from salesdesk.quoting.sampled.kernel.layout import (
    NONE,
    SAME_TIME,
    WAIT,
    Book,
    Scratch,
    Tallies,
)
from salesdesk.quoting.sampled.kernel.queues import (
    choose_in_crew,
    join_queue,
    look_at,
    plan_crew,
    plan_next,
    take_next,
)
from salesdesk.support.arrays import Floats
from salesdesk.support.compiling import entry, jit, llvm_inline, lowest_bit, not_negative


@llvm_inline
def end_of(book: Book, stretch: int, centre: int, machine: int, start: float, days: float) -> float:
    """`stretch` is that of the present, here and below."""
    if len(book.timetable.stretches) > 2:
        return end_of_step(book.timetable, stretch, centre, machine, start, days)
    return start + days


@llvm_inline
def _reach(book: Book, scratch: Scratch, stretch: int, step: int, time: float) -> bool:
    """Its predecessors end then. Work goes to its centre. True for a wait, which begins."""
    entry = book.steps[step]
    time = max(time, entry["opens_at"])
    if entry["centre"] == WAIT:
        scratch.starts[step] = time
        scratch.ends[step] = max(
            end_of(book, stretch, WAIT, 0, time, scratch.days[step]), entry["not_before"]
        )
        return True
    centre = not_negative(entry["centre"])
    state = scratch.centres[centre]
    if time <= state["free_from"]:
        join_queue(book, scratch, centre, step)
    else:
        first = not_negative(book.centres[centre]["first_arrival"])
        state["arriving"] = add_arrival(scratch.arrivals, first, state["arriving"], time, step)
    state["next_start"] = min(state["next_start"], max(state["free_from"], time))
    return False


@llvm_inline
def _send_on(book: Book, scratch: Scratch, stretch: int, step: int) -> None:
    """The step has begun. Take what follows it through any waits, to the next centres."""
    begun_waits = NONE
    while True:
        entry, end = book.steps[step], scratch.ends[step]
        if entry["first_link"] == entry["end_link"]:
            order = not_negative(entry["order"])
            scratch.finishes[order] = max(scratch.finishes[order], end)
        for link in range(entry["first_link"], entry["end_link"]):
            follower, time = not_negative(book.links[not_negative(link)]), end
            if book.steps[follower]["waits_for"] > 1:
                join = scratch.steps[follower]
                join["ready_at"] = time = max(join["ready_at"], end)
                join["started"] += 1
                if join["started"] < book.steps[follower]["waits_for"]:
                    continue
                join["ready_at"], join["started"] = 0.0, 0
            if _reach(book, scratch, stretch, follower, time):
                scratch.steps[follower]["behind"], begun_waits = begun_waits, follower
        if begun_waits == NONE:
            return
        step = not_negative(begun_waits)
        begun_waits = scratch.steps[step]["behind"]


@llvm_inline
def _run(book: Book, scratch: Scratch, stretch: int, step: int, machine: int, now: float) -> float:
    """Start the step on that machine, and give its end."""
    end = end_of(book, stretch, book.steps[step]["centre"], machine, now, scratch.days[step])
    scratch.starts[step], scratch.ends[step], scratch.machines[step] = now, end, machine
    return float(end)


@jit
def play(book: Book, scratch: Scratch, with_new: bool, new_due: float) -> float:
    """Fill in each step's start, end and machine, and each order's finish.

    Gives the first due date after `new_due` with which this future could turn out otherwise.
    """
    steps, orders, centres, timetable, _, _ = book
    states, arrivals, free_at = scratch.centres, scratch.arrivals, scratch.free_at
    for centre in range(len(centres)):
        state = states[centre]
        state["next_start"], state["free_from"], state["new_step"] = math.inf, 0.0, NONE
        arrivals[not_negative(centres[centre]["first_arrival"])]["time"] = math.inf
        for machine in range(centres[centre]["machines"]):
            free_at[64 * centre + machine] = 0.0
    for index in range(len(orders)):
        scratch.finishes[index] = 0.0
    stretch = stretch_at(timetable.stretches, 0.0)
    for step in range(len(steps) if with_new else orders[len(orders) - 1]["first"]):
        entry = steps[step]
        if entry["waits_for"]:
            continue
        if entry["machine"] != NONE:
            time = _run(book, scratch, stretch, step, entry["machine"], 0.0)
            free_at[not_negative(64 * entry["centre"] + entry["machine"])] = time
        elif not _reach(book, scratch, stretch, step, 0.0):
            continue
        _send_on(book, scratch, stretch, step)

    same_until = math.inf
    while True:
        centre, now = 0, math.inf
        for index in range(len(centres)):
            centre = index if states[index]["next_start"] < now else centre
            now = min(now, states[index]["next_start"])
        if now == math.inf:
            break
        stretch = stretch_from(timetable.stretches, stretch, now + AT_ONCE)
        centre, is_unconstrained, free_from = (
            not_negative(centre),
            centres[centre]["is_unconstrained"],
            now,
        )
        busy_until = now
        if is_unconstrained:
            free, _, free_from = look_at(book, scratch, centre, now)
        else:
            centre, free, loses_from, busy_until = choose_in_crew(
                book, scratch, centre, stretch, now, new_due
            )
            same_until = min(same_until, loses_from)
            if centre == NONE:
                continue
        centre, step = not_negative(centre), NONE
        if free:
            machine = lowest_bit(free)
            step, loses_from = take_next(book, scratch, centre, new_due)
            same_until, end = (
                min(same_until, loses_from),
                _run(book, scratch, stretch, step, machine, now),
            )
            free_at[not_negative(64 * centre + machine)] = end
            free_from = now if free ^ (1 << machine) else min(free_from, end)
            busy_until = min(busy_until, end)
        # A crew with people left chooses again, as it is still due to.
        if is_unconstrained:
            plan_next(book, scratch, centre, free_from, now)
        elif busy_until > now:
            plan_crew(book, scratch, centre, busy_until, now, busy_until)
        if step != NONE:
            _send_on(book, scratch, stretch, not_negative(step))
    if len(timetable.stretches) > 2:
        for index in range(len(orders)):
            scratch.finishes[index] = working_days(timetable.stretches, scratch.finishes[index])
    return same_until


@llvm_inline
def load_future(
    book: Book, scratch: Scratch, futures: Floats, new_futures: Floats, future: int
) -> None:
    known = book.orders[len(book.orders) - 1]["first"]
    for step in range(known):
        scratch.days[step] = futures[future, step]
    for step in range(len(book.steps) - known):
        scratch.days[not_negative(known + step)] = new_futures[future, step]


@entry
def play_futures(
    book: Book,
    scratch: Scratch,
    futures: Floats,
    new_futures: Floats,
    dates: Floats,
    priorities: Floats,
    tallies: Tallies,
) -> None:
    """Play each future with the new order due on each of the dates, and add up the results.

    In the queues it counts as due at that date's priority, and the priorities must not fall.
    Where `new_futures` has no steps, there is no new order.
    """
    orders, new = book.orders, len(book.orders) - 1
    with_new, stretches = new_futures.shape[1] > 0, book.timetable.stretches
    for future in range(len(futures)):
        load_future(book, scratch, futures, new_futures, future)
        same_until = -math.inf
        for date in range(len(dates)):
            # Most dates change no choice that a machine makes, and need no play of their own.
            if priorities[date] >= same_until:
                same_until = play(book, scratch, with_new, priorities[date])
            for index in range(new + with_new):
                due = dates[date] if index == new else orders[index]["due"]
                late = scratch.finishes[index] - due
                tallies.on_time[date, index] += late <= SAME_TIME
                tallies.lateness[date, index] += max(late, 0.0)
        if len(tallies.finishes):
            for index in range(new + with_new):
                tallies.finishes[future, index] = scratch.finishes[index]
        for step in range(len(tallies.step_times)):
            start, end = scratch.starts[step], scratch.ends[step]
            if len(stretches) > 2:
                start, end = working_days(stretches, start), working_days(stretches, end)
            tallies.step_times[step, 0] += start
            tallies.step_times[step, 1] += end
