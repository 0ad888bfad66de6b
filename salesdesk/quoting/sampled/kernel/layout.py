"""The arrays that the compiled forecast works on. Times are working days from now."""

from typing import Any, NamedTuple

import numpy as np
from numpy.typing import NDArray

from salesdesk.support.arrays import Floats, Ints, Records, record_type

# In place of a centre or a machine.
WAIT = NONE = EVERY = -1
# The due date of an order that is last in every queue.
LAST = 1e12
# A finish this close to its due date is on time, and steps due this close are a tie.
SAME_TIME = 1e-6

# One unfinished step. An order's steps follow each other.
#   later_days  the mean time of the order's later steps
#   due         the order's due date less `later_days`; under FCFS, the order's index
#   not_before  the earliest end of a wait
#   rank        its bit in `Scratch.queued`; a centre takes the lowest first
STEP = record_type("later_days due not_before", "centre rank is_last")

# `first` and `last` are steps. `machine` is NONE unless the first step is running.
# `joins_at` is when an order that is not running may first be started.
ORDER = record_type("due joins_at", "first last machine")

# `stopping` has a bit for each machine with a stop ahead. The centre's ranks begin at 64 times
# `first_word`, and so does its heap of arrivals. Both have room for one step more.
CENTRE = record_type("", "machines stopping first_word")

# In order of `since`. The centre or the machine may be EVERY.
STOP = record_type("since until", "centre machine")

# A step's time is gamma with `shape` and `scale`, or fixed at `scale` where the shape is 0.
# With `jobs`, it is that many from the job table, times `job_days`, and a gamma of `rest_shape`.
TIME = record_type("shape scale job_days rest_shape elapsed", "jobs seed")

ARRIVAL = record_type("time", "step")

# A centre during a play. No machine is free before `free_from`. `arriving` counts its heap and
# `queueing` its queue, apart from `new_step`, which is the new order's or NONE.
CENTRE_STATE = record_type("next_start free_from", "arriving queueing new_step")


class Book(NamedTuple):
    """The last order is the new one. Its steps have no rank, and its due date is an argument."""

    steps: Records
    orders: Records
    centres: Records
    stops: Records
    step_of_rank: Ints


class Scratch(NamedTuple):
    """Room for one play, and its results by step."""

    days: Floats
    """What each step takes in this future. The caller fills it."""
    starts: Floats
    ends: Floats
    machines: Ints
    centres: Records
    arrivals: Records
    queued: NDArray[np.int64]
    free_at: Floats
    """By 64 times the centre, plus the machine."""


class Tallies(NamedTuple):
    """Sums over the futures, by date and order. The last two may be empty, to be left out."""

    on_time: Floats
    lateness: Floats
    finishes: Floats
    """By future and order, for the last date."""
    step_times: Floats
    """By step, the sums of its starts and ends, for the last date."""


def scratch_for(steps: int, centres: int, words: int) -> Scratch:
    def zeros(count: int, dtype: Any = float) -> Any:
        return np.zeros(count, dtype)

    return Scratch(
        days=zeros(steps),
        starts=zeros(steps),
        ends=zeros(steps),
        machines=zeros(steps, np.intp),
        centres=zeros(centres, CENTRE_STATE),
        arrivals=zeros(64 * words, ARRIVAL),
        queued=zeros(words, np.int64),
        free_at=zeros(64 * centres),
    )
