"""Turns a shop and its book into the arrays of `kernel.layout`."""

import hashlib
import math
from collections.abc import Sequence
from dataclasses import dataclass
from datetime import datetime
from functools import lru_cache

import numpy as np
import scipy

from salesdesk.model.inquiry import Inquiry, steps_of
from salesdesk.model.orders import Order, OrderBook
from salesdesk.model.processing import EmpiricalTime, LognormalTime, Processing, UniformTime
from salesdesk.model.routes import Step
from salesdesk.model.scenario import Scenario
from salesdesk.model.shop_floor import DUE_DECIMALS
from salesdesk.quoting.remainder import OVERRUN_CHANCE, overrun_days
from salesdesk.quoting.sampled.kernel import layout
from salesdesk.quoting.sampled.kernel.layout import Book
from salesdesk.quoting.work import split, work_tail
from salesdesk.support.arrays import Bools, Floats, Ints, Records

_TABLE_SIZE = 4096
# A longer sum of jobs is close to the gamma with its mean and variance.
_MOST_JOBS_DRAWN = 32
# A held slot never starts, so it lets the real orders choose their machines first.
_HELD_JOINS_AT = 1e-7


@dataclass(frozen=True, eq=False)
class PackedSteps:
    """Unfinished steps, an order after the other."""

    steps: Records
    times: Records
    counts: Ints
    """By order."""
    overrun: Bools
    """By order: its present step has outlasted every usual time."""


def pack_steps(
    scenario: Scenario, now: datetime, orders: Sequence[tuple[str, Sequence[Step], int, float]]
) -> PackedSteps:
    """Each order is its key for the draws, its steps, the present one, and that one's age."""
    rows, time = [], scenario.time
    for key, route, present, elapsed in orders:
        seed = int.from_bytes(hashlib.blake2b(key.encode(), digest_size=7).digest(), "big")
        days = [scenario.days_of(step) for step in route]
        for index in range(present - 1, len(route)):
            step = route[index]
            rows.append(
                (
                    layout.WAIT if step.wait else scenario.centre_index(step.at),
                    days[index],
                    sum(days[index + 1 :]),
                    time.days_between(now, step.until) if step.until else 0.0,
                    scenario.size_of(step.hours),
                    step.cv,
                    elapsed if index == present - 1 else 0.0,
                    64 * seed + index,
                )
            )
    fields = np.array(rows, _ROW)
    counts = np.array([len(route) - present + 1 for _, route, present, _ in orders], np.intp)
    steps = np.zeros(len(rows), layout.STEP)
    for name in ("centre", "later_days", "not_before"):
        steps[name] = fields[name]
    steps["is_last"][counts.cumsum() - 1] = True
    times, overrun = _times(scenario.processing, fields)
    return PackedSteps(steps, times, counts, overrun[counts.cumsum() - counts])


def pack_orders(scenario: Scenario, book: OrderBook, now: datetime) -> PackedSteps:
    def entry(order: Order) -> tuple[str, Sequence[Step], int, float]:
        elapsed = book.days_under_way(order, scenario.time, now)
        return order.reference, steps_of(scenario, order.inquiry), order.step, elapsed

    return pack_steps(scenario, now, [entry(order) for order in book.orders])


def pack_inquiry(scenario: Scenario, inquiry: Inquiry, now: datetime) -> PackedSteps:
    # No order has an empty reference, so these draws are the inquiry's own.
    return pack_steps(scenario, now, [("", steps_of(scenario, inquiry), 1, 0.0)])


def pack_book(
    scenario: Scenario,
    book: OrderBook,
    now: datetime,
    packed: PackedSteps,
    due_in: Floats,
    *,
    by_due_date: bool,
) -> Book:
    """With a place for a new order, which `with_new_order` fills."""
    steps, counts = packed.steps.copy(), packed.counts
    orders = np.zeros(len(counts) + 1, layout.ORDER)
    orders["first"], orders["machine"] = np.append(0, counts.cumsum()), layout.NONE
    orders["last"][:-1], orders["due"][:-1] = counts.cumsum() - 1, due_in
    orders["joins_at"][:-1] = [_HELD_JOINS_AT * (order.status == "held") for order in book.orders]
    centres = np.zeros(len(scenario.centres), layout.CENTRE)
    centres["machines"] = [centre.machines for centre in scenario.centres]
    # A copy of the book that has not been settled may name a machine that is gone or taken.
    free = [(1 << centre.machines) - 1 for centre in scenario.centres]
    for index, order in enumerate(book.orders):
        centre, bit = steps["centre"][orders["first"][index]], 1 << (order.machine - 1)
        if order.running and free[centre] & bit:
            free[centre] ^= bit
            orders["machine"][index] = order.machine - 1
    steps["due"] = np.repeat(due_in, counts) - steps["later_days"]
    if not by_due_date:
        steps["due"] = np.repeat(np.arange(len(counts)), counts)
    step_of_rank = _rank(steps, centres)
    return Book(steps, orders, centres, _stops(scenario, book, now, centres), step_of_rank)


