"""The arrays that the compiled forecast works on. Times are working days from now.

The times of steps are the timetable's open days, which differ where there are extra shifts.
"""

from typing import Any, NamedTuple

import numpy as np
from numpy.typing import NDArray

from salesdesk.model.timetable import Timetable
from salesdesk.support.arrays import Floats, Ints, Records, record_type

# In place of a centre, a machine or a crew.
WAIT = NONE = -1
# The due date of an order that is last in every queue.
LAST = 1e12
# A finish this close to its due date is on time, and steps due this close are a tie.
SAME_TIME = 1e-6

# An order's on-time probability may fall this far before that counts against its minimum. Any new
# order disturbs others a little, by taking a machine just before they need it.
HARMLESS_FALL = 0.05

# One unfinished step. An order's steps stand together, each after its predecessors.
#   later_days  the longest path of mean times that follows it
#   due         the order's due date less `later_days`; under FCFS, the order's index
#   opens_at    its earliest start
#   not_before  the earliest end of a wait
#   rank        its bit in `Scratch.queued`; a centre takes the lowest first
#   machine     the one that it is running on, or NONE
#   waits_for   how many of its predecessors are unfinished
#   first_link, end_link  the part of `Book.links` that lists the steps which follow it
STEP = record_type(
    "later_days due opens_at not_before", "centre rank order machine waits_for first_link end_link"
)

# `first` is its first step.
ORDER = record_type("due", "first")

# The centre's ranks begin at 64 times `first_word`. Its heap begins at `first_arrival`, with room
# for one more than all its steps.
# `next_in_crew` leads round the `crew_size` centres of its crew.
# `is_unconstrained` is for one that has no crew and whose machines are always open.
CENTRE = record_type(
    "operators", "machines first_word first_arrival crew crew_size next_in_crew is_unconstrained"
)

# A step's time is gamma with `shape` and `scale`, or fixed at `scale` where the shape is 0.
# With `jobs`, it is that many from the job table, times `job_days`, and a gamma of `rest_shape`.
# `over` is the chance that a delay has ended already.
TIME = record_type("shape scale job_days rest_shape elapsed over", "jobs seed")

ARRIVAL = record_type("time", "step")

# A centre during a play. No machine is free before `free_from`. `arriving` counts its heap and
# `queueing` its queue, apart from the new order's steps. `new_step` is the first of those, or NONE.
CENTRE_STATE = record_type("next_start free_from", "arriving queueing new_step")

# A step during a play: how many of its predecessors have started, and when they will have ended.
# `behind` is the next step in a list that it stands in.
STEP_STATE = record_type("ready_at", "started behind")

# A date that may be promised. Until it is `played`, the rest are bounds in its favour.
DATE = record_type("lead_time acceptance min_on_time on_time lateness displacement score", "played")

# One future: the new order's due dates for which its column of `Search.finishes` holds.
PLAYED = record_type("since until")

# One order's terms. The rest is for the date in hand: its on-time probability, and how much
# higher that would be with the new order last in every queue.
TERMS = record_type("due late_cost min_on_time on_time rise")


class Book(NamedTuple):
    """The last order is the new one. Its steps have no rank, and its due date is an argument."""

    steps: Records
    orders: Records
    centres: Records
    timetable: Timetable
    step_of_rank: Ints
    links: Ints


class Scratch(NamedTuple):
    """Room for one play, and its results by step."""

    days: Floats
    """What each step takes in this future. The caller fills it."""
    starts: Floats
    ends: Floats
    machines: Ints
    finishes: Floats
    """By order."""
    steps: Records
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


class Search(NamedTuple):
    """For finding the best date. The arrays may be longer than the book needs."""

    futures: Floats
    """By future and step."""
    new_futures: Floats
    finishes: Floats
    """By order and future."""
    played: Records
    terms: Records
    """By order, the new one too."""
    dates: Records


def search_for(futures: Floats, new_futures: Floats, orders: int, dates: int) -> Search:
    finishes, played = np.zeros((orders, len(futures))), np.zeros(len(futures), PLAYED)
    return Search(
        futures, new_futures, finishes, played, np.zeros(orders, TERMS), np.zeros(dates, DATE)
    )


def scratch_for(book: Book) -> Scratch:
    steps, centres, words = len(book.steps), len(book.centres), len(book.step_of_rank) // 64

    def zeros(count: int, dtype: Any = float) -> Any:
        return np.zeros(count, dtype)

    return Scratch(
        days=zeros(steps),
        starts=zeros(steps),
        ends=zeros(steps),
        machines=zeros(steps, np.intp),
        finishes=zeros(len(book.orders)),
        steps=zeros(steps, STEP_STATE),
        centres=zeros(centres, CENTRE_STATE),
        arrivals=zeros(steps + centres + 1, ARRIVAL),
        queued=zeros(words, np.int64),
        free_at=zeros(64 * centres),
    )
