"""Playing the book forward through one future, with no new inquiries.

A free machine takes the queueing step that is due first. On a tie the new order comes last.
"""

import math

from salesdesk.quoting.sampled.kernel.events import add_sorted, add_to_heap, drop_from_heap
from salesdesk.quoting.sampled.kernel.layout import (
    EVERY,
    NONE,
    SAME_TIME,
    WAIT,
    Book,
    Scratch,
    Tallies,
)
from salesdesk.support.arrays import Floats, Records
from salesdesk.support.compiling import called, entry, lowest_bit, not_negative

# An event is four times its subject, plus one of these.
_STEP_ENDS, _STEP_BEGINS, _MACHINE_RETURNS = range(3)
_AT_ONCE = 1e-9


@called
def _end_of_work(stops: Records, centre: int, machine: int, start: float, days: float) -> float:
    """A stop holds up the step that is running. With no `days`, this is when work can go on."""
    for index in range(len(stops)):
        stop = stops[index]
        if stop["since"] > start and stop["since"] >= start + days:
            break
        applies = stop["centre"] == EVERY or (
            stop["centre"] == centre and (stop["machine"] == EVERY or stop["machine"] == machine)
        )
        if applies and stop["until"] > start:
            days, start = days - max(stop["since"] - start, 0.0), stop["until"]
    return start + days


@called
def play(book: Book, scratch: Scratch, with_new: bool, new_due: float) -> float:
    """Fill in each step's start, end and machine.

    Gives the first due date after `new_due` with which this future could turn out otherwise.
    """
    steps, orders, centres, stops, step_of_rank = book
    days, starts, ends, machines, wait_ends, machine_events, queued, queue_lengths, free = scratch
    new_first = orders[len(orders) - 1]["first"]
    # The new order's step that is queueing, and a bit for each centre that may start something.
    new_step, changed, same_until, now = NONE, 0, math.inf, 0.0
    waiting = busy = not_negative(0)
    wait_ends[0]["time"] = machine_events[0]["time"] = math.inf
    for centre in range(len(centres)):
        free[centre] = centres[centre]["machines"]
    for index in range(len(orders) - 1 + with_new):
        order = orders[index]
        step, machine = not_negative(order["first"]), order["machine"]
        centre = steps[step]["centre"]
        if machine != NONE:
            free[centre] ^= 1 << machine
            end = days[step]
            if len(stops):
                end = _end_of_work(stops, centre, machine, now, end)
            starts[step], ends[step], machines[step] = now, end, machine
            busy = add_sorted(machine_events, busy, end, 4 * step + _STEP_ENDS)
        elif order["joins_at"] > 0 or step >= new_first:
            waiting = add_to_heap(wait_ends, waiting, order["joins_at"], 4 * step + _STEP_BEGINS)
        elif centre == WAIT:
            starts[step], ends[step] = now, max(days[step], steps[step]["not_before"])
            if not steps[step]["is_last"]:
                waiting = add_to_heap(wait_ends, waiting, ends[step], 4 * step + _STEP_ENDS)
        else:
            centre, rank = not_negative(centre), not_negative(steps[step]["rank"])
            queued[rank >> 6] |= 1 << (rank & 63)
            queue_lengths[centre] += 1
            changed |= 1 << centre

    while now < math.inf:
        # All that happens at one moment comes before any machine chooses.
        while min(wait_ends[0]["time"], machine_events[busy]["time"]) <= now + _AT_ONCE:
            if machine_events[busy]["time"] <= wait_ends[0]["time"]:
                event, busy = machine_events[busy]["what"], not_negative(busy - 1)
            else:
                event, waiting = wait_ends[0]["what"], drop_from_heap(wait_ends, waiting)
            step, what = not_negative(event >> 2), event & 3
            if what == _MACHINE_RETURNS:
                free[step >> 6] |= 1 << (step & 63)
                changed |= 1 << (step >> 6)
                continue
            if what == _STEP_ENDS:
                centre = steps[step]["centre"]
                if centre != WAIT:
                    free[not_negative(centre)] |= 1 << machines[step]
                    changed |= 1 << centre
                if steps[step]["is_last"]:
                    continue
                step += 1
            centre = steps[step]["centre"]
            if centre == WAIT:
                starts[step], ends[step] = now, max(now + days[step], steps[step]["not_before"])
                if not steps[step]["is_last"]:
                    waiting = add_to_heap(wait_ends, waiting, ends[step], 4 * step + _STEP_ENDS)
                continue
            changed |= 1 << centre
            if step >= new_first:
                new_step = step
            else:
                rank = not_negative(steps[step]["rank"])
                queued[rank >> 6] |= 1 << (rank & 63)
                queue_lengths[not_negative(centre)] += 1

        while changed:
            centre = lowest_bit(changed)
            changed ^= 1 << centre
            new_here = new_step != NONE and steps[new_step]["centre"] == centre
            word = not_negative(centres[centre]["first_word"])
            while free[centre] and (queue_lengths[centre] or new_here):
                reliable = free[centre] & ~centres[centre]["stopping"]
                machine = lowest_bit(reliable if reliable else free[centre])
                free[centre] ^= 1 << machine
                if len(stops):
                    back = _end_of_work(stops, centre, machine, now, 0.0)
                    if back > now:
                        returns = 4 * (64 * centre + machine) + _MACHINE_RETURNS
                        busy = add_sorted(machine_events, busy, back, returns)
                        continue
                step, rank = new_step, NONE
                if queue_lengths[centre]:
                    while not queued[word]:
                        word = not_negative(word + 1)
                    rank = 64 * word + lowest_bit(queued[word])
                    step = not_negative(step_of_rank[rank])
                    if new_here:
                        loses_from = steps[step]["due"] + steps[new_step]["later_days"] - SAME_TIME
                        if new_due < loses_from:
                            step, rank, same_until = new_step, NONE, min(same_until, loses_from)
                if rank == NONE:
                    new_step, new_here = NONE, False
                else:
                    queued[word] ^= 1 << (rank & 63)
                    queue_lengths[centre] -= 1
                step = not_negative(step)
                end = now + days[step]
                if len(stops):
                    end = _end_of_work(stops, centre, machine, now, days[step])
                starts[step], ends[step], machines[step] = now, end, machine
                busy = add_sorted(machine_events, busy, end, 4 * step + _STEP_ENDS)
        now = min(wait_ends[0]["time"], machine_events[busy]["time"])
    return same_until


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
    orders, known, new = book.orders, futures.shape[1], len(book.orders) - 1
    with_new = new_futures.shape[1] > 0
    for future in range(len(futures)):
        for step in range(known):
            scratch.days[step] = futures[future, step]
        for step in range(new_futures.shape[1]):
            scratch.days[known + step] = new_futures[future, step]
        same_until = -math.inf
        for date in range(len(dates)):
            # Most dates change no choice that a machine makes, and need no play of their own.
            if priorities[date] >= same_until:
                same_until = play(book, scratch, with_new, priorities[date])
            for index in range(new + with_new):
                due = dates[date] if index == new else orders[index]["due"]
                late = scratch.ends[orders[index]["last"]] - due
                tallies.on_time[date, index] += late <= SAME_TIME
                tallies.lateness[date, index] += max(late, 0.0)
        if len(tallies.finishes):
            for index in range(new + with_new):
                tallies.finishes[future, index] = scratch.ends[orders[index]["last"]]
        for step in range(len(tallies.step_times)):
            tallies.step_times[step, 0] += scratch.starts[step]
            tallies.step_times[step, 1] += scratch.ends[step]
