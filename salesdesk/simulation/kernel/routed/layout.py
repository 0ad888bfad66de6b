"""The arrays of a shop with routes, beside those of `kernel.layout`."""

from typing import NamedTuple

from salesdesk.model.timetable import Timetable
from salesdesk.quoting.sampled.kernel.layout import Book, Scratch
from salesdesk.support.arrays import Floats, Ints, Records, record_type

MOST_DATES = 128
# The futures behind a quote, and behind an observed chance. More than 32 earn no more.
FUTURES, OBSERVED_FUTURES = 32, 200

# An order keeps its slot in the book until it is delivered. `step` and `last` are rows of
# `Floor.work`, and all before `step` are done. `finish` is the latest end of any of them.
ORDER = record_type("due asked finish on_time_chance", "stream observed step last")
# One step of one order: what it really takes, and how it goes if nothing more is booked.
# The rules read `start` and `machine` only once it has begun. `planned` is its row of `Routes`,
# `packed` its step in the book, and `since` when those before it had ended.
# Its moments are open days, and `age` is the part of `days` that is done.
WORK = record_type("days age since start end", "machine planned packed done")
# One centre's part of `Congestion.values`, with the work in the book and in the new order.
CENTRE_VALUES = record_type("job_days job_profit head_start work_left new_work", "first last")


class Routes(NamedTuple):
    """The steps of every stream, as the rule believes them to be."""

    steps: Records
    links: Ints
    times: Records
    mean_days: Floats
    job_table: Floats


class Congestion(NamedTuple):
    centres: Records
    """And then the crews."""
    operators: Floats
    """By crew and centre."""
    values: Floats
    weight: float


class Floor(NamedTuple):
    """The true shop."""

    orders: Records
    sequence: Ints
    """The open orders' slots in booking order, and then the free ones."""
    work: Records
    draws: Floats
    """By row of `work` and future: the step's whole time, kept from one inquiry to the next."""


class ForecastBuffers(NamedTuple):
    """For packing the book and playing it."""

    book: Book
    scratch: Scratch
    rows: Ints
    """By step of `book`, its row of `Floor.work`."""
    steps_at: Ints
    """By centre, while the book is packed."""
    time: Records
    """One distribution, while it is drawn from."""
    cycles: Timetable
    """The calendar's cycle twice over. The book's timetable is a part of it, counted from now."""
    cycle: Floats
    """Its length in working days and in open days."""
