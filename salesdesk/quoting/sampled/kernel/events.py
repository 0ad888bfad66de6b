"""The events that lie ahead in a play. Each routine that changes a list gives its new count.

Machines are few, and their events are a sorted list with the next one last. Waits can be
thousands, and theirs are a binary heap. An empty list has one event that never comes.
"""

import math

from salesdesk.support.arrays import Records
from salesdesk.support.compiling import inlined, not_negative


@inlined
def add_sorted(events: Records, count: int, time: float, what: int) -> int:
    place = not_negative(count)
    while events[place]["time"] < time:
        events[place + 1] = events[place]
        place = not_negative(place - 1)
    events[place + 1]["time"], events[place + 1]["what"] = time, what
    return not_negative(count + 1)


@inlined
def add_to_heap(events: Records, count: int, time: float, what: int) -> int:
    place = not_negative(count)
    while place > 0 and events[(place - 1) >> 1]["time"] > time:
        events[place] = events[(place - 1) >> 1]
        place = (place - 1) >> 1
    events[place]["time"], events[place]["what"] = time, what
    return count + 1


@inlined
def drop_from_heap(events: Records, count: int) -> int:
    count = not_negative(count - 1)
    time, what, place, child = events[count]["time"], events[count]["what"], 0, 1
    while child < count:
        child = not_negative(child + (events[child + 1]["time"] < events[child]["time"]))
        if events[child]["time"] >= time:
            break
        events[place] = events[child]
        place, child = child, not_negative(2 * child + 1)
    events[place]["time"], events[place]["what"] = time if count else math.inf, what
    return count
