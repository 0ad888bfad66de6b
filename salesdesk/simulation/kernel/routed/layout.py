"""The arrays of a shop with routes, beside those of `kernel.layout`."""

from typing import NamedTuple

from salesdesk.quoting.sampled.forecaster import SampledForecaster
from salesdesk.quoting.sampled.kernel.layout import Book, Scratch
from salesdesk.support.arrays import Floats, Ints, Records, record_type

MOST_DATES = 128
# The futures behind a quote, and behind an observed chance. More than 32 earn no more.
FUTURES, OBSERVED_FUTURES = 32, 200
HARMLESS_FALL = SampledForecaster.harmless_fall

# An order keeps its slot in the book until it is delivered. `step` and `last` are rows of
# `Floor.work`, and `since` is when it was ready for its present step.
ORDER = record_type("due booked since on_time_chance", "stream observed step last")
# One step of one order: what it really takes, and how it goes if nothing more is booked.
# The rules read `start` and `machine` only once it has begun. `planned` is its row of `Routes`.
WORK = record_type("days start end", "machine planned")
# One centre's part of `Congestion.values`, with the work in the book and in the new order.
CENTRE_VALUES = record_type("job_days job_profit work_left new_work", "first last")
# A date that may be promised. Until it is `played`, the rest are bounds in its favour.
DATE = record_type("lead_time acceptance on_time lateness displacement score", "played")
# One future: the new order's due dates for which its row of `Search.finishes` holds.
PLAYED = record_type("since until")
# One order's terms. The rest is for the date in hand: its on-time probability, and how much
# higher that would be with the new order last in every queue.
TERMS = record_type("due late_cost min_on_time on_time rise")


class Routes(NamedTuple):
    """The steps of every stream, as the rule believes them to be."""

    steps: Records
    times: Records
    mean_days: Floats
    job_table: Floats


class Congestion(NamedTuple):
    centres: Records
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


class Room(NamedTuple):
    """For packing the book and playing it."""

    book: Book
    scratch: Scratch
    rows: Ints
    """By step of `book`, its row of `Floor.work`."""
    steps_at: Ints
    """By centre, while the book is packed."""
    time: Records
    """One distribution, while it is drawn from."""


class Search(NamedTuple):
    """For finding the best date."""

    futures: Floats
    """By future and step."""
    finishes: Floats
    """By order and future."""
    played: Records
    terms: Records
    dates: Records
