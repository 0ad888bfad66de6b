"""The steps on their way to a work centre: a binary heap by time, which begins at `first`.

Each routine gives the heap's new count. An empty heap has one arrival that never comes.
"""

import math

from salesdesk.support.arrays import Records
from salesdesk.support.compiling import llvm_inline, not_negative


@llvm_inline
def add_arrival(heap: Records, first: int, count: int, time: float, step: int) -> int:
    place = not_negative(count)
    while place > 0 and heap[first + ((place - 1) >> 1)]["time"] > time:
        heap[first + place] = heap[first + ((place - 1) >> 1)]
        place = (place - 1) >> 1
    heap[first + place]["time"], heap[first + place]["step"] = time, step
    return count + 1


@llvm_inline
def drop_first_arrival(heap: Records, first: int, count: int) -> int:
    count = not_negative(count - 1)
    time, step, place, child = heap[first + count]["time"], heap[first + count]["step"], 0, 1
    while child < count:
        child = not_negative(
            child + (heap[first + child + 1]["time"] < heap[first + child]["time"])
        )
        if heap[first + child]["time"] >= time:
            break
        heap[first + place] = heap[first + child]
        place, child = child, not_negative(2 * child + 1)
    heap[first + place]["time"], heap[first + place]["step"] = time if count else math.inf, step
    return count
