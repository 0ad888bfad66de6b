"""The arrays that the compiled loop works on. Times are working days from the run's start."""

from typing import NamedTuple

from salesdesk.support.arrays import Floats, Ints, Records, record_type

# How a rule quotes and sequences.
INSERTING, APPENDING, BY_QUEUE, BY_PRIORITY, BY_CLASS, LOADING = range(6)
# The forms that a piece of an acceptance curve takes.
PARABOLA, DECAY, LOGISTIC = range(3)

ANSWER = -1

TAIL_CELLS = 1024
FRACTION_STEPS = 64
WORTH_CELLS = 64
MOST_QUEUED = 10_000
# Moments closer than this are the same, even millions of days into a run.
SAME_TIME = 1e-7

# A stretch of an acceptance curve on which log p is concave, so that the gain has one peak.
PIECE = record_type("start end level slope bend", "form")
# One class, size and route. The fields that start with `true_` are hidden from the rule.
# `lead_time` is the rule's constant for the class. `min_on_time` is the least probability that is
# quoted, and `protected_above` that which a later order must leave it.
STREAM = record_type(
    "size whole fraction revenue late_cost min_on_time protected_above top_chance lead_time "
    "true_revenue true_late_cost",
    "class urgent always_quote first_piece last_piece true_first_piece true_last_piece "
    "first_step steps",
)
# `observed` is the order's latest row in `Ledger.observations`, or 0.
ORDER = record_type("due asked booked duration on_time_chance", "stream observed")
# What a customer was told, until their order comes. `lead_time` is not a number if none will.
QUOTED = record_type("at lead_time on_time_chance", "observed")
# On one machine the open orders are book[head : head + count]. `urgent_*` count waiting orders.
STATE = record_type(
    "started whole fraction urgent_jobs", "head count urgent_count turned_away observations"
)
TALLY = record_type(
    "inquiries quoted won lead_days delivered on_time days_late revenue late_cost on_time_chances"
)
# Of the steps that a centre has finished: their count, and their days of work and in its queue.
CENTRE_TALLY = record_type("steps worked queued")
# An open order's on-time probability at one moment, and what became of the order. `undisturbed`
# is whether it would have been on time with no later orders. `on_time` is -1 until it is delivered.
# `as_quoted` is whether that moment was the one of its quote.
OBSERVATION = record_type("chance days_left", "class as_quoted undisturbed on_time earlier")


class RunTotals(NamedTuple):
    """What a run has counted so far."""

    states: Records
    """Just one."""
    tallies: Records
    """By class."""
    centres: Records
    observations: Records
    """Row 0 is not used."""
    observe_every: int
    """The book is observed after one booking in so many, or with 0 never."""


class Tails(NamedTuple):
    """P(T > x) and E[max(T − x, 0)] for stacks of work, one row a shape of distribution.

    A stack of n jobs has the scale s = spreads[row] · (√n, n), and x lies in the cell
    TAIL_CELLS · y / (y + s), where y = x − E[T] + s. The excess is in units of s.
    """

    cells: Floats
    spreads: Floats
    row_by_whole: Ints
    row_by_fraction: Ints
    job_mean: float
    divisible: bool
    """Only the total work matters, not how much of it is whole jobs."""
    memoryless: bool
    fixed: bool
    overrun: Floats
    """The times and weights of what remains of a standard job that has overrun."""


class Shop(NamedTuple):
    streams: Records
    pieces: Records
    day_ends: Floats
    """One cycle of the calendar. Empty where promises are exact."""


class DeskRule(NamedTuple):
    """What H1, H2 and FCFS know."""

    tails: Tails
    values: Floats
    ages: Floats
    profit_per_job: float
    weight: float
    peaks: Floats
    """By stream, whole jobs and worth: the best lead time if nothing bounds it. NaN until met."""
    remainder: Floats
    """Room for the running order's remaining times and their weights."""


class Formula(NamedTuple):
    """A rule from the literature: base + factor · mean + spread · deviation."""

    base: float
    factor: float
    spread: float
    job_mean: float
    priority: Floats
    """By k₁: the high class's lead time, and the mean and variance of the time to clear k₁."""


class Customers(NamedTuple):
    """One row an inquiry, and for a customer who answers later a second one, for the order."""

    arrivals: Floats
    streams: Ints
    reluctance: Floats
    """A customer orders if the acceptance curve is above this. From 1 up, no date wins them."""
    durations: Floats
    """In a shop with routes, by customer and step."""
    answers: Ints
    """The row of the inquiry's answer: its own, or a later one. In that later row, ANSWER."""
    quoted: Records
    """By the row of the answer, which may lie past the last. The loop fills it in."""
