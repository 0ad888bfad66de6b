"""Playing the book forward through one future, with no new inquiries.

A free machine takes the queueing step that is due first. On a tie the new order comes last.
"""

import math

from salesdesk.quoting.sampled.kernel.layout import (
    EVERY,
    NONE,
    SAME_TIME,
    WAIT,
    Book,
    Scratch,
    Tallies,
)
from salesdesk.support.arrays import Floats, Ints, Records
from salesdesk.support.compiling import called, entry, inlined, lowest_bit

# An event is four times its subject, plus one of these.
_STEP_ENDS, _STEP_BEGINS, _MACHINE_RETURNS = range(3)
_AT_ONCE = 1e-9


@inlined
def _push(times: Floats, events: Ints, count: int, time: float, event: int) -> int:
    """The events are a binary heap. Gives their new count."""
    place = count
    while place > 0 and times[(place - 1) >> 1] > time:
        parent = (place - 1) >> 1
        times[place], events[place] = times[parent], events[parent]
        place = parent
    times[place], events[place] = time, event
    return count + 1


@inlined
def _drop_first(times: Floats, events: Ints, count: int) -> int:
    count -= 1
    time, event, place, child = times[count], events[count], 0, 1
    while child < count:
        child += times[child + 1] < times[child]
        if times[child] >= time:
            break
        times[place], events[place] = times[child], events[child]
        place, child = child, 2 * child + 1
    times[place], events[place] = time, event
    return count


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
    days, starts, ends, machines, times, events, queued, queue_lengths, free = scratch
    new_first = orders[len(orders) - 1]["first"]
    # The new order's step that is queueing, and a bit for each centre that may start something.
    new_step, changed, count, same_until, now = NONE, 0, 0, math.inf, 0.0
    for centre in range(len(centres)):
        free[centre] = centres[centre]["machines"]
    for index in range(len(orders) - 1 + with_new):
        order = orders[index]
        step, machine = order["first"], order["machine"]
        if machine == NONE:
            count = _push(times, events, count, order["joins_at"], 4 * step + _STEP_BEGINS)
        else:
            centre = steps[step]["centre"]
            free[centre] ^= 1 << machine
            end = (
                _end_of_work(stops, centre, machine, 0.0, days[step]) if len(stops) else days[step]
            )
            starts[step], ends[step], machines[step] = 0.0, end, machine
            count = _push(times, events, count, end, 4 * step + _STEP_ENDS)

    while count:
        now = max(now, times[0])
        # All that happens at one moment comes before any machine chooses.
        while count and times[0] <= now + _AT_ONCE:
            step, what = events[0] >> 2, events[0] & 3
            count = _drop_first(times, events, count)
            if what == _MACHINE_RETURNS:
                free[step >> 6] |= 1 << (step & 63)
                changed |= 1 << (step >> 6)
                continue
            if what == _STEP_ENDS:
                centre = steps[step]["centre"]
                if centre != WAIT:
                    free[centre] |= 1 << machines[step]
                    changed |= 1 << centre
                if steps[step]["is_last"]:
                    continue
                step += 1
            centre = steps[step]["centre"]
            if centre == WAIT:
                starts[step], ends[step] = now, max(now + days[step], steps[step]["not_before"])
                if not steps[step]["is_last"]:
                    count = _push(times, events, count, ends[step], 4 * step + _STEP_ENDS)
                continue
            changed |= 1 << centre
            if step >= new_first:
                new_step = step
            else:
                queued[steps[step]["rank"] >> 6] |= 1 << (steps[step]["rank"] & 63)
                queue_lengths[centre] += 1

        while changed:
            centre = lowest_bit(changed)
            changed ^= 1 << centre
            new_here = new_step != NONE and steps[new_step]["centre"] == centre
            word = centres[centre]["first_word"]
            while free[centre] and (queue_lengths[centre] or new_here):
                reliable = free[centre] & ~centres[centre]["stopping"]
                machine = lowest_bit(reliable if reliable else free[centre])
                free[centre] ^= 1 << machine
                if len(stops):
                    back = _end_of_work(stops, centre, machine, now, 0.0)
                    if back > now:
                        returns = 4 * (64 * centre + machine) + _MACHINE_RETURNS
                        count = _push(times, events, count, back, returns)
                        continue
                step, rank = new_step, NONE
                if queue_lengths[centre]:
                    while not queued[word]:
                        word += 1
                    rank = 64 * word + lowest_bit(queued[word])
                    step = step_of_rank[rank]
                    if new_here:
                        loses_from = steps[step]["due"] + steps[new_step]["later_days"] - SAME_TIME
                        if new_due < loses_from:
                            step, rank, same_until = new_step, NONE, min(same_until, loses_from)
                if rank == NONE:
                    new_step, new_here = NONE, False
                else:
                    queued[word] ^= 1 << (rank & 63)
                    queue_lengths[centre] -= 1
                end = now + days[step]
                if len(stops):
                    end = _end_of_work(stops, centre, machine, now, days[step])
                starts[step], ends[step], machines[step] = now, end, machine
                count = _push(times, events, count, end, 4 * step + _STEP_ENDS)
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