def with_new_order(book: Book, new: PackedSteps, *, by_due_date: bool) -> Book:
    orders = book.orders.copy()
    orders["last"][-1] = len(book.steps) + len(new.steps) - 1
    steps = np.concatenate([book.steps, new.steps], dtype=layout.STEP)
    steps["later_days"] *= by_due_date
    return book._replace(steps=steps, orders=orders)


@lru_cache(maxsize=4)
def job_table(job: Processing) -> Floats:
    """Equally likely times of one job, with a mean of 1. Empty where a gamma serves."""
    middles = (np.arange(_TABLE_SIZE) + 0.5) / _TABLE_SIZE
    if isinstance(job, EmpiricalTime):
        return np.asarray(np.sort(job.samples) / job.mean)
    if isinstance(job, UniformTime):
        return (job.low + middles * (job.high - job.low)) / job.mean
    if isinstance(job, LognormalTime):
        variance = math.log1p(job.cv**2)
        table: Floats = np.exp(math.sqrt(variance) * scipy.special.ndtri(middles) - variance / 2)
        # The last entry stands for the whole far tail.
        table[-1] += _TABLE_SIZE - table.sum()
        return table
    return np.zeros(0)


_ROW = np.dtype(
    [("centre", "i8")]
    + [(name, "f8") for name in ("days", "later_days", "not_before", "jobs", "cv", "elapsed")]
    + [("seed", "i8")]
)


def _times(job: Processing, rows: Records) -> tuple[Records, Bools]:
    """The steps' distributions, and which steps have overrun."""
    times, works = np.zeros(len(rows), layout.TIME), rows["centre"] != layout.WAIT
    jobs = np.where(works, rows["jobs"], 1.0)
    spread = np.where(works, job.cv, rows["cv"]) ** 2 * (rows["days"] > 0)
    varies = spread > 0
    times["shape"][varies] = jobs[varies] / spread[varies]
    times["scale"] = rows["days"] / np.where(varies, times["shape"], 1.0)
    times["job_days"] = rows["days"] / jobs
    times["elapsed"], times["seed"] = rows["elapsed"], rows["seed"]
    whole, fraction = split(jobs)
    if len(job_table(job)) and job.cv:
        times["jobs"] = np.where(works & (whole <= _MOST_JOBS_DRAWN), whole, 0)
        times["rest_shape"] = fraction / job.cv**2

    overrun = works & (rows["elapsed"] > 0)
    speed = job.mean / times["job_days"][overrun]
    # A fixed time that has just run out has not overrun.
    age = (rows["elapsed"][overrun] * speed - 1e-8)[:, None]
    lasting = work_tail(job, whole[overrun], fraction[overrun], age)[0][:, 0]
    overrun[overrun] = lasting < OVERRUN_CHANCE
    for index in np.flatnonzero(overrun).tolist():
        days = overrun_days(times["job_days"][index], jobs[index])
        times[index] = (1.0, days, 0.0, 0.0, 0.0, 0, times["seed"][index])
    return times, overrun


def _rank(steps: Records, centres: Records) -> Ints:
    """Give each step of work its place in its centre's sequence. Gives the step of each rank."""
    priority = steps["due"].round(DUE_DECIMALS)
    # The sort is stable, and the steps are in booking order.
    ordered = np.lexsort((priority, steps["centre"]))
    ordered = ordered[steps["centre"][ordered] != layout.WAIT]
    centre = steps["centre"][ordered]
    counts = np.bincount(centre, minlength=len(centres))
    words = counts // 64 + 1
    centres["first_word"] = words.cumsum() - words
    within = np.arange(len(ordered)) - (counts.cumsum() - counts)[centre]
    steps["rank"][ordered] = 64 * centres["first_word"][centre] + within
    step_of_rank = np.zeros(64 * words.sum(), np.intp)
    step_of_rank[steps["rank"][ordered]] = ordered
    return step_of_rank


def _stops(scenario: Scenario, book: OrderBook, now: datetime, centres: Records) -> Records:
    """Also marks the machines that have a stop ahead."""
    rows, time = [], scenario.time
    for stop in book.stops:
        if stop.until <= now:
            continue
        centre = scenario.centre_index(stop.centre) if stop.centre else layout.EVERY
        since, until = time.days_until(now, [max(stop.since, now), stop.until]).tolist()
        rows.append((since, until, centre, stop.machine - 1))
        if stop.centre:
            centres["stopping"][centre] |= 1 << (stop.machine - 1) if stop.machine else -1
    return np.array(sorted(rows), layout.STOP)
